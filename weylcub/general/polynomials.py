"""P_λ as a formula in its labels. `docs/general-formulas.md` derives each form.

All forms are symmetric functions of the roots x_j of a polynomial f = Σ (−1)^j e_j t^(d−j), whose
e_j are polynomials in the variables. A formula is a SymPy expression in these helpers:

    P(m)               Σ x_j^m
    H(m)               the sum of all monomials of degree m in the x_j, and 0 for m < 0
    Per(φ, m_1, …)     the permanent of the φ_{m_i}(x_j)
    Det(φ, m_1, …)     their determinant, over ∏_{i<j} (x_i − x_j)

φ names one of the `SEQUENCES`. `evaluation.py` gives the helpers their values.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.formulas import Piece, collected
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError, LimitError
from weylcub.base.libraries import sympy
from weylcub.general.orbits import Labels, coefficient_rows, symbols_in
from weylcub.measure.weight_forms import series_polynomial
from weylcub.polynomials import generating
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.recurrence import ring
from weylcub.polynomials.weight import weight_polynomial
from weylcub.roots.cartan import chain
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import FAMILIES, Parameter
from weylcub.torus.coordinates import embedded, finished, variables


class ThreeTerm(NamedTuple):
    """φ_0 = start, φ_−1 = before + before_x·x, and φ_{m+1} = x·φ_m − fall·φ_{m−1}."""

    start: int
    before: int
    before_x: int
    fall: int


#: The powers of x, and Chebyshev's four kinds in x = 2·cos θ. `Ulow` is U_{m−1}.
SEQUENCES = {
    "Xpow": ThreeTerm(start=1, before=0, before_x=0, fall=0),
    "T": ThreeTerm(start=2, before=0, before_x=1, fall=1),
    "U": ThreeTerm(start=1, before=0, before_x=0, fall=1),
    "V": ThreeTerm(start=1, before=1, before_x=0, fall=1),
    "W": ThreeTerm(start=1, before=-1, before_x=0, fall=1),
    "Ulow": ThreeTerm(start=0, before=-1, before_x=0, fall=1),
}
#: Along a weight with a larger orbit, a series takes its determinant or permanent, which is then
#: shorter: f has a coefficient for each point. 12 is the largest fundamental orbit in rank three.
_LONGEST_ORBIT = 12


@dataclass
class LabelFormula:
    """P_λ = `body`, with the meaning of every name in it.

    Where there are several f, or several factors, the names end in a number that tells them apart.
    """

    rs: RootData
    k: Parameter
    coords: Coordinates
    labels: Labels
    body: Expr = None
    #: The coefficients e_0, …, e_d of each f, under the ending of its helpers' names.
    roots: dict[str, list[Sparse]] = field(default_factory=dict)
    #: Polynomials in the variables.
    polynomials: dict[Expr, Sparse] = field(default_factory=dict)
    #: Expressions in the labels and the helpers. One may use those before it.
    values: dict[Expr, Expr] = field(default_factory=dict)
    #: Further sequences, as SymPy's `Lambda` in the helpers.
    sequences: dict[str, Expr] = field(default_factory=dict)
    #: Each h is the order of the stabilizer of a weight of one factor.
    stabilizers: dict[Expr, tuple[RootData, Labels]] = field(default_factory=dict)

    def unfolded(self) -> Expr:
        """Return the body with the `values` and the `sequences` written out."""
        body = self.body
        for name, value in reversed(self.values.items()):
            body = body.xreplace({name: value})
        for name, sequence in self.sequences.items():
            body = body.replace(sympy.Function(name), sequence)
        return body


class _Factor:
    """Derives the formula of one simple factor, and enters its names in the whole formula."""

    def __init__(self, formula: LabelFormula, number: int) -> None:
        self.formula = formula
        self.number = number
        self.rs = formula.rs.factors[number]
        self.k = formula.k.split(formula.rs)[number]
        self.coords = formula.coords
        self.labels = tuple(formula.labels[j] for j in formula.rs.factor_nodes[number])
        self.ending = "" if formula.rs.is_simple else f"f{number + 1}"

    def named(self, name: str, terms: Sparse) -> Expr:
        """Return a symbol for a polynomial of this factor. A number or a variable is itself."""
        whole = embedded(self.formula.rs, self.number, terms)
        if len(whole) <= 1:
            return whole.expression(variables(self.formula.rs, self.coords))
        symbol = sympy.Symbol(name + self.ending)
        self.formula.polynomials[symbol] = whole
        return symbol

    def value(self, name: str, value: Expr) -> Expr:
        """Return a symbol for an expression in the labels. A short one is itself."""
        if value.is_Atom:
            return value
        symbol = sympy.Symbol(name + self.ending)
        self.formula.values[symbol] = value
        return symbol

    def helpers(self, e: list[Sparse], which: str = "") -> str:
        """Enter an f by its e_j, and return the ending of its helpers' names."""
        ending = which + self.ending
        self.formula.roots[ending] = [embedded(self.formula.rs, self.number, c) for c in e]
        return ending

    def over_orbit(self, weight: Weight, which: str = "") -> str:
        """Enter the f whose roots are the e^ν over an orbit."""
        return self.helpers(generating.orbit_polynomial(self.rs, weight, self.coords), which)

    def stabilizer(self) -> Expr:
        """Return h, the order of the stabilizer of λ + ρ_k. It is a symbol if it can vary."""
        shifted = tuple(a + b for a, b in zip(self.labels, self.k.rho(self.rs), strict=True))
        least = [int(label.as_coeff_Add()[0]) for label in shifted]
        if all(low > 0 or label == 0 for low, label in zip(least, shifted, strict=True)):
            return sympy.Integer(self.rs.stabilizer_order(least))
        symbol = sympy.Symbol("h" + self.ending)
        self.formula.stabilizers[symbol] = self.rs, shifted
        return symbol

    def coefficient_sum(self, numerator: Piece, endings: list[str], indices: Labels) -> Expr:
        """Return a coefficient of N(t)/∏ D_j(t_j), where 1/D_j(t) is Σ H_j(m)·t^m."""
        terms = []
        for exponent, coefficient in collected(numerator.rows[0][0], self.rs.rank):
            triples = zip(endings, indices, exponent, strict=True)
            factors = [sympy.Function("H" + ending)(m - i) for ending, m, i in triples]
            name = "N" + "x".join(map(str, exponent))
            terms.append(sympy.Mul(self.named(name, coefficient), *factors))
        return sympy.Add(*terms)

    def along_weight(self, m: Expr, weight: Weight) -> Expr:
        """Return P_{m·weight}. For the family C it is a power sum, except that p_0 is 1."""
        if not any(self.k.rho(self.rs)):
            power_sum = sympy.Function("P" + self.over_orbit(weight))
            return sympy.Piecewise((1, sympy.Eq(m, 0)), (power_sum(m), True))
        numerator = generating.along_weight(self.rs, weight, self.k, self.coords).pieces[0]
        return self.coefficient_sum(numerator, [self.over_orbit(weight)], (m,))

    def by_generating_function(self) -> Expr:
        """Return the coefficient of t^λ in the generating function of all labels."""
        numerator = generating.in_all_labels(self.rs, self.k, self.coords).pieces[0]
        axes = range(self.rs.rank)
        endings = [self.over_orbit(self.rs.fundamental(j), str(j + 1)) for j in axes]
        return self.coefficient_sum(numerator, endings, self.labels)

    def in_rank_two(self) -> Expr:
        """Return p_λ of the family C from the power sums over the smallest orbit.

        The product of two power sums is the sum over W, plus terms that are power sums again.
        """
        rs = self.rs
        axis = rs.short.index(True) if rs.two_lengths else 0
        on_axis = self.labels[axis]
        other = self.labels[1 - axis]
        ending = self.over_orbit(rs.fundamental(axis))
        P = sympy.Function("P" + ending)
        if rs.ratio == 3:
            # In G2, Q(m) is the polynomial of (m − 1)·ω in the family Ss.
            short = FAMILIES["Ss"]
            numerator = generating.along_weight(rs, rs.fundamental(axis), short, self.coords)
            m = sympy.Dummy("m")
            total = self.coefficient_sum(numerator.pieces[0], [ending], (m - 1,))
            self.formula.sequences["Q" + ending] = sympy.Lambda(m, total)
            Q = sympy.Function("Q" + ending)
            weight = self.named("Ks", weight_polynomial(rs, self.coords, short))
            both = on_axis + other
            total = P(both) * P(other) + weight * Q(both) * Q(other) - 2 * P(on_axis)
            return _over(total, 2 * self.stabilizer())
        total = P(on_axis + other) * P(other) - P(on_axis + 2 * other)
        if rs.two_lengths:
            total -= P(on_axis)
        return _over(total, self.stabilizer())

    def _orthogonal(self, letter: str, labels: list[Expr]) -> list[Expr]:
        """Return the ⌊|ℓ_i|⌋, where ℓ is λ in the orthogonal basis ε."""
        n = len(labels)
        if letter == "D":
            spin = sympy.floor((labels[-2] + labels[-1]) / 2)
            last = sympy.floor(sympy.Abs(labels[-1] - labels[-2]) / 2)
            return [*(sympy.Add(*labels[i : n - 2], spin) for i in range(n - 1)), last]
        if letter == "B":
            labels = [*labels[:-1], sympy.floor(labels[-1] / 2)]
        sums = [sympy.Add(*labels[i:]) for i in range(n)]
        return [*sums, sympy.S.Zero] if letter == "A" else sums

    def in_series(self, letter: str) -> Expr:
        """Return P_λ of A_n, B_n, C_n or D_n by Weyl's formula, as a permanent or a determinant."""
        rs = self.rs
        order = chain(rs.cartan, letter)
        labels = [self.labels[j] for j in order]
        rho = [self.k.rho(rs)[j] for j in order]
        # The first simple root is ε_1 − ε_2. In B_n and C_n the last has the other length.
        is_alternating = rho[0] == 1
        is_signed = rho[-1] == 1
        indices = self._orthogonal(letter, labels)
        if is_alternating:
            indices = [m + len(indices) - i for i, m in enumerate(indices, start=1)]
        indices = [self.value(f"ell{i}", m) for i, m in enumerate(indices, start=1)]
        ending = self.helpers(series_polynomial(rs, self.coords))
        helper = sympy.Function(("Det" if is_alternating else "Per") + ending)

        def F(sequence: str) -> Expr:
            return helper(sympy.Symbol(sequence), *indices)

        h = self.stabilizer()
        if letter == "A":
            return F("Xpow") / h
        if letter == "C":
            return F("U" if is_signed else "T") / h
        names = variables(self.formula.rs, self.coords)
        before, last = (
            embedded(
                self.formula.rs, self.number, finished(rs, ring(rs).gen(j), self.coords)
            ).expression(names)
            for j in order[-2:]
        )
        if letter == "B":
            whole = F("W" if is_signed else "T") / h
            half = last * F("U" if is_signed else "V") / h
            return _by_parity(labels[-1], whole, half)
        sign = sympy.sign(labels[-1] - labels[-2])
        whole = F("T") + sign * sympy.expand(last**2 - before**2) * F("Ulow")
        half = (last + before) * F("V") + sign * (last - before) * F("W")
        return _by_parity(labels[-1] + labels[-2], _over(whole, 2 * h), _over(half, 2 * h))

    def derived(self) -> Expr:
        """Return the shortest kind of formula that these labels have."""
        rs = self.rs
        symbols = symbols_in(self.labels)
        rows = coefficient_rows(self.labels, symbols)
        if not symbols:
            return self.named("p", polynomial(rs, tuple(rows[:, 0]), self.k, self.coords))
        if len(symbols) == 1 and not rows[:, 1].any():
            step = math.gcd(*rows[:, 0])
            arguments = step * symbols[0], tuple(rows[:, 0] // step)
            if not rs.series and rs.rank > 2:
                return self.along_weight(*arguments)
            with suppress(LimitError):  # A series and G2 have the forms below as well.
                if rs.orbit_size(arguments[1]) <= _LONGEST_ORBIT:
                    return self.along_weight(*arguments)
        if rs.rank == 2 and not any(self.k.rho(rs)):
            return self.in_rank_two()
        if rs.series:
            return self.in_series(rs.series)
        if rs.rank == 2:
            return self.by_generating_function()
        raise InputError(
            f"There is no formula for these labels of {rs.name}. There are formulas in all labels "
            "for A_n, B_n, C_n, D_n and G2, and for any algebra along the multiples of one "
            "weight with no number added, as in m,0,0,0. For m+1, write m and take it from 1 on."
        )


def _over(total: Expr, divisor: Expr) -> Expr:
    """Divide a sum without spreading a number over its terms."""
    return total / divisor if divisor == 1 else sympy.Mul(1 / divisor, total, evaluate=False)


def _by_parity(number: Expr, even: Expr, odd: Expr) -> Expr:
    return sympy.Piecewise((even, sympy.Eq(sympy.Mod(number, 2), 0)), (odd, True))


def label_formula(rs: RootData, labels: Labels, k: Parameter, coords: Coordinates) -> LabelFormula:
    """Return P_λ of a family, for all values ≥ 0 of the symbols in its labels."""
    formula = LabelFormula(rs, k, coords, labels)
    factors = [_Factor(formula, number) for number in range(len(rs.factors))]
    if rs.is_simple:
        formula.body = factors[0].derived()
    else:
        formula.body = sympy.Mul(*(factor.value("p", factor.derived()) for factor in factors))
    return formula
