"""The formula for p_λ, and the first polynomials."""

from weylcub.api.section.roots import orthogonal_bases
from weylcub.api.section.state import ROOM_ON_SCREEN, Section
from weylcub.arithmetic.sparse import Sparse
from weylcub.general.polynomials import label_formula
from weylcub.polynomials.families import polynomial
from weylcub.roots import dominance
from weylcub.roots.data import Weight
from weylcub.roots.parameters import C
from weylcub.syntax.build import at, equal
from weylcub.syntax.tree import Member
from weylcub.writing.document import Block, Content, Reference, Table, Terms, Vector, go_on, say
from weylcub.writing.results import general_polynomials
from weylcub.writing.results.label_passage import Passage

#: How many polynomials JSON holds beside a screen's text, and beside pages.
_FEW = 5
_MANY = 12
#: The table ends before it has more terms and labels than this, which fill a third of a page.
_MOST_TERMS = 75


def _first(section: Section) -> dict[Weight, Sparse]:
    """Return the first polynomials beyond the constant and the fundamental ones."""
    rs = section.rs
    wanted = _FEW if section.room == ROOM_ON_SCREEN else _MANY
    degree = 2
    while rs.dimension(degree) <= wanted + rs.rank:
        degree += 1
    listed = dominance.rows(dominance.up_to_degree(rs, degree, "The first polynomials"))
    return {top: polynomial(rs, top) for top in [w for w in listed if sum(w) > 1][:wanted]}


def _table(section: Section, first: dict[Weight, Sparse]) -> Table:
    rows: list[list[Content]] = []
    count = 0
    for top, terms in first.items():
        count += len(terms)
        if rows and count + len(rows) * section.rs.rank > _MOST_TERMS:
            break
        rows.append([Vector(top), Terms(terms, section.letters.variable)])
    name = section.name("p", section.letters["weight"])
    caption = [
        "The first polynomials ",
        name,
        " of ",
        section.algebra,
        " beyond the constant and the fundamental ones.",
    ]
    return Table([section.name("weight"), name], rows, caption, key="polynomials", may_span=False)


def polynomials(section: Section) -> list[Block]:
    """Return the formula for p_λ if there is one, and the first p_λ."""
    rs, letters = section.rs, section.letters
    weight, x = section.name("weight"), section.name("point")
    identity = equal(
        Member(letters["p"], (weight,), (at(letters["map"], x),)),
        Member(letters["C"], (weight,), (x,)),
    )
    first = _first(section)
    section.data["polynomials"] = [{"weight": top, "terms": terms} for top, terms in first.items()]
    blocks = [
        *section.given("functions", "point", "domain"),
        go_on(
            *(
                "Each dominant weight ",
                weight,
                " has a polynomial ",
                section.name("p", weight.text),
                " in ",
            ),
            *(
                section.y,
                " with ",
                identity,
                ". ",
                Reference("polynomials"),
                " lists the first of them.",
            ),
        ),
        _table(section, first),
    ]
    if all(factor.series or factor.rank == 2 for factor in rs.factors):
        formula = label_formula(rs, section.naming.labels, C, "real")
        section.data["polynomial_formula"] = general_polynomials.formula_data(formula)
        is_named = "orthogonal coordinates" in section.defined and rs.is_simple
        passage = Passage(
            formula, section.naming, orthogonal_bases(section)[0].coordinates if is_named else ()
        )
        blocks.append(say("There is also a formula for all weights."))
        blocks += passage.blocks(section.shown_polynomials, "matrices" in section.defined)
    return blocks
