"""Choosing between rules, and comparing them."""

from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import to_sympy
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.costs import require_grid
from weylcub.rules.kind import Kind
from weylcub.rules.kinds import kinds_of
from weylcub.rules.numbers import rounded_weights
from weylcub.rules.rule import build


class Summary(NamedTuple):
    """A rule beside the least number of nodes that its degree allows."""

    rule: str
    k: tuple[Expr, ...]
    M: int
    degree: int
    nodes: int
    lower_bound: int
    positive: bool


def fewest_nodes(rs: RootData, k: Parameter, degree: int) -> tuple[Kind, int]:
    """Return the rule and the M with the fewest nodes for a measure and an m-degree."""
    options = [
        (kind, kind.least_order(degree)) for kind in kinds_of(rs) if kind.any_k or kind.k == k
    ]
    return min(options, key=lambda option: option[0].node_count(rs, option[1]))


def summaries(rs: RootData, M: int, k: Parameter | None) -> list[Summary]:
    """Describe each rule at one M. `k` is for those that take any."""
    found = []
    for kind in kinds_of(rs):
        require_grid(rs, kind, M)
    for kind in reversed(kinds_of(rs)):  # The dearest first, so that a refusal comes at once.
        rule = build(rs, kind, M, k if kind.any_k else None)
        positive = all(weight.mantissa > 0 for weight in rounded_weights(rule, 1))
        bound, own = rs.dimension(rule.degree // 2), tuple(map(to_sympy, rule.k.on(rs)))
        found.append(Summary(kind.name, own, M, rule.degree, len(rule), bound, positive))
    return found[::-1]
