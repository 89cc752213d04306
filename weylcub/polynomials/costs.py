"""Estimates of a polynomial's size and cost, made before it is derived.

Work is in steps of about a nanosecond. Each rate names the case that it is measured on:
`python benchmarks/run.py estimate` runs those cases, and prints their cost beside the estimate.
"""

import math
from collections.abc import Iterable

import numpy as np

from weylcub.arithmetic.aliases import QPoly
from weylcub.arithmetic.rational_functions import atoms_of
from weylcub.base.choices import Coordinates
from weylcub.base.limits import require, require_bytes
from weylcub.roots.branching import WALKED_SHARE
from weylcub.roots.costs import estimate_below, require_orbit
from weylcub.roots.data import RootData, Weight, show
from weylcub.roots.dominance import below, rows
from weylcub.roots.parameters import Basis, Parameter

#: Steps for one link of the triangular solve. Case: `poly F4 6,6,6,6`.
LINK_WORK = 60
#: Further steps for each bit of the coefficient in a link. Case: `poly F4 6,6,6,6`.
BIT_WORK = 1 / 20
#: The most links of one coefficient that are counted. Case: `poly E8 1,1,1,1,1,1,1,1`.
_MOST_LINKS = 1000
#: Steps to write one term. Case: `weight A8`.
_WRITTEN_WORK = 2000
#: Bytes for each term, beside its labels and bits. Case: `weight A8`.
_TERM_BYTES = 100
#: Bytes for each label of an exponent. Case: `weight A8`.
_LABEL_BYTES = 10
#: Bytes for each bit of a coefficient, with its copies. Case: `poly F4 6,6,6,6`.
_BIT_BYTES = 1 / 5
#: Bytes for each term of a `sympy.Poly`. Case: `library weight A8`.
_POLY_TERM_BYTES = 350
#: The length of the coefficients of K, as a share of those of p_2ρ. Case: `weight E7`.
WEIGHT_GROWTH = 0.3
#: How many times longer the coefficients are for a fraction k. Case: `poly B3 9,9,9 --k 1/3,2/7`.
_FRACTION_GROWTH = 4
#: The mean degree in a symbolic k, as a share of the largest. Case: `poly G2 5,5 --k a,b`.
_MEAN_DEGREE = 0.18
#: Steps for each term of a rational function in one link. Case: `poly G2 5,5 --k a,b`.
_QUOTIENT_WORK = 50
#: Further steps for each unit of its degree. Case: `poly G2 5,5 --k a,b`.
_DEGREE_WORK = 0.5
#: Links that the cancelling costs, for each unit of degree. Case: `poly G2 5,5 --k a,b`.
_CANCELLING = 3
#: Steps for the Python calls of such a link. Case: `poly F4 2,2,2,2 --k a,b`.
_LINK_CALL_WORK = 5000
#: Bytes for each term of a rational function. Case: `poly F4 2,2,2,2 --k a,b`.
_QUOTIENT_BYTES = 150
#: Further bytes for each unit of its degree. Case: `poly F4 2,2,2,2 --k a,b`.
_DEGREE_BYTES = 3
#: The last polynomial of a table has this many times the mean's terms.
#: Case: `table polynomials B3 --degree 22`.
_MEAN_SHARE = 3
#: The m-degree at which long coefficients double the cost of a term.
#: Case: `poly G2 50,50 --method recurrence`.
_DOUBLING_DEGREE = 100
#: How many m-degrees the recurrence keeps, in dual marks.
#: Case: `poly E7 1,1,1,1,1,1,1 --method recurrence`.
_KEPT_DEGREES = 4
#: Steps to add one term in FLINT. Case: `poly F4 4,4,4,4 --method recurrence`.
_ADDITION_WORK = 4
#: Steps for the Python calls of one term of a relation.
#: Case: `poly F4 3,3,3,3 --method recurrence`.
_STEP_WORK = 5000
#: Bytes for one relation. Case: `poly F4 3,3,3,3 --method recurrence`.
_STEP_BYTES = 1500
#: Bytes for each term in FLINT. Case: `poly E8 1,0,1,0,1,0,1,1 --method recurrence`.
_FLINT_TERM_BYTES = 40
#: The most terms of the mean relation. Case: `poly E8 1,0,1,0,1,0,1,1 --method recurrence`.
_MOST_STEP_TERMS = 120
#: Steps for each label of a point that is walked in a product.
#: Case: `product E7 1,1,0,0,0,0,1 1,1,1,1,1,1,1 --family S`.
_WALK_WORK = 15
#: Steps for each label of a point that is found by branching. Case: `domain C30`.
_BRANCH_WORK = 1500
#: Steps for the Python calls of one product, for each root. Case: `expand G2 p_S(5,5)^3`.
_PRODUCT_CALL_WORK = 2 * 10**4
#: Steps for each weight and root in Freudenthal's formula. Case: `expand E8 p_S(1,1,1,1,1,1,1,1)`.
_STRING_WORK = 400
#: Bytes for such a pair. Case: `expand E8 p_S(1,1,1,1,1,1,1,1)`.
_STRING_BYTES = 100
#: Steps for the Python calls of that formula. Case: `product C20 w10 w10 --family S`.
_FORMULA_CALL_WORK = 2 * 10**6
#: Steps for one coefficient in Horner's scheme in the weights. Case: `expand G2 (y1+y2)^40`.
_HORNER_WORK = 50
#: Steps for each entry of the operator, weight below it and rank. Case: `domain C30`.
_OPERATOR_WORK = 2000
#: Steps to straighten one point of an orbit. Case: `poly G2 4,4 --q q --t a,b`.
_STRAIGHTEN_WORK = 8000
#: Steps for each word of the coefficients in q and t. Case: `poly G2 4,4 --q q --t a,b`.
_QT_TERM_WORK = 60
#: Bytes for each such word. Case: `poly G2 4,4 --q q --t a,b`.
_QT_TERM_BYTES = 2
#: The words of a term when λ is short. Case: `poly G2 4,4 --q q --t a,b`.
_SHORT_REACH = 20
#: The degree in q is at most this many squares of the weights' number.
#: Case: `poly G2 4,4 --q q --t a,b`.
_FEW_DIVISORS = 4
#: Steps for each pair of weights and degree in t, at q = 0. Case: `poly G2 9,9 --q 0 --t t`.
_HALL_WORK = 800
#: Steps for each pair of weights and bit, at rational q and t. Case: `poly G2 7,7 --q 1/2 --t 1/3`.
_RATIONAL_WORK = 80
#: Steps to set up one triangular solve in an expansion. Case: `expand G2 y1^30`.
_SOLVE_WORK = 3 * 10**6
#: Steps to subtract one term there. Case: `expand G2 y1^30`.
_COPY_WORK = 3000
#: Steps to subtract a term that is a rational function of k. Case: `expand A1 y1^160 --k k`.
_SUBTRACTION_WORK = 250_000
#: Further steps for each term of that function. Case: `expand G2 y1^7 --k a,b`.
_SUBTRACTED_TERM_WORK = 1300
#: The degree in k at which long coefficients double that. Case: `expand A1 y1^160 --k k`.
_DOUBLING_K_DEGREE = 300
#: Steps for each pair of terms in a sparse product, beside their bits.
#: Case: `integrate A1xA1xA1xA1xA1xA1 (y1+y2+y3+y4+y5+y6+1)^12`.
_PAIR_WORK = 5
#: Further steps for each bit. Case: `integrate A1xA1xA1xA1xA1xA1 (y1+y2+y3+y4+y5+y6+1)^12`.
_PAIR_BIT_WORK = 0.1
#: Steps for each bit of a dense product, which FLINT packs into one long integer.
#: Case: `integrate USp(6) p(6,0,0)^24 --k 1 --mean`.
_PACKED_BIT_WORK = 3
#: Steps for one product of two irrational constants in SymPy. Case: `integrate G2 (y1+pi*y2+E)^24`.
_CONSTANT_WORK = 3 * 10**5
#: Steps for one term or one linear factor in SymPy. Case: `norm G2 100,100 --k a,b`.
_FACTOR_WORK = 10**5
#: Steps for one linear factor at a rational k. Case: `norm E8 50,50,50,50,50,50,50,50`.
_RATIONAL_FACTOR_WORK = 10**4
#: Steps for each pair of those factors. Case: `norm E8 50,50,50,50,50,50,50,50`.
_LONG_FACTOR_WORK = 0.6
#: Steps for each term in the products of a generating function.
#: Case: `generating E7 --along w6 --family S`.
_SERIES_WORK = 30
#: A long polynomial times a short one costs this power of its terms.
#: Case: `generating A4 --coords orbit`.
_SERIES_POWER = 1.2
#: Two long polynomials cost this power. Case: `generating E7 --along w6 --family S`.
_LONG_SERIES_POWER = 1.5
#: Steps for each term and squared bit that SymPy reads. Case: `integrate A1 p(5000)`.
_WRITTEN_BIT_WORK = 0.02


def estimate_terms(rs: RootData, top: Weight, coords: Coordinates) -> float:
    """Estimate the number of terms of a polynomial whose top term is z^top."""
    size = estimate_below(rs, top)
    if coords != "real" or not rs.pairs:
        return size
    # Real coordinates fill in every class of P/Q, and the top term alone splits into many.
    return max(size * rs.classes, math.prod(top[i] + top[j] + 1 for i, j in rs.pairs))


def coefficient_bits(rs: RootData, top: Weight) -> float:
    """Estimate the length of a coefficient: the terms of p_λ cancel from about ∏ |Wω_j|^λ_j."""
    return sum(label * math.log2(size) for label, size in zip(top, rs.orbit_sizes, strict=True))


def links(rs: RootData) -> int:
    """Estimate how many other coefficients one coefficient depends on."""
    return min(len(rs.roots) * max(rs.marks), _MOST_LINKS) + 2


def require_polynomial(
    rs: RootData, top: Weight, coords: Coordinates, job: str, growth: float = 1
) -> None:
    """Refuse a polynomial past the limits. `growth` scales the length of its coefficients."""
    terms = estimate_terms(rs, top, coords)
    bits = coefficient_bits(rs, top) * growth
    require("terms", terms, job)
    require_bytes(terms * (_TERM_BYTES + _LABEL_BYTES * rs.rank + bits * _BIT_BYTES), job)
    solve = estimate_below(rs, top) * links(rs) * (LINK_WORK + bits * BIT_WORK) * growth
    require("work", solve + terms * _WRITTEN_WORK, job)


def require_family(
    rs: RootData, top: Weight, k: Parameter, coords: Coordinates, recurrence: bool
) -> None:
    """Refuse P_λ for a k, by the operator or by the recurrence."""
    job = f"The polynomial {show(top)} of {rs.name}"
    size = estimate_below(rs, top)
    growth = 1.0
    if k.is_rational and not k.is_family:  # Denominators pile up along the solve.
        growth = _FRACTION_GROWTH + 2 * math.log2(max(map(abs, k.integers(rs))))
    require_polynomial(rs, top, coords, job, growth)
    if sum(top) > 1:
        require_operator(rs, [j for j, label in enumerate(top) if label])
    if recurrence and k.is_family:
        require_table(rs, size * rs.classes, rs.m_degree(top), job + " by the recurrence")


def require_unknowns(
    count: float, neighbours: float, degree: float, unknowns: int, job: str
) -> None:
    """Refuse a solve for `count` rational functions, the last of at most this degree."""
    degree = min(degree, 10**9) * _MEAN_DEGREE
    terms = count * math.comb(int(degree) + 1 + unknowns, unknowns)
    require_bytes(terms * (_QUOTIENT_BYTES + degree * _DEGREE_BYTES), job)
    each = (neighbours + degree * _CANCELLING) * (_QUOTIENT_WORK + degree * _DEGREE_WORK)
    require("work", terms * each + count * neighbours * _LINK_CALL_WORK, job)


def symbolic_degree(rs: RootData, top: Weight) -> float:
    """Estimate the largest degree in k of a coefficient. It is below ⟨λ, 2ρ^∨⟩."""
    return min(
        float((rs.full_roots.coroots @ np.array(top, dtype=object)).sum()), estimate_below(rs, top)
    )


def require_symbolic(rs: RootData, top: Weight, unknowns: int) -> None:
    """Refuse P_λ for a symbolic k."""
    job = f"The polynomial {show(top)} of {rs.name} for a symbolic k"
    require_unknowns(estimate_below(rs, top), links(rs), symbolic_degree(rs, top), unknowns, job)


def require_macdonald(
    rs: RootData, top: Weight, unknowns: int, size: int, with_q: bool, minuscule: bool
) -> None:
    """Refuse a Macdonald polynomial. `size` is the degree of q and t, or their length in bits."""
    job = f"The Macdonald polynomial {show(top)} of {rs.name}"
    count = estimate_below(rs, top)
    require("terms", count, job)
    require_orbit(rs, top)
    if minuscule:  # A lower weight may have the longer orbit, and all are walked at once.
        points = sum(map(rs.orbit_size, rows(below(rs, top)))) if count < 10**4 else count
        require("work", points * rs.rank * _WALK_WORK, job)
    lengths = (rs.full_roots.coroots @ np.array(top, dtype=object)).astype(float)
    reach = float(lengths.max())
    size = max(size, 1)
    points = rs.orbit_size(top)
    # A coefficient has about these degrees in q and in t. At q = 0 nothing is divided.
    in_q = size * min(float(lengths @ lengths), _FEW_DIVISORS * count**2) / 8 + 1
    in_t = size * symbolic_degree(rs, top) / 2 + 1
    if not with_q:
        solve = count**2 * reach * size * _HALL_WORK
        kept = count**2 * _TERM_BYTES
    elif not unknowns:
        solve = count**2 * in_q * _RATIONAL_WORK
        kept = count * (count * _TERM_BYTES + in_q)
    else:
        words = count * in_q * in_t ** (unknowns / 2) * (reach + _SHORT_REACH)
        solve = words * math.sqrt(count) * _QT_TERM_WORK
        kept = words * _QT_TERM_BYTES
    shifted_copies = 1 + reach / 3 if with_q else 1
    straightened = 0 if minuscule else points
    require("work", count * straightened * shifted_copies * _STRAIGHTEN_WORK + solve, job)
    require_bytes(straightened * _STEP_BYTES + kept, job)


def require_weight(rs: RootData, top: Weight, coords: Coordinates) -> None:
    """Refuse K, or a factor of it, with this top term."""
    require_polynomial(rs, top, coords, f"The weight polynomial K of {rs.name}", WEIGHT_GROWTH)
    require_operator(rs, range(rs.rank))


def step_terms(rs: RootData, count: float) -> float:
    """Estimate the terms of one relation of the recurrence, among `count` polynomials."""
    return min(sum(rs.orbit_sizes) / rs.rank, count / 2 + 1, _MOST_STEP_TERMS)


def require_table(rs: RootData, count: float, degree: int, job: str) -> None:
    """Refuse a recurrence through `count` polynomials of m-degree up to `degree`."""
    terms = count / rs.classes / _MEAN_SHARE
    addition = _ADDITION_WORK * (1 + (degree / _DOUBLING_DEGREE) ** 2)
    require("work", count * (terms * addition + _STEP_WORK) * step_terms(rs, count), job)
    kept = min(1, _KEPT_DEGREES * max(rs.dual_marks) / (degree + 1))
    require_bytes(
        count * (_STEP_BYTES + kept * terms * (_FLINT_TERM_BYTES + degree * _BIT_BYTES)), job
    )


def moving_work(rs: RootData, orbits: int, points: int, walls: int) -> float:
    """Estimate the work of moving a weight on some walls by all points of some orbits."""
    stabilizer = rs.subgroups.order(walls)
    calls = len(rs.roots) * _PRODUCT_CALL_WORK
    if stabilizer * WALKED_SHARE <= 1:
        return min(points, 10**200) * rs.rank * _WALK_WORK + calls
    # Each orbit of the stabilizer has one dominant point, and few of those orbits are much shorter.
    found = min(points // stabilizer, 10**200) + orbits * rs.rank
    return found * rs.rank * _BRANCH_WORK + calls


def require_dominant_points(rs: RootData, points: int, walls: int) -> None:
    """Refuse to find and keep the points of an orbit that are dominant for some walls."""
    job = f"This product of orbit functions of {rs.name}"
    require("terms", points // rs.subgroups.order(walls), job)
    require("work", moving_work(rs, 1, points, walls), job)


def require_operator(rs: RootData, axes: Iterable[int]) -> None:
    """Refuse the coefficients of L_k in some variables. The longest is that of the highest Z_j²."""
    chosen = list(axes)
    if chosen:
        highest = max(chosen, key=rs.orbit_sizes.__getitem__)
        count = estimate_below(rs, [2 * label for label in rs.fundamental(highest)])
        work = len(chosen) ** 2 / 2 * count * rs.rank * _OPERATOR_WORK
        require("work", work, f"The operator of {rs.name}")


def multiplicity_work(rs: RootData, top: Weight) -> float:
    """Estimate the work of a family's P_λ in orbit functions."""
    each = _STRING_WORK + coefficient_bits(rs, top) * BIT_WORK
    return estimate_below(rs, top) * len(rs.full_roots.labels) * each + _FORMULA_CALL_WORK


def require_multiplicities(rs: RootData, top: Weight, k: Parameter) -> None:
    """Refuse P_λ in orbit functions."""
    job = f"The polynomial {show(top)} of {rs.name} in orbit functions"
    count = estimate_below(rs, top)
    require("terms", count, job)
    if not k.is_rational:
        require_symbolic(rs, top, len(atoms_of(k.values)))
    growth = 1.0
    if k.is_rational and not k.is_family:  # The denominators grow with the number of levels.
        growth = _FRACTION_GROWTH + symbolic_degree(rs, top) * max(k.integers(rs)).bit_length() / 8
    require("work", multiplicity_work(rs, top) * growth, job)
    require_bytes(count * len(rs.full_roots.labels) * (_STRING_BYTES + growth), job)


def require_horner(rs: RootData, top: Weight, terms: int) -> None:
    """Refuse to rewrite a polynomial in z, of so many terms below this one, in orbit functions."""
    size = estimate_below(rs, top)
    each = step_terms(rs, size)
    steps = (terms + sum(top)) * size * each * _HORNER_WORK
    require(
        "work", steps + size * rs.rank * each * _STEP_WORK, "Expanding this polynomial in the basis"
    )


def require_expansion(rs: RootData, top: Weight, k: Basis) -> None:
    """Refuse to derive every polynomial below a weight."""
    size = estimate_below(rs, top)
    work = size * (_SOLVE_WORK + size * (links(rs) * LINK_WORK + _COPY_WORK))
    if not k.is_rational:
        unknowns = len(atoms_of(k.values))
        degree = int(min(symbolic_degree(rs, top), 10**9))
        terms = math.comb(degree + unknowns, unknowns) * (1 + degree / _DOUBLING_K_DEGREE)
        work += size**2 * (_SUBTRACTION_WORK + terms * _SUBTRACTED_TERM_WORK)
    require("work", work, "Expanding this polynomial in the basis")


def _product_work(pairs: int, box: int, bits: float) -> float:
    """Estimate FLINT's product: over the pairs of terms, or over the box of all exponents."""
    sparse = min(pairs, 10**200) * (_PAIR_WORK + bits * _PAIR_BIT_WORK)
    return min(sparse, min(box, 10**200) * (bits + 64) * _PACKED_BIT_WORK)


def require_product(first: QPoly, second: QPoly, products: int) -> None:
    """Refuse one of several products of FLINT's polynomials."""
    job = "Expanding this polynomial"
    pairs = len(first) * len(second)
    box = math.prod(int(i + j) + 1 for i, j in zip(first.degrees(), second.degrees(), strict=True))
    bits = sum(max((c.height_bits() for c in p.coeffs()), default=0) for p in (first, second))
    terms = min(pairs, abs(box))
    require("terms", terms, job)
    require_bytes(terms * (_TERM_BYTES + bits * _BIT_BYTES), job)
    require("work", max(_product_work(pairs, abs(box), bits), products * _CONSTANT_WORK), job)


def require_power(parts: list[QPoly], power: int) -> None:
    """Refuse a power of a sum of FLINT's polynomials, before its first squares are taken."""
    require("terms", power, "A power in this polynomial")
    by_variable = zip(*(part.degrees() for part in parts), strict=True)
    degrees = [max(0, *map(int, column)) for column in by_variable]
    coefficients = [c for part in parts for c in part.coeffs()]
    bits = power * max((c.height_bits() for c in coefficients), default=0)
    # The last step squares half the power, whose terms are few by any of three counts.
    half = power // 2
    used = sum(degree > 0 for degree in degrees)
    total = max(0, *(int(part.total_degree()) for part in parts))
    terms = min(
        math.prod(half * degree + 1 for degree in degrees),
        math.comb(half * total + used, used),
        math.comb(half + max(len(coefficients), 1) - 1, half),
    )
    box = math.prod(power * degree + 1 for degree in degrees)
    require("work", _product_work(terms**2, box, bits), "Expanding this power")


def require_poly_object(rs: RootData, top: Weight, coords: Coordinates) -> None:
    """Refuse a result whose `sympy.Poly`, a tree of lists, would be past the limits."""
    terms = estimate_terms(rs, top, coords)
    job = f"This sympy.Poly of {rs.name}"
    require("terms", terms, job)
    require_bytes(terms * (_POLY_TERM_BYTES + coefficient_bits(rs, top) * _BIT_BYTES / 2), job)


def require_linear_factors(count: int, k: Parameter) -> None:
    """Refuse a product of this many factors that are linear in k."""
    if k.is_rational:
        each = _RATIONAL_FACTOR_WORK + count * _LONG_FACTOR_WORK
    else:
        each = _FACTOR_WORK + count * _LINK_CALL_WORK
    require("work", count * each, "This product over the roots")


def require_generating(
    rs: RootData, top: Weight, count: int, steps: int, coords: Coordinates, both_long: bool = False
) -> None:
    """Refuse a numerator of `count` coefficients below P_top, each from `steps` products.

    One factor of a product is short, unless `both_long`.
    """
    job = f"This generating function of {rs.name}"
    require("terms", count, job)
    terms = estimate_below(rs, top)
    mean = _MEAN_SHARE + rs.rank
    require("terms", count * estimate_terms(rs, top, coords) / mean, job)
    require_bytes(count * terms / mean * _FLINT_TERM_BYTES * _KEPT_DEGREES, job)
    each = terms ** (_LONG_SERIES_POWER if both_long else _SERIES_POWER) / mean * _SERIES_WORK
    require("work", count * steps * (_STEP_WORK + each), job)


def require_cases(rs: RootData, cases: int, axis: int) -> None:
    """Refuse the cases of the general recurrence for one variable."""
    job = f"The general recurrence of {rs.name}"
    terms = cases * rs.orbit_sizes[axis]
    require("terms", terms, job)
    require("work", terms * rs.rank * _STEP_WORK, job)
    require_bytes(terms * (_TERM_BYTES + _LABEL_BYTES * rs.rank), job)


def require_expression(terms: int) -> None:
    """Refuse a SymPy expression of this many terms."""
    require("work", terms * _FACTOR_WORK, "This SymPy expression")
    require_bytes(terms * _STEP_BYTES, "This SymPy expression")


def require_written_out(rs: RootData, top: Weight) -> None:
    """Refuse P_λ as a part of an expression, where each term is built in SymPy and read again."""
    terms = estimate_terms(rs, top, "real")
    bits = coefficient_bits(rs, top)
    work = terms * (_FACTOR_WORK + bits**2 * _WRITTEN_BIT_WORK)
    require("work", work, f"Writing out the polynomial {show(top)} of {rs.name}")
