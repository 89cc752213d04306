"""`derive`: the paper's §4 for any algebra. What is too long is named, and not written out."""

from collections.abc import Callable
from typing import get_args

from weylcub.api.section import domain, functions, polynomials, roots, rules
from weylcub.api.section.state import ROOM_ON_PAGES, ROOM_ON_SCREEN, Section
from weylcub.api.system import Algebra, data_of
from weylcub.base.choices import HeadingRank, WriteupPart
from weylcub.base.errors import InputError, LimitError, choose
from weylcub.reading.inputs import integer, items
from weylcub.reading.options import read_letter
from weylcub.roots.parameters import C
from weylcub.rules.kinds import default_kind
from weylcub.syntax.sentences import sentence
from weylcub.verification.costs import require_verification
from weylcub.writing.document import (
    Block,
    Heading,
    Omission,
    Paragraph,
    Result,
    Verbatim,
    letter_remarks,
)

#: The heading that each part stands under, and what writes it. The order is the paper's.
_PARTS: dict[WriteupPart, tuple[str, Callable[[Section], list[Block]]]] = {
    "roots": ("Root data", roots.root_data),
    "bases": ("Root data", roots.four_bases),
    "reflections": ("Root data", roots.reflections),
    "orbits": ("Root data", roots.generic_orbit),
    "functions": ("Orbit functions", functions.orbit_functions),
    "map": ("Orbit functions", functions.orbit_map),
    "domain": ("The domain", domain.domain),
    "weight": ("The domain", domain.weight_polynomial),
    "rule": ("The cubature rule", rules.rule),
    "verification": ("The cubature rule", rules.one_order),
    "polynomials": ("Polynomials", polynomials.polynomials),
}


def _read_parts(parts: object) -> list[WriteupPart]:
    """Return the parts that were asked for, in the paper's order."""
    if parts is None:
        return list(_PARTS)
    chosen = {choose(part, _PARTS, "part") for part in items(parts, "list of parts")}
    if not chosen:
        raise InputError(f"Name at least one part: {', '.join(_PARTS)}.")
    return [part for part in _PARTS if part in chosen]


def _written(
    section: Section, write: Callable[[Section], list[Block]], goes_on: bool
) -> list[Block]:
    """Return the text of a part. One that is past a limit is left out, and so defines nothing."""
    defined, shown = set(section.defined), list(section.shown_polynomials)
    try:
        first, *rest = write(section)
    except LimitError as error:
        section.defined, section.shown_polynomials = defined, shown
        return [Omission(["Left out. ", Verbatim(str(error))])]
    return [first._replace(goes_on=goes_on) if isinstance(first, Paragraph) else first, *rest]


def derive(
    algebra: Algebra,
    M: object = None,
    letter: str | None = None,
    into: str = "text",
    parts: object = None,
    heading: str | None = None,
) -> Result:
    """Return the write-up: for a few screens, or in other formats for some pages."""
    rs = data_of(algebra)
    chosen = _read_parts(parts)
    rank: HeadingRank = choose(heading or "subsection", get_args(HeadingRank), "heading")
    order = None if M is None else integer(M, "M", 1)
    if order is not None:
        if "verification" not in chosen:
            raise InputError("Only the part verification has an M. Add that part, or drop M.")
        require_verification(rs, default_kind(rs, C), order, 2 * order - 1, C)
    room = ROOM_ON_SCREEN if into == "text" else ROOM_ON_PAGES
    section = Section(rs, order, room, read_letter(letter or "y"))
    blocks: list[Block] = []
    last_heading = None
    for part in chosen:
        words, write = _PARTS[part]
        if words != last_heading:
            blocks.append(Heading(words, rank))
            last_heading = words
        blocks += _written(section, write, goes_on=part == "orbits" and "reflections" in chosen)
    blocks += section.letters.remarks()
    blocks += letter_remarks(section.letters.variable, "real")
    title = sentence("Polynomials and cubature of ", section.algebra)
    return Result(
        [rs], "derive", lambda: blocks, lambda: section.data, title=title, passed=section.passed
    )
