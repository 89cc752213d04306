"""The orbit functions of A_n, B_n, C_n and D_n as permanents and determinants, in any rank.

In an orthogonal basis ε_j a weight has the coordinates ℓ_j, and a point gives the angles
θ_k = 2π⟨ε_k, x⟩. The Weyl group permutes the ℓ_j, and outside type A it changes their signs: any
number of them in B_n and C_n, and an even number in D_n. The sum over the changes of sign makes a
cosine or a sine of each factor, and that over the permutations a permanent or a determinant:

    A_n         h_λ·C_λ = per e                 S_λ = det e
    B_n, C_n    h_λ·C_λ = per c                 S_λ = det s
    D_n         h_λ·C_λ = (per c + per s)/2     S_λ = (det c + det s)/2

with the matrices e = (exp iℓ_jθ_k), c = (2cos ℓ_jθ_k) and s = (2i sin ℓ_jθ_k). The two hybrid
families take det c and per s.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from flint import fmpq_mat

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.general.orbits import (
    Labels,
    OrbitSum,
    coefficient_rows,
    generic_weight,
    orbit_sum,
    symbols_in,
)
from weylcub.roots.cartan import chain
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.torus.trigonometric import vanishes


class Orthogonal(NamedTuple):
    """The orthogonal coordinates of one factor in a series."""

    series: str
    #: The ℓ_j. In type A they are fixed up to a common shift, and the last is taken to be 0.
    coordinates: list[Expr]
    #: Row k holds the factor of each a_i of the whole algebra in θ_k/2π.
    angles: list[list[int]]


class MatrixSum(NamedTuple):
    """The mean of `operation` over the matrices of some `waves`, which is h_λ times a function."""

    basis: Orthogonal
    operation: Literal["per", "det"]
    waves: tuple[Literal["exp", "cos", "sin"], ...]

    def expression(self, a: Sequence[Expr]) -> Expr:
        """Return the function in SymPy, with its permanents and determinants left to `doit`."""
        turns = [sympy.Add(*map(sympy.Mul, row, a)) for row in self.basis.angles]
        operation = sympy.Permanent if self.operation == "per" else sympy.Determinant
        terms = []
        for wave in self.waves:
            rows = [[_wave(wave, ell, turn) for turn in turns] for ell in self.basis.coordinates]
            terms.append(operation(sympy.ImmutableMatrix(rows)))
        return sympy.Add(*terms) / len(terms)


def _wave(wave: str, ell: Expr, turn: Expr) -> Expr:
    angle = sympy.Mul(2, sympy.pi, ell, turn)
    if wave == "exp":
        return sympy.exp(sympy.I * angle)
    return 2 * sympy.cos(angle) if wave == "cos" else 2 * sympy.I * sympy.sin(angle)


class PermanentForm(NamedTuple):
    """An orbit function as the product of its `factors` over a `divisor`. Without any it is 0.

    As in an `OrbitSum`, every symbol stands for a positive integer. The divisor is the order of the
    stabilizer in those factors that sum over their whole Weyl group.
    """

    symbols: list[Expr]
    factors: list[MatrixSum | OrbitSum]
    divisor: int

    def expression(self, a: Sequence[Expr]) -> Expr:
        """Return the function in SymPy."""
        if not self.factors:
            return sympy.S.Zero
        return sympy.Mul(*(factor.expression(a) for factor in self.factors)) / self.divisor


def orthogonal(rs: RootData, number: int, labels: Labels) -> Orthogonal:
    """Return the orthogonal coordinates of a factor in a series, from its Cartan matrix.

    Along the chain of its nodes ε_1 = ω_1 and ε_{j+1} = ε_j − α_j. The labels of ε_k are the
    factors of the a_i in ⟨ε_k, x⟩, and the ℓ_j solve λ = Σ ℓ_j·ε_j.
    """
    factor, nodes = rs.factors[number], rs.factor_nodes[number]
    series = str(factor.series)
    order = [nodes[j] for j in chain(factor.cartan, series)]
    basis = [list(rs.fundamental(order[0]))]
    for node in order if series == "A" else order[:-1]:
        basis.append([x - y for x, y in zip(basis[-1], rs.cartan[node], strict=True)])
    inverse = fmpq_mat([[row[j] for j in nodes] for row in basis[: factor.rank]]).inv()
    coordinates = [
        sympy.Add(*(to_sympy(c) * labels[j] for c, j in zip(column, nodes, strict=True)))
        for column in inverse.transpose().tolist()
    ]
    return Orthogonal(series, [*coordinates, sympy.S.Zero][: len(basis)], basis)


def _matrix_sum(rs: RootData, number: int, labels: Labels, k: Parameter) -> MatrixSum:
    """Return the form of a factor. Its first root exchanges two ℓ_j, and its last turns a sign."""
    factor = rs.factors[number]
    basis = orthogonal(rs, number, labels)
    order = chain(factor.cartan, basis.series)
    rho = k.rho(factor)
    operation: Literal["per", "det"] = "det" if rho[order[0]] else "per"
    if basis.series == "A":
        return MatrixSum(basis, operation, ("exp",))
    if basis.series == "D":
        return MatrixSum(basis, operation, ("cos", "sin"))
    return MatrixSum(basis, operation, ("sin",) if rho[order[-1]] else ("cos",))


def _plain_sum(rs: RootData, number: int, labels: Labels, k: Parameter) -> OrbitSum:
    """Return the orbit sum of a factor, with its points as weights of the whole algebra."""
    factor, nodes = rs.factors[number], list(rs.factor_nodes[number])
    total = orbit_sum(factor, tuple(labels[j] for j in nodes), k, exponential=bool(factor.pairs))
    points = np.zeros((len(total.points), rs.rank, total.points.shape[2]), dtype=object)
    points[:, nodes] = total.points
    return total._replace(points=points)


def permanent_form(
    rs: RootData, labels: Labels, k: Parameter, least_rank: int = 1
) -> PermanentForm:
    """Return an orbit function with a matrix for each factor in a series, from a least rank on."""
    if least_rank == 1 and not any(factor.series for factor in rs.factors):
        raise InputError(
            f"The orbit functions of {rs.name} are no permanents or determinants. That form is for "
            "A_n, B_n, C_n, D_n and BC_n, and for products that have such a factor."
        )
    symbols = symbols_in(labels)
    generic = generic_weight(coefficient_rows(labels, symbols))
    if vanishes(rs, generic, k):
        return PermanentForm(symbols, [], 1)
    factors: list[MatrixSum | OrbitSum] = []
    divisor = 1
    for number, (factor, factor_k) in enumerate(zip(rs.factors, k.split(rs), strict=True)):
        if factor.series and factor.rank >= least_rank:
            factors.append(_matrix_sum(rs, number, labels, factor_k))
            divisor *= factor.stabilizer_order([generic[j] for j in rs.factor_nodes[number]])
        else:
            factors.append(_plain_sum(rs, number, labels, factor_k))
    return PermanentForm(symbols, factors, divisor)


def in_form(rs: RootData, labels: Labels, k: Parameter, form: str) -> OrbitSum | PermanentForm:
    """Return an orbit function in one of the forms that a user may ask for."""
    if form == "permanent":
        return permanent_form(rs, labels, k)
    return orbit_sum(rs, labels, k, exponential=form == "exponential")
