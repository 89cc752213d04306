"""The public function that makes a table. The kinds of tables are in `tables/`."""

from __future__ import annotations

from collections.abc import Sequence

from weylcub.api.arguments import (
    FamilyLike,
    FunctionLike,
    NumberLike,
    ParameterLike,
    PointLike,
)
from weylcub.api.recorded import recorded
from weylcub.api.style import read_style
from weylcub.api.system import Algebra, RootSystem, WeightLike, numbered
from weylcub.api.tables import kinds
from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.precision import long_integers
from weylcub.base.choices import (
    ApproximationMethod,
    Coordinates,
    Format,
    Normalization,
    Numbering,
    TableKind,
)
from weylcub.base.errors import choose
from weylcub.writing.output import TABLES, as_string
from weylcub.writing.page import page_of
from weylcub.writing.systems import SYSTEMS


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
    interval: PointLike | None = None,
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
    interval : PointLike, optional
        For `nodes`, the (a, b) that takes the place of [−2, 2], in rank one or on each axis.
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
    given |= {"closed": closed, "factor": factor, "q": q, "t": t, "interval": interval}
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
