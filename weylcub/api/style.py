"""The options of LaTeX, as both doors take them."""

from weylcub.base.errors import InputError
from weylcub.reading.options import read_label, read_width
from weylcub.writing.page import Style


def read_style(
    standalone: bool, width: object = None, bare: bool = False, label: str | None = None
) -> Style:
    """Return the options, checked before any work is done."""
    if bare and (standalone or label):
        raise InputError(
            "Bare LaTeX has no environment, so it cannot be standalone or take a label."
        )
    return Style(standalone, read_width(width), bare, read_label(label) if label else None)
