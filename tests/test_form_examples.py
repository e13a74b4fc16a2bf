"""The examples with choices, optional items or copies, against enumeration and public files."""

import csv
import json
import os

import pytest
from optima import forms

SEED = int(os.environ.get("EXAMPLES_SEED", 1))
each_example = pytest.mark.parametrize("example", forms.VALUES)


@each_example
@pytest.mark.plain
def test_agrees_with_enumeration(example, examples, solve, write):
    sizes = [1, 2, 3] * 2 + [4] * 8 + [5, 5] + [8] * 2 * (example == "car_sequencing")
    instances = [forms.generate(example, size, 100 * SEED + k) for k, size in enumerate(sizes)]
    files = [write(f"{k}.json", data) for k, data in enumerate(instances)]
    optima = [forms.optimum(example, data) for data in instances]
    # A heuristic that finds the optimum would hide a rule that loses it.
    for flags in [], ["--upper", "none"], ["--select", "DFS", "--upper", "none"]:
        results = solve(examples / f"{example}.bbp", *files, *flags)
        for data, optimum, result in zip(instances, optima, results, strict=True):
            assert result["status"] == ("infeasible" if optimum is None else "optimal"), data
            assert result["cost"] == optimum, (flags, data)
            assert optimum is None or forms.recompute(example, data, result) == optimum


@each_example
def test_is_short_and_solves_its_sample(example, examples, solve, bbpc):
    spec, [sample] = examples / f"{example}.bbp", (examples / "data").glob(f"{example}.*")
    assert len(spec.read_text().splitlines()) <= 35
    [result] = solve(spec, sample)
    assert result["status"] == "optimal" and result["outputs"]
    done = bbpc("check", spec, sample, "--json", "--effort", 0.1)
    assert json.loads(done.stdout)["ok"] and "warning" not in done.stderr


@pytest.mark.parametrize(("family", "example"), [("cvrp", "cvrp"), ("optw", "orienteering")])
def test_reads_the_public_files_as_they_are(family, example, examples, shared, solve):
    with open(shared / "hard/optima.tsv") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["problem"] == family]
    files = [shared / "hard" / row["file"] for row in rows]
    flags = ["--upper", "greedy", "--node-limit", 20]
    results = solve(examples / f"{example}.bbp", *files, *flags)
    assert rows
    for file, result in zip(files, results, strict=True):
        data = forms.read(example, file.read_text())
        assert forms.recompute(example, data, result) == result["cost"] > 0
