"""`greedy` and `local`. The search is cut off at once, so that the order is the heuristic's."""

import itertools
import random
import resource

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


def on_a_circle(write, n):
    """Places in random order round a ring of length n, which is the best tour."""
    spots = random.Random(n).sample(range(n), n)
    table = [[min((a - b) % n, (b - a) % n) for b in spots] for a in spots]
    return write("ring.json", {"a": table})


def with_a_table(rows):
    table = f"let table = sum(i % 2 + k for i in 1..{rows} for k in 1..2000);"
    return HEAD.replace("permute", table + "permute") + PATH + "bound b = length + min(0, table);"


@pytest.mark.parametrize("threads", [1, 2])
def test_local_improves_its_order_while_a_bound_is_set_up(bbpc, write, threads):
    spec = write("spec.bbp", with_a_table(10**9))
    flags = [on_a_circle(write, 80), "--backend", "tcc", "--threads", threads]

    def stop_after_a_second_of_work():
        resource.setrlimit(resource.RLIMIT_CPU, (1, 100))

    (result,) = bbpc.json("run", spec, *flags, status=None, preexec_fn=stop_after_a_second_of_work)
    assert (result["cost"], result["stopped"], result["branched"]) == (80, "signal", 0)


def test_turns_during_set_up_are_the_same_on_each_back_end(solve, instances):
    spec = with_a_table(300)
    flags = [*instances(70)[1], "--threads", 1, "--node-limit", 200]
    slow, fast = (solve(spec, *flags, backend=backend)[0] for backend in ("tcc", "cc"))
    assert (slow["order"], slow["generated"]) == (fast["order"], fast["generated"])


def test_replay_in_lanes_gives_the_orders_of_scalar_replay(bbpc, solve, spec_file, instances):
    body = """state front[1..4] = 0; state total = 0; state last = 1;
        append j {
            var t = a[last, j];
            for k in 1..4 { t = max(t, front[k]) + a[k, j]; front[k] = t; }
            require t % 997 != 0; total += t; last = j;
        }
        cost = total; search { select = DFS; }"""
    assert (
        "fast replay" in bbpc("explain", spec_file(HEAD + body), "--dump-after", "kernels").stdout
    )
    flags = [*instances(45)[1], "--threads", 1, "--node-limit", 20000]
    slow, fast = (solve(HEAD + body, *flags, backend=backend)[0] for backend in ("tcc", "cc"))
    assert (slow["order"], slow["generated"]) == (fast["order"], fast["generated"])


def test_local_follows_how_far_a_require_is_missed(heuristic, write):
    """The deadlines leave one order, and no item fails until far too late."""
    spots = random.Random(2).sample(range(1, 31), 30)
    body = """state t = 0; state s = 0;
        append j { t += 1; require t <= a[1, j]; s += t * t * a[2, j]; } cost = s * s;"""
    (result,) = heuristic(body, [write("a.json", {"a": [spots] * 30})], "local", nodes=50)
    assert [spots[j - 1] for j in result["order"]] == list(range(1, 31))


FORMS = {
    "choices": (
        "permute Items; state load[1..3] = 0;"
        "append j for m in 1..3 { load[m] += a[m, j]; } cost = sum(load[m] for m in 1..3);",
        lambda a: sum(map(min, zip(*a[:3], strict=True))),
    ),
    "choices with a cost that only whole orders have": (
        "permute Items; state s = 0; append j for m in 1..3 { s += a[m, j]; }"
        "cost { var k = 1; while k * k < s { k = 2 * k; } return s + min(k, 0); }",
        lambda a: sum(map(min, zip(*a[:3], strict=True))),
    ),
    "stops": (
        "permute Items; state s = 0; append j { s += a[1, j] - 50; } complete if true; cost = s;",
        lambda a: sum(min(0, x - 50) for x in a[0]),
    ),
    "copies and terms": (
        "permute i in Items times 2; state s = 0; state t = 0; append j { s += depth * a[1, j];"
        "t += j; } cost = t, s;",
        lambda a: [
            len(a) * (len(a) + 1),
            sum(i * x for i, x in enumerate(sorted(a[0] * 2, reverse=True), 1)),
        ],
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_local_adds_drops_and_chooses(solve, instances, name):
    body, optimum = FORMS[name]
    (table,), files = instances(16)
    flags = ["--threads", 1, "--node-limit", 50000, "--select", "DFS", "--bound", "none"]
    (result,) = solve(HEAD.replace("permute Items;", "") + body, *files, *flags)
    assert result["cost"] == optimum(table)


def test_an_overflow_past_a_failed_require_is_no_error(heuristic, instances):
    body = """state x = 1; append j { require j != n or depth == 1; require depth != 2 or j == 5;
        x = j == n and depth > 1 ? x * 4000000000 * 4000000000 : x + 1; } cost = x;"""
    (result,) = heuristic(body, instances(9)[1], "local", nodes=100000)
    assert result["order"][:2] == [9, 5]
