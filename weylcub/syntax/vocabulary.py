"""What the grammar has to know of names: which exist, and which of them take arguments."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

_SAME_NAME = """sqrt cbrt exp log sin cos tan cot sec csc sinh cosh tanh asin acos atan asinh acosh
    atanh erf erfc gamma re im sign floor ceiling abs conjugate max min factorial binomial rf
    disc scalar det"""
#: The functions of numbers, under each of their spellings. Capitals do not matter.
FUNCTIONS = {name: name for name in _SAME_NAME.split()} | {
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "ln": "log",
    "sgn": "sign",
    "conj": "conjugate",
    "ceil": "ceiling",
    "binom": "binomial",
    "risingfactorial": "rf",
    "discriminant": "disc",
    "crootof": "CRootOf",
    "sum": "sum",
    "product": "product",
    "prod": "product",
    "integral": "integral",
}
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
    tau upsilon phi chi psi omega"""
GREEK = tuple(_GREEK.split())
#: The constants, with SymPy's names for them.
CONSTANTS = {"pi": "pi", "Pi": "pi", "PI": "pi", "e": "E", "E": "E", "i": "I", "I": "I"}
#: The sets that a condition may name. NN leaves it open whether 0 is in it.
SETS = ("ZZ", "NN", "NN0", "NN1", "RR", "CC", "Pplus", "Pplusplus", "Omega", "even", "odd")
_LETTER = re.compile(rf"(?:[A-Za-z]|ell|{'|'.join(GREEK)})[0-9]{{0,3}}")


class Signature(NamedTuple):
    """What a name takes: a weight, as p does, and a point of the space of x or of y."""

    has_weight: bool
    point: Literal["x", "y"] | None
    #: Whether an author defined it with a variable, so that a bracket after it is no factor.
    has_variable: bool = False


class Vocabulary(NamedTuple):
    """The names of one job. Those of `FUNCTIONS`, `CONSTANTS` and `GREEK` are always there."""

    rank: int = 0
    #: The names that take nothing, such as y1 or rho.
    values: frozenset[str] = frozenset()
    #: The names that take a weight or a point.
    members: Mapping[str, Signature] = {}
    #: The reflections r1, r2, …, which take a vector.
    operators: frozenset[str] = frozenset()
    #: Those of the `values` that are the user's own. They come before all other names.
    declared: frozenset[str] = frozenset()
    #: Whether any word is one name. Otherwise an unknown word is a product of shorter names.
    is_open: bool = False
    #: Whether an upper index in brackets marks a factor, as in weylcub's own H^{(2)}_m.
    has_marks: bool = False
    #: Those of the `declared` that are parameters, and no definitions.
    parameters: frozenset[str] = frozenset()

    def has(self, name: str) -> bool:
        """Whether a name is one of this job's."""
        return name in self.values or name in self.members or name in self.operators


def is_free(name: str, vocabulary: Vocabulary) -> bool:
    """Whether a name may be a label: a letter, perhaps with a number, that means nothing else."""
    if name in ("p", "h") and name not in vocabulary.declared:  # As functions they take a weight.
        return True
    if vocabulary.has(name) or name in ("pi", "E", "I"):
        return False
    return bool(_LETTER.fullmatch(name)) and not re.fullmatch("(y|z|chi|a|s|X|Z)[0-9]+", name)
