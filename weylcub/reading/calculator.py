"""Arithmetic in SymPy on what a user typed, refused before a short text makes it take long."""

from functools import cmp_to_key

from flint import acb, arb

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.aliases import Ball, Expr
from weylcub.arithmetic.precision import working
from weylcub.base.caches import cached
from weylcub.base.errors import counted
from weylcub.base.libraries import sympy
from weylcub.base.limits import MAX_LITERAL_DIGITS
from weylcub.syntax.source import Source, Undefined

#: The bits of the longest number.
_BITS = MAX_LITERAL_DIGITS * 10 // 3
_LARGEST_EXPONENT = 10**6
_ROOT_DEGREE = 60
#: SymPy's names for the functions that it spells otherwise.
_IN_SYMPY = {"abs": "Abs", "max": "Max", "min": "Min"}
#: The functions of two numbers.
_BINARY = ("binomial", "rf")
#: The functions that multiply about as many factors as their argument says.
_FACTORIALS = ("gamma", "factorial", *_BINARY)


def bits_of(value: Expr) -> int:
    """Return the length of the longest rational number in an expression."""
    lengths = (max(abs(n.p), n.q).bit_length() - 1 for n in value.atoms(sympy.Rational))
    return max(lengths, default=0)


def product(factors: list[Expr]) -> Expr:
    """Multiply. A plain monomial is put in SymPy's own order directly, which is far quicker."""
    number = sympy.S.One
    powers = {}
    for factor in factors:
        base, power = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if factor.is_Rational:
            number *= factor
        elif base.is_Symbol and power.is_Integer and base not in powers and not base.is_Dummy:
            powers[base] = factor.is_Pow, base.name, factor
        else:
            return sympy.Mul(*factors)
    ordered = [key[2] for key in sorted(powers.values(), key=lambda key: key[:2])]
    if number is not sympy.S.One:
        ordered.insert(0, number)
    return sympy.Mul(*ordered, evaluate=False) if number.p else number


def _monomial(term: Expr) -> tuple[Expr, ...] | None:
    """Return the powers of symbols in a term, if all else in it is a rational factor."""
    factors = term.args if term.is_Mul else (term,)
    powers = factors[1:] if factors[0].is_Rational else factors
    is_plain = all(
        p.is_Symbol or (p.is_Pow and p.base.is_Symbol and p.exp.is_Integer) for p in powers
    )
    return tuple(powers) if is_plain and term != 0 else None


def total(terms: list[Expr]) -> Expr:
    """Add. Different monomials are put in SymPy's own order directly, which is far quicker."""
    monomials = set(map(_monomial, terms))
    if None in monomials or len(monomials) < len(terms) or len(terms) < 2:
        return sympy.Add(*terms)
    others = sorted((t for t in terms if not t.is_Rational), key=cmp_to_key(sympy.Basic.compare))
    return sympy.Add(*(t for t in terms if t.is_Rational), *others, evaluate=False)


@cached(16)
def _real_roots(polynomial: Expr) -> list[Expr]:
    return list(sympy.real_roots(polynomial))


class Calculator:
    """Works out the numbers of one text. A fault is reported `at` a character of that text."""

    def __init__(self, source: Source) -> None:
        self.source = source
        #: The bits that all numbers together may take: ten of the longest, and those typed.
        self.budget = 10 * _BITS + 8 * len(source.text)
        self._balls: dict[Expr, acb] = {}

    def spend(self, bits: float, at: int) -> None:
        """Refuse numbers that a short text would make huge."""
        self.budget -= int(min(bits, 10**18))
        if bits > _BITS or self.budget < 0:
            raise self.source.error(
                f"This number is too large: the most is {MAX_LITERAL_DIGITS:,} digits", at
            )

    def magnitude(self, constant: Expr) -> Ball:
        """Return a bound on the size of a constant."""
        with working(128):
            return abs(enclose(constant, self._balls)).upper()

    def power(self, base: Expr, exponent: Expr, at: int) -> Expr:
        """Return a power, unless SymPy would take too long to work it out."""
        if base.is_Symbol and exponent.is_Integer and abs(exponent.p) <= _LARGEST_EXPONENT:
            return base**exponent
        is_root = exponent.is_Rational and exponent.q > 1
        if is_root and (bits_of(base) > 2000 or exponent.q > _LARGEST_EXPONENT):
            raise self.source.error("This root is too large to simplify", at)
        # SymPy works out any constant part of a power, so those are bounded first.
        for term in sympy.Add.make_args(exponent):
            if term.is_number:
                size = self.magnitude(term)
                if not size <= _LARGEST_EXPONENT:
                    raise self.source.error("This exponent is too large: the most is 1,000,000", at)
                scale = self.magnitude(base).max(1).log() * 1.5 if base.is_number else arb(0)
                self.spend(float((size * scale.max(bits_of(base))).upper().min(10**18)), at)
        if exponent.has(sympy.log) and bits_of(exponent) > 12:
            raise self.source.error("This exponent is too large beside a logarithm", at)
        return base**exponent

    def _extremum(self, name: str, values: list[Expr], at: int) -> Expr:
        if any(value.is_number and not value.is_comparable for value in values):
            raise self.source.error("Only real numbers can be compared", at)
        function = getattr(sympy, _IN_SYMPY[name])
        return function(*values, evaluate=all(value.is_number for value in values))

    def _require_small(self, name: str, values: list[Expr], at: int) -> None:
        """Refuse an argument at which the value has too many digits, or takes too many."""
        for value in values:
            if value.has(sympy.nan, sympy.zoo):
                raise self.source.error("This value is not finite", at, Undefined)
            # e^110000 and 10000! have under 50,000 digits.
            largest = 10_000 if name in _FACTORIALS else 110_000
            if value.is_number and name != "log" and not self.magnitude(value) <= largest:
                raise self.source.error(f"The argument of {name} is too large", at)
        if name in _BINARY and values[1].is_Integer:
            self.spend(abs(values[1].p) * (bits_of(values[0]) + 1), at)

    def call(self, name: str, values: list[Expr], at: int, is_deep: bool) -> Expr:
        """Apply a function. One that `is_deep` inside others stays as it is, to save time."""
        if name in ("max", "min"):
            return self._extremum(name, values, at)
        if len(values) != (2 if name in _BINARY else 1):
            count = "two arguments" if name in _BINARY else "one argument. Decimals need a point"
            raise self.source.error(f"{name} takes {count}", at)
        value = values[0]
        if name == "exp":
            return self.power(sympy.E, value, at)
        if name in ("sqrt", "cbrt"):
            return self.power(value, sympy.Rational(1, 2 if name == "sqrt" else 3), at)
        self._require_small(name, values, at)
        if name == "binomial" and values[1].is_Integer and not value.is_Integer:
            return (
                sympy.ff(*values) / sympy.factorial(values[1]) if values[1] >= 0 else sympy.S.Zero
            )
        # SymPy would turn some cosines into nested radicals.
        turn = value / sympy.pi if value.is_number else value
        is_kept = turn.is_Rational and 12 % turn.q != 0 and name in ("sin", "cos")
        is_kept = is_kept or (is_deep and not value.is_Rational)
        function = getattr(sympy, _IN_SYMPY.get(name, name))
        return function(*values, evaluate=False) if is_kept else function(*values)

    def root(self, x: Expr, values: list[Expr], at: int) -> Expr:
        """Return a real root of a polynomial in x, as SymPy's CRootOf counts them."""
        f, *index = values
        terms = (term.as_coeff_exponent(x) for term in sympy.Add.make_args(f))
        is_plain = all(c.is_Rational and n.is_Integer and 0 <= n <= _ROOT_DEGREE for c, n in terms)
        has_index = len(index) == 1 and index[0].is_Integer
        if not is_plain or f.is_number or not has_index or bits_of(f) > 4000:
            raise self.source.error(
                f"Write a root as in CRootOf(x^3 - x - 1, 0), of degree up to {_ROOT_DEGREE}", at
            )
        roots = _real_roots(f)
        if not 0 <= index[0] < len(roots):
            raise self.source.error(
                f"This polynomial has {counted(len(roots), 'real root')}, counted from 0", at
            )
        return roots[index[0]]
