"""The bound beside a double holds the true value, wherever within their bounds the inputs are."""

from itertools import product

import mpmath
import numpy as np
import pytest
import sympy

import weylcub as wc
from weylcub.analysis import doubles
from weylcub.analysis.doubles import Bounded, DoubleEvaluator
from weylcub.api.rule import cubature_of

a, b = sympy.symbols("y1 y2")
UNARY = [
    *(a**n for n in (2, 7, -1, -3, 301)),
    *(
        getattr(sympy, name)(a)
        for name in ["exp", "sin", "cos", "sinh", "cosh", "tan", "cot", "sec", "csc", "log"]
    ),
    *(
        getattr(sympy, name)(a)
        for name in ["Abs", "re", "im", "conjugate", "tanh", "atan", "asinh", "asin", "acos"]
    ),
    *(getattr(sympy, name)(a) for name in ["sign", "floor", "ceiling", "gamma"]),
    sympy.sqrt(a),
    a + sympy.Rational(1, 3),
    a * sympy.I,
]
BINARY = [a + b, a * b, a**b, sympy.Max(a, b), sympy.Min(a, b), sympy.atan2(a, b)]
VALUES = [0.0, 1e-5, 0.3, 0.9995, -0.9995, 1.0, np.pi / 2, -2.0, 9.7, 64.0, -64.0]
COMPLEX = [-2 + 1e-9j, -0.5 - 1e-9j, -2 + 0j, 0.3 - 1.1j, 1e-3 + 1j]
ERRORS = [0.0, 1e-17, 1e-8, 4e-4, 9e-4, 0.4]


def evaluated(expression, *inputs):
    evaluator = DoubleEvaluator(cubature_of(wc.cubature("A2", 1)).points)
    evaluator._columns = dict(zip(("y1", "y2"), inputs, strict=False))
    with np.errstate(all="ignore"):
        found = evaluator.value(expression)
    return np.broadcast_arrays(*found, inputs[0].value)[:2]


def assert_enclosed(expression, rows):
    """`rows` hold a value and an error for each input. The ends of the errors are tried."""
    columns = list(zip(*rows, strict=True))
    inputs = [Bounded(*map(np.array, zip(*column, strict=True))) for column in columns]
    true = sympy.lambdify([a, b][: len(inputs)], expression, "mpmath")
    with mpmath.workprec(120):
        for row, value, error in zip(rows, *evaluated(expression, *inputs), strict=True):
            if not np.isfinite(error):
                continue
            assert error >= 0, row
            ends = [
                {x + step * mpmath.mpf(e) for step in ((1, -1, 1j, -1j) if x.imag else (1, -1))}
                for x, e in row
            ]
            for point in product(*ends):
                # The bound is itself a double, so it is right to a rounding of its own size.
                assert abs(true(*point) - complex(value)) <= error * (1 + 2.0**-50), row


@pytest.mark.parametrize("expression", UNARY, ids=str)
def test_one_argument(expression):
    assert_enclosed(expression, [[pair] for pair in product(VALUES, ERRORS)])
    if not expression.has(sympy.floor, sympy.ceiling, sympy.sign):
        assert_enclosed(expression, [[pair] for pair in product(COMPLEX, ERRORS)])


@pytest.mark.parametrize("expression", BINARY, ids=str)
def test_two_arguments(expression):
    pairs = list(product([0.0, 0.3, -1.0, 97.3], [0.0, 1e-6, 0.4]))
    assert_enclosed(expression, list(product(pairs, pairs)))


@pytest.mark.parametrize("expression", UNARY + BINARY, ids=str)
def test_the_bound_is_of_use_at_an_ordinary_point(expression):
    inputs = [Bounded(np.array([x]), np.array([1e-15])) for x in (0.7, 1.3)]
    error = evaluated(expression, *inputs)[1][0]
    assert np.isnan(error) if expression.has(sympy.gamma, sympy.atan2) else error < 1e-12


def test_a_function_may_be_off_by_four_units_or_underflow():
    value = np.array([1.0, -1.0, 0.0])
    assert (doubles._rounded(value, 0 * value).error >= 4 * np.spacing(abs(value))).all()
    tiny = Bounded(np.array([1e-200]), np.zeros(1))
    assert doubles.multiply(tiny, tiny).error > 0
    for constant in (sympy.Rational(1, 10**320), sympy.Integer(10) ** 305):
        assert np.isnan(evaluated(constant, tiny)[1]).all()


def exactly(value):
    return Bounded(np.array([value]), np.zeros(1))


@pytest.mark.parametrize("n", [50, -50])
def test_a_power_may_be_off_by_four_units_for_each_factor(n):
    assert evaluated(a**n, exactly(1j))[1] >= 4 * abs(n) * 2.0**-52


def test_what_has_no_bound_in_doubles():
    for expression, x in [
        (sympy.log(a), -2 + 0j),
        (sympy.Max(a, b), 1j),
        (sympy.floor(a), 1.5j),
        (sympy.Function("f")(a), 1.0),
        (sympy.Function("exp")(a, b), 1.0),
    ]:
        assert np.isnan(evaluated(expression, exactly(x), exactly(0.5))[1]).all()


@pytest.mark.parametrize("value", [-3.0, 3.0])
def test_a_step_within_one_unit_of_its_argument_has_no_bound(value):
    argument = Bounded(np.array([value]), np.array([3 * doubles.EPSILON]))
    assert np.isnan(doubles._step(np.floor, argument).error).all()


def test_an_exact_zero_has_exact_roots():
    assert evaluated(sympy.sqrt(a), exactly(0.0))[1] < 1e-300
    assert np.isnan(evaluated(sympy.sqrt(a), Bounded(np.zeros(1), np.ones(1)))[1])


def test_the_unit_of_some_values_is_the_power_of_two_below_the_largest():
    for values, unit in [([-7, 0], 4), ([1, 0.1 - 8j], 8), ([0.3, 0], 0.25), ([5e-324], 2**-1022)]:
        assert doubles.binary_unit(np.array(values)) == unit


def test_one_overflow_among_finite_values_is_refused():
    assert doubles.in_range(np.ones(2), "It").tolist() == [1, 1]
    with pytest.raises(wc.InputError, match="too large"):
        doubles.in_range(np.array([1, np.inf]), "It")


def test_a_masked_value_is_no_value():
    with pytest.raises(wc.InputError, match="not finite"):
        wc.cubature("A1", 3).integrate(np.ma.sqrt)


@pytest.mark.parametrize(("name", "M"), [("A2", 7), ("G2", 9), ("F4", 4), ("BC1", 400)])
def test_the_nodes_and_k_are_within_their_bounds(name, M):
    rule = wc.cubature(name, M)
    evaluator = DoubleEvaluator(cubature_of(rule).points)
    K = sympy.lambdify(wc.symbols(name), wc.weight_polynomial(name).as_expr(), "mpmath")
    with mpmath.workdps(60):
        nodes = rule.nodes(60)
        columns = [*zip(*nodes, strict=True), [K(*node) for node in nodes]]
        for symbol, column in zip([*wc.symbols(name), sympy.Symbol("K")], columns, strict=True):
            values, errors = np.broadcast_arrays(*evaluator.value(symbol))
            assert (abs(np.array(column) - values) <= errors + 1e-25).all()
            assert errors.max() < 1e-11 * max(abs(values).max(), 100)
    sines = rule.algebra.rank * rule.algebra.coxeter_number // 2 if name != "BC1" else 1
    assert (errors >= values * 11.99 * 2.0**-52 * sines).all()
