import ast
from pathlib import Path

import mpmath
import pytest

import weylcub as wc

ROOT = Path(__file__).parents[2]
LAYERS = [
    "_core",
    "roots",
    "polynomials",
    "measure",
    "rules",
    "approximation",
    "formats",
    "results",
    "_api",
    "plots",
    "cli",
]


def test_imports_point_up_the_layers():
    for path in (ROOT / "weylcub").glob("*/**/*.py"):
        layer = path.relative_to(ROOT).parts[1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("weylcub."):
                assert LAYERS.index(node.module.split(".")[1]) <= LAYERS.index(layer), path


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
