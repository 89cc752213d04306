"""The settings that FLINT, mpmath and Python keep for the whole process.

They are changed only here, under one lock, so threads get the serial results.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from weylcub.base.libraries import mpmath

_LOCK = threading.RLock()


@contextmanager
def working(bits: int) -> Iterator[None]:
    """Set the precision of ball arithmetic."""
    with _LOCK, ctx.workprec(bits):
        yield


@contextmanager
def mpmath_working(bits: int) -> Iterator[None]:
    """Set mpmath's precision, for code that is not weylcub's own."""
    with _LOCK, mpmath.workprec(bits):
        yield


@contextmanager
def long_integers() -> Iterator[None]:
    """Let Python convert integers of any length. Limits on the job bound them already."""
    with _LOCK:
        before = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            yield
        finally:
            sys.set_int_max_str_digits(before)
