"""The list of the records, each with the function that turns it into a document."""

from collections.abc import Callable

from weylcub import records
from weylcub.general.domains import DomainFormula
from weylcub.general.polynomials import LabelFormula
from weylcub.general.rules import GeneralRule
from weylcub.roots.data import RootData
from weylcub.writing import certificate
from weylcub.writing.document import Result
from weylcub.writing.results import (
    algebra,
    analysis,
    closed_forms,
    domains,
    extrema,
    general_domains,
    general_orbits,
    general_polynomials,
    general_rules,
    ideals,
    polynomials,
    recurrences,
    rules,
    values,
    verdicts,
)

_WRITERS: dict[type, Callable[..., Result]] = {
    RootData: algebra.info,
    records.Hasse: algebra.hasse,
    records.Dynkin: algebra.dynkin,
    records.Values: values.values,
    records.Steps: polynomials.steps,
    records.Checked: polynomials.checked,
    records.TransformListing: rules.transform,
    records.Certificate: certificate.certificate,
    records.OrbitValue: algebra.orbit_function,
    records.Polynomial: polynomials.poly,
    records.WeightParts: polynomials.weight,
    records.ClosedForm: closed_forms.closed_form,
    records.Cases: recurrences.general_recurrence,
    records.LabelRecurrence: recurrences.label_recurrence,
    records.IdealListing: ideals.ideal,
    records.Map: closed_forms.chebyshev,
    records.NormListing: closed_forms.norm,
    records.Entries: polynomials.entries,
    records.OperatorCoefficients: polynomials.operator,
    records.Expanded: polynomials.expansion,
    records.Region: domains.domain,
    records.Location: domains.location,
    records.Preimage: domains.preimage,
    records.Extremes: extrema.extrema,
    records.RuleListing: rules.nodes,
    records.Choice: rules.choice,
    records.Verdict: verdicts.verification,
    records.Integral: analysis.integral,
    records.Approximated: analysis.approximation,
    records.OrbitFormula: general_orbits.orbit_formula,
    records.OrbitMap: general_orbits.orbit_map,
    LabelFormula: general_polynomials.label_formula,
    GeneralRule: general_rules.rule_formula,
    DomainFormula: general_domains.domain_formula,
}


def describe(record: object, letter: str | None = None) -> Result:
    """Return a record's document, with a letter for its variables. A table is one already."""
    return record if isinstance(record, Result) else _WRITERS[type(record)](record, letter)
