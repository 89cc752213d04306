"""Public functions for the formulas that hold for all labels or all M."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module

from weylcub.api.arguments import FamilyLike, ParameterLike
from weylcub.api.jobs import general as jobs
from weylcub.api.notebook import typeset_in_notebooks
from weylcub.api.recorded import recorded
from weylcub.api.system import Algebra, LabelsLike, numbered
from weylcub.arithmetic.aliases import Expr
from weylcub.base.choices import Coordinates, Numbering
from weylcub.base.libraries import sympy
from weylcub.general.domains import as_relations
from weylcub.general.polynomials import LabelFormula
from weylcub.general.rules import GeneralRule, count_expression
from weylcub.writing.describe import describe
from weylcub.writing.results.display import as_markdown


@dataclass(frozen=True)
class RuleFormula:
    """A rule for every M. The weight of a node is constant·ε·factor.

    Attributes
    ----------
    M : sympy.Symbol
        The order.
    index : tuple of sympy.Symbol
        The integers u0, …, un that name a node. A product has such a group for each factor.
    conditions : tuple
        The SymPy relations that an index has to meet, and the least M if that is above 1.
    point : tuple of sympy.Expr
        The coordinates a_i of the point x in the basis α^∨. The node is X(x).
    constant : sympy.Expr
        The factor in front of the sum.
    factor : sympy.Expr
        The factor of K at the node, as a product of sines. It is 1 for k = 0.
    epsilon : mapping
        ε under each pattern, which has 1 where u_i > 0 and 0 where u_i = 0.
    degree : sympy.Expr
        The m-degree to which the rule is exact.
    node_count : sympy.Expr
        The number of nodes: a polynomial in M on each residue class.
    """

    M: sympy.Symbol
    index: tuple[sympy.Symbol, ...]
    conditions: tuple[sympy.Rel, ...]
    point: tuple[sympy.Expr, ...]
    constant: sympy.Expr
    factor: sympy.Expr
    epsilon: Mapping[tuple[int, ...], int] = field(compare=False)
    degree: sympy.Expr
    node_count: sympy.Expr
    _record: GeneralRule = field(compare=False, repr=False)

    def _repr_markdown_(self) -> str | None:
        return as_markdown(describe(self._record))


def rule_formula_of(record: GeneralRule) -> RuleFormula:
    """Return the public object for a rule's formula."""
    relations = [relation for part in record.parts for relation in part.conditions()]
    return RuleFormula(
        M=record.M,
        index=tuple(u for part in record.parts for u in part.index),
        conditions=(*relations, *([record.first <= record.M] if record.first > 1 else [])),
        point=record.point(),
        constant=record.constant,
        factor=record.factor(),
        epsilon=record.epsilon,
        degree=record.degree,
        node_count=count_expression(record.counts, record.M),
        _record=record,
    )


def general_rule_of(formula: RuleFormula) -> GeneralRule:
    """Return the record behind a rule's formula."""
    return formula._record


def expression_of(record: LabelFormula) -> Expr:
    """Return a formula in the labels as a SymPy expression. Its classes load SymPy."""
    return import_module("weylcub.general.evaluation").expression(record)


def polynomial_formula(
    algebra: Algebra,
    weight: LabelsLike | None = None,
    *,
    family: FamilyLike = "C",
    coords: Coordinates = "real",
    numbering: Numbering | None = None,
) -> sympy.Expr:
    """Return p_λ as a formula in its labels.

    There are formulas in all labels for A_n, B_n, C_n, D_n, G2 and their products, and for any
    algebra along the multiples of one weight.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    weight : LabelsLike, optional
        The labels, as in `"m,0"` or `"l1,2"`. The default is l1, …, ln.
    family : {"C", "S", "Ss", "Sl"}, default "C"
        The family: the paper's C, the characters S, or the hybrids Ss and Sl, which change sign
        under the short or the long reflections alone.
    coords : {"real", "orbit", "character", "scaled"}, default "real"
        The variables: the real y, the orbit sums z, the fundamental characters χ, or each orbit sum
        over the size of its orbit.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    sympy.Expr
        The formula. For any integers ≥ 0 in place of its symbols, `.subs(labels).doit()` is the
        polynomial.

    Raises
    ------
    InputError
        If there is no formula for these labels.
    LimitError
        If the job is past a limit; see `limits`.

    Examples
    --------
    >>> import weylcub as wc
    >>> l1, l2 = wc.symbols("C2", "labels")
    >>> formula = wc.polynomial_formula("C2")
    >>> formula
    (-P(l1) + P(l2)*P(l1 + l2) - P(l1 + 2*l2))/h(l1, l2)
    >>> formula.subs({l1: 2, l2: 0}).doit()
    y1**2 - 2*y2 - 4
    """
    record = jobs.polynomial_formula(numbered(algebra, numbering), weight, family, coords)
    return typeset_in_notebooks(expression_of(record), record)


def domain_formula(
    algebra: Algebra, *, numbering: Numbering | None = None
) -> list[sympy.GreaterThan]:
    """Return a few conditions that hold on Ω and nowhere else.

    They are short and factored for A1, A2, G2, and B_n and C_n up to rank three. Any other factor
    gives the inequalities of its Gram matrix.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    list of sympy.GreaterThan
        The conditions, in the real coordinates y.

    Raises
    ------
    LimitError
        If the job is past a limit; see `limits`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §4.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.domain_formula("C2")
    [y1**2 - 4*y2 >= 0, -2*y1 + y2 + 4 >= 0, 2*y1 + y2 + 4 >= 0, 4 - y1 >= 0, y1 + 4 >= 0]
    """
    record = jobs.domain_formula(numbered(algebra, numbering))
    return recorded(as_relations(record), record)


def rule_formula(
    algebra: Algebra,
    rule: str | None = None,
    *,
    k: ParameterLike | None = None,
    numbering: Numbering | None = None,
) -> RuleFormula:
    """Return a rule on a grid as a formula in M.

    Parameters
    ----------
    algebra : Algebra
        A name such as `"G2"` or `"A1xC2"`, a Cartan matrix, or a `RootSystem`.
    rule : str, optional
        The kind of rule: `C`, `S`, `Ss`, `Sl`, `shifted`, a lattice, or a Gaussian rule whose nodes
        lie on a grid. By default it is one that serves `k`.
    k : ParameterLike, optional
        The parameter of the measure dμ_k: one value, or (short, long). k = 0 is the paper's
        K^(−1/2) dy, and k = 1/2 is plain dy.
    numbering : {"dynkin", "bourbaki"}, optional
        The order of the simple roots. The default is Dynkin's, as in the paper.

    Returns
    -------
    RuleFormula
        It has the symbols `M` and `index`, and in them `conditions`, `point`, `constant`, `factor`,
        `epsilon`, `degree` and `node_count`. A weight is constant·ε·factor.

    Raises
    ------
    InputError
        If the rule has no formula in M, or does not serve `k`.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), §4.

    Examples
    --------
    >>> import weylcub as wc
    >>> formula = wc.rule_formula("G2")
    >>> formula.conditions[0], formula.constant
    (Eq(u0 + 2*u1 + 3*u2, M), pi**2/(3*M**2))
    >>> formula.point
    ((2*u1 + 3*u2)/M, (u1 + 2*u2)/M)
    """
    return rule_formula_of(jobs.rule_formula(numbered(algebra, numbering), rule, k))
