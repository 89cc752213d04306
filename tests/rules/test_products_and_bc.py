"""Products of algebras, BC_n and the rule gauss, against one-dimensional and published values."""

import itertools
import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import weylcub as wc
from weylcub.verification import built

HALF = sympy.Rational(1, 2)
y1, y2, y3 = sympy.symbols("y1:4")
KS = st.fractions(Fraction(-2, 5), 4, max_denominator=7)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("su(2)xsu(3)", "A1xA2"),
        ("A1 × G2", "A1xG2"),
        ("a1+bc_2", "A1xBC2"),
        (r"$\mathfrak{su}(2)\oplus\mathfrak{sp}(4)$", "A1xC2"),
        ("A₁⊕A₁", "A1xA1"),
        ("so(4)", "A1xA1"),
        ("D2", "A1xA1"),
        ("B1xC1", "A1xA1"),
        ([[2, 0], [0, 2]], "A1xA1"),
        ([[2, 0, -1], [0, 2, 0], [-1, 0, 2]], "A2xA1"),
    ],
)
def test_names(typed, name):
    assert wc.RootSystem(typed).name == name


def test_quantities_without_a_meaning_are_given_for_each_factor():
    system = wc.RootSystem("A1xG2")
    assert system.coxeter_number == (2, 6) and system.highest_root == ((2, 0, 0), (0, 1, 0))
    assert system.factors == (wc.RootSystem("A1"), wc.RootSystem("G2"))
    rule = wc.cubature(system, 4, ["S", "C"])
    assert rule.level == (5, 4) and rule.k == ((1, 1), (0, 0))
    assert rule.epsilon == tuple(map(system.epsilon, rule.index))


@given(st.integers(1, 7), st.integers(1, 7))
def test_a1_times_a1_gives_the_tensor_chebyshev_polynomials(a, b):
    true = 4 * sympy.chebyshevt(a, y1 / 2) * sympy.chebyshevt(b, y2 / 2)
    assert wc.polynomial("A1xA1", (a, b)).as_expr() == true.expand()


def test_the_rule_of_a_product_is_the_tensor_rule():
    line, square = wc.cubature("A1", 5), wc.cubature("A1xA1", 5)
    assert square.nodes() == tuple(a + b for a, b in itertools.product(line.nodes(), repeat=2))
    assert square.weights() == tuple(a * b for a, b in itertools.product(line.weights(), repeat=2))


def test_haar_means_are_oeis_a005568():
    means = [wc.integrate("A1xA1", (y1 + y2) ** (2 * n), k=1, mean=True) for n in range(5)]
    assert means == [1, 2, 10, 70, 588]


@pytest.mark.parametrize(
    ("name", "rule", "k"),
    [
        ("A1xG2", "C", None),
        ("A2xC2", "S;Ss", None),
        ("A1xA1xA1", "shifted", None),
        ("A2xBC1", None, "1;1/2,1/3"),
        ("BC1xC2", "gauss", [("1/3", 2), (1, "1/2")]),
        ([[2, 0, -1], [0, 2, 0], [-1, 0, 2]], "S;C", None),
        ("BC3", "C", None),
        ("BC2", "cc", "1/3,2,-1/4"),
    ],
)
def test_rules_are_proved_and_their_numbers_agree(name, rule, k):
    found = wc.cubature(name, 3, rule, k=k)
    assert wc.verify(found).exact and not wc.verify(found, 2 * found.degree + 4)
    assert wc.verify_rule(name, found.nodes(25), found.weights(25), found.degree, k=found.k)
    nodes, weights = found.arrays()
    assert np.allclose(nodes, np.array(found.nodes(20), dtype=float), atol=1e-13)
    assert np.allclose(weights, np.array(found.weights(), dtype=float), rtol=1e-12)
    assert wc.load(wc.export(name, found, "json", digits=20)) == pickle.loads(pickle.dumps(found))


@pytest.mark.parametrize("name", ["A1xG2", "A2xC2", "A1xA1xA1", "BC1", "BC3"])
def test_every_command_takes_the_new_types(cli, tmp_path, name):
    top = ",".join("1" * wc.RootSystem(name).rank)
    assert "We have verified in exact arithmetic" in " ".join(cli(f"derive {name}").split())
    for words in (
        f"poly {name} {top} --k k --check",
        f"weight {name} --factor --check",
        f"weight {name} --closed",
        f"operator {name} --k a",
        f"norm {name} {top} --k 1/3",
        f"map {name} 2",
        f"hasse {name} {top}",
        f"domain {name}",
        f"product {name} {top} {top}",
        f"approximate {name} exp(y1) -M 3 --error",
        f"compare {name} -M 3 --function exp(y1) --k 1",
        f"verify {name} 3 --identity discrete-orthogonality",
        f"verify {name} 3 --identity separation",
        f"verify {name} 3 --identity projection",
        f"verify {name} --identity jacobian",
    ):
        cli(words, "-o", tmp_path / "result.json")
        assert wc.load(tmp_path / "result.json") is not None
    assert wc.load(cli(f"weight {name} --factor")) == wc.weight_factors(name)
    assert wc.load(cli(f"poly {name} {top} --k k")) == wc.polynomial(name, top, k="k")
    cli(f"nodes {name} 3 --k 1/2 -o", tmp_path / "rule.csv")
    assert "Passed" in cli(f"verify {name} --degree 3 --file", tmp_path / "rule.csv")


@pytest.mark.parametrize(("name", "k"), [("BC2", "a,1/2,c"), ("A1xC2", "a;b,1/3"), ("BC1", "a,b")])
def test_a_k_for_each_class_of_roots_reads_back(cli, name, k):
    top = ",".join("2" * wc.RootSystem(name).rank)
    assert wc.load(cli(f"poly {name} {top} --k {k}")) == wc.polynomial(name, top, k=k)
    assert not wc.verify_identity(name, "separation", 3, degree=6)


@pytest.mark.parametrize(
    ("name", "rule"), [("BC2", "C"), ("A1xG2", "S;C"), ("A2xC2", "C;Sl"), ("BC1xA1", "C;shifted")]
)
def test_interpolants_meet_the_function_at_the_nodes(name, rule):
    def function(*y):
        return np.exp(sum(y) / 5)

    nodes = wc.cubature(name, 6, rule).arrays()[0]
    found = wc.approximate(name, function, 6, method="interpolation", rule=rule)
    assert np.allclose(found(nodes), function(*nodes.T), rtol=1e-11)


@given(st.integers(1, 6), KS, KS)
def test_bc1_gives_jacobi_polynomials(n, plus, minus):
    true = sympy.Poly(sympy.jacobi_poly(n, plus - HALF, minus - HALF, y1 / 2), y1).monic()
    assert wc.polynomial("BC1", n, k=(plus, minus)).as_expr() == true.as_expr()


def test_bc1_gives_the_third_and_fourth_kinds():
    t = 0.3
    third, fourth = (wc.polynomial("BC1", 5, k=k)(2 * math.cos(t)) for k in ((0, 1), (1, 0)))
    assert float(third) == pytest.approx(math.cos(5.5 * t) / math.cos(t / 2))
    assert float(fourth) == pytest.approx(math.sin(5.5 * t) / math.sin(t / 2))


@pytest.mark.parametrize("top", [(2, 1), (0, 3), (1, 1, 1)])
def test_equal_parameters_give_the_polynomials_of_c(top):
    n = len(top)
    assert wc.polynomial(f"BC{n}", top, k="a,b,b") == wc.polynomial(f"C{n}", top, k="a,b")


@given(st.integers(1, 4), st.fractions(0, 3, max_denominator=5), KS, KS)
def test_masses_are_selberg_integrals(n, short, plus, minus):
    g, a, b, gamma = float(short), plus + 0.5, minus + 0.5, math.gamma
    true = 4 ** (n * (a + b - 1) + g * n * (n - 1)) / math.factorial(n)
    for j in range(n):
        true *= gamma(a + j * g) * gamma(b + j * g) * gamma(1 + (j + 1) * g)
        true /= gamma(a + b + (n + j - 1) * g) * gamma(1 + g)
    assert float(wc.integrate(f"BC{n}", 1, k=(short, plus, minus))) == pytest.approx(true)


def test_a_mass_agrees_with_numerical_integration():
    def density(u, v):
        return (u - v) ** 2 * (2 - u) * (2 - v) * ((2 + u) * (2 + v)) ** 2 / 2

    true = mpmath.quad(density, [-2, 2], [-2, 2], method="gauss-legendre")
    assert float(wc.integrate("BC2", 1, k="1,3/2,5/2")) == pytest.approx(float(true))


@given(st.integers(1, 9), KS, KS)
def test_gauss_on_a_line_is_gauss_jacobi(M, plus, minus):
    rule = wc.cubature("BC1", M, "gauss", k=(plus, minus))
    with mpmath.workdps(50):
        a, b = (mpmath.mpf(k.numerator) / k.denominator - 0.5 for k in (plus, minus))
        x, w = mpmath.gauss_quadrature(M, "jacobi", a, b)
        found = sorted(zip(rule.nodes(40), rule.weights(40), strict=True))
        for ((y,), weight), node, true in zip(found, x, w, strict=True):
            assert abs(y - 2 * node) + abs(weight / true / 2 ** (a + b + 1) - 1) < 1e-37


def test_gauss_keeps_the_digits_of_tiny_weights():
    weights = wc.cubature("BC1", 90, "gauss", k="-499/1000,300").weights(20)
    with mpmath.workdps(250):
        a, b = mpmath.mpf(-999) / 1000, mpmath.mpf(599) / 2
        true = sorted(w * 2 ** (a + b + 1) for w in mpmath.gauss_quadrature(90, "jacobi", a, b)[1])
        assert true[0] / true[-1] < 1e-100
        assert max(abs(w / t - 1) for w, t in zip(sorted(weights), true, strict=True)) < 1e-19


@pytest.mark.parametrize(
    ("M", "k"), [(300, "1/3,2"), (120, "-49/100,60"), (150, "400,400"), (7, "1e-30,1/2")]
)
def test_gauss_in_doubles_agrees_with_its_digits(M, k):
    rule = wc.cubature("BC1", M, "gauss", k=k)
    nodes, weights = rule.arrays()
    assert np.allclose(nodes, np.array(rule.nodes(18), dtype=float), rtol=0, atol=1e-15)
    assert np.allclose(weights, np.array(rule.weights(18), dtype=float), rtol=1e-11, atol=0)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
@pytest.mark.parametrize("k", ["0,1/3,2", "1,1/2,1/2", "1,0,1", "0,1,0"])
def test_gauss_has_the_fewest_nodes_and_no_higher_degree(n, k):
    rule = wc.cubature(f"BC{n}", 3, "gauss", k=k)
    weights = list(rule.weights(30))
    assert len(rule) == math.comb(2 + n, n) and min(weights) > 0
    assert wc.verify(rule).exact and wc.verify(rule, 6).failure.m_degree == 6
    assert wc.verify_rule(f"BC{n}", rule.nodes(30), weights, 5, k=k)
    weights[-1] *= 1 + mpmath.mpf(2) ** -40
    assert not wc.verify_rule(f"BC{n}", rule.nodes(30), weights, 5, k=k, digits=30)


def test_the_proof_of_gauss_sees_a_changed_weight():
    rule = wc.cubature("BC2", 3, "gauss", k="1,1/3,2")._record
    line = rule.points.jacobi
    line.numerator = line.numerator + 1
    assert not built.verify(rule, 5)


@pytest.mark.parametrize(("name", "M", "k"), [("A1", 4, "1/2"), ("BC2", 2, "1,1/2,1/3")])
def test_exact_gauss_rules_read_back(cli, tmp_path, name, M, k):
    cli(f"nodes {name} {M} --rule gauss --k {k} --exact -o", tmp_path / "rule.csv")
    assert wc.verify_file(name, tmp_path / "rule.csv", 2 * M - 1).exact
    rule = wc.cubature(name, M, "gauss", k=k)
    assert wc.load(wc.export(name, rule, "json")) == rule


def test_nodes_that_are_cosines_are_written_so():
    nodes = wc.cubature("BC1", 3, "gauss", k=(0, 1)).nodes()
    assert [y for (y,) in nodes] == [2 * sympy.cos(j * sympy.pi / 7) for j in (1, 3, 5)]


def test_choice_knows_gauss_and_the_default_rule_stays():
    assert len(wc.best_rule("A1", 9, k="1/2")) == 5 and len(wc.best_rule("C2", 9, k="1,1/2")) == 15
    assert wc.best_rule("A1xG2", 9, k="1/2;0").name == "gauss;C"
    assert wc.cubature("A1", 5, k="1/2").name == "clenshaw-curtis"
    assert "gauss" in [row.rule for row in wc.compare_rules("C3", 3, k="1,1/3")]
    assert "gauss" not in [row.rule for row in wc.compare_rules("C3", 3, k="1/3")]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (
            "nodes BC2 3 --rule gauss --k 1/2,0,0",
            "k_s = 0 or 1, not 1/2. For k = 1/2,0,0 take clen",
        ),
        ("nodes BC2 3 --k 0,-1/2,0", "diverges"),
        ("nodes A1xBC1 3 --rule gauss --k 0;1,-1", "diverges"),
        ("nodes BC2 3 --k 0,1", "three (short, plus, minus)"),
        ("nodes A1xG2 3 --k 0,1", "'0;0,0'"),
        ("nodes A1xG2 3 --rule C;C;C", "2 factors"),
        ("nodes G2 3 --rule gauss", "Its rules are"),
        ("nodes BC9 1000 --rule gauss", "--max-nodes"),
        ("nodes A1 900000 --rule gauss --k 1/2", "--max-"),
        ("nodes A1 400 --rule gauss --k 1/3 --exact", "--max-"),
        ("verify BC4 40 --rule gauss --k 1,1/3,2", "--max-"),
        ("nodes A1xA1xA1 1000", "--max-nodes"),
        ("info A60xA60", "--max-rank"),
    ],
)
def test_mistakes_get_one_message(cli, words, cause):
    assert cause in cli(words, status=2)


@pytest.mark.parametrize("name", ["A1xA1", "A1xG2", "A1xA1xA1", "BC2", "BC3"])
def test_figures_take_the_new_types(cli, tmp_path, name):
    for words in ("domain", "simplex"):
        cli(f"plot {words} {name} -M 3 -o", tmp_path / f"{words}.svg")
        assert (tmp_path / f"{words}.svg").read_text().count("<use") >= len(wc.cubature(name, 3))
