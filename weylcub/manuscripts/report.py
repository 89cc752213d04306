"""A review as lines that editors read, as JSON, and as Markdown."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import get_args

from weylcub.base.errors import counted
from weylcub.manuscripts.findings import Finding, Status
from weylcub.writing.json_writer import FORMAT

FORMATS = ("text", "json", "markdown")
#: A line shows so much of its statement.
_SHOWN = 100


def counts_of(findings: Sequence[Finding]) -> dict[str, int]:
    """Return the number of findings of each status."""
    tally = Counter(finding.status for finding in findings)
    return {status: tally[status] for status in get_args(Status)}


def has_passed(findings: Sequence[Finding]) -> bool:
    """Whether something was checked, and nothing was refuted."""
    counts = counts_of(findings)
    return not counts["refuted"] and counts["proved"] + counts["tested"] > 0


def _listed(findings: Sequence[Finding], with_skipped: bool) -> list[Finding]:
    return [f for f in findings if with_skipped or f.status != "skipped" or f.is_slip]


def _summary(findings: Sequence[Finding], with_skipped: bool) -> str:
    counts = counts_of(findings)
    words = ", ".join(f"{count} {status}" for status, count in counts.items()) + "."
    if slips := sum(finding.is_slip for finding in findings):
        words += f" The skipped ones show {counted(slips, 'slip')} to mend."
    if len(_listed(findings, with_skipped)) < len(findings):
        words += " --skipped lists all that were skipped."
    if counts["skipped"] == len(findings):
        return f"Nothing was checked, so this is no pass: {words}"
    return words


def _statement(finding: Finding) -> str:
    text = " ".join(finding.statement.split())
    return text if len(text) <= _SHOWN else text[: _SHOWN - 3] + "..."


def _text(findings: Sequence[Finding], with_skipped: bool) -> Iterator[str]:
    for finding in _listed(findings, with_skipped):
        algebra = f"{finding.algebra}: " if finding.algebra else ""
        right = f" Right is: {finding.correction}" if finding.correction else ""
        statement = _statement(finding)
        statement = statement if statement.endswith("...") else statement.rstrip(".,") + "."
        words = " ".join(f"{statement} {finding.detail}{right}".split())
        yield f"{finding.file}:{finding.line}: {finding.status}: {algebra}{words}\n"
    yield _summary(findings, with_skipped) + "\n"


def _words(text: str) -> str:
    """Keep a manuscript's text from being taken for Markdown."""
    return re.sub(r"([\\`*_{}\[\]<>#|$&~!])", r"\\\1", " ".join(text.split()))


def _markdown(findings: Sequence[Finding], with_skipped: bool) -> Iterator[str]:
    yield f"**{_summary(findings, with_skipped)}**\n"
    if listed := _listed(findings, with_skipped):
        yield "\n| place | status | algebra | statement | detail |\n"
        yield "| --- | --- | --- | --- | --- |\n"
    for finding in listed:
        status = "**refuted**" if finding.status == "refuted" else finding.status
        latex = " ".join(finding.correction.replace("|", r"\vert{}").split())
        detail = _words(finding.detail) + (f" Right is: ${latex}$" if latex else "")
        cells = (
            _words(f"{finding.file}:{finding.line}"),
            status,
            finding.algebra or "",
            _words(_statement(finding)),
            detail,
        )
        yield f"| {' | '.join(cells)} |\n"


def written(file: str, findings: Sequence[Finding], format: str, with_skipped: bool) -> str:
    """Return a review in a format. JSON always lists the skipped statements."""
    if format == "json":
        document = {
            "format": FORMAT,
            "kind": "review",
            "file": file,
            "passed": has_passed(findings),
            "counts": counts_of(findings),
            "findings": [finding._asdict() for finding in findings],
        }
        return json.dumps(document, indent=2) + "\n"
    return "".join((_text if format == "text" else _markdown)(findings, with_skipped))
