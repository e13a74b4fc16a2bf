"""What the tests of data files share: specs that show what was read, and a way to run many files."""

import json
import re

import pytest

# Every order costs 0, and the outputs show what was read.
COLUMNS = """
problem columns;
param n: int;
range Jobs = 1..n;
param duration[Jobs]: int;
param due_date[Jobs]: real;
input sized { read n, duration, due_date; }
input bare { read duration, due_date; }
permute Jobs;
cost = 0;
output a = duration[order[depth]];
output b = due_date[order[depth]];
"""

MATRIX = """
problem matrix;
param n: int;
param m: int;
range Jobs = 1..n;
range Machines = 1..m;
param p[Machines, Jobs]: int;
input by_machine { read n, m, p; }
input by_job { read n, m; for j in Jobs { for k in Machines { read p[k, j]; } } }
input pairs { read n, m; for j in Jobs { for k in Machines { read _, p[k, j]; } } }
permute Jobs;
cost = 0;
output first = p[1, order[depth]];
output last = p[m, order[depth]];
"""

TYPES = """
problem types;
param n: int;
range Jobs = 0..n - 1;
param rush[Jobs]: bool;
param after[Jobs]: set of Jobs;
param sizes: list of real = [0.5];
param scale: int = 1;
permute Jobs;
cost = scale * sum(x for x in sizes);
output a = rush[order[depth]] ? 1 : 0;
output b = sum(10 + i for i in after[order[depth]]);
"""

TOUR = """
problem tour;
param n: int;
range Cities = 1..n;
param d[Cities, Cities]: int;
input tsplib(n, d);
permute Cities;
cost = 0;
output a = d[order[depth], 1];
output b = d[order[depth], 2];
output c = d[order[depth], 3];
"""


def by_item(result, column):
    return [value for _, value in sorted(zip(result["order"], column, strict=True))]


def values(result):
    return [by_item(result, column) for column in result["outputs"].values()]


def labels(result):
    return by_item(result, result["labels"]) if result.get("labels") else None


@pytest.fixture
def run(bbpc, spec_file, write, tmp_path):
    """run(spec, {name: content}, flags...) returns the results by file, and standard error."""

    def run_files(spec, files, *flags, status=0, **options):
        for name, content in files.items():
            write(name, content)
        arguments = ["run", spec_file(spec), "--backend", "tcc", "--json", *files, *flags]
        done = bbpc(*arguments, status=status, cwd=tmp_path, **options)
        results = [json.loads(line) for line in done.stdout.splitlines()]
        return {r["instance"]: r for r in results if r.get("order") is not None}, done.stderr

    return run_files


@pytest.fixture
def refused(run):
    """refused(spec, {name: (content, "LINE:COLUMN", words)}) checks each file's error."""

    def check(spec, cases, *flags):
        files = {name: case[0] for name, case in cases.items()}
        results, errors = run(spec, files, *flags, status=1)
        assert not results
        messages = re.split(r"\n(?! )", errors)
        for name, (_, place, words) in cases.items():
            start = f"{name}:{place}: error: " if place else f"{name}: error: "
            assert any(m.startswith(start) and words in m for m in messages), (name, errors)

    return check


@pytest.fixture
def reads(run):
    """reads(spec, {name: content or (content, words)}, values) checks that each file gives those
    values, with a message that has the words or else with none. It returns the results."""

    def check(spec, cases, expected, *flags):
        cases = {name: c if isinstance(c, tuple) else (c, None) for name, c in cases.items()}
        results, messages = run(spec, {name: case[0] for name, case in cases.items()}, *flags)
        for name, (_, words) in cases.items():
            own = [m for m in messages.splitlines() if re.match(rf"{re.escape(name)}[:\[]", m)]
            assert values(results[name]) == expected, name
            assert any(words in m for m in own) if words else not own, (name, own)
        return results

    return check
