"""The kinds of rule on a lattice. Each only says which `Coset` it takes at an order M."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count

from weylcub.arithmetic.constants import Constant
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C, Parameter, S
from weylcub.rules import cosets
from weylcub.rules.cosets import Coset, LatticeName, Shift
from weylcub.rules.grid import Grid, GridKind, GridRule, epsilons, grid_points
from weylcub.rules.kind import RuleKind, Spectrum
from weylcub.rules.sums import Density
from weylcub.torus.sines import Sines


@dataclass(frozen=True)
class LatticeRule(GridRule):
    """A rule on a coset. Its Q is K^k."""

    coset: Coset = field(compare=False)

    def spectrum(self) -> Spectrum:
        return self.coset.spectrum()


class CosetKind(GridKind):
    """A kind whose rules lie on cosets."""

    @abstractmethod
    def coset(self, rs: RootData, M: int) -> Coset:
        """Return the points and the weights of the rule of an order."""

    def grid(self, rs: RootData, M: int) -> Grid:
        return self.coset(rs, M).grid()

    def weights(self, rs: RootData, M: int, k: Parameter) -> tuple[Constant, Density]:
        return self.coset(rs, M).scale(), Sines(rs, k)

    def exact_level(self, rs: RootData, M: int) -> int:
        return self.coset(rs, M).exact_level()

    def on_coset(self, rs: RootData, k: Parameter) -> "CosetKind":
        return self

    def interior_order(self, rs: RootData) -> int:
        """The inner points are those at which all of K is not 0."""
        return next(M for M in count(1) if self.coset(rs, M)._replace(k=S).grid().size(rs))

    def build(self, rs: RootData, M: int, k: Parameter) -> LatticeRule:
        coset = self.coset(rs, M)
        points = grid_points(rs, coset.grid())
        epsilon = epsilons(rs, points.labels())
        return LatticeRule(rs, self, M, k, points, epsilon, *self.weights(rs, M, k), coset)


def no_shift(rs: RootData) -> Shift:
    """Return the shift 0."""
    return (Fraction(0),) * rs.rank


def short_shift(rs: RootData) -> Shift:
    """Return half the coweight of the one short root of B_n, or of the root of A1."""
    return tuple(Fraction(int(short or rs.rank == 1), 2) for short in rs.short)


class FamilyKind(CosetKind):
    """The rule of a family: the coweight lattice with no shift, at the level N = M + |ρ_k|_m.

    For the family C this is the paper's cubature formula (Theorem 3.4), with N = M and K^k = 1. For
    every polynomial p of m-degree at most 2M − 1,

        ∫_Ω p·K^k·K^(−1/2) dy = κ/(c|W|) · (2π/N)^n · Σ_{x ∈ F_N} ε(x)·K^k(X(x))·p(X(x)).

    The rule S is that of Moody and Patera (Adv. Appl. Math. 47, 2011), and Ss and Sl are those of
    Moody, Motlochová and Patera (J. Fourier Anal. Appl. 20, 2014). The rule C of BC_n takes the
    coroot lattice at the level 2M, which gives each x_i the nodes of Chebyshev and Lobatto.
    """

    def exists(self, rs: RootData) -> bool:
        if rs.is_bc:
            return self.k == C
        return rs.two_lengths or self.k.short == self.k.long

    def tops(self, M: int) -> list[int]:
        return [M - 1 if self.gaussian else M]

    def finer(self, rs: RootData, M: int) -> int:
        """Return the M that doubles N."""
        return 2 * M + rs.m_degree(self.k.rho(rs))

    def coset(self, rs: RootData, M: int) -> Coset:
        if rs.is_bc:
            return Coset(rs, "coroot", no_shift(rs), 2 * M, self.k)
        return Coset(rs, "coweight", no_shift(rs), M + rs.m_degree(self.k.rho(rs)), self.k)


class ShiftedKind(FamilyKind):
    """The Gaussian rule for k = 0 that A1, C2 and B_n have: the coweight lattice with a shift.

    Each p_λ of m-degree M vanishes on its nodes. For A1 they are the zeros of Chebyshev's T_M.
    """

    def exists(self, rs: RootData) -> bool:
        return not rs.is_bc and (rs.rank == 1 or (rs.ratio == 2 and sum(rs.short) == 1))

    def finer(self, rs: RootData, M: int) -> int:
        return 3 * M

    def coset(self, rs: RootData, M: int) -> Coset:
        return Coset(rs, "coweight", short_shift(rs), M, self.k)


@dataclass(frozen=True)
class LatticeKind(CosetKind):
    """Any lattice with an admissible shift. M is the level N, and k picks the family."""

    lattice: LatticeName = "coweight"
    #: The empty shift stands for 0 in any rank.
    shift: Shift = ()

    def with_shift(self, shift: Shift) -> "LatticeKind":
        """Return the kind on the same lattice with another shift."""
        if not any(shift):
            return replace(self, name=self.lattice, shift=())
        return replace(self, name=f"{self.lattice}+({','.join(map(str, shift))})", shift=shift)

    def variants(self, rs: RootData) -> list[RuleKind]:
        return list(map(self.with_shift, cosets.admissible_shifts(rs, self.lattice)))

    def refusal(self, rs: RootData, k: Parameter) -> str | None:
        if cosets.has_sine_weights(k):
            return None
        return f"The rule {self.name} needs each value of k to be 0 or 1."

    def measure(self, rs: RootData, k: Parameter | None) -> Parameter:
        return k if k and self.serves(rs, k) else self.k

    def coset(self, rs: RootData, M: int) -> Coset:
        return Coset(rs, self.lattice, self.shift or no_shift(rs), M, self.k)

    def degree(self, rs: RootData, M: int) -> int:
        return self.coset(rs, M).degree()

    def least_order(self, rs: RootData, degree: int) -> int:
        """The degree is below N times the least m-degree in Λ*, so the search starts there."""
        first = degree // cosets.least_dual_degree(rs, self.lattice) + 1
        levels = count(max(first, self.first_order(rs)))
        return next(N for N in levels if self.degree(rs, N) >= degree)

    def finer(self, rs: RootData, M: int) -> int:
        """The points of level N are among those of level m·N if (m − 1)·s lies in Λ."""
        return (self.coset(rs, M).shift_order + 1) * M
