"""Rules in other coordinates and on other intervals, the grading by level, and transforms."""

import re
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from tests import oracles
from tests.writing.test_programs import gap, needs_gap

COORDS = ["orbit", "character", "scaled"]
RULES = [
    ("G2", 5, "C", 0),
    ("A2", 3, "S", 1),
    ("A3", 2, "C", 0),
    ("B3", 3, "gauss-b", "1/2,0"),
    ("A1xC2", 2, "gauss", "1/2;0,1/2"),
]


def by_definition(name, a, coords):
    rank = len(a)
    weights = [oracles.fundamental(name, j) for j in range(rank)]
    if coords == "character":
        rho = np.ones(rank, dtype=int)
        below = oracles.numeric_sum(name, rho.tolist(), a, "S")
        return [oracles.numeric_sum(name, (rho + w).tolist(), a, "S") / below for w in weights]
    sizes = [len(oracles.signed_orbit(name, w)) if coords == "scaled" else 1 for w in weights]
    return [oracles.numeric_sum(name, w, a) / n for w, n in zip(weights, sizes, strict=True)]


@pytest.mark.parametrize("coords", COORDS)
@pytest.mark.parametrize("name", ["A3", "G2", "B3"])
def test_the_nodes_are_the_orbit_sums_and_characters_by_definition(name, coords):
    rule = wc.cubature(name, 3, "S")
    forms = rule.nodes(coords=coords), rule.nodes(25, coords=coords), rule.arrays(coords=coords)[0]
    with mpmath.workdps(40):
        for index, exact, rounded, doubles in zip(rule.index, *forms, strict=True):
            expected = by_definition(name, oracles.grid_point(name, index, rule.level), coords)
            for value, x, y, z in zip(expected, exact, rounded, doubles, strict=True):
                assert abs(mpmath.mpmathify(x.n(40)) - value) < 1e-30
                assert abs(y - value) < 1e-23 and abs(z - value) < 1e-13


@settings(max_examples=15)
@given(st.sampled_from(RULES), st.sampled_from(COORDS), st.sampled_from([None, 12, "doubles"]))
def test_a_rule_that_is_made_in_some_coordinates_is_verified_in_them(kind, coords, digits):
    name, M, kind, k = kind
    rule = wc.cubature(name, M, kind, k=k)
    if digits == "doubles":
        nodes, weights = rule.arrays(coords=coords)
    else:
        nodes, weights = rule.nodes(digits, coords=coords), rule.weights(digits)
    stated = digits if digits == 12 else None
    report = wc.verify_rule(name, nodes, weights, k=k, coords=coords, digits=stated)
    assert (report.degree, report.exact) == (rule.degree, digits is None)


@pytest.mark.parametrize("format", ["text", "csv", "json", "latex", "markdown"])
@pytest.mark.parametrize(
    "words",
    [
        "A2 3 --coords character",
        "A2 3 --coords scaled --exact",
        "A1 3 --rule gauss --k 1/3 --interval 0,pi/2",
    ],
)
def test_a_file_says_where_its_nodes_are(cli, tmp_path, words, format):
    path = tmp_path / "rule"
    cli(f"nodes {words} --format", format, "-o", path)
    assert wc.verify_file(words[:2], path).degree == 5
    assert format != "json" or wc.load(path).M == 3


def test_gauss_legendre_and_gauss_jacobi_on_their_own_intervals():
    nodes, weights = wc.cubature("A1", 7, "gauss", k="1/2").arrays(interval=(-1, 1))
    assert np.allclose((nodes[::-1, 0], weights[::-1]), np.polynomial.legendre.leggauss(7))
    rule = wc.cubature("BC1", 2, "gauss", k="3/2,5/2")
    x, ends = sympy.Symbol("x"), (1, sympy.sqrt(3))
    pairs = list(zip(rule.nodes(interval=ends), rule.weights(interval=ends), strict=True))
    exact = sympy.integrate(x**3 * (ends[1] - x) * (x - 1) ** 2, (x, *ends))
    assert abs((sum(w * node**3 for (node,), w in pairs) - exact).n(40)) < 1e-35
    assert wc.verify_rule("BC1", *zip(*pairs, strict=True), 3, k="3/2,5/2", interval=ends).exact


def test_zeros_and_ties_on_an_interval_are_found_exactly():
    rule = wc.cubature("A1", 2)
    assert [y for (y,) in rule.nodes(5, interval=(0, "pi"))][-1] == 0
    # The middle of this interval is 0.125, and the weights of the other are 1/4, 1/2 and 1/4.
    assert str(rule.nodes(2, interval=(0, "1/4"))[1][0]) in ("0.12", "0.13")
    lobatto = wc.cubature("A1xA1", 2, "gauss-lobatto", k="1/2")
    assert [float(w) for w in lobatto.weights(1, interval=(0, 1))] in ([0.2] * 4, [0.3] * 4)


def test_a_refuted_rule_is_told_the_reading_under_which_it_passes():
    rule = wc.cubature("G2", 5)

    def hints(nodes, weights, degree, **options):
        notes = wc.verify_rule("G2", nodes, weights, degree, **options).notes
        return [note for note in notes if note.startswith("Read")]

    for coords in ("character", "scaled"):
        (hint,) = hints(rule.nodes(coords=coords), rule.weights(), 9)
        assert f"with --coords {coords}, the rule passes to m-degree 9." in hint
    nodes, weights = rule.arrays(coords="character")
    (hint,) = hints(nodes[:, ::-1], 2 * weights, None)
    assert "--coords character --numbering bourbaki" in hint and "9, once its weights" in hint
    assert "--coords real," in hints(*rule.arrays(), 9, coords="scaled")[0]
    assert not hints(nodes * 1.001, weights, 9) and not hints(*rule.arrays(), None)
    assert not hints(nodes, weights, 10)


def test_a_conjugate_pair_is_complex_or_its_two_parts():
    rule = wc.cubature("A2", 3)
    nodes, weights = rule.arrays()
    report = wc.verify_rule("A2", nodes / 3, weights, 5, coords="scaled")
    assert report.passed and any("imaginary part of s1" in note for note in report.notes)
    z = rule.arrays(coords="orbit")[0]
    with pytest.raises(wc.InputError, match="z2 is the complex conjugate of z1"):
        wc.verify_rule("A2", z[:, [0, 0]], weights, coords="orbit")
    with pytest.raises(wc.InputError, match="--coords orbit"):
        wc.verify_rule("A2", z, weights)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("nodes G2 3 --interval 0,1", "rank one"),
        ("nodes A1 3 --interval 1,0", "a < b"),
        ("nodes A1 3 --interval 0,1 --coords scaled", "does not go with"),
        ("nodes A1 3 --interval 0,1 --ideal", "--interval does not apply"),
        ("nodes A1 --closed --coords scaled", "--coords does not apply"),
        ("verify A1 3 --coords scaled", "describes a --file"),
    ],
)
def test_refusals(cli, words, cause):
    assert cause in cli(words, status=2)


def test_comarks_and_dual_coxeter_numbers():
    """Kac, Infinite dimensional Lie algebras, §6.1."""
    numbers = {"A5": 6, "B4": 7, "C4": 5, "D5": 8, "E8": 30, "F4": 9, "G2": 4, "A1xB3": (2, 5)}
    assert {name: wc.RootSystem(name).dual_coxeter_number for name in numbers} == numbers
    assert wc.RootSystem("G2").comarks == wc.RootSystem("G2", "bourbaki").comarks[::-1] == (2, 1)


@pytest.mark.parametrize("level", [2, 3])
@pytest.mark.parametrize("name", ["G2", "C2", "B3", "F4"])
def test_the_rule_weight_is_gaussian_by_level(name, level):
    system = wc.RootSystem(name)
    rule = wc.cubature(name, level + system.dual_coxeter_number, "weight", k=1)
    report = wc.verify(rule, grading="level")
    assert report.exact and report.degree == 2 * level + 1
    failure = wc.verify(rule, 2 * level + 2, grading="level").failure
    powers = sympy.Poly(failure.monomial, *wc.symbols(name)).monoms()[0]
    assert failure.m_degree == np.dot(powers, system.comarks) == 2 * level + 2
    assert wc.verify_rule(name, *rule.arrays(), k=1, grading="level").degree == 2 * level + 1


@pytest.mark.parametrize("words", ["G2 5", "C3 3 --rule gauss", "A1xB3 3", "G2 4 --rule cc"])
def test_every_rule_is_exact_to_the_level_that_it_states(cli, words):
    report = cli(f"verify {words} --grading level --format json")
    assert report["exact"] and report["grading"] == "level" and report["degree"] > 0


@pytest.mark.parametrize(("name", "level"), [("B3", 2), ("D4", 2), ("A3", 3), ("G2", 3)])
def test_the_recipes_for_quantum_dimensions_and_the_modular_matrix(name, level):
    system = wc.RootSystem(name)
    M = level + system.dual_coxeter_number
    rule = wc.cubature(name, M, "weight", k=1)
    transform = wc.transform(rule)
    matrix = transform.array()
    # The q-analogue of Weyl's formula, from the point ρ/M and the plain orbit sums.
    x = oracles.grid_point(name, rule.index[0], rule.level)
    below = oracles.numeric_sum(name, [1] * system.rank, x, "S")
    for label, dimension in zip(transform.labels, matrix[:, 0] / matrix[0, 0], strict=True):
        above = oracles.numeric_sum(name, [label + 1 for label in label], x, "S")
        assert dimension == pytest.approx(complex(above / below))
    if name == "B3":
        spinor = transform.labels.index((0, 0, 1))
        assert transform.matrix()[spinor, 0] / transform.matrix()[0, 0] == sympy.sqrt(7)
    weights = [tuple(np.array(u[1:]) // rule.index[0][1:] - 1) for u in rule.index]
    modular = matrix[:, [weights.index(label) for label in transform.labels]]
    assert np.allclose(modular, modular.T)


def test_a_square_root_that_hides_in_cosines_is_taken_out():
    matrix = wc.transform(wc.cubature("E7", 19, "weight", k=1)).matrix()
    assert matrix == sympy.Matrix([[1, 1], [1, -1]]) * sympy.sqrt(2) / 2


@pytest.mark.parametrize(("name", "M", "kind", "k"), RULES)
def test_many_columns_are_transformed_as_each_alone(name, M, kind, k):
    transform = wc.transform(wc.cubature(name, M, kind, k=k))
    values = np.random.default_rng(0).random((2, len(transform.labels), 3)) * [1e-300, 1, 1e300]
    coefficients = transform.forward(values, axis=1)
    for i, j in np.ndindex(2, 3):
        assert np.allclose(coefficients[i, :, j], transform.forward(values[i, :, j]), atol=0)
    assert np.allclose(transform.inverse(coefficients, axis=-2), values, atol=0)
    assert np.allclose(transform.forward(values[0].tolist()), coefficients[0], atol=0)


@pytest.mark.parametrize(
    ("values", "axis", "cause"),
    [
        (np.ones((3, 2)), 0, "have the shape"),
        (np.ones((2, 2)), 2, "no axis 2"),
        ([1, 2], 1, "no axis 1"),
        (np.ma.masked_equal([[1.0, 2], [3, 4]], 4), 0, "masked"),
        ([[1, 2], [3]], 0, "one length"),
        ([[1, 2], [3, np.nan]], 0, "finite"),
    ],
)
def test_bad_columns_are_refused(values, axis, cause):
    with pytest.raises(wc.InputError, match=cause):
        wc.transform(wc.cubature("A1", 1)).forward(values, axis=axis)


@needs_gap
@pytest.mark.slow
@pytest.mark.parametrize(("level", "status"), [(5, 0), (6, 1)])
def test_gap_proves_the_level_again(tmp_path, level, status):
    rule = wc.cubature("G2", 6, "weight", k=1)
    assert gap(tmp_path, wc.certificate(rule, level, grading="level"))[0] == status


#: The types I to VIII of the DCT and of the DST, of size n. Entry (i, j) is, up to its scale, the
#: function of 2π(i + a)(j + b)/(2n + extra), and a tuple holds the function, a, b and extra.
TYPES = [
    *((np.cos, 0, 0, -2), (np.cos, 0, 1 / 2, 0)),
    *((np.cos, 1 / 2, 0, 0), (np.cos, 1 / 2, 1 / 2, 0)),
    *((np.cos, 0, 0, -1), (np.cos, 0, 1 / 2, -1)),
    *((np.cos, 1 / 2, 0, -1), (np.cos, 1 / 2, 1 / 2, 1)),
    *((np.sin, 1, 1, 2), (np.sin, 1, 1 / 2, 0)),
    *((np.sin, 1 / 2, 1, 0), (np.sin, 1 / 2, 1 / 2, 0)),
    *((np.sin, 1, 1, 1), (np.sin, 1, 1 / 2, 1)),
    *((np.sin, 1 / 2, 1, 1), (np.sin, 1 / 2, 1 / 2, -1)),
]


def test_the_manual_names_the_sixteen_cosine_and_sine_transforms():
    page = (Path(__file__).parents[2] / "docs" / "transforms.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| (D[CS]T-[IV]+) \| `(\S+)` \| `(\S+)` \| \$2n(.*?)\$ \|", page)
    assert len({row[0] for row in rows}) == 16
    size = np.arange(5)
    for (name, rule, k, more), (function, a, b, extra) in zip(rows, TYPES, strict=True):
        matrix = wc.transform(wc.cubature("BC1", 10 + int(more or 0), rule, k=k)).array()
        plain = function(2 * np.pi * np.outer(size + a, size + b) / (10 + extra))
        # The two differ by a positive factor for each row and each column.
        columns = matrix[0] / plain[0]
        rescaled = plain * columns
        assert np.allclose(matrix, rescaled / np.linalg.norm(rescaled, axis=1)[:, None]), name
        assert (columns > 0).all()


@pytest.mark.parametrize(("name", "g"), [("A1", "1"), ("A1", "2/3"), ("A1xA1", "1/2")])
def test_macdonalds_weights_sum_to_one_on_any_interval(name, g):
    rule = wc.cubature(name, 3, "macdonald", k=g)
    assert rule.weights(interval=(0, 3)) == rule.weights()
    assert float(sum(rule.weights(20, interval=(0, 3)))) == pytest.approx(1)
    assert rule.arrays(interval=(0, 3))[1].sum() == pytest.approx(1)
