"""The options and the layout that the kinds of table share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from weylcub._core.errors import InputError
from weylcub._core.limits import require, require_bytes
from weylcub.formats import latex
from weylcub.formats.document import (
    Cell,
    Table,
    algebra_name,
)
from weylcub.formats.printed import read_expression
from weylcub.roots.data import RootData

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
        return read_expression(rs, function) if isinstance(function, str) else function


def side_by_side(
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
