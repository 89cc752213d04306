"""A GAP program that proves a rule's degree again, from the Cartan matrix and the rule alone.

This file writes the claim. The proof is the same for every rule, and stands in `certificate.g`.
"""

import textwrap
from importlib.resources import files

from weylcub.base.libraries import sympy
from weylcub.records import Certificate
from weylcub.roots.data import provenance
from weylcub.rules.numbers import exact_nodes, exact_weights
from weylcub.writing.document import Result, say
from weylcub.writing.programs import ProgramPrinter

#: After an error GAP would wait for input, and leave with the status 0 when that ends.
_FAIL_ON_ERROR = """GapExitCode(1);;  # Whatever stops this program early counts as a failure.
OnBreak := function() ForceQuitGap(1); end;;
"""


def _rows(rows: list[str]) -> str:
    return "[\n  " + ",\n  ".join(rows) + "\n]"


def _claim_in_gap(record: Certificate) -> str:
    """Write the algebra, the measure, the degree, and the nodes and weights that the user gets."""
    rule, degree, grading, _ = record
    rs = rule.rs
    printer = ProgramPrinter("gap")
    nodes = ["[" + ", ".join(printer.constant(y) for y in node) + "]" for node in exact_nodes(rule)]
    weights = [
        printer.constant(sympy.expand_mul(weight / sympy.pi**rs.rank))
        for weight in exact_weights(rule)
    ]
    is_total = grading == "total"
    of_degree_one = [j + 1 for j in range(rs.rank) if is_total or rs.in_bc[j]]
    numbers = f"nodes := {_rows(nodes)};;\n# The weights, over pi^{rs.rank}.\n"
    numbers += f"weights := {_rows(weights)};;\n"
    definitions = printer.definitions()
    return (
        f"cartan := {[list(row) for row in rs.cartan]};;  # Row i is the simple root i.\n"
        f"rho := {list(rule.k.rho(rs))};;  # The value of k on each simple root.\n"
        f"degree := {degree};;\n"
        f"isTotal := {str(is_total).lower()};;  # Whether that is the total degree in y.\n"
        f"isLevel := {str(grading == 'level').lower()};;  # Whether it is the level.\n"
        f"ofDegreeOne := {of_degree_one};;  # The variables of BC_n, or all if isTotal.\n"
        f"{definitions}{numbers}"
    )


def certificate(record: Certificate, _: str | None) -> Result:
    """Return the program, and for other formats the claim that it tests."""
    rs = record.rule.rs
    opening = (
        f"{provenance([rs])}. The claim is that {record.claim}. Run `gap -q FILE`, with GAP 4.12 "
        "or later. It exits with 0 if the claim holds, and with 1 if not."
    )
    program = (
        _FAIL_ON_ERROR
        + textwrap.fill(opening, 100, initial_indent="# ", subsequent_indent="# ")
        + f"\n\n{_claim_in_gap(record)}\n"
        + files(__package__).joinpath("certificate.g").read_text(encoding="ascii")
    )
    sentence = say("This GAP program tests the claim that ", record.claim, ".")
    data = {"claim": record.claim, "program": program}
    return Result([rs], "certificate", lambda: [sentence], lambda: data, program=program)
