"""Estimates for verifications.

Work is in steps of about a nanosecond. Each rate names the case that it is measured on:
`python benchmarks/run.py estimate` runs those cases, and prints their cost beside the estimate.
"""

from flint import ctx

from weylcub.arithmetic.evaluation import Split
from weylcub.arithmetic.staircase import Staircase
from weylcub.base.limits import require, require_bytes
from weylcub.measure.costs import require_moments
from weylcub.polynomials.costs import estimate_terms
from weylcub.polynomials.weight import top_weight
from weylcub.roots.data import RootData
from weylcub.roots.parameters import Parameter
from weylcub.rules.costs import PRIME_BITS, pass_work, require_grid
from weylcub.rules.kind import RuleKind

#: What a refusal calls the job.
IDENTITY = "Checking this identity"
GIVEN = "Verifying this rule"

#: Steps for each entry of the table of coefficients.
#: Case: `verify A2 16 --identity discrete-orthogonality`.
_TABLE_WORK = 300
#: Further steps in a matrix product, for each m-degree.
#: Case: `verify A2 16 --identity discrete-orthogonality`.
_PRODUCT_WORK = 0.1
#: Steps to compare one inner product. Case: `verify A2 16 --identity discrete-orthogonality`.
_PAIR_WORK = 3000
#: Bytes for each entry of the table. Case: `verify A2 16 --identity discrete-orthogonality`.
_TABLE_BYTES = 40
#: Bytes for each inner product. Case: `verify A2 16 --identity discrete-orthogonality`.
_PAIR_BYTES = 300
#: Steps in det G for each squared term of K. Case: `verify D6 --identity jacobian`.
_DETERMINANT_WORK = 100
#: Bytes for each coordinate of an entry in a number field. Case: `verify G2 --file exact.csv`.
_FIELD_ENTRY_BYTES = 60
#: Steps for each entry, embedding and prime. Case: `verify G2 --file exact.csv`.
_COLUMN_WORK = 60
#: Steps for each monomial and prime. Case: `verify G2 --file exact.csv`.
_MONOMIAL_WORK = 300
#: How many balls are held for each node and monomial. Case: `verify C2 --file decimal.csv --k 1/2`.
_BALL_COPIES = 20
#: Steps for one operation on real balls. Case: `verify C2 --file decimal.csv --k 1/2`.
_REAL_WORK = 150
#: Steps for one operation on complex balls. Case: `verify C2 --file decimal.csv --k 1/2`.
_COMPLEX_WORK = 400
#: Steps for the Python calls of one term of a relation.
#: Case: `verify C2 --file decimal.csv --k 1/2`.
_TERM_WORK = 10**4
#: Bytes for one ball. Case: `verify C2 --file decimal.csv --k 1/2`.
_BALL_BYTES = 250
#: Steps for the Python calls that make one row orthogonal.
#: Case: `verify C2 --file decimal.csv --k 1/2`.
_MIXING_WORK = 2 * 10**5
#: Bytes for each entry of such a row in doubles. Case: `verify C2 --file decimal.csv --k 1/2`.
_MIXING_BYTES = 32


def require_verification(rs: RootData, kind: RuleKind, M: int, degree: int, k: Parameter) -> None:
    """Refuse the proof of a rule, before it is built."""
    job = f"Verifying this rule of {rs.name}"
    require_grid(rs, kind, M)
    kind.require_sums(rs, M, degree, job)
    require_moments(rs, k, rs.dimension(degree) // rs.classes, degree, job)


def require_pairs(high: int, low: int, degree: int) -> None:
    """Refuse the inner products of `high` polynomials with `low` ones."""
    table = min(high, low) * (1 + degree * _PRODUCT_WORK) + _TABLE_WORK
    require("work", max(high, low) ** 2 * table + high * low * _PAIR_WORK, IDENTITY)
    require_bytes(max(high, low) ** 2 * _TABLE_BYTES + high * low * _PAIR_BYTES, IDENTITY)


def require_determinant(rs: RootData) -> None:
    """Refuse to expand det G."""
    require("work", estimate_terms(rs, top_weight(rs), "real") ** 2 * _DETERMINANT_WORK, IDENTITY)


def require_ball_sums(split: Split, nodes: int, rank: int) -> None:
    """Refuse the sums of some monomials at the working precision."""
    require("work", split.cost(nodes, ctx.prec), GIVEN)
    require_bytes((len(split.row) + nodes) * (rank + _BALL_COPIES) * ctx.prec / 4, GIVEN)


def require_field(entries: int, degree: int) -> None:
    """Refuse entries in a number field of this degree."""
    require_bytes(entries * degree * _FIELD_ENTRY_BYTES, GIVEN)


def require_modular(monomials: Staircase, nodes: int, columns: int, degree: int, bits: int) -> None:
    """Refuse sums in a field of this degree, modulo primes with a product of this many bits."""
    images = nodes * degree * (degree + _COLUMN_WORK * columns) + _MONOMIAL_WORK * len(monomials)
    work = images + pass_work(nodes, monomials.halves, monomials.entries)
    require("work", work * bits / PRIME_BITS, GIVEN)


def step_work(rs: RootData, terms: int, balls: int, kept: int) -> float:
    """Return the work of a step of the recurrence on balls, unless the `kept` rows do not fit."""
    require_bytes(kept * balls * _BALL_BYTES, GIVEN)
    return (terms + 3) * (balls * (_COMPLEX_WORK if rs.pairs else _REAL_WORK) + _TERM_WORK)


def mixing_work(rows: int, length: int, in_balls: bool) -> float:
    """Return the work of making a row orthogonal to the earlier ones, unless they do not fit."""
    size, each = (_BALL_BYTES + ctx.prec / 4, _COMPLEX_WORK) if in_balls else (_MIXING_BYTES, 1)
    require_bytes(size * rows * (length + rows), GIVEN)
    return rows * length * each + _MIXING_WORK
