"""The integer labels that meet some linear conditions, as finitely many cones.

A cone gives each label as an affine function of symbols that run freely from a least value on. A
linear form has one sign on a cone if all its coefficients have that sign. Otherwise the cone is
cut: into t = least and t > least, or for coefficients of both signs into s ≥ t and s < t. That
cut is a step of Euclid's algorithm on the coefficients, so cutting ends (Elliott's reduction).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Literal, NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import LimitError
from weylcub.base.libraries import sympy

#: The most cones that one range is cut into.
MOST_CONES = 2000


class Condition(NamedTuple):
    """A linear form in the labels, with integer coefficients, and what is asked of it."""

    form: Expr
    demand: Literal[">=", "=", "!=", "even"]


class Unsettled(Exception):
    """A linear form takes several signs on a cone, which has to be cut first."""

    def __init__(self, form: Expr) -> None:
        self.form = form


class Cone(NamedTuple):
    """The value of each label, in symbols that take all integers from their `least` on."""

    values: Mapping[Expr, Expr]
    least: Mapping[Expr, int]

    @property
    def is_plain(self) -> bool:
        """Whether each label is its own symbol."""
        return all(label == value for label, value in self.values.items())

    def _parts(self, form: Expr) -> tuple[dict[Expr, int], int]:
        """Return the coefficients of a form in the symbols, and its value at their least values."""
        parts = sympy.S(form).as_coefficients_dict()
        factors = {s: int(parts[s]) for s in self.least if parts.get(s, 0) != 0}
        corner = int(parts.get(sympy.S.One, 0)) + sum(c * self.least[s] for s, c in factors.items())
        return factors, corner

    def sign(self, form: Expr) -> int:
        """Return the sign of a linear form in the symbols, or raise `Unsettled`."""
        factors, corner = self._parts(form)
        if any(c * corner <= 0 for c in factors.values()):
            raise Unsettled(form)
        return (corner > 0) - (corner < 0)

    def _with(self, symbol: Expr, value: Expr) -> Cone:
        values = {
            label: sympy.expand(v.xreplace({symbol: value})) for label, v in self.values.items()
        }
        least = {s: low for s, low in self.least.items() if s != symbol or value.has(symbol)}
        return Cone(values, least)

    def _from(self, symbol: Expr, least: int) -> Cone:
        return Cone(self.values, {**self.least, symbol: least})

    def cut(self, form: Expr) -> list[Cone]:
        """Cut the cone in two, one step towards parts on which a form has one sign."""
        factors, _ = self._parts(form)
        s = max(factors, key=factors.__getitem__)
        t = min(factors, key=factors.__getitem__)
        if factors[s] > 0 > factors[t]:
            return [
                self._with(s, s + t - self.least[t]),
                self._with(t, t + s - self.least[s] + 1),
            ]
        symbol = s if factors[s] > 0 else t
        low = self.least[symbol]
        return [self._from(symbol, low + 1), self._with(symbol, sympy.Integer(low))]

    def meeting(self, condition: Condition) -> list[Cone] | None:
        """Return smaller cones that hold all points that meet a condition, or None if all do."""
        form = sympy.expand(condition.form.xreplace(self.values))
        factors, corner = self._parts(form)
        if condition.demand == "even":
            odd = next((symbol for symbol, c in factors.items() if c % 2), None)
            if odd is None:
                return [] if corner % 2 else None
            return [self._with(odd, 2 * odd - self.least[odd] + step) for step in (0, 1)]
        if condition.demand == ">=" and all(c > 0 for c in factors.values()):
            if corner >= 0:
                return None
            if len(factors) == 1:  # A bound on one symbol needs no cuts.
                ((symbol, c),) = factors.items()
                return [self._from(symbol, self.least[symbol] - corner // c)]
        try:
            sign = self.sign(form)
        except Unsettled:
            return self.cut(form)
        is_met = {">=": sign >= 0, "=": sign == 0, "!=": sign != 0}[condition.demand]
        return None if is_met else []

    def points(self, side: int) -> Iterator[dict[Expr, Expr]]:
        """Yield the labels at which each symbol takes one of its first `side` values."""
        ranges = (range(low, low + side) for low in self.least.values())
        for values in product(*ranges):
            at = dict(zip(self.least, map(sympy.Integer, values), strict=True))
            yield {label: value.xreplace(at) for label, value in self.values.items()}


def require_few(count: int) -> None:
    """Refuse a range that falls into too many cones."""
    if count > MOST_CONES:
        raise LimitError(
            f"The labels fall into more than {MOST_CONES:,} cases. Give conditions with smaller "
            "numbers, under which all weights are dominant."
        )


def cones_of(least: Mapping[Expr, int | None], conditions: Iterable[Condition]) -> list[Cone]:
    """Return the labels that meet some conditions. A label whose `least` is None is any integer."""
    halves = [
        [(s, s, low)] if low is not None else [(s, s, 0), (s, -s, 1)] for s, low in least.items()
    ]
    cones = [
        Cone({s: value for s, value, _ in parts}, {s: low for s, _, low in parts})
        for parts in product(*halves)
    ]
    count = 0
    # Bounds on one label go first, since they cut nothing.
    for condition in sorted(conditions, key=lambda c: (c.demand != ">=", len(c.form.free_symbols))):
        waiting = cones[::-1]
        cones = []
        while waiting:
            cone = waiting.pop()
            parts = cone.meeting(condition)
            require_few(count := count + 1)
            if parts is None:
                cones.append(cone)
            else:
                waiting += parts[::-1]
    return cones
