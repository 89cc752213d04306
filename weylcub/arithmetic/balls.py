"""Decimals whose every digit is right, from FLINT's ball arithmetic."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple, cast

from flint import acb, arb, fmpq_poly, fmpz, fmpz_poly

from weylcub.arithmetic.aliases import AnyBall, Ball, Number, Rational
from weylcub.arithmetic.integers import quotient
from weylcub.arithmetic.precision import working
from weylcub.base.caches import cached
from weylcub.base.errors import InputError
from weylcub.base.libraries import mpmath
from weylcub.base.limits import MAX_LITERAL_DIGITS


def bits(digits: int) -> int:
    """Return a binary precision that holds this many decimal digits and a guard."""
    return digits * 10 // 3 + 64


@cached(512)
def _ten(power: int) -> int:
    return int(10**power)


class Rounded(NamedTuple):
    """The decimal mantissa·10^exponent. The mantissa has all the digits that were asked for."""

    mantissa: int
    exponent: int

    def __str__(self) -> str:
        """Write the number so that it is never taken for an exact integer, unless it is 0.

        >>> [str(Rounded(125, power)) for power in (-2, -4, 0, -12)]
        ['1.25', '0.0125', '1.25e+2', '1.25e-10']
        """
        if not self.mantissa:
            return "0"
        sign = "-" if self.mantissa < 0 else ""
        figures = str(fmpz(abs(self.mantissa)))
        point = len(figures) + self.exponent
        if 0 < point < len(figures):
            return f"{sign}{figures[:point]}.{figures[point:]}"
        if -5 < point <= 0:
            return f"{sign}0.{'0' * -point}{figures}"
        return f"{sign}{figures[0]}{'.' if len(figures) > 1 else ''}{figures[1:]}e{point - 1:+d}"

    def fraction(self) -> Fraction:
        """Return the number exactly."""
        return self.mantissa * Fraction(10) ** self.exponent

    def mpf(self) -> Number:
        """Return an mpmath number with all the digits, whatever `mp.dps` is."""
        top = self.mantissa * _ten(max(self.exponent, 0))
        bottom = _ten(max(-self.exponent, 0))
        precision = max(self.mantissa.bit_length() + 8, 53)
        # Three spare bits and a last one that stands for the remainder round as the quotient does.
        shift = max(precision + 3 + bottom.bit_length() - top.bit_length(), 0)
        size, rest = divmod(abs(top) << shift, bottom)
        size = 2 * size + (1 if rest else 0)
        return mpmath.mp.make_mpf(
            mpmath.libmp.from_man_exp(-size if top < 0 else size, -shift - 1, precision, "n")
        )


def _rounded(sign: int, mantissa: int, exponent: int, digits: int) -> Rounded:
    if mantissa == _ten(digits):
        mantissa = mantissa // 10
        exponent = exponent + 1
    return Rounded(sign * mantissa, exponent)


def round_fraction(value: Fraction, digits: int) -> Rounded:
    """Round a rational number to significant digits; a tie goes to the even digit."""
    if not value:
        return Rounded(0, 0)
    size = abs(value)
    exponent = len(str(fmpz(size.numerator))) - len(str(fmpz(size.denominator))) - digits
    if size >= Fraction(10) ** (exponent + digits):
        exponent += 1
    return _rounded(
        1 if value > 0 else -1, round(size / Fraction(10) ** exponent), exponent, digits
    )


def _round_from(ball: Ball, digits: int, spare: int) -> Rounded | None:
    """Round a finite ball from its first digits + spare digits, or return None."""
    middle, long_radius, exponent = ball.mid_rad_10exp(digits + spare)
    size = abs(int(middle))
    radius = int(long_radius)
    dropped = len(str(abs(middle))) - digits
    # The second test covers a ball around a power of ten, where the spacing changes tenfold.
    if dropped < 1 or 20 * radius >= _ten(dropped):
        return None
    unit = _ten(dropped)
    low, rest = divmod(size - radius + unit // 2, unit)
    if rest == 0 or rest + 2 * radius >= unit:
        return None
    return _rounded(1 if middle > 0 else -1, low, int(exponent) + dropped, digits)


def round_ball(ball: Ball, digits: int) -> Rounded | None:
    """Round a ball to significant digits, or return None if its points round differently."""
    if ball.is_zero():
        return Rounded(0, 0)
    if not ball.is_finite():
        return None
    # A few spare digits nearly always settle it. A number very near a tie needs all that it has.
    return _round_from(ball, digits, 4) or _round_from(ball, digits, 4 + ball.bits() // 3)


def certified(
    enclose: Callable[[], Iterable[Ball]],
    rational: Callable[[int], Fraction | None],
    digits: int,
    guard: int = 0,
) -> list[Rounded]:
    """Return correctly rounded values, raising the precision of `enclose` until all are settled.

    No precision settles a true zero or a tie. Both are rational, so `rational(i)` is asked once
    for the exact value of each number that the first pass leaves open.
    """
    precision = bits(digits) + guard
    with working(precision):
        results = [round_ball(ball, digits) for ball in enclose()]
    for position, result in enumerate(results):
        if result is None and (value := rational(position)) is not None:
            results[position] = round_fraction(value, digits)
    while None in results:
        precision *= 2
        with working(precision):
            pairs = zip(results, enclose(), strict=True)
            results = [result or round_ball(ball, digits) for result, ball in pairs]
    return [result for result in results if result is not None]


def fraction_ball(value: Rational) -> Ball:
    """Return a ball around a rational number, at the working precision."""
    return arb(quotient(value))


def ball_to_mpmath(ball: AnyBall) -> Number:
    """Return the midpoint of a ball with all its bits: an `mpf`, or an `mpc` if it is not real."""
    real, imaginary = (
        mpmath.libmp.from_man_exp(*map(int, part.mid().man_exp()))
        for part in (ball.real, ball.imag)
    )
    return mpmath.mp.make_mpc((real, imaginary)) if imaginary[1] else mpmath.mp.make_mpf(real)


def mpmath_to_ball(value: Number) -> AnyBall:
    """Return a finite mpmath number as a ball of radius 0."""
    real, imaginary = (
        arb(((-1) ** sign * int(mantissa), int(exponent)))
        for sign, mantissa, exponent, _ in getattr(value, "_mpc_", None) or (value._mpf_, (0,) * 4)
    )
    return real if imaginary.is_zero() else acb(real, imaginary)


def binary_fraction(number: Number) -> Fraction:
    """Return a finite float or `mpf` exactly."""
    if isinstance(number, float):
        return Fraction(number)
    sign, mantissa, exponent, length = number._mpf_
    if abs(exponent + length) > 4 * MAX_LITERAL_DIGITS:
        raise InputError(
            f"A value is too large or small to write: past 10 to the {MAX_LITERAL_DIGITS:,}."
        )
    return Fraction((-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent))


def complex_number(real: Rounded, imaginary: Rounded) -> Number:
    """Return an `mpc` with all the digits, or an `mpf` if the imaginary part is 0."""
    parts = real.mpf()._mpf_, imaginary.mpf()._mpf_
    return mpmath.mp.make_mpc(parts) if imaginary.mantissa else real.mpf()


def round_parts(value: Number, digits: int) -> list[Rounded]:
    """Round the real and the imaginary part of a Python or mpmath number."""
    return [round_fraction(binary_fraction(part), digits) for part in (value.real, value.imag)]


def to_digits(value: Number, digits: int | None) -> Number:
    """Drop the guard digits of an mpmath number. Without `digits` the value is a double."""
    return value if digits is None else complex_number(*round_parts(value, digits))


def number_ball(value: Number) -> acb:
    """Return a finite float, complex number or mpmath number as a ball of radius 0."""
    return acb(value) if isinstance(value, float | complex) else acb(mpmath_to_ball(value))


def isolated_roots(polynomial: fmpz_poly | fmpq_poly) -> list[acb]:
    """Return a ball around each distinct root: the real ones first, from the left."""
    with_multiplicities = cast(list[tuple[acb, int]], polynomial.complex_roots())
    return [root for root, _ in with_multiplicities]
