"""From a SymPy expression in y and K to rational polynomials in y or z."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx

from weylcub.arithmetic.aliases import Expr, Integrand, QPoly, Scalar
from weylcub.arithmetic.integers import quotient
from weylcub.arithmetic.rational_functions import atoms_of, separated
from weylcub.arithmetic.reals import on_reals, resolved
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.polynomials.costs import (
    WEIGHT_GROWTH,
    require_polynomial,
    require_power,
    require_product,
)
from weylcub.polynomials.degrees import leading_weight
from weylcub.polynomials.weight import weight_polynomial
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Basis, weight_symbols
from weylcub.torus.coordinates import to_orbit, variables

#: Σ factor·polynomial, where a factor is an irrational constant times powers of K, Ks and Kl.
Parts = dict[Expr, QPoly]


class NotPolynomial(InputError):
    """An expression that had to be a polynomial is none."""


class _Converter:
    def __init__(self, rs: RootData, keep_weights: bool) -> None:
        self.rs = rs
        self.keep_weights = keep_weights
        self.one = sympy.S.One
        self.ring = fmpq_mpoly_ctx.get(("z", rs.rank), "lex")
        self.axes = {sympy.Symbol(name): j for j, name in enumerate(variables(rs))}

        #: Any other symbol is a parameter, and counts as a constant.
        self.weights = set(map(sympy.Symbol, weight_symbols(rs)))
        self.own = {*self.axes, *self.weights}

    def collected(self, terms: Iterable[tuple[Weight, Expr]]) -> Parts:
        """Sum (exponent, constant) pairs."""
        sums: dict[Expr, dict[Weight, fmpq]] = defaultdict(lambda: defaultdict(fmpq))
        for exponent, constant in terms:
            constant = constant if constant.is_Rational else resolved(constant)
            terms_of_constant = constant.as_ordered_terms() if constant.is_Add else [constant]
            for term in terms_of_constant:
                number, factor = term.as_coeff_Mul(rational=True)
                sums[factor][exponent] += fmpq(number.p, number.q)
        return {factor: self.ring.from_dict(part) for factor, part in sums.items()}

    def monomial(self, term: Expr) -> tuple[Weight, Expr] | None:
        """Return the exponent and the constant of a plain term, the common and quick case."""
        exponent = [0] * self.rs.rank
        constant = self.one
        for factor in sympy.Mul.make_args(term):
            base, power = factor.args if factor.is_Pow else (factor, self.one)
            if base in self.axes and power.is_Integer and power.p > 0:
                require("terms", power.p, "A power in this polynomial")
                exponent[self.axes[base]] += power.p
            elif factor.is_Rational or factor.free_symbols.isdisjoint(self.own):
                constant = factor if constant is self.one else constant * factor
            else:
                return None
        return tuple(exponent), constant

    def times(self, left: Parts, right: Parts) -> Parts:
        total: Parts = {}
        for a, p in left.items():
            for b, q in right.items():
                require_product(p, q, len(left) * len(right))
                number, factor = (a * b).as_coeff_Mul(rational=True)
                total[factor] = total.get(factor, 0) + p * q * fmpq(number.p, number.q)
        return total

    def power(self, parts: Parts, exponent: int) -> Parts:
        """Raise to a positive power, by repeated squaring."""
        require_power(list(parts.values()), exponent)
        result = {self.one: self.ring.constant(1)}
        for bit in bin(exponent)[2:]:
            result = self.times(result, result)
            if bit == "1":
                result = self.times(result, parts)
        return result

    def on_factors(self, operation: Callable[[Expr], Expr], parts: Parts) -> Parts:
        """Take a real part, an imaginary part or a conjugate. The polynomials in y are real."""
        total: Parts = {}
        for factor, part in parts.items():
            for term in sympy.Add.make_args(on_reals(operation, factor, self.weights)):
                number, rest = term.as_coeff_Mul(rational=True)
                total[rest] = total.get(rest, 0) + part * fmpq(number.p, number.q)
        return total

    def _sum(self, node: Expr) -> Parts:
        """Convert a sum. Its plain terms, which may be very many, are collected at once."""
        pairs = [(term, self.monomial(term)) for term in node.args]
        total = self.collected(plain for _, plain in pairs if plain)
        for term, plain in pairs:
            if not plain:
                for factor, part in self.convert(term).items():
                    total[factor] = total.get(factor, 0) + part
        return total

    def _power(self, node: Expr) -> Parts:
        """Convert a power: of a polynomial, of its size, or of a factor of K."""
        base, power = node.as_base_exp()
        is_positive_integer = power.is_Integer and power > 0
        if isinstance(base, sympy.Abs) and is_positive_integer and power.is_even:
            (inner,) = base.args  # |f|² = f·conj(f).
            square = sympy.Mul(inner, sympy.conjugate(inner, evaluate=False), evaluate=False)
            return self.power(self.convert(square), power.p // 2)
        known = weight_symbols(self.rs)
        if base.is_Symbol and base.name in known and power.is_Rational:
            if self.keep_weights:
                return {node: self.ring.constant(1)}
            if power == 1:
                return {self.one: weight_polynomial(self.rs, "real", known[base.name]).to_flint()}
        if node.is_Pow and is_positive_integer:
            return self.power(self.convert(base), power.p)
        raise NotPolynomial(
            f"{quoted(node)} is not a polynomial in {', '.join(variables(self.rs))}."
        )

    def convert(self, node: Expr) -> Parts:
        """Convert any expression, from the top of its tree down."""
        if node.is_Add:
            return self._sum(node)
        if plain := self.monomial(node):
            return self.collected([plain])
        if node.is_Mul:
            result = {self.one: self.ring.constant(1)}
            for factor in node.args:
                result = self.times(result, self.convert(factor))
            return result
        if type(node).__name__ in ("re", "im", "conjugate"):
            return self.on_factors(type(node), self.convert(node.args[0]))
        if type(node).__name__ in ("Discriminant", "Determinant"):
            return self.convert(node.doit())
        return self._power(node)


def conjugate_product(rs: RootData, first: Parts, second: Parts) -> Parts:
    """Return first·conj(second). The variables, the powers of K and the parameters are real."""
    converter = _Converter(rs, keep_weights=True)
    return converter.times(first, converter.on_factors(sympy.conjugate, second))


def real_parts(rs: RootData, function: Integrand, keep_weights: bool = False) -> Parts:
    """Return a normalised function as `Parts` in y. K is expanded unless `keep_weights`."""
    converter = _Converter(rs, keep_weights)
    if isinstance(function, sympy.Poly):
        return converter.collected(function.as_dict().items())
    if not isinstance(function, sympy.Expr):
        raise NotPolynomial("A callable is not a polynomial.")
    if function.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError(f"The expression {quoted(function)} is not finite.")
    if not keep_weights and function.has(*converter.weights):
        # The powers of K alone may be too large, which is seen before K is expanded.
        top = leading_weight(rs, function, variables_count=False)
        if top is not None:
            require_polynomial(rs, top, "real", "This polynomial in K", WEIGHT_GROWTH)
    return converter.convert(function)


def orbit_parts(rs: RootData, parts: Parts) -> list[tuple[Expr, Sparse]]:
    """Rewrite `Parts` in y as constants times rational polynomials in z."""
    pairs = []
    for factor, part in parts.items():
        terms = Sparse.from_flint(part)
        if rs.pairs and len(terms):
            split = math.prod(
                terms.exponents[:, i] + terms.exponents[:, j] + 1.0 for i, j in rs.pairs
            )
            require("terms", np.max(split), "This polynomial in orbit coordinates")
            require_polynomial(
                rs, top_of(rs, terms), "real", "This polynomial in orbit coordinates"
            )
        real, imaginary = to_orbit(rs, terms)
        pairs += [(factor, real), (factor * sympy.I, imaginary)]
    return [(factor, terms) for factor, terms in pairs if len(terms)]


def top_of(rs: RootData, terms: Sparse) -> Weight:
    """Return the exponent of the highest term."""
    return tuple(terms.exponents[rs.ascending(terms.exponents)[-1]].tolist())


def over_field(rs: RootData, parts: Parts, k: Basis) -> list[tuple[Expr, Sparse]]:
    """Return a sum in z whose factors differ, and hold nothing that is rational in a symbolic k."""
    unknowns = atoms_of(k.values)
    sums: dict[Expr, dict[Weight, Scalar]] = defaultdict(lambda: defaultdict(int))
    for factor, terms in orbit_parts(rs, parts):
        number, rest = factor.as_coeff_Mul(rational=True)
        constant, scale = separated(factor, unknowns) if unknowns else (rest, quotient(number))
        for exponent, c, _ in terms.terms():
            sums[constant][exponent] += scale * c
    return [(constant, Sparse.from_dict(terms, rs.rank)) for constant, terms in sums.items()]
