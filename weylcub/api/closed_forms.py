"""Public functions for closed forms."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from operator import add, sub
from typing import NamedTuple

from weylcub.api.jobs import closed_forms as jobs
from weylcub.api.system import Algebra, WeightLike
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import InputError, LimitError
from weylcub.base.libraries import sympy
from weylcub.polynomials.cases import Case, general_cases
from weylcub.polynomials.costs import require_expression
from weylcub.records import Cases, ClosedForm, Norm
from weylcub.roots.data import RootData
from weylcub.roots.parameters import FAMILIES
from weylcub.torus.coordinates import variables


class Recurrence(NamedTuple):
    """Z_index·P_weight = Σ terms[μ]·P_μ, where the labels l1, l2, … meet the `conditions`."""

    index: int  # type: ignore[assignment]
    weight: tuple[sympy.Expr, ...]
    conditions: tuple[sympy.Rel, ...]
    terms: dict[tuple[sympy.Expr, ...], int]


def _labels(rs: RootData) -> list[Expr]:
    return list(sympy.symbols(f"l1:{rs.rank + 1}"))


def recurrences_of(found: Cases) -> list[Recurrence]:
    """Return the public objects for the cases of a recurrence."""
    listed = []
    for axis, least, free, terms in found.cases:
        rows = list(zip(_labels(found.rs), map(sympy.Integer, least), free, strict=True))
        weight = tuple(label if open_ else value for label, value, open_ in rows)
        conditions = tuple(
            (sympy.Ge if open_ else sympy.Eq)(label, value) for label, value, open_ in rows
        )
        moved = {tuple(map(add, weight, shift)): c for shift, c in terms.items()}
        listed.append(Recurrence(axis + 1, weight, conditions, moved))
    return listed


def cases_of(rs: RootData, listed: Sequence[Recurrence]) -> Cases:
    """Return the record behind some cases. Their family is the one whose relations they are."""
    cases = [
        Case(
            index - 1,
            tuple(int(condition.rhs) for condition in conditions),
            tuple(label.is_Symbol for label in weight),
            {tuple(map(int, map(sub, moved, weight))): c for moved, c in terms.items()},
        )
        for index, weight, conditions, terms in listed
    ]
    for k in FAMILIES.values():
        with suppress(LimitError):
            if all(map(general_cases(rs, k).__contains__, cases)):
                return Cases(rs, k, cases)
    raise InputError(f"These are not the recurrences of a family of {rs.name}.")


def weight_formula(algebra: Algebra, *, coords: str = "real") -> sympy.Expr:
    """Return K as a short formula: factored in low rank, and else a discriminant or a determinant.

    Those stay unevaluated. `.subs(point).doit()` is K at a point.

    >>> weight_formula("C2")
    (y1**2 - 4*y2)*(-2*y1 + y2 + 4)*(2*y1 + y2 + 4)
    >>> weight_formula("A4", coords="orbit")
    discriminant(t**5 - t**4*z1 + t**3*z2 - t**2*z3 + t*z4 - 1, t)
    """
    return _expression(jobs.closed_weight(algebra, coords))


def _expression(found: ClosedForm) -> Expr:
    require_expression(
        sum(len(x) for piece in found.formula.pieces for row in piece.rows for x in row)
    )
    return found.formula.expression(variables(found.rs, found.coords))


def generating_function(
    algebra: Algebra, *, family: str = "C", coords: str = "real", along: WeightLike | None = None
) -> sympy.Expr:
    """Return Σ P_λ t^λ in t1, t2, …, or with `along` Σ P_{mλ} t^m in t, as a quotient.

    >>> generating_function("A1")
    (1 - t1**2)/(t1**2 - t1*y1 + 1)
    """
    return _expression(jobs.generating(algebra, family, coords, along))


def general_recurrences(algebra: Algebra, *, family: str = "C") -> list[Recurrence]:
    """Return the recurrence for all λ, as cases with `index`, `weight`, `conditions` and `terms`.

    >>> generic = general_recurrences("A1")[0]
    >>> generic.conditions, generic.terms
    ((l1 >= 2,), {(l1 + 1,): 1, (l1 - 1,): 1})
    """
    found = jobs.cases(algebra, family)
    require_expression(sum(len(case.terms) for case in found.cases))
    return recurrences_of(found)


def chebyshev_map(algebra: Algebra, m: int, *, coords: str = "real") -> tuple[sympy.Poly, ...]:
    """Return the polynomials that take X(x) to X(mx).

    >>> [p.as_expr() for p in chebyshev_map("A2", 2)]
    [y1**2 - 2*y1 - y2**2, 2*y1*y2 + 2*y2]
    """
    found = jobs.map_(algebra, m, coords)
    return tuple(terms.to_poly(variables(found.rs, found.coords)) for terms in found.components)


def norm(
    algebra: Algebra, weight: WeightLike, *, family: str | None = None, k: object = None
) -> Norm:
    """Return the `value` of P_λ at X(0) and the `mean_square` of |P_λ|, as products.

    >>> norm("A2", (1, 1), k="k").value
    6*(3*k + 1)/(2*k + 1)
    """
    return Norm(*map(to_sympy, jobs.norm(algebra, weight, family, k).norm))
