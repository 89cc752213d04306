"""The level ⟨λ,θ^∨⟩ of a weight, for the highest root θ. BC_n has the θ of C_n."""

from weylcub.roots.data import RootData, Weight


def comarks(rs: RootData) -> Weight:
    """Return θ^∨ in the basis α^∨, which is m_i·⟨α_i,α_i⟩/2 since θ is long."""
    return tuple(int(mark * norm) for mark, norm in zip(rs.marks, rs.half_norms, strict=True))


def dual_coxeter_numbers(rs: RootData) -> list[int]:
    """Return h^∨ = 1 + ⟨ρ,θ^∨⟩ for each factor."""
    return [1 + sum(comarks(factor)) for factor in rs.factors]
