"""A table of numbers whose header is absent or unknown, and where its columns part.

The same row can be cut in several ways: `2 -7.389` is two numbers or a difference, and `2,4` is two
numbers or a decimal. Each way to cut all rows is a reading, and this module keeps those that hold.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import dropwhile
from typing import NamedTuple

from weylcub.base.errors import InputError, quoted
from weylcub.reading.cells import FAILED_FORMULA, is_blank, ungrouped
from weylcub.reading.expressions import parse
from weylcub.reading.headers import is_title
from weylcub.reading.inputs import DECIMAL
from weylcub.reading.typeset import Record

#: A header stands within this many rows.
PREAMBLE = 200
#: So many rows show what parts the columns, below a title of a few lines.
_SAMPLE = 10
#: The imaginary unit as Python, R, Octave and Julia write it after a number.
IMAGINARY = re.compile(r"(?<=[0-9.])(?:[ij]|im)\b")
#: What programs write in the place of a number that they do not have.
MISSING = re.compile(
    rf"(?i:[-+]?(?:nan|inf|infinity|na|<na>|n/a|none|null))|{FAILED_FORMULA}"
    r"|[-+]?1\.#[A-Z]+[0-9]*"  # C on Windows writes 1.#INF and 1.#QNAN.
)
#: A cell up to its first mark of a comment, the mark, and what follows.
_MARKED = re.compile(r"([^#%＃％﹟﹪]*)([#%＃％﹟﹪])(.*)", re.DOTALL)
_LITERAL = re.compile(rf"[-+−±]? ?{DECIMAL}:?")
_ONE = r"[.,]?[0-9][0-9.,]*+(?:[eEdD][-+]?[0-9]++)?+"
_SPACED = re.compile(rf"[-+−]?{_ONE}(?:/[0-9]+)?(?:\s+[-+−]?{_ONE}(?:/[0-9]+)?)+")
#: Columns of a fixed width touch where a minus sign fills the gap.
_TOUCHING = re.compile(rf"[-+−]?{_ONE}(?:[-−]{_ONE})+")


class PlainTable(NamedTuple):
    """Rows of one length, and the row of words of that length above them if there is one."""

    header: list[str] | None
    body: list[Record]
    #: How many columns the header shows. It may show none for the names of the rows.
    heads: int

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.body[0][1])


def is_number(cell: str) -> bool:
    """Whether a cell is a constant, real or complex, or stands for one that is missing."""
    if cell.endswith(","):
        return False
    cell = re.sub(r"(?<=[0-9]) ?\\?%$", "", cell)  # A percentage is refused later, and is no title.
    if _LITERAL.fullmatch(ungrouped(cell).replace(",", ".")) or MISSING.fullmatch(cell):
        return True
    try:
        constant = parse(None, IMAGINARY.sub("*I", cell.lstrip("±")))
    except InputError:
        return False
    return constant is not None and cell not in ("i", "e", "I", "E")


def _count(cell: str) -> float | None:
    """Return the number in a cell of a counter, which `numpy.savetxt` writes as 1.0e+00."""
    is_count = re.fullmatch(r"[0-9]+(?:\.[0-9]*(?:e\+[0-9]+)?)?:?", cell)
    return float(cell.rstrip(":")) if is_count else None


def is_counter(column: Sequence[str]) -> bool:
    """Whether a column counts two or more rows, from 0 or from 1."""
    numbers = list(map(_count, column))
    return len(column) > 1 and numbers in ([*range(len(column))], [*range(1, len(column) + 1)])


def is_printed_float(cell: str) -> bool:
    """Whether a cell is as Python prints a float or a complex number, which is never a bare 0."""
    return bool(re.fullmatch(r"[-+(0-9.,ej)]+", cell) and re.search("[.,ej]", cell))


def is_numbered_header(row: Sequence[str]) -> bool:
    """Whether a row is 0, 1, 2, …, as pandas heads columns that have no names."""
    names = row[1:] if row and not row[0] else row
    return bool(names) and list(names) == [str(j) for j in range(len(names))]


def _is_several_literals(cell: str) -> bool:
    if len(cell.split(maxsplit=1)) < 2:
        return False
    return bool(_SPACED.fullmatch(cell) and _SPACED.fullmatch(ungrouped(cell)))


def _require_plain_comment(where: str, cell: str) -> None:
    """Refuse a % or # that may belong to the number. A comment has a space before it, and words."""
    match = _MARKED.fullmatch(cell)
    if not match or MISSING.fullmatch(cell):
        return
    number, mark, comment = match.groups()
    is_comment = any(map(str.isalpha, comment)) if mark != "#" else not MISSING.match("#" + comment)
    if number[-1:].isspace() and is_comment:
        return
    if mark in "%％﹪":
        raise InputError(
            f"{where}: the % in {quoted(cell)} may be a percentage or start a comment. Write 50% "
            "as 0.5, and a comment after a space and #."
        )
    raise InputError(f"{where}: {quoted(cell)} is no number. Set a comment's # between spaces.")


def require_one_number(where: str, cell: str) -> None:
    """Refuse a cell that as an expression would have another value, as numbers side by side."""
    _require_plain_comment(where, cell)
    if _is_several_literals(cell) or _TOUCHING.fullmatch(cell):
        raise InputError(
            f"{where}: {quoted(cell)} may be one number or several. Part the columns alike in "
            "every row, and write a difference as a - b."
        )


def _falls_apart(cell: str) -> bool:
    """Whether the spaces in a cell may stand between columns, as in `2 -pi` but not `2 - pi`."""
    if len(cell.split()) < 2:
        return False
    pieces = ungrouped(cell).split()
    return len(pieces) > 1 and all(map(is_number, pieces))


def _filled(records: Iterable[Record]) -> list[Record]:
    """Return the rows that hold anything, without the empty cell after a final delimiter."""
    return [(n, row if row[-1] else row[:-1]) for n, row in records if not is_blank(row)]


def _header(above: list[str], body: list[Record]) -> list[str] | None:
    """Return the row above a table, if it has a name for each column."""
    width = len(body[0][1])
    if is_title(above):
        return None
    has_names = is_counter([row[0] for _, row in body]) or is_numbered_header(above)
    if 0 < len(above) == width - 1 and (has_names or {"y1", "u0"} & set(above)):
        return ["", *above]  # R and pandas give the names of the rows no head.
    return above if len(above) == width else None


def _is_above_a_table(row: list[str], width: int, count: int) -> bool:
    """Whether a row of another width is a title, a header or the count of the rows below it."""
    if row == [str(count)] or (len(row) == width - 1 and is_numbered_header(row)):
        return True
    numbers = sum(map(is_number, row))
    has_a_stray_word = len(row) - 1 == numbers >= width > 1
    return numbers < len(row) and not has_a_stray_word


def _table(rows: list[Record], stated: bool) -> PlainTable | None:
    """Return the table of numbers below any title, or None if the rows are none."""
    for start, (_, row) in enumerate(rows[:PREAMBLE]):
        width = len(rows[-1][1])
        if len(row) != width:
            if not _is_above_a_table(row, width, len(rows) - start - 1):
                return None
        elif any(map(is_number, row)) and (row[0] or not is_numbered_header(row)):
            body = rows[start:]
            if not (stated or all(map(is_number, row))) or any(len(r) != width for _, r in body):
                return None
            above = rows[start - 1][1] if start else []
            header = _header(above, body)
            return PlainTable(header, body, len(above) if header else 0)
        elif width == 1 and _is_several_literals(row[0]):
            return None
    return None


def plain_tables(readings: Iterable[Iterable[Record]], stated: bool) -> list[PlainTable]:
    """Return a table for each number of columns that the rows can be read to have.

    If the user has `stated` what the columns are, some of them may hold words.
    """
    by_width: dict[int, PlainTable] = {}
    for records in readings:
        table = _table(_filled(records), stated)
        if table and table.width not in by_width:
            cells = (cell for _, row in table.body for cell in row)
            if not any(map(_is_several_literals, cells)):
                by_width[table.width] = table
    # A header tells how many columns there are at the least.
    least = max((table.heads for table in by_width.values()), default=0)
    widest = max(by_width, default=0)

    def holds(table: PlainTable) -> bool:
        if table.width == widest > 1:
            return True
        return not any(_falls_apart(cell) for _, row in table.body for cell in row)

    return [table for width, table in by_width.items() if width >= least and holds(table)]


def require_even_rows(readings: Iterable[Iterable[Record]], advice: str) -> None:
    """Name the row that keeps a file from being a table, if one row does."""

    def numbers(record: Record) -> int:
        return sum(map(is_number, record[1]))

    # The likeliest reading finds the most numbers in one of the first rows.
    options = [_filled(records) for records in readings]
    rows = max(options, key=lambda rows: max(map(numbers, rows[:_SAMPLE]), default=0))
    body = list(dropwhile(lambda record: 2 * numbers(record) < len(record[1]), rows[:PREAMBLE]))
    if not body:
        return
    first, first_row = body[0]
    if words := [cell for cell in first_row if not is_number(cell)]:
        raise InputError(f"Row {first} has {quoted(words[0])} where a number is needed. {advice}")
    for number, row in body + rows[PREAMBLE:]:
        if len(row) != len(first_row):
            raise InputError(
                f"Row {number} has {len(row)} values, and row {first} has {len(first_row)}. Give "
                "every row the same columns, and write a product such as 2*pi without spaces."
            )
