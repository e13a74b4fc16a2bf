"""bbpc compare and bbpc tune."""

import csv
import json
import random
import re
import signal
import subprocess

import pytest
from test_report import Page

SEQUENCING = """
problem sequencing;
param n: int;
range Jobs = 1..n;
param duration[Jobs]: int;
param weight[Jobs]: int;
permute Jobs;
state time = 0;
state total = 0;
append j { time += duration[j]; total += weight[j] * time; }
cost = total;
bound so_far = total;
bound each_next = total + sum(weight[j] * (time + duration[j]) for j in remaining);
dominance cheaper(a, b) = a.placed == b.placed and a.total <= b.total;
"""
POOR = "search { select = LIFO; eliminate = none; dominance = none; bound = none; upper = none; }\n"
UNSOUND = SEQUENCING.replace("a.total <= b.total", "a.total >= b.total")


@pytest.fixture
def instance(write):
    def make(n, seed=0):
        generator = random.Random(seed)
        data = {key: [generator.randint(1, 50) for _ in range(n)] for key in ("duration", "weight")}
        return write(f"jobs{n}_{seed}.json", data)

    return make


def words(text):
    return " ".join(text.split())


def cells(text):
    return [re.split(r"  +", line) for line in text.split("\n\n")[0].splitlines()]


@pytest.mark.parametrize(
    ("example", "name", "line"),
    [
        ("llb1", "LLB-1", "dominance"),
        ("llb2", "LLB-2", "bound"),
        ("fifo1", "FIFO-1", "dominance"),
        ("lifo1", "LIFO-1", "dominance"),
    ],
)
def test_each_counterexample_shows_its_anomaly(bbpc, examples, example, name, line):
    output = words(bbpc("compare", examples / "paper" / f"{example}.bbp").stdout)
    assert f"Anomaly {name} on {example}: 'bb1' makes the stronger choice of {line}" in output


def test_the_table_has_ratios_and_geometric_means(bbpc, spec_file, instance):
    flags = [
        "--eliminate",
        "none",
        "--eliminate",
        "AS/DB,DB/AS",
        "--select",
        "FIFO",
        "--upper=none",
    ]
    output = bbpc(
        "compare", spec_file(SEQUENCING), instance(3), instance(5), *flags, "--backend=tcc"
    )
    rows = cells(output.stdout)
    assert [row[4:6] for row in rows[1:5]] == [
        ["16", "1.00"],
        ["13", "0.81"],
        ["326", "1.00"],
        ["79", "0.24"],
    ]
    assert rows[5][:5] == ["geometric mean", "eliminate=none", "2/2 solved", "72", "1.00"]
    assert rows[6][:5] == ["geometric mean", "eliminate=AS/DB,DB/AS", "2/2 solved", "32", "0.44"]
    assert len({len(line) for line in output.stdout.split("\n\n")[0].splitlines()}) == 1


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ("--select LLB --eliminate none --eliminate U/DBAS", "Theorem 1 guarantees"),
        ("--select LIFO --bound so_far --bound each_next", "Theorem 2 guarantees"),
        ("--select LLB --upper none --upper [1,2,3,4,5]", "Theorem 3 guarantees"),
        ("--select DFS --bound so_far --bound all", "cover only LLB, FIFO and LIFO"),
        ("--select FIFO --select LIFO", "hold B and S fixed"),
    ],
)
def test_a_change_of_one_line_gets_its_theorem(bbpc, spec_file, instance, flags, note):
    done = bbpc("compare", spec_file(SEQUENCING), instance(5), *flags.split(), "--backend=tcc")
    assert note in words(done.stdout)
    assert "Anomaly" not in done.stdout


def test_json_and_csv_give_each_combination_under_the_limits(bbpc, spec_file, instance):
    arguments = ["compare", spec_file(SEQUENCING + POOR), instance(9), "--node-limit", 7]
    arguments += ["--select=FIFO", "--select=LLB", "--finish=full", "--finish=early"]
    names = [f"select={s} finish={f}" for s in ("FIFO", "LLB") for f in ("full", "early")]
    results = bbpc.json(*arguments)
    assert [(r["search"], r["branched"]) for r in results] == [(name, 7) for name in names]
    rows = list(csv.DictReader(bbpc(*arguments, "--csv").stdout.splitlines()))
    assert [row["search"] for row in rows] == names


@pytest.mark.plain
def test_varying_the_dominance_leaves_the_selection_alone(bbpc, spec_file, instance):
    def generated(*flags):
        flags += ("--dominance=none", "--dominance=cheaper", "--upper=none", "--threads=1")
        run = bbpc("compare", spec_file(SEQUENCING), instance(6), "--backend=tcc", "--json", *flags)
        return [json.loads(line)["generated"] for line in run.stdout.splitlines()]

    assert generated() == generated("--select=BEAM") != generated("--select=DFS")


def test_optimised_code_gives_the_same_counts(bbpc, examples):
    results = bbpc.json("compare", examples / "paper" / "llb1.bbp", "--backend", "cc")
    assert [(r["search"], r["generated"]) for r in results] == [("bb1", 23), ("bb2", 18)]


@pytest.mark.parametrize("command", ["compare", "tune"])
def test_searches_that_disagree_are_an_error(bbpc, spec_file, instance, command):
    flags = ["--dominance=none", "--dominance=cheaper", "--select=FIFO", "--upper=none"]
    done = bbpc(command, spec_file(UNSOUND), instance(6), *flags, "--backend=tcc", status=1)
    assert "THE SEARCHES DISAGREE" in done.stderr
    assert "bbpc check" in done.stderr
    assert "search {" not in done.stdout


def test_one_bad_file_does_not_lose_the_comparison(bbpc, spec_file, instance, write):
    done = bbpc("compare", spec_file(SEQUENCING), write("bad.json", "{"), instance(3), status=1)
    assert "bad.json" in done.stderr
    assert cells(done.stdout)[1][2] == "optimal"


@pytest.mark.parametrize("command", ["compare", "tune"])
def test_a_sextuple_that_cannot_work_is_refused(bbpc, spec_file, instance, command):
    done = bbpc(command, spec_file(SEQUENCING), instance(3), "--bound=all", "--bound=x", status=2)
    assert "unknown bound 'x'" in done.stderr


def test_the_comparison_makes_a_page(bbpc, examples, tmp_path):
    bbpc("compare", examples / "paper" / "llb2.bbp", "--report", tmp_path / "page.html")
    page = Page(tmp_path / "page.html")
    assert [row["generated"] for row in page.table("instance")[:2]] == ["15", "11"]
    assert [row["bound"] for row in page.table("search")] == ["stronger", "weaker"]
    assert "Anomaly LLB-2" in page.text
    assert "instances solved" in page.text


def test_tune_replaces_a_poor_search_with_a_block_to_paste(bbpc, solve, write, instance, tmp_path):
    spec, data = write("poor.bbp", SEQUENCING + POOR), instance(11)
    done = bbpc("tune", spec, data, "--budget", 1.5, "--report", tmp_path / "page.html")
    assert spec.read_text() == SEQUENCING + POOR
    assert "best so far" in done.stderr
    assert "Gain:" in done.stdout
    [tuned] = solve(SEQUENCING + done.stdout, data)
    assert tuned["status"] == "optimal"
    assert tuned["generated"] < 10**6  # the poor search generates 108 million
    assert "the winner" in Page(tmp_path / "page.html").table("search")[0]["search"]


def test_tune_keeps_to_the_flags_and_ranks_by_gap_where_none_finishes(bbpc, spec_file, instance):
    flags = ["--select=LLB", "--bound=none", "--bound=each_next", "--upper=greedy", "--finish=full"]
    flags += ["--eliminate=all", "--dominance=none", "--node-limit=50", "--backend=tcc"]
    [result] = bbpc.json("tune", spec_file(SEQUENCING + POOR), instance(30), *flags)
    assert (result["search"]["select"], result["search"]["bound"]) == ("LLB_FIFO", "each_next")
    assert (result["tried"], result["solved"], result["gain"]) == (3, 0, None)
    assert 0 < result["gap"] < 1


def test_tune_gives_the_best_so_far_on_an_interrupt(bbpc, spec_file, instance):
    command = [bbpc, "tune", spec_file(SEQUENCING), instance(60), "--budget=1000", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert any("best so far" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    assert process.returncode == 0
    assert json.loads(output)["block"].startswith("search {")


@pytest.mark.plain
def test_tune_builds_the_winner(bbpc, spec_file, instance, tmp_path):
    flags = ["--select=FIFO", "--eliminate=AS/DB,DB/AS", "--dominance=all", "--upper=none"]
    solver, data = tmp_path / "solver", instance(6)
    bbpc("tune", spec_file(SEQUENCING + POOR), data, *flags, "--budget=1", "-o", solver)
    solved = subprocess.run([solver, data, "--json"], capture_output=True, check=True)
    assert json.loads(solved.stdout)["max_active"] < 40


def test_tune_will_not_write_over_the_spec(bbpc, write, instance):
    spec = write("mine.bbp", SEQUENCING)
    assert "overwrite" in bbpc("tune", spec, instance(3), "-o", spec, status=2).stderr
    assert spec.read_text() == SEQUENCING
