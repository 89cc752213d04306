"""Decimal entries, checked against what their uncertainties allow.

A refutation is a proof that no rule within the uncertainties has the m-degree. A pass is none.
Monomials come first, since balls refute with them at little cost. The orthonormal polynomials
follow, singly and then combined. Sizes are those of a polynomial of norm 1 under a mass of 1.
"""

import math
from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np
from flint import acb

from weylcub.arithmetic.aliases import AnyBall, Ball, Expr
from weylcub.arithmetic.evaluation import Split, coefficient_balls
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import LimitError
from weylcub.base.libraries import sympy
from weylcub.base.limits import limit, note_estimate
from weylcub.polynomials import norms
from weylcub.torus.coordinates import pair_degrees
from weylcub.verification.costs import GIVEN
from weylcub.verification.reports import Failure
from weylcub.verification.user import witnesses
from weylcub.verification.user.orthonormal import OrthonormalTest, OrthonormalTests
from weylcub.verification.user.problem import NO_DISCREPANCY, Discrepancy, Outcome, Problem

#: A Gaussian rule errs by 1 or more past its degree, so a wider tolerance shows nothing.
BLIND = 0.5
#: Monomials settle the matter if their tolerance is this far below the failure, or below 1.
_DECISIVE = 1e-6
#: The orthonormal polynomials then get only this much work, a tenth of a second.
_QUICK_WORK = 1e8
#: The most numbers that go into a combination of tests.
_COMBINED = 4 * 10**6


def number(problem: Problem, ball: AnyBall) -> Expr:
    """Return a sum as a SymPy number, with enough digits to show where it is wrong."""
    digits = max(problem.digits + 1, 6)
    parts = (ball.real, ball.imag)
    texts = ("0" if p.contains(0) else p.mid().str(digits, radius=False) for p in parts)
    real, imaginary = (sympy.Float(text, digits) if text != "0" else 0 for text in texts)
    return real + sympy.I * imaginary


def rule_value(problem: Problem, exponent: Array) -> Expr:
    """Return the rule's sum for one monomial."""
    with working(problem.precision(int(exponent.sum()))):
        *nodes, weights = problem.values()
        return number(problem, Split(exponent[None]).sums(nodes, weights)[0])


class _Refutation(NamedTuple):
    """A witness, with its residual and its tolerance, and what the report has to explain."""

    failure: Failure
    size: Discrepancy
    notes: list[str]


def _total(problem: Problem, normalise: bool) -> Ball:
    """Return the mass that the rule is held to: its own sum of weights if `normalise`."""
    total = problem.values()[-1].sum()
    return total if normalise and not total.contains(0) else problem.mass.ball()


def _on_monomials(problem: Problem, degree: int, normalise: bool) -> Outcome:
    """Test the monomials up to an m-degree in balls, which hold every rule within the radii.

    Where lower degrees hold, a monomial has the error of the monic orthogonal polynomial. So its
    error over that polynomial's norm is on the scale of the orthonormal tests.
    """
    rs = problem.rs
    exponents, means = problem.monomials(degree)
    with working(problem.precision(degree)):
        end, errors = problem.first_refuted(exponents, means, normalise)
        total = _total(problem, normalise)
        errors[0] = problem.wide()[-1].sum() - total
        scales = 2.0 ** pair_degrees(rs, exponents)[0]  # A monomial in z is that many in y.
        scales[end:] = 1
        scales = scales.astype(object) / norms.norm_balls(rs, problem.k, exponents)
        errors = errors * scales / abs(total)
        measured = [Discrepancy(abs(error.mid()), error.rad()) for error in errors[: end + 1]]

    failure = None
    if end < len(exponents):
        failure = problem.failure(exponents[end], means[end], rule_value(problem, exponents[end]))
        degree = failure.m_degree - 1
    sizes = [NO_DISCREPANCY] * (degree + 1)
    for m_degree, size in zip(map(problem.degrees.of, exponents.tolist()), measured, strict=False):
        if m_degree <= degree:
            sizes[m_degree] = Discrepancy(*map(max, sizes[m_degree], size))
    if failure:
        sizes.append(measured[-1])
    return Outcome(failure, degree, sizes)


def _refutation(family_tests: OrthonormalTests, shares: Array, note: str) -> _Refutation | None:
    """Prove that a combination of tests fails. One polynomial of the family keeps its name."""
    problem = family_tests.problem
    mixed = family_tests.in_family(shares)
    used = np.flatnonzero(mixed != 0)
    scale = mixed[used[0]] if len(used) == 1 else 1
    proof = witnesses.prove(family_tests, mixed / scale)
    if proof is None:
        return None
    unit = abs(scale / family_tests.total)
    size = Discrepancy(abs(proof.found - proof.true) * unit, proof.bound * unit)
    weight = family_tests.listed[used[-1]]
    degree = family_tests.problem.degrees.of(weight)
    if len(used) > 1:
        sides = number(problem, proof.found), number(problem, proof.true)
        return _Refutation(Failure(degree, sympy.Symbol("q"), *sides), size, [note])

    *y, w = problem.values()
    total = Split(proof.polynomial.exponents).values(y, coefficient_balls(proof.polynomial)).dot(w)
    name = sympy.Function(
        "p" if family_tests.family.family == "C" else f"p_{family_tests.family.family}"
    )
    true = to_sympy(family_tests.means[used[0]]) * problem.mass.expression()
    return _Refutation(Failure(degree, name(*weight), number(problem, acb(total)), true), size, [])


def _combined(family_tests: OrthonormalTests, tests: list[OrthonormalTest]) -> _Refutation | None:
    """Return the refutation by the lowest combination that gives one, or None.

    Bisection finds the first m-degree at which a combination seems to fail. Its proof may need
    more room, so the next one, one halfway to the end and the last are tried after it.
    """
    degrees = [family_tests.problem.degrees.of(test.weight) for test in tests]
    ends = sorted({bisect_right(degrees, degree) for degree in degrees if degree > 0})
    if not ends or witnesses.suspect(tests) is None:
        return None
    first = bisect_left(ends, True, key=lambda end: witnesses.suspect(tests[:end]) is not None)
    candidates = [*ends[first : first + 2], ends[(first + len(ends) - 1) // 2], ends[-1]]
    for end in dict.fromkeys(candidates):
        suspect = witnesses.suspect(tests[:end])
        if suspect is None:
            continue
        shares, entry = suspect
        node = entry % family_tests.problem.count + 1
        note = f"Here q is a combination of the orthonormal polynomials. It points to node {node}."
        refutation = _refutation(family_tests, shares, note)
        if refutation:
            return refutation
    return None


def _single_refutation(family_tests: OrthonormalTests, position: int) -> _Refutation | None:
    """Try to prove that one orthonormal polynomial fails."""
    shares = np.zeros(position + 1)
    shares[position] = 1
    note = f"Here q is the orthonormal polynomial of {family_tests.listed[position]}."
    return _refutation(family_tests, shares, note)


def _on_polynomials(family_tests: OrthonormalTests, budget: float, normalise: bool) -> Outcome:
    """Test the orthonormal polynomials, an m-degree at a time, and then their combinations.

    The tests end at a residual above its tolerance, at a tolerance that is too wide to show
    anything, or when their work passes the budget.
    """
    kept: list[OrthonormalTest] = []
    sizes: list[Discrepancy] = []
    count = 0
    refutation = None
    for degree, level in family_tests.levels():
        residuals = np.array([abs(test.residual) for test in level])
        tolerances = np.array([abs(test.row).sum() for test in level])
        sizes += [NO_DISCREPANCY] * (degree - len(sizes))  # Some m-degrees have no polynomial.
        excess = np.nan_to_num(residuals / (tolerances + 1e-9))
        if degree > 0 and excess.max() > 1:  # The sum of the weights has been tested before.
            refutation = _single_refutation(family_tests, count + int(excess.argmax()))
            break
        if not tolerances.max() * family_tests.unit < BLIND:
            break
        sizes.append(
            Discrepancy(residuals.max() * family_tests.unit, tolerances.max() * family_tests.unit)
        )
        count += len(level)
        if normalise and degree == 0:
            level = [test._replace(row=test.row * 0, residual=0) for test in level]
        if count * len(level[0].row) <= _COMBINED:
            kept += level
        if family_tests.work > budget:
            break
    refutation = _combined(family_tests, kept) or refutation
    if refutation is None:
        return Outcome(None, len(sizes) - 1, sizes)
    failure, size, notes = refutation
    return Outcome(failure, failure.m_degree - 1, [*sizes[: failure.m_degree], size], notes)


def _polynomial_precision(problem: Problem, degree: int) -> int:
    """Return bits that cover the cancellation in the polynomials up to an m-degree."""
    rs = problem.rs
    # The terms of p_λ reach ∏ |Wω_j|^λ_j.
    sizes = zip(rs.orbit_sizes, rs.dual_marks, strict=True)
    bits_per_degree = max(size.bit_length() / mark for size, mark in sizes)
    # A P_λ of small norm is a difference of far larger C_λ, which costs as many bits again.
    least = norms.log_norms(rs, problem.k, problem.degrees.exponents(degree, GIVEN)).min()
    cancelled = max(int(-least / math.log(2)), 0)
    return (
        problem.precision(int(problem.degrees.m_degree(degree) * bits_per_degree / 2))
        + 2 * cancelled
    )


def _orthonormal_outcome(
    problem: Problem, degree: int, normalise: bool, is_settled: bool
) -> Outcome:
    """Run those tests in doubles, and if doubles run out and it still matters, again in balls."""
    outcome = Outcome(None, -1)
    if not problem.degrees.holds_polynomials:
        return outcome
    budget = _QUICK_WORK if is_settled else limit("work") / 3
    with working(_polynomial_precision(problem, degree)), np.errstate(all="ignore"):
        for in_balls in (False, True):
            try:
                family_tests = OrthonormalTests(
                    problem, degree, _total(problem, normalise), in_balls
                )
                outcome = _on_polynomials(family_tests, budget, normalise)
            except LimitError:
                break
            note_estimate("work", family_tests.work)
            if is_settled or outcome.failure or not family_tests.unstable:
                break
    return outcome


def _merged(problem: Problem, monomials: Outcome, polynomials: Outcome, degree: int) -> Outcome:
    """Take the sizes of the polynomials as far as they go, and then those of the monomials."""
    sizes = [*polynomials.sizes, *monomials.sizes[len(polynomials.sizes) : monomials.resolved + 1]]
    checked = polynomials.resolved
    if problem.degrees.dimension(checked) == problem.degrees.dimension(
        degree
    ):  # No polynomial is left.
        checked = degree
        sizes += [NO_DISCREPANCY] * (degree + 1 - len(sizes))
    blind = (d for d, size in enumerate(sizes) if not size.tolerance < BLIND)
    resolved = next(blind, len(sizes)) - 1
    sizes = sizes[: resolved + 1]
    if monomials.failure:
        sizes.append(monomials.sizes[-1])
    notes = []
    if checked < resolved:
        notes.append(
            f"Above {problem.degrees.word} {max(checked, 0)} monomials were tested, which costs "
            "less but "
            "magnifies rounding."
        )
    return Outcome(monomials.failure, resolved, sizes, notes)


def verify(problem: Problem, trials: list[int], normalise: bool) -> Outcome:
    """Find the first failure up to the last of some m-degrees, and how far the digits reach.

    1. Monomials are tested up to each trial degree, until one fails or they show nothing.
    2. The orthonormal polynomials are tested below that failure. They may find a lower one.
    3. Without such a failure, both sets of sizes say how far the digits tell right from wrong.
    """
    for trial in trials:
        monomials = _on_monomials(problem, trial, normalise)
        widest = max(size.tolerance for size in monomials.sizes[: monomials.resolved + 1])
        if monomials.failure or not widest < BLIND:
            break
    degree = monomials.resolved if monomials.failure else trials[-1]
    gap = monomials.sizes[-1].residual.min(1) if monomials.failure else 1
    polynomials = _orthonormal_outcome(problem, degree, normalise, widest < _DECISIVE * gap)
    if polynomials.failure:
        return polynomials
    return _merged(problem, monomials, polynomials, degree)
