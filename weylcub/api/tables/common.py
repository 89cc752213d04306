"""The options and the layout that the kinds of table share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from weylcub.api.arguments import FamilyLike
from weylcub.arithmetic.aliases import Given, Integrand
from weylcub.base.errors import InputError
from weylcub.base.limits import require, require_bytes
from weylcub.reading.printed import read_function
from weylcub.roots.data import RootData
from weylcub.torus.coordinates import variables
from weylcub.writing import latex
from weylcub.writing.document import Content, Table, algebra_name
from weylcub.writing.page import USUAL_PAGE, Page

#: Steps to write one term of a table. Case: `table polynomials B3 --degree 22`.
_TERM_WORK = 1500
#: Bytes for that term. Case: `table polynomials B3 --degree 22`.
_TERM_BYTES = 150
Algebras = Sequence[RootData]


@dataclass(frozen=True)
class Options:
    """What a user may set. Each kind takes some of these, and None means its default."""

    M: Given = None
    degree: Given = None
    family: str | FamilyLike | None = None
    k: Given = None
    q: Given = None
    t: Given = None
    coords: str | None = None
    rule: str | None = None
    function: Given = None
    method: str | None = None
    digits: Given = None
    exact: bool | None = None
    normalization: str | None = None
    along: Given = None
    general: bool | None = None
    closed: bool | None = None
    factor: bool | None = None
    interval: Given = None
    letter: str | None = None
    for_tex: bool = False
    page: Page = USUAL_PAGE

    def fit(self, items: float) -> None:
        """Refuse a table of this many terms and cells before it is computed."""
        if self.for_tex:
            latex.require_fit(items, "This table")
        require("terms", items, "This table")
        require("work", items * _TERM_WORK, "This table")
        require_bytes(items * _TERM_BYTES, "This table")

    def read(self, rs: RootData, default: str | None = None) -> Integrand:
        """Return the function for one algebra."""
        function = default if self.function is None else self.function
        if function is None:
            raise InputError("This table needs a function. Give it with --function.")
        try:
            return read_function(rs, function)
        except InputError as error:
            if self.letter and re.match(f"Unknown name '{self.letter}[0-9]*'", str(error)):
                raise InputError(
                    f"The letter {self.letter} renames the variables only in what is printed. "
                    f"Write the function in {', '.join(variables(rs))}."
                ) from None
            raise


def side_by_side(
    algebras: Algebras,
    corner: Content,
    names: Sequence[Content],
    columns: Sequence[Sequence[Content]],
    caption: str,
) -> Table:
    rows = list(zip(names, *columns, strict=True))
    return Table(
        [corner, *map(algebra_name, algebras)],
        rows,
        [caption],
        tags={"numbering": algebras[0].numbering},
    )
