"""How a spec is spelt changes neither its search nor the loops that are left in its fast code."""

import re

import pytest
import rewrites
from optima import costs, generators

HOT = r"fast (?!prove_width|root)\w+|checked (dominates|key)$"


def shape(bbpc, spec):
    """What decides the work for a node: the fields, the lanes, the key and each nest of loops."""
    head, *procedures = bbpc("explain", spec, "--dump-after", "kernels").stdout.split("\n\n")
    found = {
        "fields": len(re.findall(r"^node \w*\D\b", head, flags=re.M)),
        "lanes": re.findall(r"\d+ quick bounds.*|kernel .*", head),
    }
    for procedure in procedures:
        title, *lines = procedure.splitlines()
        if name := re.match(HOT, title):
            found[name[0]] = (procedure.count("hash("), list(loops(lines)))
    return found


def loops(lines):
    enclosing = []
    for line in lines:
        indent = len(line) - len(line.lstrip())
        enclosing = [outer for outer in enclosing if outer < indent]
        if loop := re.match(r"\s*(?:\S+: )?(?:for \S+ in (.*)|loop)", line):
            enclosing.append(indent)
            kind = "range" if re.match(r"[^{]*\.\.", loop[1] or "") else "members"
            yield len(enclosing), kind if loop[1] else "while"


def counts(results):
    return [(one["status"], one["cost"], one["branched"], one["generated"]) for one in results]


@pytest.mark.parametrize("example", sorted(costs.COSTS))
def test_a_rewritten_example_does_the_same_work(bbpc, examples, spec_file, solve, write, example):
    plain = rewrites.tidy((examples / f"{example}.bbp").read_text())
    instances = generators.generate(example, [1, 5, 7, 8], 1)
    files = [write(f"{k}.json", data) for k, data in enumerate(instances)]
    flags = ["--threads", 1, "--upper", "none"]
    expected = shape(bbpc, spec_file(plain)), counts(solve(plain, *files, *flags))
    assert "fast cost" in expected[0]
    spellings = {rewrite.__name__: rewrite(plain) for rewrite in rewrites.REWRITES}
    spellings = {name: text for name, text in spellings.items() if text != plain}
    assert len(spellings) >= 5
    for name, text in spellings.items():
        assert shape(bbpc, spec_file(text)) == expected[0], name
        assert counts(solve(text, *files, *flags)) == expected[1], name


FLOW = """problem flow;
param n: int; param m: int; range Jobs = 1..n; range Machines = 1..m; range Twins = 1..n;
param p[Machines, Jobs]: int;
permute Jobs;
state front[Machines] = 0;
append j { STEP }
cost = front[m];
bound machine { BOUND }
search { select = DFS; }
"""
STEP = "var t = 0; for k in Machines { t = max(t, front[k]) + p[k, j]; front[k] = t; }"
BOUND = "return max(front[k] + sum(p[k, j] for j in remaining) for k in Machines);"
BY_HAND = {
    STEP: [
        "front[1] += p[1, j];for k in 2..m { front[k] = max(front[k], front[k - 1]) + p[k, j]; }",
        "for k in Machines { front[k] = max(front[k], k > 1 ? front[k - 1] : 0) + p[k, j]; }",
        "var t = 0; for k in 0..m - 1 { t = max(t, front[k + 1]) + p[k + 1, j]; front[k + 1] = t; }",
        "var t = 0; var k = 1;"
        "while true { if k > m { break; } t = max(t, front[k]) + p[k, j]; front[k] = t; k += 1; }",
    ],
    BOUND: [
        "return max(front[k] + sum(j in placed ? 0 : p[k, j] for j in Jobs) for k in 1..m);",
        "return -min(-front[k] - sum(p[k, j] for j in Jobs - placed) for k in reversed(Machines));",
        "let left = [j for j in remaining];"
        "return max(front[k] + sum(p[k, j] for j in left) for k in Machines);",
        "let left: set of Twins = remaining;"
        "return max(front[k] + sum(p[k, j] for j in left) for k in Machines);",
        "var load[Machines] = 0; for j in remaining { for k in Machines { load[k] += p[k, j]; } }"
        "return max(front[k] + load[k] for k in Machines);",
        "var most = 0; var k = 0;"
        "while k < m { k += 1; most = max(most, front[k] + sum(p[k, j] for j in remaining)); }"
        "return most;",
        "return max(front[m + 1 - k] + sum(p[m + 1 - k, j] for j in remaining) for k in Machines);",
    ],
}


@pytest.mark.parametrize(("old", "new"), [(old, new) for old in BY_HAND for new in BY_HAND[old]])
def test_a_spelling_by_hand_gives_the_same_filter(bbpc, spec_file, solve, write, old, new):
    plain = FLOW.replace("STEP", STEP).replace("BOUND", BOUND)
    data = write("data.json", generators.generate("flowshop", [7], 1)[0])
    found = [
        (
            shape(bbpc, spec_file(text))["fast filter_append"],
            counts(solve(text, data, "--threads", 1)),
        )
        for text in (plain, plain.replace(old, new))
    ]
    assert found[0][0] == (0, [(1, "range")])
    assert found[1] == found[0]


def test_the_shape_shows_a_real_change(bbpc, root, spec_file):
    plain = rewrites.tidy((root / "tests/released/examples/tsptw.bbp").read_text())
    for old, new in [
        ("a.here == b.here", "a.here <= b.here"),
        ("extra_out[j] for", "d[here, j] for"),
    ]:
        assert shape(bbpc, spec_file(plain.replace(old, new))) != shape(bbpc, spec_file(plain))
