"""Tables of nodes, their numbers, convergence and errors."""

from dataclasses import replace
from itertools import product

from weylcub.analysis.bounds import lebesgue
from weylcub.analysis.convergence import estimates, true_value
from weylcub.analysis.methods import METHODS, approximate
from weylcub.api.tables.common import Algebras, Options, side_by_side
from weylcub.api.tables.general import count_formula_tables
from weylcub.base.errors import InputError, choose
from weylcub.base.libraries import sympy
from weylcub.reading.frames import read_frame
from weylcub.reading.inputs import digit_count, orders
from weylcub.reading.options import own_kind, read_rule, rule_and_measure
from weylcub.records import RuleListing
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C
from weylcub.rules.kinds import build, kinds_of
from weylcub.syntax.build import equal
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import rule_name, sentence, spelt
from weylcub.syntax.tree import Name
from weylcub.writing.document import Content, Table, algebra_name
from weylcub.writing.letters import Letters
from weylcub.writing.results import rules
from weylcub.writing.results.algebra import tags
from weylcub.writing.results.numbers import rounded, rounded_constant
from weylcub.writing.results.parameters import measure
from weylcub.writing.trees import tree_of
from weylcub.writing.typed import in_letter, named_function, typeset_as_typed

#: A caption shows a function of up to so many characters.
_LONGEST_FUNCTION = 200


def node_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the nodes and the weights, for each algebra and each M."""
    tables = []
    if options.exact and options.digits:
        raise InputError("Ask for digits or for exact nodes, not both.")
    for rs, M in product(algebras, orders(options.M or 5)):
        kind, k = rule_and_measure(rs, options.rule, options.k)
        options.fit(kind.node_count(rs, M) * (rs.rank + 3))
        frame = read_frame(rs, options.coords, options.interval)
        rule = build(rs, kind, M, k)
        digits = None if options.exact else digit_count(options.digits or 8)
        if options.for_tex and digits and not options.digits:
            digits = rules.fitting_digits(rule, options.page, digits, frame)
        rows = rules.node_rows(rule, digits, frame)
        caption = [
            "The rule ",
            rule_name(kind.name),
            " of ",
            algebra_name(rs),
            " with ",
            equal("M", M),
            ", for ",
            rules.purpose(rule, options.letter, frame),
            rules.placed(rule, frame),
        ]
        letter = options.letter or rules.frame_letter(frame)
        tables.append(
            replace(
                rules.node_table(rule, rows, letter, caption, frame),
                csv_table=rules.node_csv_table(rule, rows, frame),
                source=replace(rules.nodes(RuleListing(rule, digits, frame), None), data=dict),
            )
        )
    return tables


def transform_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the unitary matrix of a rule's transform, for each algebra and each M."""
    tables = []
    if options.exact and options.digits:
        raise InputError("Ask for digits or for exact entries, not both.")
    for rs, M in product(algebras, orders(options.M or 2)):
        kind = own_kind(rs, options.rule, options.k)
        options.fit(kind.node_count(rs, M) ** 2)
        digits = None if options.exact else digit_count(options.digits or 6)
        tables.append(rules.transform_table(build(rs, kind, M), digits, options.letter))
    return tables


def count_table(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the number of nodes, with a row for each M or as a closed form."""
    if options.closed:
        return count_formula_tables(algebras, options)
    listed = orders(options.M or (1, 2, 5, 10, 20))
    kinds = [own_kind(rs, options.rule, options.k) for rs in algebras]
    columns = [
        [kind.node_count(rs, M) for M in listed] for rs, kind in zip(algebras, kinds, strict=True)
    ]
    return [
        side_by_side(
            algebras,
            Name("M"),
            listed,
            columns,
            sentence("The number of nodes of the rule ", rule_name(kinds[0].name)),
        )
    ]


def _as_typed(function: object, rs: RootData, letter: str) -> Content | None:
    """Return a user's function for a caption, unless it is code or too long for one."""
    if callable(function) and not hasattr(function, "free_symbols"):
        return None
    if len(str(function)) > _LONGEST_FUNCTION:
        return None
    if isinstance(function, str):
        return typeset_as_typed(function, rs, letter)
    expression = sympy.S(function).as_expr()
    return expression if letter == "y" else sentence(in_letter(tree_of(expression), rs, letter))


def convergence_table(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate a rule's values for one integral, by default the area of Ω (paper, §4)."""
    listed = orders(options.M or (10, 20, 30, 50, 100))
    digits = digit_count(options.digits or 6)
    columns = []
    truths = []
    for rs in algebras:
        kind, k = rule_and_measure(rs, options.rule, options.k)
        function = options.read(rs, "sqrt(K)")
        rows = estimates(
            rs,
            function,
            kind,
            listed,
            k,
            digits if (options.digits and not callable(function)) or digits > 10 else None,
            None,
        )
        columns.append([rounded(estimate.value, digits) for estimate in rows])
        truths.append(true_value(rs, function, k))
    names: list[Content] = list(listed)
    if all(truth is not None for truth in truths):
        names += ["exact", spelt("its decimal", "rounded")]
        for column, truth in zip(columns, truths, strict=True):
            column += [truth, rounded_constant(truth, digits)]
    table = side_by_side(algebras, Name("M"), names, columns, "")
    letter = options.letter or "y"
    if options.function is None and k == C:
        root = Letters(variable=letter).symbol("K", "sqrt@", r"\sqrt{@}")
        caption: list[Content] = [
            "The volume of ",
            Name("Omega"),
            " by the rule ",
            rule_name(kind.name),
        ]
        caption += [", as the integral of ", root, " against ", measure(k, letter)]
    else:
        integrand = _as_typed(options.function or "sqrt(K)", rs, letter) or "a given function"
        caption = [
            "The rule ",
            rule_name(kind.name),
            " on the integral of ",
            integrand,
            " against ",
            measure(k, letter),
        ]
    return [replace(table, caption=caption)]


def error_table(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the errors of the approximations of one function (paper, §5.2)."""
    listed = orders(options.M or (10, 20, 30))
    method = choose(options.method or "cubature", METHODS, "method")
    digits = digit_count(options.digits or 6)
    columns = []
    if digits > 6:
        raise InputError("Errors are computed to six digits. Ask for at most that many.")
    for rs in algebras:
        function = options.read(rs)
        kind = own_kind(rs, options.rule, options.k)
        errors = (approximate(rs, function, M, method, kind, None).error(function) for M in listed)
        columns.append(
            [
                rounded(float(error) if hasattr(error, "is_Add") else error, digits)
                for error in errors
            ]
        )
    p = {"cubature": "v_M[f]", "optimal": "u_M[f]", "interpolation": "I_M[f]"}[method]
    square = Symbol(f"|f - {p}|^2", f"|f - {p}|^2")
    letter = options.letter or "y"
    caption: list[Content] = ["The integral of ", square, " against ", measure(kind.k, letter)]
    if typed := _as_typed(options.function, rs, letter):
        caption += [", for ", named_function(typed)]
    return [replace(side_by_side(algebras, Name("M"), listed, columns, ""), caption=caption)]


def lebesgue_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the Lebesgue constants of each algebra, with a column for each rule."""
    listed = orders(options.M or (2, 4, 8, 12))
    digits = digit_count(options.digits or 4)
    tables = []
    if digits > 6:
        raise InputError(
            "Lebesgue constants are searched for to six digits. Ask for at most that many."
        )
    for rs in algebras:
        kinds = (
            [read_rule(rs, options.rule)]
            if options.rule
            else [k for k in kinds_of(rs) if not k.any_k]
        )
        rows = [
            [M, *(rounded(lebesgue(rs, kind, M), digits) for kind in kinds)]
            for M in sorted(listed)[::-1]
        ]
        caption = [
            "The Lebesgue constant of interpolation at the nodes of each rule of ",
            algebra_name(rs),
            ", as the largest value that a search found",
        ]
        tables.append(
            Table(
                [Name("M"), *(rule_name(kind.name) for kind in kinds)],
                rows[::-1],
                caption,
                tags=tags(rs),
            )
        )
    return tables
