"""`Domain`, the image Ω of the simplex F."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from weylcub._core.errors import InputError, quoted
from weylcub._core.facade import Typeset
from weylcub._core.inputs import items, rational
from weylcub._core.limits import require
from weylcub.measure import gram as matrices
from weylcub.measure.mass import mass
from weylcub.polynomials import torus
from weylcub.polynomials.characters import character
from weylcub.polynomials.coordinates import variables
from weylcub.polynomials.orbit_functions import coordinate_functions
from weylcub.polynomials.parameters import PLAIN
from weylcub.polynomials.sparse import Sparse
from weylcub.roots.data import RootData
from weylcub.roots.system import RootSystem, data_of


class Arc(NamedTuple):
    """The image of an edge of F: it joins two vertices along `curve` = 0, for t from 0 to 1."""

    ends: tuple[int, int]
    curve: Any
    parametrization: tuple[Any, ...]


def require_coordinates(rs: RootData, values: Sequence[object], point: object) -> None:
    """Refuse a point with the wrong number of coordinates."""
    if len(values) != rs.rank:
        raise InputError(
            f"A point of {rs.name} has {rs.rank} coordinates, but {quoted(point)} has "
            f"{len(values)}."
        )


def from_real(rs: RootData, coords: str, y: list[Any]) -> tuple[Any, ...]:
    """Return a point with SymPy entries in other coordinates."""
    import sympy

    z = list(y)
    for j, other in rs.pairs if coords != "real" else ():
        z[j], z[other] = y[j] + sympy.I * y[other], y[j] - sympy.I * y[other]
    if coords != "character":
        return tuple(z)
    rows = (Sparse.from_flint(character(rs, j)).terms() for j in range(rs.rank))
    return tuple(
        sympy.Add(*(sympy.Mul(c, *map(pow, z, e)) for e, c, _ in row)).expand() for row in rows
    )


@dataclass(frozen=True)
class Domain(Typeset):
    """Ω = { y : G(y) is positive semidefinite }. Each part is derived when first asked for."""

    algebra: RootSystem
    coords: str = "real"

    @property
    def variables(self) -> tuple[Any, ...]:
        """The SymPy symbols of the coordinates."""
        import sympy

        return tuple(sympy.symbols(variables(data_of(self.algebra), self.coords)))

    def _matrix(self, rows: matrices.Rows) -> Any:
        import sympy

        names = variables(data_of(self.algebra), self.coords)
        return sympy.ImmutableMatrix([[entry.expression(names) for entry in row] for row in rows])

    @cached_property
    def gram(self) -> Any:
        """The SymPy matrix G_ij = ⟨∇X_i, ∇X_j⟩/4π²."""
        return self._matrix(matrices.gram(data_of(self.algebra), self.coords))

    @cached_property
    def inequalities(self) -> tuple[Any, ...]:
        """n SymPy relations that together describe Ω: each sum of principal minors of G is ≥ 0.

        They are expanded while K has up to about 12,000 terms. Past that the determinants stay
        unevaluated, until `.subs(point).doit()`.
        """
        import sympy

        rs = data_of(self.algebra)
        if matrices.expandable(rs, self.coords):
            names = variables(rs, self.coords)
            sides = [side.expression(names) for side in matrices.inequalities(rs, self.coords)]
        else:
            require("work", 2**rs.rank * 10**8, f"Listing the minors of {rs.name}")
            matrix = self._matrix(matrices.hermitian(rs, self.coords))
            choices = (map(list, combinations(range(rs.rank), size + 1)) for size in range(rs.rank))
            minors = ([sympy.Determinant(matrix[c, c]) for c in chosen] for chosen in choices)
            sides = [sympy.Add(*terms, evaluate=False) for terms in minors]
        return tuple(sympy.Ge(side, 0, evaluate=False) for side in sides)

    @cached_property
    def vertices(self) -> tuple[tuple[Any, ...], ...]:
        """The exact points X(0) and X(ω_i^∨/m_i)."""
        rs = data_of(self.algebra)
        corners = torus.vertices(rs)
        rows = (
            [corners.exact(i, j).real_expression() for j in range(rs.rank)]
            for i in range(rs.rank + 1)
        )
        return tuple(from_real(rs, self.coords, row) for row in rows)

    @property
    def volume(self) -> Any:
        """∫_Ω dy, in the real coordinates y whatever `coords` is."""
        return mass(data_of(self.algebra), PLAIN).expression()

    @cached_property
    def boundary(self) -> tuple[Arc, ...]:
        """In rank two, the three arcs, each with `ends`, `curve`, `parametrization`."""
        import sympy

        rs = data_of(self.algebra)
        if rs.rank != 2:
            raise InputError(
                f"Boundary curves exist in rank two, and {rs.name} has rank {rs.rank}."
            )
        parts = coordinate_functions(rs)
        t, corners, arcs = sympy.Symbol("t", real=True), self.algebra.simplex, []
        for first, last in combinations(range(3), 2):
            edge = zip(
                sympy.symbols("a1 a2", real=True), corners[first], corners[last], strict=True
            )
            path = {a: start + t * (end - start) for a, start, end in edge}
            y = [part.xreplace(path).expand() for part in parts]
            curve = matrices.edge_curve(rs, self.coords, (first, last)).expression(
                variables(rs, self.coords)
            )
            arcs.append(Arc((first, last), curve, from_real(rs, self.coords, y)))
        return tuple(arcs)

    def locate(self, point: object) -> str:
        """Return `inside`, `boundary` or `outside` for a rational point, exactly.

        >>> Domain(RootSystem("C2")).locate((10, 20))
        'outside'
        """
        rs = data_of(self.algebra)
        if rs.pairs and self.coords != "real":
            raise InputError(
                f"The {self.coords} coordinates of {rs.name} are complex. Give the point in real "
                "coordinates."
            )
        values = [rational(entry, "A coordinate") for entry in items(point, "point")]
        require_coordinates(rs, values, point)
        size = max(max(abs(v.numerator), v.denominator).bit_length() for v in values)
        require("digits", size * 3 // 10, "This point")
        return matrices.locate(rs, self.coords, values)

    def __contains__(self, point: object) -> bool:
        return self.locate(point) != "outside"
