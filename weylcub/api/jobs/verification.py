"""Jobs that verify a rule or an identity."""

from dataclasses import replace
from typing import NamedTuple, get_args

from weylcub.api.arguments import FilePath
from weylcub.api.jobs.equations import one_equation
from weylcub.api.system import Algebra, data_of
from weylcub.arithmetic.precision import long_integers
from weylcub.base.choices import Identity
from weylcub.base.errors import InputError, choose
from weylcub.reading import rule_files, user_rules
from weylcub.reading.frames import frame_of_file, read_frame
from weylcub.reading.inputs import integer, optional_digits
from weylcub.reading.options import optional_degree, read_grading, rule_and_measure
from weylcub.reading.parameters import optional_k, read_k
from weylcub.reading.printed import read_function
from weylcub.reading.rule_tables import RuleTable
from weylcub.records import Certificate, Verdict
from weylcub.roots.data import RootData
from weylcub.roots.parameters import C, Parameter
from weylcub.rules.costs import require_grid
from weylcub.rules.frames import USUAL_FRAME, Frame
from weylcub.rules.kind import Cubature, RuleKind
from weylcub.rules.kinds import build
from weylcub.torus.coordinates import variables
from weylcub.verification import built, certificates, identities
from weylcub.verification import nodes as node_proofs
from weylcub.verification.costs import require_verification
from weylcub.verification.degrees import Degrees
from weylcub.verification.macdonald import verify_macdonald
from weylcub.verification.user import readings, verdict

IDENTITIES: tuple[Identity, ...] = get_args(Identity)


def _stated_degree(degrees: Degrees, kind: RuleKind, M: int, degree: object) -> int:
    """Read the degree to verify, which by default is the rule's own."""
    if degree is not None:
        return integer(degree, f"The {degrees.word}", 0)
    if degrees.grading == "total":
        return max(kind.total_degree(degrees.rs, M), 0)
    own = kind.exact_level if degrees.grading == "level" else kind.degree
    # A rule that fails on constants has the degree −1, which claims nothing.
    return max(own(degrees.rs, M), 0)


def own_rule(
    rule: Cubature, degree: object, polynomial: object, grading: object = "m-degree"
) -> Verdict:
    """Verify one of weylcub's rules up to a degree, or on one polynomial."""
    degrees = read_grading(rule.rs, grading)
    is_graded = degree is not None or degrees.grading != "m-degree"
    if rule.kind.other_functional:
        if is_graded or polynomial is not None:
            raise InputError(
                "The rule macdonald is verified for Macdonald's functional, so a degree or a "
                "polynomial does not apply. At k = 1 it is the rule S divided by the mass, and "
                "the rule S takes them."
            )
        return Verdict(rule.rs, verify_macdonald(rule))
    if polynomial is None:
        wanted = _stated_degree(degrees, rule.kind, rule.M, degree)
        return Verdict(rule.rs, built.verify(rule, wanted, degrees))
    if is_graded:
        raise InputError("Give a degree or a polynomial, not both.")
    with long_integers():
        return Verdict(rule.rs, identities.one_polynomial(rule, read_function(rule.rs, polynomial)))


def _require_certificate(
    rs: RootData, kind: RuleKind, M: int, k: Parameter, degree: object, grading: object
) -> int:
    """Refuse a certificate before its rule is built, or return the degree that it claims."""
    degrees = read_grading(rs, grading)
    certificates.require_family(k, kind.other_functional)
    wanted = _stated_degree(degrees, kind, M, degree)
    certificates.require_size(
        rs, kind.node_count(rs, M), kind.level(rs, M), degrees.m_degree(wanted)
    )
    return wanted


def certificate(rule: Cubature, degree: object, grading: object = "m-degree") -> Certificate:
    """Return the claim that a rule is exact to a degree, if GAP can test it."""
    wanted = _require_certificate(rule.rs, rule.kind, rule.M, rule.k, degree, grading)
    certificates.require_grid(rule)
    degrees = read_grading(rule.rs, grading)
    return Certificate(rule, wanted, degrees.grading, built.claim_of(rule, wanted, degrees))


def certified(
    algebra: Algebra, M: object, rule: str | None, k: object, degree: object, grading: object
) -> tuple[Verdict, Certificate]:
    """Verify one of weylcub's rules, and return the same claim as a certificate."""
    if M is None:
        raise InputError("Give M, as in `weylcub verify G2 5 --certificate g2.g`.")
    rs = data_of(algebra)
    order = integer(M, "M", 1)
    kind, parameter = rule_and_measure(rs, rule, k)
    _require_certificate(rs, kind, order, parameter, degree, grading)
    record = certificate(build(rs, kind, order, parameter), degree, grading)
    return own_rule(record.rule, degree, None, grading), record


def _verdict(
    rs: RootData,
    k: Parameter,
    rule_table: RuleTable,
    degree: object,
    digits: object,
    frame: Frame,
    grading: object,
) -> Verdict:
    """Read the entries of a user's rule, verify it, and add hints on how it was read."""
    wanted = optional_degree(degree)
    stated = optional_digits(digits)
    degrees = read_grading(rs, grading)
    given, notes = user_rules.read_columns(rs, rule_table.rows, stated, frame)
    columns = readings.in_usual_frame(rs, k, given, frame)
    report = verdict.verify(degrees, k, columns, wanted, stated is not None)
    if frame != USUAL_FRAME:
        origin = "its interval to [-2, 2]"
        if frame.interval is None:
            origin = f"the {frame.coords} coordinates to the real ones"
        names = ", ".join(variables(rs))
        notes.append(f"The rule was carried from {origin}, where {names} and the values belong.")
    elif not report.passed or wanted is None:
        notes += user_rules.interval_hint(rs, columns)
    if frame.interval is None:
        notes += readings.hints(degrees, k, given, frame.coords, report, wanted, stated is not None)
    if rule_table.headless and not report.passed:
        notes.append(
            "The file has no header, so the weights were taken to come last. --columns names "
            "another order."
        )
    return Verdict(rs, replace(report, notes=(*report.notes, *notes)))


def sequences(
    algebra: Algebra,
    nodes: object,
    weights: object,
    degree: object,
    k: object,
    digits: object,
    interval: object,
    grading: object,
    coords: str | None = None,
) -> Verdict:
    """Verify a user's rule from sequences."""
    rs = data_of(algebra)
    with long_integers():
        frame = read_frame(rs, coords, interval)
        rule_table = RuleTable(user_rules.from_sequences(rs, nodes, weights), {})
        return _verdict(rs, read_k(rs, k), rule_table, degree, digits, frame, grading)


def from_file(
    algebra: Algebra,
    path: FilePath,
    degree: object,
    k: object,
    digits: object = None,
    interval: object = None,
    weights: FilePath | None = None,
    columns: object = None,
    grading: object = "m-degree",
    coords: str | None = None,
) -> Verdict:
    """Verify a user's rule from one file or two."""
    rs = data_of(algebra)
    named = isinstance(algebra, str) and algebra.strip()[:1].isalpha()
    with long_integers():
        rule_table = rule_files.read_rule_files(path, weights, rs.rank, columns)
        rs = rule_files.own_algebra(rs, rule_table.tags, named)
        return _verdict(
            rs,
            read_k(rs, rule_table.tags.get("k", 0) if k is None else k),
            rule_table,
            degree,
            digits,
            frame_of_file(rs, rule_table.tags, coords, interval),
            grading,
        )


def one_identity(
    algebra: Algebra, identity: str, M: object, degree: object, rule: str | None, k: object
) -> Verdict:
    """Check one of the other identities of the paper, or one about a rule's nodes."""
    rs = data_of(algebra)
    name = choose(identity, IDENTITIES, "identity")
    wanted = optional_degree(degree)
    parameter = optional_k(rs, k)
    if rule is None and name == "continuous-orthogonality":
        rule = "C"  # Here k is the measure, against which any family may be tried.
    kind = rule_and_measure(rs, rule, k)[0]
    if name == "jacobian":
        return Verdict(rs, identities.jacobian(rs))
    if name == "continuous-orthogonality":
        family = kind.k if kind.k.is_family and not kind.any_k else C
        top = integer(4 if M is None else M, "M", 1) if wanted is None else wanted
        return Verdict(
            rs, identities.continuous_orthogonality(rs, family, top, parameter or family)
        )
    if M is None:
        raise InputError(f"The identity {name} needs M.")
    order = integer(M, "M", 1)
    if name in ("common-zeros", "christoffel"):
        if wanted is not None:
            raise InputError(f"The identity {name} is about all the nodes, so it takes no degree.")
        proof = node_proofs.common_zeros if name == "common-zeros" else node_proofs.christoffel
        return Verdict(rs, proof(build(rs, kind, order, parameter)))
    if wanted is None:
        exact_degree = 2 * order - 1 if name == "separation" else max(kind.degree(rs, order), 0)
        wanted = order - 1 if name == "projection" else exact_degree
    if name == "separation":
        return Verdict(rs, identities.separation(rs, order, wanted))
    check = identities.projection if name == "projection" else identities.discrete_orthogonality
    return Verdict(rs, check(build(rs, kind, order, parameter), wanted))


class FileOptions(NamedTuple):
    """The options of the command that describe a user's file."""

    weights: str | None
    columns: str | None
    digits: str | None
    interval: str | None
    coords: str | None = None


def _named_rule(
    algebra: Algebra,
    M: object,
    rule: str | None,
    k: object,
    degree: object,
    polynomial: object,
    grading: object,
) -> Verdict:
    """Build one of weylcub's rules and verify it, unless the proof would be past the limits."""
    if M is None:
        raise InputError("Give M, as in `weylcub verify G2 5`, or a --file or an --identity.")
    rs = data_of(algebra)
    order = integer(M, "M", 1)
    degrees = read_grading(rs, grading)
    kind, parameter = rule_and_measure(rs, rule, k)
    if polynomial is None and not kind.other_functional:
        require_grid(rs, kind, order)
        wanted = _stated_degree(degrees, kind, order, degree)
        require_verification(rs, kind, order, degrees.m_degree(wanted), parameter)
    return own_rule(build(rs, kind, order, parameter), degree, polynomial, grading)


def verify(
    algebra: Algebra,
    M: object,
    *,
    rule: str | None,
    degree: object,
    k: object,
    file: str | None,
    identity: str | None,
    polynomial: str | None,
    equation: str | None,
    parameters: str | None,
    let: list[str] | None,
    grading: str | None,
    of_file: FileOptions,
) -> Verdict:
    """Pick the job above that the options of the command ask for."""
    if sum(value is not None for value in (file, identity, polynomial, equation)) > 1:
        raise InputError("Give only one of --file, --identity, --polynomial and --equation.")
    if (parameters is not None or let) and equation is None:
        option = "--let" if let else "--parameters"
        raise InputError(f"{option} declares the symbols of an --equation, and none is given.")
    if grading is not None and (identity, equation) != (None, None):
        raise InputError("--grading says how the degree of a rule is counted, so it needs a rule.")
    grading = "m-degree" if grading is None else grading
    if file is not None:
        if M is not None or rule is not None:
            raise InputError(
                "A --file is the rule, so M and --rule do not apply. Did you mean --degree?"
            )
        return from_file(algebra, file, degree, k, **of_file._asdict(), grading=grading)
    stray = [name for name, value in of_file._asdict().items() if value is not None]
    if stray:
        raise InputError(f"--{stray[0]} describes a --file, and none is given.")
    if equation is not None:
        if (M, rule, degree) != (None, None, None):
            raise InputError("An --equation needs no rule, so M, --rule and --degree do not apply.")
        return one_equation(algebra, equation, k, parameters, let)
    if identity is not None:
        return one_identity(algebra, identity, M, degree, rule, k)
    return _named_rule(algebra, M, rule, k, degree, polynomial, grading)
