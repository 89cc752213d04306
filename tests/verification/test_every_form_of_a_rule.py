"""A proof sums in its own arithmetic. Each form that a user gets is that rule, node by node."""

import mpmath
import numpy as np
import pytest
import sympy

import weylcub as wc
from weylcub.api.rule import cubature_of
from weylcub.api.system import data_of
from weylcub.arithmetic import algebraic
from weylcub.arithmetic.balls import ball_to_mpmath
from weylcub.arithmetic.precision import working
from weylcub.rules.kinds import KINDS
from weylcub.torus.coordinates import in_y
from weylcub.verification.degrees import Degrees

RULES = [
    ("A2", 2, "C", None),
    ("BC2", 2, "C", None),
    ("G2", 5, "S", None),
    ("C2", 3, "Ss", None),
    ("B3", 2, "Sl", None),
    ("C2", 3, "shifted", None),
    ("C2", 3, "clenshaw-curtis", "1/3"),
    ("A4", 1, "clenshaw-curtis", "1/2"),
    ("A1", 5, "gauss", "1/3"),
    ("BC2", 2, "gauss", "1,1/3,2"),
    ("C2", 3, "gauss", "0,1/3"),
    ("C2", 3, "gauss", "1,1"),
    ("C2", 3, "gauss-b", "1/3,1"),
    ("BC2", 2, "gauss-radau", "0,1/3,2"),
    ("BC1", 4, "gauss-radau+", "1/3,2"),
    ("C2", 3, "gauss-lobatto", "0,1/3"),
    ("A2", 2, "macdonald", "2/3"),
    ("G2", 5, "macdonald", "2/3"),
    ("A2", 4, "coroot", None),
    ("C2", 5, "coroot+(0,1)", None),
    ("A2", 2, "coweight", None),
    ("C2", 4, "root", None),
    ("G2", 7, "weight", "1"),
    ("A1xG2", 2, "C", None),
    ("A1xA1", 2, "gauss;S", "1/3;1"),
]


def test_every_kind_is_here():
    assert {kind.name for kind in KINDS} <= {kind for _, _, kind, _ in RULES}


def number(value):
    with working(400):
        return ball_to_mpmath(algebraic.enclose(sympy.S(value), {}).real)


def proved_rule(rule, places):
    """Return the nodes and weights that the sums of a proof belong to, from rough nodes.

    Let t be a linear function that tells the N nodes apart. The sums of t^n for n < 2N fix the t_i
    and the weights by Prony's method, and those of t^n·y_j then fix each coordinate.
    """
    record, count, rank = cubature_of(rule), len(rule), rule.algebra.rank
    exponents = Degrees(data_of(rule.algebra), "total").exponents(2 * count, "")
    sums = in_y(record.rs, exponents, record.sums(exponents))
    scale = number(record.scale.expression())
    sums = {tuple(e): scale * int(s.p) / int(s.q) for e, s in zip(exponents, sums, strict=True)}
    slopes = [mpmath.sqrt(sympy.prime(j + 4)) ** (j + 1) for j in range(rank)]
    units = [tuple(row) for row in np.eye(rank, dtype=int)]
    of_powers, of_products = [], []
    for _ in range(2 * count):  # `sums` holds the sums of t^n times each monomial.
        of_powers.append(sums[(0,) * rank])
        of_products.append([sums[unit] for unit in units])
        sums = {
            e: mpmath.fdot(slopes, [sums[tuple(np.add(e, unit))] for unit in units])
            for e in sums
            if tuple(np.add(e, units[0])) in sums
        }
    hankel = mpmath.matrix([of_powers[i : i + count] for i in range(count)])
    monic = [1, *(-mpmath.lu_solve(hankel, of_powers[count:])).T.tolist()[0][::-1]]
    t = [
        mpmath.findroot(lambda x: mpmath.polyval(monic, x), (start, start + 1e-12))
        for start in (mpmath.fdot(slopes, place) for place in places)
    ]
    inverse = mpmath.matrix([[x**n for x in t] for n in range(count)]) ** -1
    weights = inverse * mpmath.matrix(of_powers[:count])
    products = (inverse * mpmath.matrix(of_products[:count])).tolist()
    return np.array([[*(p / w for p in row), w] for row, w in zip(products, weights, strict=True)])


def in_its_field(rule):
    """The proof of Macdonald's rule sums polynomials in a root of unity, which it keeps by node."""
    record = cubature_of(rule)
    root = mpmath.expjpi(mpmath.mpf(2) / record.order)

    def at_root(polynomial):
        return sum(root**n * int(c.p) / int(c.q) for n, c in enumerate(polynomial.coeffs()))

    rows = []
    weights = record.field_weights * record.epsilon
    for z, weight in zip(record.field_nodes(), weights, strict=True):
        pairs = enumerate(record.rs.conjugates)
        y = [at_root(z[j]).real if j <= other else at_root(z[other]).imag for j, other in pairs]
        rows.append([*y, at_root(weight).real * number(record.scale.expression())])
    return np.array(rows)


@pytest.mark.parametrize(("name", "M", "kind", "k"), RULES)
def test_each_form_is_the_rule_that_the_proof_sums(name, M, kind, k):
    rule = wc.cubature(name, M, kind, k=k)
    doubles = np.column_stack(rule.arrays())
    with mpmath.workprec(400):
        proved = in_its_field(rule) if kind == "macdonald" else proved_rule(rule, doubles[:, :-1])
        exact = np.vectorize(number)(np.column_stack([rule.nodes(), rule.weights()]))
        decimals = np.column_stack([rule.nodes(40), rule.weights(40)])
        assert abs(exact - proved).max() < 1e-60
        assert (abs(decimals - proved) <= abs(proved) * 5.1e-40 + 1e-60).all()
        assert (abs(doubles - proved) <= 1e-14 * abs(proved).max(axis=0)).all()
