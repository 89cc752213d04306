import json
import shutil
import subprocess

import mpmath
import networkx
import pytest
import sympy
from sympy.parsing.mathematica import parse_mathematica

import weylcub as wc

needs_singular = pytest.mark.skipif(
    not shutil.which("Singular"), reason="Singular is not installed"
)


def singular(script, *queries):
    text = script + "short = 0;\n" + "".join(f"print({query});\n" for query in queries) + "quit;\n"
    done = subprocess.run(
        ["Singular", "-q"], input=text, text=True, capture_output=True, check=True, timeout=300
    )
    assert "?" not in done.stdout and "overflow" not in done.stdout
    return [sympy.sympify(line) for line in done.stdout.split()]


@pytest.mark.slow
@needs_singular
def test_singular_loads_fifty_thousand_terms(cli):
    point = (2, -3, 5, 7, -1, 4, 9)
    substitution = ", ".join(f"y{j + 1}, {value}" for j, value in enumerate(point))
    found = singular(
        cli("weight E7 --format singular"), "size(weightK)", f"subst(weightK, {substitution})"
    )
    assert found == [54424, wc.weight_polynomial("E7")(*point)]


@needs_singular
@pytest.mark.parametrize(
    ("name", "options"),
    [("A2", {}), ("A2", {"k": "2/3"}), ("G2", {"k": "a,b"}), ("C2", {"k": "a,1/3"})],
)
def test_singular_reads_every_kind_of_coefficient(name, options):
    found = wc.polynomial(name, (2, 1), **options)
    assert sympy.cancel(singular(wc.export(name, found, "singular"), "p")[0] - found.as_expr()) == 0


@needs_singular
def test_singular_finds_k_as_the_gram_determinant(cli):
    (found,) = singular(cli("domain B3 --format singular"), "det(gram)")
    assert (
        found
        == (
            wc.weight_polynomial("B3").as_expr() * wc.RootSystem("B3").quadratic_form.det()
        ).expand()
    )


@pytest.mark.parametrize(
    ("name", "top", "options"),
    [("F4", (2, 2, 2, 2), {}), ("A3", (2, 1, 0), {"k": "1/3"}), ("G2", (1, 1), {"k": "a,b"})],
)
def test_sympys_mathematica_parser_reads_the_export(name, top, options):
    found = wc.polynomial(name, top, **options)
    statement = parse_mathematica(wc.export(name, found, "mathematica")).args[0]
    assert sympy.cancel(statement.args[1] - found.as_expr()) == 0


@pytest.mark.parametrize(
    ("system", "prefix"), [("maple", "p := p + ("), ("sage", "p += "), ("magma", "p +:= ")]
)
def test_other_systems_get_short_statements_that_sum_to_the_polynomial(system, prefix):
    found = wc.weight_polynomial("F4")
    lines = [line for line in wc.export("F4", found, system).splitlines() if line.startswith("p ")]
    assert len(lines) == 5 and all(line.startswith(prefix) for line in lines[1:])
    sides = (
        line.partition("= ")[2].rstrip(":;").removeprefix("p + ").lstrip("R!") for line in lines
    )
    assert sum(wc.parse("F4", side) for side in sides) == found.as_expr()


CUSTOM = wc.RootSystem([[2, 0, -1], [0, 2, -1], [-2, -1, 2]])
SAVED = {
    "info E6 --numbering bourbaki": lambda: wc.RootSystem("E6", "bourbaki"),
    "info [[2,0,-1],[0,2,-1],[-2,-1,2]]": lambda: CUSTOM,
    "poly A2 2,1": lambda: wc.polynomial("A2", (2, 1)),
    "poly A2 2,1 --k k": lambda: wc.polynomial("A2", (2, 1), k="k"),
    "poly G2 1,1 --k 1/3 --coords character": lambda: wc.polynomial(
        "G2", (1, 1), k="1/3", coords="character"
    ),
    "weight D5": lambda: wc.weight_polynomial("D5"),
    "weight B3 --factor": lambda: wc.weight_factors("B3"),
    "domain A3 --coords orbit": lambda: wc.domain("A3", coords="orbit"),
    "domain C2 --contains 0,-1": lambda: "inside",
    "product A2 1,0 1,1": lambda: wc.product("A2", (1, 0), (1, 1)),
    "nodes A2 5 --exact": lambda: wc.cubature("A2", 5),
    "nodes G2 4 --k 1/3,2": lambda: wc.cubature("G2", 4, k="1/3,2"),
    "verify G2 3": lambda: wc.verify(wc.cubature("G2", 3)),
    "integrate G2 y1 --k 1/3": lambda: wc.integrate("G2", "y1", k="1/3"),
    "integrate A2 exp(I*y1) -M 4": lambda: wc.integrate("A2", "exp(I*y1)", 4),
    "approximate A2 exp(y2) -M 3": lambda: wc.approximate("A2", "exp(y2)", 3),
    "approximate A2 y2^3 -M 2 --method optimal": lambda: wc.approximate(
        "A2", "y2^3", 2, method="optimal"
    ),
    "approximate A2 exp(y2) -M 2 --digits 30": lambda: wc.approximate(
        "A2", "exp(y2)", 2, digits=30
    ),
    "integrate A2 exp(I*y1) -M 4 --digits 30": lambda: wc.integrate(
        "A2", "exp(I*y1)", 4, digits=30
    ),
    "operator G2 --k a,b": lambda: wc.operator("G2", k="a,b"),
}


@pytest.mark.parametrize("command", SAVED)
def test_json_loads_back_into_equal_objects(cli, tmp_path, command):
    cli(f"{command} -o", tmp_path / "saved.json")
    assert wc.load(tmp_path / "saved.json") == SAVED[command]()


def test_reports_graphs_and_matrices_load_back(cli):
    reports = [
        wc.verify(wc.cubature("A2", 3), 6),
        wc.verify_identity("A2", "discrete-orthogonality", 3, 6),
        wc.verify_identity("A2", "separation", 3, 6),
        wc.verify_rule("A1", ["-sqrt(2)", "sqrt(2)"], [1, 1]),
    ]
    for value in (*reports, wc.domain("A2").gram):
        assert wc.load(wc.export(getattr(value, "algebra", "A2"), value, "json")) == value
    graph = wc.load(json.dumps(cli("hasse B3 1,1,0 --format json")))
    assert networkx.utils.graphs_equal(graph, wc.hasse_diagram("B3", (1, 1, 0)))
    assert mpmath.mp.dps == 15


def test_an_edited_or_damaged_document_is_refused(cli):
    document = cli("nodes G2 3 --format json")
    document["nodes"][1]["weight"] = "1.5"
    for broken, message in [
        (document, "not those of the rule"),
        ({"kind": "poly"}, "missing"),
        ({**document, "kind": None}, "Unknown kind"),
        ({**document, "nodes": 3}, "damaged"),
    ]:
        with pytest.raises(wc.InputError, match=message):
            wc.load(json.dumps(broken))
