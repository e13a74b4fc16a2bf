"""A small problem for tests of the commands, with an independent answer."""

import itertools
import os
import random
import sys
import time
from pathlib import Path

# Weighted completion time. Without its bound the search enumerates, and so can be made long.
SPEC = """problem toy;
param n: int;
range Jobs = 1..n;
param p[Jobs]: int;
param w[Jobs]: int;
permute Jobs;
state time = 0;
state total = 0;
append j { time += p[j]; total += w[j] * time; }
cost = total;
bound easy = total + sum(w[j] * (time + p[j]) for j in remaining); search { select = DFS; }
"""

# Stands in for the C compiler: notes its process and its arguments, and then acts as told.
COMPILER = """#!{python}
import os, sys, time
with open({log!r}, "a") as log:
    print(os.getpid(), *sys.argv[1:], file=log)
{action}
"""
HANG = "open(os.environ['TMPDIR'] + '/litter', 'w').close(); time.sleep(200)"
# Compiles once, and hands out that same output ever after.
REPLAY = """
import shutil, subprocess
first, output = sys.argv[0] + ".out", sys.argv[-1]
if not os.path.exists(first):
    subprocess.run(["cc", *sys.argv[1:-1], first, "-O0"], check=True)
shutil.copy(first, output)
"""
FAIL = "sys.exit('the disk is full')"


def instance(n, seed=1):
    generator = random.Random(seed)
    return {key: [generator.randint(1, 9) for _ in range(n)] for key in "pw"}


def optimum(data):
    """By Smith's rule."""
    jobs = sorted(zip(data["p"], data["w"], strict=True), key=lambda job: job[0] / job[1])
    ends = itertools.accumulate(p for p, _ in jobs)
    return sum(w * end for (_, w), end in zip(jobs, ends, strict=True))


class Compiler:
    """A program to pass as --cc, which records how it was called."""

    def __init__(self, folder, action=None):
        self.path, self.log = folder / "spy-cc", folder / "spy.log"
        self.log.touch()
        action = action or "os.execvp('cc', ['cc', *sys.argv[1:], '-O0'])"
        self.path.write_text(
            COMPILER.format(python=sys.executable, log=str(self.log), action=action)
        )
        self.path.chmod(0o755)

    def __str__(self):
        return str(self.path)

    def calls(self):
        return [line.split()[1:] for line in self.log.read_text().splitlines()]

    def running(self):
        def alive(process):
            try:
                return ") Z" not in Path(f"/proc/{process}/stat").read_text()
            except OSError:
                return False

        return any(alive(line.split()[0]) for line in self.log.read_text().splitlines())


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def environment(**changes):
    return {**os.environ, **{name: str(value) for name, value in changes.items()}}
