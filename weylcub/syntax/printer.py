"""A tree as plain text or as LaTeX. Both read back to the same tree."""

import re
from collections.abc import Iterable
from enum import IntEnum

from weylcub.syntax.tree import (
    Call,
    Integral,
    Iterated,
    Member,
    Name,
    Negative,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    Row,
    SetOf,
    Statement,
    Sum,
    Tree,
    counted_range,
)
from weylcub.syntax.vocabulary import GREEK


class Precedence(IntEnum):
    """How tightly a node binds. A part that binds less than its place asks for gets brackets."""

    SUM = 0
    SIGN = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


_PRECEDENCE: dict[type, Precedence] = {
    Sum: Precedence.SUM,
    Negative: Precedence.SIGN,
    PlusMinus: Precedence.SIGN,
    Product: Precedence.PRODUCT,
    Quotient: Precedence.PRODUCT,
    Power: Precedence.POWER,
}


class _Text:
    """Writes plain text. A method is named after its kind of node."""

    plus = " + "
    minus = " - "
    plus_minus = "±"

    def write(self, tree: Tree, least: Precedence = Precedence.SUM) -> str:
        written: str = getattr(self, type(tree).__name__.lower())(tree)
        return f"({written})" if self.precedence(tree) < least else written

    def precedence(self, tree: Tree) -> Precedence:
        return _PRECEDENCE.get(type(tree), Precedence.ATOM)

    def listed(self, trees: Iterable[Tree], comma: str = ", ") -> str:
        return comma.join(map(self.write, trees))

    def number(self, node: Number) -> str:
        return node.text

    def name(self, node: Name) -> str:
        return node.text

    def negative(self, node: Negative) -> str:
        return "-" + self.write(node.operand, Precedence.PRODUCT)

    def plusminus(self, node: PlusMinus) -> str:
        return self.plus_minus + self.write(node.operand, Precedence.PRODUCT)

    def sum(self, node: Sum) -> str:
        written = [self.write(node.terms[0], Precedence.SIGN)]
        for term in node.terms[1:]:
            if isinstance(term, Negative):
                written.append(self.minus + self.write(term.operand, Precedence.PRODUCT))
            else:
                written.append(self.plus + self.write(term, Precedence.SIGN))
        return "".join(written)

    def product(self, node: Product) -> str:
        first, *others = node.factors
        least = Precedence.PRODUCT if isinstance(first, Quotient) else Precedence.POWER
        written = [self.write(first, least)]
        for factor in others:
            written.append(self.write(factor, Precedence.POWER))
        return "*".join(written)

    def quotient(self, node: Quotient) -> str:
        top = self.write(node.top, Precedence.PRODUCT)
        return f"{top}/{self.write(node.bottom, Precedence.POWER)}"

    def power(self, node: Power) -> str:
        # A name in an exponent could be taken for a mark, as in K^s.
        is_mark = isinstance(node.base, Name) and node.exponent in map(Name, "slSL")
        exponent = self.write(node.exponent, Precedence.ATOM)
        return (
            f"{self.write(node.base, Precedence.ATOM)}^{f'({exponent})' if is_mark else exponent}"
        )

    def call(self, node: Call) -> str:
        return f"{node.name}({self.listed(node.arguments)})"

    def point(self, node: Member) -> str:
        """Write the point of a member. A sum alone has two brackets, since K(y1+1) is a product."""
        if len(node.point) == 1 and isinstance(node.point[0], Sum):
            return f"(({self.listed(node.point)}))"
        return f"({self.listed(node.point)})" if node.point else ""

    def member(self, node: Member) -> str:
        labels = f"({self.listed(node.labels, ',')})" if node.labels else ""
        return node.name + labels + self.point(node)

    def row(self, node: Row) -> str:
        return f"({self.listed(node.entries)})"

    def sign(self, sign: str) -> str:
        return sign

    def relation(self, node: Relation) -> str:
        pairs = zip(node.signs, node.sides[1:], strict=True)
        rest = "".join(f" {self.sign(sign)} {self.write(side)}" for sign, side in pairs)
        return self.write(node.sides[0]) + rest

    def iterated(self, node: Iterated) -> str:
        limits = counted_range(node) or node.limits
        return f"{node.operation}({self.listed([node.body, *limits])})"

    def setof(self, node: SetOf) -> str:
        conditions = f" : {self.listed(node.conditions)}" if node.conditions else ""
        return f"{{{self.listed(node.elements)}{conditions}}}"

    def integral(self, node: Integral) -> str:
        return f"integral({self.listed([node.body, node.domain, *node.variables])})"

    def statement(self, node: Statement) -> str:
        return self.listed([node.relation, *node.conditions])


_LATEX_NAMES = {
    "Ss": "S^s",
    "Sl": "S^l",
    "Ks": "K^s",
    "Kl": "K^l",
    "Kp": "K^{+}",
    "Km": "K^{-}",
    "p_S": "p^{S}",
    "p_Ss": "p^{S^s}",
    "p_Sl": "p^{S^l}",
    "p_k": "p^{(k)}",
    "p_qt": "p^{(q,t)}",
    "epsilon": r"\varepsilon",
    "ell": r"\ell",
    "Omega": r"\Omega",
    "ZZ": r"\mathbb{Z}",
    "NN": r"\mathbb{N}",
    "NN0": r"\mathbb{N}_0",
    "NN1": r"\mathbb{Z}_{>0}",
    "RR": r"\mathbb{R}",
    "CC": r"\mathbb{C}",
    "Pplus": "P^{+}",
    "Pplusplus": "P^{++}",
}
_LATEX_SIGNS = {"!=": r"\neq", "<=": r"\leq", ">=": r"\geq", "in": r"\in"}
#: The functions that are written as marks around their arguments.
_LATEX_CALLS = {
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "abs": r"\lvert %s\rvert ",
    "conjugate": r"\overline{%s}",
    "floor": r"\lfloor %s\rfloor ",
    "ceiling": r"\lceil %s\rceil ",
    "gamma": r"\Gamma(%s)",
    "binomial": r"\binom{%s}{%s}",
    "scalar": r"\langle %s,%s\rangle ",
}
_LATEX_OPERATORS = ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")


def _latex_name(name: str) -> str:
    """Write a name such as y1, l2, omega1v or k_s."""
    if name in _LATEX_NAMES:
        return _LATEX_NAMES[name]
    if match := re.fullmatch(r"(.+?)([0-9]+)(v?)|([^_]+)_(.+)", name):
        letters = "lambda" if match[1] == "l" else match[1] or match[4]
        index = match[2] or _latex_name(match[5])
        return f"{_latex_name(letters)}_{{{index}}}" + (r"^{\vee}" if match[3] else "")
    if name in GREEK:
        return f"\\{name} "
    return name if len(name) == 1 else rf"\mathrm{{{name}}}"


class _Latex(_Text):
    """Writes LaTeX."""

    plus = "+"
    minus = "-"
    plus_minus = r"\pm "

    def precedence(self, tree: Tree) -> Precedence:
        if isinstance(tree, Quotient):
            return Precedence.POWER
        if isinstance(tree, Iterated | Integral):  # These reach over all factors to their right.
            return Precedence.PRODUCT
        return super().precedence(tree)

    def name(self, node: Name) -> str:
        return _latex_name(node.text)

    def product(self, node: Product) -> str:
        latex = self.write(node.factors[0], Precedence.POWER)
        for before, factor in zip(node.factors, node.factors[1:], strict=False):
            written = self.write(factor, Precedence.POWER)
            # Side by side, these could be taken for one number, or for a function at a point.
            needs_dot = written[0] in "0123456789." or (
                written[0] == "(" and not isinstance(before, Number | Sum)
            )
            needs_dot = needs_dot or (isinstance(before, Number) and isinstance(factor, Quotient))
            latex += (r"\cdot " if needs_dot else " ") + written
        return latex

    def quotient(self, node: Quotient) -> str:
        return rf"\frac{{{self.write(node.top)}}}{{{self.write(node.bottom)}}}"

    def power(self, node: Power) -> str:
        base = self.write(node.base, Precedence.ATOM)
        if isinstance(node.base, Name | Member) and "^" in base:
            base = f"({base})"
        return f"{base}^{{{self.write(node.exponent)}}}"

    def call(self, node: Call) -> str:
        pattern = _LATEX_CALLS.get(node.name, "")
        if pattern.count("%s") == len(node.arguments):
            return pattern % tuple(map(self.write, node.arguments))
        if node.name == "factorial" and len(node.arguments) == 1:
            return self.write(node.arguments[0], Precedence.ATOM) + "!"
        name = (
            f"\\{node.name}" if node.name in _LATEX_OPERATORS else rf"\operatorname{{{node.name}}}"
        )
        return f"{name}({self.listed(node.arguments, ',')})"

    def member(self, node: Member) -> str:
        labels = self.listed(node.labels, ",")
        if len(node.labels) > 1:
            labels = f"({labels})"
        return _latex_name(node.name) + (f"_{{{labels}}}" if labels else "") + self.point(node)

    def sign(self, sign: str) -> str:
        return _LATEX_SIGNS.get(sign, sign)

    def iterated(self, node: Iterated) -> str:
        if ends := counted_range(node):
            index, lowest, highest = map(self.write, ends)
            limits = f"_{{{index}={lowest}}}^{{{highest}}}"
        else:
            limits = f"_{{{self.listed(node.limits)}}}"
        macro = r"\sum" if node.operation == "sum" else r"\prod"
        return f"{macro}{limits} {self.write(node.body, Precedence.PRODUCT)}"

    def setof(self, node: SetOf) -> str:
        conditions = rf" \mid {self.listed(node.conditions)}" if node.conditions else ""
        return rf"\{{{self.listed(node.elements)}{conditions}\}}"

    def integral(self, node: Integral) -> str:
        differentials = "".join(rf"\,d{self.write(variable)}" for variable in node.variables)
        body = self.write(node.body, Precedence.PRODUCT)
        return rf"\int_{{{self.write(node.domain)}}} {body}{differentials}"

    def statement(self, node: Statement) -> str:
        return self.listed([node.relation, *node.conditions], r",\quad ")


def as_text(tree: Tree) -> str:
    """Return a tree as plain text."""
    return _Text().write(tree)


def as_latex(tree: Tree) -> str:
    """Return a tree as LaTeX, for use in mathematics."""
    return _Latex().write(tree)
