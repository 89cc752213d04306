"""The coefficients of u_M[f], v_M[f] and the interpolant."""

import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from flint import arb, ctx

from weylcub._core.balls import ball_to_mpmath, bits, mpmath_to_ball
from weylcub._core.errors import LimitError
from weylcub._core.integers import Array, objects
from weylcub._core.lattice import Lookup
from weylcub._core.limits import limit
from weylcub.approximation import transform
from weylcub.measure.mass import mass
from weylcub.polynomials.parameters import C, Parameter
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight
from weylcub.rules import grids
from weylcub.rules.densities import affine_ratio
from weylcub.rules.functions import sample
from weylcub.rules.rule import Rule

T = TypeVar("T")
#: The most nodes that a refinement takes on, unless the first two grids already have more.
_NODES = 150_000


def norm(rs: RootData, weight: Weight, k: Parameter) -> Any:
    """Return ∫ |P_λ|² dμ_k = κ(2π)^n/h_{λ+ρ_k} for a family, as a SymPy expression."""
    shifted = [a + b for a, b in zip(weight, k.rho(rs), strict=True)]
    return mass(rs, C).times(rs.orbit_size(shifted)).expression()


def _ratios(rule: Rule, interpolate: bool, degree: int | None) -> tuple[Array, Array]:
    """Return the weights of an expansion, and each discrete norm over the continuous one."""
    rs = rule._points.rs
    top = grids.expansion_degree(rule.name, rule.M) if degree is None else degree
    weights = dominance.up_to_degree(rs, top, "This approximation")
    ratios, shifted = np.ones(len(weights), dtype=np.int64), weights + rule._k.rho(rs)
    for i in np.flatnonzero(shifted @ rs.dual_marks == rule.level) if interpolate else ():
        ratios[i] = affine_ratio(rs, tuple(shifted[i].tolist()), rule.level)
    return weights, ratios


def discrete_norms(rule: Rule, interpolate: bool, degree: int | None = None) -> tuple[Array, Array]:
    """Return the weights of an expansion and the doubles by which their sums are divided."""
    rs = rule._points.rs
    weights, ratios = _ratios(rule, interpolate, degree)
    unit = float(rs.kappa) * (2 * np.pi) ** rs.rank
    return weights, unit * ratios / transform.stabilizers(rs, weights + rule._k.rho(rs))


def coefficients(
    rule: Rule, function: Any, interpolate: bool, digits: int | None, degree: int | None = None
) -> dict[Weight, Any]:
    """Return the coefficients that a rule gives, up to its own m-degree or a lower one."""
    rs = rule._points.rs
    if digits is None:
        weights, norms = discrete_norms(rule, interpolate, degree)
        values = sample(rule._points, function)
        found = transform.sums(rule, values, weights) / norms
        if not np.iscomplexobj(values):  # A real function has conjugate coefficients at λ and λ′.
            lookup = Lookup(weights)
            found = (
                found + found[lookup.find(lookup.key(weights[:, list(rs.conjugates)]))].conj()
            ) / 2
        listed = found.tolist() if found.imag.any() else found.real.tolist()
        return dict(zip(dominance.rows(weights), listed, strict=True))
    weights, ratios = _ratios(rule, interpolate, degree)
    precision = bits(digits) + 64
    with ctx.workprec(precision):
        values = objects(list(map(mpmath_to_ball, sample(rule._points, function, precision))))
        sums = transform.directly(rule, values, weights, precision)
        noise = max(abs(value).upper() for value in values) * arb(10) ** -(digits + 25)
        result = {}
        for weight, total, ratio in zip(
            dominance.rows(weights), sums, ratios.tolist(), strict=True
        ):
            size = rs.orbit_size(np.add(weight, rule._k.rho(rs)).tolist())
            value = total / mass(rs, C).times(size * ratio).ball()
            parts = (part if abs(part) > noise else 0 for part in (value.real, value.imag))
            result[weight] = ball_to_mpmath(type(value)(*parts))
    return result


def settle(
    rs: RootData,
    name: str,
    M: int,
    compute: Callable[[int], T],
    tolerance: float,
    floor: float,
    what: str,
) -> T:
    """Refine a rule until a number or a dictionary of numbers stops changing, or warn."""

    def numbers(result: Any) -> Array:
        return objects(list(result.values()) if isinstance(result, dict) else [result])

    cap = min(
        limit("nodes"), _NODES if rs.weyl_order <= 2000 else _NODES // 10, 3e9 / sum(rs.orbit_sizes)
    )
    order, change = M + max(M // 2, 3), None
    result = compute(order)
    while (
        grids.node_count(rs, name, finer := order + max(order // (2 if rs.rank < 5 else 4), 2))
        <= cap
        or change is None
    ):
        try:
            previous, result, order = result, compute(finer), finer
        except LimitError:
            break
        size = abs(numbers(result)).max()
        change = abs(numbers(result) - numbers(previous)).max()
        if change <= tolerance * size + floor and grids.node_count(rs, name, order) >= min(
            cap / 8, 500
        ):
            return result
    moved = "could not be refined" if change is None else f"still moved by {float(change):.1e}"
    warnings.warn(
        f"The {what} {moved} at the finest rule, M = {order}.", RuntimeWarning, stacklevel=3
    )
    return result
