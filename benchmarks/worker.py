"""Run the jobs of `topics/`: one on each line of the input, with its figures on a line of JSON.

Each job runs in a fork of this process, which has imported weylcub and done nothing else. So every
job starts with empty caches, and none waits for the imports. The line `rows` lists all rows.
"""

import gc
import json
import os
import resource
import shlex
import sys
import traceback
from importlib import import_module
from pathlib import Path

import networkx  # noqa: F401  Imports are not timed.
import sympy

import weylcub as wc


def processor_seconds():
    """Return the time of this process and of those that it has waited for."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def all_rows():
    topics = sorted(path.stem for path in (Path(__file__).parent / "topics").glob("*.py"))
    rows = (row for topic in topics for row in import_module(f"topics.{topic}").ROWS)
    return [(type(row).__name__, row) for row in rows]


def touch_the_libraries():
    """Let a new process map the pages of the libraries, as their import would have done."""
    wc.verify(wc.cubature("A2", 2))
    wc.product("A2", (1, 1), (1, 1), family="S")
    wc.clear_caches()


def figures(name, *arguments):
    topic, function = name.split(".")
    work, answer = getattr(import_module(f"topics.{topic}"), function)(*arguments)
    touch_the_libraries()
    before, start = peak(), processor_seconds()
    result = work()
    seconds, after = processor_seconds() - start, peak()
    return {"seconds": seconds, "peak": after, "growth": after - before, **answer(result)}


def in_a_fork(line, cap):
    """Return the answer to one line as JSON. A string says why there is none."""
    reader, writer = os.pipe()
    if not (pid := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_CPU, (cap, cap))
            os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
            found = all_rows() if line == "rows" else figures(*shlex.split(line))
            with open(writer, "w") as pipe:
                json.dump(found, pipe, default=str)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader) as pipe:
        text = pipe.read()
    is_stopped = os.WIFSIGNALED(os.waitpid(pid, 0)[1])
    return text or json.dumps(f"stopped at {cap} s" if is_stopped else "FAILED")


if __name__ == "__main__":
    for public_name in wc.__all__:
        getattr(wc, public_name)
    sympy.sqrt(
        sympy.Symbol("x") + 1
    ).expand()  # SymPy imports some of its parts at their first use.
    gc.freeze()
    for request in sys.stdin:
        print(in_a_fork(request.strip(), int(sys.argv[1])), flush=True)
