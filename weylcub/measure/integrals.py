"""Exact integrals of polynomials over Ω."""

from fractions import Fraction

from flint import fmpq

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.libraries import sympy
from weylcub.measure import moments
from weylcub.measure.mass import mass, require_convergence
from weylcub.polynomials.conversion import WEIGHTS, Parts, orbit_parts
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter


def _absorbed(factor: Expr, k: Parameter) -> tuple[Expr, Parameter]:
    """Move the powers of K, Ks and Kl from a factor into the measure."""

    constants = []
    for piece in sympy.Mul.make_args(factor):
        base, power = piece.as_base_exp()
        if base.is_Symbol:
            shifts = zip(k, WEIGHTS[base.name], strict=True)
            k = Parameter(*(old + Fraction(power.p, power.q) * part for old, part in shifts))
        else:
            constants.append(piece)
    return sympy.Mul(*constants), k


def integral(rs: RootData, parts: Parts, k: Parameter) -> Expr:
    """Return the integral of a polynomial against dμ_k as a SymPy expression."""

    if not any(factor.free_symbols for factor in parts):
        require_convergence(rs, k)
    total = []
    for factor, terms in orbit_parts(rs, parts):
        constant, shifted = _absorbed(factor, k)
        whole = mass(rs, shifted).expression()
        mean = fmpq(0) + terms.coefficients.dot(moments.of_monomials(rs, shifted, terms.exponents))
        total.append(constant * to_sympy(mean) * whole)
    return sympy.Add(*total)
