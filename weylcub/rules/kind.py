"""What a kind of rule has to say of itself. Its nodes are X(x), with weights scale·ε(x)·Q(x)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from weylcub.arithmetic import lattice
from weylcub.arithmetic.cyclotomic import Cyclotomic
from weylcub.arithmetic.integers import Array
from weylcub.measure.mass import Constant
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.torus.points import Points


class Grid(NamedTuple):
    """The points u = offset + stride·v of F_level, with v ≥ 0 and Σ m_i v_i ≤ budget."""

    level: int
    offset: tuple[int, ...]
    stride: int
    budget: int


class Density(Protocol):
    """denominator·Q is an algebraic integer, and `bound` exceeds each of its conjugates."""

    denominator: int
    bound: int
    #: Extra bits that `balls` needs against cancellation, and the work for one of its values.
    guard: int
    cost: float

    def balls(self, points: Points) -> Array:
        """Return Q at the working precision."""

    def doubles(self, points: Points) -> Array:
        """Return Q in double precision."""

    def modular(self, points: Points, powers: Array, prime: int) -> Array:
        """Return denominator·Q modulo a prime, where `powers` are those of ζ."""

    def exact(self, points: Points, point: int) -> Cyclotomic:
        """Return Q at one point."""


@dataclass(frozen=True)
class Kind(ABC):
    """A kind of rule. The defaults are those of one that is exact to m-degree 2M − 1."""

    name: str
    #: The measure, or with `any_k` the default one.
    k: Parameter
    aliases: tuple[str, ...] = ()
    any_k: bool = False
    #: Whether the polynomials of m-degree M vanish at the nodes.
    gaussian: bool = False

    def exists(self, rs: RootData) -> bool:
        """Whether an algebra has this rule."""
        return True

    def degree(self, M: int) -> int:
        """Return the m-degree to which the rule is exact."""
        return 2 * M - 1

    def least_order(self, degree: int) -> int:
        """Return the least M at which the rule is exact to an m-degree."""
        return degree // 2 + 1

    def family(self) -> Parameter:
        """Return the k of the polynomials that are orthogonal on the nodes."""
        return self.k

    def node_count(self, rs: RootData, M: int) -> int:
        """Return the number of nodes, for an M of any size."""
        return lattice.count(rs.marks, self.grid(rs, M).budget)

    @abstractmethod
    def grid(self, rs: RootData, M: int) -> Grid:
        """Describe the points without listing them."""

    @abstractmethod
    def weights(self, rs: RootData, M: int, k: Parameter) -> tuple[Constant, Density]:
        """Return the scale and the factor Q of the weights."""
