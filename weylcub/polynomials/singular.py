"""The k at which a P_λ may have a pole. Away from them the recurrence of `pieri.py` holds.

That recurrence is an identity for a generic k. It carries over to a given k, whose values may be
numbers or tied symbols, if no polynomial in it has a pole there. That includes those whose
coefficient vanishes: in A1 at k = −1, y·P_3 − P_4 = c·P_2 is not 0, though c is.

With t = ⟨ρ_k,α^∨⟩, put a_α = t + k_α + k_{α/2}/2 for each positive root. A pole needs two things.

1. Some a_α is a negative integer, with ⟨λ,α^∨⟩ ≤ −a_α. Opdam's hypergeometric function is entire
   in k, and at λ + ρ_k it is P_λ times ∏ Γ(t + k_{α/2}/2 + ⟨λ,α^∨⟩)/Γ(a_α + ⟨λ,α^∨⟩). So the
   poles of P_λ lie on the hyperplanes where that product vanishes. Those with a_α = 0 hold none,
   since they pass through k = 0, where no lower weight has the eigenvalue of λ.
2. Some t is an integer, since the series Φ_ξ has its poles where some ⟨ξ,α^∨⟩ is one.

So no k ≥ 0 is singular, and nor are k,0 and k,−k. In A1 the negative integers are.
"""

from fractions import Fraction
from operator import mul

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.rational_functions import in_field
from weylcub.base.libraries import sympy
from weylcub.polynomials.norms import doubled_forms
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Parameter


def _integers(rs: RootData, k: Parameter, multiple: int) -> list[int | None]:
    """Return t + multiple·(k_α + k_{α/2}/2) for each root, or None where it is no fixed integer."""
    k_values = in_field(k.on(rs))
    found = []
    for form in doubled_forms(rs, multiple, multiple).tolist():
        value = sympy.expand(sum(map(mul, k_values, form), 0 * k_values[0]).expression() / 2)
        number = algebraic.as_rational(value) if value.is_number else None
        found.append(int(number) if number is not None and number.denominator == 1 else None)
    return found


def singular_roots(rs: RootData, k: Parameter) -> list[tuple[Weight, int]]:
    """Return pairs (α^∨, m), so that P_λ has no pole at k if ⟨λ,α^∨⟩ > m for each of them."""
    if all(value >= 0 if isinstance(value, Fraction) else value.is_Symbol for value in k.values):
        return []
    if all(t is None for t in _integers(rs, k, 0)):
        return []
    pairs = zip(rs.full_roots.coroots.tolist(), _integers(rs, k, 1), strict=True)
    return [(tuple(coroot), -a) for coroot, a in pairs if a is not None and a < 0]
