"""weylcub's own JSON, back into the objects that it came from."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import get_args

import numpy as np
from flint import fmpq, fmpz

from weylcub.analysis.extrema import Enclosure
from weylcub.analysis.series import Series
from weylcub.arithmetic.adaptive_precision import small_size
from weylcub.arithmetic.aliases import Expr, Given, Number, Scalar
from weylcub.arithmetic.balls import Rounded, complex_number, round_fraction
from weylcub.arithmetic.factoring import factored
from weylcub.arithmetic.formulas import FORMS, Formula, Piece
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.rational_functions import atoms_of, from_expression, in_field
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.choices import GRADINGS, SumForm
from weylcub.base.errors import InputError, WeylcubError, choose, quoted
from weylcub.base.libraries import networkx, sympy
from weylcub.base.limits import require
from weylcub.general.domains import domain_formula
from weylcub.general.orbits import free_labels, symbols_in
from weylcub.general.permanents import in_form
from weylcub.general.polynomials import LabelFormula, label_formula
from weylcub.general.rules import GeneralRule, general_rule
from weylcub.measure.gram import gram
from weylcub.polynomials.cases import Case
from weylcub.reading.expressions import PRINTED, parse
from weylcub.reading.files import read_json
from weylcub.reading.frames import read_frame
from weylcub.reading.inputs import decimal, digit_count, integer, optional_digits, rational
from weylcub.reading.labels import read_labels, read_weight
from weylcub.reading.names import cartan_type, own_matrix
from weylcub.reading.options import read_coords, read_rule
from weylcub.reading.parameters import optional_k, read_family, read_k
from weylcub.reading.symbolic import any_labels, require_dominant
from weylcub.records import (
    Cases,
    Extremes,
    IdealListing,
    LabelRecurrence,
    Map,
    Norm,
    OperatorCoefficients,
    OrbitFormula,
    OrbitMap,
    Region,
    Verdict,
)
from weylcub.roots.data import RootData, Weight, per_factor, root_data
from weylcub.roots.graphs import hasse_graph
from weylcub.roots.parameters import Parameter, uniform
from weylcub.rules import frames
from weylcub.rules.ideal import ideal, written_out
from weylcub.rules.kind import Cubature
from weylcub.rules.kinds import build, require_served
from weylcub.torus.coordinates import variables
from weylcub.verification.reports import Failure, Report, Unit

Document = dict[str, Given]
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?(\*I)?")


def system_in(document: Document) -> RootData:
    """Return the root system that a document names."""
    if document["numbering"] == "custom":
        return own_matrix(document["cartan"])
    return root_data(cartan_type(document["algebra"], document["numbering"]))


def _coefficient(text: str) -> tuple[Scalar, bool]:
    if match := _RATIONAL.fullmatch({"I": "1*I", "-I": "-1*I"}.get(text, text)):
        return fmpq(fmpz(match[1]), fmpz(match[2])) if match[2] else int(fmpz(match[1])), bool(
            match[3]
        )
    return parse(None, text, PRINTED), False


def _sparse(terms: list[Given], rank: int) -> Sparse:
    """Read the terms of a polynomial, each an exponent and the text of a coefficient."""
    for exponent, _ in terms:
        if len(exponent) != rank or not all(
            type(power) is int and power >= 0 for power in exponent
        ):
            raise InputError(f"The exponent {quoted(exponent)} is not {rank} whole numbers.")
    if len({tuple(exponent) for exponent, _ in terms}) < len(terms):
        raise InputError("An exponent stands twice in the terms.")
    require(
        "terms", max((sum(exponent) for exponent, _ in terms), default=0), "A power in this file"
    )
    pairs = [_coefficient(str(text)) for _, text in terms]
    exponents = np.array([exponent for exponent, _ in terms], dtype=np.int64).reshape(-1, rank)
    return Sparse(
        exponents,
        objects([value for value, _ in pairs]),
        np.array([flag for _, flag in pairs], dtype=bool),
    ).nonzero()


def _polynomial(rs: RootData, document: Document) -> Expr:
    names = document["variables"]
    if len(set(names)) != rs.rank or not all(str(name).isidentifier() for name in names):
        raise InputError(f"The variables {quoted(names)} are not {rs.rank} names.")
    variable_names = variables(rs, read_coords(document.get("coords", "real")))
    if names[0].removesuffix("1") in ("y", "z", "chi"):  # These have a meaning of their own.
        names = variable_names
    if "factors" in document:
        return {
            f["roots"]: _sparse(f["terms"], rs.rank).to_poly(names) for f in document["factors"]
        }
    return _sparse(document["terms"], rs.rank).to_poly(names)


def _matrix(rs: RootData, document: Document) -> Expr:
    rows = (
        [_polynomial(rs, {**document, "terms": terms}) for terms in row]
        for row in document["entries"]
    )
    return sympy.ImmutableMatrix([[entry.as_expr() for entry in row] for row in rows])


def _domain(rs: RootData, document: Document) -> Region:
    coords = read_coords(document["coords"])
    written = [[_sparse(entry, rs.rank).to_flint() for entry in row] for row in document["gram"]]
    if written != [[entry.to_flint() for entry in row] for row in gram(rs, coords)]:
        raise InputError(f"The Gram matrix in this file is not that of {rs.name}.")
    return Region(rs, coords)


def _named_rule(rs: RootData, document: Document) -> Cubature:
    order = integer(document["M"], "M", 1)
    return build(rs, read_rule(rs, document["rule"]), order, read_k(rs, document["k"]))


def _rule(rs: RootData, document: Document) -> Cubature:
    """Build the rule that a file names, and check that the file's numbers are its own."""
    digits = optional_digits(document["digits"])
    built = _named_rule(rs, document)
    frame = read_frame(rs, document.get("coords"), document.get("interval"))
    if digits is None:
        nodes, weights = frames.exact_nodes(built, frame), frames.exact_weights(built, frame)
    else:
        nodes = frames.rounded_nodes(built, frame, digits, lambda a, b: f"{a} + ({b})*I")
        weights = frames.rounded_weights(built, frame, digits)
    rows = [[*map(str, y), str(weight)] for y, weight in zip(nodes, weights, strict=True)]
    written = [[*node["y"], node["weight"]] for node in document["nodes"]]

    def same(first: str, second: Given) -> bool:
        return first == second or bool(parse(None, first) == parse(None, str(second)))

    if list(map(len, rows)) != list(map(len, written)) or not all(
        all(map(same, *pair)) for pair in zip(rows, written, strict=True)
    ):
        raise InputError(
            "The nodes in this file are not those of the rule that it names. Check them with "
            "verify_file."
        )
    return built


def _ideal(rs: RootData, document: Document) -> IdealListing:
    """Derive the ideal of the rule that a file names, and check that it has the file's terms."""
    coords = read_coords(document["coords"])
    found = ideal(_named_rule(rs, document))
    record = IdealListing(found, coords, written_out(found, coords))

    def terms(polynomial: Sparse) -> dict[Weight, Expr]:
        return {e: to_sympy(c) * (sympy.I if flag else 1) for e, c, flag in polynomial.terms()}

    listed = [terms(_sparse(generator["terms"], rs.rank)) for generator in document["generators"]]
    if listed != [terms(each.terms(rs)) for each in record.written]:
        raise InputError("The generators in this file are not those of the rule that it names.")
    return record


def _number(text: str, digits: int | None) -> Number:
    """Return a float or a complex number, or with digits an mpmath number."""
    parts = [rational(part, "A value") for part in parse(None, text).as_real_imag()]
    if digits is None:
        return complex(*map(float, parts)) if "I" in text else float(parts[0])
    return complex_number(*(round_fraction(part, digit_count(digits)) for part in parts))


def read_printed_k(rs: RootData, texts: Sequence[Given]) -> Parameter:
    """Read the values of a k that weylcub wrote, in brackets or in lists. Fewer stand for all."""

    def flat(entry: Given) -> list[Given]:
        if isinstance(entry, list):
            return [value for part in entry for value in flat(part)]
        text = str(entry).strip()
        if not re.fullmatch(r"\(.*,.*\)", text):
            return [parse(None, text, PRINTED)]
        parts = [""]
        for part in text[1:-1].split(","):
            parts[-1] += ("," if parts[-1] else "") + part
            parts += [""] if parts[-1].count("(") == parts[-1].count(")") else []
        return flat(parts[:-1])

    values = flat(list(texts))
    if len(values) <= 2:
        values = list(uniform(values[0], values[-1]).on(rs))
    rows = iter(values)
    groups = [list(islice(rows, len(classes))) for classes in rs.root_classes]
    return read_k(rs, per_factor(groups), symbolic=True)


def _operator(rs: RootData, document: Document) -> OperatorCoefficients:
    k = read_printed_k(rs, document["k"])
    *second, first = (
        [_sparse(terms, rs.rank) for terms in row]
        for row in (*document["second"], document["first"])
    )
    return OperatorCoefficients(rs, k, read_coords(document["coords"]), second, first)


def _exact(text: str) -> Expr:
    """Return a constant, or a rational function of parameters in its factored form."""
    value = parse(None, text, PRINTED)
    atoms = atoms_of([value])
    return in_field([value])[0].expression() if atoms and all(a.is_Symbol for a in atoms) else value


def _formula(rs: RootData, document: Document) -> Expr:
    extra = tuple(document["extra"])
    pieces = []
    if not all(re.fullmatch("t[0-9]*", name) for name in extra):
        raise InputError(f"The further variables {quoted(extra)} are not t, or t1, t2 and so on.")
    for piece in document["pieces"]:
        width = rs.rank + len(extra) * piece["collected"]
        rows = [[_sparse(terms, width) for terms in row] for row in piece["entries"]]
        power = integer(piece["power"], "A power")
        require("terms", abs(power), "A power in this file")
        pieces.append(Piece(choose(piece["form"], FORMS, "form"), rows, power))
    formula = Formula(rational(document["constant"], "The constant"), pieces, extra)
    return formula.expression(variables(rs, read_coords(document["coords"])))


def _map(rs: RootData, document: Document) -> Map:
    components = [_sparse(terms, rs.rank) for terms in document["components"]]
    return Map(
        rs, read_coords(document["coords"]), integer(document["m"], "The multiple m"), components
    )


def _shift_terms(
    rs: RootData, terms: Sequence[Given], labels: Sequence[Expr], k: Parameter
) -> dict[Weight, Scalar]:
    """Read the terms of a relation: integers for a family, and else functions of labels and k."""
    if k.is_family:
        return {read_labels(rs, shift): integer(c, "A coefficient") for shift, c in terms}
    unknowns = (*labels, *atoms_of(k.values))
    coefficients = {}
    for shift, text in terms:
        value = parse(None, text, PRINTED)
        if value == 0 or not set(atoms_of([value])) <= set(unknowns):
            raise InputError(f"{quoted(text)} is no coefficient in the labels and in k.")
        coefficients[read_labels(rs, shift)] = factored(from_expression(value, unknowns))
    return coefficients


def _cases(rs: RootData, document: Document) -> Cases:
    if "k" in document:
        k = read_printed_k(rs, document["k"])
    else:  # Early files name no family for a product whose factors differ in it.
        k = read_family(rs, document["family"] or "C")
    cases = [
        Case(
            integer(case["index"], "An index", 1) - 1,
            read_weight(rs, case["least"]),
            tuple(flag is True for flag, _ in zip(case["free"], rs.zero, strict=True)),
            _shift_terms(rs, case["terms"], free_labels(rs), k),
        )
        for case in document["cases"]
    ]
    omitted = [integer(index, "An index", 1) - 1 for index in document.get("omitted", ())]
    return Cases(rs, k, cases, omitted)


def _label_recurrence(rs: RootData, document: Document) -> LabelRecurrence:
    k = read_printed_k(rs, document["k"])
    labels = require_dominant(rs, any_labels(rs, document["weight"]))
    terms = _shift_terms(rs, document["terms"], symbols_in(labels), k)
    return LabelRecurrence(rs, k, integer(document["index"], "An index", 1) - 1, labels, terms)


def _norm(_: RootData, document: Document) -> Norm:
    """Read a value and a norm. JSON has SymPy's name for a rising factorial."""
    texts = (
        str(document[key]).replace("RisingFactorial", "rf") for key in ("value", "mean_square")
    )
    return Norm(*map(_exact, texts))


def _integral(_: RootData, document: Document) -> Expr:
    exact = document["exact"] and document["digits"] is None
    return _exact(document["value"]) if exact else _number(document["value"], document["digits"])


def _error(text: str) -> Number:
    """Return an estimated error: a float, or an mpmath number past the range of doubles."""
    return math.inf if text == "inf" else small_size(_number(text, 17))


def _approximation(rs: RootData, document: Document) -> Series:
    """Read an approximation with its coefficients."""
    exact = document["exact"]
    digits = document["digits"]
    values = {
        read_weight(rs, w): parse(None, c) if exact else _number(c, digits)
        for w, c in document["coefficients"]
    }
    name = read_rule(rs, document["rule"], optional_k(rs, document.get("k")))
    estimate = document.get("estimated_error")
    return Series(
        rs,
        integer(document["M"], "M", 1),
        document["method"],
        name,
        values,
        exact,
        digits,
        None if estimate is None else _error(estimate),
    )


def _report_value(text: str) -> Expr:
    """Read a value of a report. A decimal becomes a `Float` with the digits that it shows."""

    def as_float(literal: str) -> Expr:
        return sympy.Float(literal, len(decimal(literal).as_tuple().digits))

    return parse(None, text, PRINTED._replace(decimal=as_float))


def _failure(document: Document | None) -> Failure | None:
    if document is None:
        return None
    witness = document["monomial"]
    labels = re.findall(r"\b(e|node|p(?:_S[sl]?|_k|_qt)?)\(([0-9, ]+)\)", witness)
    cases = [sympy.Function(name)(*map(int, inner.split(","))) for name, inner in labels]
    if "conjugate" in witness:
        position = 0 if witness.startswith("conjugate") else 1
        cases[position] = sympy.conjugate(cases[position])
    name = sympy.Mul(*cases) if cases else _report_value(witness)
    sides = (_report_value(document[key]) for key in ("rule_value", "integral"))
    return Failure(document["m_degree"], name, *sides)


def _unit(document: Document) -> Unit:
    """Return what a saved report counts. Format 1 has no key for it, and only its claim tells."""
    if document.get("statement") and document["passed"] and not document["exact"]:
        return "case"
    if "equal for all x" in str(document["claim"]):
        return "term"
    if "common zeros" in str(document["claim"]):
        return "polynomial"
    if re.search("is exact|two sides", str(document["claim"])):
        return "monomial"
    return "case" if document.get("residual") is None else "polynomial"


def _verification(rs: RootData, document: Document) -> Verdict:
    """Read the report of a verification. Nothing is verified again."""

    def size(key: str) -> Number:
        return document.get(key) and small_size(_number(document[key], 17))

    report = Report(
        claim=document["claim"],
        exact=document["exact"],
        passed=document["passed"],
        degree=document["degree"],
        monomials=document["monomials"],
        failure=_failure(document["failure"]),
        next_failure=_failure(document["next_failure"]),
        factor=document["factor"] and _report_value(document["factor"]),
        notes=tuple(document["notes"]),
        residual=size("residual"),
        tolerance=size("tolerance"),
        difference=document.get("difference") and _report_value(document["difference"]),
        unit=_unit(document),
        label_range=dict(document.get("label_range", {})),
        grading=choose(document.get("grading", "m-degree"), GRADINGS, "grading"),
        statement=document.get("statement", ""),
        line=document.get("line"),
        parts=tuple(_verification(rs, part).report for part in document.get("parts", ())),
    )
    return Verdict(rs, report)


def _extrema(rs: RootData, document: Document) -> Extremes:
    """Read the enclosures of a minimum and a maximum."""

    def entry(text: str | None) -> Given:
        if text is None or "." not in text:
            return text and parse(None, text, PRINTED)
        return round_fraction(rational(text, "A value"), len(decimal(text).as_tuple().digits))

    def enclosure(extremum: Document) -> Enclosure:
        lower, upper = (entry(extremum[key]) or Rounded(0, 0) for key in ("lower", "upper"))
        y, x = (tuple(map(entry, extremum[key])) for key in ("point", "x"))
        return Enclosure(
            lower,
            upper,
            y,
            x,
            entry(extremum["value"]),
            entry(extremum["recognised"]),
            extremum["complete"] is True,
        )

    return Extremes(
        rs,
        digit_count(document["digits"]),
        enclosure(document["minimum"]),
        enclosure(document["maximum"]),
    )


def _expansion(rs: RootData, document: Document) -> object:
    return {read_weight(rs, weight): _exact(value) for weight, value in document["coefficients"]}


def _value(entry: Given) -> object:
    """Read a plain value. A list becomes a tuple, and a decimal a `Float` with its digits."""
    if isinstance(entry, list):
        return tuple(map(_value, entry))
    if isinstance(entry, str):
        value = _report_value(entry)
        on_torus = (s for s in value.free_symbols if re.fullmatch("a[0-9]+", s.name))
        return value.xreplace({s: sympy.Symbol(s.name, real=True) for s in on_torus})
    if not isinstance(entry, dict):
        return entry
    if "relation" in entry:
        left, relation, right = entry["relation"]
        return sympy.Rel(_value(left), _value(right), relation, evaluate=False)
    if "items" in entry:
        return {_value(key): _value(value) for key, value in entry["items"]}
    return str(entry["text"])


def _hasse(rs: RootData, document: Document) -> networkx.DiGraph:
    covers = [(read_weight(rs, high), read_weight(rs, low)) for high, low in document["covers"]]
    return hasse_graph(rs, list(map(partial(read_weight, rs), document["weights"])), covers)


# A formula for all labels or all M is derived again from what the document says was asked for.


def _orbit_formula(rs: RootData, document: Document) -> OrbitFormula:
    labels = require_dominant(rs, any_labels(rs, document["weight"]))
    k = read_family(rs, document["family"])
    form: SumForm = choose(document["form"], get_args(SumForm), "form")
    return OrbitFormula(rs, k, labels, form, in_form(rs, labels, k, form))


def _label_formula(rs: RootData, document: Document) -> LabelFormula:
    labels = require_dominant(rs, any_labels(rs, document["weight"]))
    k = read_family(rs, document["family"])
    return label_formula(rs, labels, k, read_coords(document["coords"]))


def _rule_formula(rs: RootData, document: Document) -> GeneralRule:
    k = read_k(rs, document["k"])
    kind = read_rule(rs, document["rule"], k)
    require_served(rs, kind, k)
    return general_rule(rs, kind, k)


_REPORTS = (
    "certificate",
    "dynkin",
    "steps",
    "check",
    "transform",
    "derive",
    "orbit",
    "choose",
    "compare",
    "table",
    "review",
)
_LOADERS: dict[str, Callable[[RootData, Document], object]] = {
    "info": lambda rs, _: rs,
    "hasse": _hasse,
    "poly": _polynomial,
    "weight": _polynomial,
    "matrix": _matrix,
    "formula": _formula,
    "map": _map,
    "cases": _cases,
    "norm": _norm,
    "recurrence": _label_recurrence,
    "ideal": _ideal,
    "operator": _operator,
    "domain": _domain,
    "location": lambda _, document: document["location"],
    "preimage": lambda _, document: tuple(_number(a, document["digits"]) for a in document["x"]),
    "extrema": _extrema,
    "expansion": _expansion,
    "nodes": _rule,
    "verify": _verification,
    "integrate": _integral,
    "approximate": _approximation,
    "value": lambda _, document: _value(document["value"]),
    "orbit-formula": _orbit_formula,
    "orbit-map": lambda rs, _: OrbitMap(rs),
    "label-formula": _label_formula,
    "rule-formula": _rule_formula,
    "domain-formula": lambda rs, _: domain_formula(rs),
}


def load(text: str) -> Given:
    """Return the object in a document. A report with no object of its own stays a dictionary."""
    document = read_json(text)
    try:
        loader = _LOADERS.get(choose(document["kind"], (*_LOADERS, *_REPORTS), "kind of document"))
        loader = _cases if "cases" in document else loader
        return loader(system_in(document), document) if loader else document
    except WeylcubError:
        raise
    except KeyError as error:
        raise InputError(
            f"This is not a whole weylcub document: the key {error} is missing."
        ) from None
    except (TypeError, ValueError, AttributeError, ArithmeticError, IndexError) as error:
        raise InputError(f"This weylcub document is damaged: {error}.") from None
