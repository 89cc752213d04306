"""Polynomials at points in balls, modulo a prime and in a cyclotomic field, against plain sums."""

import math
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
import sympy
from flint import acb, arb, fmpq, fmpq_poly

from weylcub.arithmetic import evaluation
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.cyclotomic import Cyclotomic, modulus
from weylcub.arithmetic.evaluation import Split, coefficient_balls, field_value
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse
from weylcub.arithmetic.symmetric import symmetric_sums

DRAW = np.random.default_rng(0)
#: So many monomials are cut into two halves, and so few are not.
MANY = np.unique(DRAW.integers(0, 4, (200, 4)), axis=0)
FEW = np.array([[0, 0, 0, 0], [3, 0, 1, 0], [0, 5, 0, 2]])


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(evaluation, "_BLOCK_ENTRIES", 1)


def table(exponents, columns):
    points = list(zip(*columns, strict=True))
    rows = [[math.prod(map(pow, y, e)) for y in points] for e in exponents.tolist()]
    return np.array(rows, dtype=object)


@pytest.mark.parametrize("exponents", [MANY, FEW, FEW[:1]], ids=len)
def test_values_modulo_the_largest_prime(exponents):
    prime = 2**31 - 1
    columns = prime - DRAW.integers(1, 10**9, (4, 19))
    coefficients = prime - DRAW.integers(1, 10**9, len(exponents))
    true = coefficients.astype(object) @ table(exponents, columns.tolist()) % prime
    assert Split(exponents).values(list(columns), coefficients, prime).tolist() == true.tolist()


@pytest.mark.parametrize("exponents", [MANY, FEW], ids=len)
@pytest.mark.parametrize("unit", [arb(1), acb(1, 2)], ids=["real", "complex"])
def test_sums_and_values_in_balls(exponents, unit):
    columns = DRAW.integers(-9, 10, (4, 19)).tolist()
    true = table(exponents, columns)
    weights, coefficients = (objects(DRAW.integers(-9, 10, n).tolist()) for n in true.shape[::-1])
    balls = [objects(list(map(arb, column))) for column in columns]
    factor = objects([unit])
    with working(200):
        split = Split(exponents)
        assert (split.sums(balls, weights * factor) == true @ weights * factor).all()
        assert (split.values(balls, coefficients * factor) == coefficients @ true * factor).all()


def test_an_imaginary_coefficient_is_i_times_its_entry():
    terms = Sparse(FEW[:2], objects([3, 5]), np.array([False, True]))
    assert coefficient_balls(terms).tolist() == [3, acb(0, 5)]


def test_a_value_in_a_field_is_reduced():
    terms = Sparse(np.array([[5, 0], [2, 7], [0, 0], [2, 1]]), objects([2, fmpq(-1, 3), 4, 1]))
    a, b = fmpq_poly([1, 2]), fmpq_poly([0, -1, 3])
    true = (2 * a**5 - a**2 * b**7 / 3 + 4 + a**2 * b) % modulus(9)
    assert field_value(terms, [a, b], 9) == true
    assert field_value(terms.take(slice(0)), [a, b], 9) == 0


@pytest.mark.parametrize("order", [1, 4, 12, 15, 18, 35, 36, 60])
def test_a_cyclotomic_number_is_rational_exactly_if_its_remainder_is_constant(order):
    primitive = {r: 1 for r in range(order) if math.gcd(r, order) == 1}
    assert Cyclotomic(order, primitive).rational() == sympy.mobius(order)
    for shift in range(order):
        seven_halves = modulus(order) * fmpq_poly([0] * shift + [1]) + fmpq(7, 2)
        assert Cyclotomic.from_polynomial(order, seven_halves).terms == {0: Fraction(7, 2)}
        terms = dict.fromkeys(range(order), 0)
        for r, c in enumerate(seven_halves.coeffs()):
            terms[r % order] += Fraction(int(c.p), int(c.q))
        number = Cyclotomic(order, terms)
        assert number.rational() == Fraction(7, 2) and number.polynomial(2 * order) == fmpq(7, 2)
        assert (Cyclotomic(order, {shift: 1}).rational() is None) == (2 * shift % order > 0)


@pytest.mark.parametrize("strict", [0, 1])
@pytest.mark.parametrize("rank", [1, 3])
def test_symmetric_sums_are_those_over_the_tuples(rank, strict):
    line = {fmpq(2): fmpq(1, 3), fmpq(-1, 2): fmpq(5), fmpq(3): fmpq(-1), fmpq(7): fmpq(1)}
    exponents = np.array([e for e in product(range(4), repeat=rank) if sum(e) in (0, 1, 3)])
    true = np.zeros(len(exponents), dtype=object)
    for x in combinations(line, rank) if strict else product(line, repeat=rank):
        e = [[sum(map(math.prod, combinations(x, j + 1)))] for j in range(rank)]
        squares = math.prod((a - b) ** (2 * strict) for a, b in combinations(x, 2))
        true += table(exponents, e)[:, 0] * (math.prod(map(line.get, x)) * squares)

    def power_sums(count):
        return [sum(w * x**n for x, w in line.items()) for n in range(count)]

    assert symmetric_sums(power_sums, exponents, strict).tolist() == true.tolist()
    for row, value in zip(exponents, true, strict=True):
        assert symmetric_sums(power_sums, row[None], strict) == value


def constant(rational, power, *gammas):
    return Constant(Fraction(rational), Fraction(power), tuple((Fraction(a), e) for a, e in gammas))


def test_constants_are_rational_only_if_every_gamma_and_pi_cancels():
    first = constant("2/3", "3/2", ("1/3", -1), ("7/2", 2), ("4", 1), ("16/3", 3))
    second = constant(5, 2, ("1/2", 1), ("4/3", 2))
    gamma = sympy.gamma
    true = sympy.pi**1.5 * 2 / 3 * gamma(3.5) ** 2 * 6 * gamma(16 / 3) ** 3 / gamma(1 / 3)
    with working(100):
        for value in (first.ball(), first.reduced().ball(), first.expression()):
            assert float(value) == pytest.approx(float(true), rel=1e-13)
        ratio = first.over(second).as_rational()
        assert (first.ball() / second.ball()).overlaps(arb(fmpq(*ratio.as_integer_ratio())))
    assert first.times(3).over(first).as_rational() == 3 and first.over(first).gammas == ()
    assert constant(1, 1).as_rational() is None and constant(1, 0, ("1/3", 1)).as_rational() is None
