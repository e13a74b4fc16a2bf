"""What was written against the first release keeps working, and what it stored still opens."""

import csv
import json
import re
import runpy
import shutil
import struct
import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "released"
LIBRARY = FOLDER / "examples" / "library"


def table(name):
    return {row[0]: row[1:] for row in map(str.split, (FOLDER / name).read_text().splitlines())}


RUNS = table("runs.txt")
SAVED = [name for name in RUNS if (FOLDER / "checkpoints" / f"{name}.checkpoint").exists()]
# These state their whole sextuple, so they keep their trees.
STATED = [name for name, words in RUNS.items() if re.search("paper|held_karp", words[0])]
# What may differ from one build to the next, for the same order.
MEASURES = {"generated", "branched", "max_active", "seconds", "memory", "threads", "lane_bits"}


def stored(name):
    return json.loads((FOLDER / "results" / f"{name}.json").read_text())


@pytest.fixture
def run(bbpc):
    def run_today(name, *flags):
        command = ["run", *RUNS[name], "--backend", "tcc", "--threads", 1, *flags]
        return bbpc(*command, cwd=FOLDER).stdout

    return run_today


@pytest.mark.parametrize("name", RUNS)
def test_its_specs_and_data_give_its_results(run, name):
    then, now = stored(name), json.loads(run(name, "--json"))
    assert then.keys() <= now.keys()
    keys = ["problem", "instance", "status", "stopped", "cost", "bound", "gap", "format", "orders"]
    keys += ["generated", "branched", "max_active", "order"] if name in STATED else []
    assert {key: now.get(key) for key in keys} == {key: then.get(key) for key in keys}


@pytest.mark.parametrize("name", [name for name in RUNS if not name.startswith("select_")])
def test_its_results_start_a_run(run, name):
    then = stored(name)
    now = json.loads(run(name, "--json", "--upper", f"@results/{name}.json", "--node-limit", 0))
    keys = then.keys() - MEASURES - {"status", "stopped", "bound", "gap", "orders"}
    assert {key: now[key] for key in keys} == {key: then[key] for key in keys}


@pytest.mark.parametrize("form", ["csv", "csv-summary"])
@pytest.mark.parametrize("name", ["tardiness", "tsptw_real"])
def test_its_csv_keeps_its_columns(run, name, form):
    then = list(csv.DictReader((FOLDER / "results" / f"{name}.{form}").read_text().splitlines()))
    today = run(name, f"--{form}", "--upper", f"@results/{name}.json")
    for old, new in zip(then, csv.DictReader(today.splitlines()), strict=True):
        assert list(new)[: len(old)] == list(old)
        assert all(new[column] == old[column] for column in old.keys() - MEASURES)


@pytest.mark.parametrize("name", SAVED)
def test_its_checkpoints_resume(run, name, tmp_path):
    saved = Path(shutil.copy(FOLDER / "checkpoints" / f"{name}.checkpoint", tmp_path))
    [branched] = struct.unpack_from("<q", saved.read_bytes(), 12 + 11 * 8)
    held = json.loads(run(name, "--json", "--checkpoint", saved, "--node-limit", 0))
    assert held["branched"] == branched > 0
    # What today's build has saved in its place must resume too.
    then, now = stored(name), json.loads(run(name, "--json", "--checkpoint", saved))
    assert (now["status"], now["cost"]) == ("optimal", then["cost"])
    assert now.get("orders") == then.get("orders")
    assert now["branched"] >= branched


@pytest.mark.parametrize(("command", "flags"), table("flags.txt").items())
def test_its_flags_remain(bbpc, command, flags):
    text = bbpc(*([] if command == "build" else [command]), "--help").stdout
    assert set(flags) <= set(re.findall(r"--[\w-]+", text))


@pytest.fixture(scope="module")
def lateness(bbpc, tmp_path_factory):
    """The library's object file, beside its header."""
    stem = tmp_path_factory.mktemp("released") / "lateness"
    bbpc(LIBRARY / "lateness.bbp", "--library", "-o", stem)
    subprocess.run(["cc", "-fPIC", "-c", "-o", f"{stem}.o", f"{stem}.c"], check=True)
    return stem.with_suffix(".o")


def test_its_c_program_runs_and_its_api_is_whole(lateness, link_flags, write, tmp_path):
    header = (FOLDER / "library.h").read_text()
    declarations = re.findall(r"^(?:typedef )?\w[^;{\n]*\([^;]*\);", header, re.MULTILINE)
    functions = re.findall(r"(bbp_solver_\w+)\(", "".join(declarations))
    codes = re.findall(r"(BBP_SOLVER_\w+) = (\d+)", header)
    assert (len(functions), len(codes)) == (21, 6)
    lines = ['#include "lateness.h"', *declarations]
    lines += [f'_Static_assert({name} == {value}, "");' for name, value in codes]
    lines += [f"void *const uses_{name} = (void *){name};" for name in functions]
    sources = [LIBRARY / "plan.c", write("api.c", "\n".join(lines)), lateness]
    program = tmp_path / "plan"
    command = ["cc", "-Wall", "-Werror", "-I", lateness.parent, "-o", program]
    subprocess.run([*command, *sources, *link_flags], check=True)
    lines = subprocess.run([program], capture_output=True, text=True, check=True).stdout.split("\n")
    assert lines[0] == "optimal, total lateness 19" and lines[6].endswith(" ends at 27")


@pytest.mark.plain
def test_its_python_class_runs(lateness, link_flags, tmp_path):
    library = tmp_path / "liblateness.so"
    subprocess.run(["cc", "-shared", "-o", library, lateness, *link_flags], check=True)
    model = runpy.run_path(LIBRARY / "plan.py")["Model"](str(library), "lateness")
    seen = []
    data = {"duration": [4, 1, 2], "due": [0, 0, 0]}
    result = model.solve(data, lambda *found: seen.append(found), time_limit=60)
    assert (result["status"], result["outputs"]) == ("optimal", {"finished": [1, 3, 7]})
    assert seen[-1] == (11, [2, 3, 1])
