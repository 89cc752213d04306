"""The rows and cells of a table that is saved as text, whatever stands between them."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, quoted
from weylcub.reading.inputs import plain
from weylcub.reading.typeset import Record, plain_cell

#: Each row with its name for a message.
Rows = list[tuple[str, Sequence[Given]]]
#: Two spaces stand for two or more, between cells that hold single ones.
DELIMITERS = (";", "\t", "|", ",", "  ", " ", "groups")
_GROUPS = r"[.,](?:[0-9]{5}(?: [0-9]{5})* [0-9]{1,5}|[0-9]{3}(?: [0-9]{3})* [0-9]{1,3})(?![0-9.,])"
#: What a spreadsheet shows for a failed formula, in any language: #DIV/0!, #WERT!, #N/A, Err:502.
FAILED_FORMULA = r"#[^\sa-z#,;]{2,20}[!?]|#N/?[ABDV]\b|Err:[0-9]{3}"
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


_AMBIGUOUS = (
    (re.compile(r"[0-9]{1,4}([./-])[0-9]{1,2}\1[0-9]{1,4}|0[0-9]/[0-9]+"), "looks like a date"),
    (re.compile(r"\([0-9.,]+\)"), "may be a negative number in brackets. Use a minus sign or none"),
    (
        re.compile(r"[+-]?[0-9]+([.,' ][0-9]+){2,}(e.*)?", re.I),
        "has a thousands separator. Remove it",
    ),
    (
        re.compile(r"[+-]?[0-9]*\.[0-9]+[+-][0-9]{3}"),
        "may be Fortran's number without its E. Add it",
    ),
)


def with_points(rows: Rows) -> Rows:
    """Turn decimal commas into points, unless a comma or a point may group thousands."""
    rows = [(where, [ungrouped(cell) for cell in row]) for where, row in rows]
    cells = [(where, plain(cell)) for where, row in rows for cell in row]
    sure = {
        mark: any(mark in cell and not _GROUPED.fullmatch(cell) for _, cell in cells)
        for mark in ".,"
    }
    for where, cell in cells:
        if _GROUPED.fullmatch(cell) and (sure["."] or not sure[","] if "," in cell else sure[","]):
            raise InputError(
                f"{where}: {quoted(cell)} may be a decimal or a whole number of thousands. Use "
                "decimal points throughout."
            )
        for pattern, cause in _AMBIGUOUS:
            if pattern.fullmatch(cell):
                raise InputError(f"{where}: {quoted(cell)} {cause}.")
    return [(where, [re.sub(r",(?=[0-9])", ".", cell) for cell in row]) for where, row in rows]


def is_blank(cells: list[str]) -> bool:
    """Whether a row is empty, a ruler or a comment. A spreadsheet's #DIV/0! is no comment."""
    if not any(cell.strip("-:= ") for cell in cells):
        return not any(cells) or max(map(len, cells)) > 2
    return cells[0].startswith(("#", "%", "//", "!")) and not re.fullmatch(
        rf"{FAILED_FORMULA}|#[A-Z/0]+|#{{3,}}", cells[0]
    )


def ungrouped(text: str) -> str:
    """Join the groups of three or five in which printed tables set the digits after the point."""
    spaced = re.sub("[\u2009\u202f\u00a0]", " ", text)
    return re.sub(_GROUPS, lambda match: match[0].replace(" ", ""), spaced)


def records(text: str, delimiter: str) -> Iterator[Record]:
    """Yield each line's number and cells. With `groups`, spaces also stand inside numbers."""
    csv.field_size_limit(max(csv.field_size_limit(), 2**24))
    if delimiter == "|":
        text = re.sub(r"(?m)^[ \t]*\||\|[ \t]*$", "", text)
    elif delimiter not in (";", "\t", ","):
        text = re.sub(r"(?m)^[ \t]*([#%]?)[ \t]*|[ \t]+$", lambda match: match[1] or "", text)
        text = ungrouped(text) if delimiter == "groups" else text
        text = re.sub(r"[ \t]{2,}" if delimiter == "  " else r"[ \t]+", "\t", text)
        delimiter = "\t"
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [plain_cell(cell.strip()) for cell in cells]
    except csv.Error as error:
        raise InputError(
            f"Row {reader.line_num} cannot be read: {error}. Is a quote left open?"
        ) from None
