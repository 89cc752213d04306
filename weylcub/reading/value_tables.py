"""Which column of a table holds a function's values, and at which node each row stands.

Beside the values a table may have a counter, the nodes' indices, their coordinates and their
weights. Rows are matched by the index if there is one, and else they must be in the rule's order.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weylcub.arithmetic.integers import Array
from weylcub.base.errors import InputError, counted, quoted, warn
from weylcub.reading.cells import Rows, is_blank, with_points
from weylcub.reading.constants import as_double, last_place, read_constant
from weylcub.reading.headers import (
    IMAGINARY_PART,
    VALUE,
    WEIGHT,
    column_names,
    wanted_names,
    warn_of_factors,
)
from weylcub.reading.plain_tables import (
    PREAMBLE,
    PlainTable,
    is_number,
    is_numbered_header,
    require_one_number,
)
from weylcub.reading.rule_tables import TAGS, Reader, RuleTable, without_row_names
from weylcub.reading.typeset import Record
from weylcub.roots.data import show
from weylcub.rules.kind import Cubature

#: A coordinate with few digits is that of a node within this share, which four digits allow.
_FOUR_DIGITS = 1e-3
#: One with many digits may still have been computed in single precision.
_SINGLE = 1e-6
#: Closer than this, two nodes are not told apart in doubles.
_DOUBLE = 1e-12
#: The name here of a column that counts the rows. pandas and R leave its head empty.
_ROW = ""
_EPSILON = ("epsilon", "varepsilon")
_OF_THE_RULE = re.compile(r"y_?\{?[0-9]+\}?|u_?[0-9]+|weights?|epsilon")
_ADVICE = "Give one value to a line, or a header in which their column is named value."
_ORDER = "The values must follow the order of `weylcub nodes`, for the same rule."


def _column(rows: Rows, j: int) -> Rows:
    """Return one column, with decimal points."""
    for where, row in rows:
        require_one_number(where, row[j])
    return with_points([(where, [row[j].lstrip("'=")]) for where, row in rows])


def _doubles(column: Rows) -> Array:
    return np.array([as_double(cell, where) for where, (cell,) in column])


def _is_key(given: Array, key: Array) -> bool:
    """Whether a column holds these counts exactly, or these coordinates to four digits."""
    room = _FOUR_DIGITS * (1 + abs(key)) if key.dtype.kind == "f" else 0
    return bool((abs(given - key) <= room).all())


@dataclass(frozen=True, kw_only=True)
class ValueReader(Reader):
    """Reads the values at the nodes of `rule`, and returns them in its order."""

    rule: Cubature

    advice = _ADVICE

    @cached_property
    def _nodes(self) -> Array:
        return np.column_stack(self.rule.points.doubles())

    @cached_property
    def _indices(self) -> Array:
        return self.rule.points.labels()

    @property
    def _index_names(self) -> list[str]:
        return [f"u{i}" for i in range(self._indices.shape[1])]

    @property
    def _node_names(self) -> list[str]:
        return wanted_names(self.rank)[:-1]

    def is_header(self, names: list[str], below: list[Record]) -> bool:
        """A title such as "Computed values" is none if the numbers under it have other columns."""
        first = next((row for _, row in below if not is_blank(row)), names)
        has_keys = bool({"y1", "u0", "index"} & set(names))
        return has_keys or len(first) - len(names) in (0, 1)

    def _require_count(self, count: int) -> None:
        if count != len(self.rule):
            raise InputError(
                f"The rule has {counted(len(self.rule), 'node')}, and {count:,} values are given."
            )

    def _by_index(self, names: list[str], rows: Rows) -> Rows | None:
        """Return the rows in the rule's order by their indices, or None if they have none."""
        places = [j for j, name in enumerate(names) if re.fullmatch("u[0-9]+", name)]
        if places and "u0" in names:
            places.sort(key=lambda j: int(names[j][1:]))
            indices = [[row[j] for j in places] for _, row in rows]
        elif "index" in names and rows[0][1][names.index("index")].startswith(("[", "(")):
            lists = (row[names.index("index")].strip("[]() ,") for _, row in rows)
            indices = [re.split(r"[,\s]+", entries) for entries in lists]
        else:
            return None
        positions = {tuple(index): i for i, index in enumerate(self._indices.tolist())}
        found: dict[int, tuple[str, Sequence[str]]] = {}
        for (where, row), cells in zip(rows, indices, strict=True):
            position = positions.get(tuple(as_double(cell, where) for cell in cells))
            if position is None:
                raise InputError(
                    f"{where} has the index {show(cells)}, which is that of no node of this rule. "
                    "Give the M, the rule and the k that the nodes were made with."
                )
            if position in found:
                raise InputError(
                    f"{where} has the index {show(cells)}, and so has {found[position][0].lower()}."
                    " Give each node one row."
                )
            found[position] = (where, row)
        return [found[position] for position in range(len(rows))]

    def _require_nodes(self, names: list[str], rows: Rows) -> None:
        """Each coordinate must be that of the row's node, as far as its digits go."""
        wrong = np.zeros(len(rows), dtype=bool)
        for name, own in zip(self._node_names, self._nodes.T, strict=True):
            if name not in names:
                continue
            column = _column(rows, names.index(name))
            given = _doubles(column)
            distance, size = abs(given - own), 1 + abs(own)
            rounding = np.array([last_place(cell) for _, (cell,) in column]) + _DOUBLE * size
            # Near the ends of an interval the nodes crowd closer than singles can tell.
            neighbour = np.minimum(abs(given - np.roll(own, 1)), abs(given - np.roll(own, -1)))
            is_another = (distance > _SINGLE * size) | (neighbour <= _DOUBLE * size)
            wrong |= (distance > _FOUR_DIGITS * size) | ((distance > rounding) & is_another)
        if wrong.any():
            node = show(f"{y:.10g}" for y in self._nodes[wrong.argmax()].round(12) + 0.0)
            raise InputError(
                f"{rows[wrong.argmax()][0]} is not at the rule's node y = {node}. {_ORDER}"
            )

    def _require_weights(self, rows: Rows, j: int) -> None:
        """The weights must be c times the rule's, for one c, as far as their digits go."""
        try:
            column = _column(rows, j)
            given, own = _doubles(column), self.rule.double_weights()
        except InputError:  # A column of notes, or weights beyond the range of doubles.
            return
        if not np.isfinite(given).all():
            return
        own = own / abs(own).max()
        places = np.array([last_place(cell) if "." in cell else 0 for _, (cell,) in column])
        # A whole number among decimals has lost its zeros, so it gets the coarsest of their places.
        room = np.where(places, places, places.max()) + _FOUR_DIGITS * abs(given)
        # By least squares c = ⟨given, own⟩/⟨own, own⟩, so rounding moves it by at most `slack`.
        factor, slack = given @ own / (own @ own), room @ abs(own) / (own @ own)
        excess = abs(given - factor * own) - room - slack * abs(own)
        if (excess > 0).any():
            where, row = rows[excess.argmax()]
            raise InputError(
                f"{where} has the weight {quoted(row[j])}, so the weights are not in the ratios of "
                f"the rule's. {_ORDER}"
            )

    @cached_property
    def _keys(self) -> list[Array]:
        """Return the columns that can name the nodes: two counters, each y_j and each u_i."""
        counter = np.arange(len(self.rule))
        return [counter, counter + 1, *self._nodes.T, *self._indices.T]

    def _require_order(self, names: list[str], rows: Rows, values: int) -> None:
        """Without indices or nodes by name, no other column may show that the rows have moved."""
        for j, name in enumerate(names):
            if j == values or name in (WEIGHT, IMAGINARY_PART):
                continue
            try:
                given = _doubles(_column(rows, j))
            except InputError:  # A column of notes.
                continue
            # A counter that runs backwards is also the index u0 of A1, so only a name can tell.
            keys = self._keys if re.fullmatch("[a-z]+[0-9]+", name) else self._keys[: 2 + self.rank]
            if name in _EPSILON:
                keys = [self.rule.epsilon.astype(float)]
            if any(_is_key(given, key) for key in keys):
                continue
            moved = [key for key in keys if _is_key(np.sort(given), np.sort(key))]
            if name == _ROW and not moved:  # Rows that were taken from a longer table keep names.
                moved = [np.sort(given) if (given == given.round()).all() else self._nodes[:, 0]]
            if moved and not _is_key(given, moved[0]):
                where, row = rows[int(np.argmax(abs(given - moved[0]) > _FOUR_DIGITS))]
                raise InputError(
                    f"{where} has {quoted(row[j])} in column {j + 1}, so the rows seem to be in "
                    f"another order. {_ORDER}"
                )

    def _require_no_title(self, header: list[str], values: Rows) -> None:
        """Refuse "Values computed" as a header, if what stands under its first word is a key."""
        if any(_is_key(_doubles(values), key) for key in self._keys):
            raise InputError(
                f"{quoted(' '.join(header))} may be a title or a header, since its first column "
                "counts the rows or holds the nodes. Name the column of the values value."
            )

    def _values(self, names: list[str], rows: Rows) -> Rows:
        """Return the values in the rule's order, from rows whose columns have weylcub's names."""
        place = names.index(VALUE)
        if len(rows) > len(self.rule):  # A row of units or of totals is named before it is counted.
            for where, (cell,) in _column([rows[0], rows[-1]], place):
                read_constant(cell, where)
        self._require_count(len(rows))
        by_index = self._by_index(names, rows)
        rows = by_index or rows
        self._require_nodes(names, rows)
        if WEIGHT in names:
            self._require_weights(rows, names.index(WEIGHT))
        if not by_index and not set(self._node_names) <= set(names):
            self._require_order(names, rows, place)
        values = _column(rows, place)
        if IMAGINARY_PART not in names:
            return values
        pairs = zip(values, _column(rows, names.index(IMAGINARY_PART)), strict=True)
        return [(where, [*real, *imaginary]) for (where, real), (_, imaginary) in pairs]

    def named(self, names: list[str], records: list[Record]) -> RuleTable:
        """Return the values from rows whose columns have names."""
        if names.count(VALUE) > 1:
            raise InputError("Several columns are named as the values. Keep one of them.")
        names, rows, tags = self.filled(names, records)
        is_counted = all(row[0].startswith(f"{i + 1},") for i, (_, row) in enumerate(rows))
        if is_counted and len(names) == 1 < len(rows):  # R gives the names of the rows no head.
            raise self.two_readings(rows[0][0], rows[0][1][0])
        full: Rows = [(where, [*row, *[""] * (len(names) - len(row))]) for where, row in rows]
        if tags.get("coords", "real") != "real" or "interval" in tags:
            if not {"u0", "index"} & set(names):
                raise InputError(
                    "The nodes in this file are in other coordinates than the real y. Keep the "
                    "columns of their indices beside them, or give the values alone."
                )
            names = ["?" if name in self._node_names else name for name in names]
        return RuleTable(self._values(names, full), tags)

    def _layouts(self, width: int) -> list[list[str]]:
        """Return what the columns may be, in a table without a header. The values come last."""
        nodes = self._node_names
        layouts = [
            [*counter, *index, *point, VALUE]
            for index in ([], self._index_names)
            for point in ([], nodes, [*nodes, WEIGHT])
            for counter in ([], [_ROW])
        ]
        return [layout for layout in layouts if len(layout) == width]

    def _by_layout(self, rows: Rows) -> Rows:
        """Return the values by the first layout whose other columns are those of the rule."""
        self._require_count(len(rows))
        width = len(rows[0][1])
        counts = width > 1 and self._is_counter(rows)
        errors = []
        for layout in self._layouts(width):
            if layout[0] == _ROW and not counts:
                continue
            try:
                values = self._values(layout, rows)
                if WEIGHT in layout and not self._are_weights(rows, layout.index(WEIGHT)):
                    continue
            except InputError as error:
                errors.append(error)
                continue
            if "y1" in layout and WEIGHT not in layout and self._are_weights(rows, width - 1):
                raise InputError(
                    "This file has only columns of the rule itself. Add one named value."
                )
            return values
        if width == 1:
            raise errors[0]
        cause = errors[0] if errors else "Those before the last are not the nodes or a counter."
        raise InputError(
            f"The file has {width} columns and none is named value, so the last was taken for the "
            f"values. {cause} {_ADVICE}"
        )

    def _is_counter(self, rows: Rows) -> bool:
        try:
            given = _doubles(_column([(where, [row[0].rstrip(":")]) for where, row in rows], 0))
        except InputError:
            return False
        return any((given == counter).all() for counter in self._keys[:2])

    def _are_weights(self, rows: Rows, j: int) -> bool:
        try:
            own = self.rule.double_weights()
            return bool((abs(_doubles(_column(rows, j)) - own) <= _FOUR_DIGITS * abs(own)).all())
        except InputError:
            return False

    def _require_no_wrapped_values(self, records: list[Record]) -> None:
        """Refuse a number for each node in several rows and columns, whose order is not known."""
        rows = [row for _, row in records if not is_blank(row)]
        if len(rows) < 2 or len(rows[0]) < 2 or sum(map(len, rows)) != len(self.rule):
            return
        if all(is_number(cell) for row in rows for cell in row):
            raise InputError(
                f"The rule has {len(self.rule):,} nodes, and the file has as many numbers, but "
                f"{len(rows[0])} to a line. If all are values, give one to a line, as R's "
                "write(v, ncolumns = 1) does."
            )

    def shaped(self, records: list[Record]) -> RuleTable:
        """Return the values from rows with no header. Each node has a row, or else a column."""
        if len(records) == len(self.rule) + 1 and is_numbered_header(records[0][1]):
            if len(records[0][1]) == 1:
                warn(
                    f"The file has one number more than the rule has nodes. The 0 in row "
                    f"{records[0][0]} was taken for the header that pandas writes."
                )
            records = records[1:]
        self._require_no_wrapped_values(records)
        rows: Rows = [(f"Row {number}", row) for number, row in records]
        turned = zip(*(row for _, row in records), strict=True)
        columns: Rows = [(f"Column {j + 1}", column) for j, column in enumerate(turned)]
        if len(rows) != len(self.rule) and (len(columns) == len(self.rule) or len(rows) == 1):
            rows = columns
        return RuleTable(self._by_layout(rows), dict(self.tags), headless=True)

    def headed(self, header: list[str], records: list[Record]) -> RuleTable:
        """Return the values under any header: in the one column that is not the rule's own."""
        warn_of_factors(header, self.rank, self.wanted)
        names = column_names(header, self.rank, self.own) or ["?"] * len(header)
        if VALUE in names:
            table = self.under(header).named(names, records)
            is_vague = names[0] == VALUE and header[0].lstrip("#% ").lower() != VALUE
            if is_vague and len(names) > 1 and not {"y1", "u0", IMAGINARY_PART} & set(names):
                self._require_no_title(header, table.rows)
            return table
        own = {_ROW, WEIGHT, *_EPSILON, "index", "functional", *TAGS}
        own |= {*self._node_names, *self._index_names}
        free = [j for j, name in enumerate(names) if name not in own]
        if not free and len(names) - names.count(_ROW) == 1:
            free = [len(names) - 1]  # R calls any vector x.
        free = [j for j in free if not _OF_THE_RULE.fullmatch(header[j].lower())]
        if not free:
            raise InputError("This file has only columns of the rule itself. Add one named value.")
        first = next((row for _, row in records if not is_blank(row)), [])
        free = [j for j in free if j < len(first) and is_number(first[j])] or free  # Not the notes.
        if len(free) == 1 and len(names) > 1:
            names[free[0]] = VALUE
            return self.under(header).named(names, records)
        if free[-1] != len(names) - 1 or not first or not all(map(is_number, first)):
            heads = ", ".join(quoted(header[j]) for j in free)
            raise InputError(f"Any of the columns {heads} may hold the values. Name one value.")
        if len(header) == 1 and len(records) == len(self.rule) - 1:
            raise InputError(
                f"The rule has {counted(len(self.rule), 'node')}, and {len(records):,} values are "
                f"given below {quoted(header[0])}, which is no number and was taken for a header."
            )
        is_turned = len(records) < len(self.rule) and len(header) > 2
        return self.shaped(without_row_names(header, records) if is_turned else records)

    def unnamed(self, tables: list[PlainTable]) -> RuleTable:
        """Return the values by the reading that suits the rule, if just one does."""
        found: list[tuple[PlainTable, RuleTable]] = []
        errors = []
        for table in sorted(tables, key=lambda table: -table.width):
            try:
                found.append((table, self.plain(table)))
            except InputError as error:
                errors.append(error)
        if not found:
            raise errors[0]
        (table, values), *others = found
        if others:
            number, row = others[-1][0].body[0]
            raise self.two_readings(f"Row {number}", row[0])
        if errors and table.width == 1 and len(tables[-1].body) == len(tables[0].body):
            self.warn_of_one_column(table)
        return values

    def last_resort(self, readings: Iterable[Iterable[Record]]) -> RuleTable | None:
        """Read a table with words in it, such as that of `nodes` with a column of any name."""
        for records in map(list, readings):
            self._require_no_wrapped_values(records)
            for start, (_, row) in enumerate(records[:PREAMBLE]):
                names = column_names(row, self.rank, self.own)
                if len(names) > 1 and {"y1", "u0"} & set(names) and records[start + 1 :]:
                    return self.headed(row, records[start + 1 :])
        return None
