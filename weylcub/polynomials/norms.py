"""The norm of P_λ and its value at X(0), which are products over the positive roots.

With t = ⟨ρ_k,α^∨⟩ and n = ⟨λ,α^∨⟩, each root gives rising factorials of length n. A factor is
linear in k: a constant, and the multiples of k_s and of k_l.
"""

from collections.abc import Iterator

import numpy as np

from weylcub.arithmetic.integers import Array
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter

Linear = tuple[int, int, int]
#: The rising factorials (t + a·k_α + b)_n, as (a, b, their power).
NORM = ((1, 0, 1), (-1, 1, 1), (0, 0, -1), (0, 1, -1))


def _starts(rs: RootData, root: int, shape: tuple[Linear, ...]) -> Iterator[tuple[Linear, int]]:
    short = int(rs.coroots[root, list(rs.short)].sum())
    long, own = int(rs.coroots[root].sum()) - short, int(rs.root_is_short[root])
    return (((b, short + a * own, long + a * (1 - own)), power) for a, b, power in shape)


def root_mean_squares(rs: RootData, k: Parameter, weights: Array) -> Array:
    """Return the root of the mean of |P_λ|² for each row, in doubles."""
    squares = np.ones(len(weights))
    for root, lengths in enumerate(rs.coroots @ weights.T):
        steps = np.ones(int(lengths.max()) + 1)
        for start, power in _starts(rs, root, NORM):
            factors = float(start[0] + start[1] * k.short + start[2] * k.long) + np.arange(
                len(steps) - 1
            )
            steps[1:] *= np.where(factors == 0, start[1] + start[2], factors) ** power
        squares *= steps.cumprod()[lengths]
    return np.sqrt(abs(squares))
