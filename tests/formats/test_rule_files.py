import pytest

import weylcub as wc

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
        ("1,2\n", "no header"),
        ("y1,weight\n", "no nodes"),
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
        ("y1,weight\n#DIV/0!,1\n", "Row 2, y1"),
        ("y1,weight\n-,-\n1,1\n", "Row 2, y1"),
        ("y1,weight\nnan,1\n", "Row 2, y1"),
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
    monkeypatch.setattr("weylcub.formats.files._MOST_BYTES", len(CLEAN))
    assert wc.verify_file("A1", path, 5).passed
    path.write_bytes(CLEAN.encode() + b"1,1\n")
    with pytest.raises(wc.LimitError, match=f"over {len(CLEAN)} bytes"):
        wc.verify_file("A1", path, 5)
