"""`Verification`, the public face of a report."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from weylcub.api.system import RootSystem, data_of, system_of
from weylcub.records import Verdict
from weylcub.verification.reports import Report
from weylcub.writing.results.display import display


@dataclass(frozen=True)
class Verification(Report):
    """The outcome of a verification. It is true if it passed.

    Attributes
    ----------
    claim : str
        What was checked.
    exact : bool
        Whether the claim is proved.
    passed : bool
        Whether it holds: exactly, at the labels that were tested, or within its decimals.
    degree : int
        The m-degree up to which it was checked.
    monomials : int
        The number of monomials or other cases.
    failure : Failure or None
        The witness of a refutation, with `m_degree`, `monomial`, `rule_value` and `integral`.
    next_failure : Failure or None
        Where the m-degree was searched for, the witness that ended the search.
    factor : sympy.Expr or None
        A common factor by which all weights are too large.
    notes : tuple of str
        What else the reader should know.
    residual, tolerance : float or None
        For decimals, the largest among the polynomials that passed, or those of the witness.
    difference : sympy.Expr or None
        The difference of the sides of a refuted equation.
    label_range : mapping
        For an equation in symbolic labels, the least value of each symbol in the claim.
    statement : str
        An equation as it was read, in plain text that reads back the same.
    line : int or None
        Its line in the input.
    parts : tuple of Verification
        Where the input holds several statements, the outcome of each.
    algebra : RootSystem
        The root system.

    Examples
    --------
    >>> import weylcub as wc
    >>> report = wc.verify(wc.cubature("G2", 4))
    >>> report.exact, report.degree, report.monomials
    (True, 7, 8)
    """

    algebra: RootSystem = field(kw_only=True)

    def _repr_latex_(self) -> str:
        return display(data_of(self.algebra), self)


def verification_of(verdict: Verdict) -> Verification:
    """Return the public object for a verdict."""
    rs, report = verdict
    parts = tuple(verification_of(Verdict(rs, part)) for part in report.parts)
    return Verification(**vars(replace(report, parts=parts)), algebra=system_of(verdict.rs))
