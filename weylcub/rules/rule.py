"""`Rule`: nodes X(x) with weights scale·ε(x)·Q(x). Every kind of rule is this one type."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from weylcub._core.balls import Rounded, certified
from weylcub._core.errors import InputError, counted
from weylcub._core.facade import Typeset, read_function
from weylcub._core.inputs import digit_count, optional_digits
from weylcub._core.integers import Array
from weylcub._core.limits import require, require_bytes
from weylcub._core.precision import working
from weylcub._core.progress import track
from weylcub.measure.mass import Constant, mass, require_convergence
from weylcub.polynomials.parameters import PLAIN, Parameter
from weylcub.polynomials.torus import Points
from weylcub.roots.data import RootData
from weylcub.roots.dominance import rows
from weylcub.roots.system import RootSystem, system_of
from weylcub.rules import grids, quadrature
from weylcub.rules.densities import Density, Interpolatory, Sines

_BLOCK = 2**15


@dataclass(frozen=True, repr=False)
class Rule(Typeset):
    """A cubature rule: Σ weight·f(node) is ∫ f dμ_k for polynomials of m-degree up to `degree`.

    `weylcub.cubature` makes one. `len(rule)` is its number of nodes.
    """

    algebra: RootSystem
    name: str
    M: int
    _k: Parameter
    _points: Points = field(compare=False)
    _epsilon: Array = field(compare=False)
    _scale: Constant = field(compare=False)
    _density: Density = field(compare=False)

    def __repr__(self) -> str:
        return (
            f"<Rule {self.name} of {self.algebra.name} ({self.algebra.numbering}): M = {self.M}, "
            f"k = {self._k}, {counted(len(self), 'node')}, m-degree {self.degree}>"
        )

    def __len__(self) -> int:
        return len(self._points)

    @property
    def degree(self) -> int:
        """The m-degree to which the rule is exact."""
        return grids.degree_of(self.name, self.M)

    @property
    def k(self) -> tuple[Any, Any]:
        """The parameter (k_s, k_l) of the measure, as SymPy rationals."""
        import sympy

        return sympy.Rational(self._k.short), sympy.Rational(self._k.long)

    @property
    def index(self) -> tuple[tuple[int, ...], ...]:
        """(u_0, …, u_n) for each node, whose point is x = Σ u_i ω_i^∨/level."""
        return tuple(rows(grids.full_index(self._points)))

    @property
    def level(self) -> int:
        """The N for which the points lie in F_N."""
        return self._points.level

    @property
    def epsilon(self) -> tuple[int, ...]:
        """ε(x) for each node."""
        return tuple(self._epsilon)

    def nodes(self, digits: int | None = None) -> tuple[tuple[Any, ...], ...]:
        """Return the points y: exact in SymPy, or in mpmath correctly rounded to `digits`."""
        if digits is None:
            return tuple(exact_nodes(self))
        return tuple(tuple(y.mpf() for y in node) for node in rounded_nodes(self, digits))

    def weights(self, digits: int | None = None) -> tuple[Any, ...]:
        """Return the weights with every constant included, in the same forms as `nodes`."""
        if digits is None:
            return tuple(exact_weights(self))
        return tuple(weight.mpf() for weight in rounded_weights(self, digits))

    def arrays(self) -> tuple[Array, Array]:
        """Return the nodes, one to a row, and the weights as NumPy doubles."""
        return np.column_stack(self._points.doubles()), self._double_weights()

    def integrate(self, function: object, digits: int | None = None) -> Any:
        """Apply the rule to text, a SymPy expression or a callable f(y1, …, yn).

        The result is a float or a complex number, or with `digits` an mpmath number.
        """
        digits = optional_digits(digits)
        return quadrature.Sum(self, read_function(self.algebra, function)).value(digits)

    def _double_weights(self) -> Array:
        with working(80):
            scale = float(self._scale.ball())
        weights = scale * self._epsilon.astype(float) * self._density.doubles(self._points)
        if not scale or not np.isfinite(weights).all():
            raise InputError("The weights of this rule do not fit in doubles. Ask for digits.")
        return np.asarray(weights)

    def _ball_weights(self, chosen: slice = slice(None)) -> Array:
        factors = self._density.balls(self._points.take(chosen))
        return np.asarray(factors * self._epsilon[chosen] * self._scale.ball())


def own_k(name: str) -> Parameter:
    """Return the k that a rule has unless another is asked for."""
    return PLAIN if name == grids.CLENSHAW_CURTIS else grids.family_of(name)


def build(rs: RootData, name: str, M: int, k: Parameter | None = None) -> Rule:
    """Return a rule. Only Clenshaw–Curtis takes any k."""
    k = own_k(name) if k is None else k
    grids.require_grid(rs, name, M)
    density: Density
    if name == grids.CLENSHAW_CURTIS:
        scale = mass(rs, k).times(Fraction(1, rs.center_order * M**rs.rank))
        density = Interpolatory(rs, M, k)
    elif k != own_k(name):
        require_convergence(rs, k)
        raise InputError(
            f"The rule {name} has k = {own_k(name)}. For k = {k} take "
            f"{k.family or grids.CLENSHAW_CURTIS}."
        )
    else:
        grid = grids.grid(rs, name, M)
        cell = Fraction(2 * grid.stride, grid.level) ** rs.rank
        scale = Constant(rs.kappa * cell / (rs.center_order * rs.weyl_order), Fraction(rs.rank))
        density = Sines(rs, k)
    points = grids.points(rs, name, M)
    return Rule(system_of(rs), name, M, k, points, grids.epsilons(points), scale, density)


def require_output(rs: RootData, name: str, M: int, digits: int | None) -> None:
    """Refuse to write out a rule's numbers if that is past the limits."""
    grids.require_grid(rs, name, M)
    numbers = grids.node_count(rs, name, M) * (rs.rank + 1)
    order = rs.center_order * grids.grid(rs, name, M).level
    job = f"Writing the nodes of {rs.name}" + (" exactly" if digits is None else "")
    if digits is None:
        terms = min(order / 4, max(rs.orbit_sizes)) + 1
        require("work", numbers * terms * 3 * 10**5, job)
        require_bytes(numbers * terms * 300, job)
    else:
        require("work", (numbers + 30 * order) * (10**4 + 10 * digits**1.5), job)
        require_bytes((numbers + 4 * order) * (300 + 2 * digits), job)


def _blocks(rule: Rule, digits: int | None, label: str) -> Any:
    require_output(rule._points.rs, rule.name, rule.M, digits)
    size = max(_BLOCK, rule._points.order) if digits else 64
    return (slice(start, start + size) for start in track(range(0, len(rule), size), label))


def rounded_nodes(rule: Rule, digits: int) -> list[tuple[Rounded, ...]]:
    """Return the nodes, correctly rounded."""
    digits, nodes = digit_count(digits), []

    def block(points: Points) -> Any:
        def enclose() -> Any:
            return np.concatenate(points.balls())

        count = len(points)
        flat = certified(enclose, lambda i: points.rational(i % count, i // count), digits)
        return zip(
            *(flat[start : start + count] for start in range(0, len(flat), count)), strict=True
        )

    for chosen in _blocks(rule, digits, "Nodes"):
        nodes += block(rule._points.take(chosen))
    return nodes


def rounded_weights(rule: Rule, digits: int) -> list[Rounded]:
    """Return the weights, correctly rounded."""
    digits, weights = digit_count(digits), []
    require("work", len(rule) * rule._density.cost * (digits / 100) ** 1.5, "These weights")

    def block(chosen: slice) -> list[Rounded]:
        def rational(i: int) -> Fraction | None:
            value = rule._density.exact(rule._points, chosen.start + i).rational()
            if value is None or (value and (rule._scale.power or rule._scale.gammas)):
                return None
            return value * rule._scale.rational * int(rule._epsilon[chosen.start + i])

        return certified(
            lambda: list(rule._ball_weights(chosen)), rational, digits, rule._density.guard
        )

    for chosen in _blocks(rule, digits, "Weights"):
        weights += block(chosen)
    return weights


def exact_nodes(rule: Rule) -> list[tuple[Any, ...]]:
    """Return the nodes as SymPy sums of radicals and cosines."""
    points = rule._points
    return [
        tuple(points.exact(i, j).real_expression() for j in range(points.rs.rank))
        for chosen in _blocks(rule, None, "Nodes")
        for i in range(len(rule))[chosen]
    ]


def exact_weights(rule: Rule) -> list[Any]:
    """Return the weights as SymPy expressions."""
    require("work", len(rule) * rule._density.cost * rule.level, "Writing these weights exactly")
    scale = rule._scale.expression()
    return [
        rule._density.exact(rule._points, i).real_expression(scale * rule._epsilon[i])
        for chosen in _blocks(rule, None, "Weights")
        for i in range(len(rule))[chosen]
    ]
