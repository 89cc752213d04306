"""p_λ and its relatives, by either method and in any coordinates."""

import math

from weylcub._core.errors import InputError, choose
from weylcub._core.integers import objects
from weylcub.polynomials import recurrence
from weylcub.polynomials.characters import in_characters, operator_in
from weylcub.polynomials.coordinates import to_real
from weylcub.polynomials.eigen import eigenvector, integer_factors, symbolic_eigenvector
from weylcub.polynomials.parameters import C, Parameter
from weylcub.polynomials.sizes import require_orbits, require_polynomial
from weylcub.polynomials.sparse import Sparse
from weylcub.roots.data import RootData, Weight, show
from weylcub.roots.dominance import estimate_below

METHODS = ("operator", "recurrence")


def polynomial(
    rs: RootData, top: Weight, k: Parameter = C, coords: str = "real", method: str = "operator"
) -> Sparse:
    """Return the monic orthogonal polynomial with parameter k, the highest term first."""
    job = f"The polynomial {show(top)} of {rs.name}"
    growth = 1.0
    if k.is_rational and not k.family:  # Denominators pile up along the solve.
        growth = 4 + 2 * math.log2(max(map(abs, integer_factors(k))))
    require_polynomial(rs, top, coords, job, growth)
    require_orbits(rs, [j for j, label in enumerate(top) if label and sum(top) > 1])
    unknowns = None
    if choose(method, METHODS, "method") == "recurrence":
        if not k.family:
            raise InputError(
                "The recurrence gives the families C, S, Ss and Sl. Other k need the operator."
            )
        count = estimate_below(rs, top) * rs.center_order
        recurrence.require_table(rs, count, rs.m_degree(top), job + " by the recurrence")
        ((_, found),) = recurrence.polynomials(rs, [top], k)
        result = Sparse.from_flint(in_characters(rs, found) if coords == "character" else found)
    elif k.is_rational:
        result = eigenvector(operator_in(rs, coords), top, k)
    else:
        result, unknowns = symbolic_eigenvector(operator_in(rs, coords), top, k)
    if coords == "real":
        result = to_real(rs, result)
    if unknowns:
        expressions = objects([value.expression(unknowns) for value in result.coefficients])
        result = Sparse(result.exponents, expressions, result.imaginary)
    return result.ordered(rs)
