"""The rule of a product of algebras: every choice of one node from each factor's rule."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, reduce
from operator import mul

import numpy as np

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.integers import Array, objects, row_groups
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter, joined
from weylcub.rules.kind import Cubature, RuleKind, Spectrum
from weylcub.torus.nodes import Nodes


class ProductNodes:
    """The nodes of a product. `positions` has shape (factors, points), and picks one from each."""

    def __init__(self, rs: RootData, parts: Sequence[Nodes], positions: Array) -> None:
        self.rs = rs
        self.parts = parts
        self.positions = positions
        self.order = sum(part.order for part in parts)

    @property
    def levels(self) -> tuple[int, ...]:
        return tuple(level for part in self.parts for level in part.levels)

    def __len__(self) -> int:
        return int(self.positions.shape[1])

    def take(self, positions: Array | slice) -> ProductNodes:
        return ProductNodes(self.rs, self.parts, self.positions[:, positions])

    @cached_property
    def _used(self) -> list[tuple[Nodes, Array]]:
        """The nodes of each factor that occur, and which of these each point takes."""
        used = []
        for part, row in zip(self.parts, self.positions, strict=True):
            present = np.bincount(row, minlength=len(part)) > 0
            used.append((part.take(np.flatnonzero(present)), (present.cumsum() - 1)[row]))
        return used

    def _columns(self, columns: Callable[[Nodes], Iterable[Array]]) -> list[Array]:
        spread = [column[row] for part, row in self._used for column in columns(part)]
        return [spread[i] for i in np.argsort(np.concatenate(self.rs.factor_nodes))]

    def labels(self) -> Array:
        return np.hstack([part.labels()[row] for part, row in self._used])

    def coweight_coordinates(self) -> Array:
        return np.column_stack(self._columns(lambda part: part.coweight_coordinates().T))

    def doubles(self) -> list[Array]:
        return self._columns(lambda part: part.doubles())

    def balls(self) -> list[Array]:
        return self._columns(lambda part: part.balls())

    def _own(self, point: int, j: int) -> tuple[Nodes, int, int]:
        f = self.rs.factor_of[j]
        return self.parts[f], int(self.positions[f, point]), self.rs.factor_nodes[f].index(j)

    def rational(self, point: int, j: int) -> Fraction | None:
        part, position, axis = self._own(point, j)
        return part.rational(position, axis)

    def expression(self, point: int, j: int) -> Expr:
        part, position, axis = self._own(point, j)
        return part.expression(position, axis)

    def factor_doubles(self, k: Parameter) -> Array:
        pairs = zip(self._used, k.split(self.rs), strict=True)
        return reduce(mul, (part.factor_doubles(factor_k)[row] for (part, row), factor_k in pairs))

    def factor_balls(self, k: Parameter) -> Array:
        pairs = zip(self._used, k.split(self.rs), strict=True)
        return reduce(mul, (part.factor_balls(factor_k)[row] for (part, row), factor_k in pairs))

    def on_grid(self) -> tuple[int, Array] | None:
        grids = {part: grid for part, _ in self._used if (grid := part.on_grid())}
        if len(grids) < len(self.parts):
            return None
        level = math.lcm(*self.levels)
        columns = self._columns(lambda part: grids[part][1].T * (level // grids[part][0]))
        return level, np.column_stack(columns)


@dataclass(frozen=True)
class ProductRule(Cubature):
    """A sum over its nodes is the product of the sums over those of its `parts`."""

    points: ProductNodes = field(compare=False)
    parts: tuple[Cubature, ...] = field(compare=False)

    def _rows(self, chosen: slice | int) -> Iterator[tuple[Cubature, Array]]:
        return zip(self.parts, self.points.positions[:, chosen], strict=True)

    def guard(self) -> int:
        return max(part.guard() for part in self.parts)

    def slack(self) -> float:
        sizes = [float(abs(part.doubles()).max()) for part in self.parts]
        return math.prod(sizes) * sum(p.slack() / s for p, s in zip(self.parts, sizes, strict=True))

    def cost(self, exact: bool) -> float:
        return sum(
            part.cost(exact) * (1 if exact else len(part) / len(self)) for part in self.parts
        )

    def doubles(self) -> Array:
        return reduce(mul, (part.doubles()[row] for part, row in self._rows(slice(None))))

    def balls(self, chosen: slice) -> Array:
        spans = ((part, row, slice(row.min(), row.max() + 1)) for part, row in self._rows(chosen))
        return np.asarray(
            reduce(mul, (part.balls(span)[row - span.start] for part, row, span in spans))
        )

    def rational(self, node: int) -> Fraction | None:
        values = [part.rational(int(position)) for part, position in self._rows(node)]
        if 0 in values or None not in values:
            return math.prod((value for value in values if value is not None), start=Fraction(1))
        if values.count(None) == 1:
            return None
        return algebraic.as_rational(self.expression(node, sympy.S.One))

    def expression(self, node: int, factor: Expr) -> Expr:
        values = (
            part.expression(int(position), sympy.S.One) for part, position in self._rows(node)
        )
        return sympy.expand_mul(sympy.Mul(factor, *values), deep=False)

    def spectrum(self) -> Spectrum:
        spectra = [part.spectrum() for part in self.parts]
        choices = np.indices([len(s.labels) for s in spectra]).reshape(len(spectra), -1)
        labels = np.zeros((choices.shape[1], self.rs.rank), dtype=np.int64)
        for nodes, spectrum, row in zip(self.rs.factor_nodes, spectra, choices, strict=True):
            labels[:, nodes] = spectrum.labels[row]
        ratios = reduce(mul, (s.ratios[row] for s, row in zip(spectra, choices, strict=True)))
        order = self.rs.ascending(labels)
        return Spectrum(labels[order], ratios[order])

    def departure(self) -> str | None:
        """Check that the nodes are all choices of one node from each factor, each once."""
        for cause in (super().departure(), *(part.departure() for part in self.parts)):
            if cause is not None:
                return cause
        if [part.points for part in self.parts] != list(self.points.parts):
            return "its nodes are not made of those of its factors"
        sizes = list(map(len, self.parts))
        positions = self.points.positions
        in_range = all(
            0 <= row.min() <= row.max() < n for row, n in zip(positions, sizes, strict=True)
        )
        if not (in_range and len(self) == math.prod(sizes) == len(row_groups(positions.T)[0])):
            return "it does not take each choice of nodes once"
        epsilon = reduce(mul, (part.epsilon[row] for part, row in self._rows(slice(None))))
        if (epsilon != self.epsilon).any():
            return "an epsilon is not the product of those of its factors"
        return None

    def sums(self, exponents: Array, paired: bool = True) -> Array:
        by_factor = []
        for part, nodes in zip(self.parts, self.rs.factor_nodes, strict=True):
            first, group = row_groups(exponents[:, nodes])
            by_factor.append(part.sums(exponents[first][:, nodes], paired)[group])
        rows = zip(*by_factor, strict=True)
        return objects([None if any(v is None for v in row) else math.prod(row) for row in rows])


@dataclass(frozen=True)
class ProductKind(RuleKind):
    """A kind for each factor, all at one M."""

    parts: tuple[RuleKind, ...] = ()

    def refusal(self, rs: RootData, k: Parameter) -> str | None:
        causes = map(
            lambda kind, factor, factor_k: kind.refusal(factor, factor_k),
            self.parts,
            rs.factors,
            k.split(rs),
        )
        return next(filter(None, causes), None)

    def measure(self, rs: RootData, k: Parameter | None) -> Parameter:
        triples = zip(self.parts, rs.factors, (k or self.k).split(rs), strict=True)
        return joined(rs, [kind.measure(factor, factor_k) for kind, factor, factor_k in triples])

    def for_measure(self, rs: RootData, k: Parameter | None) -> RuleKind:
        if k is None:
            return self
        pairs = zip(self._pairs(rs), k.split(rs), strict=True)
        return combined_kind(rs, [kind.for_measure(f, factor_k) for (kind, f), factor_k in pairs])

    def degree(self, rs: RootData, M: int) -> int:
        return min(kind.degree(factor, M) for kind, factor in self._pairs(rs))

    def total_degree(self, rs: RootData, M: int) -> int:
        return min(kind.total_degree(factor, M) for kind, factor in self._pairs(rs))

    def exact_level(self, rs: RootData, M: int) -> int:
        return min(kind.exact_level(factor, M) for kind, factor in self._pairs(rs))

    def least_order(self, rs: RootData, degree: int) -> int:
        return max(kind.least_order(factor, degree) for kind, factor in self._pairs(rs))

    def family(self) -> Parameter:
        for kind in self.parts:
            kind.family()
        return self.k

    def tops(self, M: int) -> list[int]:
        return [top for kind in self.parts for top in kind.tops(M)]

    def _pairs(self, rs: RootData) -> Iterator[tuple[RuleKind, RootData]]:
        return zip(self.parts, rs.factors, strict=True)

    def interior_order(self, rs: RootData) -> int:
        return max(kind.interior_order(factor) for kind, factor in self._pairs(rs))

    def finer(self, rs: RootData, M: int) -> int:
        orders = {kind.finer(factor, M) for kind, factor in self._pairs(rs)}
        return orders.pop() if len(orders) == 1 else super().finer(rs, M)

    def node_count(self, rs: RootData, M: int) -> int:
        return math.prod(kind.node_count(factor, M) for kind, factor in self._pairs(rs))

    def level(self, rs: RootData, M: int) -> int:
        return max(kind.level(factor, M) for kind, factor in self._pairs(rs))

    def require_nodes(self, rs: RootData, M: int, job: str) -> None:
        for kind, factor in self._pairs(rs):
            kind.require_nodes(factor, M, job)

    def require_exact(self, rs: RootData, M: int, k: Parameter) -> None:
        for (kind, factor), factor_k in zip(self._pairs(rs), k.split(rs), strict=True):
            kind.require_exact(factor, M, factor_k)

    def require_sums(self, rs: RootData, M: int, degree: int, job: str) -> None:
        require("monomials", rs.dimension(degree), job)
        for kind, factor in self._pairs(rs):
            kind.require_sums(factor, M, degree, job)

    def build(self, rs: RootData, M: int, k: Parameter) -> ProductRule:
        pairs = zip(self._pairs(rs), k.split(rs), strict=True)
        parts = tuple(kind.build(factor, M, factor_k) for (kind, factor), factor_k in pairs)
        positions = np.indices(list(map(len, parts))).reshape(len(parts), -1)
        points = ProductNodes(rs, [part.points for part in parts], positions)
        epsilon = reduce(np.multiply.outer, (part.epsilon for part in parts)).ravel()
        scale = Constant.product([part.scale for part in parts])
        return ProductRule(rs, self, M, k, points, epsilon, scale, parts)


def combined_kind(rs: RootData, kinds: Sequence[RuleKind]) -> RuleKind:
    """Return the kind that has these on its factors. One name stands for all, if they agree."""
    if len(kinds) == 1:
        return kinds[0]
    names = [kind.name for kind in kinds]
    if len({kind.other_functional for kind in kinds}) > 1:
        raise InputError(
            "The rule macdonald is for another functional, so give it to all factors or none."
        )
    return ProductKind(
        ";".join(names if len(set(names)) > 1 else names[:1]),
        joined(rs, [kind.k for kind in kinds]),
        any_k=any(kind.any_k for kind in kinds),
        gaussian=any(kind.gaussian for kind in kinds),
        other_functional=kinds[0].other_functional,
        parts=tuple(kinds),
    )
