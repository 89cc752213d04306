"""The one way through a command: call its job, describe the record and write it."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import typer

from weylcub.api.style import read_style
from weylcub.api.system import Algebra, numbered
from weylcub.arithmetic.aliases import Given
from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError, choose, quoted
from weylcub.base.limits import DEFAULTS, limits
from weylcub.base.progress import listener
from weylcub.cli.advice import for_extra_words, for_word
from weylcub.cli.parser import USAGES
from weylcub.reading.files import read_text
from weylcub.reading.options import read_letter
from weylcub.writing import output
from weylcub.writing.describe import describe
from weylcub.writing.page import PLAIN_STYLE, page_of

_SUFFIXES = {
    ".json": "json",
    ".csv": "csv",
    ".tex": "latex",
    ".md": "markdown",
    ".wl": "mathematica",
    ".mpl": "maple",
    ".sage": "sage",
    ".sing": "singular",
    ".py": "python",
    ".g": "gap",
    ".pgf": "pgf",
    ".eps": "eps",
    ".pdf": "pdf",
    ".svg": "svg",
    ".png": "png",
}


@contextmanager
def _progress() -> Iterator[None]:
    """Show a bar on a terminal, once the work has taken a second."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    started = time.monotonic()
    shown = list[Given]()
    with ExitStack() as stack:

        def report(label: str, share: float) -> None:
            if not shown and time.monotonic() - started > 1:
                # Rich takes longer to load than most commands take to run.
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
                bar.console.show_cursor()  # A signal leaves no time to bring it back.
            if shown:
                shown[0].update(shown[1], description=label, completed=share)

        stack.callback(listener.reset, listener.set(report))
        yield


class Request:
    """One run of a command. Its shared options are checked before any work is done."""

    def __init__(self, context: typer.Context) -> None:
        self._usage = USAGES[str(context.command.name)]
        self._command = context.command
        self._options = options = context.meta
        if context.args:
            extra = " ".join(word.strip() for word in context.args)
            hint = for_extra_words(context)
            raise InputError(f"Got unexpected extra argument(s) ({extra}). {hint}See --help.")
        raised = {name: options[f"max_{name}"] for name in DEFAULTS}
        context.with_resource(limits(**{n: v for n, v in raised.items() if v is not None}))

        self.path: Path | None = options["output"] and Path(options["output"])
        self._style = read_style(
            options["standalone"],
            options["width"],
            options["bare"],
            options["label"],
            options["punctuation"],
        )
        #: The format of the result.
        self.format = choose(
            options["format"] or self._implied_format(), self._usage.formats, "format"
        )
        output.require_latex(self._style, self.format)
        #: The page that LaTeX is fitted to.
        self.page = page_of(self._style.width)
        if self.path is not None:
            output.require_writable(self.path)
        elif sys.stdout is None:
            raise InputError("The standard output is closed. Name a file with -o.")

    def _implied_format(self) -> str:
        if self._style._replace(label=None) != PLAIN_STYLE and "latex" in self._usage.formats:
            return "latex"
        suffix = self.path.suffix.lower() if self.path else ""
        return _SUFFIXES.get(suffix, self._usage.formats[0])

    def algebra(self, name: str) -> Algebra:
        """Return an algebra in the numbering that was asked for."""
        return numbered(name, self._options["numbering"] or None)

    def order(self, bare: str | None, flagged: str | None, required: bool = False) -> str | None:
        """Return M, which may stand alone or after -M."""
        if bare is not None and (hint := for_word(self._command, bare)):
            raise InputError(f"M must be an integer, not {quoted(bare.strip())}. {hint}See --help.")
        if bare is not None and flagged is not None:
            raise InputError("M is given twice. Drop -M or the bare one.")
        if required and bare is None and flagged is None:
            raise InputError(f"Missing argument M, as in `weylcub {self._usage.example}`.")
        return flagged if bare is None else bare

    @staticmethod
    def text(value: str | None) -> str | None:
        """Return an expression, or for @FILE the text of that file."""
        return read_text(value[1:]) if value and value.startswith("@") else value

    def with_second_file(
        self, job: Callable[[], tuple[object, object]], name: str, format: str
    ) -> Callable[[], object]:
        """Return a job that gives the first of two records, and writes the second to a file."""
        path = Path(name.strip())
        output.require_writable(path)
        if self.path is not None and self.path.resolve() == path.resolve():
            raise InputError(f"Two results would go to {quoted(path, 200)}. Name two files.")

        def both() -> object:
            first, second = job()
            text = output.as_string(describe(second), format)
            with output.atomic(path) as file:
                file.write(text.encode())
            return first

        return both

    def run(self, job: Callable[[], object], letter: str | None = None) -> int:
        """Do a job, write its record with a letter for the variables, and return the status."""
        letter = letter and read_letter(letter)
        with long_integers(), ExitStack() as stack:
            stack.enter_context(_progress())
            record = job()
            if record is None:  # A figure writes itself.
                return 0
            result = describe(record, letter)
            pieces = output.render(result, self.format, self._style)
            if self.path is not None:
                with output.atomic(self.path) as file:
                    file.writelines(piece.encode() for piece in pieces)
            else:
                if sys.stdout.isatty():  # The bar must not be drawn over the result.
                    stack.close()
                sys.stdout.writelines(pieces)
        return 0 if result.passed else 1
