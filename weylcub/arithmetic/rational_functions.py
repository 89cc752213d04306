"""Rational functions of a symbolic k, in lowest terms, on FLINT's polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from weylcub.arithmetic.aliases import Expr, MPoly
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.libraries import sympy


class RationalFunction:
    """A quotient of two `fmpz_mpoly`, with just the arithmetic that a triangular solve needs."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: MPoly, bottom: MPoly) -> None:
        common = top.gcd(bottom)
        self.top, self.bottom = top / common, bottom / common

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> RationalFunction:
        return self * -1

    def __add__(self, other: RationalFunction | int) -> RationalFunction:
        if isinstance(other, int):
            return RationalFunction(self.top + self.bottom * other, self.bottom) if other else self
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return RationalFunction(self.top * theirs + other.top * mine, self.bottom * theirs)

    __radd__ = __add__

    def __mul__(self, factor: MPoly) -> RationalFunction:
        return RationalFunction(self.top * factor, self.bottom)

    def __truediv__(self, divisor: MPoly) -> RationalFunction:
        return RationalFunction(self.top, self.bottom * divisor)

    def expression(self, values: Sequence[Expr]) -> Expr:
        """Return the factored SymPy expression, with `values` for the variables."""

        constant, factors = sympy.S.One, []
        for polynomial, sign in ((self.top, 1), (self.bottom, -1)):
            content, irreducibles = polynomial.factor()
            constant *= sympy.Integer(int(content)) ** sign
            for factor, power in irreducibles:
                terms = Sparse.from_flint(factor).terms()
                base = sympy.Add(*(sympy.Mul(c, *map(pow, values, e)) for e, c, _ in terms))
                factors.append(base ** (sign * power))
        return sympy.Mul(constant, *factors)
