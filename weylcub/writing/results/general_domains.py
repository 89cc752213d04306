"""Ω in a few conditions (paper, §4)."""

from weylcub.arithmetic.formulas import spread
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError
from weylcub.general.domains import DomainFormula, multiplied_out
from weylcub.measure import gram
from weylcub.measure.weight_forms import series_polynomial
from weylcub.roots.data import RootData
from weylcub.syntax.build import node, relation
from weylcub.syntax.printer import as_latex
from weylcub.syntax.printer.nodes import Index
from weylcub.syntax.sentences import sentence
from weylcub.syntax.tree import Name, Relation
from weylcub.torus.coordinates import embedded
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Result,
    Terms,
    algebra_name,
    entry,
    equation,
    letter_remarks,
    say,
)
from weylcub.writing.letters import Letters
from weylcub.writing.results.closed_forms import product_content
from weylcub.writing.results.label_passage import characteristic, characteristic_name, marked


def _gram_rows(rs: RootData, number: int) -> list[list[Sparse]]:
    rows = gram.gram(rs.factors[number], "real")
    return [[embedded(rs, number, terms) for terms in row] for row in rows]


def _elementary(rs: RootData, number: int) -> list[Sparse]:
    """Return the e_j of the f of a factor in a series, in the variables of the product."""
    return [embedded(rs, number, c) for c in series_polynomial(rs.factors[number], "real")]


def _polynomial_f(rs: RootData, number: int) -> Sparse:
    """Return that f, with t as a further variable."""
    e = _elementary(rs, number)
    return spread(((len(e) - 1 - j,), c.times(-1) if j % 2 else c) for j, c in enumerate(e))


def ending_of(rs: RootData, number: int) -> str:
    """Return what tells the names of a factor from those of the others."""
    return "" if rs.is_simple else f"f{number + 1}"


def inequalities(formula: DomainFormula, number: int, letters: Letters) -> list[Relation]:
    """Return the short conditions of a factor."""
    sides = formula.conditions[number] or []
    contents = (product_content(formula.rs, side, letters.variable, 1, letters) for side in sides)
    return [relation(side, ">=", 0) for side in contents]


def root_condition(rs: RootData, number: int, letters: Letters) -> tuple[str, Equation]:
    """Return the words that say where the roots of a factor's f lie, and the equation of f."""
    place: str = "on the unit circle"
    if rs.factors[number].series != "A":
        place = sentence("in the interval ", Index((node(-2), node(2))))
    f = characteristic(rs, _elementary(rs, number), letters)
    return place, equation(characteristic_name(ending_of(rs, number), letters), f)


def gram_name(rs: RootData, number: int, letters: Letters) -> Name:
    """Name the Gram matrix of a factor."""
    return marked(letters["Gram matrix"], ending_of(rs, number))


def gram_entries(rs: RootData, number: int, letters: Letters) -> list[Equation]:
    """Return the upper triangle of a factor's Gram matrix."""
    name = gram_name(rs, number, letters)
    return [
        equation(
            entry(name.text, i + 1, j + 1, latex=as_latex(name)), Terms(terms, letters.variable)
        )
        for i, terms_of_row in enumerate(_gram_rows(rs, number))
        for j, terms in enumerate(terms_of_row)
        if i <= j
    ]


def _factor_blocks(formula: DomainFormula, number: int, letters: Letters) -> list[Block]:
    """Describe the domain of one factor: by inequalities, by the roots of f, or by G."""
    rs = formula.rs
    factor = rs.factors[number]
    subject = sentence(letters.name("domain"), " is the set where")
    if not rs.is_simple:
        name = algebra_name(factor)
        subject = sentence(f"The domain of factor {number + 1}, ", name, ", is the set where")
    if formula.conditions[number] is not None:
        return [
            say(subject),
            *(Equation(x.sides, x.signs) for x in inequalities(formula, number, letters)),
        ]
    if factor.series:
        place, f = root_condition(rs, number, letters)
        return [say(subject, " all roots of this polynomial lie ", place, ":"), f]
    words = " this symmetric Gram matrix is positive semidefinite:"
    return [say(subject, words), *gram_entries(rs, number, letters)]


def _domain_parts(formula: DomainFormula) -> list[tuple[str, Content]]:
    """Return for each factor which description it has, and the polynomials of that."""
    parts: list[tuple[str, Content]] = []
    rs = formula.rs
    for number, conditions in enumerate(formula.conditions):
        if conditions is not None:
            parts.append(("nonnegative", [multiplied_out(rs, side) for side in conditions]))
        elif rs.factors[number].series:
            name = "roots_on_circle" if rs.factors[number].series == "A" else "roots_in_interval"
            parts.append((name, _polynomial_f(rs, number)))
        else:
            parts.append(("semidefinite", _gram_rows(rs, number)))
    return parts


def domain_data(formula: DomainFormula) -> dict[str, Content]:
    """Return the conditions for JSON."""
    return {"factors": [{name: value} for name, value in _domain_parts(formula)]}


def _domain_exports(formula: DomainFormula, letter: str) -> dict[str, Content]:
    if letter == "t":
        raise InputError("This program may have the variable t already. Take another letter.")
    named: dict[str, Content] = {}
    for number, (kind, value) in enumerate(_domain_parts(formula), start=1):
        ending = "" if formula.rs.is_simple else f"f{number}"
        if kind == "nonnegative":
            for i, side in enumerate(value, start=1):
                named[f"nonnegative{i}{ending}"] = Terms(side, letter)
        elif kind == "semidefinite":
            named["semidefinite" + ending] = [[Terms(x, letter) for x in row] for row in value]
        else:
            name = "rootsOnCircle" if kind == "roots_on_circle" else "rootsInInterval"
            named[name + ending] = Terms(value, letter, ("t",))
    return named


def domain_formula(formula: DomainFormula, letter: str | None) -> Result:
    """Return Ω in a few conditions."""
    letter = letter or "y"

    def blocks() -> list[Block]:
        letters = Letters(variable=letter)
        numbers = range(len(formula.conditions))
        shown = [block for number in numbers for block in _factor_blocks(formula, number, letters)]
        return [*shown, *letter_remarks(letter, "real"), *letters.remarks()]

    return Result(
        [formula.rs],
        "domain-formula",
        blocks,
        lambda: domain_data(formula),
        exports=lambda: _domain_exports(formula, letter),
    )
