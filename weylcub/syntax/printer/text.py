"""Plain ASCII text, which weylcub and SymPy read back."""

from collections.abc import Iterable, Sequence

from weylcub.syntax.printer.base import Precedence, Printer
from weylcub.syntax.printer.nodes import Congruence, Foreign, Grid, Index, Pair
from weylcub.syntax.printer.pieces import Pieces
from weylcub.syntax.tree import (
    Call,
    Integral,
    Iterated,
    Member,
    Name,
    Node,
    Number,
    Quotient,
    Relation,
    Row,
    SetOf,
    Statement,
    Sum,
    Tree,
    parity_of,
)


class TextPrinter(Printer):
    """Prints plain text. In the labels of a member, as in p(m+1,0), it leaves out the spaces."""

    power_sign = "^"

    def listed(self, trees: Iterable[Tree], separator: str = ", ") -> str:
        """Print some trees with commas between them."""
        return separator.join(map(self.flat, trees))

    def ratio(self, top: int, bottom: int) -> str:
        """Spell 2/3."""
        return f"{top}/{bottom}"

    def number(self, tree: Number) -> Pieces:
        """Spell a number in its own digits."""
        return [tree.text]

    def name(self, tree: Name) -> str:
        """Spell a name as it is."""
        return tree.text

    def precedence(self, tree: Node, ends: bool) -> Precedence:
        """Return how tightly a tree binds. A foreign function in text ends in its own bracket."""
        if isinstance(tree, Foreign) and tree.is_call:
            return Precedence.ATOM
        return super().precedence(tree, ends)

    def term(self, tree: Node, is_first: bool, is_alone: bool = False) -> str:
        """Print a term with its sign."""
        if isinstance(tree, Pair):
            return "+-" + self.flat(tree.operand)
        return super().term(tree, is_first, is_alone)

    def multiplied(self, factors: Sequence[Node], printed: Sequence[Pieces]) -> Pieces:
        """Spell a*b."""
        return [self.times.join(map("".join, printed))]

    def quotient(self, tree: Quotient) -> Pieces:
        """Spell a/b."""
        return ["/".join(map("".join, self.sides(tree)))]

    def raised(self, base: Pieces, exponent: Node) -> Pieces:
        """Spell a^b. K^(s) is a power, where K^s would be a factor of K."""
        if base == ["K"] and exponent in (Name("s"), Name("l"), Name("S"), Name("L")):
            return [f"K{self.power_sign}({self.flat(exponent)})"]
        if isinstance(exponent, Name) and "_" in exponent.text:  # Its index is raised with it.
            return [f"{''.join(base)}{self.power_sign}({exponent.text})"]
        return ["".join([*base, self.power_sign, *self.operand(exponent, Precedence.ATOM)])]

    def call(self, tree: Call, ends: bool) -> Pieces:
        """Spell cos(x), or a scalar product <a, b>."""
        if tree.name == "scalar":
            return [f"<{self.listed(tree.arguments)}>"]
        name = "discriminant" if tree.name == "disc" else tree.name
        return [f"{name}({self.listed(tree.arguments)})"]

    def member(self, tree: Member) -> Pieces:
        """Spell p(2,1), K(y1, y2) or p(2,1)(y1, y2)."""
        labels = f"({_LABELS.listed(tree.labels, ',')})" if tree.labels else ""
        point = f"({self.listed(tree.point)})" if tree.point else ""
        if len(tree.point) == 1 and isinstance(tree.point[0], Sum):  # K(y1 + 1) is a product.
            point = f"({point})"
        return [tree.name + labels + point]

    def row(self, tree: Row) -> Pieces:
        """Spell (a, b), an index [a, b], or a matrix as the list of its rows."""
        if isinstance(tree, Grid):
            return [f"[{self.listed(Index(row.entries) for row in tree.rows)}]"]
        entries = self.listed(tree.entries)
        return [f"[{entries}]" if isinstance(tree, Index) else f"({entries})"]

    def relation(self, tree: Relation) -> Pieces:
        """Spell a <= b, or m even."""
        pieces = self.write(tree.sides[0])
        if parity := parity_of(tree):
            return [*pieces, f" {parity}"]
        for sign, side in zip(tree.signs, tree.sides[1:], strict=True):
            pieces += [f" {sign} ", *self.write(side)]
        return [*pieces, f" mod {tree.modulus}"] if isinstance(tree, Congruence) else pieces

    def construct(self, tree: Iterated | SetOf | Integral | Statement) -> Pieces:
        """Spell sum(a, 0 <= k <= m), {a | b}, integral(a, y in Omega), or a = b for m >= 1."""
        if isinstance(tree, Iterated):
            return [f"{tree.operation}({self.listed([tree.body, *tree.limits])})"]
        if isinstance(tree, Integral):
            variables = Row(tree.variables) if len(tree.variables) > 1 else tree.variables[0]
            place = Relation((variables, tree.domain), ("in",))
            return [f"integral({self.listed([tree.body, place])})"]
        conditions = self.listed(tree.conditions)
        if isinstance(tree, SetOf):
            return [f"{{{self.listed(tree.elements)}{' | ' if conditions else ''}{conditions}}}"]
        return [*self.write(tree.relation), f" for {conditions}" if conditions else ""]


class _LabelPrinter(TextPrinter):
    plus = "+"
    minus = "-"
    plus_minus = "±"


TEXT = TextPrinter()
_LABELS = _LabelPrinter()
