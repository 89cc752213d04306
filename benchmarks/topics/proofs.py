"""Proofs of rules against the last release, and searches for extrema."""

from rows import Alone, Ratio

import weylcub as wc


def proof(name, M, rule=None, k=None):
    def answer(report):
        if not report.exact:
            raise AssertionError(report)
        return {"size": report.monomials}

    return lambda: wc.verify(wc.cubature(name, int(M), rule, k=k)), answer


def exact_file(name, M):
    """A user's exact rule, which is read and then proved."""
    rule = wc.cubature(name, int(M))
    nodes, weights = rule.nodes(), rule.weights()
    return lambda: wc.verify_rule(name, nodes, weights, rule.degree), lambda report: {
        "digest": report.exact
    }


def extrema(name, digits, *indices):
    """The minimum and the maximum of some fundamental characters."""
    system = wc.RootSystem(name, "bourbaki")
    return lambda: [wc.extrema(system, f"chi{j}", int(digits)) for j in indices], lambda found: {
        "digest": all(e.minimum.complete and e.maximum.complete for e in found)
    }


#: Each proof, with the least ratio of the release's time to ours.
PROOFS = {
    "proof E7 18": 15,
    "proof E8 20": 8,
    **dict.fromkeys(
        [
            "proof A2 50",
            "proof F4 12",
            "proof E6 6",
            "proof E6 12",
            "proof E8 10",
            "proof A12 3",
            "proof B3 10 S",
            "proof A1 300",
            "proof C2 40 cc 1/3",
            "proof A1xG2 20",
            "proof A1xA1 100",
            "proof BC3 6 gauss 1,1/3,1/2",
            "proof BC2 30 gauss 1,1/3,2",
            "proof A1 150 gauss 1/3",
            "proof G2 7 macdonald 2/3",
            "exact_file G2 30",
            "exact_file E6 9",
        ],
        1 / 1.2,
    ),
}

ROWS = [
    *(
        Ratio(f"{job}, the release", f"proofs.{job}", f"release proofs.{job}", least)
        for job, least in PROOFS.items()
    ),
    Ratio(
        "proof: `verify E8 30`, the release on E7 18",
        "cli verify E8 30",
        "release proofs.proof E7 18",
        1 / 2,
        compare=False,
    ),
    *(
        Alone(f"extrema {case}", f"proofs.extrema {case}")
        for case in ("G2 10 1 2", "B4 10 1 2 3 4", "F4 10 1 2 3 4", "E6 6 2", "E7 6 1", "E8 6 8")
    ),
]
