"""The one table of names: what an algebra's symbols stand for, and what each of them takes.

| name | takes | stands for |
|---|---|---|
| y1, z1, s1 | | the coordinates of a point y |
| chi1, K, Ks, Kl, Kp, Km | a point y | a fundamental character, K and its factors |
| p, p_S, p_Ss, p_Sl, chi, P, p_k, p_qt | a weight, a point y | the polynomials |
| C, S, Ss, Sl | a weight, a point x | the orbit functions |
| X, X1, Z1 | a point x | the map X, its components, and Z_j = C_{ω_j} |
| h | a weight | the order of its stabilizer |
| a1, x | | the coordinates of x in the simple coroots, and x itself |
| lambda, mu, nu, rho, omega1, alpha1, omega1v, alpha1v | | vectors |
| r1 | a vector | its reflection |
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.base.caches import cached
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import FAMILIES, Basis, C, S, weight_symbols
from weylcub.syntax.source import Source
from weylcub.syntax.tree import Node
from weylcub.syntax.vocabulary import Signature, Vocabulary
from weylcub.verification.torus_functions import ORBIT_FUNCTIONS
from weylcub.verification.torus_functions import POLYNOMIALS as FAMILY_POLYNOMIALS

#: The names of the polynomials, with their families. Where a job has a k, P has that.
POLYNOMIALS: Mapping[str, Basis] = {**FAMILY_POLYNOMIALS, "P": C, "chi": S}
#: The weights whose labels are free, with the letter of those labels.
FREE_WEIGHTS = {"lambda": "l", "mu": "mu", "nu": "nu"}
AT_X = Signature(has_weight=False, point="x")
AT_Y = Signature(has_weight=False, point="y")


class Definition(NamedTuple):
    """An author's own name: T_{labels}(variables) = body. Either list may be empty."""

    signature: Signature
    labels: tuple[str, ...]
    variables: tuple[str, ...]
    body: Node
    source: Source


class Names(NamedTuple):
    """What names mean in one job, beyond the table."""

    #: Parameters and other values. These come first.
    values: Mapping[str, Expr] = {}
    #: Any other unknown name is a parameter.
    open: bool = False
    #: SymPy printed the text, so that every name but pi, E, I and a called one is a symbol.
    printed: bool = False
    #: The k of each name of polynomials.
    families: Mapping[str, Basis] = POLYNOMIALS
    #: What a number with a point or an exponent stands for, if not the fraction that it spells.
    decimal: Callable[[str], Expr] | None = None
    #: Whether the job takes `--parameters`, which the message for an unknown name then says.
    declarable: bool = False
    #: Refuses a polynomial with this top term that the job could not use, before it is derived.
    admit: Callable[[Weight], None] | None = None
    #: Gives what stands for a named polynomial, if that is not to be written out.
    named: Callable[[Weight, Basis], Expr] | None = None
    #: The names of `--let`.
    definitions: Mapping[str, Definition] = {}
    #: The names of one of weylcub's own documents, each with its value in y at some integers.
    computed: Mapping[str, Callable[[tuple[int, ...]], Expr]] = {}


USUAL = Names()
PRINTED = Names(printed=True)


def families_of(k: Basis | None) -> dict[str, Basis]:
    """Return the names of polynomials: the usual ones, and P with p_k or p_qt for those of a k."""
    if k is None:
        return dict(POLYNOMIALS)
    families = {**POLYNOMIALS, "P": k, f"p_{k.suffix}": k}
    symbols = {str(symbol) for value in k.values for symbol in getattr(value, "free_symbols", ())}
    if k.suffix == "k" and "k" in symbols:  # At k + 1 or (0, k), weylcub calls the parameter g.
        families["p_g"] = k
    return families


@cached(32)
def fixed_vectors(rs: RootData) -> dict[str, tuple[Fraction, ...]]:
    """Return the four bases and the ρ, in the basis ω. Both α^∨/α and ω^∨/ω are 2/⟨α,α⟩."""
    vectors = {"rho": S.rho(rs)}
    if rs.two_lengths:
        vectors |= {"rho_s": FAMILIES["Ss"].rho(rs), "rho_l": FAMILIES["Sl"].rho(rs)}
    exact = {name: tuple(map(Fraction, vector)) for name, vector in vectors.items()}
    for j, half_norm in enumerate(rs.half_norms):
        for name, vector in (("omega", rs.fundamental(j)), ("alpha", rs.cartan[j])):
            exact[f"{name}{j + 1}"] = tuple(map(Fraction, vector))
            exact[f"{name}{j + 1}v"] = tuple(Fraction(entry) / half_norm for entry in vector)
    if rs.rank == 1:
        exact |= {name.replace("1", ""): vector for name, vector in exact.items()}
    return exact


@cached(32)
def _table(rs: RootData) -> Vocabulary:
    numbers = range(1, rs.rank + 1)
    values = {f"{letter}{j}" for letter in "yzsa" for j in numbers} | {"x", "y", "lambda"}
    values |= {"z"} if rs.rank == 1 else {"mu", "nu"}
    members = {f"{letter}{j}": AT_X for letter in "XZ" for j in numbers} | {"X": AT_X}
    members |= {f"chi{j}": AT_Y for j in numbers} | dict.fromkeys(weight_symbols(rs), AT_Y)
    members |= dict.fromkeys(ORBIT_FUNCTIONS, Signature(has_weight=True, point="x"))
    members["h"] = Signature(has_weight=True, point=None)
    reflections = frozenset(f"r{j}" for j in numbers)
    return Vocabulary(rs.rank, frozenset({*values, *fixed_vectors(rs)}), members, reflections)


def vocabulary_of(rs: RootData | None, names: Names = USUAL) -> Vocabulary:
    """Return the names of a job, as the grammar needs them. A user's own names come first."""
    is_open = names.open or names.printed
    own = {*names.values, *names.definitions}
    if rs is None:
        return Vocabulary(values=frozenset(own), declared=frozenset(own), is_open=is_open)
    table = _table(rs)
    members = dict(table.members) | dict.fromkeys(names.families, Signature(True, "y"))
    # A parameter p does not hide the polynomials, since those always have a weight.
    members = {name: entry for name, entry in members.items() if name not in own or name == "p"}
    for name, definition in names.definitions.items():
        if definition.signature != Signature(has_weight=False, point=None):
            members[name] = definition.signature
            own.remove(name)
    members |= dict.fromkeys(names.computed, Signature(has_weight=True, point=None))
    values = (table.values - members.keys()) | own
    vocabulary = Vocabulary(
        rs.rank, values, members, table.operators - own, frozenset(own), is_open
    )
    return vocabulary._replace(parameters=frozenset(names.values))
