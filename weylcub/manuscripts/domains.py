"""Ω as inequalities: proved if they are weylcub's own, refuted by a point, and otherwise tested."""

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import acb, fmpq

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.base.caches import cached
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.general.domains import domain_formula, multiplied_out
from weylcub.manuscripts.conventions import Conventions
from weylcub.manuscripts.findings import NotJudged, Outcome
from weylcub.measure.gram import Position, locate
from weylcub.polynomials.conversion import real_parts
from weylcub.polynomials.weight import weight_polynomial
from weylcub.reading.meaning import Meaning
from weylcub.roots.data import RootData, show
from weylcub.roots.orbits import fundamental_orbit
from weylcub.roots.parameters import weight_symbols
from weylcub.syntax import build
from weylcub.syntax.printer import as_latex
from weylcub.syntax.source import Source
from weylcub.syntax.tree import Name, Relation, SetOf
from weylcub.torus.coordinates import variables
from weylcub.writing.document import Terms
from weylcub.writing.trees import typeset_tree as tree_of

#: So many points of each kind are drawn: whole ones in boxes around Ω, and ones near its boundary.
_DRAWS = 300
#: The boxes are so many times the size of Ω.
_BOXES = (1, 2, 5, 30)
#: A point near the boundary is moved by up to 10 to these powers, in units of the size of Ω.
_NEARNESS = (-1, -2, -3, -4, -6)
_BITS = 128


def _image(rs: RootData, a: np.ndarray) -> list[float]:
    """Return X(x) in doubles. It only picks points, each of which is then located exactly."""
    z = [np.exp(2j * math.pi * (fundamental_orbit(rs, j) @ a)).sum() for j in range(rs.rank)]
    return [z[j].real if j <= other else z[other].imag for j, other in enumerate(rs.conjugates)]


def _points(rs: RootData) -> Iterator[tuple[Fraction, ...]]:
    """Yield rational points: the simplest first, since the first that fails is shown."""
    draw = random.Random(0)
    for box in _BOXES:
        for _ in range(_DRAWS // len(_BOXES)):
            yield tuple(Fraction(draw.randint(-box * size, box * size)) for size in rs.orbit_sizes)
    corners = np.array(rs.simplex, dtype=float)
    for power in _NEARNESS:
        for _ in range(_DRAWS // len(_NEARNESS) * 2):
            shares = np.array([draw.random() ** 3 for _ in corners])
            shares[draw.randrange(len(corners))] *= draw.random() < 0.2  # Mostly on a wall of F.
            y = _image(rs, shares @ corners / shares.sum())
            moved = (
                c + draw.uniform(-1, 1) * size * 10**power
                for c, size in zip(y, rs.orbit_sizes, strict=True)
            )
            yield tuple(Fraction(round(c * 10 ** (1 - power)), 10 ** (1 - power)) for c in moved)


@cached(8)
def _located(rs: RootData) -> list[tuple[tuple[Fraction, ...], Position]]:
    """Return the test points off the boundary. Authors differ on whether Ω holds that."""
    pairs = ((point, locate(rs, "real", point)) for point in dict.fromkeys(_points(rs)))
    return [(point, where) for point, where in pairs if where != "boundary"]


def _normalised(rs: RootData, side: Expr) -> Expr | None:
    """Return a rational polynomial over the size of its leading coefficient, or else None."""
    try:
        parts = real_parts(rs, side)
    except InputError:
        return None
    if set(parts) != {1} or not parts[1]:
        return None
    return str(parts[1] / abs(parts[1].coeffs()[0]))


def _sides(at: Conventions, source: Source, relations: Sequence[Relation]) -> list[Expr]:
    """Return expressions that the inequalities say are positive."""
    meaning = Meaning(at.rs, source, at.names)
    sides = []
    for relation in relations:
        if not set(relation.signs) <= {"<", "<=", ">", ">="}:
            raise NotJudged("A domain is read as a list of inequalities in y")
        with meaning.guarded(relation):
            pairs = pairwise(map(meaning.scalar, relation.sides))
            for sign, (left, right) in zip(relation.signs, pairs, strict=True):
                sides.append(meaning.finished(right - left if sign[0] == "<" else left - right))
    own = set(sympy.symbols([*variables(at.rs), *weight_symbols(at.rs)]))
    if not all(side.free_symbols <= own for side in sides):
        raise NotJudged("Its inequalities hold other letters than y")
    return sides


def _meets(sides: Sequence[Expr], known: dict[Expr, acb]) -> bool | None:
    """Whether all sides are positive at a point, or None if the balls do not tell."""
    balls = [enclose(side, known) for side in sides]
    if any(ball.real < 0 or not ball.imag.contains(0) for ball in balls):
        return False
    return True if all(ball.real > 0 and ball.imag.is_zero() for ball in balls) else None


def _factors(rs: RootData, sides: Sequence[Expr], is_whole: bool) -> list[int]:
    """Return the factors that inequalities speak of. A named set speaks of them all."""
    used = {str(symbol) for side in sides for symbol in side.free_symbols}
    own = [f for f, nodes in enumerate(rs.factor_nodes) if used & {f"y{j + 1}" for j in nodes}]
    return own if len(own) == 1 and not is_whole else list(range(len(rs.factor_nodes)))


def judge_domain(
    at: Conventions, source: Source, relations: Sequence[Relation], is_whole: bool
) -> Outcome:
    """Judge inequalities for Ω. Unless `is_whole`, they may describe one factor of a product."""
    rs = at.rs
    sides = _sides(at, source, relations)
    factors = _factors(rs, sides, is_whole)
    formulas = [domain_formula(rs).conditions[f] for f in factors]
    own = [multiplied_out(rs, side).ordered(rs.ascending) for f in formulas for side in f or []]
    own_sides = {_normalised(rs, side.expression(variables(rs))) for side in own}
    is_known = all(formula is not None for formula in formulas)
    if is_known and {_normalised(rs, s) for s in sides} == own_sides:
        is_open = any(sign in ("<", ">") for relation in relations for sign in relation.signs)
        words = "These are weylcub's own inequalities, up to positive factors"
        return Outcome("proved", words + (" and the boundary." if is_open else "."))
    for name, k in weight_symbols(rs).items():
        if any(side.has(sympy.Symbol(name)) for side in sides):
            in_y = {sympy.Symbol(name): weight_polynomial(rs, "real", k).expression(variables(rs))}
            sides = [side.xreplace(in_y) for side in sides]
    part = rs if len(factors) == len(rs.factors) else rs.factors[factors[0]]
    y = [
        sympy.Symbol(f"y{j + 1}")
        for j in (range(rs.rank) if part is rs else rs.factor_nodes[factors[0]])
    ]
    count = 0
    for point, where in _located(part):
        with working(_BITS):
            meets = _meets(
                sides,
                {s: acb(fmpq(c.numerator, c.denominator)) for s, c in zip(y, point, strict=True)},
            )
        count += meets is not None
        if meets is not None and meets != (where == "inside"):
            words = (
                "meets them all, and lies outside" if meets else "lies inside Omega, and fails one"
            )
            listed = tuple(build.relation(tree_of(Terms(side, "y")), ">=", 0) for side in own)
            head = build.row(*map(str, y)) if len(y) > 1 else Name(str(y[0]))
            right = as_latex(build.equal("Omega", SetOf((head,), listed))) if is_known else ""
            return Outcome("refuted", f"The point {show(point)} {words}.", right)
    if not count:
        raise NotJudged("Its inequalities could not be evaluated")
    return Outcome("tested", f"It agrees with Omega at {count} exact points, which is no proof.")
