"""Exact integrals of polynomials over Ω."""

from flint import fmpq

from weylcub.arithmetic.aliases import Expr, Integrand, Scalar
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.rational_functions import combined
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.libraries import sympy
from weylcub.measure import moments
from weylcub.measure.mass import convergence_conditions, mass, mass_formula, require_convergence
from weylcub.measure.weight_powers import by_measure
from weylcub.polynomials.conversion import Parts, orbit_parts, over_field, real_parts
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter


def integral(rs: RootData, parts: Parts, k: Parameter, unit: Constant | None = None) -> Expr:
    """Return ∫ p dμ_k for a rational k, or with `unit` that integral divided by it.

    A factor K^s of p moves into the measure, since K^s dμ_k = dμ_{k+s}. What is left is the mass
    times a combination of moments.
    """
    total = []
    for shifted, polynomials in by_measure(rs, parts, k).items():
        whole = mass(rs, shifted) if unit is None else mass(rs, shifted).over(unit)
        whole_expression = whole.expression()  # First, since its limit is the quicker to test.
        for constant, terms in orbit_parts(rs, polynomials):
            means = moments.of_monomials(rs, shifted, terms.exponents)
            share = fmpq(0) + terms.coefficients.dot(means)
            total.append(constant * to_sympy(share) * whole_expression)
    return sympy.Add(*total)


def _mean(rs: RootData, parts: Parts, k: Parameter) -> Scalar:
    """Return the mean of a polynomial, which is rational in a symbolic k."""
    require_convergence(rs, k)
    return combined(
        {
            constant: terms.coefficients.dot(moments.of_monomials(rs, k, terms.exponents))
            for constant, terms in over_field(rs, parts, k)
        }
    )


def closed_form(rs: RootData, function: Integrand, k: Parameter, mean: bool) -> Scalar:
    """Return the integral of a polynomial, or its mean."""
    if k.is_rational:
        parts = real_parts(rs, function, keep_weights=True)
        return integral(rs, parts, k, mass(rs, k) if mean else None)
    return _mean(rs, real_parts(rs, function), k) if mean else symbolic_integral(rs, function, k)[0]


def symbolic_integral(rs: RootData, function: Integrand, k: Parameter) -> tuple[Expr, list[Expr]]:
    """Return ∫ p dμ_k for a symbolic k, and conditions on the symbols under which it converges.

    It is the mass times the mean. The powers of K move into the measure first, and those that
    stay apart each bring a mass of their own.
    """
    measures = by_measure(rs, real_parts(rs, function, keep_weights=True), k)
    terms = (
        to_sympy(_mean(rs, parts, shifted)) * mass_formula(rs, shifted)
        for shifted, parts in measures.items()
    )
    return sympy.Add(*terms), convergence_conditions(rs, list(measures))
