"""The powers of K in an integrand, which move into the measure and decide whether it converges.

Since K^s dμ_k = dμ_{k+s}, an integral is a sum of integrals of polynomials, each against a measure
of its own. It converges if all of these are finite. It may also converge if they are not, because
a polynomial vanishes where its measure is infinite. So divergence needs a proof of its own.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.aliases import Expr, QPoly
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.reals import is_never_positive
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.measure.domain import corners
from weylcub.measure.mass import are_never_finite
from weylcub.polynomials.conversion import Parts, real_parts
from weylcub.polynomials.costs import require_product
from weylcub.polynomials.weight import top_weight
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter, parts_of, weight_symbols

#: The precision at which a constant is told from 0. One that is not, leaves divergence unproved.
_BITS = 256


class _Term(NamedTuple):
    """constant·polynomial·∏ (K^R)^power, with a power for each factor K^R in `parts_of`."""

    constant: Expr
    polynomial: QPoly
    powers: tuple[Fraction, ...]

    def measure(self, rs: RootData, k: Parameter) -> Parameter:
        """Return the k that takes the powers in."""
        for part, power in zip(parts_of(rs), self.powers, strict=True):
            if power:
                pairs = zip(k.on(rs), part.k.on(rs), strict=True)
                k = Parameter.of(rs, (old + power * share for old, share in pairs))
        return k


def _term(rs: RootData, factor: Expr, polynomial: QPoly) -> _Term:
    """Split a factor into a constant and its powers of K, Ks and Kl."""
    constants = []
    powers = [Fraction(0)] * len(parts_of(rs))
    for piece in sympy.Mul.make_args(factor):
        base, power = piece.as_base_exp()
        if base.is_Symbol and base.name in weight_symbols(rs):
            holds = weight_symbols(rs)[base.name].on(rs)
            for i, part in enumerate(parts_of(rs)):
                powers[i] += Fraction(power.p, power.q) * holds[part.root_class]
        else:
            constants.append(piece)
    return _Term(sympy.Mul(*constants), polynomial, tuple(powers))


def _expanded(rs: RootData, weights: Expr) -> QPoly:
    """Return a product of factors of K as a polynomial in y."""
    return real_parts(rs, weights)[sympy.S.One]


def _merged(rs: RootData, terms: Sequence[_Term]) -> list[_Term]:
    """Add up the terms that have one constant, and powers that differ by whole numbers."""
    groups = defaultdict(list)
    for term in terms:
        groups[term.constant, tuple(power % 1 for power in term.powers)].append(term)
    symbols = [sympy.Symbol(part.symbol) for part in parts_of(rs)]
    merged = []
    for (constant, _), group in groups.items():
        least = tuple(map(min, zip(*(term.powers for term in group), strict=True)))
        products = []
        for term in group:
            excess = (int(power - low) for power, low in zip(term.powers, least, strict=True))
            weights = _expanded(rs, sympy.Mul(*map(pow, symbols, excess)))
            require_product(term.polynomial, weights, len(group))
            products.append(term.polynomial * weights)
        if (total := sum(products)) != 0:
            merged.append(_Term(constant, total, least))
    return merged


def _cancelled(rs: RootData, term: _Term) -> _Term:
    """Move each factor of K that divides the polynomial into the powers."""
    polynomial = term.polynomial
    powers = list(term.powers)
    for i, part in enumerate(parts_of(rs)):
        degree = rs.m_degrees(Sparse.from_flint(polynomial).exponents).max()
        if degree >= rs.m_degree(top_weight(rs, part.k)):  # Otherwise K need not be expanded.
            weight = _expanded(rs, sympy.Symbol(part.symbol))
            quotient, remainder = divmod(polynomial, weight)
            while remainder.is_zero():
                polynomial = quotient
                powers[i] += 1
                quotient, remainder = divmod(polynomial, weight)
    return _Term(term.constant, polynomial, tuple(powers))


def _is_nonzero(constant: Expr) -> bool:
    """Whether a constant is proved not to be 0. A parameter may be."""
    with working(_BITS):
        return not constant.free_symbols and not enclose(constant, {}).contains(0)


def _diverges_at_a_wall(rs: RootData, terms: Sequence[_Term], k: Parameter) -> bool:
    """Whether one term alone has the least power s of some K^R, and k_R + s ≤ −1/2.

    K^R has no square factor and does not divide the polynomial, which is therefore not 0 on some
    wall of R. At a distance r from that wall, the term times the density is of size r^(2k_R + 2s).
    """
    for i, part in enumerate(parts_of(rs)):
        least = min(term.powers[i] for term in terms)
        leading, *others = (term for term in terms if term.powers[i] == least)
        exponent = to_sympy(k.on(rs)[part.root_class]) + to_sympy(least + Fraction(1, 2))
        if not others and is_never_positive(exponent) and _is_nonzero(leading.constant):
            return True
    return False


def _diverges_at_a_vertex(rs: RootData, terms: Sequence[_Term]) -> bool:
    """Whether the terms share their measure, which is not finite, and their sum is 0 at no vertex.

    The face at which the measure is infinite holds a vertex, near which the sum stays away from 0.
    """
    if len({term.powers for term in terms}) > 1:
        return False
    monomials = [
        (term.constant * to_sympy(c), exponent)
        for term in terms
        for exponent, c, _ in Sparse.from_flint(term.polynomial).terms()
    ]
    if not any(any(exponent) for _, exponent in monomials):  # This needs no vertices.
        return _is_nonzero(sympy.Add(*(c for c, _ in monomials)))
    return all(
        _is_nonzero(sympy.Add(*(c * math.prod(map(pow, y, e)) for c, e in monomials)))
        for y in corners(rs, "real")
    )


def _refusal(rs: RootData, terms: Sequence[_Term], k: Parameter) -> InputError:
    """Say of some cancelled terms, whose measures are not finite, what is proved of their sum."""
    where = f"at k = {k}" + ("" if k.is_rational else ", whatever the values of its symbols")
    if _diverges_at_a_wall(rs, terms, k) or _diverges_at_a_vertex(rs, terms):
        return InputError(
            f"The integral over the domain of {rs.name} diverges {where}. Take a larger k."
        )
    measure = "The measure"
    if any(any(term.powers) for term in terms):
        measure += " times the function's power of K"
    return InputError(
        f"{measure} is not finite on the domain of {rs.name} {where}, and weylcub does not know "
        "whether this integral converges. Take a larger k."
    )


def _finite_and_rest(
    rs: RootData, terms: list[_Term], k: Parameter
) -> tuple[list[_Term], list[_Term]]:
    """Set apart the terms whose measures are finite. Symbols must make all finite at once."""
    if not k.is_rational:
        measures = [term.measure(rs, k) for term in terms]
        return ([], terms) if are_never_finite(rs, measures) else (terms, [])
    finite: list[_Term] = []
    rest: list[_Term] = []
    for term in terms:
        (rest if are_never_finite(rs, [term.measure(rs, k)]) else finite).append(term)
    return finite, rest


def by_measure(rs: RootData, parts: Parts, k: Parameter) -> dict[Parameter, Parts]:
    """Return polynomials whose integrals against finite measures add up to ∫ p dμ_k, or refuse."""
    terms = [_term(rs, factor, part) for factor, part in parts.items() if not part.is_zero()]
    powers = (power for term in terms for power in term.powers)
    if not k.is_rational and all(power >= 0 and power.denominator == 1 for power in powers):
        terms = _merged(rs, terms)  # So a polynomial gets one product of Gamma values.
    finite, rest = _finite_and_rest(rs, terms, k)
    mended, rest = _finite_and_rest(rs, [_cancelled(rs, term) for term in _merged(rs, rest)], k)
    if rest:
        raise _refusal(rs, rest, k)
    found: dict[Parameter, Parts] = defaultdict(dict)
    for term in finite + mended:
        own = found[term.measure(rs, k)]
        own[term.constant] = own.get(term.constant, 0) + term.polynomial
    return found
