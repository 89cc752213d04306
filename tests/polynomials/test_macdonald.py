"""Macdonald polynomials against their definition and their limits, and their finite rule."""

import itertools
import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import weylcub as wc
from tests.oracles import types
from weylcub.verification.macdonald import verify_macdonald

q, t, k = sympy.symbols("q t k")
CASES = [("A2", (2, 1)), ("C2", (1, 1)), ("G2", (1, 0)), ("B3", (1, 0, 1))]


def lengths(name, short, long):
    return (short, long) if name[0] in "BCFG" else long


@pytest.mark.parametrize("name", [*types(4), "A1xC2"])
def test_the_difference_equation_holds(name):
    rank = wc.RootSystem(name).rank
    top = (2,) if rank == 1 else (1, *[0] * (rank - 2), 1)
    given = {"q": "q", "t": "t;a,b" if "x" in name else lengths(name, "a", "b")}
    found = wc.polynomial(name, top, **given)
    assert wc.check(name, found, top, **given) and not wc.check(name, found + 1, top, **given)


@pytest.mark.parametrize("name", ["E6", "E7", "E8"])
def test_it_holds_on_the_two_smallest_orbits_of_e(cli, name):
    system = wc.RootSystem(name)
    units = np.eye(system.rank, dtype=int).tolist()
    by_size = {system.orbit_size(unit): unit for unit in units}
    for size in sorted(by_size)[:2]:
        assert "passed" in cli(f"poly {name} --q q --t t --check", str(by_size[size]))


@pytest.mark.parametrize("coords", ["real", "orbit", "character", "scaled"])
@pytest.mark.parametrize(("name", "top"), CASES)
def test_special_parameters_give_the_families(name, top, coords):
    def at(**given):
        return wc.polynomial(name, top, coords=coords, **given).as_expr()

    assert at(q="q", t=1) == at(q="1/3", t=1) == at()
    assert at(q="q", t="q") == at(q=0, t=0) == at(family="S")


@pytest.mark.parametrize(("name", "top"), CASES)
def test_the_limit_at_q_1_is_the_jacobi_polynomial(name, top):
    found = wc.polynomial(name, top, q="q", t=lengths(name, "q^2", "q^3"), coords="orbit")
    jacobi = wc.polynomial(name, top, k=lengths(name, 2, 3), coords="orbit")
    assert found.as_expr().subs(q, 1) == jacobi.as_expr()


@given(*[st.fractions(-2, 2, max_denominator=4)] * 3)
def test_rational_parameters_give_the_value_or_name_the_pole(a, b, c):
    general = wc.polynomial("C2", (1, 1), q="q", t=("k", "t"))
    point = {q: sympy.Rational(a), k: sympy.Rational(b), t: sympy.Rational(c)}
    if any(sympy.denom(coefficient).subs(point) == 0 for coefficient in general.coeffs()):
        with pytest.raises(wc.InputError, match="pole along"):
            wc.polynomial("C2", (1, 1), q=a, t=(b, c))
    else:
        assert wc.polynomial("C2", (1, 1), q=a, t=(b, c)).as_expr() == general.as_expr().subs(point)


def test_type_a_agrees_with_the_symmetric_functions():
    """The coefficients of m_μ in P_(2,1) and P_(3), as Sage's `macdonald().P()` gives them."""
    found = wc.expand("A2", wc.polynomial("A2", (1, 1), q="1/5", t="1/3"))
    point = {q: sympy.Rational(1, 5), t: sympy.Rational(1, 3)}
    assert found[0, 0] == ((1 - t) * (2 + q + t + 2 * q * t) / (1 - q * t**2)).subs(point)
    found = wc.expand("A2", wc.polynomial("A2", (3, 0), q="1/5", t="1/3"))
    first = (1 - t) * (1 + q + q**2) / (1 - q**2 * t)
    assert found[1, 1] == first.subs(point)
    assert found[0, 0] == (first * (1 - t) * (1 + q) / (1 - q * t)).subs(point)


def test_type_a_solves_macdonalds_own_equation():
    """Σ_i ∏_j (t·x_i − x_j)/(x_i − x_j)·T_i, which is another operator than the one used."""
    draw, a, b, parts = random.Random(1), Fraction(2, 7), Fraction(3, 5), (4, 2, 1, 0)
    found = wc.polynomial("A3", (2, 1, 1), q=a, t=b, coords="orbit")

    def value(x):
        e = [sum(map(math.prod, itertools.combinations(x, j))) for j in (1, 2, 3, 4)]
        return sum(
            Fraction(c.p, c.q) * math.prod(map(pow, e, (*m, (7 - int(np.dot(m, (1, 2, 3)))) // 4)))
            for m, c in found.terms()
        )

    x = [Fraction(n) for n in draw.sample(range(1, 99), 4)]
    total = sum(
        math.prod((b * u - v) / (u - v) for v in x if v != u)
        * value([v * a if v == u else v for v in x])
        for u in x
    )
    assert total == sum(a**n * b ** (3 - i) for i, n in enumerate(parts)) * value(x)


def test_results_read_back_and_export(cli):
    found = wc.polynomial("C2", (1, 1), q="q", t="a,b")
    assert wc.load(cli("poly C2 1,1 --q q --t a,b")) == found
    assert wc.load(wc.export("C2", found, "json")) == found
    assert "(0, a, b, q)" in cli("poly C2 1,1 --q q --t a,b --format singular")
    assert "Macdonald" in wc.table("polynomials", "G2", q=0, t="t")
    assert "passed" in cli("poly G2 1,1 --q 0 --t a,b --check")


@pytest.mark.parametrize("name", [*types(3), "A1xA2"])
@pytest.mark.parametrize("g", [(2, 1), ("2/3", "3/2")])
def test_the_finite_rule_is_proved(name, g):
    rule = wc.cubature(name, 3, "macdonald", k=lengths(name, *g))
    weights = rule.arrays()[1]
    assert wc.verify(rule).exact and min(weights) > 0 and weights.sum() == pytest.approx(1)
    assert np.allclose(weights, np.array(rule.weights(), dtype=float))


def test_a_changed_weight_is_caught():
    rule = wc.cubature("C2", 3, "macdonald", k="1/2,2")._record
    moved = replace(rule)
    vars(moved)["field_weights"] = rule.field_weights[[1, 0, 2, 3]]
    assert verify_macdonald(rule) and not verify_macdonald(moved)
    assert not verify_macdonald(replace(rule, epsilon=rule.epsilon + np.array([0, 0, 0, 1])))


@pytest.mark.parametrize("name", ["A2", "G2", "C3"])
def test_at_g_1_it_is_the_rule_s(name):
    ours, theirs = wc.cubature(name, 4, "macdonald", k=1), wc.cubature(name, 4, "S")
    assert ours.nodes() == theirs.nodes()
    assert np.allclose(ours.arrays()[1] * theirs.arrays()[1].sum(), theirs.arrays()[1])


def test_outputs_say_what_the_rule_is_for(cli):
    for form in ("text", "latex", "csv", "json"):
        assert "not exact for" in " ".join(
            str(cli(f"nodes A2 2 --rule macdonald --format {form}")).split()
        )
    assert "not exact" in repr(wc.cubature("A2", 2, "macdonald"))
    assert "macdonald" not in cli("choose A2 --degree 5 --k 2") + cli("compare A2 --k 2")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("poly A2 1,1 --q 1/4 --t 2", "pole along q*t**2 - 1"),
        ("poly A2 1,1 --q q", "both q and t"),
        ("poly A2 1,1 --q q --t t --k 1", "not both"),
        ("poly A2 1,1 --q q --t a,b", "t is one value"),
        ("poly BC2 1,1 --q q --t t", "reduced"),
        ("poly A2 1,1 --q 1 --t t --check", "checks nothing"),
        ("poly G2 40,40 --q q --t a,b", "--max-"),
        ("nodes A2 3 --rule macdonald --k 0", "g > 0"),
        ("integrate A2 y1 -M 3 --rule macdonald", "Macdonald's functional"),
        ("verify A2 3 --rule macdonald --degree 3", "At k = 1 it is the rule S"),
        ("verify A2 200 --rule macdonald --k 1/7", "--max-"),
    ],
)
def test_mistakes_get_one_message(cli, words, cause):
    assert cause in cli(words, status=2)
