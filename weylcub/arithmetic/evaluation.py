"""Many monomials at many points, as matrix products: modulo a prime, or in ball arithmetic.

A monomial is a product of one in the first variables and one in the others. Both halves are
few, so a sum over the points of all monomials at once is one matrix product. The exact sums of a
proof, whose monomials are far more, are in `staircase.py`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq_poly

from weylcub.arithmetic.aliases import UPoly
from weylcub.arithmetic.cyclotomic import modulus
from weylcub.arithmetic.integers import Array, matmul_mod, objects, row_groups
from weylcub.arithmetic.sparse import Exponent, Sparse
from weylcub.base.progress import track

#: The most values of halves that are held at once.
_BLOCK_ENTRIES = 2**18
#: Steps for one half at one point, in balls. Case: `verify C2 --file decimal.csv --k 1/2`.
_BALL_HALF_WORK = 600
#: Steps for one product in a matrix of short balls. Case: `verify C2 --file decimal.csv --k 1/2`.
_BALL_PRODUCT_WORK = 10


def monomials(exponents: Array, columns: Sequence[Array], prime: int = 0) -> Array:
    """Return the monomials at the points, with shape (monomials, points).

    `exponents` has shape (monomials, variables), and each column holds one variable at all points.
    With a prime, the columns are residues.
    """
    table: Array | None = None
    for powers, column in zip(exponents.T, columns, strict=True):
        if powers.any() or (table is None and column is columns[-1]):
            rows = [np.ones(len(column), dtype=column.dtype)]
            for _ in range(int(powers.max())):
                rows.append(rows[-1] * column % prime if prime else rows[-1] * column)
            factor = np.array(rows, dtype=column.dtype)[powers]
            if table is None:
                table = factor
            else:
                table = table * factor % prime if prime else table * factor
    assert table is not None
    return table


def ball_product(left: Array, right: Array) -> Array:
    """Return the matrix product of two arrays of real or complex balls."""
    if any(acb in set(map(type, array.flat)) for array in (left, right)):
        first, second = (acb_mat(len(a), a.shape[1], a.ravel().tolist()) for a in (left, right))
        return objects((first * second).entries()).reshape(len(left), -1)
    rows, columns = (arb_mat(len(a), a.shape[1], a.ravel().tolist()) for a in (left, right))
    return objects((rows * columns).entries()).reshape(len(left), -1)


class Split:
    """A list of monomials, each cut into a monomial in the first variables and one in the others.

    `left` and `right` hold the different halves. Monomial i is `left[row[i]]` times
    `right[column[i]]`.
    """

    def __init__(self, exponents: Array) -> None:
        cuts = []
        for cut in range(exponents.shape[1]):
            left = exponents.astype(np.int64)
            right = exponents.astype(np.int64)
            left[:, cut:] = 0
            right[:, :cut] = 0
            rows, row = row_groups(left)
            columns, column = row_groups(right)
            cuts.append((left[rows], right[columns], row, column))
        # An entry of a half costs far more than a step of the matrix product.
        best = min(cuts, key=lambda c: len(c[0]) * len(c[1]) + 40 * (len(c[0]) + len(c[1])))
        self.left, self.right, self.row, self.column = best

    def _blocks(
        self, columns: Sequence[Array], label: str, prime: int = 0
    ) -> Iterator[tuple[slice, Array, Array]]:
        entries = _BLOCK_ENTRIES if prime else _BLOCK_ENTRIES * 512 // max(ctx.prec, 512)
        size = max(entries // (len(self.left) + len(self.right)), 8)
        starts = range(0, len(columns[0]), size)
        shown = starts if prime else track(starts, label)  # Only balls need a progress bar.
        for start in shown:
            block = [column[start : start + size] for column in columns]
            left, right = (monomials(half, block, prime) for half in (self.left, self.right))
            yield slice(start, start + size), left, right

    def cost(self, points: float, bits: float) -> float:
        """Estimate the work of one pass with balls of this precision."""
        halves = len(self.left) + len(self.right)
        entries = len(self.left) * len(self.right)
        product = _BALL_PRODUCT_WORK + (bits / 100) ** 1.5
        return float(points * (halves * _BALL_HALF_WORK + (entries + 4 * halves) * product))

    def sums(self, columns: Sequence[Array], weights: Array) -> Array:
        """Return a ball around Σ weight·monomial over the points, for each monomial."""
        total = np.zeros(len(self.row), dtype=object)
        for chosen, left, right in self._blocks(columns, "Sums"):
            total += ball_product(left * weights[chosen], right.T)[self.row, self.column]
        return total

    def values(self, columns: Sequence[Array], coefficients: Array, prime: int = 0) -> Array:
        """Return Σ coefficient·monomial at each point."""
        matrix = np.zeros((len(self.left), len(self.right)), dtype=np.int64 if prime else object)
        matrix[self.row, self.column] = coefficients
        parts = [np.zeros(0, dtype=matrix.dtype)]
        for _, left, right in self._blocks(columns, "Evaluation", prime):
            if prime:
                parts.append((left * matmul_mod(matrix, right, prime) % prime).sum(axis=0) % prime)
            else:
                parts.append((left * ball_product(matrix, right)).sum(axis=0))
        return np.concatenate(parts)


def coefficient_balls(polynomial: Sparse) -> Array:
    """Return the coefficients as balls, at the working precision."""
    return objects([acb(0, arb(c)) if flag else arb(c) for _, c, flag in polynomial.terms()])


def field_value(polynomial: Sparse, point: list[UPoly], order: int) -> UPoly:
    """Return a rational polynomial at a point whose entries are FLINT polynomials in ζ."""
    minimal = modulus(order)
    powers: list[dict[int, UPoly]] = [{0: fmpq_poly([1])} for _ in point]

    def power(axis: int, exponent: int) -> UPoly:
        known = powers[axis]
        if exponent not in known:
            half = power(axis, exponent // 2)
            known[exponent] = half * half * (point[axis] if exponent % 2 else 1) % minimal
        return known[exponent]

    sums = {exponent: coefficient for exponent, coefficient, _ in polynomial.terms()}
    for axis in reversed(range(len(point))):  # Sum out one variable after another.
        rest: dict[Exponent, UPoly] = defaultdict(fmpq_poly)
        for exponent, value in sums.items():
            rest[exponent[:-1]] += value * power(axis, exponent[-1])
        sums = {exponent: value % minimal for exponent, value in rest.items()}
    return fmpq_poly(sums.get((), 0))
