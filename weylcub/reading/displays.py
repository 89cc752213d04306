"""Where the displayed formulas stand in a document that weylcub wrote. The rest is words."""

import re
from collections.abc import Iterator

Span = tuple[int, int]

_IN_LATEX = re.compile(r"(?ms)^\\\[.*?\\\]|\\begin\{(equation|align\*?)\}.*?\\end\{\1\}")
_IN_MARKDOWN = re.compile(r"(?s)\$\$.*?\$\$")
#: LaTeX with none of these has no frame, so that all of it but its comments is mathematics.
_FRAME = re.compile(r"\\begin\{(?:document|flushleft|tabular|longtable)\}|\\begingroup")
#: Every sentence holds one of these words, and no formula does.
_ENGLISH = re.compile(
    r"(?i)(?<![\w(])(?:the|is|are|be|has|of|its|by|here|put|define|then|these|lists|lie|explicitly|written)"
    r"(?=[ ,.:]|$)|^(?:and|if .*(?:\.|, and).*)$|^for .*\. |^Probabilistic check"
)
_RULE = re.compile(r"-+(?:  -+)+")


def _lines(text: str) -> Iterator[tuple[int, str]]:
    place = 0
    for line in text.splitlines(keepends=True):
        yield place, line.rstrip()
        place += len(line)


def _in_text(text: str) -> Iterator[Span]:
    """Yield the lines of plain text that are no comment, heading, table or part of a sentence."""
    lines = list(_lines(text))
    in_table = in_sentence = False
    for number, (place, line) in enumerate(lines):
        following = lines[number + 1][1] if number + 1 < len(lines) else ""
        in_table = bool(line) and (in_table or bool(_RULE.fullmatch(following)))
        if in_table or not line or line.lstrip("\ufeff \t").startswith(("#", "== ")):
            in_sentence = False
        elif _is_english(line) or (in_sentence and line.endswith((".", ","))):
            in_sentence = not line.endswith(".")  # A wrapped sentence may end in a formula.
        else:
            in_sentence = False
            yield place, place + len(line)


def _is_english(line: str) -> bool:
    return not line.startswith((" + ", " - ")) and bool(_ENGLISH.search(line))


def _joined(text: str, spans: Iterator[Span]) -> list[Span]:
    """Join the lines that follow each other into one display."""
    displays: list[Span] = []
    for start, end in spans:
        if displays and not text[displays[-1][1] : start].strip():
            displays[-1] = displays[-1][0], end
        else:
            displays.append((start, end))
    return displays


def displays_of(text: str) -> list[Span]:
    """Return the start and the end of each display. The first line tells the format."""
    opening = text.lstrip("\ufeff \t\r\n")[:1]
    if opening == "#":
        return _joined(text, _in_text(text))
    found = (_IN_LATEX if opening == "%" else _IN_MARKDOWN).finditer(text)
    if opening == "%" and not _FRAME.search(text):
        lines = ((place, line) for place, line in _lines(text) if line)
        mathematics = (pair for pair in lines if not pair[1].lstrip("\ufeff").startswith("%"))
        return _joined(text, ((place, place + len(line)) for place, line in mathematics))
    return [match.span() for match in found]
