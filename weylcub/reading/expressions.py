"""An expression that a user typed, as a tree and in SymPy. No code is ever evaluated."""

from contextlib import suppress

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.general.orbits import torus_symbols
from weylcub.polynomials.conversion import NotPolynomial
from weylcub.reading.evaluation import Evaluator
from weylcub.reading.meaning import Meaning
from weylcub.reading.vocabulary import PRINTED, USUAL, Names, vocabulary_of
from weylcub.roots.data import RootData
from weylcub.syntax.grammar import expression_tree
from weylcub.syntax.source import Source
from weylcub.syntax.tree import Node
from weylcub.verification import equations

__all__ = ["PRINTED", "USUAL", "Names", "evaluated", "parse", "tree_of"]

#: A longer text is a polynomial that a program wrote. The job meets its faults, if it has any.
_LONGEST_CHECKED = 30_000


def _require_cancelled_divisors(rs: RootData, divisors: set[Expr], value: Expr) -> None:
    """Refuse a divisor that is 0 and has cancelled. The job itself meets those that remain."""
    remaining = {power.base for power in value.atoms(sympy.Pow) if power.exp.is_negative}
    for divisor in divisors - remaining:
        for factor in set(sympy.Mul.make_args(divisor)) - remaining:
            with suppress(NotPolynomial):  # Such as exp(y1)/exp(y1).
                equations.require_divisor(rs, factor)


def tree_of(rs: RootData | None, text: str, names: Names = USUAL) -> Node:
    """Read an expression as it was written."""
    return expression_tree(Source(text), vocabulary_of(rs, names))


def evaluated(rs: RootData | None, tree: Node, source: Source, names: Names = USUAL) -> Expr:
    """Return the value of an expression in an algebra's variables, or of a constant."""
    evaluator = Evaluator(source, names) if rs is None else Meaning(rs, source, names)
    with evaluator.guarded(tree):
        value = evaluator.scalar(tree)
    if len(source.text) < _LONGEST_CHECKED:
        if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise InputError(f"The expression {quoted(source.text)} is not finite.")
        if rs is not None and value.has(*torus_symbols(rs)):
            cause = "This job takes a function of y, so the coordinates a_i of x cannot stand in it"
            raise evaluator.error(cause, tree)
    if isinstance(evaluator, Meaning):
        value = evaluator.finished(value)
        if evaluator.divisors:
            divisors = set(map(evaluator.finished, evaluator.divisors))
            _require_cancelled_divisors(evaluator.rs, divisors, value)
    return value


def parse(rs: RootData | None, text: str, names: Names = USUAL) -> Expr:
    """Read an expression in an algebra's variables, or a constant."""
    source = Source(text)
    return evaluated(rs, expression_tree(source, vocabulary_of(rs, names)), source, names)
