"""What a verification found."""

from dataclasses import fields

from weylcub.base.choices import Grading
from weylcub.base.errors import counted
from weylcub.base.libraries import sympy
from weylcub.records import Verdict
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import M_DEGREE
from weylcub.verification.reports import Failure, Report
from weylcub.writing.document import Block, Content, Result, equation, say
from weylcub.writing.typed import read_as

_SHOWN_TERMS = 200


def _witness(failure: Failure, grading: Grading) -> list[Content]:
    sides = failure.rule_value, failure.integral
    word = {"total": "total degree", "level": "level"}.get(grading, M_DEGREE)
    return [
        failure.monomial,
        ", of ",
        word,
        f" {failure.m_degree}: it gives ",
        sides[0],
        ", and the true value is ",
        sides[1],
        ".",
    ]


def _finding(report: Report) -> list[Block]:
    claim = report.claim
    cases = counted(report.monomials, report.unit)
    if report.failure and report.difference is not None:
        failure = report.failure
        terms = sympy.Add.make_args(report.difference)
        long = len(terms) > _SHOWN_TERMS
        blocks = [
            say("Refuted. It is not true that ", claim, "."),
            say(
                *(
                    ["The constant term"]
                    if failure.monomial == 1
                    else ["The coefficient of ", failure.monomial]
                ),
                " is ",
                failure.rule_value,
                " on the left and ",
                failure.integral,
                " on the right.",
            ),
            say(f"The difference has {len(terms):,} terms, which the JSON lists.")
            if long
            else equation(Symbol("left - right", r"\text{left} - \text{right}"), report.difference),
        ]
    elif report.failure:
        blocks = [
            say("Refuted. It is not true that ", claim, "."),
            say("It fails at ", *_witness(report.failure, report.grading)),
        ]
    elif not report.passed:
        blocks = [say("It is not proved that ", claim, ".")]
    elif report.statement and not report.exact:
        blocks = [say(f"Not proved, only tested on {cases}: the claim that ", claim, ".")]
    else:
        word = "Verified exactly" if report.exact else "Passed numerically"
        blocks = [say(f"{word} on {cases}: ", claim, ".")]
    if report.next_failure:
        blocks.append(
            say("One degree higher it fails at ", *_witness(report.next_failure, report.grading))
        )
    return [*blocks, *(say(note) for note in report.notes)]


def _summary(report: Report) -> Block:
    """Say how several statements fared together."""
    count = len(report.parts)
    refuted = sum(not part.passed for part in report.parts)
    tested = sum(part.passed and not part.exact for part in report.parts)
    if refuted:
        return say(
            f"Refuted: {refuted} of the {count} statements {'is' if refuted == 1 else 'are'} false."
        )
    if tested:
        return say(
            f"All {count} statements pass: {count - tested} proved, and {tested} only tested."
        )
    return say(f"All {count} statements are verified exactly.")


def verdict(report: Report) -> list[Block]:
    """Say what a verification read, and what it found."""
    if not report.parts:
        return [*([read_as(report.statement)] if report.statement else []), *_finding(report)]
    blocks = []
    for number, part in enumerate(report.parts, start=1):
        blocks += [say(f"Statement {number}, on line {part.line}."), *verdict(part)]
    return [*blocks, _summary(report)]


def report_data(report: Report) -> dict[str, Content]:
    """Return a verification for JSON."""
    values = {entry.name: getattr(report, entry.name) for entry in fields(Report) if entry.compare}
    if report.grading != "m-degree":
        values["grading"] = report.grading
    if report.label_range:
        values["label_range"] = report.label_range
    if report.statement:
        values |= {"statement": report.statement, "line": report.line}
    if report.parts:
        values["parts"] = list(map(report_data, report.parts))
    return {
        key: vars(value) if isinstance(value, Failure) else value for key, value in values.items()
    }


def verification(record: Verdict, _: str | None) -> Result:
    """Return a verification."""
    rs, report = record
    return Result(
        [rs], "verify", lambda: verdict(report), lambda: report_data(report), passed=report.passed
    )
