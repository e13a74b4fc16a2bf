"""How time and memory grow with size, on seeded instances."""

from math import exp, log
from statistics import linear_regression

from ..instances import load, random_name
from ..results import Run, Section
from ..session import Session, example

SIZES = {
    "flowshop": range(12, 41, 4),
    "tardiness": range(20, 61, 5),
    "qap": range(10, 21),
    "sop": range(20, 61, 5),
}
SEEDS = (1, 2, 3)


def median_run(session: Session, family: str, size: int) -> Run:
    solver, limit = session.build(example(family)), session.time_out(2, 0.3)
    files = [session.write_data(load(random_name(family, size, seed)).data) for seed in SEEDS]
    runs = [session.solve(solver, file, "--time-limit", limit) for file in files]
    return sorted(runs, key=lambda run: (not run.finished, run.seconds))[len(runs) // 2]


def run(session: Session, section: Section) -> None:
    for family in session.families(SIZES, quick=["tardiness"]):
        proved = {}
        for size in SIZES[family]:
            middle = median_run(session, family, size)
            section.add(f"{family} {size}", {"median of 3": middle})
            if not middle.finished:
                break
            proved[size] = middle
        if len(proved) > 1:
            trend = linear_regression(list(proved), [log(run.seconds) for run in proved.values()])
            span = f"{family}, {min(proved)} to {max(proved)} items"
            section.figure(f"{span}: time for each item more", exp(trend.slope), "x")
            section.figure(f"{span}: memory at the last", proved[max(proved)].megabytes, "MB")
