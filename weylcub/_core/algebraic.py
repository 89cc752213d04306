"""Balls around SymPy constants, and a proof that an algebraic one is zero.

A non-zero algebraic number cannot be too small. Write it as U/L with algebraic integers U and L
in a field of degree D. The norm of U is at least 1, so |U| is at least the (1 − D)-th power of a
bound on its conjugates. A ball around 0 that is smaller than this proves the number to be 0.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq, fmpz

from weylcub._core.errors import InputError, quoted
from weylcub._core.limits import require

_METHODS = {
    *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh"),
    *("asin", "acos", "atan", "asinh", "acosh", "atanh", "erf", "erfc", "gamma", "conjugate"),
}


def enclose(node: Any, known: dict[Any, Any]) -> Any:
    """Return a complex ball around a constant. `known` holds results at the same precision."""
    if node.is_Rational:
        return acb(fmpq(node.p, node.q))
    if node not in known:
        name, arguments = type(node).__name__, [enclose(part, known) for part in node.args]
        if node.is_Add or node.is_Mul:
            known[node] = sum(arguments) if node.is_Add else math.prod(arguments)
        elif node.is_Pow:
            known[node] = arguments[0] ** (node.exp.p if node.exp.is_Integer else arguments[1])
        elif name in _METHODS and len(arguments) == 1:
            known[node] = getattr(arguments[0], name)()
        elif name in ("Pi", "Exp1", "ImaginaryUnit", "Abs"):
            constants = {"Pi": arb.pi(), "Exp1": arb(1).exp(), "ImaginaryUnit": acb(0, 1)}
            known[node] = acb(abs(arguments[0]) if arguments else constants[name])
        elif name in ("re", "im"):
            known[node] = acb(arguments[0].real if name == "re" else arguments[0].imag)
        else:
            raise InputError(f"{quoted(node)} is not a finite number that weylcub can evaluate.")
    return known[node]


class Size(NamedTuple):
    """Bounds for U/L, in bits. L is `integer` times powers of other algebraic integers.

    `divisors` counts those, each as (its name, the bits of its conjugates). The conjugates of U
    have at most `height` bits more than that bound on L's.
    """

    height: int
    integer: int = 1
    divisors: Counter[tuple[Any, int]] = Counter()  # noqa: RUF012

    @property
    def below(self) -> int:
        """A bound on the bits of L."""
        return self.integer.bit_length() + sum(b * times for (_, b), times in self.divisors.items())

    def times(self, other: Size) -> Size:
        """Return the size of a product."""
        return Size(
            self.height + other.height, self.integer * other.integer, self.divisors + other.divisors
        )

    def power(self, exponent: int) -> Size:
        """Return the size of a power."""
        divisors = Counter({divisor: times * exponent for divisor, times in self.divisors.items()})
        return Size(self.height * exponent, self.integer**exponent, divisors)


def covering(sizes: Iterable[Size], terms: int = 1) -> Size:
    """Return one size that holds for a sum of `terms` numbers with any of these sizes."""
    listed = list(sizes)
    height = max(size.height for size in listed) + (terms - 1).bit_length()
    divisors = reduce(or_, (size.divisors for size in listed))
    return Size(height, math.lcm(*{size.integer for size in listed}), divisors)


def rational_size(value: Any) -> Size:
    """Return the size of a rational number."""
    top, bottom = abs(int(value.numerator)), int(value.denominator)
    return Size(top.bit_length() - bottom.bit_length() + 1, bottom)


class Field:
    """A number field that holds every constant whose size was asked for."""

    def __init__(self) -> None:
        self._order = 1
        self._radicals: dict[Any, int] = {}
        self._known: dict[Any, Size | None] = {}

    def size(self, node: Any) -> Size | None:
        """Return a constant's size, or None if it is not visibly algebraic."""
        if node not in self._known:
            self._known[node] = self._size(node)
        return self._known[node]

    def _size(self, node: Any) -> Size | None:
        import sympy

        if node.is_Rational:
            return rational_size(node)
        if node is sympy.I:
            self._order = math.lcm(self._order, 4)
            return Size(0)
        name = type(node).__name__
        if name in ("sin", "cos", "tan", "cot", "sec", "csc", "exp"):
            turn = node.args[0] / (2 * sympy.pi) / (sympy.I if name == "exp" else 1)
            if not turn.is_Rational:
                return None
            self._order = math.lcm(self._order, turn.q, 1 if name in ("cos", "sec", "exp") else 4)
            if name in ("sin", "cos", "exp"):
                return Size(0, 2)
            # The others are U/L with U and L among 2, 2·sin and 2·cos.
            return Size(0, 1, Counter({(node, 1): 1}))
        parts = [self.size(part) for part in node.args]
        sizes = [part for part in parts if part is not None]
        if len(sizes) < len(parts):
            return None
        if node.is_Add:
            return covering(sizes, len(sizes))
        if node.is_Mul:
            return reduce(Size.times, sizes)
        if not (node.is_Pow and node.exp.is_Rational):
            return None
        base, (top, root) = sizes[0], (node.exp.p, node.exp.q)
        require("digits", abs(top) * base.below // 300, "This power")
        if root > 1:  # (U/L)^(1/q) = (U·L^(q−1))^(1/q)/L.
            self._radicals[node.base] = math.lcm(self._radicals.get(node.base, 1), root)
            base = base._replace(height=-(-base.height // root))
        if top < 0:
            bits = max(base.below + base.height, 0)
            base = Size(base.below - bits, 1, Counter({((node.base, root), bits): 1}))
        return base.power(abs(top))

    def degree(self) -> int:
        """Return a bound on the field's degree."""
        degree, primes = int(fmpz(self._order).euler_phi()), set()
        for base, root in self._radicals.items():
            if root == 2 and base.is_Integer and 0 < base < 10**12:
                primes |= {int(prime) for prime, _ in fmpz(base.p).factor()}
            else:
                degree *= root
        # The square root of a prime p lies in the cyclotomic field of order p or 4p.
        outside = [p for p in primes if self._order % (p if p % 4 == 1 else 4 * p)]
        return degree << len(outside)

    def gap(self, size: Size) -> int:
        """Return g such that a number of this size is 0 or at least 2^−g in absolute value."""
        return (self.degree() - 1) * max(size.below + size.height, 0) + size.below + 1


def is_zero(constant: Any) -> bool:
    """Decide whether a constant is 0. A transcendental form that seems to be is an error."""
    if constant.is_Rational:
        return bool(constant == 0)
    field, precision = Field(), 256
    size = field.size(constant)
    while size is not None or precision < 2**15:
        require("work", precision**1.6 * constant.count_ops(), "Deciding this equality")
        with ctx.workprec(precision):
            ball = enclose(constant, {})
            if not ball.contains(0):
                return False
            if not ball.is_finite() and precision >= 2**14:
                raise InputError(f"{quoted(constant)} divides by zero.")
            if size is not None and abs(ball) < arb(2) ** -field.gap(size):
                return True
        precision *= 4
    raise InputError(
        f"{quoted(constant)} is 0 to thousands of digits, but it is not algebraic in form, so "
        "that cannot be proved. Write it with radicals and cosines of rational multiples of pi."
    )
