"""P_λ as a formula in its labels, for each format. `label_passage.py` writes it for a reader."""

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.general.orbits import symbols_in
from weylcub.general.polynomials import SEQUENCES, LabelFormula
from weylcub.torus.coordinates import LETTERS, variables
from weylcub.writing.document import Block, Content, Function, Result, Terms, letter_remarks
from weylcub.writing.results.general_orbits import stabilizer_product
from weylcub.writing.results.label_passage import Passage
from weylcub.writing.results.labels import Naming
from weylcub.writing.results.parameters import letters_with, parameter_sentence

_IN_PROGRAMS = {"P": "powerSum", "H": "completeSum", "Per": "rootPer", "Det": "rootDet"}


def _require_own_letter(formula: LabelFormula, letter: str) -> None:
    """Refuse one letter for the variables and for a label. Both are the user's."""
    if letter in {str(symbol).rstrip("0123456789") for symbol in symbols_in(formula.labels)}:
        raise InputError(f"The labels have the letter {letter} already. Take another --letter.")


def _blocks(formula: LabelFormula, letter: str) -> list[Block]:
    _require_own_letter(formula, letter)
    rs = formula.rs
    letters = letters_with(formula.k, symbols_in(formula.labels), letter)
    blocks = Passage(formula, Naming(rs, formula.labels, letters)).blocks()
    if not formula.k.family:
        blocks.append(parameter_sentence(rs, formula.k, letters))
    return [*blocks, *letter_remarks(letter, formula.coords), *letters.remarks()]


def formula_data(formula: LabelFormula) -> dict[str, Content]:
    """Return the formula for JSON. SymPy reads each expression, with the helpers undefined."""
    m = sympy.Symbol("m")
    return {
        "weight": list(map(str, formula.labels)),
        "family": formula.k.family_names(formula.rs),
        "coords": formula.coords,
        "variables": variables(formula.rs, formula.coords),
        "formula": str(formula.body),
        "values": {str(name): str(value) for name, value in formula.values.items()},
        "sequences": {name: str(function(m)) for name, function in formula.sequences.items()},
        "polynomials": {str(name): terms for name, terms in formula.polynomials.items()},
        "elementary": {"f" + ending: e for ending, e in formula.roots.items()},
        "stabilizers": {
            str(name): list(map(str, labels)) for name, (_, labels) in formula.stabilizers.items()
        },
    }


def _companion(e: list[Sparse], letter: str) -> list[list[Terms]]:
    """Return the matrix that multiplies the column (x^(d−1), …, x, 1) by x, modulo f."""
    one = Terms(e[0], letter)
    zero = Terms(e[0].take(slice(0)), letter)
    d = len(e) - 1
    first = [Terms(c if j % 2 == 0 else c.times(-1), letter) for j, c in enumerate(e[1:])]
    return [first, *([one if j == i else zero for j in range(d)] for i in range(d - 1))]


def _exports(formula: LabelFormula, letter: str) -> dict[str, Content]:
    """Return a function of the labels, after the polynomials and matrices that it uses."""
    named: dict[str, Content] = {}
    _require_own_letter(formula, letter)
    names = enumerate(variables(formula.rs, formula.coords), start=1)
    meanings: dict[Expr, Expr] = {sympy.Symbol(x): sympy.Symbol(f"{letter}{j}") for j, x in names}
    for symbol, terms in formula.polynomials.items():
        named[f"poly{symbol}"] = Terms(terms, letter)
        meanings[symbol] = sympy.Symbol(f"poly{symbol}")
    for symbol, (rs, labels) in formula.stabilizers.items():
        meanings[symbol] = stabilizer_product(rs, labels)
    body = formula.unfolded()
    for ending, e in formula.roots.items():
        named[f"companion{ending}"] = _companion(e, letter)
        matrix = sympy.Symbol(f"companion{ending}")
        for name, helper in _IN_PROGRAMS.items():
            for call in body.atoms(sympy.Function(name + ending)):
                first, *rest = call.args
                lists = (
                    (sympy.Tuple(*SEQUENCES[first.name]), sympy.Tuple(*rest)) if rest else (first,)
                )
                meanings[call] = sympy.Function(helper)(matrix, *lists)
    if not named:  # The other system still has to learn the variables.
        named["one"] = Terms(Sparse.from_dict({formula.rs.zero: 1}, formula.rs.rank), letter)
    return {**named, "formula": Function(symbols_in(formula.labels), body.xreplace(meanings))}


def label_formula(formula: LabelFormula, letter: str | None) -> Result:
    """Return a formula for P_λ."""
    letter = letter or LETTERS[formula.coords]
    return Result(
        [formula.rs],
        "label-formula",
        lambda: _blocks(formula, letter),
        lambda: formula_data(formula),
        exports=lambda: _exports(formula, letter),
    )
