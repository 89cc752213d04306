"""The four bases, the simple reflections and the orbit of a generic weight (paper, §4)."""

from fractions import Fraction

from weylcub.arithmetic.integers import Array
from weylcub.base.choices import BasisName
from weylcub.general import bases, orbits
from weylcub.roots.data import RootData
from weylcub.syntax.build import at, call, equal, linear, row
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Pair, Symbol
from weylcub.syntax.tree import Name, Node, Relation
from weylcub.writing.letters import Letters
from weylcub.writing.trees import tree_of

#: Up to this rank a reflection shows the labels that it acts on.
_SPELT_RANK = 3
_ROOT_BASES: tuple[BasisName, ...] = ("coroot", "weight")


def vector(basis: BasisName, index: int | str, letters: Letters) -> Name:
    """Name a vector of a basis. In plain text, v stands for the check mark."""
    role = "root" if basis in ("root", "coroot") else "fundamental weight"
    name = letters.name(role, index)
    if basis in ("root", "weight"):
        return name
    if isinstance(index, int):
        return Name(name.text + "v")
    return Symbol(
        f"{name.text}^v", rf"{letter_latex(letters[role])}_{{{letter_latex(index)}}}^\vee"
    )


def vectors(rs: RootData, basis: BasisName, letters: Letters) -> list[Name]:
    """Name all vectors of a basis."""
    return [vector(basis, j + 1, letters) for j in range(rs.rank)]


def labels_of(rs: RootData, letters: Letters) -> list[Name]:
    """Name the labels λ_1, …, λ_n."""
    return [letters.name("weight", j + 1) for j in range(rs.rank)]


def in_basis(rs: RootData, source: BasisName, target: BasisName, letters: Letters) -> list[Node]:
    """Write each vector of one basis as a combination of another."""
    return [
        linear((Fraction(int(c.p), int(c.q)) for c in factors), vectors(rs, target, letters))
        for factors in bases.change_of_basis(rs, source, target).tolist()
    ]


def scalar_products(rs: RootData, letters: Letters) -> list[Relation]:
    """Write each ⟨α_i,α_j⟩ with i ≤ j that is not 0."""
    matrix = bases.scalar_products(rs, "root")
    roots = vectors(rs, "root", letters)
    pairs = ((i, j) for i in range(rs.rank) for j in range(i, rs.rank) if matrix[i, j] != 0)
    return [equal(call("scalar", roots[i], roots[j]), tree_of(matrix[i, j])) for i, j in pairs]


def relations_of_bases(rs: RootData, letters: Letters) -> list[Relation]:
    """Write each α_i in α^∨ and in ω, and then each ω_i in ω^∨."""
    in_coroots, in_weights = (in_basis(rs, "root", b, letters) for b in _ROOT_BASES)
    in_coweights = in_basis(rs, "weight", "coweight", letters)
    return [
        *map(equal, vectors(rs, "root", letters), in_coroots, in_weights),
        *map(equal, vectors(rs, "weight", letters), in_coweights),
    ]


def _weight(rows: Array, labels: list[Name]) -> Node:
    return row(*(linear(factors, [*labels, 1]) for factors in rows.tolist()))


def reflections(rs: RootData, letters: Letters) -> list[tuple[Node, Node]]:
    """Return r_i λ and its labels, for each i."""
    free = orbits.free_labels(rs)
    labels = labels_of(rs, letters)
    weight = labels if rs.rank <= _SPELT_RANK else [letters.name("weight")]
    return [
        (
            at(letters.name("reflection", i + 1).text, *weight),
            _weight(orbits.coefficient_rows(orbits.reflected(rs, i, free), free), labels),
        )
        for i in range(rs.rank)
    ]


def generic_orbit(rs: RootData, letters: Letters) -> list[Node]:
    """Write the orbit of (λ_1, …, λ_n). If it holds −ν with ν, the two share an entry."""
    _, points = orbits.orbit_points(rs, orbits.free_labels(rs))
    labels = labels_of(rs, letters)
    if orbits.lacks_negatives(points):
        return [_weight(point, labels) for point in points]
    halved = points[orbits.first_of_each_pair(points)]
    return [Pair(_weight(point, labels)) for point in halved]
