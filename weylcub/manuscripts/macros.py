r"""A manuscript as one text, with its own macros expanded and its files put in. Nothing is run.

Macros come first, since they often stand for the very `\begin{equation}` that the next step looks
for. Only definitions that put arguments into a text are followed. Any other macro stays as it is,
and the grammar then refuses the statement that holds it.
"""

import re
from bisect import bisect_right
from pathlib import Path
from typing import NamedTuple

from weylcub.base.errors import InputError, quoted
from weylcub.base.limits import require_bytes
from weylcub.reading.files import read_text

#: One use of a macro may go so deep, and may make so many characters.
_MOST_DEPTH = 40
_MOST_CHARACTERS = 100_000
#: Files may input each other so deep.
_MOST_FILES = 20
#: The bytes that one character of the expanded text takes, with its copies.
_BYTES_PER_CHARACTER = 20
#: Stands for a macro that is past the limit, or whose definition is not followed.
UNEXPANDED = r"\unexpandedmacro "

_CONTROL = re.compile(r"\\(?:[A-Za-z@]+|.)|%[^\n]*\n?", re.S)
_BRACE = re.compile(r"\\.|%[^\n]*|[{}]", re.S)
_TOKEN = re.compile(r"\\(?:[A-Za-z@]+|.)|[^\s}]", re.S)
_SPACE = re.compile(r"(?:\s|%[^\n]*)*")
_OPTION = re.compile(r"\s*\[([^\[\]]*)\]")
_COMMENT = re.compile(r"(\\.)|%[^\n]*", re.S)
_COMMANDS = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
_OPAQUE = ("NewDocumentCommand", "RenewDocumentCommand", "DeclareDocumentCommand")
_INPUTS = ("input", "include", "subfile")
_UNREAD = re.compile(r"\s*\{((?:verbatim|Verbatim|comment|lstlisting|minted|tikzpicture)\*?)\}")
_CONDITIONAL = re.compile(r"\\(?:if(?!f\b|thenelse)[A-Za-z@]*|else\b|fi\b)")
#: Where a macro is the argument of one of these, its whole text is that argument.
_AWAITS_ARGUMENT = re.compile(
    r"(?:\\[dt]?(?:frac|binom)\s*(?:\{[^{}]*\}|[0-9]|\\[A-Za-z]+)?|\\(?:sqrt|overline|bar))\s*$"
)


class Macro(NamedTuple):
    """A text with #1, #2, …. The first argument may be optional, with a default."""

    body: str
    arity: int = 0
    default: str | None = None
    #: Whether the body is one of TeX's own macros as it was at the time, as `\let` gives it.
    is_final: bool = False


class Place(NamedTuple):
    """A line of one of the manuscript's files."""

    file: str
    line: int


class Remark(NamedTuple):
    """A comment, or a file that was not read, `at` a character of the expanded text."""

    at: int
    place: Place
    text: str


class _TooLong(Exception):
    """A use of a macro is past the limit."""


def group_at(text: str, start: int) -> tuple[str, int] | None:
    """Return the argument at a place, which is a group in braces or one token, and its end."""
    start += len((_SPACE.match(text, start) or [""])[0])
    if not text.startswith("{", start):
        token = _TOKEN.match(text, start)
        return (token[0], token.end()) if token else None
    depth = 0
    for match in _BRACE.finditer(text, start):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if depth == 0:
            return text[start + 1 : match.start()], match.end()
    return None


def _bare(text: str) -> str:
    """Return the text of a definition on one line, without its comments."""
    return " ".join(_COMMENT.sub(lambda match: match[1] or "", text).split("\n"))


class _Arguments:
    """Reads on from a place in a text."""

    def __init__(self, text: str, place: int) -> None:
        self.text = text
        self.place = place + text.startswith("*", place)
        self.is_complete = True

    def group(self) -> str:
        found = group_at(self.text, self.place)
        if found is None:
            self.is_complete = False
            return ""
        self.place = found[1]
        return found[0]

    def option(self) -> str | None:
        match = _OPTION.match(self.text, self.place)
        self.place = match.end() if match else self.place
        return match[1] if match else None

    def macro(self) -> Macro:
        """Read [count][default]{body}."""
        count = (self.option() or "0").strip()
        default = self.option()
        return Macro(
            _bare(self.group()), int(count) if re.fullmatch("[0-9]", count) else 0, default
        )


class Macros:
    """The macros and environments that a manuscript has defined so far."""

    def __init__(self) -> None:
        self.known: dict[str, Macro] = {}
        self._room = 0

    def define(self, command: str, text: str, place: int) -> int | None:
        """Read the definition that a command starts, and return its end. Else return None."""
        read = _Arguments(text, place)
        if command in _COMMANDS:
            name = read.group().strip()
            macro = read.macro()
            if command != "providecommand" or name not in self.known:
                self.known[name] = macro
        elif command in ("newenvironment", "renewenvironment"):
            name = read.group().strip()
            self.known[f"\\begin{{{name}}}"] = read.macro()
            self.known[f"\\end{{{name}}}"] = Macro(_bare(read.group()))
        elif command in ("def", "gdef", "edef", "xdef", "let"):
            self._define_as_tex(command, read)
        elif command == "DeclareMathOperator":
            name = read.group().strip()
            self.known[name] = Macro(rf"\operatorname{{{_bare(read.group())}}}")
        elif command == "DeclarePairedDelimiter":
            name, left, right = (_bare(read.group()).strip() for _ in range(3))
            self.known[name] = Macro(rf"\left{left} #1\right{right} ", 1, None)
        elif command in _OPAQUE:
            name, *_ = (read.group().strip() for _ in range(3))
            self.known[name] = Macro(UNEXPANDED)
        else:
            return None
        return read.place

    def _define_as_tex(self, command: str, read: _Arguments) -> None:
        name = read.group()
        if command == "let":
            read.place += len((re.compile(r"\s*=").match(read.text, read.place) or [""])[0])
            other = read.group()
            self.known[name] = self.known.get(other, Macro(other, is_final=True))
            return
        pattern = (re.compile(r"[^{]{0,200}").match(read.text, read.place) or [""])[0]
        read.place += len(pattern)
        body = _bare(read.group())
        is_plain = re.fullmatch(r"\s*(#[1-9])*", pattern)
        self.known[name] = Macro(body, pattern.count("#")) if is_plain else Macro(UNEXPANDED)

    def use(self, text: str, match: re.Match[str]) -> tuple[str, int] | None:
        """Return what the macro at a place stands for, and the end of its arguments."""
        self._room = _MOST_CHARACTERS + 10 * len(text)
        try:
            return self._use(text, match, 0)
        except _TooLong:
            return UNEXPANDED, match.end()

    def _use(self, text: str, match: re.Match[str], depth: int) -> tuple[str, int] | None:
        name = match[0]
        end = match.end()
        if name in ("\\begin", "\\end") and (environment := group_at(text, end)):
            name = f"{name}{{{environment[0]}}}"
            end = environment[1]
        macro = self.known.get(name)
        if macro is None:
            return None
        read = _Arguments(text, end)
        read.place = read.place if macro.arity else end
        arguments = []
        if macro.default is not None:
            option = read.option()
            arguments.append(macro.default if option is None else option)
        arguments += [read.group() for _ in range(macro.arity - len(arguments))]
        if not read.is_complete:
            return UNEXPANDED, end
        body = macro.body
        for number, argument in enumerate(arguments, start=1):
            body = body.replace(f"#{number}", f"\0{number}")
            arguments[number - 1] = _COMMENT.sub(lambda match: match[1] or "", argument)
        body = re.sub(
            r"(\\[A-Za-z]+)?\0([1-9])",
            lambda use: (f"{use[1]} " if use[1] else "") + _closed(arguments[int(use[2]) - 1]),
            body,
        )
        self._room -= len(body) + 10
        if self._room < 0 or depth > _MOST_DEPTH:
            raise _TooLong
        body = _closed(body if macro.is_final else self._expanded(body, depth + 1))
        is_argument = _AWAITS_ARGUMENT.search(text, max(match.start() - 80, 0), match.start())
        return (f"{{{body}}}" if is_argument else body), read.place

    def _expanded(self, text: str, depth: int) -> str:
        pieces = []
        place = 0
        while match := _CONTROL.search(text, place):
            replacement, end = self._use(text, match, depth) or (match[0], match.end())
            pieces += [text[place : match.start()], replacement]
            place = end
        return "".join(pieces) + text[place:]


def _closed(text: str) -> str:
    """End a text so that a letter after it does not lengthen its last macro."""
    return text + " " if re.search(r"\\[A-Za-z]+$", text[-40:]) else text


class Expansion:
    """The whole text of a manuscript, and where each part of it came from."""

    def __init__(self, path: Path) -> None:
        self.folder = path.resolve().parent
        self.comments: list[Remark] = []
        self.unread: list[Remark] = []
        #: Each file as it was read.
        self.files: dict[str, str] = {}
        self._shown_folder = path.parent
        self._macros = Macros()
        self._pieces: list[str] = []
        self._length = 0
        self._starts: list[int] = []
        self._places: list[Place] = []
        self._open: list[Path] = []
        self._add_file(path.resolve(), str(path), read_text(path))
        self.text = "".join(self._pieces)

    def place(self, at: int) -> Place:
        """Return the file and the line of a character."""
        number = bisect_right(self._starts, at) - 1
        file, line = self._places[number]
        return Place(file, line + self.text.count("\n", self._starts[number], at))

    def _emit(self, text: str, place: Place) -> None:
        self._starts.append(self._length)
        self._places.append(place)
        self._pieces.append(text)
        self._length += len(text)
        require_bytes(self._length * _BYTES_PER_CHARACTER, "This manuscript, with its macros,")

    def _add_file(self, path: Path, name: str, text: str) -> None:
        self._open.append(path)
        self.files[name] = text
        place = 0
        line = 1
        while match := _CONTROL.search(text, place):
            self._emit(text[place : match.start()], Place(name, line))
            line += text.count("\n", place, match.start())
            place = self._control(text, match, Place(name, line))
            line += text.count("\n", match.start(), place)
        self._emit(text[place:], Place(name, line))
        self._open.pop()

    def _control(self, text: str, match: re.Match[str], place: Place) -> int:
        """Deal with a macro or a comment, and return where the text goes on."""
        command = match[0][1:]
        if match[0].startswith("%"):
            self.comments.append(Remark(self._length, place, command.strip()))
            self._emit(" ", place)
            return match.end()
        if (end := self._macros.define(command, text, match.end())) is not None:
            return end
        if use := self._macros.use(text, match):
            self._emit(use[0], place)
            return use[1]
        if (end := _end_of_unread(command, text, match.end())) is not None:
            return end
        if command in (*_INPUTS, "usepackage", "RequirePackage"):
            return self._input(command, text, match.end(), place)
        self._emit(match[0], place)
        return match.end()

    def _input(self, command: str, text: str, start: int, place: Place) -> int:
        read = _Arguments(text, start)
        read.option()
        if bare := re.compile(r"[ \t]+([^\s{}\\%]+)").match(text, read.place):
            names = bare[1]
            read.place = bare.end()
        else:
            names = read.group()
        if command in _INPUTS:
            try:
                self._add_named(names.strip(), ".tex")
            except InputError as error:
                self.unread.append(Remark(self._length, place, str(error).rstrip(".")))
        else:  # A package of the author's own may hold the macros.
            for name in map(str.strip, names.split(",")):
                if re.fullmatch(r"[\w-]+", name) and self._inside(name + ".sty"):
                    self._add_named(name + ".sty", "")
        return read.place

    def _inside(self, name: str) -> Path | None:
        """Return the file of a name, if it is one in the manuscript's folder or below it."""
        try:
            path = (self.folder / name).resolve()
            return path if path.is_relative_to(self.folder) and path.is_file() else None
        except (OSError, ValueError, RuntimeError):  # Such as a loop of links.
            return None

    def _add_named(self, name: str, suffix: str) -> None:
        path = self._inside(name + suffix) or self._inside(name)
        if path is None:
            raise InputError(f"{quoted(name)} is no file in the manuscript's folder")
        if path in self._open or len(self._open) > _MOST_FILES:
            raise InputError(f"{quoted(name)} inputs itself, or is nested too deeply")
        shown = self._shown_folder / path.relative_to(self.folder)
        self._add_file(path, str(shown), read_text(path))


def _end_of_unread(command: str, text: str, start: int) -> int | None:
    r"""Return the end of what TeX does not read as mathematics: verbatim text, or \iffalse."""
    if command == "begin" and (match := _UNREAD.match(text, start)):
        end = text.find(f"\\end{{{match[1]}}}", start)
        return len(text) if end < 0 else end + len(match[1]) + len("\\end{}")
    if command == "endinput" or (command == "end" and text.startswith("{document}", start)):
        return len(text)
    if command == "verb":
        start += text.startswith("*", start)
        return max(text.find(text[start : start + 1], start + 1) + 1, start)
    if command == "iffalse":
        depth = 1
        for conditional in _CONDITIONAL.finditer(text, start):
            depth += {"\\fi": -1, "\\else": 0}.get(conditional[0], 1)
            if depth == 0 or (depth == 1 and conditional[0] == "\\else"):
                return conditional.end()
        return len(text)
    return None
