"""New trees from old ones."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import TypeVar, cast

from weylcub.syntax.tree import Name, Node, Tree

_Kind = TypeVar("_Kind", bound=Tree)


def rewritten(tree: _Kind, rule: Callable[[Node], Node | None]) -> _Kind:
    """Return a tree with each outermost node replaced for which a rule gives another."""
    if isinstance(tree, Node) and (new := rule(tree)) is not None:
        return cast(_Kind, new)
    parts: dict[str, object] = {}
    for field in fields(tree):
        value = getattr(tree, field.name)
        if isinstance(value, Tree):
            parts[field.name] = rewritten(value, rule)
        elif isinstance(value, tuple) and value and isinstance(value[0], Tree):
            parts[field.name] = tuple(rewritten(part, rule) for part in value)
    return replace(tree, **parts) if parts else tree  # type: ignore[arg-type]


def substituted(tree: _Kind, values: Mapping[str, Node]) -> _Kind:
    """Return a tree with some names replaced."""
    return rewritten(tree, lambda node: values.get(node.text) if isinstance(node, Name) else None)
