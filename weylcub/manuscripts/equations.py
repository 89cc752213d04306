"""Equations and orbits in a manuscript, judged by the provers, with the right formula if false."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from weylcub.arithmetic.aliases import Expr
from weylcub.arithmetic.sparse import Sparse, to_sympy
from weylcub.base.errors import WeylcubError
from weylcub.base.libraries import sympy
from weylcub.general.orbits import (
    Labels,
    are_free,
    free_labels,
    in_sympy,
    orbit_points,
    orbit_sum,
    torus_symbols,
)
from weylcub.manuscripts.conventions import Conventions
from weylcub.manuscripts.findings import NotJudged, Outcome, directive
from weylcub.manuscripts.statements import UNNAMED
from weylcub.polynomials.basis import expand, in_order
from weylcub.polynomials.conversion import orbit_parts, real_parts
from weylcub.reading.equations import claim_of
from weylcub.reading.evaluation import Vector
from weylcub.reading.meaning import Meaning
from weylcub.reading.vocabulary import fixed_vectors
from weylcub.roots.data import show
from weylcub.roots.parameters import C
from weylcub.syntax import build
from weylcub.syntax.printer import as_latex, as_text
from weylcub.syntax.source import Source
from weylcub.syntax.statements import statements_of
from weylcub.syntax.tree import (
    Call,
    Iterated,
    Member,
    Name,
    Node,
    PlusMinus,
    Power,
    Product,
    Relation,
    Row,
    SetOf,
    Statement,
    Sum,
    names_in,
    replaced,
    walk,
)
from weylcub.torus.coordinates import LETTERS, variables
from weylcub.torus.trigonometric import coordinate_functions
from weylcub.verification.general_equations import verify_claim
from weylcub.verification.reports import Report
from weylcub.verification.torus_functions import ORBIT_FUNCTIONS
from weylcub.writing.trees import typeset_tree as tree_of

#: A right formula with more terms is of no use on one line.
_LONGEST_CORRECTION = 300


def _of_weyl_group(at: Conventions, source: Source, total: Iterated) -> Node | None:
    """Return the orbit function that a sum over W, or over an orbit Wλ, is by its definition."""
    match total.limits:
        case (Relation((Name() as index, Name("W")), ("in",)),):
            images = [
                p for p in walk(total.body) if isinstance(p, Product) and p.factors[0] == index
            ]
            weight = next((p.factors[1] for p in images if len(p.factors) == 2), None)
            image: Node = Product((index, weight or index))
        case (Relation((Name() as index, Product((Name("W"), weight))), ("in",)),):
            image = index
        case _:
            return None
    changes: dict[Node, Node] = {Call(name, (index,)): Name("sign") for name in ("det", "sign")}
    for pair in ((image, Name("x")), (Name("x"), image)):
        changes[Call("scalar", pair)] = Name("turn")
    sign, turn = sympy.symbols("sign turn")
    names = at.names._replace(values={"sign": sign, "turn": turn})
    factor = Meaning(at.rs, source, names).scalar(replaced(total.body, changes))
    factor *= sympy.exp(-2 * sympy.pi * sympy.I * turn)
    if weight is None or factor not in (1, sign) or (image == index and factor == sign):
        return None
    labels = weight.entries if isinstance(weight, Row) else (weight,)
    if factor == sign or image == index:
        return Member("C" if image == index else "S", labels, at=total.at)
    return Product((Member("h", labels, at=total.at), Member("C", labels, at=total.at)))


def in_own_terms(at: Conventions, source: Source, statement: Statement) -> Statement:
    """Return a statement in the real coordinates and the monic polynomials, with no sum over W."""
    changes: dict[Node, Node] = {}
    for part in walk(statement.relation):
        if isinstance(part, Iterated) and (function := _of_weyl_group(at, source, part)):
            changes[part] = function
    statement = replaced(statement, changes) if changes else statement
    if at.settings.coords != "real":
        statement = _in_coordinates(at, statement)
    if at.settings.normalization != "monic":
        changes = {
            part: replace(part, name=f"{part.name}_{at.settings.normalization}")
            for part in walk(statement.relation)
            if isinstance(part, Member) and part.name[0] in "pP" and part.name in at.names.families
        }
        statement = replaced(statement, changes)
    return statement


def _in_coordinates(at: Conventions, statement: Statement) -> Statement:
    """Take each y_j and X_j for a variable of other coordinates."""
    letter = LETTERS[at.settings.coords]
    y = tuple(map(Name, variables(at.rs)))
    changes: dict[Node, Node] = {name: Name(letter + name.text[1:]) for name in y}
    changes |= {Name("X" + name.text[1:]): changes[name] for name in y}
    changes |= {Name("y"): changes[y[0]]} if at.rs.rank == 1 else {}
    usual = [y, (Name("y"),), (Name("x"),), tuple(Name(str(a)) for a in torus_symbols(at.rs))]
    for part in walk(statement.relation):
        if isinstance(part, Member) and part.point and part.name not in (*ORBIT_FUNCTIONS, "X"):
            if part.point not in (*usual, (Member("X", (), (Name("x"),)),)):
                raise NotJudged(f"In the {at.settings.coords} coordinates no argument is put in")
            bare = replace(part, point=()) if part.labels else Name(part.name, at=part.at)
            changes[part] = changes.get(bare, bare)
    return replaced(statement, changes)


def _report(at: Conventions, source: Source, statement: Statement) -> Report:
    own = in_own_terms(at, source, statement)
    return verify_claim(at.rs, claim_of(at.rs, source, own, at.names, at.k))


def labels_of(at: Conventions, source: Source, statement: Statement) -> list[str]:
    """Return the names of the labels of a statement."""
    claim = claim_of(at.rs, source, in_own_terms(at, source, statement), at.names)
    return [symbol.name for symbol in claim.symbols]


def _holds(at: Conventions, source: Source, statement: Statement) -> bool:
    try:
        return _report(at, source, statement).passed
    except WeylcubError:
        return False


def _is_of_numbers(statement: Statement) -> bool:
    """Whether an equation is between orders of groups and plain numbers."""
    return names_in(statement) <= {"h", "W"}


def _rescaled(
    at: Conventions, statement: Statement, report: Report
) -> Iterator[tuple[Statement, str]]:
    """Yield the statement at other scales, each with the words for it."""
    left, *others = statement.relation.sides
    failure = report.failure
    if _is_of_numbers(statement):  # Any two numbers differ by a factor.
        return
    if failure and len(others) == 1 and failure.rule_value != 0 and failure.integral != 0:
        factor = sympy.simplify(failure.rule_value / failure.integral)
        if factor.is_number:
            right = Product((tree_of(factor), others[0]))
            scaled = replace(statement, relation=Relation((left, right), ("=",)))
            yield scaled, f"It holds at another scale, with the right side times {factor}."
    members = [
        p for p in walk(statement.relation) if isinstance(p, Member) and p.name in ("C", "p")
    ]
    if members:
        whole: dict[Node, Node] = {m: Product((Member("h", m.labels), m)) for m in members}
        words = "It holds at another scale, for sums over all of W, which are h(lambda) times ours."
        yield replaced(statement, whole), words


def _hint(at: Conventions, source: Source, statement: Statement, report: Report) -> str:
    """Say in which other conventions a false statement would hold."""
    others = [(other, "the other numbering", words) for other, words in at.renumbered()]
    names = names_in(statement)
    if not names.isdisjoint(("y", *variables(at.rs))) or any(n.startswith("X") for n in names):
        systems = [c for c in LETTERS if c != at.settings.coords]
        others += [(at.but(coords=c), f"the {c} coordinates", f"coords {c}") for c in systems]
    for other, what, words in others:
        if _holds(other, source, statement):
            return f"It holds in {what}. {directive(words)}"
    for scaled, words in _rescaled(at, statement, report):
        if _holds(at, source, scaled):
            return words
    if any(name[0] in "pP" and name in at.names.families for name in names):
        for coords in dict.fromkeys((at.settings.coords, "scaled")):
            for scale in ("monic", "unit", "orthonormal"):
                other = at.but(coords=coords, normalization=scale)
                if other.settings != at.settings and _holds(other, source, statement):
                    where = f" in the {coords} coordinates" * (coords != at.settings.coords)
                    words = f"It holds at another scale, for the {scale} polynomials{where}."
                    return f"{words} {directive(f'normalization {scale}')}"
    return ""


def _written_out(at: Conventions, value: Expr, like: Node) -> Node:
    """Return a polynomial in y, or in the Z_j if another formula is, in weylcub's order."""
    parts = real_parts(at.rs, value)
    letters = {name[0] for name in names_in(like) if re.fullmatch("[yzZ][0-9]*", name)}
    letter = letters.pop() if len(letters) == 1 else "y"
    if sum(map(len, parts.values())) > _LONGEST_CORRECTION:
        raise NotJudged("It is too long.")
    pairs = [(c, Sparse.from_flint(part)) for c, part in parts.items()]
    factors: dict[tuple[int, ...], Expr] = defaultdict(int)
    for c, part in pairs if letter == "y" else orbit_parts(at.rs, parts):
        for exponent, value, is_imaginary in part.terms():
            factors[exponent] += c * to_sympy(value) * (sympy.I if is_imaginary else 1)
    names = [f"{letter}{j + 1}" for j in range(at.rs.rank)]
    return build.total(
        *(
            build.product(tree_of(c), *map(build.power, names, exponent))
            for exponent, c in reversed(in_order(at.rs, factors).items())
        )
    )


def _orbit_function(at: Conventions, name: str, labels: Labels) -> Node:
    total = orbit_sum(at.rs, labels, ORBIT_FUNCTIONS[name], exponential=False)
    if len(total.points) > _LONGEST_CORRECTION:
        raise NotJudged("It is too long.")
    formula = tree_of(total.expression(torus_symbols(at.rs)))
    if are_free(labels) and name != "S":
        return build.product(build.over(1, Member("h", tuple(map(tree_of, labels)))), formula)
    return formula


def _in_basis(at: Conventions, vector: Vector, like: Node) -> Node:
    """Return a vector as a row of labels, or in the basis that another formula uses."""
    if isinstance(like, Row):
        return Row(tuple(tree_of(sympy.expand(entry)) for entry in vector.entries))
    vectors = fixed_vectors(at.rs)
    bases = (
        [f"{letter}{j + 1}{dual}" for j in range(at.rs.rank)]
        for letter in ("omega", "alpha")
        for dual in ("", "v")
    )
    basis = max(bases, key=lambda names: len(names_in(like) & set(names)))
    columns = sympy.Matrix([vectors[name] for name in basis]).T
    factors = columns.solve(sympy.Matrix(vector.entries)).expand()
    pairs = zip(factors, basis, strict=True)
    return build.total(*(build.product(tree_of(c), name) for c, name in pairs if c != 0))


def _family_of(at: Conventions, side: Node) -> str | None:
    """Return the name of the polynomials of which a side is a linear combination, if it is one."""
    names = names_in(side) - {"x", "y", "X", *fixed_vectors(at.rs)}
    if len(names) != 1 or not names <= {"C", *at.names.families} or Power in map(type, walk(side)):
        return None
    terms = side.terms if isinstance(side, Sum) else (side,)
    counts = (sum(getattr(part, "name", "") in names for part in walk(term)) for term in terms)
    return min(names) if max(counts) == 1 else None


def _in_family(at: Conventions, name: str, value: Expr) -> Node:
    """Return a polynomial as a combination of a family's, from the highest weight down."""
    factors = expand(at.rs, value, at.names.families.get(name, C))
    if len(factors) > _LONGEST_CORRECTION:
        raise NotJudged("It is too long.")
    return build.total(
        *(
            build.product(tree_of(c), build.member(name, *weight) if any(weight) else 1)
            for weight, c in reversed(factors.items())
        )
    )


def _right_side(at: Conventions, source: Source, statement: Statement, report: Report) -> Node:
    """Return what the left side of a false statement is equal to."""
    left, right, *others = statement.relation.sides
    symbols = {str(s): s for s in claim_of(at.rs, source, statement, at.names).symbols}
    meaning = Meaning(at.rs, source, at.names, symbols)
    name = left.text if isinstance(left, Name) else getattr(left, "name", "")
    has_angles = not names_in(right).isdisjoint(map(str, torus_symbols(at.rs)))
    usual = [(), (Name("x"),), tuple(Name(str(a)) for a in torus_symbols(at.rs))]
    if has_angles and getattr(left, "point", ()) in usual:
        if isinstance(left, Member) and name in ORBIT_FUNCTIONS:
            return _orbit_function(at, name, meaning.weight(left.labels, left))
        if name[:1] in ("X", "y") and name[1:].isdigit():
            return tree_of(coordinate_functions(at.rs)[int(name[1:]) - 1])
    is_single = isinstance(left, Name | Member | Call) or _is_of_numbers(statement)
    if is_single and not has_angles and Member not in map(type, walk(right)):
        value = meaning.value(left)
        if isinstance(value, Vector):
            return _in_basis(at, value, right)
        if not meaning.needs_numbers:
            return _written_out(at, meaning.finished(value), right)
    if not symbols and not has_angles and (family := _family_of(at, right)):
        return _in_family(at, family, meaning.finished(meaning.scalar(left)))
    is_cleared = any("denominators" in note or "fails at" in note for note in report.notes)
    if others or is_cleared or len(sympy.Add.make_args(report.difference)) > _LONGEST_CORRECTION:
        raise NotJudged("No right side is known.")
    return build.total(right, tree_of(report.difference))


def _correction(at: Conventions, source: Source, statement: Statement, report: Report) -> str:
    """Return the right formula in LaTeX, once that very text is read back and proved."""
    if at.settings.coords == "real" and at.settings.normalization == "monic":
        with suppress(WeylcubError):
            left, *others = statement.relation.sides
            if len(others) > 1:  # In a chain, it is of the first side that differs from the left.
                links = (replace(statement, relation=build.equal(left, side)) for side in others)
                statement = next(
                    (link for link in links if not _holds(at, source, link)), statement
                )
                report = _report(at, source, statement)
            text = as_latex(Relation((left, _right_side(at, source, statement, report)), ("=",)))
            (read,) = statements_of(Source(text, is_tex=True), at.vocabulary)
            if _holds(at, source, replace(statement, relation=read.relation)):
                return text
    return ""


def outcome_of(report: Report, constant: str = "The constant term") -> Outcome:
    """Return what a prover has found. `constant` names a difference that holds no variable."""
    notes = " ".join(report.notes)
    if report.exact:
        return Outcome("proved", f"{report.claim[0].upper()}{report.claim[1:]}.").adding(notes)
    if report.failure is None:
        return Outcome("tested", f"It claims that {report.claim}.").adding(notes)
    _, term, left, right = vars(report.failure).values()
    if constant == "The constant term" and " for all x" in report.claim:
        constant = "The constant term of the Fourier series"
    subject = f"The coefficient of {term}" if term != 1 else constant
    witness = f"{subject} is {left} on the left and {right} on the right.".replace("**", "^")
    return Outcome("refuted", witness).adding(notes)


def judge_equation(at: Conventions, source: Source, statement: Statement) -> Outcome:
    """Prove, refute or test an equation."""
    report = _report(at, source, statement)
    of_points = {*at.vocabulary.members, *variables(at.rs)}
    if _is_of_numbers(statement):
        report = replace(report, notes=())
    if not names_in(statement).isdisjoint(of_points) and not _is_of_numbers(statement):
        outcome = outcome_of(report)
    elif report.passed:
        outcome = outcome_of(replace(report, claim="the two sides are equal"))
    else:
        is_of_vectors = _is_of_vectors(at, source, statement)
        outcome = outcome_of(
            report, "A coordinate in the basis omega" if is_of_vectors else "The value"
        )
    if outcome.holds:
        return outcome
    outcome = outcome._replace(correction=_correction(at, source, statement, report))
    return outcome.adding(_hint(at, source, statement, report))


def _is_of_vectors(at: Conventions, source: Source, statement: Statement) -> bool:
    claim = claim_of(at.rs, source, statement, at.names)
    return len(claim.at({symbol: symbol for symbol in claim.symbols}).chains) > 1


def orbit_in(statement: Statement) -> tuple[Node | None, SetOf] | None:
    """Return the weight and the list of a statement Wλ = {…}. A list alone names no weight."""
    match statement.relation:
        case Relation((left, SetOf(_, ()) as listed), ("=",)):
            if left == UNNAMED:
                return None, listed
            if (
                isinstance(left, Product)
                and left.factors[0] == Name("W")
                and len(left.factors) == 2
            ):
                return left.factors[1], listed
    return None


def judge_orbit(at: Conventions, source: Source, weight: Node | None, listed: SetOf) -> Outcome:
    """Compare a list of weights with an orbit, exactly in the labels."""
    rs = at.rs
    letters = sorted(name for name in names_in(listed) if not at.vocabulary.has(name))
    symbols = {name: sympy.Symbol(name) for name in (*letters, *map(str, free_labels(rs)))}
    meaning = Meaning(rs, source, at.names, symbols)
    weights = []
    for element in listed.elements:
        if isinstance(element, Relation):
            raise NotJudged("This is no list of weights")
        labels = meaning.weight(
            [element.operand if isinstance(element, PlusMinus) else element], listed
        )
        weights.append(labels)
        if isinstance(element, PlusMinus):
            weights.append(tuple(-label for label in labels))
    top = weights[0] if weight is None else meaning.weight([weight], weight)
    if weight is None and set(letters) == set(map(str, free_labels(rs))):
        top = free_labels(rs)
    parts = [c for label in top for c in label.as_coefficients_dict().values()]
    if (
        not all(c.is_Integer and c >= 0 for c in parts)
        or sympy.Poly(sum(top), *symbols.values()).total_degree() > 1
    ):
        raise NotJudged(f"The weight {show(top)} is not dominant")
    own, points = orbit_points(rs, top)
    orbit = [in_sympy(point, own) for point in points]
    missing = [w for w in orbit if w not in weights]
    foreign = [w for w in weights if w not in orbit]
    if not missing and not foreign:
        return Outcome("proved", f"These are the {len(orbit)} weights of the orbit of {show(top)}.")
    words = [f"{show(foreign[0])} is not in the orbit of {show(top)}."] if foreign else []
    words += [f"The weight {show(missing[0])} is missing."] if missing else []
    rows = SetOf(tuple(Row(tuple(map(tree_of, w))) for w in orbit[:_LONGEST_CORRECTION]))
    return Outcome("refuted", " ".join(words), as_latex(rows) * (len(orbit) <= _LONGEST_CORRECTION))


def shown(statement: Statement) -> str:
    """Return a statement as it was read."""
    left, *others = statement.relation.sides
    return as_text(others[0] if left == UNNAMED else statement)
