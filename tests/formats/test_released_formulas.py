"""Formulas for all labels and all M in format1/, against the sums over orbits that define them."""

import cmath
import itertools
import math
from pathlib import Path

import numpy as np
import pytest
import sympy

import weylcub as wc

FOLDER = Path(__file__).parent / "format1"
#: A point on no wall, in the simple coroots.
POINT = (3 / 101, 17 / 101, 29 / 101)


def orbit_sum(name, weight, sign=1, point=POINT):
    """Return C_λ(x), or S_λ(x) for the sign −1, from the Cartan matrix alone."""
    roots = np.array(wc.RootSystem(name).cartan, dtype=int)
    signs = {tuple(weight): 1}
    waiting = [tuple(weight)]
    while waiting:
        last = waiting.pop()
        for label, root in zip(last, roots, strict=True):
            image = tuple((last - label * root).tolist())
            if image not in signs:
                signs[image] = sign * signs[last]
                waiting.append(image)
    x = point[: len(roots)]
    return sum(s * cmath.exp(2j * math.pi * np.dot(nu, x)) for nu, s in signs.items())


def fundamental_sums(name, point=POINT):
    rank = wc.RootSystem(name).rank
    return [orbit_sum(name, row, 1, point) for row in np.eye(rank, dtype=int).tolist()]


def real_coordinates(name, point=POINT):
    z = fundamental_sums(name, point)
    return [z[0].real, z[0].imag] if name == "A2" else [value.real for value in z]


def put(formula, values):
    return formula.subs({s: values[s.name] for s in formula.free_symbols if s.name in values})


def numbered(letter, values):
    return {f"{letter}{j + 1}": value for j, value in enumerate(values)}


@pytest.mark.parametrize(
    ("file", "name", "labels", "weight", "sign"),
    [
        ("orbit-formula", "C2", {"l1": 2, "l2": 3}, (2, 3), 1),
        ("orbit-formula-exponential", "A2", {"m": 4}, (4, 0), 1),
        ("orbit-formula-sines", "C2", {"m": 1, "n": 2}, (3, 2), -1),
    ],
)
def test_an_orbit_function_in_its_labels_is_the_sum_over_the_orbit(
    file, name, labels, weight, sign
):
    value = put(wc.load(FOLDER / f"{file}.json"), labels | numbered("a", POINT))
    assert complex(value) == pytest.approx(orbit_sum(name, weight, sign))


def test_the_map_has_the_real_and_the_imaginary_part_of_a_fundamental_sum():
    values = [float(put(x, numbered("a", POINT))) for x in wc.load(FOLDER / "orbit-map.json")]
    assert values == pytest.approx(real_coordinates("A2"))


def test_an_exported_jacobian_is_a_multiple_of_the_weyl_denominator():
    value = put(wc.load(FOLDER / "value-torus.json"), numbered("a", POINT))
    assert abs(float(value)) == pytest.approx(4 * math.pi**2 * abs(orbit_sum("C2", (1, 1), -1)))


@pytest.mark.parametrize(
    ("file", "name", "labels", "weight", "family"),
    [
        ("label-formula", "C2", {"l1": 2, "l2": 1}, (2, 1), "C"),
        ("label-formula", "C2", {"l1": 0, "l2": 2}, (0, 2), "C"),
        ("label-formula-along", "A2", {"m": 4}, (4, 0), "C"),
        ("label-formula-determinant", "C3", {"l1": 1, "l2": 0, "l3": 1}, (1, 0, 1), "S"),
        ("label-formula-cases", "B3", {"l1": 1, "l2": 0, "l3": 1}, (1, 0, 1), "C"),
        ("label-formula-cases", "B3", {"l1": 0, "l2": 1, "l3": 2}, (0, 1, 2), "C"),
        ("label-formula-series", "G2", {"l1": 1, "l2": 1}, (1, 1), "S"),
        ("label-formula-product", "A1xA1", {"m": 3, "n": 2}, (3, 2), "C"),
    ],
)
def test_a_polynomial_in_its_labels_is_an_orbit_sum_or_a_character(
    file, name, labels, weight, family
):
    polynomial = put(wc.load(FOLDER / f"{file}.json"), labels).doit()
    z = fundamental_sums(name)
    expected = orbit_sum(name, weight)
    if family == "S":
        shifted = [label + 1 for label in weight]
        expected = orbit_sum(name, shifted, -1) / orbit_sum(name, [1] * len(weight), -1)
    value = put(polynomial, numbered("y", z) | numbered("z", z))
    assert complex(value) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("file", "name", "rule"),
    [
        ("rule-formula", "C2", "C"),
        ("rule-formula-family", "G2", "Ss"),
        ("rule-formula-lattice", "A2", "root"),
        ("rule-formula-product", "A1xA1", "C;S"),
    ],
)
def test_a_rule_for_all_orders_has_the_nodes_and_weights_of_the_rule_that_is_built(
    file, name, rule
):
    formula, built = wc.load(FOLDER / f"{file}.json"), wc.cubature(name, 2, rule)
    order = {formula.M: 2}
    assert formula.degree.subs(order) == built.degree
    assert formula.node_count.subs(order) == len(built)
    found = {}
    for index in itertools.product(range(5), repeat=len(formula.index)):
        values = order | dict(zip(formula.index, index, strict=True))
        if all(condition.subs(values) for condition in formula.conditions):
            node = real_coordinates(name, [float(a.subs(values)) for a in formula.point])
            size = sympy.sympify(formula.constant * formula.factor).subs(values)
            found[index] = [*node, float(size) * formula.epsilon[tuple(min(u, 1) for u in index)]]
    assert found.keys() == set(built.index)
    assert np.allclose([found[index] for index in built.index], np.column_stack(built.arrays()))


def test_the_inequalities_of_a_domain_hold_at_the_image_of_a_point_and_not_far_away():
    z = fundamental_sums("A3")
    inside = {"domain-formula": real_coordinates("G2")}
    inside["domain-formula-roots"] = [z[0].real, z[1].real, z[0].imag]
    for file, y in inside.items():
        conditions = wc.load(FOLDER / f"{file}.json")
        assert all(put(condition, numbered("y", y)) for condition in conditions)
        assert not all(put(condition, numbered("y", [7, 1, 1])) for condition in conditions)
    y1, y2 = wc.symbols("G2")
    sides = [condition.lhs for condition in wc.load(FOLDER / "domain-formula.json")]
    assert sympy.Poly(sympy.prod(sides), y1, y2) == wc.weight_polynomial("G2")
