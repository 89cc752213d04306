"""Polynomials at points in balls, modulo a prime and in a cyclotomic field, against plain sums."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import acb, arb, fmpq, fmpq_poly

from weylcub.arithmetic import evaluation
from weylcub.arithmetic.cyclotomic import Cyclotomic, modulus
from weylcub.arithmetic.evaluation import Split, coefficient_balls, field_value
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse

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
