"""Statements that a user wrote, as claims for the provers. The tree decides what a claim is."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import InputError, quoted, warn
from weylcub.base.libraries import sympy
from weylcub.reading.definitions import is_of_x, with_definitions
from weylcub.reading.evaluation import Value, Vector, indices_of
from weylcub.reading.functions import normalised
from weylcub.reading.meaning import Meaning
from weylcub.reading.own_documents import OwnDocument
from weylcub.reading.printed import names_for
from weylcub.reading.printouts import Printout, heading, require_same
from weylcub.reading.vocabulary import FREE_WEIGHTS, Names, vocabulary_of
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Basis
from weylcub.syntax.sentences import sentence
from weylcub.syntax.source import Source, Undefined
from weylcub.syntax.statements import statements_of
from weylcub.syntax.tree import (
    Call,
    Iterated,
    Member,
    Name,
    Node,
    Power,
    Relation,
    Statement,
    Tree,
    children,
    names_in,
    walk,
)
from weylcub.syntax.vocabulary import CONSTANTS, is_free
from weylcub.verification.claims import Claim, Instance
from weylcub.verification.cones import Condition
from weylcub.verification.torus_functions import STABILIZER

#: The least element of each set of labels. Authors differ on whether ℕ holds 0.
_LEAST = {"NN0": 0, "Pplus": 0, "NN": 1, "NN1": 1, "Pplusplus": 1}
#: A statement that holds on an open set holds everywhere, so these sets of points change nothing.
_OPEN_SETS = ("RR", "CC", "Omega", "F")
_POINT = re.compile("[xy]|[ay][0-9]+")
#: The letters that authors take for integers without saying so.
_INTEGER_LETTER = re.compile("([j-nMN]|ell|mu|nu)[0-9]*")
#: A longer text is a polynomial that a program wrote. The prover meets its faults, if it has any.
_LONGEST_CHECKED = 30_000


class Reading(NamedTuple):
    """A statement as it was read, its line, and what it claims."""

    statement: str
    line: int
    claim: Claim


class _Uses:
    """Which names a statement uses, and which of them are labels."""

    def __init__(self, rs: RootData, source: Source, names: Names) -> None:
        self.rs = rs
        self.source = source
        self.names = names
        self.vocabulary = vocabulary_of(rs, names)
        #: All names and functions, also those inside the author's definitions.
        self.used: set[str] = set()
        self.functions: set[str] = set()
        self.labels: set[str] = set()
        #: The names that are integers by their place: in a weight, in a limit, or in ℤ.
        self.integers: set[str] = set()
        self.places: dict[str, int] = {}
        #: The names that stand outside all weights, and those inside a Σ or a ∏.
        self.outside: dict[str, Name] = {}
        self.summed: list[Name] = []
        self._definitions: set[tuple[str, bool]] = set()

    def add(self, tree: Tree, is_label: bool = False, bound: frozenset[str] = frozenset()) -> None:
        """Look through a tree. With `is_label` its free letters are labels."""
        if isinstance(tree, Name):
            if tree.text not in bound:
                self._name(tree, is_label)
        elif isinstance(tree, Member):
            self._use(tree.name, is_label)
            takes_x = self.vocabulary.members[tree.name].point == "x"
            for label in tree.labels:
                self.add_integers(label, bound)
            for coordinate in tree.point:
                self.add(coordinate, takes_x, bound)
        elif isinstance(tree, Iterated):
            self._iterated(tree, is_label, bound)
        elif isinstance(tree, Call):
            self._call(tree, is_label, bound)
        else:
            for part in children(tree):
                self.add(part, is_label, bound)

    def _call(self, tree: Call, is_label: bool, bound: frozenset[str]) -> None:
        self.functions.add(tree.name)
        bound |= {"disc": {"t"}, "CRootOf": {"x"}}.get(tree.name, set())
        for argument in tree.arguments:
            if tree.name in self.vocabulary.operators:  # A reflection takes a weight.
                self.add_integers(argument, bound)
            else:
                self.add(argument, is_label, bound)

    def add_integers(self, tree: Tree, bound: frozenset[str] = frozenset()) -> None:
        """Look through a tree whose letters can only be integers."""
        others, self.labels = self.labels, set()
        self.add(tree, True, bound)
        self.integers |= self.labels
        self.labels |= others

    def _iterated(self, tree: Iterated, is_label: bool, bound: frozenset[str]) -> None:
        inside = bound | set(indices_of(tree))
        for part in walk(tree.body):
            is_exponential = isinstance(part, Power) and part.base in (Name("e"), Name("E"))
            is_exponential = is_exponential or (isinstance(part, Call) and part.name == "exp")
            if is_exponential and not names_in(part).isdisjoint(inside & {"i", "e"}):
                raise self.source.error("This may be the index or the constant. Take k", part.at)
            if isinstance(part, Name) and part.text not in inside and not bound:
                self.summed.append(part)
            elif isinstance(part, Iterated):
                inside |= set(indices_of(part))
        for limit in tree.limits:
            self.add_integers(limit, inside)
        self.add(tree.body, is_label, inside)

    def _use(self, name: str, is_label: bool) -> None:
        self.used.add(name)
        definition = self.names.definitions.get(name)
        if definition is not None and (name, is_label) not in self._definitions:
            self._definitions.add((name, is_label))
            own = frozenset((*definition.labels, *definition.variables))
            self.add(definition.body, is_label, own | ({"lambda"} if "l1" in own else set()))

    def _name(self, node: Name, is_label: bool) -> None:
        name = node.text
        if name in self.outside and not is_label:
            return
        self._use(name, is_label)
        self.places.setdefault(name, node.at)
        if not is_label:
            self.outside[name] = node
        if name in self.vocabulary.declared:
            return
        if name in FREE_WEIGHTS and name in self.vocabulary.values:
            self.labels |= {f"{FREE_WEIGHTS[name]}{j + 1}" for j in range(self.rs.rank)}
        elif (is_label and is_free(name, self.vocabulary)) or name in (
            f"l{j + 1}" for j in range(self.rs.rank)
        ):
            self.labels.add(name)

    def require_known(self) -> None:
        """Refuse a label that may be a constant or a variable, and an unknown name in a sum."""
        for name in sorted(self.labels & self.outside.keys() & CONSTANTS.keys()):
            cause = (
                f"This {name} may be the label or the constant. Take another letter for the label"
            )
            raise self.source.error(cause, self.outside[name].at)
        # At integer points all exponentials are 1, so a false claim in a real t would pass.
        for name in sorted(self.labels - self.integers):
            if not _INTEGER_LETTER.fullmatch(name):
                raise self.source.error(
                    f"This {name} may be a real variable or an integer. Say which: with --let, as "
                    f'in "{name} = a1" or "{name} = y1", or with the condition {name} in Z',
                    self.places[name],
                )
        for node in self.summed:
            name = node.text
            is_known = self.vocabulary.has(name) or name in (*CONSTANTS, *self.labels, "W")
            is_known |= name == "k" and "p_k" in self.names.families
            if not is_known and "_" not in name:
                raise Meaning(self.rs, self.source, self.names).unknown(node)

    def is_on_torus(self, has_symbols: bool) -> bool:
        """Whether the sides are compared as functions of x. Vectors and their products are not."""
        members = self.used & self.vocabulary.members.keys()
        is_linear_algebra = not members and self.functions <= {"scalar", *self.vocabulary.operators}
        if is_linear_algebra and not any(re.fullmatch("[yzse][0-9]*|E", n) for n in self.used):
            return False
        return has_symbols or STABILIZER in members or is_of_x(self.used, self.vocabulary)


def _linear(meaning: Meaning, value: Expr, node: Relation) -> Expr:
    """Return a multiple of a difference of sides that has integer coefficients."""
    parts = sympy.expand(value).as_coefficients_dict()
    symbols = set(meaning.labels.values())
    if not all(c.is_Rational and (term in symbols or term == 1) for term, c in parts.items()):
        raise meaning.error("A condition must be linear in the labels, as m > n + 1 is", node)
    return sympy.expand(value * math.lcm(*(c.q for c in parts.values())))


def _members(meaning: Meaning, relation: Relation) -> Iterator[Condition | Expr]:
    """Yield the conditions of m ∈ ℕ or λ ∈ P^+, and each label that is said to be any integer."""
    member, where = relation.sides[0], relation.sides[-1]
    where = where.base if isinstance(where, Power) else where
    name = where.text if isinstance(where, Name) and len(relation.sides) == 2 else ""
    if name in _OPEN_SETS and all(map(_POINT.fullmatch, names_in(member))):
        return
    if name not in (*_LEAST, "ZZ", "even", "odd"):
        raise meaning.error("Write this condition as an inequality in the labels", relation)
    if name == "NN":
        place = meaning.source.place(relation.at)
        warn(f"The set at {place} is taken to start at 1. Write >= 0 if it holds 0.")
    value = meaning.value(member)
    for entry in value.entries if isinstance(value, Vector) else [value]:
        if name in _LEAST:
            yield Condition(_linear(meaning, entry - _LEAST[name], relation), ">=")
        elif name != "ZZ":
            yield Condition(_linear(meaning, entry + int(name == "odd"), relation), "even")
        elif entry.is_Symbol:
            yield entry


def _other_than_zero(meaning: Meaning, weight: Vector, relation: Relation) -> Iterator[Condition]:
    """Yield the conditions of λ ≠ 0, for a dominant weight."""
    if any(meaning.weight(relation.sides[1:], relation.sides[1])):
        raise meaning.error("A weight can only be said to differ from 0", relation)
    for label in weight.entries:
        yield Condition(_linear(meaning, label, relation), ">=")
    yield Condition(_linear(meaning, sum(weight.entries), relation), "!=")


def conditions_of(meaning: Meaning, relation: Relation) -> Iterator[Condition | Expr]:
    """Yield what a relation asks of the labels, and each label that it says is any integer."""
    if "in" in relation.signs:
        yield from _members(meaning, relation)
        return
    if relation.signs == ("!=",) and isinstance(weight := meaning.value(relation.sides[0]), Vector):
        yield from _other_than_zero(meaning, weight, relation)
        return
    pairs = pairwise(map(meaning.scalar, relation.sides))
    for sign, (left, right) in zip(relation.signs, pairs, strict=True):
        form = _linear(meaning, right - left if sign[0] == "<" else left - right, relation)
        if sign == "=" or sign == "!=":
            yield Condition(form, sign)
        else:  # Between integers, > 0 is ≥ 1.
            yield Condition(form if sign.endswith("=") else form - 1, ">=")


def _is_lower_bound(condition: Condition | Expr) -> bool:
    if not isinstance(condition, Condition):
        return True
    factors = [c for s, c in condition.form.as_coefficients_dict().items() if s != 1]
    return condition.demand == ">=" and len(factors) == 1 and factors[0] > 0


def _chains(meaning: Meaning, relation: Relation) -> list[list[Expr]]:
    """Return the sides of an equation, and for one between vectors those of each coordinate."""
    values: list[Value] = list(map(meaning.value, relation.sides))
    if not any(isinstance(value, Vector) for value in values):
        return [values]
    sides: list[tuple[Node, ...]] = [(side,) for side in relation.sides]
    if meaning.rs.rank > 1 and any(v != 0 for v in values if not isinstance(v, Vector)):
        raise meaning.error("One side is a vector, and another is a number", relation)
    vectors = [meaning.vector(side, side[0]).entries for side in sides]
    return [list(column) for column in zip(*vectors, strict=True)]


def _is_of_few_values(condition: Relation) -> bool:
    infinite: list[Node] = [Name(name) for name in (*_LEAST, "ZZ", "RR", "CC")]
    return "in" in condition.signs and condition.sides[-1] not in infinite


def _is_given(rs: RootData, source: Source, statement: Statement, names: Names) -> bool:
    """Whether the letter k is the parameter that was given, and no label."""
    uses = _Uses(rs, source, names)
    uses.add(statement.relation)
    return "p_k" in names.families and "k" not in uses.labels


def _require_met(meaning: Meaning, condition: Relation) -> None:
    """Refuse a condition on k that the given number does not meet."""
    if not meaning.holds(condition):
        raise meaning.error("The k that is given does not meet this condition", condition)


def _on_labels(
    rs: RootData, source: Source, statement: Statement, names: Names
) -> tuple[Relation, ...]:
    """Return the conditions but for those on parameters, such as k > 0.

    The sides are rational in a parameter, so they agree at infinitely many values only if at all.
    """
    kept = []
    for condition in statement.conditions:
        letters = names_in(condition)
        if "k" in letters and "k" not in names.values and _is_given(rs, source, statement, names):
            if letters != {"k"} or "in" in condition.signs:
                raise source.error(
                    "The value of k is given, so compare k only with numbers", condition.at
                )
            _require_met(Meaning(rs, source, names, {}), condition)
        elif not letters or not letters <= names.values.keys():
            kept.append(condition)
        elif "=" in condition.signs or _is_of_few_values(condition):
            cause = "A parameter gets its value from --k or --let, and not from a condition"
            raise source.error(cause, condition.at)
    return tuple(kept)


def claim_of(
    rs: RootData, source: Source, statement: Statement, names: Names, k: Basis | None = None
) -> Claim:
    """Return what a statement claims."""
    relation = statement.relation
    if set(relation.signs) != {"="}:
        cause = "Only equations are proved, and a condition may hold only labels"
        raise source.error(cause, relation.at)
    statement = replace(statement, conditions=_on_labels(rs, source, statement, names))
    uses = _Uses(rs, source, names)
    uses.add(relation)
    own_labels = uses.labels | uses.outside.keys()
    for condition in statement.conditions:
        is_equation = condition.signs == ("=",) and not uses.labels & names_in(condition.sides[0])
        if all(map(_POINT.fullmatch, names_in(condition.sides[0]) or {""})):
            continue
        if "in" in condition.signs:
            uses.add_integers(condition.sides[0])
        uses.add(condition, is_label=not is_equation)
    named = [c for c in statement.conditions if not any(map(_POINT.fullmatch, names_in(c)))]
    if named and names_in(*named).isdisjoint({*own_labels, *(FREE_WEIGHTS if own_labels else ())}):
        raise source.error("This condition names no label of its equation", named[0].at)
    uses.require_known()
    symbols = [sympy.Symbol(name) for name in sorted(uses.labels, key=lambda n: (len(n), n))]

    def at(values: Mapping[Expr, Expr]) -> Instance:
        on_torus = uses.is_on_torus(any(value.free_symbols for value in values.values()))
        labels = {symbol.name: value for symbol, value in values.items()}
        meaning = Meaning(rs, source, names, labels, on_torus)
        with meaning.guarded(relation):
            chains = [list(map(meaning.finished, sides)) for sides in _chains(meaning, relation)]
        sides = [side for chain in chains for side in chain if len(source.text) < _LONGEST_CHECKED]
        if any(side.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo) for side in sides):
            raise source.error("A side of this equation is not finite", relation.at, Undefined)
        divisors = list(dict.fromkeys(map(meaning.finished, meaning.divisors)))
        return Instance(
            chains, on_torus, meaning.calls, divisors, meaning.needs_numbers, meaning.notes
        )

    meaning = Meaning(rs, source, names, {symbol.name: symbol for symbol in symbols})
    read = [(c, list(conditions_of(meaning, c))) for c in statement.conditions]
    return Claim(
        at,
        symbols,
        [c for _, listed in read for c in listed if isinstance(c, Condition)],
        [relation for relation, listed in read if not all(map(_is_lower_bound, listed))],
        frozenset(c for _, listed in read for c in listed if not isinstance(c, Condition)),
        k,
    )


def _from_sympy(rs: RootData, equation: Expr, names: Names) -> Reading:
    sides = [normalised(rs, side, names.values, True) for side in equation.args]
    statement = f"{equation.lhs} = {equation.rhs}".replace("**", "^")
    return Reading(statement, 1, Claim(lambda _: Instance([sides])))


def read_statements(
    rs: RootData, equation: object, k: Basis | None, parameters: object, let: object
) -> list[Reading]:
    """Read one statement or several, from text, from a document of weylcub's, or from SymPy."""
    names = names_for(rs, k, parameters)
    if isinstance(equation, sympy.Eq):
        has_torus = is_of_x(map(str, equation.free_symbols), vocabulary_of(rs, names))
        if not has_torus and not equation.atoms(sympy.core.function.AppliedUndef) and not let:
            return [_from_sympy(rs, equation, names)]
        equation = f"{equation.lhs} = {equation.rhs}"
    if not isinstance(equation, str):
        raise InputError(f"Write an equation as left = right, not {quoted(equation)}.")
    if (stated := heading(equation)) is not None:
        require_same(stated, rs)
        printout = Printout(rs, equation)
        k = k or printout.k
        document = OwnDocument(printout, with_definitions(rs, names_for(rs, k, parameters), let))
        source, names, statements = document.source, document.names, document.statements()
    else:
        names = with_definitions(rs, names, let)
        source = Source(equation)
        statements = statements_of(source, vocabulary_of(rs, names))
    readings = []
    for statement in statements:
        try:
            claim = claim_of(rs, source, statement, names, k)
            readings.append(Reading(sentence(statement), source.line(statement.at), claim))
        except RecursionError:
            raise source.error("The expression is nested too deeply", statement.at) from None
    return readings
