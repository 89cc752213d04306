"""The extrema of a polynomial over Ω."""

from weylcub.analysis.extrema import Enclosure
from weylcub.records import Extremes
from weylcub.syntax.build import equal
from weylcub.torus.coordinates import variables
from weylcub.writing.document import Block, Content, Result, Table, Vector, say
from weylcub.writing.results.algebra import tags
from weylcub.writing.trees import typeset_tree
from weylcub.writing.typed import with_function


def _sentences(name: str, enclosure: Enclosure, digits: int) -> list[Block]:
    """Say what is proved of one extremum, and where it is attained."""
    point = equal("y", typeset_tree(Vector(enclosure.point)))
    words: list[Content] = [
        f"The {name} is proved to lie from ",
        enclosure.lower,
        " to ",
        enclosure.upper,
        ".",
    ]
    if not enclosure.complete:
        words.append(f" The search reached its limit before {digits} digits.")
    if enclosure.value is not None:
        words += [
            " The value at ",
            point,
            " is exactly ",
            enclosure.value,
            ".",
        ]
    else:
        side = "upper" if name == "minimum" else "lower"
        words += [f" The {side} bound is attained near ", point, "."]
    if enclosure.recognised is not None:
        words += [
            f" From 60 digits, and without proof, the {name} is recognised as ",
            enclosure.recognised,
            ".",
        ]
    return [say(*words)]


def extrema(record: Extremes, _: str | None) -> Result:
    """Return both enclosures, each with its point."""
    named = {"minimum": record.minimum, "maximum": record.maximum}
    header = [
        "extremum",
        "lower",
        "upper",
        *variables(record.rs),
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
    result = Result(
        [record.rs],
        "extrema",
        lambda: [
            block for name, e in named.items() for block in _sentences(name, e, record.digits)
        ],
        lambda: {"digits": record.digits, **{name: e._asdict() for name, e in named.items()}},
        csv_tables=lambda: [Table(header, rows, tags=tags(record.rs))],
    )
    return with_function(result, record.function)
