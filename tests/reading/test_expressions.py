import contextlib

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Rational, pi

import weylcub as wc

y1, y2, K = sympy.symbols("y1 y2 K")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 y1 y2", 2 * y1 * y2),
        ("2y1y2^2", 2 * y1 * y2**2),
        ("y_1**2 − y_{2}^{3}", y1**2 - y2**3),
        ("y₁² × π", pi * y1**2),
        ("-y1^2", -(y1**2)),
        ("2^3^2", 512),
        ("2^-1", Rational(1, 2)),
        ("1/2 y1", y1 / 2),
        ("(y1 + 1)(y1 - 1)", (y1 + 1) * (y1 - 1)),
        ("0.1 + 1.5D-1", Rational(1, 4)),
        ("K^(1/2)", sympy.sqrt(K)),
        ("p(1,1)", y1**2 + y2**2 - 3),
        ("z2", y1 - I * y2),
        ("Sqrt[3] + √2 + ln(e)", sympy.sqrt(3) + sympy.sqrt(2) + 1),
    ],
)
def test_expressions_as_people_type_them(text, expected):
    assert wc.parse("A2", text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os')", "Unexpected"),
        ("exit(1)", "Unknown name 'exit'"),
        ("y3", "Unknown name 'y3'"),
        ("y1.real", "Attributes"),
        ("9^9^9^9", "too large"),
        ("(10^99999)^99999", "too large"),
        ("exp(exp(exp(100)))", "too large"),
        ("exp(y1 + 10^9 log(2))", "too large"),
        ("gamma(10^9)", "too large"),
        ("1e999999999", "digits"),
        pytest.param("*".join(["1e99000"] * 500), "too large", id="many large factors"),
        pytest.param("(" * 5000 + "1" + ")" * 5000, "nested", id="brackets"),
        pytest.param("y1^" * 5000 + "1", "nested", id="tower"),
        ("1/2y1", "unclear"),
        ("1 234", "operator is missing"),
        ("0,5", "point"),
        ("1/(y1 - y1)", "divides by zero"),
        ("log(0)", "not finite"),
        ("(y1", "Expected"),
        ("", "end"),
        ("sqrt y1", "brackets"),
        ("p(-1,2)", "not dominant"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(wc.InputError, match=message):
        wc.parse("A2", text)


LEAVES = st.sampled_from([y1, y2, K, pi, I]) | st.fractions(-9, 9, max_denominator=5).map(Rational)
TREES = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds(sympy.Add, inner, inner)
        | st.builds(sympy.Mul, inner, inner)
        | st.builds(sympy.Pow, inner, st.integers(2, 3))
        | st.builds(
            lambda f, x: f(x * y1), st.sampled_from([sympy.cos, sympy.exp, sympy.sqrt]), inner
        )
    ),
    max_leaves=8,
)


@settings(max_examples=100)
@given(TREES)
def test_what_sympy_prints_reads_back(expression):
    point = {y1: Rational(1, 7), y2: Rational(-2, 11), K: Rational(3, 13)}
    assert complex(wc.parse("G2", str(expression)).subs(point)) == pytest.approx(
        complex(expression.subs(point))
    )


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from(
            [
                *[
                    "0",
                    "1",
                    "9",
                    "2.5",
                    "y1",
                    "K",
                    "I",
                    "pi",
                    "(",
                    "(",
                    ")",
                    ")",
                    ",",
                    "^",
                    "*",
                    "/",
                    "+",
                    "-",
                    ".",
                    "'",
                    "sqrt(",
                    "exp(",
                    "log(",
                    "p(",
                    "max(",
                    "gamma(",
                    "floor(",
                    "tan(",
                ],
                " ",
            ]
        ),
        max_size=12,
    )
)
def test_any_text_gives_an_expression_or_a_clear_error(words):
    with contextlib.suppress(wc.WeylcubError):
        assert isinstance(wc.parse("A1", "".join(words)), sympy.Expr)


@pytest.mark.slow
def test_fifty_thousand_printed_terms_read_back(cli):
    printed = cli("weight E7")
    found = wc.parse("E7", printed)
    assert len(found.args) == 54424 and found == wc.weight_polynomial("E7").as_expr()
    with pytest.raises(wc.InputError, match="written for E7, dynkin"):
        wc.parse(wc.RootSystem("E7", "bourbaki"), printed)
