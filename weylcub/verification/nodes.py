"""Two proofs about the nodes that a user gets: they are common zeros, and Christoffel's formula.

On a grid, a polynomial's value at a node is an algebraic integer once its denominator is cleared.
It is 0 if it vanishes under every embedding modulo primes whose product exceeds all its conjugates,
as in `rules/sums.py`. A Gaussian rule off the grids has exact sums over its nodes, and those serve
in place of the values.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import acb, arb, fmpq_mat

from weylcub.arithmetic import lattice
from weylcub.arithmetic.aliases import Ball
from weylcub.arithmetic.balls import ball_to_mpmath
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.evaluation import monomials
from weylcub.arithmetic.integers import (
    Array,
    common_denominator,
    matmul_mod,
    objects,
    primes_with_roots,
    quotient,
    row_groups,
)
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import counted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require, require_bytes
from weylcub.base.progress import track
from weylcub.measure.mass import mass
from weylcub.polynomials.basis import basis_polynomials
from weylcub.polynomials.conversion import top_of
from weylcub.polynomials.costs import require_table
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight
from weylcub.rules.grid import GridRule
from weylcub.rules.ideal import Ideal, Written, ideal, written_out
from weylcub.rules.kind import Cubature
from weylcub.rules.norms import continuous_norm, discrete_norms
from weylcub.rules.product import ProductRule
from weylcub.rules.sums import enough_primes, units
from weylcub.torus.coordinates import orbit_columns
from weylcub.verification.built import describe
from weylcub.verification.costs import IDENTITY, require_pairs
from weylcub.verification.delivered import unproved
from weylcub.verification.reports import Failure, Report

#: The bits of the balls that tell nodes apart, and that show a witness.
_BITS = 256
#: Steps for each monomial, node and prime. Case: `verify G2 100 --identity common-zeros`.
_MONOMIAL_WORK = 30
#: Steps for each coefficient and prime. Case: `verify G2 100 --identity christoffel`.
_COEFFICIENT_WORK = 150
#: Bytes for each monomial, at a node or in a row. Case: `verify G2 100 --identity christoffel`.
_MONOMIAL_BYTES = 80


class _Table:
    """Some rational polynomials in z, as the rows of a matrix over their `exponents`."""

    def __init__(self, rs: RootData, polynomials: Sequence[Sparse]) -> None:
        listed = np.concatenate([p.exponents for p in polynomials]).astype(np.int64)
        first, columns = row_groups(listed)
        require_bytes(len(first) * len(polynomials) * _MONOMIAL_BYTES, IDENTITY)
        self.rs = rs
        self.exponents = listed[first]
        self.rows = np.zeros((len(polynomials), len(first)), dtype=object)
        owners = np.repeat(np.arange(len(polynomials)), list(map(len, polynomials)))
        self.rows[owners, columns] = np.concatenate([p.coefficients for p in polynomials])

    def cleared(self) -> tuple[Array, int, list[int]]:
        """Return integer rows, their one denominator, and a bound on the conjugates of each."""
        integers, denominator = common_denominator(self.rows.ravel())
        rows = integers.reshape(self.rows.shape)
        sizes = (objects(self.rs.orbit_sizes) ** self.exponents.astype(object)).prod(axis=1)
        return rows, denominator, (abs(rows) @ sizes).tolist()

    def balls(self, rule: Cubature, node: int) -> list[acb]:
        """Return each polynomial at one node."""
        point = orbit_columns(self.rs, rule.points.take(slice(node, node + 1)).balls())
        return list(map(acb, self.rows @ monomials(self.exponents, point)[:, 0]))

    def pairings(self, rule: Cubature) -> fmpq_mat:
        """Return Σ ε·Q·f·g for any two rows, over a rule whose sums are rational."""
        count = len(self.exponents)
        top = 2 * self.exponents.sum(axis=1).max()
        require_pairs(count, len(self.rows), int(top))
        rule.kind.require_sums(self.rs, rule.M, int(top), IDENTITY)
        products = lattice.points(np.ones((self.rs.rank, 1), dtype=np.int64), [top])
        lookup = lattice.Lookup(products)
        keys = lookup.key(self.exponents)
        sums = rule.sums(products)[lookup.find((keys[:, None] + keys).ravel())]
        rows = fmpq_mat(self.rows.tolist())
        return rows * fmpq_mat(count, count, sums.tolist()) * rows.transpose()


#: From the powers of ζ, a prime, the residues of the weights and a function that gives the values
#: of the rows under some powers: residues that should all be 0, with a column for each node.
_Test = Callable[[Array, int, Array, Callable[[Array], Array]], Array]


def _first_not_zero(
    rule: GridRule, table: _Table, rows: Array, bound: int, test: _Test, period: int = 1
) -> tuple[int, int] | None:
    """Return the row and the node of a number that `test` shows not to be 0, if there is one.

    An embedding that only permutes the weighted nodes gives the same numbers, if it also fixes the
    roots of unity of the order `period`.
    """
    points = rule.points
    order = points.order
    count = len(table.exponents)
    each = count * (len(points) * (_MONOMIAL_WORK + len(rows)) + len(rows) * _COEFFICIENT_WORK)
    require("work", each * (bound.bit_length() // 30 + 1), IDENTITY)
    require_bytes(count * len(points) * _MONOMIAL_BYTES, IDENTITY)
    for prime, powers in track(enough_primes(primes_with_roots(order), bound), "Values at nodes"):
        residues = (rows % prime).astype(np.int64)
        epsilon = (rule.epsilon % prime).astype(np.int64)

        def values(roots: Array, prime: int = prime, residues: Array = residues) -> Array:
            columns = points.modular(roots, prime, paired=False)
            return matmul_mod(residues, monomials(table.exponents, columns, prime), prime)

        seen = set()
        for t in units(order):
            roots = powers[np.arange(order) * t % order]
            weights = epsilon * rule.density.modular(points, roots, prime) % prime
            nodes = np.array([*points.modular(roots, prime, paired=False), weights])
            if (key := (t % period, nodes[:, np.lexsort(nodes)].tobytes())) not in seen:
                seen.add(key)
                for row, node in np.argwhere(test(roots, prime, weights, values))[:1].tolist():
                    return row, node
    return None


def _factor_rules(rule: Cubature) -> Sequence[Cubature]:
    return rule.parts if isinstance(rule, ProductRule) else [rule]


def _decimal(ball: acb | Ball) -> sympy.Expr:
    ball = acb(ball)
    real, imaginary = (
        sympy.S.Zero if part.contains(0) else sympy.Float(ball_to_mpmath(part), 15)
        for part in (ball.real, ball.imag)
    )
    return real + sympy.I * imaginary


def _node_name(rule: Cubature, node: int) -> sympy.Expr:
    return sympy.Function("node")(*rule.points.labels()[node].tolist())


def _stray_value(rule: Cubature, generators: Sequence[Written]) -> tuple[int, int | None] | None:
    """Return a generator that is not 0 at every node of a simple algebra, and such a node."""
    turned = [g.turned or g.plain.times(0) for g in generators]
    table = _Table(rule.rs, [*(g.plain for g in generators), *turned])
    count = len(generators)
    if not isinstance(rule, GridRule):  # Positive weights make Σ weight·g² positive, unless g = 0.
        squares = _Table(rule.rs, [g.plain for g in generators]).pairings(rule)
        with working(_BITS + rule.guard()):
            is_positive = all(weight > 0 for weight in rule.ball_weights())
        return next(((i, None) for i in range(count) if squares[i, i] or not is_positive), None)
    rows, _, sizes = table.cleared()
    exponents = [int(g.turn * rule.points.order) for g in generators]
    period = math.lcm(*(g.turn.denominator for g in generators))
    # Where ζ has an odd order, a generator's root of unity may be minus a power of ζ.
    signs = np.ones(count, dtype=np.int64)
    for i, generator in enumerate(generators):
        if (generator.turn * rule.points.order).denominator > 1:
            exponents[i] = int((generator.turn + Fraction(1, 2)) * rule.points.order)
            signs[i] = -1

    def test(roots: Array, prime: int, _: Array, values: Callable[[Array], Array]) -> Array:
        both = values(roots)
        return np.asarray(
            (both[:count] + (signs * roots[exponents])[:, None] * both[count:]) % prime
        )

    return _first_not_zero(rule, table, rows, 2 * max(sizes), test, period)


def _standard_monomials(rs: RootData, generators: Sequence[Written], most: int) -> int:
    """Count the monomials that no top term divides, but stop once they are more than `most`.

    The order of `RootData.ascending` is a monomial order. So this bounds the number of zeros.
    """
    tops = []
    for plain, turned, _ in generators:
        top = top_of(rs, plain)
        if turned is None or rs.ascending(np.array([top, top_of(rs, turned)])).tolist() == [1, 0]:
            tops.append(top)
    divisors = np.array(tops).reshape(-1, rs.rank)
    found: set[Weight] = set()
    waiting = [rs.zero]
    while waiting and len(found) <= most:
        monomial = waiting.pop()
        if monomial not in found and not (divisors <= monomial).all(axis=1).any():
            found.add(monomial)
            waiting += dominance.rows(monomial + np.eye(rs.rank, dtype=np.int64))
    return len(found)


def _are_distinct(rule: Cubature) -> bool:
    """Whether balls show that a linear function has a different value at each node."""
    with working(_BITS + max(rule.rs.orbit_sizes).bit_length()):
        columns = enumerate(rule.points.balls())
        values = np.sum([column * objects([arb.pi() ** j]) for j, column in columns], axis=0)
        ordered = sorted(values, key=arb.mid)
        return all(low < high for low, high in pairwise(ordered))


def _by_factor(record: Ideal) -> Iterator[tuple[Cubature, list[Written]]]:
    """Yield each factor's rule, with the generators that hold its variables and no others."""
    rs = record.rule.rs
    written = written_out(record, "orbit")
    for part, nodes in zip(_factor_rules(record.rule), rs.factor_nodes, strict=True):
        others = [j for j in range(rs.rank) if j not in nodes]
        own = []
        for plain, turned, turn in written:
            parts = [plain] if turned is None else [plain, turned]
            if not any(p.exponents[:, others].any() for p in parts):
                first, *second = (Sparse(p.exponents[:, nodes], p.coefficients) for p in parts)
                own.append(Written(first, second[0] if second else None, turn))
        yield part, own


def _value_witness(rule: Cubature, generator: Written, node: int) -> Failure:
    table = _Table(rule.rs, [generator.plain, generator.turned or generator.plain.times(0)])
    with working(_BITS):
        plain, turned = table.balls(rule, node)
        value = _decimal(plain + turned * acb(2 * quotient(generator.turn)).exp_pi_i())
    degree = rule.rs.m_degree(top_of(rule.rs, generator.plain))
    return Failure(degree, _node_name(rule, node), value, sympy.S.Zero)


def common_zeros(rule: Cubature) -> Report:
    """Prove that the generators of `ideal` vanish at the nodes, and nowhere else.

    Their top terms leave as many monomials as there are nodes, so they have no more zeros, even
    among the complex points and with multiplicities. The nodes are distinct, so they are all.
    """
    record = ideal(rule)
    count = len(record.generators)
    degree = max(rule.rs.m_degree(generator.top) for generator in record.generators)
    claim = (
        f"the nodes of {describe(rule)} are the only common zeros of the "
        f"{counted(count, 'generator')} of its ideal, and each is a simple zero"
    )
    if (report := unproved(rule, claim, degree)) is not None:
        return report
    factors = list(_by_factor(record))
    for part, generators in factors:
        stray = _stray_value(part, generators)
        if stray is not None and stray[1] is not None:
            failure = _value_witness(part, generators[stray[0]], stray[1])
            return Report(claim, False, False, degree, count, failure, unit="polynomial")
        cause = None
        if stray is not None or sum(len(own) for _, own in factors) != count:
            cause = "A generator is not shown to vanish at all the nodes."
        elif _standard_monomials(part.rs, generators, len(part)) != len(part):
            cause = "The top terms of the generators do not leave one monomial for each node."
        elif not _are_distinct(part):
            cause = "Two nodes cannot be told apart."
        if cause:
            return Report(claim, False, False, degree, count, notes=(cause,), unit="polynomial")
    return Report(claim, True, True, degree, count, unit="polynomial")


class _Kernel:
    """The sum Σ |P_λ|²/norm_λ over the labels of a rule of a simple algebra."""

    def __init__(self, rule: Cubature) -> None:
        rs = rule.rs
        self.rule = rule
        self.spectrum = rule.spectrum()
        self.labels = dominance.rows(self.spectrum.labels)
        self.degree = max(map(rs.m_degree, self.labels))
        require("work", len(rule) ** 3, IDENTITY)
        require_table(rs, len(rule), self.degree, IDENTITY)
        polynomials = dict(basis_polynomials(rs, self.labels, rule.k))
        self.table = _Table(rs, [Sparse.from_flint(polynomials[label]) for label in self.labels])
        self.norms = [continuous_norm(rs, label, rule.k) for label in self.labels]

    def inverts_weights(self, norms: Sequence[Constant]) -> bool:
        """Whether weight·Σ |P_λ|²/norm_λ is 1 at every node."""
        rule = self.rule
        listed = [rule.scale.over(norm).as_rational() for norm in norms]
        shares = [share for share in listed if share is not None]
        if len(shares) < len(listed):
            return False
        if not isinstance(rule, GridRule):
            # A square matrix whose rows are orthonormal has orthonormal columns.
            unit = np.diag(objects([1 / quotient(share) for share in shares]))
            is_square = len(shares) == len(rule)
            return is_square and bool(self.table.pairings(rule) == fmpq_mat(unit.tolist()))
        rows, denominator, sizes = self.table.cleared()
        factors, below = common_denominator(objects(shares))
        one = below * denominator**2 * rule.density.denominator
        largest_weight = int(abs(rule.epsilon).max()) * rule.density.bound
        bound = one + largest_weight * int(factors @ objects(sizes) ** 2)

        def test(roots: Array, prime: int, weights: Array, values: Callable[..., Array]) -> Array:
            own = values(roots)
            conjugates = values(roots[-np.arange(len(roots))]) if rule.rs.pairs else own
            shares_row = (factors[None] % prime).astype(np.int64)
            sums = matmul_mod(shares_row, own * conjugates % prime, prime)
            return np.asarray((sums * weights - one % prime) % prime)

        return _first_not_zero(rule, self.table, rows, bound, test) is None

    def ball(self, node: int) -> Ball:
        """Return the sum at one node, with the continuous norms."""
        pairs = zip(self.table.balls(self.rule, node), self.norms, strict=True)
        squares = ((p.real * p.real + p.imag * p.imag) / norm.ball() for p, norm in pairs)
        return sum(squares, arb(0))


def _christoffel_witness(rule: Cubature, kernels: Sequence[_Kernel], degree: int) -> Failure | None:
    """Return the first node at which balls tell the two sides of the formula apart."""
    positions = rule.points.positions if isinstance(rule, ProductRule) else np.arange(len(rule))
    with working(_BITS + rule.guard() + 4 * degree):
        total = mass(rule.rs, rule.k).ball()
        for node in track(range(len(rule)), "Witness"):
            own = np.atleast_2d(positions)[:, node].tolist()
            squares = total * math.prod(map(_Kernel.ball, kernels, own))
            (inverse,) = total / rule.ball_weights(slice(node, node + 1))
            if not squares.overlaps(inverse):
                return Failure(degree, _node_name(rule, node), _decimal(squares), _decimal(inverse))
    return None


def christoffel(rule: Cubature) -> Report:
    """Prove that mass/weight is Σ |P_λ|² at each node, where each P_λ has the mean square 1.

    That holds for a Gaussian rule. With the discrete norms it holds for any rule with a transform.
    In a product both sides are the products of those of the factors.
    """
    rule.spectrum()  # A rule without a transform is refused here.
    kernels = list(map(_Kernel, _factor_rules(rule)))
    degree = max(kernel.degree for kernel in kernels)
    claim = (
        f"at each node of {describe(rule)}, the mass over the weight is the sum of the squared "
        "sizes of the orthonormal polynomials of its labels"
    )
    if (report := unproved(rule, claim, degree)) is not None:
        return report
    if all(kernel.inverts_weights(kernel.norms) for kernel in kernels):
        return Report(claim, True, True, degree, len(rule))
    notes = []
    if all(k.inverts_weights(discrete_norms(k.rule, k.spectrum)) for k in kernels):
        notes.append(
            "The rule is not Gaussian. The formula holds exactly if each polynomial is scaled by "
            "its norm on the nodes, which for some labels is not its norm under the measure."
        )
    failure = _christoffel_witness(rule, kernels, degree)
    return Report(claim, False, False, degree, len(rule), failure, notes=tuple(notes))
