"""The root data, the bases, the reflections and the orbit of a generic weight."""

from dataclasses import replace

from weylcub.api.section.state import Section
from weylcub.base.errors import counted
from weylcub.general import orbits, permanents
from weylcub.syntax.build import equal, row
from weylcub.syntax.printer import as_text
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import enumeration, joined, sentence
from weylcub.syntax.tree import Name, Relation, SetOf
from weylcub.writing.document import (
    Block,
    Equation,
    Reference,
    algebra_name,
    equation,
    go_on,
    in_one_sentence,
)
from weylcub.writing.letters import Letters
from weylcub.writing.results import algebra, bases, general_orbits
from weylcub.writing.results.labels import elided

#: The largest Weyl group whose orbit is written out in JSON, which is that of B3 and C3.
LARGEST_GROUP = 48
#: From this rank on a series takes its matrices. Below it, its sums have at most six terms, and are
#: no longer than the matrices with the definitions that these need.
MATRIX_RANK = 3
#: Up to this rank the reflections are shown.
_LARGEST_RANK = 8
_REDUCED = sentence(
    *("The Coxeter number, the Cartan matrix and the bases of ", Symbol("BC_n", "BC_n")),
    *(" are taken from its subsystem ", Name("C_n"), "."),
)
_ORBITS = {
    "A": "permutations, up to a common shift",
    "B": "permutations and changes of sign",
    "C": "permutations and changes of sign",
    "D": "permutations and an even number of changes of sign",
}


def root_data(section: Section) -> list[Block]:
    """Return the numbers of the root system."""
    rs = section.rs
    coxeter = list(map(str, algebra.coxeter_numbers(rs)))
    section.defined.add("group")
    W = section.letters["Weyl group"]
    caption = [
        *(
            "The simple roots of ",
            section.algebra,
            ". The last column gives the size of the orbit of ",
        ),
        *(bases.vector("weight", section.letters["number"], section.letters), "."),
    ]
    table = algebra.root_table(rs, section.letters["number"])
    if not any(rs.short):  # Among roots of one length, none is long.
        place = list(table.header).index("length")
        header, *rows = ([*x[:place], *x[place + 1 :]] for x in (table.header, *table.rows))
        table = replace(table, header=header, rows=rows)
    return [
        go_on(
            *(
                "The root system ",
                section.algebra,
                f" has {counted(len(rs.full_roots.labels), 'positive root')}",
            ),
            " and the Coxeter number "
            if rs.is_simple
            else ", and its factors have the Coxeter numbers ",
            *(
                enumeration(coxeter),
                ". Its Weyl group ",
                section.name("Weyl group"),
                " has the order ",
            ),
            *(
                equal(algebra.size_of(W), rs.weyl_order),
                ", and its Cartan matrix has the determinant ",
            ),
            *(equal(section.name("center"), rs.center_order), "."),
        ),
        *([go_on(_REDUCED)] if rs.has_bc else []),
        *section.given("bases"),
        go_on(
            Reference("roots"),
            " gives the rows of the Cartan matrix, the marks and the dual marks.",
        ),
        replace(table, caption=caption, key="roots"),
    ]


def _displays(relations: list[Relation], mark: str) -> list[Block]:
    return in_one_sentence((Equation(x.sides, x.signs) for x in relations), mark, short=True)


def four_bases(section: Section) -> list[Block]:
    """Return the scalar products of the simple roots, and the relations among the bases."""
    rs = section.rs
    section.data["scalar_products"] = list(map(as_text, bases.scalar_products(rs, Letters())))
    section.data["bases"] = list(map(as_text, bases.relations_of_bases(rs, Letters())))
    products = bases.scalar_products(rs, section.letters)
    relations = bases.relations_of_bases(rs, section.letters)
    opening = "The scalar products of the simple roots are"
    if rs.rank == 1:
        opening = "The simple root satisfies"
    elif len(products) < rs.rank * (rs.rank + 1) // 2:
        opening = "The nonzero scalar products of the simple roots are"
    return [
        *section.given("bases"),
        go_on(opening),
        *_displays(products, "."),
        go_on("The four bases are related by"),
        *_displays(relations, "."),
    ]


def reflections(section: Section) -> list[Block]:
    """Return the simple reflections."""
    rs = section.rs
    if rs.rank > _LARGEST_RANK:
        return [section.left_out("the list of the reflections", "table reflections", "")]
    section.data["reflections"] = [as_text(image) for _, image in bases.reflections(rs, Letters())]
    equations = (equation(*pair) for pair in bases.reflections(rs, section.letters))
    return [
        *section.given("group", "weight"),
        go_on(
            "The group ",
            section.name("Weyl group"),
            f" is generated by the reflection{'s' * (rs.rank > 1)}",
        ),
        *in_one_sentence(equations, ".", short=True),
    ]


def matrix_factors(section: Section) -> list[int]:
    """Return the numbers of the factors whose orbit functions are written as matrices."""
    factors = enumerate(section.rs.factors)
    return [number for number, factor in factors if factor.series and factor.rank >= MATRIX_RANK]


def orthogonal_bases(section: Section) -> list[permanents.Orthogonal]:
    """Return the orthogonal coordinates of those factors."""
    labels = orbits.free_labels(section.rs)
    return [permanents.orthogonal(section.rs, n, labels) for n in matrix_factors(section)]


def orthogonal_coordinates(section: Section, mark: str) -> list[Block]:
    """Display the ℓ_j."""
    section.defined.add("orthogonal coordinates")
    equations = general_orbits.coordinate_equations(orthogonal_bases(section), section.naming)
    return in_one_sentence(equations, mark, short=True)


def _orbit_in_words(section: Section) -> list[Block]:
    """Say the orbit of a series in one sentence."""
    rs = section.rs
    found = orthogonal_bases(section)
    clauses = []
    for number, basis, (first, last) in zip(
        matrix_factors(section), found, general_orbits.spans(found), strict=True
    ):
        ell = row(
            *elided([section.name("orthogonal coordinate", j) for j in range(first, last + 1)])
        )
        factor = rs.factors[number]
        clauses.append(
            sentence(
                *(() if rs.is_simple else ("under ", algebra_name(factor), " ")),
                f"consists of the {factor.weyl_order:,} vectors that arise from ",
                *(ell, f" by {_ORBITS[basis.series]}"),
            )
        )
    return [
        go_on("In the orthogonal coordinates"),
        *orthogonal_coordinates(section, ","),
        go_on("the orbit of a generic weight ", joined(", and that ", clauses), "."),
    ]


def generic_orbit(section: Section) -> list[Block]:
    """Return the orbit of a generic weight."""
    rs = section.rs
    blocks = section.given("weight")
    if rs.weyl_order <= LARGEST_GROUP:
        section.data["orbit"] = list(map(as_text, bases.generic_orbit(rs, Letters())))
    if matrix_factors(section):
        return [*blocks, *_orbit_in_words(section)]
    if rs.weyl_order > LARGEST_GROUP:
        what = f"the generic orbit, of {rs.weyl_order:,} weights"
        return [section.left_out(what, "table orbits", "")]
    members = SetOf(tuple(bases.generic_orbit(rs, section.letters)))
    return [*blocks, go_on("The orbit of a generic weight is"), Equation([members], mark=".")]
