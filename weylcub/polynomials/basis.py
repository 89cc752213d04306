"""Changes between monomials and the basis of orthogonal polynomials."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np

from weylcub._core.limits import require
from weylcub.polynomials import recurrence, sizes
from weylcub.polynomials.expressions import orbit_parts, real_parts, top_of
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.sparse import Sparse, to_sympy
from weylcub.roots.data import RootData, Weight
from weylcub.roots.dominance import estimate_below


def in_order(rs: RootData, values: Mapping[Weight, Any]) -> dict[Weight, Any]:
    """Return the non-zero entries with their weights in ascending order."""
    weights = [weight for weight, value in values.items() if value != 0]
    order = rs.ascending(np.array(weights)).tolist() if weights else []
    return {weights[i]: values[weights[i]] for i in order}


def expand(rs: RootData, function: Any, k: Parameter) -> dict[Weight, Any]:
    """Return the coefficients of a polynomial in the basis, by taking off leading terms."""
    sums: dict[Weight, Any] = defaultdict(int)
    for factor, terms in orbit_parts(rs, real_parts(rs, function)):
        rest = terms.to_flint()
        for done in count():
            if rest.is_zero():
                break
            top = top_of(rs, Sparse.from_flint(rest))
            if done == 2:  # The expansion is not a short one, so it may hold every lower weight.
                size = estimate_below(rs, top)
                cost = 3 * 10**6 + size * (sizes.links(rs) * 60 + 3000)
                require("work", size * cost, "Expanding this polynomial in the basis")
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
