"""Factoring long numerators, most of which are irreducible.

FLINT takes 10 s to find that of the 28,000 terms in the recurrence of B3. A line shows it at once.
"""

from flint import fmpz_mpoly_ctx

from weylcub.arithmetic.aliases import MPoly
from weylcub.arithmetic.rational_functions import RationalFunction, tally

#: A polynomial with no more terms goes to FLINT as it is.
_SHORT = 200
#: One with more terms is left whole, once neither test below settles it.
_LONG = 10_000


def _is_irreducible_on_a_line(polynomial: MPoly) -> bool:
    """Whether a polynomial keeps its degree on one line, and has no factor there.

    Then it has no factor at all. The line only has to be in no special position.
    """
    ring = fmpz_mpoly_ctx.get(("t",), "lex")
    steps = range(polynomial.context().nvars())
    image = polynomial.compose(*((3**j + j) * ring.gen(0) + 7**j + 11 for j in steps), ctx=ring)
    degrees = [factor.total_degree() for factor, _ in image.factor()[1]]
    return degrees == [polynomial.total_degree()]


def _factors(polynomial: MPoly) -> list[tuple[MPoly, int]]:
    """Return the factors of a primitive polynomial whose first term is positive."""
    if len(polynomial) > _SHORT:
        if _is_irreducible_on_a_line(polynomial):
            return [(polynomial, 1)]
        # A factor that lacks an unknown also divides the polynomial at any value of that unknown.
        for name in polynomial.context().names():
            common = polynomial.gcd(polynomial.subs({name: 101}))
            if 0 < common.total_degree() < polynomial.total_degree():
                return [*_factors(common), *_factors(polynomial / common)]
    return [(polynomial, 1)] if len(polynomial) > _LONG else list(polynomial.factor()[1])


def factored(function: RationalFunction) -> RationalFunction:
    """Return the same function, with its numerator taken apart."""
    factors = tally([*function.factors.values(), *_factors(function.top)])
    one = function.top.context().constant(1)
    return RationalFunction(function.unknowns, one, factors, function.constant, reduced=True)
