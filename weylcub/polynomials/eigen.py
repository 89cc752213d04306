"""The fast route to p_λ: the monic eigenvector of L_k whose top term is z^λ.

L_k takes z^μ to E(μ)·z^μ plus monomials below μ, with E(μ) = ⟨μ, μ + 2ρ_k⟩. So for P_λ = Σ c_μ z^μ
the equation L_k P_λ = E(λ)·P_λ gives each c_μ from the higher ones:

    (E(λ) − E(μ))·c_μ = Σ_{ν > μ} c_ν·(the coefficient of z^μ in L_k z^ν),   c_λ = 1

Unlike the recurrence, this needs no other polynomial of high degree.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from operator import mul, truediv

import numpy as np
from flint import fmpq

from weylcub.arithmetic.aliases import MPoly, Scalar
from weylcub.arithmetic.denominators import Denominator
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.rational_functions import RationalFunction, atoms_of, in_field, product_of
from weylcub.arithmetic.reals import may_vanish
from weylcub.arithmetic.sparse import Sparse
from weylcub.arithmetic.triangular import Stencil, Term, divide_exactly, triangular_solve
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
    together = present.T @ present > 0
    highest = weights.max(axis=0)
    terms: list[Term] = []
    for i in np.flatnonzero(highest).tolist():
        for j in range(i, operator.rs.rank):
            if together[i, j] and (i != j or highest[i] > 1):
                terms += terms_of(operator.second(i, j), (i, j), factors[0] * (1 if i == j else 2))
        for polynomial, factor in zip(operator.first(i), factors, strict=True):
            if factor != 0:
                terms += terms_of(polynomial, (i,), factor)
    return terms


def eigenvalue_parts(rs: RootData, top: Weight) -> list[int]:
    """Return scale·E(λ) = scale·⟨λ, λ + 2ρ_k⟩ as its constant and its slope in each value of k."""
    labels = np.array(top, dtype=object)
    return [labels @ rs.form @ labels, *(rs.two_rho @ (rs.form @ labels))]


def cleared(k_values: Sequence[RationalFunction]) -> tuple[Scalar, ...]:
    """Return 1 and the values of a symbolic k, all times a common denominator."""
    common = product_of([value.multiplied(-1) for value in k_values])
    factors = [common, *(value.multiplied(1) * common / value.multiplied(-1) for value in k_values)]
    return tuple(int(sum(f.coeffs())) if f.is_constant() else f for f in factors)


def solve_for(
    rs: RootData,
    k: Parameter,
    weights: Array,
    stencils: Callable[[tuple[Scalar, ...]], list[Stencil]],
    label: str,
    choice: Array | None = None,
) -> Array:
    """Run a triangular solve in the numbers that suit k, and return a value for each weight.

    Those are integers for a family, fractions for a rational k, and else rational functions.
    `stencils` takes 1 and the values of k, all times their common denominator. `choice` says which
    of its equations each weight takes, by default the first.
    """
    heights = weights @ rs.heights
    if k.is_rational:
        one, divide = (1, divide_exactly) if k.is_family else (fmpq(1), truediv)
        equations = stencils(k.integers(rs))
        return triangular_solve(weights, heights, equations, one, 0 * one, divide, label, choice)
    k_values = in_field(k.on(rs))
    equations = stencils(cleared(k_values))
    shared = Denominator(k_values[0].unknowns)
    return shared.functions(
        triangular_solve(
            weights, heights, equations, shared.one, shared.zero, shared.divide, label, choice
        )
    )


def is_degenerate(rs: RootData, weights: Array, k: Parameter) -> bool:
    """Whether the first weight λ shares its eigenvalue with one of the others, which lie below.

    For k ≥ 0 each lower weight has a lower eigenvalue. A plain symbol has generic values.
    """
    if all(value >= 0 if isinstance(value, Fraction) else value.is_Symbol for value in k.values):
        return False
    labels = weights.astype(object)
    paired = labels @ rs.form.astype(object)
    parts = np.column_stack([(paired * labels).sum(axis=1), paired @ rs.two_rho.T.astype(object)])
    gaps = set(map(tuple, (parts[0] - parts[1:]).tolist()))
    k_values = k.on(rs) if k.is_rational else in_field(k.on(rs))
    return any(may_vanish(sum(map(mul, k_values, gap[1:])) + gap[0]) for gap in gaps)


def _solve(operator: Operator, weights: Array, k: Parameter) -> Sparse:
    """Return the eigenvector on the weights below the first, where no divisor vanishes."""
    rs = operator.rs
    top = tuple(weights[0].tolist())
    if len(weights) == 1:
        return Sparse(weights, objects([1]))

    def stencils(factors: tuple[Scalar, ...]) -> list[Stencil]:
        eigenvalue = sum(map(mul, factors, eigenvalue_parts(rs, top)))
        terms = [*operator_terms(operator, weights, factors), (rs.zero, (), -eigenvalue)]
        return [Stencil.of(terms, rs.rank)]

    return Sparse(weights, solve_for(rs, k, weights, stencils, "Polynomial")).nonzero()


def generic(rs: RootData, k: Parameter, letter: str = "k") -> Parameter:
    """Return k with a new symbol for each distinct value. The symbols sort in that order."""
    symbols = {value: sympy.Symbol(f"{letter}{i:03}") for i, value in enumerate(k.distinct(rs))}
    return Parameter.of(rs, (symbols.get(value, Fraction(0)) for value in k.on(rs)))


def pole_at(function: Scalar, point: Sequence[Scalar]) -> RationalFunction | None:
    """Return a factor of a function's denominator that vanishes at a point, if there is one."""
    if isinstance(function, RationalFunction):
        for factor, power in function.factors.values():
            divisor = RationalFunction(function.unknowns, factor, {})
            if power < 0 and may_vanish(divisor.at(point)):
                return divisor
    return None


def at_point(polynomial: Sparse, point: Sequence[Scalar]) -> Sparse:
    """Put values in for the unknowns of the coefficients. None of these may have a pole there."""
    values = [
        c.at(point) if isinstance(c, RationalFunction) else c for c in polynomial.coefficients
    ]
    return Sparse(polynomial.exponents, objects(values)).nonzero()


def eigenvector(operator: Operator, top: Weight, k: Parameter) -> Sparse:
    """Return the polynomial in the operator's coordinates.

    Where a divisor E(λ) − E(μ) vanishes it is the limit, if every pole cancels. Each distinct
    value of k is one parameter of that limit, so equal values stay equal on the way.
    """
    rs = operator.rs
    if not k.is_rational:
        require_symbolic(rs, top, len(atoms_of(k.values)))
    weights = dominance.below(rs, top)
    if not is_degenerate(rs, weights, k):
        return _solve(operator, weights, k)

    values = k.distinct(rs)
    require_symbolic(rs, top, len(values))
    general = _solve(operator, weights, generic(rs, k))
    point = values if k.is_rational else in_field(values)
    for exponent, function, _ in general.terms():
        if pole_at(function, point) is not None:
            raise InputError(
                f"The polynomial {show(top)} of {rs.name} does not exist at k = {k}: its "
                f"coefficient at the exponent {show(exponent)} has no limit there. "
                "A symbolic k shows the poles."
            )
    return at_point(general, point)
