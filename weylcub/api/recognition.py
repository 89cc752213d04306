"""From whatever a public function returned, back to the record that its command would write."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from weylcub.api.approximation import Approximation, series_of
from weylcub.api.closed_forms import RecordedNorm, Recurrence, cases_of, map_of
from weylcub.api.domain import Domain
from weylcub.api.extrema import Extrema, extremes_of
from weylcub.api.general import RuleFormula, expression_of, general_rule_of
from weylcub.api.ideal import Generators
from weylcub.api.jobs import domains, polynomials
from weylcub.api.jobs.closed_forms import chebyshev
from weylcub.api.jobs.general import polynomial_formula
from weylcub.api.operator import DifferentialOperator, coefficients_of
from weylcub.api.recorded import record_behind
from weylcub.api.reports import Verification
from weylcub.api.rule import Rule, cubature_of
from weylcub.api.system import RootSystem, data_of, system_of
from weylcub.api.transforms import Transform, rule_behind
from weylcub.arithmetic.aliases import Expr, Given
from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.general.polynomials import LabelFormula
from weylcub.polynomials.conversion import NotPolynomial, top_of
from weylcub.reading.functions import read_formula, read_poly
from weylcub.reading.options import read_letter
from weylcub.records import (
    Approximated,
    Checked,
    ClosedForm,
    Dynkin,
    Entries,
    Hasse,
    Map,
    RuleListing,
    TransformListing,
    Values,
    Verdict,
)
from weylcub.roots import graphs
from weylcub.roots.data import RootData
from weylcub.torus.coordinates import LETTERS, variables
from weylcub.verification.checks import Check
from weylcub.writing.describe import describe
from weylcub.writing.document import Result
from weylcub.writing.output import as_string
from weylcub.writing.results.display import as_markdown


class Shown:
    """A result that Jupyter typesets, and that `print` writes as its command does."""

    def __init__(self, result: Result) -> None:
        self.result = result

    def __repr__(self) -> str:
        return as_string(self.result, "text").removesuffix("\n")

    def _repr_markdown_(self) -> str | None:
        return as_markdown(self.result)


def _require_name(name: str, format: str) -> None:
    """Refuse a left side that a format could not hold. LaTeX takes any, and text also none."""
    is_identifier = name.isascii() and name.isalnum() and name[0].isalpha()
    if not (
        is_identifier or format in ("latex", "markdown") or (format in ("text", "csv") and not name)
    ):
        raise InputError(
            f"Outside LaTeX, the name {quoted(name)} must be a letter and then letters or digits."
        )


def _keeps_its_factors(rs: RootData, value: Expr, format: str) -> bool:
    """Whether a product is written as it stands: for reading, or since it is no polynomial."""
    if value.is_Add:
        return False
    coordinates = {name for coords in LETTERS for name in variables(rs, coords)}
    for factor in sympy.Mul.make_args(value):
        base, power = factor.as_base_exp()
        is_compound = base.args and coordinates & set(map(str, base.free_symbols))
        if is_compound and (
            format in ("text", "latex", "markdown") or power < 0 or not base.is_Add
        ):
            return True
    return False


def _polynomial_record(rs: RootData, value: Given, name: str, format: str) -> object:
    """Return the record of a polynomial, of a matrix of them, or of a product of them."""
    is_scalar = isinstance(value, sympy.Expr) and not isinstance(value, sympy.MatrixBase)
    if is_scalar and _keeps_its_factors(rs, value, format):
        coords, formula = read_formula(rs, value)
        return ClosedForm(rs, coords, name, formula)
    return _entries(rs, value, name)


def _require_own_variables(rs: RootData, value: Given) -> None:
    """Refuse a variable such as y3 in rank two, which shows that the algebra is another."""
    own = {name for coords in LETTERS for name in variables(rs, coords)}
    if isinstance(value, sympy.Poly):  # Its own `free_symbols` would read every term.
        symbols = {*value.gens, *value.free_symbols_in_domain}
    else:
        symbols = value.free_symbols
    for name in sorted(set(map(str, symbols)) - own):
        if re.fullmatch(r"(y|z|chi)[0-9]+", name):
            raise InputError(f"The symbol {name} does not belong with the variables of {rs.name}.")


def _plain_record(rs: RootData, value: Given, name: str, format: str, digits: int | None) -> object:
    """Return the record of a value that does not know where it came from."""
    _require_name(name, format)
    if isinstance(value, list | tuple) and value:
        if all(isinstance(entry, Recurrence) for entry in value):
            return cases_of(rs, value)
        is_map = isinstance(value, tuple) and len(value) == rs.rank
        if is_map and all(isinstance(entry, sympy.Poly) for entry in value):
            return _users_map(rs, value)
    if isinstance(value, sympy.Poly | sympy.Expr | sympy.MatrixBase):
        _require_own_variables(rs, value)
        if format != "csv" and not _has_plain_form(value):
            with suppress(NotPolynomial):  # Such as a sum of quotients.
                return _polynomial_record(rs, value, name, format)
    return Values(rs, name, value, digits)


def _has_plain_form(value: Given) -> bool:
    """Whether a SymPy value is no polynomial with rational coefficients, nor a product of such."""
    if isinstance(value, sympy.Poly):  # Its domain may tell, which is quicker than its terms.
        domain = value.domain
        if domain.is_Composite and all(symbol.is_Symbol for symbol in domain.symbols):
            domain = domain.domain
        if domain.is_ZZ or domain.is_QQ:
            return False
    formulas = list(value) if isinstance(value, sympy.MatrixBase) else [value.as_expr()]
    if isinstance(value, sympy.Poly):
        formulas = value.coeffs()
    for formula in formulas:
        calls = {type(call).__name__ for call in formula.atoms(sympy.Function)} - {"Discriminant"}
        has_root = any(not power.exp.is_Integer for power in formula.atoms(sympy.Pow))
        if calls or has_root or formula.has(sympy.Float, sympy.NumberSymbol, sympy.CRootOf):
            return True
    return not formulas


def _graph_record(rs: RootData, graph: Given) -> object:
    """Return the record of a Hasse or a Dynkin diagram, unless it has been changed."""
    if graph.is_directed():
        tops = [weight for weight, count in graph.in_degree() if count == 0]
        record: object = polynomials.hasse(system_of(rs), tops[0]) if len(tops) == 1 else None
        own = isinstance(record, Hasse) and graphs.hasse_graph(*record)
    else:
        record = Dynkin(rs)
        own = graphs.dynkin_graph(rs)
    if (
        not own
        or (set(own), set(own.edges)) != (set(graph), set(graph.edges))
        or own.graph != graph.graph
    ):
        raise InputError(f"This graph is no Hasse or Dynkin diagram of {system_of(rs)!r}.")
    return record


class ExportRequest(NamedTuple):
    """What is known of an export beside its value."""

    rs: RootData
    name: str
    format: str
    digits: int | None


#: For each class of result, what gives its record.
_RECORDS: dict[type, Callable[[Given, ExportRequest], object]] = {
    RootSystem: lambda system, _: data_of(system),
    Domain: lambda omega, request: domains.domain(omega.algebra, omega.coords, into=request.format),
    Rule: lambda rule, request: RuleListing(cubature_of(rule), request.digits),
    Transform: lambda transform, request: TransformListing(
        cubature_of(rule_behind(transform)), request.digits
    ),
    Generators: lambda generators, _: generators.record,
    RuleFormula: lambda formula, _: general_rule_of(formula),
    Extrema: lambda extrema, _: extremes_of(extrema),
    Verification: lambda report, _: Verdict(data_of(report.algebra), report),
    Approximation: lambda approximation, _: Approximated(series_of(approximation)),
    DifferentialOperator: lambda operator, _: coefficients_of(operator),
    Check: lambda check, request: Checked(request.rs, check),
    Recurrence: lambda case, request: cases_of(request.rs, [case]),
    Shown: lambda shown, _: shown.result,
}


def _record(value: Given, request: ExportRequest) -> object:
    """Return the record of any result."""
    if (record := record_behind(value)) is not None:
        return record
    if isinstance(value, RecordedNorm) and hasattr(value, "record"):
        return value.record
    for kind, record_of in _RECORDS.items():
        if isinstance(value, kind):
            return record_of(value, request)
    if type(value).__name__ == "InLabels":  # Naming the class itself would load SymPy.
        return _label_formula(request.rs, value)
    if hasattr(value, "is_directed"):
        return _graph_record(request.rs, value)
    return _plain_record(request.rs, value, *request[1:])


def described(value: Given, request: ExportRequest, letter: str | None) -> Result:
    """Return the document of a result, unless that belongs to another algebra."""
    rs = request.rs
    with long_integers():
        result = describe(_record(value, request), letter and read_letter(letter))
    if all((own.name, own.cartan) != (rs.name, rs.cartan) for own in result.algebras):
        owner = system_of(result.algebras[0])
        raise InputError(f"This result belongs to {owner!r}, not to {system_of(rs)!r}.")
    return result


def _label_formula(rs: RootData, value: Given) -> LabelFormula:
    """Return the record of a formula in the labels, unless something has been put into it."""
    _, labels, origin = value.args
    family, coords = origin.name.split()
    record = polynomial_formula(system_of(rs), tuple(labels), family, coords)
    if expression_of(record) != value:
        raise InputError(f"This is not a formula of {rs.name} as `polynomial_formula` gave it.")
    return record


def _users_map(rs: RootData, value: Sequence[Expr]) -> Map:
    """Return the Chebyshev map that a user's own tuple is. The output says so, so it is checked."""
    coords, terms = read_poly(rs, value[0])
    degree = rs.m_degree(top_of(rs, terms)) // rs.dual_marks[0] if len(terms) else 0
    for m in (degree, -degree):
        record = chebyshev(system_of(rs), m, coords)
        if map_of(record) == tuple(value):
            return record
    raise InputError(
        f"These polynomials are no Chebyshev map of {rs.name}. Export them one by one."
    )


def _entries(rs: RootData, value: Given, name: str) -> Entries:
    """Return the record of a polynomial, or of a matrix of them."""
    matrix = isinstance(value, sympy.MatrixBase)
    read_rows = [
        [read_poly(rs, entry) for entry in row] for row in (value.tolist() if matrix else [[value]])
    ]
    used = {
        coords for row in read_rows for coords, terms in row if terms.exponents.any() or not matrix
    }
    if len(used) > 1:
        raise InputError("The entries of this matrix are in different coordinates.")
    coords = used.pop() if used else "real"
    return Entries(rs, coords, name, [[terms for _, terms in row] for row in read_rows], matrix)
