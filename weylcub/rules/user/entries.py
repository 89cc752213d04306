"""The numbers of a user's rule: exact constants, or decimals with the precision they carry."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from weylcub._core.algebraic import enclose
from weylcub._core.balls import binary_fraction, fraction_ball
from weylcub._core.errors import InputError, quoted
from weylcub._core.inputs import DECIMAL, decimal, maybe_rational, plain
from weylcub._core.integers import Array, objects

_LITERAL = re.compile(rf"[+-]?{DECIMAL}")
_INEXACT = re.compile(r"(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?|[0-9]+[eEdD][+-]?[0-9]+")


class Entry(NamedTuple):
    """A SymPy constant. A decimal also has its significant `digits`, and its `places` if typed."""

    value: Any
    digits: int = 0
    places: int | None = None
    binary: bool = False


def _from_decimal(number: Decimal) -> Entry:
    import sympy

    _, figures, exponent = number.as_tuple()
    return Entry(sympy.Rational(Fraction(number)), len(figures), -int(exponent))


def read_entry(value: Any, parse: Callable[[str], Any]) -> Entry:
    """Read one number. `parse` reads an expression such as `2*cos(pi/7)`."""
    import sympy

    if hasattr(value, "_mpf_"):
        if (length := value._mpf_[3]) > 53:
            exact = binary_fraction(value)
            return Entry(sympy.Rational(exact), int((length - 8) * math.log10(2)), None, True)
        value = float(value)
    if isinstance(value, float | np.floating):
        if not math.isfinite(value):
            raise InputError(f"{quoted(value)} is not a finite number.")
        found = _from_decimal(Decimal(str(value)))
        # A short binary fraction such as 2.0 or 0.25 was not rounded, so it has all its digits.
        return (
            Entry(found.value, 16)
            if (float(value) % 1 * 16).is_integer() and found.digits < 7
            else found
        )
    if isinstance(value, Decimal):
        value = str(value)
    if isinstance(value, str):
        text = plain(value)
        if _LITERAL.fullmatch(text):
            found = _from_decimal(decimal(text))
            return found if _INEXACT.search(text) else Entry(found.value)
        digits = [_from_decimal(decimal(part)).digits for part in _INEXACT.findall(text)]
        entry = Entry(parse(text), max(digits, default=0))
    elif isinstance(value, sympy.Expr):
        floats = {part: read_entry(part, parse) for part in value.atoms(sympy.Float)}
        exact = value.xreplace({part: found.value for part, found in floats.items()})
        entry = Entry(exact, max((found.digits for found in floats.values()), default=0))
    elif (number := maybe_rational(value)) is not None:
        entry = Entry(sympy.Rational(number))
    else:
        raise InputError(f"{quoted(value)} is not a real number.")
    if entry.value.free_symbols:
        raise InputError(f"{quoted(value)} holds a variable, where a number is needed.")
    return entry


def require_real(entry: Entry, known: dict[Any, Any]) -> None:
    """Refuse an entry that is complex or not finite."""
    ball = enclose(entry.value, known)
    if not ball.is_finite() or not ball.imag.contains(0) or not abs(ball) < arb(10) ** 10**5:
        raise InputError(f"{quoted(entry.value)} is not a finite real number.")


def column_digits(column: Sequence[Entry]) -> int:
    """Return the most significant digits in a column, or 0 if all its entries are exact."""
    return max(entry.digits for entry in column)


def midpoints(column: Sequence[Entry], known: dict[Any, Any]) -> Array:
    """Return balls around the entries as written, at the working precision."""
    return objects([enclose(entry.value, known).real for entry in column])


def uncertainties(column: Sequence[Entry], values: Array, weights: bool) -> Array:
    """Return one unit in the last place that a column carries, for each of its decimals.

    The whole column sets the precision, because writers drop trailing zeros: a `0.5` among
    15-digit numbers must not excuse an error of 0.1.
    """
    digits, ten = column_digits(column), arb(10)
    places = max((entry.places for entry in column if entry.places is not None), default=None)
    floor = arb(0)
    # Computed doubles are off by some units of their largest value, also where the truth is 0.
    if 15 <= digits <= 17 or any(entry.binary for entry in column):
        floor = max(abs(value).upper() for value in values) * ten ** -(
            14 if digits <= 17 else digits
        )
    units = []
    for entry, value in zip(column, values, strict=True):
        size = abs(value).upper()
        options = [min(floor, size * fraction_ball(Fraction(1, 10**9))) if weights else floor]
        if size > 0:
            options.append(ten ** (math.floor(float(size.log() / ten.log()) + 1e-12) + 1 - digits))
        if places is not None and entry.places is not None:
            options.append(ten**-places)
        units.append(max(option.upper() for option in options) if entry.digits else arb(0))
    return objects(units)
