from dataclasses import replace

import numpy as np
import pytest
import sympy

import weylcub as wc
from tests.oracles import families, rules, types
from weylcub.polynomials.weight import weight_polynomial
from weylcub.torus.points import Points
from weylcub.verification import identities


def summed(rule, monomial):
    symbols = wc.domain(rule.algebra).variables
    pairs = zip(rule.nodes(), rule.weights(), strict=True)
    return sum(w * monomial.xreplace(dict(zip(symbols, y, strict=True))) for y, w in pairs).evalf(
        40
    )


@pytest.mark.parametrize(
    ("name", "kind"), [(name, kind) for name in types(4) for kind in rules(name)]
)
def test_each_rule_is_exact_to_its_degree_and_no_further(name, kind):
    rule = wc.cubature(name, 5, kind)
    report = wc.verify(rule)
    assert report.exact and report.monomials == len(rule.algebra.dominant_weights(rule.degree))
    failure = wc.verify(rule, 12).failure
    assert failure.m_degree == 10 if kind != "clenshaw-curtis" else failure.m_degree > 5
    assert failure.integral == wc.integrate(name, failure.monomial, k=rule.k) != failure.rule_value
    assert float(failure.rule_value) == pytest.approx(rule.integrate(failure.monomial), abs=1e-7)


@pytest.mark.parametrize("name", ["E6", "E7", "E8", "A6", "D5", "B5"])
@pytest.mark.parametrize("kind", ["C", "S", "clenshaw-curtis"])
def test_higher_ranks(name, kind):
    rule = wc.cubature(name, 4, kind)
    assert wc.verify(rule).exact
    assert kind == "clenshaw-curtis" or wc.verify(rule, 8).failure.m_degree == 8


@pytest.mark.parametrize(("name", "M"), [("A2", 50), ("F4", 12), ("E6", 6), ("E8", 10)])
def test_large_cases(name, M):
    assert wc.verify(wc.cubature(name, M)).exact


@pytest.mark.parametrize("k", [0, 1, "1/3,5/2", "-1/8"])
def test_clenshaw_curtis_for_any_k(k):
    assert wc.verify(wc.cubature("G2", 9, "clenshaw-curtis", k=k)).exact


def damaged(rule, how):
    points, epsilon = rule.points, rule.epsilon.copy()
    if how == "dropped":
        return replace(rule, points=points.take(slice(1, None)), epsilon=epsilon[1:])
    if how == "epsilon":  # The total stays right, so the constant does not show it.
        epsilon[[1, 2]] += [1, -1]
        return replace(rule, epsilon=epsilon)
    index = points.index * 5
    index[1, 0] += 1
    return replace(rule, points=Points(points.rs, 5 * points.level, index))


@pytest.mark.parametrize("how", ["epsilon", "moved", "dropped"])
@pytest.mark.parametrize("name", ["A2", "G2", "B3"])
def test_a_damaged_rule_is_caught_with_its_true_sum(name, how):
    rule = wc.Rule(damaged(wc.cubature(name, 7)._record, how))
    report = wc.verify(rule)
    assert not report.exact and not report
    assert abs(report.failure.rule_value.evalf(40) - summed(rule, report.failure.monomial)) < 1e-30


@pytest.mark.parametrize(
    ("name", "kind"), [(n, r) for n in ("A1", "A2", "G2", "B3") for r in rules(n)[:-1]]
)
def test_discrete_identities_hold_in_their_range_and_fail_past_it(name, kind):
    for identity, past in (("discrete-orthogonality", 8), ("projection", 6)):
        assert wc.verify_identity(name, identity, 4, rule=kind).exact
        failure = wc.verify_identity(name, identity, 4, past, rule=kind).failure
        assert failure.rule_value != failure.integral


@pytest.mark.parametrize("name", ["A2", "G2", "B3", "F4"])
def test_continuous_orthogonality_and_separation(name):
    for family in families(name):
        assert wc.verify_identity(name, "continuous-orthogonality", 5, rule=family).exact
    assert not wc.verify_identity(name, "continuous-orthogonality", 4, k=1).exact
    assert wc.verify_identity(name, "separation", 5).exact
    witness = wc.verify_identity(name, "separation", 5, 10).failure.monomial.args
    assert tuple(np.array(witness) / 5) in wc.RootSystem(name).positive_roots


def test_the_jacobian_check_names_a_wrong_term(monkeypatch):
    true = weight_polynomial
    monkeypatch.setattr(identities, "weight_polynomial", lambda rs: true(rs).take(slice(-1)))
    failure = wc.verify_identity("G2", "jacobian").failure
    assert (failure.monomial, failure.rule_value, failure.integral) == (1, -144, 0)


def test_the_rule_on_one_polynomial():
    rule = wc.cubature("A2", 3)
    assert wc.verify(rule, polynomial="sqrt(2) y1^4 + I y1 y2^2 + pi").exact
    assert wc.verify(rule, polynomial="y2^9").exact  # Odd in y2, so right past the degree.
    failure = wc.verify(rule, polynomial="p(3,3)").failure
    assert (failure.rule_value, failure.integral) == (2 * sympy.pi**2, 0)


def test_every_pair_in_the_claim_of_orthogonality_is_checked():
    report = wc.verify_identity("G2", "discrete-orthogonality", 1, 2)
    assert report.failure.monomial.has(sympy.Function("p")(0, 1))


def test_advice_names_the_rule_that_serves_a_measure(cli):
    assert "take S." in cli("nodes C2 3 --rule shifted --k 1", status=2)
    assert "diverges" in cli("nodes C2 3 --rule shifted --k -1", status=2)
