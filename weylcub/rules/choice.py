"""Choosing between rules, and comparing them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from weylcub._core import lattice
from weylcub._core.errors import LimitError
from weylcub._core.settling import constant_value, small_size
from weylcub.measure.integrals import integral
from weylcub.measure.mass import require_convergence
from weylcub.polynomials.expressions import NotPolynomial, normalised, real_parts
from weylcub.polynomials.parameters import Parameter, read_k
from weylcub.roots.data import RootData
from weylcub.rules import grids
from weylcub.rules.callables import NotFinite
from weylcub.rules.quadrature import Sum
from weylcub.rules.rule import build, own_k, rounded_weights


class Summary(NamedTuple):
    """A rule beside the least number of nodes that its degree allows."""

    rule: str
    k: tuple[Any, Any]
    M: int
    degree: int
    nodes: int
    lower_bound: int
    positive: bool


class Estimate(NamedTuple):
    """A rule's value for an integral. `error` is None where the true value is not known."""

    rule: str
    M: int
    nodes: int
    value: Any
    error: Any


def fewest_nodes(rs: RootData, k: Parameter, degree: int) -> tuple[str, int]:
    """Return the rule and the M with the fewest nodes for a measure and an m-degree."""
    names = [
        name for name in grids.rule_names(rs) if name == grids.CLENSHAW_CURTIS or own_k(name) == k
    ]
    options = [(name, grids.least_order(name, degree)) for name in names]
    return min(options, key=lambda option: grids.node_count(rs, *option))


def default_rule(k: Parameter | None) -> str:
    """Return the rule that serves a measure when none is named."""
    return "C" if k is None else k.family or grids.CLENSHAW_CURTIS


def rule_and_measure(rs: RootData, rule: str | None, k: object) -> tuple[str, Parameter]:
    """Read a rule and a k. Each defaults to the other's own."""
    parameter = None if k is None else read_k(rs, k)
    name = grids.read_rule(rs, default_rule(parameter) if rule is None else rule)
    return name, parameter or own_k(name)


def summaries(rs: RootData, M: int, k: Parameter | None) -> list[Summary]:
    """Describe each rule at one M. `k` is that of Clenshaw–Curtis."""
    found = []
    for name in grids.rule_names(rs):
        grids.require_grid(rs, name, M)
    for name in reversed(
        grids.rule_names(rs)
    ):  # The dearest first, so that a refusal comes at once.
        rule = build(rs, name, M, k if name == grids.CLENSHAW_CURTIS else None)
        positive = all(weight.mantissa > 0 for weight in rounded_weights(rule, 1))
        bound = lattice.count(rs.dual_marks, rule.degree // 2)
        found.append(Summary(name, rule.k, M, rule.degree, len(rule), bound, positive))
    return found[::-1]


def rule_sum(rs: RootData, function: Any, name: str, M: int, k: Parameter | None) -> Sum:
    """Apply a rule for dμ_k. One for another measure takes the missing power of K into f."""
    if k is not None:
        require_convergence(rs, k)
    return Sum(build(rs, name, M, k if name == grids.CLENSHAW_CURTIS else None), function, k)


def true_value(rs: RootData, function: Any, k: Parameter) -> Any:
    """Return the exact integral, or None if the function is no polynomial or it is out of reach."""
    try:
        return integral(rs, real_parts(rs, normalised(rs, function), keep_weights=True), k)
    except (NotPolynomial, LimitError):
        return None


def estimates(
    rs: RootData,
    function: Any,
    name: str,
    orders: Sequence[int],
    k: Parameter | None,
    digits: int | None,
    truth: Any,
) -> list[Estimate]:
    """Apply one rule at several M, with the errors from a true value if there is one."""
    for M in orders:
        grids.require_grid(rs, name, M)
    found, true = [], None
    if truth is not None and digits is None:
        true = truth.value(None) if isinstance(truth, Sum) else complex(constant_value(truth, 20))
    for M in orders:
        total = rule_sum(rs, function, name, M, k)
        value, error = total.value(digits), None
        if true is not None:
            error = abs(value - true)
        elif truth is not None:
            error = small_size(total.difference(truth, 17, "the error"))
        found.append(Estimate(name, M, grids.node_count(rs, name, M), value, error))
    return found


def race(
    rs: RootData,
    function: Any,
    orders: Sequence[int],
    k: Parameter,
    digits: int | None,
    truth: Any,
    names: list[str] | None = None,
) -> list[Estimate]:
    """Apply every rule that can take f. Where `truth` is None, a finer rule stands in for it."""
    if truth is None:
        truth = rule_sum(rs, function, default_rule(k), 2 * max(orders), k)
    found, refusal = [], None
    for name in names or grids.rule_names(rs):
        try:
            found += estimates(rs, function, name, orders, k, digits, truth)
        except NotFinite as error:  # Such as a negative power of K, at a node on the boundary.
            refusal = error
    if refusal and not found:
        raise refusal
    return found
