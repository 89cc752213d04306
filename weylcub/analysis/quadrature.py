"""A rule applied to a function, in doubles or to any number of digits."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from flint import acb, arb, ctx

from weylcub.analysis import doubles, functions
from weylcub.analysis.callables import NotFinite
from weylcub.analysis.costs import require_ball_rule
from weylcub.arithmetic import algebraic
from weylcub.arithmetic.adaptive_precision import round_adaptively
from weylcub.arithmetic.aliases import AnyBall, Ball, Expr, Given, Integrand, Number
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError, LimitError, WeylcubError, warn
from weylcub.base.libraries import sympy
from weylcub.base.limits import limit, limits
from weylcub.measure.mass import mass
from weylcub.polynomials.conversion import real_parts
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter, parts_of
from weylcub.rules.kind import Cubature
from weylcub.rules.numbers import polynomial_sum

T = TypeVar("T")
#: A sum in doubles is kept if its proved error is below this share of it.
_ACCURACY = 2.0**-30
#: A callable's sum gets a warning if the rounding of its terms reaches this share of it.
_CALLABLE_ACCURACY = 2.0**-20
#: Weights in balls of this precision are right down to 10^−77 of the largest.
_SHARP_BITS = 256
#: The work that may go into summing again in balls where it is not.
_CANCELLED_WORK = 2e10


def density_ratio(rs: RootData, wanted: Parameter, given: Parameter) -> Expr:
    """Return dμ_wanted/dμ_given, a product of powers of the factors of K."""
    shifts = np.subtract(wanted.on(rs), given.on(rs))
    return sympy.Mul(
        *(
            sympy.Symbol(part.symbol) ** sympy.Rational(shifts[part.root_class])
            for part in parts_of(rs)
        )
    )


class RuleSum:
    """Σ weight·f(node). For another k than the rule's, f gets the missing power of K."""

    def __init__(
        self, rule: Cubature, function: Integrand, k: Parameter | None = None, mean: bool = False
    ) -> None:
        rs = rule.rs
        self.function = function
        self.k = k or rule.k
        self.ratio = density_ratio(rs, self.k, rule.k)
        # A mass may be past any range, where the scale over the mass is of moderate size.
        self.rule = replace(rule, scale=rule.scale.over(mass(rs, self.k))) if mean else rule
        self._balls: dict[int, acb] = {}
        #: Σ |weight·f(node)| as a ball, once the terms have been added.
        self.size: Ball = arb(0)

    def _ratio(self, evaluate: Callable[..., T]) -> T:
        try:
            return evaluate(self.rule.points, self.ratio)
        except NotFinite as error:
            raise NotFinite(
                f"For k = {self.k} the rule {self.rule.kind.name} needs the factor {self.ratio}. "
                f"{error}"
            ) from None

    def ball(self) -> acb:
        """Return an enclosure at the working precision."""
        rule = self.rule
        bits = ctx.prec
        if bits not in self._balls:
            require_ball_rule(rule)
            values = functions.enclose(rule.points, self.function) * self._ratio(functions.enclose)
            terms = values * rule.ball_weights()
            self._balls[bits] = terms.sum()
            self.size = abs(terms).sum()
        return self._balls[bits]

    @cached_property
    def exact(self) -> Expr:
        """The sum as a SymPy expression if f is a polynomial within the limits, and else None."""
        with suppress(WeylcubError):
            if isinstance(self.function, sympy.Basic):
                f = self.function.as_expr() * self.ratio
                f = f.xreplace({x: sympy.Rational(x) for x in f.atoms(sympy.Float)})
                return polynomial_sum(self.rule, real_parts(self.rule.rs, f))
        return None

    def difference(self, other: RuleSum | Expr | None, digits: int, what: str) -> Number:
        """Return this minus another sum or a SymPy constant, with every digit right."""

        def enclose() -> list[AnyBall]:
            return [
                self.ball()
                - (other.ball() if isinstance(other, RuleSum) else algebraic.enclose(other, {}))
            ]

        def is_zero(_: int, imaginary: bool) -> bool:
            exact = other.exact if isinstance(other, RuleSum) else other
            if exact is None or self.exact is None:
                return False
            rest = ((self.exact - exact) / self.rule.scale.expression()).expand()
            with suppress(WeylcubError):
                return algebraic.is_zero(rest.as_real_imag()[imaginary])
            return False

        return round_adaptively(enclose, digits, is_zero, self.rule.guard()).reported(what)[0]

    def value(self, digits: int | None) -> Number:
        """Return an mpmath number with every digit right, or without `digits` a double.

        1. The sum is taken in doubles, with a bound on its error.
        2. If that bound is too wide, an expression is summed again in balls.
        3. A callable has only its doubles. Its weights are made sharp, and a warning gives what is
           left.
        """
        if digits is not None:
            return self.difference(sympy.S.Zero, digits, "the sum")
        rule = self.rule
        weights = self.rule.double_weights()
        with working(80):
            slacks = rule.slack() * float(rule.scale.ball()) * rule.epsilon.astype(float)
        with np.errstate(all="ignore"):
            values, errors = functions.bounded(rule.points, self.function)
            samples = doubles.Bounded(
                np.moveaxis(values, 0, -1), np.zeros(1) if errors is None else errors
            )
            if self.ratio != 1:
                ratio: Given = self._ratio(functions.bounded)
                samples = doubles.multiply(samples, doubles.Bounded(*ratio))
            total, bound = self._in_doubles(samples, weights, slacks)
            if errors is not None:
                if not bound <= _ACCURACY * abs(total):
                    resolved = self._cancelled(complex(total), bound)
                    total = resolved if isinstance(total, complex) else resolved.real
                return total

            # A callable's values cannot be improved, but small weights can.
            if slacks.any() and not bound <= _ACCURACY * np.max(abs(total)):
                with suppress(LimitError), limits(work=min(limit("work"), _CANCELLED_WORK)):
                    total, bound = self._in_doubles(samples, *self._sharp_weights())
        if self.size > 0 and not bound <= _CALLABLE_ACCURACY * np.max(abs(total)):
            warn(f"The terms of the sum cancel, so it is known only to within {bound:.0e}.")
        return total

    def _in_doubles(
        self, samples: doubles.Bounded, weights: Array, slacks: Array
    ) -> tuple[Number, float]:
        """Return the sum and a bound on its error. `slacks` bound the errors of the weights."""
        terms = samples.value * weights
        size = float(abs(terms).sum(axis=-1).max(initial=0))
        if not np.isfinite(size):
            raise InputError("The sum is too large for doubles. Ask for digits.")
        self.size = arb(size)
        # A weight is a product with a sine for each root, and each sine has 12 roundings at most.
        bound = size * doubles.EPSILON * (4 + 12 * len(self.rule.rs.roots))
        bound += (samples.error * abs(weights)).sum(axis=-1).max(initial=0)
        bound += (abs(samples.value) @ slacks).max(initial=0)
        if terms.ndim > 1:
            return np.ascontiguousarray(terms).sum(axis=-1), float(bound)
        total = complex(math.fsum(terms.real), math.fsum(terms.imag))
        return total if np.iscomplexobj(terms) else total.real, float(bound)

    def _sharp_weights(self) -> tuple[Array, Array]:
        """Return the weights rounded from balls, and the radii of those balls."""
        with working(_SHARP_BITS + self.rule.guard()):
            require_ball_rule(self.rule)
            balls = self.rule.ball_weights()
        return balls.astype(float), np.array([float(ball.rad()) for ball in balls])

    def _cancelled(self, total: complex, bound: float) -> complex:
        """Return the double nearest to a sum whose terms cancel."""
        for bits in (192, 1280, 4096):
            try:
                with (
                    limits(work=min(limit("work"), _CANCELLED_WORK)),
                    working(bits + self.rule.guard()),
                ):
                    ball = self.ball()
            except LimitError:
                break
            if float(ball.rad()) < bound or not ball.contains(0):
                total = complex(*(0 if p.contains(0) else float(p) for p in (ball.real, ball.imag)))
                bound = float(ball.rad())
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
