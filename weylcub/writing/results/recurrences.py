"""The recurrence for all labels: as a table of cases, and as one relation in given labels."""

from operator import add

from weylcub.base.caches import cached
from weylcub.base.errors import InputError
from weylcub.general.orbits import symbols_in
from weylcub.polynomials.cases import Case
from weylcub.records import Cases, LabelRecurrence
from weylcub.roots.data import RootData
from weylcub.syntax.build import node, relation, total
from weylcub.syntax.sentences import joined, sentence
from weylcub.syntax.tree import Name, Node
from weylcub.writing.document import (
    Block,
    Combination,
    Content,
    Listing,
    Result,
    Table,
    Vector,
    algebra_name,
    equation,
    say,
)
from weylcub.writing.results.algebra import LAMBDA, tags
from weylcub.writing.results.parameters import (
    letters_with,
    parameter_condition,
    parameter_names,
    parameter_sentence,
)
from weylcub.writing.results.polynomials import (
    coordinate_words,
    family_words,
    lettered_name,
    times_variable,
)
from weylcub.writing.trees import tree_of, variable


@cached(1024)
def _label(name: Name, least: int, is_free: bool, shift: int) -> Node:
    """Write a label of a term of the recurrence: a number, or λ_j plus the shift."""
    return total(name, shift) if is_free else node(least + shift)


def _condition(case: Case, names: list[Name]) -> str:
    """Write the labels for which a case holds."""
    triples = zip(names, case.free, case.least, strict=True)
    return joined(", ", (relation(x, ">=" if is_free else "=", low) for x, is_free, low in triples))


def _note(record: Cases, letter: str) -> list[Content]:
    """Say what the reader of the coefficients has to know, and which variables are missing."""
    if record.k.is_family:
        return []
    words = ["Wherever a term has a negative label, its coefficient is 0."]
    if record.omitted:
        names = joined(", ", (variable(letter, axis + 1) for axis in record.omitted))
        words.append(sentence(" The relations of ", names, " are past the limits, and left out."))
    return words


def orbit_variables(rs: RootData, letter: str | None) -> tuple[str, list[Content]]:
    """Return the letter of the orbit sums Z_j in a table, and the words that name them.

    A user's letter is that of the real coordinates, which are the Z_j only if these are all real.
    """
    if not rs.pairs:
        return letter or "y", coordinate_words(letter or "y", "real")
    own = "Z" if letter == "z" else "z"
    return own, coordinate_words(own, "orbit")


def case_table(record: Cases, letter: str | None) -> Table:
    """Return a row for each case of the general recurrence."""
    rs, k, cases, _ = record
    letters = letters_with(k, variable=letter or "y")
    letter, detail = orbit_variables(rs, letter)
    if k.is_family:
        names = [letters.name("weight", j + 1) for j in range(rs.rank)]
    else:  # The coefficients hold these names.
        names = [Name(f"l{j + 1}") for j in range(rs.rank)]
        if letter in ("l", "lambda") or parameter_names(k) & {
            f"{letter}{j + 1}" for j in range(rs.rank)
        }:
            raise InputError(f"The letter {letter} is that of the labels or of k. Take another.")
    own = lettered_name(names, k, letters)
    rows = []
    for case in cases:
        terms = []
        for shift, coefficient in case.terms.items():
            labels = list(map(_label, names, case.least, case.free, shift))
            terms.append((coefficient, lettered_name(labels, k, letters)))
        left = times_variable(letter, case.axis, own)
        rows.append([left, _condition(case, names), Combination(terms)])
    caption = [
        "The recurrence relations of the ",
        family_words(k, letters),
        " of ",
        algebra_name(rs),
        " for all labels",
    ]
    header = ["product", "case", "expansion"]
    note = _note(record, letter)
    return Table(
        header,
        rows,
        caption,
        keys=2,
        tags=tags(rs),
        note=note,
        detail=detail,
        condition=parameter_condition(rs, k, letters),
    )


def general_recurrence(record: Cases, letter: str | None) -> Result:
    """Return the cases of the general recurrence."""
    rs, k, cases, omitted = record

    def data() -> dict[str, Content]:
        listed = [
            {
                "index": case.axis + 1,
                "least": case.least,
                "free": case.free,
                "terms": [[s, str(c)] for s, c in case.terms.items()],
            }
            for case in cases
        ]
        if k.is_family:
            return {"family": k.family_names(rs), "cases": listed}
        left_out = [axis + 1 for axis in omitted]
        return {"family": None, "k": k.listed(rs), "omitted": left_out, "cases": listed}

    rows = [[c.axis + 1, c.least, list(map(int, c.free)), list(c.terms.items())] for c in cases]
    own = letters_with(k)["parameter"]
    note = sentence(f"Here {own} = {k}. ", *_note(record, "Z")) if not k.is_family else None
    return Result(
        [rs],
        "cases",
        lambda: [case_table(record, letter)],
        data,
        exports=lambda: {"cases": Listing(rows)},
        export_note=note,
    )


def label_recurrence(record: LabelRecurrence, _: str | None) -> Result:
    """Return one relation whose labels hold symbols."""
    rs, k, axis, labels, terms = record
    symbols = symbols_in(labels)
    weights = [tuple(map(add, labels, shift)) for shift in terms]

    def blocks() -> list[Block]:
        letters = letters_with(k, symbols)
        own, *others = (
            lettered_name(list(map(tree_of, weight)), k, letters) for weight in (labels, *weights)
        )
        right = Combination(list(zip(terms.values(), others, strict=True)))
        return [
            equation(times_variable("z" if rs.pairs else "y", axis, own), right),
            say("The relation holds for all large ", joined(", ", map(tree_of, symbols)), "."),
            *([] if k.family else [parameter_sentence(rs, k, letters)]),
            *letters.remarks(),
        ]

    def data() -> dict[str, Content]:
        listed = [[shift, str(c)] for shift, c in terms.items()]
        return {"k": k.listed(rs), "index": axis + 1, "weight": labels, "terms": listed}

    pairs = list(zip(weights, terms.values(), strict=True))
    table = Table([LAMBDA, "coefficient"], [[Vector(w), c] for w, c in pairs], tags=tags(rs))
    return Result(
        [rs],
        "recurrence",
        blocks,
        data,
        lambda: [table],
        exports=lambda: {"expansion": Listing(pairs[::-1])},
        export_note="The relation holds for all large labels.",
    )
