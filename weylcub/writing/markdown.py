"""Markdown, with mathematics between dollar signs."""

import re
from collections.abc import Iterator, Sequence
from typing import cast

from weylcub.syntax.sentences import parts_of
from weylcub.writing import formulas
from weylcub.writing.displays import as_one_formula, rows_of
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Heading,
    Omission,
    Paragraph,
    Remark,
    Table,
    Verbatim,
)
from weylcub.writing.flow import in_runs, with_table_numbers

#: A display is broken into lines of this many points, which a notebook or a web page holds.
_LINE = 340
_HEADINGS = {"subsection": "###", "subsubsection": "####", "paragraph": "#####"}
#: What makes a list, a rule or a heading's underline of a line that starts with it.
_BLOCK_MARK = re.compile(r"^([0-9]*)((?<=[0-9])[.)](?= |$)|(?<![0-9])[-+=])")


def _as_text(words: str) -> str:
    return re.sub(r"([\\`*_{}\[\]<>#|$&~!])", r"\\\1", words)


def _part(value: Content) -> str:
    if isinstance(value, str):
        return _as_text(value)
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Verbatim):
        words = " ".join(value.text.split())
        if value.tex:
            return words
        return f"`{words}`" if value.code else _as_text(words)
    # A bar would end the cell of a table.
    return f"${''.join(formulas.in_text(value)).strip()}$".replace("|", r"\vert{}")


def _cell(value: Content) -> str:
    return "".join(map(_part, parts_of(value)))


def _paragraph(parts: Sequence[Content]) -> str:
    """Write words that start a line, and stay words there."""
    return _BLOCK_MARK.sub(r"\1\\\2", "".join(map(_cell, parts)))


def _displays(run: Sequence[Equation]) -> Iterator[str]:
    """Yield a display for each equation, or one for those that share lines."""
    for group in [run] if run[0].is_short else [[block] for block in run]:
        (rows,) = rows_of(group, _LINE)
        yield f"\n$${as_one_formula(rows).strip()}$$\n"


def _table(block: Table) -> Iterator[str]:
    words = " ".join(_paragraph(part) for part in (block.caption, block.note) if part)
    yield f"\n{words}\n\n" if words else "\n"
    for row in (block.header, ["---"] * len(block.header), *block.rows):
        yield f"| {' | '.join(map(_cell, row))} |\n"


def document(blocks: Sequence[Block], origin: str) -> Iterator[str]:
    """Yield Markdown in pieces."""
    yield f"*{origin}*\n"
    for run in in_runs(with_table_numbers(blocks)):
        block = run[0]
        if isinstance(block, Heading) and block.rank != "none":
            yield f"\n{_HEADINGS[block.rank]} {block.text}\n"
        elif isinstance(block, Remark):
            yield f"\n<!-- {block.text} -->\n"
        elif isinstance(block, Paragraph | Omission):
            yield f"\n{_paragraph(block.parts)}\n"
        elif isinstance(block, Equation):
            yield from _displays(cast(list[Equation], run))
        elif isinstance(block, Table):
            yield from _table(block)
