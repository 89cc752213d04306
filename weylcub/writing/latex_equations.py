"""The environments of displayed equations, with their numbers."""

from collections.abc import Iterator, Sequence

from weylcub.syntax.printer import as_latex
from weylcub.syntax.sentences import parts_of
from weylcub.writing.displays import as_one_formula, is_aligned, rows_of
from weylcub.writing.document import Equation
from weylcub.writing.page import Page
from weylcub.writing.trees import typeset_tree

_NUMBER_WIDTH = 32
#: One display has at most this many lines, since TeX holds it whole. `equation` holds fewer.
_DISPLAY = 200
_ONE_PAGE = 20
#: A page may break inside a display with more lines than this.
_UNBROKEN = 4


def _align(rows: list[str], name: str) -> Iterator[str]:
    left = rows[0].partition("&")[0]
    yield "{\\allowdisplaybreaks\n" if len(rows) > _UNBROKEN else ""
    for start in range(0, len(rows), _DISPLAY):
        body = " \\\\\n".join(rows[start : start + _DISPLAY])
        body = (rf"\hphantom{{{left}}}" if start and left and body[0] == "&" else "") + body
        yield f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}\n"
    yield "}%\n" if len(rows) > _UNBROKEN else ""


def _with_condition(block: Equation) -> Equation:
    """Set an equation's condition between it and its mark."""
    if not block.condition:
        return block
    words = (
        rf"\text{{{part}}}" if isinstance(part, str) else as_latex(typeset_tree(part))
        for part in parts_of(block.condition)
    )
    return block._replace(mark=r"\quad" + "".join(words) + block.mark)


def equations(
    blocks: Sequence[Equation], page: Page, bare: bool, labels: Iterator[str] | None
) -> Iterator[str]:
    """Yield a run of equations. With labels each is numbered, and takes the next one."""
    if bare:  # The words around it are comments there.
        blocks = list(map(_with_condition, blocks))
    groups = rows_of(blocks, page.line - _NUMBER_WIDTH if labels or bare else page.line)
    rows = [row for group in groups for row in group]
    if bare:
        yield as_one_formula(rows) + "\n"
    elif labels and len(groups) == 1 and len(rows) <= _ONE_PAGE:
        label = next(labels)
        yield f"\\begin{{equation}}\\label{{{label}}}\n{as_one_formula(rows)}\n\\end{{equation}}\n"
    elif labels:
        numbered = []
        for *others, last in groups:
            numbered += [*(row + r"\notag" for row in others), rf"{last}\label{{{next(labels)}}}"]
        yield from _align(numbered, "align")
    elif is_aligned(rows[0]):
        yield from _align(rows, "align*")
    else:
        yield f"\\[\n{rows[0]}\n\\]\n"
