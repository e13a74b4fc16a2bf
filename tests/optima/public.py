"""The public benchmark files and their published values, read without any of bbpc's code.

Each reader returns an instance as a dict keyed by the parameters of the family's example.
"""

import csv
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

Instance = dict[str, Any]

EXAMPLE_OF_PROBLEM = {"wt": "tardiness", "mosp": "open_stacks", "srflp": "row_layout"}


@dataclass(frozen=True)
class Row:
    """A line of optima.tsv. `file` is relative to that table, and may end in #k."""

    file: str
    example: str
    size: str
    value: float
    proved: bool

    @property
    def defines(self) -> tuple[str, ...]:
        """The flags for what the file leaves out."""
        if self.example == "tardiness":
            return ("-D", f"n={self.size}")
        if self.file.startswith("srflp/Cl"):
            return ("-D", "clearance=10")
        return ()


def rows(folder: Path) -> list[Row]:
    with open(folder / "optima.tsv", newline="") as table:
        lines = list(csv.DictReader(table, delimiter="\t"))
    return [
        Row(
            line["file"],
            "tsptw_real"
            if "SolomonPotvinBengio" in line["file"]
            else EXAMPLE_OF_PROBLEM.get(line["problem"], line["problem"]),
            line["size"],
            float(line["value"]),
            line["status"] == "optimal",
        )
        for line in lines
    ]


def number_lines(text: str) -> list[list[Any]]:
    """The lines that hold numbers and nothing else."""
    lines = [line.replace(",", " ").split() for line in text.splitlines()]
    return [
        [int(word) if word.lstrip("-").isdigit() else float(word) for word in words]
        for words in lines
        if words and all(re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d+)?", word) for word in words)
    ]


def numbers(text: str) -> Iterator[Any]:
    return (number for line in number_lines(text) for number in line)


def matrix(source: Iterator[Any], height: int, width: int) -> list[list[Any]]:
    return [list(islice(source, width)) for _ in range(height)]


def read_flowshop(text: str) -> Iterator[Instance]:
    lines = iter(number_lines(text))
    for n, m, *_ in lines:
        first = next(lines)
        if len(first) == 2 * m and first[::2] == list(range(m)):
            jobs = [first, *islice(lines, n - 1)]
            p = [[job[2 * k + 1] for job in jobs] for k in range(m)]
        else:
            p = [first, *islice(lines, m - 1)]
        yield {"n": n, "m": m, "p": p}


def read_tardiness(text: str) -> Iterator[Instance]:
    values = list(numbers(text))
    n = len(values) // (3 * 125)
    source = iter(values)
    for _ in range(125):
        duration, weight, due = matrix(source, 3, n)
        yield {"n": n, "duration": duration, "weight": weight, "due": due}


def geographic(a: list[float], b: list[float]) -> int:
    lat_a, lon_a, lat_b, lon_b = (3.141592 * (int(x) + (x - int(x)) * 5 / 3) / 180 for x in a + b)
    across = math.cos(lon_a - lon_b)
    cosine = (1 + across) * math.cos(lat_a - lat_b) - (1 - across) * math.cos(lat_a + lat_b)
    return int(6378.388 * math.acos(min(1, cosine / 2)) + 1)


def squared(a: list[float], b: list[float]) -> float:
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2


METRICS: dict[str, Callable[[list[float], list[float]], int]] = {
    "EUC_2D": lambda a, b: int(math.sqrt(squared(a, b)) + 0.5),
    "CEIL_2D": lambda a, b: math.ceil(math.sqrt(squared(a, b))),
    "ATT": lambda a, b: math.ceil(math.sqrt(squared(a, b) / 10)),
    "GEO": geographic,
}
TRIANGLES: dict[str, Callable[[int, int], bool]] = {
    "UPPER_ROW": lambda i, j: i < j,
    "UPPER_DIAG_ROW": lambda i, j: i <= j,
    "LOWER_DIAG_ROW": lambda i, j: i >= j,
}


def read_tsplib(text: str) -> Iterator[Instance]:
    keys = dict(re.findall(r"^(\w+) *: *(\S+)", text, re.MULTILINE))
    n = int(keys["DIMENSION"])
    source = numbers(text)
    if keys["EDGE_WEIGHT_TYPE"] != "EXPLICIT":
        points = [point[1:] for point in matrix(source, n, 3)]
        metric = METRICS[keys["EDGE_WEIGHT_TYPE"]]
        d = [[metric(a, b) for b in points] for a in points]
    elif keys["EDGE_WEIGHT_FORMAT"] == "FULL_MATRIX":
        if keys["TYPE"] == "SOP":
            next(source)
        d = matrix(source, n, n)
    else:
        d = [[0] * n for _ in range(n)]
        is_given = TRIANGLES[keys["EDGE_WEIGHT_FORMAT"]]
        for i, j in ((i, j) for i in range(n) for j in range(n) if is_given(i, j)):
            d[i][j] = d[j][i] = next(source)
    yield {"n": n, "d": d}


def read_tsptw(text: str) -> Iterator[Instance]:
    source = numbers(text)
    n = next(source)
    d = matrix(source, n, n)
    opens, closes = map(list, zip(*matrix(source, n, 2), strict=True))
    yield {"n": n, "d": d, "opens": opens, "closes": closes}


def read_qap(text: str) -> Iterator[Instance]:
    source = numbers(text)
    n = next(source)
    yield {"n": n, "distance": matrix(source, n, n), "flow": matrix(source, n, n)}


def read_jobshop(text: str) -> Iterator[Instance]:
    (n, m), *jobs = number_lines(text)
    machine, duration = [job[::2] for job in jobs], [job[1::2] for job in jobs]
    yield {"n": n, "m": m, "machine": machine, "duration": duration}


def minizinc(text: str) -> dict[str, Iterator[int]]:
    """The numbers of each assignment."""
    assignments = re.findall(r"(\w+)\s*=([^;]*)", re.sub("%.*", "", text))
    return {name: map(int, re.findall(r"\d+", value)) for name, value in assignments}


def read_talent(text: str) -> Iterator[Instance]:
    if given := minizinc(text):
        scenes, actors = next(given["numScenes"]), next(given["numActors"])
        ia, c, d = matrix(given["ia"], actors, scenes), list(given["c"]), list(given["d"])
    else:
        source = numbers(text)
        scenes, actors = next(source), next(source)
        lines = matrix(source, actors, scenes + 1)
        ia, c, d = [line[:-1] for line in lines], [line[-1] for line in lines], list(source)
    yield {"numScenes": scenes, "numActors": actors, "ia": ia, "c": c, "d": d}


def read_open_stacks(text: str) -> Iterator[Instance]:
    given = minizinc(text)
    c, p = next(given["c"]), next(given["p"])
    yield {"c": c, "p": p, "orders": matrix(given["orders"], c, p)}


def read_row_layout(text: str) -> Iterator[Instance]:
    source = numbers(text)
    n = next(source)
    yield {"n": n, "length": list(islice(source, n)), "flow": matrix(source, n, n)}


READERS = {
    "atsp": read_tsplib,
    "flowshop": read_flowshop,
    "jobshop": read_jobshop,
    "open_stacks": read_open_stacks,
    "qap": read_qap,
    "row_layout": read_row_layout,
    "sop": read_tsplib,
    "talent": read_talent,
    "tardiness": read_tardiness,
    "tsp": read_tsplib,
    "tsptw": read_tsptw,
    "tsptw_real": read_tsptw,
}


def read(example: str, path: Path | str) -> Instance:
    """The instance in `path`, or the k-th in `path#k`."""
    name, _, ordinal = str(path).partition("#")
    instances = READERS[example](Path(name).read_text(encoding="latin-1"))
    instance = next(islice(instances, int(ordinal or 1) - 1, None))
    if example == "row_layout":
        instance["clearance"] = 10 if Path(name).name.startswith("Cl") else 0
    return instance
