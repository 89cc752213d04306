"""Tables and numbers in LaTeX, turned into rows of plain text. No macro is ever expanded."""

import re
from itertools import zip_longest

from weylcub.base.errors import InputError

Record = tuple[int, list[str]]
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"
_TABLE = re.compile(
    rf"\\begin\{{(tabular|longtable|array)(\*|x)?\}}(?(2){_GROUP})(?:\[\w\])?\s*{_GROUP}(.*?)\\end\{{\1[*x]?\}}",
    re.S,
)
_LAYOUT = re.compile(
    rf"\\(?:caption|label|c(?:line|midrule)(?:\(\w+\))?|noalign){_GROUP}"
    r"|\\(?:hline|toprule|midrule|bottomrule|addlinespace|end(?:first)?head|end(?:last)?foot)\b"
)
_CONTINUED = r"\quad{}"
_STEPS = [
    (
        rf"\\(?:multicolumn{_GROUP}{_GROUP}|num|text(?:rm|bf)?|math(?:rm|bf|it)|operatorname)(?=\{{)",
        "",
    ),
    (
        rf"\\[hv]?phantom{_GROUP}|\\(?:allowbreak|displaystyle|left|right)(?![a-z]) "
        rf"?|\\quad\{{\}}|\{{\}}|\$|\\[()]",
        "",
    ),
    (r"(?<=[0-9])(?:\\[,;: ]|~)(?=[0-9])", ""),
    (r"\\[,;:! ]|~", " "),
    (r"\{([,.+-])\}", r"\1"),
    (r"(?<=[0-9.])\s*\\(?:cdot|times)\s*10\^(?:\{\s*([-+]?[0-9]+)\s*\}|([0-9]))", r"e\1\2"),
    (r"\\(?:cdot|times)(?![a-z])", "*"),
    (r"\\pm(?![a-z])", "±"),
    (rf"\\sqrt\[([0-9]+)\]({_GROUP})", r" \2^(1/\1) "),
    (rf"\\(cos|sin|tan|Gamma)\^({_GROUP})({_GROUP}|\((?:[^()]|\([^()]*\))*\))", r" \1\3^\2 "),
]


def plain_cell(latex: str) -> str:
    r"""Return a number or a name as the reader of expressions takes it.

    >>> plain_cell(r"$-1.5\cdot10^{-3}$"), plain_cell(r"\frac{\pi^{2}}{3}")
    ('-1.5e-3', '({ pi^{2}}/{3})')
    """
    if "\\" not in latex and "$" not in latex:
        return latex
    for pattern, replacement in _STEPS:
        latex = re.sub(pattern, replacement, latex)
    count = 1
    while count:
        latex, count = re.subn(
            rf"\\[dt]?frac\s*({_GROUP}|[0-9])\s*({_GROUP}|[0-9])", r" (\1/\2)", latex
        )
    latex = re.sub(r"\\([A-Za-z]+)", r" \1", latex).strip()
    return re.sub(r"^\{([^{}]*)\}$", r"\1", latex)


def _rows(body: str, line: int) -> list[Record]:
    """Split a table's body. A row whose cells all begin with an indent goes on with the last."""
    rows: list[Record] = []
    for piece in re.split(r"\\\\\*?(?:\[[-0-9.]+ ?[a-z]{2}\])?", body):
        cells = [cell.strip() for cell in _LAYOUT.sub("", piece).split("&")]
        line += piece.count("\n")
        if (
            rows
            and any(cells)
            and all(cell.lstrip("$").startswith(_CONTINUED) for cell in cells if cell)
        ):
            rows[-1][1][:] = map("".join, zip_longest(rows[-1][1], cells, fillvalue=""))
        elif any(cells) and not (rows and cells == rows[0][1]):
            rows.append((line, cells))
    return [(number, list(map(plain_cell, cells))) for number, cells in rows]


def tables(text: str) -> list[list[Record]]:
    """Return the tables in LaTeX. Panels of one table, and its continuations, are joined."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    if "\\begin" not in text:
        return [_rows(text, 1)]
    found: list[list[Record]] = []
    for match in _TABLE.finditer(text):
        rows = _rows(match[3], text.count("\n", 0, match.start(3)) + 1)
        last = found[-1] if found else []
        if (
            rows
            and last
            and rows[0][1] != last[0][1]
            and [r[1][0] for r in rows] == [r[1][0] for r in last]
        ):
            for (_, cells), (_, more) in zip(last, rows, strict=True):
                cells += more[1:]
        elif rows:
            found.append(rows)
    if not found:
        raise InputError("The LaTeX holds no whole tabular or longtable.")
    return found
