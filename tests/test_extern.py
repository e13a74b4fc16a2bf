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


HEAD = "#include <stdint.h>\n#include <string.h>\n"
EXTRA = "int64_t extra(int64_t n, const int64_t *p) { return %s; }\n"
PACKED = (
    "struct __attribute__((packed)) record { char a; long b; };\n" + EXTRA % "sizeof(struct record)"
)
CONSTRUCTED = (
    "static int v;\n__attribute__((constructor)) static void set(void) { v += 700; }\n"
    + EXTRA % "v"
)


def test_a_file_means_the_same_on_every_back_end(bbpc, solve, write, tmp_path):
    """It has what libtcc gets wrong, and names that the C library and the runtime use."""
    source = HEAD + "#include <scale.h>\n" + CONSTRUCTED.replace("extra", "constructed")
    source += PACKED.replace("extra", "packed")
    source += "long read(long x) { return x; }\nint crc32 = 30;\n"
    source += "double round(double x) { return 4000; }\n"
    source += EXTRA % "constructed(n, p) + packed(n, p) + read(crc32) + SCALE * FACTOR"
    write("lib/extra.c", source)
    write("include/scale.h", "#define SCALE 10000\n")
    more = 'extern "lib/extra.c" fn round(x: real): real;\ncost = floor(round(0.2)) + total'
    files = write("toy.bbp", SPEC.replace("cost = total", more)), write("data.json", DATA)
    env = {"CFLAGS": f"-O0 -DFACTOR=2 -I {tmp_path}/include"}
    cost = toy.optimum(DATA) + 24739
    bbpc(files[0], "-o", tmp_path / "solver", env=env)
    flags = ["--checkpoint", tmp_path / "saved"]
    assert Program(tmp_path / "solver").json(files[1], *flags)[0]["cost"] == cost
    for backend in ("tcc", "cc"):
        assert solve(*files, backend=backend, env=env)[0]["cost"] == cost
    write("include/scale.h", "#define SCALE 0\n")
    assert solve(*files, backend="cc", env=env)[0]["cost"] == cost - 20000
    assert "toy.bbp:11:" in bbpc(files[0], "--emit-c", env=env).stderr
    header = tmp_path / "include" / "scale.h"
    assert "would overwrite" in bbpc(files[0], "-o", header, env=env, status=2).stderr


def test_libtcc_alone_takes_the_macros_and_folders_of_cflags(solve, files, write):
    write("a folder/lib/extra.c", HEAD + "#include <far.h>\n" + EXTRA % "FAR * FACTOR")
    folder = write("include/far.h", "#define FAR 7\n").parent
    env = {"PATH": "", "CFLAGS": f"-O3 -D FACTOR=3 -I{folder}"}
    assert solve(*files, env=env)[0]["cost"] == toy.optimum(DATA) + 21


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (PACKED, "only a C compiler obeys the attribute 'packed'"),
        (CONSTRUCTED, "only a C compiler obeys the attribute 'constructor'"),
        ("long extra(long n, const int *p) { return 0; }", "has other types"),
        ("int other;", "does not define 'extra'"),
    ],
    ids=["packed", "constructor", "types", "absent"],
)
def test_libtcc_alone_refuses_what_it_would_get_wrong(bbpc, files, write, source, cause):
    write("a folder/lib/extra.c", HEAD + source)
    assert cause in bbpc("run", *files, env={"PATH": ""}, status=1).stderr


def test_types_are_checked_in_the_file_that_defines_the_function(bbpc, write):
    write("lib/extra.c", "long extra(long n, const long *p);")
    write("other.c", "long other(void) { return 0; }\nlong extra(double n) { return 0; }")
    spec = write("toy.bbp", SPEC + 'extern "other.c" fn other(): int;')
    assert "'extra' has other types" in bbpc("run", spec, status=1).stderr


def test_flags_for_linking_a_solver_do_not_stop_a_run(solve, files):
    assert solve(*files, env={"LDFLAGS": "-static -no-pie"})[0]["cost"] == expected(100)


def test_long_long_will_do(solve, files, write):
    write(
        "a folder/lib/extra.c",
        "__attribute__((const)) long long extra(long long n, long long *p) { return n; }",
    )
    assert solve(*files)[0]["cost"] == toy.optimum(DATA) + 5


@pytest.mark.parametrize("command", [["run"], ["-o", "solver"], ["--emit-c"]])
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "cannot read 'lib/extra.c': No such file or directory"),
        ("int other;", "'lib/extra.c' does not define 'extra'"),
        ("static long extra(long n, const long *p) { return 0; }", "or makes it static"),
        ("long extra(long n, const long *p) { return oops; }", "lib/extra.c:1:"),
        ("long g(void); long extra(long n, const long *p) { return g(); }", "undefined "),
        (
            "long extra(long n, const int *p) { return p[1]; }",
            "define it as: int64_t extra(int64_t, const int64_t *)",
        ),
        ("double extra(long n, const long *p) { return 0; }", "has other types in 'lib/extra.c'"),
        ("long extra(double n, const long *p) { return (__int128)n; }", "has other types"),
    ],
)
def test_a_fault_is_an_error_at_the_spec_line(bbpc, write, tmp_path, command, source, cause):
    write("toy.bbp", SPEC)
    if source:
        write("lib/extra.c", source)
    done = bbpc(*command, "toy.bbp", status=1, cwd=tmp_path)
    assert done.stderr.startswith("toy.bbp:10:") and cause in done.stderr and not done.stdout
