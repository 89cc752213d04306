"""The weighted sums of many monomials over many points, modulo a prime.

Each monomial is cut into a left and a right half, in two sets of variables. With a table of each
half at the points, all sums are entries of one matrix product. But of the monomials up to a degree
d, a left half of degree j meets only the right halves up to d − j. So with both tables sorted by
degree the wanted entries form a staircase, which is 6% of the rectangle for E7 at M = 18. The
product is taken in bands of rows, each only as wide as its first step.

No grading has to be named for that: a half of lower degree is one that meets more other halves.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from weylcub.arithmetic.integers import SHORT_PRIMES, Array, matmul_mod, row_groups

#: The most values of halves that are held at once, which is 64 MB.
_HELD_ENTRIES = 2**23
#: The values that are multiplied and reduced in one step. So many stay in the cache.
_STEP_ENTRIES = 2**15
#: A band ends at a row that is this much narrower than its first, which bounds the waste.
_BAND_RATIO = 3 / 4
#: But a band has this many rows, since BLAS reads its right factor once for each band.
_LEAST_ROWS = 12


class _Residues(Protocol):
    """Arithmetic on arrays modulo a prime."""

    #: The most terms of a sum in `product`.
    most_terms: int

    def of(self, residues: Array) -> Array:
        """Return integers from 0 to p − 1 in this form."""

    def reduce(self, values: Array) -> Array:
        """Return the residues of a product of two residues, or of a residue plus a `product`."""

    def product(self, left: Array, right: Array) -> Array:
        """Return a matrix that is congruent to the product of two."""


class InDoubles:
    """Residues modulo a prime below 2^23, as doubles of absolute value at most h = (p − 1)/2.

    A product has at most 44 bits, so BLAS sums hundreds of them exactly, in whatever order.
    """

    def __init__(self, prime: int) -> None:
        self._prime = prime
        # One term is left free for the running total, and for the multiple of p in `reduce`.
        self.most_terms = 2**53 // (prime // 2) ** 2 - 1

    def of(self, residues: Array) -> Array:
        return self.reduce(residues.astype(np.float64))

    def reduce(self, values: Array) -> Array:
        """Subtract the nearest multiple of p, in place.

        Only the quotient is rounded, so the result is congruent. For a product of two residues the
        quotient is off by under 2^−30, and it is at least 1/2p from a tie. So that result is at
        most h. For a sum it may pass h by a few units, and a sum is never multiplied again.
        """
        multiples = values * (1 / self._prime)
        np.rint(multiples, out=multiples)
        multiples *= self._prime
        values -= multiples
        return values

    def product(self, left: Array, right: Array) -> Array:
        return np.asarray(left @ right)


class InIntegers:
    """Residues modulo a prime below 2^31, as 64-bit integers. A product takes three of BLAS."""

    most_terms = 2**11

    def __init__(self, prime: int) -> None:
        self._prime = prime

    def of(self, residues: Array) -> Array:
        return residues.astype(np.int64)

    def reduce(self, values: Array) -> Array:
        return values % self._prime

    def product(self, left: Array, right: Array) -> Array:
        return matmul_mod(left, right, self._prime)


class _Halves:
    """Monomials in some of the variables, each an earlier one times a power y_j^(2^b)."""

    def __init__(self, axes: list[int], exponents: Array) -> None:
        self._axes = axes
        # The list grows by any earlier monomial that it lacks.
        listed = list(map(tuple, exponents.tolist()))
        rows = {half: row for row, half in enumerate(listed)}
        steps = defaultdict(list)
        for row, half in enumerate(listed):
            if not any(half):
                self._constant = row
                continue
            last = max(j for j, power in enumerate(half) if power)
            bit = half[last].bit_length() - 1
            earlier = (*half[:last], half[last] - 2**bit, *half[last + 1 :])
            if earlier not in rows:
                rows[earlier] = len(listed)
                listed.append(earlier)
            steps[last, bit].append((row, rows[earlier]))
        self.count = len(listed)
        # An earlier monomial has a lower last variable or a lower bit, so it is ready in time.
        self._steps = [(*key, np.array(steps[key])) for key in sorted(steps)]

    def table(self, variables: Array, start: Array, residues: _Residues) -> Array:
        """Return `start` times each monomial at some points, with shape (monomials, points)."""
        table = np.empty((self.count, len(start)), dtype=start.dtype)
        table[self._constant] = start
        squares = [variables[self._axes]]
        size = _STEP_ENTRIES // len(start) + 1
        for variable, bit, pairs in self._steps:
            while len(squares) <= bit:
                squares.append(residues.reduce(squares[-1] * squares[-1]))
            for first in range(0, len(pairs), size):
                rows, earlier = pairs[first : first + size].T
                products = table[earlier]
                products *= squares[bit][variable]
                table[rows] = residues.reduce(products)
        return table


class _Band(NamedTuple):
    """The left halves from `first` up to `end`, which meet only the first `width` right halves."""

    first: int
    end: int
    width: int


def _bands(widths: Array) -> Iterator[_Band]:
    """Cover rows of falling widths with rectangles."""
    first = 0
    while first < len(widths):
        wide_rows = int(np.count_nonzero(widths > widths[first] * _BAND_RATIO))
        end = min(max(wide_rows, first + _LEAST_ROWS), len(widths))
        yield _Band(first, end, int(widths[first]))
        first = end


def _by_falling(sizes: Array, halves: Array, chosen: Array) -> tuple[Array, Array]:
    """Sort the halves by falling size, and renumber the half that each monomial has chosen."""
    order = np.argsort(-sizes, kind="stable")
    return halves[order], np.argsort(order)[chosen]


class Staircase:
    """The plan for the sums of some monomials. `exponents` has shape (monomials, variables)."""

    def __init__(self, exponents: Array) -> None:
        # Dealing the variables out by their degree gives two tables of about one length.
        by_degree = np.argsort(-exponents.max(axis=0), kind="stable").tolist()
        left_axes, right_axes = by_degree[0::2], by_degree[1::2]
        left, row = row_groups(exponents[:, left_axes])
        right, column = row_groups(exponents[:, right_axes])
        right, column = _by_falling(np.bincount(column), right, column)
        widths = np.zeros(len(left), dtype=np.int64)
        np.maximum.at(widths, row, column + 1)
        left, row = _by_falling(widths, left, row)
        self._left = _Halves(left_axes, exponents[left][:, left_axes])
        self._right = _Halves(right_axes, exponents[right][:, right_axes])
        self._bands = list(_bands(np.sort(widths)[::-1]))
        # The bands are stored one after another, row by row.
        stored = np.concatenate([np.full(b.end - b.first, b.width) for b in self._bands])
        self._places = (stored.cumsum() - stored)[row] + column
        #: How many values a point has in the two tables, and how many products it is a term of.
        self.halves = self._left.count + self._right.count
        self.entries = int(stored.sum())

    def __len__(self) -> int:
        return len(self._places)

    def sums(self, variables: Array, weights: Array, prime: int) -> Array:
        """Return Σ weight·monomial over the points, for each monomial.

        `variables` has shape (variables, points). All numbers are residues from 0 to p − 1.
        """
        residues: _Residues = InDoubles(prime) if prime < SHORT_PRIMES else InIntegers(prime)
        variables = residues.of(variables)
        weights = residues.of(weights)
        totals = [np.zeros((b.end - b.first, b.width), dtype=weights.dtype) for b in self._bands]
        size = min(residues.most_terms, _HELD_ENTRIES // self.halves + 1)
        for start in range(0, len(weights), size):
            points = slice(start, start + size)
            left = self._left.table(variables[:, points], weights[points], residues)
            right = self._right.table(variables[:, points], np.ones_like(weights[points]), residues)
            for i, band in enumerate(self._bands):
                part = residues.product(left[band.first : band.end], right[: band.width].T)
                part += totals[i]
                totals[i] = residues.reduce(part)
        stored = np.concatenate([total.ravel() for total in totals])
        return np.asarray(stored[self._places].astype(np.int64) % prime)
