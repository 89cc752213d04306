"""The factor Q(x) in a node's weight, scale·ε(x)·Q(x), in every arithmetic that a rule needs."""

from collections import defaultdict
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from flint import arb, fmpq, fmpq_poly

from weylcub._core import lattice
from weylcub._core.cyclotomic import Cyclotomic, modulus
from weylcub._core.integers import Array, common_denominator, objects
from weylcub._core.limits import require
from weylcub._core.precision import working
from weylcub.measure import moments
from weylcub.polynomials import basis, recurrence
from weylcub.polynomials.coordinates import to_real
from weylcub.polynomials.evaluation import Split
from weylcub.polynomials.parameters import C, Parameter
from weylcub.polynomials.sparse import Sparse
from weylcub.polynomials.torus import Points, circle
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight, mask_of


class Density(Protocol):
    """denominator·Q is an algebraic integer, and `bound` exceeds each of its conjugates."""

    denominator: int
    bound: int
    #: Extra bits that `balls` needs against cancellation, and the work for one of its values.
    guard: int
    cost: float

    def balls(self, points: Points) -> Array:
        """Return Q at the working precision."""

    def doubles(self, points: Points) -> Array:
        """Return Q in double precision."""

    def modular(self, points: Points, powers: Array, prime: int) -> Array:
        """Return denominator·Q modulo a prime, where `powers` are those of ζ."""

    def exact(self, points: Points, point: int) -> Cyclotomic:
        """Return Q at one point."""


class Sines:
    """K^R = ∏ 4 sin²π⟨α,x⟩ over the roots of a family. For the family C there are none."""

    denominator, guard = 1, 0

    def __init__(self, rs: RootData, k: Parameter) -> None:
        self._roots = np.flatnonzero(k.selects(rs))
        self.bound = 4 ** len(self._roots)
        self.cost = 200.0 * len(self._roots)

    def _product(self, points: Points, table: Array, prime: int = 0) -> Array:
        values = np.ones(len(points), dtype=table.dtype)
        for root in self._roots.tolist():
            values *= table[points.root_residues(root)]
            if prime:
                values %= prime
        return values

    def balls(self, points: Points) -> Array:
        if not len(self._roots):
            return np.full(len(points), arb(1), dtype=object)
        factors = 2 - 2 * circle(points.level)[1]
        if len(self._roots) < max(8, points.level / 2):
            return self._product(points, factors)
        # With many roots, each distinct sine is raised to its multiplicity, which costs less.
        residues = points.root_residues(self._roots)
        residues = np.minimum(residues, points.level - residues)
        values = np.full(len(points), arb(1), dtype=object)
        for residue in np.unique(residues).tolist():
            times = (residues == residue).sum(axis=1)
            values *= objects([factors[residue] ** t for t in range(times.max() + 1)])[times]
        return values

    def doubles(self, points: Points) -> Array:
        residues = np.arange(points.level)
        angles = np.pi * np.minimum(residues, points.level - residues) / points.level
        return self._product(points, 4 * np.sin(angles) ** 2)

    def modular(self, points: Points, powers: Array, prime: int) -> Array:
        roots = powers[:: points.rs.center_order]
        return self._product(points, (2 - roots - roots[-np.arange(len(roots))]) % prime, prime)

    def exact(self, points: Points, point: int) -> Cyclotomic:
        terms = {0: 1}
        for r in points.take(slice(point, point + 1)).root_residues(self._roots)[0].tolist():
            product: dict[int, int] = defaultdict(int)
            for power, count in terms.items():
                product[power] += 2 * count
                product[(power + r) % points.level] -= count
                product[(power - r) % points.level] -= count
            terms = product
        return Cyclotomic(points.level, terms)


def affine_ratio(rs: RootData, weight: Weight, level: int) -> int:
    """Return by what factor the discrete norm of an orbit function exceeds the continuous one."""
    if rs.m_degree(weight) < level:
        return 1
    walls = mask_of(label == 0 for label in (*weight, 0))
    return rs.dual_subgroups.order(walls) // rs.stabilizer_order(weight)


def field_value(polynomial: Sparse, point: list[Any], order: int) -> Any:
    """Return a rational polynomial at a point whose entries are FLINT polynomials in ζ."""
    minimal = modulus(order)
    powers: list[dict[int, Any]] = [{0: fmpq_poly([1])} for _ in point]

    def power(axis: int, exponent: int) -> Any:
        known = powers[axis]
        if exponent not in known:
            half = power(axis, exponent // 2)
            known[exponent] = half * half * (point[axis] if exponent % 2 else 1) % minimal
        return known[exponent]

    sums = {exponent: coefficient for exponent, coefficient, _ in polynomial.terms()}
    for axis in reversed(range(len(point))):  # Sum out one variable after another.
        rest: dict[Weight, Any] = defaultdict(int)
        for exponent, value in sums.items():
            rest[exponent[:-1]] += value * power(axis, exponent[-1])
        sums = {exponent: value % minimal for exponent, value in rest.items()}
    return sums.get((), fmpq_poly([]))


class Interpolatory:
    """The Clenshaw–Curtis factor Σ m(λ) p_λ/(affine ratio of λ), over P_M^+.

    m(λ) is the moment of e^λ. The sum is the integral of a node's interpolating polynomial.
    """

    def __init__(self, rs: RootData, M: int, k: Parameter) -> None:
        count, job = lattice.count(rs.dual_marks, M), f"The Clenshaw-Curtis rule of {rs.name}"
        moments.require_moments(rs, k, count / rs.center_order, M, job)
        recurrence.require_table(rs, count, M, job)
        require("work", count**2 * (10 + (M / 20) ** 1.5), job)
        weights = dominance.up_to_degree(rs, M, job)
        pairs = zip(dominance.rows(weights), moments.of_exponentials(rs, k, weights), strict=True)
        series = {weight: m / affine_ratio(rs, weight, M) for weight, m in pairs if m}
        numerators, self.denominator = common_denominator(objects(list(series.values())))
        rows = {weight: (c,) for weight, c in zip(series, numerators, strict=True)}
        self.bound = sum(abs(c) * rs.orbit_size(weight) for weight, (c,) in rows.items())
        (self._in_z,) = basis.combine(rs, rows, C)
        self._rs = rs
        sizes = self._in_z.exponents @ np.log2(rs.orbit_sizes)
        lengths = [c.bit_length() for c in self._in_z.coefficients]
        self.guard = max(int((sizes + lengths).max()) - self.denominator.bit_length(), 0)
        self.cost = 100.0 * len(self._in_z)

    @cached_property
    def _in_y(self) -> tuple[Split, Array]:
        real = to_real(self._rs, self._in_z)
        return Split(real.exponents), real.coefficients

    @cached_property
    def _split(self) -> Split:
        return Split(self._in_z.exponents)

    def balls(self, points: Points) -> Array:
        split, numerators = self._in_y
        return split.values(points.balls(), numerators * arb(fmpq(1, self.denominator)))

    def doubles(self, points: Points) -> Array:
        with working(100 + self.guard):
            return np.array(
                [0.0 if ball.contains(0) else float(ball) for ball in self.balls(points)]
            )

    def modular(self, points: Points, powers: Array, prime: int) -> Array:
        residues = (self._in_z.coefficients % prime).astype(np.int64)
        return self._split.values(points.modular(powers, prime, paired=False), residues, prime)

    def exact(self, points: Points, point: int) -> Cyclotomic:
        z = [points.orbit_sum(point, j).polynomial(points.order) for j in range(self._rs.rank)]
        value = field_value(self._in_z, z, points.order) / self.denominator
        return Cyclotomic.from_polynomial(points.order, value)
