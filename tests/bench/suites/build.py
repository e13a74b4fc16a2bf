"""The time to build each example's solver, and for that solver to start."""

from functools import partial

from ..results import Section, at_most
from ..session import EXAMPLES, Session, example, example_data

QUICK = ("flowshop", "tardiness", "tsptw")


def run(session: Session, section: Section) -> None:
    names = sorted(spec.stem for spec in EXAMPLES.glob("*.bbp") if spec.stem != "own_rules")
    builds, starts = {}, {}
    for name in session.families(names, QUICK):
        solver, builds[name] = session.timed_build(example(name))
        # No node is branched, but the data is read and set up, and a result is printed.
        arguments = (example_data(name), "--upper", "none", "--node-limit", 0, "--quiet")
        start = partial(session.measure_whole, solver, *arguments)
        starts[name] = session.race({"start": start})["start"]
        section.add(name, {"build": builds[name]})
        section.add(name, {"start": starts[name]})

    slowest = max(builds, key=lambda name: builds[name].seconds)
    section.figure(f"slowest build ({slowest})", builds[slowest].seconds, "s", at_most(3))
    slowest = max(starts, key=lambda name: starts[name].seconds)
    section.figure(f"slowest start ({slowest})", 1000 * starts[slowest].seconds, "ms", at_most(5))
