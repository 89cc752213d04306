"""Numbers and lists of numbers as people type them, read exactly."""

import numbers
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from weylcub._core.errors import InputError, quoted
from weylcub._core.limits import require

_DASHES = str.maketrans(dict.fromkeys("−–‐‑‒", "-") | {"⁄": "/", "\u200b": None, "\ufeff": None})
_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_VULGAR = re.compile(r"(\d?)([¼-¾⅐-⅞])")
DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_RATIONAL = re.compile(rf"([+-]?{DECIMAL})(?:/({DECIMAL}))?")
MAX_LITERAL_DIGITS = 100_000


def plain(text: str) -> str:
    """Return pasted text with ASCII signs, digits and spaces.

    >>> plain("−y₁² ")
    '-y1^(2)'
    """
    if text.isascii():
        return text.strip()
    # Compatibility normalisation alone would turn 2² into 22 and 1½ into 11/2.
    if mixed := next((found for found in _VULGAR.finditer(text) if found[1]), None):
        raise InputError(f"Write the mixed number {quoted(mixed[0])} as one fraction.")
    text = _SUPERSCRIPTS.sub(lambda found: f"^({found[0]})", text)
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


def decimal(text: str) -> Decimal:
    """Read a literal that matches `DECIMAL`, Fortran's exponent letter included."""
    mantissa, _, exponent = text.lower().replace("d", "e").partition("e")
    if len(exponent) > 9 or len(mantissa) + abs(int(exponent or 0)) > MAX_LITERAL_DIGITS:
        raise InputError(f"The number {quoted(text)} has more than {MAX_LITERAL_DIGITS:,} digits.")
    return Decimal(f"{mantissa}e{exponent or 0}")


def maybe_rational(value: Any) -> Fraction | None:
    """Return the rational number that `value` is or spells, or None. A float counts as printed."""
    if isinstance(value, bool):
        return None
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, str | numbers.Real | Decimal) and not getattr(value, "is_Float", 0):
        return None
    found = _RATIONAL.fullmatch(re.sub(r"\s*/\s*", "/", plain(str(value))))
    if not found or not (denominator := decimal(found[2] or "1")):
        return None
    return Fraction(decimal(found[1])) / Fraction(denominator)


def rational(value: object, what: str) -> Fraction:
    """Return `value` as an exact rational number.

    >>> rational("−0.25", "k")
    Fraction(-1, 4)
    """
    number = maybe_rational(value)
    if number is None:
        raise InputError(
            f"{what} must be a rational number such as 2, -1/2 or 0.25, not {quoted(value)}."
        )
    return number


def integer(value: object, what: str, least: int | None = None) -> int:
    """Return `value` as an integer that is at least `least`."""
    number = maybe_rational(value)
    if number is None or number.denominator != 1:
        raise InputError(f"{what} must be an integer, not {quoted(value)}.")
    if least is not None and number < least:
        raise InputError(f"{what} must be at least {least}, not {quoted(value)}.")
    return int(number)


def digit_count(value: object) -> int:
    """Return a number of significant digits that is within the limit."""
    digits = integer(value, "The number of digits", 1)
    require("digits", digits, "This precision")
    return digits


def optional_digits(value: object) -> int | None:
    """Return a number of digits that may be left out."""
    return None if value is None else digit_count(value)


def items(value: Any, what: str) -> list[Any]:
    """Return the entries of a sequence, or of text such as `2,1`, `(2, 1)` or `[2 1]`.

    >>> items("[2 1]", "weight"), items("(−1, 1/2)", "point"), items(3, "weight")
    (['2', '1'], ['-1', '1/2'], [3])
    """
    if not isinstance(value, str):
        if isinstance(value, set | frozenset | dict):
            raise InputError(f"The {what} must be an ordered sequence, not {quoted(value)}.")
        return list(value) if isinstance(value, Iterable) else [value]
    text = plain(value)
    if text[:1] + text[-1:] in ("()", "[]", "{}"):
        text = text[1:-1].strip()
    text = re.sub(r"\s*/\s*", "/", text).removesuffix(",")
    entries = [
        entry.strip() for entry in re.split("[,;]" if re.search("[,;]", text) else r"\s+", text)
    ]
    if not all(entries):
        raise InputError(f"The {what} {quoted(value)} has an empty entry. Write it like 2,1.")
    return entries


def orders(value: object) -> list[int]:
    """Return one M or several."""
    listed = [integer(entry, "M", 1) for entry in items(value, "list of M")]
    if not listed:
        raise InputError("Give at least one M.")
    return listed
