"""`DifferentialOperator`, the public face of L_k."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from weylcub.api.system import WeightLike
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.measure.domain import as_matrix
from weylcub.polynomials.coefficients import eigenvalue
from weylcub.reading.functions import read_poly
from weylcub.reading.labels import read_weight
from weylcub.records import OperatorCoefficients
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.torus.coordinates import variables
from weylcub.writing.describe import describe
from weylcub.writing.results.display import as_markdown


@dataclass(frozen=True)
class DifferentialOperator:
    """The operator L_k = Σ second[i, j] ∂_i∂_j + Σ first[i] ∂_i, which `operator` makes.

    Attributes
    ----------
    variables : tuple of sympy.Symbol
        The coordinates.
    second, first : sympy.ImmutableMatrix
        The coefficients of the second and of the first derivatives.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.operator("A1").second, wc.operator("A1").first
    (Matrix([[y1**2/2 - 2]]), Matrix([[y1/2]]))
    """

    variables: tuple[sympy.Symbol, ...]
    second: sympy.ImmutableMatrix
    first: sympy.ImmutableMatrix
    _rs: RootData = field(repr=False)
    _k: Parameter = field(repr=False)
    _coords: Coordinates = field(default="real", repr=False, compare=False)

    def _repr_markdown_(self) -> str | None:
        return as_markdown(describe(coefficients_of(self)))

    def __call__(self, function: sympy.Basic | int) -> sympy.Expr:
        """Apply the operator.

        Parameters
        ----------
        function : sympy.Basic or int
            A `Poly` or a SymPy expression in the operator's variables.

        Returns
        -------
        sympy.Expr
            L_k of the function, expanded.

        Raises
        ------
        InputError
            If the function is in other coordinates.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.operator("A1")(wc.polynomial("A1", 2))
        2*y1**2 - 4
        """
        if not isinstance(function, sympy.Basic | int):
            raise InputError("Give the operator a SymPy expression or a Poly in its variables.")
        f = sympy.Integer(function) if isinstance(function, int) else function.as_expr()
        if strangers := [
            s for s in f.free_symbols - set(self.variables) if re.fullmatch(r"(y|z|chi)\d+", str(s))
        ]:
            raise InputError(
                f"The operator is in {self.variables}, but the function holds {strangers[0]}."
            )
        slopes = sympy.Matrix([f.diff(v) for v in self.variables])
        curvature = self.second.multiply_elementwise(slopes.jacobian(self.variables))
        return sympy.expand(sympy.Add(*curvature) + self.first.dot(slopes))

    def eigenvalue(self, weight: WeightLike) -> sympy.Expr:
        """Return the eigenvalue of P_λ.

        Parameters
        ----------
        weight : WeightLike
            The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.

        Returns
        -------
        sympy.Expr
            E(λ) = ⟨λ, λ + 2ρ_k⟩.

        Raises
        ------
        InputError
            If the weight is not dominant, or has not one label for each node.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.operator("A1", k="k").eigenvalue(2)
        2*k + 2
        """
        return eigenvalue(self._rs, read_weight(self._rs, weight), self._k)


def operator_of(record: OperatorCoefficients) -> DifferentialOperator:
    """Return the public object for the coefficients of L_k."""
    rs, k, coords, second, first = record
    matrices = (as_matrix(rs, coords, rows) for rows in (second, [[entry] for entry in first]))
    return DifferentialOperator(
        tuple(sympy.symbols(variables(rs, coords))), next(matrices), next(matrices), rs, k, coords
    )


def coefficients_of(operator: DifferentialOperator) -> OperatorCoefficients:
    """Return the record of an operator, read from the matrices that the user holds."""
    rs = operator._rs
    *second, first = (
        [read_poly(rs, entry)[1] for entry in row]
        for row in (*operator.second.tolist(), list(operator.first))
    )
    return OperatorCoefficients(rs, operator._k, operator._coords, second, first)
