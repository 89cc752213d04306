"""The value of a tree in SymPy, as far as no algebra is needed: numbers, functions and sums."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.formulas import discriminant
from weylcub.base.errors import WeylcubError, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.reading.calculator import Calculator, product, total
from weylcub.reading.inputs import decimal
from weylcub.reading.vocabulary import Names
from weylcub.syntax.source import Source, Undefined, Unreadable
from weylcub.syntax.tree import (
    Call,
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
    Sum,
    counted_range,
    names_in,
)
from weylcub.syntax.vocabulary import CONSTANTS

#: Steps for one term of a Σ or a ∏, which is evaluated in SymPy.
_TERM_WORK = 10**6
#: Inside so many functions, a further one is no longer simplified. SymPy's time would double.
_SIMPLIFIED_DEPTH = 6
#: The functions whose value at symbolic labels no prover can work with.
_STEPWISE = ("floor", "ceiling", "factorial", "binomial", "rf", "gamma", "max", "min")
_COMPARISONS = {
    "=": lambda gap: gap == 0,
    "!=": lambda gap: gap != 0,
    "<": lambda gap: gap > 0,
    "<=": lambda gap: gap >= 0,
    ">": lambda gap: gap < 0,
    ">=": lambda gap: gap <= 0,
}


class Vector(NamedTuple):
    """A weight in the basis ω, or a point y. Brackets such as (1, 0) can be either."""

    entries: tuple[Expr, ...]
    #: Whether it is known to lie in the space of y.
    is_y: bool = False

    def times(self, factor: Expr) -> "Vector":
        """Multiply by a number."""
        return Vector(tuple(factor * entry for entry in self.entries), self.is_y)


Value: TypeAlias = Expr | Vector


def indices_of(node: Iterated) -> list[str]:
    """Return the indices of a Σ or ∏: the k of 0 ≤ k ≤ m, or the i and j of i + 2j = m."""
    first = node.limits[0]
    return sorted(names_in(first.sides[1 if len(first.sides) == 3 else 0]))


class Evaluator:
    """Gives each kind of node its value. Nothing but the names of a list is ever looked up."""

    def __init__(self, source: Source, names: Names) -> None:
        self.source = source
        self.names = names
        self.calculator = Calculator(source)
        #: The labels, the indices of sums, and the arguments of a definition.
        self.bound: Mapping[str, Value] = {}
        #: All that the text divides by. SymPy cancels x/x at once, even where x is 0.
        self.divisors: list[Expr] = []
        #: Whether something was met that can only be worked out at given labels.
        self.needs_numbers = False
        self._depth = 0
        self._terms = 0
        #: The values of names and of their plain powers, which a long polynomial repeats.
        self._known: dict[tuple[str, str], Value] = {}

    def error(self, cause: str, node: Node | Relation) -> Unreadable:
        """Return the error for a fault at a node."""
        return self.source.error(cause, node.at)

    @contextmanager
    def binding(self, values: Mapping[str, Value]) -> Iterator[None]:
        """Give some names values, inside a `with` block."""
        outside = self.bound
        self.bound = {**outside, **values}
        try:
            yield
        finally:
            self.bound = outside

    @contextmanager
    def guarded(self, node: Node | Relation) -> Iterator[None]:
        """Turn a failure inside SymPy into a message."""
        try:
            yield
        except (TypeError, ArithmeticError, NotImplementedError, ValueError) as error:
            if isinstance(error, WeylcubError):
                raise
            raise self.error(f"SymPy cannot work this out: {quoted(error)}", node) from None
        except RecursionError:
            raise self.error("The expression is nested too deeply", node) from None

    def value(self, node: Node) -> Value:  # noqa: C901 (one case for each kind of node)
        """Return the value of a node: a number, a function, or a vector of such."""
        match node:
            case Name():
                return self.name(node)
            case Power():
                return self.power(node)
            case Number():
                return self.number(node)
            case Product():
                return self.product(node.factors, node)
            case Negative(Product(factors)):
                return self.product(factors, node, sympy.S.NegativeOne)
            case Negative(operand):
                return self.product([operand], node, sympy.S.NegativeOne)
            case Sum():
                return self.total(list(map(self.value, node.terms)), node)
            case Quotient():
                return self.quotient(node)
            case Call():
                return self.call(node)
            case Member():
                return self.member(node)
            case Row():
                return self.row(node)
            case Iterated():
                return self.iterated(node)
        raise self.error("A set, an integral or a ± has no value here", node)

    def scalar(self, node: Node) -> Expr:
        """Return the value of a node that is no vector."""
        value = self.value(node)
        if isinstance(value, Vector):
            raise self.error("This is a vector, where a number is needed. Name a coordinate", node)
        return value

    def number(self, node: Number) -> Expr:
        """Return the fraction that some digits spell."""
        digits = node.text
        if self.names.decimal and not digits.isdigit():
            return self.names.decimal(digits)
        # Python's own conversion refuses long integers.
        number = (
            int(digits) if digits.isdigit() and len(digits) < 4000 else Fraction(decimal(digits))
        )
        self.calculator.spend(max(number.numerator, number.denominator).bit_length(), node.at)
        return sympy.Rational(number.numerator, number.denominator)

    def name(self, node: Name) -> Value:
        """Return what a name without arguments stands for."""
        name = node.text
        if name in self.bound:
            return self.bound[name]
        if (name, "") in self._known:
            return self._known[name, ""]
        letters, _, index = name.partition("_")
        if getattr(self.bound.get(index), "is_Integer", False):  # Such as y_j in a sum over j.
            letters = "l" if letters == "lambda" else letters
            return self.name(Name(f"{letters}{self.bound[index]}", at=node.at))
        if name in self.names.values:
            value = self.names.values[name]
        elif self.names.printed and name not in ("pi", "E", "I"):
            value = sympy.Symbol(name)
        elif name in CONSTANTS and name not in self.names.definitions:
            value = getattr(sympy, CONSTANTS[name])
        else:
            return self.other_name(node)
        return self.remembered(name, value)

    def remembered(self, name: str, value: Value) -> Value:
        """Keep the value of a name that is always the same."""
        self._known[name, ""] = value
        return value

    def other_name(self, node: Name) -> Value:
        """Return the value of a name that is neither bound, declared nor a constant."""
        if not self.names.open:
            raise self.unknown(node)
        return self.remembered(node.text, sympy.Symbol(node.text))

    def shown(self, node: Name) -> str:
        """Return an unknown name for a message. A word that was split into letters is whole."""
        word = self.source.word(node.at)
        return quoted(word if word.isalpha() and node.text in word else node.text)

    def unknown(self, node: Name) -> Unreadable:
        """Return the error for a name that means nothing here."""
        known = "pi, E, I and functions such as sqrt, exp and cos"
        return self.error(f"Unknown name {self.shown(node)}. Known are {known}", node)

    def member(self, node: Member) -> Value:
        """Return the value of a name with a weight or a point. Without an algebra there is none."""
        raise self.unknown(Name(node.name, at=node.at))

    def row(self, node: Row) -> Value:
        """Return a vector. Without an algebra there is none."""
        raise self.error("A comma stands outside a function. Decimals need a point", node)

    def total(self, values: list[Value], node: Node) -> Value:
        """Add numbers, or vectors."""
        vectors = [value for value in values if isinstance(value, Vector)]
        if not vectors:
            return total(values)
        if any(value != 0 for value in values if not isinstance(value, Vector)):
            raise self.error("This adds a number to a vector", node)
        columns = zip(*(vector.entries for vector in vectors), strict=True)
        is_y = any(vector.is_y for vector in vectors)
        return Vector(tuple(sympy.Add(*column) for column in columns), is_y)

    def product(self, factors: Sequence[Node], node: Node, *first: Expr) -> Value:
        """Multiply numbers, and at most one vector."""
        values = [*first, *map(self.value, factors)]
        vectors = [value for value in values if isinstance(value, Vector)]
        if not vectors:
            return product(values)
        if len(vectors) > 1:
            raise self.error("This multiplies two vectors. Write a scalar product as <a, b>", node)
        return vectors[0].times(product([v for v in values if not isinstance(v, Vector)]))

    def divide_by(self, divisor: Expr, node: Node) -> None:
        """Note a divisor, and refuse one that is plainly 0."""
        if divisor == 0:
            raise self.source.error("This divides by zero", node.at, Undefined)
        if not divisor.is_Rational and divisor is not sympy.zoo:  # 1/(−1)! is 0, as 1/Γ has it.
            self.divisors.append(divisor)

    def quotient(self, node: Quotient) -> Value:
        """Divide by a number."""
        top = self.value(node.top)
        bottom = self.scalar(node.bottom)
        self.divide_by(bottom, node.bottom)
        return top.times(1 / bottom) if isinstance(top, Vector) else product([top, 1 / bottom])

    def power(self, node: Power) -> Expr:
        """Raise a number to a power."""
        key = None
        if isinstance(node.base, Name) and isinstance(node.exponent, Number):
            key = node.base.text, node.exponent.text
            if key in self._known and key[0] not in self.bound:
                return self._known[key]
        base = self.scalar(node.base)
        exponent = self.scalar(node.exponent)
        if exponent.is_negative:
            self.divide_by(base, node)
        value = self.calculator.power(base, exponent, node.at)
        is_fixed = key and (key[0], "") in self._known and key[0] not in self.bound
        if key and is_fixed and base.is_Symbol and key[1].isdigit():
            self._known[key] = value
        return value

    def call(self, node: Call) -> Value:
        """Apply a function of numbers."""
        if node.name in ("CRootOf", "disc"):
            letter = "x" if node.name == "CRootOf" else "t"
            variable = self.names.values.get(letter, sympy.Symbol(letter))
            with self.binding({letter: variable}):
                values = list(map(self.scalar, node.arguments))
            if node.name == "CRootOf":
                return self.calculator.root(variable, values, node.at)
            if values[1:] not in ([], [variable]):
                raise self.error("A discriminant is taken in t, as in disc(t^2 - y1, t)", node)
            return self.discriminant(values[0], variable)
        if node.name == "scalar":
            raise self.error("A scalar product needs an algebra", node)
        if node.name == "det":
            raise self.error("A determinant is not read. Write it out", node)
        self._depth += 1
        values = list(map(self.scalar, node.arguments))
        self._depth -= 1
        if node.name in _STEPWISE and any(map(self.holds_labels, values)):
            self.needs_numbers = True
        return self.calculator.call(node.name, values, node.at, self._depth > _SIMPLIFIED_DEPTH)

    def holds_labels(self, value: Expr) -> bool:
        """Whether a value depends on symbolic labels. Without an algebra there are none."""
        return False

    def discriminant(self, f: Expr, t: Expr) -> Expr:
        """Return the discriminant of a polynomial in t."""
        return discriminant(f, t)

    def iterated(self, node: Iterated) -> Value:
        """Work out a finite sum or product, term by term."""
        names = indices_of(node)
        with self.binding(dict.fromkeys(names, sympy.S.Zero)):
            ends = [self.scalar(side) for limit in node.limits for side in limit.sides]
        if any(map(self.holds_labels, ends)):
            self.needs_numbers = True
            return sympy.Dummy()
        values = []
        for indices in self._indices(node, names):
            with self.binding(dict(zip(names, map(sympy.Integer, indices), strict=True))):
                if all(map(self.holds, node.limits)):
                    is_sum = node.operation == "sum"
                    values.append(self.value(node.body) if is_sum else self.scalar(node.body))
        return self.total(values, node) if node.operation == "sum" else sympy.Mul(*values)

    def _limit(self, node: Node) -> Fraction:
        value = self.scalar(node)
        if not value.is_Rational:
            raise self.error("A limit of a sum must be a rational number or hold labels", node)
        return Fraction(value.p, value.q)

    def holds(self, limit: Relation) -> bool:
        """Whether a relation between rational numbers is true."""
        if "in" in limit.signs:
            raise self.error(r"Give the limits as in \sum_{k=0}^{m} or \sum_{i+2j=m}", limit)
        gaps = (right - left for left, right in pairwise(map(self._limit, limit.sides)))
        return all(_COMPARISONS[sign](gap) for sign, gap in zip(limit.signs, gaps, strict=True))

    def _count(self, terms: Fraction | int) -> None:
        self._terms += max(math.ceil(terms), 0)
        require("work", self._terms * _TERM_WORK, "This sum")

    def _indices(self, node: Iterated, names: list[str]) -> Iterator[tuple[int, ...]]:
        """Yield all values of the indices that the first limit may admit."""
        first = node.limits[0]
        if len(first.sides) == 3 and len(names) == 1 and set(first.signs) <= {"<", "<="}:
            with self.binding({names[0]: sympy.Symbol(names[0])}):
                step, index = self.scalar(first.sides[1]).as_coeff_Mul()
            if index.is_Symbol and step > 0:
                lowest, highest = (
                    self._limit(first.sides[j]) / Fraction(str(step)) for j in (0, 2)
                )
                self._require_whole(node, lowest)
                self._count(highest - lowest + 1)
                return ((j,) for j in range(math.ceil(lowest), math.floor(highest) + 1))
        is_bounded = first.signs in (("=",), ("<=",), ("<",))
        if len(names) > 1 and is_bounded and not names_in(first.sides[1]) & set(names):
            with self.binding({name: sympy.Symbol(name) for name in names}):
                parts = sympy.expand(self.scalar(first.sides[0])).as_coefficients_dict()
            factors = [parts.pop(sympy.Symbol(name), 0) for name in names]
            if not parts and all(factor > 0 for factor in factors):
                return self._below(
                    list(map(Fraction, map(str, factors))), self._limit(first.sides[1])
                )
        raise self.error(r"Give finite limits, as in \sum_{k=0}^{m} or \sum_{i+2j=m}", first)

    def _require_whole(self, node: Iterated, lowest: Fraction) -> None:
        """Refuse a lower limit that is a fraction, since k might then step through fractions."""
        if counted_range(node) and lowest.denominator > 1:
            raise self.error("The lower limit of this sum is no integer", node)

    def _below(self, factors: list[Fraction], most: Fraction) -> Iterator[tuple[int, ...]]:
        """Yield the indices ≥ 0 whose combination with some factors is at most a number."""
        if not factors:
            yield ()
            return
        self._count(most / factors[0] + 1)
        for first in range(math.floor(most / factors[0]) + 1):
            for rest in self._below(factors[1:], most - first * factors[0]):
                yield first, *rest
