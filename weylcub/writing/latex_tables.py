"""Tables in LaTeX, fitted to a page.

A table is first fitted across: as it stands, in a smaller font, as a wide float, with wrapped
cells, or in several panels that each repeat the key columns. It is then fitted down: as one float,
as a `longtable`, or as continued floats. All lengths are in points at 10 pt type.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product, zip_longest
from typing import NamedTuple

from weylcub.base.errors import InputError
from weylcub.syntax.printer.pieces import Firmness
from weylcub.syntax.sentences import parts_of
from weylcub.syntax.tree import Tree, names_in
from weylcub.writing.document import Table
from weylcub.writing.formulas import inline
from weylcub.writing.letters import Letters
from weylcub.writing.page import Page
from weylcub.writing.table_cells import (
    TypesetCell,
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
#: A smaller font is taken if each step down saves this share of a table's height.
_WORTH_A_FONT = 0.2
#: The height of a way to fit a table is estimated from about so many of its rows.
_SAMPLE_ROWS = 12
#: LaTeX holds only so many floats at once.
_FLOATS = 12
#: The head and the three rules of a `tabular` take about this many lines.
_HEAD_LINES = 3
#: The `\arraystretch` of plain rows.
_STRETCH = 1.15
#: That of rows with fractions, which would otherwise touch.
_FRACTION_STRETCH = 1.4
#: That of rows whose fractions hold powers, roots or brackets.
_TALL_STRETCH = 1.65
_TALL_FRACTION = re.compile(r"\\frac\{[^}]*[\^(]")
#: The parts of a folded table stand so many half spaces apart, where columns have two.
_FOLD_GAPS = 4
#: The room of each column, by its position, in one `tabular`.
Panel = dict[int, float]


#: The caption of a `longtable` ignores the class, unless it is sent through the class's own.
_CLASS_CAPTION = r"""\makeatletter
\def\LT@makecaption#1#2#3{\LT@mcol\LT@cols c{\makebox[0pt]{\parbox[t]{\linewidth}{%
  \normalsize\def\@captype{table}\@makecaption{#2}{#3}\medskip}}}}\makeatother
"""


class _Layout(NamedTuple):
    """The panels give each of their columns its room. `columns` start with the header."""

    columns: list[list[TypesetCell]]
    font: _Font
    panels: list[Panel]
    wide: bool


def _columns(block: Table) -> list[list[TypesetCell]]:
    columns = zip(*(map(TypesetCell.of, row) for row in (block.header, *block.rows)), strict=True)
    return [[head, *on_the_point(body)] for head, *body in columns]


def _shared(widths: Panel, least: dict[int, float], room: float) -> Panel | None:
    """Narrow the widest columns to a common width, and none below its least. Bisection finds it."""
    if sum(least[j] for j in widths) > room:
        return None

    def capped(cap: float) -> Panel:
        return {j: min(size, max(cap, least[j])) for j, size in widths.items()}

    low = 0.0
    high = room
    for _ in range(20):  # To a thousandth of a point.
        middle = (low + high) / 2
        if sum(capped(middle).values()) <= room:
            low = middle
        else:
            high = middle
    return capped(low)


def _panels(
    widths: Panel, least: Panel, keys: int, line: float, font: _Font, share: float
) -> list[Panel] | None:
    """Share the columns out between panels, each of which repeats the key columns.

    A column joins a panel if all there keep their full width, or else a `share` of the line.
    """

    def fitted(chosen: Sequence[int]) -> Panel | None:
        room = (line - 2 * font.gap * (len(chosen) - 1)) / font.scale
        return _shared({j: widths[j] for j in chosen}, least, room)

    def is_roomy(panel: Panel | None) -> bool:
        if panel is None:
            return False
        return all(room >= min(widths[j], share * line) for j, room in panel.items())

    groups: list[list[int]] = [list(range(min(keys + 1, len(widths))))]
    for j in range(keys + 1, len(widths)):
        if is_roomy(fitted([*groups[-1], j])):
            groups[-1].append(j)
        else:
            groups.append([*range(keys), j])
    panels = [panel for panel in map(fitted, groups) if panel]
    return panels if len(panels) == len(groups) else None


def _bulk(layout: _Layout) -> float:
    """Estimate the height of a table, made larger for a smaller font, which is harder to read."""
    count = len(layout.columns[0])
    step = count // _SAMPLE_ROWS + 1
    lines = 0
    for panel in layout.panels:
        lines += _HEAD_LINES
        for row in range(count - 1, 0, -step):
            counts = (layout.columns[j][row].line_count(room + 0.01) for j, room in panel.items())
            lines += step * max(counts)
    smaller = [font.gap for font in _FONTS].index(layout.font.gap)
    return lines * layout.font.leading / (1 - _WORTH_A_FONT) ** smaller


def spare_width(block: Table, line: float) -> float:
    """Return the room that a table in the small font leaves on a line, at the size of 10 pt."""
    font = _FONTS[1]
    widths = [max(cell.width for cell in column) for column in _columns(block)]
    return (line - 2 * font.gap * (len(widths) - 1)) / font.scale - sum(widths)


def _widths(columns: list[list[TypesetCell]], fold: int) -> Panel:
    """Return the width of each column, with the wider gap before each part of a folded table."""
    widths = {j: max(cell.width for cell in column) for j, column in enumerate(columns)}
    for j in range(fold, len(columns), fold) if fold else ():
        widths[j] += (_FOLD_GAPS - 2) * _FONTS[0].gap
    return widths


def _layout(block: Table, page: Page, bare: bool, first_font: int) -> _Layout:
    """Take the first way that fits across. Only a float is wide; a bare table keeps its font."""
    columns = _columns(block)
    widths = _widths(columns, block.fold)
    fonts = list(_FONTS)
    if bare:
        fonts = [font._replace(command="", scale=1, leading=12) for font in _FONTS]
    lines = [(page.line, page.wide == page.line)]
    if page.wide > page.line and block.caption and block.may_span and not bare:
        lines.append((page.wide, True))

    # 1. Every cell on one line. Only tables of nodes and slides go down to the smallest font.
    ways = list(product(lines, fonts[first_font:-1]))
    if block.is_dense or page.slide:
        ways += product(lines, fonts[-1:])
    for (line, wide), font in ways:
        if sum(widths.values()) * font.scale + 2 * font.gap * (len(widths) - 1) <= line:
            return _Layout(columns, font, [widths], wide)
    # 2. Wrapped cells and panels, on the widest line. An index is wrapped only if it has to be,
    # and a number only if no line holds it.
    line, wide = lines[-1]
    for up_to in Firmness:
        least = {j: max(c.narrowest(up_to) for c in column) for j, column in enumerate(columns)}
        layouts = []
        for font, share in product(fonts[first_font:], (_WRAPPED_SHARE, 1)):
            if panels := _panels(widths, least, block.keys, line, font, share):
                layouts.append(_Layout(columns, font, panels, wide))
        if layouts:
            return min(layouts, key=_bulk)
    raise InputError(
        f"This table does not fit into {line:.0f}pt. Give a larger --width, or fewer digits."
    )


class _Tabular(NamedTuple):
    """One panel in LaTeX: the argument that aligns its columns, its head, and each row's lines."""

    shape: str
    head: str
    rows: list[list[str]]

    def whole(self, foot: str = "") -> str:
        """Return the `tabular` with all rows."""
        return _tabular(self.shape, self.head, "".join(map("".join, self.rows)), foot)


def _side_by_side(cells: Iterable[list[str]]) -> list[str]:
    """Return the lines of a row whose cells have different numbers of lines."""
    return [" & ".join(line) + " \\\\\n" for line in zip_longest(*cells, fillvalue="")]


def _holds_numbers(column: Sequence[TypesetCell]) -> bool:
    """Whether a column has numbers, and beside them only empty cells."""
    return all(cell.is_number for cell in column) and not all(cell.text for cell in column)


def _typeset(layout: _Layout, panel: Panel, fold: int) -> _Tabular:
    """Write a panel. Numbers align right, unless one of them is wrapped, and all else left."""
    numbers = [j for j in panel if j > 0 and _holds_numbers(layout.columns[j][1:])]
    if any(cell.width > panel[j] + 0.01 for j in numbers for cell in layout.columns[j][1:]):
        numbers = [j for j in numbers if all(c.pieces[0].isdigit() for c in layout.columns[j][1:])]
    alignments = ""
    heads = []
    bodies = []
    for position, (j, room) in enumerate(panel.items()):
        head, *body = layout.columns[j]
        room += 0.01  # A cell that just fits must not be wrapped by a rounding.
        is_decimal = any(cell.padded for cell in body)
        if fold and j and j % fold == 0:
            alignments += rf"@{{\hspace{{{_FOLD_GAPS * layout.font.gap}pt}}}}"
        alignments += "r" if is_decimal or j in numbers else "l"
        head_lines = head.lines(room)
        if is_decimal:
            left = "@{}" if position == 0 else ""
            right = "@{}" if position == len(panel) - 1 else ""
            head_lines = [rf"\multicolumn{{1}}{{{left}c{right}}}{{{line}}}" for line in head_lines]
        heads.append(head_lines)
        bodies.append([cell.lines(room) for cell in body])
    top = f"\\toprule\n{''.join(_side_by_side(heads))}\\midrule\n"
    rows = list(map(_side_by_side, zip(*bodies, strict=True)))
    # Rows of several lines, and fractions of several factors, are told apart by a gap.
    if sum(len(row) > 2 or ")}{(" in row[0] for row in rows) > len(rows) / 3:
        for row in rows[:-1]:
            row[-1] += "\\addlinespace\n"
    return _Tabular(f"{{@{{}}{alignments}@{{}}}}\n", top, rows)


def _cut(rows: list[list[str]], most: int) -> list[str]:
    """Share rows out evenly between parts of at most so many lines. Only a longer row is cut."""
    total = sum(map(len, rows))
    even = math.ceil(total / max(math.ceil(total / most), 1))
    unbroken = []
    for row in rows:
        unbroken += [row] if len(row) <= most else [[line] for line in row]
    parts: list[list[str]] = [[]]
    for lines in unbroken:
        if len(parts[-1]) >= even or len(parts[-1]) + len(lines) > most:
            parts.append([])
        parts[-1] += lines
    return ["".join(part) for part in parts]


def _tabular(shape: str, head: str, body: str, foot: str = "") -> str:
    return f"\\begin{{tabular}}{shape}{head}{body}\\bottomrule\n{foot}\\end{{tabular}}\n"


def _floats(inner: list[str], caption: str, page: Page, wide: bool) -> Iterator[str]:
    """Yield each part as a float, the later ones as continued. Without a caption none floats."""
    name = "table*" if wide else "table"
    position = "[tp]" if wide else "[htbp]"
    if page.slide:
        position = ""
    for number, part in enumerate(inner):
        if not caption:
            yield f"\\begin{{center}}\\smallskip{part}\\smallskip\\end{{center}}\n"
            continue
        head = r"\addtocounter{table}{-1}\caption[]{Continued.}" if number else caption
        yield f"\\begin{{{name}}}{position}\n\\centering\n{head}\n"
        yield f"\\smallskip{part}\\end{{{name}}}\n"
        if (number + 1) % _FLOATS == 0 and not page.slide:
            yield "\\clearpage\n"


class _Fitted(NamedTuple):
    """A table that fits across. `stretch` spreads its lines, of which it has `line_count`."""

    layout: _Layout
    tabulars: list[_Tabular]
    stretch: float
    line_count: int

    @property
    def line_height(self) -> float:
        """The distance between two lines."""
        return self.layout.font.leading * self.stretch

    @property
    def setup(self) -> str:
        """The commands that set the font and the spacing."""
        font = self.layout.font
        spacing = rf"\setlength{{\tabcolsep}}{{{font.gap}pt}}"
        return rf"{font.command}{spacing}\renewcommand{{\arraystretch}}{{{self.stretch}}}" + "\n"


def _fitted(block: Table, page: Page, bare: bool) -> _Fitted:
    """Fit a table across. A slide has no next page, so there smaller fonts are tried for height."""
    for first_font in range(len(_FONTS) if page.slide else 1):
        layout = _layout(block, page, bare, first_font)
        tabulars = [_typeset(layout, panel, block.fold) for panel in layout.panels]
        lines = [line for tabular in tabulars for row in tabular.rows for line in row]
        stretch = _FRACTION_STRETCH if any(r"\frac" in line for line in lines) else _STRETCH
        if not (page.slide or block.is_dense) and any(map(_TALL_FRACTION.search, lines)):
            stretch = _TALL_STRETCH
        gaps = sum(line.count("addlinespace") for line in lines)
        count = len(lines) + gaps // 2 + _HEAD_LINES * len(tabulars)
        if count * layout.font.leading * stretch <= page.height:
            break
    return _Fitted(layout, tabulars, stretch, count)


def _bare(fitted: _Fitted, definitions: str) -> Iterator[str]:
    """Yield the `tabular`s alone. They carry their own spacing, and the definitions as a foot."""
    gap = fitted.layout.font.gap
    for number, tabular in enumerate(fitted.tabulars):
        if gap < _FONTS[0].gap:
            columns = re.split("(?<=[lr])(?=[lr])", tabular.shape)
            tabular = tabular._replace(shape=rf"@{{\hspace{{{2 * gap}pt}}}}".join(columns))
        foot = ""
        if definitions:
            width = len(fitted.layout.panels[number])
            foot = rf"\multicolumn{{{width}}}{{@{{}}l}}{{{definitions}}}" + "\n"
        if number > 0:
            yield "\\par\\medskip\n"
        yield tabular.whole(foot)


def _longtables(fitted: _Fitted, caption: str) -> Iterator[str]:
    """Yield a `longtable` for each panel. The first has the caption."""
    for shape, head, rows in fitted.tabulars:
        yield f"\\begingroup{fitted.setup}"
        if caption:
            yield _CLASS_CAPTION
        yield f"\\begin{{longtable}}{shape}"
        if caption:
            yield f"{caption} \\\\\n"
        yield f"{head}\\endfirsthead\n{head}\\endhead\n\\bottomrule\n\\endfoot\n"
        yield from ("".join(row) for row in rows)
        yield "\\end{longtable}\n\\endgroup\n"
        if not caption:  # Every longtable takes a number, also one without a caption.
            yield "\\addtocounter{table}{-1}\n"
        caption = ""


def _caption_and_note(block: Table, definitions: str) -> tuple[str, str]:
    """Return the words above and below. A user's caption is never lengthened."""
    words = "".join(map(inline, block.caption))
    note = "".join(map(inline, block.note))
    if words and not block.own_caption:
        return f"{words} {definitions}".strip(), note
    return words, f"{note} {definitions}".strip()


def _lines_in_a_part(fitted: _Fitted, page: Page, words: str) -> int:
    """Return how many lines of rows one float may have under this caption."""
    if page.longtable:
        height: float = _SHORT
    else:
        height = page.height if words else min(page.height, _UNFLOATED)
    height -= 12 * (len(words) // 300)  # A long caption takes further lines of 12 pt.
    rows = sum(len(row) for tabular in fitted.tabulars for row in tabular.rows)
    filled = rows / max(fitted.line_count - _HEAD_LINES * len(fitted.tabulars), 1)
    return max(int(height * filled / fitted.line_height) - 2, 3)


def table(block: Table, page: Page, bare: bool = False, label: str | None = None) -> Iterator[str]:
    """Yield a short table as one float, and a long one as `longtable`s or continued floats."""
    parts_said = (part for cell in (*block.header, *block.caption) for part in parts_of(cell))
    letters = Letters(names_in(*(part for part in parts_said if isinstance(part, Tree))))
    rows, roots = with_named_roots(block.rows, letters)
    rows, cosines = with_named_cosines(rows, letters)
    definitions = f"{inline(roots)} {inline(cosines)}".strip()
    fitted = _fitted(replace(block, rows=rows), page, bare)
    if bare:
        yield from _bare(fitted, f"{inline(block.condition)} {definitions}".strip())
        return

    words, note = _caption_and_note(block, definitions)
    caption = rf"\caption{{{words}}}" if words else ""
    if caption and label:
        caption += rf"\label{{{label}}}"
    if note:
        note = f"\\par\\smallskip{{\\footnotesize {note}\\par}}\n"
    most = _lines_in_a_part(fitted, page, words)
    if fitted.line_count <= most + _HEAD_LINES:
        parts = [fitted.setup + "\\par\\medskip\n".join(t.whole() for t in fitted.tabulars)]
    elif page.longtable:
        yield from _longtables(fitted, caption)
        yield note
        return
    else:
        parts = [
            fitted.setup + _tabular(shape, head, body)
            for shape, head, lines in fitted.tabulars
            for body in _cut(lines, most)
        ]
    parts[-1] += note
    yield from _floats(parts, caption, page, fitted.layout.wide)
