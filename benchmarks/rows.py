"""The kinds of row. Each file in `topics/` has a list `ROWS` of them, and the jobs that they name.

A job is one of these, with the quoting of a shell:

- `TOPIC.function ARGUMENT...`. The function prepares its input, which is not timed. It returns the
  work to time, and a function that turns the work's result into a dictionary. Its `digest` and its
  `size` are the answer that is compared.
- `cli WORD...`, a whole command with the start of Python.
- `release JOB`, one of those two on the last release.
- A job of another program; see `peers/__init__.py`.

A row with `long=True` runs only with `--long`.
"""

import hashlib
from typing import NamedTuple


class Ratio(NamedTuple):
    """Two jobs side by side. We want the other's time to be at `least` this multiple of ours."""

    name: str
    ours: str
    other: str
    least: float | None = None
    #: Whether the two do the same work, so that their answers must agree.
    compare: bool = True
    long: bool = False
    #: The most added memory that we want, as a multiple of the other's.
    memory: float | None = None
    #: The rows that share this name also get the geometric mean of their ratios.
    mean: str | None = None


class Alone(NamedTuple):
    """The time and the memory of one job."""

    name: str
    job: str
    long: bool = False


class Growth(NamedTuple):
    """Two jobs, the second with about ten times the `size` in its answer."""

    name: str
    small: str
    large: str
    long: bool = False


class Estimate(NamedTuple):
    """A job whose answer holds the `work` and the `memory` that it estimated for itself."""

    name: str
    job: str
    long: bool = False


def digest(terms):
    """Return a fingerprint of (exponent, coefficient) pairs that ignores their order."""
    total = 0
    for exponent, coefficient in terms:
        line = f"{list(map(int, exponent))}{coefficient}".encode()
        total += int.from_bytes(hashlib.blake2b(line, digest_size=12).digest())
    return str(total)
