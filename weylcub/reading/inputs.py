"""Numbers and lists of numbers as people type them, read exactly."""

import numbers
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

import numpy as np

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import MAX_LITERAL_DIGITS, require
from weylcub.syntax.tokens import DECIMAL as DECIMAL

_SIGNS = str.maketrans(dict.fromkeys("−–‐‑‒", "-") | {"\u200b": None, "\ufeff": None})
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉"
_VULGAR = f"(?:[¼-¾⅐-⅞↉]|[{_RAISED}]+⁄[{_LOWERED}]+)"
_MIXED = re.compile(
    rf"(?<![A-Za-z_0-9])[0-9.]+\s*{_VULGAR}|[0-9]{_VULGAR}|{_VULGAR}(?:[0-9]|{_VULGAR})"
)
_RATIONAL = re.compile(rf"([+-]?{DECIMAL})(?:/({DECIMAL}))?")


def _variant(character: str) -> str:
    """Return how Unicode says that a character is a variant of others, such as `<super>`."""
    return "" if character.isascii() else unicodedata.decomposition(character).partition(" ")[0]


def _spelled(variant: str, characters: str) -> str:
    usual = unicodedata.normalize("NFKC", characters)
    if variant in ("<super>", "<sub>"):
        return f"^({usual})" if variant == "<super>" else f"_{usual}"
    # Only another look of the same character is replaced. A circled 1 is no digit.
    looks = ("<font>", "<wide>", "<narrow>", "<small>", "<noBreak>")
    return usual if variant in looks or usual.isspace() else characters


def plain(text: str) -> str:
    """Return pasted text with ASCII signs, digits and spaces. A fraction keeps its tight slash.

    >>> plain("−y₁² + K^½")
    '-y_1^(2) + K^1⁄2'
    """
    if text.isascii():
        return text.strip()
    if mixed := _MIXED.search(text):
        raise InputError(f"Write the mixed number {quoted(mixed[0])} as one fraction.")
    text = re.sub(_VULGAR, lambda match: unicodedata.normalize("NFKC", match[0]), text)
    if tower := re.search(rf"[{_RAISED}]\s*(\^|\*\*)|(\^|\*\*)\s*\w+[{_RAISED}]", text):
        raise InputError(
            f"It is unclear which power comes first in {quoted(tower[0])}. Add brackets."
        )
    runs = groupby(text, key=_variant)
    return "".join(_spelled(kind, "".join(run)) for kind, run in runs).translate(_SIGNS).strip()


def decimal(text: str) -> Decimal:
    """Read a literal that matches `DECIMAL`."""
    mantissa, _, exponent = text.lower().replace("d", "e").replace("*^", "e").partition("e")
    mantissa = mantissa.partition("`")[0]
    if len(exponent) > 9 or len(mantissa) + abs(int(exponent or 0)) > MAX_LITERAL_DIGITS:
        raise InputError(f"The number {quoted(text)} has more than {MAX_LITERAL_DIGITS:,} digits.")
    return Decimal(f"{mantissa}e{exponent or 0}")


def _from_sage(value: Given) -> Given:
    if hasattr(value, "nrows") or hasattr(value, "dot_product"):
        return list(map(native, value))
    if hasattr(value, "sign_mantissa_exponent") and value.prec() == 53:
        return float(value)
    if hasattr(value, "monomials") and hasattr(value, "exponents"):
        names = list(map(sympy.Symbol, value.parent().variable_names()))
        pairs = ((e if isinstance(e, Iterable) else [e], c) for e, c in value.dict().items())
        return sympy.Add(*(sympy.Mul(native(c), *map(pow, names, map(int, e))) for e, c in pairs))
    value = value.radical_expression() if hasattr(value, "radical_expression") else value
    return value._sympy_() if hasattr(value, "_sympy_") else value


def native(value: Given) -> Given:
    """Return another library's vector or matrix as lists, and a Sage value as SymPy's.

    NumPy's scalars stay as they are, since their type tells their precision.
    """
    if isinstance(value, str | int | float | list | tuple):
        return value
    if hasattr(value, "mask") and np.ma.is_masked(value):
        entry = np.ma.getmaskarray(value).argmax() + 1
        raise InputError(f"Entry {entry} of the array is masked. Give a number for each.")
    if type(value).__module__.startswith("sage."):
        return _from_sage(value)
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    if getattr(value, "ndim", None) == 0 and hasattr(value, "dtype"):
        return value[()]
    if hasattr(value, "dtype") and hasattr(value, "__array__"):
        return [native(row) if isinstance(row, np.ndarray) else row for row in np.asarray(value)]
    return value.tolist() if hasattr(value, "tolist") else value


def maybe_rational(value: Given) -> Fraction | None:
    """Return the rational number that `value` is or spells, or None. A float counts as printed."""
    if isinstance(value, bool):
        return None
    if isinstance(value, numbers.Rational):
        parts: Given = value.numerator, value.denominator
        return Fraction(*(int(part() if callable(part) else part) for part in parts))
    if not isinstance(value, str | numbers.Real | Decimal) and not getattr(value, "is_Float", 0):
        plain_value = native(value)
        return None if type(plain_value) is type(value) else maybe_rational(plain_value)
    match = _RATIONAL.fullmatch(re.sub(r"\s*[/⁄]\s*", "/", plain(str(value))))
    if not match or not (denominator := decimal(match[2] or "1")):
        return None
    return Fraction(decimal(match[1])) / Fraction(denominator)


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


def items(value: Given, what: str) -> list[Given]:
    """Return the entries of a sequence, or of text such as `2,1`, `(2, 1)` or `[2 1]`.

    >>> items("[2 1]", "weight"), items("(−1, 1/2)", "point"), items(3, "weight")
    (['2', '1'], ['-1', '1/2'], [3])
    """
    if not isinstance(value, str):
        if isinstance(value, set | frozenset | dict):
            raise InputError(f"The {what} must be an ordered sequence, not {quoted(value)}.")
        listed = native(value)
        if isinstance(listed, bytes) or not isinstance(listed, Iterable):
            return [listed]
        listed = list(listed)
        if all(isinstance(row, list) for row in listed) and not isinstance(value, list | tuple):
            # A matrix of one row or one column is a vector.
            flat = [entry for row in listed for entry in row]
            return flat if len(listed) in (1, len(flat)) else listed
        return listed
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


def read_tolerance(value: object, M: object) -> float | None:
    """Return a tolerance that may be left out. It stands in place of M."""
    if value is None:
        return None
    if M is not None:
        raise InputError("Give M or a tolerance, not both.")
    tolerance = rational(value, "The tolerance")
    if not Fraction(1, 10**300) <= tolerance < 1:
        raise InputError(f"The tolerance must be at least 1e-300 and below 1, not {quoted(value)}.")
    return float(tolerance)
