"""A small problem that needs no data, and its answers by enumeration, for the tests of a run.

Its bound is weak and its search is stated, so 7 items are solved at once and 40 never.
"""

from itertools import permutations

SPEC = """problem walk;
param n: int = 7;
param shift: int = 0;
param modulus: int = 97;
range Items = 1..n;
let w[i in 0..n, j in Items] = (31 * i * i + 17 * j * j + 7 * i * j + 5 * i) % modulus;
let backwards = [j for j in reversed(Items)];
permute Items;
state last = 0;
state total = shift;
append j { total += w[last, j]; last = j; }
cost = total;
bound so_far = total;
output spent = total; search { select = DFS; }
"""
ENDLESS = ["-D", "n=40"]
RULES = ["DFS", "BEAM", "CYCLIC", "LLB_FIFO", "LLB_LIFO", "FIFO", "LIFO"]


def cost(order, shift=0, modulus=97):
    steps = zip([0, *order], order, strict=False)
    return shift + sum((31 * i * i + 17 * j * j + 7 * i * j + 5 * i) % modulus for i, j in steps)


def optimal_orders(n=7, **parameters):
    costs = {order: cost(order, **parameters) for order in permutations(range(1, n + 1))}
    least = min(costs.values())
    return [list(order) for order in costs if costs[order] == least]


def optimum(n=7, **parameters):
    return cost(optimal_orders(n, **parameters)[0], **parameters)


def assert_honest(result, n=40):
    """A stopped run's order has the cost that it claims, and its bound does not exceed that."""
    assert sorted(result["order"]) == list(range(1, n + 1))
    assert result["cost"] == cost(result["order"])
    assert 0 <= result["bound"] <= result["cost"]
    assert result["status"] == ("optimal" if result["bound"] == result["cost"] else "feasible")
