"""The fast route to p_λ: the monic eigenvector of L_k whose top term is z^λ."""

import math
from collections.abc import Iterator
from fractions import Fraction
from operator import truediv
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mpoly_ctx

from weylcub._core.errors import InputError
from weylcub._core.integers import Array, objects, quotient
from weylcub._core.limits import require
from weylcub.polynomials.operator import Operator
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.rational_functions import RationalFunction
from weylcub.polynomials.sparse import Sparse
from weylcub.polynomials.sweep import Stencil, Term, divide_exactly, sweep
from weylcub.roots import dominance
from weylcub.roots.data import Weight, show


def terms_of(polynomial: Any, axes: tuple[int, ...], factor: Any) -> Iterator[Term]:
    """Yield the terms of factor·polynomial·∂_axes."""
    for exponent, coefficient in polynomial.terms():
        yield list(map(int, exponent)), axes, factor * int(coefficient)


def operator_terms(operator: Operator, weights: Array, factors: tuple[Any, ...]) -> list[Term]:
    """Return the terms of L_k that act on these monomials. `factors` are (1, k_s, k_l) scaled."""
    present = (weights > 0).astype(np.float32)
    together, highest = present.T @ present > 0, weights.max(axis=0)
    terms: list[Term] = []
    for i in np.flatnonzero(highest).tolist():
        for j in range(i, operator.rs.rank):
            if together[i, j] and (i != j or highest[i] > 1):
                terms += terms_of(operator.second(i, j), (i, j), factors[0] * (1 + (i != j)))
        for polynomial, factor in zip(operator.first(i), factors, strict=True):
            if factor != 0:
                terms += terms_of(polynomial, (i,), factor)
    return terms


def integer_factors(k: Parameter) -> tuple[int, int, int]:
    """Return (1, k_s, k_l) times their common denominator."""
    denominator = math.lcm(k.short.denominator, k.long.denominator)
    return denominator, int(k.short * denominator), int(k.long * denominator)


def _solve(operator: Operator, top: Weight, factors: tuple[Any, ...], start: Any) -> Sparse:
    rs = operator.rs
    weights = dominance.below(rs, top)
    if len(weights) == 1:
        return Sparse(weights, objects([start]))
    labels = np.array(top, dtype=object)
    products = rs.root_products.astype(object) @ labels
    # E(λ) = ⟨λ,λ⟩ + Σ k_α⟨λ,α⟩.
    parts = (
        labels @ rs.form @ labels,
        products[rs.root_is_short].sum(),
        products[~rs.root_is_short].sum(),
    )
    eigenvalue = sum(factor * part for factor, part in zip(factors, parts, strict=True))
    terms = [*operator_terms(operator, weights, factors), (rs.zero, (), -eigenvalue)]
    divide = divide_exactly if type(start) is int else truediv
    stencil = Stencil.of(terms, rs.rank)
    values = sweep(weights, weights @ rs.heights, [stencil], start, divide, "Polynomial")
    return Sparse(weights, values).nonzero()


def symbolic_eigenvector(operator: Operator, top: Weight, k: Parameter) -> tuple[Sparse, list[Any]]:
    """Return the polynomial with `RationalFunction` coefficients, and what their variables are."""
    rs = operator.rs
    size = dominance.estimate_below(rs, top)
    unknowns = list(dict.fromkeys(value for value in k if not isinstance(value, Fraction)))
    # Each coefficient is a rational function whose degree grows with the number of weights.
    cost = size * rs.rank**2 * (3 * 10**4 + 2000 * size ** (0.5 + len(unknowns) / 2))
    require("work", cost, f"The polynomial {show(top)} of {rs.name} for a symbolic k")
    context = fmpz_mpoly_ctx.get(("k", len(unknowns)), "lex")
    denominator = math.lcm(*(value.denominator for value in k if isinstance(value, Fraction)))
    factors = [
        int(value * denominator)
        if isinstance(value, Fraction)
        else context.gen(unknowns.index(value)) * denominator
        for value in k
    ]
    one = RationalFunction(context.constant(1), context.constant(1))
    return _solve(operator, top, (denominator, *factors), one), unknowns


def _limit(operator: Operator, top: Weight, k: Parameter) -> Sparse:
    """Return the value at a k where a divisor E(λ) − E(μ) vanishes, if every pole cancels."""
    rs = operator.rs
    generic, unknowns = symbolic_eigenvector(
        operator, top, Parameter("s", "l" if rs.two_lengths else "s")
    )
    point = [quotient(value) for value in k[: len(unknowns)]]
    values = []
    for exponent, function, _ in generic.terms():
        above, below = (
            Sparse.from_flint(p).to_flint()(*point) for p in (function.top, function.bottom)
        )
        if below == 0:
            raise InputError(
                f"The polynomial {show(top)} of {rs.name} does not exist at k = {k}: its "
                f"coefficient at the exponent {show(exponent)} has no limit there. "
                "A symbolic k shows the poles."
            )
        values.append(above / below)
    return Sparse(generic.exponents, objects(values)).nonzero()


def eigenvector(operator: Operator, top: Weight, k: Parameter) -> Sparse:
    """Return the polynomial for a rational k, in the operator's coordinates."""
    try:
        return _solve(operator, top, integer_factors(k), 1 if k.family else fmpq(1))
    except ZeroDivisionError:
        return _limit(operator, top, k)
