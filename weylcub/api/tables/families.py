"""Tables of polynomials, recurrences and K."""

from collections.abc import Sequence

from weylcub.api.tables.common import Algebras, Options
from weylcub.arithmetic import lattice
from weylcub.base.limits import require
from weylcub.polynomials import basis
from weylcub.polynomials.costs import estimate_terms, require_table, step_terms
from weylcub.polynomials.families import by_hasse, polynomial
from weylcub.polynomials.products import fundamental_product
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.reading.inputs import integer
from weylcub.reading.options import read_coords, read_family
from weylcub.roots import dominance
from weylcub.roots.costs import require_orbits
from weylcub.roots.data import RootData
from weylcub.torus.coordinates import LETTERS
from weylcub.writing.document import Cell, Table, Terms, Vector, algebra_name, remarks
from weylcub.writing.results import algebra
from weylcub.writing.results.polynomials import combination, polynomial_name, times_variable

#: The mean relation of a table has no more terms than this.
_SHOWN_STEP = 60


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


def polynomial_tables(algebras: Algebras, options: Options) -> list[Table]:
    tables, coords = [], read_coords(options.coords or "real")
    for rs in algebras:
        k, degree = read_family(rs, options.family, options.k), _degree(rs, options)
        count = lattice.count(rs.dual_marks, degree)
        require("monomials", count, "This table")
        options.fit(
            count**2 / (3 + rs.rank / 2) / (1 if coords == "real" and rs.pairs else rs.center_order)
        )
        require_table(rs, count, degree, "This table")
        listed = dominance.rows(dominance.up_to_degree(rs, degree, "This table"))
        require_orbits(rs, [j for j, mark in enumerate(rs.dual_marks) if mark < degree])
        if k.family:
            found = by_hasse(rs, listed, k, coords)
        else:
            found = [polynomial(rs, top, k, coords) for top in reversed(listed)][::-1]
        rows = [
            [Vector(w), rs.m_degree(w), Terms(p, options.letter or LETTERS[coords])]
            for w, p in zip(listed, found, strict=True)
        ]
        remarks([row[2] for row in rows[-rs.rank - 1 :] if isinstance(row[2], Terms)], coords)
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


def recurrence_tables(algebras: Algebras, options: Options) -> list[Table]:
    tables = []
    for rs in algebras:
        k, degree = read_family(rs, options.family), _degree(rs, options)
        count = sum(lattice.count(rs.dual_marks, degree - mark) for mark in rs.dual_marks)
        options.fit(count * min(step_terms(rs, lattice.count(rs.dual_marks, degree)), _SHOWN_STEP))
        require_orbits(rs, [j for j, mark in enumerate(rs.dual_marks) if mark < degree])
        letter, rows = options.letter or ("z" if rs.pairs else "y"), []
        for top in dominance.rows(dominance.up_to_degree(rs, degree, "This table")):
            for i in (i for i, label in enumerate(top) if label and sum(top) > 1):
                parent = tuple(label - (j == i) for j, label in enumerate(top))
                left = times_variable(letter, i, polynomial_name(parent, k))
                rows.append(
                    [
                        left,
                        combination(basis.in_order(rs, fundamental_product(rs, i, parent, k)), k),
                    ]
                )
        tables.append(_own(rs, ["product", "expansion"], rows, "The recurrence relations"))
    return tables


def weight_table(algebras: Algebras, options: Options) -> list[Table]:
    coords = read_coords(options.coords or "real")
    options.fit(sum(estimate_terms(rs, top_weight(rs), coords) for rs in algebras))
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
