"""A formula in the labels, read back with its helpers as the document defines them.

The helpers are known at numbers alone, so such a formula is tested and not proved. P and H are
worked out from their printed sums. A permanent or a determinant over the roots of f is a symmetric
function of them, and so a polynomial in the printed coefficients of f.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from importlib import import_module
from itertools import product

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.general.polynomials import SEQUENCES
from weylcub.reading.expressions import evaluated, tree_of
from weylcub.reading.own_names import Computed
from weylcub.reading.printouts import Printout
from weylcub.reading.vocabulary import Names
from weylcub.roots.data import RootData, show
from weylcub.syntax import build
from weylcub.syntax.rewriting import rewritten, substituted
from weylcub.syntax.source import Source
from weylcub.syntax.tree import (
    Call,
    Iterated,
    Member,
    Name,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Row,
    Statement,
    Sum,
    names_in,
)

#: The roles of the letters that take an index, and of those that stand alone.
_INDEXED = ("power sum", "complete sum", "Q", "stabilizer", "T", "U", "V", "W")
_ALONE = ("characteristic polynomial", "Vandermonde", "p")
_IS_FORMULA = re.compile(r"(?:Then, for|For) (?:all|every) (?!polynomial)")
_CASE = re.compile(r"if (.*?) (?:is (even|odd)|(>=|\\geq|=) ([01]))[,.]")
#: A printed sequence is told from the other kinds by so many members.
_MEMBERS = 4
#: A branch of a value: its conditions, and its tree.
Branch = tuple[tuple[Relation, ...], Node]


def _partitions(m: int, largest: int) -> Iterator[tuple[int, ...]]:
    """Yield the r_1, …, r_d ≥ 0 with Σ j·r_j = m, for d = `largest`."""
    if largest == 1:
        yield (m,)
        return
    for count in range(m // largest + 1):
        for rest in _partitions(m - count * largest, largest - 1):
            yield *rest, count


def _numbered(letter: str, ending: str, number: int | str) -> str:
    """Return the name ell2, or in the first factor of a product ellf1_2."""
    return f"{letter}{ending}_{number}" if ending else f"{letter}{number}"


def _stabilizer_order(factor: RootData, labels: tuple[int, ...]) -> Expr:
    if len(labels) != factor.rank:
        raise InputError(f"{show(labels)} is no weight of {factor.name}.")
    return sympy.Integer(factor.stabilizer_order(labels))


class Helpers:
    """The helpers of one document. Without a formula in the labels there are none."""

    def __init__(self, printout: Printout, source: Source, names: Names) -> None:
        self.printout = printout
        self.rs = printout.rs
        self.source = source
        self.letter = printout.letter_of
        t = self.letter("indeterminate")
        self._t = sympy.Symbol("_t")
        self._names = names._replace(values={**names.values, t: self._t})
        #: What the grammar has to know, and the values of the names that the claims hold.
        self.members: set[str] = set()
        self.values: set[str] = set()
        self.computed: dict[str, Computed] = {}
        self._polynomials: dict[str, Node] = {}
        self._sums: dict[str, Statement] = {}
        self._sequences: dict[str, str] = {}
        self._functions: dict[str, tuple[str, Node]] = {}
        self._named: dict[str, list[Branch]] = {}
        if _IS_FORMULA.search(printout.words) and "== " not in printout.words:
            self._declare()

    def _declare(self) -> None:
        factors = [f"f{n + 1}" for n in range(len(self.rs.factors))]
        endings = [
            a + b for a in ("", "1", "2") for b in ([""] if self.rs.is_simple else ["", *factors])
        ]
        text = self.source.text
        letter = self.letter
        used = [
            role
            for role in (*_INDEXED, "numerator")
            if re.search(rf"{letter(role)}[(_^0-9f]", text)
        ]
        self.members = {
            letter(role) + end for role in used for end in endings if role != "numerator"
        }
        self.members |= {"per", *([letter("numerator")] if "numerator" in used else [])}
        self.values = {letter(role) + end for role in _ALONE for end in endings} - {letter("p")}
        self.values |= set(re.findall(rf"\b{letter('numerator')}[0-9][0-9xf]*", text))
        ell, j, k = letter("matrix label"), letter("row"), letter("column")
        for end in ["", *factors]:
            self.values |= {_numbered(ell, end, n + 1) for n in range(self.rs.rank + 1)}
            self.values |= {f"{ell}{end}_{j}", f"{letter('zero')}{end}_{k}"}
        self.values |= {f"{letter(role)}_{j}" for role in ("count", "elementary sum")}
        self.values |= {f"{letter('counts')}_{letter('term')}", letter("indeterminate")}
        for end in endings:
            for role in ("power sum", "complete sum"):
                if role in used:
                    self.computed[letter(role) + end] = cache(partial(self._sum, role, end))
            for kind, sequence in product(("Per", "Det"), SEQUENCES):
                name = f"{kind}{sequence}{end}"
                self.computed[name] = cache(partial(self._of_roots, kind, sequence, end))
        for number, factor in enumerate(self.rs.factors, start=1):
            self.computed[f"hf{number}"] = partial(_stabilizer_order, factor)

    def _value(self, tree: Node) -> Expr:
        return evaluated(self.rs, tree, self.source, self._names)

    def _elementary(self, ending: str) -> list[Expr]:
        """Return the e_j of a printed polynomial f."""
        if ending not in self._polynomials:
            raise InputError("A helper of this formula has no polynomial whose roots it takes.")
        leading, *rest = sympy.Poly(self._value(self._polynomials[ending]), self._t).all_coeffs()
        return [sympy.expand((-1) ** j * c / leading) for j, c in enumerate(rest, start=1)]

    def _sum(self, role: str, ending: str, index: tuple[int, ...]) -> Expr:
        """Return P_m or H_m from its printed sum over the lists r."""
        e = self._elementary(ending)
        (m,) = index
        if m <= 0:
            return sympy.Integer(len(e) if role == "power sum" else int(m == 0))
        letter = self.letter
        match self._sums.get(role):
            case Statement(Relation((_, Iterated("sum", _, body)))):
                pass
            case _:
                raise InputError(f"This formula does not define {letter(role)}.")
        j, r = letter("row"), letter("count")
        symbols = sympy.symbols(f"_e1:{len(e) + 1}")
        names = Names(values={symbol.name: symbol for symbol in symbols})

        def written_out(counts: tuple[int, ...], node: Node) -> Node | None:
            if node == Call("abs", (Name(r),)):
                return build.node(sum(counts))
            if not isinstance(node, Iterated):
                return build.node(m) if node == Name(letter("term")) else None
            entries = (
                {f"{r}_{j}": build.node(count), f"{letter('elementary sum')}_{j}": Name(e_j.name)}
                for count, e_j in zip(counts, symbols, strict=True)
            )
            return Product((build.ONE, *(substituted(node.body, values) for values in entries)))

        terms = (rewritten(body, partial(written_out, r)) for r in _partitions(m, len(e)))
        total = sympy.Add(*(evaluated(None, term, self.source, names) for term in terms))
        return sympy.expand(total.xreplace(dict(zip(symbols, e, strict=True))))

    def _of_roots(self, kind: str, sequence: str, ending: str, indices: tuple[int, ...]) -> Expr:
        """Return the permanent over the roots of an f, or the determinant over Δ."""
        text = sympy.core.symbol.Str
        e = sympy.Tuple(*self._elementary(ending))
        of_roots = import_module("weylcub.general.evaluation").OfRoots
        return of_roots(text(kind), e, text(sequence), *map(sympy.Integer, indices)).doit()

    def _kind_of(self, index: Node, value: Node) -> str:
        """Return which of Chebyshev's kinds a printed definition gives, by its first members."""
        angle = sympy.Rational(2, 7)
        x = 2 * sympy.cos(angle)
        numbers = {self.letter("free angle"): build.over(2, 7)}
        printed = [
            evaluated(
                None, substituted(value, {**numbers, _as_name(index): build.node(m)}), self.source
            )
            for m in range(_MEMBERS)
        ]
        for kind in "TUVW":
            start, before, before_x, _ = SEQUENCES[kind]
            members = [before + before_x * x, sympy.Integer(start)]
            while len(members) <= _MEMBERS:
                members.append(x * members[-1] - members[-2])
            if all(
                abs((a - b).evalf(40)) < 1e-30 for a, b in zip(printed, members[1:], strict=True)
            ):
                return kind
        raise self.source.error("This is no Chebyshev polynomial", value.at)

    def _split(self, name: str, role: str) -> str | None:
        """Return the ending of a name, if its letter is that of a role."""
        match = re.fullmatch(rf"{self.letter(role)}([12]?(?:f[0-9]+)?)", name)
        return match[1] if match else None

    def _conditions(self, statement: Statement, words: str) -> tuple[Relation, ...]:
        """Read the `if m is even` or `if m ≥ 1` that follows a display, or stands in it."""
        match = _CASE.match(words)
        if match is None:
            return statement.conditions
        subject = tree_of(self.rs, match[1])
        if match[2]:
            return (build.relation(subject, "in", match[2]),)
        return (build.relation(subject, "=" if match[3] == "=" else ">=", int(match[4])),)

    def _define(self, statement: Statement, words: str) -> bool:
        """Take a statement as the definition of a helper, if it is one."""
        left, value = statement.relation.sides[0], statement.relation.sides[-1]
        match left:
            case Product((Name(name), _)):
                ending = self._split(name, "characteristic polynomial")
                if ending is not None:
                    self._polynomials[ending] = value
                return ending is not None
            case Product((Member(name, (index,)), _)) if name in self.members:
                self._sequences[name] = self._kind_of(index, value)
                return True
            case Member(name, (index,)) if self._split(name, "Q") is not None:
                self._functions[name] = _as_name(index), value
                return True
            case Member(name, _):
                roles = [
                    x for x in ("power sum", "complete sum") if self._split(name, x) is not None
                ]
                self._sums |= dict.fromkeys(roles, statement)
                return bool(roles)
            case Name(name) if not re.fullmatch("K[slpm]?[0-9]*", name):
                self._named.setdefault(name, []).append((self._conditions(statement, words), value))
                return True
        return False

    def _matrix(self, kind: str, entry: Node, at: int) -> Node:
        """Return the name that has the value of a permanent, or of a determinant over Δ."""
        match entry:
            case Power(Name(), Name(label)):
                sequence = "Xpow"
            case Product((Member(name, (Name(label),)), Name())) if name in self._sequences:
                sequence = self._sequences[name]
            case Product((Member(name, (Sum((Name(label), shift)),)), Name())) if (
                self._sequences.get(name) == "U" and shift == build.node(-1)
            ):
                sequence = "Ulow"
            case _:
                raise self.source.error("This entry of a matrix is not known", at)
        ell = self.letter("matrix label")
        ending = label.removeprefix(ell).partition("_")[0]
        numbers = range(1, len(self._elementary(ending)) + 1)
        rows = (Name(_numbered(ell, ending, j), at=at) for j in numbers)
        return Member(f"{kind}{sequence}{ending}", tuple(rows), at=at)

    def _resolved(self, node: Node) -> Node | None:
        """Return a helper in the names that have values, with the document's definitions put in."""
        new: Node | None = None
        match node:
            case Member("per", (entry,)):
                new = self._matrix("Per", entry, node.at)
            case Quotient(top, Name(name)) if self._split(name, "Vandermonde") is not None:
                *others, last = top.factors if isinstance(top, Product) else (top,)
                if isinstance(last, Member) and last.name == "det":
                    new = build.product(*others, self._matrix("Det", last.labels[0], node.at))
            case Member(name, (index,)) if name in self._functions:
                letter, body = self._functions[name]
                new = substituted(body, {letter: index})
            case Member(name, labels) if name == self.letter("stabilizer"):
                return Member("hf1", labels, at=node.at)
            case Member(name, labels) if ending := self._split(name, "stabilizer"):
                return Member(f"h{ending}", labels, at=node.at)
            case Name(name) if len(self._named.get(name, ())) == 1:
                new = self._named[name][0][1]
        return None if new is None else rewritten(new, self._resolved)

    def claims(self, read: Sequence[tuple[Statement, str]]) -> list[Statement]:
        """Return a claim for each choice of the branches, from the statements and their words."""
        claimed = [(each, words) for each, words in read if not self._define(each, words)]
        claims = []
        for statement, words in claimed:
            branching = sorted(x for x in names_in(statement) if len(self._named.get(x, ())) > 1)
            for choice in product(*(self._named[name] for name in branching)):
                values = {name: value for name, (_, value) in zip(branching, choice, strict=True)}
                relation = rewritten(substituted(statement.relation, values), self._resolved)
                is_last = isinstance(relation.sides[0], Member)
                conditions = self._conditions(statement, words) if is_last else ()
                conditions += tuple(condition for listed, _ in choice for condition in listed)
                claims.append(Statement(relation, conditions, at=statement.at))
        return claims


def _as_name(node: Node) -> str:
    """Return the text of a node that should be a name."""
    return node.text if isinstance(node, Name) else ""


def unmarked_names(helpers: Helpers) -> Callable[[Node], Node | None]:
    """Return the rule that spells LaTeX's H^{(2)}_m and N_{1,0} as plain text does: H2(m), N1x0."""
    numerator = helpers.letter("numerator")

    def ending_of(mark: Node) -> str | None:
        is_in_brackets = helpers.source.text[mark.at - 2 : mark.at] == "{("
        if not (isinstance(mark, Row) or (isinstance(mark, Number) and is_in_brackets)):
            return None
        numbers = [
            x.text
            for x in (mark.entries if isinstance(mark, Row) else [mark])
            if isinstance(x, Number)
        ]
        return numbers[0] if helpers.rs.is_simple else "".join([*numbers[1:], f"f{numbers[0]}"])

    def rule(node: Node) -> Node | None:
        ending = ""
        if isinstance(node, Power) and (mark := ending_of(node.exponent)) is not None:
            node, ending = node.base, mark
        if isinstance(node, Member) and node.name == numerator:
            numbers = "x".join(x.text for x in node.labels if isinstance(x, Number))
            return Name(numerator + numbers + ending, at=node.at)
        if not ending:
            return None
        if isinstance(node, Member):
            return Member(node.name + ending, node.labels, at=node.at)
        if numbered := re.fullmatch(f"({helpers.letter('matrix label')})([0-9]+)", _as_name(node)):
            return Name(_numbered(numbered[1], ending, numbered[2]), at=node.at)
        letter, bar, index = _as_name(node).partition("_")
        return Name(letter + ending + bar + index, at=node.at)

    return rule
