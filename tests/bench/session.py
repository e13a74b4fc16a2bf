"""Builds and measures programs in a scratch folder. Nothing here runs two things at once."""

import json
import os
import shlex
import signal
import subprocess
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from .machine import c_compiler
from .results import Run

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
EXAMPLES = ROOT / "examples"

# A process that outlasts this, times the patience, has ignored its own limit.
HANG_SECONDS = 600
MOST_ROUNDS = 5
RESULT_KEYS = (
    *("seconds", "cpu_seconds", "status", "stopped", "cost", "bound"),
    *("order", "branched", "generated", "max_active"),
)

Word = str | Path | float
Contender = Callable[[], Run]
Environment = Mapping[str, str] | None
T = TypeVar("T")


class BenchError(Exception):
    """A command failed."""


class Unavailable(Exception):
    """This machine lacks something that a suite needs."""


@dataclass(frozen=True)
class Settings:
    quick: bool = False
    patience: float = 1
    cpu_time: bool = False
    families: list[str] = field(default_factory=list)


def example(name: str) -> Path:
    return EXAMPLES / f"{name}.bbp"


def with_own_rules(name: str) -> Path:
    """An example as it was first released, with every bound and rule written out."""
    return ROOT / "tests/released/examples" / f"{name}.bbp"


def example_data(name: str) -> Path:
    """The small instance that comes with an example."""
    for path in sorted([*EXAMPLES.glob(f"data/{name}.*"), *EXAMPLES.glob(f"{name}.json")]):
        return path
    raise BenchError(f"{example(name)} has no data of the same name")


def execute(command: Iterable[Word], environment: Environment = None, limit: float = 900) -> str:
    """Returns standard output. The command's children end with it, on Ctrl-C too."""
    words = [str(word) for word in command]
    try:
        process = subprocess.Popen(
            words,
            env={**os.environ, **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
    except OSError as error:
        raise BenchError(f"cannot run {words[0]}: {error.strerror}") from None
    try:
        output, errors = process.communicate(timeout=limit)
    except subprocess.TimeoutExpired:
        raise BenchError(f"{shlex.join(words)} was still running after {limit:g} s") from None
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    if process.returncode != 0:
        raise BenchError(f"{shlex.join(words)} ended with {process.returncode}\n{errors[-2000:]}")
    return output


class Session:
    def __init__(self, bbpc: Path, scratch: Path, settings: Settings) -> None:
        self.bbpc = bbpc
        self.scratch = scratch
        self.settings = settings
        self._builds: dict[str, tuple[Path, Run]] = {}
        self._files = 0

    def pick(self, full: T, quick: T) -> T:
        return quick if self.settings.quick else full

    def time_out(self, full: float, quick: float) -> float:
        return self.pick(full, quick) * self.settings.patience

    def families(self, names: Iterable[str], quick: Iterable[str] = ()) -> list[str]:
        """Those named by --family; otherwise all, or the `quick` ones in a quick run."""
        wanted = self.settings.families or self.pick([], list(quick))
        kept = [name for name in names if not wanted or name in wanted]
        if not kept:
            raise Unavailable(f"this suite has no family {' or '.join(wanted)}")
        return kept

    def new_path(self, name: str) -> Path:
        self._files += 1
        return self.scratch / f"{self._files}-{name}"

    def write_data(self, data: Mapping[str, Any]) -> Path:
        path = self.new_path("data.json")
        path.write_text(json.dumps(data))
        return path

    def compile_c(self, source: str, *flags: str) -> Path:
        program = self.new_path(Path(source).stem)
        execute([*c_compiler(), *flags, HERE / source, "-o", program])
        return program

    @cached_property
    def _meter(self) -> Path:
        return self.compile_c("measure.c", "-O2")

    def measure(self, *command: Word, environment: Environment = None) -> Run:
        """Times a whole process. If its last line is a JSON result, that has the last word."""
        usage = self.scratch / "usage"
        limit = HANG_SECONDS * max(1, self.settings.patience)
        output = execute([self._meter, usage, *command], environment, limit)
        wall, cpu, peak = usage.read_text().split()
        run = Run(float(wall), float(wall), float(cpu), int(peak))
        last_line = output.rstrip().rpartition("\n")[2]
        if last_line.startswith("{"):
            result = json.loads(last_line)
            run = replace(run, **{key: result[key] for key in RESULT_KEYS if key in result})
        return replace(run, seconds=run.cpu_seconds) if self.settings.cpu_time else run

    def measure_whole(self, *command: Word, environment: Environment = None) -> Run:
        """As `measure`, but start-up and compiling count too."""
        run = self.measure(*command, environment=environment)
        return run if self.settings.cpu_time else replace(run, seconds=run.wall_seconds)

    def timed_build(self, spec: Path, *flags: Word, c_flags: str = "") -> tuple[Path, Run]:
        """Builds each solver once a session, and remembers how long that took."""
        key = repr((spec, flags, c_flags))
        if key not in self._builds:
            solver = self.new_path(spec.stem)
            command = (self.bbpc, spec, "-o", solver, *flags)
            self._builds[key] = solver, self.measure(*command, environment={"CFLAGS": c_flags})
        return self._builds[key]

    def build(self, spec: Path, *flags: Word, c_flags: str = "") -> Path:
        return self.timed_build(spec, *flags, c_flags=c_flags)[0]

    def solve(self, solver: Path, *arguments: Word, threads: int = 1) -> Run:
        return self.measure(solver, *arguments, "--json", "--quiet", "--threads", threads)

    def run_afresh(self, spec: Path, *arguments: Word) -> Run:
        """A whole `bbpc run` on one thread, with nothing in its cache."""
        command = (self.bbpc, "run", spec, *arguments, "--json", "--quiet", "--threads", 1)
        cache = self.new_path("cache")
        cache.mkdir(mode=0o700)
        return self.measure_whole(*command, environment={"XDG_CACHE_HOME": str(cache)})

    def race(self, contenders: Mapping[str, Contender], budget: float = 1) -> dict[str, Run]:
        """Runs the contenders in turn, round after round, and keeps the fastest run of each.

        Each sits out once it has used `budget` seconds: short runs are the noisy ones.
        """
        budget *= self.settings.patience * self.pick(1, 0.25)
        runs: dict[str, list[Run]] = {name: [] for name in contenders}
        for _ in range(MOST_ROUNDS):
            for name, contender in contenders.items():
                if not runs[name] or sum(run.wall_seconds for run in runs[name]) < budget:
                    runs[name].append(contender())
        return {
            name: min(tries, key=lambda run: (not run.finished, run.seconds))
            for name, tries in runs.items()
        }
