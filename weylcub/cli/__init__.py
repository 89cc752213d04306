"""The command line: parse, call the library, print."""

import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn, TextIO

import typer

from weylcub.base.errors import WeylcubError
from weylcub.base.signals import end_at_once_on_interrupt
from weylcub.cli.commands import app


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


def _with_warnings(arguments: Sequence[str]) -> int:
    """Run a command, and print its warnings after its result."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        status = app(
            _protected(arguments) or ["--help"], prog_name="weylcub", standalone_mode=False
        )
    if sys.stdout is not None:
        sys.stdout.flush()
    for words in dict.fromkeys(str(w.message) for w in caught if w.category is RuntimeWarning):
        _tell(f"warning: {words}")
    return int(status or 0)


def _outcome(error: BaseException) -> tuple[int, str]:
    """Return the exit status for an exception, and the message if it has one."""
    if isinstance(error, typer.TyperException):
        message = " ".join(error.format_message().split()).rstrip(".")
        return 2, f"{message}{'' if message.endswith('?') else '.'} See --help."
    if isinstance(error, WeylcubError):
        return 2, str(error)
    if isinstance(error, MemoryError):
        return 2, "The memory ran out. Lower --max-memory to have such a job refused at once."
    if isinstance(error, BrokenPipeError | SystemExit):
        return 141, ""  # The reader, such as `head`, has seen enough.
    if isinstance(error, OSError):
        where = f": {error.filename}" if error.filename else ""
        return 2, f"{error.strerror or error}{where}."
    if isinstance(error, KeyboardInterrupt | typer.Abort):
        return 130, ""
    return 70, f"This is a bug in weylcub. Please report the command and {error!r}."


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status. Only a refutation gives 1."""
    try:
        return _with_warnings(arguments)
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        # Typer turns a broken pipe into an exit with status 1. Any other exit is meant.
        if isinstance(error, SystemExit) and error.code != 1:
            raise
        status, message = _outcome(error)
    _discard(sys.stdout)
    if message:
        _tell(message)
    return status


def main() -> NoReturn:
    """Start the program."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A result in a pipe is UTF-8, as in a file. Messages and terminals keep their own.
            encoding = "utf-8" if stream is sys.stdout and not stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    end_at_once_on_interrupt()
    sys.exit(run(sys.argv[1:]))
