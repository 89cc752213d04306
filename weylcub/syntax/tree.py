"""The tree of a formula. It keeps what was written, and nothing cancels in it.

Plain text and LaTeX give the same tree. Brackets have no node, since the shape of the tree holds
them: a − (b + c) is a `Sum` whose second term is the `Negative` of another `Sum`. Each node knows
`at` which character of the text it starts, which plays no part when trees are compared.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Literal, TypeAlias, TypeVar, assert_never

RelationSign: TypeAlias = Literal["=", "!=", "<", "<=", ">", ">=", "in"]


@dataclass(slots=True, unsafe_hash=True)
class _Placed:
    at: int = field(default=0, kw_only=True, compare=False, repr=False)


@dataclass(slots=True, unsafe_hash=True)
class Number(_Placed):
    """A number without a sign, in its own digits: 2, 0.35 or 1e-3."""

    text: str


@dataclass(slots=True, unsafe_hash=True)
class Name(_Placed):
    """A name in its plain spelling: y1 for y_1, l2 for λ_2, Ks for K^s, pi, lambda, omega1."""

    text: str


@dataclass(slots=True, unsafe_hash=True)
class Negative(_Placed):
    """−operand. As a term of a `Sum` it is a subtraction."""

    operand: Node


@dataclass(slots=True, unsafe_hash=True)
class PlusMinus(_Placed):
    """±operand, which stands for both signs."""

    operand: Node


@dataclass(slots=True, unsafe_hash=True)
class Sum(_Placed):
    """Two terms or more."""

    terms: tuple[Node, ...]


@dataclass(slots=True, unsafe_hash=True)
class Product(_Placed):
    """Two factors or more."""

    factors: tuple[Node, ...]


@dataclass(slots=True, unsafe_hash=True)
class Quotient(_Placed):
    """top/bottom."""

    top: Node
    bottom: Node


@dataclass(slots=True, unsafe_hash=True)
class Power(_Placed):
    """base^exponent."""

    base: Node
    exponent: Node


@dataclass(slots=True, unsafe_hash=True)
class Call(_Placed):
    """A function of numbers, such as cos, sqrt, abs, conjugate, floor, factorial or binomial."""

    name: str
    arguments: tuple[Node, ...]


@dataclass(slots=True, unsafe_hash=True)
class Member(_Placed):
    """A member of a family, or a function at a point: p_(2,1), p_(2,1)(y1, y2) or K(0).

    `labels` and `point` each hold one entry for every coordinate, or one for the whole vector, such
    as λ + ρ or −x. Either may be empty.
    """

    name: str
    labels: tuple[Node, ...]
    point: tuple[Node, ...] = ()


@dataclass(slots=True, unsafe_hash=True)
class Row(_Placed):
    """Two entries or more in brackets: a weight (2, 1), or an index [s0, s1, s2]."""

    entries: tuple[Node, ...]


@dataclass(slots=True, unsafe_hash=True)
class Relation(_Placed):
    """A chain such as a = b = c or 0 ≤ k < m, with one sign between each two sides."""

    sides: tuple[Node, ...]
    signs: tuple[RelationSign, ...]


@dataclass(slots=True, unsafe_hash=True)
class Iterated(_Placed):
    """A Σ or a ∏ of `body`. The limits from k = 0 to m are the one relation 0 ≤ k ≤ m."""

    operation: Literal["sum", "product"]
    limits: tuple[Relation, ...]
    body: Node


@dataclass(slots=True, unsafe_hash=True)
class SetOf(_Placed):
    """{a, b, c}, or with conditions {a | b ∈ B, c ≥ 0}."""

    elements: tuple[Node | Relation, ...]
    conditions: tuple[Relation, ...] = ()


@dataclass(slots=True, unsafe_hash=True)
class Integral(_Placed):
    """∫ body d(variables) over a domain."""

    domain: Node
    body: Node
    variables: tuple[Name, ...]


Node: TypeAlias = (
    Number
    | Name
    | Negative
    | PlusMinus
    | Sum
    | Product
    | Quotient
    | Power
    | Call
    | Member
    | Row
    | Iterated
    | SetOf
    | Integral
)


@dataclass(slots=True, unsafe_hash=True)
class Statement(_Placed):
    """A relation, with the conditions under which it is claimed."""

    relation: Relation
    conditions: tuple[Relation, ...] = ()


Tree: TypeAlias = Node | Relation | Statement
_Whole = TypeVar("_Whole", Node, Relation, Statement)


def children(tree: Tree) -> tuple[Tree, ...]:
    """Return the parts of a tree, in the order in which they are written."""
    match tree:
        case Number() | Name():
            return ()
        case Negative(part) | PlusMinus(part):
            return (part,)
        case Sum(parts) | Product(parts) | Call(_, parts) | Row(parts) | Relation(parts, _):
            return parts
        case Quotient(first, second) | Power(first, second):
            return first, second
        case Member(_, labels, point):
            return *labels, *point
        case Iterated(_, limits, body):
            return *limits, body
        case SetOf(elements, conditions):
            return *elements, *conditions
        case Integral(domain, body, variables):
            return domain, body, *variables
        case Statement(relation, conditions):
            return relation, *conditions
    assert_never(tree)


def walk(*trees: Tree) -> Iterator[Tree]:
    """Yield some trees and all their parts, from left to right."""
    waiting = list(reversed(trees))
    while waiting:
        tree = waiting.pop()
        yield tree
        waiting.extend(reversed(children(tree)))


def names_in(*trees: Tree) -> set[str]:
    """Return the names that stand in some trees, alone or as those of a family."""
    return {
        part.text if isinstance(part, Name) else part.name
        for part in walk(*trees)
        if isinstance(part, Name | Member)
    }


def replaced(tree: _Whole, changes: Mapping[Node, Node]) -> _Whole:
    """Return a tree in which some parts are others."""

    def changed(part: object) -> object:
        if isinstance(part, tuple):
            return tuple(map(changed, part))
        if not isinstance(part, _Placed):
            return part
        if isinstance(part, Node) and part in changes:
            return changes[part]
        return replace(part, **{f.name: changed(getattr(part, f.name)) for f in fields(part)})  # type: ignore[arg-type]

    return changed(tree)  # type: ignore[return-value]


def counted_range(node: Iterated) -> tuple[Name, Node, Node] | None:
    """Return the index of a Σ or ∏ with its lowest and highest value, if it is of that form."""
    match node.limits:
        case (Relation((lowest, Name() as index, highest), ("<=", "<=")),):
            return index, lowest, highest
    return None


def parity_of(relation: Relation) -> str | None:
    """Return `even` or `odd`, if a relation says that of its left side."""
    match relation:
        case Relation((_, Name("even" | "odd" as parity)), ("in",)):
            return parity
    return None
