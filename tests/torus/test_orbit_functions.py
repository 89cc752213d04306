import mpmath
import pytest
import sympy
from sympy import cos, pi, sin

import weylcub as wc
from tests.oracles import families, numeric_map, numeric_sum

a1, a2, a3 = sympy.symbols("a1:4", real=True)
POINT = [sympy.Rational(n, 97) for n in (5, 11, -23, 40, 2, 17, 71, 31)]
PAPER_MAPS = {
    "A2": (
        cos(2 * pi * a1) + cos(2 * pi * a2) + cos(2 * pi * (a1 - a2)),
        sin(2 * pi * a1) - sin(2 * pi * a2) - sin(2 * pi * (a1 - a2)),
    ),
    "C2": (
        2 * (cos(2 * pi * a1) + cos(2 * pi * (a1 - a2))),
        2 * (cos(2 * pi * a2) + cos(2 * pi * (2 * a1 - a2))),
    ),
    "G2": (
        2 * (cos(2 * pi * a1) + cos(2 * pi * (a1 - 3 * a2)) + cos(2 * pi * (2 * a1 - 3 * a2))),
        2 * (cos(2 * pi * a2) + cos(2 * pi * (a1 - a2)) + cos(2 * pi * (a1 - 2 * a2))),
    ),
}


@pytest.mark.parametrize(("name", "printed"), PAPER_MAPS.items())
def test_the_papers_maps(name, printed):
    assert [sympy.expand(a - b) for a, b in zip(wc.orbit_map(name), printed, strict=True)] == [0, 0]


@pytest.mark.parametrize("name", ["A3", "B3", "C3"])
def test_formulas_and_values_are_the_orbit_sums(name):
    with mpmath.workdps(50):
        point = [mpmath.mpf(a.p) / a.q for a in POINT[:3]]
        assert (
            mpmath.norm(
                mpmath.matrix(wc.orbit_map(name, at=POINT[:3], digits=45))
                - mpmath.matrix(numeric_map(name, point))
            )
            < 1e-44
        )
        for family in families(name):
            expected = numeric_sum(name, (1, 2, 1), point, family)
            assert (
                abs(
                    wc.orbit_function(name, (1, 2, 1), family=family, at=POINT[:3], digits=45)
                    - expected
                )
                < 1e-43
            )
            formula = wc.orbit_function(name, (1, 2, 1), family=family).subs(
                zip((a1, a2, a3), POINT, strict=False)
            )
            assert complex(formula) == pytest.approx(complex(expected))


def test_signed_sums_vanish_on_mirrors():
    assert wc.orbit_function("A2", (1, 0), family="S") == 0
    assert wc.orbit_function("A2", (2, 1), family="S", at=("1/5", "1/10")) == 0


def test_an_orbit_too_large_to_list_is_evaluated():
    with mpmath.workdps(80):
        y = wc.orbit_map("E7", at=POINT[:7], digits=75)
        terms = wc.weight_polynomial("E7").rep.to_dict().items()
        weight = mpmath.fsum(int(c) * mpmath.fprod(map(pow, y, e)) for e, c in terms)
        assert (
            abs(
                abs(wc.orbit_function("E7", (1,) * 7, family="S", at=POINT[:7], digits=30)) ** 2
                / weight
                - 1
            )
            < 1e-20
        )
    assert wc.orbit_function("E7", (1,) * 7, at=(0,) * 7) == 2903040
    assert wc.orbit_map("G2", coords="character", at=(0, 0)) == (14, 7)


@pytest.mark.parametrize("name", ["A1", "A2", "G2", "A3", "B3"])
def test_the_jacobian_is_the_determinant_of_the_derivatives(name):
    symbols = (a1, a2, a3)[: int(name[1])]
    values = list(zip(symbols, POINT, strict=False))
    matrix = sympy.Matrix(wc.orbit_map(name)).jacobian(symbols).subs(values).evalf(30)
    assert float(wc.jacobian(name).subs(values)) == pytest.approx(float(matrix.det()))
