"""The ideal of the polynomials that vanish on the nodes of a rule.

The labels of a rule's transform form a staircase: with λ, each dominant λ − ω_i is one. At each
corner λ outside it, P_λ equals a combination of the labels' polynomials on the nodes. These
differences have the top terms z^λ, which leave as many monomials as there are nodes. So they are a
Gröbner basis of the ideal, and have no other common zero. No node is computed on the way.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from flint import fmpq

from weylcub.arithmetic.aliases import Expr, Rational
from weylcub.arithmetic.integers import objects, row_groups
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.polynomials.families import polynomial
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import C, Parameter, joined
from weylcub.rules.clenshaw_curtis import ClenshawCurtisKind
from weylcub.rules.cosets import Coset, doubled_rho
from weylcub.rules.gauss import GaussRule, rearrangements
from weylcub.rules.ideal_costs import require_ideal
from weylcub.rules.kind import Cubature
from weylcub.rules.lattice import FamilyKind, LatticeRule
from weylcub.rules.product import ProductRule
from weylcub.torus.coordinates import in_coordinates


class Generator(NamedTuple):
    """P_top + exp(2πi·turn)·Σ lower[μ]·P_μ, with 0 ≤ turn < 1/2.

    Only a shifted lattice can have a turn, as A2 has a cube root of unity on coroot+(1,0).
    """

    top: Weight
    lower: dict[Weight, Rational]
    turn: Fraction = Fraction(0)


class Ideal(NamedTuple):
    """The generators for a rule, in the polynomials of a k."""

    rule: Cubature
    k: Parameter
    generators: list[Generator]


def corners(rs: RootData, labels: Sequence[Weight]) -> list[Weight]:
    """Return the least weights outside a staircase, in ascending order."""
    inside = set(labels)

    def moved(weight: Weight, j: int, step: int) -> Weight:
        return (*weight[:j], weight[j] + step, *weight[j + 1 :])

    axes = range(rs.rank)
    outside = {moved(label, j, 1) for label in labels for j in axes} - inside
    least = [w for w in outside if all(moved(w, j, -1) in inside for j in axes if w[j])]
    return [least[i] for i in rs.ascending(np.array(least))]


def _on_coset(coset: Coset) -> Iterator[Generator]:
    """On a lattice P_λ is 0 or a multiple of one P_μ. Its numerator is Σ_w ± e^(wν) over h_ν."""
    rs = coset.rs
    labels = dict.fromkeys(dominance.rows(coset.spectrum().labels))
    rho = doubled_rho(rs, coset.k)
    for top in corners(rs, list(labels)):
        if (image := coset.folded(top, labels)) is None:
            yield Generator(top, {})
            continue
        mu, turn = image
        orders = (rs.stabilizer_order((2 * np.array(w) + rho).tolist()) for w in (mu, top))
        halves, rest = divmod(turn, Fraction(1, 2))
        yield Generator(top, {mu: fmpq(*orders) * (1 if halves else -1)}, rest)


def _remainders(rule: GaussRule) -> dict[int, dict[int, fmpq]]:
    """Return p_n and p_{n+1} of the line as sums of lower p_d, on its n nodes.

    The last step of the rule's own recurrence gives the polynomial that vanishes there. It is p_n
    unless an end is a node. Only `gauss-b`, which has no such end, reaches p_{n+1}.
    """
    line = rule.points.jacobi
    n = line.size
    (own_c, own_d), (c, d) = line.steps[n - 1], line.jacobi_steps[n - 1]
    remainders = {n: {n - 1: own_c - c, n - 2: own_d - d}}
    if not any(line.ends):
        remainders[n + 1] = {n - 1: -line.jacobi_steps[n][1]}
    return remainders


def _off_grid(rule: GaussRule) -> Iterator[Generator]:
    """P_λ is a permanent or a determinant of polynomials on the line, each of which is reduced."""
    labels = rule.spectrum().labels
    listed = dominance.rows(labels)
    label_of = dict(
        zip(dominance.rows(rule.points.line_degrees(labels, rule.strict)), listed, strict=True)
    )
    remainders = _remainders(rule)

    def count(degrees: Sequence[int]) -> int:
        return int(rearrangements(np.array(degrees)[:, None])[0])

    for top in corners(rule.rs, listed):
        (degrees,) = rule.points.line_degrees(np.array([top]), rule.strict).tolist()
        choices = (
            [(e, c) for e, c in remainders[d].items() if c] if d in remainders else [(d, fmpq(1))]
            for d in degrees
        )
        lower: dict[Weight, Rational] = defaultdict(fmpq)
        for choice in product(*choices):
            chosen, factors = zip(*choice, strict=True)
            falling = tuple(sorted(chosen, reverse=True))
            if rule.strict and len(set(chosen)) < len(chosen):
                continue
            swaps = sum(a < b for a, b in combinations(chosen, 2))
            share = fmpq(count(degrees), count(falling)) * (-1) ** (swaps * rule.strict)
            lower[label_of[falling]] -= math.prod(factors) * share
        yield Generator(top, {mu: c for mu, c in lower.items() if c})


def ideal(rule: Cubature) -> Ideal:
    """Return the generators. Those of a product are the generators of its factors."""
    rs = rule.rs
    if isinstance(rule, LatticeRule):
        return Ideal(rule, rule.k, list(_on_coset(rule.coset)))
    if isinstance(rule, GaussRule):
        return Ideal(rule, rule.k, list(_off_grid(rule)))
    if isinstance(rule.kind, ClenshawCurtisKind):  # It has the nodes of the rule C.
        return Ideal(rule, C, list(_on_coset(FamilyKind("C", C).coset(rs, rule.M))))
    if not isinstance(rule, ProductRule):
        raise InputError(
            f"weylcub has no ideal for the rule {rule.kind.name}. It has that of every other rule, "
            "and `verify` proves which Macdonald polynomials vanish on these nodes."
        )
    parts = list(map(ideal, rule.parts))
    generators = []
    for part, nodes in zip(parts, rs.factor_nodes, strict=True):
        for top, lower, turn in part.generators:
            weights = np.zeros((1 + len(lower), rs.rank), dtype=np.int64)
            weights[:, nodes] = [top, *lower]
            first, *others = dominance.rows(weights)
            generators.append(
                Generator(first, dict(zip(others, lower.values(), strict=True)), turn)
            )
    return Ideal(rule, joined(rs, [part.k for part in parts]), generators)


def _sum(parts: Sequence[Sparse]) -> Sparse:
    if len(parts) == 1:
        return parts[0]
    exponents = np.concatenate([part.exponents for part in parts])
    first, group = row_groups(exponents.astype(np.int64))
    sums = np.zeros(len(first), dtype=object)
    np.add.at(sums, group, np.concatenate([part.coefficients for part in parts]))
    return Sparse(exponents[first], sums).nonzero()


class Written(NamedTuple):
    """A generator in some coordinates: `plain`, plus exp(2πi·turn) times `turned` if it has one."""

    plain: Sparse
    turned: Sparse | None
    turn: Fraction

    def with_numbers(self, rs: RootData, root: Expr, unit: Expr) -> Sparse:
        """Return one polynomial, with `root` for that exponential and `unit` for i."""
        sums: dict[Weight, Expr] = defaultdict(int)
        for part, factor in ((self.plain, 1), (self.turned, root)):
            for exponent, c, is_imaginary in part.terms() if part else ():
                term = to_sympy(c) * factor * (unit if is_imaginary else 1)
                sums[exponent] += sympy.expand_mul(term)
        exponents = np.array(list(sums), dtype=np.int64)
        return Sparse(exponents, objects(list(sums.values()))).nonzero().ordered(rs.ascending)

    def terms(self, rs: RootData) -> Sparse:
        """Return one polynomial, whose coefficients are SymPy's only if there is a turn."""
        return self.with_numbers(rs, root_of_unity(self.turn), sympy.I) if self.turn else self.plain


def root_of_unity(turn: Fraction) -> Expr:
    """Return exp(2πi·turn): in square roots if its order divides 12, and else as it stands."""
    root = sympy.exp(2 * sympy.pi * sympy.I * to_sympy(turn))
    return root.expand(complex=True) if (12 * turn).denominator == 1 else root


def written_out(record: Ideal, coords: Coordinates) -> list[Written]:
    """Return the generators as polynomials."""
    rule, k, generators = record
    rs = rule.rs
    weights = list(dict.fromkeys(w for top, lower, _ in generators for w in (top, *lower)))
    require_ideal(rs, weights, k, coords)
    native: Coordinates = "character" if coords == "character" else "orbit"
    known = {w: polynomial(rs, w, k, native) for w in track(weights, "Ideal")}

    def finished(parts: Sequence[Sparse]) -> Sparse:
        return in_coordinates(rs, _sum(parts), coords).ordered(rs.ascending)

    written = []
    for top, lower, turn in generators:
        parts = [known[mu].times(int(c) if c.denominator == 1 else c) for mu, c in lower.items()]
        if turn:
            written.append(Written(finished([known[top]]), finished(parts), turn))
        else:
            written.append(Written(finished([known[top], *parts]), None, turn))
    return written
