"""What all commands share: their common options, the limits, progress and the output."""

import inspect
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import weylcub
from weylcub._core.errors import InputError, choose
from weylcub._core.limits import DEFAULTS, limits
from weylcub._core.progress import listener
from weylcub.cli import tell

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

DOCUMENTS = ("text", "latex", "json", "markdown")
TABLES = (*DOCUMENTS, "csv")
POLYNOMIALS = (*DOCUMENTS, "mathematica", "maple", "sage", "magma", "singular")
_SUFFIXES = {
    ".json": "json",
    ".csv": "csv",
    ".tex": "latex",
    ".md": "markdown",
    ".wl": "mathematica",
    ".mpl": "maple",
    ".sage": "sage",
    ".sing": "singular",
    ".pdf": "pdf",
    ".svg": "svg",
    ".png": "png",
}


def argument(metavar: str, text: str) -> Any:
    """Describe a positional argument."""
    return typer.Argument(metavar=metavar, help=text, show_default=False)


def option(flag: str, metavar: str, text: str, *aliases: str) -> Any:
    """Describe an option that takes a value."""
    return typer.Option(flag, *aliases, metavar=metavar, help=text)


Algebra = Annotated[str, argument("ALG", "A name such as G2 or so(7), or a Cartan matrix.")]
Weight = Annotated[str, argument("WEIGHT", "A dominant weight, such as 2,1.")]
Expression = Annotated[
    str, argument("EXPR", "A function of y1, y2, ..., or @FILE to read it from a file.")
]
Coords = Annotated[str | None, option("--coords", "NAME", "real (default), orbit or character.")]
Family = Annotated[str | None, option("--family", "NAME", "C (default), S, Ss or Sl.")]
K = Annotated[str | None, option("--k", "K[,K]", "The parameter k: one value, or short,long.")]
RuleName = Annotated[
    str | None, option("--rule", "R", "C (default), S, Ss, Sl, shifted or clenshaw-curtis.")
]
Digits = Annotated[str | None, option("--digits", "D", "Significant digits.")]
Degree = Annotated[str | None, option("--degree", "D", "An m-degree.")]
Orders = Annotated[str | None, option("-M", "M[,M...]", "The order of the rule, or several.")]
Letter = Annotated[
    str | None, option("--letter", "X", "The letter of the variables.", "--variable")
]
Function = Annotated[
    str | None, option("--function", "EXPR", "A function of y1, y2, ..., or @FILE.", "--expr")
]
Check = Annotated[
    bool, typer.Option("--check", help="Add a probabilistic check against the definition.")
]


@dataclass(frozen=True)
class Settings:
    """The common options that a command itself may need."""

    numbering: str | None
    format: str
    output: Path | None

    def system(self, algebra: str) -> Any:
        """Return the `RootSystem` that the user means."""
        from weylcub.roots.system import RootSystem

        return RootSystem(algebra, self.numbering)

    def data(self, algebra: str) -> Any:
        """Return its root data."""
        return self.system(algebra)._data


def expression_text(text: str) -> str:
    """Return an expression as typed, or the contents of the file that `@FILE` names."""
    from weylcub.formats.files import read_text

    return read_text(text[1:]) if text.startswith("@") else text


def read_letter(letter: str | None) -> str | None:
    """Check the letter of the variables, if one is given."""
    from weylcub.formats import escaping

    return None if letter is None else escaping.read_letter(letter)


@contextmanager
def _progress() -> Iterator[None]:
    """Show a bar on a terminal, once the work has taken a second."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    started, shown = time.monotonic(), list[Any]()
    with ExitStack() as stack:

        def report(label: str, share: float) -> None:
            if not shown and time.monotonic() - started > 1:
                from rich.console import Console
                from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

                columns = (
                    "{task.description}",
                    BarColumn(),
                    TaskProgressColumn(),
                    TimeElapsedColumn(),
                )
                bar = Progress(
                    *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
                )
                shown.extend([stack.enter_context(bar), bar.add_task(label, total=1)])
            if shown:
                shown[0].update(shown[1], description=label, completed=share)

        stack.callback(listener.reset, listener.set(report))
        yield


def _emit(make: Callable[[], Any], settings: Settings, standalone: bool) -> int:
    from weylcub._core.precision import long_integers
    from weylcub.formats import output

    if settings.output is not None:
        output.require_writable(settings.output)
    elif sys.stdout is None:
        raise InputError("The standard output is closed. Name a file with -o.")
    with long_integers(), ExitStack() as stack:
        stack.enter_context(_progress())
        result = make()
        if result is None:  # A figure writes itself.
            return 0
        pieces = output.render(result, settings.format, standalone)
        if settings.output is not None:
            with output.atomic(settings.output) as file:
                file.writelines(piece.encode() for piece in pieces)
        else:
            if sys.stdout.isatty():  # The bar must not be drawn over the result.
                stack.close()
            sys.stdout.writelines(pieces)
    return 0 if result.passed else 1


def _common_options(formats: Sequence[str]) -> dict[str, tuple[Any, Any]]:
    found: dict[str, tuple[Any, Any]] = {
        "numbering": (
            Annotated[
                str | None,
                option("--numbering", "NAME", "dynkin (the paper's, default) or bourbaki."),
            ],
            None,
        ),
        "format": (
            Annotated[
                str | None,
                option(
                    "--format",
                    "NAME",
                    f"{', '.join(formats)}. Default: by the suffix of -o, else {formats[0]}.",
                ),
            ],
            None,
        ),
        "output": (
            Annotated[
                Path | None,
                option("-o", "FILE", "Write to a file, whole or not at all.", "--output"),
            ],
            None,
        ),
        "standalone": (
            Annotated[
                bool,
                typer.Option(
                    "--standalone",
                    help="Make LaTeX a whole document.",
                    hidden="latex" not in formats,
                ),
            ],
            False,
        ),
    }
    for name in DEFAULTS:
        found[f"max_{name}"] = (
            Annotated[float | None, typer.Option(f"--max-{name}", hidden=True)],
            None,
        )
    return found


def command(
    formats: Sequence[str], example: str
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Register a function of `Settings` and its own options. It returns the `Result` to write."""

    def register(function: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(
            numbering: str | None,
            format: str | None,
            output: Path | None,
            standalone: bool,
            **given: Any,
        ) -> int:
            raised = {
                name: value for name in DEFAULTS if (value := given.pop(f"max_{name}")) is not None
            }
            implied = (
                "latex" if standalone else _SUFFIXES.get(output.suffix.lower() if output else "")
            )
            name = choose(
                format or (implied if implied in formats else formats[0]), formats, "format"
            )
            if standalone and name != "latex":
                raise InputError(f"Only LaTeX can be --standalone, and the format is {name}.")
            settings = Settings(numbering, name, output)
            with limits(**raised), warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", RuntimeWarning)
                status = _emit(lambda: function(settings, **given), settings, standalone)
            for message in dict.fromkeys(
                str(w.message) for w in caught if w.category is RuntimeWarning
            ):
                tell(f"warning: {message}")
            return status

        own = list(inspect.signature(function).parameters.values())[1:]
        shared = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
            )
            for name, (annotation, default) in _common_options(formats).items()
        ]
        wrapper.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
        wrapper.__annotations__ = {
            parameter.name: parameter.annotation for parameter in (*own, *shared)
        }
        flags = " ".join(f"--max-{name}" for name in DEFAULTS)
        epilog = f"\b\nExample:\n  weylcub {example}\n\n\b\nEach limit takes a number:\n  {flags}"
        app.command(function.__name__, help=function.__doc__, epilog=epilog)(wrapper)
        return function

    return register


def _version(wanted: bool) -> None:
    if wanted:
        print(f"weylcub {weylcub.__version__}")
        raise typer.Exit


@app.callback(
    epilog="\b\nStart with:\n  weylcub derive G2\n\n"
    "Exit status: 0 done, 1 a verification failed, 2 bad input or a limit."
)
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact polynomials and cubature formulas of the simple Lie algebras."""
