"""Instances by name: a public file as optima.tsv lists it, or `random/FAMILY/SIZE/SEED`."""

import os
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

from optima import public

from .generate import Data, generate
from .session import HERE, ROOT, Unavailable


@dataclass(frozen=True)
class Instance:
    name: str
    label: str
    data: Data
    best_known: int | None = None
    proved: bool = False

    @property
    def optimum(self) -> int | None:
        return self.best_known if self.proved else None


def shared(name: str) -> Path:
    path = Path(os.environ.get("BBPC_SHARED", ROOT.parent / "shared")).resolve() / name
    if not path.exists():
        raise Unavailable(f"{path} is missing; BBPC_SHARED names the folder of public data")
    return path


def reference_spec(name: str) -> Path:
    """A spec that stays as it is when the examples gain rules, and so keeps its tree."""
    return HERE / "specs" / f"{name}.bbp"


@cache
def published() -> dict[str, public.Row]:
    """By their paths from `instances/`."""
    hard = [replace(row, file=f"../hard/{row.file}") for row in public.rows(shared("hard"))]
    return {row.file: row for row in [*public.rows(shared("instances")), *hard]}


def public_names(*patterns: str) -> list[str]:
    """The files that match, smallest first, and otherwise in the order of optima.tsv."""
    rows = [row for row in published().values() if any(fnmatch(row.file, p) for p in patterns)]
    if not rows:
        raise Unavailable(f"no public instance matches {' or '.join(patterns)}")
    rows.sort(key=lambda row: [int(number) for number in row.size.split("x")])
    return [row.file for row in rows]


def random_name(family: str, size: int, seed: int) -> str:
    return f"random/{family}/{size}/{seed}"


def load(name: str) -> Instance:
    if name.startswith("random/"):
        _, family, size, seed = name.split("/")
        return Instance(
            name, f"{family} {size} seed {seed}", generate(family, int(size), int(seed))
        )
    row = published()[name]
    file, mark, ordinal = name.partition("#")
    data = public.read(row.example, shared("instances") / name)
    label = Path(file).stem + mark + ordinal
    return Instance(name, label, data, round(row.value), row.proved)


def taillard(number: int) -> Instance:
    return load(public_names(f"flowshop/ta{number:03}_*")[0])
