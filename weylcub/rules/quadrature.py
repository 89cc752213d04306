"""A rule applied to a function, in doubles or to any number of digits."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import ctx

from weylcub._core.balls import ball_to_mpmath, bits
from weylcub._core.errors import InputError
from weylcub._core.inputs import digit_count
from weylcub._core.integers import Array
from weylcub._core.limits import require, require_bytes
from weylcub.polynomials.parameters import Parameter
from weylcub.rules.functions import sample

if TYPE_CHECKING:
    from weylcub.rules.rule import Rule


def _factors(rule: Rule, k: Parameter | None, precision: int) -> Any:
    """Return dμ_k over the rule's own measure, at the nodes."""
    if k is None or k == rule._k:
        return 1
    import sympy

    names = ("Ks", "Kl") if rule._points.rs.two_lengths else ("K",)
    shifts = zip(names, k, rule._k, strict=False)
    ratio = sympy.Mul(
        *(sympy.Symbol(name) ** sympy.Rational(new - own) for name, new, own in shifts)
    )
    try:
        return sample(rule._points, ratio, precision)
    except InputError as error:
        raise InputError(
            f"For k = {k} the rule {rule.name} needs the factor {ratio}. {error}"
        ) from None


def _terms(rule: Rule, function: object, k: Parameter | None, precision: int) -> Array:
    values = sample(rule._points, function, precision) * _factors(rule, k, precision)
    with ctx.workprec(precision + rule._density.guard):
        return np.asarray(values * list(map(ball_to_mpmath, rule._ball_weights())))


def apply(rule: Rule, function: object, digits: int | None, k: Parameter | None = None) -> Any:
    """Return Σ weight·f(node). For another k than the rule's, f gets the missing power of K."""
    if digits is None:
        with np.errstate(all="ignore"):
            terms = sample(rule._points, function) * _factors(rule, k, 0) * rule._double_weights()
            if not np.isfinite(abs(terms).sum()):
                raise InputError("The sum is too large for doubles. Ask for digits.")
        total = complex(math.fsum(terms.real), math.fsum(terms.imag))
        return total if np.iscomplexobj(terms) else total.real
    import mpmath

    digits = digit_count(digits)
    cost = (len(rule) * rule.algebra.rank + rule._points.order) * (10**5 + 100 * digits**1.5)
    require("work", cost, "This integral")
    require_bytes(len(rule) * (rule.algebra.rank + 4) * (400 + 3 * digits), "This integral")
    # The precision rises until two passes agree, or a part of the sum has cancelled in both.
    precision, last = bits(digits) + 32, None
    for _ in range(6):
        with mpmath.workprec(precision):
            terms = _terms(rule, function, k, precision)
            total, noise = (
                mpmath.fsum(terms),
                mpmath.ldexp(mpmath.fsum(terms, True), 48 - precision),
            )
            parts = [
                part if abs(part) > noise else mpmath.mpf(0) for part in (total.real, total.imag)
            ]
            margin = mpmath.mpf(10) ** -(digits + 4)
            if last and all(
                abs(a - b) <= abs(a) * margin for a, b in zip(parts, last, strict=True)
            ):
                return mpmath.mpc(*parts) if parts[1] else parts[0]
        precision, last = 2 * precision + 300 if 0 in parts[:1] or last else precision + 64, parts
    raise InputError("The sum does not settle as the precision rises. Is the function continuous?")
