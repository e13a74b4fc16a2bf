"""Vehicle routing, orienteering and the other examples that go beyond a permutation."""

from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any

from optima import forms

from ..environment import VARIABLES, peer_command, peer_version
from ..instances import reference_spec, shared
from ..results import Run, Section, at_most, is_telling, longest_time, time_ratio
from ..session import Session, example

VAN = 10**6  # as in the peer's model
# Sizes that the peer can prove, or nearly.
SIZES = {
    "cvrp": (11, 13),
    "vrptw": (12, 15),
    "orienteering": (30, 40),
    "parallel_machines": (16, 18),
    "order_acceptance": (14, 18),
    "car_sequencing": (16, 20),
}


def published(family: str) -> list[tuple[Path, int, int]]:
    """Each file with its size and its value."""
    rows = [line.split("\t") for line in shared("hard/optima.tsv").read_text().splitlines()]
    return [(shared(f"hard/{r[0]}"), int(r[2]), int(r[3])) for r in rows if r[1] == family]


def check_maxima(section: Section, runs: list[Run], optimum: int | None = None) -> None:
    def negated(value: Any) -> Any:
        return None if value is None else -value

    flipped = [replace(run, cost=negated(run.cost), bound=negated(run.bound)) for run in runs]
    section.check_costs(flipped, negated(optimum))


def route_proofs(session: Session, section: Section) -> None:
    solver, runs = session.build(reference_spec("wider/routes")), []
    for path, size, value in published("cvrp")[: session.pick(4, 1)]:
        limit = session.time_out(10 if size <= 22 else 60, 2)
        run = session.solve(solver, path, "--time-limit", limit)
        section.add(path.stem, {"bbpc": run})
        section.check_costs([run], value if run.cost is None or run.cost >= value else None)
        if size <= 22:
            runs.append(run)
        else:
            short = 100 * (1 - (run.bound or 0) / value)
            section.figure(f"{path.stem}: bound below the optimum", short, "%", at_most(3))
    section.figure("routes, up to 22 places: longest proof", longest_time(runs), "s", at_most(10))


def route_quality(session: Session, section: Section) -> None:
    solver, limit = session.build(reference_spec("wider/routes")), session.time_out(5, 1)
    section.note(f"{peer_version('pyvrp')}, {peer_version('ortools')}")
    excess: dict[str, list[float]] = {}
    for path, _, value in [row for row in published("cvrp") if row[1] > 30][: session.pick(99, 1)]:
        data = session.write_data(forms.read("cvrp", path.read_text()))
        runs = {"bbpc": session.solve(solver, path, "--time-limit", limit)}
        for peer in ("pyvrp", "ortools_vrp"):
            command = peer_command(peer, "cvrp", data, limit)
            runs[peer] = session.measure(*command, environment=VARIABLES)
        section.add(path.stem, runs)
        section.check_costs(runs.values())
        for name, run in runs.items():
            excess.setdefault(name, []).append(100 * ((run.cost or float("inf")) / value - 1))
    for name, values in excess.items():
        title = f"routes, 31 to 80 places: {name} above the published value"
        section.figure(title, mean(values), "%", at_most(1) if name == "bbpc" else None)


def sights(session: Session, section: Section) -> None:
    solver, runs = session.build(example("orienteering")), []
    for path, _, value in published("optw")[: session.pick(3, 1)]:
        runs.append(session.solve(solver, path, "--time-limit", session.time_out(6, 2)))
        section.add(path.stem, {"bbpc": runs[-1]})
        check_maxima(section, runs[-1:], value)
    section.figure("orienteering: longest proof", longest_time(runs), "s", at_most(2))


def weighed(terms: Any) -> Any:
    return VAN * terms[0] + (terms[1] or 0) if isinstance(terms, list) else terms


def against_didp(session: Session, section: Section, family: str) -> None:
    solver, limit, speeds = session.build(example(family)), session.time_out(6, 2), []
    for size in SIZES[family][: session.pick(2, 1)]:
        data = forms.generate(family, size, 0)
        ours = session.solve(solver, session.write_data(data), "--time-limit", limit)
        ours = replace(ours, cost=weighed(ours.cost), bound=weighed(ours.bound))
        if family == "orienteering":
            places = range(size + 1)
            data["tenths"] = [[forms.tenths(data, i, j) for j in places] for i in places]
        command = peer_command("didp_forms", family, session.write_data(data), limit)
        theirs = session.measure(*command, environment=VARIABLES)
        section.add(f"{family} {size}", {"bbpc": ours, "didp": theirs})
        if family in forms.MAXIMISED:
            check_maxima(section, [ours, theirs])
        else:
            section.check_costs([ours, theirs])
        if is_telling(ours, theirs):
            speeds.append(time_ratio(theirs, ours))
    if speeds:
        section.speed(f"{family}: speed against DIDP", speeds, None)


def run(session: Session, section: Section) -> None:
    public = {"route_proofs": route_proofs, "route_quality": route_quality, "optw": sights}
    for family in session.families([*SIZES, *public], quick=("order_acceptance", "optw")):
        if family in public:
            public[family](session, section)
        else:
            against_didp(session, section, family)
