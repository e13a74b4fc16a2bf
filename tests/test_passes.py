"""What each pass does to a small spec of its own, against tests/passes/PASS.diff.

After a change that is meant, BBPC_UPDATE_GOLDEN=1 writes those files anew. Read what changed.
"""

import difflib
import itertools
import os
import re

import pytest
from conftest import ROOT

FOLDER = ROOT / "tests" / "passes"
PASSES = sorted(path.stem for path in FOLDER.glob("*.bbp"))


def dumps(bbpc, spec):
    """(pass, {title: lines}) for the whole pipeline, in order."""
    flags = ["--dump-after", "all", "--bound", "all", "--dominance", "all"]
    parts = re.split(r"^==== after (\w+)\n", bbpc("explain", spec, *flags).stdout, flags=re.M)
    for name, text in zip(parts[1::2], parts[2::2], strict=True):
        head, *procedures = (part.splitlines() for part in text.strip().split("\n\n"))
        yield name, {"plan": head, **{lines[0]: lines[1:] for lines in procedures}}


def changes(before, after):
    for title in {**before, **after}:
        diff = list(difflib.unified_diff(before.get(title, []), after.get(title, []), n=1))[2:]
        if diff:
            yield f"== {title}"
            yield from ("  ..." if line.startswith("@@") else line for line in diff[1:])


@pytest.mark.parametrize("name", PASSES)
def test_a_pass_does_what_its_golden_file_shows(bbpc, name):
    found = "".join(
        line + "\n"
        for (_, before), (done, after) in itertools.pairwise(
            [("", {}), *dumps(bbpc, FOLDER / f"{name}.bbp")]
        )
        if done == name
        for line in changes(before, after)
    )
    assert found, "the pass does nothing to its spec"
    golden = FOLDER / f"{name}.diff"
    if os.environ.get("BBPC_UPDATE_GOLDEN"):
        golden.write_text(found)
    assert found == golden.read_text()


def test_every_pass_has_a_golden_file(bbpc):
    assert sorted({name for name, _ in dumps(bbpc, FOLDER / "lower.bbp")}) == PASSES
