"""Sets of integer indices that depend on an order M, such as I_M, and their points."""

import math
from collections.abc import Iterator, Mapping, Sequence
from operator import mul
from typing import NamedTuple

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.general.rules import GeneralRule
from weylcub.manuscripts.findings import NotJudged
from weylcub.verification.cones import Condition

#: An index that nothing bounds is followed up to so many times M, plus as many. Since the true
#: indices are at most M, a set that is infinite still shows a foreign element.
_REACH = 3
#: The most indices that are tried at one order.
_MOST_STEPS = 100_000


class IndexSet(NamedTuple):
    """The integer values of some symbols that meet linear conditions in them and in M."""

    symbols: Sequence[Expr]
    M: Expr
    conditions: Sequence[Condition]

    def normal_form(self) -> tuple[dict[Expr, Expr], frozenset[Expr]] | None:
        """Solve the equations over the integers. Return the values and the inequalities.

        An entry u that is even is first written as 2u, and one that is odd as 2u − 1.
        """
        values = {symbol: symbol for symbol in self.symbols}
        for form, demand in self.conditions:
            shift, entry = form.as_coeff_Add()
            if demand == "even" and values.get(entry) == entry:
                values[entry] = 2 * entry - shift
            elif demand not in ("=", ">="):
                return None
        for form, demand in self.conditions:
            if demand == "=":
                _, form = sympy.expand(form.xreplace(values)).as_content_primitive()
                unit = next((s for s in self.symbols if abs(form.coeff(s)) == 1), None)
                if unit is None:
                    return None
                solved = {unit: sympy.expand(unit - form / form.coeff(unit))}
                values = {s: sympy.expand(value.xreplace(solved)) for s, value in values.items()}
        forms = (form.xreplace(values) for form, demand in self.conditions if demand == ">=")
        tightest: dict[Expr, Expr] = {}  # Of u ≥ 0 and u − 1 ≥ 0, the first says nothing.
        for constant, rest in (primitive(form).as_coeff_Add() for form in forms):
            tightest[rest] = min(constant, tightest.get(rest, constant))
        return values, frozenset(rest + constant for rest, constant in tightest.items())

    def at(self, order: int) -> Iterator[tuple[int, ...]]:
        """Yield the indices at one order."""
        rows = []
        even_rows = []
        for form, demand in self.conditions:
            if demand not in (">=", "=", "even"):
                raise NotJudged("Only =, inequalities and parities are read in an index set")
            parts = sympy.expand(
                form.xreplace({self.M: sympy.Integer(order)})
            ).as_coefficients_dict()
            row = [int(parts.get(key, 0)) for key in (*self.symbols, sympy.S.One)]
            if demand == "even":
                even_rows.append(row)
            else:
                rows += [row, [-c for c in row]] if demand == "=" else [row]
        reach = _REACH * (order + 1)
        bounds = [(-reach, reach)] * len(self.symbols)
        for steps, index in enumerate(_search(rows, bounds, 0)):
            if steps > _MOST_STEPS:
                raise NotJudged("This index set is too large to list")
            if index is not None and all(sum(map(mul, r, (*index, 1))) % 2 == 0 for r in even_rows):
                yield index


def primitive(form: Expr) -> Expr:
    """Return the form without a common factor that is ≥ 0 at the same integers."""
    constant, rest = sympy.expand(form).as_coeff_Add()
    content, rest = rest.as_content_primitive()
    return sympy.expand(rest + sympy.floor(constant / content))


def _tightened(
    rows: list[list[int]], bounds: list[tuple[int, int]]
) -> list[tuple[int, int]] | None:
    """Narrow the range of each entry by each row ≥ 0, given the ranges of the others."""
    bounds = list(bounds)
    for *factors, constant in rows * 2:
        tops = [
            c * (high if c > 0 else low) for c, (low, high) in zip(factors, bounds, strict=True)
        ]
        room = constant + sum(tops)
        if room < 0:
            return None
        for j, c in enumerate(factors):
            low, high = bounds[j]
            if c > 0:
                bounds[j] = max(low, high - room // c), high
            elif c < 0:
                bounds[j] = low, min(high, low + room // -c)
    return bounds


def _search(
    rows: list[list[int]], bounds: list[tuple[int, int]], place: int
) -> Iterator[tuple[int, ...] | None]:
    """Yield the solutions with the entries before a place fixed, and None for each dead end."""
    narrowed = _tightened(rows, bounds)
    if narrowed is None or place == len(bounds):
        yield None if narrowed is None else tuple(low for low, _ in narrowed)
        return
    for value in range(narrowed[place][0], narrowed[place][1] + 1):
        yield from _search(
            rows, [*narrowed[:place], (value, value), *narrowed[place + 1 :]], place + 1
        )


def own_index_set(rule: GeneralRule) -> IndexSet:
    """Return the index set of a rule whose indices fill a simplex."""
    conditions = []
    for part in rule.parts:
        if part.congruences or max(part.strides) > 2:
            raise NotJudged(f"The index set of the rule {rule.kind.name} has congruences")
        conditions.append(Condition(part.level_sum - part.level, "="))
        for u, low, stride in zip(part.index, part.least, part.strides, strict=True):
            conditions.append(Condition(u - low, ">="))
            if stride == 2:
                conditions.append(Condition(u + low % 2, "even"))
    return IndexSet([u for part in rule.parts for u in part.index], rule.M, conditions)


def whole_index(rule: GeneralRule, inner: Sequence[Expr]) -> list[Expr]:
    """Complete u_1, …, u_n, in the order of the simple roots, by the u_0 of each factor."""
    entries = []
    for part, nodes in zip(rule.parts, rule.rs.factor_nodes, strict=True):
        own = [inner[j] for j in nodes]
        marks = part.rs.marks
        entries += [part.level - sum(m * u for m, u in zip(marks, own, strict=True)), *own]
    return entries


def index_of_point(rule: GeneralRule, a: Sequence[Expr]) -> list[Expr]:
    """Return the index of x = Σ a_j α_j^∨, from u_i = level·⟨x, α_i⟩."""
    rs = rule.rs
    inner = [
        rule.parts[rs.factor_of[i]].level * sum(c * a_j for c, a_j in zip(root, a, strict=True))
        for i, root in enumerate(rs.cartan)
    ]
    return [sympy.cancel(entry) for entry in whole_index(rule, inner)]


def is_same_for_all_orders(rule: GeneralRule, given: IndexSet, image: Sequence[Expr]) -> bool:
    """Whether a map takes a set of indices one to one onto the rule's, by an exact argument.

    It does if the map is affine over the integers with an inverse of that kind, and turns the
    rule's inequalities into the set's own.
    """
    own = own_index_set(rule)
    normal = given.normal_form()
    if normal is None:
        return False
    values, inequalities = normal
    free = [symbol for symbol, value in values.items() if value.has(symbol)]
    entries = [sympy.expand(entry.xreplace(values)) for entry in image]
    keys = {*free, rule.M, sympy.S.One}
    parts = [entry.as_coefficients_dict() for entry in entries]
    if not all(c.is_Integer and key in keys for part in parts for key, c in part.items() if c):
        return False
    at: Mapping[Expr, Expr] = dict(zip(own.symbols, entries, strict=True))
    if any(sympy.expand(f.xreplace(at)) != 0 for f, demand in own.conditions if demand == "="):
        return False
    # The rule's indices are the points of a lattice, whose coordinates are these steps.
    inner = [
        sympy.expand((at[u] - low) / stride)
        for part in rule.parts
        for u, low, stride in zip(part.index[1:], part.least[1:], part.strides[1:], strict=True)
    ]
    is_whole = all(c.is_Integer for step in inner for c in step.as_coefficients_dict().values())
    has_free_u0 = all(part.strides[0] == 1 for part in rule.parts)
    if len(free) != len(inner) or not is_whole or not has_free_u0:
        return False
    determinant = sympy.Matrix([[entry.coeff(symbol) for symbol in free] for entry in inner]).det()
    forms = (form.xreplace(at) for form, demand in own.conditions if demand == ">=")
    return abs(determinant) == 1 and frozenset(map(primitive, forms)) == inequalities


def small_orders(rule: GeneralRule, most_nodes: int) -> Iterator[int]:
    """Yield the first orders. By twice the least common multiple of the marks, all have shown."""
    last = 2 * min(math.lcm(*rule.rs.marks), 6) + 3
    for order in range(rule.first, rule.first + last):
        if order > rule.first + 2 and rule.kind.node_count(rule.rs, order) > most_nodes:
            return
        yield order
