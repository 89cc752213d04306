"""The parameter k = (k_s, k_l), and the four families that have integer coefficients."""

import math
from fractions import Fraction
from typing import NamedTuple

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.integers import Array
from weylcub.roots.data import RootData, Weight, mask_of


class Parameter(NamedTuple):
    """k on the short and on the long roots: fractions, or SymPy expressions if symbolic."""

    short: Scalar
    long: Scalar

    @property
    def is_rational(self) -> bool:
        """Whether both values are numbers."""
        return all(isinstance(value, Fraction) for value in self)

    @property
    def family(self) -> str | None:
        """The name of the family with this k, if there is one."""
        return next((name for name, k in FAMILIES.items() if k == self), None)

    @property
    def integers(self) -> tuple[int, int, int]:
        """A rational (1, k_s, k_l) times its common denominator."""
        denominator = math.lcm(self.short.denominator, self.long.denominator)
        return denominator, int(self.short * denominator), int(self.long * denominator)

    def __str__(self) -> str:
        return str(self.long) if self.short == self.long else f"{self.short},{self.long}"

    def rho(self, rs: RootData) -> Weight:
        """Return ρ_k = Σ k_i ω_i for a family."""
        return tuple(int(self.short if short else self.long) for short in rs.short)

    def signed(self, rs: RootData) -> int:
        """Return the simple reflections under which a family's orbit functions change sign."""
        return mask_of(self.rho(rs))

    def selects(self, rs: RootData) -> Array:
        """Return which positive roots have k_α = 1 in a family."""
        return (rs.root_is_short & bool(self.short)) | (~rs.root_is_short & bool(self.long))


FAMILIES = {
    name: Parameter(Fraction(short), Fraction(long))
    for name, short, long in [("C", 0, 0), ("S", 1, 1), ("Ss", 1, 0), ("Sl", 0, 1)]
}
C, S = FAMILIES["C"], FAMILIES["S"]
PLAIN = Parameter(Fraction(1, 2), Fraction(1, 2))
