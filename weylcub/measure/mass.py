"""The mass of dμ_k = (K^s)^{k_s} (K^l)^{k_l} K^{−1/2} dy, by Macdonald's constant term."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from operator import mul

from flint import fmpq_mat

from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.integers import quotient
from weylcub.arithmetic.reals import are_never_all_positive
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.caches import cached
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.polynomials.norms import NORM, doubled_forms
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter

#: A face of F: its codimension, and how many mirrors of each class of roots meet there.
Face = tuple[int, tuple[int, ...]]
#: A vector c, which stands for the condition 1 + ⟨c,k⟩ > 0.
Slopes = tuple[Fraction, ...]


@cached(32)
def _faces(rs: RootData) -> list[Face]:
    """Return the kinds of face of a simple algebra that are connected in the extended diagram.

    Near a face of codimension r the density is homogeneous of degree 2Σk_α, summed over the roots
    whose mirrors meet there. So the integral converges if r + 2Σk_α > 0 at each of these.
    """
    supports = rs.subgroups.supports
    count = len(rs.root_classes[0])
    # K^+ vanishes on the mirrors α = 0 of the long roots of BC_n, and K^− on the mirrors α = 1.
    classes = [0 if short else long for long in (1, count - 1) for short in rs.root_is_short]
    faces = []
    for face in sorted(set(supports) - {(2 << rs.rank) - 1}):
        inside = Counter(c for s, c in zip(supports, classes, strict=True) if not s & ~face)
        faces.append((face.bit_count(), tuple(inside[c] for c in range(count))))
    return list(dict.fromkeys(faces))


def _exponents(rs: RootData, k: Parameter) -> list[Scalar]:
    """Return r + 2Σk_α at the faces. The mass is finite just where all are positive."""
    return [
        codimension + 2 * sum(map(mul, mirrors, factor_k.on(factor)))
        for factor, factor_k in zip(rs.factors, k.split(rs), strict=True)
        for codimension, mirrors in _faces(factor)
    ]


def are_never_finite(rs: RootData, measures: Sequence[Parameter]) -> bool:
    """Whether it is proved that one of some measures is infinite, whatever their symbols are."""
    values = (value for k in measures for value in k.values)
    if all(value >= 0 if isinstance(value, Fraction) else value.is_Symbol for value in values):
        return False
    exponents = [exponent for k in measures for exponent in _exponents(rs, k)]
    if all(k.is_rational for k in measures):
        return bool(min(exponents) <= 0)
    return are_never_all_positive(list(map(to_sympy, exponents)))


def require_convergence(rs: RootData, k: Parameter) -> None:
    """Refuse a k whose mass is infinite: if it is symbolic, for all real values."""
    if are_never_finite(rs, [k]):
        always = "" if k.is_rational else ", whatever the values of its symbols"
        raise InputError(
            f"The measure is not finite on the domain of {rs.name}: its mass diverges at k = {k}"
            f"{always}. Take a larger k."
        )


def _follows(slopes: Slopes, others: Sequence[Slopes]) -> bool:
    """Whether a condition follows from others, because it lies in the hull of 0 and of them.

    By Carathéodory's theorem, some independent ones among them then show it.
    """
    target = fmpq_mat([list(map(quotient, slopes))]).transpose()
    for size in range(1, len(slopes) + 1):
        for chosen in combinations(others, size):
            rows = fmpq_mat([list(map(quotient, other)) for other in chosen])
            if rows.rank() == size:
                shares = (rows * rows.transpose()).solve(rows * target)
                is_inside = min(shares.entries()) >= 0 and sum(shares.entries()) <= 1
                if is_inside and rows.transpose() * shares == target:
                    return True
    return False


@cached(32)
def _needed_slopes(rs: RootData) -> list[Slopes]:
    """Return those conditions of the faces of a simple algebra that no others imply."""
    listed = {tuple(Fraction(2 * count, r) for count in mirrors) for r, mirrors in _faces(rs)}
    kept: list[Slopes] = []
    for slopes in sorted(listed, key=lambda c: (sum(c), c), reverse=True):
        if not _follows(slopes, kept):
            kept.append(slopes)
    return [c for c in kept if not _follows(c, [other for other in kept if other != c])]


def convergence_conditions(rs: RootData, measures: Sequence[Parameter]) -> list[Expr]:
    """Return the inequalities in the symbols under which some measures have a finite mass."""
    bounds: dict[Expr, Expr] = {}
    for k in measures:
        for factor, factor_k in zip(rs.factors, k.split(rs), strict=True):
            for slopes in _needed_slopes(factor):
                terms = map(mul, map(to_sympy, slopes), factor_k.on(factor))
                constant, varying = sympy.expand_mul(sympy.Add(1, *terms)).as_coeff_Add()
                content, form = varying.as_content_primitive()
                if varying != 0:  # Of two parallel conditions, only the stricter one is kept.
                    bounds[form] = max(-constant / content, bounds.get(form, -constant / content))
    return [
        sympy.Lt(-form, -bound) if all(c < 0 for c in signs) else sympy.Gt(form, bound)
        for form, bound in sorted(bounds.items(), key=sympy.default_sort_key)
        for signs in [form.as_coefficients_dict().values()]
    ]


def _gamma_powers(rs: RootData, k: Parameter) -> Counter[tuple[Scalar, Fraction]]:
    """Return the power of each Γ in the mass, under its argument and the slope of that.

    The slope is along k + (δ, δ), and gives the limit where poles cancel.
    """
    factors: Counter[tuple[Scalar, Fraction]] = Counter()
    k_values = k.on(rs)
    for k_multiple, half_multiple, _, power in NORM:  # The four Γ have the arguments of the norm.
        forms = doubled_forms(rs, k_multiple, half_multiple)
        for form, times in Counter(map(tuple, forms.tolist())).items():
            value = sum(map(mul, form, k_values)) * Fraction(1, 2)
            factors[value + 1, Fraction(sum(form), 2)] += power * times
    return factors


def _constant(rs: RootData, factors: Mapping[tuple[Fraction, Fraction], int]) -> Constant:
    """Return κ(2π)^n/|W| times those Γ whose arguments are numbers."""
    rational = rs.kappa * 2**rs.rank / rs.weyl_order
    gammas: Counter[Fraction] = Counter()
    for (argument, slope), exponent in factors.items():
        while argument <= 0:  # Γ(a) = Γ(a + 1)/a. At a = 0 the slope stands for a.
            rational /= (argument or slope) ** exponent
            argument += 1
        gammas[argument] += exponent
    return Constant(
        rational, Fraction(rs.rank), tuple(sorted((a, e) for a, e in gammas.items() if e))
    )


@cached(64)
def mass(rs: RootData, k: Parameter) -> Constant:
    """Return the mass ∫_Ω dμ_k, by Macdonald's constant term (proved by Opdam, 1989).

        κ(2π)^n/|W| · ∏_{α>0} Γ(t + k_α + 1)·Γ(t − k_α + 1)/Γ(t + 1)²,   t = ⟨ρ_k,α^∨⟩

    At k = 0 the product is 1, and at k = 1/2 this is the volume of Ω. In BC_n, k_{α/2}/2 is added
    in one Γ above and one below, and subtracted in the other two.
    """
    require_convergence(rs, k)
    return _constant(rs, _gamma_powers(rs, k))


def mass_formula(rs: RootData, k: Parameter) -> Expr:
    """Return the mass for any k. For a symbolic one, it holds under `convergence_conditions`."""
    if k.is_rational:
        return mass(rs, k).expression()
    require_convergence(rs, k)
    numbers: Counter[tuple[Fraction, Fraction]] = Counter()
    gammas = []
    for (value, slope), power in _gamma_powers(rs, k).items():
        argument = sympy.expand_mul(to_sympy(value))
        if argument.is_Rational:
            numbers[Fraction(argument.p, argument.q), slope] += power
        else:
            gammas.append(sympy.gamma(argument) ** power)
    return sympy.Mul(_constant(rs, numbers).expression(), *gammas)
