"""Public functions that read results, and that make tables and write-ups."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import Any

from weylcub.analysis.series import Series
from weylcub.api import writeup
from weylcub.api.approximation import approximation_of
from weylcub.api.arguments import (
    FamilyLike,
    FilePath,
    FunctionLike,
    NamesLike,
    NumberLike,
    ParameterLike,
)
from weylcub.api.closed_forms import map_of, recurrences_of
from weylcub.api.domain import Domain
from weylcub.api.extrema import Extrema
from weylcub.api.general import expression_of, rule_formula_of
from weylcub.api.operator import operator_of
from weylcub.api.recorded import recorded
from weylcub.api.reports import verification_of
from weylcub.api.rule import Rule
from weylcub.api.style import read_style
from weylcub.api.system import Algebra, RootSystem, WeightLike, data_of, numbered, system_of
from weylcub.api.tables import kinds
from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.precision import long_integers
from weylcub.base.choices import (
    ApproximationMethod,
    Coordinates,
    DocumentFormat,
    Format,
    Normalization,
    Numbering,
    TableKind,
    WriteupPart,
)
from weylcub.base.errors import InputError, choose, quoted
from weylcub.base.libraries import sympy
from weylcub.general.domains import DomainFormula, as_relations
from weylcub.general.orbits import torus_symbols
from weylcub.general.polynomials import LabelFormula
from weylcub.general.rules import GeneralRule
from weylcub.reading import files, loading, printed
from weylcub.records import (
    Cases,
    Extremes,
    Map,
    OperatorCoefficients,
    OrbitFormula,
    OrbitMap,
    Region,
    Verdict,
)
from weylcub.roots.data import RootData
from weylcub.rules.kind import Cubature
from weylcub.torus.trigonometric import coordinate_functions
from weylcub.writing.describe import describe
from weylcub.writing.output import TABLES, as_string
from weylcub.writing.page import PLAIN_STYLE, page_of
from weylcub.writing.systems import SYSTEMS


def parse(
    algebra: Algebra,
    text: str,
    *,
    parameters: NamesLike | None = None,
    numbering: Numbering | None = None,
) -> sympy.Expr:
    """Read an expression into SymPy, from a list of known names and without evaluating code.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    text : str
        The expression. It may hold y1, y2, …, K, p(…) and the usual functions.
    parameters : NamesLike, optional
        Further real symbols that may occur, as in `"t,b"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr
        The expression in y and K.

    Raises
    ------
    InputError
        If the text cannot be read, or holds an unknown name.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.parse("G2", "2 y_1^2 − p(0,2)")
    2*y1**2 + 2*y1 - y2**2 + 2*y2 + 6
    """
    if not isinstance(text, str):
        raise InputError(f"parse takes text, not {quoted(text)}.")
    with long_integers():
        rs = data_of(numbered(algebra, numbering))
        return printed.read_expression(rs, text, printed.names_for(rs, None, parameters))


def table(
    kind: TableKind,
    *algebra: Algebra | Sequence[Algebra],
    format: Format = "latex",
    standalone: bool = False,
    width: str | float | None = None,
    bare: bool = False,
    caption: str | None = None,
    caption_tex: str | None = None,
    label: str | None = None,
    letter: str | None = None,
    digits: int | None = None,
    M: int | Sequence[int] | None = None,
    degree: int | None = None,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    coords: Coordinates | None = None,
    rule: str | None = None,
    function: FunctionLike | None = None,
    method: ApproximationMethod | None = None,
    exact: bool = False,
    normalization: Normalization | None = None,
    along: WeightLike | None = None,
    general: bool = False,
    closed: bool = False,
    factor: bool = False,
    q: NumberLike | None = None,
    t: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> str:
    """Make a table for a paper, for one algebra or several.

    Each kind of table takes some of the options, and refuses the others.

    Parameters
    ----------
    kind : TableKind
        One of `roots`, `bases`, `reflections`, `orbits`, `stabilizers`,
        `epsilon`, `polynomials`, `norms`, `recurrences`,
        `generating`, `weight`, `nodes`, `transform`, `node-counts`, `volumes`, `convergence`,
        `errors` and `lebesgue`.
    *algebra : Algebra or Sequence[Algebra]
        The algebras, one by one or in a list.
    format : Format, default "latex"
        `latex`, `text`, `markdown`, `csv` or `json`, or another system for a closed form, or for
        the roots or the nodes of one algebra.
    standalone : bool, default False
        Whether to write a whole LaTeX document that compiles.
    width : str or float, optional
        The room for LaTeX: a length such as `"8.6cm"`, or `"column"`, `"page"` or `"slide"`.
    bare : bool, default False
        Whether to leave out the LaTeX environment.
    caption : str, optional
        The caption, as plain text.
    caption_tex : str, optional
        The caption, as LaTeX.
    label : str, optional
        The LaTeX label.
    letter : str, optional
        The letter of the variables, in place of y.
    digits : int, optional
        The significant digits of decimals.
    M : int or Sequence[int], optional
        The order, or several orders.
    degree : int, optional
        The m-degree up to which polynomials are listed.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    k : ParameterLike, optional
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    coords : {"real", "orbit", "character", "scaled"}, optional
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    rule : str, optional
        The kind of rule, as `cubature` names them.
    function : FunctionLike, optional
        The function on Ω: text such as `"y1^2 + sqrt(K)"`, a SymPy expression, or a callable f(y1,
        …, yn).
    method : {"cubature", "optimal", "interpolation"}, optional
        For `errors`, the kind of approximation.
    exact : bool, default False
        For `nodes` and `transform`, whether to write them exactly.
    normalization : {"monic", "unit", "orthonormal"}, optional
        The scale: the top coefficient is 1, the value at X(0) is 1, or the mean of the squared size
        is 1.
    along : WeightLike, optional
        For `generating`, a weight along whose multiples to sum.
    general : bool, default False
        For `recurrences`, whether to give the cases that cover all λ.
    closed : bool, default False
        For `weight` and `node-counts`, whether to give the closed form.
    factor : bool, default False
        For `weight`, whether to give the factors of the short and the long roots.
    q : NumberLike, optional
        Macdonald's parameter q, a rational number or a symbol such as `"q"`. It needs `t`.
    t : ParameterLike, optional
        Macdonald's parameter t: one value, or (short, long). It needs `q`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    str
        The table.

    Raises
    ------
    InputError
        If the kind of table has no use for an option.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> print(wc.table("node-counts", "A2", "G2", M=[5], format="csv"))
    M,A2,G2,numbering
    5,21,5,dynkin
    """
    listed: list[Given] = []
    for entry in algebra:
        several = isinstance(entry, list | tuple) and all(
            isinstance(e, str | RootSystem) for e in entry
        )
        listed += entry if several else [entry]  # type: ignore[arg-type]
    given = {"M": M, "degree": degree, "family": family, "k": k, "coords": coords, "rule": rule}
    given |= {"function": function, "method": method, "digits": digits, "exact": exact}
    given |= {"normalization": normalization, "along": along, "general": general}
    given |= {"closed": closed, "factor": factor, "q": q, "t": t}
    style = read_style(standalone, width, bare, label)
    with long_integers():
        result = kinds.table(
            kind,
            [numbered(entry, numbering) for entry in listed],
            caption,
            caption_tex,
            letter,
            choose(format, (*TABLES, *SYSTEMS), "format"),
            page=page_of(style.width),
            **given,
        )
        return recorded(as_string(result, format, style), result)


def derive(
    algebra: Algebra,
    M: int | None = None,
    *,
    format: DocumentFormat | None = None,
    standalone: bool = False,
    width: str | float | None = None,
    bare: bool = False,
    letter: str | None = None,
    parts: str | Sequence[WriteupPart] | None = None,
    numbering: Numbering | None = None,
) -> str:
    """Write the paper's section for an algebra, with its formulas for all λ and M.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    M : int, optional
        The order of the rule. The default is 5, or less where that proof would take long.
    format : {"text", "latex", "markdown", "json"}, optional
        The format. The default is text, or LaTeX if one of LaTeX's options is given.
    standalone : bool, default False
        Whether to write a whole LaTeX document that compiles.
    width : str or float, optional
        The room for LaTeX: a length such as `"8.6cm"`, or `"column"`, `"page"` or `"slide"`.
    bare : bool, default False
        Whether to leave out the LaTeX environment.
    letter : str, optional
        The letter of the variables, in place of y.
    parts : str or Sequence[WriteupPart], optional
        Only these parts, out of `roots`, `bases`, `reflections`, `orbits`, `functions`, `map`,
        `domain`, `weight`, `rule`, `polynomials` and `verification`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    str
        The write-up. A part that is past a limit is left out, with the reason.

    Raises
    ------
    InputError
        If the options of LaTeX contradict each other.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §4, which does this for rank
       two.

    Examples
    --------
    >>> import weylcub as wc
    >>> "Verified exactly" in wc.derive("G2")
    True
    """
    with long_integers():
        style = read_style(standalone, width, bare)
        default = "text" if style == PLAIN_STYLE else "latex"
        name = choose(format or default, ("text", "latex", "markdown", "json"), "format")
        result = writeup.derive(numbered(algebra, numbering), M, letter, name, parts)
        return recorded(as_string(result, name, style), result)


_PUBLIC: dict[type, Callable[..., object]] = {
    RootData: system_of,
    Region: lambda omega: Domain(system_of(omega.rs), omega.coords),
    Cubature: Rule,
    Verdict: verification_of,
    Series: approximation_of,
    OperatorCoefficients: operator_of,
    Cases: recurrences_of,
    Map: map_of,
    Extremes: Extrema,
    OrbitFormula: lambda record: record.total.expression(torus_symbols(record.rs)),
    OrbitMap: lambda record: recorded(tuple(coordinate_functions(record.rs)), record),
    LabelFormula: expression_of,
    GeneralRule: rule_formula_of,
    DomainFormula: lambda record: recorded(as_relations(record), record),
}


def _require_unchanged(record: object, text: str) -> None:
    """Refuse a document whose formula is not the one that was derived again for it."""
    document = files.read_json(text)
    for key, value in json.loads(as_string(describe(record), "json")).items():
        if document.get(key) != value:
            raise InputError(
                f"This document was changed: its {key} is not the one for its request."
            )


def load(source: FilePath) -> Any:  # The type is that of the file's kind.
    """Read weylcub's JSON, or the text of a polynomial, back into its object.

    Parameters
    ----------
    source : FilePath
        A path, or the text itself.

    Returns
    -------
    object
        What the public function of the file's kind returns, such as a `Rule` or a `sympy.Poly`.

    Raises
    ------
    InputError
        If the file cannot be read, or is not one that weylcub writes.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.load(wc.export("G2", wc.cubature("G2", 3), "json")) == wc.cubature("G2", 3)
    True
    """
    inline = isinstance(source, str) and (source.lstrip().startswith("{") or "\n" in source)
    text = str(source) if inline else files.read_text(source)
    with long_integers():
        system = printed.heading(text)
        record = printed.load_text(system, text) if system else loading.load(text)
        if isinstance(record, OrbitFormula | OrbitMap | LabelFormula | GeneralRule | DomainFormula):
            _require_unchanged(record, text)
    return next(
        (make(record) for kind, make in _PUBLIC.items() if isinstance(record, kind)), record
    )
