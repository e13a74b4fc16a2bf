"""Held and Karp's dynamic programme for weighted tardiness, over every subset of the jobs."""

from ..instances import load, random_name, reference_spec
from ..results import Run, Section, Value, at_most, time_of
from ..session import Session, example


def solve(session: Session, section: Section, jobs: int) -> Run:
    instance = load(random_name("tardiness", jobs, 1))
    data = session.write_data(instance.data)
    solver = session.build(reference_spec("tardiness"), "--search", "held_karp")
    runs = {
        "held_karp": session.solve(solver, data, "--time-limit", session.time_out(90, 10)),
        "the example": session.solve(session.build(example("tardiness")), data),
    }
    section.add(instance.label, runs)
    section.check_costs(runs.values())
    return runs["held_karp"]


def run(session: Session, section: Section) -> None:
    section.figure("20 jobs: time", time_of(solve(session, section, 20)), "s", at_most(2))
    if not session.settings.quick:
        large = solve(session, section, 24)
        memory = Value(large.megabytes, time_of(large).doubt)
        section.figure("24 jobs: time", time_of(large), "s")
        section.figure("24 jobs: memory", memory, "MB", at_most(1024))
