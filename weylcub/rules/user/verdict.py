"""From a user's entries to a report: the sum of the weights, the m-degree, and what to note."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import ctx

from weylcub._core import algebraic, lattice
from weylcub._core.balls import ball_to_mpmath
from weylcub._core.errors import InputError, counted
from weylcub._core.limits import require
from weylcub.polynomials.parameters import Parameter
from weylcub.roots.data import RootData
from weylcub.roots.system import system_of
from weylcub.rules.reports import Verification
from weylcub.rules.user import cyclotomic, decimals, entries, radicals
from weylcub.rules.user.problem import JOB, Outcome, Problem


def _mass_factor(problem: Problem) -> Any:
    """Return Σ weight/mass, or None if that is 1."""
    import sympy

    if not problem.digits:
        ratio = sympy.gammasimp(problem.unit / problem.mass.expression())
        factor = sympy.Add(*problem.reduced[-1]) * ratio
        return None if algebraic.is_zero(factor - 1) else factor
    with ctx.workprec(problem.precision(0)):
        ball = problem.sums(np.zeros((1, problem.rs.rank), dtype=np.int64))[0] / problem.mass.ball()
        digits = min(max(ball.rel_accuracy_bits() * 3 // 10, 3), problem.digits + 3)
        return None if ball.contains(1) else sympy.Float(ball_to_mpmath(ball), digits)


def _impossible_degree(problem: Problem) -> int:
    """Return an m-degree that must fail: some square of that degree vanishes at every node."""
    half = 0
    while lattice.count(problem.rs.dual_marks, half) <= problem.count:
        half += 1
    return 2 * half


def _route(problem: Problem, normalise: bool) -> tuple[Callable[[int, bool], Outcome], Any]:
    """Return the check that suits the entries, and its way to write the sum of a monomial."""
    if problem.digits:
        return partial(decimals.verify, problem, normalise=normalise), partial(
            decimals.rule_value, problem
        )
    if field := cyclotomic.Entries.of(problem):
        return field.verify, field.rule_value
    return partial(radicals.verify, problem), partial(radicals.rule_value, problem)


def verify(
    rs: RootData, k: Parameter, columns: Sequence[Sequence[entries.Entry]], degree: int | None
) -> Verification:
    """Verify a rule to an m-degree, or find the m-degree that it has."""
    problem, search = Problem(rs, k, columns), degree is None
    require("monomials", lattice.count(rs.dual_marks, degree or 0), JOB)
    factor, top = _mass_factor(problem), _impossible_degree(problem)
    check, rule_value = _route(problem, factor is not None)
    # A search tries the degrees at which a poor, an interpolatory and a near-Gaussian rule fail.
    for trial in sorted({2, top // 2 + 1, top - 2, top}) if degree is None else [min(degree, top)]:
        failure, resolved = check(trial, search and trial < top)
        if failure or resolved < trial:
            break
    reached, notes = failure.m_degree - 1 if failure else trial, []
    nodes = counted(problem.count, "node")
    if not failure and not factor and (degree or 0) >= top:
        raise InputError(
            f"No rule of {nodes} has m-degree {degree}, but the digits are too few "
            "to show a witness."
        )
    if problem.digits:
        least = min(filter(None, map(entries.column_digits, columns)))
        notes.append(
            f"Decimals were checked against the precision that they carry, {least} significant "
            f"digit{'s' * (least > 1)}. This is no proof."
        )
        if resolved < reached:
            notes.append(
                "The digits are too few to tell right from wrong above m-degree "
                f"{max(resolved, 0)}."
            )
            reached, failure = (max(resolved, 0), None) if search else (reached, failure)
    claimed = reached if degree is None else degree
    next_failure, failure = (failure, None) if search else (None, failure)
    if factor is not None:
        if factor != 0 and not failure and (reached > 0 or not search):
            notes.append(
                f"The weights are off by one common factor, {factor}. Divided by it, so that they "
                f"sum to {problem.mass.expression()}, they pass to m-degree {reached}."
            )
        else:
            factor = None
        constant = np.zeros(rs.rank, dtype=np.int64)
        failure, next_failure = problem.failure(constant, 1, rule_value(constant)), None
    claim = f"the given rule ({nodes}, k = {k}) is exact to m-degree {claimed}"
    count, passed = lattice.count(rs.dual_marks, claimed), failure is None
    exact = passed and not problem.digits
    return Verification(
        system_of(rs),
        claim,
        exact,
        passed,
        claimed,
        count,
        failure,
        next_failure,
        factor,
        tuple(notes),
    )
