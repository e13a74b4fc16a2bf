"""Quadratic assignment against hand-written C, on the same tree."""

from functools import partial

from ..instances import load, shared
from ..machine import instruction_sets
from ..results import Section, at_least, time_ratio
from ..session import Session, example

# One from each of QAPLIB's families that has an instance of 15 with costs that the yardstick holds.
INSTANCES = ("chr15a", "scr15", "nug15", "rou15", "tai15a")


def measure(session: Session, section: Section, suffix: str, flag: str) -> None:
    solver = session.build(example("qap"), c_flags=flag)
    yardstick = session.compile_c("yardsticks/qap.c", "-O3", flag)
    ours, theirs = f"bbpc{suffix}", f"C{suffix}"
    speeds = []
    for name in session.pick(INSTANCES, ("had12", "scr15")):
        instance = load(f"qap/{name}.dat")
        data, upper = shared("instances") / instance.name, str(instance.optimum)
        runs = session.race(
            {
                ours: partial(session.solve, solver, data, "--upper", upper),
                theirs: partial(session.measure, yardstick, data, upper),
            }
        )
        section.add(instance.label, runs)
        section.check_costs(runs.values(), instance.optimum)
        section.check_same_tree(runs.values(), runs[theirs].branched)
        speeds.append(time_ratio(runs[theirs], runs[ours]))
    section.speed(f"qap: {ours} over {theirs}", speeds, at_least(1))


def run(session: Session, section: Section) -> None:
    for suffix, flag in instruction_sets().items():
        measure(session, section, suffix, flag)
