"""Which column of a table holds which number of a rule."""

import re
from collections.abc import Sequence

from weylcub.base.errors import InputError, quoted, warn
from weylcub.reading.inputs import items, plain

WEIGHT = "weight"
#: The column of a function's values at the nodes.
VALUE = "value"
#: With a column of this name, that of the values holds their real parts.
IMAGINARY_PART = "imaginary"
_VALUES = ("values?", "fy?")
_REAL = re.compile(r"re(?:al)?\.?(?:part|values?|f)?")
_IMAGINARY = re.compile(r"im(?:ag|aginary)?\.?(?:part|values?|f)?")
_COUNTER = "(?:[ijkn]|nu)?"
#: The names of the weights, and of the nodes in rank one. An earlier pattern wins.
_WEIGHTS = ("weights?", rf"(?:weights?)?(?:w|ω|omega|wt|wts){_COUNTER}")
_NODES = (rf"y{_COUNTER}", rf"(?:nodes?|points?|abscissa[es]?|roots?)?±?(?:[xt]{_COUNTER})?")
#: The letters of weylcub's other coordinates.
_COORDS = {"z": "orbit", "chi": "character", "χ": "character", "s": "scaled"}
#: A head with a factor, such as `value (%)` or `w ×10^3`.
_WITH_FACTOR = re.compile(r"(.+?)[ (\[]+(?:(?:in )?%|[x×*·/] ?1(?:0|\.?0*e)\S*?)[)\]]?")
#: No column has such a name, so a row with one is a title that was cut at its spaces.
_SMALL_WORDS = {"and", "at", "for", "of", "the"}


def wanted_names(rank: int) -> list[str]:
    """Return the names of a rule's columns."""
    return [*(f"y{j + 1}" for j in range(rank)), WEIGHT]


def _bare(cell: str) -> str:
    return (
        re.sub(r"[\s_{}$#%'\"\[\]()]", "", plain(cell)).lower()
        if len(cell) < 40 and cell.isprintable()
        else ""
    )


def is_title(cells: Sequence[str]) -> bool:
    """Whether a row is the words of a sentence, such as "Nodes and weights"."""
    return any(cell.lower() in _SMALL_WORDS for cell in cells)


def _letter(names: list[str], any_letter: bool) -> str | None:
    """Return the letter of the coordinates, if the names have just one that may be it."""
    letters = {m[1] for name in names if (m := re.fullmatch("([a-zχ]+)1", name))}
    of_indices = {name[:-1] for name in names if re.fullmatch("[a-z]+0", name)}
    if "y" in letters:
        return "y"
    if any_letter:
        letters -= of_indices
    else:
        letters = letters & {"x", "node", "point", "t"} or letters & _COORDS.keys() - of_indices
    return letters.pop() if len(letters) == 1 else None


def header_coords(cells: Sequence[str]) -> str | None:
    """Return the coordinates that a header's letter stands for, unless they are the real ones."""
    return _COORDS.get(_letter(list(map(_bare, cells)), False) or "")


def _complex_parts(names: list[str]) -> dict[str, str]:
    """Return weylcub's names for the columns of a real and an imaginary part."""
    imaginary = dict.fromkeys(filter(_IMAGINARY.fullmatch, names), IMAGINARY_PART)
    return imaginary and imaginary | dict.fromkeys(filter(_REAL.fullmatch, names), VALUE)


def column_names(cells: Sequence[str], rank: int, any_letter: bool) -> list[str]:
    """Return a header with the columns of a rule under weylcub's names.

    `any_letter` is for weylcub's own tables. Elsewhere only some letters name coordinates.
    """
    try:
        names = list(map(_bare, cells))
    except InputError:
        return []
    renamed = {}
    if letter := _letter(names, any_letter):
        renamed = {n: "y" + m[1] for n in names if (m := re.fullmatch(f"{letter}([0-9]+)", n))}
    elif 1 < rank <= 3 or {"x", "y"} <= set(names):
        renamed = {axis: f"y{j + 1}" for j, axis in enumerate("xyz")} if "x" in names else {}
    renamed |= _complex_parts(names)
    renamed["unnamed:0"] = ""  # The names of the rows, once pandas has read its own file.
    for patterns, meaning in (
        (_NODES if rank == 1 else (), "y1"),
        (_WEIGHTS, WEIGHT),
        (_VALUES, VALUE),
    ):
        for pattern in patterns:
            if meaning not in (renamed.get(name, name) for name in names):
                renamed |= {name: meaning for name in names if name and re.fullmatch(pattern, name)}
    return [renamed.get(name, name) for name in names]


def warn_of_factors(header: Sequence[str], rank: int, wanted: Sequence[str]) -> None:
    """Say that a factor in the head of a wanted column is not applied. It may be one to undo."""
    for match in filter(None, map(_WITH_FACTOR.fullmatch, header)):
        if len(header) == 1 or set(column_names([match[1]], rank, False)) & set(wanted):
            warn(f"The numbers under {quoted(match[0])} were read as they stand, with no factor.")


def stated_names(columns: object, rank: int) -> list[str]:
    """Read the option that names the columns. Any other name marks one to pass over."""
    names = column_names(list(map(str, items(columns, "list of columns"))), rank, False)
    if not set(names) & set(wanted_names(rank)):
        raise InputError(
            f"The columns {quoted(columns)} must name {', '.join(wanted_names(rank))}, in the "
            "file's order, with - for any other."
        )
    return names
