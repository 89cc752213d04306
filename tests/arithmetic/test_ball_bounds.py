"""The bounds behind digits and zeros: each encloses the truth, at inputs that only just need it."""

import math
from decimal import Context, Decimal
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import mpmath
import pytest
import sympy
from flint import acb, arb, fmpq, fmpz_poly
from mpmath.libmp import from_rational
from sympy import Abs, CRootOf, I, Max, Rational, cbrt, cos, csc, exp, pi, sec, sin, sqrt, tan

import weylcub as wc
from weylcub.arithmetic import algebraic, balls
from weylcub.arithmetic.algebraic import Field, as_rational, is_zero
from weylcub.arithmetic.balls import Rounded, certified, isolated_roots, round_ball, round_fraction
from weylcub.arithmetic.jacobi import GaussJacobiRule
from weylcub.arithmetic.precision import working

x = sympy.Symbol("x")


def rounded(value, digits):
    return Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))


@pytest.mark.parametrize("boundary", ["1.25", "1.35", "0.995", "1", "1.05", "-1.25", "9.95"])
def test_a_ball_is_rounded_only_if_both_its_ends_round_so(boundary):
    for unit, shift, radius in product([3, 4, 9], range(-12, 13), [0, 1, 2, 4, 6, 10]):
        middle = Fraction(boundary) + Fraction(shift, 10**unit)
        ends = [middle + sign * Fraction(radius, 10**unit) for sign in (-1, 1)]
        with working(200):
            ball = arb(fmpq(*ends[0].as_integer_ratio())).union(fmpq(*ends[1].as_integer_ratio()))
            found = round_ball(ball, 2)
        if found is not None:
            assert {rounded(end, 2) for end in ends} == {Decimal(str(found))}
            assert len(str(abs(found.mantissa))) == 2
        elif not radius:  # Only a tie may be left open.
            assert len({rounded(middle + Fraction(s, 10**30), 2) for s in (-1, 1)}) == 2


def test_a_ball_whose_end_is_a_tie_is_left_open():
    for middle, is_rounded in [(134998, True), (134999, False), (135001, False), (135002, True)]:
        ball = SimpleNamespace(mid_rad_10exp=lambda _, middle=middle: (middle, 1, -5))
        assert (balls._round_from(ball, 2, 4) is not None) == is_rounded


@pytest.mark.parametrize("value", [-0.375, 0.375 + 2.5j, -3 - 0.125j, 2 + 3j], ids=str)
def test_numbers_keep_their_signs_and_parts_between_the_libraries(value):
    number = mpmath.mpmathify(value)
    for ball in (balls.mpmath_to_ball(number), balls.number_ball(number), balls.number_ball(value)):
        assert ball == acb(value) and balls.ball_to_mpmath(ball) == value
        assert type(balls.ball_to_mpmath(ball)) is type(number)
    assert isinstance(balls.mpmath_to_ball(number), acb if value.imag else arb)
    assert balls.to_digits(value, None) is value and balls.to_digits(value, 3) == value
    assert type(balls.to_digits(number, 3)) is type(number)


def test_balls_that_cannot_be_rounded():
    for ball in ("1.2495 +/- 0.001", "0 +/- 1e-9", "1 +/- 0.00501", "nan", "1e-9 +/- 1"):
        assert round_ball(arb(ball), 2) is None
    assert str(round_ball(arb(0), 2)) == "0"
    assert round_ball(arb(fmpq(1, 8)), 2) is None and round_ball(arb(fmpq(3, 8)), 2) is None


@pytest.mark.parametrize("text", ["0.995", "0.994", "1/8", "3/8", "-1", "10", "99.5", "1/3", "7/8"])
def test_fractions_at_ties_and_at_powers_of_ten(text):
    found = round_fraction(Fraction(text), 2)
    assert found.fraction() == Decimal(str(found)) == rounded(Fraction(text), 2)
    assert len(str(abs(found.mantissa))) == 2


def test_a_decimal_is_written_with_all_its_digits_and_never_as_an_integer():
    texts = ["-1.25e+3", "-1.25e+2", "-12.5", "-0.125", "-0.0000125", "-1.25e-6"]
    assert [str(Rounded(-125, power)) for power in (1, 0, -1, -3, -7, -8)] == texts
    assert str(Rounded(1, 0)) == "1e+0" and str(Rounded(12, 0)) == "1.2e+1"


def test_the_remainder_decides_what_looks_like_a_binary_tie():
    for mantissa in range(-99, 100):
        assert Rounded(mantissa, -7).mpf()._mpf_ == from_rational(mantissa, 10**7, 53, "n")


def test_the_precision_rises_until_a_near_tie_is_settled():
    def enclose():
        return [arb(1) / 8 + arb(10) ** -90 * arb.pi(), arb(1) / 8, arb.pi().sin(), arb.pi()]

    exact = [None, Fraction(1, 8), Fraction(0), None]
    assert list(map(str, certified(enclose, exact.__getitem__, 2))) == ["0.13", "0.12", "0", "3.1"]


@pytest.mark.parametrize(
    ("unit", "power"),
    [
        (cbrt(2) - 1, 100),
        (sqrt(2) - 1, 160),
        (sqrt(3) - sqrt(2), 201),
        (sqrt(5) / 2 - Rational(1, 2), 400),
        (2 ** Rational(1, 4) - 1, 150),
    ],
)
def test_a_high_power_of_a_unit_is_small_but_not_zero(unit, power):
    """Its norm is 1, so it is about as small as its degree and its conjugates allow."""
    number = sympy.S.One
    for bit in bin(power)[2:]:
        number = sympy.expand(number**2 * unit ** int(bit))
    assert not is_zero(number)
    field = Field()
    size = field.size(number)
    assert field.gap(size) >= -power * math.log2(unit) > field.gap(size) / 4


def unevaluated(function, *arguments):
    return function(*arguments, evaluate=False)


ROOT = CRootOf(x**3 - 7 * x - 5, 2)
#: Numbers on which one rule of `Field` is nearly sharp, with their minimal polynomials if SymPy
#: does not find those at once.
NUMBERS = [
    (Rational(7, 4), None),
    (Rational(1, 2**9), None),
    (Rational(-255), None),
    (sqrt(63) + 7, None),
    (sqrt(255) + sqrt(254) + 15, None),
    (sqrt(31) / 3 + Rational(9, 5), None),
    (cbrt(127), None),
    (cbrt(2) + sqrt(2), None),
    (sqrt(2) * cbrt(Rational(5, 7)), None),
    (unevaluated(sympy.Add, 2 ** Rational(1, 2), 2 ** Rational(1, 3), 2 ** Rational(1, 5)), None),
    (sqrt(10**12 + 39), None),
    (sqrt(1 + sqrt(2)), None),
    ((sqrt(15) + 3) ** 5, None),
    ((sqrt(15) / 7 + 3) ** -3, None),
    (1 / (sqrt(255) + 15), None),
    (1 / (sqrt(255) + 15) + 1 / (sqrt(63) + 7), None),
    (1 / (sqrt(2) / 255 + Rational(1, 255)), None),
    (1 / (1 / (sqrt(255) + 15) + 1), None),
    (I, None),
    (I + sqrt(3), None),
    (cos(pi / 7), None),
    (sin(pi / 7), None),
    (sin(2 * pi / 9) + cos(2 * pi / 7), None),
    (exp(2 * pi * I / 7), x**6 + x**5 + x**4 + x**3 + x**2 + x + 1),
    (exp(2 * pi * I / 3) + sqrt(3), None),
    (exp(2 * pi * I / 5) + sqrt(5), None),
    (exp(2 * pi * I / 5) + sqrt(3), None),
    (exp(pi * I / 2, evaluate=False) + sqrt(2), x**4 - 2 * x**2 + 9),
    (tan(2 * pi / 7), None),
    (sec(2 * pi / 7), x**3 + 4 * x**2 - 4 * x - 8),
    (csc(2 * pi / 7), 7 * x**6 - 56 * x**4 + 112 * x**2 - 64),
    (ROOT, None),
    (ROOT - CRootOf(x**3 - 7 * x - 5, 0), x**6 - 42 * x**4 + 441 * x**2 - 697),
    (CRootOf(x**3 - 6 * x**2 - 126 * x - 2046, 0), None),
    (CRootOf(15 * x**3 - x - 1, 0), None),
    (unevaluated(Max, Rational(1, 3), sqrt(255)), x**2 - 255),
    (unevaluated(Abs, 15 + I * sqrt(254)), x**2 - 479),
    (unevaluated(Abs, (1 + I) / 15), 225 * x**2 - 2),
    (unevaluated(sympy.re, exp(2 * pi * I / 3)), 2 * x + 1),
    (unevaluated(sympy.im, exp(2 * pi * I / 3)), 4 * x**2 - 3),
    (unevaluated(sympy.im, unevaluated(sympy.Pow, -2, Rational(1, 3))), 16 * x**6 - 27),
    (unevaluated(sympy.conjugate, 1 / (15 + I * sqrt(254))), 479 * x**2 - 30 * x + 1),
]


@pytest.mark.parametrize(("number", "minimal"), NUMBERS, ids=range(len(NUMBERS)))
def test_a_size_bounds_the_minimal_polynomial(number, minimal):
    """For U/L, the product of max(|U|, |L|) over the conjugates is at least Mahler's measure."""
    field = Field()
    size = field.size(number)
    minimal = sympy.Poly(minimal or sympy.minimal_polynomial(number, x), x)
    polynomial = fmpz_poly([int(c) for c in minimal.all_coeffs()[::-1]])
    degree, lead = minimal.degree(), abs(int(minimal.LC()))
    with working(200):
        assert polynomial(algebraic.enclose(number, {})).contains(0)
        roots = [float(abs(root)) for root in isolated_roots(polynomial)]
    assert field.degree() % degree == 0 or field.degree() > degree
    below = math.log2(size.integer) + sum(bits * n for (_, bits), n in size.divisors.items())
    measure = math.log2(lead) + sum(math.log2(max(root, 1)) for root in roots)
    assert measure <= degree * (below + max(size.height, 0)) + 1e-9
    assert below <= size.below and min(roots) >= 2.0 ** -field.gap(size)
    if not size.divisors:
        assert max(roots) <= 2.0**size.height * (1 + 1e-12)
        scaled = (c * size.integer**i for i, c in enumerate(minimal.all_coeffs()))
        assert all(c % lead == 0 for c in scaled)


LEFT, RIGHT = sqrt(255) + 15, sqrt(63) + 7


@pytest.mark.parametrize(
    ("number", "numerator", "denominator"),
    [
        (Rational(-255, 4), 256, 4),
        (I, 1, 1),
        (LEFT, 32, 1),
        (LEFT + I + sqrt(2), 64, 1),
        (sqrt(LEFT), 8, 1),
        (cos(pi / 7), 2, 2),
        (tan(pi / 7), 2, 2),
        (1 / LEFT, 2, 64),
        (LEFT**-3, 2**3, 64**3),
        (unevaluated(sympy.Pow, LEFT**-2, 3), 2**6, 64**6),
        (1 / (LEFT * RIGHT), 2 * 2, 64 * 64),
        (1 / (1 + LEFT**-2), 2**13, 2**15),
        (unevaluated(Max, 3, LEFT), 32, 1),
        (unevaluated(sympy.re, LEFT), 2 * 2 * 32, 2),
        (CRootOf(2 * x**3 - 509, 0), 2 * 2**4, 2),
        (CRootOf(x**3 - 62 * x**2 + x + 1, 0), 2**8, 1),
    ],
    ids=range(16),
)
def test_the_bounds_that_each_rule_gives(number, numerator, denominator):
    """Worked out on paper: a sum doubles, an inverse swaps, and each bound is a power of two."""
    size = Field().size(number)
    below = size.integer * math.prod(2 ** (bits * n) for (_, bits), n in size.divisors.items())
    assert (below * 2**size.height, below) == (numerator, denominator)
    assert 2 ** (size.below - 1) == below


ETA = unevaluated(sympy.Pow, -2, Rational(1, 3))


@pytest.mark.parametrize(
    ("numbers", "degree"),
    [
        ([I], 2),
        ([I, cos(2 * pi / 7)], 12),
        ([cos(2 * pi / 9), sec(2 * pi / 9), exp(2 * pi * I / 9)], 6),
        ([sin(2 * pi / 7)], 12),
        ([exp(pi * I / 7), cos(pi / 9)], 36),
        ([sqrt(2), sqrt(6), sqrt(3), sqrt(35)], 16),
        ([exp(2 * pi * I / 13), sqrt(13)], 12),
        ([exp(2 * pi * I / 29), sqrt(29)], 28),
        ([exp(2 * pi * I / 7), sqrt(7)], 12),
        ([exp(2 * pi * I / 11), sqrt(11)], 20),
        ([exp(2 * pi * I / 21), sqrt(7)], 24),
        ([exp(2 * pi * I / 35), sqrt(7)], 48),
        ([exp(2 * pi * I / 7), I, sqrt(7)], 12),
        ([I, sqrt(3)], 4),
        ([cbrt(2), 2 ** Rational(1, 4)], 12),
        ([ETA], 3),
        ([sin(2 * pi / 9)], 12),
        ([unevaluated(sympy.im, ETA), exp(2 * pi * I / 3)], 36),
        ([unevaluated(sympy.conjugate, ETA)], 9),
        ([unevaluated(sympy.im, ETA)], 18),
        ([unevaluated(Abs, 1 + I)], 8),
        ([ROOT, CRootOf(x**3 - 7 * x - 5, 0)], 6),
    ],
    ids=range(22),
)
def test_the_degree_of_the_field(numbers, degree):
    """Each cosine brings its root of unity, and with conjugates each radical counts twice."""
    field = Field()
    assert all(field.size(number) for number in numbers) and field.degree() == degree


def test_constants_that_have_no_real_ball():
    assert not algebraic.FUNCTIONS["Max", 0](acb(2), acb(1, 1)).is_finite()
    assert algebraic.FUNCTIONS["Max", 0](acb(2), acb(1)) == 2
    assert algebraic.enclose(sympy.Float(0.375), {}) == 0.375
    with pytest.raises(wc.InputError, match="not a real root"):
        algebraic.enclose(CRootOf(x**3 - 2, 1), {})


def test_what_is_not_visibly_algebraic_has_no_size():
    for number in (pi, cos(1), exp(pi), exp(I), 1 + pi, 2**pi, 2 ** sqrt(2), sympy.log(2)):
        assert Field().size(number) is None


def test_a_zero_needs_a_ball_that_is_small_and_finite():
    zero = sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3)
    assert is_zero(zero) and is_zero(sympy.S.Zero) and not is_zero(sympy.S.Half)
    assert not is_zero(cos(1) ** 2 + sin(1) ** 2 - 1 + Rational(1, 10**200))
    with pytest.raises(wc.InputError, match="divides by zero"):
        is_zero(1 / zero)


def test_a_root_of_a_ball_around_zero_holds_the_roots_of_its_ends():
    power = algebraic.FUNCTIONS["Pow", 2]
    root = power(acb(arb(0, 1 / 16)), acb(0.25))
    assert root.is_finite() and root.contains(0.5) and root.contains(acb(0.35, 0.35))
    assert not power(acb(arb(0, 0.25)), acb(-0.5)).is_finite()
    assert power(acb(4), acb(0.5)) == 2


def test_a_constant_is_called_a_fraction_only_if_it_is_one():
    zero = sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3)
    assert as_rational(zero + Rational(10**40, 3**70)) == Fraction(10**40, 3**70)
    assert as_rational(zero) == 0 and as_rational(Rational(2, 3)) == Fraction(2, 3)
    assert as_rational(sqrt(2)) is None and as_rational(pi) is None
    assert as_rational(1 + (sqrt(2) - 1) ** 900 / 8) is None


@pytest.mark.parametrize(("a", "b"), [("1/2", "1/2"), ("1/3", "5/2"), ("200", "1/100")])
@pytest.mark.parametrize("size", [1, 2, 7, 12])
def test_the_balls_of_a_gauss_rule_hold_its_roots_and_weights(size, a, b):
    rule = GaussJacobiRule(size, Fraction(a), Fraction(b))
    with working(64):
        nodes, weights = rule.balls()
    with working(2000):
        roots = [root.real for root in reversed(isolated_roots(rule.polynomial))]
        for node, weight, root in zip(nodes, weights, roots, strict=True):
            r, slope = (
                sum(c * root**n for n, c in enumerate(p.coeffs()))
                for p in (rule.numerator, rule.polynomial.derivative())
            )
            assert node.overlaps(root) and weight.overlaps(r / slope)
            assert node.rad() < 2**-64 and weight.rel_accuracy_bits() > 56


@pytest.mark.parametrize(("a", "b"), [("1/2", "1/2"), ("3", "1/2")])
def test_the_exact_rule_is_in_the_order_of_its_balls(a, b):
    rule = GaussJacobiRule(3, Fraction(a), Fraction(b))
    assert rule.is_symmetric == (a == b) and len(rule.steps) == 4
    with working(64):
        for numbers, column in zip(rule.exact, rule.balls(), strict=True):
            for number, ball in zip(numbers, column, strict=True):
                assert algebraic.enclose(number, {}).real.overlaps(ball)
    for rule.ends in [(0, 1), (1, 0)]:
        assert not rule.is_symmetric


def test_poor_approximations_still_give_balls_around_the_roots():
    """From outside, a step of Newton's method covers only about 1/size of the way to the roots."""
    rule = GaussJacobiRule(4, Fraction(1, 3), Fraction(2))
    with working(200):
        roots = [root.real for root in reversed(isolated_roots(rule.polynomial))]
        assert rule._enclosed([arb(100)])[0].contains(roots[0])
        found = rule._enclosed([(root + 0.001).mid() for root in roots])
        assert all(map(arb.contains, found, roots))
        crowded = GaussJacobiRule(2, Fraction(1000), Fraction(1001))  # There p′ is far below 1.
        root = isolated_roots(crowded.polynomial)[1].real
        assert crowded._enclosed([(root + 0.001).mid()])[0].contains(root)
        assert rule._enclosed([root.mid() for root in (roots[0], *roots[:3])]) is None


def test_two_starts_at_one_root_are_not_taken_for_two_roots():
    rule, true = (GaussJacobiRule(4, Fraction(1, 3), Fraction(2)) for _ in range(2))
    rule._start[1] = rule._start[0]
    with working(64):
        assert all(map(arb.overlaps, rule.balls()[0], true.balls()[0]))
