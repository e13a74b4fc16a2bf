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
        "fields": head.count("\nnode "),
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


def test_the_shape_shows_a_real_change(bbpc, examples, spec_file):
    plain = rewrites.tidy((examples / "tsptw.bbp").read_text())
    for old, new in [("a.here == b.here", "a.here <= b.here"), ("extra_out[j] for", "d[here, j] for")]:
        assert shape(bbpc, spec_file(plain.replace(old, new))) != shape(bbpc, spec_file(plain))
