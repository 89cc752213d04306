"""From a user's SymPy expression to rational polynomials in y or z."""

import math
import re
from collections import defaultdict
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx

from weylcub._core.errors import InputError, quoted
from weylcub._core.facade import read_function
from weylcub._core.inputs import maybe_rational, native
from weylcub._core.integers import objects
from weylcub._core.limits import require, require_bytes
from weylcub.polynomials import characters, sizes
from weylcub.polynomials.coordinates import LETTERS, to_orbit, to_real, variables
from weylcub.polynomials.parameters import FAMILIES
from weylcub.polynomials.sparse import Sparse
from weylcub.polynomials.weight import weight_polynomial
from weylcub.roots.data import RootData, Weight
from weylcub.roots.system import Algebra, data_of

#: Σ factor·polynomial, where a factor is an irrational constant times powers of K, Ks and Kl.
Parts = dict[Any, Any]
WEIGHTS = {"K": FAMILIES["S"], "Ks": FAMILIES["Ss"], "Kl": FAMILIES["Sl"]}


class NotPolynomial(InputError):
    """An expression that had to be a polynomial is none."""


def symbol_value(rs: RootData, name: str) -> Any:
    """Return what a name stands for in terms of y1, y2, …, K, Ks and Kl, or None if nothing."""
    import sympy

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


def normalised(rs: RootData, function: Any) -> Any:
    """Return a number, a `Poly` or an expression in weylcub's own symbols; a callable as it is."""
    import sympy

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


def read_normalised(algebra: Algebra, function: object) -> Any:
    """Read text, a SymPy expression or a callable."""
    return normalised(data_of(algebra), read_function(algebra, function))


class _Converter:
    def __init__(self, rs: RootData, keep_weights: bool) -> None:
        import sympy

        self.rs, self.keep_weights, self.one = rs, keep_weights, sympy.S.One
        self.ring = fmpq_mpoly_ctx.get(("z", rs.rank), "lex")
        self.axes = {sympy.Symbol(name): j for j, name in enumerate(variables(rs))}

    def collected(self, terms: Any) -> Parts:
        """Sum (exponent, constant) pairs."""
        sums: dict[Any, dict[Weight, Any]] = defaultdict(lambda: defaultdict(fmpq))
        for exponent, constant in terms:
            for term in constant.as_ordered_terms() if constant.is_Add else [constant]:
                number, factor = term.as_coeff_Mul(rational=True)
                sums[factor][exponent] += fmpq(number.p, number.q)
        return {factor: self.ring.from_dict(part) for factor, part in sums.items()}

    def monomial(self, term: Any) -> tuple[Weight, Any] | None:
        """Return the exponent and the constant of a plain term, the common and quick case."""
        exponent, constant = [0] * self.rs.rank, self.one
        for factor in term.args if term.is_Mul else [term]:
            base, power = factor.args if factor.is_Pow else (factor, self.one)
            if base in self.axes and power.is_Integer and power.p > 0:
                require("terms", power.p, "A power in this polynomial")
                exponent[self.axes[base]] += power.p
            elif factor.is_Rational or not factor.free_symbols:
                constant = factor if constant is self.one else constant * factor
            else:
                return None
        return tuple(exponent), constant

    def times(self, left: Parts, right: Parts) -> Parts:
        job = "Expanding this polynomial"
        total: Parts = {}
        require("work", len(left) * len(right) * 10**7, job)
        for a, p in left.items():
            for b, q in right.items():
                box = math.prod(
                    int(i + j) + 1 for i, j in zip(p.degrees(), q.degrees(), strict=True)
                )
                size = sum(max((c.height_bits() for c in r.coeffs()), default=0) for r in (p, q))
                require("terms", terms := min(len(p) * len(q), abs(box)), job)
                require_bytes(terms * (100 + size / 4), job)
                require("work", len(p) * len(q) * (50 + size), job)
                number, factor = (a * b).as_coeff_Mul(rational=True)
                total[factor] = total.get(factor, 0) + p * q * fmpq(number.p, number.q)
        return total

    def convert(self, node: Any) -> Parts:
        if node.is_Add:
            pairs = [(term, self.monomial(term)) for term in node.args]
            total = self.collected(plain for _, plain in pairs if plain)
            for term in (term for term, plain in pairs if not plain):
                for factor, part in self.convert(term).items():
                    total[factor] = total.get(factor, 0) + part
            return total
        if plain := self.monomial(node):
            return self.collected([plain])
        result = {self.one: self.ring.constant(1)}
        if node.is_Mul:
            for factor in node.args:
                result = self.times(result, self.convert(factor))
            return result
        base, power = node.as_base_exp()
        if base.is_Symbol and base.name in WEIGHTS and power.is_Rational:
            if self.keep_weights:
                return {node: result[self.one]}
            if power == 1:
                return {self.one: weight_polynomial(self.rs, "real", WEIGHTS[base.name]).to_flint()}
        if node.is_Pow and power.is_Integer and power > 0:
            parts = self.convert(base)
            degree = max(int(part.total_degree()) for part in parts.values())
            used = sum(
                any(part.degrees()[j] > 0 for part in parts.values()) for j in range(self.rs.rank)
            )
            terms = sum(map(len, parts.values()))
            require("terms", power.p, "A power in this polynomial")
            size = min(
                math.comb(power.p * max(degree, 0) + used, used), math.comb(power.p + terms, terms)
            )
            require("work", size**2 * (50 + power.p) / 4**used, "Expanding this power")
            for bit in bin(power.p)[2:]:
                result = self.times(result, result)
                result = self.times(result, parts) if bit == "1" else result
            return result
        raise NotPolynomial(
            f"{quoted(node)} is not a polynomial in {', '.join(variables(self.rs))}."
        )


def conjugate_product(rs: RootData, first: Parts, second: Parts) -> Parts:
    """Return first·conj(second). The variables and the powers of K are real."""
    import sympy

    conjugated = {}
    for factor, part in second.items():
        pieces = sympy.Mul.make_args(factor)
        conjugated[sympy.Mul(*(p if p.free_symbols else p.conjugate() for p in pieces))] = part
    return _Converter(rs, keep_weights=True).times(first, conjugated)


def real_parts(rs: RootData, function: Any, keep_weights: bool = False) -> Parts:
    """Return a normalised function as `Parts` in y. K is expanded unless `keep_weights`."""
    import sympy

    converter = _Converter(rs, keep_weights)
    if isinstance(function, sympy.Poly):
        return converter.collected(function.as_dict().items())
    if not isinstance(function, sympy.Expr):
        raise NotPolynomial("A callable is not a polynomial.")
    if function.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError(f"The expression {quoted(function)} is not finite.")
    return converter.convert(function)


def orbit_parts(rs: RootData, parts: Parts) -> list[tuple[Any, Sparse]]:
    """Return the same sum with rational polynomials in z."""
    import sympy

    found = []
    for factor, part in parts.items():
        terms = Sparse.from_flint(part)
        if rs.pairs and len(terms):
            split = math.prod(
                terms.exponents[:, i] + terms.exponents[:, j] + 1.0 for i, j in rs.pairs
            )
            require("terms", np.max(split), "This polynomial in orbit coordinates")
            sizes.require_polynomial(
                rs, top_of(rs, terms), "real", "This polynomial in orbit coordinates"
            )
        real, imaginary = to_orbit(rs, terms)
        found += [(factor, real), (factor * sympy.I, imaginary)]
    return [(factor, terms) for factor, terms in found if len(terms)]


def top_of(rs: RootData, terms: Sparse) -> Weight:
    """Return the exponent of the highest term."""
    return tuple(terms.exponents[rs.ascending(terms.exponents)[-1]].tolist())


def read_poly(rs: RootData, value: Any) -> tuple[str, Sparse]:
    """Return the coordinates that a `Poly` or an expression is written in, and its terms."""
    import sympy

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
    ).ordered(rs)
