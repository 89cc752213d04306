import math
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from tests.oracles import PAPER, rules

y1, y2 = sympy.symbols("y1 y2")


@pytest.mark.parametrize("name", ["A2", "C2", "G2"])
def test_the_papers_area_estimates(name):
    rows = wc.convergence(name, "sqrt(K)", PAPER["area_estimates"]["M"])
    assert [round(row.value, 4) for row in rows] == list(map(float, PAPER["area_estimates"][name]))
    assert rows[0].error == pytest.approx(float(wc.domain(name).volume) - rows[0].value)


@pytest.mark.parametrize("name", ["A2", "G2", "B3"])
def test_the_root_of_an_expanded_k_is_zero_on_the_boundary(name):
    root, rule = sympy.sqrt(wc.weight_polynomial(name).as_expr()), wc.cubature(name, 11)
    assert type(value := rule.integrate(root)) is float
    assert value == pytest.approx(rule.integrate("sqrt(K)"), rel=1e-11)
    with mpmath.workdps(50):
        assert abs(rule.integrate(root, 40) - rule.integrate("sqrt(K)", 40)) < 1e-40


def test_many_digits_of_a_bessel_function():
    with mpmath.workdps(110):
        for function in ("exp(y1)", mpmath.exp):
            assert (
                abs(wc.integrate("A1", function, 60, digits=100) - mpmath.pi * mpmath.besseli(0, 2))
                < 1e-99
            )


@pytest.mark.parametrize("kind", rules("C2"))
def test_every_kind_of_function_gives_the_same_sum(kind):
    rule = wc.cubature("C2", 24, kind)
    series = sum((sympy.I * y2 / 4) ** n / math.factorial(n) for n in range(20)) * y1**2
    expected = complex(wc.integrate("C2", series, k=rule.k))
    forms = [
        "y1^2 exp(i y2/4)",
        y1**2 * sympy.exp(sympy.I * y2 / 4),
        lambda a, b: a**2 * np.exp(0.25j * b),
        lambda a, b: a**2 * complex(math.cos(b / 4), math.sin(b / 4)),
    ]
    assert [rule.integrate(form) for form in forms] == pytest.approx([expected] * 4, rel=1e-12)


def test_other_sympy_functions_and_branches():
    rule = wc.cubature("A1", 9)
    expected = rule.integrate(lambda y: y if y > 0 else 0)
    for form in (sympy.Piecewise((y1, y1 > 0), (0, True)), "max(y1, 0)", "(abs(y1) + y1)/2"):
        assert rule.integrate(form) == pytest.approx(expected)
    assert rule.integrate("acos(y1/2)") == pytest.approx(math.pi**2 / 2)


def test_cancellation_is_not_printed_as_digits():
    assert wc.integrate("G2", "p(3,2)", 9, digits=30) == 0
    assert wc.integrate("A1", "p(120)^2", 200) == pytest.approx(2 * math.pi, rel=1e-11)


@pytest.mark.parametrize("digits", [None, 30])
@pytest.mark.parametrize(
    "function",
    ["1/y1", "log(y1^2 - 2)", "1/(y1^2 - 2)", "1/cos(pi y1/4)", "tan(pi y1/4)", lambda y: 1 / y],
)
def test_a_pole_names_its_node(function, digits):
    with pytest.raises(wc.InputError, match=r"not finite at the node y = \(.*index"):
        wc.integrate("A1", function, 4, digits=digits)


def test_a_value_too_large_to_write_is_refused():
    with pytest.raises(wc.InputError, match="too large"):
        wc.integrate("A1", "exp(exp(exp(y1 + 3)))", 4, digits=20)


def test_a_function_in_doubles_cannot_give_more_digits():
    with pytest.raises(wc.InputError, match="returns doubles"):
        wc.integrate("A1", math.exp, 4, digits=30)


def test_another_measure_goes_into_the_integrand():
    assert wc.integrate("C2", 1, 10, rule="C", k="1/2") == pytest.approx(
        wc.integrate("C2", "sqrt(K)", 10)
    )
    with pytest.raises(wc.InputError, match="diverges"):
        wc.integrate("C2", 1, 10, rule="S", k=-1)


@pytest.mark.parametrize(
    ("function", "M", "value"),
    [
        ("log(1+exp(1000*y1))", 20, 1995.99485201323),
        ("exp(y1)*p(120)", 200, 9.47054801312318e-199),
        ("floor(y1^2)", 4, 2 * math.pi),
    ],
)
@pytest.mark.parametrize("digits", [None, 15])
def test_huge_tiny_and_jumping_values(function, M, value, digits):
    assert float(wc.integrate("A1", function, M, digits=digits)) == pytest.approx(
        value, rel=1e-13, abs=0
    )


def test_a_zero_is_proved_or_comes_with_a_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert (
            wc.integrate("A2", "y1^5 y2^3", 2, digits=20)
            == wc.orbit_function("G2", (1, 1), family="S", at=("1/3", "1/3"))
            == 0
        )
    with pytest.warns(RuntimeWarning, match="not proved to be 0"):
        assert wc.integrate("A1", "sin(y1)", 7, digits=20) == 0
    near = sympy.Rational(1, 4) + sympy.Rational(1, 10**300)
    assert float(wc.orbit_function("A1", 1, at=near)) == pytest.approx(
        -4e-300 * math.pi, rel=1e-13, abs=0
    )
    with pytest.raises(wc.InputError, match="does not settle"):
        wc.integrate("A1", "sign(sin(y1)^2 + cos(y1)^2 - 1)", 4, digits=10)


BRANCHED = [sympy.sqrt, sympy.log, sympy.asin, sympy.acos, sympy.atanh, sympy.acosh, sympy.cbrt]
TREES = st.recursive(
    st.sampled_from(
        [
            y1,
            y1,
            y2,
            y1 + sympy.I * y2,
            y1 / 10**100,
            1 + sympy.exp(300 * y1),
            sympy.Rational(-13, 7),
        ]
    ),
    lambda inner: (
        st.builds(sympy.Add, inner, inner)
        | st.builds(sympy.Mul, inner, inner)
        | st.builds(
            lambda f, x: f(x + y1 / 11 + sympy.Rational(1, 7)),
            st.sampled_from([*BRANCHED, sympy.Abs, sympy.atan, lambda x: 1 / x]),
            inner,
        )
    ),
    max_leaves=4,
)


@settings(max_examples=60)
@given(TREES, st.integers(2, 5))
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_doubles_digits_and_a_plain_sum_agree(tree, M):
    rule = wc.cubature("A2", M)
    with mpmath.workdps(1000):
        f = sympy.lambdify((y1, y2), tree, "mpmath")
        terms = [f(*y) * w for y, w in zip(rule.nodes(1000), rule.weights(1000), strict=True)]
        plain = mpmath.chop(mpmath.fsum(terms), mpmath.fsum(terms, True) * mpmath.mpf(10) ** -950)
        assert abs(rule.integrate(tree, 25) - plain) <= abs(plain) * 1e-24
        if max(map(abs, terms)) < 1e300:
            assert abs(rule.integrate(tree) - plain) <= abs(plain) * 1e-9 + 1e-300


def test_a_callable_is_checked_node_by_node():
    found = wc.integrate("C2", lambda a, b: a**2 * np.exp(-np.linalg.norm([a, b])), M=20)
    assert found == pytest.approx(wc.integrate("C2", "y1^2 exp(-sqrt(y1^2 + y2^2))", 20))
    assert wc.integrate("A1", lambda y: y[y > -3] ** 2, 4) == pytest.approx(2 * math.pi)
    with pytest.raises(wc.InputError, match="returns doubles"):
        wc.integrate("A1", lambda y: math.exp(y + 30), M=20, digits=30)
    with pytest.warns(RuntimeWarning, match="round to doubles"):
        wc.integrate("A1", lambda y: y * math.exp(y), M=20, digits=30)


def test_threads_get_the_serial_results():
    def job(digits):
        series = wc.approximate("A1", mpmath.exp if digits % 20 else "exp(y1)", 30, digits=digits)
        return series.coefficients, wc.cubature("G2", 9).weights(digits)

    wanted, interval = [100, 30, 70, 120] * 2, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(job, wanted))
    finally:
        sys.setswitchinterval(interval)
    assert found == list(map(job, wanted)) and mpmath.mp.prec == flint.ctx.prec == 53
