"""Residuals and tolerances of decimal rules, against polynomials that are written out."""

import math
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from flint import acb, arb

import weylcub as wc
from weylcub.api.system import data_of
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.precision import working
from weylcub.reading.parameters import read_k
from weylcub.verification.degrees import Degrees
from weylcub.verification.reports import Failure
from weylcub.verification.user import decimals, orthonormal
from weylcub.verification.user.orthonormal import OrthonormalTest, OrthonormalTests
from weylcub.verification.user.problem import Column, Discrepancy, Outcome, Problem

#: Three nodes in two columns, and their weights, of which one is negative.
ENTRIES = [[0.75, -1.25, 0.375], [0.5, 1.75, -0.625], [2.5, -0.5, 0.25]]
RADII = [2**-10, 2**-12, 2**-9]


def problem_of(name, k, entries, radii, grading="m-degree"):
    rs = data_of(name)
    columns = [
        Column(list(map(sympy.Rational, values)), objects([arb(radius)] * len(values)), 8)
        for values, radius in zip(entries, radii, strict=True)
    ]
    return Problem(Degrees(rs, grading), read_k(rs, k), columns)


@cache
def written_out(name, labels, k, normalization="orthonormal"):
    """Return the terms of Re P + Im P."""
    terms = wc.polynomial(name, labels, k=k, normalization=normalization).terms()
    return [(np.array(e), complex(c).real + complex(c).imag) for e, c in terms]


def values_of(terms, y):
    return sum(c * (np.array(y).T ** e).prod(axis=1) for e, c in terms)


@pytest.mark.parametrize("in_balls", [False, True])
@pytest.mark.parametrize(
    ("name", "k", "degree"),
    [("A1", "1", 4), ("A1", "1/3", 19), ("A2", "0", 3), ("A2", "1/2", 3), ("G2", "1/3,2", 7)],
)
def test_a_test_holds_the_residual_and_its_derivatives(name, k, degree, in_balls):
    rank = data_of(name).rank
    *y, w = entries = np.array(ENTRIES[-rank - 1 :])
    *units, slack = radii = RADII[-rank - 1 :]
    with working(200):
        tests = OrthonormalTests(problem_of(name, k, entries, radii), degree, arb(-3), in_balls)
        levels = list(tests.levels())
        unit = float(tests.unit)
    listed = [test for _, level in levels for test in level]
    assert tuple(test.weight for test in listed) == wc.RootSystem(name).dominant_weights(degree)
    assert all(tests.rs.m_degree(test.weight) == d for d, level in levels for test in level)
    assert not tests.unstable and unit == pytest.approx(max(slack, 2.5 * max(units)) / 3)
    for test in listed:
        terms = written_out(name, test.weight, k)
        values = values_of(terms, y)
        # A step along the imaginary axis gives a derivative without cancellation.
        steps = (values_of(terms, y + 1e-20j * e[:, None]).imag / 1e-20 for e in np.eye(rank))
        row = [values * slack, *(d * w * u for d, u in zip(steps, units, strict=True))]
        residual = values @ w + (0 if any(test.weight) else 3)
        assert test.residual * unit * 3 == pytest.approx(residual)
        assert test.row * unit * 3 == pytest.approx(np.concatenate(row))


@pytest.mark.parametrize("in_balls", [False, True])
@pytest.mark.parametrize(("name", "k", "family"), [("A1", "1", "1"), ("G2", "1/3,2", "0")])
def test_a_combination_keeps_its_values_in_the_family(name, k, family, in_balls):
    rank = data_of(name).rank
    *y, _ = entries = np.array(ENTRIES[-rank - 1 :])
    with working(200):
        problem = problem_of(name, k, entries, RADII[-rank - 1 :])
        tests = OrthonormalTests(problem, 6, arb(3), in_balls)
        list(tests.levels())
        shares = np.arange(2.0, len(tests.listed) + 1)
        mixed = np.array(list(map(float, tests.in_family(shares))))
    listed = tests.listed[:-1]
    true = shares @ [values_of(written_out(name, labels, k), y) for labels in listed]
    own = [values_of(written_out(name, labels, family, "monic"), y) for labels in listed]
    means = np.array(list(map(float, tests.means[1:-1])))
    assert mixed @ own - mixed[1:] @ means == pytest.approx(true)


def test_doubles_that_have_lost_their_digits_give_way_to_balls(monkeypatch):
    problem = problem_of("A1", "1/3", ENTRIES[1:], RADII[1:])
    for name, value in [("_AGREEMENT", -1), ("_CANCELLATION", 0)]:
        with monkeypatch.context() as patch, working(200):
            patch.setattr(orthonormal, name, value)
            for in_balls in (False, True):
                tests = OrthonormalTests(problem, 3, arb(3), in_balls)
                assert (len(list(tests.levels())) == 4) == in_balls != tests.unstable
    monkeypatch.setattr(orthonormal, "_AGREEMENT", -1)
    rule = problem_of("A1", "0", [[2**0.5, -(2**0.5)], [math.pi / 2] * 2], [1e-9] * 2)
    assert decimals._orthonormal_outcome(rule, 3, False, is_settled=False).resolved == 3
    assert decimals._orthonormal_outcome(rule, 3, False, is_settled=True).resolved == 0


def all_tests(problem, degree, in_balls=False):
    with working(300):
        tests = OrthonormalTests(problem, degree, arb(1), in_balls)
        return tests, [test for _, level in tests.levels() for test in level]


def test_only_balls_survive_the_cancellation_of_a_large_k():
    problem = problem_of("A1", "10000", [[1 / 128], [1]], [0, 1])
    tests, listed = all_tests(problem, 10)
    assert tests.unstable and len(listed) < 11
    (true,) = values_of(written_out("A1", (10,), "10000"), [[1 / 128]])
    assert all_tests(problem, 10, in_balls=True)[1][10].residual == pytest.approx(true)


def test_doubles_are_held_to_the_size_of_the_values_or_of_the_norm(monkeypatch):
    for node in (2**0.5, 1e12 / 3):
        assert not all_tests(problem_of("A1", "0", [[node], [1]], [1, 1]), 6)[0].unstable
    true = OrthonormalTests._advance
    for error in (1e-6, -1e-6):

        def advance(self, step, known, z, error=error):
            values = true(self, step, known, z)
            return values if values.dtype == object else values + error

        monkeypatch.setattr(OrthonormalTests, "_advance", advance)
        assert all_tests(problem_of("A1", "0", [[0.5], [1]], [1, 1]), 1)[0].unstable


@pytest.mark.parametrize(("name", "k", "degree"), [("A1", "1000000", 40), ("A12", "0", 2)])
def test_the_precision_covers_the_largest_term_and_twice_the_least_norm(name, k, degree):
    rs = data_of(name)
    problem = problem_of(name, k, [[0]] * (rs.rank + 1), [1] * (rs.rank + 1))
    # The recurrence of Gegenbauer's polynomials gives the square of the norm.
    factors = [n * (n + 2e6 - 1) / ((n + 1e6) * (n + 1e6 - 1)) for n in range(1, degree + 1)]
    lost = -sum(map(math.log2, factors)) if name == "A1" else 0
    needed = degree * math.log2(max(rs.orbit_sizes)) + lost
    assert decimals._polynomial_precision(problem, degree) >= problem.precision(0) + needed


def floats(sizes):
    return [float(ball) for size in sizes for ball in size]


@pytest.mark.parametrize("normalise", [False, True])
def test_the_sizes_of_monomials_are_on_the_scale_of_the_orthonormal_polynomials(normalise):
    """The one node is (1/64, 1/32), and Re Z + Im Z has the mean square 3."""
    weight = -5 if normalise else math.pi**2 / 3 + 2**-22
    share = 1 if normalise else weight * 3 / math.pi**2
    problem = problem_of("A2", "0", [[2**-6], [2**-5], [weight]], [1 / 8, 1 / 16, 2**-20])
    outcome = decimals._on_monomials(problem, 2, normalise)
    assert (outcome.failure.m_degree, outcome.resolved) == (2, 1)
    constant = [0, 2**-20 / 5] if normalise else [share - 1, 2**-20 * 3 / math.pi**2]
    linear = [2 * 2**-5 / 3**0.5, 2 / 8 / 3**0.5]
    assert floats(outcome.sizes[:2]) == pytest.approx(constant + linear, rel=1e-4, abs=1e-12)
    y1, y2 = wc.symbols("A2")
    value = outcome.failure.monomial.subs({y1: 2**-6, y2: 2**-5})
    assert float(outcome.failure.rule_value) == pytest.approx(float(value) * weight, rel=1e-8)
    labels = sympy.Poly(outcome.failure.monomial, y1, y2).monoms()[0]
    norm = 6**0.5 if labels == (1, 1) else 3**0.5
    assert len(outcome.sizes) == 3
    assert float(outcome.sizes[2].residual) == pytest.approx(
        abs(float(value) - 1.5) / norm, rel=1e-4
    )


def test_weights_that_sum_to_zero_are_held_to_the_mass():
    problem = problem_of("A1", "0", [[1, 2], [1, -1]], [0.1, 0.1])
    assert float(decimals._total(problem, True)) == pytest.approx(math.pi)


def test_a_sum_is_shown_with_one_digit_more_than_the_entries():
    for digits, text in [(8, "0.333333333 + 0.666666667*I"), (2, "0.333333 + 0.666667*I")]:
        assert str(decimals.number(SimpleNamespace(digits=digits), acb(1, 2) / 3)) == text
    assert decimals.number(SimpleNamespace(digits=3), acb(arb(1, 2), arb(1, 2))) == 0
    assert complex(decimals.number(SimpleNamespace(digits=3), acb(1, -1))) == 1 - 1j


@pytest.mark.parametrize(
    ("k", "name", "value", "norm"), [("0", "p", 7, 2**0.5), ("1", "p_S", 8, 1), ("1/2", "q", 0, 0)]
)
def test_a_refutation_by_one_polynomial_has_its_value_and_its_size(k, name, value, norm):
    problem = problem_of("A1", k, [[3], [2]], [2**-20, 0])
    with working(200):
        tests = OrthonormalTests(problem, 4, arb(-4), False)
        list(tests.levels())
        failure, size, notes = decimals._single_refutation(tests, 4 if name == "q" else 2)
    if name == "q":
        value = values_of(written_out("A1", (4,), k), [[3]])[0]
        assert (str(failure.monomial), failure.m_degree, len(notes)) == ("q", 4, 1)
        assert (float(failure.rule_value), failure.integral) == (pytest.approx(2 * value), 0)
        assert float(size.residual) == pytest.approx(2 * value / 4)
    else:
        assert (str(failure.monomial), failure.m_degree, notes) == (f"{name}(2)", 2, [])
        assert (float(failure.rule_value), failure.integral) == (2 * value, 0)
        assert floats([size]) == pytest.approx([value / 2 / norm, 3 * 2**-20 / norm], rel=1e-5)


def test_a_multiple_of_one_orbit_sum_has_the_integral_of_that_sum():
    """For k = 1/2 the polynomial of the label 2 is p_2 less its mean, which is −2/3."""
    with working(200):
        tests = OrthonormalTests(problem_of("A1", "1/2", [[3], [2]], [2**-20, 0]), 2, arb(2), False)
        list(tests.levels())
        failure = decimals._single_refutation(tests, 2).failure
        assert (float(failure.rule_value), failure.integral) == (14, sympy.Rational(-8, 3))
        tests = OrthonormalTests(problem_of("A1", "0", [[0.1], [2]], [0.2, 0]), 2, arb(2), False)
        assert decimals._single_refutation(tests, 1) is None


def test_the_constant_is_held_to_the_mass():
    with working(200):
        problem = problem_of("A1", "0", [[3], [2]], [0, 2**-20])
        tests = OrthonormalTests(problem, 1, problem.mass.ball(), False)
        failure, size, _ = decimals._single_refutation(tests, 0)
    assert (float(failure.rule_value), failure.integral) == (2, sympy.pi)
    assert float(size.residual) == pytest.approx(1 - 2 / math.pi)


@pytest.mark.parametrize(
    ("suspects", "tried"),
    [
        (range(1, 20), [1, 2, 10, 19]),
        (range(6, 20), [6, 7, 12, 19]),
        (range(9, 20), [9, 10, 14, 19]),
        ({*range(9, 20)} - {14}, [9, 10, 19]),
        (range(3, 19), []),
    ],
)
def test_the_m_degrees_at_which_a_combination_is_tried(monkeypatch, suspects, tried):
    found = []
    problem = SimpleNamespace(degrees=Degrees(data_of("A1")), count=1)
    tests = [OrthonormalTest((degree,), 0, None) for degree in range(20)]

    def suspect(listed):
        return (len(listed) - 1, 0) if len(listed) - 1 in {0, *suspects} else None

    monkeypatch.setattr(decimals.witnesses, "suspect", suspect)
    monkeypatch.setattr(decimals, "_refutation", lambda _, degree, __: found.append(degree))
    assert decimals._combined(SimpleNamespace(problem=problem), tests) is None and found == tried


def staged(monkeypatch, levels, normalise=False, budget=9, proves=True):
    """Run the tests on given residuals and rows, in the unit 1/8. Return what was combined too."""
    kept = []
    tests = SimpleNamespace(unit=1 / 8, work=0)

    def listed():
        for degree, pairs in levels.items():
            tests.work += 1
            yield degree, [OrthonormalTest((degree,), r, np.array(row)) for r, row in pairs]

    def single(_, position):
        degree = [d for d, pairs in levels.items() for _ in pairs][position]
        return (Failure(degree, position, 0, 0), (7, 7), ["note"]) if proves else None

    tests.levels = listed
    monkeypatch.setattr(decimals, "_single_refutation", single)
    monkeypatch.setattr(decimals, "_combined", lambda _, listed: kept.extend(listed))
    return decimals._on_polynomials(tests, budget, normalise), kept


def test_the_levels_end_at_a_failure_at_a_wide_tolerance_or_with_the_budget(monkeypatch):
    first = {0: [(2, [1, 0])], 2: [(-1, [1, -1]), (0.5, [0.25, 0.5])]}
    sizes = [1 / 4, 1 / 8, 0, 0, 1 / 8, 1 / 4]
    outcome, kept = staged(monkeypatch, {**first, 3: [(2, [1, 1]), (-1.01, [0.5, -0.5])]})
    assert (outcome.failure.monomial, outcome.resolved, outcome.notes) == (4, 2, ["note"])
    assert floats(outcome.sizes) == [*sizes, 7, 7] and [t.residual for t in kept] == [2, -1, 0.5]
    outcome, _ = staged(monkeypatch, {0: first[0], 1: [(1.01, [1, 0])]})
    assert outcome.failure.m_degree == 1
    outcome, _ = staged(monkeypatch, {**first, 3: [(3, [1, 1])], 4: [(0, [1, 1])]}, proves=False)
    assert (outcome.failure, outcome.resolved) == (None, 2)
    outcome, _ = staged(monkeypatch, {**first, 3: [(0, [2, 1.99])], 4: [(0, [0, 1]), (0, [2, 2])]})
    assert (outcome.failure, outcome.resolved) == (None, 3)
    outcome, kept = staged(monkeypatch, {**first, 3: [(9, [1, 1])]}, normalise=True, budget=1)
    assert (outcome.failure, floats(outcome.sizes)) == (None, sizes)
    assert [(t.residual, t.row.tolist()) for t in kept[:2]] == [(0, [0, 0]), (-1, [1, -1])]
    for residual, resolved in [(1e-10, 1), (1e-8, 0)]:
        assert staged(monkeypatch, {0: first[0], 1: [(residual, [0, 0])]})[0].resolved == resolved


def outcome_of(tolerances, failure=None):
    sizes = [Discrepancy(arb(0), arb(tolerance)) for tolerance in tolerances]
    return Outcome(failure, len(sizes) - 1 - bool(failure), sizes)


def test_the_digits_reach_as_far_as_either_kind_of_test_shows_anything():
    def merged(name, monomials, polynomials, degree):
        problem = SimpleNamespace(degrees=Degrees(data_of(name)))
        outcome = decimals._merged(problem, monomials, outcome_of(polynomials), degree)
        notes = [note.split()[2] for note in outcome.notes]
        return outcome.resolved, [float(size.tolerance) * 16 for size in outcome.sizes], notes

    monomials = outcome_of([1 / 16, 2 / 16, 7 / 16, 8 / 16, 1 / 16])
    assert merged("A1", monomials, [3 / 16], 4) == (2, [3, 2, 7], ["0"])
    assert merged("A1", monomials, [], 4) == (2, [1, 2, 7], ["0"])
    assert merged("A1", monomials, [0, 0, 0], 4) == (2, [0, 0, 0], [])
    assert merged("A1", monomials, [0, 0, 0, 0], 4) == (4, [0, 0, 0, 0, 1], ["3"])
    failing = outcome_of([1 / 16, 2 / 16, 3 / 16], Failure(2, 1, 0, 0))
    assert merged("A1", failing, [0], 1) == (1, [0, 2, 3], ["0"])
    assert merged("G2", outcome_of([1 / 16]), [1 / 16], 1) == (1, [1, 0], [])
    assert merged("G2", outcome_of([1 / 16, 0]), [1 / 16], 1) == (1, [1, 0], [])


@pytest.mark.parametrize(
    ("widest", "miss", "trials", "is_settled"),
    [
        (0.9e-6, None, [2, 9], True),
        (1.1e-6, None, [2, 9], False),
        (0.49, None, [2, 9], False),
        (0.5, None, [2], False),
        (0.9e-6, 5, [2], True),
        (1.1e-6, 5, [2], False),
        (0.9e-9, 1e-3, [2], True),
        (1.1e-9, 1e-3, [2], False),
    ],
)
def test_monomials_settle_the_matter_only_far_below_the_failure(
    monkeypatch, widest, miss, trials, is_settled
):
    asked = []
    monomials = outcome_of([0, 0, widest])
    if miss:
        sizes = [*monomials.sizes, Discrepancy(arb(miss), arb(1e-4))]
        monomials = Outcome(Failure(3, 1, 0, 0), 2, sizes)
    monkeypatch.setattr(decimals, "_on_monomials", lambda *a: asked.append(a[1]) or monomials)
    monkeypatch.setattr(
        decimals, "_orthonormal_outcome", lambda *a: asked.append(a[1::2]) or outcome_of([])
    )
    decimals.verify(SimpleNamespace(degrees=Degrees(data_of("A1"))), [2, 9], False)
    assert asked == [*trials, (2 if miss else 9, is_settled)]


def chebyshev(count, digits, moved=0):
    """Return the Gaussian rule of k = 0 in A1, with its second node moved by units of a digit."""
    y = [2 * math.cos((2 * j + 1) * math.pi / (2 * count)) for j in range(count)]
    y[1] += moved * 10**-digits
    return problem_of("A1", "0", [y, [math.pi / count] * count], [10**-digits] * 2)


def test_a_combination_finds_a_node_that_no_single_test_finds():
    assert decimals.verify(chebyshev(16, 9, 0.9), [2, 31], False)[:2] == (None, 31)
    outcome = decimals.verify(chebyshev(16, 9, 3), [2, 31], False)
    assert str(outcome.failure.monomial) == "q" and outcome.notes[0].endswith("node 2.")
    assert len(outcome.sizes) == outcome.failure.m_degree + 1 == outcome.resolved + 2
    assert outcome.sizes[-1].residual > outcome.sizes[-1].tolerance
    lower = decimals.verify(chebyshev(16, 9, 3), [outcome.resolved], False)
    assert lower.failure is None


def test_the_polynomials_see_further_than_the_monomials():
    outcome = decimals.verify(chebyshev(12, 3), [2, 13, 24], False)
    assert (outcome.failure.m_degree, outcome.resolved) == (24, 23)
    outcome = decimals.verify(chebyshev(3, 12), [2, 7, 9], False)
    assert (str(outcome.failure.monomial), outcome.resolved, outcome.notes) == ("y1**6", 5, [])


def test_a_total_degree_that_the_polynomials_lack_is_tested_by_monomials_alone():
    problem = problem_of("G2", "0", ENTRIES, RADII, "total")
    assert decimals._orthonormal_outcome(problem, 2, True, False) == Outcome(None, -1)
