"""An equation between rational functions of y, proved or refuted coefficient by coefficient."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from weylcub.arithmetic import algebraic
from weylcub.arithmetic.aliases import Expr, Scalar
from weylcub.arithmetic.rational_functions import RationalFunction, atoms_of, in_field
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import quoted
from weylcub.base.libraries import sympy
from weylcub.polynomials.conversion import NotPolynomial, real_parts, top_of
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import weight_symbols
from weylcub.syntax.sentences import sentence
from weylcub.syntax.source import Undefined
from weylcub.syntax.tree import Name
from weylcub.torus.coordinates import variables
from weylcub.verification.built import monomial
from weylcub.verification.gamma_values import require_not_zero
from weylcub.verification.reports import Failure, Report


def is_zero_function(value: RationalFunction) -> bool:
    """Decide whether a function of parameters, their Gamma values and constants like √2 is 0."""
    if not value or all(unknown.is_Symbol for unknown in value.unknowns):
        return not value
    constants = [j for j, unknown in enumerate(value.unknowns) if not unknown.free_symbols]
    sums: dict[Weight, list[Expr]] = defaultdict(list)
    for exponent, c in value.multiplied(1).terms():
        key = tuple(int(e) for j, e in enumerate(exponent) if j not in constants)
        sums[key].append(
            sympy.Mul(int(c), *(value.unknowns[j] ** int(exponent[j]) for j in constants))
        )
    if all(algebraic.is_zero(sympy.Add(*terms)) for terms in sums.values()):
        return True
    others = [unknown for unknown in value.unknowns if unknown.free_symbols]
    if not all(unknown.is_Symbol for unknown in others):
        terms = (sympy.Mul(sympy.Add(*c), *map(pow, others, key)) for key, c in sums.items())
        require_not_zero(sympy.Add(*terms))
    return False


def _coefficients(rs: RootData, sides: Sequence[Expr]) -> list[dict[Weight, Scalar]]:
    """Expand each side, and return its coefficients as functions of the same unknowns."""
    parts = [real_parts(rs, side) for side in sides]
    factors = list({factor for side in parts for factor in side})
    for atom in atoms_of(factors):
        if atom.has(sympy.Float):
            raise NotPolynomial(
                "An exact check needs exact numbers. Replace the floats by rationals."
            )
        if atom.free_symbols and not atom.is_Symbol and atom.func is not sympy.gamma:
            raise NotPolynomial(
                f"{quoted(atom)} is not rational in the parameters. Square the equation."
            )
    values = (
        dict(zip(factors, in_field(factors), strict=True))
        if atoms_of(factors)
        else {sympy.S.One: 1}
    )
    coefficients: list[dict[Weight, Scalar]] = [defaultdict(int) for _ in sides]
    for sums, side in zip(coefficients, parts, strict=True):
        for factor, part in side.items():
            for exponent, c, _ in Sparse.from_flint(part).terms():
                sums[exponent] += values[factor] * c
    return coefficients


def _difference(rs: RootData, left: dict[Weight, Scalar], right: dict[Weight, Scalar]) -> Sparse:
    gaps = {e: left.get(e, 0) - right.get(e, 0) for e in left.keys() | right.keys()}
    kept = {
        e: c
        for e, c in gaps.items()
        if not (isinstance(c, RationalFunction) and is_zero_function(c))
    }
    return Sparse.from_dict(kept, rs.rank).ordered(rs.ascending)


def is_zero(rs: RootData, expression: Expr) -> bool:
    """Decide whether a quotient of polynomials in y, K and parameters is 0."""
    numerator = expression.as_numer_denom()[0]
    return not len(_difference(rs, _coefficients(rs, [numerator])[0], {}))


def require_divisor(rs: RootData, divisor: Expr) -> None:
    """Refuse a divisor that is 0. A product is tested factor by factor, which expands less."""
    for factor in sympy.Mul.make_args(divisor):
        base = factor.base if factor.is_Pow else factor
        if not base.is_Atom and is_zero(rs, base):
            raise Undefined(f"This divides by {quoted(base)}, which is 0.")


def _worked_out(side: Expr) -> Expr:
    """Expand determinants and the like. SymPy would build a plain polynomial anew for nothing."""
    value = side.as_expr()
    nodes = sympy.preorder_traversal(value)
    is_plain = all(node.is_Atom or node.is_Add or node.is_Mul or node.is_Pow for node in nodes)
    return value if is_plain else value.doit()


def verify_sides(rs: RootData, sides: Sequence[Expr]) -> Report:
    """Check that each of some expressions equals the next. Denominators in y are cleared first."""
    domain_symbols = set(map(sympy.Symbol, (*variables(rs), *weight_symbols(rs))))
    claim = sentence("the two sides are equal for all ", Name("y"))
    degree = 0
    count = 0
    for number, pair in enumerate(pairwise(map(_worked_out, sides)), start=1):
        notes = [f"This is sign {number} of the chain."] if len(sides) > 2 else []
        divisors = {p.base for side in pair for p in side.atoms(sympy.Pow) if p.exp.is_negative}
        for divisor in divisors:
            require_divisor(rs, divisor)
        if any(divisor.free_symbols & domain_symbols for divisor in divisors):
            (a, b), (c, d) = (side.as_numer_denom() for side in pair)
            pair = (a * d, c * b)
            claim = sentence("the two sides are equal as rational functions of ", Name("y"))
            notes.append("Each side was multiplied by the denominators.")
        left, right = _coefficients(rs, pair)
        count += len(left.keys() | right.keys())
        degree = max([degree, *map(rs.m_degree, left), *map(rs.m_degree, right)])
        gap = _difference(rs, left, right)
        if len(gap):
            top = top_of(rs, gap)
            name = monomial(np.array(top)).expression(variables(rs))
            failure = Failure(rs.m_degree(top), name, to_sympy(left[top]), to_sympy(right[top]))
            difference = gap.expression(variables(rs))
            return Report(
                claim,
                False,
                False,
                degree,
                count,
                failure,
                notes=tuple(notes),
                difference=difference,
            )
    return Report(claim, True, True, degree, count, unit="monomial")
