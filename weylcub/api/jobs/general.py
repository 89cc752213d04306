"""Jobs for the formulas that hold for all labels or all M."""

from typing import get_args

from weylcub.api.arguments import FamilyLike
from weylcub.api.jobs import polynomials
from weylcub.api.system import Algebra, data_of
from weylcub.base.choices import SumForm
from weylcub.base.errors import InputError, choose
from weylcub.general import domains, orbits, permanents, rules
from weylcub.general.orbits import Labels
from weylcub.general.polynomials import LabelFormula, label_formula
from weylcub.reading.labels import read_weight
from weylcub.reading.options import read_coords, rule_and_measure
from weylcub.reading.parameters import read_family
from weylcub.reading.symbolic import any_labels, require_dominant, symbolic_labels
from weylcub.records import OrbitFormula, OrbitMap, OrbitValue
from weylcub.roots.data import RootData
from weylcub.rules.kinds import require_served


def orbit(
    algebra: Algebra,
    weight: object,
    family: str | FamilyLike = "C",
    at: object = None,
    digits: object = 20,
    form: str | None = None,
    into: str | None = None,
) -> OrbitValue | OrbitFormula:
    """Return an orbit function: at a point, or as a sum whose labels may hold symbols."""
    rs = data_of(algebra)
    chosen: SumForm = choose(form or "trigonometric", get_args(SumForm), "form")
    labels = symbolic_labels(rs, weight)
    if at is not None and (labels is not None or chosen != "trigonometric"):
        raise InputError("A value at a point needs numbers as labels, and has no form.")
    is_expanded = labels is None and chosen == "trigonometric" and into in (None, "json")
    if at is not None or is_expanded:
        return polynomials.orbit(algebra, weight, family, at, digits)
    labels = require_dominant(rs, labels) if labels else _dominant_labels(rs, weight)
    k = read_family(rs, family)
    total = permanents.in_form(rs, labels, k, chosen)
    return OrbitFormula(rs, k, labels, chosen, total)


def orbit_map(algebra: Algebra) -> OrbitMap:
    """Return the map X."""
    return OrbitMap(data_of(algebra))


def has_symbols(algebra: Algebra, weight: object) -> bool:
    """Whether the labels of a weight hold symbols."""
    return symbolic_labels(data_of(algebra), weight) is not None


def _dominant_labels(rs: RootData, weight: object) -> Labels:
    if symbolic_labels(rs, weight) is None:
        read_weight(rs, weight)
    return require_dominant(rs, any_labels(rs, weight))


def polynomial_formula(
    algebra: Algebra,
    weight: object = None,
    family: str | FamilyLike | None = None,
    coords: str = "real",
    k: object = None,
) -> LabelFormula:
    """Return P_λ as a formula in its labels."""
    rs = data_of(algebra)
    labels = orbits.free_labels(rs) if weight is None else _dominant_labels(rs, weight)
    parameter = read_family(rs, family, k)
    if not parameter.is_family:
        raise InputError(
            f"There is no formula in the labels for k = {parameter}. There are formulas for the "
            "families C, S, Ss and Sl. For any other k, give numbers as labels."
        )
    return label_formula(rs, labels, parameter, read_coords(coords))


def rule_formula(algebra: Algebra, rule: str | None = None, k: object = None) -> rules.GeneralRule:
    """Return a rule as a formula in M."""
    rs = data_of(algebra)
    kind, parameter = rule_and_measure(rs, rule, k)
    require_served(rs, kind, parameter)
    return rules.general_rule(rs, kind, parameter)


def domain_formula(algebra: Algebra) -> domains.DomainFormula:
    """Return Ω in a few conditions."""
    return domains.domain_formula(data_of(algebra))


def require_unused(what: str, **options: object) -> None:
    """Refuse the first option that was given, since `what` has no use for any of them."""
    for name, value in options.items():
        if value is not None and value is not False:
            flag = "M" if name == "M" else f"--{name}"
            raise InputError(f"{what}, so {flag} does not apply.")
