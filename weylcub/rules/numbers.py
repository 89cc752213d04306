"""A rule's nodes and weights: exact, or correctly rounded."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from weylcub.arithmetic.aliases import Ball, Expr
from weylcub.arithmetic.balls import Rounded, certified
from weylcub.base.progress import track
from weylcub.rules.costs import require_output
from weylcub.rules.rule import Cubature
from weylcub.torus.points import Points

_BLOCK = 2**15


def _blocks(rule: Cubature, digits: int | None, label: str) -> Iterator[slice]:
    require_output(rule.rs, rule.kind, rule.M, digits, rule.density.cost * (label == "Weights"))
    size = max(_BLOCK, rule.points.order) if digits else 64
    return (slice(start, start + size) for start in track(range(0, len(rule), size), label))


def rounded_nodes(rule: Cubature, digits: int) -> list[tuple[Rounded, ...]]:
    """Return the nodes, correctly rounded."""
    nodes: list[tuple[Rounded, ...]] = []

    def block(points: Points) -> Iterator[tuple[Rounded, ...]]:
        def enclose() -> Ball:
            return np.concatenate(points.balls())

        count = len(points)
        flat = certified(enclose, lambda i: points.rational(i % count, i // count), digits)
        return zip(
            *(flat[start : start + count] for start in range(0, len(flat), count)), strict=True
        )

    for chosen in _blocks(rule, digits, "Nodes"):
        nodes += block(rule.points.take(chosen))
    return nodes


def rational_weight(rule: Cubature, node: int) -> Fraction | None:
    """Return a weight if it is rational, else None."""
    value = rule.density.exact(rule.points, node).rational()
    if value is None or (value and (rule.scale.power or rule.scale.gammas)):
        return None
    return value * rule.scale.rational * int(rule.epsilon[node])


def rounded_weights(rule: Cubature, digits: int) -> list[Rounded]:
    """Return the weights, correctly rounded."""
    weights = []

    def block(chosen: slice) -> list[Rounded]:
        return certified(
            lambda: list(rule.ball_weights(chosen)),
            lambda i: rational_weight(rule, chosen.start + i),
            digits,
            rule.density.guard,
        )

    for chosen in _blocks(rule, digits, "Weights"):
        weights += block(chosen)
    return weights


def exact_nodes(rule: Cubature) -> list[tuple[Expr, ...]]:
    """Return the nodes as SymPy sums of radicals and cosines."""
    points = rule.points
    return [
        tuple(points.exact(i, j).real_expression() for j in range(points.rs.rank))
        for chosen in _blocks(rule, None, "Nodes")
        for i in range(len(rule))[chosen]
    ]


def exact_weights(rule: Cubature) -> list[Expr]:
    """Return the weights as SymPy expressions."""
    scale = rule.scale.expression()
    return [
        rule.density.exact(rule.points, i).real_expression(scale * rule.epsilon[i])
        for chosen in _blocks(rule, None, "Weights")
        for i in range(len(rule))[chosen]
    ]
