r"""The pieces of a formula in LaTeX, broken into lines.

1. A line breaks between pieces, and so between the summands of a sum.
2. A piece is opened only if no line holds it. The parts of a summand or of a function's argument
   go on at a deeper indent, and the summand after them starts a line of its own.
3. A line that would hold only a scrap, such as `+ 60`, takes pieces from the line beside it.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from weylcub.syntax.printer.pieces import Firmness, Pieces, shape_of, whole
from weylcub.writing.metrics import width

Measure: TypeAlias = Callable[[str], float]

_INDENT_WIDTH = 10
_TIMES_WIDTH = 12.25
#: The indents of a line: for a summand, for the inside of one, and at most.
_SUMMAND = 1
_INSIDE = 2
_DEEPEST = 3
#: A line is a scrap up to this width, which `+ 1728y_1,` has, or up to this share of a narrow line.
_SCRAP = 50
_SCRAP_SHARE = 0.22
#: `+ 600,` is a scrap in any line.
_LEAST_SCRAP = 32
#: So many pieces of one formula are opened, at most, to do away with its scraps.
_RETRIES = 4
#: In running text a piece may break once it is this wide, in points.
_INLINE_WIDTH = 100
#: An index or a number does so only if a narrow column cannot hold it.
_FIRM_INLINE_WIDTH = 200
_BREAKS_AFTER = ("+", "-", "=", "<", ">", r"\leq", r"\geq", r"\in ", r"\cdot")


class _Item(NamedTuple):
    """A piece that stays whole."""

    piece: str
    size: float
    #: The number of indents of a line that starts with it.
    depth: int
    #: Whether it had better start a line.
    starts: bool = False


def _margin(piece: str, depth: int) -> float:
    """Return the width of what stands before a piece that starts a line."""
    return depth * _INDENT_WIDTH + (0 if shape_of(piece).joiner is None else _TIMES_WIDTH)


def _inner_depth(piece: str, depth: int) -> int:
    shape = shape_of(piece)
    if shape.is_term:
        return min(depth + 1, _DEEPEST)
    return max(depth, _INSIDE) if shape.firmness == Firmness.ARGUMENT else depth


class _Breaker:
    """Breaks one formula into lines of a width."""

    def __init__(self, room: float, measure: Measure) -> None:
        self.room = room
        self.measure = measure
        self.scrap = min(_SCRAP, max(_SCRAP_SHARE * room, _LEAST_SCRAP))

    def items(self, pieces: Iterable[str], depth: int, inner: int, is_first: bool) -> list[_Item]:
        """Return pieces as items, with those opened that no line holds.

        The first piece has the indent `depth`, or none if it `is_first` in the formula. The others
        have the indent `inner`.
        """
        items: list[_Item] = []
        starts = False
        for piece in pieces:
            size = self.measure(piece)
            if type(piece) is str:  # Nearly all of a long polynomial.
                items.append(_Item(piece, size, inner if items else depth, starts))
                starts = False
                continue
            item = _Item(piece, size, inner if items else depth, starts)
            margin = 0 if is_first and not items else _margin(piece, item.depth)
            if size + margin <= self.room or shape_of(piece).parts is None:
                items.append(item)
                starts = False
            else:
                items += self.opened(item, inner, is_first and not items)
                starts = shape_of(piece).is_term
        return items

    def opened(self, item: _Item, inner: int, is_first: bool) -> list[_Item]:
        """Return the parts of an item. Those of a summand start a line."""
        shape = shape_of(item.piece)
        parts = shape.parts() if shape.parts else [str(item.piece)]
        first, *rest = self.items(parts, item.depth, _inner_depth(item.piece, inner), is_first)
        return [first._replace(starts=item.starts or shape.is_term), *rest]

    def used(self, line: list[_Item], is_first: bool = False) -> float:
        """Return the width of a line."""
        margin = 0 if is_first else _margin(line[0].piece, line[0].depth)
        return margin + sum(item.size for item in line)

    def is_scrap(self, line: list[_Item]) -> bool:
        """Whether a line holds too little."""
        return sum(item.size for item in line) <= self.scrap

    def filled(self, items: list[_Item]) -> list[list[_Item]]:
        """Fill lines one after another."""
        rows = [[items[0]]]
        used = items[0].size
        for item in items[1:]:
            used += item.size
            is_deeper = rows[-1][0].depth > item.depth
            if used > self.room or (item.starts and (is_deeper or not self.is_scrap(rows[-1]))):
                rows.append([])
                used = _margin(item.piece, item.depth) + item.size
            rows[-1].append(item)
        return rows

    def mend(self, rows: list[list[_Item]]) -> None:
        """Join each scrap to the line before it, or give it the last pieces of that line."""
        for number in range(len(rows) - 1, 0, -1):
            before, line = rows[number - 1], rows[number]
            if len(line) > 2 * _DEEPEST or not self.is_scrap(line):
                continue
            if self.used([*before, *line], is_first=number == 1) <= self.room:
                before += rows.pop(number)
                continue
            while self.is_scrap(line) and len(before) > 1:
                if self.used([before[-1], *line]) > self.room:
                    break
                line.insert(0, before.pop())

    def without_a_scrap(self, rows: list[list[_Item]]) -> list[_Item] | None:
        """Return the items with a formula beside a scrap opened, if there is such a formula."""
        for number, (before, line) in enumerate(pairwise(rows)):
            is_early = self.is_scrap(before)
            if not is_early and not self.is_scrap(line):
                continue
            item = line[0] if is_early else before[-1]
            shape = shape_of(item.piece)
            if shape.parts is None or shape.firmness != Firmness.FORMULA:
                continue
            parts = self.opened(item, item.depth, number == 0 and item is before[0])
            return [x for row in rows for old in row for x in (parts if old is item else [old])]
        return None

    def rows(self, pieces: Pieces) -> list[list[_Item]]:
        """Return the items of each line."""
        items: list[_Item] | None = self.items(pieces, _SUMMAND, _SUMMAND, is_first=True)
        for _ in range(1 + _RETRIES):
            if items is None:
                break
            rows = self.filled(items)
            self.mend(rows)
            items = self.without_a_scrap(rows)
        return rows


def as_sign(line: str) -> str:
    """Mark an opening − or ± as a sign, where TeX would space it as an operation."""
    for sign in ("-", r"\pm "):
        if line.startswith(sign):
            return f"{{{sign.strip()}}}{line.removeprefix(sign)}"
    return line


def _follows_comma(before: str) -> bool:
    return before.rstrip().removesuffix("\\").endswith((",", r",\quad", r"\mid", "m|"))


def lines(pieces: Pieces, room: float, measure: Measure = width) -> list[str]:
    """Fill lines of a width. All but the first are indented."""
    written: list[str] = []
    for first, *rest in _Breaker(room, measure).rows(pieces):
        start = first.piece.lstrip() if written else first.piece
        if written:
            if (joiner := shape_of(first.piece).joiner) is not None:
                start = r"\times " + first.piece.removeprefix(joiner)
            elif _follows_comma(written[-1]):
                start = as_sign(start)
            start = r"\quad{}" * first.depth + start
        written.append(start + "".join([item.piece for item in rest]))
    return written


def narrowest(pieces: Pieces, up_to: Firmness, measure: Measure, depth: int = _SUMMAND) -> float:
    """Return the least room that `lines` can keep to, without opening a firmer piece."""
    least = 0.0
    for piece in pieces:
        shape = shape_of(piece)
        size = measure(piece) + _margin(piece, depth)
        if size > least and shape.parts is not None and shape.firmness <= up_to:
            size = min(size, narrowest(shape.parts(), up_to, measure, _inner_depth(piece, depth)))
        least = max(least, size)
    return least


def _loosened(pieces: Pieces, room: float, up_to: Firmness) -> Iterator[str]:
    """Yield pieces, and in parts those that are wider than some room and not too firm."""
    for piece in pieces:
        shape = shape_of(piece)
        if shape.parts is not None and shape.firmness <= up_to and width(piece) > room:
            yield from _loosened(shape.parts(), room, up_to)
        else:
            yield piece


def in_running_text(pieces: Pieces) -> str:
    """Join pieces for a sentence, where TeX itself breaks between them."""
    text = ""
    count = 0
    for piece in _loosened([whole(pieces)], _INLINE_WIDTH, Firmness.ARGUMENT):
        for position, part in enumerate(_loosened([piece], _FIRM_INLINE_WIDTH, Firmness.NUMBER)):
            if count > 0:
                is_sign = _follows_comma(text)  # Elsewhere {} keeps a minus a subtraction.
                if count % 4 == 0:  # The source stays readable.
                    text += "\n"
                # TeX breaks after an operation or a relation unasked. It takes the high penalty
                # inside a firm piece only if it finds no other break.
                if is_sign or not part.lstrip().startswith(_BREAKS_AFTER):
                    text += r"\penalty9000" if position > 0 else r"\allowbreak"
                    text += " " if is_sign else "{}"
            text += part
            count += 1
    return text.strip()
