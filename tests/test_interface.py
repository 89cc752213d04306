import ast
import inspect
import pickle
import re
import typing
from pathlib import Path

import mpmath
import networkx
import pytest
import sympy

import weylcub as wc
from weylcub.roots.parameters import FAMILIES
from weylcub.rules import kinds
from weylcub.rules.lattice import FamilyKind

ROOT = Path(__file__).parents[1]
LAYERS = """base syntax arithmetic roots torus polynomials measure rules general verification
    analysis records reading writing manuscripts api plots cli"""


def modules():
    paths = (path for path in (ROOT / "weylcub").rglob("*.py"))
    names = {
        ".".join(p.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): p
        for p in paths
    }
    return {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in names.items()}


def test_imports_point_up_the_layers_and_never_in_a_circle():
    trees, graph, layers = modules(), networkx.DiGraph(), LAYERS.split()
    for name, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("weylcub"):
                is_late = name in ("weylcub", "weylcub.cli.commands", "weylcub.cli.reviewing")
                assert node.col_offset == 0 or is_late, f"a nested import in {name}"
                for alias in node.names:
                    assert not alias.name.startswith("_"), f"{name} takes {alias.name}"
                    whole = f"{node.module}.{alias.name}"
                    graph.add_edge(name, whole if whole in trees else node.module)
    graph.remove_nodes_from(["weylcub", "weylcub.__main__"])
    assert len(graph) > 100 and not list(networkx.simple_cycles(graph))
    for edge in graph.edges:
        user, used = (layers.index(name.split(".")[1]) for name in edge)
        assert used <= user, edge


def test_no_file_reaches_into_another_s_private_names():
    for name, tree in modules().items():
        attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if getattr(node.value, "id", "") == "self"}
        own |= {getattr(node, "name", None) for node in ast.walk(tree)}
        fields = [node.target for node in ast.walk(tree) if isinstance(node, ast.AnnAssign)]
        own |= {getattr(target, "id", None) for target in fields}
        # NamedTuple's, mpmath's, SymPy's and Sage's interfaces begin with an underscore.
        own |= {"_replace", "_asdict", "_mpf_", "_to_mpmath", "_sympy_", "_print"}
        assert not {n.attr for n in attributes if re.match("_[a-z]", n.attr)} - own, name


def test_public_signatures_name_their_types():
    for name in set(wc.__all__) - {"load"}:
        found = getattr(wc, name)
        members = vars(found).items() if inspect.isclass(found) else [(name, found)]
        for member in (m for key, m in members if key[0] != "_" and inspect.isfunction(m)):
            assert not {"Any", typing.Any} & set(member.__annotations__.values()), member
    assert typing.get_type_hints(wc.polynomial)["return"] is sympy.Poly
    assert typing.get_type_hints(wc.hasse_diagram)["return"] is networkx.DiGraph


def test_results_pickle():
    rule, series = wc.cubature("G2", 4), wc.approximate("C2", "exp(y1)", 3)
    series(0.0, 0.0), rule.nodes(10)
    for value in (
        wc.RootSystem("G2", "bourbaki"),
        wc.domain("A2"),
        rule,
        wc.verify(rule, 8),
        series,
        wc.operator("G2"),
        wc.polynomial("G2", (1, 1), k="k"),
    ):
        assert pickle.loads(pickle.dumps(value)) == value
    assert (
        pickle.loads(pickle.dumps(wc.cubature("C2", 3, k="1/3"))).weights()
        == wc.cubature("C2", 3, k="1/3").weights()
    )


def test_a_kind_of_rule_is_one_class_and_one_entry(cli, monkeypatch):
    class Finer(FamilyKind):
        def coset(self, rs, M):
            return super().coset(rs, M + 1)

    monkeypatch.setattr(kinds, "KINDS", (*kinds.KINDS, Finer("finer", FAMILIES["C"])))
    assert wc.cubature("G2", 4, "finer").nodes() == wc.cubature("G2", 5).nodes()
    assert "Verified" in cli("verify G2 4 --rule finer") and "finer" in cli(
        "compare G2 --function 1"
    )


def test_no_text_is_evaluated_as_code():
    for path in (ROOT / "weylcub").rglob("*.py"):
        calls = (
            n.func
            for n in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(n, ast.Call)
        )
        names = {getattr(call, "id", getattr(call, "attr", "")) for call in calls}
        assert not names & {"eval", "exec", "sympify", "parse_expr", "lambdify"}, path


def test_every_public_name_is_documented():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    for name in wc.__all__:
        assert getattr(wc, name).__doc__ and f"`{name}" in reference


def test_limits_are_restored_and_errors_are_value_errors():
    with wc.limits(nodes=5), pytest.raises(ValueError, match="--max-nodes") as caught:
        wc.cubature("A2", 2)
    assert isinstance(caught.value, wc.WeylcubError)
    assert len(wc.cubature("A2", 2)) == 6


def test_cleared_caches_give_the_same_results():
    before = wc.weight_polynomial("B3"), wc.domain("B3").gram
    wc.clear_caches()
    assert before == (wc.weight_polynomial("B3"), wc.domain("B3").gram)


def test_the_callers_precision_is_left_alone():
    with mpmath.workdps(21):
        wc.cubature("A2", 3).nodes(60)
        wc.integrate("A2", "exp(y1)", 3, digits=60)
        wc.approximate("A2", "exp(y1)", 2, digits=40)
        assert mpmath.mp.dps == 21
