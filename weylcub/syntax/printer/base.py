"""The walk through a tree that every notation shares. All brackets that bind are set here.

Each place in a formula asks for a least `Precedence`, and what binds more loosely gets brackets.
A notation only spells: it says what its signs and functions look like, and how tightly they bind.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from enum import IntEnum
from operator import getitem
from typing import assert_never

from weylcub.syntax.build import power
from weylcub.syntax.printer.nodes import Foreign, Polynomial, term_tree
from weylcub.syntax.printer.pieces import Pieces, around
from weylcub.syntax.tree import (
    Call,
    Integral,
    Iterated,
    Member,
    Name,
    Negative,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    Row,
    SetOf,
    Statement,
    Sum,
    Tree,
)


class Precedence(IntEnum):
    """How tightly a formula binds, from the loosest."""

    SUM = 0
    SIGNED = 1
    PRODUCT = 2
    QUOTIENT = 3
    POWER = 4
    ATOM = 5


_PRECEDENCE: dict[type, Precedence] = {
    Sum: Precedence.SUM,
    Polynomial: Precedence.SUM,
    Foreign: Precedence.SUM,
    Negative: Precedence.SIGNED,
    PlusMinus: Precedence.SIGNED,
    Product: Precedence.PRODUCT,
    Quotient: Precedence.QUOTIENT,
    Power: Precedence.POWER,
}


class _Powers(dict[int, str]):
    """The powers of one variable as further factors, each printed when it is first met."""

    def __init__(self, printer: "Printer", variable: Node) -> None:
        super().__init__({0: ""})
        self._printer = printer
        self._variable = variable

    def __missing__(self, exponent: int) -> str:
        pieces = self._printer.operand(power(self._variable, int(exponent)), Precedence.POWER)
        self[exponent] = self._printer.in_monomial("".join(pieces))
        return self[exponent]


class Printer(ABC):
    """Prints trees as pieces.

    `ends` says that no further factor follows. Only there may a formula be open to the right, as
    cos 2πx and Σ x_j are.
    """

    #: The signs between terms, and before a first term.
    plus = " + "
    minus = " - "
    plus_minus = " ± "
    first_minus = "-"
    first_plus_minus = "±"
    #: What joins a number to the monomial after it, and two variables of a monomial.
    times = "*"
    #: A coefficient from this size on may have to be cut, so it is printed as a tree.
    long_number: float = float("inf")

    def precedence(self, tree: Node, ends: bool) -> Precedence:
        """Return how tightly a tree binds in this notation."""
        return _PRECEDENCE.get(type(tree), Precedence.ATOM)

    def operand(self, tree: Node, least: Precedence, ends: bool = False) -> Pieces:
        """Print a tree in a place that asks for a precedence, in brackets if it has less."""
        if self.precedence(tree, ends) < least:
            return self.bracketed(self.write(tree))
        return self.write(tree, ends)

    def write(self, tree: Tree, ends: bool = True) -> Pieces:  # noqa: C901
        """Print a tree with no brackets around it."""
        match tree:
            case Number():
                return self.number(tree)
            case Name():
                return [self.name(tree)]
            case Negative() | PlusMinus():
                return [self.term(tree, is_first=True, is_alone=True)]
            case Sum():
                return list(self.terms(tree))
            case Product(factors):
                return self._product(factors, ends)
            case Quotient():
                return self.quotient(tree)
            case Power(base, exponent):
                return self.raised(self.operand(base, Precedence.ATOM), exponent)
            case Call():
                return self.call(tree, ends)
            case Member():
                return self.member(tree)
            case Row():
                return self.row(tree)
            case Relation():
                return self.relation(tree)
            case Iterated() | SetOf() | Integral() | Statement():
                return self.construct(tree)
        assert_never(tree)

    def term(self, tree: Node, is_first: bool, is_alone: bool = False) -> str:
        """Print a term of a sum with its sign. The sign takes one product, and never a sum."""
        if isinstance(tree, Negative):
            sign = self.first_minus if is_first else self.minus
            tree = tree.operand
        elif isinstance(tree, PlusMinus):
            sign = self.first_plus_minus if is_first else self.plus_minus
            tree = tree.operand
        else:
            sign = "" if is_first else self.plus
        pieces = around(sign, self.operand(tree, Precedence.PRODUCT, ends=True), "")
        return self.as_one(pieces, is_term=not is_alone)

    def terms(self, tree: Sum) -> Iterator[str]:
        """Yield the terms of a sum with their signs, so that a long one can go to its file."""
        if isinstance(tree, Polynomial):
            return self._from_arrays(tree)
        return (self.term(term, position == 0) for position, term in enumerate(tree.terms))

    def _from_arrays(self, tree: Polynomial) -> Iterator[str]:
        """Print a polynomial. A term with a rational coefficient is put together from its words."""
        powers = [_Powers(self, variable) for variable in tree.variables]
        rows = iter(tree.rows())
        yield self.term(term_tree(tree.variables, next(rows)), is_first=True)
        plus, minus, long_number, skip = self.plus, self.minus, self.long_number, len(self.times)
        for row in rows:
            value, exponents = row
            if type(value) is int:
                top, bottom = value, 1
            elif isinstance(value, Node):
                yield self.term(term_tree(tree.variables, row), is_first=False)
                continue
            else:
                top, bottom = int(value.numerator), int(value.denominator)
            sign, top = (minus, -top) if top < 0 else (plus, top)
            word = "".join(map(getitem, powers, exponents)).rstrip()
            if top >= long_number or bottom >= long_number:
                yield self.term(term_tree(tree.variables, row), is_first=False)
            elif bottom != 1:
                yield sign + self.ratio(top, bottom) + word
            elif top == 1 and word:
                yield sign + word[skip:]
            else:
                yield f"{sign}{top}{word}"

    def _product(self, factors: Sequence[Node], ends: bool) -> Pieces:
        """Print a product. A quotient may come first, as in 2/3*x, which is read from the left."""
        printed = [
            self.operand(
                factor,
                Precedence.QUOTIENT if position == 0 else Precedence.POWER,
                ends and position == len(factors) - 1,
            )
            for position, factor in enumerate(factors)
        ]
        return self.multiplied(factors, printed)

    def sides(self, tree: Quotient) -> tuple[Pieces, Pieces]:
        """Print what stands before and after a slash."""
        top = self.operand(tree.top, Precedence.PRODUCT)
        return top, self.operand(tree.bottom, Precedence.POWER)

    def flat(self, tree: Tree) -> str:
        """Print a tree on one line."""
        return "".join(self.write(tree))

    def as_one(self, pieces: Pieces, is_term: bool = False) -> str:
        """Return the pieces of a term as one."""
        return "".join(pieces)

    def bracketed(self, pieces: Pieces) -> Pieces:
        """Put brackets around a formula."""
        return around("(", pieces, ")")

    def in_monomial(self, word: str) -> str:
        """Return the power of a variable as a further factor of a monomial."""
        return self.times + word

    @abstractmethod
    def ratio(self, top: int, bottom: int) -> str:
        """Spell a positive fraction that stands first in a product."""

    @abstractmethod
    def number(self, tree: Number) -> Pieces:
        """Spell a number."""

    @abstractmethod
    def name(self, tree: Name) -> str:
        """Spell a name."""

    @abstractmethod
    def multiplied(self, factors: Sequence[Node], printed: Sequence[Pieces]) -> Pieces:
        """Join the printed factors of a product."""

    @abstractmethod
    def quotient(self, tree: Quotient) -> Pieces:
        """Spell a quotient. One with a slash takes its `sides`."""

    @abstractmethod
    def raised(self, base: Pieces, exponent: Node) -> Pieces:
        """Raise a printed base to a power."""

    @abstractmethod
    def call(self, tree: Call, ends: bool) -> Pieces:
        """Spell a function of numbers."""

    @abstractmethod
    def member(self, tree: Member) -> Pieces:
        """Spell a member of a family, or a function at a point."""

    @abstractmethod
    def row(self, tree: Row) -> Pieces:
        """Spell a list."""

    @abstractmethod
    def relation(self, tree: Relation) -> Pieces:
        """Spell a relation."""

    @abstractmethod
    def construct(self, tree: Iterated | SetOf | Integral | Statement) -> Pieces:
        """Spell a Σ, a ∏, a set, an integral, or a relation with its conditions."""
