"""A place in a list of tokens, from which the grammar reads on."""

from weylcub.base.errors import quoted
from weylcub.syntax.source import Source, Unreadable
from weylcub.syntax.tokens import Token

#: Brackets, powers, signs and divisions may be nested this deep.
MOST_DEPTH = 100
_HINTS = {
    ",": ". Decimals need a point",
    ".": ". Attributes are not read",
    "...": ". Write the terms out, or as a sum with limits",
    "_": ". Only a name takes an index",
    ")": ". No bracket is open here",
    "]": ". No bracket is open here",
    "}": ". No brace is open here",
}


class Cursor:
    """The tokens of a source, of which `token` is the next to be read."""

    def __init__(self, source: Source, tokens: list[Token]) -> None:
        self.source = source
        self.tokens = tokens
        self.place = 0
        self.token = tokens[0]
        self.depth = 0

    def move_to(self, place: int) -> None:
        """Go on from another token."""
        self.place = min(place, len(self.tokens) - 1)
        self.token = self.tokens[self.place]

    def take(self) -> Token:
        """Return the next token, and step past it."""
        token = self.token
        if token.kind != "end":
            self.place += 1
            self.token = self.tokens[self.place]
        return token

    def ahead(self, count: int = 1) -> Token:
        """Return a token that comes after the next."""
        return self.tokens[min(self.place + count, len(self.tokens) - 1)]

    def accept(self, sign: str) -> bool:
        """Step past a sign, if it is next."""
        if self.token.text != sign:
            return False
        self.take()
        return True

    def expect(self, sign: str) -> None:
        """Step past a sign that has to be next."""
        if not self.accept(sign):
            found = "the end" if self.token.kind == "end" else quoted(self.token.text)
            raise self.error(f"Expected {quoted(sign)} but found {found}")

    def error(self, cause: str, at: int | None = None) -> Unreadable:
        """Return the error for a fault, by default at the next token."""
        return self.source.error(cause, self.token.at if at is None else at)

    def unexpected(self) -> Unreadable:
        """Return the error for a next token that cannot stand here."""
        if self.token.kind == "end":
            return self.error("Unexpected end of the expression")
        return self.error(f"Unexpected {quoted(self.token.text)}{_HINTS.get(self.token.text, '')}")

    def descend(self) -> None:
        """Count one more level of nesting."""
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise self.error(f"Brackets and powers are nested more than {MOST_DEPTH} deep")

    def cut_first_character(self) -> None:
        r"""Make the first character of the next token one of its own, as TeX does in \frac m2."""
        kind, text, at, _ = self.token
        if kind in ("number", "name") and text[1:].isdigit():
            rest = Token("number", text[1:], at + 1)
            self.tokens[self.place : self.place + 1] = [self.token._replace(text=text[0]), rest]
            self.move_to(self.place)
