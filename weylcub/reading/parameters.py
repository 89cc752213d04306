"""The parameters k, q and t, the families, and the names that a user declares as parameters."""

import re
from collections.abc import Sequence
from itertools import islice

from weylcub.arithmetic.aliases import Expr, Given, Scalar
from weylcub.base.errors import InputError, choose, counted, quoted
from weylcub.base.libraries import sympy
from weylcub.reading.expressions import PRINTED, parse
from weylcub.reading.inputs import items, maybe_rational, native, plain
from weylcub.roots.data import RootData
from weylcub.roots.parameters import (
    FAMILIES,
    Basis,
    C,
    MacdonaldParameters,
    Parameter,
    joined,
    parts_of,
    require_two_lengths,
)

#: Names of variables, and names that SymPy or Python would read as something else.
_RESERVED = re.compile(r"(y|z|chi)_?\d+|I|E|N|O|Q|S|pi|lambda")
_NOT_FINITE = re.compile(r"[+-]?(inf|infinity|infty|oo|zoo|nan|∞)", re.IGNORECASE)
_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)
_OPENING = "([{"
_CLOSING = ")]}"
_MOST_DIGITS = 100


def _split(text: str, marks: str) -> list[str]:
    """Split a text at the marks that stand outside all brackets."""
    parts = [""]
    depth = 0
    for character in text:
        if character in _OPENING:
            depth += 1
        elif character in _CLOSING:
            depth -= 1
        if character in marks and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def _is_bracketed(text: str) -> bool:
    """Whether one pair of brackets holds a whole text, as in (a,b) but not in (a+1)/(b+1)."""
    return bool(text) and text[0] in _OPENING and _split(text, _CLOSING)[1:] == [""]


def _unbracketed(text: str) -> str:
    return text[1:-1].strip() if _is_bracketed(text) else text


def _entries(value: Given, name: str) -> list[Given]:
    """Return the entries of a list, which commas or spaces part. An entry may be a formula."""
    if not isinstance(value, str):
        return items(value, f"parameter {name}")
    # A sign with spaces on both sides joins two terms. In `1 -1/2` it starts a second value.
    text = re.sub(r"\s*([*/^])\s*|\s+([+-])\s+", r"\1\2", _unbracketed(plain(value)))
    entries = _split(text.removesuffix(","), ",;")
    if len(entries) == 1:
        entries = _split(" ".join(entries[0].split()), " ")
    if not all(entries):
        raise InputError(
            f"The parameter {name} {quoted(value)} has an empty entry. Write it like 2,1."
        )
    return entries


def _require_free_name(symbol: str, name: str) -> None:
    if _NOT_FINITE.fullmatch(symbol):
        raise InputError(f"The parameter {name} must be finite, not {quoted(symbol)}.")
    if _RESERVED.fullmatch(symbol):
        raise InputError(f"The name {quoted(symbol)} is taken. Call the parameter {name}.")


def _formula(entry: Given, name: str) -> Given:
    """Return typed text as a SymPy expression, and anything else as it is."""
    if not isinstance(entry, str):
        return native(entry)
    if _NAME.fullmatch(entry):
        return sympy.Symbol(entry)
    try:
        return parse(None, entry, PRINTED)
    except InputError as error:
        raise InputError(f"The parameter {name} cannot be read. {error}") from None


def _value(entry: Given, symbolic: bool, name: str) -> Scalar:
    """Read a formula whose value is rational, or if `symbolic` also a real one in some symbols."""
    number = maybe_rational(entry)
    if number is None and _NOT_FINITE.fullmatch(str(entry).strip()):
        raise InputError(f"The parameter {name} must be finite, not {quoted(entry)}.")
    if number is None:
        formula = _formula(entry, name)
        if symbolic and isinstance(formula, sympy.Expr) and formula.free_symbols:
            return _symbolic_value(formula, name)
        number = maybe_rational(formula)
    if number is None:
        kinds = "a rational number such as 1/2"
        if symbolic:
            kinds += f", or a name such as {name}"
        raise InputError(f"The parameter {name} must be {kinds}, not {quoted(entry)}.")
    if max(abs(number.numerator), number.denominator) > 10**_MOST_DIGITS:
        raise InputError(
            f"The parameter {name} = {quoted(entry)} has more than {_MOST_DIGITS} digits."
        )
    return number


def _symbolic_value(formula: Expr, name: str) -> Expr:
    for symbol in sorted(map(str, formula.free_symbols)):
        _require_free_name(symbol, name)
    if formula.has(sympy.I, sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        raise InputError(f"The parameter {name} must be real and finite, not {quoted(formula)}.")
    return formula.xreplace({x: sympy.Rational(str(x)) for x in formula.atoms(sympy.Float)})


def _class_values(rs: RootData, k: object, symbolic: bool, name: str) -> list[Scalar]:
    """Read the k of a simple algebra."""
    values = [_value(entry, symbolic, name) for entry in _entries(k, name)]
    if rs.is_bc:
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
    groups: list[Given] = []
    if isinstance(k, str):
        groups = _split(_unbracketed(plain(k)), ";")
    nested = len(groups) > 1
    if not nested:
        groups = _entries(k, name)
        nested = any(len(_entries(group, name)) > 1 for group in groups)
    sizes = [len(parts_of(factor)) for factor in rs.factors]
    if len(groups) == 1 and not nested:
        return groups * len(sizes)
    if not nested and len(groups) == sum(sizes):
        values = iter(groups)
        return [[_only(v) for v in islice(values, size)] for size in sizes]
    listed = nested or any(_is_listed(group) for group in groups)
    if listed and len(groups) == len(sizes):
        return groups
    example = ";".join(",".join("0" * size) for size in sizes)
    raise InputError(
        f"Give {name} for {rs.name} as one value, or for each factor as in '{example}', not "
        f"{quoted(k)}."
    )


def _is_listed(group: Given) -> bool:
    """Whether a value stands in a list of its own, as in [1] or (1)."""
    if isinstance(group, str):
        return _is_bracketed(group)
    return isinstance(native(group), list | tuple)


def _only(group: Given) -> Given:
    return _entries(group, "k")[0]


def read_k(rs: RootData, k: object, symbolic: bool = False, name: str = "k") -> Parameter:
    """Read one value, or one for each length of root. In a product each factor may have its own."""
    if isinstance(k, Parameter):
        return k
    groups = [k] if rs.is_simple else _groups(rs, k, name)
    pairs = zip(rs.factors, groups, strict=True)
    return Parameter.of(
        rs,
        (
            v
            for factor, factor_value in pairs
            for v in _class_values(factor, factor_value, symbolic, name)
        ),
    )


def optional_k(rs: RootData, k: object) -> Parameter | None:
    """Read a rational k that may be left out."""
    return None if k is None else read_k(rs, k)


def names_by_factor(rs: RootData, value: object, what: str) -> list[object]:
    """Split the name of a family or of a rule: one for all factors, or one for each."""
    names: list[object] = list(
        value if isinstance(value, list | tuple) else re.split(r"[;,×](?![^(\[]*[)\]])", str(value))
    )
    if len(names) not in (1, len(rs.factors)):
        raise InputError(
            f"{rs.name} has {counted(len(rs.factors), 'factor')}. Give one {what}, or one for "
            f"each factor, not {quoted(value)}."
        )
    return names


def _family(rs: RootData, family: object) -> Parameter:
    name = choose(family, FAMILIES, "family")
    if name in ("Ss", "Sl"):
        require_two_lengths(rs, name)
    return FAMILIES[name]


def read_family(rs: RootData, family: Sequence[str] | None, k: object = None) -> Parameter:
    """Return the k of a family, or `k` itself. With neither it is the family C."""
    if family is None:
        return C if k is None else read_k(rs, k, symbolic=True)
    names = names_by_factor(rs, family, "family")
    if len(names) == 1:
        parameter = _family(rs, names[0])
    else:
        parameter = joined(rs, list(map(_family, rs.factors, names)))
    if k is not None and read_k(rs, k, symbolic=True).split(rs) != parameter.split(rs):
        raise InputError(
            f"The family {parameter.family_names(rs)} has k = {parameter}. Give a family or k, "
            "not both."
        )
    return parameter


def read_parameters(
    rs: RootData,
    family: Sequence[str] | None,
    k: object,
    q: object,
    t: object,
    normalization: str = "monic",
) -> Basis:
    """Return the parameters of a polynomial: a family, a k, or Macdonald's q and t."""
    if q is None and t is None:
        return read_family(rs, family, k)
    if family is not None or k is not None:
        raise InputError("Give q and t for a Macdonald polynomial, or a family or k, not both.")
    if q is None or t is None:
        raise InputError(
            "A Macdonald polynomial needs both q and t. Either may be a name, as in --q q."
        )
    if rs.has_bc:
        raise InputError(
            f"Macdonald polynomials need a reduced root system, and {rs.name} is none. Take C_n."
        )
    if normalization == "orthonormal":
        raise InputError("Macdonald polynomials come monic or unit, and not orthonormal.")
    return MacdonaldParameters(t=read_k(rs, t, True, "t"), q=_value(q, True, "q"))


def read_declared(parameters: object) -> dict[str, Expr]:
    """Read the further real symbols that a polynomial may hold, such as `t,b`, by their names."""
    if parameters is None:
        return {}
    declared = {}
    for entry in items(parameters, "list of parameters"):
        if not isinstance(entry, sympy.Symbol) and not _NAME.fullmatch(str(entry)):
            raise InputError(f"A parameter is a name such as t, not {quoted(entry)}.")
        _require_free_name(str(entry), "t")
        declared[str(entry)] = entry if isinstance(entry, sympy.Symbol) else sympy.Symbol(entry)
    return declared
