"""Polynomials and matrices as input for other computer algebra systems.

A long sum is cut into statements, because parsers recurse on it.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import InputError
from weylcub.writing.document import Cell, Terms
from weylcub.writing.reserved import is_taken
from weylcub.writing.text import cell, signed_terms, unsigned

_CHUNK = 100


class _Syntax(NamedTuple):
    comment: str
    assign: str
    extend: str
    matrix: str
    row: str


SYSTEMS = {
    "mathematica": _Syntax("(* {} *)", "", "", "{name} = {{{rows}}};", "{{{}}}"),
    "maple": _Syntax(
        "# {}", "{0} := {1}:", "{0} := {0} + ({1}):", "{name} := Matrix([{rows}]):", "[{}]"
    ),
    "sage": _Syntax("# {}", "{0} = R({1})", "{0} += {1}", "{name} = matrix(R, [{rows}])", "[{}]"),
    "magma": _Syntax(
        "// {}", "{0} := R!({1});", "{0} +:= {1};", "{name} := Matrix(R, [{rows}]);", "[{}]"
    ),
    "singular": _Syntax(
        "// {}", "poly {0} = {1};", "{0} = {0} + ({1});", "matrix {name}[{n}][{n}] = {rows};", "{}"
    ),
}


def _ring(system: str, names: list[str], parameters: list[str], complex_: bool) -> Iterator[str]:
    variables, unknowns = ", ".join(names), ", ".join(parameters)
    if system == "singular":
        if parameters and complex_:
            raise InputError(
                "Singular has no field with both I and a symbolic k. Take orbit coordinates."
            )
        field = f"(0, {unknowns or 'I'})" if parameters or complex_ else "0"
        yield f"ring R = {field}, ({variables}), dp;" + " minpoly = I^2 + 1;" * complex_
    elif system == "sage":
        yield "F.<I> = QuadraticField(-1)" if complex_ else "F = QQ"
        if parameters:
            yield f"P.<{unknowns}> = PolynomialRing(F, {len(parameters)}); F = P.fraction_field()"
        yield f"R.<{variables}> = PolynomialRing(F, {len(names)})"
    elif system == "magma":
        yield "F<I> := QuadraticField(-1);" if complex_ else "F := Rationals();"
        if parameters:
            yield f"P<{unknowns}> := RationalFunctionField(F, {len(parameters)});"
        yield f"R<{variables}> := PolynomialRing({'P' if parameters else 'F'}, {len(names)});"


def _coefficient(value: Expr) -> str:
    """Write a quotient of integer polynomials. Singular reads the 2/3 in k^2/3 as one number."""
    if value.is_Rational:
        return str(value)
    top, bottom = value.as_numer_denom()
    return f"({cell(top)})" if bottom == 1 else f"({cell(top)})/({cell(bottom)})"


def _definition(system: str, name: str, terms: Terms) -> Iterator[str]:
    blocks = signed_terms(terms, _coefficient)
    chunks = (
        unsigned("".join(b[i : i + _CHUNK])) for b in blocks for i in range(0, len(b), _CHUNK)
    )
    first, syntax = next(chunks, "0"), SYSTEMS[system]
    if system != "mathematica":
        yield syntax.assign.format(name, first) + "\n"
        yield from (syntax.extend.format(name, chunk) + "\n" for chunk in chunks)
    elif len(terms.polynomial) <= _CHUNK:
        yield f"{name} = {first};\n"
    else:
        yield f"{name} = Plus[{first}"
        yield from (f",\n{chunk}" for chunk in chunks)
        yield "];\n"


def document(system: str, named: Mapping[str, Cell], origin: str) -> Iterator[str]:
    """Yield definitions of polynomials (`Terms`) and of matrices (rows of `Terms`)."""
    flat: dict[str, Terms] = {}
    matrices = {}
    for name, value in named.items():
        if isinstance(value, Terms):
            flat[name] = value
        else:
            entries = [
                [f"{name}{i + 1}x{j + 1}" for j in range(len(row))] for i, row in enumerate(value)
            ]
            flat |= {
                e: terms
                for pair in zip(entries, value, strict=True)
                for e, terms in zip(*pair, strict=True)
            }
            matrices[name] = entries
    polynomials = [terms.polynomial for terms in flat.values()]
    parameters = sorted({name for terms in flat.values() for name in terms.parameters})
    names = [*parameters, *flat, *matrices, *next(iter(flat.values())).names]
    for name in names:
        if names.count(name) > 1 or is_taken(system, name):
            raise InputError(
                f"The name {name} means something else in {system.title()}. Take another, such as "
                "k or ks for a parameter."
            )
    complex_ = any(p.imaginary is not None and p.imaginary.any() for p in polynomials)
    syntax = SYSTEMS[system]
    head = [
        syntax.comment.format(origin),
        *_ring(system, next(iter(flat.values())).names, parameters, complex_),
    ]
    yield "".join(line + "\n" for line in head)
    for name, terms in flat.items():
        yield from _definition(system, name, terms)
    for name, entries in matrices.items():
        rows = ", ".join(syntax.row.format(", ".join(row)) for row in entries)
        yield syntax.matrix.format(name=name, rows=rows, n=len(entries)) + "\n"
