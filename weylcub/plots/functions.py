"""Functions over Ω, and the errors of rules."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from weylcub.analysis import methods
from weylcub.analysis.convergence import race, true_value
from weylcub.analysis.functions import sample
from weylcub.api.analysis import approximate
from weylcub.api.approximation import Approximation
from weylcub.api.system import Algebra, RootSystem, WeightLike, data_of, system_of
from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.integers import Array
from weylcub.base.errors import InputError, choose
from weylcub.plots import canvas, regions
from weylcub.polynomials.costs import require_polynomial
from weylcub.reading.inputs import orders
from weylcub.reading.labels import read_weight
from weylcub.reading.options import read_family, read_k, read_rule
from weylcub.reading.printed import read_function
from weylcub.roots.data import RootData
from weylcub.torus.points import Points
from weylcub.writing.results.polynomials import polynomial_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _samples(rs: RootData, degree: int) -> tuple[Points, Array | None]:
    canvas.require_rank(rs, (1, 2), "A function")
    if rs.rank == 1:
        return regions.edge(rs, (0, 1), min(400 + 8 * degree, 4000)), None
    return regions.mesh(rs, (0, 1, 2), min(90 + 2 * degree, 180))


def _paint(
    ax: Axes,
    points: Points,
    triangles: Array | None,
    values: Array,
    span: tuple[float, float],
    colours: str,
) -> Given:
    regions.label_axes(ax, points.rs.rank)
    if triangles is None:
        return ax.plot(*points.doubles(), values.real, color=canvas.INK, linewidth=1)
    image = ax.tripcolor(
        *points.doubles(),
        values.real,
        triangles=triangles,
        shading="gouraud",
        cmap=colours,
        vmin=span[0],
        vmax=span[1],
        rasterized=True,
    )
    ax.plot(*regions.outline(points.rs), color=canvas.INK, linewidth=0.8)
    ax.set_aspect("equal")
    return image


def _part(values: Array) -> str:
    return "Re " * bool(abs(values.imag).max() > 1e-12 * abs(values).max())


def polynomial(
    algebra: Algebra, weight: WeightLike, *, family: str = "C", ax: Axes | None = None
) -> Axes:
    """Draw p_λ, or its real part, over Ω in rank one or two."""
    rs = data_of(algebra)
    top, k = read_weight(rs, weight), read_family(rs, family)
    require_polynomial(rs, top, "real", "This figure")
    points, triangles = _samples(rs, rs.m_degree(top))
    series = Approximation(
        RootSystem(algebra), rs.m_degree(top), "optimal", str(k.family), {top: 1.0}
    )
    values = np.asarray(series(*points.doubles()))
    ax, size = canvas.axes(ax, (4.8, 3.8)), float(abs(values.real).max())
    image = _paint(ax, points, triangles, values, (-size, size), "RdBu_r")
    if triangles is not None:
        ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.04, 1)))
    ax.set_title(canvas.title(rs, f"{_part(values)}${polynomial_name(top, k).latex}$"))
    return ax


def approximation(
    algebra: Algebra,
    function: object,
    M: int | Sequence[int] = (10, 20, 30),
    *,
    method: str = "cubature",
    rule: str = "C",
    ax: Given = None,
) -> Given:
    """Draw a function beside its approximations. `ax` and the result are one axes for each."""
    rs, listed = data_of(algebra), orders(M)
    f = read_function(rs, function)
    method = choose(method, methods.METHODS, "method")
    points, triangles = _samples(rs, max(listed))
    letter = {"cubature": "v", "optimal": "u", "interpolation": "I"}[method]
    panels = {"$f$": sample(points, f)}
    for order in listed:
        panels[f"${letter}_{{{order}}}[f]$"] = np.asarray(
            approximate(system_of(rs), f, order, method=method, rule=rule)(*points.doubles())
        )
    if ax is None:
        columns = 2 if len(panels) in (2, 4) else 3
        rows = -(-len(panels) // columns)
        figure = canvas.figure(6.4, 5.6 / columns * rows + 0.3)
        ax = [figure.add_subplot(rows, columns, i + 1) for i in range(len(panels))]
        figure.suptitle(canvas.title(rs))
    if len(listed_axes := list(np.ravel(ax))) != len(panels):
        raise InputError(f"This figure needs {len(panels)} axes, one for f and one for each M.")
    span = min(v.real.min() for v in panels.values()), max(v.real.max() for v in panels.values())
    for axes, (words, values) in zip(listed_axes, panels.items(), strict=True):
        image = _paint(axes, points, triangles, values, span, "viridis")
        axes.set_title(_part(values) + words)
    if triangles is not None:
        listed_axes[0].figure.colorbar(image, ax=listed_axes, shrink=0.7)
    return ax


def convergence(
    algebra: Algebra,
    function: object = "sqrt(K)",
    M: Sequence[int] = (2, 4, 8, 12, 16, 24),
    *,
    rule: str | None = None,
    k: object = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw the error of ∫ f dμ_k against the number of nodes, for every rule or for one."""
    rs, listed = data_of(algebra), sorted(orders(M))
    names = None if rule is None else [read_rule(rs, rule)]
    f, measure = read_function(rs, function), read_k(rs, k)
    found = race(rs, f, listed, measure, None, true_value(rs, f, measure), names)
    ax = canvas.axes(ax, (4.8, 3.6))
    for marker, (name, group) in zip(
        "os^vDx", groupby(found, key=lambda estimate: estimate.rule), strict=False
    ):
        rows = list(group)
        # An error below the rounding of doubles is drawn at that level.
        errors = [max(row.error or 0, 2e-16 * abs(row.value), 1e-300) for row in rows]
        ax.loglog(
            [row.nodes for row in rows],
            errors,
            marker=marker,
            markersize=4,
            linewidth=1,
            label=name,
        )
    ax.set(xlabel="nodes", ylabel="error", title=canvas.title(rs, f"$k = {measure}$"))
    ax.grid(alpha=0.3)
    ax.legend(fontsize="small")
    return ax
