"""The kinds of table for papers."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from weylcub._core import lattice
from weylcub._core.errors import InputError, choose
from weylcub._core.inputs import digit_count, integer, orders
from weylcub._core.limits import require, require_bytes
from weylcub.approximation.methods import METHODS, approximate
from weylcub.formats import latex, text
from weylcub.formats.document import (
    Cell,
    Math,
    Result,
    Table,
    Terms,
    Vector,
    Verbatim,
    algebra_name,
)
from weylcub.formats.escaping import escape, read_label, read_letter
from weylcub.formats.expressions import parse
from weylcub.formats.formulas import symbol
from weylcub.measure.mass import mass
from weylcub.polynomials import basis, recurrence, sizes
from weylcub.polynomials.characters import in_characters
from weylcub.polynomials.coordinates import LETTERS, read_coords, to_real
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.parameters import PLAIN, read_family, read_k
from weylcub.polynomials.products import fundamental_product
from weylcub.polynomials.sparse import Sparse
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.results import algebra, rules
from weylcub.results.numbers import rounded, rounded_constant
from weylcub.results.polynomials import combination, polynomial_name
from weylcub.roots import dominance
from weylcub.roots.data import RootData, mask_of
from weylcub.rules import choice, grids
from weylcub.rules.rule import build

Algebras = Sequence[RootData]


@dataclass(frozen=True)
class Options:
    """What a user may set. Each kind takes some of these, and None means its default."""

    M: Any = None
    degree: Any = None
    family: str | None = None
    k: Any = None
    coords: str | None = None
    rule: str | None = None
    function: Any = None
    method: str | None = None
    digits: Any = None
    exact: bool | None = None
    letter: str | None = None
    for_tex: bool = False

    def fit(self, items: float) -> None:
        """Refuse a table of this many terms and cells before it is computed."""
        if self.for_tex:
            latex.require_fit(items, "This table")
        require("terms", items, "This table")
        require_bytes(items * 150, "This table")

    def read(self, rs: RootData, default: str | None = None) -> Any:
        """Return the function for one algebra."""
        function = default if self.function is None else self.function
        if function is None:
            raise InputError("This table needs a function. Give it with --function.")
        return parse(rs, function) if isinstance(function, str) else function


def _side_by_side(
    algebras: Algebras,
    corner: str,
    names: Sequence[Cell],
    columns: Sequence[Sequence[Cell]],
    caption: str,
) -> Table:
    rows = list(zip(names, *columns, strict=True))
    return Table(
        [corner, *map(algebra_name, algebras)],
        rows,
        [caption],
        tags={"numbering": algebras[0].numbering},
    )


def _roots(algebras: Algebras, _: Options) -> list[Table]:
    columns = [algebra.quantities(rs) for rs in algebras]
    names = [name for _, name, _ in columns[0]]
    return [
        _side_by_side(
            algebras, "quantity", names, [[q[2] for q in c] for c in columns], "Root data"
        )
    ]


def _patterns(algebras: Algebras, options: Options, affine: bool) -> list[Table]:
    """Tabulate h_λ or ε by which entries are zero. Algebras of one rank share a table."""
    groups = defaultdict(list)
    for rs in algebras:
        groups[rs.rank].append(rs)
    options.fit(sum(2 ** (rs.rank + affine + 1) for rs in algebras))
    tables = []
    for rank, group in groups.items():
        require(
            "work",
            2 ** (rank + affine) * sum(len(rs.roots) + 100 for rs in group) * 400,
            "This table",
        )
        patterns = sorted(product((1, 0), repeat=rank + affine), key=sum)[affine:]
        names = [
            Vector([Math("*", r"\star") if u else 0 for u in row], "[]" if affine else "()")
            for row in patterns
        ]
        masks = [mask_of(not u for u in (*row[affine:], *row[:affine])) for row in patterns]
        columns = [
            [rs.weyl_order // h if affine else h for h in map(rs.subgroups.order, masks)]
            for rs in group
        ]
        what = (
            r"$\varepsilon(x)$ by the index of $x$"
            if affine
            else r"the stabilizer order $h_\lambda$"
        )
        caption = rf"Values of {what}, where $\star$ is any positive integer"
        tables.append(
            _side_by_side(group, "index" if affine else r"$\lambda$", names, columns, caption)
        )
    return tables


def _own(
    rs: RootData,
    header: Sequence[Cell],
    rows: Sequence[Sequence[Cell]],
    caption: str,
    keys: int = 1,
) -> Table:
    return Table(header, rows, [f"{caption} of ", algebra_name(rs)], keys, tags=algebra.tags(rs))


def _degree(rs: RootData, options: Options) -> int:
    given = options.M if options.degree is None else options.degree
    return (
        max(4, 2 * min(rs.dual_marks) + 2 * (min(rs.dual_marks) > 1))
        if given is None
        else integer(given, "The m-degree", 0)
    )


def _polynomials(algebras: Algebras, options: Options) -> list[Table]:
    tables, coords = [], read_coords(options.coords or "real")
    for rs in algebras:
        k, degree = read_family(rs, options.family, options.k), _degree(rs, options)
        count = lattice.count(rs.dual_marks, degree)
        require("monomials", count, "This table")
        options.fit(
            count**2 / (3 + rs.rank / 2) / (1 if coords == "real" and rs.pairs else rs.center_order)
        )
        recurrence.require_table(rs, count, degree, "This table")
        listed = dominance.rows(dominance.up_to_degree(rs, degree, "This table"))
        sizes.require_orbits(rs, [j for j, mark in enumerate(rs.dual_marks) if mark < degree])
        if k.family:
            raw = (
                in_characters(rs, p) if coords == "character" else p
                for _, p in recurrence.polynomials(rs, listed, k)
            )
            found = [
                (to_real(rs, p) if coords == "real" else p).ordered(rs)
                for p in map(Sparse.from_flint, raw)
            ]
        else:
            found = [polynomial(rs, top, k, coords) for top in reversed(listed)][::-1]
        rows = [
            [Vector(w), rs.m_degree(w), Terms(p, options.letter or LETTERS[coords])]
            for w, p in zip(listed, found, strict=True)
        ]
        name = {"C": "$C$-polynomials", None: f"Jacobi polynomials with $k = {k}$"}.get(
            k.family, f"${k.family}$-polynomials"
        )
        header = [r"$\lambda$", r"$|\lambda|_m$", "polynomial"]
        tables.append(
            _own(
                rs,
                header,
                rows,
                "The " + name.replace("$Ss$", "$S^s$").replace("$Sl$", "$S^l$"),
                keys=2,
            )
        )
    return tables


def _recurrences(algebras: Algebras, options: Options) -> list[Table]:
    tables = []
    for rs in algebras:
        k, degree = read_family(rs, options.family), _degree(rs, options)
        count = sum(lattice.count(rs.dual_marks, degree - mark) for mark in rs.dual_marks)
        options.fit(
            count * min(sum(rs.orbit_sizes) / rs.rank, lattice.count(rs.dual_marks, degree) / 2, 60)
        )
        sizes.require_orbits(rs, [j for j, mark in enumerate(rs.dual_marks) if mark < degree])
        letter, rows = options.letter or ("z" if rs.pairs else "y"), []
        for top in dominance.rows(dominance.up_to_degree(rs, degree, "This table")):
            for i in (i for i, label in enumerate(top) if label and sum(top) > 1):
                parent = tuple(label - (j == i) for j, label in enumerate(top))
                name = polynomial_name(parent, k)
                left = Math(
                    f"{letter}{i + 1}*{name.text}", rf"{symbol(letter)}_{{{i + 1}}}\,{name.latex}"
                )
                rows.append(
                    [
                        left,
                        combination(basis.in_order(rs, fundamental_product(rs, i, parent, k)), k),
                    ]
                )
        tables.append(_own(rs, ["product", "expansion"], rows, "The recurrence relations"))
    return tables


def _weight(algebras: Algebras, options: Options) -> list[Table]:
    coords = read_coords(options.coords or "real")
    options.fit(sum(sizes.estimate_terms(rs, top_weight(rs), coords) for rs in algebras))
    rows = [
        [algebra_name(rs), Terms(weight_polynomial(rs, coords), options.letter or LETTERS[coords])]
        for rs in algebras
    ]
    return [
        Table(
            ["algebra", "$K$"],
            rows,
            ["The weight polynomial $K$"],
            tags={"numbering": algebras[0].numbering},
        )
    ]


def _nodes(algebras: Algebras, options: Options) -> list[Table]:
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


def _node_counts(algebras: Algebras, options: Options) -> list[Table]:
    listed, names = (
        orders(options.M or (1, 2, 5, 10, 20)),
        [grids.read_rule(rs, options.rule or "C") for rs in algebras],
    )
    columns = [
        [grids.node_count(rs, name, M) for M in listed]
        for rs, name in zip(algebras, names, strict=True)
    ]
    return [
        _side_by_side(
            algebras, "$M$", listed, columns, f"The number of nodes of the rule {names[0]}"
        )
    ]


def _volumes(algebras: Algebras, options: Options) -> list[Table]:
    measures = [PLAIN if options.k is None else read_k(rs, options.k) for rs in algebras]
    values = [mass(rs, k).expression() for rs, k in zip(algebras, measures, strict=True)]
    digits = digit_count(options.digits or 8)
    rows = [
        [algebra_name(rs), value, rounded_constant(value, digits)]
        for rs, value in zip(algebras, values, strict=True)
    ]
    caption = rf"The volume of $\Omega$ under {rules.measure(measures[0])}"
    return [
        Table(
            ["algebra", "volume", "decimal"],
            rows,
            [caption],
            tags={"numbering": algebras[0].numbering},
        )
    ]


def _named(function: Any) -> list[Cell]:
    return [function] if hasattr(function, "free_symbols") and len(str(function)) < 60 else ["$f$"]


def _convergence(algebras: Algebras, options: Options) -> list[Table]:
    listed, digits = orders(options.M or (10, 20, 30, 50, 100)), digit_count(options.digits or 6)
    columns, truths = [], []
    for rs in algebras:
        name, k = choice.rule_and_measure(rs, options.rule, options.k)
        function = options.read(rs, "sqrt(K)")
        found = choice.estimates(
            rs, function, name, listed, k, digits if digits > 10 else None, None
        )
        columns.append([rounded(estimate.value, digits) for estimate in found])
        truths.append(choice.true_value(rs, function, k))
    names: list[Cell] = list(listed)
    if all(truth is not None for truth in truths):
        names.append("exact")
        columns = [[*column, truth] for column, truth in zip(columns, truths, strict=True)]
    table = _side_by_side(algebras, "$M$", names, columns, "")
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


def _errors(algebras: Algebras, options: Options) -> list[Table]:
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
    return [_side_by_side(algebras, "$M$", listed, columns, caption)]


#: Each kind with the options that it takes.
KINDS: dict[str, tuple[Callable[[Algebras, Options], list[Table]], str]] = {
    "roots": (_roots, ""),
    "stabilizers": (lambda algebras, options: _patterns(algebras, options, False), ""),
    "epsilon": (lambda algebras, options: _patterns(algebras, options, True), ""),
    "polynomials": (_polynomials, "degree M family k coords"),
    "recurrences": (_recurrences, "degree M family"),
    "weight": (_weight, "coords"),
    "nodes": (_nodes, "M rule k exact"),
    "node-counts": (_node_counts, "M rule"),
    "volumes": (_volumes, "k"),
    "convergence": (_convergence, "M rule k function"),
    "errors": (_errors, "M rule function method"),
}


def table(
    kind: str, algebras: Algebras, options: Options, caption: str | None, label: str | None
) -> Result:
    """Return one kind of table for some algebras."""
    make, taken = KINDS[kind := choose(kind, KINDS, "kind of table")]
    if not algebras:
        raise InputError("Name at least one algebra for the table.")
    for name, value in vars(options).items():
        if (
            value is not None
            and value is not False
            and name not in (*taken.split(), "for_tex", "letter", "digits")
        ):
            raise InputError(
                f"The table {kind} has no use for the option {name}. It takes: {taken or 'none'}."
            )
    if options.digits is not None:
        digit_count(options.digits)
    if options.M is not None and kind not in ("polynomials", "recurrences"):
        orders(options.M)
    if caption and options.for_tex:
        escape(caption)
    label = label and read_label(label)
    tables = make(algebras, replace(options, letter=options.letter and read_letter(options.letter)))
    numbering = " and ".join(sorted({rs.numbering for rs in algebras}))
    for number, found in enumerate(tables):
        own = [*found.caption, f" ({numbering} numbering)."]
        # Several tables under one caption still need to say which is which.
        words = (
            own
            if caption is None
            else [Verbatim(caption), *([" ", *own] if tables[1:] else [])] * bool(caption)
        )
        tables[number] = replace(
            found, caption=words, label=label and label + f"-{number + 1}" * bool(number)
        )

    def data() -> dict[str, Any]:
        def cells(row: Sequence[Cell]) -> list[str]:
            return list(map(text.cell, row))

        listed = [
            {
                "caption": "".join(cells(t.caption)),
                "header": cells(t.header),
                "rows": list(map(cells, t.rows)),
            }
            for t in tables
        ]
        return {"table": kind, "tables": listed}

    return Result(
        algebras, "table", lambda: tables, data, sheets=lambda: [t.sheet or t for t in tables]
    )
