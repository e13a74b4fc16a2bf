"""Solves the public instances with the examples, and holds each result against the published value.

Exits with 1 if any result is wrong. An instance that is not proved in time is no fault, unless
--promised is given.
"""

import argparse
import json
import math
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from . import costs, public

ROOT = Path(__file__).resolve().parents[2]
Result = dict[str, Any]

# The files that docs/examples.md says each example proves within a minute.
PROMISED = re.compile(
    r"""flowshop/(ta\d+_[25]0x(5|10)\b|multi/)
    | wt/
    | tsp/\D+([1-4]\d|5[0-2])\.tsp
    | atsp/(br17|ftv33|ftv38|ftv44)
    | sop/(ESC07|ESC11|ESC25|br17\.10|p43\.4|ry48p\.4|ft53\.4|rbg109a)
    | tsptw/
    | qap/(?!esc)\D+1[0-6]
    | mosp/(?!Miller|gp50|problem_40)
    | jobshop/ | talent/ | dzn/talent/ | srflp/""",
    re.VERBOSE,
)


def find_fault(row: public.Row, data: public.Instance, result: Result) -> str | None:
    """What is wrong with a result, if anything."""
    if result["status"] not in ("optimal", "feasible", "unknown"):
        return f"the status is {result['status']}"
    # Decimal values are published to two places.
    rounding = 0.00501 if row.example == "tsptw_real" else 0
    cost, bound = result["cost"], result["bound"]
    if bound is not None and bound > row.value + rounding:
        return "the bound exceeds the published value"
    if cost is None:
        return None if result["status"] == "unknown" else "there is no order"
    if result["status"] == "optimal" and cost > row.value + rounding:
        return "the optimum exceeds the published value"
    if row.proved and cost < row.value - rounding:
        return "the cost is below the published optimum"
    true_cost = costs.recompute(row.example, data, result)
    if true_cost is None:
        return "the order is infeasible"
    # An order of customers only caps the open stacks of its products, until it is optimal.
    capped = row.example == "open_stacks" and result["status"] == "feasible" and true_cost < cost
    if not capped and not math.isclose(true_cost, cost, rel_tol=1e-12):
        return f"the order costs {true_cost}"
    return None


def solve(
    solver: Path, folder: Path, rows: Sequence[public.Row], flags: Sequence[str]
) -> Iterator[tuple[public.Row, Result, str | None]]:
    """Each row with its result and its fault, as they come."""
    for defines, group in groupby(rows, key=lambda row: row.defines):
        batch = list(group)
        command = [str(solver), "--json", "--quiet", *flags, *defines, *(r.file for r in batch)]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout
            for row, line in zip(batch, process.stdout, strict=True):
                result = json.loads(line)
                data = public.read(row.example, folder / row.file)
                yield row, result, find_fault(row, data, result)
        if process.returncode != 0:
            raise subprocess.CalledProcessError(process.returncode, command)


def print_line(name: str, *cells: Any, note: str = "") -> None:
    shown = ["-" if c is None else f"{c:.10g}" if isinstance(c, float) else c for c in cells]
    print(f"{name:48}", *(f"{cell:>11}" for cell in shown), note, flush=True)


def run_example(example: str, rows: list[public.Row], options: argparse.Namespace) -> Counter[str]:
    tally: Counter[str] = Counter()
    flags = ["--time-limit", options.time_limit, "--threads", options.threads]
    with tempfile.TemporaryDirectory() as scratch:
        solver = Path(scratch) / example
        spec = ROOT / "examples" / f"{example}.bbp"
        subprocess.run([options.bbpc, spec, "-o", solver], check=True)
        for row, result, fault in solve(solver, options.instances, rows, flags):
            proved = result["status"] == "optimal"
            if options.promised and not proved:
                fault = fault or "not proved in time"
            tally.update(rows=1, proved=proved, faults=fault is not None)
            keys = ("cost", "bound", "status", "branched", "seconds")
            cells = (result.get(key) for key in keys)
            print_line(row.file, row.value, *cells, note=f"FAULT: {fault}" if fault else "")
    return tally


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bbpc", type=Path, default=ROOT / "build" / "bbpc")
    parser.add_argument("--instances", type=Path, default=ROOT.parent / "shared" / "instances")
    parser.add_argument("--time-limit", default="1", metavar="SECONDS", help="for each instance")
    parser.add_argument("--threads", default="1", metavar="N")
    parser.add_argument("--only", default="", metavar="REGEX", help="the files to run")
    parser.add_argument("--promised", action="store_true", help="demand the gallery's proofs")
    options = parser.parse_args()
    if not (options.instances / "optima.tsv").is_file():
        parser.error(f"there is no optima.tsv in {options.instances}")
    return options


def main() -> int:
    options = parse_options()
    chosen: dict[str, list[public.Row]] = {}
    for row in public.rows(options.instances):
        if re.search(options.only, row.file) and (PROMISED.match(row.file) or not options.promised):
            chosen.setdefault(row.example, []).append(row)
    if not chosen:
        sys.exit(f"no file matches {options.only}")
    print_line("file", "published", "cost", "bound", "status", "branched", "seconds")
    tallies = {example: run_example(example, rows, options) for example, rows in chosen.items()}
    tallies["all"] = sum(tallies.values(), Counter())
    print()
    print_line("example", "rows", "proved", "faults")
    for example, tally in tallies.items():
        print_line(example, tally["rows"], tally["proved"], tally["faults"])
    return 1 if tallies["all"]["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())
