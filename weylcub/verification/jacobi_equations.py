"""An equation that is linear in the p_k with symbolic labels, proved or refuted for all of them.

Its coefficients are polynomials in y, and rational in the labels and the parameters. The recurrence
of `relations.py` turns each y^e·P_λ into a sum of P_{λ+ν}. Those are independent, so the sides are
equal exactly if the coefficients of each P_{λ+ν} agree as rational functions.

This is sound at each k at which no P_λ has a pole. `singular.py` shows that of every k ≥ 0, and of
any other, in numbers or in symbols, unless ⟨ρ_k,α^∨⟩ + k_α + k_{α/2}/2 is a negative integer for
some root. At a singular k a term 0·P_μ need not be 0, so there nothing is proved.

Where no P_λ has a pole, no coefficient of the recurrence has one at given labels, but it may be 0/0
there. So the range is cut into cones, on each of which a denominator vanishes everywhere or
nowhere, and a limit in k is taken on the former. Outside the families, a p_k with a negative label
has no value, and may only stand where its coefficient is 0.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from operator import add, mul

import numpy as np

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.rational_functions import RationalFunction, atoms_of, from_expression
from weylcub.arithmetic.sparse import Sparse
from weylcub.arithmetic.substitution import Substitution
from weylcub.base.errors import quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.general.orbits import Labels, coefficient_rows, torus_symbols
from weylcub.polynomials.conversion import NotPolynomial, orbit_parts, real_parts
from weylcub.polynomials.costs import require_written_out
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.pieri_costs import step_work
from weylcub.polynomials.relations import Relation
from weylcub.polynomials.singular import singular_roots
from weylcub.roots.data import RootData, Weight, show
from weylcub.roots.parameters import C, Parameter
from weylcub.syntax.sentences import joined, sentence
from weylcub.syntax.source import Undefined
from weylcub.torus.coordinates import variables
from weylcub.verification.claims import Claim, Instance
from weylcub.verification.comparison import assignments
from weylcub.verification.cones import MOST_CONES, Condition, Cone, Unsettled, cones_of, require_few
from weylcub.verification.equations import is_zero_function
from weylcub.verification.ranges import Range, linear_divisors
from weylcub.verification.reports import Failure, Report
from weylcub.verification.torus_functions import POLYNOMIALS, Undecided, is_linear

_NAME = "p_k"
#: So far from a corner, the shifts of an ordinary recurrence leave every label positive.
_INSIDE = 4
#: The coefficient of P_λ under its labels.
Expansion = dict[Labels, RationalFunction]
#: The coefficient of z^e·P_λ, under the labels and then the exponent.
Side = dict[Labels, dict[Weight, RationalFunction]]


def _written_out(rs: RootData, call: Expr) -> Expr:
    """Return a polynomial of a family, whose labels are numbers, in y."""
    k = {**POLYNOMIALS, "C": C}.get(call.func.__name__)
    if k is None or not all(label.is_Integer and label >= 0 for label in call.args):
        raise Undecided(f"{quoted(call)} is no polynomial with given labels.")
    weight = tuple(map(int, call.args))
    require_written_out(rs, weight)
    return polynomial(rs, weight, k).expression(variables(rs))


def _by_labels(rs: RootData, node: Expr) -> dict[Labels, Expr]:
    """Return the factor of each p_k in an expression. What holds none is a multiple of P_0 = 1."""
    if node.func.__name__ == _NAME:
        return {node.args: sympy.S.One}
    if not node.has(sympy.Function(_NAME)):
        return {(sympy.S.Zero,) * rs.rank: node}
    if node.is_Add:
        terms = defaultdict(list)
        for term in node.args:
            for labels, factor in _by_labels(rs, term).items():
                terms[labels].append(factor)
        return {labels: sympy.Add(*factors) for labels, factors in terms.items()}
    rest, inner = node.as_independent(sympy.Function(_NAME), as_Add=False)
    if not node.is_Mul or inner.is_Mul:
        raise Undecided("This is not linear in the polynomials with symbolic labels.")
    return {labels: rest * factor for labels, factor in _by_labels(rs, inner).items()}


def _in_z(
    rs: RootData, side: Expr, calls: Sequence[Expr]
) -> dict[Labels, list[tuple[Expr, Sparse]]]:
    """Return the factor of each p_k, as constants times polynomials in z."""
    others = {call: _written_out(rs, call) for call in calls if call.func.__name__ != _NAME}
    factors = _by_labels(rs, side.xreplace(others) if others else side)
    try:
        return {labels: orbit_parts(rs, real_parts(rs, f)) for labels, f in factors.items()}
    except NotPolynomial as error:
        raise Undecided(str(error)) from None


class JacobiProver:
    """Compares the sides of a claim on cones. Making one raises `Undecided` if it cannot."""

    def __init__(self, rs: RootData, claim: Claim, span: Range, generic: Instance) -> None:
        calls = [call for call in generic.calls if call.func.__name__ == _NAME]
        labels = (label for call in calls for label in call.args)
        if not calls or not isinstance(claim.k, Parameter):
            raise Undecided("There is no p_k with symbolic labels.")
        if not all(is_linear(label, claim.symbols) for label in labels):
            raise Undecided("A label is no sum of symbols and of integers.")
        if singular_roots(rs, claim.k):
            raise Undecided("At this k a polynomial of the recurrence may have a pole.")
        self.rs = rs
        self.k = claim.k
        self.claim = claim
        self.span = span
        self.calls = calls
        chains = [[_in_z(rs, side, generic.calls) for side in chain] for chain in generic.chains]
        constants = [c for chain in chains for s in chain for parts in s.values() for c, _ in parts]
        self._set_unknowns([*constants, *generic.divisors])
        for divisor in generic.divisors:
            if is_zero_function(self._function(divisor)):
                raise Undefined(f"This divides by {quoted(divisor)}, which is 0.")
        self._divisors = set(linear_divisors(generic, claim.symbols))
        self._chains = [list(map(self._side, chain)) for chain in chains]
        self._relations: dict[int, Relation] = {}
        self._proved: list[tuple[Cone, int]] = []

    def _set_unknowns(self, values: Sequence[Expr]) -> None:
        """Take the labels, the parameters and constants such as √2 as unknowns, with k last."""
        of_k = atoms_of(self.k.values)
        atoms = atoms_of([*values, *of_k])
        varying = {*torus_symbols(self.rs), *sympy.symbols(variables(self.rs))}
        for atom in atoms:
            is_plain = atom.is_Symbol and not atom.is_Dummy and atom not in varying
            if not (is_plain or (atom.is_number and atom.is_algebraic)):
                raise Undecided(f"{quoted(atom)} is not rational in the labels and parameters.")
        others = [atom for atom in atoms if atom not in (*self.claim.symbols, *of_k)]
        self.symbols = (*self.claim.symbols, *others)
        self.unknowns = (*self.symbols, *of_k)

    def _function(self, value: Expr) -> RationalFunction:
        try:
            return from_expression(value, self.unknowns)
        except ZeroDivisionError:
            raise Undefined(f"{quoted(value)} divides by 0.") from None

    def _side(self, parts: Mapping[Labels, Sequence[tuple[Expr, Sparse]]]) -> Side:
        side: Side = {}
        for labels, products in parts.items():
            terms = side[labels] = {}
            for constant, in_z in products:
                factor = self._function(constant)
                for exponent, c, _ in in_z.terms():
                    terms[exponent] = factor * c + terms.get(exponent, 0)
        return side

    def _substitution(self, values: Mapping[Expr, Expr]) -> Substitution:
        return Substitution([self._function(values.get(u, u)) for u in self.unknowns])

    def _where(self, cone: Cone, condition: Condition) -> Iterator[Cone]:
        """Yield the parts of a cone on which the labels meet a condition."""
        form = sympy.expand(condition.form.xreplace(cone.values))
        for part in cones_of(cone.least, [condition._replace(form=form)]):
            values = {s: sympy.expand(v.xreplace(part.values)) for s, v in cone.values.items()}
            yield Cone(values, part.least)

    def _require_values(self, cone: Cone) -> None:
        """Refuse labels at which a divisor is 0, or at which a p_k that counts has no value."""

        def undefined(part: Cone, cause: str) -> Undefined:
            place = ", ".join(f"{s} = {value}" for s, value in next(part.points(1)).items())
            return Undefined(f"The conditions admit {place}, where this has no value. {cause}")

        for divisor in self._divisors:
            for part in self._where(cone, Condition(divisor, "=")):
                raise undefined(part, f"It divides by {quoted(divisor)}, which is 0.")
        for labels, terms in (pair for chain in self._chains for s in chain for pair in s.items()):
            for part in (p for x in labels for p in self._where(cone, Condition(-x - 1, ">="))):
                at = self._substitution(part.values)
                if not all(is_zero_function(at(c)) for c in terms.values()):
                    if self.k.is_family:
                        raise Undecided("The recurrence does not reflect a negative label.")
                    raise undefined(
                        part,
                        f"The weight {show(labels)} is not dominant, and the coefficient of its "
                        f"{_NAME} is not 0.",
                    )

    def _times_variable(self, axis: int, total: Expansion, cone: Cone) -> Expansion:
        """Multiply by Z_axis, or raise `Unsettled` if a denominator vanishes on part of a cone."""
        if axis not in self._relations:
            self._relations[axis] = Relation(self.rs, axis, self.k, self.symbols)
        relation = self._relations[axis]
        poles = {pole for listed in relation.poles.values() for pole in listed}
        for labels in total:
            for coroot, m in sorted(poles):
                cone.sign(sympy.Add(*map(mul, coroot, labels), -m))
        require("work", step_work(relation.generic.values(), total.values()), "This equation")
        result: Expansion = {}
        for labels, c in total.items():
            for shift, factor in relation.terms(coefficient_rows(labels, self.symbols)).items():
                target = tuple(map(add, labels, shift))
                result[target] = factor * c + result.get(target, 0)
        return {labels: c for labels, c in result.items() if c}

    def _horner(
        self, terms: Mapping[Weight, RationalFunction], labels: Labels, cone: Cone, axis: int = 0
    ) -> Expansion:
        """Return Σ c·z^e·P_labels, for terms whose powers before this axis have been taken out."""
        if axis == self.rs.rank:
            (c,) = terms.values()
            return {labels: c}
        total: Expansion = {}
        for power in range(max(exponent[axis] for exponent in terms), -1, -1):
            total = total and self._times_variable(axis, total, cone)
            if own := {e: c for e, c in terms.items() if e[axis] == power}:
                for target, c in self._horner(own, labels, cone, axis + 1).items():
                    total[target] = c + total.get(target, 0)
        return total

    def _expanded(self, side: Side, cone: Cone) -> Expansion:
        """Return a side in the polynomials, on a cone."""
        at = self._substitution(cone.values)
        total: Expansion = {}
        for general, terms in side.items():
            labels = tuple(sympy.expand(label.xreplace(cone.values)) for label in general)
            own = {e: c if cone.is_plain else at(c) for e, c in terms.items()}
            if own := {e: c for e, c in own.items() if not is_zero_function(c)}:
                for target, c in self._horner(own, labels, cone).items():
                    total[target] = c + total.get(target, 0)
        return total

    def _gaps(self, left: Expansion, right: Expansion) -> Expansion:
        gaps = left | {labels: left.get(labels, 0) - c for labels, c in right.items()}
        return {labels: gap for labels, gap in gaps.items() if not is_zero_function(gap)}

    def _comparisons(self, cone: Cone) -> Iterator[tuple[Expansion, Expansion, list[str]]]:
        """Yield each two sides on a cone, with a note that says which they are."""
        for chain in self._chains:
            sides = pairwise(self._expanded(side, cone) for side in chain)
            for number, (left, right) in enumerate(sides, start=1):
                yield left, right, [f"This is sign {number} of the chain."] * (len(chain) > 2)

    def _refutation_at(self, values: Mapping[Expr, Expr]) -> Report | None:
        """Return a refutation at some labels, if both sides have values there and they differ."""
        point = Cone(values, {})
        with suppress(Undefined, ZeroDivisionError):
            self._require_values(point)
            for left, right, notes in self._comparisons(point):
                if gaps := self._gaps(left, right):
                    p = sympy.Function(_NAME)
                    weights = list(gaps)
                    top = weights[self.rs.ascending(np.array(weights, dtype=np.int64))[-1]]
                    both = (
                        s[top].expression() if top in s else sympy.S.Zero for s in (left, right)
                    )
                    failure = Failure(self.rs.m_degree(tuple(map(int, top))), p(*top), *both)
                    notes.append(sentence("It fails at ", joined(", ", assignments(values)), "."))
                    report = Report("", False, False, 0, len(left | right), failure)
                    difference = sympy.Add(*(c.expression() * p(*w) for w, c in gaps.items()))
                    return replace(report, notes=tuple(notes), difference=difference)
        return None

    def _quick_refutation(self, cone: Cone) -> Report | None:
        """Try the corner of a cone and a point inside, which is far cheaper than a proof."""
        inner = {s: low + _INSIDE + j for j, (s, low) in enumerate(cone.least.items())}
        points = (next(part.points(1)) for part in (cone, cone._replace(least=inner)))
        return next((r for r in map(self._refutation_at, points) if r is not None), None)

    def _on_cone(self, cone: Cone) -> Report | int:
        """Return a refutation, or else the number of coefficients that agree."""
        compared = 0
        for left, right, _ in self._comparisons(cone):
            compared += len(left | right)
            if self._gaps(left, right):  # Then the sides differ at nearly all labels.
                for size in range(1, MOST_CONES):
                    require_few(size ** len(cone.least))
                    for report in map(self._refutation_at, cone.points(size)):
                        if report is not None:
                            return report
                raise Undecided("No labels were found at which the sides differ.")
        return compared

    def _proof(self, waiting: list[Cone]) -> Report:
        """Cut some cones as the recurrence needs it, and compare the sides on each."""
        terms = cuts = 0
        while waiting:
            cone = waiting.pop()
            try:
                found = next((n for c, n in self._proved if c == cone), None) or self._on_cone(cone)
            except Unsettled as unsettled:
                require_few(cuts := cuts + 1)
                waiting += cone.cut(unsettled.form)[::-1]
                continue
            if isinstance(found, Report):
                return found
            self._proved.append((cone, found))
            terms = max(terms, found)
        return Report("", True, True, 0, terms, unit="term")

    def outcome(self, start: Mapping[Expr, int]) -> Report:
        """Return the first failure in a range, or else a pass that counts the terms of its bulk."""
        cones = self.span.cones(start)
        for report in map(self._quick_refutation, cones):
            if report is not None:
                return report
        try:
            for cone in cones:
                self._require_values(cone)
            return self._proof(cones[::-1])
        except ZeroDivisionError:
            raise Undefined("The conditions admit labels at which this divides by 0.") from None

    def _holds(self, start: Mapping[Expr, int]) -> bool:
        try:
            return self.outcome(start).passed
        except Undefined:
            return False

    def first_start(self) -> Mapping[Expr, int]:
        """Return where the open labels start: past small labels with cases of their own."""
        least = self.span.least
        if not self.span.open or self._holds(least):
            return least
        poles = (pole for r in self._relations.values() for ps in r.poles.values() for pole in ps)
        highest = max((m for _, m in poles), default=-math.inf)
        exponents = (e for chain in self._chains for s in chain for t in s.values() for e in t)
        # Each variable lowers a pairing with a coroot by at most its m-degree.
        reach = max((sum(map(mul, e, self.rs.dual_marks)) for e in exponents), default=0)
        further = int(max(highest + 2 * reach + 1, 0))
        start = {s: low + further * (s in self.span.open) for s, low in least.items()}
        if not further or not self._holds(start):
            return least
        for symbol in self.span.open:
            while start[symbol] > least[symbol] and self._holds(
                {**start, symbol: start[symbol] - 1}
            ):
                start[symbol] -= 1
        return start
