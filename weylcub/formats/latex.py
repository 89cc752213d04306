"""LaTeX documents and fragments that fit the text width of `article` and of `amsart`."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from weylcub._core.errors import LimitError
from weylcub._core.limits import amount, limit
from weylcub.formats import formulas
from weylcub.formats.document import (
    Block,
    Cell,
    Equation,
    Heading,
    Paragraph,
    Table,
    Terms,
    Verbatim,
)
from weylcub.formats.escaping import escape

PACKAGES = "amsmath,booktabs,longtable"
# 345 pt is the narrowest standard text width at 10 pt. At 12 pt it is worth 332 of these points.
_LINE = 330
_SIZES = (("", 1.0, 6), (r"\small", 0.93, 4), (r"\footnotesize", 0.86, 3))
_PARAGRAPH = 1500


def require_fit(items: float, what: str) -> None:
    """Refuse more terms or cells than a document can sensibly hold."""
    if items > limit("latex"):
        raise LimitError(
            f"{what} has about {amount(items)} terms and cells, too many for TeX: the limit is "
            f"{amount(limit('latex'))} (--max-latex). Write it with --format json, csv or text, "
            "or for a computer algebra system."
        )


def _size(value: Cell) -> int:
    return len(value.polynomial) if isinstance(value, Terms) else 1


def inline(value: Cell) -> str:
    """Write a cell inside running text."""
    if isinstance(value, Verbatim):
        return rf"\texttt{{{escape(value.text)}}}" if value.code else escape(value.text)
    return value if isinstance(value, str) else f"${formulas.joined(formulas.math(value))}$"


def _equation(block: Equation) -> Iterator[str]:
    pieces = [piece for part in block.parts for piece in formulas.math(part)]
    if len(pieces) < 60 and formulas.width("".join(pieces)) <= _LINE:
        yield f"\\[ {''.join(pieces)} \\]\n"
        return
    # TeX fills the lines, whatever their width. It holds a paragraph whole, so none is too long.
    yield "\\begin{flushleft}\\leftskip=2em\\hspace*{-2em}%\n"
    for start in range(0, len(pieces), _PARAGRAPH):
        yield f"${'{}' * bool(start)}{formulas.joined(pieces[start : start + _PARAGRAPH])}$\\par\n"
    yield "\\end{flushleft}\n"


class _Cell(NamedTuple):
    pieces: list[str]
    widths: list[float]
    text: bool

    @classmethod
    def of(cls, value: Cell) -> "_Cell":
        if isinstance(value, str | Verbatim):
            words = (
                re.findall(r"(?:\$[^$]*\$|[^ $])+ ?", inline(value))
                if isinstance(value, str)
                else [inline(value)]
            )
            return cls(words, [formulas.width(word) + 3.4 for word in words], True)
        pieces = formulas.math(value)
        return cls(pieces, list(map(formulas.width, pieces)), False)

    def lines(self, room: float) -> list[str]:
        """Fill lines of a width. Each becomes a row, so that a page can break inside a cell."""
        lines, used = [""], 0.0
        for piece, size in zip(self.pieces, self.widths, strict=True):
            if used + size > room and lines[-1]:
                lines.append("" if self.text else r"\quad{}")
                used = 10
            lines[-1] += piece
            used += size
        return lines if self.text else [f"${line}$" for line in lines]


def _panels(widths: list[float], keys: int) -> list[dict[int, float]]:
    """Share out the columns between tables that each repeat the keys, and give each its room."""
    room = _LINE * 0.45 / max(keys, 1)
    fixed = {
        j: min(widths[j], room) if sum(widths[:keys]) > room * keys else widths[j]
        for j in range(keys)
    }
    free = _LINE - sum(fixed.values()) - 12 * keys
    panels: list[dict[int, float]] = []
    for j in range(keys, len(widths)):
        size = min(widths[j], free)
        if not panels or sum(panels[-1].values()) + 12 * len(panels[-1]) + size > _LINE:
            panels.append(dict(fixed))
        panels[-1][j] = size
    return panels or [fixed]


def _table(table: Table) -> Iterator[str]:
    rows = [list(map(_Cell.of, row)) for row in (table.header, *table.rows)]
    widths = [max(sum(cell.widths) for cell in column) for column in zip(*rows, strict=True)]
    fitting = (s for s in _SIZES if sum(widths) * s[1] + 2 * s[2] * (len(widths) - 1) <= _LINE)
    font, _, gap = size = next(fitting, None) or ("", 0, 6)
    panels = [dict(enumerate(widths))] if size[1] else _panels(widths, table.keys)
    sums = [
        any(len(cell.pieces) > 2 and cell.pieces[1][0] in "+-" for cell in c)
        for c in zip(*rows, strict=True)
    ]
    stretch = (
        1.35 if any(r"\frac" in p for row in rows for cell in row for p in cell.pieces) else 1.15
    )
    for number, panel in enumerate(panels):

        def lines(row: list[_Cell], panel: dict[int, float] = panel) -> str:
            cells = (row[j].lines(room + 0.01) for j, room in panel.items())
            return "".join(
                " & ".join(line) + " \\\\\n" for line in zip_longest(*cells, fillvalue="")
            )

        shape = "".join(
            "l" if j < table.keys or sums[j] or room < widths[j] else "r"
            for j, room in panel.items()
        )
        head = f"\\toprule\n{lines(rows[0])}\\midrule\n"
        yield f"\\begingroup{font}\\setlength{{\\tabcolsep}}{{{gap}pt}}\\renewcommand{{\\arraystretch}}{{{stretch}}}\n"
        yield f"\\begin{{longtable}}{{@{{}}{shape}@{{}}}}\n"
        if captioned := bool(table.caption) and not number:
            label = rf"\label{{{table.label}}}" if table.label else ""
            yield f"\\caption{{{''.join(map(inline, table.caption))}}}{label} \\\\\n"
        yield f"{head}\\endfirsthead\n{head}\\endhead\n\\bottomrule\n\\endfoot\n"
        yield from map(lines, rows[1:])
        # Every longtable takes a number, also one without a caption.
        yield "\\end{longtable}\n\\endgroup\n" + "\\addtocounter{table}{-1}\n" * (not captioned)


def document(
    blocks: Sequence[Block], origin: str, standalone: bool, title: str | None
) -> Iterator[str]:
    """Yield a fragment for `\\input`, or a whole document."""
    cells = (
        c
        for b in blocks
        if not isinstance(b, Heading)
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
        yield f"\\section*{{{title}}}\n"
    elif standalone and not any(isinstance(block, Table) and block.caption for block in blocks):
        yield f"\\begin{{flushleft}}\n{escape(origin)}.\n\\end{{flushleft}}\n"
    for block in blocks:
        if isinstance(block, Heading):
            yield f"\n\\subsection*{{{block.text}}}\\leavevmode\\par\\nobreak\\vspace{{-\\baselineskip}}\n"
        elif isinstance(block, Paragraph):
            yield f"\\begin{{flushleft}}\n{''.join(map(inline, block.parts))}\n\\end{{flushleft}}\n"
        else:
            yield from _equation(block) if isinstance(block, Equation) else _table(block)
    if standalone:
        yield "\\end{document}\n"
