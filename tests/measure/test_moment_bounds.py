"""The moments that every proof compares with, against constant terms and Beta integrals."""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy

import weylcub as wc
from weylcub.api.system import data_of
from weylcub.arithmetic import triangular
from weylcub.measure import moments
from weylcub.reading.parameters import read_k
from weylcub.roots import dominance


def times(first, second):
    total = Counter()
    for (a, c), (b, d) in product(first.items(), second.items()):
        total[tuple(x + y for x, y in zip(a, b, strict=True))] += c * d
    return total


@pytest.mark.parametrize(
    ("name", "k", "degree"),
    [
        ("A1", "2", 6),
        ("A2", "0", 6),
        ("A2", "2", 4),
        ("G2", "1,0", 9),
        ("G2", "1,2", 7),
        ("C2", "2,1", 6),
        ("B3", "0,1", 4),
        ("A3", "1", 3),
        ("A1xA1", "1", 4),
    ],
)
def test_moments_are_constant_terms(name, k, degree):
    """For a whole k the density ∏ (2 − e^α − e^−α)^k is a finite sum of exponentials."""
    rs, system = data_of(name), wc.RootSystem(name)
    k = read_k(rs, k)
    density = {rs.zero: 1}
    for root, is_short in zip(rs.root_labels, rs.root_is_short, strict=True):
        for _ in range(int(k.on(rs)[0 if is_short else -1])):
            density = times(density, {rs.zero: 2, tuple(root): -1, tuple(-root): -1})
    weights = dominance.up_to_degree(rs, degree, "")
    expanded = {rs.zero: {rs.zero: 1}}
    for weight in dominance.rows(weights)[1:]:
        j = next(j for j, label in enumerate(weight) if label)
        lower = tuple(label - (i == j) for i, label in enumerate(weight))
        expanded[weight] = times(expanded[lower], Counter(system.orbit(rs.fundamental(j))))

    def mean(terms):
        total = sum(c * density.get(weight, 0) for weight, c in terms.items())
        return Fraction(total, density[rs.zero])

    def fractions(values):
        return [Fraction(int(value.numerator), int(value.denominator)) for value in values]

    true = list(map(mean, expanded.values()))
    assert fractions(moments.of_monomials(rs, k, weights)) == true
    for position in (0, 1, 2, -1):
        assert fractions(moments.of_monomials(rs, k, weights[[position]])) == [true[position]]
    found = moments.of_exponentials(rs, k, weights)
    assert fractions(found) == [mean({weight: 1}) for weight in expanded]


@pytest.mark.parametrize("k", ["1/3", "-2/5", "k"])
def test_moments_on_the_line_are_beta_integrals(k):
    value = sympy.S(k)
    true = 4**3 * sympy.rf(sympy.S.Half, 3) / math.prod(value + n for n in (1, 2, 3))
    assert sympy.cancel(wc.integrate("A1", "y1^6 + y1", k=k, mean=True) - true) == 0


def test_a_monomial_outside_the_root_lattice_has_the_moment_zero_however_high():
    rs = data_of("A2")
    exponents = np.array([[1, 1], *([a, b] for a in range(9) for b in range(3) if (a - b) % 3)])
    assert moments.of_monomials(rs, read_k(rs, 0), exponents).tolist() == [3] + [0] * 18


def test_a_monomial_past_the_listed_ones_is_not_taken_for_one_of_them():
    listed, wanted = np.array([[0, 0], [1, 1]]), np.array([[0, 0], [3, 0], [1, 1]])
    assert moments._pick(listed, np.array([5, 7], dtype=object), wanted).tolist() == [5, 0, 7]


def test_moments_in_real_coordinates_of_a_conjugate_pair():
    """(Z + Z̄)² and (Z − Z̄)² have the means ±2·3, and (Z + Z̄)³ has 2·6."""
    rs = data_of("A2")
    weights = dominance.up_to_degree(rs, 3, "")
    found = moments.up_to_degree(rs, read_k(rs, 0), weights)
    nonzero = {tuple(weights[i]): found[i] for i in np.flatnonzero(found)}
    assert nonzero == {(0, 0): 1, (2, 0): 6, (0, 2): -6, (3, 0): 12, (1, 2): 12}


@pytest.mark.parametrize(("name", "k"), [("G2", "-2*k-1,k"), ("BC1", "k,-k-1")])
def test_a_symbolic_k_at_which_the_integral_never_converges(cli, name, k):
    assert "diverges" in cli(f"integrate {name} y1^2 --mean --k", k, status=2)


@pytest.mark.parametrize("in_limbs", [False, True])
def test_the_solve_in_small_blocks_and_in_limbs(monkeypatch, in_limbs):
    """The mean of Z_1^n in A2 counts the closed walks of n steps on a triangular lattice."""
    monkeypatch.setattr(triangular, "_BLOCK_ENTRIES", 1)
    monkeypatch.setattr(triangular, "_LIMB_LINKS", 0 if in_limbs else math.inf)
    rs = data_of("A2")
    for n in (5, 12):
        (found,) = moments.of_monomials(rs, read_k(rs, 0), np.array([[3 * n, 0]]))
        assert found == math.factorial(3 * n) // math.factorial(n) ** 3
