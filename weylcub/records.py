"""What the jobs return, beside the records of the mathematics itself. The writers take these."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from weylcub.analysis.bounds import Bound
from weylcub.analysis.convergence import Estimate
from weylcub.analysis.extrema import Enclosure
from weylcub.analysis.series import Series
from weylcub.arithmetic.aliases import Expr, Number, Scalar
from weylcub.arithmetic.formulas import Formula
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.choices import Coordinates, Grading, SumForm
from weylcub.general.orbits import Labels, OrbitSum
from weylcub.general.permanents import PermanentForm
from weylcub.measure.gram import Position
from weylcub.polynomials.cases import Case
from weylcub.polynomials.recurrence import Step
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Basis, Parameter
from weylcub.rules.choice import Summary
from weylcub.rules.frames import USUAL_FRAME, Frame
from weylcub.rules.ideal import Ideal, Written
from weylcub.rules.kind import Cubature, RuleKind
from weylcub.syntax.tree import Node
from weylcub.verification.checks import Check
from weylcub.verification.reports import Report


class Hasse(NamedTuple):
    """The weights at or below the first one, and the covers (higher, lower)."""

    rs: RootData
    weights: list[Weight]
    covers: list[tuple[Weight, Weight]]


class OrbitValue(NamedTuple):
    """An orbit function: a formula, or its value to `digits` at a point."""

    rs: RootData
    k: Parameter
    weight: Weight
    value: Expr | Number
    point: list[Scalar] | None
    digits: int


class Polynomial(NamedTuple):
    """P_top, with the checks and the steps that were asked for."""

    rs: RootData
    top: Weight
    k: Basis
    coords: Coordinates
    terms: Sparse
    checks: list[Check]
    steps: list[Step] | None
    normalization: str = "monic"
    #: For other systems, an orthonormal polynomial is this monic one over the root of this number.
    monic: tuple[Sparse, Scalar] | None = None


class ClosedForm(NamedTuple):
    """K, a generating function of the family `k`, or a user's product, under a name."""

    rs: RootData
    coords: Coordinates
    name: str
    formula: Formula
    k: Parameter | None = None
    along: Weight | None = None


class Cases(NamedTuple):
    """The recurrence for all λ. `omitted` are the variables that are past the limits."""

    rs: RootData
    k: Parameter
    cases: list[Case]
    omitted: Sequence[int] = ()


class LabelRecurrence(NamedTuple):
    """Z_axis·P_labels = Σ terms[s]·P_{labels+s}, where the symbols in the labels are large."""

    rs: RootData
    k: Parameter
    axis: int
    labels: Labels
    terms: dict[Weight, Scalar]


class Map(NamedTuple):
    """The Chebyshev map of an integer."""

    rs: RootData
    coords: Coordinates
    m: int
    components: list[Sparse]


class Norm(NamedTuple):
    """P_λ(X(0)), and the mean of |P_λ|² under dμ_k."""

    value: Scalar
    mean_square: Scalar


class NormListing(NamedTuple):
    """The value and the norm of P_top, whose labels may hold symbols."""

    rs: RootData
    top: Weight | Labels
    k: Parameter
    norm: Norm


class WeightParts(NamedTuple):
    """K under `all`, and its factors under `short` and `long`."""

    rs: RootData
    coords: Coordinates
    parts: dict[str, Sparse]
    checks: list[Check]


class Entries(NamedTuple):
    """A user's polynomial, as one row of one entry, or a matrix of them."""

    rs: RootData
    coords: Coordinates
    name: str
    rows: list[list[Sparse]]
    matrix: bool


class Region(NamedTuple):
    """Ω. Its parts are derived as they are written."""

    rs: RootData
    coords: Coordinates


class Location(NamedTuple):
    """Where a point lies."""

    rs: RootData
    point: list[Fraction]
    where: Position


class Preimage(NamedTuple):
    """The x in F that X takes to a point, in the basis α^∨."""

    rs: RootData
    point: list[Fraction]
    x: list[Number]
    digits: int


class OperatorCoefficients(NamedTuple):
    """The matrix of the second derivatives in L_k, and the vector of the first ones."""

    rs: RootData
    k: Parameter
    coords: Coordinates
    second: list[list[Sparse]]
    first: list[Sparse]


class Expanded(NamedTuple):
    """A function, or the product of the orbit functions of `factors`, in the basis of a k."""

    rs: RootData
    k: Basis
    coefficients: dict[Weight, Scalar]
    factors: Sequence[Weight] = ()
    #: With an axis j, the product is that of Z_j and the one factor.
    axis: int | None = None
    #: The function as it was read, if it was typed.
    function: Node | None = None


class RuleListing(NamedTuple):
    """A rule, to be written exactly or to some digits."""

    rule: Cubature
    digits: int | None
    frame: Frame = USUAL_FRAME


class IdealListing(NamedTuple):
    """The ideal of a rule's nodes, with its generators as polynomials in some coordinates."""

    ideal: Ideal
    coords: Coordinates
    written: list[Written]


class Choice(NamedTuple):
    """The kind and the order of a rule that was chosen, before it is built."""

    rs: RootData
    kind: RuleKind
    M: int
    k: Parameter
    #: The least number of nodes of any rule with the m-degree that was asked for.
    lower_bound: int


class Verdict(NamedTuple):
    """A report with its algebra."""

    rs: RootData
    report: Report


class Integral(NamedTuple):
    """A closed form, or else the values of rules. With `summaries` it compares the rules."""

    rs: RootData
    k: Parameter
    digits: int | None
    closed_form: Expr | None
    estimates: Sequence[Estimate] = ()
    summaries: Sequence[Summary] = ()
    #: Whether the values are divided by the mass.
    mean: bool = False
    #: If a tolerance chose M, the error of the one estimate is itself estimated.
    tolerance: float | None = None
    #: The function as it was read, if it was typed.
    function: Node | None = None
    #: For a symbolic k, inequalities under which the integral converges.
    conditions: Sequence[Expr] = ()


class Approximated(NamedTuple):
    """An approximation, with its error and its bound if they were asked for."""

    series: Series
    error: Expr | Number | None = None
    bound: Bound | None = None
    #: The function as it was read, if it was typed.
    function: Node | None = None


class Extremes(NamedTuple):
    """The minimum and the maximum of a polynomial over Ω."""

    rs: RootData
    digits: int
    minimum: Enclosure
    maximum: Enclosure
    #: The function as it was read, if it was typed.
    function: Node | None = None


class OrbitFormula(NamedTuple):
    """An orbit function as a sum of exponentials, cosines or sines. Labels may hold symbols."""

    rs: RootData
    k: Parameter
    labels: Labels
    form: SumForm
    total: OrbitSum | PermanentForm


class OrbitMap(NamedTuple):
    """The map X of an algebra."""

    rs: RootData


class Certificate(NamedTuple):
    """The claim that a rule is exact to a degree, for GAP to test."""

    rule: Cubature
    degree: int
    grading: Grading
    claim: str


class Values(NamedTuple):
    """A number or a formula, or lists and dictionaries of such, with no known origin."""

    rs: RootData
    name: str
    value: object
    digits: int | None = None


class Dynkin(NamedTuple):
    """The Dynkin diagram of an algebra."""

    rs: RootData


class Steps(NamedTuple):
    """The steps by which the recurrence derives a polynomial of a family."""

    rs: RootData
    k: Basis
    steps: list[Step]


class Checked(NamedTuple):
    """The outcome of a probabilistic check."""

    rs: RootData
    check: Check


class TransformListing(NamedTuple):
    """The unitary matrix of a rule, to be written exactly or to some digits."""

    rule: Cubature
    digits: int | None
