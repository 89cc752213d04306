"""Expanding an expression that is made of named polynomials, such as p_S(1,1)·p(2,0) + 3.

For a family it is worked in the weights, so none of them is ever written out in z. For any other k
the longest of each product is not.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import partial, reduce

from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.integers import quotient
from weylcub.base.libraries import sympy
from weylcub.polynomials import in_weights
from weylcub.polynomials.costs import require_written_out
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.in_weights import Sum
from weylcub.polynomials.macdonald import macdonald_in_orbit_functions
from weylcub.polynomials.multiplicities import in_orbit_functions
from weylcub.roots.costs import estimate_below
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Basis, C, Parameter
from weylcub.torus.coordinates import variables

#: What each symbol of an expression stands for: the weight of a polynomial, and its basis.
Meanings = Mapping[Expr, tuple[Weight, Basis]]
#: Past this, the factors of a power are many and short, and Horner's scheme in z is the quicker.
_HIGHEST_POWER = 4


def _is_plain(node: Expr, meanings: Meanings) -> bool:
    """Whether an expression has only sums and products of the symbols and of rational numbers."""
    if node.is_Pow:
        return bool(node.exp.is_Integer and node.exp > 0 and _is_plain(node.base, meanings))
    if node.is_Add or node.is_Mul:
        return all(_is_plain(part, meanings) for part in node.args)
    return node.is_Rational or node in meanings


def _leaf(rs: RootData, top: Weight, k: Basis) -> Sum | None:
    """Return one polynomial in a family, unless its k is one at which it is only a limit."""
    if isinstance(k, Parameter) and k.is_family:
        return Sum(k, {top: 1})
    if isinstance(k, Parameter):
        terms = in_orbit_functions(rs, top, k)
    else:
        terms = macdonald_in_orbit_functions(rs, top, k)
    return None if terms is None else Sum(C, terms)


def _value(rs: RootData, node: Expr, leaves: Mapping[Expr, Sum], k: Parameter) -> Sum:
    """Return an expression as a sum in some family. A sum of several terms is in that of k."""
    if node in leaves:
        return leaves[node]
    number, rest = node.as_coeff_Mul(rational=True)
    if rest == 1:
        return Sum(k, {rs.zero: quotient(number)} if number else {})
    if number != 1:
        inner = _value(rs, rest, leaves, k)
        return Sum(inner.k, in_weights.combination([(quotient(number), inner.terms)]))
    if node.is_Add:
        parts = (in_weights.converted(rs, _value(rs, part, leaves, k), k) for part in node.args)
        return Sum(k, in_weights.combination((1, part.terms) for part in parts))
    if node.is_Pow:
        factors = [_value(rs, node.base, leaves, k)] * node.exp.p
    else:
        factors = [_value(rs, factor, leaves, k) for factor in node.args]
    return reduce(partial(in_weights.multiplied, rs), factors)


def expanded(
    rs: RootData, expression: Expr, meanings: Meanings, k: Parameter
) -> Mapping[Weight, Scalar] | None:
    """Return the coefficients in a family, or None if the expression has to be written out.

    That is so if it holds anything but the symbols and rational numbers, a high power, or a product
    whose coefficients are symbolic.
    """
    if not meanings or not _is_plain(expression, meanings):
        return None
    powers = [power.exp.p for power in expression.atoms(sympy.Pow)]
    products = (term.as_coeff_Mul()[1] for term in expression.atoms(sympy.Mul))
    is_linear = not powers and not any(term.is_Mul for term in products)
    if math.prod(powers) > _HIGHEST_POWER:
        return None
    if not (is_linear or all(basis.is_rational for _, basis in meanings.values())):
        return None
    leaves = {}
    for symbol, (top, basis) in meanings.items():
        if (leaf := _leaf(rs, top, basis)) is None:
            return None
        leaves[symbol] = leaf
    return in_weights.converted(rs, _value(rs, expression, leaves, k), k).terms


def as_multiples(
    rs: RootData, expression: Expr, meanings: Meanings, k: Parameter
) -> dict[Weight, Expr] | None:
    """Write an expression as Σ factor·P_λ with polynomials in y as factors, if it holds any P_λ.

    The longest P_λ of each product stays as it is, so that the recurrence can multiply it.
    """
    own = [symbol for symbol, (_, basis) in meanings.items() if basis == k]
    own.sort(key=lambda symbol: estimate_below(rs, meanings[symbol][0]), reverse=True)
    if not own or not expression.is_polynomial(*meanings):
        return None
    factors: dict[Weight, Expr] = defaultdict(int)
    for symbol in own:
        if not (slope := expression.diff(symbol)).has(symbol):
            factors[meanings[symbol][0]] += slope
            expression = expression.xreplace({symbol: sympy.S.Zero})
    factors[rs.zero] += expression
    values = {}
    for symbol in meanings.keys() & {s for f in factors.values() for s in f.free_symbols}:
        top, basis = meanings[symbol]
        require_written_out(rs, top)
        values[symbol] = polynomial(rs, top, basis).expression(variables(rs))
    return {top: factor.xreplace(values) for top, factor in factors.items()}
