"""--library: the C API from C and from Python. docs/library.md runs the examples as shown."""

import runpy
import subprocess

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
