"""The two services that results get from the top of the package.

A rule or a domain lives below `formats`, yet it displays itself in Jupyter and accepts typed
expressions. It asks the public namespace at call time, so no layer imports a later one.
"""

from typing import Any

import weylcub


class Typeset:
    """A result that Jupyter shows as mathematics."""

    def _repr_latex_(self) -> str:
        return str(weylcub._display(self))


def read_function(root_system: object, function: object) -> Any:
    """Return text as a SymPy expression, and anything else as it is."""
    return weylcub.parse(root_system, function) if isinstance(function, str) else function  # type: ignore[arg-type]
