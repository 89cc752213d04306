"""Reading long formulas and long files, against the release and as their size grows."""

import random
import tempfile
from pathlib import Path

from rows import Growth, Ratio

import weylcub as wc


def weight(name):
    """Read K from the text that weylcub wrote."""
    text = wc.export(name, wc.weight_polynomial(name), "text")
    return lambda: wc.parse(name, text), lambda K: {"digest": len(K.args), "size": len(K.args)}


def equation(count):
    """Prove an equation in LaTeX, with so many terms on its two sides together."""
    terms = [
        rf"\frac{{{i + 1}}}{{7}}y_{{1}}^{{{i // 100 + 1}}}y_{{2}}^{{{i % 100 + 1}}}"
        for i in range(int(count) // 2)
    ]
    text = f"{'+'.join(terms)} = {'+'.join(reversed(terms))}"
    return (
        lambda: wc.verify_equation("C2", text),
        lambda report: {"digest": report.exact, "size": report.monomials},
    )


def rule_file(count):
    """Read a rule of so many rows, and refute it on the constants."""
    draw = random.Random(0)
    rows = (f"{2 * draw.random():.15f},{draw.random():.15f}\n" for _ in range(int(count)))
    text = "y1,weight\n" + "".join(rows)

    def work():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "rule.csv")
            path.write_text(text)
            return wc.verify_file("A1", path, 0)

    return work, lambda report: {"digest": report.passed, "size": int(count)}


ROWS = [
    *(
        Ratio(
            f"reading {what}, the release",
            f"reading.{job}",
            f"release reading.{job}",
            least=1 / 1.5,
        )
        for what, job in (
            ("K of E7 from text", "weight E7"),
            ("a LaTeX equation of 10,000 terms", "equation 10000"),
            ("a rule file of 10,000 rows", "rule_file 10000"),
        )
    ),
    Growth("reading K", "reading.weight D5", "reading.weight A6"),
    Growth("reading a LaTeX equation", "reading.equation 1000", "reading.equation 10000"),
    Growth("reading a rule file", "reading.rule_file 1000", "reading.rule_file 10000"),
]
