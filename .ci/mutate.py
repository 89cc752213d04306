"""Change the provers in small ways, and list the changes that no test notices.

    pip install -e ".[mutation]" && python .ci/mutate.py [--again] [--budget SECONDS] [WORD...]

Words choose the files whose path holds one of them, and `--again` tries only the mutants that no
earlier run has killed. `mutants.toml` names the files, the tests, and each survivor that is known
to change no verdict and no digit, with the reason. The exit status is 1 if any other survives.

Cosmic Ray makes the mutants. Its own runner would start pytest for each of some thousands. Here the
tests run once, to find those that reach each line. Then each mutant is put into a fork of that
process, which runs only those tests and stops at the first that fails. No file is changed.
"""

import argparse
import ast
import gc
import json
import os
import resource
import signal
import sys
import textwrap
import time
import tomllib
from collections import Counter, defaultdict
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import coverage
import hypothesis
import parso
import pytest
from _pytest.runner import runtestprotocol
from cosmic_ray import plugins
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator

ROOT = Path(__file__).parents[1]
SETTINGS = tomllib.loads((ROOT / ".ci/mutants.toml").read_text(encoding="utf-8"))
KILLED = ROOT / "build/killed-mutants.json"
#: A mutant that needs more bytes than this has run away.
MEMORY = 4 * 10**9
#: Calls that only refuse work, show progress or keep results.
BOOKKEEPING = ("require", "report", "cached", "note_estimate")


class DropOperand(Operator):
    """Leave out one term of a sum, one factor of a product, a shift or a reduction."""

    def _places(self, node):
        if node.type not in ("arith_expr", "term", "shift_expr"):
            return []
        first = [0] if node.children[1].value in "+*" else []
        return first + list(range(1, len(node.children), 2))

    def mutation_positions(self, node):
        return [(node.start_pos, node.end_pos) for _ in self._places(node)]

    def mutate(self, node, index):
        place = self._places(node)[index]
        prefix = node.get_first_leaf().prefix
        del node.children[place : place + 2]
        node.get_first_leaf().prefix = prefix
        return node

    @classmethod
    def examples(cls):
        return ()


class NeverTrue(DropOperand):
    """Make the condition of an `if` false."""

    def _places(self, node):
        return {"if_stmt": [1], "test": [2]}.get(node.type, [])

    def mutate(self, node, index):
        node.children[self._places(node)[index]] = parso.parse(" False")
        return node


class Opposite(DropOperand):
    """Take the least for the greatest and `any` for `all`, or leave out `abs`."""

    def _places(self, node):
        pairs = {"max": "min", "min": "max", "any": "all", "all": "any", "abs": ""}
        return [pairs[node.value]] if node.type == "name" and node.value in pairs else []

    def mutate(self, node, index):
        node.value = self._places(node)[index]
        return node


OPERATORS = [
    *(
        plugins.get_operator(f"core/{name}")()
        for name in (
            "NumberReplacer",
            "ReplaceAndWithOr",
            "ReplaceOrWithAnd",
            "ReplaceUnaryOperator_Delete_Not",
            "ReplaceUnaryOperator_Delete_USub",
            "ReplaceComparisonOperator_Lt_LtE",
            "ReplaceComparisonOperator_LtE_Lt",
            "ReplaceComparisonOperator_Gt_GtE",
            "ReplaceComparisonOperator_GtE_Gt",
            "ReplaceComparisonOperator_Eq_NotEq",
            "ReplaceComparisonOperator_NotEq_Eq",
        )
    ),
    DropOperand(),
    NeverTrue(),
    Opposite(),
]


class Mutant(NamedTuple):
    """A function or a constant of a file, with one change. `lines` are those of its statement."""

    path: str
    unit: str
    lines: range
    change: str
    source: str

    @property
    def name(self):
        return f"{self.path} {self.unit}: {self.change}"


def units(body, prefix=""):
    """Yield each function, method and constant of a module, with its name."""
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from units(node.body, f"{node.name}.")
        elif isinstance(node, ast.FunctionDef):
            yield prefix + node.name, node
        elif isinstance(node, ast.Assign) and not prefix:
            yield ast.unparse(node.targets[0]), node


def first_difference(old, new):
    """Return the innermost statement or condition that differs in two trees, and its new form."""
    for field, value in ast.iter_fields(old):
        pairs = zip(value, getattr(new, field), strict=False) if isinstance(value, list) else []
        for a, b in pairs:
            if isinstance(a, ast.stmt | ast.ExceptHandler) and ast.dump(a) != ast.dump(b):
                return first_difference(a, b)
    for field in ("test", "iter", "items"):
        if hasattr(old, field):
            a, b = getattr(old, field), getattr(new, field)
            return (a[0].context_expr, b[0].context_expr) if field == "items" else (a, b)
    return old, new


def is_bookkeeping(node):
    called = isinstance(node, ast.Expr) and ast.unparse(node).startswith(BOOKKEEPING)
    return called or isinstance(node, ast.Raise | ast.Assert | ast.FunctionDef)


def mutants(path, skipped):
    """Yield the mutants of a file, but for those in the functions that are `skipped`."""
    text = (ROOT / path).read_text(encoding="utf-8")
    lines = text.splitlines(keepends=True)
    for name, node in units(ast.parse(text).body):
        if name in skipped:
            continue
        first, last = node.lineno - 1, node.end_lineno
        code = textwrap.dedent("".join(lines[first:last]))
        tree = ast.parse(code)
        seen = Counter()
        for operator in OPERATORS:
            occurrence = 0
            while (changed := mutate_code(code, operator, occurrence)) is not None:
                occurrence += 1
                try:
                    old, new = first_difference(tree, ast.parse(changed))
                except SyntaxError:
                    continue
                if isinstance(old, ast.Module) or is_bookkeeping(old):
                    continue
                change = ast.unparse(new)
                if change == "False":
                    change = f"never {ast.unparse(old)}"
                seen[change] += 1
                change += f" #{seen[change]}" if seen[change] > 1 else ""
                inside = textwrap.indent(changed, " " * node.col_offset)
                source = "".join([*lines[:first], inside, *lines[last:]])
                reached = range(first + old.lineno, first + old.end_lineno + 1)
                if isinstance(node, ast.Assign):  # A constant counts in its whole file.
                    reached = range(1, len(lines) + 1)
                yield Mutant(path, name, reached, change, source)


def code_objects(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from code_objects(constant)


def install(mutant, functions):
    """Put a mutant in place, also for the modules that have imported its function or constant."""
    module = sys.modules[mutant.path.removesuffix(".py").replace("/", ".")]
    tree = ast.parse(mutant.source)
    node = dict(units(tree.body))[mutant.unit]
    if isinstance(node, ast.Assign):
        name = mutant.unit
        old = vars(module).get(name)
        exec(ast.unparse(node), vars(module))
        if old is not None and not name.startswith("_"):
            for path, other in sys.modules.items():
                if path.startswith("weylcub.") and vars(other).get(name) is old:
                    setattr(other, name, getattr(module, name))
        return
    compiled = code_objects(compile(tree, module.__file__, "exec", dont_inherit=True))
    code = next(code for code in compiled if code.co_qualname == mutant.unit)
    for function in functions:
        if (function.__code__.co_filename, function.__qualname__) == (
            code.co_filename,
            mutant.unit,
        ):
            function.__code__ = code


def passes(item):
    sys.modules["weylcub"].clear_caches()
    return not any(report.failed for report in runtestprotocol(item, log=False, nextitem=None))


def survives(mutant, functions, tests, seconds):
    """Run some tests on a mutant in a process of its own. One that hangs or crashes is killed."""
    if pid := os.fork():
        return os.waitpid(pid, 0)[1] == 0
    try:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
        # The first failure settles it, so neither pytest nor Hypothesis has to describe one.
        pytest.Function.repr_failure = lambda *_, **__: os._exit(1)
        install(mutant, functions)
        for item in tests:
            signal.setitimer(signal.ITIMER_PROF, 5 * seconds[item] + 0.5)
            if not passes(item):
                os._exit(1)
        os._exit(0)
    finally:
        os._exit(1)


class Mutation:
    """A plugin of pytest that takes the place of its loop over the tests."""

    def __init__(self, words, again, budget):
        self.files = [path for path in SETTINGS["files"] if any(w in path for w in words or [""])]
        self.killed = set(json.loads(KILLED.read_text())) if again and KILLED.exists() else set()
        self.budget = budget
        self.unexplained = 0

    def pytest_collection_modifyitems(self, items):
        for item in items:
            if (own := getattr(item.obj, "_hypothesis_internal_use_settings", None)) is not None:
                phases = [hypothesis.Phase.explicit, hypothesis.Phase.generate]
                item.obj._hypothesis_internal_use_settings = hypothesis.settings(
                    own, phases=phases, report_multiple_bugs=False
                )

    def measure(self, items):
        """Run each test as it is. Return its seconds, and the tests that reach each line."""
        tracer = coverage.Coverage(
            None, include=list(SETTINGS["files"]), branch=False, config_file=False
        )
        seconds = {}
        tracer.start()
        for number, item in enumerate(items):
            tracer.switch_context(str(number))
            start = time.process_time()
            if not passes(item):
                pytest.exit(f"{item.nodeid} fails without a mutant.", 2)
            seconds[item] = time.process_time() - start
        tracer.stop()
        data = tracer.get_data()
        reaching = defaultdict(set)
        for path in SETTINGS["files"]:
            for line, numbers in data.contexts_by_lineno(str(ROOT / path)).items():
                reaching[path, line] = {items[int(number)] for number in numbers if number}
        return seconds, reaching

    def tests_for(self, mutant, seconds, reaching):
        """Yield the tests that reach a mutant, within the budget, the most promising first.

        Those are the tests that reach the least else. The cases of one test take turns with others.
        """
        tests = set().union(*(reaching.get((mutant.path, line), ()) for line in mutant.lines))
        turns, order = Counter(), {}
        for item in sorted(tests, key=lambda item: (self.breadth[item], item.nodeid)):
            turns[item.originalname] += 1
            order[item] = self.breadth[item] * turns[item.originalname] ** 0.5
        spent = 0
        for item in sorted(order, key=order.get):
            if spent < self.budget:
                yield item
                spent += seconds[item]

    def pytest_runtestloop(self, session):
        seconds, reaching = self.measure(session.items)
        functions = [thing for thing in gc.get_objects() if type(thing) is FunctionType]
        self.breadth = Counter(item for tests in reaching.values() for item in tests)
        gc.freeze()  # A fork then copies fewer pages.
        totals = Counter()
        for path in self.files:
            entry = SETTINGS["files"][path]
            harmless = {name for group in entry.get("harmless", {}).values() for name in group}
            counts = Counter()
            for mutant in mutants(path, entry.get("skipped", {})):
                tests = self.tests_for(mutant, seconds, reaching)
                if f"{mutant.unit}: {mutant.change}" in harmless:
                    counts["harmless"] += 1
                elif mutant.name in self.killed or not survives(mutant, functions, tests, seconds):
                    counts["killed"] += 1
                    self.killed.add(mutant.name)
                else:
                    counts["survived"] += 1
                    print(f"    {mutant.unit}: {mutant.change}", flush=True)
            print(f"{path}: {dict(counts)}", flush=True)
            totals += counts
            KILLED.parent.mkdir(exist_ok=True)
            KILLED.write_text(json.dumps(sorted(self.killed)))
        print(f"{totals.total()} mutants: {dict(totals)}")
        self.unexplained = totals["survived"]
        return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("words", nargs="*", help="only the files whose path holds one of these")
    parser.add_argument("--again", action="store_true", help="skip what an earlier run has killed")
    parser.add_argument("--budget", type=float, default=10, help="seconds of tests for a mutant")
    options = parser.parse_args()
    os.chdir(ROOT)
    plugin = Mutation(options.words, options.again, options.budget)
    status = pytest.main(
        ["-qs", "--disable-warnings", "-p", "no:cacheprovider", *SETTINGS["tests"]], [plugin]
    )
    sys.exit(status or plugin.unexplained > 0)
