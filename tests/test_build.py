"""bbpc SPEC -o SOLVER, and --emit-c."""

import platform
import signal
import subprocess

import pytest
import toy
from conftest import Program

QUICK = {"CFLAGS": "-O0"}
x86_only = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs x86-64")


@pytest.fixture
def spec(write):
    return write("toy.bbp", toy.SPEC)


def test_a_solver_for_one_size_solves_others_too(bbpc, spec, write, tmp_path):
    instances = [toy.instance(6), toy.instance(6, seed=2), toy.instance(4), toy.instance(0)]
    files = [write(f"{index}.json", data) for index, data in enumerate(instances)]
    solver = Program(tmp_path / "my solver; $(true)")
    done = bbpc(spec, "-o", solver, "--for", files[0], "--select", "llb", env=QUICK)
    assert (done.stdout, done.stderr) == ("", "")
    assert [result["cost"] for result in solver.json(*files)] == list(map(toy.optimum, instances))


@pytest.mark.plain
def test_a_solver_needs_only_the_c_library(build_solver):
    solver = build_solver(toy.SPEC, "--portable", env=QUICK)
    needed = subprocess.check_output(["readelf", "-d", solver], text=True)
    assert "libc.so" in needed
    assert not any(name in needed for name in ("expat", "minizip", "libz", "tcc", "mpi"))
    assert b"tcc_new" not in solver.path.read_bytes()


@pytest.mark.plain
@x86_only
def test_a_portable_solver_agrees_with_itself_on_each_instruction_set(build_solver, write):
    solver = build_solver(toy.SPEC, "--portable", env=QUICK)
    data = toy.instance(7)
    arguments = write("data.json", data), "--threads", 1, "--upper", "none"
    results = [solver.json(*arguments, env={"BBP_ISA": isa})[0] for isa in ("base", "avx2", "")]
    assert {result["cost"] for result in results} == {toy.optimum(data)}
    assert len({result["branched"] for result in results}) == 1
    assert "BBP_ISA must be" in solver(*arguments, env={"BBP_ISA": "mmx"}, status=2).stderr


def test_emitted_c_builds_by_hand(bbpc, spec, write, tmp_path, link_flags):
    source, solver, data = tmp_path / "toy.c", Program(tmp_path / "toy"), toy.instance(5)
    bbpc(spec, "--emit-c", "-o", source)
    assert source.read_text() == bbpc(spec, "--emit-c").stdout
    subprocess.run(
        ["cc", "-Wall", "-Wextra", "-Werror", source, "-o", solver, *link_flags], check=True
    )
    assert solver.json(write("data.json", data))[0]["cost"] == toy.optimum(data)


def test_output_through_a_link_keeps_the_link(bbpc, spec, write, tmp_path):
    target, link = write("real.c", "old"), tmp_path / "link.c"
    link.symlink_to(target)
    bbpc(spec, "--emit-c", "-o", link)
    assert link.is_symlink() and "bbp_main" in target.read_text()


@x86_only
def test_cc_and_cflags_are_honoured(bbpc, spec, tmp_path):
    compiler = toy.Compiler(tmp_path, toy.FAIL)
    bbpc(
        spec, "-o", tmp_path / "s", status=1, env={"CC": f"{compiler} -DFIRST", "CFLAGS": "-DA='b'"}
    )
    flags = {"CC": "absent", "CFLAGS": "-march=x86-64-v3 -ffp-contract=fast"}
    bbpc(spec, "-o", tmp_path / "s", "--cc", compiler, status=1, env=flags)
    first, *_, second = compiler.calls()  # whichever parts started before one failed
    assert {"-DFIRST", "-DA=b", "-march=native", "-mprefer-vector-width=512"} <= set(first)
    assert "-march=x86-64-v3" in second and "-march=native" not in second
    assert second.index("-ffp-contract=off") > second.index("-ffp-contract=fast")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("toy.bbp --cc ./spy-cc", "bbpc: error: ./spy-cc failed with status 1:\nthe disk is full"),
        ("toy.bbp --cc true", "made no solver"),
        ("toy.bbp --cc absent", "bbpc: error: cannot find the C compiler 'absent', named by --cc"),
        ("toy.bbp --for absent.json", "absent.json"),
        ("toy.bbp --for bad.json", "bad.json:1:"),
        ("bad.bbp", "bad.bbp:10:8: error: "),
        ("absent.bbp", "absent.bbp"),
    ],
)
def test_a_failed_build_leaves_the_old_solver(bbpc, spec, write, tmp_path, arguments, message):
    toy.Compiler(tmp_path, toy.FAIL)
    write("bad.bbp", toy.SPEC.replace("cost = total", "cost = totl"))
    write("bad.json", '{"p": [1, 2.5], "w": [1, 2]}')
    solver = write("out/solver", "the old solver")
    scratch = {"TMPDIR": str(solver.parent)}
    done = bbpc(*arguments.split(), "-o", solver, status=1, cwd=tmp_path, env=scratch)
    assert message in done.stderr
    assert list(solver.parent.iterdir()) == [solver] and solver.read_text() == "the old solver"


@pytest.mark.parametrize("output", ["absent/solver", "."])
def test_an_unwritable_output_is_refused_before_compiling(bbpc, spec, tmp_path, output):
    compiler = toy.Compiler(tmp_path)
    done = bbpc(spec, "-o", output, "--cc", compiler, status=1, cwd=tmp_path)
    assert f"cannot write '{output}'" in done.stderr and not compiler.calls()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_build_leaves_nothing(bbpc, spec, write, tmp_path, ending):
    compiler = toy.Compiler(tmp_path, toy.HANG)
    solver = write("out/solver", "the old solver")
    command = [bbpc, spec, "-o", solver, "--cc", compiler.path]
    with subprocess.Popen(command, env=toy.environment(TMPDIR=solver.parent)) as process:
        toy.wait_until(lambda: list(solver.parent.glob("*/litter")))
        process.send_signal(ending)
    toy.wait_until(lambda: list(solver.parent.iterdir()) == [solver] and not compiler.running())
    assert solver.read_text() == "the old solver"
