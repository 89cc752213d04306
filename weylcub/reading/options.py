"""The options of jobs: parameters, families, coordinates, rules, points, letters and labels."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

import numpy as np

from weylcub.arithmetic.aliases import Given, Scalar
from weylcub.arithmetic.balls import binary_fraction
from weylcub.arithmetic.integers import Array
from weylcub.base.errors import InputError, choose, counted, quoted
from weylcub.base.libraries import sympy
from weylcub.base.limits import require
from weylcub.reading.inputs import integer, items, maybe_rational, native, plain, rational
from weylcub.roots.data import RootData
from weylcub.roots.parameters import FAMILIES, C, Deformed, Parameter
from weylcub.rules.kind import Kind
from weylcub.rules.kinds import default_kind, kinds_of
from weylcub.rules.product import combined_kind
from weylcub.torus.coordinates import LETTERS

GREEK = re.findall(
    "[a-z]+",
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega",
)


_RESERVED = re.compile(r"(y|z|chi)_?\d+|I|E|N|O|Q|S|pi|nan|oo|zoo|inf|lambda")


def _value(entry: Given, symbolic: bool, name: str) -> Scalar:
    number = maybe_rational(entry)
    if number is not None:
        if max(abs(number.numerator), number.denominator) > 10**100:
            raise InputError(f"The parameter {name} = {quoted(entry)} has more than 100 digits.")
        return number
    if symbolic:
        entry = native(entry)
        if isinstance(entry, str) and re.fullmatch(r"[A-Za-z]+(_?[A-Za-z0-9]+)?", entry):
            entry = sympy.Symbol(entry)
        elif isinstance(entry, str) and (
            power := re.fullmatch(
                r"(-?)([A-Za-z]\w*)(?:(?:\^|\*\*)([0-9]{1,3}))?", plain(entry), re.ASCII
            )
        ):
            entry = sympy.Symbol(power[2]) ** int(power[3] or 1) * (-1 if power[1] else 1)
        if isinstance(entry, sympy.Expr) and entry.free_symbols:
            entry = entry.xreplace({x: sympy.Rational(str(x)) for x in entry.atoms(sympy.Float)})
            if any(_RESERVED.fullmatch(str(symbol)) for symbol in entry.free_symbols):
                raise InputError(f"The name {quoted(entry)} is taken. Call the parameter {name}.")
            return entry
    kinds = "a rational number such as 1/2" + f", or a name such as {name}" * symbolic
    raise InputError(f"The parameter {name} must be {kinds}, not {quoted(entry)}.")


def _slots(rs: RootData, k: object, symbolic: bool, name: str) -> list[Scalar]:
    """Read the k of a simple algebra."""
    values = [_value(entry, symbolic, name) for entry in items(k, f"parameter {name}")]
    if rs.doubled[0]:
        if len(values) not in (1, 3, 2 if rs.rank == 1 else 3):
            raise InputError(
                f"Give {name} for {rs.name} as one value or as three (short, plus, minus), not "
                f"{quoted(k)}."
            )
        return (values[:1] * 2 + values)[-3:]
    if len(values) not in (1, 2):
        raise InputError(
            f"Give {name} for {rs.name} as one value or as two (short, long), not {quoted(k)}."
        )
    if not rs.two_lengths and values[0] != values[-1]:
        raise InputError(f"{rs.name} has one root length, so {name} is one value, not {quoted(k)}.")
    return [values[0], values[-1]]


def _groups(rs: RootData, k: object, name: str) -> list[object]:
    """Split the k of a product into those of its factors."""
    groups: list[Given]
    if isinstance(k, str):
        text = plain(k)
        inner = (
            text[1:-1]
            if re.fullmatch(r"[(\[]([^()\[\]]|[(\[][^()\[\]]*[)\]])*[)\]]", text)
            else text
        )
        mark = ";" if ";" in inner else r",(?![^(\[]*[)\]])" if re.search(r"[(\[]", inner) else None
        groups, nested = (
            re.split(mark, inner) if mark else items(inner, f"parameter {name}"),
            bool(mark),
        )
    else:
        groups = items(k, f"parameter {name}")
        nested = any(
            isinstance(native(group), list | tuple) or "," in str(group) for group in groups
        )
    sizes = [1 + factor.two_lengths + factor.doubled[0] for factor in rs.factors]
    if len(groups) == 1 and not nested:
        return groups * len(sizes)
    if len(groups) == (len(sizes) if nested else sum(sizes)):
        values = iter(groups)
        return groups if nested else [list(islice(values, size)) for size in sizes]
    example = ";".join(",".join("0" * size) for size in sizes)
    raise InputError(
        f"Give {name} for {rs.name} as one value, or for each factor as in '{example}', not "
        f"{quoted(k)}."
    )


def read_k(rs: RootData, k: object, symbolic: bool = False, name: str = "k") -> Parameter:
    """Read one value, or one for each length of root. In a product each factor may have its own."""
    if isinstance(k, Parameter):
        return k
    groups = _groups(rs, k, name) if rs.places[1:] else [k]
    pairs = zip(rs.factors, groups, strict=True)
    return Parameter.of(
        rs, (v for factor, own in pairs for v in _slots(factor, own, symbolic, name))
    )


def read_family(rs: RootData, family: str | None, k: object = None) -> Parameter:
    """Return the k of a family, or `k` itself. With neither it is the family C."""
    if family is None:
        return C if k is None else read_k(rs, k, symbolic=True)
    name = choose(family, FAMILIES, "family")
    if name in ("Ss", "Sl") and not rs.two_lengths:
        raise InputError(f"{rs.name} has one root length, so its families are C and S, not {name}.")
    if k is not None and read_k(rs, k, symbolic=True).split(rs) != FAMILIES[name].split(rs):
        raise InputError(
            f"The family {name} has k = {FAMILIES[name]}. Give a family or k, not both."
        )
    return FAMILIES[name]


def read_parameters(
    rs: RootData, family: str | None, k: object, q: object, t: object, normalization: str = "monic"
) -> Parameter:
    """Return the parameters of a polynomial: a family, a k, or Macdonald's q and t."""
    if q is None and t is None:
        return read_family(rs, family, k)
    if family is not None or k is not None:
        raise InputError("Give q and t for a Macdonald polynomial, or a family or k, not both.")
    if q is None or t is None:
        raise InputError(
            "A Macdonald polynomial needs both q and t. Either may be a name, as in --q q."
        )
    if any(rs.doubled):
        raise InputError(
            f"Macdonald polynomials need a reduced root system, and {rs.name} is none. Take C_n."
        )
    if normalization != "monic":
        raise InputError("Macdonald polynomials come only monic.")
    return Deformed(read_k(rs, t, True, "t").rows, _value(q, True, "q"))


def optional_k(rs: RootData, k: object) -> Parameter | None:
    """Read a rational k that may be left out."""
    return None if k is None else read_k(rs, k)


def optional_degree(degree: object) -> int | None:
    """Read an m-degree that may be left out."""
    return None if degree is None else integer(degree, "The m-degree", 0)


def read_coords(coords: str) -> str:
    """Return the name of a system of coordinates."""
    return choose(coords, LETTERS, "system of coordinates")


def _kind(rs: RootData, name: object) -> Kind:
    key = "-".join(str(name).lower().replace("–", " ").replace("_", " ").split())
    for kind in (kind for kind in kinds_of(rs) if key in (kind.name.lower(), *kind.aliases)):
        return kind
    names = ", ".join(kind.name for kind in kinds_of(rs))
    raise InputError(f"{rs.name} has no rule {quoted(name)}. Its rules are {names}.")


def read_rule(rs: RootData, name: object) -> Kind:
    """Return a kind of rule that the algebra has. In a product each factor may have its own."""
    names = list(name) if isinstance(name, list | tuple) else re.split("[;,×]", str(name))
    if len(names) not in (1, count := len(rs.factors)):
        raise InputError(
            f"{rs.name} has {counted(count, 'factor')}. Give one rule, or one for each factor, "
            f"not {quoted(name)}."
        )
    return combined_kind(rs, list(map(_kind, rs.factors, names * (count // len(names)))))


def rule_and_measure(rs: RootData, rule: str | None, k: object) -> tuple[Kind, Parameter]:
    """Read a rule and a k. Each defaults to the other's own."""
    parameter = optional_k(rs, k)
    kind = default_kind(rs, parameter or C) if rule is None else read_rule(rs, rule)
    return kind, parameter or kind.k


def _require_coordinates(rs: RootData, values: Sequence[object], point: object) -> None:
    if len(values) != rs.rank:
        raise InputError(
            f"A point of {rs.name} has {rs.rank} coordinates, but {quoted(point)} has "
            f"{len(values)}."
        )


def read_point(rs: RootData, point: object) -> list[Scalar]:
    """Read the coordinates a_i: fractions, and real SymPy constants as they are."""

    def coordinate(entry: Given) -> Scalar:
        if (
            getattr(entry, "is_number", False)
            and entry.is_real
            and not (entry.is_Rational or entry.is_Float)
        ):
            return entry
        if hasattr(entry, "_mpf_") and entry - entry == 0 and entry._mpf_[3] > 53:
            return binary_fraction(entry)
        return rational(entry, "A coordinate")

    values = list(map(coordinate, items(point, "point")))
    _require_coordinates(rs, values, point)
    return values


def read_rational_point(rs: RootData, point: object) -> list[Fraction]:
    """Read a point of the space of y."""
    values = [rational(entry, "A coordinate") for entry in items(point, "point")]
    _require_coordinates(rs, values, point)
    size = max(max(abs(v.numerator), v.denominator).bit_length() for v in values)
    require("digits", size * 3 // 10, "This point")
    return values


def read_doubles(rs: RootData, points: Given) -> Array:
    """Read one point of the space of y, or an array whose last axis holds the coordinates."""
    try:
        if np.iscomplexobj(points):
            raise InputError("The coordinates must be real.")
        found = np.atleast_1d(np.asarray(points, dtype=float))
    except (TypeError, ValueError, OverflowError):
        found = np.array(read_rational_point(rs, points), dtype=float)
    if rs.rank == 1 and found.shape[-1] != 1:
        found = found[..., None]
    if found.shape == (rs.rank, 1):
        found = found if rs.rank == 1 else found[:, 0]
    _require_coordinates(rs, range(found.shape[-1]), points)
    if not np.isfinite(found).all():
        raise InputError("A coordinate is not finite.")
    return found


def read_label(label: str) -> str:
    """Return a label that TeX takes literally."""
    if not re.fullmatch(r"[A-Za-z0-9:._/+-]+", label):
        raise InputError(f"The label {quoted(label)} may hold only letters, digits and : . _ / + -")
    return label


def read_letter(letter: str) -> str:
    """Return the letter of the variables: a Latin one, or the name of a Greek one."""
    name = plain(letter).removeprefix("\\")
    if len(name) == 1 and (words := unicodedata.name(name, "")).startswith("GREEK SMALL LETTER"):
        name = words.split()[-1].lower().replace("lamda", "lambda")
    if not re.fullmatch("[A-Za-z]", name) and name not in GREEK:
        raise InputError(
            f"The variable letter must be one letter or a name such as xi, not {quoted(letter)}."
        )
    return name


_POINTS = {
    "pt": 1,
    "bp": 72.27 / 72,
    "pc": 12,
    "in": 72.27,
    "cm": 7.227 / 0.254,
    "mm": 7.227 / 2.54,
}


def read_length(length: object, unit: str, what: str) -> float:
    """Return a length such as 8.6cm in TeX's points. A bare number has the given unit."""
    found = re.fullmatch(r"([0-9]{1,6}\.?[0-9]*|\.[0-9]+) ?([a-z]{2})?", plain(str(length)).lower())
    if not found or (found[2] or unit) not in _POINTS:
        raise InputError(f"{what}, with a unit of {', '.join(_POINTS)}, not {quoted(length)}.")
    return float(found[1]) * _POINTS[found[2] or unit]


def read_width(width: object) -> str | float | None:
    """Return `column`, `page`, `slide` or a number of points."""
    name = str(width).strip().lower()
    if width is None or name in ("column", "page", "slide"):
        return None if width is None else name
    points = read_length(width, "pt", "The width is column, page, slide or a length such as 246pt")
    if not 150 <= points <= 2000:
        raise InputError(
            f"The width must be from 150pt to 2000pt, and {quoted(width)} is {points:.0f}pt."
        )
    return points
