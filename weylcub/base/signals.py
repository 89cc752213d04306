"""Signals that end the process at once, even inside a library.

Python runs a signal's handler only between two of its own instructions, and one call of FLINT can
take minutes. So the command line leaves these signals to the system. That is safe as long as the
process has nothing to clean up, and the few steps that have run inside `cleaning_up`.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

#: Ctrl-C, `kill`, a closed terminal, Ctrl-\, and a batch system's limit on time. Windows has two.
_ENDING = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU")
    if hasattr(signal, name)
]


class _Signalled(BaseException):
    """Carries a signal out through the `finally` clauses."""


def end_at_once_on_interrupt() -> None:
    """Leave Ctrl-C to the system, as Python leaves the other signals. An ignored one stays so."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def cleaning_up() -> Iterator[None]:
    """Let the block's `finally` clauses run before a signal ends the process.

    The block must make no long call of a library. A caller's own handlers stay in place.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [n for n in _ENDING if is_main and signal.getsignal(n) is signal.SIG_DFL]
    received = list[int]()

    def unwind(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:  # A second signal must not break off the cleaning.
            raise _Signalled

    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
