"""Commands whose time and memory are held against their own estimates.

Each rate of an estimate names its case in the source, in a comment. The other jobs here are of
shapes that no rate was measured on.
"""

import os
import re
import tempfile
from pathlib import Path

from rows import Estimate

import weylcub as wc
from weylcub.base.limits import estimates
from weylcub.cli import run


def commuting_product(name):
    """The proof of an equation in all labels, which multiplies two orbit sums on each side."""
    function = "C({})".format(",".join(map(str, wc.symbols(name, "labels"))))
    return wc.verify_equation(name, f"{function} (y1 + 1) = y1 {function} + {function}")


#: The cases of estimates that no command reaches, as in `library orbit E6`.
LIBRARY = {
    "orbit": lambda name: wc.RootSystem(name).orbit([1] * wc.RootSystem(name).rank),
    "inequalities": lambda name: wc.domain(name).inequalities,
    "weight": wc.weight_polynomial,
    "discriminant": lambda name: wc.weight_formula(name, coords="orbit").doit(),
    "equation": commuting_product,
}
#: The command that writes each file that a case reads.
FILES = {"exact.csv": "nodes G2 30 --exact", "decimal.csv": "nodes C2 24 --rule cc"}


def estimated(*words):
    """A command in this process, with the work and the memory that it estimated."""
    folder = tempfile.TemporaryDirectory()
    for name in FILES.keys() & set(words):
        run([*FILES[name].split(), "-o", os.path.join(folder.name, name)])
    words = [os.path.join(folder.name, word) if word in FILES else word for word in words]

    def work():
        if words[0] == "library":
            LIBRARY[words[1]](words[2])
            return 0
        return run([*words, "-o", os.devnull])

    estimates.set(seen := set())

    def answer(status):
        folder.cleanup()
        seconds = sum(size for name, size in seen if name == "work") / 1e9
        memory = max((size for name, size in seen if name == "memory"), default=0)
        return {"status": status, "work": float(seconds), "memory": float(memory)}

    return work, answer


CASES = {
    case
    for path in Path(wc.__file__).parent.rglob("*.py")
    for case in re.findall(r"Case: `(.*?)`", path.read_text(encoding="utf-8"))
}
OTHERS = []

ROWS = [
    Estimate(f"estimate of `{command}`", f"estimates.estimated {command}")
    for command in [*sorted(CASES), *OTHERS]
]
