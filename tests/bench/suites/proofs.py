"""Proofs from the solver's own start: Taillard's smaller flow shops, and Dumas's TSPTW."""

from ..instances import load, public_names, shared
from ..results import Run, Section, at_most, longest_time
from ..session import Session, example

FILES = {
    "flowshop": ("flowshop/ta*_20x5.txt", "flowshop/ta*_20x10.txt", "flowshop/ta*_50x5.txt"),
    "tsptw": ("tsptw/Dumas/*",),
}
TARGET_SECONDS = 10


def prove_all(session: Session, section: Section, family: str) -> list[Run]:
    solver = session.build(example(family))
    limit = session.time_out(1.5 * TARGET_SECONDS, 3)
    runs = []
    for name in public_names(*FILES[family])[:: session.pick(1, 3)]:
        instance = load(name)
        runs.append(session.solve(solver, shared("instances") / name, "--time-limit", limit))
        section.add(instance.label, {"bbpc": runs[-1]})
        section.check_costs(runs[-1:], instance.optimum)
    return runs


def run(session: Session, section: Section) -> None:
    for family in session.families(FILES):
        runs = prove_all(session, section, family)
        slowest = max(runs, key=lambda run: run.seconds).instance
        name = f"{family}: slowest of {len(runs)} proofs ({slowest})"
        section.figure(name, longest_time(runs), "s", at_most(TARGET_SECONDS))
        target = at_most(50) if family == "flowshop" else None
        section.figure(f"{family}: most memory", max(run.megabytes for run in runs), "MB", target)
