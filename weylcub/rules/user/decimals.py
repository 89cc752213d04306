"""Decimal entries, checked against the error that their last digits can cause.

Monomials come first. They cancel so much that their tolerance soon hides a wrong rule, and from
there on the p_λ are tested, each with a tolerance from its gradient.
"""

from typing import Any

import numpy as np
from flint import arb, ctx

from weylcub._core.balls import ball_to_mpmath
from weylcub._core.integers import Array
from weylcub._core.limits import limit
from weylcub.measure import moments
from weylcub.polynomials import recurrence
from weylcub.polynomials.coordinates import pair_degrees
from weylcub.polynomials.evaluation import Split, orbit_columns
from weylcub.polynomials.sparse import to_sympy
from weylcub.roots.data import Weight
from weylcub.roots.dominance import rows
from weylcub.rules.reports import Failure
from weylcub.rules.user.problem import Outcome, Problem


def _number(problem: Problem, ball: Any) -> Any:
    import sympy

    real, imaginary = (
        sympy.Float(ball_to_mpmath(p), max(problem.digits, 6)) for p in (ball.real, ball.imag)
    )
    return real + sympy.I * imaginary


def rule_value(problem: Problem, exponent: Array) -> Any:
    """Return the rule's sum for one monomial."""
    with ctx.workprec(problem.precision(int(exponent.sum()))):
        *nodes, weights = problem.values()
        return _number(problem, Split(exponent[None]).sums(nodes, weights)[0])


def _on_polynomials(problem: Problem, weights: Array, total: Any) -> Outcome | None:
    """Return the first p_λ past its tolerance, or the m-degree after which that is too wide."""
    import sympy

    rs, ((*y, w), (*units, slack)) = problem.rs, problem.balls()
    z = orbit_columns(rs, y)
    moves = [units[j] if j == o else units[j] + units[o] for j, o in enumerate(rs.conjugates)]
    levers = np.vstack([slack, np.array(moves) * abs(w)])
    means = dict(zip(rows(weights), moments.of_exponentials(rs, problem.k, weights), strict=True))
    one = np.full((rs.rank + 1, len(w)), arb(0), dtype=object)
    one[0] = arb(1)

    def advance(step: recurrence.Step, known: dict[Weight, Array]) -> Array:
        """Return a row of values and a row for each derivative."""
        result = known[step.parent] * z[step.axis]
        result[step.axis + 1] += known[step.parent][0]
        for weight, coefficient in step.lower.items():
            result -= known[weight] if coefficient == 1 else known[weight] * coefficient
        return np.asarray(result)

    for weight, jet in recurrence.run(recurrence.plan(rs, means), one, advance, rs.rank):
        mean, found, degree = (
            means[weight] * rs.orbit_size(weight),
            jet[0].dot(w),
            rs.m_degree(weight),
        )
        # Twice the first-order bound leaves room for the higher orders.
        tolerance = 2 * ((abs(jet) * levers).sum() + abs(arb(mean)) * slack.sum())
        if abs(found - total * mean) > tolerance:
            sides = _number(problem, found), to_sympy(mean) * problem.mass.expression()
            return Outcome(Failure(degree, sympy.Function("p")(*weight), *sides), degree)
        if not tolerance < abs(total) / 2:
            return Outcome(None, degree - 1)
    return None


def verify(problem: Problem, degree: int, search: bool, normalise: bool) -> Outcome:
    """Find the first failure, and how far the digits reach."""
    rs = problem.rs
    exponents, means = problem.monomials(degree)
    degrees, failure = exponents @ rs.dual_marks, None
    with ctx.workprec(problem.precision(degree)):
        end, errors = problem.first_refuted(exponents, means, normalise)
        if end < len(exponents):
            failure = problem.failure(
                exponents[end], means[end], rule_value(problem, exponents[end])
            )
        total = problem.values()[-1].sum() if normalise else problem.mass.ball()
        # The p_λ are of size 1 or more, so a rule past its degree errs by about the mass.
        lower = exponents[degrees < failure.m_degree] if failure else exponents
        pairs = zip(errors, pair_degrees(rs, lower)[0].tolist(), strict=False)
        sharp = [error.rad() * 100 * 2**paired < abs(total) for error, paired in pairs]
        if all(sharp):
            return Outcome(failure, degree)
        resolved = int(degrees[sharp.index(False)]) - 1
        cost = problem.count * len(lower) * (rs.rank + 1) * 400 * (min(min(rs.orbit_sizes), 60) + 3)
        if cost > limit("work") / (3 if search else 10):
            return Outcome(failure, resolved)
        sharper = _on_polynomials(problem, lower, total) or Outcome(None, degree)
        return Outcome(sharper.failure or failure, max(resolved, sharper.resolved))
