"""Fixtures for the user-level tests. $BBPC names the bbpc under test (default: build/bbpc)."""

import fcntl
import hashlib
import json
import os
import subprocess
from pathlib import Path

import pytest

pytest_plugins = ["data_files"]

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT = 240
# Distinct from every status of bbpc's own, so that no test mistakes a finding for a refusal.
SANITIZER_STATUS = 99


class Program:
    """bbpc, or a solver."""

    def __init__(self, path):
        self.path = Path(path)

    def __fspath__(self):
        return str(self.path)

    def __str__(self):
        return str(self.path)

    def __call__(self, *arguments, status=0, env=None, timeout=TIMEOUT, **options):
        """Runs it and checks the exit status (None: 0, 1 or 2). `env` adds to the environment."""
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run(
            [self.path, *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, **(env or {})},
            timeout=timeout,
            **options,
        )
        expected = (0, 1, 2) if status is None else (status,)
        assert done.returncode in expected, f"{done.args}\n{done.stdout}\n{done.stderr}"
        return done

    def json(self, *arguments, **options):
        """Runs it with --json and returns the lines of its output, parsed."""
        output = self(*arguments, "--json", **options).stdout
        return [json.loads(line) for line in output.split("\n") if line]


@pytest.fixture(scope="session")
def session_folder(tmp_path_factory):
    """One scratch folder for the whole session, shared by parallel workers."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session", autouse=True)
def environment(session_folder):
    """Keeps every test out of the user's cache, and makes sanitizers' findings unmistakable."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(session_folder / "cache"))
        for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS"):
            patch.setenv(name, f"exitcode={SANITIZER_STATUS}:allocator_may_return_null=1")
        yield


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache for this test alone: the folder that bbpc will make."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "bbpc"


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def shared():
    """The public data, in ../shared or $BBPC_SHARED. Skips the test where it is absent."""
    folder = Path(os.environ.get("BBPC_SHARED", ROOT.parent / "shared"))
    if not (folder / "instances").is_dir():
        pytest.skip(f"the public benchmark data is not in {folder}")
    return folder


@pytest.fixture(scope="session")
def bbpc():
    path = Path(os.environ.get("BBPC", ROOT / "build" / "bbpc")).resolve()
    assert path.is_file(), f"{path} is not built: run ./bootstrap"
    return Program(path)


@pytest.fixture(scope="session")
def link_flags(bbpc):
    """What a C compiler needs to link emitted C against the libbbp under test."""
    build = bbpc.path.parent
    line = next(
        line
        for line in (build / "config.h").read_text().splitlines()
        if line.startswith("#define SANITIZER_FLAGS")
    )
    sanitizers = line.split('"')[1].split()
    libraries = [str(build / "libbbp.a"), "-lminizip", "-lexpat", "-lz", "-lm", "-pthread"]
    return [f"-I{ROOT / 'runtime'}", *sanitizers, *libraries]


@pytest.fixture
def write(tmp_path):
    """write(name, content) makes a file from text, bytes or anything else as JSON."""

    def write_file(name, content):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture(scope="session")
def spec_file(session_folder):
    """spec_file(spec) is the spec's path. A spec is a Path, or its text as a str."""

    def locate(spec):
        if isinstance(spec, Path):
            return spec
        folder = session_folder / "specs" / hashlib.sha256(spec.encode()).hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"draft{os.getpid()}"
        draft.write_text(spec)
        return draft.replace(folder / "spec.bbp")

    return locate


@pytest.fixture(scope="session")
def solve(bbpc, spec_file):
    """solve(spec, data and flags...) returns the results of `bbpc run`, one per instance."""

    def run(spec, *arguments, backend="tcc", **options):
        return bbpc.json("run", spec_file(spec), "--backend", backend, *arguments, **options)

    return run


@pytest.fixture(scope="session")
def build_solver(bbpc, spec_file, session_folder):
    """build_solver(spec, flags...) returns a Program, built once however many tests ask."""

    def build(spec, *flags, env=None):
        spec = spec_file(spec)
        key = repr((str(spec), spec.read_bytes(), [str(flag) for flag in flags], env))
        folder = session_folder / "solvers" / hashlib.sha256(key.encode()).hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        with open(folder / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (folder / "solver").exists():
                bbpc(spec, "-o", folder / "solver", *flags, env=env)
        return Program(folder / "solver")

    return build
