"""A user's function at the nodes of a rule: vectorised in doubles, or in mpmath.

An expression is walked as a tree and never turned into code. Where a sum cancels, its nodes are
done again with far more digits, and a sum that cancels even then is 0. So the square root of K,
in whatever form it is written, is 0 on the boundary.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb, ctx

from weylcub._core.balls import ball_to_mpmath
from weylcub._core.errors import InputError, WeylcubError, quoted
from weylcub._core.integers import Array, objects
from weylcub._core.limits import require
from weylcub._core.progress import track
from weylcub.polynomials.coordinates import variables
from weylcub.polynomials.expressions import WEIGHTS, normalised
from weylcub.polynomials.torus import Points
from weylcub.roots.data import show
from weylcub.rules.densities import Sines
from weylcub.rules.grids import full_index

_SAME = ("exp", "sin", "cos", "sinh", "cosh", "tanh", "sign", "floor", "conjugate")
_NUMPY: dict[str, Any] = {name: getattr(np, name) for name in _SAME} | {
    "log": np.emath.log,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "Abs": np.abs,
    "re": np.real,
    "im": np.imag,
}
_RENAMED = {"Abs": "fabs", "ceiling": "ceil", "conjugate": "conj", "LambertW": "lambertw"}
_MPMATH = {
    *_NUMPY,
    *_RENAMED,
    *("asinh", "acosh", "atanh", "erf", "erfc", "gamma", "besselj"),
}
_QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("cos", "sin"), "sec": ("", "cos"), "csc": ("", "sin")}
# Past 2^(2^24) mpmath's next exponential or sine would not return.
_HUGE = 2**24
_SNAP_BITS = 1500


class _Unsupported(Exception):
    """NumPy has no such function."""


class _Walk:
    """One evaluation of an expression at some points. `precision` is 0 for doubles."""

    def __init__(self, columns: Callable[[str], Array], count: int, precision: int) -> None:
        self.columns, self.count, self.precision = columns, count, precision
        self.doubtful = np.zeros(count, dtype=bool)
        self.known: dict[Any, Any] = {}

    def value(self, node: Any) -> Any:
        if node.is_Mul or node.is_Add:  # Terms are many and rarely repeat, so they are not kept.
            return self._compute(node)
        if node not in self.known:
            self.known[node] = self._compute(node)
        return self.known[node]

    def _settle(self, result: Array, size: Array) -> Array:
        """Note where a result is far smaller than what it came from."""
        if not self.precision:
            self.doubtful |= abs(result) < size * 2.0**-12
            return result
        import mpmath

        pairs = zip(result, size, strict=True)
        lost = np.array([mpmath.mag(s) - mpmath.mag(r) if s else 0 for r, s in pairs], dtype=float)
        self.doubtful |= lost > 32
        return np.where(lost > self.precision - 40, mpmath.mpf(0), result)

    def _each(self, function: Any, *arguments: Array) -> Array:
        import mpmath

        def guarded(*values: Any) -> Any:
            try:
                finite = all(mpmath.isfinite(v) and mpmath.mag(v) < _HUGE for v in values)
                return function(*values) if finite else mpmath.nan
            except (ArithmeticError, ValueError, TypeError):
                return mpmath.nan

        return objects(list(map(guarded, *arguments)))

    def _number(self, node: Any) -> Any:
        if self.precision:
            return np.full(self.count, node._to_mpmath(self.precision, False), dtype=object)
        value = complex(node)
        if node and not 1e-300 < abs(value) < 1e300:
            raise _Unsupported
        return np.full(1, value if value.imag else value.real)

    def _compute(self, node: Any) -> Any:
        if node.is_Symbol:
            return self.columns(node.name)
        if not node.args:
            return self._number(node)
        name = node.func.__name__
        if node.is_Add:
            total = size = 0
            for term in map(self.value, node.args):
                total, size = total + term, size + abs(term)
            return self._settle(total, size)  # type: ignore[arg-type]
        if node.is_Mul:
            return math.prod(map(self.value, node.args))
        if name in _QUOTIENTS:  # As quotients, their poles are seen as zeros of the divisor.
            import sympy

            top, bottom = (
                getattr(sympy, f)(node.args[0], evaluate=False) if f else sympy.S.One
                for f in _QUOTIENTS[name]
            )
            return self.value(top) * self.value(sympy.Pow(bottom, -1, evaluate=False))
        if node.is_Pow or name in ("Max", "Min") or name in _MPMATH:
            arguments = list(map(self.value, node.args))
            result = self._function(name, node, arguments)
            zeros = name in ("sin", "cos", "log")
            return self._settle(result, abs(arguments[0])) if zeros else result
        return self._fallback(node)

    def _function(self, name: str, node: Any, arguments: list[Array]) -> Any:
        if self.precision:
            import mpmath

            special = {"Pow": mpmath.power, "Max": max, "Min": min}
            return self._each(
                special.get(name) or getattr(mpmath, _RENAMED.get(name, name)), *arguments
            )
        if node.is_Pow:
            base, exponent = arguments
            return base**exponent if node.exp.is_Integer else np.emath.power(base, exponent)
        if name not in _NUMPY or (name == "floor" and np.iscomplexobj(arguments[0])):
            raise _Unsupported
        return _NUMPY[name](*arguments)

    def _fallback(self, node: Any) -> Array:
        """Leave anything else, such as `Piecewise`, to SymPy, a point at a time."""
        if not self.precision:
            raise _Unsupported
        import sympy

        symbols = list(node.free_symbols)

        def one(_: Any, *values: Any) -> Any:
            floats = (sympy.Float(value, precision=self.precision) for value in values)
            return node.subs(list(zip(symbols, floats, strict=True)))._to_mpmath(
                self.precision, False
            )

        return self._each(
            one, np.zeros(self.count, dtype=int).astype(object), *map(self.value, symbols)
        )


def _columns(points: Points, precision: int) -> Callable[[str], Array]:
    names, found = variables(points.rs), {}

    def number(ball: Any) -> Any:
        doubled = (2 * ball).unique_fmpz()  # A rational y_j, K or factor of K is half an integer.
        return ball_to_mpmath(ball if doubled is None else arb(doubled) / 2)

    def column(name: str) -> Array:
        if name not in found:
            with ctx.workprec(precision + 32):
                if name in WEIGHTS:
                    sines = Sines(points.rs, WEIGHTS[name])
                    new = {name: sines.balls(points) if precision else sines.doubles(points)}
                else:
                    new = dict(
                        zip(names, points.balls() if precision else points.doubles(), strict=True)
                    )
                found.update(
                    {n: objects(list(map(number, c))) if precision else c for n, c in new.items()}
                )
        return found[name]

    return column


def _name(points: Points, position: int) -> str:
    point = points.take(slice(position, position + 1))
    y = show(f"{column[0]:.10g}" for column in point.doubles())
    return f"the node y = {y}, index {show(full_index(point)[0].tolist())}"


def _precise(points: Points, expression: Any, precision: int) -> Array:
    import mpmath

    size = expression.count_ops() + 5
    require("work", len(points) * size * (3000 + precision**1.5 / 10), "Evaluating this function")
    values = np.empty(len(points), dtype=object)
    step = max(2**12, points.order)
    for start in track(range(0, len(points), step), "Function"):
        chosen = np.arange(start, min(start + step, len(points)))
        for bits in (precision, 2 * precision + _SNAP_BITS):
            if len(chosen):
                with mpmath.workprec(bits):
                    walk = _Walk(_columns(points.take(chosen), bits), len(chosen), bits)
                    values[chosen] = walk.value(expression)
                chosen = chosen[walk.doubtful]
    return values


def _quick(points: Points, expression: Any) -> Array:
    walk = _Walk(_columns(points, 0), len(points), 0)
    try:
        with np.errstate(all="ignore"):
            values = walk.value(expression) + np.zeros(len(points), dtype=complex)
    except _Unsupported:
        values = np.full(len(points), np.nan, dtype=complex)
    again = np.flatnonzero(walk.doubtful | ~np.isfinite(values))
    values[again] = list(map(complex, _precise(points.take(again), expression, 96)))
    return np.asarray(values)


def _called(points: Points, function: Any, precision: int) -> Array:
    import mpmath

    columns = list(map(_columns(points, precision), variables(points.rs)))
    if not precision:
        try:
            with np.errstate(all="ignore"):
                result = np.asarray(function(*(column.copy() for column in columns)))
            # A single number may be a reduction over all points, so it is not trusted.
            if result.shape == (len(points),):
                return result.astype(complex)
        except WeylcubError:
            raise
        except (TypeError, ValueError, ArithmeticError, IndexError):
            pass  # The function takes one point at a time.
    values = []
    with mpmath.workprec(precision or 53), np.errstate(all="ignore"):
        for position, point in enumerate(
            zip(*(column.tolist() for column in columns), strict=True)
        ):
            try:
                value = function(*point)
                inexact = isinstance(value, float | complex | np.inexact)
                values.append(mpmath.mpmathify(value) if precision else complex(value))
            except WeylcubError:
                raise
            except (ArithmeticError, ValueError) as error:
                raise InputError(
                    f"The function is not finite at {_name(points, position)}: {error}."
                ) from error
            except TypeError as error:
                arguments = ", ".join(variables(points.rs))
                kind = "mpmath numbers" if precision else "numbers"
                raise InputError(
                    f"The function must take the {kind} ({arguments}) and return one: {error}."
                ) from error
            # A short binary fraction such as 0.5 is taken as meant exactly.
            if (
                precision
                and inexact
                and mpmath.isfinite(value)
                and value * 2**20 != round(value.real * 2**20)
            ):
                raise InputError(
                    "The function returns doubles, which cannot give more digits. Use mpmath in "
                    "it, or drop `digits`."
                )
    return objects(values) if precision else np.array(values)


def sample(points: Points, function: object, precision: int = 0) -> Array:
    """Return a function's finite values: doubles, or mpmath numbers of `precision` bits."""
    import mpmath
    import sympy

    found = normalised(points.rs, function)
    found = found.as_expr() if isinstance(found, sympy.Poly) else found
    if not isinstance(found, sympy.Expr):
        values = _called(points, found, precision)
    elif found.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError(f"The function {quoted(found)} is not finite at {_name(points, 0)}.")
    else:
        values = _precise(points, found, precision) if precision else _quick(points, found)
    finite = np.array(list(map(mpmath.isfinite, values))) if precision else np.isfinite(values)
    if not finite.all():
        raise InputError(f"The function is not finite at {_name(points, int(finite.argmin()))}.")
    return values if precision or values.imag.any() else values.real.copy()
