"""What the letters of weylcub's own documents stand for. The writers and the reader share it."""

#: What a letter can stand for, with the letters that suit it. The paper's comes first.
ROLES = {
    # The root system.
    "weight": "lambda mu nu",
    "root": "alpha beta",
    "fundamental weight": "omega eta",
    "Weyl group": "W",
    "Weyl element": "w v",
    "reflection": "r s",
    "stabilizer": "h g",
    "rho": "rho delta",
    "center": "c z",
    # The torus, and the functions on it.
    "point": "x v xi",
    "coordinate": "a b c",
    "simplex": "F",
    "C": "C",
    "S": "S",
    "map": "X Y",
    "orbit sum": "Z",
    "orthogonal coordinate": "ell nu",
    "angle": "theta phi psi",
    # The domain and its polynomials.
    "domain": "Omega",
    "K": "K Lambda",
    "Jacobian constant": "kappa",
    "Gram matrix": "G Gamma",
    "p": "p P q",
    "parameter": "k g c b v",  # It stands in the name of its polynomials, so it is a Latin letter.
    "first Macdonald parameter": "q r v",
    "second Macdonald parameter": "t s u",
    "integrand": "f g",
    "Chebyshev map": "T Phi",
    "operator": "L",
    "second coefficient": "A",
    "first coefficient": "b c beta",
    "numerator": "N",
    "denominator": "D",
    # Rules.
    "order": "M N",
    "index": "u q",
    "index set": "I J",
    "grid": "G Gamma",
    "epsilon": "epsilon eta",
    # The helpers of a formula in the labels.
    "characteristic polynomial": "f g psi",
    "indeterminate": "t s tau",
    "zero": "x xi zeta",
    "degree": "d n",
    "elementary sum": "e sigma",
    "count": "r b nu",
    "counts": "R Lambda",
    "power sum": "P Psi",
    "complete sum": "H",
    "Q": "Q",
    "T": "T",
    "U": "U",
    "V": "V",
    "W": "W Y",
    "Vandermonde": "Delta",
    "matrix label": "ell q nu",
    "free angle": "theta phi psi",
    "cosine": "c b gamma",
    # Indices that run.
    "number": "i j",
    "row": "j i",
    "column": "k o",
    "term": "m n nu",
}
#: The roles of q and t.
MACDONALD_ROLES = ("first Macdonald parameter", "second Macdonald parameter")


def usual_letter(role: str) -> str:
    """Return the letter that a role has unless something else has taken it."""
    return ROLES[role].split()[0]
