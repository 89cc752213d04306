"""LaTeX documents and fragments for a page of a given width."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import cast

from weylcub.base.errors import LimitError
from weylcub.base.limits import amount, limit
from weylcub.roots.data import RootData, provenance
from weylcub.syntax.printer.nodes import Polynomial
from weylcub.syntax.sentences import Sentence, joined
from weylcub.syntax.tree import Sum, Tree, children
from weylcub.writing import formulas, latex_equations, latex_tables
from weylcub.writing.document import (
    Block,
    Combination,
    Content,
    Equation,
    Heading,
    Matrix,
    Omission,
    Paragraph,
    Remark,
    Table,
    Terms,
    Vector,
    algebra_name,
    numbering_words,
)
from weylcub.writing.flow import in_runs, with_joined_words
from weylcub.writing.page import Page, Style, page_of
from weylcub.writing.text import plain_text

#: Paragraphs are the class's own. This only lets TeX loosen a line that it could not set otherwise.
_LOOSE_IF_NEEDED = "\\begingroup\\emergencystretch=\\linewidth\n"


def require_fit(items: float, what: str) -> None:
    """Refuse more terms or cells than a document can sensibly hold."""
    if items > limit("latex"):
        raise LimitError(
            f"{what} has about {amount(items)} terms and cells, too many for TeX: the limit is "
            f"{amount(limit('latex'))} (--max-latex). Write it with --format text or json."
        )


def _terms(tree: Tree) -> int:
    """Count the terms of a tree. One that is a product counts as much as its factors have."""
    if isinstance(tree, Polynomial):
        return tree.count
    if isinstance(tree, Sum):
        return sum(max(_terms(term), 1) for term in tree.terms)
    return sum(map(_terms, children(tree)))


def _size(value: Content) -> int:
    if isinstance(value, Combination):
        return len(value.terms)
    if isinstance(value, Vector) and len(value.entries) > limit("rank") * 2:  # It is no index.
        return sum(map(_size, value.entries))
    if isinstance(value, Matrix):
        return sum(map(len, value.rows))
    if isinstance(value, Terms):
        return sum(len(getattr(c, "top", "1")) for c in value.polynomial.coefficients)
    return max(_terms(value), 1) if isinstance(value, Tree) else 1


def size(blocks: Sequence[Block]) -> int:
    """Count the terms and the cells of a document."""
    total = 0
    for block in blocks:
        if isinstance(block, Table):
            total += sum(_size(cell) for row in block.rows for cell in row)
        elif isinstance(block, Equation):
            total += sum(map(_size, block.sides))
        elif isinstance(block, Paragraph):
            total += sum(map(_size, block.parts))
    return total


def _comment(words: str) -> str:
    return f"% {' '.join(words.split())}\n"


def _heading(block: Heading, later: Sequence[Block], page: Page) -> str:
    """Write a heading, as a comment if none is wanted or if all under it is left out."""
    following = next((b for b in later if not isinstance(b, Omission)), None)
    if block.rank == "none" or following is None or isinstance(following, Heading):
        return "\n" + _comment(block.text)
    if page.slide:
        return f"\n\\par\\medskip\\textbf{{{block.text}}}\\par\n"
    return f"\n\\{block.rank}{{{block.text}}}\n"


def _with_marks(blocks: Sequence[Block], style: Style) -> list[Block]:
    """End the last display in the user's mark, and those before it in what their sentences need."""
    places = [i for i, block in enumerate(blocks) if isinstance(block, Equation)]
    marked = list(blocks)
    is_whole = any(isinstance(block, Heading) for block in blocks)
    for i in places:
        block = cast(Equation, blocks[i])
        if style.punctuation and i == places[-1]:
            marked[i] = block._replace(mark=style.punctuation)
        elif style.punctuation and not block.mark:
            following = blocks[i + 1]
            ends = isinstance(following, Paragraph) and not following.goes_on
            marked[i] = block._replace(mark="." if ends else ",")
        elif style.bare and not style.punctuation and not is_whole:
            marked[i] = block._replace(mark="")
    return marked


def _with_conditions(blocks: Sequence[Block]) -> list[Block]:
    """Hand the last display what it needs of the sentences, which bare LaTeX has as comments."""
    shown = list(blocks)
    last = max(i for i, block in enumerate(blocks) if isinstance(block, Equation))
    display = cast(Equation, blocks[last])
    said = [block.condition for block in blocks if isinstance(block, Paragraph)]
    conditions = filter(None, [display.condition, *said])
    shown[last] = display._replace(condition=joined(", ", conditions))
    return shown


class _Body:
    """Writes the blocks of one document in order."""

    def __init__(self, blocks: Sequence[Block], prefix: str, style: Style) -> None:
        self.blocks = _with_marks(with_joined_words(blocks), style)
        self.page = page_of(style.width)
        #: What the labels of the tables start with that the text refers to.
        self.prefix = style.label or prefix
        shown = [type(block) for block in blocks if isinstance(block, Equation | Table)]
        is_whole = any(isinstance(block, Heading) for block in blocks)
        numbered = (f"{style.label}{f'-{n}' if n > 1 else ''}" for n in count(1))
        results = sum(isinstance(block, Equation) and block.is_result for block in blocks)
        #: The first labels, which the results take before their helpers. A write-up has many.
        self.result_labels = [] if is_whole else list(islice(numbered, results))
        self.labels = numbered if style.label else None
        #: For bare LaTeX, the one kind of block that is shown.
        self.alone = shown[0] if style.bare and shown and not is_whole else None
        if self.alone is Equation:
            self.blocks = _with_marks(with_joined_words(_with_conditions(blocks)), style)

    def _paragraph(self, block: Paragraph, before: Block | None) -> str:
        words = "".join(formulas.inline(part, self.prefix) for part in block.parts)
        if self.alone:
            return _comment(words)
        lines = (
            textwrap.fill(line, 100, break_long_words=False, break_on_hyphens=False)
            for line in words.splitlines()
        )
        is_new = isinstance(before, Table) or not (block.goes_on or isinstance(before, Heading))
        return ("\n" if is_new and before is not None else "") + "\n".join(lines) + "\n"

    def _table(self, block: Table, before: Block | None) -> Iterator[str]:
        label = None
        if block.key:
            label = f"{self.prefix}-{block.key}"
        elif self.labels and block.caption:
            label = next(self.labels)
        if isinstance(before, Paragraph | Equation) and not self.alone:
            yield "\n"
        if self.alone:
            for words in filter(None, (block.caption, block.note)):
                yield self._paragraph(Paragraph(words), before)
        yield from latex_tables.table(block, self.page, bool(self.alone), label)

    def _labels_of(self, equations: Sequence[Equation], later: Iterator[str]) -> Iterator[str]:
        for each in equations:
            is_first = each.is_result and self.result_labels
            yield self.result_labels.pop(0) if is_first else next(later)

    def _blocks(self) -> Iterator[str]:
        runs = in_runs(self.blocks)
        before = None
        for position, run in enumerate(runs):
            block = run[0]
            if isinstance(block, Remark):
                yield _comment(block.text)
                continue
            if isinstance(block, Omission):
                yield _comment("".join(map(plain_text, block.parts)))
                continue
            if isinstance(block, Heading):
                yield _heading(block, [later[0] for later in runs[position + 1 :]], self.page)
            elif isinstance(block, Paragraph):
                yield self._paragraph(block, before)
            elif isinstance(block, Table) and self.alone is not Equation:
                yield from self._table(block, before)
            elif isinstance(block, Equation) and self.alone is not Table:
                equations = cast(list[Equation], run)
                labels = self._labels_of(equations, self.labels) if self.labels else None
                yield from latex_equations.equations(equations, self.page, bool(self.alone), labels)
            before = block

    def written(self) -> list[str]:
        """Return all of the body, so that a refusal comes before any of it is written."""
        pieces = list(self._blocks())
        if self.alone or not any(isinstance(block, Paragraph) for block in self.blocks):
            return pieces
        return [_LOOSE_IF_NEEDED, *pieces, "\\par\\endgroup\n"]


def document(
    blocks: Sequence[Block], algebras: Sequence[RootData], style: Style, title: Sentence | None
) -> Iterator[str]:
    """Yield a fragment for `\\input`, or a whole document."""
    require_fit(size(blocks), "This LaTeX")
    page = page_of(style.width)
    first = algebras[0]
    prefix = f"tab:{first.name}" + ("" if first.numbering == "dynkin" else f"-{first.numbering}")
    body = _Body(blocks, prefix, style).written()
    packages = f"\\usepackage{{amsmath,booktabs{',longtable' if page.longtable else ''}}}\n"
    yield f"% {provenance(algebras)}\n"
    if style.standalone:
        yield f"\\documentclass{page.document}\n{packages}\\begin{{document}}\n"
        yield "\\begin{frame}[allowframebreaks]\n" if page.slide else ""
    else:
        yield f"% Needs {packages}"
    if title and style.standalone and page.slide:
        yield f"\\frametitle{{{formulas.inline(title)}}}\n"
    elif title and style.standalone:
        yield f"\\section{{{formulas.inline(title)}}}\n"
    elif style.standalone and not any(isinstance(b, Table) and b.caption for b in blocks):
        names = formulas.inline(joined(", ", map(algebra_name, algebras)))
        yield f"\\noindent {names}{numbering_words(algebras)}.\n"
    yield from body
    if style.standalone:
        yield ("\\end{frame}\n" if page.slide else "") + "\\end{document}\n"
