"""Estimates for the ideal of a rule's nodes, in the units of `costs.py`."""

from collections.abc import Sequence

from weylcub.base.choices import Coordinates
from weylcub.base.limits import require, require_bytes
from weylcub.polynomials.costs import coefficient_bits, estimate_terms, links
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Parameter

#: Steps to derive and write one term, beside its links. Case: `nodes G2 120 --ideal`.
_TERM_WORK = 3000
#: Steps for each of its links. Case: `nodes F4 30 --ideal`.
_LINK_WORK = 100
#: Steps for each bit of its coefficient, outside the families.
#: Case: `nodes C2 40 --rule gauss --k 0,1/3 --ideal`.
_FRACTION_WORK = 300
#: Bytes for one term, beside its bits. Case: `nodes G2 120 --ideal`.
_TERM_BYTES = 200


def require_ideal(
    rs: RootData, weights: Sequence[Weight], k: Parameter, coords: Coordinates
) -> None:
    """Refuse to derive the polynomials of these weights, and to keep them all."""
    job = f"The ideal of this rule of {rs.name}"
    require("work", len(weights) * rs.rank * _TERM_WORK, job)
    # The weights are of about one size, so a few of them stand for all.
    sample = weights[:: len(weights) // 16 + 1]
    terms = sum(estimate_terms(rs, top, coords) for top in sample) * len(weights) / len(sample)
    bits = max(coefficient_bits(rs, top) for top in sample)
    require("terms", terms, job)
    require_bytes(terms * (_TERM_BYTES + bits), job)
    each = _TERM_WORK + links(rs) * _LINK_WORK + (0 if k.is_family else bits * _FRACTION_WORK)
    require("work", terms * each, job)
