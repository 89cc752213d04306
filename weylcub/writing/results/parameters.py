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
from weylcub.syntax.roles import MACDONALD_ROLES, usual_letter
from weylcub.syntax.sentences import joined, parts_of, sentence, spelt
from weylcub.syntax.tree import Name, Node, Relation
from weylcub.writing.document import Block, Content, Paragraph, Vector, say
from weylcub.writing.letters import Letters
from weylcub.writing.trees import tree_of

#: For formulas in the symbols of a parameter, which can be 0/0 where the value itself exists.
GENERIC_PARAMETER = (
    "The formulas are valid where no denominator vanishes and the measure is finite."
)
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


def _is_named(values: Sequence[Scalar], letter: str) -> bool:
    """Whether a parameter is just its own letter."""
    return all(getattr(value, "name", None) == letter for value in values)


def parameter_letters(k: Basis, letters: Letters) -> list[str]:
    """Return the letter of k, or those of q and t."""
    roles = MACDONALD_ROLES if isinstance(k, MacdonaldParameters) else ("parameter",)
    return [letters[role] for role in roles]


def parameter_words(k: Basis, letters: Letters) -> str:
    """Give k, or q and t, in a sentence."""
    if isinstance(k, MacdonaldParameters):
        q, t = parameter_letters(k, letters)
        return sentence(equal(q, _value([[k.q]])), spelt(",  ", ", "), assignment(k.t, t))
    letter = letters["parameter"]
    if _is_named(k.values, letter):
        return sentence("the parameter ", Name(letter))
    return sentence(assignment(k, letter))


def measure(k: Parameter, letter: str | None = "y", letters: Letters | None = None) -> str:
    """Name dμ_k. `letter` is that of the real coordinates, or None if they have none."""
    if k in _DENSITIES and letter not in (None, "K", "d"):
        text, latex = _DENSITIES[k]
        return sentence(Symbol(f"{text}d{letter}", f"{latex}d{letter_latex(str(letter))}"))
    letters = letters or letters_with(k)
    d_mu = letters.symbol("parameter", "dmu_@", r"d\mu_@")
    if _is_named(k.values, letters["parameter"]):
        return sentence(d_mu)
    return sentence(d_mu, " with ", assignment(k, letters["parameter"]))


def _vector(values: tuple[Scalar, ...]) -> Vector:
    return Vector(list(map(to_sympy, values)))


def _is(name: str, value: Content) -> Relation:
    return equal(name, tree_of(value))


def _definitions(rs: RootData, k: Basis, letters: Letters) -> str:
    """Return k = 1, or k_s = 1 and k_l = 0, or the like for q and t."""
    if isinstance(k, MacdonaldParameters):
        row = k.t.rows[0]
        t: Content = _vector(row) if row[0] != row[1] else to_sympy(row[0])
        t = _value(k.t.rows) if len(k.t.rows) > 1 else t
        return joined(" and ", map(_is, parameter_letters(k, letters), (k.q, t)))
    letter = letters["parameter"]
    if len(k.rows) > 1:
        return sentence(assignment(k, letter))
    if len(k.values) > 2:
        return sentence(_is(letter, _vector(k.on(rs))))
    if k.short != k.long:
        return sentence(_is(f"{letter}_s", k.short), " and ", _is(f"{letter}_l", k.long))
    return sentence(_is(letter, k.long))


def parameter_condition(rs: RootData, k: Basis, letters: Letters) -> str:
    """Return the words that tie the parameter to its symbols, if it has yielded its letter."""
    if k.is_rational or parameter_letters(k, letters) in (["k"], ["q", "t"]):
        return ""
    return sentence("where ", _definitions(rs, k, letters))


def parameter_sentence(rs: RootData, k: Basis, letters: Letters) -> Block:
    """Say what k is, or what q and t are. `reading.printouts` reads these sentences back."""
    if isinstance(k, Parameter) and _is_named(k.values, letters["parameter"]):
        return say("The parameter is ", Name(letters["parameter"]), " on every root.")
    words = ("Here ", *parts_of(_definitions(rs, k, letters)), ".")
    return Paragraph(words, condition=parameter_condition(rs, k, letters))


def _stands_in_value(letter: str, own: Sequence[Scalar], k: Basis) -> bool:
    """Whether a parameter's letter means something else in the values, as q in q = 2, t = q."""
    if _is_named(own, letter) or list(map(str, own)) == [f"{letter}_s", f"{letter}_l"]:
        return False
    return any(name.partition("_")[0] == letter for name in parameter_names(k))


def letters_with(
    k: Basis, labels: Sequence[object] = (), variable: str = "y", shows_k: bool = False
) -> Letters:
    """Return the letters of a document on the polynomials of a k.

    A parameter yields its letter to a label, to the variables and to a symbol in the values, and
    the indices yield to it. The name of a family has no k, but a measure `shows_k` all the same.
    """
    letters = Letters(labels, parameter_names(k), variable=variable)
    values: dict[str, Sequence[Scalar]] = {}
    if isinstance(k, MacdonaldParameters):
        values = dict(zip(MACDONALD_ROLES, ([k.q], k.t.values), strict=True))
    elif shows_k or not k.family:
        values = {"parameter": k.values}
    else:
        letters.give("parameter", "k", is_shown=False)
    for role, own in values.items():
        usual = usual_letter(role)
        is_free = Letters(labels, variable=variable)[role] == usual
        is_kept = is_free and not _stands_in_value(usual, own, k)
        letters.give(role, usual if is_kept else letters[role])
    return letters


def parameter_names(k: Basis) -> set[str]:
    """Return the names of the symbols in k, or in q and t."""
    return {str(symbol) for value in k.values for symbol in getattr(value, "free_symbols", ())}


def parameter_data(rs: RootData, k: Basis) -> dict[str, Content]:
    """Return k, or q and t, for JSON."""
    if isinstance(k, MacdonaldParameters):
        return {"k": None, "q": k.q, "t": k.t.listed(rs)}
    return {"k": k.listed(rs)}
