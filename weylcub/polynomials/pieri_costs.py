"""Estimates for the recurrence with free labels, in the units of `costs.py`."""

import math
from collections.abc import Collection
from operator import add

import numpy as np

from weylcub.arithmetic.rational_functions import RationalFunction, atoms_of
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.caches import cached
from weylcub.base.limits import require, require_bytes
from weylcub.polynomials.costs import symbolic_degree
from weylcub.roots import dominance
from weylcub.roots.costs import estimate_below
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Parameter

#: Steps for one linear factor of a coefficient. Case: `table recurrences A9 --general --k k`.
_FACTOR_WORK = 10**5
#: Steps for each term of a numerator and each root. Case: `table recurrences F4 --general --k k`.
_TERM_WORK = 1500
#: Each so many terms add as much again to that, since long numerators have long coefficients.
_LONG_NUMERATORS = 10**6
#: Bytes for such a factor or term. Case: `table recurrences B3 --general --k a,b`.
_TERM_BYTES = 1000
#: Steps for a linear factor at whole labels. Case: `product G2 5,5 5,5 --k 1/3`.
_VALUE_WORK = 1500
#: Steps for a term of a numerator there. Case: `product G2 5,5 5,5 --k 1/3`.
_TERM_VALUE_WORK = 30
#: How many times longer both take at a symbolic k. Case: `product A2 6,6 6,6 --k k`.
_SYMBOLIC_SHARE = 10
#: Steps for one product of fractions in Horner's scheme. Case: `product G2 5,5 5,5 --k 1/3`.
_PRODUCT_WORK = 2000
#: At a symbolic k, steps for each word of a coefficient. Case: `product A1 60 60 --k k`.
_DEGREE_WORK = 90
#: Steps to set up the solve for one polynomial. Case: `expand G2 y1*p_k(9,9) --k 1/3`.
_SOLVE_WORK = 2 * 10**6
#: Steps for each of its terms. Case: `expand G2 y1*p_k(9,9) --k 1/3`.
_SOLVED_TERM_WORK = 20_000
#: Steps for each term and factor in a sum of coefficients with free labels.
#: Case: `verify A2 --k k --equation "y1^4 p_k(m,n) = 0"`.
_LINK_WORK = 300
#: With more dominant weights than this, the numerator of c_0 has over 10^15 terms.
_MOST_ORBITS = 200


@cached(256)
def _size(rs: RootData, axis: int, unknowns: int) -> tuple[int, int]:
    """Return about how many linear factors the c_ν of a simple algebra have, and other terms.

    c_ν has a pole for each further weight ν + nα on a root string through ν. For a dominant ν, the
    roots that span ω_i − ν give a numerator of that degree which is no product.
    """
    top = rs.fundamental(axis)
    if estimate_below(rs, top) > _MOST_ORBITS:
        return 0, 10**15
    weights = dominance.below(rs, top)
    listed = set(dominance.rows(weights))
    roots = rs.full_roots
    factors = terms = 0
    for nu in weights:
        support = (top - nu) @ rs.adjugate != 0
        inner = roots.labels[~(roots.coroots[:, ~support] != 0).any(axis=1)]
        strings = (nu + n * root for root in inner for n in (1, 2, 3))
        degree = 2 * sum(rs.dominant(point.tolist())[0] in listed for point in strings)
        count = rs.orbit_size(nu.tolist())
        factors += count * (2 * int(np.abs(roots.coroots @ nu).sum()) + degree)
        terms += count * math.comb(degree + int(support.sum()) + unknowns, degree)
    return factors, terms


def relation_size(rs: RootData, axis: int, k: Parameter) -> tuple[int, int]:
    """Return the linear factors and the other terms in the relation of one variable."""
    factor = int(rs.factor_of[axis])
    own = rs.factors[factor]
    unknowns = len(k.split(rs)[factor].distinct(own))
    return _size(own, rs.factor_nodes[factor].index(axis), unknowns)


def relation_work(rs: RootData, axis: int, k: Parameter, cases: int = 1) -> int:
    """Estimate the work of the relation of one variable, in some cases.

    A fixed label takes one variable from a numerator, so only the factors count in each case.
    """
    factors, terms = relation_size(rs, axis, k)
    roots = len(rs.factors[rs.factor_of[axis]].roots)
    each_term = _TERM_WORK + _TERM_WORK * terms // _LONG_NUMERATORS
    return factors * cases * _FACTOR_WORK + terms * roots * each_term


def require_relation(rs: RootData, axis: int, k: Parameter, cases: int = 1) -> None:
    """Refuse the relation of one variable, in some cases."""
    job = f"The recurrence of Z_{axis + 1} in {rs.name} for all labels"
    factors, terms = relation_size(rs, axis, k)
    require("terms", factors * cases + terms, job)
    require_bytes((factors * cases + terms) * _TERM_BYTES, job)
    require("work", relation_work(rs, axis, k, cases), job)


def horner_work(rs: RootData, polynomial: Sparse, weight: Weight, k: Parameter) -> float:
    """Estimate the work of a polynomial in z times P_weight, one variable at a time."""
    exponents = polynomial.exponents
    axes = np.flatnonzero(exponents.any(axis=0)).tolist()
    top = tuple(exponents[rs.ascending(exponents)[-1]].tolist())
    # The weights that are met lie below the result, and near the weight that is multiplied.
    below_result = estimate_below(rs, list(map(add, top, weight)))
    met = min(below_result, estimate_below(rs, top) * rs.orbit_size(top) + 1)
    sizes = [relation_size(rs, axis, k) for axis in axes]
    work = float(sum(relation_work(rs, axis, k) for axis in axes))
    each_weight = sum(factors * _VALUE_WORK + terms * _TERM_VALUE_WORK for factors, terms in sizes)
    degree = symbolic_degree(rs, top)
    if k.is_rational:
        each_product = _PRODUCT_WORK * (1 + degree * max(k.integers(rs)).bit_length() / 100)
    else:
        each_weight *= _SYMBOLIC_SHARE
        # A coefficient gains degree from the polynomial, and as much again from a long weight.
        degree += min(degree, symbolic_degree(rs, weight))
        axes_of_words = len(atoms_of(k.values)) + 1
        words = math.comb(int(min(degree, 10**9)) + axes_of_words, axes_of_words)
        each_product = _FACTOR_WORK + _DEGREE_WORK * words
    steps = len(polynomial) + sum(top)
    shifts = max((rs.orbit_sizes[axis] for axis in axes), default=1)
    return float(work + met * (rs.classes * each_weight + steps * shifts * each_product / 2))


def solve_work(rs: RootData, top: Weight, k: Parameter) -> float:
    """Estimate the work of deriving one polynomial near P_top, and of subtracting it."""
    each = _SOLVED_TERM_WORK * (1 if k.is_rational else _SYMBOLIC_SHARE + symbolic_degree(rs, top))
    return _SOLVE_WORK + estimate_below(rs, top) * each


def step_work(relation: Collection[RationalFunction], total: Collection[RationalFunction]) -> int:
    """Estimate the work of multiplying a sum with these coefficients by a relation's variable.

    Products that land on one weight are brought to one denominator. Its degree is about the sum of
    the two highest, and bounds the terms of the numerator.
    """

    def degree(functions: Collection[RationalFunction]) -> int:
        powers = ([-power for _, power in f.factors.values() if power < 0] for f in functions)
        return max(map(sum, powers))

    calls = len(total) * sum(
        len(f.factors) * _FACTOR_WORK + len(f.top) * _LINK_WORK for f in relation
    )
    if len(total) == 1:
        return calls
    unknowns = max(len(f.top.degrees()) for f in relation)
    common = degree(relation) + degree(total)
    return calls + len(total) * math.comb(common + unknowns, unknowns) * common * _LINK_WORK
