"""Specs for the tests of DFS and BEAM, with seeded instances and slow, obvious solutions."""

import itertools
import random
from types import SimpleNamespace

# No dominance: with `upper` at the optimum, its tree is the same however it is walked.
SHOP = """
problem shop;
param n: int;
param m: int;
range Jobs = 1..n;
range Machines = 1..m;
param p[Machines, Jobs]: int;
permute Jobs;
state front[Machines] = 0;
state back[Machines] = 0;
state left[k in Machines] = sum(p[k, j] for j in Jobs);
append j {
    var t = 0;
    for k in Machines { t = max(t, front[k]) + p[k, j]; front[k] = t; left[k] -= p[k, j]; }
}
prepend j {
    var t = 0;
    for k in reversed(Machines) { t = max(t, back[k]) + p[k, j]; back[k] = t; left[k] -= p[k, j]; }
}
cost = max(front[k] + back[k] for k in Machines);
bound machine = max(front[k] + left[k] + back[k] for k in Machines);
search { select = DFS; upper = none; }
"""

# Infeasible orders, Pareto lists, a dear bound, and rules of each kind.
ROUTE = """
problem route;
param n: int;
range Places = 0..n;
range Stops = 1..n;
param d[Places, Places]: int;
param opens[Stops]: int;
param closes[Stops]: int;
permute Stops;
state here = 0;
state time = 0;
state length = 0;
append j {
    time = max(time + d[here, j], opens[j]);
    require time <= closes[j];
    length += d[here, j];
    here = j;
}
cost = length;
bound so_far = length;
bound tree = length + mst(d[i, j] for i, j in remaining);
dominance keyed(a, b) = a.placed == b.placed and a.here == b.here
    and a.time <= b.time and a.length <= b.length;
dominance scanned(a, b) = a.placed <= b.placed and a.here <= b.here and a.here >= b.here
    and a.time <= b.time and a.length <= b.length;
dominance bounded(a, b) = a.placed == b.placed and a.here == b.here
    and a.time <= b.time and a.length <= b.length and a.bound <= b.bound;
search { dominance = keyed; upper = none; }
"""

GUIDED_ROUTE = ROUTE.replace("search {", "guide = time;\nsearch {")

# For build_solver: these tests are about the engines, which need no optimiser.
QUICKLY = {"CFLAGS": "-O0"}


def shop(seed, n, m=4, longest=30):
    dice = random.Random(seed)
    return {"n": n, "m": m, "p": [[dice.randint(1, longest) for _ in range(n)] for _ in range(m)]}


def route(seed, n, longest=20, window=1.0):
    """Small `longest` gives many ties, and a small `window` few feasible orders or none."""
    dice = random.Random(seed)
    span = n * longest // 2
    opens = [dice.randint(0, span // 2) for _ in range(n)]
    return {
        "n": n,
        "d": [[dice.randint(1, longest) for _ in range(n + 1)] for _ in range(n + 1)],
        "opens": opens,
        "closes": [time + int(window * span) for time in opens],
    }


def finish_times(data, order):
    front = [0] * data["m"]
    for job in order:
        time = 0
        for k, times in enumerate(data["p"]):
            time = front[k] = max(time, front[k]) + times[job - 1]
    return front


def cost_of(data, order):
    """None if the order is infeasible."""
    assert sorted(order) == list(range(1, data["n"] + 1))
    if "p" in data:
        return finish_times(data, order)[-1]
    here = time = length = 0
    for stop in order:
        time = max(time + data["d"][here][stop], data["opens"][stop - 1])
        if time > data["closes"][stop - 1]:
            return None
        length += data["d"][here][stop]
        here = stop
    return length


def best_orders(data):
    """The optimum, or None, and every order that has it."""
    costs = {
        order: cost_of(data, order) for order in itertools.permutations(range(1, data["n"] + 1))
    }
    best = min((cost for cost in costs.values() if cost is not None), default=None)
    return best, [list(order) for order in costs if best is not None and costs[order] == best]


def shortest_route(data):
    """By dynamic programming, for instances that are too large to enumerate."""
    layer = {(0, 0): {(0, 0)}}
    for _ in range(data["n"]):
        following = {}
        for (placed, here), labels in layer.items():
            for stop in range(1, data["n"] + 1):
                if placed >> stop & 1:
                    continue
                step = data["d"][here][stop]
                following.setdefault((placed | 1 << stop, stop), set()).update(
                    (max(time + step, data["opens"][stop - 1]), length + step)
                    for time, length in labels
                    if time + step <= data["closes"][stop - 1]
                )
        layer = {key: undominated(labels) for key, labels in following.items() if labels}
    return min((length for labels in layer.values() for _, length in labels), default=None)


def undominated(labels):
    kept = []
    for time, length in sorted(labels):
        if not kept or length < kept[-1][1]:
            kept.append((time, length))
    return kept


def literal_dfs(data):
    """SHOP under `append`, as a recursion. Returns the order and the counts."""
    n = data["n"]
    run = SimpleNamespace(upper=float("inf"), order=None, generated=1, branched=0)

    def bound(prefix):
        left = [sum(p[j - 1] for j in range(1, n + 1) if j not in prefix) for p in data["p"]]
        return max(map(sum, zip(finish_times(data, prefix), left, strict=True)))

    def branch(prefix):
        run.branched += 1
        children = [[*prefix, job] for job in range(1, n + 1) if job not in prefix]
        run.generated += len(children)
        for child in sorted(children, key=bound):
            if bound(child) < run.upper and len(child) == n:
                run.upper, run.order = bound(child), child
            elif bound(child) < run.upper:
                branch(child)

    branch([])
    return run


def assert_optimal(result, data, optimum):
    if optimum is None:
        assert result["status"] == "infeasible", result
    else:
        assert (result["status"], result["cost"], result["bound"]) == ("optimal", optimum, optimum)
        assert cost_of(data, result["order"]) == optimum


def assert_true_so_far(result, data, optimum):
    assert result["bound"] is None or result["bound"] <= optimum
    if result["order"] is not None:
        assert cost_of(data, result["order"]) == result["cost"] >= optimum
