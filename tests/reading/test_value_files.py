"""The values of a function from files and arrays, as people and programs write them."""

import contextlib
import io
import json
import math
import pickle
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc

#: Its nodes are 2, 1, -1, -2, with the weights π/6, π/3, π/3, π/6.
RULE = wc.cubature("A1", 3)
VALUES = [4.5, -1.25, 3.0, -7.0]
COMPLEX = [4.5 + 1j, -1.25 - 2j, 3.0, -7j]


def saved(tmp_path, data):
    path = tmp_path / "values"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return path


def values_in(path, rule=RULE):
    """Return each value that is read. The transform has an inverse, so it loses none."""
    transform = wc.transform(rule)
    return transform.inverse(transform.forward(path))


def npy(array, **options):
    np.save(stream := io.BytesIO(), array, **options)
    return stream.getvalue()


def octave(*variables):
    blocks = (
        f"# name: {name}\n# type: {kind}\n# rows: {len(rows)}\n# columns: {len(rows[0].split())}\n"
        + "".join(f" {row}\n" for row in rows)
        for name, kind, rows in variables
    )
    return "# Created by Octave 8.4.0, Mon Jan 01 10:00:00 2024 UTC\n" + "\n\n".join(blocks) + "\n"


def test_a_row_with_a_negative_value_is_no_subtraction(cli, tmp_path):
    path = saved(tmp_path, "2 -7.389\n1 -2.718\n-1 -0.368\n-2 -0.135\n")
    found = cli("approximate A1 -M 3 --format json --values", path)
    # The mean of f·p_1 over the nodes, divided by the mean of p_1², which is 2.
    expected = (2 * -7.389 / 6 - 2.718 / 3 + 0.368 / 3 + 2 * 0.135 / 6) / 2
    assert float(found["coefficients"][1][1]) == pytest.approx(expected)
    assert round(expected, 4) == -1.6007


def test_commas_under_a_header_of_two_names_part_columns(cli, tmp_path):
    path = saved(tmp_path, "x,y\n2,4\n1,1\n-1,1\n-2,4\n")
    found = cli("integrate A1 -M 3 --format json --values", path)
    assert float(found["value"]) == pytest.approx(2 * math.pi)


def test_rows_are_matched_by_their_index(tmp_path):
    rule = wc.cubature("C2", 4)
    y1 = rule.arrays()[0][:, 0]
    rows = [f"{u0},{u1},{u2},{y * y}" for (u0, u1, u2), y in zip(rule.index, y1, strict=True)]
    rows[0], rows[1] = rows[1], rows[0]
    path = saved(tmp_path, "\n".join(["u0,u1,u2,value", *rows]))
    # The mass is π²/2, and y_1 is a sum of four orthonormal exponentials.
    assert rule.integrate(path) == pytest.approx(2 * math.pi**2)
    assert wc.integrate("C2", path, 4) == pytest.approx(2 * math.pi**2)
    assert wc.approximate("C2", path, 4)(1.5, 0.0) == pytest.approx(2.25)


REAL_FILES = {
    "one to a line": "4.5\n-1.25\n3\n-7\n",
    "expressions": "9/2\n1 - 9/4\nsqrt(9)\n-7 + 0*pi\n",
    "products under a header": "value\n9/2\n-5/4\nsqrt(3) sqrt(3)\n-7\n",
    "one row": "4.5 -1.25 3 -7\n",
    "a row of nodes and one of values": "2 1 -1 -2\n4.5 -1.25 3 -7\n",
    "a counter": "1 4.5\n2 -1.25\n3 3\n4 -7\n",
    "the indices under other names": "s0,s1,value\n3,0,4.5\n2,1,-1.25\n1,2,3\n0,3,-7\n",
    "a counter with colons": "1: 4.5\n2: -1.25\n3: 3\n4: -7\n",
    "indices in another order": "0 3 -7\n3 0 4.5\n2 1 -1.25\n1 2 3\n",
    "tabs": "2\t+4.5\n1\t-1.25\n-1\t+3\n-2\t-7\n",
    "exact entries": "2 +9/2\n1 -5/4\n-1 +sqrt(9)\n-2 -sqrt(49)\n",
    "decimal commas": "4,5\n-1,25\n3\n-7\n",
    "decimal commas and nodes": "x;f(x)\n2;4,5\n1;-1,25\n-1;3,0\n-2;-7,0\n",
    "values first": "result,y1\n4.5,2\n-1.25,1\n3,-1\n-7,-2\n",
    "weights beside": "y1,g,weight\n2,4.5,1\n1,-1.25,2\n-1,3,2\n-2,-7,1\n",
    "notes": "x,g,remark\n2,4.5,new\n1,-1.25,\n-1,3,\n-2,-7,old\n",
    "a title with as many words as columns": "# values of f\n0 2 4.5\n1 1 -1.25\n2 -1 3\n3 -2 -7\n",
    "a longer title": "Computed function values\n4.5\n-1.25\n3\n-7\n",
    "markdown": "| y | f |\n|---|---|\n| 2 | 4.5 |\n| 1 | -1.25 |\n| -1 | 3 |\n| -2 | -7 |\n",
    "latex": r"$y$ & $g$ \\ 2 & $\frac92$ \\ 1 & -1.25 \\ -1 & 3 \\ -2 & -7 \\",
    "json": "[4.5, -1.25, 3, -7]",
    "json with nodes": '{"y": [[2], [1], [-1], [-2]], "values": [4.5, -1.25, 3, -7]}',
    "pandas series": ",0\n0,4.5\n1,-1.25\n2,3.0\n3,-7.0\n",
    "pandas named series": ",g\n0,4.5\n1,-1.25\n2,3.0\n3,-7.0\n",
    "pandas frame": ",0,1\n0,2.0,4.5\n1,1.0,-1.25\n2,-1.0,3.0\n3,-2.0,-7.0\n",
    "pandas without index": "0,1\n2.0,4.5\n1.0,-1.25\n-1.0,3.0\n-2.0,-7.0\n",
    "pandas filtered": ",g\n0,4.5\n2,-1.25\n5,3.0\n9,-7.0\n",
    "pandas read and saved": ",Unnamed: 0,g\n0,0,4.5\n1,1,-1.25\n2,2,3.0\n3,3,-7.0\n",
    "pandas printed": "      0\n0  4.50\n1 -1.25\n2  3.00\n3 -7.00",
    "pandas json": '{"0":4.5,"1":-1.25,"2":3.0,"3":-7.0}',
    "pandas split json": '{"name":null,"index":[0,1,2,3],"data":[4.5,-1.25,3.0,-7.0]}',
    "R vector": '"","x"\n"1",4.5\n"2",-1.25\n"3",3\n"4",-7\n',
    "R without row names": '"x"\n4.5\n-1.25\n3\n-7\n',
    "R matrix": '"","V1","V2"\n"1",2,4.5\n"2",1,-1.25\n"3",-1,3\n"4",-2,-7\n',
    "R write.csv2": '"";"x"\n"1";4,5\n"2";-1,25\n"3";3\n"4";-7\n',
    "R write.table": '"y1" "value"\n"1" 2 4.5\n"2" 1 -1.25\n"3" -1 3\n"4" -2 -7\n',
    "octave column": octave(("v", "matrix", ["4.5", "-1.25", "3", "-7"])),
    "octave row": octave(("v", "matrix", ["4.5 -1.25 3 -7"])),
    "octave variables": octave(
        ("g", "matrix", ["4.5 -1.25 3 -7"]), ("y", "matrix", ["2", "1", "-1", "-2"])
    ),
    "comments": "4.5 # 1st\n-1.25 % second node\n3\n-7\n",
    "rounded weights": "weight,value\n0.5,4.5\n1,-1.25\n1,3\n0.5,-7\n",
    "pandas json by rows": json.dumps(
        {i: {"y1": y, "g": v} for i, (y, v) in enumerate(zip([2, 1, -1, -2], VALUES, strict=True))}
    ),
    "pandas json by rows without names": json.dumps({i: {0: v} for i, v in enumerate(VALUES)}),
    "pandas json lines": "".join(f'{{"value":{v}}}\n' for v in VALUES),
    "pandas row": ",0,1,2,3\n0,4.5,-1.25,3.0,-7.0\n",
    "R printed": "> v\n[1]  4.50 -1.25  3.00\n[4] -7.00\n",
    "numpy str": np.array2string(np.array(VALUES), max_line_width=16),
    "numpy repr": repr(np.array(VALUES, "f4")),
    "numpy str with nodes": str(np.column_stack([[2, 1, -1, -2], VALUES])),
    "matlab factor": "1.0e+03 *\n0.0045\n-0.00125\n0.003\n-0.007\n",
    "matlab columns": ">> v\n\nv =\n\n   1.0e-02 *\n\n  Columns 1 through 3\n\n  450 -125  300\n\n"
    "  Column 4\n\n -700\n",
    "octave printed": "ans =\n Columns 1 and 2:\n 2 1\n 4.5 -1.25\n"
    " Columns 3 and 4:\n -1 -2\n 3 -7\n",
    "npy": npy(VALUES),
    "npy of singles": npy(np.array(VALUES, ">f4")),
    "npy with nodes": npy(np.column_stack([[2, 1, -1, -2], VALUES])),
    "npy by columns": npy(np.array([[2, 1, -1, -2], VALUES]).T),
    "npy with names": npy(np.rec.fromarrays([VALUES, [2, 1, -1, -2]], names="value,y1")),
}
COMPLEX_FILES = {
    "pandas": ",0\n0,(4.5+1j)\n1,(-1.25-2j)\n2,(3+0j)\n3,(-0-7j)\n",
    "R": '"","x"\n"1",4.5+1i\n"2",-1.25-2i\n"3",3+0i\n"4",0-7i\n',
    "octave": octave(("v", "complex matrix", ["(4.5,1)", "(-1.25,-2)", "(3,0)", "(-0,-7)"])),
    "spaced": "4.5 + 1.0im\n-1.25 - 2i\n3\n-7*I\n",
    "old numpy": " (4.5+1.0j)\n (-1.25+-2.0j)\n (3.0+0.0j)\n (0.0+-7.0j)\n",
    "parts": "y1,Re,Im\n2,4.5,1\n1,-1.25,-2\n-1,3,0\n-2,0,-7\n",
    "numpy str": str(np.array(COMPLEX)),
    "numpy repr": repr(np.array(COMPLEX)),
    "matlab": "v =\n 1.0e+01 *\n 0.45 + 0.1i\n -0.125 - 0.2i\n 0.3 + 0.0i\n 0.0 - 0.7i\n",
    "npy": npy(COMPLEX),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("form", REAL_FILES)
def test_real_values_as_they_are_saved(tmp_path, form):
    assert values_in(saved(tmp_path, REAL_FILES[form])) == pytest.approx(VALUES)


@pytest.mark.parametrize("form", COMPLEX_FILES)
def test_complex_values_as_they_are_saved(tmp_path, form):
    assert values_in(saved(tmp_path, COMPLEX_FILES[form])) == pytest.approx(COMPLEX)


def test_octave_writes_whole_numbers_column_by_column(tmp_path):
    text = "# name: v\n# type: int32 matrix\n# ndims: 2\n 4 2\n 2\n 1\n -1\n -2\n 5\n 6\n 7\n 8\n"
    assert values_in(saved(tmp_path, text)) == pytest.approx([5, 6, 7, 8])


@pytest.mark.parametrize(
    ("text", "values", "message"),
    [
        ("0\n4.5\n-1.25\n3.0\n-7.0\n", VALUES, "row 1 was taken for the header"),
        ("value (%)\n1\n2\n3\n4\n", [1, 2, 3, 4], "with no factor"),
        ("y1,f (x1000)\n2,1\n1,2\n-1,3\n-2,4\n", [1, 2, 3, 4], "with no factor"),
        ("0\n4.5\n1e-05\n3.0\n", [0, 4.5, 1e-5, 3], "0 in row 1.*may be the header"),
        (octave(("v", "matrix", ["1 2 3 4"]), ("M", "scalar", ["3"])), [1, 2, 3, 4], "used: M"),
        ("4,5\n-1,25\n3,0\n-7,0\n", VALUES, "one number, such as '4,5'"),
    ],
)
def test_a_reading_that_only_the_rule_decides_is_not_silent(tmp_path, text, values, message):
    with pytest.warns(RuntimeWarning, match=message):
        assert values_in(saved(tmp_path, text)) == pytest.approx(values)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("1\n2\n3\n", "4 nodes, and 3 values"),
        (",0\n3,1.5\n2,2.5\n1,3.5\n0,4.5\n", "Row 2 has .3. in column 1.*another order"),
        ("# Values computed\n2 4\n1 1\n-1 1\n-2 4\n", "may be a title or a header"),
        ("2-7\n1-2\n-1-3\n-2-1\n", "Row 1.*or several"),
        ("y1,value\nm,kg\n2,4\n1,1\n-1,1\n-2,4\n", "Row 2: .*kg"),
        ("2\t#DIV/0!\n1\t1\n-1\t1\n-2\t4\n", "Row 1: .#DIV/0!. is not a finite"),
        ("#DIV/0!\n1\n2\n3\n", "Row 1: .#DIV/0!. is not a finite"),
        ("1\n#N/A\n2\n3\n", "Row 2: .#N/A. is not a finite"),
        ("value\n1\n2\n3\n#¡VALOR!\n", "Row 5: .* is not a finite"),
        ("1\n-1.#IND\n2\n3\n", "Row 2: .* is not a finite"),
        ("k.A.\n1\n2\n3\n", "below 'k.A.', which is no number"),
        ("50%\n" * 4, "Row 1.*percentage"),
        ("value\n" + "50%\n" * 4, "Row 2.*percentage"),
        ("value\n1\n2\n3\n12,5 %\n", "Row 5.*percentage"),
        ("2 50%\n1 50%\n-1 50%\n-2 50%\n", "Row 1.*percentage"),
        ('["50%", 1, 2, 3]', "Row 1.*percentage"),
        ("Results\n1.0e+03 *\n" + "1.5\n" * 4, "Row 2.*factor"),
        ("×10^3\nvalue\n" + "1.5\n" * 4, "Row 1.*factor"),
        ("v = 1.0e+03 *\n" + "1.5\n" * 4, "Row 1.*factor"),
        ("scale = 1000\n" + "1.5\n" * 4, "Row 1.*factor"),
        ("Columns 3 through 6\n1 2 3 4\n", "column 1 is next"),
        ("[1] 1 2 3\n", "4 nodes, and 3 values"),
        ("[1] 1 2\n[5] 3 4\n", r"Row 2.*go on with \[3\]"),
        ("[1. 2. ... 3. 4.]", "left out entries"),
        ("1 2 3\n4\n", "3 to a line.*ncolumns"),
        ("1 2\n3 4\n", "2 to a line.*ncolumns"),
        ("weight,value\n1.047,1\n0.524,2\n1.047,3\n0.524,4\n", "Row 2 has the weight.*order"),
        ("w,g\n1,1\n1,2\n2,3\n2,4\n", "has the weight.*order"),
        ("epsilon,value\n1,1\n1,2\n2,3\n2,4\n", "Row 3.*another order"),
        ("x\n1,5\n2,5\n3,5\n4,5\n", "Row 2.*one number or two"),
        ("value\n1,5\n2,5\n3,5\n4,5\n", "Row 2.*one number or two"),
        ("2,4\n1,1\n-1,1\n-2,4\n", "Row 1: '2,4' may be one number or two columns.*header"),
        ("2.000 4\n1.000 1\n-1.000 1\n-2.000 4\n", "Row 1.*one number or two"),
        ('"value"\n"1",4\n"2",1\n"3",1\n"4",4\n', "Row 2.*one number or two"),
        ("value\n2 -7.389\n1 -2.718\n-1 -0.368\n-2 -0.135\n", "Row 2.*one number or several"),
        ("2.000-7.389\n1.000-2.718\n-1.000-0.368\n-2.000-0.135\n", "Row 1.*or several"),
        ("2 -7.389\n1 -2.718\n-1\n-2 -0.135\n", "Row 3 has 1 values, and row 1 has 2"),
        ("1\n2 -pi\n3\n4\n", "Row 2 has 2 values"),
        ("2 -7\n-1 -2\n1 -3\n-2 -1\n", r"Row 2 is not at the rule's node y = \(1\)"),
        ("0.5 -1.5\n0.25 -2.5\n0.125 -3.5\n0.75 -4.5\n", "2 columns and none is named value"),
        ("x,y\n2,4\n1,1\n-1,1\n-3,9\n", "Row 5 is not at"),
        ("y1,value\n2,4\n1,1\n-1,1\n-2.000100,4\n", "Row 5 is not at"),
        (",0\n0,4.5\n2,3.0\n1,-1.25\n3,-7.0\n", "Row 3 has '2' in column 1"),
        ("a,value\n-2,1\n-1,2\n1,3\n2,4\n", "Row 2 has '-2' in column 1.*another order"),
        ("u1,value\n0,1\n2,3\n1,2\n3,4\n", "Row 3.*another order"),
        ("u0,u1,value\n3,0,1\n2,1,2\n2,1,3\n0,3,4\n", r"Row 4 has the index \(2, 1\), and so has"),
        ("u0,u1,value\n4,0,1\n2,1,2\n1,2,3\n0,3,4\n", "Row 2.*no node of this rule"),
        ("u0,u1,y1,value\n3,0,1,1\n2,1,2,2\n1,2,-1,3\n0,3,-2,4\n", "Row 2 is not at"),
        ("z1,value\n2,4\n1,1\n-1,1\n-2,4\n", "other coordinates"),
        ("value,algebra\n1,G2\n2,G2\n3,G2\n4,G2\n", "rule of G2"),
        ("y1,g,h,weight\n2,1,1,1\n1,1,1,1\n-1,1,1,1\n-2,1,1,1\n", "'g', 'h' may hold the values"),
        ("value,value\n1,2\n1,2\n1,2\n1,2\n", "Several columns"),
        ("2 0.5236\n1 1.0472\n-1 1.0472\n-2 0.5236\n", "only columns of the rule itself"),
        (",g\n0,4.5\n1,\n2,3.0\n3,-7.0\n", "Row 3"),
        ('"","x"\n"1",NA\n"2",1\n"3",3\n"4",-7\n', "Row 2: 'NA' is not a finite number"),
        ("nan\n1\n2\n3\n", "Row 1: 'nan' is not a finite number"),
        ("# name: v\n# type: double_range\n# base, limit, increment\n1 4 1\n", "plain matrix"),
        (octave(("v", "matrix", ["1 2 3 4"]), ("M", "matrix", ["3 4"])), "variable M"),
        (octave(("v", "matrix", ["1", "2", "3", "4"]))[:-4], "no whole matrix"),
        (npy(VALUES)[:-1], "cut short"),
        (npy(VALUES)[:20], "header.*damaged"),
        (npy(VALUES).replace(b"(4,), }" + b" " * 12, b"(4000000000000,), }"), "cut short"),
        (npy([1, np.inf, 2, 3]), "Entry 2.*not finite"),
        (npy(np.ones((4, 1, 1))), r"shape \(4, 1, 1\)"),
        (npy(["1", "2", "3", "4"]), "holds <U1"),
        (pickle.dumps(VALUES), "a pickle"),
        (b"MATLAB 5.0 MAT-file", "save -ascii"),
    ],
    ids=lambda case: case[:30] if isinstance(case, str) else "bytes",
)
def test_what_is_wrong_or_has_two_readings_gets_one_message(cli, tmp_path, data, message):
    path = saved(tmp_path, data)
    with pytest.raises(wc.InputError, match=message):
        RULE.integrate(path)
    cli("integrate A1 -M 3 --values", path, status=2)


class Marker:
    """Unpickling this makes a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_an_array_of_objects_is_never_unpickled(tmp_path):
    data = npy(np.array([Marker(tmp_path / "made")] * 4), allow_pickle=True)
    with pytest.raises(wc.InputError, match="Python objects"):
        RULE.integrate(saved(tmp_path, data))
    assert not (tmp_path / "made").exists()
    np.load(io.BytesIO(data), allow_pickle=True)
    assert (tmp_path / "made").exists()


def test_an_archive_and_digits_that_an_array_lacks_are_refused(tmp_path):
    np.savez(tmp_path / "v.npz", VALUES)
    with pytest.raises(wc.InputError, match="savez"):
        RULE.integrate(tmp_path / "v.npz")
    for form in ("npy", "npy with nodes"):
        with pytest.raises(wc.InputError, match="15 digits"):
            RULE.integrate(saved(tmp_path, REAL_FILES[form]), 30)


@pytest.mark.parametrize(
    "take",
    [
        RULE.integrate,
        lambda values: wc.integrate("A1", values, 3),
        lambda values: wc.approximate("A1", values, 3),
        wc.transform(RULE).forward,
        wc.transform(RULE).inverse,
    ],
)
def test_a_masked_value_is_refused_wherever_values_are_taken(take):
    masked = np.ma.array(VALUES, mask=[0, 0, 1, 0])
    for values in (masked, list(masked)):
        with pytest.raises(wc.InputError, match=r"Entry 3.*masked"):
            take(values)


def test_an_array_that_masks_nothing_is_an_array():
    assert RULE.integrate(np.ma.array([4.0, 1, 1, 4])) == pytest.approx(2 * math.pi)


def test_neighbours_that_crowd_at_the_end_of_the_interval_are_told_apart(tmp_path):
    rule = wc.cubature("A1", 4000)
    table = np.column_stack([rule.arrays()[0], np.ones(len(rule))])
    for digits in ("%.4f", "%.17g"):
        np.savetxt(tmp_path / "v", table, digits)
        assert rule.integrate(tmp_path / "v") == pytest.approx(math.pi)
    table[[0, 1]] = table[[1, 0]]  # They are 6e-7 apart.
    np.savetxt(tmp_path / "v", table)
    with pytest.raises(wc.InputError, match="Row 1 is not at"):
        rule.integrate(tmp_path / "v")


@pytest.mark.parametrize("head", ["value", "g"])
@pytest.mark.parametrize("format", ["csv", "text", "markdown", "json"])
def test_the_table_of_nodes_with_one_more_column_is_read_in_any_order(cli, tmp_path, format, head):
    rule = wc.cubature("G2", 5)
    values = [1.5 - i for i in range(len(rule))]
    output = cli(f"nodes G2 5 --format {format}")
    if format == "json":
        nodes = [node | {head: v} for node, v in zip(output["nodes"], values, strict=True)]
        text = json.dumps(output | {"nodes": nodes[::-1]})
    else:
        lines = output.splitlines()
        cell = {"csv": ",{}", "text": "  {}", "markdown": " {} |"}[format].format
        above, rows = lines[: -len(rule)], lines[-len(rule) :]
        above[-1 if format == "csv" else -2] += cell(head)
        rows = [row + cell(v) for row, v in zip(rows, values, strict=True)]
        text = "\n".join(above + rows[::-1])
    assert values_in(saved(tmp_path, text), rule) == pytest.approx(values)


@settings(max_examples=80)
@given(
    st.sampled_from([("A1", 3), ("A1", 6), ("A2", 3), ("G2", 6), ("A1xA1", 2)]),
    st.sets(st.sampled_from(["counter", "index", "nodes"])),
    st.sampled_from([" ", ",", ";", "\t", "   ", ", "]),
    st.sampled_from(["%.18e", "%.5f", "%g", "%+.3f"]),
    st.tuples(st.booleans(), st.booleans(), st.booleans()),
    st.randoms(use_true_random=False),
)
def test_whatever_savetxt_writes_gives_its_values_and_moved_rows_never_give_others(
    tmp_path_factory, case, beside, delimiter, form, choices, random
):
    has_header, is_complex, is_moved = choices
    rule = wc.cubature(*case)
    values = np.array([random.randint(-80, 80) / 4 + 0.125 for _ in range(len(rule))])
    values = values + 1j * values[::-1] if is_complex else values
    columns = {"i": np.arange(len(rule))} if "counter" in beside else {}
    if "index" in beside:
        columns |= {f"u{i}": u for i, u in enumerate(np.array(rule.index).T)}
    if "nodes" in beside:
        columns |= {f"y{j + 1}": y for j, y in enumerate(rule.arrays()[0].T)}
    table = np.column_stack([*columns.values(), values])
    if is_moved := is_moved and bool(beside):
        pair = random.sample(range(len(rule)), 2)
        table[pair] = table[pair[::-1]]
    path = tmp_path_factory.getbasetemp() / "drawn"
    header = delimiter.join([*columns, "value"]) if has_header else ""
    np.savetxt(path, table, form.replace("+", "") if is_complex else form, delimiter, header=header)
    may_refuse = contextlib.suppress(wc.InputError) if is_moved else contextlib.nullcontext()
    with may_refuse:
        assert values_in(path, rule) == pytest.approx(values)


PIECES = [*"012j(),,;#[]{}:&x", "-1", "-2", ".5", "pi", "nan", "value", "y1", "u0", "index", "im"]
PIECES += ['"', " ", " ", "\t", "\n", "\n", "\n", "\\\\", "# name: v\n# type: matrix\n", "1e999"]


@settings(max_examples=150)
@given(st.sampled_from([*REAL_FILES.values(), *COMPLEX_FILES.values()]), st.data())
def test_a_damaged_file_gives_values_or_a_clear_error(tmp_path_factory, sample, data):
    sample = sample if isinstance(sample, bytes) else sample.encode()
    start = data.draw(st.integers(0, len(sample)))
    end = start + data.draw(st.integers(0, 12))
    piece = "".join(data.draw(st.lists(st.sampled_from(PIECES), max_size=3))).encode()
    path = saved(tmp_path_factory.getbasetemp(), sample[:start] + piece + sample[end:])
    with contextlib.suppress(wc.WeylcubError), warnings.catch_warnings(action="ignore"):
        assert np.isfinite(RULE.integrate(path))


@pytest.mark.parametrize("form", ["%.17g", "%.2f", "%.3g", "%.1e"])
@pytest.mark.parametrize("case", [("C2", 3), ("G2", 9)])
def test_a_column_of_weights_must_be_in_the_order_of_the_rule(tmp_path, case, form):
    rule = wc.cubature(*case)
    weights = rule.arrays()[1]
    table = np.column_stack([weights, np.arange(len(rule)) + 0.5])
    np.savetxt(tmp_path / "v", table, [form, "%g"], ",", header="weight,value")
    assert rule.integrate(tmp_path / "v") == pytest.approx(weights @ table[:, 1])
    np.savetxt(tmp_path / "v", table[weights.argsort()], [form, "%g"], ",", header="weight,value")
    with pytest.raises(wc.InputError, match="has the weight"):
        rule.integrate(tmp_path / "v")


def test_a_column_that_is_named_value_may_equal_the_nodes(tmp_path):
    path = saved(tmp_path, "value,error\n2,0.1\n1,0.1\n-1,0.2\n-2,0.1\n")
    assert values_in(path) == pytest.approx([2, 1, -1, -2])


class Labels(list):
    """What weylcub asks of the index of a pandas series."""

    def __init__(self, labels, *names):
        super().__init__(labels)
        self.names = names or [None]


def series(values, labels):
    return SimpleNamespace(ndim=1, index=labels, to_numpy=lambda: np.array(values))


def test_the_labels_of_a_series_are_matched_or_refused():
    by_index = series(VALUES[::-1], Labels(RULE.index[::-1], "u0", "u1"))
    for given_values in (
        series(VALUES, Labels(range(4))),
        series(VALUES, Labels("abcd")),
        by_index,
    ):
        assert values_in(given_values) == pytest.approx(VALUES)
    with pytest.raises(wc.InputError, match=r"Row 2 has '2'.*another order"):
        RULE.integrate(series(VALUES, Labels([0, 2, 1, 3])))
