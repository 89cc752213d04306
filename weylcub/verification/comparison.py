"""The sides of a statement, compared on one cone of labels or at one choice of them."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from flint import acb

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.rational_functions import in_field
from weylcub.base.errors import quoted
from weylcub.base.libraries import sympy
from weylcub.general.orbits import torus_symbols
from weylcub.polynomials.conversion import NotPolynomial
from weylcub.roots.data import RootData
from weylcub.syntax import build
from weylcub.syntax.sentences import joined, sentence
from weylcub.syntax.source import Undefined
from weylcub.syntax.tree import Name, Relation
from weylcub.torus.costs import require_trigonometric
from weylcub.verification import equations
from weylcub.verification.claims import Instance
from weylcub.verification.cones import Cone
from weylcub.verification.exponential_sums import ExponentialSum, Frequency
from weylcub.verification.gamma_values import with_few_gammas
from weylcub.verification.reports import Failure, Report
from weylcub.verification.torus_functions import STABILIZER, Expander, Undecided

#: The most labels and points that are tried for a witness. Nearly always the first serves.
_MOST_TRIALS = 200
NO_LABELS = Cone({}, {})


def assignments(values: Mapping[Expr, Expr]) -> list[Relation]:
    """Return m = 2, n = 1 for a report."""
    return [build.equal(str(symbol), int(value)) for symbol, value in values.items()]


def _nonzero(total: ExponentialSum) -> dict[Frequency, Expr]:
    """Return the coefficients that are proved not to be 0."""
    return {
        frequency: c
        for frequency, c in total.coefficients().items()
        if c.is_Rational or not equations.is_zero_function(in_field([c])[0])
    }


class _Comparison:
    """Two sides on the torus, each times the denominator of the other."""

    def __init__(self, expander: Expander, sides: Sequence[Expr]) -> None:
        self.expander = expander
        left, right = map(expander.expand, sides)
        for name, divisor in expander.divisors:
            if not _nonzero(divisor):
                raise Undefined(f"This divides by {quoted(name)}, which is 0.")
        if not _nonzero(left.bottom) or not _nonzero(right.bottom):
            raise Undecided("A quotient of orbit sums is 0/0 at this point.")
        is_common = left.bottom == right.bottom
        self.left = left.top if is_common else left.top * right.bottom
        self.right = right.top if is_common else right.top * left.bottom
        self.denominators = [left.bottom, right.bottom]
        self.difference = _nonzero(self.left + self.right.times(-1))

    def _is_not_zero(self, coefficients: Mapping[Frequency, Expr], at: dict[Expr, Expr]) -> bool:
        """Whether a ball shows that a sum is not 0 at some labels, parameters and point."""
        terms = [(c * self.expander.exponential(nu)).xreplace(at) for nu, c in coefficients.items()]
        if any(term.has(sympy.zoo, sympy.nan) for term in terms):
            return False
        with working(256):
            return not sum((algebraic.enclose(term, {}) for term in terms), acb(0)).contains(0)

    def witness(self, given: Mapping[Expr, Expr]) -> str:
        """Name labels, beside the given ones, and a point at which the sides exist and differ."""
        least = self.expander.cone.least
        a = torus_symbols(self.expander.rs)
        sums = [self.difference, *(total.coefficients() for total in self.denominators)]
        sums += [divisor.coefficients() for _, divisor in self.expander.divisors]
        others = {s for total in sums for c in total.values() for s in c.free_symbols} - set(least)
        draw = random.Random(0)
        for trial in range(_MOST_TRIALS):
            at = {s: sympy.Integer(low + draw.randint(0, trial)) for s, low in least.items()}
            at |= {s: sympy.Integer(draw.randint(1, trial + 1)) for s in sorted(others, key=str)}
            denominator = sympy.nextprime(10 * (trial + 1))
            tops = [draw.randrange(1, denominator) for _ in a]
            point = {
                a_j: sympy.Rational(top, denominator) for a_j, top in zip(a, tops, strict=True)
            }
            if all(self._is_not_zero(total, at | point) for total in sums):
                values = joined(
                    ", ",
                    [
                        *assignments({**given, **at}),
                        Name("x" if "a" in map(str, {**given, **at}) else "a"),
                    ],
                )
                x = joined(", ", (build.over(top, denominator) for top in tops))
                return sentence("It fails at ", values, " = (", x, ").")
        return "No labels and point were found at which a ball shows the difference."

    def failure(self) -> tuple[Failure, Expr]:
        """Return the first term that differs, and the whole difference."""
        frequency = max(self.difference)
        left, right = (
            side.coefficients().get(frequency, sympy.S.Zero) for side in (self.left, self.right)
        )
        exponential = self.expander.exponential
        require_trigonometric(self.expander.rs, len(self.difference), "this difference")
        difference = sympy.Add(*(c * exponential(nu) for nu, c in self.difference.items()))
        return Failure(0, exponential(frequency), left, right), difference


def may_vanish(divisor: Expr) -> bool:
    """Whether a divisor is of a kind that can be 0 somewhere."""
    return not all(
        base.is_number or base.func.__name__ in (STABILIZER, "exp")
        for base in (
            factor.base if factor.is_Pow else factor for factor in sympy.Mul.make_args(divisor)
        )
    )


def _on_torus(rs: RootData, instance: Instance, cone: Cone, given: Mapping[Expr, Expr]) -> Report:
    """Compare exponential sums term by term."""
    expander = Expander(rs, cone)
    claim = sentence("the two sides are equal for all ", Name("x"))
    if any(map(may_vanish, instance.divisors)):
        claim = sentence(claim, ", wherever no divisor is 0")
    for divisor in instance.divisors:
        expander.divisors.append((divisor, expander.expand(divisor).top))
    count = 0
    for sides in instance.chains:
        for number, pair in enumerate(pairwise(sides), start=1):
            comparison = _Comparison(expander, pair)
            count += len({*comparison.left.coefficients(), *comparison.right.coefficients()})
            if comparison.difference:
                notes = [f"This is sign {number} of the chain."] if len(sides) > 2 else []
                if comparison.denominators != [expander.one] * 2:
                    notes.append("Each side was multiplied by the denominators.")
                failure, difference = comparison.failure()
                notes.append(comparison.witness(given))
                report = Report(claim, False, False, 0, count, failure, notes=tuple(notes))
                return replace(report, difference=difference)
    return Report(claim, True, True, 0, count, unit="term")


def _multiplied_out(side: Expr) -> Expr:
    """Remove what a closed form holds only in passing: cos(m·arccos u), and roots that cancel."""
    if isinstance(side, sympy.Poly):
        return side
    if side.has(sympy.acos):
        side = sympy.expand_trig(side)
    roots = (power for power in side.atoms(sympy.Pow) if not power.exp.is_Integer)
    if any(not root.base.is_number and not root.base.is_Symbol for root in roots):
        side = sympy.expand(side)
    return side


def _in_y(rs: RootData, instance: Instance, given: Mapping[Expr, Expr]) -> Report:
    """Compare rational functions of y coefficient by coefficient."""
    for divisor in set(instance.divisors):
        equations.require_divisor(rs, divisor)
    count = degree = 0
    for sides in instance.chains:
        report = equations.verify_sides(rs, list(map(_multiplied_out, sides)) if given else sides)
        count += report.monomials
        degree = max(degree, report.degree)
        if not report.passed:
            notes = (
                [sentence("It fails at ", joined(", ", assignments(given)), ".")] if given else []
            )
            return replace(report, notes=(*report.notes, *notes))
    return replace(report, monomials=count, degree=degree)


def compared(
    rs: RootData, instance: Instance, cone: Cone = NO_LABELS, given: Mapping[Expr, Expr] = {}
) -> Report:
    """Check that in each chain every expression equals the next, for all labels of a cone.

    The witness of a failure also names the labels that were `given` as numbers. This raises
    `Unsettled` if the cone has to be cut first, and `Undecided` if only numbers can tell.
    """
    instance = with_few_gammas(rs, instance)
    if instance.on_torus:
        report = _on_torus(rs, instance, cone, given)
    else:
        try:
            report = _in_y(rs, instance, given)
        except NotPolynomial as error:
            if cone.least:
                raise Undecided(str(error)) from None
            raise
    if report.passed and given:
        return report
    return replace(report, notes=(*instance.notes, *report.notes))
