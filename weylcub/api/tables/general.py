"""Tables of the bases, the reflections and the generic orbit (paper, §4)."""

from dataclasses import replace

from weylcub.api.jobs import general as jobs
from weylcub.api.system import system_of
from weylcub.api.tables.common import Algebras, Options
from weylcub.base.choices import BasisName
from weylcub.base.errors import InputError
from weylcub.general import bases
from weylcub.general.rules import factored
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import rule_name, sentence
from weylcub.syntax.tree import Name
from weylcub.writing.document import Table, Vector, algebra_name
from weylcub.writing.letters import Letters
from weylcub.writing.results import general_rules
from weylcub.writing.results.algebra import tags
from weylcub.writing.results.bases import generic_orbit, in_basis, reflections

#: The columns of the table of bases: each says which vector is written in which basis.
_COLUMNS: dict[str, tuple[BasisName, BasisName]] = {
    sentence(Name("alpha_i"), " in coroots"): ("root", "coroot"),
    sentence(Name("alpha_i"), " in weights"): ("root", "weight"),
    sentence(Name("omega_i"), " in coweights"): ("weight", "coweight"),
}
_PRODUCTS = Symbol("<alpha_i,alpha_j>", r"\langle\alpha_i,\alpha_j\rangle")


def basis_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the scalar products of the simple roots, and the relations among the four bases."""
    tables = []
    for rs in algebras:
        options.fit(rs.rank * (rs.rank + 6))
        products = list(map(Vector, bases.scalar_products(rs, "root").tolist()))
        columns = [in_basis(rs, *pair, Letters()) for pair in _COLUMNS.values()]
        rows = list(zip(range(1, rs.rank + 1), products, *columns, strict=True))
        header = [Name("i"), _PRODUCTS, *_COLUMNS]
        tables.append(Table(header, rows, ["The four bases of ", algebra_name(rs)], tags=tags(rs)))
    return tables


def reflection_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate what each simple reflection does to the labels of a weight."""
    tables = []
    for rs in algebras:
        options.fit(rs.rank**2)
        caption = ["The simple reflections of ", algebra_name(rs)]
        rows = reflections(rs, Letters())
        tables.append(Table(["reflection", "image"], rows, caption, tags=tags(rs)))
    return tables


def orbit_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the orbit of a weight with free labels."""
    tables = []
    for rs in algebras:
        options.fit(rs.weyl_order * rs.rank)
        rows = list(enumerate(generic_orbit(rs, Letters()), start=1))
        caption = ["The orbit of a generic weight of ", algebra_name(rs)]
        tables.append(Table(["number", "weight"], rows, caption, tags=tags(rs)))
    return tables


def count_formula_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the number of nodes for all M, as a polynomial on each residue class."""
    if options.M is not None:
        raise InputError("A closed form holds for all M, so it takes no M.")
    tables = []
    for rs in algebras:
        rule = jobs.rule_formula(system_of(rs), options.rule, options.k)
        counts = [factored(count, rule.M) for count in rule.counts]
        caption = [
            "The number of nodes of the rule ",
            rule_name(rule.kind.name),
            " of ",
            algebra_name(rs),
        ]
        table = general_rules.count_table(rs, counts, caption)
        tables.append(replace(table, source=general_rules.rule_formula(rule, None)))
    return tables
