"""What the language means, case by case, on both back ends."""

import itertools
import json
import random

import pytest

BACKENDS = ["tcc", "cc"]

PRELUDE = """problem cases;
param big: int = 9223372036854775807;
param zero: int = 0;
range Few = -1..2;
range Wide = 5..204;
range None = 3..2;
let primes = [2, 3, 5, 7];
let wide: set of Wide = {5, 68, 69, 204};
let grid[i in Few, k in 2..3] = 10 * i + k;
let rows[i in Few] = [i * k for k in 1..i + 1];
var counts[Few] = 0;
var grown = [0];
setup {
    for i, k in Few if i < k { counts[i] += 1; }
    while len(grown) < 4 { grown = [len(grown) + x for x in 0..len(grown)]; }
    grown[2] = -1;
}
fn clamp(x: int): int { if x < 0 { return 0; } if x > 9 { return 9; } return x; }
fn twice(xs: list of int): list of int = [2 * x for x in xs];
fn first_above(limit: int): int { for x in primes { if x > limit { return x; } } return -1; }
fn by_value(): list of int { var a = [1, 2]; let b = a; var c = a; a[1] = 7; c[2] = 8; return [a[1], a[2], b[1], b[2], c[1], c[2]]; }
fn snapshot(): int { var s: set of Wide = {5, 6}; var n = 0; for x in s { s |= {x + 100}; n += 1; } return 10 * n + len(s); }
fn collatz(start: int): int { var x = start; var n = 0; while true { if x == 1 { break; } n += 1; if x % 2 == 0 { x = x // 2; continue; } x = 3 * x + 1; } return n; }
fn churn(): int { var total = 0; for i in 1..3000 { let xs = [i + k for k in 1..500]; total += xs[500]; } return total; }
range Items = 1..1;
permute Items;
cost = 0;
"""

VALUES = {
    "7 // -2": -4,
    "(zero - 7) // 2": -4,
    "(zero - 7) % 3": 2,
    "7 % (zero - 3)": -2,
    "(-big - 1) % (zero - 1)": 0,
    "7 / 2": 3.5,
    "7.5 // 2": 3.0,
    "-7.5 % 2": 0.5,
    "0.1 + 0.2": 0.1 + 0.2,
    "1.1 * 1.1 - 1.21": 1.1 * 1.1 - 1.21,
    "[round(2.5), round(-2.5), floor(-0.5), ceil(-0.5)]": [3, -3, -1, 0],
    "(zero == 0 ? 100000 : 1) * (zero == 0 ? 100000 : 1)": 10**10,
    " + ".join(["(zero + 1)"] * 200): 200,
    "max(zero, " * 100 + "5" + ")" * 100: 5,
    "big - 1 + 1": 2**63 - 1,
    "zero != 0 and 1 // zero > 0": False,
    "zero == 0 or primes[9] > 0": True,
    "zero == 0 ? 1 : primes[9]": 1,
    "wide": [5, 68, 69, 204],
    "[x for x in reversed(wide)]": [204, 69, 68, 5],
    "len(Wide - wide)": 196,
    "[x in wide ? 1 : 0 for x in [4, 5, 69, 70, 205, big]]": [0, 1, 1, 0, 0, 0],
    "wide <= Wide and not Wide <= wide and wide - {5} != wide": True,
    "{x for x in Few if x != 0}": [-1, 1, 2],
    "sum(x for x in None) + max(x for x in None, default = 4)": 4,
    "all(false for x in None) and not any(true for x in None)": True,
    "grid[-1, 3] + grid[2, 2]": 15,
    "rows[2]": [2, 4, 6],
    "len(rows[-1])": 0,
    "[counts[i] for i in Few]": [3, 2, 1, 0],
    "grown": [3, -1, 5, 6],
    "[clamp(x) for x in [-4, 4, 40]]": [0, 4, 9],
    "twice(twice(primes))": [8, 12, 20, 28],
    "first_above(first_above(2)) + first_above(7)": 4,
    "by_value()": [7, 2, 1, 2, 1, 8],
    "snapshot()": 24,
    "collatz(27)": 111,
    "churn()": sum(i + 500 for i in range(1, 3001)),
    "[10 * a + b for a in 1..3 for b in a + 1..3]": [12, 13, 23],
    "sorted(x for x in 1..60 by x % 3)": sorted(range(1, 61), key=lambda x: x % 3),
    "sorted(x / 2 for x in [3, -1, 0, -4])": [-2.0, -0.5, 0.0, 1.5],
    "5 in primes and 4 not in primes and 3 in {1, 3} and 2 in 1..2": True,
    "primes == [2, 3, 5, 7] and primes != [2, 3]": True,
    "mst(abs(i - j) + (i < j ? 9 : 0) for i, j in wide)": 199,
    "mst(1 for i, j in None) + mst(1 for i, j in Items)": 0,
    "mst(0.5 - i * j for i, j in 1..3)": -8.0,
    "assignment(i * j for i in 1..3 for j in 1..3)": 10,
    "assignment(-j for i in 1..2 for j in 1..5 if j != 5)": -7,
    "assignment(i / j for i in 1..2 for j in 1..2)": 2.0,
    "assignment((i == j ? -1 : 1) * (big // 4) for i in 1..3 for j in 1..3)": -3
    * ((2**63 - 1) // 4),
}


@pytest.mark.parametrize("backend", BACKENDS)
def test_expressions_have_their_values(solve, backend):
    outputs = "".join(f"output o{i} = {text};\n" for i, text in enumerate(VALUES))
    [result] = solve(PRELUDE + outputs, backend=backend)
    found = {text: result["outputs"][f"o{i}"][0] for i, text in enumerate(VALUES)}
    assert found == VALUES


FAULTS = [
    ("big + j", "+", "overflow: 9223372036854775807 + 1 does not fit in 64 bits"),
    ("-big - 2 * j", "- 2", "overflow: -9223372036854775807 - 2 does not fit in 64 bits"),
    ("(j + 1) * big", "* big", "overflow: 2 * 9223372036854775807 does not fit in 64 bits"),
    (
        "big * (j + 1) + big * (j + 2)",
        "* (j + 1)",
        "overflow: 9223372036854775807 * 2 does not fit in 64 bits",
    ),
    ("abs(-big - j)", "abs", "overflow: abs(-9223372036854775808) does not fit in 64 bits"),
    ("(-big - j) // -j", "//", "overflow: -9223372036854775808 // -1 does not fit in 64 bits"),
    ("7 // (j - 1)", "//", "division by zero: 7 // 0"),
    ("7 % (j - 1)", "%", "division by zero: 7 % 0"),
    ("floor(7.5 / (j - 1))", "/", "division by zero: 7.5 / 0"),
    ("floor(1e19 * j)", "floor", "overflow: 1e+19 does not fit in an int"),
    ("floor(sqrt(-j))", "sqrt", "the square root of a negative number: -1"),
    ("cell[j + 3]", "+ 3", "index 4 of 'cell' is outside Items = 1..3"),
    ("few[j - 1]", "- 1", "index 0 is outside the list's 1..2"),
    (
        "order[depth + 1]",
        "order",
        "order[2] is not filled: the prefix holds 1 items and the suffix 0",
    ),
    ("len(placed | {j + 3})", "+ 3", "4 cannot be added to a set of Items = 1..3"),
    ("min(i for i in placed if i > j)", "min", "min of nothing: there is no term and no default"),
]
FAULTY = """problem faults;
param fault: int;
param big: int = 0;
range Items = 1..3;
let cell[Items] = 0;
let few = [1, 2];
permute Items;
state value = 0;
append j {
%s}
cost = value;
bound own = value;
search { upper = none; }
""" % "".join(f"if fault == {i} {{ value =\n{text}; }}\n" for i, (text, _, _) in enumerate(FAULTS))


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_fault_stops_the_run_at_its_line(bbpc, write, backend):
    """Only the faults of overflow get large numbers, so that the others are met in lanes."""
    spec = write("faults.bbp", FAULTY)
    files = [
        write(f"{i}.json", {"fault": i, "big": 2**63 - 1 if "big" in text else 0})
        for i, (text, _, _) in enumerate(FAULTS)
    ]
    errors = bbpc("run", spec, *files, "--backend", backend, status=1).stderr
    for i, (text, mark, message) in enumerate(FAULTS):
        assert f"{spec}:{11 + 2 * i}:{text.index(mark) + 1}: error: {message}" in errors


def test_an_assert_shows_its_message_as_written(bbpc, write):
    message = 'no {} or {r}, 100% \\"sure\\" */ ??/ é'
    spec = write(
        "a.bbp", f'problem a;\nassert 1 > 2, "{message}";\nrange R = 1..2; permute R; cost = 0;'
    )
    errors = bbpc("run", spec, "--backend", "tcc", status=1).stderr
    assert f"{spec}:2:1: error: " + message.replace("\\", "") in errors


@pytest.mark.parametrize("backend", BACKENDS)
def test_c_s_own_words_are_good_names(solve, backend):
    [result] = solve(
        """problem main;
        param thread: int = 3; param __LINE_: int = 2; param _: int = 1;
        range struct = 1..thread;
        let memcpy[int64_t in struct] = int64_t * __LINE_;
        fn printf(NULL: int): int = NULL + _;
        permute struct;
        state instance = 0; state instance_ = 0; state parent[struct] = 1; state at = 0;
        append child { instance += depth * memcpy[child]; instance_ = printf(child); parent[child] = 0; at += 1; }
        cost = instance + instance_ + parent[1] + at;
        bound append_checked = instance;
        bound checked = instance + at;
        dominance key(node, scratch) = node.placed == scratch.placed and node.instance <= scratch.instance
            and node.instance_ == scratch.instance_;
        """,
        backend=backend,
    )
    assert (result["cost"], result["order"]) == (25, [3, 2, 1])


STACK = """problem stack;
param n: int; range Items = 0..n - 1; param size[Items]: int;
permute Items;
state seen: list of int = []; state paid = 0.0;
append j {
    seen = [k <= len(seen) ? seen[k] : size[j] for k in 1..depth];
    if depth > 1 { seen[1] = seen[1] + j; }
    paid += sum(abs(x - size[j]) for x in seen) / 4;
}
cost = paid;
bound so_far = paid;
dominance same(a, b) = a.placed == b.placed and a.seen == b.seen and a.paid <= b.paid;
"""


@pytest.mark.parametrize("backend", BACKENDS)
def test_state_may_be_a_list(solve, write, backend):
    def cost(order):
        seen, paid = [], 0
        for j in order:
            seen = [*seen, sizes[j]]
            seen[0] += j * (len(seen) > 1)
            paid += sum(abs(x - sizes[j]) for x in seen) / 4
        return paid

    sizes = random.Random(1).choices(range(9), k=6)
    [result] = solve(STACK, write("data.json", {"size": sizes}), backend=backend)
    assert result["cost"] == min(map(cost, itertools.permutations(range(6))))


def test_an_assignment_without_a_solution_drops_the_node(solve):
    spec = """problem slots; param last: int; range Items = 1..4; permute Items;
        append j { require depth <= j + last; }
        cost = sum(i * order[i] for i in 1..4);
        bound fits = assignment(0 for j in remaining for i in depth + 1..4 if i <= j + last);
        search { upper = none; }"""
    [tight] = solve(spec, "-D", "last=0")
    assert (tight["cost"], tight["branched"]) == (30, 4)
    [impossible] = solve(spec, "-D", "last=-1")
    assert (impossible["status"], impossible["branched"]) == ("infeasible", 0)


def test_the_assignment_solver_agrees_with_enumeration(solve, write):
    spec = """problem solver; param r: int; param c: int; param w[1..r, 1..c]: int;
        range One = 1..1; permute One;
        cost = assignment(w[i, j] for i in 1..r for j in 1..c if w[i, j] != 7);"""
    generator = random.Random(2)
    cases = []
    for number in range(120):
        rows, largest = generator.randint(1, 5), generator.choice([3, 9, 1000, 2**60])
        columns = generator.randint(max(rows - 1, 1), 6)
        entries = [7, 7, *(generator.randint(-largest, largest) for _ in range(9))]
        matrix = [generator.choices(entries, k=columns) for _ in range(rows)]
        cases.append((write(f"{number}.json", json.dumps({"w": matrix})), matrix))
    results = solve(spec, *(path for path, _ in cases))
    for result, (_, matrix) in zip(results, cases, strict=True):
        picks = itertools.permutations(range(len(matrix[0])), len(matrix))
        cells = ([row[j] for row, j in zip(matrix, pick, strict=True)] for pick in picks)
        assert result["cost"] == min((sum(some) for some in cells if 7 not in some), default=None)


def test_a_rule_written_for_append_stays_sound_at_both_ends(solve, write, examples):
    rule = "dominance ahead(a, b) = a.placed == b.placed and all(a.front[k] <= b.front[k] for k in Machines);"
    flowshop = (examples / "flowshop.bbp").read_text()
    spec = flowshop.replace("\noutput ", f"\n{rule}\noutput ", 1)
    generator = random.Random(3)
    files = [
        write(f"{i}.json", {"p": [generator.choices(range(1, 30), k=8) for _ in range(4)]})
        for i in range(60)
    ]
    plain = solve(flowshop, *files, "--upper", "none")
    with_rule = solve(
        spec, *files, "--upper", "none", "--select", "FIFO", "--eliminate", "AS/DB,DB/AS,U/DBAS"
    )
    assert [result["cost"] for result in with_rule] == [result["cost"] for result in plain]


def test_the_proof_of_width_allows_for_the_terms_that_a_filter_skips(solve):
    spec = """problem skips; range Items = 1..3; let size = [1, 300, 300]; permute Items;
        state area = 0;
        append j { let side = min(size[i] for i in Items if i > 1); area += side * side; }
        cost = area; bound so_far = area;"""
    [result] = solve(spec, backend="cc")
    assert (result["cost"], result["lane_bits"]) == (270000, 32)


def test_a_fault_at_the_root_says_so(bbpc, spec_file):
    spec = """problem early; range Items = 1..2; let size = [3, 4]; permute Items;
        state last = 0; append j { last = j; } cost = size[last]; bound own = size[last] - 9;"""
    errors = bbpc("run", spec_file(spec), "--backend", "tcc", status=1).stderr
    assert "index 0 is outside the list's 1..2 (at the root, where nothing is placed)" in errors
