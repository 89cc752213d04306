"""The files in format1/ were written by weylcub itself. Never write them again: they must load."""

import json
from pathlib import Path

import networkx
import pytest

import weylcub as wc

FOLDER = Path(__file__).parent / "format1"
#: Each file's command, and what it holds. None stands for a report that stays a dictionary.
FILES = {
    "info": ("info G2 --numbering bourbaki", lambda: wc.RootSystem("G2", "bourbaki")),
    "custom": (
        "info [[2,0,-1],[0,2,-1],[-2,-1,2]]",
        lambda: wc.RootSystem([[2, 0, -1], [0, 2, -1], [-2, -1, 2]]),
    ),
    "poly": ("poly A2 2,0 --check", lambda: wc.polynomial("A2", (2, 0))),
    "jacobi": ("poly G2 0,2 --k a,b", lambda: wc.polynomial("G2", (0, 2), k="a,b")),
    "weight": ("weight A2", lambda: wc.weight_polynomial("A2")),
    "factors": ("weight C2 --factor", lambda: wc.weight_factors("C2")),
    "domain": ("domain A2", lambda: wc.domain("A2")),
    "location": ("domain C2 --contains 10,20", lambda: "outside"),
    "operator": ("operator C2 --k k", lambda: wc.operator("C2", k="k")),
    "expansion": ("product A2 1,0 0,1", lambda: {(1, 1): 1, (0, 0): 3}),
    "nodes": ("nodes G2 4", lambda: wc.cubature("G2", 4)),
    "exact-nodes": ("nodes C2 3 --rule S --exact", lambda: wc.cubature("C2", 3, "S")),
    "verify": ("verify G2 3", lambda: wc.verify(wc.cubature("G2", 3))),
    "integral": ("integrate G2 y2^4", lambda: wc.integrate("G2", "y2^4")),
    "sum": ("integrate A2 exp(y1) -M 4", lambda: pytest.approx(wc.integrate("A2", "exp(y1)", 4))),
    "approximate": (
        "approximate C2 exp(y1) -M 2 --digits 20",
        lambda: wc.approximate("C2", "exp(y1)", 2, digits=20),
    ),
    "derive": ("derive A1", None),
    "orbit": ("orbit A2 1,0", None),
    "choose": ("choose B3 --degree 11", None),
    "compare": ("compare A1 -M 2 --function 1", None),
    "table": ("table epsilon C2 G2", None),
}


def keys(value, path=()):
    """Return the path of every key in a document."""
    if isinstance(value, dict):
        return {p for key, item in value.items() for p in ((*path, key), *keys(item, (*path, key)))}
    return {p for item in value for p in keys(item, path)} if isinstance(value, list) else set()


@pytest.mark.parametrize("name", FILES)
def test_a_file_of_format_1_loads_and_its_keys_are_still_written(cli, name):
    command, expected = FILES[name]
    saved = json.loads((FOLDER / f"{name}.json").read_text())
    loaded, expected = wc.load(FOLDER / f"{name}.json"), expected() if expected else saved
    if name == "verify":  # The wording of a claim may change.
        loaded, expected = ((r.exact, r.degree, r.monomials) for r in (loaded, expected))
    assert loaded == expected
    assert keys(saved) <= keys(cli(f"{command} --format json"))


def test_a_graph_and_a_matrix_of_format_1_load():
    graph = wc.load(FOLDER / "hasse.json")
    assert networkx.utils.graphs_equal(graph, wc.hasse_diagram("B3", (1, 1, 0)))
    assert wc.load(FOLDER / "matrix.json") == wc.domain("A2").gram


@pytest.mark.parametrize(
    ("name", "algebra", "degree"),
    [("nodes.json", "G2", 7), ("exact-nodes.json", "C2", 5), ("nodes.csv", "C2", 5)],
)
def test_a_rule_of_format_1_verifies(name, algebra, degree):
    report = wc.verify_file(algebra, FOLDER / name)
    assert report.passed and report.degree == degree
