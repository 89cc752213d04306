"""The generators of the ideal of a rule's nodes."""

from __future__ import annotations

from weylcub.arithmetic.aliases import Expr
from weylcub.records import IdealListing
from weylcub.torus.coordinates import variables
from weylcub.writing.describe import describe
from weylcub.writing.results.display import as_markdown


class Generators(tuple[Expr, ...]):
    """A tuple of `sympy.Poly` that `export` and Jupyter write as an ideal. A copy is plain."""

    record: IdealListing

    def __reduce__(self) -> tuple[type, tuple[tuple[Expr, ...]]]:
        return tuple, (tuple(self),)

    def _repr_markdown_(self) -> str | None:
        return as_markdown(describe(self.record))


def generators_of(record: IdealListing) -> Generators:
    """Return the public tuple for an ideal."""
    rs = record.ideal.rule.rs
    names = variables(rs, record.coords)
    generators = Generators(each.terms(rs).to_poly(names) for each in record.written)
    generators.record = record
    return generators
