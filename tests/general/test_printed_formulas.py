"""The formulas of `poly` and `orbit` in symbolic labels, evaluated as they are printed.

The text is turned into Python line by line, with every case and every helper as it is defined
there. The other side is the plain sum over an orbit, which is built here from the Cartan matrix.
"""

import cmath
import math
import re
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import weylcub as wc
from weylcub.cli import run
from weylcub.reading.displays import displays_of

SERIES = [
    f"{letter}{n}"
    for letter, first in zip("ABCD", (1, 2, 2, 3), strict=True)
    for n in range(first, 6)
]
LABELS = ["m", "2*m", "m+1", "0", "m", "n"]
FUNCTIONS = {name: getattr(cmath, name) for name in ("cos", "sin", "exp", "pi")}
FUNCTIONS |= {"I": 1j, "floor": math.floor, "factorial": math.factorial, "sign": np.sign}


@cache
def cartan_of(name):
    return np.array(wc.RootSystem(name).cartan, dtype=int)


@cache
def point_of(name):
    """Return the a_i of a point that is well away from every wall."""
    rank = len(cartan_of(name))
    return np.linalg.solve(cartan_of(name), (1 + 0.137 * np.arange(rank)) / (2.9 * rank + 1.3))


def signed_nodes(name, family):
    lengths = list(wc.RootSystem(name).scalar_products().diagonal())
    is_short = np.array([bool(length < max(lengths)) for length in lengths])
    return {"C": is_short & False, "S": is_short | True, "Ss": is_short, "Sl": ~is_short}[family]


def orbit_sum(name, weight, family="C"):
    """Return Σ ± exp(2πi⟨ν,x⟩) over an orbit, or 0 if a point of it has both signs."""
    cartan, signed = cartan_of(name), signed_nodes(name, family)
    signs = {tuple(weight): 1}
    waiting = list(signs)
    for point in waiting:
        for i, root in enumerate(cartan):
            image = tuple(point - point[i] * root)
            sign = -signs[point] if signed[i] else signs[point]
            if image not in signs:
                signs[image] = sign
                waiting.append(image)
            elif signs[image] != sign:
                return 0
    phases = np.array(list(signs)) @ point_of(name)
    return np.exp(2j * np.pi * phases) @ list(signs.values())


def stabilizer(name, weight):
    return round(
        size_of_orbit(name, (1,) * len(weight)) / size_of_orbit(name, tuple(map(bool, weight)))
    )


@cache
def size_of_orbit(name, weight):
    points = {tuple(map(int, weight))}
    waiting = list(points)
    for point in waiting:
        images = {tuple(point - point[i] * root) for i, root in enumerate(cartan_of(name))}
        waiting += images - points
        points |= images
    return len(points)


def matrix_sum(entry, size, is_signed):
    rows = [[entry(j, k) for k in range(1, size + 1)] for j in range(1, size + 1)]
    if is_signed:
        return np.linalg.det(np.array(rows, dtype=complex))
    return sum(math.prod(map(list.__getitem__, rows, order)) for order in permutations(range(size)))


def lists_of(m, degree):
    ranges = (range(m // j + 1) for j in range(2, degree + 1))
    for rest in product(*ranges):
        first = m - sum(j * r for j, r in enumerate(rest, start=2))
        if first >= 0:
            yield first, *rest


class Page:
    """Evaluates the equations of one text in their order."""

    def __init__(self, text, name, values):
        self.text = text
        self.words = " ".join(text.split())
        self.names = FUNCTIONS | values | {"h": lambda *weight: stabilizer(name, weight)}
        self.size = 0
        self.results = []

    def value(self, formula, **more):
        python = formula.replace("^", "**")
        python = re.sub(r"(\w+)_([jk])\b", r"at('\1', \2)", python)
        python = re.sub(r"\b(per|det)\(", r"\1(lambda j, k: ", python)
        names = self.names | more
        names["at"] = lambda letter, index: names[f"{letter}{index}"]
        names["per"] = lambda entry: matrix_sum(entry, self.size, False)
        names["det"] = lambda entry: matrix_sum(entry, self.size, True)
        return eval(python, names)

    def polynomial(self, formula):
        """Define the roots and the coefficients of f, and Δ as its sentence does."""
        coefficients = self.value(formula, t=np.polynomial.Polynomial([0, 1])).coef[::-1]
        self.size = len(coefficients) - 1
        roots = np.roots(coefficients)
        self.names |= {f"e{j}": (-1) ** j * c for j, c in enumerate(coefficients)}
        self.names |= {f"x{j}": complex(x) for j, x in enumerate(roots, start=1)}
        if "Put Delta = product(x_j - x_k, j < k)" in self.words:
            pairs = ((x, y) for j, x in enumerate(roots) for y in roots[j + 1 :])
            self.names["Delta"] = math.prod(x - y for x, y in pairs)

    def girard(self, letter, index, formula):
        body = re.fullmatch(rf"sum\((.*), r in R_{index}\)", formula)[1].replace("abs(r)", "size")
        body = re.sub(
            r"product\((.*), 1 <= j <= (\d+)\)", r"prod(\1 for j in range(1, \2 + 1))", body
        )
        at_zero = int(re.search(rf"{letter}\(0\) = (\d+)", self.words)[1])

        @cache
        def helper(m):
            if m < 0:
                assert f"{letter}({index}) = 0 for {index} < 0" in self.words
            if m <= 0:
                return at_zero * (m == 0)
            return sum(
                self.value(
                    body,
                    prod=math.prod,
                    size=sum(r),
                    **{index: m},
                    **{f"r{j}": x for j, x in enumerate(r, start=1)},
                )
                for r in lists_of(m, self.size)
            )

        self.names[letter] = helper

    def holds(self, words):
        """Whether the condition after a display holds, if there is one."""
        if parity := re.match(r"if (.*?) is (even|odd)", words):
            return self.value(parity[1]) % 2 == (parity[2] == "odd")
        bound = re.match(r"if (\w+ >?= \d)", words)
        return bound is None or self.value(bound[1].replace(" = ", " == "))

    def equation(self, left, right, words):
        if left == "f(t)":
            self.polynomial(right)
        elif right.startswith("sum("):
            self.girard(left[0], left[2:-1], right)
        elif kind := re.fullmatch(r"(\w)\((\w+)\)\(2\*cos\(theta\)\)", left):
            self.names[kind[1]] = lambda m: (
                lambda x: self.value(right, theta=cmath.acos(x / 2), **{kind[2]: m})
            )
        elif sequence := re.fullmatch(r"Q\((\w+)\)", left):
            self.names["Q"] = lambda m: self.value(right, **{sequence[1]: m})
        elif "(" not in left:
            self.names[left] = self.value(right)
        elif self.holds(words):
            self.results.append(right)

    def result(self):
        if rows := re.search(r"run from 1 to (\d+)", self.words):
            self.size = int(rows[1])
        for start, end in displays_of(self.text):
            for equation in re.split(r"\n|,  ", self.text[start:end]):
                self.equation(*equation.split(" = "), " ".join(self.text[end:].split()))
        (formula,) = self.results
        return self.value(formula)


@st.composite
def requests(draw):
    name = draw(st.sampled_from([*SERIES, "G2"]))
    family = draw(st.sampled_from(["C", "S", *(["Ss", "Sl"] if name[0] in "BCG" else [])]))
    labels = draw(st.lists(st.sampled_from(LABELS), min_size=int(name[1]), max_size=int(name[1])))
    if set(labels) == {"0"}:
        labels[-1] = "m"
    if name == "G2":
        family = "C"  # Its other families have two polynomials f, and are read back elsewhere.
    return name, ",".join(labels), family, draw(st.integers(0, 2)), draw(st.integers(0, 2))


def printed(folder, words):
    assert run([*words.split(), "-o", str(folder / "formula.txt")]) == 0
    return (folder / "formula.txt").read_text()


def check_polynomial(folder, name, labels, family, m, n):
    text = printed(folder, f"poly {name} {labels} --family {family} --coords orbit")
    weight = np.array(eval(f"[{labels}]", {"m": m, "n": n}))
    z = {f"z{j + 1}": orbit_sum(name, row) for j, row in enumerate(np.eye(len(weight), dtype=int))}
    rho = signed_nodes(name, family).astype(int)
    expected = orbit_sum(name, weight + rho, family) / orbit_sum(name, rho, family)
    found = Page(text, name, z | {"m": m, "n": n}).result()
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-6), text


@settings(max_examples=45)
@given(requests())
@example(("D4", "0,0,m,m", "C", 1, 0))
@example(("D4", "0,0,m+1,0", "C", 2, 0))
@example(("B3", "n,m,2*m", "C", 1, 2))
def test_a_printed_polynomial_is_the_quotient_of_orbit_sums(tmp_path_factory, drawn):
    check_polynomial(tmp_path_factory.mktemp("poly"), *drawn)


@pytest.mark.slow
@pytest.mark.parametrize("name", SERIES)
def test_each_series_with_each_kind_of_label_on_its_last_nodes(tmp_path, name):
    rank = int(name[1])
    for ends in product(["m", "2*m", "m+1", "0"], repeat=2):
        labels = ",".join(
            ("m+1", *"000", *ends)[-rank:] if rank > 1 else [ends[0].replace("0", "m")]
        )
        if "m" in labels:
            check_polynomial(tmp_path, name, labels, "C" if rank > 3 else "S", 1, 0)


@settings(max_examples=45)
@given(requests(), st.sampled_from(["trigonometric", "exponential", "permanent", "permanent"]))
def test_a_printed_orbit_function_is_the_orbit_sum(tmp_path_factory, drawn, form):
    name, labels, family, m, n = drawn
    if name == "G2" or int(name[1]) > 3:
        form = "exponential" if name == "G2" else "permanent"
    text = printed(
        tmp_path_factory.mktemp("orbit"), f"orbit {name} {labels} --family {family} --form {form}"
    )
    least = int(re.search(r"holds for .* >= (\d)\.", " ".join(text.split()))[1])
    values = {"m": m + least, "n": n + least} | {
        f"a{j + 1}": a for j, a in enumerate(point_of(name))
    }
    expected = orbit_sum(name, eval(f"[{labels}]", dict(values)), family)
    assert Page(text, name, values).result() == pytest.approx(expected, abs=1e-8), text


def test_the_branch_of_an_even_sum_of_labels_is_the_only_one(cli):
    for words in ("poly D4 0,0,m,m", "poly B3 l1,l2,2*m"):
        assert not re.search("even|odd|floor", cli(words))
    assert "sgn" not in cli("poly D4 0,0,m+1,0 --format latex")


@pytest.mark.parametrize("name", ["A3", "B3", "C3", "D4", "BC2", "A1xG2"])
@pytest.mark.parametrize("family", ["C", "S"])
def test_the_permanent_in_sympy_is_the_orbit_sum(name, family):
    weight = (
        (2, 0, 1, 3)[: wc.RootSystem(name).rank]
        if family == "C"
        else (1, 2, 1, 3)[: wc.RootSystem(name).rank]
    )
    function = wc.orbit_function(name, weight, family=family, form="permanent")
    at_point = function.subs(dict(zip(wc.symbols(name, "torus"), point_of(name), strict=False)))
    numbers = at_point.replace(lambda x: x.is_Function, lambda x: x.evalf())
    assert complex(numbers.doit()) == pytest.approx(orbit_sum(name, weight, family))


def test_a_permanent_has_one_line_in_any_rank_and_only_a_series_has_one(cli):
    labels = ",".join(f"l{j + 1}" for j in range(40))
    assert "C(lambda) = 1/h(lambda)*per(2*cos(ell_j*theta_k))\n" in cli(
        f"orbit B40 {labels} --form permanent"
    )
    assert "no permanents" in cli("orbit F4 1,0,0,0 --form permanent", status=2)


@pytest.mark.parametrize("form", ["trigonometric", "permanent"])
def test_a_program_has_the_stabilizer_and_json_names_it(cli, form):
    names = {}
    exec(cli(f"orbit C2 l1,l2 --form {form} --format python"), names)
    assert [names["orbitSum"](*labels, 0, 0) for labels in [(1, 0), (0, 0), (1, 2)]] == [4, 1, 8]
    document = cli(f"orbit C2 l1,l2 --form {form} --format json")
    assert (document["divisor"], document["least"]) == ("h(l1,l2)", {"l1": 0, "l2": 0})
    assert cli("orbit C2 m,0 --format json")["least"] == {"m": 1}
