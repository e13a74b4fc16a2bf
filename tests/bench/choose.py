"""Chooses the instances on which to race each peer, and records them in chosen.json.

The rule looks only at the peer, and bbpc is never run. Take the family's public files from the
smallest up, then seeded instances of growing size, leaving each list once the peer has failed on
three of it. Choose the first three that the peer proves in 1 to 6 seconds of CPU time.
"""

import argparse
import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .environment import VARIABLES, peer_command
from .instances import load, public_names, random_name
from .session import HERE, BenchError

CHOSEN = HERE / "chosen.json"
LEAST_SECONDS = 1
MOST_FAILURES = 3
SEEDS = (1, 2, 3)


@dataclass(frozen=True)
class Candidates:
    patterns: tuple[str, ...]
    sizes: range = range(0)


TSPTW = Candidates(("tsptw/Dumas/*", "tsptw/Gendreau*"))
CANDIDATES = {
    "didp": {
        "tsptw": TSPTW,
        "tardiness": Candidates(("wt/*",), range(25, 60, 5)),
        "talent": Candidates(("talent/*",), range(14, 30)),
        "open_stacks": Candidates(("mosp/*",), range(50, 130, 5)),
        "sop": Candidates(("sop/*",), range(20, 60, 3)),
    },
    "cpsat": {
        "flowshop": Candidates(("flowshop/ta*",), range(10, 30)),
        "tardiness": Candidates(("wt/*",), range(10, 40)),
        "tsptw": TSPTW,
        "qap": Candidates(("qap/*",), range(8, 20)),
        "tsp": Candidates(("tsp/*",), range(30, 200, 10)),
        "jobshop": Candidates(("jobshop/*",), range(10, 20)),
    },
    "pybnb": {"flowshop": Candidates(("flowshop/ta*",), range(10, 30))},
}


def chosen_names(peer: str, family: str) -> list[str]:
    return list(json.loads(CHOSEN.read_text())[peer][family])


def peer_seconds(peer: str, family: str, name: str, most_seconds: float) -> float | None:
    """The CPU time of a proof, or None if there is none in time."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(load(name).data, file)
        file.flush()
        command = [*peer_command(peer, family, Path(file.name), most_seconds), "--cpu-time"]
        process = subprocess.run(
            list(map(str, command)), env={**os.environ, **VARIABLES}, capture_output=True, text=True
        )
    if process.returncode == -signal.SIGPROF:
        return None
    if process.returncode != 0:
        raise BenchError(f"{peer} failed on {name}\n{process.stderr}")
    result = json.loads(process.stdout)
    return result["cpu_seconds"] if result["stopped"] == "done" else None


def choose(peer: str, family: str, count: int, most_seconds: float) -> dict[str, float]:
    chosen: dict[str, float] = {}

    def take_from(names: Iterable[str]) -> None:
        failures = 0
        for name in names:
            if len(chosen) == count or failures == MOST_FAILURES:
                return
            seconds = peer_seconds(peer, family, name, most_seconds)
            print(peer, name, "time-out" if seconds is None else f"{seconds:.2f} s", flush=True)
            if seconds is None:
                failures += 1
            elif seconds >= LEAST_SECONDS:
                chosen[name] = round(seconds, 1)

    candidates = CANDIDATES[peer][family]
    take_from(public_names(*candidates.patterns))
    take_from(random_name(family, size, seed) for size in candidates.sizes for seed in SEEDS)
    return chosen


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.choose", description=__doc__)
    parser.add_argument("--peer", action="append", choices=CANDIDATES, help="only this peer")
    parser.add_argument("--family", action="append", help="only this family")
    parser.add_argument("--count", type=int, default=3, help="instances for each family")
    parser.add_argument("--most-seconds", type=float, default=6, help="the peer's time limit")
    arguments = parser.parse_args()
    for peer in arguments.peer or CANDIDATES:
        for family in CANDIDATES[peer]:
            if not arguments.family or family in arguments.family:
                chosen = choose(peer, family, arguments.count, arguments.most_seconds)
                lists = json.loads(CHOSEN.read_text())
                lists.setdefault(peer, {})[family] = chosen
                CHOSEN.write_text(json.dumps(lists, indent=1) + "\n")


if __name__ == "__main__":
    main()
