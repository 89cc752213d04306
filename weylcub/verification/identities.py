"""Exact checks of the other identities that the cubature formula rests on."""

from collections.abc import Callable

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from weylcub.arithmetic import algebraic, lattice
from weylcub.arithmetic.aliases import Integrand, QPoly
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.integers import Array, quotient
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.measure import gram, moments
from weylcub.measure.integrals import integral
from weylcub.measure.mass import mass
from weylcub.polynomials.basis import basis_polynomials
from weylcub.polynomials.conversion import real_parts, top_of
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.roots import dominance
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C, Parameter
from weylcub.rules.kind import Cubature
from weylcub.rules.norms import continuous_norm
from weylcub.rules.numbers import polynomial_sum
from weylcub.syntax.build import ZERO, call, equal, node, over, power, product, relation, row, total
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import M_DEGREE, rule_name, sentence, spelt
from weylcub.syntax.tree import Name, Relation
from weylcub.torus.coordinates import variables
from weylcub.verification.built import describe, monomial
from weylcub.verification.costs import (
    IDENTITY,
    require_determinant,
    require_pairs,
    require_verification,
)
from weylcub.verification.delivered import unproved
from weylcub.verification.reports import Failure, Report
from weylcub.verification.wording import k_words, m_degree_of


def _report(claim: str, degree: int, cases: int, failure: Failure | None) -> Report:
    return Report(claim, not failure, not failure, degree, cases, failure)


def _orthogonality(
    rs: RootData,
    family: Parameter,
    degrees: tuple[int, int, int],
    functional: Callable[[Array], Array],
    scale: Constant,
    tops: list[int] | None = None,
) -> tuple[int, Failure | None]:
    """Check scale·functional(P_λ·conj P_μ) = δ·∫ |P_λ|² dμ_k.

    `degrees` bound |λ|_m, |μ|_m and their sum. If `tops` bounds the m-degree of μ in each factor,
    the left side is 0 for every μ beyond it, as that coefficient of v_M is.
    """
    top = max(degrees[:2])
    count = rs.dimension(top)
    high, low = (rs.dimension(degree) for degree in degrees[:2])
    require_pairs(high, low, top)
    weights = dominance.up_to_degree(rs, top, IDENTITY)
    listed = dominance.rows(weights)
    lookup = lattice.Lookup(weights)
    table = np.zeros((count, count), dtype=object)
    for entries, (_, polynomial) in zip(table, basis_polynomials(rs, listed, family), strict=True):
        terms = Sparse.from_flint(polynomial)
        entries[lookup.find(lookup.key(terms.exponents))] = terms.coefficients
    products = dominance.up_to_degree(rs, degrees[2], IDENTITY)
    values = functional(products)
    if any(value is None for value in values):
        raise InputError("A sum over these nodes is irrational, so they are not those of a rule.")
    wide = lattice.Lookup(products, 2 * weights.max(axis=0))
    keys = wide.key(weights[:high])[:, None] + wide.key(weights[:low, list(rs.conjugates)])
    pairing = fmpq_mat(high, low, np.append(values, 0)[wide.find(keys.ravel())].tolist())
    result = fmpq_mat(table[:high, :high].tolist()) * (
        pairing * fmpq_mat(table[:low, :low].T.tolist())
    )
    unit = mass(rs, family)
    rational = scale.over(unit).as_rational()
    ratio = None if rational is None else quotient(rational)
    totals = rs.m_degrees(weights[:high])[:, None] + rs.m_degrees(weights[:low])
    pairs = np.argwhere(totals <= degrees[2])
    cases = 0
    beyond = np.asarray((weights @ rs.grading > (top if tops is None else tops)).any(axis=1))
    for i, j in pairs[np.argsort(totals[tuple(pairs.T)], kind="stable")].tolist():
        cases += 1
        norm = fmpq(0)
        if i == j:
            norm = quotient(continuous_norm(rs, listed[i], family).over(unit).reduced().rational)
        value = 0 if beyond[j] else result[i, j]
        if (norm or value) and (ratio is None or value * ratio != norm):
            p = sympy.Function("p" if family == C else f"p_{family.family or 'k'}")
            sides = to_sympy(value) * scale.expression(), to_sympy(norm) * unit.expression()
            return cases, Failure(
                int(totals[i, j]), p(*listed[i]) * sympy.conjugate(p(*listed[j])), *sides
            )
    return cases, None


def _on_nodes(
    rule: Cubature, claim: str, degrees: tuple[int, int, int], tops: list[int] | None = None
) -> Report:
    """Check the inner products of the rule's own family, summed over its nodes."""
    rs = rule.rs
    family = rule.kind.family()
    require_verification(rs, rule.kind, rule.M, degrees[2], rule.k)
    if (report := unproved(rule, claim, degrees[0])) is not None:
        return report
    outcome = _orthogonality(rs, family, degrees, lambda e: rule.sums(e, False), rule.scale, tops)
    return _report(claim, degrees[0], *outcome)


def discrete_orthogonality(rule: Cubature, degree: int) -> Report:
    """Check that the rule's family is orthogonal on its nodes, for |λ|_m + |μ|_m ≤ degree.

    For μ = 0 this is the paper's Proposition 2.2.
    """
    name = rule.k.family or rule.kind.name
    family = Name("P_k") if rule.kind.any_k and not rule.k.family else rule_name(name)
    degrees = relation(total(m_degree_of("lambda"), m_degree_of("mu")), "<=", degree)
    claim = sentence(
        *("the family ", family, " is orthogonal on ", describe(rule)),
        *(", with its continuous norms, for ", degrees),
    )
    # A pair's sum is the conjugate of the swapped pair's, so μ may be the lower of the two.
    return _on_nodes(rule, claim, (degree, degree // 2, degree))


def projection(rule: Cubature, degree: int) -> Report:
    """Check v_M[P_λ] = u_M[P_λ] for |λ|_m ≤ degree, in each coefficient μ with |μ|_m ≤ M.

    On a Gaussian rule v_M ends at m-degree M − 1, and u_M does not.
    """
    claim = sentence(
        *(equal("v_M", "u_M"), " on polynomials of ", M_DEGREE, " "),
        *(Symbol(f"<= {degree}", rf"\leq{degree}"), ", for ", describe(rule)),
    )
    return _on_nodes(rule, claim, (degree, rule.M, degree + rule.M), rule.kind.tops(rule.M))


def continuous_orthogonality(rs: RootData, family: Parameter, degree: int, k: Parameter) -> Report:
    """Check the inner products of a family's polynomials against dμ_k, up to an m-degree.

    The paper states (p_λ, p_μ)_K = δ_λμ/h_λ in §5.1, from the orthogonality of the C_λ in §2.3.
    """
    outcome = _orthogonality(
        rs,
        family,
        (degree, degree, 2 * degree),
        lambda e: moments.of_monomials(rs, k, e),
        mass(rs, k),
    )
    name = rule_name(family.family) if family.family else sentence("of ", k_words(family))
    weight = Name("lambda") if family == C else total("lambda", "rho_k")
    claim = sentence(
        *("the family ", name, " has ", equal(row("p_lambda", "p_mu"), over("delta", "h"))),
        *(", with ", Name("h"), " the stabilizer order of ", weight, ", for ", k_words(k)),
        *(", to ", M_DEGREE, f" {degree}"),
    )
    return _report(claim, degree, *outcome)


def separation(rs: RootData, M: int, degree: int) -> Report:
    """Check the paper's separation lemma (§2.1): no dominant λ with 0 < |λ|_m < 2M lies in MQ.

    `degree` takes the place of 2M − 1, so that a user can see that the bound is sharp.
    """
    weights = dominance.up_to_degree(rs, degree, IDENTITY)[1:]
    inside = weights[dominance.aliased(rs, weights, min(M, degree + 1))].tolist()
    failure = None
    if inside:  # The mean of e^λ over the grid is then 1, where its integral is 0.
        failure = Failure(
            rs.m_degree(inside[0]), sympy.Function("e")(*inside[0]), sympy.S.One, sympy.S.Zero
        )
    level = 2 * M if rs.in_bc.all() else M  # The grid of BC_n is part of C_n's at the level 2M.
    size = Relation((ZERO, m_degree_of("lambda"), node(degree)), ("<", "<="))
    multiple, double = (Symbol(f"{n}Q", f"{n}Q") for n in (level, 2 * M))
    claim = sentence("no dominant weight with ", size, " lies in ", multiple)
    if level == M and rs.has_bc:
        claim = sentence(claim, ", which in a factor ", Symbol("BC_n", "BC_n"), " is ", double)
    return _report(claim, degree, len(weights), failure)


def determinant(rows: list[list[QPoly]]) -> QPoly:
    """Return the determinant of FLINT polynomials by Bareiss's method. No leading minor is 0.

    FLINT has no matrices of polynomials in several variables.
    """
    previous: QPoly | int = 1
    for _ in track(range(len(rows) - 1), "Determinant"):
        pivot, *top = rows[0]
        rest = rows[1:]
        rows = [
            [(pivot * a - first * b) / previous for a, b in zip(others, top, strict=True)]
            for first, *others in rest
        ]
        previous = pivot
    return rows[0][0]


def jacobian(rs: RootData) -> Report:
    """Check det G = κ² det(⟨ω_i,ω_j⟩) K term by term. This is the Jacobian formula, squared.

    The formula is the paper's Proposition 3.2. G is the Jacobian matrix times the matrix ⟨ω_i,ω_j⟩
    times its transpose.
    """
    require_determinant(rs)
    order = sorted(range(rs.rank), key=rs.orbit_sizes.__getitem__)
    matrix = gram.gram(rs, "real")
    left = determinant([[matrix[i][j].to_flint() for j in order] for i in order])
    constant = quotient(rs.kappa) ** 2 * fmpz_mat(rs.form.tolist()).det() / rs.scale**rs.rank
    right = weight_polynomial(rs).to_flint() * constant
    failure = None
    if left != right:
        top = top_of(rs, Sparse.from_flint(left - right))
        name = monomial(np.array(top)).expression(variables(rs))
        failure = Failure(rs.m_degree(top), name, to_sympy(left[top]), to_sympy(right[top]))
    form = call("det", call("scalar", "omega_i", "omega_j"))
    formula = equal(call("det", "G"), product(power("kappa", 2), form, "K"))
    words = spelt("det G = kappa^2 det(<omega_i, omega_j>) K", formula)
    claim = sentence(words, ", the square of the Jacobian formula")
    return _report(claim, rs.m_degree(top_weight(rs)), len(right), failure)


def one_polynomial(rule: Cubature, function: Integrand) -> Report:
    """Check the rule on one polynomial."""
    rs = rule.rs
    parts = {
        factor: part for factor, part in real_parts(rs, function).items() if not part.is_zero()
    }
    if any(factor.has(sympy.Float) for factor in parts):
        raise InputError(
            "An exact check needs exact coefficients. Replace the floats by rationals."
        )
    polynomials = {factor: Sparse.from_flint(part) for factor, part in parts.items()}
    degree = max((rs.m_degree(top_of(rs, terms)) for terms in polynomials.values()), default=0)
    require_verification(rs, rule.kind, rule.M, degree, rule.k)
    scale = rule.scale.expression()
    true = integral(rs, parts, rule.k)
    claim = sentence(describe(rule), " gives the integral ", true, " of this polynomial")
    if (report := unproved(rule, claim, degree)) is not None:
        return report
    summed = polynomial_sum(rule, parts)
    passed = algebraic.is_zero(sympy.expand((summed - true) / scale))
    failure = None if passed else Failure(degree, function.as_expr(), summed, true)
    return _report(claim, degree, sum(map(len, polynomials.values())), failure)
