"""Limits on the size of a job, checked against an estimate before the job starts."""

import math
import numbers
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from weylcub.base.errors import InputError, LimitError, choose, quoted

DEFAULTS: Mapping[str, int] = MappingProxyType(
    {
        "rank": 100,
        "terms": 10**7,
        "nodes": 10**6,
        "monomials": 2 * 10**6,
        "digits": 10**4,
        "latex": 10**5,
        "memory": 3000,
        "work": 3 * 10**11,
    }
)
_UNITS = {"rank": "simple roots", "memory": "MB of memory", "work": "steps of work"}
_current: ContextVar[Mapping[str, float]] = ContextVar("limits", default=DEFAULTS)
#: The benchmark collects the estimates here, to compare them with what a job really takes.
estimates: ContextVar[set[tuple[str, float]] | None] = ContextVar("estimates", default=None)


@contextmanager
def limits(**changes: float) -> Iterator[Mapping[str, float]]:
    """Change the limits on the size of a job, inside a `with` block.

    Parameters
    ----------
    **changes : float
        The new limits: `rank`, `terms`, `nodes`, `monomials`, `digits`, `latex` (terms and cells in
        a document), `memory` (in MB) and `work` (in steps of very roughly a nanosecond).

    Yields
    ------
    mapping
        All the limits in force.

    Raises
    ------
    InputError
        If a name is unknown, or a limit is below 1.

    Examples
    --------
    >>> import weylcub as wc
    >>> with wc.limits(rank=200) as active:
    ...     active["rank"]
    200
    """
    merged = dict(_current.get())
    for name, value in changes.items():
        if not isinstance(value, numbers.Real) or not value >= 1:
            raise InputError(f"The limit on {name} must be at least 1, not {quoted(value)}.")
        merged[choose(name, DEFAULTS, "limit")] = (
            value if isinstance(value, int | float) else float(value)
        )
    token = _current.set(MappingProxyType(merged))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def limit(name: str) -> float:
    """Return the limit now in force."""
    return _current.get()[name]


def amount(value: float) -> str:
    """Write a count for a message: in full while it is short, else as a power of ten.

    >>> amount(949222), amount(10**400)
    ('949,222', '1.0e400')
    """
    if value < 10**10:
        return f"{round(value):,}"
    if value == math.inf:
        return "1e300 or more"
    exponent = math.log10(value)
    return f"{10 ** (exponent % 1):.1f}e{int(exponent)}"


def note_estimate(name: str, estimate: float) -> None:
    """Let the benchmark see the estimate of work that is done."""
    if (seen := estimates.get()) is not None:
        seen.add((name, estimate))


def require(name: str, estimate: float, job: str) -> None:
    """Refuse `job` if its estimated size is past the limit `name`."""
    if estimate > limit(name):
        about = "" if name in ("rank", "digits") else "about "
        raise LimitError(
            f"{job} needs {about}{amount(estimate)} {_UNITS.get(name, name)}, and the limit is "
            f"{amount(limit(name))}. Raise it with --max-{name}, or weylcub.limits({name}=...)."
        )
    note_estimate(name, estimate)


def require_bytes(estimate: float, job: str) -> None:
    """Refuse `job` if its estimated number of bytes is past the limit on memory."""
    require("memory", estimate if estimate == math.inf else estimate // 10**6, job)


MAX_LITERAL_DIGITS = 100_000
