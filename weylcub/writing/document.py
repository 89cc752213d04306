"""What is to be shown, before it has a format.

A formula is a tree, or one of the cells below, or a number or a SymPy expression, all of which
`trees.py` turns into trees. A plain string is words, and a `Sentence` is words with formulas among
them. A user's words are `Verbatim`. Every format keeps words as text.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from weylcub.arithmetic.aliases import Expr, Rational, Scalar
from weylcub.arithmetic.balls import Rounded
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.choices import Coordinates, HeadingRank
from weylcub.base.errors import InputError, quoted
from weylcub.roots.data import RootData
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import Sentence
from weylcub.syntax.tree import Node, RelationSign
from weylcub.torus.coordinates import LETTERS

#: A tree, one of the below, a string, a number or an `Expr`, which mypy cannot see.
Content: TypeAlias = Any


class Verbatim(NamedTuple):
    """Text that means nothing but itself, unless the user says that it is `tex`."""

    text: str
    code: bool = False
    tex: bool = False


class Reference(NamedTuple):
    """The words `Table 2`, for the table that has this `key`."""

    key: str

    def __str__(self) -> str:
        return "the table"


class Named(NamedTuple):
    """A constant in which the symbols c_j stand for cosines."""

    value: Expr


class Vector(NamedTuple):
    """A weight, a point or an index."""

    entries: Sequence[Content]
    brackets: str = "()"


class Matrix(NamedTuple):
    """Rows of equal length, which are set in brackets."""

    rows: Sequence[Sequence[Content]]


class Complex(NamedTuple):
    """A rounded number whose imaginary part is not 0."""

    real: Rounded
    imaginary: Rounded

    def __str__(self) -> str:
        if not self.real.mantissa:
            return f"{self.imaginary}*I"
        sign = "-" if self.imaginary.mantissa < 0 else "+"
        return f"{self.real} {sign} {str(self.imaginary).lstrip('-')}*I"


class Terms(NamedTuple):
    """A polynomial in letter1, letter2, … and then `extra`, in the order in which it is written."""

    polynomial: Sparse
    letter: str
    extra: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        """The names of the variables."""
        rank = self.polynomial.exponents.shape[1] - len(self.extra)
        return [*(f"{self.letter}{j + 1}" for j in range(rank)), *self.extra]

    @property
    def parameters(self) -> list[str]:
        """The names of the symbols in the coefficients."""
        symbolic = (c for c in self.polynomial.coefficients if hasattr(c, "free_symbols"))
        return sorted({str(symbol) for c in symbolic for symbol in c.free_symbols})


class Listing(NamedTuple):
    """A constant, or nested lists of constants, for other systems. They may hold parameters."""

    entries: Content


class Statement(NamedTuple):
    """A product for other systems, of what earlier lines define.

    Each factor is (form, name, power, degree in t). One that would take long is left as a comment.
    """

    constant: Rational
    factors: Sequence[tuple[str, str, int, int]]
    quick: bool = True


class Ideal(NamedTuple):
    """For other systems, the ideal of the polynomials that have these names."""

    names: Sequence[str]


class Function(NamedTuple):
    """A formula that other systems get as a function of some SymPy symbols."""

    arguments: Sequence[Expr]
    body: Expr


class Combination(NamedTuple):
    """A sum of named things with coefficients."""

    terms: Sequence[tuple[Scalar, Node]]


class Heading(NamedTuple):
    """The title of a section."""

    text: str
    #: Its rank in LaTeX.
    rank: HeadingRank = "subsection"


class Paragraph(NamedTuple):
    """Cells that run on as one sentence or more."""

    parts: Sequence[Content]
    #: Whether it goes on with the paragraph before it, as the words after a display do.
    goes_on: bool = False
    #: What the displays need of it in order to be true. Bare LaTeX sets it beside the last one.
    condition: str = ""


class Remark(NamedTuple):
    """What a document needs in order to be read back. It is written as a comment."""

    text: str


class Omission(NamedTuple):
    """What a write-up leaves out. LaTeX has it as a comment, so that a manuscript is clean."""

    parts: Sequence[Content]


class Equation(NamedTuple):
    """A displayed formula: one cell, or several with a sign between each two."""

    sides: Sequence[Content]
    signs: Sequence[RelationSign] = ()
    #: The comma or the full stop that its sentence needs after it. Plain text leaves it out.
    mark: str = ""
    #: Whether it may share a line with the equations beside it.
    is_short: bool = False
    #: The words after it without which it is false. Bare LaTeX sets them beside it.
    condition: str = ""
    #: Whether it is what was asked for, among its helpers. It then takes the user's label.
    is_result: bool = False


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row. `tags` are constant columns that only CSV shows."""

    header: Sequence[Content]
    rows: Sequence[Sequence[Content]]
    caption: Sequence[Content] = ()
    keys: int = 1
    tags: Mapping[str, str] = field(default_factory=dict)
    #: The same data laid out for programs, where that differs.
    csv_table: "Table | None" = None
    #: What is said below the table. A user's caption is never lengthened, so it may need one.
    note: Sequence[Content] = ()
    own_caption: bool = False
    #: Whether the smallest font is better than a second panel, as for the coordinates of nodes.
    is_dense: bool = False
    #: The result whose data go into the JSON beside the cells, and to other systems.
    source: "Result | None" = None
    #: What a `Reference` knows it by. A table that has a key is numbered in every format.
    key: str = ""
    #: If its rows stand in several parts side by side, the number of columns in each.
    fold: int = 0
    #: Whether it may become a float across both columns of a page, and so land far from its text.
    may_span: bool = True
    #: What a caption adds for a reader who has not seen the options, such as the coordinates.
    detail: Sequence[Content] = ()
    #: What the cells need of the caption in order to be true. Bare LaTeX sets it below them.
    condition: str = ""


Block = Heading | Remark | Paragraph | Omission | Equation | Table


@dataclass(frozen=True)
class Result:
    """One result in all its forms. Each is built only if its format is asked for."""

    algebras: Sequence[RootData]
    kind: str
    blocks: Callable[[], Sequence[Block]]
    data: Callable[[], Mapping[str, Content]]
    #: The tables for CSV, where they are not those of `blocks`.
    csv_tables: Callable[[], Sequence[Block]] | None = None
    #: Named polynomials and matrices of polynomials, for other systems.
    exports: Callable[[], Mapping[str, Content]] | None = None
    title: Sentence | None = None
    passed: bool = True
    #: What the reader of an export has to know, which goes into a comment.
    export_note: str | None = None
    #: A whole program for GAP, in place of `exports`.
    program: str | None = None
    #: If this is n > 1, the symbol zeta in the exports is no parameter, but exp(2πi/n).
    root_of_unity: int = 1


def say(*parts: Content) -> Paragraph:
    """Return a paragraph."""
    return Paragraph(parts)


def go_on(*parts: Content) -> Paragraph:
    """Return more of the last paragraph, such as the words after a display."""
    return Paragraph(parts, goes_on=True)


def equation(left: Content, right: Content, mark: str = "") -> Equation:
    """Return left = right."""
    return Equation((left, right), ("=",), mark)


def in_one_sentence(equations: Iterable[Equation], mark: str, short: bool = False) -> list[Block]:
    """Put commas between some equations, and a mark after the last. Short ones share lines."""
    *others, last = (each._replace(mark=",", is_short=short) for each in equations)
    return [*others, last._replace(mark=mark)]


def algebra_name(rs: RootData) -> Symbol:
    """Return G2, or G_2."""
    return Symbol(rs.name, re.sub("([0-9]+)", r"_{\1}", rs.name).replace("x", r"\times "))


def entry(name: str, *place: int, latex: str | None = None) -> Symbol:
    """Return an entry of a vector or a matrix: G[1,2], or G_{1,2}."""
    numbers = ",".join(map(str, place))
    return Symbol(f"{name}[{numbers}]", f"{latex or letter_latex(name)}_{{{numbers}}}")


def numbering_words(algebras: Sequence[RootData]) -> str:
    """Name the numbering for a caption, where Dynkin's and Bourbaki's differ."""
    differing = (rs for rs in algebras if rs.numbering == "custom" or re.search("[EG]", rs.name))
    names = " and ".join(
        sorted({rs.numbering.title().replace("Custom", "custom") for rs in differing})
    )
    return f" ({names} numbering)" if names else ""


def letter_remarks(letter: str, coords: Coordinates) -> list[Block]:
    """Say which coordinates a chosen letter stands for."""
    if letter == LETTERS[coords]:
        return []
    return [Remark(f"The {letter}_j are the {coords} coordinates.")]


def remarks(listed: Sequence[Terms], coords: Coordinates, parameters: bool = False) -> list[Block]:
    """Say what a chosen letter stands for, and which names are parameters if no sentence does."""
    names = sorted({name for terms in listed for name in terms.parameters})
    letter = listed[0].letter
    for name in names:
        if name in listed[0].names:
            raise InputError(
                f"The name {name} is both a parameter and a variable. Take another letter."
            )
    for name in names:
        if not name.isidentifier() or name in ("pi", "E", "I"):
            raise InputError(
                f"The parameter {quoted(name)} would not be read back. Give it a name such as k."
            )
    said = letter_remarks(letter, coords)
    if names and parameters:
        said.append(Remark(f"The parameters are {', '.join(names)}."))
    return said
