"""Cartan matrices: from a name in either numbering, or checked and identified from a user's."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from weylcub._core.errors import InputError, choose, quoted
from weylcub._core.inputs import integer, items, plain
from weylcub._core.limits import require

Matrix = tuple[tuple[int, ...], ...]

NUMBERINGS = ("dynkin", "bourbaki")
_TYPES = "A_n (n >= 1), B_n and C_n (n >= 2), D_n (n >= 3), E6, E7, E8, F4 and G2"
_LEAST_RANK = {"A": 1, "B": 2, "C": 2, "D": 3}
_EXCEPTIONAL = ("E6", "E7", "E8", "F4", "G2")
# The `dynkin` index of Bourbaki's nodes 1, 2, …, where the two numberings differ.
_BOURBAKI = {
    "G2": (2, 1),
    "E6": (1, 6, 2, 3, 4, 5),
    "E7": (1, 7, 2, 3, 4, 5, 6),
    "E8": (7, 8, 6, 5, 4, 3, 2, 1),
}


class CartanType(NamedTuple):
    """A simple type with numbered nodes. Row i of `matrix` is α_i in the basis ω."""

    name: str
    numbering: str
    matrix: Matrix


def _exists(letter: str, rank: int) -> bool:
    return f"{letter}{rank}" in _EXCEPTIONAL or rank >= _LEAST_RANK.get(letter, rank + 1)


def _standard(letter: str, rank: int, numbering: str) -> Matrix:
    bonds = [(node, node + 1, 1) for node in range(1, rank)]  # (long end, short end, lines)
    if letter == "B":
        bonds[-1] = (rank - 1, rank, 2)
    elif letter == "C":
        bonds[-1] = (rank, rank - 1, 2)
    elif letter == "D":
        bonds[-1] = (rank - 2, rank, 1)
    elif letter == "E":
        bonds[-1] = (5 if rank == 8 else 3, rank, 1)
    elif letter == "F":
        bonds[1] = (2, 3, 2)
    elif letter == "G":
        bonds[0] = (1, 2, 3)
    entries = {(node, node): 2 for node in range(1, rank + 1)}
    for long, short, lines in bonds:
        entries[long, short], entries[short, long] = -lines, -1
    order: Sequence[int] = range(1, rank + 1)
    if numbering == "bourbaki":
        order = _BOURBAKI.get(f"{letter}{rank}", order)
    return tuple(tuple(entries.get((i, j), 0) for j in order) for i in order)


def _matrix_algebra(series: str, size: int) -> tuple[str, int]:
    if series in ("SU", "SL"):
        return "A", size - 1
    if series in ("SO", "SPIN"):
        return ("A", 1) if size == 3 else ("B" if size % 2 else "D", size // 2)
    if size % 2:
        raise InputError(
            f"sp({size}) is ambiguous: here sp(2n) is C_n. Write C{size} if you mean rank {size}."
        )
    return ("A", 1) if size == 2 else ("C", size // 2)


def _named(text: str, numbering: str) -> CartanType:
    compact = re.sub(r"\\math[a-z]+|[\s_{}()$]", "", plain(text)).upper()
    if re.fullmatch(r"[A-Z]+\d+([X×*+⊕,]?[A-Z]+\d+)+", compact):
        raise InputError(f"{quoted(text)} is a product, not a simple algebra. Take one factor.")
    found = re.fullmatch(r"([A-Z]|SU|SL|SO|SPIN|SP)([0-9]{1,1000})", compact)
    if not found:
        raise InputError(f"{quoted(text)} is not the name of an algebra. The types are {_TYPES}.")
    letter, rank = found[1], int(found[2])
    if len(letter) > 1:
        letter, rank = _matrix_algebra(letter, rank)
    if not _exists(letter, rank):
        reason = "is not a simple Lie algebra"
        if letter in "HI":
            reason = "is a non-crystallographic reflection group and has no Lie algebra"
        elif letter in "BC" and rank == 1:
            reason = "goes by the name A1"
        raise InputError(f"{quoted(text)} {reason}. The types are {_TYPES}.")
    require("rank", rank, f"The algebra {quoted(text)}")
    return CartanType(f"{letter}{rank}", numbering, _standard(letter, rank, numbering))


def _rows(value: Any) -> Matrix:
    if isinstance(value, str):
        value = [row for row in re.split(r"[\[\]();\n]", plain(value)) if row.strip(", ")]
    rows = items(value.tolist() if hasattr(value, "tolist") else value, "Cartan matrix")
    require("rank", len(rows), "This Cartan matrix")
    matrix = tuple(
        tuple(integer(entry, "An entry of a Cartan matrix") for entry in items(row, "matrix row"))
        for row in rows
    )
    if not matrix or any(len(row) != len(matrix) for row in matrix):
        raise InputError("A Cartan matrix must be square and not empty, like [[2,-1],[-1,2]].")
    for i, row in enumerate(matrix):
        for j, entry in enumerate(row):
            if entry != 2 if i == j else entry > 0 or (entry == 0) != (matrix[j][i] == 0):
                raise InputError(
                    f"Entry ({i + 1}, {j + 1}) is wrong for a Cartan matrix: the diagonal is 2, "
                    "other entries are at most 0, and zeros lie symmetrically."
                )
    return matrix


def half_norms(matrix: Matrix) -> list[Fraction]:
    """Return ⟨α_i,α_i⟩/2 for each simple root; it is 1 for the long ones."""
    norms = {0: Fraction(1)}
    reached = [0]
    for i in reached:
        for j, entry in enumerate(matrix[i]):
            if entry and j not in norms:
                norms[j] = norms[i] * matrix[j][i] / entry
                reached.append(j)
    if len(norms) < len(matrix):
        raise InputError(
            "The diagram of this Cartan matrix is not connected, so its algebra is not simple. "
            "Take one component."
        )
    return [norms[i] / max(norms.values()) for i in range(len(matrix))]


def _shape(matrix: Matrix) -> Sequence[object] | None:
    """Return what a tree diagram is up to renumbering, or None if the diagram has a cycle."""
    neighbours = [[j for j, entry in enumerate(row) if entry < 0] for row in matrix]
    if sum(map(len, neighbours)) != 2 * len(matrix) - 2:
        return None
    # Strip the leaves in rounds, each hanging its subtree on its neighbour, down to the centre.
    labels: dict[int, list[str]] = {node: [] for node in range(len(matrix))}
    while len(labels) > 2:
        leaves = [(i, near[0]) for i in labels if len(near := neighbours[i]) == 1]
        for leaf, parent in leaves:
            subtree = "".join(sorted(labels.pop(leaf)))
            labels[parent].append(f"({matrix[leaf][parent]}{matrix[parent][leaf]}{subtree})")
            neighbours[parent].remove(leaf)
    centre = [(sorted(labels[i]), [matrix[i][j] for j in neighbours[i]]) for i in labels]
    return sorted(centre)


def _identified(matrix: Matrix, preferred: str) -> CartanType:
    half_norms(matrix)
    rank = len(matrix)
    letters = [letter for letter in "ABCDEFG" if _exists(letter, rank)]
    for numbering in (preferred, *NUMBERINGS):
        for letter in letters:
            if matrix == _standard(letter, rank, numbering):
                return CartanType(f"{letter}{rank}", numbering, matrix)
    small = all(entry >= -3 for row in matrix for entry in row)
    for letter in letters:
        if small and _shape(matrix) == _shape(_standard(letter, rank, "dynkin")):
            return CartanType(f"{letter}{rank}", "custom", matrix)
    raise InputError(f"This Cartan matrix is not of finite type: its diagram is none of {_TYPES}.")


def cartan_type(algebra: object, numbering: str = "dynkin") -> CartanType:
    """Read a name such as `G_2` or `so(7)`, or a Cartan matrix, whose order of nodes is kept.

    >>> cartan_type("G₂")
    CartanType(name='G2', numbering='dynkin', matrix=((2, -3), (-1, 2)))
    >>> cartan_type([[2, -1], [-3, 2]])[:2]
    ('G2', 'bourbaki')
    """
    numbering = choose(numbering, NUMBERINGS, "numbering")
    if isinstance(algebra, str) and not re.match(r"\s*[\[(]*\s*[-+−]?\d", algebra):
        return _named(algebra, numbering)
    if not isinstance(algebra, str | Sequence) and not hasattr(algebra, "tolist"):
        raise InputError(f"Give a name such as 'G2' or a Cartan matrix, not {quoted(algebra)}.")
    return _identified(_rows(algebra), numbering)
