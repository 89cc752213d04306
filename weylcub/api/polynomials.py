"""Public functions for orbit functions and polynomials."""

from __future__ import annotations

from typing import Literal

from weylcub.api.arguments import (
    FamilyLike,
    FunctionLike,
    NamesLike,
    NumberLike,
    ParameterLike,
    PointLike,
)
from weylcub.api.closed_forms import label_terms
from weylcub.api.jobs import closed_forms, general
from weylcub.api.jobs import polynomials as jobs
from weylcub.api.operator import DifferentialOperator, operator_of
from weylcub.api.recorded import recorded
from weylcub.api.system import Algebra, LabelsLike, WeightLike, data_of, numbered
from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.choices import Coordinates, Normalization, Numbering, PolynomialMethod, SumForm
from weylcub.base.errors import InputError, choose
from weylcub.base.libraries import mpmath, networkx, sympy
from weylcub.general.orbits import free_labels, torus_symbols
from weylcub.measure.domain import from_real
from weylcub.polynomials import basis
from weylcub.polynomials.values import map_value
from weylcub.reading.functions import read_poly
from weylcub.reading.inputs import digit_count
from weylcub.reading.labels import read_weight
from weylcub.reading.options import read_coords, read_point
from weylcub.reading.parameters import read_family, read_parameters
from weylcub.records import Expanded, OrbitFormula, OrbitMap, Steps, Values
from weylcub.roots import graphs
from weylcub.roots.data import Weight
from weylcub.torus import trigonometric
from weylcub.torus.coordinates import LETTERS, variables
from weylcub.verification import checks


def hasse_diagram(
    algebra: Algebra, weight: WeightLike, *, numbering: Numbering | None = None
) -> networkx.DiGraph:
    """Return the Hasse diagram of the dominant weights at or below λ.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : WeightLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    networkx.DiGraph
        Its edges run from each weight to those just below it. Nodes have an `m_degree`.

    Raises
    ------
    InputError
        If the weight is not dominant, or has not one label for each node.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> list(wc.hasse_diagram("G2", (1, 0)).edges)
    [((1, 0), (0, 1)), ((0, 1), (0, 0))]
    """
    return graphs.hasse_graph(*jobs.hasse(numbered(algebra, numbering), weight))


def dynkin_diagram(algebra: Algebra, *, numbering: Numbering | None = None) -> networkx.Graph:
    """Return the Dynkin diagram.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    networkx.Graph
        A graph on 1, …, n. Nodes have `short` and `mark`, and edges have `lines`.

    Raises
    ------
    InputError
        If the algebra is unknown.

    Examples
    --------
    >>> import weylcub as wc
    >>> list(wc.dynkin_diagram("G2").edges(data="lines"))
    [(1, 2, 3)]
    """
    return graphs.dynkin_graph(data_of(numbered(algebra, numbering)))


def orbit_function(
    algebra: Algebra,
    weight: LabelsLike,
    *,
    family: FamilyLike = "C",
    at: PointLike | None = None,
    digits: int = 15,
    form: SumForm = "trigonometric",
    numbering: Numbering | None = None,
) -> sympy.Expr | mpmath.mpf | mpmath.mpc:
    """Return the orbit function C_λ, or S_λ or a hybrid sum, at x = Σ a_i α_i^∨.

    C_λ(x) is the sum of exp(2πi⟨ν,x⟩) over the weights ν in the orbit of λ.
    The labels may hold symbols, as in `"m,0"`. The sum then holds wherever each label that has
    a symbol is positive.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : WeightLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.
    family : {"C", "S", "Ss", "Sl"}, default "C"
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    at : PointLike, optional
        The coordinates a_i of a point.
    digits : int, default 15
        The significant digits of a value at a point.
    form : {"trigonometric", "exponential", "permanent"}, default "trigonometric"
        Whether to write the sum in cosines and sines, in exponentials, or for A_n to D_n in any
        rank as permanents and determinants, which `doit` works out.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr or mpmath number
        A trigonometric sum in the real symbols a1, a2, …, or with `at` its value.

    Raises
    ------
    InputError
        If the weight is not dominant, or if the algebra lacks the family.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.3.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.orbit_function("C2", (1, 0))
    2*cos(2*pi*a1) + 2*cos(2*pi*(a1 - a2))
    >>> wc.orbit_function("A1", 1, at="1/6")
    mpf('1.0')
    """
    record = general.orbit(numbered(algebra, numbering), weight, family, at, digits, form)
    if isinstance(record, OrbitFormula):
        return record.total.expression(torus_symbols(record.rs))
    return record.value


def orbit_map(
    algebra: Algebra,
    *,
    coords: Coordinates = "real",
    at: PointLike | None = None,
    digits: int = 15,
    numbering: Numbering | None = None,
) -> tuple[sympy.Expr | mpmath.mpf | mpmath.mpc, ...]:
    """Return the map X = (X_1, …, X_n), which takes the simplex F onto Ω.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    at : PointLike, optional
        The coordinates a_i of a point x = Σ a_i α_i^∨.
    digits : int, default 15
        The significant digits of the values at a point.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    tuple
        Trigonometric sums in a1, a2, …, or with `at` mpmath numbers.

    Raises
    ------
    InputError
        If the point has not one coordinate for each node.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §3.1.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.orbit_map("A1")
    (2*cos(2*pi*a1),)
    """
    rs = data_of(numbered(algebra, numbering))
    coords = read_coords(coords)
    if at is None:
        components = tuple(from_real(rs, coords, trigonometric.coordinate_functions(rs)))
        is_real = coords == "real"
        return recorded(
            components, OrbitMap(rs) if is_real else Values(rs, LETTERS[coords], components)
        )
    wanted = digit_count(digits)
    point = tuple(map_value(rs, coords, read_point(rs, at), wanted))
    return recorded(point, Values(rs, LETTERS[coords], point, wanted))


def jacobian(algebra: Algebra, *, numbering: Numbering | None = None) -> sympy.Expr:
    """Return the Jacobian det ∂X/∂a, as a product of sines.

    Its size, divided by the volume of a cell of the coroot lattice, is that of the paper's J.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr
        The product, in the real symbols a1, a2, ….

    Raises
    ------
    InputError
        If the algebra is unknown.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), Proposition 3.2.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.jacobian("A1")
    -4*pi*sin(2*pi*a1)
    """
    return trigonometric.jacobian(data_of(numbered(algebra, numbering)))


def polynomial(
    algebra: Algebra,
    weight: WeightLike,
    *,
    coords: Coordinates = "real",
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    method: PolynomialMethod = "operator",
    normalization: Normalization = "monic",
    q: NumberLike | None = None,
    t: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> sympy.Poly:
    """Return the polynomial p_λ, for which p_λ(X(x)) = C_λ(x), or one of its relatives.

    The default is the paper's family C. `family`, `k`, or `q` and `t` pick another.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : WeightLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    k : ParameterLike, optional
        The parameter of a Jacobi polynomial, in place of a family: one value or (short, long),
        rational or symbolic, as in `"1/2"` or `"ks,kl"`.
    method : {"operator", "recurrence"}, default "operator"
        Solve the differential equation, which is fast, or follow the paper's recurrence.
    normalization : {"monic", "unit", "orthonormal"}, default "monic"
        The scale: the top coefficient is 1, the value at X(0) is 1, or the mean of the squared size
        is 1.
    q : NumberLike, optional
        Macdonald's parameter q, a rational number or a symbol such as `"q"`. It needs `t`.
    t : ParameterLike, optional
        Macdonald's parameter t: one value, or (short, long). It needs `q`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Poly
        The polynomial in the chosen coordinates.

    Raises
    ------
    InputError
        If the weight is not dominant, or if the polynomial has a pole at these parameters.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.3 and §3.2.
    .. [2] G. Heckman and E. Opdam, Root systems and hypergeometric functions I, Compositio Math.
       64, 329 (1987).
    .. [3] I. G. Macdonald, Orthogonal polynomials associated with root systems, Sém. Lothar.
       Combin. 45, B45a (2000).

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.polynomial("G2", (0, 2)).as_expr()
    -2*y1 + y2**2 - 2*y2 - 6
    >>> wc.polynomial("A1", 2, k="k").as_expr()
    y1**2 - 2/(k + 1)
    """
    record = jobs.poly(
        numbered(algebra, numbering),
        weight,
        coords,
        family,
        k,
        method,
        normalization=normalization,
        q=q,
        t=t,
    )
    return record.terms.to_poly(variables(record.rs, record.coords))


def weight_polynomial(
    algebra: Algebra, *, coords: Coordinates = "real", numbering: Numbering | None = None
) -> sympy.Poly:
    """Return the weight polynomial K, for which K(X(x)) is the squared size of S_ρ(x).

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
    sympy.Poly
        K, expanded. `weight_formula` gives a short form in any rank.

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
    >>> wc.weight_polynomial("A1").as_expr()
    4 - y1**2
    """
    record = jobs.expanded_weight(numbered(algebra, numbering), coords)
    return record.parts["all"].to_poly(variables(record.rs, record.coords))


def weight_factors(
    algebra: Algebra, *, coords: Coordinates = "real", numbering: Numbering | None = None
) -> dict[str, sympy.Poly]:
    """Return the factors of K that belong to the short and to the long roots.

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
    dict of sympy.Poly
        K^s under `short`, and K^l under `long`. With one root length, K is `long`.

    Raises
    ------
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.weight_factors("C2")["short"].as_expr()
    y1**2 - 4*y2
    """
    record = jobs.expanded_weight(numbered(algebra, numbering), coords, factor=True)
    names = variables(record.rs, record.coords)
    return recorded({name: terms.to_poly(names) for name, terms in record.parts.items()}, record)


def check(
    algebra: Algebra,
    result: sympy.Poly | sympy.Expr,
    weight: WeightLike | None = None,
    *,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    q: NumberLike | None = None,
    t: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> checks.Check:
    """Check a polynomial against the definition of p_λ, or of K.

    The check is probabilistic: it compares both at pseudo-random points of finite fields.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    result : sympy.Poly or sympy.Expr
        The polynomial to check. The names of its variables give the coordinates.
    weight : WeightLike, optional
        The weight λ. Without it the polynomial is compared with K.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family of p_λ. Without a weight it names a factor of K.
    k : ParameterLike, optional
        The parameter of a Jacobi polynomial, in place of a family: one value or (short, long),
        rational or symbolic, as in `"1/2"` or `"ks,kl"`.
    q : NumberLike, optional
        Macdonald's parameter q, a rational number or a symbol such as `"q"`. It needs `t`.
    t : ParameterLike, optional
        Macdonald's parameter t: one value, or (short, long). It needs `q`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Check
        True if it passed. It has `passed`, and says in `against` which definition was used.

    Raises
    ------
    InputError
        If at these parameters the equation holds for wrong polynomials too.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> bool(wc.check("F4", wc.weight_polynomial("F4")))
    True
    >>> bool(wc.check("G2", wc.weight_polynomial("C2")))
    False
    """
    rs = data_of(numbered(algebra, numbering))
    coords, terms = read_poly(rs, result)
    if weight is None:
        if q is not None or t is not None:
            raise InputError("Give the weight of the Macdonald polynomial.")
        part = read_family(rs, "S" if family is None and k is None else family, k)
        if not set(part.values) <= {0, 1}:
            raise InputError(f"A factor of K has k = 0 or 1 on each root, not k = {part}.")
        return checks.check_weight(rs, terms, coords, part)
    return checks.check_polynomial(
        rs, terms, coords, read_weight(rs, weight), read_parameters(rs, family, k, q, t)
    )


def operator(
    algebra: Algebra,
    *,
    k: ParameterLike = 0,
    coords: Coordinates = "real",
    numbering: Numbering | None = None,
) -> DifferentialOperator:
    """Return the differential operator L_k, whose eigenvectors are the polynomials of k.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    k : ParameterLike, default 0
        The parameter: one value or (short, long), rational or symbolic.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    DifferentialOperator
        It can be called, and has `variables`, the matrix `second`, the vector `first` and
        `eigenvalue(weight)`.

    Raises
    ------
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] G. Heckman and E. Opdam, Root systems and hypergeometric functions I, Compositio Math.
       64, 329 (1987).

    Examples
    --------
    >>> import weylcub as wc
    >>> L = wc.operator("A1")
    >>> L(wc.polynomial("A1", 2)), L.eigenvalue(2)
    (2*y1**2 - 4, 2)
    """
    return operator_of(jobs.operator(numbered(algebra, numbering), coords, k))


def _held(record: Expanded) -> dict[Weight, Expr]:
    """Return the coefficients, with integers as Python's own."""
    pairs = record.coefficients.items()
    return recorded({w: c if type(c) is int else to_sympy(c) for w, c in pairs}, record)


def recurrence(
    algebra: Algebra,
    index: int,
    weight: WeightLike | LabelsLike,
    *,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> dict[Weight, int | sympy.Expr]:
    """Expand a variable times a polynomial, Z_index·p_λ, in the polynomials p_μ.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    index : int
        The number of the variable, counted from 1.
    weight : WeightLike or LabelsLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`. Labels may hold
        symbols, as in `"l1,l2"` or `"m,0"`. The result then holds once these are large enough, and
        `general_recurrences` gives the other cases.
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
    dict
        The coefficient of p_μ under each μ.

    Raises
    ------
    InputError
        If there is no such variable, or if the weight is not dominant.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.recurrence("A1", 1, 3)
    {(2,): 1, (4,): 1}
    >>> wc.recurrence("A1", 1, "m", k="1/2")
    {(m - 1,): 4*m**2/((2*m - 1)*(2*m + 1)), (m + 1,): 1}
    """
    record = closed_forms.recurrence(numbered(algebra, numbering), index, weight, family, k)
    return _held(record) if isinstance(record, Expanded) else label_terms(record)


def product(
    algebra: Algebra,
    first: WeightLike,
    second: WeightLike,
    *,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    q: NumberLike | None = None,
    t: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> dict[Weight, int | sympy.Expr]:
    """Expand the product of two polynomials p_λ·p_μ in the polynomials p_ν.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    first : WeightLike
        The dominant weight λ.
    second : WeightLike
        The dominant weight μ.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    k : ParameterLike, optional
        The parameter of a Jacobi polynomial, in place of a family: one value or (short, long),
        rational or symbolic, as in `"1/2"` or `"ks,kl"`.
    q : NumberLike, optional
        Macdonald's parameter q, a rational number or a symbol such as `"q"`. It needs `t`.
    t : ParameterLike, optional
        Macdonald's parameter t: one value, or (short, long). It needs `q`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    dict
        The coefficient of p_ν under each ν. For the family S these are the multiplicities in a
        tensor product.

    Raises
    ------
    InputError
        If a weight is not dominant.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.product("A2", (1, 0), (0, 1))
    {(0, 0): 3, (1, 1): 1}
    """
    return _held(jobs.product(numbered(algebra, numbering), first, second, family, k, q, t))


def expand(
    algebra: Algebra,
    function: FunctionLike,
    *,
    family: FamilyLike | None = None,
    k: ParameterLike | None = None,
    q: NumberLike | None = None,
    t: ParameterLike | None = None,
    parameters: NamesLike | None = None,
    numbering: Numbering | None = None,
) -> dict[Weight, sympy.Expr]:
    """Expand any polynomial in the polynomials p_λ.

    Text that is made of named polynomials, such as `"p_S(1,1)"`, is worked in the weights, which is
    far quicker. If it holds p_k or p_qt, then `family` may name the basis beside `k` or `q` and
    `t`.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    function : FunctionLike
        The polynomial, as text or in SymPy.
    family : {"C", "S", "Ss", "Sl"}, optional
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    k : ParameterLike, optional
        The parameter of a Jacobi polynomial, in place of a family: one value or (short, long),
        rational or symbolic, as in `"1/2"` or `"ks,kl"`.
    q : NumberLike, optional
        Macdonald's parameter q, a rational number or a symbol such as `"q"`. It needs `t`.
    t : ParameterLike, optional
        Macdonald's parameter t: one value, or (short, long). It needs `q`.
    parameters : NamesLike, optional
        Further real symbols that may occur, as in `"t,b"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    dict
        The coefficient of p_λ under each λ.

    Raises
    ------
    InputError
        If the function is no polynomial.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.expand("A1", "y1^2")
    {(0,): 2, (2,): 1}
    """
    record = jobs.expand(numbered(algebra, numbering), function, family, k, q, t, parameters)
    return recorded({weight: to_sympy(c) for weight, c in record.coefficients.items()}, record)


def symbols(
    algebra: Algebra,
    coords: Coordinates | Literal["torus", "labels"] = "real",
    *,
    numbering: Numbering | None = None,
) -> tuple[sympy.Symbol, ...]:
    """Return the very SymPy symbols that results are in.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    coords : {"real", "orbit", "character", "scaled"} or Literal["torus"], default "real"
        The coordinates. `torus` gives the a_i of x = Σ a_i α_i^∨, which are real symbols.
        `labels` gives l1, …, ln.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    tuple of sympy.Symbol
        A symbol for each coordinate.

    Raises
    ------
    InputError
        If the coordinates are unknown.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.symbols("G2"), wc.symbols("A1", "torus")[0].is_real
    ((y1, y2), True)
    """
    rs = data_of(numbered(algebra, numbering))
    name = choose(coords, (*LETTERS, "torus", "labels"), "system of coordinates")
    if name == "torus":
        return torus_symbols(rs)
    if name == "labels":
        return free_labels(rs)
    return tuple(sympy.symbols(variables(rs, read_coords(name))))


def steps(
    algebra: Algebra,
    weight: WeightLike,
    *,
    family: FamilyLike = "C",
    numbering: Numbering | None = None,
) -> list[tuple[Weight, int, Weight, dict[Weight, int]]]:
    """Return the steps by which the recurrence derives p_λ, in the order of the Hasse diagram.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : WeightLike
        The dominant weight λ, as its labels in the basis ω, such as `(1, 0)`.
    family : {"C", "S", "Ss", "Sl"}, default "C"
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    list of tuples
        Each is (λ, index, μ, lower), for p_λ = Z_index·p_μ − Σ lower[ν]·p_ν.

    Raises
    ------
    InputError
        If the weight is not dominant.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2.3.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.steps("A1", 2)
    [((1,), 1, (0,), {}), ((2,), 1, (1,), {(0,): 2})]
    """
    record = jobs.poly(numbered(algebra, numbering), weight, "orbit", family, steps=True)
    listed = record.steps or []
    rows = [(s.weight, s.axis + 1, s.parent, basis.in_order(record.rs, s.lower)) for s in listed]
    return recorded(rows, Steps(record.rs, record.k, listed))
