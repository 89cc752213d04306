"""Commands for rules, verification, integration and approximation."""

from typing import Annotated, Any

import typer

from weylcub._core.errors import InputError
from weylcub.cli.common import (
    DOCUMENTS,
    TABLES,
    Algebra,
    Degree,
    Digits,
    Expression,
    Function,
    K,
    Letter,
    Orders,
    RuleName,
    Settings,
    argument,
    command,
    expression_text,
    option,
    read_letter,
)

_IDENTITIES = "discrete-orthogonality, continuous-orthogonality, separation, jacobian or projection"


Order = Annotated[str | None, argument("M", "The order of the rule.")]
Flagged = Annotated[str | None, option("-M", "M", "The same order, as an option.")]


def _order(given: str | None, flagged: str | None) -> str | None:
    if given is not None and flagged is not None:
        raise InputError("M is given twice. Drop -M or the bare number.")
    return flagged if given is None else given


@command(TABLES, "nodes G2 5 --digits 30 --format csv")
def nodes(
    settings: Settings,
    algebra: Algebra,
    order: Order = None,
    flagged: Flagged = None,
    rule: RuleName = None,
    k: K = None,
    digits: Annotated[
        str | None, option("--digits", "D", "Significant digits. Default: 30.")
    ] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Give radicals and cosines.")] = False,
    letter: Letter = None,
) -> Any:
    """The nodes and weights of a rule."""
    from weylcub._core.inputs import digit_count, integer
    from weylcub.formats.latex import require_fit
    from weylcub.results import rules
    from weylcub.rules import choice, grids
    from weylcub.rules.rule import build, require_output

    if (order := _order(order, flagged)) is None:
        raise InputError("Missing argument M, as in `weylcub nodes G2 5`.")
    if exact and digits is not None:
        raise InputError("Give --digits or --exact, not both.")
    rs, M, places = (
        settings.data(algebra),
        integer(order, "M", 1),
        None if exact else digit_count(digits or 30),
    )
    name, parameter = choice.rule_and_measure(rs, rule, k)
    require_output(rs, name, M, places)
    if settings.format == "latex":
        require_fit(grids.node_count(rs, name, M) * (rs.rank + 3), "This table")
    return rules.nodes(build(rs, name, M, parameter), places, read_letter(letter))


@command(DOCUMENTS, "verify F4 4 --rule S")
def verify(
    settings: Settings,
    algebra: Algebra,
    order: Order = None,
    flagged: Flagged = None,
    rule: RuleName = None,
    degree: Degree = None,
    k: K = None,
    file: Annotated[
        str | None, option("--file", "RULE", "Verify your own rule, from a table in a file.")
    ] = None,
    weights: Annotated[
        str | None, option("--weights", "FILE", "A second file with its weights.")
    ] = None,
    columns: Annotated[
        str | None, option("--columns", "NAMES", "Its columns, as in -,weight,y1.")
    ] = None,
    digits: Annotated[
        str | None, option("--digits", "D", "How many of its digits are right.")
    ] = None,
    interval: Annotated[
        str | None, option("--interval", "A,B", "Its interval, in rank one.")
    ] = None,
    identity: Annotated[str | None, option("--identity", "NAME", f"Check {_IDENTITIES}.")] = None,
    polynomial: Annotated[
        str | None, option("--polynomial", "EXPR", "Check the rule on one polynomial.")
    ] = None,
) -> Any:
    """Verify a rule or an identity. The exit status is 1 if it is refuted."""
    from weylcub._api import rules as api
    from weylcub._core.inputs import integer
    from weylcub.results import rules
    from weylcub.rules import choice, grids
    from weylcub.rules.verification import require_verification

    system = settings.system(algebra)
    if sum(value is not None for value in (file, identity, polynomial)) > 1:
        raise InputError("Give only one of --file, --identity and --polynomial.")
    wanted = None if degree is None else integer(degree, "The m-degree", 0)
    M = None if (order := _order(order, flagged)) is None else integer(order, "M", 1)
    own: dict[str, Any] = {
        "digits": digits,
        "interval": interval,
        "weights": weights,
        "columns": columns,
    }
    for name in (name for name, value in own.items() if value is not None and file is None):
        raise InputError(f"--{name} describes a --file, and none is given.")
    if file is not None:
        if M is not None or rule is not None:
            raise InputError(
                "A --file is the rule, so M and --rule do not apply. Did you mean --degree?"
            )
        return rules.verification(
            api.verify_file(system if settings.numbering else algebra, file, wanted, k=k, **own)
        )
    if identity is not None:
        return rules.verification(
            api.verify_identity(system, identity, M, wanted, rule=rule or "C", k=k)
        )
    if M is None:
        raise InputError("Give M, as in `weylcub verify G2 5`, or a --file or an --identity.")
    name, parameter = choice.rule_and_measure(system._data, rule, k)
    if polynomial is None:
        require_verification(
            system._data, name, M, grids.degree_of(name, M) if wanted is None else wanted, parameter
        )
    built = api.cubature(system, M, name, k=k)
    return rules.verification(
        api.verify(built, wanted, polynomial=polynomial and expression_text(polynomial))
    )


@command(TABLES, 'integrate C2 "exp(y1)" -M 10,20,40 --digits 30')
def integrate(
    settings: Settings,
    algebra: Algebra,
    expression: Expression,
    orders: Orders = None,
    rule: RuleName = None,
    k: K = None,
    digits: Digits = None,
) -> Any:
    """Integrate a polynomial exactly, or anything with -M.

    The measure is the paper's K^(-1/2) dy for k = 0, and plain dy for k = 1/2.
    """
    from weylcub._api import analysis as api
    from weylcub._core import inputs
    from weylcub.polynomials.expressions import read_normalised
    from weylcub.results import analysis
    from weylcub.rules import choice

    system, places = settings.system(algebra), inputs.optional_digits(digits)
    rs, text = system._data, expression_text(expression)
    name, parameter = choice.rule_and_measure(rs, rule, k)
    if orders is None:
        return analysis.exact_integral(
            rs, api.integrate(system, text, rule=rule, k=k), parameter, places
        )
    if len(listed := inputs.orders(orders)) > 1:
        found = api.convergence(system, text, listed, rule=rule, k=k, digits=places)
    else:
        found = choice.estimates(
            rs, read_normalised(system, text), name, listed, parameter, places, None
        )
    return analysis.numerical_integral(rs, found, parameter, places)


@command(TABLES, 'approximate C2 "exp(y1/2)" -M 6 --error')
def approximate(
    settings: Settings,
    algebra: Algebra,
    expression: Expression,
    order: Annotated[str, option("-M", "M", "The order of the approximation.")],
    method: Annotated[
        str, option("--method", "NAME", "cubature, optimal or interpolation.")
    ] = "cubature",
    rule: Annotated[
        str, option("--rule", "R", "C, S, Ss, Sl or shifted: the nodes and their family.")
    ] = "C",
    error: Annotated[
        bool, typer.Option("--error", help="Add the integral of the squared error.")
    ] = False,
    digits: Digits = None,
) -> Any:
    """Expand a function in the orthogonal polynomials."""
    from weylcub._api import analysis as api
    from weylcub._core.inputs import integer, optional_digits
    from weylcub.polynomials.expressions import read_normalised
    from weylcub.results import analysis

    system, places = settings.system(algebra), optional_digits(digits)
    function = read_normalised(system, expression_text(expression))
    series = api.approximate(
        system, function, integer(order, "M", 1), method=method, rule=rule, digits=places
    )
    return analysis.approximation(series, series.error(function) if error else None)


@command(DOCUMENTS, "choose B3 --degree 11 --k 1")
def choose(
    settings: Settings,
    algebra: Algebra,
    degree: Annotated[str, option("--degree", "D", "The m-degree needed.")],
    k: K = None,
) -> Any:
    """The rule with the fewest nodes for a measure and an m-degree."""
    from weylcub._core.inputs import integer
    from weylcub.measure.mass import require_convergence
    from weylcub.polynomials.parameters import read_k
    from weylcub.results import rules
    from weylcub.rules import choice

    rs = settings.data(algebra)
    require_convergence(rs, parameter := read_k(rs, k or 0))
    return rules.choice(
        rs, *choice.fewest_nodes(rs, parameter, integer(degree, "The m-degree", 0)), parameter
    )


@command(TABLES, "compare C2 -M 5,10,20 --function 1 --k 1/2")
def compare(
    settings: Settings,
    algebra: Algebra,
    orders: Orders = None,
    function: Function = None,
    k: K = None,
    digits: Digits = None,
) -> Any:
    """Compare the rules: nodes, degree, signs and errors.

    --k is the measure of the integral, by default 0, and of Clenshaw-Curtis.
    """
    from weylcub._core import inputs
    from weylcub.polynomials.expressions import read_normalised
    from weylcub.polynomials.parameters import C, read_k
    from weylcub.results import analysis
    from weylcub.rules import choice, grids

    system, places = settings.system(algebra), inputs.optional_digits(digits)
    rs, listed = system._data, inputs.orders(orders or 5)
    parameter = None if k is None else read_k(rs, k)
    grids.require_grid(rs, "C", max(listed))
    f = None if function is None else read_normalised(system, expression_text(function))
    summaries = [
        summary
        for M in listed
        for summary in choice.summaries(rs, M, parameter if f is None else parameter or C)
    ]
    measure = parameter or C
    truth = None if f is None else choice.true_value(rs, f, measure)
    race = [] if f is None else choice.race(rs, f, listed, measure, places, truth)
    return analysis.comparison(rs, summaries, race, measure, places, truth is not None)
