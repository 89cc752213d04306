"""Four tables say what becomes of each type of result, and they have to agree.

`describe` writes a record, `reading.loading` reads its JSON back, `api.loading` makes the public
object of what was read, and `recognition` finds the record behind a public object.
"""

import ast
import inspect
from pathlib import Path
from typing import get_type_hints

import weylcub as wc
from weylcub import records
from weylcub.api.loading import _PUBLIC
from weylcub.api.recognition import _RECORDS
from weylcub.reading.loading import _LOADERS, _REPORTS
from weylcub.writing.describe import _WRITERS

PUBLIC = {value for name in wc.__all__ if inspect.isclass(value := getattr(wc, name))}


def returned(function):
    return function if inspect.isclass(function) else get_type_hints(function).get("return")


def is_own(kind):
    return inspect.isclass(kind) and kind.__module__.startswith("weylcub.")


def written_kinds():
    """Yield each text that the source gives as the `kind` of a `Result`."""
    for path in Path(wc.__file__).parent.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)) if "Result(" in text else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "Result":
                kind = node.args[1]
                choices = (kind.body, kind.orelse) if isinstance(kind, ast.IfExp) else (kind,)
                yield from (choice.value for choice in choices if isinstance(choice, ast.Constant))


def test_every_record_has_a_writer():
    defined = {kind for kind in vars(records).values() if is_own(kind)}
    defined = {kind for kind in defined if kind.__module__ == records.__name__}
    parts = " ".join(str(hint) for kind in defined for hint in kind.__annotations__.values())
    assert {kind for kind in defined - _WRITERS.keys() if kind.__name__ not in parts} == set()


def test_every_kind_that_is_written_can_be_read():
    kinds = set(written_kinds())
    assert len(kinds) > 25 and kinds - {*_LOADERS, *_REPORTS} == set()
    assert not _LOADERS.keys() & set(_REPORTS)


def test_no_loader_hands_out_an_inner_record():
    loaded = set(filter(is_own, map(returned, _LOADERS.values())))
    named_tuples = {type(wc.norm("A1", 1)).__base__}  # It is public without a name.
    assert len(loaded) > 8 and loaded - PUBLIC - named_tuples - _PUBLIC.keys() == set()


def test_every_public_class_of_results_is_recognised():
    """Errors are no results, and tuples are written from their entries or keep their record."""
    results = {kind for kind in PUBLIC if not issubclass(kind, Exception | tuple)}
    made = set(filter(is_own, map(returned, _PUBLIC.values())))
    results.remove(wc.Review)  # It belongs to no one algebra, so it writes itself.
    assert len(made) > 5 and (results | made) - _RECORDS.keys() == set()
