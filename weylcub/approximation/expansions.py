"""The coefficients of u_M[f], v_M[f] and the interpolant."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import numpy as np
from flint import arb, ctx

from weylcub._core.balls import bits, mpmath_to_ball
from weylcub._core.errors import LimitError, WeylcubError, warn
from weylcub._core.integers import Array, objects
from weylcub._core.lattice import Lookup
from weylcub._core.limits import limit
from weylcub._core.precision import working
from weylcub._core.settling import Settled, settle
from weylcub.approximation import transform
from weylcub.measure.mass import mass
from weylcub.polynomials import basis
from weylcub.polynomials.parameters import C, Parameter
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight
from weylcub.rules import functions, grids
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


def in_doubles(
    rule: Rule, function: Any, interpolate: bool, degree: int | None = None
) -> dict[Weight, Any]:
    """Return the coefficients that a rule gives, up to its own m-degree or a lower one."""
    rs = rule._points.rs
    weights, norms = discrete_norms(rule, interpolate, degree)
    values = sample(rule._points, function)
    found = transform.sums(rule, values, weights) / norms
    if not np.iscomplexobj(values):  # A real function has conjugate coefficients at λ and λ′.
        lookup = Lookup(weights)
        found = (found + found[lookup.find(lookup.key(weights[:, list(rs.conjugates)]))].conj()) / 2
    listed = found.tolist() if found.imag.any() else found.real.tolist()
    return dict(zip(dominance.rows(weights), listed, strict=True))


def with_digits(
    rule: Rule, function: Any, interpolate: bool, digits: int, degree: int | None = None
) -> tuple[list[Weight], Settled]:
    """Return the weights of the same expansion, and its coefficients with every digit right."""
    rs = rule._points.rs
    weights, ratios = _ratios(rule, interpolate, degree)
    listed, sizes = (
        dominance.rows(weights),
        map(rs.orbit_size, (weights + rule._k.rho(rs)).tolist()),
    )
    norms = [
        mass(rs, C).times(size * ratio) for size, ratio in zip(sizes, ratios.tolist(), strict=True)
    ]

    def enclose() -> list[Any]:
        values = functions.enclose(rule._points, function)
        real = all(value.imag.is_zero() for value in values)
        if real:
            values = objects([value.real for value in values])
        sums = transform.directly(rule, values, weights, ctx.prec - guard)
        own = (weights == weights[:, list(rs.conjugates)]).all(axis=1) & real
        return [(s.real if r else s) / n.ball() for s, r, n in zip(sums, own, norms, strict=True)]

    @cache
    def expansion() -> dict[Weight, Any] | None:
        with suppress(WeylcubError):
            return basis.expand(rs, function, rule._k)
        return None

    def is_zero(i: int, imaginary: bool) -> bool:
        """Where the rule is exact on f·P_λ, the coefficient is that of the polynomial f."""
        if (true := expansion()) is None:
            return False
        exact = max(map(rs.m_degree, true), default=0) + rs.m_degree(listed[i]) <= rule.degree
        return exact and (listed[i] not in true or true[listed[i]].as_real_imag()[imaginary] == 0)

    guard = transform.guard_bits(rs, weights)
    return listed, settle(enclose, digits, is_zero, guard)


def refine(
    rs: RootData,
    name: str,
    M: int,
    compute: Callable[[int], T],
    moved: Callable[[T, T], float],
    what: str,
) -> T:
    """Refine a rule until a result stops changing, or warn. `moved` is at most 1 once it has."""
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
        change = moved(previous, result)
        if change <= 1 and grids.node_count(rs, name, order) >= min(cap / 8, 500):
            return result
    if change is None:
        warn(f"The {what} could not be refined past M = {order}, so its digits are not known.")
    elif change > 1:
        warn(
            f"The {what} still moved at the finest rule, M = {order}: its last "
            f"{math.ceil(math.log10(min(change, 1e300)))} digits are not known."
        )
    return result


def relative_change(before: Iterable[Any], after: Iterable[Any], digits: int) -> float:
    """Return the largest change among mpmath numbers, in tenths of their last digit."""
    with working(bits(digits)):
        pairs = zip(map(mpmath_to_ball, before), map(mpmath_to_ball, after), strict=True)
        parts = [p for a, b in pairs for p in ((a.real, b.real), (a.imag, b.imag)) if p[0] != p[1]]
        changes = (abs(a - b) / abs(a).max(abs(b)) * arb(10) ** (digits + 1) for a, b in parts)
        return max(map(float, changes), default=0.0)
