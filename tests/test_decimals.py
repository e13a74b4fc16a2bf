"""`decimal` against exact fractions, and arcs that do not exist against enumeration."""

import json
import math
import random
from fractions import Fraction
from itertools import pairwise, permutations

import pytest

ARITHMETIC = """
problem arithmetic;
param n: int;
range Items = 1..n;
param x[Items]: decimal;
param y: decimal = 2;
param k: int = 3;
fn twice(a: decimal): decimal = a + a;
permute Items;
state total = 1;
append j { require j == depth; total += x[j] > 1 ? x[j] : k; }
cost = total;
bound so_far = total;
bound floating = total - 0.5;
bound whole = 1;
output mixed = twice(x[depth]) + twice(k) - 1;
output product = x[depth] * y + k;
output ratio = x[depth] / y;
output down = floor(x[depth]) + ceil(y) + floor(k);
output whole = x[depth] // 2;
output rest = x[depth] % 2;
output least = min(max(x[i], 1) for i in Items, default = 7);
output within = x[depth] in 1..k ? 1 : 0;
output listed = sorted([x[depth], y, 1]);
"""


def test_decimals_are_exact(run):
    chance, files, wanted = random.Random(1), {}, {}
    for name in map(str, range(40)):
        one = 10 ** chance.randrange(4)
        x = [Fraction(chance.randrange(-one, 5 * one), one) for _ in range(3)]
        y = chance.choice([2, Fraction(5, 4)])
        files[name] = {"x": list(map(float, x))} | ({} if y == 2 else {"y": float(y)})
        rows = [
            [2 * a + 5, a * y + 3, pytest.approx(a / y), math.floor(a) + 5, a // 2, a % 2]
            + [max(min(x), 1), int(1 <= a <= 3), [float(b) for b in sorted([a, y, 1])]]
            for a in x
        ]
        wanted[name] = (1 + sum(a if a > 1 else 3 for a in x), rows)
    results, _ = run(ARITHMETIC, files)
    for name, (cost, rows) in wanted.items():
        assert results[name]["cost"] == float(cost)
        found = [list(row) for row in zip(*results[name]["outputs"].values(), strict=True)]
        assert found == [[float(v) if isinstance(v, Fraction) else v for v in r] for r in rows]


def test_whole_numbers_lose_nothing_and_fractions_are_shown(bbpc, examples, write):
    def ring(length):
        return write("d.json", {"d": [[0, length, 9], [9, 0, 0], [0, 2**54, 0]]})

    command = ["run", examples / "sop.bbp", "--backend", "tcc"]
    assert bbpc.json(*command, ring(2**53 + 1))[0]["cost"] == 2**53 + 1
    path = write("tenths.txt", "3\n0 0.1 9\n9 0 0.2\n9 9 0\n")
    assert "cost     0.3\n" in bbpc(*command, path).stdout
    assert ",0.3,0.3," in bbpc(*command, path, "--csv").stdout
    assert bbpc.json(*command, path, "--upper", 0.3)[0]["bound"] == 0.3
    assert bbpc.json(*command, path, "--upper", 0.31)[0]["outputs"]["distance"] == [0, 0.1, 0.3]
    assert "rounded to 0 decimal places" in bbpc(*command, ring(0.25)).stderr


HEAD = "problem p; param n: int; range R = 1..n; param d[R, R]: {}; permute R;\n"
STEP = (
    "state here = 0; state t: {0} = 0; append j {{ if depth > 1 {{ t += {1}; }} here = j; {2} }}\n"
)
PATHS = {
    "step": HEAD.format("int") + STEP.format("int", "d[here, j]", "") + "cost = t;",
    "cost": HEAD.format("real") + "cost = sum(d[order[i - 1], order[i]] for i in 2..n);",
    "table": HEAD.format("decimal")
    + "let half[i in R, j in R] = d[i, j] / 2; fn leg(i: int, j: int) = 2 * half[i, j];"
    + STEP.format("real", "leg(here, j)", "")
    + "cost = t;",
    # Neither a bound, nor a prune, nor the longest arc makes an order infeasible.
    "bound": HEAD.format("int")
    + "let longest[i in R] = max(d[i, j] for j in R);"
    + STEP.format("int", "d[here, j]", "require longest[j] >= 0; prune if d[j, 1] < 0;")
    + "cost = t; bound b = t + sum(min(d[i, j] for i in R) for j in remaining if depth > 0);",
}


def sparse(chance, n):
    marks = [None, math.inf, 2**63 - 1, 1.7976931348623157e308]
    share = chance.choice([0.2, 0.6])
    d = [[chance.randrange(20) for _ in range(n)] for _ in range(n)]
    for i, j in permutations(range(n), 2):
        d[i][j] = (
            chance.choice(marks[1:] if n < 4 else marks) if chance.random() < share else d[i][j]
        )
    return d


def shortest(d, orders):
    lengths = ([d[a][b] for a, b in pairwise(order)] for order in orders)
    return min((sum(x) for x in lengths if all(a is not None and a < 99 for a in x)), default=None)


@pytest.mark.parametrize("name", [*PATHS, "tsp", "atsp"])
def test_no_order_takes_an_arc_that_does_not_exist(bbpc, spec_file, examples, write, name):
    chance = random.Random(2)
    matrices = [sparse(chance, n) for n in [2, 3, 5, 6] * 8]
    files = [write(f"{k}.json", json.dumps({"d": d})) for k, d in enumerate(matrices)]
    spec = spec_file(PATHS[name]) if name in PATHS else examples / f"{name}.bbp"
    optima = []
    for d in matrices:
        orders = permutations(range(len(d)))
        optima.append(shortest(d, orders if name in PATHS else ([*o, o[0]] for o in orders)))
    assert 0 < optima.count(None) < len(optima)
    for flags in ([], ["--select", "LLB", "--upper", "none"]):
        results = bbpc.json("run", spec, "--backend", "tcc", *files, *flags)
        assert [result["cost"] for result in results] == optima
        assert {result["status"] for result in results} == {"optimal", "infeasible"}


def test_a_place_that_no_arc_reaches_needs_no_search(bbpc, examples, write):
    d = [[None if (i == 7) != (j == 7) else abs(i - j) for j in range(20)] for i in range(20)]
    for name in ("tsp", "atsp"):
        flags = [write("d.json", {"d": d}), "--backend", "tcc", "--node-limit", 100]
        assert bbpc.json("run", examples / f"{name}.bbp", *flags)[0]["status"] == "infeasible"


def test_smaller_sentinels_stay_numbers(run):
    results, _ = run(PATHS["step"], {"f": {"d": [[0, 2**31 - 1], [10**18, 0]]}})
    assert results["f"]["cost"] == 2**31 - 1


SLOTS = (
    HEAD.format("int")
    + """state t = 0; state u = 0;
append j { t += d[appended, j]; }
prepend j { u += d[n + 1 - prepended, j]; }
cost = t + u;
"""
)


def test_both_ends_and_the_heuristics_avoid_missing_arcs(run):
    chance = random.Random(3)
    matrices = {str(k): sparse(chance, 6) for k in range(12)}
    for flags in (["--branch", "both"], ["--branch", "prepend", "--all"]):
        results, _ = run(SLOTS, {k: {"d": d} for k, d in matrices.items()}, *flags)
        for name, d in matrices.items():
            rows = ([d[i][j] for i, j in enumerate(order)] for order in permutations(range(6)))
            best = min(sum(x) for x in rows if all(a is not None and a < 99 for a in x))
            assert results[name]["cost"] == best


def test_explain_shows_what_was_read(bbpc, examples, write):
    table = write("d.csv", ",a,b\na,0,1.5\nb,inf,0\n")
    shown = bbpc("explain", examples / "atsp.bbp", table).stdout
    assert "the data has arcs that do not exist" in shown
    assert shown.endswith(f"""
Data
  n = 2, from the shape of d
  d[Cities = 1..2, Cities = 1..2], from {table}:2:1, a table whose rows are the first index
    Cities: 'a', 'b'
    0, 1.5
    none, 0
    arcs that do not exist: 1
""")
