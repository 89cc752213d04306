"""A file that is replaced whole or not at all, however the process ends."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from weylcub.base.signals import cleaning_up


@contextmanager
def replacing(target: Path) -> Iterator[BinaryIO]:
    """Open a file whose content takes the place of `target` when the block ends without an error.

    While it is written the file has no name, so the system removes it with the process. Only the
    short step that copies it to its place needs a temporary name.
    """
    with tempfile.TemporaryFile(dir=target.parent) as content:
        yield content
        content.seek(0)
        # The name is chosen before the file exists, so that no signal can come between the two.
        named = target.parent / f".weylcub-{os.urandom(8).hex()}"
        with cleaning_up():
            try:
                with open(named, "xb") as copy:
                    with suppress(FileNotFoundError):  # A new file gets the usual permissions.
                        os.chmod(named, stat.S_IMODE(target.stat().st_mode))
                    shutil.copyfileobj(content, copy)
                os.replace(named, target)
            finally:
                named.unlink(missing_ok=True)
