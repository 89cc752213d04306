"""Rules, verifications and comparisons."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from weylcub._core.errors import counted
from weylcub.formats import formulas
from weylcub.formats.document import (
    Block,
    Cell,
    Math,
    Result,
    Table,
    Vector,
    Verbatim,
    algebra_name,
    say,
)
from weylcub.polynomials.parameters import Parameter
from weylcub.results.algebra import tags
from weylcub.roots.data import RootData
from weylcub.roots.system import data_of
from weylcub.rules import grids
from weylcub.rules import rule as rules
from weylcub.rules.choice import Summary
from weylcub.rules.reports import Failure, Verification
from weylcub.rules.rule import Rule

_FACTORS = {"S": ("*K", "K"), "Ss": ("*Ks", "K^s"), "Sl": ("*Kl", "K^l")}
_MEASURES = {"0": "$K^{-1/2}\\,dy$", "1/2": "$dy$", "1": "$K^{1/2}\\,dy$"}


def measure(k: Parameter) -> str:
    """Name dμ_k."""
    return _MEASURES.get(str(k), rf"$d\mu_k$ with $k = {k}$")


def rule_sentence(rule: Rule) -> list[Cell]:
    """Say what a rule is."""
    rs = rule._points.rs
    return [
        f"The rule {rule.name} of ",
        algebra_name(rs),
        f" with $M = {rule.M}$ has {counted(len(rule), 'node')} and $m$-degree {rule.degree}, "
        f"for the measure {measure(rule._k)}.",
    ]


def weight_sentence(rule: Rule) -> list[Cell]:
    """Give the formula of the weights."""
    if rule.name == grids.CLENSHAW_CURTIS:
        return []
    text, latex = _FACTORS.get(rule.name, ("", ""))
    return [
        " The weight of a node is ",
        rule._scale.expression(),
        " times ",
        Math(f"epsilon{text}", rf"\varepsilon {latex}"),
        ".",
    ]


def node_rows(rule: Rule, digits: int | None) -> list[tuple[Any, ...]]:
    """Return the index, ε, y and weight of each node."""
    if digits is None:
        y, weights = rules.exact_nodes(rule), rules.exact_weights(rule)
    else:
        y, weights = rules.rounded_nodes(rule, digits), rules.rounded_weights(rule, digits)
    return list(zip(rule.index, rule.epsilon, y, weights, strict=True))


def node_table(
    rule: Rule, rows: Sequence[tuple[Any, ...]], letter: str, caption: Sequence[Cell] = ()
) -> Table:
    """Return the table for reading."""
    names = [
        Math(f"{letter}{j + 1}", f"{formulas.symbol(letter)}_{{{j + 1}}}")
        for j in range(rule.algebra.rank)
    ]
    body = [[Vector(index, "[]"), epsilon, *y, weight] for index, epsilon, y, weight in rows]
    return Table(["index", r"$\varepsilon$", *names, "weight"], body, caption)


def node_sheet(rule: Rule, rows: Sequence[tuple[Any, ...]]) -> Table:
    """Return the table for CSV, which `verify --file` reads."""
    rs = rule._points.rs
    header = [
        *(f"u{i}" for i in range(rs.rank + 1)),
        "epsilon",
        *(f"y{j + 1}" for j in range(rs.rank)),
        "weight",
    ]
    body = [[*index, epsilon, *y, weight] for index, epsilon, y, weight in rows]
    return Table(header, body, tags={**tags(rs), "k": str(rule._k).replace(",", " ")})


def nodes(rule: Rule, digits: int | None, letter: str | None = None) -> Result:
    """Return a rule's nodes and weights, exact if `digits` is None."""
    rows = cache(lambda: node_rows(rule, digits))

    def data() -> dict[str, Any]:
        listed = [
            dict(zip(("index", "epsilon", "y", "weight"), row, strict=True)) for row in rows()
        ]
        facts = {
            "rule": rule.name,
            "M": rule.M,
            "level": rule.level,
            "k": list(rule._k),
            "degree": rule.degree,
        }
        return {**facts, "digits": digits, "nodes": listed}

    def blocks() -> list[Block]:
        return [node_table(rule, rows(), letter or "y", rule_sentence(rule))]

    return Result(
        [rule._points.rs], "nodes", blocks, data, sheets=lambda: [node_sheet(rule, rows())]
    )


def _witness(failure: Failure) -> list[Cell]:
    sides = failure.rule_value, failure.integral
    return [
        failure.monomial,
        f", of $m$-degree {failure.m_degree}: it gives ",
        sides[0],
        ", and the true value is ",
        sides[1],
        ".",
    ]


def verdict(report: Verification) -> list[Block]:
    """Say what a verification found."""
    claim = Verbatim(report.claim)
    noun = (
        "monomial"
        if "is exact" in report.claim
        else "case"
        if report.residual is None
        else "polynomial"
    )
    cases = counted(report.monomials, noun)
    if report.failure:
        blocks = [
            say("Refuted. It is not true that ", claim, "."),
            say("It fails at ", *_witness(report.failure)),
        ]
    else:
        word = "Verified exactly" if report.exact else "Passed numerically"
        blocks = [say(f"{word} on {cases}: ", claim, ".")]
    if report.next_failure:
        blocks.append(say("One degree higher it fails at ", *_witness(report.next_failure)))
    return [*blocks, *(say(Verbatim(note)) for note in report.notes)]


def report_data(report: Verification) -> dict[str, Any]:
    """Return a verification for JSON."""
    keys = (
        "claim",
        "exact",
        "passed",
        "degree",
        "monomials",
        "failure",
        "next_failure",
        "factor",
        "notes",
        "residual",
        "tolerance",
    )
    values = (getattr(report, key) for key in keys)
    return {
        key: vars(value) if isinstance(value, Failure) else value
        for key, value in zip(keys, values, strict=True)
    }


def verification(report: Verification) -> Result:
    """Return a verification."""
    rs = data_of(report.algebra)
    return Result(
        [rs], "verify", lambda: verdict(report), lambda: report_data(report), passed=report.passed
    )


def summary_table(rs: RootData, found: Sequence[Summary]) -> Table:
    """Return each rule's size beside the lower bound."""
    header = ["rule", "$k$", "$M$", "$m$-degree", "nodes", "lower bound", "positive"]
    rows = [
        [
            s.rule,
            Vector(s.k) if rs.two_lengths else s.k[0],
            s.M,
            s.degree,
            s.nodes,
            s.lower_bound,
            "yes" if s.positive else "no",
        ]
        for s in found
    ]
    caption = [
        "The rules of ",
        algebra_name(rs),
        ". No rule of that $m$-degree has fewer nodes than the lower bound.",
    ]
    return Table(header, rows, caption, tags=tags(rs))


def choice(rs: RootData, name: str, M: int, k: Parameter) -> Result:
    """Return the rule that was chosen. It is not built."""
    degree, count = grids.degree_of(name, M), grids.node_count(rs, name, M)
    options = f"--rule {name}" + f" --k {k}" * (name == grids.CLENSHAW_CURTIS)
    blocks = [
        say(
            f"For the measure {measure(k)}, take the rule {name} with $M = {M}$: "
            f"{counted(count, 'node')}, "
            f"$m$-degree {degree}."
        ),
        say(command(rs, "nodes", f"{M} {options}")),
    ]
    data = {"rule": name, "M": M, "k": list(k), "degree": degree, "node_count": count}
    return Result([rs], "choose", lambda: blocks, lambda: data)


def command(rs: RootData, name: str, rest: str) -> Verbatim:
    """Return a command line for this algebra."""
    algebra = f'"{[list(row) for row in rs.cartan]}"' if rs.numbering == "custom" else rs.name
    return Verbatim(
        f"weylcub {name} {algebra} {rest}" + " --numbering bourbaki" * (rs.numbering == "bourbaki"),
        code=True,
    )
