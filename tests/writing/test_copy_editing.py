"""What a copy editor would mark in the LaTeX."""

import re
import subprocess

import pytest
import sympy

import weylcub as wc
from tests.oracles import BUMP
from tests.writing.test_latex import compiled, manuscript, needs_tex
from weylcub.api.system import data_of
from weylcub.reading.typeset import plain_cell
from weylcub.writing.formulas import inline
from weylcub.writing.typed import typeset_as_typed

WIDTHS = ["", "--width column", "--width 400pt"]


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("name", ["A1", "G2", "B3", "F4"])
def test_nodes_get_the_digits_that_fit_on_one_line(cli, name, width):
    latex = cli(f"nodes {name} 5 --format latex {width}")
    assert r"\quad" not in latex and latex.count(r"\toprule") <= 2
    assert re.search(r"[0-9]\.[0-9]{5}", latex)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("words", ["G2 5 --digits 30", "E6 4 --digits 12", "E8 7 --digits 25"])
def test_no_number_and_no_index_is_cut_and_the_panels_read_back(cli, tmp_path, words, width):
    latex = cli(f"nodes {words} --format latex {width}")
    nodes = cli(f"nodes {words} --format json")["nodes"]
    assert r"\quad" not in latex
    assert all(node["weight"].partition("e")[0] in latex for node in nodes)
    (tmp_path / "rule.tex").write_text(latex)
    assert wc.verify_file(words.split()[0], tmp_path / "rule.tex", 3).passed


def test_a_write_up_keeps_its_nodes_together(cli):
    nodes = cli("derive E6 --width column --parts verification")
    assert nodes.count(r"\begin{tabular}") <= 2 and r"\quad" not in nodes.partition("toprule")[2]


@pytest.mark.parametrize("width", WIDTHS)
def test_a_quotient_is_a_fraction_or_has_a_slash(cli, width):
    for words in ("table norms BC2 --k a,b,c --degree 2", "poly BC2 1,1 --k a,b,c"):
        latex = cli(f"{words} --format latex {width}")
        assert "^{-1}" not in latex and not re.search(r"\\frac\{1\}\{[^{}]*\}\\,", latex)


def test_a_broken_quotient_still_has_its_value():
    polynomial = wc.polynomial("BC2", (1, 1), k="a,b,c")
    latex = wc.export("BC2", polynomial, "latex", width="column", name=None, bare=True)
    assert r"\big/" in latex
    body = re.sub(r"%.*|\\(begin|end)\{aligned\}|\\\\|&", "", latex)
    read = wc.parse("BC2", plain_cell(body.replace("y_", " y_")), parameters="a,b,c")
    assert sympy.cancel(read - polynomial.as_expr()) == 0


def test_an_orbit_function_has_its_common_factor_once(cli):
    function = wc.orbit_function("B3", (1, 1, 1), family="S")
    for latex in (
        cli("orbit B3 1,1,1 --family S --format latex"),
        wc.export("B3", function, "latex"),
    ):
        assert latex.count(r"\sin") == 24 and latex.count(r"2\mathrm{i}") == 1
        assert not re.search(r"2 ?\\sin", latex)
    for name, options in [("A2", {}), ("B3", {"family": "S"}), ("A2", {"form": "exponential"})]:
        function = wc.orbit_function(name, (2, 1, 1)[: int(name[1])], **options)
        text = wc.export(name, function, "text").partition("p = ")[2]
        point = dict(zip(("a1", "a2", "a3"), (0.1, 0.27, 0.33), strict=True))
        true = function.subs({a: point[a.name] for a in function.free_symbols})
        assert complex(sympy.sympify(text).subs(point)) == pytest.approx(complex(true))


@pytest.mark.parametrize("name", ["A1", "A2", "G2", "B3", "C3", "F4", "BC2", "A1xG2"])
def test_neither_k_nor_a_factor_opens_with_a_minus(cli, name):
    right = cli(f"weight {name} --closed").partition("K = ")[2]
    assert not right.startswith("-") and "(-" not in right
    assert sympy.expand(wc.parse(name, right)) == wc.weight_polynomial(name).as_expr()


def test_the_table_of_volumes_says_so_and_ends_in_decimals(cli):
    text = cli("table convergence A3 B3 -M 4")
    assert "The volume of Omega" in text and text.split()[-2:] == ["16.7552", "22.7556"]


def test_a_caption_keeps_the_function_as_it_was_typed():
    latex = wc.table("errors", "C2", function=BUMP, M=2)
    plain = re.sub(r"\\allowbreak(\{\}| )|\n", "", latex)
    assert r"(-(y_{1}^{2}+(y_{2}+1.8)^{2})/(2\cdot 0.35^{2}))" in plain


@pytest.mark.parametrize(
    "text",
    [
        "y1/2*y2 - 3*2^-y1",
        "y1/2 y2 + 1e-3*sqrt(y1 + 1)^3",
        "2^(y1 + 1)^2 - abs(y2)/y1/3",
        "y1^y2^2 * (1 - y1)(1 + y2)",
    ],
)
def test_a_typeset_function_reads_back_as_itself(text):
    latex = inline(typeset_as_typed(text, data_of("C2")))
    assert sympy.simplify(wc.parse("C2", latex) - wc.parse("C2", text)) == 0


def test_the_numbers_of_a_table_align_alike(cli):
    assert "{@{}lrrrrr@{}}" in cli("table nodes B3 -M 4 --exact --format latex")


@needs_tex
def test_a_longtable_has_the_caption_of_its_class(cli, tmp_path):
    tables = [cli(f"table nodes C2 -M {M} --format latex") for M in (2, 12)]
    assert "longtable}" in tables[1].partition("Needs")[2].partition("\n")[2]
    compiled(tmp_path, manuscript(tables, "{amsart}"))
    text = subprocess.check_output(["pdftotext", tmp_path / "paper.pdf", "-"], text=True)
    assert re.findall(r"Table [12].", text) == ["Table 1.", "Table 2."]


def test_a_display_ends_in_the_mark_that_is_asked_for(cli):
    assert "+12.\n\\]" in cli("poly G2 1,1 --punctuation stop")
    assert "+12,\n" in wc.export("G2", wc.polynomial("G2", (1, 1)), "latex", punctuation=",")
    lines = cli("map A2 2 --punctuation .").partition(r"\end")[0].splitlines()
    assert lines[-2].endswith(", \\\\") and lines[-1].endswith(".")
    assert "ends in" in cli("poly G2 1,1 --punctuation ;", status=2)
    assert "Only LaTeX" in cli("poly G2 1,1 --punctuation , --format text", status=2)
