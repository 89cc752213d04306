"""Trees as a writer builds them. A string stands for a name, and an integer for a number.

Unlike the reader, these functions tidy: a factor 1 and a term 0 are dropped, and the signs of a
product go to its front. Nothing else is simplified, and nothing changes its place.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

from weylcub.syntax.tree import (
    Call,
    Member,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    RelationSign,
    Row,
    Sum,
)

Operand: TypeAlias = Node | str | int | Fraction

ZERO = Number("0")
ONE = Number("1")
PI = Name("pi")
IMAGINARY_UNIT = Name("I")


def node(value: Operand) -> Node:
    """Return a name, a rational number or a tree as a tree."""
    if isinstance(value, int):
        return Number(str(value)) if value >= 0 else Negative(Number(str(-value)))
    if isinstance(value, str):
        return Name(value)
    if isinstance(value, Fraction):
        return over(value.numerator, value.denominator)
    return value


def nodes(values: Iterable[Operand]) -> tuple[Node, ...]:
    """Return some operands as trees."""
    return tuple(map(node, values))


def negative(value: Operand) -> Node:
    """Return −value."""
    tree = node(value)
    return tree.operand if isinstance(tree, Negative) else Negative(tree)


def _without_sign(value: Operand) -> tuple[bool, Node]:
    tree = node(value)
    return (True, tree.operand) if isinstance(tree, Negative) else (False, tree)


def total(*terms: Operand) -> Node:
    """Return a sum. A term that is a sum itself gives its terms."""
    kept = [term for term in nodes(terms) if term != ZERO]
    if len(kept) <= 1:
        return kept[0] if kept else ZERO
    return Sum(tuple(x for term in kept for x in (term.terms if isinstance(term, Sum) else [term])))


def difference(first: Operand, second: Operand) -> Node:
    """Return first − second."""
    return total(first, negative(second))


def product(*factors: Operand) -> Node:
    """Return a product. A factor that is a product itself gives its factors."""
    is_negative = False
    kept: list[Node] = []
    for factor in factors:
        has_sign, tree = _without_sign(factor)
        is_negative ^= has_sign
        if isinstance(tree, Product):
            kept += tree.factors
        elif tree != ONE:
            kept.append(tree)
    whole = Product(tuple(kept)) if len(kept) > 1 else (kept[0] if kept else ONE)
    return Negative(whole) if is_negative else whole


def over(top: Operand, bottom: Operand) -> Node:
    """Return top/bottom, with the sign of the top in front."""
    if node(bottom) == ONE:
        return node(top)
    is_negative, above = _without_sign(top)
    whole = Quotient(above, node(bottom))
    return Negative(whole) if is_negative else whole


def power(base: Operand, exponent: Operand) -> Node:
    """Return base^exponent."""
    raised = node(exponent)
    if raised == ZERO:
        return ONE
    return node(base) if raised == ONE else Power(node(base), raised)


def linear(coefficients: Iterable[int | Fraction], things: Iterable[Operand]) -> Node:
    """Return Σ coefficient·thing."""
    return total(*(product(c, x) for c, x in zip(coefficients, things, strict=True) if c))


def call(name: str, *arguments: Operand) -> Call:
    """Return a function of numbers, such as cos or sqrt."""
    return Call(name, nodes(arguments))


def member(name: str, *labels: Operand) -> Member:
    """Return a member of a family, such as p_(2,1)."""
    return Member(name, nodes(labels))


def at(name: str, *point: Operand) -> Member:
    """Return a function at a point, such as X(x)."""
    return Member(name, (), nodes(point))


def row(*entries: Operand) -> Row:
    """Return a weight or a point."""
    return Row(nodes(entries))


def relation(left: Operand, sign: RelationSign, right: Operand) -> Relation:
    """Return a relation such as M ≥ 1."""
    return Relation(nodes((left, right)), (sign,))


def between(low: Operand, index: Operand, high: Operand) -> Relation:
    """Return low ≤ index ≤ high, as the limits of a sum are."""
    return Relation(nodes((low, index, high)), ("<=", "<="))


def equal(*sides: Operand) -> Relation:
    """Return a = b, or a chain a = b = c."""
    sign: RelationSign = "="
    return Relation(nodes(sides), (sign,) * (len(sides) - 1))
