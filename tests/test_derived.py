"""Derived dominance and bounds, as a user meets them. test_derived_random.py tests their truth."""

import json
import random
import re
import signal
import subprocess

import pytest

HEAD = """problem jobs;
param n: int;
range Jobs = 1..n;
param p[Jobs]: int;
param w[Jobs]: int;
param due[Jobs]: int;
permute Jobs;
state time = 0;
state paid = 0;
"""
LATE = "paid += w[j] * max(0, time - due[j]);"


def spec(step=f"time += p[j]; {LATE}", cost="paid", more=""):
    return f"{HEAD}append j {{ {step} }}\ncost = {cost};\n{more}"


JOBS = spec()
TOUR = """problem tour;
param n: int;
range Places = 0..n;
range Stops = 1..n;
param d[Places, Places]: NUMBER;
param opens[Places]: NUMBER;
param closes[Places]: NUMBER;
permute Stops;
state time: NUMBER = 0;
state travelled: NUMBER = 0;
append j {
    let from = depth == 1 ? 0 : order[depth - 1];
    time += d[from, j];
    if time < opens[j] { time = opens[j]; }
    require time <= closes[j];
    travelled += d[from, j];
    if remaining == {} { travelled += d[j, 0]; }
}
cost = travelled;
"""


def jobs(seed, count, longest=20):
    draw = random.Random(seed).randint
    times = [draw(1, longest) for _ in range(count)]
    weights = [draw(1, 9) for _ in times]
    return {"p": times, "w": weights, "due": [draw(0, sum(times) // 2) for _ in times]}


def tour(seed, count, width, unit=1):
    """Windows around the times of a random tour."""
    draw = random.Random(seed)
    points = [complex(draw.randint(0, 30), draw.randint(0, 30)) for _ in range(count + 1)]
    d = [[round(abs(a - b)) for b in points] for a in points]
    times, last = [0] * (count + 1), 0
    for stop in draw.sample(range(1, count + 1), count):
        times[stop], last = times[last] + d[last][stop], stop
    return {
        "d": [[unit * leg for leg in row] for row in d],
        "opens": [unit * max(0, time - draw.randint(0, width)) for time in times],
        "closes": [unit * (time + draw.randint(0, width)) for time in times],
    }


@pytest.fixture
def explain(bbpc, spec_file):
    return lambda text, *flags: bbpc("explain", spec_file(text), *flags)


def lines_of(explanation):
    return tuple(
        re.search(rf" {line} +?= (.*)", explanation.stdout)[1]
        for line in ("select", "dominance", "bound")
    )


OWN_BOUND = "bound so_far = paid;\n"
OWN_RULE = "dominance own(a, b) = a.placed == b.placed and a.paid <= b.paid;\n"
NO_RULE = "complete nodes only"


@pytest.mark.parametrize(
    ("more", "flags", "expected"),
    [
        ("", [], ("BEAM", "derived", "derived")),
        ("", ["--select", "DFS"], ("DFS", NO_RULE, "none")),
        ("search { select = FIFO; }", [], ("FIFO", NO_RULE, "none")),
        ("search { select = FIFO; bound = derived; }", [], ("FIFO", NO_RULE, "derived")),
        ("", ["--dominance", "none"], ("DFS", "none", "derived")),
        (OWN_BOUND, [], ("BEAM", "derived", "so_far, derived")),
        (OWN_BOUND, ["--bound", "all", "--dominance", "all"], ("DFS", NO_RULE, "so_far")),
        (OWN_BOUND, ["--bound", "derived,all"], ("BEAM", "derived", "so_far, derived")),
        (OWN_RULE, [], ("BEAM", "own", "derived")),
        (OWN_RULE, ["--dominance", "Derived,own"], ("BEAM", "own, derived", "derived")),
    ],
)
def test_derived_joins_only_the_lines_that_are_left_open(explain, more, flags, expected):
    assert lines_of(explain(spec(more=more), *flags)) == expected


def test_the_specs_own_name_wins(explain):
    shown = explain(spec(more="bound derived = paid;"), "--bound", "derived").stdout
    assert "bound derived:" in shown
    assert "bound, not in force" in shown


@pytest.mark.parametrize(
    ("step", "kind"),
    [
        ("time += p[j];", "fixed by the set"),
        ("time = max(time, due[j]) + p[j];", "less is never worse, if w is never negative"),
        ("if due[j] > time { time = due[j]; } time += p[j];", "less is never worse"),
        ("let wait = time < due[j] ? due[j] - time : 0; time += wait + p[j];", "less is never"),
        ("time += p[j] + time // 10;", "less is never worse"),
        ("time = max(time, due[j]) + p[j]; require time >= p[1];", "only equal values"),
        ("time = max(time, due[j]) + p[j]; paid += abs(time - due[j]);", "only equal values"),
        ("time += p[time % n + 1];", "only equal values"),
        ("time = due[j] - time;", "only equal values"),
    ],
)
def test_what_a_state_is_does_not_depend_on_its_spelling(explain, step, kind):
    for late in (LATE, "if time > due[j] { paid += w[j] * (time - due[j]); }"):
        shown = explain(spec(f"{step} {late}")).stdout
        assert kind in re.search(r"\n  time  (.*)", shown)[1]
        assert "paid  a total" in shown


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (spec("paid += p[j] *\nmax(w[i] for i in placed);"), "bound", "11:.*which items"),
        (spec(cost="\nsum(i * p[order[i]] for i in Jobs)"), "dominance", "12:.*more of `order`"),
        (spec("time = max(time, p[j]); prune if j > 3;", "time"), "dominance", "11:.*lower total"),
    ],
)
def test_asking_for_what_cannot_be_derived_names_the_line(explain, text, line, cause):
    assert re.search(rf"spec\.bbp:{cause}", explain(text, f"--{line}", "derived").stderr)
    assert "derived" not in explain(text).stderr.replace("test_", "")


def test_a_rule_beside_a_prune_needs_a_strict_gain(explain, solve, write):
    # Each keeps one of the two orders of equal jobs, and the plain rule might keep the other.
    text = spec(f"time += p[j]; {LATE} prune if any(i > j for i in remaining);")
    assert "a.paid < b.paid" in explain(text).stdout
    data = write("same.json", {"p": [2] * 6, "w": [1] * 6, "due": [0] * 6})
    assert solve(text, data, "--upper", "none", "--bound", "none")[0]["cost"] == 42


def test_explain_gives_the_size_of_the_graph(explain, write):
    data = write("four.json", {"p": [1, 2, 4, 8], "w": [1] * 4, "due": [0] * 4})
    nodes, arcs = re.search(r"(\d+) nodes and (\d+) arcs", explain(JOBS, data).stdout).groups()
    assert 16 <= int(nodes) <= int(arcs) <= 4 * int(nodes)


@pytest.fixture
def thirty(write):
    """Too many for the dominance alone."""
    return write("thirty.json", jobs(1, 30))


def test_a_bare_spec_is_proved_the_same_way_every_time(solve, thirty):
    (first,), (again,) = (solve(JOBS, thirty, "--threads", 1) for _ in range(2))
    assert (first["status"], first["stopped"]) == ("optimal", "done")
    assert first["branched"] < 100_000
    assert (again["order"], again["branched"]) == (first["order"], first["branched"])
    (alone,) = solve(JOBS, thirty, "--bound", "none", "--node-limit", 100_000, "--threads", 1)
    assert alone["status"] == "feasible"
    assert alone["cost"] >= first["cost"]


@pytest.mark.parametrize("select", ["DFS", "BEAM", "LLB"])
def test_it_ends_any_search_on_any_threads(solve, thirty, select):
    (usual,) = solve(JOBS, thirty, "--threads", 1)
    (result,) = solve(JOBS, thirty, "--select", select, "--bound", "derived", "--threads", 3)
    assert (result["status"], result["cost"]) == ("optimal", usual["cost"])


def test_what_is_easy_never_reaches_the_bound(solve, write):
    data = write("five.json", jobs(2, 5))
    (usual,), (without,) = solve(JOBS, data), solve(JOBS, data, "--bound", "none")
    assert usual["branched"] == without["branched"] > 0


def test_it_stops_at_the_gap(solve, thirty):
    (exact,) = solve(JOBS, thirty, "--threads", 1)
    (result,) = solve(JOBS, thirty, "--gap", 0.2, "--threads", 1)
    assert result["stopped"] == "gap"
    assert 0.8 * result["cost"] <= result["bound"] <= exact["cost"] <= result["cost"]


def test_it_lists_every_optimal_order(solve, write):
    # Smith's rule orders the jobs, but for the three pairs that are alike.
    times = [1, 1, 2, 2, 3, 3, *range(4, 18)]
    data = write("ties.json", {"p": times, "w": [1] * 20, "due": [0] * 20})
    (result,) = solve(JOBS, data, "--all", "--threads", 1)
    assert (result["status"], len(result["orders"])) == ("optimal", 8)


@pytest.mark.parametrize(("number", "unit"), [("int", 60), ("int", 10**9), ("real", 0.125)])
def test_the_unit_of_time_does_not_matter(solve, write, number, unit):
    (plain,) = solve(
        TOUR.replace("NUMBER", "int"), write("a.json", tour(3, 25, 90)), "--threads", 1
    )
    data = write("b.json", tour(3, 25, 90, unit))
    (scaled,) = solve(TOUR.replace("NUMBER", number), data, "--threads", 1)
    assert (scaled["status"], scaled["cost"]) == ("optimal", unit * plain["cost"])


def test_an_error_on_a_state_that_no_order_reaches_is_passed_over(solve, write):
    # Only a path that repeats the long job gets past the table, or divides by zero.
    step = "time = max(time, 0) + p[j]; paid += w[j] * rate[time] + 100 // (time - 18);"
    text = spec(step).replace("permute", "let rate[t in 0..17] = t % 5;\npermute")
    data = write("d.json", {"p": [1, 1, 2, 4, 9], "w": [3, 1, 4, 1, 5], "due": [0] * 5})
    (truth,) = solve(text, data, "--select", "DFS")
    (result,) = solve(text, data, "--force-derived", 10**6, "--upper", "none")
    assert (result["cost"], result["status"], result["branched"]) == (truth["cost"], "optimal", 0)


def test_a_graph_that_does_not_fit_leaves_the_search_to_go_on(solve, write):
    data = write("long.json", jobs(4, 12, longest=10**6))
    (truth,) = solve(JOBS, data, "--bound", "none")
    for limit in ("1M", "3M", "8M"):
        (result,) = solve(JOBS, data, "--force-derived", 10**7, "--memory-limit", limit)
        assert (result["status"], result["cost"]) == ("optimal", truth["cost"])


def test_any_allocation_may_fail(bbpc, spec_file, solve, write):
    data = write("eight.json", jobs(5, 8))
    flags = [data, "--force-derived", 10**6, "--upper", "none", "--threads", 1]
    (truth,) = solve(JOBS, *flags)
    for first in range(30, 330, 13):
        for result in solve(JOBS, *flags, "--fail-allocation", first, status=None):
            assert result["bound"] is None or result["bound"] <= truth["cost"]
            assert result["status"] != "optimal" or result["cost"] == truth["cost"]


@pytest.fixture
def huge(write):
    """Its first graph alone takes many seconds."""
    return write("huge.json", jobs(6, 600, longest=60))


def test_the_time_limit_holds_while_it_works(solve, huge):
    (result,) = solve(JOBS, huge, "--force-derived", 10**9, "--time-limit", 0.3)
    assert (result["stopped"], result["branched"]) == ("time", 0)


def test_ctrl_c_stops_it(bbpc, spec_file, huge):
    command = [bbpc, "run", spec_file(JOBS), huge, "--backend", "tcc", "--json"]
    command += ["--force-derived", str(10**9)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert any(b"best" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    assert (result["stopped"], result["status"], result["branched"]) == ("signal", "feasible", 0)


def test_a_checkpoint_resumes_with_it(solve, thirty, tmp_path):
    (whole,) = solve(JOBS, thirty, "--threads", 1)
    flags = [thirty, "--threads", 1, "--checkpoint", tmp_path / "saved"]
    (stopped,) = solve(JOBS, *flags, "--node-limit", whole["branched"] - 200)
    assert stopped["stopped"] == "nodes"
    for _ in range(2):  # the second finds it finished
        (resumed,) = solve(JOBS, *flags)
        assert (resumed["status"], resumed["cost"]) == ("optimal", whole["cost"])


def test_the_report_names_it(solve, thirty, tmp_path):
    solve(JOBS, thirty, "--report", tmp_path / "run.html")
    assert re.search(r"L: bound(<[^>]*>\s*)+derived", (tmp_path / "run.html").read_text())


@pytest.mark.parametrize(
    ("rule", "proved"),
    [
        ("= a.placed == b.placed and a.time == b.time and b.paid >= a.paid;", [None]),
        ("= a.depth == b.depth and a.time <= b.time and a.paid < b.paid;", ["w is never negative"]),
        (
            "{ if a.placed != b.placed or a.time != b.time { return false; }"
            " return a.paid <= b.paid; }",
            [None],
        ),
        ("= a.placed == b.placed and a.paid <= b.paid;", []),
        ("= a.time == b.time and a.paid <= b.paid;", []),
        ("= a.placed == b.placed and (a.time == b.time or a.paid <= b.paid);", []),
        ("= a.placed == b.placed and a.time <= b.time and a.paid >= b.paid;", []),
    ],
)
def test_check_proves_a_rule_that_asks_no_less(bbpc, spec_file, write, rule, proved):
    text = spec(f"time = max(time, due[j] // 2) + p[j]; {LATE}", more=f"dominance own(a, b) {rule}")
    data = write("four.json", jobs(7, 4))
    (findings,) = bbpc.json("check", spec_file(text), data, "--as-given", status=None)
    assert [proof["if"] for proof in findings["proved"]] == proved


@pytest.mark.plain
def test_compare_and_tune_try_it(bbpc, spec_file, thirty):
    stated = spec_file(spec(more=OWN_BOUND + "search plain { select = DFS; }"))
    results = bbpc.json("compare", stated, thirty, "--backend", "tcc", "--node-limit", 10**6)
    statuses = {result["search"]: result["status"] for result in results}
    assert statuses == {"plain": "feasible", "plain + derived": "optimal"}
    (tuned,) = bbpc.json("tune", stated, thirty, "--backend", "tcc", "--budget", 4)
    assert "derived" in tuned["search"]["bound"]


@pytest.mark.parametrize(
    "step",
    [
        "paid += w[j] * max(0, sum(p[i] for i in placed) - due[j]);",
        "let left = sum(p[i] for i in Jobs if i not in placed);"
        "paid += w[j] * max(0, sum(p[i] for i in Jobs) - left - due[j]);",
    ],
)
def test_a_sum_over_the_set_is_as_good_as_a_state(solve, thirty, step):
    (usual,) = solve(JOBS, thirty, "--threads", 1)
    (result,) = solve(spec(step), thirty, "--threads", 1, "--node-limit", 100_000)
    assert (result["status"], result["cost"]) == ("optimal", usual["cost"])


@pytest.mark.parametrize("time", ["time = 0", "time = 0.0"])
def test_real_costs_are_proved_although_many_orders_tie(solve, write, time):
    data = write("sixty.json", jobs(8, 60))
    (whole,) = solve(JOBS, data, "--threads", 1)
    text = (
        JOBS.replace("paid = 0", "paid = 0.0")
        .replace("w[j] *", "w[j] / 7 *")
        .replace("time = 0", time)
    )
    (result,) = solve(text, data, "--threads", 1, "--node-limit", 100_000)
    assert (result["status"], result["cost"]) == ("optimal", pytest.approx(whole["cost"] / 7))


def test_a_missing_arc_counts_even_where_the_cost_ignores_it(solve, write):
    # The cheaper way to place 1 and 2 ends with the job that 3 cannot follow.
    step = "if depth > 1 { time += gap[order[depth - 1], j]; } paid += depth * w[j];"
    text = spec(step).replace("permute", "param gap[Jobs, Jobs]: int;\npermute")
    gaps = [[0, 0, 0], [0, 0, None], [None, None, 0]]
    data = write("three.json", {"p": [1] * 3, "w": [2, 1, 1], "due": [0] * 3, "gap": gaps})
    assert solve(text, data, "--upper", "none")[0]["order"] == [2, 1, 3]
