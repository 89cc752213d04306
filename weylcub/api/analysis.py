"""Public functions for integration and approximation."""

from __future__ import annotations

from collections.abc import Sequence

from weylcub.analysis.convergence import Estimate
from weylcub.api.annotated import annotated
from weylcub.api.approximation import Approximation, approximation_of
from weylcub.api.arguments import FunctionLike, NamesLike, ParameterLike, ValuesLike
from weylcub.api.jobs import analysis as jobs
from weylcub.api.recorded import recorded
from weylcub.api.system import Algebra, data_of, numbered
from weylcub.arithmetic.adaptive_precision import constant_value
from weylcub.arithmetic.integers import Array
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.choices import ApproximationMethod, Numbering
from weylcub.base.libraries import mpmath, sympy
from weylcub.measure.integrals import integral
from weylcub.measure.mass import mass
from weylcub.polynomials.conversion import conjugate_product, real_parts
from weylcub.reading.inputs import integer, orders
from weylcub.reading.parameters import read_k
from weylcub.reading.printed import read_polynomial
from weylcub.roots.parameters import C


def integrate(
    algebra: Algebra,
    function: FunctionLike,
    M: int | None = None,
    *,
    rule: str | None = None,
    k: ParameterLike | None = None,
    digits: int | None = None,
    mean: bool = False,
    tolerance: float | str | None = None,
    parameters: NamesLike | None = None,
    numbering: Numbering | None = None,
) -> sympy.Expr | mpmath.mpf | mpmath.mpc | float | complex | Array:
    """Integrate a function over Ω against dμ_k.

    Without `M` and `tolerance` the function is a polynomial, which may have powers of K as factors,
    and the integral is exact. With either, a cubature rule takes any function.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    function : FunctionLike
        The function on Ω: text such as `"y1^2 + sqrt(K)"`, a SymPy expression, or a callable f(y1,
        …, yn).
    M : int, optional
        The order of the rule to use.
    rule : str, optional
        The kind of rule, as `cubature` names them. By default it is one that serves `k`.
    k : ParameterLike, optional
        The parameter of the measure: one value, or (short, long). k = 0 is the paper's K^(−1/2) dy,
        and k = 1/2 is plain dy. The default is the rule's own. For an exact integral k may be
        symbolic, and `table("volumes", …)` says for which values it converges.
    digits : int, optional
        The number of significant digits. Without it a rule works in doubles.
    mean : bool, default False
        Whether to divide by the mass of the measure. Then k = 1 gives the Haar integral.
    tolerance : float or str, optional
        In place of `M`, the error to aim at, relative to the integral of the size of f.
    parameters : NamesLike, optional
        Further real symbols that may occur, as in `"t,b"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr or mpmath number or float or complex or numpy.ndarray
        The integral: exact without a rule, an mpmath number with `digits`, and an array for a
        callable that returns arrays. With a tolerance it has the attributes `M`, `nodes` and
        `error`.

    Raises
    ------
    InputError
        If the integral is not known to converge, if the function is not finite at a node, or if it
        is no polynomial and neither `M` nor a tolerance is given.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), Theorem 3.4.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.integrate("A2", "y1^2"), wc.integrate("A2", 1, k="1/2")
    (pi**2/2, 2*pi)
    >>> wc.integrate("A1", 1, k="k")
    pi*gamma(2*k + 1)/gamma(k + 1)**2
    >>> round(wc.integrate("C2", "sqrt(K)", M=10), 3)
    10.056
    """
    record = jobs.integrate(
        numbered(algebra, numbering),
        function,
        None if M is None else integer(M, "M", 1),
        rule,
        k,
        digits,
        mean=mean,
        tolerance=tolerance,
        parameters=parameters,
    )
    if record.tolerance:
        _, order, nodes, value, error = record.estimates[0]
        return annotated(value, {"M": order, "nodes": nodes, "error": error})
    if record.estimates:
        return record.estimates[0].value
    return (
        constant_value(record.closed_form, record.digits)
        if record.digits
        else to_sympy(record.closed_form)
    )


def inner_product(
    algebra: Algebra,
    first: FunctionLike,
    second: FunctionLike,
    *,
    k: ParameterLike = 0,
    parameters: NamesLike | None = None,
    numbering: Numbering | None = None,
) -> sympy.Expr:
    """Return the inner product (f, g)_K of two polynomials, exactly.

    It is ∫ f·conj(g) dμ_k over Ω, divided by κ(2π)^n.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    first : FunctionLike
        The polynomial f. Text may hold p(…), and p_k(…) for the polynomials of `k`.
    second : FunctionLike
        The polynomial g, which is conjugated.
    k : ParameterLike, default 0
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    parameters : NamesLike, optional
        Further real symbols that may occur, as in `"t,b"`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr
        The inner product.

    Raises
    ------
    InputError
        If a function is no polynomial, or if the integral is not known to converge.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §5.1.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.inner_product("G2", "p(1,0)", "p(1,0)"), wc.inner_product("G2", "p(1,0)", "p(0,1)")
    (1/2, 0)
    """
    rs = data_of(numbered(algebra, numbering))
    measure = read_k(rs, k)
    parts = (
        real_parts(rs, read_polynomial(rs, function, measure, parameters), keep_weights=True)
        for function in (first, second)
    )
    unit = mass(rs, C).times(rs.weyl_order)
    return integral(rs, conjugate_product(rs, *parts), measure, unit).expand()


def convergence(
    algebra: Algebra,
    function: FunctionLike,
    M: Sequence[int] | str,
    *,
    rule: str | None = None,
    k: ParameterLike | None = None,
    digits: int | None = None,
    numbering: Numbering | None = None,
) -> list[Estimate]:
    """Apply one rule to a function at several orders, to see its error fall.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    function : FunctionLike
        The function on Ω: text such as `"y1^2 + sqrt(K)"`, a SymPy expression, or a callable f(y1,
        …, yn).
    M : Sequence[int] or str
        The orders, as a list or as text such as `"10,20,30"`.
    rule : str, optional
        The kind of rule, as `cubature` names them.
    k : ParameterLike, optional
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    digits : int, optional
        The number of significant digits. Without it the result is in doubles.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    list of named tuples
        A row for each order, with `rule`, `M`, `nodes`, `value` and `error`. The error is None
        unless the integral has a closed form.

    Raises
    ------
    InputError
        If the integral diverges, or if the function is not finite at a node.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §4.

    Examples
    --------
    >>> import weylcub as wc
    >>> [round(row.error, 4) for row in wc.convergence("A2", "sqrt(K)", [10, 100])]
    [0.2081, 0.0021]
    """
    record = jobs.integrate(
        numbered(algebra, numbering), function, orders(M), rule, k, digits, errors=True
    )
    return recorded(list(record.estimates), record)


def approximate(
    algebra: Algebra,
    function: FunctionLike | ValuesLike,
    M: int | None = None,
    *,
    method: ApproximationMethod = "cubature",
    rule: str | None = None,
    k: ParameterLike | None = None,
    digits: int | None = None,
    tolerance: float | str | None = None,
    numbering: Numbering | None = None,
) -> Approximation:
    """Approximate a function on Ω by a polynomial of m-degree at most M.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    function : FunctionLike or ValuesLike
        The function on Ω: text such as `"y1^2 + sqrt(K)"`, a SymPy expression or a callable. Or its
        values at the rule's nodes, as an array or as the `Path` of a file.
    M : int, optional
        The m-degree of the approximation.
    method : {"cubature", "optimal", "interpolation"}, default "cubature"
        The paper's v_M[f], whose coefficients come from the rule; its u_M[f], which is the best in
        the norm of (f, g)_K, and is exact for a polynomial; or the polynomial that meets f at the
        nodes.
    rule : str, optional
        The rule that gives the nodes and the polynomials, by default the paper's. On a lattice or a
        Gaussian rule, the sum runs over the labels of its `transform`.
    k : ParameterLike, optional
        The parameter of the polynomials, for a rule that serves several.
    digits : int, optional
        The number of significant digits. Without it the result is in doubles.
    tolerance : float or str, optional
        In place of `M`, the error to aim at, relative to the largest size of f.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Approximation
        The sum of orthogonal polynomials, which can be called.

    Raises
    ------
    InputError
        If the function is not finite at a node, or if the rule has no orthogonal family.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §5.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.approximate("A1", "y1^3", 2, method="optimal").as_poly().as_expr()
    3*y1
    >>> round(wc.approximate("C2", "exp(y1/4)", 12)(1.0, 0.0), 8)
    1.28402542
    """
    return approximation_of(
        jobs.approximate(
            numbered(algebra, numbering),
            function,
            M,
            method,
            rule,
            digits,
            tolerance=tolerance,
            k=k,
        ).series
    )
