"""The job that proves or refutes equations."""

from dataclasses import replace

from weylcub.api.system import Algebra, data_of
from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError, quoted
from weylcub.reading.equations import Reading, read_statements
from weylcub.reading.parameters import read_k
from weylcub.records import Verdict
from weylcub.roots.data import RootData
from weylcub.verification.general_equations import of_all, verify_claim
from weylcub.verification.reports import Report


def _judged(rs: RootData, reading: Reading) -> Report:
    """Return the report on one statement. A refusal names the statement, if not yet its place."""
    try:
        report = verify_claim(rs, reading.claim)
    except InputError as error:
        if "(at line " in str(error):
            raise
        place = f"at line {reading.line}, read as {quoted(reading.statement, 120)}"
        raise type(error)(f"{str(error).rstrip('.')} ({place}).") from None
    return replace(report, statement=reading.statement, line=reading.line)


def one_equation(
    algebra: Algebra, equation: object, k: object, parameters: object, let: object = None
) -> Verdict:
    """Prove or refute each statement of a text."""
    rs = data_of(algebra)
    parameter = None if k is None else read_k(rs, k, symbolic=True)
    with long_integers():
        readings = read_statements(rs, equation, parameter, parameters, let)
        return Verdict(rs, of_all([_judged(rs, reading) for reading in readings]))
