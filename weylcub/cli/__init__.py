"""The command line: parse, call the library, print."""

import os
import re
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from weylcub._core.errors import WeylcubError


def _protected(arguments: Sequence[str]) -> list[str]:
    """Keep values such as -1,2 and -cos(y1) from being taken for options."""
    value = re.compile(r"-(?!-|h$|o|M(?:[0-9,=]|$)|$)")
    return [" " + word if value.match(word) else word for word in arguments]


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status."""
    import typer

    from weylcub.cli import algebra, paper, rules  # noqa: F401  They register their commands.
    from weylcub.cli.common import app

    try:
        status = app(
            _protected(arguments) or ["--help"], prog_name="weylcub", standalone_mode=False
        )
        sys.stdout.flush()
        return int(status or 0)
    except typer.TyperException as error:
        message = f"{error.format_message()} See --help."
    except WeylcubError as error:
        message = str(error)
    except MemoryError:
        message = "The memory ran out. Lower --max-memory to have such a job refused at once."
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        message = f"{error.strerror or error}{f': {error.filename}' if error.filename else ''}."
    except (KeyboardInterrupt, typer.Abort):
        return 130
    print(f"weylcub: {message}", file=sys.stderr)
    return 2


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
