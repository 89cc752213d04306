"""Cells as LaTeX pieces. A line may break between any two pieces, and no piece is wide."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from flint import fmpq

from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.balls import Rounded
from weylcub.arithmetic.rational_functions import RationalFunction
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.libraries import sympy
from weylcub.reading.options import GREEK
from weylcub.writing.document import (
    Bracketed,
    Cell,
    Combination,
    Joined,
    Math,
    Terms,
    Vector,
    Verbatim,
)
from weylcub.writing.escaping import escape
from weylcub.writing.text import monomial_strings

#: The narrowest standard text width, in points of a 10 pt font: 345 at 10 pt, and 332 at 12 pt.
LINE = 330
#: Marks where the LaTeX of a `Math` may break.
BREAK = r"\allowbreak "
_DIGITS = 24
_WIDEST = 180
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.")
_WIDTHS = {
    **dict.fromkeys(("+", "-"), 12.3),
    **dict.fromkeys(("=", "<", ">", r"\geq", r"\leq"), 13.4),
    **dict.fromkeys("()[]|", 4.6),
    **dict.fromkeys((r"\left", r"\right"), 2.0),
    **dict.fromkeys((r"\cos", r"\sin", r"\log", r"\exp", r"\tan"), 17.5),
    **dict.fromkeys((r"\cdot", r"\times", r"\sqrt"), 12.3),
    **dict.fromkeys((" ", "$", r"\mathrm", r"\allowbreak"), 0.0),
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys("MWm", 10.9),
    ",": 4.5,
    ".": 2.8,
}


def width(latex: str) -> float:
    """Estimate the width of a formula in points at 10 pt, erring on the wide side."""
    tokens = iter(_TOKEN.findall(latex))

    def measure(token: str) -> float:
        if token == "{":
            return sum(map(measure, iter(lambda: next(tokens, "}"), "}")))
        if token in ("^", "_"):
            return 0.82 * measure(next(tokens, " ")) + 0.5
        if token == r"\frac":
            return max(measure(next(tokens)), measure(next(tokens))) + 2.4
        return _WIDTHS.get(token, 8.5 if token.isupper() else 5.8 if len(token) == 1 else 7.3)

    return sum(map(measure, tokens))


def joined(pieces: Sequence[str]) -> str:
    """Join pieces so that TeX may break between them. It does so by itself after a sign."""
    glued = (
        piece if piece[0] in "+- " or before.endswith("= ") else BREAK + piece
        for before, piece in pairwise(pieces)
        if piece
    )
    return pieces[0] + "".join("\n" * (i % 4 == 3) + piece for i, piece in enumerate(glued))


def symbol(letter: str) -> str:
    """Return the LaTeX of a variable's letter."""
    return "\\" + letter if letter in GREEK else letter


def variable(name: str) -> str:
    """Return the LaTeX of a name such as y1 or t."""
    letter = name.rstrip("0123456789")
    return symbol(letter) + f"_{{{name[len(letter) :]}}}" * (letter != name)


def _digits(written: str) -> list[str]:
    if len(written) <= _DIGITS:
        return [written]
    top, slash, bottom = written.partition("/")
    if slash:
        return [*_digits(top), *_around("/", _digits(bottom), "")]
    return [written[start : start + 8] for start in range(0, len(written), 8)]


def _rational(written: str) -> list[str]:
    """Return the pieces of `p` or `p/q`, without a sign."""
    top, _, bottom = written.partition("/")
    if not bottom:
        return _digits(top)
    if max(len(top), len(bottom)) <= _DIGITS:
        return [rf"\frac{{{top}}}{{{bottom}}}"]
    return _around("(", _digits(written), ")")


def _around(left: str, inner: list[str], right: str) -> list[str]:
    inner = [left + inner[0], *inner[1:]]
    return [*inner[:-1], inner[-1] + right]


def _sum(terms: Iterable[list[str]]) -> list[str]:
    """Join terms, each starting with its sign. A line then breaks before a sign."""
    pieces = [piece for term in terms for piece in term]
    return [pieces[0].removeprefix("+"), *pieces[1:]] if pieces else ["0"]


def _product(value: Scalar, word: str) -> list[str]:
    """Return the signed pieces of a coefficient times a word."""
    value = value if type(value) in (int, fmpq) else to_sympy(value)
    if type(value) in (int, fmpq) or value.is_Rational:
        written = str(value)
        sign, size = ("-", written[1:]) if written[0] == "-" else ("+", written)
        if size == "1" and word:
            return [sign + word]
        if len(size) <= _DIGITS and "/" not in size:
            return [sign + size + word] if len(word) < 60 else [sign + size, word]
        pieces = _around(sign, _rational(size), "")
        return (
            [*pieces, word] if len(size) > _DIGITS or len(word) >= 60 else _around("", pieces, word)
        )
    negative = not value.is_Add and value.could_extract_minus_sign()
    pieces = expression(-value if negative else value)
    pieces = _around("(", pieces, ")") if value.is_Add else pieces
    return [*_around("-" if negative else "+", pieces, ""), *[rf"\,{word}"] * bool(word)]


def polynomial(terms: Terms) -> list[str]:
    """Return the pieces of a polynomial."""
    names = list(map(variable, terms.names))

    def spell(axis: int, power: int) -> str:
        return names[axis] + (f"^{{{power}}}" if power > 1 else "")

    words = monomial_strings(terms.polynomial, spell)
    if terms.polynomial.imaginary is not None:
        words[terms.polynomial.imaginary] = r"\mathrm{i}" + words[terms.polynomial.imaginary]
    return _sum(map(_product, terms.polynomial.coefficients, words))


def expression(value: Expr) -> list[str]:
    """Return the pieces of a SymPy expression. One that is too wide is taken apart."""

    if value.is_Add:
        return _sum(_product(term, "") for term in value.as_ordered_terms())
    if value.is_Float:
        return _decimal(str(value))
    whole = sympy.latex(value, imaginary_unit="ri")
    if width(whole) <= _WIDEST or not (value.args or value.is_Rational):
        return [whole]
    if value.is_Rational:
        return _around("-" * (value.p < 0), _digits(str(abs(value))), "")

    def closed(part: Expr) -> list[str]:
        pieces = expression(part)
        return (
            _around("(", pieces, ")")
            if part.is_Add or (part.is_Rational and not part.is_Integer)
            else pieces
        )

    if value.is_Mul:
        top, bottom = value.as_numer_denom() if not value.is_number else (value, sympy.S.One)
        above, below = (
            [p for f in sympy.Mul.make_args(side) for p in _around(r"\,", closed(f), "")]
            for side in (top, bottom)
        )
        return above if bottom == 1 else [*above, *_around("/(", below, ")")]
    if value.is_Pow:
        return _around("(", expression(value.base), f")^{{{sympy.latex(value.exp)}}}")
    return _around(rf"\mathrm{{{value.func.__name__}}}", math(Vector(value.args)), "")


def _decimal(written: str) -> list[str]:
    figures, _, power = written.partition("e")
    return [*_digits(figures), *[rf"\cdot10^{{{int(power or 0)}}}"] * bool(power)]


def _vector(vector: Vector) -> Iterator[str]:
    for position, entry in enumerate(vector.entries, start=1):
        left = vector.brackets[0] if position == 1 else ""
        yield from _around(
            left, math(entry), "," if position < len(vector.entries) else vector.brackets[1]
        )


def math(value: Cell) -> list[str]:
    """Return the pieces of any mathematical cell."""
    if isinstance(value, Math):
        return value.latex.split(BREAK)
    if isinstance(value, Vector):
        return list(_vector(value))
    if isinstance(value, Terms):
        return polynomial(value)
    if isinstance(value, Bracketed):
        return _around(value.left.latex, math(value.inner), value.right.latex)
    if isinstance(value, Joined):
        parts = map(math, value.parts)
        if value.summed:
            return _sum(_around("+" * (part[0][0] != "-"), part, "") for part in parts)
        return [piece for part in parts for piece in part]
    if isinstance(value, RationalFunction | fmpq):
        return _sum([_product(value, "")])
    if isinstance(value, Combination):
        return _sum(_product(coefficient, name.latex) for coefficient, name in value.terms)
    if isinstance(value, Fraction):
        return _sum([_product(fmpq(value.numerator, value.denominator), "")])
    return _decimal(str(value)) if isinstance(value, int | Rounded) else expression(value)


def inline(value: Cell) -> str:
    """Write a cell inside running text."""
    if isinstance(value, Verbatim):
        return rf"\texttt{{{escape(value.text)}}}" if value.code else escape(value.text)
    return value if isinstance(value, str) else f"${joined(math(value))}$"
