import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational, pi

import weylcub as wc
from tests.oracles import rules

GAUSS = ["-sqrt(3)", "0", "sqrt(3)"]


@pytest.mark.parametrize(
    ("name", "kind"), [(n, r) for n in ("A1", "A2", "G2", "B3") for r in rules(n)]
)
@pytest.mark.parametrize(
    "flags",
    ["--exact --format csv", "--exact --format json", "--format csv", "--digits 9 --format json"],
)
def test_everything_that_nodes_writes_verifies(cli, tmp_path, name, kind, flags):
    path = tmp_path / "rule"
    cli(
        f"nodes {name} 5 --rule {kind} {flags.replace('--format ', '--format=')} --numbering "
        "bourbaki -o",
        path,
    )
    report = cli(f"verify {name} --format json --file", path)
    assert (
        report["passed"]
        and report["exact"] == ("exact" in flags)
        and report["numbering"] == "bourbaki"
    )
    assert report["degree"] == wc.verify(wc.cubature(name, 5, kind), 12).failure.m_degree - 1


@pytest.mark.parametrize(
    ("name", "M", "options"),
    [("E8", 4, {}), ("F4", 5, {"rule": "S"}), ("C2", 5, {"k": "1/3,1/4"}), ("A2", 10, {})],
)
def test_sequences_in_every_arithmetic(name, M, options):
    rule = wc.cubature(name, M, **options)
    for nodes, weights in [
        (rule.nodes(), rule.weights()),
        (rule.nodes(30), rule.weights(30)),
        rule.arrays(),
    ]:
        report = wc.verify_rule(name, nodes, weights, k=rule.k)
        assert report.passed and report.degree == rule.degree
        assert report.exact == isinstance(weights[0], sympy.Expr)


def test_gauss_legendre_from_a_table():
    roots = [f"{s}2*sqrt(3/7 {t} 2/7*sqrt(6/5))" for t in "-+" for s in "-+"]
    weights = [f"(18 {t} sqrt(30))/18" for t in "++--"]
    assert wc.verify_rule("A1", roots, weights, k="1/2").degree == 7
    nodes, weights = np.polynomial.legendre.leggauss(40)
    report = wc.verify_rule("A1", 2 * nodes, 2 * weights, k="1/2")
    assert (report.degree, report.exact) == (79, False) and "no proof" in report.notes[0]


@pytest.mark.parametrize("shift", ["1/10^40", "1/10^400", "pi/10^40", "sqrt(7)/10^100"])
def test_a_node_moved_by_a_hair_is_refuted(shift):
    nodes = [f"2*cos({j}*pi/14)" for j in range(1, 14, 2)]
    assert wc.verify_rule("A1", nodes, ["pi/7"] * 7, 13).exact
    report = wc.verify_rule("A1", [f"{nodes[0]} + {shift}", *nodes[1:]], ["pi/7"] * 7, 13)
    assert not report.passed and report.failure.m_degree == 1


def test_decimals_are_held_to_their_own_precision():
    weights = ["1.04719755"] * 3
    assert wc.verify_rule("A1", ["-1.732", "0", "1.732"], weights, 5).passed
    assert not wc.verify_rule("A1", ["-1.73200000", "0", "1.73200000"], weights, 5).passed
    assert not wc.verify_rule("A1", ["-1.73205081", "0.1", "1.73205081"], weights, 5).passed


def test_few_digits_do_not_inflate_the_degree():
    rule = wc.cubature("G2", 14)
    assert wc.verify_rule("G2", rule.nodes(8), rule.weights(8)).degree == 27
    assert not wc.verify_rule("G2", rule.nodes(8), rule.weights(8), 28).passed
    blurred = wc.verify_rule("G2", rule.nodes(2), rule.weights(2))
    assert blurred.degree < 27 and "too few" in blurred.notes[-1]


def test_a_common_factor_is_reported():
    report = wc.verify_rule("A1", GAUSS, ["1/3"] * 3)
    assert (report.passed, report.factor, report.degree) == (False, 1 / pi, 5)
    assert "common factor" in report.notes[-1]
    assert float(wc.verify_rule("A1", GAUSS, ["0.333333333"] * 3, 5).factor) == pytest.approx(
        1 / mpmath.pi
    )
    assert wc.verify_rule("A1", GAUSS, ["2*pi/3"] * 3, 5).factor == 2
    assert (
        wc.verify_rule("A1", GAUSS, [Rational(1, 4), Rational(1, 2), Rational(1, 4)], 5).factor
        is None
    )


def test_what_cannot_be_proved_is_not_called_exact():
    with pytest.raises(wc.InputError, match="cannot be proved"):
        wc.verify_rule("A1", ["sqrt(2)*(cos(1)^2 + sin(1)^2)", "-sqrt(2)"], ["pi/2"] * 2, 3)


@pytest.mark.parametrize(
    ("nodes", "weights", "message"),
    [
        ([], [], "no nodes"),
        ([1, 2], [1], "2 nodes but 1"),
        (["sqrt(-2)"], [1], "Node 1, y1.*real"),
        ([0], [float("nan")], "Node 1, weight"),
        ([(0, 1)], [1], "2 coordinates"),
        (["y1"], [1], "Unknown name"),
    ],
)
def test_bad_sequences_are_named(nodes, weights, message):
    with pytest.raises(wc.InputError, match=message):
        wc.verify_rule("A1", nodes, weights)


@pytest.mark.parametrize(
    "root",
    [
        "3/sqrt(3)",
        "tan(pi/9) + 4 sin(pi/9)",
        "sqrt(21)/(tan(pi/7) tan(2pi/7) tan(3pi/7))",
        "sqrt(6)/(2 sqrt(2) sin(pi/8) cos(pi/8) sqrt(2))",
        "sqrt(15)/(4 cos(pi/5) - 1)",
        "sqrt(5 + 2 sqrt(6)) - sqrt(2)",
        "cbrt(10 + 6 sqrt(3)) - 1",
    ],
)
def test_many_spellings_of_one_number(root):
    assert wc.verify_rule("A1", [root, 0, "-sqrt(3)"], ["pi/3"] * 3, 5).exact
    assert not wc.verify_rule(
        "A1", [f"{root} + 1/10^90", 0, f"-({root}) - 1/10^90"], ["pi/3"] * 3, 5
    )


def test_a_large_exact_file_is_proved(cli, tmp_path):
    cli("nodes A2 25 --exact -o", tmp_path / "a2.csv")
    report = wc.verify_file("A2", tmp_path / "a2.csv")
    assert report.exact and report.next_failure == wc.verify(wc.cubature("A2", 25), 50).failure


@pytest.mark.parametrize(
    ("node", "weight", "k", "note"),
    [
        ("0", "4+1/10^60", "1/2", None),
        ("0", "4+1/10^60", 0, None),
        ("0.100000", "4+1/10^90", 0, None),
        ("0", "4", 0, "k = 1/2. Give"),
        ("0", "3.141593", "1/2", "k = 0, within their uncertainty. Give"),
    ],
)
def test_another_mass_is_named_only_if_the_weights_sum_to_it(node, weight, k, note):
    report = wc.verify_rule("A1", [node], [weight], 1, k=k)
    notes = [words for words in report.notes if "sum to the mass" in words]
    assert not report.passed
    assert [note in words for words in notes] == [True] if note else not notes
