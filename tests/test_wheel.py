"""The wheel, made from the build under test and installed in a fresh environment."""

import fcntl
import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import nbclient
import nbformat
import pytest
from conftest import Program

pytestmark = pytest.mark.plain
python = Program(sys.executable)
PIP = ["-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
WHEEL = [*PIP, "wheel", "--no-build-isolation", "--no-deps", "--no-index"]


@pytest.fixture(scope="module")
def installed(bbpc, root, session_folder):
    folder = session_folder / "wheel"
    folder.mkdir(exist_ok=True)
    with open(folder / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "bin" / "bbpc").exists():
            python(*WHEEL, "-w", folder, root, env={"BBPC_BUILD": str(bbpc.path.parent)})
            python("-m", "venv", "--without-pip", folder)
            target = ["--python", folder / "bin" / "python"]
            python(*PIP, *target, "install", "--no-index", *folder.glob("*.whl"))
    return folder


def test_it_needs_no_compiler_and_no_other_package(installed, examples, tmp_path):
    spec, data = examples / "flowshop.bbp", examples / "data" / "flowshop.txt"
    program = f"""if True:
        import bbpc, json
        result = bbpc.load({str(spec)!r}).solve({str(data)!r})
        print(json.dumps([bbpc.__file__, result.status, result.cost]))
    """
    bare = {"env": {"PATH": str(installed / "bin")}, "cwd": tmp_path, "text": True}
    file, status, cost = json.loads(subprocess.check_output(["python", "-c", program], **bare))
    assert file.startswith(str(installed)) and status == "optimal"
    assert f"cost     {cost}\n" in subprocess.check_output(["bbpc", "run", spec, data], **bare)


def test_it_builds_optimised_code_and_solvers_that_need_only_libc(installed, write, tmp_path):
    spec = write("p.bbp", "problem p; range R = 1..4; permute R; state s = 0;\n"
                 "append j { s += j * depth; } cost = s; bound b = s;")  # fmt: skip
    script = f"import bbpc; print(bbpc.load({str(spec)!r}).solve(backend='cc').cost)"
    assert Program(installed / "bin" / "python")("-c", script).stdout == "20\n"
    # A compiler that has the C library, and none of those that bbpc was built with.
    refusal = 'case "$*" in *minizip.so*|*-lminizip*|*-l:*|*/usr/lib*) exit 1; esac'
    cc = write("cc", f'#!/bin/sh\n{refusal}\nexec cc "$@" -O0')
    cc.chmod(0o755)
    Program(installed / "bin" / "bbpc")(spec, "-o", tmp_path / "solver", "--cc", cc)
    assert Program(tmp_path / "solver").json()[0]["cost"] == 20
    for program in (installed / "bin" / "bbpc", tmp_path / "solver"):
        headers = subprocess.check_output(["objdump", "-p", program], text=True)
        needed = set(re.findall(r"NEEDED +(lib[a-z]+)", headers))
        assert "libc" in needed and needed <= {"libc", "libm", "libdl", "libpthread"}
    assert b"tcc_new" not in (tmp_path / "solver").read_bytes()


def test_it_is_typed_and_carries_the_terms_of_all_that_it_holds(installed):
    [wheel] = installed.glob("*.whl")
    assert wheel.name.endswith(f"py3-none-{sysconfig.get_platform().replace('-', '_')}.whl")
    with zipfile.ZipFile(wheel) as archive:
        files = {name.rpartition("/")[2]: archive.read(name) for name in archive.namelist()}
    assert {"py.typed", "LICENSE", "NOTICE.md"} <= set(files)
    assert not re.search(rb"^Requires-Dist: (?!.*extra ==)", files["METADATA"], re.MULTILINE)
    rows = re.findall(r"^\| (\w+)[^|]*\|.*`bbpc`", files["NOTICE.md"].decode(), re.MULTILINE)
    if not os.path.isdir("/usr/share/common-licenses"):
        pytest.skip("only Debian is sure to have the libraries' terms")
    assert len(rows) == 4 and all(b"opyright" in files[name] for name in rows)
    assert b"LESSER GENERAL PUBLIC LICENSE" in files["LGPL-2.1"]


def test_the_notebook_runs(installed, examples, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(*installed.glob("lib/*/site-packages")))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("PATH", f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}")
    notebook = nbformat.read(examples / "paint.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(
        "print(pd.Series([orders.to_dict('records'), change.to_dict('index'), result.cost]).to_json(orient='values'))"
    ))  # fmt: skip
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    page = outputs[0].data["text/html"]
    assert "optimal" in page and "<table>" in page and "<svg" in page

    # The kernel flushes on a timer, so one `print` may arrive in pieces.
    printed = "".join(output.text for output in notebook.cells[-1].outputs)
    orders, change, cost = json.loads(printed)

    def lateness(sequence):
        shade, time, late = "white", 0, 0
        for order in sequence:
            time += change[shade][order["colour"]] + order["hours"]
            shade, late = order["colour"], late + max(0, time - order["due"])
        return late

    assert cost == min(map(lateness, itertools.permutations(orders)))


def test_a_source_build_names_what_is_missing(root, tmp_path, monkeypatch):
    monkeypatch.delenv("BBPC_BUILD", raising=False)
    monkeypatch.delenv("CC", raising=False)
    (tmp_path / "make").symlink_to(shutil.which("make"))
    done = python(*WHEEL, "-w", tmp_path, root, env={"PATH": str(tmp_path)}, status=1)
    assert "cc (Debian package: gcc)" in done.stderr and "package: make" not in done.stderr

    (tmp_path / "libtcc.h").write_text("#error absent")
    done = python(*WHEEL, "-w", tmp_path, root, env={"CPPFLAGS": f"-I{tmp_path}"}, status=1)
    assert "libtcc (Debian package: libtcc-dev)" in done.stderr
