"""Tables of nodes, their numbers, convergence and errors."""

from dataclasses import replace
from itertools import product
from typing import Any

from weylcub._core.errors import InputError, choose
from weylcub._core.inputs import digit_count, orders
from weylcub.approximation.methods import METHODS, approximate
from weylcub.formats.document import (
    Cell,
    Table,
    algebra_name,
)
from weylcub.results import rules
from weylcub.results.numbers import rounded
from weylcub.results.tables.common import Algebras, Options, side_by_side
from weylcub.rules import choice, grids
from weylcub.rules.rule import build


def node_tables(algebras: Algebras, options: Options) -> list[Table]:
    tables = []
    if options.exact and options.digits:
        raise InputError("Ask for digits or for exact nodes, not both.")
    for rs, M in product(algebras, orders(options.M or 5)):
        name, k = choice.rule_and_measure(rs, options.rule, options.k)
        options.fit(grids.node_count(rs, name, M) * (rs.rank + 3))
        rule = build(rs, name, M, k)
        rows = rules.node_rows(rule, None if options.exact else digit_count(options.digits or 8))
        caption = [
            f"The rule {name} of ",
            algebra_name(rs),
            f" with $M = {M}$, for the measure {rules.measure(rule._k)}",
        ]
        tables.append(
            replace(
                rules.node_table(rule, rows, options.letter or "y", caption),
                sheet=rules.node_sheet(rule, rows),
            )
        )
    return tables


def count_table(algebras: Algebras, options: Options) -> list[Table]:
    listed, names = (
        orders(options.M or (1, 2, 5, 10, 20)),
        [grids.read_rule(rs, options.rule or "C") for rs in algebras],
    )
    columns = [
        [grids.node_count(rs, name, M) for M in listed]
        for rs, name in zip(algebras, names, strict=True)
    ]
    return [
        side_by_side(
            algebras, "$M$", listed, columns, f"The number of nodes of the rule {names[0]}"
        )
    ]


def _named(function: Any) -> list[Cell]:
    return [function] if hasattr(function, "free_symbols") and len(str(function)) < 60 else ["$f$"]


def convergence_table(algebras: Algebras, options: Options) -> list[Table]:
    listed, digits = orders(options.M or (10, 20, 30, 50, 100)), digit_count(options.digits or 6)
    columns, truths = [], []
    for rs in algebras:
        name, k = choice.rule_and_measure(rs, options.rule, options.k)
        function = options.read(rs, "sqrt(K)")
        found = choice.estimates(
            rs,
            function,
            name,
            listed,
            k,
            digits if (options.digits and not callable(function)) or digits > 10 else None,
            None,
        )
        columns.append([rounded(estimate.value, digits) for estimate in found])
        truths.append(choice.true_value(rs, function, k))
    names: list[Cell] = list(listed)
    if all(truth is not None for truth in truths):
        names.append("exact")
        columns = [[*column, truth] for column, truth in zip(columns, truths, strict=True)]
    table = side_by_side(algebras, "$M$", names, columns, "")
    return [
        replace(
            table,
            caption=[
                f"The rule {name} on the integral of ",
                *_named(function),
                f" against {rules.measure(k)}",
            ],
        )
    ]


def error_table(algebras: Algebras, options: Options) -> list[Table]:
    listed, method = (
        orders(options.M or (10, 20, 30)),
        choose(options.method or "cubature", METHODS, "method"),
    )
    digits, columns = digit_count(options.digits or 6), []
    if digits > 6:
        raise InputError("Errors are computed to six digits. Ask for at most that many.")
    for rs in algebras:
        function, name = options.read(rs), grids.read_rule(rs, options.rule or "C")
        errors = (approximate(rs, function, M, method, name, None).error(function) for M in listed)
        columns.append([rounded(float(error), digits) for error in errors])
    p = {"cubature": "v_M[f]", "optimal": "u_M[f]", "interpolation": "I_M[f]"}[method]
    caption = f"The integral of $|f - {p}|^2$ against {rules.measure(grids.family_of(name))}"
    return [side_by_side(algebras, "$M$", listed, columns, caption)]
