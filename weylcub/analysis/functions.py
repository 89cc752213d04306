"""A user's function at the nodes of a rule: in balls, or in doubles that agree with them."""

from typing import NamedTuple, cast

import numpy as np
from flint import acb

from weylcub.analysis import callables, doubles, enclosures
from weylcub.analysis.callables import NotFinite
from weylcub.analysis.costs import require_function
from weylcub.arithmetic import algebraic
from weylcub.arithmetic.adaptive_precision import MOST_BITS
from weylcub.arithmetic.aliases import Expr, Integrand
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.lattice import Lookup
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError, counted, warn
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.torus.nodes import Nodes

#: A double is kept if its proved error is this share of its own size, or of the mean size.
_ACCURACY = 2.0**-34
_STUCK_BITS = 2**14
#: Below this, doubles begin to lose their digits.
_LEAST_SIZE = 2.0**-1022
#: Up to this many new nodes, a remembered callable is called node by node, with no spot check.
_SINGLY = 5000


class Samples(NamedTuple):
    """A function that is known only by its values at the nodes of one rule, in their order.

    `values` holds doubles, or SymPy constants, which are taken as exact.
    """

    values: Array

    def at(self, points: Nodes) -> Array:
        """Return the values, if there is one for each node."""
        if len(self.values) != len(points):
            raise InputError(
                f"The rule has {counted(len(points), 'node')}, and {len(self.values):,} values "
                "are given."
            )
        return self.values

    def balls(self, points: Nodes) -> Array:
        """Return the values at the working precision."""
        if self.values.dtype == object:
            return objects([algebraic.enclose(value, {}) for value in self.at(points)])
        return objects(list(map(acb, self.at(points).tolist())))

    def doubles(self, points: Nodes) -> Array:
        """Return the values in doubles."""
        if self.values.dtype != object:
            return self.at(points)
        with working(256):  # Far more bits than doubles have, since a constant's terms may cancel.
            return doubles.in_range(np.array(list(map(complex, self.balls(points)))), "A value")


class Remembered:
    """A function with the values that it had on earlier grids, so that no node is asked again."""

    def __init__(self, function: Integrand) -> None:
        self.function = function
        self._grids: list[tuple[int, Array, Array]] = []

    def bounded(self, points: Nodes) -> tuple[Array, Array | None]:
        """Return the values at the nodes of a grid, as the function `bounded` does."""
        level, index = cast(tuple[int, Array], points.on_grid())
        parts = []
        new = np.ones(len(points), dtype=bool)
        for known_level, known, table in self._grids:
            shared = np.flatnonzero(new & ~(index * known_level % level).any(axis=1))
            lookup = Lookup(known, known_level)
            rows = lookup.find(lookup.key(index[shared] * known_level // level))
            parts.append((shared[rows >= 0], table[rows[rows >= 0]]))
            new[parts[-1][0]] = False
        if new.any():
            chosen = points.take(np.flatnonzero(new))
            values, errors = bounded(chosen, self.function, len(chosen) <= _SINGLY)
            table = np.stack([values, 0 * values if errors is None else errors], axis=1)
            self._grids.append((level, index[new], table))
            parts.append((np.flatnonzero(new), table))
        if len({table.shape[1:] for _, table in parts}) > 1:
            raise InputError("The function returns arrays of different shapes.")
        positions, table = map(np.concatenate, zip(*parts, strict=True))
        values, errors = np.moveaxis(table[np.argsort(positions)], 1, 0)
        return values, errors.real if isinstance(self.function, sympy.Basic) else None


def _read(points: Nodes, function: Integrand) -> Integrand:
    function = function.function if isinstance(function, Remembered) else function
    unwrapped = function.as_expr() if isinstance(function, sympy.Poly) else function
    if isinstance(unwrapped, sympy.Expr) and unwrapped.has(
        sympy.nan, sympy.zoo, sympy.oo, -sympy.oo
    ):
        raise NotFinite.at(points, 0)
    return unwrapped


def enclose(points: Nodes, function: Integrand) -> Array:
    """Return balls around a function's values, at the working precision."""
    if isinstance(function, Samples):
        return function.balls(points)
    unwrapped = _read(points, function)
    if not isinstance(unwrapped, sympy.Expr):
        return callables.in_balls(points, unwrapped)
    require_function(len(points), unwrapped.count_ops())
    values = np.empty(len(points), dtype=object)
    step = max(2**12, points.order)
    for start in track(range(0, len(points), step), "Function"):
        evaluator = enclosures.BallEvaluator(points.take(slice(start, start + step)))
        values[start : start + step] = evaluator.value(unwrapped)
        if evaluator.poles.any():
            raise NotFinite.at(points, start + int(evaluator.poles.argmax()))
    return values


def _refined(points: Nodes, expression: Expr, size: float) -> doubles.Bounded:
    """Return the doubles nearest to balls, whose precision rises node by node."""
    values = np.zeros(len(points), dtype=complex)
    errors = np.full(len(points), np.inf)
    left = np.arange(len(points))
    precision = 128
    last = None
    is_nonzero = False
    while len(left):
        with working(precision):
            balls = enclose(points.take(left), expression)
            values[left] = list(map(complex, balls))
            is_nonzero = is_nonzero or any(not ball.contains(0) for ball in balls)
            radii = np.array([ball.rad() for ball in balls], dtype=object)
            errors[left] = radii.astype(float)
            sharp = np.array([ball.is_finite() and ball.rel_accuracy_bits() > 54 for ball in balls])
        wide = ~(sharp | (errors[left] <= size * doubles.EPSILON))
        stuck = wide if last is None else wide & ~(radii < last / 4).astype(bool)
        if (precision >= _STUCK_BITS and stuck.any()) or (precision >= MOST_BITS and wide.any()):
            raise NotFinite.at(
                points, int(left[wide][0]), ", or it has a jump there that cannot be decided"
            )
        left = left[wide]
        last = radii[wide]
        precision = 4 * precision
    if is_nonzero and max(size, abs(values).max()) < _LEAST_SIZE:
        warn("The values of the function are too small for doubles. Ask for digits.")
    if not np.isfinite(values).all():
        raise InputError("A value of the function is too large for doubles. Ask for digits.")
    return doubles.Bounded(values, errors + abs(values) * doubles.EPSILON)


def bounded(points: Nodes, function: Integrand, singly: bool = False) -> tuple[Array, Array | None]:
    """Return a function's finite values in doubles, and for an expression their error bounds.

    An expression is evaluated in doubles with a running bound. Where that bound is too wide, or is
    missing, balls give the value.
    """
    if isinstance(function, Remembered):
        return function.bounded(points)
    unwrapped = _read(points, function)
    errors = None
    if isinstance(unwrapped, sympy.Expr):
        with np.errstate(all="ignore"):
            values, errors = (
                part + np.zeros(len(points))
                for part in doubles.DoubleEvaluator(points).value(unwrapped)
            )
            sizes = abs(values)
            sure = np.isfinite(sizes) & (errors < sizes / 2)
            mean = float((sizes[sure] / len(points)).sum())
            again = np.flatnonzero(
                ~(np.isfinite(sizes) & (errors <= _ACCURACY * np.maximum(sizes, mean)))
            )
        if len(again):
            values = values.astype(complex)
            values[again], errors[again] = _refined(points.take(again), unwrapped, mean)
    elif isinstance(unwrapped, Samples):
        values = unwrapped.doubles(points)
    else:
        values = callables.in_doubles(points, unwrapped, singly)
        finite = np.isfinite(values).reshape(len(values), -1).all(axis=1)
        if not finite.all():
            raise NotFinite.at(points, int(finite.argmin()))
    return (values if values.imag.any() else values.real.copy()), errors


def sample(points: Nodes, function: Integrand) -> Array:
    """Return a function's finite values in doubles."""
    values = bounded(points, function)[0]
    if values.ndim > 1:
        raise InputError("Only an integrand may return arrays. Take one entry at a time.")
    return values
