"""Axes, titles and colours that all figures share. Matplotlib loads only here."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib.util import find_spec
from typing import TYPE_CHECKING, NamedTuple

from weylcub.base.errors import InputError
from weylcub.reading.inputs import items, rational
from weylcub.reading.options import read_length, read_letter
from weylcub.roots.data import RootData
from weylcub.syntax.sentences import rule_name
from weylcub.writing.formulas import inline
from weylcub.writing.trees import variable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK = "#1f2933"
FILL = "#e3ecf5"
ACCENT = "#b3402a"
GREY = "#7b8794"
#: The usual width of a figure in inches. At 0.45 of a text width its letters still have 8 pt.
WIDTH = 2.7
PRINT_FONTS = ["cmr10", "STIXGeneral", "DejaVu Serif"]
#: The look of a LaTeX page. Matplotlib ships Computer Modern, so this needs no TeX.
PRINT_STYLE = {
    "font.family": PRINT_FONTS,
    "font.size": 10,
    "mathtext.fontset": "cm",
    "axes.formatter.use_mathtext": True,
    "axes.titlesize": "medium",
    "axes.linewidth": 0.6,
    "axes.labelpad": 2,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "legend.fontsize": 9,
    "figure.titlesize": "medium",
    "figure.dpi": 160,
}
#: Computer Modern has other signs in the places of _, <, { and the like.
_IN_COMPUTER_MODERN = re.compile(r"[A-Za-z0-9 ,.;:!?()\[\]+=*/%&#$@-]*")
#: What makes a new figure. Files use one that needs neither pyplot nor a display.
maker: ContextVar[Callable[..., Figure] | None] = ContextVar("maker", default=None)


def require_matplotlib() -> None:
    """Say how to install Matplotlib if it is missing."""
    try:
        spec = find_spec("matplotlib")
    except (ImportError, ValueError):
        spec = None
    if spec is None:
        raise InputError(
            "Figures need Matplotlib, which the extra weylcub[plot] installs. "
            'Run `pip install ".[plot]"` in the checkout, or `pip install matplotlib`.'
        )


@contextmanager
def print_style(ax: object) -> Iterator[None]:
    """Draw in the style of a LaTeX page, unless the axes are the user's and have their own."""
    require_matplotlib()
    import matplotlib  # It is an extra, which may be missing.

    # `rc_context` would restore every setting, and so undo those with which Jupyter shows figures.
    style = PRINT_STYLE if ax is None else {}
    before = {name: matplotlib.rcParams[name] for name in style}
    matplotlib.rcParams.update(style)
    try:
        yield
    finally:
        matplotlib.rcParams.update(before)


def figure(width: float, height: float) -> Figure:
    """Return a new figure, in inches."""
    require_matplotlib()
    make = maker.get()
    if make is None:
        from matplotlib import pyplot  # It is an extra, and this picks a display.

        make = pyplot.figure
    return make(figsize=(width, height), layout="constrained")


def require_rank(rs: RootData, ranks: tuple[int, ...], what: str) -> None:
    """Refuse a rank that cannot be drawn."""
    if rs.rank not in ranks:
        raise InputError(
            f"{what} can be drawn up to rank {max(ranks)}, and {rs.name} has rank {rs.rank}."
        )


class Look(NamedTuple):
    """The options that every figure takes."""

    title: str | None = None
    size: object = None
    letter: str | None = None
    view: object = None

    def inches(self, usual: tuple[float, float]) -> tuple[float, float]:
        """Return the size. A width alone keeps the usual shape."""
        if self.size is None:
            return usual
        given = items(
            re.sub("[x×]", ",", self.size) if isinstance(self.size, str) else self.size, "size"
        )
        sides = [read_length(side, "in", "A size is like 8.6cm,7cm") / 72.27 for side in given]
        if len(sides) not in (1, 2) or not all(0.8 <= side <= 40 for side in sides):
            raise InputError("Give the size as a width and a height, each from 0.8 to 40 inches.")
        if len(sides) == 1:
            return sides[0], sides[0] * usual[1] / usual[0]
        return sides[0], sides[1]

    def angles(self, usual: tuple[float, float]) -> tuple[float, float]:
        """Return the elevation and the azimuth of the view."""
        view = (
            usual
            if self.view is None
            else [rational(x, "An angle") for x in items(self.view, "view")]
        )
        if len(view) != 2:
            raise InputError(
                "Give the view as an elevation and an azimuth in degrees, like 30,-60."
            )
        return float(view[0] % 360), float(view[1] % 360)

    def axes(
        self, ax: Axes | None, size: tuple[float, float] = (WIDTH, 2.4), space: bool = False
    ) -> Axes:
        """Return the given axes, or new ones. `space` asks for three dimensions."""
        if self.view is not None and not space:
            raise InputError("Only a figure in three dimensions has a view.")
        if ax is None:
            ax = figure(*self.inches(size)).add_subplot(projection="3d" if space else None)
        elif (ax.name == "3d") != space:
            raise InputError(
                f"This figure needs {'3D axes, made with projection=3d' if space else 'flat axes'}."
            )
        if self.view is not None:
            ax.view_init(*self.angles((0, 0)))
        return ax

    def variable(self, axis: int) -> str:
        """Return the LaTeX of a coordinate."""
        return variable(read_letter(self.letter or "y"), axis + 1).latex

    def label(self, ax: Axes, axes: Iterable[int]) -> None:
        """Name the axes after these coordinates."""
        ax.set(
            **{
                f"{name}label": f"${self.variable(j)}$"
                for name, j in zip("xyz", axes, strict=False)
            }
        )

    def entitle(self, write: Callable[..., object]) -> None:
        """Write the user's title, as text. Without one, the figure leaves that to its caption."""
        if not self.title:
            return
        if _IN_COMPUTER_MODERN.fullmatch(self.title):
            write(self.title, parse_math=False)
        else:
            write(self.title, parse_math=False, fontfamily=PRINT_FONTS[1:])


def whole_ticks(ax: Axes, most: int) -> None:
    """Put the ticks of both axes at whole numbers, where an axis is long enough for that."""
    ax.locator_params(nbins=most, integer=True, steps=[1, 2, 5, 10])


def rule_words(text: str) -> str:
    """Set the name of a rule as the field writes it."""
    return inline(rule_name(text)).replace("--", "-")
