"""The names in weylcub's own documents that stand for its results, such as G_{1,2} or T_{2,1}.

An author's statement cannot use them, since the same letters are the author's. Each has its value
from the Cartan matrix, so an equation that holds one is checked like any other.
"""

import re
from collections.abc import Callable
from functools import cache, partial

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.measure.gram import gram
from weylcub.polynomials import generating
from weylcub.polynomials.coefficients import first_coefficient
from weylcub.polynomials.families import normalized, polynomial
from weylcub.polynomials.maps import chebyshev_map
from weylcub.polynomials.norms import NORM, product_formula
from weylcub.reading.printouts import Printout, in_real
from weylcub.reading.vocabulary import Names
from weylcub.roots.data import RootData, Weight, show
from weylcub.roots.parameters import Basis, C, Parameter
from weylcub.torus.coordinates import variables
from weylcub.verification.costs import require_determinant
from weylcub.verification.identities import determinant

Computed = Callable[[tuple[int, ...]], Expr]


def _axes(rank: int, place: tuple[int, ...], count: int) -> list[int]:
    """Return the index of an entry, counted from 0."""
    if len(place) != count or not all(1 <= number <= rank for number in place):
        raise InputError(f"There is no entry {show(place)} in rank {rank}.")
    return [number - 1 for number in place]


def _dominant(rs: RootData, labels: tuple[int, ...]) -> Weight:
    if len(labels) != rs.rank or min(labels) < 0:
        raise InputError(f"{show(labels)} is no dominant weight of {rs.name}.")
    return labels


def _scaled(rs: RootData, k: Basis, normalization: str, labels: tuple[int, ...]) -> Expr:
    top = _dominant(rs, labels)
    terms = normalized(rs, top, k, polynomial(rs, top, k), "real", normalization)
    return terms.expression(variables(rs))


def scaled_families(rs: RootData, names: Names) -> dict[str, Computed]:
    """Return p_unit, p_S_orthonormal and the like, in their other normalizations."""
    return {
        f"{name}_{normalization}": cache(partial(_scaled, rs, k, normalization))
        for name, k in names.families.items()
        for normalization in ("unit", "orthonormal")
    }


class OwnValues:
    """Gives the values of such names, in the coordinates of one document."""

    def __init__(self, printout: Printout) -> None:
        self.rs = printout.rs
        self.coords = printout.coords
        self.k = printout.k
        symbols = sympy.symbols(variables(self.rs, self.coords))
        self._in_real = dict(zip(symbols, in_real(self.rs, self.coords), strict=True))

    def in_y(self, terms: Sparse) -> Expr:
        """Return a polynomial in the document's coordinates as a function of y."""
        return terms.expression(variables(self.rs, self.coords)).xreplace(self._in_real)

    def gram_entry(self, place: tuple[int, ...]) -> Expr:
        """Return G_{i,j}."""
        i, j = _axes(self.rs.rank, place, 2)
        return self.in_y(gram(self.rs, self.coords)[i][j])

    def gram_determinant(self, _: tuple[int, ...]) -> Expr:
        """Return det G."""
        require_determinant(self.rs)
        order = sorted(range(self.rs.rank), key=self.rs.orbit_sizes.__getitem__)
        rows = gram(self.rs, self.coords)
        value = determinant([[rows[i][j].to_flint() for j in order] for i in order])
        return self.in_y(Sparse.from_flint(value))

    def second_coefficient(self, place: tuple[int, ...]) -> Expr:
        """Return A_{i,j} of the operator."""
        return -self.gram_entry(place)

    def first_coefficient(self, place: tuple[int, ...]) -> Expr:
        """Return b_i of the operator."""
        (i,) = _axes(self.rs.rank, place, 1)
        k = self.k if isinstance(self.k, Parameter) else C
        return self.in_y(first_coefficient(self.rs, i, self.coords, k))

    def map_component(self, place: tuple[int, ...]) -> Expr:
        """Return T_{m,j}, the component j of the map that takes X(x) to X(mx)."""
        (j,) = _axes(self.rs.rank, place[1:], 1)
        return self.in_y(chebyshev_map(self.rs, place[0], self.coords)[j])

    def mean_square(self, k: Parameter, labels: tuple[int, ...]) -> Expr:
        """Return the mean of |P_λ|²."""
        return to_sympy(product_formula(self.rs, _dominant(self.rs, labels), k, NORM))

    def series(self, k: Parameter, along: tuple[int, ...]) -> Expr:
        """Return the generating function along a weight, or for none that of all labels."""
        if any(along):
            formula = generating.along_weight(self.rs, _dominant(self.rs, along), k, self.coords)
        else:
            formula = generating.in_all_labels(self.rs, k, self.coords)
        return formula.expression(variables(self.rs, self.coords)).xreplace(self._in_real)


def own_names(printout: Printout, names: Names) -> dict[str, Computed]:
    """Return the names that a document has, which its words tell."""
    values = OwnValues(printout)
    shown = printout.without_words()
    computed = scaled_families(printout.rs, names)
    computed |= {"ptilde": computed["p_unit"], "phat": computed["p_orthonormal"]}
    if re.search("Gram matrix|mirror image|positive semidefinite", printout.words):
        computed[printout.letter_of("Gram matrix")] = values.gram_entry
        computed["detG"] = values.gram_determinant
    if "These take" in printout.words:
        computed[printout.letter_of("Chebyshev map")] = values.map_component
    if re.search(r"\bd_[a-z]|\\partial", shown):
        computed[printout.letter_of("second coefficient")] = values.second_coefficient
        computed[printout.letter_of("first coefficient")] = values.first_coefficient
    for name, k in names.families.items():
        if isinstance(k, Parameter):
            computed[f"meanSquare_{name}"] = partial(values.mean_square, k)
            computed[f"series_{name}"] = partial(values.series, k)
    return {name: cache(value) for name, value in computed.items()}
