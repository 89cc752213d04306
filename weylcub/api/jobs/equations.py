"""The job that proves or refutes equations."""

from weylcub.api.system import Algebra, data_of
from weylcub.arithmetic.precision import long_integers
from weylcub.base.errors import InputError
from weylcub.reading.parameters import read_k
from weylcub.reading.printed import names_for, read_equation
from weylcub.reading.symbolic import is_on_torus, read_torus_equations
from weylcub.records import Verdict
from weylcub.verification.equations import verify_sides
from weylcub.verification.general_equations import verify_on_torus


def one_equation(
    algebra: Algebra, equation: object, k: object, parameters: object, let: object = None
) -> Verdict:
    """Prove or refute an equation."""
    rs = data_of(algebra)
    parameter = None if k is None else read_k(rs, k, symbolic=True)
    with long_integers():
        try:
            sides = read_equation(rs, equation, parameter, parameters)
        except InputError:  # It is no equation in y alone.
            if not is_on_torus(equation):
                raise
        else:
            return Verdict(rs, verify_sides(rs, sides))
        declared = names_for(rs, parameter, parameters).values
        return Verdict(rs, verify_on_torus(rs, *read_torus_equations(rs, equation, declared)))
