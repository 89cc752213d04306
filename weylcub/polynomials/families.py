"""p_λ and its relatives, by either method and in any coordinates."""

from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError
from weylcub.polynomials import recurrence
from weylcub.polynomials.characters import in_characters, operator_in
from weylcub.polynomials.costs import require_family
from weylcub.polynomials.eigen import eigenvector, symbolic_eigenvector
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import C, Parameter
from weylcub.torus.coordinates import to_real


def polynomial(
    rs: RootData, top: Weight, k: Parameter = C, coords: str = "real", by_recurrence: bool = False
) -> Sparse:
    """Return the monic orthogonal polynomial with parameter k, the highest term first."""
    require_family(rs, top, k, coords, by_recurrence)
    unknowns = None
    if by_recurrence:
        return by_hasse(rs, [top], k, coords)[0]
    if k.is_rational:
        result = eigenvector(operator_in(rs, coords), top, k)
    else:
        result, unknowns = symbolic_eigenvector(operator_in(rs, coords), top, k)
    if coords == "real":
        result = to_real(rs, result)
    if unknowns:
        expressions = objects([value.expression(unknowns) for value in result.coefficients])
        result = Sparse(result.exponents, expressions, result.imaginary)
    return result.ordered(rs.ascending)


def by_hasse(rs: RootData, tops: list[Weight], k: Parameter, coords: str) -> list[Sparse]:
    """Return some polynomials of a family by the recurrence, in ascending order."""
    if not k.family:
        raise InputError(
            "The recurrence gives the families C, S, Ss and Sl. Other k need the operator."
        )
    raw = (p for _, p in recurrence.polynomials(rs, tops, k, recurrence.along_hasse))
    found = (Sparse.from_flint(in_characters(rs, p) if coords == "character" else p) for p in raw)
    return [(to_real(rs, p) if coords == "real" else p).ordered(rs.ascending) for p in found]
