"""The jobs of other programs. Each takes the options of the run, and the words after its name."""

import json
import re
import shutil
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from processes import NoFigures, launch
from rows import digest

HERE = Path(__file__).parent
#: LiE's tables have a fixed size. Small ones overflow, and large ones take long to clear and scan.
LIE_SETTINGS = [
    "",
    "maxnodes 99999\n",
    "maxnodes 999999\n",
    "maxobjects 999999\nmaxnodes 999999\n",
]
LIE_TERMS = 'for i = 1 to length(p) do print("TERM"); print(expon(p, i)); print(coef(p, i)) od\n'


def answer(terms):
    return {"digest": digest(terms), "size": len(terms)}


@cache
def _lie_at_its_best(script, listing, cap):
    """Return the settings under which LiE runs a script fastest, and the terms that it gives."""
    if not shutil.which("lie"):
        raise NoFigures("missing")
    times = {}
    for settings in LIE_SETTINGS:
        try:
            found = launch(["lie"], cap, settings + script)
        except NoFigures:
            continue
        if "DONE" in found["output"]:
            times[settings] = found["seconds"]
    if not times:
        raise NoFigures("no result at any setting")
    best = min(times, key=times.get)
    output = launch(["lie"], cap, best + script + listing)["output"]
    pairs = re.findall(r"TERM\s*(\[[^\]]*\])\s*(-?\d+)", output)
    return best, answer([(json.loads(weight), int(value)) for weight, value in pairs])


def _lie(options, script, listing=""):
    settings, terms = _lie_at_its_best(script, listing, options.cap)
    note = " ".join(settings.split()) or "defaults"
    return {**launch(["lie"], options.cap, settings + script, read=False), **terms, "note": note}


def lie(options, function, name, *weights):
    """One call of LiE, such as `tensor` or `dom_char`. Printing the terms is not timed."""
    call = f"{function}({','.join(f'[{weight}]' for weight in weights)})"
    return _lie(options, f'setdefault({name})\np = {call}; print("DONE")\n', LIE_TERMS)


def lie_character(options, name, weight):
    """A character as a polynomial in the fundamental ones."""
    script = (HERE / "character.lie").read_text(encoding="utf-8")
    return _lie(options, script.replace("@GROUP@", name).replace("@WEIGHT@", weight))


def _script(python, name, options, arguments):
    """Run a script that times itself, and prints its figures and its terms."""
    found = json.loads(launch([python, HERE / name, *arguments], options.cap)["output"])
    return {**answer(found.pop("terms")), **found}


def sage(options, name, *arguments):
    """`character` or `macdonald`, in the Python that `--sage` names."""
    if not options.sage:
        raise NoFigures("missing")
    return _script(options.sage, f"sage_{name}.py", options, arguments)


def symfn(options, *arguments):
    """A Macdonald or a Jack polynomial of type A."""
    if not find_spec("symfn"):
        raise NoFigures("missing")
    return _script(sys.executable, "symfn_polynomial.py", options, arguments)


JOBS = {job.__name__: job for job in (lie, lie_character, sage, symfn)}
