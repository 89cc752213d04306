"""A statement as the provers get it: its sides at any labels, and its range."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.roots.parameters import Basis
from weylcub.syntax.tree import Relation
from weylcub.verification.cones import Condition


class Instance(NamedTuple):
    """A statement at some labels, which are numbers or linear in some symbols."""

    #: Chains of expressions that are said to be equal. Vectors give one for each coordinate.
    chains: Sequence[Sequence[Expr]]
    #: Whether they are functions on the torus, with calls of orbit functions, or functions of y.
    on_torus: bool = False
    #: Each orbit function, polynomial and h, and each divisor, also if it has cancelled since.
    calls: Sequence[Expr] = ()
    divisors: Sequence[Expr] = ()
    #: Whether it holds a sum, a floor or the like that is worked out only at given labels.
    needs_numbers: bool = False
    notes: Sequence[str] = ()


class Claim(NamedTuple):
    """That the sides of a statement are equal for all labels in a range."""

    #: Gives the statement at some values of the symbols. It raises `Undefined` where there is none.
    at: Callable[[Mapping[Expr, Expr]], Instance]
    symbols: Sequence[Expr] = ()
    #: The author's conditions, and those of them, as written, that are no bounds from below.
    conditions: Sequence[Condition] = ()
    written: Sequence[Relation] = ()
    #: The symbols that are said to be any integers. The others are at least 0 unless bounded.
    signed: frozenset[Expr] = frozenset()
    #: The parameter of the polynomials p_k or p_qt.
    k: Basis | None = None
