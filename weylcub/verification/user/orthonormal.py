"""A decimal rule on the orthonormal polynomials of its measure, one m-degree after another.

These do not magnify rounding, as the monomials do. Each gives a residual, and a row that holds its
first-order change under each entry's uncertainty. Rows only name suspects: `witnesses` proves.
For a conjugate pair the real polynomials Re P + Im P stand in, which are orthonormal too.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from weylcub.arithmetic import lattice
from weylcub.arithmetic.aliases import Ball
from weylcub.arithmetic.integers import Array, objects
from weylcub.measure import moments
from weylcub.polynomials import norms, recurrence
from weylcub.polynomials.products import root_strings
from weylcub.roots import dominance
from weylcub.roots.data import Weight
from weylcub.roots.parameters import C
from weylcub.torus.coordinates import orbit_columns
from weylcub.verification.costs import GIVEN, mixing_work, step_work
from weylcub.verification.user.problem import Problem

#: Derivatives are taken in doubles while the values beside them agree this well with the balls.
_AGREEMENT = 1e-8


class Test(NamedTuple):
    """One polynomial. The numbers are shares of the total weight, in units of `Sweep.unit`."""

    weight: Weight
    residual: float
    row: Array


class _Unstable(Exception):
    """The recurrence has lost too much in doubles."""


class Sweep:
    """The tests up to an m-degree, at the working precision. `work` counts what they have cost."""

    def __init__(self, problem: Problem, degree: int, total: Ball, in_balls: bool) -> None:
        rs = self.rs = problem.rs
        self.problem, self.total, self.in_balls, self.work = problem, total, in_balls, 0.0
        #: Whether the levels ended early, because the derivatives need balls.
        self.unstable = False
        #: Other measures than those of the four families start from the family C.
        self.family = problem.k if problem.k.is_family else C
        self.weights = dominance.up_to_degree(rs, degree, GIVEN)
        self.listed = dominance.rows(self.weights)
        self.sizes = norms.root_mean_squares(rs, problem.k, self.weights)
        self.means = objects([1] + [0] * (len(self.listed) - 1))
        self._mixing: list[Array] = []
        if not problem.k.is_family:
            self._orbits = objects(list(map(rs.orbit_size, self.listed)))
            self.means = moments.of_exponentials(rs, problem.k, self.weights) * self._orbits
            self._lookup, self._rows = lattice.Lookup(self.weights), np.zeros((0, 0))
        *y, self._w = problem.values()
        self._z = orbit_columns(rs, y)
        *units, slack = (column.radii for column in problem.columns)
        levers = np.array([slack, *(u * abs(self._w) for u in units)]) / abs(total)
        self.unit = max(lever.upper() for lever in levers.flat).max(arb(2) ** -problem.precision(0))
        self._levers = (levers / self.unit).astype(float)

    def _advance(self, step: recurrence.Step, known: dict[Weight, Array], z: list[Array]) -> Array:
        """Return a row of values, and if the known ones have them a row for each ∂/∂y_j."""
        parent, axis = known[step.parent], step.axis
        result = parent * z[axis]
        if len(parent) > 1:
            low, high = sorted((axis, self.rs.conjugates[axis]))
            result[low + 1] += parent[0]
            if low < high:
                unit = objects([acb(0, 1)]) if parent.dtype == object else 1j
                result[high + 1] += parent[0] * unit * (1 if axis == low else -1)
        for weight, coefficient in step.lower.items():
            result -= known[weight] if coefficient == 1 else known[weight] * coefficient
        return np.asarray(result)

    def _jets(self) -> Iterator[tuple[Ball, Array]]:
        """Yield each polynomial's sum as a ball, and its values and derivatives in doubles."""
        rs, kind = self.rs, complex if self.rs.pairs else float
        one = np.zeros((rs.rank + 1, self.problem.count), dtype=kind)
        one[0] = 1
        rough, z = {rs.zero: one}, [column.astype(kind) for column in self._z]
        exact = {
            rs.zero: (one if self.in_balls else one[:1]).real.astype(int).astype(object) * arb(1)
        }
        shares = (self._w / self.total).astype(float)
        yield self._w.sum(), one
        for weight, size in zip(self.listed[1:], self.sizes[1:], strict=True):
            # A step reaches back by at most twice the m-degree of its variable.
            while rs.m_degree(oldest := next(iter(exact))) < rs.m_degree(weight) - 2 * max(
                rs.dual_marks
            ):
                del exact[oldest], rough[oldest]
            step = recurrence.step(rs, weight, self.family)
            balls = exact[weight] = self._advance(step, exact, self._z)
            jet = rough[weight] = (
                balls.astype(kind) if self.in_balls else self._advance(step, rough, z)
            )
            self.work += step_work(rs, len(step.lower), balls.size, len(exact))
            found = balls[0].dot(self._w)
            drift = abs(complex(found / self.total) - jet[0] @ shares)
            if not self.in_balls and not drift <= _AGREEMENT * (abs(jet[0]) @ abs(shares) + size):
                raise _Unstable
            yield found, jet

    def _orthogonal(self, position: int, numbers: Array) -> Array:
        """Turn the numbers of C_λ into those of P_λ. L_k acts on C_λ along its root strings."""
        rs, k, weights = self.rs, self.problem.k, self.weights[: position + 1]
        factors = rs.weighted.shares @ np.array(k.on(rs), dtype=float)
        eigenvalues = ((weights @ rs.form) * weights).sum(axis=1) + weights @ (
            factors @ rs.weighted.products
        )
        _, root, inner, multipliers = root_strings(rs, weights[-1:])
        links = np.bincount(
            self._lookup.find(self._lookup.key(inner)), multipliers * factors[root], position
        )
        mixing, gaps = np.zeros(position + 1), eigenvalues - eigenvalues[-1]
        for lower in np.flatnonzero(links).tolist():
            mixing[: lower + 1] += links[lower] * self._mixing[lower]
        mixing = np.divide(mixing, gaps, out=np.zeros_like(mixing), where=abs(gaps) > 1e-9)
        mixing[-1] = 1
        self._mixing.append(mixing)
        self.work += mixing_work(position, len(numbers))
        if position >= len(self._rows):
            self._rows = np.vstack(
                [self._rows.reshape(-1, len(numbers)), np.zeros((position + 16, len(numbers)))]
            )
        size = float(self._orbits[position])
        # The constant has no part here, since the means are already taken off.
        self._rows[position] = numbers / size - mixing[1:-1] @ self._rows[1:position]
        return np.asarray(self._rows[position] * size)

    def _tests(self) -> Iterator[Test]:
        total, signs = self._w.sum(), np.sign(self._w.astype(float))
        for position, (found, jet) in enumerate(self._jets()):
            mean, jet = self.means[position], (jet.real + jet.imag if self.rs.pairs else jet.copy())
            found = acb(found - total * mean if position else total - self.total) / abs(self.total)
            jet[0] -= float(mean) * bool(position)
            jet[1:] *= signs
            numbers = np.append(jet * self._levers, float((found.real + found.imag) / self.unit))
            if not self.problem.k.is_family:
                numbers = self._orthogonal(position, numbers)
            numbers /= self.sizes[position]
            yield Test(self.listed[position], numbers[-1], numbers[:-1])

    def levels(self) -> Iterator[tuple[int, list[Test]]]:
        """Yield each m-degree that has polynomials, with their tests."""
        tests = self._tests()
        try:
            for degree, group in groupby(map(self.rs.m_degree, self.listed)):
                yield degree, [next(tests) for _ in group]
        except _Unstable:
            self.unstable = True

    def in_family(self, shares: Array) -> Array:
        """Return a combination of the first tests as one of `family`, less their means."""
        found = shares / self.sizes[: len(shares)]
        if not self.problem.k.is_family:
            orbits = self._orbits[: len(found)].astype(float)
            found *= orbits
            for position in range(len(found) - 1, 1, -1):
                found[1:position] -= found[position] * self._mixing[position][1:-1]
            found /= orbits
        return np.asarray(found)
