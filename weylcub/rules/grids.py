"""The rules that an algebra has, and their grids. Only the points of a rule are generated."""

from typing import NamedTuple

import numpy as np

from weylcub._core import lattice
from weylcub._core.errors import InputError, quoted
from weylcub._core.integers import Array, row_groups
from weylcub._core.limits import require
from weylcub.polynomials.parameters import FAMILIES, C, Parameter
from weylcub.polynomials.torus import Points, require_points
from weylcub.roots.data import RootData, mask_of

CLENSHAW_CURTIS = "clenshaw-curtis"


def rule_names(rs: RootData) -> list[str]:
    """Return the rules of an algebra."""
    shifted = rs.rank == 1 or (rs.ratio == 2 and sum(rs.short) == 1)
    return ["C", "S", *["Ss", "Sl"] * rs.two_lengths, *["shifted"] * shifted, CLENSHAW_CURTIS]


def read_rule(rs: RootData, name: object) -> str:
    """Return the name of a rule that the algebra has."""
    names = {known.lower(): known for known in rule_names(rs)} | {"cc": CLENSHAW_CURTIS}
    key = "-".join(str(name).lower().replace("–", " ").replace("_", " ").split())
    if key not in names:
        raise InputError(
            f"{rs.name} has no rule {quoted(name)}. Its rules are {', '.join(rule_names(rs))}."
        )
    return names[key]


def family_of(name: str) -> Parameter:
    """Return the k of the polynomials that are orthogonal on a rule's nodes."""
    return FAMILIES.get(name, C)


def degree_of(name: str, M: int) -> int:
    """Return the m-degree to which a rule is exact."""
    return M if name == CLENSHAW_CURTIS else 2 * M - 1


def expansion_degree(name: str, M: int) -> int:
    """Return the m-degree of v_M. A Gaussian rule's polynomials of m-degree M vanish on it."""
    return M - (name not in ("C", "Sl"))


def least_order(name: str, degree: int) -> int:
    """Return the least M at which a rule is exact to an m-degree."""
    return max(degree, 1) if name == CLENSHAW_CURTIS else degree // 2 + 1


class Grid(NamedTuple):
    """The points u = offset + stride·v of F_level, with v ≥ 0 and Σ m_i v_i ≤ budget."""

    level: int
    offset: tuple[int, ...]
    stride: int
    budget: int


def grid(rs: RootData, name: str, M: int) -> Grid:
    """Describe a rule's points without listing them."""
    if name == "shifted":
        return Grid(2 * M, tuple(int(short or rs.rank == 1) for short in rs.short), 2, M - 1)
    # K^R vanishes on the walls of its own roots. The wall u_0 = 0 is that of a long root.
    k = family_of(name)
    level = M + rs.m_degree(offset := k.rho(rs))
    used = sum(mark * u for mark, u in zip(rs.marks, offset, strict=True))
    return Grid(level, offset, 1, level - used - int(k.long))


def node_count(rs: RootData, name: str, M: int) -> int:
    """Return the number of nodes, for an M of any size."""
    return lattice.count(rs.marks, grid(rs, name, M).budget)


def require_grid(rs: RootData, name: str, M: int) -> None:
    """Refuse a rule that is past the limits."""
    job = f"The rule {name} of {rs.name} at M = {quoted(M, 20).strip(chr(39))}"
    require("nodes", count := node_count(rs, name, M), job)
    require_points(rs, grid(rs, name, M).level, count, job)


def points(rs: RootData, name: str, M: int) -> Points:
    """Return a rule's points, with (u_0, …, u_n) in falling order."""
    require_grid(rs, name, M)
    level, offset, stride, budget = grid(rs, name, M)
    index = lattice.points(np.array(rs.marks)[:, None], [budget]) * stride + offset
    return Points(rs, level, index[np.lexsort((*-index.T[::-1], index @ rs.marks))])


def full_index(found: Points) -> Array:
    """Return a row (u_0, …, u_n) for each point."""
    return np.column_stack([found.level - found.index @ found.rs.marks, found.index])


def epsilons(found: Points) -> Array:
    """Return ε(x) = |W|/|Stab x| for each point, as Python integers."""
    rs = found.rs
    walls = np.roll(full_index(found) == 0, -1, axis=1)
    first, group = row_groups(walls.astype(np.int8))
    orders = [rs.weyl_order // rs.subgroups.order(mask_of(row)) for row in walls[first].tolist()]
    return np.asarray(np.array(orders, dtype=object)[group])
