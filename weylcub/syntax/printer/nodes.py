"""Nodes that only a writer builds. Each is a node of the tree that knows more of how it looks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from weylcub.syntax.build import over, power, product
from weylcub.syntax.tree import Call, Member, Name, Node, PlusMinus, Relation, Row, Sum


@dataclass(slots=True, unsafe_hash=True)
class Symbol(Name):
    """A name with its own LaTeX, such as G[1,2] for G_{1,2}. It never gets brackets as a factor."""

    latex: str


@dataclass(slots=True, unsafe_hash=True)
class Foreign(Symbol):
    """A formula that another library has spelt. Its shape is unknown, so it counts as a sum."""

    #: Whether its plain text is a name with its arguments in brackets.
    is_call: bool = False


@dataclass(slots=True, unsafe_hash=True)
class Lettered(Member):
    """A member of a sequence or a function whose name has its own LaTeX, as in H^{(2)}_{m−1}."""

    latex: str = ""


@dataclass(slots=True, unsafe_hash=True)
class Exponential(Call):
    """An exponential that print sets as a power of e."""


@dataclass(slots=True, unsafe_hash=True)
class Index(Row):
    """A row in square brackets, such as the index [u_0, u_1, u_2] of a node."""


@dataclass(slots=True, unsafe_hash=True)
class Pair(PlusMinus):
    """The two weights ±ν of an orbit, which plain text writes in ASCII as +-(1, 0)."""


@dataclass(slots=True, unsafe_hash=True)
class Grid(Row):
    """A matrix. Its entries are its rows."""

    @property
    def rows(self) -> list[Row]:
        """The rows."""
        return [row for row in self.entries if isinstance(row, Row)]


@dataclass(slots=True, unsafe_hash=True)
class Congruence(Relation):
    """An equation that holds modulo a number."""

    modulus: int


class Ratio(Protocol):
    """An integer or a fraction, of Python or of FLINT."""

    @property
    def numerator(self) -> int:
        """The numerator, which has the sign."""

    @property
    def denominator(self) -> int:
        """The denominator."""


#: A coefficient, and the exponent of each variable.
Term: TypeAlias = tuple[Ratio | Node, Sequence[int]]


class Polynomial(Sum):
    """A sum of two terms or more that stays in its arrays. A printer builds no tree for them."""

    def __init__(
        self, variables: Sequence[Node], rows: Callable[[], Iterable[Term]], count: int
    ) -> None:
        self.at = 0
        self.variables = variables
        self.rows = rows
        self.count = count

    @property
    def terms(self) -> tuple[Node, ...]:  # type: ignore[override]
        """The terms as trees, for whoever looks inside."""
        return tuple(term_tree(self.variables, row) for row in self.rows())


def term_tree(variables: Sequence[Node], term: Term) -> Node:
    """Return a coefficient times its monomial."""
    coefficient, exponents = term
    if not isinstance(coefficient, Node):
        coefficient = over(int(coefficient.numerator), int(coefficient.denominator))
    return product(
        coefficient, *(power(x, int(e)) for x, e in zip(variables, exponents, strict=True) if e)
    )


#: What stands for the entries that a list or a sum leaves out.
DOTS = Symbol("...", r"\dots")
CENTRED_DOTS = Symbol("...", r"\cdots")
