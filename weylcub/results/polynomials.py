"""p_λ, K, the operator, and sums of orthogonal polynomials."""

from collections.abc import Mapping
from typing import Any

from weylcub.formats.document import (
    Block,
    Combination,
    Math,
    Result,
    Terms,
    equation,
    indexed,
    remarks,
    say,
)
from weylcub.polynomials.checks import Check
from weylcub.polynomials.coordinates import LETTERS
from weylcub.polynomials.parameters import Parameter
from weylcub.polynomials.sparse import Sparse
from weylcub.roots.data import RootData, Weight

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
    data: dict[str, Any],
    exports: dict[str, Any],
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
    import sympy

    short, long = (v if hasattr(v, "free_symbols") else sympy.Rational(v) for v in k)
    if str(k) == "k":
        return say("The parameter is $k$ on every root.")
    return (
        say("Here $k =$ ", long, ".")
        if short == long
        else say("Here $k_s =$ ", short, " and $k_l =$ ", long, ".")
    )


def poly(
    rs: RootData,
    top: Weight,
    k: Parameter,
    coords: str,
    found: Sparse,
    letter: str | None,
    checks: list[Check],
) -> Result:
    """Return one polynomial."""
    terms = Terms(found, letter or LETTERS[coords])
    blocks: list[Block] = [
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
    return _with_checks(rs, "poly", blocks, data, {"p" + "x".join(map(str, top)): terms}, checks)


def weight(
    rs: RootData, coords: str, parts: Mapping[str, Sparse], letter: str | None, checks: list[Check]
) -> Result:
    """Return K, which is the part named `all`, and its factors if there are other parts."""
    named = {name: Terms(part, letter or LETTERS[coords]) for name, part in parts.items()}
    factors = {name: terms for name, terms in named.items() if name != "all"}
    data: dict[str, Any] = {"coords": coords, "variables": next(iter(named.values())).names}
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


def operator(rs: RootData, k: Parameter, coords: str, second: Any, first: Any) -> Result:
    """Return the coefficients of L_k."""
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
    coefficients: Mapping[Weight, Any], k: Parameter, name: str | None = None
) -> Combination:
    """Return Σ c_λ p_λ from ascending coefficients, the highest first."""
    pairs = reversed(list(coefficients.items()))
    return Combination([(c, indexed(name, w) if name else polynomial_name(w, k)) for w, c in pairs])


def expansion(
    rs: RootData,
    left: Math,
    coefficients: Mapping[Weight, Any],
    k: Parameter,
    name: str | None = None,
) -> Result:
    """Return a product or a polynomial as a sum of orthogonal polynomials, or of C-functions."""
    blocks = [
        equation(left, combination(coefficients, k, name)),
        *([] if k.family else [parameter_sentence(k)]),
    ]
    data = {"k": list(k), "coefficients": [[w, str(c)] for w, c in coefficients.items()]}
    return Result([rs], "expansion", lambda: blocks, lambda: data)
