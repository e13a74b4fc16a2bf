"""`greedy` and `local`. The search is cut off at once, so that the order is the heuristic's."""

import itertools
import random

import pytest

HEAD = "problem t; param n: int; range Items = 1..n; param a[Items, Items]: int; permute Items;\n"

# Row 1 and row 2 are two machines' times. Its ends never touch, so `local` can join them.
TWO_ENDS = """
state f1 = 0; state f2 = 0; state b1 = 0; state b2 = 0;
append j { f1 += a[1, j]; f2 = max(f1, f2) + a[2, j]; }
prepend j { b2 += a[2, j]; b1 = max(b1, b2) + a[1, j]; }
cost = max(f1 + b1, f2 + b2);
"""
# No odd item may start early, which only `append` can tell.
RELEASED = TWO_ENDS.replace(
    "append j {", "append j { require j % 2 == 0 or f1 >= min(60, a[1, 2]);"
)
RELEASED += "search { branch = append; }"
PATH = """
state here = 1; state length = 0;
append j { length += a[here, j]; here = j; }
cost = length + a[here, 1];
"""
# More state is better here, which refutes the guess that cuts replays short.
PROFIT = "state gain = 0; append j { gain += a[depth, j]; } cost = -gain;"
STATELESS = "cost = sum(a[i, order[i]] for i in 1..n) / 7;"
# Only a third of the edges may be used, besides those from each item to the one below it.
SPARSE = PATH.replace(
    "append j {", "append j { require depth == 1 or a[here, j] % 3 == 0 or j == here - 1;"
)


def two_ends(a, order):
    first = second = 0
    for j in order:
        first += a[0][j]
        second = max(first, second) + a[1][j]
    return second


def released(a, order):
    starts = itertools.accumulate((a[0][j] for j in order), initial=0)
    allowed = all(j % 2 or at >= min(60, a[0][1]) for j, at in zip(order, starts, strict=False))
    return two_ends(a, order) if allowed else float("inf")


def path(a, order):
    return sum(a[i][j] for i, j in itertools.pairwise([0, *order, 0]))


def sparse(a, order):
    allowed = all(a[i][j] % 3 == 0 or j == i - 1 for i, j in itertools.pairwise(order))
    return path(a, order) if allowed else float("inf")


PROBLEMS = {
    "two ends": (TWO_ENDS, two_ends),
    "released": (RELEASED, released),
    "path": (PATH, path),
    "profit": (PROFIT, lambda a, order: -sum(a[i][j] for i, j in enumerate(order))),
    "stateless": (STATELESS, lambda a, order: sum(a[i][j] for i, j in enumerate(order)) / 7),
    "sparse": (SPARSE, sparse),
}


@pytest.fixture
def instances(write):
    def make(*sizes):
        draw = random.Random(1).randrange
        tables = [[[draw(1, 99) for _ in range(n)] for _ in range(n)] for n in sizes]
        return tables, [write(f"{i}.json", {"a": a}) for i, a in enumerate(tables)]

    return make


@pytest.fixture
def heuristic(solve):
    def run(body, files, upper, *flags, nodes=1, **options):
        flags = ["--upper", upper, "--node-limit", nodes, "--threads", 1, *flags]
        return solve(HEAD + body, *files, *flags, **options)

    return run


def cost_of(function, table, result):
    order = [item - 1 for item in result["order"]]
    assert sorted(order) == list(range(len(table)))
    return function(table, order)


@pytest.mark.parametrize("name", PROBLEMS)
def test_local_finds_the_optimum_of_most_small_instances(heuristic, instances, name):
    body, function = PROBLEMS[name]
    tables, files = instances(2, 3, 4, *[7] * 9)
    optimal = 0
    for table, result in zip(tables, heuristic(body, files, "local"), strict=True):
        assert result["cost"] == cost_of(function, table, result)
        orders = itertools.permutations(range(len(table)))
        optimal += result["cost"] == min(function(table, order) for order in orders)
    assert optimal >= len(tables) - 2


def test_joining_ends_reaches_johnsons_optimum(heuristic, instances):
    tables, files = instances(40, 70)
    for a, result in zip(tables, heuristic(TWO_ENDS, files, "local"), strict=True):
        jobs = range(len(a))
        order = sorted(jobs, key=lambda j: (0, a[0][j]) if a[0][j] < a[1][j] else (1, -a[1][j]))
        assert result["cost"] == cost_of(two_ends, a, result) == two_ends(a, order)


@pytest.mark.parametrize("flags", [[], ["--finish", "early"]])
def test_greedy_follows_the_guide_and_ignores_prune(heuristic, instances, flags):
    body = PATH.replace("append j {", "append j { prune if depth == 2;") + "guide = -here;"
    (result,) = heuristic(body, instances(9)[1], "greedy", *flags)
    assert result["order"][:7] == [9, 8, 7, 6, 5, 4, 3]


@pytest.mark.parametrize("branch", ["append", "prepend", "both"])
def test_greedy_builds_orders_from_either_end(heuristic, instances, branch):
    tables, files = instances(2, 3, 12)
    body = TWO_ENDS + "bound so_far = max(f1 + b1, f2 + b2);"
    results = heuristic(body, files, "greedy", "--branch", branch, "--finish", "early")
    for table, result in zip(tables, results, strict=True):
        assert result["cost"] == cost_of(two_ends, table, result)


def test_greedy_backs_out_of_a_dead_end(heuristic, instances):
    body = "append j { require depth < n or j == n - 3; } cost = 0;"
    (result,) = heuristic(body, instances(8)[1], "greedy")
    assert result["order"] == [1, 2, 3, 4, 6, 7, 8, 5]


def test_local_repairs_an_order_that_greedy_cannot_finish(heuristic, instances):
    body = "append j { require depth != n - 1 or j == 1; } cost = 0;"
    files = instances(20)[1]
    assert heuristic(body, files, "greedy")[0]["order"] is None
    assert heuristic(body, files, "local")[0]["order"][18] == 1


@pytest.mark.parametrize("upper", ["greedy", "local"])
def test_no_items_one_item_and_no_feasible_order(heuristic, instances, upper):
    body = "append j { require depth < 3; } cost = n;"
    results = heuristic(body, instances(0, 1, 2, 6)[1], upper, nodes=1000)
    assert [result["cost"] for result in results] == [0, 1, 2, None]
    assert results[3]["status"] == "infeasible"


def test_a_require_that_never_fails_changes_nothing(heuristic, instances):
    files = instances(40)[1]
    guarded = TWO_ENDS.replace("append j {", "append j { require a[3, j] > 0 and f1 < 9000;")
    [plain], [required] = (heuristic(spec, files, "local") for spec in (TWO_ENDS, guarded))
    assert required["order"] == plain["order"]


def test_ends_that_disagree_cannot_put_a_wrong_cost_on_an_order(heuristic, instances):
    body = TWO_ENDS.replace("b2 += a[2, j];", "b2 += 1;")
    (table,), files = instances(15)
    (result,) = heuristic(body, files, "local", "--branch", "append")
    assert result["cost"] == cost_of(two_ends, table, result)


def test_local_depends_on_the_seed_and_the_work_alone(heuristic, instances):
    files = instances(30)[1]

    def run(seed, nodes, backend="tcc"):
        (result,) = heuristic(PATH, files, "local", "--seed", seed, nodes=nodes, backend=backend)
        return result["cost"], result["order"], result["generated"]

    short, long = run(1, 1), run(1, 400000)
    assert long == run(1, 400000, backend="cc")
    assert long[0] < short[0]
    assert short != run(2, 1)
