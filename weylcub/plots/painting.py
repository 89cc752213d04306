"""Values over Ω or over a section of it, as a curve, as bands of colour or as a surface."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.integers import Array
from weylcub.base.errors import InputError, quoted
from weylcub.plots import canvas
from weylcub.reading.inputs import plain, rational
from weylcub.roots.data import RootData
from weylcub.torus import meshes
from weylcub.torus.points import Points

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: The bands of colour. From 50 on, Matplotlib would make a bitmap of the colour bar.
_BANDS = 32
#: The steps along an edge of F under a surface, each of whose triangles goes into the file.
_SURFACE_STEPS = 60
#: The share of a region's extent that is left free on each side.
_MARGIN = 0.07
#: At this zoom the box of a surface and its ticks fill their panel.
_ZOOM = 1.2


class PaintedRegion(NamedTuple):
    """Points to paint on, and the coordinates that are drawn."""

    points: Points
    triangles: Array | None
    axes: list[int]
    #: For a section, the coordinate that is fixed and its value.
    plane: tuple[int, Fraction] | None = None


class _OnPlane(Points):
    """Points near a plane, moved onto it, so that what is painted is the value in the plane."""

    axis: int
    height: float

    def doubles(self) -> list[Array]:
        columns = list(super().doubles())
        columns[self.axis] = np.full(len(self), self.height)
        return columns


def painted_region(
    rs: RootData, degree: int, plane: str | None, is_raised: bool = False
) -> PaintedRegion:
    """Return the points to paint on, finer for a higher m-degree: an interval, Ω or a section."""
    canvas.require_rank(rs, (1, 2, 3), "A function")
    if rs.rank == 3:
        match = re.fullmatch(r"[a-z]+_?([123]) ?=(.*)", plain(str(plane or "y3=0")))
        if not match:
            raise InputError(f"Give the section as a plane such as y3=0, not {quoted(plane)}.")
        axis = int(match[1]) - 1
        value = rational(match[2], "The height of a section")
        points, triangles = meshes.section(
            rs,
            axis,
            float(value) if abs(value) < 999 else 999.0,
            32 if is_raised else min(48 + degree, 72),
        )
        on_plane = _OnPlane(rs, points.level, points.index)
        on_plane.axis = axis
        on_plane.height = float(value)
        return PaintedRegion(on_plane, triangles, [j for j in range(3) if j != axis], (axis, value))
    if plane is not None:
        raise InputError(f"A section is for rank three, and {rs.name} has rank {rs.rank}.")
    if rs.rank == 1:
        return PaintedRegion(meshes.along_edge(rs, (0, 1), min(400 + 8 * degree, 4000)), None, [0])
    return PaintedRegion(
        *meshes.mesh(rs, _SURFACE_STEPS if is_raised else min(90 + 2 * degree, 180)), [0, 1]
    )


def levels_for(values: Array) -> Array:
    """Return the bounds of the bands of colour, from the values that are shown."""
    from matplotlib.ticker import MaxNLocator  # Matplotlib is an extra.

    low = float(values.min())
    high = float(values.max())
    if high - low <= 1e-12 * max(abs(low), abs(high)):  # A constant still needs one band.
        margin = abs(high) / 10 or 1
        return np.array([low - margin, high + margin])
    return np.asarray(MaxNLocator(_BANDS).tick_values(low, high))


def paint(
    ax: Axes,
    region: PaintedRegion,
    look: canvas.Look,
    values: Array,
    levels: Array,
    is_signed: bool,
) -> Given:
    """Draw values: as a curve in rank one, as a surface on 3D axes, or else in bands of colour.

    Bands are outlines, so the figure holds no bitmap and any format can take it.
    """
    look.label(ax, region.axes)
    y = np.array(region.points.doubles())[region.axes]
    if region.triangles is None:
        return ax.plot(*y, values, color=canvas.INK, linewidth=1)
    colours: dict[str, object] = {"cmap": "viridis", "vmin": levels[0], "vmax": levels[-1]}
    if is_signed:
        reach = abs(levels).max()
        colours = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    if ax.name == "3d":
        return _raise(ax, y, region.triangles, values, levels, colours)
    image = ax.tricontourf(*y, region.triangles, values, levels=levels, **colours)
    image.set(edgecolor="face", linewidth=0.1)  # Otherwise a viewer shows seams between the bands.
    segments = np.pad(
        y[:, meshes.rim(region.triangles)], ((0, 0), (0, 0), (0, 1)), constant_values=np.nan
    )
    ax.plot(*segments.reshape(2, -1), color=canvas.INK, linewidth=0.6, solid_capstyle="round")
    # Ω of rank two keeps its shape. A section may be a sliver, and is stretched to its frame.
    is_whole = region.points.rs.rank == 2 and 1 / 3 < np.ptp(y[0]) / np.ptp(y[1]) < 3
    ax.set_aspect("equal" if is_whole else "auto")
    ax.use_sticky_edges = False  # A margin keeps the corners and their marks off the frame.
    ax.margins(_MARGIN)
    ax.autoscale_view()
    canvas.whole_ticks(ax, 4)
    return image


def _raise(
    ax: Axes, y: Array, triangles: Array, values: Array, levels: Array, colours: dict[str, object]
) -> Given:
    """Draw values as a surface over the region, as the paper's figures of §5.2 do."""
    image = ax.plot_trisurf(*y, values, triangles=triangles, linewidth=0.15, **colours)
    image.set_edgecolor("face")
    ax.set_zlim(levels[0], levels[-1])
    ax.set(xlim=(y[0].min(), y[0].max()), ylim=(y[1].min(), y[1].max()))
    ax.set_box_aspect((1, 1, 0.7), zoom=_ZOOM)
    image.set_clip_on(False)
    ax.locator_params(nbins=2, integer=True, min_n_ticks=2)
    ax.tick_params(pad=-3, labelsize=9)
    ax.grid(False)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.pane.set_visible(False)
        axis.labelpad = -8
    return image


def name_plane(ax: Axes, region: PaintedRegion, look: canvas.Look) -> None:
    """Say which plane a section lies in, in the emptiest corner."""
    if region.plane is None:
        return
    axis, height = region.plane
    y = np.array(region.points.doubles())[region.axes].T
    shares = (y - y.min(axis=0)) / np.ptp(y, axis=0)
    corners = np.array([[1, 1], [0, 1], [1, 0], [0, 0]])
    right, top = corners[np.linalg.norm(corners[:, None] - shares, axis=2).min(axis=1).argmax()]
    ax.annotate(
        f"${look.variable(axis)}={{{height}}}$",
        (0.04 + 0.92 * right, 0.04 + 0.92 * top),
        xycoords="axes fraction",
        ha="right" if right else "left",
        va="top" if top else "bottom",
        bbox={"facecolor": "white", "linewidth": 0, "pad": 1},
    )


def round_ticks(bar: Given) -> None:
    """Give a colour bar a few round numbers, and not the bounds of its bands."""
    from matplotlib.ticker import MaxNLocator  # Matplotlib is an extra.

    bar.set_ticks(MaxNLocator(4, steps=[1, 2, 5, 10]))


def colour_bar(ax: Axes, image: Given, label: str = "") -> None:
    bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=label)
    round_ticks(bar)
