"""Public functions for closed forms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import add
from typing import NamedTuple

from weylcub.api.arguments import FamilyLike, ParameterLike
from weylcub.api.jobs import closed_forms as jobs
from weylcub.api.recorded import recorded
from weylcub.api.system import Algebra, LabelsLike, WeightLike, numbered
from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.choices import Coordinates, Numbering
from weylcub.base.errors import InputError
from weylcub.base.libraries import sympy
from weylcub.general.orbits import free_labels
from weylcub.polynomials.cases import written_size
from weylcub.polynomials.costs import require_expression
from weylcub.records import Cases, ClosedForm, LabelRecurrence, Map, Norm, NormListing
from weylcub.roots.data import RootData, Weight
from weylcub.torus.coordinates import variables
from weylcub.writing.describe import describe
from weylcub.writing.results.display import as_markdown


class _RecurrenceFields(NamedTuple):
    index: int  # type: ignore[assignment]
    weight: tuple[sympy.Expr, ...]
    conditions: tuple[sympy.Rel, ...]
    terms: dict[tuple[sympy.Expr, ...], int | sympy.Expr]


class Recurrence(_RecurrenceFields):
    """Z_index·P_weight = Σ terms[μ]·P_μ, where the labels l1, l2, … meet the `conditions`."""

    #: The record of this one case, with its algebra and its family, for `export`.
    record: Cases | None = None


class RecordedNorm(Norm):
    """A `Norm` that knows its polynomial, for `export` and for Jupyter."""

    record: NormListing

    def __repr__(self) -> str:
        return repr(Norm(*self))

    def __reduce__(self) -> tuple[type, tuple[Expr, ...]]:
        return Norm, tuple(self)

    def _repr_markdown_(self) -> str | None:
        return as_markdown(describe(self.record)) if hasattr(self, "record") else None


def map_of(record: Map) -> tuple[Expr, ...]:
    """Return the public tuple for a Chebyshev map."""
    names = variables(record.rs, record.coords)
    return recorded(tuple(terms.to_poly(names) for terms in record.components), record)


def _shifted(weight: Sequence[Expr], terms: Mapping[Weight, Scalar]) -> dict[Weight, Expr]:
    """Return the coefficients under their labels, with integers as Python's own."""
    pairs = terms.items()
    return {tuple(map(add, weight, s)): c if type(c) is int else to_sympy(c) for s, c in pairs}


def label_terms(record: LabelRecurrence) -> dict[Weight, Expr]:
    """Return the public dictionary for one relation in symbolic labels, the lowest term first."""
    require_expression(sum(map(written_size, record.terms.values())))
    return recorded(dict(reversed(_shifted(record.labels, record.terms).items())), record)


def recurrences_of(record: Cases) -> list[Recurrence]:
    """Return the public objects for the cases of a recurrence."""
    require_expression(sum(written_size(c) for case in record.cases for c in case.terms.values()))
    recurrences = []
    for case in record.cases:
        weight = []
        conditions = []
        for label, least, is_free in zip(
            free_labels(record.rs), case.least, case.free, strict=True
        ):
            weight.append(label if is_free else sympy.Integer(least))
            conditions.append(sympy.Ge(label, least) if is_free else sympy.Eq(label, least))
        terms = _shifted(weight, case.terms)
        recurrence = Recurrence(case.axis + 1, tuple(weight), tuple(conditions), terms)
        recurrence.record = record._replace(cases=[case], omitted=())
        recurrences.append(recurrence)
    return recorded(recurrences, record)


def cases_of(rs: RootData, recurrences: Sequence[Recurrence]) -> Cases:
    """Return the one record of some cases, which must belong to one family of the algebra."""
    records = [recurrence.record for recurrence in recurrences if recurrence.record]
    origins = {(record.rs.name, record.rs.cartan, record.k) for record in records}
    if len(records) < len(recurrences) or origins != {(rs.name, rs.cartan, records[0].k)}:
        raise InputError(f"These are not the recurrences of a family of {rs.name}.")
    return Cases(rs, records[0].k, [case for record in records for case in record.cases])


def weight_formula(
    algebra: Algebra, *, coords: Coordinates = "real", numbering: Numbering | None = None
) -> sympy.Expr:
    """Return the weight polynomial K as a short formula.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr
        K factored in low rank, and else as a discriminant or a determinant. Those stay unevaluated,
        and `.subs(point).doit()` is K at a point.

    Raises
    ------
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §3.2.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.weight_formula("C2")
    (y1**2 - 4*y2)*(-2*y1 + y2 + 4)*(2*y1 + y2 + 4)
    >>> wc.weight_formula("A4", coords="orbit")
    discriminant(t**5 - t**4*z1 + t**3*z2 - t**2*z3 + t*z4 - 1, t)
    """
    return _expression(jobs.closed_weight(numbered(algebra, numbering), coords))


def _expression(record: ClosedForm) -> Expr:
    require_expression(
        sum(len(x) for piece in record.formula.pieces for row in piece.rows for x in row)
    )
    return record.formula.expression(variables(record.rs, record.coords))


def generating_function(
    algebra: Algebra,
    *,
    family: FamilyLike = "C",
    coords: Coordinates = "real",
    along: WeightLike | None = None,
    numbering: Numbering | None = None,
) -> sympy.Expr:
    """Return the generating function of a family, as a quotient of polynomials.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    family : {"C", "S", "Ss", "Sl"}, default "C"
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    along : WeightLike, optional
        A weight λ, to sum only over its multiples.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr
        Σ P_λ t^λ in t1, t2, …, or with `along` Σ P_{mλ} t^m in t.

    Raises
    ------
    InputError
        If the algebra lacks the family.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.generating_function("A1")
    (1 - t1**2)/(t1**2 - t1*y1 + 1)
    """
    return _expression(jobs.generating(numbered(algebra, numbering), family, coords, along))


def general_recurrences(
    algebra: Algebra,
    *,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> list[Recurrence]:
    """Return the recurrence for all λ, as finitely many cases.

    A generic k has one case for each variable. Outside the families, a variable whose relation is
    past the limits is left out, with a warning.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone. The default is C.
    k : ParameterLike, optional
        The parameter of a Jacobi polynomial, in place of a family: one value or (short, long),
        rational or symbolic, as in `"1/2"` or `"ks,kl"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    list of named tuples
        Each case says Z_index·P_weight = Σ terms[μ]·P_μ where the labels l1, l2, … meet its
        `conditions`. For each index the generic case comes first. Where μ has a negative label,
        its coefficient is 0.

    Raises
    ------
    InputError
        If the algebra lacks the family, or if some polynomial does not exist at this k.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> generic = wc.general_recurrences("A1")[0]
    >>> generic.conditions, generic.terms
    ((l1 >= 2,), {(l1 + 1,): 1, (l1 - 1,): 1})
    >>> wc.general_recurrences("A1", k="k")[0].terms
    {(l1 + 1,): 1, (l1 - 1,): l1*(2*k + l1 - 1)/((k + l1)*(k + l1 - 1))}
    """
    return recurrences_of(jobs.cases(numbered(algebra, numbering), family, k))


def chebyshev_map(
    algebra: Algebra, m: int, *, coords: Coordinates = "real", numbering: Numbering | None = None
) -> tuple[sympy.Poly, ...]:
    """Return the polynomial map of Ω that takes X(x) to X(mx).

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    m : int
        The multiple, which may be any integer.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    tuple of sympy.Poly
        A polynomial for each coordinate.

    Raises
    ------
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] M. Hoffman and W. Withers, Generalized Chebyshev polynomials associated with affine Weyl
       groups, Trans. Amer. Math. Soc. 308, 91 (1988).

    Examples
    --------
    >>> import weylcub as wc
    >>> [p.as_expr() for p in wc.chebyshev_map("A2", 2)]
    [y1**2 - 2*y1 - y2**2, 2*y1*y2 + 2*y2]
    """
    return map_of(jobs.chebyshev(numbered(algebra, numbering), m, coords))


def norm(
    algebra: Algebra,
    weight: WeightLike | LabelsLike,
    *,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> Norm:
    """Return the value of P_λ at X(0) and its mean square, as products over the roots.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : WeightLike or LabelsLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`. Labels may hold
        symbols, as in `"l1,l2"` or `"m,0"`, each of which stands for any integer ≥ 0.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    k : ParameterLike, optional
        The parameter of a Jacobi polynomial, in place of a family: one value or (short, long),
        rational or symbolic, as in `"1/2"` or `"ks,kl"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    named tuple
        `value` is P_λ(X(0)), and `mean_square` is the mean of its squared size under dμ_k.

    Raises
    ------
    InputError
        If the measure has no finite mass, or if the formula has a pole at this k.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] E. Opdam, Some applications of hypergeometric shift operators, Invent. Math. 98, 1
       (1989).

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.norm("A2", (1, 1), k="k").value
    6*(3*k + 1)/(2*k + 1)
    >>> wc.norm("A2", "l1,l2", family="S").value
    (l1 + 1)*(l2 + 1)*(l1 + l2 + 2)/2
    """
    record = jobs.norm(numbered(algebra, numbering), weight, family, k)
    result = RecordedNorm(*map(to_sympy, record.norm))
    result.record = record
    return result
