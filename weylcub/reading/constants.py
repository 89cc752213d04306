"""One value of a function, from a cell of a table or from any type of number."""

import re
from fractions import Fraction

import numpy as np

from weylcub.arithmetic.aliases import Expr, Given
from weylcub.arithmetic.balls import binary_fraction
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import mpmath, sympy
from weylcub.reading.expressions import parse
from weylcub.reading.inputs import decimal
from weylcub.reading.plain_tables import IMAGINARY, MISSING, require_one_number

#: Within these lengths a literal is under every limit, and needs no grammar.
_SIZE = r"(?:[0-9]{1,99}\.?[0-9]{0,99}|\.[0-9]{1,99})(?:[eE][-+]?[0-9]{1,3})?"
_REAL = re.compile(rf"[-+]?{_SIZE}")
_COMPLEX = re.compile(rf"\(?([-+]?{_SIZE})(?:\+?(-)|\+)({_SIZE})[ij]\)?")


def _rational(literal: str) -> Expr:
    return sympy.Rational(*Fraction(decimal(literal)).as_integer_ratio())


def _from_text(text: str) -> Expr:
    if _REAL.fullmatch(text):
        return _rational(text)
    if match := _COMPLEX.fullmatch(text):
        return _rational(match[1]) + sympy.I * _rational((match[2] or "") + match[3])
    if not text.strip():
        raise InputError("The value is missing. Give a number for each node.")
    if MISSING.fullmatch(text) or re.fullmatch(r"(?i)\(?[-+0-9.e]*(nan|inf).*[ij]\)?", text):
        raise InputError(f"{quoted(text)} is not a finite number.")
    return parse(None, IMAGINARY.sub("*I", text))


def _exactly(value: Given) -> Expr:
    if value is np.ma.masked:
        raise InputError("It is masked. Give a number for each node.")
    if isinstance(value, complex | np.complexfloating) or hasattr(value, "_mpc_"):
        return _exactly(value.real) + sympy.I * _exactly(value.imag)
    if isinstance(value, float | np.floating) or (
        hasattr(value, "_mpf_") and not isinstance(value, sympy.Basic)
    ):
        if not mpmath.isfinite(value):
            raise InputError(f"{quoted(value)} is not a finite number.")
        return sympy.Rational(binary_fraction(value))
    constant = value if isinstance(value, sympy.Expr) else _from_text(str(value))
    if constant.is_Rational:
        return constant
    if not (constant.is_number and constant.is_finite):
        raise InputError(f"{quoted(value)} is not a finite number.")
    return constant.xreplace({x: sympy.Rational(x) for x in constant.atoms(sympy.Float)})


def read_constant(value: Given, where: str) -> Expr:
    """Return a number exactly as it is given. Decimals in text stand for their own fractions."""
    if isinstance(value, str):
        require_one_number(where, value)
    try:
        return _exactly(value)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def as_double(cell: str, where: str) -> complex:
    """Return the number in a cell, in doubles."""
    return complex(float(cell) if _REAL.fullmatch(cell) else read_constant(cell, where))


def last_place(cell: str) -> float:
    """Return a unit in the last place of a cell's coarsest decimal, or 1 if it has none.

    >>> last_place("-1.25e-3"), last_place("(1.5+0.25j)"), last_place("2")
    (1e-05, 0.1, 1.0)
    """
    decimals = re.findall(r"\.([0-9]*)(?:[eEdD]([-+]?[0-9]{1,3}))?", cell)
    places = [int(exponent or 0) - len(digits) for digits, exponent in decimals]
    return 10.0 ** min(max(places, default=0), 0)
