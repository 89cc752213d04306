"""Ω and F with their points."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from weylcub.api.arguments import ParameterLike, PointLike
from weylcub.api.system import Algebra, data_of, numbered
from weylcub.arithmetic.integers import Array
from weylcub.base.choices import Numbering
from weylcub.plots import canvas, solid
from weylcub.reading.inputs import integer
from weylcub.reading.options import rule_and_measure
from weylcub.roots.data import RootData
from weylcub.rules.kinds import build
from weylcub.torus.meshes import along_edge, edges, ring_of_edges
from weylcub.torus.nodes import Nodes
from weylcub.torus.points import vertices

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_COMPASS = np.array([[np.cos(a), np.sin(a)] for a in np.radians(np.arange(0, 360, 5))])


def outline(rs: RootData) -> list[Array]:
    """Return the closed boundary of Ω in rank two."""
    return list(np.hstack([along_edge(rs, ends).doubles() for ends in ring_of_edges(rs)]))


def _dots(ax: Axes, columns: Sequence[Array], inner: Array | None = None) -> None:
    """Draw nodes as filled dots, and those that are `inner` as open ones."""
    size = float(np.clip(700 / len(columns[0]), 0.5, 10))
    flat = [columns[0], 0 * columns[0]] if len(columns) == 1 else columns
    if inner is None:
        ax.scatter(*flat, s=size, color=canvas.ACCENT, linewidths=0, zorder=3)
        return
    size = max(size, 2)
    style = {"s": size, "depthshade": False, "linewidths": 0.15 * math.sqrt(size)}
    points = np.array(columns)
    ax.scatter(*points[:, ~inner], c=canvas.ACCENT, edgecolors=canvas.ACCENT, zorder=3, **style)
    ax.scatter(*points[:, inner], c="white", edgecolors=canvas.INK, zorder=4, **style)


def _are_inner(rs: RootData, points: Nodes) -> Array:
    """Return which nodes lie on no wall of F. This decides only how a dot is drawn."""
    x = points.coweight_coordinates()
    to_last_walls = [
        1 - x[:, nodes] @ np.take(rs.marks, nodes) for nodes in map(list, rs.factor_nodes)
    ]
    return np.asarray(np.column_stack([x, *to_last_walls]).min(axis=1) > 1e-9)


def _points(rs: RootData, M: int | None, rule: str | None, k: ParameterLike) -> Nodes | None:
    kind, parameter = rule_and_measure(rs, rule, k)
    if M is None:
        return None
    return build(rs, kind, integer(M, "M", 1), parameter).points


def _line(ax: Axes, ends: Sequence[float] | Array) -> None:
    ax.plot(ends, [0, 0], color=canvas.INK, linewidth=0.9)
    ax.set_yticks([])
    ax.spines[["left", "right", "top"]].set_visible(False)


def domain(
    algebra: Algebra,
    M: int | None = None,
    *,
    rule: str | None = None,
    k: ParameterLike | None = None,
    title: str | None = None,
    size: PointLike | None = None,
    letter: str | None = None,
    view: PointLike | None = None,
    ax: Axes | None = None,
    numbering: Numbering | None = None,
) -> Axes:
    """Draw Ω in rank one, two or three, with the nodes of a rule.

    In rank three the nodes on the boundary are filled and the inner ones open, and the vertices
    carry their coordinates.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    M : int, optional
        The order of the rule whose nodes are drawn. Without it there are none.
    rule : str, optional
        The kind of rule, as `cubature` names them.
    k : ParameterLike, optional
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    title : str, optional
        The title, which is set as plain text. By default there is none.
    size : PointLike, optional
        The width and the height: inches, or lengths as in `"8.6cm,7cm"`.
    letter : str, optional
        The letter of the variables, in place of y.
    view : PointLike, optional
        In rank three, the elevation and the azimuth in degrees.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    matplotlib.axes.Axes
        The axes.

    Raises
    ------
    InputError
        If Matplotlib is missing, or if the rank is above three.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.plots.domain("G2", 8).get_xlabel()
    '$y_{1}$'
    """
    rs = data_of(numbered(algebra, numbering))
    look = canvas.Look(title, size, letter, view)
    canvas.require_rank(rs, (1, 2, 3), "The domain")
    points = _points(rs, M, rule, k)
    with canvas.print_style(ax):
        ax = look.axes(ax, (canvas.WIDTH, [0.8, 2.4, 2.7][rs.rank - 1]), rs.rank == 3)
        if rs.rank == 1:
            _line(ax, vertices(rs).doubles()[0])
        elif rs.rank == 2:
            ax.fill(*outline(rs), facecolor=canvas.FILL, edgecolor=canvas.INK, linewidth=0.8)
            ax.set_aspect("equal")
            canvas.whole_ticks(ax, 6)
        else:
            solid.draw_domain(ax, rs, look)
        if points is not None:
            _dots(ax, points.doubles(), _are_inner(rs, points) if rs.rank == 3 else None)
        look.label(ax, range(rs.rank))
        look.entitle(ax.set_title)
    return ax


def _outside(points: Array, corners: Array) -> Array:
    """Return how far each point lies outside the hull of some corners, in the plane."""
    return np.asarray((points @ _COMPASS.T - (corners @ _COMPASS.T).max(axis=0)).max(axis=-1))


def _clear_view(corners: Array) -> tuple[float, float]:
    """Return a view in which the vertices stand well apart, on the outline if they can."""

    def clearance(view: tuple[float, float]) -> float:
        flat = corners @ solid.screen(*view).T
        return min(
            float(_outside(point, np.delete(flat, i, axis=0))) for i, point in enumerate(flat)
        )

    return (
        max(product(range(11, 50, 6), range(-173, 180, 10)), key=clearance)
        if len(corners) == 4
        else (23, -57)
    )


def _name_vertices(ax: Axes, rs: RootData, corners: Array, screen: Array) -> None:
    """Put each name outside the outline, where there is no node. A far one gets a line."""
    flat = corners @ screen.T
    gap = (0.22 if rs.rank == 3 else 0.16) * np.ptp(flat, axis=0).max()
    placed = list[Array]()
    steps = gap * np.arange(1, 8, 0.25)[:, None, None] * _COMPASS
    for nodes, corner, point in zip(rs.corners, corners, flat, strict=True):
        terms = [
            rf"\omega_{i + 1}^\vee{f'/{rs.marks[i]}' if rs.marks[i] > 1 else ''}"
            for i in nodes
            if i >= 0
        ]
        room = _outside(point + steps, flat) - 0.25 * gap * max(len(terms) - 1, 0)
        for other in placed:
            room = np.minimum(room, np.linalg.norm(point + steps - other, axis=-1) / 2)
        ring = int((room.max(axis=1) >= 0.95 * gap).argmax())
        step = steps[ring, room[ring].argmax()]
        placed.append(point + step)
        ax.text(*(corner + step @ screen), f"${'+'.join(terms) or 0}$", ha="center", va="center")
        if (length := np.linalg.norm(step)) > 1.8 * gap:
            end = corner + step @ screen * (1 - 0.6 * gap / length)
            ax.plot(*np.array([corner, end]).T, color=canvas.GREY, linewidth=0.5, linestyle=":")


def simplex(
    algebra: Algebra,
    M: int | None = None,
    *,
    rule: str | None = None,
    k: ParameterLike | None = None,
    title: str | None = None,
    size: PointLike | None = None,
    view: PointLike | None = None,
    ax: Axes | None = None,
    numbering: Numbering | None = None,
) -> Axes:
    """Draw the simplex F in its true shape, up to rank three, with the grid of a rule.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    M : int, optional
        The order of the rule whose grid is drawn. Without it there is none.
    rule : str, optional
        The kind of rule, as `cubature` names them.
    k : ParameterLike, optional
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    title : str, optional
        The title, which is set as plain text. By default there is none.
    size : PointLike, optional
        The width and the height: inches, or lengths as in `"8.6cm,7cm"`.
    view : PointLike, optional
        In rank three, the elevation and the azimuth in degrees.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    matplotlib.axes.Axes
        The axes.

    Raises
    ------
    InputError
        If Matplotlib is missing, or if the rank is above three.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.plots.simplex("G2", 8, title="F").get_title()
    'F'
    """
    rs = data_of(numbered(algebra, numbering))
    look = canvas.Look(title, size, None, view)
    canvas.require_rank(rs, (1, 2, 3), "The simplex")
    points = _points(rs, M, rule, k)
    with canvas.print_style(ax):
        ax = look.axes(ax, (canvas.WIDTH, 0.8 if rs.rank == 1 else 2.4), rs.rank == 3)
        lengths = np.array(rs.half_norms, dtype=float)
        ends = vertices(rs)
        basis = np.linalg.cholesky(rs.form / rs.scale / np.outer(lengths, lengths))  # The ω_i^∨.
        corners = ends.index @ basis / ends.level
        screen = np.eye(2)
        if rs.rank == 1:
            _line(ax, corners[:, 0])
        else:
            if rs.rank == 2:
                ax.fill(
                    *corners[[start for start, _ in ring_of_edges(rs)]].T, facecolor=canvas.FILL
                )
            else:
                angles = look.angles(_clear_view(corners))
                screen = solid.screen(*angles)
                ax.set_proj_type("ortho")
                ax.view_init(*angles)
            for pair in edges(rs):
                ax.plot(*corners[list(pair)].T, color=canvas.INK, linewidth=0.9)
            _name_vertices(ax, rs, corners, screen)
            ax.margins(0.2 if rs.rank == 2 else 0.02)
            ax.set_aspect("equal")
            if rs.rank == 3:  # Without its box of axes the figure has room to spare.
                ax.set_box_aspect(np.ptp(np.reshape(ax.get_w_lims(), (3, 2)), axis=1), zoom=1.25)
        ax.set_axis_off()
        if points is not None:
            inner = _are_inner(rs, points) if rs.rank == 3 else None
            _dots(ax, list((points.coweight_coordinates() @ basis).T), inner)
        look.entitle(ax.set_title)
    return ax
