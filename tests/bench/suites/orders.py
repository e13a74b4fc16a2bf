"""How near the best known an order is after 5 s, beside OR-Tools routing and CP-SAT."""

import random
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from optima import costs, public

from ..environment import VARIABLES, peer_command, peer_version
from ..instances import reference_spec, shared
from ..results import Run, Section, at_most
from ..session import Session, example

FIRST_ORDER_LIMIT = 0.2
PEERS = {"routing": "ortools_tour", "CP-SAT": "cpsat"}
# CP-SAT's model of anything larger takes minutes to build.
LARGEST_FOR_CPSAT = {"tsp": 320, "atsp": 360, "qap": 30, "flowshop": 50}


@dataclass(frozen=True)
class Family:
    example: str
    files: str  # smallest first
    target: float | None
    bare: str = ""
    peers: tuple[str, ...] = tuple(PEERS)


FAMILIES = {
    "tsp": Family("tsp", "ch130 d198 lin318 pr439 rat575", 1, "tsp"),
    "tsp1000": Family("tsp", "dsj1000", 3, "tsp"),
    "atsp": Family("atsp", "kro124p ftv170 rbg358", 2, "tsp"),
    "sop": Family("sop", "ft70.3 kro124p.2 kro124p.3 rbg253a", 2, "sop"),
    "tsptw": Family(
        "tsptw", "n150w120.001 n150w160.001 n200w120.002 n200w140.001", 1, bare="tsptw"
    ),
    "qap": Family("qap", "tho30 tai40a sko49 tai80b sko81 sko100b", 2, peers=("CP-SAT",)),
    "jobshop": Family("jobshop", "la16 la24 la38 abz9", 3, peers=("CP-SAT",)),
    "flowshop": Family(
        "flowshop",
        "ta051_50x20 ta061_100x5 ta071_100x10 ta081_100x20 ta091_200x10 ta111_500x20",
        None,
        peers=("CP-SAT",),
    ),
}


def locate(problem: str, stem: str) -> tuple[Path, public.Row]:
    return next(
        (folder / row.file, row)
        for folder in (shared("instances"), shared("hard"))
        for row in public.rows(folder)
        if row.example == problem and Path(row.file).stem == stem
    )


def verify(section: Section, problem: str, data: public.Instance, run: Run) -> None:
    if run.order is None:
        return
    # The bare specs leave out the first place, where every order starts.
    missing = [item for item in costs.items(problem, data)[:1] if item not in run.order]
    if costs.recompute(problem, data, {"order": missing + run.order}) != run.cost:
        section.fault(f"{run.instance}: {run.contender}'s order does not cost {run.cost}")


def report(section: Section, name: str, excesses: list[float | None], target: float | None) -> None:
    found = [excess for excess in excesses if excess is not None]
    if len(found) < len(excesses) and target:
        section.fault(f"{name}: no order on {len(excesses) - len(found)}")
    if not found:
        section.note(f"{name}: no order on any of {len(excesses)}")
        return
    title = f"{name}: mean excess on {len(found)} of {len(excesses)} (worst {max(found):.2f}%)"
    section.figure(title, mean(found), "%", at_most(target) if target else None)


def measure(session: Session, section: Section, name: str, limit: float) -> None:
    family = FAMILIES[name]
    specs = {"example": example(family.example)}
    if family.bare:
        specs["bare"] = reference_spec(f"bare/{family.bare}")
    excesses: dict[str, list[float | None]] = {}
    waits = []
    stems = family.files.split()[: session.pick(None, 1)]
    for stem in stems:
        path, row = locate(family.example, stem)
        data = public.read(family.example, path)
        runs = {}
        for contender, spec in specs.items():
            solver = session.build(spec)
            runs[contender] = session.solve(solver, path, "--time-limit", limit)
            first = session.solve(solver, path, "--time-limit", FIRST_ORDER_LIMIT)
            waits.append(first.wall_seconds if first.order else float("inf"))
        if stem == stems[-1]:
            runs["bbpc run"] = session.run_afresh(specs["example"], path, "--time-limit", limit)
        for peer in family.peers:
            if peer == "routing" or data["n"] <= LARGEST_FOR_CPSAT.get(family.example, data["n"]):
                command = peer_command(PEERS[peer], family.example, session.write_data(data), limit)
                runs[peer] = session.measure(*command, environment=VARIABLES)
        section.add(stem, runs)
        section.check_costs(runs.values(), row.value if row.proved else None)
        for contender, run in runs.items():
            verify(section, family.example, data, run)
            excess = None if run.cost is None else 100 * (run.cost / row.value - 1)
            excesses.setdefault(contender, []).append(excess)
    for contender, values in excesses.items():
        target = family.target if contender not in PEERS else None
        report(section, f"{name}, {contender}", values, target)
    section.figure(
        f"{name}: a whole run that gives an order, at worst", max(waits), "s", at_most(1)
    )


def measure_many_cities(session: Session, section: Section, limit: float) -> None:
    draw, count = random.Random(1).randrange, 5000
    path = session.new_path("cities.tsp")
    lines = [f"DIMENSION: {count}", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
    lines += [f"{i + 1} {draw(10**6)} {draw(10**6)}" for i in range(count)]
    path.write_text("\n".join([*lines, "EOF\n"]))
    specs = {"example": example("tsp"), "bare": reference_spec("bare/tsp")}
    runs = {
        contender: session.solve(session.build(spec), path, "--time-limit", limit)
        for contender, spec in specs.items()
    }
    section.add("5,000 random cities", runs)
    # What the optimum tends to as the cities grow in number; it is a little more at this size.
    estimate = 0.7124 * 10**6 * count**0.5
    for contender, run in runs.items():
        name = f"5,000 cities, {contender}"
        if run.cost is None:
            section.fault(f"{name}: no order")
            continue
        section.figure(f"{name}: over 0.7124 sqrt(n A)", 100 * (run.cost / estimate - 1), "%")
        section.figure(f"{name}: memory over the distances'", run.peak_bytes / 8 / count**2, "x")


def run(session: Session, section: Section) -> None:
    section.note(peer_version("ortools"))
    limit = session.time_out(5, 0.5)
    for name in session.families([*FAMILIES, "cities"], quick=("sop", "jobshop")):
        if name == "cities":
            measure_many_cities(session, section, limit)
        else:
            measure(session, section, name, limit)
