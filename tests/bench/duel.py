"""An example's solver against a peer, on the instances chosen for that peer."""

from dataclasses import dataclass
from functools import partial

from .choose import chosen_names
from .environment import VARIABLES, peer_command
from .instances import load
from .results import Run, Section, Target, Value, mean_ratio, time_ratio
from .session import Session, Unavailable, example, example_data, with_own_rules

PEER_NAMES = {"didp": "DIDP", "cpsat": "CP-SAT", "pybnb": "pybnb"}
# Resident size varies by some pages from run to run, so less than this is noise.
LEAST_GROWTH = 256 * 1024


@dataclass(frozen=True)
class Duel:
    ours: Run
    theirs: Run


def hold_duels(
    session: Session, section: Section, peer: str, family: str, limit: float, *flags: str
) -> list[Duel]:
    solver = session.build((with_own_rules if peer == "didp" else example)(family), *flags)
    idle = session.solve(solver, example_data(family), "--node-limit", 0).peak_bytes
    duels = []
    for name in chosen_names(peer, family)[: session.pick(None, 1)]:
        try:
            instance = load(name)
        except Unavailable as reason:
            section.skip(f"{name}: {reason}")
            continue
        data = session.write_data(instance.data)
        command = peer_command(peer, family, data, limit)
        runs = session.race(
            {
                "bbpc": partial(session.solve, solver, data, "--time-limit", limit),
                peer: partial(session.measure, *command, environment=VARIABLES),
            }
        )
        runs["bbpc"].idle_bytes = idle
        section.add(instance.label, runs)
        section.check_costs(runs.values(), instance.optimum)
        duels.append(Duel(runs["bbpc"], runs[peer]))
    return duels


def report_speed(section: Section, family: str, duels: list[Duel], target: Target | None) -> None:
    speeds = [time_ratio(duel.theirs, duel.ours) for duel in duels]
    section.speed(f"{family}: bbpc over {PEER_NAMES[duels[0].theirs.contender]}", speeds, target)


def report_memory(section: Section, family: str, duels: list[Duel], target: Target | None) -> None:
    shares = [Value(duel.ours.peak_bytes / duel.theirs.peak_bytes) for duel in duels]
    section.figure(f"{family}: share of its memory, whole process", mean_ratio(shares), "x", target)
    if all(growth(duel.theirs) == LEAST_GROWTH for duel in duels):
        return
    shares = [Value(growth(duel.ours) / growth(duel.theirs)) for duel in duels]
    section.figure(f"{family}: share of its memory, above idle", mean_ratio(shares), "x", target)


def growth(run: Run) -> int:
    return max(run.peak_bytes - run.idle_bytes, LEAST_GROWTH)
