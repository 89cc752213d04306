"""Reading a user's file as text, in whatever encoding it was saved."""

import codecs
import json
import os
import re
from pathlib import Path

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, LimitError, WeylcubError, quoted
from weylcub.base.limits import require_bytes

#: A pipe or a device has no size to check first, and may never end.
_MOST_BYTES = 2**28
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: How the files begin that are most often given in the place of a table, and what to save.
_BINARY = (
    (
        rb"MATLAB [57]|Octave-1-|\x89HDF",
        "a binary file of MATLAB or Octave. Use save -ascii -double",
    ),
    (rb"PK\x03\x04.{26}[^\0]{1,99}\.npy", "an archive of numpy.savez. Use numpy.save"),
    (rb"\x93NUMPY", "an array of NumPy"),
    (rb"\x80[\x02-\x05]", "a pickle, which could run code. Use numpy.save or CSV"),
    (rb"\x1f\x8b", "compressed. Unpack it, or in R use write.csv"),
)


def decode(data: bytes, name: str) -> str:
    """Return text with plain line ends."""
    for start, kind in _BINARY:
        if re.match(start, data, re.DOTALL):
            raise InputError(f"{name} is not a text file, but {kind}.")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    even = data[0::2].count(0)
    odd = data[1::2].count(0)
    if encoding is None and 4 * max(even, odd) > len(data):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name} is damaged: it is not valid {encoding.upper()}.") from None
        # The Windows code pages agree on the dashes and spaces that a number can hold. Any other
        # character that this guess gets wrong is refused later, if it stands in a number.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{name} is not a text file. Save a spreadsheet as CSV.")
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")
    return re.sub(r"(?m)^```\w*[ \t]*$", "", text)  # A code fence that was pasted along.


def file_name(path: str | os.PathLike[str]) -> str:
    """Return the words with which a message on a file begins."""
    return f"The file {quoted(path, 200)}"


def read_text(path: str | os.PathLike[str]) -> str:
    """Return the text of a file."""
    return decode(read_bytes(path), file_name(path))


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return all of a file, if it is within the limits."""
    name = file_name(path)
    try:
        require_bytes(Path(path).stat().st_size * 20, f"Reading {quoted(path, 200)}")
        with open(path, "rb") as file:
            data = file.read(_MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise LimitError(f"{name} has over {_MOST_BYTES:,} bytes; no limit admits it.")
        return data
    except (OSError, TypeError, ValueError) as error:
        if isinstance(error, WeylcubError):
            raise
        raise InputError(
            f"{name} cannot be read: {getattr(error, 'strerror', None) or error}."
        ) from None


def _unique(pairs: list[tuple[str, Given]]) -> dict[str, Given]:
    unique = dict(pairs)
    if len(unique) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key {quoted(max(keys, key=keys.count))} stands twice in one object")
    return unique


def read_any_json(text: str) -> Given:
    """Return a JSON value. Decimals stay text, so that none of their digits is lost."""
    try:
        document = json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The file is not valid JSON: {error}.") from None
    if isinstance(document, dict) and str(document.get("format", 1)) not in ("1", "1.0"):
        raise InputError(
            f"The file has format {quoted(document['format'])}, and this weylcub reads format 1."
        )
    return document


def read_json(text: str) -> dict[str, Given]:
    """Return a JSON object."""
    document = read_any_json(text)
    if not isinstance(document, dict):
        raise InputError("The JSON must be an object, as weylcub writes it.")
    return document
