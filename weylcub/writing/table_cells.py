"""The cells of a LaTeX table: measured, aligned on the point, and with their cosines named."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpq

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.balls import Rounded
from weylcub.base.libraries import sympy
from weylcub.syntax.build import PI, call, equal, over, product
from weylcub.syntax.printer.nodes import DOTS, Symbol
from weylcub.syntax.printer.pieces import Firmness
from weylcub.syntax.sentences import joined, sentence
from weylcub.syntax.tree import Name, Relation
from weylcub.writing import formulas
from weylcub.writing.document import Complex, Content, Named, Verbatim
from weylcub.writing.letters import Letters
from weylcub.writing.lines import lines, narrowest
from weylcub.writing.metrics import text_width, width, width_in_table

_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?(\\cdot10\^\{-?[0-9]+\})?")
_MANY_LINES = 20


def _is_number(value: Content, pieces: list[str]) -> bool:
    """Whether a cell holds a constant, and no variable."""
    if isinstance(value, int | Rounded | Complex | Fraction | fmpq | Named):
        return True
    if isinstance(value, Symbol):
        return bool(_DECIMAL.fullmatch(pieces[0]))
    return bool(getattr(value, "is_number", False))


class TypesetCell(NamedTuple):
    """A cell as pieces. One that is `padded` is a number in a column that aligns on the point."""

    pieces: list[str]
    width: float
    text: bool
    padded: bool = False
    is_number: bool = False

    @classmethod
    def of(cls, value: Content) -> TypesetCell:
        """Typeset a cell."""
        if isinstance(value, str | Verbatim):
            words = re.findall(r"(?:\$[^$]*\$|[^ $])+ ?", formulas.inline(value)) or [""]
            return cls(words, sum(map(text_width, words)), True, is_number=value == "")
        pieces = formulas.in_text(value)
        size = sum(map(width_in_table, pieces))
        return cls(pieces, size, False, is_number=_is_number(value, pieces))

    def narrowest(self, up_to: Firmness) -> float:
        """Return the least room for the cell, if no piece that is firmer is opened."""
        if self.text:
            return min(self.width, max(map(text_width, self.pieces)))
        return min(self.width, narrowest(self.pieces, up_to, width_in_table))

    def line_count(self, room: float) -> int:
        """Count the lines of the cell. A long sum fills its lines, so its width tells."""
        if self.width > _MANY_LINES * room:
            return math.ceil(self.width / room)
        return len(self.lines(room))

    def lines(self, room: float) -> list[str]:
        """Fill lines of a width. Each becomes a row, so that a page can break inside a cell."""
        if not self.text:
            if self.width <= room:
                return [f"${''.join(self.pieces).strip()}$"]
            return [f"${row.strip()}$" for row in lines(self.pieces, room, width_in_table)]
        filled = [""]
        for word in self.pieces:
            filled += [""] if filled[-1] and text_width(filled[-1] + word.rstrip()) > room else []
            filled[-1] += word
        return filled


def on_the_point(column: Sequence[TypesetCell]) -> list[TypesetCell]:
    """Pad the decimals of a column on the right, so that their points stand above each other."""
    matches = [
        _DECIMAL.fullmatch("".join(cell.pieces)) if cell.width < 150 else None for cell in column
    ]
    tails, powers = ([m[i] or "" for m in matches if m] for i in (1, 2))
    places = max(map(len, tails), default=0)
    power = max(powers, key=len, default="")
    if not places or any(cell.width >= 150 for cell in column):
        return list(column)
    padded = []
    for cell, match in zip(column, matches, strict=True):
        if match:
            missing = ("" if match[1] else ".") + "0" * (places - len(match[1] or "."))
            missing += "" if match[2] else ("{}" if power else "") + power
            short = len(power) - len(match[2] or power)
            missing += f"{{}}^{{{'0' * short}}}" if short else ""
            text = match[0] + (rf"\phantom{{{missing}}}" if missing else "")
            cell = TypesetCell([text], cell.width + width(missing), False, True, True)
        padded.append(cell)
    return padded


Rows: TypeAlias = Sequence[Sequence[Content]]


def _with_names(rows: Rows, names: dict[Expr, Expr]) -> Rows:
    """Put names into the constants of a table."""
    return [
        [Named(c.xreplace(names)) if getattr(c, "is_number", False) else c for c in row]
        for row in rows
    ]


def _constants(rows: Rows) -> list[Expr]:
    return [cell for row in rows for cell in row if getattr(cell, "is_number", False)]


def with_named_cosines(rows: Rows, letters: Letters) -> tuple[Rows, str]:
    """Write c_j for 2cos(jπ/N) if a cosine stands twice, and return the sentence that says so."""
    cosines = (cosine for cell in _constants(rows) for cosine in cell.atoms(sympy.cos))
    turns = [(cosine, cosine.args[0] / sympy.pi) for cosine in cosines]
    known = {cosine: turn for cosine, turn in turns if turn.is_Rational}
    if not known or len(known) == len(turns):
        return rows, ""
    order = math.lcm(*(turn.q for turn in known.values()))
    c, j = letters["cosine"], letters["row"]
    names = {cosine: sympy.Symbol(f"{c}_{turn * order}") / 2 for cosine, turn in known.items()}
    meaning = equal(f"{c}_{j}", product(2, call("cos", over(product(j, PI), order))))
    return _with_names(rows, names), sentence("Here ", meaning, ".")


def with_named_roots(rows: Rows, letters: Letters) -> tuple[Rows, str]:
    """Write x_j for the roots of a polynomial, and return the sentence that says so."""
    roots = {root for cell in _constants(rows) for root in cell.atoms(sympy.CRootOf)}
    if not roots:
        return rows, ""
    x = letters["zero"]
    starts = {}
    clauses = []
    count = 0
    for p in sorted({root.poly for root in roots}, key=str):
        starts[p] = count + 1
        count = count + p.degree()
        listed = Relation((Name(f"{x}_{starts[p]}"), DOTS, Name(f"{x}_{count}")), ("<", "<"))
        clauses.append(sentence(listed, " are the roots of ", p.as_expr(sympy.Symbol(x))))
    names = {root: sympy.Symbol(f"{x}_{starts[root.poly] + root.index}") for root in roots}
    named = [
        [
            Named(c.xreplace(names))
            if getattr(c, "is_number", False) and c.has(sympy.CRootOf)
            else c
            for c in row
        ]
        for row in rows
    ]
    return named, sentence("Here ", joined(", and ", clauses), ".")
