"""Files of the kinds that people have, with the optimum or the message that each must give."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "data_cases"
LINES = [line for line in (CASES / "expected.txt").read_text().splitlines() if line[0] != "#"]


@pytest.mark.parametrize("line", LINES, ids=lambda line: " ".join(line.split(" | ")[:2]))
def test_case(bbpc, examples, line):
    name, command, optima, words = (part.strip() for part in line.split("|"))
    spec, *arguments = command.split()
    spec = spec if (CASES / name / spec).exists() else examples / spec
    flags = ["--backend", "tcc", "--json", "--quiet"]
    done = bbpc("run", spec, *arguments, *flags, cwd=CASES / name, status=0 if optima else None)
    assert words in done.stderr if words else done.stderr == ""
    if optima:
        results = [json.loads(result) for result in done.stdout.splitlines()]
        assert {result["status"] for result in results} == {"optimal"}
        expected = [float(optimum) for optimum in optima.split(",")]
        assert [result["cost"] for result in results] == pytest.approx(expected, abs=1e-5)
