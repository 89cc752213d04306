"""SymPy expressions whose symbols are real.

Results hold plain symbols, so that they compare equal to a user's own. SymPy takes those to be
complex. Whatever depends on their being real is therefore worked out on real stand-ins.
"""

from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import reduce
from operator import mul
from typing import cast

from flint import acb, arb, fmpq, fmpq_poly

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.rational_functions import RationalFunction
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy

#: A function is tried at the multiples of these by 1 + 1/101, 1 + 2/101, …, one for each symbol.
_SAMPLES = ((5, 7), (31, 11))
_SAMPLE_BITS = 1024
#: Up to this degree the real roots of a few polynomials are isolated within seconds.
_MOST_DEGREE = 40


def on_reals(
    operation: Callable[[Expr], Expr], value: Expr, positive: Collection[Expr] = ()
) -> Expr:
    """Apply an operation such as `sympy.im`, with every symbol real and some `positive`."""
    stand_ins = {}
    for symbol in value.free_symbols:
        if symbol in positive:
            stand_ins[symbol] = sympy.Dummy(positive=True)
        elif not symbol.is_real:
            stand_ins[symbol] = sympy.Dummy(real=True)
    result = operation(value.xreplace(stand_ins))
    return result.xreplace({dummy: symbol for symbol, dummy in stand_ins.items()})


def resolved(value: Expr) -> Expr:
    """Work out the real parts, imaginary parts, conjugates and sizes in an expression."""
    if value.free_symbols and value.has(sympy.re, sympy.im, sympy.conjugate, sympy.Abs):
        return on_reals(lambda real: real, value)
    return value


def is_never_positive(value: Expr) -> bool:
    """Whether SymPy can tell that an expression is at most 0 for all real values of its symbols."""
    return bool(on_reals(lambda real: sympy.S(bool(real.is_nonpositive)), value))


def _low_polynomial(value: Expr, most: int) -> Expr:
    """Return a polynomial over Q in some symbols, unless it is none or has a higher degree."""
    symbols = sorted(value.free_symbols, key=str)
    if not symbols or not value.is_polynomial(*symbols):
        return None
    terms = sympy.expand(value).as_coefficients_dict()
    if any(sum(term.as_powers_dict().get(x, 0) for x in symbols) > most for term in terms):
        return None
    polynomial = sympy.Poly(value, *symbols)
    return polynomial if polynomial.domain.is_ZZ or polynomial.domain.is_QQ else None


def _exact(point: arb) -> fmpq:
    """Return a ball of radius 0 as a fraction."""
    mantissa, exponent = point.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def _between_roots(polynomial: fmpq_poly) -> list[fmpq]:
    """Return a point in each interval into which the real roots cut the line.

    FLINT gives the roots in disjoint balls, and the real ones with the exact imaginary part 0.
    """
    roots = cast(list[tuple[acb, int]], polynomial.complex_roots())
    balls = (root.real for root, _ in roots if root.imag.is_zero())
    ends = sorted(_exact(x.mid()) + sign * _exact(x.rad()) for x in balls for sign in (-1, 1))
    if not ends:
        return [fmpq(0)]
    gaps = zip(ends[1:-1:2], ends[2::2], strict=True)
    return [ends[0] - 1, *((start + end) / 2 for start, end in gaps), ends[-1] + 1]


def _excluded_in_one_symbol(values: Collection[Expr]) -> bool:
    """Whether the rational functions of one and the same symbol are never positive together.

    The quotient p/q has the sign of p·q, which is constant between the roots.
    """
    by_symbol = defaultdict(list)
    for value in values:
        if len(value.free_symbols) == 1:
            polynomial = _low_polynomial(sympy.Mul(*value.as_numer_denom()), _MOST_DEGREE)
            if polynomial is not None and not polynomial.is_zero:
                coefficients = [fmpq(c.p, c.q) for c in reversed(polynomial.all_coeffs())]
                by_symbol[polynomial.gen].append(fmpq_poly(coefficients))
    for polynomials in by_symbol.values():
        points = _between_roots(reduce(mul, polynomials))
        if not any(all(p(x) > 0 for p in polynomials) for x in points):
            return True
    return False


def _is_excluded_quadratic(value: Expr) -> bool:
    """Whether a polynomial of degree 2 is never positive.

    Made homogeneous, it is then a form without a positive eigenvalue. As the eigenvalues are real,
    that is so just if the characteristic polynomial has no negative coefficient.
    """
    polynomial = _low_polynomial(value, 2)
    if polynomial is None or polynomial.total_degree() != 2:
        return False
    form = polynomial.homogenize(sympy.Dummy())
    return all(c >= 0 for c in sympy.hessian(form.as_expr(), form.gens).charpoly().all_coeffs())


def _is_bounded_by_one(term: Expr) -> bool:
    """Whether a term is a product of sines and cosines of real arguments."""
    return all(
        isinstance(base, sympy.sin | sympy.cos)
        and power.is_Integer
        and power > 0
        and on_reals(lambda real: sympy.S(bool(real.is_real)), base.args[0])
        for base, power in (factor.as_base_exp() for factor in sympy.Mul.make_args(term))
    )


def _excluded_by_terms(values: Collection[Expr]) -> bool:
    """Whether some expressions are never positive together, even if their terms are independent.

    Each distinct term such as k² counts as an unknown of its own, within its known bounds. That
    only adds solutions, and leaves a linear program for the least of the expressions.
    """
    from sympy.solvers.simplex import lpmax  # Only this needs SymPy's simplex method.

    least = sympy.Dummy()
    unknowns: dict[Expr, Expr] = defaultdict(sympy.Dummy, {sympy.S.One: sympy.S.One})
    constraints = [least <= 1]
    for value in values:
        terms = sympy.expand(value).as_coefficients_dict().items()
        constraints.append(least <= sum(c * unknowns[term] for term, c in terms))
    constraints += [u >= 0 for term, u in unknowns.items() if u != 1 and is_never_positive(-term)]
    for term, u in unknowns.items():
        if _is_bounded_by_one(term):
            constraints += [u >= -1, u <= 1]
    return bool(lpmax(least, constraints)[0] <= 0)


def are_never_all_positive(values: Collection[Expr]) -> bool:
    """Whether some expressions are proved never to be positive together, for real symbols.

    The answer is complete if they are linear, or rational functions over Q of one symbol and
    of low degree.

    >>> k = sympy.Symbol("k")
    >>> are_never_all_positive([2 * k + 1, -k - 1]), are_never_all_positive([2 * k + 1, -k])
    (True, False)
    """
    values = set(values)
    return (
        any(is_never_positive(value) or _is_excluded_quadratic(value) for value in values)
        or _excluded_in_one_symbol(values)
        or _excluded_by_terms(values)
    )


def may_vanish(value: object) -> bool:
    """Whether a divisor is 0, or cannot be told from 0.

    A `RationalFunction` takes q and √q for independent unknowns, so it does not see that
    q − (√q)² is 0. Such a function counts as non-zero only once a ball around a value shows it.
    """
    if not value:
        return True
    if not isinstance(value, RationalFunction) or all(u.is_Symbol for u in value.unknowns):
        return False
    expression = value.expression()
    symbols = sorted(expression.free_symbols, key=str)
    # A function that balls cannot evaluate, such as an undefined f(k), has no known relations.
    with suppress(InputError), working(_SAMPLE_BITS):
        for top, bottom in _SAMPLES:
            point = {
                symbol: sympy.Rational(top * (101 + position), bottom * 101)
                for position, symbol in enumerate(symbols, start=1)
            }
            if not algebraic.enclose(expression.xreplace(point), {}).contains(0):
                return False
        return True
    return False
