"""`extern` functions, on every back end."""

import pytest
import toy
from conftest import Program

SPEC = toy.SPEC.replace(
    "cost = total;",
    'extern "lib/extra.c" fn extra(n: int, p: int[]): int;\ncost = total + extra(n, p);',
)
SOURCE = """#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include "scale.h"

int64_t extra(int64_t n, const int64_t *p)
{
    return SCALE * llabs(p[n - 1]) + (int64_t)(uint64_t)pow(2.0, (double)n);
}
"""
DATA = toy.instance(5)
QUICK = {"CFLAGS": "-O0"}


def expected(scale):
    return toy.optimum(DATA) + scale * DATA["p"][-1] + 2**5


@pytest.fixture
def files(write):
    write("a folder/lib/extra.c", SOURCE)
    write("a folder/lib/scale.h", "#define SCALE 100\n")
    return write("a folder/toy.bbp", SPEC), write("data.json", DATA)


def test_under_libtcc_with_no_compiler(solve, files):
    assert solve(*files, env={"PATH": ""})[0]["cost"] == expected(100)


def test_optimised_and_rebuilt_when_a_header_changes(solve, files, write):
    assert solve(*files, backend="cc", env=QUICK)[0]["cost"] == expected(100)
    write("a folder/lib/scale.h", "#define SCALE 200\n")
    assert solve(*files, backend="cc", env=QUICK)[0]["cost"] == expected(200)


def test_in_a_solver(bbpc, files, tmp_path):
    solver = Program(tmp_path / "solver")
    bbpc(files[0], "-o", solver, env=QUICK)
    assert solver.json(files[1])[0]["cost"] == expected(100)


def test_c_beyond_libtcc_goes_to_the_compiler(solve, files, write):
    write("a folder/lib/scale.h", "#define SCALE (__int128)__builtin_popcountll(7)\n")
    assert solve(*files)[0]["cost"] == expected(3)


def test_long_long_will_do(solve, files, write):
    write("a folder/lib/extra.c", "long long extra(long long n, long long *p) { return n; }")
    assert solve(*files)[0]["cost"] == toy.optimum(DATA) + 5


@pytest.mark.parametrize("command", [["run"], ["-o", "solver"], ["--emit-c"]])
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "cannot read 'lib/extra.c': No such file or directory"),
        ("int other;", "'lib/extra.c' does not define 'extra'"),
        ("static long extra(long n, const long *p) { return 0; }", "or makes it static"),
        ("long extra(long n, const long *p) { return oops; }", "lib/extra.c:1:"),
        ("long g(void); long extra(long n, const long *p) { return g(); }", "undefined symbol"),
        (
            "long extra(long n, const int *p) { return p[1]; }",
            "define it as: int64_t extra(int64_t, const int64_t *)",
        ),
        ("double extra(long n, const long *p) { return 0; }", "has other types in 'lib/extra.c'"),
    ],
)
def test_a_fault_is_an_error_at_the_spec_line(bbpc, write, tmp_path, command, source, cause):
    write("toy.bbp", SPEC)
    if source:
        write("lib/extra.c", source)
    done = bbpc(*command, "toy.bbp", status=1, cwd=tmp_path)
    assert done.stderr.startswith("toy.bbp:10:") and cause in done.stderr and not done.stdout
