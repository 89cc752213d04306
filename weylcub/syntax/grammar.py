r"""The one grammar of formulas, for plain text and for LaTeX. Each rule has a method.

    relation  = sum { ("=" | "<" | "≤" | ">" | "≥" | "≠" | "∈") sum }
    sum       = term { ("+" | "−" | "±") term }
    term      = { "+" | "−" | "±" } product
    product   = factor { ["*" | "/"] factor }
    factor    = atom { "!" } [ "^" exponent ]
    atom      = number | named | function | "(" sum { "," sum } ")" | "|" sum "|" | "⌊" sum "⌋"
              | "⟨" sum "," sum "⟩" | "‖" sum "‖" | set
              | \frac argument argument | \binom argument argument
              | \sqrt argument | \overline argument | (Σ | ∏) limits product | ∫ domain product dy
    named     = name { "_" script | "^" script } [ weight ] [ point ]
    function  = name [ "^" script ] ( "(" sum { "," sum } ")" | product up to the next function )
    set       = "{" relation { "," relation } [ ":" relation { "," relation } ] "}"

The vocabulary says which names take a weight or a point. Where a text has two readings, the method
that meets them refuses it and says how to write each.
"""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, cast

from weylcub.base.errors import quoted, warn
from weylcub.syntax.cursor import Cursor
from weylcub.syntax.lines import BRACKETS, PARITIES, RELATIONS, SEPARATORS, joined
from weylcub.syntax.notation import MARKED
from weylcub.syntax.source import Source, Unreadable
from weylcub.syntax.tokens import NO_GAP, RAISED, TEX_SPACE, Token, tokens_of
from weylcub.syntax.tree import (
    Call,
    Integral,
    Iterated,
    Member,
    Name,
    Negative,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    RelationSign,
    Row,
    SetOf,
    Sum,
    Tree,
    children,
    names_in,
    walk,
)
from weylcub.syntax.vocabulary import CONSTANTS, FUNCTIONS, Signature, Vocabulary, is_free

_SIGNS = ("+", "-", "±")
_POWERS = ("^", RAISED)
_BARS = ("|", "‖")
_ROUND = ("(", "[")
#: The functions that are written as brackets.
_FENCES = {"\\lvert": "abs", "\\lfloor": "floor", "\\lceil": "ceiling", "\\langle": "scalar"}
_STARTS = {*BRACKETS, "√", "\\frac", "\\binom", "\\sqrt", "\\overline", "\\sum", "\\prod", "\\int"}
#: The functions that authors write without brackets.
_REACHING = re.compile("a?(sin|cos|tan)h?|cot|sec|csc|exp|log|re|im|disc|det")
_CIRCULAR = ("sin", "cos", "tan", "cot")
_FIXED_VECTORS = re.compile("(omega|alpha)[0-9]*v?|rho(_[sl])?")
_POINT_NAMES = re.compile(f"[xyX]|{_FIXED_VECTORS.pattern}")
#: The longest mark on a name, as in p^{(q,t)}, has so many tokens.
_LONGEST_MARK = 5
#: A number with so many digits may have been cut, so that a line could break in it.
_CUT_DIGITS = 8


class _Scripts(NamedTuple):
    """A name with its marks, and what else stands below and above it."""

    name: str
    below: tuple[Node, ...]
    above: Node | None


def _outer_names(tree: Tree) -> set[str]:
    """Return the names of a tree that stand in no argument of a function."""
    if isinstance(tree, Name):
        return {tree.text}
    if isinstance(tree, Member):
        return {tree.name}
    if isinstance(tree, Call) and tree.name in FUNCTIONS:
        return set()
    return set().union(*map(_outer_names, children(tree)))


def _product_of(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Product(tuple(factors), at=factors[0].at)


class Grammar(Cursor):
    """Reads trees from tokens."""

    def __init__(self, source: Source, tokens: list[Token], vocabulary: Vocabulary) -> None:
        super().__init__(source, tokens)
        self.vocabulary = vocabulary
        self.is_tex = source.is_tex
        #: Whether a bar after a factor is a closing one.
        self.inside_bars = False
        #: Whether a d before a variable ends a product.
        self.inside_integral = False
        #: Whether [m/2] is the integer part, as it is in the limits of a sum.
        self.inside_limits = False
        #: The names that have stood in a weight.
        self.labels: set[str] = set()
        #: The letters that were taken for marks, as the s of K^s, each with its place.
        self.marks: dict[str, int] = {}
        #: Brackets that were read to see whether they are a point: their entries and their end.
        self._read: dict[int, tuple[list[Node], int]] = {}
        #: The places of the first token of the last round bracket, and of the token after it.
        self._last_bracket = (0, 0)

    def relation(self) -> Node | Relation:
        """Read a chain of relations, or a sum alone."""
        sides = [self.sum()]
        signs = []
        while self.token.text in RELATIONS:
            signs.append(cast(RelationSign, self.take().text))
            sides.append(self.sum())
        if signs == ["="] and self.token.text == "\\pmod":
            return self._parity(*sides)
        return Relation(tuple(sides), tuple(signs), at=sides[0].at) if signs else sides[0]

    def _parity(self, left: Node, residue: Node) -> Relation:
        """Read the end of m ≡ 1 (mod 2), which says that m is odd."""
        token = self.take()
        parities: dict[Node, str] = {Number("0"): "even", Number("1"): "odd"}
        if self.argument() != Number("2") or residue not in parities:
            raise self.error("Of the congruences, only 0 or 1 modulo 2 is read", token.at)
        return Relation((left, Name(parities[residue], at=token.at)), ("in",), at=left.at)

    def sum(self) -> Node:
        """Read terms with their signs."""
        terms = [self.signed(self.product) if self.token.text in _SIGNS else self.product()]
        while self.token.text in _SIGNS:
            terms.append(self.signed(self.product))
        return terms[0] if len(terms) == 1 else Sum(tuple(terms), at=terms[0].at)

    def signed(self, operand: Callable[[], Node]) -> Node:
        """Read any signs, and then an operand."""
        signs = []
        while self.token.text in _SIGNS:
            if (sign := self.take()).text != "+":
                signs.append(sign)
        depth = self.depth
        for _ in signs[1:]:
            self.descend()
        node = operand()
        self.depth = depth
        for sign in reversed(signs):
            node = Negative(node, at=sign.at) if sign.text == "-" else PlusMinus(node, at=sign.at)
        return node

    def product(self, argument_of: str = "") -> Node:
        """Read factors, which `*` or `/` joins or which stand side by side.

        As the argument of a function without brackets, they end at the next function.
        """
        factors = [self.factor()]
        depth = self.depth
        is_divided = False
        while (sign := self.token.text) in ("*", "/") or self._starts_factor():
            joint = self.token
            is_written = sign in ("*", "/")
            if argument_of and self._is_function(1 if is_written else 0):
                break
            if is_written:
                self.take()
                factor = self.signed(self.factor) if self.token.text in _SIGNS else self.factor()
            else:
                factor = self._neighbour(factors[-1], is_divided)
            if argument_of and self._may_end(argument_of, factors, joint, factor):
                raise self._unclear_argument(argument_of, joint.at)
            is_divided = sign == "/"
            if is_divided:
                self.descend()
                factors = [Quotient(_product_of(factors), factor, at=factors[0].at)]
            else:
                factors.append(factor)
        self.depth = depth
        return _product_of(factors)

    def _varies(self, *nodes: Node) -> bool:
        """Whether some nodes hold more than numbers, constants and labels."""
        names = names_in(*nodes) - {*CONSTANTS, "lambda", "mu", "nu"}
        return not all(is_free(name, self.vocabulary) for name in names)

    def _may_end(self, function: str, before: list[Node], joint: Token, factor: Node) -> bool:
        r"""Whether the argument of a function without brackets may end before a further factor.

        It may in \sin y/y, \cos\frac{\pi}{3}\cdot 2 and \cos\frac{y}{2}(1+y). It cannot in
        \cos 2\pi m\cdot a_1, since nobody writes the cosine of a whole multiple of π.
        """
        if joint.text == "/":
            return function == "log" or self._varies(factor)
        if joint.text == "*":
            is_whole = not self._varies(*before) and Quotient not in map(type, walk(*before))
            return not (is_whole and (function in _CIRCULAR or "pi" in names_in(*before)))
        is_set_apart = joint.text in _ROUND or joint.gap == TEX_SPACE
        return is_set_apart and self._varies(*before) and self._varies(factor)

    def _unclear_argument(self, function: str, at: int | None = None) -> Unreadable:
        return self.error(
            f"It is unclear whether this is part of the argument of {function}. Put the whole "
            "argument in brackets, and * before a further factor",
            at,
        )

    def _starts_factor(self) -> bool:
        kind, text, _, _ = self.token
        if kind == "sign":
            return text in _STARTS or (text in _BARS and not self.inside_bars)
        return kind != "end" and text not in PARITIES and not self._is_differential()

    def _is_differential(self) -> bool:
        return self.inside_integral and self.token.text == "d" and self.ahead().kind == "name"

    def _is_function(self, distance: int) -> bool:
        """Whether a function starts so many tokens ahead: cos, C_λ, e^…, or a sum."""
        name = self.ahead(distance).text
        following = self.ahead(distance + 1).text
        if name in self.vocabulary.declared:
            return False
        if name in self.vocabulary.members:
            is_label = name in self.labels and following != "_"
            has_weight = self.vocabulary.members[name].has_weight
            return not is_label and (not has_weight or following in ("_", "^", *_ROUND))
        if name in ("K", "X", "Z", "chi", "\\overline", "\\sum", "\\prod"):
            return True
        return name.lower() in FUNCTIONS or (name == "e" and following == "^")

    def _neighbour(self, last: Node, is_divided: bool) -> Node:
        """Read a factor that stands beside the last with no sign, unless that has two readings."""
        token = self.token
        before = self.tokens[self.place - 1]
        if token.kind in ("number", "fraction"):
            # In TeX, y_1 2 is a product. In plain text it may be a slip for y_12 or y1^2.
            is_bare = isinstance(last, Name) and last.text not in ("i", "I", "pi")
            follows_digits = before.kind in ("number", "fraction") and not self.is_tex
            if isinstance(last, Number) or follows_digits or (is_bare and not self.is_tex):
                raise self.error("An operator is missing before this number")
        if is_divided and (token.gap != TEX_SPACE if self.is_tex else token.gap == NO_GAP):
            raise self.error(
                "It is unclear whether this factor is under the division. Add brackets"
            )
        factor = self.factor()
        if token.text == "\\frac" and isinstance(last, Number):
            if isinstance(factor, Quotient) and {type(factor.top), type(factor.bottom)} == {Number}:
                raise self.error(
                    r"This may be a mixed number or a product. Write + or \cdot", token.at
                )
        elif token.text in _ROUND:
            self._require_no_argument(last, factor, token)
        return factor

    def _require_no_argument(self, last: Node, factor: Node, bracket: Token) -> None:
        """Refuse a factor in brackets that looks like an argument, or like an equation's number."""
        names = (Name("y"), Name("y1"))
        is_point = factor in names or (isinstance(factor, Negative) and factor.operand in names)
        if factor == Number("0") or (is_point and any(map(self._lacks_point, walk(last)))):
            raise self.error(
                "This bracket may be a factor or an argument. Write * before a factor, and put an "
                "argument right after each function that takes it",
                bracket.at,
            )
        is_last = self.token.kind == "end" or self.token.text in SEPARATORS
        if isinstance(factor, Number) and bracket.gap != NO_GAP and is_last:
            raise self.error(
                r"This may be a factor or the number of the equation. Write * or \tag", bracket.at
            )

    def _lacks_point(self, tree: Tree) -> bool:
        if isinstance(tree, Name):
            return tree.text in self.vocabulary.members
        return isinstance(tree, Member) and not tree.point and tree.name != "h"

    def factor(self) -> Node:
        """Read an atom with its factorial sign and its power."""
        node = self.atom()
        if self.token.text == "!":
            self.take()
            if self.token.text == "!":
                raise self.error("A double factorial is not read. Write it as a product")
            node = Call("factorial", (node,), at=node.at)
        if self.token.text in _POWERS:
            node = Power(node, self.exponent(), at=node.at)
        return node

    def exponent(self) -> Node:
        """Read `^` and what it raises to. In plain text, a^b^c is a^(b^c)."""
        sign = self.take()
        token = self.token
        if token.kind == "number" and not self.is_tex:  # The usual case, which has to be quick.
            node: Node = Number(self.take().text, at=token.at)
        elif token.text in ("+", "-"):
            self.take()
            node = self._raised()
            node = Negative(node, at=token.at) if token.text == "-" else node
        else:
            node = self._raised()
        if self.token.text in _POWERS:
            if RAISED in (sign.text, self.token.text):
                raise self.error("It is unclear which power comes first. Add brackets")
            self.descend()
            if isinstance(node, Negative) and token.text == "-":
                node = Negative(Power(node.operand, self.exponent(), at=node.at), at=node.at)
            else:
                node = Power(node, self.exponent(), at=node.at)
            self.depth -= 1
        return node

    def _raised(self) -> Node:
        """Read an exponent that has no sign."""
        token = self.token
        if token.text == "{" or token.kind == "number" or (self.is_tex and token.kind == "name"):
            return self._only(self.script(), token)
        self.descend()
        node = self.named(False) if self._is_plain_name() else self.atom()
        self.depth -= 1
        following = self.token
        is_cut = token.kind == following.kind == "name" and following.gap == NO_GAP
        if is_cut and isinstance(node, Name) and not self._is_function(0):
            raise self.error("It is unclear how far this exponent reaches. Add brackets", token.at)
        return node

    def _is_plain_name(self) -> bool:
        return self.token.kind == "name" and self._function_name() is None

    def _only(self, entries: list[Node], start: Token) -> Node:
        if len(entries) > 1:
            raise self.error("A comma stands outside a function. Decimals need a point", start.at)
        return entries[0]

    def script(self) -> list[Node]:
        """Read what stands after `_` or `^`: a group in braces, or one token."""
        token = self.token
        if token.text in ("{", "("):
            return self.entries()
        if token.kind == "number":
            if self.is_tex and len(token.text) > 1:
                raise self.error(
                    f"TeX takes only the first digit of {token.text} here. Add braces around all "
                    "that is meant"
                )
            return [Number(self.take().text, at=token.at)]
        return [self.argument()]

    def argument(self) -> Node:
        r"""Read an argument of a macro: a group in braces, or one character as in \frac12."""
        if self.token.text == "{":
            start = self.token
            return self._only(self.entries(), start)
        if self.is_tex:
            self.cut_first_character()
        token = self.token
        if token.kind == "number":
            return Number(self.take().text, at=token.at)
        if token.kind == "name":
            return self._name(self.take().text, token.at)
        self.descend()
        node = self.atom()
        self.depth -= 1
        return node

    def entries(self) -> list[Node]:
        """Read sums between brackets, parted by commas."""
        start = self.place
        if start in self._read:
            values, end = self._read.pop(start)
            self.move_to(end)
        else:
            closing = BRACKETS[self.take().text]
            self.descend()
            outside = self.inside_bars, self.inside_integral
            self.inside_bars = self.inside_integral = False
            values = [self.sum()]
            if closing == "}" and self.token.text in ("\\over", "\\choose"):
                values = [self._stacked(self.take().text, values[0], self.sum())]
            while self.accept(","):
                values.append(self.sum())
            self.inside_bars, self.inside_integral = outside
            self.expect("|" if closing == "\\rvert" and self.token.text == "|" else closing)
            self.depth -= 1
        if self.tokens[start].text != "{":
            self._last_bracket = start, self.place
        return values

    def _stacked(self, macro: str, top: Node, bottom: Node) -> Node:
        if macro in ("\\over", "\\frac"):
            return Quotient(top, bottom, at=top.at)
        return Call("binomial", (top, bottom), at=top.at)

    def atom(self) -> Node:
        """Read a number, a name, a function, or something in brackets or after a macro."""
        token = self.token
        if token.kind == "name":
            function = self._function_name()
            return self.named() if function is None else self.function(function)
        if token.kind == "number":
            return self.number()
        if token.kind == "fraction":
            top, bottom = (Number(part, at=token.at) for part in self.take().text.split("⁄"))
            return Quotient(top, bottom, at=token.at)
        if token.text in _ROUND:
            return self._bracketed(self.entries(), token)
        if token.text in _FENCES:
            return Call(_FENCES[token.text], tuple(self.entries()), at=token.at)
        if token.text in ("{", "\\{"):
            return self.braces()
        return self.prefixed()

    def number(self) -> Number:
        r"""Read a number. TeX may set its digits in groups, as in 1.15470\,05384 or 1\,000."""
        token = self.take()
        digits = token.text
        while self.is_tex and self.token.kind == "number" and self.token.text[0] != ".":
            is_group = "." in digits or len(self.token.text) == 3
            if len(digits) < _CUT_DIGITS and not (is_group and self.token.gap == TEX_SPACE):
                break
            digits += self.take().text
        return Number(digits, at=token.at)

    def _bracketed(self, entries: list[Node], bracket: Token) -> Node:
        """Return what stands in round brackets. With an index, (a)_n is a rising factorial."""
        if bracket.text == "(" and self._are_two_vectors(entries):
            return Call("scalar", tuple(entries), at=bracket.at)
        if len(entries) > 1:
            return Row(tuple(entries), at=bracket.at)
        if bracket.text == "[" and self._is_fraction_of_labels(entries[0]):
            if not self.inside_limits:
                raise self.error(
                    r"This may be a bracket or the integer part. Write (...) or \lfloor...\rfloor",
                    bracket.at,
                )
            return Call("floor", (entries[0],), at=bracket.at)
        if bracket.text == "(" and self.accept("_"):
            return Call("rf", (entries[0], self._only(self.script(), bracket)), at=bracket.at)
        return entries[0]

    def _are_two_vectors(self, entries: list[Node]) -> bool:
        """Whether a pair is a scalar product (α, λ). The pair (λ, μ) may also be two labels."""
        if len(entries) != 2:
            return False
        known = self.vocabulary.values - self.vocabulary.declared
        outer = [_outer_names(entry) & known for entry in entries]
        is_fixed = [any(map(_FIXED_VECTORS.fullmatch, names)) for names in outer]
        is_general = [not names.isdisjoint(("x", "lambda", "mu", "nu")) for names in outer]
        return any(is_fixed) and all(a or b for a, b in zip(is_fixed, is_general, strict=True))

    def _is_in_labels(self, node: Node) -> bool:
        names = names_in(node)
        return bool(names) and all(is_free(name, self.vocabulary) for name in names - {"lambda"})

    def _is_fraction_of_labels(self, node: Node) -> bool:
        has_fraction = any(isinstance(part, Quotient) for part in walk(node))
        return has_fraction and self._is_in_labels(node) and not names_in(node) & {"e", "i"}

    def _holds_set(self) -> bool:
        """Whether the next braces start with ±, or hold a comma, a colon or a relation."""
        if self.ahead().text == "±":
            return True
        depth = 0
        for place in range(self.place, len(self.tokens)):
            text = self.tokens[place].text
            depth += (text in BRACKETS) - (text in BRACKETS.values())
            if depth == 0:
                break
            if depth == 1 and text in (",", ":", *RELATIONS):
                return True
        return False

    def braces(self) -> Node:
        """Read a set, or a group in braces. TeX does not print those, so they bracket nothing."""
        token = self.token
        is_unprinted = token.text == "{" and self.is_tex
        if not is_unprinted and self._holds_set():
            return self.set()
        if token.text == "{" and self.ahead().kind == "name" and self.ahead(2).text == "}":
            del self.tokens[self.place + 2], self.tokens[self.place]
            self.move_to(self.place)
            return self.atom()
        start = self.place
        node = self._only(self.entries(), token)
        if not is_unprinted or self._last_bracket == (start + 1, self.place - 1):
            return node
        if isinstance(node, Sum | Negative):
            is_alone = self.tokens[start - 1].text in (*RELATIONS, "+", "", "{", "(")
            is_bound = not is_alone or self._starts_factor() or self.token.text in ("*", "/", "^")
        else:
            is_bound = isinstance(node, Product) and self.token.text in ("^", "!")
        if is_bound:
            raise self.error("TeX does not print these braces. Write brackets", token.at)
        return self._at_point(node)

    def set(self) -> SetOf:
        """Read the elements of a set, and its conditions after a bar or a colon."""
        opening = self.take()
        self.descend()
        outside = self.inside_bars
        self.inside_bars = True
        elements = self._relations()
        self.inside_bars = False
        conditions = self._conditions() if self.accept(":") or self.accept("|") else ()
        self.inside_bars = outside
        self.expect(BRACKETS[opening.text])
        self.depth -= 1
        return SetOf(tuple(elements), conditions, at=opening.at)

    def _relations(self) -> list[Node | Relation]:
        listed = [self.relation()]
        while self.accept(","):
            listed.append(self.relation())
        return listed

    def _conditions(self) -> tuple[Relation, ...]:
        return self.between(self.distributed(self._relations()))

    def between(self, relations: Sequence[Relation]) -> tuple[Relation, ...]:
        """Write 1 ≤ m, n ≤ 3 as 1 ≤ m ≤ 3, 1 ≤ n ≤ 3, which is what authors mean by it."""
        for place, (first, second) in enumerate(pairwise(relations)):
            is_rising = {*first.signs, *second.signs} <= {"<", "<="}
            if not is_rising or len(first.sides) > 2 or len(second.sides) > 2:
                continue
            (lowest, name), (other, highest) = first.sides, second.sides
            if names_in(lowest) or not isinstance(name, Name) or not isinstance(other, Name):
                continue
            if name in (other, highest):
                continue
            end = place + 2
            while end < len(relations) and relations[end].sides[1:] == (highest,):
                end += 1
            names = [name, *(relation.sides[0] for relation in relations[place + 1 : end])]
            warn(f"Both bounds at {self.source.place(first.at)} are read for each of the labels.")
            signs = (*first.signs, *second.signs)
            chains = [Relation((lowest, n, highest), signs, at=first.at) for n in names]
            return (*relations[:place], *chains, *self.between(relations[end:]))
        return tuple(relations)

    def distributed(self, listed: list[Node | Relation]) -> tuple[Relation, ...]:
        """Write m, n ≥ 1 as m ≥ 1, n ≥ 1."""
        relations: list[Relation] = []
        names: list[Node] = []
        for entry in listed:
            if isinstance(entry, Relation):
                rest = entry.sides[1:]
                relations += [Relation((name, *rest), entry.signs, at=name.at) for name in names]
                relations.append(entry)
                names = []
            else:
                names.append(entry)
        if names:
            raise self.error("A condition needs a sign such as >=", names[0].at)
        return tuple(relations)

    def prefixed(self) -> Node:
        """Read what starts with a macro, a root sign or a bar."""
        token = self.token
        if token.text not in _STARTS and token.text not in (*_BARS, "<"):
            raise self.unexpected()
        self.take()
        self.descend()
        node: Node
        if token.text in ("\\frac", "\\binom"):
            node = self._stacked(token.text, self.argument(), self.argument())
        elif token.text in ("\\sqrt", "√"):
            node = self.root(token)
        elif token.text == "\\overline":
            node = self.conjugate(token)
        elif token.text == "\\int":
            node = self.integral(token)
        elif token.text in ("\\sum", "\\prod"):
            node = self.iterated(token)
        elif token.text == "‖":
            node = self.length(token)
        else:
            node = self.absolute_value(token) if token.text == "|" else self.scalar_product(token)
        self.depth -= 1
        return node

    def absolute_value(self, bar: Token) -> Call:
        """Read what follows an opening bar. Inside, a bar after a factor is the closing one."""
        outside = self.inside_bars
        self.inside_bars = True
        value = self.sum()
        if not self.accept("|") and not self.accept("\\rvert"):
            raise self.error("A bar is left open. Remove it, or write abs(...)", bar.at)
        self.inside_bars = outside
        return Call("abs", (value,), at=bar.at)

    def length(self, bar: Token) -> Call:
        """Read what follows a double bar. Around a function it would be an integral."""
        outside = self.inside_bars
        self.inside_bars = True
        vector = self.sum()
        self.expect("‖")
        self.inside_bars = outside
        if not self._are_two_vectors([vector, Name("rho")]):
            raise self.error("Only the length of a vector is read between double bars", bar.at)
        return Call("sqrt", (Call("scalar", (vector, vector), at=bar.at),), at=bar.at)

    def scalar_product(self, bracket: Token) -> Call:
        """Read <a, b>, as plain text writes ⟨a, b⟩."""
        first = self.sum()
        self.expect(",")
        second = self.sum()
        self.expect(">")
        return Call("scalar", (first, second), at=bracket.at)

    def root(self, sign: Token) -> Node:
        r"""Read what follows \sqrt or √."""
        if sign.text == "√":
            node = self.named(False) if self._is_plain_name() else self.atom()
            is_closed = self.tokens[self.place - 1].text in BRACKETS.values()
            touches = self.token.kind in ("name", "number") and self.token.gap == NO_GAP
            if self.token.text in _POWERS or (touches and not is_closed):
                raise self.error("It is unclear how far this root reaches. Write sqrt(...)")
            return Call("sqrt", (node,), at=sign.at)
        degree = self._only(self.entries(), sign) if self.token.text == "[" else None
        if self.token.kind == "number" and len(self.token.text) > 1:
            raise self.error("TeX takes only the first digit under this root. Add braces")
        node = self.argument()
        if degree is None or degree == Number("3"):
            return Call("sqrt" if degree is None else "cbrt", (node,), at=sign.at)
        return Power(node, Quotient(Number("1"), degree, at=sign.at), at=sign.at)

    def conjugate(self, bar: Token) -> Node:
        r"""Read what follows \overline. A bar over a letter alone holds for its index and point."""
        if self.token.text == "{" and self.ahead().kind == "name" and self.ahead(2).text == "}":
            del self.tokens[self.place + 2], self.tokens[self.place]
            self.move_to(self.place)
        if self.token.kind == "name":
            node = self.named()
            if isinstance(node, Power):
                return Power(Call("conjugate", (node.base,), at=bar.at), node.exponent, at=bar.at)
        else:
            node = self._at_point(self.argument())
        if isinstance(node, Number):
            raise self.error("Write a repeating decimal as a fraction", bar.at)
        return Call("conjugate", (node,), at=bar.at)

    def iterated(self, sign: Token) -> Iterated:
        """Read what follows Σ or ∏. It reaches over the whole product after its limits."""
        limits: tuple[Relation, ...] = ()
        self.inside_limits = True
        highest = self.exponent() if self.token.text == "^" else None
        if self.accept("_") and self.token.text in ("{", "("):
            closing = BRACKETS[self.take().text]
            limits = self._limits()
            self.expect(closing)
        if self.token.text == "^" and highest is None:
            highest = self.exponent()
        self.inside_limits = False
        if not limits:
            raise self.error(r"Give the limits, as in \sum_{k=0}^{m}", sign.at)
        if highest is not None:
            first, *others = limits
            if first.signs != ("=",) or not isinstance(first.sides[0], Name):
                raise self.error("With an upper limit, the lower one is written as k=0", first.at)
            index, lowest = first.sides
            limits = (Relation((lowest, index, highest), ("<=", "<="), at=first.at), *others)
        operation: Literal["sum", "product"] = "sum" if sign.text == "\\sum" else "product"
        return Iterated(operation, limits, self.product(), at=sign.at)

    def _limits(self) -> tuple[Relation, ...]:
        if not self.accept("\\substack"):
            return self._conditions()
        self.expect("{")
        limits = self._conditions()
        self.expect("}")
        return limits

    def integral(self, sign: Token) -> Integral:
        """Read what follows ∫: the domain, the integrand and the differentials."""
        self.expect("_")
        domain = self._only(self.script(), sign)
        outside = self.inside_integral
        self.inside_integral = True
        body = self.product()
        variables = []
        while self._is_differential():
            self.take()
            variables.append(self.named(False))
        self.inside_integral = outside
        return self._integral(domain, body, variables, sign)

    def _integral(self, domain: Node, body: Node, listed: Sequence[Node], sign: Token) -> Integral:
        variables = tuple(node for node in listed if isinstance(node, Name))
        if not variables or len(variables) < len(listed):
            raise self.error("An integral ends in its differentials, such as dy")
        return Integral(domain, body, variables, at=sign.at)

    def _function_name(self) -> str | None:
        """Return the function that the next name is. A user's name needs a bracket to be one."""
        name = self.token.text
        function = FUNCTIONS.get(name.lower())
        if function is None or name in self.vocabulary.members:
            return None
        is_also_value = name in self.vocabulary.values or self.vocabulary.is_open or name == "gamma"
        if is_also_value and self.ahead().text not in ("(", "[", "{"):
            is_macro = self.source.text.startswith("\\", self.token.at) and name != "gamma"
            return function if is_macro else None
        return None if self.source.text.startswith(r"\gamma", self.token.at) else function

    def function(self, name: str) -> Node:
        """Read a function of numbers, with its arguments."""
        token = self.take()
        exponent = None
        variable = self.script() if name == "disc" and self.accept("_") else []
        if self.token.text in _POWERS:
            self.take()
            exponent = self._only(self.script(), token)
            if not isinstance(exponent, Number):
                raise self.error(
                    f"This may be a power of {name} or its inverse. Put a power after the argument",
                    token.at,
                )
        node: Node
        if name in ("sum", "product", "integral"):
            node = self._spelled_out(name, token)
        else:
            node = Call(name, (*self._arguments(name, token), *variable), at=token.at)
        return node if exponent is None else Power(node, exponent, at=token.at)

    def _is_multiple_of_angle(self, name: str) -> bool:
        """Whether the next bracket holds only labels and an angle follows, as in cos(n+1)θ."""
        if name not in _CIRCULAR or self.token.text not in _ROUND:
            return False
        start = self.place
        entries = self._look_ahead()
        self.move_to(self._read[start][1])
        goes_on = self._starts_factor() and not self._is_function(0)
        self.move_to(start)
        return goes_on and len(entries) == 1 and self._is_in_labels(entries[0])

    def _arguments(self, name: str, token: Token) -> list[Node]:
        start = self.place
        opening = self.token.text
        if opening not in ("(", "[", "{", "\\{") or self._is_multiple_of_angle(name):
            if not _REACHING.fullmatch(name):
                raise self.error(f"{token.text} needs its arguments in brackets", token.at)
            self.descend()
            node = self.signed(lambda: self.product(argument_of=name))
            self.depth -= 1
            return [node]
        entries = self.entries()
        is_printed = opening != "{" or self._last_bracket == (start + 1, self.place - 1)
        if self.is_tex and not is_printed:
            goes_on = self.token.text == "^" or (self._starts_factor() and not self._is_function(0))
        else:
            goes_on = self.token.text == "pi" and name in _CIRCULAR
        if goes_on:
            raise self._unclear_argument(name)
        is_list = opening == "{" and len(entries) == 1
        return list(entries[0].entries) if is_list and isinstance(entries[0], Row) else entries

    def _spelled_out(self, name: str, token: Token) -> Node:
        """Read sum(f, k, 0, m), sum(f, i + j = m) or integral(f, y in Omega), of plain text."""
        self.expect("(")
        self.descend()
        body = self.sum()
        rest = self._relations() if self.accept(",") else []
        self.expect(")")
        self.depth -= 1
        operation: Literal["sum", "product"] = "sum" if name == "sum" else "product"
        if len(rest) == 1 and isinstance(rest[0], Row):  # As SymPy writes it.
            rest = list(rest[0].entries)
        match rest:
            case [Relation((variables, domain), ("in",))] if name == "integral":
                listed = variables.entries if isinstance(variables, Row) else (variables,)
                return self._integral(domain, body, listed, token)
            case [*_, Relation()] if name != "integral":
                return Iterated(operation, self.distributed(rest), body, at=token.at)
            case [Name() as index, lowest, highest] if name != "integral":
                ends = cast(tuple[Node, ...], (lowest, index, highest))
                limit = Relation(ends, ("<=", "<="), at=index.at)
                return Iterated(operation, (limit,), body, at=token.at)
        example = "integral(f, y in Omega)" if name == "integral" else f"{name}(f, k, 0, m)"
        raise self.error(f"Write this as in {example}", token.at)

    def _name(self, text: str, at: int) -> Name:
        """Return a name. The labels λ_j are spelt l1, l2, …."""
        if text.startswith("lambda") and text[6:].isdigit() and not self.vocabulary.has(text):
            return Name("l" + text[6:], at=at)
        return Name(text, at=at)

    def _mark(self, name: str) -> str | None:
        """Step past a mark such as the ^s of K^s or the ^∨ of ω^∨, and return the marked name."""
        length = 1
        inside = [self.ahead()]
        if inside[0].text == "{":
            inside = self.tokens[self.place + 2 : self.place + 3 + _LONGEST_MARK]
            texts = [token.text for token in inside]
            if "}" not in texts:
                return None
            inside = inside[: texts.index("}")]
            length = len(inside) + 2
        mark = "".join(token.text for token in inside)
        marked = name + "∨" if mark == "\\vee" else MARKED.get((name, self.token.text + mark))
        if marked is None or name in self.vocabulary.declared or self._is_power(mark, length):
            return None
        if self.token.text == "^" and name == "K":
            self.marks[mark] = self.token.at
        self.move_to(self.place + 1 + length)
        return marked

    def _is_power(self, mark: str, length: int) -> bool:
        """Whether what looks like a mark starts an exponent, as in K^-1, or K^s for a parameter."""
        is_declared = mark in self.vocabulary.declared and self.token.text == "^"
        if is_declared and self.is_tex:
            raise self.error(f"This may be a power or the mark {mark}. Rename the parameter")
        if mark not in ("+", "-") or length > 1 or self.token.text == "_":
            return is_declared
        following = self.ahead(2)
        if following.kind in ("number", "fraction"):
            return following.gap == NO_GAP
        if self.is_tex or following.gap != NO_GAP:
            return False
        is_number = following.text == "(" and self.ahead(3).kind == "number"
        if not any(name.startswith("Km") for name in self.vocabulary.members):
            return mark == "-" and (following.kind == "name" or following.text == "(")
        if is_number or following.text in self.vocabulary.declared:
            raise self.error("This may be a power of K or its factor. Write K^(...), Kp or Km")
        return False

    def _scripts(self, name: str, has_power: bool) -> _Scripts:
        """Read the marks, the index and the power of a name, in any order."""
        below: tuple[Node, ...] = ()
        above = None
        while self.token.text in ("_", *_POWERS):
            if marked := self._mark(name):
                name = marked
            elif self.token.text == "_" and not below:
                self.take()
                below = tuple(self.script())
            elif self.token.text != "_" and above is None and has_power:
                self._require_power(name)
                above = self.exponent()
            else:
                break
        return _Scripts(name, below, above)

    def _require_power(self, name: str) -> None:
        """Refuse p^{(1)}, which is no power: it gives a parameter, or a derivative."""
        is_bracketed = (self.ahead().text, self.ahead(2).text) == ("{", "(")
        raised = "".join(self.ahead(distance).text for distance in (1, 2, 3))
        is_k = self.ahead().text == "k" or raised == "{k}"
        if is_k and name in ("p", "P") and "p_k" in self.vocabulary.members:
            raise self.error("This k may be the parameter or a power. Write p^{(k)}, or (...)^k")
        if is_bracketed and name in self.vocabulary.members and not self.vocabulary.has_marks:
            start = self.place + 1
            depth = 0
            for place in range(start, len(self.tokens)):
                depth += (self.tokens[place].text == "{") - (self.tokens[place].text == "}")
                if depth == 0 and self._closes_at(start + 1, place + 1) and self.token.text == "^":
                    raise self.error(
                        "An upper index in brackets may be a parameter, a derivative or a power. "
                        "Write p^{(k)} and give k, or drop the brackets of a power"
                    )
                if depth == 0:
                    return

    def _indexed(self, name: str, index: tuple[Node, ...], at: int) -> str:
        """Return the plain spelling of a name with an index: y1, omega1v or k_s."""
        dual = "v" if name.endswith("∨") else ""
        name = name.removesuffix("∨")
        if not index:
            return name + dual
        entry = index[0]
        if len(index) > 1 or not isinstance(entry, Name | Number) or "." in entry.text:
            raise self.error(f"Unknown name {quoted(name)} with such an index", at)
        spelled = f"{name}_{entry.text}"
        if isinstance(entry, Name) or self.vocabulary.has(spelled) or self.vocabulary.is_open:
            return spelled + dual
        return self._name(name + entry.text, at).text + dual

    def _takes_weight(self, name: str, index: tuple[Node, ...]) -> bool:
        """Whether a name has a weight here. χ_1 is a variable, and p alone may be a label."""
        signature = self.vocabulary.members.get(name)
        if signature is None or not signature.has_weight:
            return False
        if index:
            is_number = len(index) == 1 and isinstance(index[0], Number)
            return not (is_number and self.vocabulary.has(self._indexed(name, index, 0)))
        if self.token.text not in ("(", "[", "{"):
            return False
        if name not in self.labels:
            return True
        if self.vocabulary.rank == 1 and self.is_tex:
            raise self.error(f"{name} may be the label or the function here. Take another label")
        return len(self._look_ahead()) == self.vocabulary.rank

    def _look_ahead(self) -> list[Node]:
        """Return the entries of the next bracket, and stay before it."""
        start = self.place
        entries = self.entries()
        self._read[start] = entries, self.place
        self.move_to(start)
        return entries

    def named(self, has_power: bool = True) -> Node:
        """Read a name, with its index or its weight, its power and its point."""
        token = self.take()
        name = token.text
        index: tuple[Node, ...] = ()
        power = None
        if self.token.text in ("_", *_POWERS):
            name, index, power = self._scripts(name, has_power)
        elif self.token.text == "[" and name in ("Lambda", "omega", "w"):  # As Sage writes it.
            index = tuple(self.entries()) if self.vocabulary.has(name + "1") else ()
        node: Node
        if name in self.vocabulary.members and self._takes_weight(name, index):
            labels = index or tuple(self.entries())
            self._require_whole_index()
            if len(labels) == 1 and isinstance(labels[0], Row):
                labels = labels[0].entries
            letters = {part.text for part in walk(*labels) if isinstance(part, Name)}
            self.labels |= letters - (self.vocabulary.members.keys() - {"p", "h"})
            node = Member(name, labels, at=token.at)
            self._require_no_parameter(node)
        else:
            node = self._name(self._indexed(name, index, token.at), token.at)
            if self.token.text == "[" and node.text in ("y", "z", "chi"):
                raise self.error(f"Write an index without brackets, as in {name}1", token.at)
            if node.text in self.vocabulary.operators:
                node = self._reflected(node)
        if self.token.text in _ROUND:
            node = self._at_point(node)
        return node if power is None else Power(node, power, at=token.at)

    def _require_whole_index(self) -> None:
        """Refuse p_2n in plain text, which may be p_{2n} or p_2 times n."""
        before = self.tokens[self.place - 1]
        is_touching = self.token.kind == "name" and self.token.gap == NO_GAP
        is_cut = is_touching and before.kind in ("number", "name") and not self.is_tex
        if is_cut and is_free(self.token.text, self.vocabulary) and not self._is_function(0):
            raise self.error("It is unclear how far this index reaches. Add braces")

    def _reflected(self, operator: Name) -> Call:
        self.descend()
        vector = self.entries() if self.token.text in _ROUND else [self.atom()]
        self.depth -= 1
        return Call(operator.text, tuple(vector), at=operator.at)

    def _at_point(self, node: Node) -> Node:
        """Give a function the bracket that follows it, if that is a point."""
        if self.token.text not in _ROUND or not isinstance(node, Name | Member):
            return node
        name, labels = (node.text, ()) if isinstance(node, Name) else (node.name, node.labels)
        signature = self.vocabulary.members.get(name)
        if signature is None or signature.point is None or signature.has_weight != bool(labels):
            return node
        if (isinstance(node, Member) and node.point) or not self._is_point(signature):
            return node
        entries = self.entries()
        if len(entries) == 1 and isinstance(entries[0], Row):
            entries = list(entries[0].entries)
        if name.startswith("chi") and set(entries) == {Number("0")}:
            warn(
                f"The character at {self.source.place(node.at)} is taken at y = 0. For x = 0, "
                "where it is the dimension, write X(0) as its point."
            )
        is_sign = entries == [Negative(Number("1"))] and self.token.text == "^"
        if is_sign and self.ahead(2 if self.ahead().text == "{" else 1).kind != "number":
            raise self.error(f"This -1 may be the point of {name}, or a factor. Put it first")
        return Member(name, labels, tuple(entries), at=node.at)

    def _require_no_parameter(self, member: Member) -> None:
        """Refuse p_k(n) where no k is given. It would be p of the degree k at a point n."""
        if self.token.text != "(" or (member.name, member.labels) != ("p", (Name("k"),)):
            return
        entries = self._look_ahead()
        is_spelt_so = self.source.text.startswith("p_k(", member.at)
        if is_spelt_so and not self._varies(*entries) and (names_in(*entries) or not self.is_tex):
            raise self.error(
                "This k may be the parameter or a label. Give the parameter with --k, or write "
                "p_{k} for a label",
                member.at,
            )

    def _is_point(self, signature: Signature) -> bool:
        """Whether the next bracket is a point, and not a factor."""
        bracket = self.token
        start = self.place
        entries = self._look_ahead()
        entry = entries[0]
        if len(entries) > 1 or isinstance(entry, Row) or entry == Number("0"):
            return True
        if signature.has_variable and self.vocabulary.rank == 1:
            return True
        names = _outer_names(entry) - self.vocabulary.declared
        if self.vocabulary.rank > 1:
            return any(map(_POINT_NAMES.fullmatch, names))
        is_doubled = self.ahead().text in _ROUND and self._closes_at(
            start + 1, self._read[start][1]
        )
        if not isinstance(entry, Sum) or is_doubled or not names.isdisjoint(("x", "a1")):
            return True
        if signature.point == "y" or names <= self.labels | self.vocabulary.declared:
            warn(
                f"The bracket at {self.source.place(bracket.at)} is read as a factor. Write "
                "*(...) for a factor, and ((...)) for an argument."
            )
        return False

    def _closes_at(self, start: int, end: int) -> bool:
        """Whether the bracket at one place closes right before the bracket that ends at another."""
        depth = 0
        for place in range(start, end):
            text = self.tokens[place].text
            depth += (text in BRACKETS) - (text in BRACKETS.values())
            if depth == 0:
                return place == end - 2
        return False


def expression_tree(source: Source, vocabulary: Vocabulary) -> Node:
    r"""Read one expression.

    >>> expression_tree(Source(r"\frac12\pi"), Vocabulary())
    Product(factors=(Quotient(top=Number(text='1'), bottom=Number(text='2')), Name(text='pi')))
    """
    grammar = Grammar(source, joined(source, tokens_of(source, vocabulary)), vocabulary)
    try:
        tree = grammar.sum()
    except RecursionError:
        raise grammar.error("The expression is nested too deeply") from None
    if grammar.token.kind != "end":
        raise grammar.unexpected()
    return tree
