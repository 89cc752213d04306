"""The letters of one document. Each is given out once, so that it has one meaning there."""

from collections.abc import Container, Iterable

from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.roles import ROLES, usual_letter
from weylcub.syntax.tree import Name
from weylcub.writing.document import Remark

_SPARE = "v g b q z xi eta zeta sigma tau psi phi gamma delta beta mu nu upsilon iota s w"
_SPARE_CAPITALS = "Y R J L Phi Psi Theta Xi Lambda Gamma Upsilon Delta V U T Q"


def _letters_of(name: str) -> set[str]:
    """Return the letter that a name shows. The label l1 is l in plain text, and λ in print."""
    letter = name.partition("_")[0].rstrip("0123456789")
    return {letter, "lambda"} if letter == "l" else {letter}


class Letters:
    """Gives each role the first of its letters that neither the user nor another role has taken."""

    def __init__(self, *names: Iterable[object], variable: str = "y") -> None:
        """Start from the names of the user's labels and parameters, and the variables' letter."""
        self.variable = variable
        self._taken = {x for group in names for name in group for x in _letters_of(str(name))}
        self._taken |= {*_letters_of(variable), "o"}  # An index o would be read as 0.
        self._given: dict[str, str] = {}

    def __getitem__(self, role: str) -> str:
        if role not in self._given:
            suited = ROLES[role].split()
            spare = _SPARE_CAPITALS if suited[0][0].isupper() else _SPARE
            choices = (*suited, *spare.split(), *_SPARE.split(), *_SPARE_CAPITALS.split())
            free = (letter for letter in choices if letter not in self._taken)
            # Only dozens of the user's own names leave none. A word is then set as one symbol.
            self._given[role] = next(free, role.replace(" ", ""))
            self._taken.add(self._given[role])
        return self._given[role]

    def reserve(self, *roles: str) -> None:
        """Give out the letters of some roles now, so that later ones have to yield."""
        for role in roles:
            self.__getitem__(role)

    def give(self, role: str, letter: str, is_shown: bool = True) -> None:
        """Let a role have a letter, as when it is the user's and the user means the same by it."""
        self._given[role] = letter
        if is_shown:
            self._taken.add(letter)

    def name(self, role: str, index: int | str = "") -> Name:
        """Return the letter of a role, with a number or another letter as its index."""
        letter = self[role]
        if role == "weight" and letter == "lambda" and isinstance(index, int):
            return Name(f"l{index}")
        return Name(f"{letter}_{index}" if index and isinstance(index, str) else f"{letter}{index}")

    def symbol(self, role: str, text: str, latex: str) -> Symbol:
        """Return the letter of a role with marks. Each pattern has @ where the letter stands."""
        letter = self[role]
        return Symbol(text.replace("@", letter), latex.replace("@", letter_latex(letter)))

    def remarks(self, roles: Container[str] = ROLES) -> list[Remark]:
        """Name the letters that are not the usual ones, so that the formulas can be read back."""
        return [
            Remark(f'The letter {letter} has the role "{role}", whose usual letter is taken.')
            for role, letter in self._given.items()
            if letter != usual_letter(role) and role in roles
        ]
