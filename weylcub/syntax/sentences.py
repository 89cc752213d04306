"""Sentences that are built from words and formulas.

A `Sentence` is its plain text, so programs and JSON take it as any string. It also keeps its parts,
from which LaTeX and Markdown set the formulas as mathematics. A plain string is words alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from weylcub.syntax.printer import as_text
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.tree import Name, Tree


class Sentence(str):
    """Plain text with its parts: words, trees, and values such as SymPy's, which are formulas."""

    parts: tuple[object, ...]
    #: Whether its plain text is its own, and not that of its parts.
    is_spelt: bool = False

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str.__str__(self),)


def spelt(text: str, *parts: object) -> Sentence:
    """Return a sentence whose plain text is not that of its parts, as `gauss` is for Gauss."""
    made = Sentence(text)
    made.parts = parts
    made.is_spelt = True
    return made


def parts_of(words: object) -> tuple[object, ...]:
    """Return the words and the formulas of a sentence. Anything else is its own only part."""
    if isinstance(words, Sentence):
        return tuple(x for part in words.parts for x in parts_of(part))
    return (words,)


def sentence(*parts: object) -> Sentence:
    """Join words and formulas. Never put a sentence into an f-string, which drops its parts.

    >>> sentence("for every ", Name("M"))
    'for every M'
    """
    made = Sentence("".join(as_text(x) if isinstance(x, Tree) else str(x) for x in parts))
    made.parts = parts
    return made


def joined(separator: str, items: Iterable[object]) -> Sentence:
    """Join words or formulas, with a separator between each two."""
    return sentence(*[part for item in items for part in (separator, item)][1:])


def enumeration(items: Sequence[object]) -> Sentence:
    """Return `a`, `a and b`, or `a, b and c`."""
    if len(items) <= 1:
        return sentence(*items)
    return sentence(joined(", ", items[:-1]), " and ", items[-1])


M_DEGREE = sentence(Name("m"), "-degree")

_RULES: dict[str, tuple[object, ...]] = {
    **{family: (Name(family),) for family in ("C", "S", "Ss", "Sl")},
    "clenshaw-curtis": ("Clenshaw–Curtis",),
    "gauss": ("Gauss",),
    "gauss-radau": ("Gauss–Radau",),
    "gauss-radau+": ("Gauss–Radau", Symbol("+", "^+")),
    "gauss-lobatto": ("Gauss–Lobatto",),
    "gauss-b": ("Gauss-", Name("B")),
    "macdonald": ("Macdonald",),
}


def rule_name(name: str) -> Sentence:
    """Return the name of a rule or a family, which print sets as the field writes it."""
    return joined(";", (spelt(part, *_RULES.get(part, (part,))) for part in name.split(";")))


def degree_word(word: str) -> str:
    """Return the name of a grading, with the m of the m-degree as mathematics."""
    return M_DEGREE if word == M_DEGREE else word
