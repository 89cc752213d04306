import json

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from weylcub.cli import run

y1, y2, K = sympy.symbols("y1 y2 K")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("K^½", sympy.sqrt(K)),
        ("2^½", sympy.sqrt(2)),
        ("y1^¹⁄₃", sympy.cbrt(y1)),
        ("1/½", 2),
        ("½y₁", y1 / 2),
        ("2π", 2 * sympy.pi),
        ("√(y1²)", sympy.sqrt(y1**2)),
        ("1.5*^2", 150),
        ("y1⁻¹", 1 / y1),
    ],
)
def test_signs_keep_their_meaning(text, expected):
    assert wc.parse("C2", text) == expected


@pytest.mark.parametrize(
    "text", ["√y1²", "√2π", "1/2π", "1½", "1 ½", "2₁", "2①", "y1²^3", "y1ⁿ", "y[1]", "½2"]
)
def test_nothing_is_read_as_something_else(text):
    with pytest.raises(wc.InputError):
        wc.parse("A1", text)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (["A", 2], "A2"),
        ("['B', 3]", "B3"),
        ("sl(2,C)", "A1"),
        ("sl_3(ℂ)", "A2"),
        ("USp(4)", "C2"),
        ("I2(6)", "G2"),
        ("I_2(3)", "A2"),
        (r"$\mathfrak{so}_{7}$", "B3"),
        ("𝔤₂", "G2"),
        ("{{2,-1},{-1,2}}", "A2"),
        ("[ 2 -1]\n[-1  2]", "A2"),
        ("[2 -1; -1 2]", "A2"),
        ("Matrix([[2, -1], [-1, 2]])", "A2"),
        (np.matrix("2 -1; -1 2"), "A2"),
        (sympy.Matrix([2]), "A1"),
    ],
)
def test_names_and_matrices(typed, name):
    assert wc.RootSystem(typed).name == name


@pytest.mark.parametrize(
    "typed",
    [
        "SU(2)_4",
        "A2(1)",
        "D4(3)",
        "A_2^(1)",
        "A 2 3",
        "so(3,1)",
        ["A", 2, 1],
        "I2(5)",
        "G2)",
        "[[2,-1],[-1,2]",
    ],
)
def test_what_is_no_simple_algebra_is_refused(typed):
    with pytest.raises(wc.InputError):
        wc.RootSystem(typed)


def test_a_matrix_that_others_read_otherwise_gets_a_note():
    with pytest.warns(RuntimeWarning, match="C3.*transpose: there it is B3"):
        assert wc.RootSystem([[2, -1, 0], [-1, 2, -1], [0, -2, 2]]).name == "C3"
    with pytest.warns(RuntimeWarning, match="numbering bourbaki is not used"):
        wc.RootSystem(wc.RootSystem("E6").cartan, "bourbaki")


@pytest.mark.parametrize(
    "weight",
    [
        sympy.Matrix([1, 2]),
        np.array([[1], [2]]),
        "w1+2*w2",
        "Lambda[1] + 2*Lambda[2]",
        "ρ + ω₂",
        r"\omega_1 + 2\omega_{2}",
    ],
)
def test_weights(weight):
    assert wc.RootSystem("A2").dominant(weight) == (1, 2)


def test_scalars_of_numpy_and_of_sage():
    class Integer(int):
        def numerator(self):
            return int(self)

        def denominator(self):
            return 1

    assert (
        wc.polynomial("A1", np.array(3))
        == wc.polynomial("A1", Integer(3))
        == wc.polynomial("A1", 3)
    )


def test_an_order_in_the_wrong_place(cli):
    assert cli("nodes B3 -M 5") == cli("nodes B3 5")
    assert all("-M" in cli(words, status=2) for words in ("table nodes B3 5", "derive B3 5"))


def test_symbols_are_those_of_the_results():
    determinant = sympy.Matrix(wc.orbit_map("C2")).jacobian(a := wc.symbols("C2", "torus")).det()
    point = dict(zip(a, (0.1, 0.37), strict=True))
    assert float(determinant.subs(point)) == pytest.approx(float(wc.jacobian("C2").subs(point)))
    assert wc.symbols("A2", "character") == wc.polynomial("A2", (1, 1), coords="character").gens


@settings(max_examples=80)
@given(
    st.sampled_from(["A2", "G2"]),
    st.sampled_from(
        [
            "poly {} 1,1",
            "poly {} 2,0 --check",
            "weight {}",
            "weight {} --factor --check",
            *(f"poly {{}} 0,2 --k {k}" for k in ("i", "e", "gamma", "k", "K", "1/3")),
        ]
    ),
    st.sampled_from(["real", "orbit", "character"]),
    st.sampled_from(["", "--letter z", "--letter x", "--letter y", "--letter chi", "--letter e"]),
    st.sampled_from(["text", "json", "text of 0.1.0"]),
)
def test_written_polynomials_read_back(tmp_path_factory, name, command, coords, letter, format):
    path, plain = (tmp_path_factory.mktemp("formula") / file for file in ("f", "plain.json"))
    words = command.format(name).split()
    assert (
        run([*words, "--coords", coords, *letter.split(), "--format", format[:4], "-o", str(path)])
        == 0
    )
    assert run([*words, "-o", str(plain)]) == 0
    lines = [
        line + "  \n"
        for line in path.read_text().splitlines()
        if "0.1" not in format or not line.startswith("# The")
    ]
    found = wc.parse(name, "".join(lines))
    document = json.loads(plain.read_text())
    k = words[-1] if "--k" in words else None
    expected = (
        wc.polynomial(name, document["weight"], k=k)
        if "poly" in words
        else wc.weight_polynomial(name)
    )
    assert sympy.cancel(found - expected.as_expr()) == 0
    assert "factors" in document or wc.load(plain) == expected


def test_texts_load_and_sums_keep_their_brackets(cli):
    assert wc.load(cli("weight G2 --factor --coords orbit")) == wc.weight_factors(
        "G2", coords="orbit"
    )
    for options in ("", "--family Ss", "--k 1/3"):
        found = wc.parse("C2", cli(f"expand C2 (1+sqrt(2))*y1^2 {options}"))
        assert sympy.expand(found - (1 + sympy.sqrt(2)) * y1**2) == 0


@pytest.mark.parametrize(
    "options",
    [
        "--k gamma --format maple",
        "--k Pi --format maple",
        "--k D --format mathematica",
        "--k ring --format singular",
        "--letter k --k k1,k2",
    ],
)
def test_names_that_mean_something_else_are_refused(cli, options):
    assert "name" in cli(f"poly G2 1,1 {options}", status=2)
