"""Exact integer arithmetic on NumPy arrays. Every fixed-width step has a proved bound."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from weylcub.arithmetic.aliases import Rational
from weylcub.base.errors import LimitError

#: The type of the entries is chosen at run time, by the bound on their size.
Array = NDArray[Any]

#: Doubles sum 2^9 products of residues modulo a prime below this, if they are centred on 0.
SHORT_PRIMES = 2**23
#: A 64-bit integer holds a product of two residues modulo a prime below this.
LONG_PRIMES = 2**31
#: Smaller primes add too few bits for their cost, and divide denominators too often.
_LEAST_PRIME = 2**16


def objects(values: Sequence[object]) -> Array:
    """Return a flat object array, without letting NumPy look inside the values."""
    return np.fromiter(values, dtype=object, count=len(values))


def largest(array: Array) -> int:
    """Return the greatest absolute value, as a Python integer."""
    return max(int(array.max()), -int(array.min())) if array.size else 0


def narrowed(array: Array) -> Array:
    """Return an object array as int64 if it holds only integers that fit."""
    if all(type(value) is int for value in array.flat) and largest(array) < 2**62:
        return array.astype(np.int64)
    return array


def exact_matmul(left: Array, right: Array) -> Array:
    """Return the exact matrix product: as int64 where that cannot overflow, else as objects.

    NumPy multiplies 64-bit integers without BLAS, and lets them overflow. Going through doubles is
    about 5 times as fast (`benchmarks/kernels.py`).

    >>> exact_matmul(np.array([[2**40, 1]]), np.array([[2**40], [1]]))[0, 0] == 2**80 + 1
    True
    """
    if object not in (left.dtype, right.dtype):
        # No partial sum, in any order, exceeds this bound.
        bound = largest(left) * largest(right) * left.shape[-1]
        if bound < 2**53:  # Doubles hold all such integers, so BLAS never rounds.
            return (left.astype(np.float64) @ right.astype(np.float64)).astype(np.int64)
        if bound < 2**62 and largest(right) > 2**12:
            high, low = np.divmod(right, 2**12)
            return np.asarray(exact_matmul(left, high) * 2**12 + exact_matmul(left, low))
        if bound < 2**63:
            return left.astype(np.int64) @ right.astype(np.int64)
    return np.asarray(left.astype(object) @ right.astype(object))


def matmul_mod(left: Array, right: Array, prime: int) -> Array:
    """Return the matrix product of residues modulo a prime below 2^31.

    The left factor is cut into three parts of 11 bits, so that BLAS multiplies exactly. With the
    conversions from and to arrays, FLINT's `nmod_mat` takes about 30 times as long
    (`benchmarks/kernels.py`).
    """
    if largest(left) * prime * len(right) < 2**53:  # Then one part is enough.
        return np.asarray((left.astype(float) @ right.astype(float)).astype(np.int64) % prime)
    total = np.zeros((len(left), right.shape[1]), dtype=np.int64)
    # A block's sums stay below 2^11 · 2^11 · 2^31 = 2^53, which doubles hold exactly.
    for start in range(0, len(right), 2**11):
        block = left[:, start : start + 2**11]
        limbs = np.concatenate([block >> 22, (block >> 11) & 2047, block & 2047]).astype(float)
        sums = (limbs @ right[start : start + 2**11].astype(float)).astype(np.int64) % prime
        high, middle, low = sums.reshape(3, *total.shape)
        total = (total + (high << 22) + (middle << 11) + low) % prime
    return total


def _congruent_to_one(order: int, low: int, high: int) -> range:
    """Return the numbers ≡ 1 (mod order) strictly between two bounds, falling."""
    return range((high - 2) // order * order + 1, low, -order)


def primes_with_roots(order: int, short_first: bool = False) -> Iterator[tuple[int, Array]]:
    """Yield primes p ≡ 1 (mod order) below 2^31, each with all powers of a root of that order.

    They fall from 2^31. With `short_first` those below 2^23 come first, for as long as they last.
    """
    divisors = [int(factor) for factor, _ in fmpz(order).factor()]
    short = _congruent_to_one(order, _LEAST_PRIME, SHORT_PRIMES)
    long = _congruent_to_one(order, SHORT_PRIMES, LONG_PRIMES)
    for prime in chain(short, long) if short_first else chain(long, short):
        if not fmpz(prime).is_prime():
            continue
        candidates = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
        root = next(r for r in candidates if all(pow(r, order // d, prime) != 1 for d in divisors))
        powers = np.ones(1, dtype=np.int64)
        while len(powers) < order:
            powers = np.concatenate([powers, powers * pow(root, len(powers), prime) % prime])
        yield prime, powers[:order]
    raise LimitError(
        f"Too few primes below 2^31 are 1 modulo {order} for a proof. Use a smaller M."
    )


def common_denominator(values: Array) -> tuple[Array, int]:
    """Return integers and one denominator for an array of rational numbers."""
    denominator = math.lcm(*{int(value.denominator) for value in values})
    return objects([int((value * denominator).numerator) for value in values]), denominator


def quotient(value: Rational) -> fmpq:
    """Return an integer or a fraction as FLINT's rational number."""
    return fmpq(int(value.numerator), int(value.denominator))


def row_groups(rows: Array) -> tuple[Array, Array]:
    """Return one position for each distinct row, and the group of every row.

    Each row, whose entries are ≥ 0, becomes one integer. That is about 15 times as fast as
    `numpy.unique` along an axis (`benchmarks/kernels.py`).
    """
    keys = np.zeros(len(rows), dtype=np.int64)
    span = 1
    if len(rows) < 1000:  # NumPy's maximum along the short axis is slow for many rows.
        tops = rows.max(axis=0, initial=0).tolist()
    else:
        tops = list(map(largest, rows.T))
    for column, top in zip(rows.T, tops, strict=True):
        if top == 0:
            continue
        radix = top + 1
        if span * radix >= 2**63:  # Renumber the keys before they overflow.
            keys = np.unique(keys, return_inverse=True)[1]
            span = len(rows)
        keys = keys * radix + column
        span = span * radix
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return first, group
