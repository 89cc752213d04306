"""The public function that proves or refutes equations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from weylcub.api.arguments import NamesLike, ParameterLike
from weylcub.api.jobs import equations as jobs
from weylcub.api.reports import Verification, verification_of
from weylcub.api.system import Algebra, numbered
from weylcub.base.choices import Numbering
from weylcub.base.libraries import sympy


def verify_equation(
    algebra: Algebra,
    equation: str | sympy.Eq,
    *,
    k: ParameterLike | None = None,
    parameters: NamesLike | None = None,
    let: str | Sequence[str] | Mapping[str, str] | None = None,
    numbering: Numbering | None = None,
) -> Verification:
    """Prove or refute equations among polynomials and orbit functions, for all their labels.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    equation : str or sympy.Eq
        One statement or several, in plain text or LaTeX, such as `"p(2) = y1^2 - 2"`. Each may
        have conditions on its labels.
    k : ParameterLike, optional
        A parameter whose symbols and polynomials p_k(…) the equation may hold.
    parameters : NamesLike, optional
        Further real symbols that may occur, as in `"t,b"`.
    let : str or sequence of str or mapping, optional
        Names of your own, as in `"T_m = p(m)/2"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Verification
        The outcome, with the `statement` as it was read. A refutation has the `difference` of the
        sides. A statement that could only be tested at small labels is `passed` but not `exact`.

    Raises
    ------
    InputError
        If the text cannot be read or has two readings, holds a float, or divides by 0.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.verify_equation("C2", "K = (y1^2 - 4 y2)((y2 + 4)^2 - 4 y1^2)").exact
    True
    >>> wc.verify_equation("A1", "p(3) = y1^3 - 2 y1").difference
    -y1
    """
    return verification_of(
        jobs.one_equation(numbered(algebra, numbering), equation, k, parameters, let)
    )
