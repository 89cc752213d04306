"""The orbit functions, and the map X."""

from weylcub.api.section.roots import (
    LARGEST_GROUP,
    MATRIX_RANK,
    matrix_factors,
    orthogonal_coordinates,
)
from weylcub.api.section.state import Section
from weylcub.api.tables.algebras import stabilizer_tables
from weylcub.api.tables.common import Options
from weylcub.general import orbits
from weylcub.general.permanents import permanent_form
from weylcub.records import OrbitMap
from weylcub.roots.parameters import C, S
from weylcub.syntax.build import (
    IMAGINARY_UNIT,
    ONE,
    PI,
    call,
    equal,
    over,
    product,
    relation,
)
from weylcub.syntax.printer import as_text
from weylcub.syntax.printer.nodes import Exponential
from weylcub.syntax.tree import Iterated, Member, Node
from weylcub.writing.document import Block, Reference, Table, equation, go_on, in_one_sentence
from weylcub.writing.letters import Letters
from weylcub.writing.results import general_orbits
from weylcub.writing.results.algebra import STAR, folded
from weylcub.writing.results.labels import Naming

#: The most terms of the map X that are shown, which F4 has.
_LONGEST_MAP = 240
#: Up to this rank the h_λ are shown.
_LARGEST_RANK = 4


def _function(section: Section, role: str) -> Node:
    """Return C_λ(x) or S_λ(x)."""
    return Member(section.letters[role], (section.name("weight"),), (section.name("point"),))


def _definitions(section: Section) -> list[Block]:
    """Define C_λ and S_λ as sums over the Weyl group."""
    section.defined.add("functions")
    weight, w = section.name("weight"), section.name("Weyl element")
    pairing = call("scalar", product(w, weight), section.name("point"))
    term = Exponential("exp", (product(2, PI, IMAGINARY_UNIT, pairing),))
    limits = (relation(w, "in", section.name("Weyl group")),)
    h = general_orbits.stabilizer(section.naming)
    sums = [
        equation(_function(section, "C"), product(over(1, h), Iterated("sum", limits, term))),
        equation(_function(section, "S"), Iterated("sum", limits, product(call("det", w), term))),
    ]
    return [
        go_on(
            "The symmetric and the antisymmetric orbit function of a dominant weight ",
            weight,
            ", whose stabilizer in ",
            section.name("Weyl group"),
            " has the order ",
            h,
            ", are",
        ),
        *in_one_sentence(sums, ".", short=True),
    ]


def _explicit(section: Section) -> list[Block]:
    """Write C_λ and S_λ out, with a matrix for each factor where that is the shorter."""
    rs, naming = section.rs, section.naming
    forms = [permanent_form(rs, naming.labels, k, MATRIX_RANK) for k in (C, S)]
    divisors: list[Node] = [general_orbits.stabilizer(naming), ONE]
    equations = [
        equation(_function(section, role), general_orbits.function_tree(form, naming, divisor))
        for role, form, divisor in zip("CS", forms, divisors, strict=True)
    ]
    if not matrix_factors(section):
        return [go_on("Explicitly,"), *in_one_sentence(equations, ".")]
    blocks: list[Block] = []
    if "orthogonal coordinates" not in section.defined:
        blocks = [
            go_on("The weight has the orthogonal coordinates"),
            *orthogonal_coordinates(section, "."),
        ]
    angles = general_orbits.angle_equations(general_orbits.matrix_bases(forms[0]), naming)
    section.defined.add("matrices")
    return [
        *blocks,
        go_on("In terms of the angles"),
        *in_one_sentence(angles, ",", short=True),
        go_on("they take the form"),
        *in_one_sentence(equations, ",", short=True),
        go_on("where ", general_orbits.matrix_words(forms[0], section.letters), "."),
    ]


def _stabilizers(section: Section) -> list[Block]:
    h = general_orbits.stabilizer(section.naming)
    if section.rs.rank > _LARGEST_RANK:
        return [section.left_out("the table of the stabilizers", "table stabilizers", "")]
    (table,) = stabilizer_tables([section.rs], Options())
    caption = [
        "The orders ",
        h,
        " of the stabilizers in ",
        section.algebra,
        ". A star ",
        STAR,
        " stands for any positive integer.",
    ]
    return [
        go_on(Reference("stabilizers"), " lists the values of ", h, "."),
        folded(Table([section.name("weight"), h], table.rows, caption, key="stabilizers")),
    ]


def orbit_functions(section: Section) -> list[Block]:
    """Return C_λ and S_λ, and the table of h_λ."""
    rs = section.rs
    labels = section.naming.labels
    for k in (C, S) if rs.weyl_order <= LARGEST_GROUP else ():
        # Without −1 in W the terms do not pair up, and exponentials are shorter.
        total = orbits.orbit_sum(rs, labels, k, exponential=bool(rs.pairs))
        tree = general_orbits.function_tree(total, Naming(rs, labels, Letters()))
        section.data[f"function_{k.family}"] = as_text(tree)
    blocks = [*section.given("group", "weight", "point"), *_definitions(section)]
    plain = (factor for n, factor in enumerate(rs.factors) if n not in matrix_factors(section))
    if all(factor.weyl_order <= LARGEST_GROUP for factor in plain):
        return [*blocks, *_explicit(section), *_stabilizers(section)]
    what = f"the terms of the orbit functions, {rs.weyl_order:,} in each"
    return [
        *blocks,
        *_stabilizers(section),
        section.left_out(what, "orbit", ",".join(map(str, labels))),
    ]


def _components(section: Section) -> list[Block]:
    """Say which part of which fundamental orbit function each X_j is."""
    rs, letters = section.rs, section.letters
    names: list[Node] = [section.name("map", j + 1) for j in range(rs.rank)]
    opening = "The map ", section.vector(section.name("map"), names)
    if not rs.pairs:
        i = letters["number"] if rs.rank > 1 else 1
        words = " has the components " if rs.rank > 1 else " is given by "
        return [
            go_on(
                *opening,
                words,
                equal(section.name("map", i), general_orbits.fundamental_function(i, letters)),
                ", which is real." if rs.rank == 1 else ", which are real.",
            )
        ]
    return [
        go_on(*opening, " has the real components"),
        *in_one_sentence(general_orbits.map_components(rs, letters), ".", short=True),
    ]


def orbit_map(section: Section) -> list[Block]:
    """Return the map X."""
    rs = section.rs
    blocks = [*section.given("point", "functions"), *_components(section)]
    section.defined.add("map")
    size = sum(rs.orbit_sizes)
    if size > min(_LONGEST_MAP, section.room):
        return [*blocks, section.left_out(f"the {size:,} terms of the map", "orbit", "--map")]
    section.data["map"] = general_orbits.orbit_map(OrbitMap(rs), None).data()["components"]
    return [
        *blocks,
        go_on("Written out,"),
        *in_one_sentence(general_orbits.map_equations(section.naming), "."),
    ]
