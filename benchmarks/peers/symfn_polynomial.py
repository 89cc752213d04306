"""A polynomial from symfn: `python symfn_polynomial.py macdonald A8 5,3,1`, or with `jack`.

Only deriving it is timed. For comparison it prints the coefficient of each monomial function at
q = 2/7 and t = 9/25, or at α = 1/k = 7/2.
"""

import json
import math
import resource
import sys
import time
from fractions import Fraction

import symfn

kind, name, partition = sys.argv[1:]
rank = int(name[1:])
derive = symfn.macdonald_p if kind == "macdonald" else symfn.jack_p
derive([1])  # So that what symfn loads at its first call is not timed.
start = time.thread_time()
rows = derive([int(part) for part in partition.split(",")])
seconds = time.thread_time() - start

q, t, alpha = Fraction(2, 7), Fraction(9, 25), Fraction(7, 2)
terms = []
for mu, above, below, *scale in rows:
    if kind == "macdonald":
        top = sum(c * q**a * t**b for a, b, c in above)
        bottom = math.prod((1 - q**a * t**b) ** m for a, b, m in below)
    else:
        top = sum(c * alpha**n for n, c in enumerate(above))
        bottom = scale[0] * math.prod((u * alpha + v) ** m for u, v, m in below)
    padded = [*mu, *[0] * (rank + 1 - len(mu))]
    terms.append(([padded[i] - padded[i + 1] for i in range(rank)], str(Fraction(top) / bottom)))
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps({"seconds": seconds, "peak": peak, "terms": terms}))
