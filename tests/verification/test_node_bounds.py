"""The proofs about nodes, on generators, nodes and weights that are only just wrong."""

import cmath
import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, fmpq

import weylcub as wc
from weylcub.api.rule import cubature_of
from weylcub.api.system import data_of
from weylcub.arithmetic.integers import objects, primes_with_roots
from weylcub.arithmetic.sparse import Sparse
from weylcub.rules import ideal
from weylcub.rules.ideal import Written
from weylcub.torus.points import Points
from weylcub.verification import nodes

NO_TURN = Fraction(0)


def rule_of(name, M, kind="C", k=None):
    return cubature_of(wc.cubature(name, M, kind, k=k))


def on_points(name, level, index):
    """Return a rule with the weight 1 at some points of a grid."""
    rule = rule_of(name, 1)
    points = Points(rule.rs, level, np.array(index))
    return replace(rule, points=points, epsilon=objects([1] * len(index)))


def in_z(terms):
    return Sparse.from_dict(terms, len(next(iter(terms))))


def plain(terms):
    return Written(in_z(terms), None, NO_TURN)


@pytest.fixture
def bounds(monkeypatch):
    """The bounds for which primes are taken."""
    found, true = [], nodes.enough_primes
    monkeypatch.setattr(nodes, "enough_primes", lambda s, b: found.append(b) or true(s, b))
    return found


@pytest.mark.parametrize(
    ("name", "M", "kind", "k", "count", "degree"),
    [
        ("A1", 3, "S", None, 1, 3),
        ("A1", 5, "gauss", "1/2", 1, 5),
        ("A2", 2, "S", None, 3, 2),
        ("A2", 3, "coroot+(1,0)", None, None, None),
        ("A2", 2, "coroot+(1,0)", None, None, None),
        ("G2", 7, "S", None, 4, 9),
        ("C2", 2, "gauss", "0,1/3", 3, 4),
        ("A1xA1", 2, "gauss;S", "1/3;1", 2, 2),
    ],
)
def test_both_identities_are_proved(name, M, kind, k, count, degree):
    rule = rule_of(name, M, kind, k)
    zeros, formula = nodes.common_zeros(rule), nodes.christoffel(rule)
    assert zeros.exact and zeros.passed and formula.exact and formula.passed
    assert count is None or (zeros.monomials, zeros.degree) == (count, degree)


def test_the_bound_of_a_generator_is_reached_at_the_origin(bounds):
    """There each Z_j is the size of its orbit."""
    part = in_z({(3, 2): fmpq(5, 7), (0, 0): 1})
    rule = on_points("A2", 1, [[0, 0]])
    small = plain({(1, 0): 1, (0, 0): -3})
    assert nodes._stray_value(rule, [small, Written(part, part, NO_TURN)]) == (1, 0)
    assert bounds == [2 * (5 * 3**5 + 7)]
    table = nodes._Table(rule.rs, [in_z({(1, 1): fmpq(-1, 2), (0, 0): 3})])
    assert table.cleared()[1:] == (2, [3 * 3 + 6])


def test_a_value_that_the_first_primes_take_for_zero():
    rule = on_points("A1", 1, [[1], [0]])
    multiple = math.prod(p for p, _ in islice(primes_with_roots(rule.points.order), 3))
    assert nodes._stray_value(rule, [plain({(1,): multiple, (0,): 2 * multiple})]) == (0, 1)


def test_a_value_that_one_embedding_takes_for_zero(monkeypatch):
    """With one prime only the other embeddings show it, which move the node or the turn."""
    monkeypatch.setattr(nodes, "enough_primes", lambda supply, _: [next(supply)])
    rule = on_points("A1", 5, [[1]])
    prime, powers = next(primes_with_roots(rule.points.order))
    residue = int(rule.points.modular(powers, prime)[0][0])
    assert nodes._stray_value(rule, [plain({(1,): 1, (0,): -residue})]) == (0, 0)
    origin = on_points("A1", 5, [[0]])
    generator = Written(in_z({(0,): -int(powers[2])}), in_z({(0,): 1}), Fraction(1, 5))
    assert nodes._stray_value(origin, [generator]) == (0, 0)


@pytest.mark.parametrize("level", [1, 2])
def test_a_generator_with_a_root_of_unity(level):
    """At these vertices of A2, Z_1 is 3 times a cube root of unity."""
    for vertex in ([level, 0], [0, level]):
        rule = on_points("A2", level, [vertex])
        y1, y2 = (float(column[0]) for column in rule.points.balls())
        for sixths in (0, 1, 2):
            for factor in (3, -3):
                generator = Written(in_z({(1, 0): 1}), in_z({(0, 0): factor}), Fraction(sixths, 6))
                value = complex(y1, y2) + factor * cmath.exp(2j * cmath.pi * sixths / 6)
                assert (nodes._stray_value(rule, [generator]) is None) == (abs(value) < 1e-9)
                witness = nodes._value_witness(rule, generator, 0)
                assert complex(witness.rule_value) == pytest.approx(value, abs=1e-12)


def test_the_witness_of_a_generator_is_its_value_at_that_node():
    rule = on_points("A1", 3, [[0], [1], [2], [3]])
    witness = nodes._value_witness(rule, plain({(2,): 1, (1,): 5}), 2)
    assert (witness.m_degree, float(witness.rule_value), witness.integral) == (2, -4, 0)
    assert witness.monomial.args == tuple(rule.points.labels()[2])
    third = acb(1) / 3
    assert str(nodes._decimal(third + acb(0, 1) * (3 * third - 1))) == "0.333333333333333"
    assert complex(nodes._decimal(acb(1, -1))) == 1 - 1j


def test_a_sum_of_squares_proves_nothing_without_positive_weights(monkeypatch):
    rule = rule_of("A1", 2, "gauss", "1/2")
    true, wrong = plain({(2,): 3, (0,): -4}), plain({(2,): 1, (0,): -1})
    assert nodes._stray_value(rule, [true]) is None
    assert nodes._stray_value(rule, [true, wrong]) == (1, None)
    for last in (0, -1):
        weights = rule.ball_weights() * objects([1, last])
        with monkeypatch.context() as patch:
            patch.setattr(type(rule), "ball_weights", lambda _, weights=weights: weights)
            assert nodes._stray_value(rule, [true]) == (0, None)


def test_the_pairing_of_a_mixed_monomial_is_the_sum_of_its_square():
    rule = rule_of("C2", 2, "gauss", "0,1/3")
    pairings = nodes._Table(rule.rs, [in_z({(1, 1): 3})]).pairings(rule)
    assert pairings[0, 0] == 9 * rule.sums(np.array([[2, 2]]))[0]


def test_the_monomials_that_no_top_term_divides():
    rs = data_of("A2")
    corners = [plain({(3, 0): 1, (0, 1): 1}), plain({(1, 1): 1}), plain({(0, 2): 1})]
    assert nodes._standard_monomials(rs, corners, 9) == 4
    assert nodes._standard_monomials(rs, corners[:2], 4) > 4
    for turned, count in [((0, 0), 2), ((1, 0), 4), ((2, 0), 4)]:
        # Only a top term that lies above the turned part is sure to be that of the sum.
        extra = Written(in_z({(1, 0): 1}), in_z({turned: 1}), Fraction(1, 3))
        assert nodes._standard_monomials(rs, [*corners, extra], 9) == count


def test_nodes_are_distinct_only_if_each_two_are():
    assert nodes._are_distinct(on_points("A2", 3, [[1, 0], [0, 1], [0, 0], [1, 1]]))
    assert nodes._are_distinct(on_points("A1xA1", 1, [[1, 0], [0, 1]]))
    assert not nodes._are_distinct(on_points("A1", 1, [[0], [1], [0]]))


def changed_node(rule, node, labels):
    index = rule.points.index.copy()
    index[node] = labels
    return replace(rule, points=Points(rule.rs, rule.points.level, index))


def is_refuted(report):
    return not report.passed and not report.exact


def test_a_moved_node_and_a_doubled_one():
    rule = rule_of("A1", 3, "S")
    report = nodes.common_zeros(changed_node(rule, 1, [0]))
    assert is_refuted(report) and float(report.failure.rule_value) == 4
    report = nodes.common_zeros(changed_node(rule, 1, rule.points.index[0]))
    assert is_refuted(report) and "told apart" in report.notes[0]


@pytest.mark.parametrize(
    ("name", "kind", "k"), [("A2", "S", None), ("C2", "gauss", "0,1/3"), ("A1xA1", "S", None)]
)
def test_a_missing_generator_and_one_too_many(monkeypatch, name, kind, k):
    rule = rule_of(name, 2, kind, k)
    found = ideal.ideal(rule)
    *others, last = found.generators
    stray = last._replace(top=(1, 1) if "x" in name else (0, 3), lower={(0, 0): fmpq(1)})
    higher = last._replace(top=tuple(3 * label + 2 * (label > 0) for label in last.top))
    for generators in ([*others, last, stray], [*others, higher]):
        monkeypatch.setattr(nodes, "ideal", lambda _, g=generators: found._replace(generators=g))
        assert is_refuted(nodes.common_zeros(rule))


def test_a_generator_belongs_to_a_factor_only_if_both_its_parts_do(monkeypatch):
    record = ideal.ideal(rule_of("A1xA1", 2, "S"))
    first, second, turn = in_z({(2, 0): 1}), in_z({(0, 1): 1, (0, 0): 1}), Fraction(1, 4)
    written = [Written(first, second, turn), Written(second, second.times(3), turn)]
    monkeypatch.setattr(nodes, "written_out", lambda *_: written)
    (_, none), (_, (own,)) = nodes._by_factor(record)
    assert not none and own.turn == turn
    assert (own.plain.coefficients.tolist(), own.turned.coefficients.tolist()) == ([1, 1], [3, 3])


def test_neither_identity_is_proved_of_decimals_that_leave_the_nodes(monkeypatch):
    rule, true = rule_of("A1", 2, "S"), Points.balls
    monkeypatch.setattr(Points, "balls", lambda self: [y + 1e-20 for y in true(self)])
    assert is_refuted(nodes.common_zeros(rule)) and is_refuted(nodes.christoffel(rule))


def test_the_bound_of_christoffel_s_sum_is_reached_at_the_origin(bounds):
    """The sum is (3/4)·(2Z/3)² + (1/5)·Z⁴ = 68/15 at Z = 2, and the weight is ε·15/(68·7)."""
    kernel = nodes._Kernel(rule_of("A1", 1))
    kernel.table = nodes._Table(kernel.rule.rs, [in_z({(1,): fmpq(2, 3)}), in_z({(2,): 1})])
    norms = [kernel.rule.scale.times(Fraction(4, 3)), kernel.rule.scale.times(5)]
    density = SimpleNamespace(denominator=68 * 7, bound=15, modular=lambda *_: np.array([15, 15]))
    for epsilon, holds in [([7, 7], True), ([7, 8], False), ([3, -9], False)]:
        kernel.rule = replace(kernel.rule, density=density, epsilon=objects(epsilon))
        assert kernel.inverts_weights(norms) == holds
    one = 20 * 3**2 * 68 * 7
    assert bounds[-1] == one * (1 + Fraction(9, 7))


def test_residues_of_long_weights_and_shares_do_not_overflow():
    rule = rule_of("A2", 2, "S")
    long = 3**90
    for scale, epsilon in [(Fraction(1, long), long), (Fraction(long), 1)]:
        density = SimpleNamespace(
            denominator=rule.density.denominator * int(scale * epsilon),
            bound=rule.density.bound,
            modular=rule.density.modular,
        )
        same = replace(
            rule, scale=rule.scale.times(scale), epsilon=rule.epsilon * epsilon, density=density
        )
        kernel = nodes._Kernel(same)
        assert kernel.inverts_weights(kernel.norms)


def test_the_polynomials_must_be_as_many_as_the_nodes_and_their_shares_rational():
    kernel = nodes._Kernel(rule_of("A1", 2, "gauss", "1/2"))
    assert kernel.inverts_weights(kernel.norms)
    irrational = kernel.norms[1]._replace(power=kernel.norms[1].power + 1)
    assert not kernel.inverts_weights([kernel.norms[0], kernel.norms[1].times(2)])
    assert not kernel.inverts_weights([*kernel.norms, irrational])
    kernel.table = nodes._Table(kernel.rule.rs, [in_z({(0,): 1})])
    assert not kernel.inverts_weights(kernel.norms[:1])


@pytest.mark.parametrize(("name", "kind"), [("A2", "C"), ("A1xA1", "S;C")])
def test_a_rule_that_is_not_gaussian_has_a_true_witness(name, kind):
    public = wc.cubature(name, 1, kind)
    rule = cubature_of(public)
    report = nodes.christoffel(rule)
    assert is_refuted(report) and "not Gaussian" in report.notes[0]
    node = rule.points.labels().tolist().index(list(report.failure.monomial.args))
    at = dict(zip(wc.symbols(name), public.nodes()[node], strict=True))
    polynomials = (
        wc.polynomial(name, labels, k=public.k, normalization="orthonormal").as_expr()
        for labels in wc.transform(public).labels
    )
    squares = sum(abs(complex(p.subs(at))) ** 2 for p in polynomials)
    inverse = wc.integrate(name, 1, k=public.k) / public.weights()[node]
    assert float(report.failure.rule_value) == pytest.approx(squares)
    assert float(report.failure.integral) == pytest.approx(float(inverse))


def test_one_heavier_node_is_the_witness():
    rule = rule_of("A2", 2, "S")
    report = nodes.christoffel(replace(rule, epsilon=rule.epsilon + (np.arange(len(rule)) == 1)))
    assert is_refuted(report) and not report.notes
    assert report.failure.monomial.args == tuple(rule.points.labels()[1])
    true = wc.integrate("A2", 1, k=1) / wc.cubature("A2", 2, "S").weights()[1]
    assert float(report.failure.rule_value) == pytest.approx(float(true))


def test_a_product_has_the_highest_degree_and_needs_the_formula_in_each_factor(monkeypatch):
    rule, true = rule_of("A1xA1", 2, "S;C"), nodes.discrete_norms
    assert nodes.christoffel(rule).degree == 2

    def norms(part, spectrum):
        return [norm.times(len(part) - 1) for norm in true(part, spectrum)]

    monkeypatch.setattr(nodes, "discrete_norms", norms)
    assert not nodes.christoffel(rule).notes
