"""The triangular solve behind p_λ, K and the moments.

A differential operator with polynomial coefficients links the unknown at a weight μ to those at
a fixed set of neighbours μ + s, by factors that are quadratic in μ. Weights of one height do not
depend on each other, so a whole level is one array step.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.integers import Array, exact_matmul, largest, narrowed
from weylcub.arithmetic.lattice import Lookup
from weylcub.arithmetic.limbs import MOST_TERMS, Limbs
from weylcub.arithmetic.sparse import Exponent
from weylcub.base.progress import track

#: A term c·z^e·∂_i∂_j or c·z^e·∂_i or c·z^e: the exponent, the differentiated axes and c.
Term = tuple[Sequence[int], tuple[int, ...], Scalar]

_BLOCK_ENTRIES = 2**18
#: Limbs repay their fixed cost only where a level has this many links.
_LIMB_LINKS = 8000


def _derivative_factors(
    axes: tuple[int, ...], offset: Exponent, rank: int, transpose: bool
) -> list[tuple[tuple[int, int], int]]:
    """Expand what some derivatives bring down from z^ν as a polynomial in μ.

    Here ν = μ + offset, or for the transpose ν = μ. The factor is (μ_i + a)·(μ_j + b), where the
    axis `rank` stands for the number 1 and fills in for a missing derivative.
    """
    i = axes[0] if len(axes) > 0 else rank
    j = axes[1] if len(axes) > 1 else rank
    a = 0 if transpose or i == rank else offset[i]
    b = 0 if transpose or j == rank else offset[j]
    if i == j != rank:  # A second derivative along one axis gives ν_i·(ν_i − 1).
        b -= 1
    return [((i, j), 1), ((i, rank), b), ((j, rank), a), ((rank, rank), a * b)]


@dataclass(frozen=True)
class Stencil:
    """Σ_s q_s(μ)·x(μ + s) = 0. The first offset is 0.

    q_s(μ) = Σ_f table[f, s]·μ_a·μ_b, with (a, b) = features[f] and the last axis standing for 1.
    """

    offsets: Array
    features: Array
    table: Array

    @classmethod
    def of(cls, terms: Iterable[Term], rank: int, transpose: bool = False) -> "Stencil":
        """Return the equations that the coefficients of a polynomial in the kernel satisfy.

        With `transpose`, return those of a functional that vanishes on the operator's image.
        """
        columns: dict[Exponent, int] = {(0,) * rank: 0}
        by_feature: dict[tuple[int, int], dict[int, Scalar]] = defaultdict(lambda: defaultdict(int))
        for exponent, axes, coefficient in terms:
            shift = list(exponent)
            for axis in axes:
                shift[axis] -= 1
            offset = tuple(shift) if transpose else tuple(-entry for entry in shift)
            column = columns.setdefault(offset, len(columns))
            for feature, factor in _derivative_factors(axes, offset, rank, transpose):
                if factor:
                    by_feature[feature][column] += coefficient * factor
        table = np.zeros((len(by_feature), len(columns)), dtype=object)
        for row, entries in enumerate(by_feature.values()):
            for column, value in entries.items():
                table[row, column] = value
        features = np.array(list(by_feature), dtype=np.int64).reshape(-1, 2)
        return cls(np.array(list(columns)), features, narrowed(table))

    def factors(self, weights: Array) -> Array:
        """Return q_s(μ), a row for each weight. Labels are below 2^31, so products fit."""
        extended = np.column_stack([weights, np.ones(len(weights), dtype=np.int64)])
        values = extended[:, self.features[:, 0]] * extended[:, self.features[:, 1]]
        if self.table.dtype != object and largest(values) * largest(self.table) >= 2**48:
            # Only a few columns are large; one bound for all would send every one to objects.
            sizes = abs(self.table).astype(object).T @ values.max(axis=0).astype(object)
            if max(sizes) < 2**63 and largest(values) * len(self.table) < 2**21:
                high, low = np.divmod(self.table, 2**31)
                return np.asarray(exact_matmul(values, high) * 2**31 + exact_matmul(values, low))
        return exact_matmul(values, self.table)


def _has_no_negative_label(weights: Array, offsets: Array) -> Array:
    """Return for each weight μ and offset s whether μ + s ≥ 0, without forming the sums."""
    # This is the largest table of a solve, so it is compared in the narrowest integers that fit.
    narrow = np.min_scalar_type(-max(largest(weights), largest(offsets)) - 1)
    inside = np.ones((len(weights), len(offsets)), dtype=bool)
    for labels, least in zip(weights.T.astype(narrow), (-offsets).T.astype(narrow), strict=True):
        inside &= labels[:, None] >= least
    return inside


class _Equations:
    """The equations of some weights μ, with a row for each and a column for each offset s.

    `unknowns` holds the position of each μ, and `factors` the q_s(μ). `neighbours` holds the
    position of μ + s, or −1 where there is no such weight or nothing to add. Column 0 is s = 0,
    whose factor is the divisor.
    """

    def __init__(self, stencil: Stencil, weights: Array, chosen: Array, lookup: Lookup) -> None:
        self.unknowns = chosen
        self.factors = stencil.factors(weights[chosen])
        wanted = _has_no_negative_label(weights[chosen], stencil.offsets)
        wanted[:, 0] = False
        if self.factors.dtype != object:  # Among objects, finding the zeros costs what it saves.
            wanted &= self.factors != 0
        keys = lookup.keys[chosen][:, None] + lookup.key(stencil.offsets)
        self.neighbours = np.full(wanted.shape, -1, dtype=np.int32)
        self.neighbours[wanted] = lookup.find(keys[wanted])

    def solve(
        self, values: Array, level: slice, divide: Callable[..., Array], limbs: Limbs | None
    ) -> None:
        """Put x(μ) = −Σ q_s(μ)·x(μ + s)/q_0(μ) into `values`, for the rows of one level.

        `limbs` is a copy of the values, if those are integers and many. It is kept up to date.
        """
        neighbours = self.neighbours[level]
        factors = self.factors[level]
        unknowns = self.unknowns[level]
        if limbs and factors.dtype != object and factors.shape[1] <= MOST_TERMS:
            values[unknowns] = divide(limbs.dot(neighbours, factors), -factors[:, 0])
        elif (present := neighbours >= 0).any():
            # The products of all rows stand in one list, which is summed from each row's start. A
            # row without a neighbour keeps the value 0.
            products = values[neighbours[present]] * factors[present]
            counts = present.sum(axis=1)
            rows = np.flatnonzero(counts)
            sums = np.add.reduceat(products, (counts.cumsum() - counts)[rows])
            values[unknowns[rows]] = divide(sums, -factors[rows, 0])
        if limbs:
            limbs.store(unknowns, values[unknowns])


def divide_exactly(sums: Array, divisors: Array) -> Array:
    """Divide integers where theory says that nothing remains, and check that nothing does."""
    quotients = sums // divisors
    if (quotients * divisors != sums).any():
        raise ArithmeticError("A coefficient that must be an integer is not. This is a bug.")
    return np.asarray(quotients)


def triangular_solve(
    weights: Array,
    heights: Array,
    stencils: Sequence[Stencil],
    start: Scalar,
    zero: Scalar,
    divide: Callable[..., Array],
    label: str,
    choice: Array | None = None,
) -> Array:
    """Solve Σ_s q_s(μ)·x(μ + s) = 0 for x(μ), level by level, given x at the first weight.

    `weights` has shape (count, rank) and is sorted by `heights`. The result has shape (count,). A
    neighbour that is not listed counts as `zero`. Weight i takes its equation from
    `stencils[choice[i]]`. `divide` takes the sums and the divisors of a level, and `label` names
    the progress bar.
    """
    values = np.empty(len(weights), dtype=object)
    values.fill(zero)
    values[0] = start
    lookup = Lookup(weights, np.max([abs(s.offsets).max(axis=0) for s in stencils], axis=0))
    levels = np.flatnonzero(np.diff(heights)) + 1
    choice = np.zeros(len(weights), dtype=np.int8) if choice is None else choice
    usual = stencils[int(np.bincount(choice).argmax())]
    limbs = None
    if type(start) is int and len(weights) * len(usual.offsets) > _LIMB_LINKS * (len(levels) + 1):
        limbs = Limbs(len(weights))
        limbs.store(np.zeros(1, dtype=int), values[:1])
    size = max(_BLOCK_ENTRIES // max(usual.table.shape), 16)
    for begin in track(range(1, len(weights), size), label):
        end = min(begin + size, len(weights))
        cuts = [begin, *levels[(levels > begin) & (levels < end)].tolist(), end]
        groups = []
        for index in np.flatnonzero(np.bincount(choice[begin:end])).tolist():
            chosen = begin + np.flatnonzero(choice[begin:end] == index)
            equations = _Equations(stencils[index], weights, chosen, lookup)
            groups.append((equations, np.searchsorted(chosen, cuts).tolist()))
        for level in range(len(cuts) - 1):
            for equations, starts in groups:
                if starts[level] < starts[level + 1]:
                    equations.solve(values, slice(starts[level], starts[level + 1]), divide, limbs)
    return values
