"""Ω and F with their points."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from weylcub.api.system import Algebra, data_of
from weylcub.arithmetic.integers import Array
from weylcub.plots import canvas
from weylcub.reading.inputs import integer
from weylcub.reading.options import read_rule
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C
from weylcub.rules.kinds import default_kind
from weylcub.rules.rule import grid_points
from weylcub.torus.points import Points, vertices

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _between(rs: RootData, corners: tuple[int, ...], shares: Array) -> Points:
    """Return the points of F with these integer barycentric coordinates."""
    ends = vertices(rs)
    return Points(rs, ends.level * int(shares[0].sum()), shares @ ends.index[list(corners)])


def edge(rs: RootData, ends: tuple[int, ...], steps: int = 240) -> Points:
    """Return points along an edge of F."""
    return _between(rs, ends, np.column_stack([np.arange(steps, -1, -1), np.arange(steps + 1)]))


def mesh(rs: RootData, corners: tuple[int, ...], steps: int) -> tuple[Points, Array]:
    """Return the points and the triangles of a triangle of F."""
    pairs = [(i, j) for i in range(steps + 1) for j in range(steps + 1 - i)]
    place = {pair: number for number, pair in enumerate(pairs)}
    shapes = [[(i + 1, j), (i, j + 1), (i + up, j + up)] for i, j in pairs for up in (0, 1)]
    triangles = [[place[p] for p in shape] for shape in shapes if all(p in place for p in shape)]
    return _between(rs, corners, np.array([(steps - i - j, i, j) for i, j in pairs])), np.array(
        triangles
    )


def outline(rs: RootData) -> list[Array]:
    """Return the closed boundary of Ω in rank two."""
    return list(np.hstack([edge(rs, ends).doubles() for ends in ((0, 1), (1, 2), (2, 0))]))


def label_axes(ax: Axes, rank: int) -> None:
    """Name the axes y_1, y_2, …."""
    ax.set(**{f"{axis}label": f"$y_{j + 1}$" for j, axis in enumerate("xyz"[:rank])})


def _dots(ax: Axes, columns: Sequence[Array]) -> None:
    size = float(np.clip(1400 / len(columns[0]), 0.5, 16))
    extra = {"depthshade": False} if len(columns) == 3 else {}
    flat = [columns[0], 0 * columns[0]] if len(columns) == 1 else columns
    ax.scatter(*flat, s=size, color=canvas.ACCENT, linewidths=0, zorder=3, **extra)


def _points(rs: RootData, M: int | None, rule: str) -> tuple[Points | None, str]:
    kind = read_rule(rs, rule)
    if M is None:
        return None, ""
    order = integer(M, "M", 1)
    return grid_points(rs, kind, order), f", $M = {order}$" + f", rule {kind.name}" * (
        kind != default_kind(C)
    )


def _line(ax: Axes, ends: Sequence[float] | Array) -> None:
    ax.plot(ends, [0, 0], color=canvas.INK, linewidth=0.9)
    ax.set_yticks([])
    ax.spines[["left", "right", "top"]].set_visible(False)


def domain(
    algebra: Algebra, M: int | None = None, *, rule: str = "C", ax: Axes | None = None
) -> Axes:
    """Draw Ω in rank one, two or three, and with `M` the nodes of a rule."""
    rs = data_of(algebra)
    canvas.require_rank(rs, (1, 2, 3), "The domain")
    points, words = _points(rs, M, rule)
    ax = canvas.axes(ax, [(4.4, 1.3), (4.4, 3.8), (5, 4.6)][rs.rank - 1], rs.rank == 3)
    if rs.rank == 1:
        _line(ax, vertices(rs).doubles()[0])
    elif rs.rank == 2:
        ax.fill(*outline(rs), facecolor=canvas.FILL, edgecolor=canvas.INK, linewidth=0.9)
        ax.set_aspect("equal")
    else:
        for corners in combinations(range(4), 3):
            surface, triangles = mesh(rs, corners, 20)
            ax.plot_trisurf(
                *surface.doubles(),
                triangles=triangles,
                color="#5b8db8",
                alpha=0.16,
                linewidth=0,
                antialiased=False,
            )
        for ends in combinations(range(4), 2):
            ax.plot(*edge(rs, ends).doubles(), color=canvas.INK, linewidth=0.9)
        ax.set_box_aspect(None, zoom=0.88)
        ax.locator_params(nbins=5)
    if points is not None:
        _dots(ax, points.doubles())
    label_axes(ax, rs.rank)
    ax.set_title(canvas.title(rs, r"$\Omega$" + words))
    return ax


def simplex(
    algebra: Algebra, M: int | None = None, *, rule: str = "C", ax: Axes | None = None
) -> Axes:
    """Draw F in its true shape, up to rank three, and with `M` the grid of a rule."""
    rs = data_of(algebra)
    canvas.require_rank(rs, (1, 2, 3), "The simplex")
    points, words = _points(rs, M, rule)
    ax = canvas.axes(ax, (4.4, 1.3) if rs.rank == 1 else (4.4, 3.8), rs.rank == 3)
    lengths = np.array(rs.half_norms, dtype=float)
    basis = np.linalg.cholesky(
        rs.form / rs.scale / np.outer(lengths, lengths)
    )  # Rows are the ω_i^∨.
    corners = np.vstack([np.zeros(rs.rank), basis / np.array(rs.marks)[:, None]])
    if rs.rank == 1:
        _line(ax, corners[:, 0])
    else:
        if rs.rank == 2:
            ax.fill(*corners.T, facecolor=canvas.FILL)
        for ends in combinations(range(rs.rank + 1), 2):
            ax.plot(*corners[list(ends)].T, color=canvas.INK, linewidth=0.9)
        names = [
            "$0$",
            *(rf"$\omega_{i + 1}^\vee{f'/{m}' * (m > 1)}$" for i, m in enumerate(rs.marks)),
        ]
        for name, corner in zip(names, corners, strict=True):
            away = corner - corners.mean(axis=0)
            ax.text(
                *(corner + 0.1 * np.ptp(corners) * away / np.linalg.norm(away)),
                name,
                ha="center",
                va="center",
            )
        ax.margins(0.15)
        ax.set_aspect("equal")
    ax.set_axis_off()
    if points is not None:
        _dots(ax, (points.index @ basis / points.level).T)
    ax.set_title(canvas.title(rs, "$F$" + words))
    return ax
