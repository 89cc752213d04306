r"""LaTeX, which Markdown and Jupyter take too.

A formula that cannot break, such as a fraction or a root, has a second form that can. Both forms
read back as the same tree. No bracket is a \left or a \right, since those cannot span lines.
"""

import re
from collections.abc import Callable, Sequence
from enum import Enum

from weylcub.syntax.printer.base import Precedence, Printer
from weylcub.syntax.printer.names import family_latex, name_latex
from weylcub.syntax.printer.nodes import (
    Congruence,
    Exponential,
    Foreign,
    Grid,
    Index,
    Lettered,
    Symbol,
)
from weylcub.syntax.printer.pieces import (
    Firmness,
    Pieces,
    Shape,
    around,
    as_factor,
    shape_of,
    shaped,
    whole,
)
from weylcub.syntax.tree import (
    Call,
    Integral,
    Iterated,
    Member,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Row,
    SetOf,
    Statement,
    Sum,
    Tree,
    parity_of,
    walk,
)

#: A number of up to so many digits fits into any line.
_DIGITS = 24
#: A point with more entries than this takes several lines, and so has slashes.
_TALL_ENTRIES = 4
SIGNS = {
    "=": "=",
    "!=": r"\neq ",
    "<": "<",
    "<=": r"\leq ",
    ">": ">",
    ">=": r"\geq ",
    "in": r"\in ",
}
#: The functions that are marks around their arguments, between which a line may break.
_MARKS = {
    "abs": (r"\lvert ", r"\rvert "),
    "floor": (r"\lfloor ", r"\rfloor "),
    "ceiling": (r"\lceil ", r"\rceil "),
    "scalar": (r"\langle ", r"\rangle "),
    "mean": (r"\langle ", r"\rangle "),
}
#: The functions that hold their arguments in braces, each with a name for its second form.
_BRACED = {
    "sqrt": (r"\sqrt", r"\surd"),
    "cbrt": (r"\sqrt[3]", r"\operatorname{cbrt}"),
    "conjugate": (r"\overline", r"\operatorname{conjugate}"),
    "binomial": (r"\binom", r"\operatorname{binomial}"),
}
_OWN_MACROS = "cos sin tan cot sec csc sinh cosh tanh coth exp log ln det min max arg"
_OPERATORS = {name: "\\" + name for name in _OWN_MACROS.split()} | {
    "gamma": r"\Gamma",
    "asin": r"\arcsin",
    "acos": r"\arccos",
    "atan": r"\arctan",
    "sign": r"\operatorname{sgn}",
    "re": r"\operatorname{Re}",
    "im": r"\operatorname{Im}",
}
#: A bracket after one of these names could be taken for its point.
_TAKES_POINT = re.compile(r"(?:K[slpm]?|X|S[sl]?|C|P|p|h|chi)[0-9]*")
_OPENS_WITH_BRACKET = re.compile(r"\(|\[|\\[Bb]igg?l|\\left")


class Style(Enum):
    """Where a formula stands, which decides on its fractions and on the size of its brackets."""

    DISPLAY = "display"
    #: In a sentence or a table, where fractions are small.
    TEXT = "text"
    #: In an index, an exponent or an angle, where a quotient takes a slash.
    SLASHED = "slashed"


def _two_forms(text: str, second: Callable[[], Pieces], firmness: Firmness) -> Pieces:
    return [shaped(text, Shape(second, firmness))]


def _is_plain_factor(tree: Node) -> bool:
    """Whether a factor may stand in an angle without brackets: a name, its power, or a bracket."""
    if isinstance(tree, Sum | Product | Negative):
        return not any(isinstance(part, Call | Member | Iterated) for part in walk(tree))
    if isinstance(tree, Power):
        return isinstance(tree.base, Name) and isinstance(tree.exponent, Number)
    if isinstance(tree, Name):
        return not isinstance(tree, Foreign) and not _TAKES_POINT.fullmatch(tree.text)
    return isinstance(tree, Lettered) and not tree.point


def _is_plain_angle(tree: Node) -> bool:
    """Whether an angle is a product that needs no brackets, as in cos 2π(a_1 − a_2)."""
    first, *rest = tree.factors if isinstance(tree, Product) else (tree,)
    is_integer = isinstance(first, Number) and first.text.isdigit()
    opens_well = is_integer or (
        not isinstance(first, Sum | Product | Negative) and _is_plain_factor(first)
    )
    return opens_well and all(map(_is_plain_factor, rest))


class LatexPrinter(Printer):
    """Prints LaTeX in one `Style`."""

    plus = "+"
    minus = "-"
    plus_minus = r"\pm "
    first_plus_minus = r"\pm "
    times = ""
    long_number = 10**_DIGITS

    def __init__(self, style: Style) -> None:
        self.style = style

    def precedence(self, tree: Node, ends: bool) -> Precedence:
        """Return how tightly a tree binds. What has a mark above already takes no exponent."""
        match tree:
            case Number(text):
                return Precedence.PRODUCT if "e" in text.lower() else Precedence.ATOM
            case Quotient():
                return Precedence.PRODUCT if self.style is Style.SLASHED else Precedence.POWER
            case Iterated() | Integral():
                return Precedence.POWER if ends else Precedence.SUM
            case Call(name, _):
                return Precedence.ATOM if name in _MARKS else Precedence.POWER
            case Name() if not isinstance(tree, Foreign):
                return Precedence.POWER if "^" in self.name(tree) else Precedence.ATOM
            case Member(_, _, ()):
                return Precedence.POWER if "^" in self._head(tree) else Precedence.ATOM
        return super().precedence(tree, ends)

    def as_one(self, pieces: Pieces, is_term: bool = False) -> str:
        """Return the pieces of a term as one."""
        return whole(pieces, is_term=is_term)

    def _size(self, pieces: Pieces) -> str:
        """Return the size of brackets around some pieces: larger for a fraction or for a Σ."""
        if any(r"\frac" in piece or r"\sum" in piece or r"\prod" in piece for piece in pieces):
            return r"\bigg" if self.style is Style.DISPLAY else r"\big"
        is_nested = len(pieces) > 1 and any("\\cos" in p or "\\sin" in p for p in pieces)
        return r"\big" if is_nested else ""

    def _enclosed(self, left: str, pieces: Pieces, right: str) -> Pieces:
        size = self._size(pieces)
        if size and self.style is not Style.SLASHED:
            left, right = f"{size}l{left}", f"{size}r{right}"
        return around(left, pieces, right)

    def bracketed(self, pieces: Pieces) -> Pieces:
        """Put brackets of a fitting size around a formula."""
        return self._enclosed("(", pieces, ")")

    def in_monomial(self, word: str) -> str:
        """Return the power of a variable, with a space where a letter could run into the next."""
        return word + " " if word[-1].isalpha() else word

    def ratio(self, top: int, bottom: int) -> str:
        """Spell a fraction as a coefficient, where it is small also in a display."""
        if self.style is Style.SLASHED:
            return f"({top}/{bottom})"
        return rf"\{'t' if self.style is Style.DISPLAY else ''}frac{{{top}}}{{{bottom}}}"

    def number(self, tree: Number) -> Pieces:
        """Spell a number. Only one that is longer than a whole line is ever cut."""
        figures, _, exponent = tree.text.lower().partition("e")
        pieces = [figures]
        if len(figures) > _DIGITS:
            groups = [figures[start : start + 8] for start in range(0, len(figures), 8)]
            pieces = [whole(groups, Firmness.NUMBER)]
        return around("", pieces, rf"\cdot10^{{{int(exponent)}}}") if exponent else pieces

    def name(self, tree: Name) -> str:
        """Spell a name."""
        return tree.latex if isinstance(tree, Symbol) else name_latex(tree.text)

    def _joiner(self, left: Node, before: str, right: Node, after: str) -> str:
        """Return what joins two factors. A dot stands wherever they could be read as one thing."""
        if after[0].isdigit() or after[0] == "." or isinstance(right, Quotient):
            return r"\cdot "
        if _OPENS_WITH_BRACKET.match(after):
            base = left.base if isinstance(left, Power) else left
            takes_point = isinstance(base, Member) and not base.point
            takes_point |= right == Negative(Name("y1"))  # As in (K + 1)(−y_1).
            if takes_point or (isinstance(base, Name) and _TAKES_POINT.fullmatch(base.text)):
                return r"\cdot "
        if isinstance(right, Member) and right.point and not isinstance(left, Number):
            return r"\,"
        if isinstance(left, Call) and left.name not in _MARKS:
            return r"\,"
        return " " if before[-1].isalpha() and after[0].isalpha() else ""

    def multiplied(self, factors: Sequence[Node], printed: Sequence[Pieces]) -> Pieces:
        """Set factors side by side, each as one piece."""
        pieces: Pieces = []
        for position, (factor, parts) in enumerate(zip(factors, printed, strict=True)):
            piece = whole(parts)
            if isinstance(factor, Quotient) and self.style is not Style.SLASHED:
                piece = self._as_fraction_in_product(factor, piece)
            if position > 0:
                joiner = self._joiner(factors[position - 1], pieces[-1], factor, piece)
                if self._sticks(factors[position - 1], factor):
                    pieces[-1] = around("", pieces[-1:], joiner + piece)[0]
                    continue
                if len(pieces) == 1 and self._leads(pieces[0], factor):
                    piece = around(pieces.pop() + joiner, [piece], "")[0]
                else:
                    piece = as_factor(joiner, piece)
            pieces.append(piece)
        return pieces

    def _leads(self, first: str, following: Node) -> bool:
        """Whether a short first factor, such as 2π, stays on the line where a bracket opens."""
        is_short = shape_of(first).parts is None and len(first) <= _DIGITS
        return is_short and isinstance(following, Sum | Product | Negative)

    def _sticks(self, left: Node, right: Node) -> bool:
        """Whether a factor is a name or its power, which never starts a line of its own."""
        base = right.base if isinstance(right, Power) else right
        return type(base) in (Name, Symbol) and not isinstance(left, Foreign)

    def _as_fraction_in_product(self, fraction: Quotient, piece: str) -> str:
        """Return a fraction beside other factors, where its second form needs brackets."""
        parts = shape_of(piece).parts
        if parts is None:
            match fraction:
                case Quotient(Number(top), Number(bottom)) if (top + bottom).isdigit():
                    return self.ratio(int(top), int(bottom))
            return piece
        return shaped(piece, Shape(lambda: around(r"\bigl(", parts(), r"\bigr)")))

    def quotient(self, tree: Quotient) -> Pieces:
        """Spell a fraction, whose second form has a slash."""
        if self.style is Style.SLASHED:
            top, bottom = self.sides(tree)
            return [whole(top), *around("/", [whole(bottom)], "")]

        def with_slash() -> Pieces:
            top, bottom = self.sides(tree)
            below = whole(bottom)
            if isinstance(tree.bottom, Quotient):
                below = self._as_fraction_in_product(tree.bottom, below)
            return [whole(top), *around(r"\big/", [below], "")]

        inner = IN_TEXT.flat(tree.top), IN_TEXT.flat(tree.bottom)
        text = rf"\frac{{{inner[0]}}}{{{inner[1]}}}"
        if len(inner[0]) + len(inner[1]) <= _DIGITS:
            return [text]
        return _two_forms(text, with_slash, Firmness.FORMULA)

    def raised(self, base: Pieces, exponent: Node) -> Pieces:
        """Raise a printed base."""
        return around("", [whole(base)], f"^{{{SLASHED.flat(exponent)}}}")

    def listed(self, trees: Sequence[Tree], separator: str = ",") -> Pieces:
        """Print some trees with commas after them, each as one piece."""
        if len(trees) == 1:
            return self.write(trees[0])
        pieces = [whole(self.write(tree)) for tree in trees]
        return [*(around("", [piece], separator)[0] for piece in pieces[:-1]), *pieces[-1:]]

    def applied(self, head: str, arguments: Sequence[Node]) -> Pieces:
        """Print a head with its arguments in brackets."""
        inner = around(head, self.bracketed(self.listed(arguments)), "")
        return [whole(inner, Firmness.ARGUMENT)]

    def call(self, tree: Call, ends: bool) -> Pieces:
        """Spell a function."""
        name, arguments = tree.name, tree.arguments
        if isinstance(tree, Exponential):
            text = rf"\mathrm{{e}}^{{{SLASHED.flat(arguments[0])}}}"
            return _two_forms(text, lambda: self._operator(tree, ends), Firmness.ARGUMENT)
        if name in _MARKS:
            left, right = _MARKS[name]
            return [whole(self._enclosed(left, self.listed(arguments), right), Firmness.ARGUMENT)]
        if name in _BRACED:
            macro, word = _BRACED[name]
            if name == "conjugate" and isinstance(arguments[0], Number):  # No repeating decimal.
                return self.applied(word, arguments)
            text = macro + "".join(f"{{{self.flat(argument)}}}" for argument in arguments)
            return _two_forms(text, lambda: self.applied(word, arguments), Firmness.ARGUMENT)
        if name == "factorial":
            return around("", [whole(self.operand(arguments[0], Precedence.ATOM))], "!")
        if name == "rf":  # The rising factorial (a)_n.
            inner = self.bracketed(self.write(arguments[0]))
            return around("", [whole(inner)], f"_{{{SLASHED.flat(arguments[1])}}}")
        if name == "disc" and len(arguments) == 2:
            head = rf"\operatorname{{disc}}_{{{SLASHED.flat(arguments[1])}}}"
            return [whole(around(head, self.bracketed(self.write(arguments[0])), ""))]
        return self._operator(tree, ends)

    def _operator(self, tree: Call, ends: bool) -> Pieces:
        """Spell a function by its name. As in the paper, an angle may do without brackets."""
        head = _OPERATORS.get(tree.name, rf"\operatorname{{{tree.name}}}")
        if reflection := re.fullmatch("r([0-9]+)", tree.name):
            head = f"r_{{{reflection[1]}}}"
        is_wave = tree.name in ("cos", "sin")
        is_named_matrix = tree.name == "det" and isinstance(tree.arguments[0], Name)
        if (is_wave or is_named_matrix) and ends and _is_plain_angle(tree.arguments[0]):
            angle = SLASHED.write(tree.arguments[0])
            gap = " " if angle[0][0].isalpha() else ""
            text = head + gap + "".join(angle)
            if len(angle) > 1:  # A line that opens with × would end the angle, so it gets brackets.
                return _two_forms(
                    text, lambda: SLASHED.applied(head, tree.arguments), Firmness.ARGUMENT
                )
            return [whole(around(head + gap, angle, ""), Firmness.ARGUMENT)]
        is_flat = is_wave or tree.name in ("exp", "gamma")
        return (SLASHED if is_flat else self).applied(head, tree.arguments)

    def _head(self, tree: Member) -> str:
        return tree.latex if isinstance(tree, Lettered) else family_latex(tree.name)

    def member(self, tree: Member) -> Pieces:
        """Spell p_{(2,1)}, p_{λ+ρ} or K(y)."""
        head = self._head(tree)
        if tree.labels:
            labels = ",".join(map(SLASHED.flat, tree.labels))
            # The p_3 of rank one could be taken for a variable.
            is_number = isinstance(tree.labels[0], Number) and not isinstance(tree, Lettered)
            head += f"_{{({labels})}}" if len(tree.labels) > 1 or is_number else f"_{{{labels}}}"
        if len(tree.point) == 1 and isinstance(tree.point[0], Sum):  # K(y_1 + 1) is a product.
            return [
                whole(
                    around(head, self.bracketed(self.bracketed(self.write(tree.point[0]))), ""),
                    Firmness.ARGUMENT,
                )
            ]
        printer = SLASHED if len(tree.point) > _TALL_ENTRIES else self
        return printer.applied(head, tree.point) if tree.point else [head]

    def row(self, tree: Row) -> Pieces:
        """Spell a list. One of integers is an index or a weight, which should stay on one line."""
        if isinstance(tree, Grid):
            return self._matrix(tree)
        left, right = "[]" if isinstance(tree, Index) else "()"
        pieces = self._enclosed(left, self.listed(tree.entries) or [""], right)
        sizes = (x.operand if isinstance(x, Negative) else x for x in tree.entries)
        is_index = all(isinstance(x, Number) and x.text.isdigit() for x in sizes)
        return [whole(pieces, Firmness.INDEX)] if is_index else pieces

    def _matrix(self, tree: Grid) -> Pieces:
        """Spell a matrix, whose second form is the list of its rows."""
        body = r"\\ ".join(" & ".join(map(IN_TEXT.flat, row.entries)) for row in tree.rows)
        columns = "r" * len(tree.rows[0].entries)
        text = rf"\left(\begin{{array}}{{{columns}}}{body}\end{{array}}\right)"
        return _two_forms(text, lambda: self.row(Row(tree.entries)), Firmness.FORMULA)

    def relation(self, tree: Relation) -> Pieces:
        """Spell a relation. A line may break before a sign, unless a bare number follows."""
        pieces = self.write(tree.sides[0])
        if parity := parity_of(tree):
            return around("", pieces, rf"\text{{ {parity}}}")
        for sign, side in zip(tree.signs, tree.sides[1:], strict=True):
            spelt = r"\equiv " if isinstance(tree, Congruence) else SIGNS[sign]
            if self.style is not Style.SLASHED:
                spelt = f" {spelt.strip()} "
            right = around(spelt, self.write(side), "")
            if len(right) == 1 and shape_of(right[0]).parts is None and isinstance(side, Number):
                pieces = around("", pieces, right[0])
            else:
                pieces += right
        if isinstance(tree, Congruence):
            return around("", pieces, rf"\pmod{{{tree.modulus}}}")
        return pieces

    def _limits(self, limits: Sequence[Relation]) -> str:
        """Spell what stands below and above a Σ."""
        if len(limits) == 1 and limits[0].signs == ("<=", "<="):
            low, index, high = limits[0].sides
            if isinstance(index, Name):
                return f"_{{{SLASHED.flat(index)}={SLASHED.flat(low)}}}^{{{SLASHED.flat(high)}}}"
        return "_{" + r",\,".join(map(SLASHED.flat, limits)) + "}"

    def construct(self, tree: Iterated | SetOf | Integral | Statement) -> Pieces:
        """Spell a Σ, a ∏, an integral, a set, or a relation with its conditions."""
        if isinstance(tree, Iterated):
            head = (r"\sum" if tree.operation == "sum" else r"\prod") + self._limits(tree.limits)
            return around(head, self.operand(tree.body, Precedence.PRODUCT, ends=True), "")
        if isinstance(tree, Integral):
            head = rf"\int_{{{SLASHED.flat(tree.domain)}}}"
            tail = "".join(rf"\,d{self.name(variable)}" for variable in tree.variables)
            return around(head, self.operand(tree.body, Precedence.PRODUCT), tail)
        conditions = [whole(self.write(condition)) for condition in tree.conditions]
        conditions[:-1] = (around("", [piece], r",\ ")[0] for piece in conditions[:-1])
        if isinstance(tree, Statement):
            pieces = self.write(tree.relation)
            return [*around("", pieces, r",\quad "), *conditions] if conditions else pieces
        pieces = self.listed(tree.elements, r",\,")
        size = self._size([*pieces, *conditions])
        if conditions:
            bar = f"{size}m|" if size else r"\mid "
            pieces = [*around("", [whole(pieces)], bar), *conditions]
        left, right = (f"{size}l", f"{size}r") if size else ("", "")
        return around(left + r"\{", pieces, right + r"\}")


DISPLAYED = LatexPrinter(Style.DISPLAY)
IN_TEXT = LatexPrinter(Style.TEXT)
SLASHED = LatexPrinter(Style.SLASHED)
