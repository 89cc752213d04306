"""The formulas in a document that weylcub wrote, and what its sentences say about them."""

import re

from weylcub.arithmetic.aliases import Expr
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.reading.expressions import USUAL, Names, parse
from weylcub.reading.functions import read_poly, symbol_value
from weylcub.reading.labels import read_weight
from weylcub.reading.loading import read_printed_k
from weylcub.reading.names import cartan_type, own_matrix
from weylcub.reading.options import read_coords
from weylcub.reading.vocabulary import families_of
from weylcub.roots.data import RootData, provenance, root_data
from weylcub.roots.parameters import (
    Basis,
    MacdonaldParameters,
    parts_of,
    weight_symbols,
)
from weylcub.torus.coordinates import LETTERS, variables
from weylcub.verification import checks

_HEADING = re.compile(
    r"(?m)^[#%*] ?([A-G][A-G0-9x]+), (dynkin|bourbaki|custom) numbering( \[[-0-9\[\], ]*\])?\*?[ "
    r"\t]*\r?$"
)
_SENTENCE = r"#|Here \$?[kq]|The parameter is|Probabilistic check|The measure is"
#: What a document holds beside its formulas: its frame in LaTeX, its heading, and its sentences.
_WORDS = re.compile(
    r"\\documentclass.*?\\begin\{document\}|\\end\{document\}|\\begin\{flushleft\}.*?\\end\{flushleft\}"
    r"|\\begingroup\\emergencystretch=\\linewidth|\\par\\endgroup|^\\noindent [^\n]*|<!--.*?-->"
    r"|^\*[^\n]* numbering[^\n]*|^(?:Here|The|These|Probabilistic) .*?\.[ \t]*$",
    re.M | re.S,
)
_POLYNOMIAL = re.compile(r"(p(?:_S[sl]?|_k)?)\(([0-9,]+)\)|K[slpm]?[0-9]*")
_STATEMENT = re.compile(rf"(?m)^[ \t]*(?=(?:{_SENTENCE}|[A-Za-z][\w()\[\],*]* ?=))")


def heading(text: str) -> RootData | None:
    """Return the algebra that the first line of a document names, if it does."""
    if match := _HEADING.match(text.lstrip("\ufeff \t\r\n")):
        return own_matrix(match[3]) if match[3] else root_data(cartan_type(match[1], match[2]))
    return None


def require_same(stated: RootData, rs: RootData) -> None:
    """Refuse a document of another algebra, or in another numbering."""
    if (stated.name, stated.cartan) != (rs.name, rs.cartan):
        raise InputError(
            f"This polynomial was written for {provenance([stated])}, not for {provenance([rs])}."
        )


class Printout:
    """The equations of a text, and what its sentences say about them."""

    def __init__(self, rs: RootData, text: str) -> None:
        self.rs = rs
        self.text = text
        statements = [part.strip() for part in _STATEMENT.split(text)]
        words = " ".join(" ".join(s.split()) for s in statements if re.match(_SENTENCE, s))
        words = " ".join(words.replace("$", "").split())
        pairs = [s.partition("=") for s in statements if s and not re.match(_SENTENCE, s)]
        if (
            len(pairs) > 1 and pairs[-1][0] == pairs[-2][0]
        ):  # The last of `--steps`, and the result.
            pairs = pairs[-1:]
        self.equations = {left.strip(): right for left, _, right in pairs}
        k = re.search(
            r"Here k(?:_s)? = (.*?)(?: and k_l = (.*?))?\.(?: |$)|parameter is (k) ", words
        )
        self.k: Basis | None = read_printed_k(rs, [v for v in k.groups() if v]) if k else None
        macdonald = re.search(r"Here q = (.*?) and t = (.*?)\.(?: |$)", words)
        if macdonald:
            q = read_printed_k(root_data(cartan_type("A1")), [macdonald[1]]).long
            self.k = MacdonaldParameters(q, read_printed_k(rs, [macdonald[2]]))
        listed = re.search(r"# The parameters are (.*?)\.", words)
        names = {
            str(s)
            for v in (self.k.values if self.k else ())
            for s in getattr(v, "free_symbols", ())
        }
        self.parameters = {
            n: sympy.Symbol(n) for n in (*names, *(listed[1].split(", ") if listed else ()))
        }
        stated = re.search(
            r"# The ([a-zA-Z]+)_j are the (real|orbit|character|scaled) coordinates", words
        )
        self.states_letter = stated is not None
        if "\\" in text or "$" in text:  # Only plain text says what a letter stands for.
            self.letter, self.coords = "y", read_coords("real")
        elif stated:
            self.letter = stated[1]
            self.coords = read_coords(stated[2])
        else:
            self.letter, self.coords = self._identified()

    def without_words(self) -> str:
        """Return the text with spaces in the place of all words, so that no formula moves."""
        return _WORDS.sub(lambda words: re.sub(".", " ", words[0]), self.text)

    def values(self) -> dict[str, Expr]:
        """Return the parameters, and the variables if they have a letter of their own."""
        is_polynomial = any(_POLYNOMIAL.fullmatch(left) for left in self.equations)
        if self.letter == LETTERS[self.coords] or not (self.states_letter or is_polynomial):
            return self.parameters
        pairs = enumerate(in_real(self.rs, self.coords), start=1)
        return {f"{self.letter}{j}": value for j, value in pairs} | self.parameters

    def _read(self, right: str, letter: str, values: list[Expr]) -> Expr:
        known = {
            f"{letter}{j + 1}": value
            for j, value in enumerate(values)
            if f"{letter}{j + 1}" in right
        }
        families = families_of(self.k)
        return parse(self.rs, right, Names(known | self.parameters, True, families=families))

    def _identified(self) -> tuple[str, Coordinates]:
        """Return the letter and the coordinates. Release 0.1.0 wrote any letter with no remark.

        The left side then tells in which coordinates the right side is true.
        """

        left, right = list(self.equations.items())[-1] if self.equations else ("", "")
        names = (
            m for m in re.finditer(r"\b([a-zA-Z]+)[0-9]+\b", right) if m[0] not in self.parameters
        )
        letter = next((m[1] for m in names), "y")
        usual: Coordinates = next(
            (coords for coords, its_letter in LETTERS.items() if its_letter == letter), "real"
        )
        name = _POLYNOMIAL.fullmatch(left)
        if (
            not name
            or not (name[1] or left in weight_symbols(self.rs))
            or (letter == "y" and len(right) > 10**5)
        ):
            return letter, usual
        for coords in dict.fromkeys((usual, *LETTERS)):
            try:
                expression = self._read(right, letter, sympy.symbols(variables(self.rs, coords)))
                terms = read_poly(self.rs, expression)[1]
                if name[1]:
                    k = USUAL.families.get(name[1], self.k)
                    if k is None:
                        break
                    agrees = checks.check_polynomial(
                        self.rs, terms, coords, read_weight(self.rs, name[2]), k
                    )
                else:
                    agrees = checks.check_weight(
                        self.rs, terms, coords, weight_symbols(self.rs)[left]
                    )
            except InputError:
                break
            if agrees:
                return letter, coords
        return letter, usual

    def formulas(self, values: list[Expr]) -> dict[str, Expr]:
        """Return the one formula, or the factors of K, with these values of the variables."""
        lefts = list(self.equations)
        parts = parts_of(self.rs)
        if lefts == ["K", *(part.symbol for part in parts)]:
            return {
                p.name: self._read(self.equations[p.symbol], self.letter, values) for p in parts
            }
        if len(lefts) != 1:
            raise InputError(
                f"This text holds {len(lefts)} formulas, where one is needed. Keep only one."
            )
        return {lefts[0]: self._read(self.equations[lefts[0]], self.letter, values)}


def in_real(rs: RootData, coords: Coordinates) -> list[Expr]:
    """Return the variables of some coordinates in terms of y."""
    return [symbol_value(rs, name) for name in variables(rs, coords)]


def load_text(rs: RootData, text: str) -> Expr:
    """Return the `Poly` in a text of `poly` or `weight`, or the factors of K."""

    printout = Printout(rs, text)
    left = next(iter(printout.equations), "")
    if not re.fullmatch(r"[A-Za-z0-9]+|p\w*\([0-9,]+\)", left) or left in (
        "f",
        "sum",
        "integral",
        "L",
    ):
        raise InputError("Of the text formats, only polynomials load. Write other results as JSON.")
    names = sympy.symbols(variables(rs, printout.coords))
    try:
        polynomials = {name: sympy.Poly(f, *names) for name, f in printout.formulas(names).items()}
    except sympy.PolynomialError:  # A closed form, with a quotient or a discriminant.
        return sympy.Mul(*printout.formulas(names).values())
    return polynomials if len(polynomials) > 1 else polynomials.popitem()[1]
