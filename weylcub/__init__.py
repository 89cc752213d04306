"""Exact Chebyshev-like polynomials and cubature formulas of the simple Lie algebras.

The names in `__all__` and in `weylcub.plots` are the public interface. Everything else is private.
They load when first used, so that a short command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from weylcub.api.analysis import approximate, convergence, inner_product, integrate
    from weylcub.api.approximation import Approximation
    from weylcub.api.closed_forms import (
        chebyshev_map,
        general_recurrences,
        generating_function,
        norm,
        weight_formula,
    )
    from weylcub.api.derivation import derive
    from weylcub.api.domain import Domain
    from weylcub.api.equations import verify_equation
    from weylcub.api.export import export, show
    from weylcub.api.extrema import extrema
    from weylcub.api.general import domain_formula, polynomial_formula, rule_formula
    from weylcub.api.loading import load
    from weylcub.api.parsing import parse
    from weylcub.api.polynomials import (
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
        steps,
        symbols,
        weight_factors,
        weight_polynomial,
    )
    from weylcub.api.reports import Verification
    from weylcub.api.review import Review, review
    from weylcub.api.rule import Rule
    from weylcub.api.rules import (
        best_rule,
        certificate,
        compare_rules,
        cubature,
        domain,
        verify,
        verify_file,
        verify_identity,
        verify_rule,
    )
    from weylcub.api.system import RootSystem
    from weylcub.api.tabulation import table
    from weylcub.api.transforms import Transform, transform
    from weylcub.base.caches import clear_caches
    from weylcub.base.errors import InputError, LimitError, WeylcubError
    from weylcub.base.limits import limits

__version__ = "0.4.0"
__all__ = [
    "Approximation",
    "Domain",
    "InputError",
    "LimitError",
    "Review",
    "RootSystem",
    "Rule",
    "Transform",
    "Verification",
    "WeylcubError",
    "approximate",
    "best_rule",
    "certificate",
    "chebyshev_map",
    "check",
    "clear_caches",
    "compare_rules",
    "convergence",
    "cubature",
    "derive",
    "domain",
    "domain_formula",
    "dynkin_diagram",
    "expand",
    "export",
    "extrema",
    "general_recurrences",
    "generating_function",
    "hasse_diagram",
    "inner_product",
    "integrate",
    "jacobian",
    "limits",
    "load",
    "norm",
    "operator",
    "orbit_function",
    "orbit_map",
    "parse",
    "polynomial",
    "polynomial_formula",
    "product",
    "recurrence",
    "review",
    "rule_formula",
    "show",
    "steps",
    "symbols",
    "table",
    "transform",
    "verify",
    "verify_equation",
    "verify_file",
    "verify_identity",
    "verify_rule",
    "weight_factors",
    "weight_formula",
    "weight_polynomial",
]

# The cheapest module that can hold a name is tried first.
_MODULES = (
    "base.errors",
    "base.limits",
    "base.caches",
    *(
        f"api.{name}"
        for name in (
            "system",
            "domain",
            "rule",
            "reports",
            "approximation",
            "polynomials",
            "rules",
            "equations",
            "analysis",
            "closed_forms",
            "general",
            "extrema",
            "transforms",
            "parsing",
            "tabulation",
            "derivation",
            "loading",
            "export",
            "review",
        )
    ),
)


def __getattr__(name: str) -> Any:  # Type checkers take the imports above instead.
    if name == "plots":
        return import_module("weylcub.plots")
    if name in __all__:
        for path in _MODULES:
            member = getattr(import_module(f"weylcub.{path}"), name, None)
            if getattr(member, "__module__", None) == f"weylcub.{path}":
                globals()[name] = member
                return member
    raise AttributeError(f"module 'weylcub' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "plots", "__version__"]
