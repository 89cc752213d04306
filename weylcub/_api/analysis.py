"""Public functions for integration and approximation."""

from collections.abc import Sequence
from typing import Any

from weylcub._core.errors import InputError, choose
from weylcub._core.inputs import integer, optional_digits, orders
from weylcub._core.settling import constant_value
from weylcub.approximation import methods
from weylcub.approximation.series import Approximation
from weylcub.measure.integrals import integral
from weylcub.measure.mass import mass
from weylcub.polynomials.expressions import (
    NotPolynomial,
    conjugate_product,
    read_normalised,
    real_parts,
)
from weylcub.polynomials.parameters import C, read_k
from weylcub.roots.system import Algebra, data_of
from weylcub.rules import choice, grids


def integrate(
    algebra: Algebra,
    function: object,
    M: int | None = None,
    *,
    rule: str | None = None,
    k: object = None,
    digits: int | None = None,
) -> Any:
    """Return ∫ f dμ_k over Ω: exactly for a polynomial, or with `M` by a rule for any function.

    k = 0 is the paper's weight K^{−1/2} dy and k = 1/2 is plain dy. It defaults to the rule's own.
    A polynomial may have powers of K as factors. With `digits` the result is an mpmath number.

    >>> integrate("A2", "y1^2"), integrate("A2", 1, k="1/2")
    (pi**2/2, 2*pi)
    >>> round(integrate("C2", "sqrt(K)", M=10), 3)
    10.056
    """
    rs = data_of(algebra)
    (name, parameter), f = choice.rule_and_measure(rs, rule, k), read_normalised(algebra, function)
    digits = optional_digits(digits)
    if M is not None:
        return choice.rule_sum(rs, f, name, integer(M, "M", 1), parameter).value(digits)
    try:
        value = integral(rs, real_parts(rs, f, keep_weights=True), parameter)
    except NotPolynomial as error:
        raise InputError(f"{error} Give M (-M) to integrate it with a rule.") from None
    return value if digits is None else constant_value(value, digits)


def inner_product(algebra: Algebra, first: object, second: object, *, k: object = 0) -> Any:
    """Return (f, g)_K = ∫ f·conj(g) dμ_k / κ(2π)^n for two polynomials, exactly.

    >>> inner_product("G2", "p(1,0)", "p(1,0)"), inner_product("G2", "p(1,0)", "p(0,1)")
    (1/2, 0)
    """
    rs = data_of(algebra)
    parts = (
        real_parts(rs, read_normalised(algebra, f), keep_weights=True) for f in (first, second)
    )
    value = integral(rs, conjugate_product(rs, *parts), read_k(rs, k))
    return (value / mass(rs, C).times(rs.weyl_order).expression()).expand()


def convergence(
    algebra: Algebra,
    function: object,
    M: Sequence[int] | str,
    *,
    rule: str | None = None,
    k: object = None,
    digits: int | None = None,
) -> list[choice.Estimate]:
    """Apply a rule at several M. Each row has `rule`, `M`, `nodes`, `value` and `error`.

    The error is None unless the integral has a closed form.

    >>> [round(row.error, 4) for row in convergence("A2", "sqrt(K)", [10, 100])]
    [0.2081, 0.0021]
    """
    rs = data_of(algebra)
    (name, parameter), f, listed = (
        choice.rule_and_measure(rs, rule, k),
        read_normalised(algebra, function),
        orders(M),
    )
    grids.require_grid(rs, name, max(listed))
    digits = optional_digits(digits)
    return choice.estimates(
        rs, f, name, listed, parameter, digits, choice.true_value(rs, f, parameter)
    )


def approximate(
    algebra: Algebra,
    function: object,
    M: int,
    *,
    method: str = "cubature",
    rule: str = "C",
    digits: int | None = None,
) -> Approximation:
    """Return v_M[f] (`cubature`), u_M[f] (`optimal`) or the interpolant (`interpolation`).

    `rule` picks the nodes and their family of polynomials. u_M of a polynomial is exact.

    >>> approximate("A1", "y1^3", 2, method="optimal").as_poly().as_expr()
    3*y1
    >>> round(approximate("C2", "exp(y1/4)", 12)(1.0, 0.0), 8)
    1.28402542
    """
    rs = data_of(algebra)
    method, name = choose(method, methods.METHODS, "method"), grids.read_rule(rs, rule)
    digits = optional_digits(digits)
    return methods.approximate(
        rs, read_normalised(algebra, function), integer(M, "M", 1), method, name, digits
    )
