"""Whole commands, with the start of Python and the writing of their output."""

from rows import Alone

COMMANDS = [
    "--version",
    *(f"derive {name}" for name in ("G2", "F4", "E6", "E7", "E8")),
    "nodes E8 20",
    "weight E8",
    "orbit G2 l1,l2",
    "orbit F4 l1,l2,l3,l4",
    "poly G2 l1,l2",
    "poly B3 l1,l2,l3 --family Ss",
    "nodes E8 --closed --rule S",
    "domain F4 --closed",
]
#: Jobs in a series whose orbits are far too long to list.
HIGH_RANK = ["nodes {} 3", "verify {} 2", "integrate {} chi1^8 --mean --k 1"]
#: Free labels in rank 30, in the family whose formula is a determinant.
THIRTY = ",".join(f"l{i}" for i in range(1, 31)) + " --family S"

ROWS = [
    *(Alone(f"`weylcub {command}`", f"cli {command}") for command in COMMANDS),
    Alone("`weylcub weight A10`", "cli weight A10", long=True),
    Alone("high rank: the characters of C30 for all labels", f"cli poly C30 {THIRTY}"),
    *(
        Alone(f"high rank: `weylcub {job.format(name)}`", f"cli {job.format(name)}", long=long)
        for name, long in [("A30", False), ("B30", True), ("C30", False), ("D30", True)]
        for job in HIGH_RANK
    ),
]
