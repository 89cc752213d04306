"""Plain values: numbers and formulas, and vectors, matrices and dictionaries of them."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import cast

import numpy as np

from weylcub.arithmetic.aliases import Expr, Given
from weylcub.arithmetic.balls import round_parts
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import mpmath, sympy
from weylcub.records import Values
from weylcub.roots.data import RootData
from weylcub.syntax.build import relation
from weylcub.syntax.tree import RelationSign
from weylcub.torus.coordinates import LETTERS, variables
from weylcub.writing.document import (
    Block,
    Content,
    Equation,
    Function,
    Listing,
    Matrix,
    Result,
    Table,
    Terms,
    Vector,
    Verbatim,
    equation,
    say,
)
from weylcub.writing.results.algebra import tags
from weylcub.writing.results.numbers import rounded
from weylcub.writing.results.polynomials import named_entry, named_equation
from weylcub.writing.results.waves import grouped
from weylcub.writing.text import plain_text
from weylcub.writing.trees import tree_of

#: A double is known from so many digits.
_DOUBLE_DIGITS = 17
_DOUBLE_BITS = 53
_RELATIONS: dict[str, RelationSign] = {
    ">=": ">=",
    "<=": "<=",
    ">": ">",
    "<": "<",
    "==": "=",
    "!=": "!=",
}


def _own_digits(value: Given) -> int:
    """Return the digits that a number carries: the fewest from which it is known again."""
    if isinstance(value, float | complex):
        parts = (Decimal(repr(float(part))) for part in (value.real, value.imag))
        return max(len(part.as_tuple().digits) for part in parts)
    # An mpmath number from weylcub is a decimal, held with eight bits to spare and at least with
    # those of a double. Any further digit would be a false 0.
    bits = max(part._mpf_[3] for part in (value.real, value.imag))
    fewest = 2 if bits <= _DOUBLE_BITS else int((bits - 12) * math.log10(2))
    for digits in range(fewest, fewest + _DOUBLE_DIGITS):
        pairs = zip(round_parts(value, digits), (value.real, value.imag), strict=True)
        if all(cell.mpf() == part for cell, part in pairs):
            return digits
    return max(int(bits * math.log10(2)), _DOUBLE_DIGITS)


def _number(value: Given, digits: int | None) -> Content:
    """Return a float, a complex number or an mpmath number as a decimal."""
    if not mpmath.isfinite(value):
        raise InputError(f"The value {value} is not finite, so it cannot be written.")
    return rounded(value, digits or _own_digits(value))


def _expression(value: Expr) -> Expr:
    """Return a SymPy object, unless a name in it would be read as code or as LaTeX."""
    calls = value.atoms(sympy.core.function.AppliedUndef)
    for name in (*map(str, value.atoms(sympy.Symbol)), *(type(call).__name__ for call in calls)):
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)?", name):
            raise InputError(f"The name {quoted(name)} cannot be written. Take one such as k.")
    return value.as_expr() if isinstance(value, sympy.Poly) else value


def _leaf(value: Given, digits: int | None) -> Content:
    """Return one value as a cell."""
    if value is None or isinstance(value, bool | np.bool_):
        return None if value is None else bool(value)
    if isinstance(value, str):
        return Verbatim(value)
    if hasattr(value, "cartan"):  # A root system, such as a factor of a product.
        return Verbatim(value.name)
    if isinstance(value, sympy.Basic):
        return _expression(value)
    if isinstance(value, numbers.Rational):
        return int(value.numerator) if value.denominator == 1 else Fraction(value)
    if isinstance(value, np.inexact):
        return _number(value.item(), digits)
    if isinstance(value, float | complex) or hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        return _number(value, digits)
    raise InputError(f"{quoted(value)} is no result of weylcub, no number and no SymPy object.")


def _tree(value: Given, digits: int | None) -> Content:
    """Return a value as cells in lists. A dictionary stays one, with tuples as its keys."""
    if isinstance(value, Mapping):
        return {key: _tree(entry, digits) for key, entry in value.items()}
    if hasattr(value, "_asdict"):
        return _tree(value._asdict(), digits)
    if hasattr(value, "tolist") and not isinstance(value, np.generic):
        return _tree(value.tolist(), digits)
    if isinstance(value, list | tuple):
        return [_tree(entry, digits) for entry in value]
    return _leaf(value, digits)


def _is_relation(value: Content) -> bool:
    return bool(getattr(value, "is_Relational", False))


def _is_constant(tree: Content) -> bool:
    if isinstance(tree, list):
        return all(map(_is_constant, tree))
    return not isinstance(tree, dict | Verbatim | bool | None) and not getattr(
        tree, "free_symbols", ()
    )


def _is_matrix(tree: Content) -> bool:
    if not isinstance(tree, list) or not tree:
        return False
    if not all(isinstance(row, list) and len(row) == len(tree[0]) > 0 for row in tree):
        return False
    return _is_constant(tree) and not any(isinstance(x, list) for row in tree for x in row)


def _cell(tree: Content) -> Content:
    """Return a tree as it stands in a formula or in a table."""
    if isinstance(tree, dict):
        return Verbatim(", ".join(f"{key}: {plain_text(_cell(x))}" for key, x in tree.items()))
    if isinstance(tree, list):
        cells = list(map(_cell, tree))
        if not cells or any(isinstance(cell, Verbatim | str) for cell in cells):
            return Verbatim(f"({', '.join(map(plain_text, cells))})")
        return Vector(cells)
    if tree is None or isinstance(tree, bool):
        return {None: "none", True: "yes", False: "no"}[tree]
    if _is_relation(tree):
        return relation(tree_of(_cell(tree.lhs)), _RELATIONS[tree.rel_op], tree_of(tree.rhs))
    if getattr(tree, "free_symbols", None) and not isinstance(tree, sympy.Expr):
        return Verbatim(str(tree), code=True)
    if getattr(tree, "free_symbols", None) and tree.has(sympy.cos, sympy.sin, sympy.exp):
        return grouped(tree) or tree
    return tree


def _table(tree: Content) -> Table | None:
    """Return a dictionary, or a list of records with the same fields, as a table."""
    if isinstance(tree, dict):
        rows = [[_cell(_tree(key, None)), _cell(entry)] for key, entry in tree.items()]
        return Table(["key", "value"], rows)
    if not isinstance(tree, list) or not tree:
        return None
    if all(isinstance(row, dict) and row.keys() == tree[0].keys() for row in tree):
        header = [Verbatim(str(key).replace("_", " ")) for key in tree[0]]
        return Table(header, [[_cell(row[key]) for key in tree[0]] for row in tree])
    return None


def _blocks(name: str, tree: Content) -> list[Block]:
    """Display a value. A list of formulas has a line for each."""
    if table := _table(tree):
        return [table]
    if _is_matrix(tree):
        return [named_equation(name, Matrix(tree))]
    if _is_relation(tree):
        return [Equation((_cell(tree.lhs), tree.rhs), (_RELATIONS[tree.rel_op],))]
    cell = _cell(tree)
    if isinstance(tree, list) and tree and not (_is_constant(tree) or isinstance(cell, Verbatim)):
        if all(map(_is_relation, tree)) or not name:
            return [block for entry in tree for block in _blocks("", entry)]
        if not all(getattr(entry, "is_Atom", False) for entry in tree):
            names = (named_entry(name, i + 1) for i in range(len(tree)))
            return list(map(equation, names, map(_cell, tree)))
    return [say(cell) if isinstance(cell, Verbatim | str) else named_equation(name, cell)]


def _data(tree: Content) -> Content:
    """Return a tree for JSON, where a plain string is a number or a formula."""
    if isinstance(tree, dict):
        return {"items": [[_data(_tree(key, None)), _data(x)] for key, x in tree.items()]}
    if isinstance(tree, list):
        return list(map(_data, tree))
    if isinstance(tree, Verbatim):
        return {"text": tree.text}
    if _is_relation(tree):
        return {"relation": [str(tree.lhs), tree.rel_op, str(tree.rhs)]}
    return tree


def _entries(tree: Content) -> Content:
    """Return a tree for other systems, where a dictionary is the list of its pairs."""
    if isinstance(tree, dict):
        return [[_entries(_tree(key, None)), _entries(x)] for key, x in tree.items()]
    if isinstance(tree, list):
        return list(map(_entries, tree))
    if (
        isinstance(tree, Verbatim | bool | None)
        or not getattr(tree, "is_scalar", True)
        or _is_relation(tree)
    ):
        raise InputError("Other systems take numbers and formulas only. Take text, LaTeX or JSON.")
    if hasattr(tree, "is_Add") and tree.has(sympy.floor, sympy.Mod, sympy.Piecewise):
        raise InputError("Other systems round and branch in their own ways. Take text or JSON.")
    return tree


def _export(tree: Content) -> Content:
    """Return a formula with transcendental functions as a function of its symbols."""
    formulas = tree if isinstance(tree, list) else [tree]
    if all(hasattr(formula, "is_Add") for formula in formulas):
        body = sympy.Tuple(*tree) if isinstance(tree, list) else tree
        if any(call.free_symbols for call in body.atoms(sympy.Function)):
            return Function(sorted(body.free_symbols, key=_natural_order), body)
    return Listing(tree)


def _natural_order(symbol: Expr) -> tuple[bool, str, int]:
    """Put labels before the coordinates a_i, as in the commands, and a2 before a10."""
    letters = symbol.name.rstrip("0123456789")
    return letters == "a", letters, int(symbol.name[len(letters) :] or 0)


def _csv(rs: RootData, name: str, tree: Content) -> list[Block]:
    """Return numbers in rows. Words are left to other formats, where they cannot be formulas."""
    if isinstance(tree, dict) and _is_constant([_tree(list(tree), None), list(tree.values())]):
        return [cast(Table, _table(tree))]
    if not isinstance(tree, list) or not tree or not _is_constant(tree):
        return []
    rows = tree if _is_matrix(tree) else [[_cell(entry)] for entry in tree]
    return [Table([f"{name}{j + 1}" for j in range(len(rows[0]))], rows, tags=tags(rs))]


def _polynomial(rs: RootData, value: Given, letter: str | None) -> Terms | None:
    """Return a `Poly` with irrational coefficients in the commands' order of terms."""
    if not isinstance(value, sympy.Poly):
        return None
    for coords, usual_letter in LETTERS.items():
        if list(map(str, value.gens)) == variables(rs, coords):
            terms = Sparse(np.array(value.monoms(), dtype=np.int64), objects(value.coeffs()))
            return Terms(terms.ordered(rs.ascending), letter or usual_letter)
    return None


def values(record: Values, letter: str | None) -> Result:
    """Return a plain value under a name."""
    rs, name, value, digits = record
    tree = _tree(value, digits)
    terms = _polynomial(rs, value, letter)
    return Result(
        [rs],
        "value",
        lambda: [named_equation(name, terms)] if terms else _blocks(name, tree),
        lambda: {"value": _data(tree)},
        csv_tables=lambda: _csv(rs, name, tree),
        exports=lambda: {name: _export(_entries(tree))},
    )
