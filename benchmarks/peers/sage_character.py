"""A character in the fundamental characters, by Sage: `python sage_character.py F4 2,2,2,2`."""

import json
import resource
import sys
import time
from functools import cache

import sage.all__sagemath_combinat
import sage.all__sagemath_graphs
import sage.all__sagemath_modules  # noqa: F401
from sage.combinat.root_system.weyl_characters import WeylCharacterRing

# Another type first, so that Sage's lazy imports are not timed.
warm = WeylCharacterRing("B2", style="coroots")
assert (warm(1, 0) * warm(0, 1)).degree() == 20

start = time.thread_time()
ring = WeylCharacterRing(sys.argv[1], style="coroots")
space = ring.space()
coroots = list(space.simple_coroots())
fundamentals = [ring(weight) for weight in ring.fundamental_weights()]
degrees = [character.degree() for character in fundamentals]
rho = space.rho()


@cache
def monomial(exponent):
    """Each product is kept, and built by one tensor product with the smallest factor."""
    if not any(exponent):
        return ring.one()
    i = min((j for j, power in enumerate(exponent) if power), key=degrees.__getitem__)
    return monomial(tuple(power - (j == i) for j, power in enumerate(exponent))) * fundamentals[i]


rest = ring(*map(int, sys.argv[2].split(",")))
terms = []
while rest:
    weight, coefficient = max(rest, key=lambda term: term[0].inner_product(rho))
    exponent = tuple(int(weight.inner_product(coroot)) for coroot in coroots)
    terms.append((exponent, int(coefficient)))
    rest -= coefficient * monomial(exponent)
seconds = time.thread_time() - start
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps({"seconds": seconds, "peak": peak, "terms": terms}))
