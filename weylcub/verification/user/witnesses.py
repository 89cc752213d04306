"""Proofs that no rule within the uncertainties of the entries integrates a polynomial."""

import math
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from weylcub.arithmetic.aliases import Ball, QPoly
from weylcub.arithmetic.evaluation import Split
from weylcub.arithmetic.integers import Array, common_denominator
from weylcub.arithmetic.sparse import Sparse
from weylcub.polynomials import basis
from weylcub.torus.coordinates import to_real
from weylcub.verification.user.orthonormal import OrthonormalTest, OrthonormalTests

#: The orders of a partial derivative, and that derivative over the factorials of its orders.
_Derivative = tuple[tuple[int, ...], QPoly]

#: After this many derivatives the attempt at a proof is given up.
_MOST_DERIVATIVES = 400
#: How far a combination may lean on directions in which the entries hardly act.
_DAMPING = (1e-2, 1e-6)


class Proof(NamedTuple):
    """The sum of a polynomial less its mean misses `true` by more than the entries' `bound`."""

    found: Ball
    true: Ball
    bound: Ball
    polynomial: Sparse


def _values(polynomial: QPoly, columns: list[Array]) -> Array:
    terms = Sparse.from_flint(polynomial)
    return Split(terms.exponents).values(columns, terms.coefficients * arb(1))


def _next_derivatives(level: list[_Derivative]) -> list[_Derivative]:
    """Differentiate once more. An axis below the last one used is skipped, so none is met twice."""
    return [
        ((*orders[:j], orders[j] + 1, *orders[j + 1 :]), part.derivative(j) / (orders[j] + 1))
        for orders, part in level
        for j in range(len(orders))
        if not any(orders[j + 1 :]) and part.degrees()[j] > 0
    ]


def _taylor_terms(level: list[_Derivative], steps: list[Array], nodes: list[Array]) -> Ball:
    """Return Σ |derivative at a node|·step, over the derivatives and the nodes."""
    pairs = zip(level, steps, strict=True)
    return sum((abs(_values(part, nodes)).dot(step) for (_, part), step in pairs), arb(0))


def prove(family_tests: OrthonormalTests, shares: Array) -> Proof | None:
    """Bound the change of Σ shares·(polynomial of the family − its mean) by Taylor's formula.

    Balls overrate a polynomial of high degree, so they bound only the remainder, of an order that
    rises until it no longer matters. The shares are rational. The first is that of the constant,
    which has no mean.
    """
    problem = family_tests.problem
    numerators, denominator = common_denominator(shares)
    rows = {weight: (c,) for weight, c in zip(family_tests.listed, numerators, strict=False) if c}
    terms = to_real(
        family_tests.rs, basis.combine(family_tests.rs, rows, family_tests.family)[0]
    ).times(fmpq(1, denominator))
    mean = fmpq(0) + shares[1:].dot(family_tests.means[1 : len(shares)])
    polynomial = Sparse(terms.exponents, terms.coefficients).to_flint() - mean
    *y, w = problem.values()
    *wide, _ = problem.wide()
    *units, slack = (column.radii for column in problem.columns)
    values = _values(polynomial, y)
    rule_sum = values.dot(w)
    true = shares[0] * family_tests.total
    bound = abs(values).dot(slack)
    levers = abs(w) + slack
    level: list[_Derivative] = [((0,) * len(y), polynomial)]
    count = 0
    while count < _MOST_DERIVATIVES and abs(rule_sum - true) > bound:
        level = _next_derivatives(level)
        steps = [
            math.prod(
                (u for u, n in zip(units, orders, strict=True) for _ in range(n)), start=levers
            )
            for orders, _ in level
        ]
        rest = _taylor_terms(level, steps, wide)
        if abs(rule_sum - true) > bound + rest:
            return Proof(rule_sum, true, (bound + rest).upper(), terms)
        bound += _taylor_terms(level, steps, y)
        count += len(level) + 1
    return None


def suspect(tests: list[OrthonormalTest]) -> tuple[Array, int] | None:
    """Return a combination of tests that seems to fail, and the entry that it blames most.

    One entry among many is lost in the tolerance of each single test. The least change of the
    entries that would mend all residuals shows it, and its multipliers are the combination.
    """
    rows = np.array([test.row for test in tests])
    residuals = np.array([test.residual for test in tests])
    scales = abs(rows).sum(axis=1)
    scales = np.where(scales > 1e-12 * scales.max(), scales, np.inf)
    rows = rows / scales[:, None]
    residuals = residuals / scales
    tall = len(rows) > rows.shape[1]
    square = rows.T @ rows if tall else rows @ rows.T
    for damping in _DAMPING:
        damped = square + np.eye(len(square)) * (damping / rows.shape[1])
        if tall:
            shares = residuals - rows @ np.linalg.solve(damped, rows.T @ residuals)
        else:
            shares = np.linalg.solve(damped, residuals)
        pulls = shares @ rows
        # These margins only spare `prove` the hopeless cases. No verdict rests on them.
        if shares @ residuals > 1.01 * abs(pulls).sum() + 1e-6 * abs(shares).sum():
            shares /= scales
            return shares / np.linalg.norm(shares), int(abs(pulls).argmax())
    return None
