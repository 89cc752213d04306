"""A user's words in LaTeX, where every character must stay text."""

import re
import unicodedata

from weylcub.base.errors import InputError
from weylcub.reading.options import GREEK

_CAPITALS = "gamma delta theta lambda xi pi sigma upsilon phi psi omega"
_SYMBOLS = {
    **{character: "\\" + character for character in "&%$#{}"},
    **{character: f"{{{character}}}" for character in "[]"},
    "\\": r"\textbackslash{}",
    "_": r"\_\allowbreak{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "…": r"\dots{}",
    "§": r"\S{}",
    "°": r"$^\circ$",
    "‘": "`{}",
    "’": "'{}",
    "“": "``{}",
    "”": "''{}",
    "„": ",,{}",
    "′": "$'$",
    "⁄": "/",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "æ": r"\ae{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≠": r"$\neq$",
    "≈": r"$\approx$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "→": r"$\to$",
    "∞": r"$\infty$",
    "∫": r"$\int$",
    "∈": r"$\in$",
    "√": r"$\surd$",
    "⟨": r"$\langle$",
    "⟩": r"$\rangle$",
    "∑": r"$\sum$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def _character(character: str) -> str:
    """Return the LaTeX that prints one character, or refuse it."""
    if character in _SYMBOLS or " " <= character <= "~":
        return _SYMBOLS.get(character, character)
    words = unicodedata.name(character, "").lower().replace("lamda", "lambda").split()
    if words[:3] == ["greek", "small", "letter"] and words[-1] in GREEK:
        return f"$\\{words[-1]}$"
    if words[:3] == ["greek", "capital", "letter"] and words[-1] in _CAPITALS.split():
        return f"$\\{words[-1].title()}$"
    plain = unicodedata.normalize("NFKD", character)
    if words[:1] in (["subscript"], ["superscript"]):
        return f"${{}}{'_' if words[0] == 'subscript' else '^'}{{{plain.replace('−', '-')}}}$"
    if len(plain) == 2 and plain[0].isascii() and plain[1] in _ACCENTS:
        base = r"\i" if plain[0] == "i" else plain[0]
        return f"\\{_ACCENTS[plain[1]]}{{{base}}}"
    if plain != character and not any(map(unicodedata.combining, plain)):
        return "".join(map(_character, plain))
    raise InputError(
        f"Plain LaTeX cannot print the character U+{ord(character):04X}. Take it out of the text."
    )


def escape_words(text: str) -> str:
    """Return LaTeX that prints some words, with a space at each end where they have one."""
    if text.isalnum() and text.isascii():
        return text
    characters = unicodedata.normalize("NFC", re.sub(r"\s+", " ", text))
    written = ""
    for character in characters:
        latex = _character(character)
        is_ligature = latex[0] in "-'" and written.endswith(latex[0])  # Such as -- for a dash.
        written += "{}" + latex if is_ligature else latex
    return written


def escape(text: str) -> str:
    r"""Return LaTeX that prints the text.

    >>> print(escape("50% of Ω & more"))
    50\% of $\Omega$ \& more
    """
    return escape_words(text.strip())
