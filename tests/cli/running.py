"""Runs the command as a process of its own."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import hirsch

ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(hirsch.__file__).parent.parent)}
ENVIRONMENT.pop("PYTHONUNBUFFERED", None)  # a user's output is buffered

# A child's ru_maxrss starts at its parent's size, so a small process stands in between.
_MEASURE = """
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.executable, sys.argv[2:]), 0)
unit = 1 if sys.platform == "darwin" else 1024
os.write(int(sys.argv[1]), str(usage.ru_maxrss * unit).encode())
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Measured(NamedTuple):
    status: int
    out: str
    err: str
    peak: int


def command(*args):
    return [sys.executable, "-m", "hirsch", *map(str, args)]


def spawn(*args, **options):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command(*args), **pipes | {"env": ENVIRONMENT, "text": True} | options)


def run_measured(*args):
    """The outcome, with the peak resident memory in bytes."""
    ours, theirs = os.pipe()
    with open(ours) as figure, open(theirs, "w") as sender:
        done = subprocess.run(
            [sys.executable, "-S", "-c", _MEASURE, str(theirs), *command(*args)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            env=ENVIRONMENT,
            pass_fds=[theirs],
        )
        sender.close()
        return Measured(done.returncode, done.stdout, done.stderr, int(figure.read()))
