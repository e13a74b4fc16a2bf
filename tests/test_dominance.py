"""Which pairs of nodes a rule is asked about. test_random_specs.py tries many more rules."""

import itertools
import random

import pytest

SELECTIONS = ("DFS", "BEAM", "LLB_FIFO", "LLB_LIFO", "CYCLIC", "FIFO", "LIFO")

WALK = """problem walk;
range Places = 0..3;
range Stops = 1..3;
let x = [2, 1, 1, 0];
let y = [7, 4, 2, 5];
let d[i in Places, k in Places] = abs(x[i + 1] - x[k + 1]) + abs(y[i + 1] - y[k + 1]);
permute Stops;
state here = 0;
state walked = 0;
append j { walked += d[here, j]; here = j; }
cost = walked;
bound so_far = walked;
dominance vacuous_when_complete(a, b) =
    all(a.walked + d[a.here, i] <= b.walked + d[b.here, i] for i in a.remaining);
dominance fails_at_the_root(a, b) = a.walked + d[a.order[a.depth], b.order[b.depth]] <= b.walked;
search { upper = none; eliminate = U/DBAS, AS/DB, DB/AS; }
"""


@pytest.mark.parametrize("select", SELECTIONS)
def test_a_rule_meets_neither_the_root_nor_a_complete_node(solve, select):
    (result,) = solve(WALK, "--select", select)
    assert (result["status"], result["cost"]) == ("optimal", 8)


MATRIX = """problem matrix;
param n: int;
range Items = 1..n;
param c[Items, Items]: int;
permute Items;
state total = 0;
bound so_far = total;
search { upper = none; select = FIFO; eliminate = AS/DB, DB/AS; }
"""
SLOTS = """
append j { total += c[j, appended]; }
prepend j { total += c[j, n + 1 - prepended]; }
cost = total;
dominance d(a, b) = a.placed == b.placed and a.total <= b.total;
"""
PATH = """
append j { if appended > 1 { total += c[order[appended - 1], j]; } }
prepend j { if prepended > 1 { total += c[j, order[n - prepended + 2]]; } }
cost = total + (appended > 0 and prepended > 0 ? c[order[appended], order[appended + 1]] : 0);
dominance d(a, b) = a.placed == b.placed and a.order[a.depth] == b.order[b.depth]
    and a.total <= b.total;
"""
GUARDED = PATH.replace(
    "a.order[a.depth] == b.order[b.depth]",
    "a.appended == b.appended\nand (a.appended == 0 or a.order[a.appended] == b.order[b.appended])",
)


def matrix(n, seed):
    draw = random.Random(seed).randint
    return [[draw(0, 99) for _ in range(n)] for _ in range(n)]


@pytest.mark.parametrize("branch", ["prepend", "both"])
@pytest.mark.parametrize("rules", [SLOTS, PATH, GUARDED], ids=["slots", "path", "guarded"])
def test_a_rule_for_append_keeps_the_optimum_at_the_other_end(solve, write, rules, branch):
    matrices = [matrix(6, seed) for seed in range(20)]
    files = [write(f"{number}.json", {"c": c}) for number, c in enumerate(matrices)]
    results = solve(MATRIX + rules, *files, "--branch", branch)
    for c, result in zip(matrices, results, strict=True):
        assert result["cost"] == min(
            sum(
                c[i][k] for i, k in (zip(order, range(6), strict=True) if rules is SLOTS else pairs)
            )
            for order in itertools.permutations(range(6))
            for pairs in [itertools.pairwise(order)]
        )


@pytest.mark.parametrize("rules", [SLOTS, GUARDED], ids=["slots", "guarded"])
def test_what_is_added_leaves_a_rule_its_strength(solve, write, rules):
    """Turned round, the problem has the same tree at the other end."""
    c = matrix(7, 1)
    mirror = [row[::-1] for row in c] if rules is SLOTS else list(zip(*c, strict=True))
    (front,) = solve(MATRIX + rules, write("c.json", {"c": c}), "--branch", "append")
    (back,) = solve(MATRIX + rules, write("mirror.json", {"c": mirror}), "--branch", "prepend")
    assert front["generated"] == back["generated"] < 2000


@pytest.mark.parametrize(
    ("rules", "key"),
    [
        (SLOTS, "key: placed, appended (added"),
        (PATH, "the ends of order (added"),
        (PATH.replace("order[appended - 1]", "order[appended // 2]"), "all of order (added"),
        (SLOTS.replace("cost = total", "cost = abs(total)"), "placed, total (added"),
    ],
)
def test_explain_shows_what_is_added(bbpc, spec_file, rules, key):
    assert key in bbpc("explain", spec_file(MATRIX + rules)).stdout


RANKING = """problem ranking;
range Items = 1..5;
let c[i in Items, k in Items] = (i * i * 7 + k * 13 + i * k * k) % 20;
permute Items;
state paid = 0;
append j { paid += sum(c[j, i] for i in remaining); }
cost = paid;
bound rest = sum(min(c[i, k], c[k, i]) for i, k in remaining if i < k);
bound whole = paid + sum(min(c[i, k], c[k, i]) for i, k in remaining if i < k);
dominance lower(a, b) = a.placed == b.placed and a.bound <= b.bound;
"""


@pytest.mark.parametrize(
    ("searches", "flags", "is_sound"),
    [
        ("", [], True),
        ("", ["--bound", "rest"], False),
        ("search { bound = rest; }", [], False),
        ("search one { } search other { bound = rest; }", [], False),
        ("search one { bound = rest; dominance = none; } search other { }", [], True),
    ],
)
def test_check_gives_a_rule_the_bounds_that_a_run_would(bbpc, spec_file, searches, flags, is_sound):
    spec = spec_file(RANKING + searches)
    (found,) = bbpc.json("check", spec, *flags, status=0 if is_sound else 1)
    assert [fault["name"] for fault in found["faults"]] == ([] if is_sound else ["lower"])


def test_other_bounds_for_such_a_rule_draw_a_warning_and_are_not_tuned(bbpc, spec_file):
    spec, quick = spec_file(RANKING), ("--backend", "tcc")
    assert "warning" not in bbpc("run", spec, *quick).stderr
    assert "'lower' reads a node's bound" in bbpc("run", spec, *quick, "--bound", "rest").stderr
    assert "DISAGREE" not in bbpc("tune", spec, *quick, "--upper", "none", "--budget", 3).stderr
