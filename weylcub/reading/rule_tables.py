"""The columns of a rule in rows of cells, with a header or without. Nothing is guessed silently."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import ClassVar, NamedTuple, Self

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, quoted, warn
from weylcub.reading import cells
from weylcub.reading.cells import Rows, is_blank
from weylcub.reading.headers import (
    VALUE,
    WEIGHT,
    column_names,
    header_coords,
    is_title,
    wanted_names,
    warn_of_factors,
)
from weylcub.reading.plain_tables import (
    MISSING,
    PREAMBLE,
    PlainTable,
    is_counter,
    is_number,
    is_numbered_header,
    is_printed_float,
    plain_tables,
    require_even_rows,
    require_one_number,
)
from weylcub.reading.typeset import Record

TAGS = ("algebra", "numbering", "k", "coords", "interval")
_LITERAL = re.compile(r"[-+−±0-9.,/eE]*[0-9]")
_SECOND = "A second file with the weights is given with --weights."
_OPTION = "Name the columns with --columns, as in --columns=-,y1,weight."


class RuleTable(NamedTuple):
    """Rows of the wanted columns. `tags` is what the file says of itself."""

    rows: Rows
    tags: dict[str, Given]
    headless: bool = False


def without_row_names(header: list[str], records: list[Record]) -> list[Record]:
    """Drop the column in which pandas and R name the rows, before the table is transposed."""
    return records if header[0] else [(number, row[1:]) for number, row in records]


@dataclass(frozen=True)
class Reader:
    """Reads the `wanted` columns. `stated` are the user's names for those of the file."""

    rank: int
    wanted: list[str]
    stated: list[str] | None
    #: Whether weylcub wrote the table.
    own: bool
    #: What the file says of itself outside its rows.
    tags: Mapping[str, Given] = field(default_factory=dict)

    #: What to do about a table that is not understood.
    advice: ClassVar[str] = _OPTION

    def under(self, header: list[str]) -> Self:
        """Return the reader of the rows below a header, whose letter may name the coordinates."""
        coords = None if self.own or self.stated else header_coords(header)
        return replace(self, tags={"coords": coords, **self.tags}) if coords else self

    def is_header(self, names: list[str], below: list[Record]) -> bool:
        """Whether a row with the wanted names heads the rows below it. Two names always do."""
        first = next((row for _, row in below if not is_blank(row)), names)
        return len(self.wanted) > 1 or len(first) >= len(names) or "y1" in names

    def _header(self, records: Iterable[Record]) -> tuple[list[str], list[Record]] | None:
        """Return a whole header, and the rows below it."""
        rest = iter(records)
        for _ in range(PREAMBLE):
            _, row = next(rest, (0, []))
            names = column_names(row, self.rank, self.own)
            if not set(self.wanted) <= set(names) or is_title(row):
                continue
            if (WEIGHT in names and "y1" in names) or not any(map(is_number, row)):
                below = list(rest)
                if self.is_header(names, below):
                    return row, below
                rest = iter(below)
        return None

    def _require_no_part_of_a_header(self, readings: Iterable[Iterable[Record]]) -> None:
        options = []
        for records in readings:
            for number, row in islice(records, PREAMBLE):
                names = column_names(row, self.rank, self.own)
                if 1 < (score := len(set(names) & set(self.wanted))) < len(
                    self.wanted
                ) and not is_title(row):
                    options.append((score, -number, names))
        if options:
            _, number, names = max(options)
            missing = ", ".join(name for name in self.wanted if name not in names)
            raise InputError(
                f"The header in row {-number} has no column {missing}. It needs "
                f"{', '.join(self.wanted)}. {_SECOND if missing == WEIGHT else _OPTION}"
            )

    def _require_columns(self, names: list[str]) -> None:
        for name in self.wanted:
            if names.count(name) != 1:
                raise InputError(
                    f"The columns have {name} {'twice' if name in names else 'nowhere'}. {_OPTION}"
                )
        for name in names:
            if re.fullmatch("y[0-9]+", name) and name not in wanted_names(self.rank):
                raise InputError(
                    f"The file has a column {name}, but the algebra has rank {self.rank}."
                )

    def _body(self, names: list[str], records: list[Record]) -> list[tuple[str, list[str]]]:
        """Return the rows that hold nodes: no empty ones, and no repetitions of the header."""
        if self.own:  # A table of weylcub's ends at an empty line, and text may follow.
            end = next((i for i, (_, row) in enumerate(records) if not any(row)), len(records))
            if any(column_names(row, self.rank, True) == names for _, row in records[end:]):
                raise InputError("The file holds several rules. Write one at a time.")
            records = records[:end]

        def is_header(row: list[str]) -> bool:
            if _LITERAL.match(row[-1]):
                return False
            return column_names(row[: len(names)], self.rank, self.own) == names

        return [(f"Row {n}", row) for n, row in records if not is_blank(row) and not is_header(row)]

    def _require_length(
        self, where: str, row: list[str], names: list[str], numeric: set[int]
    ) -> None:
        """A row may end early only before columns of notes. Otherwise its values may have moved."""
        counts = f"{where} has {len(row)} values, and the header has {len(names)}."
        if any(row[len(names) :]):
            raise InputError(
                f"{counts} Decimal commas need quotes, or semicolons between the values."
            )
        if any(j in numeric or names[j] in self.wanted for j in range(len(row), len(names))):
            raise InputError(f"{counts} One is missing.")

    def filled(
        self, names: list[str], records: list[Record]
    ) -> tuple[list[str], Rows, dict[str, Given]]:
        """Return the names, the rows that hold nodes, and what the columns say of the file."""
        body = self._body(names, records)
        # R and pandas give the names of the rows no head. Decimal commas can look the same.
        if all(len(row) == len(names) + 1 and row[-1] for _, row in body):
            has_points = any("." in cell for _, row in body for cell in row)
            if is_counter([row[0] for _, row in body]) and (
                has_points or {"y1", VALUE} <= set(names)
            ):
                names = ["", *names]
        numeric = {j for _, row in body for j, cell in enumerate(row) if _LITERAL.fullmatch(cell)}
        # Without a column `algebra`, a column k is more likely a counter.
        tag_columns = [tag for tag in TAGS if tag != "k" or "algebra" in names]
        tags: dict[str, Given] = {}
        for where, row in body:
            self._require_length(where, row, names, numeric)
            named = dict(zip(names, row, strict=False))
            for tag in tag_columns:
                if (
                    named.get(tag)
                    and tags.setdefault(tag, named[tag]).lower() != named[tag].lower()
                ):
                    raise InputError(
                        f"{where} has the {tag} {quoted(named[tag])}, but an earlier row has "
                        f"{quoted(tags[tag])}."
                    )
        return names, list(body), {**self.tags, **tags}

    def named(self, names: list[str], records: list[Record]) -> RuleTable:
        """Return the wanted columns of rows whose columns have names."""
        self._require_columns(names)
        names, body, tags = self.filled(names, records)
        places = [names.index(name) for name in self.wanted]
        rows = cells.with_points(
            [(where, [r[j].lstrip("'=") for j in places]) for where, r in body]
        )
        for where, row in rows:
            for cell in row:
                require_one_number(where, cell)
                if MISSING.fullmatch(cell):
                    raise InputError(f"{where}: {quoted(cell)} is not a finite number.")
        return RuleTable(rows, tags)

    def shaped(self, records: list[Record]) -> RuleTable:
        """Return the wanted columns of rows that have no header, where their shape tells."""
        if self.stated:
            return self.named(self.stated, records)
        width = len(records[0][1])
        needed = len(self.wanted)
        if width == needed + 1 and is_counter([row[0] for _, row in records]):
            return self.named(["", *self.wanted], records)._replace(headless=True)
        if width != needed and len(records) == needed and (width > needed or needed == 1):
            records = list(
                enumerate(map(list, zip(*(row for _, row in records), strict=True)), start=1)
            )
        elif width != needed:
            advice = (f"{_SECOND} " if width == self.rank == needed - 1 else "") + _OPTION
            raise InputError(
                f"The file has no header row, and {width} columns where {', '.join(self.wanted)} "
                f"are needed. "
                f"{advice}"
            )
        return self.named(self.wanted, records)._replace(headless=True)

    def headed(self, header: list[str], records: list[Record]) -> RuleTable:
        """Return the wanted columns under any header. One that only numbers them counts as none."""
        warn_of_factors(header, self.rank, self.wanted)
        names = column_names(header, self.rank, self.own)
        if not self.stated and set(self.wanted) <= set(names):
            return self.under(header).named(names, records)
        unnamed = is_numbered_header([re.sub("^[VX]1$", "0", name) for name in header[:2]])
        if self.stated or unnamed or len(header) - header.count("") == 1 == len(self.wanted):
            is_turned = not self.stated and len(header) > len(self.wanted) + 1
            return self.shaped(without_row_names(header, records) if is_turned else records)
        raise InputError(
            f"The file has no header row with the columns {', '.join(self.wanted)}, only "
            f"{quoted(', '.join(header))}. {self.advice}"
        )

    def plain(self, table: PlainTable) -> RuleTable:
        """Return the wanted columns of a table of numbers."""
        if table.header:
            return self.headed(table.header, table.body)
        found = self.shaped(table.body)
        (number, first), *rest = table.body
        is_kept = first == ["0"] and len(found.rows) == len(table.body) > 1
        if is_kept and all(is_printed_float(cell) for _, (cell,) in rest):
            warn(
                f"The 0 in row {number} was taken for a number, but it may be the header that "
                "pandas writes. Write 0.0 for the number, or remove the header."
            )
        return found

    def two_readings(self, where: str, cell: str) -> InputError:
        """Return the error for rows that make sense both as one column and as two."""
        return InputError(
            f"{where}: {quoted(cell)} may be one number or two columns. Write numbers with decimal "
            "points and no spaces, or put a header above that names each column."
        )

    def warn_of_one_column(self, table: PlainTable) -> None:
        """Say how rows were read that could be two columns, though not of this kind of table."""
        number, (cell,) = table.body[0]
        warn(
            f"Each row was read as one number, such as {quoted(cell)} in row {number}, and not as "
            f"two columns. The header {self.wanted[0]} says that this is meant."
        )

    def unnamed(self, tables: list[PlainTable]) -> RuleTable:
        """Return the wanted columns by the reading that has as many, or else by the widest."""
        width = len(self.stated or self.wanted)
        table = min(tables, key=lambda table: (table.width != width, -table.width))
        number, first = table.body[0]
        others = [t for t in tables if t is not table and len(t.body) == len(table.body)]
        if table.width == 1 and others and not self.stated:
            if any(is_counter([row[0] for _, row in other.body]) for other in others):
                raise self.two_readings(f"Row {number}", first[0])
            self.warn_of_one_column(table)
        is_whole = all(cell.isdigit() for _, row in table.body[1:2] for cell in row)
        if len(first) > 1 and is_numbered_header(first) and not table.header and not is_whole:
            raise InputError(
                f"Row {number} may be a node, or the header that pandas gives columns with no "
                "names. Replace it by their names, or write 0.0 for its 0."
            )
        return self.plain(table)

    def last_resort(self, readings: Iterable[Iterable[Record]]) -> RuleTable | None:
        """Return the columns of a table that has no whole header and is not all numbers."""
        return None

    def read(self, readings: list[Callable[[], Iterable[Record]]]) -> RuleTable:
        """Return the rows by the first of several readings that makes sense of them."""
        if not self.stated:
            errors = []
            # A header of one word, or of spaced ones, does not tell what parts the rows' cells.
            for reading in readings:
                if headed := self._header(reading()):
                    try:
                        return self.headed(*headed)
                    except InputError as error:
                        errors.append(error)
            if errors:
                raise errors[0]
            self._require_no_part_of_a_header(reading() for reading in readings)
        if tables := plain_tables((reading() for reading in readings), bool(self.stated)):
            return self.unnamed(tables)
        if table := self.last_resort(reading() for reading in readings):
            return table
        require_even_rows((reading() for reading in readings), self.advice)
        raise InputError(
            f"The file has no header row with the columns {', '.join(self.wanted)}, and is no "
            f"plain table of numbers. {self.advice}"
        )
