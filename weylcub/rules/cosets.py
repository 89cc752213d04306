"""The W-invariant lattices Λ with their shifts s, and the rule on (s + Λ)/N.

Λ is P^∨ (`coweight`, the paper's), Q^∨ (`coroot`), P (`weight`) or Q (`root`). Each holds Q^∨,
since a long root has ⟨α,α⟩ = 2. A shift is admissible if s + Λ is invariant under W. For a k whose
values are 0 or 1, the rule of level N is

    κ(2π)^n/(|W|·N^n·[Λ : Q^∨]) · Σ ε(x)·K^k(x)·f(X(x)),   over x ∈ (s + Λ)/N ∩ F with K^k(x) ≠ 0.

K^k·P_λ·conj P_μ is φ_{λ+ρ}·conj φ_{μ+ρ}, where φ_ν is the signed orbit sum and ρ is ρ_k. The mean
of e^ν over the points is 0 unless ν lies in N·Λ*, where Λ* is the dual lattice. So on the nodes two
P_λ are orthogonal, unless W and the translations by N·Λ* take λ + ρ to μ + ρ; then they are
proportional. That gives the degree of the rule, and the labels of its transform.

Points and shifts are in the basis ω^∨. Weights are doubled, since ρ_k of BC_n may have halves.
"""

import math
from collections.abc import Container, Iterable
from fractions import Fraction
from itertools import count
from operator import mul
from typing import Literal, NamedTuple, get_args

import numpy as np
from flint import fmpq_mat

from weylcub.arithmetic import lattice
from weylcub.arithmetic.constants import Constant
from weylcub.arithmetic.integers import Array, exact_matmul, objects, quotient
from weylcub.base.caches import cached
from weylcub.base.limits import require
from weylcub.roots import orbits
from weylcub.roots.data import RootData, Subgroups, Weight, mask_of, zero_masks
from weylcub.roots.levels import comarks
from weylcub.roots.parameters import Parameter
from weylcub.rules.grid import Grid
from weylcub.rules.kind import Spectrum

LatticeName = Literal["coweight", "coroot", "weight", "root"]
LATTICES: tuple[LatticeName, ...] = get_args(LatticeName)
Shift = tuple[Fraction, ...]
Rows = list[list[Fraction]]


@cached(64)
def basis(rs: RootData, name: LatticeName) -> Rows:
    """Return the ω_i^∨, α_i^∨, ω_i or α_i. Each of ω_i and α_i is ⟨α_i,α_i⟩/2 times its dual."""
    duals = rs.matrix.T if name in ("coroot", "root") else np.eye(rs.rank, dtype=np.int64)
    lengths = rs.half_norms if name in ("weight", "root") else [Fraction(1)] * rs.rank
    return [[length * c for c in row] for length, row in zip(lengths, duals.tolist(), strict=True)]


def _matrix(rows: Iterable[Iterable[Fraction | int]]) -> fmpq_mat:
    return fmpq_mat([list(map(quotient, row)) for row in rows])


@cached(64)
def _inverse(rs: RootData, name: LatticeName) -> tuple[Array, int]:
    """Return the matrix that takes a point to its coordinates in Λ, as integers over one number."""
    numerators, denominator = _matrix(basis(rs, name)).inv().numer_denom()
    return np.array([list(map(int, row)) for row in numerators.tolist()]), int(denominator)


def in_lattice_basis(rs: RootData, name: LatticeName, scaled: Array, scale: int) -> Array:
    """Return the coordinates of the points scaled/scale of Λ, in its basis."""
    inverse, denominator = _inverse(rs, name)
    return np.asarray(scaled @ inverse // (denominator * scale))


def _class_of(rs: RootData, name: LatticeName, point: Shift) -> tuple[Fraction, ...]:
    """Return a point modulo Λ."""
    inverse, denominator = _inverse(rs, name)
    scale = math.lcm(*(c.denominator for c in point))
    coordinates = objects([int(c * scale) for c in point]) @ inverse
    return tuple(Fraction(c, scale * denominator) % 1 for c in coordinates)


@cached(64)
def admissible_shifts(rs: RootData, name: LatticeName) -> list[Shift]:
    """Return one admissible shift from each class modulo Λ, the shortest first.

    r_i moves s by s_i·α_i^∨. That lies in Λ if s_i is a multiple of 1/t_i, where t_i is the
    greatest common divisor of the coordinates of α_i^∨ in Λ.
    """
    contents = np.gcd.reduce(in_lattice_basis(rs, name, rs.matrix.T, 1), axis=1).tolist()
    steps = [
        tuple(Fraction(int(i == j), t) for j in range(rs.rank)) for i, t in enumerate(contents)
    ]
    zero = (Fraction(0),) * rs.rank
    found = {_class_of(rs, name, zero): zero}
    for step in steps:
        found.setdefault(_class_of(rs, name, step), step)
    # The group is complete once it has the index of Λ in the lattice of the steps.
    order = math.prod(contents) * abs(_matrix(basis(rs, name)).det())
    shifts = list(found.values())
    for shift in shifts:
        for step in steps if len(shifts) < order else ():
            moved = tuple(a + b for a, b in zip(shift, step, strict=True))
            if found.setdefault(_class_of(rs, name, moved), moved) is moved:
                shifts.append(moved)
    return shifts


def listed_shift(rs: RootData, name: LatticeName, shift: Shift) -> Shift | None:
    """Return the one of `admissible_shifts` that differs from a shift by a point of Λ, if any."""
    wanted = _class_of(rs, name, shift)
    return next((s for s in admissible_shifts(rs, name) if _class_of(rs, name, s) == wanted), None)


def has_sine_weights(k: Parameter) -> bool:
    """Whether K^k is a product of sines, as in the four families and the eight of BC_n."""
    return set(k.values) <= {0, 1}


def _mirrors(rs: RootData, k: Parameter) -> list[int]:
    """Return 1 for each wall of F on which K^k is 0, and else 0. The wall u_0 = 0 comes first."""
    values = k.on(rs)
    return [int(values[-1]), *(int(values[0] if short else values[1]) for short in rs.short)]


def signed_nodes(rs: RootData, k: Parameter) -> int:
    """Return the simple reflections under which φ_ν changes sign, as a bit mask."""
    return mask_of(_mirrors(rs, k)[1:])


def doubled_rho(rs: RootData, k: Parameter) -> Array:
    """Return 2ρ_k."""
    return np.asarray(k.integers(rs)[1:] @ rs.two_rho)


@cached(64)
def _box(rs: RootData, name: LatticeName) -> tuple[list[Fraction], Array, int]:
    """Return the sides of the least box lattice around Λ, and the congruence that picks Λ from it.

    The congruence is a matrix with a row for each side, and a modulus. It keeps only the columns
    that the others do not imply.
    """
    inverse, denominator = _inverse(rs, name)
    columns = list(zip(*basis(rs, name), strict=True))
    scale = rs.ratio
    sides = [Fraction(math.gcd(*(int(c * scale) for c in column)), scale) for column in columns]
    scaled = np.array([int(side * scale) for side in sides])[:, None] * inverse
    common = math.gcd(denominator * scale, *scaled.ravel().tolist())
    modulus = denominator * scale // common
    kept: list[tuple[int, ...]] = []
    implied = {(0,) * rs.rank}
    for column in map(tuple, (scaled.T // common % modulus).tolist()):
        if column not in implied:
            kept.append(column)
            implied = set(lattice.generated(kept, rs.rank, modulus))
    return sides, np.array(kept, dtype=np.int64).reshape(-1, rs.rank).T, modulus


class Coset(NamedTuple):
    """The points (s + Λ)/N of a simple algebra, with the weights of a k whose values are 0 or 1."""

    rs: RootData
    lattice: LatticeName
    shift: Shift
    N: int
    k: Parameter

    @property
    def denominator(self) -> int:
        """The least d for which d·(s + Λ) has whole coordinates. The points lie in F_{d·N}."""
        return math.lcm(*(c.denominator for c in (*_box(self.rs, self.lattice)[0], *self.shift)))

    @property
    def copies(self) -> int:
        """The index [Λ : Q^∨]. The torus holds N^n times as many points."""
        return _index(self.rs, self.lattice)

    @property
    def shift_order(self) -> int:
        """The least m for which m·s lies in Λ."""
        return math.lcm(*(c.denominator for c in _class_of(self.rs, self.lattice, self.shift)))

    def grid(self) -> Grid:
        """Describe the points of F at which K^k is not 0."""
        rs = self.rs
        sides, matrix, modulus = _box(rs, self.lattice)
        d = self.denominator
        strides = tuple(int(d * side) for side in sides)
        start = [int(d * c) for c in self.shift]
        at_zero, *mirrors = _mirrors(rs, self.k)
        offset = tuple(
            u % stride or mirror * stride
            for u, stride, mirror in zip(start, strides, mirrors, strict=True)
        )
        room = d * self.N - sum(map(mul, rs.marks, offset)) - at_zero
        if modulus == 1:
            return Grid(d * self.N, offset, strides, room)
        residues = np.subtract(start, offset) // strides @ matrix % modulus
        rows = tuple(map(tuple, matrix.tolist()))
        congruence = lattice.Congruence(rows, tuple(residues.tolist()), modulus)
        return Grid(d * self.N, offset, strides, room, congruence)

    def scale(self) -> Constant:
        """Return the constant in front of the sum."""
        rs = self.rs
        rational = rs.kappa * Fraction(2, self.N) ** rs.rank / (self.copies * rs.weyl_order)
        return Constant(rational, power=Fraction(rs.rank))

    def degree(self) -> int:
        """Return the m-degree to which the rule is exact, and no further. It must have a node."""
        return _degree(self.rs, self.lattice, self.N, self.k, self.rs.dual_marks)

    def exact_level(self) -> int:
        """Return the same in the grading by level."""
        return _degree(self.rs, self.lattice, self.N, self.k, comarks(self.rs))

    def _turns(self, weight: Array) -> Fraction:
        """Return ⟨γ,s⟩. Moving ν by N·γ ∈ N·Λ* multiplies φ_ν by exp(2πi⟨γ,s⟩) on the nodes."""
        rs = self.rs
        return Fraction(sum(map(mul, (weight @ rs.adjugate).tolist(), self.shift))) / rs.period

    @property
    def _has_short_wall(self) -> bool:
        return self.lattice in ("coweight", "coroot")

    @property
    def _wall(self) -> int:
        """The position of the root β whose mirror ⟨ν,β^∨⟩ = N bounds the alcove."""
        rs = self.rs
        return int((rs.coroots if self._has_short_wall else rs.roots).sum(axis=1).argmax())

    @property
    def _vertices(self) -> Array:
        """The γ ≠ 0 in Λ* for which N·γ is a vertex of the alcove."""
        marks = (self.rs.coroots if self._has_short_wall else self.rs.roots)[self._wall]
        is_wider = self.lattice in ("coroot", "root")
        return np.asarray(np.eye(self.rs.rank, dtype=np.int64)[(marks == 1) & is_wider])

    def folded(self, weight: Weight, labels: Container[Weight]) -> tuple[Weight, Fraction] | None:
        """Return the μ among the `labels` of the spectrum to which P_weight is proportional.

        The fraction says by what share of a turn Σ_w ± e^(wν) differs on the nodes between
        ν = weight + ρ and ν = μ + ρ. If there is no such μ, then P_weight is 0 on the nodes.
        """
        rs = self.rs
        signed = signed_nodes(rs, self.k)
        rho = doubled_rho(rs, self.k)

        def moved(nu: Array, gamma: Array) -> tuple[Array, Fraction]:
            image, sign = rs.dominant((nu - 2 * self.N * gamma).tolist(), signed)
            return np.array(image), self._turns(gamma) + Fraction(1 - sign, 4)

        nu = 2 * np.array(weight) + rho
        turn = Fraction(0)
        while nu @ rs.coroots[self._wall] > 2 * self.N:
            nu, further = moved(nu, rs.root_labels[self._wall])
            turn += further
        for gamma in (0 * nu, *self._vertices):
            image, further = moved(nu, gamma)
            if (mu := tuple(((image - rho) // 2).tolist())) in labels:
                return mu, (turn + further) % 1
        return None

    def spectrum(self) -> Spectrum:
        """Return the first λ of each class whose P_λ is not 0 on the nodes, in ascending order.

        Λ* holds Q, or for P and Q the lattice Q^∨. With those translations W is a reflection group,
        and ν = λ + ρ is moved into its alcove ⟨ν,β^∨⟩ ≤ N, where β is the highest short or the
        highest long root. The rest of Λ* permutes the alcove, by taking a vertex N·γ to 0.

        P_λ is 0 on the nodes if a map that fixes ν changes the sign of φ_ν. Otherwise each such map
        adds the continuous norm once more.
        """
        rs = self.rs
        beta = self._wall
        coroot = rs.coroots[beta]
        signed = signed_nodes(rs, self.k)
        rho = doubled_rho(rs, self.k)
        labels = lattice.points(coroot[:, None], [(2 * self.N - int(coroot @ rho)) // 2])
        labels = labels[rs.ascending(labels)]
        nu = 2 * labels + rho
        on_wall = nu @ coroot == 2 * self.N
        keep = np.ones(len(labels), dtype=bool)
        is_signed = signed >> rs.short.index(rs.root_is_short[beta]) & 1
        if (self._turns(rs.root_labels[beta]) + Fraction(is_signed, 2)) % 1:
            keep &= ~on_wall
        ratios = np.ones(len(labels), dtype=object)
        groups = _alcove_subgroups(rs) if self._has_short_wall else rs.subgroups
        masks = zero_masks(nu[on_wall]).tolist()
        ratios[on_wall] = [
            groups.order(mask | 1 << rs.rank) // groups.order(mask) for mask in masks
        ]
        fixing = np.ones(len(labels), dtype=np.int64)
        if len(self._vertices):
            lookup = lattice.Lookup(labels)
            own = np.arange(len(labels))
            for gamma in self._vertices:
                images, signs = orbits.dominate(rs, nu - 2 * self.N * gamma, signed)
                positions = lookup.find(lookup.key((images - rho) // 2))
                factor = {Fraction(0): 1, Fraction(1, 2): -1}.get(self._turns(gamma) % 1, 0)
                keep &= (positions > own) | ((positions == own) & (signs == factor))
                fixing += positions == own
        return Spectrum(labels[keep], (ratios * fixing)[keep])


@cached(64)
def _index(rs: RootData, name: LatticeName) -> int:
    return int(rs.center_order / abs(_matrix(basis(rs, name)).det()))


@cached(32)
def _alcove_subgroups(rs: RootData) -> Subgroups:
    return Subgroups(rs.coroots, rs.factor_nodes)


@cached(256)
def _dual_weights(rs: RootData, name: LatticeName, degree: int) -> list[list[int]]:
    """Return the dominant weights of Λ* that have this m-degree."""
    require("monomials", rs.dimension(degree), "The degree of this rule")
    weights = lattice.points(rs.grading, [degree])
    weights = weights[rs.m_degrees(weights) == degree]
    scaled = np.array([[int(c * rs.ratio) for c in row] for row in basis(rs, name)])
    products = exact_matmul(exact_matmul(weights, rs.adjugate), scaled.T)
    return list(weights[~(products % rs.scale).any(axis=1)].tolist())


def least_dual_degree(rs: RootData, name: LatticeName) -> int:
    """Return the least m-degree of a dominant weight in Λ* that is not 0."""
    return next(degree for degree in count(1) if _dual_weights(rs, name, degree))


@cached(1024)
def _degree(rs: RootData, name: LatticeName, N: int, k: Parameter, marks: Weight) -> int:
    """Return one less than the least |λ| for which λ + ρ is in the orbit of ρ + N·γ, with γ ≠ 0.

    Here |λ| = Σ marks_i·λ_i is the m-degree or the level. Among the W-images of one dominant
    γ ∈ Λ*, the lowest such orbit is that of N·γ − ρ (Parthasarathy, Ranga Rao and Varadarajan, Ann.
    of Math. 85, 1967). Its size is at least N·|γ| − |ρ|, which ends the search. The result is −1 if
    constants already fail.
    """
    rho = doubled_rho(rs, k).tolist()
    size = sum(map(mul, marks, rho))
    # |γ| is at least this share of the m-degree of γ, by which the search goes.
    share = min(map(Fraction, marks, rs.dual_marks))
    degree = least_dual_degree(rs, name)
    least = 2 * N * degree + size
    while 2 * N * degree * share - size < least:
        for gamma in _dual_weights(rs, name, degree):
            moved = [2 * N * a - b for a, b in zip(gamma, rho, strict=True)]
            least = min(least, sum(map(mul, marks, rs.dominant(moved)[0])))
        degree += 1
    return int(least - size) // 2 - 1
