"""The domain Ω."""

from typing import Any

from weylcub._core.inputs import items, rational
from weylcub.formats.document import Block, Equation, Math, Result, Terms, Vector, equation, say
from weylcub.measure import gram
from weylcub.measure.domain import Domain
from weylcub.polynomials import sizes
from weylcub.polynomials.coordinates import LETTERS
from weylcub.polynomials.weight import top_weight
from weylcub.roots.data import RootData
from weylcub.roots.system import data_of

_SHOWN_TERMS = 600


def definition(rs: RootData, coords: str) -> Block:
    """Say what Ω is."""
    if rs.pairs and coords != "real":
        return say(
            r"$\Omega$ is where $G$ is positive semidefinite, once the columns of conjugate "
            r"variables are swapped."
        )
    return say(r"$\Omega$ is the set where the symmetric Gram matrix $G$ is positive semidefinite.")


def entries(rs: RootData, coords: str, letter: str) -> list[Block]:
    """Return the upper triangle of G."""
    rows = gram.gram(rs, coords)
    pairs = ((i, j) for i in range(rs.rank) for j in range(i, rs.rank))
    return [
        equation(Math(f"G[{i + 1},{j + 1}]", f"G_{{{i + 1},{j + 1}}}"), Terms(rows[i][j], letter))
        for i, j in pairs
    ]


def inequalities(rs: RootData, coords: str, letter: str) -> list[Block]:
    """Return the scalar inequalities."""
    sides = gram.inequalities(rs, coords)
    relations = (Equation((Terms(side, letter), Math(" >= 0", r" \geq 0"))) for side in sides)
    return [say(r"Equivalently, all of these hold on $\Omega$ and nowhere else:"), *relations]


def vertex_sentence(omega: Domain) -> Block:
    """List the vertices."""
    listed = [part for vertex in omega.vertices for part in (Vector(vertex), ", ")]
    return say("The vertices are ", *listed[:-1], ".")


def arcs(omega: Domain, letter: str) -> list[Block]:
    """Return the boundary curves of rank two."""
    rs, blocks = data_of(omega.algebra), list[Block]()
    for arc in omega.boundary:
        first, last = (Vector(omega.vertices[end]) for end in arc.ends)
        curve = Terms(gram.edge_curve(rs, omega.coords, arc.ends), letter)
        blocks.append(say("From ", first, " to ", last, " the boundary follows ", curve, " $= 0$."))
    return blocks


def domain(omega: Domain, letter: str | None) -> Result:
    """Return all that describes Ω."""
    rs, coords = data_of(omega.algebra), omega.coords
    letter = letter or LETTERS[coords]
    gram.require_gram(rs)
    short = sizes.estimate_terms(rs, top_weight(rs), coords) <= _SHOWN_TERMS

    def blocks() -> list[Block]:
        general = say(
            "The sums of its principal minors of each size are then $\\geq 0$, and nowhere else."
        )
        return [
            definition(rs, coords),
            *entries(rs, coords, letter),
            *(inequalities(rs, coords, letter) if short else [general]),
            vertex_sentence(omega),
            *(arcs(omega, letter) if rs.rank == 2 else []),
            say("The volume in real coordinates is ", omega.volume, "."),
        ]

    def data() -> dict[str, Any]:
        rows = gram.gram(rs, coords)
        found: dict[str, Any] = {
            "coords": coords,
            "variables": Terms(rows[0][0], letter).names,
            "gram": rows,
        }
        found |= {
            "inequalities": gram.inequalities(rs, coords) if short else None,
            "vertices": omega.vertices,
        }
        if rs.rank == 2:
            curves = [gram.edge_curve(rs, coords, arc.ends) for arc in omega.boundary]
            found["boundary"] = [
                {**arc._asdict(), "curve": c} for arc, c in zip(omega.boundary, curves, strict=True)
            ]
        return {**found, "volume": omega.volume}

    def exports() -> dict[str, Any]:
        return {"gram": [[Terms(entry, letter) for entry in row] for row in gram.gram(rs, coords)]}

    return Result([rs], "domain", blocks, data, exports=exports)


def location(omega: Domain, typed: str) -> Result:
    """Return where a point lies."""
    where = omega.locate(typed)
    point = [rational(entry, "A coordinate") for entry in items(typed, "point")]
    blocks = [say(Vector(point), f": {where}")]
    return Result(
        [data_of(omega.algebra)],
        "location",
        lambda: blocks,
        lambda: {"point": point, "location": where},
    )
