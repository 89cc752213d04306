"""The commands. Each calls one job, and `Request` writes what the job returns.

A command imports its job only when it runs, so that `--help` and short commands start at once.
"""

from functools import partial
from typing import TYPE_CHECKING, Annotated, get_args

from typer import Argument, Context

from weylcub.base.choices import SystemFormat, WriteupPart
from weylcub.base.errors import InputError
from weylcub.cli import options as o
from weylcub.cli.options import option, switch
from weylcub.cli.parser import app, command
from weylcub.cli.reviewing import review

if TYPE_CHECKING:
    from weylcub.cli.running import Request

__all__ = ["app"]

DOCUMENTS = ("text", "latex", "json", "markdown")
TABLES = (*DOCUMENTS, "csv")
POLYNOMIALS = (*DOCUMENTS, *get_args(SystemFormat))
_IDENTITIES = (
    "discrete-orthogonality, continuous-orthogonality, separation, jacobian, projection, "
    "common-zeros or christoffel"
)
_TABLES = (
    "roots, bases, reflections, orbits, stabilizers, epsilon, polynomials, norms, recurrences, "
    "generating, weight, nodes, transform, node-counts, volumes, convergence, errors or "
    "lebesgue."
)
_PARTS = ", ".join(get_args(WriteupPart))
_FIGURES = "domain, simplex, polynomial, approximation, convergence, hasse or dynkin."


def _start(context: Context) -> "Request":
    from weylcub.cli.running import Request

    return Request(context)


def _or(value: str | None, default: str) -> str:
    """Return an option's value, or its default if it was left out. An empty value stays."""
    return default if value is None else value


def _stripped(text: str | None) -> str | None:
    """Drop the space that kept a text with a leading minus from being taken for an option."""
    return text and text.strip()


@command("derive", "G2", DOCUMENTS)
def derive(
    context: Context,
    algebra: o.Algebra,
    M: Annotated[str | None, option("-M", "M", "The order of the rule. Default: 5.")] = None,
    letter: o.Letter = None,
    parts: Annotated[str | None, option("--parts", "NAMES", f"Only some of {_PARTS}.")] = None,
    heading: Annotated[
        str | None,
        option("--heading", "RANK", "subsection (default), subsubsection, paragraph or none."),
    ] = None,
) -> int:
    """The paper's section for any algebra, with formulas for all weights and all M."""
    from weylcub.api import writeup as jobs

    request = _start(context)
    job = partial(jobs.derive, request.algebra(algebra), M, letter, request.format, parts, heading)
    return request.run(job)


@command("info", "E8 --numbering bourbaki", (*POLYNOMIALS, "csv"))
def info(context: Context, algebra: o.Algebra) -> int:
    """Root data."""
    from weylcub.api.jobs import polynomials as jobs

    request = _start(context)
    return request.run(partial(jobs.info, request.algebra(algebra)))


@command("hasse", "G2 2,1", (*POLYNOMIALS, "csv"))
def hasse(context: Context, algebra: o.Algebra, weight: o.Weight) -> int:
    """The dominant weights below a weight, with their covers."""
    from weylcub.api.jobs import polynomials as jobs

    request = _start(context)
    return request.run(partial(jobs.hasse, request.algebra(algebra), weight))


@command("orbit", "C2 1,0 --at 1/5,1/7 --digits 30", POLYNOMIALS)
def orbit(
    context: Context,
    algebra: o.Algebra,
    weight: Annotated[
        str | None, Argument(metavar="[WEIGHT]", help="A dominant weight, such as 2,1 or l1,l2.")
    ] = None,
    family: o.Family = None,
    at: Annotated[str | None, option("--at", "POINT", "A point, in the simple coroots.")] = None,
    digits: o.Digits = None,
    form: Annotated[
        str | None, option("--form", "NAME", "trigonometric (default), exponential or permanent.")
    ] = None,
    whole_map: Annotated[bool, switch("--map", "Give the map X, in place of a weight.")] = False,
) -> int:
    """An orbit function, as a sum or at a point. Its labels may be symbols."""
    from weylcub.api.jobs import general as jobs

    request = _start(context)
    system = request.algebra(algebra)
    if whole_map:
        if weight is not None:
            raise InputError("Give a weight or --map, not both.")
        jobs.require_unused("--map gives X as a formula", family=family, at=at, form=form)
        return request.run(partial(jobs.orbit_map, system))
    if weight is None:
        raise InputError("Missing argument WEIGHT, as in `weylcub orbit G2 l1,l2`, or --map.")
    return request.run(
        partial(
            jobs.orbit,
            system,
            weight,
            _or(family, "C"),
            at,
            _or(digits, "20"),
            form,
            request.format,
        )
    )


@command("poly", "G2 2,1 --family S --coords character", POLYNOMIALS)
def poly(
    context: Context,
    algebra: o.Algebra,
    weight: o.Weight,
    coords: o.Coords = "real",
    family: o.Family = None,
    k: o.K = None,
    q: o.Q = None,
    t: o.T = None,
    normalization: o.Normalization = None,
    check: o.Check = False,
    letter: o.Letter = None,
    method: Annotated[
        str, option("--method", "NAME", "operator (default) or recurrence.")
    ] = "operator",
    steps: Annotated[bool, switch("--steps", "Show the steps of the recurrence.")] = False,
) -> int:
    """The polynomial of a weight, or for labels such as l1,l2 its formula.

    With --k it is Jacobi's, and with --q and --t Macdonald's.
    """
    from weylcub.api.jobs import general
    from weylcub.api.jobs import polynomials as jobs

    request = _start(context)
    system = request.algebra(algebra)
    if general.has_symbols(system, weight):
        general.require_unused(
            "A formula in the labels is for the monic polynomials of a family",
            q=q,
            t=t,
            normalization=None if normalization == "monic" else normalization,
            check=check,
            steps=steps,
            method=None if method == "operator" else method,
        )
        job = partial(general.polynomial_formula, system, weight, family, coords, k)
        return request.run(job, letter)
    return request.run(
        partial(
            jobs.poly,
            system,
            weight,
            coords=coords,
            family=family,
            k=k,
            method=method,
            check=check,
            steps=steps,
            normalization=_or(normalization, "monic"),
            q=q,
            t=t,
            into=request.format,
        ),
        letter,
    )


@command("weight", "F4 --factor --check", POLYNOMIALS)
def weight(
    context: Context,
    algebra: o.Algebra,
    coords: o.Coords = "real",
    closed: o.Closed = False,
    factor: o.Factor = False,
    check: o.Check = False,
    letter: o.Letter = None,
) -> int:
    """The weight polynomial K."""
    from weylcub.api.jobs import closed_forms as jobs

    request = _start(context)
    return request.run(
        partial(
            jobs.weight, request.algebra(algebra), coords, factor, check, closed, request.format
        ),
        letter,
    )


@command("generating", "A2 --family S --coords orbit", (*POLYNOMIALS, "csv"))
def generating(
    context: Context,
    algebra: o.Algebra,
    family: o.Family = None,
    k: o.K = None,
    coords: o.Coords = "real",
    along: o.Along = None,
    letter: o.Letter = None,
) -> int:
    """The generating function of a family."""
    from weylcub.api.jobs import closed_forms as jobs

    request = _start(context)
    return request.run(
        partial(jobs.generating, request.algebra(algebra), family, coords, along, k), letter
    )


@command("map", "G2 2", POLYNOMIALS)
def chebyshev_map(
    context: Context,
    algebra: o.Algebra,
    m: Annotated[str, Argument(metavar="MULTIPLE", help="The integer m.")],
    coords: o.Coords = "real",
    letter: o.Letter = None,
) -> int:
    """The Chebyshev map that takes X(x) to X(mx)."""
    from weylcub.api.jobs import closed_forms as jobs

    request = _start(context)
    return request.run(
        partial(jobs.chebyshev, request.algebra(algebra), m, coords, request.format), letter
    )


@command("norm", "G2 1,1 --k a,b", POLYNOMIALS)
def norm(
    context: Context, algebra: o.Algebra, weight: o.Weight, family: o.Family = None, k: o.K = None
) -> int:
    """A polynomial's value at X(0) and its norm. The labels may be symbols."""
    from weylcub.api.jobs import closed_forms as jobs

    request = _start(context)
    return request.run(partial(jobs.norm, request.algebra(algebra), weight, family, k))


@command("domain", "C2 --contains -1,1/2", POLYNOMIALS)
def domain(
    context: Context,
    algebra: o.Algebra,
    coords: o.Coords = "real",
    contains: Annotated[
        str | None, option("--contains", "POINT", "Locate a rational point.")
    ] = None,
    preimage: Annotated[
        str | None,
        option("--preimage", "POINT", "Find the x in F that X takes to a rational point."),
    ] = None,
    digits: o.Digits = None,
    letter: o.Letter = None,
    closed: Annotated[bool, switch("--closed", "Give only a few short conditions.")] = False,
) -> int:
    """The domain: Gram matrix, inequalities, vertices and volume."""
    from weylcub.api.jobs import domains as jobs
    from weylcub.api.jobs import general

    request = _start(context)
    if closed:
        general.require_unused(
            "--closed gives conditions in the real coordinates",
            coords=None if coords == "real" else coords,
            contains=contains,
            preimage=preimage,
            digits=digits,
        )
        return request.run(partial(general.domain_formula, request.algebra(algebra)), letter)
    return request.run(
        partial(
            jobs.domain,
            request.algebra(algebra),
            coords,
            contains,
            preimage,
            digits,
            request.format,
        ),
        letter,
    )


@command("operator", "G2 --k a,b", POLYNOMIALS)
def operator(context: Context, algebra: o.Algebra, coords: o.Coords = "real", k: o.K = None) -> int:
    """The differential operator behind the polynomials."""
    from weylcub.api.jobs import polynomials as jobs

    request = _start(context)
    return request.run(partial(jobs.operator, request.algebra(algebra), coords, k))


@command("product", "G2 1,0 0,1", (*POLYNOMIALS, "csv"))
def product(
    context: Context,
    algebra: o.Algebra,
    weight: o.Weight,
    other: Annotated[str, Argument(metavar="OTHER", help="The second weight.")],
    family: o.Family = None,
    k: o.K = None,
    q: o.Q = None,
    t: o.T = None,
) -> int:
    """The product of two C-functions, or of other polynomials, as a sum."""
    from weylcub.api.jobs import polynomials as jobs

    request = _start(context)
    return request.run(
        partial(jobs.product, request.algebra(algebra), weight, other, family, k, q, t)
    )


@command("expand", 'C2 "y1^2 y2"', (*POLYNOMIALS, "csv"))
def expand(
    context: Context,
    algebra: o.Algebra,
    function: o.Expression,
    family: o.Family = None,
    k: o.K = None,
    q: o.Q = None,
    t: o.T = None,
    parameters: o.Parameters = None,
) -> int:
    """A polynomial as a sum of the orthogonal polynomials."""
    from weylcub.api.jobs import polynomials as jobs

    request = _start(context)
    return request.run(
        partial(
            jobs.expand,
            request.algebra(algebra),
            request.text(function),
            family,
            k,
            q,
            t,
            parameters,
        )
    )


@command("nodes", "G2 5 --digits 30 --format csv", (*POLYNOMIALS, "csv"))
def nodes(
    context: Context,
    algebra: o.Algebra,
    bare_order: o.BareOrder = None,
    M: o.SameOrder = None,
    rule: o.Rule = None,
    k: o.K = None,
    digits: o.Digits = None,
    exact: o.Exact = False,
    letter: o.Letter = None,
    closed: Annotated[bool, switch("--closed", "Give the rule as a formula in M.")] = False,
    coords: o.OptionalCoords = None,
    interval: o.Interval = None,
    ideal: Annotated[
        bool, switch("--ideal", "Give polynomials whose common zeros are the nodes.")
    ] = False,
) -> int:
    """The nodes and weights of a rule, to 30 digits or those that fit a page."""
    from weylcub.api.jobs import general
    from weylcub.api.jobs import rules as jobs

    request = _start(context)
    system = request.algebra(algebra)
    order = request.order(bare_order, M, required=not closed)
    if closed:
        general.require_unused("--closed holds for all M", M=order, digits=digits, exact=exact)
        general.require_unused(
            "--closed gives the points x and their weights",
            coords=None if coords == "real" else coords,
            interval=interval,
            ideal=ideal,
        )
        return request.run(partial(general.rule_formula, system, rule, k), letter)
    if ideal:
        general.require_unused(
            "--ideal gives exact polynomials on the domain itself", digits=digits, interval=interval
        )
        job = partial(jobs.node_ideal, system, order, rule, k, coords, request.format)
        return request.run(job, letter)
    return request.run(
        partial(
            jobs.nodes,
            system,
            order,
            rule,
            k,
            digits,
            exact,
            request.format,
            request.page,
            coords,
            interval,
        ),
        letter,
    )


@command("verify", "F4 4 --rule S", DOCUMENTS)
def verify(
    context: Context,
    algebra: o.Algebra,
    bare_order: o.BareOrder = None,
    M: o.SameOrder = None,
    rule: o.Rule = None,
    degree: o.Degree = None,
    k: o.K = None,
    identity: Annotated[str | None, option("--identity", "NAME", f"Check {_IDENTITIES}.")] = None,
    polynomial: Annotated[
        str | None, option("--polynomial", "EXPR", "Check on one polynomial.")
    ] = None,
    equation: Annotated[
        str | None, option("--equation", "TEXT", "Prove or refute left = right.")
    ] = None,
    parameters: Annotated[
        str | None,
        option("--parameters", "NAMES", "Further real symbols in an --equation, such as t,b."),
    ] = None,
    let: o.Let = None,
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
        str | None, option("--interval", "A,B", "Its interval, on each axis of A1 or A1xA1.")
    ] = None,
    coords: Annotated[
        str | None, option("--coords", "NAME", "Its coordinates: real, orbit, character or scaled.")
    ] = None,
    grading: Annotated[
        str | None,
        option("--grading", "NAME", "What the degree counts: m-degree (default), total or level."),
    ] = None,
    certificate: Annotated[
        str | None,
        option("--certificate", "FILE", "Also write a GAP program that proves the claim again."),
    ] = None,
) -> int:
    """Verify a rule or an identity. The exit status is 1 if it is refuted."""
    from weylcub.api.jobs import general
    from weylcub.api.jobs import verification as jobs

    request = _start(context)
    if certificate is not None:
        general.require_unused(
            "A --certificate is for the degree of one of weylcub's rules",
            identity=identity,
            polynomial=polynomial,
            equation=equation,
            parameters=parameters,
            let=let or None,
            file=file,
            **jobs.FileOptions(weights, columns, digits, interval, coords)._asdict(),
        )
        order = request.order(bare_order, M)
        job = partial(
            jobs.certified,
            request.algebra(algebra),
            order,
            rule,
            k,
            degree,
            _or(grading, "m-degree"),
        )
        return request.run(request.with_second_file(job, certificate, "gap"))
    return request.run(
        partial(
            jobs.verify,
            request.algebra(algebra),
            request.order(bare_order, M),
            rule=rule,
            degree=degree,
            k=k,
            file=file,
            identity=identity,
            polynomial=request.text(polynomial),
            equation=request.text(equation),
            parameters=parameters,
            let=let,
            grading=grading,
            of_file=jobs.FileOptions(weights, columns, digits, interval, coords),
        )
    )


command("review", "paper.tex --skipped", ("text", "json", "markdown"))(review)


@command("integrate", 'C2 "exp(y1)" -M 10,20,40 --digits 30', (*POLYNOMIALS, "csv"))
def integrate(
    context: Context,
    algebra: o.Algebra,
    function: o.OptionalExpression = None,
    M: o.Orders = None,
    tolerance: o.Tolerance = None,
    values: o.Values = None,
    rule: o.Rule = None,
    k: o.K = None,
    digits: o.Digits = None,
    parameters: o.Parameters = None,
    mean: Annotated[
        bool, switch("--mean", "Divide by the mass. With k = 1 this is the Haar integral.")
    ] = False,
) -> int:
    """Integrate a polynomial exactly, or anything with -M.

    The measure is the paper's K^(-1/2) dy for k = 0, and plain dy for k = 1/2.
    """
    from weylcub.api.jobs import analysis as jobs

    request = _start(context)
    return request.run(
        partial(
            jobs.integrate,
            request.algebra(algebra),
            request.text(function),
            M,
            rule,
            k,
            digits,
            mean=mean,
            tolerance=tolerance,
            parameters=parameters,
            values=values,
        )
    )


@command("approximate", 'C2 "exp(y1/2)" -M 6 --error', (*POLYNOMIALS, "csv"))
def approximate(
    context: Context,
    algebra: o.Algebra,
    function: o.OptionalExpression = None,
    M: o.Order = None,
    tolerance: o.Tolerance = None,
    values: o.Values = None,
    method: o.Method = None,
    digits: o.Digits = None,
    rule: o.Rule = None,
    k: o.K = None,
    error: Annotated[bool, switch("--error", "Add the integral of the squared error.")] = False,
    bound: Annotated[
        bool, switch("--bound", "Add a bound on it, from the smoothness of the function.")
    ] = False,
) -> int:
    """Expand a function in the polynomials that are orthogonal on a rule."""
    from weylcub.api.jobs import analysis as jobs

    request = _start(context)
    return request.run(
        partial(
            jobs.approximate,
            request.algebra(algebra),
            request.text(function),
            M,
            _or(method, "cubature"),
            rule,
            digits,
            error=error,
            bound=bound,
            tolerance=tolerance,
            k=k,
            values=values,
        )
    )


@command("extrema", "G2 chi1", TABLES)
def extrema(
    context: Context, algebra: o.Algebra, function: o.Expression, digits: o.Digits = None
) -> int:
    """The minimum and the maximum of a real polynomial over the domain, as proved enclosures."""
    from weylcub.api.jobs import analysis as jobs

    request = _start(context)
    return request.run(
        partial(jobs.extrema, request.algebra(algebra), request.text(function), _or(digits, "10"))
    )


@command("choose", "B3 --degree 11 --k 1", DOCUMENTS)
def choose(
    context: Context,
    algebra: o.Algebra,
    degree: Annotated[str, option("--degree", "D", "An m-degree.")],
    k: o.K = None,
) -> int:
    """The rule with the fewest nodes for a measure and an m-degree."""
    from weylcub.api.jobs import rules as jobs

    request = _start(context)
    return request.run(partial(jobs.choose, request.algebra(algebra), degree, _or(k, "0")))


@command("compare", "C2 -M 5,10,20 --function 1 --k 1/2", TABLES)
def compare(
    context: Context,
    algebra: o.Algebra,
    M: o.Orders = None,
    function: o.Function = None,
    k: o.K = None,
    digits: o.Digits = None,
) -> int:
    """Compare the rules: nodes, degree, signs and errors.

    --k is the measure of the integral, by default 0, and of Clenshaw-Curtis.
    """
    from weylcub.api.jobs import rules as jobs

    request = _start(context)
    return request.run(
        partial(
            jobs.compare, request.algebra(algebra), _or(M, "5"), request.text(function), k, digits
        )
    )


@command("table", "epsilon A2 C2 G2 --format latex --label tab:epsilon", (*POLYNOMIALS, "csv"))
def table(
    context: Context,
    kind: Annotated[str, Argument(metavar="KIND", help=_TABLES)],
    algebras: Annotated[list[str], Argument(metavar="ALG", help="One algebra or several.")],
    M: o.Orders = None,
    degree: o.Degree = None,
    family: o.Family = None,
    k: o.K = None,
    coords: o.OptionalCoords = None,
    rule: o.Rule = None,
    function: o.Function = None,
    method: o.Method = None,
    digits: o.Digits = None,
    exact: o.Exact = False,
    q: o.Q = None,
    t: o.T = None,
    normalization: o.Normalization = None,
    along: o.Along = None,
    closed: o.Closed = False,
    factor: o.Factor = False,
    letter: o.Letter = None,
    interval: o.Interval = None,
    general: Annotated[
        bool, switch("--general", "Give the recurrence for all labels at once.")
    ] = False,
    caption: Annotated[
        str | None, option("--caption", "TEXT", "The caption, as plain text.")
    ] = None,
    caption_tex: Annotated[
        str | None, option("--caption-tex", "TEX", "The caption, as LaTeX.")
    ] = None,
) -> int:
    """A table for a paper."""
    from weylcub.api.tables import kinds as jobs

    request = _start(context)
    return request.run(
        partial(
            jobs.table,
            kind,
            list(map(request.algebra, algebras)),
            _stripped(caption),
            _stripped(caption_tex),
            letter,
            request.format,
            page=request.page,
            M=M,
            degree=degree,
            family=family,
            k=k,
            coords=coords,
            rule=rule,
            function=request.text(function),
            method=method,
            digits=digits,
            exact=exact,
            q=q,
            t=t,
            normalization=normalization,
            along=along,
            closed=closed,
            factor=factor,
            general=general,
            interval=interval,
        )
    )


@command("plot", "domain G2 -M 15 -o g2.pdf", ("pdf", "svg", "png", "eps", "pgf"))
def plot(
    context: Context,
    kind: Annotated[str, Argument(metavar="KIND", help=_FIGURES)],
    algebra: o.Algebra,
    M: o.Orders = None,
    function: o.Function = None,
    rule: o.Rule = None,
    family: o.Family = None,
    k: o.K = None,
    method: o.Method = None,
    weight: Annotated[
        str | None, option("--weight", "WEIGHT", "The weight of a polynomial or a Hasse diagram.")
    ] = None,
    extrema: Annotated[
        bool, switch("--extrema", "Mark the minimum and the maximum of a polynomial.")
    ] = False,
    error: Annotated[bool, switch("--error", "Draw the errors of the approximations.")] = False,
    surface: Annotated[bool, switch("--surface", "Draw approximations as surfaces.")] = False,
    section: Annotated[
        str | None,
        option("--section", "PLANE", "In rank three, the plane that is shown. Default: y3=0."),
    ] = None,
    title: Annotated[
        str | None, option("--title", "TEXT", "A title, as plain text. By default there is none.")
    ] = None,
    size: Annotated[
        str | None,
        option("--size", "W,H", "The width and the height, in inches or as in 8.6cm,7cm."),
    ] = None,
    view: Annotated[
        str | None,
        option("--view", "ELEV,AZIM", "The angles of a view in space, in degrees."),
    ] = None,
    letter: o.Letter = None,
) -> int:
    """A figure, written to the file that -o names."""
    from weylcub.plots import files as jobs

    request = _start(context)
    return request.run(
        partial(
            jobs.plot,
            kind,
            request.algebra(algebra),
            request.format,
            request.path,
            M=M,
            function=request.text(function),
            rule=rule,
            family=family,
            k=k,
            method=method,
            weight=weight,
            extrema=extrema or None,
            error=error or None,
            surface=surface or None,
            section=section,
            title=_stripped(title),
            size=size,
            view=view,
            letter=letter,
        )
    )
