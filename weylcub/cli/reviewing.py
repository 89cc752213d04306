"""The command that reviews a manuscript. Its result belongs to no one algebra."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Context

from weylcub.base.errors import InputError
from weylcub.cli.options import Let, option, switch


def review(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="The main file of a LaTeX manuscript.")],
    algebra: Annotated[
        str | None, option("--algebra", "ALG", "The algebra where the manuscript names none.")
    ] = None,
    let: Let = None,
    skipped: Annotated[bool, switch("--skipped", "List the skipped statements too.")] = False,
) -> int:
    """Prove or refute the formulas and tables of a manuscript.

    The exit status is 1 if one is refuted, and 2 if none could be checked.
    """
    from weylcub.api import review as jobs
    from weylcub.cli.running import Request
    from weylcub.writing import output

    request = Request(context)
    if request.path is not None and request.path.resolve() == Path(file).resolve():
        raise InputError("The review would overwrite the manuscript. Name another file with -o.")
    reviews = []
    numbering = context.meta["numbering"] or None
    request.run(lambda: reviews.append(jobs.review(file, algebra, let=let, numbering=numbering)))
    (result,) = reviews
    text = result.export(request.format, skipped=skipped)  # type: ignore[arg-type]
    if request.path is None:
        sys.stdout.write(text)
    else:
        with output.atomic(request.path) as written:
            written.write(text.encode())
    if result.counts["refuted"]:
        return 1
    if not result.passed:
        sys.stdout.flush()
        raise InputError("Nothing was checked. --skipped gives the reason for each statement.")
    return 0
