"""Exact verification of a rule: every monomial's sum over the nodes against its moment."""

import numpy as np

from weylcub.arithmetic.aliases import Rational
from weylcub.arithmetic.integers import Array, objects, quotient
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import counted
from weylcub.measure.mass import mass
from weylcub.rules.kind import Cubature
from weylcub.syntax.build import equal
from weylcub.syntax.sentences import degree_word, rule_name, sentence
from weylcub.torus.coordinates import in_y, variables
from weylcub.verification.costs import require_verification
from weylcub.verification.degrees import Degrees
from weylcub.verification.delivered import delivered_sums
from weylcub.verification.reports import Failure, Report
from weylcub.verification.wording import k_words


def monomial(exponent: Array) -> Sparse:
    """Return one monomial."""
    return Sparse(np.array([exponent]), objects([1]))


def describe(rule: Cubature) -> str:
    """Name a rule in a sentence."""
    return sentence(
        *("the rule ", rule_name(rule.kind.name), " with ", equal("M", rule.M)),
        *(f" ({counted(len(rule), 'node')}, ", k_words(rule.k), ")"),
    )


def claim_of(rule: Cubature, degree: int, degrees: Degrees) -> str:
    """State that a rule is exact to a degree."""
    return sentence(describe(rule), " is exact to ", degree_word(degrees.word), f" {degree}")


def verify(rule: Cubature, degree: int, degrees: Degrees | None = None) -> Report:
    """Compare the sum of every monomial in y up to a degree with its exact integral.

    This is the statement of the paper's Theorem 3.4, for one algebra and one M. The monomials span
    Π_degree, and both sides are rational multiples of known constants.
    """
    rs = rule.rs
    degrees = degrees or Degrees(rs)
    job = "This verification"
    require_verification(rs, rule.kind, rule.M, degrees.m_degree(degree), rule.k)
    claim = claim_of(rule, degree, degrees)
    exponents = degrees.exponents(degree, job)
    sums = delivered_sums(rule, exponents, claim, degree)
    if isinstance(sums, Report):
        return sums
    means = degrees.means(rule.k, degree, exponents, job)
    # The sums lack the rule's scale, and the means lack the mass.
    ratio = mass(rs, rule.k).over(rule.scale).as_rational()
    if ratio is None:
        wrong = [0]
    else:
        expected = means * quotient(ratio)
        wrong = [i for i, value in enumerate(sums) if value is None or value != expected[i]]
    failure = _witness(rule, degrees, exponents[wrong[0]], means[wrong[0]]) if wrong else None
    return Report(
        claim,
        not failure,
        not failure,
        degree,
        len(exponents),
        failure,
        unit="monomial",
        grading=degrees.grading,
    )


def _witness(rule: Cubature, degrees: Degrees, exponent: Array, paired_mean: Rational) -> Failure:
    """Return both sides for a monomial that fails."""
    rs = rule.rs
    term = monomial(exponent)
    (mean,) = in_y(rs, exponent[None], objects([paired_mean]))
    integral = to_sympy(mean) * mass(rs, rule.k).expression()
    name = term.expression(variables(rs))
    return Failure(degrees.of(exponent.tolist()), name, rule.value(term), integral)
