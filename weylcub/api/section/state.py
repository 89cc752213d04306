"""What the parts of one section share: its letters, its room, and what it has defined so far."""

from collections.abc import Callable

from weylcub.general import orbits
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C
from weylcub.rules.kinds import default_kind
from weylcub.syntax.build import equal, product, row, total
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import CENTRED_DOTS, Symbol
from weylcub.syntax.sentences import M_DEGREE, enumeration, sentence
from weylcub.syntax.tree import Name, Node
from weylcub.writing.document import Block, Content, Omission, algebra_name, go_on
from weylcub.writing.letters import Letters
from weylcub.writing.results import algebra, bases, general_orbits, rules
from weylcub.writing.results.labels import Naming, elided, listed
from weylcub.writing.trees import variable

#: The most terms of one object that are shown: on a screen, and on pages.
ROOM_ON_SCREEN = 50
ROOM_ON_PAGES = 1000
#: Up to this rank a sum over the coordinates is written out.
_SPELT_RANK = 3
#: These keep the paper's letters, whichever parts are written. The helpers of formulas yield.
FIRST_ROLES = (
    *("weight", "root", "fundamental weight", "Weyl group", "Weyl element", "reflection", "point"),
    *("coordinate", "C", "S", "stabilizer", "map", "simplex", "domain", "K", "p", "order", "index"),
    *("integrand", "number", "row", "column", "orthogonal coordinate", "angle"),
)


def about(count: float) -> str:
    """Round an estimate to the two digits that it deserves."""
    return f"{float(f'{count:.1e}'):,.0f}" if count < 10**12 else f"{count:.0e}".replace("+", "")


class Section:
    """One section while it is written."""

    def __init__(self, rs: RootData, M: int | None, room: int, letter: str) -> None:
        self.rs = rs
        #: The order that the user asked for.
        self.M = M
        self.room = room
        self.kind = default_kind(rs, C)
        self.data: dict[str, Content] = algebra.root_data(rs)
        self.passed = True
        # The m is that of the m-degree, e is Euler's number, and G may be the algebra's letter.
        self.letters = Letters(["m", "e", *("G" if "G" in rs.name else "")], variable=letter)
        self.letters.reserve(*FIRST_ROLES)
        self.letters.give("parameter", "k", is_shown=False)
        self.naming = Naming(rs, orbits.free_labels(rs), self.letters, is_introduced=True)
        self.algebra = algebra_name(rs)
        #: What the text has defined: keys of `_DEFINITIONS`, and whatever a part adds.
        self.defined: set[str] = set()
        #: The endings of the polynomials f that the text has shown.
        self.shown_polynomials: list[str] = []

    def name(self, role: str, index: int | str = "") -> Name:
        """Return the letter of a role."""
        return self.letters.name(role, index)

    @property
    def y(self) -> Symbol:
        """A point of the domain."""
        return Symbol(self.letters.variable, letter_latex(self.letters.variable))

    @property
    def variables(self) -> list[Node]:
        """The y_j."""
        return [variable(self.letters.variable, j + 1) for j in range(self.rs.rank)]

    def vector(self, name: Node, entries: list[Node]) -> Content:
        """Return y = (y_1, …, y_n)."""
        return equal(name, row(*elided(entries)) if len(entries) > 1 else entries[0])

    def given(self, *things: str) -> list[Block]:
        """Return a sentence for each of some things that the text has not defined yet."""
        blocks: list[Block] = []
        for thing in things:
            if thing not in self.defined:
                self.defined.add(thing)
                needs, define = _DEFINITIONS[thing]
                blocks += self.given(*needs)
                said = define(self)
                blocks += [go_on(said)] if isinstance(said, str) else said
        return blocks

    def left_out(self, what: str, command: str, rest: str) -> Block:
        """Name something that is too long, and the command that writes it."""
        written = rules.command(self.rs, command, rest)
        return Omission(["Left out: ", what, ". This writes it: ", written])


def _combination(factors: list[Node], vectors: list[Name]) -> Node:
    terms = list(map(product, factors, vectors))
    return total(*terms) if len(terms) <= _SPELT_RANK else total(terms[0], CENTRED_DOTS, terms[-1])


def _numbering(rs: RootData) -> str:
    """Name the numbering, where Dynkin's and Bourbaki's differ."""
    if rs.numbering == "custom" or not set("EG") & set(rs.name):
        return ""
    return f" in {rs.numbering.title()}'s numbering"


def _bases(section: Section) -> str:
    letters = section.letters
    i = letters["number"]
    return sentence(
        *("Let ", bases.vector("root", i, letters), " be the simple roots of ", section.algebra),
        *(
            _numbering(section.rs),
            ", ",
            bases.vector("coroot", i, letters),
            " the simple coroots, ",
        ),
        *(bases.vector("weight", i, letters), " the fundamental weights and "),
        *(bases.vector("coweight", i, letters), " the fundamental coweights."),
    )


def _group(section: Section) -> str:
    return sentence(
        "Let ", section.name("Weyl group"), " be the Weyl group of ", section.algebra, "."
    )


def _weight(section: Section) -> str:
    labels: list[Node] = [*bases.labels_of(section.rs, section.letters)]
    whole = _combination(labels, bases.vectors(section.rs, "weight", section.letters))
    noun = "its labels, as " if len(labels) > 1 else "its label, as "
    return sentence(
        "A weight ",
        equal(section.name("weight"), whole),
        " is written by ",
        noun,
        row(*elided(labels)),
        ".",
    )


def _point(section: Section) -> str:
    coroots = bases.vectors(section.rs, "coroot", section.letters)
    whole = _combination(section.naming.coordinates, coroots)
    return sentence("A point is written as ", equal(section.name("point"), whole), ".")


def _functions(section: Section) -> str:
    weight = section.letters["weight"]
    return sentence(
        *("Let ", section.name("C", weight), " and ", section.name("S", weight)),
        *(
            " be the symmetric and the antisymmetric orbit function of ",
            section.name("weight"),
            ", and ",
        ),
        *(section.name("stabilizer", weight), " the order of its stabilizer."),
    )


def _map(section: Section) -> list[Block]:
    return general_orbits.map_definition(section.rs, section.letters)


def _domain(section: Section) -> str:
    return sentence(
        *(
            "Let ",
            section.name("domain"),
            " be the image of ",
            section.name("map"),
            ", with the points ",
        ),
        *(section.vector(section.y, section.variables), "."),
    )


def _weight_polynomial(section: Section) -> str:
    return sentence(
        "Let ", section.name("K"), " be the weight polynomial of ", section.name("domain"), "."
    )


def _degree(section: Section) -> str:
    rs = section.rs
    degrees = [rs.m_degree(rs.fundamental(j)) for j in range(rs.rank)]
    opening = sentence("The ", M_DEGREE, " of a polynomial is ")
    kind = (
        "its degree"
        if rs.is_simple
        else "the largest of its degrees in the variables of each factor"
    )
    if max(degrees) == 1:
        return sentence(opening, "here its total degree." if rs.is_simple else f"{kind}.")
    return sentence(
        *(
            opening,
            kind,
            " when " if rs.is_simple else ", where ",
            listed(elided(section.variables)),
        ),
        *(" are given the degrees ", enumeration(list(map(str, degrees))), "."),
    )


#: Each thing, with those that its sentence needs.
_DEFINITIONS: dict[str, tuple[tuple[str, ...], Callable[[Section], str | list[Block]]]] = {
    "bases": ((), _bases),
    "group": ((), _group),
    "weight": (("bases",), _weight),
    "point": (("bases",), _point),
    "functions": (("weight",), _functions),
    "map": ((), _map),
    "domain": (("map",), _domain),
    "K": (("domain",), _weight_polynomial),
    "degree": (("domain",), _degree),
}
