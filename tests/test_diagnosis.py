"""What is said where there is no order, or the user's is refused."""

import pytest

SPEC = """problem t;
param n: int; range Items = 1..n;
param takes[Items]: int; param due[Items]: int;
permute Items;
state t = 0;
append j {
    t += takes[j];
    require t >= 0;
    require t <=   # in time
        due[j];
}
cost = t;
"""
LOOKING_AHEAD = SPEC.replace("t >= 0", "all(t + takes[i] <= due[i] for i in remaining)")
IN_TIME = {"line": 9, "text": "require t <= due[j]"}


def test_an_item_that_fits_nowhere_is_named(bbpc, solve, write):
    data = write("jobs.csv", "job,takes,due\ncut,1,1\nweld,5,4\npaint,1,9\npack,1,2\n")
    [result] = solve(SPEC, data)
    assert result["status"] == "infeasible"
    assert result["diagnosis"] == {
        "fails": IN_TIME,
        "unplaced": 2,
        "unplaced_fails": IN_TIME,
        "prefix": [1, 4, 3],
    }
    spec = write("t.bbp", SPEC)
    lines = bbpc("run", spec, data, "--backend", "tcc").stdout.splitlines()
    assert lines[2:5] == [
        f"fails    `require t <= due[j]` ({spec}:9), in 100% of failed tries",
        "unplaced 2 (weld) fits after no prefix that was tried: it always fails "
        f"`require t <= due[j]` ({spec}:9)",
        "prefix   1 4 3 (the longest found: 3 of 4)",
    ]


def test_a_require_that_looks_ahead_does_not_hide_the_item(solve, write):
    [result] = solve(LOOKING_AHEAD, write("a.json", {"takes": [1, 1, 5, 1], "due": [9, 9, 4, 9]}))
    diagnosis = result["diagnosis"]
    assert (diagnosis["unplaced"], diagnosis["unplaced_fails"]) == (3, IN_TIME)
    assert (diagnosis["fails"]["line"], diagnosis["prefix"]) == (8, [])


@pytest.mark.parametrize("upper", ["local", "none"])
def test_an_unknown_result_has_the_longest_prefix(solve, write, upper):
    data = write("a.json", {"takes": [1] * 40, "due": [39] * 40})
    [result] = solve(SPEC, data, "--node-limit", 5, "--upper", upper)
    assert result["status"] == "unknown"
    assert len(set(result["diagnosis"]["prefix"])) == 39
    assert (result["diagnosis"]["fails"], result["diagnosis"]["unplaced"]) == (IN_TIME, None)


def test_a_result_with_an_order_has_none(solve, write):
    [result] = solve(SPEC, write("a.json", {"takes": [1, 1], "due": [2, 1]}))
    assert "diagnosis" not in result


def test_a_missing_arc_is_the_cause(solve, write, examples):
    d = [[0, 1, None], [1, 0, None], [1, 1, 0]]
    [result] = solve(examples / "atsp.bbp", write("a.json", {"d": d}))
    assert result["diagnosis"]["unplaced"] == 3
    assert result["diagnosis"]["prefix"] == [1, 2]


@pytest.mark.parametrize(
    "spec",
    [
        SPEC,
        SPEC.replace("append j", "append j for way in 1..2"),
        SPEC.replace("t += takes[j];", "var k = takes[j]; while k > 0 { k -= k; t += takes[j]; }"),
    ],
    ids=["plain", "choices", "while"],
)
def test_a_refused_order_names_the_require_and_the_position(bbpc, write, spec):
    files = write("t.bbp", spec), write("a.json", {"takes": [1, 1, 1], "due": [3, 3, 1]})
    error = bbpc("run", *files, "--backend", "tcc", "--upper", "[1, 3, 2]", status=1).stderr
    assert "3, at position 2, " in error
    assert f"fails `require t <= due[j]` ({files[0]}:9)" in error


def test_the_longest_prefix_is_long_without_local(solve, write):
    """Taking the items as they come places 30; at best, 60 fit."""
    due = [0, *range(60, 0, -1)]
    data = write("a.json", {"takes": [1] * 61, "due": due})
    [result] = solve(SPEC, data, "--node-limit", 1, "--upper", "none")
    assert result["diagnosis"]["unplaced"] == 1
    assert len(result["diagnosis"]["prefix"]) >= 50
