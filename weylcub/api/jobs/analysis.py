"""Jobs for integration and approximation."""

from functools import partial
from pathlib import Path

from weylcub.analysis import extrema as enclosed
from weylcub.analysis import methods
from weylcub.analysis.bounds import error_bound
from weylcub.analysis.convergence import estimates, true_value
from weylcub.analysis.costs import require_search
from weylcub.analysis.functions import Samples
from weylcub.analysis.tolerance import approximation_within, integral_within
from weylcub.api.system import Algebra, data_of
from weylcub.arithmetic.aliases import Expr, Integrand
from weylcub.base.errors import InputError, choose
from weylcub.measure.integrals import closed_form, symbolic_integral
from weylcub.measure.mass import convergence_conditions
from weylcub.polynomials.conversion import NotPolynomial
from weylcub.reading.inputs import digit_count, integer, optional_digits, orders, read_tolerance
from weylcub.reading.options import own_kind, rule_and_measure
from weylcub.reading.parameters import read_family, read_k
from weylcub.reading.printed import names_for, read_typed, require_no_parameters
from weylcub.reading.values import are_values, read_samples
from weylcub.reading.vocabulary import USUAL, Names
from weylcub.records import Approximated, Extremes, Integral
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.costs import require_grid
from weylcub.rules.kind import RuleKind
from weylcub.rules.kinds import advised_kind, build


def _function_or_file(function: object, values: str | None) -> object:
    """Return the one of a command's expression and its file of values that is given."""
    if function is None and values is None:
        raise InputError("Give a function (EXPR), or its values at the nodes (--values FILE).")
    if function is not None and values is not None:
        raise InputError("Give a function or --values, not both.")
    return function if values is None else Path(values)


def _at_one_rule(
    rs: RootData, values: object, M: object, kind: RuleKind, digits: int | None
) -> Samples:
    """Read values, which belong to the nodes of one rule."""
    if M is None or len(orders(M)) > 1:
        raise InputError("Values belong to the nodes of one rule, so give one M and no tolerance.")
    return read_samples(build(rs, kind, orders(M)[0]), values, digits)


def _exactly(rs: RootData, f: Integrand, k: Parameter, mean: bool) -> tuple[Expr, list[Expr]]:
    """Return an integral or a mean, and for a symbolic k the conditions under which it exists."""
    try:
        if k.is_rational:
            return closed_form(rs, f, k, mean), []
        if mean:
            return closed_form(rs, f, k, mean), convergence_conditions(rs, [k])
        return symbolic_integral(rs, f, k)
    except NotPolynomial as error:
        raise InputError(
            f"{error} Give M (-M) or a tolerance, and a rational k to integrate it with a rule."
        ) from None


def integrate(
    algebra: Algebra,
    function: object,
    M: object = None,
    rule: str | None = None,
    k: object = None,
    digits: object = None,
    errors: bool = False,
    mean: bool = False,
    tolerance: object = None,
    parameters: object = None,
    values: str | None = None,
) -> Integral:
    """Return a closed form, or a rule's values. Several M, or `errors`, add the errors."""
    rs = data_of(algebra)
    wanted_digits = optional_digits(digits)
    measure = read_family(rs, None, k)
    goal = read_tolerance(tolerance, M)
    is_numerical = M is not None or wanted_digits is not None or goal is not None
    if measure.is_rational:
        kind, measure = rule_and_measure(rs, rule, None if k is None else measure)
    function = _function_or_file(function, values)
    if not measure.is_rational and (is_numerical or are_values(function)):
        raise InputError(
            "A symbolic k gives only the exact integral or mean of a polynomial. Drop -M, "
            "--values, --digits and --tolerance, or give k a value."
        )
    if are_values(function):
        samples = _at_one_rule(rs, function, M, own_kind(rs, rule, k), wanted_digits)
        sums = estimates(rs, samples, kind, orders(M), measure, wanted_digits, None, mean)
        return Integral(rs, measure, wanted_digits, None, sums, mean=mean)
    f, tree = read_typed(rs, function, names_for(rs, measure, parameters))
    if is_numerical:
        require_no_parameters(rs, f)
    if goal:
        estimate = integral_within(rs, f, kind, measure, goal, wanted_digits, mean)
        return Integral(
            rs, measure, wanted_digits, None, [estimate], mean=mean, tolerance=goal, function=tree
        )
    if M is None:
        value, conditions = _exactly(rs, f, measure, mean)
        return Integral(
            rs, measure, wanted_digits, value, mean=mean, function=tree, conditions=conditions
        )
    listed = orders(M)
    require_grid(rs, kind, max(listed))
    truth = true_value(rs, f, measure, mean) if errors or len(listed) > 1 else None
    sums = estimates(rs, f, kind, listed, measure, wanted_digits, truth, mean)
    return Integral(rs, measure, wanted_digits, truth, sums, mean=mean, function=tree)


def approximate(
    algebra: Algebra,
    function: object,
    M: object = None,
    method: str = "cubature",
    rule: str | None = None,
    digits: object = None,
    error: bool = False,
    bound: bool = False,
    tolerance: object = None,
    k: object = None,
    values: str | None = None,
) -> Approximated:
    """Return an approximation."""
    rs = data_of(algebra)
    method = choose(method, methods.METHODS, "method")
    if rule is None and k is not None:
        rule = advised_kind(rs, read_k(rs, k)).name
    kind = own_kind(rs, rule, k)
    wanted_digits = optional_digits(digits)
    function = _function_or_file(function, values)
    tree = None
    if not are_values(function):
        f, tree = read_typed(rs, function, USUAL)
        require_no_parameters(rs, f)
    elif method == "optimal" or error or bound:
        raise InputError(
            "The optimal approximation, the error and its bound need the function itself, and not "
            "only its values at the nodes."
        )
    else:
        f = _at_one_rule(rs, function, M, kind, wanted_digits)
    if goal := read_tolerance(tolerance, M):
        series = approximation_within(rs, f, method, kind, goal, wanted_digits)
    elif M is None:
        raise InputError("Give M (-M) or a tolerance (--tolerance).")
    else:
        series = methods.approximate(rs, f, integer(M, "M", 1), method, kind, wanted_digits)
    return Approximated(
        series, series.error(f) if error else None, error_bound(series, f) if bound else None, tree
    )


def extrema(algebra: Algebra, function: object, digits: object = 10) -> Extremes:
    """Return the extrema of a real polynomial."""
    rs = data_of(algebra)
    wanted_digits = digit_count(digits)
    f, tree = read_typed(rs, function, Names(admit=partial(require_search, rs)))
    require_no_parameters(rs, f)
    return Extremes(rs, wanted_digits, *enclosed.extrema(rs, f, wanted_digits), tree)
