"""The statements of one formula in a manuscript. One that cannot be read does not hide the rest."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from weylcub.base.errors import quoted
from weylcub.manuscripts.conventions import ALGEBRA, algebras_in
from weylcub.manuscripts.findings import Outcome, skipped
from weylcub.manuscripts.macros import UNEXPANDED
from weylcub.syntax.grammar import expression_tree
from weylcub.syntax.lines import BRACKETS, PARITIES, RELATIONS, parted
from weylcub.syntax.source import Source, Unreadable
from weylcub.syntax.statements import statements_in
from weylcub.syntax.tokens import FAULT, Token, tokens_of
from weylcub.syntax.tree import Name, Relation, SetOf, Statement
from weylcub.syntax.vocabulary import Signature, Vocabulary

#: A row may open with the name of its algebra and a colon, as in `A_2:` or `A_n (n ≥ 2):`.
_PREFIX = re.compile(
    r"(?:^|\\\\(?:\[[^\]]*\])?|\\begin\{[a-z]+\}(?:\{[0-9a-z]+\})?|\\label\{[^{}]*\})"
    r"(?:[\s&]|\\[,;\s]|\\q?quad\b|\\text\{[Ff]or \})*"
    r"((?:\\(?:math[a-z]+|text[a-z]*)\s*\{|\$)*(?:BC|[A-G])\}?_[^:=&]{1,40}?)"
    r"(?:\s|\\[,;!]|&)*(?::(?!=)|\\colon\b)\}?"
)
#: The letters of the integrand in a cubature formula, and the names of the numbers ε.
INTEGRANDS = ("f", "g", "p", "q", "P")
EPSILONS = ("epsilon", "epsilontilde")
#: Stands on the left of a set that has no name.
UNNAMED = Name("orbit")
#: What is shown of a formula that was not read.
_SHOWN = 70


class Row(NamedTuple):
    """A part of a formula that starts `at` one of its characters, with its prefix."""

    at: int
    text: str
    prefix: str = ""

    @property
    def algebra(self) -> str | None:
        """The algebra of the prefix, if it is one and not a whole series."""
        names = algebras_in(self.prefix)
        return names[0] if len(names) == 1 and len(ALGEBRA.findall(self.prefix)) == 1 else None


class Read(NamedTuple):
    """A statement, or the reason why there is none. It starts `at` a character of its row."""

    at: int
    statement: Statement | None
    fault: Outcome | None = None
    text: str = ""
    #: Whether something beside it could not be read, which may be a condition on it.
    is_incomplete: bool = False


def rows_of(text: str) -> list[Row]:
    """Cut a display before each prefix that names an algebra."""
    matches = list(_PREFIX.finditer(text))
    ends = [*(match.start() for match in matches), len(text)]
    rows = [
        Row(m.end(), text[m.end() : end], m[1]) for m, end in zip(matches, ends[1:], strict=True)
    ]
    return [Row(0, text[: ends[0]]), *rows] if "=" in text[: ends[0]] or not rows else rows


def shortened(text: str) -> str:
    """Return the start of some LaTeX on one line, without its frame."""
    words = " ".join(re.sub(r"\\(?:begin|end|label)\{[^{}]*\}|&", " ", text[: 5 * _SHOWN]).split())
    return words if len(words) <= _SHOWN else words[: _SHOWN - 3] + "..."


def _has_equals(tokens: list[Token]) -> bool:
    return any(token.text == "=" for token in tokens)


def _cut(tokens: list[Token], separator: str) -> Iterator[list[Token]]:
    """Cut tokens at a separator outside brackets. A part without `=` stays with the one before."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens[:-1]:
        depth = max(depth + (token.text in BRACKETS) - (token.text in BRACKETS.values()), 0)
        is_row = token.kind == "break"
        if token.text == separator and not depth and (is_row or _has_equals(parts[-1])):
            parts.append([])
        parts[-1].append(token)
    whole: list[Token] = []
    for part in parts:
        if _has_equals(whole) and _has_equals(part):
            yield [*whole, Token("end", "", part[0].at)]
            whole = []
        whole += part
    yield [*whole, tokens[-1]]


def _is_unbalanced(tokens: list[Token], fault: Unreadable) -> bool:
    """Whether a fault is a bracket or a bar that has no partner."""
    texts = [token.text for token in tokens]
    if "bar is left open" in fault.cause or "'|'" in fault.cause:
        return texts.count("|") % 2 == 1 and "\\{" not in texts
    opened = texts.count("(") + texts.count("[")
    is_at_bracket = "No bracket is open" in fault.cause or "Expected" in fault.cause
    return is_at_bracket and opened != texts.count(")") + texts.count("]")


def _unread(source: Source, tokens: list[Token], fault: Unreadable) -> Read:
    start = next((token.at for token in tokens if token.text not in (";", ",")), 0)
    text = shortened(source.text[start : tokens[-1].at])
    if UNEXPANDED in source.text[start : tokens[-1].at + 1]:
        reason = "One of its macros is past the limit on expansion, or is not defined by plain text"
        return Read(start, None, skipped(reason), text)
    is_slip = _is_unbalanced(tokens, fault)
    near = source.text[max(fault.at - 20, 0) : fault.at + 12]
    cause = fault.cause
    if is_slip:
        cause = (
            "A bar has no partner" if "bar" in cause or "|" in cause else "A bracket is unmatched"
        )
    outcome = skipped(f"{cause}, at {quoted(near)}", is_slip)
    return Read(fault.at if is_slip else start, None, outcome, text)


def _read(
    source: Source,
    tokens: list[Token],
    vocabulary: Vocabulary,
    faults: list[Unreadable],
    separators: str,
) -> list[Read]:
    """Read some tokens whole, or else part by part."""
    try:
        for token in tokens:
            if token.text == FAULT:
                raise next(fault for fault in faults if fault.at == token.at)
        return [Read(s.at, s) for s in statements_in(source, list(tokens), vocabulary)]
    except Unreadable as fault:
        if not separators:
            return [_unread(source, tokens, fault)]
    parts = _cut(tokens, separators[0])
    listed = [r for part in parts for r in _read(source, part, vocabulary, faults, separators[1:])]
    if separators[0] == "," and any(read.fault for read in listed):
        return [read._replace(is_incomplete=True) for read in listed]
    return listed


def _read_rows(
    source: Source, tokens: list[Token], vocabulary: Vocabulary, faults: list[Unreadable]
) -> list[Read]:
    """Read a display. If it is unclear where one row ends, read each equation by itself."""
    try:
        return _read(source, parted(source, tokens), vocabulary, faults, ";,")
    except Unreadable as fault:
        parts = list(_cut(tokens, "\\\\"))
        starts = (next(t.text for t in part if t.kind != "break") for part in parts)
        if len(parts) == 1 or not {"=", "+", "-"}.isdisjoint(starts):  # These may go on.
            return [_unread(source, tokens, fault)]
    # A condition may be meant for all rows.
    has_condition = any(t.text in (*RELATIONS[1:], "for", *PARITIES) for t in tokens)
    reads = (read for part in parts for read in _read_rows(source, part, vocabulary, faults))
    return [read._replace(is_incomplete=read.is_incomplete or has_condition) for read in reads]


def read_formula(source: Source, vocabulary: Vocabulary) -> list[Read]:
    """Return the statements of a row. A set that stands alone is given a name."""
    if "\\int" in source.text or "\\iint" in source.text:
        of_point = Signature(has_weight=True, point=None)
        own = [name for name in (*INTEGRANDS, *EPSILONS) if name not in vocabulary.declared]
        vocabulary = vocabulary._replace(
            members={**vocabulary.members, **dict.fromkeys(own, of_point)}
        )
    faults: list[Unreadable] = []
    tokens = tokens_of(source, vocabulary, True, faults)
    try:
        if not faults and not _has_equals(tokens):
            first = next(token for token in tokens if token.kind != "break")
            if first.text == "\\{" and isinstance(
                tree := expression_tree(source, vocabulary), SetOf
            ):
                return [Read(tree.at, Statement(Relation((UNNAMED, tree), ("=",), at=tree.at)))]
    except Unreadable as fault:
        return [_unread(source, tokens, fault)]
    return _read_rows(source, tokens, vocabulary, faults)
