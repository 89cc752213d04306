"""The products of `norms.py` for labels that hold symbols. They hold for all symbols ≥ 0.

Each root gives rising factorials (a)_n, whose length n = ⟨λ,α^∨⟩ is linear in the labels. Two of
one length, whose starts differ by a whole d, leave d linear factors:

    (a + d)_n/(a)_n = (a + n)_d/(a)_d.

So a whole k gives no factorial, and at k = 1 the value at X(0) is Weyl's dimension formula.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from operator import mul

import numpy as np

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.polynomials.costs import require_expression, require_linear_factors
from weylcub.polynomials.norms import Rising, doubled_forms
from weylcub.polynomials.relations import require_own_names
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter

#: The integer factors of some unknowns, and then a constant.
Form = tuple[int, ...]


def _primitive(form: Form) -> tuple[int, Form]:
    """Split a form into an integer, and a form with no common factor whose first entry is > 0."""
    content = math.gcd(*form) * (1 if form > (0,) * len(form) else -1)
    return content, tuple(entry // content for entry in form)


class _Product:
    """A product that is collected factor by factor, in which equal factors cancel."""

    def __init__(self, symbols: Sequence[Expr]) -> None:
        self.symbols = symbols
        self.powers: Counter[Expr] = Counter()

    def length(self, form: Form) -> Expr:
        return sympy.Add(*map(mul, form, (*self.symbols, 1)))

    def linear(self, value: Expr, power: int) -> None:
        content, primitive = value.as_content_primitive()
        self.powers[content] += power
        self.powers[primitive] += power

    def limit(self, vanishing: Sequence[tuple[int, Form, int]]) -> None:
        """Take in ∏ (a/(a + n))^power, where each a is a multiple of one number that tends to 0.

        The triples are (multiple, n, power), the powers sum to 0, and all n are 0 together. There
        the product is 1, and elsewhere it is ∏ (multiple/n)^power.
        """
        ratio = Fraction(1)
        lengths: Counter[Form] = Counter()
        for multiple, length, power in vanishing:
            content, primitive = _primitive(length)
            ratio *= Fraction(multiple, content) ** power
            lengths[primitive] -= power
        *factors, constant = vanishing[0][1]
        held = sympy.Add(*(symbol for symbol, c in zip(self.symbols, factors, strict=True) if c))
        is_positive = sympy.S.One if constant else sympy.sign(held)
        self.linear(1 + to_sympy(ratio - 1) * is_positive, 1)
        for length, power in lengths.items():
            self.linear(self.length(length) + 1 - is_positive, power)

    def risings(self, length: Form, starts: Counter[Expr], k: Parameter) -> None:
        """Take in the rising factorials of one length, whose starts differ by integers."""
        n = self.length(length)
        above, below = (
            sorted(side.elements(), key=lambda start: start.as_coeff_Add()[0])
            for side in (+starts, -starts)
        )
        while above and below:
            high, low = above.pop(), below.pop()
            sign = 1 if high - low > 0 else -1
            require_linear_factors(int(abs(high - low)), k)
            for step in range(abs(high - low)):
                start = (low if sign > 0 else high) + step
                self.linear(start + n, sign)
                self.linear(start, -sign)
        for start, power in [*((a, 1) for a in above), *((b, -1) for b in below)]:
            require_linear_factors(int(n) if n.is_Integer else 1, k)
            self.powers[sympy.RisingFactorial(start, n)] += power


def _factorials(
    rs: RootData, rows: Array, k: Parameter, factorials: Sequence[Rising]
) -> Counter[tuple[Form, Form]]:
    """Return the power of each (a)_n, under 2a in the distinct values of k and n in the symbols."""
    distinct = k.distinct(rs)
    merged = np.array([[int(value == other) for other in distinct] for value in k.on(rs)])
    lengths = (rs.full_roots.coroots @ rows).tolist()
    powers: Counter[tuple[Form, Form]] = Counter()
    for k_multiple, half_multiple, shift, power in factorials:
        starts = (doubled_forms(rs, k_multiple, half_multiple) @ merged).tolist()
        for start, length in zip(starts, lengths, strict=True):
            if any(length):
                powers[(*start, 2 * shift), tuple(length)] += power
    return powers


def label_product(
    rs: RootData, rows: Array, symbols: Sequence[Expr], k: Parameter, factorials: Sequence[Rising]
) -> Expr:
    """Return P_λ(X(0)) or the mean of |P_λ|², at a k whose mass is finite.

    `rows` has for each label the factor of each symbol, and then the constant. Where a start a is
    0, as at k = 0, the limit is taken in (a)_n = (a + 1)_n·a/(a + n). That limit depends on whether
    n is 0, which brings in the sign of a label.
    """
    require_own_names(symbols, k)
    require_expression(len(rs.full_roots.labels) * len(factorials) * (1 + rs.rank // 4))
    whole_k = sum(abs(value) for value in k.values if isinstance(value, Fraction))
    require_linear_factors(int(whole_k) * len(rs.full_roots.labels), k)
    k_values = [*map(to_sympy, k.distinct(rs)), sympy.S.One]
    vanishing = defaultdict(list)
    classes: dict[tuple[Form, Expr], Counter[Expr]] = defaultdict(Counter)
    for (doubled, length), power in _factorials(rs, rows, k, factorials).items():
        if not power:
            continue
        start = sympy.expand_mul(sympy.Add(*map(mul, doubled, k_values)) / 2)
        if start == 0:
            multiple, direction = _primitive(doubled)
            support = tuple(map(bool, length)) if not length[-1] else None
            vanishing[direction, support].append((multiple, length, power))
            start = sympy.S.One
        classes[length, start - sympy.floor(start.as_coeff_Add()[0])][start] += power
    total = _Product(symbols)
    for triples in vanishing.values():
        if sum(power for _, _, power in triples):
            raise InputError(
                f"At k = {k} the norms of {rs.name} have no one formula. A symbolic k shows why."
            )
        total.limit(triples)
    for (length, _), starts in classes.items():
        total.risings(length, starts, k)
    return sympy.Mul(*(factor**power for factor, power in total.powers.items()))
