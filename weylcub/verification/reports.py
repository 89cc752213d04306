"""What a verification found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from weylcub.arithmetic.aliases import Expr
from weylcub.base.choices import Grading

Unit = Literal["monomial", "polynomial", "term", "case"]


@dataclass(frozen=True)
class Failure:
    """A witness: on `monomial` the rule gives `rule_value`, and the true value is `integral`.

    All three are SymPy expressions. For an identity, `monomial` names the case that fails and
    the two values are its sides.
    """

    m_degree: int
    monomial: Expr
    rule_value: Expr
    integral: Expr


@dataclass(frozen=True)
class Report:
    """The outcome of checking a claim. `weylcub.Verification` documents the fields."""

    claim: str
    exact: bool
    passed: bool
    degree: int
    monomials: int
    failure: Failure | None = None
    next_failure: Failure | None = None
    factor: Expr = None
    notes: tuple[str, ...] = ()
    residual: float | None = None
    tolerance: float | None = None
    difference: Expr = None
    #: What `monomials` counts. It is only for the wording, and JSON does not hold it.
    unit: Unit = field(default="case", kw_only=True, compare=False, repr=False)
    #: For an equation in symbolic labels, the least value of each symbol in the claim.
    label_range: Mapping[str, int] = field(
        default_factory=dict, kw_only=True, compare=False, repr=False
    )
    #: What `degree`, and the `m_degree` of a failure, count by.
    grading: Grading = field(default="m-degree", kw_only=True, compare=False, repr=False)
    #: The statement as it was read, its line in the input, and the reports of several statements.
    statement: str = field(default="", kw_only=True, compare=False, repr=False)
    line: int | None = field(default=None, kw_only=True, compare=False, repr=False)
    parts: tuple["Report", ...] = field(default=(), kw_only=True, compare=False, repr=False)

    def __bool__(self) -> bool:
        return self.passed
