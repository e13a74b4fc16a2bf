"""Solves one instance with one peer, and prints the result as a solver does with --json."""

import argparse
import importlib
import json
import signal
import time
from dataclasses import asdict
from pathlib import Path


def resident_bytes() -> int:
    for line in Path("/proc/self/status").read_text().splitlines():
        if line.startswith("VmRSS:"):
            return int(line.split()[1]) * 1024
    return 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", help="the module beside this one")
    parser.add_argument("family")
    parser.add_argument("data", type=Path, help="the JSON that our solver reads")
    parser.add_argument("limit", type=float, help="seconds")
    parser.add_argument("--cpu-time", action="store_true", help="the limit is on CPU time")
    arguments = parser.parse_args()

    peer = importlib.import_module(f".{arguments.peer}_models", __package__)
    data = json.loads(arguments.data.read_text())
    idle_bytes = resident_bytes()
    model = peer.MODELS[arguments.family](data)

    # Start-up, preprocessing and building the model are Python's time, not the peer's.
    wall, cpu = time.perf_counter(), time.process_time()
    if arguments.cpu_time:
        # The peers only watch the wall clock, so a timer ends the process.
        signal.setitimer(signal.ITIMER_PROF, arguments.limit)
    answer = peer.solve(model, 100 * arguments.limit if arguments.cpu_time else arguments.limit)
    signal.setitimer(signal.ITIMER_PROF, 0)
    result = {
        "seconds": time.perf_counter() - wall,
        "cpu_seconds": time.process_time() - cpu,
        "idle_bytes": idle_bytes,
        "status": answer.status,
        "stopped": "done" if answer.proved else "time",
        **asdict(answer),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
