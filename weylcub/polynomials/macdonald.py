"""Macdonald's polynomials, as the monic eigenvectors of his difference operator D.

Let R_ν be the sum over W of e^ν·∏ (1 − t_α e^−α)/(1 − e^−α). Both D·C_κ and C_κ are short sums of
such R_ν, and each R_ν straightens to those of dominant weights with no division. So P_λ comes from
a triangular system whose entries are polynomials in q and t.

That operator is the one of the highest root θ (Macdonald, Orthogonal polynomials associated with
root systems, Sém. Lothar. Combin. 45, 2000, §6). Where the algebra has a minuscule coweight and one
t, the operator of his §5 is far shorter, and the characters χ_ν take the place of the R_ν.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from heapq import heapify, heappop, heappush
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import fmpq

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.denominators import Denominator
from weylcub.arithmetic.integers import Array, objects, quotient, row_groups
from weylcub.arithmetic.lattice import Lookup
from weylcub.arithmetic.rational_functions import in_field
from weylcub.arithmetic.sparse import Sparse
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.base.progress import track
from weylcub.polynomials import recurrence
from weylcub.polynomials.characters import in_characters
from weylcub.polynomials.costs import require_macdonald
from weylcub.polynomials.eigen import at_point, generic, pole_at
from weylcub.roots import dominance, orbits
from weylcub.roots.data import RootData, Weight, show
from weylcub.roots.dominance import rows
from weylcub.roots.parameters import MacdonaldParameters, Parameter, parts_of

Combination = dict[Weight, Scalar]


class _Straightener:
    """Rewrites sums of the R_ν, with a t for each simple root."""

    def __init__(self, rs: RootData, t: Sequence[Scalar]) -> None:
        self._rs = rs
        self._t = t
        self._heights = rs.heights.tolist()

    def _entry(self, weight: Weight) -> tuple[int, Weight]:
        return sum(map(mul, weight, self._heights)), weight

    def __call__(self, terms: Combination) -> Combination:
        """Rewrite a sum of the R_ν with dominant ν alone. The lowest weights go first.

        Where ν has the negative label −n at the simple root α,

            R_ν = t·R_{ν+α}                                   for n = 1,
            R_ν = t·R_{ν+α} + t·R_{ν+nα} − R_{ν+(n−1)α}       for n > 1.
        """
        waiting = list(map(self._entry, terms))
        dominant_terms = {}
        heapify(waiting)
        while waiting:
            weight = heappop(waiting)[1]
            value = terms.pop(weight)
            if (n := -min(weight)) <= 0:
                dominant_terms[weight] = value
            elif value != 0:
                i = weight.index(-n)
                root = self._rs.cartan[i]
                scaled = value * self._t[i]
                moves = [(1, scaled)]
                if n > 1:
                    moves += [(n, scaled), (n - 1, -value)]
                for steps, part in moves:
                    target = tuple(label + steps * a for label, a in zip(weight, root, strict=True))
                    if target in terms:
                        terms[target] = terms[target] + part
                    else:
                        terms[target] = part
                        heappush(waiting, self._entry(target))
        return dominant_terms


def _minuscule_coweights(rs: RootData, t_values: Sequence[Scalar]) -> list[Array] | None:
    """Return for each factor the shortest orbit of a minuscule coweight, unless one has none.

    A row τ holds period·⟨ω_i,τ⟩. The short operator also needs one t on all roots of a factor.
    """
    t = [t_values[root_class] for root_class in rs.full_roots.k_alpha.argmax(axis=1).tolist()]
    found = []
    for nodes in rs.factor_nodes:
        minuscule = [j for j in nodes if rs.marks[j] == 1]
        if not minuscule or any(t[j] != t[nodes[0]] for j in nodes):
            return None
        node = min(minuscule, key=rs.orbit_sizes.__getitem__)
        # The orbit of ω^∨ is that of ω, with each label over half the squared length of its root.
        lengths = np.array([int(norm * rs.ratio) for norm in rs.half_norms])
        coweights = orbits.fundamental_orbit(rs, node) * lengths // lengths[node]
        found.append(coweights @ rs.adjugate.T)
    return found


class _RegularPoints(NamedTuple):
    """The ν in the orbits of some weights κ for which χ_ν = ±χ_μ, with μ dominant, is not 0."""

    points: Array
    #: The position of κ among the weights.
    owners: Array
    #: The position of μ among them.
    targets: Array
    signs: Array


def _regular_points(rs: RootData, weights: Array) -> _RegularPoints:
    """Straighten by Weyl's formula: χ_ν is sign(w)·χ_μ if μ + ρ = w(ν + ρ), and 0 on a mirror."""
    kind = orbits.narrow(rs, weights + 1)
    parts = []
    for points, owners in orbits.orbit_blocks(rs, weights):
        images = points.astype(kind) + 1
        signs = orbits.dominate_columns(rs, images, signed=-1)
        keep = np.flatnonzero(images.all(axis=0))
        parts.append((points[:, keep].T, owners[keep], images[:, keep].T - 1, signs[keep]))
    points, owners, images, signs = map(np.concatenate, zip(*parts, strict=True))
    lookup = Lookup(weights)
    return _RegularPoints(points.astype(np.int64), owners, lookup.find(lookup.key(images)), signs)


def _signed_monomials(
    entries: Array, signs: Array, q_powers: Array, t_powers: Array
) -> Iterator[tuple[int, int, int, int]]:
    """Collect the terms sign(ν)·q^a·t^b that go to one entry, and yield (entry, a, b, their sum).

    `entries` and `signs` have a value for each ν, `t_powers` for each τ, and `q_powers` for both.
    """
    columns = np.broadcast_arrays(entries[:, None], q_powers, t_powers)
    terms = np.column_stack([column.ravel() for column in columns])
    first, group = row_groups(terms)
    sums = np.bincount(group, weights=np.repeat(signs, len(t_powers))).astype(np.int64)
    kept = np.flatnonzero(sums)
    yield from np.column_stack([terms[first[kept]], sums[kept]]).tolist()


def _minuscule_columns(
    rs: RootData,
    listed: list[Weight],
    q: Scalar,
    t_values: Sequence[Scalar],
    coweights: list[Array],
) -> list[tuple[Combination, Combination]]:
    """Return D·C_κ and C_κ in the characters, for the operator of a minuscule coweight π.

        C_κ = Σ χ_ν,   D·C_κ = Σ (Σ_τ t^⟨ρ,τ⟩·q^⟨ν,τ⟩)·χ_ν,

    where ν runs over the orbit of κ and τ over that of π. Weyl's formula straightens each χ_ν. In
    type A this is the formula of Lapointe, Lascoux and Morse (Int. Math. Res. Not. 1998). One
    common factor makes all exponents whole and at least 0. A product takes the sum of its factors'
    D.
    """
    weights = np.array(listed)
    points, owners, targets, signs = _regular_points(rs, weights)
    # An entry of the two matrices is a pair (κ, μ). Several ν may go to the same one.
    first, entries = row_groups(np.column_stack([owners, targets]))
    of_orbit_sum = np.bincount(entries, weights=signs).astype(np.int64).tolist()
    of_image = [0 * q] * len(first)
    for nodes, taus in zip(rs.factor_nodes, coweights, strict=True):
        t = t_values[int(rs.full_roots.k_alpha[nodes[0]].argmax())]
        rho_products = taus.sum(axis=1)
        t_powers = (rho_products - rho_products.min()) // rs.period
        q_powers = (points @ taus.T - (taus @ weights[0]).min()) // rs.period
        monomial = cache(lambda a, b, t=t: q**a * t**b)
        for entry, a, b, count in _signed_monomials(entries, signs, q_powers, t_powers):
            of_image[entry] = of_image[entry] + monomial(a, b) * count
    columns: list[tuple[Combination, Combination]] = [({}, {}) for _ in listed]
    for entry, point in enumerate(first.tolist()):
        image, orbit_sum = columns[owners[point]]
        mu = listed[targets[point]]
        image[mu] = of_image[entry]
        orbit_sum[mu] = of_orbit_sum[entry]
    return columns


def _columns(
    rs: RootData, listed: list[Weight], q: Scalar, t_values: Sequence[Scalar]
) -> Iterator[tuple[Combination, Combination]]:
    """Yield D·C_κ and C_κ in the R_μ, each up to a factor that is the same for all κ."""
    t = [t_values[root_class] for root_class in rs.full_roots.k_alpha.argmax(axis=1).tolist()]
    straighten = _Straightener(rs, t)
    one = q**0
    highest = [int(np.flatnonzero(rs.roots[:, nodes[0]])[-1]) for nodes in rs.factor_nodes]
    reach = int((rs.coroots[highest] @ listed[0]).max())
    shifting_roots = highest if q != 0 else []  # At q = 0 the operator is not needed.
    powers = [q**n for n in range(2 * reach + 1)]
    for kappa in track(listed, "Macdonald polynomial"):
        points = orbits.orbit(rs, kappa)[0].astype(np.int64)
        image: Combination = defaultdict(int)
        for root in shifting_roots:
            # With X = q·e^−θ, a point and its mirror image give
            # (q^−n − 1)(1 − tX)(1 − X^n)/(1 − X).
            lengths = points @ rs.coroots[root]
            theta = rs.root_labels[root]
            for n in np.unique(lengths[lengths > 0]).tolist():
                lead = powers[reach - n] - powers[reach]
                walked = points[lengths == n]
                for j in range(n + 1):
                    factor = one if j < n else 0 * one
                    if j > 0:
                        factor = factor - t[root]
                    value = lead * powers[j] * factor
                    for weight in rows(walked - j * theta):
                        image[weight] = image[weight] + value
        yield straighten(dict(image)), straighten(dict.fromkeys(rows(points), one))


def _triangular(
    rs: RootData,
    top: Weight,
    q: Scalar,
    t_values: Sequence[Scalar],
    one: Scalar,
    solved: Callable[..., Scalar],
    coweights: list[Array] | None,
) -> Combination:
    """Return the coefficients of the C_κ. At q = 0, P_λ is a multiple of R_λ.

    The eigenvalue is `above`/`below`. The column of κ is (D − E)·C_κ with that denominator cleared.
    Its entry at R_κ is the divisor for the coefficient of C_κ, and its other entries pass on to
    lower weights.
    """
    listed = rows(dominance.below(rs, top))
    coefficients = {}
    links: dict[Weight, list[tuple[Scalar, Scalar]]] = defaultdict(list)
    columns: Iterable[tuple[Combination, Combination]]
    if coweights is None:
        columns = _columns(rs, listed, q, t_values)
    else:
        columns = _minuscule_columns(rs, listed, q, t_values, coweights)
    for kappa, (image, orbit_sum) in zip(listed, columns, strict=True):
        if kappa == top:
            above, below = (image.get(top, 0), orbit_sum[top]) if q != 0 else (-1, 0)
        column = {
            mu: image.get(mu, 0) * below - orbit_sum.get(mu, 0) * above
            for mu in {*image, *orbit_sum}
        }
        diagonal = column.pop(kappa)
        coefficients[kappa] = one if kappa == top else solved(links.pop(kappa, []), -diagonal)
        for mu, entry in column.items():
            if entry != 0:
                links[mu].append((coefficients[kappa], entry))
    return coefficients


def _rational(products: Iterable[tuple[Scalar, Scalar]], divisor: Scalar) -> Scalar:
    return sum((value * factor for value, factor in products), fmpq(0)) / divisor


def _solved(
    rs: RootData, top: Weight, values: Sequence[Scalar]
) -> tuple[Combination, Denominator | None]:
    """Return P_λ in the C_κ, where q and the t are numbers or integer polynomials.

    Symbolic coefficients come over the shared denominator, which is returned with them.
    """
    unknowns = getattr(values[0], "unknowns", ())
    if unknowns:
        values = [value.multiplied(1) for value in values]
    size = int(max(v.total_degree() if unknowns else v.height_bits() for v in values))
    q, *t_values = values

    def attempt(coweights: list[Array] | None) -> tuple[Combination, Denominator | None]:
        require_macdonald(rs, top, len(unknowns), size, q != 0, coweights is not None)
        if not unknowns:
            return _triangular(rs, top, q, t_values, fmpq(1), _rational, coweights), None
        shared = Denominator(unknowns)
        return _triangular(rs, top, q, t_values, shared.one, shared.solved, coweights), shared

    if q != 0 and (coweights := _minuscule_coweights(rs, t_values)):
        # At special values, such as t = 0, only the longer operator tells the weights apart.
        with suppress(ZeroDivisionError):
            return attempt(coweights)
    return attempt(None)


def _values(rs: RootData, k: MacdonaldParameters) -> tuple[Sequence[Scalar], bool]:
    """Return q and the t, and whether they are all numbers or integer polynomials."""
    given = [k.q, *k.t.on(rs)]
    if k.is_rational:
        return list(map(quotient, given)), True
    values = in_field(given)
    return values, all(value.multiplied(-1).is_one() for value in values)


def macdonald_in_orbit_functions(
    rs: RootData, top: Weight, k: MacdonaldParameters
) -> Combination | None:
    """Return the coefficients of P_λ in the C_κ, or None where they are only found as a limit."""
    values, are_plain = _values(rs, k)
    if not are_plain:
        return None
    try:
        coefficients, shared = _solved(rs, top, values)
    except ZeroDivisionError:
        return None
    if shared is None:
        return coefficients
    functions = shared.functions(objects(list(coefficients.values())))
    return dict(zip(coefficients, functions, strict=True))


def _direct(rs: RootData, top: Weight, values: Sequence[Scalar], coords: Coordinates) -> Sparse:
    """Return P_λ in z or χ, where q and the t are numbers or integer polynomials."""
    coefficients, shared = _solved(rs, top, values)
    solved = shared.solved if shared else _rational
    sums: dict[Weight, list[tuple[Scalar, int]]] = defaultdict(list)
    for weight, p in recurrence.polynomials(rs, coefficients):
        for exponent, c, _ in Sparse.from_flint(
            in_characters(rs, p) if coords == "character" else p
        ).terms():
            sums[exponent].append((coefficients[weight], int(c)))
    totals = objects([solved(products, 1) for products in sums.values()])
    return Sparse(np.array(list(sums)), shared.functions(totals) if shared else totals).nonzero()


def macdonald(rs: RootData, top: Weight, k: MacdonaldParameters, coords: Coordinates) -> Sparse:
    """Return P_λ in z or χ. Where a divisor vanishes it is the limit, if every pole cancels."""
    values, are_plain = _values(rs, k)
    if are_plain:
        with suppress(ZeroDivisionError):
            return _direct(rs, top, values, coords)
    free = generic(rs, k.t, "t")
    general = _direct(rs, top, in_field([sympy.Symbol("q"), *free.on(rs)]), coords)
    point = [values[0], *(values[1 + k.t.on(rs).index(t)] for t in k.t.distinct(rs))]
    for function in general.coefficients:
        if (pole := pole_at(function, point)) is not None:
            raise InputError(
                f"The Macdonald polynomial {show(top)} of {rs.name} has no limit at {k}: a "
                f"coefficient has a pole along {pole.expression().xreplace(_names(rs, free))} = 0."
            )
    return at_point(general, point)


def _names(rs: RootData, free: Parameter) -> dict[Scalar, Scalar]:
    """Return the names t, or ts and tl, by which a message calls the symbols of `generic`."""
    symbols = free.distinct(rs)
    if len(symbols) == 1:
        return {symbols[0]: sympy.Symbol("t")}
    parts = reversed(parts_of(rs))
    return {free.on(rs)[part.root_class]: sympy.Symbol("t" + part.symbol[1:]) for part in parts}
