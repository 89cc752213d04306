import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import weylcub as wc
from tests.oracles import types
from weylcub.writing import text

ROOT = Path(__file__).parents[2]
COMMANDS = [
    "derive",
    "info",
    "hasse",
    "orbit",
    "poly",
    "weight",
    "domain",
    "operator",
    "product",
    "expand",
    "nodes",
    "verify",
    "review",
    "integrate",
    "approximate",
    "choose",
    "compare",
    "table",
    "plot",
]
KEYS = {
    "derive G2": "marks weight gram vertices volume polynomials verification",
    "info G2": "cartan marks dual_marks weyl_order",
    "hasse G2 2,1": "weights covers",
    "poly G2 2,1 --check": "variables terms check",
    "weight G2 --factor": "variables terms factors",
    "domain G2": "gram vertices volume",
    "domain G2 --contains −0.25,3": "location",
    "nodes G2 3": "degree nodes",
    "verify G2 3": "exact degree monomials failure passed",
    "integrate G2 -y1^2": "value",
    "approximate G2 -cos(y1) -M 3 --error": "coefficients error",
    "compare G2 --function exp(y1)": "rules errors",
}


def program(*arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, capture_output=True, cwd=ROOT, env={**os.environ, **environment}, check=True
    )


@pytest.mark.parametrize(("command", "keys"), KEYS.items())
def test_json_keys(cli, command, keys):
    document = cli(f"{command} --format json")
    assert (document["format"], document["algebra"], document["numbering"]) == (1, "G2", "dynkin")
    assert set(keys.split()) <= set(document)


def test_json_values(cli):
    assert cli("poly A2 1,0 --format json")["terms"] == [[[1, 0], "1"], [[0, 1], "I"]]
    node = {"index": [1, 1], "epsilon": 2, "y": ["0"], "weight": "1.5708"}
    assert cli("nodes A1 2 --digits 5 --format json")["nodes"][1] == node
    failure = {"m_degree": 2, "monomial": "y1**2", "rule_value": "4*pi", "integral": "2*pi"}
    assert cli("verify A1 1 --degree 2 --format json", status=1)["failure"] == failure
    assert cli("poly G2 --format json", "(2, 1)") == cli("poly g_2 --format json", "[2 1]")


@pytest.mark.parametrize("name", [*types(4), "E6", "E7", "E8", "B8", "D7"])
def test_derive_fits_three_screens_and_verifies(cli, name):
    output = cli(f"derive {name}")
    assert output.isascii() and "verified in exact arithmetic" in " ".join(output.split())
    assert sum(len(line) // 100 + 1 for line in output.splitlines()) <= 170


def test_derive_names_commands_that_work(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"weylcub (.*)", cli("derive F4 --numbering bourbaki"))
    for command in commands:
        cli(command)
    assert len(commands) == 6
    assert (
        wc.parse(wc.RootSystem("F4", "bourbaki"), Path("weight.txt").read_text())
        == wc.weight_polynomial("F4").as_expr()
    )


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("info E9", "not a simple Lie algebra"),
        ("info H3", "non-crystallographic"),
        ("info A0", "not a simple Lie algebra"),
        ("info A1xH3", "non-crystallographic"),
        ("info [[2,-2],[-2,2]]", "not of finite type"),
        ("poly G2 1,0,0", "rank 2"),
        ("poly G2 1/2,0", "integer"),
        ("poly G2 -1,2", "(0, 1)"),
        ("poly A2 1,1 --family Ss", "one root length"),
        ("nodes G2 0", "at least 1"),
        ("nodes G2 -3", "at least 1"),
        ("derive G2 -M 0", "at least 1"),
        ("nodes G2 3 --digits 0", "at least 1"),
        ("info G2 -o missing/out.txt", "does not exist"),
        ("info G2 --format pdf", "Unknown format"),
        ("info G2 --numbering kac", "Unknown numbering"),
        ("verify G2 --file missing.csv", "cannot be read"),
        ("integrate G2 exp(y1)", "Give M"),
        ("nodes G2", "Missing argument"),
        ("weight A40", "--max-terms"),
        ("poly E8 50,50,50,50,50,50,50,50", "--max-terms"),
        ("poly A1 1000000000000", "--max-terms"),
        ("nodes E8 100000", "--max-nodes"),
        ("nodes E8 100000 --rule S", "--max-nodes"),
        ("nodes E6 60 --rule clenshaw-curtis", "--max-"),
        ("verify E7 500", "--max-nodes"),
        ("verify G2 3 --degree 1000000", "--max-monomials"),
        ("info A99999999", "--max-rank"),
        ("nodes A2 3 --digits 10000000000", "--max-digits"),
        ("integrate A2 (y1+y2)^100000", "--max-"),
    ],
)
def test_bad_input_gets_one_message(cli, command, cause):
    assert cause in cli(command, status=2)


def test_a_limit_can_be_moved(cli):
    assert "needs about 21 nodes" in cli("nodes A2 5 --max-nodes 20", status=2)
    assert len(cli("nodes A2 5 --max-nodes 21 --format json")["nodes"]) == 21


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_in_each_help_runs(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    if name == "review":
        (tmp_path / "paper.tex").write_text(r"\section{$A_1$} \[ p_2 = y^2 - 2 \]")
    example = re.search(r"Example:\s+weylcub (.*)", cli(f"{name} --help"))[1]
    assert example.startswith(name) and (cli("", *shlex.split(example)) or list(tmp_path.iterdir()))
    assert name in cli("--help") and not re.search(r"[{<][\w\[\]]+[}>]", cli(f"{name} --help"))


@pytest.mark.parametrize(
    "arguments", [["--help"], ["info", "E8"], ["info", "G2", "--format", "json"]]
)
def test_short_commands_import_neither_sympy_nor_networkx(arguments):
    imports = program("-X", "importtime", "-m", "weylcub", *arguments).stderr
    assert b"typer" in imports and b"sympy" not in imports and b"networkx" not in imports


def test_output_is_the_same_in_every_run_and_on_any_console():
    settings = [{"PYTHONHASHSEED": "1"}, {"PYTHONHASHSEED": "2", "PYTHONIOENCODING": "ascii"}]
    first, second = (
        program("-m", "weylcub", "derive", "A₂", "--format", "latex", **s) for s in settings
    )
    assert first.stdout == second.stdout and not first.stderr


def test_an_interrupted_write_keeps_the_old_file(cli, tmp_path, monkeypatch):
    def interrupted(*_):
        yield "half"
        raise KeyboardInterrupt

    monkeypatch.setattr(text, "document", interrupted)
    (tmp_path / "k.txt").write_text("old")
    cli("weight G2 -o", tmp_path / "k.txt", status=130)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_long_work_shows_a_bar_on_a_terminal_and_stops_cleanly(tmp_path):
    terminal, other = os.openpty()
    command = [sys.executable, "-m", "weylcub", "weight", "E8", "-o", tmp_path / "k.txt"]
    options = {"cwd": ROOT, "env": {**os.environ, "TERM": "xterm"}}
    restore = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    with subprocess.Popen(command, stderr=other, preexec_fn=restore, **options) as process:
        os.close(other)
        seen = b""
        while b"%" not in seen:
            seen += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
    os.close(terminal)
    assert process.returncode == -signal.SIGINT and not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs a shell")
def test_the_shell_s_plumbing(tmp_path):
    def shell(line):
        script = f'w() {{ "{sys.executable}" -m weylcub "$@"; echo $? >status; }}; {line}'
        environment = {**os.environ, "PYTHONPATH": str(ROOT)}
        done = subprocess.run(
            ["sh", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return int((tmp_path / "status").read_text()), done.stderr.count("\n")

    assert shell("echo kept >log; w info A1 -o /dev/stdout >>log") == (0, 0)
    assert (tmp_path / "log").read_text().startswith("kept\n# A1")
    assert shell("w verify G2 4 | true") == shell("w --help | true") == (141, 0)
    assert shell("w info A1 >&-") == shell("ln -s a b; ln -s b a; w info A1 -o a") == (2, 1)
    assert shell("w info A0 2>&-") == (2, 0)


def test_a_bug_is_not_a_refutation(cli, monkeypatch):
    monkeypatch.setattr(text, "document", lambda *_: 1 / 0)
    assert not cli("info A1", status=70)
