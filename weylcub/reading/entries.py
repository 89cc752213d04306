"""The numbers of a user's rule: exact constants, or decimals with the uncertainty of their form.

How far a number may be from the truth is read from how it is written, in three steps.

1. Each entry is split into its literals: typed decimals, and binary floating-point numbers.
2. The literals of a column are looked at together. They show whether it was rounded to some digits
   or computed in floating point, and a column that shows neither borrows from the others.
3. Each literal gets a radius, and each entry the radius that its literals cause.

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
from weylcub.arithmetic.aliases import Ball, Expr, Given
from weylcub.arithmetic.balls import binary_fraction, bits, round_fraction
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.reading.inputs import DECIMAL, decimal, maybe_rational, native, plain
from weylcub.verification.user.problem import Column

_LITERAL = re.compile(rf"[+-]?{DECIMAL}")
#: The significant bits of a double.
_DOUBLE = 53
#: Those of a single.
_SINGLE = 24
#: A number with no more bits than this, such as 0.5 or 3.0, shows nothing of its precision.
_SHORT_BITS = 20
#: mpmath's numbers with at most this many bits were made at a low precision. Longer ones up to 53
#: are doubles whose last bits happen to be 0.
_LOW_PRECISION = 45
#: A number that shows fewer digits than this is taken to have lost trailing zeros.
_ROUNDED = 5


class DecimalLiteral(NamedTuple):
    """A number as typed, or a binary one of `bits` bits. mpmath's do not tell theirs: 0."""

    typed: Decimal | None
    binary: Fraction | None = None
    bits: int = 0


class Entry(NamedTuple):
    """A SymPy constant in which a symbol stands for each literal. None is a literal alone."""

    form: Expr
    literals: dict[Expr, DecimalLiteral]
    #: The length of an integer that was typed, and so may be a rounded decimal.
    figures: int = 0


def _literal(value: Given) -> DecimalLiteral:
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            raise InputError(f"{quoted(value)} is not a finite number.")
        width = np.finfo(type(value)).nmant + 1
        return DecimalLiteral(
            None,
            Fraction(*value.as_integer_ratio()),
            min(width, _DOUBLE) if float(value) == value else width,
        )
    if not value._mpf_[1] and value._mpf_[2]:
        raise InputError(f"{quoted(value)} is not a finite number.")
    return DecimalLiteral(None, binary_fraction(value), getattr(value, "_prec", 0))


def read_entry(value: Given, parse: Callable[[str, Callable[[str], Expr]], Expr]) -> Entry:
    """Read one number. `parse` reads an expression such as `2*cos(pi/7)`, and hands on decimals."""
    literals: dict[Expr, DecimalLiteral] = {}

    def stand_in(literal: DecimalLiteral) -> Expr:
        symbol = sympy.Dummy()
        literals[symbol] = literal
        return symbol

    value = str(value) if isinstance(value, Decimal) else native(value)
    if isinstance(value, float | np.floating) or hasattr(value, "_mpf_"):
        return Entry(None, {None: _literal(value)})
    if isinstance(value, str) and _LITERAL.fullmatch(text := plain(value)):
        if text.lstrip("+-").isdigit():
            return Entry(sympy.Integer(int(decimal(text))), {}, len(text.lstrip("+-0")))
        return Entry(None, {None: DecimalLiteral(decimal(text))})
    if isinstance(value, str):
        form = parse(value, lambda word: stand_in(DecimalLiteral(decimal(word))))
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
    precisions = [precision - 4, precision] if precision > _DOUBLE else [precision]
    for column_precision in precisions:
        sure = max(int((column_precision - 1) * math.log10(2)), 1)
        mantissa, exponent = round_fraction(number, sure)
        if abs(mantissa * Fraction(10) ** exponent - number) * 2**column_precision <= abs(number):
            break
    else:
        mantissa, exponent = round_fraction(number, sure + 3)
    figures = str(abs(mantissa)).rstrip("0") or "0"
    dropped_zeros = len(str(abs(mantissa))) - len(figures)
    sign = "-" if mantissa < 0 else ""
    return Decimal(f"{sign}{figures}e{exponent + dropped_zeros}")


def _decimal_digits(bit_count: int) -> int:
    """Return the decimal digits that survive a binary precision: 15 for a double."""
    return int((bit_count - 1) * math.log10(2))


def _with_their_doubles(literals: list[DecimalLiteral]) -> list[DecimalLiteral]:
    """Give typed literals the doubles that they were printed from."""
    return [
        x
        if x.binary is not None
        else DecimalLiteral(x.typed, Fraction(float(x.typed or 0)), _DOUBLE)
        for x in literals
    ]


def _precisions(literals: list[DecimalLiteral], singles: bool) -> list[int]:
    """Return the bits of each literal. An mpmath number gets those of the longest in its column."""
    lengths = [_length(x.binary) for x in literals if x.binary is not None and not x.bits]
    longest = max(lengths, default=0)
    is_telling = longest > _DOUBLE or 17 <= longest <= _LOW_PRECISION  # 17 bits are 5 digits.
    unstated = longest if is_telling else _DOUBLE
    return [_SINGLE if singles and x.bits == _DOUBLE else x.bits or unstated for x in literals]


class _ColumnPrecision:
    """The literals of one column, and what they show of its precision.

    `printed` says that its typed literals spell doubles, and `singles` that its doubles were
    singles before.
    """

    def __init__(
        self, literals: list[DecimalLiteral], printed: bool, singles: bool, weights: bool
    ) -> None:
        self.weights = weights
        typed = [x.typed for x in literals if x.typed is not None]
        #: The most significant digits of a typed literal, and the exponent of the last place typed.
        self.typed_digits = max(map(_digits, typed), default=0)
        self.typed_places = min((int(x.as_tuple().exponent) for x in typed), default=0)
        is_dump = printed and self.typed_digits >= 17
        if is_dump and any(_length(Fraction(float(x))) > _SHORT_BITS for x in typed):
            literals = _with_their_doubles(literals)
        self.literals = literals

        precisions = _precisions(literals, singles)
        #: Each literal as a decimal: as typed, or the shortest one that gives its bits.
        self.numbers: list[Decimal] = []
        binary = []
        for literal, precision in zip(literals, precisions, strict=True):
            if literal.binary is None:
                self.numbers.append(literal.typed or Decimal(0))
            else:
                self.numbers.append(_shortest(literal.binary, precision))
                binary.append((self.numbers[-1], literal.binary, precision))

        #: The same two figures for the binary literals, and their least precision.
        self.digits = max((_digits(number) for number, _, _ in binary), default=0)
        self.binary_places = min(
            (int(n.as_tuple().exponent) for n, _, _ in binary if n), default=None
        )
        self.bits = min((precision for _, _, precision in binary), default=0)
        #: Whether the binary numbers fill their precision, as the results of a calculation do.
        self.computed = bool(binary) and self.digits >= _decimal_digits(self.bits)
        # 2.0 and 0.25 show no rounding, whatever their length. And one node alone tells little,
        # since irrational nodes come with their conjugates.
        rounded = sum(Fraction(number) != exact for number, exact, _ in binary)
        self.shows_rounding = rounded >= (1 if weights else 2)

    def borrow(self, rounded_digits: int) -> None:
        """Give short binary numbers the digits that others were rounded to, or all their own."""
        if not self.bits or self.computed or (self.digits >= _ROUNDED and self.shows_rounding):
            return
        self.computed = not rounded_digits
        self.binary_places = None
        all_digits = int(self.bits * math.log10(2)) + 2
        self.digits = max(rounded_digits or all_digits, self.digits)

    @property
    def carried(self) -> int:
        """The fewest significant digits that a literal is taken to have."""
        typed = [_digits(x.typed) for x in self.literals if x.typed and x.binary is None]
        counts = [digits if digits >= _ROUNDED else self.typed_digits for digits in typed]
        if self.bits:
            counts.append(_decimal_digits(self.bits) if self.computed else self.digits)
        return min(counts, default=0)

    def _last_places(self, literal: DecimalLiteral, number: Decimal) -> list[int]:
        """Return each power of ten at which a literal may have been rounded."""
        places = []
        typed = literal.typed
        if typed is not None:
            last_typed = int(typed.as_tuple().exponent)
            if _digits(typed) < _ROUNDED:  # Its zeros were dropped, so its column tells.
                column = typed.adjusted() + 1 - self.typed_digits if typed else self.typed_places
                last_typed = min(last_typed, max(column, self.typed_places))
            places.append(last_typed)
        if literal.binary is not None:
            if number:
                places.append(number.adjusted() + 1 - self.digits)
            if self.binary_places is not None:
                places.append(self.binary_places)
        return places

    def _noises(self, sizes: list[Ball]) -> list[Ball]:
        """Return how far a calculation in floating point may have moved each literal.

        It is off by some units of its largest value, also where the truth is 0: by 2⁷ units in
        doubles, and by 2³ at a low precision. A weight may be 64 times worse in doubles, but it
        keeps all but 16 more bits of its own size.
        """
        if self.computed:
            precision = self.bits
        elif self.typed_digits in (15, 16):  # These are the usual printouts of doubles.
            precision = _DOUBLE
        else:
            return [arb(0)] * len(sizes)
        is_low = precision <= _LOW_PRECISION
        relative = arb(2) ** ((3 if is_low else 7) - precision)
        floor = relative * max((size.upper() for size in sizes), default=0)
        if not self.weights:
            return [floor] * len(sizes)
        return [(floor * (1 if is_low else 64)).min(size * relative * 2**16) for size in sizes]

    def radii(self) -> list[Ball]:
        """Return how far each literal may be from the true number: by rounding or by noise."""
        noises = self._noises([abs(arb(str(number))) for number in self.numbers])
        radii = []
        for literal, number, radius in zip(self.literals, self.numbers, noises, strict=True):
            places = self._last_places(literal, number)
            if places:
                radius = radius.max(arb(10) ** max(places))
            radii.append(radius.upper())
        return radii


def _printed_doubles(columns: list[list[DecimalLiteral]]) -> list[bool]:
    """Return for each column whether its typed literals are printouts of doubles."""
    lengths = []
    spell_doubles = []
    for column in columns:
        typed = [x.typed for x in column if x.typed is not None]
        lengths.append(max(map(_digits, typed), default=0))
        spell_doubles.append(lengths[-1] >= 15 and all(map(_is_printed_double, typed)))
    pairs = list(zip(spell_doubles, lengths, strict=True))
    # By chance 17 to 19 digits are often those of a double, so there all columns have to agree.
    all_agree = all(spells for spells, length in pairs if length >= 15)
    return [spells and (all_agree or length > 19) for spells, length in pairs]


def _were_singles(columns: list[list[DecimalLiteral]], printed: list[bool]) -> bool:
    """Whether the longest of all doubles has about the bits of a single."""
    longest = 0
    for column, is_printed in zip(columns, printed, strict=True):
        for x in column:
            if x.typed is not None and (is_printed or x.bits == _DOUBLE):
                longest = max(longest, _length(Fraction(float(x.typed))))
            elif x.binary is not None and x.bits == _DOUBLE:
                longest = max(longest, _length(x.binary))
    return _SINGLE - 3 <= longest <= _SINGLE


def _column_precisions(entries: Sequence[Sequence[Entry]]) -> list[_ColumnPrecision]:
    """Look at each column, the weights last, and let those that show nothing borrow digits."""
    literals = [[x for entry in column for x in entry.literals.values()] for column in entries]
    printed = _printed_doubles(literals)
    singles = _were_singles(literals, printed)
    columns = [
        _ColumnPrecision(column, printed[j], singles, weights=j == len(entries) - 1)
        for j, column in enumerate(literals)
    ]
    rounded = max((c.digits for c in columns if c.shows_rounding and not c.computed), default=0)
    # Only mpmath's numbers, as `Rule.nodes` gives them, are ever rounded to very few digits.
    has_floats = any(x.bits for column in columns for x in column.literals)
    if rounded < _ROUNDED and (has_floats or any(column.computed for column in columns)):
        rounded = 0
    for column in columns:
        column.borrow(rounded)
    return columns


def _rounded_integers(columns: Sequence[Sequence[Entry]]) -> list[list[Entry]]:
    """Take a typed integer as a decimal if it is as long as any, as `%g` would write it."""
    typed = (x.typed for column in columns for e in column for x in e.literals.values() if x.typed)
    digits = max(map(_digits, typed), default=0)
    return [
        [
            Entry(None, {None: DecimalLiteral(Decimal(e.form.p))})
            if _ROUNDED <= digits == e.figures
            else e
            for e in column
        ]
        for column in columns
    ]


def _column(entries: Sequence[Entry], precision: _ColumnPrecision) -> Column:
    """Return the value of each entry, and the radius that the radii of its literals cause."""
    numbers_with_radii = iter(zip(precision.numbers, precision.radii(), strict=True))
    values = []
    radii = []
    for entry in entries:
        literal_values = {symbol: next(numbers_with_radii) for symbol in entry.literals}
        numbers = {
            symbol: sympy.Rational(*n.as_integer_ratio())
            for symbol, (n, _) in literal_values.items()
        }
        if entry.form is None:
            value = numbers[None]
            radius = literal_values[None][1]
        else:
            balls = {s: acb(arb(str(n)) + arb(0, unit)) for s, (n, unit) in literal_values.items()}
            value = entry.form.xreplace(numbers)
            radius = (
                abs(enclose(entry.form, balls) - enclose(value, {})).upper()
                if literal_values
                else arb(0)
            )
        values.append(value)
        radii.append(radius)
    return Column(values, objects(radii), precision.carried)


def _stated(column: Column, digits: int, weights: bool) -> Column:
    """Give every entry `digits` digits. Small ones keep the places of a table's fixed point."""
    sizes = [abs(enclose(value, {})).upper() for value in column.values]
    least = (max(sizes).min(1) if weights else arb(1)) / 10
    radii = [(size.max(least) * arb(10) ** (1 - digits)).upper() for size in sizes]
    return Column(column.values, objects(radii), digits)


def measured(entries: Sequence[Sequence[Entry]], digits: int | None) -> list[Column]:
    """Return the values of the y_j and then the weights, with their uncertainties."""
    entries = _rounded_integers(entries)
    precisions = _column_precisions(entries)
    with working(bits(max(precision.digits + precision.typed_digits for precision in precisions))):
        columns = list(map(_column, entries, precisions))
        if digits is None:
            return columns
        pairs = zip(columns, precisions, strict=True)
        return [_stated(column, digits, precision.weights) for column, precision in pairs]
