"""The settings of the site. Its generated pages are written to `generated/` before each build."""

import inspect
import re
import shutil
from pathlib import Path

import typer

import weylcub
from weylcub import plots
from weylcub.cli.commands import app
from weylcub.cli.parser import USAGES

DOCS = Path(__file__).parent
GENERATED = DOCS / "generated"

project = "weylcub"
author = "The weylcub developers"
copyright = author
release = weylcub.__version__
html_theme = "furo"
html_title = f"weylcub {release}"

extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "myst_nb", "numpydoc"]
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
# Otherwise MyST marks each page in a way that only MathJax 3 and later get past.
myst_update_mathjax = False
# The notebooks keep their outputs, and CI runs them separately.
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"


def overview():
    """Return the README, with its links leading from `generated/` into the site."""
    text = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    text = text.replace("](notebooks/)", "](notebooks/1-the-paper.ipynb)")
    text = text.replace("[MIT licence](LICENSE)", "MIT licence")
    text = text.replace("](docs/draft.tex)", "](docs/how-to/check-a-formula.md)")
    return text.replace("](docs/", "](../").replace('src="docs/', 'src="../')


def member_page(module, name):
    """Return the page with the docstring of one public name."""
    lines = [name, "=" * len(name), "", f".. currentmodule:: {module.__name__}", ""]
    if inspect.isclass(getattr(module, name)):
        lines += [f".. autoclass:: {name}", "   :members:"]
        if "__call__" in vars(getattr(module, name)):
            lines.append("   :special-members: __call__")
    else:
        lines.append(f".. autofunction:: {name}")
    return "\n".join(lines) + "\n"


def functions():
    """Return a page for every public name, and an index with the first line of each."""
    index = [
        "# Functions and classes",
        "These are the docstrings that `help()` shows. [The interface](../reference.md) lists the "
        "names by topic. [Notation](../conventions.md) defines the symbols and the forms of input.",
    ]
    pages = {}
    for title, module, prefix in [("weylcub", weylcub, ""), ("weylcub.plots", plots, "plots.")]:
        rows = ["| name | what it is for |", "|---|---|"]
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            # A class may differ from a function only in its capital, which some file systems drop.
            path = f"functions/{prefix}{'class.' if name[0].isupper() else ''}{name}"
            pages[f"{path}.rst"] = member_page(module, name)
            summary = inspect.getdoc(getattr(module, name)).split("\n")[0]
            summary = re.sub(r"[|_*]", r"\\\g<0>", summary.replace("`", ""))
            rows.append(f"| [`{name}`]({path}.rst) | {summary} |")
        index += [f"## {title}", "\n".join(rows)]
    index.append("```{toctree}\n:hidden:\n\n" + "\n".join(pages) + "\n```")
    return {**pages, "functions.md": "\n\n".join(index) + "\n"}


def option_table(parameters):
    """Return a table of a command's arguments and options, each with its help."""
    rows = ["| give | meaning |", "|---|---|"]
    for parameter in parameters:
        flags = ", ".join(flag for flag in parameter.opts if flag.startswith("-"))
        spelled = f"{flags} {parameter.metavar or ''}".strip()
        rows.append(f"| `{spelled}` | {parameter.help} |")
    return "\n".join(rows)


def commands():
    """Return the page of the commands, from the definitions that `--help` reads."""
    defined = typer.main.get_command(app).commands
    shared = [p for p in defined["poly"].params if not p.expose_value and not p.hidden]
    parts = [
        "# Commands",
        "This is what `weylcub COMMAND --help` shows. [The interface](../reference.md#commands) "
        "has the exit statuses and the JSON, and [Limits](../limits.md) the options `--max-…`.",
        "## Shared options",
        "Every command takes these, as far as it writes the format that they belong to.",
        option_table(parameter for parameter in shared if parameter.name != "format"),
    ]
    for name, command in defined.items():
        example, formats = USAGES[name]
        parts += [
            f"## {name}",
            inspect.cleandoc(command.help),
            f"```console\n$ weylcub {example}\n```",
            option_table(parameter for parameter in command.params if parameter.expose_value),
            f"`--format` is one of {', '.join(f'`{format}`' for format in formats)}.",
        ]
    return "\n\n".join(parts) + "\n"


def write_pages(_):
    shutil.rmtree(GENERATED, ignore_errors=True)
    (GENERATED / "notebooks").mkdir(parents=True)
    (GENERATED / "functions").mkdir()
    pages = {"overview.md": overview(), "commands.md": commands(), **functions()}
    for path in (DOCS.parent / "notebooks").glob("*.ipynb"):
        text = path.read_text(encoding="utf-8")
        pages[f"notebooks/{path.name}"] = text.replace("](../docs/", "](../../")
    for name, text in pages.items():
        (GENERATED / name).write_text(text, encoding="utf-8")


def keep_bars(app, what, name, member, options, lines):
    """Docstrings write |W| for a size, which reStructuredText would take for a substitution."""
    for position, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[position] = re.sub(r"(`[^`]*`)|\|", lambda match: match[1] or r"\|", line)


def link_to_overview(app, name, source):
    """In the repository the tutorial links to the README, which here is a generated page."""
    source[0] = source[0].replace("](../README.md)", "](generated/overview.md)")


def setup(app):
    app.connect("source-read", link_to_overview)
    app.connect("builder-inited", write_pages)
    app.connect("autodoc-process-docstring", keep_bars)
