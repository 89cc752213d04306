"""Routes that ordinary inputs never take, each against the plain answer."""

import mpmath
import numpy as np
import pytest
import sympy

import weylcub as wc
from weylcub.api.rule import cubature_of
from weylcub.api.system import data_of
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.sparse import Sparse
from weylcub.measure import preimage
from weylcub.rules.kind import Cubature

y1, y2 = sympy.symbols("y1 y2")


@pytest.mark.parametrize("name", ["G2", "B3"])
def test_tracking_reaches_a_preimage_from_far_away(name):
    rs = data_of(name)
    vertices = np.array(wc.RootSystem(name).simplex, dtype=float)
    a = np.random.default_rng(0).dirichlet([3] * (rs.rank + 1), 6) @ vertices
    target = preimage._mapped(rs, a)[0]
    found = preimage._tracked(rs, a[::-1].copy(), target)
    assert abs(preimage._mapped(rs, found)[0] - target).max() < 1e-12


def test_an_irrational_sum_node_by_node():
    rule = wc.cubature("BC2", 2, "gauss", k="0,1/3,2")
    terms = Sparse(np.array([[3, 1], [0, 2]]), objects([2, -5]))
    value = Cubature.irrational_value(cubature_of(rule), terms)
    assert float(value) == pytest.approx(rule.integrate(2 * y1**3 * y2 - 5 * y2**2), rel=1e-12)


def test_a_function_that_balls_lack_is_left_to_sympy():
    rule = wc.cubature("A1", 3, "shifted")
    with mpmath.workdps(40):
        pairs = zip(rule.nodes(40), rule.weights(40), strict=True)
        true = mpmath.fsum(w * mpmath.si(y + 1) for (y,), w in pairs)
        assert abs(rule.integrate(sympy.Si(y1 + 1), digits=30) - true) < 1e-28


@pytest.mark.parametrize(("name", "k"), [("A1", "1/3"), ("C2", "1,1/3"), ("BC2", "0,1/3,2")])
def test_k_on_gaussian_nodes(name, k):
    rule = wc.cubature(name, 3, "gauss", k=k)
    K = sympy.lambdify(wc.symbols(name), wc.weight_polynomial(name).as_expr(), "mpmath")
    with mpmath.workdps(50):
        pairs = zip(rule.nodes(50), rule.weights(50), strict=True)
        true = mpmath.fsum(w * mpmath.exp(K(*y) / 99) for y, w in pairs)
        assert rule.integrate("exp(K/99)") == pytest.approx(float(true), rel=1e-13)
        assert abs(rule.integrate("exp(K/99)", digits=30) / true - 1) < 1e-28
