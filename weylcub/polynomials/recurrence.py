"""The paper's route to p_λ: the recurrence Z_i·p_μ = p_{μ+ω_i} + lower polynomials."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np
from flint import fmpz_mpoly_ctx

from weylcub._core.caches import cached
from weylcub._core.limits import require, require_bytes
from weylcub._core.progress import track
from weylcub.polynomials.parameters import C, Parameter
from weylcub.polynomials.products import fundamental_product
from weylcub.roots.data import RootData, Weight

T = TypeVar("T")


class Step(NamedTuple):
    """P_weight = Z_axis·P_parent − Σ lower[ν]·P_ν."""

    weight: Weight
    axis: int
    parent: Weight
    lower: dict[Weight, int]


def ring(rs: RootData) -> Any:
    """Return FLINT's ring of integer polynomials in n variables."""
    return fmpz_mpoly_ctx.get(("z", rs.rank), "lex")


def step(rs: RootData, weight: Weight, k: Parameter = C) -> Step:
    """Return the relation that gives P_weight, through the smallest orbit in its support."""
    axis = min((j for j, label in enumerate(weight) if label), key=rs.orbit_sizes.__getitem__)
    parent = (*weight[:axis], weight[axis] - 1, *weight[axis + 1 :])
    terms = fundamental_product(rs, axis, parent, k)
    return Step(weight, axis, parent, {nu: c for nu, c in terms.items() if nu != weight})


def plan(
    rs: RootData, targets: Iterable[Weight], k: Parameter = C, known: Collection[Weight] = ()
) -> list[Step]:
    """Return the steps that the targets need, in a topological order of the Hasse diagram."""
    steps: dict[Weight, Step] = {}
    waiting = list(targets)
    while waiting:
        weight = waiting.pop()
        if weight not in steps and weight not in known and any(weight):
            steps[weight] = needed = step(rs, weight, k)
            waiting += [needed.parent, *needed.lower]
    listed = list(steps.values())
    return [listed[i] for i in rs.ascending(np.array(list(steps)))] if listed else []


def run(
    steps: list[Step], one: T, advance: Callable[[Step, dict[Weight, T]], T], rank: int
) -> Iterator[tuple[Weight, T]]:
    """Yield each step's value in any ring, and forget a value after its last use."""
    uses = Counter(weight for step in steps for weight in (step.parent, *step.lower))
    values = {(0,) * rank: one}
    yield (0,) * rank, one
    for current in track(steps, "Recurrence"):
        value = advance(current, values)
        if uses[current.weight]:
            values[current.weight] = value
        for weight in (current.parent, *current.lower):
            uses[weight] -= 1
            if not uses[weight]:
                del values[weight]
        yield current.weight, value


def _advance(current: Step, values: dict[Weight, Any]) -> Any:
    parent = values[current.parent]
    result = parent * parent.context().gen(current.axis)
    for weight, coefficient in current.lower.items():
        result -= values[weight] if coefficient == 1 else values[weight] * coefficient
    return result


def require_table(rs: RootData, count: float, degree: int, job: str) -> None:
    """Refuse a recurrence through `count` polynomials of m-degree up to `degree`."""
    terms = count / rs.center_order / 3
    size = 1 + degree / 500  # The cost of one coefficient, relative to a short one.
    require(
        "work", count * (terms * 30 * size + 5000) * min(sum(rs.orbit_sizes) / rs.rank, 80), job
    )
    require_bytes(count * 1500 + count * min(1, 8 / (degree + 1)) * terms * 60 * size, job)


def polynomials(
    rs: RootData, targets: Iterable[Weight], k: Parameter = C
) -> Iterator[tuple[Weight, Any]]:
    """Yield the polynomials of a family for the targets, in z and in ascending order."""
    wanted = set(targets)
    values = run(plan(rs, wanted, k), ring(rs).constant(1), _advance, rs.rank)
    return (pair for pair in values if pair[0] in wanted)


@cached(16)
def _small_table(rs: RootData) -> dict[Weight, Any]:
    return {rs.zero: ring(rs).constant(1)}


def in_z(rs: RootData, expansion: dict[Weight, int]) -> Any:
    """Return Σ c_ν C_ν in z, for the few small ν that the operator needs. They are kept."""
    table = _small_table(rs)
    for current in plan(rs, expansion, known=table):
        table[current.weight] = _advance(current, table)
    return sum((table[nu] * c for nu, c in expansion.items()), ring(rs).constant(0))
