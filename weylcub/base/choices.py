"""The closed sets of names that options take. A misspelt name is an error for mypy too."""

from typing import Literal, TypeAlias, get_args

#: y with real entries, z = (Z_1, …, Z_n), the fundamental characters χ, and Z_j/|Wω_j|.
Coordinates: TypeAlias = Literal["real", "orbit", "character", "scaled"]
#: The orbit sums that change sign under no reflection, all, the short ones and the long ones.
Family: TypeAlias = Literal["C", "S", "Ss", "Sl"]
Numbering: TypeAlias = Literal["dynkin", "bourbaki"]
Normalization: TypeAlias = Literal["monic", "unit", "orthonormal"]
PolynomialMethod: TypeAlias = Literal["operator", "recurrence"]
#: The paper's v_M[f], its u_M[f], and the interpolant.
ApproximationMethod: TypeAlias = Literal["cubature", "optimal", "interpolation"]
Identity: TypeAlias = Literal[
    "discrete-orthogonality",
    "continuous-orthogonality",
    "separation",
    "jacobian",
    "projection",
    "common-zeros",
    "christoffel",
]
#: What a verification counts by: the paper's m-degree, the total degree in y, or the level.
Grading: TypeAlias = Literal["m-degree", "total", "level"]
GRADINGS: tuple[Grading, ...] = get_args(Grading)
TableKind: TypeAlias = Literal[
    "roots",
    "bases",
    "reflections",
    "orbits",
    "stabilizers",
    "epsilon",
    "polynomials",
    "norms",
    "generating",
    "recurrences",
    "weight",
    "nodes",
    "transform",
    "node-counts",
    "volumes",
    "convergence",
    "lebesgue",
    "errors",
]
#: The formats that hold sentences, formulas and tables together.
DocumentFormat: TypeAlias = Literal["text", "latex", "markdown", "json"]
#: The other systems of computer algebra that results are exported to.
SystemFormat: TypeAlias = Literal[
    "mathematica", "maple", "sage", "magma", "singular", "python", "gap"
]
Format: TypeAlias = Literal[DocumentFormat, "csv", SystemFormat]


#: The simple roots α, the coroots α^∨, the fundamental weights ω and the coweights ω^∨.
BasisName: TypeAlias = Literal["root", "coroot", "weight", "coweight"]
#: How an orbit function is written: in cosines and sines, or in exponentials.
HeadingRank: TypeAlias = Literal["subsection", "subsubsection", "paragraph", "none"]
SumForm: TypeAlias = Literal["trigonometric", "exponential", "permanent"]
#: The parts of a write-up, in their order.
WriteupPart: TypeAlias = Literal[
    "roots",
    "bases",
    "reflections",
    "orbits",
    "functions",
    "map",
    "domain",
    "weight",
    "rule",
    "polynomials",
    "verification",
]
