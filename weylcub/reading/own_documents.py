"""The statements of a document that weylcub wrote, with its own definitions put in.

A display either claims something of a name that weylcub knows, or it defines a name of the
document: the ℓ_j and θ_k of a permanent, the N and D of a generating function, or a helper of a
formula in the labels. What is defined is put into the claims, so that all of it is checked.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from weylcub.base.libraries import sympy
from weylcub.reading.own_helpers import Helpers, unmarked_names
from weylcub.reading.own_names import own_names
from weylcub.reading.printouts import PARAMETER_CONDITION, Printout
from weylcub.reading.vocabulary import Names, vocabulary_of
from weylcub.syntax import build
from weylcub.syntax.rewriting import rewritten, substituted
from weylcub.syntax.roles import usual_letter
from weylcub.syntax.source import Source
from weylcub.syntax.statements import statements_of
from weylcub.syntax.tree import (
    Call,
    Iterated,
    Member,
    Name,
    Node,
    Power,
    Product,
    Quotient,
    Relation,
    Statement,
    names_in,
)
from weylcub.syntax.vocabulary import Signature, Vocabulary
from weylcub.torus.coordinates import variables

#: A permanent is written out up to this size, where it has 720 terms.
_LARGEST_MATRIX = 6
#: A longer document is an expanded polynomial, which has nothing to put in.
_LONGEST_REWRITTEN = 10**6
#: The roles whose usual letters are in the table of names.
_IN_TABLE = ("weight", "stabilizer", "point", "coordinate", "C", "S", "map", "orbit sum", "K", "p")
_IN_TABLE_AS_VECTORS = ("root", "fundamental weight", "rho")
_RANGE = re.compile(r"holds for .*?(?:>=|\\geq) ([01])\.")
_OPERATOR = re.compile(r"\bd_[a-z]|\\partial")
_WITH_WEIGHT = Signature(has_weight=True, point=None)


def _sign(order: tuple[int, ...]) -> int:
    inversions = sum(a > b for place, a in enumerate(order) for b in order[place + 1 :])
    return -1 if inversions % 2 else 1


def _without_root(statement: Statement) -> list[Statement]:
    """Split p̂ = A/√B into p = A and ⟨|p|²⟩ = B. The provers take no root of a parameter."""
    match statement.relation:
        case Relation((Member(name, labels, ()), Quotient(top, Call("sqrt", (square,)))), ("=",)):
            family = name.removesuffix("_orthonormal")
            if family != name:
                pairs = (family, top), (f"meanSquare_{family}", square)
                lefts = ((Member(left, labels, at=statement.at), right) for left, right in pairs)
                return [Statement(build.equal(*sides), at=statement.at) for sides in lefts]
    return [statement]


class OwnDocument:
    """Reads one document. `source` and `names` are those that its statements are judged by."""

    def __init__(self, printout: Printout, names: Names) -> None:
        self.printout = printout
        self.rs = printout.rs
        self.source = Source(self._with_plain_marks(self._with_usual_k(self._without_operator())))
        self._letter = printout.letter_of
        shown = self.source.text
        self._is_series = bool(re.search(r"^(?:&|\$\$)?\\?sum", shown, re.M)) and "t" in shown
        values = {**printout.parameters, **names.values}
        if self._is_series:
            t = self._letter("indeterminate")
            numbers = ["", *map(str, range(1, self.rs.rank + 1))]
            values |= {t + number: sympy.Symbol("t" + number) for number in numbers}
        self.names = names._replace(values=values, computed=own_names(printout, names))
        self._helpers = Helpers(printout, self.source, self.names)
        self.names = self.names._replace(computed={**self.names.computed, **self._helpers.computed})
        self._aliases = self._renamed()

    def _without_operator(self) -> str:
        """Return the displays, but for the one that says what the coefficients of L_k mean."""
        displays = self.printout.displays
        text = self.printout.text
        kept = [span for span in displays if not _OPERATOR.search(text, *span)]
        return self.printout.without_words(kept)

    def _with_usual_k(self, text: str) -> str:
        """Return the displays with p_k for p_g, and p_qt for p_rs, if letters have been yielded."""
        text = PARAMETER_CONDITION.sub(lambda found: " " * len(found[0]), text)
        for own, usual in (
            ([self.printout.parameter], ["k"]),
            (self.printout.macdonald, ["q", "t"]),
        ):
            if own != usual:
                text = text.replace(f"^{{({','.join(own)})}}", f"^{{({','.join(usual)})}}")
                text = re.sub(rf"(?<=[A-Za-z]_){''.join(own)}(?=[(_])", "".join(usual), text)
        return text

    def _with_plain_marks(self, text: str) -> str:
        """Respell the helpers that the grammar would misread, so that no formula moves.

        It takes P_{1} for the name P1, and p^{(1)} = 1 for a condition on a label p.
        """
        p, P, H = map(self.printout.letter_of, ("p", "power sum", "complete sum"))

        def plain_sum(found: re.Match[str]) -> str:
            letter, first, second, index = found.groups("")
            ending = first if self.rs.is_simple or not first else f"{second}f{first}"
            return f" {letter}{ending}({index})".ljust(len(found[0]))

        if "Girard and Waring" in self.printout.words:
            mark = r"\^\{\(([0-9]+)(?:,([0-9]))?\)\}"
            text = re.sub(rf"({P}|{H})(?:{mark})?_\{{([0-9]+)\}}", plain_sum, text)
        factor = rf"{p}\^\{{\(([0-9]+)\)\}}(?!_)"
        return re.sub(factor, lambda found: f" {p}f{found[1]}".ljust(len(found[0])), text)

    def _renamed(self) -> dict[str, str]:
        """Return the name in the table for each name whose letter is not the usual one."""
        known = vocabulary_of(self.rs, self.names._replace(values={}))
        names = {*known.values, *known.members, *(f"l{j + 1}" for j in range(self.rs.rank))}
        aliases = {}
        if self.printout.values() != self.printout.parameters:
            usual_names = enumerate(variables(self.rs, self.printout.coords), start=1)
            aliases = {f"{self.printout.letter}{j}": name for j, name in usual_names}
        for role in {*_IN_TABLE, *_IN_TABLE_AS_VECTORS} & self.printout.letters.keys():
            usual = "l|lambda" if role == "weight" else usual_letter(role)
            for name in names:
                if match := re.fullmatch(rf"(?:{usual})([slpm]?[0-9]*v?|_.*)", name):
                    aliases[self._letter(role) + match[1]] = name
        return aliases

    def _defined_names(self) -> set[str]:
        """Return the names that the document may define, and those of its general entries."""
        names = set()
        if self._is_series:
            names |= {self._letter("numerator"), self._letter("denominator")}
        if "of a matrix run" in self.printout.words:
            ell, theta = self._letter("orthogonal coordinate"), self._letter("angle")
            numbers = range(1, 2 * self.rs.rank + 1)
            names |= {f"{letter}{number}" for letter in (ell, theta) for number in numbers}
            names |= {f"{ell}_{self._letter('row')}", f"{theta}_{self._letter('column')}"}
        return names

    def _vocabulary(self) -> Vocabulary:
        known = vocabulary_of(self.rs, self.names)
        table = vocabulary_of(self.rs, self.names._replace(values={}))
        values = {*self._defined_names(), *self._helpers.values}
        members = dict(known.members) | dict.fromkeys(("per", "det", "mean"), _WITH_WEIGHT)
        members |= dict.fromkeys(self._helpers.members, _WITH_WEIGHT)
        for alias, name in self._aliases.items():
            if name in table.members:
                members[alias] = table.members[name]
            else:
                values.add(alias)
        members = {name: entry for name, entry in members.items() if name not in values}
        return known._replace(
            values=(known.values | values) - members.keys(),
            members=members,
            declared=known.declared | (values - self._aliases.keys()),
            has_marks=bool(self._helpers.members),
        )

    def _in_table(self, node: Node) -> Node | None:
        """Return a name with the usual letter."""
        if isinstance(node, Name) and node.text in self._aliases:
            return Name(self._aliases[node.text], at=node.at)
        match node:
            case Power(Name(letter), Name("s" | "l" as mark)) if self._aliases.get(letter) == "K":
                return Name("K" + mark, at=node.at)
        if isinstance(node, Member) and node.name in self._aliases:
            inner = rewritten(replace(node, name=""), self._in_table)
            return replace(inner, name=self._aliases[node.name])
        return None

    def _read(self) -> Iterator[tuple[Statement, str]]:
        """Yield each statement, with the words that follow its display."""
        vocabulary = self._vocabulary()
        displays = self.printout.displays
        ends = [start for start, _ in displays[1:]] + [len(self.printout.text)]
        is_formula = bool(self._helpers.members)
        for statement in statements_of(self.source, vocabulary):
            if is_formula:
                statement = rewritten(statement, unmarked_names(self._helpers))
            if self._aliases:
                statement = rewritten(statement, self._in_table)
            place = next(n for n, end in enumerate(ends) if statement.at < end)
            yield statement, self.printout.words_between(displays[place][1], ends[place])

    def _matrix(self, node: Member, definitions: dict[str, Node], rows: range) -> Node:
        """Write a permanent or a determinant out, from its entry in the row j and the column k."""
        if len(rows) > _LARGEST_MATRIX:
            cause = f"A matrix is written out only up to the size {_LARGEST_MATRIX}"
            raise self.source.error(cause, node.at)
        ell, theta = self._letter("orthogonal coordinate"), self._letter("angle")
        names = f"{ell}_{self._letter('row')}", f"{theta}_{self._letter('column')}"

        def entry(j: int, k: int) -> Node:
            values = Name(f"{ell}{j}", at=node.at), Name(f"{theta}{k}", at=node.at)
            general = substituted(node.labels[0], dict(zip(names, values, strict=True)))
            return substituted(general, definitions)

        return build.total(
            *(
                build.product(_sign(order) if node.name == "det" else 1, *map(entry, rows, order))
                for order in permutations(rows)
            )
        )

    def _matrix_rows(self) -> Iterator[range]:
        """Yield the rows of each matrix in turn. A factor D_n has two matrices."""
        words = self.printout.words.partition("of a matrix run")[2].partition(". ")[0]
        spans = [range(int(a), int(b) + 1) for a, b in re.findall(r"from (\d+) to (\d+)", words)]
        series = [factor.series for factor in self.rs.factors if factor.series]
        is_aligned = len(series) == len(spans)
        for number, rows in enumerate(spans):
            yield from [rows] * (2 if is_aligned and series[number] == "D" else 1)

    def _own_value(self, node: Node) -> Node | None:
        """Return the name that has the value of det G, of a mean square or of a series."""
        gram = Name(self._letter("Gram matrix"))
        match node:
            case Member("det", (matrix,)) | Call("det", (matrix,)) if matrix == gram:
                return Member("detG", (build.ZERO,), at=node.at)
            case Product((*others, Name("det"), matrix)) if matrix == gram:
                return build.product(*others, Member("detG", (build.ZERO,), at=node.at))
            case Member("mean", (square,)) | Call("scalar", (square,)):
                match square:
                    case Power(Call("abs", (Member(name, labels, ()),)), exponent):
                        if exponent == build.node(2):
                            return Member(f"meanSquare_{name}", labels, at=node.at)
            case Iterated("sum", (limit,), Product((Member(name, labels, ()), Power(t, index)))):
                if self._is_series and limit == build.relation(index, ">=", 0):
                    return self._series(name, labels, t, index)
        return None

    def _series(self, name: str, labels: tuple[Node, ...], t: Node, index: Node) -> Node | None:
        """Return Σ p_λ t^λ or Σ p_{mω} t^m."""
        if t != Name(self._letter("indeterminate")) or not isinstance(index, Name):
            return None
        if index.text == "lambda":
            return Member(f"series_{name}", (build.ZERO,), at=t.at) if labels == (index,) else None
        steps = tuple(substituted(label, {index.text: build.ONE}) for label in labels)
        is_multiple = all(
            label in (build.ZERO, index)
            or (isinstance(label, Product) and label.factors[1:] == (index,))
            for label in labels
        )
        return Member(f"series_{name}", steps, at=t.at) if is_multiple else None

    def _with_definitions(self, statement: Statement, definitions: dict[str, Node]) -> Statement:
        rows = self._matrix_rows()

        def rule(node: Node) -> Node | None:
            if isinstance(node, Name):
                return definitions.get(node.text)
            if (value := self._own_value(node)) is not None:
                return value
            is_matrix = isinstance(node, Member) and node.name in ("per", "det") and node.labels
            if isinstance(node, Member) and is_matrix and (span := next(rows, None)):
                return self._matrix(node, definitions, span)
            return None

        if len(self.source.text) > _LONGEST_REWRITTEN and not definitions:
            return statement
        return rewritten(statement, rule)

    def _with_range(self, statement: Statement) -> Statement:
        """Add the range of the labels that a sentence gives."""
        least = _RANGE.search(self.printout.words)
        left = statement.relation.sides[0]
        if least is None or least[1] == "0" or not isinstance(left, Member):
            return statement
        names = sorted(names_in(*left.labels))
        conditions = tuple(build.relation(Name(name, at=left.at), ">=", 1) for name in names)
        return replace(statement, conditions=statement.conditions + conditions)

    def statements(self) -> list[Statement]:
        """Return what the document claims."""
        read = list(self._read())
        if self._helpers.members:
            return self._helpers.claims(read)
        own = self._defined_names()
        definitions: dict[str, Node] = {}
        claims = []
        for statement, _ in read:
            match statement.relation:
                case Relation((Name(name), value), ("=",)) if name in own - definitions.keys():
                    definitions[name] = value
                case _:
                    claims += _without_root(statement)
        return [self._with_range(self._with_definitions(claim, definitions)) for claim in claims]
