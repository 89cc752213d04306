"""The dominance order: the weights below a weight, the set P_M^+ and the Hasse diagram."""

from collections.abc import Sequence

import numpy as np

from weylcub._core import lattice
from weylcub._core.integers import Array
from weylcub._core.limits import require, require_bytes
from weylcub.roots.data import RootData, Weight, show


def budget(rs: RootData, weight: Sequence[int]) -> list[int]:
    """Return c·λ in the basis α. μ ≤ λ when c·(λ − μ) is there ≥ 0 and a multiple of c."""
    return list(np.array(weight, dtype=object) @ rs.adjugate.astype(object))


def estimate_below(rs: RootData, weight: Sequence[int]) -> float:
    """Estimate the number of dominant weights μ ≤ λ, without listing them."""
    return max(lattice.estimate(rs.adjugate, budget(rs, weight)) / rs.center_order, 1)


def below(rs: RootData, weight: Sequence[int]) -> Array:
    """Return the dominant weights μ ≤ λ, by falling height."""
    weights = lattice.points(rs.adjugate, budget(rs, weight), rs.center_order)
    return weights[np.argsort(-(weights @ rs.heights), kind="stable")]


def up_to_degree(rs: RootData, degree: int, job: str) -> Array:
    """Return P_degree^+ in ascending order. These are also the monomials of Π_degree."""
    require("monomials", lattice.count(rs.dual_marks, degree), job)
    weights = lattice.points(np.array(rs.dual_marks)[:, None], [degree])
    return weights[rs.ascending(weights)]


def in_root_lattice(rs: RootData, weights: Array, multiple: int = 1) -> Array:
    """Return which rows lie in multiple·Q."""
    return np.asarray(((weights @ rs.adjugate) % (rs.center_order * multiple) == 0).all(axis=1))


def rows(weights: Array) -> list[Weight]:
    """Return the rows of an array as tuples of Python integers."""
    return list(map(tuple, weights.tolist()))


def hasse(rs: RootData, top: Weight) -> tuple[list[Weight], list[tuple[Weight, Weight]]]:
    """Return the weights below `top`, the highest first, and the covers (higher, lower)."""
    size, job = estimate_below(rs, top), f"The Hasse diagram of {show(top)} in {rs.name}"
    require("terms", size, job)
    require_bytes(size * (rs.rank + 1) * 500, job)
    require("work", size * len(rs.roots) * rs.rank * 50, job)
    weights = below(rs, top)
    weights = weights[rs.ascending(weights)[::-1]]
    covers = []
    for weight, labels in zip(rows(weights), weights, strict=True):
        # Every cover subtracts a positive root, and such a step is a cover unless a smaller
        # root also stays dominant. The roots come by height, so the first is a cover.
        lower = labels - rs.root_labels
        steps = np.flatnonzero((lower >= 0).all(axis=1))
        while len(steps):
            covers.append((weight, tuple(lower[steps[0]].tolist())))
            steps = steps[(rs.roots[steps] < rs.roots[steps[0]]).any(axis=1)]
    return rows(weights), covers
