import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import weylcub as wc
from tests import oracles
from tests.oracles import (
    COMPUTED,
    PRIME,
    families,
    modular_value,
    torus_coordinates,
    torus_sum,
    types,
)

TORUS = (3, 1009, 77777, 2**40 + 5, 123456789, 31337)
y1, y2, k = sympy.symbols("y1 y2 k")


def satisfies_definition(name, top, family, coords, torus):
    rho = oracles.rho(name, family)
    value = modular_value(
        wc.polynomial(name, top, family=family, coords=coords),
        torus_coordinates(name, torus, coords),
    )
    above = torus_sum(name, [a + b for a, b in zip(top, rho, strict=True)], torus, family)
    return value * torus_sum(name, rho, torus, family) % PRIME == above


@pytest.mark.parametrize("name", types(6))
def test_polynomials_give_the_plain_orbit_sums(name):
    rank = int(name[1])
    tops = [
        (2, *[0] * (rank - 1)),
        (*[0] * (rank - 1), 3),
        tuple(int(i in (0, 1, rank - 1)) for i in range(rank)),
    ]
    for top in tops:
        for coords in ("real", "orbit"):
            assert satisfies_definition(name, top, "C", coords, TORUS[:rank])


@given(st.data())
def test_every_family_is_a_quotient_of_signed_sums(data):
    name = data.draw(st.sampled_from(types(4)))
    rank = int(name[1])
    top = data.draw(st.tuples(*[st.integers(0, 8 // rank)] * rank))
    family, coords = (
        data.draw(st.sampled_from(families(name))),
        data.draw(st.sampled_from(["real", "orbit", "character"])),
    )
    assert satisfies_definition(name, top, family, coords, TORUS[:rank])


@pytest.mark.parametrize("name", [*types(4), "E6", "E7"])
def test_the_operator_and_the_recurrence_agree(name):
    rank = int(name[1])
    top = (2, 1, 0, 0, 0, 0, 1)[:rank] if rank > 2 else (4, 3)[:rank]
    for family in families(name):
        for coords in ("real", "character"):
            options = {"family": family, "coords": coords}
            assert wc.polynomial(name, top, **options) == wc.polynomial(
                name, top, method="recurrence", **options
            )


def test_rank_one_is_chebyshev_and_gegenbauer():
    for n in range(1, 9):
        assert wc.polynomial("A1", n).as_expr() == sympy.expand(2 * sympy.chebyshevt(n, y1 / 2))
        assert wc.polynomial("A1", n, family="S").as_expr() == sympy.expand(
            sympy.chebyshevu(n, y1 / 2)
        )
        for value in (Rational(1, 2), Rational(-1, 3), k):
            gegenbauer = sympy.Poly(sympy.gegenbauer(n, value, y1 / 2), y1).monic().as_expr()
            assert sympy.cancel(wc.polynomial("A1", n, k=value).as_expr() - gegenbauer) == 0


@pytest.mark.parametrize("method", ["operator", "recurrence"])
def test_a_long_polynomial_needs_no_recursion(method):
    assert wc.polynomial("A1", 5000, method=method).eval(1) == -1  # 2 cos(5000π/3)


def test_characters_at_the_identity_are_weyls_dimensions():
    bourbaki = wc.RootSystem("E8", "bourbaki")
    dimensions = (3875, 147250, 6696000, 6899079264, 146325270, 2450240, 30380, 248)
    assert (
        wc.polynomial(bourbaki, (0,) * 7 + (2,), family="S", coords="character")(*dimensions)
        == 27000
    )
    assert wc.polynomial("F4", (1,) * 4, family="S", coords="character")(52, 1274, 273, 26) == 2**24


@pytest.mark.parametrize(("name", "count"), COMPUTED["p_rho_terms_in_orbit_coordinates"].items())
def test_term_counts_of_p_rho(name, count):
    rho = (1,) * int(name[1])
    found = wc.polynomial(name, rho, coords="orbit")
    assert found.length() == count
    assert found(*wc.domain(name, coords="orbit").vertices[0]) == wc.RootSystem(name).weyl_order


@pytest.mark.parametrize(("name", "top"), [("G2", (1, 1)), ("C2", (2, 1)), ("B3", (1, 0, 2))])
def test_a_symbolic_k_specialises_to_every_rational_one(name, top):
    a, b = sympy.symbols("a b")
    generic = wc.polynomial(name, top, k=(a, b)).as_expr()
    for values in [(0, 0), (1, 0), (0, 1), (Rational(1, 3), Rational(5, 2))]:
        assert (
            sympy.expand(generic.subs(zip((a, b), values, strict=True)))
            == wc.polynomial(name, top, k=values).as_expr()
        )


def test_a_vanishing_divisor_gives_the_limit_or_an_error():
    outcomes = set()
    for name, top in [("A1", (4,)), ("A2", (2, 2)), ("A3", (1, 2, 1))]:
        generic = wc.polynomial(name, top, k=k, coords="orbit")
        for value in (Rational(-n, 6) for n in range(1, 20)):
            limits = {e: sympy.cancel(c).subs(k, value) for e, c in generic.terms()}
            outcomes.add(finite := all(c.is_finite for c in limits.values()))
            if finite:
                assert wc.polynomial(name, top, k=value, coords="orbit").as_dict() == {
                    e: c for e, c in limits.items() if c
                }
            else:
                with pytest.raises(wc.InputError, match="no limit"):
                    wc.polynomial(name, top, k=value)
    assert outcomes == {True, False}


@pytest.mark.parametrize("coords", ["real", "orbit", "character"])
@pytest.mark.parametrize(
    ("name", "top", "value"), [("A2", (2, 1), k), ("G2", (1, 1), ("1/2", 3)), ("A3", (1, 1, 0), 1)]
)
def test_polynomials_are_eigenvectors_of_the_public_operator(name, top, value, coords):
    operator, found = (
        wc.operator(name, k=value, coords=coords),
        wc.polynomial(name, top, k=value, coords=coords),
    )
    assert sympy.cancel(operator(found) - operator.eigenvalue(top) * found.as_expr()) == 0


@given(st.sampled_from(types(3)), st.data())
def test_products_and_expansions_hold_as_polynomials(name, data):
    weights = st.tuples(*[st.integers(0, 2)] * int(name[1]))
    first, second = data.draw(weights), data.draw(weights)
    torus, terms = TORUS[: len(first)], wc.product(name, first, second)
    total = sum(c * torus_sum(name, weight, torus) for weight, c in terms.items())
    assert (total - torus_sum(name, first, torus) * torus_sum(name, second, torus)) % PRIME == 0
    if sum(first) + sum(second) < 7:
        assert wc.expand(name, wc.polynomial(name, first) * wc.polynomial(name, second)) == terms


@pytest.mark.parametrize("family", families("G2"))
def test_recurrence_relations_hold(family):
    relation = wc.recurrence("G2", 1, (0, 2), family=family)
    total = sum(c * wc.polynomial("G2", w, family=family).as_expr() for w, c in relation.items())
    assert total == sympy.expand(y1 * wc.polynomial("G2", (0, 2), family=family).as_expr())


@pytest.mark.parametrize("coords", ["real", "orbit", "character"])
@pytest.mark.parametrize("options", [{}, {"family": "S"}, {"k": "2/7"}, {"k": k}])
def test_the_probabilistic_check_can_fail(options, coords):
    found = wc.polynomial("A3", (2, 1, 0), coords=coords, **options)
    assert wc.check("A3", found, (2, 1, 0), **options)
    conjugate = wc.polynomial("A3", (0, 1, 2), coords=coords, **options)
    for wrong in (found + 1, found * 2, conjugate):
        assert not wc.check("A3", wrong, (2, 1, 0), **options)


@pytest.mark.parametrize(
    ("name", "top", "family"), [("A2", (2, 1), "C"), ("G2", (1, 1), "Ss"), ("B3", (1, 0, 2), "S")]
)
def test_the_steps_climb_the_hasse_diagram_and_derive_the_polynomial(cli, name, top, family):
    steps, z = wc.steps(name, top, family=family), wc.symbols(name, "orbit")
    known = {(0,) * len(top): 1}
    for weight, index, parent, lower in steps:
        known[weight] = sympy.expand(
            z[index - 1] * known[parent] - sum(c * known[w] for w, c in lower.items())
        )
    assert known[top] == wc.polynomial(name, top, family=family, coords="orbit").as_expr()
    order = list(known)
    assert all(
        order.index(low) < order.index(high)
        for high, low in wc.hasse_diagram(name, top).edges
        if {high, low} <= set(order)
    )
    words = f"poly {name} {','.join(map(str, top))} --family {family} --steps"
    assert (
        cli(words).count("=") == len(steps) + 1 == len(cli(f"{words} --format json")["steps"]) + 1
    )
    assert wc.parse(name, cli(words)) == wc.polynomial(name, top, family=family).as_expr()
