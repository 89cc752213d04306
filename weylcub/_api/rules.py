"""Public functions for domains, rules and verification."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from weylcub._core.errors import InputError, choose, quoted
from weylcub._core.inputs import integer, optional_digits
from weylcub._core.precision import long_integers
from weylcub.formats import rule_files, user_rules
from weylcub.formats.files import read_text
from weylcub.formats.headers import stated_names, wanted_names
from weylcub.formats.sheets import Sheet
from weylcub.measure.domain import Domain
from weylcub.polynomials.coordinates import read_coords
from weylcub.polynomials.expressions import read_normalised
from weylcub.polynomials.parameters import Parameter, read_k
from weylcub.roots.data import RootData
from weylcub.roots.system import Algebra, RootSystem, custom_system, data_of
from weylcub.rules import choice, grids, identities, verification
from weylcub.rules.reports import Verification
from weylcub.rules.rule import Rule, build
from weylcub.rules.user import verdict

IDENTITIES = (
    "discrete-orthogonality",
    "continuous-orthogonality",
    "separation",
    "jacobian",
    "projection",
)


def _optional_k(rs: RootData, k: object) -> Parameter | None:
    """Read a k that may be left out."""
    return None if k is None else read_k(rs, k)


def _degree(degree: object) -> int | None:
    return None if degree is None else integer(degree, "The m-degree", 0)


def domain(algebra: Algebra, *, coords: str = "real") -> Domain:
    """Return Ω, with `.gram`, `.inequalities`, `.vertices`, `.volume` and `.locate(point)`.

    >>> domain("C2").vertices, domain("C2").volume
    (((4, 4), (0, -4), (-4, 4)), 32/3)
    """
    return Domain(RootSystem(algebra), read_coords(coords))


def cubature(algebra: Algebra, M: int, rule: str | None = None, *, k: object = None) -> Rule:
    """Return a rule: `C` (the paper's), `S`, `Ss`, `Sl`, `shifted` or `clenshaw-curtis`.

    Only Clenshaw–Curtis takes any `k`. Without `rule`, `k` picks the rule that serves it.

    >>> cubature("A1", 2).nodes(), cubature("A1", 2).weights()
    (((2,), (0,), (-2,)), (pi/4, pi/2, pi/4))
    """
    rs = data_of(algebra)
    name, parameter = choice.rule_and_measure(rs, rule, k)
    return build(rs, name, integer(M, "M", 1), parameter)


def best_rule(algebra: Algebra, degree: int, *, k: object = 0) -> Rule:
    """Return weylcub's rule with the fewest nodes that is exact to an m-degree for dμ_k.

    >>> best_rule("C2", 9)
    <Rule shifted of C2 (dynkin): M = 5, k = 0, 9 nodes, m-degree 9>
    """
    rs = data_of(algebra)
    parameter = read_k(rs, k)
    return build(
        rs, *choice.fewest_nodes(rs, parameter, integer(degree, "The m-degree", 0)), parameter
    )


def compare_rules(algebra: Algebra, M: int, *, k: object = None) -> list[choice.Summary]:
    """Describe each rule by `rule`, `k`, `M`, `degree`, `nodes`, `lower_bound` and `positive`.

    `k` is that of the Clenshaw–Curtis rule.
    """
    rs = data_of(algebra)
    return choice.summaries(rs, integer(M, "M", 1), _optional_k(rs, k))


def verify(rule: Rule, degree: int | None = None, *, polynomial: object = None) -> Verification:
    """Sum every monomial up to an m-degree over the nodes, exactly, and compare with its integral.

    The degree defaults to the rule's own. With `polynomial`, only that one is checked.

    >>> verify(cubature("G2", 4)).exact, verify(cubature("G2", 4), 8).failure.monomial
    (True, y2**4)
    """
    if not isinstance(rule, Rule):
        raise InputError(
            f"verify takes a rule, as in verify(cubature('G2', 5)), not {quoted(rule)}."
        )
    if polynomial is not None:
        if degree is not None:
            raise InputError("Give a degree or a polynomial, not both.")
        with long_integers():
            return identities.one_polynomial(rule, read_normalised(rule.algebra, polynomial))
    return verification.verify(
        rule, rule.degree if degree is None else integer(degree, "The m-degree", 0)
    )


def _verdict(
    rs: RootData, k: Parameter, sheet: Sheet, degree: object, digits: object, interval: object
) -> Verification:
    wanted, stated = _degree(degree), optional_digits(digits)
    columns = user_rules.read_columns(rs, sheet.rows, stated)
    if interval is None:
        notes = user_rules.interval_hint(rs, columns)
    else:
        columns = user_rules.from_interval(rs, k, columns, interval)
        notes = [
            "The rule was carried from its interval to [-2, 2], where y1 and the values belong."
        ]
    report = verdict.verify(rs, k, columns, wanted, stated is not None)
    if report.passed and wanted is not None and interval is None:
        notes = []
    if sheet.headless and not report.passed:
        notes.append(
            "The file has no header, so the weights were taken to come last. --columns names "
            "another order."
        )
    return replace(
        report,
        notes=(*report.notes, *notes),
    )


def verify_rule(
    algebra: Algebra,
    nodes: Sequence[Any],
    weights: Sequence[Any],
    degree: int | None = None,
    *,
    k: object = 0,
    digits: int | None = None,
    interval: object = None,
) -> Verification:
    """Verify a user's own rule for dμ_k, or without `degree` find its m-degree.

    Entries are text, SymPy numbers or integers, which are verified exactly, or decimals and
    floats, which are checked against the precision that they carry or that `digits` states.
    In rank one, `interval` = (a, b) takes a rule for ((b − x)(x − a))^(k − 1/2) dx.

    >>> report = verify_rule("A1", ["-sqrt(3)", 0, "sqrt(3)"], ["pi/3"] * 3)
    >>> report.exact, report.degree
    (True, 5)
    """
    rs = data_of(algebra)
    with long_integers():
        sheet = Sheet(user_rules.from_sequences(rs, nodes, weights), {})
        return _verdict(rs, read_k(rs, k), sheet, degree, digits, interval)


def _file_system(algebra: Algebra, tags: dict[str, Any]) -> RootData:
    """Return the algebra of a file. Only a bare name takes on the file's numbering."""
    given, numbering = RootSystem(algebra), str(tags.get("numbering", "")).lower()
    if "algebra" in tags and RootSystem(str(tags["algebra"])).name != given.name:
        raise InputError(f"The file holds a rule of {tags['algebra']}, not of {given.name}.")
    if not numbering or (numbering == given.numbering == "custom" and "cartan" not in tags):
        return data_of(given)
    if numbering == "custom" and "cartan" not in tags:
        raise InputError(
            "The file is in a custom numbering. Give its Cartan matrix as the algebra."
        )
    own = (
        custom_system(tags["cartan"])
        if numbering == "custom"
        else RootSystem(given.name, numbering)
    )
    if own.cartan != given.cartan and not (
        isinstance(algebra, str) and algebra.strip()[:1].isalpha()
    ):
        raise InputError(
            f"The file is in the {numbering} numbering, which differs from the {given.numbering} "
            "one that was asked for."
        )
    return data_of(own)


def verify_file(
    algebra: Algebra,
    path: str | os.PathLike[str],
    degree: int | None = None,
    *,
    k: object = None,
    digits: int | None = None,
    interval: object = None,
    weights: str | os.PathLike[str] | None = None,
    columns: str | Sequence[str] | None = None,
) -> Verification:
    """Do as `verify_rule` for a table of nodes and weights in a file: CSV, text, LaTeX or JSON.

    `k` defaults to what the file says, and else to 0. `weights` is a second file that holds the
    weights. `columns` names the first file's columns, as in `"-,weight,y1"`.
    """
    rank = data_of(algebra).rank
    names, stated = wanted_names(rank), None if columns is None else stated_names(columns, rank)
    with long_integers():
        sheet = rule_files.read_sheet(
            read_text(path), rank, names if weights is None else names[:-1], stated
        )
        if weights is not None:
            masses = rule_files.read_sheet(read_text(weights), rank, names[-1:], None).rows
            if len(masses) != len(sheet.rows):
                raise InputError(f"There are {len(sheet.rows)} nodes but {len(masses)} weights.")
            pairs = zip(sheet.rows, masses, strict=True)
            sheet = Sheet([(where, [*y, *w]) for (where, y), (_, w) in pairs], sheet.tags)
        rs = _file_system(algebra, sheet.tags)
        return _verdict(
            rs,
            read_k(rs, sheet.tags.get("k", 0) if k is None else k),
            sheet,
            degree,
            digits,
            interval,
        )


def verify_identity(
    algebra: Algebra,
    identity: str,
    M: int | None = None,
    degree: int | None = None,
    *,
    rule: str = "C",
    k: object = None,
) -> Verification:
    """Check exactly one of the other identities of the paper. A failure comes with a witness.

    They are `discrete-orthogonality`, `continuous-orthogonality`, `separation`, `jacobian` and
    `projection` (v_M = u_M). `degree` moves the range past what is claimed, `rule` picks the family
    and its nodes, and `k` the measure of continuous orthogonality.

    >>> verify_identity("A2", "separation", 3).exact
    True
    >>> verify_identity("A2", "separation", 3, degree=6).failure.monomial
    e(3, 3)
    """
    rs, name, wanted = data_of(algebra), choose(identity, IDENTITIES, "identity"), _degree(degree)
    rule = grids.read_rule(rs, rule)
    if name == "jacobian":
        return identities.jacobian(rs)
    if name == "continuous-orthogonality":
        family = grids.family_of(rule)
        top = integer(4 if M is None else M, "M", 1) if wanted is None else wanted
        return identities.continuous_orthogonality(rs, family, top, _optional_k(rs, k) or family)
    if M is None:
        raise InputError(f"The identity {name} needs M.")
    order = integer(M, "M", 1)
    if name == "separation":
        return identities.separation(rs, order, 2 * order - 1 if wanted is None else wanted)
    built = build(rs, rule, order, _optional_k(rs, k))
    if name == "projection":
        return identities.projection(built, order - 1 if wanted is None else wanted)
    return identities.discrete_orthogonality(built, built.degree if wanted is None else wanted)
