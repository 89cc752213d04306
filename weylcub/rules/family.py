"""The rule of a family, C, S, Ss or Sl: the points of a grid F_N, weighted by a factor of K."""

from collections import defaultdict
from fractions import Fraction

import numpy as np
from flint import arb

from weylcub.arithmetic.cyclotomic import Cyclotomic
from weylcub.arithmetic.integers import Array, objects
from weylcub.measure.mass import Constant
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.costs import SINE_WORK
from weylcub.rules.kind import Density, Grid, Kind
from weylcub.torus.points import Points, circle


class Sines:
    """K^R = ∏ 4 sin²π⟨α,x⟩ over the roots of a family. For the family C there are none."""

    denominator, guard = 1, 0

    def __init__(self, rs: RootData, k: Parameter) -> None:
        self._roots = np.flatnonzero(k.selects(rs))
        self.bound = 4 ** len(self._roots)
        self.cost = SINE_WORK * len(self._roots)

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
        roots = powers[:: points.rs.period]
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


class FamilyRule(Kind):
    """The points of F_N where K^R is not 0, with N = M + |ρ_R|_m."""

    def exists(self, rs: RootData) -> bool:
        return rs.two_lengths or self.k.short == self.k.long

    def grid(self, rs: RootData, M: int) -> Grid:
        # K^R vanishes on the walls of its own roots. The wall u_0 = 0 is that of a long root.
        level = M + rs.m_degree(offset := self.k.rho(rs))
        used = sum(mark * u for mark, u in zip(rs.marks, offset, strict=True))
        return Grid(level, offset, 1, level - used - int(self.k.long))

    def weights(self, rs: RootData, M: int, k: Parameter) -> tuple[Constant, Density]:
        grid = self.grid(rs, M)
        cell = Fraction(2 * grid.stride, grid.level) ** rs.rank
        share = rs.kappa * cell / (rs.center_order * rs.weyl_order)
        return Constant(share, Fraction(rs.rank)), Sines(rs, k)
