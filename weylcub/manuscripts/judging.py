"""Which judge a statement goes to, and when a refutation is withheld."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from weylcub.base.errors import WeylcubError, quoted
from weylcub.manuscripts import doubts, equations
from weylcub.manuscripts.conditions import conditions_in, conditions_on
from weylcub.manuscripts.conventions import Conventions, algebras_in
from weylcub.manuscripts.counts import counted_set, judge_size
from weylcub.manuscripts.cubature import CubatureJudge
from weylcub.manuscripts.domains import judge_domain
from weylcub.manuscripts.findings import NotJudged, Outcome, directive, skipped
from weylcub.manuscripts.grids import (
    SET_NAME,
    GridJudge,
    Indices,
    WrongCount,
    membership,
    node_axes,
    with_plain_indices,
)
from weylcub.manuscripts.passages import Sentence
from weylcub.roots.data import RootData
from weylcub.rules.kinds import kinds_of
from weylcub.syntax import build
from weylcub.syntax.source import Source
from weylcub.syntax.tree import (
    Integral,
    Iterated,
    Member,
    Name,
    Node,
    Relation,
    Row,
    SetOf,
    Statement,
    names_in,
    replaced,
    walk,
)
from weylcub.torus.coordinates import variables

Judge = Callable[[Conventions], Outcome]

#: Words by which a sentence speaks of another rule than the paper's.
_OTHER_RULE = re.compile(
    r"interior|inner|shifted|Gauss|Radau|open|reduced|second kind|antisymmetric"
)
#: Words by which a condition in the text is meant only for most labels.
_MOST_LABELS = re.compile(
    r"generic|regular|non-?zero|large|strictly|positive|interior|except|otherwise"
)
#: Words by which it is meant for all labels from 0 on, and from 1 on.
_LEAST_LABELS = {
    0: re.compile(r"(?:all|every|any|each|arbitrary) (?:dominant|non-?negative)"),
    1: re.compile(
        r"(?:all|every|any|each|arbitrary|[Ff]or|an?|be) (?:positive integer|natural number)"
        r"|strictly dominant"
        r"|(?:both|all|the) labels are (?:non-?zero|positive)"
    ),
}
_NORMALIZES = re.compile(r"[Nn]ormali[sz]\w+\b[^,]*\b(?:by|so that|such that|to)$")
_NEEDS_RANGE = "It is false at smaller labels, so check that the text states this range."
_DESCRIBES_DOMAIN = re.compile(
    r"consists of|is the set|is (given|described|defined|determined|cut out) by"
)


def _tried(judge: Judge, at: Conventions) -> Outcome | None:
    try:
        return judge(at)
    except WeylcubError:
        return None


def withheld(outcome: Outcome, reason: str) -> Outcome:
    """Return a refutation as skipped, if there is a reason to doubt it."""
    if outcome.status != "refuted" or not reason:
        return outcome
    return skipped(f"{reason.rstrip('.')}. As weylcub reads it, it is false")


def _other_rule(judge: Judge, at: Conventions) -> str | None:
    """Return another rule for which a statement holds."""
    for kind in kinds_of(at.rs):
        if kind.name != at.rule[0].name:
            again = _tried(judge, at.but(rule=kind.name, k=None))
            if again and again.holds:
                return kind.name
    return None


def with_numbering_hint(outcome: Outcome, judge: Judge, at: Conventions) -> Outcome:
    """Say if a false statement holds in the other numbering."""
    if outcome.status == "refuted":
        for other, words in at.renumbered():
            if (again := _tried(judge, other)) and again.holds:
                return outcome.adding(f"It holds in the other numbering. {directive(words)}")
    return outcome


def _from(least: int, at: Conventions, source: Source, statement: Statement) -> list[Relation]:
    """Return the conditions that let each label of a statement start at one number."""
    labels = equations.labels_of(at, source, statement)
    return [build.relation(Name(label, at=statement.at), ">=", least) for label in labels]


def _least_in_words(sentence: Sentence) -> int | None:
    """Return where a sentence lets all labels start, as in "for all positive integers"."""
    for least, pattern in _LEAST_LABELS.items():
        others = pattern.sub("", sentence.words)
        if others != sentence.words and not _MOST_LABELS.search(others):
            return least
    return None


def _stated(
    at: Conventions, source: Source, statement: Statement, sentence: Sentence
) -> list[Relation]:
    """Return the conditions of a sentence. Its words are of the labels that it names, or of all."""
    conditions = conditions_in(at, statement, sentence)
    least = _least_in_words(sentence)
    if least is None or conditions or statement.conditions:
        return conditions
    letters = set("".join(f for f in sentence.formulas if re.fullmatch("[a-z](, ?[a-z])*", f)))
    bounds = _from(least, at, source, statement)
    return [bound for bound in bounds if not letters or names_in(bound) <= letters]


def _with_missing_range(at: Conventions, source: Source, statement: Statement) -> Outcome:
    """Judge an equation. If it holds only from some labels on, point out that it must say so."""
    outcome = equations.judge_equation(at, source, statement)
    if outcome.holds and not statement.conditions and re.search(">= [1-9]", outcome.detail):
        everywhere = replace(statement, conditions=tuple(_from(0, at, source, statement)))
        wider = _tried(lambda other: equations.judge_equation(other, source, everywhere), at)
        if wider and wider.status == "refuted":
            return outcome.adding(_NEEDS_RANGE)
    return outcome


class Judges:
    """Judges the statements of one manuscript in turn, since later ones rest on earlier ones."""

    def __init__(self) -> None:
        self.doubts = doubts.Doubts()
        #: The last index set of each algebra that was accepted, and the letter of the last order.
        self.indices: dict[RootData, Indices | None] = {}
        self.letter = "M"
        #: The rule of the last index set or grid of an algebra, if that is not the one in force.
        self.other_rules: dict[RootData, str] = {}
        #: The last rule that the words of this section have named.
        self.named_rule = "C"

    def of_grid(self, at: Conventions) -> str:
        """Say if the manuscript's grid or its words are of another rule than the one in force."""
        name = self.other_rules.get(at.rs, self.named_rule)
        if at.settings.rule is not None or name == "C":
            return ""
        return f"The text is about the rule {name}. {directive(f'rule {name}')}"

    def in_numbering(self, outcome: Outcome, judge: Judge, at: Conventions) -> Outcome:
        """Withhold a verdict that rests on the numbering, if the text may have chosen another."""
        place = self.doubts.defined.get("numbering")
        if place is None or at.settings.numbering or outcome.status == "skipped":
            return outcome
        for other, words in at.renumbered():
            again = _tried(judge, other) if words.startswith("numbering") else None
            if again and (again.holds != outcome.holds or again.correction != outcome.correction):
                verdicts = ["holds" if each.holds else "is false" for each in (outcome, again)]
                return skipped(
                    f"The text speaks of the numbering at {place}. This {verdicts[0]} in Dynkin's "
                    f"and {verdicts[1]} in Bourbaki's. Say which it is, as in "
                    f'"% weylcub: {words}"'
                )
        return outcome

    def order_of_entries(self, at: Conventions) -> Sequence[int]:
        """Return where the author puts each entry of the rule's index."""
        indices = self.indices.get(at.rs)
        return indices.order if indices else ()

    def judge(
        self, at: Conventions, source: Source, statement: Statement, sentence: Sentence, place: str
    ) -> Outcome:
        """Return the outcome of any statement. One of no known form raises `InputError`."""
        if (letter := counted_set(statement)) and not statement.conditions:
            statement = replace(statement, conditions=conditions_on(at, letter, sentence))
        try:
            judge = self._of_rule(at, source, with_plain_indices(statement), sentence)
            if judge is not None:
                return self._rule_outcome(judge, at, statement, sentence)
            if (relations := _inequalities(at, statement)) is not None:
                return self.domain(at, source, relations, sentence, is_whole=True)
        except WrongCount as error:
            return Outcome("refuted", str(error))
        if orbit := equations.orbit_in(statement):
            if orbit[0] is None and "orbit" not in sentence.words:
                raise NotJudged("It is a set that its sentence does not call an orbit")
            judge = lambda other: equations.judge_orbit(other, source, *orbit)  # noqa: E731
            outcome = with_numbering_hint(judge(at), judge, at)
            reason = self.doubts.of_words(sentence) or self.doubts.of_rows(statement, sentence)
            return withheld(outcome, reason)
        return self._equation(at, source, statement, sentence, place)

    def domain(
        self,
        at: Conventions,
        source: Source,
        relations: Sequence[Relation],
        sentence: Sentence,
        is_whole: bool,
    ) -> Outcome:
        """Judge inequalities for Ω. Unless `is_whole`, only their sentence says what they are."""
        if at.settings.coords != "real":
            letters: dict[Node, Node] = {
                Name(y): Name(z)
                for y, z in zip(variables(at.rs), variables(at.rs, at.settings.coords), strict=True)
            }
            relations = [replaced(relation, letters) for relation in relations]

        def judge(other: Conventions) -> Outcome:
            return judge_domain(other, source, relations, is_whole)

        outcome = with_numbering_hint(judge(at), judge, at)
        reason = self.doubts.of_letters(at, {"y1"}) or self.doubts.of_words(sentence)
        if not is_whole and not _DESCRIBES_DOMAIN.search(sentence.before):
            reason = "Its sentence does not say that these inequalities describe the whole domain"
        return withheld(outcome, reason)

    def _of_rule(
        self, at: Conventions, source: Source, statement: Statement, sentence: Sentence
    ) -> Judge | None:
        """Return the judge of a statement about a rule, or None for any other."""
        if counted_set(statement):
            return lambda other: judge_size(other, source, statement)
        if any(isinstance(part, Integral) for part in walk(statement.relation)):
            return lambda other: CubatureJudge(other, source, statement).outcome(sentence)
        return self._of_set(at, source, statement)

    def _of_set(self, at: Conventions, source: Source, statement: Statement) -> Judge | None:
        """Return the judge of an index set, a grid or the nodes, or None for anything else."""
        left, right, *others = statement.relation.sides
        named = SET_NAME.fullmatch(left.text) if isinstance(left, Name) else None
        if others or statement.relation.signs != ("=",):
            return None
        if named and isinstance(right, SetOf):
            self.letter = named[2]
            kind = named[1]
        elif node_axes(left, at.rs.rank):
            kind = "nodes"
            orders = names_in(right) & {"M", "N"}
            self.letter = orders.pop() if len(orders) == 1 else self.letter
        else:
            return None

        def judge(other: Conventions) -> Outcome:
            grids = GridJudge(other, source, self.letter, self.indices.get(at.rs))
            if not isinstance(right, SetOf):
                return grids.nodes(statement)
            if kind != "I":
                outcome = grids.grid(right) if kind == "F" else grids.node_set(right)
                return outcome.adding(grids.note)
            if other is at:
                self.indices[at.rs] = None
            outcome, indices = grids.index_set(right)
            if other is at:
                self.indices[at.rs] = indices
            return outcome.adding(grids.note)

        return judge

    def _rule_outcome(
        self, judge: Judge, at: Conventions, statement: Statement, sentence: Sentence
    ) -> Outcome:
        outcome = judge(at)
        is_set = isinstance(statement.relation.sides[1], SetOf)
        if outcome.status != "refuted":
            if is_set and statement.relation.sides[0] != Name(f"Omega_{self.letter}"):
                self.other_rules.pop(at.rs, None)
            return outcome
        reason = self.doubts.of_words(sentence) or self.of_grid(at)
        letter = counted_set(statement) or self.letter
        if not statement.conditions and not letter.isdigit():
            reason = reason or doubts.of_order(letter, sentence)
        if not names_in(statement).isdisjoint(("X", "X1", "K")):
            reason = reason or self.doubts.of_letters(at, {"X", "K", "a1"})
        if at.settings.coords != "real" and not names_in(statement).isdisjoint(("X", "X1", "K")):
            reason = "Nodes and cubature formulas are judged in the real coordinates only"
        if at.settings.rule is None and (name := _other_rule(judge, at)):
            words = f"It is that of the rule {name}. {directive(f'rule {name}')}"
            if is_set:  # A set says itself which points it holds. A formula only names them.
                self.other_rules[at.rs] = name
                return skipped(words)
            outcome = outcome.adding(words)
        if at.settings.rule is None and (word := _OTHER_RULE.search(sentence.words)):
            reason = f"Its sentence says {quoted(word[0])}, so it may be of another rule"
        return withheld(with_numbering_hint(outcome, judge, at), reason)

    def _in_range(
        self, at: Conventions, source: Source, statement: Statement, sentence: Sentence
    ) -> Outcome:
        """Judge an equation, under the conditions that its sentence puts on its labels."""
        conditions = _stated(at, source, statement, sentence)
        for premise in sentence.premises:
            if not conditions and not statement.conditions and not doubts.special_case(sentence):
                conditions = _stated(at, source, statement, premise)
        if not conditions:
            return _with_missing_range(at, source, statement)
        stated = replace(statement, conditions=(*statement.conditions, *conditions))
        within = _tried(lambda other: equations.judge_equation(other, source, stated), at)
        if within and within.holds:
            return within
        alone = _tried(lambda other: equations.judge_equation(other, source, statement), at)
        is_vague = _least_in_words(sentence) is None and _MOST_LABELS.search(sentence.words)
        is_unsure = sentence.has_displays or is_vague
        if alone and alone.holds and (within is None or is_unsure):
            return alone.adding("The conditions in its sentence were not used.")
        if within is None:
            outcome = equations.judge_equation(at, source, statement)
            return withheld(outcome, "A condition in its sentence cannot be used")
        return within

    def _equation(
        self, at: Conventions, source: Source, statement: Statement, sentence: Sentence, place: str
    ) -> Outcome:
        left, *others = statement.relation.sides
        if left == Name("x") and doubts.is_of_coordinates(statement):  # A row names no basis.
            others = [side for side in others if not isinstance(side, Row)]
            if not others:
                return skipped("It only names the coordinates of x")
            statement = replace(statement, relation=build.equal(left, *others))
        subject = doubts.subject_of(at, left)
        is_definition = self.doubts.is_definition(at, source.text, statement, sentence)
        try:
            outcome = self._in_range(at, source, statement, sentence)
        except WeylcubError:
            if subject and is_definition:
                self.doubts.describe(subject, sentence, place, source.text)
            raise
        is_orbit_sum = any(
            isinstance(p, Iterated) and "W" in names_in(*p.limits) for p in walk(statement)
        )
        # A sum over W without 1/h is weylcub's C only where no label is 0.
        is_other_scale = subject == "C" and is_orbit_sum and _NEEDS_RANGE in outcome.detail
        if outcome.status != "refuted" and not is_other_scale:
            return outcome
        if doubts.is_of_coordinates(statement):
            letters = ["a"] if subject == "x" else ["C", "S", "h"]
            self.doubts.defined |= dict.fromkeys(letters, place)
            return skipped("It takes another basis than weylcub's")
        if _NORMALIZES.search(sentence.before) and isinstance(left, Member):  # As by p(2) = 1.
            subject, is_definition = left.name, True
        if subject and subject not in ("x", "lambda") and (is_definition or is_orbit_sum):
            self.doubts.defined.setdefault(doubts.letter_of(subject), place)
            advice = 'Say what it is with "% weylcub: let ..."'
            return skipped(f"It defines {subject} otherwise than weylcub does. {advice}")
        return withheld(outcome, self.doubts.of_equation(at, statement, sentence))

    def hear_definition(
        self, at: Conventions, source: Source, statement: Statement, sentence: Sentence, place: str
    ) -> None:
        """Try a definition that is meant for every algebra on one, to see if it is weylcub's."""
        _, *others = statement.relation.sides
        is_general = any(isinstance(part, Iterated) for part in walk(*others)) or not names_in(
            *others
        ).isdisjoint(at.vocabulary.members)
        if is_general or self.doubts.is_definition(at, source.text, statement, sentence):
            with suppress(WeylcubError):
                if doubts.subject_of(at, statement.relation.sides[0]) and not is_general:
                    self.doubts.describe(
                        names_in(statement.relation.sides[0]).pop(), sentence, place, source.text
                    )
                elif doubts.subject_of(at, statement.relation.sides[0]):
                    self._equation(at, source, statement, sentence, place)


def is_of_sets(at: Conventions, statement: Statement) -> bool:
    """Whether an equation gives an orbit, the domain, a rule's set or its nodes."""
    left, right, *_ = statement.relation.sides
    is_named = isinstance(left, Name) and (left.text == "Omega" or SET_NAME.fullmatch(left.text))
    is_orbit = equations.orbit_in(statement) is not None and "W" in names_in(left)
    is_of_nodes = node_axes(left, at.rs.rank) and isinstance(right, Member)
    return bool((is_named and isinstance(right, SetOf)) or is_orbit or is_of_nodes)


def of_another_algebra(at: Conventions, judge: Judge, sentence: Sentence) -> str:
    """Say if a false statement holds for another algebra that its own sentence names."""
    for name in algebras_in(sentence.spelt()):
        if name != at.rs.name and (again := _tried(judge, at.but(algebra=name))) and again.holds:
            return f"Its sentence names {name}, for which it holds"
    return ""


def _inequalities(at: Conventions, statement: Statement) -> Sequence[Relation] | None:
    """Return the conditions of Ω = {y ∈ ℝⁿ | …}, or of an interval."""
    match statement.relation:
        case Relation((Name("Omega"), SetOf((head,), conditions)), ("=",)) if conditions:
            row = membership(head)[0] if isinstance(head, Relation) else head
            y = tuple(map(Name, variables(at.rs)))
            if row not in (Name("y"), Row(y), *y[: at.rs.rank == 1]):
                raise NotJudged("A domain is read as {(y_1, y_2) in R^2 | inequalities}")
            return conditions
        case Relation((Name("Omega"), Row((lowest, highest))), ("=",)) if at.rs.rank == 1:
            return [build.between(lowest, "y1", highest)]
    return None
