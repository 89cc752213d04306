"""The extrema of a polynomial over Ω."""

from weylcub.analysis.extrema import Enclosure
from weylcub.records import Extremes
from weylcub.torus.coordinates import variables
from weylcub.writing.document import Block, Cell, Result, Table, Vector, say
from weylcub.writing.results.algebra import tags


def _sentences(name: str, found: Enclosure, digits: int) -> list[Block]:
    words: list[Cell] = [
        f"The {name} is proved to lie from ",
        found.lower,
        " to ",
        found.upper,
        ".",
    ]
    if not found.complete:
        words.append(f" The search reached its limit before {digits} digits.")
    if found.value is not None:
        words += [" The value at $y =$ ", Vector(found.point), " is exactly ", found.value, "."]
    else:
        side = "upper" if name == "minimum" else "lower"
        words += [f" The {side} bound is attained near $y =$ ", Vector(found.point), "."]
    if found.recognised is not None:
        words += [
            f" From 60 digits, and without proof, the {name} is recognised as ",
            found.recognised,
            ".",
        ]
    return [say(*words)]


def extrema(found: Extremes, _: str | None) -> Result:
    """Return both enclosures, each with its point."""
    named = {"minimum": found.minimum, "maximum": found.maximum}
    header = [
        "extremum",
        "lower",
        "upper",
        *variables(found.rs),
        "exact value",
        "recognised (not proved)",
        "complete",
    ]
    rows = [
        [
            name,
            e.lower,
            e.upper,
            *e.point,
            *("" if v is None else v for v in (e.value, e.recognised)),
            "yes" if e.complete else "no",
        ]
        for name, e in named.items()
    ]
    return Result(
        [found.rs],
        "extrema",
        lambda: [block for name, e in named.items() for block in _sentences(name, e, found.digits)],
        lambda: {"digits": found.digits, **{name: e._asdict() for name, e in named.items()}},
        sheets=lambda: [Table(header, rows, tags=tags(found.rs))],
    )
