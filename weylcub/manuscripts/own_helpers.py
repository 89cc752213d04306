"""The formulas of `derive` that rest on helpers of their own, such as θ_k, g(t) or P_n.

One statement alone cannot be judged there, since its helpers are defined in other displays. So the
displays that a review had to skip in a file of weylcub's are read again as one document, with
the definitions put in.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from weylcub.base.errors import WeylcubError, holding_warnings
from weylcub.manuscripts.conventions import Conventions, Settings
from weylcub.manuscripts.equations import outcome_of
from weylcub.manuscripts.findings import Finding, Outcome, guarded
from weylcub.reading.displays import Span, displays_of
from weylcub.reading.equations import claim_of
from weylcub.reading.own_documents import OwnDocument
from weylcub.reading.printouts import Printout
from weylcub.syntax.printer import as_text
from weylcub.syntax.tree import Statement
from weylcub.verification.general_equations import verify_claim

#: The paragraph of the orbit functions as matrices. The other helpers are those of p_λ.
_OF_MATRICES = re.compile(r"of\s+a\s+matrix\s+run")
_PARAGRAPH = re.compile(r"(?:[^\n]|\n(?![ \t\r]*\n))+")
_DEFINITION = "It defines a helper, which is checked in the formula that uses it."


def _lines(text: str, span: Span) -> range:
    return range(text.count("\n", 0, span[0]) + 1, text.count("\n", 0, span[1]) + 2)


def _only(text: str, displays: Sequence[Span]) -> str:
    """Blank out all but some displays, the words of their paragraphs, and the comments."""
    is_kept = [character == "\n" for character in text]
    spans = [match.span() for match in re.finditer(r"(?m)^%.*|\\begingroup", text)]
    for paragraph in _PARAGRAPH.finditer(text):
        if any(paragraph.start() <= start < paragraph.end() for start, _ in displays):
            spans.append(paragraph.span())
    for start, end in spans:
        is_kept[start:end] = [True] * (end - start)
    for start, end in set(displays_of(text)) - set(displays):
        is_kept[start:end] = [character == "\n" for character in text[start:end]]
    return "".join(c if kept else " " for c, kept in zip(text, is_kept, strict=True))


def _groups(text: str, displays: Sequence[Span]) -> list[list[Span]]:
    """Return the displays that the orbit functions need, and those that p_λ needs."""
    of_matrices = [
        span
        for paragraph in _PARAGRAPH.finditer(text)
        if _OF_MATRICES.search(paragraph[0])
        for span in displays
        if paragraph.start() <= span[0] < paragraph.end()
    ]
    before = [span for span in displays if of_matrices and span < of_matrices[0]]  # The ℓ_j.
    after = [span for span in displays if span not in (*before, *of_matrices)]
    uses_them = any("\\ell" in text[start:end] for start, end in after)
    return [before + of_matrices, before * uses_them + after]


def _judged(at: Conventions, document: OwnDocument, statement: Statement) -> Outcome:
    claim = claim_of(at.rs, document.source, statement, document.names)
    return outcome_of(verify_claim(at.rs, claim))


def _claims(at: Conventions, file: str, text: str) -> Iterator[Finding]:
    with holding_warnings():
        document = OwnDocument(Printout(at.rs, text), at.names)
        statements = document.statements()
    for statement in statements:
        outcome = guarded(partial(_judged, at, document, statement))
        left = as_text(statement.relation.sides[0])
        cases = "".join(f", {as_text(condition)}" for condition in statement.conditions)
        line = document.source.line(statement.at)
        words = f"the formula for {left} with its helpers{cases}"
        yield Finding(file, line, outcome.status, at.rs.name, words, outcome.detail)


def with_own_helpers(
    findings: list[Finding], file: str, text: str, banner: Settings
) -> list[Finding]:
    """Judge again what was skipped in a file that weylcub wrote."""
    unjudged = {f.line for f in findings if f.file == file and f.status == "skipped"}
    unjudged -= {f.line for f in findings if f.file == file and f.status != "skipped"}
    displays = [span for span in displays_of(text) if not unjudged.isdisjoint(_lines(text, span))]
    for group in filter(None, _groups(text, displays)):
        try:
            claims = list(_claims(Conventions(banner), file, _only(text, group)))
        except WeylcubError:  # The author has rewritten it, and it stays skipped.
            continue
        if all(claim.status == "skipped" for claim in claims):
            continue
        for span in group:
            lines = _lines(text, span)
            places = [n for n, f in enumerate(findings) if f.file == file and f.line in lines]
            old = findings[places[0] : places[-1] + 1]
            new = [claim for claim in claims if claim.line in lines] or [
                f._replace(detail=_DEFINITION) if f.status == "skipped" else f for f in old
            ]
            findings = [*findings[: places[0]], *new, *findings[places[-1] + 1 :]]
    return findings
