"""The conditions that a sentence puts on the labels of its formula, as in "for odd $m$"."""

import re

from weylcub.base.errors import WeylcubError, holding_warnings
from weylcub.manuscripts.conventions import Conventions
from weylcub.manuscripts.passages import Sentence
from weylcub.syntax import build
from weylcub.syntax.source import Source
from weylcub.syntax.statements import is_condition, statements_of
from weylcub.syntax.tree import Name, Relation, Statement, names_in

#: The names of a point and of its coordinates.
POINT = re.compile("[xy]|[ayzs][0-9]+")


def relations_in(at: Conventions, formula: str) -> list[Relation] | None:
    """Return the relations of an inline formula, or None if it has some that cannot be read."""
    if not re.search(
        r"[=<>]|\\(?:[lg]eq?|ne|neq|in|equiv|notin|mid|to)(?![a-z])|\\[lg]eqslant", formula
    ):
        return []
    try:
        with holding_warnings():
            listed = statements_of(Source(formula, is_tex=True), at.vocabulary)
    except WeylcubError:
        return None
    return [relation for each in listed for relation in (each.relation, *each.conditions)]


def subjects(*names: str) -> set[str]:
    """Return some names, where λ stands for its labels too."""
    return {re.sub("^l[0-9]+$", "lambda", name) for name in names}


def parities_in(statement: Statement, sentence: Sentence) -> list[Relation]:
    """Return the condition of "for odd $m$" or "$m$ is even", if a sentence has just one such."""
    words = sentence.spelt()
    parities = re.findall(r"\b(?:even|odd)\b", words)
    found = re.search(
        r"(?:even|odd) (?:integers? )?\$([a-zMN])\$(?!,? (?:and )?\$[a-z]\$)"
        r"|(?<!and )\$([a-zMN])\$ (?:is |be )?(?:even|odd)",
        words,
    )
    label = found and (found[1] or found[2])
    if len(parities) != 1 or not label or label not in names_in(statement.relation):
        return []
    return [build.relation(Name(label, at=statement.at), "in", parities[0])]


def conditions_in(at: Conventions, statement: Statement, sentence: Sentence) -> list[Relation]:
    """Return the conditions that a sentence puts on the labels of its statement: "for $m ≥ 2$"."""
    own = subjects(*names_in(statement.relation))
    return parities_in(statement, sentence) + [
        relation
        for formula in sentence.own_formulas()
        for relation in relations_in(at, formula) or []
        if is_condition(relation, at.vocabulary)
        and subjects(*names_in(relation.sides[0] if "in" in relation.signs else relation)) & own
        and not any(map(POINT.fullmatch, names_in(relation)))
    ]


def conditions_on(at: Conventions, letter: str, sentence: Sentence) -> tuple[Relation, ...]:
    """Return the conditions that a sentence puts on one letter."""
    alone = Statement(build.equal(letter, letter))
    found = conditions_in(at, alone, sentence)
    return tuple(relation for relation in found if names_in(relation.sides[0]) == {letter})
