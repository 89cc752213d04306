"""Slow and plain routes to what weylcub computes. They take only the Cartan matrix from it."""

import json
import math
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath
import sympy

import weylcub as wc

REFERENCE = json.loads((Path(__file__).parent / "reference.json").read_text())
PAPER, COMPUTED = REFERENCE["paper"], REFERENCE["computed"]
BUMP = "exp(-(y1^2 + (y2 + 1.8)^2)/(2*0.35^2))"
PRIME = 2**61 - 31  # It is 1 modulo 4, so it has a square root of −1.
UNIT = int(sympy.sqrt_mod(-1, PRIME))


def types(rank):
    classical = [
        f"{x}{n}"
        for x, least in zip("ABCD", (1, 2, 2, 3), strict=True)
        for n in range(least, rank + 1)
    ]
    return classical + [name for name in ("G2", "F4", "E6", "E7", "E8") if int(name[1]) <= rank]


def families(name):
    return ["C", "S"] + ["Ss", "Sl"] * (name[0] in "BCFG")


def rules(name):
    return (
        families(name)
        + ["shifted"] * (name in ("A1", "C2") or name[0] == "B")
        + ["clenshaw-curtis"]
    )


@cache
def short_nodes(name):
    cartan = wc.RootSystem(name).cartan
    norms = {0: Fraction(1)}
    while len(norms) < len(cartan):
        for i in list(norms):
            norms |= {j: norms[i] * cartan[j][i] / c for j, c in enumerate(cartan[i]) if c < 0}
    return [norms[i] < max(norms.values()) for i in range(len(cartan))]


def rho(name, family):
    return tuple(
        int(family == "S" or family == ("Ss" if short else "Sl")) for short in short_nodes(name)
    )


@cache
def signed_orbit(name, weight, family="C"):
    """The orbit by closure under the simple reflections, with each point's sign in a family."""
    cartan, flips = wc.RootSystem(name).cartan, rho(name, family)
    signs, queue = {tuple(weight): 1}, [tuple(weight)]
    for point in queue:
        for label, root, flip in zip(point, cartan, flips, strict=True):
            image = tuple(a - label * b for a, b in zip(point, root, strict=True))
            if image not in signs:
                signs[image] = signs[point] * (-1) ** flip
                queue.append(image)
    return signs


def fundamental(name, j):
    return tuple(int(i == j) for i in range(wc.RootSystem(name).rank))


def partner(name, j):
    opposite = tuple(-label for label in fundamental(name, j))
    return next(
        i for i in range(len(opposite)) if opposite in signed_orbit(name, fundamental(name, i))
    )


def torus_sum(name, weight, torus, family="C"):
    """An orbit sum modulo a prime, where e^{ω_i} = torus[i]."""
    power = cache(lambda t, n: pow(t, n, PRIME))
    points = signed_orbit(name, tuple(weight), family).items()
    return sum(sign * math.prod(map(power, torus, point)) for point, sign in points) % PRIME


def torus_coordinates(name, torus, coords="real"):
    rank = len(torus)
    if coords == "character":
        below = pow(torus_sum(name, (1,) * rank, torus, "S"), -1, PRIME)
        tops = ([1 + a for a in fundamental(name, j)] for j in range(rank))
        return [torus_sum(name, top, torus, "S") * below for top in tops]
    z = [torus_sum(name, fundamental(name, j), torus) for j in range(rank)]
    if coords == "orbit":
        return z
    pairs = [(j, partner(name, j)) for j in range(rank)]
    return [
        (z[j] + z[o]) * pow(2, -1, PRIME) if j <= o else (z[o] - z[j]) * pow(2 * UNIT, -1, PRIME)
        for j, o in pairs
    ]


def modular_value(polynomial, point):
    total = 0
    for exponent, coefficient in polynomial.terms():
        parts = coefficient.as_real_imag()
        value = sum(
            unit * part.p * pow(part.q, -1, PRIME)
            for unit, part in zip((1, UNIT), parts, strict=True)
        )
        total += value * math.prod(pow(x, e, PRIME) for x, e in zip(point, exponent, strict=True))
    return total % PRIME


def numeric_sum(name, weight, a, family="C"):
    points = signed_orbit(name, tuple(weight), family).items()
    return mpmath.fsum(sign * mpmath.expjpi(2 * mpmath.fdot(point, a)) for point, sign in points)


def numeric_map(name, a):
    z = [numeric_sum(name, fundamental(name, j), a) for j in range(len(a))]
    return [z[j].real if j <= partner(name, j) else z[partner(name, j)].imag for j in range(len(a))]


def grid_point(name, index, level):
    """The coordinates a of x = Σ u_i ω_i^∨/level."""
    a = sympy.Matrix(wc.RootSystem(name).cartan).inv() * sympy.Matrix(index[1:]) / level
    return [mpmath.mpf(entry.p) / entry.q for entry in a]
