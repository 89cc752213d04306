"""However a statement is spelt, its verdict is that of a direct numerical evaluation.

A statement is drawn as a list of tokens in plain text, and as one in LaTeX. Python evaluates the
plain one with orbit sums that take only the Cartan matrix from weylcub.
"""

import cmath
import warnings
from collections import Counter
from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import weylcub as wc
from tests import oracles
from weylcub.api.system import data_of
from weylcub.reading.vocabulary import vocabulary_of
from weylcub.syntax.source import Source
from weylcub.syntax.statements import statements_of

A = np.array([0.1372, 0.2931])


class AtUsualPoint(complex):
    """The value of a function at x, which can still be given another argument."""

    def __new__(cls, function, usual):
        value = super().__new__(cls, function(usual))
        value.function = function
        value.rank = len(usual)
        return value

    def __call__(self, *point):
        return self.function(np.hstack(point) + np.zeros(self.rank))


def python_names(name):
    rank = int(name[1])
    a = A[:rank]

    def orbit_sum(weight, x):
        points = oracles.signed_orbit(name, tuple(np.zeros(rank, int) + weight))
        return sum(cmath.exp(2j * cmath.pi * np.dot(nu, x)) for nu in points)

    def X(*x):
        x = np.hstack(x) + np.zeros(rank)
        z = [orbit_sum(oracles.fundamental(name, j), x) for j in range(rank)]
        return np.array([z[0].real, z[0].imag] if name == "A2" else np.real(z))

    def polynomial(weight, y):
        # A point y has no plain preimage, so this one takes the terms, which other tests check.
        terms = wc.polynomial(name, [int(label) for label in weight]).terms()
        return sum(complex(c) * np.prod(y ** np.array(exponent)) for exponent, c in terms)

    y = X(a)
    names = {"pi": cmath.pi, "I": 1j, "i": 1j, "e": cmath.e, "x": a, "X": X, "exp": cmath.exp}
    names |= {f"a{j + 1}": a[j] for j in range(rank)} | {f"y{j + 1}": y[j] for j in range(rank)}
    return names | {
        "cos": cmath.cos,
        "conjugate": np.conj,
        "C": lambda *weight: AtUsualPoint(lambda x: orbit_sum(weight, x), a),
        "p": lambda *weight: AtUsualPoint(lambda y: polynomial(weight, y), y),
    }


def is_true(name, plain, least):
    """Whether a chain of equations holds numerically, at the first labels of a range."""
    sides = plain.split(" for ")[0].replace("^", "**").split("=")
    for values in product(*(range(low, low + 4) for low in least.values())):
        names = python_names(name) | dict(zip(least, values, strict=True))
        numbers = [np.asarray(eval(side.strip(), names)) for side in sides]
        if not all(np.allclose(numbers[0], other, atol=1e-7, rtol=1e-9) for other in numbers):
            return False
    return True


def both(plain, latex=None):
    """A part of a formula, as tokens of plain text and of LaTeX."""
    return plain.split(), (plain if latex is None else latex).split()


def joined(parts, sign):
    return tuple(
        [t for part in parts for t in (*sign[i], *part[i])][len(sign[i]) :] for i in (0, 1)
    )


def chained(*parts):
    return joined(parts, both(""))


TIMES, PLUS = both("*", ""), both("+")


def member(letter, labels, point):
    listed = " , ".join(map(str, labels))
    return chained(both(f"{letter} ( {listed} )", f"{letter} _ {{ {listed} }}"), point)


@st.composite
def points(draw, rank):
    """A point x: its spelling, and its coordinates as multiples of the a_i."""
    multiple = draw(st.sampled_from([1, 1, -1, 2, 0]))
    matrix = multiple * np.eye(rank, dtype=int)
    if rank == 2 and draw(st.booleans()):
        return both("( a2 , a1 )", "( a_2 , a_1 )"), np.array([[0, 1], [1, 0]])
    spelt = {
        1: both("( x )"),
        -1: both("( - x )"),
        2: both("( 2 * x )", "( 2 x )"),
        0: both("( 0 )"),
    }
    return spelt[multiple], matrix


def exponential(frequency, symbol):
    terms = [both(f"( {c} ) * a{j}", f"( {c} ) a_{j}") for j, c in enumerate(frequency, 1) if c]
    if not terms:
        return both("1")
    start = both(f"exp ( 2 * pi * I * {symbol} * (", f"e ^ {{ 2 \\pi i {symbol} \\cdot (")
    return chained(start, joined(terms, PLUS), both(") )", ") }"))


@st.composite
def statements(draw, name):
    """A true statement, or one with a slip."""
    rank = int(name[1])
    weights = st.tuples(*[st.integers(0, 2)] * rank)
    weight = draw(weights)
    point, matrix = draw(points(rank))
    kind = draw(st.sampled_from(["sum", "labels", "product", "polynomial", "conjugate"]))
    left = member("C", weight, point)
    if kind in ("sum", "labels"):
        symbol = "m" if kind == "labels" and any(weight) else "1"
        if symbol == "m":
            left = chained(
                both("C (", "C _ { ("),
                joined([both(f"{c} * m", f"{c} m") for c in weight], both(",")),
                both(")", ") }"),
                point,
            )
        terms = [
            exponential(np.dot(nu, matrix), symbol) for nu in oracles.signed_orbit(name, weight)
        ]
    elif kind == "product":
        other = draw(weights)
        left = joined([left, member("C", other, point)], TIMES)
        pairs = product(oracles.signed_orbit(name, weight), oracles.signed_orbit(name, other))
        sums = Counter(tuple(np.add(*pair)) for pair in pairs)
        terms = [
            joined([both(str(count)), member("C", nu, point)], TIMES)
            for nu, count in sums.items()
            if min(nu) >= 0
        ]
    elif kind == "polynomial":
        terms = [member("p", weight, chained(both("( X"), point, both(")")))]
    else:
        left = member("C", weight, both("( - x )"))
        inner = member("C", weight, both(draw(st.sampled_from(["", "( x )"]))))
        terms = [chained(both("conjugate (", "\\overline {"), inner, both(")", "}"))]
    slip = draw(st.sampled_from(["none", "none", "term", "point", "factor"]))
    if slip == "term":
        terms = terms[1:] or [both("0")]
    elif slip == "point":
        left = member("C", weight, draw(points(rank))[0]) if kind != "labels" else left
    elif slip == "factor":
        terms[0] = joined([both("2"), terms[0]], both("*", "\\cdot"))
    return chained(left, both("="), joined(terms, PLUS))


SPACES = ["", " ", "  ", r"\,", r"\; ", r"\!", "~", "\n", " % a remark = 1\n"]
SIZES = [("", ""), (r"\left", r"\right"), (r"\bigl", r"\bigr"), (r"\Big", r"\Big")]
ENDS = ["", ".", r"\,,", r"\nonumber", r"\tag{3}", r"\label{eq:a=b}", r"\notag"]
ENVIRONMENTS = [
    *((rf"\begin{{{e}}}", rf"\end{{{e}}}") for e in ("align", "align*", "gather", "eqnarray")),
    (r"\begin{alignat}{2}", r"\end{alignat}"),
    (r"\begin{equation}\begin{aligned}[t]", r"\end{aligned}\end{equation}"),
    (r"\[\begin{array}{rcl}", r"\end{array}\]"),
    (r"$$\begin{split}", r"\end{split}$$"),
]


def in_latex(tokens, random):
    """Spell tokens with any spacing, sizes of brackets, marks of alignment and further rows."""
    opening, closing = random.choice(SIZES)
    changes = {"(": opening + "(", ")": closing + ")", "=": random.choice(["=", "&=", "&=&"])}
    text = ""
    for token in tokens:
        if token == "+" and random.random() < 0.2:
            token = random.choice([r"\\ &+", r"\nonumber\\[2pt] &\quad{}+", r"+\\ &"])
        is_bound = token in ("_", "^", "{") or text.rstrip().endswith(("_", "^"))
        space = " " if is_bound or text[-1:].isalpha() else random.choice(SPACES)
        text += space + changes.get(token, token)
    return text + " " + random.choice(ENDS)


def in_plain(tokens, random):
    breaks = {"+": ["+", "+", "\n  +", "+\n"], "=": ["=", "==", "\n ="]}
    spelt = (random.choice(breaks.get(token, [token])) for token in tokens)
    return "".join(token + random.choice(["", " "]) for token in spelt)


@st.composite
def inputs(draw):
    name = draw(st.sampled_from(["A1", "A2", "C2"]))
    return name, draw(st.lists(statements(name), min_size=1, max_size=3))


def trees(name, text):
    return statements_of(Source(text), vocabulary_of(data_of(name)))


@settings(max_examples=50)
@given(inputs(), st.randoms(use_true_random=False))
def test_every_spelling_gets_the_verdict_of_the_numbers(drawn, random):
    name, listed = drawn
    expected = [
        is_true(name, " ".join(plain), {"m": 1} if "m" in plain else {}) for plain, _ in listed
    ]
    begin, end = random.choice(ENVIRONMENTS)
    spellings = [
        random.choice(["\n", ", ", ";\n"]).join(in_plain(plain, random) for plain, _ in listed),
        begin + "\\\\\n".join(in_latex(latex, random) for _, latex in listed) + end,
        "\n".join(rf"\[{in_latex(latex, random)}\]" for _, latex in listed),
    ]
    for text in spellings:
        report = wc.verify_equation(name, text)
        assert [part.exact for part in report.parts or [report]] == expected, text
        assert report.passed == all(expected)
        assert trees(name, report.statement) == trees(name, text)


@settings(max_examples=150)
@given(
    st.sampled_from(["A1", "A2", "C2"]).flatmap(lambda n: st.tuples(st.just(n), statements(n))),
    st.data(),
)
def test_with_a_token_more_or_less_the_verdict_is_that_of_what_is_shown(drawn, data):
    name, spellings = drawn
    tokens = list(spellings[data.draw(st.integers(0, 1))])
    place = data.draw(st.integers(0, len(tokens) - 1))
    if data.draw(st.booleans()):
        del tokens[place]
    else:
        tokens.insert(place, data.draw(st.sampled_from([*tokens, "-", "y1", "2", "\n"])))
    text = " ".join(tokens)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            report = wc.verify_equation(name, text)
        except wc.WeylcubError:
            return
        assert trees(name, report.statement) == trees(name, text)
    for part in report.parts or [report]:
        assert part.passed == is_true(name, part.statement, part.label_range), text
