import json
import math
import shutil
import subprocess
from contextlib import nullcontext
from itertools import product
from operator import sub

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import weylcub as wc
from tests.oracles import families, types

COORDS = ["real", "orbit", "character", "scaled"]
a, b, k, t = sympy.symbols("a b k t")


@pytest.mark.parametrize("coords", COORDS)
@pytest.mark.parametrize("name", [*types(5), "D6", "E6"])
def test_the_closed_form_of_k_is_its_expansion(name, coords):
    formula, expanded = (
        wc.weight_formula(name, coords=coords),
        wc.weight_polynomial(name, coords=coords),
    )
    if len(expanded.gens) <= 4:
        assert sympy.Poly(formula.doit(), *expanded.gens).as_dict() == expanded.as_dict()
    point = dict(zip(expanded.gens, [3, -2, 5, 7, -4, 11], strict=False))
    assert formula.subs(point).doit() == expanded(*point.values())


@pytest.mark.parametrize("name", ["A30", "B30", "C30", "D30", "D31"])
def test_k_at_rank_thirty_is_the_product_over_the_roots(name):
    letter, n = name[0], int(name[1:])
    halves = [sympy.Integer(j + 2) for j in range(n)]
    x = [h**2 for h in halves] + [1 / math.prod(halves) ** 2] * (letter == "A")
    sums = x if letter == "A" else [v + 1 / v for v in x]
    z = math.prod(sympy.Poly(t + v, t) for v in sums).all_coeffs()[1 : n + 1]
    even, odd = (math.prod(h + sign / h for h in halves) for sign in (1, -1))
    spinors = {"B": [even], "D": [(even - odd) / 2, (even + odd) / 2]}.get(letter, [])
    z[n - len(spinors) :] = spinors
    roots = [u / v for i, u in enumerate(x) for v in x[:i]]
    roots += [u * v for i, u in enumerate(x) for v in x[:i]] * (letter != "A")
    roots += {"B": x, "C": [v**2 for v in x]}.get(letter, [])
    point = dict(zip(wc.symbols(name, "orbit"), z, strict=True))
    assert wc.weight_formula(name, coords="orbit").subs(point).doit() == math.prod(
        2 - r - 1 / r for r in roots
    )


def test_a_series_in_any_order_of_its_nodes():
    for name in ("A4", "B4", "C4", "D5"):
        cartan, order = wc.RootSystem(name).cartan, [2, 4, 0, 3, 1]
        order = [i for i in order if i < len(cartan)]
        with pytest.warns(RuntimeWarning) if name[0] in "BC" else nullcontext():
            system = wc.RootSystem([[cartan[i][j] for j in order] for i in order])
        point = dict(zip(wc.symbols(system), [3, -2, 5, 7, -4], strict=False))
        assert wc.weight_formula(system).subs(point).doit() == wc.weight_polynomial(system)(
            *point.values()
        )


@pytest.mark.parametrize(
    ("name", "family"),
    [
        pytest.param(n, f, marks=[pytest.mark.slow] if "3" in n else [])
        for n in types(3)
        for f in families(n)
        if n != "D3"
    ],
)
def test_generating_functions_hold_past_the_numerator(name, family):
    system, coords = wc.RootSystem(name), COORDS[families(name).index(family)]
    ts = sympy.symbols(f"t1:{system.rank + 1}")
    point = dict(zip(wc.symbols(name, coords), map(sympy.Integer, [3, -2, 5]), strict=False))
    function = wc.generating_function(name, family=family, coords=coords).xreplace(point)
    top, *bottoms = (
        sympy.Poly(f, *ts).as_dict()
        for f in (sympy.numer(function), *sympy.Mul.make_args(sympy.denom(function)))
    )
    box = list(product(range(16), repeat=system.rank))
    series = {e: top.get(e, 0) for e in box}
    for bottom in bottoms:
        unit = bottom[box[0]]
        for e in box:
            lower = (c * series.get(tuple(map(sub, e, d)), 0) for d, c in bottom.items() if any(d))
            series[e] = sympy.expand((series[e] - sum(lower)) / unit)
    for e in {box[0], box[1], box[-1], box[15], box[-16], box[len(box) // 3]}:
        assert series[e] == wc.polynomial(name, e, family=family, coords=coords)(*point.values())


@pytest.mark.parametrize(
    ("name", "along"),
    [
        ("A1", "2"),
        ("A2", "1,1"),
        ("A2", "0,0"),
        ("G2", "1,1"),
        ("B3", "1,0,1"),
        ("A8", "w1"),
        ("B8", "w1"),
        ("C4", "w1"),
        ("D5", "w1"),
        ("F4", "w4"),
        ("E6", "w1"),
    ],
)
def test_generating_functions_along_a_weight(name, along):
    system = wc.RootSystem(name)
    size, step = system.orbit_size(along), system.dominant(along)
    for family, coords in zip(
        families(name), ["orbit", "character", "real", "scaled"], strict=False
    ):
        point = dict(
            zip(
                wc.symbols(name, coords),
                map(sympy.Integer, [3, -2, 5, 7, 1, 2, -1, 4]),
                strict=False,
            )
        )
        function = wc.generating_function(name, family=family, coords=coords, along=along).xreplace(
            point
        )
        top, bottom = (sympy.Poly(side, t).all_coeffs()[::-1] for side in sympy.fraction(function))
        series = []
        for m in range(size + 4):
            lower = sum(c * s for c, s in zip(bottom[1:], series[::-1], strict=False))
            series.append(((top[m] if m < len(top) else 0) - lower) / bottom[0])
        for m in (0, 1, size // 2 + 1, size + 3):
            found = wc.polynomial(name, [m * x for x in step], family=family, coords=coords)
            assert series[m] == found(*point.values())


def test_the_characters_of_a2_have_the_published_numerator():
    numerator = sympy.numer(wc.generating_function("A2", family="S", coords="orbit"))
    assert numerator == sympy.sympify("1 - t1*t2")


@pytest.mark.parametrize(("name", "family"), [(n, f) for n in types(3) for f in families(n)])
def test_general_recurrences_cover_every_weight_once(name, family):
    cases, rank = wc.general_recurrences(name, family=family), wc.RootSystem(name).rank
    labels = sympy.symbols(f"l1:{rank + 1}")
    for top in product([0, 1, 2, 3, 6] if rank == 3 else range(7), repeat=rank):
        point = dict(zip(labels, map(sympy.Integer, top), strict=True))
        held = [case for case in cases if all(c.xreplace(point) for c in case.conditions)]
        assert [case.index for case in held] == list(range(1, rank + 1))
        for case in held:
            terms = {tuple(x.xreplace(point) for x in w): c for w, c in case.terms.items()}
            assert terms == wc.recurrence(name, case.index, top, family=family)


@given(
    st.sampled_from(["A1", "A2", "C2", "G2", "A3", "B3", "D5"]),
    st.integers(-2, 3),
    st.integers(-1, 2),
    st.sampled_from(COORDS),
)
def test_chebyshev_maps_compose(name, m, n, coords):
    point = [3, -2, 5, 7, 1][: wc.RootSystem(name).rank]
    inner = [p(*point) for p in wc.chebyshev_map(name, n, coords=coords)]
    outer = [p(*inner) for p in wc.chebyshev_map(name, m, coords=coords)]
    assert outer == [p(*point) for p in wc.chebyshev_map(name, m * n, coords=coords)]


@pytest.mark.parametrize("coords", COORDS)
def test_a_chebyshev_map_multiplies_the_point(coords):
    for name, x in [("A2", [7, 11]), ("G2", [7, 11]), ("B3", [7, 11, 13])]:
        y, image = (wc.orbit_map(name, coords=coords, at=[f"{m}/{d}" for d in x]) for m in (1, 3))
        for p, value in zip(wc.chebyshev_map(name, 3, coords=coords), image, strict=True):
            assert abs(complex(p.as_expr().subs(dict(zip(p.gens, y, strict=True)))) - value) < 1e-9


def test_haar_means_count_invariants():
    assert [wc.integrate("G2", f"chi2^{n}", k=1, mean=True) for n in range(7)] == [
        1,
        0,
        1,
        1,
        4,
        10,
        35,
    ]
    assert wc.integrate("G2", "chi2^4", 5, k=1, mean=True) == pytest.approx(4)
    assert wc.integrate("A1", "y1^4", k="k", mean=True) == 12 / ((k + 1) * (k + 2))


@pytest.mark.slow
@given(
    st.sampled_from(["A2", "C2", "G2", "B3"]),
    st.lists(st.integers(0, 2), min_size=3, max_size=3),
    st.fractions(0, 3, max_denominator=5),
)
def test_symbolic_results_specialise(name, labels, value):
    system = wc.RootSystem(name)
    top, two = tuple(labels[: system.rank]), name != "A2"
    top = top if system.rank < 3 else (top[0], 0, top[2] % 2)
    symbolic, point = ((a, b) if two else a), {a: value + 1, b: value}
    number = (value + 1, value) if two else value + 1
    for job in (
        lambda k: wc.recurrence(name, 1, top, k=k),
        lambda k: wc.product(name, top, "w2", k=k),
        lambda k: wc.expand(name, "y1^2 y2 + sqrt(2) y1", k=k),
        lambda k: wc.polynomial(name, top, k=k, normalization="unit").as_dict(),
        lambda k: {0: wc.integrate(name, "y1^4 + y2^2 + K", k=k, mean=True)},
        lambda k: wc.norm(name, top, k=k)._asdict(),
    ):
        general, special = job(symbolic), job(number)
        for key in general.keys() | special.keys():
            assert sympy.expand(sympy.S(general.get(key, 0)).subs(point) - special.get(key, 0)) == 0


@pytest.mark.parametrize("name", ["A1", "A2", "C2", "G2", "B3"])
def test_the_products_are_the_value_and_the_mean_square(name):
    top = (2, 1, 0)[: wc.RootSystem(name).rank]
    for value in (0, 1, "2/3", "k", *[(1, 0), (0, "1/2")] * (name[0] != "A")):
        p, found = wc.polynomial(name, top, k=value), wc.norm(name, top, k=value)
        corner = wc.domain(name).vertices[0]
        assert sympy.cancel(p(*corner) - found.value) == 0
        assert wc.polynomial(name, top, k=value, normalization="unit")(*corner) == 1
        square = p.as_expr() * p.as_expr().subs(sympy.I, -sympy.I)
        assert sympy.cancel(wc.integrate(name, square, k=value, mean=True) - found.mean_square) == 0
    q = wc.polynomial(name, top, k="1/3", normalization="orthonormal").as_expr()
    assert wc.integrate(name, q * q.subs(sympy.I, -sympy.I), k="1/3", mean=True) == 1


def test_scaled_variables_are_one_at_the_origin():
    assert wc.domain("A2", coords="scaled").vertices[0] == (1, 1)
    p = wc.polynomial("G2", (2, 1), k="a,b", coords="scaled", normalization="unit")
    assert p(1, 1) == 1 and wc.check(
        "G2", wc.polynomial("G2", (2, 1), k="a,b", coords="scaled"), (2, 1), k="a,b"
    )
    operator = wc.operator("A2", coords="scaled", k=2)
    p = wc.polynomial("A2", (2, 1), coords="scaled", k=2).as_expr()
    assert sympy.expand(operator(p) - operator.eigenvalue((2, 1)) * p) == 0


def test_a_parameter_may_be_an_expression():
    generic = wc.polynomial("C2", (2, 1), k=(a, b)).as_expr()
    for values in [(k, 2 * k), (k / 2 + 1, 3), (1 / k, k), (sympy.sqrt(k), 0.5 * k), (k, -k)]:
        found = wc.polynomial("C2", (2, 1), k=values).as_expr()
        expected = generic.subs(dict(zip((a, b), map(sympy.nsimplify, values), strict=True)))
        assert sympy.expand((found - expected).subs(k, 49)) == 0
    assert wc.expand("C2", wc.polynomial("C2", (2, 1), k="a,b"), k="a,b") == {(2, 1): 1}


@pytest.mark.parametrize(
    ("name", "equation", "k"),
    [
        ("C2", r"K = (y_1^2 - 4y_2)\left((y_2+4)^2 - 4y_1^2\right).", None),
        ("C2", r"K/K^s = K^l = y_2^2 - 4y_1^2 + 8y_2 + 16", None),
        ("G2", r"y_2\, p_{(1,0)} = p_{(1,1)} + 2p_{(0,2)} + 2 p_{(0,1)}", None),
        ("A2", "z1 z2 = C(1,1) + 3", None),
        ("A2", r"p^{S}_{(1,1)} = \chi_1 \chi_2 - 1", None),
        ("A3", "K = disc(t^4 - z1 t^3 + z2 t^2 - z3 t + 1, t)", None),
        ("A1", r"p_k(2) = y1^2 - \frac{2}{k+1}", "k"),
        ("A1", "(y1 - sqrt(2) - sqrt(3))(y1 + sqrt(5 + 2 sqrt(6))) = y1^2 - 5 - 2 sqrt(6)", None),
    ],
)
def test_equations_are_proved_as_typed(name, equation, k):
    assert wc.verify_equation(name, equation, k=k).exact
    wrong = wc.verify_equation(name, equation.replace("=", "= y1/10^{40} +", 1), k=k)
    assert (
        not wrong
        and wrong.difference != 0
        and wc.load(wc.export(name, wrong, "json")).failure == wrong.failure
    )


def test_a_refutation_shows_the_difference(cli):
    assert "left - right = -y1" in cli("verify A1 --equation", "p(3) = y1^3 - 2 y1", status=1)
    for text in ("y1", "y1 =", "sqrt(K) = 1", "1/(K - 4 + y1^2) = 1", "y1 = q"):
        cli("verify A1 --equation", text, status=2)


@pytest.mark.parametrize(
    ("command", "value"),
    [
        ("weight C2 --closed", lambda: wc.weight_formula("C2")),
        ("weight A5 --closed", lambda: wc.weight_formula("A5")),
        (
            "weight C5 --closed --coords character",
            lambda: wc.weight_formula("C5", coords="character"),
        ),
        ("weight E6 --closed", lambda: wc.weight_formula("E6")),
        ("generating A2", lambda: wc.generating_function("A2")),
        (
            "generating B3 --along w1 --family Ss",
            lambda: wc.generating_function("B3", along="w1", family="Ss"),
        ),
        ("map G2 2", lambda: wc.chebyshev_map("G2", 2)),
        (
            "table recurrences G2 --general --family S",
            lambda: wc.general_recurrences("G2", family="S"),
        ),
        (
            "poly G2 2,1 --k a,b --normalization unit",
            lambda: wc.polynomial("G2", (2, 1), k="a,b", normalization="unit"),
        ),
        (
            "poly A2 2,1 --k k --coords scaled",
            lambda: wc.polynomial("A2", (2, 1), k="k", coords="scaled"),
        ),
        (
            "poly C2 2,1 --normalization orthonormal",
            lambda: wc.polynomial("C2", (2, 1), normalization="orthonormal"),
        ),
        ("norm G2 1,1 --k a,b", lambda: wc.norm("G2", (1, 1), k="a,b")),
        ("expand C2 y1^3 --k a,b", lambda: wc.expand("C2", "y1^3", k="a,b")),
        (
            "integrate C2 y1^4 --k a,b --mean",
            lambda: wc.integrate("C2", "y1^4", k="a,b", mean=True),
        ),
    ],
)
def test_new_results_come_in_every_format(cli, command, value):
    expected = value()
    assert wc.load(json.dumps(cli(f"{command} --format json"))) == expected
    if command.split()[0] in ("weight", "generating", "map", "table"):
        name = next(word for word in command.split() if word[0].isupper())
        assert wc.load(wc.export(name, expected, "json")) == expected
    for format in (
        "text",
        "latex",
        "markdown",
        "mathematica",
        "maple",
        "sage",
        "magma",
        "singular",
    ):
        text = cli(f"{command} --format {format}").splitlines()
        assert len(text) > 1
    if shutil.which("Singular"):
        done = subprocess.run(
            ["Singular", "-q"],
            input="\n".join([*text, 'print("read");quit;']),
            text=True,
            capture_output=True,
        )
        assert done.stdout.strip() == "read"


@pytest.mark.skipif(not shutil.which("Singular"), reason="Singular is not installed")
@pytest.mark.parametrize("name", ["A4", "C4", "B5"])
def test_singular_works_out_the_closed_form(cli, name):
    expanded = cli(f"weight {name} --coords orbit --format singular").partition("dp;")[2]
    script = cli(f"weight {name} --closed --coords orbit --format singular") + expanded.replace(
        "weightK", "whole"
    )
    done = subprocess.run(
        ["Singular", "-q"], input=script + "weightK - whole;quit;", text=True, capture_output=True
    )
    assert done.stdout.strip() == "0"


def test_what_is_too_large_is_refused_with_its_size(cli):
    for command in (
        "generating F4",
        "generating E8 --along w1",
        "table recurrences E8 --general",
        "map E8 1000",
        "poly E8 3,3,3,3,3,3,3,3 --k k",
        "norm G2 1e9,1",
    ):
        assert "needs about" in cli(command, status=2)
