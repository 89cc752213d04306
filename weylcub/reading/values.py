"""The values of a function at the nodes of a rule, from an array or from a file."""

import os

import numpy as np

from weylcub.analysis.functions import Samples
from weylcub.arithmetic.aliases import Expr, Given, Integrand
from weylcub.arithmetic.integers import Array, objects
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.reading import rule_files, saved_arrays
from weylcub.reading.constants import read_constant
from weylcub.reading.files import file_name, read_bytes
from weylcub.reading.headers import VALUE, column_names
from weylcub.reading.inputs import items
from weylcub.reading.printed import read_function
from weylcub.reading.rule_tables import RuleTable
from weylcub.reading.value_tables import ValueReader
from weylcub.rules.kind import Cubature

#: Doubles hold this many digits.
_DOUBLE_DIGITS = 15


def are_values(function: object) -> bool:
    """Whether an argument is an array of values or a path, and not a function."""
    if isinstance(function, os.PathLike | list | tuple):
        return True
    return bool(getattr(function, "ndim", 0)) or (
        hasattr(function, "tolist") and hasattr(function, "rows")
    )


def _require_digits(digits: int | None) -> None:
    if (digits or 0) > _DOUBLE_DIGITS:
        raise InputError(
            f"Doubles hold {_DOUBLE_DIGITS} digits, not {digits}. Give exact or mpmath numbers."
        )


def _reader(rule: Cubature) -> ValueReader:
    return ValueReader(rule.rs.rank, [VALUE], None, False, rule=rule)


def _from_file(rule: Cubature, path: os.PathLike[str], digits: int | None) -> Array:
    data = read_bytes(path)
    if saved_arrays.is_npy(data):
        array = saved_arrays.npy_array(data)
        if not array.dtype.names and array.size == max(array.shape):
            return read_array(array.ravel(), "values", digits)
        if array.dtype.kind not in "iu":
            _require_digits(digits)
    return _from_table(rule, rule_files.read_data(_reader(rule), data, file_name(path)))


def _from_table(rule: Cubature, table: RuleTable) -> Array:
    rule_files.own_algebra(rule.rs, table.tags, named=False)

    def value(where: str, real: str, imaginary: str | None = None) -> Expr:
        if imaginary is None:
            return read_constant(real, where)
        return read_constant(real, where) + sympy.I * read_constant(imaginary, where)

    return objects([value(where, *parts) for where, parts in table.rows])


def _require_unmasked(values: Given, what: str) -> None:
    if np.ma.is_masked(values):
        raise InputError(
            f"Entry {np.ma.getmaskarray(values).argmax() + 1} of the {what} is masked. Give a "
            "number for each, as .filled(0) does."
        )


def read_array(values: Given, what: str, digits: int | None = None) -> Array:
    """Return one number for each entry: doubles if all are, and else SymPy constants."""
    _require_unmasked(values, what)
    array = np.asarray(values if isinstance(values, np.ndarray) else objects(items(values, what)))
    if array.ndim != 1:
        raise InputError(f"The {what} must be one row of numbers, not of shape {array.shape}.")
    floating = float | complex | np.inexact
    has_doubles = array.dtype.kind in "fc"
    if array.dtype == object:
        has_doubles = any(isinstance(entry, floating) for entry in array)
        if has_doubles and all(isinstance(entry, floating) for entry in array):
            array = np.array(array.tolist())
    if has_doubles:
        _require_digits(digits)
    if array.dtype.kind in "fc" or (array.dtype.kind in "iub" and digits is None):
        if not np.isfinite(array).all():
            raise InputError(
                f"Entry {np.isfinite(array).argmin() + 1} of the {what} is not finite."
            )
        return array.astype(complex if array.dtype.kind == "c" else float)
    entries = enumerate(array.tolist(), start=1)
    return objects([read_constant(entry, f"Entry {i} of the {what}") for i, entry in entries])


def _from_pandas(rule: Cubature, table: Given, digits: int | None) -> Array:
    """Read a series or a data frame, whose labels and other columns must suit the nodes."""
    is_vector = table.ndim == 1 or table.shape[1] == 1
    is_row = not is_vector and table.shape == (1, len(rule))
    if is_row or (is_vector and list(table.index) == list(range(len(rule)))):
        return read_array(table.to_numpy().ravel(), "values", digits)
    header = [str(name or "") for name in table.index.names]
    labels = [list(map(str, label if len(header) > 1 else [label])) for label in table.index]
    if is_vector:
        # The table is read with each value's place in its stead, so that no number becomes text.
        records = [(i + 1, [*label, str(i)]) for i, label in enumerate(labels)]
        places = [
            int(place)
            for _, (place,) in _reader(rule)
            .named([*column_names(header, rule.rs.rank, False), VALUE], records)
            .rows
        ]
        return read_array(table.to_numpy().ravel(), "values", digits)[places]
    if any(dtype.kind in "fc" for dtype in table.dtypes):
        _require_digits(digits)
    rows = zip(labels, table.itertuples(index=False), strict=True)
    records = [(i + 1, [*label, *map(str, row)]) for i, (label, row) in enumerate(rows)]
    return _from_table(rule, _reader(rule).headed([*header, *map(str, table.columns)], records))


def read_samples(rule: Cubature, values: object, digits: int | None) -> Samples:
    """Read the values at a rule's nodes, from a sequence or from the file at a path."""
    if isinstance(values, os.PathLike):
        samples = Samples(_from_file(rule, values, digits))
    elif hasattr(getattr(values, "index", None), "names"):
        samples = Samples(_from_pandas(rule, values, digits))
    else:
        samples = Samples(read_array(values, "values", digits))
    samples.at(rule.points)
    return samples


def read_function_or_values(rule: Cubature, function: object, digits: int | None) -> Integrand:
    """Read a function, or its values at the nodes of a rule."""
    if are_values(function):
        return read_samples(rule, function, digits)
    return read_function(rule.rs, function)
