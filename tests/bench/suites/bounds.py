"""Expensive bounds against an earlier bbpc, on the same specs and the same trees."""

import os
from functools import partial

from ..instances import load, published, shared
from ..machine import instruction_sets
from ..results import Section, Value, at_least
from ..session import Session, Unavailable, execute, with_own_rules

# Each with a limit on nodes, so that a run takes about a second at most.
INSTANCES = {
    "tsp": [("tsp/eil51.tsp", 2000), ("tsp/pr76.tsp", 600), ("tsp/kroB100.tsp", 200)],
    "atsp": [("atsp/ftv44.atsp", 10_000), ("atsp/ftv64.atsp", 3000), ("atsp/kro124p.atsp", 600)],
    "row_layout": [("srflp/P17", 200_000), ("srflp/P18", 200_000), ("srflp/H20", 200_000)],
    "talent": [("talent/film103.dat", 200_000), ("talent/Shaw2020", 200_000)]
    + [("talent/MobStory", 200_000)],
    "jobshop": [
        ("jobshop/la04.txt", 200_000),
        ("../hard/jobshop/la16.txt", 100_000),
        ("../hard/jobshop/la24.txt", 50_000),
    ],
}


def measure(session: Session, section: Section, earlier: str, family: str, suffix: str) -> None:
    spec, flag = with_own_rules(family), instruction_sets()[suffix]
    ours, theirs = f"bbpc{suffix}", f"earlier{suffix}"
    solvers = {
        ours: session.build(spec, "--bound", "all", c_flags=flag),
        theirs: session.new_path(family),
    }
    execute([earlier, spec, "-o", solvers[theirs], "--bound", "all"], {"CFLAGS": flag})
    speeds = []
    for name, nodes in INSTANCES[family]:
        data, upper = shared("instances") / name, round(published()[name].value)
        arguments = (data, "--upper", upper, "--node-limit", nodes)
        runs = session.race(
            {who: partial(session.solve, solver, *arguments) for who, solver in solvers.items()}
        )
        section.add(load(name).label, runs)
        if runs[ours].generated != runs[theirs].generated:
            section.fault(f"{name}: the two searched different trees")
        speeds.append(Value(runs[theirs].seconds / runs[ours].seconds))
    section.speed(f"{family}: {ours} over the earlier one", speeds, at_least(2))


def run(session: Session, section: Section) -> None:
    earlier = os.environ.get("BBPC_EARLIER")
    if not earlier:
        raise Unavailable("BBPC_EARLIER names the bbpc to compare with")
    for family in session.families(INSTANCES, quick=("tsp",)):
        for suffix in instruction_sets():
            measure(session, section, earlier, family, suffix)
