"""Functions over Ω, and the errors of rules."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from weylcub.analysis import extrema as enclosed
from weylcub.analysis import methods
from weylcub.analysis.convergence import race, true_value
from weylcub.analysis.functions import sample
from weylcub.api.analysis import approximate
from weylcub.api.approximation import Approximation
from weylcub.api.arguments import FamilyLike, FunctionLike, ParameterLike, PointLike
from weylcub.api.system import Algebra, WeightLike, data_of, numbered, system_of
from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.balls import Rounded
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.choices import ApproximationMethod, Numbering
from weylcub.base.errors import InputError, choose
from weylcub.plots import canvas
from weylcub.plots.painting import (
    PaintedRegion,
    colour_bar,
    levels_for,
    name_plane,
    paint,
    painted_region,
    round_ticks,
)
from weylcub.polynomials import basis, families
from weylcub.polynomials.costs import require_polynomial
from weylcub.reading.inputs import orders
from weylcub.reading.labels import read_weight
from weylcub.reading.options import read_rule
from weylcub.reading.parameters import read_family, read_k
from weylcub.reading.printed import read_function
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import C, Parameter
from weylcub.torus.coordinates import variables
from weylcub.torus.points import Points

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The elevation and the azimuth of a surface. From high in front, Ω covers most of its box.
_SURFACE_VIEW = (38, -78)


def _part(values: Array) -> str:
    return "Re " if abs(values.imag).max() > 1e-12 * abs(values).max() else ""


def _extremes(
    rs: RootData, region: PaintedRegion, values: Array, top: Weight, k: Parameter
) -> list[tuple[str, list[float]]]:
    """Return the words and the place for the minimum and the maximum of what is shown.

    Over all of Ω they are proved. Over a section they are those of the points that are painted.
    """
    marks = []
    if rs.rank == 3:
        y = np.array(region.points.doubles())[region.axes]
        for name, position in (("min", values.argmin()), ("max", values.argmax())):
            marks.append((rf"$\{name}\approx{{{values[position]:.3g}}}$", list(y[:, position])))
        return marks
    function = families.polynomial(rs, top, k).parts()[0].to_poly(variables(rs))
    least, most = enclosed.extrema(rs, function, 5)
    for name, extremum, bound in (("min", least, least.upper), ("max", most, most.lower)):
        point = [float(v.mpf() if isinstance(v, Rounded) else v) for v in extremum.point]
        value = float(bound.mpf())
        sign = "=" if str(extremum.value) == f"{value:.4g}" else r"\approx"
        marks.append((rf"$\{name}{sign}{{{value:.4g}}}$", [*point, value][:2]))
    return marks


def _mark(ax: Axes, marks: list[tuple[str, list[float]]]) -> None:
    """Mark the minimum and the maximum, with their values in a legend."""
    style = {"color": canvas.INK, "markerfacecolor": "white", "clip_on": False, "zorder": 5}
    for (words, place), marker in zip(marks, "v^", strict=True):
        ax.plot(
            *place, marker, label=re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot10^{\1\2}", words), **style
        )
    spacing = {"handletextpad": 0, "columnspacing": 0.5, "borderaxespad": 0.1}
    ax.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False, **spacing)


def _polynomial_values(rs: RootData, top: Weight, k: Parameter, points: Points) -> Array:
    """Return P_λ at some points, summed on the torus, where no digits cancel at a high degree."""
    coefficients = {top: 1.0}
    family = k
    if not k.is_family:
        in_orbit_sums = basis.expand(rs, families.polynomial(rs, top, k).to_poly(variables(rs)), C)
        coefficients = {weight: float(to_sympy(c)) for weight, c in in_orbit_sums.items()}
        family = C
    name = family.family_names(rs)
    series = Approximation(system_of(rs), rs.m_degree(top), "optimal", name, coefficients)
    values = np.asarray(series(*points.doubles()))
    # On a plane where P_λ is 0, only the rounding of its terms would be painted.
    terms = sum(abs(c) for c in coefficients.values()) * rs.weyl_order
    return np.where(abs(values) < 1e-11 * terms, 0, values)


def polynomial(
    algebra: Algebra,
    weight: WeightLike,
    *,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    extrema: bool = False,
    section: str | None = None,
    title: str | None = None,
    size: PointLike | None = None,
    letter: str | None = None,
    ax: Axes | None = None,
    numbering: Numbering | None = None,
) -> Axes:
    """Draw p_λ, or its real part, over Ω, or in rank three over a plane section.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : WeightLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    k : ParameterLike, optional
        The parameter of a Jacobi polynomial, in place of a family. It must be rational.
    extrema : bool, default False
        Whether to mark the minimum and the maximum. In rank three they are the least and the
        greatest value that the section shows.
    section : str, optional
        In rank three, the plane that is drawn. The default is `"y3=0"`.
    title : str, optional
        The title, which is set as plain text. By default there is none.
    size : PointLike, optional
        The width and the height: inches, or lengths as in `"8.6cm,7cm"`.
    letter : str, optional
        The letter of the variables, in place of y.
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
    >>> wc.plots.polynomial("A1", 5).get_xlabel()
    '$y_{1}$'
    """
    rs = data_of(numbered(algebra, numbering))
    look = canvas.Look(title, size, letter)
    top = read_weight(rs, weight)
    parameter = read_family(rs, family, k)
    if not parameter.is_rational:
        raise InputError("A figure needs numbers, so k must be rational.")
    require_polynomial(rs, top, "real", "This figure")
    region = painted_region(rs, rs.m_degree(top), section)
    values = _polynomial_values(rs, top, parameter, region.points)
    with canvas.print_style(ax):
        ax = look.axes(ax, (canvas.WIDTH, 2.1))
        image = paint(ax, region, look, values.real, levels_for(values.real), is_signed=True)
        if region.triangles is not None:
            colour_bar(ax, image, "real part" if _part(values) else "")
        name_plane(ax, region, look)
        if extrema:
            _mark(ax, _extremes(rs, region, values.real, top, parameter))
        look.entitle(ax.set_title)
    return ax


def _panel_axes(count: int, look: canvas.Look, is_raised: bool, has_own_bars: bool) -> list[Axes]:
    """Return new axes in two columns."""
    rows = (count + 1) // 2
    width = 4.8 if is_raised else 3.5 if has_own_bars else 3.2
    figure = canvas.figure(*look.inches((width, (2.0 if is_raised else 1.3) * rows + 0.2)))
    projection = "3d" if is_raised else None
    look.entitle(figure.suptitle)
    axes = [figure.add_subplot(rows, 2, i + 1, projection=projection) for i in range(count)]
    for each in axes if is_raised else ():
        each.view_init(*_SURFACE_VIEW)
        each.patch.set_visible(False)  # It would cover the labels of the panel above.
    return axes


def _draw_panels(
    axes: list[Axes],
    region: PaintedRegion,
    look: canvas.Look,
    panels: dict[str, Array],
    error: bool,
) -> None:
    """Draw f and its approximations on one scale, or f and the errors each on its own."""
    shared = levels_for(np.real(list(panels.values())))
    for position, (ax, (words, values)) in enumerate(zip(axes, panels.items(), strict=True)):
        levels = levels_for(values.real) if error else shared
        image = paint(ax, region, look, values.real, levels, is_signed=error and position > 0)
        ax.set_title(_part(values) + words, pad=3, y=0.92 if ax.name == "3d" else None)
        if error and region.triangles is not None and ax.name != "3d":
            colour_bar(ax, image)
    if not error and region.triangles is not None and axes[0].name != "3d":
        round_ticks(axes[0].figure.colorbar(image, ax=axes, shrink=0.7))


def approximation(
    algebra: Algebra,
    function: FunctionLike,
    M: int | Sequence[int] = (10, 20, 30),
    *,
    method: ApproximationMethod = "cubature",
    rule: str | None = None,
    k: ParameterLike | None = None,
    error: bool = False,
    surface: bool = False,
    view: PointLike | None = None,
    section: str | None = None,
    title: str | None = None,
    size: PointLike | None = None,
    letter: str | None = None,
    ax: Given = None,
    numbering: Numbering | None = None,
) -> Given:
    """Draw a function beside its approximations.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    function : FunctionLike
        The function on Ω: text such as `"y1^2 + sqrt(K)"`, a SymPy expression, or a callable f(y1,
        …, yn).
    M : int or Sequence[int], default (10, 20, 30)
        The m-degree of each approximation.
    method : {"cubature", "optimal", "interpolation"}, default "cubature"
        The kind of approximation, as in `weylcub.approximate`.
    rule : str, optional
        The kind of rule, as `cubature` names them. The default is `"C"`.
    k : ParameterLike, optional
        The parameter of the measure, as in `weylcub.approximate`.
    error : bool, default False
        Whether to draw f minus each approximation in its place, each on its own scale.
    surface : bool, default False
        Whether to draw surfaces over Ω, as the paper does, in place of colours in the plane.
    view : PointLike, optional
        For surfaces, the elevation and the azimuth in degrees.
    section : str, optional
        In rank three, the plane that is drawn. The default is `"y3=0"`.
    title : str, optional
        The title, which is set as plain text. By default there is none.
    size : PointLike, optional
        The width and the height: inches, or lengths as in `"8.6cm,7cm"`.
    letter : str, optional
        The letter of the variables, in place of y.
    ax : Given, optional
        Axes for the function and for each approximation. By default a new figure is made.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    list of matplotlib.axes.Axes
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
    >>> len(wc.plots.approximation("A1", "abs(y1)", [2, 4]))
    3
    """
    rs = data_of(numbered(algebra, numbering))
    listed = orders(M)
    f = read_function(rs, function)
    method = choose(method, methods.METHODS, "method")
    look = canvas.Look(title, size, letter, view)
    if surface and rs.rank == 1:
        raise InputError(
            f"A function of {rs.name} has one variable, so it is a curve and no surface."
        )
    region = painted_region(rs, max(listed), section, surface)
    name = {"cubature": "v", "optimal": "u", "interpolation": "I"}[method]
    panels = {"$f$": sample(region.points, f)}
    for order in listed:
        series = approximate(system_of(rs), f, order, method=method, rule=rule, k=k)
        values = np.asarray(series(*region.points.doubles()))
        if error:
            panels[f"$f-{name}_{{{order}}}[f]$"] = panels["$f$"] - values
        else:
            panels[f"${name}_{{{order}}}[f]$"] = values
    with canvas.print_style(ax):
        is_new = ax is None
        if is_new:
            ax = _panel_axes(len(panels), look, surface, error)
        axes = [look.axes(each, space=surface) for each in np.ravel(ax)]
        if len(axes) != len(panels):
            raise InputError(f"This figure needs {len(panels)} axes, one for f and one for each M.")
        _draw_panels(axes, region, look, panels, error)
        name_plane(axes[0], region, look)
        if is_new and not surface and rs.rank > 1:
            # The panels have the same coordinates, so only the outer ones name them.
            for each in axes:
                each.label_outer()
    return ax


def convergence(
    algebra: Algebra,
    function: FunctionLike = "sqrt(K)",
    M: Sequence[int] = (2, 4, 8, 12, 16, 24),
    *,
    rule: str | None = None,
    k: ParameterLike = 0,
    title: str | None = None,
    size: PointLike | None = None,
    ax: Axes | None = None,
    numbering: Numbering | None = None,
) -> Axes:
    """Draw the error of an integral against the number of nodes.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    function : FunctionLike, default "sqrt(K)"
        The function on Ω: text such as `"y1^2 + sqrt(K)"`, a SymPy expression, or a callable f(y1,
        …, yn).
    M : Sequence[int], default (2, 4, 8, 12, 16, 24)
        The orders of the rules.
    rule : str, optional
        One kind of rule. By default every rule that can take the integral is drawn.
    k : ParameterLike, default 0
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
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
        If Matplotlib is missing, or if the integral diverges.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.plots.convergence("A1", "sqrt(K)", [2, 4]).get_xlabel()
    'nodes'
    """
    rs = data_of(numbered(algebra, numbering))
    listed = sorted(orders(M))
    f = read_function(rs, function)
    measure = read_k(rs, k)
    names = None if rule is None else [read_rule(rs, rule, measure)]
    rows_of_race = race(rs, f, listed, measure, None, true_value(rs, f, measure), names)
    look = canvas.Look(title, size)
    with canvas.print_style(ax):
        ax = look.axes(ax, (2.9, 3.1))
        for number, (name, group) in enumerate(
            groupby(rows_of_race, key=lambda estimate: estimate.rule)
        ):
            rows = list(group)
            # An error below the rounding of doubles is drawn at that level.
            errors = [max(row.error or 0, 2e-16 * abs(row.value), 1e-300) for row in rows]
            # Later curves are thinner, dashed and have smaller marks, so that none hides another.
            style = {
                "marker": "os^vDxP+"[number % 8],
                "markersize": max(7 - 0.7 * number, 2),
                "fillstyle": "none",
            }
            style |= {
                "linewidth": max(1.5 - 0.2 * number, 0.6),
                "dashes": (2 + number, 2) if number else (),
            }
            ax.loglog([row.nodes for row in rows], errors, label=canvas.rule_words(name), **style)
        ax.set(xlabel="nodes", ylabel="error")
        look.entitle(ax.set_title)
        ax.grid(color="0.88", linewidth=0.5)
        spacing = {"columnspacing": 0.8, "handletextpad": 0.4, "labelspacing": 0.25}
        ax.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.45, 1), frameon=False, **spacing)
    return ax
