"""Exact entries in a cyclotomic field, verified modulo primes as weylcub's own rules are.

Such entries are built from rationals, square roots of integers, and sines and cosines of rational
multiples of π. An error times its denominator is an algebraic integer. If it vanishes under every
embedding modulo primes whose product exceeds all its conjugates, it is 0.
"""

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq, fmpq_poly, fmpz

from weylcub.arithmetic.aliases import Expr, UPoly
from weylcub.arithmetic.cyclotomic import Cyclotomic, modulus
from weylcub.arithmetic.evaluation import field_value
from weylcub.arithmetic.integers import (
    Array,
    common_denominator,
    matmul_mod,
    narrowed,
)
from weylcub.arithmetic.staircase import Staircase
from weylcub.base.libraries import sympy
from weylcub.base.progress import report
from weylcub.rules.sums import embedded_sums, suitable_primes, units
from weylcub.verification.built import monomial
from weylcub.verification.costs import require_field, require_modular
from weylcub.verification.user.problem import Outcome, Problem

_LARGEST_ORDER = 10**4
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")


def _turn(node: Expr) -> Expr:
    return node.args[0] / (2 * sympy.pi)


def _order(node: Expr, known: dict[Expr, int]) -> int:
    """Return the order of a root of unity whose field holds a constant, or 0 if none is seen."""
    if node.is_Rational:
        return 1
    if node not in known:
        name = type(node).__name__
        known[node] = 0
        if (
            node.is_Add
            or node.is_Mul
            or (node.is_Pow and node.exp.is_Integer and abs(node.exp) < 1000)
        ):
            known[node] = math.lcm(*(_order(part, known) for part in node.args))
        elif (
            node.is_Pow
            and node.base.is_Integer
            and node.exp * 2 == 1
            and 0 < node.base < _LARGEST_ORDER
        ):
            known[node] = math.lcm(
                *(int(p) * (1 if p % 4 == 1 else 4) for p, _ in fmpz(node.base.p).factor())
            )
        elif name in _CIRCULAR and _turn(node).is_Rational:
            known[node] = math.lcm(_turn(node).q, 1 if name in ("cos", "sec") else 4)
    return known[node]


class FieldRule:
    """The columns of a rule as polynomials in one root of unity ζ."""

    def __init__(self, problem: Problem, order: int) -> None:
        self.problem = problem
        self.order = order
        self.minimal = modulus(order)
        self.degree = int(self.minimal.degree())
        require_field(problem.count * len(problem.columns), self.degree)
        self._known: dict[Expr, UPoly] = {}
        self.columns = [list(map(self._value, column)) for column in problem.reduced]
        self.denominators = [math.lcm(*(int(p.denom()) for p in c)) for c in self.columns]
        self.numerators = []
        for column, denominator in zip(self.columns, self.denominators, strict=True):
            table = np.zeros((len(column), self.degree), dtype=object)
            for row, value in zip(table, column, strict=True):
                row[: value.length()] = list(map(int, (value * denominator).numer().coeffs()))
            self.numerators.append(narrowed(table))

    @classmethod
    def of(cls, problem: Problem) -> "FieldRule | None":
        """Return the entries, or None if they are not seen to lie in a field of moderate order."""
        known: dict[Expr, int] = {}
        order = math.lcm(*{_order(value, known) for column in problem.reduced for value in column})
        return cls(problem, order) if 0 < order <= _LARGEST_ORDER else None

    def _roots(self, terms: dict[int, int]) -> UPoly:
        return Cyclotomic(self.order, {r % self.order: c for r, c in terms.items()}).polynomial(
            self.order
        )

    def _cosine(self, turn: Expr) -> UPoly:
        power = int(turn * self.order)
        return (self._roots({power: 1}) + self._roots({-power: 1})) / 2

    def _inverse(self, value: UPoly) -> UPoly:
        return value.xgcd(self.minimal)[1]

    def _square_root(self, prime: int) -> UPoly:
        """Return √p by Gauss's sum, which is √p or i·√p."""
        if prime == 2:
            return self._roots({self.order // 8: 1, -self.order // 8: 1})
        shift = self.order // 4 if prime % 4 == 3 else 0
        return self._roots(
            {a * self.order // prime - shift: int(fmpz(a).jacobi(prime)) for a in range(1, prime)}
        )

    def _product(self, factors: Iterator[UPoly]) -> UPoly:
        total = fmpq_poly([1])
        for factor in factors:
            total = total * factor % self.minimal
        return total

    def _value(self, node: Expr) -> UPoly:
        if node.is_Rational:
            return fmpq_poly([fmpq(node.p, node.q)])
        if node.is_Add:
            return sum(map(self._value, node.args), fmpq_poly([]))
        if node.is_Mul:
            return self._product(map(self._value, node.args))
        if node not in self._known:
            self._known[node] = self._atom(node)
        return self._known[node]

    def _atom(self, node: Expr) -> UPoly:
        """Return a power, a square root or a circular function as a polynomial in ζ."""
        if node.is_Pow and node.exp.is_Integer:
            base = self._value(node.base)
            return self._product(
                iter([self._inverse(base) if node.exp < 0 else base] * abs(node.exp.p))
            )
        if node.is_Pow:
            return self._product(
                self._square_root(int(p)) ** e for p, e in fmpz(node.base.p).factor()
            )
        name = type(node).__name__
        turn = _turn(node)
        cosine = self._cosine(turn)
        if name in ("cos", "sec"):
            return cosine if name == "cos" else self._inverse(cosine)
        sine = self._cosine((4 * turn - 1) / 4)
        top, bottom = {
            "sin": (sine, fmpq_poly([1])),
            "tan": (sine, cosine),
            "cot": (cosine, sine),
            "csc": (fmpq_poly([1]), sine),
        }[name]
        return top * self._inverse(bottom) % self.minimal

    def error_bits(self, exponents: Array, means: Array) -> Array:
        """Return for each monomial a b such that 2^b bounds the conjugates of its cleared error.

        The error is Σ weight·(monomial − mean), times the denominators of its columns and its mean.
        An entry times its denominator has conjugates of at most the sum of its coefficients.
        """
        norms = (
            max(int(abs(t.astype(object)).sum(axis=1).max()), d)
            for t, d in zip(self.numerators, self.denominators, strict=True)
        )
        # The bit length of a 16th power gives a logarithm, rounded up to a sixteenth.
        *lengths, weights = ((norm**16).bit_length() for norm in norms)
        heights = np.array([mean.height_bits() for mean in means])
        # One more bit rounds the sixteenths up, and one covers the two terms of the difference.
        return np.asarray(
            (exponents @ lengths + weights) // 16 + heights + self.problem.count.bit_length() + 2
        )

    def _wrong(self, monomials: Staircase, means: Array, prime: int, powers: Array) -> Array:
        """Return which errors are not 0 modulo a prime, given the residues of the means."""
        table = powers[np.outer(np.arange(self.degree), units(self.order)) % self.order]
        pairs = zip(self.numerators, self.denominators, strict=True)
        images = np.array(
            [
                matmul_mod((t % prime).astype(np.int64), table, prime) * pow(d, -1, prime) % prime
                for t, d in pairs
            ]
        )
        wrong = np.zeros(len(means), dtype=bool)
        for sums in embedded_sums(monomials, images.transpose(2, 0, 1), prime):
            wrong |= sums != means * sums[0] % prime
        return wrong

    def rule_value(self, exponent: Array) -> Expr:
        """Return the rule's sum for one monomial, in its shortest form."""
        rows = zip(*self.columns, strict=True)
        term = monomial(exponent)
        terms = (w * field_value(term, y, self.order) % self.minimal for *y, w in rows)
        total = sum(terms, fmpq_poly([]))
        return Cyclotomic.from_polynomial(self.order, total).real_expression(self.problem.unit)

    def verify(self, degree: int, search: bool) -> Outcome:
        """Find the first failure, and prove that none comes before it."""
        exponents, means = self.problem.monomials(degree)
        numerators, denominator = common_denominator(means)
        needed = self.error_bits(exponents, means)
        end = len(exponents)
        monomials = Staircase(exponents)
        primes = (
            (prime, powers)
            for prime, powers in suitable_primes(monomials, self.order)
            if all(d % prime for d in (*self.denominators, denominator))
        )
        # The errors before `end` are 0 modulo primes whose product is at least 2^proved.
        proved = 0
        while proved <= needed[:end].max():
            prime, powers = next(primes)
            residues = (numerators[:end] % prime).astype(np.int64) * pow(denominator, -1, prime)
            wrong = self._wrong(monomials, residues % prime, prime, powers)
            if wrong.any():
                end = int(wrong.argmax())
                monomials = Staircase(exponents[:end])
            # The constant's error is 0 as it stands. In a search a higher degree follows, and its
            # proof covers this one.
            if end == 1 or (search and end == len(exponents)):
                break
            proved += prime.bit_length() - 1
            bits = int(needed[:end].max())
            require_modular(monomials, self.problem.count, len(self.columns), self.degree, bits)
            report("Exact sums", min(proved / bits, 1))
        if end == len(exponents):
            return Outcome(None, degree)
        return Outcome(
            self.problem.failure(exponents[end], means[end], self.rule_value(exponents[end])),
            degree,
        )
