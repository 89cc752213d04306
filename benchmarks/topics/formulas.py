"""Recurrences for all labels, products by the recurrence, and the ideals of rules."""

from rows import Growth, Ratio, digest

import weylcub as wc


def _size(result):
    return {"size": len(result)}


def ideal(name, M, rule, coords):
    """The generators, from the rule on."""
    return lambda: wc.cubature(name, int(M), rule).ideal(coords), _size


def its_polynomials(name, M, rule, coords):
    """Each polynomial that those generators hold, one by one."""
    from weylcub.api.rule import cubature_of
    from weylcub.rules.ideal import ideal as generators_of

    built = wc.cubature(name, int(M), rule)
    generators = generators_of(cubature_of(built)).generators
    weights = {weight for top, lower, _ in generators for weight in (top, *lower)}
    wc.clear_caches()
    return lambda: [wc.polynomial(name, w, k=built.k, coords=coords) for w in weights], _size


def product(name, first, second, k):
    def answer(terms):
        return {"digest": digest(terms.items()), "size": len(terms)}

    return lambda: wc.product(name, first, second, k=k), answer


def cases(name):
    def answer(found):
        return {"size": sum(len(c.args) for case in found for c in case.terms.values())}

    return lambda: wc.general_recurrences(name, k="k"), answer


IDEALS = ["G2 100 C real", "A2 40 S real", "B3 24 weight character"]
PRODUCTS = ["G2 5,5 5,5 1/3", "G2 1,0 30,30 1/3", "A2 4,4 4,4 k"]

ROWS = [
    *(
        Ratio(
            f"the recurrence of {name} for all labels and all k, `weight E8`",
            f"cli table recurrences {name} --general --k a,b",
            "cli weight E8",
            least=1,
            compare=False,
        )
        for name in ("G2", "B3")
    ),
    *(
        Ratio(
            f"the ideal of the rule {job.split()[2]} of {job[:2]} at M = {job.split()[1]}, its "
            "polynomials",
            f"formulas.ideal {job}",
            f"formulas.its_polynomials {job}",
            least=1 / 2,
            compare=False,
        )
        for job in IDEALS
    ),
    *(
        Ratio(
            "`product {} {} {} --k {}`, the release".format(*job.split()),
            f"formulas.product {job}",
            f"release formulas.product {job}",
            least=1,
        )
        for job in PRODUCTS
    ),
    Growth("the recurrences of the series A", "formulas.cases A5", "formulas.cases A7", long=True),
]
