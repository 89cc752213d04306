"""What a verification found."""

from dataclasses import fields

from weylcub.base.choices import Grading
from weylcub.base.errors import counted
from weylcub.base.libraries import sympy
from weylcub.records import Verdict
from weylcub.verification.reports import Failure, Report
from weylcub.writing.document import Block, Content, Math, Result, Verbatim, equation, say

_SHOWN_TERMS = 200


def _witness(failure: Failure, grading: Grading) -> list[Content]:
    sides = failure.rule_value, failure.integral
    word = "total degree" if grading == "total" else "$m$-degree"
    return [
        failure.monomial,
        f", of {word} {failure.m_degree}: it gives ",
        sides[0],
        ", and the true value is ",
        sides[1],
        ".",
    ]


def verdict(report: Report) -> list[Block]:
    """Say what a verification found."""
    claim = Verbatim(report.claim, own=True)
    cases = counted(report.monomials, report.unit)
    if report.failure and report.difference is not None:
        failure = report.failure
        terms = sympy.Add.make_args(report.difference)
        long = len(terms) > _SHOWN_TERMS
        blocks = [
            say("Refuted. It is not true that ", claim, "."),
            say(
                "The coefficient of ",
                failure.monomial,
                " is ",
                failure.rule_value,
                " on the left and ",
                failure.integral,
                " on the right.",
            ),
            say(f"The difference has {len(terms):,} terms, which the JSON lists.")
            if long
            else equation(Math("left - right", r"\text{left} - \text{right}"), report.difference),
        ]
    elif report.failure:
        blocks = [
            say("Refuted. It is not true that ", claim, "."),
            say("It fails at ", *_witness(report.failure, report.grading)),
        ]
    elif not report.passed:
        blocks = [say("It is not proved that ", claim, ".")]
    else:
        word = "Verified exactly" if report.exact else "Passed numerically"
        blocks = [say(f"{word} on {cases}: ", claim, ".")]
    if report.next_failure:
        blocks.append(
            say("One degree higher it fails at ", *_witness(report.next_failure, report.grading))
        )
    return [*blocks, *(say(Verbatim(note, own=True)) for note in report.notes)]


def report_data(report: Report) -> dict[str, Content]:
    """Return a verification for JSON."""
    values = {entry.name: getattr(report, entry.name) for entry in fields(Report) if entry.compare}
    if report.grading == "total":
        values["grading"] = report.grading
    if report.label_range:
        values["label_range"] = report.label_range
    return {
        key: vars(value) if isinstance(value, Failure) else value for key, value in values.items()
    }


def verification(record: Verdict, _: str | None) -> Result:
    """Return a verification."""
    rs, report = record
    return Result(
        [rs], "verify", lambda: verdict(report), lambda: report_data(report), passed=report.passed
    )
