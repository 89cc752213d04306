"""A statement in symbolic labels: proved or refuted for all of them at once, or else tested.

1. The range is cut into cones, on each of which every weight keeps one stabilizer. There the sides
   are exponential sums, and are compared term by term.
2. If they agree, the lower labels at which all weights are still dominant are tried likewise.
   Where they all hold, the range widens.
3. If they differ, labels and a point are searched for at which the difference shows.

A statement that is linear in the p_k with symbolic labels is proved by their recurrence instead
(`jacobi_equations.py`). Any other that is no quotient of exponential sums, such as one with a
finite sum or a floor, is compared exactly at small labels. That can refute it, and not prove it.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import InputError, LimitError
from weylcub.base.limits import limit, limits
from weylcub.roots.data import RootData
from weylcub.syntax.sentences import Sentence, joined, sentence
from weylcub.syntax.source import Undefined
from weylcub.syntax.tree import Name
from weylcub.verification.claims import Claim, Instance
from weylcub.verification.comparison import assignments, compared, may_vanish
from weylcub.verification.cones import Cone, Unsettled, require_few
from weylcub.verification.jacobi_equations import JacobiProver
from weylcub.verification.ranges import Range, linear_divisors
from weylcub.verification.reports import Report
from weylcub.verification.torus_functions import Undecided

Start = Mapping[Expr, int]
Labels = Mapping[Expr, Expr]

#: The most cases of low labels that are tried in order to widen a range.
_MOST_LOW_CASES = 64
#: How many values of each symbol a test takes, for one, two and three symbols. More take two.
_SIDES = {1: 12, 2: 5, 3: 3}
#: The most labels that are tested, and the fewest. Those beyond the fewest are left out once one
#: of them would take over a hundredth of the limit on work.
_MOST_TESTS, _FEWEST_TESTS = 100, 4
#: An open label of a tested statement may start so much later than its weights suggest.
_LATER_START = 2


def _claim(span: Range, start: Start, instance: Instance) -> str:
    """Say what is claimed. A divisor that is linear in the labels is never 0 in a stated range."""
    names = joined(" and all ", [Name("x" if instance.on_torus else "y"), "integers "])
    claim = sentence("the two sides are equal for all ", names, span.words(start))
    if any(map(may_vanish, instance.divisors)):
        return sentence(claim, ", wherever no divisor is 0")
    return claim


def _undefined_at(labels: Labels, error: Undefined) -> Undefined:
    place = ", ".join(f"{symbol} = {value}" for symbol, value in labels.items())
    return Undefined(f"The conditions admit {place}, where this has no value. {error}")


class _Prover:
    """Compares the sides of a claim on cones."""

    def __init__(self, rs: RootData, claim: Claim, span: Range) -> None:
        self.rs = rs
        self.claim = claim
        self.span = span
        self._proved: list[Cone] = []

    def _on_cone(self, cone: Cone) -> Report:
        instance = self.claim.at(cone.values)
        if instance.needs_numbers:
            raise Undecided("This can only be tested.")
        if self.claim.conditions:
            for divisor in linear_divisors(instance, list(cone.least)):
                cone.sign(divisor)
        report = compared(self.rs, instance, cone, {} if cone.least else cone.values)
        if report.passed or not cone.least or (cone.is_plain and instance.on_torus):
            return report
        return self._at_numbers(cone)

    def _at_numbers(self, cone: Cone) -> Report:
        """Find labels at which sides that differ on a cone do so. They do at nearly all."""
        for side in count(1):
            for labels in cone.points(side):
                with suppress(Undefined):
                    report = compared(self.rs, self.claim.at(labels), given=labels)
                    if not report.passed:
                        return report
            require_few(side ** len(cone.least))
        raise AssertionError

    def outcome(self, start: Start) -> Report:
        """Return the first failure in a range, or else a pass that counts the terms of its bulk."""
        waiting = self.span.cones(start)[::-1]
        terms = cuts = 0
        while waiting:
            cone = waiting.pop()
            if cone in self._proved:
                continue
            try:
                report = self._on_cone(cone)
            except Unsettled as unsettled:
                require_few(cuts := cuts + 1)
                waiting += cone.cut(unsettled.form)[::-1]
                continue
            except Undefined as error:
                if not self.claim.conditions:
                    raise
                raise _undefined_at(next(cone.points(1)), error) from None
            if not report.passed:
                return report
            self._proved.append(cone)
            terms = max(terms, report.monomials)
        return Report("", True, True, 0, terms, unit="term")


class _Tester:
    """Compares the sides of a claim at small labels."""

    def __init__(self, rs: RootData, claim: Claim, span: Range) -> None:
        self.rs = rs
        self.claim = claim
        self.span = span
        self._reports: dict[tuple[Expr, ...], Report] = {}

    def _small_labels(self, cones: Sequence[Cone]) -> Iterator[Labels]:
        """Yield the first labels of some cones, from the smallest on."""
        listed = [
            labels
            for cone in cones
            for labels in islice(cone.points(_SIDES.get(len(cone.least), 2)), 10 * _MOST_TESTS)
        ]
        return iter(sorted(listed, key=lambda labels: sum(map(abs, labels.values()))))

    def _at(self, labels: Labels) -> Report:
        key = tuple(labels.values())
        if key not in self._reports:
            self._reports[key] = compared(self.rs, self.claim.at(labels), given=labels)
        return self._reports[key]

    def outcome(self, start: Start) -> Report:
        """Return the first failure in a range, or else a pass that says what was tested."""
        cones = self.span.cones(start)
        is_finite = not any(cone.least for cone in cones)
        tested: list[Labels] = []
        for labels in islice(self._small_labels(cones), None if is_finite else _MOST_TESTS):
            is_optional = len(tested) >= _FEWEST_TESTS and not is_finite
            try:
                with limits(work=max(limit("work") / 100, 1) if is_optional else limit("work")):
                    report = self._at(labels)
            except LimitError:
                if is_optional:
                    break
                raise
            except Undefined as error:
                raise _undefined_at(labels, error) if self.claim.conditions else error from None
            if not report.passed:
                return report
            tested.append(labels)
        if is_finite:
            return Report("", True, True, 0, len(tested))
        largest = {symbol: max(labels[symbol] for labels in tested) for symbol in tested[0]}
        note = sentence(
            "This is no proof: the sides were compared exactly, but only at labels up to ",
            joined(", ", assignments(largest)),
            ".",
        )
        return Report("", False, True, 0, len(tested), notes=(note,))

    def first_start(self) -> Start:
        """Return where the open labels start: at 1 or more, and past a few first exceptions."""
        starts = [
            {
                s: max(low, 1) + shift if s in self.span.open else low
                for s, low in self.span.least.items()
            }
            for shift in range(_LATER_START + 1 if self.span.open else 1)
        ]
        return next(
            (start for start in starts if _holds(self.outcome, start, Undefined)), starts[0]
        )


def _holds(outcome: Callable[[Start], Report], start: Start, *refusals: type[Exception]) -> bool:
    try:
        return outcome(start).passed
    except refusals:
        return False


def _wider(outcome: Callable[[Start], Report], start: Start, lower: Sequence[Start]) -> Start:
    """Return the first of some lower starts from which a statement holds too, or else `start`."""
    for candidate in lower:
        low = {symbol: min(candidate[symbol], start[symbol]) for symbol in start}
        cases = math.prod(start[symbol] - low[symbol] + 1 for symbol in start)
        if 1 < cases <= _MOST_LOW_CASES and _holds(outcome, low, InputError, LimitError):
            return low
    return start


def _is_chained(span: Range) -> bool:
    """Whether a lower bound stands in a chain such as 1 ≤ m ≤ 4, which each range repeats."""
    return any(len(relation.sides) > 2 for relation in span.claim.written)


def _left_out(span: Range, outcome: Callable[[Start], Report], start: Start) -> list[Sentence]:
    """Say if a claim fails at labels that its conditions admit, and its range leaves out."""
    lowest = {symbol: span.fixed.get(symbol) or 0 for symbol in start}
    with suppress(InputError, LimitError, Undecided):
        if span.bounds(lowest) != span.bounds(start) and not outcome(lowest).passed:
            return [sentence("It does not hold for all ", span.words(lowest), ".")]
    return []


def _verdict(
    span: Range, outcome: Callable[[Start], Report], start: Start, instance: Instance
) -> Report:
    """Judge a claim from some least labels on, and say where else it holds."""
    span.bounds(start)
    report = outcome(start)
    notes = []
    if report.passed:
        start = _wider(outcome, start, [span.lowest, span.least])
        report = report if report.exact else outcome(start)
        wider = _wider(outcome, start, span.natural) if span.stated else start
        if span.bounds(wider) != span.bounds(start) and not _is_chained(span):
            verb = "holds" if report.exact else "passes"
            notes.append(sentence(f"It also {verb} on the wider range ", span.words(wider), "."))
        elif span.claim.conditions:
            notes += _left_out(span, outcome, start)
    elif span.fixed:
        higher = {symbol: max(low, span.natural[1][symbol]) for symbol, low in start.items()}
        with suppress(InputError, LimitError):
            if higher != start and span.bounds(higher) and (later := outcome(higher)).passed:
                verb = "hold" if later.exact else "pass its tests"
                notes.append(sentence(f"It does {verb} for ", span.words(higher), "."))
    return replace(
        report,
        claim=_claim(span, start, instance),
        notes=(*report.notes, *notes),
        label_range=span.bounds(start),
    )


def verify_claim(rs: RootData, claim: Claim) -> Report:
    """Prove, refute or test a statement for all labels in its range."""
    generic = claim.at({symbol: symbol for symbol in claim.symbols})
    if not claim.symbols:
        return compared(rs, generic)
    span = Range(rs, claim, generic)
    if not generic.needs_numbers:
        with suppress(Undecided):
            return _verdict(span, _Prover(rs, claim, span).outcome, span.least, generic)
    with suppress(Undecided, LimitError):  # What is too long for a proof can still be tested.
        prover = JacobiProver(rs, claim, span, generic)
        return _verdict(span, prover.outcome, prover.first_start(), generic)
    tester = _Tester(rs, claim, span)
    span.bounds(span.least)
    start = tester.first_start()
    first = claim.at(next(span.cones(start)[0].points(1)))
    return _verdict(span, tester.outcome, start, first._replace(divisors=generic.divisors))


def of_all(reports: Sequence[Report]) -> Report:
    """Return the report of several statements, which passes only if each does."""
    if len(reports) == 1:
        return reports[0]
    first = next((report for report in reports if not report.passed), reports[0])
    label_range: dict[str, int] = {}
    for report in reports:
        label_range |= {
            s: max(low, label_range.get(s, low)) for s, low in report.label_range.items()
        }
    return replace(
        first,
        claim=f"each of the {len(reports)} statements holds",
        exact=all(report.exact for report in reports),
        degree=max(report.degree for report in reports),
        monomials=sum(report.monomials for report in reports),
        notes=() if first.passed else first.notes,
        label_range=label_range,
        statement=";\n".join(report.statement for report in reports),
        parts=tuple(reports),
    )
