"""The formulas in a document that weylcub wrote, and what its sentences say about them."""

import re
from collections.abc import Iterable
from functools import cached_property

from weylcub.arithmetic.aliases import Expr
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError, quoted
from weylcub.base.libraries import sympy
from weylcub.reading.displays import displays_of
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
    Parameter,
    parts_of,
    weight_symbols,
)
from weylcub.syntax.roles import MACDONALD_ROLES, usual_letter
from weylcub.torus.coordinates import LETTERS, variables
from weylcub.verification import checks

_HEADING = re.compile(
    r"(?m)^[#%*] ?([A-G][A-G0-9x]+), (dynkin|bourbaki|custom) numbering( \[[-0-9\[\], ]*\])?\*?[ "
    r"\t]*\r?$"
)
_POLYNOMIAL = re.compile(r"(p(?:_S[sl]?|_k)?)\(([0-9,]+)\)|K[slpm]?[0-9]*")
#: The sentence that gives k, with @ for its letter.
_K = r"Here @(?:_s)? = (.*?)(?: and @_l = (.*?))?\.(?: |$)|parameter is (k) "
#: The sentence that gives q and t, with a place for each letter.
_Q_AND_T = r"Here {} = (.*?) and {} = (.*?)\.(?: |$)"
#: What bare LaTeX has of these sentences beside its last formula, up to the end of the formula.
PARAMETER_CONDITION = re.compile(
    r"\\quad\\text\{where \}(.*?)(?=[.,]?\s*(?:\\end\{|$))",
    re.M,
)
_PARAMETERS = re.compile(r"The parameters are (.*?)\.")
_COORDINATES = re.compile(r"The ([a-zA-Z]+)_j are the (real|orbit|character|scaled) coordinates")
_LETTER = re.compile(r'The letter ([A-Za-z]+) has the role "([A-Za-z ]+)"')
#: Where LaTeX may break a formula in a sentence.
_BREAK = re.compile(r"\\(?:allowbreak|penalty[0-9]+)(?:\{\})?")
_EQUATION = re.compile(r"(?m)^[ \t]*(?=[A-Za-z][\w()\[\],*]* ?=)")


def heading(text: str) -> RootData | None:
    """Return the algebra that the first line of a document names, if it does."""
    if match := _HEADING.match(text.lstrip("\ufeff \t\r\n")):
        return own_matrix(match[3]) if match[3] else root_data(cartan_type(match[1], match[2]))
    return None


def on_one_line(words: str) -> str:
    """Return sentences without their line ends, and without the marks that allow further ones."""
    return " ".join(_BREAK.sub(" ", words).split())


def require_same(stated: RootData, rs: RootData) -> None:
    """Refuse a document of another algebra, or in another numbering."""
    if (stated.name, stated.cartan) != (rs.name, rs.cartan):
        raise InputError(
            f"This polynomial was written for {provenance([stated])}, not for {provenance([rs])}."
        )


def _parameter(rs: RootData, texts: list[str]) -> Parameter:
    """Read a printed k or t. Semicolons part the factors of a product, as in (0; 1, 1/2)."""
    if ";" not in texts[0]:
        return read_printed_k(rs, texts)
    parts = texts[0].strip()[1:-1].split(";")
    if len(parts) != len(rs.factors):
        raise InputError(f"The parameter {quoted(texts[0])} needs a part for each factor.")
    pairs = zip(rs.factors, parts, strict=True)
    rows = (read_printed_k(factor, [f"({part})"]).on(factor) for factor, part in pairs)
    return Parameter.of(rs, (value for row in rows for value in row))


class Printout:
    """The formulas of a document, and what its sentences say about them."""

    def __init__(self, rs: RootData, text: str) -> None:
        self.rs = rs
        self.text = text
        #: The places of the displayed formulas.
        self.displays = displays_of(text)
        self.words = self.words_between(0, len(text))
        self.is_typeset = text.lstrip("\ufeff \t\r\n")[:1] != "#"
        #: The roles whose letters are not the usual ones.
        self.letters = {role: letter for letter, role in _LETTER.findall(self.words)}
        #: The letter of the parameter k.
        self.parameter = self.letters.get("parameter", "k")
        #: The letters of q and t.
        self.macdonald = [self.letter_of(role) for role in MACDONALD_ROLES]
        self.k = self._basis()
        listed = _PARAMETERS.search(self.words)
        values = self.k.values if self.k else ()
        names = {str(s) for value in values for s in getattr(value, "free_symbols", ())}
        names |= set(listed[1].split(", ") if listed else ())
        self.parameters = {name: sympy.Symbol(name) for name in names}
        stated = _COORDINATES.search(self.words)
        self.states_letter = stated is not None
        if stated:
            self.letter, self.coords = stated[1], read_coords(stated[2])
        else:
            self.letter, self.coords = self._usual() if self.is_typeset else self._identified()

    def letter_of(self, role: str) -> str:
        """Return the letter that a role has in this document."""
        return self.letters.get(role) or usual_letter(role)

    def words_between(self, start: int, end: int) -> str:
        """Return the words of a part of the document on one line, without their dollar signs."""
        parts = []
        for first, last in self.displays:
            if start <= first < end:
                parts.append(self.text[start:first])
                start = last
        return on_one_line(" ".join([*parts, self.text[start:end]]).replace("$", ""))

    def without_words(self, displays: Iterable[tuple[int, int]] | None = None) -> str:
        """Return the text with spaces around some displays or all, so that no formula moves."""
        parts: list[str] = []
        place = 0
        for first, last in self.displays if displays is None else displays:
            blank = re.sub(".", " ", self.text[place:first])
            # In plain text and in bare LaTeX, only the words between two displays part them.
            parts += [blank.replace(" ", ";", 1) if parts else blank]
            parts += [self.text[first:last]]
            place = last
        return "".join(parts)

    @cached_property
    def equations(self) -> dict[str, str]:
        """The two sides of each equation of a plain text."""
        shown = "\n".join(self.text[first:last] for first, last in self.displays)
        pairs = [part.partition("=") for part in map(str.strip, _EQUATION.split(shown)) if part]
        if len(pairs) > 1 and pairs[-1][0] == pairs[-2][0]:  # The last of --steps, and the result.
            pairs = pairs[-1:]
        return {left.strip(): right for left, _, right in pairs}

    def _basis(self) -> Basis | None:
        """Return the k, or the q and t, that a sentence gives."""
        words = self.words
        if shown := PARAMETER_CONDITION.search(self.text):  # What the page shows is what counts.
            words = "Here " + shown[1].replace(r"\text{ and }", " and ") + "."
        words = re.sub(r"\\[Bb]igg?[lr]", "", words)
        if macdonald := re.search(_Q_AND_T.format(*self.macdonald), words):
            q = read_printed_k(root_data(cartan_type("A1")), [macdonald[1]]).long
            return MacdonaldParameters(q, _parameter(self.rs, [macdonald[2]]))
        k = re.search(_K.replace("@", self.parameter), words)
        return _parameter(self.rs, [value for value in k.groups() if value]) if k else None

    def _usual(self) -> tuple[str, Coordinates]:
        """Return the letter and the coordinates of a document that does not name them."""
        shown = self.without_words()
        for coords, letter in LETTERS.items():
            if re.search(rf"(?<![A-Za-z]){letter}(?:_\{{)?[0-9]", shown):
                return letter, coords
        return "y", "real"

    def values(self) -> dict[str, Expr]:
        """Return the parameters, and the variables if they have a letter of their own."""
        if self.letter == LETTERS[self.coords]:
            return self.parameters
        if not (self.states_letter or any(map(_POLYNOMIAL.fullmatch, self.equations))):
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
        if not name and re.search(r"[\[(]", left):  # Such as G[1,2], whose last entry may be 0.
            return self._usual()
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
        K = self.letter_of("K")
        factors = {K + part.symbol.removeprefix("K"): part.name for part in parts_of(self.rs)}
        if lefts == [K, *factors]:
            return {
                name: self._read(self.equations[left], self.letter, values)
                for left, name in factors.items()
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
    if not re.fullmatch(r"[A-Za-z0-9]+|[pP]\w*\([0-9,]+\)", left) or left in (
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
