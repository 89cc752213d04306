"""The moments of dμ_k over its mass, which are rational numbers.

L_k = Σ A_ij ∂_i∂_j + Σ b_i ∂_i is symmetric for dμ_k and takes constants to 0. With the product
rule for L_k(z_i·f), that gives an integration by parts for each i and every polynomial f:

    ∫ (b_i·f + Σ_j A_ij ∂_j f) dμ_k = 0

For f = z^μ/z_i the integrand is ⟨ω_i, μ + 2ρ_k⟩·z^μ plus lower monomials. That factor is at least
the eigenvalue E(ω_i), which is positive wherever dμ_k is finite. So each moment follows from lower
ones, by a triangular solve that starts from the mean 1 of the constant. It needs only one row of A,
and takes that of the shortest orbit among the variables of z^μ. No rule enters, which is what lets
these moments test the rules.
"""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np
from flint import fmpq

from weylcub.arithmetic import lattice
from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.triangular import Stencil, Term
from weylcub.base.errors import InputError
from weylcub.measure.costs import require_moments
from weylcub.polynomials.costs import require_operator
from weylcub.polynomials.eigen import solve_for, terms_of
from weylcub.polynomials.operator import OrbitOperator
from weylcub.roots import orbits
from weylcub.roots.data import RootData
from weylcub.roots.dominance import in_root_lattice
from weylcub.roots.parameters import Parameter
from weylcub.torus.coordinates import mixed_moments

_ONE = fmpq(1)
#: A string of two points has nothing between its ends, and in one of one point they coincide.
_NO_INNER = -1
_ONE_POINT = -2
#: The N of `_strings`. A root's labels lie between −3 and 3.
_SPACING = 16


def _pick(listed: Array, values: Array, wanted: Array) -> Array:
    """Return the values at the wanted rows, and 0 where a row is not listed."""
    lookup = lattice.Lookup(listed, wanted.max(axis=0))
    return np.append(values, objects([0]))[lookup.find(lookup.key(wanted))]


def _by_parts(rs: RootData, i: int, others: list[int], factors: tuple[Scalar, ...]) -> Stencil:
    """Return the integration by parts for z_i, on monomials in z_i and some other variables.

    `factors` are 1 and the values of k, all times their common denominator.
    """
    operator = OrbitOperator(rs)

    def over_z(power: int, terms: Iterable[Term]) -> list[Term]:
        return [([*e[:i], e[i] - power, *e[i + 1 :]], axes, c) for e, axes, c in terms]

    terms = []
    for polynomial, factor in zip(operator.first(i), factors, strict=True):
        if factor != 0:
            terms += over_z(1, terms_of(polynomial, (), factor))
    for j in others:
        terms += over_z(1, terms_of(operator.second(i, j), (j,), factors[0]))
    if i in others:  # ∂_i also acts on the divisor z_i of f.
        terms += over_z(2, terms_of(operator.second(i, i), (), -factors[0]))
    return Stencil.of(terms, rs.rank, transpose=True)


def _solve(rs: RootData, k: Parameter, weights: Array) -> tuple[Array, Array]:
    """Return the moments of a set of weights in Q that holds everything below each."""
    weights = weights[np.argsort(weights @ rs.heights, kind="stable")]
    axes = sorted(np.flatnonzero(weights.any(axis=0)).tolist(), key=rs.orbit_sizes.__getitem__)
    require_operator(rs, axes)
    if len(weights) == 1:
        return weights, objects([1])
    shortest = np.array(axes)[(weights[:, axes] > 0).argmax(axis=1)]
    shortest[0] = shortest[1]  # The constant needs no equation.
    used, choice = np.unique(shortest, return_inverse=True)
    in_f = {i: weights[shortest == i].max(axis=0) - rs.fundamental(i) for i in used.tolist()}

    def stencils(factors: tuple[Scalar, ...]) -> list[Stencil]:
        return [_by_parts(rs, i, np.flatnonzero(in_f[i]).tolist(), factors) for i in in_f]

    try:
        return weights, solve_for(rs, k, weights, stencils, "Moments", choice)
    except ZeroDivisionError:  # Each divisor is positive at a k where the integral converges.
        raise InputError(
            f"The integral over the domain of {rs.name} diverges at k = {k}, whatever the values "
            "of its symbols. Take a larger k."
        ) from None


def of_monomials(rs: RootData, k: Parameter, exponents: Array) -> Array:
    """Return the moments of any monomials in z. Only those in the root lattice are not 0.

    `exponents` has shape (count, rank), and the result has shape (count,).
    """
    inside = exponents[in_root_lattice(rs, exponents)].astype(np.int64)
    if not len(inside):
        return np.zeros(len(exponents), dtype=object)
    budget = (inside @ rs.adjugate).max(axis=0).tolist()
    degree = int(rs.m_degrees(inside).max())
    count = lattice.estimate(rs.adjugate, budget) / rs.classes
    require_moments(rs, k, count, degree, "This integral")
    weights = lattice.points(rs.adjugate, budget, rs.moduli)
    return _pick(*_solve(rs, k, weights[rs.m_degrees(weights) <= degree]), exponents)


def up_to_degree(rs: RootData, k: Parameter, exponents: Array) -> Array:
    """Return the moments of all monomials of some Π_d, in Z_j, Z_j + Z_j′ and Z_j − Z_j′."""
    weights, values = _solve(rs, k, exponents[in_root_lattice(rs, exponents)])
    mixed = mixed_moments(rs, weights, values)
    return _pick(mixed.exponents, mixed.coefficients, exponents)


class _Strings(NamedTuple):
    """The strings λ − α, λ − 2α, …, s_α·λ + α between a weight λ and its mirror image.

    One is listed for each dominant λ and root α > 0 with ⟨λ,α^∨⟩ > 1, in the order of the λ.
    """

    #: The position of λ among the weights.
    row: Array
    #: The position of α among the roots.
    root: Array
    #: The position of λ − α, once it is made dominant. Both ends of the string have its moment.
    end: Array
    #: The position of the string between those ends, or `_NO_INNER` or `_ONE_POINT`.
    inner: Array


def _strings(rs: RootData, weights: Array) -> _Strings:
    """List the strings of some dominant weights, which hold everything below each."""
    labels = rs.full_roots.labels
    lengths = weights @ rs.full_roots.coroots.T
    row, root = np.nonzero(lengths > 1)
    positions = np.full(lengths.shape, _NO_INNER)
    positions[row, root] = np.arange(len(row))
    # The w that makes λ − α dominant takes the inner string to that of w(λ − α) and wα. To find
    # both, one vector N·(λ − α) + α is made dominant. A root's labels are below N/2 in size, so
    # they only break ties, and the two images are its quotient by N and its centred remainder.
    packed = orbits.dominate(rs, (weights[row] - labels[root]) * _SPACING + labels[root])[0]
    moved_end, moved_root = np.divmod(packed + _SPACING // 2, _SPACING)
    among_weights = lattice.Lookup(weights)
    end = among_weights.find(among_weights.key(moved_end))
    among_roots = lattice.Lookup(labels + _SPACING // 2, _SPACING)
    inner = positions[end, among_roots.find(among_roots.key(moved_root))]
    return _Strings(row, root, end, np.where(lengths[row, root] == 2, _ONE_POINT, inner))


def of_exponentials(rs: RootData, k: Parameter, weights: Array, one: Scalar = _ONE) -> Array:
    """Return the moments m(λ) of e^λ for some P_d^+ in ascending order; p_λ has |Wλ|·m(λ).

    L_k acts on C_λ along its root strings, so E(λ)·m(λ) + Σ k_α⟨λ,α⟩ Σ_j m(λ − jα) = 0. Each
    inner sum is that of λ − α and its two ends. `one` is a fraction or a ball, as is the result.
    """
    inside = weights[in_root_lattice(rs, weights)]
    unit, *k_values = k.integers(rs)
    products = inside @ rs.full_roots.products.T
    factors = rs.full_roots.k_alpha @ objects(k_values)
    eigenvalues = ((inside @ rs.form) * inside).sum(axis=1).astype(object) * unit
    eigenvalues = (eigenvalues + products @ factors).tolist()
    row, root, source, inner = _strings(rs, inside)
    links = zip(map(int, source), map(int, inner), products[row, root] * factors[root], strict=True)
    known = [one]
    sums = list[Scalar]()
    for i, count in enumerate(np.bincount(row, minlength=len(inside)).tolist()[1:], start=1):
        total = one * 0
        for lower, rest, factor in islice(links, count):
            end = known[lower]
            if rest == _ONE_POINT:
                sums.append(end)
            elif rest == _NO_INNER:
                sums.append(end + end)
            else:
                sums.append(end + end + sums[rest])
            total -= sums[-1] * factor
        known.append(total / eigenvalues[i])
    return _pick(inside, objects(known), weights)
