"""Multiplying a sum of the P_λ by a polynomial, one variable at a time, for any k.

Each step is the recurrence of `relations.py` at one λ, so no P_λ is written out. That pays where
the polynomial has few terms beside the weights below the result.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import groupby
from operator import add, mul

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from weylcub.arithmetic.aliases import QPoly, Scalar
from weylcub.arithmetic.integers import quotient
from weylcub.arithmetic.rational_functions import RationalFunction
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import LimitError
from weylcub.base.limits import limit, require
from weylcub.base.progress import track
from weylcub.polynomials.pieri_costs import horner_work, require_relation
from weylcub.polynomials.relations import Relation
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Parameter

Expansion = dict[Weight, Scalar]


def work(rs: RootData, polynomial: Sparse, weight: Weight, k: Parameter) -> float:
    """Estimate the work of `multiplied`. It is infinite where that may meet a pole or a limit."""
    if not all(v >= 0 if isinstance(v, Fraction) else v.is_Symbol for v in k.values):
        return math.inf
    if (estimate := horner_work(rs, polynomial, weight, k)) > limit("work"):
        return math.inf
    try:
        for axis in np.flatnonzero(polynomial.exponents.any(axis=0)).tolist():
            require_relation(rs, axis, k)
    except LimitError:
        return math.inf
    return estimate


class Variable:
    """The relation of one variable at whole labels. It keeps each that it has found."""

    def __init__(self, rs: RootData, axis: int, k: Parameter) -> None:
        self._relation = Relation(rs, axis, k, ())
        self._known: dict[Weight, Expansion] = {}
        self._powers = {
            shift: self._over_rationals(c) for shift, c in self._relation.generic.items()
        }

    @staticmethod
    def _over_rationals(function: RationalFunction) -> list[tuple[QPoly, int]]:
        ring = fmpq_mpoly_ctx.get(function.top.context().names(), "lex")
        top = fmpq_mpoly(function.top, ring) * function.constant
        return [(top, 1), *((fmpq_mpoly(p, ring), e) for p, e in function.factors.values())]

    def _at_rational_k(self, weight: Weight) -> Expansion:
        """Evaluate each factor, which raises `ZeroDivisionError` where a limit is needed."""
        relation = self._relation
        k_values = list(map(quotient, relation.distinct))
        pairs = zip(relation.nodes, relation.two_rho.tolist(), strict=True)
        point: list[Scalar] = [
            *(weight[j] + sum(map(mul, k_values, rho)) / 2 for j, rho in pairs),
            *k_values,
        ]
        return {
            shift: math.prod((factor(*point) ** power for factor, power in powers), start=fmpq(1))
            for shift, powers in self._powers.items()
            if min(map(add, weight, shift)) >= 0
        }

    def _terms(self, weight: Weight) -> Expansion:
        column = np.array(weight, dtype=object)[:, None]
        if not self._relation.k.is_rational:
            return dict(self._relation.terms(column))
        try:
            return self._at_rational_k(weight)
        except ZeroDivisionError:
            return {shift: c.constant for shift, c in self._relation.terms(column).items()}

    def times(self, weight: Weight) -> Expansion:
        """Return the coefficients of Z·P_weight. The result is shared: do not change it."""
        if weight not in self._known:
            terms = self._terms(weight).items()
            self._known[weight] = {tuple(map(add, weight, shift)): c for shift, c in terms if c}
        return self._known[weight]


def multiplied(rs: RootData, polynomial: Sparse, weight: Weight, k: Parameter) -> Expansion:
    """Return the coefficients of a polynomial in z times P_weight, by Horner's scheme."""
    require("work", horner_work(rs, polynomial, weight, k), "This product")
    used = np.flatnonzero(polynomial.exponents.any(axis=0)).tolist()
    variables = {axis: Variable(rs, axis, k) for axis in used}

    def step(axis: int, total: Mapping[Weight, Scalar]) -> Expansion:
        result: Expansion = defaultdict(int)
        for source, c in total.items():
            for target, factor in variables[axis].times(source).items():
                result[target] += factor * c
        return result

    def horner(terms: list[tuple[Weight, Scalar]], axis: int) -> Expansion:
        """Take the terms that agree in their powers before this axis, the highest first."""
        if axis == rs.rank:
            return {weight: terms[0][1]}
        by_power = {power: list(group) for power, group in groupby(terms, lambda t: t[0][axis])}
        total: Expansion = defaultdict(int)
        powers = range(max(by_power), -1, -1)
        for power in powers if axis else track(powers, "Recurrence"):
            total = step(axis, total)
            if power in by_power:
                for target, c in horner(by_power[power], axis + 1).items():
                    total[target] += c
        return total

    one = fmpq(1) if k.is_rational else 1
    listed = sorted(((e, c * one) for e, c, _ in polynomial.terms()), reverse=True)
    return {target: c for target, c in horner(listed, 0).items() if c}
