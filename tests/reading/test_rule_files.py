import contextlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from tests.oracles import rules
from weylcub.cli import run
from weylcub.reading.rule_files import read_table

CLEAN = "y1,weight\n-1.7320508076,1.0471975512\n0,1.0471975512\n1.7320508076,1.0471975512\n"
SEMICOLONS = CLEAN.replace(",", ";")
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": ("Gauß’ rule\n" + CLEAN.replace("-", "–")).replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "decimal commas": ("sep=;\n" + SEMICOLONS.replace(".", ",")).encode(),
    "quoted decimal commas": "".join(
        f'"{line.replace(".", ",").replace(";", chr(34) + "," + chr(34))}"\n'
        for line in SEMICOLONS.split()
    ).encode(),
    "order, case and extras": (
        "K, Weight ,note,Y_1\n"
        + "".join(
            f"{i},1.0471975512,,{y}\n" for i, y in enumerate(("-1.7320508076", 0, "1.7320508076"))
        )
    ).encode(),
    "title and empty rows": ("Table 1, the weight,\n,\n" + CLEAN.replace("\n", "\n\n,\n")).encode(),
    "code fence": f"```csv\n{CLEAN}```\n".encode(),
    "pasted minus": CLEAN.replace("-", "−").encode(),
    "fortran": CLEAN.replace("1.0471975512", "0.10471975512D+01").encode(),
    "columns of spaces": ("# " + CLEAN.replace(",", "    ")).encode(),
}


def verified(tmp_path, data, name="A1"):
    path = tmp_path / "rule.csv"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return wc.verify_file(name, path)


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(tmp_path, form):
    report = verified(tmp_path, SAVED[form])
    assert report.degree == 5 and report == verified(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("1,2,3,4\n", "no header.*--columns"),
        ("y1,weight\n", "no nodes"),
        ("a,b\n1,2\n", "--columns"),
        ("y1\n1\n2\n3\n", "no header"),
        ("[[1, 2], [3, 4]]", "2 by 2"),
        ("y1,y1,weight\n1,1,1\n", "twice"),
        ("y1,y2,weight\n1,1,1\n", "column y2"),
        ("y1,weight\n1,1\n2\n", "Row 3 has 1 values"),
        ("y1,weight,n\n1,1,1\n2,2\n", "Row 3 has 2 values"),
        ("y1,weight\n1,\n", "Row 2 has no value for weight"),
        ("y1,weight\n1,5,2,5\n", "Row 2 has 4 values"),
        ("y1;weight\n0.5;1,234\n", "Row 2.*thousands"),
        ("y1;weight\n0,5;1.234\n", "Row 2.*thousands"),
        ("y1;weight\n0;1,234.5\n", "Row 2.*thousands"),
        ("y1,weight\n01/02/2024,1\n", "Row 2.*date"),
        ("y1,weight\n(1.5),1\n", "Row 2.*negative"),
        ("y1,weight\n#DIV/0!,1\n", "Row 2.*not a finite"),
        ("#N/A,#N/A\n0,1\n1,1\n", "Row 1.*not a finite"),
        ("y1,weight\n0,1.#INF\n", "Row 2.*not a finite"),
        ("y1,weight\n-1,50%\n1,50%\n", "Row 2.*percentage"),
        ("-1 50%\n1 50%\n", "Row 1.*percentage"),
        ("1.0e+03 *\ny1 weight\n0 1\n", "Row 1.*factor"),
        ("y1,weight\n-,-\n1,1\n", "Row 2, y1"),
        ("y1,weight\nnan,1\n", "Row 2.*not a finite"),
        ("y1,weight,algebra\n0,1,G2\n", "rule of G2"),
        ('{"nodes": [{"y": [0]}]}', "Node 1"),
        ('{"nodes": [', "not valid JSON"),
        ('{"format": 2, "nodes": []}', "format '2'"),
        (b"PK\x03\x04\x00\x00" + bytes(range(1, 200)), "not a text file"),
    ],
)
def test_ambiguous_files_name_the_row_and_the_cause(tmp_path, data, message):
    with pytest.raises(wc.InputError, match=message):
        verified(tmp_path, data)


def test_a_numbering_that_was_asked_for_must_be_the_files(cli, tmp_path):
    cli("nodes G2 3 --numbering bourbaki -o", tmp_path / "g2.csv")
    assert "bourbaki numbering" in cli(
        "verify G2 --numbering dynkin --file", tmp_path / "g2.csv", status=2
    )


def test_a_file_past_the_most_bytes_is_refused_and_not_cut_short(tmp_path, monkeypatch):
    path = tmp_path / "rule.csv"
    path.write_bytes(CLEAN.encode())
    monkeypatch.setattr("weylcub.reading.files._MOST_BYTES", len(CLEAN))
    assert wc.verify_file("A1", path, 5).passed
    path.write_bytes(CLEAN.encode() + b"1,1\n")
    with pytest.raises(wc.LimitError, match=f"over {len(CLEAN)} bytes"):
        wc.verify_file("A1", path, 5)


PUBLISHED = Path(__file__).parent / "rule-files"
DEGREES = {"mathematica_exponent": 5, "mixed_lengths": 5, "digits_in_fives": 3}


@pytest.mark.parametrize("path", sorted(PUBLISHED.iterdir()), ids=lambda path: path.stem)
def test_rules_as_they_are_published(path):
    options = {"savetxt_default_G2": {}, "chebyshev_on_unit_interval": {"interval": "-1,1"}}
    report = wc.verify_file(
        "G2" if "G2" in path.stem else "A1", path, **options.get(path.stem, {"k": "1/2"})
    )
    assert report.passed and report.degree == DEGREES.get(path.stem, 9)
    assert 0 <= report.residual <= report.tolerance < 1e-5


def test_another_interval_is_hinted_at_and_carried_over(cli):
    assert "[-2, 2]" in cli("verify A1 --file", PUBLISHED / "chebyshev_on_unit_interval.csv")
    nodes = ["1/2 - sqrt(3)/6", "1/2 + sqrt(3)/6"]
    report = wc.verify_rule("A1", nodes, ["1/2"] * 2, k="1/2", interval=(0, 1))
    assert (report.exact, report.degree) == (True, 3)
    assert wc.verify_rule("A1", ["-1/2", "1/2"], ["pi/4"] * 2, k=1, interval="-1,1").degree == 3


@pytest.mark.parametrize(
    "text",
    [
        "i  x_i  w_i\n1  -1.7320508076  1.0471975512\n2  0  1.0471975512\n3  1.7320508076  "
        "1.0471975512\n",
        "Gauss rule\n3\n1 -1.7320508076 1.0471975512\n2 0 1.0471975512\n3 1.7320508076 "
        "1.0471975512\n",
        "Abscissas\tWeights\n±1.7320508076\t1.0471975512\n0.0000000000\t1.0471975512\n",
        "x w\n-1.73205 08076 1.04719 75512\n0.00000 00000 1.04719 75512\n1.73205 08076 1.04719 "
        "75512\n",
        "-1.73205 08076  1.04719 75512\n0.00000 00000  1.04719 75512\n1.73205 08076  1.04719 "
        "75512\n",
        "-1,7320508076;1,0471975512\n0;1,0471975512\n1,7320508076;1,0471975512\n",
        "-1.7320508076 0 1.7320508076\n1.0471975512 1.0471975512 1.0471975512\n".replace(
            " 0 ", " 0.0 0.0 "
        ).replace("2 1.0471975512 1", "2 0.5235987756 0.5235987756 1"),
        "[[-1.7320508076, 1.0471975512], [0, 1.0471975512], [1.7320508076, 1.0471975512]]",
        "[[-1.7320508076, 0, 1.7320508076], [1.0471975512, 1.0471975512, 1.0471975512]]",
        '[{"x": "-sqrt(3)", "w": "pi/3"}, {"x": 0, "w": "pi/3"}, {"x": "sqrt(3)", "w": "pi/3"}]',
        '{"nodes": [["-sqrt(3)"], [0], ["sqrt(3)"]], "weights": ["pi/3", "pi/3", "pi/3"]}',
        "{{-Sqrt[3], Pi/3}, {0, Pi/3}, {1.7320508075688772935`20., Pi/3}}",
        "$\\pm\\sqrt{3}$ & $\\frac{\\pi}{3}$ \\\\\n0 & $10.471\\,975\\,512\\times10^{-1}$ \\\\\n",
    ],
)
def test_other_layouts(tmp_path, text):
    assert verified(tmp_path, text).degree == 5


@pytest.mark.parametrize("name", ["A1", "G2", "B3"])
@pytest.mark.parametrize("transposed", [False, True])
def test_two_files(cli, tmp_path, name, transposed):
    nodes, weights = wc.cubature(name, 5).arrays()
    np.savetxt(tmp_path / "x.txt", nodes.T if transposed else nodes)
    np.savetxt(tmp_path / "w.txt", weights[None] if transposed else weights, delimiter=",")
    files = "--file", tmp_path / "x.txt", "--weights", tmp_path / "w.txt"
    assert cli(f"verify {name} --format json", *files)["degree"] == 9


def test_columns_can_be_named(cli, tmp_path):
    nodes, weights = wc.cubature("G2", 5).arrays()
    np.savetxt(path := tmp_path / "r.txt", np.column_stack([weights, nodes]))
    assert "--columns" in cli("verify G2 --file", path, status=1)
    assert cli("verify G2 --columns weight,y1,y2 --format json --file", path)["degree"] == 9


@settings(max_examples=60)
@given(
    st.sampled_from([(n, r) for n in ("A1", "A2", "G2", "B3") for r in rules(n)]),
    st.integers(2, 7),
    st.sampled_from(["text", "markdown", "latex", "json", "csv"]),
    st.sampled_from(["--exact", "--digits 12", "--digits 60"]),
    st.sampled_from(["", "--letter z", "--letter xi", "--numbering bourbaki"]),
    st.sampled_from(["nodes", "table nodes"]),
)
def test_every_table_of_nodes_reads_back(
    tmp_path_factory, case, M, format, numbers, option, command
):
    path = tmp_path_factory.mktemp("rule") / "rule"
    words = f"{command} {case[0]} -M {M} --rule {case[1]} --format {format} {numbers} {option}"
    words += ["", " --width column", " --width slide", " --bare"][M % 4] * (format == "latex")
    assert run([*words.split(), "-o", str(path)]) == 0
    rule = wc.cubature(case[0], M, case[1])
    report = wc.verify_file(case[0], path, rule.degree)
    assert (
        report.passed
        and report.exact == (numbers == "--exact")
        and f"{len(rule)} node" in report.claim
    )


PIECES = [
    *[
        "0",
        "1",
        "-2.5",
        "1e400",
        ",",
        ",",
        ";",
        "&",
        "\\\\",
        "[",
        "]",
        "{",
        "}",
        '"',
        ":",
        "y1",
        "y2",
        "weight",
        "x",
        "w",
        "pi",
        "/",
        "(",
        ")",
        "±",
        "#",
        "%",
        "|",
        "$",
        "½",
    ],
    " ",
    "\n",
    "\n",
    "\t",
    "\\frac",
    "\\begin{tabular}{r}",
    "\\end{tabular}",
    '"nodes":',
    "# A1, dynkin numbering\n",
    "=",
    "K",
]


@pytest.mark.slow
@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=12))
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_any_text_gives_a_result_or_a_clear_error(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any"
    path.write_bytes(text.encode(errors="replace"))
    for read in (
        lambda: wc.verify_file("A1", path),
        lambda: wc.verify_rule("A1", [text], [1]),
        lambda: wc.load(path),
        lambda: wc.parse("A1", text),
        lambda: wc.RootSystem(text),
        lambda: wc.RootSystem("A2").dominant(text),
        lambda: wc.polynomial("G2", (0, 1), k=text),
        lambda: wc.domain("A1").locate(text),
    ):
        with contextlib.suppress(wc.WeylcubError):
            assert read() is not None


Y, W = "1.7320508076", "1.0471975512"
ROWS = [(f"-{Y}", W), ("0.0", W), (Y, W)]


def lines(pattern, first=0):
    return "".join(pattern.format(i, *row) + "\n" for i, row in enumerate(ROWS, start=first))


@pytest.mark.parametrize(
    "text",
    [
        ",0,1\n" + lines("{},{},{}"),
        ",y1,weight\n" + lines("{},{},{}"),
        '"","V1","V2"\n' + lines('"{}",{},{}', 1),
        '"x" "w"\n' + lines('"{}" {} {}', 1),
        "# Nodes and weights\n" + lines("{} {} {}", 1),
        "ans =\n\n   1.0e+02 *\n\n" + "".join(f" {y}e-2 {w}e-2\n" for y, w in ROWS),
        "[" + lines(" [{1} {2}]").strip() + "]",
        lines('{{"y1":{1},"weight":{2}}}'),
        "{" + lines('"{}":{{"x":{},"w":{}}},').rstrip(",\n") + "}",
        "{" + lines('"{}":{{"0":{},"1":{}}},').rstrip(",\n") + "}",
        f",0,1,2\n0,-{Y},0.0,{Y}\n1,{W},{W},{W}\n",
        lines("{} {}  {}", 1),
        lines("{}.000000e+00 {} {}"),
        f"# name: w\n# type: matrix\n# rows: 1\n# columns: 3\n {W} {W} {W}\n\n\n"
        f"# name: x\n# type: matrix\n# rows: 3\n# columns: 1\n -{Y}\n 0\n {Y}\n",
        f'{{"y1":{{"0":-{Y},"1":0.0,"2":{Y}}},"weight":{{"0":{W},"1":{W},"2":{W}}}}}',
    ],
)
def test_rules_as_pandas_r_and_octave_save_them(tmp_path, text):
    report = verified(tmp_path, text)
    assert report.degree == 5 and "3 nodes" in report.claim


def test_a_rule_in_npy_files(tmp_path):
    nodes, weights = wc.cubature("G2", 5).arrays()
    for name, array in (("x", nodes), ("w", weights), ("xw", np.column_stack([nodes, weights]))):
        np.save(tmp_path / name, array)
    assert wc.verify_file("G2", tmp_path / "xw.npy").degree == 9
    assert wc.verify_file("G2", tmp_path / "x.npy", weights=tmp_path / "w.npy").degree == 9


def test_a_counter_before_a_negative_node_is_no_subtraction(tmp_path):
    (tmp_path / "x").write_text(f"1 -{Y}\n2 +0.0\n3 +{Y}\n")
    (tmp_path / "w").write_text(f"1 +{W}\n2 +{W}\n3 +{W}\n")
    assert wc.verify_file("A1", tmp_path / "x", weights=tmp_path / "w").degree == 5


@pytest.mark.parametrize(
    ("nodes", "weights", "message"),
    [
        ("0,1\n" + lines("{1},{2}"), None, "Row 1 may be a node, or the header"),
        ("y1,weight\n1 -2.5,1\n", None, "Row 2.*one number or several"),
        ("1 -2.5  0.5\n1 -1.5  0.5\n1 -0.5  0.5\n", None, "3 columns"),
        ("1 0.5\n2 0.5\n3\n", None, "Row 3 has 1 values, and row 1 has 2"),
        ("about -1 0.5\n0 0.5\n1 0.5\n", None, "Row 1 has .about. where a number"),
        ("-1\n1\n", "-1 -0.5\n1 -0.5\n", "2 columns"),
        ("-1\n1\n", "a,b\n-1,1\n1,1\n", "only 'a, b'"),
        ("-1\n1\n", "1,2\n2,2\n", "Row 1.*one number or two"),
    ],
)
def test_no_row_of_a_rule_is_taken_for_one_number(tmp_path, nodes, weights, message):
    (tmp_path / "x").write_text(nodes)
    (tmp_path / "w").write_text(weights or "")
    with pytest.raises(wc.InputError, match=message):
        wc.verify_file("A1", tmp_path / "x", weights=weights and tmp_path / "w")


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("z1,weight\n0.5 - 0.25*I,1\n", {"coords": "orbit"}),
        ("$\\chi_1$ & w \\\\ 0.5 & 1 \\\\", {"coords": "character"}),
        ("s1,weight\n0.5,1\n", {"coords": "scaled"}),
        ("s0,s1,y1,weight\n1,0,0.5,1\n", {}),
        ("z1,weight,coords,interval\n0.5,1,real,0 1\n", {"coords": "real", "interval": "0 1"}),
        ('{"interval": ["0", "1"], "nodes": [{"y": [0], "weight": 1}]}', {"interval": ["0", "1"]}),
        ("# A1, dynkin numbering\nz1  weight\n0.5  1\n", {}),
        (
            "# A1, dynkin numbering\nIt is in the scaled\ncoordinates.\nz1 w\n0 1\n",
            {"coords": "scaled"},
        ),
        (
            "% A1, dynkin numbering\non the interval $[0, \\pi]$\ny1 w\n0 1\n",
            {"interval": ["0", "pi"]},
        ),
    ],
)
def test_a_file_tells_its_coordinates_and_its_interval(text, tags):
    table = read_table(text, 1, ["y1", "weight"], None)
    assert {tag: table.tags[tag] for tag in ("coords", "interval") if tag in table.tags} == tags
    assert len(table.rows) == 1
