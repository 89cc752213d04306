"""Changes between monomials and the basis of orthogonal polynomials."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count

import numpy as np

from weylcub.arithmetic.aliases import Integrand, Scalar
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.polynomials import recurrence
from weylcub.polynomials.conversion import orbit_parts, real_parts, top_of
from weylcub.polynomials.costs import require_expansion
from weylcub.polynomials.families import polynomial
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Parameter


def in_order(rs: RootData, values: Mapping[Weight, Scalar]) -> dict[Weight, Scalar]:
    """Return the non-zero entries with their weights in ascending order."""
    weights = [weight for weight, value in values.items() if value != 0]
    order = rs.ascending(np.array(weights)).tolist() if weights else []
    return {weights[i]: values[weights[i]] for i in order}


def expand(rs: RootData, function: Integrand, k: Parameter) -> dict[Weight, Scalar]:
    """Return the coefficients of a polynomial in the basis, by taking off leading terms."""
    sums: dict[Weight, Scalar] = defaultdict(int)
    for factor, terms in orbit_parts(rs, real_parts(rs, function)):
        rest = terms.to_flint()
        for done in count():
            if rest.is_zero():
                break
            top = top_of(rs, Sparse.from_flint(rest))
            if done == 2:  # The expansion is not a short one, so it may hold every lower weight.
                require_expansion(rs, top)
            sums[top] += factor * to_sympy(rest[top])
            rest -= polynomial(rs, top, k, "orbit").to_flint() * rest[top]
    return in_order(rs, sums)


def combine(rs: RootData, rows: Mapping[Weight, tuple[int, ...]], k: Parameter) -> list[Sparse]:
    """Return Σ rows[λ][i]·P_λ in z for each i. The rows are integers, and there is at least one."""
    totals = [recurrence.ring(rs).constant(0) for _ in next(iter(rows.values()))]
    for weight, found in recurrence.polynomials(rs, rows, k):
        for total, coefficient in zip(totals, rows[weight], strict=True):
            if coefficient:
                total.iadd(found * coefficient)
    return list(map(Sparse.from_flint, totals))
