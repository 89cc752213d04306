"""A user's rule from files, as they are published and saved."""

import json
import os
import re
from dataclasses import replace
from functools import partial

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, quoted
from weylcub.reading import cells, printed_arrays, printouts, saved_arrays, typeset
from weylcub.reading.cells import Rows
from weylcub.reading.files import decode, file_name, read_any_json, read_bytes
from weylcub.reading.headers import VALUE, WEIGHT, column_names, stated_names, wanted_names
from weylcub.reading.names import cartan_type, own_matrix
from weylcub.reading.rule_tables import TAGS, Reader, RuleTable
from weylcub.roots.data import RootData, root_data

_POINTS = ("y", "x", "node", "nodes", "point", "points", "abscissas", "abscissae")


def _text(value: Given) -> str:
    if isinstance(value, list | dict | bool):
        raise InputError(f"The JSON has {quoted(value)} where a number is needed.")
    return "" if value is None else str(value)


def _spread(record: dict[str, Given]) -> dict[str, Given]:
    """Give each coordinate of a node its own key."""
    for key, point in record.items():
        if key.lower() in _POINTS and isinstance(point, list):
            others = {name: value for name, value in record.items() if name != key}
            return others | {f"y{j + 1}": y for j, y in enumerate(point)}
    return record


def _node_list(lists: dict[str, list[Given]], rank: int) -> list[Given]:
    """Return an entry for each node, from the lists of a JSON object.

    Either one list holds the nodes, or parallel lists hold their points and their weights.
    """
    if any(isinstance(entry, dict) for entry in lists.get("nodes", [])) or len(lists) == 1:
        return lists.get("nodes") or next(iter(lists.values()))
    count = max(map(len, lists.values()), default=0)
    for key, rows in lists.items():
        is_transposed = key.lower() in _POINTS and len(rows) == rank != count
        if is_transposed and all(isinstance(row, list) and len(row) == count for row in rows):
            lists[key] = list(map(list, zip(*rows, strict=True)))
    return [{key: rows[i] for key, rows in lists.items() if i < len(rows)} for i in range(count)]


def _from_json(reader: Reader, document: Given) -> RuleTable:
    """Read a rule from any of the usual shapes of JSON."""
    tags = {}
    if columns := saved_arrays.pandas_columns(document):
        cells_ = zip(*(map(_text, column) for column in columns.values()), strict=True)
        return _from_saved(reader, (list(columns), list(enumerate(map(list, cells_), start=1))))
    if isinstance(document, dict):
        tags = {tag: document[tag] for tag in (*TAGS, "cartan") if document.get(tag) is not None}
        if "tables" in document:
            return _from_table(reader, document["tables"], tags)
        lists = {
            key: value
            for key, value in document.items()
            if isinstance(value, list) and key not in tags
        }
        document = _node_list(lists, reader.rank)
    if not isinstance(document, list) or not document:
        raise InputError("The JSON has no list of nodes, or the rule has no nodes.")
    if not isinstance(document[0], dict):
        return _from_arrays(reader, document)._replace(tags=tags)
    if VALUE in reader.wanted:
        return _from_objects(replace(reader, tags=tags), document)
    rows: Rows = []
    for number, node in enumerate(document, start=1):
        record = _spread(node) if isinstance(node, dict) else {}
        named = dict(
            zip(column_names(list(record), reader.rank, False), record.values(), strict=False)
        )
        if not set(reader.wanted) <= named.keys() or f"y{reader.rank + 1}" in named:
            raise InputError(
                f"Node {number} needs a list `y` of {reader.rank} coordinates and a `weight`."
            )
        rows.append((f"Node {number}", [_text(named[name]) for name in reader.wanted]))
    return RuleTable(rows, tags)


def _from_objects(reader: Reader, objects: list[Given]) -> RuleTable:
    """Read JSON objects as the rows of a table, whose header is their keys."""
    spread = [_spread(entry) if isinstance(entry, dict) else {} for entry in objects]
    header = list(dict.fromkeys(key for record in spread for key in record))

    def cell(key: str, value: Given) -> str:
        return str(value) if key == "index" else _text(value)

    rows = [[cell(key, record.get(key)) for key in header] for record in spread]
    return _from_saved(reader, (header, list(enumerate(rows, start=1))))


def _from_saved(reader: Reader, saved: saved_arrays.Saved) -> RuleTable:
    """Read rows whose cells are known, since no delimiter parts them."""
    header, records = saved
    if not records or not records[0][1]:
        raise InputError("The table in the file is empty.")
    return reader.shaped(records) if header is None else reader.headed(header, records)


def _from_arrays(reader: Reader, arrays: list[Given]) -> RuleTable:
    """Read a rule from bare JSON lists: a row for each node, or the nodes and then the weights."""
    rows = [row if isinstance(row, list) else [row] for row in arrays]
    if (
        len(rows) == 2
        and rows[0]
        and all(isinstance(y, list) for y in rows[0])
        and len(rows[0]) == len(rows[1])
    ):
        rows = [[y, w] for y, w in zip(*rows, strict=True)]
    elif (
        len(rows) == len(rows[0]) == len(reader.wanted) == 2
        and WEIGHT in reader.wanted
        and not reader.stated
    ):
        raise InputError(
            "This 2 by 2 array may be two nodes with their weights, or the nodes and then the "
            "weights. Give --columns y1,weight for the first, or use the keys points and weights."
        )
    flat = [
        [_text(x) for entry in row for x in (entry if isinstance(entry, list) else [entry])]
        for row in rows
    ]
    if len(set(map(len, flat))) > 1 or not flat[0]:
        raise InputError("The arrays in the JSON are empty or not all of one length.")
    return reader.shaped(list(enumerate(flat, start=1)))


def _from_table(reader: Reader, tables: Given, tags: dict[str, Given]) -> RuleTable:
    try:
        (table,) = tables
        rows = [list(map(_text, row)) for row in (table["header"], *table["rows"])]
        tags |= _caption(table["caption"] + table.get("note", ""))
    except (TypeError, ValueError, KeyError):
        raise InputError("The JSON must hold one table of nodes.") from None
    return replace(reader, own=True, tags=tags).read([lambda: enumerate(rows)])


_MEASURE = re.compile(
    r"for the measure "
    r"\$?(?:(K\^[({]-1/2)|(K\^[({]1/2)|(dy)|d\\?mu_k\$? with \$?[(k][k_sl+, )-]* = \(?"
    r"([-0-9/,; ]*[0-9]))"
)
#: A message shows so many characters of a caption.
_SHOWN = 40
_COORDS = re.compile(r"in the (orbit|character|scaled) coordinates")
_INTERVAL = re.compile(
    r"on the interval \$?(?:\\[a-zA-Z]+)?\[([^,]+),(.+?)(?:\\(?:right|[bB]igg?r))?\]"
)


def _caption(text: str) -> dict[str, Given]:
    """Return the k, the coordinates and the interval that one of weylcub's captions names."""
    words = printouts.on_one_line(text)
    tags: dict[str, Given] = {}
    if match := _MEASURE.search(words):
        tags["k"] = match[4] or ("0" if match[1] else "1" if match[2] else "1/2")
    elif unread := re.search(r"for the measure \$?d\\?mu_k\$? with(.*)", words):
        tags["k"] = unread[1][:_SHOWN]  # It is refused, so that no other k is taken in silence.
    if match := _COORDS.search(words):
        tags["coords"] = match[1]
    if match := _INTERVAL.search(words):
        tags["interval"] = [typeset.plain_cell(end.strip()) for end in match.groups()]
    elif "on the interval" in words:  # An end that cannot be read is refused, unless one is given.
        tags["interval"] = words.partition("on the interval")[2][:_SHOWN]
    return tags


def read_table(text: str, rank: int, wanted: list[str], stated: list[str] | None) -> RuleTable:
    """Read some of a rule's columns from the text of a file."""
    return _from_text(Reader(rank, wanted, stated, False), text)


def read_data(reader: Reader, data: bytes, name: str) -> RuleTable:
    """Read a table from the bytes of a file, in whichever form it was saved."""
    if saved_arrays.is_npy(data):
        return _from_saved(reader, saved_arrays.array_rows(saved_arrays.npy_array(data)))
    return _from_text(reader, decode(data, name))


def _as_one_document(text: str) -> str:
    """Return JSON with an object on each of several lines as a list, and other JSON as it is."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) < 2 or not all(line.startswith("{") and line.endswith("}") for line in lines):
        return text
    return "[" + ",\n".join(lines) + "]"


def _from_text(reader: Reader, text: str) -> RuleTable:
    if not text.strip():
        raise InputError(
            f"The {'file of values' if VALUE in reader.wanted else 'rule file'} is empty."
        )
    if saved_arrays.is_octave(text):
        return _from_saved(reader, saved_arrays.octave_rows(text))
    if rows := printed_arrays.printed_rows(text):
        return _from_saved(reader, (None, rows))
    if lists := printed_arrays.numpy_lists(text):
        return _from_json(reader, lists)
    if system := printouts.heading(text):
        tags = {"algebra": system.name, "numbering": system.numbering, "cartan": system.cartan}
        reader = replace(reader, own=True, tags=tags | _caption(text))
    if re.match(r"\s*\{\s*[-{0-9]", text):  # Mathematica's lists.
        text = re.sub(r"[^\s{},][^{},]*", lambda match: json.dumps(match[0].strip()), text)
        return _from_json(
            reader,
            read_any_json(
                re.sub(r'"[^"]*"|[{}]', lambda m: {"{": "[", "}": "]"}.get(m[0], m[0]), text)
            ),
        )
    if re.match(r'\s*(\{\s*["}]|\[\s*[-\[\]{"0-9])', text) or re.search(r'"nodes"\s*:', text):
        return _from_json(reader, read_any_json(_as_one_document(text)))
    printed_arrays.require_no_factor(text)
    if re.search(r"\\begin\{|&.*\\\\", text):
        tables = typeset.tables(text)
        rule_table = reader.read([partial(iter, table) for table in tables])
        if sum(table[0][1] == tables[-1][0][1] for table in tables if table) > 1:
            raise InputError("The file holds several rules. Write one at a time.")
        return rule_table
    return reader.read([partial(cells.records, text, mark) for mark in cells.DELIMITERS])


def read_rule_files(
    path: str | os.PathLike[str], weights: str | os.PathLike[str] | None, rank: int, columns: object
) -> RuleTable:
    """Read a rule from one file, or its nodes from one and its weights from another."""
    names = wanted_names(rank)
    stated = None if columns is None else stated_names(columns, rank)
    reader = Reader(rank, names if weights is None else names[:-1], stated, False)
    rule_table = read_data(reader, read_bytes(path), file_name(path))
    if weights is None:
        return rule_table
    reader = Reader(rank, [WEIGHT], None, False)
    masses = read_data(reader, read_bytes(weights), file_name(weights)).rows
    if len(masses) != len(rule_table.rows):
        raise InputError(f"There are {len(rule_table.rows)} nodes but {len(masses)} weights.")
    pairs = zip(rule_table.rows, masses, strict=True)
    return RuleTable([(where, [*y, *w]) for (where, y), (_, w) in pairs], rule_table.tags)


def own_algebra(given: RootData, tags: dict[str, Given], named: bool) -> RootData:
    """Return the algebra of a file. Only one that was merely `named` takes on its numbering."""
    numbering = str(tags.get("numbering", "")).lower()
    if "algebra" in tags and cartan_type(str(tags["algebra"])).name != given.name:
        raise InputError(f"The file holds a rule of {tags['algebra']}, not of {given.name}.")
    if not numbering or (numbering == given.numbering == "custom" and "cartan" not in tags):
        return given
    if numbering == "custom" and "cartan" not in tags:
        raise InputError(
            "The file is in a custom numbering. Give its Cartan matrix as the algebra."
        )
    stated = (
        own_matrix(tags["cartan"])
        if numbering == "custom"
        else root_data(cartan_type(given.name, numbering))
    )
    if stated.cartan != given.cartan and not named:
        raise InputError(
            f"The file is in the {numbering} numbering, which differs from the {given.numbering} "
            "one that was asked for."
        )
    return stated
