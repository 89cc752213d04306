"""The rules in format1/, in every layout of a table, and the polynomials that stand in text."""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy import I, Rational, chebyshevt, legendre, sqrt

import weylcub as wc

FOLDER = Path(__file__).parent / "format1"


@pytest.mark.parametrize(
    ("file", "algebra", "nodes", "degree", "exact"),
    [
        ("cosines.tex", "G2", 8, 13, True),
        ("cosines.csv", "A1", 6, 9, True),
        ("cosines.txt", "A1", 8, 13, True),
        ("cosines.md", "A1", 8, 13, True),
        ("roots.tex", "A1", 5, 9, True),
        ("roots-cubic.tex", "BC1", 3, 5, True),
        *((f"roots.{suffix}", "BC1", 3, 5, True) for suffix in ("csv", "txt", "md")),
        ("long-numbers.tex", "A1", 3, 5, False),
        ("panels.tex", "B3", 5, 3, False),
        ("wide.tex", "B3", 8, 5, False),
        ("continued.tex", "A1", 21, 39, False),
        ("longtable.tex", "A1", 61, 119, False),
        ("table-nodes.tex", "G2", 4, 7, False),
        ("table-nodes.csv", "G2", 4, 7, False),
        ("bare-nodes.tex", "A2", 6, 3, True),
        ("product-nodes.md", "A1xA1", 4, 3, True),
        ("lattice-nodes.csv", "A2", 3, 2, False),
        ("lattice-nodes.json", "A2", 3, 2, True),
        ("root-lattice-nodes.json", "C2", 4, 3, False),
        ("weight-lattice-nodes.json", "G2", 4, 8, False),
        ("lobatto-nodes.json", "A1", 4, 5, True),
    ],
)
def test_a_table_has_all_its_nodes_and_the_degree_of_its_rule(file, algebra, nodes, degree, exact):
    report = wc.verify_file(algebra, FOLDER / file)
    assert (report.passed, report.exact, report.degree) == (True, exact, degree)
    assert f"{nodes} nodes" in report.claim


def test_a_number_that_runs_over_several_lines_keeps_every_digit():
    assert wc.verify_file("A1", FOLDER / "long-numbers.tex", 5).tolerance < 1e-125


@pytest.mark.parametrize("file", ["lattice", "root-lattice", "weight-lattice", "lobatto"])
def test_a_loaded_rule_has_the_numbers_that_stand_in_its_file(file):
    path = FOLDER / f"{file}-nodes.json"
    saved = json.loads(path.read_text())["nodes"]
    rule = wc.load(path)
    rows = [[float(sympy.sympify(x)) for x in (*node["y"], node["weight"])] for node in saved]
    assert np.allclose(np.column_stack(rule.arrays()), rows, rtol=0, atol=1e-10)
    assert list(map(list, rule.index)) == [node["index"] for node in saved]


y1, y2, z1, z2, u1, u2, chi1, chi2 = sympy.symbols("y1 y2 z1 z2 u1 u2 chi1 chi2")
#: The polynomials of rank two are those of the paper's section 4.
POLYNOMIALS = {
    "poly-long.txt": 2 * chebyshevt(90, y1 / 2),
    "poly-orthonormal.txt": sqrt(5) * legendre(2, y1 / 2),
    "poly-complex.txt": (y1 + I * y2) ** 2 - 2 * (y1 - I * y2),
    "poly-complex.json": chi1 * chi2 - 1,  # 3 ⊗ 3* = 8 ⊕ 1.
    "poly-orbit.txt": z1**2 * z2 - 2 * z2**2 - z1,
    "poly-orbit.json": u1**2 * u2 - 2 * u2**2 - u1,
    "poly-custom.txt": y1 * y2 - 2 * y1,
    "poly-steps.txt": y2**2 - 2 * y1**3 + 6 * y1 * y2 + 18 * y1 + 10 * y2 + 18,
    "weight.txt": (12 + 4 * y1 - y2**2)
    * (4 * y2**3 - y1**2 - 12 * y1 * y2 - 24 * y1 - 36 * y2 - 36),
}


@pytest.mark.filterwarnings("ignore:Row i of this matrix")
@pytest.mark.parametrize("file", POLYNOMIALS)
def test_a_polynomial_loads_with_every_term(file):
    assert sympy.expand(wc.load(FOLDER / file).as_expr() - POLYNOMIALS[file]) == 0


def test_factors_and_bare_latex_are_read():
    factors = wc.load(FOLDER / "bc-factors.txt")
    assert {name: f.as_expr() for name, f in factors.items()} == {"plus": 2 - y1, "minus": 2 + y1}
    assert wc.parse("C2", (FOLDER / "poly-bare.tex").read_text()) == y1 * y2 - 2 * y1
    product = wc.load(FOLDER / "exported-product.json")
    assert product.subs({y1: 5, y2: 2}) == Rational(27, 8) and product.is_Mul
