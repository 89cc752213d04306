"""The other coordinates as polynomials in y, and y as polynomials in them.

All are written in real parts, as y is: a conjugate pair c_j, c_j′ with j < j′ stands as Re c_j and
Im c_j. So the real parts of the orbit coordinates are the y themselves.
"""

from flint import fmpq

from weylcub.arithmetic.sparse import Sparse
from weylcub.base.choices import Coordinates
from weylcub.polynomials.characters import character, orbit_sum
from weylcub.polynomials.costs import require_family
from weylcub.roots.data import RootData
from weylcub.roots.parameters import S
from weylcub.torus.coordinates import to_real


def real_change(rs: RootData, coords: Coordinates, to_y: bool = False) -> list[Sparse]:
    """Return the real parts of some coordinates in y, or with `to_y` the inverse of that map."""
    polynomials = []
    for j, other in enumerate(rs.conjugates):
        if coords == "character":
            first = min(j, other)
            require_family(rs, rs.fundamental(first), S, "real", recurrence=False)
            whole = Sparse.from_flint((orbit_sum if to_y else character)(rs, first))
            real, imaginary = to_real(rs, whole).parts()
            polynomials.append(real if j == first else imaginary)
        else:
            size = rs.orbit_sizes[j] if coords == "scaled" else 1
            factor = fmpq(size) if to_y else fmpq(1, size)
            polynomials.append(Sparse.from_dict({rs.fundamental(j): factor}, rs.rank))
    return polynomials
