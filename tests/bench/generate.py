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


def jobshop(random: Random, n: int) -> Data:
    """Taillard's: n jobs, each with its own order of n machines."""
    machine = [random.sample(range(n), n) for _ in range(n)]
    duration = [[random.randint(1, 99) for _ in range(n)] for _ in range(n)]
    return {"n": n, "m": n, "machine": machine, "duration": duration}


def tardiness(random: Random, n: int) -> Data:
    """Potts and Van Wassenhove's, with a tardiness factor of 0.6 and a due-date range of 0.4."""
    duration = [random.randint(1, 100) for _ in range(n)]
    weight = [random.randint(1, 10) for _ in range(n)]
    due = [round(sum(duration) * random.uniform(0.2, 0.6)) for _ in range(n)]
    return {"n": n, "duration": duration, "weight": weight, "due": due}


def tsp(random: Random, n: int) -> Data:
    """Points spread evenly over a square."""
    points = [(random.uniform(0, 1000), random.uniform(0, 1000)) for _ in range(n)]
    return {"n": n, "d": [[round(math.dist(a, b)) for b in points] for a in points]}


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


def incidence(random: Random, rows: int, columns: int, least: int, most: int) -> list[list[int]]:
    chosen = [random.sample(range(columns), random.randint(least, most)) for _ in range(rows)]
    return [[int(column in row) for column in range(columns)] for row in chosen]


def talent(random: Random, n: int) -> Data:
    """Garcia de la Banda, Stuckey and Chu's kind: 12 actors, each in 2 to n scenes of a day."""
    pay = [random.randint(1, 100) for _ in range(12)]
    ia = incidence(random, 12, n, 2, n)
    return {"numScenes": n, "numActors": 12, "ia": ia, "c": pay, "d": [1] * n}


def open_stacks(random: Random, n: int) -> Data:
    """Chu and Stuckey's kind: n customers and n products, about four to a customer."""
    return {"c": n, "p": n, "orders": incidence(random, n, n, 2, 6)}


GENERATORS: dict[str, Callable[[Random, int], Data]] = {
    generator.__name__: generator
    for generator in (flowshop, jobshop, tardiness, tsp, sop, qap, talent, open_stacks)
}


def generate(family: str, size: int, seed: int) -> Data:
    return GENERATORS[family](Random(f"{family} {size} {seed}"), size)
