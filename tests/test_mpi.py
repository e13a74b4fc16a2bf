"""Solvers built with --mpi, on this machine alone: over shared memory and over loopback TCP."""

import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
import walk
from random_forms import RandomForms
from searches import QUICKLY, ROUTE, SHOP, assert_optimal, assert_true_so_far, route, shop
from test_derived import JOBS, jobs

LOCAL = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_btl_tcp_if_include": "lo",
}
DATA = shop(3, 16, m=12)
ENDLESS = shop(1, 40, m=20, longest=99)


class Cluster:
    def __init__(self, solver):
        self.solver = solver

    def start(self, ranks, *flags, transport="vader", stdin=subprocess.DEVNULL):
        launch = ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", ranks]
        environment = {**os.environ, **LOCAL, "OMPI_MCA_btl": f"self,{transport}"}
        environment["ASAN_OPTIONS"] += ":detect_leaks=0"  # Open MPI's own
        return subprocess.Popen(
            [str(word) for word in [*launch, self.solver, "--json", *flags]],
            env=environment,
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def finish(self, process, status=0):
        with process:
            try:
                output, self.errors = process.communicate(timeout=120)
            finally:
                process.terminate()
        assert process.returncode == status, self.errors
        return [json.loads(line) for line in output.splitlines()]

    def run(self, *arguments, status=0, **options):
        return self.finish(self.start(*arguments, **options), status)


@pytest.fixture
def cluster(bbpc, build_solver):
    if not (shutil.which("mpirun") and (bbpc.path.parent / "libbbp_mpi.a").exists()):
        pytest.skip("bbpc was built without MPI")
    return lambda spec, *flags: Cluster(build_solver(spec, "--mpi", *flags, env=QUICKLY))


@pytest.mark.parametrize(
    ("ranks", "transport"), [(1, "vader"), (2, "vader"), (2, "tcp"), (5, "vader"), (5, "tcp")]
)
def test_ranks_search_the_same_tree(cluster, build_solver, write, ranks, transport):
    instances = [DATA, shop(0, 0), shop(0, 1), shop(2, 12, m=8)]
    files = [write(f"{i}.json", data) for i, data in enumerate(instances)]
    optima = [result["cost"] for result in build_solver(SHOP, env=QUICKLY).json(*files)]
    results = cluster(SHOP).run(ranks, *files, "--threads", 2, transport=transport)
    for result, data, optimum in zip(results, instances, optima, strict=True):
        assert_optimal(result, data, optimum)

    flags = [files[0], "--upper", optima[0], "--lanes", "none"]
    [alone] = build_solver(SHOP, env=QUICKLY).json(*flags)
    [shared] = cluster(SHOP).run(ranks, *flags, transport=transport)
    assert (shared["generated"], shared["branched"]) == (alone["generated"], alone["branched"])


def test_checkpoints_pass_between_rank_counts(cluster, build_solver, write, tmp_path):
    plain, path = build_solver(SHOP, env=QUICKLY), write("data.json", DATA)
    flags = [path, "--upper", plain.json(path)[0]["cost"], "--lanes", "none"]
    [whole] = plain.json(*flags)
    limit = whole["branched"] // 4
    flags += ["--checkpoint", tmp_path / "saved", "--checkpoint-interval", 0.005]
    results = cluster(SHOP).run(3, *flags, "--node-limit", limit)
    results += plain.json(*flags, "--node-limit", limit)
    results += cluster(SHOP).run(2, *flags, "--node-limit", limit, "--threads", 3)
    results += cluster(SHOP).run(5, *flags)
    assert [result["stopped"] for result in results] == ["nodes"] * 3 + ["done"]
    expected = [limit, 2 * limit, 3 * limit, whole["branched"]]
    assert [result["branched"] for result in results] == expected


def test_all_gathers_the_orders_of_every_rank(cluster, build_solver, write):
    flags = [write("data.json", shop(4, 12, m=8, longest=5)), "--all", "--lanes", "none"]
    [alone] = build_solver(SHOP, env=QUICKLY).json(*flags)
    assert len(alone["orders"]) > 10
    assert cluster(SHOP).run(3, *flags)[0]["orders"] == alone["orders"]


def test_the_time_limit_stops_every_rank(cluster, write):
    [result] = cluster(SHOP).run(3, write("data.json", ENDLESS), "--time-limit", 0.2)
    assert result["stopped"] == "time"
    assert_true_so_far(result, ENDLESS, result["cost"])


def test_a_signal_to_one_rank_stops_them_all(cluster, write, tmp_path):
    job, saved, path = cluster(SHOP), tmp_path / "saved", write("data.json", ENDLESS)
    process = job.start(2, path, path, "--checkpoint", saved, "--checkpoint-interval", 0.01)
    while process.poll() is None and not saved.exists():
        time.sleep(0.01)
    ranks = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    os.kill(int(ranks[-1]), signal.SIGTERM)
    [result] = job.finish(process)
    assert result["stopped"] == "signal"
    assert job.run(1, path, "--checkpoint", saved, "--node-limit", 0)[0]["cost"] == result["cost"]


@pytest.mark.parametrize(
    ("select", "number"), [("DFS", signal.SIGTERM), ("BEAM", signal.SIGUSR1)], ids=str
)
def test_a_signal_to_mpirun_gives_the_result_and_the_checkpoint(cluster, tmp_path, select, number):
    """Under DFS a bound is at work that never ends. Under BEAM the other rank is idle."""
    endless = "bound stuck { var i = 0; while depth == 2 { i = (i + 1) % 7; } return total + i; }"
    job, saved = cluster(walk.SPEC + endless, "--select", select), tmp_path / "saved"
    process = job.start(2, "--checkpoint", saved, "--upper", "none", "--threads", 1)
    while "nodes/s" not in process.stderr.readline():
        assert process.poll() is None
    process.send_signal(number)
    output = process.communicate(timeout=60)[0]
    assert json.loads(output)["stopped"] == "signal" and saved.stat().st_size > 0


def test_errors_are_told_once(cluster, write):
    job, path = cluster(SHOP), write("data.json", DATA)
    assert job.run(3, path, "--checkpoint", write("saved", "notes"), status=1) == []
    assert job.errors.count("not a checkpoint") == 1
    # The sum of three such times overflows, which only happens below the root.
    huge = {"n": 2, "m": 3, "p": [[2**62 - 1, 1], [2**62 - 1, 1], [2**62 - 1, 1]]}
    [result] = job.run(3, write("huge.json", huge), path, status=1)
    assert job.errors.count("overflow") == 1 and result["status"] == "optimal"


def test_rank_0_goes_on_alone_where_ranks_cannot_share(cluster, write):
    job = cluster(SHOP)
    with write("data.json", shop(2, 8)).open() as piped:
        [result] = job.run(2, "-", stdin=piped)
    assert result["status"] == "optimal" and "rank 1 has not loaded the same" in job.errors

    job = cluster(ROUTE, "--select", "BEAM")
    [result] = job.run(2, write("route.json", route(1, 8)))
    assert result["status"] == "optimal" and "only DFS is shared" in job.errors


def test_a_derived_bound_ends_the_search_of_every_rank(cluster, solve, write):
    data = write("thirty.json", jobs(1, 30))
    ranks = cluster(JOBS)
    (result,) = ranks.run(2, data, "--threads", 1)
    assert (result["status"], result["cost"]) == ("optimal", solve(JOBS, data)[0]["cost"])
    assert "alone" not in ranks.errors


def test_ranks_share_orders_with_choices_copies_and_stops(cluster, write):
    problem = RandomForms(30)
    data, root = problem.instance(4)
    flags = ["--all", "--upper", "none", "--threads", 1]
    [result] = cluster(problem.text()).run(3, write("data.json", data), *flags)
    found = map(problem.solution, result["orders"], result["orders_choices"])
    assert sorted(found) == root.optima() != []
