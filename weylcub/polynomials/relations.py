"""The relation Z_i·P_λ = Σ c_ν·P_{λ+ν} of `pieri.py`, at one k and at given labels.

A label is an integer combination of symbols and 1, so it may be fixed or free. Where a coefficient
is 0/0, the labels are put in first and k then. That is the limit which `eigen.py` takes, with one
parameter for each distinct value of k.
"""

from collections.abc import Sequence
from functools import cached_property
from operator import mul

import numpy as np
from flint import fmpq

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.rational_functions import (
    RationalFunction,
    atoms_of,
    from_expression,
    ring_of,
)
from weylcub.arithmetic.sparse import to_sympy
from weylcub.arithmetic.substitution import Substitution
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.polynomials import pieri
from weylcub.polynomials.pieri_costs import require_relation
from weylcub.roots.data import RootData, Weight, show
from weylcub.roots.parameters import Parameter


def require_own_names(symbols: Sequence[Expr], k: Parameter) -> None:
    """Refuse a name that stands both for a label and for a parameter."""
    parameters = {str(s) for value in k.values for s in getattr(value, "free_symbols", ())}
    for name in sorted(parameters & set(map(str, symbols))):
        raise InputError(f"The name {name} is both a label and a parameter. Rename one of them.")


class Relation:
    """The relation of one variable. Its coefficients are in `symbols` and in the unknowns of k.

    Labels are given as rows: for each node the factor of each symbol, and then the constant.
    """

    def __init__(self, rs: RootData, axis: int, k: Parameter, symbols: Sequence[Expr]) -> None:
        require_own_names(symbols, k)
        require_relation(rs, axis, k)
        self.rs = rs
        self.axis = axis
        self.k = k
        self.symbols = tuple(symbols)
        self.unknowns = (*symbols, *atoms_of(k.values))
        # In a product, only the factor of this variable takes part.
        factor = int(rs.factor_of[axis])
        self.nodes = rs.factor_nodes[factor]
        self._own = rs.factors[factor]
        own_k = k.split(rs)[factor]
        self.distinct = own_k.distinct(self._own)
        self._pattern = tuple(
            self.distinct.index(value) if value in self.distinct else 0
            for value in own_k.on(self._own)
        )
        #: Twice the labels of ρ_k, with a column for each distinct value.
        self.two_rho: Array = (
            self._own.two_rho.T @ np.eye(len(self.distinct), dtype=np.int64)[list(self._pattern)]
        )
        self._k_values = [from_expression(to_sympy(v), self.unknowns) for v in self.distinct]

    @cached_property
    def generic(self) -> dict[Weight, RationalFunction]:
        """Each c_ν in the labels of λ + ρ_k and the distinct values of k, the highest ν first."""
        own = pieri.coefficients(self._own, self.nodes.index(self.axis), self._pattern)
        shifts = np.zeros((len(own), self.rs.rank), dtype=np.int64)
        shifts[:, self.nodes] = list(own)
        functions = list(own.values())
        # The order of the weights is that of λ + ν for a large λ.
        order = self.rs.ascending(shifts + abs(shifts).max() * (shifts != 0).any(axis=0))[::-1]
        return {tuple(shifts[i].tolist()): functions[i] for i in order}

    def _point(self, rows: Array, k_values: Sequence[RationalFunction]) -> Substitution:
        """Return the substitution of these labels and these values of k."""
        unknowns = k_values[0].unknowns
        ring = ring_of(unknowns)
        x = []
        for row, halves in zip(rows[self.nodes].tolist(), self.two_rho.tolist(), strict=True):
            label = sum(map(mul, ring.gens(), row[:-1]), ring.constant(row[-1]))
            rho = sum(value * fmpq(half, 2) for value, half in zip(k_values, halves, strict=True))
            x.append(RationalFunction(unknowns, label, {}) + rho)
        return Substitution([*x, *k_values])

    def _limit(self, function: RationalFunction, rows: Array) -> RationalFunction:
        """Return a coefficient whose denominator vanishes at these labels, for this k."""
        free = sympy.symbols(f"k:{len(self.distinct)}", cls=sympy.Dummy)
        unknowns = (*self.symbols, *free)
        in_k = self._point(rows, [from_expression(value, unknowns) for value in free])(function)
        labels = [from_expression(symbol, self.unknowns) for symbol in self.symbols]
        try:
            return Substitution([*labels, *self._k_values])(in_k)
        except ZeroDivisionError:
            weight = show(rows @ np.array([*self.symbols, 1], dtype=object))
            raise InputError(
                f"At k = {self.k} the recurrence of {self.rs.name} has a pole at the labels "
                f"{weight}, so one of its polynomials does not exist. A symbolic k shows the poles."
            ) from None

    def terms(
        self, rows: Array, shifts: Sequence[Weight] | None = None
    ) -> dict[Weight, RationalFunction]:
        """Return the c_ν that are not 0, or those of some `shifts`, for large symbols."""
        point = self._point(rows, self._k_values)
        fixed = [(j, row[-1]) for j, row in enumerate(rows.tolist()) if not any(row[:-1])]
        terms = {}
        for shift in self.generic if shifts is None else shifts:
            if all(label + shift[j] >= 0 for j, label in fixed):
                try:
                    terms[shift] = point(self.generic[shift])
                except ZeroDivisionError:
                    terms[shift] = self._limit(self.generic[shift], rows)
        return {shift: value for shift, value in terms.items() if value}

    @cached_property
    def poles(self) -> dict[Weight, list[tuple[Weight, int]]]:
        """For each ν, the equations Σ a_j·λ_j = m at which a denominator of c_ν vanishes.

        Each denominator is ⟨λ + ρ_k, α^∨⟩ less an integer, so the a_j have one sign. Only those
        with a whole m are listed, and a generic k has none.
        """
        rank = self._own.rank
        found: dict[str, tuple[Weight, int] | None] = {}
        poles = {}
        for shift, function in self.generic.items():
            below = {key: factor for key, (factor, power) in function.factors.items() if power < 0}
            for key in below.keys() - found.keys():
                unit = np.eye(rank + len(self.distinct) + 1, dtype=np.int64)[:, :-1].tolist()
                *factors, constant = (int(below[key][tuple(exponent)]) for exponent in unit)
                of_k = (factors[:rank] @ self.two_rho + 2 * np.array(factors[rank:])).tolist()
                twice = sum(map(mul, self._k_values, of_k), self._k_values[0] * 0 + 2 * constant)
                m = -twice.expression() / 2
                coroot = np.zeros(self.rs.rank, dtype=np.int64)
                coroot[self.nodes] = factors[:rank]
                found[key] = (tuple(coroot.tolist()), int(m)) if m.is_Integer else None
            poles[shift] = [pole for key in below if (pole := found[key])]
        return poles
