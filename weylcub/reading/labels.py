"""Weights as people write them: as labels, or as sums of fundamental weights."""

import re
from fractions import Fraction
from itertools import pairwise

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, counted, quoted, warn
from weylcub.base.libraries import sympy
from weylcub.reading.evaluation import Evaluator
from weylcub.reading.inputs import integer, items, rational
from weylcub.reading.names import sage_matrix
from weylcub.reading.vocabulary import Names, vocabulary_of
from weylcub.roots.cartan import CartanType, chain, named
from weylcub.roots.data import RootData, Weight, show
from weylcub.syntax.grammar import expression_tree
from weylcub.syntax.source import Source
from weylcub.syntax.tree import names_in

_PARTITION = re.compile(r"partition\s*[(\[](.*)[)\]]", re.IGNORECASE)
#: The letters of the fundamental weights.
_OMEGAS = ("w", "omega", "Lambda")


def _combination(kind: CartanType, text: str) -> tuple[int, ...]:
    """Read a weight that is written as a sum, such as 2*w1+w2."""
    basis = sympy.symbols(f"w1:{len(kind.matrix) + 1}")
    values = {f"{letter}{j}": w for letter in _OMEGAS for j, w in enumerate(basis, start=1)}
    names = Names(values | {"rho": sympy.Add(*basis)})
    source = Source(text)
    advice = f"The weight {quoted(text)} is neither labels such as 2,1 nor a sum such as 2*w1+w2."
    try:
        tree = expression_tree(source, vocabulary_of(None, names))
    except InputError:
        raise InputError(advice) from None
    for name in sorted(names_in(tree) - names.values.keys()):
        if match := re.fullmatch(f"(?:{'|'.join(_OMEGAS)})([0-9]+)", name):
            raise InputError(
                f"{kind.name} has the fundamental weights 1 to {len(basis)}, not {match[1]}."
            )
        raise InputError(advice)
    evaluator = Evaluator(source, names)
    with evaluator.guarded(tree):
        parts = evaluator.scalar(tree).as_coefficients_dict()
    labels = [parts.pop(w, sympy.S.Zero) for w in basis]
    if any(parts.values()) or not all(label.is_Integer for label in labels):
        raise InputError(advice)
    if "Lambda[" in text and kind.matrix != named(kind.name.split("x"), "bourbaki").matrix:
        warn(
            f"Lambda[i] is read in the {kind.numbering} numbering. Sage's own is bourbaki, which "
            f"differs for {kind.name}."
        )
    return tuple(map(int, labels))


def _partition(kind: CartanType, text: str) -> tuple[int, ...]:
    """Return the labels of the weight whose orthogonal coordinates ℓ_i are the parts.

    λ_i = ℓ_i − ℓ_{i+1}, but for the last label: ℓ_n in C_n, 2ℓ_n in B_n, ℓ_{n−1} + ℓ_n in D_n.
    """
    rank = len(kind.matrix)
    letter = kind.name.removesuffix(str(rank))[-1]
    if "x" in kind.name or letter not in "ABCD":
        raise InputError(f"A partition names a weight of A_n, B_n, C_n or D_n, not of {kind.name}.")
    parts = [rational(part, "A part") for part in items(text, "partition")] if text.strip() else []
    while parts and parts[-1] == 0:
        parts.pop()
    most = rank + 1 if letter == "A" else rank
    if len(parts) > most:
        raise InputError(f"A partition for {kind.name} has at most {counted(most, 'part')}.")
    parts += [Fraction(0)] * (rank + 1 - len(parts))
    labels = [high - low for high, low in pairwise(parts)]
    if letter == "B":
        labels[-1] *= 2
    elif letter == "D":
        labels[-1] += parts[rank - 2]
    if any(label < 0 or label.denominator != 1 for label in labels):
        raise InputError(
            f"{quoted(text)} is no partition for {kind.name}: the parts must fall, and be whole. "
            "In B_n and D_n they may instead all be half-integers."
        )
    order = chain(kind.matrix, letter if rank > 1 else "A")
    return tuple(int(labels[order.index(node)]) for node in range(rank))


def _label(entry: Given) -> int:
    """Read a label that is a number. Letters come here only if they are not taken as labels."""
    try:
        return integer(entry, "A label of a weight")
    except InputError as error:
        if not (isinstance(entry, str) and re.fullmatch(r"[^\W\d]\w*", entry.strip())):
            raise
        raise InputError(
            f"{str(error).rstrip('.')}. Only poly, orbit, norm and recurrence take letters, "
            "and only ones such as m, n, a, b or l1, l2 that mean nothing else in formulas. "
            "`table recurrences --general` gives products for all labels."
        ) from None


def _labels(kind: CartanType, value: Given) -> tuple[int, ...]:
    """Return the labels of a weight, however many they are."""
    if hasattr(value, "scalar") and hasattr(value, "parent"):  # A weight of one of Sage's lattices.
        if sage_matrix(value.parent().cartan_type()) != kind.matrix:
            raise InputError(
                f"This Sage weight is not one of {kind.name} in the {kind.numbering} numbering. "
                "Give its Cartan type as the algebra."
            )
        value = [value.scalar(coroot) for coroot in value.parent().simple_coroots()]
    elif getattr(value, "free_symbols", None) and not hasattr(value, "tolist"):
        value = str(value)
    if isinstance(value, str) and (match := _PARTITION.fullmatch(value.strip())):
        return _partition(kind, match[1])
    if isinstance(value, str) and re.search("[wωϖΛρ]|omega|varpi|Lambda|rho", value):
        return _combination(kind, value)
    return tuple(map(_label, items(value, "weight")))


def read_labels(rs: RootData, value: object) -> Weight:
    """Read any weight that a user gives."""
    weight = _labels(rs.cartan_type, value)
    if len(weight) != rs.rank:
        raise InputError(
            f"{rs.name} has rank {rs.rank}, but the weight {quoted(value)} has "
            f"{counted(len(weight), 'label')}."
        )
    if max(map(abs, weight)) > 10**300:
        raise InputError("A label of this weight has more than 300 digits.")
    return weight


def read_weight(rs: RootData, value: object) -> Weight:
    """Read a dominant weight that a user gives."""
    weight = read_labels(rs, value)
    if min(weight) < 0:
        raise InputError(
            f"The weight {show(weight)} of {rs.name} is not dominant. "
            f"The dominant weight of its orbit is {show(rs.dominant(weight)[0])}."
        )
    return weight
