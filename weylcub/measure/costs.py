"""Estimates for Ω and its moments.

Work is in steps of about a nanosecond. Each rate names the case that it is measured on:
`python benchmarks/run.py estimate` runs those cases, and prints their cost beside the estimate.
"""

import math

from weylcub.arithmetic.rational_functions import atoms_of
from weylcub.base.limits import require, require_bytes
from weylcub.polynomials.costs import BIT_WORK, LINK_WORK, links, require_operator, require_unknowns
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter

#: Steps for one principal minor that SymPy leaves unevaluated.
#: Case: `library inequalities A11`.
_MINOR_WORK = 3 * 10**5
#: Steps for each point of an orbit in inverting X in doubles.
#: Case: `domain F4 --preimage -1,1,9,-3 --digits 1000`.
_NEWTON_WORK = 200
#: How many times that an evaluation in balls costs, for each bit.
#: Case: `domain F4 --preimage -1,1,9,-3 --digits 1000`.
_BALL_NEWTON_WORK = 10
#: Bits that a moment gains with each m-degree. Case: `integrate G2 y1^300`.
_DEGREE_BITS = 4
#: Bytes for each moment, beside its bits. Case: `integrate G2 y1^300`.
_MOMENT_BYTES = 200
#: How many times faster the bits grow for a k outside the families.
#: Case: `integrate G2 y1^250 --k 1/3`.
_FRACTION_GROWTH = 3
#: Steps for one link between moments that are fractions. Case: `integrate F4 y2^18 --k 1/3,2/7`.
_FRACTION_WORK = 300
#: Their gcd costs this power of their bits. Case: `integrate G2 y1^250 --k 1/3`.
_GCD_POWER = 1.3
#: Steps for each unit of that power. Case: `integrate G2 y1^250 --k 1/3`.
_GCD_WORK = 0.01
#: The degree of a moment in a symbolic k, for each m-degree and dual mark.
#: Case: `integrate G2 y1^22 --k a,b --mean`.
_SYMBOLIC_DEGREE = 0.7


def require_gram(rs: RootData) -> None:
    """Refuse a Gram matrix."""
    require_operator(rs, range(rs.rank))


def require_minors(rs: RootData) -> None:
    """Refuse to list the principal minors of the Gram matrix."""
    require("work", 2**rs.rank * _MINOR_WORK, f"Listing the minors of {rs.name}")


def require_moments(rs: RootData, k: Parameter, count: float, degree: int, job: str) -> None:
    """Refuse `count` moments of m-degree up to `degree`."""
    if not k.is_rational:
        in_k = degree * sum(rs.dual_marks) * _SYMBOLIC_DEGREE
        require_unknowns(count, links(rs), in_k, len(atoms_of(k.values)), job)
        return
    growth = 1 if k.is_family else _FRACTION_GROWTH + max(map(abs, k.integers(rs))).bit_length()
    bits = degree * _DEGREE_BITS * growth
    require("monomials", count, job)
    require_bytes(count * (_MOMENT_BYTES + bits / 2), job)
    if k.is_family:
        link = LINK_WORK + bits * BIT_WORK
    else:
        link = _FRACTION_WORK + bits**_GCD_POWER * _GCD_WORK
    require("work", count * links(rs) * link, job)


def inverse_cost(rs: RootData, points: int) -> float:
    """Estimate the work of inverting X in doubles."""
    return float(points * (sum(rs.orbit_sizes) + 4 * rs.rank**2) * _NEWTON_WORK)


def require_inverse(rs: RootData, points: int) -> None:
    """Refuse to invert X in doubles."""
    require("work", inverse_cost(rs, points), f"Inverting X for {rs.name}")


def require_ball_inverse(rs: RootData, bits: int) -> None:
    """Refuse the steps of Newton's method in balls."""
    work = sum(rs.orbit_sizes) * (_NEWTON_WORK + bits) * _BALL_NEWTON_WORK * math.log2(bits)
    require("work", work, f"Inverting X for {rs.name}")
