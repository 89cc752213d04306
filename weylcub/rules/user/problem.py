"""A user's rule, its monomials with their exact means, and its sums in ball arithmetic.

The sum of the weights is checked on its own. The other monomials are checked relative to it, so
that a rule whose weights are off by one common factor is recognised.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from flint import arb, ctx

from weylcub._core import algebraic, lattice
from weylcub._core.balls import bits
from weylcub._core.integers import Array, objects
from weylcub._core.limits import require, require_bytes
from weylcub.measure import moments
from weylcub.measure.mass import mass
from weylcub.polynomials.coordinates import variables
from weylcub.polynomials.evaluation import Split
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.sparse import to_sympy
from weylcub.roots import dominance
from weylcub.roots.data import RootData
from weylcub.rules.reports import Failure
from weylcub.rules.user import entries
from weylcub.rules.verification import in_y, monomial

JOB = "Verifying this rule"


class Outcome(NamedTuple):
    """The first failure, and the m-degree up to which the entries can tell right from wrong."""

    failure: Failure | None
    resolved: int


class Problem:
    """A column of entries for each y_j, and then one of weights."""

    def __init__(
        self, rs: RootData, k: Parameter, columns: Sequence[Sequence[entries.Entry]]
    ) -> None:
        self.rs, self.k, self.columns = rs, k, columns
        self.count, self.mass = len(columns[0]), mass(rs, k)
        self.digits = max(map(entries.column_digits, columns))

    @cached_property
    def unit(self) -> Any:
        """The factor, such as π², that leaves the weights algebraic if any does."""
        import sympy

        first = next((entry.value for entry in self.columns[-1] if entry.value != 0), sympy.S.One)
        factors = sympy.Mul.make_args(sympy.Add.make_args(sympy.expand_mul(first))[0])
        return sympy.Mul(*(f for f in factors if algebraic.Field().size(f) is None))

    @cached_property
    def reduced(self) -> list[list[Any]]:
        """The columns as SymPy constants, with the weights divided by `unit`."""
        import sympy

        *nodes, weights = ([entry.value for entry in column] for column in self.columns)
        terms = (sympy.Add.make_args(sympy.expand_mul(weight)) for weight in weights)
        return [*nodes, [sympy.Add(*(term / self.unit for term in row)) for row in terms]]

    def monomials(self, degree: int) -> tuple[Array, Array]:
        """Return the exponents up to an m-degree, and the monomials' normalised moments."""
        rs = self.rs
        require("monomials", count := lattice.count(rs.dual_marks, degree), JOB)
        moments.require_moments(rs, self.k, count // rs.center_order, degree, JOB)
        exponents = dominance.up_to_degree(rs, degree, JOB)
        return exponents, in_y(rs, exponents, moments.up_to_degree(rs, self.k, exponents))

    def precision(self, degree: int) -> int:
        """Return enough bits to start with."""
        return bits(self.digits) + 128 + 4 * degree

    def values(self) -> list[Array]:
        """Return balls around the entries as written."""
        known: dict[Any, Any] = {}
        return [entries.midpoints(column, known) for column in self.columns]

    def balls(self) -> tuple[list[Array], list[Array]]:
        """Return the entries' values and their uncertainties."""
        values = self.values()
        pairs = enumerate(zip(self.columns, values, strict=True))
        return values, [entries.uncertainties(c, v, j == self.rs.rank) for j, (c, v) in pairs]

    def sums(self, exponents: Array) -> Array:
        """Return balls that hold each monomial's sum, wherever the decimals' true values lie."""
        split = Split(exponents)
        require("work", split.cost(self.count, ctx.prec), JOB)
        require_bytes((len(exponents) + self.count) * (self.rs.rank + 20) * ctx.prec / 4, JOB)
        wide = [v + u * objects([arb(0, 1)]) for v, u in zip(*self.balls(), strict=True)]
        return split.sums(wide[:-1], wide[-1])

    def first_refuted(self, exponents: Array, means: Array, normalise: bool) -> tuple[int, Array]:
        """Return the position of the first refuted monomial, or their number, and all errors."""
        found = self.sums(exponents)
        errors = found - means * objects([found[0] if normalise else self.mass.ball()])
        errors[0] = arb(0)
        wrong = (i for i, error in enumerate(errors) if not error.contains(0))
        return next(wrong, len(errors)), errors

    def failure(self, exponent: Array, mean: Any, value: Any) -> Failure:
        """Return the witness for a monomial on which the rule has this value."""
        name = monomial(exponent).expression(variables(self.rs))
        integral = to_sympy(mean) * self.mass.expression()
        return Failure(self.rs.m_degree(exponent.tolist()), name, value, integral)
