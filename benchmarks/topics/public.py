"""Jobs through the public names alone, each against the last release."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import sympy
from rows import Growth, Ratio

import weylcub as wc


def plain(job):
    """Let a job give a bare digest. A result's length is noted, but not compared."""

    def with_figures(*arguments):
        work, answer = job(*arguments)
        return work, lambda result: {
            "digest": answer(result),
            "length": len(result) if isinstance(result, str | np.ndarray) else None,
        }

    return with_figures


@plain
def integrate(name, M):
    function = "exp(y1/3) cos(y2) + sqrt(K)"
    return lambda: wc.integrate(name, function, int(M)), lambda value: f"{value:.10g}"


@plain
def tolerance(name, goal, digits=None):
    options = {"tolerance": goal, "digits": digits}
    return lambda: wc.integrate(name, "exp(y1/3)", **options), lambda value: f"{float(value):.9g}"


@plain
def verify_file(name, M, digits):
    folder = tempfile.TemporaryDirectory()
    path = Path(folder.name) / "rule.csv"
    path.write_text(wc.export(name, wc.cubature(name, int(M)), "csv", digits=int(digits)))
    command = [sys.executable, "-m", "weylcub", "verify", name, "--file", path, "--format", "json"]
    return lambda: subprocess.check_output(command, cwd=folder.name), lambda text: json.loads(text)[
        "degree"
    ]


@plain
def table(name, degree):
    return lambda: wc.table("polynomials", name, degree=int(degree), format="csv"), len


@plain
def recurrence(name, top):
    return lambda: wc.polynomial(name, top, coords="orbit", method="recurrence"), sympy.Poly.length


@plain
def symbolic(name, top, k):
    return lambda: wc.polynomial(name, top, k=k), sympy.Poly.length


@plain
def latex(name):
    return lambda: wc.table("weight", name), lambda text: text.count("y_")


@plain
def writing(format, what, name, size=None):
    """Time the writing alone. The answer is left out, since the layout may differ."""
    options = {}
    if what == "nodes":
        value = wc.cubature(name, int(size))
        options["digits"] = 8
    elif what == "poly":
        value = wc.polynomial(name, size, k="a,b")
    else:
        value = wc.weight_polynomial(name)
    return lambda: wc.export(name, value, format, **options), bool


@plain
def evaluate(name, M, count=10**4):
    """The answer says whether every error is below 10⁻¹² of the function's size."""
    system = wc.RootSystem(name)
    draw = np.random.default_rng(0)
    x = draw.dirichlet([1] * (system.rank + 1), int(count)) @ np.array(system.simplex, dtype=float)
    y = sympy.lambdify(sympy.symbols(f"a1:{system.rank + 1}", real=True), wc.orbit_map(name))(*x.T)

    def function(*y):
        return np.exp(sum(y) / 9)

    found = wc.approximate(name, function, int(M))
    true = function(*y)
    return lambda: found(*y), lambda values: bool(abs(values - true).max() < 1e-12 * true.max())


@plain
def clenshaw_curtis(name, M, k):
    return lambda: wc.cubature(
        name, int(M), k=k
    ).arrays(), lambda r: f"{r[1] @ np.exp(r[0][:, 0]):.11g}"


@plain
def nodes(name, M, digits=None):
    def work():
        rule = wc.cubature(name, int(M))
        return rule.nodes(int(digits)) if digits else rule.arrays()[0]

    return work, lambda y: f"{abs(np.array(y, dtype=float)).sum():.10g}"


@plain
def approximate(name, M):
    def function(*y):
        return np.exp(sum(y) / 9)

    return lambda: wc.approximate(
        name, function, int(M)
    ), lambda found: f"{sum(map(abs, found.coefficients.values())):.8g}"


@plain
def choose(name, degree, k="0"):
    command = [sys.executable, "-m", "weylcub", "choose", name, "--degree", degree, "--k", k]
    return lambda: subprocess.check_output(command, cwd=tempfile.gettempdir()), bool


JOBS = [
    *(f"integrate {case}" for case in ("C2 300", "F4 40")),
    *(f"tolerance {case}" for case in ("C2 1e-12", "F4 1e-10", "B3 1e-20 25")),
    *(f"table {case}" for case in ("A2 30", "B3 14")),
    *(f"recurrence {case}" for case in ("G2 30,30", "F4 2,2,2,2")),
    *(f"symbolic {case}" for case in ("G2 5,5 a,b", "F4 1,1,1,1 a,b", "E6 1,1,1,1,1,1 k")),
    "latex E7",
    *(
        f"writing {format} {case}"
        for format in ("latex", "markdown", "text")
        for case in ("nodes E6 12", "poly G2 3,3", "weight E6")
    ),
    *(f"writing {format} weight E7" for format in ("json", "singular")),
    *(f"nodes {case}" for case in ("A2 600", "F4 80", "B3 60 30", "F4 60 30")),
    *(f"approximate {case}" for case in ("C2 300", "A2 300", "B3 60")),
    *(f"evaluate {case}" for case in ("A2 100", "G2 100", "B3 30")),
    *(f"clenshaw_curtis {name} 100 1/3" for name in ("A2", "C2")),
    *(f"verify_file {case}" for case in ("C2 30 30", "F4 12 30")),
    "choose A2 1000",
]
LONG_JOBS = [
    *(f"writing {format} nodes B3 60" for format in ("latex", "markdown", "text")),
    *(f"choose {case}" for case in ("B3 19 1/2,1", "E8 100 1", "A30 9")),
    *(f"nodes {case}" for case in ("E8 30", "E8 30 30")),
    *(f"verify_file {case}" for case in ("A2 20 16", "E8 6 30")),
]

ROWS = [
    *(
        Ratio(
            f"{job}, the release",
            f"public.{job}",
            f"release public.{job}",
            1 / 1.3,
            long=job in LONG_JOBS,
            mean="of other jobs against the release",
        )
        for job in JOBS + LONG_JOBS
    ),
    Growth(
        "growth of writing nodes in LaTeX",
        "public.writing latex nodes B3 28",
        "public.writing latex nodes B3 66",
    ),
    *(
        Growth(
            f"growth of writing {name}",
            f"public.writing {name} weight E6",
            f"public.writing {name} weight E7",
        )
        for name in ("python", "gap")
    ),
]
