"""p_λ, K, the operator, and sums of orthogonal polynomials."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.choices import Coordinates
from weylcub.polynomials.basis import in_order
from weylcub.polynomials.recurrence import Step
from weylcub.records import (
    Checked,
    Entries,
    Expanded,
    OperatorCoefficients,
    Polynomial,
    Steps,
    WeightParts,
)
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Basis, C, MacdonaldParameters, Part, parts_of
from weylcub.syntax.build import Operand, at, between, call, member, over, product, total
from weylcub.syntax.printer import as_text
from weylcub.syntax.printer.names import family_latex, letter_latex, name_latex
from weylcub.syntax.printer.nodes import Lettered, Symbol
from weylcub.syntax.rewriting import rewritten
from weylcub.syntax.roles import MACDONALD_ROLES
from weylcub.syntax.sentences import sentence
from weylcub.syntax.tree import Iterated, Member, Name, Node
from weylcub.torus.coordinates import LETTERS
from weylcub.verification.checks import Check
from weylcub.writing.document import (
    Block,
    Combination,
    Content,
    Equation,
    Listing,
    Matrix,
    Remark,
    Result,
    Statement,
    Table,
    Terms,
    Vector,
    entry,
    equation,
    letter_remarks,
    remarks,
    say,
)
from weylcub.writing.letters import Letters
from weylcub.writing.results.algebra import LAMBDA, tags
from weylcub.writing.results.parameters import (
    letters_with,
    parameter_data,
    parameter_letters,
    parameter_sentence,
    parameter_words,
)
from weylcub.writing.trees import tree_of, variable

#: An expansion shows the function that was typed, up to so many characters, and else calls it f.
_LONGEST_FUNCTION = 200


def polynomial_name(
    labels: Sequence[Operand],
    k: Basis,
    normalization: str = "monic",
    letter: str = "p",
    parameters: Sequence[str] = (),
) -> Member:
    """Return p(2,1) for the family C, and for the others a name that shows k."""
    marks = [] if k.family == "C" else [k.family or k.suffix]
    if normalization != "monic":
        marks.append(normalization)
    usual = member("_".join([letter, *marks]), *labels)
    if k.family or "".join(parameters) in ("", k.suffix):
        return usual
    above = ",".join(map(letter_latex, parameters))
    latex = family_latex(usual.name).replace(f"^{{({','.join(k.suffix)})}}", f"^{{({above})}}")
    return Lettered("_".join([letter, "".join(parameters), *marks[1:]]), usual.labels, (), latex)


def lettered_name(
    labels: Sequence[Operand], k: Basis, letters: Letters, normalization: str = "monic"
) -> Member:
    """Return the name of a polynomial in the letters that `letters_with` gives out."""
    return polynomial_name(labels, k, normalization, letters["p"], parameter_letters(k, letters))


def family_words(k: Basis, letters: Letters, normalization: str = "monic") -> str:
    """Name the polynomials of a k."""
    if k.family:
        family = Symbol("^".join(k.family), "^".join(k.family))  # C, S, S^s or S^l.
        name = sentence(family, "-polynomials")
    else:
        name = sentence(f"{k.eponym} polynomials with ", parameter_words(k, letters))
    if normalization == "unit":
        return sentence(name, ", scaled to 1 at ", at("X", 0), ",")
    return name if normalization == "monic" else sentence("orthonormal ", name)


def coordinate_words(letter: str, coords: Coordinates) -> list[Content]:
    """Name a table's variables, unless they are the y_j. `manuscripts.tabular` reads this back."""
    if (letter, coords) == ("y", "real"):
        return []
    j = Letters(variable=letter)["row"]
    return [
        f", in the {coords} coordinates ",
        Symbol(f"{letter}_{j}", f"{letter_latex(letter)}_{j}"),
    ]


def left_side(name: str) -> Symbol:
    """Return a user's name or LaTeX. A word is set as one, and not as a product of letters."""
    return Symbol(name, rf"\mathit{{{name}}}" if name.isalnum() and len(name) > 1 else name)


def named_equation(name: str, right: Content) -> Equation:
    """Return an equation whose left side is a name, a user's LaTeX or nothing."""
    return equation(left_side(name), right) if name else Equation([right])


def named_entry(name: str, *place: int) -> Symbol:
    """Return an entry of a user's vector or matrix."""
    return entry(name, *place, latex=f"{{{left_side(name).latex}}}")


def constant_terms(rs: RootData, value: Scalar) -> Terms:
    """Return a number as a polynomial, which is how other systems get it."""
    return Terms(Sparse.from_dict({rs.zero: value}, rs.rank), "y")


def _with_checks(
    rs: RootData,
    kind: str,
    blocks: list[Block],
    data: dict[str, Content],
    exports: dict[str, Content],
    checks: list[Check],
) -> Result:
    """Return a result, with the outcome of its probabilistic checks if there were any."""
    if checks:
        worst = min(checks, key=bool)
        blocks.append(say(str(worst)))
        data["check"] = {
            "passed": worst.passed,
            "probabilistic": True,
            "against": worst.against,
            "primes": worst.primes,
        }
    return Result(
        [rs], kind, lambda: blocks, lambda: data, exports=lambda: exports, passed=all(checks)
    )


def times_variable(letter: str, axis: int, name: Node) -> Node:
    """Return a variable times a polynomial."""
    return product(variable(letter, axis + 1), name)


def _step(rs: RootData, step: Step, k: Basis, letter: str, letters: Letters) -> Block:
    """Return a step of the recurrence, with a letter for the orbit sums."""
    first = times_variable(letter, step.axis, lettered_name(step.parent, k, letters))
    lower = [(-c, lettered_name(w, k, letters)) for w, c in in_order(rs, step.lower).items()]
    left = lettered_name(step.weight, k, letters)
    return equation(left, Combination([(1, first), *reversed(lower)]))


def _steps(
    rs: RootData,
    steps: Sequence[Step],
    k: Basis,
    coords: Coordinates,
    letter: str,
    letters: Letters,
) -> list[Block]:
    """Return steps of the recurrence. Their variables are the orbit sums, in any coordinates."""
    if not (coords == "orbit" or (coords == "real" and not rs.pairs)) and steps:
        letter = letters["orbit sum"]
    return [_step(rs, step, k, letter, letters) for step in steps]


def _step_data(rs: RootData, step: Step) -> dict[str, Content]:
    lower = [[weight, str(c)] for weight, c in in_order(rs, step.lower).items()]
    return {"weight": step.weight, "index": step.axis + 1, "parent": step.parent, "lower": lower}


def _poly_exports(record: Polynomial, terms: Terms) -> dict[str, Content]:
    """Return what other systems get. They take an orthonormal polynomial as a quotient."""
    labels = "x".join(map(str, record.top))
    if record.monic is None:
        return {f"p{labels}": terms}
    monic, mean_square = record.monic
    factors = [("polynomial", f"monic{labels}", 1, 0), ("root", "meanSquare", -1, 0)]
    return {
        f"monic{labels}": Terms(monic, terms.letter),
        "meanSquare": constant_terms(record.rs, mean_square),
        f"p{labels}": Statement(1, factors),
    }


def poly(record: Polynomial, letter: str | None) -> Result:
    """Return one polynomial, after the steps that derive it if there are any."""
    rs, top, k, coords, polynomial, checks, steps, normalization, monic = record
    terms = Terms(polynomial, letter or LETTERS[coords])
    right: Content = terms
    if monic and not k.is_rational:
        root = call("sqrt", tree_of(monic[1]))
        right = over(tree_of(Terms(monic[0], terms.letter)), root)
    letters = letters_with(k, variable=terms.letter)
    blocks = _steps(rs, steps or (), k, coords, terms.letter, letters)
    name = lettered_name(top, k, letters, normalization)
    blocks.append(equation(name, right)._replace(is_result=True))
    if not k.family:
        blocks.append(parameter_sentence(rs, k, letters))
    blocks += remarks([terms], coords, parameters=isinstance(k, MacdonaldParameters))
    blocks += letters.remarks()

    data: dict[str, Content] = {"weight": top, "family": k.family, **parameter_data(rs, k)}
    data |= {"coords": coords, "variables": terms.names, "terms": polynomial}
    if steps is not None:
        data["steps"] = [_step_data(rs, step) for step in steps]
    if normalization != "monic":
        data["normalization"] = normalization
    return _with_checks(rs, "poly", blocks, data, _poly_exports(record, terms), checks)


def factor_name(part: Part, letter: str = "K") -> Node:
    """Name a factor of K, such as K^s."""
    if letter == "K":
        return Name(part.symbol)
    marks = part.symbol.removeprefix("K")
    return Symbol(letter + marks, letter_latex(letter) + name_latex(part.symbol).removeprefix("K"))


def weight(record: WeightParts, letter: str | None) -> Result:
    """Return K, which is the part named `all`, and its factors if there are other parts."""
    rs, coords, parts, checks = record
    named = {name: Terms(part, letter or LETTERS[coords]) for name, part in parts.items()}
    factors = {name: terms for name, terms in named.items() if name != "all"}
    data: dict[str, Content] = {"coords": coords, "variables": next(iter(named.values())).names}
    if "all" in parts:
        data["terms"] = parts["all"]
    if factors:
        data["factors"] = [
            {"roots": name, "terms": terms.polynomial} for name, terms in factors.items()
        ]
    letters = Letters(variable=letter or LETTERS[coords])
    K = letters.name("K")
    blocks: list[Block] = [equation(K, next(iter(named.values())))]
    exports = {"weightK": next(iter(named.values()))}
    if len(factors) > 1:
        names = {part.name: factor_name(part, K.text) for part in parts_of(rs)}
        blocks = [
            equation(K, product(*names.values())),
            *(equation(names[name], terms) for name, terms in factors.items()),
        ]
        exports = {f"weight{part.symbol}": factors[part.name] for part in parts_of(rs)}
    blocks += letters.remarks()
    blocks += remarks(list(named.values()), coords)
    return _with_checks(rs, "weight", blocks, data, exports, checks)


def operator(record: OperatorCoefficients, _: str | None) -> Result:
    """Return the coefficients of L_k."""
    rs, k, coords, second, first = record
    letter = LETTERS[coords]
    pairs = [(i, j) for i in range(rs.rank) for j in range(i, rs.rank)]
    letters = letters_with(k, variable=letter, shows_k=True)
    A, b = letters["second coefficient"], letters["first coefficient"]
    i, j = letters["number"], letters["row"]
    d_i, d_j = (Symbol(f"d_{x}", rf"\partial_{{{letter_latex(x)}}}") for x in (i, j))
    A_ij = letters.symbol("second coefficient", f"@[{i},{j}]", f"@_{{{i},{j}}}")
    b_i = letters.symbol("first coefficient", f"@[{i}]", f"@_{{{i}}}")
    over_i, over_j = ((between(1, x, rs.rank),) for x in (i, j))
    whole = total(
        Iterated("sum", over_i, Iterated("sum", over_j, product(A_ij, d_i, d_j))),
        Iterated("sum", over_i, product(b_i, d_i)),
    )
    blocks = [
        equation(letters.symbol("operator", "@", f"@_{letter_latex(letters['parameter'])}"), whole),
        parameter_sentence(rs, k, letters),
        *(equation(entry(A, r + 1, s + 1), Terms(second[r][s], letter)) for r, s in pairs),
        *(equation(entry(b, r + 1), Terms(drift, letter)) for r, drift in enumerate(first)),
        *letters.remarks(),
    ]
    data = {
        "k": k.listed(rs),
        "coords": coords,
        "variables": Terms(first[0], letter).names,
        "second": second,
        "first": first,
    }
    exports = {"second": [[Terms(terms, letter) for terms in row] for row in second]}
    drifts = {f"first{i + 1}": Terms(drift, letter) for i, drift in enumerate(first)}
    return Result(
        [rs], "operator", lambda: blocks, lambda: data, exports=lambda: {**exports, **drifts}
    )


def combination(
    coefficients: Mapping[Weight, Scalar], name: Callable[[Weight], Node]
) -> Combination:
    """Return Σ c_λ p_λ from ascending coefficients, the highest first."""
    return Combination([(c, name(w)) for w, c in reversed(list(coefficients.items()))])


def _symbols(values: Iterable[Scalar]) -> set[str]:
    return {str(symbol) for value in values for symbol in getattr(value, "free_symbols", ())}


def expansion(record: Expanded, _: str | None) -> Result:
    """Return a product or a polynomial as a sum of orthogonal polynomials, or of C-functions."""
    rs, k, coefficients, factors, axis, function = record
    letter = "C" if k == C and factors and axis is None else "p"
    declared = sorted(_symbols(coefficients.values()) - _symbols(k.values))
    letters = letters_with(k, declared)
    name = partial(polynomial_name, k=k, letter=letter, parameters=parameter_letters(k, letters))

    def renamed(node: Node) -> Node | None:
        """Return a p_k or a p_qt that was typed, in the letters of the right side."""
        if isinstance(node, Member) and node.name == f"p_{k.suffix}" and not k.family:
            return replace(name(node.labels), point=node.point)
        return None

    left: Node = letters.name("integrand")
    if function is not None and len(as_text(function)) <= _LONGEST_FUNCTION:
        left = rewritten(function, renamed)
    elif axis is not None:
        left = times_variable("z" if rs.pairs else "y", axis, name(factors[0]))
    elif factors:
        left = product(*map(name, factors))
    blocks: list[Block] = [
        equation(left, combination(coefficients, name)),
        *([] if k.family else [parameter_sentence(rs, k, letters)]),
        *letters.remarks(("parameter", *MACDONALD_ROLES)),
    ]
    if declared:
        blocks.append(Remark(f"The parameters are {', '.join(declared)}."))
    listed = [[weight, str(c)] for weight, c in coefficients.items()]
    data = {**parameter_data(rs, k), "coefficients": listed}
    exports = {"expansion": Listing(list(coefficients.items()))}
    rows = [[Vector(weight), c] for weight, c in coefficients.items()]
    table = Table([LAMBDA, "coefficient"], rows, tags=tags(rs))
    return Result(
        [rs], "expansion", lambda: blocks, lambda: data, lambda: [table], exports=lambda: exports
    )


def entries(record: Entries, letter: str | None) -> Result:
    """Return a user's polynomial or matrix under a name."""
    rs, coords, name, polynomials, matrix = record
    rows = [[Terms(terms, letter or LETTERS[coords]) for terms in row] for row in polynomials]
    cells = [((i + 1, j + 1), terms) for i, row in enumerate(rows) for j, terms in enumerate(row)]
    blocks: list[Block] = [
        equation(named_entry(name, *place), terms) if matrix else named_equation(name, terms)
        for place, terms in cells
    ]
    blocks += remarks([terms for _, terms in cells], coords, parameters=True)
    data: dict[str, Content] = {"coords": coords, "variables": rows[0][0].names}
    data |= (
        {"entries": [[t.polynomial for t in row] for row in rows]}
        if matrix
        else {"terms": rows[0][0].polynomial}
    )
    exports = {name: rows if matrix else rows[0][0]}
    if matrix and not any(terms.polynomial.exponents.any() for _, terms in cells):
        blocks[: len(cells)] = [named_equation(name, Matrix(rows))]
    return Result(
        [rs], "matrix" if matrix else "poly", lambda: blocks, lambda: data, exports=lambda: exports
    )


def steps(record: Steps, letter: str | None) -> Result:
    """Return the steps of the recurrence."""
    rs, k, listed = record
    rows = [(s.weight, s.axis + 1, s.parent, list(in_order(rs, s.lower).items())) for s in listed]
    coords: Coordinates = "orbit" if rs.pairs else "real"
    own = letter or LETTERS[coords]

    def blocks() -> list[Block]:
        letters = letters_with(k, variable=own)
        shown = _steps(rs, listed, k, coords, own, letters)
        said = [] if k.family else [parameter_sentence(rs, k, letters)]
        said += [*letter_remarks(own, coords), *letters.remarks()]
        return [*shown, *said] if shown else [say("No step is needed.")]

    return Result(
        [rs],
        "steps",
        blocks,
        lambda: {**parameter_data(rs, k), "steps": [_step_data(rs, step) for step in listed]},
        exports=lambda: {"steps": Listing(rows)},
    )


def checked(record: Checked, _: str | None) -> Result:
    """Return the outcome of a probabilistic check."""
    result = _with_checks(record.rs, "check", [], {}, {}, [record.check])
    return replace(result, exports=None)
