"""Sums of cosines, sines and exponentials as the paper writes them: 2π and common factors once."""

import math

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.integers import Array
from weylcub.base.libraries import sympy
from weylcub.general.orbits import OrbitSum
from weylcub.syntax.build import (
    IMAGINARY_UNIT,
    ONE,
    PI,
    Operand,
    call,
    linear,
    node,
    product,
    total,
)
from weylcub.syntax.printer.nodes import Exponential
from weylcub.syntax.tree import Name, Node, Product
from weylcub.writing.expressions import Converter

#: Past this many coordinates a turn is too long for an exponent.
_IN_EXPONENT = 2


def wave(name: str, turn: Node, coordinates: int) -> Node:
    """Return the cosine, the sine or e^i of 2π·turn. The 2π stays apart from a number in it."""
    factors = turn.factors if isinstance(turn, Product) else (turn,)
    rest = factors if isinstance(factors[0], Name) else (turn,)
    if name != "exp":
        return call(name, Product((node(2), PI, *rest)))
    exponent = Product((node(2), PI, IMAGINARY_UNIT, *rest))
    return Exponential("exp", (exponent,)) if coordinates <= _IN_EXPONENT else call("exp", exponent)


def _turn(point: Array, symbols: list[Operand], a: list[Node]) -> Node:
    """Return ⟨ν,x⟩ = Σ ν_j·a_j. A label without a positive term has its minus in front."""
    terms = []
    for row, a_j in zip(point.tolist(), a, strict=True):
        if any(row):
            sign = -1 if max(row) <= 0 else 1
            terms.append(product(sign, linear((sign * c for c in row), [*symbols, 1]), a_j))
    return total(*terms)


def orbit_sum_tree(orbit: OrbitSum, converter: Converter, a: list[Node]) -> Node:
    """Return Σ ± function(2π⟨ν,x⟩), which is an orbit sum without its common factor."""
    symbols: list[Operand] = list(map(converter.tree, orbit.symbols))
    coordinates = int((orbit.points != 0).any(axis=(0, 2)).sum())

    def terms(name: str) -> Node:
        waves = (
            wave(name, _turn(point, symbols, a), coordinates) if point.any() else ONE
            for point in orbit.points
        )
        return linear(orbit.signs.tolist(), waves)

    if orbit.function == "both":
        return total(terms("cos"), product(IMAGINARY_UNIT, terms("sin")))
    return terms(orbit.function)


def _waves(function: Expr) -> list[tuple[Expr, str, Expr]] | None:
    """Return each term's coefficient, function and turn, if all are c·cos 2π·turn or its kin."""
    constant, rest = function.as_independent(*function.free_symbols, as_Add=False)
    terms = []
    for term in sympy.Add.make_args(rest):
        coefficient, wave = term.as_independent(*term.free_symbols, as_Add=False)
        name = type(wave).__name__
        if wave.is_Add and (inner := _waves(wave)):
            terms += [(constant * coefficient * c, f, turn) for c, f, turn in inner]
        elif name in ("cos", "sin", "exp"):
            turn = sympy.expand_mul(
                wave.args[0] / (2 * sympy.pi * (sympy.I if name == "exp" else 1))
            )
            terms.append((constant * coefficient, name, turn))
        else:
            return None
    for _, _, turn in terms:
        is_whole = all(number.is_Integer for number in turn.atoms(sympy.Number))
        if not is_whole or turn.has(sympy.pi, sympy.I, sympy.Function):
            return None
    return terms


def _with_common_factor(terms: list[tuple[Expr, str, Expr]], converter: Converter) -> list[Node]:
    """Return the common factor of the integers c in Σ c·wave, and the rest."""
    factor = math.gcd(*(int(c) for c, _, _ in terms))
    ordered = sorted(terms, key=lambda term: (term[2].count_ops(), str(term[2])))
    waves = (wave(name, converter.tree(turn), len(turn.free_symbols)) for _, name, turn in ordered)
    return [node(factor), linear([int(c) // factor for c, _, _ in ordered], waves)]


def grouped(function: Expr, converter: Converter | None = None) -> Node | None:
    """Write a trigonometric sum as the paper does, or return None if it is no such sum."""
    terms = _waves(function)
    if not terms:
        return None
    real = [term for term in terms if term[0].is_Integer]
    imaginary = [(c / sympy.I, f, turn) for c, f, turn in terms if (c / sympy.I).is_Integer]
    if len(real) + len(imaginary) < len(terms):
        return None
    parts = []
    for part, unit in ((real, ONE), (imaginary, IMAGINARY_UNIT)):
        if part:
            factor, rest = _with_common_factor(part, converter or Converter())
            parts.append(product(factor, unit, rest))
    return total(*parts)
