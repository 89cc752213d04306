"""Axes, titles and colours that all figures share. Matplotlib loads only here."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from importlib.util import find_spec
from typing import TYPE_CHECKING

from weylcub.base.errors import InputError
from weylcub.roots.data import RootData
from weylcub.writing.document import algebra_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, FILL, ACCENT = "#1f2933", "#e3ecf5", "#b3402a"
#: What makes a new figure. Files use one that needs neither pyplot nor a display.
maker: ContextVar[Callable[..., Figure] | None] = ContextVar("maker", default=None)


def require_matplotlib() -> None:
    """Say how to install Matplotlib if it is missing."""
    try:
        found = find_spec("matplotlib")
    except (ImportError, ValueError):
        found = None
    if found is None:
        raise InputError(
            "Figures need Matplotlib, which the extra weylcub[plot] installs. "
            'Run `pip install ".[plot]"` in the checkout, or `pip install matplotlib`.'
        )


def figure(width: float, height: float) -> Figure:
    """Return a new figure, in inches."""
    require_matplotlib()
    make = maker.get()
    if make is None:
        from matplotlib import pyplot  # It is an extra, and this picks a display.

        make = pyplot.figure
    return make(figsize=(width, height), layout="constrained")


def axes(ax: Axes | None, size: tuple[float, float] = (4.4, 3.8), space: bool = False) -> Axes:
    """Return the given axes, or new ones. `space` asks for three dimensions."""
    if ax is None:
        return figure(*size).add_subplot(projection="3d" if space else None)
    if (ax.name == "3d") != space:
        raise InputError(
            f"This figure needs {'3D axes, made with projection=3d' if space else 'flat axes'}."
        )
    return ax


def title(rs: RootData, words: str = "") -> str:
    """Name the algebra and its numbering."""
    return f"${algebra_name(rs).latex}$ ({rs.numbering}){': ' * bool(words)}{words}"


def require_rank(rs: RootData, ranks: tuple[int, ...], what: str) -> None:
    """Refuse a rank that cannot be drawn."""
    if rs.rank not in ranks:
        raise InputError(
            f"{what} can be drawn up to rank {max(ranks)}, and {rs.name} has rank {rs.rank}."
        )
