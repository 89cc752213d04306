import re
import shutil
import subprocess

import pytest
import sympy

import weylcub as wc
from tests.oracles import BUMP

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
CAPTION = r"50% of R&D_1 costs $5 #2 {a} ~b^c \input{x} <Ω> é Hrivnák -- [ok]"
TABLES = [
    "roots A1 A2 C2 G2 B3 F4 E6 E7 E8 A30",
    "bases A2 G2 F4 E8",
    "reflections G2 E8",
    "orbits G2 B3",
    "node-counts G2 F4 --closed",
    "stabilizers A2 C2 G2 E6",
    "epsilon A2 C2 G2 F4",
    "polynomials A2 G2 F4 E8 --degree 7",
    "polynomials B3 --family Ss --coords character --letter xi",
    "polynomials G2 --k a,b --degree 8",
    "recurrences A2 G2 F4 E8",
    "weight A2 G2 B3 F4",
    "weight C2 G2 F4 --factor",
    "weight C2 A3 A6 C5 D8 E6 --closed",
    "polynomials C3 --degree 3 --k a,b",
    "polynomials A2 --degree 3 --k 1/2 --normalization orthonormal",
    "norms G2 --k a,b",
    "generating G2",
    "recurrences G2 B3 --general",
    "recurrences C2 --k a,b",
    "nodes C3 -M 7 --exact",
    "nodes G2 B3 E8 -M 6",
    "nodes A2 F4 -M 7 --exact --rule S",
    "nodes C2 -M 3 --digits 90",
    "nodes G2 -M 11 --exact --k 1/3,1/5",
    "node-counts A2 C2 G2 B3 F4 E6 E7 E8 A8 B8 -M 1,10,100,1000",
    "volumes A1 A2 G2 F4 E6 E7 E8 B12",
    "volumes E8 F4 --k 1/7",
    "lebesgue C2",
    "transform A2 G2 -M 3",
    "transform C2 -M 2 --exact",
    "roots A1xG2 BC3",
    "epsilon A1xA1",
    "weight BC2 A1xC2 --factor",
    "polynomials BC2 --k a,b,c --degree 2",
    "polynomials C2 --q q --t a,b --degree 3",
    "nodes BC2 -M 3 --rule gauss --k 1,1/2,1/3 --exact",
    "nodes A1 -M 7 --rule gauss --k 1/2 --exact",
    "nodes G2 -M 5 --rule macdonald --k 1/2,2",
    "convergence A2 C2 G2",
    f"errors C2 G2 -M 4,8 --function {BUMP.replace(' ', '')}",
]
COMMANDS = [
    *(f"derive {name}" for name in ("A1", "A2", "G2", "A3", "B3", "F4", "E6")),
    *(
        "info E8",
        "hasse F4 1,1,0,0",
        "weight F4",
        "weight E6 --closed",
        "weight B9 --closed --label eq:b9",
        "weight C3 --factor --label eq:c3",
        "generating C2",
        "generating F4 --along w4 --family S",
        "map G2 3",
        "norm G2 2,1 --k a,b",
        "poly C2 2,1 --k a,b --normalization orthonormal",
        "poly A1 300",
        "poly B3 2,1,0 --steps",
        "poly B3 2,1,0 --k a,b --check",
    ),
    *(
        "domain A2",
        "domain F4",
        "operator G2 --k k",
        "product F4 1,0,0,1 1,0,0,0",
        "orbit B3 1,1,0",
    ),
    *(
        "orbit G2 l1,l2 --family Ss --form exponential",
        "orbit F4 --map",
        "poly G2 l1,l2 --family S",
        "poly D5 l1,l2,l3,l4,l5",
        "poly F4 0,0,0,m",
        "nodes B3 --closed --rule S",
        "nodes A1xG2 --closed",
        "domain A1xB3 --closed",
    ),
    *(
        "nodes A2 4",
        "verify G2 3",
        "integrate E8 y1^2 --k 1/2 --digits 200",
        "approximate A2 exp(y2) -M 3 --digits 40",
    ),
    *(
        "compare C2 --function 1 --k 1/2",
        "choose G2 --degree 5",
        "domain C2 --contains 1,1",
        "expand G2 K",
        "derive A1xBC1",
        "weight BC3 --factor",
        "poly G2 1,1 --q q --t t",
        "extrema F4 chi2",
        "domain G2 --preimage -1,-2",
        "verify A2 3 --rule macdonald --k 1/2",
        "approximate A1 exp(y1) --tolerance 1e-4 --bound",
    ),
]


def compiled(folder, source):
    """Compile twice, since longtable settles its widths then, and return the number of pages."""
    (folder / "paper.tex").write_text(source, encoding="ascii")
    for _ in range(1 + ("longtable" in source)):
        done = subprocess.run(
            ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"],
            cwd=folder,
            capture_output=True,
            timeout=300,
        )
    log = (folder / "paper.log").read_text(encoding="latin-1")
    assert done.returncode == 0, log[-1500:]
    assert not re.findall(r"(?:Overfull|Missing character|Float too large).*", log)
    return int(re.search(r"\((\d+) pages?", log)[1])


def manuscript(fragments, kind):
    packages = re.search(r"% Needs (.*)", fragments[0])[1]
    body = "\\clearpage\\setcounter{subsection}{0}\n".join(fragments)
    return f"\\documentclass{kind}\n{packages}\n\\begin{{document}}\n{body}\\end{{document}}\n"


CLASSES = {
    None: ["{article}", "{amsart}", "[12pt]{article}"],
    "column": ["[twocolumn]{article}", "[reprint]{revtex4-2}", "[5p]{elsarticle}"],
    "246pt": ["[reprint]{revtex4-2}"],
    "page": ["{article}"],
}


@needs_tex
@pytest.mark.parametrize(
    "width",
    [pytest.param(w, marks=[pytest.mark.slow] if w is not None else []) for w in CLASSES],
)
@pytest.mark.parametrize(
    "commands", [[f"table {words}" for words in TABLES], COMMANDS], ids=["tables", "commands"]
)
def test_everything_compiles_with_no_overfull_box(cli, tmp_path, commands, width):
    options = "--format latex" + f" --width {width}" * bool(width)
    fragments = [cli(f"{command} {options}") for command in commands]
    assert bool(width) != any("longtable" in fragment for fragment in fragments)
    for kind in CLASSES[width]:
        assert compiled(tmp_path, manuscript(fragments, kind)) > 15


@needs_tex
def test_short_tables_fit_a_slide(cli, tmp_path):
    tables = [
        "roots A2 C2 G2 E8",
        "epsilon A2 C2 G2",
        "stabilizers A3 B3",
        "polynomials G2 --degree 6",
        "polynomials A3 --degree 2",
        "recurrences C2 --degree 3",
        "weight A2 C2 G2",
        "nodes G2 -M 7 --exact",
        "nodes B3 -M 3",
        "node-counts A2 E8",
        "volumes A2 E8",
        "convergence A2 C2 G2",
        "norms A2 --k k --degree 2",
    ]
    frames = [
        f"\\begin{{frame}}{{Title}}\n{cli(f'table {t} --width slide')}\\end{{frame}}"
        for t in tables
    ]
    assert compiled(tmp_path, manuscript(frames, "{beamer}").replace("\\clearpage", "")) == len(
        tables
    )


@needs_tex
def test_bare_output_goes_into_the_author_s_environment(cli, tmp_path):
    formulas = [
        cli(f"{words} --bare --width column")
        for words in ("poly G2 1,1 --k a,b", "weight B3", "weight C2 --factor")
    ]
    tables = [
        cli(f"table {words} --bare --width column")
        for words in ("epsilon A2 C2", "nodes G2 -M 7 --exact")
    ]
    assert all(text.count(r"\begin") == 1 and r"\begin{tabular}" in text for text in tables)
    own = [f"\\begin{{equation}}\n{text}\\end{{equation}}" for text in formulas]
    own += [f"\\begin{{table}}\\centering\n{text}\\end{{table}}" for text in tables]
    assert compiled(
        tmp_path,
        manuscript([*own, cli("poly G2 1,1 --label eq:p --width column")], "[twocolumn]{article}"),
    )
    assert r"\newlabel{eq:p}{{4}" in (tmp_path / "paper.aux").read_text()


def test_captions(cli):
    assert r"\caption{The $p_\lambda$}" in cli(
        "table nodes G2 C3 -M 7 --exact --format latex --caption-tex", r"The $p_\lambda$"
    )
    caption = wc.table("polynomials", "G2", family="Ss") + wc.table("polynomials", "C2", k="a,b")
    assert (
        "$S^s$-polynomials of $G_{2}$ (Dynkin numbering).}" in caption
        and "$(k_s,k_l) = (a, b)$ of $C_{2}$.}" in caption
    )
    assert r"for $f = \exp(y_{1})$" in wc.table("errors", "A1", function="exp(y1)", M=2)


def test_numbers_are_written_as_a_mathematician_would():
    nodes = wc.table("nodes", "C2", M=5, exact=True)
    assert r"\frac{3+\sqrt{5}}{2}" in nodes and r"\frac{3-\sqrt{5}}{2}" in nodes
    assert r"& $4\phantom{.00000000}$" in wc.table("nodes", "C2", M=5)
    assert "$2.00" in wc.table("nodes", "A1", M=1000, digits=3)  # It only rounds to 2.
    nodes = wc.table("nodes", "C3", M=7, exact=True)
    assert (
        nodes.count(r"\caption") == nodes.count(r"\begin{") == 1 and r"c_j = 2\cos(j\pi/7)" in nodes
    )


def test_a_line_breaks_before_a_sign():
    rows = wc.table("polynomials", "C3", degree=7).split(r"\quad{}")[1:]
    assert rows and all(row[0] in "+-" for row in rows)


def test_export_keeps_the_factors_and_takes_a_left_side():
    y1, y2 = wc.symbols("C2")
    factored = (y1**2 - 4 * y2) * (y1 + 1) ** 2
    written = wc.export("C2", factored, "latex", name=r"\tilde K", bare=True).splitlines()[-1]
    assert written == r"\tilde K = (y_{1}+1)^{2}(y_{1}^{2}-4y_{2})"
    assert wc.export("C2", y1 + 1, "latex", name=None, bare=True).splitlines()[-1] == "y_{1}+1"
    assert wc.load(wc.export("C2", factored, "json")) == sympy.Poly(factored)


@needs_tex
def test_standalone_documents_compile_and_captions_stay_text(cli, tmp_path):
    assert compiled(tmp_path, cli("derive G2 --standalone")) <= 5
    assert (
        compiled(tmp_path, cli("table roots G2 --standalone --label tab:g_2 --caption", CAPTION))
        == 1
    )
    assert r"\newlabel{tab:g_2}{{1}" in (tmp_path / "paper.aux").read_text()


@needs_tex
def test_the_check_for_overfull_boxes_can_fail(tmp_path):
    with pytest.raises(AssertionError, match="Overfull"):
        compiled(tmp_path, manuscript([wc.table("roots", "A1"), f"\\[{'x' * 200}\\]"], "{article}"))


def read_back(name, latex):
    plain = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"(\1/\2)", latex).replace(r"\mathrm{i}", " I ")
    plain = re.sub(r"\\allowbreak |\\quad\{\}|\\par|\\\\|[$&\n]", "", plain)
    return wc.parse(name, re.sub(r"y_\{(\d)\}", r" y\1", plain))


def test_broken_lines_lose_no_term():
    table = wc.table("weight", "F4").partition("$F_{4}$ &")[2].partition(r"\end{longtable}")[0]
    assert read_back("F4", table) == wc.weight_polynomial("F4").as_expr()
    for name, top, k in [("A2", (7, 2), "1/3"), ("A1", (200,), 0)]:
        found = wc.polynomial(name, top, k=k)
        body = wc.export(name, found, "latex").partition("= ")[2].partition(r"\end")[0]
        assert sympy.expand(read_back(name, body) - found.as_expr()) == 0


def test_terms_come_in_order_of_m_degree(cli):
    degrees = [
        wc.RootSystem("F4").m_degree(exponent)
        for exponent, _ in cli("weight F4 --format json")["terms"]
    ]
    assert degrees == sorted(degrees, reverse=True)


def test_what_tex_cannot_take_is_refused(cli):
    assert "too many for TeX" in cli("table weight E8 --format latex", status=2)
    assert "U+4E2D" in cli("table roots A1 --format latex --caption 中", status=2)
    assert "label" in cli(r"table roots A1 --label a}\b", status=2)
    assert "letter" in cli(r"table weight A1 --letter \input", status=2)
