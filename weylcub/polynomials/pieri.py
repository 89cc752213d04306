"""The coefficients of Z_i·P_λ = Σ c_ν·P_{λ+ν}, as rational functions of λ and k.

Put ξ = λ + ρ_k. The series Φ_ξ = Σ Γ_β(ξ)·e^(λ−β), over the sums β of positive roots, solves the
equation of L_k if Γ_0 = 1 and

    (2⟨ξ,β⟩ − ⟨β,β⟩)·Γ_β = 2·Σ_{α>0} k_α·Σ_{j≥1} ⟨λ − β + jα, α⟩·Γ_{β−jα}.

This is the recurrence of `multiplicities.py` with λ left free, so Φ_ξ is P_λ at a dominant λ.
Comparing the terms e^(λ+ν) of Z_i·Φ_ξ = Σ c_ν(ξ)·Φ_{ξ+ν} gives each c_ν from the higher ones. Here
ν runs over the weights of the representation ω_i.

Only the dominant ν ≠ 0 need the series. Let r_ν = P_{λ+ν}(X(0))/P_λ(X(0)), which is a product of
linear factors (`norms.py`). Then v_ν = c_ν·r_ν has v_{wν}(wξ) = v_ν(ξ) for every w in W, and the
relation at the point X(0) says that the v_ν sum to |Wω_i|. Van Diejen and Emsiz give the v_ν of the
small ω_i in closed form (arXiv:1411.0463).

For a generic k no denominator vanishes at a dominant λ, and the series Φ_{ξ+ν} are independent.
So the one relation holds for all labels, and c_ν is 0 wherever λ + ν is not dominant.
`singular.py` says at which given k it still holds.
"""

from operator import sub

import numpy as np
from flint import fmpq

from weylcub.arithmetic.aliases import MPoly
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.rational_functions import RationalFunction, ring_of
from weylcub.arithmetic.substitution import Substitution, product
from weylcub.base.caches import cached
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.polynomials.norms import VALUE
from weylcub.roots import dominance
from weylcub.roots.data import RootData, Weight

#: For each class of roots, the number of the unknown that is its k. Classes may share one.
Pattern = tuple[int, ...]
Coefficients = dict[Weight, RationalFunction]


class _Series:
    """Rational functions of the labels x_j of ξ and of the unknowns of k, in a simple algebra."""

    def __init__(self, rs: RootData, pattern: Pattern) -> None:
        self.rs = rs
        count = max(pattern) + 1
        self.unknowns = (*sympy.symbols(f"x:{rs.rank}"), *sympy.symbols(f"k:{count}"))
        self.ring = ring_of(self.unknowns)
        #: This matrix takes a combination of the classes' k to one of the unknowns.
        self.merge = np.eye(count, dtype=np.int64)[list(pattern)]
        self.zero = product(self.unknowns, fmpq(0), [])
        self.one = product(self.unknowns, fmpq(1), [])
        self._gammas = {rs.zero: self.one}
        unit = np.eye(rs.rank, dtype=np.int64)
        self._reflections = [
            self.moved(unit - np.outer(unit[i], rs.matrix[i]), rs.zero) for i in range(rs.rank)
        ]

    def linear(self, of_x: Array, of_k: Array | None = None, constant: int = 0) -> MPoly:
        """Return a linear polynomial, from its factors of the x_j and of the classes' k."""
        factors = [*of_x.tolist(), *([] if of_k is None else (of_k @ self.merge).tolist())]
        pairs = zip(factors, self.ring.gens(), strict=False)
        return sum((c * unknown for c, unknown in pairs if c), self.ring.constant(int(constant)))

    def moved(self, matrix: Array, shift: Weight) -> Substitution:
        """Return the substitution of ξ·matrix + shift for ξ."""
        images = [self.linear(c, None, s) for c, s in zip(matrix.T, shift, strict=True)]
        images += self.ring.gens()[self.rs.rank :]
        return Substitution([RationalFunction(self.unknowns, image, {}) for image in images])

    def gamma(self, beta: Weight) -> RationalFunction:
        """Return Γ_β(ξ), for a β that is a sum of roots of either sign."""
        rs = self.rs
        if (beta @ rs.adjugate < 0).any():
            return self.zero
        if beta not in self._gammas:
            total = self.zero
            roots = rs.full_roots
            for root, products, k in zip(roots.labels, roots.products, roots.k_alpha, strict=True):
                rest = beta - root
                while (rest @ rs.adjugate >= 0).all():
                    # 2⟨λ − rest, α⟩, where 2λ = 2ξ − 2ρ_k.
                    pairing = self.linear(
                        2 * products, -rs.two_rho @ products, -2 * rest @ products
                    )
                    factors = [(self.linear(0 * root, k), 1), (pairing, 1)]
                    lower = self.gamma(tuple(rest.tolist()))
                    total += lower * product(self.unknowns, fmpq(1), factors)
                    rest = rest - root
            paired = rs.form @ beta
            gap = self.linear(2 * paired, None, -int(paired @ beta))
            self._gammas[beta] = total * product(self.unknowns, fmpq(1), [(gap, -1)])
        return self._gammas[beta]

    def ratio(self, nu: Weight, sign: int = 1) -> RationalFunction:
        """Return r_ν, or for the sign −1 its inverse.

        It has the rising factorials of P_λ(X(0)), with ⟨ξ,α^∨⟩ for t and the length ⟨ν,α^∨⟩. A
        negative length stands for (a)_{−n} = 1/((a − 1)⋯(a − n)).
        """
        roots = self.rs.full_roots
        lengths = roots.coroots @ nu
        powers = []
        for root in np.flatnonzero(lengths):
            length = int(lengths[root])
            for k_multiple, half_multiple, _, power in VALUE:
                of_k = 2 * k_multiple * roots.k_alpha[root] + half_multiple * roots.k_half[root]
                start = self.linear(2 * roots.coroots[root], of_k)
                side = sign * power * (1 if length > 0 else -1)
                powers += [(start + 2 * n, side) for n in range(min(length, 0), max(length, 0))]
        return product(self.unknowns, fmpq(1), powers)

    def along_orbit(self, nu: Weight, v: RationalFunction) -> Coefficients:
        """Return the v_{wν}, from the v_ν of a dominant ν."""
        found = {nu: v}
        queue = [nu]
        for point in queue:
            for i, label in enumerate(point):
                image = tuple((point - label * self.rs.matrix[i]).tolist())
                if image not in found:
                    found[image] = self._reflections[i](found[point])
                    queue.append(image)
        return found

    def orbit_sum(self, nu: Weight, v: RationalFunction) -> RationalFunction:
        """Return the sum of those v_{wν}, without the poles that cancel in it.

        Write v_ν = f/∏ ⟨ξ,α^∨⟩, over the α > 0 that are not orthogonal to ν. Then the sum comes
        from f by the divided differences f → (f − r_i f)/x_i, along any shortest way from ν to the
        lowest point of its orbit (Demazure; Bernstein, Gelfand and Gelfand).
        """
        rs = self.rs
        mirrors = [(self.linear(coroot), 1) for coroot in rs.coroots if coroot @ nu]
        f = v * product(self.unknowns, fmpq(1), mirrors)
        point = np.array(nu)
        for _ in track(mirrors, "Recurrence"):
            i = int(point.argmax())
            point = point - point[i] * rs.matrix[i]
            f -= self._reflections[i](f)
            f *= product(self.unknowns, fmpq(1), [(self.ring.gen(i), -1)])
        return f


@cached(32)
def coefficients(rs: RootData, axis: int, pattern: Pattern) -> Coefficients:
    """Return each c_ν of a simple algebra, in the labels of ξ and then the unknowns of k.

    The result is shared: do not change it.
    """
    series = _Series(rs, pattern)
    top = rs.fundamental(axis)
    unit = np.eye(rs.rank, dtype=np.int64)
    c: Coefficients = {}
    v: Coefficients = {}
    for nu in dominance.rows(dominance.below(rs, top)):
        if not any(nu):
            c[nu] = rs.orbit_sizes[axis] - sum(map(series.orbit_sum, v, v.values()), series.zero)
            continue
        # The term e^(λ+ν) of Z_i·Φ_ξ, less that of each higher c_μ·Φ_{ξ+μ}.
        rest = series.one if nu == top else series.zero
        for mu, higher in c.items():
            if gamma := series.gamma(tuple(map(sub, mu, nu))):
                if rs.dominant(mu)[0] == top:
                    rest += gamma
                rest -= higher * series.moved(unit, mu)(gamma)
        v[nu] = rest * series.ratio(nu)
        orbit = series.along_orbit(nu, v[nu])
        c |= {mu: value * series.ratio(mu, -1) for mu, value in orbit.items()}
    return {nu: value for nu, value in c.items() if value}
