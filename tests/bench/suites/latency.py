"""From an edited spec to the answer, and `auto` against each back end; whole processes."""

import sys
from functools import partial
from statistics import median

from ..instances import shared, taillard
from ..results import Section, at_most
from ..session import Session, example, example_data, execute

SMALL = ("flowshop", "tardiness", "tsptw", "qap")
# Proofs that take an optimised solver milliseconds, a moment, and seconds.
SHORT_TO_LONG = (1, 20, 30, 28)
EDITS = """
import sys, time, bbpc
for edit in range(int(sys.argv[3])):
    start = time.perf_counter()
    result = bbpc.compile(f"{open(sys.argv[1]).read()}# {edit}").solve(sys.argv[2], threads=1)
    print(time.perf_counter() - start)
    assert result.status == "optimal"
"""


def edit_to_answer(session: Session, section: Section) -> None:
    medians = {}
    for name in SMALL:
        runs = [
            session.run_afresh(example(name), example_data(name))
            for _ in range(session.pick(11, 5))
        ]
        medians[name] = median(run.seconds for run in runs)
        section.add(name, {"run": next(run for run in runs if run.seconds == medians[name])})
    slowest = max(medians, key=medians.__getitem__)
    name = f"edit to answer, slowest of {len(SMALL)} examples ({slowest})"
    section.figure(name, 1000 * medians[slowest], "ms", at_most(50))


def edit_to_answer_in_python(session: Session, section: Section) -> None:
    """In an interpreter that has imported the package, as a notebook's has."""
    medians = {}
    for name in SMALL:
        environment = {
            "BBPC": str(session.bbpc),
            "PYTHONPATH": str(example(name).parent.parent / "python"),
            "XDG_CACHE_HOME": str(session.new_path("cache")),
        }
        repeats = session.pick(11, 5)
        command = (sys.executable, "-c", EDITS, example(name), example_data(name), repeats)
        medians[name] = median(map(float, execute(command, environment).split()))
    slowest = max(medians, key=medians.__getitem__)
    name = f"edit to answer in Python, slowest of {len(SMALL)} examples ({slowest})"
    section.figure(name, 1000 * medians[slowest], "ms", at_most(50))


def auto_against_back_ends(session: Session, section: Section) -> None:
    delays = []
    for number in session.pick(SHORT_TO_LONG, (1, 30)):
        instance = taillard(number)
        data = shared("instances") / instance.name
        solve = partial(session.run_afresh, example("flowshop"), data, "--backend")
        runs = {"auto": solve("auto"), "cc": solve("cc")}
        # Once it is behind cc, libtcc cannot be the better back end.
        runs["tcc"] = solve("tcc", "--time-limit", runs["cc"].wall_seconds)
        section.add(instance.label, runs)
        section.check_costs(runs.values(), instance.optimum)
        better = min(runs[name].seconds for name in ("cc", "tcc") if runs[name].finished)
        delays.append(runs["auto"].seconds - better)
    section.figure("auto behind the better back end, at worst", max(delays), "s", at_most(2))


def run(session: Session, section: Section) -> None:
    edit_to_answer(session, section)
    edit_to_answer_in_python(session, section)
    auto_against_back_ends(session, section)
