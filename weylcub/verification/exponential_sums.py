"""Finite sums of exponentials on the torus, whose frequencies are linear in some symbols.

A term is c·exp(2πi·Σ_j ν_j·a_j), where each ν_j is a rational combination of the symbols and 1.
Different such exponentials are linearly independent once the symbols are large and far apart. So
two sums agree for all large symbols exactly if they agree term by term.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from operator import add

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.base.limits import require

#: The factors of the symbols and of 1 in ν_1, then those in ν_2, and so on.
Frequency = tuple[int | Fraction, ...]
#: Steps for one entry of the frequency of a product. Case: `library equation F4`.
_ENTRY_WORK = 2000


@dataclass(frozen=True)
class ExponentialSum:
    """For each constant, such as 1, i or a parameter, its rational multiple at each frequency."""

    parts: Mapping[Expr, Mapping[Frequency, int | Fraction]]

    @classmethod
    def of(cls, terms: Iterable[tuple[Frequency, int]], factor: Expr = 1) -> ExponentialSum:
        """Return a SymPy constant times a sum with integer coefficients."""
        plain: dict[Frequency, int | Fraction] = defaultdict(int)
        for frequency, coefficient in terms:
            plain[frequency] += coefficient
        return _collected([(sympy.S(factor), plain)])

    @classmethod
    def total(cls, sums: Iterable[ExponentialSum]) -> ExponentialSum:
        """Add many sums at once."""
        return _collected(part for summand in sums for part in summand.parts.items())

    def __len__(self) -> int:
        return sum(map(len, self.parts.values()))

    def __add__(self, other: ExponentialSum) -> ExponentialSum:
        return _collected([*self.parts.items(), *other.parts.items()])

    def __mul__(self, other: ExponentialSum) -> ExponentialSum:
        products = []
        for first_constant, first in self.parts.items():
            entries = len(next(iter(first)))
            require("work", len(self) * len(other) * entries * _ENTRY_WORK, "This equation")
            for second_constant, second in other.parts.items():
                terms: dict[Frequency, int | Fraction] = defaultdict(int)
                for mu, a in first.items():
                    for nu, b in second.items():
                        terms[tuple(map(add, mu, nu))] += a * b
                products.append((first_constant * second_constant, terms))
        return _collected(products)

    def times(self, factor: Expr) -> ExponentialSum:
        """Multiply by a SymPy constant."""
        return _collected((constant * factor, terms) for constant, terms in self.parts.items())

    def conjugate(self, constant: Mapping[Expr, Expr]) -> ExponentialSum:
        """Return the conjugate at real points, given that of each constant."""
        return _collected(
            (constant[own], {tuple(-entry for entry in nu): c for nu, c in terms.items()})
            for own, terms in self.parts.items()
        )

    def coefficients(self) -> dict[Frequency, Expr]:
        """Return the coefficient of each exponential, in SymPy."""
        listed: dict[Frequency, list[Expr]] = defaultdict(list)
        for constant, terms in self.parts.items():
            for frequency, multiple in terms.items():
                listed[frequency].append(sympy.Rational(multiple) * constant)
        return {frequency: sympy.Add(*terms) for frequency, terms in listed.items()}


def _collected(parts: Iterable[tuple[Expr, Mapping[Frequency, int | Fraction]]]) -> ExponentialSum:
    """Add up constants times sums. Rational factors move from the constants into the sums."""
    totals: dict[Expr, dict[Frequency, int | Fraction]] = defaultdict(lambda: defaultdict(int))
    for constant, terms in parts:
        for summand in sympy.Add.make_args(constant):
            number, rest = summand.as_coeff_Mul(rational=True)
            scale = number.p if number.q == 1 else Fraction(number.p, number.q)
            for frequency, multiple in terms.items():
                totals[rest][frequency] += scale * multiple
    kept = {rest: {nu: c for nu, c in terms.items() if c} for rest, terms in totals.items()}
    return ExponentialSum({rest: terms for rest, terms in kept.items() if terms})
