"""The cubature rule for all M, and at one M with its proof."""

from dataclasses import replace

from weylcub.api.section.state import ROOM_ON_PAGES, Section
from weylcub.base.errors import LimitError, counted
from weylcub.base.limits import limit, limits
from weylcub.general.rules import general_rule
from weylcub.roots.parameters import C
from weylcub.rules.kind import Cubature
from weylcub.rules.kinds import build
from weylcub.syntax.build import equal, product, relation
from weylcub.syntax.sentences import M_DEGREE, sentence
from weylcub.verification import built
from weylcub.verification.costs import require_verification
from weylcub.writing.document import Block, Omission, Reference, Table, go_on, say
from weylcub.writing.expressions import tree_of_expression
from weylcub.writing.results import general_rules, rules, verdicts

DEFAULT_M = 5
#: The default M is lowered if its proof would take more than this many steps.
_QUICK_WORK = 2 * 10**10
#: The most residue classes for which the number of nodes is shown, which F4 has.
_MOST_CLASSES = 12
#: Unless the user chose M, a table of nodes is shown up to so many rows and coordinates.
_MOST_NODES = 16
_MOST_COORDINATES = 3


def _passage(section: Section, with_counts: bool) -> list[Block]:
    formula = general_rule(section.rs, section.kind, C)
    passage = general_rules.RulePassage(formula, section.letters)
    order = relation(passage.M, ">=", formula.first)
    opening = sentence("The cubature rule of order ", order, " has the index set")
    blocks = section.given("bases", "point", "K", "degree")
    section.defined.add("rule")
    if not with_counts:
        return [*blocks, *passage.blocks(opening, with_counts=False)]
    section.data["rule_formula"] = general_rules.formula_data(formula)
    if len(formula.counts) <= _MOST_CLASSES:
        return [*blocks, *passage.blocks(opening)]
    what = f"the number of nodes, on {len(formula.counts)} residue classes"
    return [
        *blocks,
        *passage.blocks(opening, with_counts=False),
        section.left_out(what, "nodes", "--closed"),
    ]


def rule(section: Section) -> list[Block]:
    """Return the cubature formula for all M."""
    return _passage(section, with_counts=True)


def _quick_order(section: Section) -> int:
    """Return the default M, or a lower one if its verification would keep the user waiting."""
    for M in range(DEFAULT_M, 1, -1):
        try:
            with limits(
                work=min(limit("work"), _QUICK_WORK), monomials=min(limit("monomials"), 10**5)
            ):
                require_verification(section.rs, section.kind, M, 2 * M - 1, C)
        except LimitError:
            continue
        return M
    return 1


def _node_table(section: Section, cubature: Cubature) -> Table | None:
    """Return the nodes and the weights, if they are few."""
    rs = section.rs
    is_narrow = rs.rank <= _MOST_COORDINATES
    if section.M is None and not (is_narrow and len(cubature) <= _MOST_NODES):
        return None
    if not (is_narrow or section.room == ROOM_ON_PAGES):
        return None
    if len(cubature) * (rs.rank + 1) > section.room + 20:
        return None
    rows = rules.node_rows(cubature, 8 if rs.rank < 3 else 6)
    order = equal(section.name("order"), cubature.M)
    caption = ["The nodes and weights of the rule of ", section.algebra, " for ", order, "."]
    table = rules.node_table(cubature, rows, section.letters.variable, caption)
    u = section.name("index")
    return replace(
        table, header=[u, section.name("epsilon", u.text), *table.header[2:]], key="nodes"
    )


def one_order(section: Section) -> list[Block]:
    """Return the rule at one M: its size, its nodes if they are few, and its proof."""
    rs = section.rs
    M = section.M or _quick_order(section)
    section.data |= {"M": M, "rule": None, "verification": None}
    require_verification(rs, section.kind, M, 2 * M - 1, C)
    cubature = build(rs, section.kind, M)
    report = built.verify(cubature, cubature.degree)
    section.passed = report.passed
    constant = cubature.scale.expression()
    section.data["rule"] = {
        "degree": cubature.degree,
        "node_count": len(cubature),
        "constant": constant,
    }
    section.data["verification"] = verdicts.report_data(report)

    blocks = [] if "rule" in section.defined else _passage(section, with_counts=False)
    weight = product(
        tree_of_expression(constant), section.name("epsilon", section.letters["index"])
    )
    table = _node_table(section, cubature)
    blocks.append(
        say(
            *(
                "For ",
                equal(section.name("order"), M),
                f" the rule has {counted(len(cubature), 'node')}",
            ),
            *(f" with the weight{'s' * (len(cubature) > 1)} ", weight),
            *((", which ", Reference("nodes"), " lists.") if table else (".",)),
        )
    )
    if report.passed:
        monomials = (
            "the constant" if report.monomials == 1 else f"all {report.monomials:,} monomials"
        )
        blocks.append(
            go_on(
                f"We have verified in exact arithmetic that it integrates {monomials} of ",
                *(M_DEGREE, f" at most {cubature.degree} exactly."),
            )
        )
    else:
        blocks += verdicts.verdict(report)
    if not section.M and M < DEFAULT_M:
        blocks.append(
            Omission([f"The order is below the usual {DEFAULT_M}, which would take long here."])
        )
    return [*blocks, table or section.left_out("the table of the nodes", "nodes", str(M))]
