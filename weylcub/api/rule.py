"""`Rule`, the public face of a rule."""

from __future__ import annotations

from dataclasses import dataclass

from weylcub.analysis.quadrature import RuleSum
from weylcub.api.arguments import FunctionLike, PointLike, ValuesLike
from weylcub.api.ideal import generators_of
from weylcub.api.jobs import rules as jobs
from weylcub.api.system import RootSystem, system_of
from weylcub.arithmetic.balls import Rounded, complex_number
from weylcub.arithmetic.integers import Array
from weylcub.base.choices import Coordinates
from weylcub.base.errors import counted
from weylcub.base.libraries import mpmath, sympy
from weylcub.reading.frames import read_frame
from weylcub.reading.inputs import digit_count, optional_digits
from weylcub.reading.values import read_function_or_values
from weylcub.roots.data import per_factor
from weylcub.roots.dominance import rows
from weylcub.rules import frames
from weylcub.rules.choice import in_sympy, lower_bound
from weylcub.rules.kind import Cubature
from weylcub.writing.results.display import display


@dataclass(frozen=True, repr=False)
class Rule:
    """A cubature rule, which `cubature` makes.

    Σ weight·f(node) is the integral of f against dμ_k, for every polynomial f of m-degree up to
    `degree`. `len(rule)` is the number of nodes.

    References
    ----------
    .. [1] J. Hrivnák, L. Motlochová and J. Patera, Cubature formulas of multivariate polynomials
       arising from symmetric orbit functions, Symmetry 8, 63 (2016), Theorem 3.4.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.cubature("G2", 5)
    <Rule C of G2 (dynkin): M = 5, k = 0, 5 nodes, m-degree 9>
    """

    _record: Cubature

    def _repr_latex_(self) -> str:
        return display(self._record.rs, self._record)

    @property
    def algebra(self) -> RootSystem:
        """The root system.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 5).algebra
        RootSystem('G2', numbering='dynkin')
        """
        return system_of(self._record.rs)

    @property
    def name(self) -> str:
        """The kind of rule.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 5, k=1).name
        'S'
        """
        return self._record.kind.name

    @property
    def M(self) -> int:
        """The order that the rule was built with.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.best_rule("G2", 9).M
        5
        """
        return self._record.M

    def __repr__(self) -> str:
        text = (
            f"Rule {self.name} of {self.algebra.name} ({self.algebra.numbering}): M = {self.M}, "
            f"k = {self._record.k}, {counted(len(self), 'node')}, m-degree {self.degree}"
        )
        if self._record.kind.other_functional:
            text += f", for {self._record.kind.other_functional}"
        return f"<{text}>"

    def __len__(self) -> int:
        return len(self._record.points)

    @property
    def degree(self) -> int:
        """The m-degree to which the rule is exact.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 5).degree
        9
        """
        return self._record.degree

    @property
    def lower_bound(self) -> int:
        """The least number of nodes that any rule of this m-degree can have.

        Examples
        --------
        >>> import weylcub as wc
        >>> rule = wc.best_rule("B3", 19, k="1/2,1")
        >>> rule.name, len(rule), rule.lower_bound
        ('gauss-b', 70, 70)
        """
        return lower_bound(self._record.rs, self.degree)

    @property
    def k(self) -> tuple[sympy.Rational, ...]:
        """The parameter of the measure.

        It is (k_s, k_l), or (k_s, k_+, k_−) for BC_n. A product has one for each factor.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 5, "Ss").k
        (1, 0)
        """
        return in_sympy(self._record.rs, self._record.k)

    @property
    def index(self) -> tuple[tuple[int, ...], ...]:
        """The paper's (u_0, …, u_n) for each node, whose point is x = Σ u_i ω_i^∨/level.

        A product has such a group for each factor. Where the rule `gauss` lies on no grid, the
        index numbers the n roots that make up a node, and `level` is the number of roots.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 3).index
        ((3, 0, 0), (1, 1, 0), (0, 0, 1))
        """
        return tuple(rows(self._record.points.labels()))

    @property
    def level(self) -> int | tuple[int, ...]:
        """The N for which the points lie in the grid F_N. A product has one for each factor.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 5).level, wc.cubature("G2", 5, "S").level
        (5, 10)
        """
        return per_factor(self._record.points.levels)

    @property
    def epsilon(self) -> tuple[int, ...]:
        """The paper's ε(x) for each node: the size of the orbit of x on the torus.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 3).epsilon
        (1, 6, 2)
        """
        return tuple(self._record.epsilon)

    def nodes(
        self,
        digits: int | None = None,
        *,
        coords: Coordinates = "real",
        interval: PointLike | None = None,
    ) -> tuple[tuple[sympy.Expr | mpmath.mpf | mpmath.mpc, ...], ...]:
        """Return the nodes y = X(x).

        Parameters
        ----------
        digits : int, optional
            The significant digits. Without it the nodes are exact.
        coords : {"real", "orbit", "character", "scaled"}, default "real"
            The coordinates. Those of a conjugate pair are complex, except in the real ones.
        interval : PointLike, optional
            The (a, b) that takes the place of [−2, 2], in rank one or on each axis of A1×A1.

        Returns
        -------
        tuple of tuples
            A point for each node: in SymPy, or in mpmath and correctly rounded.

        Raises
        ------
        InputError
            If the domain is no interval or cube, and an interval is given.
        LimitError
            If the job is past a limit; see `limits`.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 3).nodes()
        ((6, 6), (-3, 0), (6, -3))
        >>> wc.cubature("G2", 3).nodes(coords="character")
        ((14, 7), (-1, 1), (5, -2))
        """
        rule = self._record
        frame = read_frame(rule.rs, coords, interval)
        if digits is None:
            return tuple(frames.exact_nodes(rule, frame))
        return tuple(
            tuple(y.mpf() if isinstance(y, Rounded) else y for y in node)
            for node in frames.rounded_nodes(rule, frame, digit_count(digits), complex_number)
        )

    def weights(
        self, digits: int | None = None, *, interval: PointLike | None = None
    ) -> tuple[sympy.Expr | mpmath.mpf, ...]:
        """Return the weights, with every constant included.

        Parameters
        ----------
        digits : int, optional
            The significant digits. Without it the weights are exact.
        interval : PointLike, optional
            An (a, b), for the weights of ((b − x)(x − a))^(k − 1/2) dx on each axis.

        Returns
        -------
        tuple
            A weight for each node: in SymPy, or in mpmath and correctly rounded.

        Raises
        ------
        InputError
            If the domain is no interval or cube, and an interval is given.
        LimitError
            If the job is past a limit; see `limits`.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.cubature("G2", 3).weights()
        (pi**2/27, 2*pi**2/9, 2*pi**2/27)
        >>> wc.cubature("A1", 3, "gauss", k="1/2").weights(interval=(0, 1))
        (5/18, 4/9, 5/18)
        """
        rule = self._record
        frame = read_frame(rule.rs, None, interval)
        if digits is None:
            return tuple(frames.exact_weights(rule, frame))
        return tuple(w.mpf() for w in frames.rounded_weights(rule, frame, digit_count(digits)))

    def arrays(
        self, *, coords: Coordinates = "real", interval: PointLike | None = None
    ) -> tuple[Array, Array]:
        """Return the rule in NumPy doubles.

        Parameters
        ----------
        coords : {"real", "orbit", "character", "scaled"}, default "real"
            The coordinates of the nodes. They do not change the weights.
        interval : PointLike, optional
            The (a, b) that takes the place of [−2, 2], as in `nodes` and `weights`.

        Returns
        -------
        tuple of numpy.ndarray
            The nodes, with shape (number of nodes, rank), and the weights.

        Raises
        ------
        InputError
            If the weights are past the range of doubles.

        Examples
        --------
        >>> import weylcub as wc
        >>> [array.shape for array in wc.cubature("G2", 5).arrays()]
        [(5, 2), (5,)]
        """
        return frames.arrays(self._record, read_frame(self._record.rs, coords, interval))

    def ideal(self, coords: Coordinates = "real") -> tuple[sympy.Poly, ...]:
        """Return polynomials whose common zeros are the nodes, and no other points.

        Each is a P_λ less a combination of lower ones, as `show` writes it. In orbit coordinates
        they are a Gröbner basis.

        Parameters
        ----------
        coords : {"real", "orbit", "character", "scaled"}, default "real"
            The variables.

        Returns
        -------
        tuple of sympy.Poly
            Generators of the ideal of all polynomials that vanish at the nodes.

        Raises
        ------
        InputError
            For the rule `macdonald`.
        LimitError
            If the job is past a limit; see `limits`.

        Examples
        --------
        >>> import weylcub as wc
        >>> [p.as_expr() for p in wc.cubature("C2", 2, "S").ideal()]
        [y2 + 1, y1**2 - y2 - 2]
        """
        return generators_of(jobs.ideal_of(self._record, coords))

    def integrate(
        self, function: FunctionLike | ValuesLike, digits: int | None = None
    ) -> float | complex | mpmath.mpf | mpmath.mpc:
        """Apply the rule to a function.

        Parameters
        ----------
        function : FunctionLike or ValuesLike
            The function on Ω: text such as `"y1^2 + sqrt(K)"`, a SymPy expression or a callable. Or
            its values at the nodes, as an array or as the `Path` of a file.
        digits : int, optional
            The number of significant digits. Without it the result is in doubles.

        Returns
        -------
        float or complex or mpmath number
            Σ weight·f(node).

        Raises
        ------
        InputError
            If the function is not finite at a node.
        LimitError
            If the job is past a limit; see `limits`.

        Examples
        --------
        >>> import weylcub as wc
        >>> round(wc.cubature("C2", 10).integrate("sqrt(K)"), 3)
        10.056
        """
        digits = optional_digits(digits)
        f = read_function_or_values(self._record, function, digits)
        return RuleSum(self._record, f).value(digits)


def cubature_of(rule: Rule) -> Cubature:
    """Return the record behind a rule."""
    return rule._record
