"""Rules and comparisons."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from weylcub.analysis import unitary
from weylcub.base.errors import counted
from weylcub.records import Choice, RuleListing, TransformListing
from weylcub.roots.data import RootData, per_factor
from weylcub.roots.parameters import parts_of
from weylcub.rules.choice import Summary
from weylcub.rules.kind import Cubature
from weylcub.rules.numbers import (
    exact_nodes,
    exact_weights,
    rational_weight,
    rounded_nodes,
    rounded_weights,
)
from weylcub.syntax.build import equal
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import M_DEGREE, rule_name, sentence
from weylcub.syntax.tree import Name
from weylcub.writing.document import (
    Block,
    Content,
    Listing,
    Result,
    Table,
    Vector,
    Verbatim,
    algebra_name,
    numbering_words,
    say,
)
from weylcub.writing.latex_tables import spare_width
from weylcub.writing.letters import Letters
from weylcub.writing.metrics import DIGIT
from weylcub.writing.page import Page
from weylcub.writing.results.algebra import LAMBDA, tags
from weylcub.writing.results.numbers import rounded, whole_if
from weylcub.writing.results.parameters import assignment, measure
from weylcub.writing.trees import variable

#: A table of nodes with fewer digits would be of little use.
_FEWEST_DIGITS = 6


def purpose(rule: Cubature) -> str:
    """Say what a rule integrates against."""
    if rule.kind.other_functional is None:
        return sentence("the measure ", measure(rule.k))
    g = assignment(rule.k, "g")
    other = Symbol("dmu_g", r"d\mu_g")
    return sentence("Macdonald's functional with ", g, ". It is not exact for ", other)


def rule_sentence(rule: Cubature) -> str:
    """Say what a rule is."""
    rs = rule.rs
    return sentence(
        *("The rule ", rule_name(rule.kind.name), " of ", algebra_name(rs), numbering_words([rs])),
        *(" with ", equal("M", rule.M), f" has {counted(len(rule), 'node')} and "),
        *(M_DEGREE, f" {rule.degree}, for ", purpose(rule), "."),
    )


def node_rows(rule: Cubature, digits: int | None) -> list[tuple[Content, ...]]:
    """Return the index, ε, y and weight of each node."""
    if digits is None:
        y = exact_nodes(rule)
        weights = exact_weights(rule)
    else:
        y = rounded_nodes(rule, digits)
        weights = rounded_weights(rule, digits)
    return list(zip(rule.points.labels().tolist(), rule.epsilon, y, weights, strict=True))


def node_table(
    rule: Cubature,
    rows: Sequence[tuple[Content, ...]],
    letter: str,
    caption: Sequence[Content] = (),
) -> Table:
    """Return the table for reading."""
    names = [variable(letter, j + 1) for j in range(rule.rs.rank)]

    def is_integer(i: int, j: int) -> bool:
        value = rule.points.rational(i, j) if j < len(names) else rational_weight(rule, i)
        return value is not None and value.denominator == 1

    body = [
        [
            Vector(u, "[]"),
            epsilon,
            *(whole_if(x, partial(is_integer, i, j)) for j, x in enumerate((*y, w))),
        ]
        for i, (u, epsilon, y, w) in enumerate(rows)
    ]
    header = ["index", Letters(variable=letter).name("epsilon"), *names, "weight"]
    return Table(header, body, caption, is_dense=True)


def _functional(rule: Cubature) -> dict[str, str]:
    other = rule.kind.other_functional
    return {} if other is None else {"functional": other}


def node_csv_table(rule: Cubature, rows: Sequence[tuple[Content, ...]]) -> Table:
    """Return the table for CSV, which `verify --file` reads."""
    rs = rule.rs
    header = [
        *(f"u{i}" for i in range(len(rows[0][0]))),
        "epsilon",
        *(f"y{j + 1}" for j in range(rs.rank)),
        "weight",
    ]
    body = [[*index, epsilon, *y, weight] for index, epsilon, y, weight in rows]
    return Table(
        header, body, tags={**tags(rs), "k": str(rule.k).replace(",", " "), **_functional(rule)}
    )


def nodes(record: RuleListing, letter: str | None) -> Result:
    """Return a rule's nodes and weights, exact if `digits` is None."""
    rule, digits = record
    rows = cache(lambda: node_rows(rule, digits))

    def data() -> dict[str, Content]:
        listed = [
            dict(zip(("index", "epsilon", "y", "weight"), row, strict=True)) for row in rows()
        ]
        facts = {
            "rule": rule.kind.name,
            "M": rule.M,
            "level": per_factor(rule.points.levels),
            "k": rule.k.listed(rule.rs),
            "degree": rule.degree,
        }
        return {**facts, **_functional(rule), "digits": digits, "nodes": listed}

    def blocks() -> list[Block]:
        return [node_table(rule, rows(), letter or "y", [rule_sentence(rule)])]

    def exports() -> dict[str, Content]:
        names = ("nodeIndex", "epsilons", "nodes", "weights")
        return dict(zip(names, map(Listing, zip(*rows(), strict=True)), strict=True))

    note = rule_sentence(rule)
    if digits is not None:
        note += f" The nodes and weights are rounded to {digits} digits."
    return Result(
        [rule.rs],
        "nodes",
        blocks,
        data,
        csv_tables=lambda: [node_csv_table(rule, rows())],
        exports=exports,
        export_note=note,
    )


def transform_table(rule: Cubature, digits: int | None) -> Table:
    """Return the unitary matrix of a rule: a row for each label, and a column for each node."""
    labels = rule.spectrum().labels
    if digits is None:
        entries = unitary.exactly(rule)
    else:
        entries = [[rounded(u, digits) for u in row] for row in unitary.with_digits(rule, digits)]
    header = [LAMBDA, *(Vector(u, "[]") for u in rule.points.labels().tolist())]
    rows = [[Vector(label), *row] for label, row in zip(labels.tolist(), entries, strict=True)]
    caption = [
        "The unitary transform of the rule ",
        rule_name(rule.kind.name),
        " of ",
        algebra_name(rule.rs),
        " with ",
        equal("M", rule.M),
        ", for ",
        purpose(rule),
        ", with a column for the index of each node",
    ]
    return Table(header, rows, caption, tags=tags(rule.rs), is_dense=True)


def _parameter_cell(rs: RootData, k: Sequence[Content]) -> Content:
    if not rs.is_simple:
        return Vector(list(map(_parameter_cell, rs.factors, k)))
    values = [k[part.root_class] for part in parts_of(rs)]
    return Vector(values) if len(values) > 1 else values[0]


def summary_table(rs: RootData, summaries: Sequence[Summary]) -> Table:
    """Return each rule's size beside the lower bound."""
    header = ["rule", Name("k"), Name("M"), M_DEGREE, "nodes", "lower bound", "positive"]
    rows = [
        [
            rule_name(s.rule),
            _parameter_cell(rs, s.k),
            s.M,
            s.degree,
            s.nodes,
            s.lower_bound,
            "yes" if s.positive else "no",
        ]
        for s in summaries
    ]
    caption = [
        "The rules of ",
        algebra_name(rs),
        ". No rule of that ",
        M_DEGREE,
        " has fewer nodes than the lower bound.",
    ]
    return Table(header, rows, caption, tags=tags(rs))


def choice(record: Choice, _: str | None) -> Result:
    """Return the rule that was chosen. It is not built."""
    rs, kind, M, k, bound = record
    name = kind.name
    degree = kind.degree(rs, M)
    count = kind.node_count(rs, M)
    options = f"--rule {shlex.quote(name)}" + (f" --k {shlex.quote(str(k))}" if kind.any_k else "")
    blocks = [
        say(
            *("For the measure ", measure(k), ", take the rule ", rule_name(name), " with "),
            *(equal("M", M), f": {counted(count, 'node')}, ", M_DEGREE, f" {degree}."),
        ),
        say(
            "That meets the lower bound: no rule of the ",
            M_DEGREE,
            " that was asked for has fewer.",
        )
        if count == bound
        else say(f"The lower bound is {bound:,}, so a rule that weylcub lacks may have fewer."),
        say(command(rs, "nodes", f"{M} {options}")),
    ]
    data = {"rule": name, "M": M, "k": k.listed(rs), "degree": degree, "node_count": count}
    data |= {"lower_bound": bound, "meets_lower_bound": count == bound}
    return Result([rs], "choose", lambda: blocks, lambda: data)


def command(rs: RootData, name: str, rest: str) -> Verbatim:
    """Return a command line for this algebra."""
    algebra = f'"{[list(row) for row in rs.cartan]}"' if rs.numbering == "custom" else rs.name
    words = ["weylcub", name, algebra, rest]
    if rs.numbering == "bourbaki":
        words.append("--numbering bourbaki")
    return Verbatim(" ".join(filter(None, words)), code=True)


def fitting_digits(rule: Cubature, page: Page, most: int) -> int:
    """Return the most digits, up to `most`, with which each node fits on one line of a page.

    If not even the fewest do, the table takes several panels.
    """
    trial = node_table(rule, node_rows(rule, _FEWEST_DIGITS), "y")
    for line in (page.line, page.wide):
        spare = spare_width(trial, line)
        if spare >= 0:
            more = int(spare / (DIGIT * (rule.rs.rank + 1)))
            return min(_FEWEST_DIGITS + more, most)
    return _FEWEST_DIGITS


def transform(record: TransformListing, _: str | None) -> Result:
    """Return the unitary matrix of a rule, with the labels of its rows."""
    rule, digits = record
    table = transform_table(rule, digits)
    labels = [row[0].entries for row in table.rows]
    matrix = [row[1:] for row in table.rows]
    data = {"rule": rule.kind.name, "M": rule.M, "k": rule.k.listed(rule.rs), "digits": digits}
    return Result(
        [rule.rs],
        "transform",
        lambda: [replace(table, caption=[*table.caption, numbering_words([rule.rs]) + "."])],
        lambda: {**data, "labels": labels, "matrix": matrix},
        exports=lambda: {"labels": Listing(labels), "unitary": Listing(matrix)},
        export_note=f"The entries are rounded to {digits} digits." if digits else None,
    )
