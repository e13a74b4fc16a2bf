"""DFS and BEAM on one thread: optima under every sextuple, exact counts, and limits."""

import functools
import random

import pytest
from searches import (
    GUIDED_ROUTE,
    QUICKLY,
    ROUTE,
    SHOP,
    assert_optimal,
    assert_true_so_far,
    best_orders,
    literal_dfs,
    route,
    shop,
    shortest_route,
)

each_engine = pytest.mark.parametrize("select", ["DFS", "BEAM"])
RULES = ["U/DBAS", "AS/DB", "BFS/DB", "DB/AS", "TIES"]
COUNTS = ["order", "generated", "branched", "max_active"]


@functools.cache
def small(family):
    if family == "shop":
        instances = [shop(seed, seed % 7, longest=3 + seed) for seed in range(14)]
    else:
        instances = [route(s, s % 7, (2, 20)[s % 2], (0.4, 0.6, 1)[s % 3]) for s in range(21)]
    return [(data, *best_orders(data)) for data in instances]


def write_all(write, cases):
    return [write(f"{i}.json", case[0]) for i, case in enumerate(cases)]


def random_sextuple(dice, family):
    rules = [rule for rule in RULES if dice.random() < 0.6]
    flags = {
        "--eliminate": ",".join(rules) or "none",
        "--finish": dice.choice(["full", "early"]),
        "--upper": dice.choice(["none", "none", "greedy"]),
    }
    if family == "shop":
        flags["--branch"] = dice.choice(["append", "prepend", "both"])
        flags["--dominance"] = dice.choice(["none", "all"])
    else:
        flags["--dominance"] = dice.choice(["keyed", "scanned", "bounded", "keyed,scanned", "none"])
        flags["--bound"] = dice.choice(["none", "so_far", "so_far,tree", "tree"])
    return [word for pair in flags.items() for word in pair]


@each_engine
@pytest.mark.parametrize(
    ("family", "spec", "tries"),
    [("shop", SHOP, 6), ("route", ROUTE, 10), ("route", GUIDED_ROUTE, 6)],
    ids=["shop", "route", "guided"],
)
def test_any_sextuple_gives_the_enumerated_optimum(solve, write, select, family, spec, tries):
    dice = random.Random(select + spec)
    cases = small(family)
    files = write_all(write, cases)
    for _ in range(tries):
        results = solve(spec, *files, "--select", select, *random_sextuple(dice, family))
        for result, (data, optimum, _) in zip(results, cases, strict=True):
            assert_optimal(result, data, optimum)


@each_engine
@pytest.mark.parametrize("spec", [ROUTE, GUIDED_ROUTE], ids=["plain", "guided"])
@pytest.mark.parametrize("bound", ["so_far", "so_far,tree"])
def test_wide_layers_and_long_lists(solve, write, select, spec, bound):
    instances = [route(seed, 10, (3, 50)[seed % 2], 0.7) for seed in range(4)]
    files = write_all(write, [[data] for data in instances])
    results = solve(spec, *files, "--select", select, "--bound", bound, "--threads", 1)
    for result, data in zip(results, instances, strict=True):
        assert_optimal(result, data, shortest_route(data))


@each_engine
def test_all_lists_every_optimal_order(solve, write, select):
    cases = small("route")
    results = solve(ROUTE, *write_all(write, cases), "--select", select, "--all")
    for result, (_, _, orders) in zip(results, cases, strict=True):
        assert (result["orders"] or []) == orders


def test_dfs_takes_siblings_by_least_bound_and_then_by_item(solve, write):
    # Thirty siblings are sorted in another way than eight.
    instances = [shop(seed, 8, longest=6) for seed in range(5)] + [shop(1, 30, m=1)]
    files = write_all(write, [[data] for data in instances])
    results = solve(SHOP, *files, "--branch", "append", "--threads", 1)
    for result, run in zip(results, map(literal_dfs, instances), strict=True):
        expected = (run.order, run.generated, run.branched)
        assert (result["order"], result["generated"], result["branched"]) == expected


@each_engine
def test_counts_do_not_depend_on_the_kernel(solve, build_solver, write, select):
    data = write("data.json", route(3, 12, 50))
    solver = build_solver(ROUTE, "--select", select, env=QUICKLY)
    results = solve(ROUTE, data, "--select", select, "--threads", 1)
    for lanes in ("auto", "64", "none"):
        results += solver.json(data, "--threads", 1, "--lanes", lanes)
    assert results[0]["branched"] > 100
    assert len({str([result[key] for key in COUNTS]) for result in results}) == 1


@each_engine
def test_dominance_saves_work_only_where_a_rule_applies_it(solve, write, select):
    flags = [
        write("data.json", route(1, 8)),
        "--select",
        select,
        "--bound",
        "so_far",
        "--threads",
        1,
    ]
    [with_it] = solve(ROUTE, *flags)
    [no_rule] = solve(ROUTE, *flags, "--eliminate", "U/DBAS,TIES")
    [no_relation] = solve(ROUTE, *flags, "--dominance", "none")
    assert with_it["branched"] < no_rule["branched"] == no_relation["branched"]


@each_engine
def test_a_stop_gives_a_true_bound_and_a_gap_is_kept(solve, write, select):
    data = route(5, 10, 50)
    optimum, flags = shortest_route(data), [write("data.json", data), "--select", select]
    for limit in (0, 1, 9, 60):
        [result] = solve(ROUTE, *flags, "--node-limit", limit)
        assert (result["stopped"], result["branched"]) == ("nodes", limit)
        assert_true_so_far(result, data, optimum)
    [result] = solve(ROUTE, *flags, "--gap", 0.3)
    assert_true_so_far(result, data, optimum)
    assert result["cost"] - result["bound"] <= 0.3 * result["cost"]


@each_engine
def test_short_memory_costs_work_but_not_the_proof(build_solver, write, select):
    """The table forgets, and the beam goes on depth first."""
    data = route(0, 14, 3)
    flags = [write("data.json", data), "--threads", 1]
    solver = build_solver(ROUTE, "--select", select, env=QUICKLY)
    [ample] = solver.json(*flags)
    [short] = solver.json(*flags, "--memory-limit", "1500K")
    assert_optimal(short, data, ample["cost"])
    assert short["branched"] != ample["branched"]


@each_engine
def test_every_failing_allocation_ends_in_a_true_result(build_solver, write, select):
    data = route(4, 9)
    optimum, path = shortest_route(data), write("data.json", data)
    solver = build_solver(ROUTE, "--select", select, env=QUICKLY)
    stops = set()
    for first in [*range(1, 60, 2), *range(60, 300, 20), 10**6]:
        [result] = solver.json(path, "--fail-allocation", first)
        stops.add(result["stopped"])
        assert_true_so_far(result, data, optimum)
        if result["stopped"] == "done":
            assert_optimal(result, data, optimum)
    assert stops == {"memory", "done"}


@each_engine
def test_a_deep_and_bushy_tree_grows_the_stack(solve, write, select):
    # Every child survives the first dive, which then proves the root's bound.
    data = shop(0, 300, m=1)
    [result] = solve(SHOP, write("data.json", data), "--select", select, "--branch", "append")
    assert_optimal(result, data, sum(data["p"][0]))


@each_engine
@pytest.mark.parametrize("spec", [ROUTE, GUIDED_ROUTE], ids=["plain", "guided"])
def test_the_trace_accounts_for_every_node(solve, write, select, spec):
    flags = [write("data.json", route(7, 6)), "--select", select, "--bound", "so_far"]
    [plain] = solve(spec, *flags, "--threads", 1)
    [traced] = solve(spec, *flags, "--trace")
    assert [traced[key] for key in COUNTS] == [plain[key] for key in COUNTS]
    steps = [step for step in traced["steps"] if step["children"]]
    assert len(steps) > 20
    for step in steps:
        assert step["node"] in step["active"]


@pytest.mark.parametrize(
    ("name", "optimum", "branched"), [("ta020_20x10", 1591, 257547), ("ta050_50x10", 3065, 2114491)]
)
@pytest.mark.plain
def test_flow_shop_trees_equal_the_yardstick(build_solver, shared, name, optimum, branched):
    solver = build_solver(shared / "specs" / "flowshop.bbp")
    data = shared / "instances" / "flowshop" / f"{name}.txt"
    for threads in (1, 3):
        [result] = solver.json(data, "--upper", optimum, "--threads", threads)
        assert result["branched"] == branched
