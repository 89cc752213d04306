"""One timed job through the public names alone, so that an earlier release can run it too."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx  # noqa: F401  Imports are not timed.
import sympy

import weylcub as wc

for name in wc.__all__:
    getattr(wc, name)
sympy.sqrt(sympy.Symbol("x") + 1).expand()


def integrate(name, M):
    function = "exp(y1/3) cos(y2) + sqrt(K)"
    return lambda: wc.integrate(name, function, int(M)), lambda value: f"{value:.10g}"


def verify_file(name, M, digits):
    folder = tempfile.TemporaryDirectory()
    path = Path(folder.name) / "rule.csv"
    path.write_text(wc.export(name, wc.cubature(name, int(M)), "csv", digits=int(digits)))
    command = [sys.executable, "-m", "weylcub", "verify", name, "--file", path, "--format", "json"]
    return lambda: subprocess.check_output(command, cwd=folder.name), lambda text: json.loads(text)[
        "degree"
    ]


def table(name, degree):
    return lambda: wc.table("polynomials", name, degree=int(degree), format="csv"), len


def recurrence(name, top):
    return lambda: wc.polynomial(name, top, coords="orbit", method="recurrence"), sympy.Poly.length


def symbolic(name, top, k):
    return lambda: wc.polynomial(name, top, k=k), sympy.Poly.length


def latex(name):
    return lambda: wc.table("weight", name), lambda text: text.count("y_")


def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    work, answer = globals()[sys.argv[1]](*sys.argv[2:])
    wc.clear_caches()
    before, start = peak(), time.perf_counter()
    result = work()
    seconds, after = time.perf_counter() - start, peak()
    print(
        json.dumps(
            {"seconds": seconds, "peak": after, "growth": after - before, "digest": answer(result)}
        )
    )
