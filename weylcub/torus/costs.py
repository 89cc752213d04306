"""Estimates for the map X.

Work is in steps of about a nanosecond. Each rate names the case that it is measured on:
`python benchmarks/run.py estimate` runs those cases, and prints their cost beside the estimate.
"""

import math

from weylcub.base.limits import require, require_bytes
from weylcub.roots.data import RootData

#: Steps for one sine in a weight, in balls. Case: `nodes F4 60 --rule S`.
SINE_WORK = 200.0
#: Steps for the phase of one point of a short orbit at one node. Case: `nodes B3 80`.
_RESIDUE_WORK = 3
#: Steps for one term of a branched sum at one node, beside its counts. Case: `nodes E8 30`.
_TERM_WORK = 10
#: Steps for each count in that term. Case: `nodes E8 30`.
_COUNT_WORK = 0.3
#: The same where the counts pass 64 bits. Case: `nodes C60 2`.
_LONG_COUNT_WORK = 60
#: Steps to find one term, for each squared rank. Case: `nodes C60 2`.
_PLAN_WORK = 50
#: Bytes for each phase or count that is kept. Case: `nodes B3 80`.
_RESIDUE_BYTES = 12
#: Bytes for each node, beside those. Case: `nodes B3 80`.
_POINT_BYTES = 200
#: Steps for each label in a cosine that SymPy builds. Case: `orbit E6 1,1,1,1,1,1`.
_SYMPY_LABEL_WORK = 3 * 10**4
#: Steps for each coordinate of a vertex. Case: `domain A1xA1xA1xA1xA1xA1xA1xA1xA1xA1xA1`.
_VERTEX_WORK = 10**5
#: Steps for each label of an orbit in a sum of balls.
#: Case: `orbit E7 1,1,1,1,1,1,1 --at 1/7,0,0,0,0,0,1/9 --digits 5000`.
_BALL_LABEL_WORK = 500
#: That work grows with this power of the digits.
#: Case: `orbit E7 1,1,1,1,1,1,1 --at 1/7,0,0,0,0,0,1/9 --digits 5000`.
_DIGITS_POWER = 1.4


def branched_terms(rs: RootData) -> int:
    """Estimate the terms of all Z_j by branching, without finding them.

    A series has up to 2n². In the other algebras they grow like the root of the orbits' sizes.
    """
    return sum(
        2 * factor.rank**2 if factor.series else 6 * math.isqrt(sum(factor.orbit_sizes))
        for factor in rs.factors
    )


def map_work(rs: RootData, level: int) -> float:
    """Estimate the work of X at one point of a grid, exactly."""
    order = rs.period * level
    sizes = [rs.orbit_sizes[j] for j in rs.axes]
    work: float = sum(size for size in sizes if size <= order) * _RESIDUE_WORK
    if max(sizes) > order:
        each = _COUNT_WORK if max(sizes) < 2**63 else _LONG_COUNT_WORK
        work += branched_terms(rs) * (_TERM_WORK + level * each)
    return work


def require_points(rs: RootData, level: int, count: float, job: str) -> None:
    """Refuse to map `count` points."""
    planning = branched_terms(rs) * rs.rank**2 * _PLAN_WORK
    require("work", count * map_work(rs, level) + planning, job)
    residues = sum(min(rs.orbit_sizes[j], rs.period * level) for j in rs.axes)
    require_bytes(count * (residues * _RESIDUE_BYTES + _POINT_BYTES), job)


def require_trigonometric(rs: RootData, points: int, what: str) -> None:
    """Refuse a SymPy sum over this many points of orbits."""
    require("work", points * rs.rank * _SYMPY_LABEL_WORK, f"The trigonometric form of {what}")


def require_orbit_value(rs: RootData, terms: int, digits: int) -> None:
    """Refuse an orbit sum in balls that has at most this many terms."""
    work = terms * rs.rank * (_BALL_LABEL_WORK + digits**_DIGITS_POWER)
    require("work", work, "This orbit function")


def require_vertices(rs: RootData) -> None:
    """Refuse to list the vertices of F, which for a product are all choices from its factors."""
    count = math.prod(len(nodes) + 1 for nodes in rs.factor_nodes)
    job = f"The vertices of {rs.name}"
    require("nodes", count, job)
    require("work", count * rs.rank * _VERTEX_WORK, job)
