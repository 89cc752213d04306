"""Estimates for rules and for exact sums over them.

Work is in steps of about a nanosecond. Each rate names the case that it is measured on:
`python benchmarks/run.py estimate` runs those cases, and prints their cost beside the estimate.
"""

import math

from flint import fmpz

from weylcub.arithmetic import lattice
from weylcub.base.errors import InputError, quoted
from weylcub.base.limits import require, require_bytes
from weylcub.measure.costs import require_moments
from weylcub.polynomials.costs import require_table
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C, Parameter
from weylcub.rules.kind import RuleKind

#: Steps for one term of a polynomial in a weight, in balls. Case: `nodes F4 16 --rule cc`.
TERM_WORK = 100.0
#: Steps for one cosine of an exact node. Case: `nodes G2 40 --exact`.
_SYMPY_TERM_WORK = 3 * 10**5
#: Bytes for that cosine. Case: `nodes G2 40 --exact`.
_SYMPY_TERM_BYTES = 300
#: Steps to round and write one number. Case: `nodes B3 80`.
_DECIMAL_WORK = 15_000
#: Bytes for that number, beside its digits. Case: `nodes A1xG2 100`.
_DECIMAL_BYTES = 300
#: Further steps for each digit, to the power below. Case: `nodes G2 100 --digits 10000`.
_DIGIT_WORK = 0.5
#: Long arithmetic costs this power of its length. Case: `nodes G2 100 --digits 10000`.
_LONG_POWER = 1.5
#: A root of unity costs the work of this many numbers. Case: `nodes A1 50000`.
_ROOT_WORK = 2
#: It takes the memory of this many. Case: `nodes A1 50000`.
_ROOT_BYTES = 4
#: Steps for each pair of a node and a monomial in Q. Case: `nodes F4 16 --rule cc`.
_INTERPOLATION_WORK = 10
#: The M at which long coefficients add one step to that. Case: `nodes F4 16 --rule cc`.
_DOUBLING_ORDER = 20
#: Bytes for such a pair. Case: `nodes F4 16 --rule cc`.
_PAIR_BYTES = 20
#: The most bytes of the pairs that are held at once. Case: `nodes F4 16 --rule cc`.
_BLOCK_BYTES = 10**8
#: The most points of a torus for the transform, which is about 1 GB.
_LARGEST_TORUS = 2**25
#: The largest Weyl group whose matrices are listed for it.
_LARGEST_GROUP = 10**5
#: Steps for each point of the torus in doubles. Case: `integrate C2 exp(y1) -M 800 --rule cc`.
_TORUS_WORK = 100
#: Bytes for that point. Case: `integrate C2 exp(y1) -M 800 --rule cc`.
_TORUS_BYTES = 40
#: Steps for each point of the torus and pass of a transform in balls.
#: Case: `nodes C2 80 --rule cc`.
_BALL_TORUS_WORK = 500
#: Bytes for that point, beside its bits. Case: `nodes C2 80 --rule cc`.
_BALL_TORUS_BYTES = 300
#: Steps for one root string in the moments, beside its bits.
#: Case: `integrate C2 exp(y1) -M 800 --rule cc`.
_STRING_WORK = 1200
#: Bytes for that string. Case: `integrate C2 exp(y1) -M 800 --rule cc`.
_STRING_BYTES = 200
#: The bits that each prime below 2^23 adds to a modulus.
PRIME_BITS = 22
#: Steps for the Python calls of one embedding modulo one prime. Case: `verify A1 700`.
_EMBEDDING_WORK = 5 * 10**4
#: Steps for each node in that embedding. Case: `verify A2 120`.
_NODE_WORK = 60
#: Steps for each phase of that node. Case: `verify E7 16`.
_RESIDUE_WORK = 6
#: Steps for each half of a monomial at one node. Case: `verify E7 16`.
_HALF_WORK = 3
#: Steps for each monomial at one node. Case: `verify E7 16`.
_PRODUCT_WORK = 0.07
#: Steps to join one residue to the sum of a monomial. Case: `verify E8 20`.
_SUM_WORK = 300
#: Bytes for that sum. Case: `verify E8 20`.
_SUM_BYTES = 600
#: Further steps for each prime that the sum already holds. Case: `verify A2 120`.
_PRIME_WORK = 5
#: Further bytes for each such prime. Case: `verify A2 120`.
_PRIME_BYTES = 16
#: Steps for each root and step of Jacobi's recurrence in doubles.
#: Case: `integrate A1 exp(y1) -M 5000 --rule gauss --k 1/3`.
_RECURRENCE_WORK = 60
#: How many evaluations a root needs in balls. Case: `nodes A1 1000 --rule gauss --k 1/3`.
_HORNER_WORK = 12
#: Steps of SymPy for each cubed degree and bit, to isolate roots.
#: Case: `nodes A1 30 --rule gauss --k 1/3 --exact`.
_ISOLATION_WORK = 500
#: Steps to raise one partition in the sums of a Gaussian rule.
#: Case: `verify BC2 40 --rule gauss --k 1,1/3,2`.
_SHIFT_WORK = 60
#: Steps for the Python calls of a product in a cyclotomic field.
#: Case: `verify A2 8 --rule macdonald --k 2/3`.
_FIELD_WORK = 2000
#: Further steps for each squared order of the field. Case: `verify A2 8 --rule macdonald --k 2/3`.
_FIELD_SQUARE_WORK = 0.3
#: Steps for an inverse there, for each order to the power below.
#: Case: `verify A2 8 --rule macdonald --k 2/3`.
_INVERSE_WORK = 3
#: An inverse costs this power of the order. Case: `verify A2 8 --rule macdonald --k 2/3`.
_INVERSE_POWER = 2.5


def require_grid(rs: RootData, kind: RuleKind, M: int) -> None:
    """Refuse a rule whose nodes are too many, or cost too much to find."""
    short_M = quoted(M, 20).strip("'")  # M may have thousands of digits.
    job = f"The rule {kind.name} of {rs.name} at M = {short_M}"
    nodes = kind.node_count(rs, M)
    if not nodes:
        with_k = f" and k = {kind.k}" if kind.k != C else ""
        raise InputError(f"{job}{with_k} has no node. Its least M is {kind.first_order(rs)}.")
    require("nodes", nodes, job)
    kind.require_nodes(rs, M, job)


def require_output(
    rs: RootData, kind: RuleKind, M: int, k: Parameter, digits: int | None, weight: float = 0
) -> None:
    """Refuse to write out a rule's numbers. `weight` is the work of one weight's factor."""
    require_grid(rs, kind, M)
    count = kind.node_count(rs, M)
    level = kind.level(rs, M)
    numbers = count * (rs.rank + 1)
    order = rs.period * level
    job = f"Writing the nodes of {rs.name}" + (" exactly" if digits is None else "")
    if digits is None:
        kind.require_exact(rs, M, k)
        terms = numbers * (min(order / 4, max(rs.orbit_sizes)) + 1)
        require("work", terms * _SYMPY_TERM_WORK + count * weight * level, job)
        require_bytes(terms * _SYMPY_TERM_BYTES, job)
    else:
        work = (numbers + _ROOT_WORK * order) * (_DECIMAL_WORK + _DIGIT_WORK * digits**_LONG_POWER)
        require("work", work + count * weight * (digits / 100) ** _LONG_POWER, job)
        require_bytes((numbers + _ROOT_BYTES * order) * (_DECIMAL_BYTES + 2 * digits), job)


def require_interpolation(rs: RootData, M: int, k: Parameter, job: str) -> None:
    """Refuse the integrals of the interpolating polynomials on F_M."""
    count = rs.dimension(M)
    require_moments(rs, k, count / rs.classes, M, job)
    require_table(rs, count, M, job)
    require_bytes(min(count**2 * _PAIR_BYTES, _BLOCK_BYTES), job)
    require("work", count**2 * (_INTERPOLATION_WORK + (M / _DOUBLING_ORDER) ** _LONG_POWER), job)


def transform_suits(rs: RootData, M: int, level: int) -> bool:
    """Whether a Fourier transform gives Clenshaw–Curtis weights cheaper than polynomials do."""
    torus = level**rs.rank
    if torus > _LARGEST_TORUS or rs.weyl_order > _LARGEST_GROUP:
        return False
    if rs.rank < 3:  # The torus is then at most a dozen times the grid.
        return True
    by_transform = (torus + rs.weyl_order) * rs.rank * _BALL_TORUS_WORK
    return bool(by_transform < rs.dimension(M) ** 2 * TERM_WORK)


def require_transform(rs: RootData, M: int, level: int, bits: int, moment_bits: int) -> None:
    """Refuse the transform for Clenshaw–Curtis weights. With `bits` = 0 it is in doubles."""
    job = f"The Clenshaw-Curtis rule of {rs.name}"
    torus = level**rs.rank
    strings = rs.dimension(M) / rs.classes * len(rs.full_roots.labels)
    each = (
        _BALL_TORUS_WORK * math.log2(torus + 1) * (1 + (bits / 300) ** _LONG_POWER)
        if bits
        else _TORUS_WORK
    )
    require("work", torus * each + strings * (_STRING_WORK + moment_bits), job)
    size = _BALL_TORUS_BYTES + bits / 2 if bits else _TORUS_BYTES
    require_bytes(torus * size + strings * (_STRING_BYTES + moment_bits / 8), job)


def variable_bounds(rs: RootData) -> list[int]:
    """Return bounds on Z_j, or for a conjugate pair on Z_j ± Z_j′."""
    return [size if rs.conjugates[j] == j else 2 * size for j, size in enumerate(rs.orbit_sizes)]


def pass_work(nodes: float, halves: float, entries: float) -> float:
    """Estimate the work of a `Staircase` with so many halves and entries, modulo one prime."""
    return nodes * (halves * _HALF_WORK + entries * _PRODUCT_WORK)


def require_sums(rs: RootData, nodes: int, level: int, degree: int, job: str) -> None:
    """Refuse the exact sums of all monomials up to an m-degree."""
    count = rs.dimension(degree)
    require("monomials", count, job)
    rate = max(
        math.log2(b) / mark for b, mark in zip(variable_bounds(rs), rs.dual_marks, strict=True)
    )
    # A sum has about degree·rate bits. The nodes are mapped for each embedding, and summed once.
    primes = (degree * rate + rs.rank * math.log2(level + 1)) / PRIME_BITS + 1
    order = rs.period * level
    node = _NODE_WORK + _RESIDUE_WORK * sum(min(size, order) for size in rs.orbit_sizes)
    embeddings = int(fmpz(order).euler_phi()) * (nodes * node + _EMBEDDING_WORK)
    marks = sorted(rs.dual_marks)
    halves = sum(lattice.count(hand, degree) for hand in (marks[0::2], marks[1::2]) if hand)
    joining = count * (_SUM_WORK + _PRIME_WORK * primes)
    require("work", primes * (embeddings + pass_work(nodes, halves, count) + joining), job)
    require_bytes(count * (_SUM_BYTES + _PRIME_BYTES * primes), job)


def require_roots(count: int, bits: int = 0) -> None:
    """Refuse the roots of a Jacobi polynomial: in doubles, or in balls of this precision."""
    each = (
        _HORNER_WORK * (_RECURRENCE_WORK + (bits / 64) ** _LONG_POWER * 2)
        if bits
        else _RECURRENCE_WORK
    )
    require("work", count**2 * each, "This Gauss-Jacobi rule")


def require_exact_roots(count: int, bits: int) -> None:
    """Refuse the exact roots of a Jacobi polynomial whose coefficients have this many bits."""
    require("work", count**3 * (count + bits) * _ISOLATION_WORK, "Writing these roots exactly")


def require_symmetric_sums(rank: int, degree: int, job: str) -> None:
    """Refuse the sums of a Gaussian rule, whose numbers grow with the square of the degree."""
    count = math.comb(degree + rank, rank)
    require("monomials", count, job)
    steps = math.comb(degree + 2 * rank, 2 * rank) * 2**rank
    require("work", steps * (_SHIFT_WORK + degree * rank) + count * 2**rank * _SUM_WORK * rank, job)
    require_bytes(count * (_SUM_BYTES + 2**rank * 8 + degree * rank**2), job)


def require_field_products(count: float, order: int, job: str, inverses: float = 0) -> None:
    """Refuse these products and inverses in a cyclotomic field, whose numbers grow with it."""
    work = count * (_FIELD_WORK + _FIELD_SQUARE_WORK * order**2)
    require("work", work + inverses * _INVERSE_WORK * order**_INVERSE_POWER, job)
