"""The recurrence for all λ at once, as finitely many cases.

For a family, Z_i·P_λ moves λ + ρ_k by the points ν of an orbit and reflects the results back. A
label of λ + ρ_k above every |ν_j| stays positive, also after reflections at other nodes, which only
raise it. From there on the relation does not depend on that label.

For any other k the coefficients are the rational functions of `pieri.py`. One case serves all λ,
unless a denominator vanishes at some small labels. Only those can need cases of their own.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from operator import eq, mul, sub
from typing import NamedTuple

import numpy as np

from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.factoring import factored
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.rational_functions import RationalFunction, from_expression
from weylcub.arithmetic.substitution import Substitution
from weylcub.base.errors import InputError, LimitError
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.polynomials.basis import in_order
from weylcub.polynomials.costs import require_cases
from weylcub.polynomials.pieri_costs import require_relation
from weylcub.polynomials.products import times_orbit
from weylcub.polynomials.relations import Relation
from weylcub.polynomials.singular import singular_roots
from weylcub.roots.data import RootData, Weight
from weylcub.roots.orbits import fundamental_orbit
from weylcub.roots.parameters import Parameter

#: No weight of a fundamental representation has a label below −6, the highest mark of E8.
_LARGE = 7


class Case(NamedTuple):
    """Z_axis·P_λ = Σ terms[s]·P_{λ+s}, where λ_j = least[j], or λ_j ≥ least[j] if `free[j]`.

    A coefficient is an integer, or a `RationalFunction` of the labels l1, l2, … and of k. It is 0
    wherever λ + s is not dominant.
    """

    axis: int
    least: Weight
    free: tuple[bool, ...]
    terms: dict[Weight, Scalar]


def _bounds(rs: RootData, axis: int, k: Parameter) -> list[int]:
    """Return the least value of each label from which it no longer matters in a family."""
    reach = -fundamental_orbit(rs, axis).min(axis=0).astype(np.int64)
    return list(np.where(reach, reach + 1 - np.array(k.rho(rs)), 0).tolist())


def case_counts(rs: RootData, k: Parameter) -> list[int]:
    """Return the number of a family's cases for each variable, unless they are past the limits."""
    for axis in range(rs.rank):
        require_cases(rs, 2 ** len(rs.factor_nodes[rs.factor_of[axis]]), axis)
    counts = [math.prod(b + 1 for b in _bounds(rs, axis, k)) for axis in range(rs.rank)]
    for axis, count in enumerate(counts):
        require_cases(rs, count, axis)
    return counts


def _family_terms(rs: RootData, axis: int, weight: Weight, k: Parameter) -> dict[Weight, Scalar]:
    terms = in_order(rs, times_orbit(rs, rs.fundamental(axis), weight, k))
    return {tuple(map(sub, image, weight)): c for image, c in reversed(terms.items())}


def _family_cases(rs: RootData, axis: int, k: Parameter) -> Iterator[Case]:
    bounds = _bounds(rs, axis, k)
    for least in product(*(range(bound, -1, -1) for bound in bounds)):
        yield Case(axis, least, tuple(map(eq, least, bounds)), _family_terms(rs, axis, least, k))


def pole_bounds(relation: Relation) -> list[int]:
    """Return for each label a value from which no denominator that holds it can vanish."""
    bounds = [0] * relation.rs.rank
    for coroot, m in (pole for poles in relation.poles.values() for pole in poles):
        bounds = [max(b, m // a + 1) if a else b for a, b in zip(coroot, bounds, strict=True)]
    return bounds


class _Cells:
    """The λ in cells: in each, a label has one value below its bound, or is free from there on.

    So a denominator vanishes on the whole of a cell, or nowhere in it. A cell is named by its least
    labels.
    """

    def __init__(self, relation: Relation) -> None:
        self.relation = relation
        self.bounds = pole_bounds(relation)
        count = math.prod(bound + 1 for bound in self.bounds)
        require_relation(relation.rs, relation.axis, relation.k, count)
        #: The cells that no case holds yet, the generic one first.
        self.open = dict.fromkeys(product(*(range(bound, -1, -1) for bound in self.bounds)))

    def _rows(self, cell: Weight) -> Array:
        is_free = np.equal(cell, self.bounds)
        return np.column_stack([np.diag(is_free), np.where(is_free, 0, cell)])

    def _holds(self, terms: dict[Weight, RationalFunction], cell: Weight) -> bool:
        """Whether the coefficients of another cell have values in this one, and the right ones."""
        relation = self.relation
        doubtful = [
            shift
            for shift, poles in relation.poles.items()
            if any(sum(map(mul, coroot, cell)) == m for coroot, m in poles)
        ]
        if not doubtful:
            return True
        point = list(relation.unknowns)
        for j, (label, bound) in enumerate(zip(cell, self.bounds, strict=True)):
            if label < bound:
                point[j] = sympy.Integer(label)
        fixed = Substitution([from_expression(value, relation.unknowns) for value in point])
        try:
            claimed = {shift: fixed(terms[shift]) for shift in doubtful if shift in terms}
        except ZeroDivisionError:
            return False
        true = relation.terms(self._rows(cell), doubtful)
        return all(claimed.get(shift, 0) == true.get(shift, 0) for shift in doubtful)

    def next_case(self) -> Case:
        """Take the first open cell, and lower its free labels as far as its relation holds."""
        first = next(iter(self.open))
        terms = self.relation.terms(self._rows(first))
        free = tuple(map(eq, first, self.bounds))
        spans = [[label] for label in first]
        for j in np.flatnonzero(free).tolist():
            for label in range(first[j] - 1, -1, -1):
                layer = list(product(*spans[:j], [label], *spans[j + 1 :]))
                if not all(cell in self.open and self._holds(terms, cell) for cell in layer):
                    break
                spans[j].append(label)
        for cell in product(*spans):
            del self.open[cell]
        shown = {shift: factored(value) for shift, value in terms.items()}
        return Case(self.relation.axis, tuple(span[-1] for span in spans), free, shown)


def _jacobi_cases(rs: RootData, axis: int, k: Parameter) -> Iterator[Case]:
    cells = _Cells(Relation(rs, axis, k, sympy.symbols(f"l1:{rs.rank + 1}")))
    while cells.open:
        yield cells.next_case()


def _singular(rs: RootData, k: Parameter) -> InputError:
    return InputError(
        f"At k = {k} a polynomial in this recurrence of {rs.name} may have a pole, so the general "
        "formula need not hold. Give numbers for the labels, or a symbolic k."
    )


def general_cases(rs: RootData, k: Parameter) -> tuple[list[Case], dict[int, LimitError]]:
    """Return the cases of each variable, the generic one first, and why any variable is left out.

    Outside the families, the variables of one algebra differ in cost by many orders. So those that
    fit the limits are given, if any does. At a singular k all are needed: only if none of them has
    a pole does it follow, by induction on λ, that no P_λ has one.
    """
    if k.is_family:
        axes = track(range(len(case_counts(rs, k))), "Recurrences")
        return [case for axis in axes for case in _family_cases(rs, axis, k)], {}
    cases: list[Case] = []
    refusals = {}
    for axis in range(rs.rank):
        try:
            cases += list(_jacobi_cases(rs, axis, k))
        except LimitError as error:
            refusals[axis] = error
    if not cases:
        raise refusals[int(np.argmin(rs.orbit_sizes))]
    if refusals and singular_roots(rs, k):
        raise _singular(rs, k)
    return cases, refusals


def for_large_labels(
    rs: RootData, axis: int, rows: Array, symbols: Sequence[Expr], k: Parameter
) -> dict[Weight, Scalar]:
    """Return the coefficient of each shift, where the labels are `rows` in some large symbols."""
    if k.is_family:
        weight = rows @ np.array([*[_LARGE] * len(symbols), 1], dtype=object)
        return _family_terms(rs, axis, tuple(weight.tolist()), k)
    relation = Relation(rs, axis, k, symbols)
    is_free = rows[:, :-1].any(axis=1)
    for coroot, m in singular_roots(rs, k):
        if not np.dot(coroot, is_free):  # Any other pairing grows past m with the symbols.
            weights = (rows[:, -1] + shift for shift in (rs.zero, *relation.generic))
            if any(np.dot(coroot, w) <= m for w in weights if (is_free | (w >= 0)).all()):
                raise _singular(rs, k)
    return {shift: factored(value) for shift, value in relation.terms(rows).items()}


def written_size(coefficient: Scalar) -> int:
    """Return the number of terms in all the factors of a coefficient."""
    if not isinstance(coefficient, RationalFunction):
        return 1
    return len(coefficient.top) + sum(len(factor) for factor, _ in coefficient.factors.values())
