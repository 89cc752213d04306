"""Values, transforms and reports in format1/, against what they are known to be."""

import json
import math
import shutil
import subprocess
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Rational, pi, sqrt

import weylcub as wc

FOLDER = Path(__file__).parent / "format1"
y1, y2 = sympy.symbols("y1 y2")


def load(name):
    return wc.load(FOLDER / f"{name}.json")


def test_plain_values_keep_their_structure_and_their_digits():
    assert load("value-number") == pi**2 / 4
    assert load("value-items") == {(1, 0): y1 / 3, (0, 1): sqrt(5)}
    assert load("value-relation") == (y1**2 >= 4 * y2, sympy.Eq(y1, 2))
    *exact, real, both, flag, nothing, text = load("value-nested")
    assert exact == [1, Rational(1, 3), (sqrt(2), sympy.cos(y1))]
    assert (float(real), complex(both), flag, nothing, text) == (0.25, 1 + 2j, True, None, "inside")
    assert [str(weight) for weight in load("value-digits")] == [str((pi**2 / 4).n(25))] * 2


@pytest.mark.parametrize(
    "name",
    [
        *("certificate", "check", "dynkin", "exported-steps", "orbit-point", "table-counts"),
        *("table-transform", "transform", "transform-digits"),
    ],
)
def test_a_report_with_no_class_of_its_own_keeps_every_key(name):
    assert load(name) == json.loads((FOLDER / f"{name}.json").read_text())


def test_saved_transforms_are_the_cosine_and_the_fourier_matrix():
    half = Rational(1, 2)
    cosines = [[half, sqrt(half), half], [sqrt(half), 0, -sqrt(half)], [half, -sqrt(half), half]]
    assert sympy.sympify(load("transform")["matrix"]) == cosines
    assert [sympy.sympify(r[1:]) for r in load("table-transform")["tables"][0]["rows"]] == cosines
    matrix = np.array(sympy.sympify(load("transform-digits")["matrix"]), dtype=complex)
    assert np.allclose(matrix, np.fft.ifft(np.eye(3), norm="ortho"))


@pytest.mark.skipif(not shutil.which("gap"), reason="GAP is not installed")
def test_the_program_of_a_saved_certificate_still_runs(tmp_path):
    (tmp_path / "c.g").write_text(load("certificate")["program"])
    done = subprocess.run(
        ["gap", "-q", tmp_path / "c.g"], capture_output=True, stdin=subprocess.DEVNULL, check=True
    )
    assert b"VERIFIED" in done.stdout


def test_verdicts_in_labels_keep_their_range():
    # y1 p_m = p_(m+1) + p_(m-1) fails at m = 1, where p_0 is 1 and not 2.
    assert (load("label-range").exact, dict(load("label-range").label_range)) == (True, {"m": 2})
    assert dict(load("torus-equation").label_range) == {"m": 1}
    refuted = load("label-refuted")  # p_m² = p_(2m) + 2.
    assert (refuted.passed, refuted.difference) == (False, 2)
    assert refuted.notes == ("It fails at m = 1, a = (7/11).",)


def test_verdicts_on_rules_keep_their_grading_and_their_witness():
    total = load("verify-grading")
    assert (total.grading, total.degree, total.monomials) == ("total", 2, math.comb(4, 2))
    failure = load("verify-polynomial").failure  # The nodes ±2 have the weight π/4 each.
    assert (failure.monomial, failure.rule_value, failure.integral) == (y1**4, 8 * pi, 6 * pi)
    assert load("verify-macdonald").exact and load("verify-macdonald").degree == 3


def test_integrals_have_the_central_binomial_coefficients():
    assert load("convergence") == pytest.approx(6 * math.pi)
    assert load("complex-sum") == pytest.approx(complex(pi * (1 + 2 * I)))
    with mpmath.workdps(40):
        assert abs(load("integral-digits") - 2 * mpmath.pi) < 1e-24


def test_approximations_keep_their_coefficients():
    # y³ = p_3 + 3 p_1, and y² = p_2 + 2.
    assert dict(load("approximate-exact").coefficients) == {(0,): 0, (1,): 3, (2,): 0}
    assert load("approximate-lattice")(0.5) == pytest.approx(0.25)
