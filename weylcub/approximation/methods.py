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
from weylcub.roots.data import RootData, Weight
from weylcub.roots.system import system_of
from weylcub.rules import grids
from weylcub.rules.rule import build

METHODS = ("cubature", "optimal", "interpolation")


def _projection(
    rs: RootData, function: Any, M: int, name: str, digits: int | None
) -> dict[Weight, Any]:
    """Return the coefficients of u_M[f], from ever finer rules."""
    what = "optimal approximation"
    if digits is None:

        def moved(before: dict[Weight, Any], after: dict[Weight, Any]) -> float:
            size = max(map(abs, after.values())) * 1e-13 + 1e-320
            return float(max(abs(after[w] - c) for w, c in before.items()) / size)

        return expansions.refine(
            rs,
            name,
            M,
            lambda N: expansions.in_doubles(build(rs, name, N), function, False, M),
            moved,
            what,
        )
    weights, settled = expansions.refine(
        rs,
        name,
        M,
        lambda N: expansions.with_digits(build(rs, name, N), function, False, digits + 10, M),
        lambda before, after: expansions.relative_change(
            before[1].values, after[1].values, digits + 1
        ),
        what,
    )
    return {
        w: to_digits(c, digits)
        for w, c in zip(weights, settled.reported("a coefficient"), strict=True)
    }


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
    if method != "optimal" and digits:
        weights, settled = expansions.with_digits(
            build(rs, name, M), function, method == "interpolation", digits
        )
        found = dict(zip(weights, settled.reported("a coefficient"), strict=True))
    elif method != "optimal":
        found = expansions.in_doubles(build(rs, name, M), function, method == "interpolation")
    else:
        try:
            true = basis.expand(rs, function, grids.family_of(name))
        except NotPolynomial:
            found = _projection(rs, function, M, name, digits)
        else:
            import sympy

            weights = dominance.rows(dominance.up_to_degree(rs, M, "This approximation"))
            found = {weight: true.get(weight, sympy.S.Zero) for weight in weights}
            exact = not any(value.has(sympy.Float) for value in found.values())
            if not exact:  # Floats in f leave nothing better than doubles.
                found, digits = {weight: complex(value) for weight, value in found.items()}, None
    return Approximation(system_of(rs), M, method, name, found, exact, None if exact else digits)
