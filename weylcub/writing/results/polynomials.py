"""p_λ, K, the operator, and sums of orthogonal polynomials."""

from collections.abc import Mapping

from weylcub.arithmetic.aliases import Scalar
from weylcub.base.libraries import sympy
from weylcub.polynomials.basis import in_order
from weylcub.polynomials.recurrence import Step
from weylcub.records import Coefficients, Entries, Expanded, Polynomial, WeightParts
from weylcub.roots.data import RootData, Weight
from weylcub.roots.parameters import Parameter
from weylcub.torus.coordinates import LETTERS
from weylcub.verification.checks import Check
from weylcub.writing.document import (
    Block,
    Cell,
    Combination,
    Math,
    Result,
    Terms,
    equation,
    indexed,
    remarks,
    say,
)
from weylcub.writing.formulas import symbol

FACTORS = {"short": Math("Ks", "K^s"), "long": Math("Kl", "K^l")}
K = Math("K", "K")


def polynomial_name(weight: Weight, k: Parameter) -> Math:
    """Return p(2,1) for the family C, and for the others a name that shows k."""
    if k.family == "C":
        return indexed("p", weight)
    if k.family:
        return indexed(
            f"p_{k.family}", weight, f"p^{{{k.family[0]}{'_' * (len(k.family) > 1)}{k.family[1:]}}}"
        )
    return indexed("p_k", weight, "p^{(k)}")


def _with_checks(
    rs: RootData,
    kind: str,
    blocks: list[Block],
    data: dict[str, Cell],
    exports: dict[str, Cell],
    checks: list[Check],
) -> Result:
    if checks:
        worst = min(checks, key=bool)
        blocks.append(say(str(worst)))
        data["check"] = {
            "passed": worst.passed,
            "probabilistic": True,
            "against": worst.against,
            "primes": worst.primes,
        }
    return Result(
        [rs], kind, lambda: blocks, lambda: data, exports=lambda: exports, passed=all(checks)
    )


def parameter_sentence(k: Parameter) -> Block:
    """Say what k is."""

    short, long = (v if hasattr(v, "free_symbols") else sympy.Rational(v) for v in k)
    if str(k) == "k":
        return say("The parameter is $k$ on every root.")
    return (
        say("Here $k =$ ", long, ".")
        if short == long
        else say("Here $k_s =$ ", short, " and $k_l =$ ", long, ".")
    )


def times_variable(letter: str, axis: int, name: Math) -> Math:
    """Return a variable times a polynomial."""
    return Math(
        f"{letter}{axis + 1}*{name.text}", rf"{symbol(letter)}_{{{axis + 1}}}\,{name.latex}"
    )


def _step(rs: RootData, step: Step, k: Parameter, coords: str, letter: str | None) -> Block:
    """Return a step of the recurrence. Its variable is Z_j, whatever the coordinates are."""
    same = coords == "orbit" or (coords == "real" and not rs.pairs)
    first = times_variable(
        letter or LETTERS[coords] if same else "Z", step.axis, polynomial_name(step.parent, k)
    )
    lower = combination({w: -c for w, c in in_order(rs, step.lower).items()}, k)
    return equation(polynomial_name(step.weight, k), Combination([(1, first), *lower.terms]))


def poly(polynomial: Polynomial, letter: str | None) -> Result:
    """Return one polynomial, after the steps that derive it if there are any."""
    rs, top, k, coords, found, checks, steps = polynomial
    terms = Terms(found, letter or LETTERS[coords])
    blocks: list[Block] = [
        *(_step(rs, step, k, coords, letter) for step in steps or ()),
        equation(polynomial_name(top, k), terms),
        *([] if k.family else [parameter_sentence(k)]),
        *remarks([terms], coords),
    ]
    data = {
        "weight": top,
        "family": k.family,
        "k": list(k),
        "coords": coords,
        "variables": terms.names,
        "terms": found,
    }
    if steps is not None:
        data["steps"] = [
            {
                "weight": s.weight,
                "index": s.axis + 1,
                "parent": s.parent,
                "lower": [[w, str(c)] for w, c in in_order(rs, s.lower).items()],
            }
            for s in steps
        ]
    return _with_checks(rs, "poly", blocks, data, {"p" + "x".join(map(str, top)): terms}, checks)


def weight(found: WeightParts, letter: str | None) -> Result:
    """Return K, which is the part named `all`, and its factors if there are other parts."""
    rs, coords, parts, checks = found
    named = {name: Terms(part, letter or LETTERS[coords]) for name, part in parts.items()}
    factors = {name: terms for name, terms in named.items() if name != "all"}
    data: dict[str, Cell] = {"coords": coords, "variables": next(iter(named.values())).names}
    if "all" in parts:
        data["terms"] = parts["all"]
    if factors:
        data["factors"] = [
            {"roots": name, "terms": terms.polynomial} for name, terms in factors.items()
        ]
    blocks: list[Block] = [equation(K, next(iter(named.values())))]
    exports = {"weightK": next(iter(named.values()))}
    if len(factors) > 1:
        blocks = [
            equation(K, Math("Ks*Kl", "K^s K^l")),
            *(equation(FACTORS[n], t) for n, t in factors.items()),
        ]
        exports = {f"weight{FACTORS[name].text}": terms for name, terms in factors.items()}
    blocks += remarks(list(named.values()), coords)
    return _with_checks(rs, "weight", blocks, data, exports, checks)


def operator(found: Coefficients, _: str | None) -> Result:
    """Return the coefficients of L_k."""
    rs, k, coords, second, first = found
    letter, pairs = LETTERS[coords], [(i, j) for i in range(rs.rank) for j in range(i, rs.rank)]
    blocks = [
        equation(
            Math("L", "L_k"),
            Math(
                "sum A_ij d_i d_j + sum b_i d_i",
                r"\sum A_{ij}\partial_i\partial_j + \sum b_i\partial_i",
            ),
        ),
        parameter_sentence(k),
        *(
            equation(
                Math(f"A[{i + 1},{j + 1}]", f"A_{{{i + 1},{j + 1}}}"), Terms(second[i][j], letter)
            )
            for i, j in pairs
        ),
        *(
            equation(Math(f"b[{i + 1}]", f"b_{{{i + 1}}}"), Terms(drift, letter))
            for i, drift in enumerate(first)
        ),
    ]
    data = {
        "k": list(k),
        "coords": coords,
        "variables": Terms(first[0], letter).names,
        "second": second,
        "first": first,
    }
    exports = {"second": [[Terms(entry, letter) for entry in row] for row in second]}
    drifts = {f"first{i + 1}": Terms(drift, letter) for i, drift in enumerate(first)}
    return Result(
        [rs], "operator", lambda: blocks, lambda: data, exports=lambda: {**exports, **drifts}
    )


def combination(
    coefficients: Mapping[Weight, Scalar], k: Parameter, name: str | None = None
) -> Combination:
    """Return Σ c_λ p_λ from ascending coefficients, the highest first."""
    pairs = reversed(list(coefficients.items()))
    return Combination([(c, indexed(name, w) if name else polynomial_name(w, k)) for w, c in pairs])


def expansion(found: Expanded, _: str | None) -> Result:
    """Return a product or a polynomial as a sum of orthogonal polynomials, or of C-functions."""
    (rs, k, coefficients, factors), left, name = found, Math("f", "f"), None
    if factors:
        texts, latex = zip(*(indexed("C", weight) for weight in factors), strict=True)
        left, name = Math("*".join(texts), "".join(latex)), "C"
    blocks = [
        equation(left, combination(coefficients, k, name)),
        *([] if k.family else [parameter_sentence(k)]),
    ]
    data = {"k": list(k), "coefficients": [[w, str(c)] for w, c in coefficients.items()]}
    return Result([rs], "expansion", lambda: blocks, lambda: data)


def entries(found: Entries, letter: str | None) -> Result:
    """Return a user's polynomial or matrix under a name."""
    rs, coords, name, polynomials, matrix = found
    rows = [[Terms(terms, letter or LETTERS[coords]) for terms in row] for row in polynomials]
    cells = [
        (f"{i + 1},{j + 1}" * matrix, terms)
        for i, row in enumerate(rows)
        for j, terms in enumerate(row)
    ]
    blocks: list[Block] = [
        equation(
            Math(name + f"[{at}]" * matrix, rf"\mathit{{{name}}}" + f"_{{{at}}}" * matrix), terms
        )
        for at, terms in cells
    ]
    blocks += remarks([terms for _, terms in cells], coords, parameters=True)
    data: dict[str, Cell] = {"coords": coords, "variables": rows[0][0].names}
    data |= (
        {"entries": [[t.polynomial for t in row] for row in rows]}
        if matrix
        else {"terms": rows[0][0].polynomial}
    )
    exports = {name: rows if matrix else rows[0][0]}
    return Result(
        [rs], "matrix" if matrix else "poly", lambda: blocks, lambda: data, exports=lambda: exports
    )
