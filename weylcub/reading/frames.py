"""The coordinates and the interval of a rule's nodes."""

from collections.abc import Mapping

from weylcub.arithmetic.aliases import Expr, Given
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.reading.expressions import parse
from weylcub.reading.inputs import items, native
from weylcub.reading.options import read_coords
from weylcub.roots.data import RootData
from weylcub.rules.frames import Frame


def _interval(rs: RootData, interval: object) -> tuple[Expr, Expr]:
    if len(rs.factors) != rs.rank:
        raise InputError(
            f"An interval is for rank one and for products such as A1xA1, and {rs.name} is neither."
        )
    ends = [native(end) for end in items(interval, "interval")]
    ends = [
        end if isinstance(end, sympy.Expr) and not end.has(sympy.Float) else parse(None, str(end))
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
    return ends[0], ends[1]


def read_frame(rs: RootData, coords: str | None, interval: object = None) -> Frame:
    """Read a system of coordinates, or an interval for each axis."""
    name = read_coords("real" if coords is None else coords)
    if interval is None:
        return Frame(name)
    if name != "real":
        raise InputError(
            f"An interval moves the real coordinates, so it does not go with the {name} ones."
        )
    return Frame(name, _interval(rs, interval))


def frame_of_file(
    rs: RootData, tags: Mapping[str, Given], coords: str | None, interval: object
) -> Frame:
    """Read the frame of a rule file. What the user gives stands before what the file says."""
    if coords is None and interval is None:
        return read_frame(rs, tags.get("coords"), tags.get("interval"))
    return read_frame(rs, coords, interval)
