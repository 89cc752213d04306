"""Putting polynomials in for the unknowns of a rational function, a factor at a time."""

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from weylcub.arithmetic.aliases import Expr, MPoly, QPoly
from weylcub.arithmetic.rational_functions import RationalFunction, ring_of, tally


def _over_rationals(polynomial: MPoly) -> QPoly:
    return fmpq_mpoly(polynomial, fmpq_mpoly_ctx.get(polynomial.context().names(), "lex"))


def product(
    unknowns: tuple[Expr, ...], constant: fmpq, powers: Sequence[tuple[MPoly, int]]
) -> RationalFunction:
    """Return constant·∏ polynomial^power. Linear polynomials, and those below, stay factors.

    A polynomial that is 0 raises `ZeroDivisionError` if its power is negative.
    """
    top = ring_of(unknowns).constant(1)
    factors = []
    for polynomial, power in powers:
        if polynomial.is_constant():
            constant *= fmpq(sum(polynomial.coeffs())) ** power
        elif polynomial.total_degree() == 1:
            content, primitive = polynomial.primitive()
            sign = 1 if primitive.leading_coefficient() > 0 else -1
            constant *= fmpq(sign * content) ** power
            factors.append((sign * primitive, power))
        elif power > 0:
            top *= polynomial**power
        else:
            content, irreducible = polynomial.factor()
            constant *= fmpq(content) ** power
            factors += [(factor, times * power) for factor, times in irreducible]
    return RationalFunction(unknowns, top, tally(factors), constant, reduced=top.is_one())


class Substitution:
    """A value for each unknown. The values are rational functions of other unknowns, or of none."""

    def __init__(self, values: Sequence[RationalFunction]) -> None:
        self.values = values
        self.unknowns = values[0].unknowns
        self._ring = ring_of(self.unknowns)
        self._tops = [value.multiplied(1) for value in values]
        self._bottoms = [value.multiplied(-1) for value in values]

    def _image(self, polynomial: MPoly) -> tuple[MPoly, int]:
        """Return a polynomial at polynomial values: an integer polynomial, and its divisor."""
        if all(bottom.is_one() for bottom in self._bottoms):
            return polynomial.compose(*self._tops, ctx=self._ring), 1
        pairs = zip(self._tops, self._bottoms, strict=True)
        values = [_over_rationals(top) / bottom.coeffs()[0] for top, bottom in pairs]
        image = _over_rationals(polynomial).compose(*values, ctx=values[0].context())
        divisor = math.lcm(*(int(c.q) for c in image.coeffs()))
        return self._ring.from_dict({e: (c * divisor).p for e, c in image.terms()}), divisor

    def __call__(self, function: RationalFunction) -> RationalFunction:
        """Return the function in lowest terms, or raise `ZeroDivisionError` at a pole."""
        if not all(bottom.is_constant() for bottom in self._bottoms):
            value: RationalFunction = self.values[0] * 0 + function.at(self.values)
            return value
        constant = function.constant
        powers = []
        for polynomial, power in [(function.top, 1), *function.factors.values()]:
            image, divisor = self._image(polynomial)
            constant /= fmpq(divisor) ** power
            powers.append((image, power))
        return product(self.unknowns, constant, powers)
