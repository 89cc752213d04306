"""The spellings of LaTeX and of Unicode: what is layout, and what stands for which sign or name.

`LAYOUT`, `SIZES` and `ENVIRONMENTS` are all that is ever dropped from a formula, beside comments
and final punctuation. A macro that is in none of these tables is refused.
"""

from weylcub.syntax.vocabulary import GREEK

_SPACES = ", ; : > thinspace medspace thickspace enspace enskip hfill"
#: The macros that leave a visible space.
SPACES = {*_SPACES.split(), " ", "\n", "\t"}
_INVISIBLE = """! / negthinspace negmedspace negthickspace nonumber notag displaystyle textstyle
    scriptstyle limits nolimits allowbreak nobreak displaybreak allowdisplaybreaks mathstrut strut
    qedhere noindent smallskip medskip bigskip relax rm it boxed lefteqn ensuremath mathop mathbin
    mathrel mathopen mathclose mathord small footnotesize scriptsize"""
#: The macros that are layout, each with the number of its arguments in braces.
LAYOUT = dict.fromkeys(_INVISIBLE.split(), 0) | dict.fromkeys(
    ("label", "tag", "hspace", "vspace", "mspace", "phantom", "hphantom", "vphantom"), 1
)
#: The sizes of brackets. With a full stop they stand for no bracket at all.
SIZES = {"left", "right", "middle"} | {
    size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
_DISPLAYS = "equation align flalign gather multline eqnarray displaymath math dmath"
#: The environments that start mathematics, with the number of their arguments.
DISPLAYS = dict.fromkeys(_DISPLAYS.split(), 0) | {"alignat": 1, "xalignat": 1, "IEEEeqnarray": 1}
#: Those, and the ones that only arrange lines.
ENVIRONMENTS = (
    DISPLAYS
    | dict.fromkeys(("aligned", "gathered", "multlined", "split", "subequations", "cases"), 0)
    | {"alignedat": 1, "array": 1}
)
#: The macros whose argument holds whole words.
UPRIGHT = {"mathrm", "operatorname", "text", "textrm", "textup", "textnormal", "mbox", "hbox"} | {
    "mathit",
    "textit",
    "num",
}
#: Bold marks a vector, so it changes nothing on the names of vectors.
BOLD = {"mathbf", "bf", "boldsymbol", "bm", "vec"}
VECTORS = {"x", "y", "lambda", "mu", "nu", "rho", "omega", "alpha", "X", "0"}
#: The accents and fonts that make a new name, with what its plain spelling gains.
ACCENTS = {
    "tilde": "tilde",
    "widetilde": "tilde",
    "hat": "hat",
    "widehat": "hat",
    "mathcal": "cal",
    "mathsf": "sf",
    "mathfrak": "frak",
}
#: ℤ is spelt ZZ.
BLACKBOARD = {"mathbb", "mathbbm", "mathds", "Bbb"}

#: The macros and characters that are names.
NAMES = {name: name for name in (*GREEK, "ell", "Omega", "Phi", "Psi", "Delta", "Lambda")} | {
    "varepsilon": "epsilon",
    "varrho": "rho",
    "varphi": "phi",
    "vartheta": "theta",
    "varkappa": "kappa",
    "varpi": "omega",
    "imath": "i",
    "Pi": "Π",
    "Gamma": "Gamma",
    "surd": "sqrt",
    **{name: name for name in ("det", "Theta", "Xi", "Upsilon")},
    "Re": "Re",
    "Im": "Im",
}
NAME_CHARACTERS = dict(zip("αβγδεζηθικλμνξπρστυφχψω", GREEK, strict=True)) | {
    "ϖ": "omega",
    "ϱ": "rho",
    "ϕ": "phi",
    "ϵ": "epsilon",
    "ℓ": "ell",
    "Γ": "Gamma",
    "Ω": "Omega",
    "Λ": "Lambda",
    "ℤ": "ZZ",
    "ℕ": "NN",
    "ℝ": "RR",
    "ℂ": "CC",
    "ℜ": "Re",
    "ℑ": "Im",
}
_OPERATORS = "exp log ln sin cos tan cot sec csc sinh cosh tanh arcsin arccos arctan max min"
#: The macros that are the function of the same name.
OPERATORS = set(_OPERATORS.split())

_SPELLINGS = {
    "*": r"\cdot \times \ast × · ⋅ ∗",
    "/": r"\div \slash ÷ ∕",
    "-": "− – ‐ ‑ ‒",
    "^": "**",
    "=": r"== := \equiv \coloneqq ≡",
    "!=": r"\neq \ne ≠",
    "<": r"\lt",
    ">": r"\gt",
    "<=": r"\leq \le \leqslant \leqq ≤ ⩽",
    ">=": r"\geq \ge \geqslant \geqq ≥ ⩾",
    "in": r"\in ∈",
    "for": r"\forall ∀",
    "\\pmod": r"\pmod",
    "±": r"\pm",
    "...": r"\dots \ldots \cdots \dotsc \dotsb …",
    ":": r"\mid \colon",
    "|": r"\vert",
    "‖": r"\| \Vert \lVert \rVert ‖",
    "\\lvert": r"\lvert",
    "\\rvert": r"\rvert",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "\\{": r"\{ \lbrace",
    "\\}": r"\} \rbrace",
    "\\langle": r"\langle ⟨",
    "\\rangle": r"\rangle ⟩",
    "\\lfloor": r"\lfloor ⌊",
    "\\rfloor": r"\rfloor ⌋",
    "\\lceil": r"\lceil ⌈",
    "\\rceil": r"\rceil ⌉",
    "\\frac": r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
    "\\binom": r"\binom \dbinom \tbinom",
    "\\over": r"\over",
    "\\choose": r"\choose",
    "\\sqrt": r"\sqrt",
    "\\overline": r"\overline \bar",
    "\\sum": r"\sum Σ ∑",
    "\\prod": r"\prod ∏",
    "\\int": r"\int \iint \iiint ∫",
    "\\substack": r"\substack",
    "\\vee": r"\vee ∨",
    "\\star": r"\star ⋆",
    "\\quad": r"\quad \qquad",
    "\\\\": r"\\ \newline \cr \par",
}
#: Each spelling of a sign, with the one that the grammar knows.
SIGNS = {spelling: sign for sign, listed in _SPELLINGS.items() for spelling in listed.split()}
#: The signs that are spelt in one way only.
PLAIN_SIGNS = {*"+-*/^_=<>!|,;:.()[]{}&±√", "<=", ">=", "!=", "..."}
#: The words that stand between a statement and its conditions, with their signs.
WORDS = dict.fromkeys(("for", "if", "where", "when", "whenever", "with", "provided"), "for") | {
    "all": "for",
    "any": "for",
    "each": "for",
    "every": "for",
    "and": ",",
    "in": "in",
}

#: A name with a mark above or below it, and the plain spelling of the two.
MARKED = {
    ("S", "^s"): "Ss",
    ("S", "^S"): "Ss",
    ("S", "^l"): "Sl",
    ("S", "^L"): "Sl",
    ("K", "^s"): "Ks",
    ("K", "^S"): "Ks",
    ("K", "^l"): "Kl",
    ("K", "^L"): "Kl",
    ("K", "_s"): "Ks",
    ("K", "_l"): "Kl",
    ("K", "^+"): "Kp",
    ("K", "^-"): "Km",
    ("K", "_+"): "Kp",
    ("K", "_-"): "Km",
    ("p", "^S"): "p_S",
    ("p", "^(S)"): "p_S",
    ("p", "^(k)"): "p_k",
    ("P", "^(k)"): "p_k",
    ("p", "^(g)"): "p_g",
    ("p", "^(q,t)"): "p_qt",
    ("P", "^(q,t)"): "p_qt",
    **{("p", f"^S{sign}{c}"): f"p_S{c.lower()}" for sign in ("", "^", "_") for c in "slSL"},
    **{("rho", sign + c): f"rho_{c.lower()}" for sign in "^_" for c in "slSL"},
    **{("ZZ", sign + c): "NN0" for sign in "^_" for c in (">=0",)},
    **{("ZZ", sign + c): "NN1" for sign in "^_" for c in (">0", ">=1")},
    **{("ZZ", sign + "+"): "NN" for sign in "^_"},
    **{("NN", sign + c): "NN1" for sign in "^_" for c in ("+", "*", ">0", ">=1")},
    **{("P", sign + "+"): "Pplus" for sign in "^_"},
    **{("P", sign + "++"): "Pplusplus" for sign in "^_"},
}
#: The accents of weylcub's normalized polynomials take the same marks as p.
MARKED |= {
    (f"p{accent}", mark): f"{name}_{normalization}"
    for (letter, mark), name in MARKED.items()
    if letter == "p"
    for accent, normalization in (("tilde", "unit"), ("hat", "orthonormal"))
}
