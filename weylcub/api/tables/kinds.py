"""The kinds of table, and their captions and labels."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from weylcub.api.system import Algebra, data_of
from weylcub.api.tables.algebras import epsilon_tables, root_table, stabilizer_tables
from weylcub.api.tables.common import Algebras, Options
from weylcub.api.tables.cubature import (
    convergence_table,
    count_table,
    error_table,
    lebesgue_tables,
    node_tables,
    transform_tables,
)
from weylcub.api.tables.families import (
    generating_tables,
    norm_tables,
    polynomial_tables,
    recurrence_tables,
    weight_table,
)
from weylcub.api.tables.general import basis_tables, orbit_tables, reflection_tables
from weylcub.api.tables.volumes import volume_table
from weylcub.arithmetic.aliases import Given
from weylcub.base.choices import TableKind
from weylcub.base.errors import InputError, choose
from weylcub.reading.inputs import digit_count, orders
from weylcub.reading.options import read_letter
from weylcub.writing import text
from weylcub.writing.document import Result, Table, Verbatim, numbering_words
from weylcub.writing.escaping import escape

#: Each kind with the options that it takes.
KINDS: dict[TableKind, tuple[Callable[[Algebras, Options], list[Table]], str]] = {
    "roots": (root_table, ""),
    "bases": (basis_tables, ""),
    "reflections": (reflection_tables, ""),
    "orbits": (orbit_tables, ""),
    "stabilizers": (stabilizer_tables, ""),
    "epsilon": (epsilon_tables, ""),
    "polynomials": (polynomial_tables, "degree M family k q t coords normalization"),
    "norms": (norm_tables, "degree M family k"),
    "generating": (generating_tables, "family k coords along"),
    "recurrences": (recurrence_tables, "degree M family k general"),
    "weight": (weight_table, "coords closed factor"),
    "nodes": (node_tables, "M rule k exact coords interval"),
    "transform": (transform_tables, "M rule k exact"),
    "node-counts": (count_table, "M rule k closed"),
    "volumes": (volume_table, "k"),
    "convergence": (convergence_table, "M rule k function"),
    "lebesgue": (lebesgue_tables, "M rule"),
    "errors": (error_table, "M rule k function method"),
}


def _require_options(kind: TableKind, options: Options) -> None:
    """Refuse an option that a kind of table would ignore, and a bad M or number of digits."""
    taken = KINDS[kind][1]
    for name, value in vars(options).items():
        is_given = value is not None and value is not False
        if is_given and name not in (*taken.split(), "for_tex", "page", "letter", "digits"):
            raise InputError(
                f"The table {kind} has no use for the option {name}. It takes: {taken or 'none'}."
            )
    if options.digits is not None:
        digit_count(options.digits)
    if options.M is not None and "degree" not in taken:
        orders(options.M)


def _users_caption(caption: str | None, caption_tex: str | None, for_tex: bool) -> Verbatim | None:
    if caption and for_tex:
        escape(caption)  # A character that LaTeX cannot print is refused before the work.
    if caption is not None and caption_tex is not None:
        raise InputError("Give --caption or --caption-tex, not both.")
    if caption is not None:
        return Verbatim(caption)
    return None if caption_tex is None else Verbatim(caption_tex, tex=True)


def _captioned(made: Table, algebras: Algebras, chosen: Verbatim | None, several: bool) -> Table:
    """Finish a table's own caption with its numbering, or put the user's in its place."""
    shown = [rs for rs in algebras if made.tags.get("algebra", rs.name) == rs.name]
    usual = [*made.caption, *made.detail, numbering_words(shown) + "."]
    if chosen is None:
        return replace(made, caption=usual)
    if not chosen.text:
        return replace(made, caption=[], own_caption=True)
    said = [" ", *made.note] if made.note else []
    # Several tables under one caption still need to say which is which.
    return replace(
        made, caption=[chosen], own_caption=True, note=[*usual, *said] if several else made.note
    )


def _table_data(made: Table) -> dict[str, object]:
    return {
        "caption": "".join(map(text.plain_text, made.caption)),
        "note": "".join(map(text.plain_text, made.note)),
        "header": list(map(text.plain_text, made.header)),
        "rows": [list(map(text.plain_text, row)) for row in made.rows],
    }


def table(
    name: str,
    listed: Sequence[Algebra],
    caption: str | None = None,
    caption_tex: str | None = None,
    letter: str | None = None,
    into: str = "latex",
    **given: Given,
) -> Result:
    """Return one kind of table for some algebras. `given` are `Options`."""
    kind = choose(name, KINDS, "kind of table")
    algebras = list(map(data_of, listed))
    options = Options(letter=letter, for_tex=into == "latex", **given)
    if not algebras:
        raise InputError("Name at least one algebra for the table.")
    _require_options(kind, options)
    chosen = _users_caption(caption, caption_tex, options.for_tex)

    make = KINDS[kind][0]
    made = make(algebras, replace(options, letter=letter and read_letter(letter)))
    tables = [_captioned(each, algebras, chosen, several=len(made) > 1) for each in made]
    source = tables[0].source if len(tables) == 1 else None

    def data() -> dict[str, object]:
        # A program knows the options that it gave, and may rely on the caption's words.
        brief = (_captioned(replace(x, detail=()), algebras, chosen, len(made) > 1) for x in made)
        fields = {"table": kind, "tables": list(map(_table_data, brief))}
        return {**fields, **source.data()} if source else dict(fields)

    return Result(
        algebras,
        "table",
        lambda: tables,
        data,
        lambda: [each.csv_table or each for each in tables],
        source.exports if source else None,
        export_note=source.export_note if source else None,
    )
