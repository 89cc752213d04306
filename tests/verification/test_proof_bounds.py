"""The bounds that make a verdict a proof, each at an input that only just needs it."""

import math
from fractions import Fraction
from itertools import islice, product

import numpy as np
import pytest
import sympy
from flint import arb, fmpq, fmpq_mpoly_ctx

import weylcub as wc
from weylcub.api.system import data_of
from weylcub.arithmetic.algebraic import Field
from weylcub.arithmetic.integers import objects, primes_with_roots
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.staircase import Staircase
from weylcub.roots.parameters import PLAIN, C
from weylcub.rules import sums
from weylcub.torus.points import Points
from weylcub.torus.sines import Sines
from weylcub.verification.built import monomial
from weylcub.verification.degrees import Degrees
from weylcub.verification.user import cyclotomic, radicals, witnesses
from weylcub.verification.user.cyclotomic import FieldRule
from weylcub.verification.user.orthonormal import OrthonormalTests
from weylcub.verification.user.problem import Column, Problem


def first_primes(order, count, short_first=False):
    return [prime for prime, _ in islice(primes_with_roots(order, short_first), count)]


@pytest.fixture(params=[False, True], ids=["long primes", "short primes"])
def short_first(request, monkeypatch):
    monkeypatch.setattr(sums, "_ENTRIES_PER_EMBEDDING", 0 if request.param else math.inf)
    return request.param


def test_the_primes_pass_twice_the_bound():
    supply = [(3, None), (5, None), (7, None), (11, None)]
    counts = [len(sums.enough_primes(iter(supply), bound)) for bound in (1, 2, 7, 8, 52, 53)]
    assert counts == [1, 2, 2, 3, 3, 4]


def one_node(name, level, index, epsilon, k=C):
    rs = data_of(name)
    return sums.WeightedPoints(
        Points(rs, level, np.array([index])), objects([epsilon]), Sines(rs, k)
    )


@pytest.mark.parametrize(("name", "size"), [("A1", 2), ("A2", 6), ("G2", 6), ("F4", 24)])
@pytest.mark.parametrize("power", [333, 7, 0])
def test_the_origin_alone_comes_near_the_bound(short_first, name, size, power):
    """There each variable has its largest value, and the sum has no cancellation."""
    rank = data_of(name).rank
    exponents = np.array([[0] * rank, [power] + [0] * (rank - 1)])
    for epsilon in (2**22 - 1, -(2**30) + 1, 3**90):
        rule = one_node(name, 1, [0] * rank, epsilon)
        assert sums.rational_sums(rule, exponents).tolist() == [epsilon, epsilon * size**power]
        bound = sums.conjugate_bound(rule, exponents)
        assert 1 <= Fraction(bound, abs(epsilon) * size**power) <= 2 ** (1 + power / 16)


def test_the_bound_counts_weights_of_both_signs_and_their_factor():
    rs = data_of("A1")
    points = Points(rs, 2, np.array([[0], [2], [1]]))
    rule = sums.WeightedPoints(points, objects([2**99, -(2**99), 0]), Sines(rs, C))
    assert sums.rational_sums(rule, np.array([[0], [1]])).tolist() == [0, 2**101]
    # Halfway along each axis every one of the 40 sines is 1, and K has its largest value.
    rule = one_node("x".join(["A1"] * 40), 2, [1] * 40, 1, wc.cubature("A1", 1, "S")._record.k)
    assert sums.rational_sums(rule, np.zeros((1, 40), dtype=int)).tolist() == [4**40]


def test_sums_on_both_sides_of_half_the_modulus(short_first, monkeypatch):
    monkeypatch.setattr(sums, "conjugate_bound", lambda rule, _: abs(rule.epsilon[0]))
    modulus = math.prod(first_primes(2, 2, short_first))
    for value in (modulus // 2, modulus // 2 + 1, modulus // 4):
        for epsilon in (value, -value):
            assert sums.rational_sums(one_node("A1", 1, [0], epsilon), np.array([[0]])) == epsilon


def test_an_irrational_sum_that_the_first_primes_take_for_zero(short_first):
    """2cos(π/5) is irrational, and its multiple by the first primes is 0 modulo each of them."""
    rule = one_node("A1", 5, [1], math.prod(first_primes(10, 3, short_first)))
    assert sums.rational_sums(rule, np.array([[0], [1]])).tolist() == [rule.epsilon[0], None]


def test_only_an_embedding_that_permutes_the_weighted_nodes_is_left_out():
    first = np.array([[1, 2, 3], [4, 5, 6], [7, 8, 9]])
    others = [first[:, ::-1], first[:, [1, 2, 0]], np.array([[1, 2, 3], [4, 5, 6], [8, 7, 9]])]
    results = sums.embedded_sums(Staircase(np.array([[1, 1]])), [first, *others], 65537)
    assert [result.tolist() for result in results] == [[270], [264]]


@pytest.mark.parametrize("count", [1, 2, 5])
def test_an_error_that_is_a_multiple_of_the_first_primes(short_first, count):
    error = math.prod(first_primes(1, count, short_first))
    for node in (error, -error, f"{error}/{2**200}", f"1/{error}"):
        assert wc.verify_rule("A1", [node], ["pi"], 1).failure.m_degree == 1
    # The first failure is the one that only the last prime shows, and not the one after it.
    assert wc.verify_rule("A1", [error], ["pi"], 2).failure.m_degree == 1
    assert wc.verify_rule("A1", [error, 0], ["pi/2", "pi/2"]).degree == 0


@pytest.mark.parametrize("size", [2**j + 1 for j in (1, 9, 300, 305, 310)], ids=range(5))
def test_the_primes_of_a_proof_pass_the_bits_of_its_errors(monkeypatch, size):
    """Primes just above a power of two give the fewest bits for their length."""
    used = []

    def supply(*_):
        for prime in sympy.primerange(2**16, 2**17):
            used.append(prime)
            yield prime, np.ones(1, dtype=np.int64)

    monkeypatch.setattr(cyclotomic, "suitable_primes", supply)
    problem = exact_problem([size, -size], [1, 1])
    field = FieldRule.of(problem)
    assert field.verify(1, search=False).failure is None
    assert math.prod(used) > 2 ** int(field.error_bits(*problem.monomials(1)).max())


def test_an_error_that_one_embedding_takes_for_zero(short_first):
    for prime, powers in islice(primes_with_roots(8, short_first), 2):
        root = int(powers[1] + powers[7]) % prime
        assert not wc.verify_rule("A1", [f"sqrt(2) - {root}"], ["pi"], 1).passed


def exact_problem(nodes, weights, k=C):
    columns = [Column(sympy.sympify(c), objects([arb(0)] * len(c)), 0) for c in (nodes, weights)]
    return Problem(Degrees(data_of("A1")), k, columns)


LARGE_ERRORS = [
    (["255"] * 7, ["255"] * 7),
    (["255/2", "1"], ["1", "1"]),
    (["1/255"] * 7, ["1/255"] * 7),
    (["-127 - 127*sqrt(2)"] * 3, ["1"] * 3),
    (["1"] * 7, ["-255"] * 7),
    (["127*(1 + sqrt(2) + sqrt(3) + sqrt(6))"], ["1"]),
    (["1"] * 255, ["245"] * 255),
    (["0", "2**40"], ["1", "2**40"]),
]


@pytest.mark.parametrize(("nodes", "weights"), LARGE_ERRORS)
@pytest.mark.parametrize("mean", ["-1", "-255", "-1/255", "-255/254", "0"])
def test_the_bits_of_an_error_bound_it_once_it_is_cleared(nodes, weights, mean):
    problem, mean = exact_problem(nodes, weights), sympy.Rational(mean)
    field = FieldRule.of(problem)
    exponents = np.array([[0], [1], [2], [9]])
    bits = field.error_bits(exponents, objects([fmpq(mean.p, mean.q)] * 4))
    pairs = list(zip(*(column.values for column in problem.columns), strict=True))
    for (power,), bound in zip(exponents.tolist(), bits.tolist(), strict=True):
        error = sum(w * (y**power - mean) for y, w in pairs)
        cleared = error * mean.q * field.denominators[0] ** power * field.denominators[1]
        assert abs(cleared) <= 2**bound


@pytest.mark.parametrize("power", [70, 300])
def test_a_tiny_error_in_radicals_is_not_taken_for_none(power):
    tiny = sympy.expand((sympy.cbrt(2) - 1) ** power)
    assert wc.verify_rule("A1", [tiny], ["pi"], 1).failure.m_degree == 1
    assert wc.verify_rule("A1", [-tiny], ["pi"], 2).failure.m_degree == 1
    assert wc.verify_rule("A1", [tiny], ["pi^-3000"], 1).factor is None
    assert wc.verify_rule("A1", [tiny, -tiny], ["pi/2", "pi/2"]).degree == 1


@pytest.mark.parametrize("weight", ["1", "1/2**90", "3**50"])
def test_the_gap_of_a_rule_is_below_its_error(weight):
    tiny = sympy.expand((sympy.cbrt(2) - 1) ** 30)
    problem = exact_problem([tiny], [weight])
    gaps = radicals._gaps(problem, np.array([[1], [3], [0]]), [0, 0, 1 - fmpq(1, 2**70)])
    errors = [tiny, tiny**3, sympy.Rational(1, 2**70)]
    for gap, error in zip(gaps, errors, strict=True):
        assert sympy.N(error * sympy.S(weight) * 2**gap, 20, maxn=999) >= 1


def test_the_gap_of_a_rule_is_that_of_its_error_written_out():
    node, weight, mean = sympy.cbrt(255), sympy.Rational(255, 7), sympy.Rational(-(3**40), 5)
    problem = exact_problem([node] * 8, [weight] * 8)
    terms = [sympy.Mul(weight, factor, evaluate=False) for factor in (node, -mean)]
    field = Field()
    size = field.size(sympy.Add(*terms * 8, evaluate=False))
    assert radicals._gaps(problem, np.array([[1]]), [fmpq(mean.p, mean.q)]) == [field.gap(size)]


def test_an_irrational_sum_with_a_factor_in_its_weights():
    rule = one_node("A1", 5, [1], 3, wc.cubature("A1", 1, "S")._record.k)
    total = sums.field_sum(rule, monomial(np.array([3]))).real_expression()
    angle = math.pi / 5
    assert float(total) == pytest.approx(3 * 4 * math.sin(angle) ** 2 * (2 * math.cos(angle)) ** 3)


def test_long_weights_times_their_factor_are_reduced(short_first):
    k = wc.cubature("A1", 1, "S")._record.k
    rule = one_node("x".join(["A1"] * 20), 3, [1] * 20, 3**80, k)
    assert sums.rational_sums(rule, np.full((1, 20), 5)).tolist() == [3**100]


def test_every_residue_of_a_rule_is_below_its_prime():
    """The sums in doubles are exact only for such."""
    rule = one_node("A1", 5, [1], 3**80, wc.cubature("A1", 1, "S")._record.k)
    prime, powers = next(sums.suitable_primes(Staircase(np.array([[1]])), rule.points.order))
    assert all(abs(rows).max() < prime for rows in sums._embeddings(rule, powers, prime, False))


def test_a_wide_ball_below_zero_is_no_proof(monkeypatch):
    problem, calls = exact_problem([sympy.cbrt(2), -sympy.cbrt(2)], [1, 1]), []

    def first_refuted(*_, normalise):
        calls.append(arb(-1, 1 / 2) if not calls else arb(0))
        return 2, objects([arb(0), calls[-1]])

    monkeypatch.setattr(problem, "first_refuted", first_refuted)
    assert radicals.verify(problem, 1, search=False).failure is None and len(calls) == 2


def decimal_problem(columns, radii, k):
    columns = [
        Column(list(map(sympy.Rational, values)), objects([arb(radius)] * len(values)), 2)
        for values, radius in zip(columns, radii, strict=True)
    ]
    return Problem(Degrees(data_of(["A1", "C2"][len(columns) - 2])), k, columns)


@pytest.mark.parametrize("k", [C, PLAIN])
@pytest.mark.parametrize(
    ("columns", "radii"),
    [
        ([["0"], ["3"]], [1 / 4, 0]),
        ([["0"], ["-3"]], [1 / 4, 1 / 4]),
        ([["5"], ["3"]], [1 / 4, 1 / 4]),
        ([["5"], ["-3"]], [1 / 4, 1 / 4]),
        ([["1.5", "-1.5"], ["1", "1"]], [0.03, 1 / 2]),
        ([["5", "-6"], ["3", "1"]], [0, 1 / 8]),
        ([["7"], ["-9"], ["2"]], [1 / 4, 1 / 8, 1 / 16]),
        ([["0"], ["0"], ["2"]], [1 / 2, 1 / 2, 0]),
    ],
)
def test_a_witness_bounds_what_the_uncertainties_can_do(columns, radii, k):
    """The largest change is at a corner of the box, and needs every order of Taylor's formula."""
    problem = decimal_problem(columns, radii, k)
    symbols = wc.symbols(problem.rs.name)
    with working(200):
        tests = OrthonormalTests(problem, 4, problem.mass.ball(), in_balls=False)
        proofs = 0
        for position in range(len(tests.listed)):
            shares = objects([fmpq(0)] * position + [fmpq(2, 3)])
            if (proof := witnesses.prove(tests, shares)) is None:
                continue
            proofs += 1
            p = sympy.lambdify(symbols, proof.polynomial.expression(list(map(str, symbols))))
            family = wc.polynomial(problem.rs.name, tests.listed[position])
            assert p(*[3] * len(symbols)) == pytest.approx(family(*[3] * len(symbols)) * 2 / 3)
            mean = float(shares[-1] * tests.means[position]) if position else 0

            def total(signs, p=p, mean=mean):
                *y, w = (
                    np.array(list(map(float, column))) + sign * radius
                    for column, sign, radius in zip(columns, signs, radii, strict=True)
                )
                return float(((p(*y) - mean) * w).sum())

            assert float(proof.found) == pytest.approx(total([0] * len(radii)))
            assert float(proof.true) == (0 if position else float(problem.mass.ball() * 2 / 3))
            changes = [total(s) - float(proof.found) for s in product([1, -1], repeat=len(radii))]
            assert max(map(abs, changes)) <= float(proof.bound) * (1 + 1e-12)
            assert proof.bound < abs(proof.found - proof.true)
    assert proofs or radii[-1] == 1 / 2


def test_no_witness_where_a_true_rule_is_within_the_uncertainty():
    """Chebyshev's nodes ±√2 are 0.0858 from ±1.5, and it is the nodes alone that may move."""
    for radius, is_refuted in [(0.0859, False), (0.08, True)]:
        problem = decimal_problem([["1.5", "-1.5"], ["1", "1"]], [radius, 0], C)
        with working(200):
            tests = OrthonormalTests(problem, 2, arb(2), in_balls=False)
            for constant in (0, 1):
                proof = witnesses.prove(tests, objects([fmpq(constant), fmpq(0), fmpq(1)]))
                assert (proof is not None) == is_refuted


def test_each_derivative_is_met_once_over_the_factorials_of_its_orders():
    a, b, c = fmpq_mpoly_ctx.get(("z", 3), "lex").gens()
    polynomial = a**3 * b**2 * c + 5 * b**4 + c**2 * a
    level, total = [((0, 0, 0), polynomial)], 0
    while level:
        total += sum(part(2, 3, 5) * 7**i * 11**j * 13**k for (i, j, k), part in level)
        level = witnesses._next_derivatives(level)
    assert total == polynomial(2 + 7, 3 + 11, 5 + 13)


def test_a_range_is_not_widened_to_where_a_sum_of_labels_is_zero():
    """C_0 is 1 and not 2, which neither l1 = 0 with a large l2 nor the reverse shows."""
    report = wc.verify_equation("A1", "C(l1 + l2) = 2 cos(2 pi (l1 + l2) a1)")
    assert report.exact and sum(report.label_range.values()) == 1
