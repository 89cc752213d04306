r"""Where one statement ends and the next begins.

A line end, `\\`, `&` or `\quad` is a *joint*. It is layout inside brackets, after an operator, and
before an operator or a relation. Any other joint is *open*. An open joint between two relation
signs parts two statements. The grammar then sees it as `;` if it ends a row, and else as `,`.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from weylcub.syntax.source import Source
from weylcub.syntax.tokens import BLANK, SOURCE_LINE, TEX_SPACE, Token
from weylcub.syntax.vocabulary import FUNCTIONS

RELATIONS = ("=", "!=", "<", "<=", ">", ">=", "in")
#: The words that make a relation of the label beside them.
PARITIES = ("even", "odd")
#: Each opening bracket with its closing one.
BRACKETS = {
    "(": ")",
    "[": "]",
    "{": "}",
    "\\{": "\\}",
    "\\lvert": "\\rvert",
    "\\lfloor": "\\rfloor",
    "\\lceil": "\\rceil",
    "\\langle": "\\rangle",
}
_CLOSING = set(BRACKETS.values())
#: The signs that part statements and conditions wherever they stand outside brackets.
SEPARATORS = (",", ";", ".", ":", "for")
_OPERATIONS = ("+", "-", "±", "*", "/", "^", "_")
_BEFORE_OPERAND = (*_OPERATIONS, *BRACKETS, "=", ",")
_PREFIXES = ("\\frac", "\\binom", "\\sqrt", "\\overline", "\\sum", "\\prod", "\\int", "√")
_LABEL = "(?:[a-wMN]|ell|mu|nu|lambda|[k-n][0-9]|(?:lambda|[k-n]) _ [0-9])"
#: A list of labels that differ from the next, and the most tokens of one.
_LABELS = re.compile(rf"({_LABEL})(?! , \1(?: ,|$))(?: , {_LABEL})+")
_LONGEST_LIST = 40
#: The joints, from the one that parts least.
_STRENGTHS = {SOURCE_LINE: 1, "&": 2, "\\quad": 3, "\\\\": 4}
_ROW = _STRENGTHS["\\\\"]


class _Item(NamedTuple):
    """A token, with the strongest joint before it and the number of brackets around it."""

    token: Token
    joint: int
    depth: int


def _items(tokens: list[Token]) -> Iterator[_Item]:
    joint = depth = 0
    for token in tokens:
        if token.kind == "break":
            joint = max(joint, _STRENGTHS[token.text])
            continue
        if joint:
            gap = TEX_SPACE if joint >= _STRENGTHS["\\quad"] else BLANK
            token = token._replace(gap=max(token.gap, gap))
        yield _Item(token, joint, depth)
        joint = 0
        if token.text in BRACKETS:
            depth += 1
        elif token.text in _CLOSING:
            depth = max(depth - 1, 0)


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Open the brackets around a whole relation: those of a condition (m ≥ 1), and TeX's braces."""
    dropped: dict[int, Token | None] = {}
    waiting: list[tuple[int, set[str]]] = []
    products = 0  # The scalar products <a, b> that are open, whose brackets are no relations.
    for place, token in enumerate(tokens):
        if token.text in BRACKETS:
            waiting.append((place, set()))
        elif waiting and token.text in _CLOSING:
            start, inside = waiting.pop()
            before = tokens[start - 1].text.lower() if start else ""
            has_relation = not inside.isdisjoint((*RELATIONS, *PARITIES)) and ":" not in inside
            if waiting or not has_relation or before in ("_", "^", "sum", "product", "prod"):
                continue
            if (tokens[start].text, token.text) == ("(", ")"):
                dropped |= {start: tokens[start]._replace(text="for"), place: None}
            elif (tokens[start].text, token.text) == ("{", "}"):
                dropped |= {start: None, place: None}
        elif token.text == "<" and (not place or tokens[place - 1].text in _BEFORE_OPERAND):
            products += 1
        elif token.text == ">" and products:
            products -= 1
        elif waiting:
            waiting[-1][1].add(token.text)
    kept = (dropped.get(place, token) for place, token in enumerate(tokens))
    return [token for token in kept if token is not None]


def _without_repeated_signs(source: Source, items: Iterator[_Item]) -> list[_Item]:
    """Some authors repeat the sign at the end of a line at the start of the next."""
    kept: list[_Item] = []
    for item in items:
        token = item.token
        if item.joint == _ROW and kept and token.kind == "sign" and _is_unfinished(kept, len(kept)):
            if token.text == kept[-1].token.text == "-":
                raise source.error(
                    "The minus at the end of the last line may be repeated here, or be a second "
                    "one. Write it once",
                    token.at,
                )
            if token.text == kept[-1].token.text and token.text in ("+", "*", "="):
                continue
        kept.append(item)
    return kept


def _is_unfinished(items: list[_Item], place: int) -> bool:
    """Whether what stands before a place still needs an operand. The + of K^+ is a mark."""
    last = items[place - 1].token
    if last.text in ("+", "-") and place > 1 and items[place - 2].token.text in ("^", "_"):
        return False
    if last.kind == "name":
        return last.text in FUNCTIONS and last.text != "gamma"
    return last.text in (*_OPERATIONS, *RELATIONS, *_PREFIXES)


def _is_open(items: list[_Item], place: int) -> bool:
    token, joint, depth = items[place]
    if not joint or depth or not place or _is_unfinished(items, place):
        return False
    follows_separator = items[place - 1].token.text in SEPARATORS
    return not follows_separator and token.text not in (*_OPERATIONS, *RELATIONS, *SEPARATORS, "")


def _require_one_reading(source: Source, items: list[_Item], between: range) -> None:
    """Refuse a = b ⏎ −c = d, which is a chain or two equations."""
    rows = [place for place in between if items[place].joint == _ROW]
    for place in range(rows[-1] if rows else between.start, between.stop):
        token, joint, depth = items[place]
        is_apart = joint > _STRENGTHS[SOURCE_LINE] and not depth
        on_same_row = items[between.stop].joint != _ROW
        if token.text == "-" and is_apart and on_same_row and not _is_unfinished(items, place):
            raise source.error(
                "This may go on with the equation before it, or start a new one. Put a comma "
                "between two equations, or keep the minus on the line before",
                token.at,
            )


def _start_of_list(source: Source, items: list[_Item], between: range) -> int | None:
    r"""Return where the labels of a condition start, as in a = b \quad m, n ≥ 0."""
    for place in between[1:][-_LONGEST_LIST:]:
        token, joint, depth = items[place]
        is_apart = joint > _STRENGTHS[SOURCE_LINE] or token.gap == TEX_SPACE
        if depth or not is_apart or _is_unfinished(items, place):
            continue
        listed = " ".join(item.token.text for item in items[place : between.stop])
        if _LABELS.fullmatch(listed) and items[place - 1].token.text not in SEPARATORS:
            if joint > _STRENGTHS[SOURCE_LINE]:
                return place
            raise source.error(
                "This may be a factor or the first label of a condition. Put * or a comma here",
                token.at,
            )
    return None


def _parting(source: Source, items: list[_Item], between: range) -> int | None:
    """Return the place at which a new statement starts, between two relation signs."""
    if any(not items[place].depth and items[place].token.text in SEPARATORS for place in between):
        return _start_of_list(source, items, between)
    places = [place for place in between if _is_open(items, place)]
    if not places:
        _require_one_reading(source, items, between)
        return None
    strongest = max(items[place].joint for place in places)
    first, *others = (place for place in places if items[place].joint == strongest)
    if others or strongest == _STRENGTHS[SOURCE_LINE]:
        raise source.error(
            "It is unclear whether a new equation starts here. Put a comma between two equations, "
            "or * between two factors",
            items[first].token.at,
        )
    return first


def _is_cut_product(last: Token, token: Token) -> bool:
    """Whether a row plainly goes on with the last: with a further bracket, or further digits."""
    return (last.text in (")", "]") and token.text in ("(", "[")) or (
        last.kind == token.kind == "number"
    )


def parted(source: Source, tokens: list[Token]) -> list[Token]:
    """Return tokens without breaks, and with a separator wherever a new statement starts."""
    items = _without_repeated_signs(source, _items(_unwrapped(tokens)))
    signs = [
        place
        for place, item in enumerate(items)
        if not item.depth and item.token.text in (*RELATIONS, *PARITIES)
    ]
    starts = {
        _parting(source, items, range(first + 1, second)) for first, second in pairwise(signs)
    }
    result: list[Token] = []
    for place, (token, joint, depth) in enumerate(items):
        if place in starts:
            result.append(Token("sign", ";" if joint == _ROW else ",", token.at))
        elif joint == _ROW and result and not depth:
            is_apart = _is_open(items, place) and not _is_cut_product(result[-1], token)
            if is_apart or result[-1].text in SEPARATORS or token.text == "for":
                result.append(Token("sign", ";", token.at))
        result.append(token)
    return result


def joined(source: Source, tokens: list[Token]) -> list[Token]:
    """Return the tokens of one expression, without breaks and without final punctuation."""
    if any(token.kind == "break" for token in tokens):
        tokens = [item.token for item in _without_repeated_signs(source, _items(tokens))]
    if len(tokens) > 2 and tokens[-2].text in (".", ",", ";") and source.is_tex:
        return [*tokens[:-2], tokens[-1]]
    return tokens
