"""Equations in symbolic labels and in the coordinates of the torus."""

import re
from pathlib import Path

import mpmath
import pytest
import sympy

import weylcub as wc

TEXT = (Path(__file__).parent / "paper_displays.tex").read_text(encoding="utf-8")
#: G2's display has a stray bar before h.
DISPLAYS = re.findall(r"%% (\w+)\n([^%]*)", TEXT.replace("|h_", "h_"))


@pytest.mark.parametrize(("algebra", "display"), DISPLAYS, ids=range(len(DISPLAYS)))
def test_the_papers_displays_are_proved_and_no_slip_passes(algebra, display):
    report = wc.verify_equation(algebra, display)
    assert report.exact and set(report.label_range.values()) <= {0}
    assert bool(report.label_range) == ("lambda" in display)
    # Each plus sign between two terms, and each 2 in front of a bracket, is changed in turn.
    for match in re.finditer(r"\+(?=\\cos|e\^)|-(?=\\cos|\\sin|e\^)|(?<==)2", display):
        wrong = {"+": "-", "-": "+", "2": "3"}[match[0]]
        changed = display[: match.start()] + wrong + display[match.end() :]
        assert not wc.verify_equation(algebra, changed).passed


def generalized(function):
    """Return the paper's TC_k or TS_k, with its t and k written in the a_i and the labels."""
    t = ["(2a1 - a2)", "(-a1 + 2a2)", "(-a1 - a2)"]
    terms = (
        f"exp(i pi/3 * (l1 + 2 l2)({t[j - 2]} - {t[j - 1]})) {function}(l1 pi {t[j]})"
        for j in range(3)
    )
    return f"({' + '.join(terms)})/3"


def test_the_papers_generalized_sine_lacks_a_factor_i():
    assert wc.verify_equation("A2", f"{generalized('cos')} = h(l1,l2)/6 * C(l1,l2)").exact
    assert not wc.verify_equation("A2", f"{generalized('sin')} = S(l1,l2)/6").passed
    assert wc.verify_equation("A2", f"{generalized('sin')} = S(l1,l2)/(6i)").exact


@pytest.mark.parametrize(
    ("algebra", "family"),
    [("A1", "C"), ("A2", "S"), ("C2", "Ss"), ("G2", "C"), ("G2", "Sl"), ("B3", "C"), ("BC2", "C")],
)
def test_each_general_recurrence_is_proved_on_its_range(algebra, family):
    name = "p" if family == "C" else f"p_{family}"

    def polynomial(weight):
        return f"{name}({', '.join(map(str, weight))})"

    for case in wc.general_recurrences(algebra, family=family):
        right = " + ".join(f"({c})*{polynomial(weight)}" for weight, c in case.terms.items())
        report = wc.verify_equation(algebra, f"z{case.index}*{polynomial(case.weight)} = {right}")
        assert report.exact
        for condition in case.conditions:
            if not condition.is_Equality:
                assert report.label_range[str(condition.lhs)] <= condition.rhs


@pytest.mark.parametrize(
    ("algebra", "equation", "least"),
    [
        ("A1", "y1 p(m) = p(m+1) + p(m-1)", {"m": 2}),
        ("A1", "y1 p_S(m) = p_S(m+1) + p_S(m-1)", {"m": 1}),
        ("A1", "C(m) = 2cos(2 pi m a1)", {"m": 1}),
        ("A1", "h(m) C(m) = 2cos(2 pi m a1)", {"m": 0}),
        ("A1", "C(m+n) C(n) = C(m+2n) + C(m)", {"m": 1, "n": 1}),
        ("A2", "conj(C(a,b)) = C(b,a)", {"a": 0, "b": 0}),
        ("A2", "K = |S(1,1)|^2", {}),
        ("A2", "X2 = im(C(1,0))", {}),
        ("G2", "p_S(l1,l2) = S(l1+1,l2+1)/S(1,1)", {"l1": 0, "l2": 0}),
        ("C2", "Ss(1,0)^2 = Ks", {}),
        ("C2", r"S^s_{(1,0)} S^l_{(0,1)} = S_{(1,1)}", {}),
        ("C2", "p(a,b) = p(a+b,0) p(b,0) - p(a+2b,0) - p(a,0)", {"a": 1, "b": 1}),
    ],
)
def test_a_proof_states_its_range(algebra, equation, least):
    report = wc.verify_equation(algebra, equation)
    assert report.exact and report.label_range == least
    assert all(f"{name} >= {value}" in report.claim for name, value in least.items())


@pytest.mark.parametrize("format", ["text", "latex"])
@pytest.mark.parametrize(
    "asked", ["A2 l1,l2", "C2 l1,l2 --family Sl", "B3 m,0,n --form exponential", "G2 --map"]
)
def test_what_weylcub_prints_is_proved(cli, asked, format):
    lines = cli(f"orbit {asked} --format {format}")
    assert wc.verify_equation(asked[:2], lines).exact


def test_a_refutation_names_labels_and_a_point_where_it_fails(cli):
    report = wc.verify_equation("C2", "y1 C(a,b) = C(a+1,b) + C(a-1,b+1) + C(a+1,b-1)")
    assert not report.passed and report.failure.rule_value != report.failure.integral
    a, b, point = re.search(r"a = (\d+), b = (\d+), x = \((.*)\)", report.notes[-1]).groups()
    a, b = int(a), int(b)

    def C(*labels):
        return wc.orbit_function("C2", labels, at=point)

    missing = C(1, 0) * C(a, b) - C(a + 1, b) - C(a - 1, b + 1) - C(a + 1, b - 1)
    assert abs(missing) > 1e-6 and mpmath.almosteq(missing, C(a - 1, b), abs_eps=1e-12)
    assert len(sympy.Add.make_args(report.difference)) == 8
    loaded = wc.load(wc.export("C2", report, "json"))
    assert (loaded.notes, loaded.label_range) == (report.notes, report.label_range)


def test_a_declared_parameter_keeps_its_meaning():
    assert wc.verify_equation("A1", "a1*p(2) = a1*y1^2 - 2*a1", parameters="a1").exact
    assert wc.verify_equation("A1", "(1+t) C(m) = C(m) + t p(m)", parameters="t").exact
    assert not wc.verify_equation("A1", "t C(m) = C(m)", parameters="t").passed


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("C(m-n) = 0", "not dominant"),
        ("C(m/2) = 0", "no sum of symbols"),
        ("C(m,n) = 0", "has 2 labels"),
        ("C(m) = cos(m a1)", "is not 2*pi"),
        ("C(m) = log(y1)", "not a polynomial"),
        ("C(m) = a1", "inside exp"),
        ("C(m) = b", "Unknown name"),
        ("C(m)/(S(0)) = 1", "which is 0"),
        ("(C(m)-p(m))/(C(m)-p(m)) = 1", "which is 0"),
        ("Ss(m) = 1", "one root length"),
    ],
)
def test_what_cannot_be_proved_is_refused(cli, equation, cause):
    assert cause in cli("verify A1 --equation", equation, status=2)
