"""The kinds of table, and their captions and labels."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from weylcub.api.system import Algebra, data_of
from weylcub.api.tables.algebras import epsilon_tables, root_table, stabilizer_tables, volume_table
from weylcub.api.tables.common import Algebras, Options
from weylcub.api.tables.cubature import (
    convergence_table,
    count_table,
    error_table,
    lebesgue_tables,
    node_tables,
)
from weylcub.api.tables.families import (
    generating_tables,
    norm_tables,
    polynomial_tables,
    recurrence_tables,
    weight_table,
)
from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, choose
from weylcub.reading.inputs import digit_count, orders
from weylcub.reading.options import read_letter
from weylcub.writing import text
from weylcub.writing.document import Cell, Result, Table, Verbatim, numbering_words
from weylcub.writing.escaping import escape

#: Each kind with the options that it takes.
KINDS: dict[str, tuple[Callable[[Algebras, Options], list[Table]], str]] = {
    "roots": (root_table, ""),
    "stabilizers": (stabilizer_tables, ""),
    "epsilon": (epsilon_tables, ""),
    "polynomials": (polynomial_tables, "degree M family k q t coords normalization"),
    "norms": (norm_tables, "degree M family k"),
    "generating": (generating_tables, "family k coords along"),
    "recurrences": (recurrence_tables, "degree M family k general"),
    "weight": (weight_table, "coords closed factor"),
    "nodes": (node_tables, "M rule k exact"),
    "node-counts": (count_table, "M rule"),
    "volumes": (volume_table, "k"),
    "convergence": (convergence_table, "M rule k function"),
    "lebesgue": (lebesgue_tables, "M rule"),
    "errors": (error_table, "M rule function method"),
}


def table(
    kind: str,
    listed: Sequence[Algebra],
    caption: str | None = None,
    caption_tex: str | None = None,
    letter: str | None = None,
    into: str = "latex",
    **given: Given,
) -> Result:
    """Return one kind of table for some algebras. `given` are `Options`."""
    make, taken = KINDS[kind := choose(kind, KINDS, "kind of table")]
    algebras = list(map(data_of, listed))
    options = Options(letter=letter, for_tex=into == "latex", **given)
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
    if options.M is not None and "degree" not in taken:
        orders(options.M)
    if caption and options.for_tex:
        escape(caption)
    if caption is not None and caption_tex is not None:
        raise InputError("Give --caption or --caption-tex, not both.")
    chosen = (
        None
        if caption is caption_tex
        else Verbatim(caption or caption_tex or "", tex=caption is None)
    )
    tables = make(algebras, replace(options, letter=options.letter and read_letter(options.letter)))
    for number, found in enumerate(tables):
        own = [
            *found.caption,
            numbering_words(
                [rs for rs in algebras if found.tags.get("algebra", rs.name) == rs.name]
            )
            + ".",
        ]
        tables[number] = replace(found, caption=own)
        if chosen:  # Several tables under one caption still need to say which is which.
            words = [chosen] * bool(chosen.text)
            tables[number] = replace(
                found, caption=words, own_caption=True, note=own * bool(tables[1:] and words)
            )

    source = None if tables[1:] else tables[0].source

    def data() -> dict[str, object]:
        def cells(row: Sequence[Cell]) -> list[str]:
            return list(map(text.cell, row))

        listed = [
            {
                "caption": "".join(cells(t.caption)),
                "note": "".join(cells(t.note)),
                "header": cells(t.header),
                "rows": list(map(cells, t.rows)),
            }
            for t in tables
        ]
        return {"table": kind, "tables": listed, **(source.data() if source else {})}

    return Result(
        algebras,
        "table",
        lambda: tables,
        data,
        lambda: [t.sheet or t for t in tables],
        source.exports if source else None,
    )
