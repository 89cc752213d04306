"""Verification of a user's own nodes and weights.

Sums are taken in ball arithmetic. A ball that excludes the integral refutes the rule. For exact
entries, a ball around it that is smaller than the gap of `_core.algebraic` proves equality.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx

from weylcub._core import algebraic, lattice
from weylcub._core.balls import ball_to_mpmath, bits
from weylcub._core.errors import InputError
from weylcub._core.integers import Array, objects
from weylcub._core.limits import limit, require
from weylcub.measure import moments
from weylcub.measure.mass import mass
from weylcub.polynomials.coordinates import variables
from weylcub.polynomials.evaluation import Split
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.sparse import to_sympy
from weylcub.roots import dominance
from weylcub.roots.data import RootData
from weylcub.roots.system import system_of
from weylcub.rules import entries, sensitivity
from weylcub.rules.entries import Entry
from weylcub.rules.reports import Failure, Verification
from weylcub.rules.verification import in_y, monomial

_JOB = "Verifying this rule"


class _Outcome(NamedTuple):
    """The first failure, and the m-degree up to which the entries can tell right from wrong."""

    failure: Failure | None
    resolved: int


class _Problem:
    """A column of entries for each y_j, then the weights. The weights' sum counts as the mass."""

    def __init__(self, rs: RootData, k: Parameter, columns: Sequence[Sequence[Entry]]) -> None:
        self.rs, self.k, self.columns = rs, k, columns
        self.count, self.mass = len(columns[0]), mass(rs, k)
        self.digits = max(map(entries.column_digits, columns))

    def monomials(self, degree: int) -> tuple[Array, Array]:
        rs = self.rs
        count = lattice.count(rs.dual_marks, degree)
        require("monomials", count, _JOB)
        moments.require_moments(rs, self.k, count // rs.center_order, degree, _JOB)
        exponents = dominance.up_to_degree(rs, degree, _JOB)
        return exponents, in_y(rs, exponents, moments.up_to_degree(rs, self.k, exponents))

    def balls(self) -> tuple[list[Array], list[Array]]:
        """Return the entries' values and their uncertainties."""
        known: dict[Any, Any] = {}
        values = [entries.midpoints(column, known) for column in self.columns]
        pairs = enumerate(zip(self.columns, values, strict=True))
        return values, [entries.uncertainties(c, v, j == self.rs.rank) for j, (c, v) in pairs]

    def sums(self, exponents: Array) -> Array:
        split = Split(exponents)
        require("work", split.cost(self.count, ctx.prec), _JOB)
        wide = [v + u * objects([arb(0, 1)]) for v, u in zip(*self.balls(), strict=True)]
        return split.sums(wide[:-1], wide[-1])

    def precision(self, degree: int) -> int:
        return bits(self.digits) + 128 + 4 * degree

    def failure(self, exponent: Array, mean: Any) -> Failure:
        import sympy

        rows = zip(*self.columns, strict=True)
        powers = [*exponent.tolist(), 1]
        terms = (sympy.Mul(*(e.value**p for e, p in zip(row, powers, strict=True))) for row in rows)
        if self.digits:
            with ctx.workprec(self.precision(int(exponent.sum()))):
                ball = Split(exponent[None]).sums((v := self.balls()[0])[:-1], v[-1])[0]
                value = sympy.Float(ball_to_mpmath(ball), max(self.digits, 6))
        else:
            value = sympy.Add(*terms)
            short = self.count * (int(exponent.sum()) + 1) ** 2 * value.count_ops() < 10**6
            value = min(value, value.expand(), key=sympy.count_ops) if short else value
        name = monomial(exponent).expression(variables(self.rs))
        return Failure(
            self.rs.m_degree(exponent.tolist()),
            name,
            value,
            to_sympy(mean) * self.mass.expression(),
        )


def _unit(problem: _Problem) -> Any:
    """Return the factor, such as π², that leaves the weights algebraic if any does."""
    import sympy

    first = next((entry.value for entry in problem.columns[-1] if entry.value != 0), sympy.S.One)
    term = sympy.Add.make_args(sympy.expand_mul(first))[0]
    return sympy.Mul(*(f for f in sympy.Mul.make_args(term) if algebraic.Field().size(f) is None))


def _reduced_weights(problem: _Problem) -> list[Any]:
    import sympy

    unit = _unit(problem)
    terms = (sympy.Add.make_args(sympy.expand_mul(entry.value)) for entry in problem.columns[-1])
    return [sympy.Add(*(term / unit for term in row)) for row in terms]


def _gaps(problem: _Problem, exponents: Array, means: Array) -> list[int | None]:
    """Return the gap for each Σ (weight/unit)·(monomial − mean), or None where there is none."""
    field = algebraic.Field()
    columns = [[entry.value for entry in column] for column in problem.columns[:-1]]
    found = [
        [field.size(value) for value in column] for column in [*columns, _reduced_weights(problem)]
    ]
    sizes = [
        None if None in column else algebraic.covering(filter(None, column)) for column in found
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


def _first_refuted(
    problem: _Problem, exponents: Array, means: Array, normalise: bool
) -> tuple[int, Array]:
    """Return the position of the first refuted monomial, or their number, and all errors."""
    found = problem.sums(exponents)
    errors = found - means * objects([found[0] if normalise else problem.mass.ball()])
    errors[0] = arb(0)
    return next((i for i, error in enumerate(errors) if not error.contains(0)), len(errors)), errors


def _exactly(problem: _Problem, degree: int, search: bool) -> _Outcome:
    exponents, means = problem.monomials(degree)
    precision, end, gaps = problem.precision(degree), len(exponents), None
    while True:
        with ctx.workprec(precision):
            end, errors = _first_refuted(problem, exponents[:end], means[:end], normalise=True)
            if search and end == len(exponents):
                return _Outcome(None, degree)  # A higher degree follows, and its proof covers this.
            gaps = gaps or _gaps(problem, exponents[:end], means[:end])
            unit = abs(algebraic.enclose(_unit(problem), {}))
            open_ = [
                (gap, errors[i] / unit)
                for i, gap in enumerate(gaps[:end])
                if not errors[i].is_zero()
                and (gap is None or not abs(errors[i]) < unit * arb(2) ** -gap)
            ]
            missing = [
                gap + float(abs(error).upper().log()) / math.log(2)
                for gap, error in open_
                if gap is not None
            ]
        if missing:
            precision += int(max(missing)) + 64
        elif open_ and precision < 2**13:
            precision *= 4
        elif open_ and (search or end == len(exponents)):
            raise InputError(
                "This rule agrees to thousands of digits, but its entries are not algebraic in "
                "form, "
                "so that cannot be proved. Use radicals and cosines of rational multiples of pi, "
                "or decimals."
            )
        else:
            return _Outcome(
                problem.failure(exponents[end], means[end]) if end < len(exponents) else None,
                degree,
            )


def _within_precision(problem: _Problem, degree: int, search: bool, normalise: bool) -> _Outcome:
    rs = problem.rs
    exponents, means = problem.monomials(degree)
    with ctx.workprec(problem.precision(degree)):
        end, errors = _first_refuted(problem, exponents, means, normalise)
        values, units = problem.balls()
        total = values[-1].sum() if normalise else problem.mass.ball()
        # The p_λ are of size 1 or more, so a rule past its degree errs by about the mass.
        scales = objects(
            [2 ** sum(row[i] + row[j] for i, j in rs.pairs) for row in exponents[:end].tolist()]
        )
        blurred = [
            not error.rad() * scale * 100 < abs(total)
            for error, scale in zip(errors, scales, strict=False)
        ]
        failure = problem.failure(exponents[end], means[end]) if end < len(exponents) else None
        if not any(blurred):
            return _Outcome(failure, degree)
        resolved = rs.m_degree(exponents[blurred.index(True)].tolist()) - 1
        # Monomials cancel far more than the p_λ, which can still tell.
        weights = exponents[exponents @ rs.dual_marks < failure.m_degree] if failure else exponents
        if sensitivity.cost(rs, problem.count, len(weights)) > limit("work") / (
            3 if search else 30
        ):
            return _Outcome(failure, resolved)
        sharper, reach = sensitivity.first_failure(
            rs, problem.k, weights, values, units, total, problem.digits
        )
        return _Outcome(sharper or failure, max(resolved, degree if reach is None else reach))


def _mass_factor(problem: _Problem) -> Any:
    """Return Σ weight/mass, or None if that is 1."""
    import sympy

    if not problem.digits:
        factor = sympy.Add(*_reduced_weights(problem)) * (
            _unit(problem) / problem.mass.expression()
        )
        return None if algebraic.is_zero(sympy.gammasimp(factor) - 1) else factor
    with ctx.workprec(problem.precision(0)):
        ball = problem.sums(np.zeros((1, problem.rs.rank), dtype=np.int64))[0] / problem.mass.ball()
        digits = min(max(ball.rel_accuracy_bits() * 3 // 10, 3), problem.digits + 3)
        return None if ball.contains(1) else sympy.Float(ball_to_mpmath(ball), digits)


def _highest_possible(problem: _Problem) -> int:
    """Return a degree that must fail: some square of that degree vanishes at every node."""
    half = 0
    while lattice.count(problem.rs.dual_marks, half) <= problem.count:
        half += 1
    return 2 * half


def verify(
    rs: RootData, k: Parameter, columns: Sequence[Sequence[Entry]], degree: int | None
) -> Verification:
    """Verify a rule to an m-degree, or find the m-degree that it has."""
    problem = _Problem(rs, k, columns)
    if degree is not None:
        require("monomials", lattice.count(rs.dual_marks, degree), _JOB)
    factor, search = _mass_factor(problem), degree is None
    top = _highest_possible(problem)
    trials = (
        sorted({min(2, top), top // 4, top // 2 + 1, top - 2, top} - {-1})
        if degree is None
        else [min(degree, top)]
    )
    for trial in trials:
        if problem.digits:
            failure, resolved = _within_precision(problem, trial, search, factor is not None)
        else:
            failure, resolved = _exactly(problem, trial, search and trial < top)
        if failure or resolved < trial:
            break
    reached = failure.m_degree - 1 if failure else trial
    if degree is not None and degree > top and not failure and not factor:
        raise InputError(
            f"No rule of {problem.count} nodes has m-degree {degree}, but the digits are too few "
            "to show a witness."
        )
    notes = []
    if problem.digits:
        least = min(filter(None, map(entries.column_digits, columns)))
        notes.append(
            f"Decimals were checked against the precision that they carry ({least} digits). This "
            "is no proof."
        )
        if resolved < reached:
            notes.append(
                "The digits are too few to tell right from wrong above m-degree "
                f"{max(resolved, 0)}."
            )
            if search:
                reached, failure = max(resolved, 0), None
    claimed = reached if degree is None else degree
    next_failure, failure = (failure, None) if search else (None, failure)
    if factor is not None:
        if factor != 0 and not failure and (reached > 0 or not search):
            notes.append(
                f"The weights are off by one common factor, {factor}. Divided by it, so that they "
                "sum "
                f"to {problem.mass.expression()}, they pass to m-degree {reached}."
            )
        else:
            factor = None
        failure, next_failure = problem.failure(np.zeros(rs.rank, dtype=np.int64), 1), None
    claim = f"the given rule ({problem.count:,} nodes, k = {k}) is exact to m-degree {claimed}"
    count, passed = lattice.count(rs.dual_marks, claimed), failure is None
    return Verification(
        system_of(rs),
        claim,
        passed and not problem.digits,
        passed,
        claimed,
        count,
        failure,
        next_failure,
        factor,
        tuple(notes),
    )
