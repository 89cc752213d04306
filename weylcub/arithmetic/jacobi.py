"""The Gauss rule of (2 − x)^(a−1)·(2 + x)^(b−1) on [−2, 2]: in doubles, in balls and exactly.

Its nodes are the roots of the monic Jacobi polynomial p, and its weights are r(x)/p′(x), where r
follows the same recurrence from another start. The weights sum to 1.

mpmath's `gauss_quadrature` proves no digits and is slower, and SciPy would be one more dependency
for doubles alone. `docs/performance.md` compares both.
"""

from collections import deque
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Ball, UPoly
from weylcub.arithmetic.balls import isolated_roots
from weylcub.arithmetic.double_double import DoubleDouble, halves, two_sum
from weylcub.arithmetic.integers import Array, objects, quotient
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.libraries import sympy
from weylcub.base.limits import require

#: From this degree on, the asymptotic places of the roots save the eigenvalue problem.
_ASYMPTOTIC = 100
_NEWTON_STEPS = 12
#: The right bits of a root in doubles.
_START_BITS = 44
#: Past this many guard bits for each root, FLINT's slower isolation takes over.
_LONG_GUARD = 8
#: The steps of the recurrence whose roundings are found at once.
_BLOCK = 16


def _roundings(x: Array, c: DoubleDouble, d: DoubleDouble, p: Array) -> Array:
    """Return (x − c_i)·p[i + 1] − d_i·p[i] − p[i + 2] for each i, to about seven digits.

    Each factor is cut into a head of at most 26 bits and a tail. The products of heads are exact,
    and the other terms are 2^−24 of them, so that their own rounding does not matter.
    """
    x_head, c_head = (np.rint(value * 2**24) / 2**24 for value in (x, c.high))
    factor_head = x_head - c_head[:, None]
    factor_tail = (x - x_head) - (c.high - c_head + c.low)[:, None]
    d_head, d_tail = halves(d.high[:, None])
    d_tail += d.low[:, None]
    p_head, p_tail = halves(p)
    heads, lost = two_sum(factor_head * p_head[1:-1], -d_head * p_head[:-2])
    tails = factor_head * p_tail[1:-1] + factor_tail * p[1:-1]
    tails -= d_head * p_tail[:-2] + d_tail * p[:-2]
    return np.asarray((heads - p[2:]) + tails + lost)


class GaussJacobiRule:
    """The Gauss–Jacobi rule with `size` nodes, the largest first (Szegő, §3.4 and §4.5)."""

    #: Whether the ends 2 and −2 are nodes.
    ends = (0, 0)

    def __init__(self, size: int, a: Fraction, b: Fraction) -> None:
        self.size = size
        self.a = quotient(a)
        self.b = quotient(b)
        self._balls: dict[int, tuple[Array, Array]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return GaussJacobiRule, (
            self.size,
            *(Fraction(int(x.p), int(x.q)) for x in (self.a, self.b)),
        )

    @property
    def is_symmetric(self) -> bool:
        """Whether −x is a node with each x."""
        return self.a == self.b and self.ends[0] == self.ends[1]

    @property
    def steps(self) -> list[tuple[fmpq, fmpq]]:
        """The recurrence of the polynomials that are orthogonal on the nodes."""
        return self.jacobi_steps

    @cached_property
    def jacobi_steps(self) -> list[tuple[fmpq, fmpq]]:
        """The c_n and d_n of p_{n+1} = (x − c_n)·p_n − d_n·p_{n−1}, up to n = size."""
        a = self.a
        b = self.b
        steps = [(2 * (self.b - self.a) / (self.a + self.b), fmpq(0))]
        for n in range(1, self.size + 1):
            s = 2 * n + a + b - 2
            share = (s - n) / (s - 1) if n > 1 else 1
            d = 16 * n * (n + a - 1) * (n + b - 1) * share / (s**2 * (s + 1))
            steps.append((2 * (b - a) * (a + b - 2) / (s * (s + 2)), d))
        return steps

    def _recurred(self, first: int) -> UPoly:
        before = fmpq_poly([])
        now = fmpq_poly([1])
        for c, d in self.steps[first : self.size]:
            before, now = now, now.left_shift(1) - now * c - before * d
        return now

    @cached_property
    def polynomial(self) -> UPoly:
        """p, whose roots are the nodes."""
        return self._recurred(0)

    @cached_property
    def numerator(self) -> UPoly:
        """r, which is p′ times the weight at each node."""
        return self._recurred(1)

    def power_sums(self, count: int) -> list[fmpq]:
        """Return the first sums Σ w_i x_i^n. They are traces: Σ w_i/(z − x_i) is r(z)/p(z)."""
        rest = self.numerator
        sums = []
        for _ in range(count):
            sums.append(rest[self.size - 1])
            rest = rest.left_shift(1) - self.polynomial * sums[-1]
        return sums

    @cached_property
    def _wide_steps(self) -> tuple[DoubleDouble, DoubleDouble]:
        c, d = zip(*self.steps, strict=True)
        return DoubleDouble.from_rationals(c), DoubleDouble.from_rationals(d)

    def _last_two(self, x: Array, compensated: bool) -> tuple[Array, Array]:
        """Return p_{n−1} and p_n at some doubles.

        Near a root p_n cancels. If `compensated`, the rounding of each step is found, and a second
        recurrence carries those errors along to be added at the end.
        """
        c, d = self._wide_steps
        values, errors = np.zeros((2, _BLOCK + 2, len(x)))
        values[1] = 1
        for start in range(0, self.size, _BLOCK):
            steps = slice(start, min(start + _BLOCK, self.size))
            count = steps.stop - start
            factors = x - c.high[steps, None]
            for i, fall in enumerate(d.high[steps]):
                values[i + 2] = factors[i] * values[i + 1] - fall * values[i]
            if compensated:
                lost = _roundings(x, c[steps], d[steps], values[: count + 2])
                for i, fall in enumerate(d.high[steps]):
                    errors[i + 2] = factors[i] * errors[i + 1] - fall * errors[i] + lost[i]
            values[:2] = values[count : count + 2]
            errors[:2] = errors[count : count + 2]
        return values[0] + errors[0], values[1] + errors[1]

    def _newton(self, x: Array, compensated: bool = False) -> tuple[Array, Array]:
        """Return p/p′ and p′ at some doubles."""
        n = self.size
        d = self._wide_steps[1]
        before, now = self._last_two(x, compensated)
        # (4 − x²)·p_n′ is a combination of p_n and p_{n−1} (Szegő, Orthogonal Polynomials, §4.5).
        total = float(self.a + self.b)
        gap = float(self.a - self.b)
        slope = (2 * n * gap / (2 * n + total - 2) - n * x) * now
        slope = (slope + (2 * n + total - 1) * d.high[n] * before) / ((2 - x) * (2 + x))
        return now / slope, slope

    def _asymptotic(self) -> Array | None:
        """Return the roots by Newton's method from Gatteschi and Pittaluga's approximation.

        That is poor for a large a or b. Then the steps do not settle, or two starts reach one root,
        and the result is None.
        """
        a = float(self.a)
        b = float(self.b)
        rho = self.size + (a + b - 1) / 2
        t = (np.arange(self.size) + 0.25 + a / 2) * np.pi / rho
        bend = (0.25 - (a - 1) ** 2) / np.tan(t / 2) - (0.25 - (b - 1) ** 2) * np.tan(t / 2)
        x = 2 * np.cos(t + bend / (4 * rho**2))
        for _ in range(_NEWTON_STEPS):
            step = self._newton(x)[0]
            x -= step
            gaps = -np.diff(x, prepend=2, append=-2)
            # After a step of a millionth of the gap to the next root, only rounding is left.
            if (abs(step) < 1e-6 * np.minimum(gaps[1:], gaps[:-1]) + 2e-15).all():
                return np.asarray(x) if (gaps > 1e-13).all() else None
        return None

    def _guesses(self) -> Array:
        """Return the roots to about the precision of doubles.

        They are the eigenvalues of the recurrence's matrix. That always works, but takes n³ steps.
        """
        if self.size >= _ASYMPTOTIC and (x := self._asymptotic()) is not None:
            return x
        require("work", self.size**3 / 4, "This Gauss-Jacobi rule")
        c, d = (part.high[:-1] for part in self._wide_steps)
        return np.linalg.eigvalsh(np.diag(c) + np.diag(np.sqrt(d[1:]), -1))[::-1]

    @cached_property
    def floats(self) -> tuple[DoubleDouble, Array]:
        """The nodes to well over 16 digits, and the weights in doubles.

        One step of Newton's method corrects each root, and to first order its weight. Where that
        is not enough, or a node is so near an end that 2 − x cancels, both are rounded from balls.
        """
        with np.errstate(all="ignore"):
            start = self._start
            step, slope = self._newton(start, compensated=True)
            # By the differential equation, p″/p′ at a root is this `bend` over 4 − x².
            bend = float(self.a + self.b) * start + 2 * float(self.a - self.b)
            change = bend * step / ((2 - start) * (2 + start))
            x = DoubleDouble.of(start) - DoubleDouble.of(step)
            slope *= (1 - change) / abs(slope).max()
            weights = 1 / ((2 - x).high * (2 + x).high * slope**2)
            weights /= weights.sum()
        # The square of `change` is what the first order leaves out.
        is_right = (weights > 0).all() and abs(change).max() < 1e-8
        if not is_right or (2 - abs(x.high)).min() * self.size**2 < 0.01:
            with working(128):
                roots, shares = self.balls()
            x = DoubleDouble.from_rationals(root.mid().fmpq() for root in roots)
            weights = shares.astype(float)
        if self.a == self.b:
            twice = x - x[::-1]
            x = DoubleDouble(twice.high / 2, twice.low / 2)
            weights = (weights + weights[::-1]) / 2
        return x, weights

    @cached_property
    def _start(self) -> Array:
        with np.errstate(all="ignore"):
            return self._guesses()

    def _ratios(self, x: list[Ball]) -> list[Ball]:
        """Return p/p′ at the working precision."""
        p = arb_poly(self.polynomial)
        slope = p.derivative()
        return [p(v) / slope(v) for v in x]

    def _halley(self, x: Ball, ratio: Ball) -> Ball:
        """Take a step of Halley's method. The differential equation gives p″/p′."""
        total = self.a + self.b
        n = self.size
        bend = x * total + 2 * (self.a - self.b) - ratio * (n * (n + total - 1))
        return (x - ratio / (1 - ratio * bend / (8 - 2 * x * x))).mid()

    def _refined(self, guard: int) -> list[Ball]:
        """Return the roots in doubles, improved to all but `guard` bits of the working precision.

        If a = b, only the positive ones are returned.
        """
        x = list(map(arb, self._start.tolist()))
        if self.a == self.b:
            x = x[: self.size // 2]
        # A step triples the right bits, but for those that the crowded ends cost.
        lost = min(2 * self.size.bit_length(), 24)
        goals = deque([ctx.prec - guard])
        while (before := goals[0] // 3 + lost) > _START_BITS:
            goals.appendleft(before)
        for goal in goals:
            with working(goal + guard):
                x = list(map(self._halley, x, self._ratios(x)))
        return x

    def _enclosed(self, x: list[Ball]) -> list[Ball] | None:
        """Return a ball around each root from `_refined` points, or None if they do not show that.

        Since p′/p = Σ 1/(x − root), some root lies within size·|p/p′| of any x. If those `size`
        balls are disjoint, each holds exactly one.
        """
        steps = self._ratios(x)
        x = [v + arb(0, (abs(s) * self.size).upper()) for v, s in zip(x, steps, strict=True)]
        if self.a == self.b:
            x += [arb(0)] * (self.size % 2) + [-v for v in reversed(x)]
        return x if all(high > low for high, low in pairwise(x)) else None

    def _roots(self, guard: int) -> list[Ball] | None:
        """Return sharp balls around the roots, or None if p cancels in more than `guard` bits."""
        x = self._enclosed(self._refined(guard))
        # A radius is the size of the rule times the cancelled error, for which 32 bits are room.
        if x and all(v.rad() < arb(2) ** (guard + 32 - ctx.prec) for v in x):
            return x
        if guard > _LONG_GUARD * self.size:  # Then the starts are at fault, and not the precision.
            return [root.real for root in reversed(isolated_roots(self.polynomial))]
        return None

    def balls(self) -> tuple[Array, Array]:
        """Return the nodes and the weights at the working precision.

        The guard bits are doubled until the roots are found and each weight has all its bits. A
        weight is a constant over (4 − x²)·p′², where r/p′ would cancel in the small ones.
        """
        bits = ctx.prec
        guard = 3 * self.size // 2 + 16
        while bits not in self._balls:
            with working(bits + 2 * guard):
                if x := self._roots(guard):
                    slope = arb_poly(self.polynomial.derivative())
                    shares = objects([1 / ((4 - v * v) * slope(v) ** 2) for v in x])
                    if min(share.rel_accuracy_bits() for share in shares) >= bits:
                        self._balls = {bits: (objects(x), shares / shares.sum())}
            guard *= 2
        return self._balls[bits]

    @cached_property
    def exact(self) -> tuple[Array, Array]:
        """The nodes and the weights in SymPy: radicals for a quadratic factor, else `CRootOf`."""
        x = sympy.Symbol("x")
        pairs = []
        for factor, _ in self.polynomial.factor()[1]:
            weight = self.numerator * self.polynomial.derivative().xgcd(factor)[1] % factor
            terms = list(enumerate(map(to_sympy, weight.coeffs())))
            for root in sympy.Poly(list(map(to_sympy, factor.coeffs()))[::-1], x).real_roots():
                pairs.append(
                    (root, sympy.Add(*(c * (root**n).expand() for n, c in terms)).expand())
                )
        with working(256 + 8 * self.size):
            pairs.sort(key=lambda pair: algebraic.enclose(pair[0], {}).real.mid(), reverse=True)
        return objects([root for root, _ in pairs]), objects([weight for _, weight in pairs])
