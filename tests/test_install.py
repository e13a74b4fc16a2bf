"""Installing from the tarball and from a git URL, and working once the trees are gone."""

import os
import re
import shutil
import subprocess

import pytest
import toy
from conftest import Program

pytestmark = pytest.mark.plain


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def unpack_tarball(root, folder):
    """The tarball must do without flex and bison."""
    tarball = folder / "bbpc.tar.gz"
    # Apart from the build tree, which other tests are using.
    staging = folder / "staging"
    staging.mkdir()
    run(root / "configure", "--quiet", cwd=staging)
    run("make", "-s", "dist", cwd=staging)
    next(staging.glob("*.tar.gz")).replace(tarball)
    (folder / "source").mkdir()
    run("tar", "-xf", tarball, "--strip-components=1", "-C", folder / "source")
    return ["CC=gcc", "LEX=:", "--without-mpi"]


def clone(root, folder):
    if not (root / ".git").exists() or not shutil.which("clang"):
        pytest.skip("needs a git checkout and clang")
    run("git", "clone", "--quiet", root.as_uri(), folder / "source")
    run("autoreconf", "--install", cwd=folder / "source")
    return ["CC=clang"]


def sample_data(spec, examples):
    """An example's data is named after it. One that has no parameter needs none."""
    if not re.search(r"^param [^=\n]*;", spec.read_text(), re.MULTILINE):
        return []
    name = {"own_rules": "tardiness"}.get(spec.stem, spec.stem)
    found = sorted(path for path in examples.rglob(f"{name}.*") if path.suffix != ".bbp")
    data = [path for path in found if path.suffix not in (".c", ".h", ".py", ".md")]
    assert data, f"{spec.name} has no sample data"
    return data[:1]


@pytest.mark.parametrize("fetch", [unpack_tarball, clone])
def test_install(root, write, tmp_path, fetch):
    trees, prefix = tmp_path / "trees", tmp_path / "prefix"
    (trees / "build").mkdir(parents=True)
    options = [*fetch(root, trees), "CFLAGS=-O0", "--enable-werror", f"--prefix={prefix}"]
    run("../source/configure", "--quiet", *options, cwd=trees / "build")
    run("make", "-s", "-j2", "install", cwd=trees / "build")
    shutil.rmtree(trees)

    for path in (
        "share/man/man1/bbpc.1",
        "share/bash-completion/completions/bbpc",
        "share/doc/bbpc/LICENSE",
        "share/doc/bbpc/docs/commands.md",
    ):
        assert (prefix / path).stat().st_size > 0
    installed = Program(prefix / "bin" / "bbpc")
    examples = prefix / "share" / "bbpc" / "examples"
    specs = sorted(examples.rglob("*.bbp"))
    assert specs
    for spec in specs:
        results = installed.json("run", spec, *sample_data(spec, examples), "--backend", "tcc")
        assert {result["status"] for result in results} == {"optimal"}, spec.name

    spec, data = write("toy.bbp", toy.SPEC), write("data.json", toy.instance(6))
    solvers = [Program(tmp_path / "built"), Program(tmp_path / "by_hand")]
    installed(spec, "-o", solvers[0], env={"CFLAGS": "-O0"})
    installed(spec, "--emit-c", "-o", tmp_path / "toy.c")
    search_path = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib" / "pkgconfig")}
    flags = run("pkg-config", "--cflags", "--libs", "bbp", env=search_path).split()
    run("cc", tmp_path / "toy.c", "-o", solvers[1], *flags)
    if fetch is unpack_tarball:
        assert (
            "built without MPI"
            in installed(spec, "--mpi", "-o", "s", status=1, cwd=tmp_path).stderr
        )
    shutil.rmtree(prefix)
    for solver in solvers:
        assert solver.json(data)[0]["cost"] == toy.optimum(toy.instance(6))


def test_configure_names_all_that_is_missing(root, tmp_path):
    absent = ["ac_cv_header_libtcc_h=no", "ac_cv_header_expat_h=no"]
    done = subprocess.run(
        [root / "configure", *absent], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "(Debian package: libtcc-dev)\n  libexpat (Debian package: libexpat1-dev)" in done.stderr
