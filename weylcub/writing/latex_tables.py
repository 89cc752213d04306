"""Tables in LaTeX, fitted to a page by its width, a smaller font, wrapped cells or panels."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from weylcub.base.errors import InputError
from weylcub.writing.document import Table
from weylcub.writing.formulas import inline
from weylcub.writing.page import Page
from weylcub.writing.table_cells import (
    Set,
    folded,
    on_the_point,
    with_named_cosines,
    with_named_roots,
)


class _Font(NamedTuple):
    command: str
    scale: float
    #: Half the space between columns, and the distance of lines.
    gap: int
    leading: float


_FONTS = (
    _Font("", 1, 6, 12),
    _Font(r"\small", 0.93, 4, 11),
    _Font(r"\footnotesize", 0.86, 3, 9.5),
    _Font(r"\scriptsize", 0.82, 2, 8.3),
)
#: With `longtable` at hand, a table is kept on one page up to this height.
_SHORT = 310
#: A table without a caption does not float, so its parts must be small enough to move on.
_UNFLOATED = 170
#: Columns are wrapped down to this share of the line. Below it they go to several panels.
_WRAPPED_SHARE = 0.4
#: LaTeX holds only so many floats at once.
_FLOATS = 12
Panel = dict[int, float]


class _Layout(NamedTuple):
    """The panels give each of their columns its room. `columns` start with the header."""

    columns: list[list[Set]]
    font: _Font
    panels: list[Panel]
    wide: bool


def _columns(block: Table) -> list[list[Set]]:
    columns = zip(*(map(Set.of, row) for row in (block.header, *block.rows)), strict=True)
    return [[head, *on_the_point(body)] for head, *body in columns]


def _shared(widths: Panel, least: dict[int, float], room: float) -> Panel | None:
    """Narrow the widest columns to a common width, and none below its least."""
    if sum(least[j] for j in widths) > room:
        return None
    low, high = 0.0, room
    for _ in range(20):
        cap = (low + high) / 2
        fits = sum(min(size, max(cap, least[j])) for j, size in widths.items()) <= room
        low, high = (cap, high) if fits else (low, cap)
    return {j: min(size, max(low, least[j])) for j, size in widths.items()}


def _wrapped(
    columns: list[list[Set]], keys: int, line: float, font: _Font, together: bool
) -> list[Panel] | None:
    """Wrap cells, and unless the columns stay `together` share them out between panels."""
    widths = {j: max(cell.width for cell in column) for j, column in enumerate(columns)}
    least = {j: max(cell.narrowest for cell in column) for j, column in enumerate(columns)}

    def fitted(chosen: Sequence[int]) -> Panel | None:
        room = (line - 2 * font.gap * (len(chosen) - 1)) / font.scale
        return _shared({j: widths[j] for j in chosen}, least, room)

    def roomy(panel: Panel | None) -> bool:
        return bool(
            panel
            and all(room >= min(widths[j], _WRAPPED_SHARE * line) for j, room in panel.items())
        )

    groups: list[list[int]] = [list(range(min(keys + 1, len(columns))))]
    for j in range(keys + 1, len(columns)):
        if together or roomy(fitted([*groups[-1], j])):
            groups[-1].append(j)
        else:
            groups.append([*range(keys), j])
    panels = [panel for panel in map(fitted, groups) if panel]
    return panels if len(panels) == len(groups) else None


def _layout(block: Table, page: Page, bare: bool, first: int) -> _Layout:
    """Take the first way that fits. Only a float can be wide, and a bare table keeps its font."""
    columns = _columns(block)
    widths = {j: max(cell.width for cell in column) for j, column in enumerate(columns)}
    fonts = [font._replace(command="", scale=1, leading=12) for font in _FONTS] if bare else _FONTS
    options = [(page.line, page.wide == page.line)]
    options += [(page.wide, True)] * bool(page.wide > page.line and block.caption and not bare)
    for line, wide in options:
        for font in fonts[first : 3 + bool(block.folded or page.slide)]:
            if sum(widths.values()) * font.scale + 2 * font.gap * (len(widths) - 1) <= line:
                return _Layout(columns, font, [widths], wide)
    several = bool(block.folded) and max(widths[j] for j in block.folded) < line / 4
    for fold in (False, True)[several : 1 + (len(block.folded) > 1)] or (False,):
        own = _columns(folded(block)) if fold else columns
        for font in fonts[max(bool(block.folded), first) :]:
            if panels := _wrapped(own, block.keys, line, font, bool(block.folded)):
                return _Layout(own, font, panels, wide)
    raise InputError(
        f"This table does not fit into {line:.0f}pt. Give a larger --width, or fewer digits."
    )


def _rows(layout: _Layout, panel: Panel) -> tuple[str, str, list[list[str]]]:
    """Return the shape of a panel, its head, and the lines of each row."""
    shape, heads = "", []
    for place, (j, room) in enumerate(panel.items()):
        head, *body = layout.columns[j]
        padded = any(cell.padded for cell in body)
        shape += "r" if padded or (j and not any(cell.is_sum for cell in body)) else "l"
        centred = (
            rf"\multicolumn{{1}}{{{'@{}' * (not place)}c{'@{}' * (place == len(panel) - 1)}}}{{%s}}"
        )
        heads.append([centred % line if padded else line for line in head.lines(room + 0.01)])

    def joined(cells: Iterable[list[str]]) -> list[str]:
        return [" & ".join(line) + " \\\\\n" for line in zip_longest(*cells, fillvalue="")]

    cells = (
        [cell.lines(room + 0.01) for cell in layout.columns[j][1:]] for j, room in panel.items()
    )
    top = f"\\toprule\n{''.join(joined(heads))}\\midrule\n"
    return f"{{@{{}}{shape}@{{}}}}\n", top, list(map(joined, zip(*cells, strict=True)))


def _cut(rows: list[list[str]], most: int) -> list[str]:
    """Share rows out evenly between parts of at most so many lines. Only a longer row is cut."""
    total = sum(map(len, rows))
    even, parts = -(-total // max(-(-total // most), 1)), [list[str]()]
    for row in rows:
        for piece in [row] if len(row) <= most else [[line] for line in row]:
            parts += [[]] * (len(parts[-1]) >= even or len(parts[-1]) + len(piece) > most)
            parts[-1] = parts[-1] + piece
    return ["".join(part) for part in parts]


def _tabular(shape: str, head: str, body: str, foot: str = "") -> str:
    return f"\\begin{{tabular}}{shape}{head}{body}\\bottomrule\n{foot}\\end{{tabular}}\n"


def _floats(inner: list[str], caption: str, page: Page, wide: bool) -> Iterator[str]:
    name, place = ("table*", "[tp]") if wide else ("table", "" if page.slide else "[htbp]")
    for number, part in enumerate(inner):
        if not caption:
            yield f"\\begin{{center}}{part}\\end{{center}}\n"
            continue
        head = r"\addtocounter{table}{-1}\caption[]{Continued.}" if number else caption
        yield f"\\begin{{{name}}}{place}\n\\centering\n{head}\n\\smallskip{part}\\end{{{name}}}\n"
        yield "\\clearpage\n" * (number % _FLOATS == _FLOATS - 1 and not page.slide)


def table(block: Table, page: Page, bare: bool = False, label: str | None = None) -> Iterator[str]:
    """Yield a short table as one float, and a long one as `longtable`s or continued floats."""
    rows, roots = with_named_roots(block.rows)
    rows, cosines = with_named_cosines(rows)
    cosines = f"{roots} {cosines}".strip()
    for first in range(len(_FONTS) if page.slide else 1):  # A slide has no next page.
        layout = _layout(replace(block, rows=rows), page, bare, first)
        parts, font = [_rows(layout, panel) for panel in layout.panels], layout.font
        tall = any(r"\frac" in line for _, _, body in parts for row in body for line in row)
        stretch, count = 1.4 if tall else 1.15, sum(sum(map(len, body)) + 3 for *_, body in parts)
        if count * font.leading * stretch <= page.height:
            break
    setup = rf"{font.command}\setlength{{\tabcolsep}}{{{font.gap}pt}}"
    setup += rf"\renewcommand{{\arraystretch}}{{{stretch}}}" + "\n"
    if bare:
        for number, (shape, head, body) in enumerate(parts):
            gap = rf"@{{\hspace{{{2 * font.gap}pt}}}}"
            foot = rf"\multicolumn{{{len(layout.panels[number])}}}{{@{{}}l}}{{{cosines}}}" + "\n"
            shape = gap.join(re.split("(?<=[lr])(?=[lr])", shape)) if font.gap < 6 else shape
            yield "\\par\\medskip\n" * bool(number)
            yield _tabular(shape, head, "".join(map("".join, body)), foot * bool(cosines))
        return
    words, note = ("".join(map(inline, cells)) for cells in (block.caption, block.note))
    if words and not block.own_caption:
        words = f"{words} {cosines}".strip()
    else:
        note = f"{note} {cosines}".strip()
    caption = (rf"\caption{{{words}}}" + rf"\label{{{label}}}" * bool(label)) * bool(words)
    note = f"\\par\\smallskip{{\\footnotesize {note}\\par}}\n" * bool(note)
    height = _SHORT if page.longtable else page.height if words else min(page.height, _UNFLOATED)
    most = max(int((height - 12 * (len(words) // 300)) / (font.leading * stretch)) - 2, 3)
    if count <= most + 3:
        tabulars = (_tabular(s, h, "".join(map("".join, body))) for s, h, body in parts)
        yield from _floats(
            [setup + "\\par\\medskip\n".join(tabulars) + note], caption, page, layout.wide
        )
    elif not page.longtable:
        inner = [setup + _tabular(s, h, part) for s, h, body in parts for part in _cut(body, most)]
        yield from _floats([*inner[:-1], inner[-1] + note], caption, page, layout.wide)
    else:
        for shape, head, body in parts:
            yield f"\\begingroup{setup}\\begin{{longtable}}{shape}" + f"{caption} \\\\\n" * bool(
                caption
            )
            yield f"{head}\\endfirsthead\n{head}\\endhead\n\\bottomrule\n\\endfoot\n"
            yield from ("".join(row) for row in body)
            # Every longtable takes a number, also one without a caption.
            yield "\\end{longtable}\n\\endgroup\n" + "\\addtocounter{table}{-1}\n" * (not caption)
            caption = ""
        yield note
