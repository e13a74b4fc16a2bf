"""A solver's command line, and its results as text, JSON and CSV."""

import csv
import io
import re
import subprocess

import pytest
import walk

QUEUE = """problem queue;
param n: int;
range Jobs = 1..n;
param weight[Jobs]: int;
permute Jobs;
state total = 0;
append j { require weight[j] >= 0; total += weight[j] * depth; }
cost = total;
output share = total / 4;
output status = total > 5;
output done = placed;
output waiting = [weight[j] for j in remaining];
"""
LABELS = ["=1+1", 'a "b", c', "\x1b[2Jx", "Zoë 中", "@home", "-x"]


@pytest.fixture
def run(bbpc, spec_file):
    def run_spec(spec, *arguments, **options):
        return bbpc("run", spec_file(spec), "--backend", "tcc", *arguments, **options)

    return run_spec


@pytest.fixture
def labelled(write):
    table = io.StringIO()
    rows = [[label, len(LABELS) - i] for i, label in enumerate(LABELS)]
    csv.writer(table).writerows([["job", "weight"], *rows])
    return write("=jobs.csv", table.getvalue())


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def test_text(run):
    lines = run(QUEUE, "-D", "weight=[1, 5]").stdout.splitlines()
    assert lines[:-2] == [
        "status   optimal",
        "cost     7",
        "order    2 1",
        "",
        "position  Jobs  share  status    done  waiting",
        "       1     2   1.25   false     {2}      [1]",
        "       2     1   1.75    true  {1, 2}       []",
        "",
    ]
    assert re.fullmatch(r"nodes    \d+ generated, \d+ branched, \d+ max active", lines[-2])
    assert re.fullmatch(r"time     [\d.]+ m?s", lines[-1])


def test_json(solve):
    [result] = solve(QUEUE, "-D", "weight=[1, 5]", "--threads", 1)
    for key in ("generated", "branched", "max_active", "seconds", "memory"):
        assert result.pop(key) > 0
    assert result == {
        "problem": "queue",
        "instance": None,
        "status": "optimal",
        "stopped": "done",
        "cost": 7,
        "bound": 7,
        "gap": 0,
        "order": [2, 1],
        "outputs": {
            "share": [1.25, 1.75],
            "status": [False, True],
            "done": [[2], [1, 2]],
            "waiting": [[1], []],
        },
        "threads": 1,
        "lane_bits": 0,
        "format": 1,
    }


def test_no_order_and_the_empty_order(solve, run, write):
    files = [write("none.json", {"weight": [1, -1]}), write("empty.json", {"weight": []})]
    none, empty = solve(QUEUE, *files)
    assert [none[key] for key in ("status", "cost", "bound", "order")] == ["infeasible"] + [
        None
    ] * 3
    assert [empty[key] for key in ("status", "cost", "order")] == ["optimal", 0, []]
    rows = rows_of(run(QUEUE, *files, "--csv").stdout)
    assert [(row["status"], row["cost"], row["waiting"]) for row in rows] == [
        ("infeasible", "", ""),
        ("optimal", "0", ""),
    ]
    assert "no order meets the requirements" in run(QUEUE, *files).stdout


def test_a_large_cost_keeps_every_digit(solve):
    shift = 2**62 + 1
    assert solve(walk.SPEC, "-D", f"shift={shift}")[0]["cost"] == walk.optimum() + shift


def test_labels_stay_text_in_json_and_on_a_terminal(solve, run, labelled):
    assert solve(QUEUE, labelled)[0]["labels"] == LABELS
    text = run(QUEUE, labelled).stdout
    assert "\x1b" not in text and "\\x1b[2Jx" in text and "Zoë 中" in text


def test_csv_has_a_row_per_position_and_no_formula(run, labelled):
    text = run(QUEUE, labelled.name, "--csv", cwd=labelled.parent).stdout
    rows = rows_of(text)
    assert text.startswith("\ufeff")
    assert [row["label"] for row in rows] == [
        "'=1+1",
        'a "b", c',
        "\\x1b[2Jx",
        "Zoë 中",
        "'@home",
        "'-x",
    ]
    assert [(row["position"], row["item"]) for row in rows] == [(k, k) for k in "123456"]
    assert {(row["instance"], row["status"], row["cost"]) for row in rows} == {
        ("'=jobs.csv", "optimal", "56")
    }
    assert (rows[1]["share"], rows[1]["output.status"], rows[1]["done"]) == ("4", "true", "{1, 2}")


def test_csv_summary_has_a_row_per_result(run, write):
    files = [write("a.json", {"weight": [1, 5]}), write("b.json", {"weight": [3]})]
    rows = rows_of(run(QUEUE, *files, "--csv-summary").stdout)
    assert [(row["format"], row["cost"], row["order"]) for row in rows] == [
        ("1", "7", "[2, 1]"),
        ("1", "3", "[1]"),
    ]


def test_all_orders_are_printed_in_each_format(run):
    flags = ["-D", "weight=[2, 2]", "--all"]
    assert "orders   2 of that cost\n         1 2\n         2 1\n" in run(QUEUE, *flags).stdout
    rows = rows_of(run(QUEUE, *flags, "--csv").stdout)
    assert [row["solution"] + row["item"] for row in rows] == ["11", "12", "22", "21"]


def test_a_bad_file_does_not_lose_the_others(run, write, tmp_path):
    files = [
        write("good.json", {"weight": [1]}),
        write("broken.json", '{"weight": [1,'),
        tmp_path / "absent.json",
        write("huge.json", {"weight": [2**62, 2**62]}),
        write("last.json", {"weight": [2]}),
    ]
    done = run(QUEUE, *files, "--csv-summary", status=1)
    assert [row["cost"] for row in rows_of(done.stdout)] == ["1", "2"]
    assert all(str(path) in done.stderr for path in files[1:4])


@pytest.mark.parametrize("flag", ["--json", "--help"])
def test_a_full_disk_is_noticed(build_solver, flag):
    with open("/dev/full", "w") as full:
        done = subprocess.run([build_solver(walk.SPEC), flag], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"cannot write the output: No space left" in done.stderr


def test_help_and_version(build_solver):
    solver = build_solver(walk.SPEC)
    text = solver("--help").stdout
    assert "modulus: int (optional)" in text and "--time-limit SECONDS" in text
    assert "fail-allocation" not in text
    assert solver("--version").stdout.startswith("walk solver (bbpc) ")


def test_flags_in_every_spelling(build_solver, write, tmp_path):
    write("--odd.json", {"n": 4})
    flags = ["-Dshift=1", "--define=modulus=5", "--node-limit=1e6", "--memory-limit", "0.5 GiB"]
    done = build_solver(walk.SPEC)(*flags, "--lanes=NONE", "--", "--odd.json", cwd=tmp_path)
    assert f"cost     {walk.optimum(4, shift=1, modulus=5)}\n" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--time-limt 3", "unknown option '--time-limt'; did you mean '--time-limit'?"),
        ("-x", "unknown option '-x'"),
        ("--time-limit", "--time-limit needs a value: SECONDS"),
        ("--time-limit 3s", "--time-limit takes a number of at least 0, not '3s'"),
        ("--time-limit nan", "--time-limit takes a number of at least 0, not 'nan'"),
        ("--node-limit 1.5", "--node-limit takes a whole number of at least 0, not '1.5'"),
        ("--threads 0", "--threads takes a whole number from 1 to 4096, not '0'"),
        ("--gap 5", "--gap takes a number from 0 to 1, not '5'"),
        ("--memory-limit 2X", "--memory-limit takes a size such as 512M or 2G, not '2X'"),
        ("--lanes 8", "--lanes takes one of auto|16|32|64|none, not '8'"),
        ("--json=yes", "--json takes no value"),
        ("--json --csv", "choose one of --json, --csv and --csv-summary"),
        ("--all --gap 0.1", "--all needs the exact optimum, so it cannot go with --gap"),
        ("--trace --csv", "--trace goes with text or --json, not with CSV"),
        ("-D n", "-D takes NAME=VALUE or NAME=@FILE, not 'n'"),
    ],
)
def test_a_wrong_command_line(build_solver, arguments, message):
    done = build_solver(walk.SPEC)(*arguments.split(), status=2)
    assert done.stdout == "" and f": error: {message}\n" in done.stderr
