"""The value of a tree for an algebra, by the table of names.

A function is first evaluated at the usual point, as an expression in y or on the torus. Its
argument is then put in: a point y by substitution, and a point x through the map X.

Off the torus everything is written out in y. On the torus the orbit functions and the polynomials
stay calls of their labels, for the prover to expand.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.formulas import discriminant
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.caches import cached
from weylcub.base.errors import counted, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.general.orbits import Labels, reflected, torus_symbols
from weylcub.polynomials.costs import require_written_out
from weylcub.polynomials.families import polynomial
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.reading.calculator import bits_of
from weylcub.reading.evaluation import Evaluator, Value, Vector
from weylcub.reading.functions import advice_on_name, in_powers, symbol_value
from weylcub.reading.vocabulary import (
    FREE_WEIGHTS,
    Definition,
    Names,
    fixed_vectors,
    vocabulary_of,
)
from weylcub.roots.data import RootData, Weight, show
from weylcub.roots.parameters import Basis, C, Parameter, require_two_lengths, weight_symbols
from weylcub.syntax.source import Source, Undefined, Unreadable
from weylcub.syntax.tree import Call, Member, Name, Node, Row, names_in
from weylcub.torus.coordinates import variables
from weylcub.torus.trigonometric import trigonometric, vanishes
from weylcub.verification import equations
from weylcub.verification.torus_functions import (
    ORBIT_FUNCTIONS,
    STABILIZER,
    at_point,
    polynomial_name,
)

#: A label has at most so many digits.
_LABEL_DIGITS = 300
#: A node of a SymPy expression counts as so many terms, since each is walked many times.
_NODE_TERMS = 10
#: SymPy takes labels for complex numbers, so on the torus these are left to the prover.
_CONJUGATING = {"re": "re", "im": "im", "conjugate": "conjugate", "abs": "Abs"}


class Point(NamedTuple):
    """An argument: a point x in the basis α^∨, or a point y."""

    coordinates: tuple[Expr, ...]
    is_x: bool


@cached(256)
def _written_out(rs: RootData, weight: Weight, k: Basis) -> Expr:
    """Return a polynomial in y. A statement that is tested asks for the same ones many times."""
    return polynomial(rs, weight, k).expression(variables(rs))


class Meaning(Evaluator):
    """Evaluates the names of an algebra too. A statement also has `labels`, each with its value."""

    def __init__(
        self,
        rs: RootData,
        source: Source,
        names: Names,
        labels: Mapping[str, Expr] | None = None,
        on_torus: bool = False,
    ) -> None:
        super().__init__(source, names)
        self.rs = rs
        self.vocabulary = vocabulary_of(rs, names)
        self.is_statement = labels is not None
        self.labels: Mapping[str, Expr] = labels or {}
        self.bound = self.labels
        self.on_torus = on_torus
        #: Each orbit function, polynomial and h on the torus, also if it has cancelled since.
        self.calls: list[Expr] = []
        self.notes: list[str] = []
        self._symbols = {s for value in self.labels.values() for s in value.free_symbols}
        self._y = tuple(sympy.symbols(variables(rs)))
        #: The positive roots of K and of its factors, which S_λ holds off the torus.
        self._roots: dict[str, Expr] = {}
        #: The function whose labels are being evaluated, if there is one.
        self._labelled: Member | None = None

    def holds_labels(self, value: Expr) -> bool:
        """Whether a value depends on symbolic labels."""
        return not self._symbols.isdisjoint(value.free_symbols)

    def finished(self, value: Expr) -> Expr:
        """Return a value with √K in the place of its positive stand-in."""
        roots = {root: sympy.sqrt(sympy.Symbol(name)) for name, root in self._roots.items()}
        return value.xreplace(roots) if roots else value

    def unknown(self, node: Name) -> Unreadable:
        """Return the error for a name that means nothing here."""
        if node.text in self.vocabulary.members:
            return self.error(f"{node.text} needs its weight in brackets or as an index", node)
        if self._labelled is not None and not self.is_statement:
            return self._needs_numbers(self._labelled)
        known = f"{', '.join(variables(self.rs))}, K, p(...), C(...), pi, E, I and functions"
        advice = advice_on_name(self.rs, node.text, self.names.declarable)
        if node.text == "k" and self._values_of_k():
            advice = f". Only in an equation does k stand for a k with one value{advice}"
        return self.error(
            f"Unknown name {self.shown(node)}. Known are {known} such as sqrt and cos{advice}", node
        )

    def _needs_numbers(self, node: Member) -> Unreadable:
        return self.error(
            f"This job needs numbers for the labels of {node.name}. With symbols as labels, `norm` "
            "gives the mean square of a polynomial, and `verify --equation` checks an equation",
            node,
        )

    def _values_of_k(self) -> list[Scalar]:
        """Return the different values of the job's k, if it has one."""
        k = self.names.families.get("p_k")
        return k.distinct(self.rs) if isinstance(k, Parameter) else []

    def other_name(self, node: Name) -> Value:
        """Return the value of one of the algebra's names."""
        name = node.text
        if name in self.names.definitions or re.fullmatch("X|[XZ][0-9]+", name):
            signature = self.vocabulary.members.get(name)
            if name in self.vocabulary.values or (signature and not signature.has_weight):
                return self.member(Member(name, (), at=node.at))
        if (value := symbol_value(self.rs, name)) is not None:
            return self.remembered(name, value)
        if name == "k" and self.is_statement and len(k_values := self._values_of_k()) == 1:
            return to_sympy(k_values[0])  # A label or an index of that name was found before.
        if self.names.open or name not in self.vocabulary.values:
            return super().other_name(node)
        if name == "y":
            return Vector(self._y, is_y=True)
        if name in FREE_WEIGHTS:
            letter = FREE_WEIGHTS[name]
            labels = [Name(f"{letter}{j + 1}", at=node.at) for j in range(self.rs.rank)]
            if not all(label.text in self.bound for label in labels):
                raise self.error("This job needs numbers for the labels of a weight", node)
            return Vector(tuple(map(self.scalar, labels))) if self.rs.rank > 1 else self.bound["l1"]
        if name in fixed_vectors(self.rs):
            return Vector(tuple(map(sympy.Rational, fixed_vectors(self.rs)[name])))
        return self._coordinate(node)

    def _coordinate(self, node: Name) -> Value:
        """Return an a_j, or x = Σ a_j α_j^∨ in the basis ω."""
        a = torus_symbols(self.rs)
        if node.text != "x":
            return a[int(node.text[1:]) - 1]
        coroots = (fixed_vectors(self.rs)[f"alpha{j + 1}v"] for j in range(self.rs.rank))
        rows = (Vector(tuple(map(sympy.Rational, coroot))) for coroot in coroots)
        return self.total([row.times(a_j) for row, a_j in zip(rows, a, strict=True)], node)

    def scalar(self, node: Node) -> Expr:
        """Return the value of a node that is no vector."""
        value = self.value(node)
        if not isinstance(value, Vector):
            return value
        advice = "Name a coordinate, such as y1 or a1"
        if "x" in names_in(node):
            advice = "x is a point of the torus: write a1 for its coordinate, or y1 for a variable"
        raise self.error(f"This is a vector, where a number is needed. {advice}", node)

    def row(self, node: Row) -> Value:
        """Return a vector from its entries."""
        if len(node.entries) != self.rs.rank:
            return super().row(node)
        return Vector(tuple(map(self.scalar, node.entries)))

    def total(self, values: list[Value], node: Node) -> Value:
        """Add. In rank one, λ is a weight and its own label too, as in λ + ρ."""
        if self.rs.rank == 1 and "x" not in names_in(node):
            vectors = [value for value in values if isinstance(value, Vector)]
            if vectors:
                values = [v if isinstance(v, Vector) else Vector((v,)) for v in values]
        return super().total(values, node)

    def vector(self, entries: Sequence[Node], node: Node, what: str = "weight") -> Vector:
        """Return a vector that is given whole, or by its coordinates."""
        values = list(map(self.value, entries))
        if len(values) == 1 and isinstance(values[0], Vector):
            return values[0]
        if values == [0]:
            return Vector((sympy.S.Zero,) * self.rs.rank)
        if len(values) != self.rs.rank:
            count = counted(len(values), "label" if what == "weight" else "coordinate")
            rank = f"{self.rs.name} has rank {self.rs.rank}"
            raise self.error(f"{rank}, but the {what} {quoted(show(values))} has {count}", node)
        return Vector(
            tuple(map(self.scalar, entries)) if Vector in map(type, values) else tuple(values)
        )

    def weight(self, entries: Sequence[Node], node: Node) -> Labels:
        """Return a vector in the basis ω."""
        vector = self.vector(entries, node)
        if vector.is_y:
            raise self.error("This is a point y, where a weight is needed", node)
        return tuple(map(sympy.expand, vector.entries))

    def in_coroots(self, labels: Sequence[Expr]) -> Labels:
        """Return the coordinates ⟨v, ω_j⟩ of a vector in the basis α^∨."""
        return tuple(
            sympy.expand(sympy.Add(*(int(c) * x for c, x in zip(row, labels, strict=True))))
            / self.rs.scale
            for row in self.rs.form.tolist()
        )

    def call(self, node: Call) -> Value:
        """Apply a function of numbers, a scalar product, or a reflection."""
        if node.name in self.vocabulary.operators:
            if not names_in(*node.arguments).isdisjoint(map(str, torus_symbols(self.rs))):
                raise self.error("A reflection takes the labels of a weight, or x", node)
            labels = self.weight(node.arguments, node)
            return Vector(reflected(self.rs, int(node.name[1:]) - 1, labels))
        if node.name == "abs" and node.arguments == (Name("W"),) and "W" not in self.names.values:
            return sympy.Integer(self.rs.weyl_order)
        if self.on_torus and node.name in _CONJUGATING and len(node.arguments) == 1:
            value = self.scalar(node.arguments[0])
            return getattr(sympy, _CONJUGATING[node.name])(value, evaluate=value.is_number)
        if node.name != "scalar":
            return super().call(node)
        if len(node.arguments) != 2:
            raise self.error("A scalar product takes two vectors", node)
        first, second = (self.weight([argument], node) for argument in node.arguments)
        pairs = zip(first, self.in_coroots(second), strict=True)
        return sympy.expand(sympy.Add(*(label * a for label, a in pairs)))

    def discriminant(self, f: Expr, t: Expr) -> Expr:
        """Drop the leading terms in t that are 0 first, since a discriminant needs the degree."""
        terms = in_powers(f, [t])
        count = len(terms)
        while terms and not terms[0][1].is_Rational and equations.is_zero(self.rs, terms[0][1]):
            terms.pop(0)
        if len(terms) < count:
            f = sympy.Add(*(c * t**power for (power,), c in terms))
        return discriminant(f, t)

    def member(self, node: Member) -> Value:
        """Return the value of a function at its weight and its point."""
        if node.name in self.names.computed:
            point = self._point(node) if node.point else None
            function = self._computed(node)
            return function if point is None else self._put_in(function, point, node)
        definition = self.names.definitions.get(node.name)
        arguments = {} if definition is None else self._arguments(definition, node)
        labels = self._labels(node) if node.labels and definition is None else ()
        has_point = node.point and not (definition and definition.variables)
        point = self._point(node) if has_point else None
        # A polynomial at a point is written out, since its quotient of orbit sums may be 0/0 there.
        takes_y = node.name in self.vocabulary.members and self._takes(node) == "y"
        is_written_out = point is not None and takes_y and not self._symbols_in(labels)
        first_divisor = len(self.divisors)
        with self._on_torus(self.on_torus and not is_written_out):
            if definition is not None:
                value = self._defined(definition, arguments)
            else:
                value = self._built_in(node, labels)
        if point is None:
            return value
        divisors = self.divisors[first_divisor:]
        del self.divisors[first_divisor:]
        for divisor in divisors:
            self.divide_by(self._put_in(divisor, point, node), node)
        if isinstance(value, Vector):
            entries = (self._put_in(entry, point, node) for entry in value.entries)
            return Vector(tuple(entries), value.is_y)
        return self._put_in(value, point, node)

    def _computed(self, node: Member) -> Expr:
        """Return the value of a document's own name, which is known only at numbers."""
        values = list(map(self.value, node.labels))
        labels = [x for v in values for x in (v.entries if isinstance(v, Vector) else [v])]
        if self._symbols_in(labels):
            self.needs_numbers = True
            return sympy.Dummy()
        if not all(label.is_Integer for label in labels):
            raise self.error(f"{node.name} takes integers", node)
        return self.names.computed[node.name](tuple(map(int, labels)))

    def _takes(self, node: Member) -> str | None:
        return self.vocabulary.members[node.name].point

    def _symbols_in(self, values: Sequence[Expr]) -> bool:
        return any(map(self.holds_labels, values))

    @contextmanager
    def _on_torus(self, on_torus: bool) -> Iterator[None]:
        outside = self.on_torus
        self.on_torus = on_torus
        try:
            yield
        finally:
            self.on_torus = outside

    def _arguments(self, definition: Definition, node: Member) -> dict[str, Value]:
        """Return the values that the letters of an author's definition take in one use."""
        values: dict[str, Value] = {}
        for letters, given in (
            (definition.labels, node.labels),
            (definition.variables, node.point),
        ):
            if len(letters) == len(given) and (
                len(given) != 1 or self.rs.rank > 1 or not node.labels
            ):
                values |= dict(zip(letters, map(self.value, given), strict=True))
            elif given and len(letters) == self.rs.rank:
                values |= dict(zip(letters, self.vector(given, node).entries, strict=True))
            elif len(letters) == len(given):
                values |= dict(zip(letters, map(self.scalar, given), strict=True))
            elif letters and not given and len(letters) == self.rs.rank:
                values |= dict(zip(letters, self._y, strict=True))
            elif letters:
                raise self.error(f"{node.name} takes {counted(len(letters), 'argument')}", node)
        return values

    def _defined(self, definition: Definition, arguments: Mapping[str, Value]) -> Value:
        """Evaluate a definition in its own text, with the names that there were before it."""
        outside = self.source, self.bound, self.names, self.vocabulary, self._known
        earlier = {}
        for name, other in self.names.definitions.items():
            if other is definition:
                break
            earlier[name] = other
        self._count(1)
        self.source = self.calculator.source = definition.source
        self.bound = {**self.labels, **arguments}
        self.names = self.names._replace(definitions=earlier)
        self.vocabulary = vocabulary_of(self.rs, self.names)
        self._known = {}
        try:
            return self.value(definition.body)
        finally:
            self.source, self.bound, self.names, self.vocabulary, self._known = outside
            self.calculator.source = self.source

    def _labels(self, node: Member) -> Labels:
        outside, self._labelled = self._labelled, node
        try:
            labels = self.weight(node.labels, node)
        finally:
            self._labelled = outside
        for label in labels:
            if label.free_symbols and not self.is_statement:
                raise self._needs_numbers(node)
            is_whole = label.is_Integer or (
                label.free_symbols and label.free_symbols <= self._symbols
            )
            if not is_whole:
                raise self.error(
                    f"The label {quoted(label)} of {node.name} is no sum of symbols and of "
                    "integers, such as 2*m+1",
                    node,
                )
            if label.is_Integer and abs(label) > 10**_LABEL_DIGITS:
                raise self.error(f"A label has more than {_LABEL_DIGITS} digits", node)
        return labels

    def _built_in(self, node: Member, labels: Labels) -> Value:
        """Return one of the table's functions at the usual point."""
        name = node.name
        if name == "X":
            return Vector(self._y, is_y=True) if self.rs.rank > 1 else self._y[0]
        if not labels:
            return symbol_value(self.rs, {"X": "y", "Z": "z"}.get(name[0], name[0]) + name[1:])
        if name.endswith(("Ss", "Sl")):
            require_two_lengths(self.rs, name[-2:])
        k = self.names.families.get(name)
        if k is not None:
            self._note_reflection(node, labels, k)
        is_call = name != STABILIZER and (k is None or k.is_family)
        if self.on_torus and (is_call or self._symbols_in(labels)):
            self.needs_numbers |= k is not None and polynomial_name(k) is None
            function = name if k is None else polynomial_name(k) or f"p_{k.suffix}"
            self.calls.append(sympy.Function(function)(*labels))
            return self.calls[-1]
        if self._symbols_in(labels):
            self.needs_numbers = True
            return sympy.Dummy()
        weight = tuple(map(int, labels))
        if name == STABILIZER:
            return sympy.Integer(self.rs.stabilizer_order(self.rs.dominant(weight)[0]))
        if k is None:
            return self._orbit_function(weight, ORBIT_FUNCTIONS[name])
        return self._polynomial(weight, k)

    def _note_reflection(self, node: Member, labels: Labels, k: Basis) -> None:
        """Say what a polynomial with a negative label is taken to be, since conventions differ."""
        if not all(label.is_Integer for label in labels) or min(labels) >= 0:
            return
        if not self.is_statement or not k.is_family:
            dominant = show(self.rs.dominant(tuple(map(int, labels)))[0])
            raise self.source.error(
                f"The weight {show(labels)} of {self.rs.name} is not dominant. The dominant weight "
                f"of its orbit is {dominant}",
                node.at,
                Undefined,
            )
        note = (
            f"The weight {show(labels)} is not dominant, so {node.name} is the quotient of its "
            "orbit sums there."
        )
        if note not in self.notes:
            self.notes.append(note)

    def _polynomial(self, weight: Weight, k: Basis) -> Expr:
        """Return a polynomial in y. In a family, λ + ρ_k is reflected until it is dominant."""
        sign = 1
        if min(weight) < 0 and isinstance(k, Parameter):
            rho = k.rho(self.rs)
            shifted = [label + r for label, r in zip(weight, rho, strict=True)]
            dominant, sign = self.rs.dominant(shifted, k.signed(self.rs))
            if vanishes(self.rs, dominant, k):
                return sympy.S.Zero
            weight = tuple(label - r for label, r in zip(dominant, rho, strict=True))
        if self.names.named:
            return sign * self.names.named(weight, k)
        if self.names.admit:
            self.names.admit(weight)
        require_written_out(self.rs, weight)
        value = _written_out(self.rs, weight, k)
        return value if sign == 1 else -value

    def _orbit_function(self, weight: Weight, k: Parameter) -> Expr:
        """Return an orbit function on F, as a function of y.

        It is S_ρ times a polynomial. By Weyl's formula S_ρ = ∏ 2i·sin π⟨α,x⟩ over its N positive
        roots. These sines are positive in F, so S_ρ = i^N·√K.
        """
        rho = k.rho(self.rs)
        value = self._polynomial(tuple(a - b for a, b in zip(weight, rho, strict=True)), k)
        if k == C:
            return value
        name = next(name for name, its_k in weight_symbols(self.rs).items() if its_k == k)
        root = self._roots.setdefault(name, sympy.Dummy(positive=True))
        return sympy.I ** int(k.selects(self.rs).sum()) * root * value

    def _point(self, node: Member) -> Point | None:
        """Return the argument of a function, or None if it is the usual x or y."""
        takes_x = self._takes(node) == "x"
        entry = node.point[0] if len(node.point) == 1 else None
        is_map = entry == Name("X") or (isinstance(entry, Member) and entry.name == "X")
        if is_map and not takes_x and "X" not in self.names.definitions:
            return self._point(entry) if isinstance(entry, Member) else None
        value = self.value(entry) if entry is not None else None
        is_whole = isinstance(value, Vector) and not value.is_y and not isinstance(entry, Row)
        if is_whole and not takes_x and not node.name.startswith("chi"):
            name = node.name
            raise self.error(f"{name} takes a point y. Write {name} at X(x), or at y", node)
        if isinstance(value, Vector):
            vector = value
        elif value is not None and (value == 0 or self.rs.rank == 1):
            vector = Vector((value,) * self.rs.rank)
        else:
            vector = self.vector(node.point, node, "point")
        coordinates = self.in_coroots(vector.entries) if is_whole else vector.entries
        if takes_x or is_whole:
            return self._torus_point(tuple(map(sympy.expand, coordinates)), node)
        if self.rs.pairs and any(
            re.fullmatch("(z|Z|chi|s)[0-9]+", n) for n in names_in(*node.point)
        ):
            raise self.error(
                f"{node.name} takes the real coordinates y, and this point may be meant in others. "
                "Leave the point out, or write it in y",
                node,
            )
        return None if coordinates == self._y else Point(coordinates, is_x=False)

    def _torus_point(self, coordinates: Labels, node: Member) -> Point | None:
        a = torus_symbols(self.rs)
        for coordinate in coordinates:
            is_rational = coordinate.is_rational_function() and not coordinate.atoms(sympy.Function)
            if not is_rational or not coordinate.free_symbols <= {*a, *self._symbols}:
                raise self.error(
                    f"{node.name} takes a point x, in the coordinates a1, a2, .... For a "
                    "polynomial in y write p, and before a factor write *",
                    node,
                )
        return None if coordinates == a else Point(coordinates, is_x=True)

    def _put_in(self, value: Expr, point: Point, node: Member) -> Expr:
        """Return a function at a point."""
        if point.is_x and self.on_torus:
            return at_point(value, point.coordinates)
        if value.has(sympy.core.function.AppliedUndef):
            self.needs_numbers = True
            return sympy.Dummy()
        if value.has(*self._roots.values(), *torus_symbols(self.rs)):
            raise self.error(f"This job takes {node.name} only at the point x itself", node)
        coordinates = self._image(point.coordinates, node) if point.is_x else point.coordinates
        for name, k in weight_symbols(self.rs).items():
            if value.has(sympy.Symbol(name)):
                require_written_out(self.rs, top_weight(self.rs, k))
                in_y = weight_polynomial(self.rs, "real", k).expression(variables(self.rs))
                value = value.xreplace({sympy.Symbol(name): in_y})
        powers = [p.exp for p in value.atoms(sympy.Pow) if p.exp.is_Integer]
        degree = self.rs.rank * int(max(map(abs, powers), default=1))
        self.calculator.spend(degree * max(map(bits_of, coordinates)), node.at)
        sizes = [sum(1 for _ in sympy.preorder_traversal(part)) for part in (value, *coordinates)]
        require("terms", sizes[0] * max(sizes[1:]) * _NODE_TERMS, "This composition")
        return value.xreplace(dict(zip(self._y, coordinates, strict=True)))

    def _image(self, x: Labels, node: Member) -> Labels:
        """Return X(x) in y, for a constant point or for m·x, where Z_j(m·x) = C_{m·ω_j}(x)."""
        rs = self.rs
        a = torus_symbols(rs)
        multiple = x[0].coeff(a[0])
        if not any(coordinate.has(*a) for coordinate in x):
            at = dict(zip(a, x, strict=True))
            parts = (trigonometric(rs, rs.fundamental(j)) for j in range(rs.rank))
            z = [(real + sympy.I * imaginary).xreplace(at) for real, imaginary in parts]
        elif multiple.is_Integer and x == tuple(multiple * a_j for a_j in a):
            weights = (tuple(multiple.p * c for c in rs.fundamental(j)) for j in range(rs.rank))
            z = [self._polynomial(weight, C) for weight in weights]
        else:
            raise self.error("This job takes only a constant point x, or a multiple of x", node)
        return tuple(
            sympy.expand((z[j] + z[other]) / 2 if j <= other else (z[other] - z[j]) / (2 * sympy.I))
            for j, other in enumerate(rs.conjugates)
        )
