"""Fixed-width arithmetic at the largest numbers that each of its routes takes, and just past."""

import math
from itertools import islice, product
from operator import truediv

import numpy as np
import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from weylcub.arithmetic import integers, limbs, staircase, triangular
from weylcub.arithmetic.integers import exact_matmul, matmul_mod, objects, primes_with_roots
from weylcub.arithmetic.limbs import Limbs, counted_sums
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.staircase import InDoubles, Staircase
from weylcub.arithmetic.triangular import Stencil, divide_exactly

SHORT, LONG = 8388593, 2**31 - 1


@pytest.mark.parametrize("terms", [1, 2, 3])
def test_matrix_products_just_below_and_above_each_width(terms):
    for bits, low in product([53, 54, 55, 62, 63, 64], [0, 11, 12, 13, 27]):
        right = 2**low + 1
        near = 2**bits // (terms * right)
        for left, sign in product([near - 2, near - 1, near, near + 1, near + 2], [1, -1]):
            if left < 2**63:
                row, column = np.full((1, terms), left), np.full((terms, 1), sign * right)
                assert exact_matmul(row, column).tolist() == [[sign * terms * left * right]]
    assert exact_matmul(np.array([[2**32]]), np.array([[2**31]])).tolist() == [[2**63]]
    assert exact_matmul(np.array([[2**27 + 1]]), np.array([[2**27 + 1]])) == (2**27 + 1) ** 2


def test_the_largest_entry_may_be_negative_or_anywhere():
    assert integers.largest(np.array([3, -(2**63), 5])) == 2**63
    assert integers.largest(np.array([-3, 7, 5])) == 7
    assert integers.largest(np.array([], dtype=int)) == 0


def test_only_integers_of_which_two_can_be_added_are_narrowed():
    assert integers.narrowed(objects([2**62 - 1, 0])).dtype == np.int64
    for values in ([2**62, 0], [1, -(2**62)], [1, sympy.Rational(1, 2)]):
        assert integers.narrowed(objects(values)).dtype == object


@pytest.mark.parametrize("prime", [SHORT, LONG])
@pytest.mark.parametrize("terms", [1, 3, 129, 2047, 2049, 4099])
def test_modular_products_of_the_largest_odd_residues(prime, terms):
    one_part = 2**53 // (prime * terms)
    for left in {prime - 2, 2**22 - 1, 2**23 - 1, one_part | 1, 2 * one_part - 1}:
        if left < prime:
            found = matmul_mod(np.full((1, terms), left), np.full((terms, 1), prime - 2), prime)
            assert found.tolist() == [[terms * left * (prime - 2) % prime]]


@pytest.mark.parametrize("order", [1, 2, 6, 30, 49, 2**11 * 15])
@pytest.mark.parametrize("short_first", [False, True])
def test_the_primes_differ_and_their_roots_have_the_whole_order(order, short_first):
    pairs = list(islice(primes_with_roots(order, short_first), 60 if order > 49 else 8))
    assert len({prime for prime, _ in pairs}) == len(pairs)
    assert (pairs[0][0] < 2**23) == short_first
    for prime, powers in pairs:
        root = int(powers[1 % order])
        assert sympy.isprime(prime) and prime < 2**31 and sympy.n_order(root, prime) == order
        assert len(powers) == order and (powers * root % prime == np.roll(powers, -1)).all()


def test_the_short_and_the_long_primes_do_not_overlap(monkeypatch):
    monkeypatch.setattr(integers, "SHORT_PRIMES", 65557)
    monkeypatch.setattr(integers, "LONG_PRIMES", 65600)
    primes = []
    with pytest.raises(integers.LimitError, match="Too few primes"):
        primes.extend(prime for prime, _ in primes_with_roots(2, short_first=True))
    assert primes == [65551, 65543, 65539, 65537, 65599, 65587, 65581, 65579, 65563]


@pytest.mark.parametrize("count", [5, 1001])
@pytest.mark.parametrize("top", [1, 2**21 - 1, 2**31 - 1, 2**32 - 1])
def test_rows_are_grouped_however_long_their_keys_would_be(count, top):
    rows = np.random.default_rng(0).integers(0, 2, (count, 7)) * top
    rows[:3] = [[top] * 7, [0] + [top] * 6, [1] + [top] * 6]
    first, group = integers.row_groups(rows)
    assert (rows[first][group] == rows).all() and len(first) == len(set(map(tuple, rows.tolist())))


def plain_sums(exponents, variables, weights, prime):
    points = list(zip(weights.tolist(), variables.T.tolist(), strict=True))
    return [
        sum(w * math.prod(pow(x, e, prime) for x, e in zip(y, row, strict=True)) for w, y in points)
        % prime
        for row in exponents.tolist()
    ]


@settings(max_examples=15)
@given(st.integers(1, 5), st.integers(1, 40), st.sampled_from([65537, SHORT, LONG]), st.randoms())
def test_the_staircase_sums_any_monomials(rank, count, prime, random):
    draw = np.random.default_rng(random.getrandbits(32))
    exponents = draw.integers(0, draw.integers(1, 40, rank), (count, rank))
    variables, weights = draw.integers(0, prime, (rank, 4)), draw.integers(0, prime, 4)
    found = Staircase(exponents).sums(variables, weights, prime)
    assert found.tolist() == plain_sums(exponents, variables, weights, prime)


@pytest.mark.parametrize("prime", [SHORT, LONG])
def test_the_staircase_in_many_bands_steps_and_blocks(monkeypatch, prime):
    monkeypatch.setattr(staircase, "_STEP_ENTRIES", 5)
    monkeypatch.setattr(staircase, "_HELD_ENTRIES", 100)
    exponents = np.array([e for e in product(range(8), repeat=4) if sum(e) < 8])
    draw = np.random.default_rng(0)
    variables, weights = draw.integers(0, prime, (4, 5)), draw.integers(0, prime, 5)
    plan = Staircase(exponents)
    assert len(plan) == 330 <= plan.entries < 36**2 / 2 and plan.halves == 72
    found = plan.sums(variables, weights, prime)
    assert found.tolist() == plain_sums(exponents, variables, weights, prime)


@pytest.mark.parametrize("prime", [SHORT, 2**23 + 9, 2**24 - 3, LONG])
def test_long_sums_of_the_largest_residues_are_not_rounded(prime):
    """All products have one sign and are odd, so that a sum past 2^53 would lose its last bit."""
    exponents = np.array([[1, 0], [0, 1], [1, 1], [2, 3]])
    plan = Staircase(exponents)
    for value in (prime // 2, prime // 2 - 1, prime // 2 + 1, prime - 2):
        found = plan.sums(np.full((2, 2601), value), np.full(2601, value), prime)
        assert found.tolist() == [2601 * value ** (1 + sum(e)) % prime for e in exponents.tolist()]


@pytest.mark.parametrize("prime", [65537, 1048573, SHORT])
def test_doubles_hold_a_whole_block_with_the_running_total(prime):
    residues, half = InDoubles(prime), prime // 2
    largest_sum = residues.most_terms * half**2 + half + 4
    assert largest_sum + prime < 2**53 < largest_sum + 3 * half**2
    # These products lie as near as possible to a tie between two multiples of the prime.
    factors = np.arange(half - 2000, half + 1)
    others = np.array([half * pow(int(a), -1, prime) % prime for a in factors])
    for sign in (1, -1):
        assert (residues.reduce(sign * factors * residues.of(others)) == sign * half).all()


def test_limbs_at_their_most_terms_and_largest_parts(monkeypatch):
    most = limbs.MOST_TERMS
    assert most * (2**16 - 1) * 2**24 < 2**53
    monkeypatch.setattr(limbs, "_BLOCK_ENTRIES", 1)
    for value in (2**72 - 1, -(2**72), 2**71 - 1, -(2**71) - 1, 2**23, 2**24 - 1, -(2**23), 0):
        stored = Limbs(2)
        stored.store(np.array([0]), objects([-1]))
        stored.store(np.array([1]), objects([value]))
        factors = [2**63 - 1, -(2**63), 2**48 - 1]
        sources = np.ones((3, most), dtype=int)
        sources[:, :2] = [0, -1]
        found = stored.dot(sources, np.repeat(factors, most).reshape(3, most))
        assert found.tolist() == [((most - 2) * value - 1) * factor for factor in factors]


@pytest.mark.parametrize(("count", "first"), [(2**70, 1), (3, 2**70), (3, -(2**70))])
def test_counted_sums_of_numbers_that_limbs_do_not_hold(count, first):
    with working(200):
        found = counted_sums(np.array([[count] * 20]), objects([arb(first)] + [arb(1)] * 19))
        assert found[0].unique_fmpz() == count * (first + 19)


@pytest.mark.parametrize("size", [1, -1, 2**40])
@pytest.mark.parametrize("radius", [0, 2.0**-60])
def test_counted_sums_enclose_the_worst_rounding_and_the_ends_of_the_balls(size, radius):
    with working(300):
        middles = [size * (2**-30 - arb(2) ** -200) for _ in range(8)]
    with working(71):
        balls = [arb(middle, radius * (i > 0)) for i, middle in enumerate(middles)]
        found = counted_sums(np.full((1, 8), 1000), objects(balls))[0]
    with working(300):
        assert found.contains(1000 * (sum(middles) + 7 * radius))
        assert found.contains(1000 * (sum(middles) - 7 * radius))
        assert found.rad() < 2**-45 * abs(size)


@pytest.mark.parametrize("label", [3, 2**9 + 1, 2**10 - 1, 2**11 + 1, 2**15 + 1, 2**31 - 1])
def test_the_factors_of_a_stencil_never_overflow(label):
    near = 2**63 // (label**2 + label)
    for entry, sign in product({1, 2**31 + 1, near // 2 + 1, near, near + 1, 2**62 - 1}, [1, -1]):
        table = np.array([[sign * entry, 1], [sign * entry, -1]])
        stencil = Stencil(np.array([[0], [-1]]), np.array([[0, 0], [0, 1]]), table)
        true = [[sign * entry * (n * n + n), n * n - n] for n in (1, label)]
        assert stencil.factors(np.array([[1], [label]])).tolist() == true


def test_a_factor_of_exactly_2_to_the_63():
    stencil = Stencil(np.array([[0]]), np.array([[0, 0], [0, 1]]), np.array([[2**60], [2**61]]))
    assert stencil.factors(np.array([[2]])).tolist() == [[2**63]]


@pytest.mark.parametrize(
    ("start", "factor", "most_terms"), [(1, 7, 9), (1, 2**70, 9), (fmpq(1, 3), 7, 9), (1, 7, 3)]
)
@pytest.mark.parametrize("limb_links", [0, math.inf])
@pytest.mark.parametrize("last", [(5, 40), (128, 2), (3, 3)])
def test_the_solve_is_the_plain_recurrence(
    monkeypatch, start, factor, most_terms, limb_links, last
):
    """The weights fill a box, past whose side a neighbour must not wrap around to the next row."""
    for name, value in [("_BLOCK_ENTRIES", 1), ("_LIMB_LINKS", limb_links)]:
        monkeypatch.setattr(triangular, name, value)
    monkeypatch.setattr(triangular, "MOST_TERMS", most_terms)
    if most_terms == 3:
        monkeypatch.delattr(Limbs, "dot")
    offsets = [[(0, 0), (-1, 0), (-1, 4), (-2, -1)], [(0, 0), (-1, -1), (-1, 0), (-1, 1)]]
    factors = [-1, 1, -1, factor]
    listed = [(0, 0), *product(range(1, last[0] + 1), range(last[1]))]
    true = {(0, 0): start}
    for a, b in listed[1:]:
        pairs = zip(offsets[b % 2][1:], factors[1:], strict=True)
        true[a, b] = sum(c * true.get((a + i, b + j), 0) for (i, j), c in pairs)
    weights, table = np.array(listed), integers.narrowed(objects(factors)[None])
    # With the labels swapped, the side of the box is the last digit of a key.
    stencils = [Stencil(np.array(s)[:, ::-1], np.array([[2, 2]]), table) for s in offsets]
    divide = divide_exactly if start == 1 else truediv
    found = triangular.triangular_solve(
        weights[:, ::-1], weights[:, 0], stencils, start, 0 * start, divide, "", weights[:, 1] % 2
    )
    assert found.tolist() == list(true.values())


def test_a_mixed_second_derivative_brings_down_both_labels():
    stencil = Stencil.of([((1, 1), (0, 1), 1), ((2, 0), (0, 0), 10), ((0, 0), (1,), 100)], 2)
    assert stencil.offsets.tolist() == [[0, 0], [0, 1]]
    assert stencil.factors(np.array([[3, 5]])).tolist() == [[3 * 5 + 10 * 3 * 2, 100 * 6]]


def test_one_inexact_division_among_exact_ones_is_seen():
    with pytest.raises(ArithmeticError):
        divide_exactly(objects([6, 7]), objects([3, 3]))
