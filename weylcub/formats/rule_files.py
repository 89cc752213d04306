"""A user's rule from CSV or JSON, as people really save them. Nothing is guessed silently."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

from flint import ctx

from weylcub._core.errors import InputError, quoted
from weylcub._core.inputs import plain
from weylcub._core.limits import require
from weylcub.formats.expressions import parse
from weylcub.formats.files import read_json
from weylcub.roots.data import RootData
from weylcub.rules.user.entries import Entry, read_entry, require_real

_TAGS = ("algebra", "numbering", "k")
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


class Sheet(NamedTuple):
    """Rows of y1, …, yn and the weight, each with its name, and what the file says of itself."""

    rows: list[tuple[str, Sequence[Any]]]
    tags: dict[str, Any]


def _wanted(rank: int) -> list[str]:
    return [*(f"y{j + 1}" for j in range(rank)), "weight"]


def _column_name(cell: str, rank: int) -> str:
    name = re.sub(r"[\s_{}$#'\"\[\]()]", "", plain(cell)).lower() if len(cell) < 40 else ""
    return {"w": "weight", "weights": "weight", "y": "y1" if rank == 1 else "y"}.get(name, name)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        text = re.sub(r"(?m)^#?[ \t]+|[ \t]+$", lambda found: found[0].strip(), text).replace(
            "\t", " "
        )
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(
            f"Row {reader.line_num} cannot be read: {error}. Is a quote left open?"
        ) from None


def _find_header(text: str, rank: int) -> tuple[list[str], Iterator[tuple[int, list[str]]]]:
    wanted = _wanted(rank)
    options = []
    for delimiter in ",;\t| ":
        records = _records(text, delimiter)
        for _, (number, cells) in zip(range(200), records, strict=False):
            names = [_column_name(cell, rank) for cell in cells]
            if score := len(set(names) & set(wanted)):
                options.append((score, -number, delimiter != " ", names))
                if score == len(wanted):
                    return names, records
    if not options or max(options)[0] < 2:
        raise InputError(f"The file has no header row with the columns {', '.join(wanted)}.")
    _, number, _, names = max(options)
    missing = ", ".join(name for name in wanted if name not in names)
    raise InputError(
        f"The header in row {-number} has no column {missing}. It needs {', '.join(wanted)}."
    )


def _with_points(rows: list[tuple[str, Sequence[Any]]]) -> list[tuple[str, Sequence[Any]]]:
    """Turn decimal commas into points, unless a comma or a point may group thousands."""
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


def _is_blank(cells: list[str]) -> bool:
    """Whether a row is empty, a ruler or a comment. A spreadsheet's #DIV/0! is no comment."""
    if not any(cell.strip("-:= ") for cell in cells):
        return not any(cells) or max(map(len, cells)) > 2
    return cells[0].startswith("#") and not re.fullmatch(r"#[A-Z/0]+[!?]?|#{3,}", cells[0])


def _from_csv(text: str, rank: int) -> Sheet:
    csv.field_size_limit(max(csv.field_size_limit(), 2**24))
    names, records = _find_header(text, rank)
    wanted = _wanted(rank)
    for name in names:
        if name in wanted and names.count(name) > 1:
            raise InputError(f"The header has the column {name} twice.")
        if re.fullmatch("y[0-9]+", name) and name not in wanted:
            raise InputError(f"The file has a column {name}, but the algebra has rank {rank}.")
    body = [
        (f"Row {number}", cells)
        for number, cells in records
        if not _is_blank(cells)
        and [_column_name(cell, rank) for cell in cells[: len(names)]] != names
    ]
    numeric = {
        j
        for _, cells in body
        for j, cell in enumerate(cells)
        if re.fullmatch(r"[-+−0-9.,/eE]*[0-9]", cell)
    }
    rows: list[tuple[str, Sequence[Any]]] = []
    tags: dict[str, Any] = {}
    for where, cells in body:
        if any(cells[len(names) :]):
            raise InputError(
                f"{where} has {len(cells)} values, and the header has {len(names)}. "
                "Decimal commas need quotes, or semicolons between the values."
            )
        # A row may end early only before columns of notes. Otherwise its values may have moved.
        if any(j in numeric or names[j] in wanted for j in range(len(cells), len(names))):
            raise InputError(
                f"{where} has {len(cells)} values, and the header has {len(names)}. One is missing."
            )
        named = dict(zip(names, cells, strict=False))
        rows.append((where, [named[name].lstrip("'=") for name in wanted]))
        for tag in _TAGS:
            if named.get(tag) and tags.setdefault(tag, named[tag]).lower() != named[tag].lower():
                if tag == "k" and "algebra" not in names:
                    continue
                raise InputError(
                    f"{where} has the {tag} {quoted(named[tag])}, but an earlier row has "
                    f"{quoted(tags[tag])}."
                )
    if "algebra" not in names:  # Alone, a column k is more likely a counter.
        tags.pop("k", None)
    return Sheet(_with_points(rows), tags)


def _from_json(text: str) -> Sheet:
    document = read_json(text)
    if not isinstance(document.get("nodes"), list):
        raise InputError(
            "The JSON has no list `nodes`, as `weylcub nodes --format json` writes it."
        )
    rows: list[tuple[str, Sequence[Any]]] = []
    for number, node in enumerate(document["nodes"], start=1):
        if (
            not isinstance(node, dict)
            or not isinstance(node.get("y"), list)
            or "weight" not in node
        ):
            raise InputError(f"Node {number} needs a list `y` and a `weight`.")
        rows.append((f"Node {number}", [*node["y"], node["weight"]]))
    return Sheet(
        rows, {tag: document[tag] for tag in (*_TAGS, "cartan") if document.get(tag) is not None}
    )


def read_sheet(text: str, rank: int) -> Sheet:
    """Read the text of a rule file."""
    if not text.strip():
        raise InputError("The rule file is empty.")
    is_json = re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', text) or re.search(r'"nodes"\s*:', text)
    return _from_json(text) if is_json else _from_csv(text, rank)


def read_columns(rs: RootData, rows: Sequence[tuple[str, Sequence[Any]]]) -> list[list[Entry]]:
    """Return a column of entries for each y_j and one for the weights."""
    if not rows:
        raise InputError("The rule has no nodes.")
    require("nodes", len(rows), "This rule")
    names = _wanted(rs.rank)
    columns: list[list[Entry]] = [[] for _ in names]
    constant, known = lru_cache(maxsize=2**12)(partial(parse, None)), dict[Any, Any]()
    with ctx.workprec(512):
        for where, values in rows:
            if len(values) != len(names):
                raise InputError(
                    f"{where} has {len(values) - 1} coordinates, but {rs.name} has rank {rs.rank}."
                )
            for column, name, value in zip(columns, names, values, strict=True):
                if value is None or (isinstance(value, str) and not value.strip()):
                    raise InputError(f"{where} has no value for {name}.")
                try:
                    column.append(read_entry(value, constant))
                    require_real(column[-1], known)
                except InputError as error:
                    raise InputError(f"{where}, {name}: {error}") from None
    return columns
