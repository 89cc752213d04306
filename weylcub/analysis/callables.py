"""A user's callable at points of a grid. It is probed before it is trusted."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from flint import ctx

from weylcub.analysis.enclosures import coordinate_balls, estimated
from weylcub.arithmetic.aliases import Given, Number
from weylcub.arithmetic.balls import ball_to_mpmath
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.precision import mpmath_working
from weylcub.base.errors import InputError, WeylcubError, warn
from weylcub.base.libraries import mpmath
from weylcub.roots.data import show
from weylcub.torus.coordinates import variables
from weylcub.torus.nodes import Nodes

#: The number of nodes at which a callable is probed.
_SPOTS = 8
#: A double with no more significant bits than this, such as 0.5 or 3.0, is taken as meant exactly.
_SHORT_BITS = 20
#: What a callable raises when it does not take some kind of argument.
_REFUSALS = (TypeError, ValueError, ArithmeticError, IndexError, AttributeError)


class NotFinite(InputError):
    """A function has no finite value at a node."""

    @classmethod
    def at(cls, points: Nodes, position: int, cause: str = "") -> "NotFinite":
        """Name the node."""
        point = points.take(slice(position, position + 1))
        y = show(f"{column[0]:.10g}" for column in point.doubles())
        index = show(point.labels()[0].tolist())
        return cls(f"The function is not finite at the node y = {y}, index {index}{cause}.")


def _one_by_one(points: Nodes, call: Callable[[int], Number], kind: str) -> list[Number]:
    """Call a function at each node, and name the node in any error. `kind` names its arguments."""
    values = []
    for position in range(len(points)):
        try:
            values.append(call(position))
        except WeylcubError:
            raise
        except (ArithmeticError, ValueError) as error:
            raise NotFinite.at(points, position, f": {error}") from error
        except TypeError as error:
            arguments = ", ".join(variables(points.rs))
            raise InputError(
                f"The function must take the {kind} ({arguments}) and return one: {error}."
            ) from error
    return values


def _as_numbers(value: Given) -> Array:
    """Return what a callable has returned as complex doubles."""
    if isinstance(value, list | tuple):  # Entries that are constant come as single numbers.
        return np.array(np.broadcast_arrays(*map(_as_numbers, value)))
    if value is None:
        raise TypeError("it returns None")
    if np.ma.is_masked(value):  # A masked entry is no value, and is refused as NaN is.
        return np.asarray(np.ma.filled(np.ma.asarray(value).astype(complex), np.nan))
    return np.asarray(value).astype(complex)


def _on_arrays(function: Callable[..., Number], columns: Sequence[Array]) -> Array | None:
    """Call a function on all nodes at once, or return None if it does not take arrays."""
    try:
        return _as_numbers(function(*(column.copy() for column in columns)))
    except WeylcubError:
        raise
    except _REFUSALS:
        return None


def _confirmed(whole: Array, count: int, at_node: Callable[[int], Array]) -> Array | None:
    """Return a result on arrays with a row for each node, if single calls agree with it.

    A function such as max(y) takes arrays and means something else there. So it is called again
    at evenly spread nodes, and at those of its least and its greatest value.
    """
    for axis in np.flatnonzero(np.equal(whole.shape, count)).tolist():
        rows = np.moveaxis(whole, axis, 0)
        first = rows.reshape(count, -1)[:, 0].real
        spread = np.linspace(0, count - 1, _SPOTS).astype(int).tolist()
        spots = sorted({*spread, int(first.argmax()), int(first.argmin())})
        with suppress(*_REFUSALS):  # Node by node, the error gets its node's name.
            singles = np.array(list(map(at_node, spots)))
            same_shape = singles.shape == rows[spots].shape
            if same_shape and np.allclose(singles, rows[spots], rtol=1e-13, atol=0):
                return rows
    return None


def in_doubles(points: Nodes, function: Callable[..., Number], singly: bool = False) -> Array:
    """Call on whole arrays if that agrees with single nodes, and else node by node.

    The result has a row for each node, which is a number or an array. `singly` calls each node
    only once.
    """
    columns = points.doubles()
    with np.errstate(all="ignore"):
        whole = None if singly else _on_arrays(function, columns)

        def at_node(i: int) -> Array:
            try:
                value = _as_numbers(function(*(float(column[i]) for column in columns)))
            except _REFUSALS as error:
                wants_arrays = singly and isinstance(error, IndexError | AttributeError | TypeError)
                if whole is None and not wants_arrays:
                    raise
                value = _as_numbers(function(*(column[[i]] for column in columns))).squeeze()
            return value.reshape(()) if value.size == 1 else value

        if whole is not None and (rows := _confirmed(whole, len(points), at_node)) is not None:
            return rows
        values = _one_by_one(points, at_node, "numbers")
    if len({value.shape for value in values}) > 1:
        raise InputError("The function returns arrays of different shapes.")
    return np.array(values)


def _precise(value: Number) -> Number:
    """Return a callable's value in mpmath, unless it is a double that has been rounded."""
    inexact = isinstance(value, float | complex | np.inexact)
    number = mpmath.mpmathify(value)
    if inexact and max(part._mpf_[3] for part in (number.real, number.imag)) > _SHORT_BITS:
        raise InputError(
            "The function returns doubles, which cannot give more digits. Use mpmath in it, or "
            "drop `digits`."
        )
    return number


def _rounds_inside(function: Callable[..., Number], point: Sequence[Number]) -> bool:
    """Whether the slope over a step that doubles can see differs from that over a finer one."""

    def at(step: Number) -> Number:
        moved = (y * (1 - step) - step / (j + 3) for j, y in enumerate(point))
        return mpmath.mpmathify(function(*moved))

    start = mpmath.mpf(2) ** -20 / 3
    steps = [mpmath.mpf(2) ** -bits for bits in (36, 80)]
    try:
        base = at(start)
        coarse, fine = ((at(start + step) - base) / step for step in steps)
    except _REFUSALS:
        return False
    return bool(abs(coarse - fine) > abs(coarse) / 256 + abs(base) * 2**-30)


def in_balls(points: Nodes, function: Callable[..., Number]) -> Array:
    """Call on mpmath numbers at the working precision and at a lower one, and compare."""
    rows = [list(map(ball_to_mpmath, y)) for y in zip(*coordinate_balls(points), strict=True)]
    passes = []
    for bits in (ctx.prec - 48, ctx.prec):  # The first pass gives up some of the guard bits.
        with mpmath_working(bits), np.errstate(all="ignore"):
            passes.append(
                _one_by_one(
                    points, lambda i: _precise(function(*(+y for y in rows[i]))), "mpmath numbers"
                )
            )
    with mpmath_working(max(ctx.prec, 256)), np.errstate(all="ignore"):
        probes = [_rounds_inside(function, y) for y in rows[:: len(rows) // _SPOTS + 1]]
    # One probe may sit on a kink. A function that rounds shows it at a third of them or more.
    if 3 * sum(probes) > len(probes):
        warn(
            "The function seems to round to doubles inside, as `math` and NumPy do. Only about 15 "
            "digits are then right. Use mpmath throughout."
        )
    values = objects(list(map(estimated, *passes)))
    for position, ball in enumerate(values):
        if not ball.is_finite():
            raise NotFinite.at(points, position)
    return values
