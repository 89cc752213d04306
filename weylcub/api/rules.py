"""Public functions for domains, rules and verification."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from numpy.typing import ArrayLike

from weylcub.api.arguments import FilePath, FunctionLike, ParameterLike, PointLike
from weylcub.api.domain import Domain
from weylcub.api.jobs import domains
from weylcub.api.jobs import rules as jobs
from weylcub.api.jobs import verification as verifying
from weylcub.api.recorded import recorded
from weylcub.api.reports import Verification, verification_of
from weylcub.api.rule import Rule, cubature_of
from weylcub.api.system import Algebra, numbered, system_of
from weylcub.base.choices import Coordinates, Grading, Identity, Numbering
from weylcub.base.errors import InputError, quoted
from weylcub.reading.inputs import integer
from weylcub.records import Region
from weylcub.rules.choice import Summary
from weylcub.rules.kinds import build
from weylcub.writing.describe import describe
from weylcub.writing.output import as_string


def domain(
    algebra: Algebra, *, coords: Coordinates = "real", numbering: Numbering | None = None
) -> Domain:
    """Return the domain Ω, on which the polynomials are orthogonal.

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
    Domain
        It has `gram`, `inequalities`, `vertices`, `volume`, `locate(point)` and `preimage(point)`.

    Raises
    ------
    InputError
        If the algebra or the coordinates are unknown.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §3.1.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.domain("C2").vertices, wc.domain("C2").volume
    (((4, 4), (0, -4), (-4, 4)), 32/3)
    """
    region = cast(Region, domains.domain(numbered(algebra, numbering), coords))
    return Domain(system_of(region.rs), region.coords)


def cubature(
    algebra: Algebra,
    M: int,
    rule: str | None = None,
    *,
    k: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> Rule:
    """Build a cubature rule on Ω.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    M : int
        The order of the rule. The paper's rule takes its nodes from the grid F_M, and is exact to
        m-degree 2M − 1.
    rule : str, optional
        `C` is the paper's, and `S`, `Ss`, `Sl` and `shifted` are its relatives. The lattices are
        `coweight`, `coroot`, `weight` and `root`, with a shift as in `"coroot+(1,0)"`; for them M
        is the level. The Gaussian rules are `gauss`, `gauss-b`, `gauss-radau`, `gauss-radau+` and
        `gauss-lobatto`. `clenshaw-curtis` serves every k, and `macdonald` is for Macdonald's
        functional. In a product each factor may have its own, as in `"C;gauss"`. By default it is
        one that serves `k`.
    k : ParameterLike, optional
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Rule
        The nodes and weights, which it gives exactly or to any digits.

    Raises
    ------
    InputError
        If the algebra lacks the rule, or if the rule does not serve `k`.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), Theorem 3.4.
    .. [2] H. Berens, H. J. Schmid and Y. Xu, Multivariate Gaussian cubature formulae, Arch. Math.
       64, 26 (1995).

    Examples
    --------
    >>> import weylcub as wc
    >>> rule = wc.cubature("A1", 2)
    >>> rule.nodes(), rule.weights()
    (((2,), (0,), (-2,)), (pi/4, pi/2, pi/4))
    """
    return Rule(jobs.nodes(numbered(algebra, numbering), M, rule, k).rule)


def best_rule(
    algebra: Algebra, degree: int, *, k: ParameterLike = 0, numbering: Numbering | None = None
) -> Rule:
    """Return weylcub's rule with the fewest nodes that is exact to an m-degree.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    degree : int
        The m-degree.
    k : ParameterLike, default 0
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Rule
        The rule.

    Raises
    ------
    InputError
        If the measure has no finite mass.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.best_rule("C2", 9)
    <Rule shifted of C2 (dynkin): M = 5, k = 0, 9 nodes, m-degree 9>
    """
    choice = jobs.choose(numbered(algebra, numbering), degree, k)
    return Rule(build(choice.rs, choice.kind, choice.M, choice.k))


def compare_rules(
    algebra: Algebra, M: int, *, k: ParameterLike | None = None, numbering: Numbering | None = None
) -> list[Summary]:
    """Describe each rule of an algebra at one order.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    M : int
        The order of the rule. The paper's rule takes its nodes from the grid F_M, and is exact to
        m-degree 2M − 1.
    k : ParameterLike, optional
        The parameter for the rules that take any.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    list of named tuples
        Each has `rule`, `k`, `M`, `degree`, `nodes`, the `lower_bound` on the nodes of that degree,
        and whether all weights are `positive`.

    Raises
    ------
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> [(row.rule, row.nodes) for row in wc.compare_rules("A2", 4)[:3]]
    [('C', 15), ('S', 10), ('clenshaw-curtis', 15)]
    """
    record = jobs.compare(numbered(algebra, numbering), integer(M, "M", 1), k=k)
    return recorded(list(record.summaries), record)


def verify(
    rule: Rule,
    degree: int | None = None,
    *,
    polynomial: FunctionLike | None = None,
    grading: Grading = "m-degree",
) -> Verification:
    """Prove that one of weylcub's rules is exact, or refute it.

    Every monomial up to the m-degree is summed over the nodes exactly, and compared with its
    integral.

    Parameters
    ----------
    rule : Rule
        The rule.
    degree : int, optional
        The m-degree. The default is the rule's own.
    polynomial : FunctionLike, optional
        One polynomial to check, in place of all monomials.
    grading : {"m-degree", "total", "level"}, default "m-degree"
        What `degree` counts by: the paper's m-degree, the total degree in y, or the level, in
        which y_i counts its comark.

    Returns
    -------
    Verification
        The outcome, with a witness if it fails.

    Raises
    ------
    InputError
        If both a degree and a polynomial are given.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), Theorem 3.4.

    Examples
    --------
    >>> import weylcub as wc
    >>> rule = wc.cubature("G2", 4)
    >>> wc.verify(rule).exact, wc.verify(rule, 8).failure.monomial
    (True, y2**4)
    """
    if not isinstance(rule, Rule):
        raise InputError(
            f"verify takes a rule, as in verify(cubature('G2', 5)), not {quoted(rule)}."
        )
    return verification_of(verifying.own_rule(cubature_of(rule), degree, polynomial, grading))


def verify_rule(
    algebra: Algebra,
    nodes: ArrayLike | Sequence[PointLike],
    weights: ArrayLike | Sequence[PointLike],
    degree: int | None = None,
    *,
    k: ParameterLike = 0,
    digits: int | None = None,
    interval: PointLike | None = None,
    coords: Coordinates = "real",
    grading: Grading = "m-degree",
    numbering: Numbering | None = None,
) -> Verification:
    """Verify a rule of your own, or find its m-degree.

    Exact entries are verified exactly. Decimals and floats are checked against the precision that
    they carry.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    nodes : ArrayLike or Sequence[PointLike]
        A point y for each node. Entries are text, integers, floats or SymPy numbers.
    weights : ArrayLike or Sequence[PointLike]
        A weight for each node.
    degree : int, optional
        The m-degree that is claimed. Without it the m-degree is searched for.
    k : ParameterLike, default 0
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    digits : int, optional
        The number of right digits, if it is not the number that the entries show.
    interval : PointLike, optional
        The (a, b) of a rule for ((b − x)(x − a))^(k − 1/2) dx, in A1 or on each axis of A1×A1.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The coordinates of the nodes. The weights are those of dμ_k in any of them.
    grading : {"m-degree", "total", "level"}, default "m-degree"
        What `degree` counts by: the paper's m-degree, the total degree in y, or the level, in
        which y_i counts its comark.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Verification
        The outcome, with a witness if it fails.

    Raises
    ------
    InputError
        If an entry cannot be read, or if the numbers of nodes and weights differ.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> report = wc.verify_rule("A1", ["-sqrt(3)", 0, "sqrt(3)"], ["pi/3"] * 3)
    >>> report.exact, report.degree
    (True, 5)
    """
    return verification_of(
        verifying.sequences(
            numbered(algebra, numbering),
            nodes,
            weights,
            degree,
            k,
            digits,
            interval,
            grading,
            coords,
        )
    )


def verify_file(
    algebra: Algebra,
    path: FilePath,
    degree: int | None = None,
    *,
    k: ParameterLike | None = None,
    digits: int | None = None,
    interval: PointLike | None = None,
    coords: Coordinates | None = None,
    weights: FilePath | None = None,
    columns: str | Sequence[str] | None = None,
    grading: Grading = "m-degree",
    numbering: Numbering | None = None,
) -> Verification:
    """Verify a rule from a file, as `verify_rule` does.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    path : FilePath
        A table of nodes and weights: CSV, text, LaTeX or JSON.
    degree : int, optional
        The m-degree that is claimed. Without it the m-degree is searched for.
    k : ParameterLike, optional
        The parameter of the measure. The default is what the file says, and else 0.
    digits : int, optional
        The number of right digits, if it is not the number that the entries show.
    interval : PointLike, optional
        The (a, b) of a rule for ((b − x)(x − a))^(k − 1/2) dx, in A1 or on each axis of A1×A1.
    coords : {"real", "orbit", "character", "scaled"}, optional
        The coordinates of the nodes. The default is what the file says, and else the real ones.
    weights : FilePath, optional
        A second file that holds the weights.
    columns : str or Sequence[str], optional
        The names of the first file's columns, as in `"-,weight,y1"`.
    grading : {"m-degree", "total", "level"}, default "m-degree"
        What `degree` counts by: the paper's m-degree, the total degree in y, or the level, in
        which y_i counts its comark.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Verification
        The outcome, with a witness if it fails.

    Raises
    ------
    InputError
        If the file cannot be read as a rule. The message names the line.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "rule.csv")
    >>> _ = path.write_text(wc.export("G2", wc.cubature("G2", 3), "csv"), encoding="utf-8")
    >>> wc.verify_file("G2", path).degree
    5
    >>> folder.cleanup()
    """
    return verification_of(
        verifying.from_file(
            numbered(algebra, numbering),
            path,
            degree,
            k,
            digits,
            interval,
            weights,
            columns,
            grading,
            coords,
        )
    )


def verify_identity(
    algebra: Algebra,
    identity: Identity,
    M: int | None = None,
    degree: int | None = None,
    *,
    rule: str | None = None,
    k: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> Verification:
    """Check exactly one of the identities that the cubature formula rests on.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    identity : Identity
        `discrete-orthogonality`, `continuous-orthogonality`, `separation`, `jacobian`, or
        `projection`, which says v_M = u_M on polynomials of low degree. `common-zeros` says that
        the nodes are the only zeros of `Rule.ideal`, and `christoffel` gives the weights of a
        Gaussian rule by its orthonormal polynomials.
    M : int, optional
        The order of the grid.
    degree : int, optional
        The m-degree to check up to. The default is the one that is claimed.
    rule : str, optional
        The rule that gives the family and its nodes. By default `k` picks it, as in `cubature`,
        but continuous orthogonality takes the family `C`.
    k : ParameterLike, optional
        The measure.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    Verification
        The outcome, with a witness if it fails.

    Raises
    ------
    InputError
        If the identity needs `M` and none is given.
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §2 and §5.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.verify_identity("A2", "separation", 3).exact
    True
    >>> wc.verify_identity("A2", "separation", 3, degree=6).failure.monomial
    e(3, 3)
    """
    return verification_of(
        verifying.one_identity(numbered(algebra, numbering), identity, M, degree, rule, k)
    )


def certificate(rule: Rule, degree: int | None = None, *, grading: Grading = "m-degree") -> str:
    """Write a GAP program with which a referee can prove a rule's degree again, without weylcub.

    The program holds the Cartan matrix and the exact nodes and weights. It derives the integrals as
    constant terms, sums over the nodes in cyclotomic numbers, and exits with 0 if the claim holds
    and with 1 if not. Nothing is verified here, so a false claim gets a program that fails.

    Parameters
    ----------
    rule : Rule
        A rule on a grid, whose k is that of a family.
    degree : int, optional
        The degree that is claimed. The default is the rule's own.
    grading : {"m-degree", "total", "level"}, default "m-degree"
        What the degree counts.

    Returns
    -------
    str
        The program, for `gap -q FILE`.

    Raises
    ------
    InputError
        If the rule lies on no grid, or if its k is no family's.
    LimitError
        If GAP would need more than a few minutes; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> program = wc.certificate(wc.cubature("G2", 5))
    >>> "degree := 9;;" in program
    True
    """
    if not isinstance(rule, Rule):
        raise InputError(
            f"certificate takes a rule, as in certificate(cubature('G2', 5)), not {quoted(rule)}."
        )
    result = describe(verifying.certificate(cubature_of(rule), degree, grading))
    return recorded(as_string(result, "gap"), result)
