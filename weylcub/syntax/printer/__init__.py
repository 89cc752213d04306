"""The one printer: from a tree to plain text, to LaTeX, and in `writing` to other systems.

`base` walks the tree and sets the brackets. `text` and `latex` only spell. What they print reads
back as the same tree.
"""

from weylcub.syntax.printer.latex import DISPLAYED
from weylcub.syntax.printer.text import TEXT
from weylcub.syntax.tree import Tree


def as_text(tree: Tree) -> str:
    """Return a tree as plain text."""
    return TEXT.flat(tree)


def as_latex(tree: Tree) -> str:
    """Return a tree as LaTeX on one line."""
    return DISPLAYED.flat(tree).strip()
