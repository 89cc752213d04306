"""Choosing M for a tolerance, on nested grids. The error is an estimate, relative to the size of f.

Two nested grids can share an alias, so a result stands only once a third grid confirms it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TypeVar

import numpy as np

from weylcub.analysis.convergence import Estimate, rule_sum
from weylcub.analysis.functions import Remembered, sample
from weylcub.analysis.methods import approximate
from weylcub.analysis.quadrature import Sum
from weylcub.analysis.series import Series
from weylcub.arithmetic.aliases import Integrand
from weylcub.arithmetic.balls import to_digits
from weylcub.base.errors import LimitError, warn
from weylcub.base.limits import limit, limits
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.kind import Kind
from weylcub.rules.kinds import build

T = TypeVar("T")
_FIRST_NODES = 8
#: Below this share of the size, an error in doubles that no longer falls is rounding.
_ROUNDING = 1e-12


def _refine(
    rs: RootData,
    kind: Kind,
    tolerance: float,
    step: Callable[[int, int], tuple[T, float, float]],
    floor: float,
) -> tuple[T, float]:
    """Return a result and its error. `step` takes two M, and adds the size of f."""
    M = kind.finer(rs, 1)
    while kind.node_count(rs, M) < _FIRST_NODES or M < 4:
        M = kind.finer(rs, M)
    finer = kind.finer(rs, M)
    (result, error, size), last = step(M, finer), math.inf
    while True:
        try:
            with limits(work=max(limit("work") / 10, 1), nodes=max(limit("nodes") / 2, 1)):
                if error <= tolerance * size:
                    if (error := max(error, step(M, M + 1)[1])) <= tolerance * size:
                        return result, error
                elif error <= floor * size and error > last / 4:
                    cause = "Doubles reach no further."
                    break
                M, finer, last = finer, kind.finer(rs, finer), error
                result, error, size = step(M, finer)
        except LimitError:
            cause = "Higher limits on nodes and work let the refinement go on."
            break
    warn(
        f"The tolerance {tolerance:.3g} was not reached: the estimated error is {error:.2g}, and "
        f"the size of the function {size:.2g}. {cause}"
    )
    return result, error


def integral_within(
    rs: RootData,
    function: Integrand,
    kind: Kind,
    k: Parameter,
    tolerance: float,
    digits: int | None,
    mean: bool,
) -> Estimate:
    """Return the value of the finer of two rules that agree, with their distance as its error."""
    remembered = Remembered(function)

    @cache
    def at(M: int) -> tuple[Estimate, float]:
        total = rule_sum(rs, remembered, kind, M, k, mean)
        value = total.value(None)
        if digits:
            value = Sum(total.rule, function, k, mean).value(digits + 5)
        return Estimate(kind.name, M, len(total.rule), value, None), total.size

    def step(M: int, other: int) -> tuple[Estimate, float, float]:
        (first, _), (second, size) = at(M if other > M + 1 else other), at(kind.finer(rs, M))
        # Even values that agree in every digit are only known to their rounding.
        floor = size * (10.0 ** -min(digits, 300) if digits else 2.0**-52)
        return second, max(float(np.max(abs(second.value - first.value))), floor), size

    floor = 10.0 ** (1 - min(digits, 300)) if digits else _ROUNDING
    found, error = _refine(rs, kind, max(tolerance, floor * bool(digits)), step, floor)
    return found._replace(value=to_digits(found.value, digits), error=error)


def approximation_within(
    rs: RootData, function: Integrand, method: str, kind: Kind, tolerance: float, digits: int | None
) -> Series:
    """Return the first approximation that meets f at the nodes of finer rules."""
    remembered = Remembered(function)

    @cache
    def at(M: int) -> Series:
        return approximate(
            rs, function if method == "optimal" else remembered, M, method, kind, None
        )

    def step(M: int, other: int) -> tuple[Series, float, float]:
        series, points = at(M), build(rs, kind, other).points
        values = sample(points, remembered)
        return series, float(abs(values - series.at_nodes(points)).max()), float(abs(values).max())

    series, error = _refine(rs, kind, tolerance, step, _ROUNDING)
    if digits:
        series = approximate(rs, function, series.M, method, kind, digits)
    return replace(series, estimated_error=error)
