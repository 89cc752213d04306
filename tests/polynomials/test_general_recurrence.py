"""The recurrence, the norms and the masses for all labels and all k, against single instances."""

import math
import re
from fractions import Fraction
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from weylcub.polynomials import stepping

#: Each algebra with the number of values that its k takes.
ALGEBRAS = {"A1": 1, "BC1": 2, "A2": 1, "C2": 2, "G2": 2, "BC2": 3, "A3": 1, "A1xC2": 3}
SPECIAL = [Fraction(0), Fraction(1, 2), Fraction(1)]
VALUES = st.sampled_from(SPECIAL) | st.fractions(0, 3, max_denominator=7)
m, k, a, b = sympy.symbols("m k a b")


@st.composite
def instances(draw):
    name = draw(st.sampled_from(list(ALGEBRAS)))
    values = [draw(VALUES) for _ in range(ALGEBRAS[name])]
    if draw(st.booleans()):
        values = values[:1] * len(values)
    labels = tuple(draw(st.integers(0, 3)) for _ in range(wc.RootSystem(name).rank))
    return name, ",".join(map(str, values)), labels


def by_elimination(function, *arguments, **options):
    """A result from the polynomials themselves, which does not use the general recurrence."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stepping, "work", lambda *_: math.inf)
        return function(*arguments, **options)


def at(labels):
    return {sympy.Symbol(f"l{j}"): sympy.Integer(x) for j, x in enumerate(labels, start=1)}


def instance_of(cases, index, labels, parameters=()):
    """The one case that holds some labels, with its coefficients there. None may be 0/0."""
    point = at(labels) | dict(parameters)
    (case,) = (c for c in cases if c.index == index and all(x.subs(point) for x in c.conditions))
    terms = {
        tuple(int(x.xreplace(point)) for x in weight): sympy.S(c).xreplace(point)
        for weight, c in case.terms.items()
    }
    return {weight: c for weight, c in terms.items() if c != 0}


@settings(max_examples=25)
@given(instances())
def test_each_case_is_the_relation_of_its_instances(instance):
    name, values, labels = instance
    cases = wc.general_recurrences(name, k=values)
    for index in range(1, len(labels) + 1):
        expected = by_elimination(wc.recurrence, name, index, labels, k=values)
        assert instance_of(cases, index, labels) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values"),
    [
        *((name, "1/2") for name in ("B3", "C3", "A4")),
        *(("B3", "0,1/3"), ("C3", "1,2/7"), ("BC3", "1/2,0,1"), ("G2", "1,1/2")),
        *(("C2", "1/4,-1/4"), ("BC1", "1/3,-1/3"), ("A1xG2", "1/2;0")),
    ],
)
def test_the_cases_cover_all_small_labels_once(name, values):
    cases = wc.general_recurrences(name, k=values)
    rank = wc.RootSystem(name).rank
    for labels, index in product(product(range(5 - min(rank, 3)), repeat=rank), range(1, rank + 1)):
        expected = by_elimination(wc.recurrence, name, index, labels, k=values)
        assert instance_of(cases, index, labels) == expected


@pytest.mark.parametrize("name", ["C2", "G2"])
def test_a_generic_k_has_one_case_for_all_labels(name):
    cases = wc.general_recurrences(name, k="a,b")
    assert [case.conditions for case in cases] == [tuple(x >= 0 for x in at((0, 0)))] * 2
    values = {a: sympy.Rational(2, 7), b: sympy.Rational(3, 11)}
    for labels, index in product([(0, 0), (0, 1), (2, 0), (1, 2)], (1, 2)):
        expected = by_elimination(wc.recurrence, name, index, labels, k="2/7,3/11")
        assert instance_of(cases, index, labels, values) == expected


def test_small_labels_get_a_case_only_where_the_general_one_fails():
    def conditions(name, values):
        return [str(case.conditions) for case in wc.general_recurrences(name, k=values)]

    assert conditions("A1", "1/2") == conditions("A1", "2") == ["(l1 >= 0,)"]
    # At α + β = −1, Jacobi's coefficients of p_0 and p_1 are 0/0.
    assert conditions("BC1", "1/3,-1/3") == ["(l1 >= 2,)", "(Eq(l1, 1),)", "(Eq(l1, 0),)"]


def test_rank_one_gives_gegenbauer_and_jacobi():
    """DLMF 18.9.1 and 18.9.2, made monic and carried from [−1, 1] to [−2, 2]."""
    terms = wc.recurrence("A1", 1, "m", k="k")
    assert terms == {(m + 1,): 1, (m - 1,): m * (m + 2 * k - 1) / ((m + k) * (m + k - 1))}
    terms = wc.recurrence("BC1", 1, "m", k="a+1/2,b+1/2")
    s = 2 * m + a + b
    middle = 2 * (b**2 - a**2) / (s * (s + 2))
    lower = 16 * m * (m + a) * (m + b) * (m + a + b) / (s**2 * (s + 1) * (s - 1))
    assert terms[(m + 1,)] == 1 and len(terms) == 3
    assert sympy.cancel(terms[(m,)] - middle) == sympy.cancel(terms[(m - 1,)] - lower) == 0


@pytest.mark.parametrize("values", ["1/2", "0,1/3", "1", "0", "1/k,k"])
@pytest.mark.parametrize("labels", ["m,0", "1,m", "2m,m+1"])
def test_labels_may_be_fixed_or_tied(labels, values):
    point = {m: 5, k: sympy.Rational(2, 3)}
    numbers = [wc.parse("C2", label, parameters="m").subs(point) for label in labels.split(",")]
    general = wc.recurrence("C2", 2, labels, k=values)
    terms = {tuple(x.subs(point) for x in w): sympy.S(c).subs(point) for w, c in general.items()}
    own = values.replace("1/k,k", "3/2,2/3")
    assert terms == by_elimination(wc.recurrence, "C2", 2, numbers, k=own)


def test_a_variable_past_the_limits_is_left_out_and_named(cli):
    with pytest.warns(RuntimeWarning, match="left out"):
        assert {case.index for case in wc.general_recurrences("E6", k="k")} == {1, 5}
    assert "Z_1 in E8" in cli("table recurrences E8 --general --k k", status=2)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("table recurrences A1 --general --k -2", "has a pole at the labels"),
        ("table recurrences A1 --general --k l1", "both a label and a parameter"),
        ("norm A1 m --k m", "both a label and a parameter"),
        ("norm A2 m,n-1", "can be negative"),
        ("norm A1 m --k -1/2", "diverges"),
        ("norm E8 m,0,0,0,0,0,0,0 --k 1000000", "--max-work"),
        ("integrate A1 1 --k k -M 3", "symbolic k"),
        ("integrate BC1 1 --k k,-k-1", "whatever the values"),
    ],
)
def test_refusals(cli, words, cause):
    assert cause in cli(words, status=2)


@pytest.mark.parametrize(
    ("name", "values", "function"),
    [
        ("G2", "1/2", "p_k(2,1) p_k(1,2) + sqrt(2) y2 p_k(3,0)"),
        ("A2", "k", "y2^5 + y1 p_k(3,1)"),
        ("BC2", "0,1,1/3", "(y1 + y2)^5"),
        ("A1xA1", "1/3;0", "p_k(2,3) p_k(4,1)"),
    ],
)
def test_expansions_by_the_recurrence_are_those_by_elimination(name, values, function, monkeypatch):
    expected = by_elimination(wc.expand, name, function, k=values)
    monkeypatch.setattr(stepping, "work", lambda *_: 0)
    assert wc.expand(name, function, k=values) == expected


def test_a_short_factor_times_a_long_weight_needs_no_polynomial():
    with wc.limits(terms=3000):  # P_(70,60) has some 10,000.
        terms = wc.product("G2", (0, 1), (70, 60), k="1/3")
    value = {w: wc.norm("G2", w, k="1/3").value for w in (*terms, (0, 1))}
    assert sum(c * value[w] for w, c in terms.items()) == value[0, 1] * value[70, 60]


def printed_equations(cli, name, values):
    rows = cli(f"table recurrences {name} --general --k {values} --format json")["tables"][0][
        "rows"
    ]
    for left, case, right in rows:
        yield f"{left} = {right}, {case}"


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *(("A1", "k"), ("BC1", "a,b"), ("A2", "1/2"), ("C2", "a,b"), ("BC1", "0,1")),
        ("A1", "k+1"),
        *(
            pytest.param(*pair, marks=pytest.mark.slow)
            for pair in [("G2", "a,b"), ("G2", "0,1/3"), ("BC2", "a,b,c"), ("B3", "k"), ("A4", "k")]
        ),
        pytest.param("A1xC2", "1/2;0,k", marks=pytest.mark.slow),
    ],
)
def test_what_is_printed_is_proved_and_a_changed_factor_is_refuted(cli, name, values):
    for equation in printed_equations(cli, name, values):
        assert wc.verify_equation(name, equation, k=values).exact, equation
        left, right = equation.split(" = ", 1)
        changed, count = re.subn(r"\((\d*\*?l\d) \+ ", r"(\1 + 1 + ", right, count=1)
        report = wc.verify_equation(
            name, f"{left} = {changed if count else '2*' + right}", k=values
        )
        assert not report.passed and report.failure.rule_value != report.failure.integral


GEGENBAUER = "y1 p_k(m) = p_k(m+1) + m (m+2k-1)/((m+k)(m+k-1)) p_k(m-1)"


@pytest.mark.parametrize(
    ("name", "values", "equation", "label_range"),
    [
        ("A1", "k", GEGENBAUER, {"m": 1}),
        ("A1", "k", GEGENBAUER + ", m >= 0", {"m": 0}),
        ("A1", "k", "p_k(m) = p_k(n), m = n", {"m": 0, "n": 0}),
        ("A1", "k", "(y1^2 - 1) p_k(2m) = p(2) p_k(2m) + p_k(2m)", {"m": 0}),
        ("A1xA1", "1/3;0", "y2 p_k(m,n) = p_k(m,n+1) + p_k(m,n-1)", {"m": 1, "n": 2}),
        ("BC1", "0,1", "y1^2 p_k(m) = p_k(m+2) + 2 p_k(m) + p_k(m-2)", {"m": 2}),
    ],
)
def test_linear_equations_are_proved_on_their_range(name, values, equation, label_range):
    report = wc.verify_equation(name, equation, k=values)
    assert report.exact and report.label_range == label_range


def test_a_relation_that_fails_only_at_one_label_is_refuted_there():
    equation = "y2 p_k(m,n) = p_k(m,n+1) + p_k(m,n-1), m >= 0, n >= 1"
    assert "n = 1" in wc.verify_equation("A1xA1", equation, k="1/3;0").notes[0]
    # This difference vanishes at the labels that are tried first, so only the proof finds it.
    report = wc.verify_equation("A1", "(m-1)(m-5) p_k(m) = 0, m >= 1", k="k")
    assert not report.passed and "m = 2" in report.notes[0]


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("y1 p_k(m) = p_k(m+1) + p_k(m-1), m >= 0", "not dominant"),
        ("m/m p_k(m) = p_k(m), m >= 0", "divides by"),
    ],
)
def test_a_range_on_which_a_side_has_no_value_is_refused(equation, cause):
    with pytest.raises(wc.InputError, match=cause):
        wc.verify_equation("BC1", equation, k="0,1")


def test_other_equations_are_tested():
    report = wc.verify_equation("A1", "y1 p_k(m)^2 = p_k(m) (" + GEGENBAUER[12:] + ")", k="k")
    assert report.passed and not report.exact
    assert not wc.verify_equation("A1", "p_k(m)^2 = p_k(2m)", k="k").passed


@given(instances())
def test_norms_in_the_labels_are_those_of_the_instances(instance):
    name, values, labels = instance
    general = wc.norm(name, list(at(labels)), k=values)
    assert tuple(x.xreplace(at(labels)) for x in general) == wc.norm(name, labels, k=values)


@pytest.mark.parametrize(
    ("name", "values"), [("C2", "1/4,-1/4"), ("G2", "1/4,-1/8"), ("G2", "a,b")]
)
def test_norms_hold_at_zero_labels_where_a_factorial_starts_at_zero(name, values):
    general = wc.norm(name, "l1,l2", k=values)
    for labels in product(range(2), repeat=2):
        pairs = zip(general, wc.norm(name, labels, k=values), strict=True)
        assert all(sympy.cancel(x.xreplace(at(labels)) - y) == 0 for x, y in pairs)


def test_weyls_dimension_formula():
    dimension = wc.norm("E8", list(at(range(8))), k=1).value
    assert dimension.is_polynomial()
    sizes = {dimension.xreplace(at([i == j for i in range(8)])) for j in range(8)}
    assert {248, 3875, 30380, 147250, 6899079264} < sizes
    assert wc.norm("G2", "m,0", family="S").value.subs(m, 2) == 77


@settings(max_examples=12)
@given(instances(), st.sampled_from(["1", "y1^2", "y1^3 - 2", "sqrt(K) + y1^2"]))
def test_integrals_at_a_symbolic_k_are_those_of_the_instances(instance, function):
    name, values, _ = instance
    symbols = sympy.symbols(f"t:{ALGEBRAS[name]}")
    general = wc.integrate(name, function, k=",".join(map(str, symbols)))
    value = general.subs(dict(zip(symbols, map(sympy.Rational, values.split(",")), strict=True)))
    expected = wc.integrate(name, function, k=values).n(30)
    assert abs(value.n(30) - expected) <= 1e-25 * abs(expected)


@pytest.mark.parametrize(("name", "degrees"), [("F4", (2, 6, 8, 12)), ("E6", (2, 5, 6, 8, 9, 12))])
def test_the_mass_is_macdonalds_product_over_the_degrees(name, degrees):
    system, gamma = wc.RootSystem(name), sympy.gamma
    factors = (gamma(k * d + 1) / (gamma(k + 1) * gamma(k * (d - 1) + 1)) for d in degrees)
    constant = system.kappa * (2 * sympy.pi) ** system.rank / math.prod(degrees)
    assert wc.integrate(name, 1, k="k") == constant * math.prod(factors)


@pytest.mark.parametrize("name", ["G2", "F4", "B4", "C3"])
def test_the_printed_conditions_are_those_under_which_an_instance_converges(cli, name):
    texts = cli(f"integrate {name} 1 --k a,b --format json")["conditions"]
    conditions = list(map(sympy.sympify, texts))
    values = [sympy.Rational(n, 12) for n in (-6, -5, -4, -3, -2, -1, 0, 3)]
    for short, long in product(values, repeat=2):
        try:
            converges = bool(wc.integrate(name, 1, k=(short, long)))
        except wc.InputError:
            converges = False
        assert converges == all(c.subs({a: short, b: long}) for c in conditions)
