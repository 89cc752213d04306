"""An author's own names, as `--let "T_{m,n} = p(m,n)/2"` gives them."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal

from weylcub.base.errors import InputError, quoted
from weylcub.reading.vocabulary import FREE_WEIGHTS, Definition, Names, vocabulary_of
from weylcub.roots.data import RootData
from weylcub.syntax.grammar import Grammar
from weylcub.syntax.lines import joined
from weylcub.syntax.source import Source
from weylcub.syntax.tokens import tokens_of
from weylcub.syntax.tree import Member, Name, Node, names_in
from weylcub.syntax.vocabulary import FUNCTIONS, Signature, Vocabulary
from weylcub.torus.coordinates import variables

_FORM = "Write a definition as in T_{m,n} = p(m,n)/2, with letters for its labels"


def is_of_x(names: Iterable[str], vocabulary: Vocabulary) -> bool:
    """Whether some of these names are functions on the torus. C_λ is also the polynomial p_λ."""
    for name in names:
        signature = vocabulary.members.get(name)
        if signature is not None and signature.point == "x" and name != "C":
            return True
        if re.fullmatch("x|a[0-9]+", name) and name in vocabulary.values - vocabulary.declared:
            return True
    return False


def _own_name(source: Source) -> tuple[str, bool]:
    """Return the name that a definition opens with, and whether letters follow it."""
    first, *rest = tokens_of(source, Vocabulary(is_open=True))
    if first.kind != "name" or first.text.lower() in FUNCTIONS.keys() - {"gamma"}:
        raise source.error(_FORM, first.at)
    letters, _, index = first.text.partition("_")
    texts = [token.text for token in rest]
    if texts[:2] == ["_", "{"] and texts[3:4] == ["}"]:
        index = texts[2]
        texts = texts[4:]
    elif texts[0] == "_" and texts[1].isdigit():
        index = texts[1]
        texts = texts[2:]
    if index.isdigit():
        return letters + index, texts[0] != "="
    return letters, bool(index) or texts[0] != "="


def _letters(rs: RootData, nodes: tuple[Node, ...], source: Source) -> tuple[str, ...]:
    """Return the letters on the left of a definition. λ stands for all its labels."""
    letters = tuple(node.text for node in nodes if isinstance(node, Name))
    if len(set(letters)) < len(nodes):
        raise source.error(_FORM, nodes[0].at)
    if letters == ("lambda",) or (rs.rank > 1 and len(letters) == 1 and letters[0] in FREE_WEIGHTS):
        return tuple(f"{FREE_WEIGHTS[letters[0]]}{j + 1}" for j in range(rs.rank))
    return letters


def read_definition(rs: RootData, source: Source, names: Names) -> tuple[str, Definition]:
    """Read one definition. Its right side may use the names that came before it."""
    name, has_letters = _own_name(source)
    if name in names.values or name in names.definitions:
        raise source.error(f"The name {name} is defined twice", 0)
    known = vocabulary_of(rs, names)
    own = known._replace(values=known.values | {name}, members={})
    if has_letters:
        own = Vocabulary(1, known.values - {name}, {name: Signature(True, "y", has_variable=True)})
    tokens = joined(source, tokens_of(source, own))
    left = Grammar(source, tokens, own)
    head = left.atom()
    left.expect("=")
    rest = [token for token in tokens_of(source, known) if token.at >= left.token.at]
    right = Grammar(source, joined(source, rest), known)
    body = right.sum()
    if right.token.kind != "end":
        raise right.unexpected()
    labels = _letters(rs, head.labels, source) if isinstance(head, Member) else ()
    letters = _letters(rs, head.point, source) if isinstance(head, Member) else ()
    used = names_in(body)
    # With T_m(x) = p_m(2x)/2, the x is a number and no point of the torus.
    of_x = is_of_x(used - {"x"}, known) or ("C" in used and "y" not in (*labels, *letters))
    usual = [("y",), tuple(variables(rs))]
    if of_x:
        usual = [("x",), tuple(f"a{j + 1}" for j in range(rs.rank))]
    is_usual = letters in usual or (not letters and labels in usual)
    if is_usual:
        labels, letters = (labels, ()) if letters else ((), ())
    point: Literal["x", "y"] | None = "x" if of_x and not letters else "y"
    takes_point = any(known.members[n].point for n in used if n in known.members)
    # Another letter for a variable, as in u = y1, is no function.
    is_of_y = not used.isdisjoint(("y", *variables(rs))) and (labels or not isinstance(body, Name))
    if not (is_usual or letters or takes_point or is_of_y):
        point = "x" if of_x and labels else None
    return name, Definition(
        Signature(bool(labels), point, bool(letters)), labels, letters, body, source
    )


def definition_texts(let: object) -> list[str]:
    """Return the definitions of `let`: one text, several, or a mapping from left to right sides."""
    if isinstance(let, Mapping):
        return [f"{left} = {right}" for left, right in let.items()]
    texts = list(let) if isinstance(let, Iterable) and not isinstance(let, str) else [let]
    if let is not None and not all(isinstance(text, str) for text in texts):
        raise InputError(f"A definition is text such as 'T_m = p(m)/2', not {quoted(let)}.")
    return [] if let is None else list(map(str, texts))


def with_definitions(rs: RootData, names: Names, let: object) -> Names:
    """Add the definitions of `let` to the names of a job."""
    for text in definition_texts(let):
        name, definition = read_definition(rs, Source(text), names)
        names = names._replace(definitions={**names.definitions, name: definition})
    return names
