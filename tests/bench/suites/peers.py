"""The examples as they are shipped against DIDP and CP-SAT, on whole public sets."""

from ..environment import VARIABLES, peer_command, peer_version
from ..instances import load, public_names
from ..results import Run, Section, Value, is_telling, mean_ratio, time_ratio
from ..session import Session, example

NAMES = {"didp": "DIDP", "cpsat": "CP-SAT"}
# The `derived` suite has tardiness and TSPTW.
SETS = {
    "talent": ("didp", "talent/*"),
    "open_stacks": ("didp", "mosp/*"),
    "sop": ("didp", "sop/*"),
    "flowshop": ("cpsat", "flowshop/ta*_20x5.txt", "flowshop/ta*_20x10.txt"),
    "qap": ("cpsat", "qap/*"),
    "tsp": ("cpsat", "tsp/*"),
    "jobshop": ("cpsat", "jobshop/*", "../hard/jobshop/*"),
}


def report(section: Section, family: str, peer: str, pairs: list[tuple[Run, Run]]) -> None:
    """Each pair is our run and the peer's."""
    for side, name in enumerate(("bbpc", peer)):
        proved = sum(pair[side].finished for pair in pairs)
        section.figure(f"{family}: proved by {name}, of {len(pairs)}", proved, "")
    telling = [pair for pair in pairs if is_telling(*pair)]
    if telling:
        speeds = [time_ratio(theirs, ours) for ours, theirs in telling]
        section.speed(f"{family}: bbpc over {peer}, on {len(telling)}", speeds, None)
        shares = [Value(ours.peak_bytes / theirs.peak_bytes) for ours, theirs in telling]
        section.figure(f"{family}: share of its whole process's memory", mean_ratio(shares), "x")


def run(session: Session, section: Section) -> None:
    limit = session.time_out(10, 2)
    section.note(f"{peer_version('didppy')}, {peer_version('ortools')}, {limit:g} s for each")
    for family in session.families(SETS, quick=("talent", "jobshop")):
        peer, *patterns = SETS[family]
        solver, pairs = session.build(example(family)), []
        for name in public_names(*patterns):
            instance = load(name)
            data = session.write_data(instance.data)
            command = peer_command(peer, family, data, limit)
            runs = {
                "bbpc": session.solve(solver, data, "--time-limit", limit),
                peer: session.measure(*command, environment=VARIABLES),
            }
            section.add(instance.label, runs)
            section.check_costs(runs.values(), instance.optimum)
            pairs.append((runs["bbpc"], runs[peer]))
        report(section, family, NAMES[peer], pairs)
