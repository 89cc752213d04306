"""`Series`: a finite sum of orthogonal polynomials."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial, reduce

import numpy as np
from flint import acb, arb, ctx, fmpq

from weylcub.analysis import expansions, functions, transform
from weylcub.analysis.costs import torus_suits, values_beat_fft
from weylcub.analysis.doubles import EPSILON, binary_unit, in_range
from weylcub.analysis.monomial_sums import guard_bits
from weylcub.analysis.trigonometric_sums import TrigonometricSum, box_size, in_orbit_sums
from weylcub.arithmetic import algebraic
from weylcub.arithmetic.adaptive_precision import (
    ZERO_BITS,
    constant_value,
    round_adaptively,
    size_of,
    small_size,
)
from weylcub.arithmetic.aliases import Ball, Expr, Integrand, Number, QPoly
from weylcub.arithmetic.balls import binary_fraction, bits, number_ball
from weylcub.arithmetic.evaluation import Split
from weylcub.arithmetic.integers import Array, common_denominator, objects
from weylcub.arithmetic.lattice import Lookup
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import holding_warnings, warn
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.measure import preimage
from weylcub.polynomials import basis
from weylcub.polynomials.conversion import NotPolynomial
from weylcub.polynomials.costs import require_table
from weylcub.roots.data import RootData, Weight
from weylcub.rules.kind import Cubature, RuleKind
from weylcub.rules.kinds import build
from weylcub.rules.norms import continuous_norm
from weylcub.torus.coordinates import to_real, variables
from weylcub.torus.nodes import Nodes

#: Below this share of the squared norm, an error from doubles has fewer than six right digits.
_ROUNDING = 1e-16


def any_ball(value: Number) -> acb:
    """Return a ball around a coefficient: a SymPy constant, a double or an mpmath number."""
    if isinstance(value, sympy.Basic):
        value = constant_value(value, 17) if value != 0 else 0.0
    return number_ball(float(value) if isinstance(value, int | Fraction) else value)


def _exact_parts(value: Number) -> dict[Expr, Fraction]:
    """Return a coefficient as rational multiples of SymPy constants. Nothing is rounded."""
    if isinstance(value, sympy.Basic):
        pairs = (term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(value))
        return {factor: Fraction(number.p, number.q) for number, factor in pairs}
    if isinstance(value, int | Fraction):
        return {sympy.S.One: Fraction(value)}
    parts = zip((sympy.S.One, sympy.I), map(binary_fraction, (value.real, value.imag)), strict=True)
    return {unit: part for unit, part in parts if part}


@dataclass(frozen=True)
class Series:
    """Σ coefficients[λ]·P_λ, where the P_λ are the family of a rule."""

    rs: RootData
    M: int
    method: str
    kind: RuleKind
    coefficients: Mapping[Weight, Number]
    exact: bool = False
    digits: int | None = None
    #: Where a tolerance chose M, the largest error at the nodes of finer rules.
    estimated_error: Number = None

    @cached_property
    def _monomial_form(self) -> list[tuple[Expr, Sparse]]:
        """The sum as constants times rational polynomials in y. Nothing is rounded."""
        rs = self.rs
        degree = max(map(rs.m_degree, self.coefficients), default=0)
        require_table(rs, len(self.coefficients), degree, "The monomial form of this sum")
        parts = {weight: _exact_parts(value) for weight, value in self.coefficients.items()}
        factors = sorted({factor for row in parts.values() for factor in row}, key=str)
        if not factors:
            return []
        flat = objects([row.get(factor, 0) for row in parts.values() for factor in factors])
        numerators, denominator = common_denominator(flat)
        table = dict(zip(parts, map(tuple, numerators.reshape(len(parts), -1)), strict=True))
        sums: dict[Expr, QPoly] = {}
        for factor, total in zip(factors, basis.combine(rs, table, self.kind.k), strict=True):
            for unit, part in zip((1, sympy.I), to_real(rs, total).parts(), strict=True):
                sign, constant = (factor * unit).as_coeff_Mul(rational=True)
                sums[constant] = sums.get(constant, 0) + part.to_flint() * fmpq(
                    int(sign), denominator
                )
        return [
            (constant, Sparse.from_flint(total))
            for constant, total in sums.items()
            if not total.is_zero()
        ]

    def as_poly(self) -> Expr:
        """Return a `sympy.Poly` in y. Floats get enough digits to survive cancellation."""
        rs = self.rs
        guard = guard_bits(rs, np.array(list(self.coefficients))) if self.coefficients else 0
        digits = (self.digits or 16) + max(guard - 32, 0) * 3 // 10
        terms: dict[Weight, Expr] = {rs.zero: sympy.S.Zero}
        for constant, polynomial in self._monomial_form:
            for exponent, coefficient, _ in polynomial.terms():
                number = (
                    to_sympy(coefficient)
                    if self.exact
                    else sympy.Float(to_sympy(coefficient), digits)
                )
                terms[exponent] = terms.get(exponent, 0) + constant * number
        return sympy.Poly.from_dict(terms, *sympy.symbols(variables(rs)))

    def _at_balls(self, columns: list[Array]) -> Array:
        total = np.full(len(columns[0]), acb(0), dtype=object)
        for constant, polynomial in self._monomial_form:
            split = Split(polynomial.exponents)
            require("work", split.cost(len(total), ctx.prec), "Evaluating at these points")
            values = split.values(columns, polynomial.coefficients * arb(1))
            total += values * objects([algebraic.enclose(constant, {})])
        return total

    @property
    def _guard(self) -> int:
        rs = self.rs
        return guard_bits(rs, np.array(list(self.coefficients) or [rs.zero]))

    def _in_balls(self, columns: Callable[[], list[Array]]) -> Array:
        """Return doubles at points that `columns()` gives as balls of the working precision."""
        values = np.zeros(0, dtype=complex)
        left = None
        precision = 64 + self._guard
        while left is None or len(left):
            with working(precision):
                balls = self._at_balls([c if left is None else c[left] for c in columns()])
                wide = [not (b.rel_accuracy_bits() > 53 or float(b.rad()) < 1e-320) for b in balls]
            if left is None:
                values = np.zeros(len(balls), dtype=complex)
                left = np.arange(len(balls))
            values[left] = [0 if ball.contains(0) else complex(ball) for ball in balls]
            left = left[np.array(wide, dtype=bool)]
            precision = 2 * precision + 512
        real = all(constant.is_real for constant, _ in self._monomial_form)
        return in_range(values.real.copy() if real else values, "A value")

    @cached_property
    def arrays(self) -> tuple[Array, Array]:
        """The weights in rows, and their coefficients as complex doubles."""
        weights = np.array(list(self.coefficients), dtype=np.int64).reshape(-1, self.rs.rank)
        return weights, np.array(list(map(complex, self.coefficients.values())), dtype=complex)

    def coefficient_balls(self) -> Array:
        """Return the coefficients as balls, which also hold those past the range of doubles."""
        return objects(list(map(any_ball, self.coefficients.values())))

    @cached_property
    def _trigonometric_sum(self) -> TrigonometricSum:
        rs = self.rs
        weights, values = self.arrays
        lookup = Lookup(weights, int(weights.max()))
        mirrored = np.append(values, 0)[lookup.find(lookup.key(weights[:, list(rs.conjugates)]))]
        real = bool((values == mirrored.conj()).all())
        scaled = in_range(values, "A coefficient") / self._unit
        return TrigonometricSum(rs, *in_orbit_sums(rs, self.kind.k, weights, scaled), real)

    @cached_property
    def _unit(self) -> float:
        return binary_unit(self.arrays[1])

    def _on_torus(self, a: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            return in_range(self._trigonometric_sum(a) * self._unit, "A value")

    def _by_torus(self, points: int) -> bool:
        if self.digits or self.exact or not self.coefficients or not self.kind.k.is_family:
            return False
        degree = int(self.rs.m_degrees(self.arrays[0]).max())
        return torus_suits(self.rs, degree, points, partial(box_size, self.rs, degree))

    def evaluate(self, y: Array) -> Array:
        """Return doubles at some rows of doubles: through the torus in Ω, and else in balls."""

        def in_balls(rows: Array) -> Array:
            return self._in_balls(lambda: [objects(list(map(arb, c))) for c in rows.T.tolist()])

        if not self._by_torus(len(y)):
            return in_balls(y)
        a = preimage.in_doubles(self.rs, y)
        outside = np.asarray(np.isnan(a).any(axis=1))
        values = self._on_torus(np.nan_to_num(a))
        if outside.any():
            rest = in_balls(y[outside])
            values[outside] = rest if np.iscomplexobj(values) else rest.real
        return values

    def at_nodes(self, points: Nodes) -> Array:
        """Return doubles at the nodes of a rule."""
        if not self._by_torus(len(points)):
            return self._in_balls(points.balls)
        return self._on_torus(points.coweight_coordinates() @ self.rs.adjugate.T / self.rs.period)

    def largest_error(self, function: Integrand, points: Nodes) -> tuple[Ball, Ball]:
        """Return the largest |f − this| and the largest |f| at some points, in balls."""
        precision = self._guard + bits(self.digits or 16)
        while True:
            with working(precision):
                values = functions.enclose(points, function)
                errors = abs(values - self._at_balls(points.balls()))
                error, size = (reduce(arb.max, column) for column in (errors, abs(values)))
                if error.rad() <= size.lower() * arb(10) ** -(self.digits or 16):
                    return error.upper(), size.upper()
            if precision > ZERO_BITS + bits(self.digits or 16):  # f is 0, or next to it.
                return error.upper(), size.lower().max(0)
            precision *= 3

    def _moved(self, function: Integrand, before: Number, after: Number) -> float | None:
        """Return the change of an error, in units of its sixth digit."""
        if after == math.inf:
            return None
        if before == math.inf:
            return math.inf
        if before == after or self._is_noise(function, after):
            return 0
        return float(abs(before - after) / max(before, after)) * 1e6

    def error(self, function: Integrand, M: int | None = None) -> Number:
        """Return ∫ |f − this|² dμ_k: exactly if both are exact, or by a rule."""
        rs = self.rs
        k = self.kind.k
        if M is not None:
            return self._error_on_grid(function, M)
        try:
            true = basis.expand(rs, function, k)
        except NotPolynomial:
            return expansions.refine(
                rs,
                self.kind,
                self.M,
                lambda order: self._error_on_grid(function, order),
                partial(self._moved, function),
                "error",
            )

        total = []
        for weight in {*true, *self.coefficients}:
            parts = _exact_parts(self.coefficients.get(weight, 0.0)).items()
            difference = true.get(weight, 0) - sympy.Add(*(f * sympy.Rational(c) for f, c in parts))
            norm = continuous_norm(rs, weight, k).expression()
            total.append((difference * difference.conjugate()).expand() * norm)
        return (
            sympy.Add(*total) if self.exact else small_size(constant_value(sympy.Add(*total), 17))
        )

    @cached_property
    def _squared_norm(self) -> Ball:
        """∫ |this|² dμ_k, roughly."""
        rs = self.rs
        k = self.kind.k
        weights, values = self.arrays
        if self.digits or self.exact:
            squares = abs(self.coefficient_balls()) ** 2
            unit = arb(1)
        else:
            squares = abs(values / self._unit) ** 2
            unit = arb(self._unit)
        total = (squares * transform.any_norms(rs, k, weights)).sum()
        return arb(total * unit**2)

    def _is_noise(self, function: Integrand, error: Number) -> bool:
        """Whether an error is lost in the rounding of a callable that works in doubles."""
        return (
            not hasattr(function, "free_symbols")
            and not self.digits
            and bool(number_ball(error).real < self._squared_norm * _ROUNDING)
        )

    def _error_on_grid(self, function: Integrand, M: int) -> Number:
        """Return the rule's value for the error. It is infinite, for unknown, in place of 0."""
        rule = build(self.rs, self.kind, M)
        error = arb(0)
        if not self.digits:
            with holding_warnings():  # Values below the range of doubles are taken in balls next.
                error = self._error_in_doubles(rule, function)
        if error > self._squared_norm * _ROUNDING:
            return size_of(error)
        if hasattr(function, "free_symbols") or self.digits:
            error = self._error_in_balls(rule, function)
        elif self._squared_norm > 0:
            warn(
                "The error is near the rounding of the function's doubles, so not all its digits "
                "are right."
            )
            error = error.max(self._squared_norm * EPSILON**2)
        if error == 0:
            warn("Every value of the function that was seen is 0, so the error is not known.")
            return math.inf
        return size_of(error)

    def _error_in_balls(self, rule: Cubature, function: Integrand) -> Ball:
        """Return the rule's value for the error to 17 digits, or a bound if it may be 0."""
        enclosures: list[Ball] = []

        def enclose() -> list[Ball]:
            values = functions.enclose(rule.points, function)
            sizes = abs(values - self._at_balls(rule.points.balls()))
            enclosures.append((sizes * sizes).dot(rule.ball_weights()))
            return enclosures[-1:]

        rounded = round_adaptively(enclose, 17, guard=self._guard + bits(self.digits or 0))
        if rounded.doubt:
            warn("The error is not told from 0 at these nodes, so a bound on their sum is given.")
            return enclosures[-1].upper()
        if rounded.values[0] == 0 and self._squared_norm > 0:
            warn("The function and the sum agree at every node, so the error is not resolved.")
            return self._squared_norm * arb(10) ** (-2 * (self.digits or 16))
        return number_ball(rounded.values[0]).real

    def _error_in_doubles(self, rule: Cubature, function: Integrand) -> Ball:
        values = functions.sample(rule.points, function)
        unit = binary_unit(np.append(values, self.arrays[1]))  # No square may leave the range.
        if values_beat_fft(rule, len(self.coefficients)):
            differences = values / unit - self.at_nodes(rule.points) / unit
        else:
            coefficients = self.arrays[1][:, None] / unit
            differences = (
                values / unit - transform.route(rule, self.arrays[0]).values(coefficients)[:, 0]
            )
        total = math.fsum(abs(differences) ** 2 * rule.double_weights())
        return (arb(total) * unit * unit).mid()
