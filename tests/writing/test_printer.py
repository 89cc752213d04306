"""What the printer writes reads back as the tree that it was given, and has the same value."""

import re
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.writing.test_programs import gap, module, needs_gap
from weylcub.api.jobs import polynomials
from weylcub.api.system import data_of
from weylcub.reading.vocabulary import Names, vocabulary_of
from weylcub.syntax.printer import as_latex, as_text
from weylcub.syntax.source import Source
from weylcub.syntax.statements import statements_of
from weylcub.syntax.tree import (
    Call,
    Iterated,
    Member,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
)
from weylcub.writing import formulas
from weylcub.writing.document import Result, Terms, equation
from weylcub.writing.lines import lines
from weylcub.writing.metrics import width
from weylcub.writing.output import as_string
from weylcub.writing.page import Style
from weylcub.writing.programs import ProgramPrinter
from weylcub.writing.trees import tree_of

C2 = data_of("C2")
VOCABULARY = vocabulary_of(C2, Names(values={"b": sympy.Symbol("b")}))
LEFT = Name("y1")
NUMBERS = st.sampled_from(["0", "1", "2", "3", "12", "1728"]).map(Number)


def several(parts):
    return st.lists(parts, min_size=2, max_size=4).map(tuple)


def arithmetic(parts, exponents):
    return st.one_of(
        st.builds(Negative, parts),
        st.builds(Sum, several(parts)),
        st.builds(Product, several(parts)),
        st.builds(Quotient, parts, parts),
        st.builds(Power, parts, exponents),
    )


LABELS = st.recursive(
    NUMBERS | st.sampled_from(["m", "l1"]).map(Name),
    lambda parts: st.builds(Sum, several(parts | st.builds(Negative, parts))),
    max_leaves=3,
)
ONE_ARGUMENT = [
    "cos",
    "sin",
    "exp",
    "sqrt",
    "abs",
    "floor",
    "conjugate",
    "factorial",
    "sign",
    "gamma",
    "re",
    "log",
]


def any_formula(parts):
    pairs = st.tuples(parts, parts)
    limits = LABELS.map(lambda top: (Relation((Number("0"), Name("j"), top), ("<=", "<=")),))
    return st.one_of(
        arithmetic(parts, parts),
        arithmetic(parts, NUMBERS),
        st.builds(Call, st.sampled_from(ONE_ARGUMENT), st.tuples(parts)),
        st.builds(Call, st.sampled_from(["binomial", "rf", "max"]), pairs),
        st.builds(Member, st.sampled_from(["p", "p_Ss", "C"]), st.tuples(LABELS, LABELS), pairs),
        st.builds(Iterated, st.sampled_from(["sum", "product"]), limits, parts),
    )


TREES = st.recursive(
    st.one_of(
        NUMBERS,
        st.just(Number("0.35")),
        st.sampled_from(["y1", "y2", "a1", "b", "pi", "I", "K", "Ks", "X1", "chi2"]).map(Name),
        st.builds(Member, st.sampled_from(["p", "p_S", "Sl", "h"]), st.tuples(LABELS, LABELS)),
    ),
    any_formula,
    max_leaves=14,
)


def read(text):
    (statement,) = statements_of(Source(text), VOCABULARY)
    return statement.relation.sides[1]


def document(tree, format, **style):
    result = Result([C2], "test", lambda: [equation(LEFT, tree)], dict)
    return as_string(result, format, Style(**style)).partition("\n")[2]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@settings(max_examples=250)
@given(TREES)
def test_a_tree_reads_back_from_every_format_and_at_every_width(tree):
    assert read(f"y1 = {as_text(tree)}") == tree
    assert read(f"$y_1 = {as_latex(tree)}$") == tree
    assert read(f"$y_1 = {formulas.inline(tree)[1:]}") == tree
    assert read(document(tree, "text")) == tree
    assert read(document(tree, "markdown")) == tree
    for page in (None, "column", "slide", 120.0, 60.0):
        assert read(document(tree, "latex", width=page)) == tree


POINT = {"y1": Fraction(2, 3), "y2": Fraction(-5, 7)}
RATIONAL_TREES = st.recursive(
    NUMBERS | st.sampled_from(list(POINT)).map(Name),
    lambda parts: arithmetic(parts, st.sampled_from(["2", "3"]).map(Number)),
    max_leaves=10,
)


def value(tree):
    match tree:
        case Number(text):
            return Fraction(text)
        case Name(text):
            return POINT[text]
        case Negative(operand):
            return -value(operand)
        case Sum(terms):
            return sum(map(value, terms))
        case Product(factors):
            return value(factors[0]) * value(Product(factors[1:])) if factors else 1
        case Quotient(top, bottom):
            return value(top) / value(bottom)
        case Power(base, exponent):
            return value(base) ** value(exponent)


@pytest.fixture(scope="module")
def valued_trees():
    found = []

    @settings(max_examples=250)
    @given(RATIONAL_TREES)
    def collect(tree):
        try:
            found.append((tree, value(tree)))
        except ZeroDivisionError:
            return

    collect()
    assert len(found) > 150
    return found


def test_python_gives_a_tree_its_value(valued_trees):
    names = module("from sympy import Rational, S")
    names |= {name: sympy.Rational(x) for name, x in POINT.items()}
    for tree, expected in valued_trees:
        found = eval(ProgramPrinter("python").flat(tree), names)
        assert not isinstance(found, float) and found == expected, as_text(tree)


@needs_gap
def test_gap_gives_a_tree_its_value(valued_trees, tmp_path):
    program = "".join(f"{name} := {x};;\n" for name, x in POINT.items())
    for tree, expected in valued_trees:
        program += f"Display(({ProgramPrinter('gap').flat(tree)}) = {expected});\n"
    assert gap(tmp_path, program + "QUIT;\n")[1].split() == ["true"] * len(valued_trees)


def test_a_minus_before_a_sum_takes_brackets():
    tree = Call("sign", (Negative(Sum((Name("m"), Number("1")))),))
    assert as_text(tree) == "sign(-(m + 1))" and as_latex(tree) == r"\operatorname{sgn}(-(m+1))"


@pytest.mark.parametrize(
    ("name", "top", "k"), [("A2", (3, 1), "1/3"), ("C2", (1, 1), "a,b"), ("A1", (150,), 0)]
)
def test_a_polynomial_from_its_arrays_is_printed_as_its_tree(name, top, k):
    record = polynomials.poly(name, top, k=k)
    fast = tree_of(Terms(record.terms, "y"))
    plain = Sum(fast.terms)
    assert type(fast) is not Sum and as_text(fast) == as_text(plain)
    assert as_latex(fast).replace(" ", "") == as_latex(plain).replace(" ", "")


def rows_of(latex):
    """Return the lines of all displays, without their marks of alignment."""
    displays = re.findall(r"(?s)\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", latex)
    return [row.removeprefix("&") for display in displays for row in display.split(" \\\\\n")]


LONG = [
    "orbit G2 l1,l2",
    "orbit B3 l1,l2,l3 --family S",
    "orbit A3 l1,l2,l3 --form exponential",
    "weight B3",
    "weight B3 --closed",
    "weight D5 --closed",
    "poly C2 2,1 --k a,b",
    "poly B3 2,2,2",
    "derive E6",
    "derive A1xG2",
]


@pytest.mark.parametrize("page", ["column", "page"])
def test_no_line_holds_only_a_scrap(cli, page):
    rows = [row for words in LONG for row in rows_of(cli(f"{words} --width {page}"))]
    continued = [row.replace(r"\quad{}", "") for row in rows if row.startswith(r"\quad{}")]
    assert len(continued) > 100 and min(map(width, continued)) > 30
    assert not any(row.startswith("=") for row in continued)


def test_a_line_breaks_inside_an_angle_only_if_it_must_and_then_deeper(cli):
    assert all(r"\cos" in row for row in rows_of(cli("orbit G2 l1,l2 --width page")))
    rows = rows_of(cli("orbit B3 l1,l2,l3 --width column"))[1:]
    inside = [row for row in rows if r"\cos" not in row]
    assert inside and all(row.startswith(r"\quad{}\quad{}") for row in inside)
    assert all(row.count(r"\quad") == 1 for row in rows if r"\cos" in row)


@given(st.lists(st.integers(1, 10**6), min_size=2, max_size=30), st.integers(120, 330))
def test_lines_keep_to_their_width_and_end_in_no_scrap(coefficients, room):
    pieces = [f"+{c}y_{{1}}^{{{n}}}" for n, c in enumerate(coefficients, start=2)] + ["+60,"]
    rows = lines(pieces, room)
    assert "".join(rows).replace(r"\quad{}", "") == "".join(pieces)
    assert max(map(width, rows)) <= room + 1e-9 and rows[-1] != r"\quad{}+60,"
