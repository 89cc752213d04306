"""The Typer program, and the decorator that makes a function one of its commands."""

import re
from collections.abc import Callable
from copy import copy
from typing import Annotated, NamedTuple, TypeVar

import typer
from typer.core import TyperCommand, TyperGroup

import weylcub
from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, quoted
from weylcub.base.limits import DEFAULTS
from weylcub.cli.advice import WORDS, similar_options
from weylcub.cli.options import shared_options

F = TypeVar("F", bound=Callable[..., int])


class _Program(TyperGroup):
    """The list of commands, which also knows a command by the full word that it shortens."""

    def resolve_command(self, ctx: Given, args: list[str]) -> Given:
        word = args[0]
        if word not in self.commands:
            meant = [name for name in self.commands if word.lower().startswith(name)]
            if meant:
                raise InputError(f"No such command {quoted(word)}. Did you mean '{meant[0]}'?")
        return super().resolve_command(ctx, args)


app = typer.Typer(
    cls=_Program,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Usage(NamedTuple):
    """An example of a command, and the formats that it writes. The first is the default."""

    example: str
    formats: tuple[str, ...]


#: Each command's usage, by its name.
USAGES: dict[str, Usage] = {}

_template = typer.Typer(add_completion=False)
_template.command()(shared_options)
_SHARED = typer.main.get_command(_template).params
_LATEX_OPTIONS = ("standalone", "width", "bare", "label", "punctuation")


class _Command(TyperCommand):
    """A command with the shared options after its own, and help without names of types."""

    def __init__(self, name: str, **settings: Given) -> None:
        super().__init__(name, **settings)
        formats = USAGES[name].formats
        # The list of commands would otherwise cut a summary off at the end of its line.
        self.short_help = " ".join((self.help or "").split("\n\n")[0].split())
        for template in _SHARED:
            option: Given = copy(template)
            if option.name == "format":
                option.help = (
                    f"{', '.join(formats)}. Default: by the suffix of -o, else {formats[0]}."
                )
            elif option.name in _LATEX_OPTIONS:
                option.hidden = "latex" not in formats
            self.params.append(option)

    def parse_args(self, ctx: Given, args: list[str]) -> list[str]:
        usage = USAGES[str(self.name)]
        ctx.meta[WORDS] = [word.strip() for word in args]
        try:
            return super().parse_args(ctx, args)
        except typer.TyperException as error:
            format = getattr(error, "option_name", "").removeprefix("--").lower()
            if format in usage.formats:
                raise InputError(f"No such option: --{format}. Write --format {format}.") from None
            if getattr(error, "possibilities", None):
                unknown: Given = error
                unknown.possibilities = similar_options(self, unknown.option_name)
            if getattr(getattr(error, "param", None), "metavar", None) == "ALG":
                self._require_kind(ctx.params.get("kind"), usage)
            raise

    def _require_kind(self, word: str | None, usage: Usage) -> None:
        """Where the one argument before a missing algebra is no kind, say that the kind is."""
        kinds = next((getattr(p, "help", "") for p in self.params if p.name == "kind"), "")
        if word is not None and word.lower() not in re.findall("[a-z-]+", kinds):
            raise InputError(
                f"Missing argument KIND before {quoted(word)}, as in `weylcub {usage.example}`. "
                f"The kinds are {kinds}"
            )

    def get_help(self, ctx: Given) -> str:
        text = re.sub(r"\{([A-Z]+)\}", r"\1", super().get_help(ctx))
        return re.sub(r" <(str|list\[str\])>", lambda match: " " * len(match[0]), text)


def command(name: str, example: str, formats: tuple[str, ...]) -> Callable[[F], F]:
    """Make a function the command `name`. Its docstring is the help."""
    USAGES[name] = Usage(f"{name} {example}", formats)
    flags = " ".join(f"--max-{limit}" for limit in DEFAULTS)
    epilog = (
        f"\b\nExample:\n  weylcub {name} {example}\n\n\b\nEach limit takes a number:\n  {flags}"
    )
    # Extra arguments are let through, so that `Request` can say what they may have meant.
    return app.command(
        name, cls=_Command, epilog=epilog, context_settings={"allow_extra_args": True}
    )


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
