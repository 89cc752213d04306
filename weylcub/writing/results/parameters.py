"""The parameters k, or q and t: as a formula, as a sentence and for JSON."""

from collections.abc import Sequence

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.sparse import to_sympy
from weylcub.roots.data import RootData
from weylcub.roots.parameters import PLAIN, Basis, C, MacdonaldParameters, Parameter, S
from weylcub.syntax.build import equal, row
from weylcub.syntax.printer import as_text
from weylcub.syntax.printer.latex import SLASHED
from weylcub.syntax.printer.names import letter_latex
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import sentence, spelt
from weylcub.syntax.tree import Name, Node, Relation
from weylcub.writing.document import Block, Content, Vector, say
from weylcub.writing.letters import Letters
from weylcub.writing.trees import tree_of

D_MU = Symbol("dmu_k", r"d\mu_k")
_DENSITIES = {C: ("K^(-1/2) ", r"K^{-1/2}\,"), PLAIN: ("", ""), S: ("K^(1/2) ", r"K^{1/2}\,")}
_CLASSES = {2: ("s", "l"), 3: ("s", "+", "-")}


def _value(rows: Sequence[Sequence[Scalar]]) -> Node:
    """Return the values of a parameter, with slashes. Semicolons part the factors of a product."""
    trees = [list(map(tree_of, values if len(set(values)) > 1 else values[:1])) for values in rows]
    text, latex = (
        "; ".join(", ".join(map(spell, values)) for values in trees)
        for spell in (as_text, SLASHED.flat)
    )
    is_list = len(trees) > 1 or len(trees[0]) > 1
    return Symbol(f"({text})", f"({latex})") if is_list else Symbol(text, latex)


def assignment(k: Parameter, letter: str = "k") -> Relation:
    """Return k = 1 or (k_s, k_l) = (1, 0), with any letter."""
    if len(k.rows) > 1 or len(set(k.rows[0])) == 1:
        return equal(letter, _value(k.rows))
    names = (Symbol(f"{letter}_{mark}", f"{letter}_{mark}") for mark in _CLASSES[len(k.rows[0])])
    return equal(row(*names), _value(k.rows))


def _is_plain_k(k: Parameter) -> bool:
    return all(getattr(value, "name", None) == "k" for value in k.values)


def parameter_words(k: Basis) -> str:
    """Give k, or q and t, in a sentence."""
    if isinstance(k, MacdonaldParameters):
        return sentence(equal("q", _value([[k.q]])), spelt(",  ", ", "), assignment(k.t, "t"))
    return sentence("the parameter ", Name("k")) if _is_plain_k(k) else sentence(assignment(k))


def measure(k: Parameter, letter: str | None = "y") -> str:
    """Name dμ_k. `letter` is that of the real coordinates, or None if they have none."""
    if k in _DENSITIES and letter not in (None, "K", "d"):
        text, latex = _DENSITIES[k]
        return sentence(Symbol(f"{text}d{letter}", f"{latex}d{letter_latex(str(letter))}"))
    return sentence(D_MU) if _is_plain_k(k) else sentence(D_MU, " with ", assignment(k))


def _vector(values: tuple[Scalar, ...]) -> Vector:
    return Vector(list(map(to_sympy, values)))


def _is(name: str, value: Content) -> Relation:
    return equal(name, tree_of(value))


def parameter_sentence(rs: RootData, k: Basis, letter: str = "k") -> Block:
    """Say what k is, or what q and t are. `reading.printouts` reads these sentences back."""
    if isinstance(k, MacdonaldParameters):
        row = k.t.rows[0]
        t: Content = _vector(row) if row[0] != row[1] else to_sympy(row[0])
        t = _value(k.t.rows) if len(k.t.rows) > 1 else t
        return say("Here ", _is("q", k.q), " and ", _is("t", t), ".")
    if len(k.rows) > 1:
        return say("Here ", assignment(k, letter), ".")
    if len(k.values) > 2:
        return say("Here ", _is(letter, _vector(k.on(rs))), ".")
    if k.short != k.long:
        return say("Here ", _is(f"{letter}_s", k.short), " and ", _is(f"{letter}_l", k.long), ".")
    if _is_plain_k(k) and letter == "k":
        return say("The parameter is ", Name("k"), " on every root.")
    return say("Here ", _is(letter, k.long), ".")


def letters_with(k: Basis, labels: Sequence[object] = (), variable: str = "y") -> Letters:
    """Return the letters of a document on the polynomials of a k.

    The parameter yields its letter to a label and to the variables, and the indices yield to it.
    """
    letters = Letters(labels, parameter_names(k), variable=variable)
    if isinstance(k, Parameter) and not k.family:
        is_free = Letters(labels, variable=variable)["parameter"] == "k"
        letters.give("parameter", "k" if is_free else letters["parameter"])
    else:  # The name of these polynomials shows no k.
        letters.give("parameter", "k", is_shown=False)
    return letters


def parameter_names(k: Basis) -> set[str]:
    """Return the names of the symbols in k, or in q and t."""
    return {str(symbol) for value in k.values for symbol in getattr(value, "free_symbols", ())}


def parameter_data(rs: RootData, k: Basis) -> dict[str, Content]:
    """Return k, or q and t, for JSON."""
    if isinstance(k, MacdonaldParameters):
        return {"k": None, "q": k.q, "t": k.t.listed(rs)}
    return {"k": k.listed(rs)}
