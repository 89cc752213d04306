"""A rule's nodes in other coordinates, or its nodes and weights on another interval.

Other coordinates change the nodes alone. On an interval [a, b], each axis has the measure
(b − x)^(k_+ − 1/2)·(x − a)^(k_− − 1/2) dx, so the weights gain ((b − a)/4)^(k_+ + k_−) for each.
Macdonald's functional has no such density, and its weights sum to 1 on any interval.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, TypeVar, cast

import numpy as np

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.balls import Rounded, certified
from weylcub.arithmetic.cyclotomic import Cyclotomic
from weylcub.arithmetic.evaluation import coefficient_balls, field_value, monomials
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.polynomials.changes import real_change
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules import numbers
from weylcub.rules.costs import require_output
from weylcub.rules.kind import Cubature
from weylcub.rules.product import ProductNodes
from weylcub.torus.nodes import Nodes
from weylcub.torus.points import Points

T = TypeVar("T")
#: Steps for one term of a character at one node. Case: `nodes E7 20 --coords character`.
_TERM_WORK = 3000
#: An exact term costs so many of those. Case: `nodes F4 12 --coords character --exact`.
_EXACT_TERMS = 30


class Frame(NamedTuple):
    """The coordinates of the nodes. With an `interval` they are the real ones, moved onto it."""

    coords: Coordinates = "real"
    interval: tuple[Expr, Expr] | None = None

    @property
    def stretch(self) -> Expr:
        """The length of the interval, over that of [−2, 2]."""
        return (self.interval[1] - self.interval[0]) / 4 if self.interval else sympy.S.One

    @property
    def middle(self) -> Expr:
        """The point that 0 goes to."""
        return (self.interval[0] + self.interval[1]) / 2 if self.interval else sympy.S.Zero

    def weight_factor(self, rs: RootData, k: Parameter) -> Expr:
        """Return the number by which the interval multiplies each weight."""
        pairs = zip(rs.factors, k.split(rs), strict=True)
        power = sum(own.on(factor)[1] + own.long for factor, own in pairs)
        size = sum(
            abs(x.p).bit_length() + x.q.bit_length() for x in self.stretch.atoms(sympy.Rational)
        )
        require("digits", math.ceil(abs(power) * size / 30), "A weight on this interval")
        return self.stretch ** to_sympy(power)

    def is_complex(self, rs: RootData) -> bool:
        """Whether some of the coordinates are conjugate pairs."""
        return self.coords != "real" and bool(rs.pairs)


USUAL_FRAME = Frame()


class _MovedNodes:
    """The real parts of the nodes in a frame: as much of `Nodes` as their numbers need."""

    def __init__(self, points: Nodes, frame: Frame, polynomials: Sequence[Sparse]) -> None:
        self.points = points
        self.frame = frame
        self.polynomials = polynomials
        self.rs = points.rs
        self.order = points.order

    def __len__(self) -> int:
        return len(self.points)

    def take(self, positions: Array | slice) -> _MovedNodes:
        return _MovedNodes(self.points.take(positions), self.frame, self.polynomials)

    def balls(self) -> list[Array]:
        y = self.points.balls()
        stretch, middle = (
            objects([algebraic.enclose(x, {}).real])
            for x in (self.frame.stretch, self.frame.middle)
        )
        return [
            coefficient_balls(p) @ monomials(p.exponents, y) * stretch + middle
            for p in self.polynomials
        ]

    def doubles(self) -> list[Array]:
        if self.frame.coords == "character":  # Its terms may cancel.
            with working(2 * max(self.rs.orbit_sizes).bit_length() + 128):
                balls = self.balls()
            return [np.array([0.0 if c.contains(0) else float(c) for c in row]) for row in balls]
        stretch, middle = float(self.frame.stretch), float(self.frame.middle)
        sizes = self.rs.orbit_sizes if self.frame.coords == "scaled" else (1,) * self.rs.rank
        pairs = zip(self.points.doubles(), sizes, strict=True)
        return [y / float(size) * stretch + middle for y, size in pairs]

    def _on_grid(self, point: int, j: int) -> Cyclotomic | None:
        """Return a character in its cyclotomic field, unless its factor's nodes are on no grid."""
        own = self.points
        factor = self.rs.factor_of[j]
        if isinstance(own, ProductNodes):
            own, point = own.parts[factor], int(own.positions[factor, point])
        if self.frame.coords != "character" or not isinstance(own, Points):
            return None
        order = math.lcm(own.order, 4) if own.rs.pairs else own.order
        y = [own.exact(point, i).polynomial(order) for i in range(own.rs.rank)]
        terms = self.polynomials[j]
        restricted = Sparse(terms.exponents[:, self.rs.factor_nodes[factor]], terms.coefficients)
        return Cyclotomic.from_polynomial(order, field_value(restricted, y, order))

    def expression(self, point: int, j: int) -> Expr:
        if (number := self._on_grid(point, j)) is not None:
            return number.real_expression()
        terms = (
            to_sympy(c)
            * math.prod(self.points.expression(point, i) ** n for i, n in enumerate(e) if n)
            for e, c, _ in self.polynomials[j].terms()
        )
        return sympy.expand_mul(sympy.Add(*terms) * self.frame.stretch + self.frame.middle)

    def rational(self, point: int, j: int) -> Fraction | None:
        if (number := self._on_grid(point, j)) is not None:
            return number.rational()
        frame = self.frame
        if frame.coords == "character" or not (
            frame.stretch.is_Rational and frame.middle.is_Rational
        ):
            return algebraic.as_rational(self.expression(point, j))
        if (y := self.points.rational(point, j)) is None:
            return None
        value = to_sympy(y) * to_sympy(self.polynomials[j].coefficients[0]) * frame.stretch
        return algebraic.as_rational(value + frame.middle)


def with_real_parts(rule: Cubature, frame: Frame, exact: bool = False) -> Cubature:
    """Return a rule whose nodes are the real parts of those in a frame. Only they may be read."""
    if frame == USUAL_FRAME:
        return rule
    polynomials = real_change(rule.rs, frame.coords)
    terms = len(rule) * sum(map(len, polynomials)) * (_EXACT_TERMS if exact else 1)
    if frame.coords == "character":
        require("work", terms * _TERM_WORK, "Changing the coordinates of these nodes")
    return replace(rule, points=cast(Nodes, _MovedNodes(rule.points, frame, polynomials)))


def paired(
    rs: RootData, frame: Frame, parts: Sequence[T], join: Callable[[T, T, int], T]
) -> tuple[T, ...]:
    """Return coordinates from their real parts. `join(a, b, sign)` gives a + sign·i·b."""
    coordinates = list(parts)
    for j, other in rs.pairs if frame.is_complex(rs) else ():
        coordinates[j] = join(parts[j], parts[other], 1)
        coordinates[other] = join(parts[j], parts[other], -1)
    return tuple(coordinates)


def exact_nodes(rule: Cubature, frame: Frame) -> list[tuple[Expr, ...]]:
    """Return the nodes as SymPy constants."""
    rows = numbers.exact_nodes(with_real_parts(rule, frame, exact=True))
    return [paired(rule.rs, frame, row, lambda a, b, sign: a + sign * sympy.I * b) for row in rows]


def rounded_nodes(
    rule: Cubature, frame: Frame, digits: int, number: Callable[[Rounded, Rounded], T]
) -> list[tuple[Rounded | T, ...]]:
    """Return the nodes, correctly rounded. `number` makes a complex one from its two parts."""

    def join(real: Rounded, imaginary: Rounded, sign: int) -> Rounded:
        return cast(Rounded, number(real, imaginary._replace(mantissa=sign * imaginary.mantissa)))

    rows = numbers.rounded_nodes(with_real_parts(rule, frame), digits)
    return [paired(rule.rs, frame, row, join) for row in rows]


def _weight_factor(rule: Cubature, frame: Frame) -> Expr:
    """Return the number by which the interval multiplies each weight of a rule."""
    return sympy.S.One if rule.kind.other_functional else frame.weight_factor(rule.rs, rule.k)


def exact_weights(rule: Cubature, frame: Frame) -> list[Expr]:
    """Return the weights as SymPy expressions."""
    weights = numbers.exact_weights(rule)
    if frame.interval is None:
        return weights
    factor = _weight_factor(rule, frame)
    return [sympy.Add(*(term * factor for term in sympy.Add.make_args(w))) for w in weights]


def rational_weight(rule: Cubature, frame: Frame, node: int) -> Fraction | None:
    """Return a weight if it is rational, else None."""
    if frame.interval is None:
        return numbers.rational_weight(rule, node)
    factor = _weight_factor(rule, frame)
    if factor.is_Rational:
        weight = numbers.rational_weight(rule, node)
        return weight and weight * Fraction(factor.p, factor.q)
    weight = rule.expression(node, rule.scale.expression() * rule.epsilon[node] * factor)
    return algebraic.as_rational(sympy.expand_mul(weight))


def rounded_weights(rule: Cubature, frame: Frame, digits: int) -> list[Rounded]:
    """Return the weights, correctly rounded."""
    if frame.interval is None:
        return numbers.rounded_weights(rule, digits)
    require_output(rule.rs, rule.kind, rule.M, rule.k, digits, rule.cost(exact=False))
    factor = _weight_factor(rule, frame)
    return certified(
        lambda: list(rule.ball_weights() * objects([algebraic.enclose(factor, {}).real])),
        lambda node: rational_weight(rule, frame, node),
        digits,
        rule.guard(),
    )


def arrays(rule: Cubature, frame: Frame) -> tuple[Array, Array]:
    """Return the nodes and the weights in doubles."""
    with np.errstate(all="ignore"):
        parts = with_real_parts(rule, frame).points.doubles()
        nodes = np.column_stack(paired(rule.rs, frame, parts, lambda a, b, sign: a + sign * 1j * b))
        if frame.interval is None:
            return nodes, rule.double_weights()
        factor = float(_weight_factor(rule, frame))
        weights = rule.double_weights() * factor
    if not (factor and np.isfinite(weights).all() and np.isfinite(nodes).all()):
        raise InputError("On this interval the rule does not fit in doubles. Ask for digits.")
    return nodes, weights
