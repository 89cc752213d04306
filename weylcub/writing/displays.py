"""A run of equations as the rows of one display, aligned at their signs and fitted to a width."""

from collections.abc import Sequence
from typing import NamedTuple

from weylcub.syntax.printer.latex import DISPLAYED
from weylcub.syntax.printer.pieces import Firmness, Pieces, around
from weylcub.syntax.tree import Relation
from weylcub.writing.document import Equation
from weylcub.writing.lines import as_sign, lines, narrowest
from weylcub.writing.metrics import width
from weylcub.writing.trees import typeset_tree

_RELATION_WIDTH = 14
_INDENT = 10
#: The space between two short equations in one row.
_GAP = 20
#: A piece with fewer characters fits beside any left side.
_LONG_PIECE = 24
#: A left side up to this share of the line stands before the aligned sign.
_LEFT_SHARE = 0.36
#: More pieces than this never fit on one line.
_MANY_PIECES = 100


class _Sides(NamedTuple):
    """What stands before the first = and what after it. Without an =, all is on the right."""

    left: Pieces
    right: Pieces

    @property
    def flat(self) -> str:
        """The equation on one line."""
        return ("".join(self.left) + " = " if self.left else "") + "".join(self.right)


def _sides(block: Equation) -> _Sides:
    trees = tuple(map(typeset_tree, block.sides))
    signs = tuple(block.signs)
    left: Pieces = []
    if signs[:1] == ("=",):
        left, trees, signs = DISPLAYED.write(trees[0]), trees[1:], signs[1:]
    right = DISPLAYED.write(Relation(trees, signs) if signs else trees[0])
    return _Sides(left, around("", right, block.mark))


def _in_columns(sides: Sequence[_Sides], room: float) -> list[str] | None:
    """Set short equations side by side, in the fewest rows. Return None if no two fit a row."""
    texts = [("".join(left), "".join(right)) for left, right in sides]
    if sum(width(each.flat) + _GAP for each in sides) - _GAP <= room:
        return [r"\qquad ".join(each.flat for each in sides)]
    sizes = [(width(left), width(right)) for left, right in texts]
    for count in range(2, len(sides)):
        columns = -(-len(sides) // count)
        widest = (
            max(size[side] for size in sizes[j::columns]) for j in range(columns) for side in (0, 1)
        )
        if sum(widest) + columns * (_RELATION_WIDTH + _GAP) - _GAP <= room:
            cells = [f"{left} &= {right}" for left, right in texts]
            return [" & ".join(cells[i : i + columns]) for i in range(0, len(cells), columns)]
    return None


def _is_aligned_at_signs(sides: Sequence[_Sides], widest: float, room: float) -> bool:
    """Whether the left sides may have a column. No term is cut just to make room for it."""
    if not all(left for left, _ in sides) or widest > room * _LEFT_SHARE:
        return False
    long = [piece for _, right in sides for piece in right if len(piece) > _LONG_PIECE]
    needed = narrowest(long, Firmness.FORMULA, width) if widest > _INDENT else 0
    if needed > room - _RELATION_WIDTH - widest:
        return False
    beside = room - _RELATION_WIDTH - widest - _INDENT
    return widest <= 3 * _INDENT or not any(beside < width(x) <= room - _INDENT for x in long)


def rows_of(blocks: Sequence[Equation], room: float) -> list[list[str]]:
    """Return the rows of each equation. Short ones that share rows count as one equation."""
    sides = list(map(_sides, blocks))
    if len(sides) == 1 and len(sides[0].right) < _MANY_PIECES and width(sides[0].flat) <= room:
        return [[sides[0].flat]]
    if blocks[0].is_short and (rows := _in_columns(sides, room)):
        return [rows]
    widest = max(width("".join(left)) for left, _ in sides)
    groups = []
    if _is_aligned_at_signs(sides, widest, room):
        for left, right in sides:
            first, *rest = lines(right, room - _RELATION_WIDTH - widest)
            groups.append([f"{''.join(left)} &= {first}", *("&" + line for line in rest)])
    else:
        for left, right in sides:
            pieces = [*left, *around(" = ", right, "")] if left else right
            groups.append(["&" + as_sign(line) for line in lines(pieces, room)])
    return [[row for group in groups for row in group]] if blocks[0].is_short else groups


def is_aligned(row: str) -> bool:
    """Whether a row has a mark of alignment, other than those inside a matrix."""
    return "&" in row.partition(r"\begin{array}")[0]


def as_one_formula(rows: Sequence[str]) -> str:
    """Return rows as a formula that can stand in any display."""
    body = " \\\\\n".join(rows)
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}" if is_aligned(body) else body
