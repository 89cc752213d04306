"""The index set I_M, the grid F_M and the formula for the nodes, judged for all M.

Each is a set of indices with a map to the rule's own. It is proved if that map is one to one for
all M. Otherwise both sets are listed at small M, which refutes it or leaves it tested.
"""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from flint import acb

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.precision import working
from weylcub.base.libraries import sympy
from weylcub.general.rules import GeneralRule, general_rule
from weylcub.manuscripts.conventions import Conventions
from weylcub.manuscripts.findings import NotJudged, Outcome
from weylcub.manuscripts.index_sets import (
    IndexSet,
    index_of_point,
    is_same_for_all_orders,
    own_index_set,
    small_orders,
    whole_index,
)
from weylcub.reading.equations import conditions_of
from weylcub.reading.evaluation import Vector
from weylcub.reading.meaning import Meaning
from weylcub.roots.data import show
from weylcub.rules.kinds import build as build_rule
from weylcub.rules.numbers import exact_nodes
from weylcub.syntax import build
from weylcub.syntax.printer import as_latex
from weylcub.syntax.printer.nodes import Congruence, Symbol
from weylcub.syntax.source import Source
from weylcub.syntax.tree import (
    Member,
    Name,
    Node,
    Number,
    Power,
    Relation,
    Row,
    SetOf,
    Statement,
    names_in,
    replaced,
    walk,
)
from weylcub.syntax.vocabulary import SETS
from weylcub.verification.cones import Condition
from weylcub.writing.trees import typeset_tree as tree_of

#: The names of the sets, with the letter of their order.
SET_NAME = re.compile("(I|F|Omega)_([A-Z])")
#: The most indices, and the most nodes in balls, that are listed at one order.
_MOST_INDICES = 1500
_MOST_NODES = 60
_BITS = 128


class Indices(NamedTuple):
    """An author's index set: the names of its entries, and the rule's index in those."""

    names: Sequence[str]
    listed: IndexSet
    #: Where each entry of the rule's index stands in the author's, if it only stands elsewhere.
    order: Sequence[int] = ()


def with_plain_indices(statement: Statement) -> Statement:
    """Give the entries u^{(2)}_1 of a product's index names of their own."""
    changes: dict[Node, Node] = {}
    for part in walk(statement):
        match part:
            case Power(Name(name), Number(factor)) if re.fullmatch("[j-w][0-9]+", name):
                changes[part] = Name(f"{name}f{factor}", at=part.at)
    return replaced(statement, changes)


def _entries(node: Node) -> tuple[Node, ...]:
    return node.entries if isinstance(node, Row) else (node,)


def _names(node: Node) -> list[str]:
    names = [entry.text for entry in _entries(node) if isinstance(entry, Name)]
    if len(names) < len(_entries(node)):
        raise NotJudged("The entries of an index are not all letters")
    return names


def _orders(names: Sequence[str], factors: int) -> list[list[int]]:
    """Return where the entries u_0, …, u_n may stand among an author's names.

    Names that are numbered from 0 say it themselves. Among others, u_0 is the first or the last.
    """
    places = list(range(len(names)))
    numbers = [name[1:] for name in names]
    if sorted(numbers) == sorted(map(str, places)):
        return [[numbers.index(str(place)) for place in places]]
    return [places, [places[-1], *places[:-1]]] if factors == 1 else [places]


class WrongCount(NotJudged):
    """A row is said to lie in a space of another dimension."""


def membership(relation: Relation) -> tuple[Node, Node]:
    """Return the row of `u = [u_0, u_1] ∈ ℤ²`, and the set of one entry."""
    row, space = relation.sides[-2:]
    if isinstance(space, Power):
        size = space.exponent
        if isinstance(row, Row) and isinstance(size, Number) and size.text != str(len(row.entries)):
            raise WrongCount(
                f"It has {len(row.entries)} entries, and its space has the dimension {size.text}."
            )
        space = space.base
    return row, space


class GridJudge:
    """Judges the sets of one rule. `indices` is the author's I_M, once that has been accepted."""

    def __init__(
        self, at: Conventions, source: Source, letter: str, indices: Indices | None
    ) -> None:
        self.at = at
        self.source = source
        self.letter = letter
        self.indices = indices
        #: How a set with two meanings was read.
        self.note = ""

    @cached_property
    def rule(self) -> GeneralRule:
        """The rule's own formula."""
        return general_rule(self.at.rs, *self.at.rule)

    def _meaning(self, names: Sequence[str]) -> Meaning:
        labels = {name: sympy.Symbol(name) for name in names} | {self.letter: self.rule.M}
        return Meaning(self.at.rs, self.source, self.at.names, labels)

    def _index_set(self, names: Sequence[str], relations: Sequence[Relation]) -> IndexSet:
        """Read conditions on some entries. An entry that is given no set is an integer ≥ 0."""
        meaning = self._meaning(names)
        single = []
        for relation in relations:
            if relation.signs[-1] == "in":
                row, space = membership(relation)
                if space == Name("NN"):  # Authors differ on whether ℕ and ℤ₊ hold 0.
                    has_zero = any(0 in part.least for part in self.rule.parts)
                    space = Name("NN0" if has_zero else "NN1", at=space.at)
                    self.note = f"Its integers are taken to start at {int(not has_zero)}."
                single += [Relation((e, space), ("in",), at=relation.at) for e in _entries(row)]
            else:
                single.append(relation)
        found = [c for relation in single for c in conditions_of(meaning, relation)]
        conditions = [c for c in found if isinstance(c, Condition)]
        has_bound = {
            s
            for form, demand in conditions
            if demand == ">="
            for s in form.free_symbols
            if form.coeff(s) > 0
        }
        symbols = list(map(sympy.Symbol, dict.fromkeys(names)))
        unbounded = [s for s in symbols if s not in has_bound and s not in found]
        return IndexSet(
            symbols, self.rule.M, [*conditions, *(Condition(s, ">=") for s in unbounded)]
        )

    def _compared(self, given: IndexSet, image: Sequence[Expr], what: str) -> Outcome:
        """Compare the image of a set of indices with the rule's own indices."""
        rule = self.rule
        if is_same_for_all_orders(rule, given, image):
            return self._proved(what)
        own = own_index_set(rule)
        order = rule.first
        for order in small_orders(rule, _MOST_INDICES):
            wanted = set(own.at(order))
            found = set()
            at_order = [entry.xreplace({rule.M: sympy.Integer(order)}) for entry in image]
            for index in given.at(order):
                values = dict(zip(given.symbols, map(sympy.Integer, index), strict=True))
                point = tuple(entry.xreplace(values) for entry in at_order)
                if point not in wanted:
                    words = f"the index {list(index)} gives no element of the {what}"
                    return Outcome(
                        "refuted", f"At {self.letter} = {order}, {words} of {self._name}."
                    )
                found.add(point)
            if missing := sorted(wanted - found):
                words = f"it lacks the element with the index {list(missing[0])}"
                return Outcome("refuted", f"At {self.letter} = {order}, {words}.")
        return self._tested(what, order)

    @property
    def _name(self) -> str:
        return f"the rule {self.rule.kind.name}"

    def _proved(self, what: str) -> Outcome:
        return Outcome(
            "proved",
            f"It is the {what} of {self._name} for all {self.letter} >= {self.rule.first}.",
        )

    def _tested(self, what: str, order: int) -> Outcome:
        words = f"It agrees with the {what} of {self._name} up to {self.letter} = {order}"
        return Outcome("tested", f"{words}, which is no proof.")

    def _in_letters(self, value: Expr, names: Sequence[str]) -> Node:
        """Return a formula in the rule's index, in the author's letters."""
        own = own_index_set(self.rule).symbols
        order: Sequence[int] = range(len(own))
        if self.indices and self.indices.order and list(names) == list(self.indices.names):
            order = self.indices.order
        letters = {self.rule.M: sympy.Symbol(self.letter)}
        if len(names) == len(own):
            letters |= {u: sympy.Symbol(names[place]) for u, place in zip(own, order, strict=True)}
        return tree_of(value.xreplace(letters))

    def index_set(self, listed: SetOf) -> tuple[Outcome, Indices | None]:
        """Judge I_M = {[u_0, …, u_n] ∈ ℤ^(n+1) | …}. It may leave out u_0."""
        (head, *others) = listed.elements
        if others:
            raise NotJudged("An index set is read as {[u_0, u_1] in Z^2 | conditions}")
        row = head.sides[-2] if isinstance(head, Relation) else head
        names = _names(row)
        relations = [head, *listed.conditions] if isinstance(head, Relation) else listed.conditions
        own = own_index_set(self.rule)
        others_named = sorted(names_in(*listed.conditions) - {*names, self.letter, *SETS})
        given = self._index_set(
            [*names, *(n for n in others_named if n[0] == names[0][0])], relations
        )
        entries = list(map(sympy.Symbol, names))
        if len(names) == self.at.rs.rank:
            outcome = self._compared(given, whole_index(self.rule, entries), "index set")
            return outcome, Indices(names, given) if outcome.holds else None
        if len(names) != len(own.symbols):
            raise NotJudged(f"An index of {self.at.rs.name} has {len(own.symbols)} entries")
        orders = _orders(names, len(self.rule.parts))
        for order in orders:
            if is_same_for_all_orders(self.rule, given, [entries[place] for place in order]):
                outcome = self._proved("index set")
                if list(order) != sorted(order):
                    outcome = outcome.adding("Its entries stand in another order than weylcub's.")
                return outcome, Indices(names, given, order)
        outcome = self._compared(given, [entries[place] for place in orders[0]], "index set")
        if outcome.holds:
            return outcome, Indices(names, given, orders[0])
        letters = [names[place] for place in orders[0]]
        letters = letters if len(set(names)) == len(names) else list(map(str, own.symbols))
        conditions = [
            build.equal(
                self._in_letters(part.level_sum, letters), self._in_letters(part.level, letters)
            )
            for part in self.rule.parts
        ]
        least = [low for part in self.rule.parts for low in part.least]
        conditions += [build.relation(n, ">=", low) for n, low in zip(letters, least, strict=True)]
        strides = [stride for part in self.rule.parts for stride in part.strides]
        for name, low, stride in zip(letters, least, strides, strict=True):
            if stride > 1:
                conditions.append(Congruence((Name(name), build.node(low % 2)), ("=",), stride))
        integers = build.power(Symbol("ZZ", r"\mathbf{Z}"), len(letters))
        right = SetOf((build.relation(build.row(*letters), "in", integers),), tuple(conditions))
        return outcome._replace(correction=as_latex(build.equal(f"I_{self.letter}", right))), None

    def _named_indices(self, names: Sequence[str]) -> IndexSet:
        """Return the author's I_M if it holds, and else the rule's, under some names."""
        listed = self.indices.listed if self.indices else own_index_set(self.rule)
        if len(names) != len(listed.symbols):
            raise NotJudged(
                f"The index set has {len(listed.symbols)} entries, and this index {len(names)}"
            )
        changes = dict(zip(listed.symbols, map(sympy.Symbol, names), strict=True))
        conditions = [
            Condition(form.xreplace(changes), demand) for form, demand in listed.conditions
        ]
        return IndexSet(list(dict.fromkeys(changes.values())), listed.M, conditions)

    def _usual_names(self, formula: Node) -> list[str]:
        """Return the names of the entries: the author's, or a formula's letter with 0, 1, …."""
        if self.indices:
            return list(self.indices.names)
        letters = {
            name[0] for name in names_in(formula) if re.fullmatch("[j-w][0-9]+(f[0-9]+)?", name)
        }
        if len(letters) != 1:
            raise NotJudged("No index set with these letters stands before it")
        return [min(letters) + str(u)[1:] for u in own_index_set(self.rule).symbols]

    def _range(self, formula: Node, relations: Sequence[Relation]) -> tuple[list[str], IndexSet]:
        """Return the indices that a formula runs through: I_M, or those of its own conditions."""
        match relations:
            case []:
                names = self._usual_names(formula)
            case [Relation((Name(), Name(space)), ("in",))] if space[:2] == "I_":
                names = self._usual_names(formula)
            case [Relation((*_, Row() as row, Name(space)), (*_, "in"))] if space[:2] == "I_":
                names = _names(row)
            case _:
                known = {*self.at.vocabulary.members, *SETS, self.letter}
                names = sorted(names_in(*relations) - known)
                return names, self._index_set(names, relations)
        given = self._named_indices(names)
        unlisted = sorted(
            n for n in names_in(formula) - set(names) if re.fullmatch(f"{names[0][0]}[0-9]+", n)
        )
        if unlisted:
            raise WrongCount(f"{unlisted[0]} is no entry of the index {names}.")
        return names, given

    def grid(self, listed: SetOf) -> Outcome:
        """Judge F_M = {Σ u_i ω_i^∨/M | u ∈ I_M}."""
        (point, *others) = listed.elements
        if others or isinstance(point, Relation | Row):
            raise NotJudged("A grid is read as {a sum of vectors | conditions}")
        names, given = self._range(point, listed.conditions)
        meaning = self._meaning(names)
        vector = meaning.value(point)
        if not isinstance(vector, Vector):
            raise NotJudged("The points of this grid are no vectors")
        outcome = self._compared(
            given, index_of_point(self.rule, meaning.in_coroots(vector.entries)), "grid"
        )
        terms = [
            build.product(self._in_letters(u / part.level, names), f"omega{j + 1}v")
            for part, nodes in zip(self.rule.parts, self.at.rs.factor_nodes, strict=True)
            for u, j in zip(part.index[1:], nodes, strict=True)
        ]
        if outcome.holds or len(names) != len(own_index_set(self.rule).symbols):
            return outcome
        member = build.relation(build.row(*names), "in", f"I_{self.letter}")
        right = build.equal(f"F_{self.letter}", SetOf((build.total(*terms),), (member,)))
        return outcome._replace(correction=as_latex(right))

    def nodes(self, statement: Statement) -> Outcome:
        """Judge y^(u) = X(a_1, …, a_n), or the same coordinate by coordinate."""
        left, right = statement.relation.sides
        axes = node_axes(left, self.at.rs.rank) or []
        names, given = self._range(right, statement.conditions)
        meaning = self._meaning(names)
        points = {p.point for p in walk(right) if isinstance(p, Member)}
        functions = [getattr(entry, "name", "") for entry in _entries(right)]
        is_whole = functions in (["X"], [f"X{j + 1}" for j in range(self.at.rs.rank)])
        if is_whole and len(points) == 1 and axes == list(range(self.at.rs.rank)):
            a = meaning.vector(min(points), right, "point")
            is_row = len(min(points)) == self.at.rs.rank and not isinstance(
                meaning.value(min(points)[0]), Vector
            )
            image = index_of_point(
                self.rule, a.entries if is_row else meaning.in_coroots(a.entries)
            )
            if is_same_for_all_orders(self.rule, given, image):
                return self._proved("set of nodes")
        values = (
            meaning.vector(_entries(right), right).entries
            if len(axes) > 1
            else [meaning.scalar(right)]
        )
        outcome = self._in_balls(given, axes, values)
        if outcome.holds or len(names) != len(own_index_set(self.rule).symbols):
            return outcome
        point = tuple(self._in_letters(a_j, names) for a_j in self.rule.point())
        if axes != list(range(self.at.rs.rank)):
            return outcome
        index = next(part.exponent for part in walk(left) if isinstance(part, Power))
        right_formula = f"y^{{({as_latex(index)})}} = {as_latex(Member('X', (), point))}"
        return outcome._replace(correction=right_formula)

    def _in_balls(self, given: IndexSet, axes: Sequence[int], values: Sequence[Expr]) -> Outcome:
        """Compare formulas for some coordinates with the nodes. Disjoint balls differ."""
        rule = self.rule
        order = rule.first
        for order in small_orders(rule, _MOST_NODES):
            with working(_BITS):
                built = build_rule(rule.rs, rule.kind, order, rule.k)
                nodes = [[enclose(node[j], {}) for j in axes] for node in exact_nodes(built)]
                unmet = set(range(len(nodes)))
                for index in given.at(order):
                    known = dict(
                        zip((*given.symbols, rule.M), map(acb, (*index, order)), strict=True)
                    )
                    point = [enclose(value, known) for value in values]
                    met = {i for i, node in enumerate(nodes) if all(map(acb.overlaps, node, point))}
                    if not met:
                        shown = show(f"{round(float(ball.real), 5) + 0:g}" for ball in point)
                        words = f"the index {list(index)} gives {shown}, which is no node"
                        return Outcome(
                            "refuted", f"At {self.letter} = {order}, {words} of {self._name}."
                        )
                    unmet -= met
            if unmet:
                return Outcome(
                    "refuted", f"At {self.letter} = {order}, it misses a node of {self._name}."
                )
        return self._tested("nodes", order)

    def node_set(self, listed: SetOf) -> Outcome:
        """Judge Ω_M = {y^(u) | u ∈ I_M}, which only collects the nodes."""
        (head, *others) = listed.elements
        row = membership(head)[0] if isinstance(head, Relation) else head
        axes = node_axes(row, self.at.rs.rank)
        index = {p.exponent for p in walk(row) if isinstance(p, Power)}
        wanted = [Relation((name, Name(f"I_{self.letter}")), ("in",)) for name in index]
        if others or axes is None or list(listed.conditions) != wanted:
            raise NotJudged("A set of nodes is read as {y^(u) | u in I_M}")
        if axes != list(range(self.at.rs.rank)):
            return Outcome("refuted", "Its points do not have the coordinates of y in their order.")
        return Outcome("proved", "It collects the nodes of all indices, as the rule does.")


def node_axes(side: Node, rank: int) -> list[int] | None:
    """Return the coordinates that y^(u) or (y_1^(u), y_2^(u)) lists, counted from 0."""
    axes: list[int] = []
    for entry in _entries(side):
        match entry:
            case Power(Name("y"), Name()):
                axes += range(rank)
            case Power(Name(name), Name()) if name in (f"y{j + 1}" for j in range(rank)):
                axes.append(int(name[1:]) - 1)
            case _:
                return None
    return axes
