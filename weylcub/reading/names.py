"""Algebras as people name them, and as other systems hold them."""

import re
from typing import cast

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, choose, quoted, warn
from weylcub.base.limits import require
from weylcub.reading.inputs import integer, items, native, plain
from weylcub.roots.cartan import (
    NUMBERINGS,
    TYPES,
    CartanType,
    Matrix,
    exists,
    identified,
    named,
)
from weylcub.roots.data import RootData, root_data

_LETTERS = r"(?:\\(?:math[a-z]+|operatorname|text|rm)\s*(?:\{\s*([A-Z]+)\s*\}|\s([A-Z]+))|([A-Z]+))"
_FIELD = r"(?:[CR]|CC|RR|\\mathbb\s*\{?[CR]\}?)"
_SIZE = r"\s*([0-9]{1,1000})\s*"
#: Letters, then a size: bare, as an index or in brackets. A field may follow the size.
_NAME = re.compile(
    rf"{_LETTERS}\s*(?:(?:_?{_SIZE}|_?\{{{_SIZE}\}})(?:\(\s*{_FIELD}\s*\))?"
    rf"|_?\({_SIZE}(?:[,;]\s*{_FIELD}\s*)?\))",
    re.IGNORECASE,
)
_PAIR = re.compile(rf"[\[(]\s*['\"]?([A-Z])['\"]?\s*,{_SIZE}[\])]", re.IGNORECASE)
_DIHEDRAL = re.compile(rf"I_?\{{?2\}}?\s*(?:\^\s*\{{?)?\({_SIZE}\)\}}?", re.IGNORECASE)
_TIMES = re.compile(r"(?<=[0-9)}\]])\s*(?:[xX×+⊕*]|\\times|\\oplus)\s*(?=[A-Za-z\\\[])")
_ALL = f"{TYPES}; also BC_n, and products such as A1xG2"
_ROW = r"[\[({]([^\[\](){}]*)[\])}]"
_ROWS = re.compile(rf"{_ROW}(?:\s*[,;]?\s*{_ROW})*\s*,?")
#: In every other SO(n) the first fundamental representation is the defining one.
_SPINORS_FIRST = {
    3: "A1, where w1 and chi1 belong to the spinor. The trace of a rotation is chi1^2 - 1",
    4: "A1xA1, where chi1 and chi2 are the characters of the two spinors. The trace of a "
    "rotation is chi1*chi2",
}


def _matrix_algebra(series: str, size: int) -> tuple[str, int]:
    if series in ("SU", "SL"):
        return "A", size - 1
    if series == "SO" and size in _SPINORS_FIRST:
        warn(f"SO({size}) is read as its double cover {_SPINORS_FIRST[size]}.")
    if series in ("SO", "SPIN"):
        return ("A", 1) if size == 3 else ("B" if size % 2 else "D", size // 2)
    if size % 2:
        raise InputError(
            f"sp({size}) is ambiguous: here sp(2n) is C_n. Write C{size} if you mean rank {size}."
        )
    return ("A", 1) if size == 2 else ("C", size // 2)


def _letter_and_size(text: str) -> tuple[str, int]:
    """Read the name of a simple algebra, such as G2, su(3) or I2(6), as its letter and rank."""
    words = text.strip()
    if match := _DIHEDRAL.fullmatch(words):
        return {3: ("A", 2), 4: ("C", 2), 6: ("G", 2), 2: ("D", 2)}.get(int(match[1]), ("I", 2))
    if match := _NAME.fullmatch(words) or _PAIR.fullmatch(words):
        letters, size = filter(None, match.groups())
        if letters.upper() in ("SU", "SL", "SO", "SPIN", "SP", "USP"):
            return _matrix_algebra(letters.upper(), int(size))
        if len(letters) == 1 or letters.upper() == "BC":
            return letters.upper(), int(size)
    cause = "is not the name of an algebra"
    if first := _NAME.match(words):
        rest = words[first.end() :].strip()
        if any(_NAME.match(rest[start:].strip()) for start in (0, 1)):
            raise InputError(f"{quoted(text)} {cause}. Join the factors of a product with x.")
        cause += (
            f": {quoted(rest)} is left over, and affine algebras are not covered" if rest else ""
        )
    raise InputError(f"{quoted(text)} {cause}. The types are {_ALL}.")


def _factors(text: str) -> list[tuple[str, int]]:
    letter, rank = _letter_and_size(text)
    if (letter, rank) in (("B", 1), ("C", 1), ("D", 2)):
        return [("A", 1)] * rank
    if not exists(letter, rank) and not (letter == "BC" and rank):
        reason = "is not a simple Lie algebra"
        if (letter == "H" and 2 <= rank <= 4) or (letter == "I" and _DIHEDRAL.match(text)):
            reason = "is a non-crystallographic reflection group and has no Lie algebra"
        raise InputError(f"{quoted(text)} {reason}. The types are {_ALL}.")
    return [(letter, rank)]


def _named(text: str, numbering: str) -> CartanType:
    words = plain(text)
    words = words[1:-1] if words[:1] == words[-1:] == "$" else words
    factors = [factor for part in _TIMES.split(words) for factor in _factors(part)]
    require("rank", sum(rank for _, rank in factors), f"The algebra {quoted(text)}")
    return named([f"{letter}{rank}" for letter, rank in factors], numbering)


def _typed_rows(text: str) -> list[str]:
    """Split rows that stand in brackets, or between semicolons or on lines of their own."""
    inner = re.sub(r"(?s)^(?:[Mm]atrix|array)\s*\((.*)\)$", r"\1", text).strip()
    for candidate in (
        inner[1:-1].strip() if inner[:1] + inner[-1:] in ("[]", "()", "{}") else "",
        inner,
    ):
        if _ROWS.fullmatch(candidate):
            rows = re.findall(_ROW, candidate)
            inner = rows[0] if len(rows) == 1 else ";".join(" ".join(row.split()) for row in rows)
            break
    return [row for row in re.split(r"[;\n]", inner) if row.strip(", ")]


def read_matrix(value: Given) -> Matrix:
    """Read a square matrix of integers."""
    rows = _typed_rows(plain(value)) if isinstance(value, str) else native(value)
    require("rank", len(rows), "This Cartan matrix")
    matrix = tuple(
        tuple(integer(entry, "An entry of a Cartan matrix") for entry in items(row, "matrix row"))
        for row in rows
    )
    if not matrix or any(len(row) != len(matrix) for row in matrix):
        raise InputError("A Cartan matrix must be square and not empty, like [[2,-1],[-1,2]].")
    return matrix


def sage_matrix(value: Given) -> Matrix | None:
    """Return the Cartan matrix of a Sage type or root system. Sage writes the transpose."""
    if not type(value).__module__.startswith("sage.") or not hasattr(value, "cartan_matrix"):
        return None
    return tuple(zip(*read_matrix(value.cartan_matrix()), strict=True))


class OwnCartan(tuple[tuple[int, ...], ...]):
    """A Cartan matrix that weylcub gave out, so that there is no doubt how to read its rows."""

    kind: CartanType


def own_cartan(kind: CartanType) -> OwnCartan:
    """Return the matrix of a type, as tuples that remember it."""
    matrix = OwnCartan(kind.matrix)
    matrix.kind = kind
    return matrix


def _from_matrix(algebra: Given, numbering: str | None) -> CartanType:
    """Identify a Cartan matrix, and warn where another convention would read it otherwise."""
    is_own = isinstance(algebra, OwnCartan)
    if is_own and numbering in (None, algebra.kind.numbering):
        return cast(CartanType, algebra.kind)
    sage = sage_matrix(algebra)
    kind = identified(sage or read_matrix(algebra), numbering or "dynkin")
    if numbering not in (None, kind.numbering):
        warn(
            f"A Cartan matrix keeps its own order of nodes. This one is {kind.name} in the "
            f"{kind.numbering} numbering, so the numbering {numbering} is not used."
        )
    if not (sage or is_own) and (transpose := tuple(zip(*kind.matrix, strict=True))) != kind.matrix:
        other = identified(transpose, "bourbaki")
        warn(
            f"Row i of this matrix is read as the root alpha_i, so it is {kind.name} "
            f"({kind.numbering} numbering). Sage and Oscar write the transpose: there it is "
            f"{other.name} ({other.numbering} numbering)."
        )
    return kind


def cartan_type(algebra: Given, numbering: str | None = None) -> CartanType:
    """Read a name such as `G_2` or `so(7)`, or a Cartan matrix, whose order of nodes is kept.

    >>> cartan_type("G₂")
    CartanType(name='G2', numbering='dynkin', matrix=((2, -3), (-1, 2)))
    >>> cartan_type(["A", 2]) == cartan_type("{{2,-1},{-1,2}}") == cartan_type("sl(3,C)")
    True
    """
    numbering = numbering and choose(numbering, NUMBERINGS, "numbering")
    if isinstance(algebra, list | tuple) and algebra and str(algebra[0]).isalpha():
        algebra = f"[{', '.join(map(str, algebra))}]"
    if isinstance(algebra, str) and re.fullmatch(r"[0-9]+(,[0-9]+)*", algebra.strip()):
        raise InputError(f"{quoted(algebra)} is a number, not an algebra. Give an order with -M.")
    if isinstance(algebra, str):
        if not re.match(r"\s*([Mm]atrix|array)?[\[({\s]*[-+−]?[0-9]", algebra):
            return _named(algebra, numbering or "dynkin")
    elif not sage_matrix(algebra) and not isinstance(native(algebra), list | tuple):
        raise InputError(f"Give a name such as 'G2' or a Cartan matrix, not {quoted(algebra)}.")
    return _from_matrix(algebra, numbering or None)


def own_matrix(matrix: object) -> RootData:
    """Return the root data of a matrix that weylcub itself wrote, so with no doubt about it."""
    return root_data(identified(read_matrix(matrix), "dynkin"))
