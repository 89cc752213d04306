"""Progress reports. The library sends them; only the command line listens."""

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("listener", default=None)


def report(label: str, share: float) -> None:
    """Tell the listener which share of some work is done."""
    if (tell := listener.get()) is not None:
        tell(label, share)


def track(items: Collection[T], label: str) -> Iterator[T]:
    """Yield the items, and tell the listener which share of them is done."""
    for done, item in enumerate(items):
        report(label, done / len(items))
        yield item
