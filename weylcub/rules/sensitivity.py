"""Decimal rules tested on the p_λ, each with the error that the entries' last digits can cause."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb

from weylcub._core.balls import ball_to_mpmath
from weylcub._core.integers import Array
from weylcub.measure import moments
from weylcub.measure.mass import mass
from weylcub.polynomials import recurrence
from weylcub.polynomials.evaluation import orbit_columns
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.sparse import to_sympy
from weylcub.roots.data import RootData, Weight
from weylcub.roots.dominance import rows
from weylcub.rules.reports import Failure


def cost(rs: RootData, nodes: int, polynomials: int) -> float:
    """Estimate the work of `first_failure`."""
    return nodes * polynomials * (rs.rank + 1) * 400 * (min(min(rs.orbit_sizes), 60) + 3)


def first_failure(
    rs: RootData,
    k: Parameter,
    weights: Array,
    values: Sequence[Array],
    units: Sequence[Array],
    total: Any,
    digits: int,
) -> tuple[Failure | None, int | None]:
    """Return the first p_λ past its tolerance, and the m-degree where that grows too wide.

    `values` and `units` have a column for each y_j and one for the weights, whose sum is `total`.
    """
    import sympy

    z, w, slack = orbit_columns(rs, values[:-1]), values[-1], units[-1]
    moves = np.array(
        [units[j] if j == o else units[j] + units[o] for j, o in enumerate(rs.conjugates)]
    )
    levers = np.vstack([slack, moves * abs(w)])
    means = dict(zip(rows(weights), moments.of_exponentials(rs, k, weights), strict=True))
    one = np.full((rs.rank + 1, len(w)), arb(0), dtype=object)
    one[0] = arb(1)

    def advance(step: recurrence.Step, known: dict[Weight, Array]) -> Array:
        """Return a row of values and a row for each derivative."""
        result = known[step.parent] * z[step.axis]
        result[step.axis + 1] += known[step.parent][0]
        for weight, coefficient in step.lower.items():
            result -= known[weight] if coefficient == 1 else known[weight] * coefficient
        return np.asarray(result)

    reach = None
    for weight, jet in recurrence.run(recurrence.plan(rs, means), one, advance, rs.rank):
        mean, found = means[weight] * rs.orbit_size(weight), jet[0].dot(w)
        # Twice the first-order bound leaves room for the higher orders.
        tolerance = 2 * ((abs(jet) * levers).sum() + abs(arb(mean)) * slack.sum())
        if abs(found - total * mean) > tolerance:
            number = ball_to_mpmath(found)
            value = sympy.Float(number.real, max(digits, 6)) + sympy.I * sympy.Float(
                number.imag, max(digits, 6)
            )
            integral = to_sympy(mean) * mass(rs, k).expression()
            return Failure(
                rs.m_degree(weight), sympy.Function("p")(*weight), value, integral
            ), reach
        if reach is None and not tolerance < abs(total) / 2:
            reach = rs.m_degree(weight) - 1
    return None, reach
