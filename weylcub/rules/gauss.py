"""The Gaussian rule of Berens, Schmid and Xu (1995), for BC_n, C_n and A1.

A node is y_j = e_j(x_1, …, x_n), where the x_i are nodes of a Gauss–Jacobi rule on [−2, 2]: any n
of them for k_s = 0, and n different ones for k_s = 1. The rules of Radau and Lobatto on the line
give three more rules in the same way. `gauss_b.py` carries the construction over to B_n.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
from flint import arb, ctx, fmpz_mpoly_ctx

from weylcub.arithmetic import algebraic, lattice
from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.double_double import DoubleDouble
from weylcub.arithmetic.integers import Array, objects, row_groups
from weylcub.arithmetic.jacobi import GaussJacobiRule
from weylcub.arithmetic.radau import EndpointRule
from weylcub.arithmetic.symmetric import partitions, symmetric_sums
from weylcub.base.libraries import sympy
from weylcub.measure.mass import mass
from weylcub.roots.cartan import chain, named
from weylcub.roots.data import RootData, root_data
from weylcub.roots.parameters import Parameter
from weylcub.rules.cosets import Coset
from weylcub.rules.costs import (
    TERM_WORK,
    require_exact_roots,
    require_roots,
    require_symmetric_sums,
)
from weylcub.rules.grid import epsilons
from weylcub.rules.kind import Cubature, RuleKind, Spectrum
from weylcub.rules.lattice import CosetKind
from weylcub.torus.costs import require_points

#: An exact weight costs as much as this many terms in balls, for each root and pair of axes.
#: Case: `nodes A1 30 --rule gauss --k 1/3 --exact`.
_EXACT_TERMS = 3000


def _order(rs: RootData) -> list[int]:
    """Return the nodes of the diagram in the order of e_1, …, e_n."""
    return chain(rs.cartan, "C" if rs.rank > 1 else "A")


def elementary(x: Sequence[Scalar]) -> list[Scalar]:
    """Return the elementary symmetric functions e_1, …, e_n, by multiplying out ∏ (t + x_i)."""
    e: list[Scalar] = []
    for value in x:
        e = [low * value + same for low, same in zip([1, *e], [*e, 0], strict=True)]
    return e


def _factors(x: Sequence[Scalar], short: int, plus: int, minus: int) -> list[Scalar]:
    """Return the linear factors of those of K^s, K^+ and K^− that are asked for."""
    factors = []
    if short:
        factors += 2 * [a - b for a, b in combinations(x, 2)]
    if plus:
        factors += [2 - value for value in x]
    if minus:
        factors += [2 + value for value in x]
    return factors


def _product(factors: Sequence[Scalar], like: Scalar) -> Scalar:
    """Multiply some arrays. The empty product is an array of ones `like` another."""
    return math.prod(factors, start=like * 0 + 1)


def _weight_factors(x: Sequence[Scalar], w: Sequence[Scalar], strict: int) -> list[Scalar]:
    """Return the factors of Q: the weights of the x_i, and if `strict` their squared gaps."""
    return [*w, *_factors(x, strict, 0, 0)]


def _jacobi_parameters(rs: RootData, k: Parameter) -> tuple[Scalar, Scalar, Scalar]:
    """Return k_s, k_+ and k_−."""
    return k.short if rs.rank > 1 else Fraction(0), k.on(rs)[1], k.long


class GaussNodes:
    """The nodes y_j = e_j(x_1, …, x_n), where each x_i is a node of the Gauss–Jacobi rule `jacobi`.

    `index` has shape (rank, points), and says which of those nodes each x_i is.
    """

    def __init__(self, rs: RootData, jacobi: GaussJacobiRule, index: Array) -> None:
        self.rs = rs
        self.jacobi = jacobi
        self.index = index
        self.order = jacobi.size
        #: The coordinate on axis j is e_d with d = `_degrees[j]` + 1.
        self._degrees = np.argsort(self.chain).tolist()

    @property
    def chain(self) -> list[int]:
        """The nodes of the diagram in the order of e_1, …, e_n."""
        return _order(self.rs)

    def variables(self, roots: Sequence[Scalar]) -> list[Scalar]:
        """Return the x_i for some nodes of the line."""
        return list(roots)

    def linear_factors(self, roots: Sequence[Scalar], k: Parameter) -> list[Scalar]:
        """Return the factors of K^k, for a k whose values are 0 or 1."""
        return _factors(roots, *map(int, _jacobi_parameters(self.rs, k)))

    def coincide(self, k: Parameter) -> Array:
        """Return where K^k is 0 because two x_i are equal, which their balls do not show."""
        return np.asarray((np.diff(self.index, axis=0) == 0).any(axis=0) & bool(k.short))

    def line_degrees(self, weights: Array, strict: int) -> Array:
        """Return for each λ the degrees of the polynomials on the line that P_λ is made of.

        P_λ is the sum of their products over the distinct rearrangements. If `strict`, it is their
        determinant over ∏ (x_i − x_j).
        """
        return np.asarray(
            (weights[:, self.chain[::-1]].cumsum(axis=1) + strict * np.arange(self.rs.rank))[
                :, ::-1
            ]
        )

    @property
    def levels(self) -> tuple[int, ...]:
        return (self.jacobi.size,)

    def __len__(self) -> int:
        return int(self.index.shape[1])

    def take(self, positions: Array | slice) -> GaussNodes:
        return type(self)(self.rs, self.jacobi, self.index[:, positions])

    def labels(self) -> Array:
        return self.jacobi.size - self.index.T

    def coweight_coordinates(self) -> Array:
        """Return each x in the basis ω^∨, from the angles with x_i = 2·cos 2πθ_i."""
        turns = np.arccos(self.jacobi.floats[0].high / 2)[self.index] / (2 * np.pi)
        return np.asarray(np.vstack([turns[:-1] - turns[1:], 2 * turns[-1]])[self._degrees].T)

    def jacobi_balls(self) -> tuple[Array, Array]:
        """Return the nodes and the weights of the Gauss–Jacobi rule, at the working precision."""
        require_roots(self.jacobi.size, ctx.prec + 3 * self.jacobi.size)
        return self.jacobi.balls()

    def jacobi_exact(self) -> tuple[Array, Array]:
        """Return the nodes and the weights of the Gauss–Jacobi rule, in SymPy."""
        require_exact_roots(self.jacobi.size, self.jacobi.polynomial.numer().height_bits())
        return self.jacobi.exact

    def _odd(self, j: int) -> Array:
        """Return where y_j is 0 because the x_i lie symmetrically."""
        mirrored = (self.index + self.index[::-1] == self.jacobi.size - 1).all(axis=0)
        return np.asarray(mirrored & (self.jacobi.is_symmetric and self._degrees[j] % 2 == 0))

    def _coordinates(self, x: Sequence[Scalar]) -> list[Scalar]:
        e = elementary(x)
        return [e[degree] for degree in self._degrees]

    def _with_zeros(self, columns: Sequence[Array], zero: Scalar) -> list[Array]:
        """Put an exact 0 where symmetry makes a coordinate 0, which rounding would hide."""
        return [np.where(self._odd(j), zero, column) for j, column in enumerate(columns)]

    def _columns(self, x: Array, zero: Scalar) -> list[Array]:
        return self._with_zeros(self._coordinates(list(x[self.index])), zero)

    def wide_roots(self) -> list[DoubleDouble]:
        """Return each x_i at every node, to about 30 digits."""
        return [self.jacobi.floats[0][row] for row in self.index]

    def has_elementary_coordinates(self) -> bool:
        """Whether the coordinates are the e_j, as polynomials in unknown x_1, …, x_n."""
        x = fmpz_mpoly_ctx.get(("x", self.rs.rank), "lex").gens()
        coordinates = self._coordinates(x)
        return all(
            coordinates[node] == sum(map(math.prod, combinations(x, degree)))
            for degree, node in enumerate(self.chain, start=1)
        )

    def doubles(self) -> list[Array]:
        return self._with_zeros([y.high for y in self._coordinates(self.wide_roots())], 0.0)

    def balls(self) -> list[Array]:
        return self._columns(self.jacobi_balls()[0], objects([arb(0)]))

    def rational(self, point: int, j: int) -> Fraction | None:
        one = self.take(slice(point, point + 1))
        if one.balls()[j][0].is_zero():
            return Fraction(0)
        return algebraic.as_rational(one.expression(0, j))

    def expression(self, point: int, j: int) -> Expr:
        one = self.take(slice(point, point + 1))
        return one._columns(self.jacobi_exact()[0], objects([sympy.S.Zero]))[j][0].expand()

    def factor_doubles(self, k: Parameter) -> Array:
        factors = self.linear_factors(self.wide_roots(), k)
        return np.asarray(_product([factor.high for factor in factors], np.ones(len(self))))

    def factor_balls(self, k: Parameter) -> Array:
        """Return the factor of K on whose roots k is 1, at the working precision."""
        x = list(self.jacobi_balls()[0][self.index])
        values = _product(self.linear_factors(x, k), x[0])
        return np.where(self.coincide(k), objects([arb(0)]), values)

    def on_grid(self) -> None:
        return None


@dataclass(frozen=True)
class GaussRule(Cubature):
    """Q is the product of the weights of the x_i, and if `strict` of their squared differences.

    An x_i at an end of the line halves ε, since it lies on one more mirror. So it doubles Q.
    """

    points: GaussNodes = field(compare=False)
    #: 1 if the x_i of a node are all different, and else 0.
    strict: int = field(compare=False)

    @property
    def multiplicity(self) -> int:
        """Σ ε·Q·f over the nodes is this many times the sum over all n-tuples of the line."""
        return int(2**self.rs.rank)

    def _doubling(self) -> Array:
        """Return 2 for each node of the line that is an end, and 1 for the others."""
        line = self.points.jacobi
        factors = np.ones(line.size, dtype=np.int64)
        factors[0] += line.ends[0]
        factors[-1] += line.ends[1]
        return factors

    def _values(self, jacobi: tuple[Array, Array], chosen: slice) -> Array:
        index = self.points.index[:, chosen]
        x = self.points.variables(list(jacobi[0][index]))
        w = (jacobi[1] * self._doubling().astype(object))[index]
        return np.asarray(math.prod(_weight_factors(x, list(w), self.strict)))

    def cost(self, exact: bool) -> float:
        return TERM_WORK * self.rs.rank**2 * (_EXACT_TERMS if exact else 1)

    def doubles(self) -> Array:
        w = map(
            DoubleDouble.of, (self.points.jacobi.floats[1] * self._doubling())[self.points.index]
        )
        x = self.points.variables(self.points.wide_roots())
        factors = _weight_factors(x, list(w), self.strict)
        return np.asarray(math.prod(factor.high for factor in factors))

    def balls(self, chosen: slice) -> Array:
        return self._values(self.points.jacobi_balls(), chosen)

    def rational(self, node: int) -> Fraction | None:
        return algebraic.as_rational(self.expression(node, sympy.S.One))

    def expression(self, node: int, factor: Expr) -> Expr:
        value = self._values(self.points.jacobi_exact(), slice(node, node + 1))[0]
        return factor * (value if value.has(sympy.CRootOf) else value.expand())

    def _labels(self) -> Array:
        """Return the λ of total degree below M."""
        return lattice.points(np.ones((self.rs.rank, 1), dtype=np.int64), [self.M - 1])

    def spectrum(self) -> Spectrum:
        """The discrete norms are the true ones, but for the last polynomial of Lobatto's rule."""
        labels = self._labels()
        labels = labels[self.rs.ascending(labels)]
        line = self.points.jacobi
        ratios = np.ones(len(labels), dtype=object)
        if all(line.ends):
            last = line.steps[line.size - 1][1] / line.jacobi_steps[line.size - 1][1]
            times = (self.points.line_degrees(labels, self.strict) == line.size - 1).sum(axis=1)
            ratios = objects([Fraction(int(last.p), int(last.q)) ** n for n in times.tolist()])
        return Spectrum(labels, ratios)

    def _tuple_counts(self) -> Array | None:
        """Return how many n-tuples of the line each node stands for, or None unless all are met.

        A falling row of indices stands for its rearrangements. So the rows must be all falling
        rows, each once.
        """
        n = self.rs.rank
        index = self.points.index
        roots = self.points.jacobi.size
        is_falling = (index[:-1] - index[1:] >= self.strict).all()
        count = math.comb(roots if self.strict else roots + n - 1, n)
        if not (is_falling and 0 <= index.min() <= index.max() < roots):
            return None
        return rearrangements(index) if len(self) == count == len(row_groups(index.T)[0]) else None

    def departure(self) -> str | None:
        """Check that the nodes stand for the sum over all n-tuples of roots, which `sums` takes."""
        if cause := super().departure():
            return cause
        n = self.rs.rank
        if (counts := self._tuple_counts()) is None:
            return "it does not take each choice of roots once"
        doubling = self._doubling().astype(object)[self.points.index].prod(axis=0)
        if (self.epsilon * doubling != counts * self.multiplicity).any():
            return "an epsilon does not count the rearrangements of its roots"
        if not self.points.has_elementary_coordinates():
            return "its coordinates are not the elementary symmetric functions of its roots"
        unknowns = fmpz_mpoly_ctx.get(("x", 2 * n), "lex").gens()
        x = unknowns[:n]
        w = unknowns[n:]
        differences = [x[i] - x[j] for i in range(n) for j in range(i + 1, n) if self.strict]
        if _weight_factors(x, w, self.strict) != [*w, *differences, *differences]:
            return "its weights are not the products that the sums assume"
        return None

    def _tuple_sums(self, exponents: Array) -> Array:
        """Return the sums of monomials in y, whose columns are in the order of the chain."""
        return symmetric_sums(self.points.jacobi.power_sums, exponents, self.strict)

    def sums(self, exponents: Array, paired: bool = True) -> Array:
        orders = math.factorial(self.rs.rank) if self.strict else 1
        totals = self._tuple_sums(exponents[:, self.points.chain])
        return np.asarray(totals * (self.multiplicity * orders))


def rearrangements(rows: Array) -> Array:
    """Return n!/∏ (repetitions)! for each sorted column of n entries, as Python integers."""
    counts = np.full(rows.shape[1], math.factorial(len(rows)), dtype=object)
    run = np.ones(rows.shape[1], dtype=np.int64)
    for above, below in pairwise(rows):
        run = np.where(above == below, run + 1, 1)
        counts //= run
    return counts


@dataclass(frozen=True)
class _ChebyshevKind(CosetKind):
    """For k_± = 0 or 1 the x_i are cosines of equally spaced angles, on the coroot lattice.

    `gaps` are the distances of the outermost angles from the ends 2 and −2, in half steps.
    """

    gaps: tuple[int, int] = (1, 1)

    def coset(self, rs: RootData, M: int) -> Coset:
        size = M + int(_jacobi_parameters(rs, self.k)[0]) * (rs.rank - 1)
        shift = tuple(Fraction(0 if short else self.gaps[0] % 2) for short in rs.short)
        return Coset(rs, "coroot", shift, 2 * (size - 1) + sum(self.gaps), self.k)


@dataclass(frozen=True)
class GaussKind(RuleKind):
    """With no fixed end it has the fewest nodes that the total degree 2M − 1 allows."""

    #: Whether the rule on the line has the ends 2 and −2 as nodes.
    ends: tuple[int, int] = (0, 0)

    def exists(self, rs: RootData) -> bool:
        return rs.rank == 1 or (rs.ratio == 2 and sum(rs.short) == rs.rank - 1)

    def refusal(self, rs: RootData, k: Parameter) -> str | None:
        if (short := _jacobi_parameters(rs, k)[0]) in (0, 1):
            return None
        return f"The rule {self.name} of {rs.name} needs k_s = 0 or 1, not {short}."

    def degree(self, rs: RootData, M: int) -> int:
        return 2 * M - 1 - sum(self.ends)

    def total_degree(self, rs: RootData, M: int) -> int:
        return self.degree(rs, M)

    def exact_level(self, rs: RootData, M: int) -> int:
        """Every comark of C_n is 1, so the level is the total degree. In B_n it is no less."""
        return self.total_degree(rs, M)

    def least_order(self, rs: RootData, degree: int) -> int:
        return (degree + sum(self.ends)) // 2 + 1

    def interior_order(self, rs: RootData) -> int:
        return 1 + sum(self.ends)

    def node_count(self, rs: RootData, M: int) -> int:
        return math.comb(M + rs.rank - 1, rs.rank) if sum(self.ends) <= M else 0

    def level(self, rs: RootData, M: int) -> int:
        return M + rs.rank

    def require_nodes(self, rs: RootData, M: int, job: str) -> None:
        require_points(rs, self.level(rs, M), self.node_count(rs, M), job)

    def require_exact(self, rs: RootData, M: int, k: Parameter) -> None:
        if self.on_coset(rs, k) is None:
            size = self._line_size(rs, M, k)
            # Each step of the recurrence lengthens the coefficients by a bit at the least.
            require_exact_roots(size, size)

    def _line_size(self, rs: RootData, M: int, k: Parameter) -> int:
        """Return the number of nodes on the line. The factor ∏ (x_i − x_j)² needs n − 1 more."""
        return M + int(_jacobi_parameters(rs, k)[0]) * (rs.rank - 1)

    def on_coset(self, rs: RootData, k: Parameter) -> RuleKind | None:
        gaps = []
        for value, is_fixed in zip(_jacobi_parameters(rs, k)[1:], self.ends, strict=True):
            if value not in ((0,) if is_fixed else (0, 1)):
                return None
            gaps.append(0 if is_fixed else 1 + int(value))
        return _ChebyshevKind(self.name, k, gaps=(gaps[0], gaps[1]))

    def require_sums(self, rs: RootData, M: int, degree: int, job: str) -> None:
        require_symmetric_sums(rs.rank, max(degree, M), job)

    def build(self, rs: RootData, M: int, k: Parameter) -> Cubature:
        if on_grid := self.on_coset(rs, k):
            return replace(on_grid.build(rs, M, k), kind=self)
        require_roots(self._line_size(rs, M, k))
        return self._off_grid(rs, M, k)

    def _off_grid(self, rs: RootData, M: int, k: Parameter) -> GaussRule:
        """Return the product of n rules on the line, with rearranged nodes joined.

        In the x_i the measure is a product of the Jacobi weights

            (2 − x)^(k_+ − 1/2)·(2 + x)^(k_− − 1/2),

        and for k_s = 1 it also has the factor ∏ (x_i − x_j)².
        """
        short, plus, minus = _jacobi_parameters(rs, k)
        n = rs.rank
        size = self._line_size(rs, M, k)
        a = plus + Fraction(1, 2)
        b = minus + Fraction(1, 2)
        line = (
            EndpointRule(size, a, b, self.ends) if any(self.ends) else GaussJacobiRule(size, a, b)
        )
        index = partitions(n, M - 1).T + int(short) * np.arange(n)[::-1, None]
        # Each wall of F gets a number that is 0 where a node lies on it.
        at_plus = index[-1] + 1 - self.ends[0]
        at_minus = size - self.ends[1] - index[0]
        walls = np.vstack([index[:-1] - index[1:], at_plus])[np.argsort(_order(rs))]
        epsilon = epsilons(rs, np.column_stack([at_minus, walls.T]))
        one = root_data(named(["BC1" if rs.is_bc else "A1"], "dynkin"))
        total = mass(one, Parameter.of(one, (plus, plus, minus)))
        scale = Constant.product([total] * n).times(Fraction(1, rs.weyl_order))
        return GaussRule(rs, self, M, k, GaussNodes(rs, line, index), epsilon, scale, int(short))
