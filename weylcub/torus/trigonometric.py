"""C_λ, S_λ and the map X as trigonometric functions of x = Σ a_i α_i^∨."""

from collections.abc import Sequence

from weylcub.arithmetic.aliases import Expr
from weylcub.base.libraries import sympy
from weylcub.roots import orbits
from weylcub.roots.data import RootData, Weight, mask_of, show
from weylcub.roots.parameters import C, Parameter
from weylcub.torus.costs import require_trigonometric


def vanishes(rs: RootData, weight: Weight, k: Parameter) -> bool:
    """Whether a signed orbit sum is 0, because its weight lies on a signed mirror."""
    return bool(mask_of(label == 0 for label in weight) & k.signed(rs))


def _angle(labels: Sequence[int]) -> Expr:
    """Return ⟨ν,x⟩ = Σ ν_i a_i for a weight ν."""
    return sympy.Add(
        *(label * sympy.Symbol(f"a{i + 1}", real=True) for i, label in enumerate(labels))
    )


def trigonometric(rs: RootData, weight: Weight, k: Parameter = C) -> tuple[Expr, Expr]:
    """Return the real and the imaginary part of an orbit function, in the symbols a1, a2, ….

        C_λ(x) = Σ_{ν ∈ Wλ} exp(2πi⟨ν,x⟩)    (paper, §2.3)

    S_λ has the sign det w on ν = wλ, and the hybrids count only the short or the long reflections.
    The terms of ν and −ν are joined into one cosine and one sine.
    """
    if vanishes(rs, weight, k):
        return sympy.S.Zero, sympy.S.Zero
    require_trigonometric(rs, rs.orbit_size(weight), f"the orbit of {show(weight)} in {rs.name}")
    points, signs = orbits.orbit(rs, weight, k.signed(rs))
    sums: dict[Weight, list[int]] = {}
    for point, sign in zip(map(tuple, points.tolist()), signs.tolist(), strict=True):
        key = max(point, tuple(-label for label in point))
        parts = sums.setdefault(key, [0, 0])
        parts[0] += sign
        parts[1] += sign if key == point else -sign
    angles = {key: sympy.Mul(2, sympy.pi, _angle(key)) for key in sums}
    real, imaginary = (
        sympy.Add(
            *(
                c[part] * function(angles[key], evaluate=not any(key))
                for key, c in sums.items()
                if c[part]
            )
        )
        for part, function in enumerate((sympy.cos, sympy.sin))
    )
    return real, imaginary


def coordinate_functions(rs: RootData) -> list[Expr]:
    """Return the map X = (X_1, …, X_n) of the paper's §3.1.

    X_j is Z_j = C_{ω_j} where that is real. A conjugate pair gives its real and its imaginary part.
    """
    require_trigonometric(rs, sum(rs.orbit_sizes), f"X for {rs.name}")
    functions = []
    for j, other in enumerate(rs.conjugates):
        real, imaginary = trigonometric(rs, rs.fundamental(min(j, other)))
        functions.append(real if j <= other else imaginary)
    return functions


def jacobian(rs: RootData) -> Expr:
    """Return det ∂y/∂a, as a product of sines (paper, Proposition 3.2).

    In z the determinant is (2πi)^n·S_ρ, with S_ρ = ∏_{α>0} 2i·sin π⟨α,x⟩. Each conjugate pair adds
    a factor i/2.
    """
    sines = (2 * sympy.sin(sympy.pi * _angle(root)) for root in rs.root_labels.tolist())
    unit = sympy.I ** (rs.rank + len(rs.roots) + len(rs.pairs))
    return sympy.Mul(unit, sympy.Rational(rs.kappa), (2 * sympy.pi) ** rs.rank, *sines)
