"""Jobs for integration and approximation."""

from weylcub.analysis import extrema as enclosed
from weylcub.analysis import methods
from weylcub.analysis.bounds import error_bound
from weylcub.analysis.convergence import estimates, true_value
from weylcub.analysis.tolerance import approximation_within, integral_within
from weylcub.api.system import Algebra, data_of
from weylcub.base.errors import InputError, choose
from weylcub.measure import integrals
from weylcub.measure.integrals import integral
from weylcub.polynomials.conversion import NotPolynomial, real_parts
from weylcub.reading.inputs import digit_count, integer, optional_digits, orders, read_tolerance
from weylcub.reading.options import read_family, read_rule, rule_and_measure
from weylcub.reading.printed import read_function
from weylcub.records import Approximated, Extremes, Integral
from weylcub.rules.costs import require_grid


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
) -> Integral:
    """Return a closed form, or a rule's values. Several M, or `errors`, add the errors."""
    rs, places = data_of(algebra), optional_digits(digits)
    parameter, goal = read_family(rs, None, k), read_tolerance(tolerance, M)
    if parameter.is_rational:
        kind, parameter = rule_and_measure(rs, rule, k)
    elif not mean or M is not None or places or goal:
        raise InputError(
            "A symbolic k gives only the exact mean of a polynomial. Ask for --mean, without -M "
            "or --digits."
        )
    f = read_function(rs, function, parameter)
    if goal:
        found = integral_within(rs, f, kind, parameter, goal, places, mean)
        return Integral(rs, parameter, places, None, [found], mean=mean, tolerance=goal)
    if M is None:
        try:
            value = (
                integrals.mean(rs, f, parameter)
                if mean
                else integral(rs, real_parts(rs, f, True), parameter)
            )
        except NotPolynomial as error:
            raise InputError(
                f"{error} Give M (-M) or a tolerance, and a rational k to integrate it with a rule."
            ) from None
        return Integral(rs, parameter, places, value, mean=mean)
    require_grid(rs, kind, max(listed := orders(M)))
    truth = true_value(rs, f, parameter) if errors or listed[1:] else None
    if mean and truth is not None:
        truth = integrals.mean(rs, f, parameter)
    return Integral(
        rs,
        parameter,
        places,
        truth,
        estimates(rs, f, kind, listed, parameter, places, truth, mean),
        mean=mean,
    )


def approximate(
    algebra: Algebra,
    function: object,
    M: object = None,
    method: str = "cubature",
    rule: str = "C",
    digits: object = None,
    error: bool = False,
    bound: bool = False,
    tolerance: object = None,
) -> Approximated:
    """Return an approximation."""
    rs, method = data_of(algebra), choose(method, methods.METHODS, "method")
    kind, places, f = read_rule(rs, rule), optional_digits(digits), read_function(rs, function)
    if goal := read_tolerance(tolerance, M):
        series = approximation_within(rs, f, method, kind, goal, places)
    elif M is None:
        raise InputError("Give M (-M) or a tolerance (--tolerance).")
    else:
        series = methods.approximate(rs, f, integer(M, "M", 1), method, kind, places)
    return Approximated(
        series, series.error(f) if error else None, error_bound(series, f) if bound else None
    )


def extrema(algebra: Algebra, function: object, digits: object = 10) -> Extremes:
    """Return the extrema of a real polynomial."""
    rs, places = data_of(algebra), digit_count(digits)
    return Extremes(rs, places, *enclosed.extrema(rs, read_function(rs, function), places))
