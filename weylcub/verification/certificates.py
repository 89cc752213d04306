"""Which rules get a certificate for GAP, and how long GAP would take over one."""

import math

from weylcub.arithmetic import lattice
from weylcub.base.errors import InputError, LimitError
from weylcub.base.limits import amount, limit
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.kind import Cubature

#: GAP's seconds to add one weight of an orbit to a sum and reflect it into the dominant chamber,
#: for each simple root. Case: `verify F4 12 --certificate`.
_STEP_SECONDS = 6e-7
#: Its seconds to multiply and add two cyclotomic numbers. Case: `verify A5 4 --certificate`.
_PRODUCT_SECONDS = 2e-6
#: What that takes in addition for each pair of their terms. Case: `verify A1 300 --certificate`.
_PAIR_SECONDS = 1.5e-7
#: The default limit on work, 3·10^11 steps, then stands for five minutes of GAP.
_STEPS_IN_A_SECOND = 10**9


def require_family(k: Parameter, other_functional: str | None) -> None:
    """Refuse a measure whose integrals are no constant terms."""
    if other_functional or not k.is_family:
        what = "Macdonald's functional" if other_functional else f"k = {k}"
        raise InputError(
            f"A certificate is for the measure of a family C, S, Ss or Sl, not for {what}."
        )


def require_grid(rule: Cubature) -> None:
    """Refuse nodes that are no cyclotomic numbers."""
    if rule.points.on_grid() is None:
        raise InputError(
            f"A certificate is for a rule on a grid, and this rule {rule.kind.name} lies on none."
        )


def gap_seconds(rs: RootData, nodes: int, level: int, degree: int) -> float:
    """Estimate how long GAP takes over a certificate up to an m-degree.

    The monomials whose last factor is Z_j each cost an orbit for every dominant weight below them.
    The program multiplies by the large orbits first, so a last factor is the smallest in its
    monomial. On average a monomial has the share 1/(2·classes) of all weights below it.
    """
    monomials = rs.dimension(degree)
    steps = sum(rs.orbit_sizes) * rs.rank
    for j, size in enumerate(rs.orbit_sizes):
        rest = degree - rs.dual_marks[j]
        if rest >= 0:
            larger = [i for i in range(rs.rank) if rs.orbit_sizes[i] >= size]
            groups = (
                [rs.dual_marks[i] for i in nodes_ if i in larger] for nodes_ in rs.factor_nodes
            )
            count = math.prod(lattice.count(tuple(marks), rest) for marks in groups if marks)
            steps += count * size * max(rs.dimension(rest) // (2 * rs.classes), 1)
    terms = min(level * rs.center_order, max(rs.orbit_sizes))
    product = _PRODUCT_SECONDS + _PAIR_SECONDS * min(level * rs.center_order, 10**9) * terms
    integrals = min(steps, 10**100) * rs.rank * _STEP_SECONDS
    return float(integrals + min(monomials * nodes, 10**100) * product)


def require_size(rs: RootData, nodes: int, level: int, degree: int) -> None:
    """Refuse a certificate that GAP would not finish in minutes."""
    seconds = gap_seconds(rs, nodes, level, degree)
    monomials = rs.dimension(degree)
    if seconds * _STEPS_IN_A_SECOND > limit("work"):
        raise LimitError(
            f"This certificate has {amount(nodes)} nodes and {amount(monomials)} monomials, on "
            f"which GAP would take about {amount(seconds / 60)} minutes. Take a lower M or degree, "
            f"or raise --max-work to {amount(seconds * _STEPS_IN_A_SECOND)}."
        )
