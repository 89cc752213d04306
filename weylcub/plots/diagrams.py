"""The Hasse diagram and the Dynkin diagram."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from weylcub.api.arguments import PointLike
from weylcub.api.system import Algebra, WeightLike, data_of, numbered
from weylcub.arithmetic.integers import Array
from weylcub.base.choices import Numbering
from weylcub.base.errors import LimitError
from weylcub.base.libraries import networkx
from weylcub.plots import canvas
from weylcub.reading.labels import read_weight
from weylcub.roots import dominance, graphs
from weylcub.roots.costs import estimate_below
from weylcub.roots.data import RootData, Weight

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_WEIGHTS = 1000


def hasse(
    algebra: Algebra,
    weight: WeightLike,
    *,
    title: str | None = None,
    size: PointLike | None = None,
    ax: Axes | None = None,
    numbering: Numbering | None = None,
) -> Axes:
    """Draw the Hasse diagram of the weights below λ, the highest on top.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : WeightLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.
    title : str, optional
        The title, which is set as plain text. By default there is none.
    size : PointLike, optional
        The width and the height: inches, or lengths as in `"8.6cm,7cm"`.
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
        If Matplotlib is missing, or if the weight is not dominant.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.plots.hasse("G2", (1, 1), title="The order").get_title()
    'The order'
    """
    rs = data_of(numbered(algebra, numbering))
    look = canvas.Look(title, size)
    top = read_weight(rs, weight)
    count = estimate_below(rs, top)
    if count > _MOST_WEIGHTS:
        raise LimitError(
            f"About {count:.3g} weights are too many to draw: the most is {_MOST_WEIGHTS}. List "
            "them with `weylcub hasse`."
        )
    graph = graphs.hasse_graph(rs, *dominance.hasse(rs, top))
    layers = list(networkx.topological_generations(graph))
    places = _hasse_places(graph, layers)
    widest = max(map(len, layers))
    with canvas.print_style(ax):
        ax = look.axes(ax, (max(widest * (0.2 + 0.13 * rs.rank), 1.6), 0.36 * len(layers) + 0.2))
        for high, low in graph.edges:
            bend = (
                0.2 if places[high][1] - places[low][1] > 1 else 0.0
            )  # Around the layers between.
            style = {"arrowstyle": "-", "color": canvas.GREY, "connectionstyle": f"arc3,rad={bend}"}
            ax.annotate("", places[low], places[high], arrowprops=style, zorder=1)
        box = {
            "boxstyle": "round,pad=0.25",
            "facecolor": canvas.FILL,
            "edgecolor": canvas.INK,
            "linewidth": 0.6,
        }
        for labels, place in places.items():
            ax.text(
                *place,
                ",".join(map(str, labels)),
                ha="center",
                va="center",
                bbox=box,
                zorder=2,
            )
        ax.set(xlim=(-widest / 2, widest / 2), ylim=(0.5 - len(layers), 0.5))
        look.entitle(ax.set_title)
        ax.set_axis_off()
    return ax


def _hasse_places(
    graph: networkx.DiGraph, layers: list[list[Weight]]
) -> dict[Weight, tuple[float, float]]:
    """Put each weight near the mean of those above it, which keeps crossings few."""
    places: dict[Weight, tuple[float, float]] = {}
    for depth, layer in enumerate(layers):
        means = {
            weight: np.mean([places[above][0] for above in graph.predecessors(weight)] or [0])
            for weight in layer
        }
        for position, weight in enumerate(sorted(layer, key=lambda w: (means[w], w))):
            places[weight] = (position - (len(layer) - 1) / 2, -depth)
    return places


def dynkin(
    algebra: Algebra,
    *,
    title: str | None = None,
    size: PointLike | None = None,
    ax: Axes | None = None,
    numbering: Numbering | None = None,
) -> Axes:
    """Draw the Dynkin diagram with its numbering. Short roots are filled.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    title : str, optional
        The title, which is set as plain text. By default there is none.
    size : PointLike, optional
        The width and the height: inches, or lengths as in `"8.6cm,7cm"`.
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
        If Matplotlib is missing.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.plots.dynkin("F4", title="F4").get_title()
    'F4'
    """
    rs = data_of(numbered(algebra, numbering))
    look = canvas.Look(title, size)
    graph = graphs.dynkin_graph(rs)
    places = _dynkin_places(rs, graph)
    length = sum(y == 0 for _, y in places.values())
    height = 1 if length < rs.rank else 0
    with canvas.print_style(ax):
        ax = look.axes(ax, (max(0.4 * length + 0.2, 1), 0.7 + 0.4 * height))
        for a, b, lines in graph.edges(data="lines"):
            _draw_bond(ax, places[a], places[b], lines, ends_short=graph.nodes[b]["short"])
        for node, (x, y) in places.items():
            colour = canvas.INK if graph.nodes[node]["short"] else "white"
            ax.scatter([x], [y], s=60, facecolor=colour, edgecolor=canvas.INK, zorder=2)
            # The number stands below a node of the line, and beside one above it.
            ax.text(x + 0.33 * y, y or -0.42, str(node), ha="center", va="center")
        ax.set(xlim=(-0.5, length - 0.5), ylim=(-0.7, 0.4 + height), aspect="equal")
        look.entitle(ax.set_title)
        ax.set_axis_off()
    return ax


def _dynkin_places(rs: RootData, graph: networkx.Graph) -> dict[int, Array]:
    """Put the longest path of each factor on a line, and any other node above its neighbour."""
    leaves = [node for node in sorted(graph) if graph.degree(node) <= 1]
    line = []
    for nodes in rs.factor_nodes:
        ends = [leaf for leaf in leaves if leaf - 1 in nodes]
        paths = (networkx.shortest_path(graph, a, b) for a in ends for b in ends if a <= b)
        line += max(paths, key=len)
    places = {node: np.array([position, 0.0]) for position, node in enumerate(line)}
    for node in set(graph) - set(line):
        places[node] = places[next(iter(graph[node]))] + np.array([0, 1])
    return places


def _draw_bond(ax: Axes, start: Array, end: Array, lines: int, ends_short: bool) -> None:
    """Draw parallel lines between two nodes. Several get an arrow toward the short root."""
    for shift in (np.arange(lines) - (lines - 1) / 2) * 0.09:
        ax.plot(*np.add([start, end], [0, shift]).T, color=canvas.INK, linewidth=1, zorder=1)
    if lines > 1:
        middle = (start + end)[0] / 2
        way = (end - start)[0] * (1 if ends_short else -1)
        arrow = middle + way * np.array([-0.09, 0.09, -0.09])
        ax.plot(arrow, [0.2, 0, -0.2], color=canvas.INK, linewidth=1)
