"""Rules as formulas in M, short descriptions of Ω, and the write-up that holds them."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import weylcub as wc

RULES = [
    ("A1", "C", None),
    ("A2", "S", None),
    ("C2", "Ss", None),
    ("C2", "shifted", None),
    ("G2", "C", None),
    ("G2", "Sl", None),
    ("B3", "shifted", None),
    ("BC2", "C", None),
    ("BC1", "gauss", "1,0"),
    ("BC2", "gauss", "1,0,1"),
    ("C2", "gauss", "0,1"),
    ("A1xC2", "S;C", None),
    (wc.RootSystem("G2", "bourbaki"), "Ss", None),
]


def indices(formula, M):
    """List the indices that meet the conditions, by trying all small ones."""
    sides = [c.lhs - c.rhs for c in formula.conditions if c.is_Equality and c.rhs.has(formula.M)]
    groups = []
    for side in sides:
        names = [u for u in formula.index if side.has(u)]
        level = -int(side.subs(dict.fromkeys(names, 0)).subs(formula.M, M))
        marks = [int(side.coeff(u)) for u in names]
        tried = product(*(range(level // mark + 1) for mark in marks))
        groups.append([u for u in tried if np.dot(u, marks) == level])
    for parts in product(*groups):
        values = dict(
            zip((formula.M, *formula.index), map(sympy.Integer, sum(parts, (M,))), strict=True)
        )
        if all(condition.xreplace(values) for condition in formula.conditions):
            yield sum(parts, ()), values


def assert_is_the_rule(formula, algebra, name, k, orders):
    for M in orders:
        rule = wc.cubature(algebra, M, name, k=k)
        delivered = dict(zip(rule.index, zip(*rule.arrays(), strict=True), strict=True))
        listed = dict(indices(formula, M))
        assert listed.keys() == delivered.keys()
        assert formula.node_count.subs(formula.M, M) == len(rule)
        assert formula.degree.subs(formula.M, M) == rule.degree
        for index, values in listed.items():
            node, weight = delivered[index]
            epsilon = formula.epsilon[tuple(int(u > 0) for u in index)]
            ours = (formula.constant * epsilon * formula.factor).xreplace(values)
            assert float(ours) == pytest.approx(weight, rel=1e-12)
            y = wc.orbit_map(algebra, at=[a.xreplace(values) for a in formula.point])
            assert list(map(float, y)) == pytest.approx(node, abs=1e-12)


@pytest.mark.parametrize(("algebra", "name", "k"), RULES)
def test_the_formula_is_the_rule_over_two_periods(algebra, name, k):
    formula = wc.rule_formula(algebra, name, k=k)
    period = max((int(mod.args[1]) for mod in formula.node_count.atoms(sympy.Mod)), default=1)
    assert_is_the_rule(formula, algebra, name, k, range(1, 2 * period + 1))


@pytest.mark.parametrize("name", ["gauss-lobatto", "gauss-radau", "gauss-radau+"])
@pytest.mark.parametrize("algebra", ["A1", "C2", "BC2", "A1xC2"])
def test_a_rule_with_ends_has_its_formula_from_its_least_order(algebra, name):
    first = 2 if name == "gauss-lobatto" else 1
    formula = wc.rule_formula(algebra, name, k=0)
    assert ((first <= formula.M) in formula.conditions) == (first > 1)
    assert_is_the_rule(formula, algebra, name, 0, range(first, first + 3))


@pytest.mark.parametrize(("algebra", "name"), [("F4", "Sl"), ("E8", "C"), ("E7", "S"), ("B9", "C")])
def test_large_rules_have_the_counts_of_the_formula(algebra, name):
    formula = wc.rule_formula(algebra, name)
    orders = range(1, 122)
    rows = wc.table("node-counts", algebra, M=list(orders), rule=name, format="csv").split()[1:]
    pieces = [piece for piece, _ in formula.node_count.args]
    for M, row in zip(orders, rows, strict=True):
        count = pieces[M % len(pieces)].xreplace({formula.M: sympy.Integer(M)})
        assert count == int(row.split(",")[1])


def test_the_papers_formulas():
    M = sympy.Symbol("M")
    constants = [wc.rule_formula(name).constant * M**2 / sympy.pi**2 for name in ("A2", "C2", "G2")]
    assert constants == [sympy.Rational(1, n) for n in (9, 4, 3)]
    g2 = wc.rule_formula("G2")
    assert [g2.epsilon[p] for p in ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1))] == [1, 3, 2, 12]
    assert all(g2.node_count.subs(M, n) == round((n + 3) ** 2 / 12) for n in range(1, 14))


@pytest.mark.parametrize(
    "command",
    [
        "nodes G2 --closed --rule cc",
        "nodes C2 --closed --rule gauss --k 0,1/3",
        "nodes G2 --closed --rule macdonald",
    ],
)
def test_a_rule_without_a_formula_names_those_that_have_one(cli, command):
    assert "There are formulas for C, S" in cli(command, status=2)


DOMAINS = ["A1", "A2", "B2", "C2", "G2", "B3", "C3", "BC2", "A1xC2", "A1xA3"]


def holds(algebra, point):
    values = dict(zip(wc.symbols(algebra), map(sympy.Rational, point), strict=True))
    return all(c.lhs.xreplace(values).doit() >= 0 for c in wc.domain_formula(algebra))


@given(st.sampled_from(DOMAINS), st.data())
def test_the_conditions_agree_with_locate(algebra, data):
    omega = wc.domain(algebra)
    corners = [[Fraction(float(y)).limit_denominator(64) for y in v] for v in omega.vertices]
    for _ in range(5):
        # Points on the lines through two vertices lie inside, on the boundary and far outside.
        first, second = (data.draw(st.sampled_from(corners)) for _ in range(2))
        share = Fraction(data.draw(st.integers(-12, 16)), 4)
        point = [a + share * (b - a) for a, b in zip(first, second, strict=True)]
        point[0] += Fraction(data.draw(st.integers(-2, 2)), 2)
        assert holds(algebra, point) == (point in omega)


@pytest.mark.parametrize("algebra", ["B2", "C2", "G2", "B3", "C3"])
def test_the_conditions_hold_on_the_boundary_and_fail_where_only_k_is_positive(algebra):
    omega = wc.domain(algebra)
    nodes = [y for y in wc.cubature(algebra, 6).nodes() if all(c.is_Rational for c in y)]
    assert any(omega.locate(y) == "boundary" for y in nodes)
    for node in nodes:
        for scale in (1, Fraction(101, 100), 3, 10):
            point = [scale * Fraction(c.p, c.q) for c in node]
            assert holds(algebra, point) == (point in omega)


@pytest.mark.parametrize("algebra", ["A2", "G2", "B3", "F4", "E6", "A1xBC2"])
def test_the_write_up_goes_into_a_manuscript(algebra):
    latex = wc.derive(algebra, format="latex")
    body = "\n".join(line for line in latex.splitlines() if not line.startswith("%"))
    assert "weylcub" not in body and r"\Large" not in body
    assert body.count("\nK = ") + body.count("\nK &= ") == 1
    order = ["scalar products", "generated by", "is the domain", "I_M", r"\sum_{u\in I_M}"]
    places = [" ".join(body.split()).index(words) for words in order]
    assert places == sorted(places)
    assert ("% Left out: the generic orbit" in latex) == (algebra in ("F4", "E6"))


def test_parts_choose_among_the_sections(cli):
    text = cli("derive G2 --parts rule,bases")
    assert text.index("four bases") < text.index("I_M") and "verified" not in text
    assert text == wc.derive("G2", parts=["bases", "rule"])
    assert "Unknown part" in cli("derive G2 --parts nodes", status=2)
    assert "has an M" in cli("derive G2 --parts rule -M 3", status=2)
