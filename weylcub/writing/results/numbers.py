"""Inexact numbers as cells."""

import math
from collections.abc import Callable

from flint import arb

from weylcub.arithmetic.adaptive_precision import constant_value
from weylcub.arithmetic.aliases import Expr, Number
from weylcub.arithmetic.balls import (
    Rounded,
    ball_to_mpmath,
    bits,
    number_ball,
    round_parts,
)
from weylcub.arithmetic.precision import working
from weylcub.syntax.printer import as_latex
from weylcub.syntax.printer.nodes import Symbol
from weylcub.writing import text
from weylcub.writing.document import Complex, Content
from weylcub.writing.trees import tree_of


def rounded(value: Number, digits: int) -> Content:
    """Round a float, a complex number or an mpmath number."""
    if value == math.inf:  # It stands for an error that is not known.
        return "unknown"
    real, imaginary = round_parts(value, digits)
    return Complex(real, imaginary) if imaginary.mantissa else real


def lossless(value: Number, digits: int | None) -> str:
    """Write a number for JSON: with its digits, or so that a double reads back the same."""
    if digits is not None:
        return text.plain_text(rounded(value, digits))
    if isinstance(value, complex):
        sign = "-" if value.imag < 0 else "+"
        return f"{value.real!r} {sign} {abs(value.imag)!r}*I"
    return repr(float(value))


def rounded_constant(constant: Expr, digits: int) -> Content:
    """Round a SymPy constant, with every digit correct."""
    return rounded(constant_value(constant, digits), digits)


def change(before: Number, after: Number, digits: int) -> Content:
    """Return the distance between two rounded values, or a bound where their digits end."""
    with working(bits(digits)):
        first = number_ball(before)
        second = number_ball(after)
        distance = abs(first - second)
        floor = abs(second) * arb(10) ** (3 - digits)
        if distance > floor or floor.is_zero():
            return rounded(ball_to_mpmath(distance), 2)
        bound = rounded(ball_to_mpmath(2 * (distance + floor / 100)), 1)
    return Symbol(f"< {bound}", "<" + as_latex(tree_of(bound)))


def whole_if(value: Content, is_integer: Callable[[], bool]) -> Content:
    """Let LaTeX drop the zeros of a decimal, if they are those of a true integer."""
    if not isinstance(value, Rounded) or not -len(str(value)) < value.exponent < 0:
        return value
    whole, rest = divmod(value.mantissa, 10**-value.exponent)
    return value if rest or not is_integer() else Symbol(str(value), str(whole))
