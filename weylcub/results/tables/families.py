"""Tables of polynomials, recurrences and K."""

from collections.abc import Sequence

from weylcub._core import lattice
from weylcub._core.inputs import integer
from weylcub._core.limits import require
from weylcub.formats.document import (
    Cell,
    Math,
    Table,
    Terms,
    Vector,
    algebra_name,
    remarks,
)
from weylcub.formats.formulas import symbol
from weylcub.polynomials import basis, recurrence, sizes
from weylcub.polynomials.characters import in_characters
from weylcub.polynomials.coordinates import LETTERS, read_coords, to_real
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.parameters import read_family
from weylcub.polynomials.products import fundamental_product
from weylcub.polynomials.sparse import Sparse
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.results import algebra
from weylcub.results.polynomials import combination, polynomial_name
from weylcub.results.tables.common import Algebras, Options
from weylcub.roots import dominance
from weylcub.roots.data import RootData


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


def weight_table(algebras: Algebras, options: Options) -> list[Table]:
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
