"""The walk through a manuscript, which finds the algebra of each statement."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError, WeylcubError, holding_warnings, quoted
from weylcub.base.progress import track
from weylcub.manuscripts import doubts
from weylcub.manuscripts.conventions import (
    BANNER,
    DIRECTIVE,
    OWN_COORDINATES,
    Conventions,
    Settings,
    algebras_in,
    in_y,
)
from weylcub.manuscripts.equations import shown
from weylcub.manuscripts.findings import Finding, Outcome, guarded, skipped
from weylcub.manuscripts.judging import (
    Judges,
    is_of_sets,
    of_another_algebra,
    with_numbering_hint,
    withheld,
)
from weylcub.manuscripts.macros import Expansion, Remark
from weylcub.manuscripts.own_helpers import with_own_helpers
from weylcub.manuscripts.passages import Manuscript, Passage, Sentence
from weylcub.manuscripts.statements import Read, Row, read_formula, rows_of, shortened
from weylcub.manuscripts.tables import Entry, TableReader
from weylcub.manuscripts.tabular import Caption, lines_of, read_caption, rule_in
from weylcub.reading.options import read_coords
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.source import Source
from weylcub.syntax.statements import OWN_ROW_ONLY
from weylcub.syntax.tree import Statement, names_in, parity_of
from weylcub.torus.coordinates import variables

#: Where no algebra is known, this one tells which names are weylcub's.
_STAND_IN = Settings(algebra="C2")
_NO_ALGEBRA = (
    "No algebra is known here. Name it in a heading, with --algebra, "
    'or with "% weylcub: algebra G2"'
)


class _Section(NamedTuple):
    """An open section: its rank, its file, the algebra of its heading, and its directives."""

    level: int
    file: str
    algebra: str | None
    settings: Settings
    #: The file of the directive that named the algebra.
    directed_in: str = ""


class Reviewer:
    """Reviews one manuscript."""

    def __init__(self, path: Path, algebra: object, settings: Settings) -> None:
        self.expansion = Expansion(path)
        self.manuscript = Manuscript(self.expansion.text)
        self.judges = Judges()
        self.algebra = algebra
        self.sections = [_Section(-1, "", None, settings)]
        #: What the first line of a file of weylcub's says, and of a part that was pasted in.
        self.banners: dict[str, Settings] = {}
        self.pasted: Settings | None = None
        #: The letter of the coordinates in such a file, and in a pasted part under the name "".
        self.letters: dict[str, str] = {}
        self.skips_next = False
        self.last_caption = ""
        self._conventions: dict[Settings, Conventions] = {}

    def findings(self) -> list[Finding]:
        """Return the findings, in the order of the manuscript."""
        events: list[Passage | Remark] = [*self.expansion.comments, *self.manuscript.sentences()]
        events += self.manuscript.passages
        found = [
            (
                unread.at,
                Finding(*unread.place, "skipped", None, "\\input", f"{unread.text}.", is_slip=True),
            )
            for unread in self.expansion.unread
        ]
        for event in track(sorted(events, key=lambda event: event.at), "Reviewing"):
            if isinstance(event, Remark):
                self._comment(event)
            else:
                found += [(event.at, finding) for finding in self._passage(event)]
        findings = [finding for _, finding in sorted(found, key=lambda pair: pair[0])]
        for file, banner in self.banners.items():
            if banner.algebra:
                text = self.expansion.files[file]
                findings = with_own_helpers(findings, file, text, banner)
        return findings

    def _comment(self, comment: Remark) -> None:
        file, line = comment.place
        if banner := BANNER.fullmatch(comment.text):
            names = banner[1].split(", ")
            algebra = banner[3].strip() or (names[0] if len(names) == 1 else None)
            settings = Settings(algebra, None if banner[2] == "custom" else banner[2])
            letter, coords = self._coordinates_after(comment)
            self.letters[file if line == 1 else ""] = letter
            if line == 1:
                self.banners[file] = settings._replace(coords=coords)
            else:
                self.pasted = settings._replace(coords=coords)
        elif (directive := DIRECTIVE.fullmatch(comment.text)) and directive[1] == "skip":
            self.skips_next = True
        elif directive:
            section = self.sections[-1]
            try:
                settings = section.settings.directed(directive[1], directive[2].strip())
            except WeylcubError as error:
                raise InputError(f"{file}:{line}: {error}") from None
            directed_in = file if directive[1] == "algebra" else section.directed_in
            self.sections[-1] = section._replace(settings=settings, directed_in=directed_in)

    def _coordinates_after(self, banner: Remark) -> tuple[str, Coordinates]:
        """Return the letter and the coordinates that weylcub names before its next banner."""
        comments = self.expansion.comments
        for comment in comments[comments.index(banner) + 1 :]:
            if BANNER.fullmatch(comment.text) or comment.place.file != banner.place.file:
                break
            if own := OWN_COORDINATES.match(comment.text):
                return letter_latex(own[1]), read_coords(own[2])
        return "y", "real"

    def _heading(self, passage: Passage, file: str) -> None:
        names = algebras_in(passage.text)
        algebra = names[0] if len(names) == 1 else None
        if passage.level == 0:  # The title. Directives after it still hold everywhere.
            self.sections[0] = self.sections[0]._replace(algebra=algebra, file=file)
            return
        while self.sections[-1].level >= passage.level:
            self.sections.pop()
        self.sections.append(
            self.sections[-1]._replace(level=passage.level, file=file, algebra=algebra)
        )

    def _settings(self, file: str, own: str | None = None) -> Settings:
        """Return the settings at a place. A file that weylcub wrote keeps its own conventions."""
        section = self.sections[-1]
        settings = section.settings
        directed = settings.algebra
        sections = self.sections
        banner = self.pasted or self.banners.get(file)
        if banner is not None:
            is_own_file = (
                self.pasted is None
                and self.sections[0].file in ("", file)
                and file == self.expansion.place(0).file
            )
            settings = (
                settings._replace(numbering=banner.numbering)
                if is_own_file
                else Settings(numbering=banner.numbering)
            )
            if banner.coords != "real":
                settings = settings._replace(coords=banner.coords)
            directed = directed if section.directed_in == file and self.pasted is None else None
            sections = [s for s in sections if s.file == file and self.pasted is None]
            if banner.numbering is None and banner.algebra:  # A Cartan matrix of its own.
                return settings._replace(algebra=banner.algebra)
        headed = next((s.algebra for s in reversed(sections) if s.algebra), None)
        algebra = own or directed or headed or (banner and banner.algebra) or self.algebra
        return settings._replace(algebra=algebra)

    def _at(self, settings: Settings) -> Conventions:
        if settings not in self._conventions:
            self._conventions[settings] = Conventions(settings)
        return self._conventions[settings]

    def _finding(self, at: int, settings: Settings, statement: str, outcome: Outcome) -> Finding:
        algebra = self._conventions.get(settings)
        name = algebra.rs.name if algebra else None
        status, detail, correction, is_slip = outcome
        file, line = self.expansion.place(at)
        return Finding(file, line, status, name, statement, detail, correction, is_slip)

    def _passage(self, passage: Passage) -> list[Finding]:
        file = self.expansion.place(passage.at).file
        start = passage.at + len(passage.text) - len(passage.text.lstrip())
        if passage.kind == "words":
            place = "line {1} of {0}".format(*self.expansion.place(start))
            self.judges.doubts.hear_words(passage.text, place)
            self.judges.named_rule = rule_in(passage.text) or self.judges.named_rule
            return []
        if passage.kind == "heading":
            self._heading(passage, file)
            self.judges.named_rule = rule_in(passage.text) or "C"
            self.pasted = None
            return []
        if (letter := self.letters.get("" if self.pasted else file, "y")) != "y":
            passage = passage._replace(text=in_y(passage.text, letter))
        if passage.kind == "inline":
            return list(self._formula(passage, file))
        if passage.kind == "unclosed":
            outcome = skipped(f"{passage.text} is never closed", is_slip=True)
            return [self._finding(start, Settings(), passage.text, outcome)]
        if self.skips_next:
            outcome = skipped("The author said so")
            found = [self._finding(start, Settings(), shortened(passage.text), outcome)]
        else:
            found = list((self._table if passage.kind == "table" else self._formula)(passage, file))
        self.skips_next = False
        self.pasted = None
        return found

    def _formula(self, passage: Passage, file: str) -> Iterator[Finding]:
        sentence = self.manuscript.sentence(passage)
        is_inline = passage.kind == "inline"
        for row in [Row(0, passage.text)] if is_inline else rows_of(passage.text):
            settings = self._settings(file, row.algebra)
            if row.prefix and row.algebra is None:  # A whole series.
                settings = settings._replace(algebra=None)
            start = passage.at + row.at
            try:
                found = list(self._row(row.text, start, settings, sentence, is_inline))
            except WeylcubError as error:  # Such as a directive that does not fit this algebra.
                found = (
                    []
                    if is_inline and "=" not in row.text
                    else [(0, shortened(row.text), skipped(error))]
                )
            for at, statement, outcome in found:
                yield self._finding(start + at, settings, statement, outcome)

    def _row(
        self, text: str, start: int, settings: Settings, sentence: Sentence, is_inline: bool
    ) -> Iterator[tuple[int, str, Outcome]]:
        """Yield the place, the text and the outcome of each statement in a part of a formula."""
        at = self._at(settings if settings.algebra else _STAND_IN)
        place = "line {1} of {0}".format(*self.expansion.place(start))
        if is_inline and not re.search(r"=|\\equiv|\\coloneqq", text):
            self.judges.doubts.hear(text, sentence, at.vocabulary, place)
            return
        source = Source(text, is_tex=True)
        with holding_warnings() as warnings:
            reads = read_formula(source, at.vocabulary)
        if is_inline:
            reads = [read for read in reads if _has_known_names(at, read.statement)]
        statements = [read.statement for read in reads if read.statement]
        has_parity = any(parity_of(c) for statement in statements for c in statement.conditions)
        if not settings.algebra:
            for statement in statements:
                guarded(partial(self._heard, at, source, statement, sentence, place))
            first = len(text) - len(text.lstrip())
            yield from [(first, shortened(text), skipped(_NO_ALGEBRA))] if reads else []
        elif statements and _are_inequalities(at, statements):
            relations = [r for s in statements for r in (s.relation, *s.conditions)]
            outcome = guarded(partial(self.judges.domain, at, source, relations, sentence, False))
            yield reads[0].at, ", ".join(map(shown, statements)), outcome
        else:
            for read in reads:
                # A row with no condition is judged at large labels, which meet any lower bound.
                doubt = next((w for w in warnings if OWN_ROW_ONLY not in w or has_parity), "")
                outcome = read.fault or guarded(
                    partial(self._judged, at, source, read, sentence, place, doubt)
                )
                is_convention = read.statement and doubts.is_of_coordinates(read.statement)
                if not (is_inline and is_convention and outcome.holds):
                    yield read.at, shown(read.statement) if read.statement else read.text, outcome

    def _heard(
        self, at: Conventions, source: Source, statement: Statement, sentence: Sentence, place: str
    ) -> Outcome:
        self.judges.hear_definition(at, source, statement, sentence, place)
        return skipped(_NO_ALGEBRA)

    def _judged(
        self,
        at: Conventions,
        source: Source,
        read: Read,
        sentence: Sentence,
        place: str,
        doubt: str,
    ) -> Outcome:
        statement = read.statement
        assert statement is not None

        def judge_anew(other: Conventions) -> Outcome:
            return Judges().judge(other, source, statement, sentence, place)

        if name := doubts.past_the_rank(at, statement):
            return skipped(f"{at.rs.name} has rank {at.rs.rank}, so there is no {name}", True)
        outcome = self.judges.judge(at, source, statement, sentence, place)
        outcome = self.judges.in_numbering(outcome, judge_anew, at)
        if outcome.status != "refuted":
            return outcome.adding(doubt if "as a factor" in doubt else "")
        if read.is_incomplete:
            doubt = "Something beside it cannot be read, which may be a condition"
        return withheld(outcome, doubt or of_another_algebra(at, judge_anew, sentence))

    def _table(self, passage: Passage, file: str) -> Iterator[Finding]:
        # weylcub sets the columns that do not fit as a further table, without a caption.
        is_own_rest = not passage.caption and file in self.banners
        is_continued = passage.caption.strip(". ") == "Continued" or is_own_rest
        self.last_caption = self.last_caption if is_continued else passage.caption
        caption = read_caption(self.last_caption)
        entries: list[Entry] = []

        def read() -> Outcome:
            lines = lines_of(passage._replace(caption=self.last_caption))
            if lines:
                entries.extend(TableReader(lines, caption, self.judges.order_of_entries).entries())
            return skipped("It is of no kind of table that weylcub knows")

        outcome = guarded(read)
        if not entries:
            yield self._finding(
                passage.at, Settings(), f"the table {quoted(caption.text)}", outcome
            )
        for entry in entries:
            settings = self._settings(file, entry.algebra or caption.algebra)
            for name, value in caption.settings.items():
                settings = settings.directed(name, value)
            yield from self._entry(entry, settings, caption)

    def _entry(self, entry: Entry, settings: Settings, caption: Caption) -> Iterator[Finding]:
        judge = entry.judge
        if entry.slip:
            yield self._finding(entry.at, Settings(), entry.text, skipped(entry.slip, is_slip=True))
        elif not settings.algebra:
            yield self._finding(entry.at, settings, shortened(entry.text), skipped(_NO_ALGEBRA))
        elif judge is None:
            sentence = Sentence(
                "orbit" if entry.text.startswith("\\{") else doubts.foreign_word(caption)
            )
            try:
                found = list(self._row(entry.text, entry.at, settings, sentence, False))
            except WeylcubError as error:
                found = [(0, shortened(entry.text), skipped(error))]
            yield from (
                self._finding(entry.at, settings, text, outcome) for _, text, outcome in found
            )
        else:

            def judged() -> Outcome:
                at = self._at(settings)
                outcome = with_numbering_hint(judge(at), judge, at)
                outcome = self.judges.in_numbering(outcome, judge, at)
                word = doubts.foreign_word(caption)
                names = {"y1"} if entry.text.startswith("the node") else {entry.text[0]} & {"h"}
                reason = self.judges.doubts.of_letters(at, names)
                if "node" in entry.text:
                    reason = reason or self.judges.of_grid(at)
                return withheld(outcome, reason or (word and f"Its caption says {quoted(word)}"))

            outcome = guarded(judged)
            yield self._finding(entry.at, settings, entry.text, outcome)


def _has_known_names(at: Conventions, statement: Statement | None) -> bool:
    """Whether an inline formula is an equation in weylcub's names, and not only in labels."""
    if statement is None or set(statement.relation.signs) != {"="}:
        return False
    return doubts.is_in_known_names(at, statement) or is_of_sets(at, statement)


def _are_inequalities(at: Conventions, statements: list[Statement]) -> bool:
    signs = {sign for statement in statements for sign in statement.relation.signs}
    is_in_y = all(
        not names_in(s).isdisjoint((*variables(at.rs), "y", "K", "Ks", "Kl")) for s in statements
    )
    return is_in_y and signs <= {"<", "<=", ">", ">="}
