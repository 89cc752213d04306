"""Values of Gamma at constants and parameters, in a statement.

Those whose arguments differ by integers are rational multiples of each other, as
Γ(a + m) = (a)_m·Γ(a). One of each such class is kept, and is then an unknown of the comparison.
That proves an equation. A refutation takes more, since Gamma has other relations too.
"""

from collections import defaultdict

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.general.orbits import torus_symbols
from weylcub.roots.data import RootData
from weylcub.roots.parameters import weight_symbols
from weylcub.syntax.source import Undefined
from weylcub.torus.coordinates import variables
from weylcub.verification.claims import Instance

#: Steps for each pair of factors of a rising factorial, which is multiplied out.
_PAIR_WORK = 10**4
#: A sum is tried where each parameter is a power of one of these fractions, far from any pole.
_TRIALS = ((3, 7), (12, 11), (29, 13))


def _by_gamma(call: Expr) -> Expr:
    """Write Γ(a), a!, (a)_b or a binomial coefficient by Gamma."""
    a, b = map(sympy.expand_mul, (call.args[0], call.args[-1]))
    if call.func is sympy.RisingFactorial:
        return sympy.gamma(a + b) / sympy.gamma(a)
    if call.func is sympy.binomial:
        return sympy.gamma(a + 1) / (sympy.gamma(b + 1) * sympy.gamma(a - b + 1))
    return sympy.gamma(a + 1 if call.func is sympy.factorial else a)


def _reduced(calls: set[Expr]) -> dict[Expr, Expr]:
    """Return each value of Gamma as a multiple of the lowest of its class."""
    classes: dict[Expr, dict[Expr, Expr]] = defaultdict(dict)
    for call in calls:
        (argument,) = call.args
        classes[argument - sympy.floor(argument.as_coeff_Add()[0])][call] = argument
    values = {}
    for arguments in classes.values():
        lowest = min(arguments.values(), key=lambda argument: argument.as_coeff_Add()[0])
        for call, argument in arguments.items():
            steps = int(argument - lowest)
            require("work", steps**2 * _PAIR_WORK, "This quotient of Gamma values")
            values[call] = sympy.Mul(sympy.gamma(lowest), *(lowest + j for j in range(steps)))
    return values


def with_few_gammas(rs: RootData, instance: Instance) -> Instance:
    """Write factorials and the like by Gamma, and keep one value of Gamma from each class."""
    kinds = (sympy.gamma, sympy.factorial, sympy.binomial, sympy.RisingFactorial)
    varying = {*torus_symbols(rs), *map(sympy.Symbol, (*variables(rs), *weight_symbols(rs)))}
    parts = [*(side for chain in instance.chains for side in chain), *instance.divisors]
    written = {
        call: _by_gamma(call)
        for part in parts
        if not isinstance(part, sympy.Poly)
        for call in part.atoms(*kinds)
        if call.free_symbols.isdisjoint(varying) and not call.has(sympy.Float)
    }
    written = {c: value for c, value in written.items() if not value.has(sympy.zoo, sympy.nan)}
    if not written:
        return instance
    reduced = _reduced({call for value in written.values() for call in value.atoms(sympy.gamma)})
    values = {call: value.xreplace(reduced) for call, value in written.items()}
    for divisor in instance.divisors:
        if divisor.xreplace(values) == 0:
            raise Undefined(f"This divides by {quoted(divisor)}, which is 0.")
    return instance._replace(
        chains=[[side.xreplace(values) for side in chain] for chain in instance.chains],
        divisors=[divisor.xreplace(values) for divisor in instance.divisors],
    )


def require_not_zero(total: Expr) -> None:
    """Refuse a function of parameters, unless a ball at some values shows that it is not 0."""
    symbols = sorted(total.free_symbols, key=str)
    for fraction in _TRIALS:
        point = {s: sympy.Rational(*fraction) ** (j + 1) for j, s in enumerate(symbols)}
        value = total.xreplace(point)
        with working(1024):
            if not value.has(sympy.zoo, sympy.nan) and not algebraic.enclose(value, {}).contains(0):
                return
    raise InputError(
        f"It cannot be proved or refuted that {quoted(total)} is 0. Values of Gamma are related "
        "only where their arguments differ by integers."
    )
