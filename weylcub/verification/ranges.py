"""The labels for which a statement is claimed.

A label that the author has bounded from below is *fixed*: the claim holds from that bound on, or it
is refuted. One that only another condition names, as the n of m > n, starts at 1. Any other label
is *open*: it starts where every weight has the stabilizer that it keeps from then on. The last two
kinds start lower if the statement turns out to hold there too.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.general.orbits import Labels, reflected
from weylcub.roots.data import RootData, show
from weylcub.syntax import build
from weylcub.syntax.sentences import joined, sentence
from weylcub.syntax.tree import Name
from weylcub.verification.claims import Claim, Instance
from weylcub.verification.cones import Condition, Cone, cones_of
from weylcub.verification.torus_functions import is_linear, orbit_weight


def _factors(form: Expr) -> dict[Expr, int]:
    """Return the coefficient of each symbol in a linear form."""
    return {s: int(c) for s, c in form.as_coefficients_dict().items() if s != 1}


def _signs(form: Expr) -> set[bool]:
    """Return whether the coefficients of a form are positive, or else whether its constant is."""
    return {c > 0 for c in _factors(form).values()} or {bool(form >= 0)}


def _eventually_dominant(rs: RootData, weight: Labels) -> Labels:
    """Reflect a weight at each label that is negative for all large symbols."""
    while {False} in (signs := list(map(_signs, weight))):
        weight = tuple(map(sympy.expand, reflected(rs, signs.index({False}), weight)))
    return weight


def _lower_bound(condition: Condition) -> tuple[Expr, int] | None:
    """Return the symbol and its least value, for a condition such as m ≥ 1."""
    factors = _factors(condition.form)
    if condition.demand != ">=" or len(factors) != 1 or min(factors.values()) < 0:
        return None
    ((symbol, c),) = factors.items()
    return symbol, -(int(condition.form.as_coeff_Add()[0]) // c)


def linear_divisors(instance: Instance, symbols: Sequence[Expr]) -> list[Expr]:
    """Return the factors of the divisors that are linear in the labels, and hold nothing else.

    The first coefficient of each is positive.
    """
    factors = []
    for divisor in instance.divisors:
        for part in sympy.Mul.make_args(divisor):
            is_in_labels = part.free_symbols and part.free_symbols <= set(symbols)
            if is_in_labels and part.is_polynomial() and not part.atoms(sympy.Function):
                # A constant in disguise, such as (m + 1)² − m² − 2m, has no factors.
                with suppress(sympy.PolificationFailed):
                    factors += [factor for factor, _ in sympy.factor_list(part)[1]]
    return [factor for factor in factors if is_linear(factor, symbols)]


class Range:
    """The range of a claim, given its statement at symbolic labels."""

    def __init__(self, rs: RootData, claim: Claim, generic: Instance) -> None:
        self.rs = rs
        self.claim = claim
        bounds = [bound for bound in map(_lower_bound, claim.conditions) if bound]
        #: The author's own least values.
        self.stated = {s: max(low for t, low in bounds if t == s) for s, _ in bounds}
        self.others = [c for c in claim.conditions if _lower_bound(c) is None]
        self.fixed = self._fixed()
        #: The labels that some other condition names, and those that none does.
        self.named = {symbol for form, _ in self.others for symbol in form.free_symbols}
        self.open = [s for s in claim.symbols if s not in self.fixed and s not in self.named]
        self._weights = self._forms(call.args for call in generic.calls)
        self._shifted = self._forms(orbit_weight(rs, call) for call in generic.calls)
        self._shifted += [d for d in linear_divisors(generic, claim.symbols) if _signs(d) == {True}]
        #: From these values on all weights are dominant, and from those their stabilizers stay.
        self.lowest, self.least = self._thresholds(self.fixed)
        #: The same, whatever bounds the author gave.
        self.natural = self._thresholds({})

    def _fixed(self) -> dict[Expr, int | None]:
        """Return where the labels start that the author has bounded from below."""
        negative = [
            symbol
            for form, demand in self.others
            if demand == ">=" and _signs(form) == {False} and form.as_coeff_Add()[0] < 0
            for symbol in form.free_symbols
        ]
        fixed: dict[Expr, int | None] = dict.fromkeys([*self.claim.signed, *negative]) | self.stated
        for _ in self.claim.symbols:  # A bound may pass along a chain, as in m ≥ n ≥ 0.
            for form, demand in self.others:
                factors = _factors(form)
                unbounded = [s for s in factors if s not in fixed]
                is_below = demand == ">=" and all(factors[s] > 0 for s in unbounded)
                if is_below or (demand == "=" and len(unbounded) == 1):
                    fixed |= dict.fromkeys(unbounded, 0)
        return fixed

    def _forms(self, weights: Iterable[Labels]) -> list[Expr]:
        """Return the labels of some weights that grow with the symbols, once they are dominant."""
        forms = []
        for weight in weights:
            if all(is_linear(label, self.claim.symbols) for label in weight):
                dominant = _eventually_dominant(self.rs, weight)
                is_mixed = any(len(_signs(label)) > 1 for label in dominant)
                if is_mixed and not self.claim.conditions:
                    raise InputError(
                        f"The weight {show(weight)} is not dominant for all large labels, and no "
                        "one reflection makes it so. Add a condition, such as m > n."
                    )
                forms += [x for x in dominant if x.free_symbols and _signs(x) == {True}]
        return forms

    def _raised(
        self, start: Mapping[Expr, int], forms: list[Expr], bound: int, fixed: Iterable[Expr]
    ) -> dict[Expr, int]:
        """Raise the open labels until each form in them alone is at least `bound`."""
        least = dict(start)
        # A form in one symbol goes first, since it leaves no choice of which to raise.
        for form in sorted(forms, key=lambda form: len(form.free_symbols)):
            factors = _factors(form)
            missing = bound - int(form.xreplace({s: sympy.Integer(least[s]) for s in factors}))
            free = [s for s in self.claim.symbols if s in factors and s not in fixed]
            if free and missing > 0:
                least[free[0]] += -(-missing // factors[free[0]])
        return least

    def _thresholds(
        self, fixed: Mapping[Expr, int | None]
    ) -> tuple[dict[Expr, int], dict[Expr, int]]:
        start = {symbol: fixed.get(symbol) or 0 for symbol in self.claim.symbols}
        lowest = self._raised(start, self._weights, 0, fixed)
        # A label with a bound from above has no large values, so it starts at its lowest.
        capped = {
            symbol
            for form, demand in self.others
            if demand == ">=" and _signs(form) == {False}
            for symbol in form.free_symbols
        }
        least = self._raised(start, self._shifted, 1, {*fixed, *self.named})
        least |= {s: max(least[s], 1) for s in self.named - capped - fixed.keys()}
        return lowest, {symbol: max(lowest[symbol], least[symbol]) for symbol in start}

    def cones(self, start: Mapping[Expr, int]) -> list[Cone]:
        """Return the labels from some least values on that meet the other conditions."""
        least = {s: None if self.fixed.get(s, 0) is None else low for s, low in start.items()}
        return cones_of(least, self.others)

    def bounds(self, start: Mapping[Expr, int]) -> dict[str, int]:
        """Return the least value that each label takes. One that takes all integers has none."""
        cones = self.cones(start)
        if not cones:
            raise InputError("No labels meet the conditions.")
        corners = [next(cone.points(1)) for cone in cones]
        return {
            str(symbol): min(int(corner[symbol]) for corner in corners)
            for symbol in self.claim.symbols
            if not any(min(_factors(c.values[symbol]).values(), default=0) < 0 for c in cones)
        }

    def words(self, start: Mapping[Expr, int]) -> str:
        """Say which integers a range holds, as in `m >= 2, n >= 1 with m > n`."""
        bounds = self.bounds(start)
        names = map(str, self.claim.symbols)
        listed = [build.relation(n, ">=", bounds[n]) if n in bounds else Name(n) for n in names]
        if self.claim.written:
            return sentence(joined(", ", listed), " with ", joined(", ", self.claim.written))
        return joined(", ", listed)
