"""The blocks of a document as running text: paragraphs, displays and numbered tables."""

from collections.abc import Sequence
from dataclasses import replace

from weylcub.syntax.sentences import Sentence, sentence
from weylcub.writing.document import Block, Content, Equation, Paragraph, Reference, Table


def with_joined_words(blocks: Sequence[Block]) -> list[Block]:
    """Join each paragraph to the words that go on with it, if no display stands between them."""
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if isinstance(block, Paragraph) and block.goes_on and isinstance(last, Paragraph):
            joined[-1] = last._replace(parts=[*last.parts, " ", *block.parts])
        else:
            joined.append(block)
    return joined


def with_table_numbers(blocks: Sequence[Block]) -> list[Block]:
    """Number the tables that are referred to, for a format that does not count them itself."""
    keys = [block.key for block in blocks if isinstance(block, Table) and block.key]
    names = {Reference(key): f"Table {number}" for number, key in enumerate(keys, start=1)}

    def resolved(part: Content) -> Content:
        if isinstance(part, Sentence) and not part.is_spelt:
            return sentence(*map(resolved, part.parts))
        return names[part] if isinstance(part, Reference) else part

    numbered = []
    for block in with_joined_words(blocks):
        if isinstance(block, Paragraph) and keys:
            block = block._replace(parts=list(map(resolved, block.parts)))
        elif isinstance(block, Table) and block.key:
            block = replace(block, caption=[names[Reference(block.key)], ". ", *block.caption])
        numbered.append(block)
    return numbered


def in_runs(blocks: Sequence[Block]) -> list[list[Block]]:
    """Group the equations that follow each other, and so share a display. Others stand alone."""
    runs: list[list[Block]] = []
    for block in blocks:
        last = runs[-1][-1] if runs else None
        if (
            isinstance(block, Equation)
            and isinstance(last, Equation)
            and block.is_short == last.is_short
        ):
            runs[-1].append(block)
        else:
            runs.append([block])
    return runs
