"""LaTeX documents and fragments that fit the text width of `article` and of `amsart`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import cast

from weylcub.base.errors import LimitError
from weylcub.base.limits import amount, limit
from weylcub.writing import formulas, latex_tables
from weylcub.writing.document import (
    Block,
    Bracketed,
    Cell,
    Combination,
    Equation,
    Heading,
    Joined,
    Paragraph,
    Remark,
    Table,
    Terms,
)
from weylcub.writing.escaping import escape

PACKAGES = "amsmath,booktabs,longtable"
_PARAGRAPH = 1500


def require_fit(items: float, what: str) -> None:
    """Refuse more terms or cells than a document can sensibly hold."""
    if items > limit("latex"):
        raise LimitError(
            f"{what} has about {amount(items)} terms and cells, too many for TeX: the limit is "
            f"{amount(limit('latex'))} (--max-latex). Write it with --format text or json."
        )


def _size(value: Cell) -> int:
    if isinstance(value, Joined | Combination):
        return sum(map(_size, value[0]))
    if isinstance(value, Bracketed):
        return _size(value.inner)
    if isinstance(value, Terms):
        return sum(len(getattr(c, "top", "1")) for c in value.polynomial.coefficients)
    return 1


def _equations(blocks: Iterable[Equation]) -> Iterator[str]:
    """Centre a run of short equations. One with a long one is flush left, and TeX breaks it."""
    rows = [[piece for part in block.parts for piece in formulas.math(part)] for block in blocks]
    if all(len(row) < 60 and formulas.width("".join(row)) <= formulas.LINE for row in rows):
        for start in range(0, len(rows), 4):
            lines = " \\\\\n".join(map("".join, rows[start : start + 4]))
            yield f"\\begin{{gather*}}\n{lines}\n\\end{{gather*}}\n"
        return
    yield "\\begin{flushleft}\\leftskip=2em \\relpenalty=10000 \\lineskiplimit=2pt \\lineskip=2pt\n"
    for pieces in rows:
        yield "\\smallskip\\hspace*{-2em}%\n"
        for start in range(0, len(pieces), _PARAGRAPH):  # TeX holds a paragraph whole.
            formula = formulas.joined(pieces[start : start + _PARAGRAPH])
            yield f"${'{}' * bool(start)}{formula}$\\par\n"
    yield "\\end{flushleft}\n"


def document(
    blocks: Sequence[Block], origin: str, standalone: bool, title: str | None
) -> Iterator[str]:
    """Yield a fragment for `\\input`, or a whole document."""
    cells = (
        c
        for b in blocks
        if not isinstance(b, Heading | Remark)
        for r in (b.rows if isinstance(b, Table) else [b.parts])
        for c in r
    )
    require_fit(sum(map(_size, cells)), "This LaTeX")
    yield f"% {origin}\n"
    if standalone:
        yield f"\\documentclass{{article}}\n\\usepackage{{{PACKAGES}}}\n\\begin{{document}}\n"
    else:
        yield f"% Needs \\usepackage{{{PACKAGES}}}\n"
    if title:
        yield f"\\begin{{center}}\\Large {title}\\end{{center}}\n"
    elif standalone and not any(isinstance(block, Table) and block.caption for block in blocks):
        yield f"\\begin{{flushleft}}\n{escape(origin)}.\n\\end{{flushleft}}\n"
    for kind, run in groupby(blocks, key=type):
        if kind is Equation:
            yield from _equations(cast(Iterable[Equation], run))
            continue
        for block in run:
            if isinstance(block, Heading):
                yield f"\n\\section*{{{block.text}}}\n"
            elif isinstance(block, Table):
                yield from latex_tables.table(block)
            elif isinstance(block, Paragraph):
                words = "".join(map(formulas.inline, block.parts))
                yield f"\\begin{{flushleft}}\\relpenalty=10000\n{words}\n\\end{{flushleft}}\n"
    if standalone:
        yield "\\end{document}\n"
