"""Exact sums of ε(x)·Q(x)·monomial over the actual nodes of a rule.

Each sum, times Q's denominator, is an algebraic integer S whose conjugates are below a known
bound B. It is taken modulo primes that are 1 modulo the order of ζ, under every embedding. If all
embeddings give the residues of one integer s and the primes' product P exceeds 2B, then (S − s)/P
is an algebraic integer with all conjugates below 1, so S = s. If two differ, S is irrational.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import fmpq, fmpq_poly, fmpz

from weylcub._core import lattice
from weylcub._core.cyclotomic import Cyclotomic, modulus
from weylcub._core.integers import Array, objects, primes_with_roots
from weylcub._core.limits import require, require_bytes
from weylcub._core.progress import track
from weylcub.polynomials.coordinates import in_y
from weylcub.polynomials.evaluation import Split
from weylcub.polynomials.expressions import Parts, top_of
from weylcub.polynomials.sparse import Sparse, to_sympy
from weylcub.roots.data import RootData
from weylcub.rules.densities import field_value

if TYPE_CHECKING:
    from weylcub.rules.rule import Rule


def _bounds(rs: RootData) -> list[int]:
    return [size * (1 + (rs.conjugates[j] != j)) for j, size in enumerate(rs.orbit_sizes)]


def require_sums(rs: RootData, nodes: int, level: int, degree: int, job: str) -> None:
    """Refuse the sums of all monomials up to an m-degree if they are past the limits."""
    require("monomials", count := lattice.count(rs.dual_marks, degree), job)
    rate = max(math.log2(b) / mark for b, mark in zip(_bounds(rs), rs.dual_marks, strict=True))
    primes = (degree * rate + rs.rank * math.log2(level + 1)) / 30 + 2
    order = rs.center_order * level
    embeddings = int(fmpz(order).euler_phi())
    per_node = 200 + 10 * sum(min(size, order) for size in rs.orbit_sizes)
    halves = 2 * math.sqrt(count * 2**rs.rank) if rs.rank > 1 else count
    passes = embeddings * (nodes * per_node + 10**5) + nodes * (halves * 30 + count * rs.rank / 2)
    require("work", primes * (passes + count * (300 + 5 * primes)), job)
    require_bytes(count * (600 + 16 * primes), job)


def units(order: int) -> list[int]:
    """Return the t for which ζ → ζ^t is an embedding."""
    return [t for t in range(1, order + 1) if math.gcd(t, order) == 1]


def embedded_sums(split: Split, embeddings: Iterable[Array], prime: int) -> Iterator[Array]:
    """Yield the monomials' sums under embeddings: each a row for each variable, then the weights.

    An embedding that only permutes the weighted nodes of an earlier one gives the same sums.
    """
    seen = set()
    for columns in embeddings:
        if (key := columns[:, np.lexsort(columns)].tobytes()) not in seen:
            seen.add(key)
            yield split.sums(list(columns[:-1]), columns[-1], prime)


def _embeddings(rule: Rule, powers: Array, prime: int, paired: bool) -> Iterator[Array]:
    points, order = rule._points, rule._points.order
    epsilon = (rule._epsilon % prime).astype(np.int64)
    for t in units(order):
        table = powers[np.arange(order) * t % order]
        weights = epsilon * rule._density.modular(points, table, prime) % prime
        yield np.array([*points.modular(table, prime, paired), weights])


def rational_sums(rule: Rule, exponents: Array, paired: bool = True) -> Array:
    """Return each monomial's sum as an `fmpq`, or None where it is irrational.

    The variables are the Z_j, or with `paired` Z_j + Z_j′ and Z_j − Z_j′ for a conjugate pair.
    """
    points, density, order = rule._points, rule._density, rule._points.order
    # A bit length is at least the logarithm, also of the 16th power, which keeps the bound tight.
    lengths = np.array([(bound**16).bit_length() for bound in _bounds(points.rs)])
    size = int((exponents @ lengths).max()) // 16 + 1
    bound = int(abs(rule._epsilon).sum()) * density.bound << size
    split = Split(exponents)
    values, product = np.zeros(len(exponents), dtype=object), 1
    rational = np.ones(len(exponents), dtype=bool)
    primes = []
    for prime, powers in primes_with_roots(order):
        primes.append((prime, powers))
        if math.prod(p for p, _ in primes) > 2 * bound:
            break
    for prime, powers in track(primes, "Exact sums"):
        results = embedded_sums(split, _embeddings(rule, powers, prime, paired), prime)
        residues = next(results)
        for found in results:
            rational &= found == residues
        values += (residues - values) % prime * pow(product, -1, prime) % prime * product
        product *= prime
    centred = (value - product if 2 * value > product else value for value in values)
    pairs = zip(centred, rational.tolist(), strict=True)
    return objects([fmpq(value, density.denominator) if known else None for value, known in pairs])


def field_sum(rule: Rule, polynomial: Sparse) -> Any:
    """Return the rule's value on a rational polynomial in y, summed in the cyclotomic field."""
    points = rule._points
    order = math.lcm(points.order, 4)
    total = fmpq_poly([])
    for i in track(range(len(points)), "Exact sum"):
        y = [points.exact(i, j).polynomial(order) for j in range(points.rs.rank)]
        weight = rule._density.exact(points, i).polynomial(order) * rule._epsilon[i]
        total += weight * field_value(polynomial, y, order) % modulus(order)
    return Cyclotomic.from_polynomial(order, total).real_expression(rule._scale.expression())


def polynomial_sum(rule: Rule, parts: Parts) -> Any:
    """Return the rule's value on a polynomial in y, as a SymPy expression."""
    import sympy

    rs, total = rule._points.rs, []
    for factor, part in parts.items():
        if len(terms := Sparse.from_flint(part)):
            require_sums(
                rs, len(rule), rule.level, rs.m_degree(top_of(rs, terms)), "This exact sum"
            )
            values = in_y(rs, terms.exponents, rational_sums(rule, terms.exponents))
            if any(value is None for value in values):
                total.append(factor * field_sum(rule, terms))
            else:
                total.append(
                    factor * rule._scale.expression() * to_sympy(values.dot(terms.coefficients))
                )
    return sympy.Add(*total)
