"""Integrals, comparisons of rules and approximations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from weylcub.analysis.convergence import Estimate
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.rational_functions import atoms_of
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import counted
from weylcub.base.libraries import sympy
from weylcub.records import Approximated, Integral
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.choice import Summary
from weylcub.syntax.build import equal, relation
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import joined, rule_name, sentence
from weylcub.syntax.tree import Name, Number
from weylcub.writing import text
from weylcub.writing.document import (
    Block,
    Content,
    Function,
    Listing,
    Paragraph,
    Result,
    Table,
    Vector,
    equation,
    say,
)
from weylcub.writing.results.algebra import LAMBDA, tags
from weylcub.writing.results.numbers import change, lossless, rounded, rounded_constant
from weylcub.writing.results.parameters import (
    assignment,
    letters_with,
    measure,
    parameter_condition,
    parameter_names,
)
from weylcub.writing.results.polynomials import constant_terms
from weylcub.writing.results.rules import summary_table
from weylcub.writing.trees import tree_of
from weylcub.writing.typed import with_function

_MEAN = Symbol("mean", r"\langle f\rangle")
_SUM = Symbol("sum", r"\sum w\,f(y)")
_ERROR = Symbol("error (squared)", r"\int_\Omega |f - p|^2\,d\mu_k")
_METHODS = {
    "cubature": Symbol("v_M[f]", "v_M[f]"),
    "optimal": Symbol("u_M[f]", "u_M[f]"),
    "interpolation": "the interpolant",
}


def _constant(rs: RootData, value: Expr) -> Content:
    """Return a value for other systems: in their ring of polynomials, if it lies there."""
    is_rational = all(atom.is_Symbol for atom in atoms_of([to_sympy(value)]))
    if is_rational:
        return constant_terms(rs, value)
    if any(not gamma.is_number for gamma in value.atoms(sympy.gamma)):
        return Function(sorted(value.free_symbols, key=str), value)
    return Listing(value)


def inequalities(conditions: Sequence[Expr]) -> str:
    """List some conditions on the symbols of k."""
    return joined(", ", (relation(tree_of(c.lhs), c.rel_op, tree_of(c.rhs)) for c in conditions))


def _exact_integral(record: Integral) -> Result:
    """Return an exact integral, and its decimal if digits were asked for."""
    rs, k, digits, value = record[:4]
    decimal = rounded_constant(value, digits) if digits else None
    declared = set(map(str, to_sympy(value).free_symbols)) - parameter_names(k)
    letters = letters_with(k, sorted(declared), shows_k=True)
    integral = letters.symbol("parameter", "integral", r"\int_\Omega f\,d\mu_@")
    left = _MEAN if record.mean else integral
    blocks: list[Block] = [equation(left, value)]
    if digits:
        blocks.append(equation(left, decimal))
    condition = "" if record.mean else parameter_condition(rs, k, letters)
    words = ("The measure is ", measure(k, letters=letters), ".")
    blocks.append(Paragraph(words, condition=condition))
    data = {
        "k": k.listed(rs),
        "exact": True,
        "digits": digits,
        "mean": record.mean,
        "closed_form": str(value),
        "value": text.plain_text(decimal) if digits else str(value),
    }
    note = None
    if record.conditions:
        note = sentence("The integral converges if ", inequalities(record.conditions), ".")
        blocks.append(say(note))
        data["conditions"] = list(map(str, record.conditions))

    def exports() -> dict[str, Content]:
        return {"meanValue" if record.mean else "integralValue": _constant(rs, value)}

    return Result(
        [rs], "integrate", lambda: blocks, lambda: data, exports=exports, export_note=note
    )


def _estimate_table(
    rs: RootData,
    estimates: Sequence[Estimate],
    k: Parameter,
    digits: int | None,
    mean: bool = False,
) -> Table:
    """Tabulate the values of rules, with their errors if those are known."""
    rows = [[rule_name(e.rule), e.M, e.nodes, rounded(e.value, digits or 15)] for e in estimates]
    known = all(e.error is not None for e in estimates)
    for row, last, estimate in zip(rows, [None, *estimates], estimates, strict=False):
        if known:
            row.append(rounded(estimate.error, 2))
        else:
            row.append("" if last is None else change(last.value, estimate.value, digits or 15))
    header = ["rule", Name("M"), "nodes", "value", "error" if known else "change"]
    return Table(
        header,
        rows,
        [f"The {'mean' if mean else 'integral'} against ", measure(k), "."],
        keys=2,
        tags=tags(rs),
    )


def _estimate_data(estimates: Sequence[Estimate], digits: int | None) -> list[dict[str, Content]]:
    return [{**e._asdict(), "value": lossless(e.value, digits)} for e in estimates]


def _numerical_integral(
    rs: RootData,
    estimates: Sequence[Estimate],
    k: Parameter,
    digits: int | None,
    mean: bool,
    tolerance: float | None,
) -> Result:
    """Return a rule's value, or with several M the table of convergence."""
    last = estimates[-1]
    table = _estimate_table(rs, estimates, k, digits, mean)
    blocks: list[Block] = [
        equation(_MEAN if mean else _SUM, rounded(last.value, digits or 15)),
        say(
            *("The rule ", rule_name(last.rule), " with ", equal("M", last.M)),
            *(f" has {counted(last.nodes, 'node')}. The measure is ", measure(k), "."),
        ),
    ]
    data = {
        "k": k.listed(rs),
        "exact": False,
        "mean": mean,
        "digits": digits,
        "rule": last.rule,
        "M": last.M,
    }
    data |= {
        "value": lossless(last.value, digits),
        "convergence": _estimate_data(estimates, digits),
    }
    if tolerance:
        blocks.append(say("The estimated error is ", rounded(last.error, 2), "."))
        table = replace(table, header=[*table.header[:-1], "estimated error"])
        data |= {"tolerance": tolerance, "estimated_error": last.error}
    return Result(
        [rs],
        "integrate",
        lambda: [table] if len(estimates) > 1 else blocks,
        lambda: data,
        csv_tables=lambda: [table],
        exports=lambda: {"ruleValue": Listing(rounded(last.value, digits or 17))},
    )


def _comparison(
    rs: RootData,
    summaries: Sequence[Summary],
    race: Sequence[Estimate],
    k: Parameter,
    digits: int | None,
    exact: bool,
) -> Result:
    """Return the rules side by side, and their errors on one integral if there is one."""
    tables = [
        summary_table(rs, summaries),
        *([_estimate_table(rs, race, k, digits)] if race else []),
    ]
    notes = []
    if race and not exact:
        notes.append(
            say(
                "No closed form is known, so errors are distances from a rule with twice the "
                "largest ",
                Name("M"),
                ".",
            )
        )
    if absent := [
        name
        for name in dict.fromkeys(s.rule for s in summaries)
        if race and all(e.rule != name for e in race)
    ]:
        notes.append(
            say(
                "Left out, because the integrand is not finite at one of their nodes: "
                f"{', '.join(absent)}."
            )
        )
    data = {
        "rules": [s._asdict() for s in summaries],
        "k": k.listed(rs),
        "errors": _estimate_data(race, digits),
    }
    return Result(
        [rs], "compare", lambda: [*tables, *notes], lambda: data, csv_tables=lambda: tables[-1:]
    )


def integral(record: Integral, _letter: str | None) -> Result:
    """Return a closed form, the values of one rule, or all rules side by side."""
    rs, k, digits, closed_form, estimates, summaries, mean, tolerance, function, _ = record
    if summaries:
        return _comparison(rs, summaries, estimates, k, digits, closed_form is not None)
    if estimates:
        return with_function(
            _numerical_integral(rs, estimates, k, digits, mean, tolerance), function
        )
    return with_function(_exact_integral(record), function)


def _error_blocks(record: Approximated) -> list[Block]:
    """Say whatever is known of the error of an approximation."""
    series, error, bound, _ = record
    blocks: list[Block] = []
    if error is not None:
        is_inexact = isinstance(error, float) or hasattr(error, "man")
        blocks.append(equation(_ERROR, rounded(error, 6) if is_inexact else error))
    if series.estimated_error is not None:
        largest = rounded(series.estimated_error, 2)
        blocks.append(say("The largest error at the nodes of finer rules is ", largest, "."))
    if bound and bound.value == math.inf:
        blocks.append(say("No bound on the error is known."))
    elif bound:
        blocks.append(
            say(
                "The integral of the squared error is at most ",
                rounded(bound.value * (1 + 5e-6), 6),  # Six digits of it are still a bound.
                ", by the bound at ",
                equal("s", Number(f"{bound.s:.4g}")),
                ". Its norm was computed numerically.",
            )
        )
    return blocks


def _approximation_data(record: Approximated) -> dict[str, Content]:
    """Return an approximation as the fields of JSON."""
    series, error, bound, _ = record
    data: dict[str, Content] = {
        "M": series.M,
        "method": series.method,
        "rule": series.kind.name,
        "exact": series.exact,
        "digits": series.digits,
        "error": error,
    }
    if series.kind.any_k:
        data["k"] = series.kind.k.listed(series.rs)
    if series.estimated_error is not None:
        data["estimated_error"] = series.estimated_error
    if bound:
        data["bound"] = bound._asdict()
    data["coefficients"] = [
        [weight, c if series.exact else lossless(c, series.digits)]
        for weight, c in series.coefficients.items()
    ]
    return data


def approximation(record: Approximated, _: str | None) -> Result:
    """Return the coefficients of an approximation, and its error if that is given."""
    series = record.series

    def blocks() -> list[Block]:
        rows = [
            [Vector(weight), c if series.exact else rounded(c, series.digits or 15)]
            for weight, c in series.coefficients.items()
        ]
        caption = [
            *("The coefficients of ", _METHODS[series.method], " for ", equal("M", series.M)),
            *(", in the polynomials of the rule ", rule_name(series.kind.name)),
            sentence(" for ", assignment(series.kind.k), ".") if series.kind.any_k else ".",
        ]
        table = Table([LAMBDA, "coefficient"], rows, caption, tags=tags(series.rs))
        return [table, *_error_blocks(record)]

    def exports() -> dict[str, Content]:
        pairs = [
            (weight, c if series.exact else rounded(c, series.digits or 17))
            for weight, c in series.coefficients.items()
        ]
        return {"expansion": Listing(pairs)}

    data = partial(_approximation_data, record)
    result = Result([series.rs], "approximate", blocks, data, exports=exports)
    return with_function(result, record.function)
