"""The fast route to p_λ: the monic eigenvector of L_k whose top term is z^λ."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from operator import mul, truediv

import numpy as np
from flint import fmpq

from weylcub.arithmetic.aliases import MPoly, Scalar
from weylcub.arithmetic.denominators import Denominator
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.rational_functions import RationalFunction, atoms_of, in_field
from weylcub.arithmetic.sparse import Sparse
from weylcub.arithmetic.sweep import Stencil, Term, divide_exactly, sweep
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.polynomials.costs import require_symbolic
from weylcub.polynomials.operator import Operator
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight, show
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


def eigenvalue_parts(rs: RootData, top: Weight) -> list[int]:
    """Return scale·E(λ) = scale·⟨λ, λ + 2ρ_k⟩: its constant, and the multiple of each slot."""
    labels = np.array(top, dtype=object)
    return [labels @ rs.form @ labels, *(rs.two_rho @ (rs.form @ labels))]


def solve_for(
    rs: RootData,
    k: Parameter,
    weights: Array,
    stencil: Callable[[tuple[Scalar, ...]], Stencil],
    label: str,
) -> Array:
    """Run a sweep in the numbers that suit k. `stencil` takes 1 and the slots, all scaled."""
    heights = weights @ rs.heights
    if k.is_rational:
        start, divide = (1, divide_exactly) if k.is_family else (fmpq(1), truediv)
        return sweep(weights, heights, [stencil(k.integers(rs))], start, divide, label)
    slots = in_field(k.on(rs))
    common: MPoly = math.prod(value.multiplied(-1) for value in slots)
    factors = [common, *(value.multiplied(1) * common / value.multiplied(-1) for value in slots)]
    plain = tuple(int(sum(f.coeffs())) if f.is_constant() else f for f in factors)
    shared = Denominator(slots[0].unknowns)
    return shared.functions(
        sweep(weights, heights, [stencil(plain)], shared.one, shared.divide, label)
    )


def _solve(operator: Operator, top: Weight, k: Parameter) -> Sparse:
    rs = operator.rs
    if not k.is_rational:
        require_symbolic(rs, top, len(atoms_of(k.values)))
    weights = dominance.below(rs, top)
    if len(weights) == 1:
        return Sparse(weights, objects([1]))

    def stencil(factors: tuple[Scalar, ...]) -> Stencil:
        eigenvalue = sum(map(mul, factors, eigenvalue_parts(rs, top)))
        terms = [*operator_terms(operator, weights, factors), (rs.zero, (), -eigenvalue)]
        return Stencil.of(terms, rs.rank)

    return Sparse(weights, solve_for(rs, k, weights, stencil, "Polynomial")).nonzero()


def generic(rs: RootData) -> Parameter:
    """Return the k whose slots are independent symbols. These sort in the order of the slots."""
    return Parameter.of(rs, (sympy.Symbol(f"k{slot:03}") for slot in range(len(rs.two_rho))))


def specialised(rs: RootData, value: Scalar, k: Parameter) -> Scalar:
    """Return a function of `generic(rs)` at a k. A pole raises `ZeroDivisionError`."""
    if not isinstance(value, RationalFunction):
        return value
    slots = k.on(rs) if k.is_rational else in_field(k.on(rs))
    return value.at([slots[int(unknown.name[1:])] for unknown in value.unknowns])


def eigenvector(operator: Operator, top: Weight, k: Parameter) -> Sparse:
    """Return the polynomial in the operator's coordinates.

    Where a divisor E(λ) − E(μ) vanishes it is the limit, if every pole cancels.
    """
    rs, values = operator.rs, []
    with suppress(ZeroDivisionError):
        return _solve(operator, top, k)
    found = _solve(operator, top, generic(rs))
    for exponent, function, _ in found.terms():
        try:
            values.append(specialised(rs, function, k))
        except ZeroDivisionError:
            raise InputError(
                f"The polynomial {show(top)} of {rs.name} does not exist at k = {k}: its "
                f"coefficient at the exponent {show(exponent)} has no limit there. "
                "A symbolic k shows the poles."
            ) from None
    return Sparse(found.exponents, objects(values)).nonzero()
