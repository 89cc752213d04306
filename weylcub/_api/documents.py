"""Public functions that read and write."""

import os
from collections.abc import Sequence
from typing import Any

from weylcub._core.errors import InputError, choose, quoted
from weylcub._core.inputs import integer, optional_digits
from weylcub._core.precision import long_integers
from weylcub.approximation.series import Approximation
from weylcub.formats import files, loading, printed
from weylcub.formats.document import Block, Math, Result, Terms, equation, remarks
from weylcub.formats.escaping import read_letter
from weylcub.formats.output import TABLES, as_string
from weylcub.measure.domain import Domain
from weylcub.polynomials.coordinates import LETTERS
from weylcub.polynomials.expressions import read_poly
from weylcub.results import algebra as algebras
from weylcub.results import analysis, domains, rules, tables, writeup
from weylcub.roots.data import RootData
from weylcub.roots.system import Algebra, RootSystem, data_of
from weylcub.rules.reports import Verification
from weylcub.rules.rule import Rule


def parse(algebra: Algebra, text: str) -> Any:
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
    listed: list[Any] = []
    for entry in algebra:
        several = isinstance(entry, list | tuple) and all(
            isinstance(e, str | RootSystem) for e in entry
        )
        listed += entry if several else [entry]  # type: ignore[arg-type]
    name = choose(format, TABLES, "format")
    options = tables.Options(
        M, degree, family, k, coords, rule, function, method, digits, exact, letter, name == "latex"
    )
    with long_integers():
        return as_string(
            tables.table(kind, list(map(data_of, listed)), options, caption, label),
            name,
            standalone,
        )


def derive(
    algebra: Algebra,
    M: int | None = None,
    *,
    format: str = "text",
    standalone: bool = False,
    letter: str | None = None,
) -> str:
    """Return the write-up of an algebra: root data, K, Ω, the first p_λ and the verified rule."""
    name = choose(format, ("text", "latex", "markdown", "json"), "format")
    order = None if M is None else integer(M, "M", 1)
    with long_integers():
        return as_string(
            writeup.derive(data_of(algebra), order, name != "text", letter and read_letter(letter)),
            name,
            standalone,
        )


def _polynomials(rs: RootData, value: Any, name: str, letter: str | None) -> Result:
    import sympy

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
    rows = [[Terms(terms, letter or LETTERS[coords]) for _, terms in row] for row in found]
    cells = [
        (f"{i + 1},{j + 1}" * matrix, terms)
        for i, row in enumerate(rows)
        for j, terms in enumerate(row)
    ]
    blocks: list[Block] = [
        equation(
            Math(name + f"[{at}]" * matrix, rf"\mathit{{{name}}}" + f"_{{{at}}}" * matrix), terms
        )
        for at, terms in cells
    ]
    blocks += remarks([terms for _, terms in cells], coords, parameters=True)
    data: dict[str, Any] = {"coords": coords, "variables": rows[0][0].names}
    data |= (
        {"entries": [[t.polynomial for t in row] for row in rows]}
        if matrix
        else {"terms": rows[0][0].polynomial}
    )
    exports = {name: rows if matrix else rows[0][0]}
    return Result(
        [rs], "matrix" if matrix else "poly", lambda: blocks, lambda: data, exports=lambda: exports
    )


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
    if isinstance(value, RootSystem):
        result = algebras.info(data_of(value))
    elif isinstance(value, Domain):
        result = domains.domain(value, letter)
    elif isinstance(value, Rule):
        result = rules.nodes(value, optional_digits(digits), letter)
    elif isinstance(value, Verification):
        result = rules.verification(value)
    elif isinstance(value, Approximation):
        result = analysis.approximation(value)
    else:
        result = _polynomials(rs, value, name, letter)
    return as_string(result, format, standalone)


def load(source: str | os.PathLike[str]) -> Any:
    """Read weylcub's JSON or a polynomial's text, from a path or a string, back into its object.

    >>> import weylcub
    >>> load(export("G2", weylcub.cubature("G2", 3), "json")) == weylcub.cubature("G2", 3)
    True
    """
    inline = isinstance(source, str) and (source.lstrip().startswith("{") or "\n" in source)
    text = str(source) if inline else files.read_text(source)
    with long_integers():
        system = printed.heading(text)
        return printed.load_text(system, text) if system else loading.load(text)
