"""`Approximation`: a finite sum of orthogonal polynomials."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, arb, ctx, fmpq

from weylcub._core import algebraic
from weylcub._core.balls import binary_fraction, bits
from weylcub._core.errors import InputError, warn
from weylcub._core.facade import Typeset
from weylcub._core.inputs import integer
from weylcub._core.integers import Array, common_denominator, objects
from weylcub._core.lattice import Lookup
from weylcub._core.limits import require
from weylcub._core.precision import working
from weylcub._core.settling import constant_value, settle, small_size
from weylcub.approximation import expansions, transform
from weylcub.polynomials import basis, recurrence
from weylcub.polynomials.coordinates import to_real, variables
from weylcub.polynomials.evaluation import Split
from weylcub.polynomials.expressions import NotPolynomial, read_normalised
from weylcub.polynomials.sparse import Sparse, to_sympy
from weylcub.roots.data import Weight
from weylcub.roots.system import RootSystem, data_of
from weylcub.rules import functions, grids
from weylcub.rules.rule import Rule, build

#: Below this share of the squared norm, an error from doubles has fewer than six right digits.
_ROUNDING = 1e-16


def _exact_parts(value: Any) -> dict[Any, Fraction]:
    """Return a coefficient as rational multiples of SymPy constants. Nothing is rounded."""
    import sympy

    if isinstance(value, sympy.Basic):
        pairs = (term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(value))
        return {factor: Fraction(number.p, number.q) for number, factor in pairs}
    if isinstance(value, int | Fraction):
        return {sympy.S.One: Fraction(value)}
    parts = zip((sympy.S.One, sympy.I), map(binary_fraction, (value.real, value.imag)), strict=True)
    return {unit: part for unit, part in parts if part}


@dataclass(frozen=True, repr=False)
class Approximation(Typeset):
    """Σ coefficients[λ]·P_λ, where the P_λ are the family of `rule`. Call it to evaluate it.

    Coefficients are SymPy numbers where `exact`, mpmath numbers with `digits`, and else doubles.
    """

    algebra: RootSystem
    M: int
    method: str
    rule: str
    coefficients: Mapping[Weight, Any]
    exact: bool = False
    digits: int | None = None

    def __repr__(self) -> str:
        return (
            f"<Approximation on {self.algebra.name} ({self.algebra.numbering}): {self.method}, "
            f"M = {self.M}, rule {self.rule}, {len(self.coefficients)} coefficients>"
        )

    @property
    def _monomial_form(self) -> list[tuple[Any, Sparse]]:
        """The exact sum as constants times rational polynomials in y, so that nothing is lost."""
        kept = vars(self)
        if kept.get("_source") != self.coefficients:  # The user may have changed them.
            kept["_form"], kept["_source"] = self._monomials(), dict(self.coefficients)
        return list(kept["_form"])

    def _monomials(self) -> list[tuple[Any, Sparse]]:
        import sympy

        rs = data_of(self.algebra)
        recurrence.require_table(
            rs, len(self.coefficients), self.M, "The monomial form of this sum"
        )
        parts = {weight: _exact_parts(value) for weight, value in self.coefficients.items()}
        factors = sorted({factor for row in parts.values() for factor in row}, key=str)
        if not factors:
            return []
        flat = objects([row.get(factor, 0) for row in parts.values() for factor in factors])
        numerators, denominator = common_denominator(flat)
        table = dict(zip(parts, map(tuple, numerators.reshape(len(parts), -1)), strict=True))
        sums: dict[Any, Any] = {}
        for factor, total in zip(
            factors, basis.combine(rs, table, grids.family_of(self.rule)), strict=True
        ):
            for unit, part in zip((1, sympy.I), to_real(rs, total).parts(), strict=True):
                sign, constant = (factor * unit).as_coeff_Mul(rational=True)
                sums[constant] = sums.get(constant, 0) + part.to_flint() * fmpq(
                    int(sign), denominator
                )
        return [
            (constant, Sparse.from_flint(total)) for constant, total in sums.items() if total != 0
        ]

    def as_poly(self) -> Any:
        """Return a `sympy.Poly` in y. Floats get enough digits to survive cancellation."""
        import sympy

        rs = data_of(self.algebra)
        guard = (
            transform.guard_bits(rs, np.array(list(self.coefficients))) if self.coefficients else 0
        )
        digits = (self.digits or 16) + max(guard - 32, 0) * 3 // 10
        terms: dict[Weight, Any] = {rs.zero: sympy.S.Zero}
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
        rs = data_of(self.algebra)
        return transform.guard_bits(rs, np.array(list(self.coefficients) or [rs.zero]))

    def _evaluate(self, columns: Any) -> Array:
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

    def __call__(self, *point: Any) -> Any:
        """Evaluate at y1, …, yn, which are numbers or arrays, or at one array of points in rows.

        The monomial form is summed with as many digits as its cancellation needs.
        """
        rank = self.algebra.rank
        try:
            arrays = [np.asarray(coordinate, dtype=float) for coordinate in point]
            if len(arrays) == 1 and arrays[0].shape[-1:] == (rank,) and arrays[0].ndim + rank > 2:
                arrays = list(np.moveaxis(arrays[0], -1, 0))
            arrays = list(np.broadcast_arrays(*arrays))
        except (TypeError, ValueError) as error:
            raise InputError(
                f"The coordinates must be real numbers or arrays of one shape: {error}"
            ) from None
        if len(arrays) != rank:
            raise InputError(
                f"Give {rank} coordinates, or one array whose last axis has length {rank}."
            )
        if not all(np.isfinite(array).all() for array in arrays):
            raise InputError("A coordinate is not finite.")
        values = self._evaluate(
            lambda: [objects(list(map(arb, a.ravel().tolist()))) for a in arrays]
        )
        return values.reshape(arrays[0].shape) if arrays[0].ndim else values[0].item()

    def error(self, function: object, M: int | None = None) -> Any:
        """Return the paper's error ∫ |f − this|² dμ_k, the square of the weighted L² distance.

        It is exact if this approximation is and f is a polynomial. Otherwise it is a float from
        the rule at `M`. By default M rises until six digits settle; a warning says if they do not.
        """
        rs, k = data_of(self.algebra), grids.family_of(self.rule)
        function = read_normalised(self.algebra, function)
        if M is not None:
            return self._error_on_grid(function, integer(M, "M", self.M + 1))
        try:
            true = basis.expand(rs, function, k)
        except NotPolynomial:
            return expansions.refine(
                rs,
                self.rule,
                self.M,
                lambda order: self._error_on_grid(function, order),
                lambda a, b: (
                    0
                    if a == b or self._is_noise(function, b)
                    else float(abs(a - b) / max(a, b)) * 1e6
                ),
                "error",
            )
        import sympy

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
        rs, k = data_of(self.algebra), grids.family_of(self.rule)
        weights = np.array(list(self.coefficients), dtype=np.int64).reshape(-1, rs.rank)
        sizes = np.array([abs(complex(c)) ** 2 for c in self.coefficients.values()])
        unit = float(rs.kappa) * (2 * np.pi) ** rs.rank
        return float(unit * (sizes / transform.stabilizers(rs, weights + k.rho(rs))).sum())

    def _is_noise(self, function: Any, error: Any) -> bool:
        """Whether an error is lost in the rounding of a callable that works in doubles."""
        return (
            not hasattr(function, "free_symbols")
            and not self.digits
            and error < _ROUNDING * self._squared_norm
        )

    def _error_on_grid(self, function: Any, M: int) -> Any:
        rule = build(data_of(self.algebra), self.rule, M)
        error = 0.0 if self.digits else self._error_in_doubles(rule, function)
        if error > _ROUNDING * self._squared_norm:
            return error
        if not hasattr(function, "free_symbols") and not self.digits:
            warn(
                "The error is near the rounding of the function's doubles, so not all its digits "
                "are right."
            )
            return error

        def enclose() -> list[Any]:
            sizes = abs(
                functions.enclose(rule._points, function) - self._at_balls(rule._points.balls())
            )
            return [(sizes * sizes).dot(rule._ball_weights())]

        guard = self._guard + bits(self.digits or 0)
        return small_size(settle(enclose, 17, guard=guard).reported("the error")[0])

    def _error_in_doubles(self, rule: Rule, function: Any) -> float:
        rs = data_of(self.algebra)
        values = functions.sample(rule._points, function)
        if (
            transform.fft_cost(rs, rule.level, len(rule))
            > len(rule) * len(self.coefficients) * 100 + 10**7
        ):
            differences = values - self._evaluate(rule._points.balls)
            return math.fsum(abs(differences) ** 2 * rule._double_weights())
        # Parseval's identity on the finer grid, whose interpolant has no cancellation.
        weights, norms = expansions.discrete_norms(rule, interpolate=True)
        differences = transform.by_fft(rule, values, weights) / norms
        lookup = Lookup(weights)
        own = np.array(list(self.coefficients), dtype=np.int64).reshape(-1, rs.rank)
        differences[lookup.find(lookup.key(own))] -= np.array(
            list(map(complex, self.coefficients.values()))
        )
        return math.fsum(abs(differences) ** 2 * norms)
