import math
import pickle
from itertools import product

import networkx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import weylcub as wc
from tests.oracles import fundamental, signed_orbit, types

# The degrees of the basic invariants, as tabulated by Bourbaki.
DEGREES = {
    "A4": (2, 3, 4, 5),
    "B4": (2, 4, 6, 8),
    "C3": (2, 4, 6),
    "D5": (2, 4, 5, 6, 8),
    "G2": (2, 6),
    "F4": (2, 6, 8, 12),
    "E6": (2, 5, 6, 8, 9, 12),
    "E7": (2, 6, 8, 10, 12, 14, 18),
    "E8": (2, 8, 12, 14, 18, 20, 24, 30),
}


@pytest.mark.parametrize(("name", "degrees"), DEGREES.items())
def test_orders_follow_from_the_published_degrees(name, degrees):
    system = wc.RootSystem(name)
    assert system.weyl_order == math.prod(degrees)
    assert system.coxeter_number == max(degrees)
    assert len(system.roots) == system.rank * max(degrees)
    assert (
        system.weyl_order
        == math.factorial(system.rank) * math.prod(system.marks) * system.center_order
    )


@pytest.mark.parametrize(
    ("name", "dynkin", "bourbaki"),
    [
        ("G2", (2, 3), (3, 2)),
        ("F4", (2, 3, 4, 2), (2, 3, 4, 2)),
        ("B3", (1, 2, 2), (1, 2, 2)),
        ("C3", (2, 2, 1), (2, 2, 1)),
        ("E6", (1, 2, 3, 2, 1, 2), (1, 2, 2, 3, 2, 1)),
        ("E7", (2, 3, 4, 3, 2, 1, 2), (2, 2, 3, 4, 3, 2, 1)),
        ("E8", (2, 3, 4, 5, 6, 4, 2, 3), (2, 3, 4, 6, 5, 4, 3, 2)),
    ],
)
def test_marks_in_both_numberings(name, dynkin, bourbaki):
    assert (wc.RootSystem(name).marks, wc.RootSystem(name, "bourbaki").marks) == (dynkin, bourbaki)


@pytest.mark.parametrize("name", types(4))
def test_orbits_are_closures_under_reflections(name):
    system = wc.RootSystem(name)
    for weight in product((0, 2), repeat=system.rank):
        expected = signed_orbit(name, weight)
        assert sorted(system.orbit(weight)) == sorted(expected)
        assert system.stabilizer_order(weight) * len(expected) == system.weyl_order
        assert system.dominant(min(expected)) == weight


@pytest.mark.parametrize("name", types(4))
def test_the_simplex_has_the_volume_of_its_vertices(name):
    system = wc.RootSystem(name)
    coroots = system.quadratic_form.inv()  # The coroots are dual to the fundamental weights.
    edges = sympy.Matrix(system.simplex[1:])
    assert system.simplex_volume == sympy.sqrt((edges * coroots * edges.T).det()) / math.factorial(
        system.rank
    )


def test_the_papers_stabilizers_and_epsilons():
    indices = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1), (1, 1, 1)]
    table = {"A2": [1, 1, 1, 3, 3, 3, 6], "C2": [1, 2, 1, 4, 4, 4, 8], "G2": [1, 3, 2, 6, 6, 6, 12]}
    for name, column in table.items():
        system = wc.RootSystem(name)
        assert list(map(system.epsilon, indices)) == column
        assert [system.stabilizer_order(w) for w in product((0, 3), repeat=2)] == [
            column[-1],
            2,
            2,
            1,
        ]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("g2", "G2"),
        ("G_{2}", "G2"),
        ("G₂", "G2"),
        ("su(3)", "A2"),
        ("so(7)", "B3"),
        ("sp(6)", "C3"),
        ("so(8)", "D4"),
    ],
)
def test_names_as_people_type_them(typed, name):
    assert (
        wc.RootSystem(typed)
        == wc.RootSystem(name)
        == pickle.loads(pickle.dumps(wc.RootSystem(typed)))
    )


@given(
    st.sampled_from(["G2", "A3", "B3", "C3", "D4", "F4", "A4"]), st.randoms(use_true_random=False)
)
def test_a_permuted_cartan_matrix_permutes_the_results(name, random):
    standard = wc.RootSystem(name)
    order = random.sample(range(standard.rank), standard.rank)
    system = wc.RootSystem(np.array(standard.cartan)[np.ix_(order, order)])
    assert system.marks == tuple(standard.marks[i] for i in order)
    terms = wc.weight_polynomial(name, coords="orbit").as_dict().items()
    assert wc.weight_polynomial(system, coords="orbit").as_dict() == {
        tuple(e[i] for i in order): c for e, c in terms
    }
    assert wc.verify(wc.cubature(system, 3, "S")).exact


@pytest.mark.parametrize(
    ("name", "top"), [("G2", (2, 1)), ("B3", (1, 1, 2)), ("A3", (2, 1, 2)), ("F4", (1, 0, 0, 2))]
)
def test_the_hasse_diagram_is_the_reduction_of_the_dominance_order(name, top):
    system = wc.RootSystem(name)
    inverse = sympy.Matrix(system.cartan).inv()

    def above(high, low):
        return all(
            c.is_integer and c >= 0 for c in (sympy.Matrix([high]) - sympy.Matrix([low])) * inverse
        )

    weights = [w for w in system.dominant_weights(system.m_degree(top)) if above(top, w)]
    order = networkx.DiGraph([(a, b) for a in weights for b in weights if a != b and above(a, b)])
    assert set(wc.hasse_diagram(name, top).edges) == set(networkx.transitive_reduction(order).edges)


def test_dynkin_diagrams_and_kappa():
    assert list(wc.dynkin_diagram("G2").edges(data="lines")) == [(1, 2, 3)]
    assert sorted(wc.dynkin_diagram(wc.RootSystem("E8", "bourbaki"))[4]) == [2, 3, 5]
    assert [1 / wc.RootSystem(n).kappa for n in ("A2", "A5", "D4", "D5", "E6", "E7")] == [
        2,
        4,
        1,
        2,
        4,
        1,
    ]
    assert wc.RootSystem("E8").orbit_size(fundamental("E8", 0)) == 240
