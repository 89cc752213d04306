"""Small rules whose degree is known, at that degree and just past it, by every route of a proof."""

from dataclasses import replace

import numpy as np
import pytest
import sympy
from flint import fmpq_poly
from sympy import Rational, pi, sqrt

import weylcub as wc
from weylcub.api.rule import cubature_of
from weylcub.arithmetic.rational_functions import in_field
from weylcub.torus.points import Points
from weylcub.verification import identities, macdonald
from weylcub.verification.user import verdict
from weylcub.verification.user.problem import NO_DISCREPANCY, Outcome

y1, y2 = sympy.symbols("y1 y2")


def plain_sum(nodes, weights, monomial):
    nodes = [node if isinstance(node, tuple) else (node,) for node in nodes]
    pairs = zip(map(sympy.S, nodes), map(sympy.S, weights), strict=True)
    return sum(w * monomial.xreplace(dict(zip((y1, y2), y, strict=False))) for y, w in pairs)


def assert_true_witness(name, failure, nodes, weights, k):
    assert failure.integral == wc.integrate(name, failure.monomial, k=k)
    true = plain_sum(nodes, weights, sympy.S(failure.monomial))
    assert abs(sympy.N(failure.rule_value - true, 30, maxn=60)) < 1e-25
    assert abs(sympy.N(failure.rule_value - failure.integral)) > 1e-9


@pytest.mark.parametrize(
    ("name", "M", "kind", "k"),
    [
        ("A1", 1, "C", None),
        ("A2", 2, "C", None),
        ("G2", 3, "S", None),
        ("C2", 2, "cc", "1/3"),
        ("BC2", 2, "gauss", "1,1/3,2"),
        ("A4", 1, "cc", "1/2"),
    ],
)
def test_a_rule_of_weylcub_at_its_degree_and_past_it(name, M, kind, k):
    rule = wc.cubature(name, M, kind, k=k)
    report = wc.verify(rule)
    assert (report.exact, report.passed, report.failure) == (True, True, None)
    assert report.degree == rule.degree
    past = wc.verify(rule, rule.degree + 3)
    assert not past.exact and not past.passed and past.failure.m_degree > rule.degree
    assert wc.verify(rule, past.failure.m_degree - 1).exact
    if name != "A4":
        assert_true_witness(name, past.failure, rule.nodes(), rule.weights(), rule.k)


def test_an_irrational_sum_or_scale_is_a_failure_with_its_value():
    true = cubature_of(wc.cubature("A2", 2))
    index = true.points.index * 5
    index[1, 1] += 1
    moved = wc.Rule(replace(true, points=Points(true.rs, 10, index)))
    scaled = wc.Rule(replace(true, scale=true.scale._replace(power=true.scale.power + 1)))
    for rule, degree in [(moved, 1), (scaled, 0)]:
        failure = wc.verify(rule).failure
        assert failure.m_degree == degree
        assert_true_witness("A2", failure, rule.nodes(), rule.weights(), 0)
    failure = wc.verify(moved, polynomial="y1^3 y2 - 3 y2^2/7 + y1").failure
    assert_true_witness("A2", failure, moved.nodes(), moved.weights(), 0)


@pytest.mark.parametrize("axis", [0, 1])
def test_decimals_that_leave_the_exact_nodes_in_the_30th_digit(monkeypatch, axis):
    true = Points.balls
    monkeypatch.setattr(
        Points, "balls", lambda self: [y + 1e-30 * (j == axis) for j, y in enumerate(true(self))]
    )
    for report in (wc.verify(wc.cubature("A2", 2)), wc.verify(wc.cubature("A2", 2), polynomial=1)):
        assert not report.exact and not report.passed and "bug" in report.notes[0]


def test_a_rule_that_departs_from_its_short_route():
    true = cubature_of(wc.cubature("BC2", 2, "gauss", k="1,1/3,2"))
    assert not wc.verify(wc.Rule(replace(true, epsilon=true.epsilon * 2))).passed


LEGENDRE = [f"{s}2*sqrt(3/7 {t} 2/7*sqrt(6/5))" for t in "-+" for s in "-+"]
#: Nodes, weights, k and the degree, for each kind of entry that a field holds and for radicals.
RULES = [
    (["0"], ["pi"], 0, 1),
    (["1"], ["pi"], 0, 0),
    (["-2", "0", "2"], ["2/3", "8/3", "2/3"], "1/2", 3),
    (["-sqrt(2)", "sqrt(2)"], ["pi/2"] * 2, 0, 3),
    (["-2/sqrt(3)", "2/sqrt(3)"], ["2", "2"], "1/2", 3),
    (["-2*sqrt(15)/5", "0", "2*sqrt(15)/5"], ["10/9", "16/9", "10/9"], "1/2", 5),
    (["2*cos(pi/7)", "2*cos(3*pi/7)", "2*cos(5*pi/7)", "-2"], ["2*pi/7"] * 3 + ["pi/7"], 0, 6),
    (["2*sin(pi/14)", "2/csc(5*pi/14)", "2/sec(5*pi/7)", "-2"], ["2*pi/7"] * 3 + ["pi/7"], 0, 6),
    (["tan(pi/9) + 4*sin(pi/9)", "0", "-sqrt(3)"], ["pi/3"] * 3, 0, 5),
    (["cot(pi/7)", "-cot(pi/7)"], ["pi/2"] * 2, 0, 1),
    (["sec(pi/7)", "-1/cos(pi/7)"], ["pi/2"] * 2, 0, 1),
    (["csc(pi/7)", "-1/sin(pi/7)"], ["pi/2"] * 2, 0, 1),
    (["(1 + sqrt(2))**-2", "sqrt(8) - 3"], ["pi/2"] * 2, 0, 1),
    (["(1 + sqrt(5))**3 - 16", "-8*sqrt(5)"], ["pi/2"] * 2, 0, 1),
    (["sqrt(2)", "-2"], ["pi*(2 - sqrt(2))", "pi*(sqrt(2) - 1)"], 0, 1),
    (["sqrt(2)/3", "-sqrt(2)/15"], ["pi/6", "5*pi/6"], 0, 1),
    (["sqrt(2)", "-sqrt(2)", "cos(pi/36)"], ["pi/2", "pi/2", "0"], 0, 3),
    (["sqrt(2)", "-sqrt(2)", "cos(pi/28)"], ["pi/2", "pi/2", "0"], 0, 3),
    (["sqrt(7)", "sqrt(5)"], ["pi", "0"], 0, 0),
    (["2**(1/3)", "-1"], ["pi/(1 + 2**(1/3))", "pi - pi/(1 + 2**(1/3))"], 0, 1),
    (["3", "sqrt(3 + 2*sqrt(2)) - 1", "-sqrt(2)"], ["0", "pi/2", "pi/2"], 0, 3),
    (LEGENDRE, [f"(18 {t} sqrt(30))/18" for t in "++--"], "1/2", 7),
    (["cos(1)"], ["pi"], 0, 0),
]


@pytest.mark.parametrize(("nodes", "weights", "k", "degree"), RULES, ids=range(len(RULES)))
def test_an_exact_rule_at_its_degree_and_past_it(nodes, weights, k, degree):
    found = wc.verify_rule("A1", nodes, weights, k=k)
    assert (found.exact, found.passed, found.degree, found.failure) == (True, True, degree, None)
    assert found.next_failure.m_degree == degree + 1 and found.monomials == degree + 1
    assert_true_witness("A1", found.next_failure, nodes, weights, k)
    at = wc.verify_rule("A1", nodes, weights, degree, k=k)
    assert (at.exact, at.degree, at.failure, at.notes) == (True, degree, None, ())
    for past in (degree + 1, degree + 9):
        report = wc.verify_rule("A1", nodes, weights, past, k=k)
        assert (report.exact, report.passed, report.failure) == (False, False, found.next_failure)


def test_a_total_degree_is_proved_as_such():
    rule = wc.cubature("C2", 2, "gauss", k="0,1/3")
    report = wc.verify(rule, 3, grading="total")
    assert report.exact and report.monomials == 10 and not wc.verify(rule, 4, grading="total")


def test_means_that_pass_64_bits():
    nodes = [f"2*cos({j}*pi/72)" for j in range(1, 72, 2)]
    assert wc.verify_rule("A1", nodes, ["pi/36"] * 36, 71).exact


def test_an_exact_rule_in_two_variables():
    rule = wc.cubature("A2", 2)
    nodes, weights = list(rule.nodes()), rule.weights()
    found = wc.verify_rule("A2", nodes, weights)
    assert (found.exact, found.degree, found.monomials) == (True, 3, 10)
    assert_true_witness("A2", found.next_failure, nodes, weights, 0)
    for shift in (Rational(1, 7), sympy.cbrt(2) / 7):
        moved = [(nodes[0][0], nodes[0][1] + shift), *nodes[1:]]
        failure = wc.verify_rule("A2", moved, weights, 3).failure
        assert failure.monomial == y2
        assert_true_witness("A2", failure, moved, weights, 0)


@pytest.mark.parametrize("root", [sqrt(2), sqrt(3 + 2 * sqrt(2)) - 1, "1.41421356237"])
def test_weights_that_are_off_by_a_common_factor(root):
    nodes = [root, f"-({root})"]
    for degree, passes_to in [(None, 3), (2, 2), (4, None)]:
        report = wc.verify_rule("A1", nodes, [3, 3], degree)
        assert (report.exact, report.passed, report.next_failure) == (False, False, None)
        assert (report.failure.m_degree, report.failure.integral) == (0, pi)
        assert float(report.failure.rule_value) == 6
        if passes_to is None:
            assert report.factor is None
        else:
            assert float(report.factor) == pytest.approx(6 / float(pi), rel=1e-10)
            assert report.notes[-1].endswith(f"m-degree {passes_to}.")
    for weights in ([1, 2], [1, -1]):
        report = wc.verify_rule("A1", nodes, weights)
        assert not report.passed and report.factor is None


def test_a_wrong_mass_in_two_variables_and_its_size():
    nodes = wc.cubature("A2", 1).nodes()
    exact = wc.verify_rule("A2", nodes, ["-pi^2/9"] * 3)
    assert (exact.factor, exact.degree, exact.failure.rule_value) == (-1, 1, -(pi**2) / 3)
    decimal = wc.verify_rule("A2", nodes, ["0.27415568"] * 3)
    assert decimal.residual == pytest.approx(0.75) and 0 < decimal.tolerance < 1e-7
    assert abs(decimal.factor - 0.25) < 1e-8


def test_the_sizes_in_a_report_on_decimals():
    """The nodes ±1.41423 give p_2 the mean 4.65e-5, and its norm is √2."""
    rule = "A1", ["1.41423", "-1.41423"], ["pi/2"] * 2
    failed = wc.verify_rule(*rule, 3)
    assert failed.residual == pytest.approx(4.65e-5 / 2**0.5, rel=2e-3)
    assert failed.tolerance == pytest.approx(2 * 1.41423e-5 / 2**0.5, rel=2e-3)
    assert "residual 3.3e-5" in failed.notes[1] or "residual 0.000033" in failed.notes[1]
    passed = wc.verify_rule("A1", ["1.41422", "-1.41422"], ["pi/2"] * 2, 2)
    assert passed.residual == pytest.approx((1.41422**2 - 2) / 2**0.5, rel=4e-3)
    assert passed.tolerance == pytest.approx(2e-5, rel=2e-3)


def test_a_degree_without_a_polynomial_has_no_residual():
    rule = wc.cubature("G2", 3)
    report = wc.verify_rule("G2", rule.nodes(9), rule.weights(9))
    assert report.degree == 5 and 0 <= report.residual <= report.tolerance < 1e-6
    report = wc.verify_rule("G2", rule.nodes(9), rule.weights(9), 1)
    assert report.passed and 0 <= report.residual <= report.tolerance < 1e-6


@pytest.mark.parametrize(("resolved", "degree"), [(-1, 0), (0, 0), (3, 3), (5, 5), (6, 5)])
def test_without_a_witness_a_search_ends_with_the_digits_or_the_nodes(
    monkeypatch, resolved, degree
):
    outcome = Outcome(None, resolved, [NO_DISCREPANCY] * (resolved + 1))
    monkeypatch.setattr(verdict, "_search", lambda *_, normalise: (outcome, 1))
    nodes = ["-1.73205", "0.00000", "1.73205"]
    report = wc.verify_rule("A1", nodes, ["1.04720"] * 3)
    assert report.degree == degree and ("No rule of 3" in str(report.notes)) == (resolved > 4)
    scaled = wc.verify_rule("A1", nodes, ["2.04720"] * 3, 5)
    assert scaled.notes[-1].endswith(f"m-degree {degree}.")


def test_an_identity_is_not_proved_on_a_rule_that_departs(monkeypatch):
    true = cubature_of(wc.cubature("A1", 2))
    moved = replace(true, points=Points(true.rs, 10, np.array([[0], [1], [10]])))
    with pytest.raises(wc.InputError, match="irrational"):
        identities.discrete_orthogonality(moved, 3)
    balls = Points.balls
    monkeypatch.setattr(Points, "balls", lambda self: [y + 1e-20 for y in balls(self)])
    assert not wc.verify_identity("A1", "projection", 2).passed
    assert not wc.verify(wc.cubature("A1", 3, "macdonald", k=1)).passed


def test_a_quotient_at_a_root_of_unity():
    v = sympy.Symbol("v")
    zero, pole, value = in_field([(v**2 + 1) / v, v / (v**2 + 1), v**7 / (v + 1)])
    assert macdonald._at_root(zero, 1, 4) == 0
    assert macdonald._at_root(value, 1, 4) == fmpq_poly([-1, -1], 2)
    with pytest.raises(wc.InputError, match="no limit"):
        macdonald._at_root(pole, 1, 4)


def test_digits_that_show_nothing_claim_only_the_constants():
    report = wc.verify_rule("A1", ["1.0", "-1.0"], ["pi/2"] * 2, digits=1)
    assert (report.passed, report.exact, report.degree, report.next_failure) == (
        True,
        False,
        0,
        None,
    )


def test_what_agrees_to_thousands_of_digits_is_still_no_proof():
    one = "(cos(1)^2 + sin(1)^2)"
    for degree in (None, 1):
        with pytest.raises(wc.InputError, match="cannot be proved"):
            wc.verify_rule("A1", [one, "-1"], ["pi/2"] * 2, degree)
    assert not wc.verify_rule("A1", [one, "-1"], ["pi/2"] * 2, 2).passed
    assert wc.verify_rule("A1", [f"{one} + 1/10^900", "-1"], ["pi/2"] * 2, 1).failure.m_degree == 1


def test_decimals_pass_within_a_unit_of_their_last_place_and_fail_past_it():
    """√2 is 1.4142135…, and a pass of decimals is never called exact."""
    for node, passes in [("1.41421", 1), ("1.41422", 1), ("1.41423", 0), ("1.41420", 0)]:
        rule = "A1", [node, f"-{node}"], ["pi/2"] * 2
        at, found = wc.verify_rule(*rule, 3), wc.verify_rule(*rule)
        assert (at.passed, at.exact, found.exact) == (passes, False, False)
        assert (found.passed, found.degree) == (True, 3 if passes else 1)
        assert (at.residual <= at.tolerance) == passes and found.residual <= found.tolerance < 1e-3
        assert found.next_failure.m_degree == found.degree + 1
    assert not wc.verify_rule("A1", ["1.41421", "-1.41421"], ["1.570796", "1.570799"], 0).passed
    assert wc.verify_rule("A1", ["1.41421", "-1.41421"], ["1.570796", "1.570798"], 0).passed


def test_a_degree_that_the_digits_cannot_show_is_not_claimed():
    rule = wc.cubature("A1", 9, "shifted")
    nodes, weights = rule.nodes(2), rule.weights(2)
    found = wc.verify_rule("A1", nodes, weights, digits=2)
    assert found.degree < 17 and found.next_failure is None and found.tolerance < 0.5
    with pytest.raises(wc.InputError, match="No rule of 9 nodes"):
        wc.verify_rule("A1", nodes, weights, 18, digits=1)


@pytest.mark.parametrize(
    ("name", "M", "kind"), [("A2", 2, "C"), ("G2", 3, "S"), ("A1", 3, "shifted")]
)
def test_the_identities_on_the_nodes_end_where_the_rule_does(name, M, kind):
    for identity, degree in [("discrete-orthogonality", 2 * M - 1), ("projection", M - 1)]:
        report = wc.verify_identity(name, identity, M, rule=kind)
        assert (report.exact, report.passed, report.degree) == (True, True, degree)
        past = wc.verify_identity(name, identity, M, degree + 1, rule=kind)
        assert not past.exact and not past.passed and past.failure.m_degree == 2 * M
        assert abs(past.failure.rule_value - past.failure.integral) > 0.1
        degrees = list(map(report.algebra.m_degree, report.algebra.dominant_weights(2 * M)))
        most = M if identity == "projection" else degree // 2
        pairs = [a + b for a in degrees for b in degrees if a <= degree and b <= most]
        assert report.monomials == sum(total < 2 * M for total in pairs)


def test_the_witnesses_of_the_other_identities():
    p = sympy.Function("p")
    failure = wc.verify_identity("A1", "discrete-orthogonality", 2, 4).failure
    assert (failure.monomial, failure.rule_value) == (p(2) * sympy.conjugate(p(2)), 4 * pi)
    assert failure.integral == 2 * pi
    jacobian = wc.verify_identity("A1", "jacobian")
    assert "kappa^2" in jacobian.claim and r"\kappa^{2}" in wc.export("A1", jacobian, "latex")
    assert wc.verify_identity("A2", "continuous-orthogonality", 2, rule="S").monomials == 36
    assert wc.verify_identity("A2", "continuous-orthogonality", 2).exact
    for k, integral in [(1, 2 * pi), ("1/2", 4)]:
        failure = wc.verify_identity("A1", "continuous-orthogonality", 1, k=k).failure
        assert (failure.m_degree, failure.rule_value, failure.integral) == (0, integral, pi)
    for name, witness in [("A1", (6,)), ("A2", (3, 3)), ("BC1", (6,))]:
        assert wc.verify_identity(name, "separation", 3).exact
        report = wc.verify_identity(name, "separation", 3, 12)
        assert report.failure.monomial.args == witness and report.failure.m_degree == 6
        assert ("6Q" in report.claim) == (name == "BC1")
    assert "BC_n is 6Q" in wc.verify_identity("A1xBC1", "separation", 3).claim
    assert "BC" not in wc.verify_identity("A1", "separation", 3).claim
    assert wc.verify_identity("A1", "separation", 9, 2).monomials == 2
    assert all(wc.verify_identity(name, "jacobian").exact for name in ("A2", "B3"))


def test_one_polynomial_may_pass_beyond_the_degree():
    rule = wc.cubature("A2", 2)
    report = wc.verify(rule, polynomial="sqrt(2) y2^5 + y1^2")
    assert (report.exact, report.degree) == (True, 5) and wc.verify(rule, polynomial=0).degree == 0
    failure = wc.verify(rule, polynomial="p(2,2) + 1").failure
    assert (failure.rule_value, failure.integral) == (7 * pi**2 / 3, pi**2 / 3)
    with pytest.raises(wc.InputError, match="exact coefficients"):
        wc.verify(rule, polynomial=sympy.Float(0.1) * y1 + pi)


@pytest.mark.parametrize(("name", "M", "cases"), [("A2", 2, 9), ("A1xA1", 2, 8), ("C2", 2, 5)])
def test_macdonald_s_rule_and_changes_that_keep_its_first_sums(monkeypatch, name, M, cases):
    rule = cubature_of(wc.cubature(name, M, "macdonald", k="2/3"))
    report = wc.verify(wc.Rule(rule))
    assert (report.exact, report.passed, report.monomials) == (True, True, cases)
    doubled = wc.verify(wc.Rule(replace(rule, scale=rule.scale.times(2))))
    assert not doubled.passed and not doubled.exact
    assert (doubled.failure.rule_value, doubled.failure.integral) == (2, 1)
    assert not wc.verify(wc.Rule(replace(rule, scale=rule.scale._replace(power=1)))).passed
    true = macdonald._values
    for degree, change, failing in [(1, 1, 1), (1, None, 2), (2, 1, 2)]:

        def values(part, top, nodes, degree=degree, change=change):
            found = true(part, top, nodes)
            if part.rs.m_degree(top) != degree:
                return found
            return [v * 0 for v in found] if change is None else [*found[:-1], found[-1] + change]

        monkeypatch.setattr(macdonald, "_values", values)
        failure = wc.verify(wc.Rule(rule)).failure
        assert failure.m_degree == failing
        assert failure.monomial.has(sympy.conjugate) == failure.monomial.is_Mul == (degree == 1)


def test_a_complex_witness_keeps_both_its_parts():
    number = macdonald._in_sympy(fmpq_poly([2, 3]), 6)
    assert sympy.expand(number - 2 - 3 * (1 + sqrt(3) * sympy.I) / 2) == 0
