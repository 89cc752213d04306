"""The domain Ω, and the weight polynomial K."""

from weylcub.api.jobs import polynomials as jobs
from weylcub.api.section.state import Section, about
from weylcub.api.system import system_of
from weylcub.arithmetic import lattice
from weylcub.general.domains import DomainFormula, domain_formula
from weylcub.measure import gram
from weylcub.measure.domain import corners, volume
from weylcub.measure.weight_forms import weight_formula
from weylcub.polynomials.costs import estimate_terms
from weylcub.polynomials.weight import top_weight
from weylcub.records import ClosedForm
from weylcub.roots.costs import budget
from weylcub.roots.data import RootData
from weylcub.syntax.build import PI, at, call, equal, power, product, relation, row
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import sentence
from weylcub.syntax.tree import Member, Name, Node, SetOf
from weylcub.writing.document import Block, Equation, algebra_name, equation, go_on, in_one_sentence
from weylcub.writing.results import algebra, closed_forms, domains, general_domains, polynomials
from weylcub.writing.results.labels import elided, listed

#: Up to this rank JSON has the vertices, and the text lists them up to so many coordinates.
_LARGEST_RANK = 8
_MOST_COORDINATES = 20


def _gram_size(rs: RootData) -> float:
    """Estimate the terms in the upper triangle of G, from at most 60 of its entries."""
    pairs = [(i, j) for i in range(rs.rank) for j in range(i, rs.rank)]
    sample = pairs[:: len(pairs) // 60 + 1]
    tops = (tuple(int(a == i) + int(a == j) for a in range(rs.rank)) for i, j in sample)
    return sum(estimate_terms(rs, top, "real") for top in tops) * len(pairs) / len(sample)


def _gram_words(section: Section, number: int) -> str:
    """Define the Gram matrix of a factor."""
    section.defined.add(f"Gram matrix {number}")
    nodes = section.rs.factor_nodes[number]
    components = listed(elided([section.name("map", j + 1) for j in nodes]))
    G = general_domains.gram_name(section.rs, number, section.letters)
    return sentence(
        "the Gram matrix ",
        G,
        " of the gradients of ",
        components,
        ", divided by ",
        product(4, power(PI, 2)),
    )


def _factor(section: Section, formula: DomainFormula, number: int, subject: str) -> list[Block]:
    """Describe the domain of one factor, after the words that name its points."""
    rs, letters = section.rs, section.letters
    factor = rs.factors[number]
    if formula.conditions[number] is not None:
        equations = (
            Equation(x.sides, x.signs)
            for x in general_domains.inequalities(formula, number, letters)
        )
        return [go_on(subject, " at which"), *in_one_sentence(equations, ".")]
    if factor.series:
        place, f = general_domains.root_condition(rs, number, letters)
        section.shown_polynomials.append(general_domains.ending_of(rs, number))
        return [go_on(subject, " for which all roots of"), f, go_on("lie ", place, ".")]
    blocks: list[Block] = [
        go_on(subject, " at which ", _gram_words(section, number), ", is positive semidefinite.")
    ]
    if _gram_size(factor) > section.room:
        what = f"the Gram matrix, of about {about(_gram_size(factor))} terms"
        return [*blocks, section.left_out(what, "domain", "--closed")]
    entries = general_domains.gram_entries(rs, number, letters)
    return [
        *blocks,
        go_on("This matrix is symmetric, and its entries are"),
        *in_one_sentence(entries, "."),
    ]


def _description(section: Section) -> list[Block]:
    """Describe Ω: as the paper's set if it has short conditions, and else factor by factor."""
    rs = section.rs
    formula = domain_formula(rs)
    numbers = range(len(rs.factors))
    if all(conditions is not None for conditions in formula.conditions):
        conditions = (
            x for n in numbers for x in general_domains.inequalities(formula, n, section.letters)
        )
        space = Symbol("R", r"\mathbf{R}")
        point = row(*section.variables) if rs.rank > 1 else section.variables[0]
        members = SetOf((relation(point, "in", power(space, rs.rank)),), tuple(conditions))
        return [go_on("It is the set"), equation(section.name("domain"), members, ".")]
    if rs.is_simple:
        return _factor(section, formula, 0, "It consists of the points")
    blocks: list[Block] = [go_on("It is the product of the domains of the factors.")]
    for number, factor in enumerate(rs.factors):
        subject = sentence(
            f"That of factor {number + 1}, ", algebra_name(factor), ", consists of the points"
        )
        blocks += _factor(section, formula, number, subject)
    return blocks


def domain(section: Section) -> list[Block]:
    """Return Ω in its shortest description, with its vertices and its volume."""
    rs = section.rs
    section.data |= {"gram": None, "vertices": None, "volume": volume(rs)}
    if _gram_size(rs) <= section.room:
        section.data["gram"] = gram.gram(rs, "real")
    if rs.rank <= _LARGEST_RANK:
        section.data["vertices"] = corners(rs, "real")
    section.defined.add("domain")
    omega, F = section.name("domain"), section.name("simplex")
    size = {1: "length", 2: "area"}.get(rs.rank, "volume")
    blocks = [
        *section.given("map"),
        go_on(
            *("The fundamental domain ", F, f" of the affine Weyl group has the {size} "),
            *(
                equal(algebra.size_of(F.text), algebra.simplex_volume(rs)),
                ". Its image under ",
                section.name("map"),
            ),
            *(
                " is the domain ",
                omega,
                ", whose points are written as ",
                section.vector(section.y, section.variables),
                ".",
            ),
        ),
        *_description(section),
    ]
    measured = sentence(f"The {size} of ", omega, " is ", volume(rs))
    if rs.rank > _LARGEST_RANK or len(corners(rs, "real")) * rs.rank > _MOST_COORDINATES:
        omission = section.left_out("the list of the vertices", "domain", "-o domain.txt")
        return [*blocks, go_on(measured, "."), omission]
    return [*blocks, go_on(measured, ", and its vertices are ", domains.vertices(rs, "real"), ".")]


def _expansion(section: Section) -> list[Block]:
    """Enter K multiplied out for JSON if it fits, and else name its command."""
    rs = section.rs
    size = estimate_terms(rs, top_weight(rs), "real")
    if size <= section.room:
        parts = jobs.expanded_weight(system_of(rs), factor=True, into="json")
        section.data["weight"] = polynomials.weight(parts, section.letters.variable).data()
        return []
    section.data["weight"] = {"terms": None, "estimated_terms": round(size)}
    count = f"about {about(size)}"
    if size < 2 * 10**6 and not rs.pairs:  # Nearly every weight below 2ρ gives a term.
        below = lattice.points(rs.adjugate, budget(rs, top_weight(rs)), rs.moduli)
        count = f"at most {len(below):,}"
    what = sentence("the expansion of ", section.name("K"), f", of {count} terms")
    return [section.left_out(what, "weight", "-o weight.txt")]


def _has_determinant(factor: RootData) -> bool:
    return any(piece.form == "determinant" for piece in weight_formula(factor, "real").pieces)


def weight_polynomial(section: Section) -> list[Block]:
    """Return K once, as a short formula, and the Jacobian of X."""
    rs, letters = section.rs, section.letters
    record = ClosedForm(rs, "real", "K", weight_formula(rs, "real"))
    section.data["weight_formula"] = closed_forms.closed_form(record, "y").data()
    blocks = section.given("domain", "functions", "point")
    section.defined.add("K")
    numbers = [
        n for n, factor in enumerate(rs.factors) if not factor.series and _has_determinant(factor)
    ]
    for number in numbers:
        if f"Gram matrix {number}" not in section.defined:
            blocks.append(go_on("Consider ", _gram_words(section, number), "."))
    matrices: list[Node] = [general_domains.gram_name(rs, number, letters) for number in numbers]
    value = closed_forms.product_content(rs, record.formula, letters.variable, 1, letters, matrices)
    K, x, rho = letters["K"], section.name("point"), section.name("rho")
    square = power(call("abs", Member(letters["S"], (rho,), (x,))), 2)
    is_discriminant = any(piece.form == "discriminant" for piece in record.formula.pieces)
    jacobian = product(
        section.name("Jacobian constant"), power(product(2, PI), rs.rank), call("sqrt", K)
    )
    return [
        *blocks,
        go_on(
            *(
                "With ",
                rho,
                " the sum of the fundamental weights, the weight polynomial ",
                Name(K),
                " is defined by ",
            ),
            *(equal(at(K, at(letters["map"], x)), square), ". It vanishes on the boundary of "),
            *(section.name("domain"), " and equals"),
        ),
        equation(Name(K), value, "," if is_discriminant else "."),
        *(
            [go_on("where disc is the discriminant in ", section.name("indeterminate"), ".")]
            if is_discriminant
            else []
        ),
        go_on(
            *(
                "The Jacobian determinant of ",
                section.name("map"),
                " in the ",
                section.name("coordinate", letters["number"]),
            ),
            *(
                " has the absolute value ",
                jacobian,
                ", with ",
                equal(section.name("Jacobian constant"), rs.kappa),
                ".",
            ),
        ),
        *_expansion(section),
    ]
