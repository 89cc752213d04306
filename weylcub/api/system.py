"""`RootSystem`, the public face of the root data."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import TypeAlias, get_args

import numpy as np
from flint import fmpq_mat

from weylcub.api.arguments import SymPyObject
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.choices import BasisName, Numbering
from weylcub.base.errors import InputError, choose
from weylcub.base.libraries import sympy
from weylcub.general import bases
from weylcub.general.orbits import in_sympy, orbit_points, reflected
from weylcub.reading.inputs import integer, items
from weylcub.reading.labels import read_labels, read_weight
from weylcub.reading.names import cartan_type, own_cartan
from weylcub.reading.symbolic import any_labels, as_numbers, require_dominant, symbolic_labels
from weylcub.roots import dominance, levels, orbits
from weylcub.roots.cartan import CartanType, Matrix
from weylcub.roots.costs import require_orbit
from weylcub.roots.data import RootData, Weight, per_factor, root_data
from weylcub.writing.results.display import display

WeightLike = Sequence[int] | str | int
#: A weight whose labels may hold symbols, as in "m,0".
LabelsLike: TypeAlias = WeightLike | Sequence[int | str | SymPyObject]


class RootSystem:
    """The root system of a semisimple Lie algebra, or BC_n.

    Weights are tuples of labels in the basis ω, and long roots have ⟨α,α⟩ = 2.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, or a Cartan matrix. A matrix keeps its own order of
        nodes, and its row i is α_i in the basis ω.
    numbering : {"dynkin", "bourbaki"}, optional
        The numbering of the nodes. The default is `dynkin`, which the paper uses.

    Raises
    ------
    InputError
        If the name is unknown, or if the matrix is no Cartan matrix of finite type.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.1.
    .. [2] N. Bourbaki, Lie Groups and Lie Algebras, Chapters 4–6, Springer (2002).

    Examples
    --------
    >>> import weylcub as wc
    >>> g2 = wc.RootSystem("G2")
    >>> g2.marks, g2.dual_marks, g2.weyl_order
    ((2, 3), (3, 2), 12)
    """

    def __init__(self, algebra: Algebra, numbering: Numbering | None = None) -> None:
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
        return _restored, tuple(self._data.cartan_type)

    @property
    def name(self) -> str:
        """The type of the algebra.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem([[2, -1], [-1, 2]]).name
        'A2'
        """
        return self._data.name

    @property
    def numbering(self) -> str:
        """The numbering: `dynkin`, `bourbaki`, or `custom` for a Cartan matrix in neither order.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").numbering
        'dynkin'
        """
        return self._data.numbering

    @property
    def rank(self) -> int:
        """The number n of simple roots.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A1xC2").rank
        3
        """
        return self._data.rank

    @property
    def cartan(self) -> Matrix:
        """The Cartan matrix, with entries ⟨α_i,α_j^∨⟩.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").cartan
        ((2, -3), (-1, 2))
        """
        return own_cartan(self._data.cartan_type)

    @property
    def positive_roots(self) -> tuple[Weight, ...]:
        """The positive roots in the basis ω, by height. BC_n has its shortest ones last.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A2").positive_roots
        ((2, -1), (-1, 2), (1, 1))
        """
        return tuple(dominance.rows(self._data.full_roots.labels))

    @property
    def roots(self) -> tuple[Weight, ...]:
        """All roots in the basis ω: the positive ones, then their negatives.

        Examples
        --------
        >>> import weylcub as wc
        >>> len(wc.RootSystem("E8").roots)
        240
        """
        return self.positive_roots + tuple(dominance.rows(-self._data.full_roots.labels))

    @property
    def factors(self) -> tuple[RootSystem, ...]:
        """The simple factors. A simple algebra is its only one.

        Examples
        --------
        >>> import weylcub as wc
        >>> [factor.name for factor in wc.RootSystem("A1xC2").factors]
        ['A1', 'C2']
        """
        return tuple(map(system_of, self._data.factors))

    @property
    def highest_root(self) -> Weight | tuple[Weight, ...]:
        """The highest root ξ in the basis ω. A product has one for each factor.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A3").highest_root
        (1, 0, 1)
        """
        rs = self._data
        tops = np.array(
            [np.multiply(rs.marks, rs.factor_of == f) for f in range(len(rs.factor_nodes))]
        )
        return per_factor(dominance.rows(tops @ rs.matrix))

    @property
    def marks(self) -> Weight:
        """The coefficients m_i of the highest root in the basis α.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").marks
        (2, 3)
        """
        return self._data.marks

    @property
    def dual_marks(self) -> Weight:
        """The coefficients of the highest dual root η in the basis α^∨.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").dual_marks
        (3, 2)
        """
        return self._data.dual_marks

    @property
    def coxeter_number(self) -> int | tuple[int, ...]:
        """The Coxeter number m = 1 + Σ m_i. A product has one for each factor.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("E8").coxeter_number
        30
        """
        return per_factor([1 + sum(factor.marks) for factor in self._data.factors])

    @property
    def comarks(self) -> Weight:
        """The coroot θ^∨ of the highest root, in the basis α^∨. They give the level ⟨λ,θ^∨⟩.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("F4").comarks
        (2, 3, 2, 1)
        """
        return levels.comarks(self._data)

    @property
    def dual_coxeter_number(self) -> int | tuple[int, ...]:
        """The dual Coxeter number h^∨, which is 1 plus the comarks. A product has one per factor.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").dual_coxeter_number
        4
        """
        return per_factor(levels.dual_coxeter_numbers(self._data))

    @property
    def center_order(self) -> int:
        """The order c of the centre, which is the determinant of the Cartan matrix.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("E6").center_order
        3
        """
        return self._data.center_order

    @property
    def weyl_order(self) -> int:
        """The order of the Weyl group W.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("E8").weyl_order
        696729600
        """
        return self._data.weyl_order

    @property
    def kappa(self) -> sympy.Rational:
        """The constant κ of the cubature formula: ½ for each conjugate pair of the Z_j.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A2").kappa
        1/2
        """
        return sympy.Rational(self._data.kappa)

    @property
    def quadratic_form(self) -> sympy.ImmutableMatrix:
        """The SymPy matrix of the inner products ⟨ω_i,ω_j⟩.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A2").quadratic_form.tolist()
        [[2/3, 1/3], [1/3, 2/3]]
        """
        return sympy.ImmutableMatrix(self._data.form.tolist()) / self._data.scale

    @property
    def simplex(self) -> tuple[tuple[sympy.Rational, ...], ...]:
        """The vertices 0 and ω_i^∨/m_i of F, in the basis α^∨ that orbit functions take.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A1").simplex
        ((0,), (1/2,))
        """
        return tuple(tuple(map(to_sympy, corner)) for corner in self._data.simplex)

    @property
    def simplex_volume(self) -> sympy.Expr:
        """The exact volume of the simplex F.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A2").simplex_volume
        sqrt(3)/6
        """
        return sympy.sqrt(sympy.Rational(self._data.coroot_volume_squared)) / self.weyl_order

    def m_degree(self, weight: WeightLike) -> int:
        """Return the m-degree of a dominant weight.

        Parameters
        ----------
        weight : WeightLike
            The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.

        Returns
        -------
        int
            ⟨λ, η⟩, where η is the highest dual root. In a product it is the largest among the
            factors.

        Raises
        ------
        InputError
            If the weight is not dominant, or has not one label for each node.

        References
        ----------
        .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate
           polynomials arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.1.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").m_degree((1, 1))
        5
        """
        return self._data.m_degree(read_weight(self._data, weight))

    def dominant(self, weight: WeightLike) -> Weight:
        """Reflect a weight into the dominant chamber.

        Parameters
        ----------
        weight : WeightLike
            Any weight, as its labels in the basis ω.

        Returns
        -------
        tuple of int
            The one dominant weight in its orbit.

        Raises
        ------
        InputError
            If the weight has not one integer label for each node.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A2").dominant((0, -1))
        (1, 0)
        """
        return self._data.dominant(read_labels(self._data, weight))[0]

    def stabilizer_order(self, weight: WeightLike) -> int:
        """Return the order h_λ of the stabilizer of a weight in W.

        Parameters
        ----------
        weight : WeightLike
            Any weight, as its labels in the basis ω.

        Returns
        -------
        int
            The order.

        Raises
        ------
        InputError
            If the weight has not one integer label for each node.

        References
        ----------
        .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate
           polynomials arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.2.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").stabilizer_order((1, 0))
        2
        """
        return self._data.stabilizer_order(self.dominant(weight))

    def orbit_size(self, weight: WeightLike) -> int:
        """Count the orbit of a weight without listing it.

        Parameters
        ----------
        weight : WeightLike
            Any weight, as its labels in the basis ω.

        Returns
        -------
        int
            The order of W over h_λ.

        Raises
        ------
        InputError
            If the weight has not one integer label for each node.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("E8").orbit_size([1] * 8)
        696729600
        """
        return self._data.orbit_size(self.dominant(weight))

    def orbit(self, weight: LabelsLike) -> tuple[tuple[int | sympy.Expr, ...], ...]:
        """List the orbit of a weight under W.

        Parameters
        ----------
        weight : LabelsLike
            Any weight. Its labels may hold symbols, as in `"m,0"`, and each of those is a positive
            integer.

        Returns
        -------
        tuple of tuples
            The weights of the orbit, the dominant one first.

        Raises
        ------
        InputError
            If the weight has not one label for each node, or if a label with symbols can be
            negative.
        LimitError
            If the job is past a limit; see `limits`.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("A2").orbit((1, 0))
        ((1, 0), (-1, 1), (0, -1))
        >>> wc.RootSystem("A2").orbit("m,0")
        ((m, 0), (-m, m), (0, -m))
        """
        labels = symbolic_labels(self._data, weight)
        if labels is not None:
            symbols, points = orbit_points(self._data, require_dominant(self._data, labels))
            return tuple(in_sympy(point, symbols) for point in points)
        top = self._data.dominant(read_labels(self._data, weight))[0]
        require_orbit(self._data, top, as_tuples=True)
        return tuple(dominance.rows(orbits.orbit(self._data, top)[0]))

    def reflect(self, index: int, weight: LabelsLike) -> tuple[int | sympy.Expr, ...]:
        """Apply a simple reflection to a weight.

        Parameters
        ----------
        index : int
            The number i of the reflection r_i, counted from 1.
        weight : LabelsLike
            Any weight. Its labels may hold symbols.

        Returns
        -------
        tuple
            The labels of r_i λ = λ − λ_i·α_i.

        Raises
        ------
        InputError
            If there is no such reflection, or if the weight has not one label for each node.

        References
        ----------
        .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate
           polynomials arising from symmetric orbit functions, Symmetry 8, 63 (2016), §4.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").reflect(1, "l1,l2")
        (-l1, 3*l1 + l2)
        """
        axis = integer(index, "The index", 1) - 1
        if axis >= self.rank:
            raise InputError(f"{self.name} has r_1 to r_{self.rank}, so there is no index {index}.")
        return as_numbers(reflected(self._data, axis, any_labels(self._data, weight)))

    def scalar_products(self, basis: BasisName = "root") -> sympy.ImmutableMatrix:
        """Return the scalar products of the vectors of a basis.

        Parameters
        ----------
        basis : {"root", "coroot", "weight", "coweight"}, default "root"
            The simple roots α, the coroots α^∨, the fundamental weights ω or the coweights ω^∨.

        Returns
        -------
        sympy.ImmutableMatrix
            The products. Long roots have ⟨α,α⟩ = 2.

        Raises
        ------
        InputError
            If the basis is unknown.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").scalar_products("root").tolist()
        [[2, -1], [-1, 2/3]]
        """
        return _sympy_matrix(bases.scalar_products(self._data, _read_basis(basis)))

    def change_of_basis(self, source: BasisName, target: BasisName) -> sympy.ImmutableMatrix:
        """Express one of the four bases in another.

        Parameters
        ----------
        source : {"root", "coroot", "weight", "coweight"}
            The basis whose vectors are expressed.
        target : {"root", "coroot", "weight", "coweight"}
            The basis that they are expressed in.

        Returns
        -------
        sympy.ImmutableMatrix
            Row i holds the coordinates of the i-th vector of `source`.

        Raises
        ------
        InputError
            If a basis is unknown.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").change_of_basis("root", "weight").tolist()
        [[2, -3], [-1, 2]]
        """
        names = _read_basis(source), _read_basis(target)
        return _sympy_matrix(bases.change_of_basis(self._data, *names))

    def dominant_weights(self, M: int) -> tuple[Weight, ...]:
        """List P_M^+, the dominant weights up to an m-degree.

        Parameters
        ----------
        M : int
            The m-degree.

        Returns
        -------
        tuple of tuples
            The weights, in ascending order.

        Raises
        ------
        LimitError
            If the job is past a limit; see `limits`.

        References
        ----------
        .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate
           polynomials arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.1.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").dominant_weights(4)
        ((0, 0), (0, 1), (1, 0), (0, 2))
        """
        degree = integer(M, "The m-degree", 0)
        return tuple(dominance.rows(dominance.up_to_degree(self._data, degree, "P_M^+")))

    def epsilon(self, index: WeightLike) -> int:
        """Return ε(x), the size of the orbit of a point of F on the torus.

        Parameters
        ----------
        index : WeightLike
            The paper's (u_0, …, u_n) of the point. A product has such a group for each factor.

        Returns
        -------
        int
            The order of W over that of the stabilizer of x.

        Raises
        ------
        InputError
            If the index has the wrong length, or is all zero.

        References
        ----------
        .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate
           polynomials arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.2.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.RootSystem("G2").epsilon((0, 5, 0))
        3
        """
        u = [integer(entry, "An entry of an index", 0) for entry in items(index, "index")]
        rs = self._data
        entries = iter(u)
        groups = [list(islice(entries, len(nodes) + 1)) for nodes in rs.factor_nodes]
        size = rs.rank + len(groups)
        if len(u) != size or not all(map(any, groups)):
            each = " in any factor" if len(groups) > 1 else ""
            raise InputError(f"An index of {self.name} has {size} entries, not all zero{each}.")
        return rs.epsilon(u)


Algebra = RootSystem | str | Sequence[Sequence[int]]


def _read_basis(name: str) -> BasisName:
    basis: BasisName = choose(name, get_args(BasisName), "basis")
    return basis


def _sympy_matrix(matrix: fmpq_mat) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix([list(map(to_sympy, row)) for row in matrix.tolist()])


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


def numbered(algebra: Algebra, numbering: Numbering | None) -> Algebra:
    """Return an algebra in the numbering that was asked for, or as it is if none was."""
    return algebra if numbering is None else RootSystem(algebra, numbering)
