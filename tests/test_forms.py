"""`profit`, several terms, `complete if`, choices and `times`, in the flags, the results and the
tools. test_random_specs.py holds the search itself against enumeration."""

import csv
import io
import subprocess

import pytest
from random_forms import RandomForms

# Each job takes one machine or none. The most value first, and then the least of the busier load.
SHOP = """problem shop;
range Jobs = 1..3;
range Machines = 5..6;
param size[j in Jobs] = j + 1;
permute j in Jobs times j == 1 ? 2 : 1;
state load[Machines] = 0;
state value = 0;
append j for m in Machines if j != 3 or m == 6 {
    load[m] += size[j];
    require load[m] <= m - 1;
    value += size[j] * size[j];
}
complete if depth != 1;
profit = value, -max(load[5], load[6]);
output machine_load = load[m];
"""
BEST = [25, -4]


@pytest.fixture
def run(bbpc, spec_file):
    return lambda spec, *flags, **options: bbpc(
        "run", spec_file(spec), "--backend", "tcc", *flags, **options
    )


def test_every_format_shows_the_terms_and_the_choices(run, solve, write):
    start = ["--upper", "@" + str(write("start.json", {"order": [3, 2], "choices": {"m": [6, 5]}}))]
    [result] = solve(SHOP, *start)
    assert (result["sense"], result["cost"], result["bound"]) == ("max", BEST, BEST)
    assert (result["order"], result["choices"]) == ([3, 2], {"m": [6, 5]})
    assert result["outputs"] == {"machine_load": [4, 3]}
    assert "profit   25:-4\norder    3 2\nm = 5    2\nm = 6    3\n" in run(SHOP, *start).stdout
    rows = list(csv.DictReader(io.StringIO(run(SHOP, *start, "--csv").stdout)))
    columns = ("cost.1", "cost.2", "bound.2", "item", "m", "machine_load")
    assert [" ".join(row[name] for name in columns) for row in rows] == [
        "25 -4 -4 3 6 4",
        "25 -4 -4 2 5 3",
    ]
    [row] = csv.DictReader(io.StringIO(run(SHOP, *start, "--csv-summary").stdout))
    assert (row["order"], row["choice.m"]) == ("[3, 2]", "[6, 5]")


def test_a_flag_cuts_the_order_into_routes(run, examples):
    data = ["-D", "d=[[0,1,5,5],[1,0,9,9],[5,9,0,1],[5,9,1,0]]", "-D", "demand=[0,1,1,1]"]
    text = run(examples / "cvrp.bbp", *data, "-D", "capacity=2", "--upper", "[3, 4, 2]").stdout
    assert "cost     13\norder    3 4 2\nnew_van  1: 3 4\n         2: 2\n" in text


def test_one_service_time_serves_every_customer(solve, examples, write):
    sample = examples / "data/vrptw.vrp"
    head, _, rest = sample.read_text().partition("SERVICE_TIME_SECTION")
    keyed = write("keyed.vrp", "SERVICE_TIME : 10\n" + head + rest[rest.index("DEPOT") :])
    results = solve(examples / "vrptw.bbp", sample, keyed, "--upper", "greedy", "--node-limit", 1)
    assert results[0]["outputs"] == results[1]["outputs"] and "labels" not in results[0]


@pytest.mark.parametrize(
    ("upper", "status", "cost"),
    [("25:-5", "optimal", BEST), ("25:-3", "no_better", None), ("24:900", "optimal", BEST)],
)
def test_a_number_to_beat_has_every_term(solve, upper, status, cost):
    for spec, flags in (SHOP, ["--upper", upper]), (SHOP + f"search {{ upper = {upper}; }}", []):
        [result] = solve(spec, *flags)
        assert (result["status"], result["cost"]) == (status, cost)


@pytest.mark.parametrize(
    ("start", "complaint"),
    [
        ([1, 1, 1], "1 has 2 copies, and is there 3 times"),
        ([2], "it ends where `complete if` does not hold"),
        ([3, 1, 2], "2, at position 3, could not be placed"),
        ({"order": [3, 2], "choices": {"m": [5, 5]}}, "3, at position 1, has no such choice"),
        ({"order": [3, 2], "choices": {"m": [6]}}, 'no "m" with a whole number for each position'),
    ],
)
def test_a_start_that_is_no_solution_is_refused(run, write, start, complaint):
    done = run(SHOP, "--upper", f"@{write('start.json', start)}", status=None)
    assert done.returncode and complaint in done.stderr


def lone(objective, rest=""):
    return f"""problem lone; permute Items; state s = 0; append j {{ s = 2 * s + j; }}
    {objective}; {rest}""".replace("permute", "range Items = 1..4; permute")


def test_the_gap_concerns_the_first_term_that_is_not_proved(solve):
    flags = ["--upper", "[4, 3, 2, 1]", "--select", "DFS"]
    [result] = solve(lone("cost = 3, s", "bound b = 3, 21;"), *flags, "--gap", 0.6)
    assert (result["stopped"], result["cost"], result["bound"][0]) == ("gap", [3, 49], 3)
    assert result["gap"] == pytest.approx(1 - result["bound"][1] / 49) and result["gap"] <= 0.6
    [result] = solve(lone("cost = s, 3", "bound b = 21;"), *flags, "--node-limit", 1)
    assert (result["bound"], result["gap"]) == ([21, None], pytest.approx(1 - 21 / 49))


def test_terms_take_the_bits_that_they_need(run, solve):
    huge = 10**14
    assert solve(lone(f"cost = s % 2, -s * {huge}"))[0]["cost"] == [0, -48 * huge]
    assert solve(lone(f"cost = s * {huge}, s"))[0]["cost"] == [26 * huge, 26]
    assert solve(lone(f"profit = 0, s == 26 ? {huge} : 0"))[0]["cost"] == [0, huge]
    done = run(lone(f"cost = s * {huge}, s * {huge}"), status=None)
    assert done.returncode and "the terms of the cost share 63 bits" in done.stderr


def test_a_profit_may_be_real_or_decimal(solve):
    [result] = solve(lone("profit = s / 4", "bound b = 13;"), "--upper", 12.1)
    assert (result["cost"], result["bound"], result["order"]) == (12.25, 12.25, [4, 3, 2, 1])
    spec = lone("param rate: decimal; profit = s % 2, s * rate", "bound b = 1, 50 * rate;")
    assert solve(spec, "-D", "rate=0.25")[0]["cost"] == [1, 12.25]


def test_a_profit_above_its_bound_is_an_error(run):
    done = run(lone("profit = s", "bound b = 48;"), "--upper", "[4, 3, 2, 1]", status=None)
    assert done.returncode and "bound 'b' is too low" in done.stderr and "earns 49" in done.stderr


@pytest.mark.parametrize(
    ("spec", "complaint"),
    [
        ("permute i in R times 1 - i; cost = 0;", "2 cannot be placed -1 times"),
        ("permute R times 20000; cost = 0;", "more to order than the limit of 32767"),
        ("permute R; append j for m in 1..20000 { } cost = 0;", "has 20000 values, but there is"),
        ("permute R; append j for m in 1..depth * 9000 { } cost = 0;", "has 18000 values here"),
    ],
)
def test_limits_are_errors(run, spec, complaint):
    done = run(f"problem x; range R = 1..2; {spec}", status=None)
    assert done.returncode and complaint in done.stderr


@pytest.mark.parametrize("branch", ["prepend", "both"])
def test_copies_are_placed_at_either_end(solve, branch):
    spec = """problem ends; range R = 1..3; permute i in R times 4 - i; state s = 0;
    append j { s += (appended % 3) * j; }
    prepend j { s += ((7 - prepended) % 3) * j; }
    cost = s + order[3];
    dominance d(a, b) = a.placed == b.placed and a.s <= b.s;"""
    [every] = solve(spec, "--branch", "append", "--all")
    for flags in [], ["--select", "FIFO", "--upper", "none"], ["--finish", "early", "--all"]:
        [result] = solve(spec, "--branch", branch, *flags)
        assert result["cost"] == every["cost"] == 9
        assert result.get("orders", every["orders"]) == every["orders"]


def test_a_node_that_has_placed_less_can_dominate(solve):
    spec = """problem pick; range R = 1..4; permute R; state gain = 0;
    append j { gain += j == 1 ? 1 : -1; } complete if true; profit = gain;
    guide = depth;
    dominance d(a, b) = %s and a.gain > b.gain and (1 in a.placed) == (1 in b.placed);"""
    flags = ["--select", "LIFO", "--upper", "none", "--bound", "none"]
    [fewer], [same] = (solve(spec % pairs, *flags) for pairs in ("true", "a.depth == b.depth"))
    assert fewer["cost"] == same["cost"] == 1 and fewer["branched"] < same["branched"]


@pytest.mark.parametrize("select", ["LIFO", "FIFO", "DFS"])
@pytest.mark.parametrize(
    "pairs",
    [
        "a.id == 1 and b.id == 213 or a.id == 21 and b.id == 12",
        "a.id == 1 and b.id == 213 or a.id == 12 and b.id == 123",
        "a.id == 2 and b.id == 123 or a.id == 1 and b.id == 213",
    ],
)
def test_no_optimum_is_lost_to_a_chain_of_true_pairs_that_leads_back_up(solve, select, pairs):
    spec = f"""problem chain; range R = 1..4; permute R; state id = 0;
    append j {{ id = 10 * id + j; }} complete if true; cost = id == 123 or id == 213 ? 0 : 1;
    dominance d(a, b) = {pairs};"""
    assert solve(spec, "--select", select, "--upper", "none")[0]["cost"] == 0


@pytest.mark.parametrize("select", ["DFS", "BEAM", "LLB_FIFO", "FIFO", "LIFO", "CYCLIC"])
@pytest.mark.parametrize("every", [[], ["--all"]])
def test_a_checkpoint_keeps_choices_copies_and_stops(solve, write, tmp_path, select, every):
    problem = RandomForms(30)
    data, root = problem.instance(3)
    flags = [write("data.json", data), "--select", select, "--bound", "none", "--upper", "none"]
    flags += [*every, "--checkpoint", tmp_path / "saved"]
    inner = sum(bool(node.remaining) for node in root.walk())
    for _ in range(3):
        assert solve(problem.text(), *flags, "--node-limit", inner // 4)[0]["stopped"] == "nodes"
    [result] = solve(problem.text(), *flags)
    assert (result["status"], problem.cost_of(result)) == ("optimal", root.best)
    if every:
        found = map(problem.solution, result["orders"], result["orders_choices"])
        assert sorted(found) == root.optima()


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [
        ("bound b = 25, -5;", "'b' is too low"),
        ("bound b = depth == 2 ? value - 1 : 99;", "'b' is too low"),
        ("dominance d(a, b) = a.placed == b.placed;", "dominance 'd' is false"),
        (
            "dominance d(a, b) = a.depth < b.depth and a.load[5] == 0 and a.load[6] == 2;",
            "is false",
        ),
        ("bound b = value + sum(copies[j] * size[j] * size[j] for j in Jobs), 0;", None),
        ("dominance d(a, b) = a.placed == b.placed and a.load == b.load;", None),
    ],
)
def test_check_knows_the_forms(bbpc, spec_file, rule, complaint):
    done = bbpc("check", spec_file(SHOP + rule), "--as-given", status=None)
    assert bool(done.returncode) == bool(complaint), done.stdout
    assert not complaint or (complaint in done.stdout and "(m = " in done.stdout)


def test_the_trace_and_the_report_name_choices_and_stops(run, solve, tmp_path, bbpc, spec_file):
    flags = ["--select", "FIFO", "--upper", "none", "--bound", "none", "--trace"]
    first = solve(SHOP, *flags)[0]["steps"][0]["children"]
    assert first == [[[1, 5]], [[1, 6]], [[2, 5]], [[2, 6]], [[3, 6]], ["stop"]]
    assert "1:5 1:6 2:5 2:6 3:6 $" in run(SHOP, *flags, "--report", tmp_path / "r.html").stdout
    page = (tmp_path / "r.html").read_text()
    assert "25:-4" in page and "m = 6" in page and "upper bound" in page
    assert "each value of m" in bbpc("explain", spec_file(SHOP)).stdout


def test_the_library_gives_terms_and_choices(bbpc, write, link_flags, tmp_path):
    bbpc(write("shop.bbp", SHOP), "--library", "-o", tmp_path / "shop")
    host = """#include "shop.h"
    #include <stdio.h>
    int main(void) {
        BbpSolver *solver = shop_solver_new();
        int64_t first = 0, order[4], machines[4];
        double terms[2];
        bbp_solver_set_option(solver, "upper", "[3, 2]");
        bbp_solver_run(solver);
        bbp_solver_get_int(solver, "cost", &first);
        int counts = 100 * bbp_solver_order(solver, order, 4) + bbp_solver_terms(solver, "bound", terms, 2);
        counts += 10 * bbp_solver_choice(solver, "m", machines, 4);
        printf("%d %ld %g %ld %ld ", counts, first, terms[1], order[0], machines[0]);
        printf("%ld", bbp_solver_choice(solver, "k", machines, 4));
        puts(bbp_solver_error(solver));
        bbp_solver_free(solver);
    }"""
    sources = [write("host.c", host), tmp_path / "shop.c"]
    subprocess.run(["cc", "-o", tmp_path / "host", *sources, *link_flags], check=True)
    done = subprocess.run([tmp_path / "host"], capture_output=True, text=True, check=True)
    assert done.stdout == "222 25 -4 3 6 -1error: the choice 'k' is not in the spec\n"


@pytest.mark.parametrize("counts", ["i == 3 ? 1 : 0", "i == 3 ? 5 : 0", "0"])
def test_an_order_with_nothing_to_rearrange_is_solved(solve, counts):
    spec = f"""problem one; range R = 1..3; permute i in R times {counts}; state s = 0;
    append j {{ s += sum(i for i in remaining); require s < 99; }} cost = s;"""
    assert solve(spec, timeout=60)[0]["status"] == "optimal"
