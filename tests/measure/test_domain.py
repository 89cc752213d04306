from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import weylcub as wc
from tests.oracles import COMPUTED, PAPER

y1, y2 = sympy.symbols("y1 y2")
ROOT = (y2 + 3) ** sympy.Rational(3, 2)
PAPER_DOMAINS = {
    "A2": [sympy.sympify(PAPER["K"]["A2"])],
    "C2": [
        y2 + 2 * y1 + 4,
        y2 - 2 * y1 + 4,
        y1**2 / 4 - y2,
        16 - y1**2,
    ],  # The paper lacks the last.
    "G2": [y2 + 3, y1 + 2 * (ROOT + 3 * y2 + 6), 2 * (ROOT - 3 * y2 - 6) - y1, y1 - y2**2 / 4 + 3],
}


@pytest.mark.parametrize(("name", "sides"), PAPER_DOMAINS.items())
def test_membership_agrees_with_the_papers_domains(name, sides):
    omega, seen = wc.domain(name), set()
    for point in (
        (sympy.Rational(i, 2), sympy.Rational(j, 2)) for i in range(-14, 15) for j in range(-14, 15)
    ):
        values = [side.xreplace(dict(zip((y1, y2), point, strict=True))) for side in sides]
        within = all(value.is_real and value >= 0 for value in values)
        expected = "outside" if not within else "boundary" if 0 in values else "inside"
        assert omega.locate(point) == expected
        seen.add(expected)
    assert len(seen) == 3


def test_a_positive_k_is_not_enough():
    assert wc.weight_polynomial("C2")(10, 20) == 3520 and wc.weight_polynomial("C2")(0, -10) > 0
    assert (10, 20) not in wc.domain("C2") and (0, -10) not in wc.domain("C2")


@given(
    st.sampled_from(["G2", "A3", "B3", "A4"]),
    st.lists(st.fractions(-3, 3, max_denominator=4), min_size=4, max_size=4),
)
def test_the_inequalities_describe_the_same_set(name, values):
    omega = wc.domain(name)
    point = dict(zip(omega.variables, map(sympy.Rational, values), strict=False))
    assert all(side.xreplace(point) for side in omega.inequalities) == (
        tuple(point.values()) in omega
    )


@pytest.mark.parametrize("name", ["A1", "A3", "B3", "F4", "D5", "E6", "E7", "E8"])
def test_images_of_points_of_f_are_located(name):
    omega, system = wc.domain(name), wc.RootSystem(name)
    middle = [sum(column) / (system.rank + 1) for column in zip(*system.simplex, strict=True)]
    assert omega.locate([str(y) for y in wc.orbit_map(name, at=middle)]) == "inside"
    corner = omega.vertices[0]
    assert omega.locate(corner) == "boundary"
    assert omega.locate([corner[0] + Fraction(1, 10**40), *corner[1:]]) == "outside"
    for vertex, point in zip(omega.vertices[:3], system.simplex, strict=False):
        assert list(map(float, vertex)) == pytest.approx(wc.orbit_map(name, at=point))


def test_unexpanded_inequalities_can_be_evaluated():
    omega = wc.domain("B7")
    first = omega.inequalities[0].lhs.xreplace(dict.fromkeys(omega.variables, sympy.S.Zero)).doit()
    assert len(omega.inequalities) == 7 and first == omega.gram.trace().subs(
        dict.fromkeys(omega.variables, 0)
    )


@pytest.mark.parametrize("name", ["A2", "G2", "A3"])
def test_the_gram_matrix_holds_the_gradients_products(name):
    system, omega = wc.RootSystem(name), wc.domain(name)
    symbols = sympy.symbols(f"a1:{system.rank + 1}", real=True)
    values = list(zip(symbols, (0.11, 0.37, 0.05), strict=False))
    image = sympy.Matrix(wc.orbit_map(name))
    slopes = image.jacobian(symbols).subs(values)
    expected = slopes * system.quadratic_form * slopes.T / (4 * sympy.pi**2)
    found = omega.gram.subs(list(zip(omega.variables, image.subs(values), strict=True)))
    assert (found - expected).evalf().norm() < 1e-10


@pytest.mark.parametrize("coords", ["real", "orbit", "character"])
@pytest.mark.parametrize("name", ["A2", "B2", "G2"])
def test_boundary_arcs_lie_on_their_curves(name, coords):
    omega, t = wc.domain(name, coords=coords), sympy.Symbol("t", real=True)
    for arc in omega.boundary:
        point = [complex(y.subs(t, 0.3)) for y in arc.parametrization]
        assert abs(arc.curve.subs(list(zip(omega.variables, point, strict=True))).expand()) < 1e-9
        for end, value in zip(arc.ends, (0, 1), strict=True):
            assert [complex(y.subs(t, value)) for y in arc.parametrization] == pytest.approx(
                list(map(complex, omega.vertices[end]))
            )


@pytest.mark.parametrize(("name", "volume"), COMPUTED["volume"].items())
def test_volumes(name, volume):
    assert wc.domain(name).volume == sympy.sympify(volume)
