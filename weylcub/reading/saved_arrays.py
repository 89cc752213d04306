"""What NumPy, Octave and pandas save in forms of their own, as the rows of a table."""

import io
import math
import re

import numpy as np

from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.integers import Array
from weylcub.base.errors import InputError, quoted, warn
from weylcub.reading.typeset import Record

#: The names of the columns if they have any, and the rows.
Saved = tuple[list[str] | None, list[Record]]
_OCTAVE_VARIABLE = re.compile(r"(?m)^# name: (\w+)\n# type: (.*)\n")
_OCTAVE_NUMBERS = re.compile(r"(?:float )?(?:complex )?(?:matrix|scalar)|u?int[0-9]+ matrix")
_AS_A_TABLE = "Save one array of real or complex numbers, with a row for each node."


def is_npy(data: bytes) -> bool:
    """Whether a file begins as those of `numpy.save` do."""
    return data.startswith(np.lib.format.MAGIC_PREFIX)


def npy_array(data: bytes) -> Array:
    """Return the numbers in a file of `numpy.save`. Python objects are never unpickled."""
    stream = io.BytesIO(data)
    formats = np.lib.format
    try:
        is_first = formats.read_magic(stream) == (1, 0)
        read_header = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
        shape, by_columns, dtype = read_header(stream)
    except Exception:  # NumPy lets the errors of Python's tokenizer through, beside its own.
        raise InputError("The header of this .npy file is damaged. Save it again.") from None
    if dtype.hasobject:
        raise InputError(
            "This .npy file holds Python objects, and to unpickle them could run code. "
            + _AS_A_TABLE
        )
    kinds = [dtype[name].kind for name in dtype.names] if dtype.names else [dtype.kind]
    if not set(kinds) <= set("biufc") or not 0 < len(shape) <= (1 if dtype.names else 2):
        raise InputError(f"This .npy file holds {dtype} of shape {shape}. {_AS_A_TABLE}")
    if min(shape) < 1 or len(data) - stream.tell() != math.prod(shape) * dtype.itemsize:
        raise InputError(
            f"This .npy file is empty, cut short or holds more than its array of shape {shape}. "
            + _AS_A_TABLE
        )
    entries = np.frombuffer(data, dtype, offset=stream.tell())
    return entries.reshape(shape, order="F" if by_columns else "C")


def array_rows(array: Array) -> Saved:
    """Return an array's rows, with each number in the fewest digits that give it back."""
    if array.dtype.names:
        rows = [[str(row[name]) for name in array.dtype.names] for row in array]
        return list(array.dtype.names), list(enumerate(rows, start=1))
    rows = [list(map(str, row)) for row in array.reshape(len(array), -1)]
    return None, list(enumerate(rows, start=1))


def is_octave(text: str) -> bool:
    """Whether a text has the heads that Octave's `save` gives its variables."""
    return bool(_OCTAVE_VARIABLE.search(text))


def _octave_matrix(name: str, kind: str, block: str) -> list[list[str]]:
    """Return the rows of one variable."""
    if not _OCTAVE_NUMBERS.fullmatch(kind.strip()):
        raise InputError(
            f"Octave's variable {name} is of the type {quoted(kind)}. Save it as a plain matrix, "
            f"as in {name} = full(double({name}(:)))."
        )
    sizes = dict(re.findall(r"(?m)^# (rows|columns|ndims): ([0-9]{1,9})\s*$", block))
    entries = re.sub(r"(?m)^#.*", "", block).split()
    entries = [re.sub(r"^\(([^,]*),\+?([^,]*)\)$", r"\1+\2j", entry) for entry in entries]
    shape = [sizes.get("rows", "1"), sizes.get("columns", "1")]
    if sizes.get("ndims") == "2":  # The shape comes first, and then one column after another.
        shape, entries = entries[:2], entries[2:]
    lengths = [int(size) for size in shape if re.fullmatch("[0-9]{1,9}", size)]
    if len(lengths) != 2 or not entries or math.prod(lengths) != len(entries):
        raise InputError(f"Octave's variable {name} is no whole matrix. {_AS_A_TABLE}")
    height, width = lengths
    if "ndims" in sizes:
        return [entries[i::height] for i in range(height)]
    return [entries[i * width : (i + 1) * width] for i in range(height)]


def octave_rows(text: str) -> Saved:
    """Return the one matrix of a file, or its several variables as columns under their names."""
    parts = _OCTAVE_VARIABLE.split(text)[1:]
    variables = zip(parts[0::3], parts[1::3], parts[2::3], strict=True)
    matrices = [(name, _octave_matrix(name, kind, block)) for name, kind, block in variables]
    count = max(max(len(rows), len(rows[0])) for _, rows in matrices)
    scalars = [name for name, rows in matrices if len(rows) == len(rows[0]) == 1 < count]
    if scalars:
        warn(f"Octave's variables with one number were not used: {', '.join(scalars)}.")
        matrices = [(name, rows) for name, rows in matrices if name not in scalars]
    if len(matrices) == 1:
        return None, list(enumerate(matrices[0][1], start=1))
    header: list[str] = []
    columns: list[list[str]] = []
    for name, rows in matrices:
        if count not in (len(rows), len(rows[0])):
            raise InputError(
                f"Octave's variable {name} does not have {count} rows as another has. Save only "
                "the variables that have a row for each node."
            )
        own = list(map(list, zip(*rows, strict=True))) if len(rows) == count else rows
        header += [name] if len(own) == 1 else [f"{name}{j + 1}" for j in range(len(own))]
        columns += own
    return header, list(enumerate(map(list, zip(*columns, strict=True)), start=1))


def _by_columns(document: dict[str, Given]) -> dict[str, Given]:
    """Transpose what `to_json(orient="index")` writes: an object for each numbered row."""
    rows = list(document.values())
    if not all(map(str.isdigit, document)) or not all(isinstance(row, dict) for row in rows):
        return document
    names = list(rows[0])
    if not names or any(row.keys() != rows[0].keys() for row in rows):
        return document
    # If the columns are numbered too, the nodes run along the longer side.
    if all(map(str.isdigit, names)) and len(rows) <= len(names):
        if len(rows) == len(names) > 1:
            warn(
                "Each object in this square table was taken for a column, as pandas writes it by "
                "default, but it may be a row. Give the columns names."
            )
        return document
    return {name: {label: row[name] for label, row in document.items()} for name in names}


def pandas_columns(document: Given) -> dict[str, list[Given]] | None:
    """Return the columns in the JSON of a pandas table or series, after the names of its rows."""
    if not isinstance(document, dict) or not document:
        return None
    if {"index", "data"} <= document.keys() <= {"index", "data", "columns", "name"}:
        index, data = document["index"], document["data"]
        names = document.get("columns", [document.get("name") or 0])
        if not all(isinstance(part, list) for part in (index, data, names)):
            return None
        rows = [row if isinstance(row, list) else [row] for row in data]
        if len(index) != len(rows) or any(len(row) != len(names) for row in rows):
            return None
        return {"": index} | {str(name): [row[j] for row in rows] for j, name in enumerate(names)}
    if all(key.isdigit() and not isinstance(x, dict | list) for key, x in document.items()):
        document = {"0": document}
    document = _by_columns(document)
    first, *others = document.values()
    if not isinstance(first, dict) or not first or not all(map(str.isdigit, first)):
        return None
    if not all(isinstance(column, dict) and list(column) == list(first) for column in others):
        return None
    return {"": list(first)} | {name: list(column.values()) for name, column in document.items()}
