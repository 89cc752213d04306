"""Tables of polynomials, recurrences and K."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import mul

from weylcub.api.jobs import closed_forms as jobs
from weylcub.api.jobs.polynomials import require_normalization
from weylcub.api.system import system_of
from weylcub.api.tables.common import Algebras, Options
from weylcub.arithmetic.formulas import Formula, Piece, without_opening_minus
from weylcub.base.choices import Coordinates
from weylcub.base.errors import InputError, choose, warn
from weylcub.base.limits import require
from weylcub.measure.weight_forms import weight_formula
from weylcub.polynomials import basis
from weylcub.polynomials.cases import case_counts, written_size
from weylcub.polynomials.costs import (
    estimate_terms,
    require_expansion,
    require_operator,
    require_table,
    step_terms,
)
from weylcub.polynomials.families import NORMALIZATIONS, by_hasse, normalized, polynomial
from weylcub.polynomials.weight import top_weight, weight_polynomial
from weylcub.reading.inputs import integer
from weylcub.reading.options import read_coords
from weylcub.reading.parameters import read_family, read_parameters
from weylcub.roots import dominance
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C, S, parts_of
from weylcub.syntax.build import at
from weylcub.syntax.printer.nodes import Symbol
from weylcub.syntax.sentences import sentence
from weylcub.torus.coordinates import LETTERS
from weylcub.writing.document import Content, Table, Terms, Vector, algebra_name, remarks
from weylcub.writing.letters import Letters
from weylcub.writing.results import algebra, closed_forms, recurrences
from weylcub.writing.results.parameters import GENERIC_PARAMETER, letters_with, parameter_condition
from weylcub.writing.results.polynomials import (
    combination,
    coordinate_words,
    family_words,
    lettered_name,
    times_variable,
)

#: The mean relation of a table has no more terms than this.
_SHOWN_STEP = 60


def _own(
    rs: RootData,
    header: Sequence[Content],
    rows: Sequence[Sequence[Content]],
    caption: str,
    keys: int = 1,
    detail: Sequence[Content] = (),
) -> Table:
    words = [caption, " of ", algebra_name(rs)]
    return Table(header, rows, words, keys, tags=algebra.tags(rs), detail=detail)


def _degree(rs: RootData, options: Options) -> int:
    """Return the m-degree that was asked for. By default the table shows a few products."""
    given = options.M if options.degree is None else options.degree
    if given is not None:
        return integer(given, "The m-degree", 0)
    least_mark = min(rs.dual_marks)
    return 4 if least_mark == 1 else 2 * least_mark + 2


def polynomial_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the polynomials of each algebra up to an m-degree."""
    tables = []
    coords = read_coords(options.coords or "real")
    form = choose(options.normalization or "monic", NORMALIZATIONS, "normalization")
    for rs in algebras:
        k = read_parameters(rs, options.family, options.k, options.q, options.t, form)
        degree = _degree(rs, options)
        require_normalization(rs, k, form)
        count = rs.dimension(degree)
        require("monomials", count, "This table")
        options.fit(
            count**2 / (3 + rs.rank / 2) / (1 if coords == "real" and rs.pairs else rs.classes)
        )
        require_table(rs, count, degree, "This table")
        listed = dominance.rows(dominance.up_to_degree(rs, degree, "This table"))
        require_operator(rs, [j for j, mark in enumerate(rs.dual_marks) if mark < degree])
        if k.is_family:
            polynomials = by_hasse(rs, listed, k, coords)
        else:
            polynomials = [polynomial(rs, top, k, coords) for top in reversed(listed)][::-1]
        polynomials = [
            normalized(rs, top, k, p, coords, form)
            for top, p in zip(listed, polynomials, strict=True)
        ]
        terms = [Terms(p, options.letter or LETTERS[coords]) for p in polynomials]
        remarks(terms[-rs.rank - 1 :], coords)
        rows = [[Vector(w), rs.m_degree(w), p] for w, p in zip(listed, terms, strict=True)]
        header = [algebra.LAMBDA, Symbol("|lambda|_m", r"|\lambda|_m"), "polynomial"]
        caption = sentence("The ", family_words(k, letters_with(k, variable=terms[0].letter), form))
        detail = coordinate_words(terms[0].letter, coords)
        tables.append(_own(rs, header, rows, caption, keys=2, detail=detail))
    return tables


def norm_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the value at X(0) and the mean square of each polynomial up to an m-degree."""
    tables = []
    for rs in algebras:
        k = read_family(rs, options.family, options.k)
        degree = _degree(rs, options)
        linear_factors = 0 if k.is_rational else degree * len(rs.roots)
        options.fit(rs.dimension(degree) * (3 + linear_factors))
        listed = dominance.rows(dominance.up_to_degree(rs, degree, "This table"))
        rows = [
            [Vector(w), *jobs.norm(system_of(rs), w, options.family, options.k).norm]
            for w in listed
        ]
        header = [algebra.LAMBDA, sentence("value at ", at("X", 0)), "mean square"]
        caption = sentence("Values and norms of the ", family_words(k, letters_with(k)))
        note = [] if k.is_rational else [GENERIC_PARAMETER]
        tables.append(replace(_own(rs, header, rows, caption), note=note))
    return tables


def generating_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the numerator of each algebra's generating function."""
    tables = []
    for rs in algebras:
        record = jobs.generating(
            system_of(rs), options.family, options.coords or "real", options.along, options.k
        )
        letter = options.letter or LETTERS[record.coords]
        detail = coordinate_words(letter, record.coords)
        if record.along is not None:
            series = closed_forms.series_sum(record, letters_with(record.k or C, variable=letter))
            detail = [", along the weight ", Vector(record.along), ": the series ", series, *detail]
        table = closed_forms.numerator_table(record, letter)
        source = closed_forms.closed_form(record, options.letter)
        tables.append(replace(table, source=source, detail=detail))
    return tables


def _general_table(rs: RootData, options: Options) -> Table:
    if (options.degree, options.M) != (None, None):
        raise InputError("The general recurrence holds for all labels, so it takes no degree.")
    k = read_family(rs, options.family, options.k)
    if k.is_family:
        options.fit(sum(map(mul, case_counts(rs, k), rs.orbit_sizes)) / 2)
    record = jobs.cases(system_of(rs), options.family, options.k)
    if not k.is_family:  # How many terms cancel is known only now.
        options.fit(sum(written_size(c) for case in record.cases for c in case.terms.values()))
    source = recurrences.general_recurrence(record, options.letter)
    return replace(recurrences.case_table(record, options.letter), source=source)


def recurrence_tables(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate the relations of the recurrence: up to an m-degree, or as cases for all λ."""
    if options.general:
        return [_general_table(rs, options) for rs in algebras]
    tables = []
    for rs in algebras:
        k = read_family(rs, options.family, options.k)
        degree = _degree(rs, options)
        count = sum(rs.dimension(degree - mark) for mark in rs.dual_marks)
        options.fit(count * min(step_terms(rs, rs.dimension(degree)), _SHOWN_STEP))
        require_operator(rs, [j for j, mark in enumerate(rs.dual_marks) if mark < degree])
        letter, detail = recurrences.orbit_variables(rs, options.letter)
        letters = letters_with(k, variable=options.letter or "y")
        name = partial(lettered_name, k=k, letters=letters)
        rows = []
        listed = dominance.rows(dominance.up_to_degree(rs, degree, "This table"))
        if not k.is_family:
            require_expansion(rs, listed[-1], k)
        for top in listed:
            for i in (i for i, label in enumerate(top) if label and sum(top) > 1):
                parent = tuple(label - (j == i) for j, label in enumerate(top))
                left = times_variable(letter, i, name(parent))
                rows.append([left, combination(basis.times_variable(rs, i, parent, k), name)])
        words = sentence(" of the ", family_words(k, letters)) if k != C else ""
        if not rows:
            least = 2 * min(rs.m_degree(rs.fundamental(j)) for j in range(rs.rank))
            warn(
                f"The table of {rs.name} is empty, since its first product has the m-degree "
                f"{least}. Take --degree {least} or more."
            )
        caption = sentence("The recurrence relations", words)
        table = _own(rs, ["product", "expansion"], rows, caption, detail=detail)
        tables.append(replace(table, condition=parameter_condition(rs, k, letters)))
    return tables


def _weight_content(
    rs: RootData, options: Options, coords: Coordinates
) -> tuple[Content, list[Table]]:
    """Return K, and the table of the matrix whose determinant it is."""
    letter = options.letter or LETTERS[coords]
    if not options.closed:
        parts = [part.k for part in parts_of(rs)] if options.factor else [S]
        formula = Formula(1, [Piece.of(weight_polynomial(rs, coords, k)) for k in parts])
        if options.factor:
            formula = without_opening_minus(formula)
        return closed_forms.product_content(rs, formula, letter), []
    formula = weight_formula(rs, coords)
    rows = [each.sides for each in closed_forms.matrix_entries(formula, letter)]
    caption = "The upper triangle of the symmetric Gram matrix"
    detail = coordinate_words(letter, coords)
    matrix = _own(rs, ["entry", "polynomial"], rows, caption, detail=detail)
    return closed_forms.product_content(rs, formula, letter), [matrix] if rows else []


def weight_table(algebras: Algebras, options: Options) -> list[Table]:
    """Tabulate K for each algebra: expanded, in its factors, or as a short formula."""
    coords = read_coords(options.coords or "real")
    if not options.closed:
        for rs in algebras:
            parts = [part.k for part in parts_of(rs)] if options.factor else [S]
            options.fit(sum(estimate_terms(rs, top_weight(rs, k), coords) for k in parts))
    contents = [_weight_content(rs, options, coords) for rs in algebras]
    rows = [[algebra_name(rs), cell] for rs, (cell, _) in zip(algebras, contents, strict=True)]
    K = Letters(variable=options.letter or "y").name("K")
    table = Table(
        ["algebra", K],
        rows,
        ["The weight polynomial ", K],
        tags={"numbering": algebras[0].numbering},
        detail=coordinate_words(options.letter or LETTERS[coords], coords),
    )
    return [table, *(matrix for _, matrices in contents for matrix in matrices)]
