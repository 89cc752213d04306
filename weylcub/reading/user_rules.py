"""A user's nodes and weights, from sequences or files, as columns of numbers."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import add, sub

import numpy as np
from flint import acb, arb

from weylcub.arithmetic.algebraic import enclose, is_zero
from weylcub.arithmetic.aliases import Expr, Given
from weylcub.arithmetic.balls import bits
from weylcub.arithmetic.precision import working
from weylcub.arithmetic.reals import on_reals
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import mpmath, sympy
from weylcub.base.limits import require
from weylcub.reading.cells import Rows
from weylcub.reading.entries import Entry, measured, read_entry
from weylcub.reading.expressions import Names, parse
from weylcub.reading.headers import WEIGHT, wanted_names
from weylcub.reading.inputs import items, native
from weylcub.roots.data import RootData
from weylcub.rules.frames import USUAL_FRAME, Frame
from weylcub.torus.coordinates import variables
from weylcub.verification.user.problem import Column

_COMPLEX = " For complex nodes, give --coords orbit, character or scaled."


def _scalar(value: Given) -> Given:
    """Return the number in a vector of one entry."""
    value = native(value)
    return value[0] if isinstance(value, list | tuple) and len(value) == 1 else value


def from_sequences(rs: RootData, nodes: object, weights: object) -> Rows:
    """Return a row for each node. Nodes may also come a coordinate to a row, if the shape tells."""
    masses = items(weights, "weights")
    if len(masses) == 1 and isinstance(native(masses[0]), list | tuple):
        masses = items(masses[0], "weights")
    points = [
        [point] if isinstance(point, str) and rs.rank == 1 else items(point, "node")
        for point in items(native(nodes), "nodes")
    ]
    if len(points) == rs.rank != len(masses) and all(len(row) == len(masses) for row in points):
        points = list(map(list, zip(*points, strict=True)))
    if len(points) != len(masses):
        raise InputError(f"There are {len(points)} nodes but {len(masses)} weights.")
    pairs = enumerate(zip(points, masses, strict=True), start=1)
    return [(f"Node {i}", [*y, _scalar(w)]) for i, (y, w) in pairs]


def _with_signs(rows: Rows) -> Rows:
    """Write out the two nodes of a row with ±. Only in rank one is it plain what that means."""
    signed_rows: Rows = []
    for where, row in rows:
        if len(row) == 2 and isinstance(row[0], str) and row[0].lstrip().startswith("±"):
            size = row[0].lstrip("± ")
            signed_rows.append((where, ["+" + size, row[1]]))
            if size.strip("0."):  # ±0 is one node.
                signed_rows.append((where, ["-" + size, row[1]]))
        else:
            signed_rows.append((where, row))
    return signed_rows


def _require_number(value: Expr, known: dict[Expr, acb], is_real: bool) -> None:
    ball = enclose(value, known)
    is_finite = ball.is_finite() and abs(ball) < arb(10) ** 10**5
    if not is_finite or (is_real and not ball.imag.contains(0)):
        raise InputError(f"{quoted(value)} is not a finite {'real ' * is_real}number.")


def _entry(value: Given, known: dict[Expr, acb], is_real: bool = True) -> Entry:
    read = read_entry(value, lambda text, decimal: parse(None, text, Names(decimal=decimal)))
    if read.form is not None:
        numbers = {
            s: x.binary if x.typed is None else Fraction(x.typed) for s, x in read.literals.items()
        }
        if numbers and isinstance(value, str):
            parse(None, value)  # With its numbers in place, the text is held to the limits.
        number = read.form.xreplace({s: sympy.Rational(x) for s, x in numbers.items()})
        _require_number(number, known, is_real)
    return read


def _complex_entries(value: Given, known: dict[Expr, acb]) -> list[Entry]:
    """Return the real and the imaginary part of a number, each with its own literals."""
    if isinstance(value, complex | np.complexfloating | mpmath.mpc):
        return [_entry(value.real, known), _entry(value.imag, known)]
    if isinstance(value, str):
        value = re.sub(r"(?<=[0-9.])[ij]\b", "*I", value)
    whole = _entry(value, known, is_real=False)
    if whole.form is None or whole.form.is_Rational:
        return [whole, Entry(sympy.S.Zero, {})]
    entries = []
    for form in (on_reals(part, whole.form) for part in (sympy.re, sympy.im)):
        entries.append(Entry(form, {s: x for s, x in whole.literals.items() if form.has(s)}))
    return entries


def _entries(rs: RootData, rows: Rows, is_complex: bool) -> list[list[Entry]]:
    """Return the entries by columns. A complex coordinate has two, for its parts."""
    if not rows:
        raise InputError("The rule has no nodes.")
    require("nodes", len(rows), "This rule")
    names = wanted_names(rs.rank)
    known = dict[Expr, acb]()

    @lru_cache(maxsize=2**12, typed=True)
    def parts(value: Given, has_two: bool) -> list[Entry]:
        return _complex_entries(value, known) if has_two else [_entry(value, known)]

    listed = []
    with working(512):
        for where, values in _with_signs(rows):
            if len(values) != len(names):
                raise InputError(
                    f"{where} has {len(values) - 1} coordinates, but {rs.name} has rank {rs.rank}."
                )
            row = []
            for name, value in zip(names, values, strict=True):
                if value is None or (isinstance(value, str) and not value.strip()):
                    raise InputError(f"{where} has no value for {name}.")
                read = parts if isinstance(value, str) else parts.__wrapped__
                try:
                    row += read(value, is_complex and name != WEIGHT)
                except InputError as error:
                    advice = _COMPLEX * bool(
                        rs.pairs and name != WEIGHT and "real number" in str(error)
                    )
                    raise InputError(f"{where}, {name}: {error}{advice}") from None
            listed.append(row)
    return list(map(list, zip(*listed, strict=True)))


def _first_not_zero(gaps: Iterable[Expr], columns: Sequence[Column]) -> int | None:
    """Return the first node whose gap is more than the radii of some columns there can explain."""
    with working(bits(max(column.digits for column in columns)) + 256):
        rooms = np.sum([column.radii for column in columns], axis=0)
        for node, (gap, room) in enumerate(zip(gaps, rooms, strict=True)):
            if gap != 0 and (abs(enclose(gap, {})) > room or (room == 0 and not is_zero(gap))):
                return node
    return None


def read_columns(
    rs: RootData, rows: Rows, digits: int | None, frame: Frame = USUAL_FRAME
) -> tuple[list[Column], list[str]]:
    """Return a column for the real part of each coordinate and one for the weights, and notes.

    A conjugate pair c_j, c_j′ has the real parts Re c_j and Im c_j. Two real columns that differ
    are no such pair, so they are taken for those parts.
    """
    columns = measured(_entries(rs, rows, frame.is_complex(rs)), digits)
    if not frame.is_complex(rs):
        return columns, []
    real, imaginary = columns[:-1:2], columns[1::2]
    result = [*real, columns[-1]]
    names = variables(rs, frame.coords)
    notes = []
    for j in rs.axes:
        other = rs.conjugates[j]
        parts = [real[j], real[other], imaginary[j], imaginary[other]]
        node = _first_not_zero(map(sub, real[j].values, real[other].values), parts)
        if node is not None and not any([*imaginary[j].values, *imaginary[other].values]):
            notes.append(
                f"Columns {j + 1} and {other + 1} are real, so they were taken for the real and "
                f"the imaginary part of {names[j]}."
            )
            continue
        if node is None:
            node = _first_not_zero(map(add, imaginary[j].values, imaginary[other].values), parts)
        if node is not None:
            what = "real" if j == other else f"the complex conjugate of {names[j]}"
            raise InputError(
                f"{rows[node][0]}: in the {rs.numbering} numbering of {rs.name}, {names[other]} "
                f"is {what}, and here it is not. If that is rounding, give --digits."
            )
        if j < other:
            result[other] = imaginary[j]
    return result, notes


def interval_hint(rs: RootData, columns: Sequence[Column]) -> list[str]:
    """Point out that the nodes of a rule on a line or a cube keep to a usual smaller interval."""
    if len(rs.factors) != rs.rank:
        return []
    with working(64):
        nodes = [enclose(value, {}).real for column in columns[:-1] for value in column.values]
        if len(nodes) < 2 * rs.rank or any(abs(y) > 1 for y in nodes):
            return []
        ends = "-1,1" if any(y < 0 for y in nodes) else "0,1"
    power = f"^{rs.rank}" if rs.rank > 1 else ""
    return [
        f"The domain of {rs.name} is [-2, 2]{power}, and all nodes lie in "
        f"[{ends.replace(',', ', ')}]{power}. For a rule on that interval, give --interval {ends}."
    ]
