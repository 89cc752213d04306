"""Polynomials, products and multiplicities, against LiE, symfn, Sage, FLINT and SymPy."""

import sympy
from flint import fmpq, fmpz_mat
from rows import Alone, Growth, Ratio, digest

import weylcub as wc
from weylcub.api.jobs import polynomials as polynomial_jobs
from weylcub.api.system import data_of
from weylcub.arithmetic.sparse import Sparse
from weylcub.measure.gram import gram as gram_matrix
from weylcub.polynomials import families, weight
from weylcub.polynomials.operator import OrbitOperator
from weylcub.reading.labels import read_weight
from weylcub.roots.parameters import FAMILIES
from weylcub.verification import identities


def of_sparse(found):
    return {"digest": digest(term[:2] for term in found.terms()), "size": len(found)}


def labels(text):
    return tuple(map(int, text.split(",")))


def character(name, top):
    def work():
        rs = data_of(wc.RootSystem(name, "bourbaki"))
        return families.polynomial(rs, labels(top), FAMILIES["S"], "character")

    return work, of_sparse


def poly(name, top, method="operator", coords="orbit"):
    return lambda: families.polynomial(
        data_of(name), labels(top), coords=coords, by_recurrence=method == "recurrence"
    ), of_sparse


def weight_polynomial(name):
    return lambda: weight.weight_polynomial(data_of(name), "orbit"), of_sparse


def determinant(name):
    """K as a fraction-free determinant over the integers. Short rows first is quickest."""
    rs = data_of(name)
    order = sorted(range(rs.rank), key=rs.orbit_sizes.__getitem__)
    rows = [[-OrbitOperator(rs).second(i, j) for j in order] for i in order]
    constant = fmpz_mat(rs.form.tolist()).det() * (-1) ** len(rs.pairs)
    return lambda: identities.determinant(rows), lambda d: of_sparse(
        Sparse.from_flint(d / constant)
    )


def gram_terms(name):
    return lambda: gram_matrix(data_of(name), "real"), lambda matrix: {"size": len(matrix)}


def of_expansion(found):
    return {"digest": digest(found.coefficients.items()), "size": len(found.coefficients)}


def tensor(name, top, other):
    system = wc.RootSystem(name, "bourbaki")
    return lambda: polynomial_jobs.product(system, top, other, "S"), of_expansion


def dom_char(name, top):
    return lambda: polynomial_jobs.expand(
        wc.RootSystem(name, "bourbaki"), f"p_S({top})"
    ), of_expansion


def symmetric(kind, name, parts):
    """A Macdonald or a Jack polynomial in the monomial functions, with symbolic parameters."""
    top = ",".join(map(str, read_weight(data_of(name), f"partition({parts})")))
    if kind == "macdonald":
        text, options, point = f"p_qt({top})", {"q": "q", "t": "t"}, [fmpq(2, 7), fmpq(9, 25)]
    else:
        text, options, point = f"p_k({top})", {"k": "k"}, [fmpq(2, 7)]

    def answer(found):
        values = [(weight, c.at(point)) for weight, c in found.coefficients.items()]
        return {"digest": digest(values), "size": len(values)}

    return lambda: polynomial_jobs.expand(name, text, "C", **options), answer


def macdonald(name, top):
    system = wc.RootSystem(name, "bourbaki")

    def answer(found):
        point = {"q": sympy.Rational(2, 7), "t": sympy.Rational(9, 25)}
        terms = wc.expand(system, found.as_expr().subs(point))
        return {"digest": digest(terms.items()), "size": len(terms)}

    return lambda: wc.polynomial(system, top, q="q", t="t", coords="orbit"), answer


def latex(name):
    found = wc.weight_polynomial(name)
    return lambda: wc.export(name, found, "latex"), lambda _: {"size": found.length()}


def sympy_latex(name):
    expression = wc.weight_polynomial(name).as_expr()
    return lambda: sympy.latex(expression), lambda _: {"size": len(expression.args)}


#: Jobs that LiE was written for: a call, an algebra and weights, in Bourbaki's numbering.
IN_WEIGHTS = [
    "tensor G2 10,10 10,10",
    "tensor G2 30,20 15,25",
    "tensor A5 3,2,1,2,3 2,1,3,1,2",
    "tensor B4 3,2,1,2 2,1,2,3",
    "tensor D5 2,1,1,0,2 1,2,0,1,1",
    "tensor F4 1,1,1,1 1,1,1,1",
    "tensor F4 2,1,0,3 1,0,2,2",
    "tensor E6 1,1,1,1,1,1 1,1,1,1,1,1",
    "tensor E7 1,0,0,1,0,0,1 0,1,0,0,0,1,2",
    "tensor E8 0,0,0,1,0,0,0,0 0,0,0,1,0,0,0,0",
    "dom_char G2 100,70",
    "dom_char C5 6,3,5,2,4",
    "dom_char F4 7,3,2,5",
    "dom_char E6 4,2,0,3,1,5",
    "dom_char E7 1,1,1,1,1,1,1",
    "dom_char E8 1,1,1,1,1,1,1,1",
    "dom_char E8 3,0,0,1,0,0,2,4",
]
RHO = {rank: ",".join("1" * rank) for rank in (7, 8)}

ROWS = [
    *(
        Ratio(f"{job}, LiE", f"polynomials.{job}", f"lie {job}", 1 / 3, mean="in the weights")
        for job in IN_WEIGHTS
    ),
    *(
        Ratio(
            f"character {case} as a polynomial, LiE",
            f"polynomials.character {case}",
            f"lie_character {case}",
            long=long,
        )
        for case, long in [
            ("G2 12,8", False),
            ("F4 2,1,2,2", False),
            ("E6 2,1,0,1,1,2", False),
            ("G2 20,20", True),
            (f"E7 {RHO[7]}", True),
        ]
    ),
    Ratio(
        "character F4 2,2,2,2 as a polynomial, Sage",
        "polynomials.character F4 2,2,2,2",
        "sage character F4 2,2,2,2",
        long=True,
    ),
    Ratio("K of E7, FLINT", "polynomials.weight_polynomial E7", "polynomials.determinant E7", 30),
    *(
        Ratio(
            f"{kind} {case}, symfn",
            f"polynomials.symmetric {kind} {case}",
            f"symfn {kind} {case}",
        )
        for kind in ("macdonald", "jack")
        for case in ("A8 5,3,1", "A9 4,3,2,1", "A9 10")
    ),
    *(
        Ratio(
            f"macdonald {case}, Sage",
            f"polynomials.macdonald {case}",
            f"sage macdonald {case}",
            long=long,
        )
        for case, long in [("C2 3,3", False), ("G2 2,1", False), ("C2 5,5", True), ("G2 3,2", True)]
    ),
    Ratio("LaTeX of K of E6, SymPy", "polynomials.latex E6", "polynomials.sympy_latex E6", 10),
    *(
        Ratio(
            f"poly {case}, the recurrence",
            f"polynomials.poly {case}",
            f"polynomials.poly {case} recurrence",
            long=long,
        )
        for case, long in [("G2 35,35", False), ("G2 60,60", True), ("A2 150,150", True)]
    ),
    Alone("poly E8 of the weight rho", f"polynomials.poly E8 {RHO[8]}"),
    *(
        Alone(f"high rank: the Gram matrix of {name}", f"polynomials.gram_terms {name}", long=long)
        for name, long in [("A30", False), ("B30", True), ("C30", False), ("D30", True)]
    ),
    Growth("growth of poly F4", "polynomials.poly F4 6,6,6,6", "polynomials.poly F4 11,11,11,11"),
    Growth(
        "growth of K, E6 to E7",
        "polynomials.weight_polynomial E6",
        "polynomials.weight_polynomial E7",
    ),
    Growth("growth of LaTeX of K, E6 to E7", "polynomials.latex E6", "polynomials.latex E7", True),
]
