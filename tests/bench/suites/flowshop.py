"""Flow shop against hand-written C, on the same tree."""

from collections import defaultdict
from functools import partial
from pathlib import Path

from ..instances import Instance, shared, taillard
from ..machine import has_feature
from ..results import Section, at_least, time_ratio
from ..session import Contender, Session, example

# Taillard's number, and the nodes that any solver branches when it starts from the optimum.
BRANCHED = {
    20: 257_547,
    17: 35_264_985,
    30: 2_384_814,
    28: 12_708_830,
    42: 4_236_761,
    50: 2_114_491,
}
# Ours, the yardstick, and the speed that we aim for against it.
MATCHES = (
    ("bbpc", "C scalar", 2),
    ("bbpc", "C lanes", 1),
    ("bbpc --for", "C lanes", 1),
    ("bbpc AVX2", "C AVX2", 1),
)


def build_yardsticks(session: Session, section: Section) -> dict[str, Path]:
    build = partial(session.compile_c, "yardsticks/flowshop.c", "-O3", "-march=native")
    yardsticks = {"C scalar": build()}
    if has_feature("avx2"):
        yardsticks["C lanes"] = build("-DLANES")
    else:
        section.skip("the lanes yardstick needs AVX2")
    if has_feature("avx512bw"):
        yardsticks["C AVX2"] = build("-DLANES", "-march=x86-64-v3")
    return yardsticks


def contenders(
    session: Session, instance: Instance, yardsticks: dict[str, Path]
) -> dict[str, Contender]:
    spec, data = example("flowshop"), shared("instances") / instance.name
    solvers = {"bbpc": session.build(spec), "bbpc --for": session.build(spec, "--for", data)}
    if "C AVX2" in yardsticks:
        solvers["bbpc AVX2"] = session.build(spec, c_flags="-march=x86-64-v3")
    upper = str(instance.optimum)
    return {
        **{name: partial(session.solve, s, data, "--upper", upper) for name, s in solvers.items()},
        **{name: partial(session.measure, y, data, upper) for name, y in yardsticks.items()},
    }


def run(session: Session, section: Section) -> None:
    yardsticks = build_yardsticks(session, section)
    speeds = defaultdict(list)
    for number in session.pick(list(BRANCHED), [30]):
        instance = taillard(number)
        runs = session.race(contenders(session, instance, yardsticks))
        section.add(instance.label, runs)
        section.check_costs(runs.values(), instance.optimum)
        section.check_same_tree(runs.values(), BRANCHED[number])
        for ours, theirs, target in MATCHES:
            if ours in runs and theirs in runs:
                speeds[ours, theirs, target].append(time_ratio(runs[theirs], runs[ours]))
    for (ours, theirs, target), ratios in speeds.items():
        section.speed(f"flowshop: {ours} over {theirs}", ratios, at_least(target))
