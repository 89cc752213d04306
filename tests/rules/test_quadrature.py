import math

import mpmath
import numpy as np
import pytest
import sympy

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
