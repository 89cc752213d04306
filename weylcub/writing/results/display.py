"""Typeset summaries for Jupyter. They stay short, and derive nothing that takes long."""

import re
from collections.abc import Callable, Iterable
from operator import add

from weylcub.analysis.series import Series
from weylcub.base.errors import counted
from weylcub.measure import gram
from weylcub.measure.domain import corners, volume
from weylcub.records import Region
from weylcub.roots.data import RootData
from weylcub.rules.kind import Cubature
from weylcub.rules.numbers import rounded_nodes, rounded_weights
from weylcub.syntax.build import equal
from weylcub.syntax.printer.latex import SIGNS
from weylcub.syntax.sentences import M_DEGREE, parts_of, rule_name
from weylcub.syntax.tree import Name
from weylcub.torus.coordinates import LETTERS
from weylcub.verification.reports import Report
from weylcub.writing import formulas, latex
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Paragraph,
    Result,
    Terms,
    Vector,
    Verbatim,
    algebra_name,
)
from weylcub.writing.output import as_string
from weylcub.writing.results.numbers import rounded
from weylcub.writing.results.parameters import assignment
from weylcub.writing.results.polynomials import polynomial_name
from weylcub.writing.results.verdicts import verdict
from weylcub.writing.text import plain_text

_PIECES = 12
_ROWS = 6
#: The characters in one line of a sentence.
_LINE = 70


def _math(value: Content) -> str:
    pieces = formulas.in_text(value)
    short = len(pieces) <= 2 * _PIECES
    return "".join(pieces if short else [*pieces[:_PIECES], r"\;\cdots\;", *pieces[-2:]])


def _words(*cells: Content) -> str:
    """Typeset words and formulas as one formula, with a new line where one is full."""
    rows = [""]
    words = ""
    used = 0

    def flush() -> None:
        nonlocal words
        rows[-1] += rf"\text{{{words}}}" if words else ""
        words = ""

    for part in (part for cell in cells for part in parts_of(cell)):
        if not isinstance(part, str | Verbatim):
            flush()
            formula = _math(part)
            rows[-1] += formula
            used += len(formula) // 2
            continue
        # MathJax has no escapes inside \text, so what it would act on is left out.
        for word in re.findall(r" *[^ ]+| +", re.sub(r"[\\{}$]", "", plain_text(part))):
            if used > _LINE and word.startswith(" "):
                flush()
                rows.append("")
                word = word.lstrip()
                used = 0
            words += word
            used += len(word)
    flush()
    return r" \\ ".join(rows)


def _lines(blocks: Iterable[Block]) -> list[str]:
    """Typeset the paragraphs and the equations among some blocks."""
    rows = []
    for block in blocks:
        if isinstance(block, Paragraph):
            rows.append(_words(*block.parts))
        elif isinstance(block, Equation):
            signs = (*(SIGNS[sign] for sign in block.signs), "")
            rows.append("".join(map(add, map(_math, block.sides), signs)))
    return rows


def _matrix(rows: Iterable[Iterable[Content]]) -> str:
    return (
        r"\begin{pmatrix}"
        + r" \\ ".join(" & ".join(map(_math, row)) for row in rows)
        + r"\end{pmatrix}"
    )


def _system(system: RootData) -> list[str]:
    small = [rf"C = {_matrix(system.cartan)}"] if system.rank <= 8 else []
    marks = rf"m = {_math(Vector(system.marks))}, \quad m^\vee = {_math(Vector(system.dual_marks))}"
    return [*small, marks, rf"|W| = {_math(system.weyl_order)}, \quad c = {system.center_order}"]


def _domain(omega: Region) -> list[str]:
    rs = omega.rs
    letter = LETTERS[omega.coords]
    lines = [rf"\Omega = \{{ G \succeq 0 \}}, \quad |\Omega| = {_math(volume(rs))}"]
    if rs.pairs and omega.coords != "real":
        lines[0] += r"\quad" + _words("(conjugate columns swapped)")
    if rs.rank > 3:
        return [*lines, _words(Name("G"), f" is {rs.rank} by {rs.rank}; see .gram")]
    rows = [[Terms(entry, letter) for entry in row] for row in gram.gram(rs, omega.coords)]
    return [
        *lines,
        f"G = {_matrix(rows)}",
        _words("vertices ") + r",\ ".join(_math(Vector(v)) for v in corners(rs, omega.coords)),
    ]


def _rule(rule: Cubature) -> list[str]:
    """Return the lines that a notebook shows for a rule: a heading, and its first nodes."""
    head = _words(
        *("rule ", rule_name(rule.kind.name), ", ", equal("M", rule.M), ", ", assignment(rule.k)),
        *(f": {counted(len(rule), 'node')}, ", M_DEGREE, f" {rule.degree}"),
    )
    if rule.kind.other_functional:
        head += r" \\ " + _words(rule.kind.other_functional)
    if rule.rs.rank > 4:
        return [head]
    labels = rule.points.take(slice(_ROWS)).labels().tolist()
    columns = labels, rounded_nodes(rule, 6, _ROWS), rounded_weights(rule, 6, _ROWS)
    rows = [  # Without {} the index would be read as an option of the line break before it.
        "{}" + " & ".join(map(_math, (Vector(u, "[]"), Vector(y), w)))
        for u, y, w in zip(*columns, strict=True)
    ]
    body = r" \\ ".join(
        [r"u & y & w", *rows, *([r"\vdots & \vdots & \vdots"] if len(rule) > _ROWS else [])]
    )
    return [head, rf"\begin{{array}}{{lll}}{body}\end{{array}}"]


def _verification(report: Report) -> list[str]:
    """Return the lines that a notebook shows for a report, which are those of the command."""
    return _lines(verdict(report))


def _approximation(series: Series) -> list[str]:
    k = series.kind.k
    pairs = list(series.coefficients.items())
    shown = [
        (_math(c) if series.exact else _math(rounded(c, 6)), _math(polynomial_name(w, k)))
        for w, c in pairs[:4]
    ]
    total = " + ".join(rf"({c})\,{name}" for c, name in shown) + (
        r" + \cdots" if len(pairs) > 4 else ""
    )
    return [
        _words(f"{series.method}, ", equal("M", series.M), f", {len(pairs):,} coefficients"),
        total,
    ]


_LINES: dict[type, Callable[..., list[str]]] = {
    RootData: _system,
    Region: _domain,
    Cubature: _rule,
    Report: _verification,
    Series: _approximation,
}


def display(rs: RootData, record: object) -> str:
    """Return a root system, a domain, a rule, a report or an approximation as one formula."""
    lines = next(write for kind, write in _LINES.items() if isinstance(record, kind))(record)
    lines.insert(0, algebra_name(rs).latex + _words(f" ({rs.numbering} numbering)"))
    return r"$\displaystyle\begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}$"


#: A longer result would keep a browser busy, so a notebook shows its plain form.
_MOST_TERMS = 3000


def as_markdown(result: Result) -> str | None:
    """Return a result for a notebook, unless it is too long to typeset."""
    if latex.size(result.blocks()) > _MOST_TERMS:
        return None
    return as_string(result, "markdown")
