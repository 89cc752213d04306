"""Plain ASCII text and CSV. Polynomials are written so that weylcub and SymPy read them back."""

import csv
import io
import textwrap
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import cast

from weylcub.arithmetic.balls import Rounded
from weylcub.base.progress import track
from weylcub.syntax.printer.text import TEXT
from weylcub.syntax.sentences import Sentence
from weylcub.syntax.tree import Sum
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Heading,
    Omission,
    Paragraph,
    Remark,
    Table,
    Terms,
    Verbatim,
)
from weylcub.writing.flow import in_runs, with_table_numbers
from weylcub.writing.trees import polynomial_tree, tree_of

_BLOCK = 2**14
#: A polynomial with more terms than this is written on several lines, with so many on each.
_ONE_LINE = 1000
_TERMS_IN_LINE = 4
_LINE = 100
_GAP = ",  "


def plain_text(value: Content) -> str:
    """Write any content as text on one line."""
    if isinstance(value, str | int | Rounded):
        return str(value)
    if isinstance(value, Verbatim):
        return value.text
    return TEXT.flat(tree_of(value))


def _side(value: Content) -> Iterator[str]:
    """Yield a side of an equation. A long polynomial never exists as one string."""
    tree = polynomial_tree(value) if isinstance(value, Terms) else None
    if not isinstance(tree, Sum) or len(value.polynomial) <= _ONE_LINE:
        yield plain_text(value)
        return
    terms = TEXT.terms(tree)
    start = ""
    while block := list(islice(terms, _BLOCK)):
        starts = range(0, len(block), _TERMS_IN_LINE)
        yield start + "\n".join(["".join(block[i : i + _TERMS_IN_LINE]) for i in starts])
        start = "\n"


def _equation(block: Equation) -> Iterator[str]:
    yield from _side(block.sides[0])
    for sign, side in zip(block.signs, block.sides[1:], strict=True):
        yield f" {sign} "
        yield from _side(side)


def _equations(run: Sequence[Equation]) -> Iterator[str]:
    """Yield each equation on a line of its own, or short ones with commas between them."""
    if not run[0].is_short:
        for block in run:
            yield from _equation(block)
            yield "\n"
        return
    lines: list[str] = []
    for text in ("".join(_equation(block)) for block in run):
        if lines and len(lines[-1]) + len(text) + len(_GAP) <= _LINE:
            lines[-1] += _GAP + text
        else:
            if lines and text.startswith("<"):  # It would be read as going on with `less than`.
                lines[-1] += ";"
            lines.append(text)
    yield "\n".join(lines) + "\n"


def _unbroken(value: Content) -> str:
    """Write a cell of a paragraph with \\0 for the spaces at which no line may break."""
    if isinstance(value, Sentence) and not value.is_spelt:
        return "".join(map(_unbroken, value.parts))
    is_prose = isinstance(value, str) or (isinstance(value, Verbatim) and not value.code)
    return plain_text(value) if is_prose else plain_text(value).replace(" ", "\0")


def _paragraph(block: Paragraph | Omission) -> str:
    """Wrap only the words, so that a formula or a command copies whole."""
    words = "".join(map(_unbroken, block.parts))
    lines = textwrap.wrap(words, _LINE, break_long_words=False, break_on_hyphens=False)
    return "\n".join(lines).replace("\0", " ") + "\n"


def _table(table: Table) -> Iterator[str]:
    rows = [list(map(plain_text, row)) for row in track([table.header, *table.rows], "Writing")]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    widths = [
        width if width <= 80 else len(head) for width, head in zip(widths, rows[0], strict=True)
    ]
    if table.caption:
        yield "".join(map(plain_text, table.caption)) + "\n"
    if table.note:
        yield "".join(map(plain_text, table.note)) + "\n"
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        yield "  ".join(map(str.ljust, row, widths)).rstrip() + "\n"


def document(blocks: Sequence[Block], origin: str) -> Iterator[str]:
    """Yield the text in pieces. Its first line names the algebra and the numbering."""
    yield f"# {origin}\n"
    previous = None
    for run in in_runs(with_table_numbers(blocks)):
        block = run[0]
        if (
            previous is not None
            and not isinstance(previous, Heading)
            and (isinstance(block, Heading | Table) or isinstance(previous, Table))
        ):
            yield "\n"
        if isinstance(block, Heading):
            yield f"== {block.text} ==\n"
        elif isinstance(block, Remark):
            yield f"# {block.text}\n"
        elif isinstance(block, Paragraph | Omission):
            yield _paragraph(block)
        elif isinstance(block, Equation):
            yield from _equations(cast(list[Equation], run))
        else:
            yield from _table(block)
        previous = block


def csv_tables(tables: Sequence[Table]) -> Iterator[str]:
    """Yield CSV. Tables with one header share it, and others follow after an empty row."""
    last = None
    for table in tables:
        header = [*map(plain_text, table.header), *table.tags]
        for start in track(range(0, len(table.rows) or 1, _BLOCK), "Writing"):
            buffer = io.StringIO()
            writer = csv.writer(buffer, lineterminator="\n")
            if header != last:
                writer.writerows([[], header] if last else [header])
            writer.writerows(
                [*map(plain_text, row), *table.tags.values()]
                for row in table.rows[start : start + _BLOCK]
            )
            last = header
            yield buffer.getvalue()
