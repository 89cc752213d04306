"""A user's nodes and weights, from sequences or files, as columns of numbers."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from flint import acb, arb

from weylcub.arithmetic.algebraic import enclose
from weylcub.arithmetic.aliases import Expr, Given
from weylcub.arithmetic.integers import objects
from weylcub.arithmetic.precision import working
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.reading.cells import Rows
from weylcub.reading.entries import Entry, measured, read_entry
from weylcub.reading.expressions import Names, parse
from weylcub.reading.headers import wanted_names
from weylcub.reading.inputs import items, native
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.verification.user.problem import Column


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


def _require_real(value: Expr, known: dict[Expr, acb]) -> None:
    ball = enclose(value, known)
    if not ball.is_finite() or not ball.imag.contains(0) or not abs(ball) < arb(10) ** 10**5:
        raise InputError(f"{quoted(value)} is not a finite real number.")


def read_columns(rs: RootData, rows: Rows, digits: int | None) -> list[Column]:
    """Return a column for each y_j and one for the weights."""
    if not rows:
        raise InputError("The rule has no nodes.")
    require("nodes", len(rows), "This rule")
    names = wanted_names(rs.rank)
    known = dict[Expr, acb]()

    @lru_cache(maxsize=2**12, typed=True)
    def entry(value: Given) -> Entry:
        read = read_entry(value, lambda text, decimal: parse(None, text, Names(decimal=decimal)))
        if read.form is not None:
            numbers = {
                s: x.binary if x.typed is None else Fraction(x.typed)
                for s, x in read.literals.items()
            }
            if numbers and isinstance(value, str):
                parse(None, value)  # With its numbers in place, the text is held to the limits.
            _require_real(
                read.form.xreplace({s: sympy.Rational(x) for s, x in numbers.items()}), known
            )
        return read

    columns: list[list[Entry]] = [[] for _ in names]
    with working(512):
        for where, values in _with_signs(rows):
            if len(values) != len(names):
                raise InputError(
                    f"{where} has {len(values) - 1} coordinates, but {rs.name} has rank {rs.rank}."
                )
            for column, name, value in zip(columns, names, values, strict=True):
                if value is None or (isinstance(value, str) and not value.strip()):
                    raise InputError(f"{where} has no value for {name}.")
                try:
                    column.append((entry if isinstance(value, str) else entry.__wrapped__)(value))
                except InputError as error:
                    raise InputError(f"{where}, {name}: {error}") from None
    return measured(columns, digits)


def from_interval(
    rs: RootData, k: Parameter, columns: Sequence[Column], interval: object
) -> list[Column]:
    """Carry a rule for ((b − x)(x − a))^(k − 1/2) dx on [a, b] to [−2, 2], on every axis."""
    if len(rs.factors) != rs.rank:
        raise InputError(
            f"An interval is for rank one and for products such as A1xA1, and {rs.name} is neither."
        )
    ends = [native(end) for end in items(interval, "interval")]
    ends = [
        end if isinstance(end, sympy.Expr) and not end.is_Float else parse(None, str(end))
        for end in ends
    ]
    if (
        len(ends) != 2
        or not (ends[1] - ends[0]).is_positive
        or not all(e.is_number and e.is_real for e in ends)
    ):
        raise InputError(
            f"Give the interval as two real numbers a,b with a < b, not {quoted(interval)}."
        )
    stretch = 4 / (ends[1] - ends[0])
    power = sum(
        part.on(factor)[1] + part.long for factor, part in zip(rs.factors, k.split(rs), strict=True)
    )
    changes = [(stretch, (ends[0] + ends[1]) / 2)] * rs.rank
    changes.append((stretch ** sympy.Rational(power), 0))
    with working(128):
        return [
            Column(
                [sympy.expand_mul((value - middle) * factor) for value in column.values],
                objects([(radius * abs(enclose(factor, {}))).upper() for radius in column.radii]),
                column.digits,
            )
            for column, (factor, middle) in zip(columns, changes, strict=True)
        ]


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
