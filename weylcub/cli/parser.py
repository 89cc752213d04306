"""The list of commands, turned into a Typer program."""

import re
from importlib import import_module
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated

import typer
from typer.core import TyperCommand

import weylcub
from weylcub.arithmetic.aliases import Given
from weylcub.base.limits import DEFAULTS, limits
from weylcub.cli.commands import COMMANDS, LATEX, Command, Option

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class _Plain(TyperCommand):
    """Help without Typer's braces and names of types."""

    def get_help(self, ctx: Given) -> str:
        text = re.sub(r"\{([A-Z]+)\}", r"\1", super().get_help(ctx))
        return re.sub(r" <(str|list\[str\])>", lambda found: " " * len(found[0]), text)


def _parameter(name: str, option: Option, kind: object = str, hidden: bool = False) -> Parameter:
    kind = bool if not option.metavar else list[str] if option.several else kind
    metavar, missing = option.metavar or None, False if kind is bool else None
    default = ... if option.required else missing
    if option.flags:
        marked = typer.Option(
            default, *option.flags.split(), metavar=metavar, help=option.help, hidden=hidden
        )
    else:
        marked = typer.Argument(default, metavar=metavar, help=option.help, show_default=False)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=marked, annotation=kind)


def _register(command: Command) -> None:
    def run(**given: Given) -> int:
        raised = {name: value for name in DEFAULTS if (value := given[f"max_{name}"]) is not None}
        with limits(**raised):  # The rest loads only now, so that --help comes at once.
            return int(import_module("weylcub.cli.running").execute(command, given))

    formats = (
        f"{', '.join(command.formats)}. Default: by the suffix of -o, else {command.formats[0]}."
    )
    parameters = [
        *(_parameter(f"option{i}", option) for i, option in enumerate(command.options)),
        _parameter(
            "numbering",
            Option("", "--numbering", "NAME", "dynkin (the paper's, default) or bourbaki."),
        ),
        _parameter("format", Option("", "--format", "NAME", formats)),
        _parameter(
            "output",
            Option("", "-o --output", "FILE", "Write to a file, whole or not at all."),
            Path,
        ),
        *(_parameter(o.key, o, hidden="latex" not in command.formats) for o in LATEX),
        *(
            _parameter(f"max_{name}", Option("", f"--max-{name}", "N", ""), float, True)
            for name in DEFAULTS
        ),
    ]
    vars(run)["__signature__"] = Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    flags = " ".join(f"--max-{name}" for name in DEFAULTS)
    epilog = (
        f"\b\nExample:\n  weylcub {command.example}\n\n\b\nEach limit takes a number:\n  {flags}"
    )
    app.command(command.example.split()[0], cls=_Plain, help=command.help, epilog=epilog)(run)


for _command in COMMANDS:
    _register(_command)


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
