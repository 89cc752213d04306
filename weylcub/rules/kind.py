"""What a kind of rule has to say of itself, and the record of a rule that it builds."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.roots.data import RootData
from weylcub.roots.levels import comarks
from weylcub.roots.parameters import Parameter
from weylcub.torus.coordinates import in_y
from weylcub.torus.nodes import Nodes


class Spectrum(NamedTuple):
    """The λ whose P_λ are an orthogonal basis on the nodes of a rule, in rows and ascending.

    `ratios` holds the discrete norm of each over its continuous one, as an integer or a fraction.
    """

    labels: Array
    ratios: Array


@dataclass(frozen=True)
class RuleKind(ABC):
    """A kind of rule. The defaults are those of one that is exact to m-degree 2M − 1."""

    name: str
    #: The measure, or with `any_k` the default one.
    k: Parameter
    aliases: tuple[str, ...] = ()
    any_k: bool = False
    #: Whether the polynomials of m-degree M vanish at the nodes.
    gaussian: bool = False
    #: What its weights belong to, if that is not dμ_k.
    other_functional: str | None = None

    def exists(self, rs: RootData) -> bool:
        """Whether a simple algebra has this rule."""
        return True

    def refusal(self, rs: RootData, k: Parameter) -> str | None:
        """Say why the rule does not serve a measure, unless it does."""
        return None if self.any_k or k == self.k else f"The rule {self.name} has k = {self.k}."

    def serves(self, rs: RootData, k: Parameter) -> bool:
        """Whether the rule integrates against dμ_k."""
        return self.other_functional is None and self.refusal(rs, k) is None

    def measure(self, rs: RootData, k: Parameter | None) -> Parameter:
        """Return the k to build with, for an integral against dμ_k."""
        return k if k and self.any_k else self.k

    def for_measure(self, rs: RootData, k: Parameter | None) -> RuleKind:
        """Return this kind with a k as its own, if it serves that k. Its nodes may depend on it."""
        return replace(self, k=k) if k and self.any_k and self.serves(rs, k) else self

    def variants(self, rs: RootData) -> list[RuleKind]:
        """Return the kinds that this one stands for in a search, such as a lattice's shifts."""
        return [self]

    def degree(self, rs: RootData, M: int) -> int:
        """Return the m-degree to which the rule is exact."""
        return 2 * M - 1

    def total_degree(self, rs: RootData, M: int) -> int:
        """Return a total degree in y to which the rule is exact."""
        return self.degree(rs, M) // max(rs.dual_marks)

    def exact_level(self, rs: RootData, M: int) -> int:
        """Return a level to which the rule is exact."""
        return math.floor(self.degree(rs, M) * min(map(Fraction, comarks(rs), rs.dual_marks)))

    def first_order(self, rs: RootData) -> int:
        """Return the least M at which the rule has a node. It has one at every higher M too."""
        return next(M for M in count(1) if self.node_count(rs, M))

    def least_order(self, rs: RootData, degree: int) -> int:
        """Return the least M at which the rule is exact to an m-degree."""
        return degree // 2 + 1

    def family(self) -> Parameter:
        """Return the k of the polynomials that are orthogonal on the nodes."""
        return self.k

    def tops(self, M: int) -> list[int]:
        """Return for each factor the m-degree of the polynomials that interpolate at the nodes."""
        raise InputError(
            f"The polynomials that interpolate at the nodes of the rule {self.name} are not all "
            "those up to one m-degree, which this job needs. Take C, S, Ss, Sl or shifted."
        )

    def on_coset(self, rs: RootData, k: Parameter) -> RuleKind | None:
        """Return the kind that gives this rule on a lattice with the weights ε·K^k, if any does."""
        return None

    def interior_order(self, rs: RootData) -> int:
        """Return the least M at which a node lies inside Ω, where K is not 0."""
        return 1

    def finer(self, rs: RootData, M: int) -> int:
        """Return the next M whose nodes hold those of this one."""
        raise InputError(
            f"A tolerance needs nested nodes, which the rule {self.name} lacks. Give M, or drop "
            f"the rule."
        )

    @abstractmethod
    def node_count(self, rs: RootData, M: int) -> int:
        """Return the number of nodes, for an M of any size."""

    @abstractmethod
    def level(self, rs: RootData, M: int) -> int:
        """Return the level of the grid, or what stands for it in estimates."""

    @abstractmethod
    def require_nodes(self, rs: RootData, M: int, job: str) -> None:
        """Refuse to find the nodes."""

    def require_exact(self, rs: RootData, M: int, k: Parameter) -> None:  # noqa: B027
        """Refuse to find the exact nodes, where that costs more than writing them out."""

    @abstractmethod
    def require_sums(self, rs: RootData, M: int, degree: int, job: str) -> None:
        """Refuse the exact sums of all monomials up to an m-degree."""

    @abstractmethod
    def build(self, rs: RootData, M: int, k: Parameter) -> Cubature:
        """Return the rule for a k that it serves."""


@dataclass(frozen=True)
class Cubature(ABC):
    """A rule Σ_x scale·ε(x)·Q(x)·f(X(x)) for the integral of f against dμ_k.

    The paper's rule has Q = 1 (Theorem 3.4). `points` holds the x, and `epsilon` an integer for
    each. A subclass gives the factor Q, in doubles, in balls and exactly.
    """

    rs: RootData
    kind: RuleKind
    M: int
    k: Parameter
    points: Nodes = field(compare=False)
    epsilon: Array = field(compare=False)
    scale: Constant = field(compare=False)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def degree(self) -> int:
        """The m-degree to which the rule is exact."""
        return self.kind.degree(self.rs, self.M)

    def double_weights(self) -> Array:
        """Return the weights in doubles."""
        with working(80):
            scale = float(self.scale.ball())
        weights = scale * self.epsilon.astype(float) * self.doubles()
        if not scale or not np.isfinite(weights).all():
            raise InputError("The weights of this rule do not fit in doubles. Ask for digits.")
        return np.asarray(weights)

    def ball_weights(self, chosen: slice = slice(None)) -> Array:
        """Return some weights at the working precision."""
        return np.asarray(self.balls(chosen) * self.epsilon[chosen] * self.scale.ball())

    def guard(self) -> int:
        """Return the extra bits that `balls` needs against cancellation."""
        return 0

    def slack(self) -> float:
        """Return the error of `doubles` beyond a few roundings of each value."""
        return 0

    @abstractmethod
    def cost(self, exact: bool) -> float:
        """Return the work for one value of Q, in balls or exactly."""

    @abstractmethod
    def doubles(self) -> Array:
        """Return Q in doubles."""

    @abstractmethod
    def balls(self, chosen: slice) -> Array:
        """Return Q at some nodes, at the working precision."""

    @abstractmethod
    def rational(self, node: int) -> Fraction | None:
        """Return Q at one node if it is rational, else None."""

    @abstractmethod
    def expression(self, node: int, factor: Expr) -> Expr:
        """Return a constant times Q at one node."""

    def spectrum(self) -> Spectrum:
        """Return the labels of the rule's transform, if it has one."""
        self.kind.family()
        raise InputError(f"The rule {self.kind.name} has no transform.")

    def departure(self) -> str | None:
        """Say how the nodes and weights differ from those that `sums` adds up, unless they do not.

        A rule whose `sums` does not run over the nodes themselves has to extend this.
        """
        if len(self.epsilon) != len(self.points):
            return "it has not one epsilon for each node"
        return None

    @abstractmethod
    def sums(self, exponents: Array, paired: bool = True) -> Array:
        """Return each Σ ε·Q·monomial as an `fmpq`, or None where it is irrational.

        The variables are the Z_j, or with `paired` Z_j + Z_j′ and Z_j − Z_j′ for a conjugate pair.
        """

    def value(self, polynomial: Sparse) -> Expr:
        """Return the rule's exact value on a rational polynomial in y."""
        exponents = polynomial.exponents
        values = in_y(self.rs, exponents, self.sums(exponents))
        if any(value is None for value in values):
            return self.irrational_value(polynomial)
        return self.scale.expression() * to_sympy(values.dot(polynomial.coefficients))

    def irrational_value(self, polynomial: Sparse) -> Expr:
        """Return the rule's value on a polynomial whose sum is irrational, node by node."""
        scale = self.scale.expression()
        axes = range(self.rs.rank)
        terms = []
        for i in track(range(len(self)), "Exact sum"):
            y = [self.points.expression(i, j) for j in axes]
            value = sum(to_sympy(c) * math.prod(map(pow, y, e)) for e, c, _ in polynomial.terms())
            terms.append(self.expression(i, scale * self.epsilon[i]) * value)
        return sympy.Add(*terms).expand()
