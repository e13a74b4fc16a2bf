"""--library: the C API from C and from Python. docs/library.md runs the examples as shown."""

import json
import os
import runpy
import signal
import subprocess
import threading
import time

import pytest
import walk

STRICT = ["-Wall", "-Wextra", "-Werror"]


@pytest.fixture
def lateness(bbpc, examples, tmp_path):
    flags = ["--bound", "all", "--library"]  # a derived bound would end every search too soon
    bbpc(examples / "library" / "lateness.bbp", *flags, "-o", tmp_path / "lateness")
    return tmp_path / "lateness.c"


def test_two_models_in_one_program(bbpc, lateness, spec_file, root, write, link_flags, tmp_path):
    bbpc(spec_file(walk.SPEC), "--library", "-o", tmp_path / "my-walk.c")
    sources = [root / "tests" / "library" / "calls.c", lateness, tmp_path / "my-walk.c"]
    program = tmp_path / "calls"
    subprocess.run(
        ["cc", *STRICT, "-I", tmp_path, "-o", program, *sources, *link_flags], check=True
    )
    data = write("jobs.json", {"duration": [4, 1, 2], "due": [0, 0, 0], "colour": 1})
    done = subprocess.run([program, data], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "done\n", "")


@pytest.mark.plain
def test_python_through_ctypes(lateness, examples, link_flags, tmp_path):
    library = tmp_path / "liblateness.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, lateness, *link_flags], check=True)
    model = runpy.run_path(examples / "library" / "plan.py")["Model"](str(library), "lateness")
    seen = []
    data = {"duration": [4, 1, 2], "due": [0, 0, 0]}
    result = model.solve(data, lambda *found: seen.append(found), upper=[1, 2, 3], all=True)
    assert (result["status"], result["orders"]) == ("optimal", [[2, 3, 1]])
    assert (seen[0], seen[-1]) == ((16, [1, 2, 3]), (11, [2, 3, 1]))
    with pytest.raises(ValueError, match="durations must not be negative"):
        model.solve({"duration": [-1], "due": [0]})
    assert model.library.bbp_solver_set_reals and model.library.bbp_solver_get_real

    endless = {"duration": [1 + j * 7 % 31 for j in range(90)], "due": list(range(0, 900, 10))}
    with pytest.raises(ZeroDivisionError):
        model.solve(endless, lambda cost, order: 1 / 0, time_limit=30)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    press = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt) as caught:
        model.solve(endless, lambda *_: press.start() if not press.ident else None, time_limit=30)
    signal.signal(signal.SIGINT, before)
    assert caught.value.result["stopped"] == "signal" and caught.value.result["order"]


def test_signals_and_a_decimal_comma_in_the_host(lateness, root, link_flags, tmp_path):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"], check=True)
    sources = [root / "tests" / "library" / "surroundings.c", lateness]
    host, pipe = tmp_path / "host", tmp_path / "pipe"
    subprocess.run(["cc", *STRICT, "-I", tmp_path, "-o", host, *sources, *link_flags], check=True)
    os.mkfifo(pipe)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = {**os.environ, "LOCPATH": str(tmp_path)}
    with subprocess.Popen([host, pipe], env=environment, **streams) as process:
        with open(pipe, "w") as data:
            time.sleep(0.1)
            data.write('{"duration": [0.4e1, 1, 2], "due": [0, 0, 0], "other": 1.5}')
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, json.loads(output)["cost"]) == (0, 11)
    assert errors == "<stdin>: error: stopped while waiting for the file"


def test_only_its_own_files_are_replaced(bbpc, lateness, spec_file, write):
    bbpc(spec_file(walk.SPEC), "--library", "-o", lateness.with_suffix(""))
    assert "problem 'walk'" in lateness.with_suffix(".h").read_text()
    mine = write("mine.c", "int main(void) {}")
    done = bbpc(spec_file(walk.SPEC), "--library", "-o", mine.with_suffix(""), status=2)
    assert "will not overwrite" in done.stderr
    assert mine.read_text() == "int main(void) {}" and not mine.with_suffix(".h").exists()


@pytest.mark.parametrize("flags", [[], ["-o", "2opt"], ["-o", 'a"b'], ["-o", "a", "--emit-c"]])
def test_a_wrong_command_line_writes_nothing(bbpc, spec_file, tmp_path, flags):
    bbpc(spec_file(walk.SPEC), "--library", *flags, cwd=tmp_path, status=2)
    assert list(tmp_path.iterdir()) == []
