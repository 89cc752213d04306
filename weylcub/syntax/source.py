"""A text that is read, and the messages that point into it."""

import re
from bisect import bisect_right
from functools import cached_property

from weylcub.base.errors import InputError, quoted

#: A message shows so many characters on each side of its place.
_CONTEXT = 25


class Unreadable(InputError):
    """A text cannot be read, or has two readings. The `cause` lies `at` one of its characters."""

    cause: str = ""
    at: int = 0


class Undefined(Unreadable):
    """A formula has no value, as where it divides by 0."""


class Source:
    """The text of a formula, or of several."""

    def __init__(self, text: str, is_tex: bool | None = None) -> None:
        self.text = text
        #: Whether TeX's rules hold where they differ from those of plain text, as for y^23.
        self.is_tex = ("\\" in text or "$" in text) if is_tex is None else is_tex

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line(self, at: int) -> int:
        """Return the line of a character, counted from 1."""
        return bisect_right(self._line_starts, at)

    def place(self, at: int) -> str:
        """Say where a character stands."""
        line = self.line(at)
        column = at - self._line_starts[line - 1] + 1
        near = self.text[max(at - _CONTEXT, self._line_starts[line - 1]) : at + _CONTEXT]
        return f"line {line}, character {column}, in {quoted(near.partition(chr(10))[0])}"

    def word(self, at: int) -> str:
        """Return the run of letters and digits that holds a character."""
        start = max(at - _CONTEXT, 0)
        for match in re.finditer(r"\\?[^\W\d]\w*", self.text[start : at + _CONTEXT]):
            if match.start() <= at - start < match.end():
                return match[0]
        return ""

    def error(self, cause: str, at: int, kind: type[Unreadable] = Unreadable) -> Unreadable:
        """Return the one message for a fault: its cause, its line and its place."""
        error = kind(f"{cause} (at {self.place(at)}).")
        error.cause = cause
        error.at = at
        return error
