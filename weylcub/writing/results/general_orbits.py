"""Orbit functions with symbols in their labels, and the map X (paper, §4)."""

import math
from collections.abc import Sequence
from typing import cast

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.general import orbits
from weylcub.general.orbits import Labels, OrbitSum
from weylcub.general.permanents import MatrixSum, Orthogonal, PermanentForm
from weylcub.records import OrbitFormula, OrbitMap
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.syntax.build import (
    IMAGINARY_UNIT,
    ONE,
    PI,
    ZERO,
    call,
    equal,
    linear,
    member,
    over,
    power,
    product,
    total,
)
from weylcub.syntax.printer import as_text
from weylcub.syntax.printer.nodes import Exponential
from weylcub.syntax.sentences import enumeration, sentence
from weylcub.syntax.tree import Member, Node
from weylcub.torus.trigonometric import coordinate_functions
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Function,
    Listing,
    Result,
    algebra_name,
    equation,
    go_on,
    in_one_sentence,
)
from weylcub.writing.letters import Letters
from weylcub.writing.results.algebra import coordinate_sentence, function_family
from weylcub.writing.results.bases import vector
from weylcub.writing.results.labels import Naming, at_least
from weylcub.writing.results.waves import grouped, orbit_sum_tree


def matrix_bases(function: OrbitSum | PermanentForm) -> list[Orthogonal]:
    """Return the orthogonal coordinates of each factor that has a matrix."""
    factors = function.factors if isinstance(function, PermanentForm) else []
    return [factor.basis for factor in factors if isinstance(factor, MatrixSum)]


def coordinate_equations(bases: Sequence[Orthogonal], naming: Naming) -> list[Equation]:
    """Define the ℓ_j. Those of a product are numbered straight through."""
    values = (value for basis in bases for value in basis.coordinates)
    return [
        equation(naming.letters.name("orthogonal coordinate", j), naming.tree(value))
        for j, value in enumerate(values, start=1)
    ]


def angle_equations(bases: Sequence[Orthogonal], naming: Naming) -> list[Equation]:
    """Define the θ_k."""
    equations = []
    for number, factors in enumerate((row for basis in bases for row in basis.angles), start=1):
        pairs = [pair for pair in zip(factors, naming.coordinates, strict=True) if pair[0]]
        pairs.sort(key=lambda pair: pair[0] < 0)  # A sum opens with a plus if it can.
        turn = linear(*zip(*pairs, strict=True))
        equations.append(equation(naming.letters.name("angle", number), product(2, PI, turn)))
    return equations


def spans(bases: Sequence[Orthogonal]) -> list[tuple[int, int]]:
    """Return the numbers of the first and the last ℓ_j of each factor."""
    found: list[tuple[int, int]] = []
    for basis in bases:
        before = found[-1][1] if found else 0
        found.append((before + 1, before + len(basis.angles)))
    return found


def matrix_words(function: PermanentForm, letters: Letters) -> str:
    """Say how the rows and the columns of the matrices run, and what per is."""
    ranges = [f"from {first} to {last}" for first, last in spans(matrix_bases(function))]
    where = sentence(enumeration(ranges), " in the factors, in their order" * (len(ranges) > 1))
    j, k = letters.name("row"), letters.name("column")
    words = sentence("the row ", j, " and the column ", k, " of a matrix run ", where)
    if any(getattr(factor, "operation", "") == "per" for factor in function.factors):
        return sentence(words, ", and per is the permanent, the determinant without its signs")
    return words


def _matrices(factor: MatrixSum, letters: Letters) -> Node:
    """Return per c, det s or the like, or for D_n the sum of two."""
    ell = letters.name("orthogonal coordinate", letters["row"])
    theta = letters.name("angle", letters["column"])
    entries = {
        "exp": Exponential("exp", (product(IMAGINARY_UNIT, ell, theta),)),
        "cos": product(2, call("cos", product(ell, theta))),
        "sin": product(2, IMAGINARY_UNIT, call("sin", product(ell, theta))),
    }
    return total(*(call(factor.operation, entries[name]) for name in factor.waves))


def function_tree(function: OrbitSum | PermanentForm, naming: Naming, divisor: Node = ONE) -> Node:
    """Write an orbit function over a divisor, with all constant factors once in front."""
    factors = function.factors if isinstance(function, PermanentForm) else [function]
    above, below = 1, function.divisor if isinstance(function, PermanentForm) else 1
    sines = 0
    parts = []
    for factor in factors:
        if isinstance(factor, MatrixSum):
            below *= len(factor.waves)
            parts.append(_matrices(factor, naming.letters))
        else:
            above *= factor.factor
            sines += factor.function == "sin"
            parts.append(orbit_sum_tree(factor, naming.converter(), naming.coordinates))
    if not parts or ZERO in parts:
        return ZERO
    common = math.gcd(above, below)
    constant = product(above // common * (-1) ** (sines // 2), power(IMAGINARY_UNIT, sines % 2))
    return product(over(constant, product(below // common, divisor)), *parts)


def has_stabilizer(rs: RootData, k: Parameter, labels: Labels) -> bool:
    """Whether a formula has 1/h_λ: its labels are free, and it is not 0 wherever h_λ is not 1."""
    return orbits.are_free(labels) and not all(k.rho(rs))


def stabilizer(naming: Naming) -> Member:
    """Return h_λ."""
    return member(naming.letters["stabilizer"], *naming.weight())


def _least(labels: Labels) -> int:
    """Return the least value of the symbols for which a formula holds."""
    return 0 if orbits.are_free(labels) else 1


def _formula_blocks(record: OrbitFormula) -> list[Block]:
    rs, k, labels, _, function = record
    naming = Naming(rs, labels, Letters(function.symbols))
    letters = naming.letters
    divisor = stabilizer(naming) if has_stabilizer(rs, k, labels) else ONE
    name = member(function_family(k.family_names(rs)), *naming.weight())
    formula = equation(name, function_tree(function, naming, divisor))
    if function.symbols and _least(labels):
        positive = at_least(list(map(naming.tree, naming.symbols)), 1)
        formula = formula._replace(condition=sentence("for ", positive))
    blocks: list[Block] = [formula]
    if bases := matrix_bases(function):
        blocks = [
            formula._replace(mark=","),
            go_on("where ", matrix_words(cast(PermanentForm, function), letters), ". Here"),
            *in_one_sentence(coordinate_equations(bases, naming), ",", short=True),
            go_on("and"),
            *in_one_sentence(angle_equations(bases, naming), ".", short=True),
        ]
    blocks.append(go_on(*coordinate_sentence(letters).parts))
    if function.symbols:
        blocks.append(go_on("The formula holds for ", naming.range(_least(labels)), "."))
    if divisor != ONE:
        blocks.append(go_on("The number ", divisor, " is the order of the weight's stabilizer."))
    return [*blocks, *letters.remarks()]


def _formula_data(record: OrbitFormula) -> dict[str, Content]:
    """Return the formula for JSON: the function is `value` over `divisor`, from `least` on."""
    rs, k, labels, form, function = record
    naming = Naming(rs, labels, Letters())
    h = member("h", *map(naming.tree, labels))
    data: dict[str, Content] = {
        "family": k.family_names(rs),
        "weight": list(map(str, labels)),
        "form": form,
        "divisor": as_text(h) if has_stabilizer(rs, k, labels) else "1",
        "least": dict.fromkeys(map(str, function.symbols), _least(labels)),
    }
    if bases := matrix_bases(function):
        equations = (*coordinate_equations(bases, naming), *angle_equations(bases, naming))
        data["definitions"] = {as_text(e.sides[0]): as_text(e.sides[1]) for e in equations}
        data["matrix_rows"] = spans(bases)
    return data | {"value": as_text(function_tree(function, naming))}


def stabilizer_product(rs: RootData, labels: Labels) -> Expr:
    """Return h = ∏ (1 + 1/ht α), over the positive roots that are orthogonal to a weight."""
    factors = []
    for root in rs.roots.tolist():
        pairing = sympy.Add(*(label for label, c in zip(labels, root, strict=True) if c))
        if pairing.as_coeff_Add()[0] == 0:
            share = 1 + sympy.Rational(1, sum(root))
            factors.append(sympy.Piecewise((share, sympy.Eq(pairing, 0)), (1, True)))
    return sympy.Mul(*factors)


def _formula_exports(record: OrbitFormula) -> dict[str, Content]:
    rs, k, labels, _, function = record
    a = orbits.torus_symbols(rs)
    named: dict[str, Content] = {}
    body = function.expression(a)
    if has_stabilizer(rs, k, labels):
        body = sympy.Mul(body, 1 / stabilizer_product(rs, labels), evaluate=False)
    named["orbitSum"] = Function([*function.symbols, *a], body)
    if not function.symbols and isinstance(function, OrbitSum):
        # A system with no exponential can still use the sum's terms.
        terms = orbits.orbit_sum(rs, labels, k, exponential=True)
        named["orbitWeights"] = Listing(terms.points[:, :, -1].tolist())
        named["orbitSigns"] = Listing(terms.signs.tolist())
    return named


def orbit_formula(record: OrbitFormula, _: str | None) -> Result:
    """Return an orbit function whose labels may hold symbols."""
    symbols = ", ".join(map(str, record.total.symbols))
    return Result(
        [record.rs],
        "orbit-formula",
        lambda: _formula_blocks(record),
        lambda: _formula_data(record),
        exports=lambda: _formula_exports(record),
        export_note=f"It holds for integers {symbols} >= {_least(record.labels)}."
        if symbols
        else None,
    )


def fundamental_function(index: int | str, letters: Letters) -> Node:
    """Return C_{ω_i}."""
    return member(letters["C"], vector("weight", index, letters))


def map_components(rs: RootData, letters: Letters) -> list[Equation]:
    """Return each X_j. Of a conjugate pair, Re and Im of the first function stand in this order."""
    equations = []
    for j, other in enumerate(rs.conjugates):
        value = fundamental_function(min(j, other) + 1, letters)
        part = value if j == other else call("re" if j < other else "im", value)
        equations.append(equation(letters.name("map", j + 1), part))
    return equations


def map_definition(rs: RootData, letters: Letters) -> list[Block]:
    """Define the map X, in a text that has not written it out."""
    i = letters["number"] if rs.rank > 1 else 1
    function = fundamental_function(i, letters)
    opening = sentence(
        "Let ", letters.name("map"), " be the map with the component", "s" * (rs.rank > 1)
    )
    meaning = sentence(
        *("where ", function, " is the symmetric orbit function of the fundamental weight "),
        *(vector("weight", i, letters), " of ", algebra_name(rs), "."),
    )
    if not rs.pairs:
        return [go_on(opening, " ", equal(letters.name("map", i), function), ", ", meaning)]
    components = in_one_sentence(map_components(rs, letters), ",", short=True)
    return [go_on(opening), *components, go_on(meaning)]


def map_equations(naming: Naming) -> list[Equation]:
    """Display each X_j."""
    return [
        equation(naming.letters.name("map", j), grouped(function, naming.converter()))
        for j, function in enumerate(coordinate_functions(naming.rs), start=1)
    ]


def orbit_map(record: OrbitMap, _: str | None) -> Result:
    """Return the map X."""
    rs = record.rs
    naming = Naming(rs, orbits.free_labels(rs), Letters())

    def exports() -> dict[str, Content]:
        body = sympy.Tuple(*coordinate_functions(rs))
        return {"orbitMap": Function(orbits.torus_symbols(rs), body)}

    return Result(
        [rs],
        "orbit-map",
        lambda: [*map_equations(naming), coordinate_sentence(naming.letters)],
        lambda: {"components": [as_text(each.sides[1]) for each in map_equations(naming)]},
        exports=exports,
    )
