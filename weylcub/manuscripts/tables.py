"""The tables of a manuscript. The head of a column says what its cells claim."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.manuscripts.conventions import ALGEBRA, Conventions, algebras_in
from weylcub.manuscripts.counts import judge_count, judge_counts
from weylcub.manuscripts.findings import NotJudged, Outcome
from weylcub.manuscripts.node_tables import WEIGHT, NodeTable
from weylcub.manuscripts.tabular import Caption, Line, compact, formula
from weylcub.reading.expressions import parse
from weylcub.reading.typeset import named_constants
from weylcub.reading.vocabulary import Names
from weylcub.roots.data import show
from weylcub.rules.kinds import build

#: What stands for any positive integer in a pattern, as in [⋆, 0, 0] or [s_0, 0, 0].
_STAR = r"\\star|\\ast|\\bullet|\*|⋆|(?:\\lambda|[s-u])_[0-9]|(?<=[(\[,])[a-d](?=[,)\]])"
_KEY = re.compile(rf"[\[(](?:(?:{_STAR}|[0-9]+)[,;]?)+[\])]|[0-9]+(?:,[0-9]+)*|all")
#: What a head, or else the rest of the header and the caption, says that a column holds.
_QUANTITIES = {
    "h": (r"h(_\\lambda|_\(.*\))", r"h_\{?\\lambda|[Ss]tabili[sz]er"),
    "epsilon": (r"(\\(wide)?tilde)?\\(var)?epsilon(_[a-z]|\([a-z]\))?", r"\\(var)?epsilon"),
    "count": (
        r"nodes|points|(\||\\lvert|\\#)([FI]|\\Omega)_M(\||\\rvert)?",
        r"[Nn]umbers? of (the )?(nodes|points)|\|([FI]|\\Omega)_\{?M",
    ),
    "degree": (r"(\||\\lvert)\\lambda(\||\\rvert)_m|m-degree", "$^"),
}
#: The heads of a table that has a row for each simple root.
_OF_SIMPLE_ROOT = ("Cartanrow", "length", "mark", "dualmark", "orbitsize")
_COORDINATE = re.compile(r"[yX](?:_([0-9]+))?(?:\^\([a-z]\)|\(x\))?")
_WEIGHT = re.compile(r"[Ww]eights?|w(_[a-z])?")
#: The head of a column of polynomials: their name, their labels, and perhaps a point.
_FAMILY = re.compile(r"(.*?)_\s*(\\lambda\b|[a-z]|\{(?:[^{}]|\{[^{}]*\})*\})(.*)", re.S)
#: The most patterns that are listed to find a missing one.
_MOST_PATTERNS = 2**10


class Entry(NamedTuple):
    """A cell, or a row of nodes. It is an equation in `text`, unless it has its own `judge`."""

    at: int
    algebra: str | None
    text: str
    judge: Callable[[Conventions], Outcome] | None = None
    #: What is wrong with the table itself at this row.
    slip: str = ""


def _numbers(key: str) -> list[int]:
    """Return the entries of a weight or an index. A star is any positive integer, and so is 1."""
    return [int(n) if n.isdigit() else 1 for n in re.findall(f"[0-9]+|{_STAR}", compact(key))]


def _shown(key: str) -> str:
    return re.sub(_STAR, "*", compact(key))


def _node_name(cells: Sequence[str], columns: Mapping[int, int]) -> str:
    """Return the index or the number of a node, or else its coordinates."""
    if 0 not in columns.values():
        return _shown(cells[0])
    return show(formula(cells[j]).strip() for axis, j in columns.items() if axis != WEIGHT)


def _number_in(cell: str) -> Expr:
    typed = re.sub(r"(?<=[0-9]),(?=[0-9]{3}\b)", "", compact(cell))
    return int(typed) if re.fullmatch("[0-9]{1,200}", typed) else parse(None, formula(cell))


def _whole_number(cell: str, true: int, what: str) -> Outcome:
    value = _number_in(cell)
    if value == true:
        return Outcome("proved", f"{what} is {true}.")
    return Outcome("refuted", f"{what} is {true}, and not {value}.", str(true))


def _weight(at: Conventions, key: str) -> list[int]:
    labels = _numbers(key)
    if len(labels) != at.rs.rank:
        raise NotJudged(f"{at.rs.name} has rank {at.rs.rank}, and {_shown(key)} is no weight of it")
    return labels


def _stabilizer(key: str, cell: str, at: Conventions) -> Outcome:
    return _whole_number(cell, at.rs.stabilizer_order(_weight(at, key)), "The stabilizer's order")


def _degree(key: str, cell: str, at: Conventions) -> Outcome:
    return _whole_number(cell, at.rs.m_degree(_weight(at, key)), "The m-degree")


def _in_own_order(index: list[int], order: Sequence[int]) -> list[int]:
    return [index[place] for place in order] if len(order) == len(index) else index


def _epsilon(
    order: Callable[[Conventions], Sequence[int]], key: str, cell: str, at: Conventions
) -> Outcome:
    index = _in_own_order(_numbers(key), order(at))
    sizes = [factor.rank + 1 for factor in at.rs.factors]
    starts = [sum(sizes[:f]) for f in range(len(sizes))]
    if len(index) != sum(sizes) or not all(
        any(index[s : s + n]) for s, n in zip(starts, sizes, strict=True)
    ):
        raise NotJudged(f"{_shown(key)} is no index of {at.rs.name}")
    return _whole_number(cell, at.rs.epsilon(index), "The size of the orbit")


def _count(modulus: int | None, key: str, cell: str, at: Conventions) -> Outcome:
    """Judge a number of nodes: at one M, or for all M in some residue classes."""
    if modulus is None and compact(key) != "all":
        (order,) = _numbers(key)
        return judge_count(at, order, _number_in(cell))
    M = sympy.Symbol("M")
    given = parse(None, formula(cell) + r"\,", Names({"M": M}))
    step = modulus or 1
    return judge_counts(at, given, M, step, [r % step for r in _numbers(key)] or [0])


def _of_simple_root(head: str, key: str, cell: str, at: Conventions) -> Outcome:
    """Judge an entry in the row of a simple root."""
    rs = at.rs
    i = int(key) - 1
    if not 0 <= i < rs.rank:
        raise NotJudged(f"{rs.name} has no simple root {key}")
    if head == "Cartanrow":
        typed, true = compact(cell), show(rs.cartan[i]).replace(" ", "")
    elif head == "length":
        typed, true = compact(cell), "short" if rs.short[i] else "long"
        if typed not in ("short", "long"):
            raise NotJudged("A length is read as short or long")
    else:
        numbers = {"mark": rs.marks, "dualmark": rs.dual_marks, "orbitsize": rs.orbit_sizes}
        return _whole_number(cell, numbers[head][i], "It")
    if typed == true:
        return Outcome("proved", f"It is {true}.")
    return Outcome("refuted", f"It is {true}, and not {typed}.", true)


def _doubled(lines: Sequence[Line]) -> Iterator[Entry]:
    """Point out a pattern that stands twice, and one that is missing for it."""
    keys = [_shown(line.cells[0]) for line in lines]
    for place, (line, key) in enumerate(zip(lines, keys, strict=True)):
        if key in keys[:place] and "*" in key:
            size = len(_numbers(key))
            patterns = product("*0", repeat=size) if 2**size <= _MOST_PATTERNS else ()
            spelt = (key[0] + ",".join(pattern) + key[-1] for pattern in patterns if "*" in pattern)
            missing = [pattern for pattern in spelt if pattern not in keys]
            words = f"The pattern {key} stands twice"
            words += f", and {missing[0]} is missing" if len(missing) == 1 else ""
            yield Entry(line.at, None, key, slip=words)


class TableReader:
    """Finds what each cell of one table claims."""

    def __init__(
        self, lines: list[Line], caption: Caption, order: Callable[[Conventions], Sequence[int]]
    ) -> None:
        self.caption = caption
        self.order = order
        width = max(len(line.cells) for line in lines)
        #: A row of one cell across the whole table is a note.
        self.notes = " ".join(line.cells[0] for line in lines if len(set(line.cells)) == 1)
        rows = [
            line._replace(cells=line.cells + [""] * (width - len(line.cells)))
            for line in lines
            if len(set(line.cells)) > 1 or len(line.cells[0]) < 20
        ]
        count = next((i for i, line in enumerate(rows) if i and self._is_data(line)), 1)
        header = [line.cells for line in rows[:count]]
        self.heads = [
            next((row[j] for row in reversed(header) if row[j]), "") for j in range(width)
        ]
        self.above = " ".join(cell for row in header for cell in row)
        self.rows = [line for line in rows[count:] if line.cells not in header]

    @staticmethod
    def _is_data(line: Line) -> bool:
        key = compact(line.cells[0])
        return bool(_KEY.fullmatch(key) or re.search("[0-9]", key))

    def entries(self) -> list[Entry]:
        """Return the claims of all cells. A folded table repeats its first head."""
        firsts = [
            j for j, head in enumerate(self.heads) if j == 0 or (head and head == self.heads[0])
        ]
        entries = []
        rows = []
        for start, end in zip(firsts, [*firsts[1:], len(self.heads)], strict=True):
            lines = [
                Line(at, cells[start:end], starts[start:end])
                for at, cells, starts in self.rows
                if cells[start]
            ]
            entries += self._block(self.heads[start:end], lines)
            rows += lines
        return sorted([*entries, *_doubled(rows)], key=lambda entry: entry.at) if entries else []

    def _block(self, heads: list[str], lines: list[Line]) -> list[Entry]:
        plain = list(map(compact, heads))
        if re.search(r"\borbit\b", self.caption.text) and plain == ["number", "weight"] and lines:
            listed = ", ".join(formula(line.cells[1]) for line in lines)
            return [Entry(lines[0].at, None, rf"\{{{listed}\}}")]
        if any(_COORDINATE.fullmatch(head) or _WEIGHT.fullmatch(head) for head in plain[1:]):
            return self._nodes(plain, lines)
        return [
            entry._replace(at=line.starts[column]) if column < len(line.starts) else entry
            for line in lines
            for column in range(1, len(heads))
            if compact(line.cells[column]) not in ("", "-", "--", "---")
            for entry in self._cell(heads, line, column)
        ]

    def _quantity(self, head: str, is_algebra: bool) -> str | None:
        if not is_algebra:
            return next(
                (q for q, (own, _) in _QUANTITIES.items() if re.fullmatch(own, compact(head))), None
            )
        for words in (self.above, self.caption.text):
            found = [q for q, (_, said) in _QUANTITIES.items() if re.search(said, words)]
            if found:
                return found[0] if len(found) == 1 else None
        return None

    def _cell(self, heads: list[str], line: Line, column: int) -> Iterator[Entry]:
        head, key, cell = heads[column], line.cells[0], line.cells[column]
        is_algebra = bool(ALGEBRA.fullmatch(formula(head).strip()))
        named = algebras_in(
            head if is_algebra else key if ALGEBRA.fullmatch(formula(key).strip()) else ""
        )
        algebra = named[0] if named else None
        quantity = self._quantity(head, is_algebra)
        if quantity and _KEY.fullmatch(compact(key)):
            modulus = re.search(r"mod(?:ulo)?([0-9]+)", compact(heads[0]))
            if quantity == "count" and not compact(heads[0]).startswith("M"):
                return
            judges: dict[str, Callable[[str, str, Conventions], Outcome]] = {
                "h": _stabilizer,
                "degree": _degree,
                "epsilon": partial(_epsilon, self.order),
                "count": partial(_count, int(modulus[1]) if modulus else None),
            }
            name = {"degree": "m-degree", "count": "nodes"}.get(quantity, quantity)
            text = f"{name} at {_shown(key)} = {' '.join(formula(cell).split())}"
            yield Entry(line.at, algebra, text, partial(judges[quantity], key, cell))
        elif compact(heads[0]) == "i" and compact(head) in _OF_SIMPLE_ROOT:
            if (number := compact(key)).isdigit():
                text = f"{head.strip()} at i = {number} is {compact(cell)}"
                judge = partial(_of_simple_root, compact(head), number, cell)
                yield Entry(line.at, None, text, judge)
        elif "=" in cell and compact(head) != "case":
            yield Entry(line.at, algebra, formula(cell))
        elif text := self._equation(heads, line, column, is_algebra):
            yield Entry(line.at, algebra, text)

    def _equation(self, heads: list[str], line: Line, column: int, is_algebra: bool) -> str:
        """Return the equation that a cell states, or nothing."""
        head, key = compact(heads[column]), compact(line.cells[0])
        cell = formula(line.cells[column])
        if head in ("image", "expansion"):
            cases = [
                formula(c) for h, c in zip(heads, line.cells, strict=True) if compact(h) == "case"
            ]
            return ", ".join([f"{formula(line.cells[0])} = {cell}", *cases])
        if compact(heads[0]) == "i" and key.isdigit():
            if vector := re.fullmatch(r"\\(alpha|omega)_iin\w+", head):
                return rf"\{vector[1]}_{{{key}}} = {cell}"
            if head == r"\langle\alpha_i,\alpha_j\rangle":
                products = (
                    rf"\langle\alpha_{{{key}}},\alpha_{{{j + 1}}}\rangle"
                    for j in range(cell.count(",") + 1)
                )
                return f"({','.join(products)}) = {cell}"
            return ""
        if re.fullmatch(r"K(\^[sl+-])?(\(y.*\))?", head) and algebras_in(line.cells[0]):
            return f"{formula(heads[column])} = {cell}"
        return self._polynomial(heads, line, column, is_algebra)

    def _polynomial(self, heads: list[str], line: Line, column: int, is_algebra: bool) -> str:
        """Return p_λ = cell. The labels stand in the first column, or each in one of its own."""
        keys = [compact(line.cells[0])]
        is_letter = [
            bool(re.fullmatch(r"[a-z]|\\lambda_[0-9]", compact(head))) for head in heads[:column]
        ]
        if all(is_letter[:2]) and len(is_letter) > 1:
            keys = [compact(line.cells[j]) for j, flag in enumerate(is_letter) if flag]
        if not all(_KEY.fullmatch(key) and not re.search(f"{_STAR}|all", key) for key in keys):
            return ""
        labels = ",".join(str(number) for key in keys for number in _numbers(key))
        cell = formula(line.cells[column])
        is_unnamed = compact(heads[column]).lower() == "polynomial"
        if is_unnamed or (
            is_algebra and re.search(r"polynomials|p_\{?\\lambda", self.above + self.caption.text)
        ):
            if self.caption.family is None and not re.search(
                r"p_\{?\\lambda", self.above + self.caption.text
            ):
                raise NotJudged("The caption does not say which polynomials these are")
            return rf"{self.caption.family or 'p'}({labels}) = {cell}"
        family = _FAMILY.fullmatch(formula(heads[column]).strip())
        letters = re.findall(r"\\lambda(?:_[0-9])?|[a-z]", compact(family[2])) if family else []
        key_letters = re.findall(
            r"\\lambda(?:_[0-9])?|[a-z]", compact(" ".join(heads[: len(keys)]))
        )
        if (
            family
            and letters == key_letters
            and not re.search("[-+0-9]", re.sub("_[0-9]", "", compact(family[2])))
        ):
            return f"{family[1]}_{{{labels}}}{family[3]} = {cell}"
        return ""

    def _nodes(self, heads: list[str], lines: list[Line]) -> list[Entry]:
        columns = {}
        for j, head in enumerate(heads):
            if coordinate := _COORDINATE.fullmatch(head):
                columns[int(coordinate[1] or 1) - 1] = j
            elif _WEIGHT.fullmatch(head):
                columns[WEIGHT] = j
        epsilons = [
            j for j, head in enumerate(heads) if re.fullmatch(_QUANTITIES["epsilon"][0], head)
        ]
        # The name of a grid gives the order too, but F_4 may be the algebra.
        order = re.search(r"\bM\s*=\s*([0-9]+)\s*\$", self.caption.text) or re.search(
            r"(?:Omega|I|F(?!_\{?4))_\{?([0-9]+)\}?\s*\$", self.caption.text
        )
        if order is None or not re.search(
            "node|rule|point|cubature|Omega|quadrature", self.caption.text, re.I
        ):
            raise NotJudged("The caption names no rule with its order M")
        constants = named_constants(
            " ".join([self.caption.text, self.notes, *(c for line in lines for c in line.cells)])
        )
        longest = max(
            (len(run) for line in lines for c in line.cells for run in re.findall("[0-9]+", c)),
            default=1,
        )
        M = int(order[1])

        @cache
        def table_of(at: Conventions) -> NodeTable:
            kind, k = at.rule
            return NodeTable(build(at.rs, kind, M, k), constants, longest)

        def judge(line: Line, at: Conventions) -> Outcome:
            cells = {column: line.cells[j] for column, j in columns.items() if line.cells[j]}
            is_index = compact(line.cells[0]).startswith("[")
            index = _in_own_order(_numbers(line.cells[0]), self.order(at)) if is_index else []
            return table_of(at).row(tuple(index), cells, [line.cells[j] for j in epsilons])

        texts = (f"the node {_node_name(line.cells, columns)}" for line in lines)
        pairs = zip(lines, texts, strict=True)
        return [Entry(line.at, None, text, partial(judge, line)) for line, text in pairs]
