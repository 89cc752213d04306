"""A user's rule, its monomials with their exact means, and its sums in ball arithmetic.

The sum of the weights is checked on its own. The other monomials are checked relative to it, so
that a rule whose weights are off by one common factor is recognised.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from flint import acb, arb, ctx

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Ball, Expr, Rational
from weylcub.arithmetic.balls import bits
from weylcub.arithmetic.evaluation import Split
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.measure.costs import require_moments
from weylcub.measure.mass import mass
from weylcub.roots.parameters import Parameter
from weylcub.torus.coordinates import in_y, variables
from weylcub.verification.built import monomial
from weylcub.verification.costs import GIVEN, require_ball_sums
from weylcub.verification.degrees import Degrees
from weylcub.verification.reports import Failure


class Column(NamedTuple):
    """SymPy constants, and how far each may be from the true one. Exact ones have 0 `digits`."""

    values: list[Expr]
    radii: Array
    digits: int


class Discrepancy(NamedTuple):
    """A rule's error on a test of norm 1, and the error that its uncertainties could cause."""

    residual: Ball
    tolerance: Ball


NO_DISCREPANCY = Discrepancy(arb(0), arb(0))


class Outcome(NamedTuple):
    """The first failure, and the m-degree up to which the entries can tell right from wrong.

    For decimals `sizes` has a residual and a tolerance for each m-degree that passed, and then for
    the failure.
    """

    failure: Failure | None
    resolved: int
    sizes: Sequence[Discrepancy] = ()
    notes: Sequence[str] = ()


class Problem:
    """A column of entries for each y_j, and then one of weights."""

    def __init__(self, degrees: Degrees, k: Parameter, columns: Sequence[Column]) -> None:
        rs = self.rs = degrees.rs
        self.degrees = degrees
        self.k = k
        self.columns = columns
        self.count = len(columns[0].values)
        self.mass = mass(rs, k)
        self.digits = max(column.digits for column in columns)
        radii = [radius for column in columns for radius in column.radii if radius > 0]
        #: The bits that reach down to the smallest uncertainty.
        self._bits = max(bits(self.digits), -int(float(min(radii, default=arb(1)).log()) * 1.5))
        self._values: dict[int, list[Array]] = {}

    @cached_property
    def unit(self) -> Expr:
        """The factor, such as π², that leaves the weights algebraic if any does."""
        first = next((value for value in self.columns[-1].values if value != 0), sympy.S.One)
        factors = sympy.Mul.make_args(sympy.Add.make_args(sympy.expand_mul(first))[0])
        return sympy.Mul(*(f for f in factors if algebraic.Field().size(f) is None))

    @cached_property
    def reduced(self) -> list[list[Expr]]:
        """The columns as SymPy constants, with the weights divided by `unit`."""
        *nodes, weights = (column.values for column in self.columns)
        terms = (sympy.Add.make_args(sympy.expand_mul(weight)) for weight in weights)
        return [*nodes, [sympy.Add(*(term / self.unit for term in row)) for row in terms]]

    def monomials(self, degree: int) -> tuple[Array, Array]:
        """Return the exponents up to an m-degree, and the monomials' normalised moments."""
        rs = self.rs
        m_degree = self.degrees.m_degree(degree)
        count = rs.dimension(m_degree)
        require("monomials", count, GIVEN)
        require_moments(rs, self.k, count // rs.classes, m_degree, GIVEN)
        exponents = self.degrees.exponents(degree, GIVEN)
        return exponents, in_y(rs, exponents, self.degrees.means(self.k, degree, exponents, GIVEN))

    def precision(self, degree: int) -> int:
        """Return enough bits to start with."""
        return self._bits + 128 + 4 * degree

    def values(self) -> list[Array]:
        """Return balls around the entries as written."""
        known: dict[Expr, acb] = {}
        if ctx.prec not in self._values:
            self._values[ctx.prec] = [
                objects([algebraic.enclose(value, known).real for value in column.values])
                for column in self.columns
            ]
        return self._values[ctx.prec]

    def wide(self) -> list[Array]:
        """Return balls that hold the true values."""
        pairs = zip(self.values(), self.columns, strict=True)
        return [values + column.radii * objects([arb(0, 1)]) for values, column in pairs]

    def sums(self, exponents: Array) -> Array:
        """Return balls that hold each monomial's sum, wherever the decimals' true values lie."""
        split = Split(exponents)
        require_ball_sums(split, self.count, self.rs.rank)
        wide = self.wide()
        return split.sums(wide[:-1], wide[-1])

    def first_refuted(self, exponents: Array, means: Array, normalise: bool) -> tuple[int, Array]:
        """Return the position of the first refuted monomial, or their number, and all errors."""
        sums = self.sums(exponents)
        errors = sums - means * objects([sums[0] if normalise else self.mass.ball()])
        errors[0] = arb(0)
        wrong = (i for i, error in enumerate(errors) if not error.contains(0))
        return next(wrong, len(errors)), errors

    def failure(self, exponent: Array, mean: Rational, value: Expr) -> Failure:
        """Return the witness for a monomial on which the rule has this value."""
        name = monomial(exponent).expression(variables(self.rs))
        integral = to_sympy(mean) * self.mass.expression()
        return Failure(self.degrees.of(exponent.tolist()), name, value, integral)
