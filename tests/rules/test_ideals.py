"""The nodes as common zeros, and Christoffel's formula."""

import json
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import weylcub as wc
from tests.writing.test_export import needs_singular, singular
from weylcub.api.rule import cubature_of
from weylcub.api.system import data_of
from weylcub.rules import ideal
from weylcub.rules.kinds import kinds_of
from weylcub.torus.points import Points
from weylcub.verification import nodes

MEASURES = {
    "A1": ["0", "1", "1/3"],
    "BC1": ["0,1", "1/3,1/5"],
    "A2": ["0", "1"],
    "C2": ["0", "1", "1,0", "0,1", "0,1/3", "1/3,1"],
    "BC2": ["0", "1,0,1", "1,1/2,1/3"],
    "G2": ["0", "1", "1,0", "0,1"],
    "A3": ["0", "1"],
    "B3": ["0", "1", "1,0", "0,1", "1/3,0"],
    "C3": ["0", "1", "1,0", "0,1", "1,1/3"],
    "BC3": ["0", "0,1/2,1/3"],
    "A1xA2": ["0", "1"],
}
KINDS = [
    (name, variant.name, k)
    for name, measures in MEASURES.items()
    for kind in kinds_of(data_of(name))
    for variant in (kind.variants(data_of(name)) if "x" not in name else [kind])
    for k in measures
    if kind.name != "macdonald" and (kind.any_k or k == str(kind.k))
]


def some_rule(name, kind, k, least=3):
    """The first rule of a kind that has a few nodes, if it serves the measure."""
    for M in range(1, 14):
        try:
            if len(rule := wc.cubature(name, M, kind, k=k)) >= least:
                return rule
        except wc.InputError:
            continue
    return None


@pytest.mark.parametrize(
    ("name", "M", "kind", "k", "generators"),
    [
        ("A3", 3, "S", 1, [{(i, j, 3 - i - j): 1} for i in range(4) for j in range(4 - i)]),
        (
            *("G2", 7, "S", 1),
            [{(1, 2): 1}, {(0, 4): 1, (0, 3): 1}, {(2, 1): 1, (2, 0): 1}, {(3, 0): 1, (2, 0): -1}],
        ),
        (
            *("G2", 5, "C", 0),
            [{(0, 3): 1, (0, 2): -1}, {(1, 2): 1, (1, 0): -2}, {(2, 0): 1, (1, 1): "-1/2"}],
        ),
        ("BC2", 3, "gauss", "1,1/2,1/3", [{(i, 3 - i): 1} for i in range(4)]),
    ],
)
def test_known_generators(name, M, kind, k, generators):
    expected = {
        sum(sympy.S(c) * wc.polynomial(name, w, k=k).as_expr() for w, c in terms.items()).expand()
        for terms in generators
    }
    assert {p.as_expr() for p in wc.cubature(name, M, kind, k=k).ideal()} == expected


@settings(max_examples=25)
@given(st.sampled_from(KINDS), st.sampled_from(["real", "orbit", "character", "scaled"]))
def test_the_generators_vanish_at_the_nodes_in_any_coordinates(kind, coords):
    rule = some_rule(*kind)
    assume(rule is not None)
    points = rule.arrays(coords=coords)[0]
    for generator in rule.ideal(coords):
        terms = [complex(c) * (points**e).prod(axis=1) for e, c in generator.terms()]
        assert abs(sum(terms)).max() < 1e-10 * (1 + np.abs(terms).max())
    assert nodes.common_zeros(cubature_of(rule)).exact


@needs_singular
@pytest.mark.parametrize(
    "name",
    [name if name == "A2" else pytest.param(name, marks=pytest.mark.slow) for name in MEASURES],
)
def test_singular_finds_as_many_zeros_as_there_are_nodes(name):
    rules = [rule for kind in KINDS if kind[0] == name and (rule := some_rule(*kind))]
    count = "print(vdim(std(nodeIdeal))); kill R;\n"
    program = "".join(wc.export(name, rule.ideal(), "singular") + count for rule in rules)
    assert singular(program + "ring R = 0, x, dp;") == list(map(len, rules))


@needs_singular
def test_the_polynomials_of_one_degree_are_not_enough():
    weights = set(wc.RootSystem("G2").dominant_weights(7)) - set(
        wc.RootSystem("G2").dominant_weights(6)
    )
    obvious = ", ".join(str(wc.polynomial("G2", w, family="S").as_expr()) for w in weights)
    assert singular("ring R = 0, (y1,y2), dp;", f"dim(std(ideal({obvious})))") == [1]


@pytest.mark.parametrize(
    ("name", "M", "kind", "k"),
    [
        ("G2", 7, "S", None),
        ("A2", 3, "coroot+(1,0)", None),
        ("B3", 8, "weight", 1),
        ("BC2", 3, "gauss-radau", "1,1/2,1/3"),
        ("B3", 4, "gauss-b", "1/3,1"),
        ("A1xG2", 3, "gauss;S", "1/3;1"),
    ],
)
def test_both_proofs(name, M, kind, k):
    for identity in ("common-zeros", "christoffel"):
        assert wc.verify_identity(name, identity, M, rule=kind, k=k).exact


@pytest.mark.parametrize(("kind", "k"), [("C", 0), ("gauss-lobatto", "1/2")])
def test_christoffels_formula_is_refuted_where_the_rule_is_not_gaussian(kind, k):
    report = wc.verify_identity("A1", "christoffel", 4, rule=kind, k=k)
    rule = wc.cubature("A1", 4, kind, k=k)
    polynomials = (
        wc.polynomial("A1", w, k=k, normalization="orthonormal") for w in wc.transform(rule).labels
    )
    squares = sum(p.as_expr().subs("y1", 2) ** 2 for p in polynomials)
    inverse = wc.integrate("A1", 1, k=k) / rule.weights()[0]
    assert (report.failure.rule_value, report.failure.integral) == pytest.approx(
        (float(squares), float(inverse))
    )
    assert not report.passed and squares != inverse and "not Gaussian" in report.notes[0]


def with_points(rule, change):
    index = rule.points.index.copy()
    change(index)
    return replace(rule, points=Points(rule.rs, rule.points.level, index))


def test_the_proofs_read_the_delivered_nodes_and_weights():
    rule = cubature_of(wc.cubature("G2", 7, "S"))
    moved = with_points(rule, lambda index: index.__setitem__((2, 0), 0))
    report = nodes.common_zeros(moved)
    assert not report.passed and report.failure.monomial.args == tuple(moved.points.labels()[2])
    doubled = with_points(rule, lambda index: index.__setitem__(1, index[0]))
    assert "told apart" in nodes.common_zeros(doubled).notes[0]
    assert not nodes.christoffel(moved).passed
    heavier = replace(rule, epsilon=rule.epsilon + (np.arange(len(rule)) == 3))
    assert nodes.christoffel(heavier).failure.monomial.args == tuple(rule.points.labels()[3])


@pytest.mark.parametrize(("name", "kind", "k"), [("G2", "C", 0), ("C2", "gauss-lobatto", "0,1/3")])
def test_the_proof_reads_the_delivered_generators(name, kind, k, monkeypatch):
    rule = cubature_of(wc.cubature(name, 5, kind, k=k))
    found = ideal.ideal(rule)
    first, *others = found.generators
    for generators in (others, [first._replace(lower={}), *others]):
        monkeypatch.setattr(nodes, "ideal", lambda _, g=generators: found._replace(generators=g))
        assert not nodes.common_zeros(rule).passed


def test_clenshaw_curtis_has_the_ideal_of_the_rule_c_and_macdonald_none(cli):
    assert wc.cubature("C2", 3, "cc", k="1/3").ideal() == wc.cubature("C2", 3).ideal()
    assert "every other rule" in cli("nodes G2 5 --rule macdonald --ideal", status=2)
    assert "those of the rule C" in cli("verify G2 5 --rule cc --identity christoffel", status=2)
    assert "no degree" in cli("verify G2 5 --identity common-zeros --degree 3", status=2)


@pytest.mark.parametrize("words", ["G2 5", "A2 3 --rule coroot+(1,0)", "A1xC2 2 --coords scaled"])
def test_the_printed_combinations_equal_the_printed_polynomials(cli, words, tmp_path):
    for format in ("text", "latex"):
        assert wc.verify_equation(words.split()[0], cli(f"nodes {words} --ideal --format {format}"))
    cli(f"nodes {words} --ideal -o", tmp_path / "ideal.json")
    text = (tmp_path / "ideal.json").read_text()
    assert wc.export(words.split()[0], wc.load(text), "json") == text
    document = json.loads(text)
    document["generators"][0]["terms"][0][1] = "7"
    with pytest.raises(wc.InputError, match="not those of the rule"):
        wc.load(json.dumps(document))


@pytest.mark.parametrize(
    ("identity", "k", "rule"),
    [
        ("christoffel", "1", "S"),
        ("common-zeros", "1/2", "clenshaw-curtis"),
        ("discrete-orthogonality", "1", "S"),
        ("projection", "1", "S"),
    ],
)
def test_k_picks_the_rule_of_an_identity(cli, identity, k, rule):
    report = wc.verify_identity("A1", identity, 3, k=k)
    assert (
        report.exact and report.claim == wc.verify_identity("A1", identity, 3, rule=rule, k=k).claim
    )
    command = f"verify A1 3 --k {k} --identity {identity} --format json"
    assert cli(command) == cli(f"{command} --rule {rule}")
