"""Nodes, transforms and approximations: against mpmath, SciPy, NumPy and the rule C."""

import mpmath
import numpy as np
from rows import Alone, Growth, Ratio

import weylcub as wc
from weylcub.analysis import transform
from weylcub.api.system import data_of
from weylcub.rules.numbers import rounded_nodes, rounded_weights


def of_nodes(nodes):
    with mpmath.workdps(60):
        total = mpmath.fsum(
            (i + j + 1) * y for i, node in enumerate(nodes) for j, y in enumerate(node)
        )
        return {"digest": mpmath.nstr(total + mpmath.pi, 35), "size": len(nodes)}


def nodes(name, M, digits="50"):
    return lambda: wc.cubature(name, int(M)).nodes(int(digits)), of_nodes


def mpmath_nodes(name, M):
    """Sum each orbit at each node. A conjugate pair shares one sum, and phases are integers."""
    rs = data_of(name)
    rule = wc.cubature(name, int(M))
    order = rs.center_order * rule.level
    orbits = [np.array(rule.algebra.orbit(rs.fundamental(j))) @ rs.adjugate for j in range(rs.rank)]

    def node(index):
        y = [None] * rs.rank
        for j, other in enumerate(rs.conjugates):
            turns = [
                mpmath.mpf(2 * r) / order for r in (orbits[j] @ index[1:]).tolist() * (j <= other)
            ]
            if j == other:
                y[j] = mpmath.fsum(map(mpmath.cospi, turns))
            elif j < other:
                total = mpmath.fsum(map(mpmath.expjpi, turns))
                y[j] = total.real
                y[other] = total.imag
        return y

    def work():
        with mpmath.workdps(55):
            return list(map(node, rule.index))

    return work, of_nodes


def build(name, M, rule, k=None):
    """Build a rule with its nodes and weights to 30 digits, as `weylcub nodes` does."""

    def work():
        built = wc.cubature(name, int(M), rule, k=k)._record
        return rounded_nodes(built, 30), rounded_weights(built, 30)

    return work, lambda found: {"size": len(found[0])}


def bump(y1, y2):
    return np.exp(-(y1**2 + (y2 + 1.8) ** 2) / (2 * 0.35**2))


def of_coefficients(values):
    return {"digest": f"{np.abs(values).sum():.9e}", "size": len(values)}


def fft(name, M):
    return lambda: wc.approximate(name, bump, int(M)), lambda v: of_coefficients(
        list(v.coefficients.values())
    )


def direction(which, name, M, rule, k="0"):
    """Build a rule with its transform, and take one direction of it."""
    size = len(wc.cubature(name, int(M), rule, k=k))
    numbers = np.random.default_rng(0).normal(size=size)

    def work():
        return getattr(wc.transform(wc.cubature(name, int(M), rule, k=k)), which)(numbers)

    return work, lambda found: {"size": len(found)}


def direct_sums(name, M):
    """Each coefficient as a vectorised sum over the nodes, with a table of cosines."""
    rs = data_of(name)
    rule = wc.cubature(name, int(M))
    weights = rule._record.spectrum().labels
    norms = transform.norms(rule._record, weights)

    def work():
        y, w = rule.arrays()
        values = bump(*y.T) * w
        order = rs.center_order * rule.level
        phases = (rs.adjugate @ np.array(rule.index)[:, 1:].T).astype(np.int32)
        table = np.cos(2 * np.pi * np.arange(order) / order)
        sums = []
        for top in weights.tolist():
            # In C2 every orbit holds −ν with ν, so half of it is enough.
            half = np.array([v for v in rule.algebra.orbit(top) if v >= (0, 0)], dtype=np.int32)
            sums.append((table[half @ phases % order] @ values).sum() * (1 + any(top)))
        return np.array(sums) / norms

    return work, of_coefficients


def arrays(name, M, k="0"):
    return lambda: wc.cubature(name, int(M), k=k).arrays(), lambda found: {"size": len(found[1])}


def of_line(nodes, weights, digits):
    with mpmath.workdps(60):
        total = mpmath.fdot(map(mpmath.exp, nodes), weights) / mpmath.fsum(weights)
        return {"digest": mpmath.nstr(total, digits), "size": len(nodes)}


def gauss(M, digits=None):
    """Gauss–Jacobi with the exponents 1/4 and 3/2."""

    def work():
        rule = wc.cubature("BC1", int(M), "gauss", k="3/4,2")
        return (rule.nodes(int(digits)), rule.weights(int(digits))) if digits else rule.arrays()

    return work, lambda r: of_line(
        [mpmath.ldexp(y, -1) for (y,) in r[0]], r[1], 45 if digits else 10
    )


def mpmath_gauss(M, digits):
    def work():
        with mpmath.workdps(int(digits)):
            return mpmath.gauss_quadrature(int(M), "jacobi", 0.25, 1.5)

    return work, lambda found: of_line(*found, 45)


def scipy_gauss(M):
    from scipy import linalg, special  # noqa: F401  Only this job needs SciPy.

    return lambda: special.roots_jacobi(int(M), 0.25, 1.5), lambda found: of_line(*found, 10)


def chebval(degree, rank):
    """NumPy's sum of as many Chebyshev coefficients in one or two variables, at 10⁴ points."""
    draw = np.random.default_rng(0)
    rank = int(rank)
    points = draw.uniform(-1, 1, (rank, 10**4))
    values = draw.normal(size=[int(degree) + 1] * rank)
    evaluate = [np.polynomial.chebyshev.chebval, np.polynomial.chebyshev.chebval2d][rank - 1]
    return lambda: evaluate(*points, values), lambda found: {"size": len(found)}


def against_c(name, ours, paper, least, **options):
    """Compare a rule with a rule C of about as many nodes."""
    return Ratio(f"{name}, rule C", f"rules.{ours}", f"rules.{paper}", least, False, **options)


ROWS = [
    Ratio("nodes F4 20, mpmath", "rules.nodes F4 20", "rules.mpmath_nodes F4 20", 30),
    Ratio("nodes E6 10, mpmath", "rules.nodes E6 10", "rules.mpmath_nodes E6 10", 30, long=True),
    Ratio("approximate C2 150, direct sums", "rules.fft C2 150", "rules.direct_sums C2 150", 30),
    Ratio("gauss 200 at 50 digits, mpmath", "rules.gauss 200 50", "rules.mpmath_gauss 200 50", 10),
    Ratio("gauss 1000 in doubles, SciPy", "rules.gauss 1000", "rules.scipy_gauss 1000", 1 / 3),
    Ratio("evaluate A1 1000, NumPy", "public.evaluate A1 1000", "rules.chebval 1000 1", 0.5, False),
    Ratio("evaluate C2 100, NumPy", "public.evaluate C2 100", "rules.chebval 100 2", 0.5, False),
    *(
        against_c(f"rule {ours}", f"build {ours}", f"build {paper} C", least, memory=3)
        for ours, paper, least in [
            ("E8 16 S", "E8 15", 1 / 3),
            ("A2 200 S", "A2 199", 1 / 3),
            ("F4 60 Ss", "F4 59", 1 / 3),
            ("F4 60 Sl", "F4 60", 1 / 3),
            ("B3 70 shifted", "B3 69", 1 / 3),
            ("A2 345 'coroot+(1,0)'", "A2 198", 1 / 2),
            ("G2 280 weight 1", "G2 476", 1 / 2),
            ("C3 70 root", "C3 88", 1 / 2),
            ("A1xA1 140 C", "A2 198", 1 / 2),
            ("A1xG2 50 C", "B3 63", 1 / 2),
        ]
    ),
    *(
        against_c(f"rule {name} 60 cc", f"build {name} 60 cc", f"build {name} 60 C", 1 / 20)
        for name in ("A2", "C2", "G2")
    ),
    *(
        against_c(f"rule {n} cc in doubles", f"arrays {n} 1/3", f"arrays {n}", 1 / 30, memory=5)
        for n in ("C2 400", "B3 60", "A1 100000")
    ),
    *(
        Alone(f"transform {which} {case}", f"rules.direction {which} {case}")
        for case in (
            "A2 520 'coroot+(1,0)'",
            "C2 300 C",
            "C2 213 gauss 1,1/3",
            "B3 61 gauss-b 1/2,1",
            "B3 52 weight 1",
        )
        for which in ("forward", "inverse")
    ),
    Growth("growth of nodes B3", "rules.nodes B3 60", "rules.nodes B3 134"),
    Growth("growth of approximate C2", "rules.fft C2 300", "rules.fft C2 950"),
    *(
        Growth(
            f"growth of transform {case.format('M')}",
            *(f"rules.direction {case.format(M)}" for M in orders),
        )
        for case, orders in [
            ("forward A2 {} 'coroot+(1,0)'", (520, 1640)),
            ("inverse B3 {} weight 1", (52, 108)),
            ("forward C2 {} gauss 1,1/3", (213, 675)),
        ]
    ),
    Growth("growth of evaluate", "public.evaluate C2 100 100000", "public.evaluate C2 100 1000000"),
    Growth("growth of cc C2", "rules.arrays C2 400 1/3", "rules.arrays C2 1266 1/3"),
    Growth("growth of cc A1", "rules.arrays A1 50000 1/3", "rules.arrays A1 500000 1/3", long=True),
]
