"""Users' functions and polynomials, in weylcub's own symbols."""

import re

import numpy as np
from flint import fmpq

from weylcub.arithmetic.aliases import Expr, Given, Integrand
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.polynomials import characters
from weylcub.polynomials.conversion import WEIGHTS, NotPolynomial
from weylcub.reading.inputs import maybe_rational, native
from weylcub.roots.data import RootData
from weylcub.torus.coordinates import LETTERS, to_real, variables


def symbol_value(rs: RootData, name: str) -> Expr:
    """Return what a name stands for in terms of y1, y2, …, K, Ks and Kl, or None if nothing."""

    if name == "K" or (name in WEIGHTS and rs.two_lengths):
        return sympy.Symbol(name)
    found = re.fullmatch(r"(y|z|chi)_?([0-9]{0,3})", name)
    if not found or not 0 <= (j := int(found[2] or rs.rank == 1) - 1) < rs.rank:
        return None
    if found[1] == "chi":
        return to_real(rs, Sparse.from_flint(characters.character(rs, j))).expression(variables(rs))
    low, high = (sympy.Symbol(f"y{i + 1}") for i in sorted((j, rs.conjugates[j])))
    if found[1] == "y" or low == high:
        return sympy.Symbol(f"y{j + 1}")
    return low + sympy.I * high if j < rs.conjugates[j] else low - sympy.I * high


def normalised(rs: RootData, function: Given) -> Integrand:
    """Return a number, a `Poly` or an expression in weylcub's own symbols; a callable as it is."""

    function = native(function)
    if isinstance(function, sympy.Poly):
        if list(map(str, function.gens)) == variables(rs) and function.domain.is_Numerical:
            return function
        function = function.as_expr()
    if isinstance(function, sympy.Lambda):
        if len(function.variables) != rs.rank:
            raise InputError(
                f"The function must take the {rs.rank} numbers ({', '.join(variables(rs))})."
            )
        function = function(*sympy.symbols(variables(rs)))
    if callable(function) and not isinstance(function, sympy.Expr):
        return function
    if isinstance(function, complex):
        return normalised(rs, function.real) + sympy.I * normalised(rs, function.imag)
    if not isinstance(function, sympy.Expr):
        if (number := maybe_rational(function)) is None:
            raise InputError(
                f"Give text, a SymPy expression or a callable, not {quoted(function)}."
            )
        return sympy.Rational(number)
    changes = {}
    for symbol in sorted(function.free_symbols, key=str):
        if (value := symbol_value(rs, str(symbol))) is None:
            names = ", ".join(variables(rs))
            raise InputError(
                f"Unknown symbol {quoted(symbol)}. The variables of {rs.name} are {names}."
            )
        if value != symbol:
            changes[symbol] = value
    return function.xreplace(changes) if changes else function


def read_poly(rs: RootData, value: Given) -> tuple[str, Sparse]:
    """Return the coordinates that a `Poly` or an expression is written in, and its terms."""

    if not isinstance(value := native(value), sympy.Poly | sympy.Expr):
        raise InputError(f"Give a SymPy Poly or expression, not {quoted(value)}.")
    symbols = value.gens if isinstance(value, sympy.Poly) else value.free_symbols
    used = [c for c in LETTERS if set(variables(rs, c)) & set(map(str, symbols))] or ["real"]
    names = variables(rs, used[0])
    if list(map(str, getattr(value, "gens", ()))) != names:
        expression = value.as_expr()
        try:
            value = sympy.Poly(
                expression.xreplace({s: sympy.Symbol(str(s)) for s in symbols if str(s) in names}),
                *sympy.symbols(names),
            )
        except sympy.PolynomialError:
            raise NotPolynomial(
                f"{quoted(expression)} is not a polynomial in {', '.join(names)}."
            ) from None
    for symbol in value.free_symbols_in_domain:
        if re.fullmatch(r"(y|z|chi)[0-9]+", str(symbol)):
            raise InputError(
                f"The symbol {symbol} does not belong with the variables {', '.join(names)}."
            )
    rows = []
    for exponent, coefficient in value.as_dict(native=value.domain.is_ZZ).items():
        if value.domain.is_ZZ:
            rows.append((exponent, int(coefficient), False))
            continue
        imaginary = coefficient.coeff(sympy.I) if coefficient.has(sympy.I) else sympy.S.Zero
        for part, flag in (
            (coefficient.subs(sympy.I, 0) if imaginary else coefficient, False),
            (imaginary, True),
        ):
            if part.has(sympy.I, sympy.Float, sympy.Function, sympy.NumberSymbol) or any(
                not p.exp.is_Integer for p in part.atoms(sympy.Pow)
            ):
                raise InputError(
                    f"The coefficient {quoted(coefficient)} is not rational, up to I and "
                    "parameters."
                )
            if part != 0:
                rows.append((exponent, fmpq(part.p, part.q) if part.is_Rational else part, flag))
    exponents = np.array([row[0] for row in rows], dtype=np.int64).reshape(-1, rs.rank)
    flags = np.array([row[2] for row in rows], dtype=bool)
    return used[0], Sparse(
        exponents, objects([row[1] for row in rows]), flags if flags.any() else None
    ).ordered(rs.ascending)
