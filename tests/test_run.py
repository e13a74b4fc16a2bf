"""bbpc run: its back ends and its cache."""

import json
import signal
import subprocess

import pytest
import toy

EXACT = ("--threads", 1, "--upper", "none")
LONG = ("--bound", "none", "--threads", 1)  # on 16 jobs, longer than any test


def counts(results):
    return [
        [result[key] for key in ("cost", "order", "generated", "branched")] for result in results
    ]


@pytest.fixture
def data(write):
    return write("data.json", toy.instance(7))


@pytest.fixture
def scratch(tmp_path):
    folder = tmp_path / "scratch"
    folder.mkdir()
    return folder


def test_tcc_needs_no_compiler_and_writes_no_file(solve, data, cache, scratch):
    [result] = solve(toy.SPEC, data, env={"PATH": "", "TMPDIR": str(scratch / "absent")})
    assert result["cost"] == toy.optimum(toy.instance(7))
    assert not cache.exists() and not list(scratch.iterdir())


def test_many_shapes_take_two_builds_and_give_the_same_counts(solve, write, tmp_path, cache):
    files = [write(f"{i}.json", toy.instance(n, i)) for i, n in enumerate([6, 6, 3, 7, 0, 5, 6])]
    compiler = toy.Compiler(tmp_path)
    optimised = solve(toy.SPEC, *files, *EXACT, "--cc", compiler, backend="cc")
    assert counts(optimised) == counts(solve(toy.SPEC, *files, *EXACT))
    assert len(compiler.calls()) == 2


def test_both_back_ends_give_the_same_error(bbpc, spec_file, write):
    huge = write("huge.json", {"p": [2**40, 2**41], "w": [2**40, 1]})
    errors = {
        bbpc(
            "run", spec_file(toy.SPEC), huge, "--backend", backend, status=1, env={"CFLAGS": "-O0"}
        ).stderr
        for backend in ("tcc", "cc")
    }
    assert len(errors) == 1 and "overflow" in errors.pop()


@pytest.mark.plain
def test_the_cache(solve, write, data, tmp_path, cache):
    compiler = toy.Compiler(tmp_path, toy.REPLAY)
    spec = write("toy.bbp", toy.SPEC)

    def builds(*arguments, backend="cc", **environment):
        before = len(compiler.calls())
        [result] = solve(spec, *arguments, "--cc", compiler, backend=backend, env=environment)
        assert result["status"] == "optimal"
        return len(compiler.calls()) - before

    assert builds(data) == 1
    [entry] = cache.iterdir()
    assert (cache.stat().st_mode | entry.stat().st_mode) & 0o077 == 0
    assert builds(write("same_shape.json", toy.instance(7, seed=2))) == 0

    entry.write_bytes(entry.read_bytes()[:5000])
    assert builds(data) == 1, "a damaged entry is replaced"
    assert builds(data, "--finish", "early") == 1
    assert builds(data, CFLAGS="-DOTHER") == 1
    assert builds(data) == 0

    cache.chmod(0o777)
    assert builds(data) == 1, "a cache that others can write to is not trusted"
    cache.chmod(0o700)

    spec.write_text(toy.SPEC.replace("cost = total", "cost = total + 1"))
    assert builds(data, BBPC_CACHE_MB=str(2.5 * entry.stat().st_size / 2**20)) == 1
    assert len(list(cache.iterdir())) == 2 and entry.exists(), "the most recently used stay"


@pytest.mark.plain
def test_concurrent_runs_share_a_cache(bbpc, spec_file, data, cache):
    command = [bbpc, "run", spec_file(toy.SPEC), data, "--backend", "cc", "--json"]
    environment = toy.environment(CFLAGS="-O0")
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) for _ in range(3)]
    costs = [json.loads(run.communicate()[0])["cost"] for run in runs]
    assert costs == [toy.optimum(toy.instance(7))] * 3 and len(list(cache.iterdir())) == 1


def test_auto_moves_to_the_optimised_build_and_later_starts_on_it(
    bbpc, solve, write, tmp_path, cache
):
    """The extern function tells whether a shared object called it, and the spec then fails."""
    write(
        "tier.c",
        "#define _GNU_SOURCE\n#include <dlfcn.h>\n"
        "long tier(long x) { return dladdr(__builtin_return_address(0), &(Dl_info){0}) ? 2 : 1; }",
    )
    declaration = 'extern "tier.c" fn tier(x: int): int;\n'
    spec = write("toy.bbp", toy.SPEC + declaration + 'assert tier(0) == 1, "on the second tier";\n')
    data, compiler = write("data.json", toy.instance(16)), toy.Compiler(tmp_path)
    moved = bbpc("run", spec, data, *LONG, "--cc", compiler, status=1)
    at_once = bbpc("run", spec, data, *LONG, "--cc", compiler, "--node-limit", 1, status=1)
    assert "on the second tier" in moved.stderr and "on the second tier" in at_once.stderr
    assert sum("-DBBP_NO_MAIN" in call for call in compiler.calls()) == 1


@pytest.mark.parametrize(("action", "cause"), [(None, "cannot find"), (toy.FAIL, "disk is full")])
def test_auto_carries_on_without_a_compiler_and_says_so_once(
    bbpc, spec_file, write, tmp_path, action, cause
):
    data = write("data.json", toy.instance(16))
    compiler = toy.Compiler(tmp_path, action) if action else "absent"
    arguments = ("run", spec_file(toy.SPEC), *LONG, "--cc", compiler, "--json")
    with subprocess.Popen(
        [bbpc, *map(str, arguments), data],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        next(line for line in process.stderr if "carrying on under libtcc" in line)
        process.terminate()
        assert json.loads(process.stdout.read())["stopped"] == "signal"
    assert process.returncode == 0
    done = bbpc(*arguments, data, data, "--time-limit", 0.3, "--cc", "absent")
    assert done.stderr.count("carrying on") == 1 and len(done.stdout.splitlines()) == 2


def test_cc_without_a_working_compiler_is_an_error(bbpc, spec_file, data, tmp_path):
    arguments = ("run", spec_file(toy.SPEC), data, "--backend", "cc")
    missing = bbpc(*arguments, status=1, env={"PATH": str(tmp_path)})
    assert "cannot find a C compiler" in missing.stderr and not missing.stdout
    broken = bbpc(*arguments, "--cc", toy.Compiler(tmp_path, toy.FAIL), status=1)
    assert "the disk is full" in broken.stderr


@pytest.mark.parametrize("backend", ["auto", "cc"])
def test_a_stopped_run_leaves_no_compiler_and_no_file(
    bbpc, spec_file, write, tmp_path, scratch, backend
):
    compiler = toy.Compiler(tmp_path, toy.HANG)
    data = write("data.json", toy.instance(16))
    arguments = ("run", spec_file(toy.SPEC), data, *LONG, "--cc", compiler, "--backend", backend)
    with subprocess.Popen(
        [bbpc, *map(str, arguments), "--json"],
        stdout=subprocess.PIPE,
        env=toy.environment(TMPDIR=scratch),
    ) as process:
        toy.wait_until(lambda: list(scratch.glob("*/litter")))
        process.send_signal(signal.SIGINT)
        assert json.loads(process.stdout.read())["stopped"] == "signal"
    assert process.returncode == 0 and not list(scratch.iterdir()) and not compiler.running()
