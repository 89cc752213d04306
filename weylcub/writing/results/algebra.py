"""Root data, Hasse diagrams and orbit functions."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from flint import fmpz

from weylcub.base.errors import counted
from weylcub.records import Dynkin, Hasse, OrbitValue
from weylcub.roots.data import RootData, per_factor
from weylcub.roots.levels import comarks, dual_coxeter_numbers
from weylcub.syntax.build import call, equal, member, node, over, product
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import M_DEGREE, enumeration, sentence
from weylcub.syntax.tree import Name, Node
from weylcub.writing.document import (
    Block,
    Content,
    Listing,
    Paragraph,
    Result,
    Table,
    Vector,
    algebra_name,
    equation,
    numbering_words,
    say,
)
from weylcub.writing.letters import Letters
from weylcub.writing.results.numbers import rounded
from weylcub.writing.text import plain_text

LAMBDA = Name("lambda")
STAR = Symbol("*", r"\star")
#: A narrow table in running text is folded into at most so many parts of so many rows or more.
_MOST_FOLDS = 3
_FOLDED_ROWS = 4


def simplex_volume(rs: RootData) -> Node:
    """Write |F| without SymPy, so that `info` starts at once."""
    square = rs.coroot_volume_squared
    outside = Fraction(1, rs.weyl_order * square.denominator)
    inside = 1
    for prime, power in fmpz(square.numerator * square.denominator).factor():
        outside = outside * int(prime) ** (power // 2)
        inside = inside * int(prime) ** (power % 2)
    root = call("sqrt", inside) if inside > 1 else 1
    return over(product(outside.numerator, root), outside.denominator)


def size_of(letter: str) -> Symbol:
    """Return |W| or |F|."""
    return Symbol(f"|{letter}|", f"|{letter_latex(letter)}|")


def coxeter_numbers(rs: RootData) -> list[int]:
    """Return the Coxeter number of each factor."""
    return [1 + sum(factor.marks) for factor in rs.factors]


def quantities(rs: RootData) -> list[tuple[str, str, Content]]:
    """Return each number of a root system with its JSON key and its name."""
    return [
        ("rank", sentence("rank ", Name("n")), rs.rank),
        ("positive_root_count", "positive roots", len(rs.full_roots.labels)),
        ("marks", "marks", Vector(rs.marks)),
        ("dual_marks", "dual marks", Vector(rs.dual_marks)),
        ("coxeter_number", "Coxeter number", _one_or_each(coxeter_numbers(rs))),
        ("center_order", sentence(Name("c")), rs.center_order),
        ("weyl_order", sentence(size_of("W")), rs.weyl_order),
        ("kappa", sentence(Name("kappa")), node(rs.kappa)),
        ("simplex_volume", sentence(size_of("F")), simplex_volume(rs)),
    ]


def root_data(rs: RootData) -> dict[str, Content]:
    """Return the root data for JSON."""
    data: dict[str, Content] = {"cartan": rs.cartan}
    for key, _, cell in quantities(rs):
        if isinstance(cell, Vector):
            data[key] = cell.entries
        else:
            data[key] = cell if isinstance(cell, int) else plain_text(cell)
    return data


def root_table(rs: RootData, number: str = "i") -> Table:
    """Return a row for each simple root."""
    header = [Name(number), "Cartan row", "length", "mark", "dual mark", "orbit size"]
    lengths = ["short" if short else "long" for short in rs.short]
    columns = (
        range(1, rs.rank + 1),
        map(Vector, rs.cartan),
        lengths,
        rs.marks,
        rs.dual_marks,
        rs.orbit_sizes,
    )
    return Table(header, list(zip(*columns, strict=True)))


def _one_or_each(numbers: list[int]) -> Content:
    return Vector(numbers) if len(numbers) > 1 else numbers[0]


def root_sentence(rs: RootData) -> Block:
    """Return the numbers of a root system as a sentence."""
    plural = "" if rs.is_simple else "s"
    values = [
        equal("c", rs.center_order),
        equal(size_of("W"), rs.weyl_order),
        equal("kappa", rs.kappa),
        equal(size_of("F"), simplex_volume(rs)),
    ]
    return say(
        *(algebra_name(rs), f" has {counted(len(rs.full_roots.labels), 'positive root')}, "),
        *(f"Coxeter number{plural} ", _one_or_each(coxeter_numbers(rs)), ", "),
        *(enumeration(values), f". Its dual Coxeter number{'s are' if plural else ' is'} "),
        *(
            _one_or_each(dual_coxeter_numbers(rs)),
            ", and its comarks are ",
            Vector(comarks(rs)),
            ".",
        ),
    )


def info(rs: RootData, _: str | None) -> Result:
    """Return the root data."""

    def data() -> dict[str, Content]:
        return {
            **root_data(rs),
            "comarks": comarks(rs),
            "dual_coxeter_number": per_factor(dual_coxeter_numbers(rs)),
            "orbit_sizes": rs.orbit_sizes,
            "simplex": rs.simplex,
            "positive_roots": rs.full_roots.labels.tolist(),
        }

    def exports() -> dict[str, Content]:
        named = {
            "cartan": rs.cartan,
            "marks": rs.marks,
            "dualMarks": rs.dual_marks,
            "comarks": comarks(rs),
            "positiveRoots": rs.full_roots.labels.tolist(),
            "orbitSizes": rs.orbit_sizes,
            "simplexVertices": rs.simplex,
            "weylOrder": rs.weyl_order,
            "centerOrder": rs.center_order,
            "kappa": rs.kappa,
        }
        return {name: Listing(value) for name, value in named.items()}

    return Result(
        [rs],
        "info",
        lambda: [root_sentence(rs), root_table(rs)],
        data,
        csv_tables=lambda: [replace(root_table(rs), tags=tags(rs))],
        exports=exports,
        export_note=(
            "Row i of cartan is the root alpha_i. Roots are in the fundamental weights, and the "
            "simplex is in the simple coroots."
        ),
    )


def hasse(record: Hasse, _: str | None) -> Result:
    """Return the weights below a weight, and their covers."""
    rs, weights, covers = record

    def blocks() -> list[Block]:
        below = defaultdict(list)
        for high, low in covers:
            below[high].append(Vector(low))
        rows = [
            [
                Vector(w),
                rs.m_degree(w),
                rs.stabilizer_order(w),
                Vector(below[w], "[]") if below[w] else "",
            ]
            for w in weights
        ]
        caption = [
            "The dominant weights of ",
            algebra_name(rs),
            " at or below ",
            Vector(weights[0]),
            numbering_words([rs]) + ".",
        ]
        return [Table([LAMBDA, M_DEGREE, Name("h_lambda"), "covers"], rows, caption, tags=tags(rs))]

    return Result(
        [rs],
        "hasse",
        blocks,
        lambda: {"weights": weights, "covers": covers},
        exports=lambda: {"weights": Listing(weights), "covers": Listing(covers)},
    )


def folded(table: Table) -> Table:
    """Set the rows of a narrow table in several parts side by side, each under the same header."""
    parts = min(_MOST_FOLDS, max((len(table.rows) + 1) // _FOLDED_ROWS, 1))
    height = -(-len(table.rows) // parts)
    blank = [""] * len(table.header)
    rows = [*table.rows, *[blank] * (parts * height - len(table.rows))]
    body = [[cell for row in rows[i::height] for cell in row] for i in range(height)]
    return replace(table, header=[*table.header] * parts, rows=body, fold=len(table.header))


def tags(rs: RootData) -> dict[str, str]:
    """Return the columns by which a CSV file names its algebra."""
    return {"algebra": rs.name, "numbering": rs.numbering}


def function_family(family: str) -> str:
    """Return the name of the orbit functions of a family: C, or (S;C) for a product."""
    return f"({family})" if ";" in family else family


def coordinate_sentence(letters: Letters) -> Paragraph:
    """Say what the a_i are."""
    a = letters.name("coordinate", letters["number"])
    x = letters.name("point")
    return say("The ", a, " are the coordinates of ", x, " in the basis of simple coroots.")


def orbit_function(record: OrbitValue, _: str | None) -> Result:
    """Return an orbit function, as a formula or at a point."""
    rs, k, weight, value, point, digits = record
    family = k.family_names(rs)
    value = rounded(value, digits) if point else value
    if not point:
        note = coordinate_sentence(Letters())
    else:
        note = say("The point is ", Vector(point), ", in the basis of simple coroots.")
    name = member(function_family(family), *weight)
    data = {
        "family": family,
        "weight": weight,
        "point": point,
        "value": str(value),
    }
    return Result(
        [rs],
        "orbit",
        lambda: [equation(name, value), note],
        lambda: data,
        exports=lambda: {"orbitValue": Listing(value)},
    )


def dynkin(record: Dynkin, _: str | None) -> Result:
    """Return the bonds of the Dynkin diagram, each with its number of lines."""
    rs = record.rs
    bonds = [
        (j + 1, i + 1, row[j] * rs.cartan[j][i])
        for i, row in enumerate(rs.cartan)
        for j in range(i)
        if row[j]
    ]
    rows = []
    for i in range(1, rs.rank + 1):
        ends = [(a + b - i, lines) for a, b, lines in bonds if i in (a, b)]
        words = [str(j) if lines == 1 else f"{j} ({lines} lines)" for j, lines in sorted(ends)]
        rows.append([i, "short" if rs.short[i - 1] else "long", rs.marks[i - 1], ", ".join(words)])
    caption = ["The Dynkin diagram of ", algebra_name(rs), numbering_words([rs]) + "."]
    table = Table(["node", "length", "mark", "joined to"], rows, caption, tags=tags(rs))
    data = {"short": rs.short, "marks": rs.marks, "bonds": bonds}
    return Result(
        [rs], "dynkin", lambda: [table], lambda: data, exports=lambda: {"bonds": Listing(bonds)}
    )
