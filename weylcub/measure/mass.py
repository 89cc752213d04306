"""The mass of dμ_k = (K^s)^{k_s} (K^l)^{k_l} K^{−1/2} dy, by Macdonald's constant term."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from flint import arb

from weylcub.arithmetic.aliases import Ball, Expr
from weylcub.arithmetic.balls import fraction_ball
from weylcub.base.caches import cached
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.measure.costs import require_faces
from weylcub.polynomials.norms import doubled_forms
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter


class Constant(NamedTuple):
    """rational·π^power·∏ Γ(argument)^exponent, with every argument in (0, 1) and not ½."""

    rational: Fraction
    power: Fraction
    gammas: tuple[tuple[Fraction, int], ...] = ()

    def times(self, factor: Fraction | int) -> Constant:
        """Multiply by a rational number."""
        return self._replace(rational=self.rational * factor)

    @classmethod
    def product(cls, factors: Sequence[Constant]) -> Constant:
        """Multiply constants."""
        gammas: Counter[Fraction] = Counter()
        for factor in factors:
            gammas.update(dict(factor.gammas))
        return cls(
            math.prod((factor.rational for factor in factors), start=Fraction(1)),
            sum((factor.power for factor in factors), Fraction(0)),
            tuple(sorted((a, e) for a, e in gammas.items() if e)),
        )

    def over(self, other: Constant) -> Fraction:
        """Return the quotient of two constants that differ by a rational factor."""
        if self[1:] != other[1:]:
            raise ArithmeticError(
                "Two constants that must be commensurable are not. This is a bug."
            )
        return self.rational / other.rational

    def ball(self) -> Ball:
        """Return a ball, at the working precision."""
        value = fraction_ball(self.rational) * arb.pi().sqrt() ** int(2 * self.power)
        return math.prod((fraction_ball(a).gamma() ** e for a, e in self.gammas), start=value)

    def expression(self) -> Expr:
        """Return the SymPy expression."""

        gammas = (sympy.gamma(sympy.Rational(a)) ** e for a, e in self.gammas)
        return sympy.Mul(
            sympy.Rational(self.rational), sympy.pi ** sympy.Rational(self.power), *gammas
        )


def require_convergence(rs: RootData, k: Parameter) -> None:
    """Refuse a k at which the integral diverges near some face of F.

    Near a face of codimension r the density is homogeneous of degree 2Σk_α, summed over the
    roots whose mirrors meet there. Connected parts of the extended diagram are enough to test.
    """
    if min(k.values) >= 0:
        return
    if rs.places[1:]:
        for factor, own in zip(rs.factors, k.split(rs), strict=True):
            require_convergence(factor, own)
        return
    supports = rs.subgroups.supports
    require_faces(rs)
    # K^+ vanishes on the mirrors α = 0 of the long roots of BC_n, and K^− on the mirrors α = 1.
    values = [
        k.short if short else long for long in (k.on(rs)[1], k.long) for short in rs.root_is_short
    ]
    for face in sorted(set(supports) - {(2 << rs.rank) - 1}):
        inside = Counter(value for s, value in zip(supports, values, strict=True) if not s & ~face)
        if face.bit_count() + 2 * sum(value * times for value, times in inside.items()) <= 0:
            raise InputError(
                f"The integral over the domain of {rs.name} diverges at k = {k}, near a face of "
                f"codimension {face.bit_count()}. Take a larger k."
            )


@cached(64)
def mass(rs: RootData, k: Parameter) -> Constant:
    """Return κ(2π)^n/|W| · ∏ Γ(t+k_α+1) Γ(t−k_α+1)/Γ(t+1)², with t = ⟨ρ_k,α^∨⟩.

    In BC_n, k_{α/2}/2 is added in one Γ above and one below, and subtracted in the other two.
    """
    require_convergence(rs, k)
    # An argument carries its slope along k + (δ, δ), which gives the limit where poles cancel.
    factors: Counter[tuple[Fraction, Fraction]] = Counter()
    slots = k.on(rs)
    for shift, power, sign in ((1, 1, 1), (-1, 1, -1), (0, -1, 1), (0, -1, -1)):
        forms = doubled_forms(rs, shift, sign)
        for form, times in Counter(map(tuple, forms.tolist())).items():
            value = sum(map(mul, form, slots)) * Fraction(1, 2)
            factors[value + 1, Fraction(sum(form), 2)] += power * times
    size = sum(abs(a * e) * math.log10(abs(a.numerator) + 2) for (a, _), e in factors.items())
    require("digits", math.ceil(size / 10), f"The mass of {rs.name} at k = {k}")
    rational = rs.kappa * 2**rs.rank / rs.weyl_order
    gammas: Counter[Fraction] = Counter()
    for (argument, slope), exponent in factors.items():
        steps = math.ceil(argument) - 1
        base = argument - steps
        ratio = math.prod((base + i for i in range(steps)), start=Fraction(1))
        ratio /= math.prod((base + i or slope for i in range(steps, 0)), start=Fraction(1))
        rational *= ratio**exponent
        gammas[base] += exponent
    pi_power = rs.rank + Fraction(gammas.pop(Fraction(1, 2), 0), 2)
    return Constant(
        rational, pi_power, tuple(sorted((a, e) for a, e in gammas.items() if e and a != 1))
    )
