"""The degree that a verification counts by: the paper's m-degree, the total degree or the level."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weylcub.arithmetic import lattice
from weylcub.arithmetic.integers import Array
from weylcub.base.choices import Grading
from weylcub.base.limits import require
from weylcub.measure import moments
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight
from weylcub.roots.levels import comarks
from weylcub.roots.parameters import Parameter


class Degrees(NamedTuple):
    """A grading of the monomials in y."""

    rs: RootData
    grading: Grading = "m-degree"

    @property
    def word(self) -> str:
        """The name of this degree in a sentence."""
        return "total degree" if self.grading == "total" else self.grading

    @property
    def marks(self) -> Weight:
        """The degree of each variable."""
        if self.grading == "total":
            return (1,) * self.rs.rank
        return comarks(self.rs) if self.grading == "level" else self.rs.dual_marks

    @property
    def groups(self) -> list[list[int]]:
        """The variables whose degrees add up. A monomial has the largest of these sums."""
        return [list(range(self.rs.rank))] if self.grading == "total" else self.rs.factor_nodes

    @property
    def holds_polynomials(self) -> bool:
        """Whether P_λ has the degree of y^λ. It has, if subtracting a root never raises that."""
        return self.grading != "total" or bool((self.rs.matrix.sum(axis=1) >= 0).all())

    def of(self, exponent: Sequence[int]) -> int:
        """Return the degree of one monomial."""
        marks = self.marks
        return max(sum(exponent[j] * marks[j] for j in group) for group in self.groups)

    def dimension(self, degree: int) -> int:
        """Return the number of monomials up to a degree."""
        if self.grading == "total":
            return math.comb(degree + self.rs.rank, self.rs.rank)
        marks = self.marks
        counts = (lattice.count(tuple(marks[j] for j in group), degree) for group in self.groups)
        return math.prod(counts)

    def m_degree(self, degree: int) -> int:
        """Return a bound on the m-degree of the monomials of this degree."""
        pairs = zip(self.rs.dual_marks, self.marks, strict=True)
        return max(degree * dual_mark // mark for dual_mark, mark in pairs)

    def exponents(self, degree: int, job: str) -> Array:
        """Return the monomials up to a degree in rows, in ascending order within each degree."""
        if self.grading == "m-degree":
            return dominance.up_to_degree(self.rs, degree, job)
        require("monomials", self.dimension(degree), job)
        costs = np.zeros((self.rs.rank, len(self.groups)), dtype=np.int64)
        for column, group in enumerate(self.groups):
            costs[group, column] = np.take(self.marks, group)
        exponents = lattice.points(costs, [degree] * len(self.groups))
        exponents = exponents[self.rs.ascending(exponents)]
        return np.asarray(exponents[np.argsort((exponents @ costs).max(axis=1), kind="stable")])

    def means(self, k: Parameter, degree: int, exponents: Array, job: str) -> Array:
        """Return the moments of the monomials up to a degree, from those of all of Π_m."""
        if self.grading == "m-degree":
            return moments.up_to_degree(self.rs, k, exponents)
        whole = dominance.up_to_degree(self.rs, self.m_degree(degree), job)
        lookup = lattice.Lookup(whole)
        return np.asarray(
            moments.up_to_degree(self.rs, k, whole)[lookup.find(lookup.key(exponents))]
        )
