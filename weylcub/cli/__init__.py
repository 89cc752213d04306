"""The command line: parse, call the library, print."""

import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn, TextIO

import typer

from weylcub.base.errors import WeylcubError
from weylcub.cli.parser import app


def _protected(arguments: Sequence[str]) -> list[str]:
    """Keep values such as -1,2 and -cos(y1) from being taken for options."""
    value = re.compile(r"-(?!-|h$|o|M(?:[0-9,=]|$)|$)")
    return [" " + word if value.match(word) else word for word in arguments]


def _discard(stream: TextIO | None) -> None:
    """Drop what a stream could not take, so that Python does not complain of it on leaving."""
    try:
        if stream is not None:
            stream.flush()
    except (OSError, ValueError):
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # type: ignore[union-attr]


def _tell(message: str) -> None:
    """Print a message on stderr, if there is one."""
    with suppress(OSError, ValueError):
        if sys.stderr is not None:
            print(f"weylcub: {message}", file=sys.stderr)
    _discard(sys.stderr)


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status. Only a refutation gives 1."""
    status, message = 2, ""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            done = app(
                _protected(arguments) or ["--help"], prog_name="weylcub", standalone_mode=False
            )
        if sys.stdout is not None:
            sys.stdout.flush()
        for words in dict.fromkeys(str(w.message) for w in caught if w.category is RuntimeWarning):
            _tell(f"warning: {words}")
        return int(done or 0)
    except typer.TyperException as error:
        message = " ".join(error.format_message().split())
        order = re.search(r"extra argument.*\([0-9,]+\)", message)
        message = f"{message.rstrip('.')}. {'An order is given with -M. ' * bool(order)}See --help."
    except WeylcubError as error:
        message = str(error)
    except MemoryError:
        message = "The memory ran out. Lower --max-memory to have such a job refused at once."
    except (BrokenPipeError, SystemExit) as error:  # Typer turns a broken pipe into status 1.
        if getattr(error, "code", 1) != 1:
            raise
        status = 141  # The reader, such as `head`, has seen enough.
    except OSError as error:
        message = f"{error.strerror or error}{f': {error.filename}' if error.filename else ''}."
    except (KeyboardInterrupt, typer.Abort):
        status = 130
    except Exception as error:
        status, message = 70, f"This is a bug in weylcub. Please report the command and {error!r}."
    _discard(sys.stdout)
    if message:
        _tell(message)
    return status


def main() -> NoReturn:
    """Start the program."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # An ordinary exit lets a half-written file be removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    try:
        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
