"""The operator L_k as users get it: its coefficients in any coordinates, and its action."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import fmpq

from weylcub._core.errors import InputError
from weylcub._core.integers import objects
from weylcub.polynomials.characters import operator_in
from weylcub.polynomials.coordinates import to_real
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.sparse import Sparse, to_sympy
from weylcub.roots.data import RootData, Weight
from weylcub.roots.system import WeightLike


def mixture(rs: RootData, i: int, coords: str) -> list[tuple[int, Any]]:
    """Return coordinate i in terms of z, without the 1/i of an imaginary part."""
    low, high = sorted((i, rs.conjugates[i]))
    if coords != "real" or low == high:
        return [(i, fmpq(1))]
    return [(low, fmpq(1, 2)), (high, fmpq(1 if i == low else -1, 2))]


def _in_coordinates(rs: RootData, total: Any, coords: str, axes: tuple[int, ...]) -> Sparse:
    found = Sparse.from_flint(total / rs.scale)
    if coords == "real" and rs.pairs:
        found = to_real(rs, found)
        # With one 1/i every term was imaginary and is now real. Two make a sign.
        sign = -1 if sum(rs.conjugates[i] < i for i in axes) == 2 else 1
        found = Sparse(found.exponents, found.coefficients * sign)
    return found.ordered(rs)


def second_coefficient(rs: RootData, i: int, j: int, coords: str) -> Sparse:
    """Return the coefficient of ∂_i∂_j: A in z or χ, and R A Rᵀ in y = R z."""
    second = operator_in(rs, coords).second
    pairs = ((a, b, p * q) for a, p in mixture(rs, i, coords) for b, q in mixture(rs, j, coords))
    total = sum(Sparse.from_flint(second(a, b)).to_flint() * factor for a, b, factor in pairs)
    return _in_coordinates(rs, total, coords, (i, j))


def first_coefficient(rs: RootData, i: int, coords: str, k: Parameter) -> Sparse:
    """Return the coefficient of ∂_i, with SymPy numbers."""
    first = operator_in(rs, coords).first
    sums: dict[Weight, Any] = defaultdict(int)
    for part, factor in enumerate((1, *k)):
        total = sum(
            Sparse.from_flint(first(a)[part]).to_flint() * p for a, p in mixture(rs, i, coords)
        )
        for exponent, coefficient, _ in _in_coordinates(rs, total, coords, (i,)).terms():
            sums[exponent] += to_sympy(coefficient) * factor
    return (
        Sparse(np.array(list(sums)).reshape(-1, rs.rank), objects(list(sums.values())))
        .nonzero()
        .ordered(rs)
    )


@dataclass(frozen=True)
class DifferentialOperator:
    """L_k = Σ second[i, j] ∂_i∂_j + Σ first[i] ∂_i in `variables`. Call it on an expression."""

    variables: tuple[Any, ...]
    second: Any
    first: Any
    _rs: RootData = field(repr=False)
    _k: Parameter = field(repr=False)

    def __call__(self, function: Any) -> Any:
        """Apply the operator to a `Poly` or a SymPy expression in its variables."""
        import sympy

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

    def eigenvalue(self, weight: WeightLike) -> Any:
        """Return E(λ) = ⟨λ, λ + 2ρ_k⟩."""
        rs, labels = self._rs, np.array(self._rs.weight(weight), dtype=object)
        products = zip(rs.root_products @ labels, rs.root_is_short, strict=True)
        drift = sum(
            to_sympy(p) * (self._k.short if short else self._k.long) for p, short in products
        )
        return (to_sympy(labels @ rs.form @ labels) + drift) / rs.scale
