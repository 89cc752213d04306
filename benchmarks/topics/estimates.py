"""Commands whose time and memory are held against their own estimates.

Each rate of an estimate names its case in the source, in a comment. The other jobs here are of
shapes that no rate was measured on.
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from rows import Estimate

import weylcub as wc
from weylcub.api.system import data_of
from weylcub.base.limits import estimates
from weylcub.cli import run
from weylcub.verification.certificates import gap_seconds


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
    "reading": lambda name: wc.parse(name, wc.export(name, wc.weight_polynomial(name), "text")),
}
#: The command that writes each file that a case reads.
FILES = {"exact.csv": "nodes G2 90 --exact", "decimal.csv": "nodes C2 44 --rule cc"}


def in_gap(_, name, M, _flag):
    """GAP's run of a certificate, which is what the estimate of `--certificate` is for."""
    rule = wc.cubature(name, int(M))
    folder = tempfile.TemporaryDirectory()
    run(["verify", name, M, "--certificate", f"{folder.name}/rule.g", "-o", os.devnull])
    seconds = gap_seconds(data_of(name), len(rule), rule.level, rule.degree)

    def work():
        return subprocess.run(["gap", "-q", "rule.g"], cwd=folder.name, capture_output=True)

    return work, lambda done: {"status": 2 * done.returncode, "work": seconds, "memory": 0}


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
OTHERS = [
    "product A1 80 80 --k k",
    "product G2 3,3 3,3 --k k",
    "product G2 3,2 2,2 --k a,b",
    "product BC1 20 20 --k a,b",
    "product B3 2,1,1 1,1,2 --k a,b",
    "product A1 20 20 --q q --t t",
    "expand G2 y1^13 --k k",
    "expand A2 (y1+y2+1)^16 --k k",
    "expand BC1 y1^35 --k a,b",
]

ROWS = [
    Estimate(
        f"estimate of `{command}`",
        f"estimates.{'in_gap' if '--certificate' in command else 'estimated'} {command}",
        long="decimal.csv" in command,  # Only a large rule needs its tests in balls.
    )
    for command in [*sorted(CASES), *OTHERS]
    if "--certificate" not in command or shutil.which("gap")
]
