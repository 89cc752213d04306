"""An integral is said to diverge only where that is proved, and gets no value if it always does."""

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, pi

import weylcub as wc
from weylcub.arithmetic.reals import are_never_all_positive

k, b = sympy.symbols("k b")


@pytest.mark.parametrize(
    ("words", "condition"),
    [
        ("C2 Ks --k=-1,b", "b > -1/2"),
        ("C2 K --k=-1,b", "b > -3/2"),
        ("BC2 Kp --k=0,-1,b", "b > -1/2"),
        ("A1 K --k=-k^2-1", "k^2 < 1/2"),
        ("A1 4-y1^2 --k=-k^2-1", "k^2 < 1/2"),
        ("A1 1 --k=k-k^2-3/5", "-k^2 + k > 1/10"),
        ("A1 1 --k=sin(k)-1", "sin(k) > 1/2"),
    ],
)
def test_the_conditions_of_a_convergent_integral(cli, words, condition):
    assert f"converges if {condition}." in cli(f"integrate {words}")


def test_a_power_of_k_at_a_symbolic_k_has_the_value_of_the_expanded_polynomial():
    assert wc.integrate("C2", "Ks", k="-1,b").subs(b, 0) == pi**2 / 2
    expanded = wc.weight_polynomial("C2").as_expr()
    value = wc.integrate("C2", "K*y2 + K^2", k="1,b").subs(b, 2)
    assert value == wc.integrate("C2", expanded * sympy.Symbol("y2") + expanded**2, k="1,2")


@pytest.mark.parametrize(
    ("function", "value", "in_angle"),
    [
        ("(4-y1^2)/K", 0, lambda y, K: 1),
        ("(4-y1^2)/K", "1/2", lambda y, K: K**0.5),
        ("4-y1^2", -1, lambda y, K: 1),
        ("sqrt(2)*(4-y1^2)^2*y1^2/K^2 + sqrt(K)", 0, lambda y, K: 2**0.5 * y**2 + K**0.5),
        ("(4-y1^2)*y1/K^2 + (4-y1-y1^2)/K", 0, lambda y, K: 1),
    ],
)
def test_a_factor_of_k_that_is_written_out_cancels(function, value, in_angle):
    """With y = 2cos θ and K = 4sin² θ, the measure is K^k dθ."""
    expected = mpmath.quad(
        lambda t: in_angle(2 * mpmath.cos(t), 4 * mpmath.sin(t) ** 2), [0, mpmath.pi]
    )
    assert float(wc.integrate("A1", function, k=value)) == pytest.approx(float(expected))


@pytest.mark.parametrize("name", ["A2", "C2", "G2", "BC2", "A1xA2"])
def test_k_cancels_in_rank_two_and_more(name):
    expanded = wc.weight_polynomial(name).as_expr()
    assert wc.integrate(name, expanded, k=-1) == wc.integrate(name, 1)


@pytest.mark.parametrize(
    ("words", "at"),
    [
        ("A1 1/K --k 1/2", "1/2."),
        ("G2 1/Ks --k 0,b", "0,b,"),
        ("A1 (2-y1)/K", "0."),
        ("A1 (1+sqrt(2))/K", "0."),
        ("A1 1/K+1/sqrt(K)", "0."),
        ("A2 y1 --k=-1/3", "-1/3."),
        ("E8 1+1/K", "0."),
        ("A1xA1 1 --k=-1;a", "-1;a,"),
    ],
)
def test_divergence_is_claimed_at_the_k_that_was_given(cli, words, at):
    assert f"diverges at k = {at}" in cli(f"integrate {words}", status=2)


@pytest.mark.parametrize(
    "words",
    [
        "A2 (y1-3)*(2*y1+3) --k=-1/3",  # It is 0 at the vertices, and converges.
        "A1 t/K --parameters t",
        "A1 (sin(1)^2+cos(1)^2-1)/K",
    ],
)
def test_divergence_is_not_claimed_without_a_proof(cli, words):
    message = cli(f"integrate {words}", status=2)
    assert "does not know" in message and "diverge" not in message


def test_a_rule_blames_the_mass_and_not_the_integral(cli):
    assert "its mass diverges" in cli("integrate C2 K --k=-1 -M 4", status=2)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("A1", "k-k^2-1"),
        ("A1", "-k^2+2*k-3/2"),
        ("A1", "k/(1+k^2)-1"),
        ("A1", "sin(k)-2"),
        ("A1", "-a^2+2*a*b-b^2-1"),
        ("A1xA1", "k^3-3/2;1/2-k"),
    ],
)
def test_conditions_without_a_solution_are_refused(cli, name, value):
    assert "whatever the values" in cli(f"integrate {name} 1 --k", value, status=2)
    weight = "1" if name == "A1" else "1,1"
    assert "whatever the values" in cli(f"norm {name} {weight} --k", value, status=2)


def test_a_norm_gives_conditions_that_are_not_linear():
    with pytest.warns(RuntimeWarning, match=r"where -k\^2 \+ k > -1/2"):
        wc.norm("A1", 1, k="k-k^2")


@given(st.lists(st.lists(st.integers(-3, 3), min_size=1, max_size=4), min_size=1, max_size=3))
def test_conditions_in_one_symbol_are_decided(listed):
    """The roots are whole, so a solution is found among the halves. Each list opens with a sign."""
    values = [sympy.Mul(sign, *(k - root for root in roots)).expand() for sign, *roots in listed]
    halves = [Rational(n, 2) for n in range(-7, 8, 2)]
    is_solvable = any(all(value.subs(k, x) > 0 for value in values) for x in halves)
    assert are_never_all_positive(values) != is_solvable


def test_a_narrow_solution_is_not_missed():
    tiny = Rational(1, 10**80)
    assert not are_never_all_positive([tiny - (k**2 - 2) ** 2])
    assert not are_never_all_positive([tiny - (k - b - 1) ** 2])
    assert not are_never_all_positive([sympy.cos(sympy.sqrt(k)) - 2])  # At k < 0 this is a cosh.
