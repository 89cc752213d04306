"""Polynomials as arrays of terms: the form in which results travel to a file or to SymPy."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx, fmpz, fmpz_mpoly_ctx

from weylcub.arithmetic.aliases import AnyPoly, Expr, MPoly, QPoly, Scalar
from weylcub.arithmetic.integers import Array, largest, objects
from weylcub.arithmetic.rational_functions import RationalFunction, in_field
from weylcub.base.libraries import sympy

Exponent = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Sparse:
    """A row of exponents and a coefficient for each term.

    A coefficient is an `int`, an `fmpq`, a `RationalFunction` or a SymPy expression. Where
    `imaginary` is set it stands for i times itself; real coordinates give no coefficient with both
    parts.
    """

    exponents: Array
    coefficients: Array
    imaginary: Array | None = None

    @classmethod
    def from_flint(cls, polynomial: AnyPoly) -> Sparse:
        """Copy the terms of an `fmpz_mpoly` or an `fmpq_mpoly`."""
        rank = polynomial.context().nvars()
        flat = (int(power) for exponent in polynomial.monoms() for power in exponent)
        exponents = np.fromiter(flat, dtype=np.int64, count=rank * len(polynomial))
        values = [int(c) if c.denominator == 1 else c for c in polynomial.coeffs()]
        return cls(exponents.reshape(-1, rank), objects(values))

    @classmethod
    def from_dict(cls, terms: Mapping[Exponent, Scalar], rank: int) -> Sparse:
        """Return the terms whose coefficient is not 0."""
        exponents = np.array(list(terms), dtype=np.int64).reshape(-1, rank)
        return cls(exponents, objects(list(terms.values()))).nonzero()

    def __len__(self) -> int:
        return len(self.coefficients)

    def take(self, positions: Array | slice) -> Sparse:
        """Return the chosen terms."""
        flags = None if self.imaginary is None else self.imaginary[positions]
        return Sparse(self.exponents[positions], self.coefficients[positions], flags)

    def nonzero(self) -> Sparse:
        """Drop the terms whose coefficient is zero."""
        return self.take(self.coefficients.astype(bool))

    def ordered(self, ascending: Callable[[Array], Array]) -> Sparse:
        """Return the terms with the highest first."""
        return self.take(ascending(self.exponents)[::-1])

    def times(self, factor: Scalar) -> Sparse:
        """Multiply by a rational number."""
        return Sparse(self.exponents, self.coefficients * factor, self.imaginary)

    def parts(self) -> tuple[Sparse, Sparse]:
        """Return the real and the imaginary part."""
        flags = np.zeros(len(self), dtype=bool) if self.imaginary is None else self.imaginary
        bare = Sparse(self.exponents, self.coefficients)
        return bare.take(~flags), bare.take(flags)

    def terms(self) -> Iterator[tuple[Exponent, Scalar, bool]]:
        """Yield each exponent, its coefficient and whether that is imaginary."""
        for start in range(0, len(self), 2**14):
            block = self.take(slice(start, start + 2**14))
            flags = [False] * len(block) if block.imaginary is None else block.imaginary.tolist()
            yield from zip(
                map(tuple, block.exponents.tolist()), block.coefficients, flags, strict=True
            )

    def to_flint(self) -> QPoly:
        """Return a real polynomial with rational coefficients as FLINT's."""
        ring = fmpq_mpoly_ctx.get(("z", self.exponents.shape[1]), "lex")
        return ring.from_dict({exponent: value for exponent, value, _ in self.terms()})

    def to_integer_flint(self) -> MPoly:
        """Return a real polynomial with integer coefficients as FLINT's."""
        ring = fmpz_mpoly_ctx.get(("z", self.exponents.shape[1]), "lex")
        return ring.from_dict({exponent: value for exponent, value, _ in self.terms()})

    def expression(self, names: Sequence[str]) -> Expr:
        """Return a SymPy expression."""
        symbols = list(map(sympy.Symbol, names))
        power = cache(lambda axis, exponent: symbols[axis] ** exponent)
        return sympy.Add(
            *(
                sympy.Mul(
                    to_sympy(c),
                    *([sympy.I] if flag else []),
                    *(power(j, e) for j, e in enumerate(exponent) if e),
                )
                for exponent, c, flag in self.terms()
            )
        )

    def to_poly(self, names: Sequence[str]) -> Expr:
        """Return a `sympy.Poly`, built directly in SymPy's dense form.

        That is about 7 times as fast as `sympy.Poly.from_dict` (`benchmarks/kernels.py`).
        """
        symbols = [sympy.Symbol(name) for name in names]
        kinds = set(map(type, self.coefficients))
        if not kinds <= {int, fmpq} and (in_field_of_fractions := _in_fractions(self)):
            return _poly(self.exponents, *in_field_of_fractions, symbols)
        if not kinds <= {int, fmpq} or not len(self):
            terms = {e: to_sympy(c) * (sympy.I if flag else 1) for e, c, flag in self.terms()}
            return sympy.Poly.from_dict(terms, *symbols) if terms else sympy.Poly(0, *symbols)
        if fmpq in kinds and any(value.denominator != 1 for value in self.coefficients):
            domain = sympy.QQ
            gaussian = sympy.QQ_I
            values = [domain(int(c.numerator), int(c.denominator)) for c in self.coefficients]
        else:
            domain = sympy.ZZ
            gaussian = sympy.ZZ_I
            values = list(map(domain.dtype, map(int, self.coefficients)))
        if self.imaginary is not None and self.imaginary.any():
            domain = gaussian
            pairs = zip(values, self.imaginary.tolist(), strict=True)
            values = [domain(0, value) if flag else domain(value, 0) for value, flag in pairs]
        return _poly(self.exponents, values, domain, symbols)


def _poly(exponents: Array, values: list[Expr], domain: Expr, symbols: list[Expr]) -> Expr:
    dense = _nested(exponents, objects(values), domain.zero)
    return sympy.Poly.new(
        sympy.polys.polyclasses.DMP.new(dense, domain, len(symbols) - 1), *symbols
    )


def _in_fractions(polynomial: Sparse) -> tuple[list[Expr], Expr] | None:
    """Return the coefficients in SymPy's field of fractions, where SymPy would choose that.

    They are in lowest terms already, which SymPy would take far longer to find out.
    """
    values = list(polynomial.coefficients)
    functions = [value for value in values if isinstance(value, RationalFunction)]
    listed = [functions[0] * 0 + value for value in values] if functions else in_field(values)
    unknowns = listed[0].unknowns
    used = set().union(*(value.free_symbols for value in listed))
    if not all(u.is_Symbol for u in unknowns) or all(
        p > 0 for v in listed for _, p in v.factors.values()
    ):
        return None
    flags = [flag for _, _, flag in polynomial.terms()]
    symbols = sympy.Poly(sympy.Add(*used)).gens
    domain = (sympy.ZZ_I if any(flags) else sympy.ZZ).frac_field(*symbols)
    ring = domain.field.ring
    places = list(map(unknowns.index, symbols))
    exponent = cache(lambda powers: tuple(int(powers[i]) for i in places))
    shared: dict[object, Expr] = {}

    def element(flint: MPoly, imaginary: bool = False) -> Expr:
        numbers = flint.coeffs()
        if any(flags):
            numbers = [sympy.ZZ_I(0, c) if imaginary else sympy.ZZ_I(c, 0) for c in numbers]
        elif sympy.ZZ.dtype is not fmpz:
            numbers = [sympy.ZZ(int(c)) for c in numbers]
        return ring.zero.new(zip(map(exponent, flint.monoms()), numbers, strict=True))

    fractions = []
    for value, flag in zip(listed, flags, strict=True):
        key = (
            value.constant.q,
            *sorted((name, p) for name, (_, p) in value.factors.items() if p < 0),
        )
        if key not in shared:
            shared[key] = element(value.multiplied(-1))
        sign = -1 if ring.domain.canonical_unit(shared[key].LC) != ring.domain.one else 1
        below = shared[key] if sign > 0 else -shared[key]
        fractions.append(domain.field.raw_new(element(value.multiplied(1) * sign, flag), below))
    return fractions, domain


def _nested(exponents: Array, values: Array, zero: object) -> object:
    """Return nested lists of coefficients, a level for each variable and high powers first."""
    order = np.lexsort(exponents.T[::-1])[::-1]
    exponents = exponents[order]
    values = values[order]
    for axis in range(exponents.shape[1] - 1, -1, -1):
        new = np.ones(len(values), dtype=bool)
        new[1:] = (exponents[1:, :axis] != exponents[:-1, :axis]).any(axis=1)
        firsts = np.flatnonzero(new)
        ends = (exponents[firsts, axis].astype(np.int64) + 1).cumsum()
        flat = np.empty(ends[-1], dtype=object)
        flat.fill(zero)
        flat[ends[new.cumsum() - 1] - 1 - exponents[:, axis]] = values
        entries = flat.tolist()
        stops = ends.tolist()
        values = objects([entries[a:b] for a, b in zip([0, *stops], stops, strict=False)])
        zero = [] if axis == exponents.shape[1] - 1 else [zero]
        exponents = exponents[firsts]
    return values[0]


def compact(exponents: Array) -> Array:
    """Return exponents in the narrowest signed type that holds twice the largest."""
    return exponents.astype(np.min_scalar_type(-2 * largest(exponents) - 1))


def to_sympy(value: Scalar) -> Expr:
    """Return a coefficient as a SymPy object."""
    if isinstance(value, sympy.Basic | RationalFunction):
        return value.expression() if isinstance(value, RationalFunction) else value
    return sympy.Rational(int(value.numerator), int(value.denominator))
