"""The headings, formulas and tables of an expanded manuscript, each with its sentence.

Each is found by its own two ends, so a stray brace in one formula does not hide the next.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from weylcub.manuscripts.macros import group_at
from weylcub.syntax.notation import DISPLAYS

#: The headings, from the outermost.
HEADINGS = ("title", "part", "chapter", "section", "subsection", "subsubsection", "paragraph")
_TABLES = "tabular[x*y]?|longtable"
_START = re.compile(
    rf"\\(?P<heading>{'|'.join(HEADINGS)})\*?\s*(?:\[[^\]]*\]\s*)?(?=\{{)"
    rf"|\\begin\s*\{{(?P<environment>(?:{'|'.join(DISPLAYS)}|table|{_TABLES})\*?)\}}"
    r"|(?P<delimiter>\\[\[(]|\$\$?)|\\\\|\\.",
    re.S,
)
_ENDS = {"\\[": r"\\\]", "\\(": r"\\\)", "$$": r"\$\$", "$": r"\$"}
_CAPTION = re.compile(r"\\caption(?:of\{table\})?\*?\s*(?:\[[^\]]*\])?(?=\s*\{)")
#: In the masked text, these stand for the characters of a display and of an inline formula.
_DISPLAY, _INLINE = "\1", "\2"
_FULL_STOP = re.compile(
    r"\.(?:\s|\\[,;!\\ ]|\\(?:nonumber|notag|qedhere|right\.)|\\(?:label|end|tag)\{[^{}]*\}|\})*$"
)
_SENTENCE_END = re.compile(
    r"(?<!i\.e)(?<!e\.g)(?<!resp)(?<!\bcf)(?<!\bEq)(?<!\beq)[.!?](?=[\s}])|\n[ \t]*\n"
    rf"|{_DISPLAY}(?=[\s}}]*[A-Z])|\\item\b|\\(?:begin|end)\{{[a-zA-Z*]*\}}|\\caption\b"
)
#: A sentence that assumes something, or opens a list. It holds to the end of its paragraph.
_PREMISE = re.compile(
    r"\s*(?:\[[^\]]*\]\s*)?(?:(?:Now|Next|First|Here|From now on|Throughout),? )?"
    r"(?:[Ww]e (?:now )?)?"
    r"(?:[Ll]et|[Ff]ix|[Tt]ake|[Ss]uppose|[Aa]ssume|[Ss]et|[Pp]ut|[Rr]estrict|[Cc]onsider)\b"
    r"|[^\1]*:\s*\\begin\{(?:itemize|enumerate)\}$"
)
_PARAGRAPH_END = re.compile(r"\n[ \t]*\n(?!\s*\\item)|\\end\{(?:itemize|enumerate)\}")
#: So many sentences before a formula are searched for premises.
_MOST_SENTENCES = 12


class Passage(NamedTuple):
    """A heading, a formula, a table or words. Its `text` starts `at` a character."""

    kind: Literal["heading", "display", "inline", "table", "unclosed", "words"]
    at: int
    text: str
    #: The rank of a heading, and the caption of a table.
    level: int = 0
    caption: str = ""

    @property
    def end(self) -> int:
        """Where its text ends."""
        return self.at + len(self.text)


class Sentence(NamedTuple):
    """The sentence around a formula. In its words, each inline formula stands as $n$."""

    before: str = ""
    after: str = ""
    #: The other inline formulas, by their numbers n, and whether there are other displays.
    formulas: tuple[str, ...] = ()
    has_displays: bool = False
    #: The text of the next sentence, with its formulas.
    following: str = ""
    #: What earlier sentences of its paragraph assume, the nearest first.
    premises: tuple["Sentence", ...] = ()

    @property
    def words(self) -> str:
        """All its words."""
        return f"{self.before} $ $ {self.after}"

    def own_formulas(self) -> tuple[str, ...]:
        """Return the formulas that speak of this one. In "A if …, and B if …" each has its own."""
        clause = re.match(r"(?:if|for|when) \$[0-9]+\$(?:(?:,| and) \$[0-9]+\$)*", self.after)
        if not (self.has_displays and clause):
            return self.formulas
        return tuple(self.formulas[int(number)] for number in re.findall("[0-9]+", clause[0]))

    def spelt(self, part: str | None = None) -> str:
        """Return its words, or a part of them, with their formulas."""
        words = self.words if part is None else part
        return re.sub(r"\$([0-9]+)\$", lambda use: f"${self.formulas[int(use[1])]}$", words)


def _caption(text: str) -> str:
    """Return the caption in a float. With several, it is unclear whose each is."""
    groups = [group_at(text, match.end()) for match in _CAPTION.finditer(text)]
    captions = [group[0] for group in groups if group]
    captions = [words for words in captions if words.strip(". ") != "Continued"] or captions[:1]
    return captions[0] if len(captions) == 1 else ""


def _closing(text: str, match: re.Match[str]) -> re.Match[str] | None:
    """Return the end of the formula or table that opens at a place. None crosses a paragraph."""
    if name := match["environment"]:
        return re.compile(rf"\\end\s*\{{{re.escape(name)}\}}").search(text, match.end())
    pattern = re.compile(rf"({_ENDS[match['delimiter']]})|\\.|(\n[ \t]*\n)", re.S)
    end = next((end for end in pattern.finditer(text, match.end()) if end[1] or end[2]), None)
    return end if end and end[1] else None


def _found(text: str) -> Iterator[tuple[Passage, int, int]]:
    """Yield each passage, with the stretch of the text that it takes with its delimiters."""
    place = 0
    caption = ""
    float_end = 0
    while match := _START.search(text, place):
        place = match.end()
        if match["heading"] and (title := group_at(text, place)):
            level = HEADINGS.index(match["heading"])
            yield Passage("heading", place, title[0], level), match.start(), title[1]
            place = title[1]
        elif match["environment"] or match["delimiter"]:
            name = match["environment"] or match["delimiter"]
            end = _closing(text, match)
            if end is None:
                yield Passage("unclosed", match.start(), match[0]), match.start(), place
            elif name in ("table", "table*"):
                caption = _caption(text[place : end.start()])
                float_end = end.start()
            else:
                yield (
                    _passage(text, match, end, caption * (place < float_end)),
                    match.start(),
                    end.end(),
                )
                place = end.end()


def _passage(text: str, start: re.Match[str], end: re.Match[str], caption: str) -> Passage:
    body = text[start.end() : end.start()]
    name = start["environment"]
    if name and re.match(_TABLES, name):
        return Passage("table", start.end(), body, caption=caption or _caption(body))
    if name in ("alignat", "alignat*", "xalignat", "IEEEeqnarray", "IEEEeqnarray*"):
        columns = group_at(body, 0)
        skipped = columns[1] if columns else 0
        return Passage("display", start.end() + skipped, body[skipped:])
    is_inline = name == "math" or start["delimiter"] in ("$", "\\(")
    return Passage("inline" if is_inline else "display", start.end(), body)


class Manuscript:
    """The passages of an expanded text."""

    def __init__(self, text: str) -> None:
        self.passages: list[Passage] = []
        masked = []
        place = 0
        for passage, start, end in _found(text):
            self.passages.append(passage)
            if passage.kind in ("heading", "table"):
                mask = "\n\n".ljust(end - start)
            else:
                mask = (_DISPLAY if passage.kind == "display" else _INLINE) * (end - start)
                if _FULL_STOP.search(passage.text[-200:]):
                    mask = mask[:-2] + ". "
            masked += [text[place:start], mask[: end - start]]
            place = end
        self._masked = "".join(masked) + text[place:]
        self._text = text
        self._ends = [0, *(match.end() for match in _SENTENCE_END.finditer(self._masked))]
        self._ends.append(len(text) + 1)
        self._starts = [passage.at for passage in self.passages]

    def sentences(self) -> Iterator[Passage]:
        """Yield the text of each sentence, with its formulas."""
        for start, end in pairwise(self._ends):
            if self._masked[start:end].strip():
                yield Passage("words", start, self._text[start:end])

    def sentence(self, passage: Passage) -> Sentence:
        """Return the sentence that a formula stands in."""
        number = bisect_right(self._ends, passage.at)
        premises = []
        for earlier in range(number - 1, max(number - 1 - _MOST_SENTENCES, 0), -1):
            start, end = self._ends[earlier - 1], self._ends[earlier]
            # The search looks a little past the end, to see whether an item follows.
            last = _PARAGRAPH_END.search(self._masked, start, end + 40)
            if last and last.start() < end:
                break
            if _PREMISE.match(self._masked[start:end]):
                premises.append(self._sentence(earlier, None))
        return self._sentence(number, passage)._replace(premises=tuple(premises))

    def _sentence(self, number: int, passage: Passage | None) -> Sentence:
        start, end = self._ends[number - 1], self._ends[number]
        inside = self.passages[bisect_left(self._starts, start) : bisect_left(self._starts, end)]
        halves = ["", ""]
        formulas: list[str] = []
        side = 0
        for other in inside:
            halves[side] += self._masked[start : other.at]
            start = other.end
            if other is passage:
                side = 1
            elif other.kind == "inline":
                halves[side] += f"${len(formulas)}$"
                formulas.append(other.text)
        halves[side] += self._masked[start:end]
        before, after = (" ".join(re.sub("[\1\2]", "", half).split()) for half in halves)
        has_displays = any(other.kind == "display" and other is not passage for other in inside)
        following = self._text[end : self._ends[min(number + 1, len(self._ends) - 1)]]
        return Sentence(before, after, tuple(formulas), has_displays, " ".join(following.split()))
