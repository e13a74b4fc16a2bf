"""Best-first search: the time for each node, from 1 to 10 million active nodes."""

from collections.abc import Callable

from ..instances import load, random_name, reference_spec
from ..results import Run, Section, at_most
from ..session import BenchError, Session

# With a weak bound and nothing to eliminate by, the active set grows steadily.
SEARCH = ("--select", "LLB_FIFO", "--dominance", "none", "--upper", "none")
FLAT = 1.5


def grow_to(solve: Callable[[int], Run], last: Run, active: int) -> Run:
    """Raises the node limit, by the growth seen so far, until that many nodes are active."""
    while (last.max_active or 0) < active:
        if last.stopped != "nodes" or not last.branched or not last.max_active:
            raise BenchError(f"stopped ({last.stopped}) with only {last.max_active} active nodes")
        last = solve(round(1.05 * last.branched * active / last.max_active))
    return last


def nanoseconds_per_node(run: Run) -> float:
    return 1e9 * run.seconds / (run.generated or 1)


def run(session: Session, section: Section) -> None:
    solver = session.build(reference_spec("tardiness"), *SEARCH)
    data = session.write_data(load(random_name("tardiness", 20, 1)).data)

    def solve(nodes: int) -> Run:
        return session.solve(solver, data, "--node-limit", nodes)

    last, times = solve(20_000), []
    for millions in session.pick((1, 3, 10), (1, 3)):
        last = grow_to(solve, last, millions * 10**6)
        section.add(f"{last.max_active:,} active", {"bbpc": last})
        times.append(nanoseconds_per_node(last))
        section.figure(f"time per node generated, {millions} million active", times[-1], "ns")
    name = f"growth of the time per node, 1 to {millions} million"
    section.figure(name, times[-1] / times[0], "x", at_most(FLAT))
    section.figure("memory per active node", last.peak_bytes / (last.max_active or 1), "bytes")
