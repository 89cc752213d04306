"""Cones and ranges of labels, against the enumeration of small integers."""

import re
from collections import Counter
from fractions import Fraction
from itertools import product
from operator import mul

import pytest
import sympy

import weylcub as wc
from weylcub.api.system import data_of
from weylcub.reading.equations import read_statements
from weylcub.verification import cones, general_equations
from weylcub.verification.claims import Claim, Instance
from weylcub.verification.cones import Condition, Cone, Unsettled, cones_of
from weylcub.verification.ranges import Range, linear_divisors

m, n, r, t = sympy.symbols("m n r t")
SIDE = 7
DEMANDS = {
    ">=": lambda value: value >= 0,
    "=": lambda value: value == 0,
    "!=": lambda value: value != 0,
    "even": lambda value: value % 2 == 0,
}


def affine(form, symbols):
    """Return a linear form as a function of a tuple of integers."""
    parts = sympy.S(form).as_coefficients_dict()
    *factors, constant = (int(parts.get(s, 0)) for s in (*symbols, sympy.S.One))
    return lambda point: constant + sum(map(mul, factors, point))


def labels_in(parts):
    """Count how often some cones hold each pair of labels in a box."""
    found = Counter()
    for cone in parts:
        forms = [affine(cone.values[label], cone.least) for label in (m, n)]
        for point in product(*(range(low, low + 2 * SIDE) for low in cone.least.values())):
            labels = tuple(form(point) for form in forms)
            if max(map(abs, labels)) <= SIDE:
                found[labels] += 1
    return found


FORMS = [m - 3, 2 * m - 7, 3 * m - 9, 4 - n, m + n, m + n - 1, m + n - 6, 5 - m - 2 * n, m - n]
FORMS += [2 * n - 3 * m + 1, -m - n, 3 * m + 2 * n + 1, 2 * m, *map(sympy.S, (-1, 0, 1))]


@pytest.mark.parametrize("least", [(0, 0), (2, 1), (-3, None)], ids=str)
@pytest.mark.parametrize("demand", DEMANDS)
def test_the_cones_hold_each_point_that_meets_a_condition_once(least, demand):
    box = [range(-SIDE if low is None else low, SIDE + 1) for low in least]
    for form in FORMS:
        parts = cones_of({m: least[0], n: least[1]}, [Condition(form, demand)])
        value = affine(form, (m, n))
        assert labels_in(parts) == Counter(p for p in product(*box) if DEMANDS[demand](value(p)))


def test_the_cones_of_several_conditions():
    conditions = [Condition(m + n, "even"), Condition(m - 2 * n, "!="), Condition(m - n, ">=")]
    box = product(range(SIDE + 1), repeat=2)
    true = Counter((a, b) for a, b in box if (a + b) % 2 == 0 and a != 2 * b and a >= b)
    assert labels_in(cones_of({m: 0, n: 0}, conditions)) == true


def test_a_bound_on_one_label_takes_no_cuts_and_goes_first():
    conditions = [Condition(m - 10**5, "!="), Condition(m + n - 10**5, ">=")]
    far = cones_of({m: 0, n: 0}, [*conditions, Condition(m - 10**6, ">=")])
    assert far == [Cone({m: m, n: n}, {m: 10**6, n: 0})]


def test_the_cones_end_at_their_limit(monkeypatch):
    monkeypatch.setattr(cones, "MOST_CONES", 20)
    cones.require_few(20)
    with pytest.raises(wc.LimitError, match="more than 20 cases"):
        cones_of({m: 0}, [Condition(30 - m, ">=")])


def test_a_form_has_a_sign_only_if_all_points_of_the_cone_agree():
    cone = Cone({m: m, n: n}, {m: 1, n: -2})
    for a, b, c in product([-1, 0, 2], [-1, 0, 1], range(-4, 5)):
        points = product(range(1, 12), range(-2, 12))
        signs = {(v > 0) - (v < 0) for v in (a * i + b * j + c for i, j in points)}
        try:
            assert {cone.sign(a * m + b * n + c)} == signs
        except Unsettled:
            assert len(signs) > 1


def test_the_first_points_of_a_cone():
    cone = Cone({m: m + n, n: n}, {m: 3, n: -1})
    assert [(p[m], p[n]) for p in cone.points(2)] == [(2, -1), (3, 0), (3, -1), (4, 0)]
    assert not cone.is_plain and Cone({m: m, n: n}, cone.least).is_plain


def span_of(name, text):
    rs = data_of(name)
    (reading,) = read_statements(rs, text, None, None, None)
    claim = reading.claim
    return Range(rs, claim, claim.at({symbol: symbol for symbol in claim.symbols}))


@pytest.mark.parametrize(
    ("name", "text", "lowest", "least"),
    [
        ("A1", "C(m) = 0", [0], [1]),
        ("A1", "C(m+3) = 0", [0], [0]),
        ("A1", "C(3m-7) = 0", [3], [3]),
        ("A1", "C(6-3m) = C(-2)", [2], [3]),
        ("A1", "p_S(m-2) = 0", [2], [2]),
        ("A1", "C(m+n-4) = C(n-1)", [3, 1], [3, 2]),
        ("A1", "C(2m+n-6) = 0", [3, 0], [4, 0]),
        ("A1", "C(m+n-4) = 0, m >= 2", [2, 2], [2, 3]),
        ("A1", "C(m) = 1/(5-m)", [0], [6]),
        ("A1", "C(m) = 1/(m^2-9)", [0], [4]),
        ("A1", "C(m) = C(n)/(m-n-5)", [0, 0], [1, 1]),
        ("A1", "C(m) = C(n-4), m > n", [0, 4], [1, 4]),
        ("A1", "C(m-n-5) = 0, m > n", [0, 0], [1, 1]),
        ("A1", "C(m) = 0, m <= 4", [0], [0]),
        ("A1", "C(m) = 0, 4 != m", [0], [1]),
        ("A1", "C(m n) = C(m-1)", [1, 0], [2, 0]),
        ("A2", "C(-1,m) = 0", [1], [2]),
        ("A2", "C(m n,m-3) = 0", [0, 0], [0, 0]),
        ("A2", "C(0,m) = 0", [0], [1]),
        ("A2", "C(m,-3) = 0", [3], [4]),
    ],
)
def test_where_the_weights_are_dominant_and_where_their_stabilizers_stay(name, text, lowest, least):
    span = span_of(name, text)
    assert (list(span.lowest.values()), list(span.least.values())) == (lowest, least)


@pytest.mark.parametrize(
    ("conditions", "words"),
    [
        ("m >= 3, m >= 2", "m >= 3, n >= 1"),
        ("2m >= 3, 3n >= -4", "m >= 2, n >= -1"),
        ("m >= n", "m >= 1, n >= 1 with m >= n"),
        ("m > n + 2", "m >= 4, n >= 1 with m > n + 2"),
        ("m >= n, n >= 0", "m >= 0, n >= 0 with m >= n"),
        ("n >= m, n >= 0", "m >= 1, n >= 1 with n >= m"),
        ("m + n >= 0", "m >= 0, n >= 0 with m + n >= 0"),
        ("m = n", "m >= 1, n >= 1 with m = n"),
        ("m = n, n >= 0", "m >= 0, n >= 0 with m = n"),
        ("m != n, n >= 0", "m >= 1, n >= 0 with m != n"),
        ("m != 2", "m >= 1, n >= 1 with m != 2"),
        ("0 != m + 1", "m >= 1, n >= 1 with 0 != m + 1"),
        ("m <= 0", "m >= 0, n >= 1 with m <= 0"),
        ("m <= -1", "m, n >= 1 with m <= -1"),
        ("m <= -1, m >= -3", "m >= -3, n >= 1 with m <= -1"),
        ("m in ZZ", "m, n >= 1"),
    ],
)
def test_the_range_that_some_conditions_name(conditions, words):
    span = span_of("A1", f"C(m) = C(n), {conditions}")
    assert span.words(span.least) == words


def test_a_bound_passes_along_a_whole_chain():
    span = span_of("A1", "C(m) = C(n) + C(r), m >= n, n >= r, r >= 0")
    assert span.bounds(span.least) == {"m": 0, "n": 0, "r": 0} and not span.open


def test_only_a_label_that_no_condition_names_is_open():
    span = span_of("A1", "C(m) = C(n) + C(r), m >= 2, n != 3")
    assert list(map(str, span.open)) == ["r"]


def test_a_weight_that_no_reflection_makes_dominant_needs_a_condition():
    with pytest.raises(wc.InputError, match="not dominant for all large"):
        span_of("A2", "C(m-n,1) = 0")


def test_the_linear_factors_of_divisors():
    divisors = [t * (m**2 - 1), n**2 + 1, (m + t) * (n - 2), sympy.floor(m / 2), sympy.sqrt(m - 3)]
    divisors += [sympy.S(2), m + sympy.cos(1), (m + 5) * (m + t) + t * (m + 5) ** 2, m + n + 7]
    divisors += [(m + 1) ** 2 - m**2 - 2 * m, ((m + 1) ** 2 - m**2 - 2 * m - 1) ** 2, 9 - 3 * n]
    found = linear_divisors(Instance([], divisors=divisors), [m, n])
    assert Counter(found) == Counter([m - 1, m + 1, n - 2, m + n + 7, n - 3])


def is_true(statement, labels):
    """Evaluate a statement of A1 where e^(2πi·a1) is 3. Return None where it has no value."""
    q = Fraction(3)
    names = {
        "C": lambda j: q**j + q**-j if j else 1,
        "S": lambda j: q**j - q**-j,
        "h": lambda j: 1 if j else 2,
        "floor": lambda x: x // 1,
        "y1": q + 1 / q,
        **{name: Fraction(value) for name, value in labels.items()},
    }
    try:
        return eval(statement.replace(" = ", " == "), names)
    except ZeroDivisionError:
        return None


#: Floors keep a statement from being proved, so that it is tested.
ZERO = "(floor(m/2) + floor((m+1)/2) - m)"
STEP = "y1*C(m) = C(m+1) + C(m-1)"
PRODUCT = "C(m)*C(n) = C(m+n) + C(m-n)"
#: A statement, its conditions, the verdict, the least labels of the claim, and its last note.
CLAIMS = [
    (STEP, "", "proved", [2], ""),
    (STEP, "m >= 2", "proved", [2], ""),
    (STEP, "m >= 4", "proved", [4], "It also holds on the wider range m >= 2."),
    (STEP, "m >= 1", "refuted", [1], "It does hold for m >= 2."),
    (STEP, "m >= 1, m <= 1", "refuted", [1], "It fails at m = 1."),
    (STEP, "m >= 2, m <= 2", "proved", [2], ""),
    (STEP, "m != 1", "proved", [2], "It does not hold for all m >= 0 with m != 1."),
    ("S(m) = -S(-m)", "m != 1", "proved", [0], ""),
    ("S(m-1) = -S(1-m)", "m != 2", "proved", [1], ""),
    ("S(m) = -S(-m)", "3 <= m <= 5", "proved", [3], ""),
    ("S(m) = -S(-m)", "m >= 3, m <= 5", "proved", [3], "wider range m >= 0 with m <= 5."),
    (STEP, "m != 2", "refuted", [1], "It fails at m = 1."),
    ("y1*S(m) = S(m+1) + S(m-1)", "", "proved", [1], ""),
    ("h(m)**2*C(m)**2 = h(2*m)*C(2*m) + 2", "m >= 3", "proved", [3], "wider range m >= 0."),
    ("S(m) = -S(-m)", "m >= 63", "proved", [63], "wider range m >= 0."),
    ("S(m) = -S(-m)", "m >= 64", "proved", [64], "wider range m >= 1."),
    ("S(m-99) = -S(99-m)", "m >= 102", "proved", [102], "wider range m >= 99."),
    ("(m-1)*(m-3)*C(m) = 0", "m >= 1, m <= 3", "refuted", [1], "It fails at m = 2."),
    (PRODUCT, "m > n", "proved", [2, 1], "not hold for all m >= 1, n >= 0 with m > n."),
    (PRODUCT, "m >= n", "refuted", [1, 1], ""),
    (PRODUCT, "m != n", "proved", [1, 1], "not hold for all m >= 0, n >= 0 with m != n."),
    (PRODUCT, "n >= 1, m >= 1", "refuted", [1, 1], ""),
    ("(m-1)*(m-2)*C(m) = 0", "m >= 1, m != 3", "refuted", [1], ""),
    ("(m-2)*C(m) = 0", "", "refuted", [1], ""),
    ("m*C(m)/m = C(m)", "", "proved", [1], ""),
    ("(m-1)*(m-2)*C(m)/(m-4) = 0", "m >= 1, m != 3, m != 4", "refuted", [1], ""),
    ("(m-1)*C(m)/S(m-2) = 0", "m > 2", "refuted", [3], ""),
    (f"{STEP} + {ZERO}", "", "tested", [2], "up to m = 13."),
    (f"{STEP} + {ZERO}", "m >= 3", "tested", [3], "It also passes on the wider range m >= 2."),
    (f"{STEP} + {ZERO}", "m >= 1", "refuted", [1], "It does pass its tests for m >= 2."),
    (f"{STEP} + {ZERO}", "m >= 2, m <= 7", "proved", [2], ""),
    (f"{STEP} + {ZERO}", "m >= 2, m != 3", "tested", [2], "up to m = 15."),
    (f"{PRODUCT} + {ZERO}", "m > n, n >= 1", "tested", [2, 1], "up to m = 10, n = 5."),
    (f"C(m) = C(m) + {ZERO}", "", "tested", [0], "up to m = 11."),
    ("floor(2/(m+1)) = 0*C(m+1)", "", "tested", [2], "up to m = 13."),
    ("floor(3/(m+1)) = 0*C(m+1)", "", "tested", [3], "up to m = 14."),
    ("floor(4/(m+1)) = 0*C(m+1)", "", "refuted", [1], "It fails at m = 1."),
    ("floor(m/12) = 0*C(m)", "m >= 1", "refuted", [1], "It fails at m = 12."),
    ("floor(m/5) = 0*C(m)", "m >= 0, m <= 5", "refuted", [0], "It fails at m = 5."),
    ("floor(m/4) = 0*C(m)", "m in ZZ", "refuted", [], "It fails at m = -1."),
    ("floor((m+1)**2/9) = 0*C(m)", "m in ZZ", "refuted", [], "It fails at m = 2."),
]


@pytest.mark.parametrize(
    ("statement", "conditions", "verdict", "least", "note"), CLAIMS, ids=range(len(CLAIMS))
)
def test_a_verdict_is_that_of_the_small_labels(statement, conditions, verdict, least, note):
    report = wc.verify_equation("A1", ", ".join(filter(None, [statement, conditions])))
    assert (report.passed, report.exact) == (verdict != "refuted", verdict == "proved")
    assert list(report.label_range.values()) == least
    assert report.notes[-1].endswith(note) if report.notes else not note
    if report.passed:
        assert bool(report.notes) == bool(note)
        for point in product(*(range(low, low + 5) for low in least)):
            labels = dict(zip(report.label_range, point, strict=True))
            if all(is_true(condition, labels) for condition in conditions.split(", ") if condition):
                assert is_true(statement, labels)
    else:
        (witness,) = (note for note in report.notes if note.startswith("It fails at"))
        labels = {name: int(value) for name, value in re.findall(r"(\w) = (-?\d+)", witness)}
        assert is_true(statement, labels) is False
        assert ("It does" in note) == ("It does" in report.notes[-1])


@pytest.mark.parametrize(
    ("name", "statement", "total"),
    [
        ("A1", "C(l1 + l2) = 2 cos(2 pi (l1 + l2) a1)", 1),
        ("A1", "h(l1 + l2) = 1", 1),
        ("A1", "h(l1 + l2 + l3) = 1", 1),
        ("A1", "h(l1 + l2 - 1) = 1", 2),
        ("A2", "h(l1 + l2, 0) = 2", 1),
        ("G2", "h(l1 + 2 l2, l2 + 1) = 1", 1),
    ],
)
def test_what_is_false_only_in_a_corner_is_not_proved_there(name, statement, total):
    """The first label is 0 only at the lowest labels, and the stabilizer is larger only there."""
    report = wc.verify_equation(name, statement)
    assert report.exact and sum(report.label_range.values()) == total
    corner = {**report.label_range, "l1": total - 1}
    stated = ", ".join(f"{label} >= {low}" for label, low in corner.items())
    refuted = wc.verify_equation(name, f"{statement}, {stated}")
    assert not refuted.passed and stated.replace(">=", "=") in " ".join(refuted.notes)


@pytest.mark.parametrize(
    ("statement", "place"),
    [
        ("(m-3) C(m)/(m-3) = C(m), m >= 1", "m = 3"),
        ("C(m)/S(m-3) = C(m)/S(m-3), m >= 1", "m = 3"),
        ("C(m)/(m-n) = C(m)/(m-n), m >= 2, n >= 1", "m = 2, n = 2"),
        ("floor(m/2)/(m-3) = floor(m/2)/(m-3) + 0 C(m), m >= 1", "m = 3"),
    ],
)
def test_a_stated_range_holds_no_labels_without_a_value(statement, place):
    with pytest.raises(wc.InputError, match=f"conditions admit {place},"):
        wc.verify_equation("A1", statement)


@pytest.mark.parametrize("top", ["C(m)", "floor(m/2) C(m)"])
def test_what_never_has_a_value_is_refused(top):
    with pytest.raises(wc.InputError, match="divides by") as caught:
        wc.verify_equation("A1", f"{top}/(C(m) - p(m)) = 1")
    assert "conditions" not in str(caught.value)
    with pytest.raises(wc.InputError, match="divides by"):
        wc.verify_equation("A1", f"{top}/((m + 1)^2 - m^2 - 2m - 1) = 1")
    with pytest.raises(wc.InputError, match="No labels"):
        wc.verify_equation("A1", f"{top} = 1, m > 3, m < 2")


@pytest.mark.parametrize(
    ("statement", "claim"),
    [
        ("C(m) = C(-m)", "x and all integers m >= 0"),
        ("C(m)/(2 h(m)) = C(m)/h(m)/2", "x and all integers m >= 0"),
        ("S(2m)/S(m) = C(m)/h(m)", "x and all integers m >= 1, wherever no divisor is 0"),
        ("p_m(-y) = (-1)^m p_m(y)", "y and all integers m >= 0"),
    ],
)
def test_the_claim_names_its_range_and_its_exceptions(statement, claim):
    assert wc.verify_equation("A1", statement).claim == f"the two sides are equal for all {claim}"


def costly_claim(first_costly, conditions, wrong=None):
    """Return m = m with a step that takes a tenth of the limit on work from some label on."""
    work = general_equations.limit("work")

    def at(values):
        is_costly = values[m].is_Integer and values[m] >= first_costly
        if is_costly and general_equations.limit("work") < work / 10:
            raise wc.LimitError("It is too long.")
        sides = [sympy.S.One, sympy.S(int(values[m] != wrong))]
        return Instance([sides], needs_numbers=values[m].is_Symbol)

    return Claim(at, [m], [Condition(form, ">=") for form in conditions])


def test_a_test_may_end_early_and_says_where_but_a_finite_range_is_complete():
    rs = data_of("A1")
    for first_costly, last in [(0, 3), (6, 5)]:
        report = general_equations.verify_claim(rs, costly_claim(first_costly, [m]))
        assert report.passed and not report.exact and report.notes[0].endswith(f"m = {last}.")
        assert report.monomials == last + 1
    assert not general_equations.verify_claim(rs, costly_claim(0, [m, 120 - m], 120)).passed


def test_what_needs_numbers_on_one_cone_is_only_tested():
    def at(values):
        return Instance([[sympy.S.One] * 2], needs_numbers=values[m].is_Mul)

    report = general_equations.verify_claim(data_of("A1"), Claim(at, [m], [Condition(m, "even")]))
    assert report.passed and not report.exact


@pytest.mark.parametrize(
    ("statement", "count"),
    [
        (STEP, 4),
        ("S(m) = -S(-m)", 2),
        ("S(0) = 0 S(m)", 0),
        (f"{STEP} + {ZERO}", 12),
        (f"{STEP} + {ZERO}, m >= 2, m <= 7", 6),
    ],
)
def test_a_report_counts_the_terms_of_its_bulk_or_its_cases(statement, count):
    report = wc.verify_equation("A1", statement)
    assert (report.passed, report.degree, report.monomials) == (True, 0, count)


def test_several_statements_are_proved_only_if_each_is_and_where_all_are():
    proved, later, tested, wrong = "C(m) = C(-m)", STEP, f"C(m) = C(m) + {ZERO}", "y1^3 = y1"
    both = wc.verify_equation("A1", f"{later}\n{proved}")
    assert (both.passed, both.exact, both.label_range) == (True, True, {"m": 2})
    both = wc.verify_equation("A1", f"{tested}\n{proved}")
    assert (both.passed, both.exact, both.notes) == (True, False, ())
    both = wc.verify_equation("A1", f"{proved}\n{wrong}\n{proved}")
    assert (both.passed, both.exact, both.degree) == (False, False, 3)
    assert both.failure == wc.verify_equation("A1", wrong).failure
