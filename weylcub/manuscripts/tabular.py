"""The cells of a table in a manuscript, and what its caption says of them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from weylcub.manuscripts.conventions import algebras_in, in_y
from weylcub.manuscripts.macros import group_at
from weylcub.manuscripts.passages import Passage

_MARK = re.compile(r"\\\\\*?(?:\s*\[[-0-9.]+\s*[a-z]{2}\])?|\\tabularnewline\b|\\.|[{}&]", re.S)
_RULES = re.compile(
    r"\\(?:c(?:line|midrule)(?:\(\w+\))?|label|noalign|rule(?:\[[^\]]*\])?\{[^{}]*\}|rowcolor)\{[^{}]*\}"
    r"|\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot)\b"
    r"(?:\[[0-9.]+[a-z]{2}\])?"
)
_SPAN = re.compile(r"\\multi(column|row)\s*\{\s*([0-9]{1,2})\s*\}")
#: How a cell starts that goes on with the one above it.
_GOES_ON = re.compile(r"\$?\s*(?:\\q?quad|\{\}|[-+])")
_FAMILY = re.compile(r"\$(C|S)(?:\^\{?([sl])\}?)?-?\$-?(?:poly|func)", re.I)
_RULE = re.compile(
    r"\brule (?:\$(C|S)(?:\^\{?([sl])\}?)?\$"
    r"|(Gauss\S*|Clenshaw\S*|Macdonald|shifted|(?:co)?(?:root|weight)\S*))"
)
_K = re.compile(r"\$(?:k|\(k_[^$=]*\))\s*=\s*([^$]*)\$|the parameter \$(k)\$")
_COORDINATES = re.compile(
    r"in the (real|orbit|character|scaled) coordinates \$(\\?[A-Za-z]+)_[a-z]\$"
)
_MEASURES = {"K^{-1/2}": "0", "K^{1/2}": "1", "dy": "1/2"}


class Line(NamedTuple):
    """A row of a table, which starts `at` a character of the manuscript."""

    at: int
    cells: list[str]
    #: Where each cell's row starts, in a table whose rows and columns were exchanged.
    starts: Sequence[int] = ()


def compact(cell: str) -> str:
    """Return a cell without its dollars, spaces, braces and fonts, to compare it with a pattern."""
    return re.sub(
        r"\\(?:text|math)[a-z]*|\\left|\\right|\\allowbreak|\\[,;! ()]|[\s${}~]", "", cell
    )


def formula(cell: str) -> str:
    """Return the mathematics of a cell, which may stand on several lines."""
    return re.sub(r"\$|\\[()]|\\newline", " ", cell)


def _cells(text: str) -> list[str]:
    """Return a cell, and as many copies as it spans further columns."""
    text = _RULES.sub("", text).strip()
    if span := _SPAN.match(text):
        layout = group_at(text, span.end())
        content = layout and group_at(text, layout[1])
        if content:
            return [content[0].strip()] * (int(span[2]) if span[1] == "column" else 1)
    return [text]


def _body_start(text: str) -> int:
    """Return where the rows start: after a position, a width, and the list of the columns."""
    place = len((re.match(r"\s*\[[tbc]\]", text) or [""])[0])
    group = group_at(text, place)
    if group and re.search(r"width|[0-9](cm|in|pt|mm)$", group[0]) and "{" not in group[0]:
        group = group_at(text, group[1])
    return group[1] if group else place


def _raw_lines(passage: Passage) -> Iterator[Line]:
    text = passage.text
    start = row_start = _body_start(text)
    cells: list[str] = []
    depth = 0
    for mark in [*_MARK.finditer(text, start), None]:
        sign = "\\\\" if mark is None else mark[0]
        depth += {"{": 1, "}": -1}.get(sign, 0)
        ends_row = sign.startswith(("\\\\", "\\tabularnewline"))
        if (depth <= 0 or mark is None) and (ends_row or sign == "&"):
            end = len(text) if mark is None else mark.start()
            cells += _cells(text[start:end])
            start = len(text) if mark is None else mark.end()
            if ends_row:
                blanked = _RULES.sub(lambda rule: " " * len(rule[0]), text[row_start:end])
                yield Line(passage.at + end - len(blanked.lstrip()), cells)
                cells = []
                row_start = start


def lines_of(passage: Passage) -> list[Line]:
    """Return the rows of a table. A row that goes on with the last is joined to it."""
    lines: list[Line] = []
    for line in _raw_lines(passage):
        written = [cell for cell in line.cells if cell]
        if not written or line.cells[0].startswith("\\caption"):
            continue
        if (
            lines
            and all(map(_GOES_ON.match, written))
            and (not line.cells[0] or "quad" in line.cells[0])
        ):
            for place, cell in enumerate(line.cells[: len(lines[-1].cells)]):
                lines[-1].cells[place] += f" {cell}" if cell else ""
        else:
            lines.append(line)
    if (letter := read_caption(passage.caption).letter) != "y":
        # The caption's coordinates are judged under the letter y.
        for line in lines:
            line.cells[:] = [in_y(cell, letter) for cell in line.cells]
    is_across = (
        lines
        and compact(lines[0].cells[0]) == "M"
        and len({len(line.cells) for line in lines}) == 1
    )
    if (
        is_across
        and all(compact(cell).isdigit() for cell in lines[0].cells[1:])
        and len(lines[0].cells) > 1
    ):
        columns = zip(*(line.cells for line in lines), strict=True)
        starts = [line.at for line in lines]
        return [Line(lines[0].at, list(column), starts) for column in columns]
    return lines


class Caption(NamedTuple):
    """What a caption says: the family of its polynomials, and settings like a directive's."""

    text: str
    algebra: str | None
    family: str | None
    settings: dict[str, str]
    #: The letter of its variables, in LaTeX.
    letter: str = "y"


def rule_in(words: str) -> str | None:
    """Return the rule that some words name, as in "the rule $S^s$"."""
    rule = _RULE.search(" ".join(words.replace("~", " ").split()))
    if rule is None:
        return None
    name = rule[3] or rule[1] + (rule[2] or "")
    return re.sub(r"[$^{}]|\\[a-z]+", "", name).replace("--", "-").rstrip(",.")


def read_caption(text: str) -> Caption:
    """Read the algebra, the family, the rule, k, the scale and the coordinates from a caption."""
    words = " ".join(text.replace("~", " ").split())
    settings = {}
    if k := _K.search(words):
        settings["k"] = (
            re.sub(r"\\frac\{(\w+)\}\{(\w+)\}", r"\1/\2", k[1] or k[2])
            .replace("\\allowbreak", "")
            .replace("{}", "")
        )
    elif measure := re.search(r"for the measure \$(K\^\{-?1/2\}|dy)", words):
        settings["k"] = _MEASURES[measure[1]]
    if rule := rule_in(words):
        settings["rule"] = rule
    if "orthonormal" in words or "scaled to 1" in words:
        settings["normalization"] = "orthonormal" if "orthonormal" in words else "unit"
    if numbering := re.search("(Dynkin|Bourbaki)('s)? (numbering|order)", words):
        settings["numbering"] = numbering[1].lower()
    letter = "y"
    if coordinates := _COORDINATES.search(words):
        settings["coords"], letter = coordinates.groups()
    family = None
    if named := _FAMILY.search(words):
        family = "p" if named[1] == "C" else f"p_S{(named[2] or '').lower()}"
    elif "k" in settings and "Jacobi" in words:
        family = "p_k"
    elif re.search(r"\bcharacters\b", words):
        family = "p_S"
    algebras = algebras_in(words)
    return Caption(words, algebras[0] if len(algebras) == 1 else None, family, settings, letter)
