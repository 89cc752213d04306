"""A result in a chosen format, and files that are written whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError, choose, quoted
from weylcub.base.files import replacing
from weylcub.roots.data import provenance
from weylcub.writing import json_writer, latex, markdown, systems, text
from weylcub.writing.document import Result, Table
from weylcub.writing.page import PLAIN_STYLE, Style

TABLES = ("text", "latex", "json", "markdown", "csv")
_MOST_LINKS = 64


def require_latex(style: Style, format: str) -> None:
    """Refuse options of LaTeX for another format. A label is just left out there."""
    for option in ("standalone", "width", "bare", "punctuation"):
        if getattr(style, option) and format != "latex":
            raise InputError(f"Only LaTeX takes --{option}, and the format is {format}.")


def _for_system(result: Result, system: str) -> Iterator[str]:
    if system == "gap" and result.program is not None:
        return iter([result.program])
    if result.exports is None:
        raise InputError(f"This result has no form for {system.title()}. Take text, LaTeX or JSON.")
    comments = [provenance(result.algebras)]
    if result.export_note:
        comments.append(result.export_note)
    return systems.document(
        system, result.exports(), comments, result.algebras[0].rank, result.root_of_unity
    )


def render(result: Result, format: str, style: Style = PLAIN_STYLE) -> Iterator[str]:
    """Yield a result in pieces."""
    origin = provenance(result.algebras)
    name = choose(format, (*TABLES, *systems.SYSTEMS), "format")
    require_latex(style, name)
    if name == "json":
        return json_writer.document(result.algebras, result.kind, result.data())
    if name in systems.SYSTEMS:
        return _for_system(result, name)
    if name == "csv":
        tables = [
            block for block in (result.csv_tables or result.blocks)() if isinstance(block, Table)
        ]
        if not tables:
            raise InputError("This result has no table to write as CSV. Take text or JSON.")
        return text.csv_tables(tables)
    if name == "text":
        return text.document(result.blocks(), origin)
    blocks = result.blocks()
    if name == "latex":
        return latex.document(blocks, result.algebras, style, result.title)
    return markdown.document(blocks, origin)


def as_string(result: Result, format: str, style: Style = PLAIN_STYLE) -> str:
    """Return a result as one string."""
    with long_integers():
        return "".join(render(result, format, style))


def _descriptor(path: Path) -> int | None:
    """Return the open file of this process that a path such as /dev/stdout leads to."""
    descriptor_folders = {os.path.realpath("/dev/fd"), os.path.realpath("/proc/thread-self/fd")}
    for _ in range(_MOST_LINKS):
        if os.path.realpath(path.parent) in descriptor_folders and path.name.isdigit():
            return int(path.name)
        if not path.is_symlink():
            return None
        path = path.parent / os.readlink(path)
    raise InputError(f"{quoted(path, 200)} is in a loop of symbolic links.")


def require_writable(path: Path) -> None:
    """Refuse a path that cannot be written, before the work is done."""
    if _descriptor(path) is not None:
        return
    if path.is_dir():
        raise InputError(f"{quoted(path, 200)} is a folder. Name a file.")
    folder = path.resolve().parent if path.is_symlink() else path.parent
    if not folder.is_dir():
        raise InputError(f"The folder {quoted(folder, 200)} does not exist. Create it first.")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError(f"There is no permission to write {quoted(path, 200)}.")


@contextmanager
def atomic(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only once it is complete."""
    require_writable(path)
    # A pipe or a device cannot be replaced, and an open file goes on from where it stands.
    stream = _descriptor(path)
    if stream is not None or (path.exists() and not path.is_file()):
        with open(path if stream is None else os.dup(stream), "wb") as device:
            yield device
        return
    with replacing(path.resolve()) as file:
        yield file
