"""Two threads against one, for DFS and BEAM, and two MPI ranks against one."""

import shutil
from functools import partial

from ..instances import Instance, load, random_name, reference_spec, taillard
from ..machine import core_count
from ..results import Run, Section, at_least, time_ratio
from ..session import Contender, Session, Unavailable, example

# Shared memory and loopback only.
MPI_ON_THIS_MACHINE = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


def race(
    session: Session, section: Section, instance: Instance, contenders: dict[str, Contender]
) -> dict[str, Run]:
    runs = session.race(contenders, budget=session.pick(6, 1))
    section.add(instance.label, runs)
    section.check_costs(runs.values(), instance.optimum)
    return runs


def depth_first(session: Session, section: Section) -> None:
    """From the optimum, so that every contender does the same work."""
    instance = taillard(session.pick(17, 30))
    arguments = (session.write_data(instance.data), "--upper", str(instance.optimum))
    solve = partial(session.solve, session.build(example("flowshop")), *arguments)
    contenders: dict[str, Contender] = {
        "DFS 1 thread": solve,
        "DFS 2 threads": partial(solve, threads=2),
    }
    if shutil.which("mpirun") and (session.bbpc.parent / "libbbp_mpi.a").exists():
        launch = ("mpirun", "--oversubscribe", "--bind-to", "none", "-np", 2)
        solver = (session.build(example("flowshop"), "--mpi"), *arguments)
        command = (*launch, *solver, "--json", "--quiet", "--threads", 1)
        contenders["DFS 2 ranks"] = partial(
            session.measure, *command, environment=MPI_ON_THIS_MACHINE
        )
    else:
        section.skip("two ranks need mpirun, and a bbpc built with MPI")
    runs = race(session, section, instance, contenders)
    alone = runs["DFS 1 thread"]
    section.check_same_tree(runs.values(), alone.branched)
    for name, target in (("DFS 2 threads", 1.8), ("DFS 2 ranks", 1.7)):
        if name in runs:
            section.figure(
                f"{name}: speed-up", time_ratio(alone, runs[name]), "x", at_least(target)
            )


def beam(session: Session, section: Section) -> None:
    instance = load(random_name("tardiness", session.pick(22, 20), 1))
    solver = session.build(reference_spec("tardiness"), "--select", "BEAM")
    solve = partial(session.solve, solver, session.write_data(instance.data))
    contenders: dict[str, Contender] = {
        "BEAM 1 thread": solve,
        "BEAM 2 threads": partial(solve, threads=2),
    }
    alone, together = race(session, section, instance, contenders).values()
    section.figure("BEAM 2 threads: speed-up", time_ratio(alone, together), "x", at_least(1.75))


def run(session: Session, section: Section) -> None:
    if core_count() < 2:
        raise Unavailable("this suite needs two cores")
    depth_first(session, section)
    beam(session, section)
