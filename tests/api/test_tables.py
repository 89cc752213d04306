import csv
import io
import re

import pytest

import weylcub as wc
from tests.oracles import BUMP, COMPUTED, PAPER
from weylcub.api.tables.kinds import KINDS


def rows(kind, *algebras, **options):
    return list(csv.DictReader(io.StringIO(wc.table(kind, *algebras, format="csv", **options))))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("format", ["text", "markdown", "csv", "json", "latex"])
def test_every_table_comes_in_every_format_and_names_its_numbering(kind, format):
    options = {"function": "exp(y1/4)", "M": 3} if kind == "errors" else {}
    written = wc.table(kind, wc.RootSystem("G2", "bourbaki"), format=format, **options)
    assert written.isascii() and "bourbaki" in written


def test_the_papers_tables():
    assert [row["G2"] for row in rows("epsilon", "A2", "C2", "G2")] == [
        "1",
        "3",
        "2",
        "6",
        "6",
        "6",
        "12",
    ]
    assert [row["C2"] for row in rows("stabilizers", ["A2", "C2"])] == ["8", "2", "2", "1"]
    areas = rows("convergence", "A2", "C2", "G2")
    assert [f"{float(row['A2']):.4f}" for row in areas[:5]] == PAPER["area_estimates"]["A2"]
    assert areas[5]["G2"] == "128/15"
    assert rows("errors", "C2", function=BUMP, M=10)[0]["C2"] == "0.0366059"
    assert [int(row["E8"]) for row in rows("node-counts", "E8")] == COMPUTED["node_count"]["E8"]


@pytest.mark.parametrize("name", ["A2", "B3"])
def test_polynomials_and_recurrences_read_back(name):
    for row in rows("polynomials", name, family="S", degree=3):
        assert (
            wc.parse(name, row["polynomial"])
            == wc.polynomial(name, row["lambda"], family="S").as_expr()
        )
    for row in rows("recurrences", name, degree=4):
        assert wc.parse(name, f"{row['product']} - ({row['expansion']})").expand() == 0


def test_options_are_applied_or_refused():
    assert r"\xi_{1}" in wc.table("weight", "A1", letter="ξ")
    assert rows("volumes", "A2", digits=4)[0]["decimal"] == "6.283"
    assert r"\*a\* \| b" in wc.table("roots", "A1", format="markdown", caption="*a* | b")
    with pytest.raises(wc.InputError, match="no use for the option family"):
        wc.table("nodes", "G2", family="S")


@pytest.mark.parametrize("name", ["A2", "G2", "B3", "E8", "A9"])
def test_jupyter_displays_are_short_and_balanced(name):
    rule = wc.cubature(name, 4)
    values = [
        wc.RootSystem(name),
        wc.domain(name),
        rule,
        wc.verify(rule, 2),
        wc.verify(wc.cubature(name, 1), 2),
    ]
    for value in [*values, wc.approximate(name, "exp(y1/99)", 2)]:
        shown = value._repr_latex_()
        assert shown.count("$") == 2 and len(shown) < 3000 and f"{name[0]}_{{{name[1]}}}" in shown
        assert shown.count("{") == shown.count("}")
        assert sorted(re.findall(r"\\begin(\{\w+\})", shown)) == sorted(
            re.findall(r"\\end(\{\w+\})", shown)
        )


def test_a_displayed_report_keeps_its_powers_and_indices():
    shown = wc.verify_rule("A1", [0], ["pi^3"])._repr_latex_()
    assert r"common factor, }\pi^{2}" in shown
    shown = wc.verify_identity("A2", "jacobian")._repr_latex_()
    assert r"\kappa^{2}\det(\langle \omega_i,\omega_j\rangle )\,K" in shown
    shown = wc.verify_identity("A2", "projection", 3)._repr_latex_()
    assert "v_M = u_M" in shown
    assert "Refuted. It is not true that" in wc.verify(wc.cubature("A2", 1), 2)._repr_latex_()
