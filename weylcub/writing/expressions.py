"""SymPy's expressions as trees, with their terms and factors in SymPy's own order."""

from collections.abc import Mapping
from fractions import Fraction
from math import gcd, lcm

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.syntax.build import (
    IMAGINARY_UNIT,
    PI,
    call,
    negative,
    node,
    over,
    power,
    product,
    total,
)
from weylcub.syntax.printer.nodes import Foreign, Grid
from weylcub.syntax.tree import Member, Name, Node, Number, Row

_CONSTANTS = {"Pi": PI, "ImaginaryUnit": IMAGINARY_UNIT, "Exp1": Name("E")}
_SAME_NAME = (
    "cos sin tan cot sec csc asin acos atan sinh cosh tanh coth exp log gamma floor ceiling sign "
    "re im conjugate factorial binomial"
)
#: The name in a tree of each of SymPy's functions. SymPy itself spells any other.
_FUNCTIONS = {name: name for name in _SAME_NAME.split()} | {
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "RisingFactorial": "rf",
    "Discriminant": "disc",
    "Determinant": "det",
    "Permanent": "per",
}


def decimal(written: str) -> Node:
    """Return a decimal in its own digits."""
    return negative(Number(written[1:])) if written[0] == "-" else Number(written)


def _ordered_factors(value: Expr) -> list[Expr]:
    """Return the factors of a product in SymPy's order, which for a monomial is quick to find."""
    number, *others = value.args
    bases = [factor.base if factor.is_Pow else factor for factor in others]
    if not number.is_Rational or not all(type(base) is sympy.Symbol for base in bases):
        return list(value.as_ordered_factors())
    by_name = sorted(zip(bases, others, strict=True), key=lambda pair: pair[0].name)
    return [number, *(factor for _, factor in by_name)]


class Converter:
    """Turns expressions into trees. `names` gives the tree of any symbol that is not its name."""

    def __init__(self, names: Mapping[str, Node] | None = None) -> None:
        self.names = names or {}

    def tree(self, value: Expr) -> Node:
        """Return the tree of an expression."""
        if value.is_Rational:
            return over(int(value.p), int(value.q))
        if value.is_Symbol:
            return self.symbol(value.name if type(value) is sympy.Symbol else str(value))
        if value.is_Float:
            return decimal(str(value))
        if isinstance(value, sympy.MatrixBase):
            return Grid(tuple(Row(tuple(map(self.tree, row))) for row in value.tolist()))
        if isinstance(value, sympy.Add):
            return self.sum(value)
        if isinstance(value, sympy.Mul):
            return self.product(_ordered_factors(value))
        if isinstance(value, sympy.Pow):
            return self.power(value.base, value.exp)
        return _CONSTANTS.get(type(value).__name__) or self.function(value)

    def symbol(self, name: str) -> Node:
        """Return the tree of a symbol."""
        return self.names.get(name) or Name(name)

    def sum(self, value: Expr) -> Node:
        """Return the tree of a sum."""
        return total(*map(self.tree, value.as_ordered_terms()))

    def sides(self, factors: list[Expr]) -> tuple[list[Node], list[Node]]:
        """Return the factors above the line and those below it."""
        above: list[Node] = []
        below: list[Node] = []
        for factor in factors:
            if factor.is_Rational:
                above.append(node(int(factor.p)))
                below.append(node(int(factor.q)))
            elif factor.is_Pow and factor.exp.as_coeff_Mul()[0].is_negative:
                below.append(self.power(factor.base, -factor.exp))
            elif factor.is_Mul:  # It was left unevaluated.
                more_above, more_below = self.sides(factor.as_ordered_factors())
                above += more_above
                below += more_below
            else:
                above.append(self.tree(factor))
        return above, below

    def product(self, factors: list[Expr]) -> Node:
        """Return the tree of a product, with at most one division."""
        above, below = self.sides(factors)
        return over(product(*above), product(*below))

    def power(self, base: Expr, exponent: Expr) -> Node:
        """Return the tree of a power."""
        if exponent == sympy.S.Half:
            return call("sqrt", self.tree(base))
        if exponent in (-1, -sympy.S.Half):
            return over(1, self.power(base, -exponent))
        return power(self.tree(base), self.tree(exponent))

    def function(self, value: Expr) -> Node:
        """Return the tree of anything else, which is mostly a function with its arguments."""
        name = type(value).__name__
        if isinstance(value, sympy.core.function.AppliedUndef):
            return Member(name, tuple(map(self.tree, value.args)))
        if name in _FUNCTIONS:
            return call(_FUNCTIONS[name], *map(self.tree, value.args))
        if isinstance(value, sympy.Tuple):
            return Row(tuple(map(self.tree, value.args)))
        is_call = isinstance(value, sympy.Function | sympy.CRootOf) or value.is_Atom
        text = str(value).replace("**", "^")
        return Foreign(text, sympy.latex(value, imaginary_unit="ri"), is_call)


def _place(atom: Expr) -> tuple[object, ...]:
    """Order the terms of a number: the rational one, roots, cosines by their angle, the rest."""
    if atom.is_Symbol:
        return 3, int(atom.name.partition("_")[2] or 0)
    if atom.is_Pow and atom.base.is_Rational:
        return 1, atom.base
    if isinstance(atom, sympy.cos) and (atom.args[0] / sympy.pi).is_Rational:
        return 2, atom.args[0] / sympy.pi
    return 0 if atom == 1 else 4, 0


class Typesetter(Converter):
    """Arranges an expression as print does, where a number such as (3 + √5)/2 is one fraction."""

    def sum(self, value: Expr) -> Node:
        """Return the tree of a sum."""
        if value.is_number and not value.has(sympy.Float):
            return self.gathered(value)
        return super().sum(value)

    def gathered(self, value: Expr) -> Node:
        """Return a sum of constants over one denominator, or with a factor such as π² outside."""
        pairs = [term.as_coeff_Mul(rational=True) for term in value.args]
        shared = set.intersection(*(set(sympy.Mul.make_args(atom)) for _, atom in pairs))
        common = sympy.Mul(*shared)
        bottom = lcm(*(number.q for number, _ in pairs))
        top = gcd(*(number.p for number, _ in pairs)) if shared else 1
        terms = [(atom / common, int(number * bottom / top)) for number, atom in pairs]
        terms.sort(key=lambda term: _place(term[0]))
        inner = total(*(product(number, self.tree(atom)) for atom, number in terms))
        if shared:
            return product(self.tree(common * Fraction(top, bottom)), inner)
        return over(inner, bottom)

    def power(self, base: Expr, exponent: Expr) -> Node:
        """Return the tree of a power. One with a negative integer is a fraction."""
        if exponent.is_Integer and exponent < 0:
            return over(1, self.power(base, -exponent))
        return super().power(base, exponent)


def tree_of_expression(value: Expr, names: Mapping[str, Node] | None = None) -> Node:
    """Return an expression as a tree, whose plain text is the one that SymPy writes."""
    return Converter(names).tree(sympy.S(value))
