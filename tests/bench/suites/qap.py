"""Quadratic assignment against hand-written C, on the same tree."""

from functools import partial

from ..instances import load, shared
from ..results import Section, at_least, time_ratio
from ..session import Session, example

# One from each of QAPLIB's families that has an instance of 15 with costs that the yardstick holds.
INSTANCES = ("chr15a", "scr15", "nug15", "rou15", "tai15a")


def run(session: Session, section: Section) -> None:
    solver = session.build(example("qap"))
    yardstick = session.compile_c("yardsticks/qap.c", "-O3", "-march=native")
    speeds = []
    for name in session.pick(INSTANCES, ("had12", "scr15")):
        instance = load(f"qap/{name}.dat")
        data, upper = shared("instances") / instance.name, str(instance.optimum)
        runs = session.race(
            {
                "bbpc": partial(session.solve, solver, data, "--upper", upper),
                "C": partial(session.measure, yardstick, data, upper),
            }
        )
        section.add(instance.label, runs)
        section.check_costs(runs.values(), instance.optimum)
        section.check_same_tree(runs.values(), runs["C"].branched)
        speeds.append(time_ratio(runs["C"], runs["bbpc"]))
    section.speed("qap: bbpc over C", speeds, at_least(1))
