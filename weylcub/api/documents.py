"""Public functions that read and write."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any

from weylcub.analysis.series import Series
from weylcub.api import writeup
from weylcub.api.approximation import Approximation, approximation_of, series_of
from weylcub.api.domain import Domain
from weylcub.api.jobs import polynomials as jobs
from weylcub.api.operator import operator_of
from weylcub.api.rule import Rule, Verification, cubature_of, verification_of
from weylcub.api.system import Algebra, RootSystem, data_of, system_of
from weylcub.api.tables import kinds
from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError, choose, quoted
from weylcub.base.libraries import sympy
from weylcub.reading import files, loading, printed
from weylcub.reading.functions import read_poly
from weylcub.reading.inputs import optional_digits
from weylcub.reading.options import read_letter
from weylcub.records import Approximated, Coefficients, Entries, Nodes, Region, Verdict
from weylcub.roots.data import RootData
from weylcub.rules.rule import Cubature
from weylcub.writing.describe import describe
from weylcub.writing.output import TABLES, as_string


def parse(algebra: Algebra, text: str) -> sympy.Expr:
    """Read an expression into SymPy, from a list of known names and without evaluating code.

    >>> parse("G2", "2 y_1^2 − p(0,2)")
    2*y1**2 + 2*y1 - y2**2 + 2*y2 + 6
    """
    if not isinstance(text, str):
        raise InputError(f"parse takes text, not {quoted(text)}.")
    with long_integers():
        return printed.read_expression(data_of(algebra), text)


def table(
    kind: str,
    *algebra: Algebra | Sequence[Algebra],
    format: str = "latex",
    standalone: bool = False,
    caption: str | None = None,
    label: str | None = None,
    letter: str | None = None,
    digits: int | None = None,
    M: int | Sequence[int] | None = None,
    degree: int | None = None,
    family: str | None = None,
    k: object = None,
    coords: str | None = None,
    rule: str | None = None,
    function: object = None,
    method: str | None = None,
    exact: bool = False,
) -> str:
    """Return a table for one algebra or several, as LaTeX, text, Markdown, CSV or JSON.

    The kinds are `roots`, `stabilizers`, `epsilon`, `polynomials`, `recurrences`, `weight`,
    `nodes`, `node-counts`, `volumes`, `convergence` and `errors`.

    >>> print(table("node-counts", "A2", "G2", M=[5], format="csv"))
    M,A2,G2,numbering
    5,21,5,dynkin
    """
    listed: list[Given] = []
    for entry in algebra:
        several = isinstance(entry, list | tuple) and all(
            isinstance(e, str | RootSystem) for e in entry
        )
        listed += entry if several else [entry]  # type: ignore[arg-type]
    given = {"M": M, "degree": degree, "family": family, "k": k, "coords": coords, "rule": rule}
    given |= {"function": function, "method": method, "digits": digits, "exact": exact}
    with long_integers():
        found = kinds.table(
            kind, listed, caption, label, letter, choose(format, TABLES, "format"), **given
        )
        return as_string(found, format, standalone)


def derive(
    algebra: Algebra,
    M: int | None = None,
    *,
    format: str = "text",
    standalone: bool = False,
    letter: str | None = None,
) -> str:
    """Return the write-up of an algebra: root data, K, Ω, the first p_λ and the verified rule."""
    with long_integers():
        name = choose(format, ("text", "latex", "markdown", "json"), "format")
        return as_string(writeup.derive(algebra, M, letter, name), name, standalone)


def _entries(rs: RootData, value: Given, name: str) -> Entries:
    if not (name.isascii() and name.isalnum() and name[0].isalpha()):
        raise InputError(f"The name {quoted(name)} must be a letter and then letters or digits.")
    matrix = isinstance(value, sympy.MatrixBase)
    if matrix and not value.is_square:
        raise InputError("Only square matrices can be exported.")
    found = [
        [read_poly(rs, entry) for entry in row] for row in (value.tolist() if matrix else [[value]])
    ]
    used = {coords for row in found for coords, terms in row if terms.exponents.any() or not matrix}
    if len(used) > 1:
        raise InputError("The entries of this matrix are in different coordinates.")
    coords = used.pop() if used else "real"
    return Entries(rs, coords, name, [[terms for _, terms in row] for row in found], matrix)


def export(
    algebra: Algebra,
    value: object,
    format: str,
    *,
    name: str = "p",
    letter: str | None = None,
    digits: int | None = None,
    standalone: bool = False,
) -> str:
    """Write a result as `text`, `latex`, `markdown`, `json` or `csv`, or for another system.

    The systems are `mathematica`, `maple`, `sage`, `magma` and `singular`. They take a polynomial,
    a matrix of polynomials or a domain. A rule is exact unless `digits` is given.

    >>> import weylcub
    >>> print(export("A1", weylcub.polynomial("A1", 3), "singular"))
    // A1, dynkin numbering
    ring R = 0, (y1), dp;
    poly p = y1^3 - 3*y1;
    """
    rs, letter = data_of(algebra), letter and read_letter(letter)
    own = value if isinstance(value, RootSystem) else getattr(value, "algebra", None)
    if own is not None and (own.name, own.cartan) != (rs.name, rs.cartan):
        raise InputError(f"This result belongs to {own!r}, not to {RootSystem(algebra)!r}.")
    record: object
    if isinstance(value, RootSystem | Domain):
        record = (
            data_of(value)
            if isinstance(value, RootSystem)
            else jobs.domain(value.algebra, value.coords, into=format)
        )
    elif isinstance(value, Rule):
        record = Nodes(cubature_of(value), optional_digits(digits))
    elif isinstance(value, Verification):
        record = Verdict(data_of(value.algebra), value)
    else:
        record = (
            Approximated(series_of(value))
            if isinstance(value, Approximation)
            else _entries(rs, value, name)
        )
    return as_string(describe(record, letter), format, standalone)


_PUBLIC: dict[type, Callable[..., object]] = {
    RootData: system_of,
    Region: lambda omega: Domain(system_of(omega.rs), omega.coords),
    Cubature: Rule,
    Verdict: verification_of,
    Series: approximation_of,
    Coefficients: operator_of,
}


def load(source: str | os.PathLike[str]) -> Any:  # The type is that of the file's kind.
    """Read weylcub's JSON or a polynomial's text, from a path or a string, back into its object.

    >>> import weylcub
    >>> load(export("G2", weylcub.cubature("G2", 3), "json")) == weylcub.cubature("G2", 3)
    True
    """
    inline = isinstance(source, str) and (source.lstrip().startswith("{") or "\n" in source)
    text = str(source) if inline else files.read_text(source)
    with long_integers():
        system = printed.heading(text)
        found = printed.load_text(system, text) if system else loading.load(text)
    return _PUBLIC[type(found)](found) if type(found) in _PUBLIC else found
