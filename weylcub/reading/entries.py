"""The numbers of a user's rule: exact constants, or decimals with the uncertainty of their form.

docs/verification.md lists the forms and gives the reason for each.
"""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.aliases import Ball, Expr, Given, Rational
from weylcub.arithmetic.balls import binary_fraction, bits, round_fraction
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.reading.inputs import DECIMAL, decimal, maybe_rational, native, plain
from weylcub.verification.user.problem import Column

_LITERAL = re.compile(rf"[+-]?{DECIMAL}")
_DOUBLE, _SINGLE = 53, 24
#: A number that shows fewer digits than this is taken to have lost trailing zeros.
_ROUNDED = 5


class Literal(NamedTuple):
    """A number as typed, or a binary one of `bits` bits. mpmath's do not tell theirs: 0."""

    typed: Decimal | None
    binary: Rational = None
    bits: int = 0


class Entry(NamedTuple):
    """A SymPy constant in which a symbol stands for each literal. None is a literal alone."""

    form: Expr
    literals: dict[Expr, Literal]
    #: The length of an integer that was typed, and so may be a rounded decimal.
    figures: int = 0


def _literal(value: Given) -> Literal:
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            raise InputError(f"{quoted(value)} is not a finite number.")
        width = np.finfo(type(value)).nmant + 1
        return Literal(
            None,
            Fraction(*value.as_integer_ratio()),
            min(width, _DOUBLE) if float(value) == value else width,
        )
    if not value._mpf_[1] and value._mpf_[2]:
        raise InputError(f"{quoted(value)} is not a finite number.")
    return Literal(None, binary_fraction(value), getattr(value, "_prec", 0))


def read_entry(value: Given, parse: Callable[[str, Callable[[str], Expr]], Expr]) -> Entry:
    """Read one number. `parse` reads an expression such as `2*cos(pi/7)`, and hands on decimals."""

    literals: dict[Expr, Literal] = {}

    def stand_in(literal: Literal) -> Expr:
        literals[symbol := sympy.Dummy()] = literal
        return symbol

    value = str(value) if isinstance(value, Decimal) else native(value)
    if isinstance(value, float | np.floating) or hasattr(value, "_mpf_"):
        return Entry(None, {None: _literal(value)})
    if isinstance(value, str) and _LITERAL.fullmatch(text := plain(value)):
        if text.lstrip("+-").isdigit():
            return Entry(sympy.Integer(int(decimal(text))), {}, len(text.lstrip("+-0")))
        return Entry(None, {None: Literal(decimal(text))})
    if isinstance(value, str):
        form = parse(value, lambda word: stand_in(Literal(decimal(word))))
    elif isinstance(value, sympy.Expr):
        form = value.xreplace({x: stand_in(_literal(x)) for x in value.atoms(sympy.Float)})
    elif (number := maybe_rational(value)) is not None:
        form = sympy.Rational(number)
    else:
        raise InputError(f"{quoted(value)} is not a real number.")
    if form.free_symbols - literals.keys():
        raise InputError(f"{quoted(value)} holds a variable, where a number is needed.")
    return Entry(form, literals)


def _digits(number: Decimal) -> int:
    return len(number.as_tuple().digits) if number else 0


def _length(number: Fraction) -> int:
    """Return the significant bits of a binary fraction."""
    top = abs(number.numerator)
    return (top // (top & -top)).bit_length() if top else 0


def _is_printed_double(number: Decimal) -> bool:
    """Whether these digits are those of a double. Some writers pad the 17th with zeros."""
    figures = "".join(map(str, number.as_tuple().digits))
    shown = max(len(figures.rstrip("0")), min(len(figures), 17))
    return (
        not number
        or Decimal(f"{float(number):.{shown - 1}e}") == number
        or (Decimal(repr(float(number))) == number and len(figures) <= 17)
    )


def _shortest(number: Fraction, precision: int) -> Decimal:
    """Return the short decimal that a binary number was made from, or else all its digits."""
    if precision == _DOUBLE and (not number or 1e-300 < abs(number) < 1e300):
        return Decimal(repr(float(number))).normalize()
    # The numbers of `Rule.nodes` differ in length by up to four bits.
    for own in (precision - 4, precision) if precision > _DOUBLE else (precision,):
        mantissa, exponent = round_fraction(number, sure := max(int((own - 1) * math.log10(2)), 1))
        if abs(mantissa * Fraction(10) ** exponent - number) * 2**own <= abs(number):
            break
    else:
        mantissa, exponent = round_fraction(number, sure + 3)
    figures = str(abs(mantissa)).rstrip("0") or "0"
    return Decimal(
        f"{'-' * (mantissa < 0)}{figures}e{exponent + len(str(abs(mantissa))) - len(figures)}"
    )


class _Pool:
    """The literals of one column, and what they show of its precision."""

    def __init__(self, literals: list[Literal], printed: bool, single: bool, weights: bool) -> None:
        typed = [x.typed for x in literals if x.typed is not None]
        self.typed_digits = max(map(_digits, typed), default=0)
        self.typed_places = min((int(x.as_tuple().exponent) for x in typed), default=0)
        if (
            printed
            and self.typed_digits >= 17
            and any(_length(Fraction(float(x))) > 20 for x in typed)
        ):
            literals = [
                x
                if x.binary is not None
                else Literal(x.typed, Fraction(float(x.typed or 0)), _DOUBLE)
                for x in literals
            ]
        self.literals = literals
        binary = [x for x in literals if x.binary is not None]
        longest = max((_length(x.binary) for x in binary if not x.bits), default=0)
        unknown = longest if longest > 53 or 17 <= longest <= 45 else _DOUBLE
        self.widths = [
            _SINGLE if single and x.bits == _DOUBLE else x.bits or unknown for x in literals
        ]
        pairs = zip(literals, self.widths, strict=True)
        self.numbers = [
            x.typed or Decimal(0) if x.binary is None else _shortest(x.binary, p) for x, p in pairs
        ]
        shown = [n for n, x in zip(self.numbers, literals, strict=True) if x.binary is not None]
        self.digits = max(map(_digits, shown), default=0)
        # 2.0 and 0.25 show no rounding, whatever their length.
        rounded = sum(Fraction(n) != x.binary for n, x in zip(shown, binary, strict=True))
        self.places = min((int(n.as_tuple().exponent) for n in shown if n), default=None)
        self.bits = min(
            (p for p, x in zip(self.widths, literals, strict=True) if x.binary is not None),
            default=0,
        )
        #: Whether the binary numbers fill their precision, as the results of a calculation do.
        self.computed = bool(binary) and self.digits >= int((self.bits - 1) * math.log10(2))
        # One node alone tells little: irrational nodes come with their conjugates.
        self.telling = rounded >= 2 - weights

    def widen(self, rounded: int) -> None:
        """Give short binary numbers the digits that others were rounded to, or all their own."""
        if self.bits and not self.computed and (self.digits < _ROUNDED or not self.telling):
            self.computed, self.places = not rounded, None
            self.digits = max(rounded or int(self.bits * math.log10(2)) + 2, self.digits)

    @property
    def carried(self) -> int:
        """The fewest significant digits that a literal is taken to have."""
        own = [_digits(x.typed) for x in self.literals if x.typed and x.binary is None]
        found = [digits if digits >= _ROUNDED else self.typed_digits for digits in own]
        found += [int((self.bits - 1) * math.log10(2)) if self.computed else self.digits] * bool(
            self.bits
        )
        return min(found, default=0)

    def units(self, weights: bool) -> list[Ball]:
        """Return how far each literal may be from the true number."""
        ten, sizes = arb(10), [abs(arb(str(n))) for n in self.numbers]
        precision = self.bits if self.computed else _DOUBLE * (self.typed_digits in (15, 16))
        # A calculation is off by some units of its largest value, also where the truth is 0.
        noise = arb(2) ** ((7 if precision > 45 else 3) - precision) if precision else arb(0)
        floor = noise * max((size.upper() for size in sizes), default=0)
        units, growth = [], 64 if precision > 45 else 1
        for literal, number, size in zip(self.literals, self.numbers, sizes, strict=True):
            powers = []
            if (typed := literal.typed) is not None:
                column = typed.adjusted() + 1 - self.typed_digits if typed else self.typed_places
                own = int(typed.as_tuple().exponent)
                powers.append(
                    own if _digits(typed) >= _ROUNDED else min(own, max(column, self.typed_places))
                )
            if literal.binary is not None:
                powers += [number.adjusted() + 1 - self.digits] * bool(number)
                powers += [self.places] if self.places is not None else []
            spread = (floor * growth).min(size * noise * 2**16) if weights else floor
            units.append((spread.max(ten ** max(powers)) if powers else spread).upper())
        return units


def _pools(columns: Sequence[Sequence[Entry]]) -> list[_Pool]:
    literals = [[x for entry in column for x in entry.literals.values()] for column in columns]
    typed = [[x.typed for x in column if x.typed is not None] for column in literals]
    long = [max(map(_digits, column), default=0) for column in typed]
    own = [n >= 15 and all(map(_is_printed_double, c)) for n, c in zip(long, typed, strict=True)]
    # By chance 17 to 19 digits are often those of a double, so there all columns have to agree.
    whole = all(flag for flag, n in zip(own, long, strict=True) if n >= 15)
    printed = [flag and (whole or n > 19) for flag, n in zip(own, long, strict=True)]
    lengths = [
        _length(Fraction(float(x.typed)) if x.typed is not None else x.binary)
        for column, flag in zip(literals, printed, strict=True)
        for x in column
        if x.bits == _DOUBLE or (flag and x.typed is not None)
    ]
    single = _SINGLE - 3 <= max(lengths, default=0) <= _SINGLE
    pools = [_Pool(c, printed[j], single, j == len(columns) - 1) for j, c in enumerate(literals)]
    rounded = max((pool.digits for pool in pools if pool.telling and not pool.computed), default=0)
    # Only mpmath's numbers, as `Rule.nodes` gives them, are ever rounded to so few digits.
    asked = not any(pool.computed for pool in pools) and not any(
        x.bits for pool in pools for x in pool.literals
    )
    for pool in pools:
        pool.widen(rounded if rounded >= _ROUNDED or asked else 0)
    return pools


def _rounded_integers(columns: Sequence[Sequence[Entry]]) -> list[list[Entry]]:
    """Take a typed integer as a decimal if it is as long as any, as `%g` would write it."""
    typed = (x.typed for column in columns for e in column for x in e.literals.values() if x.typed)
    digits = max(map(_digits, typed), default=0)
    return [
        [
            Entry(None, {None: Literal(Decimal(e.form.p))})
            if _ROUNDED <= digits == e.figures
            else e
            for e in column
        ]
        for column in columns
    ]


def _column(entries: Sequence[Entry], pool: _Pool, weights: bool) -> Column:

    found = iter(zip(pool.numbers, pool.units(weights), strict=True))
    values, radii = [], []
    for entry in entries:
        own = {symbol: next(found) for symbol in entry.literals}
        numbers = {symbol: sympy.Rational(*n.as_integer_ratio()) for symbol, (n, _) in own.items()}
        if entry.form is None:
            value, radius = numbers[None], own[None][1]
        else:
            balls = {s: acb(arb(str(n)) + arb(0, unit)) for s, (n, unit) in own.items()}
            value = entry.form.xreplace(numbers)
            radius = abs(enclose(entry.form, balls) - enclose(value, {})).upper() if own else arb(0)
        values.append(value)
        radii.append(radius)
    return Column(values, objects(radii), pool.carried)


def _stated(column: Column, digits: int, weights: bool) -> Column:
    """Give every entry `digits` digits. Small ones keep the places of a table's fixed point."""
    sizes = [abs(enclose(value, {})).upper() for value in column.values]
    least = (max(sizes).min(1) if weights else arb(1)) / 10
    radii = [(size.max(least) * arb(10) ** (1 - digits)).upper() for size in sizes]
    return Column(column.values, objects(radii), digits)


def measured(columns: Sequence[Sequence[Entry]], digits: int | None) -> list[Column]:
    """Return the values of the y_j and then the weights, with their uncertainties."""
    columns = _rounded_integers(columns)
    pools, last = _pools(columns), len(columns) - 1
    with working(bits(max(pool.digits + pool.typed_digits for pool in pools))):
        found = [
            _column(c, pool, j == last)
            for j, (c, pool) in enumerate(zip(columns, pools, strict=True))
        ]
        return (
            [_stated(column, digits, j == last) for j, column in enumerate(found)]
            if digits
            else found
        )
