"""Specs with no bound and no dominance, against the same method by hand and against the peers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from optima import public

from ..environment import VARIABLES, peer_command
from ..instances import reference_spec, shared
from ..results import Run, Section, at_least, at_most, longest_time, mean_ratio, time_ratio
from ..session import Session, example, with_own_rules

# On quicker instances the yardstick's time is that of its start.
LEAST_YARDSTICK_SECONDS = 0.2
PATHS_OF_THE_REPAIRMAN = {"eil51": (9696, 1), "berlin52": (134760, 1), "pr76": (None, 120)}
GALLERY = {
    "tardiness": ("wt40.txt#",),
    "tsptw": ("tsptw/Dumas/", "rbg01", "rbg02", "rbg03"),
    "tsptw_real": ("rc_201",),
    "tsp": (
        "burma14",
        "ulysses16",
        "gr21",
        "gr24",
        "fri26",
        "bayg29",
        "swiss42",
        "48.tsp",
        "eil51",
        "berlin52",
    ),
    "atsp": ("br17.atsp", "ftv33", "ftv38", "ftv44"),
}

Files = list[tuple[Path, public.Row]]


def files(*parts: str) -> Files:
    """Those of both public folders whose name holds any of the parts."""
    return [
        (shared(folder) / row.file, row)
        for folder in ("instances", "hard")
        for row in public.rows(shared(folder))
        if any(part in row.file for part in parts)
    ]


def label(path: Path) -> str:
    return path.name.replace(".txt", "").replace(".tw", "")


def prove(session: Session, solver: Path, path: Path, row: public.Row, limit: float) -> Run:
    return session.solve(solver, path, *row.defines, "--time-limit", limit)


def by_hand(session: Session, yardstick: Path, path: Path, row: public.Row, limit: float) -> Run:
    name, _, ordinal = str(path).partition("#")
    size = (row.size, ordinal) if ordinal else ()
    run = session.measure(yardstick, row.example, name, *size, limit)
    stopped = "time" if run.status == "stopped" else "done"
    return replace(run, stopped=stopped, cost=None if run.cost == -1 else run.cost)


def count_proofs(section: Section, name: str, runs: Sequence[Run], least: int | None) -> None:
    proved = sum(run.finished for run in runs)
    target = None if least is None else at_least(least)
    section.figure(f"{name}: proved, of {len(runs)}", proved, "", target)


def race_yardstick(session: Session, section: Section, family: str, instances: Files) -> None:
    solver = session.build(reference_spec(f"bare/{family}"))
    options = ("-O3", "-march=native", "-Wl,--no-as-needed", "-lm")
    yardstick = session.compile_c("yardsticks/relax.c", *options)
    limit, ours, speeds = session.time_out(60, 10), [], []
    for path, row in instances[:: session.pick(1, 25)]:
        contenders = {
            "bbpc": partial(prove, session, solver, path, row, limit),
            "C": partial(by_hand, session, yardstick, path, row, limit),
        }
        runs = session.race(contenders, budget=0.5)
        section.add(label(path), runs)
        section.check_costs(runs.values(), row.value if row.proved else None)
        ours.append(runs["bbpc"])
        if runs["C"].seconds >= LEAST_YARDSTICK_SECONDS:
            speeds.append(time_ratio(runs["C"], runs["bbpc"]))
    if speeds:
        section.speed(f"{family}, no rules: bbpc over C", speeds, at_least(2))
    count_proofs(section, family, ours, len(ours))
    section.figure(f"{family}: slowest", longest_time(ours), "s", at_most(60))
    section.figure(
        f"{family}: most memory", max(run.megabytes for run in ours), "MB", at_most(2048)
    )


def tardiness_files() -> Files:
    return files("wt100.txt#")


def tsptw_files() -> Files:
    return files("Gendreau", "AFG")


def tardiness(session: Session, section: Section) -> None:
    race_yardstick(session, section, "tardiness", tardiness_files())


def tsptw(session: Session, section: Section) -> None:
    race_yardstick(session, section, "tsptw", tsptw_files())


def prove_each(
    session: Session, section: Section, solver: Path, instances: Files, limit: float
) -> list[Run]:
    runs = []
    for path, row in instances:
        runs.append(prove(session, solver, path, row, limit))
        section.add(label(path), {"bbpc": runs[-1]})
        section.check_costs(runs[-1:], row.value if row.proved and row.value % 1 == 0 else None)
    return runs


def ohlmann(session: Session, section: Section) -> None:
    solver = session.build(reference_spec("bare/tsptw"))
    instances = files("OhlmannThomas")[: session.pick(None, 1)]
    runs = prove_each(session, section, solver, instances, session.time_out(120, 20))
    count_proofs(section, "Ohlmann and Thomas", runs, session.pick(8, None))
    gaps = [100 * (1 - run.bound / run.cost) if run.bound and run.cost else 100 for run in runs]
    section.figure("Ohlmann and Thomas: widest gap", max(gaps), "%", at_most(2))


def repairman(session: Session, section: Section) -> None:
    solver = session.build(reference_spec("bare/latency"))
    for name, (optimum, seconds) in list(PATHS_OF_THE_REPAIRMAN.items())[: session.pick(None, 2)]:
        data = shared("instances") / f"tsp/{name}.tsp"
        run = session.solve(solver, data, "--time-limit", session.time_out(120, 10))
        section.add(name, {"bbpc": run})
        section.check_costs([run], optimum)
        section.figure(f"repairman: {name}", longest_time([run]), "s", at_most(seconds))


def units(session: Session, section: Section) -> None:
    """Times in decimals, and in seconds."""
    whole = reference_spec("bare/tsptw")
    spec = session.new_path("real.bbp")
    text = whole.read_text().replace("]: int;", "]: real;")
    spec.write_text(text.replace("travelled = 0;", "travelled = 0.0;"))
    limit, step = session.time_out(60, 10), session.pick(1, 5)
    decimals = files("SolomonPotvinBengio")[::step]
    runs = prove_each(session, section, session.build(spec), decimals, limit)
    count_proofs(section, "decimal times", runs, len(runs))

    solver, ratios = session.build(whole), []
    for path, row in files("Gendreau")[:: 4 * step]:
        data = public.read(row.example, path)
        scaled = {key: [60 * time for time in data[key]] for key in ("opens", "closes")}
        scaled["d"] = [[60 * time for time in times] for times in data["d"]]
        pair = {
            name: session.solve(solver, session.write_data(data | change), "--time-limit", limit)
            for name, change in (("minutes", {}), ("seconds", scaled))
        }
        section.add(label(path), pair)
        section.check_costs([pair["seconds"]], 60 * row.value if row.proved else None)
        ratios.append(time_ratio(pair["seconds"], pair["minutes"]))
    section.figure("times multiplied by 60: time", mean_ratio(ratios), "x", at_most(3))


def gallery(session: Session, section: Section) -> None:
    """The instances that the examples with written rules were made for, and prove at once."""
    for family, parts in GALLERY.items():
        own_rules = with_own_rules(family)
        solvers = {
            "written": session.build(own_rules, "--bound", "all"),
            "written and derived": session.build(own_rules),
            "the example": session.build(example(family)),
        }
        rows = []
        for path, row in files(*parts)[:: session.pick(1, 10)]:
            runs = session.race(
                {name: partial(prove, session, s, path, row, 60) for name, s in solvers.items()},
                budget=0.2,
            )
            section.add(label(path), runs)
            section.check_costs(runs.values(), None)
            rows.append(runs)
        for name in list(solvers)[1:]:
            ratios = [time_ratio(runs[name], runs["written"]) for runs in rows]
            total = sum(r[name].seconds for r in rows) / sum(r["written"].seconds for r in rows)
            section.figure(f"{family}, {name}: time", mean_ratio(ratios), "x", at_most(1.25))
            section.figure(f"{family}, {name}: total time", total, "x", at_most(1.25))


def peers(session: Session, section: Section) -> None:
    limit = session.time_out(10, 5)
    for family, instances in (("tardiness", tardiness_files()), ("tsptw", tsptw_files())):
        solver = session.build(reference_spec(f"bare/{family}"))
        rows = []
        for path, row in instances[:: session.pick(1, 200)]:
            data = session.write_data(public.read(row.example, path))
            runs = {"bbpc": session.solve(solver, data, "--time-limit", limit)}
            for peer in ("didp", "cpsat"):
                command = peer_command(peer, family, data, limit)
                runs[peer] = session.measure(*command, environment=VARIABLES)
            section.add(label(path), runs)
            section.check_costs(runs.values(), row.value if row.proved else None)
            rows.append(runs)
        for contender in rows[0]:
            count_proofs(section, f"{family}, {contender}", [row[contender] for row in rows], None)


PARTS = (tardiness, tsptw, ohlmann, repairman, units, gallery, peers)
FAMILIES = {part.__name__: part for part in PARTS}


def run(session: Session, section: Section) -> None:
    for family in session.families(FAMILIES, quick=("tardiness", "tsptw", "repairman", "units")):
        if family != "peers" or session.settings.families:  # which takes an hour
            FAMILIES[family](session, section)
