"""A rule on a grid, as a formula in M (paper, Theorem 3.4 and §4).

The level of a grid and its room are linear in M, and its offsets and strides do not depend on M.
So the grids of two orders give them all.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from operator import mul
from typing import NamedTuple

from flint import fmpq_mat, fmpq_poly

from weylcub.arithmetic.aliases import Expr, UPoly
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.grid import Grid
from weylcub.rules.kind import RuleKind
from weylcub.rules.lattice import CosetKind
from weylcub.rules.product import ProductKind
from weylcub.torus.sines import Sines

#: An order at which every grid has a positive level. That of Gauss–Lobatto is 0 at M = 1.
_SOME_ORDER = 2


class Epsilons(Mapping[tuple[int, ...], int]):
    """ε under each pattern that the index set allows. A pattern has 1 where u_i > 0, and else 0.

    There may be 2^rank patterns, so each is worked out when it is asked for.
    """

    def __init__(self, rs: RootData, least: list[list[int]]) -> None:
        self._rs = rs
        #: For each factor, the least value of each u_i.
        self._least = least

    def _patterns(self, least: list[int]) -> Iterator[tuple[int, ...]]:
        return filter(any, product(*((1,) if low else (1, 0) for low in least)))

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        def from_factor(number: int) -> Iterator[tuple[int, ...]]:
            if number == len(self._least):
                yield ()
                return
            for first in self._patterns(self._least[number]):
                for rest in from_factor(number + 1):
                    yield first + rest

        return from_factor(0)

    @property
    def count(self) -> int:
        """The number of patterns, which may be too large for `len`."""
        return math.prod(2 ** low.count(0) - (0 if any(low) else 1) for low in self._least)

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, pattern: tuple[int, ...]) -> int:
        entries = iter(pattern)
        groups = [[next(entries, None) for _ in least] for least in self._least]
        is_allowed = all(
            any(group) and all(u == 1 or u == low == 0 for u, low in zip(group, least, strict=True))
            for group, least in zip(groups, self._least, strict=True)
        )
        if not is_allowed or list(entries):
            raise KeyError(pattern)
        return self._rs.epsilon(pattern)

    def __repr__(self) -> str:
        return repr(dict(self)) if self.count <= 64 else f"<{self.count:,} patterns>"


class GridFormula(NamedTuple):
    """The rule of one simple factor. Its index is (u_0, …, u_n), with u_0 + Σ m_i·u_i = level."""

    rs: RootData
    k: Parameter
    index: tuple[Expr, ...]  # type: ignore[assignment]
    level: Expr
    #: u_i is its entry of `least` plus a multiple of its entry of `strides`.
    least: list[int]
    strides: list[int]
    constant: Expr
    #: Each row (c_1, …, c_n, residue, modulus) asks that Σ c_i·u_i ≡ residue.
    congruences: list[list[int]]

    @property
    def level_sum(self) -> Expr:
        """u_0 + Σ m_i·u_i."""
        return sympy.Add(*map(mul, (1, *self.rs.marks), self.index))

    def conditions(self) -> list[Expr]:
        """Return the relations that the integers of an index have to meet."""
        relations = [sympy.Eq(self.level_sum, self.level)]
        for u, low, stride in zip(self.index, self.least, self.strides, strict=True):
            relations.append(sympy.Ge(u, low))
            if stride > 1:
                relations.append(sympy.Eq(sympy.Mod(u, stride), low % stride))
        for *factors, residue, modulus in self.congruences:
            total = sympy.Add(*map(mul, factors, self.index[1:]))
            relations.append(sympy.Eq(sympy.Mod(total, modulus), residue))
        return relations

    def point(self) -> list[Expr]:
        """Return x = Σ u_i ω_i^∨/level in the basis α^∨. The ω^∨ are the columns of C^−1."""
        coordinates = []
        for row in self.rs.adjugate.tolist():
            common = math.gcd(*row, self.rs.period)
            total = sympy.Add(*(c // common * u for c, u in zip(row, self.index[1:], strict=True)))
            coordinates.append(sympy.factor_terms(total / (self.rs.period // common * self.level)))
        return coordinates

    def factor(self) -> Expr:
        """Return K^R at the node, as a product of sines."""
        sines = []
        for coefficients, shift in Sines(self.rs, self.k).angles():
            turn = sympy.Add(*map(mul, map(sympy.Rational, coefficients), self.index[1:]))
            sines.append(4 * sympy.sin(sympy.pi * (turn / self.level + shift)) ** 2)
        return sympy.Mul(*sines)


class GeneralRule(NamedTuple):
    """A rule for every M ≥ `first`, as the formula of each factor."""

    rs: RootData
    kind: RuleKind
    k: Parameter
    M: Expr
    parts: list[GridFormula]
    degree: Expr
    #: The number of nodes, as a polynomial in M for each residue of M modulo the list's length.
    counts: list[UPoly]
    first: int

    @property
    def constant(self) -> Expr:
        """The factor in front of the sum."""
        return sympy.Mul(*(part.constant for part in self.parts))

    @property
    def epsilon(self) -> Epsilons:
        """ε by pattern."""
        return Epsilons(self.rs, [part.least for part in self.parts])

    def factor(self) -> Expr:
        """Return K^R at a node."""
        return sympy.Mul(*(part.factor() for part in self.parts))

    def point(self) -> tuple[Expr, ...]:
        """Return the a_i of a node's point, in the order of the nodes of the diagram."""
        placed: dict[int, Expr] = {}
        for nodes, part in zip(self.rs.factor_nodes, self.parts, strict=True):
            placed.update(zip(nodes, part.point(), strict=True))
        return tuple(placed[j] for j in range(self.rs.rank))


def _linear(value_at: Callable[[int], int], M: Expr) -> Expr:
    slope = value_at(_SOME_ORDER + 1) - value_at(_SOME_ORDER)
    return value_at(_SOME_ORDER) + slope * (M - _SOME_ORDER)


def _grid_kinds(rs: RootData, kind: RuleKind, k: Parameter) -> list[CosetKind]:
    """Return for each factor the kind that holds its grid, unless one has no closed form."""
    kinds = []
    parts = kind.parts if isinstance(kind, ProductKind) else (kind,)
    for part, factor, factor_k in zip(parts, rs.factors, k.split(rs), strict=True):
        on_grid = part.on_coset(factor, factor_k)
        if not isinstance(on_grid, CosetKind):
            raise InputError(
                f"The rule {part.name} of {factor.name} at k = {factor_k} has no formula in M. "
                "There are formulas for C, S, Ss, Sl, shifted and the four lattices, and for the "
                "Gaussian rules where their nodes lie on a grid, as at k = 0."
            )
        kinds.append(on_grid)
    return kinds


def _congruences(grid: Grid) -> list[list[int]]:
    """Rewrite the congruence of a grid, which is one on v = (u − offset)/strides, in u."""
    if grid.congruence is None:
        return []
    rows, residues, modulus = grid.congruence
    scale = math.lcm(*grid.strides)
    listed = []
    for column, residue in zip(zip(*rows, strict=True), residues, strict=True):
        factors = [c * scale // stride for c, stride in zip(column, grid.strides, strict=True)]
        total = (residue * scale + sum(map(mul, factors, grid.offset))) % (modulus * scale)
        common = math.gcd(*factors, total, modulus * scale)
        listed.append([entry // common for entry in (*factors, total, modulus * scale)])
    return listed


def _degree(rs: RootData, kind: RuleKind, M: Expr) -> tuple[Expr, int]:
    """Return the m-degree of a simple algebra's rule, and the least M from which that holds.

    On a lattice the degree is linear once N is past twice |2ρ|_m. Then only the lowest weights γ of
    the dual lattice count, and the same reflections make each N·γ − ρ dominant.
    """
    settled = 2 * rs.m_degree(rs.two_rho.sum(axis=0).tolist()) + 2
    slope = kind.degree(rs, settled + 1) - kind.degree(rs, settled)
    start = kind.degree(rs, settled) - slope * settled
    first = settled
    least = kind.first_order(rs)
    while first > least and kind.degree(rs, first - 1) == start + slope * (first - 1):
        first -= 1
    return start + slope * M, first


def _grid_formula(rs: RootData, kind: CosetKind, k: Parameter, M: Expr, name: str) -> GridFormula:
    grid = kind.grid(rs, _SOME_ORDER)
    level = _linear(lambda order: kind.grid(rs, order).level, M)
    # Σ m_i·(u_i − offset_i) ≤ room says that u_0 is at least this.
    least = grid.level - grid.room - sum(map(mul, rs.marks, grid.offset))
    least += grid.room % math.gcd(
        kind.grid(rs, _SOME_ORDER + 1).level - grid.level, *map(mul, rs.marks, grid.strides)
    )
    scale = kind.weights(rs, _SOME_ORDER, k)[0].times(grid.level**rs.rank)
    return GridFormula(
        rs,
        k,
        tuple(sympy.Symbol(f"u{i}{name}") for i in range(rs.rank + 1)),
        level,
        [least, *grid.offset],
        [1, *grid.strides],
        scale.expression() / level**rs.rank,
        _congruences(grid),
    )


def node_counts(rs: RootData, kind: RuleKind, k: Parameter) -> list[UPoly]:
    """Return the number of nodes as a polynomial on each residue class of M.

    It counts the v ≥ 0 with Σ w_i·v_i ≤ room, and has the generating function
    1/((1 − t)·∏ (1 − t^w_i)). So it is a polynomial of degree n on each class modulo lcm w_i, and
    n + 1 values fix each.
    """
    period = 1
    for factor, part in zip(rs.factors, _grid_kinds(rs, kind, k), strict=True):
        grid = part.grid(factor, 1)
        steps = math.lcm(*map(mul, factor.marks, grid.strides))
        period = math.lcm(period, steps * (grid.congruence.modulus if grid.congruence else 1))
    size = rs.rank + 1
    counts = []
    for residue in range(period):
        orders = [residue + period * step for step in range(1, size + 1)]
        powers = fmpq_mat([[M**power for power in range(size)] for M in orders])
        values = fmpq_mat([[kind.node_count(rs, M)] for M in orders])
        counts.append(fmpq_poly(powers.solve(values).entries()))
    shortest = next(n for n in range(1, period + 1) if counts == counts[:n] * (period // n))
    return counts[:shortest]


def factored(polynomial: UPoly, M: Expr) -> Expr:
    """Return a polynomial in SymPy, as a number times its irreducible factors."""
    content, factors = polynomial.factor()
    powers = [
        sympy.Add(*(to_sympy(c) * M**n for n, c in enumerate(factor.coeffs()))) ** power
        for factor, power in factors
    ]
    if content == 1 or len(powers) > 1:
        return sympy.Mul(to_sympy(content), *powers)
    return sympy.Mul(to_sympy(content), *powers, evaluate=False)


def count_expression(counts: list[UPoly], M: Expr) -> Expr:
    """Return the number of nodes as one SymPy expression, with a piece for each polynomial."""
    if len(counts) == 1:
        return factored(counts[0], M)
    residue = sympy.Mod(M, len(counts))
    pieces = [(factored(count, M), sympy.Eq(residue, r)) for r, count in enumerate(counts)]
    return sympy.Piecewise(*pieces, evaluate=False)


def general_rule(rs: RootData, kind: RuleKind, k: Parameter) -> GeneralRule:
    """Return the formula of a rule that serves k."""
    M = sympy.Symbol("M")
    parts = []
    triples = zip(rs.factors, _grid_kinds(rs, kind, k), k.split(rs), strict=True)
    for number, (factor, on_grid, factor_k) in enumerate(triples, start=1):
        ending = "" if rs.is_simple else f"f{number}"
        parts.append(_grid_formula(factor, on_grid, factor_k, M, ending))
    own = kind.parts if isinstance(kind, ProductKind) else (kind,)
    degrees, firsts = zip(*map(_degree, rs.factors, own, [M] * len(own)), strict=True)
    first = max(firsts)
    # A factor's degree counts unless another's is no higher for all M.
    lowest = min(degrees, key=lambda d: (d.coeff(M), d.subs(M, first)))
    others = (d for d in degrees if d.subs(M, first) < lowest.subs(M, first))
    return GeneralRule(
        rs, kind, k, M, parts, sympy.Min(lowest, *others), node_counts(rs, kind, k), first
    )
