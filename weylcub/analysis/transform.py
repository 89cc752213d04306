"""Between values at a rule's nodes and coefficients of its polynomials, in doubles.

The two directions are the sums Σ_x weight(x)·f(x)·conj P_λ(x), one for each λ, and the values
Σ_λ c_λ·P_λ(x), one for each node. Neither needs the matrix of the P_λ(x):

- On a lattice both are one FFT on the torus.
- For a Gaussian rule off any grid they are a transform on the line, applied along each axis.
- In a product each factor takes its turn.

Where the Weyl group is too large for that, the monomial form serves (`monomial_sums.py`). Values
have shape (nodes, columns) and coefficients (labels, columns), so several functions go at once.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, permutations
from typing import NamedTuple, Protocol

import numpy as np
from flint import acb, arb, fmpq_mat, fmpz_mat

from weylcub.analysis import monomial_sums
from weylcub.analysis.costs import direct_cost, fast_cost, matrix_cost, require_matrix
from weylcub.analysis.doubles import EPSILON, TINY, binary_unit, in_range
from weylcub.arithmetic import lattice
from weylcub.arithmetic.integers import Array, exact_matmul, objects, row_groups
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError
from weylcub.base.limits import require
from weylcub.base.progress import track
from weylcub.measure.mass import mass
from weylcub.polynomials.norms import log_norms
from weylcub.roots import orbits
from weylcub.roots.data import RootData, mask_of
from weylcub.roots.parameters import Parameter
from weylcub.rules.cosets import Coset, basis, doubled_rho, has_sine_weights, signed_nodes
from weylcub.rules.gauss import GaussRule, rearrangements
from weylcub.rules.kind import Cubature
from weylcub.rules.lattice import LatticeRule
from weylcub.rules.product import ProductRule
from weylcub.torus.sines import Sines

#: The most numbers in a block of work, which keeps it within the processor's cache.
_BLOCK = 2**18
#: The rows of a matrix that are made at once.
_COLUMNS = 16
#: The most numbers on the torus, for all the columns that go at once.
_TORUS_BLOCK = 2**21
#: The share of one column's work that each further column takes. The rest finds the frequencies.
_SHARED_WORK = 1 / 4
#: Up to a millisecond of work, the fast route is taken without a comparison.
_NEGLIGIBLE_WORK = 10**6


def stabilizers(rs: RootData, weights: Array) -> Array:
    """Return h_λ for each row, as doubles."""
    first, group = row_groups((weights == 0).astype(np.int8))
    orders = [rs.subgroups.order(mask_of(row)) for row in (weights[first] == 0).tolist()]
    return np.asarray(np.array(orders, dtype=float)[group])


class Route(Protocol):
    """One way to take both directions, for a rule and some labels."""

    def sums(self, values: Array) -> Array:
        """Return Σ_x weight(x)·f(x)·conj P_λ(x) for each label."""

    def values(self, coefficients: Array) -> Array:
        """Return Σ_λ c_λ·P_λ(x) for each node."""


def _cyclic_coordinates(coset: Coset) -> tuple[Array, int, Array, tuple[int, ...]]:
    """Write the group that the points generate on the torus as a product of cyclic groups.

    Smith's form gives a basis b_i of the lattice that Λ and s generate, for which the d_i·b_i are a
    basis of Q^∨. The result is the matrix that takes an index to its coordinates in that basis, as
    integers over a denominator; the matrix that takes a weight ν to the integers ⟨ν, d_i·b_i⟩; and
    the orders N·d_i.
    """
    rs = coset.rs
    d = coset.denominator
    generators = [[int(d * c) for c in row] for row in (*basis(rs, coset.lattice), coset.shift)]
    inverse = fmpq_mat(fmpz_mat(generators).hnf().tolist()[: rs.rank]).inv()
    coroots = fmpq_mat((d * rs.matrix.T).tolist()) * inverse
    left, orders, right = lattice.smith_form(coroots.numer_denom()[0])
    numerators, denominator = (inverse * fmpq_mat(right)).numer_denom()
    to_cells, to_frequencies = (
        np.array(m.tolist(), dtype=np.int64) for m in (numerators, left.transpose())
    )
    return to_cells, int(denominator), to_frequencies, tuple(coset.N * order for order in orders)


class _OnTorus:
    """P_λ is φ_{λ+ρ}/φ_ρ, where φ_ν is the signed sum of the e^μ over the orbit of ν.

    Each e^(μ−ρ) is a character of the finite group of the points. On F, φ_ρ is i^m·√(K^k), where m
    counts the sines in it.
    """

    def __init__(self, rule: LatticeRule, labels: Array) -> None:
        rs = rule.rs
        points = rule.points
        to_cells, denominator, to_frequencies, self.shape = _cyclic_coordinates(rule.coset)
        cells = exact_matmul(points.index, to_cells) // denominator
        self.cells = np.ravel_multi_index(tuple(cells.T), self.shape, mode="wrap")
        self.weights = rule.double_weights()[:, None]
        rho = doubled_rho(rs, rule.k)
        turns = points.index @ (rho @ rs.adjugate) % (2 * points.order) / (2 * points.order)
        sines = sum(shift == 0 for _, shift in Sines(rs, rule.k).angles())
        #: e^ρ/φ_ρ at each node.
        self.factors = (np.exp(2j * np.pi * turns) / 1j ** (sines % 4) / np.sqrt(rule.doubles()))[
            :, None
        ]
        self.doubled = 2 * labels + rho
        self.stabilizers = stabilizers(rs, self.doubled)[:, None]
        matrices, self.signs = orbits.weyl_matrices(rs, signed_nodes(rs, rule.k))
        self.matrices = matrices @ to_frequencies
        self.origin = rho @ to_frequencies

    def _images(self) -> Iterator[tuple[Array, Array]]:
        """Yield the signs of some w, and the frequency of each w(λ + ρ) − ρ in the flat torus."""
        step = max(_BLOCK // len(self.doubled), 1)
        for start in track(range(0, len(self.signs), step), "Transform"):
            images = (self.doubled @ self.matrices[start : start + step] - self.origin) // 2
            flat = np.ravel_multi_index(tuple(np.moveaxis(images, 2, 0)), self.shape, mode="wrap")
            yield self.signs[start : start + step], np.asarray(flat)

    def _fft(self, torus: Array) -> Array:
        cube = torus.reshape(*self.shape, -1)
        return np.fft.fftn(cube, axes=range(len(self.shape)), out=cube).reshape(torus.shape)

    def sums(self, values: Array) -> Array:
        torus = np.zeros((math.prod(self.shape), values.shape[1]), dtype=complex)
        torus[self.cells] = values * self.weights * self.factors.conj()
        spectrum = self._fft(torus)
        total = sum(np.tensordot(signs, spectrum[flat], 1) for signs, flat in self._images())
        return np.asarray(total / self.stabilizers)

    def values(self, coefficients: Array) -> Array:
        # The sum over the characters is the conjugate of an FFT of the conjugates.
        torus = np.zeros((math.prod(self.shape), coefficients.shape[1]), dtype=complex)
        terms = (coefficients / self.stabilizers).conj().astype(complex)
        for signs, flat in self._images():
            for column, row in zip(torus.T, terms.T, strict=True):
                np.add.at(column, flat.ravel(), np.outer(signs, row).ravel())
        return np.asarray(self._fft(torus)[self.cells].conj() * self.factors)


class _AlongAxes:
    """P_λ is made of the orthogonal polynomials p_d of the line, with d = `line_degrees`.

    It is the sum of ∏ p_{d_i}(x_i) over the distinct rearrangements of d, or their determinant
    divided by ∏ (x_i − x_j) (Koornwinder 1974; Berens, Schmid and Xu 1995).
    """

    def __init__(self, rule: GaussRule, labels: Array) -> None:
        self.rule = rule
        points = rule.points
        self.degrees = points.line_degrees(labels, rule.strict).T
        orders = math.factorial(rule.rs.rank)
        self.repetitions = (orders // rearrangements(self.degrees)).astype(float)[:, None]
        pairs = combinations(points.variables(points.wide_roots()), 2) if rule.strict else ()
        self.divisors = math.prod(((a - b).high for a, b in pairs), start=np.ones(len(rule)))[
            :, None
        ]

    def _line_blocks(self) -> Iterator[tuple[slice, Array]]:
        """Yield some degrees d, and the values of their p_d at the nodes of the line."""
        line = self.rule.points.jacobi
        x = line.floats[0]
        before = np.zeros(line.size)
        now = np.ones(line.size)
        step = max(_BLOCK // line.size, 1)
        for start in range(0, line.size, step):
            chosen = slice(start, min(start + step, line.size))
            rows = []
            for c, d in line.jacobi_steps[chosen]:
                rows.append(now)
                before, now = now, (x.high - float(c)) * now + x.low * now - float(d) * before
            yield chosen, np.array(rows)

    def _through_line(
        self, entries: Array, source: Array, target: Array, to_degrees: bool
    ) -> Array:
        """Spread some entries over all rearrangements of their indices, and transform each axis."""
        rank = self.rule.rs.rank
        size = self.rule.points.jacobi.size
        tensor = np.zeros((size,) * rank + entries.shape[1:], dtype=entries.dtype)
        for order in permutations(range(rank)):
            inversions = sum(a > b for a, b in combinations(order, 2))
            tensor[tuple(source[list(order)])] += entries * (-1) ** (inversions * self.rule.strict)
        for _ in range(rank):
            flat = tensor.reshape(size, -1)
            result = np.zeros_like(flat)
            for chosen, block in self._line_blocks():
                if to_degrees:
                    result[chosen] = block @ flat
                else:
                    result += block.T @ flat[chosen]
            tensor = np.moveaxis(result.reshape(tensor.shape), 0, rank - 1)
        return np.asarray(tensor[tuple(target)])

    def sums(self, values: Array) -> Array:
        terms = values * self.rule.double_weights()[:, None] / self.divisors
        sums = self._through_line(terms, self.rule.points.index, self.degrees, to_degrees=True)
        return np.asarray(sums / self.repetitions)

    def values(self, coefficients: Array) -> Array:
        terms = coefficients / self.repetitions
        sums = self._through_line(terms, self.degrees, self.rule.points.index, to_degrees=False)
        return np.asarray(sums / self.divisors)


def labels_by_factor(rs: RootData, labels: Array) -> list[tuple[Array, Array]]:
    """Return for each factor its different labels, and which of these each row has."""
    groups = (row_groups(labels[:, nodes]) for nodes in rs.factor_nodes)
    pairs = zip(groups, rs.factor_nodes, strict=True)
    return [(labels[first][:, nodes], group) for (first, group), nodes in pairs]


class _ByFactor:
    """Nodes and labels of a product are tensors, with an axis for each factor."""

    def __init__(self, rule: ProductRule, labels: Array) -> None:
        own, places = zip(*labels_by_factor(rule.rs, labels), strict=True)
        self.routes = list(map(route, rule.parts, own))
        self.nodes = np.array(rule.points.positions)
        self.labels = np.array(places)

    @staticmethod
    def _each_axis(
        entries: Array, source: Array, target: Array, steps: Iterable[Callable[[Array], Array]]
    ) -> Array:
        tensor = np.zeros((*(source.max(axis=1) + 1), entries.shape[1]), dtype=entries.dtype)
        tensor[tuple(source)] = entries
        for step in steps:
            result = step(tensor.reshape(len(tensor), -1))
            tensor = np.moveaxis(result.reshape(-1, *tensor.shape[1:]), 0, -2)
        return np.asarray(tensor[tuple(target)])

    def sums(self, values: Array) -> Array:
        return self._each_axis(values, self.nodes, self.labels, (r.sums for r in self.routes))

    def values(self, coefficients: Array) -> Array:
        steps = (r.values for r in self.routes)
        return self._each_axis(coefficients, self.labels, self.nodes, steps)


class _ThroughMonomials(NamedTuple):
    """The monomial form, in balls with enough bits for its cancellation."""

    rule: Cubature
    labels: Array

    def _by_column(
        self, direction: Callable[[Cubature, Array, Array, int], Array], entries: Array
    ) -> Array:
        ball = acb if np.iscomplexobj(entries) else arb
        columns = (objects(list(map(ball, column))) for column in entries.T.tolist())
        results = (direction(self.rule, column, self.labels, 64) for column in columns)
        return np.array([list(map(complex, result)) for result in results]).T

    def sums(self, values: Array) -> Array:
        return self._by_column(monomial_sums.sums, values)

    def values(self, coefficients: Array) -> Array:
        return self._by_column(monomial_sums.values, coefficients)


def route(rule: Cubature, labels: Array) -> Route:
    """Return the cheapest way between a rule's nodes and some of its labels."""
    if isinstance(rule, ProductRule):
        return _ByFactor(rule, labels)
    cost = fast_cost(rule.rs, rule.kind, rule.M, len(labels))
    if cost < max(direct_cost(rule.rs, len(rule), len(labels)), _NEGLIGIBLE_WORK):
        require("work", cost, f"These coefficients for {rule.rs.name}")
        if isinstance(rule, LatticeRule):
            return _OnTorus(rule, labels)
        if isinstance(rule, GaussRule):
            return _AlongAxes(rule, labels)
    return _ThroughMonomials(rule, labels)


def norms(rule: Cubature, labels: Array) -> Array:
    """Return each ∫ |P_λ|² dμ_k in doubles."""
    if isinstance(rule, ProductRule):
        pairs = zip(rule.parts, labels_by_factor(rule.rs, labels), strict=True)
        return np.asarray(math.prod(norms(part, own)[places] for part, (own, places) in pairs))
    if not isinstance(rule, GaussRule):
        return any_norms(rule.rs, rule.k, labels)
    # On the line, the mean of p_n² is d_1⋯d_n.
    means = np.cumprod([1.0, *(float(d) for _, d in rule.points.jacobi.jacobi_steps[1:])])
    degrees = rule.points.line_degrees(np.vstack([rule.rs.zero, labels]), rule.strict).T
    products = means[degrees].prod(axis=0) * rearrangements(degrees).astype(float)
    if not products.min() > TINY / EPSILON:
        raise InputError("The norms of these polynomials do not fit in doubles. Ask for digits.")
    return np.asarray(products[1:] / products[0] * math.fsum(rule.double_weights()))


def any_norms(rs: RootData, k: Parameter, labels: Array) -> Array:
    """Return each ∫ |P_λ|² dμ_k without a rule. For a family it is κ(2π)^n/h_{λ+ρ}."""
    if has_sine_weights(k):
        unit = float(rs.kappa) * (2 * np.pi) ** rs.rank
        return np.asarray(unit / stabilizers(rs, 2 * labels + doubled_rho(rs, k)))
    with working(80):
        return np.asarray(float(mass(rs, k).ball()) * np.exp(2 * log_norms(rs, k, labels)))


class Interpolation:
    """Both directions between all nodes of a rule and all its labels.

    The interpolant of f has the coefficients Σ_x weight(x)·f(x)·conj P_λ(x)/N_λ, where N_λ is the
    sum of weight·|P_λ|² over the nodes.
    """

    def __init__(self, rule: Cubature) -> None:
        self.rule = rule
        self.labels, ratios = rule.spectrum()
        self.norms = norms(rule, self.labels) * ratios.astype(float)
        self._route = route(rule, self.labels)

    def _tidy(self, result: Array, given: Array, what: str) -> Array:
        """Without conjugate pairs each P_λ is real, and so is the result for real numbers."""
        is_real = not self.rule.rs.pairs and not np.iscomplexobj(given)
        return in_range(result.real.copy() if is_real else result.astype(complex), what)

    def _in_blocks(self, direction: Callable[[Array], Array], entries: Array) -> Array:
        """Take some columns at a time, since the torus is up to |W| times as long as a column.

        Each column has its own unit, so that no sum overflows or underflows on the way.
        """
        rule = self.rule
        count = entries.shape[1]
        if count > 1:
            fast = fast_cost(rule.rs, rule.kind, rule.M, len(rule))
            each = min(fast, direct_cost(rule.rs, len(rule), len(rule)))
            require("work", each * count * _SHARED_WORK, "Transforming these columns")
        units = np.array([binary_unit(column) for column in entries.T])
        step = max(_TORUS_BLOCK // (len(rule) * rule.rs.weyl_order), 1)
        with np.errstate(over="ignore", invalid="ignore"):
            scaled = entries / units
            blocks = [direction(scaled[:, start : start + step]) for start in range(0, count, step)]
            return np.asarray(np.hstack(blocks) * units)

    def forward(self, values: Array) -> Array:
        """Return the coefficients of the interpolant."""
        coefficients = self._in_blocks(lambda v: self._route.sums(v) / self.norms[:, None], values)
        return self._tidy(coefficients, values, "A coefficient")

    def inverse(self, coefficients: Array) -> Array:
        """Return the values of a sum at the nodes."""
        values = self._in_blocks(self._route.values, coefficients)
        return self._tidy(values, coefficients, "A value")

    def matrix(self) -> Array:
        """Return U_{λx} = √(weight(x)/N_λ)·P_λ(X(x))."""
        rule = self.rule
        count = len(rule)
        require_matrix(rule)
        if count * fast_cost(rule.rs, rule.kind, rule.M, count) > matrix_cost(rule):
            rows = np.vectorize(complex)(monomial_sums.matrix(rule, self.labels, 64))
            rows = self._tidy(rows, self.norms, "An entry")
        else:
            blocks = np.array_split(np.eye(count), -(-count // _COLUMNS), axis=1)
            rows = np.vstack([self.inverse(block).T for block in blocks])
        return np.asarray(rows * np.sqrt(rule.double_weights()) / np.sqrt(self.norms)[:, None])
