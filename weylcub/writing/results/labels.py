"""Labels that hold symbols, as they stand in formulas and in sentences."""

from collections.abc import Sequence

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.general import orbits
from weylcub.general.orbits import Labels
from weylcub.roots.data import RootData
from weylcub.syntax.build import equal, relation, row
from weylcub.syntax.printer import as_latex, as_text
from weylcub.syntax.printer.nodes import DOTS, Symbol
from weylcub.syntax.sentences import sentence
from weylcub.syntax.tree import Node
from weylcub.writing.expressions import Converter
from weylcub.writing.letters import Letters

#: A list with more entries shows its first and its last.
_LONGEST_LIST = 4


def elided(entries: Sequence[Node]) -> list[Node]:
    """Return numbered names, with dots for the middle of a long list."""
    return [entries[0], DOTS, entries[-1]] if len(entries) > _LONGEST_LIST else list(entries)


def listed(names: Sequence[Node]) -> Symbol:
    """Return some names with commas between them, as one formula."""
    return Symbol(", ".join(map(as_text, names)), ",".join(map(as_latex, names)))


def at_least(names: Sequence[Node], least: int) -> str:
    """Return `m, n >= 0`."""
    return sentence(relation(listed(names), ">=", least))


class Naming:
    """How a document names a weight with symbols in its labels, and the coordinates of a point."""

    def __init__(
        self, rs: RootData, labels: Labels, letters: Letters, is_introduced: bool = False
    ) -> None:
        """`is_introduced` says that the labels are weylcub's, and that the text has defined λ."""
        self.rs = rs
        self.labels = labels
        self.letters = letters
        self.is_introduced = is_introduced
        self.symbols = orbits.symbols_in(labels)
        self.is_generic = labels == orbits.free_labels(rs)
        self.names: dict[str, Node] = {}
        if is_introduced:
            self.names = {str(x): letters.name("weight", j + 1) for j, x in enumerate(labels)}
        elif letters.variable == "lambda":  # The label l1 cannot look like the variable λ_1 then.
            numbered = (
                str(x) for x in self.symbols if str(x).rstrip("0123456789") == "l" != str(x)
            )
            self.names = {name: Symbol(name, f"l_{{{name[1:]}}}") for name in numbered}
        elif self.is_generic:
            letters.give("weight", "lambda")

    @property
    def coordinates(self) -> list[Node]:
        """The a_i."""
        return [self.letters.name("coordinate", j + 1) for j in range(self.rs.rank)]

    def converter(self) -> Converter:
        """Return what turns expressions in the labels and the a_i into trees."""
        a = zip(map(str, orbits.torus_symbols(self.rs)), self.coordinates, strict=True)
        return Converter(dict(a) | self.names)

    def tree(self, value: Expr) -> Node:
        """Return an expression in the labels."""
        return Converter(self.names).tree(sympy.S(value))

    @property
    def is_abbreviated(self) -> bool:
        """Whether λ stands for all labels."""
        return self.is_introduced or (self.is_generic and self.rs.rank > _LONGEST_LIST)

    def weight(self) -> list[Node]:
        """Return what stands as the index of a function: the labels, or λ."""
        if self.is_abbreviated:
            return [self.letters.name("weight")]
        return list(map(self.tree, self.labels))

    def range(self, least: int) -> str:
        """Say for which values of the symbols a formula holds."""
        names = list(map(self.tree, self.symbols))
        if self.is_abbreviated:
            weight = equal(self.letters.name("weight"), row(*elided(names)))
            return sentence("all ", weight, " with integer labels ", at_least([self._any()], least))
        noun = "all integers " if len(names) > 1 else "every integer "
        return sentence(noun, at_least(elided(names) if self.is_generic else names, least))

    def _any(self) -> Node:
        return self.letters.name("weight", self.letters["number"])
