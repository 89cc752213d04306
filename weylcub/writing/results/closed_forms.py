"""Closed forms: of K, of generating functions, of the Chebyshev maps and of the norms."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.formulas import Formula, collected, spread
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.general.orbits import symbols_in
from weylcub.polynomials.costs import estimate_terms
from weylcub.polynomials.weight import top_weight
from weylcub.records import ClosedForm, Map, NormListing
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C
from weylcub.syntax.build import at, call, equal, over, power, product, relation, total
from weylcub.syntax.printer.names import name_latex
from weylcub.syntax.sentences import joined, sentence
from weylcub.syntax.tree import Iterated, Negative, Node
from weylcub.torus.coordinates import LETTERS
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Function,
    Result,
    Statement,
    Table,
    Terms,
    Vector,
    algebra_name,
    entry,
    equation,
    remarks,
    say,
)
from weylcub.writing.letters import Letters
from weylcub.writing.results.algebra import tags
from weylcub.writing.results.parameters import (
    GENERIC_PARAMETER,
    letters_with,
    parameter_names,
    parameter_sentence,
)
from weylcub.writing.results.polynomials import (
    constant_terms,
    family_words,
    lettered_name,
    named_equation,
)
from weylcub.writing.trees import tree_of

#: A formula for K is worked out on loading, in another system, up to this many terms.
_QUICK_TERMS = 5000
SIGN_AT_ZERO = sentence("By convention, ", equal(call("sign", 0), 0), ".")


def in_powers(rs: RootData, polynomial: Sparse, letter: str, extra: tuple[str, ...]) -> Node:
    """Write a polynomial with its terms collected in the further variables."""
    parts = []
    for exponent, part in collected(polynomial, rs.rank):
        if len(part) == 1 or not any(exponent):
            parts.append(tree_of(Terms(spread([(exponent, part)]), letter, extra[: len(exponent)])))
            continue
        sign = -1 if isinstance(tree_of(part.coefficients[0]), Negative) else 1
        inner = tree_of(Terms(part.times(-1) if sign < 0 else part, letter))
        parts.append(product(sign, inner, *map(power, extra, exponent)))
    return total(*parts)


def _matrix_name(formula: Formula, position: int, letters: Letters) -> str:
    return letters["Gram matrix"] + (str(position + 1) if len(formula.pieces) > 1 else "")


def product_content(
    rs: RootData,
    formula: Formula,
    letter: str,
    sign: int = 1,
    letters: Letters | None = None,
    matrices: Sequence[Node] = (),
) -> Node:
    """Return the factors above the line with the constant, or for the sign −1 those below.

    `matrices` are the names of those under the determinants, if a text has named them before.
    """
    names = iter(matrices)
    letters = letters or Letters(variable=letter)
    extra = tuple(letters["indeterminate"] + name.removeprefix("t") for name in formula.extra)
    factors = [tree_of(formula.constant if sign > 0 else 1)]
    for position, (form, rows, exponent) in enumerate(formula.pieces):
        if exponent * sign < 0:
            continue
        base: Node
        if form == "determinant":
            base = call("det", next(names, None) or _matrix_name(formula, position, letters))
        else:
            base = in_powers(rs, rows[0][0], letter, extra)
        if form == "discriminant":
            base = call("disc", base, extra[-1])
        factors.append(power(base, abs(exponent)))
    return product(*factors)


def matrix_entries(formula: Formula, letter: str, letters: Letters | None = None) -> list[Equation]:
    """Return the entries of the determinants. A symmetric matrix shows its upper triangle."""
    letters = letters or Letters(variable=letter)
    equations = []
    for position, (form, rows, _) in enumerate(formula.pieces):
        if form != "determinant":
            continue
        name = _matrix_name(formula, position, letters)
        latex = f"({name_latex(name)})" if len(formula.pieces) > 1 else None
        for i, j in itertools.product(range(len(rows)), repeat=2):
            if i <= j or list(rows[i][j].terms()) != list(rows[j][i].terms()):
                left = entry(name, i + 1, j + 1, latex=latex)
                equations.append(equation(left, Terms(rows[i][j], letter)))
    return equations


def numerator_table(record: ClosedForm, letter: str) -> Table:
    """Return the coefficients of a generating function's numerator."""
    rs = record.rs
    formula = record.formula
    rows = [
        [Vector(e), Terms(part, letter)]
        for e, part in collected(formula.pieces[0].rows[0][0], rs.rank)
    ]
    caption = [
        "The numerator of the generating function of the ",
        family_words(record.k or C, letters_with(record.k or C, variable=letter)),
        " of ",
        algebra_name(rs),
    ]
    header = [
        sentence("exponent of ", Letters(variable=letter).name("indeterminate")),
        "coefficient",
    ]
    return Table(header, rows, caption, tags=tags(rs))


def series_sum(record: ClosedForm, letters: Letters) -> Node:
    """Return Σ p_λ t^λ, or along a weight Σ p_{mω} t^m."""
    t = letters.name("indeterminate")
    index = letters.name("weight" if record.along is None else "term")
    weight = (
        [index] if record.along is None else [product(c, index) if c else 0 for c in record.along]
    )
    body = product(lettered_name(weight, record.k or C, letters), power(t, index))
    return Iterated("sum", (relation(index, ">=", 0),), body)


def _series(record: ClosedForm, letter: str, letters: Letters) -> list[Block]:
    """Return a generating function as N/D, with an equation for each of N and D."""
    rs = record.rs
    formula = record.formula
    k = record.k or C
    series = series_sum(record, letters)
    N, D = letters.name("numerator"), letters.name("denominator")
    blocks: list[Block] = [
        equation(series, over(N, D)),
        equation(N, product_content(rs, formula, letter, 1, letters)),
        equation(D, product_content(rs, formula, letter, -1, letters)),
    ]
    if not k.family:
        blocks.append(parameter_sentence(rs, k, letters))
    if rs.rank == 2 and not record.along:
        table = numerator_table(record, letter)
        blocks.append(replace(table, caption=[*table.caption, "."]))
    return blocks


def _formula_blocks(record: ClosedForm, letter: str) -> list[Block]:
    """Return the formula as equations, for a reader."""
    rs, coords, name, formula, k, _ = record
    listed = [Terms(rows[0][0], letter) for _, rows, _ in formula.pieces]
    said = remarks(listed, coords, True)
    if k:
        letters = letters_with(k, variable=letter)
        return [*_series(record, letter, letters), *said, *letters.remarks()]
    letters = Letters(*(terms.parameters for terms in listed), variable=letter)
    right = over(*(product_content(rs, formula, letter, sign, letters) for sign in (1, -1)))
    blocks: list[Block] = [
        equation(letters.name("K"), right) if name == "K" else named_equation(name, right)
    ]
    if entries := matrix_entries(formula, letter, letters):
        blocks += [
            say("An entry that is not listed equals its mirror image in the diagonal."),
            *entries,
        ]
    return [*blocks, *said, *letters.remarks()]


def _require_free_t(record: ClosedForm, letter: str) -> None:
    """Refuse the letter t for JSON and programs, where the further variables keep their names."""
    if letter == "t" and record.formula.extra:
        raise InputError("This formula has the variable t already. Take another letter.")


def _formula_data(record: ClosedForm, letter: str) -> dict[str, Content]:
    """Return the formula as the fields of JSON."""
    _require_free_t(record, letter)
    rs, coords, _, formula, k, along = record
    fields: dict[str, Content] = {}
    if k:
        fields |= {"family": k.family, "k": k.listed(rs), "along": along}
    pieces = [
        {
            "form": form,
            "power": exponent,
            "collected": rows[0][0].exponents.shape[1] > rs.rank,
            "entries": rows,
        }
        for form, rows, exponent in formula.pieces
    ]
    return fields | {
        "coords": coords,
        "variables": [f"{letter}{j + 1}" for j in range(rs.rank)],
        "extra": formula.extra,
        "constant": str(formula.constant),
        "pieces": pieces,
    }


def _formula_exports(record: ClosedForm, letter: str) -> dict[str, Content]:
    """Return a variable of another system for each piece, and a statement that joins them."""
    _require_free_t(record, letter)
    rs, coords, name, formula, _, _ = record
    whole = name if name.isalnum() else "p"
    if name == "K":
        whole = "weightK"
    named: dict[str, Content] = {}
    factors = []
    for number, (form, rows, exponent) in enumerate(formula.pieces, start=1):
        extra = formula.extra[: rows[0][0].exponents.shape[1] - rs.rank]
        entries = [[Terms(terms, letter, extra) for terms in row] for row in rows]
        if form == "determinant":
            part = f"{whole}{number}of"
            named[part] = entries
        else:
            part = f"{whole}{number}"
            named[part] = entries[0][0]
        factors.append((form, part, exponent, int(rows[0][0].exponents[:, -1].max(initial=0))))
    is_plain = all(form == "polynomial" for form, *_ in factors)
    is_quick = is_plain or estimate_terms(rs, top_weight(rs), coords) <= _QUICK_TERMS
    return {**named, whole: Statement(formula.constant, factors, is_quick)}


def closed_form(record: ClosedForm, letter: str | None) -> Result:
    """Return a product of polynomials, discriminants and determinants."""
    letter = letter or LETTERS[record.coords]
    return Result(
        [record.rs],
        "formula",
        blocks=lambda: _formula_blocks(record, letter),
        data=lambda: _formula_data(record, letter),
        csv_tables=(lambda: [numerator_table(record, letter)]) if record.k else None,
        exports=lambda: _formula_exports(record, letter),
    )


def chebyshev(record: Map, letter: str | None) -> Result:
    """Return the components of a Chebyshev map."""
    rs, coords, m, components = record
    terms = [Terms(component, letter or LETTERS[coords]) for component in components]
    letters = Letters(variable=terms[0].letter)
    T, X, x = letters["Chebyshev map"], letters["map"], letters["point"]
    blocks = [
        *(equation(entry(T, m, j + 1), t) for j, t in enumerate(terms)),
        say("These take ", at(X, x), " to ", at(X, product(m, x)), "."),
        *remarks(terms, coords),
    ]
    data = {"m": m, "coords": coords, "variables": terms[0].names, "components": components}
    exports = {f"chebyshev{j + 1}": t for j, t in enumerate(terms)}
    return Result([rs], "map", lambda: blocks, lambda: data, exports=lambda: exports)


def _label_words(symbols: Sequence[Expr], values: Sequence[Expr], letters: Letters) -> list[Block]:
    """Say for which labels a formula holds, and what its rising factorials are."""
    bounds = joined(", ", (relation(tree_of(symbol), ">=", 0) for symbol in symbols))
    blocks: list[Block] = [say("These hold for all integers ", bounds, ".")]
    if any(value.has(sympy.RisingFactorial) for value in values):
        a, n = (sympy.Symbol(letters[role]) for role in ("coordinate", "term"))
        rising, gammas = sympy.RisingFactorial(a, n), sympy.gamma(a + n) / sympy.gamma(a)
        blocks.append(say("The rising factorial is ", equal(tree_of(rising), tree_of(gammas)), "."))
    if any(value.has(sympy.sign) for value in values):
        blocks.append(say(SIGN_AT_ZERO))
    return blocks


def norm(record: NormListing, _: str | None) -> Result:
    """Return a polynomial's value at X(0) and its norm."""
    rs, top, k, (value, square) = record
    symbols = symbols_in([label for label in top if not isinstance(label, int)])
    letters = letters_with(k, symbols)
    name = lettered_name(list(map(tree_of, top)), k, letters)
    blocks = [
        equation(replace(name, point=(at(letters["map"], 0),)), value),
        equation(call("mean", power(call("abs", name), 2)), square),
        say("The mean is the integral over the domain, divided by that of 1."),
        *(_label_words(symbols, (value, square), letters) if symbols else []),
        *([] if k.family else [parameter_sentence(rs, k, letters)]),
        *([] if k.is_rational else [say(GENERIC_PARAMETER)]),
        *letters.remarks(("p", "parameter", "map")),
    ]
    data = {"weight": top, "k": k.listed(rs), "value": str(value), "mean_square": str(square)}

    def exports() -> dict[str, Content]:
        named = {"valueAtZero": value, "meanSquare": square}
        if not symbols:
            return {key: constant_terms(rs, number) for key, number in named.items()}
        arguments = [*symbols, *map(sympy.Symbol, sorted(parameter_names(k)))]
        return {key: Function(arguments, body) for key, body in named.items()}

    return Result([rs], "norm", lambda: blocks, lambda: data, exports=exports)
