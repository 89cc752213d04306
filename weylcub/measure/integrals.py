"""Exact integrals of polynomials over Ω."""

from collections import defaultdict
from fractions import Fraction

from flint import fmpq

from weylcub.arithmetic.aliases import Expr, Integrand, Scalar
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.rational_functions import combined
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.libraries import sympy
from weylcub.measure import moments
from weylcub.measure.mass import convergence_conditions, mass, mass_formula, require_convergence
from weylcub.polynomials.conversion import NotPolynomial, Parts, orbit_parts, over_field, real_parts
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter, weight_symbols


def _absorbed(rs: RootData, factor: Expr, k: Parameter) -> tuple[Expr, Parameter]:
    """Move the powers of K, Ks and Kl from a factor into the measure."""
    constants = []
    for piece in sympy.Mul.make_args(factor):
        base, power = piece.as_base_exp()
        if base.is_Symbol and base.name in weight_symbols(rs):
            shifts = zip(k.on(rs), weight_symbols(rs)[base.name].on(rs), strict=True)
            k = Parameter.of(rs, (old + Fraction(power.p, power.q) * part for old, part in shifts))
        else:
            constants.append(piece)
    return sympy.Mul(*constants), k


def integral(rs: RootData, parts: Parts, k: Parameter, unit: Constant | None = None) -> Expr:
    """Return ∫ p dμ_k for a rational k, or with `unit` that integral divided by it.

    A factor K^s of p moves into the measure, since K^s dμ_k = dμ_{k+s}. What is left is the mass
    times a combination of moments.
    """
    if all(_absorbed(rs, factor, k)[1] == k for factor in parts):
        require_convergence(rs, k)
    total = []
    for factor, terms in orbit_parts(rs, parts):
        constant, shifted = _absorbed(rs, factor, k)
        whole = mass(rs, shifted) if unit is None else mass(rs, shifted).over(unit)
        whole_expression = whole.expression()  # First, since its limit is the quicker to test.
        share = fmpq(0) + terms.coefficients.dot(moments.of_monomials(rs, shifted, terms.exponents))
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

    It is the mass times the mean. A power of K that is no polynomial moves into the measure, so
    each such power brings a mass of its own.
    """
    by_measure: dict[Parameter, Parts] = defaultdict(dict)
    try:
        by_measure[k] = real_parts(rs, function)
    except NotPolynomial:
        for factor, part in real_parts(rs, function, keep_weights=True).items():
            constant, shifted = _absorbed(rs, factor, k)
            by_measure[shifted][constant] = by_measure[shifted].get(constant, 0) + part
    terms = (
        to_sympy(_mean(rs, parts, shifted)) * mass_formula(rs, shifted)
        for shifted, parts in by_measure.items()
    )
    return sympy.Add(*terms), convergence_conditions(rs, list(by_measure))
