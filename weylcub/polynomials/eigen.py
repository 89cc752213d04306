"""The fast route to p_λ: the monic eigenvector of L_k whose top term is z^λ."""

import math
from collections.abc import Iterator
from fractions import Fraction
from operator import truediv

import numpy as np
from flint import fmpq, fmpz_mpoly_ctx

from weylcub.arithmetic.aliases import Expr, MPoly, Scalar
from weylcub.arithmetic.integers import Array, objects, quotient
from weylcub.arithmetic.rational_functions import RationalFunction
from weylcub.arithmetic.sparse import Sparse
from weylcub.arithmetic.sweep import Stencil, Term, divide_exactly, sweep
from weylcub.base.errors import InputError
from weylcub.polynomials.costs import require_symbolic
from weylcub.polynomials.operator import Operator
from weylcub.roots import dominance
from weylcub.roots.data import Weight, show
from weylcub.roots.parameters import Parameter


def terms_of(polynomial: MPoly, axes: tuple[int, ...], factor: Scalar) -> Iterator[Term]:
    """Yield the terms of factor·polynomial·∂_axes."""
    for exponent, coefficient in polynomial.terms():
        yield list(map(int, exponent)), axes, factor * int(coefficient)


def operator_terms(operator: Operator, weights: Array, factors: tuple[Scalar, ...]) -> list[Term]:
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


def _solve(operator: Operator, top: Weight, factors: tuple[Scalar, ...], start: Scalar) -> Sparse:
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


def symbolic_eigenvector(
    operator: Operator, top: Weight, k: Parameter
) -> tuple[Sparse, list[Expr]]:
    """Return the polynomial with `RationalFunction` coefficients, and what their variables are."""
    rs = operator.rs
    unknowns = list(dict.fromkeys(value for value in k if not isinstance(value, Fraction)))
    require_symbolic(rs, top, len(unknowns))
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
        return _solve(operator, top, k.integers, 1 if k.family else fmpq(1))
    except ZeroDivisionError:
        return _limit(operator, top, k)
