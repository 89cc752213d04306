"""Equations in the polynomials of a k: at singular values, with Gamma, and with k itself."""

from fractions import Fraction
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from weylcub.api.system import data_of
from weylcub.polynomials.singular import singular_roots
from weylcub.reading.parameters import read_k

GEGENBAUER = "y p_k(n) = p_k(n+1) + n(n+2k-1)/((n+k)(n+k-1)) p_k(n-1)"
CHEBYSHEV = "y p_k(n) = p_k(n+1) + p_k(n-1), n >= 0"


def singular(name, k):
    rs = data_of(name)
    return singular_roots(rs, read_k(rs, k, symbolic=True))


def exists(name, labels, k):
    try:
        wc.polynomial(name, labels, k=k)
    except wc.InputError:
        return False
    return True


@pytest.mark.parametrize(("k", "least"), [(-1, 3), (-3, 5), (-3, 7)])
def test_a_range_that_holds_a_missing_polynomial_is_refused(k, least):
    with pytest.raises(wc.InputError, match="does not exist"):
        wc.verify_equation("A1", f"{GEGENBAUER}, n >= {least}", k=k)


def test_past_the_poles_a_singular_k_is_only_tested():
    report = wc.verify_equation("A1", f"{GEGENBAUER}, n >= 4", k=-1)
    assert report.passed and not report.exact
    assert not any("wider" in note for note in report.notes)


def test_a_term_that_is_zero_times_a_pole_is_not_dropped():
    report = wc.verify_equation("A1", "y p_k(n) = p_k(n+1), n >= 3, n <= 3", k=-1)
    assert not report.passed


@pytest.mark.parametrize("k", ["1/2", "-1/4", "-1/2", "-3/2", "a", "-a-1"])
def test_any_other_k_is_proved(k):
    assert wc.verify_equation("A1", f"{GEGENBAUER}, n >= 1", k=k).exact


@pytest.mark.parametrize(
    ("name", "k", "is_singular"),
    [
        ("C2", "k,-k", False),
        ("G2", "k,0", False),
        ("BC1", "k,-k", False),
        ("BC1", "k,-k-1/2", False),
        ("BC1", "k,-k-1", True),
        ("C2", "k,-1", True),
        ("A1xA1", "k;-2", True),
    ],
)
def test_tied_symbols_are_singular_only_on_a_polar_hyperplane(name, k, is_singular):
    small = product(range(4), repeat=wc.RootSystem(name).rank)
    assert all(exists(name, labels, k) for labels in small) != is_singular
    assert bool(singular(name, k)) == is_singular


@settings(max_examples=25)
@given(
    st.sampled_from([("A1", 1), ("BC1", 2), ("A2", 1), ("C2", 2), ("G2", 2), ("BC2", 3)]),
    st.lists(st.fractions(-2, 1, max_denominator=3), min_size=3, max_size=3),
)
def test_a_polynomial_that_is_missing_is_one_that_may_have_a_pole(algebra, values):
    name, count = algebra
    k = ",".join(map(str, values[:count]))
    roots = singular(name, k)
    for labels in product(range(3), repeat=wc.RootSystem(name).rank):
        if all(sympy.Matrix(coroot).dot(labels) > m for coroot, m in roots):
            assert exists(name, labels, k)


@settings(max_examples=25)
@given(st.fractions(-3, 2, max_denominator=2), st.integers(1, 6), st.integers(0, 1))
def test_a_verdict_is_that_of_the_small_labels(k, least, change):
    def holds(n):
        c = Fraction(n * (n + 2 * k - 1 + change), (n + k) * (n + k - 1))
        low, middle, high = (wc.polynomial("A1", n + j, k=k).as_expr() for j in (-1, 0, 1))
        return sympy.expand(wc.symbols("A1")[0] * middle - high - c * low) == 0

    try:
        truth = all(map(holds, range(least, least + 8)))
    except (wc.InputError, ZeroDivisionError):
        truth = False
    equation = GEGENBAUER.replace("2k-1", f"2k-1+{change}")
    try:
        passed = wc.verify_equation("A1", f"{equation}, n >= {least}", k=k).passed
    except wc.InputError:
        passed = False
    assert passed == truth


def test_a_recurrence_whose_fixed_label_meets_a_pole_is_refused():
    assert not exists("A2", (7, 2), -1)
    with pytest.raises(wc.InputError, match="may have a pole"):
        wc.recurrence("A2", 1, "m,3", k=-1)
    at = {sympy.Symbol("m"): 7}
    general = wc.recurrence("A2", 1, "m,4", k=-1)
    terms = {tuple(sympy.Tuple(*labels).subs(at)): c.subs(at) for labels, c in general.items()}
    assert terms == wc.recurrence("A2", 1, (7, 4), k=-1)


def test_a_negative_label_has_a_value_only_in_a_family():
    assert wc.verify_equation("A1", CHEBYSHEV, k=1).exact
    mixed = "y2 p_k(m,n) = p_k(m,n+1) + p_k(m,n-1), m >= 0, n >= 0"
    assert wc.verify_equation("A1xA1", mixed, k="0;1").passed
    with pytest.raises(wc.InputError, match="not dominant"):
        wc.verify_equation("BC1", CHEBYSHEV, k="0,1")


@pytest.mark.parametrize("k", ["k", "1/3"])
@pytest.mark.parametrize(
    ("value", "holds"),
    [
        ("gamma(2k+n) gamma(k)/(gamma(2k) gamma(k+n))", True),
        ("(2k+n-1)! (k-1)!/((2k-1)! (k+n-1)!)", True),
        ("binomial(n+2k-1,2k-1)/binomial(n+k-1,k-1)", True),
        ("gamma(2k+n) gamma(k)/(gamma(2k) gamma(k+n+1))", False),
        ("gamma(2k+n)/(gamma(2k) gamma(k+n))", False),
    ],
)
def test_the_value_at_the_vertex_by_gamma(k, value, holds):
    assert wc.verify_equation("A1", f"p_k(n)(X(0)) = {value}", k=k).passed == holds


@pytest.mark.parametrize(
    "equation",
    [
        "gamma(k+1) y = k gamma(k) y",
        "gamma(k+1) C(n) = k gamma(k) C(n)",
        "rf(-1/2,k) gamma(-1/2) = gamma(k-1/2)",
    ],
)
def test_shifts_of_gamma_are_proved(equation):
    assert wc.verify_equation("A1", equation, k="k").exact


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        # This is true, by the reflection formula.
        ("gamma(k) gamma(k+1/2) gamma(1-k) gamma(1/2-k) = 2 pi gamma(2k) gamma(1-2k)", "refuted"),
        ("1/(gamma(k+1) - k gamma(k)) = 1", "divides by"),
    ],
)
def test_other_relations_of_gamma_get_no_verdict(equation, cause):
    with pytest.raises(wc.InputError, match=cause):
        wc.verify_equation("A1", equation, k="k")


@pytest.mark.parametrize(
    "equation",
    ["p_k(2) = y^2 - 2/(k+1)", "p(k) p(1) = p(k+1) + p(k-1), k >= 2", r"\sum_{k=0}^{2} k = 3"],
)
def test_k_is_the_parameter_unless_it_is_a_label_or_an_index(equation):
    assert wc.verify_equation("A1", equation, k="1/2").exact


def test_k_stands_for_no_default_and_for_no_pair_of_values():
    with pytest.raises(wc.InputError, match="one value"):
        wc.verify_equation("C2", "k = 1", k="1/2,1")
    with pytest.raises(wc.InputError, match="Unknown name 'k'"):
        wc.integrate("A1", "k*y1^2")


@pytest.mark.parametrize("parameters", [None, "n"])
def test_an_integral_with_a_symbolic_label_points_to_the_norm(parameters):
    with pytest.raises(wc.InputError, match="`norm`"):
        wc.integrate("A1", "p_k(n)^2", k="k", parameters=parameters)
