"""The printer's notation for other computer algebra systems."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from weylcub.arithmetic.aliases import Expr
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.syntax.build import call, difference, over, product, total
from weylcub.syntax.printer.base import Precedence
from weylcub.syntax.printer.nodes import Polynomial
from weylcub.syntax.printer.pieces import Pieces
from weylcub.syntax.printer.text import TextPrinter
from weylcub.syntax.tree import Call, Member, Name, Node, Number, Quotient, Row, Sum, walk
from weylcub.writing.document import Complex, Content, Function
from weylcub.writing.expressions import Converter
from weylcub.writing.languages import LANGUAGES, Language
from weylcub.writing.trees import tree_of

HELPERS = ("powerSum", "completeSum", "rootDet", "rootPer")
_WAVES = ("cosPi", "sinPi", "expPi")


class NotWritable(InputError):
    """A system has no word for a function or a constant."""


class _ProgramConverter(Converter):
    """Arranges an expression in the functions that a system has."""

    def __init__(self, language: Language) -> None:
        super().__init__()
        self.language = language

    def power(self, base: Expr, exponent: Expr) -> Node:
        """Return a power whose exponent is not negative, or one over it."""
        if exponent.as_coeff_Mul()[0].is_negative:
            return over(1, self.power(base, -exponent))
        if exponent == sympy.S.Half and base.is_Rational and "rationalRoot" in self.language.words:
            return call("rationalRoot", self.tree(base))
        if not (exponent.is_Integer or exponent == sympy.S.Half or self.language.has_powers):
            raise NotWritable("power")
        return super().power(base, exponent)

    def _piecewise(self, value: Expr) -> Node:
        """Return each piece times 1 or 0. The conditions are equations, but for a last `True`."""
        terms = []
        tests: list[Node] = []
        for piece, condition in value.args:
            if condition is sympy.true:
                test = difference(1, total(*tests))
            else:
                test = call("isZero", self.tree(condition.lhs - condition.rhs))
            tests.append(test)
            terms.append(product(test, self.tree(piece)))
        return total(*terms)

    def _wave(self, name: str, angle: Expr) -> Node:
        """Return cos πx, sin πx or exp πix for a system that has roots of unity alone."""
        turn = angle / (sympy.I * sympy.pi if name == "exp" else sympy.pi)
        if turn.has(sympy.pi, sympy.I, sympy.Function):
            raise NotWritable(name)
        return call(f"{name}Pi", self.tree(turn))

    def function(self, value: Expr) -> Node:
        """Return a function with its arguments."""
        name = type(value).__name__
        if isinstance(value, sympy.Piecewise):
            return self._piecewise(value)
        if isinstance(value, sympy.CRootOf):
            coefficients = Row(tuple(map(self.tree, value.poly.all_coeffs())))
            return call("root", coefficients, value.index)
        if self.language.waves and name in ("cos", "sin", "exp"):
            return self._wave(name, value.args[0])
        if name == "floor":  # All that is rounded down is half of an integer ≥ 0.
            return call("half", self.tree(2 * value.args[0]))
        if name == "Mod" or name in HELPERS:
            return call(name, *map(self.tree, value.args))
        tree = super().function(value)
        if not isinstance(tree, Call | Row):
            raise NotWritable(name)
        return tree


def _is_constant(tree: Node) -> bool:
    """Whether a formula holds no name. A polynomial always does, and is not looked into."""
    return not any(isinstance(part, Name | Polynomial) for part in walk(tree))


class ProgramPrinter(TextPrinter):
    """Prints for one system, and notes in `used` the words that may need a definition."""

    def __init__(self, system: str) -> None:
        self.system = system
        self.language = LANGUAGES[system]
        self.power_sign = self.language.power
        self.converter = _ProgramConverter(self.language)
        self.used: set[str] = set()
        #: Whether names may stand for integers, which some systems divide in their own way.
        self._in_function = False
        #: Whether i has to be a number of the field of the polynomials.
        self.in_ring = False

    def _word(self, name: str, *arguments: str) -> str:
        if name not in self.language.words:
            raise NotWritable(name)
        self.used.add(name)
        return self.language.words[name].format(*arguments)

    def precedence(self, tree: Node, ends: bool) -> Precedence:
        """Return how tightly a tree binds. A decimal may be spelt as a product or a quotient."""
        if isinstance(tree, Number) and not tree.text.isdigit():
            return Precedence.PRODUCT
        return super().precedence(tree, ends)

    def ratio(self, top: int, bottom: int) -> str:
        """Spell an exact fraction."""
        return self.language.ratio.format(top, bottom)

    def number(self, tree: Number) -> Pieces:
        """Spell a number with all its digits."""
        if tree.text.isdigit():
            return [tree.text]
        _, digits, exponent = Decimal(tree.text).as_tuple()
        if self.language.decimal is None or not any(digits):
            value = Fraction(Decimal(tree.text))
            return [self.flat(over(value.numerator, value.denominator))]
        figures = "".join(map(str, digits))
        return [
            self.language.decimal.format(
                figures=f"{figures[0]}.{figures[1:] or 0}",
                power=int(exponent) + len(figures) - 1,
                digits=len(figures),
            )
        ]

    def name(self, tree: Name) -> str:
        """Spell a variable or a constant."""
        if tree.text == "I" and not self.in_ring and "cyclotomic I" in self.language.words:
            return self._word("cyclotomic I")
        return self._word(tree.text) if tree.text in ("pi", "I", "E") else tree.text

    def quotient(self, tree: Quotient) -> Pieces:
        """Spell a quotient, so that a system with a division of integers takes it in its field."""
        top, bottom = map("".join, self.sides(tree))
        if top.isdigit() and bottom.isdigit():
            return [self.language.ratio.format(top, bottom)]
        if self.system == "singular" and isinstance(tree.bottom, Number):
            bottom = f"({bottom})"  # It reads the 2/3 in k^2/3 as one number.
        if self._in_function or _is_constant(tree):
            top = self.language.in_field.format(top)
        return [f"{top}/{bottom}"]

    def call(self, tree: Call, ends: bool) -> Pieces:
        """Spell a function."""
        if tree.name in (*HELPERS, *_WAVES):
            self.used.add(tree.name)
            return [self.language.call.format(tree.name, self.listed(tree.arguments))]
        name = tree.name
        if name in ("det", "per") and isinstance(tree.arguments[0], Row):
            name += " of rows"
        return [self._word(name, *map(self.flat, tree.arguments))]

    def member(self, tree: Member) -> Pieces:
        """Refuse a function that the system does not know."""
        raise NotWritable(tree.name)

    def row(self, tree: Row) -> Pieces:
        """Spell a list."""
        return [self.language.listing.format(self.listed(tree.entries))]

    def in_sums(self, tree: Sum, size: int) -> Iterator[str]:
        """Yield a long sum as sums of so many terms, each of which starts as a sum does."""
        terms = self.terms(tree)
        yield "".join(islice(terms, size))
        while chunk := "".join(islice(terms, size)):
            if chunk.startswith(self.minus):
                yield self.first_minus + chunk.removeprefix(self.minus)
            else:
                yield chunk.removeprefix(self.plus)

    def constant(self, value: Content) -> str:
        """Write an exact or a rounded number. `NotWritable` says that the system cannot hold it."""
        if type(value) is int:
            return str(value)
        if isinstance(value, Complex) and "complex" in self.language.words:
            digits = max(len(str(abs(part.mantissa))) for part in value)
            return self._word("complex", *map(self.constant, value), str(digits))
        try:
            return self.flat(tree_of(value, self.converter))
        except NotWritable:
            raise NotWritable(
                f"{self.system.title()} has no exact form for {quoted(value)}. Ask for --digits."
            ) from None

    def _body(self, function: Function) -> str | None:
        """Write the body of a function, or nothing if the system cannot hold it."""
        used = set(self.used)
        self._in_function = True
        try:
            return self.flat(self.converter.tree(function.body))
        except NotWritable:
            self.used = used
            return None
        finally:
            self._in_function = False

    def functions(self, named: dict[str, Function], comment: str) -> Iterator[str]:
        """Yield definitions. What a system cannot hold, such as π in Singular, is a comment."""
        for name, function in named.items():
            arguments = list(map(str, function.arguments))
            body = self._body(function)
            if body is None:
                yield comment.format(f"{name}({', '.join(arguments)}) = {function.body}") + "\n"
                continue
            yield self.language.definition.format(
                name=name,
                arguments=", ".join(arguments),
                patterns=", ".join(argument + "_" for argument in arguments),
                typed=", ".join("def " + argument for argument in arguments),
                body=body,
            )
            yield "\n"

    def own_names(self) -> Sequence[str]:
        """Return the names that `definitions` gives a meaning."""
        names = ["phi", *HELPERS] if self.used.intersection(HELPERS) else []
        if self.used.intersection(("rf", "factorial")):
            names += ["rf", "rising", "factorial", "factorialOf"]
        return [*names, *_WAVES] if self.used.intersection(_WAVES) else names

    def definitions(self) -> str:
        """Return what has to stand before all that was printed, because that uses it."""
        language = self.language
        text = "".join(line for word, line in language.needs.items() if word in self.used)
        if language.waves and self.used.intersection(_WAVES):
            text += language.waves
        return text + (language.helpers if self.used.intersection(HELPERS) else "")
