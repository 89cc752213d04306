"""Public functions for orbit functions and polynomials."""

from typing import Any

from weylcub._core.balls import binary_fraction
from weylcub._core.errors import InputError, choose
from weylcub._core.inputs import digit_count, integer, items, rational
from weylcub.measure.domain import from_real, require_coordinates
from weylcub.measure.gram import gram
from weylcub.polynomials import (
    basis,
    checks,
    families,
    orbit_functions,
    products,
)
from weylcub.polynomials import weight as weights
from weylcub.polynomials.coordinates import LETTERS, read_coords, variables
from weylcub.polynomials.expressions import read_normalised, read_poly
from weylcub.polynomials.operator_form import DifferentialOperator, first_coefficient
from weylcub.polynomials.parameters import read_family
from weylcub.polynomials.sizes import require_orbits, require_poly_object
from weylcub.roots import dominance, graphs
from weylcub.roots.data import RootData, Weight
from weylcub.roots.system import Algebra, WeightLike, data_of


def hasse_diagram(algebra: Algebra, weight: WeightLike) -> Any:
    """Return the dominant weights at or below λ as a NetworkX `DiGraph`, from higher to lower.

    >>> list(hasse_diagram("G2", (1, 0)).edges)
    [((1, 0), (0, 1)), ((0, 1), (0, 0))]
    """
    rs = data_of(algebra)
    return graphs.hasse_graph(rs, *dominance.hasse(rs, rs.weight(weight)))


def dynkin_diagram(algebra: Algebra) -> Any:
    """Return a NetworkX `Graph` on 1, …, n. Nodes have `short` and `mark`; edges have `lines`."""
    return graphs.dynkin_graph(data_of(algebra))


def read_point(rs: RootData, point: object) -> list[Any]:
    """Read the coordinates a_i: fractions, and real SymPy constants as they are."""

    def coordinate(entry: Any) -> Any:
        if (
            getattr(entry, "is_number", False)
            and entry.is_real
            and not (entry.is_Rational or entry.is_Float)
        ):
            return entry
        if hasattr(entry, "_mpf_") and entry - entry == 0 and entry._mpf_[3] > 53:
            return binary_fraction(entry)
        return rational(entry, "A coordinate")

    values = list(map(coordinate, items(point, "point")))
    require_coordinates(rs, values, point)
    return values


def orbit_function(
    algebra: Algebra, weight: WeightLike, *, family: str = "C", at: object = None, digits: int = 15
) -> Any:
    """Return C_λ, or with `family` S_λ or a hybrid sum, at x = Σ a_i α_i^∨.

    The result is trigonometric in the real symbols a1, a2, …, or with `at` an mpmath number.

    >>> orbit_function("C2", (1, 0))
    2*cos(2*pi*a1) + 2*cos(2*pi*(a1 - a2))
    >>> orbit_function("A1", 1, at="1/6")
    mpf('1.0')
    """
    import sympy

    rs = data_of(algebra)
    top, k = rs.weight(weight), read_family(rs, family)
    if at is not None:
        digits = digit_count(digits)
        return orbit_functions.value(rs, top, k, read_point(rs, at), digits)
    real, imaginary = orbit_functions.trigonometric(rs, top, k)
    return real + sympy.I * imaginary


def orbit_map(
    algebra: Algebra, *, coords: str = "real", at: object = None, digits: int = 15
) -> tuple[Any, ...]:
    """Return X = (X_1, …, X_n), trigonometric in a1, a2, …, or with `at` as mpmath numbers."""
    rs, coords = data_of(algebra), read_coords(coords)
    if at is None:
        return from_real(rs, coords, orbit_functions.coordinate_functions(rs))
    digits = digit_count(digits)
    return orbit_functions.map_value(rs, coords, read_point(rs, at), digits)


def jacobian(algebra: Algebra) -> Any:
    """Return det ∂X/∂a as a product of sines. Over |W||F|, its size is the paper's |J|.

    >>> jacobian("A1")
    -4*pi*sin(2*pi*a1)
    """
    return orbit_functions.jacobian(data_of(algebra))


def polynomial(
    algebra: Algebra,
    weight: WeightLike,
    *,
    coords: str = "real",
    family: str | None = None,
    k: object = None,
    method: str = "operator",
) -> Any:
    """Return p_λ as a `sympy.Poly`.

    `coords` is `real`, `orbit` or `character`. `family` is `C` (the default), `S`, `Ss` or `Sl`.
    `k` gives a Jacobi polynomial instead: one value or (short, long), rational or symbolic.
    `method` is `operator` or `recurrence`.

    >>> polynomial("G2", (0, 2)).as_expr()
    -2*y1 + y2**2 - 2*y2 - 6
    >>> polynomial("A1", 2, k="k").as_expr()
    y1**2 - 2/(k + 1)
    """
    rs, coords = data_of(algebra), read_coords(coords)
    top, parameter = rs.weight(weight), read_family(rs, family, k)
    require_poly_object(rs, top, coords)
    return families.polynomial(rs, top, parameter, coords, method).to_poly(variables(rs, coords))


def weight_polynomial(algebra: Algebra, *, coords: str = "real") -> Any:
    """Return K = |S_ρ|² as a `sympy.Poly`.

    >>> weight_polynomial("A1").as_expr()
    4 - y1**2
    """
    rs, coords = data_of(algebra), read_coords(coords)
    require_poly_object(rs, weights.top_weight(rs), coords)
    return weights.weight_polynomial(rs, coords).to_poly(variables(rs, coords))


def weight_factors(algebra: Algebra, *, coords: str = "real") -> dict[str, Any]:
    """Return K^s under `short` and K^l under `long`. With one root length, K is `long`.

    >>> weight_factors("C2")["short"].as_expr()
    y1**2 - 4*y2
    """
    rs, coords = data_of(algebra), read_coords(coords)
    parts = weights.factor_parts(rs)
    for part in parts.values():
        require_poly_object(rs, weights.top_weight(rs, part), coords)
    return {
        name: weights.weight_polynomial(rs, coords, k).to_poly(variables(rs, coords))
        for name, k in parts.items()
    }


def check(
    algebra: Algebra,
    result: Any,
    weight: WeightLike | None = None,
    *,
    family: str | None = None,
    k: object = None,
) -> checks.Check:
    """Check a `Poly` against the definition of p_λ, or without a weight against that of K.

    The check is probabilistic: it evaluates at random points of finite fields. Without a weight,
    `family` `Ss` or `Sl` names a factor of K. The variables' names give the coordinates.

    >>> bool(check("F4", weight_polynomial("F4"))), bool(check("G2", weight_polynomial("C2")))
    (True, False)
    """
    rs = data_of(algebra)
    coords, terms = read_poly(rs, result)
    if weight is None:
        part = read_family(rs, family or "S", k)
        return checks.check_weight(rs, terms, coords, part)
    return checks.check_polynomial(rs, terms, coords, rs.weight(weight), read_family(rs, family, k))


def operator(algebra: Algebra, *, k: object = 0, coords: str = "real") -> DifferentialOperator:
    """Return L_k, whose eigenvectors are the polynomials with parameter k.

    It has `.variables`, the matrix `.second`, the vector `.first` and `.eigenvalue(weight)`.

    >>> L = operator("A1")
    >>> L(polynomial("A1", 2)), L.eigenvalue(2)
    (2*y1**2 - 4, 2)
    """
    import sympy

    rs, coords = data_of(algebra), read_coords(coords)
    parameter, names = read_family(rs, None, k), variables(rs, coords)
    second = sympy.ImmutableMatrix(
        [[-entry.expression(names) for entry in row] for row in gram(rs, coords)]
    )
    first = sympy.ImmutableMatrix(
        [first_coefficient(rs, i, coords, parameter).expression(names) for i in range(rs.rank)]
    )
    return DifferentialOperator(tuple(sympy.symbols(names)), second, first, rs, parameter)


def recurrence(
    algebra: Algebra, index: int, weight: WeightLike, *, family: str = "C"
) -> dict[Weight, int]:
    """Return Z_index·p_λ as {μ: coefficient of p_μ}. The index counts from 1.

    >>> recurrence("A1", 1, 3)
    {(2,): 1, (4,): 1}
    """
    rs = data_of(algebra)
    if (axis := integer(index, "The index", 1) - 1) >= rs.rank:
        raise InputError(f"{rs.name} has Z_1 to Z_{rs.rank}, so there is no index {index}.")
    require_orbits(rs, [axis])
    return basis.in_order(
        rs, products.fundamental_product(rs, axis, rs.weight(weight), read_family(rs, family))
    )


def product(algebra: Algebra, first: WeightLike, second: WeightLike) -> dict[Weight, int]:
    """Return C_λ·C_μ as {ν: coefficient of C_ν}.

    >>> product("A2", (1, 0), (0, 1))
    {(0, 0): 3, (1, 1): 1}
    """
    rs = data_of(algebra)
    return basis.in_order(rs, products.product(rs, rs.weight(first), rs.weight(second)))


def expand(
    algebra: Algebra, function: object, *, family: str | None = None, k: object = None
) -> dict[Weight, Any]:
    """Return a polynomial as {λ: coefficient of p_λ}, or in another family or for a rational k.

    >>> expand("A1", "y1^2")
    {(0,): 2, (2,): 1}
    """
    rs = data_of(algebra)
    parameter = read_family(rs, family, k)
    if not parameter.is_rational:
        raise InputError("An expansion needs a rational k.")
    return basis.expand(rs, read_normalised(algebra, function), parameter)


def symbols(algebra: Algebra, coords: str = "real") -> tuple[Any, ...]:
    """Return the very SymPy symbols that results are in. `torus` gives the a_i, which are real.

    >>> symbols("G2"), symbols("A1", "torus")[0].is_real
    ((y1, y2), True)
    """
    import sympy

    rs = data_of(algebra)
    if (name := choose(coords, (*LETTERS, "torus"), "system of coordinates")) == "torus":
        return tuple(sympy.symbols(f"a1:{rs.rank + 1}", real=True))
    return tuple(sympy.symbols(variables(rs, name)))
