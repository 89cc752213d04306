"""A rule applied to a function, in doubles or to any number of digits."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from flint import arb, ctx

from weylcub._core import algebraic
from weylcub._core.errors import InputError, LimitError, WeylcubError, warn
from weylcub._core.limits import limit, limits, require, require_bytes
from weylcub._core.precision import working
from weylcub._core.settling import settle
from weylcub.polynomials.expressions import normalised, real_parts
from weylcub.polynomials.parameters import Parameter
from weylcub.rules import doubles, functions, sums
from weylcub.rules.callables import NotFinite

if TYPE_CHECKING:
    from weylcub.rules.rule import Rule

T = TypeVar("T")
#: A sum in doubles is kept if its proved error is below this share of it.
_ACCURACY = 2.0**-30
#: The work that may go into summing again in balls where it is not.
_CANCELLED_WORK = 2e10


class Sum:
    """Σ weight·f(node). For another k than the rule's, f gets the missing power of K."""

    def __init__(self, rule: Rule, function: object, k: Parameter | None = None) -> None:
        import sympy

        rs = rule._points.rs
        self.rule, self.function, self.k = rule, normalised(rs, function), k or rule._k
        shifts = zip(("Ks", "Kl") if rs.two_lengths else ("K",), self.k, rule._k, strict=False)
        self.ratio = sympy.Mul(
            *(sympy.Symbol(name) ** sympy.Rational(new - own) for name, new, own in shifts)
        )
        self._balls: dict[int, Any] = {}

    def _ratio(self, evaluate: Callable[..., T]) -> T:
        try:
            return evaluate(self.rule._points, self.ratio)
        except NotFinite as error:
            raise NotFinite(
                f"For k = {self.k} the rule {self.rule.name} needs the factor {self.ratio}. {error}"
            ) from None

    def ball(self) -> Any:
        """Return an enclosure at the working precision."""
        rule, rank, bits = self.rule, self.rule.algebra.rank, ctx.prec
        if bits not in self._balls:
            cost = (len(rule) * rank + rule._points.order) * (10**4 + bits**1.5)
            require("work", cost, "This integral")
            require_bytes(len(rule) * (rank + 4) * (200 + bits / 2), "This integral")
            values = functions.enclose(rule._points, self.function) * self._ratio(functions.enclose)
            self._balls[bits] = values.dot(rule._ball_weights())
        return self._balls[bits]

    @cached_property
    def exact(self) -> Any:
        """The sum as a SymPy expression if f is a polynomial within the limits, and else None."""
        import sympy

        with suppress(WeylcubError):
            if isinstance(self.function, sympy.Basic):
                f = self.function.as_expr() * self.ratio
                f = f.xreplace({x: sympy.Rational(x) for x in f.atoms(sympy.Float)})
                return sums.polynomial_sum(self.rule, real_parts(self.rule._points.rs, f))
        return None

    def difference(self, other: Any, digits: int, what: str) -> Any:
        """Return this minus another sum or a SymPy constant, with every digit right."""

        def enclose() -> list[Any]:
            return [
                self.ball()
                - (other.ball() if isinstance(other, Sum) else algebraic.enclose(other, {}))
            ]

        def is_zero(_: int, imaginary: bool) -> bool:
            exact = other.exact if isinstance(other, Sum) else other
            if exact is None or self.exact is None:
                return False
            rest = ((self.exact - exact) / self.rule._scale.expression()).expand()
            with suppress(WeylcubError):
                return algebraic.is_zero(rest.as_real_imag()[imaginary])
            return False

        return settle(enclose, digits, is_zero, self.rule._density.guard).reported(what)[0]

    def value(self, digits: int | None) -> Any:
        """Return an mpmath number with every digit right, or without `digits` a double."""
        import sympy

        if digits is not None:
            return self.difference(sympy.S.Zero, digits, "the sum")
        weights, points = self.rule._double_weights(), self.rule._points
        with np.errstate(all="ignore"):
            values, errors = functions.bounded(points, self.function)
            found = doubles.Bounded(values, np.zeros(1) if errors is None else errors)
            if self.ratio != 1:
                ratio: Any = self._ratio(functions.bounded)
                found = doubles.multiply(found, doubles.Bounded(*ratio))
            terms = found.value * weights
            if not np.isfinite(size := abs(terms).sum()):
                raise InputError("The sum is too large for doubles. Ask for digits.")
            bound = (found.error * abs(weights)).sum() + size * doubles.EPSILON * (
                4 + 12 * len(points.rs.roots)
            )
        total = complex(math.fsum(terms.real), math.fsum(terms.imag))
        if errors is not None and not bound <= _ACCURACY * abs(total):
            total = self._cancelled(total, float(bound))
        return total if np.iscomplexobj(terms) else total.real

    def _cancelled(self, total: complex, bound: float) -> complex:
        """Return the double nearest to a sum whose terms cancel."""
        for bits in (192, 1280, 4096):
            try:
                with (
                    limits(work=min(limit("work"), _CANCELLED_WORK)),
                    working(bits + self.rule._density.guard),
                ):
                    ball = self.ball()
            except LimitError:
                break
            if float(ball.rad()) < bound or not ball.contains(0):
                total, bound = (
                    complex(*(0 if p.contains(0) else float(p) for p in (ball.real, ball.imag))),
                    float(ball.rad()),
                )
            if ball.rel_accuracy_bits() > 54 or ball.rad() < arb(2) ** -1080:
                if not total and not ball.contains(0):
                    warn(
                        f"The sum {ball.str(5, radius=False)} is too small for doubles. Ask for "
                        f"digits."
                    )
                return total
        if bound > 1e-300:
            warn(
                f"The terms of the sum cancel, so it is known only to within {bound:.0e}. Ask for "
                f"digits."
            )
        return total
