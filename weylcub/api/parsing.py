"""The public function that reads an expression into SymPy."""

from __future__ import annotations

from weylcub.api.arguments import (
    NamesLike,
)
from weylcub.api.system import Algebra, data_of, numbered
from weylcub.arithmetic.precision import long_integers
from weylcub.base.choices import (
    Numbering,
)
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.reading import printed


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
