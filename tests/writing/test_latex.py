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
    "stabilizers A2 C2 G2 E6",
    "epsilon A2 C2 G2 F4",
    "polynomials A2 G2 F4 E8 --degree 7",
    "polynomials B3 --family Ss --coords character --letter xi",
    "polynomials G2 --k a,b --degree 8",
    "recurrences A2 G2 F4 E8",
    "weight A2 G2 B3 F4",
    "nodes G2 B3 E8 -M 6",
    "nodes A2 F4 -M 7 --exact --rule S",
    "nodes C2 -M 3 --digits 90",
    "nodes G2 -M 11 --exact --k 1/3,1/5",
    "node-counts A2 C2 G2 B3 F4 E6 E7 E8 A8 B8 -M 1,10,100,1000",
    "volumes A1 A2 G2 F4 E6 E7 E8 B12",
    "volumes E8 F4 --k 1/7",
    "convergence A2 C2 G2",
    f"errors C2 G2 -M 4,8 --function {BUMP.replace(' ', '')}",
]
COMMANDS = [
    *(f"derive {name}" for name in ("A1", "A2", "G2", "B3", "F4", "E6", "E8", "A12")),
    *(
        "info E8",
        "hasse F4 1,1,0,0",
        "weight F4",
        "weight E6",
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
    ),
]


def compiled(folder, source):
    """Compile twice, since longtable settles its widths then, and return the number of pages."""
    (folder / "paper.tex").write_text(source, encoding="ascii")
    for _ in range(2):
        done = subprocess.run(
            ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"],
            cwd=folder,
            capture_output=True,
            timeout=300,
        )
    log = (folder / "paper.log").read_text(encoding="latin-1")
    assert done.returncode == 0, log[-1500:]
    assert not re.findall(r"(?:Overfull|Missing character).*", log)
    return int(re.search(r"\((\d+) pages?", log)[1])


def manuscript(fragments, kind):
    packages = re.search(r"% Needs (.*)", fragments[0])[1]
    body = "".join(fragments)
    return f"\\documentclass{kind}\n{packages}\n\\begin{{document}}\n{body}\\end{{document}}\n"


@needs_tex
@pytest.mark.parametrize("kind", ["{article}", "{amsart}", "[12pt]{article}"])
@pytest.mark.parametrize(
    "commands", [[f"table {words}" for words in TABLES], COMMANDS], ids=["tables", "commands"]
)
def test_everything_compiles_with_no_overfull_box(cli, tmp_path, commands, kind):
    assert (
        compiled(
            tmp_path, manuscript([cli(f"{command} --format latex") for command in commands], kind)
        )
        > 15
    )


@needs_tex
def test_standalone_documents_compile_and_captions_stay_text(cli, tmp_path):
    assert compiled(tmp_path, cli("derive G2 --standalone")) < 4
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
        body = wc.export(name, found, "latex").partition(" = ")[2].partition(r"\end")[0]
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
