"""`Transform`, the discrete transform of a rule."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from weylcub.analysis import unitary
from weylcub.analysis.functions import Samples, sample
from weylcub.analysis.transform import Interpolation
from weylcub.api.arguments import ValuesLike
from weylcub.api.rule import Rule, cubature_of
from weylcub.arithmetic.integers import Array
from weylcub.base.errors import InputError, counted, quoted
from weylcub.base.libraries import mpmath, sympy
from weylcub.reading.columns import read_columns
from weylcub.reading.inputs import digit_count
from weylcub.reading.values import read_array, read_samples
from weylcub.records import TransformListing
from weylcub.roots.data import Weight
from weylcub.roots.dominance import rows
from weylcub.writing.describe import describe
from weylcub.writing.results.display import as_markdown

#: A notebook shows the matrix up to this many nodes.
_SHOWN_SIZE = 12


@dataclass(frozen=True, repr=False)
class Transform:
    """The passage between values at a rule's nodes and coefficients of its polynomials.

    `transform` makes it. It is the counterpart of the discrete cosine transform.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.transform(wc.cubature("A2", 3, "coroot+(1,0)"))
    <Transform of size 3 on the rule coroot+(1,0) of A2 (dynkin): M = 3, k = 0>
    """

    _rule: Rule

    def __repr__(self) -> str:
        rule = self._rule
        return (
            f"<Transform of size {len(rule)} on the rule {rule.name} of {rule.algebra.name} "
            f"({rule.algebra.numbering}): M = {rule.M}, k = {cubature_of(rule).k}>"
        )

    def _repr_markdown_(self) -> str | None:
        if len(self._rule) > _SHOWN_SIZE:
            return None
        return as_markdown(describe(TransformListing(cubature_of(self._rule), 4)))

    @cached_property
    def _interpolation(self) -> Interpolation:
        return Interpolation(cubature_of(self._rule))

    @property
    def labels(self) -> tuple[Weight, ...]:
        """The λ whose P_λ are an orthogonal basis on the nodes, in ascending order.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.transform(wc.cubature("C2", 2)).labels
        ((0, 0), (1, 0), (0, 1), (2, 0))
        """
        return tuple(rows(cubature_of(self._rule).spectrum().labels))

    def matrix(self, digits: int | None = None) -> sympy.Matrix | mpmath.matrix:
        """Return the unitary matrix, with a row for each label and a column for each node.

        Its entry is √weight·P_λ(node), with each row scaled to length 1.

        Parameters
        ----------
        digits : int, optional
            The number of significant digits. By default the entries are exact.

        Returns
        -------
        sympy.Matrix or mpmath.matrix
            Exact entries, or entries with every digit right.

        Raises
        ------
        LimitError
            If the matrix is past the limits.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.transform(wc.cubature("A1", 1)).matrix()
        Matrix([
        [sqrt(2)/2,  sqrt(2)/2],
        [sqrt(2)/2, -sqrt(2)/2]])
        """
        rule = cubature_of(self._rule)
        if digits is None:
            return sympy.Matrix(unitary.exactly(rule))
        return mpmath.matrix(unitary.with_digits(rule, digit_count(digits)))

    def array(self) -> Array:
        """Return the unitary matrix in NumPy doubles.

        Returns
        -------
        numpy.ndarray
            Its shape is (labels, nodes). It is complex if the algebra has conjugate weights.

        Raises
        ------
        LimitError
            If the matrix is past the limits.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.transform(wc.cubature("A1", 1)).array().round(4).tolist()
        [[0.7071, 0.7071], [0.7071, -0.7071]]
        """
        return self._interpolation.matrix()

    def forward(self, values: ValuesLike, *, axis: int = 0) -> Array:
        """Return the coefficients c_λ of the sum Σ c_λ P_λ that has these values at the nodes.

        Parameters
        ----------
        values : ValuesLike
            One number for each node, in the rule's order, or the `Path` of a file with them. An
            array with more axes holds many functions.
        axis : int, default 0
            The axis that runs over the nodes.

        Returns
        -------
        numpy.ndarray
            Doubles, in the order of `labels` along that axis. For more digits, call `approximate`
            with `method="interpolation"`.

        Raises
        ------
        InputError
            If there is not one finite number for each node.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.transform(wc.cubature("A1", 1)).forward([5, 1]).round(12).tolist()
        [3.0, 1.0]
        """
        rule = cubature_of(self._rule)
        if (many := read_columns(values, "values", axis, len(rule), "node")) is not None:
            return many.restored(self._interpolation.forward(many.columns))
        column = sample(rule.points, read_samples(rule, values, None))
        return self._interpolation.forward(column[:, None])[:, 0]

    def inverse(self, coefficients: ValuesLike, *, axis: int = 0) -> Array:
        """Return the values of Σ c_λ P_λ at the nodes.

        Parameters
        ----------
        coefficients : ValuesLike
            One number for each of `labels`. An array with more axes holds many sums.
        axis : int, default 0
            The axis that runs over the labels.

        Returns
        -------
        numpy.ndarray
            Doubles, in the order of the rule's nodes along that axis.

        Raises
        ------
        InputError
            If there is not one finite number for each label.

        Examples
        --------
        >>> import weylcub as wc
        >>> wc.transform(wc.cubature("A1", 1)).inverse([3, 1]).round(12).tolist()
        [5.0, 1.0]
        """
        rule = cubature_of(self._rule)
        many = read_columns(coefficients, "coefficients", axis, len(rule), "label")
        if many is not None:
            return many.restored(self._interpolation.inverse(many.columns))
        given = read_array(coefficients, "coefficients")
        if len(given) != len(rule):
            raise InputError(
                f"The transform has {counted(len(rule), 'label')}, and {len(given):,} "
                "coefficients are given."
            )
        return self._interpolation.inverse(sample(rule.points, Samples(given))[:, None])[:, 0]


def transform(rule: Rule) -> Transform:
    """Return the discrete transform of a rule.

    Parameters
    ----------
    rule : Rule
        A rule on a lattice, such as the paper's, or a Gaussian rule.

    Returns
    -------
    Transform
        Its labels, its unitary matrix, and both directions between values and coefficients.

    Raises
    ------
    InputError
        For the rules `clenshaw-curtis` and `macdonald`, which have no transform.

    Examples
    --------
    >>> import weylcub as wc
    >>> wc.transform(wc.cubature("G2", 6, "weight", k=1)).labels
    ((0, 0), (0, 1), (1, 0), (0, 2))
    """
    if not isinstance(rule, Rule):
        raise InputError(
            f"transform takes a rule, as in transform(cubature('G2', 5)), not {quoted(rule)}."
        )
    cubature_of(rule).kind.family()
    return Transform(rule)


def rule_behind(transform: Transform) -> Rule:
    """Return the rule of a transform."""
    return transform._rule
