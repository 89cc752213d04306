"""Tables in LaTeX, fitted to the text width by a smaller font, wrapped cells or panels."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from weylcub.writing import formulas
from weylcub.writing.document import Cell, Table, Verbatim
from weylcub.writing.formulas import LINE, inline

_SIZES = (("", 1.0, 6), (r"\small", 0.93, 4), (r"\footnotesize", 0.86, 3))
#: Up to this many lines a table is kept on one page.
_SHORT = 22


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
    room = LINE * 0.45 / max(keys, 1)
    fixed = {
        j: min(widths[j], room) if sum(widths[:keys]) > room * keys else widths[j]
        for j in range(keys)
    }
    free = LINE - sum(fixed.values()) - 12 * keys
    if len(widths) > keys:  # Wrapping the one widest column is better than a second panel.
        widest = max(range(keys, len(widths)), key=widths.__getitem__)
        others = {j: widths[j] for j in range(keys, len(widths)) if j != widest}
        if (left := free - sum(others.values()) - 12 * len(others)) >= 165:
            return [dict(sorted({**fixed, **others, widest: left}.items()))]
    panels: list[dict[int, float]] = []
    for j in range(keys, len(widths)):
        size = min(widths[j], free)
        if not panels or sum(panels[-1].values()) + 12 * len(panels[-1]) + size > LINE:
            panels.append(dict(fixed))
        panels[-1][j] = size
    return panels or [fixed]


def _is_sum(cell: _Cell) -> bool:
    return len(cell.pieces) > 2 and cell.pieces[1][0] in "+-"


def _lines(row: list[_Cell], panel: dict[int, float]) -> str:
    cells = (row[j].lines(room + 0.01) for j, room in panel.items())
    return "".join(" & ".join(line) + " \\\\\n" for line in zip_longest(*cells, fillvalue=""))


def table(block: Table) -> Iterator[str]:
    """Yield a short table as one float, and a long one as `longtable`s."""
    rows = [list(map(_Cell.of, row)) for row in (block.header, *block.rows)]
    columns = list(zip(*rows, strict=True))
    widths = [max(sum(cell.widths) for cell in column) for column in columns]
    fitting = (s for s in _SIZES if sum(widths) * s[1] + 2 * s[2] * (len(widths) - 1) <= LINE)
    font, fits, gap = next(fitting, ("", 0, 6))
    parts = []
    for panel in [dict(enumerate(widths))] if fits else _panels(widths, block.keys):
        left = (
            j < block.keys or room < widths[j] or any(map(_is_sum, columns[j]))
            for j, room in panel.items()
        )
        shape = "{@{}" + "".join("l" if flag else "r" for flag in left) + "@{}}\n"
        head = f"\\toprule\n{_lines(rows[0], panel)}\\midrule\n"
        parts.append((shape, head, "".join(_lines(row, panel) for row in rows[1:])))
    tall = any(r"\frac" in body for _, _, body in parts)
    setup = rf"{font}\setlength{{\tabcolsep}}{{{gap}pt}}"
    setup += rf"\renewcommand{{\arraystretch}}{{{1.35 if tall else 1.15}}}" + "\n"
    caption = rf"\caption{{{''.join(map(inline, block.caption))}}}" * bool(block.caption)
    caption += rf"\label{{{block.label}}}" * bool(block.label and caption)
    if sum(body.count("\n") + 2 for _, _, body in parts) <= _SHORT:
        tabulars = (
            f"\\begin{{tabular}}{s}{h}{b}\\bottomrule\n\\end{{tabular}}\n" for s, h, b in parts
        )
        inner = setup + "\\par\\medskip\n".join(tabulars)
        if caption:
            yield f"\\begin{{table}}[htbp]\n\\centering\n{caption}\n"
            yield f"\\smallskip{inner}\\end{{table}}\n"
        else:
            yield f"\\begin{{center}}{inner}\\end{{center}}\n"
        return
    for shape, head, body in parts:
        yield f"\\begingroup{setup}\\begin{{longtable}}{shape}" + f"{caption} \\\\\n" * bool(
            caption
        )
        yield f"{head}\\endfirsthead\n{head}\\endhead\n\\bottomrule\n\\endfoot\n{body}"
        # Every longtable takes a number, also one without a caption.
        yield "\\end{longtable}\n\\endgroup\n" + "\\addtocounter{table}{-1}\n" * (not caption)
        caption = ""
