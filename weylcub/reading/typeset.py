"""Tables in LaTeX, as rows of plain text. Each cell that is a number goes through the grammar."""

import re
from collections.abc import Mapping
from itertools import zip_longest

from weylcub.base.errors import InputError
from weylcub.syntax import build
from weylcub.syntax.grammar import expression_tree
from weylcub.syntax.printer import as_text
from weylcub.syntax.source import Source
from weylcub.syntax.tokens import BLANK, DECIMAL, tokens_of
from weylcub.syntax.tree import (
    Call,
    Name,
    Negative,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Tree,
    names_in,
    replaced,
    walk,
)
from weylcub.syntax.vocabulary import CONSTANTS, Vocabulary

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
_GOES_ON = re.compile(r"\{Continued\.\}|\\end\{center\}\s*\\begin\{center\}")
_COSINES = re.compile(r"c_j = 2\\cos\(j\\pi/([0-9]+)\)")
_ROOTS = re.compile(r"\$x_\{([0-9]+)\} < \\dots < x_\{([0-9]+)\}\$ are the roots of \$([^$]*)\$")
_SPANNING = re.compile(rf"\\multicolumn{_GROUP}{_GROUP}|\\textbf|\\mathbf")
#: Nearly every cell is a plain number, which needs no grammar.
_NUMBER = re.compile(rf"\$(-?{DECIMAL})\$")
_WORDS = Vocabulary(is_open=True)


def _as_literal(tree: Node) -> Node:
    """Return 1.5·10^−3 as the one number 1.5e-3, whose digits tell its precision."""
    match tree:
        case Negative(size) | PlusMinus(size):
            return type(tree)(_as_literal(size))
        case Product((Number(digits), Power(Number("10"), exponent))) if "e" not in digits:
            if re.fullmatch("-?[0-9]+", power := as_text(exponent)):
                return Number(f"{digits}e{power}")
    return tree


def _words(source: Source) -> str:
    """Return a cell that is no number, such as a column's head, without its layout."""
    try:
        tokens = tokens_of(source, _WORDS)
    except InputError:
        return source.text
    shown = (token for token in tokens if token.kind != "break")
    return "".join(" " * (token.gap == BLANK) + token.text for token in shown).strip()


def plain_cell(latex: str, constants: Mapping[Node, Node] = {}) -> str:
    r"""Return a cell in plain text. A number may hold names of `constants`, which are written out.

    >>> plain_cell(r"$-1.5\cdot10^{-3}$"), plain_cell(r"\frac{\pi^{2}}{3}"), plain_cell("$y_{1}$")
    ('-1.5e-3', 'pi^2/3', 'y_{1}')
    """
    if "\\" not in latex and "$" not in latex:
        return latex
    if number := _NUMBER.fullmatch(latex):
        return number[1]
    source = Source(_SPANNING.sub("", latex))
    try:
        tree = expression_tree(source, Vocabulary())
    except InputError:
        return _words(source)
    known = {*CONSTANTS, *names_in(*constants)}
    if names_in(tree) - known and not any(map(_is_root, walk(tree))):
        return _words(source)
    tree = _as_literal(replaced(tree, constants) if constants else tree)
    return "±" + as_text(tree.operand) if isinstance(tree, PlusMinus) else as_text(tree)


def _is_root(tree: Tree) -> bool:
    return isinstance(tree, Call) and tree.name == "CRootOf"


def _unfolded(rows: list[Record]) -> list[Record]:
    """Give each entry its own column, where one lists (y_1, …, y_n), as release 0.1.0 may."""
    lists = (
        (re.fullmatch(r"\( ?(\w+)_\{1\},.*_\{([0-9]+)\}\)", cell) for cell in rows[0][1])
        if rows
        else ()
    )
    for place, its_entries in (
        (place, its_entries) for place, its_entries in enumerate(lists) if its_entries
    ):
        entries = [[f"{its_entries[1]}{j + 1}" for j in range(min(int(its_entries[2]), 1000))]]
        entries += ["".join(cells[place : place + 1])[1:-1].split(",") for _, cells in rows[1:]]
        pairs = zip(rows, entries, strict=True)
        return [
            (line, [*cells[:place], *unfolded, *cells[place + 1 :]])
            for (line, cells), unfolded in pairs
        ]
    return rows


def _rows(body: str, line: int, rows: list[Record]) -> list[Record]:
    """Split a table's body. A row whose cells all begin with an indent goes on with the last."""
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
    return rows


def _plain(rows: list[Record], constants: Mapping[Node, Node]) -> list[Record]:
    """Return rows in plain text. The constants that a note names stand only below the header."""
    return _unfolded(
        [
            (line, [plain_cell(cell, constants if place else {}) for cell in cells])
            for place, (line, cells) in enumerate(rows)
        ]
    )


def named_constants(text: str) -> dict[Node, Node]:
    """Return the c_j and the x_j of a table's notes: cosines, and the roots of polynomials."""
    constants: dict[Node, Node] = {}
    used = {(letter, int(j)) for letter, j in re.findall(r"([cx])_\{([0-9]{1,9})\}", text)}
    orders = set(_COSINES.findall(text))
    for letter, j in used:
        if letter == "c" and len(orders) == 1:
            angle = build.over(build.product(j, "pi"), int(min(orders)))
            constants[Name(f"c{j}")] = build.product(2, build.call("cos", angle))
    for first, last, written in _ROOTS.findall(text):
        polynomial = expression_tree(Source(written, is_tex=True), Vocabulary())
        for letter, j in used:
            if letter == "x" and int(first) <= j <= int(last):
                constants[Name(f"x{j}")] = build.call("CRootOf", polynomial, j - int(first))
    return constants


def _side_by_side(panels: list[list[Record]]) -> list[list[Record]]:
    """Join each panel to the one before it, if it has the same first column and other heads."""
    joined: list[list[Record]] = []
    for rows in panels:
        last = joined[-1] if joined else []
        has_same_keys = [cells[0] for _, cells in rows] == [cells[0] for _, cells in last]
        if has_same_keys and not set(rows[0][1][1:]) & set(last[0][1]):
            for (_, cells), (_, more) in zip(last, rows, strict=True):
                cells += more[1:]
        else:
            joined.append(rows)
    return joined


def tables(text: str) -> list[list[Record]]:
    """Return the tables in LaTeX. Panels of one table, and its continuations, are joined."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    constants = named_constants(text)
    text = re.sub(rf"(?m)^\\multicolumn.*{_COSINES.pattern}.*$", "", text)
    text = re.sub(rf"(?m)^\\multicolumn.*{_ROOTS.pattern}.*$", "", text)
    if "\\begin" not in text:
        return [_plain(_rows(text, 1, []), constants)]
    all_tables: list[list[Record]] = []
    end = 0
    for match in _TABLE.finditer(text):
        last = all_tables[-1] if all_tables else []
        before = text[end : match.start()]
        end = match.end()
        line = text.count("\n", 0, match.start(3)) + 1
        rows = _rows(match[3], line, [])
        if last and rows and rows[0][1] == last[0][1] and _GOES_ON.search(before):
            _rows(match[3], line, last)
            continue
        if rows:
            all_tables.append(rows)
    if not all_tables:
        raise InputError("The LaTeX holds no whole tabular or longtable.")
    return [_plain(rows, constants) for rows in _side_by_side(all_tables)]
