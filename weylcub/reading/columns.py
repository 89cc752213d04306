"""An array that holds many functions, as one column for each."""

from typing import NamedTuple

import numpy as np

from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.integers import Array
from weylcub.base.errors import InputError, counted
from weylcub.reading.inputs import integer
from weylcub.reading.values import read_array


class Columns(NamedTuple):
    """Doubles with shape (entries, functions), and the shape and the axis that they came with."""

    columns: Array
    shape: tuple[int, ...]
    axis: int

    def restored(self, result: Array) -> Array:
        """Give a result for these columns the shape of the user's array."""
        return np.moveaxis(result.reshape(self.shape), 0, self.axis)


def _as_array(values: Given, what: str) -> Array | None:
    """Return an array or nested lists as an array, which keeps a mask, unless it has one axis."""
    if isinstance(values, np.ndarray):
        array = np.asarray(values) if isinstance(values, np.matrix) else values
        return array if array.ndim > 1 else None
    if hasattr(values, "columns"):  # A table of pandas names its columns, and is read by them.
        return None
    if 1 in (getattr(values, "rows", None), getattr(values, "cols", None)):
        return None  # A matrix of SymPy or mpmath with one row or one column is a vector.
    rows = values.tolist() if hasattr(values, "tolist") else values
    if not isinstance(rows, list | tuple) or not rows:
        return None
    if not isinstance(rows[0], list | tuple | np.ndarray):
        return None
    try:
        is_plain = all(isinstance(row, np.ndarray) for row in rows)
        stacked: Array = np.ma.stack(rows) if is_plain else np.array(rows, dtype=object)
    except ValueError:
        raise InputError(f"The rows of the {what} are not all of one length.") from None
    if stacked.ndim == 1:
        raise InputError(f"The rows of the {what} are not all of one length.")
    return stacked


def read_columns(values: Given, what: str, axis: object, count: int, noun: str) -> Columns | None:
    """Read an array whose `axis` runs over `count` nodes or labels. One function gives None."""
    array = _as_array(values, what)
    dimensions = 1 if array is None else array.ndim
    chosen = integer(axis, "The axis")
    if not -dimensions <= chosen < dimensions:
        raise InputError(f"The {what} have no axis {chosen}: their last is {dimensions - 1}.")
    if array is None:
        return None
    moved = np.moveaxis(array, chosen, 0)
    if len(moved) != count or not moved.size:
        raise InputError(
            f"The transform has {counted(count, noun)}, and the {what} have the shape "
            f"{array.shape}. Their axis {chosen} must have that length, and none may be empty."
        )
    flat = read_array(moved.ravel(), what)
    if flat.dtype == object:
        flat = np.array(list(map(complex, flat)))
        if not np.isfinite(flat).all():
            raise InputError(f"One of the {what} does not fit in a double.")
        flat = flat if flat.imag.any() else flat.real
    return Columns(flat.reshape(count, -1), moved.shape, chosen)
