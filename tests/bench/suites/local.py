"""How near the flow-shop solver comes to the best known makespans in a fixed time."""

from statistics import mean

from optima.costs import flowshop as makespan

from ..instances import load, public_names, shared
from ..results import Section, at_most
from ..session import BenchError, Session, example


def measure_excess(
    session: Session, section: Section, title: str, names: list[str], seconds: float
) -> None:
    solver = session.build(example("flowshop"))
    excesses = []
    for name in names:
        instance = load(name)
        run = session.solve(solver, shared("instances") / name, "--time-limit", seconds)
        section.add(instance.label, {"bbpc": run})
        section.check_costs([run], instance.optimum)
        if not run.order or not instance.best_known:
            raise BenchError(f"{instance.label}: no order after {seconds} s")
        cost = makespan(instance.data, run.order)
        if cost != run.cost or sorted(run.order) != list(range(1, instance.data["n"] + 1)):
            section.fault(f"{instance.label}: the order is no schedule of cost {run.cost}")
        excesses.append(100 * (cost / instance.best_known - 1))
    name = f"{title}: mean excess of {len(names)} after {seconds} s (worst {max(excesses):.2f}%)"
    section.figure(name, mean(excesses), "%", at_most(1.5))


def run(session: Session, section: Section) -> None:
    middling = public_names("flowshop/ta*_50x10.txt")
    measure_excess(session, section, "50x10", middling[:: session.pick(1, 2)], 1)
    if not session.settings.quick:
        large = public_names("flowshop/ta05[1-9]_*", "flowshop/ta0[6-9]*", "flowshop/ta1*")
        measure_excess(session, section, "ta051 to ta111", large, 10)
