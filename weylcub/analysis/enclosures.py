"""An expression at points of a grid, in ball arithmetic. It is walked as a tree, never run as code.

A ball cannot tell whether a value sits exactly on a pole, a jump or a branch cut. Those lie at
multiples of 1/2, in the real or the imaginary part. So where an algebraic argument may be such a
multiple, the gap of `arithmetic.algebraic` decides, and the ball is then made exact.
"""

import math
from collections.abc import Callable
from functools import cached_property, reduce

import numpy as np
from flint import acb, arb, ctx, fmpq

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Ball, Expr, Number
from weylcub.arithmetic.balls import ball_to_mpmath, fraction_ball, mpmath_to_ball
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.precision import mpmath_working, working
from weylcub.base.errors import InputError
from weylcub.base.libraries import mpmath, sympy
from weylcub.roots.parameters import weight_symbols
from weylcub.torus.coordinates import variables
from weylcub.torus.nodes import Nodes
from weylcub.torus.points import Points

#: A proof of equality that needs more bits than this is not tried.
_LARGEST_GAP = 2**17
_TURNS: dict[str, Callable[[acb], acb]]
_TURNS = {"sin": acb.sin_pi, "cos": acb.cos_pi, "tan": acb.tan_pi, "cot": acb.cot_pi}
_TURNS |= {"sec": lambda x: 1 / x.cos_pi(), "csc": lambda x: 1 / x.sin_pi(), "exp": acb.exp_pi_i}
_RELATIONS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def _each(function: Callable[..., object], *arguments: Array) -> Array:
    return objects(list(map(function, *np.broadcast_arrays(*arguments))))


def _half(part: Ball) -> fmpq | None:
    """Return the one multiple of 1/2 that an inexact ball holds, or None."""
    doubled = None if part.is_exact() else (2 * part).unique_fmpz()
    return None if doubled is None else fmpq(doubled, 2)


def coordinate_balls(points: Nodes) -> list[Array]:
    """Return a column of balls for each y_j. A rational y_j is half an integer, and exact."""
    columns = points.balls()
    for j, column in enumerate(columns):
        for i, ball in enumerate(column):
            if _half(ball) is not None and (value := points.rational(i, j)) is not None:
                column[i] = fraction_ball(value)
    return columns


def estimated(coarse: Number, fine: Number) -> acb:
    """Return a ball from mpmath values at two precisions. Their agreement is no proof."""
    if not (mpmath.isfinite(coarse) and mpmath.isfinite(fine)):
        return acb(arb.nan())
    value = acb(mpmath_to_ball(fine))
    change = value - mpmath_to_ball(coarse)
    return value + acb(*(arb(0, abs(part).upper()) for part in (change.real, change.imag)))


class BallEvaluator:
    """Values of expressions at some points, at the working precision. Constants have one entry."""

    def __init__(self, points: Nodes) -> None:
        self.points = points
        self._known: dict[Expr, Array] = {}
        #: Where a function had no finite value although its arguments were exact.
        self.poles = np.zeros(len(points), dtype=bool)

    @cached_property
    def _columns(self) -> dict[str, Array]:
        return dict(zip(variables(self.points.rs), coordinate_balls(self.points), strict=True))

    @cached_property
    def _grid(self) -> tuple[int, Array] | None:
        return self.points.on_grid()

    def value(self, node: Expr) -> Array:
        """Return balls around an expression."""
        if node.is_Add or node.is_Mul:  # Terms are many and rarely repeat, so they are not kept.
            return reduce(np.add if node.is_Add else np.multiply, map(self.value, node.args))
        if node not in self._known:
            self._known[node] = self._compute(node)
        return self._known[node]

    def _compute(self, node: Expr) -> Array:
        """Return balls around a symbol, a constant, a power or a function, and note any pole."""
        name = type(node).__name__
        if node.is_Symbol:
            part = weight_symbols(self.points.rs).get(node.name)
            return _each(acb, self.points.factor_balls(part) if part else self._columns[node.name])
        if not node.args:
            return objects([algebraic.enclose(node, {})])
        if node.is_Pow and node.exp.is_Integer and node.exp.p > 0:
            return np.asarray(self.value(node.base) ** node.exp.p)
        if name in ("Piecewise", "Heaviside"):
            return self._piecewise(node.rewrite(sympy.Piecewise) if name == "Heaviside" else node)
        function = algebraic.ball_function(node)
        arguments = node.args
        if function is None:
            return self._foreign(node)
        if name in _TURNS and node.args[0].has(sympy.pi):
            unit = sympy.pi * (sympy.I if name == "exp" else 1)
            turn = sympy.Add(*(term / unit for term in sympy.Add.make_args(node.args[0])))
            if not turn.has(sympy.pi):
                function = _TURNS[name]
                arguments = (turn,)
        values = list(map(self._snapped, arguments))
        result = _each(function, *values)
        for i in (i for i, ball in enumerate(result) if not ball.is_finite()):
            ball = values[0][i % len(values[0])]
            if ball.is_exact() and abs(ball) < 2**20 and (ball.is_zero() or not node.is_Pow):
                self.poles[i if len(result) > 1 else slice(None)] = True
        return result

    def _snapped(self, node: Expr) -> Array:
        """Return the balls of an argument, with each part that is a multiple of 1/2 made exact."""
        values = self.value(node)
        if node.is_Atom or not self._grid:
            return values
        level, index = self._grid
        groups: dict[int, list[int]] = {}
        for i, ball in enumerate(values):
            if _half(ball.real) is not None or _half(ball.imag) is not None:
                common = math.gcd(level, *index[i].tolist())
                groups.setdefault(common, []).append(i)
        values = values.copy()
        for common, chosen in groups.items():  # A point of a coarser grid lies in a smaller field.
            points = Points(self.points.rs, level // common, index[chosen] // common)
            values[chosen] = _decided(points, node, values[chosen])
        return values

    def _truth(self, condition: Expr) -> Array:
        """Return 1 where a condition holds, −1 where it fails and 0 where the balls do not tell."""
        name = type(condition).__name__
        if name in ("BooleanTrue", "BooleanFalse"):
            return np.full(len(self.points), 1 if condition else -1)
        if name in ("And", "Or"):
            parts = list(map(self._truth, condition.args))
            return np.asarray(np.min(parts, axis=0) if name == "And" else np.max(parts, axis=0))
        if not condition.is_Relational:
            return self._truth(condition.to_nnf())
        truth = np.zeros(len(self.points), dtype=int)
        for i, ball in enumerate(
            np.broadcast_to(self._snapped(condition.lhs - condition.rhs), truth.shape)
        ):
            if ball.imag.is_zero() and (ball.is_zero() or not ball.contains(0)):
                sign = (ball.real > 0) - (ball.real < 0)
                truth[i] = 1 if sign in _RELATIONS[condition.rel_op] else -1
        return truth

    def _piecewise(self, node: Expr) -> Array:
        values = np.full(len(self.points), acb(arb.nan()), dtype=object)
        left = np.arange(len(self.points))
        for piece, condition in node.args:
            truth = self._truth(condition)[left]
            chosen = left[truth > 0]
            if len(chosen):
                evaluator = BallEvaluator(self.points.take(chosen))
                values[chosen] = evaluator.value(piece)
                self.poles[chosen] |= evaluator.poles
            left = left[truth < 0]
        self.poles[left] = True
        return values

    def _foreign(self, node: Expr) -> Array:
        """Leave any other function to SymPy, a point at a time and at two precisions."""
        symbols = list(node.free_symbols)

        def at(bits: int, point: tuple[Ball, ...]) -> Number:
            floats = (sympy.Float(ball_to_mpmath(ball), precision=bits) for ball in point)
            with mpmath_working(bits):
                try:
                    return node.subs(list(zip(symbols, floats, strict=True)))._to_mpmath(
                        bits, False
                    )
                except (ArithmeticError, ValueError, TypeError):
                    return mpmath.nan

        rows = zip(*map(self.value, symbols), strict=True) if symbols else [()]
        values = objects([estimated(at(ctx.prec - 64, y), at(ctx.prec, y)) for y in rows])
        self.poles |= ~_each(acb.is_finite, values).astype(bool)
        return values


def _decided(points: Nodes, node: Expr, values: Array) -> Array:
    """Prove or disprove that the parts of these values are the multiples of 1/2 that they hold."""
    rs = points.rs
    sizes = {name: algebraic.Size(2 * len(rs.roots) + 1) for name in weight_symbols(rs)}
    sizes |= {
        y: algebraic.Size(n.bit_length(), 2)
        for y, n in zip(variables(rs), rs.orbit_sizes, strict=True)
    }
    field = algebraic.Field(points.order, {sympy.Symbol(name): s for name, s in sizes.items()})
    try:
        size = field.size(node)
    except InputError:
        size = None
    if size is None:
        return values
    parts = [[ball.real, ball.imag] for ball in values]
    claims = {
        (i, j): h
        for i, pair in enumerate(parts)
        for j in (0, 1)
        if (h := _half(pair[j])) is not None
    }
    halves = map(algebraic.rational_size, set(claims.values()))
    gap = field.gap(algebraic.covering([field.part(size), *halves], 2))
    balls = values
    precision = ctx.prec
    while claims and gap <= _LARGEST_GAP and precision <= 4 * _LARGEST_GAP:
        with working(precision):
            for (i, j), half in list(claims.items()):
                part = balls[i % len(balls)].imag if j else balls[i % len(balls)].real
                if not part.contains(half) or abs(part - half) < arb(2) ** -gap:
                    parts[i][j] = arb(half) if part.contains(half) else part
                    del claims[i, j]
        precision = max(2 * precision, gap + 256)
        if claims:
            with working(precision):
                balls = BallEvaluator(points).value(node)
    return objects([acb(*pair) for pair in parts])
