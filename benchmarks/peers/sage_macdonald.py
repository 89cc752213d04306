"""A symmetric Macdonald polynomial, by Sage: `python sage_macdonald.py G2 1,1`.

It prints the coefficients of the orbit sums at q = 2/7 and t = v² = 9/25, for comparison.
"""

import json
import resource
import sys
import time

import sage.all__sagemath_combinat
import sage.all__sagemath_graphs
import sage.all__sagemath_modules  # noqa: F401
from sage.combinat.root_system.cartan_type import CartanType
from sage.combinat.root_system.non_symmetric_macdonald_polynomials import (
    NonSymmetricMacdonaldPolynomials,
)
from sage.rings.rational_field import QQ

field = QQ["q", "v"].fraction_field()
q, v = field.gens()


def symmetric(name, labels):
    family = NonSymmetricMacdonaldPolynomials(CartanType([name[0], int(name[1:]), 1]), q, v, -1 / v)
    lattice = family.L0()
    weight = lattice.sum(n * lattice.fundamental_weight(i + 1) for i, n in enumerate(labels))
    return lattice, weight, family.symmetric_macdonald_polynomial(weight)


symmetric("A1", [1])  # So that Sage's lazy imports are not timed.
start = time.thread_time()
lattice, top, found = symmetric(sys.argv[1], list(map(int, sys.argv[2].split(","))))
seconds = time.thread_time() - start
terms = [
    (
        [int(weight.scalar(coroot)) for coroot in lattice.simple_coroots()],
        str((value / found[top])(QQ((2, 7)), QQ((3, 5)))),
    )
    for weight, value in found
    if weight.is_dominant()
]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps({"seconds": seconds, "peak": peak, "terms": terms}))
