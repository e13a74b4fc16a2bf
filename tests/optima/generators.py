"""Small random instances for each example, rich in zeros, ties and odd numbers."""

from collections.abc import Callable
from random import Random
from typing import Any

Instance = dict[str, Any]


class Numbers:
    """Draws numbers up to `top`. Signed ones go as far below zero, in half of the instances."""

    def __init__(self, random: Random, top: int) -> None:
        self.random = random
        self.top = top
        self.bottom = random.choice([0, -top])

    def row(self, length: int, signed: bool = False, top: int | None = None) -> list[int]:
        low = self.bottom if signed else 0
        return [self.random.randint(low, top or self.top) for _ in range(length)]

    def table(self, height: int, width: int, signed: bool = False) -> list[list[int]]:
        return [self.row(width, signed) for _ in range(height)]

    def square(self, n: int, signed: bool = False, symmetric: bool = False) -> list[list[int]]:
        table = self.table(n, n, signed)
        if symmetric or self.random.random() < 0.5:
            return [[table[min(i, j)][max(i, j)] for j in range(n)] for i in range(n)]
        return table

    def marks(self, height: int, width: int) -> list[list[int]]:
        density = self.random.uniform(0.15, 0.6)
        return [[int(self.random.random() < density) for _ in range(width)] for _ in range(height)]


def flowshop(n: int, draw: Numbers) -> Instance:
    m = draw.random.randint(1, 4)
    return {"n": n, "m": m, "p": draw.table(m, n)}


def tardiness(n: int, draw: Numbers) -> Instance:
    duration = draw.row(n)
    latest = 1 + sum(duration) * draw.random.randint(1, 4) // 4
    due = draw.row(n, signed=True, top=latest)
    return {"n": n, "duration": duration, "weight": draw.row(n, top=4), "due": due}


def tour(n: int, draw: Numbers) -> Instance:
    return {"n": n, "d": draw.square(n, signed=True)}


def sop(n: int, draw: Numbers) -> Instance:
    d = [[-2 if x == -1 else x for x in row] for row in draw.square(n, signed=True)]
    # Cycles make some instances infeasible.
    for _ in range(draw.random.randint(0, n // 2) if n > 2 else 0):
        i, j = draw.random.sample(range(n), 2)
        d[i][j] = -1
    return {"n": n, "d": d}


def tsptw(customers: int, draw: Numbers) -> Instance:
    n = customers + 1
    horizon = n * draw.top // 2 + 1
    opens = draw.row(n, signed=True, top=horizon)
    widths = draw.row(n, top=horizon * draw.random.randint(1, 3))
    closes = [a + width + draw.top // 2 for a, width in zip(opens, widths, strict=True)]
    closes[0] += horizon
    return {"n": n, "d": draw.square(n), "opens": opens, "closes": closes}


def tsptw_real(customers: int, draw: Numbers) -> Instance:
    """Tenths, whose sums miss a deadline that they meet on paper."""
    data = tsptw(customers, Numbers(draw.random, min(draw.top, 10_000)))
    data["d"] = [[x / 10 for x in row] for row in data["d"]]
    return data | {key: [x / 10 for x in data[key]] for key in ("opens", "closes")}


def qap(n: int, draw: Numbers) -> Instance:
    distance = Numbers(draw.random, min(draw.top, 9)).square(n, signed=True)
    if draw.random.random() < 0.4:  # a grid, which has symmetries
        width = draw.random.choice([w for w in (1, 2, 3) if n % w == 0])
        cells = [divmod(location, width) for location in range(n)]
        distance = [[abs(a - c) + abs(b - d) for c, d in cells] for a, b in cells]
    return {"n": n, "distance": distance, "flow": draw.square(n, signed=True)}


def jobshop(operations: int, draw: Numbers) -> Instance:
    """A job may skip one machine and visit another twice."""
    divisors = [m for m in (2, 3, 4) if operations % m == 0 and m < operations]
    m = draw.random.choice(divisors or [1])
    n = operations // m
    machine = [[draw.random.randrange(m) for _ in range(m)] for _ in range(n)]
    return {"n": n, "m": m, "machine": machine, "duration": draw.table(n, m)}


def talent(n: int, draw: Numbers) -> Instance:
    actors = draw.random.randint(0, 7)
    ia, c, d = draw.marks(actors, n), draw.row(actors), draw.row(n, top=3)
    return {"numScenes": n, "numActors": actors, "ia": ia, "c": c, "d": d}


def open_stacks(products: int, draw: Numbers) -> Instance:
    customers = draw.random.randint(0, 8)
    return {"c": customers, "p": products, "orders": draw.marks(customers, products)}


def row_layout(n: int, draw: Numbers) -> Instance:
    length = [1 + x for x in draw.row(n, top=min(draw.top, 9))]
    flow, clearance = draw.square(n, symmetric=True), draw.random.choice([0, 3])
    return {"n": n, "length": length, "flow": flow, "clearance": clearance}


GENERATORS: dict[str, Callable[[int, Numbers], Instance]] = {
    "atsp": tour,
    "flowshop": flowshop,
    "flowshop_flowtime": flowshop,
    "jobshop": jobshop,
    "open_stacks": open_stacks,
    "qap": qap,
    "row_layout": row_layout,
    "sop": sop,
    "talent": talent,
    "tardiness": tardiness,
    "tsp": tour,
    "tsptw": tsptw,
    "tsptw_real": tsptw_real,
}


def generate(example: str, sizes: list[int], seed: int) -> list[Instance]:
    """An instance of each size. The magnitudes call for lanes of every width."""
    random = Random(f"{example} {seed}")
    tops = [2, 9, 60, 100_000, 10**12]
    return [
        GENERATORS[example](size, Numbers(random, tops[index % len(tops)]))
        for index, size in enumerate(sizes)
    ]
