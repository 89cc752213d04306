"""Statements with their conditions, from a text that may hold several.

    text       = item { ("," | ";" | "for") item }
    item       = relation | condition
    condition  = name { "," name } sign sum | name "=" number { "," number } "," "…" | name "even"

A relation among labels alone is a condition. It belongs to the statements before it in its row. On
a row of its own it belongs to all before it that have none, and at the start to all that follow.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from weylcub.base.errors import quoted, warn
from weylcub.syntax.grammar import Grammar
from weylcub.syntax.lines import PARITIES, SEPARATORS, parted
from weylcub.syntax.source import Source
from weylcub.syntax.tokens import INTEGERS, Token, tokens_of
from weylcub.syntax.tree import (
    Call,
    Member,
    Name,
    Node,
    Number,
    Relation,
    Statement,
    Tree,
    names_in,
    walk,
)
from weylcub.syntax.vocabulary import Vocabulary, is_free

OWN_ROW_ONLY = "is taken for its own row only"
_DOTS = Name("...")
#: How plain text names the sets of numbers.
_PLAIN_SETS: dict[Node, str] = {
    Name("N"): "NN",
    Name("N0"): "NN0",
    Name("Z"): "ZZ",
    Name("R"): "RR",
}


class _Item(NamedTuple):
    """What stands between two separators, in which row, and whether `for` or `if` came before."""

    tree: Node | Relation
    row: int
    is_announced: bool
    #: The set that the words before it name, as in "for all positive integers".
    space: str = ""


def _item(grammar: Grammar) -> Iterator[Node | Relation]:
    """Read a relation, or a part of a list. `even` may stand before or after its label."""
    token = grammar.token
    if grammar.accept("..."):
        yield _DOTS
        return
    parity = grammar.take() if token.text in PARITIES else None
    tree = grammar.relation()
    if parity is None and grammar.token.text in PARITIES:
        parity = grammar.take()
    if isinstance(tree, Relation) and tree.signs == ("in",) and tree.sides[1] in _PLAIN_SETS:
        member, where = tree.sides
        tree = Relation((member, Name(_PLAIN_SETS[where], at=where.at)), ("in",), at=tree.at)
    if parity and isinstance(tree, Relation) and not is_condition(tree, grammar.vocabulary):
        raise grammar.error(f"Put a comma before a condition such as m {parity.text}", parity.at)
    if parity is None or isinstance(tree, Relation):
        yield tree
    if parity is not None:
        label = tree.sides[0] if isinstance(tree, Relation) else tree
        yield Relation((label, Name(parity.text, at=parity.at)), ("in",), at=label.at)


def _items(grammar: Grammar) -> list[_Item]:
    items = []
    row = 0
    is_announced = False
    space = ""
    while grammar.token.kind != "end":
        if grammar.token.text in SEPARATORS:
            _, sign, at, _ = grammar.take()
            if words := INTEGERS.match(grammar.source.text, at):
                space = "NN0" if words[1] else "NN1" if words[2] else "ZZ"
            row += sign in (";", ".")
            is_announced = sign == "for" or (is_announced and sign == ";")
            continue
        items += [_Item(tree, row, is_announced, space) for tree in _item(grammar)]
        is_announced = False
        space = ""
        if grammar.token.text not in (*SEPARATORS, ""):
            raise grammar.unexpected()
    return items


def _enumerated(grammar: Grammar, first: Relation, others: list[Node]) -> Iterator[Relation]:
    """Write m = 1, 2, … as m ≥ 1, m = 1, …, n as 1 ≤ m ≤ n, and m = 1, 3, … with `odd`."""
    label, lowest = first.sides
    listed = [lowest, *(others[: others.index(_DOTS)] if _DOTS in others else others)]
    rest = others[len(listed) :]
    numbers = [
        int(n.text) for n in listed if isinstance(n, Number) and re.fullmatch("[0-9]{1,9}", n.text)
    ]
    steps = {high - low for low, high in pairwise(numbers)} or {1}
    if len(numbers) < len(listed) or len(rest) > 1 or _DOTS in rest or steps not in ({1}, {2}):
        raise grammar.error("A list goes in steps of 1 or 2, as in m = 1, 2, ...", first.at)
    if _DOTS in others and not rest:
        yield Relation((label, lowest), (">=",), at=first.at)
    else:
        yield Relation((lowest, label, (rest or listed)[-1]), ("<=", "<="), at=first.at)
    if steps == {2}:
        yield Relation((label, Name(PARITIES[numbers[0] % 2], at=first.at)), ("in",), at=first.at)


def _relations(grammar: Grammar, items: list[_Item]) -> Iterator[tuple[Relation, _Item]]:
    """Yield whole relations, with the lists before and after a condition taken into it."""
    place = 0
    while place < len(items):
        start = place
        while place < len(items) and isinstance(items[place].tree, Name):
            place += 1
        item = items[min(place, len(items) - 1)]
        if isinstance(item.tree, Relation) and items[start].is_announced:
            is_apart = item.is_announced or not is_condition(item.tree, grammar.vocabulary)
            if start < place and is_apart:
                # As in "for all m, a = b".
                yield from _for_all(grammar, items[start:place], items[start].space or "NN0")
                start = place
            elif items[start].space in ("NN0", "NN1"):
                yield from _for_all(grammar, items[start : place + 1], items[start].space)
        last = item.tree
        if not isinstance(last, Relation):
            if items[start].is_announced and place == len(items):
                yield from _for_all(grammar, items[start:], items[start].space or "NN0")
                return
            near = grammar.source.text[items[start].tree.at :].partition("\n")[0]
            cause = f"Write an equation as left = right, not {quoted(near)}"
            raise grammar.error(cause, items[start].tree.at)
        names = [other.tree for other in items[start:place]]
        place += 1
        listed: list[Node | Relation] = []
        is_enumeration = last.signs == ("=",) and is_condition(last, grammar.vocabulary)
        while is_enumeration and place < len(items) and _goes_on(items[place].tree, listed):
            listed.append(items[place].tree)
            place += 1
        yield from _spread(grammar, names, last, listed, items[start])


def _for_all(grammar: Grammar, items: list[_Item], space: str) -> Iterator[tuple[Relation, _Item]]:
    """Yield the conditions of "for all m, n". A point, as in "for all x", needs none."""
    for name in sorted(names_in(*(item.tree for item in items))):
        is_label = name in ("lambda", "mu", "nu") or is_free(name, grammar.vocabulary)
        if is_label and not re.fullmatch("x[0-9]*", name):
            at = items[0].tree.at
            yield Relation((Name(name, at=at), Name(space, at=at)), ("in",), at=at), items[0]


def _goes_on(tree: Node | Relation, listed: list[Node | Relation]) -> bool:
    if isinstance(tree, Relation):
        return False
    return isinstance(tree, Number) or tree == _DOTS or listed[-1:] == [_DOTS]


def _spread(
    grammar: Grammar,
    names: list[Node | Relation],
    last: Relation,
    listed: list[Node | Relation],
    first: _Item,
) -> Iterator[tuple[Relation, _Item]]:
    """Yield the conditions of m, n = 1, 2, …, one for each name."""
    if names and not _restricts(last, grammar.vocabulary):
        raise grammar.error("Write an equation as left = right", names[0].at)
    others = [node for node in listed if not isinstance(node, Relation)]
    for relation in grammar.distributed([*names, last]):
        for condition in _enumerated(grammar, relation, others) if others else [relation]:
            yield condition, first


def is_condition(relation: Relation, vocabulary: Vocabulary) -> bool:
    """Whether a relation holds labels alone, or says in which set something lies."""
    if "in" in relation.signs:
        return True
    names = set()
    for part in walk(relation):  # A long polynomial is told by its first variable.
        if isinstance(part, Member | Call):
            return False
        if isinstance(part, Name):
            if part.text not in ("lambda", "mu", "nu") and not is_free(part.text, vocabulary):
                return False
            names.add(part.text)
    if not names:
        return False
    if relation.signs == ("!=",) and names <= {"lambda", "mu", "nu"}:
        return True
    return all(is_free(name, vocabulary) and name not in ("i", "e") for name in names) or (
        all(is_free(name, vocabulary) for name in names) and "=" not in relation.signs
    )


def _restricts(relation: Relation, vocabulary: Vocabulary) -> bool:
    """Whether a relation is a condition on labels, or on parameters as k > 0 and k = 1 are."""
    if is_condition(relation, vocabulary):
        return True
    if "=" in relation.signs and not isinstance(relation.sides[0], Name):
        return False
    names = names_in(relation)
    return bool(names) and names <= vocabulary.parameters


def _subjects(*trees: Tree) -> set[str]:
    """Return the names in some trees, where λ stands for its labels too."""
    return {re.sub(r"^l[0-9]+$", "lambda", name) for name in names_in(*trees)}


def _last_cases(statements: list[Statement]) -> Iterator[Statement]:
    """Yield the last statements, as long as they have one left side."""
    left = statements[-1].relation.sides[0]
    return takewhile(lambda statement: statement.relation.sides[0] == left, reversed(statements))


def _attached(grammar: Grammar, relations: list[tuple[Relation, int, bool]]) -> list[Statement]:
    """Give each run of conditions to the statements that it belongs to."""
    statements: list[Statement] = []
    rows: list[int] = []
    leading: tuple[Relation, ...] = ()
    place = 0
    while place < len(relations):
        relation, row, is_attached = relations[place]
        if not is_attached:
            is_meant = (_subjects(relation) | grammar.vocabulary.parameters) & _subjects(*leading)
            statements.append(Statement(relation, leading if is_meant else (), at=relation.at))
            rows.append(row)
            place += 1
            continue
        start = place
        while place < len(relations) and relations[place][2]:
            if row in rows and relations[place][1] != row:
                break
            place += 1
        run = grammar.between([condition for condition, _, _ in relations[start:place]])
        opens_row = place < len(relations) and relations[place][1] == row and row not in rows
        if not statements or opens_row:
            leading = run
            continue
        waiting = [
            statement
            for statement, its_row in zip(statements, rows, strict=True)
            if (its_row == row or row != rows[-1]) and statement.conditions in ((), leading)
        ]
        meant = [s for s in waiting if _subjects(s.relation) & _subjects(*run)]
        if row not in rows:  # After cases, it is meant for each of them.
            meant += [s for s in _last_cases(statements) if all(s is not other for other in meant)]
        for statement in meant or statements[-1:]:
            statement.conditions += run
    _warn_of_last_condition(grammar, statements)
    return statements


def _warn_of_last_condition(grammar: Grammar, statements: list[Statement]) -> None:
    """Say if only the last of several equations in one label has got a condition on it."""
    if len(statements) < 2 or not statements[-1].conditions:
        return
    *others, last = statements
    is_alone = not any(other.conditions for other in others)
    if is_alone and _subjects(*others) & _subjects(*last.conditions):
        warn(
            f"The condition at {grammar.source.place(last.conditions[0].at)} {OWN_ROW_ONLY}. If it "
            "is meant for all rows, put it on a row of its own."
        )


def statements_of(source: Source, vocabulary: Vocabulary) -> list[Statement]:
    r"""Read the statements of a text.

    >>> from weylcub.syntax.printer import as_text
    >>> text = r"\begin{align} \pi^m &= 0 \\ \pi^n &= \pi, & n &= 1,2,\dots \end{align}"
    >>> [as_text(statement) for statement in statements_of(Source(text), Vocabulary())]
    ['pi^m = 0', 'pi^n = pi for n >= 1']
    """
    return statements_in(source, parted(source, tokens_of(source, vocabulary, True)), vocabulary)


def statements_in(source: Source, tokens: list[Token], vocabulary: Vocabulary) -> list[Statement]:
    """Read the statements of some tokens, which have been `parted`."""
    grammar = Grammar(source, tokens, vocabulary)
    try:
        items = _items(grammar)
    except RecursionError:
        raise grammar.error("The expression is nested too deeply") from None
    for letter in grammar.marks.keys() & grammar.labels:
        cause = f"This may be a power of K or its factor K{letter}. Take another label"
        raise grammar.error(cause, grammar.marks[letter])
    relations = [
        (relation, item.row, item.is_announced or _restricts(relation, vocabulary))
        for relation, item in _relations(grammar, items)
    ]
    if relations and all(is_attached for _, _, is_attached in relations):
        return [Statement(relation, at=relation.at) for relation, _, _ in relations]
    if not relations:
        raise source.error("Write an equation as left = right", 0)
    return _attached(grammar, relations)
