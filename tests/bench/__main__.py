"""Runs the benchmark suites, prints each figure beside its target, and writes a result file."""

import argparse
import json
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path

from .machine import describe_machine
from .results import FORMAT, Section, print_summary
from .session import ROOT, BenchError, Session, Settings, Unavailable
from .suites import OPTIONAL, SUITES


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m bench",
        description=__doc__,
        epilog="suites:\n" + "\n".join(f"  {name:12}{s.__doc__}" for name, s in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--only", action="append", choices=SUITES, metavar="SUITE", help="may be repeated")
    add("--family", action="append", default=[], help="of the families in a suite, only these")
    add("--quick", action="store_true", help="fewer and smaller instances: about two minutes")
    add("--patience", type=float, default=1, help="multiply time-outs and repeats by this")
    add("--cpu-time", action="store_true", help="compare CPU time, as a guide on a busy machine")
    add("--bbpc", type=Path, default=ROOT / "build/bbpc", help="the compiler to measure")
    add("--output", type=Path, default=ROOT / "build/bench.json", help="the result file")
    add("--update", action="store_true", help="keep the result file's other suites")
    arguments = parser.parse_args()
    if not arguments.bbpc.is_file():
        parser.error(f"{arguments.bbpc} does not exist: run ./bootstrap, or give --bbpc")
    if not arguments.output.parent.is_dir():
        parser.error(f"{arguments.output.parent} is not a folder")
    if not arguments.patience > 0:
        parser.error("--patience must be above 0")
    return arguments


def run_suite(name: str, session: Session) -> Section:
    """A suite that fails keeps what it has measured, and does not stop the others."""
    section = Section(title=SUITES[name].__doc__ or name)
    print(f"\n== {name}: {section.title}", flush=True)
    start = time.monotonic()
    try:
        SUITES[name].run(session, section)
    except Unavailable as reason:
        section.skip(str(reason))
    except BenchError as error:
        section.fault(str(error))
    section.seconds = time.monotonic() - start
    print(f"({section.seconds:.0f} s)", flush=True)
    return section


def main() -> int:
    arguments = parse_arguments()
    settings = Settings(arguments.quick, arguments.patience, arguments.cpu_time, arguments.family)
    machine = describe_machine(arguments.bbpc)
    for key, value in machine.items():
        print(f"{key:10}{value}")

    stored = {}
    if arguments.update and arguments.output.exists():
        stored = json.loads(arguments.output.read_text())["suites"]
    sections = {}
    with tempfile.TemporaryDirectory(prefix="bbpc-bench-") as scratch:
        session = Session(arguments.bbpc.resolve(), Path(scratch), settings)
        for name in arguments.only or [name for name in SUITES if name not in OPTIONAL]:
            sections[name] = run_suite(name, session)
            stored[name] = {"machine": machine, **asdict(settings), **asdict(sections[name])}
            # After every suite, so that an interrupted run loses little.
            result = {"format": FORMAT, "suites": stored}
            arguments.output.write_text(json.dumps(result, indent=1) + "\n")

    print_summary(sections)
    print(f"\nThe results are in {arguments.output}")
    return 1 if any(section.faults for section in sections.values()) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
