"""Tables of root data, stabilizers and ε."""

from collections import defaultdict
from dataclasses import replace
from itertools import product

from weylcub.api.tables.common import Algebras, Options, side_by_side
from weylcub.base.limits import require
from weylcub.syntax.build import at
from weylcub.syntax.sentences import sentence
from weylcub.syntax.tree import Name
from weylcub.writing.document import Table, Vector
from weylcub.writing.results import algebra
from weylcub.writing.results.algebra import LAMBDA, STAR

#: Steps to write one cell. Case: `table epsilon A12`.
_CELL_WORK = 4 * 10**4
#: Steps for each root in the order of a stabilizer. Case: `table epsilon A12`.
_ROOT_WORK = 400


def root_table(algebras: Algebras, _: Options) -> list[Table]:
    """Tabulate the root data, with a column for each algebra."""
    columns = [algebra.quantities(rs) for rs in algebras]
    names = [name for _, name, _ in columns[0]]
    values = [[value for _, _, value in column] for column in columns]
    table = side_by_side(algebras, "quantity", names, values, "Root data")
    if len(algebras) == 1:
        table = replace(table, source=replace(algebra.info(algebras[0], None), data=dict))
    return [table]


def _patterns(algebras: Algebras, options: Options, affine: bool) -> list[Table]:
    """Tabulate h_λ or ε by which entries are zero. Algebras of one rank share a table."""
    groups = defaultdict(list)
    for rs in algebras:
        groups[tuple(len(nodes) + 1 for nodes in rs.factor_nodes) if affine else (rs.rank,)].append(
            rs
        )
    options.fit(sum(2 ** (sum(shape) + 1) * len(group) for shape, group in groups.items()))
    tables = []
    for shape, group in groups.items():
        require(
            "work",
            2 ** sum(shape) * sum(_CELL_WORK + _ROOT_WORK * len(rs.roots) for rs in group),
            "This table",
        )
        parts = (
            [p for p in product((1, 0), repeat=size) if any(p) or not affine] for size in shape
        )
        patterns = sorted((sum(row, ()) for row in product(*parts)), key=sum)
        names = [
            Vector([STAR if u else 0 for u in row], "[]" if affine else "()") for row in patterns
        ]
        columns = [
            list(map(rs.epsilon if affine else rs.stabilizer_order, patterns)) for rs in group
        ]
        what = sentence("the stabilizer order ", Name("h_lambda"))
        if affine:
            what = sentence(at("epsilon", "x"), " by the index of ", Name("x"))
        caption = sentence("Values of ", what, ", where ", STAR, " is any positive integer")
        tables.append(side_by_side(group, "index" if affine else LAMBDA, names, columns, caption))
    return tables


def stabilizer_tables(algebras: Algebras, options: Options) -> list[Table]:
    return _patterns(algebras, options, affine=False)


def epsilon_tables(algebras: Algebras, options: Options) -> list[Table]:
    return _patterns(algebras, options, affine=True)
