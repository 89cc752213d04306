"""A formula that a user typed, shown as it was read.

SymPy would rewrite exp(-y1^2/(2*0.35^2)) as exp(-200*y1^2/49), which its author does not know
again. So it is the tree that is shown, in which nothing has cancelled.
"""

from dataclasses import replace

from weylcub.base.errors import InputError, holding_warnings
from weylcub.reading.expressions import tree_of
from weylcub.roots.data import RootData
from weylcub.syntax.build import equal
from weylcub.syntax.printer import as_text
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.rewriting import substituted
from weylcub.syntax.sentences import parts_of, sentence, spelt
from weylcub.syntax.tree import Name, Node, Tree, names_in
from weylcub.torus.coordinates import variables
from weylcub.writing.document import Block, Content, Result, Verbatim, say
from weylcub.writing.text import plain_text
from weylcub.writing.trees import typeset_tree, variable

#: A longer formula is shown by its two ends. JSON holds it whole.
_LONGEST_SHOWN = 1200
_END = 150


def in_letter(tree: Node, rs: RootData, letter: str) -> Node:
    """Return a function with a user's letter for the real coordinates."""
    new: dict[str, Node] = {name: variable(letter, j + 1) for j, name in enumerate(variables(rs))}
    if taken := names_in(tree) & {letter, *map(as_text, new.values())}:
        raise InputError(f"The function has the name {min(taken)} already. Take another --letter.")
    return substituted(tree, new | {"y": Symbol(letter, letter_latex(letter))})


def typeset_as_typed(text: str, rs: RootData, letter: str = "y") -> Content:
    """Return a function as mathematics, or as code if it needs names that are not given."""
    words = " ".join(text.split())
    try:
        with holding_warnings():
            tree = tree_of(rs, text)
    except InputError:
        return Verbatim(words, code=True)
    return spelt(words, tree) if letter == "y" else sentence(in_letter(tree, rs, letter))


def named_function(function: Content) -> str:
    """Return `f = …` for a function as it was typed, or as SymPy has it."""
    (part,) = parts_of(function)
    words = f"f = {plain_text(function)}"
    if isinstance(part, Verbatim):
        return spelt(words, Name("f"), " = ", part)
    return spelt(words, equal("f", typeset_tree(part)))


def with_function(result: Result, function: Node | None) -> Result:
    """Return a result that first shows the function as it was read, if that was typed."""
    if function is None:
        return result
    return replace(
        result,
        blocks=lambda: [read_as(sentence(function)), *result.blocks()],
        data=lambda: {**result.data(), "statement": as_text(function)},
    )


def read_as(formula: str) -> Block:
    """Return the line that shows what was read. A sentence keeps the tree of its formula."""
    if len(formula) > _LONGEST_SHOWN:
        ends = Verbatim(f"{formula[:_END]} ... {formula[-_END:]}", code=True)
        return say("Read as: ", ends, f" ({len(formula):,} characters)")
    (part, *others) = parts_of(formula)
    if isinstance(part, Tree) and not others:
        return say("Read as: ", part)
    return say("Read as: ", Verbatim(formula, code=True))
