"""A user's rule in other coordinates, and the reading under which a refuted one would pass."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import arb

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.balls import bits
from weylcub.arithmetic.evaluation import coefficient_balls, monomials
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.choices import Coordinates, Numbering
from weylcub.base.errors import WeylcubError, holding_warnings
from weylcub.base.libraries import sympy
from weylcub.base.limits import limit, limits
from weylcub.polynomials.changes import real_change
from weylcub.roots.cartan import named
from weylcub.roots.data import RootData, root_data
from weylcub.roots.parameters import Parameter
from weylcub.rules.frames import Frame
from weylcub.verification.degrees import Degrees
from weylcub.verification.reports import Report
from weylcub.verification.user import verdict
from weylcub.verification.user.problem import Column

#: Other readings are tried for a hint, so each step of one gets only this share of the work.
_HINT_SHARE = 1 / 20


def _mapped(polynomial: Sparse, columns: Sequence[Column]) -> Column:
    """Return a polynomial of some columns, with radii that hold its values on their balls."""
    used = [j for j in range(len(columns)) if polynomial.exponents[:, j].any()]
    own = [columns[j] for j in used]
    exponents = polynomial.exponents[:, used]
    terms = list(zip(exponents.tolist(), map(to_sympy, polynomial.coefficients), strict=True))
    values = [
        sympy.expand(sympy.Add(*(c * math.prod(map(pow, row, e)) for e, c in terms)))
        for row in zip(*(column.values for column in own), strict=True)
    ]
    digits = max(column.digits for column in own)
    if not digits:
        return Column(values, own[0].radii, 0)
    with working(bits(digits) + 128):
        # A term moves by at most its growth when each size grows by its radius.
        sizes = [objects([abs(enclose(x, {}).real) for x in column.values]) for column in own]
        grown = [size + column.radii for size, column in zip(sizes, own, strict=True)]
        moves = abs(coefficient_balls(polynomial)) @ (
            monomials(exponents, grown) - monomials(exponents, sizes)
        )
        is_exact = (all(r == 0 for r in row) for row in zip(*(c.radii for c in own), strict=True))
        radii = [arb(0) if exact else x.upper() for x, exact in zip(moves, is_exact, strict=True)]
    return Column(values, objects(radii), digits)


def _moved(column: Column, middle: sympy.Expr, factor: sympy.Expr) -> Column:
    """Return (column − middle)·factor."""
    with working(128):
        size = abs(enclose(factor, {}))
        radii = objects([(radius * size).upper() for radius in column.radii])
    values = [sympy.expand_mul((value - middle) * factor) for value in column.values]
    return Column(values, radii, column.digits)


def in_usual_frame(
    rs: RootData, k: Parameter, columns: Sequence[Column], frame: Frame
) -> list[Column]:
    """Return the columns of y and of the weights, from the real parts of those in a frame."""
    *nodes, weights = columns
    if frame.interval is not None:
        moved = [_moved(column, frame.middle, 1 / frame.stretch) for column in nodes]
        return [*moved, _moved(weights, sympy.S.Zero, 1 / frame.weight_factor(rs, k))]
    if frame.coords in ("real", "orbit"):
        return list(columns)
    return [*(_mapped(p, nodes) for p in real_change(rs, frame.coords, to_y=True)), weights]


def _other_readings(rs: RootData, given: Coordinates) -> Iterator[tuple[RootData, Coordinates]]:
    """Yield each numbering with each system of coordinates, unless it reads as an earlier one."""
    systems = [rs]
    numberings: tuple[Numbering, ...] = ("dynkin", "bourbaki")
    for numbering in numberings:
        other = root_data(named(rs.name.split("x"), numbering))
        if all(other.cartan != system.cartan for system in systems):
            systems.append(other)
    choices: tuple[Coordinates, ...] = (given, "real", "character", "scaled")
    for system in systems:
        seen: list[object] = []
        for coords in choices:
            with suppress(WeylcubError):
                change = [list(p.terms()) for p in real_change(system, coords, to_y=True)]
                if change not in seen and (seen or system is not rs):
                    yield system, coords
                seen.append(change)


def _passes(report: Report) -> bool:
    return report.passed or report.factor is not None


def _hint(rs: RootData, given: Coordinates, system: RootData, coords: Coordinates) -> str:
    """Say how to ask for another reading."""
    places = []
    options = []
    if coords != given:
        places.append(f"in the {coords} coordinates")
        options.append(f"--coords {coords}")
    if system is not rs:
        places.append(f"in the {system.numbering} numbering")
        options.append(f"--numbering {system.numbering}")
    return f"Read {' and '.join(places)}, with {' '.join(options)}, the rule"


def hints(
    degrees: Degrees,
    k: Parameter,
    columns: Sequence[Column],
    given: Coordinates,
    report: Report,
    degree: int | None,
    stated: bool,
) -> list[str]:
    """Name the readings of a rule's columns under which it passes, where its `report` fails.

    If no `degree` was claimed, they are those under which it has a higher one.
    """
    failure = report.failure or report.next_failure
    if failure is None or (report.factor is not None and degree is not None):
        return []
    rs = degrees.rs
    # Nearly every wrong reading already fails on the squares of the variables.
    squares = 2 * max(degrees.marks)
    if failure.m_degree > squares:
        return []
    wanted = max(report.degree + 1 if degree is None else degree, 1)
    trials = [*sorted({min(wanted, squares), wanted}), *[None] * (degree is None)]
    notes = []
    for system, coords in _other_readings(rs, given):
        share = limits(work=max(limit("work") * _HINT_SHARE, 1))
        with suppress(WeylcubError), holding_warnings(), share:
            own = Degrees(system, degrees.grading)
            read = in_usual_frame(system, k, columns, Frame(coords))
            for trial in trials:
                if not _passes(other := verdict.verify(own, k, read, trial, stated)):
                    break
            else:
                if other.degree >= wanted:
                    words = (
                        f"{_hint(rs, given, system, coords)} passes to {own.word} {other.degree}"
                    )
                    factor = f", once its weights are divided by {other.factor}"
                    notes.append(f"{words}{factor if other.factor is not None else ''}.")
    return notes
