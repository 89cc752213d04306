"""The arguments and options of the commands. Each value stays text, which its job then reads."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

Algebra = Annotated[
    str,
    Argument(metavar="ALG", help="A name such as G2, so(7), BC2 or A1xG2, or a Cartan matrix."),
]
Weight = Annotated[
    str, Argument(metavar="WEIGHT", help="A dominant weight, such as 2,1 or partition(3,1).")
]
Expression = Annotated[str, Argument(metavar="EXPR", help="A function of y1, y2, ..., or @FILE.")]
OptionalExpression = Annotated[
    str | None, Argument(metavar="[EXPR]", help="A function of y1, y2, ..., or @FILE.")
]
BareOrder = Annotated[str | None, Argument(metavar="M", help="The order of the rule.")]


def option(flags: str, metavar: str, help: str) -> object:
    """Describe an option that takes a value. `flags` are its names, with spaces between them."""
    return Option(*flags.split(), metavar=metavar, help=help, show_default=False)


def switch(flag: str, help: str) -> object:
    """Describe an option that takes no value."""
    return Option(flag, help=help, show_default=False)


SameOrder = Annotated[str | None, option("-M", "M", "The same, as an option.")]
Order = Annotated[str | None, option("-M", "M", "The order of the rule.")]
Orders = Annotated[str | None, option("-M", "M[,M...]", "The order of the rule, or several.")]
Function = Annotated[
    str | None, option("--function --expr", "EXPR", "A function of y1, y2, ..., or @FILE.")
]
_COORDS = option("--coords", "NAME", "real (default), orbit, character or scaled.")
Coords = Annotated[str, _COORDS]
OptionalCoords = Annotated[str | None, _COORDS]
Interval = Annotated[
    str | None, option("--interval", "A,B", "Move the rule of A1 or A1xA1 there, on each axis.")
]
Family = Annotated[
    str | None, option("--family", "NAME", "C (default), S, Ss or Sl. Use ; between factors.")
]
K = Annotated[
    str | None,
    option(
        "--k",
        "K[,K]",
        "One value, or short,long, or for BC short,plus,minus. Use ; between factors.",
    ),
]
Q = Annotated[
    str | None, option("--q", "Q", "Macdonald's q: a rational number, a name or a formula.")
]
T = Annotated[str | None, option("--t", "T[,T]", "Macdonald's t: one value, or short,long.")]
Let = Annotated[
    list[str] | None,
    option("--let", "DEFINITION", "A name of your own, as in T_m = p(m)/2. May be repeated."),
]
Parameters = Annotated[
    str | None,
    option("--parameters", "NAMES", "Further real symbols in a polynomial, such as t,b."),
]
Rule = Annotated[
    str | None,
    option(
        "--rule",
        "R",
        "C (default), S, Ss, Sl, shifted, clenshaw-curtis, macdonald; gauss, gauss-b, "
        "gauss-radau, gauss-radau+, gauss-lobatto; or a lattice: coweight, coroot, weight or root, "
        "which may have a shift, as in coroot+(1,0).",
    ),
]
Values = Annotated[
    str | None, option("--values", "FILE", "The values at the rule's nodes, in place of EXPR.")
]
Digits = Annotated[str | None, option("--digits", "D", "Significant digits.")]
Tolerance = Annotated[
    str | None, option("--tolerance", "T", "Choose M for this error, relative to the size of f.")
]
Degree = Annotated[str | None, option("--degree", "D", "An m-degree.")]
Letter = Annotated[str | None, option("--letter --variable", "X", "The letter of the variables.")]
Along = Annotated[
    str | None, option("--along", "WEIGHT", "Sum over the multiples of this weight only.")
]
Normalization = Annotated[
    str | None, option("--normalization", "NAME", "monic (default), unit or orthonormal.")
]
Method = Annotated[
    str | None, option("--method", "NAME", "cubature (default), optimal or interpolation.")
]
Check = Annotated[bool, switch("--check", "Add a probabilistic check against the definition.")]
Exact = Annotated[bool, switch("--exact", "Give the nodes as radicals and cosines.")]
Factor = Annotated[bool, switch("--factor", "Give the factors of the short and the long roots.")]
Closed = Annotated[bool, switch("--closed", "Give a closed form.")]


def _keep(context: typer.Context, parameter: typer.CallbackParam, value: object) -> None:
    context.meta[str(parameter.name)] = value


def _shared(flags: str, metavar: str | None, help: str | None) -> object:
    """Describe an option of every command. Its value goes to `context.meta`, not to the command."""
    return Option(
        *flags.split(),
        metavar=metavar,
        help=help,
        hidden=help is None,
        show_default=False,
        expose_value=False,
        callback=_keep,
    )


def shared_options(
    numbering: Annotated[
        str | None, _shared("--numbering", "NAME", "dynkin (the paper's, default) or bourbaki.")
    ] = None,
    format: Annotated[str | None, _shared("--format", "NAME", "")] = None,
    output: Annotated[
        Path | None, _shared("-o --output", "FILE", "Write to a file, whole or not at all.")
    ] = None,
    standalone: Annotated[
        bool, _shared("--standalone", None, "Make LaTeX a whole document.")
    ] = False,
    width: Annotated[
        str | None,
        _shared(
            "--width", "WIDTH", "Fit LaTeX to a length such as 246pt, or to column, page or slide."
        ),
    ] = None,
    bare: Annotated[
        bool, _shared("--bare", None, "Give the formula or the tabular alone.")
    ] = False,
    label: Annotated[
        str | None, _shared("--label", "NAME", "Label the table, or number and label the equation.")
    ] = None,
    punctuation: Annotated[
        str | None, _shared("--punctuation", "MARK", "End a display with a comma or a stop.")
    ] = None,
    max_rank: Annotated[float | None, _shared("--max-rank", "N", None)] = None,
    max_terms: Annotated[float | None, _shared("--max-terms", "N", None)] = None,
    max_nodes: Annotated[float | None, _shared("--max-nodes", "N", None)] = None,
    max_monomials: Annotated[float | None, _shared("--max-monomials", "N", None)] = None,
    max_digits: Annotated[float | None, _shared("--max-digits", "N", None)] = None,
    max_latex: Annotated[float | None, _shared("--max-latex", "N", None)] = None,
    max_memory: Annotated[float | None, _shared("--max-memory", "N", None)] = None,
    max_work: Annotated[float | None, _shared("--max-work", "N", None)] = None,
) -> None:
    """The options that every command takes. Typer reads them from this signature."""
