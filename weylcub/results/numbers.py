"""Inexact numbers as cells."""

from fractions import Fraction
from typing import Any

from weylcub._core import algebraic
from weylcub._core.balls import Rounded, certified, round_parts
from weylcub.formats import formulas, text
from weylcub.formats.document import Cell, Math


def _complex(real: Rounded, imaginary: Rounded) -> Cell:
    if not imaginary.mantissa:
        return real
    size, sign = imaginary._replace(mantissa=abs(imaginary.mantissa)), "+-"[imaginary.mantissa < 0]
    if not real.mantissa:
        return Math(
            f"{imaginary}*I", formulas.BREAK.join([*formulas.math(imaginary), r"\,\mathrm{i}"])
        )
    latex = [*formulas.math(real), sign, *formulas.math(size), r"\,\mathrm{i}"]
    return Math(f"{real} {sign} {size}*I", formulas.BREAK.join(latex))


def rounded(value: Any, digits: int) -> Cell:
    """Round a float, a complex number or an mpmath number."""
    return _complex(*round_parts(value, digits))


def lossless(value: Any, digits: int | None) -> str:
    """Write a number for JSON: with its digits, or so that a double reads back the same."""
    if digits is not None:
        return text.cell(rounded(value, digits))
    if isinstance(value, complex):
        return f"{value.real!r} {'+-'[value.imag < 0]} {abs(value.imag)!r}*I"
    return repr(float(value))


def constant_parts(constant: Any, digits: int) -> list[Rounded]:
    """Return the correctly rounded real and imaginary part of a SymPy constant."""
    parts = constant.as_real_imag()

    def rational(i: int) -> Fraction | None:
        if parts[i].is_Rational:
            return Fraction(parts[i].p, parts[i].q)
        return Fraction(0) if algebraic.is_zero(parts[i]) else None

    return certified(lambda: [algebraic.enclose(part, {}).real for part in parts], rational, digits)


def rounded_constant(constant: Any, digits: int) -> Cell:
    """Round a SymPy constant, with every digit correct."""
    return _complex(*constant_parts(constant, digits))
