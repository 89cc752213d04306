"""`export` and `show`: any result, in any format that suits it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TypeAlias

from weylcub.api.approximation import Approximation
from weylcub.api.arguments import (
    SymPyObject,
)
from weylcub.api.domain import Domain
from weylcub.api.extrema import Extrema
from weylcub.api.general import RuleFormula
from weylcub.api.jobs import polynomials
from weylcub.api.operator import DifferentialOperator
from weylcub.api.recognition import ExportRequest, Shown, described
from weylcub.api.recorded import recorded
from weylcub.api.reports import Verification
from weylcub.api.rule import Rule
from weylcub.api.style import read_style
from weylcub.api.system import Algebra, RootSystem, data_of, numbered, system_of
from weylcub.api.transforms import Transform
from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.integers import Array
from weylcub.base.choices import (
    Format,
    Numbering,
)
from weylcub.base.errors import WeylcubError, choose
from weylcub.base.libraries import sympy
from weylcub.polynomials.conversion import NotPolynomial, top_of
from weylcub.reading.functions import read_poly
from weylcub.reading.inputs import optional_digits
from weylcub.reading.options import read_letter
from weylcub.records import Polynomial
from weylcub.roots.data import RootData
from weylcub.roots.parameters import FAMILIES
from weylcub.torus.coordinates import variables
from weylcub.verification.checks import Check
from weylcub.writing.describe import describe
from weylcub.writing.output import TABLES, as_string
from weylcub.writing.programs import NotWritable
from weylcub.writing.systems import SYSTEMS

#: What `export` takes: all that a public function or member returns.
Exportable: TypeAlias = (
    RootSystem
    | Domain
    | Rule
    | Verification
    | Approximation
    | Extrema
    | RuleFormula
    | Transform
    | DifferentialOperator
    | Check
    | SymPyObject
    | Array
    | complex
    | str
    | Mapping[Given, object]
    | Iterable[object]
)


#: The digits of a rule in a system that cannot hold its exact numbers, as in the command `nodes`.
_ROUNDED_DIGITS = 30
#: `show` looks for the weight of a polynomial with up to so many terms, which takes no time.
_MOST_COMPARED = 3000


def export(
    algebra: Algebra,
    value: Exportable,
    format: Format,
    *,
    name: str | None = "p",
    letter: str | None = None,
    digits: int | None = None,
    standalone: bool = False,
    width: str | float | None = None,
    bare: bool = False,
    label: str | None = None,
    punctuation: str | None = None,
    numbering: Numbering | None = None,
) -> str:
    """Write a result for a paper, a file or another system of computer algebra.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    value : Exportable
        Whatever a function of weylcub returned, or a number, a formula, or a list or a matrix of
        them. A product keeps its factors in text and LaTeX.
    format : Format
        `text`, `latex`, `markdown`, `json` or `csv`. The systems `mathematica`, `maple`, `sage`,
        `magma`, `singular`, `python` and `gap` take all that is made of numbers and formulas.
    name : str, default "p"
        The left side of the equation: for LaTeX any formula, or None for no left side.
    letter : str, optional
        The letter of the variables, in place of y.
    digits : int, optional
        The significant digits of a rule, a transform or a decimal. Without it a rule is written
        exactly, or to 30 digits for a system that cannot hold its numbers.
    standalone : bool, default False
        Whether to write a whole LaTeX document that compiles.
    width : str or float, optional
        The room for LaTeX: a length such as `"8.6cm"`, or `"column"`, `"page"` or `"slide"`.
    bare : bool, default False
        Whether to leave out the LaTeX environment.
    label : str, optional
        The LaTeX label.
    punctuation : {",", "."}, optional
        The mark that ends the display in LaTeX.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    str
        The text. `load` reads the JSON back.

    Raises
    ------
    InputError
        If the value belongs to another algebra, or if the format cannot hold it.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> print(wc.export("A1", wc.polynomial("A1", 3), "singular"))
    // A1, dynkin numbering
    ring R = 0, (y1), dp;
    poly p = y1^3 - 3*y1;
    """
    chosen = choose(format, (*TABLES, *SYSTEMS), "format")
    request = ExportRequest(
        data_of(numbered(algebra, numbering)), name or "", chosen, optional_digits(digits)
    )
    style = read_style(standalone, width, bare, label, punctuation)
    result = described(value, request, letter)
    try:
        text = as_string(result, chosen, style)
    except NotWritable:
        if digits is not None or not isinstance(value, Rule | Transform):
            raise
        result = described(value, request._replace(digits=_ROUNDED_DIGITS), letter)
        text = as_string(result, chosen, style)
    return recorded(text, result)


def _as_member(rs: RootData, value: Exportable) -> Polynomial | None:
    """Return the record of a polynomial that equals the p_λ of its top term, in some family."""
    if not isinstance(value, sympy.Poly) or not 1 < len(value.terms()) <= _MOST_COMPARED:
        return None
    with suppress(WeylcubError, NotPolynomial):
        coords, terms = read_poly(rs, value)
        top = top_of(rs, terms) if coords == "real" else terms.exponents[0].tolist()
        for family in FAMILIES if rs.two_lengths else ("C", "S"):
            record = polynomials.poly(system_of(rs), top, family=family, coords=coords)
            if record.terms.to_poly(variables(rs, coords)) == value:
                return record
    return None


def show(
    algebra: Algebra,
    result: Exportable,
    *,
    name: str | None = "p",
    letter: str | None = None,
    digits: int | None = None,
    numbering: Numbering | None = None,
) -> Shown:
    """Present a result as its command does: typeset in Jupyter, and as text for `print`.

    A polynomial is a plain SymPy `Poly`, which shows its terms in SymPy's order. Here they come by
    falling m-degree, and a p_λ of one of the families is named with its weight.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    result : Exportable
        Whatever a function of weylcub returned, or a number, a formula, or a list of them.
    name : str, default "p"
        The left side of the equation, or None for no left side.
    letter : str, optional
        The letter of the variables, in place of y.
    digits : int, optional
        The significant digits of a rule, a transform or a decimal.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Shown
        An object that only displays and prints.

    Raises
    ------
    InputError
        If the result belongs to another algebra.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> print(wc.show("G2", wc.polynomial("G2", (1, 1))))
    # G2, dynkin numbering
    p(1,1) = y1*y2 - 2*y2^2 + 4*y1 + 2*y2 + 12
    """
    request = ExportRequest(
        data_of(numbered(algebra, numbering)), name or "", "markdown", optional_digits(digits)
    )
    if name == "p" and (record := _as_member(request.rs, result)) is not None:
        return Shown(describe(record, letter and read_letter(letter)))
    return Shown(described(result, request, letter))
