"""The public function that writes the paper's section for an algebra. Its job is `writeup.py`."""

from __future__ import annotations

from collections.abc import Sequence

from weylcub.api import writeup
from weylcub.api.recorded import recorded
from weylcub.api.style import read_style
from weylcub.api.system import Algebra, numbered
from weylcub.arithmetic.precision import long_integers
from weylcub.base.choices import (
    DocumentFormat,
    HeadingRank,
    Numbering,
    WriteupPart,
)
from weylcub.base.errors import choose
from weylcub.writing.output import as_string
from weylcub.writing.page import PLAIN_STYLE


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
    heading: HeadingRank = "subsection",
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
    heading : {"subsection", "subsubsection", "paragraph", "none"}, default "subsection"
        The rank of the parts' headings.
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
    >>> print(wc.derive("G2", parts="reflections").splitlines()[-1])
    r1(l1, l2) = (-l1, 3*l1 + l2),  r2(l1, l2) = (l1 + l2, -l2)
    """
    with long_integers():
        style = read_style(standalone, width, bare)
        default = "text" if style == PLAIN_STYLE else "latex"
        name = choose(format or default, ("text", "latex", "markdown", "json"), "format")
        result = writeup.derive(numbered(algebra, numbering), M, letter, name, parts, heading)
        return recorded(as_string(result, name, style), result)
