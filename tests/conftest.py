import json

import pytest
from hypothesis import settings

from weylcub.cli import run

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Run a command in this process. Words are split at spaces, and further arguments are not."""

    def call(words, *more, status=0):
        code = run([*words.split(), *map(str, more)])
        output, errors = capsys.readouterr()
        assert code == status, errors
        if status == 2:
            assert not output and errors.count("\n") == 1 and errors.startswith("weylcub: ")
            return errors
        return json.loads(output) if "--format json" in words else output

    return call
