"""Jobs for rules: their nodes, and the choice among them."""

from weylcub.analysis.convergence import race, true_value
from weylcub.api.jobs.polynomials import require_room
from weylcub.api.system import Algebra, data_of
from weylcub.base.errors import InputError
from weylcub.measure.mass import require_convergence
from weylcub.reading.frames import read_frame
from weylcub.reading.inputs import digit_count, integer, optional_digits, orders
from weylcub.reading.options import rule_and_measure
from weylcub.reading.parameters import optional_k, read_k
from weylcub.reading.printed import read_function
from weylcub.records import Choice, IdealListing, Integral, RuleListing
from weylcub.roots.parameters import C
from weylcub.rules import ideal
from weylcub.rules.choice import best_lattices, fewest_nodes, lower_bound, summaries
from weylcub.rules.costs import require_grid, require_output
from weylcub.rules.kind import Cubature
from weylcub.rules.kinds import build, default_kind
from weylcub.writing.latex import require_fit
from weylcub.writing.page import USUAL_PAGE, Page
from weylcub.writing.results.rules import fitting_digits


def nodes(
    algebra: Algebra,
    M: object,
    rule: str | None = None,
    k: object = None,
    digits: object = None,
    exact: bool = False,
    into: str | None = None,
    page: Page = USUAL_PAGE,
    coords: str | None = None,
    interval: object = None,
) -> RuleListing:
    """Return a rule, and the digits to write it with: by default 30, or those that fit a page."""
    if exact and digits is not None:
        raise InputError("Give --digits or --exact, not both.")
    rs = data_of(algebra)
    order = integer(M, "M", 1)
    frame = read_frame(rs, coords, interval)
    wanted_digits = None if exact else digit_count(digits or 30)
    kind, parameter = rule_and_measure(rs, rule, k)
    if into is not None:
        require_output(rs, kind, order, parameter, wanted_digits)
    if into == "latex":
        require_fit(kind.node_count(rs, order) * (rs.rank + 3), "This table")
    built = build(rs, kind, order, parameter)
    if into == "latex" and wanted_digits and digits is None:
        wanted_digits = fitting_digits(built, page, wanted_digits, frame)
    return RuleListing(built, wanted_digits, frame)


def ideal_of(rule: Cubature, coords: str | None, into: str | None = None) -> IdealListing:
    """Return the ideal of a rule's nodes."""
    name = read_frame(rule.rs, coords).coords
    found = ideal.ideal(rule)
    require_room(
        rule.rs, [generator.top for generator in found.generators], name, into, "This ideal"
    )
    return IdealListing(found, name, ideal.written_out(found, name))


def node_ideal(
    algebra: Algebra, M: object, rule: str | None, k: object, coords: str | None, into: str | None
) -> IdealListing:
    """Build a rule, and return the ideal of its nodes."""
    rs = data_of(algebra)
    kind, parameter = rule_and_measure(rs, rule, k)
    return ideal_of(build(rs, kind, integer(M, "M", 1), parameter), coords, into)


def choose(algebra: Algebra, degree: object, k: object = 0) -> Choice:
    """Return the rule with the fewest nodes."""
    rs = data_of(algebra)
    parameter = read_k(rs, k)
    require_convergence(rs, parameter)
    wanted = integer(degree, "The m-degree", 0)
    return Choice(rs, *fewest_nodes(rs, parameter, wanted), parameter, lower_bound(rs, wanted))


def compare(
    algebra: Algebra,
    M: object = 5,
    function: object = None,
    k: object = None,
    digits: object = None,
) -> Integral:
    """Return each rule's size, and with a function its errors."""
    rs = data_of(algebra)
    listed = orders(M)
    wanted_digits = optional_digits(digits)
    parameter = optional_k(rs, k)
    measure = parameter or C
    require_grid(rs, default_kind(rs, C), max(listed))
    f = None if function is None else read_function(rs, function)
    rule_summaries = [
        row for order in listed for row in summaries(rs, order, parameter if f is None else measure)
    ]
    if f is None:
        return Integral(rs, measure, wanted_digits, None, [], rule_summaries)
    truth = true_value(rs, f, measure)
    lattices = [pair for order in listed for pair in best_lattices(rs, order, measure)]
    return Integral(
        rs,
        measure,
        wanted_digits,
        truth,
        race(rs, f, listed, measure, wanted_digits, truth, lattices=lattices),
        rule_summaries,
    )
