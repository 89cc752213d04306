"""From a user's entries to a report: the sum of the weights, the m-degree, and what to note."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.adaptive_precision import small_size
from weylcub.arithmetic.aliases import Ball, Expr
from weylcub.arithmetic.balls import ball_to_mpmath, binary_fraction, round_fraction
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError, WeylcubError, counted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.measure.mass import mass
from weylcub.roots.parameters import PLAIN, C, Parameter, weight_symbols
from weylcub.syntax.sentences import degree_word, sentence
from weylcub.verification.costs import GIVEN
from weylcub.verification.degrees import Degrees
from weylcub.verification.reports import Failure, Report
from weylcub.verification.user import cyclotomic, decimals, radicals
from weylcub.verification.user.problem import NO_DISCREPANCY, Column, Discrepancy, Outcome, Problem
from weylcub.verification.wording import k_words

#: A failure below this size may be rounding. One this many times the tolerance stands clear of it.
_SMALL = 1e-3
_CLEAR = 1000


def _exact_factor(problem: Problem, k: Parameter) -> Expr:
    """Return the sum of exact weights over the mass of dμ_k."""
    ratio = sympy.gammasimp(problem.unit / mass(problem.rs, k).expression())
    return sympy.Add(*problem.reduced[-1]) * ratio


def _mass_factor(problem: Problem) -> Expr:
    """Return Σ weight/mass, or None if that is 1."""
    if not problem.digits:
        factor = _exact_factor(problem, problem.k)
        return None if algebraic.is_zero(factor - 1) else factor
    with working(problem.precision(0)):
        ball = problem.sums(np.zeros((1, problem.rs.rank), dtype=np.int64))[0] / problem.mass.ball()
        digits = min(max(ball.rel_accuracy_bits() * 3 // 10, 3), problem.digits + 3)
        return None if ball.contains(1) else sympy.Float(ball_to_mpmath(ball), digits)


def _impossible_degree(problem: Problem) -> int:
    """Return an m-degree that must fail: some square of that degree vanishes at every node."""
    half = 0
    while problem.degrees.dimension(half) <= problem.count:
        half += 1
    return 2 * half


def _size(ball: Ball) -> str:
    return str(round_fraction(binary_fraction(ball_to_mpmath(ball)), 2))


def _largest(sizes: Sequence[Discrepancy]) -> Discrepancy:
    return Discrepancy(
        *(max(ball.upper() for ball in column) for column in zip(*sizes, strict=True))
    )


def _decimal_notes(
    problem: Problem, outcome: Outcome, wanted: int, search: bool, stated: bool
) -> list[str]:
    """Say what the decimals were held to, and what they cannot show."""
    passed = outcome.sizes[:-1] if outcome.failure else outcome.sizes
    residual, tolerance = _largest(passed or [NO_DISCREPANCY])
    least = min(column.digits for column in problem.columns if column.digits)
    notes = [f"The entries were taken to carry {counted(least, 'significant digit')} or more."]
    if search or not outcome.failure:
        notes[0] += (
            f" The largest residual is {_size(residual)} and the largest tolerance "
            f"{_size(tolerance)}. "
            "A smaller error cannot be seen, so a pass is no proof."
        )
    if outcome.failure:
        missed, allowed = outcome.sizes[-1]
        notes.append(
            f"The failure has the residual {_size(missed)}, where the tolerance is "
            f"{_size(allowed)}."
        )
        if missed < _SMALL and not stated:
            notes[-1] += (
                " If the entries have fewer right digits than they show, state these with --digits."
            )
    notes += outcome.notes
    if outcome.resolved < wanted and (search or not outcome.failure):
        notes.append(
            f"The digits are too few to tell right from wrong above {problem.degrees.word} "
            f"{max(outcome.resolved, 0)}."
        )
    elif (
        search
        and outcome.failure
        and wanted
        and not outcome.sizes[-1].residual > _CLEAR * tolerance
    ):
        notes.append(
            f"The digits are too few to tell right from wrong at this {problem.degrees.word}: an "
            "error "
            "near the size of the failure could hide below it, so the true "
            f"{problem.degrees.word} may be lower."
        )
    return notes


def _search(
    problem: Problem, trials: list[int], open_ended: bool, normalise: bool
) -> tuple[Outcome, Expr]:
    """Return the outcome by the route that suits the entries, and the sum of the weights."""
    constant = np.zeros(problem.rs.rank, dtype=np.int64)
    if problem.digits:
        return decimals.verify(problem, trials, normalise), decimals.rule_value(problem, constant)
    field = cyclotomic.FieldRule.of(problem)
    for trial in trials:
        more = open_ended and trial < trials[-1]
        outcome = field.verify(trial, more) if field else radicals.verify(problem, trial, more)
        if outcome.failure:
            break
    if not normalise:
        return outcome, None
    return outcome, field.rule_value(constant) if field else radicals.rule_value(problem, constant)


def _other_measure(problem: Problem) -> list[str]:
    """Name another usual k whose mass the weights sum to. For exact weights that is proved."""
    rs = problem.rs
    weights = problem.columns[-1]
    usual = [PLAIN, C, *dict.fromkeys(k for k in weight_symbols(rs).values() if k.is_family)]
    others = [k for k in usual if k.split(rs) != problem.k.split(rs)]
    with working(problem.precision(0)):
        total = problem.wide()[-1].sum()
        near = [k for k in others if total.overlaps(mass(rs, k).ball())]
    notes = []
    for k in near:
        with suppress(WeylcubError):  # An equality that cannot be decided gets no note.
            if weights.digits or algebraic.is_zero(_exact_factor(problem, k) - 1):
                within = ", within their uncertainty" if weights.digits else ""
                notes.append(
                    f"The weights sum to the mass for k = {k}{within}. Give that with --k if it "
                    "is meant."
                )
    return notes


def _trial_degrees(degree: int | None, impossible: int) -> list[int]:
    """Return the m-degrees up to which the rule is tested, one after another."""
    if degree is not None:
        return [min(degree, impossible)]
    # A search tries the degrees at which a poor, an interpolatory and a near-Gaussian rule fail.
    return sorted({2, impossible // 2 + 1, impossible - 2, impossible})


def _sizes_and_notes(
    problem: Problem,
    outcome: Outcome,
    reached: int,
    *,
    search: bool,
    stated: bool,
    wrong_mass: bool,
) -> tuple[Sequence[Discrepancy], list[str]]:
    """Return the sizes that a report on decimals rests on, and what it says of them."""
    if not problem.digits:
        return [], []
    if wrong_mass:
        with working(problem.precision(0)):
            error = problem.wide()[-1].sum() / problem.mass.ball() - 1
        sizes = [Discrepancy(abs(error.mid()), error.rad())]
        constant = Outcome(Failure(0, 1, 0, 0), 0, sizes)
        return sizes, _decimal_notes(problem, constant, 0, False, stated)
    notes = _decimal_notes(problem, outcome, reached, search, stated)
    if outcome.failure and not search:
        return outcome.sizes[-1:], notes
    return outcome.sizes[: outcome.resolved + 1], notes


def _with_wrong_mass(
    problem: Problem, report: Report, factor: Expr, total: Expr, passes_to: int | None
) -> Report:
    """Refute a rule by the constant. Divided by `factor`, it `passes_to` an m-degree or to none."""
    notes = [*report.notes, *_other_measure(problem)]
    is_common_factor = factor != 0 and passes_to is not None
    if is_common_factor:
        notes.append(
            sentence(
                *(
                    "The weights are off by one common factor, ",
                    factor,
                    ". Divided by it, so that ",
                ),
                *("they sum to ", problem.mass.expression(), ", they pass to "),
                *(degree_word(problem.degrees.word), f" {passes_to}."),
            )
        )
    return replace(
        report,
        exact=False,
        passed=False,
        failure=problem.failure(np.zeros(problem.rs.rank, dtype=np.int64), 1, total),
        next_failure=None,
        factor=factor if is_common_factor else None,
        notes=tuple(notes),
    )


def _report(
    problem: Problem, subject: str, degree: int, sizes: Sequence[Discrepancy], notes: list[str]
) -> Report:
    """Return the report that a rule passes to an m-degree."""
    count = problem.degrees.dimension(degree)
    if not problem.digits:
        claim = sentence(subject, " is exact to ", degree_word(problem.degrees.word), f" {degree}")
        return Report(claim, True, True, degree, count, notes=tuple(notes), unit="monomial")
    claim = sentence(
        *(subject, " holds to ", degree_word(problem.degrees.word)),
        f" {degree} within the uncertainty of its entries",
    )
    report = Report(claim, False, True, degree, count, notes=tuple(notes))
    if not sizes:
        return report
    residual, tolerance = (
        small_size(round_fraction(binary_fraction(ball_to_mpmath(ball)), 3).mpf())
        for ball in _largest(sizes)
    )
    return replace(report, residual=residual, tolerance=tolerance, unit="polynomial")


def verify(
    degrees: Degrees,
    k: Parameter,
    columns: Sequence[Column],
    degree: int | None,
    stated: bool = False,
) -> Report:
    """Verify a rule to an m-degree, or find the one it has. The user may have `stated` digits."""
    problem = Problem(degrees, k, columns)
    search = degree is None
    require("monomials", degrees.dimension(degree or 0), GIVEN)
    factor = _mass_factor(problem)
    impossible = _impossible_degree(problem)
    trials = _trial_degrees(degree, impossible)
    outcome, total = _search(problem, trials, search, normalise=factor is not None)

    failure = outcome.failure
    nodes = counted(problem.count, "node")
    reached = failure.m_degree - 1 if failure else min(trials[-1], impossible - 1)
    if not failure and factor is None and (degree or 0) >= impossible:
        raise InputError(
            f"No rule of {nodes} has {problem.degrees.word} {degree}, but the digits are too few "
            "to show a witness."
        )
    sizes, notes = _sizes_and_notes(
        problem, outcome, reached, search=search, stated=stated, wrong_mass=factor is not None
    )
    if search and outcome.resolved < reached:  # The digits end before the failure.
        reached = max(outcome.resolved, 0)
        failure = None
    elif search and not failure:
        notes.append(
            f"No rule of {nodes} has {problem.degrees.word} {impossible}, though the digits show "
            "no witness."
        )

    subject = sentence(f"the given rule ({nodes}, ", k_words(k), ")")
    report = _report(problem, subject, reached if degree is None else degree, sizes, notes)
    report = replace(report, grading=degrees.grading)
    if search:
        report = replace(report, next_failure=failure)
    elif failure:
        report = replace(report, exact=False, passed=False, failure=failure)
    if factor is None:
        return report
    passes = reached > 0 if search else not failure
    passes_to = min(reached, max(outcome.resolved, 0)) if passes else None
    if search:
        report = replace(report, claim=sentence(subject, " integrates constants"))
    return _with_wrong_mass(problem, report, factor, total, passes_to)
