"""`Series`: a finite sum of orthogonal polynomials."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

import numpy as np
from flint import acb, arb, ctx, fmpq

from weylcub.analysis import expansions, functions, transform
from weylcub.analysis.costs import values_beat_fft, waves_suit
from weylcub.analysis.waves import Waves, box_size, in_orbit_sums
from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Ball, Expr, Integrand, MPoly, Number
from weylcub.arithmetic.balls import binary_fraction, bits
from weylcub.arithmetic.evaluation import Split
from weylcub.arithmetic.integers import Array, common_denominator, objects
from weylcub.arithmetic.lattice import Lookup
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.settling import constant_value, settle, small_size
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import warn
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.measure import preimage
from weylcub.polynomials import basis
from weylcub.polynomials.conversion import NotPolynomial
from weylcub.polynomials.costs import require_table
from weylcub.roots.data import RootData, Weight
from weylcub.rules.kind import Cubature, Kind
from weylcub.rules.kinds import build
from weylcub.torus.coordinates import to_real, variables
from weylcub.torus.nodes import Nodes

#: Below this share of the squared norm, an error from doubles has fewer than six right digits.
_ROUNDING = 1e-16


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
    kind: Kind
    coefficients: Mapping[Weight, Number]
    exact: bool = False
    digits: int | None = None
    #: Where a tolerance chose M, the largest error at the nodes of finer rules.
    estimated_error: float | None = None

    @cached_property
    def _monomial_form(self) -> list[tuple[Expr, Sparse]]:

        rs = self.rs
        require_table(rs, len(self.coefficients), self.M, "The monomial form of this sum")
        parts = {weight: _exact_parts(value) for weight, value in self.coefficients.items()}
        factors = sorted({factor for row in parts.values() for factor in row}, key=str)
        if not factors:
            return []
        flat = objects([row.get(factor, 0) for row in parts.values() for factor in factors])
        numerators, denominator = common_denominator(flat)
        table = dict(zip(parts, map(tuple, numerators.reshape(len(parts), -1)), strict=True))
        sums: dict[Expr, MPoly] = {}
        for factor, total in zip(factors, basis.combine(rs, table, self.kind.k), strict=True):
            for unit, part in zip((1, sympy.I), to_real(rs, total).parts(), strict=True):
                sign, constant = (factor * unit).as_coeff_Mul(rational=True)
                sums[constant] = sums.get(constant, 0) + part.to_flint() * fmpq(
                    int(sign), denominator
                )
        return [
            (constant, Sparse.from_flint(total)) for constant, total in sums.items() if total != 0
        ]

    def as_poly(self) -> Expr:
        """Return a `sympy.Poly` in y. Floats get enough digits to survive cancellation."""

        rs = self.rs
        guard = (
            transform.guard_bits(rs, np.array(list(self.coefficients))) if self.coefficients else 0
        )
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
        return transform.guard_bits(rs, np.array(list(self.coefficients) or [rs.zero]))

    def _in_balls(self, columns: Callable[[], list[Array]]) -> Array:
        """Return doubles at points that `columns()` gives as balls of the working precision."""
        values, left, precision = np.zeros(0, dtype=complex), None, 64 + self._guard
        while left is None or len(left):
            with working(precision):
                balls = self._at_balls([c if left is None else c[left] for c in columns()])
                wide = [not (b.rel_accuracy_bits() > 53 or float(b.rad()) < 1e-320) for b in balls]
            if left is None:
                values, left = np.zeros(len(balls), dtype=complex), np.arange(len(balls))
            values[left] = [0 if ball.contains(0) else complex(ball) for ball in balls]
            left, precision = left[np.array(wide, dtype=bool)], 2 * precision + 512
        real = all(constant.is_real for constant, _ in self._monomial_form)
        return values.real.copy() if real else values

    @cached_property
    def arrays(self) -> tuple[Array, Array]:
        """The weights in rows, and their coefficients as complex doubles."""
        weights = np.array(list(self.coefficients), dtype=np.int64).reshape(-1, self.rs.rank)
        return weights, np.array(list(map(complex, self.coefficients.values())), dtype=complex)

    @cached_property
    def _waves(self) -> Waves:
        rs, (weights, values) = self.rs, self.arrays
        lookup = Lookup(weights, int(weights.max()))
        mirrored = np.append(values, 0)[lookup.find(lookup.key(weights[:, list(rs.conjugates)]))]
        real = bool((values == mirrored.conj()).all())
        return Waves(rs, *in_orbit_sums(rs, self.kind.k, weights, values), real)

    def _by_waves(self, points: int) -> bool:
        if self.digits or self.exact or not self.coefficients:
            return False
        degree = int(self.rs.m_degrees(self.arrays[0]).max())
        return waves_suit(self.rs, degree, points, partial(box_size, self.rs, degree))

    def evaluate(self, y: Array) -> Array:
        """Return doubles at some rows of doubles: through the torus in Ω, and else in balls."""

        def in_balls(rows: Array) -> Array:
            return self._in_balls(lambda: [objects(list(map(arb, c))) for c in rows.T.tolist()])

        if not self._by_waves(len(y)):
            return in_balls(y)
        a = preimage.in_doubles(self.rs, y)
        outside = np.asarray(np.isnan(a).any(axis=1))
        values = self._waves(np.nan_to_num(a))
        if outside.any():
            rest = in_balls(y[outside])
            values[outside] = rest if np.iscomplexobj(values) else rest.real
        return values

    def at_nodes(self, points: Nodes) -> Array:
        """Return doubles at the nodes of a rule."""
        if not self._by_waves(len(points)):
            return self._in_balls(points.balls)
        return self._waves(points.places() @ self.rs.adjugate.T / self.rs.period)

    def error(self, function: Integrand, M: int | None = None) -> Number:
        """Return ∫ |f − this|² dμ_k: exactly if both are exact, or by a rule."""
        rs, k = self.rs, self.kind.k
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
                lambda a, b: (
                    0
                    if a == b or self._is_noise(function, b)
                    else float(abs(a - b) / max(a, b)) * 1e6
                ),
                "error",
            )

        total = []
        for weight in {*true, *self.coefficients}:
            parts = _exact_parts(self.coefficients.get(weight, 0.0)).items()
            difference = true.get(weight, 0) - sympy.Add(*(f * sympy.Rational(c) for f, c in parts))
            total.append(
                (difference * difference.conjugate()).expand() * expansions.norm(rs, weight, k)
            )
        return (
            sympy.Add(*total) if self.exact else small_size(constant_value(sympy.Add(*total), 17))
        )

    @property
    def _squared_norm(self) -> float:
        rs, k = self.rs, self.kind.k
        weights, sizes = self.arrays[0], abs(self.arrays[1]) ** 2
        unit = float(rs.kappa) * (2 * np.pi) ** rs.rank
        return float(unit * (sizes / transform.stabilizers(rs, weights + k.rho(rs))).sum())

    def _is_noise(self, function: Integrand, error: Number) -> bool:
        """Whether an error is lost in the rounding of a callable that works in doubles."""
        return (
            not hasattr(function, "free_symbols")
            and not self.digits
            and error < _ROUNDING * self._squared_norm
        )

    def _error_on_grid(self, function: Integrand, M: int) -> Number:
        rule = build(self.rs, self.kind, M)
        error = 0.0 if self.digits else self._error_in_doubles(rule, function)
        if error > _ROUNDING * self._squared_norm:
            return error
        if not hasattr(function, "free_symbols") and not self.digits:
            warn(
                "The error is near the rounding of the function's doubles, so not all its digits "
                "are right."
            )
            return error

        def enclose() -> list[Ball]:
            sizes = abs(
                functions.enclose(rule.points, function) - self._at_balls(rule.points.balls())
            )
            return [(sizes * sizes).dot(rule.ball_weights())]

        guard = self._guard + bits(self.digits or 0)
        return small_size(settle(enclose, 17, guard=guard).reported("the error")[0])

    def _error_in_doubles(self, rule: Cubature, function: Integrand) -> float:
        values = functions.sample(rule.points, function)
        if values_beat_fft(rule, len(self.coefficients)):
            differences = values - self.at_nodes(rule.points)
            return math.fsum(abs(differences) ** 2 * rule.double_weights())
        # Parseval's identity on the finer grid, whose interpolant has no cancellation.
        weights, norms = expansions.discrete_norms(rule, interpolate=True)
        differences = transform.by_fft(rule, values, weights) / norms
        lookup = Lookup(weights)
        differences[lookup.find(lookup.key(self.arrays[0]))] -= self.arrays[1]
        return math.fsum(abs(differences) ** 2 * norms)
