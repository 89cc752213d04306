"""Time weylcub beside its peers and its last release: `python benchmarks/run.py [WORD...]`.

The rows are in `topics/`, and words choose those whose name holds one of them. Every time is the
processor time on one core, with empty caches. Short jobs are repeated, in turns with the job that
they are compared with, and their best time counts. The exit status is 1 if a job fails or two
answers differ.
"""

import argparse
import compileall
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import peers
import rows
from processes import NoFigures, launch

HERE = Path(__file__).resolve().parent
RELEASE = "00b9d8a"
#: A job is repeated up to this many times, until its runs have taken so many seconds in all.
ROUNDS = 7
ENOUGH_SECONDS = 1.5
#: An estimate may be off by this factor either way, for a job that takes over so many seconds.
OFF = 5
NOTICEABLE_SECONDS = 2
#: Less memory than Python and its libraries take themselves is not estimated.
NOTICEABLE_MB = 100


class Tree:
    """One version of weylcub, with a worker for its jobs."""

    def __init__(self, root, folder, cap):
        compileall.compile_dir(root / "weylcub", quiet=1)  # As pip does when it installs.
        path = os.pathsep.join(filter(None, [str(root), os.environ.get("PYTHONPATH")]))
        self.options = {"cwd": folder, "env": {**os.environ, "PYTHONPATH": path}}
        self.cap = cap
        command = [sys.executable, HERE / "worker.py", str(cap)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.worker = subprocess.Popen(command, **pipes, **self.options)

    def run(self, job):
        kind, *words = shlex.split(job)
        if kind == "cli":
            command = [sys.executable, "-m", "weylcub", *words]
            return launch(
                command, self.cap, read=False, may_refute=words[0] == "review", **self.options
            )
        print(job, file=self.worker.stdin, flush=True)
        found = json.loads(self.worker.stdout.readline())
        if isinstance(found, str):
            raise NoFigures(found)
        return found


class Bench:
    """Runs jobs, and keeps their figures for later rows."""

    def __init__(self, options, folder):
        self.options = options
        self.folder = folder
        self.current = Tree(HERE.parent, folder, options.cap)
        self.released = None
        self.runs = defaultdict(list)
        self.sound = True

    def release(self):
        if self.released is None:
            archive = ["git", "archive", "--prefix=release/", RELEASE, "weylcub"]
            files = subprocess.run(archive, cwd=HERE.parent, capture_output=True)
            if files.returncode:
                raise NoFigures("missing")
            subprocess.run(["tar", "-x", "-C", self.folder], input=files.stdout, check=True)
            self.released = Tree(Path(self.folder, "release"), self.folder, self.options.cap)
        return self.released

    def once(self, job):
        kind, _, rest = job.partition(" ")
        if kind in peers.JOBS:
            return peers.JOBS[kind](self.options, *shlex.split(rest))
        return self.release().run(rest) if kind == "release" else self.current.run(job)

    def measure(self, *jobs, rounds=ROUNDS):
        """Return the best figures of each job, or raise the reason why one has none."""
        try:
            for _ in range(rounds):
                for job in jobs:
                    runs = self.runs[job]
                    if len(runs) < rounds and sum(run["seconds"] for run in runs) < ENOUGH_SECONDS:
                        runs.append(self.once(job))
        except NoFigures as reason:
            self.sound &= str(reason) != "FAILED"
            raise
        return [min(self.runs[job], key=lambda run: run["seconds"]) for job in jobs]


def figures(found):
    note = f" ({found['note']})" if "note" in found else ""
    return f"{found['seconds']:.3g} s, {found['peak']:.0f} MB{note}"


def times(ratio):
    """Write the ratio of another job's time to ours."""
    size = max(ratio, 1 / ratio)
    number = f"{size:,.0f}" if size >= 100 else f"{size:.3g}"
    return f"{number}x {'faster' if ratio >= 1 else 'slower'}"


def missed(is_missed):
    return " (missed)" if is_missed else ""


def ratio(bench, row):
    ours, other = bench.measure(row.ours, row.other)
    speed = other["seconds"] / ours["seconds"]
    found = times(speed) + missed(row.least and speed < row.least)
    if row.memory:
        memory = max(ours["growth"], 1) / max(other["growth"], 1)
        found += f", {memory:.2g}x the added memory{missed(memory > row.memory)}"
    answers = ""
    if row.compare and {"digest", "size"} & ours.keys():
        same = all(ours.get(key) == other.get(key) for key in ("digest", "size"))
        bench.sound &= same
        answers = ("agree" if "digest" in ours else "same size") if same else "DIFFER"
    return figures(ours), figures(other), found, times(row.least) if row.least else "", answers


def alone(bench, row):
    return [figures(*bench.measure(row.job))]


def growth(bench, row):
    small, large = bench.measure(row.small, row.large)
    first, second = (run.get("size") or run["length"] for run in (small, large))
    factor = large["seconds"] / small["seconds"]
    return (
        f"{first:,} to {second:,} ({second / first:.1f}x)",
        f"{small['seconds']:.3g} to {large['seconds']:.3g} s ({factor:.1f}x)",
        f"{small['growth']:.0f} to {large['growth']:.0f} MB",
    )


def estimate(bench, row):
    (found,) = bench.measure(row.job, rounds=1)
    if found["status"] > 1:
        bench.sound = False
        raise NoFigures(f"FAILED with status {found['status']}")
    seconds, work = found["seconds"], found["work"]
    is_off = seconds > NOTICEABLE_SECONDS and not work / OFF <= seconds <= work * OFF
    is_large = found["growth"] > OFF * found["memory"] + NOTICEABLE_MB
    return (
        f"{seconds:.3g} s, {work:.3g} s{missed(is_off)}",
        f"{found['growth']:.0f} MB, {found['memory']:.0f} MB{missed(is_large)}",
    )


#: For each kind of row, the function that gives its cells, and their headings.
TABLES = {
    rows.Ratio: (ratio, ["work, against", "weylcub", "the other", "ratio", "aim", "answers"]),
    rows.Alone: (alone, ["work", "time and peak memory"]),
    rows.Growth: (growth, ["work", "size", "time", "added memory"]),
    rows.Estimate: (estimate, ["work", "time, estimate", "added memory, estimate"]),
}


def line(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def table(bench, chosen):
    """Print some rows of one kind."""
    cells, headings = TABLES[type(chosen[0])]
    line(*headings)
    line(*["---"] * len(headings))
    means = defaultdict(list)
    for row in chosen:
        try:
            line(row.name, *cells(bench, row))
        except NoFigures as reason:
            line(row.name, str(reason), *[""] * (len(headings) - 2))
            continue
        if getattr(row, "mean", None):
            ours, other = bench.measure(row.ours, row.other)
            means[row.mean].append(other["seconds"] / ours["seconds"])
    print()
    for name, ratios in means.items():
        mean = times(statistics.geometric_mean(ratios))
        print(f"In the geometric mean of {len(ratios)} rows {name}, weylcub is {mean}.\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the rows that hold one of these")
    parser.add_argument("--long", action="store_true", help="add the rows that take long")
    parser.add_argument("--sage", help="the Python of an environment with passagemath")
    parser.add_argument("--paper", type=Path, help="the LaTeX source of the paper, to review")
    parser.add_argument("--cap", type=int, default=600, help="the seconds that a job may take")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Threads that wait for work would count as work.
    if options.paper:
        os.environ["WEYLCUB_PAPER"] = str(options.paper.resolve())
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options, folder)
        listed = [getattr(rows, kind)(*fields) for kind, fields in bench.current.run("rows")]
        listed = [row for row in listed if options.long or not row.long]
        listed = [row for row in listed if any(word in row.name for word in options.words or [""])]
        for kind in TABLES:
            if chosen := [row for row in listed if type(row) is kind]:
                table(bench, chosen)
        for tree in filter(None, (bench.current, bench.released)):
            tree.worker.communicate()
    minutes = (time.monotonic() - start) / 60
    print(f"{len(listed)} rows in {minutes:.1f} minutes, {sum(os.times()[:4]) / 60:.1f} on a core.")
    return 0 if bench.sound else 1


if __name__ == "__main__":
    sys.exit(main())
