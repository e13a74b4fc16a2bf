"""Solves one instance with one peer, and prints the result as a solver does with --json."""

import argparse
import importlib
import json
import time
from dataclasses import asdict
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", help="the module beside this one")
    parser.add_argument("family")
    parser.add_argument("data", type=Path, help="the JSON that our solver reads")
    parser.add_argument("limit", type=float, help="seconds")
    arguments = parser.parse_args()

    peer = importlib.import_module(f".{arguments.peer}_models", __package__)
    data = json.loads(arguments.data.read_text())
    model = peer.MODELS[arguments.family](data)

    # Start-up, preprocessing and building the model are Python's time, not the peer's.
    wall, cpu = time.perf_counter(), time.process_time()
    answer = peer.solve(model, arguments.limit)
    result = {
        "seconds": time.perf_counter() - wall,
        "cpu_seconds": time.process_time() - cpu,
        "status": answer.status,
        "stopped": "done" if answer.proved else "time",
        **asdict(answer),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
