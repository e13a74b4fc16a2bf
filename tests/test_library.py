"""--library: the C API from C and from Python. docs/library.md runs the examples as shown."""

import json
import os
import subprocess
import time

import pytest
import walk

STRICT = ["-Wall", "-Wextra", "-Werror"]


@pytest.fixture
def lateness(bbpc, examples, tmp_path):
    bbpc(examples / "library" / "lateness.bbp", "--library", "-o", tmp_path / "lateness")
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
