"""The three ways to approximate a function."""

from typing import Any

from weylcub._core.balls import to_digits
from weylcub._core.errors import InputError
from weylcub._core.limits import require
from weylcub.approximation import expansions, transform
from weylcub.approximation.series import Approximation
from weylcub.polynomials import basis
from weylcub.polynomials.expressions import NotPolynomial
from weylcub.roots import dominance
from weylcub.roots.data import RootData
from weylcub.roots.system import system_of
from weylcub.rules import grids
from weylcub.rules.rule import build

METHODS = ("cubature", "optimal", "interpolation")


def approximate(
    rs: RootData, function: Any, M: int, method: str, name: str, digits: int | None
) -> Approximation:
    """Return v_M[f], u_M[f] or the interpolant, in the family of the rule `name`."""
    if name == grids.CLENSHAW_CURTIS:
        raise InputError("Clenshaw-Curtis has the nodes of the rule C. Approximate with that rule.")
    grids.require_grid(rs, name, M)
    count, level = grids.node_count(rs, name, M), grids.grid(rs, name, M).level
    cost = transform.direct_cost(rs, count, count)
    require(
        "work",
        cost if digits else min(cost, transform.fft_cost(rs, level, count)),
        "This approximation",
    )
    exact = False
    if method != "optimal":
        found = expansions.coefficients(
            build(rs, name, M), function, method == "interpolation", digits
        )
    else:
        try:
            true = basis.expand(rs, function, grids.family_of(name))
        except NotPolynomial:
            import mpmath

            def refined(order: int) -> dict[Any, Any]:
                return expansions.coefficients(build(rs, name, order), function, False, digits, M)

            with mpmath.workdps((digits or 15) + 10):
                tolerance = mpmath.mpf(10) ** -digits if digits else 1e-13
                found = expansions.settle(
                    rs, name, M, refined, tolerance, 0, "optimal coefficients"
                )
        else:
            import sympy

            weights = dominance.rows(dominance.up_to_degree(rs, M, "This approximation"))
            found = {weight: true.get(weight, sympy.S.Zero) for weight in weights}
            exact = not any(value.has(sympy.Float) for value in found.values())
            if not exact:  # Floats in f leave nothing better than doubles.
                found, digits = {weight: complex(value) for weight, value in found.items()}, None
    if not exact and digits:
        found = {weight: to_digits(value, digits) for weight, value in found.items()}
    return Approximation(system_of(rs), M, method, name, found, exact, None if exact else digits)
