"""The cells of a document as trees. A polynomial stays in its arrays."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import cast

import numpy as np
from flint import fmpq, fmpz

from weylcub.arithmetic.aliases import MPoly, Scalar
from weylcub.arithmetic.balls import Rounded
from weylcub.arithmetic.rational_functions import RationalFunction
from weylcub.base.progress import track
from weylcub.syntax.build import IMAGINARY_UNIT, ZERO, node, over, power, product, total
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Grid, Index, Polynomial, Symbol, Term, term_tree
from weylcub.syntax.tree import Name, Node, Power, Product, Row, Tree
from weylcub.writing.document import Combination, Complex, Content, Matrix, Named, Terms, Vector
from weylcub.writing.expressions import Converter, Typesetter, decimal

#: A polynomial leaves its arrays in blocks of so many terms.
_BLOCK = 2**14
_PLAIN = Converter()
_TYPESETTER = Typesetter()


def variable(letter: str, number: int) -> Symbol:
    """Return a variable such as y1. In any letter it looks like that letter."""
    return Symbol(f"{letter}{number}", f"{letter_latex(letter)}_{{{number}}}")


def _sum(variables: Sequence[Node], rows: Callable[[], Iterator[Term]], count: int) -> Node:
    if count > 1:
        return Polynomial(variables, rows, count)
    return term_tree(variables, next(rows())) if count else ZERO


def polynomial_tree(terms: Terms, converter: Converter = _PLAIN) -> Node:
    """Return a polynomial. Where a term is imaginary, i is its first variable."""
    polynomial = terms.polynomial
    rank = polynomial.exponents.shape[1] - len(terms.extra)
    variables = [*(variable(terms.letter, j + 1) for j in range(rank)), *map(Name, terms.extra)]
    imaginary = polynomial.imaginary
    if imaginary is not None and imaginary.any():
        variables.insert(0, IMAGINARY_UNIT)

    def rows() -> Iterator[Term]:
        starts = range(0, len(polynomial), _BLOCK)
        for start in track(starts, "Writing") if len(starts) > 1 else starts:
            block = slice(start, start + _BLOCK)
            exponents = polynomial.exponents[block]
            if imaginary is not None and len(variables) > exponents.shape[1]:
                exponents = np.column_stack([imaginary[block].astype(int), exponents])
            coefficients = [
                c if type(c) is int or type(c) is fmpq else tree_of(c, converter)
                for c in polynomial.coefficients[block].tolist()
            ]
            yield from zip(coefficients, exponents.tolist(), strict=True)

    return _sum(variables, rows, len(polynomial))


def _in_unknowns(polynomial: MPoly, unknowns: Sequence[Node]) -> Node:
    def rows() -> Iterator[Term]:
        return zip(map(int, polynomial.coeffs()), polynomial.monoms(), strict=True)

    return _sum(unknowns, rows, len(polynomial))


def _rational_function(value: RationalFunction, converter: Converter) -> Node:
    """Return one quotient of products of polynomials."""
    unknowns = list(map(converter.tree, value.unknowns))
    numbers = int(value.constant.p), int(value.constant.q)
    top, bottom = (
        product(number, *(power(_in_unknowns(p, unknowns), exponent) for p, exponent in side))
        for number, side in zip(numbers, value.sides(), strict=True)
    )
    is_power = isinstance(bottom.base if isinstance(bottom, Power) else bottom, Name)
    if is_power and not isinstance(converter, Typesetter):
        bottom = Product((bottom,))  # It gets brackets, as in the strings of JSON: 2/(k).
    return over(top, bottom)


def _complex(value: Complex, _: Converter) -> Node:
    real, imaginary = (decimal(str(part)) for part in value)
    return total(real, product(imaginary, IMAGINARY_UNIT))


def _vector(value: Vector, converter: Converter) -> Node:
    entries = tuple(tree_of(entry, converter) for entry in value.entries)
    return Index(entries) if value.brackets == "[]" else Row(entries)


def _matrix(value: Matrix, converter: Converter) -> Node:
    return Grid(tuple(_vector(Vector(row), converter) for row in value.rows))


def _combination(value: Combination, converter: Converter) -> Node:
    return total(*(product(tree_of(c, converter), name) for c, name in value.terms))


def _named(value: Named, _: Converter) -> Node:
    return (_TYPESETTER.gathered if value.value.is_Add else _TYPESETTER.tree)(value.value)


def _rational(value: Scalar, _: Converter) -> Node:
    return over(int(value.numerator), int(value.denominator))


_CELLS: dict[type, Callable[[Content, Converter], Node]] = {
    int: lambda value, _: node(value),
    **dict.fromkeys((Fraction, fmpq, fmpz), _rational),
    str: lambda words, _: Symbol(words, rf"\text{{{words}}}"),
    Rounded: lambda value, _: decimal(str(value)),
    Complex: _complex,
    Vector: _vector,
    Matrix: _matrix,
    Terms: polynomial_tree,
    Combination: _combination,
    Named: _named,
    RationalFunction: _rational_function,
}


def tree_of(value: Content, converter: Converter = _PLAIN) -> Node:
    """Return any mathematical cell as a tree. The converter arranges what is SymPy's."""
    if (make := _CELLS.get(type(value))) is not None:
        return make(value, converter)
    if hasattr(value, "is_Add"):
        return converter.tree(value)
    return cast(Node, value) if isinstance(value, Tree) else decimal(str(value))


def typeset_tree(value: Content) -> Node:
    """Return a cell as a tree, arranged for print."""
    return tree_of(value, _TYPESETTER)
