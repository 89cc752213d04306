"""Orbits, orbit functions and polynomials whose labels are symbols."""

import json
import shutil
import subprocess

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc

SERIES = ["A1", "A2", "A3", "B2", "B3", "C2", "C3", "D3", "D4", "BC1", "BC2", "A1xB2"]
PERMUTED_B3 = [[2, -2, -1], [-1, 2, 0], [-1, 0, 2]]


def families(algebra):
    lengths = set(wc.RootSystem(algebra).scalar_products().diagonal())
    return ["C", "S", "Ss", "Sl"] if len(lengths) > 1 else ["C", "S"]


@st.composite
def requests(draw, algebras, largest=3):
    algebra = wc.RootSystem(draw(st.sampled_from(algebras)), None)
    labels = draw(st.tuples(*[st.integers(0, largest)] * algebra.rank))
    return algebra, labels, draw(st.sampled_from(families(algebra)))


@settings(max_examples=100)
@given(requests([*SERIES, "G2"]), st.sampled_from(["real", "orbit", "character", "scaled"]))
def test_a_formula_gives_the_polynomial(drawn, coords):
    algebra, labels, family = drawn
    formula = wc.polynomial_formula(algebra, family=family, coords=coords)
    value = formula.subs(dict(zip(wc.symbols(algebra, "labels"), labels, strict=True))).doit()
    assert value == wc.polynomial(algebra, labels, family=family, coords=coords).as_expr().expand()


@pytest.mark.parametrize(
    ("algebra", "weight", "family"),
    [
        ("A3", "m,0,0", "C"),
        ("A3", "0,2m,0", "S"),
        ("B3", "m,0,m", "Sl"),
        ("B3", "1,m,2m+1", "Ss"),
        ("C2", "m,m", "C"),
        ("G2", "m,0", "Sl"),
        ("G2", "m+1,2", "C"),
        ("D5", "0,0,0,m,1", "C"),
        ("D5", "1,0,0,0,m", "S"),
        ("A1xG2", "2,m*1,0", "C"),
        ("F4", "m*w4", "C"),
        (PERMUTED_B3, "m,1,m", "S"),
        (wc.RootSystem("G2", "bourbaki"), "m,1", "C"),
    ],
)
def test_labels_may_mix_symbols_and_numbers(algebra, weight, family):
    formula = wc.polynomial_formula(algebra, weight, family=family)
    m = sympy.Symbol("m")
    for value in range(3):
        labels = weight.replace("2m", f"2*{value}").replace("m", str(value))
        if "w" not in labels:
            labels = [int(wc.parse("A1", label)) for label in labels.split(",")]
        expected = wc.polynomial(algebra, labels, family=family).as_expr().expand()
        assert formula.subs(m, value).doit() == expected


def test_a_formula_in_rank_thirty_gives_a_small_polynomial():
    labels = dict.fromkeys(wc.symbols("C30", "labels"), 0) | {sympy.Symbol("l1"): 2}
    y1, y2 = wc.symbols("C30")[:2]
    # (Σ 2cos θ_i)² = Σ 2cos 2θ_i + 2·30 + 2·y2.
    assert wc.polynomial_formula("C30").subs(labels).doit() == y1**2 - 2 * y2 - 60


@pytest.mark.skipif(not shutil.which("Singular"), reason="needs Singular")
@pytest.mark.parametrize(
    ("algebra", "family"),
    [("A2", "C"), ("G2", "C"), ("G2", "S"), ("B3", "Ss"), ("D4", "C"), ("D4", "S"), ("A1xC2", "S")],
)
def test_singular_works_a_formula_out(algebra, family):
    rank = wc.RootSystem(algebra).rank
    program = wc.export(algebra, wc.polynomial_formula(algebra, family=family), "singular")
    cases = [(0, 2, 1, 0), (1, 0, 0, 2), (2, 1, 3, 0), (0, 0, 0, 0)]
    for number, labels in enumerate(case[:rank] for case in cases):
        polynomial = wc.polynomial(algebra, labels, family=family)
        program += wc.export(algebra, polynomial, "singular", name=f"p{number}").split("\n", 2)[2]
        program += f"formula({', '.join(map(str, labels))}) - p{number};\n"
    done = subprocess.run(["Singular", "-q"], input=program, capture_output=True, text=True)
    assert done.stdout.split() == ["0"] * len(cases), done.stdout


@given(requests([*SERIES, "G2"]), st.sampled_from(["trigonometric", "exponential"]))
def test_an_orbit_function_in_symbols_is_the_one_at_numbers(drawn, form):
    algebra, labels, family = drawn
    symbols = wc.symbols(algebra, "labels")
    weight = [symbol if label else 0 for symbol, label in zip(symbols, labels, strict=True)]
    point = [sympy.Rational(j + 1, 7 + 4 * j) for j in range(algebra.rank)]
    values = dict(zip((*symbols, *wc.symbols(algebra, "torus")), (*labels, *point), strict=True))
    total = wc.orbit_function(algebra, weight, family=family, form=form).xreplace(values)
    expected = wc.orbit_function(algebra, labels, family=family, at=point)
    assert mpmath.almosteq(complex(total), expected, abs_eps=1e-9)
    orbit = {tuple(sympy.S(x).xreplace(values) for x in nu) for nu in algebra.orbit(weight)}
    assert orbit == set(algebra.orbit(labels))


def test_the_papers_reflections_and_bases():
    l1, l2 = wc.symbols("G2", "labels")
    third = sympy.Rational(1, 3)
    c2, g2 = wc.RootSystem("C2"), wc.RootSystem("G2")
    assert g2.reflect(1, "l1,l2") == (-l1, 3 * l1 + l2)
    assert c2.reflect(2, [l1, l2]) == (l1 + 2 * l2, -l2)
    assert c2.reflect(2, (1, 1)) == (3, -1)
    assert g2.scalar_products("root").tolist() == [[2, -1], [-1, 2 * third]]
    assert g2.change_of_basis("root", "coroot") == sympy.diag(1, third)
    assert g2.change_of_basis("weight", "coweight") == sympy.diag(1, third)


@pytest.mark.parametrize("name", ["A3", "B3", "F4", "A1xG2"])
def test_coroots_and_weights_are_dual_bases(name):
    system = wc.RootSystem(name)
    for basis, dual in (("coroot", "weight"), ("root", "coweight")):
        products = system.change_of_basis(basis, dual) * system.scalar_products(dual)
        assert products == sympy.eye(system.rank)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("poly B3 l1,l2,l3 --family Sl", lambda: wc.polynomial_formula("B3", family="Sl")),
        ("poly G2 m,0 --coords orbit", lambda: wc.polynomial_formula("G2", "m,0", coords="orbit")),
        ("orbit A2 m,1 --family S", lambda: wc.orbit_function("A2", "m,1", family="S")),
        ("orbit C2 --map", lambda: wc.orbit_map("C2")),
        ("nodes G2 --closed --rule Ss", lambda: wc.rule_formula("G2", "Ss")),
        ("domain A1xB2 --closed", lambda: wc.domain_formula("A1xB2")),
    ],
)
def test_formulas_come_in_every_format_and_load_back(cli, command, expected):
    for format in (
        "text",
        "latex",
        "markdown",
        "mathematica",
        "maple",
        "sage",
        "magma",
        "singular",
    ):
        assert len(cli(f"{command} --format {format}").splitlines()) > 1
    document = cli(f"{command} --format json")
    assert wc.load(json.dumps(document)) == expected()
    last = list(document)[-1]
    with pytest.raises(wc.InputError, match="was changed"):
        wc.load(json.dumps(document | {last: "1"}))


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("poly F4 a,b,0,0", "along the multiples of one weight"),
        ("poly G2 a,b --k 1/2", "families C, S, Ss and Sl"),
        ("poly G2 a,b --q q --t t", "--q does not apply"),
        ("poly G2 m-1,0", "can be negative"),
        ("poly G2 m/2,0", "no sum of symbols"),
        ("poly G2 m*n,0", "no sum of symbols"),
        ("poly G2 m,t", "cannot be a label"),
        ("poly G2 a,b,c", "has 3 labels"),
        ("poly G2 a,b --letter a", "already"),
        ("orbit G2 a,b --at 0,0", "needs numbers"),
        ("orbit E8 a,b,c,d,0,m,n,k", "limit"),
        ("orbit G2 1,0 --map", "not both"),
        ("orbit G2", "Missing argument WEIGHT"),
    ],
)
def test_what_has_no_formula_gets_one_message(cli, command, cause):
    assert cause in cli(command, status=2)


@pytest.mark.parametrize(("spelt", "plain"), [("n_1,n_2", "n1,n2"), ("m*rho+w2", "m,m+1")])
def test_other_spellings_of_labels(cli, spelt, plain):
    assert cli("orbit A2", spelt) == cli("orbit A2", plain)


def test_a_formula_refuses_a_negative_label():
    with pytest.raises(wc.InputError, match="integer labels"):
        wc.polynomial_formula("A1").subs(sympy.Symbol("l1"), -1).doit()
