"""An expression in orbit functions, y, K, cosines and sines, as a quotient of exponential sums.

Orbit functions and polynomials stand in it as undefined SymPy functions of their labels. Each is
expanded on a cone of labels, on which one reflection makes its weight dominant with one stabilizer.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.reals import on_reals
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.general.orbits import (
    Labels,
    coefficient_rows,
    generic_weight,
    reflected,
    symbolic_orbit,
    torus_symbols,
)
from weylcub.polynomials.weight import weight_polynomial
from weylcub.roots.data import RootData
from weylcub.roots.parameters import FAMILIES, Basis, C, Parameter, weight_symbols
from weylcub.torus.coordinates import variables
from weylcub.torus.trigonometric import vanishes
from weylcub.verification.cones import Cone
from weylcub.verification.exponential_sums import ExponentialSum, Frequency

#: The names of the orbit functions and of the polynomials, with their families.
ORBIT_FUNCTIONS: dict[str, Parameter] = {str(name): k for name, k in FAMILIES.items()}
POLYNOMIALS = {"p": C, **{f"p_{name}": k for name, k in FAMILIES.items() if name != "C"}}
#: The name of the order of a stabilizer.
STABILIZER = "h"
#: Steps to enter one label of an orbit into a sum. Case: `library equation F4`.
_LABEL_WORK = 5000
#: Steps to move one label of a term to another point, which SymPy multiplies out.
_POINT_WORK = 200_000
#: A factor or a constant of a label is at most this, so that an orbit's labels fit in 64 bits.
LARGEST_LABEL = 10**9
#: The name of the call that takes a function at another point x.
_AT = "at"
#: The other circular functions, as quotients of sin, cos and 1.
_RATIOS = {"tan": ("sin", "cos"), "cot": ("cos", "sin"), "sec": ("", "cos"), "csc": ("", "sin")}


class Undecided(InputError):
    """An expression is no quotient of exponential sums, at least while its labels are symbols."""


def polynomial_name(k: Basis) -> str | None:
    """Return the name of a family's polynomials, if they are quotients of orbit sums."""
    return next((name for name, its_k in POLYNOMIALS.items() if its_k == k), None)


def at_point(value: Expr, x: Sequence[Expr]) -> Expr:
    """Return a function on the torus at another point, whose coordinates are linear in the a_i."""
    return value if value.is_number else sympy.Function(_AT)(value, *x)


def orbit_weight(rs: RootData, call: Expr) -> Labels:
    """Return the weight whose orbit a call sums over: λ, or for a polynomial λ + ρ_k."""
    shift = POLYNOMIALS.get(call.func.__name__, C).rho(rs)
    return tuple(label + rho for label, rho in zip(call.args, shift, strict=True))


def is_linear(label: Expr, symbols: Collection[Expr]) -> bool:
    """Whether a label is a combination of some symbols and of 1, with integer factors."""
    parts = label.as_coefficients_dict().items()
    return all(c.is_Integer and (term in symbols or term == 1) for term, c in parts)


class Quotient(NamedTuple):
    """One exponential sum over another."""

    top: ExponentialSum
    bottom: ExponentialSum

    def plus(self, other: "Quotient") -> "Quotient":
        """Add two quotients."""
        if self.bottom == other.bottom:
            return Quotient(self.top + other.top, self.bottom)
        top = self.top * other.bottom + other.top * self.bottom
        return Quotient(top, self.bottom * other.bottom)

    def times(self, other: "Quotient") -> "Quotient":
        """Multiply two quotients."""
        return Quotient(self.top * other.top, self.bottom * other.bottom)


class Expander:
    """Expands expressions whose labels are linear in the symbols of a cone."""

    def __init__(self, rs: RootData, cone: Cone) -> None:
        self.rs = rs
        self.cone = cone
        self.symbols = symbols = list(cone.least)
        self._a = torus_symbols(rs)
        self._zero: Frequency = (0,) * (rs.rank * (len(symbols) + 1))
        self.one = ExponentialSum.of([(self._zero, 1)])
        self._names = {*self._a, *map(sympy.Symbol, (*variables(rs), *weight_symbols(rs)))}
        self._known: dict[Expr, Quotient] = {}
        #: All that the expressions divide by.
        self.divisors: list[tuple[Expr, ExponentialSum]] = []

    def _whole(self, total: ExponentialSum) -> Quotient:
        return Quotient(total, self.one)

    def _dominant(self, labels: Sequence[Expr | int], k: Parameter) -> tuple[Array, int]:
        """Reflect a weight until it is dominant on the cone. Return its rows, and the sign."""
        weight = tuple(map(sympy.S, labels))
        for label in weight:
            if not is_linear(label, self.symbols):
                raise Undecided(f"The label {quoted(label)} is no sum of symbols and of integers.")
            if max(map(abs, label.as_coefficients_dict().values())) > LARGEST_LABEL:
                raise InputError(f"The label {quoted(label)} has a number over {LARGEST_LABEL:,}.")
        sign = 1
        while -1 in (signs := list(map(self.cone.sign, weight))):
            axis = signs.index(-1)
            weight = tuple(map(sympy.expand, reflected(self.rs, axis, weight)))
            sign *= -1 if k.signed(self.rs) >> axis & 1 else 1
        return coefficient_rows(weight, self.symbols), sign

    def _orbit_sum(self, labels: Sequence[Expr | int], k: Parameter) -> ExponentialSum:
        rs = self.rs
        rows, sign = self._dominant(labels, k)
        if vanishes(rs, generic_weight(rows), k):
            return ExponentialSum({})
        size = rs.orbit_size(generic_weight(rows))
        require("work", size * rows.size * _LABEL_WORK, "This equation")
        points, signs = symbolic_orbit(rs, rows, k.signed(rs))
        frequencies = map(tuple, points.reshape(len(points), -1).tolist())
        return ExponentialSum.of(zip(frequencies, signs.tolist(), strict=True), sign)

    def _call(self, call: Expr) -> Quotient:
        """Expand h, an orbit function, or a polynomial as the quotient that defines it."""
        name = call.func.__name__
        if name == _AT:
            return self._at(call.args[0], call.args[1:])
        if name == STABILIZER:
            generic = generic_weight(self._dominant(call.args, C)[0])
            return self._whole(self.one.times(self.rs.stabilizer_order(generic)))
        if name in ORBIT_FUNCTIONS:
            return self._whole(self._orbit_sum(call.args, ORBIT_FUNCTIONS[name]))
        k = POLYNOMIALS[name]
        top = self._orbit_sum(orbit_weight(self.rs, call), k)
        return Quotient(top, self._orbit_sum(k.rho(self.rs), k))

    def _at(self, function: Expr, x: Sequence[Expr]) -> Quotient:
        """Expand a function at a point: each e^(2πi·Σ ν_j·a_j) becomes e^(2πi·Σ ν_j·x_j)."""
        monomials = [symbol * x_j for x_j in x for symbol in (*self.symbols, 1)]

        def moved(total: ExponentialSum) -> ExponentialSum:
            require("work", len(total) * len(monomials) * _POINT_WORK, "This equation")
            terms = []
            for frequency, c in total.coefficients().items():
                pairs = zip(frequency, monomials, strict=True)
                turn = sympy.Add(*(sympy.Rational(nu) * m for nu, m in pairs))
                terms.append(self._exponential(2 * sympy.pi * turn).times(c))
            return ExponentialSum.total(terms)

        value = self.expand(function)
        return Quotient(moved(value.top), moved(value.bottom))

    def _variable(self, name: str) -> ExponentialSum:
        """Expand a y_j, or a factor of K as ∏ (2 − e^α − e^−α)^k_α."""
        rs = self.rs
        if name in variables(rs):
            j = variables(rs).index(name)
            other = rs.conjugates[j]
            z, conjugate = (self._orbit_sum(rs.fundamental(i), C) for i in (j, other))
            if j <= other:
                return (z + conjugate).times(sympy.S.Half)
            return (z + conjugate.times(-1)).times(sympy.I / 2)
        powers = rs.full_roots.k_alpha @ weight_symbols(rs)[name].integers(rs)[1:]
        if (powers < 0).any():  # K^− of BC_n is a quotient of such products, and short in y.
            in_y = weight_polynomial(rs, "real", weight_symbols(rs)[name]).expression(variables(rs))
            return self.expand(in_y).top
        total = self.one
        for root in rs.full_roots.labels[powers == 1]:
            row = np.zeros((rs.rank, len(self.symbols) + 1), dtype=int)
            row[:, -1] = root
            up, down = (tuple((sign * row).ravel().tolist()) for sign in (1, -1))
            total *= ExponentialSum.of([(self._zero, 2), (up, -1), (down, -1)])
        return total

    def _exponential(self, angle: Expr) -> ExponentialSum:
        """Return e^(i·angle). The angle is 2π·Σ ν_j·a_j plus a real number."""
        places = {
            symbol * a: j * (len(self.symbols) + 1) + s
            for j, a in enumerate(self._a)
            for s, symbol in enumerate((*self.symbols, 1))
        }
        frequency = list(self._zero)
        phase = sympy.S.Zero
        for term in sympy.Add.make_args(sympy.expand(angle / (2 * sympy.pi))):
            number, rest = term.as_coeff_Mul(rational=True)
            if rest in places:
                frequency[places[rest]] = (
                    number.p if number.q == 1 else Fraction(number.p, number.q)
                )
            elif rest == 1:
                phase = number
            else:
                raise Undecided(
                    f"The angle {quoted(angle)} is not 2*pi times a rational combination of the "
                    "a_i, of their products with the labels, and of 1."
                )
        unit = sympy.cos(2 * sympy.pi * phase) + sympy.I * sympy.sin(2 * sympy.pi * phase)
        return ExponentialSum.of([(tuple(frequency), 1)], unit)

    def _circular(self, node: Expr) -> ExponentialSum:
        """Expand exp, cos or sin, by Euler's formulas."""
        if node.func is sympy.exp:
            return self._exponential(node.args[0] / sympy.I)
        up = self._exponential(node.args[0])
        down = self._exponential(-node.args[0])
        if node.func is sympy.cos:
            return (up + down).times(sympy.S.Half)
        return (down + up.times(-1)).times(sympy.I / 2)

    def _conjugate(self, value: Quotient) -> Quotient:
        constants = {c: on_reals(sympy.conjugate, c) for side in value for c in side.parts}
        return Quotient(value.top.conjugate(constants), value.bottom.conjugate(constants))

    def _power(self, base: Expr, exponent: int) -> Quotient:
        if isinstance(base, sympy.Abs) and exponent % 2 == 0:  # |f|² = f·conj(f).
            inner = self.expand(base.args[0])
            value = inner.times(self._conjugate(inner))
            exponent //= 2
        else:
            value = self.expand(base)
        if exponent < 0:
            self.divisors.append((base, value.top))
            value = Quotient(value.bottom, value.top)
        require("work", exponent**2 * _LABEL_WORK * len(value.top), "This equation")
        return reduce(Quotient.times, [value] * abs(exponent))

    def _function(self, node: Expr) -> Quotient:
        """Expand a function of something that varies on the torus or with the labels."""
        if isinstance(node, sympy.core.function.AppliedUndef):
            return self._call(node)
        if node.func in (sympy.exp, sympy.cos, sympy.sin):
            return self._whole(self._circular(node))
        if node.func.__name__ in _RATIOS:
            top, bottom = (
                self._circular(getattr(sympy, name)(*node.args, evaluate=False))
                if name
                else self.one
                for name in _RATIOS[node.func.__name__]
            )
            self.divisors.append((node, bottom))
            return Quotient(top, bottom)
        if node.func not in (sympy.conjugate, sympy.re, sympy.im):
            raise Undecided(
                f"{quoted(node)} cannot be proved or refuted. An equation may hold sums, "
                "quotients and whole powers of orbit functions, polynomials, exp, cos and sin."
            )
        value = self.expand(node.args[0])
        conjugate = self._conjugate(value)
        if node.func is sympy.conjugate:
            return conjugate
        if node.func is sympy.re:
            total = value.plus(conjugate)
            return Quotient(total.top.times(sympy.S.Half), total.bottom)
        total = conjugate.plus(Quotient(value.top.times(-1), value.bottom))
        return Quotient(total.top.times(sympy.I / 2), total.bottom)

    def _is_constant(self, node: Expr) -> bool:
        """Whether something is a number, a parameter or a label, which all go into coefficients."""
        if node.has(sympy.core.function.AppliedUndef):
            return False
        if node.func is sympy.gamma:
            return not node.has(*self._names, *self.symbols)
        return not node.free_symbols or (node.is_Symbol and node not in self._names)

    def _expand(self, node: Expr) -> Quotient:
        if self._is_constant(node):
            return self._whole(self.one.times(node))
        if node.is_Add or node.is_Mul:
            return reduce(
                Quotient.plus if node.is_Add else Quotient.times, map(self.expand, node.args)
            )
        if node in self._a:
            raise InputError(f"The coordinate {node} may only stand inside exp, cos or sin.")
        if node.is_Symbol:
            return self._whole(self._variable(node.name))
        if node.is_Pow and node.exp.is_Integer:
            return self._power(node.base, node.exp.p)
        return self._function(node)

    def expand(self, node: Expr) -> Quotient:
        """Return an expression as a quotient of exponential sums."""
        if node not in self._known:
            self._known[node] = self._expand(node)
        return self._known[node]

    def exponential(self, frequency: Frequency) -> Expr:
        """Return the exponential of a frequency, in SymPy."""
        monomials = [symbol * a for a in self._a for symbol in (*self.symbols, 1)]
        terms = (sympy.Rational(c) * m for c, m in zip(frequency, monomials, strict=True))
        exponent = sympy.Mul(2, sympy.pi, sympy.I, sympy.Add(*terms))
        return sympy.exp(exponent, evaluate=not any(frequency))  # There is nothing to simplify.
