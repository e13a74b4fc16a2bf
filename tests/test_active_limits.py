"""The engine of the paper's rules and CYCLIC on real problems: optima, limits and checkpoints."""

import itertools
import random

import pytest

SELECTIONS = ["LLB_FIFO", "LLB_LIFO", "FIFO", "LIFO", "CYCLIC"]

# Two ends, a dominance that makes Pareto lists, a dear bound, and infeasible orders.
SHOP = """
problem shop;
param n: int;
range Jobs = 1..n;
range Machines = 1..3;
param p[Machines, Jobs]: int;
param first: int;
permute Jobs;
state front[Machines] = 0;
state back[Machines] = 0;
append j {
    require j != n or first not in remaining;
    var t = 0;
    for k in Machines { t = max(t, front[k]) + p[k, j]; front[k] = t; }
}
prepend j {
    require j != first or n not in remaining;
    var t = 0;
    for k in reversed(Machines) { t = max(t, back[k]) + p[k, j]; back[k] = t; }
}
cost = max(front[k] + back[k] for k in Machines);
bound last = front[3] + sum(p[3, j] for j in remaining) + back[3];
bound paired = front[1] + back[1] + assignment(p[1, j] for j in remaining for l in 1..n - depth);
guide = front[1] + front[2];
dominance sooner(a, b) = a.placed == b.placed and all(a.front[k] <= b.front[k] for k in Machines);
"""

# Real costs of both signs and many magnitudes, so that nearly every L is different.
SPREAD = """
problem spread;
param n: int;
range Items = 1..n;
param c[Items, Items]: real;
let least[i in Items] = min(c[i, j] for j in Items);
permute Items;
state total = 0.0;
append j { total += c[depth, j]; }
cost = total;
bound rest = total + sum(least[i] for i in depth + 1..n);
dominance cheaper(a, b) = a.placed == b.placed and a.bound <= b.bound;
"""


def makespan(data, order):
    front = [0, 0, 0]
    for job in order:
        for k, times in enumerate(data["p"]):
            front[k] = max(front[k], front[k - 1] if k else 0) + times[job - 1]
    return front[-1]


def shop(seed, n):
    generator = random.Random(seed)
    times = [[generator.randint(1, 9) for _ in range(n)] for _ in range(3)]
    return {"n": n, "p": times, "first": 1}


def optimal_orders(data):
    n = data["n"]
    orders = itertools.permutations(range(1, n + 1))
    costs = {o: makespan(data, o) for o in orders if n < 2 or o.index(1) < o.index(n)}
    best = min(costs.values())
    return best, [list(order) for order, cost in costs.items() if cost == best]


@pytest.fixture
def shops(write):
    datas = [shop(seed, n) for seed, n in enumerate([1, 2, 3, 5, 6, 6])]
    return datas, [write(f"shop{i}.json", data) for i, data in enumerate(datas)]


def jobs(write, n, seed=3):
    generator = random.Random(seed)
    data = {
        "duration": [generator.randint(1, 30) for _ in range(n)],
        "weight": [generator.randint(1, 9) for _ in range(n)],
        "due": [generator.randint(0, 8 * n) for _ in range(n)],
    }
    return write(f"jobs{n}.json", data), data


def least_tardiness(data):
    n = len(data["due"])
    best, end = [0] * (1 << n), [0] * (1 << n)
    for placed in range(1, 1 << n):
        inside = [j for j in range(n) if placed >> j & 1]
        end[placed] = end[placed ^ 1 << inside[0]] + data["duration"][inside[0]]
        best[placed] = min(
            best[placed ^ 1 << j] + data["weight"][j] * max(0, end[placed] - data["due"][j])
            for j in inside
        )
    return best[-1]


@pytest.fixture(scope="module")
def held_karp(examples):
    return examples / "held_karp.bbp"


@pytest.mark.parametrize("select", [*SELECTIONS, "DFS", "BEAM"])
def test_every_kind_of_sextuple_gives_the_enumerated_optimum(bbpc, spec_file, shops, select):
    datas, paths = shops
    generator = random.Random(select)
    rules = ["U/DBAS", "AS/DB", "BFS/DB", "DB/AS", "TIES"]
    for branch in ["append", "prepend", "both"]:
        flags = [
            *("--select", select, "--branch", branch, "--backend", "tcc"),
            *("--eliminate", "all", "--eliminate", ",".join(generator.sample(rules, 2))),
            *("--upper", generator.choice(["none", "greedy", "local"])),
            *("--finish", generator.choice(["full", "early"])),
        ]
        results = bbpc.json("compare", spec_file(SHOP), *paths, *flags)
        for data, result in zip([data for data in datas for _ in range(2)], results, strict=True):
            cost, orders = optimal_orders(data)
            assert (result["status"], result["cost"], result["bound"]) == ("optimal", cost, cost)
            assert result["order"] in orders


@pytest.mark.parametrize("select", SELECTIONS)
def test_all_gives_every_optimal_order(solve, shops, select):
    datas, paths = shops
    results = solve(SHOP, *paths, "--select", select, "--all")
    assert [result["orders"] for result in results] == [optimal_orders(data)[1] for data in datas]


@pytest.mark.parametrize("select", ["LLB_FIFO", "LLB_LIFO"])
def test_least_bound_first_holds_for_reals_of_any_size(solve, write, select):
    generator = random.Random(5)
    c = [
        [generator.uniform(-1, 1) * 10 ** generator.randint(-2, 1) for _ in range(6)]
        for _ in range(6)
    ]
    flags = ["--select", select, "--upper", "none", "--trace"]
    [result] = solve(SPREAD, write("spread.json", {"c": c}), *flags)
    costs = (sum(c[i][j] for i, j in enumerate(o)) for o in itertools.permutations(range(6)))
    assert result["cost"] == pytest.approx(min(costs))
    assert len(result["steps"]) == result["branched"] > 6

    def bound(node):
        return sum(c[i][j - 1] for i, j in enumerate(node)) + sum(map(min, c[len(node) :]))

    for step in result["steps"]:
        assert bound(step["node"]) <= min(map(bound, step["active"])) + 1e-9


def test_held_and_karp_branch_each_set_once(solve, write, held_karp):
    path, data = jobs(write, 12)
    [result] = solve(held_karp, path)
    assert result["cost"] == least_tardiness(data)
    assert (result["branched"], result["generated"]) == (2**12 - 1, 12 * 2**11 + 1)


@pytest.mark.parametrize("select", SELECTIONS)
def test_stops_keep_a_true_bound(solve, write, held_karp, select):
    path, data = jobs(write, 11)
    best = least_tardiness(data)
    flags = ["--select", select, "--eliminate", "all", "--upper", "greedy"]
    [limited] = solve(held_karp, path, *flags, "--node-limit", 150)
    assert (limited["stopped"], limited["branched"]) == ("nodes", 150)
    assert 0 <= limited["bound"] <= best <= limited["cost"]
    [near] = solve(held_karp, path, *flags, "--gap", 0.3)
    assert 0.7 * near["cost"] <= near["bound"] <= best <= near["cost"]


@pytest.mark.parametrize("select", ["LLB_LIFO", "FIFO", "CYCLIC"])
def test_the_memory_limit_ends_the_search_with_its_incumbent(solve, write, held_karp, select):
    path, _ = jobs(write, 40)
    flags = ["--select", select, "--upper", "greedy", "--memory-limit", "6M"]
    [result] = solve(held_karp, path, *flags)
    assert (result["status"], result["stopped"]) == ("feasible", "memory")
    assert result["max_active"] > 5000
    assert 0 <= result["bound"] < result["cost"]


@pytest.mark.parametrize(
    ("select", "eliminate", "finish"),
    [
        ("LLB_FIFO", "AS/DB,DB/AS", "full"),
        ("LLB_LIFO", "U/DBAS,DB/AS", "early"),
        ("FIFO", "AS/DB,DB/AS", "early"),
        ("LIFO", "AS/DB", "early"),
        ("LIFO", "none", "full"),
    ],
)
def test_a_resumed_search_takes_the_same_steps(solve, write, held_karp, select, eliminate, finish):
    path, _ = jobs(write, 6)
    flags = [path, "--select", select, "--eliminate", eliminate, "--finish", finish]
    [whole] = solve(held_karp, *flags)
    flags += ["--checkpoint", path.with_suffix(".saved")]
    [part] = solve(held_karp, *flags, "--node-limit", whole["branched"] - 3)
    [rest] = solve(held_karp, *flags)
    assert part["stopped"] == "nodes"
    for key in ["status", "cost", "order", "generated", "branched", "max_active"]:
        assert rest[key] == whole[key]


def test_cyclic_resumes_to_the_optimum(solve, write, held_karp):
    path, data = jobs(write, 9)
    flags = [
        path,
        "--select",
        "CYCLIC",
        "--eliminate",
        "all",
        "--checkpoint",
        path.with_suffix(".saved"),
    ]
    [part] = solve(held_karp, *flags, "--node-limit", 60)
    [rest] = solve(held_karp, *flags)
    assert (part["stopped"], rest["status"]) == ("nodes", "optimal")
    assert rest["cost"] == least_tardiness(data)


def test_a_long_trace_ends_with_a_notice(bbpc, solve, spec_file):
    chain = """problem chain; range Items = 1..500; permute Items; append j { require j == depth; }
        cost = 1; search { select = LIFO; upper = none; }"""
    [result] = solve(chain, "--trace")
    assert result["status"] == "optimal"
    assert 0 < len(result["steps"]) == 500 - result["steps_omitted"] < 500
    text = bbpc("run", spec_file(chain), "--trace", "--backend=tcc").stdout
    assert f"The trace ends after {len(result['steps'])} of 500 steps" in text


def test_a_trace_shows_suffixes(solve, shops):
    flags = ["--select", "LIFO", "--branch", "prepend", "--upper", "none", "--finish", "early"]
    [result] = solve(SHOP, shops[1][2], *flags, "--trace")
    assert result["steps"][0]["children"] == [[None, 2], [None, 3]]
    assert result["steps"][1]["children"] == [[2, 1, 3], [1, 2, 3]]
