"""DFS and BEAM on many more threads than cores. ThreadSanitizer runs these too."""

import pytest
from searches import (
    GUIDED_ROUTE,
    QUICKLY,
    ROUTE,
    SHOP,
    assert_optimal,
    assert_true_so_far,
    route,
    shop,
)

each_engine = pytest.mark.parametrize("select", ["DFS", "BEAM"])
THREADS = (2, 3, 16, 64)


def test_dfs_branches_the_same_nodes_on_any_number_of_threads(build_solver, write):
    solver, data = build_solver(SHOP, env=QUICKLY), shop(3, 16, m=12)
    path = write("data.json", data)
    [alone] = solver.json(path, "--threads", 1)
    flags = [path, "--upper", alone["cost"], "--threads"]
    [tree] = solver.json(*flags, 1)
    assert tree["branched"] > 10_000
    for threads in THREADS:
        [result] = solver.json(*flags, threads)
        assert (result["generated"], result["branched"]) == (tree["generated"], tree["branched"])
        assert_optimal(*solver.json(path, "--threads", threads), data, alone["cost"])


@each_engine
def test_threads_share_dominance_soundly(build_solver, write, select):
    solver = build_solver(ROUTE, "--select", select, env=QUICKLY)
    instances = [route(seed, 12, (3, 50)[seed % 2]) for seed in range(4)]
    files = [write(f"{i}.json", data) for i, data in enumerate(instances)]
    optima = [result["cost"] for result in solver.json(*files, "--threads", 1)]
    for threads in THREADS:
        memory = ["--memory-limit", "1M"] if threads == 3 else []
        results = solver.json(*files, "--threads", threads, *memory)
        for result, data, optimum in zip(results, instances, optima, strict=True):
            assert_optimal(result, data, optimum)


@each_engine
@pytest.mark.parametrize(
    ("spec", "data"),
    [(GUIDED_ROUTE, route(1, 13, 50)), (SHOP, shop(2, 10, 8))],
    ids=["route", "shop"],
)
def test_threads_under_libtcc_keep_the_node_limit(solve, write, select, spec, data):
    flags = [write("data.json", data), "--select", select, "--upper", "local"]
    [alone] = solve(spec, *flags, "--threads", 1)
    assert_optimal(*solve(spec, *flags, "--threads", 9), data, alone["cost"])
    limit = alone["branched"] // 4
    [stopped] = solve(spec, *flags, "--threads", 9, "--node-limit", limit)
    assert (stopped["stopped"], stopped["branched"]) == ("nodes", limit)
    assert_true_so_far(stopped, data, alone["cost"])


def test_the_heuristic_runs_beside_a_beam(build_solver, write):
    solver, data = build_solver(ROUTE, "--select", "BEAM", env=QUICKLY), route(1, 14, 50)
    flags = [write("data.json", data), "--upper", "local"]
    [alone] = solver.json(*flags, "--threads", 1)
    for threads in (2, 5):
        assert_optimal(*solver.json(*flags, "--threads", threads), data, alone["cost"])


# Deep in the search, a dominance fails while its thread holds a lock that the others want.
FAILING = """
problem failing;
range Items = 1..14;
permute Items;
state total = 0;
append j { total += j * depth; }
cost = total;
bound so_far = total;
dominance cheaper(a, b) = a.placed == b.placed and a.total <= b.total
    and 1 // (b.depth == 9 and b.placed == {2, 3, 5, 7, 8, 9, 11, 12, 14} ? 0 : 1) == 1;
search { upper = none; }
"""


@each_engine
def test_an_error_on_one_thread_ends_them_all(bbpc, write, select):
    spec = write("failing.bbp", FAILING)
    for threads in (2, 16):
        flags = ["--backend", "tcc", "--select", select, "--threads", threads]
        done = bbpc("run", spec, *flags, status=1, timeout=60)
        assert "failing.bbp:10:" in done.stderr and "zero" in done.stderr
