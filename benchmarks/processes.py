"""The processor time and the memory of another program."""

import os
import resource
import subprocess
import tempfile


class NoFigures(Exception):
    """A job has no figures. The message stands in their place."""


def launch(command, cap, text="", read=True, may_refute=False, **options):
    """Return the output, the seconds and the peak memory in MB of a process that reads `text`.

    Linux counts this process's own peak in that of a child, so long outputs must stay unread.
    """
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(text)
        source.seek(0)
        process = subprocess.Popen(command, stdin=source, stdout=sink, **options)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (cap, cap))
        _, status, usage = os.wait4(process.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime
        if os.waitstatus_to_exitcode(status) not in ((0, 1) if may_refute else (0,)):
            raise NoFigures(f"stopped at {cap} s" if seconds > cap - 1 else "FAILED")
        sink.seek(0)
        output = sink.read() if read else ""
        return {"output": output, "seconds": seconds, "peak": usage.ru_maxrss / 1024}
