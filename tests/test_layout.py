"""The layout of the sources: folders in layers, and names that say where they come from."""

import graphlib
import re
import subprocess
from collections import defaultdict

from conftest import ROOT

TOPS = [ROOT / "compiler", ROOT / "runtime"]


def included_folders():
    """For each folder, the others that its files include."""
    graph = defaultdict(set)
    for path in (path for top in TOPS for path in top.rglob("*.[ch]")):
        for name in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE):
            homes = {(top / name).parent for top in TOPS if (top / name).exists()}
            graph[path.parent] |= homes - {path.parent}
    return graph


def test_no_folders_include_each_other():
    graph = included_folders()
    assert ROOT / "runtime" / "core" in graph[ROOT / "runtime" / "search"]
    graphlib.TopologicalSorter(graph).prepare()  # raises an error that lists the cycle


def test_the_runtime_knows_nothing_of_the_compiler():
    compiler, runtime = TOPS
    for folder, others in included_folders().items():
        if folder.is_relative_to(runtime):
            assert not any(other.is_relative_to(compiler) for other in others), folder


def exported(bbpc):
    """The names that libbbp gives the linker, but for the sanitizers' own."""
    command = ["nm", "-gP", "--defined-only", *bbpc.path.parent.glob("libbbp.a")]
    command += bbpc.path.parent.glob("libbbp_mpi.a")
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return re.findall(r"^([A-Za-z]\w*) [A-Z] ", listing, re.MULTILINE)


def test_every_name_of_the_runtime_has_its_modules_prefix(bbpc):
    """A name is bbp_, then a word from the path of its header or source. What generated code
    calls, and the core that every folder uses, need only the bbp_."""
    names, runtime = exported(bbpc), ROOT / "runtime"
    assert "bbp_solver_run" in names
    assert [name for name in names if not name.startswith("bbp_")] == []
    words = defaultdict(set)
    for source in runtime.rglob("*.[ch]"):
        path = source.relative_to(runtime).with_suffix("")
        exempt = {"abi", "core"} & set(path.parts)
        for name in re.findall(r"^\w[^(=\n]*\b(bbp_\w+)[(\[]", source.read_text(), re.MULTILINE):
            words[name] |= set(name.split("_") if exempt else re.split("[/_]", str(path)))
    assert " ".join(name for name in names if name.split("_")[1] not in words[name]) == ""
