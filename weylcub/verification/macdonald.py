"""The proof of Macdonald's finite rule, by exact sums over its nodes in a cyclotomic field."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from operator import mul
from typing import cast

from weylcub.arithmetic.aliases import Expr, UPoly
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.cyclotomic import Cyclotomic, modulus
from weylcub.arithmetic.evaluation import field_value
from weylcub.arithmetic.integers import Array, objects, quotient
from weylcub.arithmetic.rational_functions import RationalFunction
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.polynomials.macdonald import macdonald
from weylcub.roots import dominance
from weylcub.roots.data import Weight
from weylcub.roots.parameters import MacdonaldParameters, Parameter
from weylcub.rules.costs import require_field_products
from weylcub.rules.kind import Cubature
from weylcub.rules.macdonald import MacdonaldRule
from weylcub.rules.product import ProductRule
from weylcub.syntax.sentences import M_DEGREE, sentence
from weylcub.verification.built import describe
from weylcub.verification.costs import IDENTITY
from weylcub.verification.delivered import unproved
from weylcub.verification.reports import Failure, Report


def _at_root(value: RationalFunction, step: int, order: int) -> UPoly:
    """Return a function of v at v = ζ^step. It is in lowest terms, so this is the limit there."""
    sides = []
    for sign in (1, -1):
        terms: Counter[int] = Counter()
        for (power,), c in value.multiplied(sign).terms():
            terms[int(power) * step % order] += int(c)
        sides.append(Cyclotomic(order, terms).polynomial(order))
    if sides[1].is_zero():
        raise InputError(
            "A Macdonald polynomial has no limit at the q and t of this rule, so the claim is open."
        )
    return sides[0] * sides[1].xgcd(modulus(order))[1] % modulus(order)


def _values(rule: MacdonaldRule, top: Weight, nodes: list[list[UPoly]]) -> list[UPoly]:
    """Return P_λ at the nodes. With q = v^d and t = v^(dg), the limit is along t = q^g."""
    v = sympy.Symbol("v")
    unit, *k_values = rule.k.integers(rule.rs)
    t = Parameter((tuple(v**g for g in k_values),))
    polynomial = macdonald(rule.rs, top, MacdonaldParameters(v**unit, t), "orbit")
    step = rule.order // rule.points.level
    terms = Sparse(
        polynomial.exponents,
        objects([_at_root(c, step, rule.order) for c in polynomial.coefficients]),
    )
    return [field_value(terms, z, rule.order) for z in nodes]


def _in_sympy(value: UPoly, order: int) -> Expr:
    """Return a polynomial in ζ as a SymPy number. Its imaginary part is the real part over i."""
    number = Cyclotomic.from_polynomial(order, value)
    over_i = {(4 * r - order) % (4 * order): c for r, c in number.terms.items()}
    return number.real_expression() + sympy.I * Cyclotomic(4 * order, over_i).real_expression()


def _orthogonality(
    rule: MacdonaldRule, weights: Array, values: dict[Weight, list[UPoly]], low: list[Weight]
) -> Iterator[Failure | None]:
    """Yield for each pair of the polynomials `low` how its inner product fails, or None."""
    rs = rule.rs
    minimal = modulus(rule.order)
    name = sympy.Function("p_qt")
    for i, first in enumerate(low):
        weighted = [w * value % minimal for w, value in zip(weights, values[first], strict=True)]
        for second in low[: i + 1]:
            # The coefficients are real, so the conjugate of P_μ is the P of the conjugate weight.
            conjugate = values[tuple(second[j] for j in rs.conjugates)]
            total = sum(map(mul, weighted, conjugate)) % minimal
            if first != second:
                holds = total == 0
                expected = sympy.S.Zero
            elif any(first):
                holds = total != 0
                expected = sympy.Symbol("nonzero")
            else:  # The weights sum to 1.
                holds = total == 1
                expected = sympy.S.One
            if holds:
                yield None
            else:
                pair = name(*first) * sympy.conjugate(name(*second))
                degree = rs.m_degree(first) + rs.m_degree(second)
                yield Failure(degree, pair, _in_sympy(total, rule.order), expected)


def _vanishing(rule: MacdonaldRule, top: Weight, values: list[UPoly]) -> Failure | None:
    """Return a value at a node that is not 0, if a polynomial has one."""
    for value in values:
        if not value.is_zero():
            name = sympy.Function("p_qt")(*top)
            return Failure(rule.M, name, _in_sympy(value, rule.order), sympy.S.Zero)
    return None


def _simple(rule: MacdonaldRule, scale: Fraction) -> tuple[int, Failure | None]:
    """Return the number of cases for the weights scale·ε·Q, and the first case that fails."""
    rs = rule.rs
    listed = dominance.rows(dominance.up_to_degree(rs, rule.M, IDENTITY))
    pairs = len(listed) ** 2
    require_field_products(len(rule) * pairs * rs.rank, rule.order, IDENTITY, pairs)
    nodes = rule.field_nodes()
    values = {top: _values(rule, top, nodes) for top in track(listed[::-1], "Polynomials")}
    weights = rule.field_weights * rule.epsilon * quotient(scale)
    low = [top for top in listed if rs.m_degree(top) < rule.M]
    outcomes = chain(
        _orthogonality(rule, weights, values, low),
        (_vanishing(rule, top, values[top]) for top in listed[len(low) :]),
    )
    cases = 0
    for failure in outcomes:
        cases += 1
        if failure:
            return cases, failure
    return cases, None


def verify_macdonald(rule: Cubature) -> Report:
    """Prove orthogonality below m-degree M, and that the polynomials of m-degree M vanish."""
    claim = sentence(
        *(
            "the Macdonald polynomials below ",
            M_DEGREE,
            f" {rule.M} are orthogonal on ",
            describe(rule),
        ),
        *(", and those of ", M_DEGREE, f" {rule.M} vanish at its nodes"),
    )
    if (report := unproved(rule, claim, rule.degree)) is not None:
        return report
    parts = rule.parts if isinstance(rule, ProductRule) else (rule,)
    # The first factor of a product takes what the others leave of the whole rule's scale.
    rest = [part.scale for part in parts[1:]]
    scales = [rule.scale.over(Constant.product(rest)), *rest]
    outcomes = []
    for part, scale in zip(parts, scales, strict=True):
        if (rational := scale.as_rational()) is None:
            return Report(claim, False, False, rule.degree, 0, notes=("Its scale is irrational.",))
        outcomes.append(_simple(cast(MacdonaldRule, part), rational))
    failure = next((failure for _, failure in outcomes if failure), None)
    notes = (f"The rule belongs to {rule.kind.other_functional}.",)
    return Report(
        claim,
        not failure,
        not failure,
        rule.degree,
        sum(n for n, _ in outcomes),
        failure,
        notes=notes,
    )
