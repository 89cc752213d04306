"""Choosing between rules, and comparing them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from weylcub._core import lattice
from weylcub._core.errors import InputError, LimitError
from weylcub.measure.integrals import integral
from weylcub.measure.mass import require_convergence
from weylcub.polynomials.expressions import NotPolynomial, normalised, real_parts
from weylcub.polynomials.parameters import Parameter, read_k
from weylcub.roots.data import RootData
from weylcub.rules import grids, quadrature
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
    error: float | None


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


def numerical(
    rs: RootData, function: Any, name: str, M: int, k: Parameter | None, digits: int | None
) -> Any:
    """Apply a rule for dμ_k. One for another measure takes the missing power of K into f."""
    if k is not None:
        require_convergence(rs, k)
    rule = build(rs, name, M, k if name == grids.CLENSHAW_CURTIS else None)
    return quadrature.apply(rule, function, digits, k)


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
    import mpmath

    for M in orders:
        grids.require_grid(rs, name, M)
    found = []
    for M in orders:
        value, error = numerical(rs, function, name, M, k, digits), None
        if truth is not None:
            with mpmath.workdps((digits or 16) + 10):
                exact = truth._to_mpmath(mpmath.mp.prec) if hasattr(truth, "_to_mpmath") else truth
                error = float(abs(mpmath.mpmathify(value) - exact))
                error = (
                    0.0
                    if digits and error < abs(exact) * mpmath.mpf(10) ** -(digits + 3)
                    else error
                )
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
        truth = numerical(rs, function, default_rule(k), 2 * max(orders), k, digits)
    found, refusal = [], None
    for name in names or grids.rule_names(rs):
        try:
            found += estimates(rs, function, name, orders, k, digits, truth)
        except InputError as error:  # The power of K is infinite at this rule's boundary nodes.
            refusal = error
    if refusal and not found:
        raise refusal
    return found
