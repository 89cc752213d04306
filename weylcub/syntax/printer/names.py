"""The LaTeX of a name, from its plain spelling."""

import re
from functools import lru_cache

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_MACROS = {*_SMALL.split(), *_CAPITAL.split(), "ell", "varphi", "varepsilon", "vartheta"}
#: The names that are a letter with a mark above.
_MARKED = {"Ks": "K^s", "Kl": "K^l", "Kp": "K^+", "Km": "K^-", "Ss": "S^s", "Sl": "S^l"}
_CONSTANTS = {"I": r"\mathrm{i}", "E": r"\mathrm{e}", "oo": r"\infty"}
#: Letters, and then a number, with v for the check mark, or any index after an underscore.
_NAME = re.compile(r"([A-Za-z]+)(?:([0-9]+)(v?)|_([A-Za-z0-9]+))?")
_FAMILIES = {"C": "C", "S": "S", "Ss": "S^s", "Sl": "S^l", "k": "(k)", "qt": "(q,t)"}
_ACCENTS = {"unit": r"\tilde ", "orthonormal": r"\hat "}


def letter_latex(letters: str) -> str:
    """Return a Latin or a Greek letter. A word is set as one, and not as a product of letters."""
    if letters == "epsilon":
        return r"\varepsilon"
    if letters in _MACROS:
        return "\\" + letters
    return letters if len(letters) == 1 else rf"\mathit{{{letters}}}"


@lru_cache(4096)
def name_latex(name: str) -> str:
    r"""Return the LaTeX of a name.

    >>> print(*map(name_latex, ["y1", "l2", "Ks", "omega1v", "k_s"]))
    y_{1} \lambda_{2} K^s \omega_{1}^\vee k_s
    """
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    match = _NAME.fullmatch(name)
    if match is None:
        return r"\mathit{" + re.sub("[^A-Za-z0-9]", r"\\_", name) + "}"
    letters, number, check, index = match.groups()
    base = r"\lambda" if letters == "l" and number else _MARKED.get(letters, letter_latex(letters))
    if index and len(index) == 1 and index.isalpha():
        return f"{base}_{index}"
    if index:
        return f"{base}_{{{index if index.isdigit() else name_latex(index)}}}"
    return base + (f"_{{{number}}}" if number else "") + (r"^\vee" if check else "")


@lru_cache(256)
def family_latex(name: str) -> str:
    r"""Return the LaTeX of a family, such as p_Ss, p_k_unit, or (S;Ss) for a product of algebras.

    >>> print(*map(family_latex, ["p", "p_Ss", "p_k_unit", "(S;Ss)"]))
    p p^{S^s} \tilde p^{(k)} (S;S^s)
    """
    if name.startswith("("):
        return f"({';'.join(map(name_latex, name[1:-1].split(';')))})"
    letter, *marks = name.split("_")
    if not all(mark in _FAMILIES or mark in _ACCENTS for mark in marks):
        return name_latex(name)
    accent = "".join(_ACCENTS.get(mark, "") for mark in marks)
    above = "".join(f"^{{{_FAMILIES[mark]}}}" for mark in marks if mark in _FAMILIES)
    return accent + name_latex(letter) + above
