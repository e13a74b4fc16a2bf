"""Seeded instances of any size, keyed by the parameters of the specs in examples/.

Each follows the recipe of a published family, with our own random numbers.
"""

import math
from collections.abc import Callable
from itertools import combinations
from random import Random
from typing import Any

Data = dict[str, Any]


def flowshop(random: Random, n: int) -> Data:
    """Taillard's times, on ten machines."""
    return {"n": n, "m": 10, "p": [[random.randint(1, 99) for _ in range(n)] for _ in range(10)]}


def tardiness(random: Random, n: int) -> Data:
    """Potts and Van Wassenhove's, with a tardiness factor of 0.6 and a due-date range of 0.4."""
    duration = [random.randint(1, 100) for _ in range(n)]
    weight = [random.randint(1, 10) for _ in range(n)]
    due = [round(sum(duration) * random.uniform(0.2, 0.6)) for _ in range(n)]
    return {"n": n, "duration": duration, "weight": weight, "due": due}


def sop(random: Random, n: int) -> Data:
    """As in SOPLIB: costs up to 1,000, and a precedence between 15% of the pairs."""
    d = [[0 if i == j else random.randint(0, 1000) for j in range(n)] for i in range(n)]
    for first, second in combinations(range(n), 2):
        if first == 0 or second == n - 1 or random.random() < 0.15:
            d[second][first] = -1
    return {"n": n, "d": d}


def qap(random: Random, n: int) -> Data:
    """Nugent's kind: a grid of locations, and small flows of which a third are 0."""
    width = math.isqrt(n)
    grid = [divmod(location, width) for location in range(n)]
    distance = [[abs(x - u) + abs(y - v) for u, v in grid] for x, y in grid]
    flow = [[0] * n for _ in range(n)]
    for i, k in combinations(range(n), 2):
        flow[i][k] = flow[k][i] = 0 if random.random() < 1 / 3 else random.randint(1, 10)
    return {"n": n, "distance": distance, "flow": flow}


GENERATORS: dict[str, Callable[[Random, int], Data]] = {
    generator.__name__: generator for generator in (flowshop, tardiness, sop, qap)
}


def generate(family: str, size: int, seed: int) -> Data:
    return GENERATORS[family](Random(f"{family} {size} {seed}"), size)
