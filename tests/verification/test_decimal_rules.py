import math
from decimal import Decimal

import mpmath
import numpy as np
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import weylcub as wc
from tests.oracles import rules

EQUIDISTANT = [-4 / 3, -2 / 3, 0, 2 / 3, 4 / 3]
CASES = st.sampled_from([(n, r) for n in ("A1", "A2", "C2", "G2", "B3") for r in rules(n)])


def at_working_precision(text, digits):
    with mpmath.workdps(digits):
        return mpmath.mpf(text)


#: Each form of a decimal, and the most digits that it can hold beside the noise of a calculation.
FORMS = {
    "text": (lambda text, digits: text, 40),
    "times pi": (lambda text, digits: f"{text}*pi/acos(-1)", 40),
    "double": (lambda text, digits: float(text), 14),
    "savetxt": (lambda text, digits: f"{float(text):.18e}", 14),
    "single": (lambda text, digits: np.float32(text), 6),
    "mpmath": (at_working_precision, 40),
    "sympy": (sympy.Float, 40),
}


def written(rule, digits):
    def text(number):
        return f"{Decimal(mpmath.nstr(number, 50)):.{digits - 1}e}" if number else "0"

    return [list(map(text, y)) for y in rule.nodes(50)], list(map(text, rule.weights(50)))


def report_on(rule, table, form, digits, degree=None):
    convert = FORMS[form][0]
    nodes, weights = (
        [[convert(x, digits) for x in y] for y in table[0]],
        [convert(w, digits) for w in table[1]],
    )
    return wc.verify_rule(rule.algebra, nodes, weights, degree, k=rule.k)


def cannot_tell(report):
    return any("too few to tell" in note for note in report.notes)


@settings(max_examples=60)
@given(CASES, st.integers(2, 9), st.integers(6, 40), st.sampled_from(list(FORMS)))
def test_a_rounded_rule_keeps_its_degree(case, M, digits, form):
    rule = wc.cubature(case[0], M, case[1])
    true, table = wc.verify(rule, 2 * M + 2).failure.m_degree - 1, written(rule, digits)
    assert report_on(rule, table, form, digits, true).passed
    found = report_on(rule, table, form, digits)
    assert found.degree == true or cannot_tell(found)
    assert found.residual <= found.tolerance and "exact" not in found.claim + "".join(found.notes)


@settings(max_examples=60)
@given(
    CASES, st.integers(3, 12), st.integers(6, 40), st.sampled_from(list(FORMS)), st.integers(0, 999)
)
def test_a_node_moved_by_a_hundred_units_is_caught(case, M, digits, form, place):
    rule, digits = wc.cubature(case[0], M, case[1]), min(digits, FORMS[form][1])
    # Such numbers may be doubles from a calculation, and are allowed its noise.
    assume(digits not in (15, 16))
    nodes, weights = written(rule, digits)
    # A node without weight does not count, and a 0 has no last digit.
    places = [
        (i, j) for i, y in enumerate(nodes) for j, x in enumerate(y) if "0" not in (x, weights[i])
    ]
    i, j = places[place % len(places)]
    sign, figures, exponent = Decimal(nodes[i][j]).as_tuple()
    nodes[i][j] = f"{'-' * sign}{int(''.join(map(str, figures))) + 100}e{exponent}"
    report = report_on(rule, (nodes, weights), form, digits, rule.degree)
    assert not report.passed and report.residual > report.tolerance


@settings(max_examples=15)
@given(CASES, st.integers(4, 20), st.integers(1, 3))
def test_more_digits_never_undo_a_refutation(case, M, excess):
    rule = wc.cubature("A1" if M > 8 else case[0], M, "clenshaw-curtis" if M > 8 else case[1])
    verdicts = []
    for digits in (6, 8, 10, 12, 16, 20, 30):
        try:
            verdicts.append(
                report_on(rule, written(rule, digits), "text", digits, rule.degree + excess).passed
            )
        except wc.InputError:
            verdicts.append(True)
    assert verdicts == sorted(verdicts, reverse=True)


def test_a_tiny_error_of_clenshaw_curtis_is_seen_or_said_to_be_unseen():
    for M, digits, degree in [(84, 30, 85), (100, 12, 101), (100, 6, None), (20, 8, 21)]:
        rule = wc.cubature("A1", M, k="1/2")
        report = report_on(rule, written(rule, digits), "text", digits)
        assert report.degree == degree or (degree is None and cannot_tell(report))


def test_one_node_among_hundreds_is_named():
    rule = wc.cubature("C2", 30)
    nodes, weights = written(rule, 12)
    nodes[140][1] = f"{float(nodes[140][1]) * (1 + 3e-10):.11e}"
    report = report_on(rule, (nodes, weights), "text", 12, rule.degree)
    assert not report.passed and any("node 141" in note for note in report.notes)
    assert wc.load(wc.export("C2", report, "json")) == report


def test_short_floats_are_not_taken_for_rounded():
    assert not wc.verify_rule("A1", EQUIDISTANT, [2.3, -2.9, 5.2, -2.9, 2.3], 5, k="1/2")
    assert wc.verify_rule("A1", EQUIDISTANT, [2.2, -2.8, 5.2, -2.8, 2.2], k="1/2").degree == 5


def test_each_library_s_own_numbers():
    rule = wc.cubature("A1", 5)
    for nodes, weights in [
        (rule.nodes(10), rule.weights(10)),
        ([sympy.N(y, 10) for (y,) in rule.nodes()], [sympy.N(w, 10) for w in rule.weights()]),
        [array.astype(np.float32) for array in rule.arrays()],
        [array.astype(np.float32).tolist() for array in rule.arrays()],
        [array.astype(np.longdouble) for array in rule.arrays()],
        (rule.arrays()[0].T, rule.arrays()[1][:, None]),
        (sympy.Matrix(rule.nodes()), sympy.Matrix(rule.weights())),
        (mpmath.matrix(rule.nodes(20)), mpmath.matrix(rule.weights(20))),
    ]:
        assert wc.verify_rule("A1", nodes, weights).degree == 9
    nodes = [f"2*cos({j}*pi/12)" for j in range(1, 12, 2)]
    assert wc.verify_rule("A1", nodes, ["0.166667*pi"] * 6).degree == 11
    assert not wc.verify_rule("A1", nodes, ["0.166767*pi"] * 6, 11)


def test_digits_can_be_stated():
    nodes, weights = (
        np.round(a, 10) * math.sqrt(2) * math.sqrt(2) for a in np.polynomial.legendre.leggauss(4)
    )
    report = wc.verify_rule("A1", nodes, weights, 7, k="1/2")
    assert (
        not report.passed and 1e-12 < report.residual < 1e-9 and "--digits" in "".join(report.notes)
    )
    assert wc.verify_rule("A1", nodes, weights, k="1/2", digits=10).degree == 7


def test_a_search_that_fails_at_once_puts_no_claim_in_the_user_s_mouth():
    report = wc.verify_rule("A1", [-1, 1], [2, 2])
    assert report.claim.endswith("integrates constants") and "k = 1/2" in report.notes[0]
