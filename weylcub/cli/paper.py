"""Commands for tables and figures."""

from typing import Annotated, Any

import typer

from weylcub._core.errors import InputError
from weylcub.cli.common import (
    TABLES,
    Algebra,
    Coords,
    Degree,
    Digits,
    Family,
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
)

_TABLES = (
    "roots, stabilizers, epsilon, polynomials, recurrences, weight, nodes, node-counts, "
    "volumes, convergence or errors."
)
_FIGURES = "domain, simplex, polynomial, approximation, convergence, hasse or dynkin."
_Method = Annotated[
    str | None, option("--method", "NAME", "cubature (default), optimal or interpolation.")
]


@command(TABLES, "table epsilon A2 C2 G2 --format latex --label tab:epsilon")
def table(
    settings: Settings,
    kind: Annotated[str, argument("KIND", _TABLES)],
    algebras: Annotated[list[str], argument("ALG", "One algebra or several.")],
    orders: Orders = None,
    degree: Degree = None,
    family: Family = None,
    k: K = None,
    coords: Coords = None,
    rule: RuleName = None,
    function: Function = None,
    method: _Method = None,
    digits: Digits = None,
    exact: Annotated[bool, typer.Option("--exact", help="Give exact nodes.")] = False,
    letter: Letter = None,
    caption: Annotated[
        str | None, option("--caption", "TEXT", "The caption, as plain text.")
    ] = None,
    label: Annotated[str | None, option("--label", "NAME", "The LaTeX label.")] = None,
) -> Any:
    """A table for a paper."""
    from weylcub.results import tables

    text, for_tex = function and expression_text(function), settings.format == "latex"
    options = tables.Options(
        orders, degree, family, k, coords, rule, text, method, digits, exact, letter, for_tex
    )
    return tables.table(
        kind, list(map(settings.data, algebras)), options, caption and caption.strip(), label
    )


@command(("pdf", "svg", "png"), "plot domain G2 -M 15 -o g2.pdf")
def plot(
    settings: Settings,
    kind: Annotated[str, argument("KIND", _FIGURES)],
    algebra: Algebra,
    orders: Orders = None,
    weight: Annotated[
        str | None, option("--weight", "WEIGHT", "The weight of a polynomial or a Hasse diagram.")
    ] = None,
    function: Function = None,
    rule: RuleName = None,
    family: Family = None,
    k: K = None,
    method: _Method = None,
) -> None:
    """A figure, written to the file that -o names."""
    from weylcub.plots import files

    if settings.output is None:
        raise InputError("A figure needs a file. Add -o FILE.pdf, .svg or .png.")
    if settings.output.suffix.lower() not in ("", f".{settings.format}"):
        raise InputError(
            f"The file name ends in {settings.output.suffix}, but the figure would be "
            f"{settings.format}. Figures are pdf, svg or png."
        )
    given = {"M": orders, "weight": weight, "function": function and expression_text(function)}
    given |= {"rule": rule, "family": family, "k": k, "method": method}
    options = {name: value for name, value in given.items() if value is not None}
    files.write(kind, settings.system(algebra), options, settings.output, settings.format)
