"""The unitary matrix U_{λx} = √(weight(x)/N_λ)·P_λ(X(x)) of a rule: exactly, and to any digits.

N_λ is the sum of weight·|P_λ|² over the nodes. For the lattice P and k = 1 this is the matrix of
Kac and Peterson (Adv. Math. 53, 1984), up to conjugation and the order of the columns.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from operator import mul

from flint import ctx, fmpq_mat, fmpq_poly

from weylcub.analysis import monomial_sums
from weylcub.analysis.costs import require_entries
from weylcub.arithmetic import algebraic
from weylcub.arithmetic.adaptive_precision import round_adaptively
from weylcub.arithmetic.aliases import AnyBall, Expr, Number, UPoly
from weylcub.arithmetic.cyclotomic import Cyclotomic
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import WeylcubError
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.polynomials.families import polynomial
from weylcub.roots import dominance
from weylcub.rules.kind import Cubature, Spectrum
from weylcub.rules.lattice import LatticeRule
from weylcub.rules.norms import discrete_norms
from weylcub.rules.product import ProductRule
from weylcub.torus.sines import Sines

#: The entry in a row and a column.
Entries = Callable[[int, int], Expr]


def _shares(rule: Cubature, spectrum: Spectrum) -> list[Expr]:
    """Return the rule's scale over each N_λ, in which π and Γ cancel."""
    return [rule.scale.over(norm).expression() for norm in discrete_norms(rule, spectrum)]


def _square_root(prime: int, order: int) -> dict[int, int]:
    """Return √prime as a sum of powers of ζ, whose order is a multiple of 4·prime.

    Gauss's sum Σ_a ζ_p^(a²) is √p or i·√p, as p is 1 or 3 modulo 4. And √2 is ζ_8 + 1/ζ_8.
    """
    if prime == 2:
        return {order // 8: 1, 7 * order // 8: 1}
    turn = 0 if prime % 4 == 1 else -order // 4
    return Counter((a * a * (order // prime) + turn) % order for a in range(prime))


def _shortest(number: Cyclotomic, square: Expr, unit: Expr) -> Expr:
    """Return unit·√square·number for a real number, with as few terms as the root allows.

    A root such as √19 is itself a sum of cosines, which `number` may hold as a factor.
    """
    best = number.real_expression(sympy.sqrt(square) * unit)
    if not best.is_Add or not square.is_Rational:
        return best
    order = number.order
    forms = [(number.terms, square)]
    for prime in sympy.primefactors(order):
        if order % (4 * prime) == 0 and sympy.multiplicity(prime, square) % 2:
            root = _square_root(prime, order).items()
            for terms, rest in list(forms):
                product: dict[int, int | Fraction] = defaultdict(int)
                for (r, c), (s, count) in itertools.product(terms.items(), root):
                    product[(r + s) % order] += c * count
                forms.append((product, rest / prime))
    others = (Cyclotomic(order, t).real_expression(sympy.sqrt(s) * unit) for t, s in forms[1:])
    return min([best, *others], key=lambda value: len(sympy.Add.make_args(value)))


class _OnLattice:
    """√(K^k)·P_λ is a sum of roots of unity ζ^r, since √(K^k) is a product of sines.

    Only ζ^half = −1 is used on the way. That leaves the terms of the orbit function, which are
    shorter than a reduced form.
    """

    def __init__(self, rule: LatticeRule) -> None:
        self.rule = rule
        spectrum = rule.spectrum()
        self.shares = _shares(rule, spectrum)
        # An angle of a sine is a multiple of π/(2·level), and i is needed too.
        self.half = math.lcm(rule.points.order, 4 * rule.points.level) // 2
        self.modulus = fmpq_poly([1]).left_shift(self.half) + 1
        forms = monomial_sums.MonomialForms(rule.rs, rule.k, spectrum.labels, "This matrix")
        self.exponents = dominance.rows(forms.exponents)
        self.table = fmpq_mat(len(rule), len(self.exponents))
        for row, positions, coefficients in forms:
            for position, coefficient in zip(positions.tolist(), coefficients, strict=True):
                self.table[row, position] = coefficient
        self.column = cache(self._column)

    def _power(self, exponent: int) -> UPoly:
        return fmpq_poly([1]).left_shift(exponent % (2 * self.half)) % self.modulus

    def _column(self, node: int) -> fmpq_mat:
        """Return the coefficients of the powers of ζ in √(K^k)·P_λ, with a row for each λ."""
        rs = self.rule.rs
        points = self.rule.points
        root = self._power(0)
        for form, shift in Sines(rs, self.rule.k).angles():
            angle = (
                sum(map(mul, form, points.index[node].tolist())) / Fraction(points.level) + shift
            )
            r = int(angle * self.half)
            quarter = self.half // 2  # 2·sin θ = (e^{iθ} − e^{−iθ})/i.
            root = root * (self._power(r - quarter) - self._power(-r - quarter)) % self.modulus
        step = 2 * self.half // points.order
        sums = (points.orbit_sum(node, j).terms for j in range(rs.rank))
        z = [sum(self._power(r * step) * int(n) for r, n in terms.items()) for terms in sums]
        values = {rs.zero: root}
        for exponent in self.exponents[1:]:
            j = next(j for j, power in enumerate(exponent) if power)
            lower = (*exponent[:j], exponent[j] - 1, *exponent[j + 1 :])
            values[exponent] = values[lower] * z[j] % self.modulus
        return self.table * fmpq_mat([[p[r] for r in range(self.half)] for p in values.values()])

    def __call__(self, row: int, node: int) -> Expr:
        column = self.column(node)
        order = 2 * self.half
        terms = {r: Fraction(int(c.p), int(c.q)) for r in range(self.half) if (c := column[row, r])}
        square = self.shares[row] * self.rule.epsilon[node]
        parts = []
        # The imaginary part is the real part after a quarter of a turn.
        for unit, turn in ((1, 0), (sympy.I, order // 4)):
            real: dict[int, Fraction] = defaultdict(Fraction)
            for r, count in terms.items():
                real[(r - turn) % order] += count / 2
                real[(turn - r) % order] += count / 2
            parts.append(_shortest(Cyclotomic(order, real), square, unit))
        return sympy.Add(*parts)


def _off_grid(rule: Cubature) -> Entries:
    """Put the exact nodes into the polynomials."""
    rs = rule.rs
    spectrum = rule.spectrum()
    shares = _shares(rule, spectrum)
    rule.kind.require_exact(rs, rule.M, rule.k)

    @cache
    def node_at(node: int) -> tuple[list[Expr], Expr]:
        y = [rule.points.expression(node, j) for j in range(rs.rank)]
        return y, sympy.sqrt(rule.expression(node, sympy.Integer(rule.epsilon[node])))

    def entry(row: int, node: int) -> Expr:
        y, root = node_at(node)
        terms = polynomial(rs, tuple(spectrum.labels[row].tolist()), rule.k).terms()
        value = sympy.Add(*(to_sympy(c) * math.prod(map(pow, y, e)) for e, c, _ in terms)).expand()
        return sympy.sqrt(shares[row]) * root * value

    return entry


def _entries(rule: Cubature) -> Entries:
    """Return the exact entries one at a time. That of a product is the product of its factors'."""
    if isinstance(rule, LatticeRule):
        return _OnLattice(rule)
    if not isinstance(rule, ProductRule):
        return _off_grid(rule)
    factors = [cache(_entries(part)) for part in rule.parts]
    rows = []
    labels = rule.spectrum().labels
    for part, nodes in zip(rule.parts, rule.rs.factor_nodes, strict=True):
        row_of = {label: row for row, label in enumerate(dominance.rows(part.spectrum().labels))}
        rows.append([row_of[label] for label in dominance.rows(labels[:, nodes])])

    def entry(row: int, node: int) -> Expr:
        places = zip(factors, rows, rule.points.positions[:, node].tolist(), strict=True)
        return sympy.Mul(*(factor(own[row], column) for factor, own, column in places))

    return entry


def exactly(rule: Cubature) -> list[list[Expr]]:
    """Return the rows of U in SymPy."""
    require_entries(rule, None)
    entry = _entries(rule)
    size = range(len(rule))
    return [[entry(row, node) for node in size] for row in track(size, "Exact entries")]


def with_digits(rule: Cubature, digits: int) -> list[list[Number]]:
    """Return the rows of U as mpmath numbers, with every digit right."""
    require_entries(rule, digits)
    rs = rule.rs
    spectrum = rule.spectrum()
    norms = discrete_norms(rule, spectrum)
    count = len(rule)
    is_real = (spectrum.labels == spectrum.labels[:, list(rs.conjugates)]).all(axis=1)
    entries = cache(lambda: _entries(rule))

    def enclose() -> list[AnyBall]:
        values = monomial_sums.matrix(rule, spectrum.labels, ctx.prec)
        roots = objects([weight.sqrt() for weight in rule.ball_weights()])
        rows = (row * roots / norm.ball().sqrt() for row, norm in zip(values, norms, strict=True))
        return [u.real if real else u for row, real in zip(rows, is_real, strict=True) for u in row]

    def is_zero(position: int, imaginary: bool) -> bool:
        with suppress(WeylcubError):
            entry = entries()(*divmod(position, count))
            part = (entry.as_real_imag() if entry.has(sympy.I) else (entry, 0))[imaginary]
            return bool(part == 0 or algebraic.is_zero(part))
        return False

    flat = round_adaptively(enclose, digits, is_zero, rule.guard()).reported("an entry")
    return [flat[start : start + count] for start in range(0, len(flat), count)]
