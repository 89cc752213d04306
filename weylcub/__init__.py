"""Exact Chebyshev-like polynomials and cubature formulas of the simple Lie algebras.

The names in `__all__` and in `weylcub.plots` are the public interface. Everything else is private.
They load when first used, so that a short command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from weylcub._api.analysis import approximate, convergence, inner_product, integrate
    from weylcub._api.documents import derive, export, load, parse, table
    from weylcub._api.polynomials import (
        check,
        dynkin_diagram,
        expand,
        hasse_diagram,
        jacobian,
        operator,
        orbit_function,
        orbit_map,
        polynomial,
        product,
        recurrence,
        symbols,
        weight_factors,
        weight_polynomial,
    )
    from weylcub._api.rules import (
        best_rule,
        compare_rules,
        cubature,
        domain,
        verify,
        verify_file,
        verify_identity,
        verify_rule,
    )
    from weylcub._core.caches import clear_caches
    from weylcub._core.errors import InputError, LimitError, WeylcubError
    from weylcub._core.limits import limits
    from weylcub.approximation.series import Approximation
    from weylcub.measure.domain import Domain
    from weylcub.roots.system import RootSystem
    from weylcub.rules.reports import Verification
    from weylcub.rules.rule import Rule

__version__ = "0.1.0"
__all__ = [
    "Approximation",
    "Domain",
    "InputError",
    "LimitError",
    "RootSystem",
    "Rule",
    "Verification",
    "WeylcubError",
    "approximate",
    "best_rule",
    "check",
    "clear_caches",
    "compare_rules",
    "convergence",
    "cubature",
    "derive",
    "domain",
    "dynkin_diagram",
    "expand",
    "export",
    "hasse_diagram",
    "inner_product",
    "integrate",
    "jacobian",
    "limits",
    "load",
    "operator",
    "orbit_function",
    "orbit_map",
    "parse",
    "polynomial",
    "product",
    "recurrence",
    "symbols",
    "table",
    "verify",
    "verify_file",
    "verify_identity",
    "verify_rule",
    "weight_factors",
    "weight_polynomial",
]

# The cheapest module that can hold a name is tried first.
_MODULES = (
    "_core.errors",
    "_core.limits",
    "_core.caches",
    "roots.system",
    "measure.domain",
    "rules.rule",
    "rules.reports",
    "approximation.series",
    "_api.polynomials",
    "_api.rules",
    "_api.analysis",
    "_api.documents",
)


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("weylcub.plots")
    if name == "_display":
        return import_module("weylcub.results.display").display
    for path in _MODULES if name in __all__ else ():
        found = getattr(import_module(f"weylcub.{path}"), name, None)
        if getattr(found, "__module__", None) == f"weylcub.{path}":
            globals()[name] = found
            return found
    raise AttributeError(f"module 'weylcub' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "plots", "__version__"]
