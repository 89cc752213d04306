"""Exact verification of a rule: every monomial's sum over the nodes against its moment."""

from typing import Any

import numpy as np

from weylcub._core import lattice
from weylcub._core.errors import counted
from weylcub._core.integers import Array, objects, quotient
from weylcub.measure import moments
from weylcub.measure.mass import mass
from weylcub.polynomials.coordinates import in_y, variables
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.sparse import Sparse, to_sympy
from weylcub.roots import dominance
from weylcub.roots.data import RootData
from weylcub.rules import grids, sums
from weylcub.rules.reports import Failure, Verification
from weylcub.rules.rule import Rule


def monomial(exponent: Array) -> Sparse:
    """Return one monomial."""
    return Sparse(np.array([exponent]), objects([1]))


def require_verification(rs: RootData, name: str, M: int, degree: int, k: Parameter) -> None:
    """Refuse a verification past the limits, before the rule is built."""
    job = f"Verifying this rule of {rs.name}"
    grids.require_grid(rs, name, M)
    sums.require_sums(rs, grids.node_count(rs, name, M), grids.grid(rs, name, M).level, degree, job)
    moments.require_moments(
        rs, k, lattice.count(rs.dual_marks, degree) // rs.center_order, degree, job
    )


def describe(rule: Rule) -> str:
    """Name a rule in a sentence."""
    return f"the rule {rule.name} with M = {rule.M} ({counted(len(rule), 'node')}, k = {rule._k})"


def verify(rule: Rule, degree: int) -> Verification:
    """Compare the sum of every monomial in y up to an m-degree with its exact integral."""
    rs = rule._points.rs
    require_verification(rs, rule.name, rule.M, degree, rule._k)
    exponents = dominance.up_to_degree(rs, degree, "This verification")
    total = mass(rs, rule._k)
    expected = moments.up_to_degree(rs, rule._k, exponents) * quotient(total.over(rule._scale))
    found = sums.rational_sums(rule, exponents)
    wrong = next(
        (i for i, value in enumerate(found) if value is None or value != expected[i]), None
    )
    failure = None
    if wrong is not None:
        exponent, scale = exponents[wrong], rule._scale.expression()
        value, integral = in_y(
            rs, exponents[[wrong, wrong]], objects([found[wrong], expected[wrong]])
        )
        term = monomial(exponent)
        side: Any = sums.field_sum(rule, term) if value is None else to_sympy(value) * scale
        name = term.expression(variables(rs))
        failure = Failure(rs.m_degree(exponent.tolist()), name, side, to_sympy(integral) * scale)
    claim = f"{describe(rule)} is exact to m-degree {degree}"
    return Verification(
        rule.algebra, claim, not failure, not failure, degree, len(exponents), failure
    )
