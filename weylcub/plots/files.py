"""A figure by its name, written to a file that is the same from run to run."""

import inspect
from pathlib import Path
from typing import Any

import numpy as np

from weylcub import plots
from weylcub._core.errors import InputError, choose
from weylcub.formats.output import atomic
from weylcub.plots import canvas
from weylcub.roots.system import RootSystem

_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def write(kind: str, system: RootSystem, options: dict[str, Any], path: Path, format: str) -> None:
    """Draw a figure without a display and save it."""
    draw = getattr(plots, kind := choose(kind, plots.__all__, "kind of figure"))
    parameters = {
        n: p for n, p in inspect.signature(draw).parameters.items() if n not in ("algebra", "ax")
    }
    for name in options.keys() - parameters.keys():
        raise InputError(
            f"The figure {kind} has no use for the option {name}. It takes: "
            f"{', '.join(parameters) or 'none'}."
        )
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in options:
            raise InputError(f"The figure {kind} needs --{name}.")
    canvas.require_matplotlib()
    import matplotlib
    from matplotlib.figure import Figure

    token = canvas.maker.set(Figure)
    try:
        with matplotlib.rc_context(
            {"svg.hashsalt": "weylcub", "pdf.fonttype": 42, "axes.titlesize": "medium"}
        ):
            figure = np.ravel(draw(system, **options))[0].figure
            with atomic(path) as file:
                figure.savefig(
                    file, format=format, dpi=300, metadata=_UNDATED[format], bbox_inches="tight"
                )
    finally:
        canvas.maker.reset(token)
