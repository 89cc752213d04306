"""Polynomials, matrices, lists and functions as input for other computer algebra systems.

A long sum is cut into statements, because parsers recurse on it.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from flint import fmpz_poly

from weylcub.arithmetic.balls import Rounded
from weylcub.arithmetic.rational_functions import atoms_of
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.syntax.build import call, linear, over, power, product
from weylcub.syntax.printer import as_text
from weylcub.syntax.tree import Name, Node, Sum
from weylcub.writing.document import Complex, Content, Function, Ideal, Listing, Statement, Terms
from weylcub.writing.programs import NotWritable, ProgramPrinter
from weylcub.writing.reserved import is_taken
from weylcub.writing.trees import polynomial_tree, tree_of

#: The terms in one statement. SymPy adds them one by one, so Python gets fewer.
_CHUNK = 100
_PYTHON_CHUNK = 4
#: A list with up to so many numbers stands on one line.
_SHORT_LIST = 9
_PYTHON_CLASSES = "Add, CRootOf, Float, I, Matrix, Poly, Rational, S, Symbol"
_PYTHON_FUNCTIONS = "cos, discriminant, exp, gamma, log, pi, sign, sin, sqrt"


class _Syntax(NamedTuple):
    comment: str
    assign: str
    extend: str
    matrix: str
    row: str
    #: The assignment of anything but a polynomial, and the ideal of some polynomials.
    define: str
    ideal: str


SYSTEMS = {
    "mathematica": _Syntax(
        "(* {} *)", "", "", "{name} = {{{rows}}};", "{{{}}}", "{} = {};", "{} = {{{}}};"
    ),
    "maple": _Syntax(
        "# {}",
        "{0} := {1}:",
        "{0} := {0} + ({1}):",
        "{name} := Matrix([{rows}]):",
        "[{}]",
        "{} := {}:",
        "{} := [{}]:",
    ),
    "sage": _Syntax(
        "# {}",
        "{0} = R({1})",
        "{0} += {1}",
        "{name} = matrix(R, [{rows}])",
        "[{}]",
        "{} = {}",
        "{} = R.ideal([{}])",
    ),
    "magma": _Syntax(
        "// {}",
        "{0} := R!({1});",
        "{0} +:= {1};",
        "{name} := Matrix(R, [{rows}]);",
        "[{}]",
        "{} := {};",
        "{} := ideal<R | {}>;",
    ),
    "singular": _Syntax(
        "// {}",
        "poly {0} = {1};",
        "{0} = {0} + ({1});",
        "matrix {name}[{n}][{m}] = {rows};",
        "{}",
        "def {} = {};",
        "ideal {} = {};",
    ),
    "python": _Syntax("# {}", "", "", "{name} = Matrix([{rows}])", "[{}]", "{} = {}", "{} = [{}]"),
    "gap": _Syntax(
        "# {}",
        "{0} := ({1})*One(R);;",
        "{0} := {0} + ({1});;",
        "{name} := [{rows}];;",
        "[{}]",
        "{} := {};;",
        "{} := Ideal(R, [{}]);;",
    ),
}
#: The root of unity exp(2πi/n), in the systems that take it as a number.
_ZETA = {
    "mathematica": "zeta = Exp[2 Pi I/{}];",
    "maple": "zeta := exp(2*Pi*I/{}):",
    "python": "zeta = exp(2*pi*I/{})",
}


class _Field(NamedTuple):
    """The rationals, with the root of unity of an order above 1 under a name."""

    name: str = ""
    order: int = 1


_GAUSSIAN = _Field("I", 4)


def _gap_ring(names: list[str], field: _Field) -> Iterator[str]:
    """Declare a ring in GAP, where parameters are further variables."""
    numbers = {"": "Rationals", "I": "GaussianRationals"}.get(field.name, f"CF({field.order})")
    listed = ", ".join(f'"{name}"' for name in names)
    yield f"R := PolynomialRing({numbers}, [{listed}]);;"
    for position, name in enumerate(names, start=1):
        yield f"{name} := R.{position};;"
    if field.name:
        yield f"{field.name} := E({field.order});;"


def _singular_ring(names: list[str], parameters: list[str], field: _Field) -> str:
    if parameters and field.name:
        raise InputError(
            f"Singular has no field with both {field.name} and a symbolic k. "
            "Take orbit coordinates."
        )
    added = ", ".join(parameters) or field.name
    ring = f"ring R = {f'(0, {added})' if added else '0'}, ({', '.join(names)}), dp;"
    if not field.name:
        return ring
    coefficients = list(map(int, fmpz_poly.cyclotomic(field.order).coeffs()))[::-1]
    powers = (power(field.name, n) for n in reversed(range(len(coefficients))))
    return f"{ring} minpoly = {as_text(linear(coefficients, powers))};"


def _ring(system: str, names: list[str], parameters: list[str], field: _Field) -> Iterator[str]:
    """Declare the field and the variables in another system."""
    variables = ", ".join(names)
    unknowns = ", ".join(parameters)
    numbers = "QuadraticField(-1)" if field == _GAUSSIAN else f"CyclotomicField({field.order})"
    if field.name == "zeta" and system in _ZETA:
        yield _ZETA[system].format(field.order)
    if system == "singular":
        yield _singular_ring(names, parameters, field)
    elif system == "python":
        yield from (f'{name} = Symbol("{name}")' for name in (*names, *parameters))
    elif system == "gap":
        yield from _gap_ring([*names, *parameters], field)
    elif system == "sage":
        yield f"F.<{field.name}> = {numbers}" if field.name else "F = QQ"
        if parameters:
            yield f"P.<{unknowns}> = PolynomialRing(F, {len(parameters)}); F = P.fraction_field()"
        yield f"R.<{variables}> = PolynomialRing(F, {len(names)})"
    elif system == "magma":
        yield f"F<{field.name}> := {numbers};" if field.name else "F := Rationals();"
        if parameters:
            yield f"P<{unknowns}> := RationalFunctionField(F, {len(parameters)});"
        yield f"R<{variables}> := PolynomialRing({'P' if parameters else 'F'}, {len(names)});"


def _chunks(printer: ProgramPrinter, terms: Terms, size: int) -> Iterator[str]:
    """Yield a polynomial as sums of at most so many terms."""
    tree = polynomial_tree(terms, printer.converter)
    if len(terms.polynomial) <= 1 or not isinstance(tree, Sum):
        yield printer.flat(tree)
        return
    yield from printer.in_sums(tree, size)


def _definition(printer: ProgramPrinter, name: str, terms: Terms) -> Iterator[str]:
    """Assign a polynomial to a name, in chunks that the system's parser can take."""
    size = _PYTHON_CHUNK if printer.system == "python" else _CHUNK
    chunks = _chunks(printer, terms, size)
    first = next(chunks)
    syntax = SYSTEMS[printer.system]
    if syntax.extend:
        yield syntax.assign.format(name, first) + "\n"
        yield from (syntax.extend.format(name, chunk) + "\n" for chunk in chunks)
    elif printer.system == "python":
        yield f"{name} = Add(\n    {first},\n"
        yield from (f"    {chunk},\n" for chunk in chunks)
        yield ")\n"
    elif len(terms.polynomial) <= size:
        yield f"{name} = {first};\n"
    else:
        yield f"{name} = Plus[{first}"
        yield from (f",\n{chunk}" for chunk in chunks)
        yield "];\n"


def _is_list(value: Content) -> bool:
    return isinstance(value, list | tuple) and not isinstance(value, Rounded | Complex)


def _leaves(value: Content) -> list[Content]:
    return [x for entry in value for x in _leaves(entry)] if _is_list(value) else [value]


def _listing(printer: ProgramPrinter, value: Content, gap: str = " ") -> str:
    """Write nested lists, with a `gap` after each comma of the outer one."""
    if not _is_list(value):
        return printer.constant(value)
    return printer.language.listing.format(f",{gap}".join(_listing(printer, x) for x in value))


def _assignment(printer: ProgramPrinter, name: str, value: Content) -> str:
    """Assign a constant or a list. A long list has a line for each entry."""
    gap = "\n    " if len(_leaves(value)) > _SHORT_LIST else " "
    return SYSTEMS[printer.system].define.format(name, _listing(printer, value, gap)) + "\n"


def _factor(system: str, form: str, name: str, degree: int) -> Node:
    """Return a factor of a closed form, from the name of its polynomial or its matrix."""
    if form == "discriminant" and system == "singular":
        return product((-1) ** (degree // 2), call("resultant", name, "t"))
    if form == "discriminant":
        return call("disc", name, "t")
    return Name(name) if form == "polynomial" else call({"root": "sqrt"}.get(form, "det"), name)


def _statement(printer: ProgramPrinter, name: str, value: Statement) -> str:
    """Write a closed form as a product of the pieces that have been assigned."""
    syntax = SYSTEMS[printer.system]
    sides: list[list[Node]] = [[tree_of(value.constant)], []]
    for form, part, exponent, degree in value.factors:
        sides[exponent < 0].append(
            power(_factor(printer.system, form, part, degree), abs(exponent))
        )
    tree = over(product(*sides[0]), product(*sides[1]))
    # Singular would drop the remainder of a quotient of polynomials.
    runs = value.quick and not (sides[1] and printer.system == "singular")
    try:
        line = syntax.define.format(name, printer.flat(tree))
    except NotWritable:
        line, runs = syntax.define.format(name, as_text(tree)), False
    return (line if runs else syntax.comment.format(line)) + "\n"


def _flattened(named: Mapping[str, Content]) -> tuple[dict[str, Terms], dict[str, list[list[str]]]]:
    """Return every polynomial under a name of its own, and each matrix as rows of such names."""
    flat: dict[str, Terms] = {}
    matrices = {}
    for name, value in named.items():
        if isinstance(value, Terms):
            flat[name] = value
        elif isinstance(value, list):
            matrices[name] = [
                [f"{name}{i + 1}x{j + 1}" for j in range(len(row))] for i, row in enumerate(value)
            ]
            for names, row in zip(matrices[name], value, strict=True):
                flat.update(zip(names, row, strict=True))
    return flat, matrices


def _parameters(system: str, named: Mapping[str, Content], flat: Mapping[str, Terms]) -> list[str]:
    """Return the symbols in the coefficients, unless those are not rational in them."""
    scalars = [x for v in named.values() if isinstance(v, Listing) for x in _leaves(v.entries)]
    coefficients = (c for terms in flat.values() for c in terms.polynomial.coefficients)
    in_sympy = [c for c in coefficients if hasattr(c, "is_Add")]
    if in_sympy and not all(atom.is_Symbol for atom in atoms_of(in_sympy)):
        raise InputError(f"Only rational coefficients can be written for {system.title()}.")
    symbols = {str(s) for x in scalars for s in getattr(x, "free_symbols", ())}
    return sorted(symbols.union(*(terms.parameters for terms in flat.values())))


def _require_free_names(system: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1 or is_taken(system, name):
            raise InputError(
                f"The name {name} means something else in {system.title()}. Take another, such as "
                "k or ks for a parameter."
            )


def _require_no_quotient(named: Mapping[str, Content], unknowns: Sequence[str]) -> None:
    """Refuse a division by a variable in Singular, which would silently drop the remainder."""
    for value in named.values():
        formulas = [value.body] if isinstance(value, Function) else []
        if isinstance(value, Listing):
            formulas = [leaf for leaf in _leaves(value.entries) if hasattr(leaf, "is_Add")]
        for factor in (factor for formula in formulas for factor in formula.atoms(sympy.Pow)):
            if factor.exp.is_negative and set(map(str, factor.free_symbols)) & set(unknowns):
                raise InputError("Singular has no quotients of polynomials. Take another system.")


def _statements_and_lists(printer: ProgramPrinter, named: Mapping[str, Content]) -> Iterator[str]:
    for name, value in named.items():
        if isinstance(value, Statement):
            yield _statement(printer, name, value)
        elif isinstance(value, Listing):
            yield _assignment(printer, name, value.entries)
        elif isinstance(value, Ideal):
            yield SYSTEMS[printer.system].ideal.format(name, ", ".join(value.names)) + "\n"


def _head(system: str, comments: Sequence[str]) -> Iterator[str]:
    yield from map(SYSTEMS[system].comment.format, comments)
    if system == "python":
        yield f"from sympy import {_PYTHON_CLASSES}"
        yield f"from sympy import {_PYTHON_FUNCTIONS}\n"


def document(
    system: str,
    named: Mapping[str, Content],
    comments: Sequence[str],
    rank: int,
    root_of_unity: int = 1,
) -> Iterator[str]:
    """Yield definitions of polynomials (`Terms`) and matrices (rows of them), then the rest."""
    flat, matrices = _flattened(named)
    field = _Field("zeta", root_of_unity) if root_of_unity > 1 else _Field()
    parameters = [name for name in _parameters(system, named, flat) if name != field.name]
    usual = [f"y{j + 1}" for j in range(rank)]
    unknowns = max((terms.names for terms in flat.values()), key=len, default=usual)
    functions = {name: value for name, value in named.items() if isinstance(value, Function)}
    arguments = {str(symbol) for function in functions.values() for symbol in function.arguments}
    if not flat:  # A list or a function may be in the variables themselves.
        parameters = [name for name in parameters if name not in unknowns]
        arguments -= set(unknowns)
    if system == "singular":
        _require_no_quotient(named, unknowns)
    syntax = SYSTEMS[system]
    # These come last and are written first, so that a refusal comes before any output.
    printer = ProgramPrinter(system)
    printer.in_ring = bool(flat or parameters)
    rest = "".join(_statements_and_lists(printer, named))
    rest += "".join(printer.functions(functions, syntax.comment))
    own = [*{**flat, **named}, *printer.own_names()]
    _require_free_names(system, [*parameters, *own, *unknowns, *sorted(arguments)])
    flags = (terms.polynomial.imaginary for terms in flat.values())
    needs_i = system in ("singular", "magma") and "I" in printer.used
    if needs_i or any(flag is not None and flag.any() for flag in flags):
        field = _GAUSSIAN
    head = [*_head(system, comments), *_ring(system, unknowns, parameters, field)]
    yield "".join(line + "\n" for line in head)
    for name, terms in flat.items():
        yield from _definition(printer, name, terms)
    for name, entries in matrices.items():
        rows = ", ".join(syntax.row.format(", ".join(row)) for row in entries)
        yield syntax.matrix.format(name=name, rows=rows, n=len(entries), m=len(entries[0])) + "\n"
    yield printer.definitions() + rest
