"""Exact sums of ε(x)·Q(x)·monomial over the actual nodes of a rule.

Each sum, times Q's denominator, is an algebraic integer S whose conjugates are below a known
bound B. It is taken modulo primes that are 1 modulo the order of ζ, under every embedding. If all
embeddings give the residues of one integer s and the primes' product P exceeds 2B, then (S − s)/P
is an algebraic integer with all conjugates below 1, so S = s. If two differ, S is irrational.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from flint import fmpq, fmpq_poly

from weylcub.arithmetic.cyclotomic import Cyclotomic, modulus
from weylcub.arithmetic.evaluation import field_value
from weylcub.arithmetic.integers import Array, objects, primes_with_roots
from weylcub.arithmetic.sparse import Sparse
from weylcub.arithmetic.staircase import Staircase
from weylcub.base.progress import track
from weylcub.rules.costs import variable_bounds
from weylcub.torus.points import Points

#: With so many monomials for each embedding both sizes of primes take as long, as in A2 at M = 50.
_ENTRIES_PER_EMBEDDING = 100
#: An odd number of 63 bits, whose powers modulo 2^64 look random.
_MIXER = 0x4F1BBCDCBFA53E0B


class Density(Protocol):
    """A factor Q of the weights on a grid.

    denominator·Q is an algebraic integer, and `bound` exceeds each of its conjugates.
    """

    @property
    def denominator(self) -> int: ...

    @property
    def bound(self) -> int: ...

    def guard(self) -> int:
        """Return the extra bits that `balls` needs against cancellation."""

    def slack(self) -> float:
        """Return the error of `doubles` beyond a few roundings of each value."""

    def cost(self, exact: bool) -> float:
        """Return the work for one value, in balls or exactly."""

    def balls(self, points: Points) -> Array:
        """Return Q at the working precision."""

    def doubles(self, points: Points) -> Array:
        """Return Q in double precision."""

    def modular(self, points: Points, powers: Array, prime: int) -> Array:
        """Return denominator·Q modulo a prime, where `powers` are those of ζ."""

    def exact(self, points: Points, point: int) -> Cyclotomic:
        """Return Q at one point."""


class WeightedPoints(NamedTuple):
    """Points with the weights ε·Q."""

    points: Points
    epsilon: Array
    density: Density


def units(order: int) -> list[int]:
    """Return the t for which ζ → ζ^t is an embedding."""
    return [t for t in range(1, order + 1) if math.gcd(t, order) == 1]


def embedded_sums(monomials: Staircase, embeddings: Iterable[Array], prime: int) -> Iterator[Array]:
    """Yield the monomials' sums under embeddings: each a row for each variable, then the weights.

    An embedding that only permutes the weighted nodes of an earlier one gives the same sums.
    """
    seen = set()
    for columns in embeddings:
        # Any order of the nodes is sound, since all their residues are compared. A wrapping sum
        # of those gives one that does not depend on the order that they came in.
        mixers = np.full(len(columns), _MIXER).cumprod()
        if (key := columns.take(np.argsort(mixers @ columns), axis=1).tobytes()) not in seen:
            seen.add(key)
            yield monomials.sums(columns[:-1], columns[-1], prime)


def _embeddings(rule: WeightedPoints, powers: Array, prime: int, paired: bool) -> Iterator[Array]:
    points = rule.points
    order = rule.points.order
    epsilon = (rule.epsilon % prime).astype(np.int64)
    for t in units(order):
        table = powers[np.arange(order) * t % order]
        weights = epsilon * rule.density.modular(points, table, prime) % prime
        yield np.array([*points.modular(table, prime, paired), weights])


def conjugate_bound(rule: WeightedPoints, exponents: Array) -> int:
    """Return B, which no conjugate of a monomial's sum times Q's denominator exceeds.

    A conjugate of Z_j is again a sum of one root of unity for each point of its orbit.
    """
    # A bit length is at least the logarithm, also of the 16th power, which keeps the bound tight.
    lengths = np.array([(bound**16).bit_length() for bound in variable_bounds(rule.points.rs)])
    size = int((exponents @ lengths).max()) // 16 + 1
    return int(abs(rule.epsilon).sum()) * rule.density.bound << size


def suitable_primes(monomials: Staircase, order: int) -> Iterator[tuple[int, Array]]:
    """Yield the primes that give a bit of the modulus at the least cost, with the powers of ζ.

    Short primes make the sums cheaper, but more of them are needed, each with all its embeddings.
    """
    return primes_with_roots(order, monomials.entries > _ENTRIES_PER_EMBEDDING * len(units(order)))


def enough_primes(supply: Iterator[tuple[int, Array]], bound: int) -> list[tuple[int, Array]]:
    """Take primes until their product tells apart the integers from −bound to bound."""
    primes = []
    product = 1
    while product <= 2 * bound:
        primes.append(next(supply))
        product *= primes[-1][0]
    return primes


def rational_sums(rule: WeightedPoints, exponents: Array, paired: bool = True) -> Array:
    """Return each monomial's sum as an `fmpq`, or None where it is irrational.

    The variables are the Z_j, or with `paired` Z_j + Z_j′ and Z_j − Z_j′ for a conjugate pair.

    `exponents` has shape (count, rank). The residues are joined by the Chinese remainder theorem.
    """
    monomials = Staircase(exponents)
    supply = suitable_primes(monomials, rule.points.order)
    primes = enough_primes(supply, conjugate_bound(rule, exponents))
    values = np.zeros(len(exponents), dtype=object)
    product = 1
    rational = np.ones(len(exponents), dtype=bool)
    for prime, powers in track(primes, "Exact sums"):
        results = embedded_sums(monomials, _embeddings(rule, powers, prime, paired), prime)
        residues = next(results)
        for conjugate_residues in results:
            rational &= conjugate_residues == residues
        missing = residues - (values % prime).astype(np.int64)
        values += (missing * pow(product, -1, prime) % prime).astype(object) * product
        product *= prime
    centred = (value - product if 2 * value > product else value for value in values)
    pairs = zip(centred, rational.tolist(), strict=True)
    denominator = rule.density.denominator
    return objects([fmpq(value, denominator) if known else None for value, known in pairs])


def field_sum(rule: WeightedPoints, polynomial: Sparse) -> Cyclotomic:
    """Return the sum of a rational polynomial in y, taken in the cyclotomic field."""
    points = rule.points
    order = math.lcm(points.order, 4)
    total = fmpq_poly([])
    for i in track(range(len(points)), "Exact sum"):
        y = [points.exact(i, j).polynomial(order) for j in range(points.rs.rank)]
        weight = rule.density.exact(points, i).polynomial(order) * rule.epsilon[i]
        total += weight * field_value(polynomial, y, order) % modulus(order)
    return Cyclotomic.from_polynomial(order, total)
