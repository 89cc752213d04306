"""SymPy, NetworkX and mpmath, loaded when first used, so that a short command starts at once."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["mpmath", "networkx", "sympy"]


class _Late(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):  # Tools that look modules over must not load them.
            raise AttributeError(name)
        return vars(self).setdefault(name, getattr(import_module(self.__name__), name))


if TYPE_CHECKING:
    import mpmath
    import networkx
    import sympy
else:
    mpmath, networkx, sympy = map(_Late, __all__)
