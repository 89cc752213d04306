"""Changes between monomials and the basis of orthogonal polynomials."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from operator import add

import numpy as np

from weylcub.arithmetic.aliases import Expr, Integrand, MPoly, QPoly, Scalar
from weylcub.arithmetic.rational_functions import combined
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.limits import limit, require
from weylcub.polynomials import in_weights, recurrence, stepping
from weylcub.polynomials.conversion import over_field, real_parts, top_of
from weylcub.polynomials.costs import require_expansion, require_horner
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.pieri_costs import solve_work
from weylcub.polynomials.products import fundamental_product
from weylcub.roots.costs import estimate_below
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Basis, Parameter

#: At most this share of the cost of Horner's scheme is lost in the hope that an expansion is short.
_SHARE_BEFORE_HORNER = 1 / 8


def in_order(rs: RootData, values: Mapping[Weight, Scalar]) -> dict[Weight, Scalar]:
    """Return the non-zero entries with their weights in ascending order."""
    weights = [weight for weight, value in values.items() if value != 0]
    order = rs.ascending(np.array(weights)).tolist() if weights else []
    return {weights[i]: values[weights[i]] for i in order}


def _subtracted(rest: Scalar, leading: Sparse, factor: Scalar) -> Scalar:
    """Return rest − factor·leading. FLINT holds rational terms, and a dictionary symbolic ones."""
    if not isinstance(rest, dict):
        return rest - leading.to_flint() * factor
    for exponent, c, _ in leading.terms():
        rest[exponent] = rest.get(exponent, 0) - c * factor
    return {exponent: c for exponent, c in rest.items() if c}


def expand_terms(rs: RootData, terms: Sparse, k: Basis) -> dict[Weight, Scalar]:
    """Return the c_λ for which a polynomial in z is Σ c_λ P_λ.

    P_λ is z^λ plus lower terms. So the top term of the polynomial gives one c_λ, and subtracting
    c_λ·P_λ leaves a lower polynomial. A long expansion is quicker by Horner's scheme: for a family
    in the weights, and for any other k by the recurrence. Its length is not known ahead, so that
    scheme takes over once a share of its own cost has been spent.
    """
    rest: Scalar = terms.to_flint() if k.is_rational else {e: c for e, c, _ in terms.terms()}
    coefficients: dict[Weight, Scalar] = {}
    by_horner = math.inf
    spent = 0.0
    while len(rest):
        exponents = Sparse.from_flint(rest).exponents if k.is_rational else np.array(list(rest))
        top = tuple(exponents[rs.ascending(exponents)[-1]].tolist())
        if len(coefficients) == 2:  # This is no short expansion, and may hold every lower weight.
            if isinstance(k, Parameter) and k.is_family:
                require_horner(rs, top, len(rest))
                in_orbits = in_weights.of_polynomial(rs, Sparse.from_flint(rest))
                return coefficients | dict(in_weights.converted(rs, in_orbits, k).terms)
            if isinstance(k, Parameter):
                by_horner = stepping.work(rs, terms, rs.zero, k)
            if by_horner > min(estimate_below(rs, top) * spent, limit("work")):
                by_horner = math.inf
                require_expansion(rs, top, k)
        if isinstance(k, Parameter):
            spent += solve_work(rs, top, k)
            if spent > by_horner * _SHARE_BEFORE_HORNER:
                return stepping.multiplied(rs, terms, rs.zero, k)
        coefficients[top] = rest[top]
        rest = _subtracted(rest, polynomial(rs, top, k, "orbit"), coefficients[top])
    return coefficients


def expand(rs: RootData, function: Integrand, k: Basis) -> dict[Weight, Scalar]:
    """Return the coefficients of a polynomial in the basis of a k."""
    return expand_multiples(rs, {rs.zero: function}, k)


def expand_multiples(
    rs: RootData, factors: Mapping[Weight, Integrand], k: Basis
) -> dict[Weight, Scalar]:
    """Return the coefficients of Σ factors[λ]·P_λ, where each factor is a polynomial."""
    sums: dict[Weight, dict[Expr, Scalar]] = defaultdict(lambda: defaultdict(int))
    for top, factor in factors.items():
        for constant, terms in over_field(rs, real_parts(rs, factor), k):
            is_product = any(top) and len(terms)
            own = times_polynomial(rs, terms, top, k) if is_product else expand_terms(rs, terms, k)
            for weight, value in own.items():
                sums[weight][constant] += to_sympy(value) if k.is_rational else value
    return in_order(rs, {weight: combined(values) for weight, values in sums.items()})


def times_polynomial(
    rs: RootData, factor: Sparse, weight: Weight, k: Basis
) -> dict[Weight, Scalar]:
    """Return the coefficients of a polynomial in z times P_weight, by the quicker of two routes.

    One is the recurrence. The other writes P_weight out, and needs a solve for each coefficient.
    """
    own = top_of(rs, factor)
    top = tuple(map(add, own, weight))
    if isinstance(k, Parameter):
        count = min(estimate_below(rs, top), estimate_below(rs, own) * rs.orbit_size(own))
        by_solves = count * solve_work(rs, top, k)
        if stepping.work(rs, factor, weight, k) < by_solves:
            return in_order(rs, stepping.multiplied(rs, factor, weight, k))
        require("work", by_solves, "This product")
    if sum(own) > 1:  # One variable gives only a few terms.
        require_expansion(rs, top, k)
    sums: dict[Weight, Scalar] = defaultdict(int)
    other = polynomial(rs, weight, k, "orbit")
    for (a, c, _), (b, d, _) in product(factor.terms(), other.terms()):
        sums[tuple(map(add, a, b))] += c * d
    return in_order(rs, expand_terms(rs, Sparse.from_dict(sums, rs.rank), k))


def times_variable(rs: RootData, axis: int, weight: Weight, k: Parameter) -> dict[Weight, Scalar]:
    """Return the coefficients of Z_axis·P_weight, for any k."""
    if k.is_family:
        return in_order(rs, fundamental_product(rs, axis, weight, k))
    return times_polynomial(rs, Sparse.from_dict({rs.fundamental(axis): 1}, rs.rank), weight, k)


def basis_polynomials(
    rs: RootData, labels: Iterable[Weight], k: Parameter
) -> Iterator[tuple[Weight, MPoly | QPoly]]:
    """Yield each label with its P_λ in z: for a family by the recurrence, else by the operator."""
    if k.is_family:
        return recurrence.polynomials(rs, labels, k)
    return ((label, polynomial(rs, label, k, "orbit").to_flint()) for label in labels)


def combine(rs: RootData, rows: Mapping[Weight, tuple[int, ...]], k: Parameter) -> list[Sparse]:
    """Return Σ_λ rows[λ][i]·P_λ in z for each i. There is at least one row, of integers."""
    totals: list[Scalar] = []
    for weight, polynomial_in_z in basis_polynomials(rs, rows, k):
        totals = totals or [polynomial_in_z * 0 for _ in rows[weight]]
        for total, coefficient in zip(totals, rows[weight], strict=True):
            if coefficient:
                total.iadd(polynomial_in_z * coefficient)
    return list(map(Sparse.from_flint, totals))
