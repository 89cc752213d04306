"""The domain Ω."""

from weylcub.base.choices import Coordinates
from weylcub.measure import gram
from weylcub.measure.domain import boundary, corners, volume
from weylcub.polynomials.costs import estimate_terms
from weylcub.polynomials.weight import top_weight
from weylcub.records import Location, Preimage, Region
from weylcub.roots.data import RootData
from weylcub.syntax.build import at, equal
from weylcub.syntax.sentences import enumeration
from weylcub.syntax.tree import Name, Node
from weylcub.torus.coordinates import LETTERS
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Result,
    Terms,
    Vector,
    entry,
    equation,
    letter_remarks,
    say,
)
from weylcub.writing.letters import Letters
from weylcub.writing.results.numbers import rounded
from weylcub.writing.trees import tree_of, typeset_tree

_SHOWN_TERMS = 600


def _definition(rs: RootData, coords: Coordinates, letters: Letters) -> Block:
    """Say what Ω is."""
    omega, G = letters.name("domain"), letters.name("Gram matrix")
    if rs.pairs and coords != "real":
        words = "is positive semidefinite, once the columns of conjugate variables are swapped."
        return say(omega, " is where ", G, f" {words}")
    return say(
        omega, " is the set where the symmetric Gram matrix ", G, " is positive semidefinite."
    )


def _entries(rs: RootData, coords: Coordinates, letter: str, name: str) -> list[Block]:
    """Return the upper triangle of G."""
    rows = gram.gram(rs, coords)
    pairs = ((i, j) for i in range(rs.rank) for j in range(i, rs.rank))
    return [equation(entry(name, i + 1, j + 1), Terms(rows[i][j], letter)) for i, j in pairs]


def _inequalities(rs: RootData, coords: Coordinates, letter: str, omega: Node) -> list[Block]:
    """Return the scalar inequalities."""
    relations = (
        Equation((Terms(side, letter), 0), (">=",)) for side in gram.inequalities(rs, coords)
    )
    return [say("Equivalently, all of these hold on ", omega, " and nowhere else:"), *relations]


def vertices(rs: RootData, coords: Coordinates) -> str:
    """List the vertices."""
    return enumeration([typeset_tree(Vector(vertex)) for vertex in corners(rs, coords)])


def _arcs(rs: RootData, coords: Coordinates, letter: str) -> list[Block]:
    """Return the boundary curves of rank two."""
    blocks: list[Block] = []
    for arc in boundary(rs, coords):
        first, last = (Vector(corners(rs, coords)[end]) for end in arc.ends)
        curve = equal(tree_of(Terms(gram.edge_curve(rs, coords, arc.ends), letter)), 0)
        blocks.append(say("From ", first, " to ", last, " the boundary follows ", curve, "."))
    return blocks


def domain(omega: Region, letter: str | None) -> Result:
    """Return all that describes Ω."""
    rs, coords = omega
    letter = letter or LETTERS[coords]
    short = estimate_terms(rs, top_weight(rs), coords) <= _SHOWN_TERMS

    def blocks() -> list[Block]:
        letters = Letters(variable=letter)
        general = say("The sums of its principal minors of each size are nonnegative there alone.")
        return [
            _definition(rs, coords, letters),
            *_entries(rs, coords, letter, letters["Gram matrix"]),
            *(_inequalities(rs, coords, letter, letters.name("domain")) if short else [general]),
            say("The vertices are ", vertices(rs, coords), "."),
            *(_arcs(rs, coords, letter) if rs.rank == 2 else []),
            say("The volume in real coordinates is ", volume(rs), "."),
            *letter_remarks(letter, coords),
            *letters.remarks(),
        ]

    def data() -> dict[str, Content]:
        rows = gram.gram(rs, coords)
        fields: dict[str, Content] = {
            "coords": coords,
            "variables": Terms(rows[0][0], letter).names,
            "gram": rows,
        }
        fields |= {
            "inequalities": gram.inequalities(rs, coords) if short else None,
            "vertices": corners(rs, coords),
        }
        if rs.rank == 2:
            fields["boundary"] = [
                {**arc._asdict(), "curve": gram.edge_curve(rs, coords, arc.ends)}
                for arc in boundary(rs, coords)
            ]
        return {**fields, "volume": volume(rs)}

    def exports() -> dict[str, Content]:
        return {"gram": [[Terms(terms, letter) for terms in row] for row in gram.gram(rs, coords)]}

    return Result([rs], "domain", blocks, data, exports=exports)


def location(record: Location, _: str | None) -> Result:
    """Return where a point lies."""
    blocks = [say(Vector(record.point), f": {record.where}")]
    data = {"point": record.point, "location": record.where}
    return Result([record.rs], "location", lambda: blocks, lambda: data)


def preimage(record: Preimage, _: str | None) -> Result:
    """Return the point of F that X takes to a point of Ω."""
    x = [rounded(a, record.digits) for a in record.x]
    blocks: list[Block] = [
        equation(Name("x"), Vector(x)),
        say(
            "This is the point of ",
            Name("F"),
            " with ",
            equal(at("X", "x"), tree_of(Vector(record.point))),
            ", in the basis of simple coroots.",
        ),
    ]
    data = {"point": record.point, "digits": record.digits, "x": list(map(str, x))}
    return Result([record.rs], "preimage", lambda: blocks, lambda: data)
