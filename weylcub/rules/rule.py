"""`Cubature`, the record of a rule of any kind."""

from dataclasses import dataclass, field

import numpy as np

from weylcub.arithmetic import lattice
from weylcub.arithmetic.integers import Array, row_groups
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError
from weylcub.measure.mass import Constant, require_convergence
from weylcub.roots.data import RootData, mask_of
from weylcub.roots.parameters import Parameter
from weylcub.rules.costs import require_grid
from weylcub.rules.kind import Density, Kind
from weylcub.rules.kinds import default_kind
from weylcub.torus.points import Points


@dataclass(frozen=True)
class Cubature:
    """Nodes X(x) with weights scale·ε(x)·density(x), for the measure dμ_k."""

    rs: RootData
    kind: Kind
    M: int
    k: Parameter
    points: Points = field(compare=False)
    epsilon: Array = field(compare=False)
    scale: Constant = field(compare=False)
    density: Density = field(compare=False)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def degree(self) -> int:
        """The m-degree to which the rule is exact."""
        return self.kind.degree(self.M)

    def double_weights(self) -> Array:
        """Return the weights in doubles."""
        with working(80):
            scale = float(self.scale.ball())
        weights = scale * self.epsilon.astype(float) * self.density.doubles(self.points)
        if not scale or not np.isfinite(weights).all():
            raise InputError("The weights of this rule do not fit in doubles. Ask for digits.")
        return np.asarray(weights)

    def ball_weights(self, chosen: slice = slice(None)) -> Array:
        """Return some weights at the working precision."""
        factors = self.density.balls(self.points.take(chosen))
        return np.asarray(factors * self.epsilon[chosen] * self.scale.ball())


def grid_points(rs: RootData, kind: Kind, M: int) -> Points:
    """Return a rule's points, with (u_0, …, u_n) in falling order."""
    require_grid(rs, kind, M)
    level, offset, stride, budget = kind.grid(rs, M)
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


def build(rs: RootData, kind: Kind, M: int, k: Parameter | None = None) -> Cubature:
    """Return a rule, by default for its own k."""
    k = k or kind.k
    require_grid(rs, kind, M)
    if k != kind.k and not kind.any_k:
        require_convergence(rs, k)
        raise InputError(
            f"The rule {kind.name} has k = {kind.k}. For k = {k} take {default_kind(k).name}."
        )
    scale, density = kind.weights(rs, M, k)
    points = grid_points(rs, kind, M)
    return Cubature(rs, kind, M, k, points, epsilons(points), scale, density)
