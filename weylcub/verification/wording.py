"""Formulas that the claims of several proofs share."""

from weylcub.roots.parameters import Parameter
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import spelt


def k_words(k: Parameter) -> str:
    """Return `k = 1,0`, in the spelling that --k takes. A rule's k holds numbers alone."""
    return spelt(f"k = {k}", Symbol(f"k = {k}", f"k={k}"))


def m_degree_of(name: str) -> Symbol:
    """Return |λ|_m."""
    return Symbol(f"|{name}|", rf"|\{name}|_m")
