"""Long formulas in Jupyter, where SymPy would set each on one line that runs off the page.

A formula stays a plain SymPy expression. Jupyter is only told how to show the last ones that
weylcub returned: in lines that fit, with λ_1 for l1, and with the definitions of their helpers.
"""

import sys

from weylcub.arithmetic.aliases import Expr
from weylcub.writing.describe import describe
from weylcub.writing.results.display import as_markdown

#: So many formulas are remembered, each with its record.
_REMEMBERED = 32
_records: dict[Expr, object] = {}


def _markdown(expression: Expr) -> str | None:
    """Return a remembered formula as Markdown. Any other expression keeps SymPy's own look."""
    record = _records.get(expression)
    return None if record is None else as_markdown(describe(record))


def typeset_in_notebooks(expression: Expr, record: object) -> Expr:
    """Return an expression, which a running notebook will then show as its command prints it."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or expression.is_Atom:
        return expression
    formatter = shell.display_formatter.formatters["text/markdown"]
    if type(expression) not in formatter:  # A user's own formatter stays.
        formatter.for_type(type(expression), _markdown)
    _records.pop(expression, None)
    _records[expression] = record
    if len(_records) > _REMEMBERED:
        del _records[next(iter(_records))]
    return expression
