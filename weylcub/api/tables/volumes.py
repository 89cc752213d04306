"""The table of masses."""

from functools import partial

from weylcub.api.tables.common import Algebras, Options
from weylcub.base.errors import InputError
from weylcub.measure.mass import convergence_conditions, mass_formula
from weylcub.reading.inputs import digit_count
from weylcub.reading.parameters import read_k
from weylcub.roots.parameters import PLAIN
from weylcub.syntax.sentences import sentence
from weylcub.syntax.tree import Name
from weylcub.writing.document import Content, Table, algebra_name
from weylcub.writing.results.analysis import inequalities
from weylcub.writing.results.numbers import rounded_constant, whole_if
from weylcub.writing.results.parameters import measure


def volume_table(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the mass of dμ_k, by default the volume of Ω.

    Beside it stands its decimal, or for a symbolic k the conditions under which it is finite.
    """
    given = options.k
    measures = [PLAIN if given is None else read_k(rs, given, symbolic=True) for rs in algebras]
    is_rational = all(k.is_rational for k in measures)
    if options.digits is not None and not is_rational:
        raise InputError("A symbolic k gives a formula, which has no digits.")
    digits = digit_count(options.digits or 8)
    rows = []
    for rs, k in zip(algebras, measures, strict=True):
        value = mass_formula(rs, k)
        if is_rational:
            last: Content = whole_if(
                rounded_constant(value, digits), partial(bool, value.is_Integer)
            )
        else:
            last = inequalities(convergence_conditions(rs, [k]))
        rows.append([algebra_name(rs), value, last])
    under = measure(measures[0], options.letter or "y")
    caption = sentence("The volume of ", Name("Omega"), " under ", under)
    header = ["algebra", "volume", "decimal" if is_rational else "finite if"]
    return [Table(header, rows, [caption], tags={"numbering": algebras[0].numbering})]
