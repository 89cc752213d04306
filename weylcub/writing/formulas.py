"""Cells as LaTeX: formulas as pieces, and sentences with their formulas between dollar signs."""

from weylcub.syntax.printer.latex import DISPLAYED, IN_TEXT
from weylcub.syntax.printer.pieces import Pieces
from weylcub.syntax.sentences import parts_of
from weylcub.writing.document import Content, Reference, Verbatim
from weylcub.writing.escaping import escape_words
from weylcub.writing.lines import in_running_text
from weylcub.writing.trees import typeset_tree


def displayed(value: Content) -> Pieces:
    """Return the pieces of a mathematical cell in a display."""
    return DISPLAYED.write(typeset_tree(value))


def in_text(value: Content) -> Pieces:
    """Return the pieces of a mathematical cell in a sentence or a table."""
    return IN_TEXT.write(typeset_tree(value))


def _part(value: Content, prefix: str) -> str:
    if isinstance(value, str):
        return escape_words(value)
    if isinstance(value, Reference):
        return rf"Table~\ref{{{prefix}-{value.key}}}"
    if not isinstance(value, Verbatim):
        return f"${in_running_text(in_text(value))}$"
    if value.tex:
        return value.text
    words = escape_words(value.text).strip()
    return rf"\texttt{{{words}}}" if value.code else words


def inline(value: Content, prefix: str = "") -> str:
    """Write words or a cell inside running text. The labels of tables start with `prefix`."""
    return "".join(_part(part, prefix) for part in parts_of(value))
