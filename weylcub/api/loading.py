"""The public function that reads a saved result back into its object."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from weylcub.analysis.series import Series
from weylcub.api.approximation import approximation_of
from weylcub.api.arguments import (
    FilePath,
)
from weylcub.api.closed_forms import label_terms, map_of, recurrences_of
from weylcub.api.domain import Domain
from weylcub.api.extrema import Extrema
from weylcub.api.general import expression_of, rule_formula_of
from weylcub.api.ideal import generators_of
from weylcub.api.operator import operator_of
from weylcub.api.recorded import recorded
from weylcub.api.reports import verification_of
from weylcub.api.rule import Rule
from weylcub.api.system import system_of
from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError
from weylcub.general.domains import DomainFormula, as_relations
from weylcub.general.orbits import torus_symbols
from weylcub.general.polynomials import LabelFormula
from weylcub.general.rules import GeneralRule
from weylcub.reading import files, loading, printouts
from weylcub.records import (
    Cases,
    Extremes,
    IdealListing,
    LabelRecurrence,
    Map,
    OperatorCoefficients,
    OrbitFormula,
    OrbitMap,
    Region,
    Verdict,
)
from weylcub.roots.data import RootData
from weylcub.rules.kind import Cubature
from weylcub.torus.trigonometric import coordinate_functions
from weylcub.writing.describe import describe
from weylcub.writing.output import as_string

_PUBLIC: dict[type, Callable[..., object]] = {
    RootData: system_of,
    Region: lambda omega: Domain(system_of(omega.rs), omega.coords),
    Cubature: Rule,
    Verdict: verification_of,
    Series: approximation_of,
    OperatorCoefficients: operator_of,
    Cases: recurrences_of,
    LabelRecurrence: label_terms,
    IdealListing: generators_of,
    Map: map_of,
    Extremes: Extrema,
    OrbitFormula: lambda record: record.total.expression(torus_symbols(record.rs)),
    OrbitMap: lambda record: recorded(tuple(coordinate_functions(record.rs)), record),
    LabelFormula: expression_of,
    GeneralRule: rule_formula_of,
    DomainFormula: lambda record: recorded(as_relations(record), record),
}
#: The keys of an orbit function that release 0.1.0 did not write.
_LATER_KEYS = ("divisor", "least")


def _require_unchanged(record: object, text: str) -> None:
    """Refuse a document whose formula is not the one that was derived again for it."""
    document = files.read_json(text)
    for key, value in json.loads(as_string(describe(record), "json")).items():
        if document.get(key, value if key in _LATER_KEYS else None) != value:
            raise InputError(
                f"This document was changed: its {key} is not the one for its request."
            )


def load(source: FilePath) -> Any:  # The type is that of the file's kind.
    """Read weylcub's JSON, or the text of a polynomial, back into its object.

    Parameters
    ----------
    source : FilePath
        A path, or the text itself.

    Returns
    -------
    object
        What the public function of the file's kind returns, such as a `Rule` or a `sympy.Poly`.

    Raises
    ------
    InputError
        If the file cannot be read, or is not one that weylcub writes.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.load(wc.export("G2", wc.cubature("G2", 3), "json")) == wc.cubature("G2", 3)
    True
    """
    inline = isinstance(source, str) and (source.lstrip().startswith("{") or "\n" in source)
    text = str(source) if inline else files.read_text(source)
    with long_integers():
        system = printouts.heading(text)
        record = printouts.load_text(system, text) if system else loading.load(text)
        if isinstance(record, OrbitFormula | OrbitMap | LabelFormula | GeneralRule | DomainFormula):
            _require_unchanged(record, text)
    return next(
        (make(record) for kind, make in _PUBLIC.items() if isinstance(record, kind)), record
    )
