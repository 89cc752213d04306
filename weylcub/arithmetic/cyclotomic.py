"""Exact numbers of the form Σ c_r ζ^r, where ζ = exp(2πi/order) and the c_r are rational."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from weylcub.arithmetic.aliases import Expr, UPoly
from weylcub.arithmetic.integers import quotient
from weylcub.base.caches import cached
from weylcub.base.libraries import sympy


@cached(64)
def _prime_powers(order: int) -> list[tuple[int, int]]:
    return [(int(prime), int(prime) ** power) for prime, power in fmpz(order).factor()]


@cached(16)
def modulus(order: int) -> UPoly:
    """Return the minimal polynomial of ζ."""
    return fmpq_poly(fmpz_poly.cyclotomic(order))


@cached(2**14)
def _cosine(turn: Fraction) -> tuple[tuple[Expr, Fraction], ...]:
    """Return cos(2π·turn) as a combination of 1, square roots and cosines of acute angles."""
    angle = 2 * min(turn, 1 - turn)
    sign, angle = (-1, 1 - angle) if 2 * angle > 1 else (1, angle)
    # These denominators give plain square roots. Others would give nested ones, or none.
    radical = angle.denominator in (1, 2, 3, 4, 5, 6, 12)
    value = sympy.cos(sympy.pi * angle, evaluate=radical)
    parts = value.as_coefficients_dict().items()
    return tuple((atom, sign * Fraction(part.p, part.q)) for atom, part in parts)


@dataclass(frozen=True)
class Cyclotomic:
    """The number Σ terms[r]·ζ^r. Several such sums can be one number; `reduced` is unique."""

    order: int
    terms: Mapping[int, int | Fraction]

    @classmethod
    def from_polynomial(cls, order: int, polynomial: UPoly) -> Cyclotomic:
        """Return the value of a FLINT polynomial at ζ."""
        terms = enumerate((polynomial % modulus(order)).coeffs())
        return cls(order, {r: Fraction(int(c.p), int(c.q)) for r, c in terms if c})

    def polynomial(self, order: int) -> UPoly:
        """Return the number as a reduced polynomial in a root whose order is a multiple."""
        coefficients: list[int | fmpq] = [0] * order
        for power, coefficient in self.terms.items():
            coefficients[power * (order // self.order)] = quotient(coefficient)
        return fmpq_poly(coefficients) % modulus(order)

    def reduced(self) -> dict[int, int | Fraction]:
        """Return the coordinates in the product of the power bases of the prime-power subfields.

        >>> Cyclotomic(3, {1: 1, 2: 1}).reduced()
        {0: -1}
        """
        terms = defaultdict(int, self.terms)
        for prime, power in _prime_powers(self.order):
            inverse = pow(self.order // power, -1, power)
            step = self.order // prime
            for r in [r for r in terms if r * inverse % power >= power - power // prime]:
                coefficient = terms.pop(r)
                for j in range(1, prime):  # The p-th roots of unity sum to zero.
                    terms[(r - j * step) % self.order] -= coefficient
        return {r: c for r, c in terms.items() if c}

    def rational(self) -> Fraction | None:
        """Return the number if it is rational, else None."""
        terms = self.reduced()
        return Fraction(terms.get(0, 0)) if terms.keys() <= {0} else None

    def real_expression(self, factor: Expr = 1) -> Expr:
        """Return `factor` times this real number as a short SymPy sum of radicals and cosines.

        >>> Cyclotomic(12, {5: 1, 7: 1}).real_expression()
        -sqrt(3)
        """
        forms = []
        for terms in (self.reduced(), self.terms):
            form: dict[Expr, Fraction] = defaultdict(Fraction)
            for power, coefficient in terms.items():
                for atom, part in _cosine(Fraction(power, self.order)):
                    form[atom] += coefficient * part
            forms.append([(atom, part) for atom, part in form.items() if part])
        return sympy.Add(*(factor * atom * sympy.Rational(c) for atom, c in min(forms, key=len)))
