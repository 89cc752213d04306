"""Plain text and LaTeX as one list of tokens, each with its place in the text.

Here the spellings of a sign become one, and layout is dropped. The ends of lines and the marks of
alignment stay, as tokens of the kind `break`, since they may part two statements.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from weylcub.base.errors import quoted
from weylcub.base.limits import require, require_bytes
from weylcub.syntax import notation
from weylcub.syntax.source import Source, Unreadable
from weylcub.syntax.vocabulary import CONSTANTS, FUNCTIONS, GREEK, SETS, Vocabulary

#: Mathematica marks precision with a backtick and writes its exponent as *^. Fortran writes D.
DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:``?[0-9]*\.?[0-9]*)?(?:(?:[eEdD]|\*\^)[+-]?[0-9]+)?"
#: The bytes and the steps that one character of a formula takes as tokens, as a tree and in SymPy.
#: Case: `library reading E7`.
_BYTES_PER_CHARACTER = 48
_WORK_PER_CHARACTER = 4000

#: What stands between a token and the one before it.
NO_GAP, BLANK, TEX_SPACE = range(3)
Kind = Literal["number", "fraction", "name", "sign", "break", "end"]


class Token(NamedTuple):
    """A number, a name in its plain spelling, or a sign."""

    kind: Kind
    text: str
    at: int
    gap: int = NO_GAP


#: A line end in mathematics, which TeX takes for a space. Any other line end is the break `\\`.
SOURCE_LINE = "\n"
#: Opens a power that was written in raised characters, as in y².
RAISED = "²"
#: Stands where a lenient scan met something that it cannot read.
FAULT = "?"
_SCAN = re.compile(
    rf"([^\S\n]*)(?:([A-Za-z][A-Za-z0-9_]*)|([0-9]+⁄[0-9]+)|({DECIMAL})"
    r"|(\\[A-Za-z]+|\\.)|(\*\*|[<>=!:]=|\.\.\.|\$\$|.))",
    re.S,
)
_WORD, _FRACTION, _NUMBER, _MACRO = 2, 3, 4, 5
_STOP = re.compile(r"\.|[^\S\n]*(?:$|[\n\\$&%}])")
_LENGTH = re.compile(r"\*?(?:\s*\[\s*[-+]?[0-9.,]*\s*(?:pt|em|ex|mm|cm|in|bp|\\[a-z]+)\s*\])?")
#: What follows some macros of layout, and belongs to them.
_TAILS = {
    "penalty": re.compile(r"\s*-?[0-9]+"),
    "displaybreak": re.compile(r"(?:\[[0-4]\])?"),
    "allowdisplaybreaks": re.compile(r"(?:\[[0-4]\])?"),
    "eqno": re.compile(r"\s*\{?\([^()\n]*\)\}?"),
}
_CLOSING_BRACE = re.compile(r"\s*\\right\s*\\\}")
_PLACEMENT = re.compile(r"(?:\s*\[[tbc]\])?")
_LETTER = re.compile(r"\s*(?:\{\s*(\\[A-Za-z]+|\w)\s*\}|(\\[A-Za-z]+|\w))")
_SPELLED = re.compile(r"\s*\{\s*([A-Za-z]+)\*?\s*\}")
#: The words that say which integers some labels are.
INTEGERS = re.compile(r"(?:(non-?negative)\s+|(positive)\s+)?integers?\b")
_AFTER_CASES = re.compile(
    r"(?:\s|\\[,;!]|\\(?:label|tag)\{[^{}]*\})*(?:$|[,.;$%]|\\[\\\]]|\\end|\\q)"
)
_BLANKS = re.compile(r"\s+")
_OPENING = re.compile(r"\s*(?:\\left\s*)?[(\[]")
_PARITY = re.compile(r"[\s~]+(?:even|odd)\b")
_DIGITS = re.compile("[0-9]*")
#: In LaTeX these words are products of letters, as in e^{2πima_1}.
_ALSO_PRODUCTS = {"im", "re", "rf", "mu", "nu", "xi", "in", "if"}
#: No name is longer, unless a user declares it.
_LONGEST_NAME = 16


def _variant(character: str) -> str:
    """Return how Unicode says that a character is a variant of others, such as `<super>`."""
    return unicodedata.decomposition(character).partition(" ")[0]


def _usual_look(text: str) -> str:
    """Return a text of the same length, with italic, wide and bold characters as the usual ones."""
    looks = {}
    for character in set(text):
        usual = unicodedata.normalize("NFKC", character)
        is_look = _variant(character) in ("<font>", "<wide>", "<narrow>", "<small>", "<noBreak>")
        if character in "\u200b\ufeff" or usual.isspace():
            looks[ord(character)] = character if character.isascii() else " "
        elif is_look and len(usual) == 1 and character not in notation.NAME_CHARACTERS:
            looks[ord(character)] = usual
    return text.translate(looks)


class _Scanner:
    def __init__(self, source: Source, vocabulary: Vocabulary, has_labels: bool) -> None:
        self.source = source
        self.text = source.text if source.text.isascii() else _usual_look(source.text)
        self.vocabulary = vocabulary
        self.has_labels = has_labels
        self.tokens: list[Token] = []
        self.position = 0
        self.gap = NO_GAP
        self.in_mathematics = False
        #: Up to this character the text is in an upright font, so its words are whole.
        self.upright_until = 0
        #: The places of closing braces that are layout.
        self.dropped: set[int] = set()
        #: Inside cases, the left side with its sign, which each row repeats.
        self.left_side: list[Token] = []
        self.splits: dict[str, list[tuple[Kind, str, int]]] = {}

    def add(self, kind: Kind, text: str, at: int) -> None:
        self.tokens.append(Token(kind, text, at, self.gap))
        self.gap = NO_GAP

    def skip(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def scan_leniently(self, faults: list[Unreadable]) -> list[Token]:
        """Scan on past each fault, which is noted and leaves a token that no rule takes."""
        while True:
            try:
                return self.scan()
            except Unreadable as fault:
                faults.append(fault)
                self.add("sign", FAULT, fault.at)

    def scan(self) -> list[Token]:
        text = self.text
        while match := _SCAN.match(text, self.position):
            self.position = match.end()
            group = match.lastindex or 0
            at = match.start(group)
            if match[1] and not self.gap:
                self.gap = BLANK
            if group == _WORD:
                self.word(match[group], at)
            elif group == _NUMBER:
                self.number(match[group], at)
            elif group == _MACRO:
                self.macro(match[group][1:], at)
            elif group == _FRACTION:
                self.add("fraction", match[group], at)
            else:
                self.character(match[group], at)
        self.add("end", "", len(text.rstrip()))
        return self.tokens

    def number(self, digits: str, at: int) -> None:
        """Add a number, without a full stop that ends a sentence, or a letter that is a label."""
        if not digits.isdigit():
            letter = next((c for c in digits if c.isalpha()), "")
            if letter in self.vocabulary.declared or (self.has_labels and letter in ("d", "D")):
                digits = digits.partition(letter)[0]
            elif digits.endswith(".") and _STOP.match(self.text, self.position):
                digits = digits[:-1]
            self.position = at + len(digits)
        self.add("number", digits, at)

    def is_name(self, word: str) -> bool:
        if self.vocabulary.has(word) or self.vocabulary.has(word + "1"):
            return True
        if self.source.is_tex and word in _ALSO_PRODUCTS:
            return False
        if word in ("Ks", "Kl", "Kp", "Km"):  # Where an algebra lacks one, the message says so.
            return not self.source.is_tex
        return word.lower() in FUNCTIONS or word in CONSTANTS or word in GREEK or word in SETS

    def first_name(self, word: str) -> str:
        """Return the longest name at the start of a word, or else its first letter and number."""
        for length in range(min(len(word), _LONGEST_NAME), 1, -1):
            name = word[:length]
            following = word[length : length + 1]
            is_cut = name[-1].isdigit() and following.isdigit()
            # Kp_m is K times p_m, and ima_1 is i times m times a_1.
            is_product = name in _ALSO_PRODUCTS or (name == "Kp" and following == "_")
            if self.is_name(name) and not is_cut and not is_product:
                break
        else:
            name = word[0]
        if name in ("i", "I", "pi") or (name.lower() in FUNCTIONS and name != "gamma"):
            return name
        return name + (_DIGITS.match(word, len(name)) or [""])[0]

    def split(self, word: str) -> Iterator[tuple[Kind, str, int]]:
        """Yield the tokens in a run such as ma_1 or y1y2, each with its place in the run."""
        start = 0
        while start < len(word):
            kind: Kind = "name"
            if word[start] == "_":
                kind = "sign"
                piece = "_"
            elif word[start].isdigit():
                kind = "number"
                piece = (_DIGITS.match(word, start) or [""])[0]
            else:
                piece = self.first_name(word[start : start + 4 * _LONGEST_NAME])
            yield kind, piece, start
            start += len(piece)

    def word(self, word: str, at: int) -> None:
        is_upright = at < self.upright_until
        if is_upright and word in ("i", "e"):  # These are the constants, whatever else i and e are.
            self.add("name", word.upper(), at)
        elif word in self.vocabulary.values or word in self.vocabulary.members:
            self.add("name", word, at)
        elif self.has_labels and self.word_of_condition(word, at):
            return
        elif self.vocabulary.is_open and word.endswith("_"):
            self.add("name", word.rstrip("_"), at)
            self.add("sign", "_", at + len(word) - 1)
        elif self.vocabulary.is_open or (is_upright and word.isalpha()) or self.is_name(word):
            self.add("name", word, at)
        else:
            self.require_no_numbered_function(word, at)
            if word not in self.splits:
                self.splits[word] = list(self.split(word))
            for kind, piece, start in self.splits[word]:
                self.add(kind, piece, at + start)

    def word_of_condition(self, word: str, at: int) -> bool:
        """Read a word such as `for` or `integers`, and return whether it was one."""
        word = "for" if word == "For" else word
        if word == "otherwise":
            raise self.source.error("Write the condition of this case", at)
        if integers := INTEGERS.match(self.text, at):
            self.add("sign", "for", at)
            self.position = integers.end()
            return True
        if word in notation.WORDS and (at < self.upright_until or self.is_word(word)):
            self.add("sign", notation.WORDS[word], at)
            return True
        return word in ("is", "are") and bool(_PARITY.match(self.text, self.position))

    def require_no_numbered_function(self, word: str, at: int) -> None:
        """Refuse log10(y) and exp2(y), which are not log(10*y) and exp(2*y)."""
        name = word.rstrip("0123456789")
        if (
            name.lower() in FUNCTIONS
            and name != "gamma"
            and _OPENING.match(self.text, self.position)
        ):
            raise self.source.error(
                f"Unknown function {quoted(word)}. Write it with {name}(...), as in log(y)/log(10)",
                at,
            )

    def is_word(self, word: str) -> bool:
        return not (self.source.is_tex and word in _ALSO_PRODUCTS)

    def character(self, character: str, at: int) -> None:
        if at in self.dropped or (character.isspace() and character != "\n"):
            return
        if character in notation.PLAIN_SIGNS:
            self.add("break" if character == "&" else "sign", character, at)
        elif character in notation.SIGNS:
            self.add("sign", notation.SIGNS[character], at)
        elif character == "\n":
            self.add("break", SOURCE_LINE if self.in_mathematics else "\\\\", at)
            self.gap = BLANK
        elif character in ("$", "$$"):
            if at >= self.upright_until:
                self.display(not self.in_mathematics, at)
        elif character in ("%", "#"):
            self.comment(character, at)
        elif character == "~":
            self.gap = TEX_SPACE
        else:
            self.unusual(character, at)

    def comment(self, mark: str, at: int) -> None:
        """Pass over a comment. After plain text, a % could be meant as a remainder."""
        opens_line = not self.text[self.text.rfind("\n", 0, at) + 1 : at].strip()
        is_remainder = re.match(r"% *\w+ *(?:$|[-+*/=)])", self.text[at : at + 40], re.M)
        if mark == "%" and not self.source.is_tex and not opens_line and is_remainder:
            raise self.source.error("This % may be a remainder or start a comment. Remove it", at)
        end = self.text.find("\n", at)
        self.position = len(self.text) if end < 0 else end

    def unusual(self, character: str, at: int) -> None:
        """Read a Greek letter, a fraction such as ½, or a run of raised or lowered characters."""
        variant = _variant(character[0])
        if character in notation.NAME_CHARACTERS:
            name = notation.NAME_CHARACTERS[character]
            digits = "" if name == "pi" else (self.skip(_DIGITS) or [""])[0]
            self.add("name", name + digits, at)
        elif variant == "<fraction>":
            self.add("fraction", unicodedata.normalize("NFKC", character), at)
        elif variant in ("<super>", "<sub>"):
            self.script(variant, at)
        elif character.isalpha():
            self.add("name", character, at)
        else:
            raise self.source.error(f"Unexpected {quoted(character)}", at)

    def script(self, variant: str, at: int) -> None:
        if match := re.compile("[⁰¹²³⁴-⁹]+⁄[₀-₉]+").match(self.text, at):
            self.position = match.end()
            self.add("fraction", unicodedata.normalize("NFKC", match[0]), at)
            return
        while self.position < len(self.text) and _variant(self.text[self.position]) == variant:
            self.position += 1
        inner = Source(unicodedata.normalize("NFKC", self.text[at : self.position]))
        self.add("sign", RAISED if variant == "<super>" else "_", at)
        self.add("sign", "{", at)
        for token in _Scanner(inner, self.vocabulary, self.has_labels).scan()[:-1]:
            self.add(token.kind, token.text, at + token.at)
        self.add("sign", "}", at)

    def display(self, opens: bool, at: int) -> None:
        self.in_mathematics = opens
        self.add("break", "\\\\", at)

    def group_end(self, at: int) -> int:
        """Return the place of the brace that closes the argument of the macro just read."""
        self.skip(re.compile(r"\*?\s*"))
        depth = 0
        if self.text.startswith("{", self.position):
            for match in re.compile(r"\\.|[{}]").finditer(self.text, self.position):
                depth += {"{": 1, "}": -1}.get(match[0], 0)
                if depth == 0:
                    return match.start()
        raise self.source.error("This needs an argument in braces", at)

    def macro(self, name: str, at: int) -> None:
        if sign := notation.SIGNS.get("\\" + name):
            self.add("break" if sign in ("\\\\", "\\quad") else "sign", sign, at)
            if name == "\\":
                self.skip(_LENGTH)
                self.next_case()
        elif name in notation.NAMES or name in notation.OPERATORS:
            self.add("name", notation.NAMES.get(name, name), at)
        elif name in ("[", "]", "(", ")"):
            self.display(name in "[(", at)
        elif name in ("begin", "end"):
            self.environment(name == "begin", at)
        elif name in notation.SIZES:
            self.size(name)
        elif name in notation.UPRIGHT:
            self.upright(at)
        elif name in notation.BOLD or name in notation.ACCENTS or name in notation.BLACKBOARD:
            self.font(name, at)
        else:
            self.layout(name, at)

    def layout(self, name: str, at: int) -> None:
        if name not in notation.SPACES and name not in notation.LAYOUT and name not in _TAILS:
            raise self.source.error(f"Unknown macro \\{name}. Write out what it stands for", at)
        if name in _TAILS:
            self.skip(_TAILS[name])
        if notation.LAYOUT.get(name):
            self.position = self.group_end(at) + 1
        if name in notation.SPACES or name in ("hspace", "mspace"):
            self.gap = TEX_SPACE
        if name == "rm" and (word := re.compile(r"\s*\w+").match(self.text, self.position)):
            self.upright_until = word.end()
        self.skip(re.compile(r"\{\}"))

    def size(self, name: str) -> None:
        """Drop the size of a bracket. It tells whether a bar opens or closes."""
        at = self.position
        if self.skip(re.compile(r"\s*\.")):
            return
        opens = name == "left" or name.endswith("l")
        closes = name == "right" or name.endswith("r")
        if (opens or closes) and self.skip(re.compile(r"\s*(?:\||\\vert(?![A-Za-z]))")):
            self.add("sign", "\\lvert" if opens else "\\rvert", at)
        elif (opens or closes) and self.skip(re.compile(r"\s*[<>]")):
            self.add("sign", "\\langle" if opens else "\\rangle", at)

    def environment(self, opens: bool, at: int) -> None:
        match = self.skip(_SPELLED)
        name = match[1] if match else ""
        if name not in notation.ENVIRONMENTS:
            raise self.source.error(f"The environment {quoted(name)} is not read", at)
        self.without_brace(opens)
        # At the start of a formula these two only arrange equations.
        is_inside = opens and any(t.kind != "break" for t in self.tokens[-1:])
        if name == "array" and is_inside:
            raise self.source.error("A matrix is not read", at)
        if name == "cases":
            self.cases(opens, at)
        if opens and name not in notation.DISPLAYS:
            self.skip(_PLACEMENT)
        if opens and notation.ENVIRONMENTS[name] and not self.skip(re.compile(r"\s*[0-9]")):
            self.position = self.group_end(at) + 1
        if name in notation.DISPLAYS:
            self.display(opens, at)
        elif opens and name != "subequations":
            self.in_mathematics = True
        elif not opens:  # A condition after a block of rows belongs to them all.
            self.add("break", "\\\\", at)

    def cases(self, opens: bool, at: int) -> None:
        """Open or close cases. As a whole right side, they are one equation for each row."""
        if opens:
            starts = [n for n, token in enumerate(self.tokens) if token.text in ("\\\\", "\\quad")]
            row = self.tokens[starts[-1] + 1 if starts else 0 :]
            self.left_side = [token for token in row if token.kind != "break"]
            signs = [token.text for token in self.left_side]
            is_whole = not signs or (signs[-1] == "=" and signs.count("=") == 1)
        else:
            is_whole = not self.left_side or bool(_AFTER_CASES.match(self.text, self.position))
        if not opens or not is_whole:
            self.left_side = []
        if not is_whole:
            raise self.source.error("Write each case as an equation with its condition", at)

    def next_case(self) -> None:
        start = _BLANKS.match(self.text, self.position)
        at = start.end() if start else self.position
        if not self.text.startswith("\\end", at):
            self.tokens += [token._replace(at=at) for token in self.left_side]

    def without_brace(self, opens: bool) -> None:
        """Drop the one large brace that holds a system of equations together."""
        is_first = len(self.tokens) < 2 or self.tokens[-2].kind == "break"
        if opens and self.tokens and self.tokens[-1].text == "\\{" and is_first:
            self.tokens.pop()
        elif not opens and (brace := _CLOSING_BRACE.match(self.text, self.position)):
            is_unopened = all(token.text != "\\{" for token in self.tokens)
            self.position = brace.end() if is_unopened else self.position

    def upright(self, at: int) -> None:
        """Start an upright font. Its braces stay only where they hold a sum."""
        if re.compile(r"\s+\w").match(self.text, self.position):  # As in \mathrm i.
            return
        end = self.group_end(at)
        self.upright_until = end
        inside = self.text[self.position + 1 : end]
        if re.search("(?<!non)[-+]", inside) and not re.search("[<>=$]", inside):
            return
        self.position += 1
        self.dropped.add(end)

    def font(self, macro: str, at: int) -> None:
        match = self.skip(_LETTER)
        letter = (match[1] or match[2]) if match else ""
        name = notation.NAMES.get(letter[1:], "") if letter.startswith("\\") else letter
        if name and macro in notation.ACCENTS:
            self.add("name", name + notation.ACCENTS[macro], at)
        elif name in ("Z", "N", "R", "C") and macro in (*notation.BLACKBOARD, "mathbf", "bf"):
            self.add("name", name * 2, at)
        elif name in notation.VECTORS and macro in notation.BOLD:
            self.add("number" if name == "0" else "name", name, at)
        else:
            raise self.source.error(f"With \\{macro} this is an unknown name", at)


def _without_idle_braces(tokens: list[Token]) -> Iterator[Token]:
    """Drop the braces that only change TeX's spacing: those of {-}, and {} beside a sign."""
    operations = ("+", "-", "=", "*", ",", "±")
    place = 0
    while place < len(tokens):
        token = tokens[place]
        if token.text == "{" and (place == 0 or tokens[place - 1].text not in ("^", "_", RAISED)):
            inner, after, *_ = [*tokens[place + 1 : place + 3], tokens[-1]]
            neighbours = (tokens[place - 1], after)
            if inner.text == "}" and any(
                t.text in operations or t.kind in ("break", "end") for t in neighbours
            ):
                place += 2
                continue
            if inner.text in operations and after.text == "}":
                token = inner
                place += 2
        yield token
        place += 1


def tokens_of(
    source: Source,
    vocabulary: Vocabulary,
    has_labels: bool = False,
    faults: list[Unreadable] | None = None,
) -> list[Token]:
    r"""Return the tokens of a text. The last is of the kind `end`.

    With `has_labels` the text is a statement, so it may hold words such as `for`. With a list for
    `faults`, these are added to it and not raised.

    >>> [t.text for t in tokens_of(Source(r"\cos 2\pi\,ma_1 \tag{1}"), Vocabulary())]
    ['cos', '2', 'pi', 'm', 'a', '_', '1', '']
    """
    require_bytes(len(source.text) * _BYTES_PER_CHARACTER, "Reading this formula")
    require("work", len(source.text) * _WORK_PER_CHARACTER, "Reading this formula")
    scanner = _Scanner(source, vocabulary, has_labels)
    tokens = scanner.scan() if faults is None else scanner.scan_leniently(faults)
    return list(_without_idle_braces(tokens)) if "{" in source.text else tokens
