"""A table of nodes and weights, compared with the rule cell by cell."""

import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.base.errors import WeylcubError
from weylcub.base.libraries import sympy
from weylcub.manuscripts.findings import NotJudged, Outcome
from weylcub.reading.expressions import parse
from weylcub.reading.inputs import decimal
from weylcub.reading.typeset import plain_cell
from weylcub.rules.kind import Cubature
from weylcub.rules.numbers import exact_nodes, exact_weights, rounded_nodes, rounded_weights
from weylcub.syntax.printer import as_latex
from weylcub.syntax.tokens import DECIMAL
from weylcub.syntax.tree import Node
from weylcub.writing.trees import typeset_tree

#: The column of the weights. Those of the coordinates are counted from 0.
WEIGHT = -1
#: The true values get so many digits more than the longest entry has.
_FURTHER_DIGITS = 12
_BITS = 256
#: A coordinate that is off by more than this was not just rounded.
_FAR = 0.05


def _typed_decimal(text: str) -> Decimal | None:
    """Return a number that has a point or a decimal comma, with its digits."""
    text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text.strip("() ").replace(", ", ","))
    is_decimal = re.fullmatch(f"[-+]?{DECIMAL}", text) and not text.lstrip("+-").isdigit()
    return decimal(text) if is_decimal else None


class NodeTable:
    """Judges rows against one rule. A row gives its cells by column."""

    def __init__(self, rule: Cubature, constants: Mapping[Node, Node], longest: int) -> None:
        self.rule = rule
        self.constants = constants
        self.digits = longest + _FURTHER_DIGITS
        self.positions = {tuple(row): i for i, row in enumerate(rule.points.labels().tolist())}

    @cached_property
    def _rounded(self) -> list[list[Fraction]]:
        pairs = zip(
            rounded_nodes(self.rule, self.digits),
            rounded_weights(self.rule, self.digits),
            strict=True,
        )
        return [[value.fraction() for value in (*node, weight)] for node, weight in pairs]

    @cached_property
    def _exact(self) -> list[list[Expr]]:
        pairs = zip(exact_nodes(self.rule), exact_weights(self.rule), strict=True)
        return [[*node, weight] for node, weight in pairs]

    def _read(self, cell: str) -> Decimal | Expr:
        text = plain_cell(cell if "$" in cell else f"${cell}$", self.constants)
        number = _typed_decimal(text)
        if number is None and "." in text:
            raise NotJudged("An entry mixes a decimal with other numbers")
        return parse(None, text) if number is None else number

    def _nearest(self, cells: Mapping[int, str]) -> int:
        """Return the node that a row without an index misses in the fewest cells, and the least."""
        given = {j: float(self._read(cell)) for j, cell in cells.items() if j != WEIGHT}
        if len(given) < self.rule.rs.rank:
            raise NotJudged("A row has neither an index nor all its coordinates")
        gaps = ([abs(float(row[j]) - y) for j, y in given.items()] for row in self._rounded)
        misses = [(sum(gap > _FAR for gap in row), sum(row)) for row in gaps]
        return misses.index(min(misses))

    def _cell(self, position: int, column: int, cell: str) -> Outcome:
        """Judge one entry. A decimal may be rounded or cut, so it may be off by its last place."""
        name = "The weight" if column == WEIGHT else f"y{column + 1}"
        value = self._read(cell)
        true = self._rounded[position][column]
        if isinstance(value, Decimal):
            places = -int(value.as_tuple().exponent)
            if abs(Fraction(value) - true) <= Fraction(10) ** -places:
                return Outcome("tested", "")
            right = f"{Decimal(round(true * Fraction(10) ** places)).scaleb(-places):f}"
            return Outcome("refuted", f"{name} is {right}, and not {value}.", right)
        exact = self._exact[position][column]
        with working(_BITS):
            is_apart = not algebraic.enclose(value - exact, {}).contains(0)
        try:
            if not is_apart and algebraic.is_zero(sympy.expand(value - exact)):
                return Outcome("proved", "")
        except WeylcubError:  # Such as values of Γ, whose relations are not known.
            return Outcome("tested", "")
        words = f"{name} is {exact}, and not {value}.".replace("**", "^")
        return Outcome("refuted", words, as_latex(typeset_tree(exact)))

    def _scale(self, position: int, cell: str) -> str:
        """Say if a wrong weight is the right one for a measure of mass 1."""
        share = self._rounded[position][WEIGHT] / sum(row[WEIGHT] for row in self._rounded)
        is_share = math.isclose(float(self._read(cell)), share, rel_tol=1e-2)
        return "It holds at another scale, for weights that add up to 1." if is_share else ""

    def row(
        self, index: tuple[int, ...], cells: Mapping[int, str], epsilon: Sequence[str]
    ) -> Outcome:
        """Judge the coordinates, the weight and the ε of one node. Its index may be empty."""
        if max(cells, default=0) >= self.rule.rs.rank:
            raise NotJudged(f"{self.rule.rs.name} has only {self.rule.rs.rank} coordinates")
        if len(index) != len(next(iter(self.positions))):
            position = self._nearest(cells)
        elif index in self.positions:
            position = self.positions[index]
        else:
            return Outcome("refuted", f"{list(index)} is no index of this rule.")
        outcomes = {column: self._cell(position, column, cell) for column, cell in cells.items()}
        wrong = [outcome for outcome in outcomes.values() if not outcome.holds]
        true = int(self.rule.epsilon[position])
        wrong += [
            Outcome("refuted", f"epsilon is {true}, and not {self._read(cell)}.", str(true))
            for cell in epsilon
            if self._read(cell) != true
        ]
        if wrong:
            correction = wrong[0].correction if len(wrong) == 1 else ""
            outcome = Outcome("refuted", " ".join(w.detail for w in wrong), correction)
            is_weight = WEIGHT in outcomes and not outcomes[WEIGHT].holds
            return outcome.adding(self._scale(position, cells[WEIGHT]) if is_weight else "")
        rule = f"the rule {self.rule.kind.name} with M = {self.rule.M}"
        words = f"a node of {rule}, which has {len(self.positions)}"
        if all(outcome.status == "proved" for outcome in outcomes.values()):
            return Outcome("proved", f"It is {words}.")
        return Outcome("tested", f"It agrees to its printed digits with {words}.")
