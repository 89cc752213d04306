"""The widths of formulas and words in Computer Modern, in points at 10 pt, rounded up."""

import re
from collections.abc import Iterable

from weylcub.base.caches import cached

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.")
_POWER = r"\\?[a-z]+_\{[0-9]+\}(?:\^\{[0-9]+\})?"
_PLAIN_TERM = re.compile(rf"([+-]?)([0-9]*)((?:{_POWER})*)")
_POWERS = re.compile(_POWER)
_MATRIX = re.compile(r"(.*)\\left\(\\begin\{array\}\{r+\}(.*)\\end\{array\}\\right\)(.*)")
#: The space between the columns of an `array`, and its two large brackets.
_COLUMN_GAP = 10
_BRACKETS = 20
_SIGN = 12.25
#: For a piece of up to so many characters, the size of a fraction makes little difference.
_SHORT_PIECE = 40
DIGIT = 5.0
_SCRIPT = 0.8
#: In the small fonts of a table, scripts shrink less than the text does.
_SMALL_SCRIPT = 0.88


def _table(groups: dict[float, str]) -> dict[str, float]:
    return {name: size for size, names in groups.items() for name in names.split()}


_MATH = _table(
    {
        0: r"$ \mathrm \mathit \mathbf \text \operatorname \allowbreak \overline \tilde \hat",
        1.7: r"\, \left \right \big \bigl \bigr \bigm",
        2.8: r". [ ] | ! \lvert \rvert",
        3.9: r"( ) i l t \iota \langle \rangle \biggl \biggr",
        4.5: r", b c \epsilon \ell \lfloor \rfloor",
        DIGIT: r"0 1 2 3 4 5 6 7 8 9 / e j o p q r s \delta \varepsilon \theta \xi \star \{ \}",
        5.3: "a d g k v y z I",
        6: r"f h n u x \zeta \eta \rho \tau \gamma \kappa \lambda \mu \nu \phi \partial \pi",
        7.5: r"\alpha \beta \sigma \chi \psi \omega \Gamma \Omega \Pi \cdot J L S w A T Z",
        8.4: r"\sqrt \surd \mid \biggm B C E F G O P Q R U V Y",
        10: r"\quad m D H K N X",
        11: "M W",
        _SIGN: r"+ - \times \pm",
        13.4: r"= < > \geq \leq \neq \in \equiv \dots \cdots",
        17: r"\cos \sin \log \det \sum \prod \int \binom",
        20: r"\exp \tan \min \max \qquad",
        41: r"\pmod",
    }
) | {" ": 0, r"\ ": 3.4}
_TEXT = _table(
    {3.4: "i l f j . , ( ) -", 4.5: "r s t I c e z", 5.6: "a g o k q v x y b d h n p u", 8.4: "m w"}
)


def width(latex: str) -> float:
    """Return the width of a formula."""
    if plain := _PLAIN_TERM.fullmatch(latex):  # Nearly all of a long polynomial.
        powers = sum(map(_measured, _POWERS.findall(plain[3])))
        return _SIGN * len(plain[1]) + DIGIT * len(plain[2]) + powers
    if matrix := _MATRIX.fullmatch(latex):
        rows = (map(width, row.split("&")) for row in matrix[2].split("\\\\"))
        columns = sum(max(column) + _COLUMN_GAP for column in zip(*rows, strict=True))
        return _measured(matrix[1] + matrix[3]) + columns + _BRACKETS
    return _measured(latex)


def width_in_table(latex: str) -> float:
    """Return the width of a formula whose fractions are small."""
    return width(latex.replace(r"\frac", r"\tfrac") if len(latex) > _SHORT_PIECE else latex)


@cached(4096)
def _measured(latex: str) -> float:
    """Add up the widths of the tokens of a formula, in points."""
    tokens = iter(_TOKEN.findall(latex))

    def row(listed: Iterable[str], small: bool) -> float:
        total = script = 0.0
        for token in listed:
            if token in ("^", "_"):  # An index and a power stand one above the other.
                # TeX's smallest type is so wide that an index of an index is no narrower.
                size = (1 if small else _SCRIPT) * row([next(tokens, " ")], True) + 0.5
                total = total + max(size - script, 0)
                script = size
                continue
            script = 0
            if token == "{":
                total += row(iter(lambda: next(tokens, "}"), "}"), small)
            elif token == r"\tfrac":
                total += (
                    _SMALL_SCRIPT * max(row([next(tokens)], True), row([next(tokens)], True)) + 2.4
                )
            elif token == r"\frac":
                total += max(row([next(tokens)], small), row([next(tokens)], small)) + 2.4
            else:
                total += 7.8 if small and token in "+-" else _MATH.get(token, 7.5)
        return total

    return row(tokens, False)


def text_width(latex: str) -> float:
    """Return the width of words, with mathematics between dollar signs."""
    parts = latex.split("$")
    letters = _TOKEN.findall(re.sub("[{}]", "", "".join(parts[::2])))
    sizes = (_TEXT.get(c, 3.4 if c == " " else DIGIT if c.isdigit() else 8) for c in letters)
    return sum(sizes) + sum(map(width, parts[1::2]))
