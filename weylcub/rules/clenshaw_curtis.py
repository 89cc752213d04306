"""The Clenshaw–Curtis rule: the integral of the interpolant on F_M, for any k."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, fmpq

from weylcub.arithmetic.cyclotomic import Cyclotomic
from weylcub.arithmetic.evaluation import Split, field_value
from weylcub.arithmetic.integers import Array, common_denominator, objects
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError
from weylcub.measure import moments
from weylcub.measure.mass import Constant, mass
from weylcub.polynomials import basis
from weylcub.roots import dominance
from weylcub.roots.data import RootData
from weylcub.roots.dominance import affine_ratio
from weylcub.roots.parameters import C, Parameter
from weylcub.rules.costs import TERM_WORK, require_interpolation
from weylcub.rules.grid import Grid, GridKind, whole_grid
from weylcub.rules.sums import Density
from weylcub.torus.coordinates import to_real
from weylcub.torus.points import Points


class Interpolatory:
    """The Clenshaw–Curtis factor Σ m(λ) p_λ/(affine ratio of λ), over P_M^+.

    m(λ) is the moment of e^λ. The sum is the integral of a node's interpolating polynomial.
    """

    def __init__(self, rs: RootData, M: int, k: Parameter) -> None:
        require_interpolation(rs, M, k, job := f"The Clenshaw-Curtis rule of {rs.name}")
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
        self._guard = max(int((sizes + lengths).max()) - self.denominator.bit_length(), 0)

    def guard(self) -> int:
        return self._guard

    def cost(self, exact: bool) -> float:
        return TERM_WORK * len(self._in_z)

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
        with working(100 + self._guard):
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


class ClenshawCurtis(GridKind):
    """It is exact to m-degree M."""

    def degree(self, M: int) -> int:
        return M

    def least_order(self, degree: int) -> int:
        return max(degree, 1)

    def family(self) -> Parameter:
        raise InputError(
            "Clenshaw-Curtis has no orthogonal family. Its nodes are those of the rule C."
        )

    def grid(self, rs: RootData, M: int) -> Grid:
        return whole_grid(rs, M)

    def weights(self, rs: RootData, M: int, k: Parameter) -> tuple[Constant, Density]:
        grid = self.grid(rs, M)
        share = Fraction(math.prod(grid.strides), rs.center_order * grid.level**rs.rank)
        return mass(rs, k).times(share), Interpolatory(rs, M, k)
