"""SymPy expressions whose symbols are real.

Results hold plain symbols, so that they compare equal to a user's own. SymPy takes those to be
complex. Whatever depends on their being real is therefore worked out on real stand-ins.
"""

from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.rational_functions import RationalFunction
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy

#: A function is tried at the multiples of these by 1 + 1/101, 1 + 2/101, …, one for each symbol.
_SAMPLES = ((5, 7), (31, 11))
_SAMPLE_BITS = 1024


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


def are_never_all_positive(values: Collection[Expr]) -> bool:
    """Whether some expressions are seen never to be positive together, for real symbols.

    Each distinct term such as k² counts as an unknown of its own, with its sign if that is known.
    That only adds solutions, and leaves a linear program for the least of the expressions.

    >>> k = sympy.Symbol("k")
    >>> are_never_all_positive([2 * k + 1, -k - 1]), are_never_all_positive([2 * k + 1, -k])
    (True, False)
    """
    from sympy.solvers.simplex import lpmax  # Only this needs SymPy's simplex method.

    least = sympy.Dummy()
    unknowns: dict[Expr, Expr] = defaultdict(sympy.Dummy, {sympy.S.One: sympy.S.One})
    constraints = [least <= 1]
    for value in set(values):
        terms = sympy.expand(value).as_coefficients_dict().items()
        constraints.append(least <= sum(c * unknowns[term] for term, c in terms))
    constraints += [u >= 0 for term, u in unknowns.items() if u != 1 and is_never_positive(-term)]
    return bool(lpmax(least, constraints)[0] <= 0)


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
