"""Rules and comparisons."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from weylcub.analysis import unitary
from weylcub.arithmetic.balls import Rounded
from weylcub.base.errors import counted
from weylcub.records import Choice, RuleListing, TransformListing
from weylcub.roots.data import RootData, per_factor
from weylcub.roots.parameters import PLAIN, parts_of
from weylcub.rules import frames
from weylcub.rules.choice import Summary
from weylcub.rules.frames import USUAL_FRAME, Frame
from weylcub.rules.kind import Cubature
from weylcub.syntax.build import equal
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import M_DEGREE, rule_name, sentence
from weylcub.syntax.tree import Name
from weylcub.torus.coordinates import LETTERS
from weylcub.writing.document import (
    Block,
    Complex,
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
from weylcub.writing.trees import tree_of, variable

#: A table of nodes with fewer digits would be of little use.
_FEWEST_DIGITS = 6


def purpose(rule: Cubature, letter: str | None = None, frame: Frame = USUAL_FRAME) -> str:
    """Say what a rule integrates against. A user's letter is that of the frame's coordinates."""
    if rule.kind.other_functional is None:
        if frame == USUAL_FRAME:
            real: str | None = letter or "y"
        else:
            real = None if letter == "y" else "y"
        words = measure(rule.k, real)
        if rule.k == PLAIN and real != "y" and words != measure(rule.k, None):
            # Of the differentials that stand alone, a file of nodes is known by dy only.
            words = sentence(measure(rule.k, None), ", which is ", words)
        return sentence("the measure ", words)
    g = assignment(rule.k, "g")
    other = Symbol("dmu_g", r"d\mu_g")
    return sentence("Macdonald's functional with ", g, " and not exact for ", other)


def placed(rule: Cubature, frame: Frame) -> str:
    """Say where the nodes are, unless in y. `reading.rule_files` reads these words back."""
    if frame.interval is not None:
        density = (", where the factors of ", Name("K"), " are the distances to the ends")
        return sentence(
            *(", moved to lie on the interval ", tree_of(Vector(frame.interval, "[]"))),
            " of each axis" if rule.rs.rank > 1 else "",
            *(() if rule.kind.other_functional else density),
        )
    return "" if frame == USUAL_FRAME else f", with its nodes in the {frame.coords} coordinates"


def rule_sentence(rule: Cubature, frame: Frame = USUAL_FRAME, letter: str | None = None) -> str:
    """Say what a rule is."""
    rs = rule.rs
    return sentence(
        *("The rule ", rule_name(rule.kind.name), " of ", algebra_name(rs), numbering_words([rs])),
        *(" with ", equal("M", rule.M), f" has {counted(len(rule), 'node')} and "),
        *(M_DEGREE, f" {rule.degree}, for ", purpose(rule, letter, frame)),
        *(placed(rule, frame), "."),
    )


def _complex(real: Rounded, imaginary: Rounded) -> Content:
    return Complex(real, imaginary) if imaginary.mantissa else real


def node_rows(
    rule: Cubature, digits: int | None, frame: Frame = USUAL_FRAME
) -> list[tuple[Content, ...]]:
    """Return the index, ε, coordinates and weight of each node."""
    if digits is None:
        y = frames.exact_nodes(rule, frame)
        weights = frames.exact_weights(rule, frame)
    else:
        y = frames.rounded_nodes(rule, frame, digits, _complex)
        weights = frames.rounded_weights(rule, frame, digits)
    return list(zip(rule.points.labels().tolist(), rule.epsilon, y, weights, strict=True))


def frame_letter(frame: Frame) -> str:
    """Return the usual letter of the coordinates. On another interval it is x."""
    return LETTERS[frame.coords] if frame.interval is None else "x"


def node_table(
    rule: Cubature,
    rows: Sequence[tuple[Content, ...]],
    letter: str,
    caption: Sequence[Content] = (),
    frame: Frame = USUAL_FRAME,
) -> Table:
    """Return the table for reading."""
    rs = rule.rs
    names = [variable(letter, j + 1) for j in range(rs.rank)]
    points = frames.with_real_parts(rule, frame).points

    def is_integer(i: int, j: int) -> bool:
        if j == rs.rank:
            value = frames.rational_weight(rule, frame, i)
        else:  # Both of a complex pair have the real part of the first.
            value = points.rational(i, min(j, rs.conjugates[j]) if frame.is_complex(rs) else j)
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


def _frame_data(frame: Frame) -> dict[str, Content]:
    if frame.interval is not None:
        return {"interval": [str(end).replace(" ", "") for end in frame.interval]}
    return {} if frame == USUAL_FRAME else {"coords": frame.coords}


def node_csv_table(
    rule: Cubature, rows: Sequence[tuple[Content, ...]], frame: Frame = USUAL_FRAME
) -> Table:
    """Return the table for CSV, which `verify --file` reads."""
    rs = rule.rs
    header = [
        *(f"u{i}" for i in range(len(rows[0][0]))),
        "epsilon",
        *(f"{frame_letter(frame)}{j + 1}" for j in range(rs.rank)),
        "weight",
    ]
    body = [[*index, epsilon, *y, weight] for index, epsilon, y, weight in rows]
    said = {key: " ".join(x) if key == "interval" else x for key, x in _frame_data(frame).items()}
    k = str(rule.k).replace(",", " ")
    return Table(header, body, tags={**tags(rs), "k": k, **_functional(rule), **said})


def nodes(record: RuleListing, letter: str | None) -> Result:
    """Return a rule's nodes and weights, exact if `digits` is None."""
    rule, digits, frame = record
    rows = cache(lambda: node_rows(rule, digits, frame))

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
        return {
            **facts,
            **_functional(rule),
            **_frame_data(frame),
            "digits": digits,
            "nodes": listed,
        }

    def blocks() -> list[Block]:
        caption = [rule_sentence(rule, frame, letter)]
        return [node_table(rule, rows(), letter or frame_letter(frame), caption, frame)]

    def exports() -> dict[str, Content]:
        names = ("nodeIndex", "epsilons", "nodes", "weights")
        return dict(zip(names, map(Listing, zip(*rows(), strict=True)), strict=True))

    note = rule_sentence(rule, frame)
    if digits is not None:
        note += f" The nodes and weights are rounded to {digits} digits."
    return Result(
        [rule.rs],
        "nodes",
        blocks,
        data,
        csv_tables=lambda: [node_csv_table(rule, rows(), frame)],
        exports=exports,
        export_note=note,
    )


def transform_table(rule: Cubature, digits: int | None, letter: str | None = None) -> Table:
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
        purpose(rule, letter),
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


def fitting_digits(rule: Cubature, page: Page, most: int, frame: Frame = USUAL_FRAME) -> int:
    """Return the most digits, up to `most`, with which each node fits on one line of a page.

    If not even the fewest do, the table takes several panels.
    """
    trial = node_table(rule, node_rows(rule, _FEWEST_DIGITS, frame), "y", frame=frame)
    numbers = rule.rs.rank + 1 + 2 * len(rule.rs.pairs) * frame.is_complex(rule.rs)
    for line in (page.line, page.wide):
        spare = spare_width(trial, line)
        if spare >= 0:
            more = int(spare / (DIGIT * numbers))
            return min(_FEWEST_DIGITS + more, most)
    return _FEWEST_DIGITS


def transform(record: TransformListing, letter: str | None) -> Result:
    """Return the unitary matrix of a rule, with the labels of its rows."""
    rule, digits = record
    table = transform_table(rule, digits, letter)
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
