"""`RootSystem`, the public face of the root data."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import InputError
from weylcub.reading.inputs import integer, items
from weylcub.reading.labels import read_labels, read_weight
from weylcub.reading.names import cartan_type
from weylcub.roots import dominance, orbits
from weylcub.roots.cartan import CartanType, Matrix
from weylcub.roots.costs import require_orbit
from weylcub.roots.data import RootData, Weight, mask_of, root_data
from weylcub.writing.results.display import display

WeightLike = Sequence[int] | str | int


class RootSystem:
    """The root system of a simple Lie algebra, from a name or a Cartan matrix.

    Weights are tuples of labels in the basis ω, and long roots have ⟨α,α⟩ = 2. `numbering` is
    `dynkin` (the paper's) or `bourbaki`. A matrix keeps its own order of nodes, and its row i is
    α_i in the basis ω.

    >>> g2 = RootSystem("G2")
    >>> g2.marks, g2.dual_marks, g2.weyl_order
    ((2, 3), (3, 2), 12)
    """

    def __init__(self, algebra: Algebra, numbering: str | None = None) -> None:
        if isinstance(algebra, RootSystem):
            if numbering in (None, algebra.numbering):
                self._data: RootData = algebra._data
                return
            algebra = algebra.name
        self._data = root_data(cartan_type(algebra, numbering))

    def __repr__(self) -> str:
        if self.numbering == "custom":
            return f"RootSystem({[list(row) for row in self.cartan]})"
        return f"RootSystem({self.name!r}, numbering={self.numbering!r})"

    def _repr_latex_(self) -> str:
        return display(self._data, self._data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RootSystem) and self._data == other._data

    def __hash__(self) -> int:
        return hash(self._data)

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, tuple(self._data.kind)

    @property
    def name(self) -> str:
        """The type, such as `E6`."""
        return self._data.name

    @property
    def numbering(self) -> str:
        """`dynkin`, `bourbaki`, or `custom` for a Cartan matrix in neither order."""
        return self._data.numbering

    @property
    def rank(self) -> int:
        """The number n of simple roots."""
        return self._data.rank

    @property
    def cartan(self) -> Matrix:
        """The Cartan matrix, with entries ⟨α_i,α_j^∨⟩."""
        return self._data.cartan

    @property
    def positive_roots(self) -> tuple[Weight, ...]:
        """The positive roots in the basis ω, by height."""
        return tuple(dominance.rows(self._data.root_labels))

    @property
    def roots(self) -> tuple[Weight, ...]:
        """All roots in the basis ω: the positive ones, then their negatives."""
        return self.positive_roots + tuple(dominance.rows(-self._data.root_labels))

    @property
    def highest_root(self) -> Weight:
        """ξ in the basis ω."""
        return self.positive_roots[-1]

    @property
    def marks(self) -> Weight:
        """The coefficients m_i of the highest root in the basis α."""
        return self._data.marks

    @property
    def dual_marks(self) -> Weight:
        """The coefficients of the highest dual root η in the basis α^∨."""
        return self._data.dual_marks

    @property
    def coxeter_number(self) -> int:
        """m = 1 + Σ m_i."""
        return 1 + sum(self.marks)

    @property
    def center_order(self) -> int:
        """c, the determinant of the Cartan matrix."""
        return self._data.center_order

    @property
    def weyl_order(self) -> int:
        """|W|."""
        return self._data.weyl_order

    @property
    def kappa(self) -> sympy.Rational:
        """κ = 2^−(number of conjugate pairs of Z_j), a SymPy rational."""

        return sympy.Rational(self._data.kappa)

    @property
    def quadratic_form(self) -> sympy.ImmutableMatrix:
        """The SymPy matrix ⟨ω_i,ω_j⟩."""

        return sympy.ImmutableMatrix(self._data.form.tolist()) / self._data.scale

    @property
    def simplex(self) -> tuple[tuple[sympy.Rational, ...], ...]:
        """The vertices 0 and ω_i^∨/m_i of F, in the basis α^∨ that orbit functions take."""
        return tuple(tuple(map(to_sympy, corner)) for corner in self._data.simplex)

    @property
    def simplex_volume(self) -> sympy.Expr:
        """|F|, exactly."""

        return sympy.sqrt(sympy.Rational(self._data.coroot_volume_squared)) / self.weyl_order

    def m_degree(self, weight: WeightLike) -> int:
        """Return |λ|_m = ⟨λ, η⟩ for a dominant weight.

        >>> RootSystem("G2").m_degree((1, 1))
        5
        """
        return self._data.m_degree(read_weight(self._data, weight))

    def dominant(self, weight: WeightLike) -> Weight:
        """Return the dominant weight in the orbit of any weight."""
        return self._data.dominant(read_labels(self._data, weight))[0]

    def stabilizer_order(self, weight: WeightLike) -> int:
        """Return h_λ, the order of the stabilizer of λ in W."""
        return self._data.stabilizer_order(self.dominant(weight))

    def orbit_size(self, weight: WeightLike) -> int:
        """Return |Wλ| without listing the orbit."""
        return self._data.orbit_size(self.dominant(weight))

    def orbit(self, weight: WeightLike) -> tuple[Weight, ...]:
        """Return the orbit Wλ, the dominant weight first.

        >>> RootSystem("A2").orbit((1, 0))
        ((1, 0), (-1, 1), (0, -1))
        """
        require_orbit(self._data, top := self.dominant(weight), as_tuples=True)
        return tuple(dominance.rows(orbits.orbit(self._data, top)[0]))

    def dominant_weights(self, M: int) -> tuple[Weight, ...]:
        """Return P_M^+, the dominant weights of m-degree at most M, in ascending order."""
        degree = integer(M, "The m-degree", 0)
        return tuple(dominance.rows(dominance.up_to_degree(self._data, degree, "P_M^+")))

    def epsilon(self, index: WeightLike) -> int:
        """Return ε(x) for the point of F with index (u_0, …, u_n).

        >>> RootSystem("G2").epsilon((0, 5, 0))
        3
        """
        u = [integer(entry, "An entry of an index", 0) for entry in items(index, "index")]
        if len(u) != self.rank + 1 or not any(u):
            raise InputError(f"An index of {self.name} has {self.rank + 1} entries, not all zero.")
        zeros = mask_of(entry == 0 for entry in (*u[1:], u[0]))
        return self.weyl_order // self._data.subgroups.order(zeros)


Algebra = RootSystem | str | Sequence[Sequence[int]]


def data_of(algebra: Algebra) -> RootData:
    """Return the root data for the first argument of a public function."""
    return RootSystem(algebra)._data


def system_of(rs: RootData) -> RootSystem:
    """Return the public object for root data."""
    system = object.__new__(RootSystem)
    system._data = rs
    return system


def _restored(name: str, numbering: str, matrix: Matrix) -> RootSystem:
    return system_of(root_data(CartanType(name, numbering, matrix)))
