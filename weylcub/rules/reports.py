"""What a verification found."""

from dataclasses import dataclass
from typing import Any

from weylcub._core.facade import Typeset
from weylcub.roots.system import RootSystem


@dataclass(frozen=True)
class Failure:
    """A witness: on `monomial` the rule gives `rule_value`, and the true value is `integral`.

    All three are SymPy expressions. For an identity, `monomial` names the case that fails and
    the two values are its sides.
    """

    m_degree: int
    monomial: Any
    rule_value: Any
    integral: Any


@dataclass(frozen=True)
class Verification(Typeset):
    """The outcome of checking `claim` on `monomials` cases, up to the m-degree `degree`.

    `exact` says that the claim is proved. `passed` also holds for decimals that agree within
    their precision. Where the degree was searched for, `next_failure` ended the search. `factor`
    is a common factor by which all weights are too large. For decimals, `residual` and `tolerance`
    are the largest among the polynomials that passed, or those of the witness. The object is true
    if it passed.
    """

    algebra: RootSystem
    claim: str
    exact: bool
    passed: bool
    degree: int
    monomials: int
    failure: Failure | None = None
    next_failure: Failure | None = None
    factor: Any = None
    notes: tuple[str, ...] = ()
    residual: float | None = None
    tolerance: float | None = None

    def __bool__(self) -> bool:
        return self.passed
