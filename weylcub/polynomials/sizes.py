"""Estimates of a polynomial's size and cost, made before it is derived."""

import math
from collections.abc import Iterable

from weylcub._core.limits import require, require_bytes
from weylcub.roots import dominance, orbits
from weylcub.roots.data import RootData, Weight


def estimate_terms(rs: RootData, top: Weight, coords: str) -> float:
    """Estimate the number of terms of a polynomial whose top term is z^top."""
    size = dominance.estimate_below(rs, top)
    if coords != "real" or not rs.pairs:
        return size
    # Real coordinates fill in every class of P/Q, and the top term alone splits into many.
    return max(size * rs.center_order, math.prod(top[i] + top[j] + 1 for i, j in rs.pairs))


def coefficient_bits(rs: RootData, top: Weight) -> float:
    """Estimate the length of a coefficient: the terms of p_λ cancel from about ∏ |Wω_j|^λ_j."""
    return sum(label * math.log2(size) for label, size in zip(top, rs.orbit_sizes, strict=True))


def links(rs: RootData) -> int:
    """Estimate how many other coefficients one coefficient depends on."""
    return min(len(rs.roots) * max(rs.marks), 1000) + 2


def require_orbits(rs: RootData, axes: Iterable[int]) -> None:
    """Refuse at once a job that would later need too large a fundamental orbit."""
    chosen = list(axes)
    for axis in sorted(chosen, key=rs.orbit_sizes.__getitem__)[-1:]:
        orbits.require_orbit(rs, rs.fundamental(axis))
    points = sum(rs.orbit_sizes[axis] for axis in chosen)
    require_bytes(points * rs.rank * 3, f"Listing the fundamental orbits of {rs.name}")


def require_polynomial(rs: RootData, top: Weight, coords: str, job: str, growth: float = 1) -> None:
    """Refuse a polynomial past the limits. `growth` scales the length of its coefficients."""
    terms = estimate_terms(rs, top, coords)
    require("terms", terms, job)
    bits = coefficient_bits(rs, top) * growth
    require_bytes(terms * (100 + 10 * rs.rank + bits / 5), job)
    size = dominance.estimate_below(rs, top)
    require("work", size * links(rs) * (60 + bits / 20) * growth, job)


def require_poly_object(rs: RootData, top: Weight, coords: str) -> None:
    """Refuse a result whose `sympy.Poly`, a tree of lists, would be past the limits."""
    terms, job = estimate_terms(rs, top, coords), f"This sympy.Poly of {rs.name}"
    require("terms", terms, job)
    require_bytes(terms * (350 + coefficient_bits(rs, top) / 10), job)
