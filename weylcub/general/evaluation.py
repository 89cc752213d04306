"""The helpers of a formula in the labels, as SymPy objects that `doit` works out.

This file loads SymPy, so it is loaded late.
"""

import math
from collections.abc import Sequence
from functools import cache

import sympy
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str
from sympy.polys.rings import sring

from weylcub.arithmetic.aliases import Expr, Given
from weylcub.base.errors import InputError
from weylcub.base.limits import require
from weylcub.general.polynomials import SEQUENCES, LabelFormula, ThreeTerm
from weylcub.polynomials.costs import require_expression
from weylcub.roots.cartan import identified
from weylcub.roots.data import root_data, show
from weylcub.torus.coordinates import variables

#: Steps for one product of two terms in SymPy's polynomials, as in p_(12,12,12) of C3.
_TERM_WORK = 2000


class _Quotient:
    """The polynomials in x modulo f, each as its coefficients of x^(d−1), …, x^0."""

    def __init__(self, e: Sequence[Expr]) -> None:
        self.ring, elements = sring(list(e))
        #: x^d is this combination of the lower powers.
        self.top = [(-1) ** j * c for j, c in enumerate(elements)]
        self.one = [self.ring.zero] * (len(e) - 1) + [self.ring.one]
        self._work = 0
        self._power_sums = [self.ring(len(e))]

    def dot(self, first: Sequence[Expr], second: Sequence[Expr]) -> Expr:
        """Return Σ first·second. Their sizes are not known before, so the work is counted here."""
        pairs = list(zip(first, second, strict=False))
        self._work += sum(1 + len(a) * len(b) for a, b in pairs) * _TERM_WORK
        require("work", 10 * self._work, "Working out this formula")  # A tenth of the limit.
        return sum((a * b for a, b in pairs), self.ring.zero)

    def times_x(self, p: Sequence[Expr]) -> list[Expr]:
        """Multiply by x."""
        lower = [*p[1:], self.ring.zero]
        return [c + self.dot([p[0]], [top]) for c, top in zip(lower, self.top, strict=True)]

    def times_member(self, sequence: ThreeTerm, m: int, p: Sequence[Expr]) -> list[Expr]:
        """Multiply by φ_m, through its recurrence."""
        pairs = zip(p, self.times_x(p), strict=True)
        before = [sequence.before * a + sequence.before_x * b for a, b in pairs]
        now = [sequence.start * a for a in p]
        for _ in range(m):
            pairs = zip(self.times_x(now), before, strict=True)
            before, now = now, [a - sequence.fall * b for a, b in pairs]
        return now

    def power_sum(self, m: int) -> Expr:
        """Return Σ x_j^m, by Newton's identities."""
        sums = self._power_sums
        while len(sums) <= m:
            n = len(sums)
            sums.append(self.dot(self.top, [*sums[:0:-1], self.ring(n)]))
        return sums[m]

    def complete_sum(self, m: int) -> Expr:
        """Return the coefficient of t^m in 1/∏ (1 − t·x_j)."""
        sums = [self.ring.one]
        for _ in range(m):
            sums.append(self.dot(self.top, sums[::-1]))
        return sums[m] if m >= 0 else self.ring.zero

    def determinant(self, sequence: ThreeTerm, indices: Sequence[int]) -> Expr:
        """Return det φ_{m_i}(x_j)/∏ (x_i − x_j), the determinant of the φ_{m_i} modulo f.

        It is Bareiss's elimination. Its pivot is the shortest entry, which keeps the minors short.
        """
        rows = [self.times_member(sequence, m, self.one) for m in indices]
        previous, sign = self.ring.one, 1
        while rows:
            entries = [(len(a), i, j) for i, row in enumerate(rows) for j, a in enumerate(row) if a]
            if not entries:
                return self.ring.zero
            _, i, j = min(entries)
            sign *= (-1) ** (i + j)
            top = rows.pop(i)
            pivot = top.pop(j)
            for row in rows:
                first = row.pop(j)
                minors = [self.dot([pivot, -first], pair) for pair in zip(row, top, strict=True)]
                row[:] = [minor.exquo(previous) for minor in minors]
            previous = pivot
        return sign * previous

    def permanent(self, sequence: ThreeTerm, indices: Sequence[int]) -> Expr:
        """Return per φ_{m_i}(x_j), from the sums of products of the φ over the roots.

        Summing the last factor over all roots also counts those that an earlier factor has taken.
        These are subtracted, each as a sum in which the two factors are joined into one.
        """
        power_sums = [self.power_sum(m) for m in reversed(range(len(self.one)))]

        @cache
        def product(block: tuple[int, ...]) -> list[Expr]:
            return self.times_member(sequence, block[0], product(block[1:])) if block else self.one

        @cache
        def over_distinct_roots(blocks: tuple[tuple[int, ...], ...]) -> Expr:
            if not blocks:
                return self.ring.one
            *rest, last = blocks
            trace = self.dot(product(last), power_sums)
            total = self.dot([over_distinct_roots(tuple(rest))], [trace])
            for i, block in enumerate(rest):
                joined = [*rest[:i], tuple(sorted(block + last)), *rest[i + 1 :]]
                total -= over_distinct_roots(tuple(sorted(joined)))
            return total

        # φ_0 is a constant, so its rows only give a factor.
        zeros = list(indices).count(0)
        blocks = tuple(sorted((m,) for m in indices if m))
        return over_distinct_roots(blocks) * math.factorial(zeros) * sequence.start**zeros


class OfRoots(sympy.Expr):  # type: ignore[misc]
    """P, H, Per or Det. The arguments are that name, the e_j, the name of φ, and the indices."""

    is_commutative = True

    def doit(self, **hints: bool) -> Expr:
        """Return the polynomial, once all indices are integers."""
        name, e, sequence, *indices = self.args
        indices = [index.doit(**hints) for index in indices]
        if not all(index.is_Integer for index in indices):
            return self
        numbers = list(map(int, indices))
        require("terms", max(numbers), "Working out this formula")
        quotient = _Quotient(e)
        if name.name == "P":
            return quotient.power_sum(*numbers).as_expr()
        if name.name == "H":
            return quotient.complete_sum(*numbers).as_expr()
        if name.name == "Per":
            return quotient.permanent(SEQUENCES[sequence.name], numbers).as_expr()
        return quotient.determinant(SEQUENCES[sequence.name], numbers).as_expr()

    def _sympystr(self, printer: Given) -> str:
        name, _, sequence, *indices = self.args
        words = [*filter(None, [sequence.name]), *map(printer._print, indices)]
        return f"{name.name}({', '.join(words)})"

    def _latex(self, printer: Given) -> str:
        name, _, sequence, *indices = self.args
        written = list(map(printer._print, indices))
        if not sequence.name:
            return f"{name.name}_{{{written[0]}}}"
        pattern = {"Xpow": "x^{%s}", "Ulow": "U_{%s - 1}"}.get(sequence.name, f"{sequence}_{{%s}}")
        return rf"\operatorname{{{name.name}}}({', '.join(pattern % m for m in written)})"


class Stabilizer(sympy.Expr):  # type: ignore[misc]
    """The order of the stabilizer of a weight. The arguments are the Cartan matrix and labels."""

    is_commutative = True

    def doit(self, **hints: bool) -> Expr:
        """Return the order, once all labels are integers."""
        cartan, labels = self.args
        if not all(label.is_Integer for label in labels):
            return self
        rs = root_data(identified(tuple(tuple(map(int, row)) for row in cartan), "dynkin"))
        return sympy.Integer(rs.stabilizer_order(list(map(int, labels))))

    def _sympystr(self, printer: Given) -> str:
        return f"h{show(map(printer._print, self.args[1]))}"

    def _latex(self, printer: Given) -> str:
        return f"h_{{{show(map(printer._print, self.args[1]))}}}"


class InLabels(sympy.Expr):  # type: ignore[misc]
    """A formula for P_λ, and its labels. `doit` multiplies it out once those are integers."""

    is_commutative = True

    def doit(self, **hints: bool) -> Expr:
        """Return the polynomial, or the formula itself while a label is a symbol."""
        body, labels, _ = self.args
        if any(label.free_symbols for label in labels):
            return self
        if not all(label.is_Integer and label >= 0 for label in labels):
            raise InputError(f"The formula holds for integer labels >= 0, not {show(labels)}.")
        return body.doit(**hints).expand()

    def _sympystr(self, printer: Given) -> str:
        return str(printer._print(self.args[0]))

    _latex = _sympystr


def expression(formula: LabelFormula) -> Expr:
    """Return the formula as one SymPy expression, in which each helper holds its own definition."""
    names = variables(formula.rs, formula.coords)
    listed = [*formula.polynomials.values(), *(c for e in formula.roots.values() for c in e)]
    require_expression(sum(map(len, listed)))
    meanings = {symbol: terms.expression(names) for symbol, terms in formula.polynomials.items()}
    for symbol, (rs, labels) in formula.stabilizers.items():
        meanings[symbol] = Stabilizer(sympy.Tuple(*rs.cartan), sympy.Tuple(*labels))
    body = formula.unfolded()
    for ending, coefficients in formula.roots.items():
        e = sympy.Tuple(*(c.expression(names) for c in coefficients[1:]))
        for call in body.atoms(AppliedUndef):
            name = call.func.__name__.removesuffix(ending)
            if name + ending == call.func.__name__ and name in ("P", "H"):
                meanings[call] = OfRoots(Str(name), e, Str(""), *call.args)
            elif name + ending == call.func.__name__ and name in ("Per", "Det"):
                meanings[call] = OfRoots(Str(name), e, Str(call.args[0].name), *call.args[1:])
    origin = Str(f"{formula.k.family_names(formula.rs)} {formula.coords}")
    return InLabels(body.xreplace(meanings), sympy.Tuple(*formula.labels), origin)
