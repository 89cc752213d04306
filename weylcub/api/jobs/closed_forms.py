"""Jobs for closed forms."""

from weylcub.api.arguments import FamilyLike
from weylcub.api.jobs.polynomials import expanded_weight, require_room
from weylcub.api.system import Algebra, WeightLike, data_of
from weylcub.base.errors import InputError, warn
from weylcub.base.limits import require
from weylcub.general.orbits import coefficient_rows, symbols_in
from weylcub.measure.mass import convergence_conditions, require_convergence
from weylcub.measure.weight_forms import weight_formula
from weylcub.polynomials.basis import times_variable
from weylcub.polynomials.cases import for_large_labels, general_cases
from weylcub.polynomials.costs import require_operator
from weylcub.polynomials.generating import along_weight, in_all_labels
from weylcub.polynomials.label_norms import label_product
from weylcub.polynomials.maps import chebyshev_map, chebyshev_tops
from weylcub.polynomials.norms import NORM, VALUE, product_formula
from weylcub.reading.inputs import integer
from weylcub.reading.labels import read_weight
from weylcub.reading.options import read_coords
from weylcub.reading.parameters import read_family
from weylcub.reading.symbolic import require_dominant, symbolic_labels
from weylcub.records import (
    Cases,
    ClosedForm,
    Expanded,
    LabelRecurrence,
    Map,
    Norm,
    NormListing,
    WeightParts,
)
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter


def closed_weight(algebra: Algebra, coords: str = "real") -> ClosedForm:
    """Return K as a short formula."""
    rs = data_of(algebra)
    coords = read_coords(coords)
    return ClosedForm(rs, coords, "K", weight_formula(rs, coords))


def weight(
    algebra: Algebra,
    coords: str = "real",
    factor: bool = False,
    check: bool = False,
    closed: bool = False,
    into: str | None = None,
) -> ClosedForm | WeightParts:
    """Pick the job that the options of the command ask for."""
    if closed and (factor or check):
        raise InputError(
            "--factor and --check are for the expansion, so they do not go with --closed."
        )
    return (
        closed_weight(algebra, coords)
        if closed
        else expanded_weight(algebra, coords, factor, check, into)
    )


def _family(rs: RootData, family: str | FamilyLike | None, k: object) -> Parameter:
    parameter = read_family(rs, family, k)
    if not parameter.is_family:
        raise InputError(
            f"This closed form exists for the families C, S, Ss and Sl, not for k = {parameter}."
        )
    return parameter


def generating(
    algebra: Algebra,
    family: str | FamilyLike | None = None,
    coords: str = "real",
    along: WeightLike | None = None,
    k: object = None,
) -> ClosedForm:
    """Return a generating function."""
    rs = data_of(algebra)
    coords = read_coords(coords)
    parameter = _family(rs, family, k)
    top = None if along is None else read_weight(rs, along)
    formula = (
        in_all_labels(rs, parameter, coords)
        if top is None
        else along_weight(rs, top, parameter, coords)
    )
    return ClosedForm(rs, coords, "generating", formula, parameter, top)


def cases(algebra: Algebra, family: str | FamilyLike | None = None, k: object = None) -> Cases:
    """Return the recurrence for all λ."""
    rs = data_of(algebra)
    parameter = read_family(rs, family, k)
    found, refusals = general_cases(rs, parameter)
    for refusal in refusals.values():
        warn(f"{refusal} This variable is left out.")
    return Cases(rs, parameter, found, list(refusals))


def recurrence(
    algebra: Algebra, index: object, weight: object, family: str | FamilyLike | None, k: object
) -> Expanded | LabelRecurrence:
    """Return a variable times one polynomial, whose labels may hold symbols."""
    rs = data_of(algebra)
    if (axis := integer(index, "The index", 1) - 1) >= rs.rank:
        raise InputError(f"{rs.name} has Z_1 to Z_{rs.rank}, so there is no index {index}.")
    parameter = read_family(rs, family, k)
    if (labels := symbolic_labels(rs, weight)) is None:
        top = read_weight(rs, weight)
        return Expanded(rs, parameter, times_variable(rs, axis, top, parameter), [top], axis)
    symbols = symbols_in(require_dominant(rs, labels))
    terms = for_large_labels(rs, axis, coefficient_rows(labels, symbols), symbols, parameter)
    return LabelRecurrence(rs, parameter, axis, labels, terms)


def chebyshev(algebra: Algebra, m: object, coords: str = "real", into: str | None = None) -> Map:
    """Return a Chebyshev map."""
    rs = data_of(algebra)
    coords = read_coords(coords)
    factor = integer(m, "The multiple m")
    require("terms", abs(factor) // 2, "This map")
    if abs(factor) > 1:
        require_operator(rs, range(rs.rank))
    require_room(rs, chebyshev_tops(rs, factor), coords, into, "This map")
    return Map(rs, coords, factor, chebyshev_map(rs, factor, coords))


def _warn_of_conditions(rs: RootData, k: Parameter) -> None:
    """Give the conditions for a finite mass, unless they are linear and so known to be solvable."""
    conditions = convergence_conditions(rs, [k]) if not k.is_rational else []
    terms = (term for c in conditions for term in c.lhs.as_coefficients_dict())
    if not all(term.is_Symbol for term in terms):
        listed = ", ".join(map(str, conditions)).replace("**", "^")
        warn(f"The mean exists only where the mass is finite, which is where {listed}.")


def norm(
    algebra: Algebra, weight: object, family: str | FamilyLike | None = None, k: object = None
) -> NormListing:
    """Return P_λ(X(0)) and the mean of |P_λ|², for labels that are numbers or hold symbols."""
    rs = data_of(algebra)
    labels = symbolic_labels(rs, weight)
    top = read_weight(rs, weight) if labels is None else require_dominant(rs, labels)
    parameter = read_family(rs, family, k)
    require_convergence(rs, parameter)
    _warn_of_conditions(rs, parameter)
    if labels is None:
        values = [product_formula(rs, top, parameter, factors) for factors in (VALUE, NORM)]
    else:
        symbols = symbols_in(labels)
        rows = coefficient_rows(labels, symbols)
        values = [label_product(rs, rows, symbols, parameter, factors) for factors in (VALUE, NORM)]
    return NormListing(rs, top, parameter, Norm(*values))
