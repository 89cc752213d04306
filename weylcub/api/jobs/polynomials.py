"""Jobs for root data, orbit functions, polynomials, their operator, products and expansions."""

import re
from collections.abc import Iterable

from weylcub.api.arguments import FamilyLike
from weylcub.api.system import Algebra, WeightLike, data_of
from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.base.choices import Coordinates
from weylcub.base.errors import choose, holding_warnings
from weylcub.base.libraries import sympy
from weylcub.measure.gram import gram
from weylcub.measure.mass import require_convergence
from weylcub.polynomials import basis, families, in_weights, named, recurrence, values
from weylcub.polynomials.coefficients import first_coefficient
from weylcub.polynomials.costs import estimate_terms, require_expansion, require_poly_object
from weylcub.polynomials.norms import NORM, product_formula
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.reading.expressions import tree_of
from weylcub.reading.inputs import digit_count
from weylcub.reading.labels import read_weight
from weylcub.reading.options import read_coords, read_point
from weylcub.reading.parameters import read_family, read_parameters
from weylcub.reading.printed import names_for, read_named, read_typed
from weylcub.records import (
    Expanded,
    Hasse,
    OperatorCoefficients,
    OrbitValue,
    Polynomial,
    WeightParts,
)
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Basis, Parameter, S, parts_of
from weylcub.torus.trigonometric import trigonometric
from weylcub.verification.checks import check_polynomial, check_weight
from weylcub.writing.latex import require_fit


def info(algebra: Algebra) -> RootData:
    """Return the root data."""
    return data_of(algebra)


def hasse(algebra: Algebra, weight: WeightLike) -> Hasse:
    """Return the dominant weights at or below a weight."""
    rs = data_of(algebra)
    return Hasse(rs, *dominance.hasse(rs, read_weight(rs, weight)))


def orbit(
    algebra: Algebra,
    weight: object,
    family: str | FamilyLike = "C",
    at: object = None,
    digits: object = 20,
) -> OrbitValue:
    """Return an orbit function."""
    rs = data_of(algebra)
    top = read_weight(rs, weight)
    k = read_family(rs, family)
    wanted_digits = digit_count(digits)
    if at is None:
        real, imaginary = trigonometric(rs, top, k)
        return OrbitValue(rs, k, top, real + sympy.I * imaginary, None, wanted_digits)
    point = read_point(rs, at)
    return OrbitValue(
        rs, k, top, values.value(rs, top, k, point, wanted_digits), point, wanted_digits
    )


def require_room(
    rs: RootData, tops: Iterable[Weight], coords: Coordinates, into: str | None, what: str
) -> None:
    """Refuse polynomials that would not fit where they go."""
    if into == "latex":
        require_fit(sum(estimate_terms(rs, top, coords) for top in tops), what)
    elif into is None:
        for top in tops:
            require_poly_object(rs, top, coords)


def require_normalization(rs: RootData, k: Basis, normalization: str) -> None:
    """Refuse an orthonormal polynomial where its measure has no finite mass."""
    if normalization == "orthonormal" and isinstance(k, Parameter):
        require_convergence(rs, k)


def poly(
    algebra: Algebra,
    weight: WeightLike,
    coords: str = "real",
    family: str | FamilyLike | None = None,
    k: object = None,
    method: str = "operator",
    check: bool = False,
    steps: bool = False,
    normalization: str = "monic",
    q: object = None,
    t: object = None,
    into: str | None = None,
) -> Polynomial:
    """Return P_λ."""
    rs = data_of(algebra)
    coords = read_coords(coords)
    by_recurrence = choose(method, ("operator", "recurrence"), "method") == "recurrence" or steps
    normalization = choose(normalization, families.NORMALIZATIONS, "normalization")
    top = read_weight(rs, weight)
    parameter = read_parameters(rs, family, k, q, t, normalization)
    require_normalization(rs, parameter, normalization)
    require_room(rs, [top], coords, into, "This polynomial")
    monic = families.polynomial(rs, top, parameter, coords, by_recurrence)
    checks = [check_polynomial(rs, monic, coords, top, parameter)] if check else []
    terms = families.normalized(rs, top, parameter, monic, coords, normalization)
    record = Polynomial(rs, top, parameter, coords, terms, checks, None, normalization)
    if isinstance(parameter, Parameter):  # For q and t both of these have been refused.
        if steps:
            record = record._replace(steps=recurrence.along_hasse(rs, [top], parameter))
        if normalization == "orthonormal":
            record = record._replace(monic=(monic, product_formula(rs, top, parameter, NORM)))
    return record


def expanded_weight(
    algebra: Algebra,
    coords: str = "real",
    factor: bool = False,
    check: bool = False,
    into: str | None = None,
) -> WeightParts:
    """Return K or its factors. JSON gets both."""
    rs = data_of(algebra)
    coords = read_coords(coords)
    parts = {}
    if not factor or into == "json":
        parts["all"] = S
    if factor:
        parts |= {part.name: part.k for part in parts_of(rs)}
    require_room(rs, [top_weight(rs, k) for k in parts.values()], coords, into, "K")
    # With one root length, K is its own factor.
    polynomials = {k: weight_polynomial(rs, coords, k) for k in dict.fromkeys(parts.values())}
    checks = [check_weight(rs, terms, coords, k) for k, terms in polynomials.items() if check]
    return WeightParts(rs, coords, {name: polynomials[k] for name, k in parts.items()}, checks)


def operator(algebra: Algebra, coords: str = "real", k: object = None) -> OperatorCoefficients:
    """Return L_k."""
    rs = data_of(algebra)
    coords = read_coords(coords)
    parameter = read_family(rs, None, k)
    second = [[entry.times(-1) for entry in row] for row in gram(rs, coords)]
    return OperatorCoefficients(
        rs,
        parameter,
        coords,
        second,
        [first_coefficient(rs, i, coords, parameter) for i in range(rs.rank)],
    )


def product(
    algebra: Algebra,
    weight: WeightLike,
    other: WeightLike,
    family: str | FamilyLike | None = None,
    k: object = None,
    q: object = None,
    t: object = None,
) -> Expanded:
    """Return P_λ·P_μ."""
    rs = data_of(algebra)
    factors = (read_weight(rs, weight), read_weight(rs, other))
    parameter = read_parameters(rs, family, k, q, t)
    if isinstance(parameter, Parameter) and parameter.is_family:
        total = in_weights.multiplied(rs, *(in_weights.Sum(parameter, {top: 1}) for top in factors))
        terms = in_weights.converted(rs, total, parameter).terms
        return Expanded(rs, parameter, basis.in_order(rs, terms), factors)
    small, large = sorted(factors, key=lambda top: estimate_terms(rs, top, "orbit"))
    require_expansion(rs, small, parameter)
    written = families.polynomial(rs, small, parameter, "orbit")
    return Expanded(rs, parameter, basis.times_polynomial(rs, written, large, parameter), factors)


def _of_named(
    rs: RootData, expression: Expr, meanings: named.Meanings, k: Parameter
) -> dict[Weight, Scalar] | None:
    """Expand an expression in named polynomials, unless they all have to be written out."""
    if k.is_family:
        terms = named.expanded(rs, expression, meanings, k)
        return None if terms is None else basis.in_order(rs, terms)
    factors = named.as_multiples(rs, expression, meanings, k)
    return None if factors is None else basis.expand_multiples(rs, factors, k)


def expand(
    algebra: Algebra,
    function: object,
    family: str | FamilyLike | None = None,
    k: object = None,
    q: object = None,
    t: object = None,
    parameters: object = None,
) -> Expanded:
    """Return a polynomial in the basis of a k, or of Macdonald's q and t.

    Beside a family, which is then the basis, k or q and t only say what p_k or p_qt stands for.
    """
    rs = data_of(algebra)
    names_only = (
        family is not None and isinstance(function, str) and re.search("p_(k|qt)", function)
    )
    own = read_parameters(rs, None if names_only else family, k, q, t)
    target = read_family(rs, family) if names_only else own
    names = names_for(rs, own, parameters)
    if isinstance(function, str) and isinstance(target, Parameter):
        terms = _of_named(rs, *read_named(rs, function, own, parameters), target)
        if terms is not None:
            with holding_warnings():  # The text has been read once already.
                return Expanded(rs, target, terms, function=tree_of(rs, function, names))
    f, tree = read_typed(rs, function, names)
    return Expanded(rs, target, basis.expand(rs, f, target), function=tree)
