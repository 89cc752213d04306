"""Weights whose labels hold symbols."""

import re
from collections.abc import Sequence

from weylcub.arithmetic.aliases import Expr, Given
from weylcub.base.errors import InputError, counted, quoted
from weylcub.base.libraries import sympy
from weylcub.general.orbits import Labels
from weylcub.reading.expressions import Names, parse
from weylcub.reading.inputs import items, plain
from weylcub.reading.labels import read_labels
from weylcub.roots.data import RootData, Weight, show
from weylcub.verification.torus_functions import LARGEST_LABEL

#: A label is a small letter, or M or N, and may have a number. The letters that are left out, and
#: a1 or s1, mean something else in formulas.
_LABEL_NAME = re.compile(r"[abcdgjklmnoqsuvMN]|[bcdgjklmnoquvMN][0-9]{1,3}")


def _linear(value: Expr, what: str) -> Expr:
    """Return a label, unless it is no integer combination of symbols and 1."""
    for term, factor in value.as_coefficients_dict().items():
        if not (
            factor.is_Integer and (term.is_Symbol or term == 1) and abs(factor) <= LARGEST_LABEL
        ):
            raise InputError(
                f"The label {quoted(value)} of {what} is no sum of symbols and of integers up to "
                f"{LARGEST_LABEL:,}, such as 2*m+1."
            )
    for symbol in sorted(value.free_symbols, key=str):
        if not _LABEL_NAME.fullmatch(str(symbol)):
            raise InputError(f"The name {quoted(symbol)} cannot be a label. Take l1, l2, m or n.")
    return value


def _require_rank(rs: RootData, labels: Sequence[Expr]) -> None:
    if len(labels) != rs.rank:
        raise InputError(
            f"{rs.name} has rank {rs.rank}, but the weight {quoted(show(labels))} has "
            f"{counted(len(labels), 'label')}."
        )


def _label(entry: Given) -> Expr:
    """Read one label. A user's own symbols stay as they are."""
    if isinstance(entry, sympy.Expr):
        return entry
    text = str(entry)
    numbers = re.findall("[0-9]+", plain(text))
    spellings = {
        f"{name}{j}": sympy.Symbol(f"l{j}") for name in ("l_", "lambda_", "lambda") for j in numbers
    }
    for letter, number in re.findall(r"\b([A-Za-z])_\{?([0-9]+)", text):
        spellings[f"{letter}_{number}"] = sympy.Symbol(letter + number)
    return parse(None, text, Names(spellings | {"i": sympy.Symbol("i")}, open=True))


def symbolic_labels(rs: RootData, value: Given) -> Labels | None:
    """Read a weight whose labels hold symbols. Return None for a weight of any other form."""
    try:
        read_labels(rs, value)
    except InputError:
        if isinstance(value, str) and not re.search(r"[^\W\d]", value):
            return None
    else:
        return None
    try:
        labels = tuple(map(_label, items(value, "weight")))
    except InputError:
        return None
    weights = sympy.symbols(f"w1:{rs.rank + 1}")
    rho = sympy.Symbol("rho")
    if len(labels) == 1 and labels[0].has(rho, *weights):  # Such as m*w1 + n*w3.
        total = labels[0].xreplace({rho: sympy.Add(*weights)}).expand()
        labels = tuple(total.coeff(w) for w in weights)
        if (
            total
            != sympy.Add(*(label * w for label, w in zip(labels, weights, strict=True))).expand()
        ):
            return None
    if not any(_LABEL_NAME.fullmatch(str(s)) for label in labels for s in label.free_symbols):
        return None
    _require_rank(rs, labels)
    return tuple(_linear(label, "this weight") for label in labels)


def require_dominant(rs: RootData, labels: Labels) -> Labels:
    """Refuse labels that could be negative, or could be 0 for some positive symbols only."""
    for label in labels:
        if min(label.as_coefficients_dict().values()) < 0:
            raise InputError(
                f"The label {label} of {rs.name} can be negative. Write the labels with plus signs "
                "alone, as in m+1,n."
            )
    return labels


def any_labels(rs: RootData, value: Given) -> Labels:
    """Read a weight as SymPy labels, whether or not they hold symbols."""
    return symbolic_labels(rs, value) or tuple(map(sympy.Integer, read_labels(rs, value)))


def as_numbers(labels: Labels) -> Weight | Labels:
    """Return labels without symbols as Python's integers."""
    return labels if any(label.free_symbols for label in labels) else tuple(map(int, labels))
