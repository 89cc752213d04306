"""Equations that only just hold or only just fail, by each route of their proof."""

import cmath
import re
from fractions import Fraction
from itertools import product

import pytest
import sympy
from sympy import I, Rational, binomial, factorial, gamma, pi, rf, sqrt

import weylcub as wc
from weylcub.api.system import data_of
from weylcub.arithmetic.rational_functions import in_field
from weylcub.general.orbits import torus_symbols
from weylcub.polynomials.singular import singular_roots
from weylcub.reading.equations import read_statements
from weylcub.reading.parameters import read_k
from weylcub.syntax.source import Undefined
from weylcub.verification import equations
from weylcub.verification.claims import Instance
from weylcub.verification.comparison import NO_LABELS, compared, may_vanish
from weylcub.verification.cones import Cone
from weylcub.verification.exponential_sums import ExponentialSum
from weylcub.verification.gamma_values import require_not_zero, with_few_gammas
from weylcub.verification.jacobi_equations import JacobiProver
from weylcub.verification.ranges import Range
from weylcub.verification.reports import Failure
from weylcub.verification.torus_functions import Undecided, is_linear, polynomial_name

k, m, t, y1 = sympy.symbols("k m t y1")
A1 = data_of("A1")
(a1,) = torus_symbols(A1)


def test_exponential_sums_add_and_multiply_as_laurent_polynomials():
    def value(total):
        return sympy.expand(sum(c * y1**nu for (nu,), c in total.coefficients().items()))

    first = ExponentialSum.of([((1,), 2), ((-2,), 3), ((1,), 5)], t / 3 + 2 * I)
    second = ExponentialSum.of([((0,), 1), ((3,), -4)]) + ExponentialSum.of([((3,), 1)], sqrt(2))
    f, g = (t / 3 + 2 * I) * (7 * y1 + 3 / y1**2), 1 - (4 - sqrt(2)) * y1**3
    assert value(first * second) == sympy.expand(f * g)
    assert value(first.times(t) + second) == sympy.expand(f * t + g)
    assert value(first.conjugate({t: t, I: -I})) == sympy.expand(f.subs({y1: 1 / y1, I: -I}))
    assert not (first + first.times(-1)).parts


#: Each is true, and false once 1 is added to its right side or that side is doubled.
IDENTITIES = [
    ("A1", "S(m) = 2i sin(2 pi m a1)"),
    ("A1", "S(-m) = exp(-2 pi i m a1) - exp(2 pi i m a1)"),
    ("A1", "C(m+1) = 2 cos(2 pi (m+1) a1)"),
    ("A1", "p_S(m) = sin(2 pi (m+1) a1)/sin(2 pi a1)"),
    ("A1", "S(1)/C(1) = i tan(2 pi a1)"),
    ("A1", "C(1)/S(1) = -i cot(2 pi a1)"),
    ("A1", "2/C(1) = sec(2 pi a1)"),
    ("A1", "2i/S(1) = csc(2 pi a1)"),
    ("A1", "1/C(1) + 3/S(1) = (S(1) + 3 C(1))/S(2)"),
    ("A1", "S(2)/C(1) + S(3)/S(1) = S(1) + C(2) + 1"),
    ("A1", "C(2)/C(1) + 2/C(1) = C(1)"),
    ("A1", "C(1)^-2 = 1/(C(2) + 2)"),
    ("A1", "4 cos(pi a1)^2 = C(1) + 2"),
    ("A1", "4 cos(2 pi (a1 + 1/12)) = sqrt(3) C(1) + i S(1)"),
    ("A1", "8 cos(2 pi a1/3)^3 - 6 cos(2 pi a1/3) = C(1)"),
    ("A1", "|S(1) + 1|^4 = (K + 1)^2"),
    ("A1", "conj(i/(S(1) + 1)) = i/(S(1) - 1)"),
    ("A1", "re(1/(S(1) + 1)) = 1/(K + 1)"),
    ("A1", "im(1/(S(1) + 1)) = i S(1)/(K + 1)"),
    ("A1", "C_1(m x) = C_m(x) h(m)"),
    ("A1", "S_m(2x) = S_{2m}(x)"),
    ("A1", r"\chi_1(3x) = C_3(x)"),
    ("A1", "gamma(1/3) C(1) = 3 gamma(4/3) y1"),
    ("A1", "(1 + sqrt(2)) C(1) = sqrt(3 + 2 sqrt(2)) y1"),
    ("A1", "(m + 1) S(m) = m S(m) + S(m)"),
    ("A2", "h(1,0) C(1,0)/2 = y1 + i y2"),
    ("A2", "C(m+1,0) = e^(2 pi i (m+1) a1) + e^(2 pi i (m+1)(a2-a1)) + e^(-2 pi i (m+1) a2)"),
    ("A2", "C_{m,2}(a_2,a_1) = C_{2,m}(a_1,a_2)"),
    ("A2", "K = -S(1,1)^2"),
    ("A2", "S(-1,-2) = -S(2,1)"),
    ("A2", "h(0,-m-1) = 2"),
    ("C2", "Ss(-m-1,m+1) = -Ss(m+1,0)"),
    ("C2", "Sl(-1,2) = Sl(1,1)"),
    ("C2", "Sl(3,-1) = -Sl(1,1)"),
    ("C2", "Ss(3,-1) = Ss(1,1)"),
    ("C2", "S(m,0) + Ss(1,0)^2 = Ks"),
    ("BC1", "K^- = 2 + C(1)(x)"),
    ("BC1", "K = -S(1)^2 + 0 h(1)"),
    ("A1", "p(3) = y1^3 - 3 y1"),
    ("A1", "p(3)/(y1 + 1) = y1 (y1^2 - 3)(y1 - 1)/(y1^2 - 1)"),
    ("A1", "(1 + sqrt(2)) y1 = sqrt(3 + 2 sqrt(2)) y1"),
]


@pytest.mark.parametrize(("name", "equation"), IDENTITIES, ids=range(len(IDENTITIES)))
def test_an_identity_is_proved_and_a_change_of_it_is_refuted(name, equation):
    report = wc.verify_equation(name, equation)
    assert report.exact and report.passed and report.failure is None
    assert set(report.label_range.values()) <= {0}
    left, right = equation.split(" = ")
    report = wc.verify_equation(name, f"{left} = 2*({right})")
    assert not report.passed and not report.exact
    assert report.failure.rule_value != report.failure.integral


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("C(m/2) = C(m/2)", "no sum of symbols"),
        ("C(1) = a1", "inside exp"),
        ("C(1) = cos(a1)", r"not 2\*pi times"),
        ("|S(1)| = C(1)", "cannot be proved"),
        ("|S(1)|^3 = K", "cannot be proved"),
        ("sqrt(S(1)) = 1", "cannot be proved"),
        ("gamma(a1) C(1) = C(1)", "cannot be proved"),
        ("C(1000000001 m + 1) = 0", "number over"),
        ("C(m - 1000000001) = 0, m >= 0", "number over"),
        ("(C(1) - y1)/(C(1) - y1) = 1", "divides by"),
        ("0 h(1)/(sqrt(3 + 2 sqrt(2)) C(1) - (1 + sqrt(2)) y1) = 0", "divides by"),
        ("(p(2) - y1^2 + 2)/(p(2) - y1^2 + 2) = 1", "divides by"),
        ("y1^(1/2) = 1", "polynomial"),
        ("sqrt(t) y1 = y1", "not rational"),
    ],
)
def test_what_is_no_quotient_of_sums_gets_no_verdict(equation, cause):
    with pytest.raises(wc.InputError, match=cause):
        wc.verify_equation("A1", equation, parameters="t")


def test_the_largest_label_is_proved():
    assert wc.verify_equation("A1", "S(1000000000 m) = 2i sin(2000000000 pi m a1)").exact


def test_which_labels_are_linear():
    assert is_linear(2 * m - 3, [m]) and is_linear(sympy.S.Zero, [])
    assert not any(is_linear(label, [m]) for label in (m / 2 + 1, m + t, m**2, m + sympy.S.Half))
    assert polynomial_name(read_k(A1, 1)) == "p_S" and polynomial_name(read_k(A1, 2)) is None


def test_which_divisors_may_vanish():
    h = sympy.Function("h")(m)
    assert not may_vanish(3 * pi * h**2 * sympy.exp(I * a1))
    assert all(map(may_vanish, [m, 3 * h * y1, h + 1, sympy.cos(a1) ** 2]))
    for equation, is_everywhere in [("C(1)/2 = y1/2 h(1)", True), ("S(2)/S(1) = y1/h(1)", False)]:
        claim = wc.verify_equation("A1", f"{equation} + 0 cos(2 pi a1)").claim
        assert claim.endswith("for all x" if is_everywhere else "wherever no divisor is 0")


def on_torus(left, right, cone=NO_LABELS, divisors=()):
    return compared(A1, Instance([[sympy.S(left), sympy.S(right)]], True, (), divisors), cone)


def test_a_divisor_counts_even_if_the_reader_has_not_listed_it():
    zero = sympy.Function("C")(1) - y1
    with pytest.raises(Undefined):
        on_torus(0, 1 / (1 + 1 / zero))
    with pytest.raises(Undefined):
        equations.verify_sides(A1, [1 / (1 + 1 / ((y1 + 1) ** 2 - y1**2 - 2 * y1 - 1)), y1])
    hidden = (y1 + 1) ** 2 - y1**2 - 2 * y1 - 1
    for divisor in (hidden, y1 * hidden**2, y1 / hidden):
        with pytest.raises(Undefined):
            equations.require_divisor(A1, divisor)
    quotient = sympy.Function("at")(sympy.Function("p_S")(1), 0)
    for sides in [(quotient, 5), (5, quotient)]:
        with pytest.raises(Undecided):
            on_torus(*sides)


@pytest.mark.parametrize(
    ("left", "right", "divisor"),
    [
        ("(m - 1) (m - 2) cos(2 pi a1)", "0", "1"),
        ("(t - 1) (t - 2) cos(2 pi a1)", "0", "1"),
        ("sin(22 pi a1) sin(46 pi a1)", "0", "1"),
        ("1", "2", "sin(22 pi a1)"),
        ("m cos(2 pi a1)", "cos(2 pi m a1)", "t - 1"),
        ("cos(2 pi a1)", "gamma(1 - t) gamma(t - 1/2)", "1"),
    ],
)
def test_a_witness_is_a_point_at_which_the_sides_exist_and_differ(left, right, divisor):
    left, right, divisor = (
        sympy.parse_expr(text, transformations="all", local_dict={"a1": a1})
        for text in (left, right, divisor)
    )
    note = on_torus(left, right, Cone({m: m}, {m: 1}), [divisor]).notes[-1]
    if right.has(gamma):  # No positive integer t gives this side a value.
        assert note.startswith("No labels")
        return
    values = re.findall(r"(\w+) = \(?([-\d/]+)", note)
    at = {a1 if name == "a" else sympy.Symbol(name): Rational(value) for name, value in values}
    assert at[m] >= 1 and abs(complex(((left - right) * divisor).subs(at))) > 1e-9


def test_a_witness_lies_in_the_range_and_the_difference_holds_its_labels():
    report = wc.verify_equation("A1", "a S(a) = 0, a >= 50")
    label = int(re.match(r"It fails at a = (\d+), x = ", report.notes[0])[1])
    at = {symbol: 0.01 if symbol.name == "a1" else 3 for symbol in report.difference.free_symbols}
    assert complex(report.difference.subs(at)) == pytest.approx(6j * cmath.sin(0.06 * cmath.pi))
    assert label >= 50 and (report.degree, report.monomials, report.failure.m_degree) == (0, 2, 0)
    report = wc.verify_equation("A1", "S(2) = S(1) C(1)")
    assert (report.degree, report.monomials) == (0, 2)


def test_a_refutation_holds_a_term_that_differs_and_the_difference():
    report = wc.verify_equation("A1", "C(2) + 2 = y1^2 = 3 C(2) + 5 + 0 cos(2 pi a1)")
    assert report.notes[0] == "This is sign 2 of the chain." and len(report.notes) == 2
    assert (report.failure.rule_value, report.failure.integral) == (1, 3)
    at = dict.fromkeys(report.difference.free_symbols, 0.1)
    assert complex(report.failure.monomial.subs(at)) == pytest.approx(cmath.exp(0.4j * cmath.pi))
    assert complex(report.difference.subs(at)) == pytest.approx(-4 * cmath.cos(0.4 * cmath.pi) - 3)
    (note, _) = wc.verify_equation("A1", "tan(2 pi a1) = 1").notes
    assert note == "Each side was multiplied by the denominators."
    report = wc.verify_equation("A1", "p(2) = y1^2 - 2 = 3 y1^2 + y1^3 - y1^3 + 5")
    assert report.notes == ("This is sign 2 of the chain.",) and report.degree == 2
    assert report.failure == Failure(2, y1**2, 1, 3) and report.difference == -2 * y1**2 - 7
    report = wc.verify_equation("A1", "1/y1 = 2")
    assert "rational functions" in report.claim and report.difference == 1 - 2 * y1
    assert report.notes == ("Each side was multiplied by the denominators.",)
    assert "for all y" in wc.verify_equation("A1", "y1/(t + 1) = 2", parameters="t").claim


def test_each_chain_counts_and_so_does_its_degree():
    true, false = [y1**3, y1**3], [y1, y1 + 1]
    report = compared(A1, Instance([true, [y1, y1]], notes=("It was read so.",)))
    assert (report.exact, report.degree, report.monomials) == (True, 3, 2)
    assert report.notes == ("It was read so.",)
    assert not compared(A1, Instance([true, false])).passed
    assert not compared(A1, Instance([true, false], True)).passed
    assert equations.verify_sides(A1, [sympy.S.Zero] * 2).degree == 0
    assert compared(A1, Instance([[sympy.S.One] * 2])).degree == 0
    assert not compared(A1, Instance([true], notes=("It was read so.",)), given={m: 1}).notes
    with pytest.raises(Undecided):
        compared(A1, Instance([[2**m, 2**m]]), Cone({m: m}, {m: 0}))


def test_closed_forms_are_multiplied_out_at_given_labels():
    assert wc.verify_equation("A1", r"p_m = 2\cos(m\arccos(y/2)), m = 3").exact
    roots = r"((y + \sqrt{y^2-4})^m + (y - \sqrt{y^2-4})^m)/2^m"
    assert wc.verify_equation("A1", f"p_m = {roots}, m = 3").exact
    root = sqrt(y1**2 - 4)
    sides = [sqrt(2) * (y1 + root) * (y1 - root), 4 * sqrt(2)]
    assert compared(A1, Instance([sides]), given={m: 1}).exact
    assert equations.verify_sides(A1, [sympy.Derivative(1 / y1, y1), -1 / y1**2]).exact
    determinant = sympy.Determinant(sympy.ImmutableMatrix([[y1, 1], [2, y1]]))
    assert equations.verify_sides(A1, [determinant + 2, y1**2]).exact


def test_a_float_proves_nothing():
    with pytest.raises(wc.InputError, match=r"exact numbers|float"):
        equations.verify_sides(A1, [sympy.Float(0.5) * y1, y1 / 2])


def test_a_function_of_parameters_and_constants_is_zero_only_if_each_coefficient_is():
    zero = sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2)
    cases = [(t - t, 1), (t, 0), (zero, 1), (zero * t + zero / k, 1), (zero * t + k, 0)]
    cases += [(sqrt(2) * t - sqrt(2), 0), (zero * gamma(t), 1), (sqrt(2) * gamma(t) - 1, 0)]
    for value, is_zero in cases:
        assert equations.is_zero_function(in_field([sympy.expand(value)])[0]) == is_zero
    reflection = gamma(t) * gamma(t + sympy.S.Half) * gamma(1 - t) * gamma(sympy.S.Half - t)
    with pytest.raises(wc.InputError, match="cannot be proved"):
        zero = reflection - 2 * pi * gamma(2 * t) * gamma(1 - 2 * t)
        equations.is_zero_function(in_field([t * zero])[0])


def test_a_ball_shows_a_function_not_to_be_zero_away_from_its_zeros_and_poles():
    first = Rational(3, 7)
    for total in (t - first, gamma(t - first), gamma(t) - gamma(k)):
        assert require_not_zero(total) is None
    with pytest.raises(wc.InputError, match="cannot be proved"):
        require_not_zero(gamma(t - first + 1) - (t - first) * gamma(t - first))


def test_values_of_gamma_are_kept_and_one_of_each_class_is_left():
    sides = [gamma(t + 3), gamma(t - 1), factorial(t), binomial(t + k, k), rf(t, k), gamma(k + 2)]
    sides += [
        gamma(t + Rational(1, 3)),
        gamma(t - Rational(5, 3)),
        gamma(2 * (t + 1)),
        gamma(2 * t),
    ]
    found = with_few_gammas(A1, Instance([sides], divisors=[gamma(t + 2)]))
    at = {t: 0.37, k: 1.21}
    for old, new in zip([*sides, gamma(t + 2)], [*found.chains[0], *found.divisors], strict=True):
        assert float(new.subs(at)) == pytest.approx(float(old.subs(at)))
    assert len(sympy.Tuple(*found.chains[0]).atoms(gamma)) == 5
    with pytest.raises(Undefined):
        with_few_gammas(A1, Instance([], divisors=[gamma(t + 1) - t * gamma(t)]))
    for kept in (gamma(y1 + 1) + gamma(y1), gamma(t + 1.0) + gamma(t), binomial(-2, t) + gamma(t)):
        assert with_few_gammas(A1, Instance([[kept]])).chains == [[kept]]
    assert wc.verify_equation("A1", "gamma(t+1) y1 = t gamma(t) y1", parameters="t").exact
    assert not wc.verify_equation("A1", "gamma(t+1) y1 = gamma(t) y1", parameters="t").passed


GEGENBAUER = "y1 p_k(m) = p_k(m+1) + m (m+2k-1)/((m+k)(m+k-1)) p_k(m-1)"
CHEBYSHEV = "y1 p_k(m) = p_k(m+1) + p_k(m-1)"
#: It vanishes at the corner of m ≥ 1 and at the point inside, which are tried before the proof.
HIDDEN = "(m-1)(m-5)"
#: The algebra, k, the statement, the verdict, the least labels, and the labels of a failure.
RECURRENCES = [
    ("A1", "k", GEGENBAUER, "proved", [1], ""),
    ("A1", "k", f"{GEGENBAUER}, m >= 0", "proved", [0], ""),
    ("A1", "1/3", f"{GEGENBAUER} + {HIDDEN} p_k(m), m >= 1", "refuted", [1], "m = 2"),
    ("A1", "k", f"p_k(m) = p_k(m) = (1 + {HIDDEN}) p_k(m), m >= 1", "refuted", [1], "m = 2"),
    (
        "A1",
        "k",
        "(y1^2 - 1) p_k(m) = p(2) p_k(m) + C(1) p_k(m) + (1 - y1) p_k(m)",
        "proved",
        [0],
        "",
    ),
    ("A1", "k", "p_k(m) + y1 p_S(1) = p_k(m) + y1^2 + p_k(0) - 1", "proved", [0], ""),
    ("A1", "k", "y1 (2 p_k(m) + p_k(m+1)) = 2 y1 p_k(m) + y1 p_k(m+1)", "proved", [0], ""),
    ("A1", "k", "(m-1)(m-3)(m-6) p_k(m) = 0, m >= 1, m <= 3", "refuted", [1], "m = 2"),
    ("A1", "k", "(m-3)(m-7)(m-1) p_k(m) = 0, m >= 1, m != 2", "refuted", [1], "m = 4"),
    ("A1", "k", "(m-3)(m-7)(m-1)(m-2) p_k(m) = 0, m >= 1, m != 2", "refuted", [1], "m = 4"),
    ("A1", "k", "(n-3)(n-7)(m-4) p_k(n) = 0, n >= 3, m >= 0, m = 4", "proved", [4, 3], ""),
    ("A1", "k", "(n-3)(n-7)(m-1) p_k(n) = 0, n >= 3, m >= 0, m <= 1", "refuted", [0, 3], ""),
    ("A1", "k", "(n-3)(n-7) m p_k(n) = 0, n >= 3, m >= 0, m <= 1", "refuted", [0, 3], ""),
    ("A1", "1/3", "p(-1) p_k(m) = y1 p_k(m), m >= 0", "tested", [0], ""),
    ("A1", "1/3", "p_k(m) + 0 p_k(m^2) = p_k(m), m >= 0, m <= 2, n >= 0", "tested", [0, 0], ""),
    ("A1xA1", "0;1/3", "p(1,0) p_k(0,m) + 1 = p_k(1,m) + p_k(0,0)", "proved", [0], ""),
    ("A1xA1", "0;1/3", "p_k(m,0) = p(m,0) p(0,0), m >= 0", "tested", [0], ""),
    ("A1xA1", "0;1", "y2 p_k(0,m) = p_k(0,m+1) + p_k(0,m-1), m >= 0", "tested", [0], ""),
    ("BC1", "0,1", "(y1^2 - 2) p_k(m) = p_k(m+2) + p_k(m-2)", "proved", [2], ""),
    ("BC1", "0,1", "y1 p_k(m) - p_k(m+1) = p_k(m-1)", "proved", [1], ""),
    ("BC1", "0,1", "y1 p_k(m) - y1 p_k(m+2) = p_k(m-1) - p_k(m+3)", "proved", [1], ""),
    ("A1", "k", "p_k(m) = y1, m = 1", "proved", [1], ""),
    ("A1xA1", "k;k", "p_k(m,0) = 1, m = 0", "proved", [0], ""),
    ("A1", "k", "p_k(m) = p_k(n), m = n", "proved", [0, 0], ""),
    ("A1", "k", "(m - n) p_k(m) = 0, m = n", "proved", [0, 0], ""),
    ("A1", "k", "(1 + sqrt(2)) p_k(m) = sqrt(3 + 2 sqrt(2)) p_k(m)", "proved", [0], ""),
    ("A1", "k", "(t + sqrt(2)) y1 p_k(m) = t y1 p_k(m) + sqrt(2) y1 p_k(m)", "proved", [0], ""),
    ("A1", "k", "p_k(m)/(m - 2) = p_k(m)/(m - 2)", "proved", [3], ""),
    ("A1", "k", "p_k(m) p_k(m+1) = p_k(m+1) p_k(m), m >= 0", "tested", [0], ""),
    ("A1", "1/3", "p_k(m^2) = p_k(m^2), m <= 1", "proved", [0], ""),
    ("A1", "1/3", "p(m) p_k(m) = p_k(m) p(m), m >= 0", "tested", [0], ""),
    ("A1", "1/3", "2^m p_k(m) = 2^m p_k(m), m >= 0", "tested", [0], ""),
    ("A1", "1/3", "p_k(m)/y1 = p_k(m)/y1, m >= 0", "tested", [0], ""),
    ("A1", "-1", f"{GEGENBAUER}, m >= 4", "tested", [4], ""),
    ("A1", "-1", "y1 p_k(m) = p_k(m+1), m = 3", "refuted", [3], "m = 3"),
    ("BC1", "0,1", "y1^2 p_k(m) = p_k(m+2) + 2 p_k(m) + p_k(m-2)", "proved", [2], ""),
    ("A1xA1", "0;1/3", "y1 p_k(m,0) = p_k(m+1,0) + p_k(m-1,0)", "proved", [2], ""),
    ("A1xA1", "0;1/3", "y1^2 p_k(m,0) = p_k(m+2,0) + 2 p_k(m,0) + p_k(m-2,0)", "proved", [3], ""),
    ("A1xA1", "0;1/3", "y1 p_k(m,0) = p_k(m+1,0) + 2 p_k(m-1,0)", "refuted", [2], "m = 2"),
    ("A1xA1", "1/3;0", "y1 y2 p_k(0,m) = p_k(1,m+1) + p_k(1,m-1), m >= 2", "proved", [2], ""),
    (
        *("A1xA1", "0;1/3", "m (m-4) y1 p_k(m,0) = m (m-4) (p_k(m+1,0) + p_k(m-1,0)), m >= 0"),
        *("refuted", [0], "m = 1"),
    ),
]


@pytest.mark.parametrize(
    ("name", "values", "statement", "verdict", "least", "place"),
    RECURRENCES,
    ids=range(len(RECURRENCES)),
)
def test_a_statement_in_the_polynomials_of_a_k(name, values, statement, verdict, least, place):
    report = wc.verify_equation(name, statement, k=values, parameters="t")
    assert (report.passed, report.exact) == (verdict != "refuted", verdict == "proved")
    assert list(report.label_range.values()) == least
    assert not place or f"It fails at {place}." in report.notes


def test_a_refutation_by_the_recurrence_names_its_highest_wrong_polynomial():
    p = sympy.Function("p_k")
    report = wc.verify_equation("A1", "p_k(m) = p_k(m) = 3 p_k(m) + 5 p_k(m+2), m >= 1", k="k")
    assert report.notes == ("This is sign 2 of the chain.", "It fails at m = 1.")
    assert report.failure == Failure(3, p(3), 0, 5) and report.difference == -2 * p(1) - 5 * p(3)
    report = wc.verify_equation("A1", "2 p_k(m+2) = 7 p_k(m+2) + p_k(m), m >= 1", k="k")
    assert report.failure == Failure(3, p(3), 2, 7) and report.notes == ("It fails at m = 1.",)
    assert report.degree == 0
    for statement, count in [(GEGENBAUER, 2), ("0 p_k(m) = 0", 0)]:
        report = wc.verify_equation("A1", statement, k="k")
        assert (report.degree, report.monomials) == (0, count)


@pytest.mark.parametrize(
    ("values", "first", "start"),
    [("0", 0, 2), ("0", 3, 3), ("0", 4, 4), ("0", 7, 7), ("0", 8, 8), ("0", 9, 2), ("k", 3, 2)],
)
def test_an_open_label_starts_at_the_first_value_from_which_a_statement_holds(
    monkeypatch, values, first, start
):
    """At k = 0 a pole is at the label 1, and y1² reaches 4 down: so 6 more values are tried."""
    rs = data_of("A1xA1")
    k = read_k(rs, f"{values};1/3", symbolic=True)
    text = "(y1^2 + 1) p_k(m-1,0) = n p_k(m-1,0) + p_k(r,0), n >= 5"
    claim = read_statements(rs, text, k, None, None)[0].claim
    m, n, r = claim.symbols
    generic = claim.at({m: m, n: n, r: r})
    prover = JacobiProver(rs, claim, Range(rs, claim, generic), generic)
    holds = prover._holds  # It finds the poles, and the statement is false.
    monkeypatch.setattr(prover, "_holds", lambda labels: labels[m] >= first or holds(labels))
    assert prover.first_start() == {m: start, n: 5, r: 1}


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (f"{CHEBYSHEV}, m >= 0", "admit m = 0,.*not dominant"),
        ("m (y1 + m - 1) p_k(m-2) = m (y1 + m - 1) p_k(m-2), m >= 0", "admit m = 1,.*not dominant"),
        ("(m-2) p_k(m)/(m-2) = p_k(m), m >= 0", "admit m = 2,.*divides by"),
        ("p_k(m-1) = p_k(m-1) + 0 p_k(n), m >= 0, n >= 3", "admit m = 0, n = 3,"),
        ("p_k(m)/(m^2 + n^2) = p_k(m)/(m^2 + n^2), m = n, n = 0", "divides by"),
        ("0 p_k(m)/((m+1)^2 - m^2 - 2m - 1) = 0", "divides by"),
    ],
)
def test_a_range_on_which_a_polynomial_or_a_factor_has_no_value(statement, cause):
    with pytest.raises(wc.InputError, match=cause):
        wc.verify_equation("BC1", statement, k="0,1")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *(("A1", value) for value in ("0", "k", "-1/2", "-1", "-2", "-3/2", "-k")),
        *(("BC1", value) for value in ("1,-2", "-2,1", "k,-1", "k,-k", "k,-k-1")),
        *(("A2", value) for value in ("-1/2", "-1/3", "-2/3")),
    ],
)
def test_a_polynomial_that_is_missing_lies_below_a_singular_root(name, values):
    rs = data_of(name)
    roots = singular_roots(rs, read_k(rs, values, symbolic=True))
    missing = []
    for labels in product(range(5 if rs.rank == 1 else 3), repeat=rs.rank):
        try:
            wc.polynomial(name, labels, k=values)
        except wc.InputError:
            missing.append(labels)
            assert any(sympy.Matrix(coroot).dot(labels) <= most for coroot, most in roots)
    assert bool(missing) == bool(roots)
    if name == "A1" and missing:
        assert roots == [((1,), -2 * Fraction(values))]
