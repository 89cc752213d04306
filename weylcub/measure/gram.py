"""The Gram matrix G of the gradients of the coordinates, and what its signs say about Ω.

G_ij = ⟨∇X_i, ∇X_j⟩/4π² is invariant under W, and so a polynomial in y. A real point lies in Ω
exactly if G is positive semidefinite there, by the argument of Procesi and Schwarz.

Inside Ω, G is a Gram matrix of real vectors. Any other real y is X(u + iv) with v ≠ 0. Since y is
real, some w of the affine Weyl group has w·u = u and w·v = −v. The gradients of the X_j at u + iv
span the complex vectors that its stabilizer fixes, and their real combinations are the ξ among them
with conj ξ = w·ξ. One of these is iv, and ⟨iv, iv⟩ < 0.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

import numpy as np
from flint import fmpq, fmpq_mat

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.evaluation import Split, coefficient_balls
from weylcub.arithmetic.integers import Array, quotient
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.caches import cached
from weylcub.base.choices import Coordinates
from weylcub.base.progress import track
from weylcub.measure.costs import require_gram
from weylcub.polynomials.characters import character
from weylcub.polynomials.coefficients import second_coefficient
from weylcub.polynomials.costs import estimate_terms
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.roots.data import RootData
from weylcub.torus.coordinates import orbit_columns
from weylcub.torus.points import Points, vertices

PolynomialMatrix = tuple[tuple[Sparse, ...], ...]
Position = Literal["inside", "boundary", "outside"]
#: Inequalities with more terms than this stay determinants, which SymPy builds far sooner.
_EXPANDED_TERMS = 12_000


@cached(8)
def gram(rs: RootData, coords: Coordinates) -> PolynomialMatrix:
    """Return G: it is −A in z or χ, and −R A Rᵀ in y = R z."""
    require_gram(rs)
    pairs = [(i, j) for i in range(rs.rank) for j in range(i, rs.rank)]
    upper = {
        pair: second_coefficient(rs, *pair, coords).times(-1)
        for pair in track(pairs, "Gram matrix")
    }
    return tuple(tuple(upper[min(i, j), max(i, j)] for j in range(rs.rank)) for i in range(rs.rank))


def hermitian(rs: RootData, coords: Coordinates) -> PolynomialMatrix:
    """Return the matrix that is positive semidefinite on Ω. Gradients pair with conjugates."""
    order = range(rs.rank) if coords == "real" else rs.conjugates
    return tuple(tuple(row[j] for j in order) for row in gram(rs, coords))


def expandable(rs: RootData, coords: Coordinates) -> bool:
    """Whether the inequalities are short enough to expand. The last one is K ≥ 0."""
    return estimate_terms(rs, top_weight(rs), coords) <= _EXPANDED_TERMS


@cached(8)
def inequalities(rs: RootData, coords: Coordinates) -> tuple[Sparse, ...]:
    """Return the sums of the principal minors of each size, without their positive content.

    They are the coefficients of det(t + G). The recurrence of Faddeev and LeVerrier finds them from
    the traces of n matrix products.
    """
    matrix = np.empty((rs.rank, rs.rank), dtype=object)
    for i, row in enumerate(hermitian(rs, coords)):
        for j, entry in enumerate(row):
            matrix[i, j] = entry.to_flint()
    sides = []
    power: Array = matrix.copy()
    for size in track(range(1, rs.rank + 1), "Inequalities"):  # Faddeev–LeVerrier.
        minors = power.trace() / size
        content = fmpq(0)
        for coefficient in minors.coeffs():
            content = content.gcd(coefficient)
        sides.append(Sparse.from_flint(minors / content).ordered(rs.ascending))
        if size < rs.rank:
            power = -power
            for i in range(rs.rank):
                power[i, i] += minors
            power = matrix.dot(power)
    return tuple(sides)


def gram_at(rs: RootData, coords: Coordinates, point: Sequence[Fraction]) -> Scalar:
    """Return G at a rational point, as FLINT's matrix."""
    values = list(map(quotient, point))
    return fmpq_mat([[entry.to_flint()(*values) for entry in row] for row in gram(rs, coords)])


def locate(rs: RootData, coords: Coordinates, point: Sequence[Fraction]) -> Position:
    """Return `inside`, `boundary` or `outside`, from the characteristic polynomial of G."""
    # det(t + G) has only real roots, so none is positive exactly if no coefficient is negative.
    coefficients = (-gram_at(rs, coords, point)).charpoly().coeffs()
    if any(coefficient < 0 for coefficient in coefficients):
        return "outside"
    return "inside" if coefficients[0] else "boundary"


@cached(16)
def edge_curve(rs: RootData, coords: Coordinates, ends: tuple[int, int]) -> Sparse:
    """Return the irreducible factor of K that vanishes in the middle of an edge of F."""
    corners = vertices(rs)
    middle = Points(rs, 2 * corners.level, corners.index[list(ends)].sum(axis=0)[None])
    whole = weight_polynomial(rs, coords).to_flint()
    factors = [Sparse.from_flint(factor) for factor, _ in whole.factor()[1]]

    def value(polynomial: Sparse, point: list[Array]) -> Array:
        return Split(polynomial.exponents).values(point, coefficient_balls(polynomial))

    with working(256):
        point = middle.balls() if coords == "real" else orbit_columns(rs, middle.balls())
        if coords == "scaled":
            point = [z / size for z, size in zip(point, rs.orbit_sizes, strict=True)]
        if coords == "character":
            point = [value(Sparse.from_flint(character(rs, j)), point) for j in range(rs.rank)]
        # K vanishes there, so once balls have excluded every other factor, this one does.
        (vanishing,) = (factor for factor in factors if value(factor, point)[0].contains(0))
    return vanishing.ordered(rs.ascending)
