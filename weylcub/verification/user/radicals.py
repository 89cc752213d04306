"""Any other exact entries, such as nested radicals, verified in ball arithmetic.

A ball that excludes the integral refutes the rule. A ball around it that is smaller than the gap
of `arithmetic.algebraic` proves equality.
"""

import math
from functools import reduce

from flint import arb

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.verification.user.problem import Outcome, Problem


def _gaps(problem: Problem, exponents: Array, means: Array) -> list[int | None]:
    """Return the gap for each Σ (weight/unit)·(monomial − mean), or None where there is none."""
    field = algebraic.Field()
    entry_sizes = [list(map(field.size, column)) for column in problem.reduced]
    sizes = [
        None if None in column else algebraic.covering(filter(None, column))
        for column in entry_sizes
    ]
    gaps: list[int | None] = []
    for exponent, mean in zip(exponents.tolist(), means, strict=True):
        used = [(size, power) for size, power in zip(sizes, [*exponent, 1], strict=True) if power]
        factors = [size.power(power) for size, power in used if size is not None]
        if len(factors) < len(used):
            gaps.append(None)
            continue
        sides = [
            reduce(algebraic.Size.times, factors),
            factors[-1].times(algebraic.rational_size(mean)),
        ]
        gaps.append(field.gap(algebraic.covering(sides, 2 * problem.count)))
    return gaps


def rule_value(problem: Problem, exponent: Array) -> Expr:
    """Return the rule's sum for one monomial, expanded if that is quick and shorter."""
    powers = [*exponent.tolist(), 1]
    rows = zip(*(column.values for column in problem.columns), strict=True)
    value = sympy.Add(
        *(sympy.Mul(*(e**p for e, p in zip(row, powers, strict=True))) for row in rows)
    )
    quick = problem.count * sum(powers) ** 2 * value.count_ops() < 10**6
    return min(value, value.expand(), key=sympy.count_ops) if quick else value


def verify(problem: Problem, degree: int, search: bool) -> Outcome:
    """Find the first failure, and prove that none comes before it."""
    exponents, means = problem.monomials(degree)
    precision = problem.precision(degree)
    end = len(exponents)
    gaps = None
    while True:
        with working(precision):
            end, errors = problem.first_refuted(exponents[:end], means[:end], normalise=True)
            if search and end == len(exponents):  # A higher degree follows, with its own proof.
                return Outcome(None, degree)
            gaps = gaps or _gaps(problem, exponents[:end], means[:end])
            unit = abs(algebraic.enclose(problem.unit, {}))
            sizes = [abs(error) / unit for error in errors[:end]]
            pairs = [
                (gap, size) for gap, size in zip(gaps, sizes, strict=False) if not size.is_zero()
            ]
            missing = [
                gap + float(size.upper().log()) / math.log(2)
                for gap, size in pairs
                if gap is not None and not size < arb(2) ** -gap
            ]
        unproved = any(gap is None for gap, _ in pairs)
        if missing:
            precision += int(max(missing)) + 64
        elif unproved and precision < 2**13:
            precision *= 4
        elif unproved and (search or end == len(exponents)):
            raise InputError(
                "This rule agrees to thousands of digits, but its entries are not algebraic in "
                "form, so that cannot be proved. Use radicals and cosines of rational multiples "
                "of pi, or decimals."
            )
        elif end == len(exponents):
            return Outcome(None, degree)
        else:
            value = rule_value(problem, exponents[end])
            return Outcome(problem.failure(exponents[end], means[end], value), degree)
