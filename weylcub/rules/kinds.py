"""The list of the kinds of rule."""

from weylcub.roots.data import RootData
from weylcub.roots.parameters import FAMILIES, PLAIN, Parameter
from weylcub.rules.clenshaw_curtis import ClenshawCurtis
from weylcub.rules.family import FamilyRule
from weylcub.rules.kind import Kind
from weylcub.rules.shifted import Shifted

KINDS: tuple[Kind, ...] = (
    FamilyRule("C", FAMILIES["C"]),
    FamilyRule("S", FAMILIES["S"], gaussian=True),
    FamilyRule("Ss", FAMILIES["Ss"], gaussian=True),
    FamilyRule("Sl", FAMILIES["Sl"]),
    Shifted("shifted", FAMILIES["C"], gaussian=True),
    ClenshawCurtis("clenshaw-curtis", PLAIN, aliases=("cc",), any_k=True),
)


def kinds_of(rs: RootData) -> list[Kind]:
    """Return the rules that an algebra has."""
    return [kind for kind in KINDS if kind.exists(rs)]


def default_kind(k: Parameter) -> Kind:
    """Return the rule that serves a measure when none is named: the first that can."""
    return next(kind for kind in KINDS if kind.any_k or kind.k == k)
