"""Ω, the image of the simplex F, in SymPy: its inequalities, vertices and boundary."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.caches import cached
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.measure import gram as matrices
from weylcub.measure.costs import require_minors
from weylcub.measure.mass import mass
from weylcub.polynomials.characters import character
from weylcub.roots.data import RootData
from weylcub.roots.parameters import PLAIN
from weylcub.torus.coordinates import variables
from weylcub.torus.meshes import edges
from weylcub.torus.points import vertices
from weylcub.torus.trigonometric import coordinate_functions


class Arc(NamedTuple):
    """The image of an edge of F: it joins two vertices along `curve` = 0, for t from 0 to 1."""

    ends: tuple[int, int]
    curve: Expr
    parametrization: tuple[Expr, ...]


def from_real(rs: RootData, coords: Coordinates, y: list[Expr]) -> tuple[Expr, ...]:
    """Return a point with SymPy entries in other coordinates."""
    if coords == "real":
        return tuple(y)
    z = list(y)
    for j, other in rs.pairs:
        z[j] = y[j] + sympy.I * y[other]
        z[other] = y[j] - sympy.I * y[other]
    if coords == "scaled":
        return tuple(value / size for value, size in zip(z, rs.orbit_sizes, strict=True))
    if coords == "orbit":
        return tuple(z)
    rows = (Sparse.from_flint(character(rs, j)).terms() for j in range(rs.rank))
    return tuple(
        sympy.Add(*(sympy.Mul(c, *map(pow, z, e)) for e, c, _ in row)).expand() for row in rows
    )


def as_matrix(rs: RootData, coords: Coordinates, rows: Sequence[Sequence[Sparse]]) -> Expr:
    """Return polynomials as a SymPy matrix."""
    return sympy.ImmutableMatrix(
        [[entry.expression(variables(rs, coords)) for entry in row] for row in rows]
    )


def relations(rs: RootData, coords: Coordinates) -> tuple[Expr, ...]:
    """Return that each sum of principal minors of G is ≥ 0, expanded if that is short enough."""
    if matrices.expandable(rs, coords):
        sides = [
            side.expression(variables(rs, coords)) for side in matrices.inequalities(rs, coords)
        ]
    else:
        require_minors(rs)
        matrix = as_matrix(rs, coords, matrices.hermitian(rs, coords))
        choices = (map(list, combinations(range(rs.rank), size + 1)) for size in range(rs.rank))
        minors = ([sympy.Determinant(matrix[c, c]) for c in chosen] for chosen in choices)
        sides = [sympy.Add(*terms, evaluate=False) for terms in minors]
    return tuple(sympy.Ge(side, 0, evaluate=False) for side in sides)


@cached(8)
def corners(rs: RootData, coords: Coordinates) -> tuple[tuple[Expr, ...], ...]:
    """Return the points X(0) and X(ω_i^∨/m_i)."""
    points = vertices(rs)
    axes = range(rs.rank)
    rows = ([points.exact(i, j).real_expression() for j in axes] for i in range(len(points)))
    return tuple(from_real(rs, coords, row) for row in rows)


def volume(rs: RootData) -> Expr:
    """Return ∫_Ω dy."""
    return mass(rs, PLAIN).expression()


def boundary(rs: RootData, coords: Coordinates) -> tuple[Arc, ...]:
    """Return the arcs of rank two."""
    if rs.rank != 2:
        raise InputError(f"Boundary curves exist in rank two, and {rs.name} has rank {rs.rank}.")
    parts = coordinate_functions(rs)
    t = sympy.Symbol("t", real=True)
    arcs = []
    for first, last in edges(rs):
        edge = zip(
            sympy.symbols("a1 a2", real=True), rs.simplex[first], rs.simplex[last], strict=True
        )
        path = {a: start + t * (end - start) for a, start, end in edge}
        y = [part.xreplace(path).expand() for part in parts]
        curve = matrices.edge_curve(rs, coords, (first, last)).expression(variables(rs, coords))
        arcs.append(Arc((first, last), curve, from_real(rs, coords, y)))
    return tuple(arcs)
