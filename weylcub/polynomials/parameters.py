"""The parameter k = (k_s, k_l), and the four families that have integer coefficients."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from weylcub._core.errors import InputError, choose, quoted
from weylcub._core.inputs import items, maybe_rational, native
from weylcub._core.integers import Array
from weylcub.roots.data import RootData, Weight, mask_of

_RESERVED = re.compile(r"(y|z|chi)_?\d+|I|E|N|O|Q|S|pi|nan|oo|zoo|inf|lambda")


class Parameter(NamedTuple):
    """k on the short and on the long roots: fractions, or SymPy expressions if symbolic."""

    short: Any
    long: Any

    @property
    def is_rational(self) -> bool:
        """Whether both values are numbers."""
        return all(isinstance(value, Fraction) for value in self)

    @property
    def family(self) -> str | None:
        """The name of the family with this k, if there is one."""
        return next((name for name, k in FAMILIES.items() if k == self), None)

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


def _value(entry: Any, symbolic: bool) -> Any:
    number = maybe_rational(entry)
    if number is not None:
        if max(abs(number.numerator), number.denominator) > 10**100:
            raise InputError(f"The parameter k = {quoted(entry)} has more than 100 digits.")
        return number
    if symbolic:
        import sympy

        entry = native(entry)
        if isinstance(entry, str) and re.fullmatch(r"[A-Za-z]+(_?[A-Za-z0-9]+)?", entry):
            entry = sympy.Symbol(entry)
        if isinstance(entry, sympy.Expr) and entry.free_symbols:
            if any(_RESERVED.fullmatch(str(symbol)) for symbol in entry.free_symbols):
                raise InputError(f"The name {quoted(entry)} is taken. Call the parameter k.")
            return entry
    kinds = "a rational number such as 1/2" + ", or a name such as k" * symbolic
    raise InputError(f"The parameter k must be {kinds}, not {quoted(entry)}.")


def read_k(rs: RootData, k: object, symbolic: bool = False) -> Parameter:
    """Read one value, or the short roots' and then the long roots'."""
    values = [_value(entry, symbolic) for entry in items(k, "parameter k")]
    if len(values) not in (1, 2):
        raise InputError(f"Give k as one value or as two (short, long), not {quoted(k)}.")
    if not rs.two_lengths and values[0] != values[-1]:
        raise InputError(f"{rs.name} has one root length, so k is one value, not {quoted(k)}.")
    return Parameter(values[0], values[-1])


def read_family(rs: RootData, family: str | None, k: object = None) -> Parameter:
    """Return the k of a family, or `k` itself. With neither it is the family C."""
    if family is None:
        return C if k is None else read_k(rs, k, symbolic=True)
    name = choose(family, FAMILIES, "family")
    if name in ("Ss", "Sl") and not rs.two_lengths:
        raise InputError(f"{rs.name} has one root length, so its families are C and S, not {name}.")
    if k is not None and read_k(rs, k, symbolic=True) != FAMILIES[name]:
        raise InputError(
            f"The family {name} has k = {FAMILIES[name]}. Give a family or k, not both."
        )
    return FAMILIES[name]
