"""The ideal of a rule's nodes: each generator in the orthogonal polynomials, and written out."""

import math

from weylcub.arithmetic.aliases import Scalar
from weylcub.arithmetic.sparse import to_sympy
from weylcub.base.errors import counted
from weylcub.base.libraries import sympy
from weylcub.records import IdealListing
from weylcub.roots.data import Weight
from weylcub.rules.ideal import Generator, root_of_unity
from weylcub.syntax.build import equal
from weylcub.syntax.sentences import rule_name, sentence
from weylcub.torus.coordinates import LETTERS
from weylcub.writing.document import (
    Block,
    Combination,
    Content,
    Ideal,
    Result,
    Table,
    Terms,
    Vector,
    algebra_name,
    equation,
    numbering_words,
    remarks,
    say,
)
from weylcub.writing.results.algebra import LAMBDA, tags
from weylcub.writing.results.parameters import letters_with, parameter_sentence
from weylcub.writing.results.polynomials import lettered_name


def _coefficients(generator: Generator) -> dict[Weight, Scalar]:
    """Return a generator in the P_λ, the highest first."""
    top, lower, turn = generator
    if not turn:
        return {top: 1, **lower}
    return {top: 1, **{mu: to_sympy(c) * root_of_unity(turn) for mu, c in lower.items()}}


def _root_order(record: IdealListing) -> int:
    """Return the order of a root of unity whose field holds the coefficients, or 1 if Q(i) does."""
    if not any(each.turn for each in record.written):
        return 1
    return math.lcm(4, *(each.turn.denominator for each in record.written))


def _exports(record: IdealListing, letter: str) -> dict[str, Content]:
    """Return the generators and their ideal. A root of unity is a power of the symbol zeta."""
    rs = record.ideal.rule.rs
    order = _root_order(record)
    named: dict[str, Content] = {}
    for number, each in enumerate(record.written, start=1):
        terms = each.plain
        if order > 1:
            zeta = sympy.Symbol("zeta")
            terms = each.with_numbers(rs, zeta ** int(each.turn * order), zeta ** (order // 4))
        named[f"generator{number}"] = Terms(terms, letter)
    return {**named, "nodeIdeal": Ideal(list(named))}


def ideal(record: IdealListing, letter: str | None) -> Result:
    """Return the generators of the ideal of a rule's nodes."""
    (rule, k, generators), coords, written = record
    rs = rule.rs
    letter = letter or LETTERS[coords]
    combinations = list(map(_coefficients, generators))
    these = "this polynomial" if len(written) == 1 else f"these {len(written):,} polynomials"
    words = sentence(
        *("The rule ", rule_name(rule.kind.name), " of ", algebra_name(rs), numbering_words([rs])),
        *(" with ", equal("M", rule.M), f" has {counted(len(rule), 'node')}, "),
        f"which {'is the zero' if len(rule) == 1 else 'are the zeros'} of {these}.",
    )

    def blocks() -> list[Block]:
        letters = letters_with(k, variable=letter)
        terms = [Terms(each.terms(rs), letter) for each in written]
        sums = (
            Combination([(c, lettered_name(w, k, letters)) for w, c in each.items()])
            for each in combinations
        )
        return [
            say(words),
            *map(equation, sums, terms),
            *([] if k.family else [parameter_sentence(rs, k, letters)]),
            *remarks(terms, coords),
            *letters.remarks(),
        ]

    def data() -> dict[str, Content]:
        listed = [
            {
                "coefficients": [[w, str(c)] for w, c in reversed(sums.items())],
                "terms": each.terms(rs),
            }
            for sums, each in zip(combinations, written, strict=True)
        ]
        return {
            "rule": rule.kind.name,
            "M": rule.M,
            "k": rule.k.listed(rs),
            "node_count": len(rule),
            "basis_k": k.listed(rs),
            "coords": coords,
            "variables": Terms(written[0].plain, letter).names,
            "generators": listed,
        }

    def table() -> Table:
        numbered = enumerate(combinations, start=1)
        rows = [[i, Vector(w), c] for i, sums in numbered for w, c in sums.items()]
        constant = {**tags(rs), "k": str(k).replace(",", " ")}
        return Table(["generator", LAMBDA, "coefficient"], rows, tags=constant)

    return Result(
        [rs],
        "ideal",
        blocks,
        data,
        lambda: [table()],
        exports=lambda: _exports(record, letter),
        export_note=words,
        root_of_unity=_root_order(record),
    )
