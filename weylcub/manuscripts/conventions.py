"""What a statement's symbols mean at its place: its algebra, numbering, coordinates and names."""

import re
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError, LimitError, choose, quoted
from weylcub.reading.definitions import with_definitions
from weylcub.reading.names import cartan_type
from weylcub.reading.options import read_coords, rule_and_measure
from weylcub.reading.own_names import scaled_families
from weylcub.reading.parameters import read_declared, read_k
from weylcub.reading.printed import names_for
from weylcub.reading.vocabulary import Names, vocabulary_of
from weylcub.roots.cartan import NUMBERINGS
from weylcub.roots.data import RootData, root_data
from weylcub.roots.parameters import Parameter
from weylcub.rules.kind import RuleKind
from weylcub.syntax.vocabulary import Vocabulary

_FONT = r"(?:\\(?:math[a-z]+|operatorname|text[a-z]*|rm|bf)\s*)"
_SIMPLE = (
    rf"\{{?{_FONT}?\{{?(?:(?:BC|[A-G])\}}{{0,2}}\s*(?:_\s*\{{\s*[0-9]+\s*\}}|_\s*[0-9]|[0-9]+\b)"
    r"|(?:SU|SO|Sp|USp|Spin|su|so|sp|sl)\}{0,2}\s*\([0-9]+\))"
)
#: The name of an algebra in running text. One with a mark, such as A_2^{(1)}, is another,
#: and |F_4| counts a grid.
ALGEBRA = re.compile(
    rf"(?<![A-Za-z\\_^|#]){_SIMPLE}(?:\s*(?:\\times|\\oplus|[x×⊕+])\s*{_SIMPLE})*+(?!\s*[\^(])"
)
#: The first line of what weylcub writes.
BANNER = re.compile(r"([A-G][A-G0-9x, ]+), (dynkin|bourbaki|custom) numbering(.*)")
#: The comment by which it names the letter and the kind of its coordinates.
OWN_COORDINATES = re.compile(r"The ([a-zA-Z]+)_j are the (real|orbit|character|scaled) coordinates")
#: A symbol, after all that only looks like one: upright words, and marks as in K^s.
_SYMBOL = re.compile(
    r"\\(?:text\w*|math\w+|operatorname|begin|end|label)\{[^{}]*\}|\^\{?[a-z]\}?"
    r"|\b[a-z]{4,}\b|(\\[A-Za-z]+|[A-Za-z])"
)
DIRECTIVE = re.compile(r"%*\s*weylcub\s*:\s*(\S*)\s*(.*)", re.S)
_NORMALIZATIONS = ("monic", "unit", "orthonormal")


def algebras_in(text: str) -> list[str]:
    """Return the algebras that a heading, a caption or a sentence names."""
    found = []
    for match in ALGEBRA.finditer(text):
        name = re.sub(rf"{_FONT}|[{{}}\s_]", "", match[0])
        with suppress(InputError, LimitError):
            found.append(cartan_type(re.sub(r"\\times|\\oplus", "x", name)).name)
    return list(dict.fromkeys(found))


def in_y(text: str, letter: str) -> str:
    """Write y for the letter of the coordinates. Nothing moves in the text."""
    return _SYMBOL.sub(lambda use: "y".rjust(len(letter)) if use[1] == letter else use[0], text)


class Settings(NamedTuple):
    """What the directives say. None is what they leave open."""

    algebra: object = None
    numbering: str | None = None
    coords: Coordinates = "real"
    normalization: str = "monic"
    k: str | None = None
    rule: str | None = None
    parameters: str | None = None
    let: tuple[str, ...] = ()

    def directed(self, name: str, value: str) -> "Settings":
        """Return the settings after a directive."""
        if name not in self._fields or not value:
            names = ", ".join(self._fields)
            raise InputError(
                f"The directive {quoted(f'{name} {value}')} is not known. Write skip, or one of "
                f"{names} with its value."
            )
        if name == "algebra":
            cartan_type(value)
        elif name == "parameters":
            read_declared(value)
        elif name == "let":
            return self._replace(let=(*self.let, value))
        elif name == "coords":
            return self._replace(coords=read_coords(value))
        elif name in ("numbering", "normalization"):
            value = choose(value, NUMBERINGS if name == "numbering" else _NORMALIZATIONS, name)
        return self._replace(**{name: value})  # type: ignore[arg-type]


class Conventions:
    """Settings that name an algebra, as the readers and the provers need them."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        algebra = settings.algebra
        if isinstance(algebra, RootData):
            self.rs = algebra
        else:
            self.rs = root_data(cartan_type(algebra, settings.numbering))

    def but(self, **changes: object) -> "Conventions":
        """Return the same conventions with some changes."""
        return Conventions(self.settings._replace(**changes))  # type: ignore[arg-type]

    @cached_property
    def k(self) -> Parameter | None:
        """The k of a directive."""
        return None if self.settings.k is None else read_k(self.rs, self.settings.k, symbolic=True)

    @cached_property
    def names(self) -> Names:
        """The names of a statement. Authors use P for many things, so it needs a k."""
        names = names_for(self.rs, self.k, self.settings.parameters)
        families = {n: k for n, k in names.families.items() if n != "P" or self.k is not None}
        names = names._replace(families=families, declarable=False)
        if self.settings.normalization != "monic":
            names = names._replace(computed=scaled_families(self.rs, names))
        return with_definitions(self.rs, names, self.settings.let)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """Those names, for the grammar."""
        return vocabulary_of(self.rs, self.names)

    @cached_property
    def rule(self) -> tuple[RuleKind, Parameter]:
        """The rule that index sets, nodes and weights belong to, and its measure."""
        k = self.k if self.k is not None and self.k.is_rational else None
        return rule_and_measure(self.rs, self.settings.rule, k)

    def renumbered(self) -> list[tuple["Conventions", str]]:
        """Return the other numberings of the algebra, each with the directive that gives it."""
        name = self.rs.name
        if name in ("B2", "C2"):  # One root system, with its two simple roots exchanged.
            other = "B2" if name == "C2" else "C2"
            return [(self.but(algebra=other), f"algebra {other}")]
        others = ((self.but(algebra=name, numbering=n), f"numbering {n}") for n in NUMBERINGS)
        return [(other, words) for other, words in others if other.rs.cartan != self.rs.cartan]
