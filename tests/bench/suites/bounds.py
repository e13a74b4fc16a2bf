"""Expensive bounds against an earlier bbpc, on the same specs and the same trees."""

import os
from functools import partial

from ..instances import load, published, shared
from ..results import Section, Value, at_least
from ..session import ROOT, Session, Unavailable, execute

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


def run(session: Session, section: Section) -> None:
    earlier = os.environ.get("BBPC_EARLIER")
    if not earlier:
        raise Unavailable("BBPC_EARLIER names the bbpc to compare with")
    for family in session.families(INSTANCES, quick=("tsp",)):
        spec = ROOT / "tests" / "released" / "examples" / f"{family}.bbp"
        solvers = {
            "bbpc": session.build(spec, "--bound", "all"),
            "earlier": session.new_path(family),
        }
        execute([earlier, spec, "-o", solvers["earlier"], "--bound", "all"])
        speeds = []
        for name, nodes in INSTANCES[family]:
            data, upper = shared("instances") / name, round(published()[name].value)
            arguments = (data, "--upper", upper, "--node-limit", nodes)
            runs = session.race(
                {who: partial(session.solve, solver, *arguments) for who, solver in solvers.items()}
            )
            section.add(load(name).label, runs)
            if runs["bbpc"].generated != runs["earlier"].generated:
                section.fault(f"{name}: the two searched different trees")
            speeds.append(Value(runs["earlier"].seconds / runs["bbpc"].seconds))
        section.speed(f"{family}: bbpc over the earlier one", speeds, at_least(2))
