"""A signal ends a command at once, wherever it is, and leaves the old file and nothing else."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from weylcub.base.files import replacing

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")

#: The command, with one of its steps replaced by one that says when it has begun and never ends.
PROGRAM = """
import shutil, signal, sys, time
from flint import fmpz
from weylcub.cli import main
from weylcub.writing import text

def in_a_library(*_):
    yield "half" * 10000
    print("begun", flush=True)
    fmpz(fmpz(2**521 - 1) * (2**607 - 1)).factor()

def while_copying(*_):
    print("begun", flush=True)
    time.sleep(600)

if sys.argv.pop() == "library":
    text.document = in_a_library
else:
    shutil.copyfileobj = while_copying
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
main()
"""


@pytest.mark.parametrize(
    ("where", "name"),
    [
        ("library", "SIGINT"),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in [
                ("library", "SIGTERM"),
                ("library", "SIGKILL"),
                ("copying", "SIGTERM"),
                ("copying", "SIGINT"),
                ("copying", "SIGHUP"),
            ]
        ),
    ],
)
def test_a_signal_ends_a_command_and_keeps_the_old_file(tmp_path, where, name):
    (tmp_path / "out.txt").write_text("old")
    command = [sys.executable, "-c", PROGRAM, "info", "A1", "-o", tmp_path / "out.txt", where]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], **pipes) as process:
        try:
            assert process.stdout.readline() == b"begun\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.2)  # By now it is inside the library.
            process.send_signal(getattr(signal, name))
            assert process.wait(30) == -getattr(signal, name)
        finally:
            process.kill()
        assert not process.stderr.read()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_caller_s_own_handler_stays(tmp_path):
    before = signal.signal(signal.SIGTERM, print)
    try:
        with replacing(tmp_path / "new") as file:
            file.write(b"whole")
        assert signal.getsignal(signal.SIGTERM) is print
    finally:
        signal.signal(signal.SIGTERM, before)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["whole"]
