"""JSON, written in pieces so that a large polynomial never exists as one string."""

import json
from collections.abc import Iterator, Mapping, Sequence

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.balls import Rounded
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.progress import track
from weylcub.roots.data import RootData
from weylcub.writing.document import Complex, Content

FORMAT = 1
_BLOCK = 2**14


def _imaginary(value: Scalar) -> str:
    written = f"({value})" if getattr(value, "is_Add", False) else str(value)
    return {"1": "I", "-1": "-I"}.get(written, written + "*I")


def _terms(polynomial: Sparse, separator: str) -> Iterator[str]:
    yield "[" + separator[1:].lstrip(" ")
    for start in track(range(0, len(polynomial), _BLOCK), "Writing"):
        block = polynomial.take(slice(start, start + _BLOCK))
        words = (str(row)[1:-1] for row in block.exponents.tolist())
        flags = [False] * len(block) if block.imaginary is None else block.imaginary.tolist()
        rows = zip(words, block.coefficients, flags, strict=True)
        yield (separator if start else "") + separator.join(
            f'[[{e}], "{_imaginary(c) if flag else c}"]' for e, c, flag in rows
        )
    yield "]"


def _pieces(value: Content, depth: int) -> Iterator[str]:
    """Yield a value. The two outer levels have a line for each entry that is not a plain number."""
    if isinstance(value, Sparse):
        yield from _terms(value, ",\n    " if depth < 2 else ", ")
    elif isinstance(value, Mapping | list | tuple) and not isinstance(value, Rounded | Complex):
        keyed = isinstance(value, Mapping)
        entries = list(value.values() if isinstance(value, Mapping) else value)
        broken = depth < 2 and any(
            isinstance(entry, Mapping | list | tuple | Sparse) for entry in entries
        )
        gap = "\n" + "  " * (depth + 1) if broken or not depth else ""
        yield "{" if keyed else "["
        for position, (key, entry) in enumerate(zip(value, entries, strict=True)):
            yield ("," + (gap or " ") if position else gap) + (
                f"{json.dumps(key)}: " if keyed else ""
            )
            yield from _pieces(entry, depth + 1)
        yield gap[:-2] + ("}" if keyed else "]")
    else:
        yield json.dumps(value if value is None or isinstance(value, int | str) else str(value))


def document(algebras: Sequence[RootData], kind: str, data: Mapping[str, Content]) -> Iterator[str]:
    """Yield a document. Every number that is not a count is a string that SymPy reads."""
    first = algebras[0]
    head: dict[str, Content] = {
        "format": FORMAT,
        "kind": kind,
        "algebra": first.name,
        "numbering": first.numbering,
    }
    if first.numbering == "custom":
        head["cartan"] = first.cartan
    if kind == "table":
        head["algebras"] = [rs.name for rs in algebras]
    yield from _pieces({**head, **data}, 0)
    yield "\n"
