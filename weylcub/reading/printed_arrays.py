"""An array as MATLAB, Octave, R or NumPy prints it, pasted into a file."""

import json
import re

from weylcub.arithmetic.aliases import Given
from weylcub.base.errors import InputError, quoted
from weylcub.reading.files import read_any_json
from weylcub.reading.typeset import Record

_SIZE = r"(?:(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:e[-+]?[0-9]++)?+|nan|inf|na)"
#: These programs print both parts of a complex number, and may set spaces between them.
_ENTRY = re.compile(rf"(?<![^\s,\[])[-+]?{_SIZE}(?: *+[-+] *+{_SIZE}[ij])?(?![^\s,\]])", re.I)
_PROMPT = re.compile(r"(?:>{1,3}|octave:[0-9]+>)(?: .*)?")
#: What MATLAB and Octave print above an array: `v =`, and in a live script also its size.
_NAME = re.compile(r"\w+ *=(?: *[0-9]+[×x][0-9]+)?")
_SCALE = re.compile(r"1(?:\.0*)?e([-+][0-9]{1,3}) *\*")
_COLUMNS = re.compile(r"Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?")
_R_LINE = re.compile(r"\[([0-9]{1,9})\] +(.*)")
_NUMPY = re.compile(r"(?:(?:np\.)?array\()?(\[.*\])(?:(?:,\s*\w+=(?:\w+|\([0-9, ]*\)))*\))?", re.S)
_POWER = r"(?:10 ?(?:\^|\*\*) ?[({]?[-+−]?[0-9]+[)}]?|10[⁻⁰¹²³⁴-⁹]+)"
#: A line that is only a factor. The letter x is a sign of multiplication before a power of ten.
_FACTOR = re.compile(
    rf"(?:\w+ *= *)?(?:{_SIZE}|{_POWER})(?: *[*×·]| x)"
    rf"|\(?(?:[*×·]|(?:common )?(?:scale|factor|scale factor)(?: is)?[ :=,;\t]+)"
    rf" *(?:{_SIZE}|{_POWER})\)?"
    rf"|\(?x *(?:{_POWER}|1(?:\.0*)?e[-+]?[0-9]+|100+)\)?",
    re.I,
)

#: The lines that hold anything, each with its number.
Lines = list[tuple[int, str]]


def _entries(line: str) -> list[str] | None:
    """Return the numbers in a line, or None if it holds anything else."""
    if _ENTRY.sub("", line).strip():
        return None
    return [entry.replace(" ", "") for entry in _ENTRY.findall(line)]


def _scaled(entry: str, power: int) -> str:
    """Multiply each part of a number by 10^power, and keep its digits."""

    def part(match: re.Match[str]) -> str:
        return f"{match[1]}e{int(match[2] or 0) + power}"

    return re.sub(r"([0-9.]+)(?:[eE]([-+]?[0-9]{1,9}))?", part, entry) if power else entry


def _matlab_rows(lines: Lines) -> list[Record] | None:
    """Read a name, a common factor and blocks of columns, of which at least one must be there."""
    body = lines[1:] if _NAME.fullmatch(lines[0][1]) else lines
    scale = _SCALE.fullmatch(body[0][1]) if body else None
    body = body[1:] if scale else body
    if not body or (len(body) == len(lines) and not _COLUMNS.fullmatch(body[0][1])):
        return None
    blocks: list[list[Record]] = []
    last, width = 0, None
    for number, line in body:
        if head := _COLUMNS.fullmatch(line):
            if int(head[1]) != last + 1 or (blocks and not last):
                raise InputError(f"Row {number} has {quoted(line)}, but column {last + 1} is next.")
            width = int(head[2] or head[1]) - last
            last += width
            blocks.append([])
            continue
        entries = _entries(line)
        if entries is None:
            return None
        width = len(entries) if width is None else width
        if len(entries) != width:
            raise InputError(f"Row {number} has {len(entries)} values, where {width} are needed.")
        blocks = blocks or [[]]
        blocks[-1].append((number, [_scaled(x, int(scale[1]) if scale else 0) for x in entries]))
    if len(set(map(len, blocks))) > 1 or not blocks[0]:
        raise InputError("A block of columns lacks some rows. Paste the whole array.")
    return [
        (parts[0][0], [entry for _, part in parts for entry in part])
        for parts in zip(*blocks, strict=True)
    ]


def _r_rows(lines: Lines) -> list[Record] | None:
    """Read a vector of R, whose lines begin with the place of their first entry, as `[7]`."""
    matches = [_R_LINE.fullmatch(line) for _, line in lines]
    # Under a header, such a [7] is the index of a node of rank one.
    if not (matches[0] and _entries(matches[0][2])):
        return None
    rows: list[Record] = []
    for (number, line), match in zip(lines, matches, strict=True):
        entries = _entries(match[2]) if match and int(match[1]) == len(rows) + 1 else None
        if entries is None:
            raise InputError(
                f"Row {number} has {quoted(line)}, where R's vector should go on with "
                f"[{len(rows) + 1}] and numbers. Paste one whole vector, or use write.csv."
            )
        rows += [(number, [entry]) for entry in entries]
    return rows


def printed_rows(text: str) -> list[Record] | None:
    """Return the rows of an array that MATLAB, Octave or R printed, if the text is one."""
    stripped = enumerate((line.strip() for line in text.split("\n")), start=1)
    lines = [(number, line) for number, line in stripped if line and not _PROMPT.fullmatch(line)]
    return (_matlab_rows(lines) or _r_rows(lines)) if lines else None


def numpy_lists(text: str) -> Given:
    """Return the nested lists in NumPy's `str` or `repr` of an array, or None for other text."""
    match = _NUMPY.fullmatch(text.strip())
    rest = _ENTRY.sub("", match[1]) if match else ""
    if not match or not re.fullmatch(r"[\[\],\s]*", rest.replace("...", "")):
        return None
    if "..." in rest:
        raise InputError("NumPy has left out entries at the three dots. Use numpy.savetxt.")
    if "," in rest and not text.lstrip().startswith(("array", "np.")):
        return None  # It is JSON, or its commas may be decimal ones.
    if not re.fullmatch(r"\[[^\[\]]*\]|\[\s*(?:\[[^\[\]]*\][,\s]*)+\]", match[1]):
        return None
    strings = _ENTRY.sub(lambda entry: json.dumps(entry[0].replace(" ", "")), match[1])
    return read_any_json(re.sub(r'(?<=["\]])\s+(?=["\[])', ",", strings))


def require_no_factor(text: str) -> None:
    """Refuse a line that is only a factor, which would otherwise be passed over as a title."""
    for number, line in enumerate(text.split("\n"), start=1):
        if _FACTOR.fullmatch(factor := line.strip(' \t,;"')):
            raise InputError(
                f"Row {number} has {quoted(factor)}, which may be a factor of other numbers in the "
                "file. Multiply them by it, and remove the row."
            )
