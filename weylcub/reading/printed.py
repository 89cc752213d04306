"""A function as a user gives it: typed, in SymPy, or as a document that weylcub wrote."""

import re
from collections import defaultdict
from collections.abc import Callable

from weylcub.arithmetic.aliases import Expr, Integrand
from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.reading import loading
from weylcub.reading.expressions import USUAL, Names, evaluated, parse, tree_of
from weylcub.reading.files import read_json
from weylcub.reading.functions import normalised, symbol_value
from weylcub.reading.parameters import read_declared
from weylcub.reading.printouts import Printout, heading, in_real, require_same
from weylcub.reading.vocabulary import families_of
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import (
    Basis,
    Parameter,
    weight_symbols,
)
from weylcub.syntax.source import Source
from weylcub.syntax.tree import Member, Node, walk
from weylcub.torus.coordinates import variables

_JSON = re.compile(r'\ufeff?\s*\{\s*"')


def read_expression(rs: RootData, text: str, names: Names = USUAL) -> Expr:
    """Read typed text, or a polynomial that weylcub wrote as text or JSON, in terms of y."""

    if _JSON.match(text):
        document = read_json(text)
        record = loading.load(text)
        if document["kind"] not in ("poly", "weight"):
            raise InputError(
                f"This JSON is of the kind {quoted(document['kind'])}, not a polynomial."
            )
        require_same(loading.system_in(document), rs)
        values = in_real(rs, document.get("coords", "real"))
        polynomials = record.values() if isinstance(record, dict) else [record]
        return sympy.Mul(
            *(p.as_expr().xreplace(dict(zip(p.gens, values, strict=True))) for p in polynomials)
        )
    if (stated := heading(text)) is None:
        return parse(rs, text, names)
    require_same(stated, rs)
    printout = Printout(rs, text.lstrip("\ufeff"))
    return sympy.Mul(*printout.formulas(in_real(rs, printout.coords)).values())


def names_for(rs: RootData, k: Basis | None, parameters: object = None) -> Names:
    """Return the names of a polynomial: the symbols of k, the declared ones, and p_k or p_qt."""
    symbols = read_declared(parameters)
    if k is not None:
        for value in k.values:
            symbols |= {str(symbol): symbol for symbol in getattr(value, "free_symbols", ())}
    for name in symbols:
        if symbol_value(rs, name) is not None:
            raise InputError(f"The name {name} is taken in expressions. Call the parameter k.")
    return Names(symbols, families=families_of(k), declarable=True)


def read_typed(rs: RootData, function: object, names: Names) -> tuple[Integrand, Node | None]:
    """Return a function, and the tree that it was read as if it was typed."""
    tree = None
    with long_integers():
        parameters = dict(names.values)
        if isinstance(function, str) and (_JSON.match(function) or heading(function)):
            function = read_expression(rs, function, names)  # It brings its own parameters.
            parameters = {
                str(symbol): symbol for symbol in parameters_in(rs, function)
            } | parameters
        elif isinstance(function, str):
            tree = tree_of(rs, function, names)
            function = evaluated(rs, tree, Source(function), names)
        return normalised(rs, function, parameters, names.declarable), tree


def parameters_in(rs: RootData, function: Integrand) -> list[Expr]:
    """Return the symbols of a function that are neither variables nor factors of K."""
    variable_names = {*variables(rs), *weight_symbols(rs)}
    symbols = getattr(function, "free_symbols", ())
    return sorted((symbol for symbol in symbols if str(symbol) not in variable_names), key=str)


def require_no_parameters(rs: RootData, function: Integrand) -> None:
    """Refuse a function with parameters, where its values have to be numbers."""
    if symbols := parameters_in(rs, function):
        raise InputError(
            f"The function holds the parameter {symbols[0]}, and this job needs its values. "
            "Put a number in its place."
        )


def read_polynomial(
    rs: RootData, function: object, k: Basis | None = None, parameters: object = None
) -> Integrand:
    """Read a function for exact work. It may hold the symbols of k and declared parameters."""
    return read_typed(rs, function, names_for(rs, k, parameters))[0]


def read_named(
    rs: RootData, text: str, k: Basis, parameters: object
) -> tuple[Expr, dict[Expr, tuple[Weight, Basis]]]:
    """Read text with a symbol for each named polynomial, and return it with their meanings."""
    symbols: dict[tuple[Weight, Basis], Expr] = defaultdict(lambda: sympy.Dummy(f"p{len(symbols)}"))
    if _JSON.match(text) or heading(text):
        return sympy.S.Zero, {}
    names = names_for(rs, k, parameters)._replace(named=lambda top, basis: symbols[top, basis])
    try:
        with long_integers():
            tree = tree_of(rs, text, names)
            members = [part for part in walk(tree) if isinstance(part, Member)]
            if not members or any(member.point for member in members):
                return sympy.S.Zero, {}
            expression = evaluated(rs, tree, Source(text), names)
    except InputError:  # The usual reader then names the cause, or needs the polynomials' values.
        return sympy.S.Zero, {}
    return expression, {symbol: meaning for meaning, symbol in symbols.items()}


def read_function(
    rs: RootData,
    function: object,
    k: Parameter | None = None,
    admit: Callable[[Weight], None] | None = None,
) -> Integrand:
    """Read text, a number, a SymPy expression or a callable, whose values are numbers."""
    read = read_typed(rs, function, Names(families=families_of(k), admit=admit))[0]
    require_no_parameters(rs, read)
    return read
