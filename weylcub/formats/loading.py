"""weylcub's own JSON, back into the objects that it came from."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import fmpq, fmpz

from weylcub._core.balls import complex_number, round_fraction
from weylcub._core.errors import InputError, WeylcubError, choose, quoted
from weylcub._core.inputs import decimal, digit_count, integer, rational
from weylcub._core.integers import objects
from weylcub._core.limits import require
from weylcub._core.settling import small_size
from weylcub.approximation.series import Approximation
from weylcub.formats.expressions import PRINTED, parse
from weylcub.formats.files import read_json
from weylcub.measure.domain import Domain
from weylcub.measure.gram import gram
from weylcub.polynomials.coordinates import LETTERS, read_coords, variables
from weylcub.polynomials.operator_form import DifferentialOperator
from weylcub.polynomials.parameters import read_k
from weylcub.polynomials.sparse import Sparse
from weylcub.roots.graphs import hasse_graph
from weylcub.roots.system import RootSystem, custom_system, data_of
from weylcub.rules import grids, rule
from weylcub.rules.reports import Failure, Verification

Document = dict[str, Any]
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?(\*I)?")


def system_in(document: Document) -> RootSystem:
    """Return the root system that a document names."""
    if document["numbering"] == "custom":
        return custom_system(document["cartan"])
    return RootSystem(document["algebra"], document["numbering"])


def _coefficient(text: str) -> tuple[Any, bool]:
    if found := _RATIONAL.fullmatch({"I": "1*I", "-I": "-1*I"}.get(text, text)):
        return fmpq(fmpz(found[1]), fmpz(found[2])) if found[2] else int(fmpz(found[1])), bool(
            found[3]
        )
    return parse(None, text, PRINTED), False


def _sparse(terms: list[Any], rank: int) -> Sparse:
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


def _polynomial(system: RootSystem, document: Document) -> Any:
    names = document["variables"]
    if len(set(names)) != system.rank or not all(str(name).isidentifier() for name in names):
        raise InputError(f"The variables {quoted(names)} are not {system.rank} names.")
    own = variables(data_of(system), read_coords(document.get("coords", "real")))
    if names[0].removesuffix("1") in LETTERS.values():  # These letters have a meaning of their own.
        names = own
    if "factors" in document:
        return {
            f["roots"]: _sparse(f["terms"], system.rank).to_poly(names) for f in document["factors"]
        }
    return _sparse(document["terms"], system.rank).to_poly(names)


def _matrix(system: RootSystem, document: Document) -> Any:
    import sympy

    rows = (
        [_polynomial(system, {**document, "terms": terms}) for terms in row]
        for row in document["entries"]
    )
    return sympy.ImmutableMatrix([[entry.as_expr() for entry in row] for row in rows])


def _domain(system: RootSystem, document: Document) -> Any:
    coords = read_coords(document["coords"])
    written = [
        [_sparse(entry, system.rank).to_flint() for entry in row] for row in document["gram"]
    ]
    if written != [[entry.to_flint() for entry in row] for row in gram(data_of(system), coords)]:
        raise InputError(f"The Gram matrix in this file is not that of {system.name}.")
    return Domain(system, coords)


def _rule(system: RootSystem, document: Document) -> Any:
    rs, digits = data_of(system), document["digits"]
    built = rule.build(
        rs,
        grids.read_rule(rs, document["rule"]),
        integer(document["M"], "M", 1),
        read_k(rs, document["k"]),
    )
    nodes = rule.exact_nodes(built) if digits is None else rule.rounded_nodes(built, digits)
    weights = rule.exact_weights(built) if digits is None else rule.rounded_weights(built, digits)
    rows = [[*map(str, y), str(weight)] for y, weight in zip(nodes, weights, strict=True)]
    written = [[*node["y"], node["weight"]] for node in document["nodes"]]

    def same(first: str, second: Any) -> bool:
        return first == second or bool(parse(None, first) == parse(None, str(second)))

    if list(map(len, rows)) != list(map(len, written)) or not all(
        all(map(same, *pair)) for pair in zip(rows, written, strict=True)
    ):
        raise InputError(
            "The nodes in this file are not those of the rule that it names. Check them with "
            "verify_file."
        )
    return built


def _number(text: str, digits: int | None) -> Any:
    """Return a float or a complex number, or with digits an mpmath number."""
    parts = [rational(part, "A value") for part in parse(None, text).as_real_imag()]
    if digits is None:
        return complex(*map(float, parts)) if "I" in text else float(parts[0])
    return complex_number(*(round_fraction(part, digit_count(digits)) for part in parts))


def _operator(system: RootSystem, document: Document) -> Any:
    import sympy

    rs = data_of(system)
    second, first = (
        _matrix(system, {**document, "entries": rows})
        for rows in (document["second"], [document["first"]])
    )
    k = read_k(rs, [parse(None, value, PRINTED) for value in document["k"]], symbolic=True)
    return DifferentialOperator(
        tuple(map(sympy.Symbol, document["variables"])), second, first.T, rs, k
    )


def _integral(_: RootSystem, document: Document) -> Any:
    exact = document["exact"] and document["digits"] is None
    return (
        parse(None, document["value"]) if exact else _number(document["value"], document["digits"])
    )


def _approximation(system: RootSystem, document: Document) -> Approximation:
    rs, exact, digits = data_of(system), document["exact"], document["digits"]
    values = {
        rs.weight(w): parse(None, c) if exact else _number(c, digits)
        for w, c in document["coefficients"]
    }
    name = grids.read_rule(rs, document["rule"])
    return Approximation(
        system, integer(document["M"], "M", 1), document["method"], name, values, exact, digits
    )


def _verification(system: RootSystem, document: Document) -> Verification:
    import sympy

    def value(text: str) -> Any:
        return parse(
            None,
            text,
            PRINTED._replace(decimal=lambda x: sympy.Float(x, len(decimal(x).as_tuple().digits))),
        )

    def failure(found: Document | None) -> Failure | None:
        if found is None:
            return None
        labels = re.findall(r"\b(e|p(?:_S[sl]?)?)\(([0-9, ]+)\)", found["monomial"])
        cases = [sympy.Function(name)(*map(int, inner.split(","))) for name, inner in labels]
        if "conjugate" in found["monomial"]:
            position = 0 if found["monomial"].startswith("conjugate") else 1
            cases[position] = sympy.conjugate(cases[position])
        name = sympy.Mul(*cases) if cases else value(found["monomial"])
        return Failure(
            found["m_degree"], name, value(found["rule_value"]), value(found["integral"])
        )

    plain = (document[key] for key in ("claim", "exact", "passed", "degree", "monomials"))
    failures = (failure(document[key]) for key in ("failure", "next_failure"))
    factor = document["factor"] and value(document["factor"])
    sizes = (
        document.get(key) and small_size(_number(document[key], 17))
        for key in ("residual", "tolerance")
    )
    fields: list[Any] = [*plain, *failures, factor, tuple(document["notes"]), *sizes]
    return Verification(system, *fields)


def _expansion(system: RootSystem, document: Document) -> Any:
    return {
        data_of(system).weight(weight): parse(None, value)
        for weight, value in document["coefficients"]
    }


def _hasse(system: RootSystem, document: Document) -> Any:
    rs = data_of(system)
    covers = [(rs.weight(high), rs.weight(low)) for high, low in document["covers"]]
    return hasse_graph(rs, list(map(rs.weight, document["weights"])), covers)


_REPORTS = ("derive", "orbit", "choose", "compare", "table")
_LOADERS: dict[str, Callable[[RootSystem, Document], Any]] = {
    "info": lambda system, _: system,
    "hasse": _hasse,
    "poly": _polynomial,
    "weight": _polynomial,
    "matrix": _matrix,
    "operator": _operator,
    "domain": _domain,
    "location": lambda _, document: document["location"],
    "expansion": _expansion,
    "nodes": _rule,
    "verify": _verification,
    "integrate": _integral,
    "approximate": _approximation,
}


def load(text: str) -> Any:
    """Return the object in a document. A report with no object of its own stays a dictionary."""
    document = read_json(text)
    try:
        loader = _LOADERS.get(choose(document["kind"], (*_LOADERS, *_REPORTS), "kind of document"))
        return loader(system_in(document), document) if loader else document
    except WeylcubError:
        raise
    except KeyError as error:
        raise InputError(
            f"This is not a whole weylcub document: the key {error} is missing."
        ) from None
    except (TypeError, ValueError, AttributeError, ArithmeticError, IndexError) as error:
        raise InputError(f"This weylcub document is damaged: {error}.") from None
