"""Normalised moments of dμ_k. They are rational, and follow from ∫ L_k p dμ_k = 0."""

import numpy as np
from flint import fmpq

from weylcub.arithmetic import lattice
from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.integers import Array, objects
from weylcub.arithmetic.sweep import Stencil
from weylcub.base.progress import track
from weylcub.measure.costs import require_moments
from weylcub.polynomials.eigen import operator_terms, solve_for
from weylcub.polynomials.operator import OrbitOperator
from weylcub.polynomials.products import root_strings
from weylcub.roots.costs import require_orbits
from weylcub.roots.data import RootData
from weylcub.roots.dominance import in_root_lattice
from weylcub.roots.parameters import Parameter
from weylcub.torus.coordinates import mixed_moments


def _pick(listed: Array, values: Array, wanted: Array) -> Array:
    """Return the values at the wanted rows, and 0 where a row is not listed."""
    lookup = lattice.Lookup(listed, wanted.max(axis=0))
    return np.append(values, objects([0]))[lookup.find(lookup.key(wanted))]


def _solve(rs: RootData, k: Parameter, weights: Array) -> tuple[Array, Array]:
    """Return the moments of a set of weights in Q that holds everything below each."""
    weights = weights[np.argsort(weights @ rs.heights, kind="stable")]
    require_orbits(rs, np.flatnonzero(weights.any(axis=0)).tolist())
    if len(weights) == 1:
        return weights, objects([1])

    def stencil(factors: tuple[Scalar, ...]) -> Stencil:
        return Stencil.of(operator_terms(OrbitOperator(rs), weights, factors), rs.rank, True)

    return weights, solve_for(rs, k, weights, stencil, "Moments")


def of_monomials(rs: RootData, k: Parameter, exponents: Array) -> Array:
    """Return the moments of any monomials in z. Only those in the root lattice are not 0."""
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


def of_exponentials(rs: RootData, k: Parameter, weights: Array) -> Array:
    """Return the moments m(λ) of e^λ for some P_d^+ in ascending order; p_λ has |Wλ|·m(λ).

    L_k acts on C_λ along its root strings, so E(λ)·m(λ) + Σ k_α⟨λ,α⟩ Σ_j m(λ − jα) = 0.
    """
    inside = weights[in_root_lattice(rs, weights)]
    unit, *slots = k.integers(rs)
    factors = rs.weighted.shares @ objects(slots)
    eigenvalues = ((inside @ rs.form) * inside).sum(axis=1).astype(object) * unit
    eigenvalues += (inside @ rs.weighted.products.T) @ factors
    lookup = lattice.Lookup(inside)
    known = np.full(len(inside), fmpq(1), dtype=object)
    size = max(2**18 // (len(rs.roots) * (rs.m_degree(weights[-1]) + 1)), 1)
    for start in track(range(1, len(inside), size), "Moments"):
        block = inside[start : start + size]
        row, root, inner, multipliers = root_strings(rs, block)
        sources, scaled = lookup.find(lookup.key(inner)), multipliers * factors[root]
        ends = np.searchsorted(row, np.arange(len(block) + 1)).tolist()
        for i in range(len(block)):
            span = slice(ends[i], ends[i + 1])
            total = known[sources[span]].dot(scaled[span]) if ends[i] < ends[i + 1] else fmpq(0)
            known[start + i] = -total / eigenvalues[start + i]
    return _pick(inside, known, weights)
