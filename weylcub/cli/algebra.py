"""Commands for root data, polynomials and the domain. Each imports only what it needs."""

from typing import Annotated, Any

import typer

from weylcub.cli.common import (
    DOCUMENTS,
    POLYNOMIALS,
    TABLES,
    Algebra,
    Check,
    Coords,
    Digits,
    Expression,
    Family,
    K,
    Letter,
    Settings,
    Weight,
    argument,
    command,
    expression_text,
    option,
    read_letter,
)


@command(DOCUMENTS, "derive G2")
def derive(
    settings: Settings,
    algebra: Algebra,
    order: Annotated[str | None, option("-M", "M", "The order of the rule. Default: 5.")] = None,
    letter: Letter = None,
) -> Any:
    """Root data, K, the domain, polynomials and a verified rule."""
    from weylcub._core.inputs import integer
    from weylcub.results import writeup

    M = None if order is None else integer(order, "M", 1)
    return writeup.derive(settings.data(algebra), M, settings.format != "text", read_letter(letter))


@command(DOCUMENTS, "info E8 --numbering bourbaki")
def info(settings: Settings, algebra: Algebra) -> Any:
    """Root data."""
    from weylcub.results import algebra as results

    return results.info(settings.data(algebra))


@command(TABLES, "hasse G2 2,1")
def hasse(settings: Settings, algebra: Algebra, weight: Weight) -> Any:
    """The dominant weights below a weight, with their covers."""
    from weylcub.results import algebra as results

    rs = settings.data(algebra)
    return results.hasse(rs, rs.weight(weight))


@command(DOCUMENTS, "orbit C2 1,0 --at 1/5,1/7 --digits 30")
def orbit(
    settings: Settings,
    algebra: Algebra,
    weight: Weight,
    family: Family = None,
    at: Annotated[
        str | None, option("--at", "POINT", "Evaluate at this point, in the simple coroots.")
    ] = None,
    digits: Digits = None,
) -> Any:
    """An orbit function, as a trigonometric sum or at a point."""
    from weylcub._api.polynomials import orbit_function, read_point
    from weylcub._core.inputs import digit_count
    from weylcub.polynomials.parameters import read_family
    from weylcub.results import algebra as results
    from weylcub.results.numbers import rounded

    rs, places = settings.data(algebra), digit_count(digits or 20)
    name, top = str(read_family(rs, family).family), rs.weight(weight)
    point = None if at is None else read_point(rs, at)
    value = orbit_function(settings.system(algebra), top, family=name, at=point, digits=places)
    return results.orbit_function(
        rs, name, top, value if at is None else rounded(value, places), point
    )


@command(POLYNOMIALS, "poly G2 2,1 --family S --coords character")
def poly(
    settings: Settings,
    algebra: Algebra,
    weight: Weight,
    coords: Coords = None,
    method: Annotated[str, option("--method", "NAME", "operator or recurrence.")] = "operator",
    family: Family = None,
    k: K = None,
    check: Check = False,
    letter: Letter = None,
) -> Any:
    """The polynomial of a weight. With --k, the Jacobi polynomial; k may be a name."""
    from weylcub.formats.latex import require_fit
    from weylcub.polynomials import checks, families, sizes
    from weylcub.polynomials.coordinates import read_coords
    from weylcub.polynomials.parameters import read_family
    from weylcub.results import polynomials

    rs, system, letter = settings.data(algebra), read_coords(coords or "real"), read_letter(letter)
    top, parameter = rs.weight(weight), read_family(rs, family, k)
    if settings.format == "latex":
        require_fit(sizes.estimate_terms(rs, top, system), "This polynomial")
    found = families.polynomial(rs, top, parameter, system, method)
    outcomes = [checks.check_polynomial(rs, found, system, top, parameter)] if check else []
    return polynomials.poly(rs, top, parameter, system, found, letter, outcomes)


@command(POLYNOMIALS, "weight F4 --factor --check")
def weight(
    settings: Settings,
    algebra: Algebra,
    coords: Coords = None,
    factor: Annotated[
        bool, typer.Option("--factor", help="Give the factors of the short and the long roots.")
    ] = False,
    check: Check = False,
    letter: Letter = None,
) -> Any:
    """The weight polynomial K."""
    from weylcub.formats.latex import require_fit
    from weylcub.polynomials import checks, sizes
    from weylcub.polynomials.coordinates import read_coords
    from weylcub.polynomials.parameters import S
    from weylcub.polynomials.weight import factor_parts, top_weight, weight_parts
    from weylcub.results import polynomials

    rs, system, letter = settings.data(algebra), read_coords(coords or "real"), read_letter(letter)
    parts = {"all": S} if not factor or settings.format == "json" else {}
    parts |= factor_parts(rs) if factor else {}
    if settings.format == "latex":
        require_fit(
            sum(sizes.estimate_terms(rs, top_weight(rs, k), system) for k in parts.values()), "K"
        )
    found = weight_parts(rs, system, parts.values())
    outcomes = [checks.check_weight(rs, terms, system, k) for k, terms in found.items() if check]
    return polynomials.weight(
        rs, system, {name: found[k] for name, k in parts.items()}, letter, outcomes
    )


@command(POLYNOMIALS, "domain C2 --contains -1,1/2")
def domain(
    settings: Settings,
    algebra: Algebra,
    coords: Coords = None,
    contains: Annotated[
        str | None, option("--contains", "POINT", "Locate a rational point, exactly.")
    ] = None,
    letter: Letter = None,
) -> Any:
    """The domain: Gram matrix, inequalities, vertices and volume."""
    from weylcub.measure.domain import Domain
    from weylcub.polynomials.coordinates import read_coords
    from weylcub.results import domains

    omega = Domain(settings.system(algebra), read_coords(coords or "real"))
    if contains is None:
        return domains.domain(omega, read_letter(letter))
    return domains.location(omega, contains)


@command(POLYNOMIALS, "operator G2 --k a,b")
def operator(settings: Settings, algebra: Algebra, coords: Coords = None, k: K = None) -> Any:
    """The differential operator behind the polynomials."""
    from weylcub.measure.gram import gram
    from weylcub.polynomials.coordinates import read_coords
    from weylcub.polynomials.operator_form import first_coefficient
    from weylcub.polynomials.parameters import read_family
    from weylcub.results import polynomials

    rs, system = settings.data(algebra), read_coords(coords or "real")
    parameter = read_family(rs, None, k)
    second = [[entry.times(-1) for entry in row] for row in gram(rs, system)]
    first = [first_coefficient(rs, i, system, parameter) for i in range(rs.rank)]
    return polynomials.operator(rs, parameter, system, second, first)


@command(DOCUMENTS, "product G2 1,0 0,1")
def product(
    settings: Settings,
    algebra: Algebra,
    weight: Weight,
    other: Annotated[str, argument("OTHER", "The second weight.")],
) -> Any:
    """The product of two C-functions, as a sum of C-functions."""
    from weylcub._api import polynomials as api
    from weylcub.formats.document import Math, indexed
    from weylcub.polynomials.parameters import C
    from weylcub.results import polynomials

    rs = settings.data(algebra)
    first, second = (indexed("C", rs.weight(labels)) for labels in (weight, other))
    left = Math(f"{first.text}*{second.text}", first.latex + second.latex)
    return polynomials.expansion(
        rs, left, api.product(settings.system(algebra), weight, other), C, "C"
    )


@command(DOCUMENTS, 'expand C2 "y1^2 y2"')
def expand(
    settings: Settings, algebra: Algebra, expression: Expression, family: Family = None, k: K = None
) -> Any:
    """A polynomial as a sum of the orthogonal polynomials."""
    from weylcub._api import polynomials as api
    from weylcub.formats.document import Math
    from weylcub.polynomials.parameters import read_family
    from weylcub.results import polynomials

    rs = settings.data(algebra)
    found = api.expand(settings.system(algebra), expression_text(expression), family=family, k=k)
    return polynomials.expansion(rs, Math("f", "f"), found, read_family(rs, family, k))
