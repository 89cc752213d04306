"""The number of a rule's nodes, as a table or an equation |F_M| = … gives it."""

import math
import re
from collections.abc import Sequence

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.general.rules import factored, node_counts
from weylcub.manuscripts.conventions import Conventions
from weylcub.manuscripts.findings import NotJudged, Outcome
from weylcub.reading.meaning import Meaning
from weylcub.syntax.printer import as_latex
from weylcub.syntax.source import Source
from weylcub.syntax.tree import Call, Name, Number, Relation, Statement
from weylcub.writing.trees import typeset_tree

#: A formula that is no polynomial is compared at so many more orders of a class than the rank.
_FURTHER_ORDERS = 20


def judge_count(at: Conventions, order: int, given: Expr) -> Outcome:
    """Judge the number of nodes at one order."""
    kind, _ = at.rule
    true = kind.node_count(at.rs, order)
    words = f"The number of nodes of the rule {kind.name} is {true}"
    if given == true:
        return Outcome("proved", f"{words}.")
    return Outcome("refuted", f"{words}, and not {given}.", str(true))


def judge_counts(
    at: Conventions, given: Expr, M: Expr, modulus: int = 1, residues: Sequence[int] = (0,)
) -> Outcome:
    """Judge a formula for the number of nodes, for all orders in some residue classes."""
    kind, k = at.rule
    what = f"The number of nodes of the rule {kind.name}"
    counts = node_counts(at.rs, kind, k)
    period = math.lcm(modulus, len(counts))
    is_proved = True
    for residue in (r for r in range(period) if r % modulus in residues):
        true = factored(counts[residue % len(counts)], M)
        gap = sympy.expand(sympy.expand_func(true - given))
        is_proved &= gap == 0
        # A polynomial that is not 0 has no more roots than its degree.
        for order in range(residue or period, period * (at.rs.rank + _FURTHER_ORDERS), period):
            if gap.subs(M, order) != 0:
                values = f"{true.subs(M, order)}, and not {given.subs(M, order)}"
                is_one_formula = period == modulus
                right = as_latex(typeset_tree(true)) if is_one_formula else ""
                return Outcome("refuted", f"At {M} = {order} it is {values}.", right)
    if is_proved:
        return Outcome("proved", f"{what} is this for all such {M}.")
    return Outcome("tested", f"{what} agrees at small {M}, which is no proof.")


def counted_set(statement: Statement) -> str | None:
    """Return the order of |F_M| = … or |I_6| = …, as a letter or as digits."""
    match statement:
        case Statement(Relation((Call("abs", (Name(name),)), _), ("=",))):
            named = re.fullmatch("(?:I|F|Omega)(?:_([A-Z])|([0-9]{1,6}))", name)
            return named and (named[1] or named[2])
    return None


def judge_size(at: Conventions, source: Source, statement: Statement) -> Outcome:
    """Judge an equation for the size of the index set or the grid."""
    order = counted_set(statement) or ""
    letters = {} if order.isdigit() else {order: sympy.Symbol(order)}
    meaning = Meaning(at.rs, source, at.names, letters)
    with meaning.guarded(statement.relation):
        given = meaning.scalar(statement.relation.sides[1])
    if not given.free_symbols <= set(letters.values()):
        raise NotJudged("A number of nodes is read as a formula in the order alone")
    if order.isdigit():
        return judge_count(at, int(order), given)
    M = letters[order]
    match statement.conditions:
        case () | (Relation((_, Number("1")), (">=",)),):
            return judge_counts(at, given, M)
        case (Relation((_, Name("even" | "odd" as parity)), ("in",)),):
            return judge_counts(at, given, M, 2, [int(parity == "odd")])
        case (Relation((_, Number(digits)), ("=",)),) if re.fullmatch("[1-9][0-9]{0,5}", digits):
            return judge_count(at, int(digits), given.subs(M, int(digits)))
    raise NotJudged("A number of nodes is read for all orders, for even or odd ones, or for one")
