"""A printed formula is a list of pieces. A line may break between any two of them.

A plain string is a piece that never breaks. A `Piece` can be opened into its parts, which is done
only where no line holds it whole.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple, TypeAlias

Pieces: TypeAlias = list[str]


class Firmness(IntEnum):
    """How unwilling a piece is to be opened. A firmer one is opened only if nothing else helps."""

    FORMULA = 0
    ARGUMENT = 1
    INDEX = 2
    NUMBER = 3


class Shape(NamedTuple):
    """What is known of a piece beside its text."""

    #: What gives its parts, or None. They are printed only when they are asked for.
    parts: Callable[[], Pieces] | None = None
    firmness: Firmness = Firmness.FORMULA
    #: Whether it is one of several terms of a sum.
    is_term: bool = False
    #: For a further factor of a product, what its text starts with to join it to the last.
    joiner: str | None = None


class Piece(str):
    """A piece with a shape."""

    shape: Shape


_PLAIN = Shape()


def shape_of(piece: str) -> Shape:
    """Return the shape of any piece."""
    return piece.shape if isinstance(piece, Piece) else _PLAIN


def shaped(text: str, shape: Shape) -> str:
    """Return a text with a shape."""
    piece = Piece(text)
    piece.shape = shape
    return piece


def whole(parts: Pieces, firmness: Firmness = Firmness.FORMULA, is_term: bool = False) -> str:
    """Return some pieces as one."""
    if len(parts) == 1:
        shape = shape_of(parts[0])
        if shape.parts is None or (not is_term and firmness <= shape.firmness):
            return parts[0]
    return shaped("".join(parts), Shape(lambda: parts, firmness, is_term))


def _between(left: str, piece: str, right: str) -> str:
    shape = shape_of(piece)
    if shape is _PLAIN:
        return left + piece + right
    if (parts := shape.parts) is not None:
        shape = shape._replace(parts=lambda: around(left, parts(), right))
    return shaped(left + piece + right, shape)


def around(left: str, inner: Pieces, right: str) -> Pieces:
    """Put marks at the two ends. They stay on the lines of the first and the last piece."""
    if len(inner) == 1:
        return [_between(left, inner[0], right)]
    return [_between(left, inner[0], ""), *inner[1:-1], _between("", inner[-1], right)]


def as_factor(joiner: str, piece: str) -> str:
    """Return a piece as a further factor. A line that starts with it will show the product."""
    shape = shape_of(piece)
    if (parts := shape.parts) is not None:

        def opened() -> Pieces:
            first, *rest = parts()
            return [as_factor(joiner, first), *rest]

        shape = shape._replace(parts=opened)
    return shaped(joiner + piece, shape._replace(joiner=joiner))
