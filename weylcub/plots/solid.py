"""Ω in rank three, as a shaded solid that fills its frame.

Ω is a thin curved tetrahedron, so a box of axes around it would be mostly empty. There is none:
the vertices carry their coordinates, and three short lines show the directions of the axes. Nothing
is translucent, because EPS cannot be. Hidden edges are dashed instead.
"""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from weylcub.arithmetic.integers import Array
from weylcub.plots import canvas
from weylcub.roots.data import RootData
from weylcub.torus.meshes import along_edge, edges, mesh, rim
from weylcub.torus.points import vertices

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The steps along an edge of F in the mesh of the surface.
_STEPS = 28
#: The colours of the surface where it faces the light, and where it faces away.
_LIT = np.array([0.90, 0.94, 0.98])
_DARK = np.array([0.42, 0.55, 0.70])
#: The light comes from the upper left, behind the viewer.
_LIGHT = np.array([-0.45, 0.55, 0.70])
#: At this zoom the side of Matplotlib's cube is as long as that of its axes. It was measured.
_FULL_ZOOM = 1.75
#: The share of the frame's side that Ω takes. The rest is for the names of its vertices.
_FILLED = 0.85
#: The arrows of two axes are easy to tell apart from this angle on.
_APART = np.radians(55)
#: A name that is further than this from its vertex gets a line to it.
_NEAR = 0.07
#: Half the mean width of a character in those names, in a frame from −1 to 1.
_HALF_A_LETTER = 0.031


def screen(elevation: float, azimuth: float) -> Array:
    """Return the directions to the right and up, for a view from these angles."""
    sine, turn_sine = np.sin(np.radians([elevation, azimuth]))
    cosine, turn_cosine = np.cos(np.radians([elevation, azimuth]))
    return np.array(
        [[-turn_sine, turn_cosine, 0], [-sine * turn_cosine, -sine * turn_sine, cosine]]
    )


def _cross(first: Array, second: Array) -> Array:
    """Return the signed areas of parallelograms in the plane."""
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _fullest_view(points: Array, triangles: Array, corners: Array) -> tuple[float, float]:
    """Return the view in which Ω covers most of its frame, and no vertex or axis is hard to see."""

    def merit(view: tuple[float, float]) -> float:
        flat = points @ screen(*view).T
        side = np.ptp(flat, axis=0).max()
        a, b, c = flat[triangles.T]
        seen = corners @ screen(*view).T
        gaps = np.linalg.norm(seen[:, None] - seen, axis=-1) + side * np.eye(len(seen))
        shortest_axis = np.linalg.norm(screen(*view), axis=0).min()
        directions = screen(*view).T / np.linalg.norm(screen(*view), axis=0)[:, None]
        cosines = directions @ directions.T - 2 * np.eye(3)
        narrowest = np.arccos(min(cosines.max(), 1))  # The least angle between two arrows.
        area = abs(_cross(b - a, c - a)).sum() / side**2
        return float(
            area * min(gaps.min() / side, 0.3) * min(shortest_axis, 0.6) * min(narrowest, _APART)
        )

    return max(product(range(13, 50, 9), range(-173, 180, 15)), key=merit)


def _are_hidden(points: Array, triangles: Array) -> Array:
    """Return which points lie behind a triangle. All are given as right, up and toward the eye."""
    a, b, c = (corner[None] for corner in triangles.transpose(1, 0, 2))
    p = points[:, None]
    shares = np.array([_cross(b - p, c - p), _cross(c - p, a - p), _cross(a - p, b - p)])
    with np.errstate(divide="ignore", invalid="ignore"):
        shares /= shares.sum(axis=0)
        depth = (shares * np.array([a[..., 2], b[..., 2], c[..., 2]])).sum(axis=0)
        # The margin keeps an edge from being hidden by the flat triangles that meet in it.
        return np.asarray(((shares >= 0).all(axis=0) & (depth > p[..., 2] + 0.01)).any(axis=1))


def _shades(triangles: Array) -> Array:
    """Return the colour of each triangle, by the angle at which the light meets it."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals *= np.where(normals[:, 2:] < 0, -1, 1) / (
        np.linalg.norm(normals, axis=1)[:, None] + 1e-30
    )
    light = np.clip(normals @ _LIGHT, 0, 1)[:, None]
    return np.asarray(_DARK + (_LIT - _DARK) * light)


def _free_place(candidates: Array, half: Array, taken: Array) -> Array:
    """Return the centre for a box that covers the fewest `taken` points and stays in the frame."""
    covered = (abs(candidates[:, None] - taken) < half).all(axis=2).sum(axis=1)
    outside = np.maximum(abs(candidates) + half - 1.02, 0).sum(axis=1)
    return np.asarray(candidates[np.argmin(covered + 1000 * outside)])


def _write(ax: Axes, text: str, place: Array) -> None:
    """Centre a text at a place in the frame, which runs from −1 to 1 each way."""
    ax.annotate(text, (place + 1) / 2, xycoords="axes fraction", ha="center", va="center", zorder=6)


def _name_vertices(ax: Axes, corners: Array, places: Array, taken: Array) -> Array:
    """Write each vertex's coordinates beside it, and return the points that are then taken."""
    ways = np.array(list(product((0, -0.6, 0.6, -1, 1), (1, -1, 0))))
    for corner, place in zip(corners, places, strict=True):
        numbers = ",".join(f"{round(float(y), 2) + 0.0:g}" for y in corner)
        half = np.array([_HALF_A_LETTER * (len(numbers) + 1.5), 0.065])
        candidates = [place + ways * (half + np.array([0.035, gap])) for gap in (0.035, 0.11, 0.19)]
        centre = _free_place(np.vstack(candidates), half, taken)
        _write(ax, f"$({numbers.replace('-', '{-}')})$", centre)
        nearest = np.clip(place, centre - half, centre + half)
        if np.linalg.norm(nearest - place) > _NEAR:
            line = {"arrowstyle": "-", "linewidth": 0.4, "color": canvas.GREY, "shrinkA": 0}
            ends = (np.array([place, nearest]) + 1) / 2
            ax.annotate("", *ends, xycoords="axes fraction", arrowprops=line, zorder=6)
        taken = np.vstack([taken, *[centre + ways * half] * 10])
    return taken


def _draw_directions(ax: Axes, look: canvas.Look, view: Array, taken: Array) -> None:
    """Show the three axes at a free place near the rim of the frame."""
    places = np.array(list(product((-0.7, 0.7, -0.35, 0.35, 0), (-0.7, 0.7, -0.35, 0.35))))
    start = _free_place(places, np.array([0.32, 0.32]), taken)
    arrow = {"arrowstyle": "<-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
    for j, direction in enumerate(view.T):
        ends = (np.array([start, start + 0.2 * direction]) + 1) / 2
        ax.annotate("", *ends, xycoords="axes fraction", arrowprops=arrow)
        beyond = 0.2 + 0.08 / max(float(np.linalg.norm(direction)), 0.1)
        _write(ax, f"${look.variable(j)}$", start + beyond * direction)


def draw_domain(ax: Axes, rs: RootData, look: canvas.Look) -> None:
    """Draw the surface and the edges of Ω. Each coordinate is scaled to the same extent."""
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # Matplotlib is an extra.

    grid, simplices = mesh(rs, _STEPS)
    points = np.column_stack(grid.doubles())
    triangles = rim(simplices)
    corners = np.column_stack(vertices(rs).doubles())
    extent = np.ptp(points, axis=0)
    angles = look.angles(_fullest_view(points / extent, triangles, corners / extent))
    view = screen(*angles)
    to_screen = (np.vstack([view, np.cross(*view)]) / extent).T
    seen = points @ to_screen

    # The limits are a cube around the middle of the picture, which is zoomed until Ω fills it.
    middle = (seen.max(axis=0) + seen.min(axis=0)) / 2
    side = np.ptp(seen[:, :2], axis=0).max()
    centre = middle @ np.linalg.inv(to_screen)
    limits = zip(centre - extent / 2, centre + extent / 2, strict=True)
    ax.set(**dict(zip(("xlim", "ylim", "zlim"), limits, strict=True)))
    ax.set_proj_type("ortho")
    ax.view_init(*angles)
    ax.set_box_aspect((1, 1, 1), zoom=_FILLED * _FULL_ZOOM / side)
    ax.set_axis_off()
    ax.computed_zorder = False

    shades = _shades(seen[triangles])
    faces = Poly3DCollection(
        points[triangles], facecolors=shades, edgecolors=shades, linewidths=0.2
    )
    faces.set(zorder=1, clip_on=False)
    ax.add_collection(faces, autolim=False)
    for ends in edges(rs):
        edge = np.column_stack(along_edge(rs, ends, 4 * _STEPS).doubles())
        shown = np.where(_are_hidden(edge @ to_screen, seen[triangles])[:, None], np.nan, edge)
        ax.plot(*edge.T, color=canvas.INK, linewidth=0.4, dashes=(5, 5), zorder=2)
        ax.plot(*shown.T, color=canvas.INK, linewidth=0.8, zorder=2)

    def in_frame(y: Array) -> Array:
        return np.asarray((y @ to_screen - middle)[:, :2] * (2 * _FILLED / side))

    taken = _name_vertices(ax, corners, in_frame(corners), in_frame(points[np.unique(triangles)]))
    _draw_directions(ax, look, view, taken)
